"""Where a drawn section meets the rock, and the plane on which it slides."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely

from pmcd_ot.mechanics.section import CLOSE, ON_BASE, SLIT, Base, Point, clockwise

# A step in the underside of up to this share of the section's height is a step in the rock.
HIGHEST_STEP = 0.15
# What lies low over less than this share of the base is a key.
WIDEST_KEY = 0.25
# An edge steeper than 30° is the side of a key or a step, unless the whole base is that steep.
COS_STEEPEST_TREAD = math.cos(math.radians(30))


def treads(shape: shapely.Polygon) -> list[Base]:
    """The straight edges that are flatter than 45° and have no concrete below them, from upstream."""
    corners = clockwise(shapely.simplify(shape, ON_BASE))
    # Simplifying keeps the polygon's first point even where it lies on a straight line.
    rotated = zip(corners[-1:] + corners[:-1], corners, corners[1:] + corners[:1], strict=True)
    corners = [point for before, point, after in rotated if abs(Base(before, after).height(point)) > ON_BASE / 10]
    edges = (Base(end, start) for start, end in pairwise([*corners, *corners[:1]]))
    facing_down = [edge for edge in edges if edge.cos > math.sqrt(0.5) + 1e-9]

    def is_open(edge: Base) -> bool:
        x = edge.x(edge.length / 2)
        z = edge.z(edge.length / 2) - 2 * ON_BASE
        return not shape.intersects(shapely.LineString([(x, z), (x, min(z, shape.bounds[1]) - 1)]))

    if len(facing_down) > 1:
        facing_down = [edge for edge in facing_down if is_open(edge)]
    return sorted(facing_down, key=lambda edge: edge.heel)


def _lowest(edge: Base) -> float:
    return min(edge.heel[1], edge.toe[1])


def find_ends(shape: shapely.Polygon) -> tuple[Point, Point]:
    """The heel and the toe: the ends of the edges that lie low enough to rest on rock."""
    left, bottom, right, top = shape.bounds
    edges = treads(shape)
    height = top - bottom
    if not edges or min(map(_lowest, edges)) > bottom + 0.6 * height:
        raise ValueError(
            "the section has no underside flatter than 45°, so the plane of sliding is unclear; "
            "state it as base: [[x, z] of the heel, [x, z] of the toe]"
        )
    deepest = min(map(_lowest, edges)) + ON_BASE
    resting = [max((edge for edge in edges if _lowest(edge) < deepest), key=lambda edge: edge.length)]

    def rests(edge: Base, reach: float) -> bool:
        neighbour = min(
            resting, key=lambda other: min(abs(other.heel[0] - edge.toe[0]), abs(other.toe[0] - edge.heel[0]))
        )
        step = neighbour.heel[1] - edge.toe[1] if edge.heel < neighbour.heel else neighbour.toe[1] - edge.heel[1]
        long_and_low = edge.length > 0.2 * (right - left) and _lowest(edge) < bottom + reach * height
        return (
            edge not in resting
            and edge.cos > COS_STEEPEST_TREAD
            and (abs(step) < HIGHEST_STEP * height or long_and_low)
        )

    # The second reach is for a deep cut-off, which alone is too short to be the base.
    for reach in (1 / 3, 0.6):
        while more := [edge for edge in edges if rests(edge, reach)]:
            resting += more
        heel = min(edge.heel for edge in resting)
        toe = max(edge.toe for edge in resting)
        if toe[0] - heel[0] > 0.4 * (right - left):
            break
    return heel, toe


def divided(shape: shapely.Polygon, heel: Point, toe: Point) -> tuple[list[Point], list[Point]]:
    """The outline from the heel over the crest to the toe, and the underside from the heel to the toe."""
    corners = clockwise(shape)
    if any(min(math.dist(end, corner) for corner in corners) > ON_BASE for end in (heel, toe)):
        corners = clockwise(shapely.snap(shape, shapely.MultiPoint([heel, toe]), ON_BASE))
    first, last = (min(range(len(corners)), key=lambda i: math.dist(corners[i], end)) for end in (heel, toe))
    ring = corners[first:] + corners[: first + 1]
    at_toe = (last - first) % len(corners)
    return ring[: at_toe + 1], ring[at_toe:][::-1]


def _climb(start: Point, end: Point) -> int:
    """Return 1 for an edge that rises more steeply than 45°, -1 for one that falls so, and 0 for a flatter one."""
    rise = end[1] - start[1]
    if abs(rise) <= abs(end[0] - start[0]):
        return 0
    return 1 if rise > 0 else -1


def bridged(underside: Sequence[Point]) -> tuple[list[Point], list[tuple[Point, Point]]]:
    """The underside with its notches bridged, and the two feet of each notch.

    A notch has steep sides and the proportions of a gallery. A wide, shallow recess is rock between two keys.
    """
    # How the underside goes on from each corner. A notch starts with a steep rise, and ends after a steep fall.
    climbs = [*(_climb(start, end) for start, end in pairwise(underside)), 0]
    feet = [index + 1 for index, (one, after) in enumerate(pairwise(climbs)) if one < 0 <= after]
    length = underside[-1][0] - underside[0][0]
    kept = []
    notches = []
    index = 0
    while index < len(underside):
        kept.append(underside[index])
        end = next((foot for foot in feet if foot > index), None) if climbs[index] == 1 else None
        if end is not None:
            roof = max(z for _, z in underside[index:end])
            low, high = sorted(roof - underside[foot][1] for foot in (index, end))
            span = underside[end][0] - underside[index][0]
            if low > max(high / 2, SLIT) and (span < length / 3 or low > span / 4):
                notches.append((underside[index], underside[end]))
                index = end - 1
        index += 1
    return kept, notches


def _edges(underside: Sequence[Point]) -> list[Base]:
    """The straight stretches of the underside, without the sides of keys and steps."""
    corners = shapely.get_coordinates(shapely.LineString(underside).simplify(ON_BASE)).tolist()
    edges = [Base((a[0], a[1]), (b[0], b[1])) for a, b in pairwise(corners)]
    longest = max(edges, key=lambda edge: edge.toe[0] - edge.heel[0])
    return [edge for edge in edges if edge.cos > COS_STEEPEST_TREAD or edge is longest]


def intended_plane(underside: Sequence[Point], tolerance: float) -> Base | None:
    """The plane that the underside was meant to be, if it lies within `tolerance` [m] of its longest edge."""
    if len(underside) == 2:
        return Base(*underside)
    left, _ = underside[0]
    right, _ = underside[-1]
    longest = max(_edges(underside), key=lambda edge: edge.length)
    # A short sloping edge says little about the slope of the whole.
    gives_slope = abs(longest.sin) < CLOSE or longest.length > 0.75 * (right - left)
    if not gives_slope or max(abs(longest.height(point)) for point in underside) > tolerance:
        return None
    return Base((left, longest.level_at(left)), (right, longest.level_at(right)))


def mean_plane(underside: Sequence[Point]) -> Base:
    """The plane of sliding of a stepped or broken underside.

    It has the mean slope of the treads, so no key is credited. It passes through their centroid, or
    through the toe if that is lower and more than a key, which gives the horizontal loads the longer arm.
    """
    edges = _edges(underside)
    run = sum(edge.toe[0] - edge.heel[0] for edge in edges)
    rise = sum(edge.toe[1] - edge.heel[1] for edge in edges)
    heel, toe = underside[0], underside[-1]
    through_toe = Base(toe, (toe[0] + run, toe[1] + rise))
    heights = sum(edge.length * (through_toe.height(edge.heel) + through_toe.height(edge.toe)) / 2 for edge in edges)
    above = heights / sum(edge.length for edge in edges)
    low = sum(edge.length for edge in edges if through_toe.height(edge.toe) < above / 2)
    toe_is_key = low < WIDEST_KEY * run
    shift = above if toe_is_key else min(above, 0.0)
    level = toe[1] + shift / through_toe.cos
    plane = Base((toe[0], level), (toe[0] + run, level + rise))
    return Base(plane.projected(heel), plane.projected(toe))


def flush(shape: shapely.Polygon, base: Base, tolerance: float) -> tuple[shapely.Polygon, float]:
    """The shape with each underside within `tolerance` [m] of the plane moved onto it, and the largest move."""
    corners = clockwise(shape)
    near = {
        point
        for start, end in pairwise([*corners, corners[0]])
        if start[0] - end[0] > abs(start[1] - end[1])
        and max(abs(base.height(start)), abs(base.height(end))) <= tolerance
        for point in (start, end)
        if base.heel[0] - tolerance <= point[0] <= base.toe[0] + tolerance
    }
    move = max((base.height(point) for point in near), key=abs, default=0.0)
    if abs(move) < CLOSE:
        return shape, 0.0
    moved = shapely.Polygon([(x, base.level_at(x)) if (x, z) in near else (x, z) for x, z in corners])
    return (moved, move) if moved.is_valid and moved.area > CLOSE else (shape, 0.0)


def own_ends(shape: shapely.Polygon, rock: Sequence[Point], reach: float) -> tuple[Point, Point] | None:
    """The heel and toe of a part that stands on the monolith's underside `rock`, or along it within `reach` [m]."""
    line = shapely.LineString(rock)
    standing = []
    for edge in treads(shape):
        left = max(edge.heel[0], rock[0][0])
        right = min(edge.toe[0], rock[-1][0])
        ends = [(x, edge.level_at(x)) for x in (left, right)]
        near, far = sorted(line.distance(shapely.Point(end)) for end in ends)
        if right > left + ON_BASE and far <= reach and far - near <= ON_BASE + 0.2 * (right - left):
            standing += ends
    return (min(standing), max(standing)) if standing else None
