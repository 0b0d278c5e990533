"""Comparing measures for one case."""

from pmcd_ot.studies.life.measures.records import Alternative, Measures
from pmcd_ot.studies.life.measures.run import measures

__all__ = ["Alternative", "Measures", "measures"]
