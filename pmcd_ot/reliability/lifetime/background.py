"""The expected loss if nothing fails, in one year or as the present value of many.

Each year has sampled points of its own, so a loss may change with time in any way. The years share the
points by their part in the error, which makes a long life cost about as much as one year.
"""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from pmcd_ot.arrays import Array, Indices
from pmcd_ot.reliability.lifetime.density import RESERVE, Density
from pmcd_ot.reliability.lifetime.history import Lives
from pmcd_ot.reliability.lifetime.life import Exposure, Life
from pmcd_ot.reliability.lifetime.same_year import group_draws
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores, steer
from pmcd_ot.reliability.sampling.cross_entropy import Trial, improve
from pmcd_ot.reliability.sampling.points import REPLICATES
from pmcd_ot.reliability.sampling.tally import Tally

BATCH = 20_000
MOST_BATCHES = 25
WANTED_COV = 0.002
PILOT_ROUNDS = 2
FEWEST_TO_FIT = 20
# Two losses are compared at this many points, which are spread so many times as widely as the variables.
COMPARED_POINTS = 4096
COMPARED_SPREAD = 3.0


@dataclass(frozen=True, eq=False)
class _Plan:
    """How the loss in one situation is sampled: from which density, and with how many points in each year."""

    density: Density
    counts: Indices

    @property
    def year_numbers(self) -> Indices:
        """The year of each point, counted from the first year ahead."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def needs(self, trial_years: Indices, worth: Array) -> Array:
        """Return each year's part in the error, from what the points of a trial sample are worth."""
        needs = np.sqrt(np.bincount(trial_years, worth**2, len(self.counts)) * self.counts)
        return needs / needs.sum()


def _counts(shares: Array) -> Indices:
    """Share a batch among the years. Each gets the same number of points in every replicate."""
    return REPLICATES * np.maximum(np.round(BATCH / REPLICATES * shares / shares.sum()), 1).astype(np.intp)


@dataclass(frozen=True, eq=False)
class _Background:
    """One consequence without failure. `discounts` has the present value of a unit loss in each year."""

    life: Life
    consequence: str
    discounts: Array

    def _loss(self, exposure: Exposure, sample: Sample, years: Array) -> Array:
        return sample.evaluate(exposure.losses[self.consequence].no_failure, years)

    def draw(self, own: Exposure, plan: _Plan, streams: Streams) -> tuple[Array, Array]:
        """Return points, and their parts of the present value of the loss in `own`, where that is the worst."""
        model = self.life.model
        future = self.life.future
        numbers = plan.year_numbers
        years = future.years[numbers]
        size = len(numbers)
        scores = free_scores(model, size, streams)
        points = np.empty((size, 0))
        weights = own.occurrence[numbers] * self.discounts[numbers] / plan.counts[numbers]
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
        first = _Plan(wide, _counts(evenly))
        if not names and len(evenly) == 1:
            return first

        def try_out(plan: _Plan, number: int) -> Trial | None:
            points, parts = self.draw(own, plan, streams.of("pilot", number))
            worth = np.abs(np.nan_to_num(parts, posinf=0.0, neginf=0.0))
            # A point's year is its last coordinate.
            dated = np.column_stack([points, plan.year_numbers])
            return Trial(dated[worth > 0], np.log(worth[worth > 0])) if worth.any() else None

        def refit(plan: _Plan, trial: Trial, number: int) -> _Plan:
            density = plan.density
            if names and len(trial.points) >= FEWEST_TO_FIT:
                density = density.improved(replace(trial, points=trial.points[:, :-1]), wide, streams.generator(number))
            needs = plan.needs(trial.points[:, -1].astype(np.intp), np.exp(trial.log_weights - trial.log_weights.max()))
            return _Plan(density, _counts((1 - RESERVE) * needs + RESERVE * evenly))

        return improve(first, try_out, refit, most_rounds=PILOT_ROUNDS, most_fits=PILOT_ROUNDS)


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
        seed: The seed of all sampling.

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
    tally = Tally()
    with np.errstate(all="ignore"):
        plans = {exposure: background.plan(exposure, streams.of(exposure.name)) for exposure in exposures}
        for batch in range(1, MOST_BATCHES + 1):
            for exposure, plan in plans.items():
                _, parts = background.draw(exposure, plan, streams.of(exposure.name, batch))
                tally.add(np.arange(len(parts)), parts)
            tally.count(1)
            if not tally.cov > WANTED_COV:
                break
        return float(tally.mean), float(tally.error)


def background_digest(life: Life, consequence: str) -> str:
    """Return a hash of all that the background depends on, but for the loss's formula.

    The formula's inputs, such as a water level, are functions. They are told apart by the loss at points that are
    spread widely and over all years.
    """
    future = life.future
    digest = hashlib.sha256(future.years.tobytes())
    years = np.resize(future.years, COMPARED_POINTS)
    used: set[str] = set()
    for exposure in future.exposures:
        loss = exposure.losses[consequence].no_failure
        used.update(loss.axes.values())
        rngs = {axis: Streams(0).generator("compared", axis) for axis in loss.axes.values()}
        scores = {axis: rng.normal(0.0, COMPARED_SPREAD, COMPARED_POINTS) for axis, rng in rngs.items()}
        digest.update(
            repr((exposure.name, exposure.group, loss.axes, loss.ages, loss.problem.model.constants)).encode()
        )
        for numbers in (exposure.occurrence, exposure.offset, Sample(COMPARED_POINTS, scores).evaluate(loss, years)):
            digest.update(np.asarray(numbers).tobytes())
    model = life.model.restricted(used)
    digest.update(repr(model.names).encode())
    if model.correlation is not None:
        digest.update(model.correlation.tobytes())
    return digest.hexdigest()


def background_loss(life: Life, consequence: str, seed: int) -> tuple[float, float]:
    """Estimate the loss without failure in a life whose future is one year, and its standard error."""
    return discounted_background(life, consequence, np.ones(1), seed)
