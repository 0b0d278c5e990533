"""β against one or two inputs of a case."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.case.case import Case
from pmcd_ot.case.inputs import overrides_of
from pmcd_ot.case.plugins import versions
from pmcd_ot.errors import InputError, first_few
from pmcd_ot.notices.codes.sentences import as_notice
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reliability.status import Status
from pmcd_ot.studies.driver import Driver, check_task_count, failed_status
from pmcd_ot.studies.evaluation import Row, Selection, evaluate
from pmcd_ot.studies.study import Study
from pmcd_ot.tasks import Failure, Progress

MOST_WARNINGS = 12


class Sweep(Study):
    inputs: list[str]
    method: str
    rows: list[Row]

    @property
    def established(self) -> bool:
        return all(row.status == Status.OK for row in self.rows)

    def table(self) -> list[dict[str, Any]]:
        return table_of(self.rows)


def table_of(rows: Iterable[Row]) -> list[dict[str, Any]]:
    own = set(Row.model_fields)
    return [
        {f"input {name}" if name in own else name: value for name, value in row.inputs.items()}
        | row.model_dump(exclude={"inputs", "warnings"})
        for row in rows
    ]


def warnings_of(rows: Iterable[Row]) -> list[str]:
    """Each distinct warning once, with where it first arose."""
    first: dict[str, tuple[str, Row]] = {}
    for row in rows:
        for warning in row.warnings:
            # A warning that quotes a result differs at every point, and is still the same warning.
            first.setdefault(re.sub(r"-?\d+\.\d\d+|\d+%", "", warning), (warning, row))
    texts = [
        f"{warning} (First at {', '.join(f'{n} = {v:g}' for n, v in row.inputs.items())}.)"
        for warning, row in first.values()
    ]
    more = len(texts) - MOST_WARNINGS
    return texts[:MOST_WARNINGS] + [f"{more} more warnings stand in the JSON rows."] * (more > 0)


def overridden(case: Case, names: Iterable[str], rows: Sequence[Row]) -> list[str]:
    """Return a warning for each input that the monoliths or situations of these rows have a value of their own for."""
    shown = {"monoliths": {row.monolith for row in rows}, "situations": {row.situation for row in rows}}

    def is_shown(kind: str, place: str) -> bool:
        """A system has no monolith, and a flood band stands for its situation."""
        return any(name is None or place in (name, name.partition(".")[0]) for name in shown.get(kind, ()))

    warnings = []
    for name in names:
        own = [".".join(words) for words in overrides_of(case.spec, name, case.document.name) if is_shown(*words[:2])]
        if own:
            warnings.append(f"{name} does not change where the case overrides it: {first_few(own)}.")
    return warnings


def _point(case: Case, selection: Selection, settings: Settings, inputs: dict[str, float]) -> list[dict[str, Any]]:
    return [row.model_dump() for row in evaluate(case, inputs, selection, settings)]


def evaluate_points(
    case: Case, points: Sequence[dict[str, float]], selection: Selection, settings: Settings, driver: Driver
) -> Iterator[list[Row]]:
    """The rows of each point; one row with the reason for a point that failed."""
    outcomes = driver.run_on_case(case, _point, points, options=(selection, settings))
    for index, point in enumerate(points):
        outcome, outcomes[index] = outcomes[index], None
        if isinstance(outcome, Failure):
            yield [Row(inputs=point, status=failed_status(outcome))]
        else:
            yield [Row(**row) for row in outcome]


def check_points(case: Case, points: list[dict[str, float]], selection: Selection) -> None:
    """Raise what is wrong with the names. A value that is impossible at some points only is left to its task."""
    errors = []
    for point in points:
        try:
            selection.keys(problems_of(case.with_inputs(point)))
        except InputError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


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
        system: This system, in place of the limit states.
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
    try:
        values = {name: [parse_number(value) for value in given] for name, given in inputs.items()}
    except (TypeError, ValueError) as error:
        raise InputError(f"each input needs a list of numbers: {error}") from None
    if len(values) not in (1, 2) or not all(values.values()):
        raise InputError("a sweep takes one or two inputs, each with at least one value")
    count = math.prod(map(len, values.values()))
    check_task_count(count, case.document.name)
    selection = Selection(monolith, None if situation is None else str(situation), limit_state, system)
    settings = Settings(method, seed, samples, case.plugins)
    driver = Driver(jobs, client, resume, progress)
    check_points(
        case, [{name: v[round(share * (len(v) - 1))] for name, v in values.items()} for share in (0, 0.5, 1)], selection
    )
    points = [dict(zip(values, point, strict=True)) for point in product(*values.values())]
    rows = [row for found in evaluate_points(case, points, selection, settings, driver) for row in found]
    warnings = overridden(case, values, rows) + warnings_of(rows)
    curves: dict[str, set[float | None]] = {}
    for row in rows:
        curves.setdefault(row.label, set()).add(row.beta_annual)
    if count > 1 and all(len(betas) == 1 for betas in curves.values()) and all(row.status == Status.OK for row in rows):
        warnings.append("No β changes over the sweep: the input is overridden, or plays no part in these results.")
    return Sweep(
        name=case.name,
        plugins=versions(case.plugins, method),
        inputs=list(values),
        method=method,
        rows=rows,
        notices=[as_notice(text) for text in warnings],
    )
