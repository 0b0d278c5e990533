"""Putting together the life of a limit state, a system or a whole structure from a case."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.errors import suggestion
from pmcd_ot.hazards.flood_trend import FLOOD_RISE
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.life import Exposure, Life, Loss, Period, Response
from pmcd_ot.reliability.model import Model, Variable
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.studies.life.source import CARRIED, Mode, Source


@dataclass(frozen=True)
class Subject:
    """What a life is about: a limit state, a system, or with neither all that has consequences.

    `situation` is one situation or a combination; None stands for all of them together.
    """

    monolith: str | None = None
    limit_state: str | None = None
    system: str | None = None
    situation: str | None = None

    def modes(self, source: Source, situation: str) -> list[Mode]:
        if self.limit_state:
            return [source.mode(situation, self.monolith, self.limit_state)]
        if self.system:
            return source.system_modes(situation, self.system)
        by_consequence = (costly_modes(source, situation, name) for name in source.spec.consequences)
        return list({mode.name: mode for modes in by_consequence for mode, _ in modes}.values())


def costly_modes(source: Source, situation: str, consequence: str) -> list[tuple[Mode, str | None]]:
    """Return the modes that count for a consequence, each with its key in the mapping `failure`, if any.

    Raises:
        InputError: If the mapping names something that the case lacks.
    """
    failure = source.spec.consequences[consequence].failure
    if isinstance(failure, str):
        return [(mode, None) for mode in source.failure_modes(situation)]
    modes = [source.mode(situation, *state) for state in source.limit_states]
    # In a dam the most specific key holds: "M1 sliding", then "sliding", then "M1".
    keys = {
        mode: [mode.name, *mode.limit_states, *([mode.monolith] if source.is_ultimate(mode.limit_states[0]) else [])]
        for mode in modes
    }
    known = [*filter(None, dict.fromkeys(key for own in keys.values() for key in own))]
    systems = [] if source.is_dam else list(source.systems)
    for key in failure:
        if key not in known and key not in systems:
            cause = f"there is no limit state '{key}'{suggestion(key, [*known, *systems])}"
            raise source.case.error(["consequences", consequence, "failure", key], cause)
    found = [(mode, next((key for key in own if key in failure), None)) for mode, own in keys.items()]
    found += [(source.system_modes(situation, name, whole=True)[0], name) for name in systems if name in failure]
    return [(mode, key) for mode, key in found if key]


def is_known_to_hold(source: Source, mode: Mode) -> bool:
    """Return whether the structure's survival shows that this mode has not occurred."""
    listed = source.survival.limit_states
    if listed is None:
        # That a parallel system stands says nothing certain about one of its members.
        failures = {other.name for other in source.failure_modes(source.situations[0])}
        return mode.name in failures
    known = dict.fromkeys(name for _, name in source.limit_states)
    for name in listed:
        if name not in known:
            cause = f"there is no limit state '{name}'{suggestion(name, known)}"
            raise source.case.error(["survival", "limit_states"], cause)
    return set(mode.limit_states) <= set(listed)


class _Axes:
    """Give each random variable its name in the life. Variables with one name have one normal score."""

    def __init__(self, source: Source, past: Source, whole_dam: bool) -> None:
        self.source = source
        self.shared, self.correlations = source.shared_names() if whole_dam else ({}, {})
        if whole_dam and past is not source:
            self.shared = self.shared | past.shared_names()[0]
        self.whole_dam = whole_dam
        self.replaced: Collection[str] = ()
        self.variables: dict[str, Variable] = {}
        self.renewed: set[str] = set()
        self._of: dict[tuple[str | None, str], dict[str, None]] = {}
        self._kinds: dict[str, dict[str, int]] = {}
        self._correlated = {name for *pair, _ in source.spec.correlations for name in pair}

    def _name(self, monolith: str | None, variable: Variable) -> str:
        own = f"{monolith}.{variable.name}" if self.whole_dam else variable.name
        name = self.shared.get((monolith, variable.name), own)
        if not variable.renewed:
            return f"{name}, new" if variable.name in self.replaced else name
        # Yearly loads of one name but with different distributions are different loads.
        kinds = self._kinds.setdefault(name, {})
        kind = "" if variable.name in self._correlated else variable.marginal.describe()
        return f"{name}, yearly {kinds.setdefault(kind, len(kinds))}"

    def response(
        self, name: str, monolith: str | None, problem: Problem, own: Mapping[str, str] | None = None
    ) -> Response:
        """Return the problem among the life's variables. `own` names those that belong to one carried load."""
        axes, ages = {}, YEAR in problem.model.axis
        for variable in problem.model.random:
            if ages and variable.name == YEAR:
                continue
            if own and variable.name in own:
                axis = own[variable.name]
            else:
                axis = self._name(monolith, variable)
                self._of.setdefault((monolith, variable.name), {})[axis] = None
                self.renewed |= {axis} if variable.renewed else set()
            self.variables.setdefault(axis, replace(variable, name=axis, limit=None))
            axes[variable.name] = axis
        return Response(name, problem, axes, ages)

    def model(self) -> Model:
        pairs = {pair: pearson for pair, pearson in self.correlations.items() if set(pair) <= self.variables.keys()}
        for monolith, (first, second, pearson) in product({m for m, _ in self._of}, self.source.spec.correlations):
            both = product(self._of.get((monolith, first), ()), self._of.get((monolith, second), ()))
            pairs |= dict.fromkeys(both, pearson)
        model = Model(tuple(self.variables.values()), pairs)
        try:
            _ = model.cholesky
        except ValueError as error:
            raise self.source.case.error(["correlations"], f"over all situations, {error}") from None
        return model


