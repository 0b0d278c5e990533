"""Running `ot.FORM` on the real g in standard space.

`problem.standard_event` would do, but it counts no calls, keeps the scale of g, and calls g apart for each gradient.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import openturns as ot

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.methods.newton import Expansion, expansion_at, forward_expansion
from pmcd_ot.reliability.problem import standard_event
from pmcd_ot.reliability.standard_space import StandardSpace, length

# Abdo-Rackwitz has the least overhead, and SLSQP copes best with curvature and kinks.
ABDO_RACKWITZ = "AbdoRackwitz"
SLSQP = "LD_SLSQP"
# SLSQP needs time as the cube of the dimension.
SLSQP_DIMENSIONS = 120
SAME_POINT = 1e-12


class Tolerances(NamedTuple):
    """When a solver stops: at a step this short, absolutely and relatively, or this near to the limit state."""

    step: float
    relative_step: float
    gap: float


FINE = Tolerances(step=2e-3, relative_step=1e-4, gap=1e-4)
# For a g that is expensive and may be rounded.
COARSE = Tolerances(step=0.05, relative_step=1e6, gap=0.02)


class ScaledLimitState:
    """The real g for OpenTURNS, positive at the origin and in units of its slope, since the tolerances are absolute.

    Attributes:
        undefined_at: A point at which the solver found that g is not a number.
        last_margin: If given, this evaluates g at the solver's second point, which is likely to be its last.
    """

    def __init__(self, space: StandardSpace, side: int, known: Expansion) -> None:
        """`side` is 1 if the origin is safe. `known` gives the slope, and saves a call if the solver starts there."""
        self.space = space
        self.scale = side * known.steepness
        self.undefined_at: Array | None = None
        self.last_margin: Callable[[Array], float] | None = None
        self._moves = 0
        self._point = known.point
        self._margin = known.margin
        self._slopes: Array | None = known.slopes
        self._points_left = math.inf

    def _move_to(self, point: Array) -> None:
        if length(point - self._point) < SAME_POINT:
            return
        if self._points_left < 1 or not np.isfinite(point).all():
            raise RuntimeError("the solver does not converge")
        self._points_left -= 1
        self._moves += 1
        self._point = point
        if self.space.frugal:
            self._margin = float(self.space.g(point[None])[0])
            self._slopes = None
        elif self.last_margin and self._moves == 2:
            self._margin = self.last_margin(point)
            self._slopes = None
        else:  # the gradient comes with the same call at almost no cost
            local = expansion_at(self.space, point)
            self._margin = local.margin
            self._slopes = local.slopes
        if math.isnan(self._margin):
            self.undefined_at = point

    @property
    def last_point(self) -> Array:
        """The last point at which the solver asked for g."""
        return self._point

    def evaluate(self, point: Array) -> list[float]:
        point = np.array(point)
        if not point.any():  # every result asks whether the origin fails
            return [self.space.at_origin / self.scale]
        self._move_to(point)
        return [self._margin / self.scale]

    def gradient(self, point: Array) -> list[list[float]]:
        self._move_to(np.array(point))
        if self._slopes is None and self.space.frugal:
            self._slopes = forward_expansion(self.space, self._point, self._margin).slopes
        elif self._slopes is None:
            self._slopes = expansion_at(self.space, self._point).slopes
        return [[slope / self.scale] for slope in self._slopes.tolist()]

    def function(self) -> ot.Function:
        return ot.PythonFunction(self.space.dimension, 1, self.evaluate, gradient=self.gradient)

    def solver(self, name: str, start: Array, iterations: int) -> ot.OptimizationAlgorithmImplementation:
        """Return the solver of this name, ready for `ot.FORM` or `ot.SORM`."""
        tolerances = COARSE if self.space.frugal else FINE
        is_large = self.space.dimension > SLSQP_DIMENSIONS
        solver = ot.AbdoRackwitz() if name == ABDO_RACKWITZ or is_large else ot.NLopt(name)
        solver.setStartingPoint(start.tolist())
        solver.setMaximumCallsNumber(iterations)
        solver.setMaximumIterationNumber(iterations)
        solver.setMaximumAbsoluteError(tolerances.step)
        solver.setMaximumRelativeError(tolerances.relative_step)
        solver.setMaximumResidualError(FINE.gap)
        solver.setMaximumConstraintError(tolerances.gap)
        return solver

    @np.errstate(all="ignore")
    def design_point(self, solver: str, start: Array, most_points: int) -> Array | None:
        """Return the design point of `ot.FORM`, or None if it has not converged after so many new points."""
        self._points_left = most_points
        try:
            with self.space.calling_openturns():
                form = ot.FORM(self.solver(solver, start, most_points + 2), standard_event(self.function()))
                form.run()
                return np.array(form.getResult().getStandardSpaceDesignPoint())
        finally:
            self._points_left = math.inf
        return None
