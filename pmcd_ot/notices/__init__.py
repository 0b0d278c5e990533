"""All that a reader must be told beside the numbers, as records. No code reads their sentences."""

from pmcd_ot.notices.notice import WARNING_KINDS, Code, Kind, Notice, distinct
from pmcd_ot.notices.place import Place

__all__ = ["WARNING_KINDS", "Code", "Kind", "Notice", "Place", "distinct"]
