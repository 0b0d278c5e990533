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
    level: Number
    length: Positive
    coefficient: Probability | None = None


class SpillwaySpec(Spec):
    name: Text | None = None
    level: Number
    """The sill."""
    width: Positive
    coefficient: Probability | None = None
    count: Count = 1
    opening: Positive | None = None
    """Height under the raised gate."""
    pressurised_coefficient: Probability | None = None
    availability: Fraction = 1.0
    """Probability that one gate opens when needed."""
    closed_level: Number | None = None
    """Top of the closed gate, which water then flows over."""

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

    def read(self, path: Path) -> FlowRecord:
        return read_flow_record(path, self.column, self, self.unit, self.of)


class PowerStation(Spec):
    discharge: Positive
    trip_probability: Fraction


class PreviousPool(Spec):
    levels: Annotated[list[Pair], Field(min_length=1, max_length=100)]
    """Pairs of the level before a flood and its probability."""
    area: Positive
    """Of the reservoir, m²."""
    duration: Positive
    """Of the flood, hours."""


class BandSpec(Spec):
    """A range of the rise above the retention level."""

    lower: NonNegative
    upper: Positive | None = None
    rise: Quantity | None = None
    """Its distribution before truncation to the band; fitted if left out."""
    occurrence: Probability | None = None


def _bands(value: Any) -> Any:
    return [] if isinstance(value, str) and fold(value) == "fit" else value


class FloodSpec(Spec):
    q100: Positive | None = None
    quantiles: Annotated[list[Pair], Field(min_length=2, max_length=limits.FLOOD_QUANTILES)] | None = None
    """Pairs of return period and discharge."""
    annual_maxima: AnnualMaxima | None = None
    trend: Annotated[Number, Field(ge=-0.02, le=0.02)] = 0.0
    """The share by which discharges grow each year."""
    design_flood: Positive | None = None
    spillways: list[SpillwaySpec] = []
    crests: list[CrestSpec] = []
    power_station: PowerStation | None = None
    previous_pool: PreviousPool | None = None
    bands: (
        Annotated[
            list[BandSpec], Field(max_length=50), BeforeValidator(_bands, json_schema_input_type=list[BandSpec] | str)
        ]
        | None
    ) = None
    """A list, or `fit`. The exact distribution is used if left out."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.trend and (self.bands is not None or (self.annual_maxima and self.annual_maxima.of == "level")):
            raise ValueError("a trend acts on discharges, so it cannot go with bands or with a record of levels")
        at_most_one(self, "q100", "quantiles", "annual_maxima")
        return self
