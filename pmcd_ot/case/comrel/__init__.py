"""Translating a COMREL script into a formula case."""
