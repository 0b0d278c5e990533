"""One module for each load. A module offers its load as `PART`, and is found by that alone."""
