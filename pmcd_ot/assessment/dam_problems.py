"""The problems and systems of a dam case."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

from pmcd_ot.assessment.dam_records import checks_of, drawing, flood_record, forces_at, mean_forces
from pmcd_ot.assessment.elastic_records import elastic_drawings, with_section_checked
from pmcd_ot.assessment.problem_set import Combination, ProblemName, ProblemSet, Verification
from pmcd_ot.case.case import Case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.dam.dam import WHOLE_DAM, Dam
from pmcd_ot.dam.expensive import model_problem
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.dam.systems import series_system
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import System
from pmcd_ot.results.elastic import ElasticDrawing
from pmcd_ot.results.records import LimitStateRecord, NotAssessed, Result, SituationRecord


def _with_crack_at_mean(built: MonolithModel, plane: str, mode: FailureMode, problem: Problem) -> Problem | None:
    if problem.expensive or built.planes[plane].monolith.cracks is not None:
        return None
    fixed = built.at_mean(built.planes[plane])
    unmoved = mode.feels_crack == "no" or (mode.feels_crack == "fixed" and not any(fixed.monolith.cracks or ()))
    return problem if unmoved else built.problem(problem.name, fixed, mode)


class DamProblems(ProblemSet):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(case.spec, DamCaseSpec)
        self.dam = Dam(case, case.spec, case.parts, case.priors)
        situations = self.dam.situations
        self.situations = {
            name: SituationRecord(name=name, description=situation.title, occurrence=situation.occurrence)
            for name, situation in situations.assessed.items()
        }
        self.combinations = [Combination(*group) for group in situations.combinations.items()]

    @property
    def not_assessed(self) -> list[NotAssessed]:
        return [NotAssessed(**item._asdict()) for item in self.dam.situations.not_assessed]

    @cached_property
    def names(self) -> list[ProblemName]:
        states = {monolith: self.dam.limit_states_of(monolith) for monolith in self.dam.monoliths}
        return [
            ProblemName(m, situation, state) for m in states for situation in self.situations for state in states[m]
        ]

    @property
    def size(self) -> int:
        return len(self.situations) * sum(len(self.dam.limit_states_of(name)) for name in self.dam.monoliths)

    def is_ultimate(self, limit_state: str) -> bool:
        return self.dam.limit_states[limit_state][1].is_ultimate

    def _verification(self, name: ProblemName) -> Verification:
        built, (plane, mode) = (
            self.dam.model(name.monolith or "", name.situation),
            self.dam.limit_states[name.limit_state],
        )
        if model := self.case.models.get(name.limit_state):
            problem = model_problem(model, built, self.dam.models(), self.case.plugins)
        else:
            problem = built.problem(name.limit_state, built.planes[plane], mode)
        own = self.case.catalogue[mode.target_entry]["beta"] if mode.target_entry else mode.target
        return Verification(
            name,
            problem,
            self.ultimate_target if own is None else own,
            built.monolith.situation.occurrence,
            self.allowed_overestimate,
            lambda values: (
                {} if model else built.terms(plane, mode, values),
                forces_at(built, values, plane) if values else None,
            ),
            partial(_with_crack_at_mean, built, plane, mode, problem),
            reviewed=partial(with_section_checked, built, mode, problem),
        )

    def models(self) -> Iterator[tuple[str | None, str, Model]]:
        return ((built.monolith.name, built.monolith.situation.name, built.model) for built in self.dam.built())

    def systems(self, situation: str) -> Iterable[tuple[str | None, System]]:
        members = []
        for monolith in self.dam.monoliths:
            names = [ProblemName(monolith, situation, state) for state in self.dam.limit_states_of(monolith)]
            if problems := {n.component: self.problem(n) for n in names if self.is_ultimate(n.limit_state)}:
                members.append((self.dam.model(monolith, situation), problems))
                yield monolith, series_system(monolith, members[-1:], {})
        if members:
            yield None, series_system(WHOLE_DAM, members, self.dam.spec.monolith_correlations)

    def limit_states(self) -> list[LimitStateRecord]:
        used = {name.limit_state for name in self.names}
        return [
            LimitStateRecord(name=name, formula=mode.formula, source=mode.clause, extension=mode.extension)
            for name, (_, mode) in self.dam.limit_states.items()
            if name in used
        ]

    def gaps(self) -> list[Notice]:
        return self.dam.gaps()

    def caveats(self) -> Iterable[Notice]:
        return self.dam.caveats()

    def elastic_sections(self, results: Sequence[Result]) -> list[ElasticDrawing]:
        return elastic_drawings(self.dam, [r for r in results if r.limit_state not in self.case.models])

    def particulars(self) -> dict[str, Any]:
        dam = self.dam
        return super().particulars() | {
            "forces": mean_forces(dam),
            "checks": [check for built in dam.models() for check in checks_of(built)],
            "flood": flood_record(dam.flood, dam.bands) if dam.flood else None,
            "drawings": [drawing(dam, name) for name in dam.monoliths],
        }

    def check(self) -> None:
        self.check_size()
        self.dam.check()
        _ = [self.problem(name) for name in self.names if name.limit_state in self.case.models]
        spec = self.dam.spec
        for situation in (
            self.situations if (spec.monolith_correlations or spec.correlations) and spec.monoliths[1:] else ()
        ):
            try:
                _ = [system.model.cholesky for monolith, system in self.systems(situation) if monolith is None]
            except ValueError as error:
                key = "monolith_correlations" if spec.monolith_correlations else "correlations"
                raise self.case.error([key], f"over all monoliths, {error}") from None
