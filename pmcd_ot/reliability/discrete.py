"""Variables that take separate values, each with its probability."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import openturns as ot
from scipy.special import ndtri

from pmcd_ot.arrays import Array, Real
from pmcd_ot.reliability.marginal import Constant, Marginal, score_of

MOST_VALUES = 1_000_000
MOST_DESCRIBED = 8
# How far the probabilities may be from adding up to 1, as thirds that are written with six decimals are.
ROUNDING = 1e-5
# The most probability that the table of an endless distribution may leave out.
MOST_LEFT_OUT = 1e-12


@dataclass(frozen=True)
class Discrete(Marginal):
    """A table of values and their probabilities. `discrete` makes one, and checks it.

    Attributes:
        values: The values, in rising order.
        probabilities: The probability of each. All are positive, and they add up to 1.
        label: What a report calls the distribution, in place of the table.
        left_out: The probabilities below and above the table, where it is cut from an endless distribution.
    """

    values: tuple[float, ...]
    probabilities: tuple[float, ...]
    label: str = ""
    left_out: tuple[float, float] = field(default=(0.0, 0.0), repr=False)

    def __hash__(self) -> int:
        return hash(self.moments)  # quicker than a long table

    @property
    def has_steps(self) -> bool:
        return True

    @cached_property
    def _values(self) -> Array:
        return np.array(self.values)

    @cached_property
    def _steps(self) -> Array:
        """The scores at which one value gives way to the next. Each tail is added up from its own end."""
        probabilities = np.array(self.probabilities)
        below = np.cumsum(probabilities)[:-1]
        above = np.cumsum(probabilities[::-1])[::-1][1:]
        return np.asarray(score_of(below, above))

    def from_standard(self, score: Real) -> Real:
        return self._values[np.searchsorted(self._steps, score)]

    def to_standard(self, value: Real) -> Real:
        scores = np.concatenate([[-np.inf], self._steps, [np.inf]])
        return scores[np.searchsorted(self._values, value, side="right")]

    @cached_property
    def moments(self) -> tuple[float, float]:
        mean = float(np.dot(self.probabilities, self._values))
        return mean, math.sqrt(np.dot(self.probabilities, (self._values - mean) ** 2))

    def between(self, lower: float, upper: float) -> Marginal:
        """Return the distribution of the values from `lower` to `upper`, both included."""
        kept = (lower <= self._values) & (self._values <= upper)
        if not kept.any():
            raise ValueError(f"{self.describe()} has no probability between {lower:g} and {upper:g}")
        probabilities = np.array(self.probabilities)[kept]
        mass = float(probabilities.sum())
        below = self.left_out[0] / mass if kept[0] else 0.0
        above = self.left_out[1] / mass if kept[-1] else 0.0
        return discrete(self._values[kept], probabilities / mass, left_out=(below, above))

    def follows_tail(self, side: int, scores: Array) -> bool:
        return bool(scores.max() < -ndtri(self.left_out[side > 0]))

    def describe(self) -> str:
        if self.label:
            return self.label
        if len(self.values) > MOST_DESCRIBED:
            return f"discrete ({len(self.values)} values from {self.values[0]:.5g} to {self.values[-1]:.5g})"
        rows = zip(self.values, self.probabilities, strict=True)
        return f"discrete ({', '.join(f'{value:.5g} with {probability:.5g}' for value, probability in rows)})"

    def to_openturns(self) -> ot.Distribution:
        return ot.Distribution(ot.FiniteDiscreteDistribution(ot.Sample(self._values[:, None]), self.probabilities))


def discrete(values: Array, probabilities: Array, label: str = "", left_out: tuple[float, float] = (0, 0)) -> Marginal:
    """Return the distribution of a table in any order, which is a constant if only one value can occur.

    Raises:
        ValueError: A probability is negative, or they do not add up to 1.
    """
    if not (np.all(probabilities >= 0) and np.all(probabilities <= 1 + ROUNDING)):
        raise ValueError("each probability must be from 0 to 1; a pair is the value, then its probability")
    total = probabilities.sum()
    if abs(total - 1) > ROUNDING:
        raise ValueError(f"the probabilities of a discrete variable must add up to 1, not {total:.6g}")
    possible = probabilities > 0
    distinct, rows = np.unique(values[possible].astype(float), return_inverse=True)
    if len(distinct) == 1:
        return Constant(float(distinct[0]))
    merged = np.bincount(rows, probabilities[possible]) / total
    return Discrete(tuple(distinct.tolist()), tuple(merged.tolist()), label, left_out)


def on_whole_steps(
    probability_of: Callable[[Array], Array], middle: tuple[float, float], bounds: tuple[float, float], label: str
) -> Marginal:
    """Tabulate a distribution whose values lie 1 apart, out to its bounds or to where its probabilities vanish.

    Args:
        probability_of: Gives the probability of each value.
        middle: Two of its values, between which the table starts.
        bounds: Its least and greatest value, which may be infinite.
        label: What a report calls it.

    Raises:
        ValueError: It has too many likely values for a table.
    """
    too_many = f"{label} has more than {MOST_VALUES} likely values; give a continuous distribution in its place"
    if not middle[1] - middle[0] < MOST_VALUES:
        raise ValueError(too_many)
    margin = 64
    while True:
        first = max(middle[0] - margin, bounds[0])
        last = min(middle[1] + margin, bounds[1])
        values = np.asarray(first + np.arange(round(last - first) + 1), dtype=float)
        probabilities = np.fmax(probability_of(values), 0.0)
        # Even a tail that falls as a power holds no more than the table's length times its last probability.
        below = float(probabilities[0]) * len(values) if first > bounds[0] else 0.0
        above = float(probabilities[-1]) * len(values) if last < bounds[1] else 0.0
        if below + above < 1e-100 or len(values) > MOST_VALUES:
            break
        margin *= 4
    if below + above > MOST_LEFT_OUT:
        raise ValueError(too_many)
    return discrete(values, probabilities, label, (below, above))
