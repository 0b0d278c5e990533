"""Grouted rock bolts (PMCD III:7).

The model code only names a bolt's five failure modes. These formulas are this project's own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial, reduce

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import scattered
from pmcd_ot.catalogue.quantity import Identifier, Quantity
from pmcd_ot.catalogue.service import Deterioration
from pmcd_ot.dam.ageing import declare_loss
from pmcd_ot.dam.drawing_caveats import misplaced
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane, numbered
from pmcd_ot.dam.part import Caveat, LoadModel, Outline, departure, rod, warning
from pmcd_ot.mechanics.equilibrium import (
    KILOPASCAL,
)
from pmcd_ot.mechanics.forces import Force, force_along
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import (
    Angle,
    Fraction,
    Number,
    Positive,
    Spec,
)


class BoltSpec(Spec):
    name: Identifier | None = None
    """The row's name, with which the names of its variables start."""
    count: Positive
    """The number of bolts in the row, within this monolith."""
    diameter: Positive
    """The diameter of the steel, in mm."""
    hole_diameter: Positive
    """The diameter of the hole, in mm."""
    x: Number
    """Where the row crosses the base, in m."""
    inclination: Angle = 0.0
    """The angle from the vertical in degrees, positive where the bolts pull the monolith upstream."""
    characteristic_strength: Positive
    """The characteristic yield strength of the steel, in MPa."""
    length_in_rock: Positive
    """The grouted length in the rock, in m."""
    length_in_concrete: Positive
    """The embedded length in the concrete, in m."""
    rock_bond: Quantity
    """The bond strength between rock and grout, in MPa."""
    steel_bond: Quantity
    """The bond strength between grout and steel, in MPa."""
    rock_cohesion: Quantity | None = None
    """The cohesion of the rock that a bolt lifts, in kPa; by default none."""
    spacing: Positive | None = None
    """The distance between the bolts in m; by default the contact's width over `count`."""
    intact_fraction: Fraction = 1.0
    """The share of the bolts that still work."""
    corrosion: Deterioration | None = None
    """The loss of the steel's diameter, in mm a year. The bond is not changed."""


class BoltKeys(Spec):
    bolts: list[BoltSpec] = []
    """Rows of rock bolts, which are not prestressed."""


def rock_capacity(length: Real, half_angle: float, spacing: float, unit_weight: Real, cohesion: Real) -> Real:
    """Force [kN] that lifts one bolt's rock: a cone from its tip, or its slice of the row's V-shaped trench.

    The submerged `unit_weight` [kN/m³] acts on the volume and `cohesion` [kPa] on the plan area.
    `length` and `spacing` are in m, and `half_angle` is in degrees.
    """
    radius = length * math.tan(math.radians(half_angle))
    cone = math.pi * radius**2 * (unit_weight * length / 3 + cohesion)
    trench = 2 * radius * spacing * (unit_weight * length / 2 + cohesion)
    return np.minimum(cone, trench)


def shared_rock(offset: float, lengths: float, half_angle: float) -> float:
    """The share of one row's trench that another row also lifts.

    The rows are `offset` [m] apart, and `lengths` [m] is the sum of their lengths in rock.
    """
    return max(1 - abs(offset) / (lengths * math.tan(math.radians(half_angle))), 0.0) ** 2


def bond_capacity(diameter: float, length: Real, strength: Real) -> Real:
    """Pull-out force [kN] of a cylinder; `diameter` in mm, `length` in m, `strength` in MPa."""
    return math.pi * diameter * length * strength


def steel_capacity(diameter: Real, yield_strength: Real) -> Real:
    """Yield force [kN]; `diameter` in mm, `yield_strength` in MPa."""
    return math.pi * diameter**2 / 4 * yield_strength / KILOPASCAL


def row_length(monolith: MonolithInSituation, spec: BoltSpec) -> float:
    """The width [m] of the concrete in which a row of bolts stands."""
    base = monolith.geometry.base
    from_toe = min(max((base.toe[0] - spec.x) / base.cos, 0.0), base.length)
    return monolith.geometry.footprint.width_at(from_toe) or monolith.geometry.foundation_width


def _bolt_spacing(monolith: MonolithInSituation, spec: BoltSpec) -> float:
    """The length [m] of trench that one bolt has to itself, among those of its own row and of rows nearby."""
    angle = monolith.catalogue["bolt_cone"]["half_angle"]
    per_metre = 1 / spec.spacing if spec.spacing else spec.count / row_length(monolith, spec)
    for other in monolith.keys(BoltKeys).bolts:
        if other is not spec:
            share = shared_rock(other.x - spec.x, other.length_in_rock + spec.length_in_rock, angle)
            per_metre += share * other.count / row_length(monolith, other)
    return 1 / per_metre


