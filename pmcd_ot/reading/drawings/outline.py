"""Joining drawn lines into one closed outline with its inner loops."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pmcd_ot import limits
from pmcd_ot.arrays import Array

# Ends are joined across this share of the tallest line's height: 3 mm for a face of 15 m.
JOINED_WITHIN = 2e-4
# A line that passes a corner by less than this share of the outline's height is a slip of the hand.
OVERSHOOT = 0.02
# A loop outside the outline with less than this share of its area is a symbol, such as an arrowhead.
SYMBOL_AREA = 0.005


@dataclass(frozen=True)
class Outline:
    """`strays` are the lines and symbols that are no part of the outline or of an inner loop."""

    outer: shapely.Polygon
    inner: list[shapely.Polygon]
    strays: list[shapely.Geometry]


def place(point: Sequence[float]) -> str:
    """Returns a point as text, with enough digits to find it in the drawing."""
    return f"({', '.join(f'{round(value, 3) + 0.0:.13g}' for value in point[:2])})"


def first_point(shape: shapely.Geometry) -> str:
    """Returns the place of a shape's first point as text."""
    return place(shapely.get_coordinates(shape)[0].tolist())


def height(shapes: shapely.Geometry | Sequence[shapely.Geometry]) -> float:
    """Returns the distance from the lowest to the highest point."""
    _, bottom, _, top = shapely.total_bounds(shapes)
    return float(top - bottom)


def _check_size(lines: Sequence[Array]) -> None:
    """Refuse a tangle, such as an exploded hatch, before time and memory go to the many areas that it encloses."""
    if (count := sum(map(len, lines))) > limits.OUTLINE_POINTS:
        raise ValueError(f"the lines have {count} points, and the limit for an outline is {limits.OUTLINE_POINTS}")
    chords = shapely.linestrings(np.concatenate([np.stack([points[:-1], points[1:]], axis=1) for points in lines]))
    tree = shapely.STRtree(chords)
    crossings = 0
    for some in np.array_split(chords, len(chords) // 20 + 1):
        crossings += tree.query(some, "crosses").shape[1]
        if crossings > 2 * limits.OUTLINE_CROSSINGS:
            raise ValueError(
                f"the lines cross each other more often than the limit of {limits.OUTLINE_CROSSINGS} times"
            )


def _snapped(lines: Sequence[Array], tolerance: float) -> list[shapely.LineString]:
    """The lines, with ends that nearly meet moved to one point."""
    cells: dict[tuple[int, int], Array] = {}

    def shared(point: Array) -> Array:
        column, row = (math.floor(value / tolerance) for value in point)
        near = (cells.get((column + i, row + j)) for i in (0, -1, 1) for j in (0, -1, 1))
        found = next((other for other in near if other is not None and math.dist(other, point) <= tolerance), None)
        return cells.setdefault((column, row), point) if found is None else found

    return [shapely.LineString([shared(points[0]), *points[1:-1], shared(points[-1])]) for points in lines]


def _noded(lines: Sequence[shapely.LineString], tolerance: float) -> list[shapely.LineString]:
    """The lines divided where they meet, with what is drawn twice kept once."""
    ends = np.unique([line.coords[end] for line in lines for end in (0, -1)], axis=0)
    tree = shapely.STRtree(shapely.points(ends))
    # An end that lies on the side of another line becomes a corner of that line.
    touched = [
        shapely.snap(line, shapely.multipoints(ends[tree.query(line, "dwithin", tolerance)]), tolerance)
        for line in lines
    ]
    return list(shapely.get_parts(shapely.union_all(touched)))


def _loop(line: shapely.LineString, tolerance: float) -> shapely.Polygon | None:
    """The area within a closed line, or None if the line only runs back over itself or crosses itself."""
    if not line.is_closed or len(line.coords) < 4:
        return None
    shape = shapely.Polygon(shapely.remove_repeated_points(line, tolerance / 100).coords)
    return shape if shape.is_valid and shape.area > tolerance * shape.length else None


def _loops(lines: Sequence[Array], tolerance: float) -> tuple[list[shapely.Polygon], list[shapely.LineString]]:
    """The closed loops, largest first and each once, and the open chains that are left."""
    _check_size(lines)
    drawn = [line for line in _snapped(lines, tolerance) if line.length > 0]
    closed = [_loop(line, tolerance) for line in drawn]
    loops = [loop for loop in closed if loop is not None]
    loose = [line for line, loop in zip(drawn, closed, strict=True) if loop is None]
    if loops and loose:
        traced = shapely.union_all([loop.exterior for loop in loops]).buffer(2 * tolerance, quad_segs=2)
        shapely.prepare(traced)
        loose = [line for line in loose if not traced.covers(line)]
    chains = []
    if loose:
        faces, *rest = shapely.polygonize_full(_noded(loose, tolerance))
        filled = [shapely.Polygon(face.exterior) for face in shapely.get_parts(faces)]
        loops += [face for face in filled if face.area > tolerance * face.length]
        left = shapely.get_parts(rest)
        chains = list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(left)))) if len(left) else []
    loops.sort(key=lambda loop: -loop.area)
    tree = shapely.STRtree(loops)

    def is_repeated(index: int, loop: shapely.Polygon) -> bool:
        earlier = (loops[other] for other in tree.query(loop) if other < index)
        return any(loop.symmetric_difference(other).area < tolerance * loop.length for other in earlier)

    return [loop for index, loop in enumerate(loops) if not is_repeated(index, loop)], chains


