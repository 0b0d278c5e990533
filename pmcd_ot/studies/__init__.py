"""Sweeps, inverse design, calibration and cross-checks."""
