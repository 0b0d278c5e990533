"""The value of one input at which the governing β meets its target."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.search import (
    CONFIRMATION_TOLERANCE,
    GRID,
    NOT_CONFIRMED,
    NOT_ESTABLISHED,
    crossings,
    governing_row,
    root,
    search_margin,
    status_without_crossing,
)
from pmcd_ot.case.case import Case
from pmcd_ot.case.plugins import versions
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.results import FORM_FAR_FROM_SAMPLING, FORM_OVERESTIMATES
from pmcd_ot.notices.codes.sections import FORCE_PER_MONOLITH
from pmcd_ot.notices.codes.studies import BETA_JUMPS, RANGE_PARTLY_UNKNOWN, SEVERAL_CROSSINGS
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Maybe
from pmcd_ot.studies.driver import Driver
from pmcd_ot.studies.evaluation import Row, Selection
from pmcd_ot.studies.points import CrackCheck, Outcome, Point, VariedCase, table_of
from pmcd_ot.studies.study import Study
from pmcd_ot.tasks import Progress


class Solution(Study):
    """`rows` has the governing result at each value tried; `confirmation` is a fresh simulation at `value`."""

    input: str
    status: str
    value: Maybe = None
    safe_side: str | None = None
    confirmation: Row | None = None
    rows: list[Row]

    @property
    def established(self) -> bool:
        return self.status == Status.OK

    def table(self) -> list[dict[str, Any]]:
        return table_of(self.rows)


class _Search:
    """Keeps what is found at each value that is tried."""

    def __init__(self, varied: VariedCase, name: str, settings: Settings) -> None:
        self.varied = varied
        self.name = name
        self.settings = settings
        self.outcomes: dict[float, Outcome] = {}

    def governing(self, outcome: Outcome) -> Row:
        row = governing_row(outcome.rows)
        if row is None:
            raise self.varied.case.error([], "there is no target; give consequence_class or target")
        return row

    def margin(self, value: float) -> float:
        if value not in self.outcomes:
            (self.outcomes[value],) = self.varied.analyse([Point({self.name: value})], self.settings)
        return search_margin(self.governing(self.outcomes[value]))

    def margins_over(self, lower: float, upper: float) -> dict[float, float]:
        """Return the margins at even steps, which are checked for the crack convention as in a sweep."""
        values = np.linspace(lower, upper, GRID).tolist()
        points = [Point({self.name: value}, CrackCheck.IF_VERDICT_TURNS) for value in values]
        self.outcomes.update(zip(values, self.varied.analyse(points, self.settings), strict=True))
        return {value: self.margin(value) for value in values}

    def simulated(self, value: float) -> Outcome:
        """Return the outcome of a fresh simulation."""
        settings = replace(self.settings, method="auto", seed=self.settings.seed + 1, samples=None)
        (outcome,) = self.varied.analyse([Point({self.name: value}, CrackCheck.IF_BETA_MOVES)], settings)
        return outcome

    def solution(self, status: str, notices: Sequence[Notice], **answer: Any) -> Solution:
        """Return the record. `notices` are those of the answer, which stand before those of the values tried."""
        case = self.varied.case
        outcomes = [self.outcomes[value] for value in sorted(self.outcomes)]
        all_rows = [row for outcome in outcomes for row in outcome.rows]
        on_the_way = [notice for outcome in outcomes for notice in outcome.notices]
        if "value" in answer:  # the far end of a range may well be too great a force; only that of the answer counts
            on_the_way = [notice for notice in on_the_way if not notice.has(FORCE_PER_MONOLITH)]
        return Solution(
            name=case.name,
            readings=case.all_readings,
            plugins=versions(case.plugins, self.settings.method),
            input=self.name,
            status=status,
            rows=[self.governing(outcome) for outcome in outcomes],
            notices=self.varied.notices(all_rows, [*notices, *on_the_way]),
            **answer,
        )


def _of_simulation(notice: Notice) -> Notice:
    """These two say that the sampled β is used, which need not be true of the search."""
    if notice.has(FORM_OVERESTIMATES) or notice.has(FORM_FAR_FROM_SAMPLING):
        return notice.at(variant=f"In the simulation that checks the answer, {notice.place.variant}")
    return notice


def _solution(search: _Search, lower: float, upper: float) -> Solution:
    margins = search.margins_over(lower, upper)
    found = crossings(margins)
    if not found:
        return search.solution(status_without_crossing(list(margins.values())), [])
    notices = []
    if len(found) > 1:
        notices.append(SEVERAL_CROSSINGS())
    value = root(search.margin, found[0])
    if value is None:
        return search.solution(NOT_ESTABLISHED, notices)

    simulated = search.simulated(value)
    confirmation = search.governing(simulated)
    margin = search_margin(confirmation)
    if search.margin(value) > CONFIRMATION_TOLERANCE:
        notices.append(BETA_JUMPS())
        is_confirmed = margin > -CONFIRMATION_TOLERANCE
    else:
        is_confirmed = abs(margin) < CONFIRMATION_TOLERANCE
    if any(map(math.isnan, margins.values())):
        notices.append(RANGE_PARTLY_UNKNOWN())
    notices += map(_of_simulation, simulated.notices)
    status = Status.OK if is_confirmed else NOT_CONFIRMED
    return search.solution(status, notices, value=value, safe_side=found[0].safe_side, confirmation=confirmation)


def solve(
    case: Case,
    name: str,
    lower: float,
    upper: float,
    *,
    target: float | None = None,
    monolith: str | None = None,
    situation: str | float | None = None,
    limit_state: str | None = None,
    system: str | None = None,
    method: str = "auto",
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Find the value of an input at which the target is just met.

    Args:
        case: The case.
        name: The input, named as in a sweep.
        lower: The lower end of the range to search, in the input's unit.
        upper: Its upper end.
        target: An annual β in place of every result's own target.
        monolith: Only this monolith.
        situation: Only this design situation.
        limit_state: Only this limit state.
        system: This system, in place of the limit states.
        method: The reliability method, as for `assess`.
        seed: The seed of all sampling.
        samples: The sample size; for `auto`, the most that it may draw.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished tasks are saved, and from which they are taken.
        progress: Is called with the work done and its total.

    Returns:
        The value, the points tried, and a status that says whether the range holds a solution.

    Raises:
        InputError: The name fits no input or several, or the range is empty.
    """
    if not -math.inf < lower < upper < math.inf:
        raise InputError(f"the range must rise, but is {lower:g} to {upper:g}")
    selection = Selection(monolith, None if situation is None else str(situation), limit_state, system, target)
    settings = Settings(method, seed, samples, case.plugins)
    varied = VariedCase(case, [{name: lower}], selection, Driver(jobs, client, resume, progress))
    selection.keys(problems_of(case.with_inputs({name: upper})))  # both ends must be possible
    return _solution(_Search(varied, name, settings), lower, upper)
