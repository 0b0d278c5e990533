"""Floods and earthquakes as hazards. Knows no monoliths."""
