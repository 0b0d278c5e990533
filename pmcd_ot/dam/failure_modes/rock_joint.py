"""Sliding on a joint in the rock (PMCD eq. PI.7-14), with the friction of III:4.

The model code's joint is horizontal and has no cohesion. A dip and a cohesion are extensions.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from pmcd_ot.arrays import Array, Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import ACCELERATION, MonolithInSituation, numbered
from pmcd_ot.dam.part import FailureMode, Outline
from pmcd_ot.dam.trial import Exemption, Modes, Shape, Trial, Twin, either_way, harms, helps
from pmcd_ot.dam.uplift.keys import UpliftKeys
from pmcd_ot.mechanics.contact.rock_water import drained_joint_share, open_rock, outlet_share, water_on
from pmcd_ot.mechanics.equilibrium import NORMAL_ON_JOINT, SECOND_MARGIN_WEIGHT, friction_force, tangent
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import CLOSE, ON_BASE
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import failure_modes as codes
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.schema import Angle, Flag, NonNegative, Spec, one_or_many

# A joint this many heights of the monolith deep is more likely a level that was typed as a depth.
DOUBTFUL_DEPTH = 3.0
# A steeper joint [degrees] bounds a block at its end, and is no plane to slide on.
STEEPEST_DIP = 60
MOST_JOINTS = 20


class RockJointSpec(Spec):
    depth: NonNegative
    """The depth of the joint below the lowest point of the base, in m. For a joint that dips, it is the vertical
    distance from the base where the two are closest."""
    dip: Annotated[Angle, Field(ge=-STEEPEST_DIP, le=STEEPEST_DIP)] | None = None
    """Its slope in the section in degrees, from −60 to 60, and positive where it falls downstream; by default 0."""
    friction_angle: Quantity
    """Its basic friction angle, in degrees."""
    dilation_angle: Quantity | None = None
    """Its dilation angle in degrees; by default 0."""
    cohesion: Quantity | None = None
    """Its cohesion in kPa, as the mean over the whole joint; by default none."""
    passive_wedge: Flag = True
    """Whether the wedge of rock in front of the block resists."""
    wedge_angle: Annotated[Angle, Field(gt=0)] | None = None
    """The slope in degrees of the plane that the wedge is pushed up; by default 45° − φ/2."""
    drained: Flag = False
    """Whether the monolith's drains reach the joint."""


class RockJointKeys(Spec):
    rock_joint: Annotated[list[RockJointSpec], Field(max_length=MOST_JOINTS), one_or_many] | None = None
    """A joint in the rock, or a list of them. The first adds the limit state `rock_joint`, the second `rock_joint_2`,
    and so on."""


def joints_of(spec: MonolithSpec) -> list[RockJointSpec]:
    """Return the joints under a monolith."""
    return keys_of(spec, RockJointKeys).rock_joint or []


def stem_of(index: int) -> str:
    """Return what the names of a joint's variables start with: `joint`, `joint_2` and so on."""
    return numbered("joint", index, None)


def depth_name(index: int) -> str:
    """Return the name under which g reads the depth of a joint."""
    return f"{stem_of(index)} depth"


def weakest_slope(friction: float) -> float:
    """Return the slope of the plane on which a passive wedge resists least. Both angles are in degrees."""
    return 45 - min(max(friction, 0.0), 80.0) / 2


