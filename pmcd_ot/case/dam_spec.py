"""The format of a dam case."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.case.common import CaseSpec, Measurements, Quantity, Shorthand, Variables
from pmcd_ot.case.monolith_spec import ConcreteSpec, Crack, MonolithSpec, PointLoad, at_most_one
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
    Texts,
    choice,
    one_or_many,
)
from pmcd_ot.reading.text import fold

LOAD_CLASSES = ("normal", "exceptional", "accidental")


class WaterSpec(Spec):
    retention_level: Number
    tailwater_level: Number | None = None
    tailwater_rating: Annotated[list[Pair], Field(min_length=2)] | None = None
    """Pairs of discharge and tailwater level."""
    crest_level: Number | None = None
    """The water level of situation 5; the lowest top of the non-overflow monoliths if left out."""
    unit_weight: Quantity | None = None


class IceSpec(Spec):
    region: Text | None = None
    thickness: Annotated[Positive, Field(le=5)] | None = None
    reduction: Flag = False
    """Whether ice is kept off the dam during a temporary closure."""
    asymmetrical_share: Probability | None = None
    """The share of a monolith's width that has ice in situation 7."""
    design_load: NonNegative | None = None
    """The ice load of the deterministic checks in kN/m, in place of the criteria's own."""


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


class AnnualMaxima(Measurements):
    of: Annotated[str, choice("discharge", "level")] = "discharge"
    distribution: Annotated[str, choice("gumbel", "lognormal", "gamma", "normal")] = "gumbel"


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
    annual_maxima: AnnualMaxima | None = None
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
        at_most_one(self, "q100", "annual_maxima")
        return self


class EarthquakeSpec(Spec):
    horizontal: Quantity
    """Acceleration as a share of g."""
    vertical: Quantity | None = None
    return_period: Annotated[Positive, Field(ge=1)]
    crack_pressure: Annotated[str, choice("unchanged", "full", "zero")] = "unchanged"
    """The water pressure in a crack that the shaking opens."""


class SituationSpec(Shorthand):
    """A situation of Table PI-7-1 by its number, or one of the user's own."""

    name: Text
    description: Text | None = None
    occurrence: Probability | None = None
    water_level: Quantity | None = None
    tailwater_level: Quantity | None = None
    ice: Flag | None = None
    drains: Flag | None = None
    earthquake: Flag | None = None
    crack: Crack | None = None
    """In place of each monolith's own."""
    point_loads: list[PointLoad] = []
    load_class: Annotated[str, choice(*LOAD_CLASSES)] | None = None
    variables: Variables = {}


class DamCaseSpec(CaseSpec):
    """A dam described by its monoliths."""

    water: WaterSpec
    ice: IceSpec | None = None
    flood: FloodSpec | None = None
    earthquake: EarthquakeSpec | None = None
    concrete: ConcreteSpec = ConcreteSpec()
    monoliths: Annotated[list[MonolithSpec], Field(min_length=1, max_length=limits.MONOLITHS)]
    situations: (
        Annotated[list[SituationSpec], Field(min_length=1, max_length=limits.SITUATIONS), one_or_many] | None
    ) = None
    limit_states: Annotated[Texts, Field(min_length=1)] | None = None
    criteria: Texts = ["ridas"]
    monolith_correlations: dict[Text, Fraction] = {}
    """Correlation of a resistance between any two monoliths."""
