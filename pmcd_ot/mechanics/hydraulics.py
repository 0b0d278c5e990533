"""Discharge over weirs and through gates."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Real

GRAVITY = 9.81


def weir_flow(head: Real, width: float, coefficient: float) -> Real:
    """Free flow [m³/s]: (2/3) μ √(2g) L h^1.5."""
    return 2 / 3 * coefficient * math.sqrt(2 * GRAVITY) * width * np.maximum(head, 0.0) ** 1.5


def orifice_flow(head: Real, width: float, opening: float, coefficient: float) -> Real:
    """Pressurised flow [m³/s] under a gate: μ A √(2 g h), with h the head over the sill."""
    return coefficient * width * opening * np.sqrt(2 * GRAVITY * np.maximum(head, 0.0))


@dataclass(frozen=True)
class Outlet:
    """A spillway opening or a crest. With `opening`, flow is pressurised above `switch` times that height."""

    level: float
    width: float
    coefficient: float
    opening: float | None = None
    pressurised_coefficient: float | None = None
    switch: float = math.inf
    closed_level: float | None = None

    @property
    def switch_level(self) -> float:
        if self.opening is None or self.pressurised_coefficient is None:
            return math.inf
        return self.level + self.switch * self.opening

    def flow(self, water_level: Real) -> Real:
        head = water_level - self.level
        free = weir_flow(head, self.width, self.coefficient)
        if self.opening is None or self.pressurised_coefficient is None:
            return free
        pressurised = orifice_flow(head, self.width, self.opening, self.pressurised_coefficient)
        return np.where(water_level > self.switch_level, pressurised, free)

    def flow_closed(self, water_level: Real) -> Real:
        """What passes over a gate that failed to open."""
        if self.closed_level is None:
            return 0.0 * water_level
        return weir_flow(water_level - self.closed_level, self.width, self.coefficient)
