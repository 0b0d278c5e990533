"""The paths along which water seeps under a monolith, and what lowers its pressure on the way (PMCD II:5.1)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.arrays import Array, Real, Values, once, some
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, Base, Point
from pmcd_ot.mechanics.strips import Stretch, Strip

# A point is near the tip once the crack has taken away all but this share of the head that was lost on the way to it.
NEAR_TIP = 0.1


@dataclass(frozen=True)
class Relief:
    """A line of drains or a grout curtain, at `distance` [m] from the heel.

    `share` is the part of the excess pressure that is left there: of the whole head difference
    if `of_difference`, and else of what the diagram would have without this line (eq. PII.5-1).
    It never leaves more than the diagram would have without it. Drains that discharge at an `outlet_level` [m]
    above the tailwater relieve only the pressure in excess of that level.
    """

    distance: float
    share: Callable[[Values], Real]
    of_difference: bool = False
    drains: bool = True
    outlet_level: float | None = None


class Measured(NamedTuple):
    """A corner of a measured diagram. All but its `distance` [m] from the heel are shares of the head difference.

    Attributes:
        share: What the gauges give.
        expected: What the model code's diagram has.
        above_line: How far the gauges would raise the straight line, if the monolith had no relief.
    """

    distance: float
    share: float
    expected: float
    above_line: float


@dataclass(frozen=True)
class Path:
    """The underside of one strip, from `start` to `end` [m from the heel].

    The pressure is the headwater's up to `inlet`. It falls to the tailwater's at `spread` past `seal`,
    or past the tip of a longer crack. A crack raises no pressure in a `drained` gallery. `steps` has
    the corners of an underside that is off the plane, as distance along it and height above it.
    """

    width: float
    start: float
    end: float
    inlet: float
    seal: float
    spread: float = 0.0
    drained: tuple[Stretch, ...] = ()
    steps: tuple[Point, ...] = ()

    @property
    def outlet(self) -> float:
        """Where the tailwater's pressure is reached under an uncracked base."""
        return min(self.seal + self.spread, self.end)

    @once
    def corners(self) -> tuple[Array, Array]:
        along, height = np.array(self.steps).T
        return along, height

    def height(self, distance: Real) -> Real:
        """Height [m] of the underside above the plane."""
        return np.interp(distance, np.maximum.accumulate(self.corners[0]), self.corners[1]) if self.steps else 0.0


@dataclass(frozen=True)
class Seepage:
    """All that shapes the uplift diagram.

    Attributes:
        reliefs: The lines of relief that are credited, from the heel.
        stated: Pairs of distance [m] and share that replace the rules, from the heel to the toe.
        stated_shares: What gives each of those shares, if any is a variable. `stated` then has their means.
        measured: The corners of a diagram that gauges have moved, from the heel to the toe.
        shares_when_read: The share of each line of relief when the gauges were read, if it can have grown since.
        uncredited: The distances [m] of other lines, whose relief a stated or measured diagram may still show.
        relief_fails: Whether the monolith has lines of relief, and they are out of action. A stated or measured
            diagram keeps its `reliefs` then, since they are a part of its shape.
    """

    base: Base
    paths: tuple[Path, ...]
    reliefs: tuple[Relief, ...] = ()
    stated: tuple[Point, ...] = ()
    measured: tuple[Measured, ...] = ()
    uncredited: tuple[float, ...] = ()
    relief_fails: bool = False
    stated_shares: tuple[Callable[[Values], Real], ...] = ()
    shares_when_read: tuple[float, ...] = ()

    @once
    def steady(self) -> dict[tuple[Real, ...], Any]:
        """The uplift of the last steady water that was met, by its pressures."""
        return {}

    @once
    def follows_rules(self) -> bool:
        """Whether the diagram is the model code's, and neither stated nor measured."""
        return not (self.stated or self.measured)

    def stated_with(self, shares: Sequence[Real]) -> Sequence[tuple[float, Real]]:
        """Return the stated diagram with what `stated_shares` have given."""
        if not shares:
            return self.stated
        return [(distance, share) for (distance, _), share in zip(self.stated, shares, strict=True)]

    def departures(self, shares: Sequence[Real]) -> list[Real]:
        """Return the measured shares less those of the rules, with these `shares` of the lines of relief.

        Readings below the rules are the work of the relief, so they lose their credit as the relief is lost.
        """
        departures: list[Real] = [corner.share - corner.expected for corner in self.measured]
        for then, now in zip(self.shares_when_read, shares, strict=False):
            lost = np.clip((now - then) / max(1 - then, CLOSE), 0.0, 1.0)
            departures = [np.maximum(departure, (1 - lost) * departure) for departure in departures]
        return departures

    @property
    def has_relief(self) -> bool:
        """Whether the monolith has drains or a curtain, whether they count or not."""
        return bool(self.reliefs or self.uncredited or self.relief_fails)

    def relief_lost_beyond(self, path: Path) -> float:
        """Return the length [m] of crack past which a stated or measured diagram has lost all its relief."""
        if self.relief_fails:
            return -math.inf
        lines = [relief.distance for relief in self.reliefs] or list(self.uncredited)
        if self.stated:
            lines += [end for start, end in path.drained if any(start <= line <= end for line in lines)]
        return max(lines, default=math.inf)

    @once
    def area(self) -> Footprint:
        """The area on which water can press, galleries included."""
        length = self.base.length
        return Footprint(tuple((path.width, length - path.end, length - path.start) for path in self.paths), length)

    @once
    def lowest_level(self) -> float:
        heights = [height for path in self.paths for _, height in path.steps]
        return min(self.base.heel[1], self.base.toe[1]) + min([0.0, *heights])

    @once
    def corners(self) -> tuple[float, ...]:
        """The distances from the heel at which the uplift changes its law as a crack passes."""
        found = {relief.distance for relief in self.reliefs}
        if not self.follows_rules:
            given = {corner[0] for corner in (*self.stated, *self.measured)}
            found |= set(self.uncredited)
            found |= given | {(1 - NEAR_TIP) * distance for distance in given if distance < self.base.length}
        for path in self.paths:
            found |= {path.start, path.seal, path.end - path.spread, path.end}
            found |= {edge for gap in path.drained for edge in gap}
            found |= {a[0] for a, b in pairwise(path.steps) if abs(b[1] - a[1]) > abs(b[0] - a[0])}
        return tuple(found)

    @once
    def is_quadratic(self) -> bool:
        """Whether the uplift and its moment can be parabolas in the length of a heel crack, between the `corners`."""
        level = not (self.base.sin or any(path.steps or path.drained for path in self.paths))
        one_residual = len(self.reliefs) <= 1 and all(relief.of_difference for relief in self.reliefs)
        return level and self.follows_rules and one_residual

    def is_quadratic_with(self, shares: Sequence[Real]) -> bool:
        """Return whether they are so with these shares. A residual above the straight line follows it as it rises."""
        if not (self.is_quadratic and self.reliefs):
            return self.is_quadratic
        for relief, share in zip(self.reliefs, shares, strict=True):
            for path in self.paths:
                is_on_path = path.inlet <= relief.distance < path.outlet
                if is_on_path and some(share > (path.outlet - relief.distance) / (path.outlet - path.inlet)):
                    return False
        return True

    @once
    def is_plain(self) -> bool:
        """Whether the uplift is quadratic, and no water escapes between pillars."""
        return self.is_quadratic and all(path.seal == path.end for path in self.paths)

    @property
    def full_moment_ratio(self) -> float:
        """Moment of full pressure over that of the linear diagram: the physical limit of C_m."""
        spans = [(p.width, self.base.length - p.start, p.outlet - p.start) for p in self.paths]
        full = sum(width * span * (arm - span / 2) for width, arm, span in spans)
        return full / sum(width * span / 2 * (arm - span / 3) for width, arm, span in spans)


