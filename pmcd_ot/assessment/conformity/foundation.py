"""Conditions on what lies under a monolith: the crack and a joint in the rock."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from pmcd_ot.arrays import Real
from pmcd_ot.assessment.conformity.drains import drain_residual
from pmcd_ot.assessment.conformity.quantities import at_means
from pmcd_ot.catalogue.conditions import figure_of
from pmcd_ot.dam.failure_modes import rock_joint
from pmcd_ot.dam.failure_modes.rock_joint import RockJointSpec, joint_levels, joints_of
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.mechanics.contact.seepage import front_plate
from pmcd_ot.mechanics.contact.uplift import Cracks
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import conformity as codes

# A fixed crack may fall short by this share of the base, as a rounded length does.
CRACK_TOLERANCE = 0.01
# The search for the longest crack: its points in each round, the best that it keeps, and the spread of each round.
SEARCH_POINTS = 200
SEARCH_KEPT = 12
SEARCH_SPREADS = (1.0, 0.7, 0.5, 0.35, 0.25, 0.15, 0.1)


def _opening(statics: Statics) -> Real:
    """Return the crack [m] at the heel. Where there is none, return the heel's compression as a negative number."""
    # A pair of C and C_m that no water can give opens no crack, so it counts as the worst pair that water can give.
    lift, _, tipping = statics.diagram.resultant(Cracks(), at_most=True)
    normal = statics.applied.normal(statics.base) - lift
    possible = statics.footprint.stress(normal, statics.applied.moment - tipping, statics.base.length)
    compression = np.maximum(np.maximum(statics.heel_stress, possible), 0.0)
    return np.where(statics.cracks.heel > 0, statics.cracks.heel, -compression)


def _opens_beyond(built: MonolithModel, length: float, beta: float) -> bool:
    """Return whether a crack longer than `length` [m] opens within `beta` standard deviations of the medians.

    A crack jumps and has kinks, so the search needs no gradient: points on the sphere close in on the widest opening.
    It gives no probability, and no β depends on it.
    """
    model = built.model
    plane = replace(built.planes[BASE], section=None).changed(cracks=None, cracks_before=None)
    if plane.statics(model.means).cracks.heel > length:
        return True
    generator = np.random.default_rng(0)
    centre = np.zeros(len(model.names))
    for spread in SEARCH_SPREADS if model.names else ():
        directions = centre + spread * generator.standard_normal((SEARCH_POINTS, len(centre))) / math.sqrt(len(centre))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        openings = np.broadcast_to(_opening(plane.statics(model.values(beta * directions))), SEARCH_POINTS)
        if (openings > length).any():
            return True
        centre = directions[np.argsort(-openings)[:SEARCH_KEPT]].mean(axis=0)
    return False


def short_crack(built: MonolithModel, target: float) -> Iterator[Notice]:
    """Yield a departure if a fixed crack is exceeded within the distance from the medians that the `target` β sets."""
    situation = built.monolith.situation
    if isinstance(built.crack, str):
        return
    allowed = ndtr(-target) / (situation.occurrence or 1.0)
    beta = float(-ndtri(np.clip(allowed, 1e-300, 0.5)))
    with np.errstate(all="ignore"):
        is_exceeded = _opens_beyond(built, built.crack + CRACK_TOLERANCE * built.monolith.geometry.base.length, beta)
    if is_exceeded:
        yield codes.CRACK_TOO_SHORT(length=float(built.crack)).at(situations=situation.name)


def downstream_slope(geometry: Geometry) -> float | None:
    """Return the angle in degrees at which the rock falls from the heel to the toe; None if it hardly does."""
    heel_x, heel_level = geometry.underside[0]
    toe_x, toe_level = geometry.underside[-1]
    slope = math.degrees(math.atan2(heel_level - toe_level, toe_x - heel_x))
    return slope if slope > figure_of("level_rock", "degrees") else None


def _least_joint_depth(built: MonolithModel, plate: float) -> float:
    """Return the depth [m] at which the rock behind a front plate, `plate` [m] long, just holds down a joint's uplift.

    The excess pressure falls linearly from the heel to the toe, and the submerged rock is lifted as one slab.
    """
    values = at_means(built)
    base = built.monolith.geometry.base
    head_difference = max(values["head_level"] - max(values["tail_level"], base.toe[1]), 0.0)
    water = values["water_unit_weight"]
    mean_excess = water * head_difference * (1 - plate / base.length) / 2
    return float(mean_excess / max(values["rock_unit_weight"] - water, 1e-9))


def _mean_cover(geometry: Geometry, joint: RockJointSpec, plate: float) -> float:
    """Return the depth [m] of a joint halfway between the front plate and the toe, counted as a horizontal one's is."""
    along, levels = np.array(geometry.underside).T
    middle = geometry.base.x((plate + geometry.base.length) / 2)
    under = joint_levels(geometry, joint.depth, math.radians(joint.dip or 0.0))
    return max(float(levels.min() - np.interp(middle, along, under)), joint.depth)


def joint_limits(built: MonolithModel) -> Iterator[Notice]:
    """Yield a warning for each limit of the horizontal joint that a monolith passes (I:7.2.3)."""
    monolith = built.monolith
    joints = joints_of(monolith.spec)
    if not joints:
        return
    has_dipping_joint = any((joint.dip or 0.0) > figure_of("level_rock", "degrees") for joint in joints)
    if (slope := downstream_slope(monolith.geometry)) and not has_dipping_joint:
        yield codes.JOINT_UNDER_SLOPING_ROCK(slope=slope)
    plate = front_plate(monolith.geometry) if monolith.spec.type == "buttress" else None
    if plate is None:
        return
    for joint in joints:
        least = _least_joint_depth(built, plate)
        residual = drain_residual(built)
        if joint.drained and residual is not None:
            least *= min(residual / (1 - plate / monolith.geometry.base.length), 1.0)
        if _mean_cover(monolith.geometry, joint, plate) < least:
            yield codes.JOINT_LIFTS_ROCK(least=least).at(situations=monolith.situation.name)


def _unit_wedge(slope: float, friction: float) -> float:
    """Return the resistance of a wedge of unit depth and weight. The angles are in degrees."""
    return float(rock_joint.passive_wedge(1.0, math.radians(slope), math.radians(friction), (1.0, 1.0), 0.0))


def strong_wedge(built: MonolithModel) -> Iterator[Notice]:
    """Yield a warning for each passive wedge that resists notably more at its stated slope than at the weakest."""
    monolith = built.monolith
    for index, joint in enumerate(joints_of(monolith.spec)):
        if joint.wedge_angle is None or not joint.passive_wedge or not rock_joint.has_depth(monolith.geometry, joint):
            continue
        friction = float(built.model.means[f"{rock_joint.stem_of(index)}_friction_angle"])
        weakest = rock_joint.weakest_slope(friction)
        stated = _unit_wedge(joint.wedge_angle, friction)
        least = _unit_wedge(weakest, friction)
        if stated > (1 + figure_of("passive_wedge", "excess")) * least > 0:
            yield codes.WEDGE_NOT_WEAKEST(angle=joint.wedge_angle, ratio=stated / least, weakest=weakest)
