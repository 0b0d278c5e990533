"""Trying a user's functions on a few samples, to find the mistakes that would give a wrong β without an error.

The same trials are made for a load and a limit state from Python, and for those of a plug-in. An expensive model is
not tried: it gets one sample at a time, and `dam/expensive.py` gives it only the loads that act.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array, Real, Recording, Values
from pmcd_ot.case.plugin_guards import ARRAY_ADVICE, GivenStatics, OwnBalance, OwnForce, OwnFunction
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.drawing_caveats import level_outside, x_outside
from pmcd_ot.dam.expensive import idle_loads
from pmcd_ot.dam.loads.water import DRY
from pmcd_ot.dam.monolith import ACCELERATION, BASE
from pmcd_ot.dam.monolith_model import DerivedValues, LoadedPlane, MonolithModel
from pmcd_ot.errors import InputError
from pmcd_ot.given import GivenValues
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import own_code as codes
from pmcd_ot.notices.codes.inputs import TRUE_OR_FALSE
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import OutsideFunction, Problem

SAMPLES = 4
SAMPLE_SD = 2.0
# An iteration over a whole array ends a little later for some samples. This share of the results' range allows for it.
ITERATION_ERROR = 2e-3

# Changes the values that the user's function sees, and not those of the statics that it is given.
View = Callable[[Values], Values]


def _unchanged(values: Values) -> Values:
    return values


@dataclass(frozen=True)
class OwnCode:
    """A user's function in one place.

    Attributes:
        thing: "load" or "limit state".
        results: Takes the variables and a view, and returns the parts of the force, or the two sides of g.
        built: The monolith in its situation; None in a formula case.
    """

    thing: str
    name: str
    function: OwnFunction[Any]
    model: Model
    results: Callable[[Values, View], Sequence[Real]]
    built: MonolithModel | None = None

    @property
    def scores(self) -> Array:
        return _scores(self.model)

    @np.errstate(all="ignore")
    def at(self, scores: Array, view: View = _unchanged) -> list[Real]:
        """Return the results for these normal scores, one sample a row."""
        # The function may return the same array again, with other numbers in it.
        return [np.copy(result) for result in self.results(self.model.values(scores), view)]

    def table(self, results: Sequence[Real], samples: int) -> Array:
        """Return the results as rows, with a column for each sample."""
        for result in results:
            if np.size(result) not in (1, samples):
                raise self.function.error(f"must give one number for each sample, not {np.size(result)} for {samples}")
        return np.array([np.full(samples, np.ravel(result), dtype=float) for result in results])


def _scores(model: Model) -> Array:
    return np.random.default_rng(0).normal(0.0, SAMPLE_SD, (SAMPLES, len(model.names)))


def _force(force: OwnForce, plane: LoadedPlane, values: Values, view: View) -> Sequence[Real]:
    return force(view(DerivedValues(values, plane.derived)))


def _balance(balance: OwnBalance, plane: LoadedPlane, values: Values, view: View) -> Sequence[Real]:
    statics = plane.statics(values)
    return balance(GivenStatics(statics, view(statics.values)))


def in_formula_case(name: str, function: OwnFunction[Any], problem: Problem) -> OwnCode:
    """Return a limit state of a formula case, whose `problem` calls the user's `function`."""
    assert isinstance(problem.g, OutsideFunction)
    # What a trial reads is not what the analysis has read.
    g = problem.g.function
    return OwnCode("limit state", name, function, problem.model, lambda values, view: [g(values)])


def in_dam(dam: Dam) -> Iterator[OwnCode]:
    """Yield the user's functions on each plane that is built. The loads come first, as the limit states need them."""
    for built in dam.built():
        for plane in built.planes.values():
            for load in plane.monolith.loads:
                if isinstance(load.force, OwnForce):
                    results = partial(_force, load.force, plane)
                    yield OwnCode("load", load.name, load.force.function, built.model, results, built)
        for name in dam.limit_states_of(built.monolith.name):
            plane_name, mode = dam.limit_states[name]
            if isinstance(mode.balance, OwnBalance):
                results = partial(_balance, mode.balance, built.planes[plane_name])
                yield OwnCode("limit state", name, mode.balance.function, built.model, results, built)


def _agree(one: Array, other: Array) -> bool:
    finite = np.ma.masked_invalid(other)
    spread = np.ma.filled(finite.max(axis=1) - finite.min(axis=1), 0.0)
    tolerance = 1e-8 + ITERATION_ERROR * spread[:, None]
    return bool(np.isclose(one, other, rtol=1e-5, atol=tolerance, equal_nan=True).all())


