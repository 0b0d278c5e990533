"""What a method is asked, and what it answers."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from pmcd_ot.arrays import Array

OK = "ok"
NOT_A_NUMBER = "g is not a number"
CANNOT_FAIL = "g cannot fail"
ALWAYS_FAILS = "g always fails"
NO_DESIGN_POINT = "no design point found"
NO_FAILURES = "no failures in the sample"
ONLY_FAILURES = "only failures in the sample"
IMPRECISE = "sampling did not reach its precision"
DISAGREE = "the methods disagree"

Z_95 = 1.959964

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Options:
    """`samples` is the sample size, or for `auto` the most that may be drawn."""

    seed: int = 0
    samples: int | None = None
    progress: Progress | None = None

    def generator(self, stream: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A locally nearest point of the limit state in standard space; `point = -beta * alpha`."""

    point: Array
    beta: float
    alpha: Array


@dataclass(frozen=True, eq=False)
class Estimate:
    """A reliability index with its status. `rare_scores` sample the less likely of failure and survival."""

    method: str
    status: str = OK
    beta: float | None = None
    cov: float | None = None
    interval: tuple[float | None, float | None] = (None, None)
    design_points: tuple[DesignPoint, ...] = ()
    samples: int = 0
    evaluations: int = 0
    steps: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    details: Mapping[str, float] = field(default_factory=dict)
    alpha: Array | None = None
    rare_scores: Array | None = None

    @property
    def pf(self) -> float | None:
        return None if self.beta is None else float(ndtr(-self.beta))

    @property
    def beta_form(self) -> float | None:
        return self.design_points[0].beta if self.design_points else None


def beta_of_log(log_probability: float) -> float:
    return float(-ndtri_exp(min(log_probability, -1e-300)))


def weighted_beta(beta: float, occurrence: float) -> float:
    """β of the probability of failure times the probability of the situation."""
    return beta if occurrence == 1 else beta_of_log(log_ndtr(-beta) + math.log(occurrence))


def beta_error(log_probability: float, cov: float) -> float:
    """Standard error of β, from the coefficient of variation of a sampled probability."""
    beta = beta_of_log(log_probability)
    return cov * math.exp(min(log_probability + beta**2 / 2, 50)) * math.sqrt(2 * math.pi)


def sampled(method: str, log_probability: float, cov: float, side: int, samples: int) -> Estimate:
    """The estimate that follows from a sampled probability of failure (side 1) or survival (side -1)."""
    beta = side * beta_of_log(log_probability)
    margin = Z_95 * beta_error(log_probability, cov)
    if side < 0:
        cov *= math.exp(log_probability - log_ndtr(-beta))
    return Estimate(method, OK, beta, cov, (beta - margin, beta + margin), samples=samples)
