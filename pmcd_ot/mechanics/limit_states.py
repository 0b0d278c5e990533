"""The limit states. A new one is a function here with the `@limit_state` decorator.

Each returns a resistance and an action: g is their difference, the factor of safety their ratio.
None may come back to the safe side far out in the tails.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.mechanics.statics import Statics

Balance = Callable[[Statics], tuple[Real, Real]]

KILOPASCAL = 1000.0
STEEPEST = np.radians(89.0)
# Only so that g turns negative with N′; it governs nowhere else.
FLOATING = 20.0


@dataclass(frozen=True)
class LimitState:
    """`needs` is the key of a monolith without which the limit state does not apply."""

    balance: Balance
    source: str
    formula: str
    ultimate: bool = True
    default: bool = True
    extension: bool = False
    needs: str | None = None


LIMIT_STATES: dict[str, LimitState] = {}


def limit_state(source: str, formula: str, needs: str | None = None, **flags: bool) -> Callable[[Balance], Balance]:
    def register(balance: Balance) -> Balance:
        LIMIT_STATES[balance.__name__] = LimitState(balance, source, formula, needs=needs, **flags)
        return balance

    return register


def tangent(angle: Real) -> Real:
    """Tangent of a friction angle in radians, held short of its pole."""
    return np.tan(np.minimum(np.maximum(angle, 0.0), STEEPEST))


def total_friction(tan_basic: Real, tan_dilation: Real) -> Real:
    """tan(φ + i) (PMCD III:3)."""
    return tangent(np.arctan(tan_basic) + np.arctan(tan_dilation))


def friction_force(normal: Real, friction: Real) -> Real:
    """N′ tan φ [kN]; negative once the monolith floats."""
    return normal * np.where(normal > 0, np.maximum(friction, 0.0), 1.0)


def crushed_length(normal: Real, strength: Real, width: float) -> Real:
    """Length [m] of the zone crushed at the toe (PMCD eq. PI.7-5); `strength` is in kPa."""
    return np.maximum(normal, 0.0) / (np.maximum(strength, 1e-3) * width)


def sliding_forces(statics: Statics) -> tuple[Real, Real]:
    """N′ and the size of the shear force, with passive loads and with any torsion as added shear."""
    passive, base = statics.passive, statics.base
    shear = np.maximum(np.abs(statics.shear) + passive.shear(base), 0.0)
    if not isinstance(statics.applied.torque, float) or statics.applied.torque:
        shear = np.hypot(shear, statics.applied.torque / statics.footprint.twisting_arm)
    return statics.noted("N′ with passive loads [kN]", statics.normal + passive.normal(base)), shear


@limit_state("PI.7-8 to PI.7-11", "N′ tan(φ + i) − H")
def sliding(statics: Statics) -> tuple[Real, Real]:
    values = statics.values
    normal, shear = sliding_forces(statics)
    friction = statics.noted("tan(φ + i)", total_friction(values["tan_basic_friction"], values["tan_dilation"]))
    resistance = friction_force(normal, friction)
    if "cohesion" not in values:
        return resistance, shear
    # The bond breaks before anything moves, so passive loads do not help it.
    bonded = np.maximum(values["cohesion"], 0.0) * statics.noted("compressed area [m²]", statics.compressed_area)
    bonded = values["bonded_share"] * (bonded + friction_force(statics.normal, values["tan_internal_friction"]))
    bonded = statics.noted("bonded resistance [kN]", bonded) + statics.passive.shear(statics.base)
    return np.where(values["bond_in_series"], np.minimum(bonded, resistance), np.maximum(bonded, resistance)), shear


def tipping_moments(statics: Statics, pivot: Real, passive: bool = True) -> tuple[Real, Real]:
    """Resisting and driving moments about the point of the base at `pivot` from the toe."""
    lift, tipping = statics.uplift
    resisting = driving = 0.0
    forces = [*statics.forces, statics.passive] if passive else statics.forces
    for normal, moment in [*((force.normal(statics.base), force.moment) for force in forces), (-lift, -tipping)]:
        if isinstance(normal, float) and not normal and isinstance(moment, float):
            resisting, driving = resisting + max(moment, 0.0), driving - min(moment, 0.0)
        else:
            moment = moment - normal * pivot
            resisting, driving = resisting + np.maximum(moment, 0.0), driving - np.minimum(moment, 0.0)
    return resisting, driving


@limit_state("PI.7-5, PI.7-12", "M − N′ a, with M about the toe and a the crushed length")
def overturning(statics: Statics) -> tuple[Real, Real]:
    values, footprint = statics.values, statics.footprint
    normal = statics.normal + statics.passive.normal(statics.base)
    strength = KILOPASCAL * np.minimum(values["concrete_strength"], values["rock_strength"])
    crushed = statics.noted("crushed length a [m]", crushed_length(normal, strength, footprint.toe_width))
    resisting, driving = tipping_moments(statics, crushed)
    return np.minimum(resisting, driving + FLOATING * footprint.length * normal), driving


@limit_state("PI.7-13", "N′/A − M/W on the uncracked base", ultimate=False)
def heel_stress(statics: Statics) -> tuple[Real, Real]:
    area, centroid, inertia = statics.footprint.section
    normal, moment = statics.uncracked
    mean = statics.noted("N′ uncracked [kN]", normal) / statics.noted("A [m²]", area)
    statics.noted("M about the centroid [kNm]", normal * centroid - moment)
    statics.noted("W [m³]", inertia / (statics.footprint.length - centroid))
    return np.minimum(statics.heel_stress, FLOATING * mean), 0.0


@limit_state("PI.7-14", "N′ tan(φ + i) + passive wedge − H on the joint", needs="rock_joint")
def rock_joint(statics: Statics) -> tuple[Real, Real]:
    """Sliding of the monolith and the rock under it on a horizontal joint. Bolts end above the joint."""
    values, base = statics.values, statics.base
    width = sum(strip.width for strip in statics.monolith.geometry.strips)
    length, depth = base.toe[0] - base.heel[0], values["joint_depth"]
    level = min(base.heel[1], base.toe[1]) - depth
    water, rock = values["water_unit_weight"], values["rock_unit_weight"]
    heel_depth, toe_depth = base.heel[1] - level, base.toe[1] - level
    # The rock is saturated up to its surface on both sides.
    head = np.maximum(values["head_level"], base.heel[1]) - level
    tail = np.maximum(values["tail_level"], base.toe[1]) - level
    mean_head = (head + tail) / 2
    if "joint_drain_share" in values:
        drained = tail + values["joint_drain_share"] * (head - tail)
        near = values["joint_drain_distance"] / length
        mean_head = (near * (head + drained) + (1 - near) * (drained + tail)) / 2
    block = statics.noted("rock above the joint [kN]", width * length * rock * (heel_depth + toe_depth) / 2)
    lift = statics.noted("uplift on the joint [kN]", values["joint_uplift_factor"] * width * length * water * mean_head)
    normal = statics.noted("N′ on the joint [kN]", statics.applied.vertical + block - lift)
    thrust = width * water * (heel_depth * (head - heel_depth / 2) - toe_depth * (tail - toe_depth / 2))
    angle = np.radians(values["joint_friction_angle"] + values["joint_dilation_angle"])
    resistance = friction_force(normal, statics.noted("tan(φ + i)", tangent(angle)))
    if "wedge_angle" in values:
        slope = np.radians(values["wedge_angle"])
        weight = np.maximum(rock - water, 0.0) * width * toe_depth**2 / (2 * np.tan(slope))
        wedge = weight * tangent(np.radians(values["joint_friction_angle"]) + slope)
        resistance = resistance + statics.noted("passive wedge [kN]", wedge)
    return resistance, statics.applied.horizontal + statics.noted("water on the rock's ends [kN]", thrust)


@limit_state("Hovde et al., section 4.1", "M − N′ B/24", default=False, extension=True)
def eccentricity(statics: Statics) -> tuple[Real, Real]:
    """The resultant comes nearer to the toe than a set share of the base. Bolts do not count."""
    length, normal = statics.footprint.length, statics.normal
    least = statics.noted("least distance from the toe [m]", statics.values["least_eccentricity"] * length)
    resisting, driving = tipping_moments(statics, least, passive=False)
    return np.minimum(resisting, driving + FLOATING * length * normal), driving


@limit_state("Hovde et al., eq. 5", "μ (N′ + bolts) + c A − H", default=False, extension=True)
def shear(statics: Statics) -> tuple[Real, Real]:
    """Friction without dilation, cohesion on the compressed area and bolts, all added."""
    values = statics.values
    normal, action = sliding_forces(statics)
    resistance = friction_force(normal, values["tan_basic_friction"])
    if "cohesion" in values:
        resistance = resistance + np.maximum(values["cohesion"], 0.0) * values["bonded_share"] * statics.compressed_area
    return resistance, action
