"""β against one or two inputs of a case."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.case.case import Case
from pmcd_ot.case.plugins import versions
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reliability.status import Status
from pmcd_ot.studies.driver import Driver, check_task_count
from pmcd_ot.studies.evaluation import Row, Selection
from pmcd_ot.studies.points import CrackCheck, Point, VariedCase, first_middle_last, table_of
from pmcd_ot.studies.study import Study
from pmcd_ot.tasks import Progress

# The crack convention is checked at no more points than this, as a check doubles the work of FORM.
CRACK_CHECKS = 25


class Sweep(Study):
    """One row for each point and result. `inputs` names what was varied."""

    inputs: list[str]
    method: str
    rows: list[Row]

    @property
    def established(self) -> bool:
        return all(row.status == Status.OK for row in self.rows)

    def table(self) -> list[dict[str, Any]]:
        return table_of(self.rows)


def _checked_values(inputs: Mapping[str, Iterable[float]]) -> dict[str, list[float]]:
    try:
        values = {name: [parse_number(value) for value in given] for name, given in inputs.items()}
    except (TypeError, ValueError) as error:
        raise InputError(f"each input needs a list of numbers: {error}") from None
    if len(values) not in (1, 2) or not all(values.values()):
        raise InputError("a sweep takes one or two inputs, each with at least one value")
    return values


def _trials(values: Mapping[str, list[float]]) -> list[dict[str, float]]:
    """Return the first, the middle and the last point."""
    columns = [first_middle_last(own) for own in values.values()]
    return [dict(zip(values, point, strict=True)) for point in zip(*columns, strict=True)]


def _evenly_chosen(values: list[float], count: int) -> list[float]:
    """Return at most `count` of the values, with the first and the last."""
    if len(values) <= count:
        return values
    return [values[round(step * (len(values) - 1) / (count - 1))] for step in range(count)]


def _points(values: Mapping[str, list[float]]) -> list[Point]:
    """Return every combination of the values, and say at which the crack convention is checked."""
    checked = set(product(*values.values()))
    if len(checked) > CRACK_CHECKS:
        per_input = CRACK_CHECKS if len(values) == 1 else math.isqrt(CRACK_CHECKS)
        checked = set(product(*(_evenly_chosen(own, per_input) for own in values.values())))
    points = []
    for combination in product(*values.values()):
        crack_check = CrackCheck.IF_VERDICT_TURNS if combination in checked else CrackCheck.NEVER
        points.append(Point(dict(zip(values, combination, strict=True)), crack_check))
    return points


def sweep(
    case: Case,
    inputs: Mapping[str, Iterable[float]],
    *,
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
) -> Sweep:
    """Analyse the case at every combination of the values of one or two inputs.

    Args:
        case: The case.
        inputs: The values of each input, by its name and in the units of the case file.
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
        One row for each point and result. A point that failed has the reason as its status.

    Raises:
        InputError: A name fits no input or several, or there are too many points.
    """
    values = _checked_values(inputs)
    check_task_count(math.prod(map(len, values.values())), case.document.name)
    selection = Selection(monolith, None if situation is None else str(situation), limit_state, system)
    settings = Settings(method, seed, samples, case.plugins)
    varied = VariedCase(case, _trials(values), selection, Driver(jobs, client, resume, progress))
    rows: list[Row] = []
    notices: list[Notice] = []
    for outcome in varied.analyse(_points(values), settings):
        rows += outcome.rows
        notices += outcome.notices
    return Sweep(
        name=case.name,
        readings=case.all_readings,
        plugins=versions(case.plugins, method),
        inputs=list(values),
        method=method,
        rows=rows,
        notices=varied.notices(rows, notices),
    )
