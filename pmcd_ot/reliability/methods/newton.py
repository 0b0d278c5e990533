"""Our one search by gradients: Newton's steps toward design points, which give `ot.FORM` its starting points.

OpenTURNS's solvers follow one start and ask for one point at a time, for twenty in a row where g steepens or jumps.
Here one call of g holds a line search for every start, with all derivatives. Where calls are scarce, the same steps
are taken without curvature and point by point, since Abdo-Rackwitz may stop half way on a rounded g.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.marginal import FARTHEST
from pmcd_ot.reliability.standard_space import StandardSpace, length, lengths, unit_steps

STEP = 1e-4
# The curvature takes points as the square of the dimension.
CURVED_DIMENSIONS = 12
# A walk has converged if its next step is shorter than this.
CURVED_REACH = 0.07
LINEAR_REACH = 0.05
MOST_STEPS = 8
# A walk that stalls beside a change of sign, with the limit state still this far off by its slope, has met a jump.
JUMP_GAP = 0.3
# The shares of a step that are tried: many of a long one, and few of a short one.
LONG_STEP_SHARES = np.c_[[1.2, 1, 0.8, 0.6, 0.4, 0.2, 0.07]]
SHORT_STEP_SHARES = np.c_[[1, 0.5]]
# Long enough for a program that prints six digits. Its error tilts the gradient, which moves β only to second order.
FRUGAL_STEP = 0.01
MOST_FRUGAL_STEPS = 25
HALVED_SHARES = np.c_[0.5 ** np.arange(6)]


class Expansion(NamedTuple):
    """g around a point. `curvature` is the matrix of second derivatives, if it was asked for."""

    point: Array
    margin: float
    slopes: Array
    steepness: float
    curvature: Array | None

    @property
    def has_slope(self) -> bool:
        return 0 < self.steepness < math.inf and math.isfinite(self.margin)

    @property
    def gap(self) -> float:
        """The signed distance to the limit state, if g were linear."""
        return self.margin / self.steepness


@np.errstate(all="ignore")
def expansion_at(space: StandardSpace, point: Array) -> Expansion:
    """Return g's expansion at one point, without its curvature."""
    return Probe(space, point[None], curved=False)[0]


def forward_expansion(space: StandardSpace, point: Array, margin: float) -> Expansion:
    """Return g's expansion at a point where it is `margin`, from as few calls as possible."""
    slopes = (space.g(point + FRUGAL_STEP * np.eye(space.dimension)) - margin) / FRUGAL_STEP
    return Expansion(point, margin, slopes, float(np.hypot.reduce(np.abs(slopes))), None)


@lru_cache(maxsize=32)
def _stencil(dimension: int, curved: bool) -> tuple[Array, Array | None]:
    """Return the offsets at which g is evaluated, and the matrix that turns its values there into the curvature."""
    offsets = unit_steps(dimension)
    if not curved:
        return STEP * offsets, None
    first, second = np.triu_indices(dimension, 1)
    unit = np.eye(len(offsets) + len(first))
    centre = unit[0]
    ahead, behind, across = np.split(unit[1:], [dimension, 2 * dimension])
    weights = np.empty((dimension, dimension, len(unit)))
    weights[np.diag_indices(dimension)] = ahead + behind - 2 * centre
    weights[first, second] = weights[second, first] = across - ahead[first] - ahead[second] + centre
    return STEP * np.vstack([offsets, offsets[1 + first] + offsets[1 + second]]), weights.reshape(
        dimension**2, -1
    ) / STEP**2


class Probe:
    """g and its derivatives at several points, from one call. Use it with numpy's warnings off."""

    def __init__(self, space: StandardSpace, points: Array, curved: bool) -> None:
        count, dimension = points.shape
        offsets, self._weights = _stencil(dimension, curved and dimension <= CURVED_DIMENSIONS)
        self._points = points
        self._margins = margins = space.g((points[:, None] + offsets).reshape(-1, dimension)).reshape(count, -1)
        self._slopes = (margins[:, 1 : dimension + 1] - margins[:, dimension + 1 : 2 * dimension + 1]) / (2 * STEP)
        self._steepness = np.hypot.reduce(self._slopes, axis=1, initial=0.0)
        self.gaps = margins[:, 0] / self._steepness

    def __getitem__(self, index: int) -> Expansion:
        margins = self._margins[index]
        slopes = self._slopes[index]
        curvature = None if self._weights is None else self._weights.dot(margins - margins[0]).reshape(len(slopes), -1)
        steepness = float(self._steepness[index])
        return Expansion(self._points[index], float(margins[0]), slopes, steepness, curvature)

    def plane_points(self) -> Array:
        """Return the point of each tangent plane that is nearest to the origin."""
        return _plane_point(self._points, self._slopes / self._steepness[:, None], self.gaps)


def _plane_point(point: Array, normal: Array, gap: Array | float) -> Array:
    """Return where Hasofer and Lind's step leads, from one point or from one in each row."""
    return normal * ((normal * point).sum(axis=-1) - gap)[..., None]


@lru_cache(maxsize=CURVED_DIMENSIONS)
def _identity(dimension: int) -> Array:
    return np.eye(dimension)


