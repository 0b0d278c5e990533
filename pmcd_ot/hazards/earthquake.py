"""The year's strongest earthquake, from a hazard curve (an extension of the model code)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from pmcd_ot.arrays import Array, Real
from pmcd_ot.reliability.marginal import Marginal

# Accelerations are held at this share of g, as a power law may have no mean. No probability is lost.
STRONGEST = 10.0


@dataclass(frozen=True)
class HazardCurve(Marginal):
    """The acceleration in a year in which the curve's first acceleration is exceeded.

    The curve is straight between its points on logarithmic axes, and its last stretch continues.

    Attributes:
        accelerations: Rising, as shares of g.
        exceedances: The annual probability of exceeding each.
    """

    accelerations: tuple[float, ...]
    exceedances: tuple[float, ...]

    @classmethod
    def of(cls, points: Sequence[tuple[float, float]]) -> HazardCurve:
        """Make the curve from pairs of an acceleration [g] and its annual probability of exceedance.

        Raises:
            ValueError: If the points are not a hazard curve.
        """
        if len(points) < 2:
            raise ValueError("a hazard curve needs two or more points")
        accelerations, exceedances = zip(*sorted(points), strict=True)
        if not 0 < accelerations[0] <= accelerations[-1] < STRONGEST:
            raise ValueError(f"each acceleration is a share of g above 0 and below {STRONGEST:g}, and stands first")
        if not all(0 < probability <= 1 for probability in exceedances):
            raise ValueError("each annual probability must be above 0 and at most 1; give 1/T for a return period T")
        if (np.diff(accelerations) == 0).any() or (np.diff(exceedances) >= 0).any():
            raise ValueError("the probability of exceedance must fall as the acceleration rises")
        return cls(accelerations, exceedances)

    @property
    def occurrence(self) -> float:
        """The annual probability of an earthquake that the curve covers."""
        return self.exceedances[0]

    @cached_property
    def _curve(self) -> tuple[Array, Array]:
        """The logarithm of the acceleration, and minus that of its exceedance given an earthquake."""
        sizes = np.log(self.accelerations)
        rarities = -np.log(np.array(self.exceedances) / self.occurrence)
        slope = (rarities[-1] - rarities[-2]) / (sizes[-1] - sizes[-2])
        end = np.log(STRONGEST)
        return np.append(sizes, end), np.append(rarities, rarities[-1] + slope * (end - sizes[-1]))

    def from_standard(self, score: Real) -> Real:
        sizes, rarities = self._curve
        return np.exp(np.interp(-log_ndtr(-score), rarities, sizes))

    def to_standard(self, value: Real) -> Real:
        size = np.log(np.maximum(value, 1e-300))
        return -ndtri_exp(-np.interp(size, *self._curve, left=0.0, right=np.inf))

    def describe(self) -> str:
        return f"hazard curve from {self.accelerations[0]:.4g} to {self.accelerations[-1]:.4g} g"