def front_plate(geometry: Geometry) -> float | None:
    """Distance [m] from the heel at which water can escape between pillars; None under a continuous base."""
    ends = [strip.end for strip in geometry.strips if strip.underside and not strip.side]
    return max((end for end in ends if end <= geometry.base.length - ON_BASE), default=None)


def _path(strip: Strip, base: Base, drained: Sequence[Stretch]) -> Path:
    steps = tuple((base.distance(point), base.height(point)) for point in strip.underside)
    return Path(
        strip.width,
        strip.start,
        strip.end,
        inlet=strip.end if strip.side == "upstream" else strip.start,
        seal=strip.start if strip.side == "downstream" else strip.end,
        drained=tuple(drained),
        steps=steps if max(abs(height) for _, height in steps) > 100 * CLOSE else (),
    )


def seepage_under(
    geometry: Geometry, thin_pillar: float | None = None, reliefs: Sequence[Relief] = (), stated: Sequence[Point] = ()
) -> Seepage:
    """Returns one path for each strip on the rock.

    With `thin_pillar` [m] the monolith is a buttress (PMCD II:5.1.6). Its uplift then ends behind the
    front plate, or half a pillar thickness further on under a pillar at least that thick. A gallery
    on the rock is drained if drains end in it, or if the diagram is `stated`.
    """
    strips = [strip for strip in geometry.strips if strip.underside]
    base = geometry.base
    plate = None if thin_pillar is None else front_plate(geometry)
    pillars = [s for s in strips if plate is not None and s.end > plate and not s.side]
    thickness = sum(strip.width for strip in pillars)
    drains = [relief.distance for relief in reliefs if relief.drains]
    widths: dict[Path, float] = {}
    for strip in strips:
        gaps = [gap for gap in strip.gaps if stated or any(gap[0] - ON_BASE <= d <= gap[1] + ON_BASE for d in drains)]
        path = replace(_path(strip, base, gaps), width=0.0)
        if plate is not None and thin_pillar is not None and strip in pillars:
            spread = thickness / 2 if thickness >= thin_pillar - CLOSE else 0.0
            path = replace(path, seal=max(plate, strip.start + ON_BASE), spread=spread)
        widths[path] = widths.get(path, 0.0) + strip.width
    paths = tuple(replace(path, width=width) for path, width in widths.items())
    return Seepage(base, paths, tuple(sorted(reliefs, key=lambda relief: relief.distance)), tuple(stated))
