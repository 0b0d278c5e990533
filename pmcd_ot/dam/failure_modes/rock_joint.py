"""Sliding on a horizontal joint in the rock (PMCD eq. PI.7-14), with the friction of III:4."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import FailureMode, Outline
from pmcd_ot.dam.trial import Exemption, Modes, Shape, Trial, either_way, harms, helps
from pmcd_ot.dam.uplift.keys import UpliftKeys
from pmcd_ot.mechanics.contact.rock_water import drained_joint_share, open_rock, outlet_share, water_on
from pmcd_ot.mechanics.equilibrium import friction_force, tangent
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import failure_modes as codes
from pmcd_ot.reading.schema import Angle, Flag, NonNegative, Spec

# A joint this many heights of the monolith deep is more likely a level that was typed as a depth.
DOUBTFUL_DEPTH = 3.0


class RockJointSpec(Spec):
    depth: NonNegative
    """The depth of the joint below the lowest point of the base, in m."""
    friction_angle: Quantity
    """Its basic friction angle, in degrees."""
    dilation_angle: Quantity | None = None
    """Its dilation angle in degrees; by default 0."""
    passive_wedge: Flag = True
    """Whether the wedge of rock in front of the block resists."""
    wedge_angle: Annotated[Angle, Field(gt=0)] | None = None
    """The slope in degrees of the plane that the wedge is pushed up; by default 45° − φ/2."""
    drained: Flag = False
    """Whether the monolith's drains reach the joint."""


class RockJointKeys(Spec):
    rock_joint: RockJointSpec | None = None
    """A horizontal joint in the rock, which adds the limit state `rock_joint`."""


def declare(monolith: MonolithInSituation) -> None:
    if not (spec := monolith.keys(RockJointKeys).rock_joint):
        return
    catalogue = monolith.catalogue
    monolith.declare_rock()
    for key in ("friction_angle", "dilation_angle"):
        prior = from_entry(catalogue[f"joint_{key}"]) if getattr(spec, key) else priors.not_given("degrees")
        monolith.declare(f"joint_{key}", prior, getattr(spec, key), monolith.at("rock_joint", key))
    monolith.declare("joint_uplift_factor", priors.uplift_force_factor(catalogue, spec.drained), shared=True)
    monolith.fix("joint_depth", spec.depth)
    if spec.passive_wedge:
        # The slope at which the wedge resists least.
        friction = min(max(monolith.variables["joint_friction_angle"].marginal.moments[0], 0.0), 80.0)
        # The space keeps this name apart from any variable of the user's.
        monolith.fix("passive wedge", True)
        monolith.fix("wedge_angle", spec.wedge_angle or 45 - friction / 2)
    if spec.drained and not monolith.keys(UpliftKeys).drains:
        raise monolith.case.error(monolith.at("rock_joint", "drained"), "the monolith has no drains")
    if spec.drained:
        monolith.fix("drained joint", True)


def passive_wedge(depth: float, slope: Real, friction: Real, weights: tuple[Real, Real], inertia: Real) -> Real:
    """Resistance [kN/m] of a rock wedge of this `depth` [m] that is pushed up a plane; angles are in radians.

    `weights` are its effective and its total unit weight [kN/m³], and `inertia` is its acceleration in g.
    """
    effective_weight, total_weight = weights
    area = depth**2 / (2 * np.tan(slope))
    return area * np.maximum(effective_weight * tangent(friction + slope) - inertia * total_weight, 0.0)


