"""Name to substance, condition to parameter set, parameter set to callable and answer."""
