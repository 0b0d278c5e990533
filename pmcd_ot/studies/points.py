"""What a sweep and a search share: analysing a case at many values of its inputs, and gathering the notices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeVar

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import acknowledged, case_notices, unreached_overrides
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.case.case import Case
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.results import CRACK_CONVENTION
from pmcd_ot.notices.codes.studies import NO_BETA_CHANGES
from pmcd_ot.reliability.estimate import weighted_beta
from pmcd_ot.results.records import Result
from pmcd_ot.results.verdict import governing
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.evaluation import Row, Selection, evaluation_at
from pmcd_ot.studies.influence import is_same_problem, level_curves
from pmcd_ot.studies.variants import abridged, in_variant, packed, unpacked, variant_name
from pmcd_ot.tasks import Failure

_COLUMNS = ("monolith", "situation", "limit_state", "status", "beta", "pf", "cov", "beta_annual", "target", "verdict")
# A solution depends on the crack convention if a fixed crack moves the governing β by more than this.
NOTABLE_SHIFT = 0.04

T = TypeVar("T")


class CrackCheck(Enum):
    """When to warn of the crack convention at a point. Any check costs one more FORM analysis for each result."""

    NEVER = "never"
    IF_VERDICT_TURNS = "if a verdict turns"
    # At a solution β lies on the target, so that the side on which it happens to fall says nothing.
    IF_BETA_MOVES = "if the governing β moves"


@dataclass(frozen=True)
class Point:
    """The values of the varied inputs, by name."""

    inputs: dict[str, float]
    crack_check: CrackCheck = CrackCheck.NEVER


@dataclass(frozen=True)
class Outcome:
    """The rows of a point, and its notices but for those that the case has anyway."""

    rows: list[Row]
    notices: list[Notice]


def first_middle_last(items: Sequence[T]) -> list[T]:
    """Return three items that stand for a long series."""
    return [items[0], items[len(items) // 2], items[-1]]


def table_of(rows: Iterable[Row]) -> list[dict[str, Any]]:
    """Return the rows with a column for each input."""
    table = []
    for row in rows:
        inputs = {f"input {name}" if name in _COLUMNS else name: value for name, value in row.inputs.items()}
        table.append(inputs | {name: getattr(row, name) for name in _COLUMNS})
    return table


def _moved_by_fixed_crack(results: list[Result]) -> list[Notice]:
    """Return a warning if the governing result has another β with the crack fixed."""
    result = governing(results)
    if result is None or result.beta_annual is None or result.beta_crack_at_mean is None:
        return []
    occurrence = result.occurrence or 1.0
    fixed = weighted_beta(result.beta_crack_at_mean, occurrence)
    # The fixed crack's β is FORM's, so it is compared with FORM's.
    iterated = result.beta_annual if result.beta_form is None else weighted_beta(result.beta_form, occurrence)
    if abs(fixed - iterated) <= NOTABLE_SHIFT:
        return []
    notice = CRACK_CONVENTION(fixed=fixed, iterated=result.beta_annual)
    return ProblemName(result.monolith, result.situation, result.limit_state).placed([notice])


def _analysed(case: Case, selection: Selection, settings: Settings, point: Point) -> dict[str, Any]:
    found = evaluation_at(case, point.inputs, selection, settings, point.crack_check is not CrackCheck.NEVER)
    notices = found.notices
    if point.crack_check is CrackCheck.IF_BETA_MOVES:
        notices = [*_moved_by_fixed_crack(found.limit_states), *notices]
    rows = [row.model_dump(exclude={"warnings"}, exclude_defaults=True) for row in found.rows]
    return {"rows": rows, "notices": packed(notices)}


def _stated_notices(case: Case) -> set[Notice]:
    try:
        return set(case_notices(problems_of(case)))
    except InputError:  # the case's own value of a varied input may be impossible
        return set()


def _includes(wider: Notice, notice: Notice) -> bool:
    """Return whether two notices say the same, and the first says it of all monoliths of the second."""
    if (wider.code, wider.values) != (notice.code, notice.values):
        return False
    if wider.place.model_copy(update={"monoliths": notice.place.monoliths}) != notice.place:
        return False
    if not wider.place.monoliths:
        return True
    return bool(notice.place.monoliths) and set(notice.place.monoliths) <= set(wider.place.monoliths)


def _entry_of(problems: ProblemSet, situation: str) -> str | None:
    """Return the name of the entry in the case's `situations` that a situation is made from, if there is one."""
    if not isinstance(problems, DamProblems):
        return situation
    path = problems.dam.situations.assessed[situation].path
    entries = problems.dam.spec.situations
    return entries[int(path[1])].name if path and entries else None


