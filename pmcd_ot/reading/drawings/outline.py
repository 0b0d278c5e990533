"""Which of the loops that drawn lines make is the outline, and which are its voids."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import shapely

from pmcd_ot.arrays import Array
from pmcd_ot.reading.drawings.corners import Point, without_slits
from pmcd_ot.reading.drawings.loops import JOINED_WITHIN, closed_by, find_loops, tolerance_of
from pmcd_ot.reading.drawings.refusals import OutsideError, RefusalError, offer, united
from pmcd_ot.reading.drawings.shapes import (
    OVERSHOOT,
    Edges,
    ends_on,
    first_point,
    height,
    is_boxlike,
    is_broken,
    is_frame,
    is_like_gallery,
    is_rectangle,
    place,
    runs_along,
)

# A loop outside the outline with less than this share of its area is a symbol, such as an arrowhead.
SYMBOL_AREA = 0.005
# A loop that takes this share of the gallery around it is the inside of its lining. A smaller one is a pipe or a stair.
_LINED_SHARE = 0.2


@dataclass(frozen=True)
class Outline:
    """A closed outline with the loops within it.

    Attributes:
        strays: The lines and symbols that are no part of the outline or of an inner loop.
        zones: The loops that fill a corner of the outline or line a gallery, and so are concrete and no voids.
        slits: A point of each hairline slit that was closed.
        neighbours: Where a point chose the outline, the other areas that border on it or overlap it.
        around: Where a point chose the outline, a loop around it that may have been meant instead.
    """

    outer: shapely.Polygon
    inner: list[shapely.Polygon]
    strays: list[shapely.Geometry]
    zones: list[shapely.Polygon] = field(default_factory=list)
    slits: list[Point] = field(default_factory=list)
    neighbours: list[shapely.Polygon] = field(default_factory=list)
    around: shapely.Polygon | None = None

    @property
    def is_framed(self) -> bool:
        """Whether the outline may be a frame, and one of the loops within it the section."""
        return is_frame(self.outer, [*self.inner, *self.zones])


@dataclass(frozen=True)
class Pick:
    """A point within the outline that is meant. Only a body or a void of a monolith may be as small as a gallery.

    Where lines divide the section, `more_points` lie in its other areas.
    """

    point: Point
    may_be_gallery: bool = False
    more_points: tuple[Point, ...] = ()


def _gap(chains: Sequence[shapely.LineString], subject: str = "the outline") -> str:
    """Where the gap at the end of the longest chain is."""
    longest = max(chains, key=lambda chain: chain.length)
    ends = [chain.coords[end] for chain in chains for end in (0, -1)]
    own = [longest.coords[0], longest.coords[-1]]
    pairs = [(start, end) for start in own for end in ends if end != start]
    if not pairs:
        return f"the line from {place(own[0])} encloses no area"
    start, end = min(pairs, key=lambda pair: math.dist(*pair))
    return (
        f"{subject} is open: there is a gap of {math.dist(start, end):.4g} between {place(start)} and "
        f"{place(end)}, in the drawing's coordinates; close it"
    )


def _open(chains: Sequence[shapely.LineString], loops: Sequence[shapely.Polygon], tolerance: float) -> RefusalError:
    """The error for a gap. It offers the closed outlines that have nothing to do with the open lines."""
    hulls = shapely.union_all(shapely.convex_hull(chains))
    is_inner = bool(loops) and loops[0].buffer(tolerance).covers(shapely.MultiLineString(list(chains)))
    cause = _gap(chains, "a loop within the outline" if is_inner else "the outline")
    return RefusalError(*offer(cause, [loop for loop in loops if not loop.intersects(hulls)], tolerance))


def _several(loop: shapely.Polygon, other: shapely.Polygon, tolerance: float) -> str:
    """Why two loops are not an outline and its void."""
    if loop.distance(other) > tolerance:
        return f"there are separate outlines, at {first_point(other)} and at {first_point(loop)}"
    meeting = loop.exterior.intersection(other.exterior)
    if not meeting.is_empty:
        return f"lines cross or branch at {first_point(meeting)}, so that they enclose several areas"
    if other.covers(loop):
        return f"the loop at {first_point(loop)} lies within another inner loop, as in a drawing's frame"
    return f"the outlines at {first_point(other)} and at {first_point(loop)} lie side by side"


def _with_galleries_on_rock(loops: list[shapely.Polygon], tolerance: float) -> list[shapely.Polygon]:
    """The loops, with the first one whole where single lines have cut a gallery on the rock out of it."""
    outer, *others = loops
    hull = outer.convex_hull.buffer(tolerance)
    for loop in others:
        is_beside = not outer.covers(loop.point_on_surface()) and runs_along(loop, outer.exterior, tolerance)
        if is_beside and hull.covers(loop) and is_like_gallery(loop, outer):
            whole = united([outer, loop], tolerance)
            if isinstance(whole, shapely.Polygon) and not runs_along(loop, Edges(whole).faces, tolerance):
                outer = shapely.Polygon(whole.exterior)
    return [outer, *others]


def _open_lines(
    loops: list[shapely.Polygon], chains: list[shapely.LineString], edges: Edges, tolerance: float
) -> tuple[list[shapely.Polygon], list[shapely.Geometry]]:
    """The galleries that open lines make with the rock as their floor, and the lines that enclose nothing."""
    outer = loops[0]
    reach = OVERSHOOT * height(outer)
    galleries = []
    strays: list[shapely.Geometry] = []
    broken = []
    for chain in chains:
        if chain.length <= reach and chain.distance(outer) <= tolerance:
            continue
        if not is_broken(chain):
            strays.append(chain)
        elif ends_on(chain, edges.underside, reach) and (areas := closed_by(outer, chain, tolerance)):
            galleries += areas
        elif ends_on(chain, outer.exterior, tolerance) and outer.buffer(tolerance).covers(chain):
            strays.append(chain)
        else:
            broken.append(chain)
    if broken:
        raise _open(broken, loops, tolerance)
    return galleries, strays


def _lies_in_gallery(loop: shapely.Polygon, around: shapely.Polygon, outer: shapely.Polygon) -> bool:
    """Whether a loop lies within a gallery. Within a rectangle, which may be a frame, that could be the section."""
    return bool(around.contains_properly(loop)) and is_like_gallery(around, outer) and not is_rectangle(outer)


def _sorted_out(loops: list[shapely.Polygon], chains: list[shapely.LineString], tolerance: float) -> Outline:
    """The first loop as the outline, with the others as its voids, as zones of its concrete or as symbols."""
    outer, *others = _with_galleries_on_rock(loops, tolerance)
    edges = Edges(outer)
    galleries, strays = _open_lines([outer, *others], chains, edges, tolerance)
    around = outer.buffer(tolerance, quad_segs=2)
    inner: list[shapely.Polygon] = []
    zones = []
    for loop in [*others, *galleries]:
        rival = None
        if not around.covers(loop):
            if loop.area < SYMBOL_AREA * outer.area:
                strays.append(loop)
            else:
                rival = outer
        elif edges.is_zone(loop, tolerance):
            zones.append(loop)
        else:
            rival = next((other for other in inner if loop.intersection(other).area > tolerance * loop.length), None)
            if rival is not None and _lies_in_gallery(loop, rival, outer):
                if loop.area < _LINED_SHARE * rival.area:
                    strays.append(loop)
                else:
                    inner[inner.index(rival)] = loop
                    zones.append(rival)
                continue
            inner.append(loop)
        if rival is not None:
            raise RefusalError(*offer(_several(loop, rival, tolerance), loops, tolerance))
    return Outline(outer, inner, strays, zones)


def _around_point(
    loops: list[shapely.Polygon], chains: list[shapely.LineString], point: Point, may_be_gallery: bool, tolerance: float
) -> tuple[shapely.Polygon, shapely.Polygon | None]:
    """The smallest loop around a point, and a larger one that may have been meant instead."""
    spot = shapely.Point(point)
    nested = [loop for loop in loops if loop.distance(spot) <= tolerance]
    open_around = [chain for chain in chains if is_broken(chain) and chain.convex_hull.covers(spot)]
    if not nested:
        if open_around:
            raise RefusalError(_gap(open_around))
        cause = f"no closed outline lies around {place(point)}, in the drawing's coordinates"
        raise OutsideError(*offer(cause, loops, tolerance))
    smallest = nested.pop()
    if may_be_gallery:
        return smallest, None
    larger = next((loop for loop in reversed(nested) if loop.buffer(tolerance).covers(smallest)), None)
    if larger is None:
        gaps = [chain for chain in open_around if chain.convex_hull.covers(smallest)]
        if gaps and is_boxlike(smallest):
            raise RefusalError(_gap(gaps))
        return smallest, None
    if is_like_gallery(smallest, larger) and not is_boxlike(larger):
        # A point in a dam's gallery is also within the dam's outline.
        return larger, None
    return smallest, None if is_frame(larger, [smallest]) else larger


def _picked(loops: list[shapely.Polygon], chains: list[shapely.LineString], pick: Pick, tolerance: float) -> Outline:
    """The areas around the points as one, with what lies in it. The rest of the drawing does not matter."""
    points = (pick.point, *pick.more_points)
    found = [_around_point(loops, chains, point, pick.may_be_gallery, tolerance) for point in points]
    parts = [part for part, _ in found]
    whole = united(parts, tolerance)
    if not isinstance(whole, shapely.Polygon):
        cause = "the areas that `at` and `also_at` choose do not border on each other; give one that is apart as a body"
        raise RefusalError(cause)
    outer = shapely.Polygon(whole.exterior)
    around = outer.buffer(tolerance, quad_segs=2)
    shapely.prepare(around)
    others = [loop for loop in loops if around.intersects(loop) and not any(loop is part for part in parts)]
    within = [loop for loop in others if around.covers(loop)]
    neighbours = [
        loop
        for loop in others
        if not around.covers(loop) and not loop.covers(outer) and loop.area >= SYMBOL_AREA * outer.area
    ]
    outline = _sorted_out([outer, *within], [chain for chain in chains if around.covers(chain)], tolerance)
    touching = [
        chain
        for chain in chains
        if around.intersects(chain) and not around.covers(chain) and chain.length > OVERSHOOT * height(outer)
    ]
    symbols = [loop for loop in others if not around.covers(loop) and loop.area < SYMBOL_AREA * outer.area]
    larger = next((loop for _, loop in found if loop is not None and not around.covers(loop)), None)
    return replace(outline, strays=[*outline.strays, *touching, *symbols], neighbours=neighbours, around=larger)


def join_lines(lines: Sequence[Array], pick: Pick | None = None) -> Outline:
    """Join lines, in any order and direction, into an outline.

    Args:
        lines: Each has rows of two coordinates. Lines may repeat each other, and pass a corner a little.
        pick: A point within the outline that is meant, where there may be several.

    Returns:
        The outline, the loops within it, and what belongs to neither.

    Raises:
        ValueError: The outline or an inner loop is open, or the lines enclose several areas. The message has the place.
    """
    tolerance = tolerance_of(lines)
    loops, chains, slits = find_loops(lines, tolerance)
    if pick:
        outline = _picked(loops, chains, pick, tolerance)
    elif not loops and not chains:
        raise ValueError("the lines enclose no area")
    elif not loops or (chains and height(chains) > 2 * height(loops[0])):
        raise _open(chains, loops, tolerance)
    else:
        outline = _sorted_out(loops, chains, tolerance)
    slits = [slit for slit in slits if outline.outer.distance(shapely.Point(slit)) <= tolerance]
    closed, slit = without_slits(outline.outer, min(tolerance, JOINED_WITHIN * height(outline.outer)))
    inner = list(outline.inner)
    if slit:
        slits.append(slit)
        inner += [shapely.Polygon(ring) for ring in closed.interiors]
        closed = shapely.Polygon(closed.exterior)
    return replace(outline, outer=closed, inner=sorted(inner, key=lambda loop: loop.bounds), slits=slits)
