"""A curve in two columns of a table, such as outflow against level."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.record import Reading, listed
from pmcd_ot.reading.tables.cells import heading
from pmcd_ot.reading.tables.column import Column, chosen_column, numbers_in, numeric_columns, table_of_measurements
from pmcd_ot.reading.tables.table import Table, TableKeys, read_sheets
from pmcd_ot.reading.tables.unit_labels import unit_labels
from pmcd_ot.reading.units import converts


@dataclass(frozen=True)
class CurveQuantity:
    """What one column holds. Its keys in the case are `<key>_column` and `<key>_unit`."""

    key: str
    unit: str
    headings: re.Pattern[str]


LEVELS = CurveQuantity(
    "level",
    "m",
    re.compile(
        r"(^|_)(z|w|levels?|stage|elev\w*|\w*niva|\w*vattenstand|\w*vannstand|kote|nivel|cota|wasserstand)(_|$)"
    ),
)
DISCHARGES = CurveQuantity(
    "discharge",
    "m³/s",
    re.compile(r"(^|_)(q|\w*flow|discharge|\w*foring|\w*flode|avbordning\w*|avlop\w*|tappning|caudal|abfluss)(_|$)"),
)
PERIODS = CurveQuantity(
    "period", "years", re.compile(r"(^|_)(t|ari|\w*period\w*|years|aterkomsttid|gjentaksinterval+|jahrlichkeit)(_|$)")
)


@dataclass(frozen=True)
class WantedColumn:
    """A quantity, with the column and the unit that the user states for it."""

    quantity: CurveQuantity
    name: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Curve:
    """The rows in the wanted units, and the record of each of the two columns."""

    rows: tuple[tuple[float, float], ...]
    readings: tuple[Reading, ...]


def _recognised(table: Table, wanted: WantedColumn) -> list[int]:
    """Returns the columns that may hold the quantity, by the user's word, by their headings or by their units."""
    if wanted.name:
        return [chosen_column(table, wanted.name)]
    quantity = wanted.quantity
    numeric = numeric_columns(table)
    by_heading = [i for i in numeric if quantity.headings.search(heading(table.header.at(i)))]
    by_unit = [i for i in numeric if any(converts(x.text, quantity.unit) for x in unit_labels(table, i) if x.firm)]
    if len(by_unit) > 1:  # one gate's discharge must not be taken for the total, whatever their headings
        return by_unit
    return by_heading or by_unit


def _positions(table: Table, wanted: Sequence[WantedColumn]) -> list[int]:
    """Returns the position of each wanted column. Of just two columns, one that is not recognised is the other."""
    numeric = numeric_columns(table)
    if len(numeric) < 2:
        cause = "two columns of numbers are needed; give each a heading, so that they can be told apart"
        raise InputError(Fault(cause, table.place))
    first, second = (_recognised(table, column) for column in wanted)
    if len(numeric) == 2:
        if not first and not second:
            return numeric
        first = first or [i for i in numeric if i not in second]
        second = second or [i for i in numeric if i not in first]
    for column, found in zip(wanted, (first, second), strict=True):
        if len(found) != 1 or first == second:
            key = column.quantity.key
            names = listed(map(table.title, numeric), 20)
            cause = f"it is not clear which column has the {key} ({names}); name it with {key}_column"
            raise InputError(Fault(cause, table.place))
    return [first[0], second[0]]


def _column(table: Table, position: int, wanted: WantedColumn) -> Column:
    remedy = f"state the unit with {wanted.quantity.key}_unit"
    if wanted.quantity is PERIODS:
        remedy = "give the return periods in years"
    return numbers_in(table, position, wanted.unit, unit_remedy=remedy).converted(wanted.quantity.unit)


def read_curve(path: Path, first: WantedColumn, second: WantedColumn, keys: TableKeys) -> Curve:
    """Reads the pairs of two columns.

    Args:
        path: A CSV, text or xlsx file.
        first: The first number of each pair.
        second: The second number.
        keys: What the user states of the table.

    Raises:
        InputError: If the columns cannot be told, a cell cannot be read, or a row has only one of its numbers.
    """
    table = table_of_measurements(read_sheets(path), str(path), first.name or second.name, keys).without_dates()
    positions = _positions(table, (first, second))
    left = _column(table, positions[0], first)
    # What was doubted of the whole table is said once.
    right = _column(replace(table, doubts=()), positions[1], second)
    halves = np.flatnonzero(np.isnan(left.values) != np.isnan(right.values))
    if len(halves):
        cause = "the row has only one of its two numbers; add the other, or list the line under skip_lines"
        raise InputError(*(table.fault(table.rows[index], None, cause) for index in halves[:1000]))
    return Curve(tuple(zip(left.numbers, right.numbers, strict=True)), (left.reading, right.reading))
