"""Grouted rock bolts (PMCD III:7).

The model code only names a bolt's five failure modes. These formulas are this project's own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.entries import Entry
from pmcd_ot.catalogue.priors import scattered
from pmcd_ot.catalogue.quantity import Identifier, Quantity, Share
from pmcd_ot.catalogue.service import Deterioration
from pmcd_ot.dam.ageing import declare_loss
from pmcd_ot.dam.drawing_caveats import has_default_width, nearly_horizontal, width_left_out, x_outside
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import BASE, MonolithInSituation, SlidingPlane, numbered
from pmcd_ot.dam.part import LoadModel, Outline, rod
from pmcd_ot.dam.shares import DeclaredShare, declare_share
from pmcd_ot.dam.trial import ON_TWO_FACETS, Effect, Exemption, Modes, Shape, Trial, Twin, harms, helps
from pmcd_ot.mechanics.equilibrium import KILOPASCAL, unaided_forces
from pmcd_ot.mechanics.forces import Force, force_along
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.rods import Embedment, embedments
from pmcd_ot.mechanics.section import CLOSE
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.reading.schema import Angle, Number, Positive, Spec

# A diameter [mm] below this was most likely given in m or cm.
THINNEST_BOLT = 5.0
# So many bolts in one metre of a row were most likely counted for a whole monolith.
CROWDED_ROW = 4.0
CONCRETE_BOND = "steel and concrete"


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
    """The length above the rock in m, along the bolt. It has bond only where the drawn bodies have concrete."""
    rock_bond: Quantity
    """The bond strength between rock and grout, in MPa."""
    steel_bond: Quantity
    """The bond strength between grout and steel, in MPa."""
    rock_cohesion: Quantity | None = None
    """The cohesion of the rock that a bolt lifts, in kPa; by default none."""
    spacing: Positive | None = None
    """The distance between the bolts in m; by default the contact's width divided by their number."""
    intact_fraction: Share = 1.0
    """The share of the bolts that still work, from 0 to 1. It may be a distribution, which is normal by default."""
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


def _stated_length(monolith: MonolithInSituation, name: str) -> float:
    """The mean length [m] of a bolt above the rock, whichever key gave it. It is positive, to be divided by."""
    return max(float(monolith.variables[f"{name}_length_in_concrete"].marginal.moments[0]), CLOSE)


def _embedments(monolith: MonolithInSituation, name: str, spec: BoltSpec) -> list[Embedment]:
    return embedments(monolith.geometry, spec.x, spec.inclination, _stated_length(monolith, name))


def bolt_capacities(
    cone: Entry, spacing: float, name: str, spec: BoltSpec, bonded: float, values: Values
) -> dict[str, Real]:
    """What one bolt holds [kN] in each of its five failure modes.

    `cone` is the catalogue's `bolt_cone`, and `spacing` the length [m] of trench that the bolt has to itself.
    `bonded` is the share of its length above the rock that lies in concrete. That part keeps the CoV of the whole.
    """
    in_rock = np.maximum(values[f"{name}_length_in_rock"], 0.0)
    in_concrete = bonded * np.maximum(values[f"{name}_length_in_concrete"], 0.0)
    submerged = values["rock_unit_weight"] - values["water_unit_weight"]
    cohesion = values[f"{name}_rock_cohesion"]
    rock = rock_capacity(in_rock, cone["half_angle"], spacing, submerged, cohesion)
    sound_diameter: Real = spec.diameter
    if spec.corrosion:
        sound_diameter = np.maximum(spec.diameter - values[f"{name}_corrosion"], 0.0)
    concrete_bond = cone["concrete_bond_ratio"] * values["concrete_tensile_strength"]
    return {
        "rock": values[f"{name}_volume_factor"] * rock,
        "rock and grout": bond_capacity(spec.hole_diameter, in_rock, values[f"{name}_rock_bond"]),
        "grout and steel": bond_capacity(spec.diameter, in_rock, values[f"{name}_steel_bond"]),
        "steel": steel_capacity(sound_diameter, values[f"{name}_yield_strength"]),
        CONCRETE_BOND: bond_capacity(spec.diameter, in_concrete, concrete_bond),
    }


def _rows(monolith: MonolithInSituation) -> list[tuple[str, BoltSpec]]:
    return [(numbered("bolt", index, spec.name), spec) for index, spec in enumerate(monolith.keys(BoltKeys).bolts)]


