"""Earth pressure at rest (PMCD II:6)."""

from __future__ import annotations

import math

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, total


def slope_factor(friction: Real, slope: float) -> Real:
    """Coulomb's active coefficient under ground rising at `slope` over that of level ground (eq. PII.6-2).

    Angles are in radians. The wall is smooth and vertical; ground steeper than the friction
    angle gives the value at that angle.
    """
    wedge = np.sin(friction) * np.maximum(np.sin(friction - slope), 0.0) / math.cos(slope)
    return ((1 + np.sin(friction)) / (1 + np.sqrt(wedge))) ** 2


def at_rest(tan_friction: Real, slope: float = 0.0) -> Real:
    """K0 = 1 - sin φ (PMCD eq. PII.6-1), adjusted for ground that slopes by `slope` degrees."""
    friction = np.arctan(np.maximum(tan_friction, 0.0))
    level = 1 - np.sin(friction)
    return level * slope_factor(friction, math.radians(slope)) if slope else level


def soil_force(
    face: Face, level: float, water_level: Real, dry: Real, submerged: Real, surcharge: Real, coefficient: Real
) -> Force:
    """Force of the effective stress of a fill up to `level`; unit weights in kN/m³, surcharge in kPa."""
    parts = [
        (face.fluid(level, soil=True), dry),
        (face.fluid(np.minimum(water_level, level), soil=True), submerged - dry),
        (face.uniform(level), surcharge),
    ]
    return total(push.times(coefficient * stress).plus(press.times(stress)) for (push, press), stress in parts)
