"""A reliability problem: random variables and a vectorised limit state function."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import openturns as ot

from pmcd_ot.arrays import Array, Real, Values
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.openturns_state import exclusive_openturns

Function = Callable[[Values], Real]


@dataclass(frozen=True, eq=False)
class Problem:
    """Failure is `g <= 0`. `g` takes the variables by name, as floats or arrays.

    `check_samples` is the most that is spent on looking for failure regions that g gives no sign of.
    """

    name: str
    model: Model
    g: Function
    factor_of_safety: Function | None = None
    check_samples: int = 600_000

    def at_scores(self, scores: Array) -> Array:
        with np.errstate(all="ignore"):
            margins = self.g(self.model.values(scores))
        return (
            margins if getattr(margins, "shape", ()) == scores.shape[:1] else np.full(len(scores), margins, dtype=float)
        )

    @cached_property
    def distribution(self) -> ot.Distribution:
        """The joint `ot.Distribution` of the random variables."""
        return self.model.to_openturns()

    @cached_property
    def function(self) -> ot.Function:
        """g as an `ot.PythonFunction` of the random variables, in the order of `distribution`."""
        return physical_function(self.name, self.g, self.model, self.distribution)

    @cached_property
    def event(self) -> ot.ThresholdEvent:
        """Failure as an `ot.ThresholdEvent` in physical space."""
        return failure_event(self.function, ot.RandomVector(self.distribution))


def failure_event(function: ot.Function, vector: ot.RandomVector) -> ot.ThresholdEvent:
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, vector), ot.LessOrEqual(), 0.0)


def physical_function(name: str, g: Function, model: Model, distribution: ot.Distribution) -> ot.Function:
    names = list(distribution.getDescription())

    def evaluate(sample: Array) -> Array:
        columns = np.asarray(sample, dtype=float).T
        with np.errstate(all="ignore"):
            margins = g({**model.constants, **dict(zip(names, columns, strict=True))})
        if np.isnan(margins).any():  # OpenTURNS would count it as safe
            raise ValueError(f"g of {name} is not a number")
        return np.broadcast_to(margins, columns.shape[1:])[:, None].copy()

    function = ot.PythonFunction(len(names), 1, func_sample=evaluate)
    function.setInputDescription(names)
    function.setOutputDescription([name])
    # OpenTURNS's default steps are absolute, which is wrong for very large or small variables.
    spread = np.array([model.moments(variable)[1] for variable in names])
    function.setGradient(ot.CenteredFiniteDifferenceGradient(1e-4 * spread, function.getEvaluation()))
    function.setHessian(ot.CenteredFiniteDifferenceHessian(1e-2 * spread, function.getEvaluation()))
    return function


class Space:
    """A problem seen in standard normal space, with a count of evaluations."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.dimension = len(problem.model.names)
        self.evaluations = 0
        self.error: BaseException | None = None
        self.met_nan = False
        self.complaint = ""
        self._take_interrupts: Callable[[], object] | None = None

    @cached_property
    def at_origin(self) -> float:
        return float(self.g(np.zeros((1, self.dimension)))[0])

    def g(self, points: Array) -> Array:
        self.evaluations += len(points)
        if self._take_interrupts:
            self._take_interrupts()
        if self.error is not None:
            raise self.error
        try:
            return self.problem.at_scores(self.problem.model.scores(points))
        except BaseException as error:
            self.error = error
            raise

    def reaches(self, points: Array, side: int) -> Array:
        """Whether points lie in the failure set (side 1) or the safe set (side -1).

        Where g is not a number the answer is yes, so that such a region is looked for and weighed.
        """
        margins = self.g(points)
        self.met_nan = self.met_nan or bool(np.isnan(margins).any())
        return reached(margins, side)

    def _interrupt(self, *_: object) -> None:
        self.error = KeyboardInterrupt()

    @contextmanager
    def calling_openturns(self, seed: int | None = None) -> Iterator[None]:
        """Silence OpenTURNS and absorb its failure to converge, but not Ctrl-C or an error in g."""
        outer, self.complaint = self._take_interrupts, ""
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


def reached(margins: Array, side: int) -> Array:
    return ~(margins > 0) if side > 0 else ~(margins <= 0)
