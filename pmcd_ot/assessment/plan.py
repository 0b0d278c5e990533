"""What is to be analysed: the part that dam cases and formula cases have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pmcd_ot import limits
from pmcd_ot.arrays import Values
from pmcd_ot.assessment.records import Forces, LimitStateRecord, NotAssessed, SituationRecord
from pmcd_ot.case.case import Case
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import System


class Key(NamedTuple):
    monolith: str | None
    situation: str
    limit_state: str

    @property
    def component(self) -> str:
        """Its name in a system of one situation."""
        return f"{self.monolith} {self.limit_state}" if self.monolith else self.limit_state


@dataclass(frozen=True)
class Combination:
    """Situations that exclude each other, with their probabilities."""

    name: str
    weights: Mapping[str, float]


@dataclass
class Remarks:
    warnings: list[str] = field(default_factory=list)
    departures: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


class Faults:
    """Collects the input errors of independent steps, so that they are reported together."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    def __enter__(self) -> Faults:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, InputError):
            self.found += error.faults
        return isinstance(error, InputError)

    def check(self) -> None:
        if self.found:
            raise InputError(*self.found)


class Plan(ABC):
    """The problems and systems of a case. Parts are built when first asked for."""

    situations: dict[str, SituationRecord]
    combinations: list[Combination]
    not_assessed: list[NotAssessed]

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

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.case,)

    @property
    @abstractmethod
    def keys(self) -> list[Key]: ...

    @abstractmethod
    def problem(self, key: Key) -> Problem: ...

    @abstractmethod
    def target(self, limit_state: str) -> float | None: ...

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

    def explain(self, key: Key, values: Values) -> tuple[dict[str, float], Forces | None]:
        """The terms of g and the statics at these values, the other variables at their means."""
        return {}, None

    def with_crack_at_mean(self, key: Key) -> Problem | None:
        """The problem with its crack held at the mean values; None unless the crack is iterated."""
        return None

    def gaps(self) -> list[str]:
        """What the model code demands and the case leaves out."""
        return []

    def remarks(self) -> Remarks:
        return Remarks()

    def check(self) -> None:
        """Build all that bad input could break."""
        self.check_size()
        with_faults = Faults()
        for key in self.keys:
            with with_faults:
                self.problem(key)
        with_faults.check()

    def check_size(self) -> None:
        if self.size > limits.PROBLEMS:
            raise self.case.error([], f"{self.size} problems to analyse; the limit is {limits.PROBLEMS}")

    @property
    def size(self) -> int:
        return len(self.keys)

    def select(
        self, monolith: str | None = None, situation: object = None, limit_state: str | None = None
    ) -> list[Key]:
        """The keys with these names; None stands for all."""
        keys = self.keys
        for part, wanted in enumerate((monolith, situation, limit_state)):
            if wanted is not None:
                known = dict.fromkeys(key[part] or "" for key in keys)
                if str(wanted) not in known:
                    kind = Key._fields[part].replace("_", " ")
                    cause = f"there is no {kind} '{wanted}' to analyse{suggestion(str(wanted), filter(None, known))}"
                    raise InputError(Fault(cause, self.case.document.name))
                keys = [key for key in keys if key[part] == str(wanted)]
        return keys
