"""The water on a block of rock under a monolith: in the joint below it, and on its open surface (PMCD II:5.1.7)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pmcd_ot.arrays import Real, Values, some
from pmcd_ot.mechanics.contact.seepage import Seepage
from pmcd_ot.mechanics.contact.spans import Knot, Span, joined, no_lower, over
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, Point
from pmcd_ot.mechanics.strips import between


def _gauged(seepage: Seepage, by_rule: list[Span], values: Values) -> Iterator[Knot]:
    """The joint's diagram moves as far as the contact's, but it is not raised above what was measured there.

    Behind a curtain it is never lowered: a low reading may be the work of the curtain, which does not reach the joint.
    """
    # Where the drains are not credited either, the joint keeps the straight line in any case.
    has_curtain = bool(seepage.uncredited) or any(not relief.drains for relief in seepage.reliefs)
    departures = seepage.departures([relief.share(values) for relief in seepage.reliefs if seepage.shares_when_read])
    for (distance, share, _, _), departure in zip(seepage.measured, departures, strict=True):
        in_joint = over(by_rule, Span(distance, distance, 0.0, 0.0)).first
        moved = np.maximum(in_joint + departure, in_joint if has_curtain else 0.0)
        yield distance, np.minimum(moved, np.maximum(share, in_joint))


def _gauged_line(seepage: Seepage) -> Iterator[Knot]:
    for distance, _, _, above_line in seepage.measured:
        straight = 1 - distance / seepage.base.length
        yield distance, min(straight + above_line, 1.0)


def outlet_share(seepage: Seepage, head: Real, tail: Real, lowest: float = -np.inf) -> Real:
    """Return the share of the head difference, between the levels `head` and `tail` [m], that lies below the outlet.

    The drains' outlet counts as no lower than the level `lowest` [m].
    """
    outlets = [relief.outlet_level for relief in seepage.reliefs if relief.outlet_level is not None]
    above_tailwater = np.minimum(max([lowest, *outlets]), head) - tail
    return np.maximum(above_tailwater, 0.0) / np.maximum(head - tail, CLOSE)


def drained_joint_share(seepage: Seepage, values: Values, outlet_share: Real = 0.0, crack: Real = 0.0) -> Real:
    """Return the mean share of the head difference that is left in a joint which the monolith's drains reach.

    The joint has the diagram of a gravity dam with the corner of the drains. A curtain does not reach it.
    Gauges move it as they move the contact's, and it is nowhere below a stated diagram. The drains discharge at
    `outlet_share` of the head difference above the tailwater. They do not work once the heel's `crack` [m] has passed
    them, since the reservoir then runs into them (II:5.1.8).
    """
    length = seepage.base.length
    knots: list[Knot] = [(0.0, 1.0)]
    for relief in seepage.reliefs:
        if relief.drains:
            straight = 1 - relief.distance / length
            share = relief.share(values)
            if not relief.of_difference:
                share = share * straight
            knots.append((relief.distance, np.minimum(outlet_share + share * (1 - outlet_share), straight)))
    spans = joined([*knots, (length, 0.0)])
    if seepage.stated:
        stated = seepage.stated_with([share(values) for share in seepage.stated_shares])
        spans = no_lower(joined(stated), spans)
    elif seepage.measured:
        spans = joined(_gauged(seepage, spans, values))
    # Without working drains, the joint has at least the straight line.
    straight_line = joined([(0.0, 1.0), (length, 0.0)])
    if seepage.relief_fails or len(knots) == 1:
        spans = no_lower(spans, straight_line)
        return _mean_share(no_lower(spans, joined(_gauged_line(seepage))) if seepage.measured else spans, length)
    drains_distance, _ = knots[1]
    is_passed = crack > drains_distance
    if not some(is_passed):
        return _mean_share(spans, length)
    return np.where(is_passed, _mean_share(no_lower(spans, straight_line), length), _mean_share(spans, length))


def _mean_share(spans: list[Span], length: float) -> Real:
    return sum((span.end - span.start) * (span.first + span.second) for span in spans) / (2 * length)


class OpenRock(NamedTuple):
    """A straight piece of the rock's surface, `width` [m] wide, that lies open to the water of this `level`'s name."""

    level: str
    width: float
    start: Point
    end: Point


def _surface(underside: list[Point], low: float, high: float) -> Iterator[tuple[Point, Point]]:
    """Yield the edges of the rock's surface between two values of x [m]."""
    for (x0, z0), (x1, z1) in pairwise(underside):
        if abs(x1 - x0) < CLOSE:
            if low < x0 < high:
                yield (x0, z0), (x1, z1)
            continue
        start = min(max(x0, low), high)
        end = min(max(x1, low), high)
        slope = (z1 - z0) / (x1 - x0)
        if start != end:
            yield (start, z0 + slope * (start - x0)), (end, z0 + slope * (end - x0))


def _open_rock(geometry: Geometry) -> Iterator[OpenRock]:
    underside = geometry.underside
    standing = [strip for strip in geometry.strips if strip.underside]
    for wall in {strip.outer: strip for strip in standing if not strip.side}.values():
        covered = sorted((s.underside[0][0], s.underside[-1][0]) for s in standing if s.outer == wall.outer)
        for low, high in between(underside[0][0], underside[-1][0], covered):
            if high - low > ON_BASE:
                level = "head_level" if low < wall.underside[0][0] else "tail_level"
                for start, end in _surface(underside, low, high):
                    yield OpenRock(level, wall.width, start, end)


_open: WeakKeyDictionary[Geometry, list[OpenRock]] = WeakKeyDictionary()


def open_rock(geometry: Geometry) -> list[OpenRock]:
    """Return the rock between the heel and the toe on which no concrete stands, as between a buttress's pillars."""
    if geometry not in _open:
        _open[geometry] = list(_open_rock(geometry))
    return _open[geometry]


def water_on(surfaces: list[OpenRock], values: Values) -> tuple[Real, Real]:
    """Return the downstream and the downward force [kN] of the water that stands on these surfaces."""
    horizontal: Real = 0.0
    vertical: Real = 0.0
    for level, width, (x0, z0), (x1, z1) in surfaces:
        depth_at_start = np.maximum(values[level] - z0, 0.0)
        depth_at_end = np.maximum(values[level] - z1, 0.0)
        mean_depth = depth_at_start
        if abs(z1 - z0) > CLOSE:
            mean_depth = (depth_at_start**2 - depth_at_end**2) / (2 * (z1 - z0))
        line_load = width * values["water_unit_weight"] * mean_depth
        horizontal = horizontal + line_load * (z1 - z0)
        vertical = vertical + line_load * (x1 - x0)
    return horizontal, vertical
