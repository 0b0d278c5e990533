"""Signs that the rows of a table are not all results of one kind. Such rows are counted, with a doubt."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

import numpy as np
from scipy.special import stdtr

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
# Groups that overlap or lie close are doubted if their means are this many standard deviations apart, and if chance
# gives that in no more than this share of tables.
_DEVIATIONS_APART = 3.0
_BY_CHANCE = 0.002
_MOST_GROUPS = 12
_CIRCUMSTANCE = with_word("circumstance")
_KIND = any_of("kind")


def _named(rows: Iterable[Row]) -> str:
    return listed(f"{row.line} ({row.text})" for row in rows)


def _lie_apart(lower: list[float], upper: list[float]) -> bool:
    gap = min(upper) - max(lower)
    is_clear = len(lower) + len(upper) > 5 and gap > _RANGES_BETWEEN * max(np.ptp(lower), np.ptp(upper))
    return bool(gap > 0 and 0 < (_CLEARLY_APART if is_clear else _APART) * np.median(lower) < np.median(upper))


def _are_two_populations(lower: list[float], upper: list[float], ways: int) -> bool:
    """Student's test of two means, allowing for the number of `ways` in which the groups could have been divided."""
    freedom = len(lower) + len(upper) - 2
    deviation = np.sqrt((len(lower) * np.var(lower) + len(upper) * np.var(upper)) / freedom)
    difference = np.mean(upper) - np.mean(lower)
    if not 0 < _DEVIATIONS_APART * deviation < difference:
        return False
    t = difference / (deviation * np.sqrt(1 / len(lower) + 1 / len(upper)))
    return bool(2 * stdtr(freedom, -t) * ways < _BY_CHANCE)


def _two_populations(groups: dict[str, list[float]]) -> tuple[list[str], list[str]] | None:
    """Returns the names of the groups of low values and of those of high ones, if they differ beyond chance."""
    count = sum(map(len, groups.values()))
    if len(groups) > min(_MOST_GROUPS, 2 * count / 3):  # the column names the rows, and no groups
        return None
    names = sorted(groups, key=lambda name: np.median(groups[name]))
    for cut in range(1, len(names)):
        lower = [value for name in names[:cut] for value in groups[name]]
        upper = [value for name in names[cut:] for value in groups[name]]
        if _are_two_populations(lower, upper, ways=2 ** (len(names) - 1) - 1):
            return names[:cut], names[cut:]
    return None


def _far_apart(groups: dict[str, list[float]]) -> tuple[list[str], list[str]] | None:
    """Returns the names of the lowest and of the highest group, if they lie far apart."""
    names = sorted((name for name in groups if len(groups[name]) > 1), key=lambda name: np.median(groups[name]))
    if len(names) > 1 and _lie_apart(groups[names[0]], groups[names[-1]]):
        return names[:1], names[-1:]
    return None


def _unlike_groups(table: Table, values: list[float], column: int) -> Notice | None:
    groups = defaultdict(list)
    # Numbers name groups only where they say how the tests were made, as ages do.
    is_circumstance = _CIRCUMSTANCE.search(heading(table.header.at(column)))
    for row, value in zip(table.rows, values, strict=True):
        name = table.text(row, column)
        if name and not np.isnan(value) and (is_circumstance or not (is_quantity(name) or is_unit(name))):
            groups[name].append(value)
    # The user has chosen the names in a filtered column, and dates name no kinds.
    is_open = column not in table.filtered and not any(map(is_dated, groups))
    if apart := _far_apart(groups) or (is_open and _two_populations(groups)):
        low, high = (np.median([value for name in names for value in groups[name]]) for names in apart)
        return codes.UNLIKE_GROUPS(
            low_group=listed(apart[0]), low=low, high_group=listed(apart[1]), high=high, column=table.title(column)
        )
    if is_open and _KIND.fullmatch(heading(table.header.at(column))) and len(set(map(fold, groups))) > 1:
        return codes.SEVERAL_KINDS(names=listed(groups), column=table.title(column))
    return None


def unlike_groups(table: Table, column: int, values: list[float]) -> Iterator[Notice]:
    """Yields a doubt for each other column whose names divide the `values` of a column into unlike groups."""
    others = [i for i in range(min(table.width, 50)) if i != column]
    return filter(None, (_unlike_groups(table, values, i) for i in others))


def values_at_a_limit(values: Sequence[float], may_tie: bool = True) -> list[Notice]:
    """Returns a doubt if a high value comes so often that it seems to be the limit of an instrument.

    Args:
        values: The values, without missing ones.
        may_tie: Whether a few equal values at the top are ordinary. Among the maxima of floods they are not.
    """
    counts = Counter(values)
    if len(counts) < 5:
        return []
    (value, count), (_, runner_up) = counts.most_common(2)
    stands_out = count >= max(4, 3 * runner_up, 0.1 * len(values))
    if value == max(values):
        is_limit = stands_out or (not may_tie and count > max(2, runner_up))
    else:  # the station may have been rebuilt for larger floods
        is_limit = stands_out and not may_tie and value > float(np.median(values))
    return [codes.VALUES_AT_A_LIMIT(count=count, total=len(values), value=value)] if is_limit else []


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
    yield from unlike_groups(table, column, values)
    yield from values_at_a_limit(list(compress(values, is_counted)))
