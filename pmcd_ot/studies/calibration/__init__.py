"""Calibration of a target β and of partial factors."""
