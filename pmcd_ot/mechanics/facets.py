"""The edges on which a stepped or broken underside rests, and the least friction that holds a force on them.

The model code has only plane bases. This is the limit analysis of a rigid body with Coulomb friction on each edge.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Array, Mask, once
from pmcd_ot.mechanics.section import CLOSE, Base, Point
from pmcd_ot.mechanics.strips import Strip, between
from pmcd_ot.mechanics.underside import straight_edges

RIGHT_ANGLE = math.pi / 2
# These halvings leave 2e-13 rad of a right angle, which is far below the step of any gradient.
HALVINGS = 43
# Samples are taken in batches of about this many contact forces, which stay in the processor's cache.
BATCH = 30_000


class Contact(NamedTuple):
    """One end of an edge, and the edge's slope [rad], which is positive where it rises downstream."""

    point: Point
    slope: float


class _Seen(NamedTuple):
    """The contacts as seen from a resultant, with a row for each contact and a column for each sample.

    `along` and `beside` [m] place a contact up the line of action and downstream of it. `lean` [rad] is the angle
    between that line and the contact's normal.
    """

    along: Array
    beside: Array
    lean: Array

    def taken(self, samples: Mask) -> _Seen:
        return _Seen(self.along[:, samples], self.beside[:, samples], self.lean[:, samples])

    def crossings(self, friction: Array) -> tuple[Array, Array]:
        """Return where the sides of the cones of friction cross the line of action [m along it].

        The first array has the sides that lean downstream of the line, and the second those that lean upstream. All
        others are NaN. No force may pull with the resultant, so nothing is held by being jammed in the rock.
        """
        sides = np.stack([self.lean - friction, self.lean + friction])
        can_bear = np.abs(self.lean) - friction < RIGHT_ANGLE
        sides = np.minimum(np.maximum(sides, -RIGHT_ANGLE), RIGHT_ANGLE)
        sides[sides == 0.0] = 1e-15
        crossing = self.along - self.beside / np.tan(sides)
        downstream = np.where(can_bear & (sides > 0), crossing, np.nan)
        upstream = np.where(can_bear & (sides < 0), crossing, np.nan)
        return downstream.reshape(-1, friction.size), upstream.reshape(-1, friction.size)

    def holds(self, friction: Array) -> Mask:
        """Return whether contact forces within this angle of friction [rad] can balance each resultant.

        Three forces in equilibrium meet in one point. So the stretch of the line of action that forces from one side
        can reach must overlap the stretch that forces from the other side can reach.
        """
        downstream, upstream = self.crossings(friction)
        reaches_up = np.fmax.reduce(downstream) >= np.fmin.reduce(upstream)
        reaches_down = np.fmin.reduce(downstream) <= np.fmax.reduce(upstream)
        return np.asarray(reaches_up & reaches_down)

    def least_friction(self, at_least: Array) -> Array:
        found = at_least.copy()
        slips = ~self.holds(at_least + 1e-12) & (at_least < RIGHT_ANGLE)
        if not slips.any():
            return found
        slipping = self.taken(slips)
        too_little = at_least[slips]
        step = RIGHT_ANGLE - too_little
        for _ in range(HALVINGS):
            step = step / 2
            tried = too_little + step
            too_little = np.where(slipping.holds(tried), too_little, tried)
        found[slips] = too_little + step
        return found


@dataclass(frozen=True)
class Facets:
    """The edges that touch the rock. Moments are taken about the point `toe`."""

    edges: tuple[Base, ...]
    toe: Point

    @once
    def contacts(self) -> list[Contact]:
        """Both ends of each edge. Any pressure on an edge adds up to two forces there."""
        return [Contact(point, edge.slope) for edge in self.edges for point in (edge.heel, edge.toe)]

    @once
    def _columns(self) -> Array:
        rows = [(x - self.toe[0], z - self.toe[1], slope) for (x, z), slope in self.contacts]
        return np.array(rows).T[:, :, None]

    def _seen(self, horizontal: Array, vertical: Array, moment: Array) -> _Seen:
        x, z, slope = self._columns
        size = np.maximum(np.hypot(horizontal, vertical), 1e-12)
        along = (z * vertical - x * horizontal) / size
        beside = (moment + x * vertical + z * horizontal) / size
        # A resultant that misses the underside tips the monolith. For sliding it is moved to the nearest end.
        beside = beside - np.minimum(beside.max(axis=0) - CLOSE, 0.0)
        beside = beside - np.maximum(beside.min(axis=0) + CLOSE, 0.0)
        return _Seen(along, beside, np.arctan2(horizontal, vertical) - slope)

    def least_friction(self, horizontal: Array, vertical: Array, moment: Array, at_least: Array) -> Array:
        """Find the least angle of friction for which forces on the edges balance a resultant.

        Args:
            horizontal: The resultant's part downstream [kN], for each sample.
            vertical: Its part downward [kN].
            moment: Its moment about the toe [kNm], positive where it holds the monolith back.
            at_least: The angle [rad] below which the answer is of no interest.

        Returns:
            The angle [rad], or `at_least` if that is enough. It is a right angle if no friction is enough.
        """
        found = np.empty(at_least.size)
        count = max(BATCH // len(self.contacts), 1)
        for start in range(0, found.size, count):
            batch = slice(start, start + count)
            seen = self._seen(horizontal[batch], vertical[batch], moment[batch])
            found[batch] = seen.least_friction(at_least[batch])
        return found

    def bearing(self, horizontal: float, vertical: float, moment: float, friction: float) -> list[Contact]:
        """Return the two contacts that carry a resultant at its least `friction` [rad], from upstream.

        They have the same slope if the monolith slides along one facet. There are none if no friction holds it.
        """
        seen = self._seen(np.array([horizontal]), np.array([vertical]), np.array([moment]))
        enough = np.array([friction + 1e-9])
        if not seen.holds(enough)[0]:
            return []
        downstream, upstream = (crossing[:, 0] for crossing in seen.crossings(enough))
        # The pair that has only just come to overlap is the one that was missing at a lesser friction.
        pairs = [(np.nanargmax(downstream), np.nanargmin(upstream)), (np.nanargmin(downstream), np.nanargmax(upstream))]
        pair = min(pairs, key=lambda pair: abs(downstream[pair[0]] - upstream[pair[1]]))
        # Along one facet, the cones of both its ends have only just come to hold the resultant's direction.
        for index in range(0, len(self.contacts), 2):
            is_at_limit = abs(abs(seen.lean[index, 0]) - friction) < 1e-8
            if is_at_limit:
                return self.contacts[index : index + 2]
        return sorted(self.contacts[index % len(self.contacts)] for index in pair)


def _touching(strip: Strip, base: Base) -> Iterator[Base]:
    """Yield the straight edges of a strip's underside, less what lies in a gallery."""
    for edge in straight_edges(strip.underside):
        start = base.distance(edge.heel)
        end = base.distance(edge.toe)
        gaps = [(low, high) for low, high in strip.gaps if low < end - CLOSE and high > start + CLOSE]
        if not gaps:
            yield edge
            continue
        for stretch in between(start, end, gaps):
            first, last = (edge.length * (distance - start) / (end - start) for distance in stretch)
            yield Base((edge.x(first), edge.z(first)), (edge.x(last), edge.z(last)))


def facets_of(strips: Sequence[Strip], base: Base) -> Facets:
    """Return the edges with which the strips stand on the rock."""
    edges = [edge for strip in strips if strip.underside for edge in _touching(strip, base)]
    return Facets(tuple(dict.fromkeys(edges)), base.toe)
