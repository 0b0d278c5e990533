"""Friction, crushing and tipping: what several failure modes share.

No margin may come back to the safe side far out in the tails.
"""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Real, plus, some
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.statics import Statics

KILOPASCAL = 1000.0
STEEPEST = np.radians(89.0)
# The weight of a second way to fail, such as floating: it turns g negative in time, but governs nowhere else.
ASIDE = 20.0


def tangent(angle: Real) -> Real:
    """Tangent of a friction angle in radians, held short of its pole."""
    return np.tan(np.minimum(np.maximum(angle, 0.0), STEEPEST))


def total_friction(tan_basic: Real, tan_dilation: Real) -> Real:
    """tan(φ + i) (PMCD III:3)."""
    return tangent(np.arctan(tan_basic) + np.arctan(tan_dilation))


def friction_force(normal: Real, friction: Real) -> Real:
    """N′ tan φ [kN]; negative once the monolith floats."""
    friction = np.maximum(friction, 0.0)
    return normal * (np.where(normal > 0.0, friction, 1.0) if some(normal <= 0.0) else friction)


def crushed_length(normal: Real, strength: Real, footprint: Footprint) -> Real:
    """Length [m] of the zone crushed at the toe (PMCD eq. PI.7-5); `strength` is in kPa."""
    return footprint.length_of(np.maximum(normal, 0.0) / np.maximum(strength, 1e-3))


def passive_shear(statics: Statics) -> Real:
    """The part [kN] of the passive loads that acts in the direction of sliding."""
    shear = statics.passive.shear(statics.base)
    return np.where(statics.shear < 0, -shear, shear) if some(shear) else 0.0


def sliding_forces(statics: Statics) -> tuple[Real, Real]:
    """N′ and the size of the shear force, with passive loads and with any torsion as added shear."""
    shear = np.abs(statics.shear)
    if some(passive := passive_shear(statics)):
        shear = np.maximum(shear + passive, 0.0)
    if some(statics.applied.torque):
        shear = np.hypot(shear, statics.applied.torque / statics.footprint.twisting_arm)
    return statics.noted(
        "N′ with passive loads [kN]", plus(statics.normal, statics.passive.normal(statics.base))
    ), shear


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
    resisting: Real = 0.0
    driving: Real = 0.0
    for moment in (*(_turning(statics, f, pivot, upstream) for f in forces), _uplift_turning(statics, pivot, upstream)):
        if isinstance(moment, float):
            resisting, driving = resisting + max(moment, 0.0), driving - min(moment, 0.0)
        else:
            resisting, driving = resisting + np.maximum(moment, 0.0), driving - np.minimum(moment, 0.0)
    return resisting, driving


def tipping_balance(statics: Statics, pivots: tuple[Real, Real], normal: Real, passive: bool) -> tuple[Real, Real]:
    """The moments about the end that the monolith leans to. It also fails over the other end, or afloat.

    `pivots` are the distances of the two turning points from the toe and from the heel.
    """
    upstream = statics.monolith.tips_upstream
    resisting, driving = tipping_moments(statics, pivots[upstream], upstream, passive)
    loads, pivot = statics.applied.plus(statics.passive) if passive else statics.applied, pivots[not upstream]
    other = _turning(statics, loads, pivot, not upstream) + _uplift_turning(statics, pivot, not upstream)
    statics.noted(f"margin against tipping {'downstream' if upstream else 'upstream'} [kNm]", other)
    return np.minimum(resisting, driving + ASIDE * np.minimum(other, statics.base.length * normal)), driving
