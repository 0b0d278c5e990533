"""The results of a case that a sweep or a search looks at."""

from __future__ import annotations

from dataclasses import dataclass

from pmcd_ot.assessment.analysis import Settings, analyse_systems, combination_results, verify
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.notices import model_notices
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.assessment.verdict import judged
from pmcd_ot.case.case import Case
from pmcd_ot.errors import suggestion
from pmcd_ot.notices import WARNING_KINDS
from pmcd_ot.results.records import Maybe, Record, Reliability, Result, Verdict


class Row(Record):
    """One result at one set of input values. For a system, `limit_state` is its name."""

    inputs: dict[str, float]
    monolith: str | None = None
    situation: str | None = None
    limit_state: str | None = None
    status: str
    beta: Maybe = None
    pf: Maybe = None
    cov: Maybe = None
    beta_annual: Maybe = None
    target: Maybe = None
    verdict: Verdict = "undetermined"
    warnings: list[str] = []

    @property
    def label(self) -> str:
        return ", ".join(
            filter(None, (self.monolith, self.situation and f"situation {self.situation}", self.limit_state))
        )


@dataclass(frozen=True)
class Selection:
    """Names that narrow a study; None stands for all. With `system`, that system is looked at instead."""

    monolith: str | None = None
    situation: str | None = None
    limit_state: str | None = None
    system: str | None = None

    def keys(self, problems: ProblemSet) -> list[ProblemName]:
        if self.system and (self.monolith or self.limit_state):
            raise problems.case.error([], "choose a system, or a monolith and limit state, not both")
        parts = next((c.weights for c in problems.combinations if c.name == self.situation), [self.situation])
        keys = [key for part in parts for key in problems.select(self.monolith, part, self.limit_state)]
        if not keys:
            raise problems.case.error(["situations"], "no situation can be assessed")
        if self.system is None:
            return keys
        systems = {system.name: system for _, system in problems.systems(keys[0].situation)}
        if self.system not in systems:
            raise problems.case.error([], f"there is no system '{self.system}'{suggestion(self.system, systems)}")
        components = {component.name for component in systems[self.system].components}
        return [key for key in keys if key.component in components]


def _results(problems: ProblemSet, selection: Selection, settings: Settings) -> list[Result]:
    found = {key: verify(problems.verification(key), settings) for key in selection.keys(problems)}
    results = {key: result for key, (result, _) in found.items()}
    if selection.system:
        results = {}
        for situation in dict.fromkeys(key.situation for key in found):
            estimates = {key.component: estimate for key, (_, estimate) in found.items() if key.situation == situation}
            system = analyse_systems(problems, situation, estimates, settings, only=selection.system)[0]
            fields = {name: getattr(system, name) for name in Reliability.model_fields}
            result = Result(**fields, limit_state=system.name, target=problems.ultimate_target)
            results[ProblemName(system.monolith, situation, system.name)] = judged(result, 0.0)
    return [*results.values(), *combination_results(problems, results)]


def evaluate(case: Case, inputs: dict[str, float], selection: Selection, settings: Settings) -> list[Row]:
    # Names were checked before the study began; only what the selection needs is built here.
    problems = unchecked_problems(case.with_inputs(inputs))
    results = _results(problems, selection, settings)
    warnings = [notice.text for notice in model_notices(problems) if notice.kind in WARNING_KINDS]
    shown = Row.model_fields.keys() - {"inputs", "warnings"}
    return [
        Row(inputs=inputs, warnings=[*warnings, *result.warnings], **{name: getattr(result, name) for name in shown})
        for result in results
    ]
