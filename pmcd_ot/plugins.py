"""All that a plug-in needs. docs/how-to/extend.md explains it by an example."""

from pmcd_ot.arrays import Real
from pmcd_ot.case.plugins import Plugin
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import FailureMode, LoadModel
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import Spec as Keys
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive import ExpensiveModel, ExternalProgram
from pmcd_ot.reliability.methods import Method

__all__ = [
    "Estimate",
    "ExpensiveModel",
    "ExternalProgram",
    "FailureMode",
    "Force",
    "Keys",
    "Load",
    "LoadModel",
    "Method",
    "MonolithInSituation",
    "Plugin",
    "Prior",
    "Quantity",
    "Real",
    "SlidingPlane",
    "Statics",
]
