"""The keys of `piezometers`, and reading their table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from pmcd_ot import limits
from pmcd_ot.arrays import Array
from pmcd_ot.catalogue.gauge_doubts import doubts_of_heading, doubts_of_meaning, doubts_of_values
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.flows.clock import clock_of
from pmcd_ot.reading.record import Reading, listed
from pmcd_ot.reading.schema import Number, Positive, Spec, Text
from pmcd_ot.reading.tables.cells import heading
from pmcd_ot.reading.tables.column import Column, chosen_column, numbers_in, numeric_columns
from pmcd_ot.reading.tables.finding import read_table
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.tables.oddities import rejected_rows
from pmcd_ot.reading.tables.summaries import without_summaries
from pmcd_ot.reading.tables.table import MOST_CHOICES, Table
from pmcd_ot.reading.tables.unit_choice import IN_HEADING
from pmcd_ot.reading.tables.unit_labels import Origin
from pmcd_ot.reading.tables.words import any_of, with_word
from pmcd_ot.reading.units import converts

_USUAL_HEADINGS = {
    "reservoir": ("reservoir", "reservoir_level", "headwater", "headwater_level", "water_level", "upstream_level"),
    "tailwater": ("tailwater", "tailwater_level", "downstream_level"),
}


class GaugeSpec(Spec):
    """One piezometer in the contact."""

    column: Text
    """The heading of its readings, which are piezometric levels unless `level` is given."""
    monolith: Text | None = None
    """The monolith that the gauge lies under. It may be left out if the dam has only one."""
    distance: Positive
    """Its distance from the heel, in m."""
    level: Number | None = None
    """The level in m of a gauge whose readings are pressures, or heads of water above it."""


class PiezometersSpec(TableKeys):
    """Readings of uplift with the reservoir's level, one row for each occasion."""

    table: Text
    """The CSV or xlsx file, with one row for each occasion. Rows without dates must be in the order of time."""
    reservoir: Text | None = None
    """The heading of the reservoir's level, unless it is a usual one."""
    tailwater: Text | None = None
    """The heading of the tailwater's level, unless it is a usual one. Without such a column, the monolith's normal
    level is used."""
    gauges: Annotated[list[GaugeSpec], Field(min_length=1, max_length=limits.GAUGES)]
    """The gauges in the contact."""


@dataclass(frozen=True, eq=False)
class PiezometerLevels:
    """Levels [m] in the order of time, NaN where there is none. Those of a gauge are above its own `level`."""

    lines: NDArray[np.int64]
    reservoir: Array
    tailwater: Array | None
    gauges: tuple[Array, ...]
    readings: tuple[Reading, ...]


def _is_pressure(unit: str) -> bool:
    return unit != "m" and converts(unit, "kPa")


def _gauge(table: Table, gauge: GaugeSpec) -> Column:
    position = chosen_column(table, gauge.column)
    holds = "level" if gauge.level is None else "level, pressure"
    column = numbers_in(table, position, unit_remedy=IN_HEADING, holds=holds)
    own = column.converted(None).reading.unit
    if own and (_is_pressure(own) or converts(own, "m")):
        if _is_pressure(own) and gauge.level is None:
            raise InputError(table.fault(table.header, position, "these are pressures; give the gauge the key level"))
        return column.converted("mwc" if _is_pressure(own) else "m")
    pressures = [label for label in column.labels if _is_pressure(label.text)]
    lengths = [label for label in column.labels if label.origin is Origin.LINE and converts(label.text, "m")]
    if gauge.level is not None and pressures:
        is_stated = any(label.origin is Origin.LINE for label in pressures)
        return column.converted("mwc" if is_stated or not lengths else "m")
    column = column.converted("m")
    if pressures and not lengths:
        remedy = "give the gauge the key level if they are pressures, or put the unit in the heading"
        doubt = codes.UNIT_ELSEWHERE(unit="m", source=pressures[0].source, other=pressures[0].text, remedy=remedy)
        column = column.with_doubts(doubt)
    return column


def _water_column(table: Table, key: str, name: str | None, free: Sequence[int]) -> int | None:
    """The column that the `key` names, or that has a usual heading, or the only `free` one with usual words."""
    if name:
        return chosen_column(table, name, key)
    if (usual := table.column(*_USUAL_HEADINGS[key], key=key)) is not None:
        return usual
    beside = any_of("beside_water").pattern
    wording = re.compile(rf"({beside}_)*{any_of(key).pattern}(_{beside})*")
    found = [i for i in free if wording.fullmatch(heading(table.header.at(i)))]
    return found[0] if len(found) == 1 else None


