"""Signs that the rows of a table are not all results of one kind. Such rows are counted, with a doubt."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

import numpy as np

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import Row, heading, is_dated, is_quantity, shape
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.words import any_of, with_word
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import is_unit

_REJECTED = any_of("rejected")
# Groups whose values do not overlap, and whose medians differ by this factor, are probably different tests.
_APART = 1.5
# For a property with little scatter this factor is enough, if the gap between them is also this many times their range.
_CLEARLY_APART = 1.1
_RANGES_BETWEEN = 3
_CIRCUMSTANCE = with_word("circumstance")


def _named(rows: Iterable[Row]) -> str:
    return listed(f"{row.line} ({row.text})" for row in rows)


def _lie_apart(lower: list[float], upper: list[float]) -> bool:
    gap = min(upper) - max(lower)
    is_clear = len(lower) + len(upper) > 5 and gap > _RANGES_BETWEEN * max(np.ptp(lower), np.ptp(upper))
    return bool(gap > 0 and 0 < (_CLEARLY_APART if is_clear else _APART) * np.median(lower) < np.median(upper))


def _unlike_groups(table: Table, values: list[float], column: int) -> Notice | None:
    groups = defaultdict(list)
    # Numbers name groups only where they say how the tests were made, as ages do.
    is_circumstance = _CIRCUMSTANCE.search(heading(table.header.at(column)))
    for row, value in zip(table.rows, values, strict=True):
        name = table.text(row, column)
        if name and not np.isnan(value) and (is_circumstance or not (is_quantity(name) or is_unit(name))):
            groups[name].append(value)
    ranked = sorted((np.median(group), name) for name, group in groups.items() if len(group) > 1)
    if len(ranked) < 2:
        return None
    low, lowest = ranked[0]
    high, highest = ranked[-1]
    if not _lie_apart(groups[lowest], groups[highest]):
        return None
    return codes.UNLIKE_GROUPS(low_group=lowest, low=low, high_group=highest, high=high, column=table.title(column))


def rejected_rows(table: Table, is_counted: Iterable[bool]) -> list[Notice]:
    """Returns a doubt if a remark rejects one of the rows that count."""
    # A long record has few different words, and a cell that starts with a digit is a number or a date.
    cells = {cell for row in table.rows for cell in row.cells if isinstance(cell, str) and not cell[:1].isdigit()}
    remarks = {cell for cell in cells if _REJECTED.search(fold(cell))}
    rows = compress(table.rows, is_counted) if remarks else ()
    rejected = [row for row in rows if remarks.intersection(row.cells) and row.line not in table.keys.keep_lines]
    return [codes.ROW_SEEMS_REJECTED(lines=_named(rejected))] if rejected else []


def _repeated_rows(table: Table, rows: Sequence[Row]) -> Iterator[Notice]:
    """Yields a doubt for rows that stand twice, where the first column gives each specimen a number of its own."""
    first = {tuple(row.cells): row.line for row in reversed(rows)}
    names = {row.at(0) for row in rows}
    if len(names) == len(first) > 2 and all("9" in shape(name) and not is_dated(name) for name in names):
        repeated = [row for row in rows if row.line != first[tuple(row.cells)]]
        if repeated := [row for row in repeated if row.line not in table.keys.keep_lines]:
            yield codes.ROW_REPEATED(lines=_named(repeated))


def odd_rows(table: Table, column: int, values: list[float]) -> Iterator[Notice]:
    """Yields a doubt for rows that are rejected or repeated, and for groups of rows that seem to be different tests.

    Args:
        table: The table.
        column: The position of the measurements.
        values: One for each of its rows; NaN where there is none.
    """
    is_counted = (~np.isnan(values)).tolist()
    yield from rejected_rows(table, is_counted)
    if column > 0:
        yield from _repeated_rows(table, list(compress(table.rows, is_counted)))
    others = [i for i in range(min(table.width, 50)) if i != column]
    yield from filter(None, (_unlike_groups(table, values, i) for i in others))