def _load(monolith: MonolithInSituation, name: str, spec: BoltSpec, intact: DeclaredShare) -> Load:
    base = monolith.geometry.base
    length = _stated_length(monolith, name)
    groups = _embedments(monolith, name, spec)
    cone = monolith.catalogue["bolt_cone"]
    spacing = _bolt_spacing(monolith, spec)

    def force(values: Values) -> Force:
        mean_capacity: Real = 0.0
        for group in groups:
            capacities = bolt_capacities(cone, spacing, name, spec, group.length / length, values)
            least = np.maximum(reduce(np.minimum, capacities.values()), 0.0)
            mean_capacity = mean_capacity + group.share * least
        pull = spec.count * intact.of(values) * mean_capacity
        return force_along(base, spec.x, base.level_at(spec.x), spec.inclination, pull)

    return Load(name, force, passive=True)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    catalogue = monolith.catalogue
    entry = catalogue["bolts"]
    for index, (name, spec) in enumerate(_rows(monolith)):
        monolith.declare_rock()
        tensile = priors.concrete_tensile_strength(catalogue, monolith.concrete.characteristic_strength)
        monolith.declare("concrete_tensile_strength", tensile)
        steel = priors.bolt_yield_strength(catalogue, spec.characteristic_strength)
        monolith.declare(f"{name}_yield_strength", steel, at=monolith.at("bolts", index))
        monolith.declare(f"{name}_volume_factor", scattered("normal", 1.0, entry["volume_cov"], "-", entry))
        for key in ("length_in_rock", "length_in_concrete"):
            prior = scattered("normal", getattr(spec, key), entry["length_cov"], "m", entry)
            monolith.declare(f"{name}_{key}", prior, mean_from=monolith.at("bolts", index, key))
        for key, unit in (("rock_bond", "MPa"), ("steel_bond", "MPa"), ("rock_cohesion", "kPa")):
            given = getattr(spec, key)
            prior = scattered("lognormal", None, entry["bond_cov"], unit, entry) if given else priors.not_given(unit)
            monolith.declare(f"{name}_{key}", prior, given, monolith.at("bolts", index, key))
        if spec.corrosion:
            at = monolith.at("bolts", index, "corrosion")
            declare_loss(monolith, f"{name}_corrosion", "mm/year", spec.corrosion, at)
        stated = spec.intact_fraction if "intact_fraction" in spec.model_fields_set else None
        at = monolith.at("bolts", index, "intact_fraction")
        intact = declare_share(monolith, f"{name}.intact_fraction", stated, at)
        if plane.plane == BASE:
            yield _load(monolith, name, spec, intact)


def terms(monolith: MonolithInSituation, statics: Statics) -> dict[str, Real]:
    found = {}
    cone = monolith.catalogue["bolt_cone"]
    for name, spec in _rows(monolith):
        length = _stated_length(monolith, name)
        spacing = _bolt_spacing(monolith, spec)
        for group in _embedments(monolith, name, spec):
            capacities = bolt_capacities(cone, spacing, name, spec, group.length / length, statics.values)
            for mode, force in capacities.items():
                if mode == CONCRETE_BOND and group.share < 1:
                    found[f"one {name}, {mode}, {group.share:.0%} of the row in {group.length:.2f} m [kN]"] = force
                else:
                    found[f"one {name}, {mode} [kN]"] = force
    return found


def _of_place(monolith: MonolithInSituation, name: str, bolt: BoltSpec) -> Iterator[Notice]:
    if outside := list(x_outside(monolith.geometry, "a bolt", "bolts.x", bolt.x)):
        yield from outside
        return
    length = _stated_length(monolith, name)
    for group in _embedments(monolith, name, bolt):
        if group.length < length:
            yield codes.BOLT_LEAVES_CONCRETE(x=bolt.x, share=group.share, embedded=group.length, length=length)


