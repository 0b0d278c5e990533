"""Guards around a plug-in's functions: they keep it from spoiling shared values, and name it when it fails."""

import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.dam.part import FailureMode, LoadModel, Part
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.load import Load
from pmcd_ot.reliability.counting import BudgetSpent
from pmcd_ot.reliability.estimate import Estimate, with_interval
from pmcd_ot.reliability.methods import Method

T = TypeVar("T")


class Copies(Mapping[str, Real]):
    """Values that outside code may change in place without changing them for the other loads."""

    def __init__(self, values: Values) -> None:
        self._values = values

    def __getitem__(self, name: str) -> Real:
        value = self._values[name]
        return value.copy() if isinstance(value, np.ndarray) else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


def _blamed(plugin: str, function: Callable[..., Any], checked: Callable[[Any], T]) -> Callable[..., T]:
    """Return the function with its result checked, and with any error reported at the plug-in's own line."""
    code = getattr(function, "__code__", None)
    file, first_line = (code.co_filename, code.co_firstlineno) if code else (None, None)

    def call(*arguments: Any) -> T:
        try:
            return checked(function(*arguments))
        except (InputError, BudgetSpent):
            raise
        except Exception as error:
            lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
            cause = f"the plug-in '{plugin}' failed: {type(error).__name__}: {error}"
            raise InputError(Fault(cause, file, lines[-1] if lines else first_line)) from error

    return call


def _expect(value: Any, kind: type[T], wanted: str) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{wanted}, not {type(value).__name__}")
    return value


def _force(force: Any) -> Force:
    return Force() if force is None else _expect(force, Force, "a load's function must return plane.force(...)")


def _load(plugin: str, load: Any) -> Load:
    function = _expect(load, Load, "loads must yield Load(name, function)").force
    if not callable(function):
        raise TypeError("a Load takes a function of the values, not the force itself")
    guarded = _blamed(plugin, function, _force)
    return replace(load, force=lambda values: guarded(Copies(values)))


def _balance(pair: Any) -> tuple[Real, Real]:
    resistance, action = _expect(pair, tuple, "balance must return the resistance and the action")
    return resistance, action


def _estimate(found: Any) -> Estimate:
    estimate = with_interval(_expect(found, Estimate, "a method must return an Estimate"))
    if estimate.alpha is not None:
        _expect(estimate.alpha, np.ndarray, "alpha must be an array with one entry for each dimension")
    return replace(estimate, warnings=(found.warnings,)) if isinstance(found.warnings, str) else estimate


def guarded_part(plugin: str, part: Part) -> Part:
    """Return a plug-in's part as an extension whose functions are guarded."""
    part = replace(part, plugin=plugin, extension=True, declare=_blamed(plugin, part.declare, lambda _: None))
    if isinstance(part, FailureMode):
        return replace(part, balance=_blamed(plugin, part.balance, _balance))
    if isinstance(part, LoadModel):

        def loads(found: Any) -> list[Load]:
            return [_load(plugin, load) for load in ([found] if isinstance(found, Load) else found or ())]

        return replace(part, loads=_blamed(plugin, part.loads, loads))
    return part


def guarded_method(plugin: str, method: Method) -> Method:
    return replace(method, run=_blamed(plugin, method.run, _estimate))
