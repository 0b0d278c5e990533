"""The problems and systems of a case: what dam cases and formula cases have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pmcd_ot import limits
from pmcd_ot.arrays import Values
from pmcd_ot.case.case import Case
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import System
from pmcd_ot.results.elastic import ElasticDrawing
from pmcd_ot.results.records import (
    Forces,
    LimitStateRecord,
    NotAssessed,
    Result,
    SituationRecord,
)


class ProblemName(NamedTuple):
    monolith: str | None
    situation: str
    limit_state: str

    @property
    def component(self) -> str:
        """Its name in a system of one situation."""
        return f"{self.monolith} {self.limit_state}" if self.monolith else self.limit_state

    def placed(self, notices: Iterable[Notice]) -> list[Notice]:
        """Return the notices as those of this problem."""
        return [
            notice.at(monoliths=self.monolith, situations=self.situation, limit_states=self.limit_state)
            for notice in notices
        ]


@dataclass(frozen=True)
class Combination:
    """Situations that exclude each other, with their probabilities."""

    name: str
    weights: Mapping[str, float]


@dataclass(frozen=True)
class Verification:
    """One limit state of one monolith in one situation, with all that it takes to judge it.

    `explain` gives the terms of g and the statics at some values. `crack_at_mean` gives the problem
    with the crack held at the mean values, or None unless the crack is iterated.
    """

    name: ProblemName
    problem: Problem
    target: float | None
    occurrence: float | None
    allowed_overestimate: float
    explain: Callable[[Values], tuple[dict[str, float], Forces | None]]
    crack_at_mean: Callable[[], Problem | None] = lambda: None
    # Adds what checks of the mechanical model at the design point have found, within a budget.
    reviewed: Callable[[Result, Estimate, int | None], Result] = lambda result, estimate, budget: result


class ProblemSet(ABC):
    """The problems and systems of a case. Each is built when first asked for."""

    situations: dict[str, SituationRecord]
    combinations: list[Combination]

    def __init__(self, case: Case) -> None:
        self.case = case
        spec, targets = case.spec, case.catalogue["targets"]
        try:
            self.consequence_class = targets.key(spec.consequence_class) if spec.consequence_class else None
        except ValueError as error:
            raise case.error(["consequence_class"], str(error)) from None
        self.ultimate_target = spec.target
        if spec.target is None and self.consequence_class:
            self.ultimate_target = targets[self.consequence_class]["beta"]
        self.allowed_overestimate = case.catalogue["accuracy"]["overestimate"]
        self._verifications: dict[ProblemName, Verification] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.case,)

    @property
    def not_assessed(self) -> list[NotAssessed]:
        return []

    @property
    @abstractmethod
    def names(self) -> list[ProblemName]: ...

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of problems, which is known without listing them."""

    @abstractmethod
    def _verification(self, name: ProblemName) -> Verification: ...

    def verification(self, name: ProblemName) -> Verification:
        if name not in self._verifications:
            self._verifications[name] = self._verification(name)
        return self._verifications[name]

    def problem(self, name: ProblemName) -> Problem:
        return self.verification(name).problem

    @abstractmethod
    def models(self) -> Iterator[tuple[str | None, str, Model]]:
        """All variables of each monolith in each situation."""

    @abstractmethod
    def systems(self, situation: str) -> Iterable[tuple[str | None, System]]:
        """Each system, with its monolith if it has just one."""

    @abstractmethod
    def limit_states(self) -> list[LimitStateRecord]: ...

    def is_ultimate(self, limit_state: str) -> bool:
        return True

    def gaps(self) -> list[Notice]:
        """Return what the model code demands and the case leaves out."""
        return []

    def caveats(self) -> Iterable[Notice]:
        return ()

    def elastic_sections(self, results: Sequence[Result]) -> list[ElasticDrawing]:
        return []

    def particulars(self) -> dict[str, Any]:
        """Return the keys of the results that only one kind of case fills."""
        return {"forces": [], "checks": [], "flood": None, "drawings": [], "definitions": {}}

    @abstractmethod
    def check(self) -> None:
        """Build all that bad input could break."""

    def check_size(self) -> None:
        if self.size > limits.PROBLEMS:
            raise self.case.error([], f"{self.size} problems to analyse; the limit is {limits.PROBLEMS}")

    def select(
        self, monolith: str | None = None, situation: object = None, limit_state: str | None = None
    ) -> list[ProblemName]:
        """Return the problems with these names; None stands for all."""
        keys = self.names
        for part, wanted in enumerate((monolith, situation, limit_state)):
            if wanted is not None:
                known = dict.fromkeys(key[part] or "" for key in keys)
                if str(wanted) not in known:
                    kind = ProblemName._fields[part].replace("_", " ")
                    cause = f"there is no {kind} '{wanted}' to analyse{suggestion(str(wanted), filter(None, known))}"
                    raise InputError(Fault(cause, self.case.document.name))
                keys = [key for key in keys if key[part] == str(wanted)]
        return keys
