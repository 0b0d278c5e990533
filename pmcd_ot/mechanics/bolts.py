"""The five capacities of a grouted rock bolt (PMCD III:7).

The model code only names the failure modes. These formulas are this project's own.
"""

from __future__ import annotations

import math

import numpy as np

from pmcd_ot.arrays import Real

KILOPASCAL = 1000.0


def cone_volume(length: Real, half_angle: float, spacing: float | None) -> Real:
    """Rock [m³] lifted by one bolt: a cone from its tip, or its slice of a wedge if neighbours are close."""
    radius = length * math.tan(math.radians(half_angle))
    cone = math.pi * radius**2 * length / 3
    return cone if spacing is None else np.minimum(cone, spacing * radius * length)


def rock_capacity(volume: Real, length: Real, submerged_unit_weight: Real, cohesion: Real) -> Real:
    """Submerged weight of the cone, and cohesion [kPa] over its plan area [kN]."""
    return volume * (submerged_unit_weight + 3 * cohesion / np.maximum(length, 1e-6))


def bond_capacity(diameter: float, length: Real, strength: Real) -> Real:
    """Pull-out force [kN] of a cylinder; `diameter` in mm, `length` in m, `strength` in MPa."""
    return math.pi * diameter * length * strength


def steel_capacity(diameter: float, yield_strength: Real) -> Real:
    """Yield force [kN]; `diameter` in mm, `yield_strength` in MPa."""
    return math.pi * diameter**2 / 4 * yield_strength / KILOPASCAL
