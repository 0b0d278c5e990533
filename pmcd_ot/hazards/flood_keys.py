"""The keys of a case's flood."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, model_validator

from pmcd_ot import limits
from pmcd_ot.catalogue.measurements import CurveTable, Measurements
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.hazards.annual_maxima import read_flow_record
from pmcd_ot.hazards.flood_source import FitKeys
from pmcd_ot.hazards.routing import HYDROGRAPHS
from pmcd_ot.reading.flows.maxima import FlowKeys, FlowRecord
from pmcd_ot.reading.schema import (
    Count,
    Flag,
    Fraction,
    NonNegative,
    Number,
    Pair,
    Positive,
    Probability,
    Spec,
    Text,
    at_most_one,
    choice,
)
from pmcd_ot.reading.tables.curve import DISCHARGES, LEVELS, PERIODS, Curve, WantedColumn, read_curve
from pmcd_ot.reading.text import fold


class CrestSpec(Spec):
    name: Text | None = None
    """The crest's name in the flood table."""
    level: Number
    """Its level, in m."""
    length: Positive
    """Its length along the dam, in m."""
    coefficient: Probability | None = None
    """Its weir coefficient; by default 0.5."""


class SpillwaySpec(Spec):
    name: Text | None = None
    """The spillway's name in the flood table."""
    level: Number
    """The level of the sill, in m."""
    width: Positive
    """The clear width of one opening, in m."""
    coefficient: Probability | None = None
    """The weir coefficient of free flow; by default 0.6."""
    count: Count = 1
    """The number of equal openings, each with its own gate."""
    opening: Positive | None = None
    """The height under the raised gate, in m. Give it with `pressurised_coefficient`."""
    pressurised_coefficient: Probability | None = None
    """The discharge coefficient once the flow under the gate is pressurised."""
    availability: Fraction = 1.0
    """The probability that one gate opens when it is needed."""
    closed_level: Number | None = None
    """The level in m of the top of a closed gate, which water then flows over. Without it, none does."""

    @model_validator(mode="after")
    def _gate(self) -> Self:
        if (self.opening is None) != (self.pressurised_coefficient is None):
            raise ValueError("give both opening and pressurised_coefficient, or neither")
        return self


class AnnualMaxima(Measurements, FitKeys):
    """Annual maxima, or a flow record that gives them, and how they are fitted."""

    @property
    def table_key(self) -> str:
        return repr([super().table_key, self.of, *(getattr(self, key) for key in FlowKeys.model_fields)])

    @property
    def file_keys(self) -> list[str]:
        return ["column", *FlowKeys.model_fields]

    def read(self, path: Path) -> FlowRecord:
        return read_flow_record(path, self.column, self, self.unit, self.of)


class _LevelTable(CurveTable):
    level_column: Text | None = None
    """The heading or the number of the column of levels. It is needed only if the headings leave a choice."""
    level_unit: Text | None = None
    """The unit of the levels. It replaces the file's own; without either they are in m."""


class RatingTable(_LevelTable):
    """A file with the outflow at each level. It may be written as its name alone."""

    discharge_column: Text | None = None
    """The heading or the number of the column of the whole outflow, if the headings leave a choice."""
    discharge_unit: Text | None = None
    """The unit of the outflows. It replaces the file's own; without either they are in m³/s."""

    def read(self, path: Path) -> Curve:
        levels = WantedColumn(LEVELS, self.level_column, self.level_unit)
        return read_curve(path, levels, WantedColumn(DISCHARGES, self.discharge_column, self.discharge_unit), self)


class LevelQuantileTable(_LevelTable):
    """A file with the level of each return period. It may be written as its name alone."""

    period_column: Text | None = None
    """The heading or the number of the column of return periods in years, if the headings leave a choice."""

    def read(self, path: Path) -> Curve:
        levels = WantedColumn(LEVELS, self.level_column, self.level_unit)
        return read_curve(path, WantedColumn(PERIODS, self.period_column), levels, self)


Rows = Annotated[list[Pair], Field(min_length=2, max_length=limits.RATING_ROWS)]
HydrographName = Annotated[str, choice(*HYDROGRAPHS)]


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _rows_or(other: Any, written: Any) -> BeforeValidator:
    """Validate a value as the one form that it has, so that a fault is not reported once for each form.

    `written` is what the schema says of the `other` form.
    """

    def validated(value: Any) -> Any:
        is_other = isinstance(value, str | Mapping | Spec)
        return _adapter(other if is_other else Rows).validate_python(value)

    return BeforeValidator(validated, json_schema_input_type=Rows | written)


