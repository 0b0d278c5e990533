"""One search for a design point with OpenTURNS's solvers, and checks of its result."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import openturns as ot

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.marginal import FARTHEST
from pmcd_ot.reliability.methods.newton import Expansion, Probe, Walk, approach
from pmcd_ot.reliability.standard_space import StandardSpace, length, lengths, unit_steps

# A point is accepted when the limit state passes within this distance of it.
TOLERANCE = 2e-3
MOST_CALLS = 30
ABDO_RACKWITZ = "AbdoRackwitz"
SLSQP = "LD_SLSQP"
# SLSQP needs time as the cube of the dimension.
SLSQP_DIMENSIONS = 120


class _Constraint:
    """g and its gradient in units of the slope at the start. Near the last call of g, its expansion stands in."""

    def __init__(self, space: StandardSpace, local: Expansion) -> None:
        self.space = space
        self.local = local
        self.scale = local.steepness

    def _at(self, point: Array) -> tuple[float, Array]:
        point = np.array(point)
        if not self.local.covers(point):
            self.local = Probe(self.space, point[None], curved=False)[0]
        return self.local.at(point)

    def evaluate(self, point: Array) -> list[float]:
        return [self._at(point)[0] / self.scale]

    def gradient(self, point: Array) -> list[list[float]]:
        return [[slope / self.scale] for slope in self._at(point)[1].tolist()]


@np.errstate(all="ignore")
def _nearest_point(space: StandardSpace, start: Array, solver: str, local: Expansion | None) -> Array | None:
    """Solve FORM's problem. `ot.FORM` would add a result object that costs more than the search."""
    local = local or Probe(space, start[None], curved=False)[0]
    if not local.has_slope:
        return None
    constraint = _Constraint(space, local)
    function = ot.PythonFunction(space.dimension, 1, constraint.evaluate, gradient=constraint.gradient)
    algorithm = ot.AbdoRackwitz() if solver == ABDO_RACKWITZ or space.dimension > SLSQP_DIMENSIONS else ot.NLopt(solver)
    algorithm.setStartingPoint(start.tolist())
    algorithm.setMaximumCallsNumber(MOST_CALLS)
    algorithm.setMaximumIterationNumber(MOST_CALLS)
    algorithm.setMaximumAbsoluteError(2e-3)
    algorithm.setMaximumRelativeError(1e-4)
    algorithm.setMaximumResidualError(1e-4)
    algorithm.setMaximumConstraintError(1e-4)
    with space.calling_openturns():
        algorithm.setProblem(ot.NearestPointProblem(function, 0.0))
        algorithm.run()
        return np.array(algorithm.getResult().getOptimalPoint())
    return None


@lru_cache(maxsize=16)
def _neighbours(dimension: int) -> Array:
    """Steps, short and long, along the axes and in fixed oblique directions."""
    oblique = np.random.default_rng(0).standard_normal((8, dimension))
    oblique /= lengths(oblique)[:, None]
    axes = unit_steps(dimension)[1:]
    steps = np.vstack([axes[:: 1 + dimension // 500], oblique, -oblique])
    return np.vstack([0.15 * steps, 0.7 * steps])


def examine(space: StandardSpace, point: Array, side: int) -> tuple[bool, Array | None]:
    """Return whether g changes sign at `point`, and a nearer neighbour beyond the limit state if there is one."""
    distance = length(point)
    if not 0 < distance < FARTHEST:
        return False, None
    around = point + _neighbours(space.dimension)
    around *= max(distance - 2 * TOLERANCE, 0) / np.maximum(lengths(around), 1e-9)[:, None]
    along = np.outer([1 - TOLERANCE / distance, 1 + TOLERANCE / distance], point)
    beyond = space.reaches(np.vstack([along, around]), side)
    nearer = around[beyond[2:]]
    return bool(beyond[1] and not beyond[0]), nearer[-1] if len(nearer) else None


def _at_origin(space: StandardSpace) -> DesignPoint | None:
    """Return the design point of a limit state that passes through or very near the origin."""
    with np.errstate(all="ignore"):
        local = Probe(space, np.zeros((1, space.dimension)), curved=False)[0]
    if not (local.has_slope and abs(local.gap) < 5 * TOLERANCE):
        return None
    alpha = local.slopes / local.steepness
    beta = local.gap
    below, above = space.g(np.outer([-beta - TOLERANCE, -beta + TOLERANCE], alpha))
    return DesignPoint(-beta * alpha, beta, alpha) if below <= 0 < above else None


def search(space: StandardSpace, start: Array, side: int) -> DesignPoint | None:
    """Return the design point that FORM reaches from `start`; `side` is 1 where the origin is safe."""
    return finish(space, approach(space, start[None])[0], side)


def finish(space: StandardSpace, walk: Walk, side: int) -> DesignPoint | None:
    """Return the design point that FORM reaches from the end of Newton's steps."""
    if walk.converged:  # Abdo-Rackwitz has the least overhead, and SLSQP copes best with kinks
        return solve(space, walk.end, side, (ABDO_RACKWITZ, SLSQP, SLSQP), walk.local)
    return None if walk.at_jump else solve(space, walk.end, side, (SLSQP,) * 3, walk.local._replace(curvature=None))


def solve(
    space: StandardSpace, start: Array, side: int, solvers: Sequence[str], local: Expansion | None = None
) -> DesignPoint | None:
    """Run OpenTURNS's solvers in turn until a point passes the checks. `local` is g around the start, if known."""
    for solver in solvers:
        point = _nearest_point(space, start, solver, local)
        if point is None:
            return None
        distance = length(point)
        if distance < 4 * TOLERANCE:
            return _at_origin(space)
        crosses, nearer = examine(space, point, side)
        if crosses and nearer is None:
            return DesignPoint(point, side * distance, -side * point / distance)
        if not distance < FARTHEST:
            return None
        # A saddle, or a stop that the scale of g made too early: go on from there.
        start = point if nearer is None else nearer
        local = None
    return None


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