def _declare_joint(monolith: MonolithInSituation, spec: RockJointSpec, index: int, at: KeyPath) -> None:
    catalogue = monolith.catalogue
    stem = stem_of(index)
    for key in ("friction_angle", "dilation_angle"):
        prior = from_entry(catalogue[f"joint_{key}"]) if getattr(spec, key) else priors.not_given("degrees")
        monolith.declare(f"{stem}_{key}", prior, getattr(spec, key), [*at, key])
    monolith.declare(f"{stem}_uplift_factor", priors.uplift_force_factor(catalogue, spec.drained), shared=True)
    # The space keeps these names apart from any variable of the user's.
    monolith.fix(depth_name(index), spec.depth)
    monolith.fix(f"{stem} dip", math.radians(spec.dip or 0.0))
    if spec.cohesion:
        prior = Prior({"distribution": "lognormal"}, "kPa")
        monolith.declare(f"{stem}_cohesion", prior, spec.cohesion, [*at, "cohesion"])
        if monolith.variables[f"{stem}_cohesion"].marginal.moments[0] < 0:
            raise monolith.case.error([*at, "cohesion"], "must not be negative")
        monolith.fix(f"{stem} has cohesion", True)
    if spec.passive_wedge:
        friction = monolith.variables[f"{stem}_friction_angle"].marginal.moments[0]
        monolith.fix(f"{stem} wedge angle", spec.wedge_angle or weakest_slope(friction))
    if spec.drained and not monolith.keys(UpliftKeys).drains:
        raise monolith.case.error([*at, "drained"], "the monolith has no drains")
    if spec.drained:
        monolith.fix(f"{stem} is drained", True)


def declare(monolith: MonolithInSituation) -> None:
    joints = joints_of(monolith.spec)
    if joints:
        monolith.declare_rock()
    for index, joint in enumerate(joints):
        _declare_joint(monolith, joint, index, monolith.at("rock_joint", index))


def joint_levels(geometry: Geometry, depth: float, dip: float) -> Array:
    """Return the level [m] of a joint under each corner of the underside.

    Args:
        geometry: The monolith.
        depth: The least vertical distance [m] from the underside down to the joint, which so never cuts it.
        dip: The joint's slope in radians, positive where it falls downstream.
    """
    along, levels = np.array(geometry.underside).T
    fall = math.tan(dip) * (along - along[0])
    return (levels + fall).min() - depth - fall


def has_depth(geometry: Geometry, joint: RockJointSpec) -> bool:
    """Return whether a joint lies below the rock's surface at the heel or the toe, so that there is a wedge to push."""
    under = joint_levels(geometry, joint.depth, math.radians(joint.dip or 0.0))
    return bool(max(geometry.underside[0][1] - under[0], geometry.underside[-1][1] - under[-1]) >= CLOSE)


def passive_wedge(depth: float, slope: Real, friction: Real, weights: tuple[Real, Real], inertia: Real) -> Real:
    """Resistance [kN/m] of a rock wedge of this `depth` [m] that is pushed up a plane; angles are in radians.

    `weights` are its effective and its total unit weight [kN/m³], and `inertia` is its acceleration in g.
    """
    effective_weight, total_weight = weights
    area = depth**2 / (2 * np.tan(slope))
    return area * np.maximum(effective_weight * tangent(friction + slope) - inertia * total_weight, 0.0)


def _wedge(values: Values, stem: str, depth: float, forward: Real, upward: Real) -> Real:
    """Return the resistance [kN/m] of a wedge `depth` [m] deep, under accelerations [g] along its way and upward."""
    if f"{stem} wedge angle" not in values:
        return 0.0
    rock = values["rock_unit_weight"]
    effective = np.maximum((1 - upward) * rock - values["water_unit_weight"], 0.0)
    slope = np.radians(values[f"{stem} wedge angle"])
    friction = np.radians(values[f"{stem}_friction_angle"])
    return passive_wedge(depth, slope, friction, (effective, rock), forward)


def _along_joint(push: Real, fall: float, normal: Real, friction: Real) -> Real:
    """Return what a wedge's horizontal `push` [kN] adds to a joint that has this `fall` [radians] towards it."""
    if not fall:
        return push
    more_friction = friction_force(normal + push * math.sin(fall), friction) - friction_force(normal, friction)
    return np.maximum(push * math.cos(fall) + more_friction, 0.0)


def _wet_crack(statics: Statics) -> Real:
    """Return the length [m] of the heel's crack that water has entered, if there are drains for it to pass."""
    monolith = statics.monolith
    if monolith.seepage.relief_fails or not any(relief.drains for relief in monolith.seepage.reliefs):
        return 0.0
    fills_new_cracks = monolith.crack_pressure in (None, "full")
    return statics.cracks.heel if fills_new_cracks else statics.cracks_before.heel


