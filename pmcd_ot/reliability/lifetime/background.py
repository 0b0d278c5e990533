"""The expected loss if nothing fails, in one year or as the present value of many.

Each year has sampled points of its own, so a loss may change with time in any way. The years share the
points by their part in the error, which makes a long life cost about as much as one year.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from pmcd_ot.arrays import Array, Indices
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.history import Lives
from pmcd_ot.reliability.lifetime.life import Exposure, Life
from pmcd_ot.reliability.lifetime.same_year import group_draws
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores, steer

BATCH = 20_000
MOST_BATCHES = 25
WANTED_COV = 0.002
PILOT_ROUNDS = 2
FEWEST_TO_FIT = 20
# This share of the points is spread widely and over all years, in case the pilot has missed a loss.
RESERVE = 0.2


@dataclass(frozen=True, eq=False)
class _Plan:
    """How the loss in one situation is sampled: from which density, and with how many points in each year."""

    density: Density
    counts: Indices

    @property
    def year_numbers(self) -> Indices:
        """The year of each point, counted from the first year ahead."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def yearly_means(self, values: Array) -> Array:
        return np.bincount(self.year_numbers, values) / self.counts


def _counts(shares: Array) -> Indices:
    """Share a batch among the years. Each gets at least the two points that give it a variance."""
    return np.maximum(np.round(BATCH * shares / shares.sum()), 2).astype(np.intp)


@dataclass(frozen=True, eq=False)
class _Background:
    """One consequence without failure. `discounts` has the present value of a unit loss in each year."""

    life: Life
    consequence: str
    discounts: Array

    def _loss(self, exposure: Exposure, sample: Sample, years: Array) -> Array:
        return sample.evaluate(exposure.losses[self.consequence].no_failure, years)

    def draw(self, own: Exposure, plan: _Plan, streams: Streams) -> tuple[Array, Array]:
        """Return points, and their weighted and discounted losses in the situation `own` where that is the worst."""
        model = self.life.model
        future = self.life.future
        numbers = plan.year_numbers
        years = future.years[numbers]
        size = len(numbers)
        scores = free_scores(model, size, streams)
        points = np.empty((size, 0))
        weights = own.occurrence[numbers] * self.discounts[numbers]
        if plan.density.names:
            points = plan.density.draw(streams, size)
            weights *= plan.density.weights(points)
            steer(model, scores, plan.density.names, points)
        sample = Sample.of(model, scores)
        loss = self._loss(own, sample, years)

        draws = group_draws(future.exposures, own, Lives(sample, np.arange(size), size, streams), numbers)
        ties = np.ones(size)
        for other in future.exposures:
            if other is not own:
                rows = np.flatnonzero(other.occurs(draws[other.group], numbers))
                other_loss = self._loss(other, sample.taken(rows), years[rows])
                ties[rows[other_loss == loss[rows]]] += 1
                weights[rows[other_loss > loss[rows]]] = 0.0
        return points, weights * loss / ties

    def plan(self, own: Exposure, streams: Streams) -> _Plan:
        """Return a plan that follows the loss, which may arise only far out in a tail or in a few years."""
        names = list(own.losses[self.consequence].no_failure.axes.values())
        wide = Density.plain(names, (1.0, 1.0, 2.0, 4.0))
        evenly = np.full(len(self.discounts), 1 / len(self.discounts))
        plan = _Plan(wide, _counts(evenly))
        for number in range(PILOT_ROUNDS if names or len(evenly) > 1 else 0):
            points, parts = self.draw(own, plan, streams.of("pilot", number))
            sizes = np.abs(np.nan_to_num(parts, posinf=0.0, neginf=0.0))
            if not sizes.any():
                break
            sizes /= sizes.max()
            worth = sizes / plan.counts[plan.year_numbers]
            density = plan.density
            if names and np.count_nonzero(worth) >= FEWEST_TO_FIT:
                fitted = density.refitted(points[worth > 0], worth[worth > 0], streams.generator(number))
                density = Density.pooled([fitted, wide], [1 - RESERVE, RESERVE])
            needs = np.sqrt(plan.yearly_means(sizes**2))
            plan = _Plan(density, _counts((1 - RESERVE) * needs / needs.sum() + RESERVE * evenly))
        return plan


def _changes_with_time(life: Life, consequence: str) -> bool:
    return any(
        exposure.losses[consequence].no_failure.ages or np.ptp(exposure.occurrence) or np.ptp(exposure.offset)
        for exposure in life.future.exposures
    )


def discounted_background(life: Life, consequence: str, discounts: Array, seed: int) -> tuple[float, float]:
    """Estimate the present value of the losses without failure. Of the situations in one year, the worst counts.

    Args:
        life: Its situations have the losses.
        consequence: The name of the loss.
        discounts: The present value of a unit loss in each year ahead.
        seed: Seed of all sampling.

    Returns:
        The present value and its standard error, in the consequence's unit; NaN if the loss is not a number somewhere.
    """
    exposures = life.future.exposures
    used = {axis for exposure in exposures for axis in exposure.losses[consequence].no_failure.axes.values()}
    if not _changes_with_time(life, consequence):
        # The first year stands for all.
        discounts = discounts.sum(keepdims=True)
    background = _Background(replace(life, model=life.model.restricted(used), past=()), consequence, discounts)
    streams = Streams(seed, ("background", consequence))
    total = 0.0
    variance = 0.0
    with np.errstate(all="ignore"):
        plans = {exposure: background.plan(exposure, streams.of(exposure.name)) for exposure in exposures}
        for batch in range(1, MOST_BATCHES + 1):
            for exposure, plan in plans.items():
                _, parts = background.draw(exposure, plan, streams.of(exposure.name, batch))
                means = plan.yearly_means(parts)
                squares = plan.yearly_means((parts - means[plan.year_numbers]) ** 2)
                total += float(means.sum())
                variance += float((squares / (plan.counts - 1)).sum())
            if not math.sqrt(variance) > WANTED_COV * abs(total):
                break
    return total / batch, math.sqrt(variance) / batch


def background_loss(life: Life, consequence: str, seed: int) -> tuple[float, float]:
    """Estimate the loss without failure in a life whose future is one year, and its standard error."""
    return discounted_background(life, consequence, np.ones(1), seed)
