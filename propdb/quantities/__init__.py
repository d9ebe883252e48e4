"""Units, properties, chemical formulas and composition."""
