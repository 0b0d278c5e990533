"""The case format: schemas, formulas and COMREL scripts."""
