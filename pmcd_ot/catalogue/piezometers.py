"""The keys of `piezometers`, and reading their table."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from pmcd_ot import limits
from pmcd_ot.arrays import Array
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.schema import Number, Positive, Spec, Text
from pmcd_ot.reading.tables.cells import heading
from pmcd_ot.reading.tables.column import Column, chosen_column, numbers_in, numeric_columns
from pmcd_ot.reading.tables.finding import read_table
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.tables.summaries import without_summaries
from pmcd_ot.reading.tables.table import MOST_CHOICES, Table
from pmcd_ot.reading.tables.unit_choice import IN_HEADING
from pmcd_ot.reading.units import converts

_RESERVOIR = ("reservoir", "reservoir_level", "headwater", "headwater_level", "water_level", "upstream_level")
_TAILWATER = ("tailwater", "tailwater_level", "downstream_level")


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
    """Readings of uplift with the reservoir's level, one row for each occasion, in the order of time."""

    table: Text
    """The CSV or xlsx file, with one row for each occasion, in the order of time."""
    reservoir: Text | None = None
    """The heading of the reservoir's level, unless it is a usual one."""
    tailwater: Text | None = None
    """The heading of the tailwater's level, unless it is a usual one. Without such a column, the monolith's normal
    level is used."""
    gauges: Annotated[list[GaugeSpec], Field(min_length=1, max_length=limits.GAUGES)]
    """The gauges in the contact."""


@dataclass(frozen=True, eq=False)
class PiezometerLevels:
    """Levels [m] for each row of the table, NaN where there is none. Those of a gauge are above its own `level`."""

    lines: NDArray[np.int64]
    reservoir: Array
    tailwater: Array | None
    gauges: tuple[Array, ...]
    readings: tuple[Reading, ...]


def _gauge(table: Table, gauge: GaugeSpec) -> Column:
    position = chosen_column(table, gauge.column)
    column = numbers_in(table, position, unit_remedy=IN_HEADING)
    unit = column.converted(None).reading.unit
    is_pressure = unit not in (None, "m") and converts(str(unit), "kPa")
    if is_pressure and gauge.level is None:
        raise InputError(table.fault(table.header, position, "these are pressures; give the gauge the key level"))
    return column.converted("mwc" if is_pressure else "m")


def _water_column(table: Table, key: str, name: str | None, usual: tuple[str, ...]) -> int | None:
    return chosen_column(table, name, key) if name else table.column(*usual, key=key)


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
    reservoir = _water_column(table, "reservoir", spec.reservoir, _RESERVOIR)
    tailwater = _water_column(table, "tailwater", spec.tailwater, _TAILWATER)
    if reservoir is None:
        cause = "found no column of the reservoir's level; name it with the key reservoir"
        taken = {tailwater, *(table.position(gauge.column) for gauge in spec.gauges)}
        free = [i for i in numeric_columns(table) if i not in taken]
        remedies = [{"reservoir": table.name_of(i)} for i in free[:MOST_CHOICES]]
        raise InputError(Fault(cause, table.place, table.header.line or None, remedies=remedies))
    table = without_summaries(table, reservoir).without_dates()
    positions = [reservoir] if tailwater is None else [reservoir, tailwater]
    water = [numbers_in(table, position, unit_remedy=IN_HEADING).converted("m") for position in positions]
    gauges = [_gauge(table, gauge) for gauge in spec.gauges]
    return PiezometerLevels(
        water[0].lines,
        water[0].values,
        None if tailwater is None else water[1].values,
        tuple(column.values for column in gauges),
        tuple(column.reading for column in (*water, *gauges)),
    )
