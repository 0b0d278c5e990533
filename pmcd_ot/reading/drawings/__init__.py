"""Outlines of sections, from DXF drawings."""