def check_arrays(code: OwnCode) -> None:
    """Refuse a function whose result for several samples at once is not its result for each of them."""
    scores = code.scores
    try:
        first = code.at(scores)
        singles = [code.at(row[None]) for row in scores]
    except InputError:
        if code.function.of_plugin:
            raise
        return  # an analysis may never meet these samples, and reports the error if it does
    together = code.table(first, SAMPLES)
    one_by_one = np.hstack([code.table(results, 1) for results in singles])
    if _agree(together, one_by_one):
        return
    # A function that does not even agree with itself has a notice.
    if _agree(together, code.table(code.at(scores), SAMPLES)):
        raise code.function.error(
            f"mixes up the samples of an array; give axis=0 to numpy.mean, sum and max, and {ARRAY_ADVICE}"
        )


def _with_number(name: str, number: float, values: Values) -> Values:
    return GivenValues(values, {name: lambda _: number})


def _idle_values(built: MonolithModel) -> Mapping[str, float]:
    """Return the values that stand for nothing in this situation, each with another number that would do as well."""
    monolith = built.monolith
    means = DerivedValues(built.model.means, built.planes[BASE].derived)
    idle = {}
    names = idle_loads(built)
    if monolith.situation.earthquake and not monolith.is_shaking:
        names += [ACCELERATION, "vertical_acceleration"]
    for name in names:
        is_users_own = name in monolith.variables and monolith.is_users_own(name)
        if name in means and not is_users_own:
            idle[name] = 0.0
    if means["tail_level"] <= DRY:
        idle["tail_level"] = 2 * DRY
    return idle


def _doubts(code: OwnCode) -> Iterator[Notice]:
    scores = code.scores
    read: set[str] = set()
    results = code.at(scores, partial(Recording, read=read))
    if code.thing == "limit state" and np.asarray(results[0]).dtype == bool:
        yield TRUE_OR_FALSE(name=code.name)
    usual = code.table(results, SAMPLES)
    if not _agree(usual, code.table(code.at(scores), SAMPLES)):
        yield codes.NOT_REPEATABLE(thing=code.thing, name=code.name)
        return
    if code.built is None:
        return
    for name, number in _idle_values(code.built).items():
        if name not in read or _agree(usual, code.table(code.at(scores, partial(_with_number, name, number)), SAMPLES)):
            continue
        if name == "tail_level":
            notice = codes.READS_DRY_TAILWATER(thing=code.thing, name=code.name)
        else:
            condition = "has_ice" if name == "ice_load" else "has_earthquake"
            notice = codes.READS_IDLE_LOAD(thing=code.thing, name=code.name, variable=name, condition=condition)
        yield notice.at(situations=code.built.monolith.situation.name)


def doubts(code: OwnCode) -> list[Notice]:
    """Return a notice for each sign that a function gives something else than its author means."""
    notices: list[Notice] = []
    with suppress(InputError):  # the analysis reports it, with its cause
        for notice in _doubts(code):
            notices.append(notice)
    return notices


def forces_outside(built: MonolithModel) -> Iterator[Notice]:
    """Yield a doubt about each of the user's loads that acts where the same point load would get one."""
    geometry = built.monolith.geometry
    plane = built.planes[BASE]
    for load in plane.monolith.loads:
        if not isinstance(load.force, OwnForce):
            continue
        with np.errstate(all="ignore"):
            force = load.force(DerivedValues(built.model.means, plane.derived))
        point = getattr(force, "point", None)
        if point is None:
            continue
        x, z = map(float, point)
        # A coordinate along the line of the force changes nothing, so any number will do for it.
        wrong_level = force.horizontal and any(level_outside(geometry, load.name, z))
        wrong_x = force.vertical and any(x_outside(geometry, "a load", load.name, x, beyond=1.0))
        if wrong_level or wrong_x:
            yield codes.FORCE_OUTSIDE(name=load.name, x=x, z=z).at(monoliths=built.monolith.name)


def _reads_forces(built: MonolithModel, plane: str, balance: OwnBalance) -> bool:
    statics = built.planes[plane].statics(built.model.values(_scores(built.model)))
    try:
        with np.errstate(all="ignore"):
            balance(statics)
    except InputError:  # the analysis reports it, with its cause
        return True
    # The statics hold the forces only once they have been asked for.
    return statics.is_elastic or "forces" in vars(statics) or "passive" in vars(statics)


def loads_without_statics(dam: Dam) -> Iterator[Notice]:
    """Yield a notice for each of the user's loads if no limit state reads the forces."""
    loads = dict.fromkeys(code.name for code in in_dam(dam) if code.thing == "load")
    if not loads:
        return
    for built in dam.built():
        for name in dam.limit_states_of(built.monolith.name):
            plane, mode = dam.limit_states[name]
            if not mode.reads_statics:
                continue
            if not isinstance(mode.balance, OwnBalance) or _reads_forces(built, plane, mode.balance):
                return
    for name in loads:
        yield codes.LOAD_WITHOUT_STATICS(name=name)
