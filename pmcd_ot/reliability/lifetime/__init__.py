"""Reliability and risk over many years, when some variables last for life and others are renewed yearly."""

# The variable that holds the year of service. No case can give this name to one of its own.
YEAR = "year of service"
