"""The value of one input at which the governing β meets its target."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.case.case import Case
from pmcd_ot.case.plugins import versions
from pmcd_ot.errors import InputError
from pmcd_ot.notices.codes.sentences import as_notice
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Maybe
from pmcd_ot.studies.driver import Driver
from pmcd_ot.studies.evaluation import Row, Selection
from pmcd_ot.studies.study import Study
from pmcd_ot.studies.sweep import check_points, evaluate_points, overridden, table_of, warnings_of
from pmcd_ot.tasks import Progress

MET = "no solution: the target is met in the whole range"
MISSED = "no solution: the target is missed in the whole range"
NOT_ESTABLISHED = "a β on the way could not be established"
NOT_CONFIRMED = "simulation does not confirm the solution"
GRID = 6
# How near the target the search stops, and how near a fresh simulation must come.
REACHED, CONFIRMED = 0.004, 0.04
FAR = 40.0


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


def _margin(row: Row) -> float:
    """β less its target; NaN where it is not known."""
    if row.status == Status.OK and row.beta_annual is not None and row.target is not None:
        return row.beta_annual - row.target
    far: dict[str, float] = {Status.CANNOT_FAIL: FAR, Status.ALWAYS_FAILS: -FAR, Status.ONLY_A_BOUND: -FAR}
    return far.get(row.status, np.nan)


class _Search:
    def __init__(self, case: Case, name: str, target: float | None, selection: Selection, driver: Driver) -> None:
        self.case, self.name, self.target, self.selection, self.driver = case, name, target, selection, driver
        self.tried: dict[float, Row] = {}

    def governing(self, values: Sequence[float], settings: Settings) -> list[Row]:
        points, found = [{self.name: value} for value in values], []
        for rows in evaluate_points(self.case, points, self.selection, settings, self.driver):
            if self.target is not None:
                rows = [row.model_copy(update={"target": self.target, "verdict": "undetermined"}) for row in rows]
            rows = [row for row in rows if row.target is not None or row.status != Status.OK]
            if not rows:
                raise self.case.error([], "there is no target; give consequence_class or target")
            found.append(min(rows, key=lambda row: np.nan_to_num(_margin(row), nan=-np.inf)))
        return found

    def margins(self, values: Sequence[float], settings: Settings) -> list[float]:
        self.tried |= zip(values, self.governing(values, settings), strict=True)
        return [_margin(self.tried[value]) for value in values]

    def root(self, low: float, high: float, settings: Settings) -> float | None:
        """Where the margin is zero, or else just on the safe side of where it jumps."""
        from scipy.optimize import brentq

        def margin(value: float) -> float:
            found = _margin(self.tried[value]) if value in self.tried else self.margins([value], settings)[0]
            return 0.0 if np.isnan(found) or abs(found) < REACHED else found

        value = brentq(margin, low, high, xtol=1e-4 * (high - low))
        if np.isnan(_margin(self.tried[value])):
            return None
        safe = [tried for tried, row in self.tried.items() if _margin(row) > -REACHED]
        return min(safe, key=lambda tried: abs(tried - value))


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
    if not -np.inf < lower < upper < np.inf:
        raise InputError(f"the range must rise, but is {lower:g} to {upper:g}")
    selection = Selection(monolith, None if situation is None else str(situation), limit_state, system)
    settings = Settings(method, seed, samples, case.plugins)
    driver = Driver(jobs, client, resume, progress)
    for end in (lower, upper):
        check_points(case, [{name: end}], selection)
    search, grid = _Search(case, name, target, selection, driver), np.linspace(lower, upper, GRID).tolist()
    margins = search.margins(grid, settings)
    stretches = zip(pairwise(grid), pairwise(margins), strict=True)
    crossings = [
        (ends, after > before)
        for ends, (before, after) in stretches
        if (before >= 0) != (after >= 0) and before * after <= 0
    ]
    found: dict[str, Any] = {
        "status": NOT_ESTABLISHED if np.isnan(margins).any() else MET if margins[0] >= 0 else MISSED
    }
    warnings = ["The target is crossed more than once in the range; this is the lowest crossing."] * (
        len(crossings) > 1
    )
    if crossings:
        (low, high), rising = crossings[0]
        value, found = search.root(low, high, settings), {"status": NOT_ESTABLISHED}
        if value is not None:
            check = search.governing([value], replace(settings, method="auto", seed=seed + 1, samples=None))[0]
            jumps = _margin(search.tried[value]) > CONFIRMED
            confirmed = _margin(check) > -CONFIRMED and (jumps or _margin(check) < CONFIRMED)
            warnings += ["β jumps past the target here; the value is on the safe side of the jump."] * jumps
            warnings += ["Some values in the range gave no β; see the table."] * bool(np.isnan(margins).any())
            side = "above" if rising else "below"
            found = {
                "status": Status.OK if confirmed else NOT_CONFIRMED,
                "value": value,
                "safe_side": side,
                "confirmation": check,
            }
    rows = [search.tried[value] for value in sorted(search.tried)]
    warnings += overridden(case, [name], rows)
    for text in warnings_of(filter(None, [found.get("confirmation")])):
        warnings.append("In the simulation that checks the answer, " * text.startswith("FORM ") + text)
    return Solution(
        name=case.name,
        plugins=versions(case.plugins, method),
        input=name,
        rows=rows,
        notices=[as_notice(text) for text in warnings],
        **found,
    )
