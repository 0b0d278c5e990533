"""What the studies of a life need from any case: its situations, failure modes and losses, with the year left open."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pmcd_ot.arrays import Array, Values
from pmcd_ot.assessment import description
from pmcd_ot.assessment.loading import problems_of, unchecked_problems
from pmcd_ot.assessment.notices import warnings_of
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.program import Program, compile_formulas
from pmcd_ot.case.formulas.syntax import CONSTANTS, Node, names, parse
from pmcd_ot.catalogue.service import CarriedLoad, Survival, present_year
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.families import Normal
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Constant, Marginal
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.results.records import Run

CARRIED = "carried load"
ACCELERATION = "horizontal_acceleration"


@dataclass(frozen=True, eq=False)
class Mode:
    """A way to fail in one situation: a limit state, or several that must all be reached."""

    name: str
    monolith: str | None
    limit_states: tuple[str, ...]
    problem: Problem


@dataclass(frozen=True, eq=False)
class Chance:
    """When a situation occurs; see `Exposure`."""

    occurrence: Array
    group: str
    offset: Array


def _with_year(case: Case, year: Marginal) -> Case:
    return replace(case, year=year)


class Source(ABC):
    """A case as the studies of a life see it. They reach its problems only through this."""

    is_dam = False

    def __init__(self, case: Case) -> None:
        self.case, self.spec = case, case.spec
        self.present, self.survival = present_year(case.spec), case.spec.survival or Survival()
        # As a random variable, the year is not worked into g beforehand. It is never drawn.
        self._problems = unchecked_problems(_with_year(case, Normal(float(self.present), 1.0)))
        self._modes: dict[ProblemName, Mode] = {}
        self._carried: dict[int, Self] = {}
        self.target: float | None = self._problems.ultimate_target

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.case,)

    @property
    def warnings(self) -> list[str]:
        """The case's warnings, and what its assessment lacks, which any life then lacks too."""
        problems = problems_of(self.case)
        return warnings_of(problems) + [f"Incomplete: {gap}" for gap in problems.gaps()]

    def run_record(self, seed: int, samples: int | None) -> Run:
        return description.run_record(self.case, "importance", seed, samples)

    @property
    def design_life(self) -> float:
        return self.spec.service_life or self.case.catalogue["working_life"]["category_5"]["to"]

    def in_year(self, year: int) -> Case | None:
        """Return the case as it is in another year of service, or None if it is the same in all."""
        modes = (self.mode(situation, monolith, state) for monolith, situation, state in self._problems.names)
        ages = any(YEAR in mode.problem.model.axis for mode in modes)
        return _with_year(self.case, Constant(float(year))) if ages else None

    def at_present(self) -> Source:
        """Return the source for the present year alone, in which every variable is a physical quantity."""
        return self

    @cached_property
    def situations(self) -> list[str]:
        """Those that have an annual probability."""
        return [name for name, situation in self._problems.situations.items() if situation.occurrence is not None]

    @property
    def unweighted(self) -> list[str]:
        """The situations that have no annual probability."""
        return [name for name in self._problems.situations if name not in self.situations]

    @cached_property
    def combinations(self) -> dict[str, Mapping[str, float]]:
        return {combination.name: combination.weights for combination in self._problems.combinations}

    def _own_probability(self, situation: str) -> float:
        return self._problems.situations[situation].occurrence or 0.0

    @cached_property
    def exclusive(self) -> dict[str, Mapping[str, float]]:
        """The combinations that hold when all situations are taken together; no two share a situation."""

        def differing(weights: Mapping[str, float]) -> set[float]:
            return {own for name, weight in weights.items() if (own := self._own_probability(name)) != weight}

        found: dict[str, Mapping[str, float]] = {}
        ranked = sorted(self.combinations.items(), key=lambda item: (-len(item[1]), bool(differing(item[1]))))
        for name, weights in ranked:
            # A situation that states no probability of its own has 1, and takes that of the combination.
            if differing(weights) <= {1.0} and all(weights.keys().isdisjoint(other) for other in found.values()):
                found[name] = weights
        return found

    def chances(self, situation: str | None, years: Array) -> dict[str, Chance]:
        """Return the situations that one situation, a combination, or all (None) consist of."""
        groups = {name: {name: self._own_probability(name)} for name in self.situations}
        if situation is None:
            taken = {name for weights in self.exclusive.values() for name in weights}
            chosen = {name: own for name, own in groups.items() if name not in taken} | self.exclusive
        else:
            chosen = {situation: (groups | self.combinations)[situation]}
        chances = {}
        for group, weights in chosen.items():
            yearly = {name: self._occurrence(name, weight, years) for name, weight in weights.items()}
            offset, total = np.zeros(len(years)), np.maximum(sum(yearly.values()), 1.0)
            for name, occurrence in yearly.items():
                chances[name], offset = Chance(occurrence / total, group, offset), offset + occurrence / total
        return chances

    def _occurrence(self, situation: str, present: float, years: Array) -> Array:
        return np.full(len(years), present)

    def is_met_in_service(self, situation: str) -> bool:
        """Return whether the years in service are credited with this situation."""
        return True

    @cached_property
    def limit_states(self) -> list[tuple[str | None, str]]:
        """Each monolith with each of its limit states."""
        return list(dict.fromkeys((name.monolith, name.limit_state) for name in self._problems.names))

    @cached_property
    def systems(self) -> dict[str, str | None]:
        """Each system, with its monolith if it has just one."""
        situation = next(iter(self._problems.situations))
        return {system.name: monolith for monolith, system in self._problems.systems(situation)}

    @cached_property
    def _names(self) -> dict[str, ProblemName]:
        return {name.limit_state: name for name in self._problems.names}

    def target_of(self, limit_state: str) -> float | None:
        return self._problems.verification(self._names[limit_state]).target

    def is_ultimate(self, limit_state: str) -> bool:
        return self._problems.is_ultimate(limit_state)

    def mode(self, situation: str, monolith: str | None, limit_state: str) -> Mode:
        name = ProblemName(monolith, situation, limit_state)
        if name not in self._modes:
            self._modes[name] = Mode(name.component, monolith, (limit_state,), self._aged(self._problems.problem(name)))
        return self._modes[name]

    def _aged(self, problem: Problem) -> Problem:
        return problem

    @abstractmethod
    def system_modes(self, situation: str, name: str, whole: bool = False) -> list[Mode]:
        """Return the modes of which any is a failure of the system, or with `whole` the system as one mode."""

    @abstractmethod
    def failure_modes(self, situation: str) -> list[Mode]:
        """Return the modes of which any is a failure of the whole structure."""

    def shared_names(self) -> tuple[dict[tuple[str | None, str], str], dict[tuple[str, str], float]]:
        """Return the whole dam's name for each variable of each monolith, and the correlations between them."""
        return {}, {}

    def uncredited_relief(self) -> list[str]:
        """Return the monoliths with drains or a grout curtain that the model does not credit."""
        return []

    def carried(self, index: int) -> Self:
        """Return the case with a carried load as its only situation, `CARRIED`."""
        if index not in self._carried:
            path: KeyPath = ["survival", "loads", index]
            load = self.survival.loads[index]
            spec = self.spec.model_copy(update=self._keys_under(load, path))
            try:
                source = type(self)(replace(self.case, spec=spec))
                known = sorted(set(source._variables()) - {YEAR})
            except InputError as error:
                raise self.case.error(path, "; ".join(fault.cause for fault in error.faults)) from None
            for name in load.variables.keys() - known:
                raise self.case.error(path, f"there is no variable '{name}'{suggestion(name, known)}")
            self._carried[index] = source
        return self._carried[index]

    def _variables(self) -> Iterable[str]:
        for name in self._problems.names:
            self._problems.problem(name)
        return (name for _, _, model in self._problems.models() for name in model.by_name)

    @abstractmethod
    def _keys_under(self, load: CarriedLoad, path: KeyPath) -> dict[str, Any]:
        """Return the keys of the case that change under a carried load."""

    @abstractmethod
    def loss(self, situation: str, formula: str, path: KeyPath) -> Problem:
        """Return a loss as the g of a problem. In a dam, it has the first monolith's variables."""

    def _compiled(
        self, formula: str, path: KeyPath, definitions: Mapping[str, Node], variables: Sequence[str], constants: Values
    ) -> Program:
        node, known = parse(formula), [name for name in (*variables, *definitions, *CONSTANTS) if name != YEAR]
        for name in names(node):
            if name not in known:
                raise self.case.error(path, f"a loss cannot depend on '{name}'{suggestion(name, known)}")
        try:
            return compile_formulas([node], definitions, dict.fromkeys(variables), constants)
        except ValueError as error:
            raise self.case.error(path, str(error)) from None
