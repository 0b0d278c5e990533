"""Where a drawn section meets the rock, and the plane on which it slides."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise, takewhile

import shapely

from pmcd_ot.mechanics.section import CLOSE, ON_BASE, SLIT, Base, Point, clockwise

# A step in the underside of up to this share of the section's height is a step in the rock.
HIGHEST_STEP = 0.15
# What lies low over less than this share of the base is a key.
WIDEST_KEY = 0.25
# An edge is a tread up to the first slope, and the side of a key or a step from the second. Between them it is partly
# each, so that no result jumps as an edge gets steeper.
STEEPEST_TREAD = math.radians(30)
FLATTEST_RISER = math.radians(45)
# An edge that rises against the sliding starts to count as a lock at this slope, and is wholly one at 30°.
FLATTEST_LOCK = math.radians(20)
# Locks that rise by this share of the base's length in all count in full.
FULL_LOCK = 0.01
# A tread of this share of the base can carry the whole monolith. One as narrow as a key cannot.
WIDE_TREAD = 1 / 3
# Treads of less than this share of the base in all give no mean slope.
FEW_TREADS = 0.05
# A short, high tread is an overhang if the edge up to it is this steep. At 45° both still rest on rock.
STEEPEST_RAMP = math.radians(60)
# The more of a section's length a steep end spans, the less likely it is an overhang. Between these shares, the slope
# up to which it rests wholly on rock goes from 30° to 45°.
NARROW_END = 0.4
WIDE_END = 0.7


def _ramp(value: float, none: float, whole: float) -> float:
    """Return a share that goes straight from 0 at the value `none` to 1 at the value `whole`."""
    return min(max((value - none) / (whole - none), 0.0), 1.0)


def treads(shape: shapely.Polygon, steepest: float = FLATTEST_RISER) -> list[Base]:
    """The straight edges that are flatter than `steepest` [rad] and have no concrete below them, from upstream."""
    corners = clockwise(shapely.simplify(shape, ON_BASE))
    # Simplifying keeps the polygon's first point even where it lies on a straight line.
    rotated = zip(corners[-1:] + corners[:-1], corners, corners[1:] + corners[:1], strict=True)
    corners = [point for before, point, after in rotated if abs(Base(before, after).height(point)) > ON_BASE / 10]
    edges = (Base(end, start) for start, end in pairwise([*corners, *corners[:1]]))
    facing_down = [edge for edge in edges if edge.cos > math.cos(steepest) + 1e-9]

    def is_open(edge: Base) -> bool:
        x = edge.x(edge.length / 2)
        z = edge.z(edge.length / 2) - 2 * ON_BASE
        return not shape.intersects(shapely.LineString([(x, z), (x, min(z, shape.bounds[1]) - 1)]))

    if len(facing_down) > 1:
        facing_down = [edge for edge in facing_down if is_open(edge)]
    return sorted(facing_down, key=lambda edge: edge.heel)


def _lowest(edge: Base) -> float:
    return min(edge.heel[1], edge.toe[1])


def _along(edges: Sequence[Base], end: Point, reach: float) -> Point:
    """Return the point at `reach` [m] along the edges, which start at `end`."""
    for edge in edges:
        on_rock = min(reach, edge.length)
        if on_rock > ON_BASE:
            end = edge.toe if on_rock > edge.length - ON_BASE else (edge.x(on_rock), edge.z(on_rock))
        reach -= on_rock
    return end


def _steepest_on_rock(outward: Sequence[Base], outermost: float, length: float) -> float:
    """Return the slope [rad] up to which the last of the edges `outward` rest wholly on rock.

    The section is `length` [m] long, and reaches to x = `outermost` [m] on their side.
    """
    deepest, *others = outward
    gentle = sum(abs(edge.run) * _ramp(abs(math.asin(edge.sin)), STEEPEST_TREAD, FLATTEST_LOCK) for edge in others)
    span = abs(outermost - deepest.toe[0]) - gentle
    by_span = STEEPEST_TREAD + (FLATTEST_RISER - STEEPEST_TREAD) * _ramp(span / length, NARROW_END, WIDE_END)
    return max(by_span, abs(math.asin(deepest.sin)))


def _rock_ends(outward: Sequence[Base], outermost: float, length: float) -> Point:
    """Return where the rock ends under edges that run `outward` from the deepest one, each from its inner end.

    The last edges are partly an overhang if they climb more steeply than `_steepest_on_rock`. See `find_ends`.
    """
    steepest = _steepest_on_rock(outward, outermost, length)
    firm = max(index for index, edge in enumerate(outward) if index == 0 or math.asin(edge.sin) <= steepest + 1e-9)
    foot = outward[firm].toe
    steep = outward[firm + 1 :]
    share = 1.0
    reach = 0.0
    for edge in steep:
        share *= _ramp(math.asin(edge.sin), FLATTEST_RISER, steepest)
        reach += share * edge.length
    return _along(steep, foot, reach)


def _beyond(shape: shapely.Polygon, end: Point, sense: int) -> list[Base]:
    """Return the straight edges that go on outward from the heel (`sense` -1) or the toe (1), if that is a corner."""
    corners = clockwise(shape)[::-sense]
    at = min(range(len(corners)), key=lambda index: math.dist(corners[index], end))
    if math.dist(corners[at], end) > ON_BASE:
        return []
    following = corners[(at + 1) % len(corners)]
    if sense * (following[0] - end[0]) <= 0 and following[1] > end[1]:  # an ordinary face
        return []
    edges = straight_edges(corners[at:] + corners[:at])
    return list(takewhile(lambda edge: sense * edge.run >= 0, edges))


def _down_to_tip(shape: shapely.Polygon, end: Point, sense: int) -> Point:
    """Return the `end`, moved on along edges that go down from it. However steep they are, they rest on rock."""
    falling = list(takewhile(lambda edge: edge.rise < -ON_BASE, _beyond(shape, end, sense)))
    return falling[-1].toe if falling else end


def _up_ramp(shape: shapely.Polygon, end: Point, sense: int) -> Point:
    """Return the `end`, moved on along an edge of 45° to 60° that leads up to a tread, by a share that fades."""
    edges = _beyond(shape, end, sense)[:2]
    if len(edges) < 2 or math.asin(edges[0].sin) < FLATTEST_RISER - 1e-6:
        return end
    ramp, tread = edges
    share = _ramp(math.asin(ramp.sin), STEEPEST_RAMP, FLATTEST_RISER)
    share *= _ramp(abs(math.asin(tread.sin)), FLATTEST_RISER, STEEPEST_TREAD)
    return _along(edges, end, share * (ramp.length + tread.length))


def find_ends(shape: shapely.Polygon, steep_ends: bool = True) -> tuple[Point, Point]:
    """The heel and the toe: the ends of the edges that lie low enough to rest on rock.

    An edge at either end that climbs outward at 30° to 45° rests on rock over a share that fades with its slope.
    The wider it is, the later the fading starts. Without `steep_ends` it is wholly an overhang.
    """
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
        if abs(edge.slope) >= STEEPEST_TREAD:
            joins = min(math.dist(edge.toe, neighbour.heel), math.dist(edge.heel, neighbour.toe)) < ON_BASE
            return edge not in resting and joins and steep_ends
        return edge not in resting and (abs(step) < HIGHEST_STEP * height or long_and_low)

    # The second reach is for a deep cut-off, which alone is too short to be the base.
    for reach in (1 / 3, 0.6):
        while more := [edge for edge in edges if rests(edge, reach)]:
            resting += more
        if max(edge.toe[0] for edge in resting) - min(edge.heel[0] for edge in resting) > 0.4 * (right - left):
            break

    if not steep_ends:
        heel = min(edge.heel for edge in resting)
        toe = max(edge.toe for edge in resting)
        return _down_to_tip(shape, heel, -1), _down_to_tip(shape, toe, 1)

    first = min((edge for edge in resting if _lowest(edge) < deepest), key=lambda edge: abs(edge.slope))
    resting.sort(key=lambda edge: edge.heel)
    at = resting.index(first)
    heel = _rock_ends([Base(edge.toe, edge.heel) for edge in resting[at::-1]], left, right - left)
    toe = _rock_ends(resting[at:], right, right - left)
    heel = _up_ramp(shape, _down_to_tip(shape, heel, -1), -1)
    toe = _up_ramp(shape, _down_to_tip(shape, toe, 1), 1)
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


def straight_edges(underside: Sequence[Point]) -> list[Base]:
    """The straight stretches of the underside, from upstream. A corner on a straight line is no corner."""
    corners = shapely.get_coordinates(shapely.LineString(underside).simplify(ON_BASE)).tolist()
    return [Base((a[0], a[1]), (b[0], b[1])) for a, b in pairwise(corners)]


def _tread_shares(edges: Sequence[Base]) -> list[float]:
    """Return how far each edge counts as a tread. One that makes up half of the base is a tread at any slope."""
    whole = sum(edge.run for edge in edges)
    by_slope = [_ramp(abs(edge.slope), FLATTEST_RISER, STEEPEST_TREAD) for edge in edges]
    by_width = [_ramp(edge.run / whole, WIDEST_KEY, 0.5) for edge in edges]
    return list(map(max, by_slope, by_width))


def _gentle_shares(edges: Sequence[Base]) -> list[float]:
    """Return how far each edge counts as a tread if nothing that could lock is to count."""
    whole = sum(edge.run for edge in edges)
    by_slope = [_ramp(abs(edge.slope), STEEPEST_TREAD, FLATTEST_LOCK) for edge in edges]
    by_width = [_ramp(edge.run / whole, 0.5, 0.6) for edge in edges]
    return list(map(max, by_slope, by_width))


def mean_slope(underside: Sequence[Point], sense: int) -> float:
    """The mean slope [rad] of the treads, for sliding downstream (`sense` 1) or upstream (-1).

    It is taken with and without the steeper treads, and the less favourable counts. So they never lock.
    """
    edges = straight_edges(underside)
    whole = sum(edge.run for edge in edges)
    flattest = min(edges, key=lambda edge: abs(edge.slope))
    slopes = []
    for shares in (_tread_shares(edges), _gentle_shares(edges)):
        run = sum(share * edge.run for edge, share in zip(edges, shares, strict=True))
        rise = sum(share * edge.rise for edge, share in zip(edges, shares, strict=True))
        # Where hardly any tread is left, it is the base itself that is steep, and its flattest edge counts.
        missing = max(FEW_TREADS * whole - run, 0.0)
        slopes.append(math.atan2(rise + missing * math.tan(flattest.slope), run + missing))
    return min(slopes, key=lambda slope: sense * slope)


def credited_slope(underside: Sequence[Point], sense: int) -> float:
    """The most favourable slope [rad] on which the monolith is taken to slide downstream (`sense` 1) or upstream (-1).

    It is the mean slope of the treads. Where they fall, and no step or key locks, the monolith cannot follow them past
    a wide tread that is flatter. The slope of that tread then counts, up to level.
    """
    edges = straight_edges(underside)
    whole = sum(edge.run for edge in edges)
    mean = sense * mean_slope(underside, sense)

    # From the most favourable edge on, the first quarter of the base is passed over, since it could be a key.
    wide = 0.0
    passed = 0.0
    for edge in sorted((edge for edge in edges if edge.run > 0), key=lambda edge: -sense * edge.slope):
        before = _ramp(passed / whole, WIDEST_KEY, WIDE_TREAD)
        passed += edge.run
        wide += (_ramp(passed / whole, WIDEST_KEY, WIDE_TREAD) - before) * min(sense * edge.slope, 0.0)

    rising = [edge for edge in edges if sense * edge.rise > 0]
    locks = sum(abs(edge.rise) * _ramp(abs(edge.slope), FLATTEST_LOCK, STEEPEST_TREAD) for edge in rising)
    free = _ramp(locks / whole, FULL_LOCK, 0.0)
    return sense * (mean + free * max(wide - mean, 0.0))


def without_steep_ends(underside: Sequence[Point], corners: Sequence[Point]) -> list[Point]:
    """The underside less any end that is steeper than 45°, or that stops short of one of the drawn `corners`."""

    def is_steep(end: Point, inner: Point) -> bool:
        return end not in corners or abs(end[1] - inner[1]) >= abs(end[0] - inner[0])

    kept = list(underside)
    while len(kept) > 2 and is_steep(kept[0], kept[1]):
        del kept[0]
    while len(kept) > 2 and is_steep(kept[-1], kept[-2]):
        del kept[-1]
    return kept


def intended_plane(underside: Sequence[Point], tolerance: float) -> Base | None:
    """The plane that the underside was meant to be, if it lies within `tolerance` [m] of its longest edge."""
    if len(underside) == 2:
        return Base(*underside)
    left, _ = underside[0]
    right, _ = underside[-1]
    edges = straight_edges(underside)
    widest = max(edges, key=lambda edge: edge.run)
    flat = [edge for edge in edges if abs(edge.slope) < STEEPEST_TREAD or edge is widest]
    longest = max(flat, key=lambda edge: edge.length)
    # A short sloping edge says little about the slope of the whole.
    gives_slope = abs(longest.sin) < CLOSE or longest.length > 0.75 * (right - left)
    if not gives_slope or max(abs(longest.height(point)) for point in underside) > tolerance:
        return None
    return Base((left, longest.level_at(left)), (right, longest.level_at(right)))


def mean_plane(underside: Sequence[Point]) -> Base:
    """The plane on which the moments, the stresses and the crack of a stepped or broken underside are taken.

    It has the mean slope of the treads. It passes through their centroid, or through the toe if that is lower and
    more than a key, which gives the horizontal loads the longer arm.
    """
    edges = straight_edges(underside)
    counted = list(zip(edges, _tread_shares(edges), strict=True))
    run = sum(share * edge.run for edge, share in counted)
    rise = sum(share * edge.rise for edge, share in counted)
    heel, toe = underside[0], underside[-1]
    through_toe = Base(toe, (toe[0] + run, toe[1] + rise))
    lengths = [(edge, share * edge.length) for edge, share in counted]
    heights = sum(length * (through_toe.height(edge.heel) + through_toe.height(edge.toe)) for edge, length in lengths)
    above = heights / 2 / sum(length for _, length in lengths)
    shift = above
    if above > 0:
        low = sum(length * _ramp(through_toe.height(edge.toe) / above, 0.6, 0.4) for edge, length in lengths)
        shift = above * _ramp(low / run, WIDEST_KEY, 0.8 * WIDEST_KEY)
        # A toe that ends in a falling facet is no key: the monolith would tip over that very point.
        shift *= _ramp(through_toe.slope - edges[-1].slope, FLATTEST_LOCK, 0.0)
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
