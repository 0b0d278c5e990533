"""The keys of a case's flood."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.catalogue.measurements import Measurements
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.hazards.annual_maxima import FlowKeys, FlowRecord, read_flow_record
from pmcd_ot.hazards.flood_source import FitKeys
from pmcd_ot.reading.schema import (
    Count,
    Fraction,
    NonNegative,
    Number,
    Pair,
    Positive,
    Probability,
    Spec,
    Text,
    at_most_one,
)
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
    """The level in m of the top of a closed gate, which water then flows over."""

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


class PowerStation(Spec):
    discharge: Positive
    """The discharge through the turbines, in m³/s."""
    trip_probability: Fraction
    """The probability that the station is out of service in a flood."""


class PreviousPool(Spec):
    levels: Annotated[list[Pair], Field(min_length=1, max_length=100)]
    """Pairs of the level in m before a flood and its probability."""
    area: Positive
    """The area of the reservoir, in m²."""
    duration: Positive
    """The duration of the flood, in hours."""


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
    trend: Annotated[Number, Field(ge=-0.02, le=0.02)] = 0.0
    """The share by which each year's discharges exceed those of the year before. The flood as given is that of the year
    that `run` holds for. It cannot go with `bands` or with a record of levels."""
    design_flood: Positive | None = None
    """The design flood in m³/s. It checks the flood model, and sets the level of the deterministic checks."""
    spillways: list[SpillwaySpec] = []
    """The spillways."""
    crests: list[CrestSpec] = []
    """The crests that water can flow over."""
    power_station: PowerStation | None = None
    """A power station that passes a part of the flood."""
    previous_pool: PreviousPool | None = None
    """The level before the flood, where the reservoir may have room to store a part of it."""
    bands: (
        Annotated[
            list[BandSpec], Field(max_length=50), BeforeValidator(_bands, json_schema_input_type=list[BandSpec] | str)
        ]
        | None
    ) = None
    """Ranges of the rise above the retention level, which are assessed one by one: a list, or `fit`. Left out, the
    exact distribution of the level is used."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.trend and (self.bands is not None or (self.annual_maxima and self.annual_maxima.of == "level")):
            raise ValueError("a trend acts on discharges, so it cannot go with bands or with a record of levels")
        at_most_one(self, "q100", "quantiles", "annual_maxima")
        return self
