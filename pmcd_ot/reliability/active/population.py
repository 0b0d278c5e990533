"""Samples of the surrogate's rarer side, which give the band of β and the points worth a call.

Subset simulation alone follows the slope of g, and passes by a region that the slope leads away from.
This one starts from a widened normal distribution, which reaches all regions, and then narrows it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.active.surrogate import View
from pmcd_ot.reliability.estimate import beta_of_log

Margin = Callable[[Array], Array]

# The band of β is that between the surrogate's mean less and plus this many standard deviations.
DEVIATIONS = 2.0
# Random functions of the process are drawn this much too wide, as its parameters are themselves uncertain.
ERROR_INFLATION = 1.5
MOVES_PER_RESAMPLING = 3
MOST_LEVELS = 25
FARTHEST_BETA = 30.0


class _Chains:
    """Markov chains that keep a normal distribution of any spread, inside a level set of a margin."""

    def __init__(self, margin: Margin, points: Array, rng: np.random.Generator) -> None:
        self.margin = margin
        self.rng = rng
        self.step = 0.6
        self.points = points
        self.margins = margin(points)

    def renew(self, weights: Array, size: int, spread: float, level: float) -> None:
        """Draw `size` chains by their weights, and move them by preconditioned Crank-Nicolson steps."""
        marks = (np.arange(size) + self.rng.random()) / size * weights.sum()
        drawn = np.minimum(np.searchsorted(np.cumsum(weights), marks), len(weights) - 1)
        self.points = self.points[drawn]
        self.margins = self.margins[drawn]
        for _ in range(MOVES_PER_RESAMPLING):
            noise = spread * self.step * self.rng.standard_normal(self.points.shape)
            proposed = math.sqrt(1 - self.step**2) * self.points + noise
            margins = self.margin(proposed)
            accepted = margins <= level
            self.points[accepted] = proposed[accepted]
            self.margins[accepted] = margins[accepted]
            self.step = min(self.step * math.exp(1.5 * (accepted.mean() - 0.35)), 1.0)


def _narrowed(squares: Array, spread: float, dimension: int) -> tuple[float, Array]:
    """The least spread whose weights leave half of the sample effective, and the logarithms of those."""
    for factor in (0.5, 0.6, 0.7, 0.78, 0.85, 0.9, 0.94, 0.97):
        narrower = max(factor * spread, 1.0)
        logs = dimension * math.log(spread / narrower) - squares / 2 * (narrower**-2 - spread**-2)
        weights = np.exp(logs - logs.max())
        if weights.sum() ** 2 > 0.4 * len(weights) * (weights @ weights):
            break
    return narrower, logs


def sample(margin: Margin, dimension: int, distance: float, size: int, rng: np.random.Generator) -> tuple[float, Array]:
    """The logarithm of the probability that `margin` is at most zero, and `size` points where it is.

    `distance` is a guess at β. If no such point is found, they are those with the least margin.
    """
    spread = max(1.0, distance / 2)
    chains = _Chains(margin, spread * rng.standard_normal((4 * size, dimension)), rng)
    log_probability = 0.0
    level = math.inf
    for _ in range(MOST_LEVELS):
        previous = level
        level = max(float(np.quantile(chains.margins, 0.1)), 0.0)
        if (chains.margins <= 0).sum() >= size / 10:
            level = 0.0
        inside = chains.margins <= level
        log_probability += math.log(inside.mean())
        chains.renew(inside.astype(float), size, spread, level)
        if level == 0 or level >= previous or spread**2 * -2 * log_probability > FARTHEST_BETA**2:
            break
    while spread > 1:
        spread, logs = _narrowed(np.einsum("ij,ij->i", chains.points, chains.points), spread, dimension)
        weights = np.exp(logs - logs.max())
        log_probability += logs.max() + math.log(weights.mean())
        chains.renew(weights, size, spread, level)
    return (log_probability if level == 0 else -math.inf), chains.points


@dataclass(frozen=True, eq=False)
class Band:
    """The index of the rarer side (β times the side) by the surrogate's mean, with its least and greatest value.

    `likely` samples the rarer side of the mean, and `possible` all that may belong to it.
    """

    least: float
    index: float
    greatest: float
    likely: Array
    possible: Array

    @property
    def width(self) -> float:
        return self.greatest - self.least if math.isfinite(self.greatest) else math.inf


def _index(log_probability: float, share: float = 1.0) -> float:
    return max(beta_of_log(log_probability + math.log(share)), -5.0) if share else math.inf


def _shares(view: View, possible: Array, rng: np.random.Generator) -> tuple[float, float]:
    """The 95 % range of the probability over random functions of the process, relative to that of its mean.

    A rough g errs to one side here and to the other there, so this is narrower than moving all of it at once.
    """
    mean = view.mean(possible)
    variances, shapes = np.linalg.eigh(view.covariance(possible))
    errors = rng.standard_normal((400, len(mean))) @ (shapes * np.sqrt(np.maximum(variances, 0))).T
    shares = (mean + ERROR_INFLATION * errors <= 0).sum(axis=1) / max((mean <= 0).sum(), 1)
    fewest, most = np.quantile(shares, [0.025, 0.975])
    return min(float(fewest), 1.0), max(float(most), 1.0)


def find_band(view: View, distance: float, size: int, rng: np.random.Generator) -> Band:
    """The three sets lie inside each other, so one sample gives their ratios with little noise."""

    def lowest(points: Array) -> Array:
        mean, deviation = view.predict(points)
        return mean - DEVIATIONS * deviation

    dimension = len(view.model.names)
    log_possible, possible = sample(lowest, dimension, distance, size, rng)
    inside = view.mean(possible) <= 0
    if inside.mean() > 0.25:
        log_likely = log_possible + math.log(inside.mean())
        likely = possible[inside]
    else:
        log_likely, likely = sample(view.mean, dimension, distance, size, rng)
    mean, deviation = view.predict(likely)
    certain = float(np.mean(mean + DEVIATIONS * deviation <= 0))
    least = _index(max(log_possible, log_likely))
    greatest = _index(log_likely, certain)
    if inside.mean() > 0.25:
        fewest, most = _shares(view, possible[:: max(size // 300, 1)], rng)
        least = max(least, _index(log_likely, most))
        greatest = min(greatest, _index(log_likely, fewest))
    return Band(least, _index(log_likely), greatest, likely, possible)
