"""Following a call that contradicts the surrogate towards the origin, to learn whether its region matters."""

import math

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.active.calls import Calls
from pmcd_ot.reliability.active.fitting import exact

# A region whose squared distance is this much greater holds a fiftieth of the probability.
NEGLIGIBLE = 8.0
STEP = 0.1


class Trace:
    """A short search for the nearest point of the region of one call: failed calls, or the rarer side of g.

    Attributes:
        row: The nearest call known to lie in the region.
        end: The region's nearest point, as far as it is known.
    """

    def __init__(self, calls: Calls, row: int, side: int, index: float) -> None:
        self.calls = calls
        self.row = row
        self.side = side
        self.index = index
        self.undefined = bool(np.isnan(calls.margins[row]))
        self.end = calls.points[row]
        self._outside = np.zeros(calls.space.dimension)

    @property
    def near(self) -> bool:
        """Whether the region is likely enough to change β."""
        return bool(np.linalg.norm(self.end) < self._reach(self.end))

    def _reach(self, direction: Array) -> float:
        # Off an axis, the search stops short of the nearest point.
        return math.sqrt((self.index**2 + NEGLIGIBLE) * (1.3 if np.count_nonzero(direction) > 1 else 1.0))

    def _try(self, point: Array) -> bool:
        margin = self.calls.make(point[None], fitted=False)[0]
        inside = bool(np.isnan(margin) if self.undefined else self.calls.rare(self.side)[-1])
        if inside:
            self.row = len(self.calls.points) - 1
            self.end = point
        else:
            self._outside = point
        return inside

    def _draw_in(self) -> None:
        start = self.end
        low = 0.2
        high = 1.0
        for _ in range(3):
            middle = (low + high) / 2
            low, high = (low, middle) if self._try(middle * start) else (middle, high)

    def _by_tangent(self) -> bool:
        """Go to the design point of g's tangent plane. Returns whether that settled the search."""
        point = self.calls.points[self.row]
        margin = self.calls.margins[self.row]
        if not exact(self.calls.margins)[self.row]:
            return False
        steps = np.where(point < 0, -STEP, STEP)
        slopes = (self.calls.make(point + np.diag(steps), fitted=False) - margin) / steps
        # Across a jump the plane does not foresee the change of sign that was just seen.
        if not (np.abs(slopes) < 1e100).all() or self.side * (margin + slopes @ (0.9 * self._outside - point)) <= 0:
            return False
        nearest = slopes * (slopes @ point - margin) / (slopes @ slopes)
        if np.linalg.norm(nearest) > self._reach(nearest):
            self.end = nearest
            return True
        # A curved limit state lies somewhat beyond its tangent.
        beyond = (factor * nearest for factor in (1.08, 1.25))
        return any(self._try(further) for further in beyond if further @ further < point @ point)

    def _by_signs(self) -> None:
        """Put back one variable after another to its median. This needs no values, so it can follow a jump."""
        for axis in np.argsort(np.abs(self.end)):
            fewer = np.where(np.arange(len(self.end)) == axis, 0.0, self.end)
            if self.end[axis] and fewer.any():
                self._try(fewer)
        share = 0.999 * self._reach(self.end) / float(np.linalg.norm(self.end))
        if share >= 1 or self._try(share * self.end):
            self._draw_in()

    def run(self) -> None:
        self._draw_in()
        if not self._by_tangent():
            self._by_signs()
