"""Assessments and studies in a terminal."""
