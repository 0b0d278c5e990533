"""Log-Pearson III, the one family of annual maxima that is not among those of variables."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.reliability.families import Family, Gamma

# Below this skew, a Pearson III variable is normal to within the rounding of the gamma functions.
_LEAST_SKEW = 1e-4


@dataclass(frozen=True)
class LogPearson3(Family):
    """A variable whose natural logarithm is Pearson III, with this mean, standard deviation and skew."""

    log_mean: float
    log_sd: float
    skew: float

    def positive(self) -> tuple[str, ...]:
        return ("log_sd",)

    @property
    def family(self) -> str:
        return "log-Pearson III"

    @property
    def upper_bound(self) -> float:
        return float(np.exp(min(self.log_mean - 2 * self.log_sd / self.skew, 700.0))) if self.skew < 0 else np.inf

    @property
    def _gamma(self) -> Gamma:
        """The gamma variable of unit variance that has the same skew, but for its sign."""
        return Gamma(2 / abs(self.skew), 1.0)

    def from_standard(self, score: Real) -> Real:
        if abs(self.skew) > _LEAST_SKEW:
            sign = np.sign(self.skew)
            score = sign * (self._gamma.from_standard(sign * score) - self._gamma.mean)
        return np.exp(np.minimum(self.log_mean + self.log_sd * score, 700.0))

    def to_standard(self, value: Real) -> Real:
        with np.errstate(divide="ignore"):
            reduced = (np.log(np.maximum(value, 0.0)) - self.log_mean) / self.log_sd
        if abs(self.skew) <= _LEAST_SKEW:
            return reduced
        sign = np.sign(self.skew)
        return sign * self._gamma.to_standard(self._gamma.mean + sign * reduced)
