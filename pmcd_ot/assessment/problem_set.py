"""The problems and systems of a case: what dam cases and formula cases have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pmcd_ot import limits
from pmcd_ot.arrays import Values
from pmcd_ot.assessment.own_code import OwnCode, doubts, in_formula_case
from pmcd_ot.assessment.year import YearModel
from pmcd_ot.case.case import Case
from pmcd_ot.case.plugin_guards import OwnFunction
from pmcd_ot.catalogue.service import CarriedLoad
from pmcd_ot.catalogue.unused import Scope
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.active_learning import TEMPLATE_EDITED
from pmcd_ot.notices.codes.unused import UNWRITTEN_INPUT
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive import ExternalProgram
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

    Where gates may be open or closed, `states` has the verification of each state, and the problem fails if any of
    theirs does. `gates` names the state of a verification that has just one. `without_bolts` gives the problem
    without rock bolts that act on it though the model code excludes them, or else None.
    """

    name: ProblemName
    problem: Problem
    target: float | None
    occurrence: float | None
    allowed_overestimate: float
    explain: Callable[[Values], tuple[dict[str, float], Forces | None]]
    crack_at_mean: Callable[[], Problem | None] = lambda: None
    without_bolts: Callable[[], Problem | None] = lambda: None
    # Adds what checks of the mechanical model at the design point have found, within a budget.
    reviewed: Callable[[Result, Estimate, int | None], Result] = lambda result, estimate, budget: result
    states: tuple[Verification, ...] = ()
    gates: str | None = None

    def in_state(self, gates: str | None) -> Verification:
        """Return the verification of the state that a result names, or this one if it has no such state."""
        return next((state for state in self.states if state.gates == gates), self)


@dataclass(frozen=True, eq=False)
class Mode:
    """A way to fail in one situation: a limit state, or several that must all be reached."""

    name: str
    monolith: str | None
    limit_states: tuple[str, ...]
    problem: Problem
    ultimate: bool


class Standing(NamedTuple):
    """What is stated of a limit state: its own target β, and whether it is ultimate."""

    target: float | None = None
    ultimate: bool | None = None


