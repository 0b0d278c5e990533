"""The search for all failure regions that matter.

One run of `ot.FORM` finds one region at most, and `ot.MultiFORM` misses those that the slope of g does not lead to.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import methods as codes
from pmcd_ot.reliability.counting import BudgetSpent
from pmcd_ot.reliability.estimate import DesignPoint, Estimate, Options
from pmcd_ot.reliability.marginal import FARTHEST, bounded
from pmcd_ot.reliability.methods.design_point import (
    TOLERANCE,
    examine,
    finish,
    first_crossing,
    search,
    single_search,
    solve,
)
from pmcd_ot.reliability.methods.direct_search import creep, refine
from pmcd_ot.reliability.methods.newton import Probe, Walk, approach, slide
from pmcd_ot.reliability.methods.openturns_form import ABDO_RACKWITZ
from pmcd_ot.reliability.standard_space import StandardSpace, length, lengths

# A region whose squared distance is this much greater holds a thousandth of the probability.
NEGLIGIBLE = 14.0
SAME_POINT = 0.4
SAME_REGION = 1.5
# A sphere has endless design points, so the search stops at this number, or after so many rounds.
MOST_REGIONS = 128
MOST_ROUNDS = 12
SHELL_POINTS = 400
SHELL_SHIFT = 4.0
PLANE_POINTS_AT_JUMP = 2000
PLANE_CLEARANCE = 0.15
# On a smooth limit state, the slope of g leads to it within this share of a candidate's distance.
SMOOTH_GAP = 0.04
# Searches by sign alone are enough up to the first number of variables, and of use up to the second.
SIGN_SEARCH_DIMENSIONS = 10
REFINED_DIMENSIONS = 25


def _rank(found: DesignPoint) -> float:
    """Of two finds of one design point the nearer is kept, or that of `ot.FORM` if they are equally near."""
    return abs(found.beta) - (TOLERANCE if found.by_openturns else 0.0)


@dataclass
class Regions:
    """The failure regions found so far: design points, and rough centres of the regions without one.

    `side` is 1 if the origin is safe and -1 if it fails. `capped` means that the search stopped at a limit.
    """

    side: int
    points: list[DesignPoint] = field(default_factory=list)
    rough: list[Array] = field(default_factory=list)
    nearest_seen: float = np.inf
    capped: bool = False
    single_search: bool = False

    @property
    def warnings(self) -> tuple[Notice, ...]:
        if self.single_search:
            return (codes.SINGLE_SEARCH(),)
        if self.capped:
            return (codes.SEARCH_AT_LIMIT(regions=float(len(self.centres))),)
        return ()

    @property
    def centres(self) -> list[Array]:
        return [found.point for found in self.points] + self.rough

    @property
    def distance(self) -> float:
        return min(map(length, self.centres), default=np.inf)

    @property
    def design_points(self) -> tuple[DesignPoint, ...]:
        """The design points that matter, nearest first. Empty if a point beyond the limit state is nearer."""
        ordered = sorted(self.points, key=lambda found: abs(found.beta))
        if not ordered or abs(ordered[0].beta) > self.nearest_seen + 0.05:
            return ()
        return tuple(found for found in ordered if found.beta**2 < ordered[0].beta ** 2 + NEGLIGIBLE)

    def note_beyond(self, point: Array) -> None:
        """Note a point beyond the limit state: no design point further away can be the nearest."""
        self.nearest_seen = min(self.nearest_seen, length(point))

    def matters(self, point: Array) -> bool:
        return bool(point @ point < self.distance**2 + NEGLIGIBLE)

    def knows(self, point: Array) -> bool:
        for centre in self.centres:
            if length(point - centre) < SAME_REGION and length(point) > length(centre) - 0.05:
                return True
        return False

    def explains(self, point: Array) -> bool:
        return self.knows(point) or self.clearance(point[None])[0] < 0.1

    def add(self, found: DesignPoint | None) -> bool:
        if found is None:
            return False
        twins = [p for p in self.points if length(found.point - p.point) < SAME_POINT]
        nearest = min([*twins, found], key=_rank)
        self.points = [p for p in self.points if p not in twins] + [nearest]
        return not twins

    def clearance(self, points: Array) -> Array:
        """How far each point lies in front of the tangent planes of all known regions."""
        clearance = np.full(len(points), np.inf)
        for centre in self.centres:
            distance = max(length(centre), 1e-9)
            clearance = np.minimum(clearance, distance - points @ (centre / distance))
        return clearance


def _shell(regions: Regions, rng: np.random.Generator, reach: float, size: int) -> Array:
    """Return points a little further out than the nearest region, most of them on its side of the origin.

    The regions of one limit state share variables, and a narrow one that lies beside another is easily missed.
    """
    nearest = min(regions.centres, key=length)
    points = rng.standard_normal((size, len(nearest))) + rng.uniform(0, SHELL_SHIFT / reach, (size, 1)) * nearest
    return points * (np.minimum(reach * rng.uniform(1.05, 1.5, size), FARTHEST) / lengths(points))[:, None]


def _before_plane(regions: Regions, rng: np.random.Generator, size: int) -> Array:
    """Return points just in front of the nearest region's tangent plane, up to 45° from its design point.

    A nearer region that tapers toward the origin is widest there, since what lies behind the plane counts as known.
    """
    nearest = min(regions.centres, key=length)
    distance = max(length(nearest), 1e-9)
    outward = nearest / distance
    across = rng.standard_normal((size, len(nearest)))
    across -= np.outer(across @ outward, outward)
    across *= (rng.uniform(0.1, 1.0, size) * max(distance, 2.0) / np.maximum(lengths(across), 1e-9))[:, None]
    return np.asarray(bounded((distance - PLANE_CLEARANCE) * outward + across))


def _scan(space: StandardSpace, regions: Regions, rng: np.random.Generator, size: int) -> Array:
    """Return unexplained points beyond the limit state, from a sample that hits regions as near as the known ones."""
    if regions.centres:
        reach = max(regions.distance, 2.0)
        least = max(reach / 3, 1.0)
        most = 1.3 * reach
        radii = [reach, 1.6 * reach]
        # With many variables, the shell would hit only the curved flanks of the known regions.
        shell = []
        if space.dimension <= REFINED_DIMENSIONS:
            # A g that jumps in one place gives no sign of the other places in which it does.
            is_smooth = not regions.rough and all(found.by_openturns for found in regions.points)
            before_plane = _before_plane(regions, rng, size if is_smooth else PLANE_POINTS_AT_JUMP)
            shell = [_shell(regions, rng, reach, SHELL_POINTS), before_plane]
    else:
        least = 1.0
        most = 20.0
        radii = [3.0, 6.0, 12.0, 24.0, 36.0]
        shell = []
    spread = least * (most / least) ** (np.arange(size) / (size - 1))
    cloud = np.asarray(bounded(spread[:, None] * rng.standard_normal((size, space.dimension))))
    axes = np.eye(space.dimension)
    blocks = chain([cloud], shell, (side * min(radius, FARTHEST) * axes for radius in radii for side in (1, -1)))
    if space.dimension <= 100:  # one call of g is quicker, where memory allows it
        blocks = chain([np.concatenate(list(blocks))])
    unexplained = (block.compress(regions.clearance(block) > 0.1, axis=0) for block in blocks)
    return np.concatenate([block[space.reaches(block, regions.side)] if len(block) else block for block in unexplained])


def _candidates(space: StandardSpace, regions: Regions, beyond: Array, count: int) -> Array:
    """Points of the limit state that no known region explains, nearest first."""
    beyond = beyond[regions.clearance(beyond) > 0.1]
    if not len(beyond):
        return beyond
    if len(beyond) > count:
        # The nearest, and as many of those that point most away from what is known.
        distances = lengths(beyond)
        aside = np.argsort(-regions.clearance(beyond / distances[:, None]), kind="stable")
        beyond = beyond[np.union1d(np.argsort(distances)[: count // 2], aside[: count // 2])]
    sections, rounds = (8, 2) if len(beyond) > 16 else (min(512 // len(beyond), 64), 1)
    surface = beyond * first_crossing(space, beyond, regions.side, sections, rounds)[:, None]
    surface = surface[np.argsort(lengths(surface))]
    regions.note_beyond(surface[0])
    return surface


def _spread_out(points: Array, count: int) -> Array:
    """Return the first `count` points whose directions from the origin differ."""
    directions = points / np.maximum(lengths(points), 1e-12)[:, None]
    chosen: list[int] = []
    free = np.ones(len(points), dtype=bool)
    while free.any() and len(chosen) < count:
        chosen.append(int(free.argmax()))
        free &= directions @ directions[chosen[-1]] < 0.75
        free[chosen[-1]] = False
    return points[chosen]


@np.errstate(all="ignore")
def _with_start_at_jump(space: StandardSpace, candidates: Array, starts: Array) -> Array:
    """Add the nearest candidate at which g jumps. The nearer ones may all lie on the flanks of a known region."""
    gaps = Probe(space, candidates, curved=False).gaps
    at_jump = candidates[~(np.abs(gaps) <= SMOOTH_GAP * lengths(candidates))]
    if not len(at_jump) or (starts == at_jump[0]).all(axis=1).any():
        return starts
    return np.vstack([starts, at_jump[0]])


def _starts(space: StandardSpace, regions: Regions, candidates: Array, wide: bool) -> Array:
    """Return a few candidates that no known region explains, in different directions."""
    candidates = candidates[regions.clearance(candidates) > 0.1]
    starts = _spread_out(candidates, 5 if wide else 2)
    if wide and len(starts) < len(candidates) and space.dimension <= SIGN_SEARCH_DIMENSIONS:
        return _with_start_at_jump(space, candidates, starts)
    return starts


def _follow_slopes(space: StandardSpace, regions: Regions, candidates: Array, starts: Array) -> tuple[bool, list[Walk]]:
    """Follow the slopes from the candidates until one leads to nothing new. Return whether a region was added.

    As a rule that is the first one, so the walks from `starts` share its calls of g. They are returned in that case.
    """
    added = False
    for slid in slide(space, candidates[: max(4, 4000 // space.dimension)]):
        if len(regions.points) >= MOST_REGIONS:
            break
        if regions.explains(slid) or not regions.matters(slid):
            continue
        beside = starts[:0] if added or space.dimension > SIGN_SEARCH_DIMENSIONS else starts
        gaps = [np.inf] + [SMOOTH_GAP] * len(beside)
        walk, *walks = approach(space, np.vstack([slid, beside]), regions.knows, gaps)
        if regions.knows(walk.end) or not regions.add(finish(space, walk, regions.side)):
            return added, walks
        added = True
    return added, []


def _follow_curves(space: StandardSpace, regions: Regions, starts: Array, walks: list[Walk]) -> tuple[bool, Array]:
    """Return whether the walks from `starts` added a region, and the starts that they led to no design point."""
    added = False
    left = []
    for index, walk in enumerate(walks):
        if walk.converged and not regions.knows(walk.end):
            if not regions.matters(walk.end):
                continue
            added = regions.add(finish(space, walk, regions.side)) or added
        if not regions.knows(walk.end):
            left.append(index)
    return added, starts[left]


def _follow_signs(space: StandardSpace, regions: Regions, starts: Array, rng: np.random.Generator) -> bool:
    added = False
    for start in creep(space, starts, regions.side, rng, regions.knows):
        regions.note_beyond(start)
        if regions.explains(start):
            continue
        # Only a point that may be among the nearest is worth the dearer searches.
        if length(start) < regions.distance + 0.6:
            found = search(space, start, regions.side)
            missed = found is None or abs(found.beta) > length(start)
            if missed and space.dimension <= REFINED_DIMENSIONS:
                start, found = refine(space, start, regions.side, rng)
                regions.note_beyond(start)
            if found and not regions.knows(found.point):
                added = regions.add(found) or added
        if not regions.knows(start):
            added = added or regions.matters(start)
            regions.rough.append(start)
    return added


def _follow(
    space: StandardSpace, regions: Regions, beyond: Array, rng: np.random.Generator, wide: bool, slopes: bool
) -> bool:
    """Search from those points beyond the limit state that no known region explains. True if one was added."""
    candidates = _candidates(space, regions, beyond, 64 if wide else 16)
    if not len(candidates):
        return False
    starts = _starts(space, regions, candidates, wide)
    added = False
    walks: list[Walk] = []
    if slopes or space.dimension > SIGN_SEARCH_DIMENSIONS:
        added, walks = _follow_slopes(space, regions, candidates, starts)
    if added:
        starts = _starts(space, regions, candidates, wide)
    if len(starts) and space.dimension <= SIGN_SEARCH_DIMENSIONS:
        walks = walks or approach(space, starts, regions.knows, [SMOOTH_GAP] * len(starts))
        smooth, starts = _follow_curves(space, regions, starts, walks)
        added = added or smooth
    return (len(starts) > 0 and _follow_signs(space, regions, starts, rng)) or added


def _follow_branches(space: StandardSpace, regions: Regions, rng: np.random.Generator, thorough: bool) -> None:
    """Search each function of which g is the least. The one that is least at the origin need not fail first."""
    if regions.side < 0:  # the nearest safe point must be safe by all of them at once
        return
    for branch in space.branches():
        for found in find_regions(branch, rng, thorough).design_points:
            regions.note_beyond(found.point)
            crosses, nearer = examine(space, found.point, regions.side)
            if crosses and nearer is None:
                regions.add(found)
            else:  # another of them fails before this point, perhaps in a region that its own search does not reach
                regions.add(search(space, found.point, regions.side))


def find_regions(space: StandardSpace, rng: np.random.Generator, thorough: bool) -> Regions:
    """Search from the origin, then from points of the limit state that the result leaves unexplained."""
    origin = np.zeros(space.dimension)
    regions = Regions(side=space.origin_side)
    if space.frugal:
        branches = list(space.branches()) if regions.side > 0 else []
        for searched in branches or [space]:
            regions.add(single_search(searched, regions.side))
        return replace(regions, single_search=True)
    _follow_branches(space, regions, rng, thorough)
    regions.add(search(space, origin, regions.side))
    for round_ in range(1, MOST_ROUNDS + 1):
        wide = thorough or not regions.points
        if not _follow(space, regions, _scan(space, regions, rng, 2000 if wide else 400), rng, wide, thorough):
            break
        if round_ == MOST_ROUNDS or len(regions.points) >= MOST_REGIONS:
            regions.capped = True
            break
    if not regions.design_points:
        regions.add(solve(space, origin, regions.side, (ABDO_RACKWITZ,) * 3))
    return regions


def search_again(space: StandardSpace, regions: Regions, sampled: Array, rng: np.random.Generator) -> bool:
    """Search from sampled points beyond the limit state if they contradict the design points. True if they did."""
    distances = lengths(sampled)
    nearer = len(sampled) and distances.min() < regions.distance - 0.05
    # With many variables every sampled point is far away, but it still lies in front of the known tangent planes.
    if regions.capped or not (nearer or np.sum(regions.clearance(sampled) > 2) > len(sampled) / 2):
        return False
    regions.note_beyond(sampled[distances.argmin()])
    # The mean of the points is free of the scatter in the variables that do not matter.
    mean = sampled.mean(axis=0, keepdims=True)
    starts = np.vstack([mean[space.reaches(mean, regions.side)], sampled])
    nearest = starts[lengths(starts).argmin()]
    regions.note_beyond(nearest)
    if not regions.add(search(space, nearest, regions.side)) or not regions.design_points:
        _follow(space, regions, starts, rng, True, True)
    if not regions.design_points and space.dimension <= REFINED_DIMENSIONS:
        nearest, found = refine(space, nearest, regions.side, rng)
        regions.note_beyond(nearest)
        regions.add(found)
    return True


def describe_search(regions: Regions) -> str:
    """Return what design points were found and by whom, for the steps of a result."""
    points = regions.design_points
    if not points:
        return "FORM found no design point."
    betas = ", ".join(f"{found.beta:.3f}" for found in points[:6])
    noun = "design points" if len(points) > 1 else "design point"
    starts = "one start" if regions.single_search else "several starts"
    return f"FORM from {starts} found {len(points)} {noun}: β = {betas}. {_describe_source(points)}"


def _describe_source(points: tuple[DesignPoint, ...]) -> str:
    ours = [found for found in points if not found.by_openturns]
    if not ours:
        return f"ot.FORM computed {'them' if len(points) > 1 else 'it'}."
    betas = ", ".join(f"{found.beta:.3f}" for found in ours[:6])
    others = " ot.FORM computed the rest." if len(ours) < len(points) else ""
    where = f"At β = {betas}" if others else "There"
    return f"{where}, g has a kink, a jump or a sharp bend that stops ot.FORM, so pmcd-ot's own search is used.{others}"


def with_search(space: StandardSpace, regions: Regions, estimate: Estimate, options: Options) -> Estimate:
    """The estimate with the design points, which are searched for again if its sampled points contradict them."""
    steps = [describe_search(regions), *estimate.steps]
    if estimate.rare_scores is not None and regions.side * (estimate.beta or 0.0) > 0:
        sampled = space.problem.model.points(estimate.rare_scores.astype(float))
        regions.note_beyond(sampled[lengths(sampled).argmin()])
        with suppress(BudgetSpent):  # β stands without a design point
            if not space.frugal and search_again(space, regions, sampled, options.generator(8)):
                steps.append(f"The sampled points called for a new search. {describe_search(regions)}")
    warnings = (*estimate.warnings, *regions.warnings)
    return replace(estimate, design_points=regions.design_points, steps=tuple(steps), warnings=warnings)
