"""The functions that a formula may call."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.mechanics.equilibrium import total_friction
from pmcd_ot.reliability.derived import truncated_score
from pmcd_ot.reliability.families import Lognormal, Trapezoidal
from pmcd_ot.reliability.marginal import Marginal


@dataclass(frozen=True)
class Function:
    """`arity` None takes any number. With `family`, arguments from the fourth on are its constant parameters."""

    apply: Callable[..., Real]
    arity: int | None = 1
    family: Callable[..., Marginal] | None = None


def truncated(marginal: Marginal, score: Real, low: Real, high: Real) -> Real:
    """A standard normal variable mapped to a distribution truncated at the scores `low` and `high`."""
    return marginal.from_standard(truncated_score(score, low, high))


def _choose(condition: Real, then: Real, otherwise: Real) -> Real:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, then, otherwise))


def interpolate(x: Real, *points: Real) -> Real:
    """Returns the value at `x` of the line through the points x1, y1, x2, y2, ..., constant outside them.

    Two points with the same x make a step, and the second holds at that x. Where x falls from one
    point to the next, the result is not a number.
    """
    result = points[1] + 0.0 * np.sign(x)
    rising = True
    for x1, y1, x2, y2 in zip(*(points[start::2] for start in range(4)), strict=False):
        along = y1 + (y2 - y1) * (x - x1) / np.where(x2 > x1, x2 - x1, 1.0)
        result = np.where(x >= x2, y2, np.where(x > x1, along, result))
        rising = rising & (x2 >= x1)
    return np.where(rising, result, np.nan)


def _comparison(test: Callable[[Real, Real], Real]) -> Function:
    return Function(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b)), 2)


FUNCTIONS = {
    "sqrt": Function(np.sqrt),
    "exp": Function(np.exp),
    "log": Function(np.log),
    "log10": Function(np.log10),
    "sin": Function(np.sin),
    "cos": Function(np.cos),
    "tan": Function(np.tan),
    "asin": Function(np.arcsin),
    "acos": Function(np.arccos),
    "atan": Function(np.arctan),
    "tanh": Function(np.tanh),
    "radians": Function(np.radians),
    "degrees": Function(np.degrees),
    "abs": Function(np.abs),
    "sign": Function(np.sign),
    "floor": Function(np.floor),
    "min": Function(lambda *values: reduce(np.minimum, values), None),
    "max": Function(lambda *values: reduce(np.maximum, values), None),
    "if": Function(_choose, 3),
    "interpolate": Function(interpolate, None),
    "tan_sum": Function(total_friction, 2),
    "truncated_lognormal": Function(truncated, 5, Lognormal),
    "truncated_trapezoidal": Function(truncated, 7, Trapezoidal),
}
OPERATORS = {
    "^": Function(np.power, 2),
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
}
