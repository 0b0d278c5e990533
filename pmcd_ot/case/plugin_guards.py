"""Guards around a user's functions, from Python and from plug-ins alike: what they get, and what they may return."""

import traceback
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.case.plugin_files import NotingFiles, files_of
from pmcd_ot.dam.monolith import BASE, SHAKING, MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import Balance, FailureMode, LoadModel, Part
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.given import GivenValues, UnknownNameError
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.reliability.counting import BudgetSpent
from pmcd_ot.reliability.estimate import Estimate, with_interval
from pmcd_ot.reliability.expensive import ExpensiveModel
from pmcd_ot.reliability.methods import Method

T = TypeVar("T")

ARRAY_ADVICE = "use numpy.minimum, maximum and where in place of min, max and if"


class _WrongResultError(Exception):
    """A user's function has returned something else than it must."""


@dataclass(frozen=True, eq=False)
class OwnFunction(Generic[T]):
    """A user's function whose result is checked, and whose errors are reported at its own line.

    Attributes:
        words: What it is or belongs to, for messages.
        checked: Takes what the function returns, and gives it in the form that the package needs.
        plugin: The name of the plug-in that it belongs to, if any.
    """

    words: str
    function: Callable[..., Any]
    checked: Callable[[Any], T]
    plugin: str | None = None

    @property
    def of_plugin(self) -> bool:
        return self.plugin is not None

    def __call__(self, *arguments: Any) -> T:
        try:
            if self.plugin is None:
                return self.checked(self.function(*arguments))
            with NotingFiles(files_of(self.plugin)):
                return self.checked(self.function(*arguments))
        except (InputError, BudgetSpent):
            raise
        except Exception as error:
            raise self.error(f"failed: {self._reason(error, arguments)}", error) from error

    def error(self, cause: str, raised: Exception | None = None) -> InputError:
        """Return an input error at the line that has `raised` an exception, or else at the function's first line."""
        code = getattr(self.function, "__code__", None)
        if code is None:
            return InputError(f"{self.words} {cause}")
        frames = traceback.extract_tb(raised.__traceback__) if raised else []
        lines = [frame.lineno for frame in frames if frame.filename == code.co_filename]
        return InputError(Fault(f"{self.words} {cause}", code.co_filename, lines[-1] if lines else code.co_firstlineno))

    @staticmethod
    def _reason(error: Exception, arguments: tuple[Any, ...]) -> str:
        if isinstance(error, UnknownNameError):
            return error.cause()
        if isinstance(error, _WrongResultError):
            return str(error)
        reason = f"{type(error).__name__}: {error}"
        gets_samples = any(isinstance(given, GivenValues | GivenStatics) for given in arguments)
        if gets_samples and isinstance(error, TypeError | ValueError):
            return f"{reason} (The function gets arrays of samples, so {ARRAY_ADVICE}, and numpy in place of math.)"
        return reason


def _declare_conditions(monolith: MonolithInSituation) -> None:
    """Let a user's function know which loads act. A name with a space is the package's own, so no variable has it."""
    monolith.fix("situation has_ice", float(monolith.has_ice))
    monolith.fix(SHAKING, float(monolith.is_shaking))


def _condition(name: str, values: Values) -> Real:
    """A variable of the same name keeps its meaning."""
    return values[name] if name in values else values[f"situation {name}"]


_CONDITIONS = {name: partial(_condition, name) for name in ("has_ice", "has_earthquake")}


class GivenStatics:
    """Statics with these `values`, whose arrays a user's function may change without changing them for others."""

    def __init__(self, statics: Any, values: Values) -> None:
        self._statics = statics
        self.values = values

    def __getattr__(self, name: str) -> Any:
        found = getattr(object.__getattribute__(self, "_statics"), name)
        return found.copy() if isinstance(found, np.ndarray) else found


class _UsersPlane(SlidingPlane):
    """A sliding plane that takes no force from below it, so a user's load needs no rule for lift joints."""

    def force(self, x: Real, z: Real, horizontal: Real = 0.0, vertical: Real = 0.0) -> Force:
        # A force in the joint itself, such as an uplift, acts on it.
        is_below = np.less(z, self.heel[1] - ON_BASE)
        if self.plane != BASE and is_below.any():
            horizontal = np.where(is_below, 0.0, horizontal)[()]
            vertical = np.where(is_below, 0.0, vertical)[()]
        return super().force(x, z, horizontal, vertical)


def _users_monolith(monolith: MonolithInSituation) -> MonolithInSituation:
    """Return the monolith for a user's functions, to which a carried load may go by the name of another situation."""
    alias = monolith.case.situation_alias
    if alias is None:
        return monolith
    # The copy shares the variables, so what is declared to it is declared to the monolith.
    seen = copy(monolith)
    seen.situation = replace(monolith.situation, name=alias.name, row=alias.row)
    return seen


def _users_plane(monolith: MonolithInSituation, plane: SlidingPlane) -> SlidingPlane:
    return replace(_UsersPlane(**vars(plane)), situation=_users_monolith(monolith).situation.name)


@dataclass(frozen=True)
class OwnForce:
    """The force of a user's load. `further` are the arguments that its function takes after the values."""

    function: OwnFunction[Force]
    further: tuple[Any, ...] = ()

    def __call__(self, values: Values) -> Force:
        return self.function(GivenValues(values, _CONDITIONS), *self.further)