class ProblemSet(ABC):
    """The problems and systems of a case, for every command. Each is built when first asked for."""

    situations: dict[str, SituationRecord]
    year: YearModel

    def __init__(self, case: Case) -> None:
        self.case = case
        spec = case.spec
        targets = case.catalogue["targets"]
        try:
            self.consequence_class = targets.key(spec.consequence_class) if spec.consequence_class else None
        except ValueError as error:
            raise case.error(["consequence_class"], str(error)) from None
        self.ultimate_target = spec.target
        if spec.target is None and self.consequence_class:
            self.ultimate_target = targets[self.consequence_class]["beta"]
        self.allowed_overestimate = case.catalogue["accuracy"]["overestimate"]
        self.service_life: float = spec.service_life or case.catalogue["working_life"]["category_5"]["to"]
        self._verifications: dict[ProblemName, Verification] = {}
        self._modes: dict[ProblemName, Mode] = {}
        self._reads: dict[ProblemName, set[str]] = {}
        self._standings: dict[str, Standing] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.case,)

    @property
    def combinations(self) -> list[Combination]:
        return [Combination(name, weights) for name, weights in self.year.combinations.items()]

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

    @cached_property
    def placed_limit_states(self) -> list[tuple[str | None, str]]:
        """Each monolith with each of its limit states."""
        return list(dict.fromkeys((name.monolith, name.limit_state) for name in self.names))

    @abstractmethod
    def _described(self, limit_state: str) -> Standing:
        """Return what the case file or the failure mode states, before Python has replaced it."""

    def standing(self, limit_state: str) -> Standing:
        """Return what is stated of a limit state's target, and of whether it is ultimate."""
        if limit_state not in self._standings:
            standing = self._described(limit_state)
            if own := self.case.own_limit_states.get(limit_state):
                # Without a target of its own, it stands in for the limit state of its name.
                if own.target is not None:
                    standing = Standing(own.target)
                if own.ultimate is not None:
                    standing = standing._replace(ultimate=bool(own.ultimate))
            self._standings[limit_state] = standing
        return self._standings[limit_state]

    def target_of(self, limit_state: str) -> float | None:
        own = self.standing(limit_state).target
        return self.ultimate_target if own is None else own

    def is_ultimate(self, limit_state: str) -> bool:
        """Return whether a limit state is in the systems and ends a life."""
        target, ultimate = self.standing(limit_state)
        if ultimate is not None:
            return ultimate
        return target is None or self.ultimate_target is None or target >= self.ultimate_target

    @property
    @abstractmethod
    def system_names(self) -> dict[str, str | None]:
        """Each system, with its monolith if it has just one."""

    @abstractmethod
    def left_out_of(self, system: str) -> list[str]:
        """Return the limit states that a system lacks because they are not ultimate."""

    @property
    def monolith_correlations(self) -> Mapping[str, float]:
        return {}

    def over_the_years(self, problem: Problem) -> Problem:
        """Return the problem with all that changes over the years, as a function of the variable `YEAR`."""
        return problem

    def mode(self, situation: str, monolith: str | None, limit_state: str) -> Mode:
        """Return one limit state as a way to fail in any year."""
        name = ProblemName(monolith, situation, limit_state)
        if name not in self._modes:
            problem = self.over_the_years(self.problem(name))
            self._modes[name] = Mode(name.component, monolith, (limit_state,), problem, self.is_ultimate(limit_state))
        return self._modes[name]

    @abstractmethod
    def system_modes(self, situation: str, system: str) -> list[Mode]:
        """Return the modes of which any is a failure of the system."""

    @abstractmethod
    def failure_modes(self, situation: str) -> list[Mode]:
        """Return the modes of which any ends the life of the structure."""

    @abstractmethod
    def priced_modes(self, situation: str) -> dict[Mode, list[str]]:
        """Return each mode that can have a loss, with the keys of `failure` that mean it, the most specific first."""

    @abstractmethod
    def loss(self, situation: str, formula: str, path: KeyPath) -> Problem:
        """Return a loss as the g of a problem. In a dam, it has the first monolith's variables."""

    @abstractmethod
    def keys_under(self, load: CarriedLoad, path: KeyPath) -> dict[str, Any]:
        """Return the keys that make a carried load the only situation of the case, `CARRIED`."""

    @abstractmethod
    def _read_by(self, name: ProblemName) -> set[str]:
        """Return the variables that the g of a problem reads, the constant ones too."""

    @abstractmethod
    def _model_of(self, name: ProblemName) -> Model:
        """Return all variables of a problem's monolith and situation."""

    @cached_property
    def _names_by_place(self) -> dict[tuple[str | None, str], list[ProblemName]]:
        """The problems of each monolith and situation. A user's own code comes last, so that it is seldom called."""
        places: dict[tuple[str | None, str], list[ProblemName]] = {}
        for name in sorted(self.names, key=lambda name: name.limit_state in self.case.own_limit_states):
            places.setdefault((name.monolith, name.situation), []).append(name)
        return places

    def is_read(self, monolith: str | None, situation: str, variable: str) -> bool:
        """Return whether a limit state reads a variable in this monolith and situation, or needs it as a limit."""
        for name in self._names_by_place.get((monolith, situation), ()):
            if name not in self._reads:
                read = self._read_by(name)
                limited = (own for own in self._model_of(name).random if own.name in read)
                self._reads[name] = read | {own.limit for own in limited if own.limit}
            if variable in self._reads[name]:
                return True
        return False

    @abstractmethod
    def scopes(self) -> list[Scope]:
        """Return each monolith in each situation that is built, with what is stated and read in it."""

    @abstractmethod
    def unused(self) -> Iterable[Notice]:
        """Return a notice for each input that no result reads."""

    def gaps(self) -> list[Notice]:
        """Return what the model code demands and the case leaves out."""
        return []

    def caveats(self) -> Iterable[Notice]:
        """Return what the reader must be told about the models that are built."""
        for name, model in self.case.models.items():
            if isinstance(program := model.function, ExternalProgram):
                yield from (TEMPLATE_EDITED(model=name, file=path.name) for path in program.edited_templates())
                yield from (UNWRITTEN_INPUT(model=name, name=own) for own in program.unused_inputs(model.inputs))
        yield from dict.fromkeys(notice for code in self.own_code() for notice in doubts(code))

    def own_code(self) -> Iterator[OwnCode]:
        """Yield the functions from Python and from plug-ins, in each place where they are used."""
        for name, state in self.case.own_limit_states.items():
            if not isinstance(state.function, OwnFunction):
                continue
            for situation in self.situations:
                problem = self.problem(ProblemName(None, situation, name))
                yield in_formula_case(name, state.function, problem)

    def elastic_sections(self, results: Sequence[Result]) -> list[ElasticDrawing]:
        return []

    def particulars(self, results: Sequence[Result]) -> dict[str, Any]:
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
