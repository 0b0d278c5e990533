"""Signs that a column of a piezometers' table does not hold what it is read as."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.tables.cells import LONGEST_HEADING, is_dated
from pmcd_ot.reading.tables.column import Column
from pmcd_ot.reading.tables.oddities import unlike_groups, values_at_a_limit
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.words import with_word
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts, factor

_NO_LEVELS = {"depth": "a depth", "raw_reading": "another quantity"}
# A gauge that stays at its highest value while the reservoir moves this far [m] may be at the end of its range.
_RESERVOIR_MOVES = 0.3
_DOUBTS_OF_UNITS = (codes.UNIT_ASSUMED, codes.UNIT_ELSEWHERE, codes.UNIT_NOT_RECOGNISED)


def _speaks_of(column: Column, words: str) -> bool:
    title = (column.reading.column or "")[:LONGEST_HEADING]
    return bool(with_word(words).search(fold(title)))


def doubts_of_heading(column: Column, taken: str) -> list[Notice]:
    """Returns a doubt if the heading names something that does not rise with the water. It is `taken` as such."""
    remedy = "Convert them to levels in the table."
    quantities = [quantity for words, quantity in _NO_LEVELS.items() if _speaks_of(column, words)]
    return [codes.HEADING_OF_OTHER_READING(taken=taken, quantity=name, remedy=remedy) for name in quantities[:1]]


def doubts_of_meaning(column: Column, level: float | None, reservoir: Array) -> list[Notice]:
    """Returns a doubt if the readings may be something else than the gauge's keys make of them.

    Args:
        column: The readings, in m of water.
        level: The gauge's level in m, if the readings are taken as heads above it.
        reservoir: The reservoir's level in m, for each reading.
    """
    unit = column.reading.unit
    if unit and not converts(unit, "m"):  # a pressure
        return []
    taken = "levels" if level is None else f"heads of water in m above the level {level:g}"
    if doubts := doubts_of_heading(column, taken):
        return doubts
    is_pressure = _speaks_of(column, "pressure") and not _speaks_of(column, "level")
    if level is None:
        remedy = "If they are pressures or heads, give the gauge the key level."
        return (
            [codes.HEADING_OF_OTHER_READING(taken=taken, quantity="a pressure", remedy=remedy)] if is_pressure else []
        )
    if level and _speaks_of(column, "elevation"):
        remedy = "If they are levels, remove the gauge's key level."
        return [codes.HEADING_OF_OTHER_READING(taken=taken, quantity="an elevation", remedy=remedy)]
    if unit or any(doubt.has(code) for doubt in column.reading.doubted for code in _DOUBTS_OF_UNITS):
        return []
    remedy = "put the unit in the heading"
    if is_pressure:
        return [codes.UNIT_ASSUMED(unit="m", reason="the heading speaks of a pressure", remedy=remedy)]
    in_bar = level + factor("bar", "mwc") * column.values
    if np.sum(in_bar <= reservoir) > np.sum(in_bar > reservoir) and not _speaks_of(column, "head"):
        return [codes.UNIT_ASSUMED(unit="m", reason="they have no unit, and are small enough to be bar", remedy=remedy)]
    return []


def _repeats_occasions(table: Table) -> bool:
    """Whether many rows have the date and the time of another, as where each gauge has rows of its own."""
    columns = [i for i, cell in enumerate(table.rows[0].cells) if is_dated(cell) or re.match(r"\d+:\d\d", str(cell))]
    occasions = {tuple(row.at(i) for i in columns) for row in table.rows}
    return bool(columns) and 3 * len(occasions) < 2 * len(table.rows)


def doubts_of_values(table: Table, column: Column, position: int, reservoir: Array) -> Iterator[Notice]:
    """Yields doubts if the gauge seems to reach the end of its range, or if several gauges share its column.

    Args:
        table: The table.
        column: The readings, in m of water.
        position: The position of their column.
        reservoir: The reservoir's level in m, for each reading.
    """
    highest = max(column.numbers, default=np.nan)
    water_at_highest = reservoir[(column.values == highest) & ~np.isnan(reservoir)]
    if len(water_at_highest) and np.ptp(water_at_highest) > _RESERVOIR_MOVES:
        yield from values_at_a_limit(column.numbers)
    if _repeats_occasions(table):
        yield from unlike_groups(table, position, column.values.tolist())
