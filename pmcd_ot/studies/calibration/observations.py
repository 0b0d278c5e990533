"""Members of a calibration whose factors of safety and β come from a table."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path

from pmcd_ot.errors import Faults, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.calibration import ROWS_WITHOUT_NAME, WEIGHT_MISSING, WEIGHTS_DIFFER
from pmcd_ot.reading.record import Reading, listed
from pmcd_ot.reading.tables.cells import as_text
from pmcd_ot.reading.tables.finding import read_table
from pmcd_ot.reading.tables.summaries import is_summary_label
from pmcd_ot.reading.text import fold

LARGEST_BETA = 100
# The limit state of a row that names none.
UNNAMED_MODE = "given"


@dataclass(frozen=True)
class Observation:
    """A row of a table of factors of safety and β."""

    member: str
    group: str
    weight: float
    limit_state: str
    factor_of_safety: float | None
    beta: float


def _label(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:g}"


def _with_groups(rows: list[Observation], default: str) -> list[Observation]:
    """A row without a group is in that of the member's other rows, if they have just one."""
    groups: dict[str, set[str]] = {}
    for row in rows:
        if row.group:
            groups.setdefault(row.member, set()).add(row.group)
    only_group = {member: min(own) for member, own in groups.items() if len(own) == 1}
    return [replace(row, group=row.group or only_group.get(row.member, default)) for row in rows]


def _member_weights(rows: list[Observation]) -> tuple[dict[tuple[str, str], float], list[Notice]]:
    """Return the one weight of each group's members, and the doubts about them. A blank weight comes as NaN."""
    stated: dict[tuple[str, str], list[float]] = {}
    for row in rows:
        own = stated.setdefault((row.group, row.member), [])
        if not math.isnan(row.weight):
            own.append(row.weight)
    blank = [member for (_, member), own in stated.items() if not own]
    differing = [member for (_, member), own in stated.items() if len(set(own)) > 1]
    doubts = []
    if 0 < len(blank) < len(stated):
        doubts.append(WEIGHT_MISSING(names=listed(blank)))
    if differing:
        doubts.append(WEIGHTS_DIFFER(names=listed(differing)))
    return {key: own[0] if own else 1.0 for key, own in stated.items()}, doubts


def read_observations(path: Path, group: str, weight: float) -> tuple[list[Observation], Reading]:
    """Return the rows of a table, and what was read. Its members share `weight`, and `group` is their default group."""
    table = read_table(path, {"factor": ("factor_of_safety", "safety_factor"), "beta": ("β",)})
    factor_column = table.column("factor", "factor_of_safety", "safety_factor")
    beta_column = table.column("beta", "β")
    name_column = table.column("name", "member")
    mode_column = table.column("limit_state", "mode")
    group_column = table.column("group")
    found: list[Observation] = []
    faults = Faults()
    for row in table.rows:
        with faults:
            if is_summary_label(as_text(next(cell for cell in row.cells if cell != ""))):
                raise InputError(table.fault(row, None, "this row is a summary of the others; remove it"))
            share = table.number(row, table.column("weight"))
            beta = table.number(row, beta_column)
            if beta is None or abs(beta) > LARGEST_BETA or (share or 0) < 0:
                cause = f"a row needs a β within ±{LARGEST_BETA}, and a weight that is not negative"
                raise InputError(table.fault(row, None, cause))
            observation = Observation(
                member=_label(row.at(name_column)) or f"row {len(found) + 1}",
                group=_label(row.at(group_column)),
                weight=math.nan if share is None else share,
                limit_state=fold(_label(row.at(mode_column) or UNNAMED_MODE)).strip("_.,:;") or UNNAMED_MODE,
                factor_of_safety=table.number(row, factor_column),
                beta=beta,
            )
            found.append(observation)
    faults.check()
    found = _with_groups(found, group)
    weights, doubts = _member_weights(found)
    total = sum(weights.values())
    if not total:
        raise InputError(table.fault(table.header, None, "every weight is zero"))
    unnamed = sum(row.at(name_column) == "" for row in table.rows)
    if 0 < unnamed < len(found) and len({item.limit_state for item in found}) > 1:
        doubts.append(ROWS_WITHOUT_NAME(count=unnamed))
    shared_out = [replace(item, weight=weight * weights[item.group, item.member] / total) for item in found]
    return shared_out, table.reading().with_doubts(*doubts)
