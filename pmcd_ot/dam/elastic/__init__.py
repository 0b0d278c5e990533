"""Checks and drawings of a dam's elastic sections."""