@dataclass(frozen=True)
class OwnBalance:
    """The resistance and the action of a user's failure mode."""

    function: OwnFunction[tuple[Real, Real]]

    def __call__(self, statics: Any) -> tuple[Real, Real]:
        return self.function(GivenStatics(statics, GivenValues(statics.values, _CONDITIONS)))


def _expect(value: Any, kind: type[T], wanted: str) -> T:
    if not isinstance(value, kind):
        raise _WrongResultError(f"{wanted}, not {type(value).__name__}")
    return value


def _numbers(found: Any, what: str) -> Real:
    """Return one number, or one for each sample. True and False stay what they are, so that they can be reported."""
    wrong = _WrongResultError(f"{what} must be one number for each sample, not {type(found).__name__}")
    if found is None or isinstance(found, str):
        raise wrong
    try:
        numbers = np.asarray(found)
        if numbers.dtype != bool:
            numbers = numbers.astype(float, copy=False)
    except (TypeError, ValueError):
        raise wrong from None
    if numbers.ndim > 1 and numbers.size != numbers.shape[-1]:
        raise _WrongResultError(f"{what} must be one number for each sample, not {len(numbers)} rows of numbers")
    return numbers.ravel() if numbers.ndim else numbers[()]


def _margin(found: Any) -> Real:
    return _numbers(found, "g")


def _margin_as_balance(found: Any) -> tuple[Real, Real]:
    return _margin(found), 0.0


def _balance(pair: Any) -> tuple[Real, Real]:
    resistance, action = _expect(pair, tuple, "balance must return the resistance and the action")
    return _numbers(resistance, "the resistance"), _numbers(action, "the action") + 0.0


def _force(found: Any) -> Force:
    if not isinstance(found, Force) and not np.any(found):
        return Force()
    return _expect(found, Force, "a load's function must return plane.force(...) or None")


def _estimate(found: Any) -> Estimate:
    estimate = with_interval(_expect(found, Estimate, "a method must return an Estimate"))
    if estimate.alpha is not None:
        _expect(estimate.alpha, np.ndarray, "alpha must be an array with one entry for each dimension")
    return replace(estimate, warnings=(found.warnings,)) if isinstance(found.warnings, str) else estimate


def own_g(name: str, g: Callable[..., Any]) -> OwnFunction[Real]:
    """Return the function of `with_limit_state` with its guard."""
    return OwnFunction(f"the limit state '{name}'", g, _margin)


def _no_balance(statics: Any) -> tuple[Real, Real]:
    raise TypeError("an expensive model gets its inputs, and no statics")


def own_mode(name: str, g: OwnFunction[Real] | ExpensiveModel, formula: str) -> FailureMode:
    """Return the part that `with_limit_state` or `with_model` adds to a dam."""
    balance: Balance = _no_balance
    if isinstance(g, OwnFunction):
        balance = OwnBalance(OwnFunction(g.words, g.function, _margin_as_balance))
    return FailureMode(
        name=name,
        clause="Python",
        extension=True,
        declare=_declare_conditions,
        balance=balance,
        formula=formula,
        always=True,
        reads_statics=isinstance(g, OwnFunction),
    )


def own_load_model(name: str, load: Callable[..., Any]) -> LoadModel:
    """Return the part that `with_load` adds to a dam."""
    function = OwnFunction(f"the load '{name}'", load, _force)

    def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> list[Load]:
        return [Load(name, OwnForce(function, (_users_plane(monolith, plane),)))]

    return LoadModel(name=name, clause="Python", extension=True, declare=_declare_conditions, loads=loads)


def _of_plugin(plugin: str, function: Callable[..., Any], checked: Callable[[Any], T]) -> OwnFunction[T]:
    return OwnFunction(f"the plug-in '{plugin}'", function, checked, plugin)


def _plugin_loads(plugin: str, found: Any) -> list[Load]:
    loads = []
    for load in [found] if isinstance(found, Load) else found or ():
        function = _expect(load, Load, "loads must yield Load(name, function)").force
        if not callable(function):
            raise _WrongResultError("a Load takes a function of the values, not the force itself")
        loads.append(replace(load, force=OwnForce(_of_plugin(plugin, function, _force))))
    return loads


def guarded_part(plugin: str, part: Part) -> Part:
    """Return a plug-in's part as an extension whose functions are guarded."""
    declare_variables = _of_plugin(plugin, part.declare, lambda _: None)

    def declare(monolith: MonolithInSituation) -> None:
        _declare_conditions(monolith)
        declare_variables(_users_monolith(monolith))

    part = replace(part, plugin=plugin, extension=True, declare=declare)
    if isinstance(part, FailureMode):
        return replace(part, balance=OwnBalance(_of_plugin(plugin, part.balance, _balance)))
    if isinstance(part, LoadModel):
        guarded = _of_plugin(plugin, part.loads, partial(_plugin_loads, plugin))
        return replace(
            part, loads=lambda monolith, plane: guarded(_users_monolith(monolith), _users_plane(monolith, plane))
        )
    return part


def guarded_method(plugin: str, method: Method) -> Method:
    return replace(method, run=_of_plugin(plugin, method.run, _estimate))
