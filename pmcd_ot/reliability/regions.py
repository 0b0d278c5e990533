"""Finding every part of the limit state that matters, where one FORM search finds one at most."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.direct_search import creep, refine
from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.form import first_crossing, search
from pmcd_ot.reliability.marginal import FARTHEST
from pmcd_ot.reliability.problem import Space

# A region whose squared distance is this much greater holds a thousandth of the probability.
NEGLIGIBLE = 14.0
SAME_POINT = 0.4
SAME_REGION = 1.5
# A sphere has endless design points, so the search stops at this number, or after so many rounds.
MOST_REGIONS, MOST_ROUNDS = 128, 12
# Searches by sign alone are enough up to the first number of variables, and of use up to the second.
CREPT_DIMENSIONS, REFINED_DIMENSIONS = 10, 25


@dataclass
class Regions:
    """Design points, and rough centres of regions where none was sought or found."""

    side: int
    points: list[DesignPoint] = field(default_factory=list)
    rough: list[Array] = field(default_factory=list)
    nearest_seen: float = np.inf
    capped: bool = False

    @property
    def warnings(self) -> tuple[str, ...]:
        count = len(self.centres)
        return (f"The search stopped at its limit with {count} failure regions, and there may be more.",) * self.capped

    @property
    def centres(self) -> list[Array]:
        return [found.point for found in self.points] + self.rough

    @property
    def distance(self) -> float:
        return min((float(np.linalg.norm(centre)) for centre in self.centres), default=np.inf)

    @property
    def design_points(self) -> tuple[DesignPoint, ...]:
        """Those that matter, nearest first; none if a point beyond the limit state is nearer still."""
        ordered = sorted(self.points, key=lambda found: abs(found.beta))
        if not ordered or abs(ordered[0].beta) > self.nearest_seen + 0.05:
            return ()
        return tuple(found for found in ordered if found.beta**2 < ordered[0].beta ** 2 + NEGLIGIBLE)

    def saw(self, point: Array) -> None:
        """Note a point beyond the limit state: no design point further away can be the nearest."""
        self.nearest_seen = min(self.nearest_seen, float(np.linalg.norm(point)))

    def matters(self, point: Array) -> bool:
        return bool(point @ point < self.distance**2 + NEGLIGIBLE)

    def knows(self, point: Array) -> bool:
        distance = math.hypot(*point)
        return any(math.dist(point, c) < SAME_REGION and distance > math.hypot(*c) - 0.05 for c in self.centres)

    def add(self, found: DesignPoint | None) -> bool:
        if found is None:
            return False
        twins = [p for p in self.points if np.linalg.norm(found.point - p.point) < SAME_POINT]
        nearest = min([*twins, found], key=lambda p: abs(p.beta))
        self.points = [p for p in self.points if p not in twins] + [nearest]
        return not twins

    def lead(self, points: Array) -> Array:
        """How far each point lies in front of the tangent planes of all known regions."""
        lead = np.full(len(points), np.inf)
        for centre in self.centres:
            distance = max(float(np.linalg.norm(centre)), 1e-9)
            lead = np.minimum(lead, distance - points @ centre / distance)
        return lead


def _scan(space: Space, regions: Regions, rng: np.random.Generator, size: int) -> Array:
    """Points beyond the limit state, from normals wide enough to hit any region about as near."""
    if np.isfinite(regions.distance):
        reach = max(regions.distance, 2.0)
        spread, radii = np.geomspace(max(reach / 3, 1.0), 1.3 * reach, size), np.array([1.0, 1.6]) * reach
    else:
        spread, radii = np.geomspace(1.0, 20.0, size), np.array([3.0, 6.0, 12.0, 24.0, 36.0])
    axes, steps = np.eye(space.dimension), np.outer(np.minimum(radii, FARTHEST), [1, -1]).ravel()
    cloud = np.clip(spread[:, None] * rng.standard_normal((size, space.dimension)), -FARTHEST, FARTHEST)
    blocks = chain([cloud], (step * axes for step in steps))
    if space.dimension <= 100:  # one call of g is quicker, where memory allows it
        blocks = chain([np.vstack(list(blocks))])
    return np.vstack([block[space.reaches(block, regions.side)] for block in blocks])


def _candidates(space: Space, regions: Regions, beyond: Array, count: int) -> Array:
    """Points of the limit state that no known region explains, nearest first."""
    beyond = beyond[regions.lead(beyond) > 0.1]
    if len(beyond) > count:
        # The nearest, and as many of those that point most away from what is known.
        distances = np.linalg.norm(beyond, axis=1)
        aside = np.argsort(-regions.lead(beyond / distances[:, None]), kind="stable")
        beyond = beyond[np.union1d(np.argsort(distances)[: count // 2], aside[: count // 2])]
    if not len(beyond):
        return beyond
    surface = beyond * first_crossing(space, beyond, regions.side, 8, 2)[:, None]
    surface = surface[np.argsort(np.linalg.norm(surface, axis=1))]
    regions.saw(surface[0])
    return surface


def _slide(space: Space, points: Array) -> Array:
    """A few Hasofer-Lind steps for many starts at once, to see which deserve a search."""
    offsets = 1e-4 * np.vstack([np.zeros(space.dimension), np.eye(space.dimension)])
    with np.errstate(all="ignore"):
        for _ in range(3):
            margins = space.g((points[:, None, :] + offsets).reshape(-1, space.dimension))
            margins = margins.reshape(len(points), -1)
            slopes = (margins[:, 1:] - margins[:, :1]) / 1e-4
            steepness = np.hypot.reduce(slopes, axis=1)
            normals = slopes / steepness[:, None]
            points = normals * ((normals * points).sum(axis=1) - margins[:, 0] / steepness)[:, None]
            points = points[np.linalg.norm(points, axis=1) < FARTHEST]
            if not len(points):
                break
    return points[np.argsort(np.linalg.norm(points, axis=1))]


def _spread_out(points: Array, count: int) -> Array:
    """The first points that differ in direction."""
    directions = points / np.maximum(np.linalg.norm(points, axis=1), 1e-12)[:, None]
    chosen: list[int] = []
    free = np.ones(len(points), dtype=bool)
    while free.any() and len(chosen) < count:
        chosen.append(int(free.argmax()))
        free &= directions @ directions[chosen[-1]] < 0.75
        free[chosen[-1]] = False
    return points[chosen]


def _follow_slopes(space: Space, regions: Regions, candidates: Array) -> bool:
    news, misses = False, 0
    for start in _slide(space, candidates[: max(4, 4000 // space.dimension)]):
        if misses or len(regions.points) >= MOST_REGIONS:
            break
        if regions.knows(start) or regions.lead(start[None])[0] < 0.1:
            continue
        if not regions.matters(start):
            continue
        found = regions.add(search(space, start, regions.side))
        news, misses = news or found, misses + (not found)
    return news


def _follow_signs(space: Space, regions: Regions, starts: Array, rng: np.random.Generator) -> bool:
    news = False
    for start in creep(space, starts, regions.side, rng, regions.knows):
        regions.saw(start)
        if regions.knows(start) or regions.lead(start[None])[0] < 0.1:
            continue
        # Only a point that may be among the nearest is worth the dearer searches.
        if np.linalg.norm(start) < regions.distance + 0.6:
            found = search(space, start, regions.side)
            missed = found is None or abs(found.beta) > np.linalg.norm(start)
            if missed and space.dimension <= REFINED_DIMENSIONS:
                start, found = refine(space, start, regions.side, rng)
                regions.saw(start)
            if found and not regions.knows(found.point):
                news = regions.add(found) or news
        if not regions.knows(start):
            news = news or regions.matters(start)
            regions.rough.append(start)
    return news


def _follow(space: Space, regions: Regions, beyond: Array, rng: np.random.Generator, wide: bool, slopes: bool) -> bool:
    """Search from those points beyond the limit state that no known region explains. True if that found news."""
    candidates = _candidates(space, regions, beyond, 64 if wide else 16)
    news = False
    if len(candidates) and (slopes or space.dimension > CREPT_DIMENSIONS):
        news = _follow_slopes(space, regions, candidates)
    if len(left := candidates[regions.lead(candidates) > 0.1]):
        news = _follow_signs(space, regions, _spread_out(left, 5 if wide else 2), rng) or news
    return news


def find_regions(space: Space, rng: np.random.Generator, thorough: bool) -> Regions:
    """Search from the origin, then from points of the limit state that the result leaves unexplained."""
    origin = np.zeros(space.dimension)
    regions = Regions(side=-1 if space.at_origin <= 0 else 1)
    regions.add(search(space, origin, regions.side))
    for round_ in range(1, MOST_ROUNDS + 1):
        wide = thorough or not regions.points
        if not _follow(space, regions, _scan(space, regions, rng, 2000 if wide else 400), rng, wide, thorough):
            break
        if round_ == MOST_ROUNDS or len(regions.points) >= MOST_REGIONS:
            regions.capped = True
            break
    if not regions.design_points:
        regions.add(search(space, origin, regions.side, "AbdoRackwitz"))
    return regions


def search_again(space: Space, regions: Regions, sampled: Array, rng: np.random.Generator) -> bool:
    """Search from sampled points beyond the limit state if they contradict the design points. True if they did."""
    distances = np.linalg.norm(sampled, axis=1)
    nearer = len(sampled) and distances.min() < regions.distance - 0.05
    # With many variables every sampled point is far away, but it still lies in front of the known tangent planes.
    if regions.capped or not (nearer or np.sum(regions.lead(sampled) > 2) > len(sampled) / 2):
        return False
    regions.saw(sampled[distances.argmin()])
    # The mean of the points is free of the scatter in the variables that do not matter.
    mean = sampled.mean(axis=0, keepdims=True)
    starts = np.vstack([mean[space.reaches(mean, regions.side)], sampled])
    nearest = starts[np.linalg.norm(starts, axis=1).argmin()]
    regions.saw(nearest)
    if not regions.add(search(space, nearest, regions.side)) or not regions.design_points:
        _follow(space, regions, starts, rng, True, True)
    if not regions.design_points and space.dimension <= REFINED_DIMENSIONS:
        nearest, found = refine(space, nearest, regions.side, rng)
        regions.saw(nearest)
        regions.add(found)
    return True
