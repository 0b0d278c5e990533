"""The five capacities of a grouted rock bolt (PMCD III:7).

The model code only names the failure modes. These formulas are this project's own.
"""

from __future__ import annotations

import math

import numpy as np

from pmcd_ot.arrays import Real

KILOPASCAL = 1000.0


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


def steel_capacity(diameter: float, yield_strength: Real) -> Real:
    """Yield force [kN]; `diameter` in mm, `yield_strength` in MPa."""
    return math.pi * diameter**2 / 4 * yield_strength / KILOPASCAL
