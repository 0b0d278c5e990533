"""Statistics of β over a weighted population."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.estimate import beta_of_log
from pmcd_ot.results.records import Interval, Maybe, Record

RESAMPLES = 1000


class Statistic(Record):
    """`failed` members have no β; `failed_weight` is their share of the weight."""

    group: str
    limit_state: str
    members: int
    failed: int
    failed_weight: float
    weighted_beta: Maybe = None
    weighted_beta_interval: Interval = (None, None)
    beta_of_mean_pf: Maybe = None
    beta_of_mean_pf_interval: Interval = (None, None)
    sd: Maybe = None
    least: Maybe = None
    greatest: Maybe = None


class Fit(Record):
    """β = intercept + slope × factor of safety, by least squares."""

    limit_state: str
    intercept: float
    slope: float
    r_squared: Maybe


def _resampled_intervals(betas: Array, weights: Array, seed: int) -> list[Interval]:
    """Return the 95 % intervals of the mean β and of the β of the mean Pf, by resampling the members."""
    generator = np.random.default_rng(abs(seed))
    log_pf = log_ndtr(-betas)
    relative_pf = np.exp(log_pf - log_pf.max())
    # In blocks, so that memory does not grow with the population.
    block = max(1, 200_000 // len(betas))
    drawn = []
    for start in range(0, RESAMPLES, block):
        picks = generator.integers(len(betas), size=(min(block, RESAMPLES - start), len(betas)))
        shares = weights[picks] / weights[picks].sum(axis=1, keepdims=True)
        mean_beta = (shares * betas[picks]).sum(axis=1)
        log_mean_pf = log_pf.max() + np.log(np.maximum((shares * relative_pf[picks]).sum(axis=1), 1e-300))
        drawn.append([mean_beta, -ndtri_exp(np.minimum(log_mean_pf, -1e-300))])
    lows, highs = np.quantile(np.hstack(drawn), [0.025, 0.975], axis=1).tolist()
    return list(zip(lows, highs, strict=True))


def _figures(betas: Array, weights: Array, seed: int) -> dict[str, Any]:
    mean = float(np.average(betas, weights=weights))
    figures: dict[str, Any] = {
        "weighted_beta": mean,
        "beta_of_mean_pf": beta_of_log(float(logsumexp(log_ndtr(-betas), b=weights / weights.sum()))),
        "sd": float(np.sqrt(np.average((betas - mean) ** 2, weights=weights))),
        "least": betas.min(),
        "greatest": betas.max(),
    }
    if len(betas) > 1:
        of_mean, of_pf = _resampled_intervals(betas, weights, seed)
        figures |= {"weighted_beta_interval": of_mean, "beta_of_mean_pf_interval": of_pf}
    return figures


def statistic(
    group: str, limit_state: str, betas: Sequence[float | None], weights: Sequence[float], seed: int
) -> Statistic:
    """Return the statistics of the members' β, in which None stands for a member that failed."""
    all_betas = np.array(betas, dtype=float)
    all_weights = np.array(weights)
    failed = np.isnan(all_betas)
    counted = ~failed & (all_weights > 0)
    figures = _figures(all_betas[counted], all_weights[counted], seed) if counted.any() else {}
    return Statistic(
        group=group,
        limit_state=limit_state,
        members=int((counted | failed).sum()),
        failed=int(failed.sum()),
        failed_weight=float(all_weights[failed].sum() / all_weights.sum()) if all_weights.sum() else 0.0,
        **figures,
    )


def fit(limit_state: str, factors: Sequence[float], betas: Sequence[float]) -> Fit | None:
    """Return the line through the members, or None if they are too few or all have one factor of safety."""
    if len(factors) < 3 or np.ptp(factors) < 1e-3 * np.abs(factors).max():
        return None
    slope, intercept = np.polyfit(factors, betas, 1)
    explained = float(np.corrcoef(factors, betas)[0, 1] ** 2) if np.ptp(betas) else None
    return Fit(limit_state=limit_state, intercept=intercept, slope=slope, r_squared=explained)
