"""Monoliths that a case takes from a table or a drawing."""
