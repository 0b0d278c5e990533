"""A problem in standard normal space, which is all that a method sees of it."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np

from pmcd_ot.arrays import Array, Mask, Values, some
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import methods as codes
from pmcd_ot.reliability.counting import EvaluationCounter
from pmcd_ot.reliability.openturns_state import exclusive_openturns
from pmcd_ot.reliability.problem import Problem

# Below this budget, the searches that look for further failure regions would leave little for anything else.
SMALL_BUDGET = 50_000
MOST_NAMED_VARIABLES = 6


def is_frugal(problem: Problem, budget: int | None) -> bool:
    """Return whether methods must do without their wide searches and checks."""
    return problem.expensive or (budget is not None and budget < SMALL_BUDGET)


class StandardSpace:
    """A limit state as a function of independent standard normal variables.

    Attributes:
        problem: The problem, in physical variables.
        dimension: The number of random variables; the axes are in the order of `problem.model.names`.
        frugal: Whether evaluations are scarce, because g is expensive or the budget is small.
        stalls: The points at which `ot.FORM` gave up.
    """

    def __init__(self, problem: Problem, budget: int | None = None) -> None:
        self._counter = EvaluationCounter(budget)
        self._uncounted = problem
        self.problem = self._counter.counted(problem)
        self.frugal = is_frugal(problem, budget)
        self.dimension = len(problem.model.names)
        self.error: BaseException | None = None
        self.met_nan = False
        self.complaint = ""
        self.stalls: list[Array] = []
        self._take_interrupts: Callable[[], object] | None = None

    @property
    def evaluations(self) -> int:
        """The number of points at which g has been evaluated, through `g` or through `problem`."""
        return self._counter.count

    def branches(self) -> Iterator["StandardSpace"]:
        """Yield the space of each function of which g is the least. Their evaluations count as those of this space."""
        for g in self._uncounted.branches:
            branch = StandardSpace(replace(self._uncounted, g=g))
            branch._counter = self._counter
            yield branch

    def affordable(self, wanted: int) -> int:
        """Return how many of the wanted evaluations the budget still allows."""
        return int(min(wanted, self._counter.remaining))

    @cached_property
    def at_origin(self) -> float:
        """g at the origin, where every variable has its median."""
        return float(self.g(np.zeros((1, self.dimension)))[0])

    @property
    def origin_side(self) -> int:
        """-1 if the origin fails, and otherwise 1."""
        return -1 if self.at_origin <= 0 else 1

    def g(self, points: Array) -> Array:
        """Return g at `points`, of shape (n, dimension), as n values. Failure is g <= 0; NaN is undefined.

        Raises:
            BudgetSpent: The budget does not allow n more evaluations. `analyse` turns this into a status.
        """
        if self._take_interrupts:
            self._take_interrupts()
        if self.error is not None:
            raise self.error
        try:
            self._counter.spend(len(points))
            return self._uncounted.at_scores(self.problem.model.scores(points))
        except BaseException as error:
            self.error = error
            raise

    def g_of_values(self, values: Values, size: int) -> Array:
        """Return g for `size` points whose physical values are known already."""
        self._counter.spend(size)
        with np.errstate(all="ignore"):
            return self._uncounted.at_values(values, size)

    def reaches(self, points: Array, side: int) -> Mask:
        """Whether points lie in the failure set (side 1) or the safe set (side -1).

        Where g is not a number the answer is yes, so that such a region is looked for and weighed.
        """
        return self.have_reached(self.g(points), side)

    def have_reached(self, margins: Array, side: int) -> Mask:
        """Return what `reaches` does, for points at which g is known."""
        self.met_nan = self.met_nan or some(np.isnan(margins))
        return reached(margins, side)

    def _interrupt(self, *_: object) -> None:
        self.error = KeyboardInterrupt()

    @contextmanager
    def calling_openturns(self, seed: int | None = None) -> Iterator[None]:
        """Silence OpenTURNS and absorb its failure to converge, but not Ctrl-C or an error in g."""
        outer = self._take_interrupts
        self.complaint = ""
        try:
            with exclusive_openturns(self._interrupt, seed) as self._take_interrupts:
                yield
        except (RuntimeError, TypeError) as error:
            self.complaint = str(error)
            if "SIGINT" in str(error) or "KeyboardInterrupt" in str(error):
                self._interrupt()
        except InterruptedError:
            self._interrupt()
        finally:
            self._take_interrupts = outer
        if self.error is not None:
            raise self.error


def length(point: Array) -> float:
    """Return the distance of a point from the origin. `np.linalg.norm` takes several times as long."""
    return math.sqrt(point.dot(point))


def lengths(points: Array) -> Array:
    """Return the distance from the origin of each point along the last axis."""
    return np.sqrt(np.einsum("...i,...i->...", points, points))


def unit_steps(dimension: int) -> Array:
    """Return the origin, a step ahead along each axis, and then a step back along each, one in a row."""
    return np.vstack([np.zeros(dimension), np.eye(dimension), -np.eye(dimension)])


def reached(margins: Array, side: int) -> Mask:
    """Return whether each g means failure (side 1) or survival (side -1). NaN counts as both."""
    return ~(margins > 0) if side > 0 else ~(margins <= 0)


def point_in_words(space: StandardSpace, point: Array) -> str:
    """Return the values of the variables that lie furthest out at a point, as "a = 1.2, b = 30"."""
    model = space.problem.model
    values = model.values_at(point)
    farthest = np.sort(np.argsort(-np.abs(point))[:MOST_NAMED_VARIABLES])
    names = [model.names[axis] for axis in farthest]
    return ", ".join(f"{name} = {values[name]:.4g}" for name in names)


def undefined_warning(space: StandardSpace, point: Array) -> Notice:
    """Return a warning that gives the values of the variables at a point where g is not a number."""
    if not space.dimension:
        return codes.CONSTANT_G_UNDEFINED()
    return codes.G_UNDEFINED(point=point_in_words(space, point))
