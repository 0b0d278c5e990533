"""Geometry, loads, uplift and limit states in pure numpy. This layer knows no probability."""
