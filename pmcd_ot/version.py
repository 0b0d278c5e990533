"""The version of the package, and that of its case, study and results files."""

VERSION = "0.3.0"
FORMAT = 1
