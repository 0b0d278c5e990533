"""Assessments and studies as one HTML page."""
