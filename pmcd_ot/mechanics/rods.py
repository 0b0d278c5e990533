"""Straight rods in a monolith, such as bolts and tendons: where they cross a plane, and the concrete around them."""

from __future__ import annotations

import math
from typing import NamedTuple

import shapely

from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, Base, Point
from pmcd_ot.mechanics.strips import Strip


class Embedment(NamedTuple):
    """The `share` of a row of rods that has this `length` [m] in concrete."""

    share: float
    length: float


def _along(point: Point, inclination: float, distance: float) -> Point:
    """Return the point `distance` [m] further up a rod. With a positive inclination, its top leans downstream."""
    x, z = point
    angle = math.radians(inclination)
    return x + distance * math.sin(angle), z + distance * math.cos(angle)


def crossing(plane: Base, point: Point, inclination: float) -> Point | None:
    """Return where a rod through `point` meets the plane, or None if it does not run down into it.

    `inclination` is in degrees from the vertical, positive where the rod's top leans downstream.
    """
    height = plane.height(point)
    rise = plane.height(_along(point, inclination, 1.0)) - height
    if rise < CLOSE:
        return None
    return _along(point, inclination, -height / rise)


def _foot(strip: Strip, on_base: Point, inclination: float) -> Point:
    """Return where a rod leaves the rock, which on a stepped underside lies above or below the plane of sliding."""
    reach = strip.shape.length
    line = shapely.LineString([_along(on_base, inclination, -reach), _along(on_base, inclination, reach)])
    crossings = shapely.get_coordinates(line.intersection(shapely.LineString(strip.underside))).tolist()
    return min(((x, z) for x, z in crossings), key=lambda point: math.dist(point, on_base), default=on_base)


def _in_concrete(geometry: Geometry, strip: Strip, on_base: Point, inclination: float, length: float) -> float:
    voids = shapely.union_all([void.shape for void in geometry.voids if void.width >= strip.outer])
    concrete = strip.shape.difference(voids).buffer(CLOSE)
    foot = _foot(strip, on_base, inclination)
    rod = shapely.LineString([foot, _along(foot, inclination, length)])
    embedded = float(rod.intersection(concrete).length)
    return length if embedded > length - ON_BASE else embedded


def embedments(geometry: Geometry, x: float, inclination: float, length: float) -> list[Embedment]:
    """Return how much concrete the rods of a row have around them, the least first.

    The row is spread evenly over the width of the contact, so its rods may stand in different bodies.

    Args:
        geometry: The monolith.
        x: Where the row crosses the base [m].
        inclination: The angle from the vertical in degrees, positive where the rods' tops lean downstream.
        length: How far the rods reach above the rock [m].
    """
    on_base = x, geometry.base.level_at(x)
    from_heel = geometry.base.distance(on_base)
    strips = [
        strip
        for strip in geometry.strips
        if any(start - CLOSE <= from_heel <= end + CLOSE for start, end in strip.contacts)
    ]
    strips = strips or geometry.strips[:1]
    row_width = sum(strip.width for strip in strips)
    shares: dict[float, float] = {}
    for strip in strips:
        embedded = _in_concrete(geometry, strip, on_base, inclination, length)
        same = next((known for known in shares if abs(known - embedded) < CLOSE), embedded)
        shares[same] = shares.get(same, 0.0) + strip.width
    return [Embedment(shares[embedded] / row_width, embedded) for embedded in sorted(shares)]