def bolt_capacities(monolith: MonolithInSituation, name: str, spec: BoltSpec, values: Values) -> dict[str, Real]:
    """What one bolt holds [kN] in each of its five failure modes."""
    cone = monolith.catalogue["bolt_cone"]
    in_rock, in_concrete = (np.maximum(values[f"{name}_length_in_{part}"], 0.0) for part in ("rock", "concrete"))
    submerged = values["rock_unit_weight"] - values["water_unit_weight"]
    cohesion = values[f"{name}_rock_cohesion"]
    rock = rock_capacity(in_rock, cone["half_angle"], _bolt_spacing(monolith, spec), submerged, cohesion)
    left = np.maximum(spec.diameter - values[f"{name}_corrosion"], 0.0) if spec.corrosion else spec.diameter
    concrete_bond = cone["concrete_bond_ratio"] * values["concrete_tensile_strength"]
    return {
        "rock": values[f"{name}_volume_factor"] * rock,
        "rock and grout": bond_capacity(spec.hole_diameter, in_rock, values[f"{name}_rock_bond"]),
        "grout and steel": bond_capacity(spec.diameter, in_rock, values[f"{name}_steel_bond"]),
        "steel": steel_capacity(left, values[f"{name}_yield_strength"]),
        "steel and concrete": bond_capacity(spec.diameter, in_concrete, concrete_bond),
    }


def _rows(monolith: MonolithInSituation) -> list[tuple[str, BoltSpec]]:
    return [(numbered("bolt", index, spec.name), spec) for index, spec in enumerate(monolith.keys(BoltKeys).bolts)]


def _force(monolith: MonolithInSituation, name: str, spec: BoltSpec, values: Values) -> Force:
    least = np.maximum(reduce(np.minimum, bolt_capacities(monolith, name, spec, values).values()), 0.0)
    base = monolith.geometry.base
    return force_along(base, spec.x, base.level_at(spec.x), spec.inclination, spec.count * spec.intact_fraction * least)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    catalogue, entry = monolith.catalogue, monolith.catalogue["bolts"]
    for index, (name, spec) in enumerate(_rows(monolith)):
        monolith.declare_rock()
        tensile = priors.concrete_tensile_strength(catalogue, monolith.concrete.characteristic_strength)
        monolith.declare("concrete_tensile_strength", tensile)
        steel = priors.bolt_yield_strength(catalogue, spec.characteristic_strength)
        monolith.declare(f"{name}_yield_strength", steel, at=monolith.at("bolts", index))
        monolith.declare(f"{name}_volume_factor", scattered("normal", 1.0, entry["volume_cov"], "-", entry))
        for key in ("length_in_rock", "length_in_concrete"):
            monolith.declare(f"{name}_{key}", scattered("normal", getattr(spec, key), entry["length_cov"], "m", entry))
        for key, unit in (("rock_bond", "MPa"), ("steel_bond", "MPa"), ("rock_cohesion", "kPa")):
            given = getattr(spec, key)
            prior = scattered("lognormal", None, entry["bond_cov"], unit, entry) if given else priors.not_given(unit)
            monolith.declare(f"{name}_{key}", prior, given, monolith.at("bolts", index, key))
        if spec.corrosion:
            at = monolith.at("bolts", index, "corrosion")
            declare_loss(monolith, f"{name}_corrosion", "mm/year", spec.corrosion, at)
        if plane.plane == "base":
            yield Load(name, partial(_force, monolith, name, spec), passive=True)


def terms(monolith: MonolithInSituation, statics: Statics) -> dict[str, Real]:
    capacities = {name: bolt_capacities(monolith, name, spec, statics.values) for name, spec in _rows(monolith)}
    return {f"one {name}, {mode} [kN]": force for name, modes in capacities.items() for mode, force in modes.items()}


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    if not (bolts := monolith.keys(BoltKeys).bolts):
        return
    yield departure("Extension: the five bolt capacities are this project's formulas; III:7 only names them.")
    for bolt in bolts:
        yield from misplaced(monolith.geometry, "bolt", bolt.x)
        if bolt.corrosion:
            yield departure("Extension: the bolts' steel loses the same part of its diameter every year.")
        if bolt.diameter < 5 or bolt.hole_diameter < bolt.diameter:
            yield warning("A bolt is very thin or wider than its hole; diameters are in mm.")
        if bolt.spacing and (bolt.count - 1) * bolt.spacing > (length := row_length(monolith, bolt)):
            yield warning(
                f"{bolt.count:g} bolts at a spacing of {bolt.spacing:g} m do not fit in a row {length:g} m long, "
                "so their rock may be counted twice. Leave spacing out, or give each row its own x."
            )
    grade, catalogue = monolith.dam.consequence_class, monolith.catalogue
    if grade and catalogue["targets"].row(grade)["robustness_assessment"]:
        yield warning("Rock bolts are counted, which III:7 does not allow for a high-consequence dam.")
    if not abs(statics.shear) < catalogue["bolts"]["greatest_shear_ratio"] * statics.normal:
        yield warning("Rock bolts are counted though H/N′ reaches 1 without them, which III:7 does not allow.")
    if not 0 < statics.moment < statics.normal * statics.base.length:
        yield warning(
            "Rock bolts are counted though the resultant leaves the base without them, which III:7 does not allow."
        )


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    for bolt in keys_of(spec, BoltKeys).bolts:
        lengths = bolt.length_in_rock, bolt.length_in_concrete
        yield Outline(
            "bolts", "bolt", rod(geometry, bolt.x, geometry.base.level_at(bolt.x), bolt.inclination, *lengths)
        )


PART = LoadModel(
    name="rock bolts",
    clause="III:7",
    monolith_keys=BoltKeys,
    loads=loads,
    passive_terms=terms,
    caveats=caveats,
    outlines=outlines,
    order=22,
)