def _drained_share(statics: Statics, joint: Array, head_level: Real, tail_level: Real) -> Real:
    """Return the mean share of the head difference in a drained joint, given its levels [m] under the base."""
    seepage = statics.monolith.seepage
    along = [x for x, _ in statics.monolith.geometry.underside]
    # Drains give no suction, so they cannot draw the head below the joint itself.
    crossed = [np.interp(seepage.base.x(line.distance), along, joint) for line in seepage.reliefs if line.drains]
    outlet = outlet_share(seepage, head_level, tail_level, max(crossed, default=-math.inf))
    return drained_joint_share(seepage, statics.values, outlet, _wet_crack(statics))


def balance(statics: Statics, index: int = 0) -> tuple[Real, Real]:
    """Return the resistance and the shear force [kN] on the joint of this index. Bolts end above the joint."""
    values = statics.values
    stem = stem_of(index)
    water = values["water_unit_weight"]
    rock = values["rock_unit_weight"]
    dip = float(values.get(f"{stem} dip", 0.0))

    # The block of rock between the base and the joint.
    geometry = statics.monolith.geometry
    width = geometry.foundation_width
    along, levels = np.array(geometry.underside).T
    joint = joint_levels(geometry, float(values[depth_name(index)]), dip)
    length = (along[-1] - along[0]) / math.cos(dip)
    heel_depth = levels[0] - joint[0]
    toe_depth = levels[-1] - joint[-1]
    block = statics.noted("rock above the joint [kN]", width * rock * np.trapezoid(levels - joint, along))

    # The rock is saturated up to its surface on both sides.
    head_level = np.maximum(values["head_level"], levels[0])
    tail_level = np.maximum(values["tail_level"], levels[-1])
    head = head_level - joint[0]
    tail = tail_level - joint[-1]
    mean_head = (head + tail) / 2
    if f"{stem} is drained" in values:
        mean_share = _drained_share(statics, joint, head_level, tail_level)
        mean_head = mean_head + (mean_share - 0.5) * (head_level - tail_level)
    lift = values[f"{stem}_uplift_factor"] * width * length * water * mean_head
    statics.noted("uplift on the joint [kN]", lift)
    thrust = width * water * (heel_depth * (head - heel_depth / 2) - toe_depth * (tail - toe_depth / 2))
    horizontal = statics.applied.horizontal + statics.noted("water on the rock's ends [kN]", thrust)

    # The block is as wide as the front plate, so it also carries the water between the pillars.
    carried = statics.applied.vertical
    if surfaces := open_rock(geometry):
        push, weight = water_on(surfaces, values)
        carried = carried + statics.noted("water on the open rock, vertical [kN]", weight)
        horizontal = horizontal + statics.noted("water on the open rock, horizontal [kN]", push)

    sideways: Real = 0.0
    upward: Real = 0.0
    is_shaking = statics.monolith.crack_pressure is not None
    if is_shaking:
        sideways = values[ACCELERATION]
        upward = values["vertical_acceleration"]
        horizontal = horizontal + statics.noted("inertia of the rock [kN]", sideways * block)

    # The forces across and along the joint.
    vertical = carried + (1 - upward) * block
    normal = vertical - lift
    shear = horizontal
    if dip:
        normal = vertical * math.cos(dip) - horizontal * math.sin(dip) - lift
        shear = horizontal * math.cos(dip) + vertical * math.sin(dip)
    statics.noted(NORMAL_ON_JOINT, normal)
    angle = np.radians(values[f"{stem}_friction_angle"] + values[f"{stem}_dilation_angle"])
    friction = statics.noted("tan(φ + i)", tangent(angle))
    strength = friction_force(normal, friction)
    if f"{stem} has cohesion" in values:
        # A joint that is lifted open has no cohesion. It fades just before that, so that g does not jump.
        cohesion = np.maximum(values[f"{stem}_cohesion"], 0.0) * width * length
        cohesion = np.minimum(cohesion, SECOND_MARGIN_WEIGHT * np.maximum(normal, 0.0))
        strength = strength + statics.noted("cohesion on the joint [kN]", cohesion)

    # It slides the way in which it has the lesser margin.
    at_toe = _along_joint(width * _wedge(values, stem, toe_depth, sideways, upward), dip, normal, friction)
    at_heel = _along_joint(width * _wedge(values, stem, heel_depth, -sideways, upward), -dip, normal, friction)
    downstream = at_toe - shear <= at_heel + shear
    wedge = statics.noted("passive wedge [kN]", np.where(downstream, at_toe, at_heel))
    return strength + wedge, np.where(downstream, shear, -shear)


