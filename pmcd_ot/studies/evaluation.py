"""The results of a case that a sweep or a search looks at."""

from __future__ import annotations

from dataclasses import dataclass

from pmcd_ot.assessment import description
from pmcd_ot.assessment.analysis import Settings, analyse_key, analyse_systems, combination_results
from pmcd_ot.assessment.lookup import make_plan
from pmcd_ot.assessment.plan import Key, Plan
from pmcd_ot.assessment.records import Maybe, Record, Reliability, Result, Verdict
from pmcd_ot.assessment.verdict import judged
from pmcd_ot.case.case import Case
from pmcd_ot.errors import suggestion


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
        return ", ".join(filter(None, (self.monolith, f"situation {self.situation}", self.limit_state)))


@dataclass(frozen=True)
class Selection:
    """Names that narrow a study; None stands for all. With `system`, that system is looked at instead."""

    monolith: str | None = None
    situation: str | None = None
    limit_state: str | None = None
    system: str | None = None

    def keys(self, plan: Plan) -> list[Key]:
        if self.system and (self.monolith or self.limit_state):
            raise plan.case.error([], "choose a system, or a monolith and limit state, not both")
        parts = next((c.weights for c in plan.combinations if c.name == self.situation), [self.situation])
        keys = [key for part in parts for key in plan.select(self.monolith, part, self.limit_state)]
        if not keys:
            raise plan.case.error(["situations"], "no situation can be assessed")
        if self.system is None:
            return keys
        systems = {system.name: system for _, system in plan.systems(keys[0].situation)}
        if self.system not in systems:
            raise plan.case.error([], f"there is no system '{self.system}'{suggestion(self.system, systems)}")
        components = {component.name for component in systems[self.system].components}
        return [key for key in keys if key.component in components]


def _results(plan: Plan, selection: Selection, settings: Settings) -> list[Result]:
    found = {key: analyse_key(plan, key, settings) for key in selection.keys(plan)}
    results = {key: result for key, (result, _) in found.items()}
    if selection.system:
        results = {}
        for situation in dict.fromkeys(key.situation for key in found):
            estimates = {key.component: estimate for key, (_, estimate) in found.items() if key.situation == situation}
            system = analyse_systems(plan, situation, estimates, settings, only=selection.system)[0]
            fields = {name: getattr(system, name) for name in Reliability.model_fields}
            result = Result(**fields, limit_state=system.name, target=plan.ultimate_target)
            results[Key(system.monolith, situation, system.name)] = judged(result, 0.0)
    return [*results.values(), *combination_results(plan, results)]


def evaluate(case: Case, inputs: dict[str, float], selection: Selection, settings: Settings) -> list[Row]:
    # Names were checked before the study began; only what the selection needs is built here.
    plan = make_plan(case.with_inputs(inputs))
    results = _results(plan, selection, settings)
    warnings = description.warnings_of(plan)
    shown = Row.model_fields.keys() - {"inputs", "warnings"}
    return [
        Row(inputs=inputs, warnings=[*warnings, *result.warnings], **{name: getattr(result, name) for name in shown})
        for result in results
    ]
