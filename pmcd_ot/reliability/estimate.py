"""The options that a method takes, and the estimate that it returns."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr, ndtri_exp

from pmcd_ot.arrays import Array, Real, Values
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.sentences import as_notice
from pmcd_ot.reliability.status import Status

Z_95 = 1.959964

Progress = Callable[[int, int], None]
# Above this coefficient of variation a few weighted points carry an estimate, and its interval does not hold.
GREATEST_COV = 0.3


@dataclass(frozen=True)
class Options:
    """The user's settings for one analysis.

    Attributes:
        seed: Fixes all random numbers; draw them from `generator`.
        samples: The sample size, or for `auto` the most that may be drawn. None leaves it to the method.
        progress: Is called with the work done and its total.
        budget: The most evaluations of g. None is no limit.
        batch: The number of calls that active learning asks for at once. None leaves it to the method.
        shared_seed: Problems with the same one share their independent sample. Their g must leave its arguments as
            they are. None gives the problem a sample of its own.
        ample_beta: From this β on the verdict is not in doubt, so `auto` may sample Pf less precisely.
    """

    seed: int = 0
    samples: int | None = None
    progress: Progress | None = None
    budget: int | None = None
    batch: int | None = None
    shared_seed: int | None = None
    ample_beta: float = math.inf

    def generator(self, stream: int = 0) -> np.random.Generator:
        """Return a new generator, which gives the same numbers for the same seed and stream."""
        return np.random.default_rng([self.seed, stream])


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A locally nearest point of the limit state in standard space; `point = -beta * alpha`.

    `by_openturns` says that `ot.FORM` computed it.
    """

    point: Array
    beta: float
    alpha: Array
    by_openturns: bool = False


class Stage(NamedTuple):
    """β and its interval after a number of calls of g. None is a value that was not known then."""

    calls: int
    beta: float | None
    low: float | None
    high: float | None


class Surrogate(Protocol):
    """A quick approximation of g, with the same arguments, sign and units."""

    def __call__(self, values: Values) -> Real: ...

    def shifted(self, deviations: float) -> Callable[[Values], Real]:
        """Return the approximation raised by this many of its own standard deviations."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A reliability index with its status. A method must give `beta`, or a `status` that says why it cannot.

    Attributes:
        method: The method that gave β. If it is empty, `analyse` fills it in.
        status: A `Status`, or a short statement of the method's own. Only "ok" can give a verdict.
        beta: The signed reliability index.
        cov: The coefficient of variation of a sampled Pf.
        interval: The 95 % interval of β; None is an end that is not known. If a plug-in's method leaves it out,
            it follows from `cov`.
        design_points: The design points that matter, nearest first.
        samples: The size of the sample behind β.
        evaluations: The number of evaluations of g, which `analyse` fills in.
        steps: What was done, in full sentences.
        warnings: Doubts about the result. A plug-in's method may give sentences, so read them through `notices`.
        details: Further figures by name.
        alpha: A unit vector of importance factors, positive for a resistance, from a method without design points.
        rare_scores: Normal scores, one point a row, drawn from the less likely of failure and survival.
            With them a system samples the real limit states; without them it uses tangent planes.
        history: How β converged with the number of calls.
        surrogate: Stands in for g in systems, sensitivities and the report.
    """

    method: str = ""
    status: str = Status.OK
    beta: float | None = None
    cov: float | None = None
    interval: tuple[float | None, float | None] = (None, None)
    design_points: tuple[DesignPoint, ...] = ()
    samples: int = 0
    evaluations: int = 0
    steps: tuple[str, ...] = ()
    warnings: tuple[Notice | str, ...] = ()
    details: Mapping[str, float] = field(default_factory=dict)
    alpha: Array | None = None
    rare_scores: NDArray[np.floating] | None = None
    history: tuple[Stage, ...] = ()
    surrogate: Surrogate | None = None

    @property
    def ok(self) -> bool:
        return self.status == Status.OK

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The warnings as notices. A plug-in's method gives them as sentences."""
        return tuple(as_notice(warning) for warning in self.warnings)

    @property
    def pf(self) -> float | None:
        """The probability of failure, Φ(-β)."""
        return None if self.beta is None else float(ndtr(-self.beta))

    @property
    def beta_form(self) -> float | None:
        """The signed distance to the nearest design point."""
        return self.design_points[0].beta if self.design_points else None

    @property
    def rare_cov(self) -> float:
        """The coefficient of variation of the less likely of failure and survival; 0 if nothing was sampled."""
        if not (self.cov and self.beta and self.beta < 0):
            return self.cov or 0.0
        # In logarithms, since the ratio of the two probabilities overflows below β = -37.7.
        return math.exp(min(math.log(self.cov) + log_ndtr(-self.beta) - log_ndtr(self.beta), 700.0))

    def warned(self, *warnings: Notice | str, **changes: Any) -> Estimate:
        """Return a copy with more warnings, and with other fields changed."""
        return replace(self, warnings=(*self.warnings, *warnings), **changes)


def beta_of_log(log_probability: float) -> float:
    """Return β for the natural logarithm of a probability of failure."""
    return float(-ndtri_exp(min(log_probability, -1e-300)))


def weighted_beta(beta: float, occurrence: float) -> float:
    """β of the probability of failure times the probability of the situation."""
    return beta if occurrence == 1 else beta_of_log(log_ndtr(-beta) + math.log(occurrence))


def beta_error(log_probability: float, cov: float) -> float:
    """Standard error of β, from the coefficient of variation of a sampled probability."""
    beta = beta_of_log(log_probability)
    return cov * math.exp(min(log_probability + beta**2 / 2, 50)) * math.sqrt(2 * math.pi)


def with_interval(estimate: Estimate) -> Estimate:
    """Return the estimate with the interval that follows from its `cov`, unless it has one of its own."""
    beta = estimate.beta
    cov = estimate.cov
    if not estimate.ok or beta is None or cov is None or any(end is not None for end in estimate.interval):
        return estimate
    if not (math.isfinite(beta) and 0 <= cov < math.inf):  # OpenTURNS gives -1 for a CoV that it does not know
        return estimate
    margin = Z_95 * beta_error(log_ndtr(-beta), cov)
    return replace(estimate, interval=(beta - margin, beta + margin))


def sampled(method: str, log_probability: float, cov: float, side: int, samples: int) -> Estimate:
    """The estimate that follows from a sampled probability of failure (side 1) or survival (side -1)."""
    beta = side * beta_of_log(log_probability)
    margin = Z_95 * beta_error(log_probability, cov)
    if side < 0:
        cov *= math.exp(log_probability - log_ndtr(-beta))
    return Estimate(method, Status.OK, beta, cov, (beta - margin, beta + margin), samples=samples)
