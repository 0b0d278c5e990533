"""The keys of a dam that belong to no one load or failure mode. Forces are for the whole monolith, not per metre."""

from __future__ import annotations

from functools import cache
from inspect import get_annotations
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.catalogue.quantity import BasisSpec, Quantity, Variables
from pmcd_ot.dam.document_keys import DrawnSection, MonolithTable
from pmcd_ot.dam.uplift.keys import JointDrainSpec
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
        raise ValueError("a coordinate is far too large; lengths are in metres")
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


@cache
def _is_from(kind: type[Spec], owner: type[Spec], key: str) -> bool:
    return next(parent for parent in kind.__mro__ if key in get_annotations(parent)) is owner


def later_key(spec: Spec, owner: type[Spec], key: str) -> Any:
    """Return the value of a key of `owner`, or None if a plug-in has a key of that name, which then keeps it."""
    value = getattr(spec, key)
    return value if value is not None and _is_from(type(spec), owner, key) else None


class VoidSpec(Spec):
    name: Text | None = None
    """The void's name in messages and drawings."""
    section: Section
    """Its corners `[x, z]` in m, or an outline from a drawing."""
    width: Positive | None = None
    """Its width along the dam in m; by default the monolith's."""


class BodySpec(Spec):
    """A further part, by its section or by its volume and centroid."""

    name: Text | None = None
    """The body's name in the table of loads."""
    section: Section | None = None
    """Its corners `[x, z]` in m, or an outline from a drawing."""
    width: Positive | None = None
    """The body's width along the dam in m; by default the monolith's."""
    volume: Positive | None = None
    """Its volume in m³. Give it with `centroid`, in place of `section` and `width`."""
    centroid: Pair | None = None
    """The centre of gravity `[x, z]` in m of a body that is given by its volume."""
    unit_weight: Positive | None = None
    """The unit weight in kN/m³ of a body that is given by its volume and is not of the dam's concrete."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        drawn = self.section is not None and not (self.volume or self.centroid or self.unit_weight)
        if not (drawn or (self.volume and self.centroid and not (self.section or self.width))):
            raise ValueError("give section and width, or else volume and centroid")
        return self


class GateSpec(Spec):
    width: Positive
    """The clear width in m whose load this monolith carries."""
    x: Number
    """Where the gate stands, in m."""
    top_level: Number
    """The level of the closed gate's top, in m."""
    sill_level: Number | None = None
    """The level of the sill in m. It is needed where the sill is no part of this monolith."""
    weight: NonNegative = 0.0
    """The weight in kN that the gate puts on this monolith."""
    stop_log_x: Number | None = None
    """The x in m at which the stop logs stand in situations 2 and 3, upstream of the gate."""
    in_flood: Annotated[str, choice("either", "open", "closed")] = "either"
    """Its state in situation 4, and in any other with `gates: either`. With `either`, it is taken both open and
    closed, and the most unfavourable combination counts."""


class LiftJointSpec(Spec):
    level: Number
    """The level of the joint, in m."""
    tan_friction: Quantity | None = None
    """The tangent of its friction angle; by default the model code's basic friction."""
    cohesion: Quantity | None = None
    """Its cohesion in kPa; by default none."""
    drains: JointDrainSpec | None = None
    """Drains that cross the joint. By default its uplift is linear."""


class ConcreteSpec(Spec):
    characteristic_strength: Positive | None = None
    """The characteristic compressive strength in MPa; by default 20."""
    cov: Annotated[Fraction, Field(gt=0)] | None = None
    """The coefficient of variation of the strength; by default that of a standard deviation of 5 MPa."""
    age: Annotated[Positive, Field(ge=0.01)] | None = None
    """The age in years, for the gain in strength; by default 28 days."""
    cement: Text = "normal"
    """The kind of cement, a row of the catalogue's `cements`."""


class MonolithSpec(Spec):
    name: Text | None = None
    """The monolith's name; by default `M1`, `M2` and so on."""
    type: Annotated[str, choice("gravity", "buttress")] = "gravity"
    """The kind of structure. A buttress's uplift ends where water can escape between the pillars."""
    section: Section
    """The corners `[x, z]` of a simple polygon in m, in either direction, or an outline from a drawing. Its underside
    is the base, which may slope, be stepped or be notched."""
    table: MonolithTable | None = None
    """A table whose rows each repeat this monolith, with the values in its columns."""
    width: Positive = 1.0
    """The width of the section along the dam, in m."""
    chainage: Number | None = None
    """Where the monolith starts along the dam in m, for the elevation in the report and for a
    `correlation_length`."""
    rock_level: Number | None = None
    """The level in m at which the section is cut. The cut becomes its base, in place of the key `base`."""
    tailwater_level: Number | None = None
    """The normal level of the tailwater at this monolith in m, in place of the case's, and at most the retention level.
    A `tailwater_rating` raises it in a flood, and a situation's own level replaces it."""
    base: Annotated[list[Pair], Field(min_length=2, max_length=2)] | None = None
    """The heel and the toe of the sliding plane, as two points `[x, z]` on the outline in m. Give them where they are
    not plain from the section. Concrete below the plane is left out."""
    base_length: Positive | None = None
    """A horizontal length of base in m, to which all that lies downstream of the crest is stretched. It is meant for
    studies."""
    bodies: list[BodySpec] = []
    """Further parts of the monolith, such as a front plate, a pier or a bridge."""
    voids: list[VoidSpec] = []
    """Galleries and other hollows. One whose floor is the rock has no contact."""
    gates: list[GateSpec] = []
    """The gates whose water load the monolith carries."""
    concrete: ConcreteSpec | None = None
    """The concrete of this monolith, in place of the case's."""
    rock_type: Text | None = None
    """The rock, a row of the catalogue's `rock_types`, which sets its unit weight; by default hard crystalline rock."""
    crack: Crack = "iterate"
    """How the crack in the contact is found: `iterate` for every sample, `at_mean` once at the mean values, or a fixed
    length from the heel in m. On a lift joint, a fixed length is the least that its crack has."""
    lift_joints: list[LiftJointSpec] = []
    """Horizontal joints in the concrete, on which the part above can slide or tip."""
    variables: Variables = {}
    """Variables by name, which override those of the case for this monolith."""


