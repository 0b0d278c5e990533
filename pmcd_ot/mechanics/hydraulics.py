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


def _submergence(head: Real, tail_head: Real) -> Real:
    return np.clip(tail_head / np.maximum(head, 1e-12), 0.0, 1.0)


def drowned_weir(head: Real, tail_head: Real) -> Real:
    """Villemonte's share of the free flow that passes a sharp crest, for the heads [m] over it on both sides."""
    return (1 - _submergence(head, tail_head) ** 1.5) ** 0.385


def drowned_orifice(head: Real, tail_head: Real) -> Real:
    """The share of the pressurised flow that is left when only the difference of the heads [m] drives it."""
    return np.sqrt(1 - _submergence(head, tail_head))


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

    def _over(self, sill: float, water_level: Real, tailwater: Real | None) -> Real:
        free = weir_flow(water_level - sill, self.width, self.coefficient)
        return free if tailwater is None else free * drowned_weir(water_level - sill, tailwater - sill)

    def flow(self, water_level: Real, tailwater: Real | None = None) -> Real:
        """What passes [m³/s] at a level [m]. With the level of a `tailwater` [m], that may drown the outlet."""
        over_sill = self._over(self.level, water_level, tailwater)
        if self.opening is None or self.pressurised_coefficient is None:
            return over_sill
        head = water_level - self.level
        pressurised = orifice_flow(head, self.width, self.opening, self.pressurised_coefficient)
        if tailwater is not None:
            pressurised = pressurised * drowned_orifice(head, tailwater - self.level)
        return np.where(water_level > self.switch_level, pressurised, over_sill)

    def flow_closed(self, water_level: Real, tailwater: Real | None = None) -> Real:
        """What passes over a gate that failed to open."""
        if self.closed_level is None:
            return 0.0 * water_level
        return self._over(self.closed_level, water_level, tailwater)