def _of_row(monolith: MonolithInSituation, bolt: BoltSpec) -> Iterator[Notice]:
    if bolt.corrosion:
        yield codes.BOLTS_CORRODE()
    if bolt.diameter < THINNEST_BOLT:
        yield codes.BOLT_DIAMETER(name="bolts.diameter")
    elif bolt.hole_diameter < bolt.diameter:
        yield codes.BOLT_DIAMETER(name="bolts.hole_diameter")
    length = row_length(monolith, bolt)
    fits = not bolt.spacing or (bolt.count - 1) * bolt.spacing <= length
    if not fits:
        yield codes.BOLTS_DO_NOT_FIT(count=bolt.count, spacing=bolt.spacing, length=length)
    # A close spacing that is stated, and that fits, is meant.
    is_meant = bolt.spacing and fits
    if bolt.count >= CROWDED_ROW and not is_meant and has_default_width(monolith.spec, monolith.geometry):
        yield codes.BOLTS_PER_MONOLITH(name="bolts.count", count=bolt.count)
    else:
        yield from width_left_out(monolith.dam, monolith.spec, monolith.geometry, "bolts.count")


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    bolts = monolith.keys(BoltKeys).bolts
    if not bolts:
        return
    yield codes.BOLT_FORMULAS()
    for name, bolt in _rows(monolith):
        yield from _of_place(monolith, name, bolt)
        yield from _of_row(monolith, bolt)
        yield from nearly_horizontal("bolts.inclination", bolt.inclination)
    catalogue = monolith.catalogue
    normal, shear = unaided_forces(statics)
    if not shear < catalogue["bolts"]["greatest_shear_ratio"] * normal:
        yield codes.BOLTS_HOLD_SLIDING()
    if not 0 < statics.moment < statics.normal * statics.base.length:
        yield codes.BOLTS_HOLD_OVERTURNING()


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    for bolt in keys_of(spec, BoltKeys).bolts:
        level = geometry.base.level_at(bolt.x)
        ends = rod(geometry, bolt.x, level, bolt.inclination, below=bolt.length_in_rock, above=bolt.length_in_concrete)
        yield Outline("bolts", "bolt", ends)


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


def _row(dam: Shape, intact: float | dict[str, float], at: float = 0.1) -> dict[str, Any]:
    """A row whose five capacities are so alike that each is the least in some samples."""
    steel = {"diameter": 25.0, "hole_diameter": 45.0, "characteristic_strength": 370.0, "corrosion": {"rate": 0.05}}
    bond = {"length_in_rock": 3.0, "length_in_concrete": 0.8, "rock_bond": {"mean": 0.55}, "steel_bond": {"mean": 1.0}}
    row = {"count": 0.5 * dam.width, "spacing": 1.2, "x": dam.x(at), "inclination": 5.0, "intact_fraction": intact}
    return {"bolts": [row | steel | bond | {"rock_cohesion": {"mean": 25.0}}]}


# Bolts are passive, so the heel's stress and the crack do not feel them.
_HELD = Modes.SLIDING | Modes.TIPPING
_NEAR_A_FACE = Exemption(
    "bolts near a face",
    "A bolt that leaves the front plate, or stands in the pillar, has another length of concrete around it.",
    _HELD,
    beside=("buttress",),
    jumps=True,
)
_SQUARE_TO_THE_BASE = Exemption(
    "square to the base",
    "A bolt has its longest arm where it is square to the base, which on a slope is not vertical.",
    Modes.TIPPING,
    beside=("falling base", "faceted base"),
)

TRIALS = (
    Trial(
        "bolts",
        lambda dam: _row(dam, 0.7),
        {
            "bolts.count": helps(_HELD),
            "bolts.diameter": helps(_HELD),
            "bolts.hole_diameter": helps(_HELD),
            "bolts.x": harms(Modes.TIPPING, _NEAR_A_FACE, ON_TWO_FACETS),
            "bolts.inclination": Effect(
                helps=Modes.SLIDING, harms=Modes.TIPPING, but=(_NEAR_A_FACE, _SQUARE_TO_THE_BASE)
            ),
            "bolts.characteristic_strength": helps(_HELD),
            "bolts.length_in_rock": helps(_HELD),
            "bolts.length_in_concrete": helps(_HELD),
            "bolts.rock_bond": helps(_HELD),
            "bolts.steel_bond": helps(_HELD),
            "bolts.rock_cohesion": helps(_HELD),
            "bolts.spacing": helps(_HELD),
            "bolts.intact_fraction": helps(_HELD),
            "bolts.corrosion.rate": harms(_HELD),
            "bolts.corrosion.from_year": helps(_HELD, to=5),
        },
        twins=(Twin("next to no bolt intact", lambda dam: _row(dam, 1e-8)),),
    ),
    Trial(
        "bolts of which a random share works",
        # It stands clear of the other trial's row, with which it would share its rock.
        lambda dam: _row(dam, {"mean": 0.6, "sd": 0.2}, at=0.6),
        {"bolts.intact_fraction.mean": helps(_HELD)},
    ),
)
