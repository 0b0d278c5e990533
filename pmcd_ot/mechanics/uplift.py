"""The uplift diagram under a base that may be cracked from the heel (PMCD II:5)."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pmcd_ot.arrays import Array, Real, Values, take
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE, Base


@dataclass(frozen=True)
class Relief:
    """A line of drains or a grout curtain, at `distance` from the heel.

    `share` is the part of the excess pressure that is left there: of the whole head difference
    if `of_difference`, and else of what the diagram would have without this line (eq. PII.5-1).
    """

    distance: float
    share: Callable[[Values], Real]
    of_difference: bool = False


@dataclass(frozen=True)
class Seepage:
    """A strip of the base in which pressure falls from `start` to `outlet`; past that, tailwater acts."""

    width: float
    start: float
    outlet: float
    end: float


def seepage_paths(geometry: Geometry, thin_pillar: float | None) -> tuple[Seepage, ...]:
    """One path per strip. With `thin_pillar` [m] the monolith is a buttress (PMCD II:5.1.6).

    Its uplift then ends behind the front plate, or half a pillar thickness further on under a
    pillar at least that thick.
    """
    strips = geometry.strips
    outlets = [strip.end for strip in strips]
    if thin_pillar is not None:
        toe = max(outlets)
        pillar = sum(strip.width for strip in strips if strip.end > toe - ON_BASE)
        plate = max((strip.end for strip in strips if strip.end <= toe - ON_BASE), default=None)
        spread = pillar / 2 if pillar >= thin_pillar or plate is None else 0.0
        outlets = [min(end, (plate or 0.0) + spread) if end > toe - ON_BASE else end for end in outlets]
    merged: dict[tuple[float, float, float], float] = {}
    for strip, outlet in zip(strips, outlets, strict=True):
        key = (strip.start, max(outlet, strip.start + ON_BASE), strip.end)
        merged[key] = merged.get(key, 0.0) + strip.width
    return tuple(Seepage(width, *key) for key, width in merged.items())


def full_moment_ratio(paths: Sequence[Seepage], length: float) -> float:
    """Moment of full pressure over that of the linear diagram: the physical limit of C_m."""
    spans = [(path.width * (path.outlet - path.start), length - path.start, path.outlet - path.start) for path in paths]
    full = sum(area * (arm - span / 2) for area, arm, span in spans)
    return full / sum(area / 2 * (arm - span / 3) for area, arm, span in spans)


Knot = tuple[Real, Real]


class Diagram:
    """Uplift for one set of values, as a function of the crack length."""

    def __init__(self, base: Base, paths: Sequence[Seepage], reliefs: Sequence[Relief], values: Values) -> None:
        self.base, self.paths, self.length = base, paths, base.length
        self.unit_weight = values["water_unit_weight"]
        # Pressures at the level of the heel; negative where the water is below it.
        self.head, self.tail = (
            self.unit_weight * (values[name] - base.heel[1]) for name in ("head_level", "tail_level")
        )
        if not base.sin:
            self.head, self.tail = np.maximum(self.head, 0.0), np.maximum(self.tail, 0.0)
        self.reliefs = [(r.distance, r.share(values), r.of_difference) for r in reliefs]
        self.force_factor, self.moment_factor = values["uplift_force_factor"], values["uplift_moment_factor"]

    def taken(self, samples: Array) -> Diagram:
        """The diagram of some of the samples."""
        part = copy.copy(self)
        for name in ("unit_weight", "head", "tail", "force_factor", "moment_factor"):
            setattr(part, name, take(getattr(self, name), samples))
        part.reliefs = [(distance, take(share, samples), kind) for distance, share, kind in self.reliefs]
        return part

    def _pressure(self, at_heel: Real, distance: Real) -> Real:
        return np.maximum(at_heel - self.unit_weight * self.base.sin * distance, 0.0) if self.base.sin else at_heel

    def knots(self, crack: Real) -> Iterator[tuple[Seepage, list[Knot]]]:
        """Each path's corners as (distance from the heel, pressure); the first two span the crack."""
        for path in self.paths:
            tip = np.minimum(np.maximum(crack, path.start), path.outlet)
            full, outlet = self._pressure(self.head, tip), self._pressure(self.tail, path.outlet)
            knots = [(path.start, self._pressure(self.head, path.start)), (tip, full)]
            for distance, share, of_difference in self.reliefs:
                if not path.start <= distance < path.outlet:
                    continue
                if of_difference:
                    line = self._pressure(self.head, distance)
                else:
                    before, pressure = knots[-1]
                    rest = (path.outlet - distance) / np.maximum(path.outlet - before, 1e-12)
                    line = outlet + (pressure - outlet) * rest
                tail = self._pressure(self.tail, distance)
                left = tail + share * (line - tail)
                # A line that the crack has passed is lost (II:5.1.8).
                knots.append((np.maximum(tip, distance), np.where(tip > distance, full, left)))
            knots.append((path.outlet, outlet))
            if path.end > path.outlet:
                knots.append((path.end, self._pressure(self.tail, path.end)))
            yield path, knots

    def resultant(self, crack: Real) -> tuple[Real, Real]:
        """Force and moment about the toe; C and C_m act on the uncracked part (PMCD eq. PII.5-3)."""
        force = moment = 0.0
        for path, knots in self.knots(crack):
            areas, moments = [], []
            for (start, first), (end, second) in pairwise(knots):
                span, mean = (end - start) * (path.width / 2), first + second
                areas.append(span * mean)
                moments.append(areas[-1] * (self.length - start) - span * (end - start) / 3 * (mean + second))
            force = force + areas[0] + self.force_factor * sum(areas[2:], areas[1])
            moment = moment + moments[0] + self.moment_factor * sum(moments[2:], moments[1])
        return force, moment
