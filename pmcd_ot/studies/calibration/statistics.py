"""Statistics of β over a weighted population."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp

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


def statistic(
    group: str, limit_state: str, betas: Sequence[float | None], weights: Sequence[float], seed: int
) -> Statistic:
    """Both means, with 95 % intervals from resampling the members."""
    values, all_weights = np.array(betas, dtype=float), np.array(weights)
    failed, counted = np.isnan(values), ~np.isnan(values) & (all_weights > 0)
    failed_weight = float(all_weights[failed].sum() / all_weights.sum()) if all_weights.sum() else 0.0
    record = Statistic(
        group=group,
        limit_state=limit_state,
        members=int((counted | failed).sum()),
        failed=int(failed.sum()),
        failed_weight=failed_weight,
    )
    if not counted.any():
        return record
    values, kept, rng = values[counted], all_weights[counted], np.random.default_rng(abs(seed))
    log_pf = log_ndtr(-values)
    mean = float(np.average(values, weights=kept))
    of_pf = beta_of_log(float(logsumexp(log_pf, b=kept / kept.sum())))
    update = {"weighted_beta": mean, "beta_of_mean_pf": of_pf, "least": values.min(), "greatest": values.max()}
    update["sd"] = float(np.sqrt(np.average((values - mean) ** 2, weights=kept)))
    if len(values) > 1:
        # In blocks, so that memory does not grow with the population.
        rows, scaled, drawn = max(1, 200_000 // len(values)), np.exp(log_pf - log_pf.max()), []
        for start in range(0, RESAMPLES, rows):
            picks = rng.integers(len(values), size=(min(rows, RESAMPLES - start), len(values)))
            shares = kept[picks] / kept[picks].sum(axis=1, keepdims=True)
            log_mean = log_pf.max() + np.log(np.maximum((shares * scaled[picks]).sum(axis=1), 1e-300))
            drawn.append([(shares * values[picks]).sum(axis=1), -ndtri_exp(np.minimum(log_mean, -1e-300))])
        intervals = np.quantile(np.hstack(drawn), [0.025, 0.975], axis=1).T.tolist()
        update |= {"weighted_beta_interval": tuple(intervals[0]), "beta_of_mean_pf_interval": tuple(intervals[1])}
    return Statistic(**(dict(record) | update))


def fit(limit_state: str, factors: Sequence[float], betas: Sequence[float]) -> Fit | None:
    if len(factors) < 3 or np.ptp(factors) < 1e-3 * np.abs(factors).max():
        return None
    slope, intercept = np.polyfit(factors, betas, 1)
    explained = float(np.corrcoef(factors, betas)[0, 1] ** 2) if np.ptp(betas) else None
    return Fit(limit_state=limit_state, intercept=intercept, slope=slope, r_squared=explained)