class VariedCase:
    """A case of which some inputs are varied.

    Args:
        case: The case.
        trials: Some points of the study. The names are checked, and the whole case is looked over, at the first of them
            that is possible. A value that is impossible at some points only is left to its task.
        selection: The results that are looked at.
        driver: Runs the points.

    Raises:
        InputError: A name is wrong, or none of the trials is possible.
    """

    def __init__(self, case: Case, trials: Sequence[dict[str, float]], selection: Selection, driver: Driver) -> None:
        self.case = case
        self._selection = selection
        self._driver = driver
        stated = _stated_notices(case)
        trial, problems = self._first_possible(trials)
        self._names = list(trial)
        self._overridden = list(self._overrides(problems))
        # What the case says both as it is stated and at the trial is not said again for each point.
        notices = case_notices(problems)
        self._standing = dict.fromkeys(notice for notice in notices if notice in stated)
        self._of_trial = in_variant((notice for notice in notices if notice not in stated), variant_name(trial))

    def _first_possible(self, trials: Sequence[dict[str, float]]) -> tuple[dict[str, float], ProblemSet]:
        errors = []
        for trial in trials:
            try:
                problems = problems_of(self.case.with_inputs(trial))
                self._selection.keys(problems)
            except InputError as error:
                errors.append(error)
            else:
                return trial, problems
        raise errors[0]

    def _overrides(self, problems: ProblemSet) -> Iterator[Notice]:
        """Return a notice for each input of which a selected monolith or situation has a value of its own."""
        keys = self._selection.keys(problems)
        selected = {("monoliths", key.monolith) for key in keys}
        selected |= {("situations", _entry_of(problems, key.situation)) for key in keys}
        return unreached_overrides(self.case, self._names, selected.__contains__)

    def _is_standing(self, notice: Notice) -> bool:
        """A point builds only the selected monoliths, so it may say of these what the case says of more."""
        return notice in self._standing or any(_includes(standing, notice) for standing in self._standing)

    def analyse(self, points: Sequence[Point], settings: Settings) -> Iterator[Outcome]:
        """Yield the outcome of each point. One that failed has a single row, with the reason as its status."""
        results = self._driver.run_on_case(self.case, _analysed, points, options=(self._selection, settings))
        for index, point in enumerate(points):
            result = results[index]
            results[index] = None  # a long sweep is not held in memory twice
            if isinstance(result, Failure):
                yield Outcome([Row(inputs=point.inputs, status=failed_status(result))], [])
                continue
            own = [notice for notice in unpacked(result["notices"]) if not self._is_standing(notice)]
            yield Outcome([Row(**row) for row in result["rows"]], in_variant(own, variant_name(point.inputs)))

    def _is_unused(self, name: str, rows: Iterable[Row]) -> bool:
        """Return whether every result is known to be the same at all values of this input."""
        by_point: dict[tuple[float, ...], list[Row]] = {}
        for row in rows:
            if row.limit_state is not None:  # the one row of a point that failed has no names
                by_point.setdefault(tuple(row.inputs.values()), []).append(row)
        outcomes = [
            (own[0].inputs, frozenset((row.label, row.status, row.beta_annual, row.target) for row in own))
            for own in by_point.values()
        ]
        curves = level_curves(name, outcomes)
        if not curves:
            return False
        return all(
            is_same_problem(self.case, first_middle_last(curve), self._selection) for curve in first_middle_last(curves)
        )

    def notices(self, rows: Sequence[Row], found: Iterable[Notice]) -> list[Notice]:
        """Return all notices of the study.

        Args:
            rows: The rows of all points, by one method and one seed.
            found: The notices of the points and of the study itself, the most important first.
        """
        unused = [NO_BETA_CHANGES(name=name) for name in self._names if self._is_unused(name, rows)]
        notices = acknowledged(self.case, [*self._overridden, *unused, *self._standing, *found, *self._of_trial])
        return acknowledged(self.case, abridged(notices))
