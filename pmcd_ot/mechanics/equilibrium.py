"""Friction, crushing and tipping: what several failure modes share.

No margin may come back to the safe side far out in the tails.
"""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Real, plus, some
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.slip import Slip, least_favourable
from pmcd_ot.mechanics.statics import Statics

KILOPASCAL = 1000.0
STEEPEST_FRICTION = np.radians(89.0)
# A failure mode may also fail in a second way, such as by floating, and g is then the lesser of two margins.
# The second margin is multiplied by this, so that it governs only where it is close to zero or negative.
SECOND_MARGIN_WEIGHT = 20.0

# The names of the terms of g that other code looks up.
SHEAR_ON_PLANE = "shear force on the plane of sliding [kN]"
NORMAL_ON_PLANE = "N′ with passive loads [kN]"
NORMAL_ON_BOND = "N′ on the bond [kN]"
NORMAL_ON_JOINT = "N′ on the joint [kN]"
RESISTING_MOMENT = "resisting moment [kNm]"
UPSTREAM_MARGIN = "margin against tipping upstream [kNm]"
DOWNSTREAM_MARGIN = "margin against tipping downstream [kNm]"
FLOATING_MARGIN = "margin against floating, N′ B [kNm]"
MEAN_STRESS = "margin against floating, N′/A [kPa]"


def tangent(angle: Real) -> Real:
    """Tangent of a friction angle in radians, held short of its pole."""
    return np.tan(np.minimum(np.maximum(angle, 0.0), STEEPEST_FRICTION))


def total_friction(tan_basic: Real, tan_dilation: Real) -> Real:
    """tan(φ + i) (PMCD III:3)."""
    return tangent(np.arctan(tan_basic) + np.arctan(tan_dilation))


def friction_force(normal: Real, friction: Real) -> Real:
    """N′ tan φ [kN]; negative once the monolith floats."""
    friction = np.maximum(friction, 0.0)
    if some(normal <= 0.0):  # a floating monolith fails even if it has no friction
        friction = np.where(normal > 0.0, friction, 1.0)
    return normal * friction


def crushed_length(normal: Real, strength: Real, footprint: Footprint) -> Real:
    """Length [m] of the zone crushed at the toe (PMCD eq. PI.7-5); `strength` is in kPa."""
    return footprint.length_of(np.maximum(normal, 0.0) / np.maximum(strength, 1e-3))


def passive_shear(statics: Statics) -> Real:
    """The part [kN] of the passive loads that acts in the direction of sliding."""
    shear = statics.passive.shear(statics.base)
    return np.where(statics.shear < 0, -shear, shear) if some(shear) else 0.0


def _noted_slip(statics: Statics, bonded: bool) -> Slip:
    """Return how a stepped or broken underside slides, and keep the terms from which N′ and the shear follow."""
    slip = least_favourable(statics, bonded)
    of = " of the bond" if bonded else ""
    loads = "without passive loads" if bonded else "of all loads"
    statics.noted(f"horizontal sum {loads} [kN]", slip.loads.horizontal)
    statics.noted(f"vertical sum {loads} [kN]", slip.loads.vertical)
    statics.noted(f"slope of the plane of sliding{of} [°]", np.degrees(slip.slope))
    return slip


def sliding_forces(statics: Statics) -> tuple[Real, Real]:
    """N′ and the size of the shear force on the plane of sliding, with passive loads and with any torsion."""
    if statics.monolith.geometry.is_plane:
        normal = plus(statics.normal, statics.passive.normal(statics.base))
        shear = np.abs(statics.shear)
        if some(passive := passive_shear(statics)):
            shear = np.maximum(shear + passive, 0.0)
    else:
        slip = _noted_slip(statics, bonded=False)
        normal = slip.normal
        shear = np.maximum(statics.noted(SHEAR_ON_PLANE, slip.shear), 0.0)
    if some(statics.applied.torque):
        shear = np.hypot(shear, statics.applied.torque / statics.footprint.twisting_arm)
    return statics.noted(NORMAL_ON_PLANE, normal), shear


