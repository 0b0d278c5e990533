"""The format of one monolith in a dam case. Forces are for the whole monolith, not per metre."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.case.common import Quantity, Variables
from pmcd_ot.case.formula_spec import Identifier
from pmcd_ot.mechanics.section import Point, polygon
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import Angle, Flag, Fraction, NonNegative, Number, Pair, Positive, Spec, Text, choice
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


def _diagram(points: list[Point]) -> list[Point]:
    for distance, share in points:
        if distance < 0 or not 0 <= share <= 1:
            raise ValueError(f"[{distance:g}, {share:g}] is not a distance from the heel and a share from 0 to 1")
    if any(later[0] < earlier[0] for earlier, later in pairwise(points)):
        raise ValueError("the distances must not fall; list the points from the heel to the toe")
    return points


UpliftDiagram = Annotated[list[Pair], Field(min_length=1, max_length=limits.SECTION_POINTS), AfterValidator(_diagram)]
Outline = Annotated[list[Pair], Field(max_length=limits.SECTION_POINTS), AfterValidator(_simple)]
Crack = Annotated[float | Literal["iterate", "at_mean"], BeforeValidator(_crack)]


def at_most_one(spec: Spec, *keys: str) -> None:
    given = [key for key in keys if getattr(spec, key) is not None]
    if len(given) > 1:
        raise ValueError(f"give only one of {' and '.join(given)}")


class VoidSpec(Spec):
    name: Text | None = None
    section: Outline
    width: Positive | None = None
    """The monolith's width if left out."""


class BodySpec(Spec):
    """A further part, by its section or by its volume and centroid."""

    name: Text | None = None
    section: Outline | None = None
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


class DrainAgeing(Spec):
    """The share of pressure left at the drains is initial × exp(rate × years) + level_slope × ΔH + scatter."""

    initial: Quantity
    rate: Quantity
    years: NonNegative
    level_slope: Quantity | None = None
    scatter: Quantity | None = None


class DrainSpec(Spec):
    distance: Positive
    """From the heel."""
    residual: Quantity | None = None
    efficiency: Quantity | None = None
    gallery: Text | None = None
    ageing: DrainAgeing | None = None
    monitored: Flag = False

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        at_most_one(self, "residual", "efficiency", "gallery", "ageing")
        return self


class GroutSpec(Spec):
    distance: Positive
    efficiency: Quantity | None = None
    monitored: Flag = False


class AnchorSpec(Spec):
    name: Identifier | None = None
    force: Positive
    """Jacking force."""
    test_force: Positive | None = None
    x: Number
    z: Number | None = None
    """With x, a point on the tendon; the base if left out. For lift joints and earthquakes, the head."""
    inclination: Angle = 0.0
    """From the vertical; positive where it pulls the monolith upstream."""
    loss: Fraction | None = None
    immediate_loss: Fraction | None = None
    long_term_loss: Fraction | None = None

    @model_validator(mode="after")
    def _losses(self) -> Self:
        at_most_one(self, "loss", "immediate_loss")
        if (self.immediate_loss is None) != (self.long_term_loss is None):
            raise ValueError("give both immediate_loss and long_term_loss, or loss for the two together")
        return self


class BoltSpec(Spec):
    name: Identifier | None = None
    count: Positive
    diameter: Positive
    """mm."""
    hole_diameter: Positive
    """mm."""
    x: Number
    inclination: Angle = 0.0
    characteristic_strength: Positive
    """Yield strength of the steel, MPa."""
    length_in_rock: Positive
    length_in_concrete: Positive
    rock_bond: Quantity
    """Between rock and grout, MPa."""
    steel_bond: Quantity
    """Between grout and steel, MPa."""
    rock_cohesion: Quantity | None = None
    spacing: Positive | None = None
    intact_fraction: Fraction = 1.0


class PointLoad(Spec):
    name: Identifier | None = None
    x: Number
    z: Number
    horizontal: Quantity | None = None
    """Positive downstream."""
    vertical: Quantity | None = None
    """Positive downward."""

    @model_validator(mode="after")
    def _has_force(self) -> Self:
        if self.horizontal is None and self.vertical is None:
            raise ValueError("give horizontal, vertical or both")
        return self


class FillSpec(Spec):
    name: Identifier | None = None
    side: Annotated[str, choice("upstream", "downstream")]
    level: Number
    soil: Text | None = None
    unit_weight: Quantity | None = None
    saturated_unit_weight: Positive | None = None
    tan_friction: Quantity | None = None
    k0: Quantity | None = None
    groundwater_level: Number | None = None
    surcharge: Quantity | None = None
    slope: Angle = 0.0
    """Of the ground; positive where it rises away from the dam."""


class SiltSpec(Spec):
    level: Number
    submerged_unit_weight: Quantity
    coefficient: Quantity
    """Horizontal over vertical pressure."""


class BondSpec(Spec):
    cohesion: Quantity
    """kPa."""
    tan_internal_friction: Quantity | None = None
    share: Fraction = 1.0
    """The bonded share of the contact."""
    system: Annotated[str, choice("parallel", "series")] = "parallel"


class LiftJointSpec(Spec):
    level: Number
    tan_friction: Quantity | None = None
    cohesion: Quantity | None = None


class RockJointSpec(Spec):
    depth: NonNegative
    """Below the lowest point of the base."""
    friction_angle: Quantity
    dilation_angle: Quantity | None = None
    passive_wedge: Flag = True
    wedge_angle: Annotated[Angle, Field(gt=0)] | None = None
    drained: Flag = False


class ConcreteSpec(Spec):
    characteristic_strength: Positive | None = None
    cov: Annotated[Fraction, Field(gt=0)] | None = None
    age: Annotated[Positive, Field(ge=0.01)] | None = None
    """Years."""
    cement: Text = "normal"


class Tolerances(Spec):
    """Deviations of the built height and base length from the drawing."""

    height: Quantity = Quantity()
    length: Quantity = Quantity()


class MonolithSpec(Spec):
    name: Text | None = None
    type: Annotated[str, choice("gravity", "buttress")] = "gravity"
    section: Outline
    width: Positive = 1.0
    base: Annotated[list[Pair], Field(min_length=2, max_length=2)] | None = None
    """Heel and toe, where they are not plain from the section."""
    base_length: Positive | None = None
    """Stretches what lies downstream of the crest to this horizontal length of base."""
    bodies: list[BodySpec] = []
    voids: list[VoidSpec] = []
    gates: list[GateSpec] = []
    tolerances: Tolerances | None = None
    concrete: ConcreteSpec | None = None
    contact: Text | None = None
    friction_angle: Quantity | None = None
    """The measured total friction angle of the contact, in degrees. No dilation is added to it."""
    bond: BondSpec | None = None
    rock_strength: Quantity | None = None
    rock_type: Text | None = None
    drains: DrainSpec | None = None
    grout_curtain: GroutSpec | None = None
    uplift_diagram: UpliftDiagram | None = None
    """Pairs of the distance from the heel and the share of the head difference left above the tailwater."""
    crack: Crack = "iterate"
    anchors: list[AnchorSpec] = []
    bolts: list[BoltSpec] = []
    point_loads: list[PointLoad] = []
    backfill: list[FillSpec] = []
    silt: SiltSpec | None = None
    lift_joints: list[LiftJointSpec] = []
    rock_joint: RockJointSpec | None = None
    variables: Variables = {}
