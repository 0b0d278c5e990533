"""One module for each failure mode. A module offers its mode as `PART`, and is found by that alone."""
