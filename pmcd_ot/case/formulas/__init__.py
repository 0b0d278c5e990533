"""Formula cases: their format, their formulas and their problems."""
