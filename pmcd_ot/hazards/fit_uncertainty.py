"""The uncertainty of a fit to annual maxima: a confidence band, and the predictive distribution.

Both come from the posterior of the parameters, with a prior that is flat in the centre, in the logarithm of the
spread, and in the shape over its regular range. For a normal or lognormal fit this gives Student's t.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from pmcd_ot.arrays import Array
from pmcd_ot.hazards.frequency import FAMILIES, Fit
from pmcd_ot.reliability.derived import Tabulated

CONFIDENCE = 0.9
FEWEST_MAXIMA = 5
_ROUNDS = (512, 512, 1024, 4096)
# The proposal's tails are heavy, because rare floods come mostly from the parameters of a large spread.
_FREEDOM = 3
_FEWEST_EFFECTIVE = 100
_SMALLEST_PROBABILITY = 1e-30


@dataclass(frozen=True, eq=False)
class FitUncertainty:
    """Weighted sets of parameters, one row for each parameter."""

    fit: Fit
    parameters: Array
    weights: Array

    def band(self, return_periods: Array) -> tuple[Array, Array]:
        """Returns the lower and upper limits of the 90 % band for the floods of these return periods in years."""
        family = FAMILIES[self.fit.family]
        limits = []
        for floods in family.law.isf(1 / return_periods[:, None], *family.arguments(*self.parameters)):
            order = np.argsort(floods)
            below = np.cumsum(self.weights[order]) - self.weights[order] / 2
            limits.append(np.interp([(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], below, floods[order]))
        lower, upper = np.exp(np.minimum(limits, 300.0)).T if family.logarithmic else np.transpose(limits)
        return lower, upper

    def predictive(self) -> Tabulated:
        """Returns the distribution of next year's maximum: the family's, averaged over its parameters."""
        family = FAMILIES[self.fit.family]
        centre, spread = self.fit.parameters[:2]
        values = centre + spread * np.sinh(
            np.r_[np.linspace(-3, 0, 60), np.linspace(0.02, 4, 200), np.linspace(4.1, 12, 80)]
        )
        values = values[values < 300] if family.logarithmic else values
        with np.errstate(all="ignore"):
            exceeded = family.law.sf(values[:, None], *family.arguments(*self.parameters)) @ self.weights
        exceeded = np.minimum.accumulate(np.minimum(exceeded, 1.0))
        kept = (exceeded > _SMALLEST_PROBABILITY) & (np.diff(exceeded, prepend=2.0) < 0)
        values = np.exp(values) if family.logarithmic else values
        return Tabulated(values[kept], np.log(exceeded[kept]), f"predictive {self.fit.marginal.describe()}")


def _shape_limit(fit: Fit) -> float:
    """Returns the largest shape that the prior allows: the regular range, widened to hold the fitted shape."""
    regular = FAMILIES[fit.family].shapes or 0.0
    return min(max(regular, 1.2 * abs(fit.parameters[2])), 1.4 * regular)


def _parameters(fit: Fit, points: Array) -> tuple[Array, Array]:
    """Returns the parameters at points of an unbounded space, and the logarithm of the prior's density there."""
    centre, spread = fit.parameters[:2]
    spreads = spread * np.exp(points[:, 1])
    # Measuring the centre in each point's own spread takes away the funnel shape of the posterior.
    rows = [centre + spreads * points[:, 0], spreads]
    log_prior = points[:, 1].copy()
    if fit.family == "gamma":  # flat in the logarithm of the mean, which must be positive
        rows[0] = centre * np.exp(points[:, 0] * spread / centre)
        log_prior = 0 * log_prior
    if len(fit.parameters) > 2:
        rows.append(_shape_limit(fit) * np.tanh(points[:, 2]))
        log_prior -= 2 * np.logaddexp(points[:, 2], -points[:, 2])
    return np.array(rows), log_prior


def _log_likelihood(fit: Fit, parameters: Array) -> Array:
    family = FAMILIES[fit.family]
    data = family.transformed(np.array(fit.maxima))[:, None]
    arguments = family.arguments(*parameters)
    total = sum(family.law.logpdf(part, *arguments).sum(axis=0) for part in np.array_split(data, len(data) // 200 + 1))
    return np.where(np.isfinite(total), total, -np.inf)


@lru_cache(maxsize=16)
def fit_uncertainty(fit: Fit) -> FitUncertainty:
    """Finds the posterior of a fit's parameters, by adaptive importance sampling on a fixed Sobol sequence.

    Raises:
        ValueError: If there are too few maxima, or the family suits them too badly, for the sampling to settle.
    """
    from scipy.stats import qmc

    if len(fit.maxima) < FEWEST_MAXIMA:
        raise ValueError(f"the uncertainty of a fit needs at least {FEWEST_MAXIMA} annual maxima")
    size = len(fit.parameters)
    middle = np.zeros(size)
    root = np.diag([1.5, 1.2, 2.5][:size]) / np.sqrt(len(fit.maxima))
    if size > 2:
        middle[2] = np.arctanh(np.clip(fit.parameters[2] / _shape_limit(fit), -0.8, 0.8))
    for count in _ROUNDS:
        draws = special.stdtrit(_FREEDOM, qmc.Sobol(size, scramble=False).random(count) + 0.5 / count)
        points = middle + draws @ root.T
        with np.errstate(all="ignore"):
            parameters, log_prior = _parameters(fit, points)
            logs = _log_likelihood(fit, parameters) + log_prior
            weights = special.softmax(logs + (_FREEDOM + 1) / 2 * np.log1p(draws**2 / _FREEDOM).sum(axis=1))
        if not (effective := 1 / np.sum(weights**2)) > 0:
            break
        # While few points have weight, the last proposal keeps a share in the next.
        trust = effective / (effective + 5)
        middle = weights @ points
        scatter = (points - middle).T * weights @ (points - middle)
        root = np.linalg.cholesky(trust * scatter + (1 - trust) * root @ root.T)
    if not effective > _FEWEST_EFFECTIVE:
        raise ValueError("the uncertainty of this fit cannot be found; try a distribution that suits the maxima better")
    kept = weights > 1e-30
    return FitUncertainty(fit, parameters[:, kept], weights[kept])