def _wedge(values: Values, depth: float, forward: Real, upward: Real) -> Real:
    """Return the resistance [kN/m] of a wedge `depth` [m] deep, under accelerations [g] along its way and upward."""
    if "passive wedge" not in values:
        return 0.0
    rock = values["rock_unit_weight"]
    effective = np.maximum((1 - upward) * rock - values["water_unit_weight"], 0.0)
    slope = np.radians(values["wedge_angle"])
    friction = np.radians(values["joint_friction_angle"])
    return passive_wedge(depth, slope, friction, (effective, rock), forward)


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the resistance and the shear force [kN] on the joint. Bolts end above the joint."""
    values = statics.values
    water = values["water_unit_weight"]
    rock = values["rock_unit_weight"]

    # The block of rock between the base and the joint.
    geometry = statics.monolith.geometry
    width = geometry.foundation_width
    along, levels = np.array(geometry.underside).T
    length = along[-1] - along[0]
    level = levels.min() - values["joint_depth"]
    heel_depth = levels[0] - level
    toe_depth = levels[-1] - level
    block = statics.noted("rock above the joint [kN]", width * rock * np.trapezoid(levels - level, along))

    # The rock is saturated up to its surface on both sides.
    head = np.maximum(values["head_level"], levels[0]) - level
    tail = np.maximum(values["tail_level"], levels[-1]) - level
    mean_share: Real = 0.5
    if "drained joint" in values:
        seepage = statics.monolith.seepage
        mean_share = drained_joint_share(seepage, values, outlet_share(seepage, level + head, level + tail))
    mean_head = tail + mean_share * (head - tail)
    lift = statics.noted("uplift on the joint [kN]", values["joint_uplift_factor"] * width * length * water * mean_head)
    thrust = width * water * (heel_depth * (head - heel_depth / 2) - toe_depth * (tail - toe_depth / 2))
    shear = statics.applied.horizontal + statics.noted("water on the rock's ends [kN]", thrust)

    # The block is as wide as the front plate, so it also carries the water between the pillars.
    carried = statics.applied.vertical
    if surfaces := open_rock(geometry):
        push, weight = water_on(surfaces, values)
        carried = carried + statics.noted("water on the open rock, vertical [kN]", weight)
        shear = shear + statics.noted("water on the open rock, horizontal [kN]", push)

    sideways: Real = 0.0
    upward: Real = 0.0
    is_shaking = statics.monolith.crack_pressure is not None
    if is_shaking:
        sideways = values["horizontal_acceleration"]
        upward = values["vertical_acceleration"]
        shear = shear + statics.noted("inertia of the rock [kN]", sideways * block)

    normal = statics.noted("N′ on the joint [kN]", carried + (1 - upward) * block - lift)
    angle = np.radians(values["joint_friction_angle"] + values["joint_dilation_angle"])
    friction = friction_force(normal, statics.noted("tan(φ + i)", tangent(angle)))

    # It slides the way in which it has the lesser margin.
    at_toe = width * _wedge(values, toe_depth, sideways, upward)
    at_heel = width * _wedge(values, heel_depth, -sideways, upward)
    downstream = at_toe - shear <= at_heel + shear
    wedge = statics.noted("passive wedge [kN]", np.where(downstream, at_toe, at_heel))
    return friction + wedge, np.where(downstream, shear, -shear)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    yield codes.REINFORCEMENT_ON_ROCK_JOINT()
    joint = monolith.keys(RockJointKeys).rock_joint
    if joint is None:
        return
    levels = [z for _, z in monolith.geometry.underside]
    height = monolith.geometry.top_level - min(levels)
    if joint.depth >= DOUBTFUL_DEPTH * height:
        yield codes.ROCK_JOINT_VERY_DEEP(depth=joint.depth, height=height)
    if joint.wedge_angle is None:
        return
    if not joint.passive_wedge:
        yield codes.UNUSED_WEDGE_ANGLE(name="rock_joint.wedge_angle")
    elif joint.depth == 0 and levels[0] == levels[-1] == min(levels):
        yield codes.UNUSED_WEDGE_WITHOUT_DEPTH(name="rock_joint.wedge_angle")


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    if joint := keys_of(spec, RockJointKeys).rock_joint:
        level = min(z for _, z in geometry.underside) - joint.depth
        yield Outline("rock joint", "joint", [(geometry.base.heel[0], level), (geometry.base.toe[0], level)])


PART = FailureMode(
    name="rock_joint",
    clause="PI.7-14",
    formula="N′ tan(φ + i) + passive wedge − H on the joint",
    balance=balance,
    needs="rock_joint",
    monolith_keys=RockJointKeys,
    declare=declare,
    caveats=caveats,
    outlines=outlines,
    feels_crack="no",
    order=14,
)


def _joint(dam: Shape, **keys: Any) -> dict[str, Any]:
    angles = {"friction_angle": {"mean": 33.0}, "dilation_angle": {"mean": 6.0}, "wedge_angle": 30.0}
    return {"rock_joint": {"depth": 0.2 * dam.height, **angles, **keys}}


_ANOTHER_BLOCK = Exemption(
    "another block of rock",
    "A deeper joint has more rock on it and more water against it. The wedge resists least at one slope.",
    Modes.ROCK,
)

TRIALS = (
    Trial(
        "rock joint",
        _joint,
        {
            "rock_joint.depth": either_way(_ANOTHER_BLOCK),
            "rock_joint.friction_angle": helps(Modes.ROCK),
            "rock_joint.dilation_angle": helps(Modes.ROCK),
            "rock_joint.wedge_angle": either_way(_ANOTHER_BLOCK),
            "rock_joint.passive_wedge": harms(Modes.ROCK, to=False),
        },
        family=Modes.ROCK,
    ),
)
