"""Pressure on a face of any shape."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from pmcd_ot.arrays import Array, Real
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.section import Base, Point


def _sills(path: Sequence[Point], sense: int) -> list[float]:
    """For each edge, the level that water must pass to reach it: a pocket behind a lip is dry below that."""
    if path[0] == path[-1]:  # water stands all round a closed outline
        return [-np.inf] * (len(path) - 1)
    sills, sill = [], -np.inf
    rose = False
    for before, start, end in zip([path[0], *path], path, path[1:], strict=False):
        turn = (start[0] - before[0]) * (end[1] - start[1]) - (start[1] - before[1]) * (end[0] - start[0])
        if end[1] < start[1] and rose and sense * turn < 0:
            sill = max(sill, start[1])
        rose = end[1] > start[1] or (rose and end[1] == start[1])
        sills.append(sill)
    return sills


class Face:
    """Edges under pressure. Each path runs up from the base and has a width across the flow.

    `sense` is 1 for the upstream face and -1 for the downstream one.
    """

    def __init__(self, paths: Iterable[tuple[Sequence[Point], float]], sense: int, base: Base) -> None:
        rows = []
        for path, width in paths:
            for (start, end), sill in zip(pairwise(path), _sills(path, sense), strict=True):
                low, high = sorted((start, end), key=lambda point: point[1])
                push, press = (sense * width * (end[axis] - start[axis]) for axis in (1, 0))
                arm, height = base.toe[0] - low[0], low[1] - base.toe[1]
                rows.append((low[1], high[1] - low[1], sill, push, press, arm, height, high[0] - low[0]))
        self._edges = np.array(rows, dtype=float).reshape(-1, 8)
        self._last: tuple[Real, tuple[Force, Force]] | None = None

    @property
    def edges(self) -> Array:
        """For each edge: its foot, rise and sill; its two projected areas; its arms about the toe; and its run."""
        return self._edges

    @property
    def foot(self) -> float:
        """The lowest level [m] of the face."""
        return float(self._edges[:, 0].min(initial=np.inf))

    def _integrate(self, level: Real, uniform: bool, soil: bool) -> tuple[Force, Force]:
        foot, rise, sill, push, press, arm, height, run = self._edges.T
        if soil:  # soil does not press upward on an overhang
            press = np.maximum(press, 0.0)
        depth = np.asarray(level)[..., None] - foot
        depth = np.where(depth > np.maximum(sill - foot, 0.0), depth, 0.0)
        wet = np.minimum(depth / np.maximum(rise, 1e-12), 1.0)
        if uniform:
            total, first = wet, wet**2 / 2
        else:
            total, first = wet * (depth - wet * rise / 2), wet**2 * (depth / 2 - wet * rise / 3)
        return (
            Force(total @ push, 0.0, -(total @ (push * height) + first @ (push * rise))),
            Force(0.0, total @ press, total @ (press * arm) - first @ (press * run)),
        )

    def fluid(self, level: Real, soil: bool = False) -> tuple[Force, Force]:
        """Horizontal and vertical force of a pressure equal to the depth below `level`."""
        if soil:
            return self._integrate(level, False, True)
        # The two parts are separate loads, which ask for the same level one after the other.
        last = self._last  # read once: another thread may replace it
        if last is None or last[0] is not level:
            last = self._last = level, self._integrate(level, False, False)
        return last[1]

    def uniform(self, level: Real) -> tuple[Force, Force]:
        """Horizontal and vertical force of a unit soil pressure everywhere below `level`."""
        return self._integrate(level, True, True)
