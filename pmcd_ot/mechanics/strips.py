"""A monolith cut along the flow into strips: widths over which the same bodies are present."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import shapely
from shapely.affinity import translate

from pmcd_ot.arrays import once
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, SLIT, Base, Point, clockwise
from pmcd_ot.mechanics.underside import bridged, divided

# Corners this near [m] to the top belong to the crest, which is seldom drawn quite level.
CREST_FALL = 0.05

Side = Literal["upstream", "downstream"]
Stretch = tuple[float, float]


@dataclass(frozen=True)
class Strip:
    """One connected piece of concrete, `width` [m] wide in all, whose sides lie `outer` [m] apart.

    `outline` runs from its heel over its crest to its toe, and `underside` from its heel to its toe.
    A strip that does not reach the rock has no underside, and its outline is closed. `gaps` are
    galleries open to the rock, by distance from the heel. A strip that holds no water back lies
    wholly on one `side` of those that do.
    """

    width: float
    outer: float
    shape: shapely.Polygon
    outline: list[Point]
    underside: list[Point]
    start: float = 0.0
    end: float = 0.0
    gaps: tuple[Stretch, ...] = ()
    side: Side | None = None

    @once
    def top(self) -> float:
        return max(z for _, z in self.outline)

    @property
    def contacts(self) -> list[Stretch]:
        return between(self.start, self.end, self.gaps)


def between(start: float, end: float, gaps: Sequence[Stretch]) -> list[Stretch]:
    """What is left from `start` to `end` beside the gaps, which are in order."""
    ends = [start, *(edge for gap in gaps for edge in gap), end]
    return [(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True) if high > low + CLOSE]


def _floors(underside: Sequence[Point], voids: Sequence[shapely.Polygon]) -> Iterator[Sequence[Point]]:
    """The stretches of the underside that lie in a void, or just below one."""
    for void in voids:
        reach = void.union(translate(void, yoff=-SLIT))
        for line in shapely.get_parts(shapely.LineString(underside).intersection(reach)):
            if line.length > ON_BASE:
                yield list(line.coords)


def standing(
    shape: shapely.Polygon,
    width: float,
    outer: float,
    ends: tuple[Point, Point],
    base: Base,
    voids: Sequence[shapely.Polygon],
) -> Strip:
    """The strip of a piece that rests on the rock between these `ends`."""
    outline, underside = divided(shape, *ends)
    underside, notches = bridged(underside)

    def along(point: Point) -> float:
        return min(max(base.distance(point), 0.0), base.length)

    gaps: list[Stretch] = []
    openings = ([along(point) for point in points] for points in (*notches, *_floors(underside, voids)))
    for low, high in sorted((min(distances), max(distances)) for distances in openings):
        if gaps and low <= gaps[-1][1] + CLOSE:
            earlier_low, earlier_high = gaps.pop()
            gaps.append((earlier_low, max(high, earlier_high)))
        else:
            gaps.append((low, high))
    return Strip(width, outer, shape, outline, underside, along(underside[0]), along(underside[-1]), tuple(gaps))


def hanging(shape: shapely.Polygon, width: float, outer: float) -> Strip:
    """The strip of a piece that other bodies carry. The headwater reaches all of its underside."""
    corners = clockwise(shape)
    bottom = shape.bounds[1]
    first = corners.index(max(corner for corner in corners if corner[1] < bottom + CREST_FALL))
    closed_outline = corners[first:] + corners[: first + 1]
    return Strip(width, outer, shape, closed_outline, [])


def sheltered(strip: Strip, walls: Sequence[Point]) -> Strip:
    """The strip with its side, if one of the `walls`, each given by its top, reaches above its middle."""
    x, z = strip.shape.centroid.coords[0]
    higher = [wall for wall in walls if wall[1] > z]
    if not higher:
        return strip
    first_wall, _ = min(higher)
    return replace(strip, side="downstream" if x > first_wall else "upstream")


def faces(outline: Sequence[Point]) -> tuple[Sequence[Point], Sequence[Point], Sequence[Point]]:
    """The upstream face from its foot, the crest from upstream, and the downstream face from its foot."""
    levels = [z for _, z in outline]
    lowest_top = max(levels) - min(CREST_FALL, (max(levels) - min(levels)) / 2)
    crest = [index for index, z in enumerate(levels) if z > lowest_top]
    return outline[: crest[0] + 1], outline[crest[0] : crest[-1] + 1], outline[crest[-1] :][::-1]
