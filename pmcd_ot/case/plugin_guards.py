"""Guards around the functions from plug-ins and from Python: they check what these return, and name one that fails."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.dam.monolith import BASE, MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import FailureMode, LoadModel, Part
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.given import GivenValues, UnknownNameError
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.reliability.counting import BudgetSpent
from pmcd_ot.reliability.estimate import Estimate, with_interval
from pmcd_ot.reliability.methods import Method

T = TypeVar("T")


class _UsersPlane(SlidingPlane):
    """A sliding plane that takes no force from below it, so a user's load needs no rule for lift joints."""

    def force(self, x: Real, z: Real, horizontal: Real = 0.0, vertical: Real = 0.0) -> Force:
        # A force in the joint itself, such as an uplift, acts on it.
        is_below = np.less(z, self.heel[1] - ON_BASE)
        if self.plane != BASE and is_below.any():
            horizontal = np.where(is_below, 0.0, horizontal)[()]
            vertical = np.where(is_below, 0.0, vertical)[()]
        return super().force(x, z, horizontal, vertical)


@dataclass(eq=False)
class OwnFunction:
    """A load or a g that was added from Python.

    Attributes:
        words: What it is, for messages.
        gives_truths: Whether it has returned True and False in place of numbers; None until it is called.
    """

    words: str
    function: Callable[..., Any]
    gives_truths: bool | None = None

    def __call__(self, *arguments: Any) -> Any:
        try:
            found = self.function(*arguments)
        except UnknownNameError as error:
            raise InputError(f"{self.words}: {error.cause()}") from error
        self.gives_truths = isinstance(found, bool) or getattr(found, "dtype", None) == np.dtype(bool)
        return found


def own_loads(name: str, load: Callable[..., Any], monolith: MonolithInSituation, plane: SlidingPlane) -> list[Load]:
    """Return what `with_load` adds to one plane."""
    function = OwnFunction(f"the load '{name}'", load)
    given_plane = _UsersPlane(**vars(plane))

    def force(values: Values) -> Force:
        found = function(GivenValues(values, {}), given_plane)
        if isinstance(found, Force):
            return found
        if np.any(found):
            raise InputError(f"the load '{name}' must return plane.force(...) or None, not {type(found).__name__}")
        return Force()

    return [Load(name, force)]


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
            reason = error.cause() if isinstance(error, UnknownNameError) else f"{type(error).__name__}: {error}"
            cause = f"the plug-in '{plugin}' failed: {reason}"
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
    return replace(load, force=lambda values: guarded(GivenValues(values, {})))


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
            if isinstance(found, Load):
                found = [found]
            return [_load(plugin, load) for load in found or ()]

        guarded = _blamed(plugin, part.loads, loads)
        return replace(part, loads=lambda monolith, plane: guarded(monolith, _UsersPlane(**vars(plane))))
    return part


def guarded_method(plugin: str, method: Method) -> Method:
    return replace(method, run=_blamed(plugin, method.run, _estimate))
