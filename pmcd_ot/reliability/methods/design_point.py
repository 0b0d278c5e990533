"""One search for a design point: our steps find the start, `ot.FORM` computes the point, and we check it.

OpenTURNS accepts any point at which g is small, also on a saddle or where g never changes sign.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.marginal import FARTHEST
from pmcd_ot.reliability.methods.newton import (
    CURVED_DIMENSIONS,
    Expansion,
    Walk,
    approach,
    approach_sparingly,
    expansion_at,
)
from pmcd_ot.reliability.methods.openturns_form import ABDO_RACKWITZ, COARSE, SAME_POINT, SLSQP, ScaledLimitState
from pmcd_ot.reliability.standard_space import StandardSpace, length, lengths, unit_steps

# A point is accepted when the limit state passes within this distance of it.
TOLERANCE = 2e-3
# The most points that `ot.FORM` may ask for: in a search, and from a start that is all but the design point.
MOST_POINTS = 30
FINISHING_POINTS = 6
# `ot.FORM` is not started again within this distance of where it gave up. The search by signs takes such a place.
SAME_STALL = 1.0
# At a smooth design point, g changes about ten times as much over ten times the way, and its gradient lies along α.
SMOOTH_GROWTH = 5.0
SMOOTH_COSINE = 0.998


@lru_cache(maxsize=16)
def _neighbours(dimension: int) -> Array:
    """Steps, short and long, along the axes and in fixed oblique directions."""
    oblique = np.random.default_rng(0).standard_normal((8, dimension))
    oblique /= lengths(oblique)[:, None]
    axes = unit_steps(dimension)[1:]
    steps = np.vstack([axes[:: 1 + dimension // 500], oblique, -oblique])
    return np.vstack([0.15 * steps, 0.7 * steps])


class Examiner:
    """Checks a design point. The same call gives g there, so a solver that ends at the point needs none of its own."""

    def __init__(self, space: StandardSpace, side: int) -> None:
        self.space = space
        self.side = side
        self._point: Array | None = None
        self._outcome: tuple[bool, Array | None] = False, None

    def margin(self, point: Array) -> float:
        """Return g at a point, and examine the point."""
        distance = length(point)
        if not 0 < distance < FARTHEST:
            return float(self.space.g(point[None])[0])
        around = point + _neighbours(self.space.dimension)
        around *= max(distance - 2 * TOLERANCE, 0) / np.maximum(lengths(around), 1e-9)[:, None]
        along = np.array([[1], [1 - TOLERANCE / distance], [1 + TOLERANCE / distance]]) * point
        margins = self.space.g(np.concatenate([along, around]))
        beyond = self.space.have_reached(margins, self.side)
        nearer = around[beyond[3:]]
        self._point = point
        self._outcome = bool(beyond[2] and not beyond[1]), nearer[-1] if len(nearer) else None
        return float(margins[0])

    def outcome(self, point: Array) -> tuple[bool, Array | None]:
        """Return what `examine` does."""
        if not 0 < length(point) < FARTHEST:
            return False, None
        if self._point is None or length(point - self._point) > SAME_POINT:
            self.margin(point)
        return self._outcome


def examine(space: StandardSpace, point: Array, side: int) -> tuple[bool, Array | None]:
    """Return whether g changes sign at `point`, and a nearer neighbour beyond the limit state if there is one."""
    return Examiner(space, side).outcome(point)


def located(point: Array, side: int, normal: Array, by_openturns: bool) -> DesignPoint:
    """Return the design point at `point`. So near the origin that it has no direction, α is g's unit `normal`."""
    distance = length(point)
    if distance < 4 * TOLERANCE:
        return DesignPoint(point, -float(normal @ point) + 0.0, normal, by_openturns)
    return DesignPoint(point, side * distance, -side * point / distance, by_openturns)


def changes_sign(space: StandardSpace, found: DesignPoint, tolerance: float) -> bool:
    """Return whether g passes from safe to failed within this distance of the design point."""
    below, above = space.g(found.point + np.outer([-tolerance, tolerance], found.alpha))
    return bool(below <= 0 < above)


def search(space: StandardSpace, start: Array, side: int) -> DesignPoint | None:
    """Return the design point that FORM reaches from `start`; `side` is 1 where the origin is safe."""
    return finish(space, approach(space, start[None])[0], side)


def single_search(space: StandardSpace, side: int) -> DesignPoint | None:
    """Return the design point that one search from the origin reaches, for a g that is expensive and may be rounded."""
    walk = approach_sparingly(space)
    if not walk.converged:
        return None
    local = walk.local
    # At the walk's last point g and its gradient are known, so `ot.FORM` needs one more call. The check needs two.
    most_points = space.affordable(4) - 2
    point = ScaledLimitState(space, side, local).design_point(ABDO_RACKWITZ, local.point, most_points)
    alpha = local.slopes / local.steepness
    end = walk.end if point is None else point
    found = located(end, side, alpha, by_openturns=point is not None)
    faces_origin = side * float(alpha @ end) < COARSE.gap
    return found if faces_origin and changes_sign(space, found, COARSE.gap) else None