def _losses(source: Source, situation: str, axes: _Axes) -> dict[str, Loss]:
    losses, first = {}, source.limit_states[0][0]
    for name, consequence in source.spec.consequences.items():

        def response(formula: str, *keys: str, name: str = name) -> Response:
            return axes.response(name, first, source.loss(situation, formula, ["consequences", name, *keys]))

        failure = consequence.failure
        by_key: dict[str | None, Response] = (
            {None: response(failure, "failure")}
            if isinstance(failure, str)
            else {key: response(formula, "failure", key) for key, formula in failure.items()}
        )
        by_mode = {mode.name: by_key[key] for mode, key in costly_modes(source, situation, name)}
        losses[name] = Loss(response(consequence.no_failure, "no_failure"), by_mode)
    return losses


def _exposures(
    source: Source, subject: Subject, years: Array, axes: _Axes, wanted: Callable[[str, Mode], bool]
) -> Iterator[Exposure]:
    for name, chance in source.chances(subject.situation, years).items():
        modes = [mode for mode in subject.modes(source, name) if wanted(name, mode)]
        if responses := tuple(axes.response(mode.name, mode.monolith, mode.problem) for mode in modes):
            yield Exposure(name, responses, chance.occurrence, chance.group, chance.offset)


def _past(source: Source, subject: Subject, axes: _Axes) -> Iterator[Period]:
    """Yield each carried load, and then the years in service."""
    survival, on_record = source.survival, set()
    holding = {m.name for m in subject.modes(source, source.situations[0]) if is_known_to_hold(source, m)}
    for index, load in enumerate(survival.loads):
        given = [*load.variables, *(["water_level", "tailwater_level"] if source.is_dam else [])]
        own = {name: f"{name} of carried load {index + 1}" for name in given}
        modes = [mode for mode in subject.modes(source.carried(index), CARRIED) if mode.name in holding]
        if responses := tuple(axes.response(mode.name, mode.monolith, mode.problem, own) for mode in modes):
            yield Period(np.array([float(load.year)]), (Exposure(CARRIED, responses, np.ones(1), CARRIED),))
        if load.highest:
            on_record |= {*load.variables, *([FLOOD_RISE] if load.water_level else [])}

    def wanted(situation: str, mode: Mode) -> bool:
        recorded = any(v.renewed and v.name in on_record for v in mode.problem.model.random)
        return mode.name in holding and source.is_met_in_service(situation) and not recorded

    years = np.arange(1.0, survival.years + 1)
    if len(years) and (exposures := tuple(_exposures(source, subject, years, axes, wanted))):
        yield Period(years, exposures)


def make_life(
    source: Source, subject: Subject, years: int, past: Source | None = None, replaced: Collection[str] = ()
) -> Life:
    """Return the life of a subject, for `years` years from the year that the case is assessed for.

    Args:
        source: The structure as it will be.
        subject: If it is neither a limit state nor a system, the life has the case's consequences.
        years: The number of years ahead.
        past: The structure as it has been, whose survival is credited. None gives no credit.
        replaced: Lasting variables of parts that are new, and owe nothing to the past.
    """
    whole_dam = source.is_dam and subject.monolith is None and len({m for m, _ in source.limit_states}) > 1
    axes, ahead = _Axes(source, past or source, whole_dam), np.arange(float(years)) + source.present
    survived = tuple(_past(past, subject, axes)) if past else ()
    axes.replaced = replaced if survived else ()
    exposures = tuple(_exposures(source, subject, ahead, axes, lambda *_: True))
    if not exposures:
        raise source.case.error([], "there is no ultimate limit state in a situation with an annual probability")
    if not (subject.limit_state or subject.system):
        exposures = tuple(replace(e, losses=_losses(source, e.name, axes)) for e in exposures)
    return Life(axes.model(), frozenset(axes.renewed), Period(ahead, exposures), survived)
