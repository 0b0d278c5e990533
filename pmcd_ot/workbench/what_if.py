"""β against one input of a draft, and the value that just meets the target. These functions run in a worker."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.case.case import Case
from pmcd_ot.errors import InputError
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.plots.figures import inline_svg
from pmcd_ot.report.plots.studies import plot_what_if
from pmcd_ot.studies.evaluation import Row
from pmcd_ot.studies.solve import MET, MISSED, NOT_CONFIRMED, NOT_ESTABLISHED, Solution, solve
from pmcd_ot.studies.sweep import Sweep, sweep
from pmcd_ot.workbench.draft import Draft
from pmcd_ot.workbench.inputs import Input
from pmcd_ot.workbench.worker import Tell, progress_to

POINTS = 13


@dataclass(frozen=True)
class Question:
    """`situation` and `limit_state` are None for all of them."""

    input: Input
    lower: float
    upper: float
    monolith: str | None
    situation: str | None
    limit_state: str | None


@dataclass(frozen=True)
class WhatIf:
    """The plot as SVG and its numbers. `solution` is None until the search has ended, or if there is no target."""

    question: Question
    svg: str
    sweep: Sweep
    solution: Solution | None = None

    @property
    def warnings(self) -> list[str]:
        """The doubts of the curves and of the solution, and why some values have no β."""
        places: dict[str, tuple[str, list[str]]] = {}
        for row in (row for row in self.sweep.rows if row.status != Status.OK):
            # A refusal quotes the value, so the first one stands for all of its kind.
            at = places.setdefault(re.sub(r"-?[\d.]+", "", row.status), (row.status, []))[1]
            at.append(f"{row.inputs[self.question.input.name]:.5g}")
        gaps = [f"There is no β at {', '.join(dict.fromkeys(at))}: {status}." for status, at in places.values()]
        once: dict[str, str] = {}
        for warning in (*gaps, *self.sweep.warnings, *(self.solution.warnings if self.solution else [])):
            once.setdefault(warning.partition(" (First at ")[0], warning)
        return list(once.values())

    @property
    def crosses_again(self) -> bool:
        """Whether the curves pass the target more than once, so that neither side of a crossing is safe throughout."""
        return len(_crossings(self.sweep)) > 1


def _margin(rows: list[Row]) -> float:
    return min(
        (r.beta_annual - r.target for r in rows if r.beta_annual is not None and r.target is not None), default=0
    )


def _crossings(found: Sweep) -> list[tuple[float, float, bool]]:
    """Return each pair of neighbouring values between which the verdict turns, and whether the higher one passes."""
    points: dict[float, list[Row]] = {}
    for row in (row for row in found.rows if row.limit_state):  # an impossible value has one row, without names
        points.setdefault(row.inputs[found.inputs[0]], []).append(row)
    verdicts = pairwise((value, _margin(rows) >= 0) for value, rows in points.items())
    return [(low, high, after) for (low, before), (high, after) in verdicts if before != after]


def _whole_solution(found: Sweep) -> Solution:
    """Return the first whole number next to a change of verdict at which every target is met."""
    common: dict[str, Any] = {"name": found.name, "input": found.inputs[0], "rows": [], "warnings": []}
    if not found.established:
        return Solution(status=NOT_ESTABLISHED, **common)
    if crossings := _crossings(found):
        low, high, rising = crossings[0]
        value, side = (high, "above") if rising else (low, "below")
        return Solution(status=Status.OK, value=value, safe_side=side, **common)
    return Solution(status=MET if _margin(found.rows) >= 0 else MISSED, **common)


def _solution(case: Case, found: Sweep, whole: bool, **scope: Any) -> Solution:
    if whole:
        return _whole_solution(found)
    possible = [row.inputs[found.inputs[0]] for row in found.rows if row.limit_state]
    search = partial(solve, case, found.inputs[0], min(possible), max(possible), **scope)
    solution = search(method="form")
    return search(method="auto") if solution.status in (NOT_CONFIRMED, NOT_ESTABLISHED) else solution


def what_if(tell: Tell, draft: Draft, question: Question) -> None:
    """Tell the curves by FORM, and then the same with the value that just meets the target."""
    problems, given = problems_of(draft.case(tell)), question.input
    scope: dict[str, Any] = {key: getattr(question, key) for key in ("monolith", "situation", "limit_state")}
    if costly := {name.limit_state for name in problems.select(**scope)} & problems.case.models.keys():
        raise InputError(f"{', '.join(sorted(costly))} is an expensive model, so choose another limit state")
    if not question.lower < question.upper:
        raise InputError(f"the range must rise, but is {question.lower:g} to {question.upper:g}")
    values, whole = np.linspace(question.lower, question.upper, POINTS), isinstance(given.value, int)
    values = np.unique(values.round() if whole else [float(f"{value:.10g}") for value in values])
    found = sweep(problems.case, {given.name: values}, method="form", progress=progress_to(tell, 0.0, 0.5), **scope)
    answer = WhatIf(question, inline_svg(plot_what_if(found, given.short_name, given.value, None)), found)
    tell(answer)
    if len({row.inputs[given.name] for row in found.rows if row.target is not None}) > 1:
        solution = _solution(problems.case, found, whole, progress=progress_to(tell, 0.75, 0.75), **scope)
        value = solution.value if solution.established else None
        tell(
            replace(
                answer, svg=inline_svg(plot_what_if(found, given.short_name, given.value, value)), solution=solution
            )
        )