def _joint_caveats(monolith: MonolithInSituation, joint: RockJointSpec, index: int, key: str) -> Iterator[Notice]:
    geometry = monolith.geometry
    levels = [z for _, z in geometry.underside]
    height = geometry.top_level - min(levels)
    if joint.depth >= DOUBTFUL_DEPTH * height:
        yield codes.ROCK_JOINT_VERY_DEEP(depth=joint.depth, height=height)
    if joint.dip:
        yield codes.ROCK_JOINT_DIPS()
    if joint.cohesion and monolith.variables[f"{stem_of(index)}_cohesion"].marginal.moments[0] > 0:
        yield codes.ROCK_JOINT_COHESION()
    if joint.passive_wedge and (joint.dip or 0.0) > 0 and levels[-1] < levels[0] - ON_BASE:
        yield codes.WEDGE_ON_FALLING_ROCK(name=key)
    if joint.wedge_angle is None:
        return
    if not joint.passive_wedge:
        yield codes.UNUSED_WEDGE_ANGLE(name=f"{key}.wedge_angle")
    elif not has_depth(geometry, joint):
        yield codes.UNUSED_WEDGE_WITHOUT_DEPTH(name=f"{key}.wedge_angle")


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    yield codes.REINFORCEMENT_ON_ROCK_JOINT()
    joints = joints_of(monolith.spec)
    for index, joint in enumerate(joints):
        key = "rock_joint" if len(joints) == 1 else f"rock_joint.{index + 1}"
        yield from _joint_caveats(monolith, joint, index, key)


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    for index, joint in enumerate(joints_of(spec)):
        levels = joint_levels(geometry, joint.depth, math.radians(joint.dip or 0.0))
        ends = [(geometry.base.heel[0], float(levels[0])), (geometry.base.toe[0], float(levels[-1]))]
        yield Outline(f"rock joint {index + 1}" if index else "rock joint", "joint", ends)


PART = FailureMode(
    name="rock_joint",
    clause="PI.7-14",
    formula="N′ tan(φ + i) + passive wedge − H on the joint",
    balance=balance,
    needs="rock_joint",
    balance_of_item=lambda index: partial(balance, index=index),
    monolith_keys=RockJointKeys,
    declare=declare,
    caveats=caveats,
    outlines=outlines,
    feels_crack="drained",
    order=14,
)


def _joint(dam: Shape, **keys: Any) -> dict[str, Any]:
    angles = {"friction_angle": {"mean": 33.0}, "dilation_angle": {"mean": 6.0}, "wedge_angle": 30.0}
    return {"rock_joint": {"depth": 0.2 * dam.height, **angles, **keys}}


def _two_joints(dam: Shape) -> dict[str, Any]:
    return {"rock_joint": [_joint(dam)["rock_joint"], {"depth": 0.4 * dam.height, "friction_angle": {"mean": 25.0}}]}


_ANOTHER_BLOCK = Exemption(
    "another block of rock",
    "A deeper or steeper joint has more rock on it and more water against it. The wedge resists least at one slope.",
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
        twins=(
            Twin("a joint of next to no dip", _joint, lambda dam: _joint(dam, dip=1e-6)),
            Twin("a joint of next to no cohesion", _joint, lambda dam: _joint(dam, cohesion=1e-7)),
            Twin("a second joint leaves the first alone", _joint, _two_joints),
        ),
    ),
    Trial(
        "dipping rock joint",
        lambda dam: _joint(dam, dip=8.0, cohesion=50.0),
        {"rock_joint.dip": either_way(_ANOTHER_BLOCK), "rock_joint.cohesion": helps(Modes.ROCK)},
    ),
)