def _newton_step(local: Expansion) -> Array:
    """Return the step to the design point of the expansion. Without curvature it is Hasofer and Lind's."""
    normal = local.slopes / local.steepness
    point = local.point
    if local.curvature is None or not math.isfinite(local.curvature.sum()):
        return _plane_point(point, normal, local.gap) - point
    beta = local.gap - float(normal.dot(point))
    tangent = _identity(len(point)) - normal[:, None] * normal
    bend = beta / local.steepness * local.curvature
    bends, axes = np.linalg.eigh(tangent.dot(bend).dot(tangent))
    across = -local.gap * normal
    # Where the limit state bends toward the origin as much as a sphere, the step would be endless or lead uphill.
    return across - axes.dot(tangent.dot(point + bend.dot(across)).dot(axes) / np.maximum(1 + bends, 0.4))


@dataclass
class Walk:
    """The way from one start.

    Attributes:
        local: The expansion at the last point that was reached.
        end: That point, or where the next step leads if that is a design point.
        converged: Whether `end` is the design point of `local`, and near enough for `local` to hold there.
        at_jump: Whether the steps met a change of sign which the slope of g does not lead to.
        last_move: The last step that was taken point by point.
    """

    local: Expansion
    end: Array
    converged: bool = False
    at_jump: bool = False
    last_move: Array | None = None

    def line(self, known: Callable[[Array], bool]) -> Array | None:
        """Return the points to try next, or None if the walk is over."""
        step = _newton_step(self.local)
        aim = self.end + step
        stride = length(step)
        self.converged = stride < (LINEAR_REACH if self.local.curvature is None else CURVED_REACH)
        if self.converged or known(aim):
            self.end = aim
        elif not known(self.end):
            return self.end + (LONG_STEP_SHARES if stride > 1 else SHORT_STEP_SHARES) * (
                step * min(1.0, FARTHEST / 1.2 / stride)
            )
        return None

    def advance(self, line: Array, probe: Probe, first: int) -> bool:
        """Move to the best point of a line that starts at row `first` of the probe. False if none is better."""
        gaps = probe.gaps[first : first + len(line)]
        squares = np.add.reduce(line * line, axis=1)
        here = float(self.end @ self.end)
        gap = self.local.gap
        penalty = 4 * math.sqrt(max(here, squares.max()))
        merits = np.fmin(squares + penalty * np.abs(gaps), np.inf)
        best = int(merits.argmin())
        if merits[best] < here + penalty * abs(gap) and (local := probe[first + best]).has_slope:
            self.local = local
            self.end = local.point
            return True
        self.at_jump = abs(gap) > JUMP_GAP and bool((gaps * gap < 0).any())
        return False

    def advance_sparingly(self, space: StandardSpace) -> bool:
        """Move to the first better point as the next step is halved. False if the walk is over."""
        aim = self.end + _newton_step(self.local)
        if length(aim) > FARTHEST:
            aim *= FARTHEST / length(aim)
        step = aim - self.end
        if length(step) < LINEAR_REACH:
            self.converged = True
            self.end = aim
            return False
        # On a curved limit state the steps swing from side to side; this goes to the middle of the swing.
        last = self.last_move
        if last is not None and (swing := float(step @ last / (last @ last))) < -0.3:
            step /= 1 - swing
        penalty = 4 * max(length(self.end), length(aim)) / self.local.steepness
        merit = self.end @ self.end + penalty * abs(self.local.margin)
        for trial in self.end + HALVED_SHARES * step:
            margin = float(space.g(trial[None])[0])
            if trial @ trial + penalty * abs(margin) < merit:
                self.last_move = trial - self.end
                self.local = forward_expansion(space, trial, margin)
                self.end = trial
                return self.local.has_slope
        return False


@np.errstate(all="ignore")
def approach_sparingly(space: StandardSpace) -> Walk:
    """Walk from the origin with as few calls as possible."""
    origin = np.zeros(space.dimension)
    walk = Walk(forward_expansion(space, origin, space.at_origin), origin)
    for _ in range(MOST_FRUGAL_STEPS):
        if not (walk.local.has_slope and walk.advance_sparingly(space)):
            break
    return walk


@np.errstate(all="ignore")
def slide(space: StandardSpace, points: Array) -> Array:
    """Move many starting points by three whole steps without curvature, and return them nearest first."""
    for _ in range(3):
        points = Probe(space, points, curved=False).plane_points()
        points = points[lengths(points) < FARTHEST]
        if not len(points):
            break
    return points[np.argsort(lengths(points))]


@np.errstate(all="ignore")
def approach(
    space: StandardSpace,
    starts: Array,
    known: Callable[[Array], bool] = lambda point: False,
    gaps: Sequence[float] | None = None,
) -> list[Walk]:
    """Walk from each start until it converges, stalls or comes to where `known` is true.

    A start stays where it is if its slope puts the limit state further off than its share in `gaps` of its distance.
    """
    probe = Probe(space, starts, curved=True)
    walks = [Walk(probe[index], start) for index, start in enumerate(starts)]
    going = [
        walk
        for walk, gap in zip(walks, gaps or [math.inf] * len(walks), strict=True)
        if walk.local.has_slope and not abs(walk.local.gap) > gap * length(walk.end)
    ]
    for _ in range(MOST_STEPS if space.dimension <= CURVED_DIMENSIONS else 0):
        lines = [(walk, line) for walk in going if (line := walk.line(known)) is not None]
        if not lines:
            break
        probe = Probe(space, np.concatenate([line for _, line in lines]), curved=True)
        first = 0
        going = []
        for walk, line in lines:
            if walk.advance(line, probe, first):
                going.append(walk)
            first += len(line)
    return walks
