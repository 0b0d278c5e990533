"""β against one input of a draft, and the value that just meets the target. These functions run in a worker."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import acknowledged
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.assessment.search import (
    CONFIRMATION_TOLERANCE,
    MET,
    MISSED,
    NOT_CONFIRMED,
    NOT_ESTABLISHED,
    Scan,
    crossings,
    governing_row,
    missed_results,
    search_margin,
    status_without_crossing,
)
from pmcd_ot.case.case import Case
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.studies import NO_BETA_AT_VALUES
from pmcd_ot.notices.grouping import CaseNames
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments.selection import by_key
from pmcd_ot.report.formats import capitalised, counted
from pmcd_ot.report.plots.figures import inline_svg
from pmcd_ot.report.plots.studies import plot_what_if
from pmcd_ot.report.studies.sweeps import coverage_sentence, met_stretches
from pmcd_ot.studies.evaluation import Row
from pmcd_ot.studies.solve import Boundary, Coverage, Solution, solve
from pmcd_ot.studies.sweep import Sweep, sweep
from pmcd_ot.workbench.work.draft import Draft
from pmcd_ot.workbench.work.inputs import Input
from pmcd_ot.workbench.work.notices import ShownNotices
from pmcd_ot.workbench.work.worker import Tell, progress_to

POINTS = 13
# A curve of β that rises or falls by less than this is flat.
FLAT = 0.001
_OUTCOMES = {MET: "The target is met in the whole range", MISSED: "The target is missed in the whole range"}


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
    notices: ShownNotices
    solution: Solution | None = None

    @property
    def crosses_again(self) -> bool:
        """Whether the curves pass the target more than once, so that neither side of a crossing is safe throughout."""
        known = {value: margin for value, margin in _margins(self.sweep).items() if not math.isnan(margin)}
        return len(crossings(known)) > 1 or bool(self.stretches)

    @property
    def stretches(self) -> str:
        """Where the target is met, if the search has found several crossings."""
        return met_stretches(self.solution) if self.solution and len(self.solution.crossings) > 1 else ""

    @property
    def coverage(self) -> str:
        """How finely the range was searched."""
        return coverage_sentence(self.solution, self.question.input.unit) if self.solution else ""

    @property
    def tolerance(self) -> str:
        """Why a simulated β that is not quite the target confirms the value."""
        check = self.solution.confirmation if self.solution else None
        if check is None or not abs(search_margin(check)) < CONFIRMATION_TOLERANCE:
            return ""
        return (
            f"That is the target within the tolerance of {CONFIRMATION_TOLERANCE:g}. "
            "The value has no margin, so an assessment at exactly this value may be borderline or just fail."
        )

    @property
    def advice(self) -> str:
        """What to do if the search has found no value."""
        curves = by_key(filter(_is_possible, self.sweep.rows), lambda row: row.label)
        unmoved = [label for label, rows in curves.items() if _is_missed_and_flat(rows)]
        if not unmoved:
            return "Try another range."
        others = f" The same holds for {counted(len(unmoved) - 1, 'other result')}." if unmoved[1:] else ""
        return (
            f"{unmoved[0]} misses its target, and this input does not move its β.{others} "
            "Choose another input, or one limit state."
        )

    @property
    def outcome(self) -> str:
        """Why the search has found no value, as the start of a sentence."""
        status = self.solution.status if self.solution else ""
        return _OUTCOMES.get(status) or capitalised(status)


def _is_missed_and_flat(rows: Sequence[Row]) -> bool:
    """Return whether a result misses its target with the same β at each of several values."""
    betas = [row.beta_annual for row in rows if row.beta_annual is not None and row.verdict == "fail"]
    return len(betas) == len(rows) > 1 and max(betas) - min(betas) < FLAT


def _in_words(notice: Notice, given: Input) -> Notice:
    """Return the notice with the input under the name that the page has for it."""
    variant = notice.place.variant
    if variant is None and given.name not in notice.values.values():
        return notice
    values = {name: given.words if value == given.name else value for name, value in notice.values.items()}
    renamed = notice.model_copy(update={"values": values})
    return renamed.at(variant=variant and variant.replace(given.name, given.words))


def _is_possible(row: Row) -> bool:
    """An impossible value has one row, without names."""
    return row.limit_state is not None


def _margins(curves: Sweep) -> dict[float, float]:
    """Return the least margin to the target at each value that has a target. NaN is one that is not established."""
    margins = {}
    for value, rows in groupby(curves.rows, lambda row: row.inputs[curves.inputs[0]]):
        if governing := governing_row(rows):
            margins[value] = search_margin(governing)
    return margins


def _without_beta(curves: Sweep) -> Iterator[Notice]:
    """Yield why the curves have no β at some values."""

    def values_of(rows: Iterable[Row]) -> str:
        return ", ".join(f"{row.inputs[curves.inputs[0]]:.5g}" for row in rows)

    # A refusal quotes its value, so the first of a run of impossible values stands for them all.
    for is_possible, neighbours in groupby(curves.rows, _is_possible):
        if not is_possible:
            refused = list(neighbours)
            yield NO_BETA_AT_VALUES(values=values_of(refused), status=refused[0].status)
    unestablished: dict[tuple[str, str], list[Row]] = {}
    for row in curves.rows:
        if _is_possible(row) and row.status != Status.OK:
            unestablished.setdefault((row.label, row.status), []).append(row)
    for rows in unestablished.values():
        first = rows[0]
        notice = NO_BETA_AT_VALUES(values=values_of(rows), status=first.status)
        yield notice.at(monoliths=first.monolith, situations=first.situation, limit_states=first.limit_state)


def _whole_solution(case: Case, curves: Sweep, **scope: Any) -> Solution:
    """Return the first whole number next to a change of verdict at which every target is met."""
    name = curves.inputs[0]
    rows = list(curves.rows)

    def margins_at(values: list[float]) -> list[float]:
        try:
            more = sweep(case, {name: values}, method="form", **scope)
        except InputError:  # none of these values is possible
            return [math.nan] * len(values)
        rows.extend(more.rows)
        margins = _margins(more)
        return [margins.get(value, math.nan) for value in values]

    def missed_at(value: float) -> set[str]:
        return missed_results(row for row in rows if row.inputs[name] == value)

    scan = Scan(margins_at, missed_at, is_whole=True, margins=_margins(curves))
    scan.cover(min(scan.margins), max(scan.margins))
    scan.narrow()
    solution = partial(Solution, name=curves.name, input=name, rows=[], searched=Coverage.of(scan))
    found = [
        Boundary(value=each.high if each.safe_side == "above" else each.low, safe_side=each.safe_side)
        for each in crossings(scan.margins)
    ]
    if not found or any(map(math.isnan, scan.margins.values())):
        return solution(status=status_without_crossing(list(scan.margins.values())))
    return solution(status=Status.OK, value=found[0].value, safe_side=found[0].safe_side, crossings=found)


def _searched_solution(case: Case, curves: Sweep, **scope: Any) -> Solution:
    """Return the solution by FORM, or by simulation where that does not confirm it."""
    name = curves.inputs[0]
    possible = [row.inputs[name] for row in curves.rows if _is_possible(row)]
    search = partial(solve, case, name, min(possible), max(possible), **scope)
    solution = search(method="form")
    # The curves have other values than the search, and may have hit a narrow stretch that lies between those.
    if not solution.crossings and (seen := crossings(_margins(curves))):
        search = partial(solve, case, name, seen[0].low, seen[0].high, **scope)
        solution = search(method="form")
    return search(method="auto") if solution.status in (NOT_CONFIRMED, NOT_ESTABLISHED) else solution


def _values(question: Question) -> list[float]:
    if not question.lower < question.upper:
        raise InputError(f"the range must rise, but is {question.lower:g} to {question.upper:g}")
    values = np.linspace(question.lower, question.upper, POINTS)
    if question.input.is_whole:
        return np.unique(values.round()).tolist()
    return sorted({float(f"{value:.10g}") for value in values})


def _answer(problems: ProblemSet, question: Question, curves: Sweep, solution: Solution | None = None) -> WhatIf:
    value = solution.value if solution and solution.established else None
    svg = inline_svg(plot_what_if(curves, question.input.heading, question.input.value, value))
    notices = [*_without_beta(curves), *curves.notices, *(solution.notices if solution else [])]
    notices = [_in_words(notice, question.input) for notice in notices]
    names = CaseNames.among(problems.names, problems.situations)
    return WhatIf(question, svg, curves, ShownNotices.of(acknowledged(problems.case, notices), names), solution)


def what_if(tell: Tell, draft: Draft, question: Question) -> None:
    """Tell the curves by FORM, and then the same with the value that just meets the target."""
    problems = problems_of(draft.case(tell))
    case = problems.case
    name = question.input.name
    scope: dict[str, Any] = {key: getattr(question, key) for key in ("monolith", "situation", "limit_state")}
    if costly := {key.limit_state for key in problems.select(**scope)} & case.models.keys():
        raise InputError(f"{', '.join(sorted(costly))} is an expensive model, so choose another limit state")
    curves = sweep(case, {name: _values(question)}, method="form", progress=progress_to(tell, 0.0, 0.5), **scope)
    tell(_answer(problems, question, curves))
    if len({row.inputs[name] for row in curves.rows if row.target is not None}) < 2:
        return
    if question.input.is_whole:
        solution = _whole_solution(case, curves, **scope)
    else:
        solution = _searched_solution(case, curves, progress=progress_to(tell, 0.75, 0.75), **scope)
    tell(_answer(problems, question, curves, solution))