def finish(space: StandardSpace, walk: Walk, side: int) -> DesignPoint | None:
    """Return the design point that `ot.FORM` reaches from the end of Newton's steps, or that end if it cannot."""
    if not walk.converged:
        is_hopeless = walk.at_jump or any(length(walk.end - stall) < SAME_STALL for stall in space.stalls)
        return None if is_hopeless else solve(space, walk.end, side, (SLSQP,) * 3, walk.local)
    examiner = Examiner(space, side)
    limit_state = ScaledLimitState(space, side, walk.local)
    limit_state.last_margin = examiner.margin
    point = limit_state.design_point(ABDO_RACKWITZ, walk.end, FINISHING_POINTS)
    if point is None:
        point = ScaledLimitState(space, side, walk.local).design_point(SLSQP, walk.end, FINISHING_POINTS)
    found, onward = _checked(examiner, walk.end if point is None else point, by_openturns=point is not None)
    return found if onward is None else solve(space, onward, side, (SLSQP,) * 2)


def solve(
    space: StandardSpace, start: Array, side: int, solvers: Sequence[str], local: Expansion | None = None
) -> DesignPoint | None:
    """Run `ot.FORM` with each solver in turn until a point passes the checks. `local` is g at the start, if known."""
    for solver in solvers:
        local = local or expansion_at(space, start)
        if not local.has_slope:
            return None
        limit_state = ScaledLimitState(space, side, local)
        point = limit_state.design_point(solver, start, MOST_POINTS)
        if point is None:
            # With more variables Newton's steps are not taken, and the search by signs is too weak to stand alone.
            if space.dimension <= CURVED_DIMENSIONS:
                space.stalls.append(limit_state.last_point)
            return None
        found, onward = _checked(Examiner(space, side), point, by_openturns=True)
        if onward is None:
            return found
        start = onward
        local = None
    return None


def _checked(examiner: Examiner, point: Array, by_openturns: bool) -> tuple[DesignPoint | None, Array | None]:
    """Return the design point if it passes the checks, or else the point to go on from, if there is one."""
    space = examiner.space
    side = examiner.side
    distance = length(point)
    if distance < 4 * TOLERANCE:
        local = expansion_at(space, point)
        if not local.has_slope:
            return None, None
        found = located(point, side, local.slopes / local.steepness, by_openturns)
        return found if changes_sign(space, found, TOLERANCE) else None, None
    if not distance < FARTHEST:
        return None, None
    crosses, nearer = examiner.outcome(point)
    if crosses and nearer is None:
        return DesignPoint(point, side * distance, -side * point / distance, by_openturns), None
    # A saddle, or a stop that the scale of g made too early.
    return None, point if nearer is None else nearer


@np.errstate(all="ignore")
def handed_to_openturns(space: StandardSpace, ours: DesignPoint, side: int) -> DesignPoint:
    """Return the design point of `ot.FORM` from one that was found by signs alone. On a kink or a jump, ours stands."""
    near, far = np.diff(space.g(ours.point + np.outer([-1, 1, -10, 10], TOLERANCE * ours.alpha)))[::2]
    if not far > SMOOTH_GROWTH * near > 0:  # a jump or a pole
        return ours
    local = expansion_at(space, ours.point)
    if not (local.has_slope and local.slopes @ ours.alpha > SMOOTH_COSINE * local.steepness):  # a kink
        return ours
    point = ScaledLimitState(space, side, local).design_point(SLSQP, ours.point, FINISHING_POINTS)
    if point is None or length(point) > abs(ours.beta) + TOLERANCE:
        return ours
    return _checked(Examiner(space, side), point, by_openturns=True)[0] or ours


def first_crossing(space: StandardSpace, ends: Array, side: int, sections: int, rounds: int) -> Array:
    """The share of the way from the origin to each row of `ends` at which the limit state is passed."""
    low = np.zeros(len(ends))
    width = 1.0
    missed = np.zeros(len(ends), dtype=bool)
    for round_ in range(rounds):
        width /= sections
        shares = low[:, None] + width * np.arange(1, sections + 1)
        points = (shares[:, :, None] * ends[:, None, :]).reshape(-1, space.dimension)
        beyond = space.reaches(points, side).reshape(shares.shape)
        if round_ == 0:
            missed |= ~beyond.any(axis=1)
        beyond[:, -1] = True
        low += width * beyond.argmax(axis=1)
    return np.where(missed, 1.0, low + width)
