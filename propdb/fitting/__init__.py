"""Points and a form in, a parameter set out."""
