"""Rating curves: the owner's table of outflow against level, and the tailwater's level against discharge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.mechanics.section import Point


class Rating:
    """The outflow against the reservoir's level. It is straight between the rows, and both end stretches continue."""

    def __init__(self, rows: Sequence[Point], retention: float) -> None:
        """Take pairs of a level [m] and an outflow [m³/s] in any order. Raises ValueError if they are no rating."""
        if len(set(rows)) < 2:
            raise ValueError("give two or more pairs of a level and an outflow")
        self.levels, self.outflows = np.array(sorted(set(rows)), dtype=float).T
        if len(twice := np.flatnonzero(np.diff(self.levels) == 0)):
            level = self.levels[twice[0]]
            raise ValueError(f"the level {level:g} has two outflows; each pair is the level, then the outflow")
        if self.outflows.min() < 0:
            raise ValueError(f"an outflow cannot be negative, but one is {self.outflows.min():g}")
        self.slopes = np.diff(self.outflows) / np.diff(self.levels)
        if self.slopes[-1] <= 0:
            raise ValueError("the outflow must rise between the last two rows, since higher levels follow that stretch")
        if retention - self.levels[-1] > self.levels[-1] - self.levels[0]:
            raise ValueError(
                f"the table ends at {self.levels[-1]:g} m, far below the retention level of {retention:g} m; "
                "give levels in the dam's datum, not heads over a sill"
            )

    def outflow(self, level: Real) -> Real:
        """Return the outflow [m³/s] at a level [m]."""
        above = np.maximum(level - self.levels[-1], 0.0) * self.slopes[-1]
        below = np.maximum(self.levels[0] - level, 0.0) * max(self.slopes[0], 0.0)
        return np.maximum(np.interp(level, self.levels, self.outflows) + above - below, 0.0)


@dataclass(frozen=True)
class Tailwater:
    """The water below the dam: pairs of a discharge [m³/s] and a level [m], and its normal level [m]."""

    rating: Sequence[Point] = ()
    normal: float | None = None

    def rated(self, discharge: Real) -> Real:
        """Return the level [m] that the rating gives a discharge [m³/s] (PMCD II:4). The last stretch continues."""
        discharges, levels = np.array(sorted(self.rating)).T
        slope = (levels[-1] - levels[-2]) / (discharges[-1] - discharges[-2])
        return np.interp(discharge, discharges, levels) + np.maximum(discharge - discharges[-1], 0) * slope

    def level(self, discharge: Real) -> Real:
        """Return the level [m] at a discharge [m³/s], which is never below the normal one. No water is −∞."""
        normal = -np.inf if self.normal is None else self.normal
        return np.maximum(self.rated(discharge), normal) if self.rating else normal
