"""The contact area between concrete and rock, and its section properties."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Array, Real, once
from pmcd_ot.mechanics.section import CLOSE


@dataclass(frozen=True)
class Footprint:
    """Rectangles on a base of this `length`: the width of each, and the distances of its ends from the toe [m]."""

    rectangles: tuple[tuple[float, float, float], ...]
    length: float

    @once
    def mirrored(self) -> Footprint:
        """The same area with its distances measured from the heel."""
        length = self.length
        return Footprint(tuple((width, length - far, length - near) for width, near, far in self.rectangles), length)

    @once
    def is_rectangle(self) -> bool:
        return all(near < CLOSE and far > self.length - CLOSE for _, near, far in self.rectangles)

    @once
    def corners(self) -> tuple[float, ...]:
        """The distances [m] from the heel at which the width changes."""
        return tuple(self.length - end for _, near, far in self.rectangles for end in (near, far))

    def width_at(self, from_toe: float) -> float:
        return sum(width for width, near, far in self.rectangles if near - CLOSE <= from_toe <= far + CLOSE)

    @once
    def _tables(self) -> list[tuple[Array, Array]]:
        """For each power of `moment`: the rectangles' ends raised to the next power, and the moment up to each."""
        ends = sorted({end for _, near, far in self.rectangles for end in (near, far)})
        tables = []
        for n in (1, 2, 3):
            moments = [sum(w * (min(max(end, a), b) ** n - a**n) for w, a, b in self.rectangles) / n for end in ends]
            tables.append((np.array([end**n for end in ends]), np.array(moments)))
        return tables

    def moment(self, power: int, length: Real) -> Real:
        """Area (power 0), or its first or second moment about the toe, within `length` of the toe."""
        # The moment is piecewise linear in the next power of the length, which keeps the length's sign.
        if power == 0:
            raised = length
        elif power == 1:
            raised = length * np.abs(length)
        else:
            raised = length * (length * length)
        return np.interp(raised, *self._tables[power])

    @once
    def _growth(self) -> tuple[Array, Array]:
        ends, areas = self._tables[0]
        # Past the heel the area goes on growing, so that a load too great for the base keeps a gradient.
        return np.append(areas, 1e9 * areas[-1]), np.append(ends, 1e9 * self.length)

    def length_of(self, area: Real) -> Real:
        """The distance [m] from the toe within which the contact has this area [m²]."""
        if self.is_rectangle:
            return area * (self.length / self.section[0])
        return np.interp(area, *self._growth)

    @once
    def section(self) -> tuple[float, float, float]:
        """Area, distance of the centroid from the toe, and second moment about the centroid."""
        area, first, second = (float(self.moment(power, self.length)) for power in range(3))
        return area, first / area, second - first**2 / area

    def stress(self, normal: Real, moment: Real, from_toe: float) -> Real:
        """Navier's stress [kPa] on the whole area (PMCD eq. PI.7-6); `moment` is about the toe."""
        area, centroid, inertia = self.section
        return normal / area + (moment - normal * centroid) * (from_toe - centroid) / inertia

    def kern(self, length: Real) -> Real:
        """Distance from the toe of the resultant of a stress that fades to zero at `length` from it."""
        if self.is_rectangle:
            return length / 3
        length = np.maximum(length, 1e-4 + min(near for _, near, _ in self.rectangles))
        area, first, second = (self.moment(power, length) for power in range(3))
        return (length * first - second) / (length * area - first)

    @once
    def twisting_arm(self) -> float:
        """Mean distance of the contact from its centroid along the flow: the lever of friction in torsion."""
        area, centroid, _ = self.section
        return 2 * float(centroid * self.moment(0, centroid) - self.moment(1, centroid)) / area
