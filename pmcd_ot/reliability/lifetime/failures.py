"""Weighted samples of a life's first failure.

The probability of first failing in a year is a sum over causes: one failure mode in one situation.
For each cause, the lasting variables and the loads of the failing year are drawn by importance
sampling. All earlier years are then simulated as they come, to see whether the structure got that
far. A failure that several causes bring about in the same year is shared among them, so that it
is counted once. OpenTURNS's time-variant algorithms simulate whole histories, which needs about
1/Pf of them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.history import Lives, first_failures, past_reached
from pmcd_ot.reliability.lifetime.life import Exposure, Life
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores, steer


@dataclass(frozen=True)
class Draw:
    """How many points of a failure mode to draw, and from which density."""

    mode: str
    density: Density
    count: int


@dataclass(frozen=True, eq=False)
class Failures:
    """The drawn points of one situation that fail in some year. Arrays have a row for each.

    Attributes:
        rows: Where each point stood among all that were drawn.
        draws: The number of the `Draw` that gave it.
        alone: With a column a year, its part of its own mode's probability, whatever happened before.
        weights: With a column a year, its part of the probability of surviving the past and first failing then.
        reached: How far it got through the past; see `past_reached`.
        failing: For each mode, whether it fails; a column a year, or one for all years.
        undefined: Whether its own mode's g is not a number in some year.
    """

    exposure: Exposure
    years: Array
    sample: Sample
    rows: Indices
    draws: Indices
    alone: Array
    weights: Array
    reached: Array
    failing: Mapping[str, Mask]
    undefined: Mask

    def losses(self, consequence: str) -> tuple[Array, Array, dict[str, Mask]]:
        """Return the loss and the excess loss of each point, and for each mode whether it is the worst that fails.

        Both losses are zero where no mode fails that counts for this consequence.
        """
        loss, worst = self.exposure.losses[consequence], np.full((self.sample.size, 1), -np.inf)
        evaluated = {response: self.sample.by_year(response, self.years) for response in set(loss.failure.values())}
        counted = {mode: evaluated[loss.failure[mode]] for mode in self.failing if mode in loss.failure}
        for mode, values in counted.items():
            worst = np.maximum(worst, np.where(self.failing[mode], values, -np.inf))
        excess = worst - self.sample.by_year(loss.no_failure, self.years)
        blamed = {mode: self.failing[mode] & (values == worst) for mode, values in counted.items()}
        return np.where(worst == -np.inf, 0.0, worst), np.where(worst == -np.inf, 0.0, excess), blamed


def group_draws(period_exposures: Sequence[Exposure], own: Exposure, lives: Lives) -> dict[str, Array]:
    """Return each group's number for a year in which the situation `own` occurs."""
    draws = {
        group: lives.streams.generator("same year", group).random(lives.size)[lives.rows, None]
        for group in {exposure.group for exposure in period_exposures}
    }
    return draws | {own.group: own.offset + draws[own.group] * own.occurrence}


def _failing_situations(life: Life, own: Exposure, lives: Lives) -> Indices:
    """Return the number of situations that bring failure in a year in which `own` does."""
    years, draws = life.future.years, group_draws(life.future.exposures, own, lives)
    count = np.ones((lives.sample.size, len(years)), dtype=np.intp)
    for other in life.future.exposures:
        occurs = other.occurs(draws[other.group])
        rows = np.flatnonzero(occurs.any(axis=1))
        if other.name != own.name and len(rows):
            sample, fails = lives.sample.taken(rows), np.zeros((len(rows), 1), dtype=bool)
            for mode in other.modes:
                fails = fails | ~(sample.by_year(mode, years) > 0)
            count[rows] += fails & occurs[rows]
    return count


def _thinned(alone: Array, light: Array, chance: Array) -> tuple[Indices, Array]:
    """Russian roulette: returns which points are kept, and their weights raised to make up for the others."""
    with np.errstate(divide="ignore", invalid="ignore"):
        kept = np.minimum(np.where(alone > 0, alone / light, 0.0).max(axis=1, initial=0.0), 1.0)
    chosen = np.flatnonzero(chance < kept)
    return chosen, alone[chosen] / kept[chosen, None]


def draw_failures(
    life: Life, exposure: Exposure, draws: Sequence[Draw], streams: Streams, light: Array | None = None
) -> tuple[Failures, Array]:
    """Draw failures in one situation of the life's future.

    A draw for a mode that the situation lacks gives no failure, but leaves the others their random numbers.
    Points whose weight is below `light` in every year are thinned out, which spares their histories.

    Returns:
        The failures, and the points of the last draw in the standard space of its density.
    """
    years, modes = life.future.years, {mode.name: mode for mode in exposure.modes}
    size, start, parts = sum(draw.count for draw in draws), 0, []
    scores = free_scores(life.model, size, streams)
    for number, draw in enumerate(draws):
        points, block = draw.density.draw(streams.of(draw.mode), draw.count), scores[start : start + draw.count]
        g = np.ones((draw.count, 1))
        if draw.mode in modes:
            steer(life.model, block, draw.density.names, points)
            g = Sample.of(life.model, block).by_year(modes[draw.mode], years)
        hits = np.flatnonzero(~(g > 0).all(axis=1))
        weight = draw.density.weights(points[hits])[:, None] / draw.count
        alone = weight * ~(g[hits] > 0) * exposure.occurrence
        parts.append((start + hits, np.full(len(hits), number), alone, np.isnan(g[hits]).any(axis=1)))
        start += draw.count
    rows, numbers, alone, undefined = (np.concatenate(part) for part in zip(*parts, strict=True))
    if light is not None:
        kept, alone = _thinned(alone, light, streams.generator("thinning").random(size)[rows])
        rows, numbers, undefined = rows[kept], numbers[kept], undefined[kept]
    lives = Lives(Sample.of(life.model, scores[rows]), rows, size, streams)
    reached = past_reached(life, lives)
    left = np.flatnonzero(reached == np.inf)
    survivors, weights = lives.taken(left), np.zeros(alone.shape)
    survived = first_failures(life, life.future, survivors)[0] if len(years) > 1 else np.zeros(len(left))
    failing = (
        {name: ~(lives.sample.by_year(mode, years) > 0) for name, mode in modes.items()}
        if len(modes) > 1
        else dict.fromkeys(modes, alone > 0)
    )
    sharing = np.maximum(sum(fails[left] for fails in failing.values()), 1)
    sharing = sharing * _failing_situations(life, exposure, survivors)
    weights[left] = alone[left] * (survived[:, None] >= np.arange(len(years))) / sharing
    return Failures(exposure, years, lives.sample, rows, numbers, alone, weights, reached, failing, undefined), points
