"""β from tens of calls of g, by a Gaussian process that chooses its own points."""

from pmcd_ot.reliability.active.method import active

__all__ = ["active"]
