"""Limit states that take seconds or hours a call: Python functions and outside programs."""

from pmcd_ot.reliability.expensive.cache import CallCache
from pmcd_ot.reliability.expensive.calls import ModelCalls
from pmcd_ot.reliability.expensive.model import Call, ExpensiveModel, ModelError
from pmcd_ot.reliability.expensive.program import ExternalProgram

__all__ = ["Call", "CallCache", "ExpensiveModel", "ExternalProgram", "ModelCalls", "ModelError"]
