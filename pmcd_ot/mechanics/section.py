"""Cross-sections as polygons, and the plane on which one stands."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import shapely

from pmcd_ot.arrays import R, once

Point = tuple[float, float]

# Points closer than this [m] are the same point.
CLOSE = 1e-6
# A point this near [m] to the base plane lies on it: drawings give levels to the centimetre.
ON_BASE = 0.011
# A gap narrower than this [m] between two bodies, or under a gallery, is taken for a slip of the pen.
SLIT = 0.1


def polygon(points: Sequence[Point]) -> shapely.Polygon:
    """A simple polygon from its corners, in either direction and from any start."""
    return _polygon(tuple(points))


@lru_cache(maxsize=256)  # a section is checked with its case, and again with each case that is made from that
def _polygon(points: tuple[Point, ...]) -> shapely.Polygon:
    if len(set(points)) < 3:
        raise ValueError("a section needs at least three different points")
    shape = shapely.polygons(points)
    if shape.area < CLOSE and shape.convex_hull.area < CLOSE:
        raise ValueError("the points lie on one line, so the section has no area")
    if not shape.is_valid:
        place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").split()
        near = f" at ({', '.join(f'{float(value):g}' for value in place)})" if place else ""
        raise ValueError(f"the outline crosses or touches itself{near}; list the corners in order around it")
    return shape


def clockwise(shape: shapely.Polygon) -> list[Point]:
    """The corners in the order heel, crest, toe, without repeats."""
    ring = shape.exterior
    corners = [(x, z) for x, z in shapely.get_coordinates(ring).tolist()]
    if ring.is_ccw:
        corners.reverse()
    return [point for point, following in pairwise(corners) if math.dist(point, following) > CLOSE]


def pieces(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """The separate polygons of a shape, without the lines and slivers that cutting leaves."""
    parts = [shape] if isinstance(shape, shapely.Polygon) else shapely.get_parts(shape)
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > CLOSE]


def welded(shapes: Sequence[shapely.Polygon]) -> shapely.Geometry:
    """The union, with the slits closed that bodies drawn to meet leave between them."""
    if len(shapes) == 1:
        return shapes[0]
    whole = shapely.union_all(shapes)
    closed = whole.buffer(SLIT / 2, join_style="mitre").buffer(-SLIT / 2, join_style="mitre")
    return closed.union(whole) if closed.length < whole.length - ON_BASE else whole


@dataclass(frozen=True)
class Base:
    """A plane from its heel (upstream) to its toe: the base of a monolith, or one edge of its underside."""

    heel: Point
    toe: Point

    @once
    def length(self) -> float:
        return math.dist(self.heel, self.toe)

    @once
    def cos(self) -> float:
        return (self.toe[0] - self.heel[0]) / self.length

    @once
    def sin(self) -> float:
        """Positive where the base rises toward the toe, which hinders sliding."""
        return (self.toe[1] - self.heel[1]) / self.length

    @once
    def slope(self) -> float:
        """The angle [rad] whose sine that is."""
        return math.atan2(self.sin, self.cos)

    @property
    def run(self) -> float:
        return self.toe[0] - self.heel[0]

    @property
    def rise(self) -> float:
        return self.toe[1] - self.heel[1]

    def x(self, distance: R) -> R:
        return self.heel[0] + self.cos * distance

    def z(self, distance: R) -> R:
        """Level of the base at a distance from the heel."""
        return self.heel[1] + self.sin * distance

    def distance(self, point: Point) -> float:
        return (point[0] - self.heel[0]) * self.cos + (point[1] - self.heel[1]) * self.sin

    def height(self, point: Point) -> float:
        """Distance of a point above the plane."""
        return (point[1] - self.heel[1]) * self.cos - (point[0] - self.heel[0]) * self.sin

    def level_at(self, x: float) -> float:
        return self.z((x - self.heel[0]) / self.cos)

    def projected(self, point: Point) -> Point:
        """The nearest point of the plane."""
        return self.x(self.distance(point)), self.z(self.distance(point))


def stretched(points: Sequence[Point], base: Base, length: float, pivot: float) -> list[Point]:
    """The outline with all that lies downstream of `pivot` stretched, to give the base this horizontal length."""
    if min(base.toe[0], base.heel[0] + length) <= pivot + CLOSE:
        shortest = pivot - base.heel[0]
        raise ValueError(f"the toe must lie downstream of the crest, more than {shortest:g} m from the heel")
    factor = (base.heel[0] + length - pivot) / (base.toe[0] - pivot)
    return [(pivot + (x - pivot) * factor if x > pivot else x, z) for x, z in points]
