"""The records of an assessment, and their JSON."""
