"""The limit states. A new one is a function here with the `@limit_state` decorator.

Each returns a resistance and an action: g is their difference, the factor of safety their ratio.
None may come back to the safe side far out in the tails.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.mechanics.footprint import Footprint
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.statics import Statics

Balance = Callable[[Statics], tuple[Real, Real]]

KILOPASCAL = 1000.0
STEEPEST = np.radians(89.0)
# The weight of a second way to fail, such as floating: it turns g negative in time, but governs nowhere else.
ASIDE = 20.0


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


def crushed_length(normal: Real, strength: Real, footprint: Footprint) -> Real:
    """Length [m] of the zone crushed at the toe (PMCD eq. PI.7-5); `strength` is in kPa."""
    return footprint.length_of(np.maximum(normal, 0.0) / np.maximum(strength, 1e-3))


def _passive_shear(statics: Statics) -> Real:
    """The part [kN] of the passive loads that acts in the direction of sliding."""
    shear = statics.passive.shear(statics.base)
    return np.where(statics.shear < 0, -shear, shear) if np.any(shear) else 0.0


def sliding_forces(statics: Statics) -> tuple[Real, Real]:
    """N′ and the size of the shear force, with passive loads and with any torsion as added shear."""
    shear = np.maximum(np.abs(statics.shear) + _passive_shear(statics), 0.0)
    if not isinstance(statics.applied.torque, float) or statics.applied.torque:
        shear = np.hypot(shear, statics.applied.torque / statics.footprint.twisting_arm)
    return statics.noted("N′ with passive loads [kN]", statics.normal + statics.passive.normal(statics.base)), shear


@limit_state("PI.7-8 to PI.7-11", "N′ tan(φ + i) − H")
def sliding(statics: Statics) -> tuple[Real, Real]:
    values = statics.values
    normal, shear = sliding_forces(statics)
    friction = statics.noted("tan(φ + i)", values["contact friction"])
    resistance = friction_force(normal, friction)
    if "cohesion" not in values:
        return resistance, shear
    # The bond breaks before anything moves, so passive loads do not help it.
    bonded = np.maximum(values["cohesion"], 0.0) * statics.noted("compressed area [m²]", statics.compressed_area)
    bonded = values["bonded_share"] * (bonded + friction_force(statics.normal, values["tan_internal_friction"]))
    bonded = statics.noted("bonded resistance [kN]", bonded) + _passive_shear(statics)
    return np.where(values["bond_in_series"], np.minimum(bonded, resistance), np.maximum(bonded, resistance)), shear


def _turning(statics: Statics, force: Force, pivot: Real, upstream: bool) -> Real:
    normal = force.normal(statics.base)
    if isinstance(normal, float) and not normal:
        return -force.moment if upstream else force.moment
    return normal * (statics.base.length - pivot) - force.moment if upstream else force.moment - normal * pivot


def _uplift_turning(statics: Statics, pivot: Real, upstream: bool) -> Real:
    lift, _, tipping = statics.uplift_about_heel if upstream else statics.uplift
    return lift * pivot - tipping


def tipping_moments(statics: Statics, pivot: Real, upstream: bool, passive: bool = True) -> tuple[Real, Real]:
    """Resisting and driving moments [kNm] about the point at `pivot` [m] from the toe, or from the heel."""
    forces = [*statics.forces, statics.passive] if passive else statics.forces
    resisting = driving = 0.0
    for moment in (*(_turning(statics, f, pivot, upstream) for f in forces), _uplift_turning(statics, pivot, upstream)):
        if isinstance(moment, float):
            resisting, driving = resisting + max(moment, 0.0), driving - min(moment, 0.0)
        else:
            resisting, driving = resisting + np.maximum(moment, 0.0), driving - np.minimum(moment, 0.0)
    return resisting, driving


def _tipping(statics: Statics, pivots: tuple[Real, Real], normal: Real, passive: bool) -> tuple[Real, Real]:
    """The moments about the end that the monolith leans to. It also fails over the other end, or afloat.

    `pivots` are the distances of the two turning points from the toe and from the heel.
    """
    upstream = statics.monolith.tips_upstream
    resisting, driving = tipping_moments(statics, pivots[upstream], upstream, passive)
    loads, pivot = statics.applied.plus(statics.passive) if passive else statics.applied, pivots[not upstream]
    other = _turning(statics, loads, pivot, not upstream) + _uplift_turning(statics, pivot, not upstream)
    statics.noted(f"margin against tipping {'downstream' if upstream else 'upstream'} [kNm]", other)
    return np.minimum(resisting, driving + ASIDE * np.minimum(other, statics.base.length * normal)), driving


@limit_state("PI.7-5, PI.7-12", "M − N′ a, with M about the edge that it tips over and a the crushed length")
def overturning(statics: Statics) -> tuple[Real, Real]:
    values, footprint = statics.values, statics.footprint
    normal = statics.normal + statics.passive.normal(statics.base)
    strength = KILOPASCAL * np.minimum(values["concrete_strength"], values["rock_strength"])
    at_toe = crushed_length(normal, strength, footprint)
    at_heel = at_toe if footprint.is_rectangle else crushed_length(normal, strength, footprint.mirrored)
    upstream = statics.monolith.tips_upstream
    statics.noted(f"crushed length a{' at the heel' * upstream} [m]", at_heel if upstream else at_toe)
    return _tipping(statics, (at_toe, at_heel), normal, passive=True)


@limit_state("PI.7-13", "N′/A − M/W on the uncracked base", ultimate=False)
def heel_stress(statics: Statics) -> tuple[Real, Real]:
    """Tension at the heel. Under a push upstream the toe is the edge that lifts, and it counts too."""
    footprint = statics.footprint
    area, centroid, inertia = footprint.section
    normal, moment = statics.uncracked()
    mean = statics.noted("N′ uncracked [kN]", normal) / statics.noted("A [m²]", area)
    statics.noted("M about the centroid [kNm]", normal * centroid - moment)
    statics.noted("W [m³]", inertia / (footprint.length - centroid))
    stress = footprint.stress(normal, moment, footprint.length)
    if statics.monolith.pushed_upstream:
        at_toe = footprint.mirrored.stress(*statics.uncracked(about_heel=True), footprint.length)
        stress = np.minimum(stress, statics.noted("stress at the toe [kPa]", at_toe))
    return np.minimum(stress, ASIDE * mean), 0.0


def passive_wedge(depth: float, slope: Real, friction: Real, weights: tuple[Real, Real], inertia: Real) -> Real:
    """Resistance [kN/m] of a rock wedge of this `depth` [m] that is pushed up a plane; angles are in radians.

    `weights` are its effective and its total unit weight [kN/m³], and `inertia` is its acceleration in g.
    """
    area = depth**2 / (2 * np.tan(slope))
    return area * np.maximum(weights[0] * tangent(friction + slope) - inertia * weights[1], 0.0)


@limit_state("PI.7-14", "N′ tan(φ + i) + passive wedge − H on the joint", needs="rock_joint")
def rock_joint(statics: Statics) -> tuple[Real, Real]:
    """Sliding of the monolith and the rock under it on a horizontal joint. Bolts end above the joint."""
    values, geometry = statics.values, statics.monolith.geometry
    width, (along, levels) = geometry.foundation_width, np.array(geometry.underside).T
    length, level = along[-1] - along[0], levels.min() - values["joint_depth"]
    water, rock = values["water_unit_weight"], values["rock_unit_weight"]
    heel_depth, toe_depth = levels[0] - level, levels[-1] - level
    # The rock is saturated up to its surface on both sides.
    head = np.maximum(values["head_level"], levels[0]) - level
    tail = np.maximum(values["tail_level"], levels[-1]) - level
    mean_head = (head + tail) / 2
    if "joint_drain_share" in values:
        drained = tail + values["joint_drain_share"] * (head - tail)
        near = values["joint_drain_distance"] / length
        mean_head = (near * (head + drained) + (1 - near) * (drained + tail)) / 2
    block = statics.noted("rock above the joint [kN]", width * rock * np.trapezoid(levels - level, along))
    lift = statics.noted("uplift on the joint [kN]", values["joint_uplift_factor"] * width * length * water * mean_head)
    thrust = width * water * (heel_depth * (head - heel_depth / 2) - toe_depth * (tail - toe_depth / 2))
    shear = statics.applied.horizontal + statics.noted("water on the rock's ends [kN]", thrust)
    sideways = upward = 0.0
    if statics.monolith.crack_pressure is not None:
        sideways, upward = values["horizontal_acceleration"], values["vertical_acceleration"]
        shear = shear + statics.noted("inertia of the rock [kN]", sideways * block)
    normal = statics.noted("N′ on the joint [kN]", statics.applied.vertical + (1 - upward) * block - lift)
    angle = np.radians(values["joint_friction_angle"] + values["joint_dilation_angle"])
    resistance = friction_force(normal, statics.noted("tan(φ + i)", tangent(angle)))
    forward = backward = 0.0
    if "wedge_angle" in values:
        angles = np.radians(values["wedge_angle"]), np.radians(values["joint_friction_angle"])
        weights = np.maximum((1 - upward) * rock - water, 0.0), rock
        forward, backward = (
            width * passive_wedge(depth, *angles, weights, sense * sideways)
            for depth, sense in ((toe_depth, 1), (heel_depth, -1))
        )
    # It slides the way in which it has the lesser margin.
    downstream = forward - shear <= backward + shear
    wedge = statics.noted("passive wedge [kN]", np.where(downstream, forward, backward))
    return resistance + wedge, np.where(downstream, shear, -shear)


@limit_state("Hovde et al., section 4.1", "M − N′ B/24", default=False, extension=True)
def eccentricity(statics: Statics) -> tuple[Real, Real]:
    """The resultant comes nearer to an end of the base than a set share of it. Bolts do not count."""
    least = statics.noted(
        "least distance from the edge [m]", statics.values["least_eccentricity"] * statics.base.length
    )
    return _tipping(statics, (least, least), statics.normal, passive=False)


@limit_state("Hovde et al., eq. 5", "μ (N′ + bolts) + c A − H", default=False, extension=True)
def shear(statics: Statics) -> tuple[Real, Real]:
    """Friction without dilation, cohesion on the compressed area and bolts, all added."""
    values = statics.values
    normal, action = sliding_forces(statics)
    resistance = friction_force(normal, values["plain friction"])
    if "cohesion" in values:
        resistance = resistance + np.maximum(values["cohesion"], 0.0) * values["bonded_share"] * statics.compressed_area
    return resistance, action