class WaterSpec(Spec):
    retention_level: Number
    """The reservoir's retention level, in m."""
    tailwater_level: Number | None = None
    """The normal level of the tailwater in m; by default there is none."""
    tailwater_rating: Annotated[list[Pair], Field(min_length=2)] | None = None
    """Pairs of a discharge in m³/s and the tailwater's level in m, by which the tailwater rises in a flood."""
    crest_level: Number | None = None
    """The water level of situation 5, in m. By default it is the lowest top of the monoliths that have no gates and
    reach above the retention level."""
    unit_weight: Quantity | None = None
    """The unit weight of water in kN/m³; by default 9.81."""


class SituationSpec(Shorthand):
    """A situation of Table PI-7-1 by its number, or one of the user's own."""

    name: Text
    """The situation's number in Table PI-7-1, or a name of your own."""
    description: Text | None = None
    """Its title in the report."""
    occurrence: Probability | None = None
    """Its annual probability, in place of the table's."""
    water_level: Quantity | None = None
    """The reservoir's level in m, in place of the table's."""
    tailwater_level: Quantity | None = None
    """The tailwater's level in m, in place of that of the case and of each monolith."""
    ice: Flag | None = None
    """Whether the ice acts, in place of the table's rule."""
    drains: Flag | None = None
    """Whether the drains and the grout curtain work, in place of the table's rule."""
    gates: Annotated[str, choice("either", "open", "closed")] | None = None
    """The state of all gates. With `either`, each follows its own `in_flood`. By default it is `either` in situation
    4, and `closed` in all others."""
    earthquake: Flag | None = None
    """Whether the case's earthquake acts."""
    crack: Crack | None = None
    """`iterate`, `at_mean` or a length in m, in place of each monolith's own `crack`."""
    load_class: Annotated[str, choice(*LOAD_CLASSES)] | None = None
    """The load class whose deterministic criteria apply, in place of the table's."""
    variables: Variables = {}
    """Variables by name, which override those of the case and the monolith in this situation."""


M = TypeVar("M")
Monoliths = Annotated[list[M], Field(min_length=1, max_length=limits.MONOLITHS)]
Situations = Annotated[list[M], Field(min_length=1, max_length=limits.SITUATIONS), one_or_many]


class DamSpec(BasisSpec):
    water: WaterSpec
    """The levels of the reservoir and the tailwater."""
    flood: FloodSpec | None = None
    """The floods and the outlets that pass them, for situation 4.2."""
    concrete: ConcreteSpec = ConcreteSpec()
    """The dam's concrete."""
    monoliths: Monoliths[MonolithSpec]
    """The monoliths of the dam."""
    situations: Situations[SituationSpec] | None = None
    """The design situations to assess; by default all that the case has data for."""
    limit_states: Annotated[Texts, Field(min_length=1)] | None = None
    """The limit states to assess; by default `sliding`, `overturning`, `heel_stress` and, where one is described,
    `rock_joint`. `eccentricity` and `shear` are the Norwegian alternatives."""
    criteria: Texts = ["ridas"]
    """The deterministic criteria to check, as rows of the catalogue's `criteria`: `ridas`, `norway`, `portugal`,
    `malaysia`, `usace`, `usace_well_defined`, `ferc_friction` or `ferc_cohesion`."""
    monolith_correlations: dict[Text, Fraction] = {}
    """By the name of a resistance, its correlation between any two monoliths, from 0 to 1."""


def own_tailwater(monolith: MonolithSpec) -> float | None:
    """Return the level [m] of the tailwater that a monolith has in place of the case's, if it has one."""
    level: float | None = later_key(monolith, MonolithSpec, "tailwater_level")
    return level


def normal_tailwater(dam: DamSpec, monolith: MonolithSpec) -> float | None:
    """Return the normal level [m] of the tailwater at a monolith, or None if it has no tailwater."""
    own = own_tailwater(monolith)
    return dam.water.tailwater_level if own is None else own
