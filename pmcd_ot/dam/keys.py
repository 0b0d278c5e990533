"""The keys of a dam that belong to no one load or failure mode. Forces are for the whole monolith, not per metre."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.catalogue.quantity import BasisSpec, Quantity, Variables
from pmcd_ot.dam.document_keys import DrawnSection, MonolithTable
from pmcd_ot.hazards.flood_keys import FloodSpec
from pmcd_ot.mechanics.section import Point, polygon
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import (
    Flag,
    Fraction,
    NonNegative,
    Number,
    Pair,
    Positive,
    Probability,
    Shorthand,
    Spec,
    Text,
    Texts,
    choice,
    one_or_many,
)
from pmcd_ot.reading.text import fold

FARTHEST_COORDINATE = 1e8


def _simple(points: list[Point]) -> list[Point]:
    if any(abs(value) > FARTHEST_COORDINATE for point in points for value in point):
        raise ValueError("a coordinate is out of all range; lengths are in metres")
    polygon(points)
    return points


def _crack(value: Any) -> Any:
    if is_number(value) and parse_number(value) >= 0:
        return parse_number(value)
    if fold(str(value)) not in ("iterate", "at_mean"):
        raise ValueError(f"'{value}' is not iterate, at_mean or a length in metres")
    return fold(value)


def _no_file_name(corners: Any) -> Any:
    if isinstance(corners, str) and corners.lower().endswith((".dxf", ".dwg")):
        raise ValueError(f"a section from a drawing is written {{dxf: {corners[:-4]}.dxf}}")
    return corners


# A drawn section is replaced by its corners before validation, so only the JSON Schema knows of it.
_or_drawn = BeforeValidator(_no_file_name, json_schema_input_type=list[Pair] | DrawnSection)
Section = Annotated[list[Pair], Field(max_length=limits.SECTION_POINTS), AfterValidator(_simple), _or_drawn]
Crack = Annotated[float | Literal["iterate", "at_mean"], BeforeValidator(_crack)]
LOAD_CLASSES = ("normal", "exceptional", "accidental")
K = TypeVar("K", bound=Spec)


def keys_of(spec: Spec, kind: type[K]) -> K:
    """Return the keys that one part adds to a case, a monolith or a situation."""
    assert isinstance(spec, kind), f"{kind.__name__} is not among the keys of a part"
    return spec


class VoidSpec(Spec):
    name: Text | None = None
    section: Section
    width: Positive | None = None
    """The monolith's width if left out."""


class BodySpec(Spec):
    """A further part, by its section or by its volume and centroid."""

    name: Text | None = None
    section: Section | None = None
    width: Positive | None = None
    volume: Positive | None = None
    centroid: Pair | None = None
    unit_weight: Positive | None = None
    """For a body given by its volume that is not of the dam's concrete."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        drawn = self.section is not None and not (self.volume or self.centroid or self.unit_weight)
        if not (drawn or (self.volume and self.centroid and not (self.section or self.width))):
            raise ValueError("give section and width, or else volume and centroid")
        return self


class GateSpec(Spec):
    width: Positive
    """The clear width whose load this monolith carries."""
    x: Number
    top_level: Number
    sill_level: Number | None = None
    """Needed where the sill is no part of this monolith."""
    weight: NonNegative = 0.0
    stop_log_x: Number | None = None


class LiftJointSpec(Spec):
    level: Number
    tan_friction: Quantity | None = None
    cohesion: Quantity | None = None


class ConcreteSpec(Spec):
    characteristic_strength: Positive | None = None
    cov: Annotated[Fraction, Field(gt=0)] | None = None
    age: Annotated[Positive, Field(ge=0.01)] | None = None
    """Years."""
    cement: Text = "normal"


class MonolithSpec(Spec):
    name: Text | None = None
    type: Annotated[str, choice("gravity", "buttress")] = "gravity"
    section: Section
    table: MonolithTable | None = None
    """Makes this a typical monolith, which each row of the table repeats with the values in its columns."""
    width: Positive = 1.0
    chainage: Number | None = None
    """Where the monolith starts along the dam, for the elevation in the report."""
    rock_level: Number | None = None
    """Cuts the section at this level, which becomes its base."""
    base: Annotated[list[Pair], Field(min_length=2, max_length=2)] | None = None
    """Heel and toe, where they are not plain from the section."""
    base_length: Positive | None = None
    """Stretches what lies downstream of the crest to this horizontal length of base."""
    bodies: list[BodySpec] = []
    voids: list[VoidSpec] = []
    gates: list[GateSpec] = []
    concrete: ConcreteSpec | None = None
    rock_type: Text | None = None
    crack: Crack = "iterate"
    lift_joints: list[LiftJointSpec] = []
    variables: Variables = {}


class WaterSpec(Spec):
    retention_level: Number
    tailwater_level: Number | None = None
    tailwater_rating: Annotated[list[Pair], Field(min_length=2)] | None = None
    """Pairs of discharge and tailwater level."""
    crest_level: Number | None = None
    """The water level of situation 5; the lowest top of the non-overflow monoliths if left out."""
    unit_weight: Quantity | None = None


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
    load_class: Annotated[str, choice(*LOAD_CLASSES)] | None = None
    variables: Variables = {}


M = TypeVar("M")
Monoliths = Annotated[list[M], Field(min_length=1, max_length=limits.MONOLITHS)]
Situations = Annotated[list[M], Field(min_length=1, max_length=limits.SITUATIONS), one_or_many]


class DamSpec(BasisSpec):
    water: WaterSpec
    flood: FloodSpec | None = None
    concrete: ConcreteSpec = ConcreteSpec()
    monoliths: Monoliths[MonolithSpec]
    situations: Situations[SituationSpec] | None = None
    limit_states: Annotated[Texts, Field(min_length=1)] | None = None
    criteria: Texts = ["ridas"]
    monolith_correlations: dict[Text, Fraction] = {}
    """Correlation of a resistance between any two monoliths."""