def _hydrograph(rows: Any) -> Any:
    if isinstance(rows, str):
        return rows
    times = [time for time, _ in rows]
    shares = [share for _, share in rows]
    if times[0] != 0 or times[-1] != 1 or any(later - earlier < 1e-6 for earlier, later in pairwise(times)):
        raise ValueError("the first number of each pair is a share of the duration, and must rise from 0 to 1")
    if min(shares) < 0 or max(shares) != 1:
        raise ValueError("the second number of each pair is a share of the peak, from 0 to 1, and the greatest is 1")
    return rows


class PowerStation(Spec):
    discharge: Positive
    """The discharge through the turbines, in m³/s. It joins the tailwater."""
    trip_probability: Fraction
    """The probability that the station is out of service in a flood."""


class PreviousPool(Spec):
    levels: Annotated[list[Pair], Field(min_length=1, max_length=100)]
    """Pairs of the level in m before a flood and its probability."""
    area: Positive
    """The area of the reservoir in m², which is taken to be the same at all levels."""
    duration: Positive
    """The duration of the flood in hours. By default the inflow is steady at its peak for all this time."""
    hydrograph: Annotated[
        Rows | HydrographName, _rows_or(HydrographName, HydrographName), AfterValidator(_hydrograph)
    ] = "steady"
    """The shape of the inflow over the duration: `steady`, `triangular` with its peak halfway, or pairs of a share of
    the duration and a share of the peak, each from 0 to 1."""


class BandSpec(Spec):
    """A range of the rise above the retention level."""

    lower: NonNegative
    """The rise in m at which the band starts. The first starts at 0, and each later one where the last ends."""
    upper: Positive | None = None
    """The rise in m at which it ends. The last band may have no end."""
    rise: Quantity | None = None
    """The distribution of the rise in m, before it is truncated to the band. Left out, it is fitted."""
    occurrence: Probability | None = None
    """The band's annual probability; by default that which the flood gives."""


def _bands(value: Any) -> Any:
    return [] if isinstance(value, str) and fold(value) == "fit" else value


class FloodSpec(Spec):
    q100: Positive | None = None
    """The 100-year flood in m³/s, for eq. PII.3-4."""
    quantiles: Annotated[list[Pair], Field(min_length=2, max_length=limits.FLOOD_QUANTILES)] | None = None
    """Pairs of a return period in years and a discharge in m³/s, in place of `q100`."""
    annual_maxima: AnnualMaxima | None = None
    """Annual maxima, or a flow record that gives them, in place of `q100`."""
    level_quantiles: (
        Annotated[Rows | LevelQuantileTable, _rows_or(LevelQuantileTable, LevelQuantileTable | str)] | None
    ) = None
    """Pairs of a return period in years and the reservoir's level in m, or a file of them, in place of `q100` and the
    outlets. The level is linear in the logarithm of the period, and the first and the last stretch continue."""
    trend: Annotated[Number, Field(ge=-0.02, le=0.02)] = 0.0
    """The share by which each year's discharges exceed those of the year before. The discharges that you give are
    those of the year that is assessed, and the trend acts in the later years of a lifetime study. It cannot go with
    `bands`, `level_quantiles` or a record of levels."""
    design_flood: Positive | None = None
    """The design flood in m³/s. It checks the flood model, and sets the level of the deterministic checks."""
    spillways: list[SpillwaySpec] = []
    """The spillways."""
    crests: list[CrestSpec] = []
    """The crests that water can flow over."""
    rating: Annotated[Rows | RatingTable, _rows_or(RatingTable, RatingTable | str)] | None = None
    """Pairs of the reservoir's level in m and the whole outflow in m³/s, or a file of them, in place of `spillways` and
    `crests`. It is linear between the rows, and both end stretches continue. A `power_station` adds to it."""
    submergence: Flag = False
    """Whether a tailwater over a sill or a crest reduces its discharge, by Villemonte's factor."""
    power_station: PowerStation | None = None
    """A power station that passes a part of the flood."""
    previous_pool: PreviousPool | None = None
    """The level before the flood, and the reservoir that the flood is then routed through."""
    bands: (
        Annotated[
            list[BandSpec], Field(max_length=50), BeforeValidator(_bands, json_schema_input_type=list[BandSpec] | str)
        ]
        | None
    ) = None
    """Ranges of the rise above the retention level, which are assessed one by one: a list, or `fit`. Left out, the
    exact distribution of the level is used."""

    @property
    def has_outlets(self) -> bool:
        """Whether the case says what passes the dam at each level."""
        return bool(self.spillways or self.crests or self.rating)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.trend and (self.bands is not None or (self.annual_maxima and self.annual_maxima.of == "level")):
            raise ValueError("a trend acts on discharges, so it cannot go with bands or with a record of levels")
        if self.trend and self.level_quantiles:
            raise ValueError("a trend acts on discharges, so it cannot go with level_quantiles")
        at_most_one(self, "q100", "quantiles", "annual_maxima", "level_quantiles")
        return self
