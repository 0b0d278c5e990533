"""The expected annual loss if nothing fails."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.failures import group_draws
from pmcd_ot.reliability.lifetime.history import Lives
from pmcd_ot.reliability.lifetime.life import Exposure, Life, Period
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores, steer

BATCH = 20_000
MOST_BATCHES = 25
WANTED_COV = 0.002
# A background that changes with time is found in this many years, and interpolated between them.
KNOTS = 6


def _parts(life: Life, own: Exposure, consequence: str, density: Density, streams: Streams) -> tuple[Array, Array]:
    """Return points, and their weighted losses in the situation `own` where that is the year's worst."""
    year, scores = life.future.years[0], free_scores(life.model, BATCH, streams)
    points, weights = np.empty((BATCH, 0)), np.ones(BATCH)
    if density.names:
        points = density.draw(streams, BATCH)
        weights = density.weights(points)
        steer(life.model, scores, density.names, points)
    sample = Sample.of(life.model, scores)
    draws = group_draws(life.future.exposures, own, Lives(sample, np.arange(BATCH), BATCH, streams))
    loss, equal = sample.evaluate(own.losses[consequence].no_failure, year), np.zeros(BATCH)
    for other in life.future.exposures:
        rows = np.flatnonzero(other.occurs(draws[other.group])[:, 0])
        theirs = sample.taken(rows).evaluate(other.losses[consequence].no_failure, year)
        equal[rows] += np.where(theirs > loss[rows], np.inf, theirs == loss[rows])
    return points, weights * own.occurrence[0] * loss / np.maximum(equal, 1)


def _density(life: Life, own: Exposure, consequence: str, streams: Streams) -> Density:
    """Return a density that follows the loss, which may arise only far out in a tail."""
    names = list(own.losses[consequence].no_failure.axes.values())
    density = wide = Density.plain(names, (1.0, 1.0, 2.0, 4.0))
    for number in range(2 if names else 0):
        points, parts = _parts(life, own, consequence, density, streams.of("pilot", number))
        worth = np.abs(np.nan_to_num(parts, posinf=0.0, neginf=0.0))
        if np.count_nonzero(worth) >= 20:
            centres = points[streams.generator(number).choice(BATCH, 3, p=worth / worth.sum())]
            fitted = Density.fitted(names, points[worth > 0], worth[worth > 0], list(centres))
            density = Density.pooled([fitted, wide], [0.8, 0.2])
    return density


def background_loss(life: Life, consequence: str, seed: int) -> tuple[float, float]:
    """Estimate the loss without failure in the first year ahead. Of situations in one year, the worst counts.

    Returns:
        The expected loss and its standard error; NaN if the loss is not a number somewhere.
    """
    exposures, streams = life.future.exposures, Streams(seed, ("background", consequence))
    used = {axis for exposure in exposures for axis in exposure.losses[consequence].no_failure.axes.values()}
    life = Life(life.model.restricted(used), life.renewed, life.future)
    densities = [_density(life, exposure, consequence, streams.of(exposure.name)) for exposure in exposures]
    total = variance = 0.0
    for batch in range(1, MOST_BATCHES + 1):
        for exposure, density in zip(exposures, densities, strict=True):
            with np.errstate(all="ignore"):
                parts = _parts(life, exposure, consequence, density, streams.of(exposure.name, batch))[1]
                total, variance = total + float(parts.mean()), variance + float(parts.var()) / BATCH
        if not math.sqrt(variance) > WANTED_COV * abs(total):
            break
    return total / batch, math.sqrt(variance) / batch


def discounted_background(life: Life, consequence: str, discounts: Array, seed: int) -> tuple[float, float]:
    """Estimate the present value of the losses without failure in all years ahead, and its standard error."""
    future, count = life.future, len(life.future.years)
    changes = any(e.losses[consequence].no_failure.ages or np.ptp(e.occurrence) for e in future.exposures)
    knots, found = np.unique(np.linspace(0, count - 1, KNOTS if changes else 1).round().astype(int)), []
    for index in knots:
        exposures = tuple(
            replace(e, occurrence=e.occurrence[[index]], offset=np.broadcast_to(e.offset, count)[[index]])
            for e in future.exposures
        )
        found.append(background_loss(replace(life, future=Period(future.years[[index]], exposures)), consequence, seed))
    value, error = (float(np.interp(np.arange(count), knots, column) @ discounts) for column in np.transpose(found))
    return value, error