def _gap(chains: Sequence[shapely.LineString]) -> ValueError:
    """The error for the gap at the end of the longest chain."""
    longest = max(chains, key=lambda chain: chain.length)
    ends = [chain.coords[end] for chain in chains for end in (0, -1)]
    own = [longest.coords[0], longest.coords[-1]]
    pairs = [(start, end) for start in own for end in ends if end != start]
    if not pairs:
        return ValueError(f"the line from {place(own[0])} encloses no area")
    start, end = min(pairs, key=lambda pair: math.dist(*pair))
    return ValueError(
        f"the outline is open: there is a gap of {math.dist(start, end):.4g} between {place(start)} and "
        f"{place(end)}, in the drawing's coordinates; close it"
    )


def _check_apart(loop: shapely.Polygon, other: shapely.Polygon, tolerance: float) -> None:
    if loop.distance(other) > tolerance:
        return
    meeting = loop.exterior.intersection(other.exterior)
    if meeting.is_empty:
        raise ValueError(f"the loop at {first_point(loop)} lies within another inner loop, as in a drawing's frame")
    raise ValueError(f"lines cross or branch at {first_point(meeting)}, so that they enclose several areas")


def _tolerance(lines: Sequence[Array]) -> float:
    tolerance = JOINED_WITHIN * max(float(np.ptp(points[:, 1])) for points in lines)
    if not tolerance > 1e-12:
        raise ValueError("all lines are level, so they enclose no area")
    return tolerance


def find_loops(lines: Sequence[Array]) -> list[shapely.Polygon]:
    """Returns the areas that lines enclose, largest first. Raises ValueError if they are too many or all level."""
    return _loops(lines, _tolerance(lines))[0]


def join_lines(lines: Sequence[Array]) -> Outline:
    """Join lines, in any order and direction, into an outline.

    Args:
        lines: Each has rows of two coordinates. Lines may repeat each other, and pass a corner a little.

    Returns:
        The outline, the loops within it, and what belongs to neither.

    Raises:
        ValueError: The outline or an inner loop is open, or the lines enclose several areas. The message has the place.
    """
    tolerance = _tolerance(lines)
    loops, chains = _loops(lines, tolerance)
    if not loops and not chains:
        raise ValueError("the lines enclose no area")
    if not loops or (chains and height(chains) > 2 * height(loops[0])):
        raise _gap(chains)
    outer = loops[0]
    chains = [
        chain for chain in chains if chain.length > OVERSHOOT * height(outer) or chain.distance(outer) > tolerance
    ]
    broken = [chain for chain in chains if math.dist(chain.coords[0], chain.coords[-1]) < chain.length / 2]
    if broken:
        raise _gap(broken)
    around = outer.buffer(tolerance, quad_segs=2)
    inner: list[shapely.Polygon] = []
    strays: list[shapely.Geometry] = list(chains)
    for loop in loops[1:]:
        if around.covers(loop):
            for other in inner:
                if loop.intersection(other).area > tolerance * loop.length:
                    _check_apart(loop, other, tolerance)
            inner.append(loop)
        elif loop.area < SYMBOL_AREA * outer.area:
            strays.append(loop)
        else:
            _check_apart(loop, outer, tolerance)
            raise ValueError(f"there are separate outlines, at {first_point(outer)} and at {first_point(loop)}")
    return Outline(outer, sorted(inner, key=lambda loop: loop.bounds), strays)
