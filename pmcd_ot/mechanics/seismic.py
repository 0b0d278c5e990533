"""The pressures that water and fill add during an earthquake, taken as static loads."""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Real


def westergaard(level: Real, bed: float, foot: float, top: float, factor: float, height: float) -> tuple[Real, Real]:
    """Westergaard's parabola on the part of a face between `foot` and `top`, with water from `bed` to `level`.

    All are levels in m. Over the whole depth h the force is `factor` h², at `height` h above the bed.
    Returns the force [m²] per metre, unit weight and acceleration in g, and the level [m] at which it acts.
    """
    lower, upper = np.maximum(level - foot, 0.0), np.maximum(level - top, 0.0)
    area = lower**1.5 - upper**1.5
    depth = (1 - height) * (lower**2.5 - upper**2.5) / np.maximum(area, 1e-12)
    return factor * np.sqrt(np.maximum(level - bed, 0.0)) * area, level - depth


def fill_thrust(level: float, bed: float, foot: float, top: float, factor: float, height: float) -> tuple[float, float]:
    """The added thrust of a fill from `bed` to `level` on the part of a face between `foot` and `top`.

    Over the whole depth h the force is `factor` h², at `height` h above the bed, from a straight diagram.
    Returns the force [m²] per metre, unit weight and acceleration in g, and the level [m] at which it acts.
    """
    depth = level - bed
    if depth <= 0 or min(top, level) <= max(foot, bed):
        return 0.0, foot
    low, high = (max(foot, bed) - bed) / depth, (min(top, level) - bed) / depth
    at_bed, slope = 4 - 6 * height, 12 * height - 6
    force = at_bed * (high - low) + slope * (high**2 - low**2) / 2
    moment = at_bed * (high**2 - low**2) / 2 + slope * (high**3 - low**3) / 3
    return factor * depth**2 * force, bed + depth * moment / force
