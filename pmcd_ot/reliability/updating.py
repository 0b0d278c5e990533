"""Updating a variable with test results (PMCD I:8)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmcd_ot.reliability.families import Normal, Student
from pmcd_ot.reliability.marginal import Marginal


@dataclass(frozen=True)
class Posterior:
    """`mean` and `variance` are those of the mean; `sd` is the total of eq. PI.8-1.

    With an estimated variance, `sd` is the scale of a Student variable with `degrees_of_freedom`.
    """

    tests: int
    test_mean: float
    mean: float
    variance: float
    inherent_sd: float
    measurement_sd: float
    transformation_sd: float
    sd: float
    degrees_of_freedom: float | None

    @property
    def unknown_share(self) -> float:
        """The share of the variance that the tests leave unknown. The rest is the inherent scatter."""
        return 1 - (self.inherent_sd / self.sd) ** 2

    @property
    def marginal(self) -> Marginal:
        if self.degrees_of_freedom is None:
            return Normal(self.mean, self.sd)
        return Student(self.mean, self.sd, self.degrees_of_freedom)


def posterior(
    results: Sequence[float],
    prior_mean: float | None = None,
    prior_sd: float | None = None,
    sd: float | None = None,
    sd_weight: float | None = None,
    measurement_cov: float = 0.0,
    transformation_cov: float = 0.0,
    variance_reduction: float = 1.0,
) -> Posterior:
    """The posterior of a normal variable (PMCD eq. PI.8-1 to PI.8-4).

    `prior_mean` and `prior_sd` describe the mean; `sd` is the scatter of single results. Without
    `sd` it is estimated from the results. With `sd_weight`, `sd` counts as that many degrees of
    freedom beside them. `variance_reduction` is Vanmarcke's Γ².
    """
    if not results:
        raise ValueError("there are no test results")
    count = len(results)
    test_mean = float(np.mean(results))
    if (prior_mean is None) != (prior_sd is None):
        raise ValueError("give both prior_mean and prior_sd, or neither")
    if sd is None and sd_weight is not None:
        raise ValueError("sd_weight needs sd")
    freedom = None
    if sd is None or sd_weight is not None:
        freedom = (sd_weight or 0.0) + count - 1
        squares = float(np.var(results)) * count + (sd_weight or 0.0) * (sd or 0.0) ** 2
        if freedom < 3 or squares == 0:
            raise ValueError("estimating the scatter needs four or more different results; otherwise give the key sd")
        sd = math.sqrt(squares / freedom)
    mean = test_mean
    variance = sd**2 / count
    if prior_mean is not None and prior_sd is not None:
        mean = (test_mean * prior_sd**2 + prior_mean * variance) / (prior_sd**2 + variance)
        variance = prior_sd**2 * variance / (prior_sd**2 + variance)
    measurement = measurement_cov * abs(mean)
    transformation = transformation_cov * abs(mean)
    if measurement > sd:
        raise ValueError(f"the measurement error ({measurement:.4g}) exceeds the results' scatter ({sd:.4g})")
    inherent = math.sqrt((sd**2 - measurement**2) * variance_reduction)
    measurement /= math.sqrt(count)
    total = math.sqrt(inherent**2 + variance + measurement**2 + transformation**2)
    return Posterior(count, test_mean, mean, variance, inherent, measurement, transformation, total, freedom)
