"""The value of one input at which the governing β meets its target."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.search import (
    CONFIRMATION_TOLERANCE,
    NOT_CONFIRMED,
    NOT_ESTABLISHED,
    Crossing,
    Scan,
    crossings,
    governing_row,
    missed_results,
    root,
    search_margin,
    status_without_crossing,
)
from pmcd_ot.case.case import Case
from pmcd_ot.case.inputs import takes_whole_numbers
from pmcd_ot.case.plugins import versions
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.inputs import YEAR_OF_SERVICE
from pmcd_ot.notices.codes.results import FORM_FAR_FROM_SAMPLING, FORM_OVERESTIMATES
from pmcd_ot.notices.codes.sections import FORCE_PER_MONOLITH
from pmcd_ot.notices.codes.studies import BETA_JUMPS, RANGE_PARTLY_UNKNOWN, SEARCH_CUT_SHORT, SEVERAL_CROSSINGS
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Maybe, Record
from pmcd_ot.studies.driver import Driver
from pmcd_ot.studies.evaluation import Row, Selection
from pmcd_ot.studies.points import CrackCheck, Outcome, Point, VariedCase, table_of
from pmcd_ot.studies.study import Study
from pmcd_ot.tasks import Progress


class Boundary(Record):
    """A value at which the target is just met; None if a β near it is not known. `safe_side` is above or below."""

    value: Maybe
    safe_side: str


class Coverage(Record):
    """How finely a range was searched. A stretch that is shorter than `widest_step` can lie between two values tried.

    Attributes:
        values: How many values were tried, besides those that close in on a crossing.
        widest_step: The greatest distance between two of them, in the input's unit.
        finest_step: The least such distance.
    """

    lower: float
    upper: float
    values: int
    widest_step: float
    finest_step: float

    @classmethod
    def of(cls, scan: Scan) -> Coverage:
        """Return how finely this scan has covered its range."""
        return cls(
            lower=min(scan.margins),
            upper=max(scan.margins),
            values=len(scan.margins),
            widest_step=max(scan.steps),
            finest_step=min(scan.steps),
        )


class Solution(Study):
    """The answer of `solve`.

    Attributes:
        value: The lowest value at which the target is just met.
        confirmation: A fresh simulation at `value`.
        crossings: All values at which the target is just met, in rising order.
        searched: How finely the range was searched.
        rows: The governing result at each value tried.
    """

    input: str
    status: str
    value: Maybe = None
    safe_side: str | None = None
    confirmation: Row | None = None
    crossings: list[Boundary] = []
    searched: Coverage | None = None
    rows: list[Row]

    @property
    def established(self) -> bool:
        return self.status == Status.OK

    def table(self) -> list[dict[str, Any]]:
        return table_of(self.rows)


class _Search:
    """Keeps what is found at each value that is tried."""

    def __init__(self, varied: VariedCase, name: str, settings: Settings, is_whole: bool) -> None:
        self.varied = varied
        self.name = name
        self.settings = settings
        self.outcomes: dict[float, Outcome] = {}
        self.scan = Scan(self.margins_at, self.missed_at, is_whole)

    def governing(self, outcome: Outcome) -> Row:
        row = governing_row(outcome.rows)
        if row is None:
            raise self.varied.case.error([], "there is no target; give consequence_class or target")
        return row

    def margin(self, value: float) -> float:
        if value not in self.outcomes:
            (self.outcomes[value],) = self.varied.analyse([Point({self.name: value})], self.settings)
        return search_margin(self.governing(self.outcomes[value]))

    def margins_at(self, values: list[float]) -> list[float]:
        """Return the margins at some values. The first are checked for the crack convention, as in a sweep."""
        points = [Point({self.name: value}) for value in values]
        if not self.outcomes:
            points[::2] = [replace(point, crack_check=CrackCheck.IF_VERDICT_TURNS) for point in points[::2]]
        self.outcomes.update(zip(values, self.varied.analyse(points, self.settings), strict=True))
        return [self.margin(value) for value in values]

    def boundary(self, crossing: Crossing) -> Boundary:
        """Return where the target is just met. For a whole number, that is the nearest one on the safe side."""
        if not self.scan.is_whole:
            return Boundary(value=root(self.margin, crossing), safe_side=crossing.safe_side)
        value = crossing.high if crossing.safe_side == "above" else crossing.low
        return Boundary(value=value, safe_side=crossing.safe_side)

    def missed_at(self, value: float) -> set[str]:
        return missed_results(self.outcomes[value].rows)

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
        told = self.varied.notices(all_rows, [*notices, *on_the_way])
        # Where the year is what is varied, only that of the answer is worth saying.
        if of_answer := [notice.place.variant for notice in notices if notice.has(YEAR_OF_SERVICE)]:
            told = [notice for notice in told if not notice.has(YEAR_OF_SERVICE) or notice.place.variant in of_answer]
        return Solution(
            name=case.name,
            readings=case.all_readings,
            plugins=versions(case.plugins, self.settings.method),
            input=self.name,
            status=status,
            searched=Coverage.of(self.scan),
            rows=[self.governing(outcome) for outcome in outcomes],
            notices=told,
            **answer,
        )


def _of_simulation(notice: Notice) -> Notice:
    """These two say that the sampled β is used, which need not be true of the search."""
    if notice.has(FORM_OVERESTIMATES) or notice.has(FORM_FAR_FROM_SAMPLING):
        return notice.at(variant=f"In the simulation that checks the answer, {notice.place.variant}")
    return notice


def _solution(search: _Search, lower: float, upper: float) -> Solution:
    search.scan.cover(lower, upper)
    if search.scan.is_whole:
        search.scan.narrow()
    margins = search.scan.margins
    notices = [SEARCH_CUT_SHORT(count=len(margins))] if search.scan.is_cut_short else []
    found = [search.boundary(each) for each in crossings(margins)]
    if not found:
        return search.solution(status_without_crossing(list(margins.values())), notices)
    if len(found) > 1:
        notices.append(SEVERAL_CROSSINGS())
    value = found[0].value
    if value is None:
        return search.solution(NOT_ESTABLISHED, notices, crossings=found)

    simulated = search.simulated(value)
    confirmation = search.governing(simulated)
    margin = search_margin(confirmation)
    if search.scan.is_whole:
        is_confirmed = margin > -CONFIRMATION_TOLERANCE
    elif search.margin(value) > CONFIRMATION_TOLERANCE:
        notices.append(BETA_JUMPS())
        is_confirmed = margin > -CONFIRMATION_TOLERANCE
    else:
        is_confirmed = abs(margin) < CONFIRMATION_TOLERANCE
    if any(map(math.isnan, margins.values())):
        notices.append(RANGE_PARTLY_UNKNOWN())
    notices += map(_of_simulation, simulated.notices)
    status = Status.OK if is_confirmed else NOT_CONFIRMED
    return search.solution(
        status, notices, value=value, safe_side=found[0].safe_side, confirmation=confirmation, crossings=found
    )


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
        system: This system, in place of the limit states. Without `situation`, its sum over the year counts too.
        method: The reliability method, as for `assess`.
        seed: The seed of all sampling.
        samples: The sample size; for `auto`, the most that it may draw.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished tasks are saved, and from which they are taken.
        progress: Is called with the work done and its total.

    Returns:
        The lowest such value and all others, the points tried, and a status that says whether there is a solution.

    Raises:
        InputError: The name fits no input or several, or the range is empty.
    """
    if not -math.inf < lower < upper < math.inf:
        raise InputError(f"the range must rise, but is {lower:g} to {upper:g}")
    selection = Selection(monolith, None if situation is None else str(situation), limit_state, system, target)
    settings = Settings(method, seed, samples, case.plugins)
    varied = VariedCase(case, [{name: lower}], selection, Driver(jobs, client, resume, progress))
    at_upper = case.with_inputs({name: upper})
    selection.keys(problems_of(at_upper))  # both ends must be possible
    is_whole = not case.python_input(name) and takes_whole_numbers(at_upper.spec, name, case.document.name)
    return _solution(_Search(varied, name, settings, is_whole), lower, upper)
