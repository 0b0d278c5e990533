"""The problems and systems of a formula case."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product
from typing import Any

from pmcd_ot.assessment.problem_set import Combination, ProblemName, ProblemSet, Verification
from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.model import FormulaModel
from pmcd_ot.case.formulas.spec import FormulaCaseSpec
from pmcd_ot.errors import Faults
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.systems import System
from pmcd_ot.results.records import (
    LimitStateRecord,
    SituationRecord,
)


class FormulaProblems(ProblemSet):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(case.spec, FormulaCaseSpec)
        self.spec, self.formulas = case.spec, FormulaModel(case, case.spec)
        self.situations = {
            name: SituationRecord(name=name, description=situation.description or "", occurrence=situation.occurrence)
            for name, situation in self.formulas.situations.items()
        }
        self.check_size()
        self.formulas.check()
        self.combinations = [Combination(name, self.formulas.weights(name)) for name in self.spec.combinations]

    @property
    def size(self) -> int:
        return len(self.situations) * len(self.formulas.limit_states)

    @cached_property
    def names(self) -> list[ProblemName]:
        return [ProblemName(None, *names) for names in product(self.situations, self.formulas.limit_states)]

    def _verification(self, name: ProblemName) -> Verification:
        _, situation, state = name
        own = (self.case.own_limit_states.get(state) or self.spec.limit_states[state]).target
        if own is None and state in self.case.models and state in self.spec.limit_states:
            own = self.spec.limit_states[state].target
        return Verification(
            name,
            self.formulas.problem(situation, state),
            self.ultimate_target if own is None else own,
            self.situations[situation].occurrence,
            self.allowed_overestimate,
            lambda values: (self.formulas.terms(situation, state, values), None),
        )

    def models(self) -> Iterator[tuple[str | None, str, Model]]:
        return ((None, situation, self.formulas.model(situation)) for situation in self.situations)

    def systems(self, situation: str) -> Iterable[tuple[str | None, System]]:
        return ((None, system) for system in self.formulas.systems(situation))

    def particulars(self) -> dict[str, Any]:
        return super().particulars() | {"definitions": self.spec.definitions}

    def check(self) -> None:
        faults = Faults()
        for name in self.names:
            with faults:
                self.problem(name)
        faults.check()
        list(self.systems(next(iter(self.situations))))

    def limit_states(self) -> list[LimitStateRecord]:
        states = self.spec.limit_states
        return [
            LimitStateRecord(name=name, formula=self.case.own_limit_states[name].formula, extension=True)
            if name in self.case.own_limit_states
            else LimitStateRecord(name=name, formula=states[name].formula, source=states[name].description or "")
            for name in self.formulas.limit_states
        ]
