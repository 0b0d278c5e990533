"""Series and parallel systems of problems, and their reliability."""

from pmcd_ot.reliability.systems.analysis import SystemEstimate, analyse_system
from pmcd_ot.reliability.systems.system import Component, Group, System

__all__ = ["Component", "Group", "System", "SystemEstimate", "analyse_system"]
