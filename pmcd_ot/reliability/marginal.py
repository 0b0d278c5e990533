"""The base class of distributions: a tail-safe map to and from a standard normal variable.

OpenTURNS's own transforms saturate near eight standard deviations and cost microseconds a
value, so the maps are written in numpy. Each is tested against its `ot.Distribution`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import openturns as ot
from scipy.special import ndtr, ndtri

from pmcd_ot.arrays import Array, Real

# Past this score a tail probability underflows.
FARTHEST = 37.5
_SCORES = np.linspace(-8.5, 8.5, 1701)
_WEIGHTS = np.exp(-0.5 * _SCORES**2) / np.exp(-0.5 * _SCORES**2).sum()


def bounded(score: Real) -> Real:
    return np.minimum(np.maximum(score, -FARTHEST), FARTHEST)


def score_of(below: Real, above: Real) -> Real:
    """Normal score of a point with these probabilities below and above it, from the smaller one."""
    return np.copysign(ndtri(np.minimum(below, above)), below - above)


class Marginal(ABC):
    """The distribution of one variable."""

    @abstractmethod
    def from_standard(self, score: Real) -> Real:
        """The value that has the same probability below it as the normal `score`."""

    @abstractmethod
    def to_standard(self, value: Real) -> Real:
        """The inverse of `from_standard`; infinite outside the support."""

    @abstractmethod
    def describe(self) -> str:
        """Family and parameters, for a report."""

    def to_openturns(self) -> ot.Distribution:
        return ot.Distribution(_Adapter(self))

    @cached_property
    def moments(self) -> tuple[float, float]:
        """Mean and standard deviation, with a stand-in for one that does not exist."""
        return self._or_stand_ins(*self._moments_within(-math.inf, math.inf))

    def _or_stand_ins(self, mean: float, sd: float) -> tuple[float, float]:
        """Put the median for a mean that does not exist, and half the range from 16 % to 84 % for such an sd."""
        if self.has_variance:
            return mean, sd
        low, median, high = np.asarray(self.from_standard(np.array([-1.0, 0.0, 1.0]))).tolist()
        return mean if self.has_mean else median, (high - low) / 2

    def finite_moments(self, side: int) -> int:
        """Return how many of the first two moments the upper (side 1) or the lower tail (side -1) leaves finite."""
        return 2

    @property
    def has_mean(self) -> bool:
        return min(self.finite_moments(1), self.finite_moments(-1)) >= 1

    @property
    def has_variance(self) -> bool:
        return min(self.finite_moments(1), self.finite_moments(-1)) >= 2

    @property
    def has_steps(self) -> bool:
        """Whether the variable is discrete or mixed, so that g is a staircase along its score."""
        return False

    def follows_tail(self, side: int, scores: Array) -> bool:
        """Return whether `from_standard` is right at these rising distances into the upper (1) or lower tail (-1)."""
        return True

    def require_variance(self) -> None:
        """Raise ValueError if the variable cannot be described by a mean and an sd."""
        if not self.has_variance:
            raise ValueError(
                f"{self.describe()} has no finite sd, so its mean and sd cannot be set; give a distribution"
            )

    def _moments_within(self, lower: float, upper: float) -> tuple[float, float]:
        values = np.clip(self.from_standard(_SCORES), lower, upper)
        mean = float(_WEIGHTS @ values)
        return mean, math.sqrt(_WEIGHTS @ (values - mean) ** 2)

    @property
    def stated_moments(self) -> tuple[float, float]:
        """Mean and sd as a case file states them: before truncation, or in degrees."""
        return self.moments

    def with_moments(self, mean: float, sd: float) -> Marginal:
        """The same kind of distribution with other stated moments."""
        self.require_variance()
        old_mean, old_sd = self.moments
        return Rescaled(self, mean - old_mean * sd / old_sd, sd / old_sd)


@dataclass(frozen=True)
class Constant(Marginal):
    value: float

    def from_standard(self, score: Real) -> Real:
        return np.full(np.shape(score), self.value)

    def to_standard(self, value: Real) -> Real:
        return np.where(value < self.value, -np.inf, np.inf)

    def describe(self) -> str:
        return f"constant {self.value:.6g}"

    def to_openturns(self) -> ot.Distribution:
        return ot.Distribution(ot.Dirac(self.value))

    @cached_property
    def moments(self) -> tuple[float, float]:
        return self.value, 0.0


@dataclass(frozen=True)
class Rescaled(Marginal):
    parent: Marginal
    shift: float
    factor: float

    def from_standard(self, score: Real) -> Real:
        return self.shift + self.factor * self.parent.from_standard(score)

    def to_standard(self, value: Real) -> Real:
        return self.parent.to_standard((value - self.shift) / self.factor)

    @property
    def has_steps(self) -> bool:
        return self.parent.has_steps

    def follows_tail(self, side: int, scores: Array) -> bool:
        return self.parent.follows_tail(side, scores)

    @cached_property
    def moments(self) -> tuple[float, float]:
        if not self.has_steps:
            return self._moments_within(-math.inf, math.inf)
        mean, sd = self.parent.moments  # the quadrature is coarse on steps
        return self.shift + self.factor * mean, self.factor * sd

    def describe(self) -> str:
        return f"{self.shift:.4g} + {self.factor:.4g} × {self.parent.describe()}"


class _Adapter(ot.PythonDistribution):
    """Presents to OpenTURNS a marginal for which it has no class."""

    def __init__(self, marginal: Marginal) -> None:
        super().__init__(1)
        self.marginal = marginal

    def _score(self, point: Array) -> float:
        with np.errstate(all="ignore"):
            return float(self.marginal.to_standard(np.float64(point[0])))

    def getRange(self) -> ot.Interval:
        return ot.Interval(*(float(self.marginal.from_standard(np.float64(end))) for end in (-8.5, 8.5)))

    def getRealization(self) -> list[float]:
        return [float(self.marginal.from_standard(ot.DistFunc.rNormal()))]

    def getSample(self, size: int) -> Array:
        return np.reshape(self.marginal.from_standard(np.array(ot.DistFunc.rNormal(size))), (size, 1))

    def computeCDF(self, point: Array) -> float:
        return float(ndtr(self._score(point)))

    def computeComplementaryCDF(self, point: Array) -> float:
        return float(ndtr(-self._score(point)))

    def computePDF(self, point: Array) -> float:
        step = 1e-6 * self.marginal.moments[1]
        low, high = (self._score(np.array([point[0] + side * step])) for side in (-1, 1))
        return float(ndtr(-low) - ndtr(-high) if low > 0 else ndtr(high) - ndtr(low)) / (2 * step)

    def computeScalarQuantile(self, probability: float, tail: bool = False) -> float:
        score = bounded(ndtri(probability))
        return float(self.marginal.from_standard(-score if tail else score))

    def computeQuantile(self, probability: float, tail: bool = False) -> list[float]:
        return [self.computeScalarQuantile(probability, tail)]

    def getMean(self) -> list[float]:
        return [self.marginal.moments[0]]

    def getStandardDeviation(self) -> list[float]:
        return [self.marginal.moments[1]]

    def isContinuous(self) -> bool:
        return not self.marginal.has_steps
