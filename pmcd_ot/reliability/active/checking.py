"""Calls on either side of the surrogate's limit state, which measure its error without trusting its variance."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from pmcd_ot.arrays import Array, Mask
from pmcd_ot.reliability.active.calls import Calls
from pmcd_ot.reliability.active.fitting import exact
from pmcd_ot.reliability.active.population import Band
from pmcd_ot.reliability.active.surrogate import View

MOST_CHECKS = 64


class _Pass(NamedTuple):
    """A way to pass: the mean error of the `last` checks is within this `share` of the tolerance.

    It is open only `until` so many checks are made, since a short run of small errors must come by luck in the end.
    """

    last: int
    share: float
    wrong_signs: int
    until: int


PASSES = (_Pass(6, 0.5, 0, 6), _Pass(8, 1.0, 0, 14), _Pass(12, 1.0, 2, 26), _Pass(20, 0.9, 2, 2 * MOST_CHECKS))


def _on_limit_state(view: View, points: Array) -> tuple[Array, Array]:
    """Those of the points that Newton's method brings to the limit state, and the gradients there."""
    radii = np.linalg.norm(points, axis=1)
    for _ in range(8):
        gradients = view.gradient(points)
        slopes = np.maximum(np.linalg.norm(gradients, axis=1), 1e-12)
        distances = view.mean(points) / slopes
        points = points - (np.clip(distances, -0.5, 0.5) / slopes)[:, None] * gradients
    # A point may also have run outwards, to a limit state that is too unlikely to matter.
    astray = np.maximum(np.abs(distances) / 0.01, (np.linalg.norm(points, axis=1) - radii) / 0.5)
    settled = astray <= max(1.0, np.quantile(astray, 0.6))
    return points[settled], gradients[settled]


def _least_known(covariance: Array, count: int) -> list[int]:
    """The rows of greatest variance, each given those before it."""
    chosen: list[int] = []
    for _ in range(count):
        variances = np.diag(covariance).copy()
        variances[chosen] = -np.inf
        chosen.append(best := int(variances.argmax()))
        covariance = covariance - np.outer(covariance[best], covariance[best]) / max(variances[best], 1e-30)
    return chosen


class Checks:
    """How far the model's limit state lay from the surrogate's at each check, in standard deviations."""

    def __init__(self) -> None:
        self.errors = np.empty(0)
        self.wrong_signs: Mask = np.empty(0, dtype=bool)
        self.count = 0

    def make(self, calls: Calls, view: View, band: Band, tolerance: float, rng: np.random.Generator) -> None:
        """Call the model at likely points of the limit state, the least known first, on alternate sides of it.

        The signs expose a jump or a plateau, whose values alone can look like a good fit.
        """
        count = 4 if self.count else PASSES[0].last
        points, gradients = _on_limit_state(view, band.likely[rng.integers(len(band.likely), size=2 * count)])
        slopes = np.maximum(np.linalg.norm(gradients, axis=1), 1e-12)
        chosen = _least_known(view.covariance(points) / np.outer(slopes, slopes), count)
        offsets = 1.2 * tolerance * (-1.0) ** np.arange(count)
        calls.make(points[chosen] + (offsets / slopes[chosen])[:, None] * gradients[chosen])
        expected = view.mean(calls.points[-count:])
        rare = calls.rare(view.side)[-count:]
        wrong = rare != (expected <= 0)
        # Where only the sign is known, a right one measures nothing, and a wrong one may hide an error of any size.
        errors = np.where(rare, -6.0, 6.0) * tolerance
        known = exact(calls.margins)[-count:]
        errors[known] = ((view.observed(calls.margins[-count:]) - expected) / slopes[chosen])[known]
        self.errors = np.append(self.errors, errors[known | wrong])
        self.wrong_signs = np.append(self.wrong_signs, wrong[known | wrong])
        self.count += count

    def _shift(self, count: int) -> float:
        """A 95 % bound of the mean of the last errors. That mean is the error of β."""
        errors = self.errors[-count:]
        return float(abs(errors.mean()) + stdtrit(count - 1, 0.975) * errors.std(ddof=1) / math.sqrt(count))

    def error_bound(self, tolerance: float) -> float | None:
        """The error of β that the last checks allow, or None if they do not yet pass the surrogate."""
        for way in PASSES:
            if way.last <= len(self.errors) <= way.until and self.wrong_signs[-way.last :].sum() <= way.wrong_signs:
                bound = self._shift(way.last)
                if bound < way.share * tolerance:
                    return bound
        return None
