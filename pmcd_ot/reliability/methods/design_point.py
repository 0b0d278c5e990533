"""One search for a design point with OpenTURNS's FORM, and checks of its result."""

from functools import lru_cache

import numpy as np
import openturns as ot

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.marginal import FARTHEST
from pmcd_ot.reliability.problem import failure_event
from pmcd_ot.reliability.standard_space import StandardSpace

# A point is accepted when the limit state passes within this distance of it.
TOLERANCE = 2e-3
STEP = 1e-4
MOST_CALLS = 30
# `ot.FORM` needs memory as the cube of the dimension, so past this number its solver is run alone.
FORM_DIMENSIONS = 60
# SLSQP needs time as the cube of the dimension.
SLSQP_DIMENSIONS = 120


@lru_cache(maxsize=32)
def standard_vector(dimension: int) -> ot.RandomVector:
    return ot.RandomVector(ot.Normal(dimension))


@lru_cache(maxsize=16)
def _stencil(dimension: int) -> Array:
    return np.vstack([np.zeros(dimension), np.eye(dimension), -np.eye(dimension)])


class _Linearisation:
    """g and its gradient from one vectorised call, in units of the slope at the start."""

    def __init__(self, space: StandardSpace, start: Array) -> None:
        self.space, self.dimension = space, len(start)
        self.offsets = STEP * _stencil(self.dimension)
        self.at: tuple[float, ...] = ()
        self.scale = 1.0
        self.move(tuple(start))
        self.scale = float(np.hypot.reduce(self.slopes))

    def move(self, point: tuple[float, ...]) -> None:
        if point != self.at:
            margins = self.space.g(self.offsets + point)
            self.at, self.value = point, float(margins[0])
            self.slopes = (margins[1 : self.dimension + 1] - margins[self.dimension + 1 :]) / (2 * STEP)

    def evaluate(self, point: Array) -> list[float]:
        self.move(tuple(np.asarray(point).tolist()))
        return [self.value / self.scale]

    def gradient(self, point: Array) -> list[list[float]]:
        self.move(tuple(np.asarray(point).tolist()))
        return [[slope / self.scale] for slope in self.slopes.tolist()]


def _run_form(space: StandardSpace, start: Array, solver: str) -> Array | None:
    with np.errstate(all="ignore"):
        local = _Linearisation(space, start)
        if not (0 < local.scale < np.inf and np.isfinite(local.value)):
            return None
        function = ot.PythonFunction(space.dimension, 1, local.evaluate, gradient=local.gradient)
        algorithm = (
            ot.AbdoRackwitz() if solver == "AbdoRackwitz" or space.dimension > SLSQP_DIMENSIONS else ot.NLopt(solver)
        )
        algorithm.setStartingPoint(start)
        algorithm.setMaximumCallsNumber(MOST_CALLS)
        algorithm.setMaximumIterationNumber(MOST_CALLS)
        algorithm.setMaximumAbsoluteError(2e-3)
        algorithm.setMaximumRelativeError(1e-4)
        algorithm.setMaximumResidualError(1e-4)
        algorithm.setMaximumConstraintError(1e-4)
        with space.calling_openturns():
            if space.dimension > FORM_DIMENSIONS:
                algorithm.setProblem(ot.NearestPointProblem(function, 0.0))
                algorithm.run()
                return np.array(algorithm.getResult().getOptimalPoint())
            form = ot.FORM(algorithm, failure_event(function, standard_vector(space.dimension)))
            form.run()
            return np.array(form.getResult().getStandardSpaceDesignPoint())
    return None


@lru_cache(maxsize=16)
def _neighbours(dimension: int) -> Array:
    """Steps, short and long, along the axes and in fixed oblique directions."""
    oblique = np.random.default_rng(0).standard_normal((8, dimension))
    oblique /= np.linalg.norm(oblique, axis=1)[:, None]
    axes = _stencil(dimension)[1:]
    steps = np.vstack([axes[:: 1 + dimension // 500], oblique, -oblique])
    return np.vstack([0.15 * steps, 0.7 * steps])


def examine(space: StandardSpace, point: Array, side: int) -> tuple[bool, Array | None]:
    """Return whether g changes sign at `point`, and a nearer neighbour beyond the limit state if there is one."""
    distance = float(np.linalg.norm(point))
    if not 0 < distance < FARTHEST:
        return False, None
    around = point + _neighbours(space.dimension)
    around *= max(distance - 2 * TOLERANCE, 0) / np.maximum(np.linalg.norm(around, axis=1), 1e-9)[:, None]
    along = np.outer([1 - TOLERANCE / distance, 1 + TOLERANCE / distance], point)
    beyond = space.reaches(np.vstack([along, around]), side)
    nearer = around[beyond[2:]]
    return bool(beyond[1] and not beyond[0]), nearer[-1] if len(nearer) else None


def _at_origin(space: StandardSpace) -> DesignPoint | None:
    """Return the design point of a limit state that passes through or very near the origin."""
    with np.errstate(all="ignore"):
        local = _Linearisation(space, np.zeros(space.dimension))
    if not (0 < local.scale < np.inf and abs(local.value) < 5 * TOLERANCE * local.scale):
        return None
    alpha, beta = local.slopes / local.scale, local.value / local.scale
    below, above = space.g(np.outer([-beta - TOLERANCE, -beta + TOLERANCE], alpha))
    return DesignPoint(-beta * alpha, beta, alpha) if below <= 0 < above else None


def search(space: StandardSpace, start: Array, side: int, solver: str = "LD_SLSQP") -> DesignPoint | None:
    """The design point that FORM reaches from `start`; `side` is 1 where the origin is safe."""
    for _ in range(3):
        point = _run_form(space, start, solver)
        if point is None:
            return None
        distance = float(np.linalg.norm(point))
        if distance < 4 * TOLERANCE:
            return _at_origin(space)
        crosses, nearer = examine(space, point, side)
        if crosses and nearer is None:
            return DesignPoint(point, side * distance, -side * point / distance)
        if not distance < FARTHEST:
            return None
        # A saddle, or a stop that the scale of g made too early: go on from there.
        start = point if nearer is None else nearer
    return None


def first_crossing(space: StandardSpace, ends: Array, side: int, sections: int, rounds: int) -> Array:
    """The share of the way from the origin to each row of `ends` at which the limit state is passed."""
    low, width = np.zeros(len(ends)), 1.0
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