def _with_unread_columns(reading: Reading, table: Table, unread: Sequence[int]) -> Reading:
    """The record of a table in which no tailwater was found, with the columns that may hold it."""
    reading = reading.with_notes("No column of the tailwater was found, so its normal level is used.")
    if unread:
        reading = reading.with_notes(f"These columns are not read: {listed(map(table.title, unread))}.")
    likely = [table.title(i) for i in unread if with_word("tailwater").search(heading(table.header.at(i)))]
    return reading.with_doubts(codes.TAILWATER_COLUMN_NOT_READ(name=listed(likely))) if likely else reading


def _days(table: Table, value: int) -> list[int] | None:
    """The number of each row's day, or None if the dates do not tell it. A row without one has that above it."""
    try:
        clock = clock_of(table, value)
        dates = clock.days(table, year_suffices=False) if clock.has_days else []
    except InputError:
        return None
    known = [date.toordinal() for date in dates if date]
    if not known:
        return None
    days = []
    day = known[0]
    for date in dates:
        day = date.toordinal() if date else day
        days.append(day)
    return days


def _order_of_time(table: Table, value: int) -> NDArray[np.intp] | None:
    """The positions of the rows from the oldest to the newest, or None if the table has no dates that show it."""
    days = _days(table, value)
    if days is None and table.keys.date_order is None:
        # Dates such as 01/02/2003 still show the order, if one way of reading them runs steadily.
        ways = (table.keys.model_copy(update={"date_order": order}) for order in ("day_first", "month_first"))
        tried = filter(None, (_days(replace(table, keys=keys), value) for keys in ways))
        days = next((way for way in tried if sorted(way) in (way, way[::-1])), None)
    if days is None:
        return None
    rows = np.arange(len(days))
    return np.lexsort((rows if days[0] <= days[-1] else -rows, np.array(days)))


def read_piezometers(path: Path, spec: PiezometersSpec) -> PiezometerLevels:
    """Read the piezometric level of each gauge, with the water levels of the same occasions.

    Args:
        path: The CSV or xlsx file.
        spec: What the case states of it.

    Raises:
        InputError: A column is missing, or a cell or a unit cannot be read.
    """
    first = spec.reservoir or spec.gauges[0].column
    table = read_table(path, {heading(first): ()}, spec)
    taken = {table.position(gauge.column) for gauge in spec.gauges}
    free = [i for i in numeric_columns(table) if i not in taken]
    reservoir = _water_column(table, "reservoir", spec.reservoir, free)
    tailwater = _water_column(table, "tailwater", spec.tailwater, free)
    free = [i for i in free if i not in (reservoir, tailwater)]
    if reservoir is None:
        cause = "found no column of the reservoir's level; name it with the key reservoir"
        remedies = [{"reservoir": table.name_of(i)} for i in free[:MOST_CHOICES]]
        raise InputError(Fault(cause, table.place, table.header.line or None, remedies=remedies))
    table = without_summaries(table, reservoir)
    order = _order_of_time(table, reservoir)
    if order is None:
        table = table.without_dates()
        order = np.arange(len(table.rows))
    positions = [reservoir] if tailwater is None else [reservoir, tailwater]
    water = [numbers_in(table, i, unit_remedy=IN_HEADING, holds="level").converted("m") for i in positions]
    water = [column.with_doubts(*doubts_of_heading(column, "levels")) for column in water]
    gauges = []
    for gauge in spec.gauges:
        column = _gauge(table, gauge)
        column = column.with_doubts(*doubts_of_meaning(column, gauge.level, water[0].values))
        position = chosen_column(table, gauge.column)
        gauges.append(column.with_doubts(*doubts_of_values(table, column, position, water[0].values)))
    is_counted = np.any([~np.isnan(column.values) for column in gauges], axis=0)
    reading = water[0].reading.with_doubts(*rejected_rows(table, is_counted))
    if tailwater is None:
        reading = _with_unread_columns(reading, table, free)
    if np.any(np.diff(order) < 0):
        reading = reading.with_notes("The rows are taken in the order of their dates.")
    return PiezometerLevels(
        water[0].lines[order],
        water[0].values[order],
        None if tailwater is None else water[1].values[order],
        tuple(column.values[order] for column in gauges),
        (reading, *(column.reading for column in (*water[1:], *gauges))),
    )
