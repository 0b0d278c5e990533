"""A reliability problem: random variables and a vectorised limit state function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import openturns as ot

from pmcd_ot.arrays import Array, Real, Recording, Values
from pmcd_ot.reliability.model import Model

Function = Callable[[Values], Real]


class OutsideFunction:
    """A g with code from outside the package, which may read a variable on some calls only.

    Its problem therefore has every variable. `read` holds those that it has read, so that results can omit the others.
    """

    def __init__(self, function: Function) -> None:
        self.function = function
        self.read: set[str] = set()

    def __call__(self, values: Values) -> Real:
        return self.function(Recording(values, self.read))


class Least:
    """The least of several functions. It has a kink where they cross, so a search for design points follows each."""

    def __init__(self, functions: Sequence[Function]) -> None:
        self.functions = functions

    def __call__(self, values: Values) -> Real:
        return reduce(np.minimum, (function(values) for function in self.functions))


@dataclass(frozen=True, eq=False)
class Problem:
    """Random variables and a limit state function of them.

    Attributes:
        name: The name of the limit state.
        model: The variables and their correlations.
        g: Takes the variables by name, as floats or arrays of one length. Failure is `g <= 0`.
        factor_of_safety: Resistance over action, as a function like `g`, if there is such a ratio.
        check_samples: The most samples spent on looking for failure regions that g gives no sign of.
        expensive: Whether each evaluation of g is a call of an expensive model, so that as few as possible are made.
    """

    name: str
    model: Model
    g: Function
    factor_of_safety: Function | None = None
    check_samples: int = 600_000
    expensive: bool = False

    @property
    def used_names(self) -> list[str]:
        """The random variables that g has been seen to depend on, in the model's order."""
        if not isinstance(self.g, OutsideFunction):
            return list(self.model.names)
        return list(self.model.restricted(self.g.read).names)

    @property
    def branches(self) -> list[Function]:
        """The functions of which g is the least; none unless it is a `Least`."""
        g = self.g.function if isinstance(self.g, OutsideFunction) else self.g
        return list(g.functions) if isinstance(g, Least) else []

    def at_scores(self, scores: Array) -> Array:
        """Return g for the normal scores of the random variables, one sample a row."""
        with np.errstate(all="ignore"):
            margins = np.asarray(self.g(self.model.values(scores)), dtype=float)
        return margins if margins.shape == scores.shape[:1] else np.full(len(scores), margins)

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


def standard_event(function: ot.Function) -> ot.ThresholdEvent:
    """Return the failure of a function of independent standard normal variables."""
    return failure_event(function, ot.RandomVector(ot.Normal(function.getInputDimension())))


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
