"""A dam: its monoliths, their loads and failure modes, and its design situations."""
