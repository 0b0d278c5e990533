"""What the results say of a dam's elastic sections: their checks, and the states that the report draws."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.assessment.verdict import with_own_notices
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.elastic.checks import check_section
from pmcd_ot.dam.elastic.states import elastic_states
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.results.elastic import ElasticDrawing
from pmcd_ot.results.records import Result
from pmcd_ot.results.verdict import governing


def with_section_checked(
    built: MonolithModel, mode: FailureMode, problem: Problem, result: Result, estimate: Estimate, budget: int | None
) -> Result:
    """Return the result with the findings of the checks at its design point."""
    point = next(iter(estimate.design_points), None)
    left = None if budget is None else budget - result.evaluations
    found = check_section(built, mode, problem, point, left)
    if not (found.notices or found.steps):
        return result
    added = {
        "steps": result.steps + found.steps,
        "details": result.details | found.details,
        "evaluations": result.evaluations + found.evaluations,
    }
    return with_own_notices(result.model_copy(update=added), found.notices)


def elastic_drawings(dam: Dam, results: Sequence[Result]) -> list[ElasticDrawing]:
    """Return the drawings of each failure mode in its governing situation."""
    groups: dict[tuple[str | None, str], list[Result]] = {}
    for result in results:
        groups.setdefault((result.monolith, result.limit_state), []).append(result)
    weakest = (governing(group) or group[0] for group in groups.values())
    chosen = ((r.monolith or "", r.situation, r.limit_state, r.gates, r.design_point) for r in weakest)
    return [ElasticDrawing(**drawing) for drawing in elastic_states(dam, chosen)]