def unaided_forces(statics: Statics) -> tuple[Real, Real]:
    """N′ and the size of the shear force [kN] on the plane on which the monolith would slide without passive loads."""
    if statics.monolith.geometry.is_plane:
        return statics.normal, np.abs(statics.shear)
    slip = least_favourable(statics, with_passive=False)
    return slip.normal, np.maximum(slip.shear, 0.0)


def bond_forces(statics: Statics) -> tuple[Real, Real]:
    """Return N′ on an intact bond, and by how much the shear force of `sliding_forces` exceeds the bond's [kN].

    The bond breaks before anything moves, so passive loads do not help it. Call `sliding_forces` first.
    """
    if statics.monolith.geometry.is_plane:
        return statics.normal, passive_shear(statics)
    slip = _noted_slip(statics, bonded=True)
    shear = statics.noted("shear force on the bond [kN]", slip.shear)
    return statics.noted(NORMAL_ON_BOND, slip.normal), statics.terms[SHEAR_ON_PLANE] - shear


def _turning(statics: Statics, force: Force, pivot: Real, upstream: bool) -> Real:
    """Return the moment [kNm] of a force about `pivot` [m] from the toe or the heel, positive where it holds."""
    normal = force.normal(statics.base)
    if isinstance(normal, float) and not normal:
        return -force.moment if upstream else force.moment
    if upstream:
        return normal * (statics.base.length - pivot) - force.moment
    return force.moment - normal * pivot


def _uplift_turning(statics: Statics, pivot: Real, upstream: bool) -> Real:
    lift, _, tipping = statics.uplift_about_heel if upstream else statics.uplift
    return lift * pivot - tipping


def tipping_moments(statics: Statics, pivot: Real, upstream: bool, passive: bool = True) -> tuple[Real, Real]:
    """Resisting and driving moments [kNm] about the point at `pivot` [m] from the toe, or from the heel."""
    forces = [*statics.forces, statics.passive] if passive else statics.forces
    moments = [_turning(statics, force, pivot, upstream) for force in forces]
    moments.append(_uplift_turning(statics, pivot, upstream))
    resisting: Real = 0.0
    driving: Real = 0.0
    for moment in moments:
        if isinstance(moment, float):  # numpy is slow on single numbers
            resisting = resisting + max(moment, 0.0)
            driving = driving - min(moment, 0.0)
        else:
            resisting = resisting + np.maximum(moment, 0.0)
            driving = driving - np.minimum(moment, 0.0)
    return resisting, driving


def tipping_balance(statics: Statics, pivots: tuple[Real, Real], normal: Real, passive: bool) -> tuple[Real, Real]:
    """The moments about the end that the monolith leans to. It also fails over the other end, or afloat.

    `pivots` are the distances of the two turning points from the toe and from the heel. Where a second margin governs,
    the resistance is lowered so that g is that margin. The true one is kept as the term `RESISTING_MOMENT`.
    """
    upstream = statics.monolith.tips_upstream
    from_toe, from_heel = pivots
    resisting, driving = tipping_moments(statics, from_heel if upstream else from_toe, upstream, passive)

    loads = statics.applied.plus(statics.passive) if passive else statics.applied
    pivot = from_toe if upstream else from_heel
    other_end = _turning(statics, loads, pivot, not upstream) + _uplift_turning(statics, pivot, not upstream)
    statics.noted(RESISTING_MOMENT, resisting)
    # Unless C and C_m are equal, this moment is not that of the uplift which the table of loads has.
    statics.noted("moment of the uplift about the heel, with C_m on it [kNm]", statics.uplift_about_heel.tipping)
    statics.noted(DOWNSTREAM_MARGIN if upstream else UPSTREAM_MARGIN, other_end)
    afloat = statics.noted(FLOATING_MARGIN, statics.base.length * normal)
    second_margin = SECOND_MARGIN_WEIGHT * np.minimum(other_end, afloat)
    return np.minimum(resisting, driving + second_margin), driving
