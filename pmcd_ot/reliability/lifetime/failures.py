"""Weighted samples of the failures in a life.

The probability of failing in a year is a sum over causes: one failure mode in one situation. For each
cause, the lasting variables and the loads of the failing year are drawn by importance sampling. All
earlier years are then simulated as they come, to see whether the structure got that far without an
ultimate failure. OpenTURNS's time-variant algorithms simulate whole histories, which needs about 1/Pf
of them.

Several causes may fail in one year, which must count once. Its probability is shared equally among the
ultimate ones, and its loss goes to the one with the worst loss. So the points of a frequent, slight
failure never carry the probability or the loss of a rare collapse that happens to come with it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.history import Lives, past_reached, years_survived
from pmcd_ot.reliability.lifetime.life import Exposure, Life, Response
from pmcd_ot.reliability.lifetime.same_year import SameYear, WorstLoss
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores, steer


@dataclass(frozen=True, eq=False)
class Draw:
    """How many points of a failure mode to draw, and from which density.

    Attributes:
        light: A weight for each year. Points below it in every year are thinned out, which spares their histories.
    """

    mode: str
    density: Density
    count: int
    light: Array | None = None


@dataclass(frozen=True, eq=False)
class Failures:
    """The drawn points of one situation that fail in some year. Arrays have a row for each, and a column a year.

    Attributes:
        draws: What was drawn. A draw for a mode that the situation lacks has no points.
        rows: Where each point stood among all that were drawn.
        draw_numbers: Which of `draws` gave it.
        alone: Its part of its own cause's probability, whatever happened before.
        standing: The same, but zero in the years that the structure does not reach.
        weights: Its part of the probability of reaching the year and failing in it. The weights of the ultimate
            modes add up to the probability of an ultimate failure, and the others to that of another failure.
        reached: How far it got through the past; see `past_reached`.
        undefined: Whether its own mode's g is not a number in some year.
    """

    exposure: Exposure
    draws: Sequence[Draw]
    sample: Sample
    rows: Indices
    draw_numbers: Indices
    alone: Array
    standing: Array
    weights: Array
    reached: Array
    undefined: Mask
    same_year: SameYear

    def by_mode(self) -> list[tuple[Response, Draw, Indices]]:
        """Return each mode that was drawn, with its draw and its points."""
        modes = {mode.name: mode for mode in self.exposure.modes}
        return [
            (modes[draw.mode], draw, np.flatnonzero(self.draw_numbers == number))
            for number, draw in enumerate(self.draws)
            if draw.mode in modes
        ]

    def own_loss(self, consequence: str) -> Array:
        """Return the loss of the mode that each point was drawn for; NaN if that mode has none."""
        formulas = self.exposure.losses[consequence].failure
        loss = np.full(self.alone.shape, np.nan)
        for mode, _, points in self.by_mode():
            if mode.name in formulas:
                loss[points] = self.sample.taken(points).by_year(formulas[mode.name], self.same_year.years)
        return loss

    def losses(self, consequence: str) -> tuple[Array, WorstLoss]:
        """Return the weights for the losses of a consequence, and those losses.

        A point has a weight only in the years in which its own cause has the worst loss.
        """
        worst = self.same_year.worst(consequence)
        # A loss that is not a number keeps its weight, so that it shows in the result.
        is_worst = (self.own_loss(consequence) >= worst.loss) | np.isnan(worst.loss)
        weights = np.where(is_worst, self.standing / np.maximum(worst.ties, 1), 0.0)
        return weights, worst


@dataclass(frozen=True, eq=False)
class _Hits:
    """The points of one draw that fail in some year; see `Failures`."""

    rows: Indices
    alone: Array
    undefined: Mask


def _hits(life: Life, exposure: Exposure, draw: Draw, points: Array, scores: Array, chances: Array) -> _Hits:
    """Move freely drawn `scores` to the draw's `points`, and return those that fail.

    `chances` are numbers between 0 and 1 that decide which light points are kept.
    """
    mode = next((mode for mode in exposure.modes if mode.name == draw.mode), None)
    g = np.ones((draw.count, 1))
    if mode is not None:
        steer(life.model, scores, draw.density.names, points)
        g = Sample.of(life.model, scores).by_year(mode, life.future.years)
    rows = np.flatnonzero(~(g > 0).all(axis=1))
    weights = draw.density.weights(points[rows]) / draw.count
    alone = np.where(g[rows] > 0, 0.0, np.outer(weights, exposure.occurrence))
    if draw.light is not None:
        # Russian roulette: the points that are kept get the weight of the others.
        with np.errstate(divide="ignore", invalid="ignore"):
            heaviness = np.where(alone > 0, alone / draw.light, 0.0).max(axis=1, initial=0.0)
        keeping = np.minimum(heaviness, 1.0)
        kept = chances[rows] < keeping
        rows = rows[kept]
        alone = alone[kept] / keeping[kept, None]
    return _Hits(rows, alone, np.count_nonzero(np.isnan(g[rows]), axis=1) > 0)


def _reaches_year(life: Life, lives: Lives, reached: Array) -> Mask:
    """Return whether each point stands at the start of each year ahead."""
    count = len(life.future.years)
    survivors = np.flatnonzero(reached == np.inf)
    survived = np.full(lives.sample.size, -1)
    survived[survivors] = years_survived(life, life.future, lives.taken(survivors))[0] if count > 1 else 0
    return survived[:, None] >= np.arange(count)


def draw_failures(life: Life, exposure: Exposure, draws: Sequence[Draw], streams: Streams) -> tuple[Failures, Array]:
    """Draw failures in one situation of the life's future.

    A draw for a mode that the situation lacks gives no failure, but leaves the others their random numbers.

    Returns:
        The failures, and the points of the last draw in the standard space of its density.
    """
    size = sum(draw.count for draw in draws)
    scores = free_scores(life.model, size, streams)
    chances = streams.generator("thinning").random(size)
    starts = np.cumsum([0, *(draw.count for draw in draws)])[:-1]
    hits = []
    for draw, start in zip(draws, starts, strict=True):
        block = slice(start, start + draw.count)
        points = draw.density.draw(streams.of(draw.mode), draw.count)
        hits.append(_hits(life, exposure, draw, points, scores[block], chances[block]))
    draw_numbers = np.repeat(np.arange(len(draws)), [len(own.rows) for own in hits])
    rows = starts[draw_numbers] + np.concatenate([own.rows for own in hits])
    alone = np.concatenate([own.alone for own in hits])

    lives = Lives(Sample.of(life.model, scores[rows]), rows, size, streams)
    reached = past_reached(life, lives)
    standing = np.where(_reaches_year(life, lives, reached), alone, 0.0)

    same_year = SameYear(life.future, exposure, lives)
    ultimate_modes = {mode.name for mode in exposure.modes if mode.ultimate}
    is_ultimate = np.array([draw.mode in ultimate_modes for draw in draws])[draw_numbers]
    sharing = same_year.count(ultimate=True)
    if not is_ultimate.all():
        sharing[~is_ultimate] = same_year.count(ultimate=False)[~is_ultimate]
    failures = Failures(
        exposure=exposure,
        draws=draws,
        sample=lives.sample,
        rows=rows,
        draw_numbers=draw_numbers,
        alone=alone,
        standing=standing,
        weights=standing / np.maximum(sharing, 1),
        reached=reached,
        undefined=np.concatenate([own.undefined for own in hits]),
        same_year=same_year,
    )
    return failures, points
