"""Searching for large losses that lie where few of a cause's failures do, and that its samples would miss."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pmcd_ot.arrays import Array, Mask
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.failures import Draw, draw_failures
from pmcd_ot.reliability.lifetime.life import Exposure, Life, Period
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores, steer
from pmcd_ot.reliability.lifetime.weak_years import in_turns
from pmcd_ot.reliability.sampling.mixture import effective_size

SIZE = 2048
WIDE_SPREAD = 3.0
# Losses above this many times the usual one are followed in bands, each so many times as high as the last.
BAND = 30.0
MOST_BANDS = 8
# A point is not followed if its loss cannot make up this share of the expected loss.
NEGLIGIBLE_SHARE = 1e-3
ROUNDS = 5
# While fewer points than this count by their weights, a density follows so many of the heaviest alike.
FEWEST_EFFECTIVE = 10
HEAVIEST = 60
# A band is far if it would add this to the squared coefficient of variation of one sampled failure's loss.
NOTABLE_VARIANCE = 3.0


@dataclass(frozen=True, eq=False)
class _Failing:
    """Failing points with their weights, and by consequence their mean loss over the years in which they fail."""

    points: Array
    weights: Array
    losses: dict[str, Array]

    def in_band(self, name: str, low: float, high: float) -> Mask:
        return (self.losses[name] > low) & (self.losses[name] <= high)


@dataclass(frozen=True, eq=False)
class _Search:
    """One cause, in a life that has nothing else."""

    life: Life
    exposure: Exposure
    streams: Streams

    def has_unlike_losses(self, density: Density, *purpose: object) -> bool:
        """Return whether a loss varies by more than a band over the points of `draw`, whether or not they fail."""
        streams = self.streams.of(*purpose)
        mode = self.exposure.modes[0]
        model = self.life.model
        scores = free_scores(model, SIZE, streams)
        steer(model, scores, density.names, density.draw(streams.of(mode.name), SIZE))
        years = self.life.future.years
        rows, columns = np.nonzero(in_turns(SIZE, len(years)))
        sample = Sample.of(model, scores).taken(rows)
        for loss in self.exposure.losses.values():
            if formula := loss.failure.get(mode.name):
                sizes = np.abs(sample.evaluate(formula, years[columns]))
                if not sizes.max() <= BAND * sizes.min():
                    return True
        return False

    def draw(self, density: Density, *purpose: object) -> _Failing:
        draws = [Draw(self.exposure.modes[0].name, density, SIZE)]
        failures, points = draw_failures(self.life, self.exposure, draws, self.streams.of(*purpose))
        weights = failures.alone.sum(axis=1)
        kept = weights > 0
        losses = {}
        for name in self.exposure.losses:
            loss = np.abs(np.nan_to_num(failures.own_loss(name), posinf=0.0, neginf=0.0))
            losses[name] = (failures.alone * loss).sum(axis=1)[kept] / weights[kept]
        return _Failing(points[failures.rows][kept], weights[kept], losses)

    def follow(
        self, density: Density, found: _Failing, name: str, low: float, high: float
    ) -> tuple[Density, float, float]:
        """Return a density of the failures with a loss in a band, their probability and their expected loss."""
        for number in range(ROUNDS):
            rows = np.flatnonzero(found.in_band(name, low, high))
            if not len(rows):
                break
            worth = found.weights[rows] * found.losses[name][rows]
            if effective_size(worth / worth.max()) < FEWEST_EFFECTIVE:
                rows = rows[np.argsort(worth)[-max(min(HEAVIEST, len(rows) // 4), 1) :]]
                density = Density.near(density.names, found.points[rows])
            else:
                density = density.refitted(found.points[rows], worth, self.streams.generator(name, low, number))
            found = self.draw(density, name, low, number)
        inside = found.in_band(name, low, high)
        return density, float(found.weights[inside].sum()), float(found.weights[inside] @ found.losses[name][inside])


def _far_losses(search: _Search, first: Density, axes: list[str]) -> list[Density]:
    wide = Density.pooled([first.widened(axes, WIDE_SPREAD), first.widened(first.names, WIDE_SPREAD)], [1.0, 1.0])
    if not search.has_unlike_losses(wide, "wide"):
        return []
    usual = search.draw(first, "usual")
    pf = usual.weights.sum()
    if not pf:
        return []
    found = search.draw(wide, "wide")
    # About the most probability that the values of the loss's own variables leave to a point.
    columns = [first.names.index(axis) for axis in axes]
    chances = search.exposure.occurrence.sum() * np.exp(-(found.points[:, columns] ** 2).sum(axis=1) / 2)
    densities = []
    for name, losses in found.losses.items():
        expected = float(usual.weights @ usual.losses[name])
        worth_following = losses[chances * losses > NEGLIGIBLE_SHARE * expected]
        # A chance hit of a rare loss must not pass for the usual one.
        low = BAND * float(np.quantile(usual.losses[name], 0.5, weights=usual.weights, method="inverted_cdf"))
        expected = float(usual.weights @ np.where(usual.losses[name] <= low, usual.losses[name], 0.0))
        bands: list[tuple[Density, float, float]] = []
        while (worth_following > low).any():
            high = BAND * float(worth_following[worth_following > low].min())
            if len(bands) == MOST_BANDS - 1:
                high = np.inf
            bands.append(search.follow(wide, found, name, low, high))
            low = high
        expected += sum(loss for _, _, loss in bands)
        for density, chance, loss in bands:
            if loss > NEGLIGIBLE_SHARE * expected and (loss / expected) ** 2 > NOTABLE_VARIANCE * chance / pf:
                densities.append(density)
    return densities


def far_losses(life: Life, exposure: Exposure, first: Density, streams: Streams) -> list[Density]:
    """Return a density for each band of a cause's losses that matters, and that few of its failures have.

    Args:
        life: The life of the cause's mode alone.
        exposure: The cause's situation in that life. Its losses read some random variable.
        first: A density of the mode's failures, over the variables of its losses too.
        streams: The random numbers.
    """
    axes = list(dict.fromkeys(exposure.loss_axes(exposure.modes[0].name)))
    # Which structures get so far is left to the trial samples.
    exposure = replace(exposure, modes=(replace(exposure.modes[0], ultimate=False),))
    life = replace(life, future=Period(life.future.years, (exposure,)), past=())
    try:
        with np.errstate(all="ignore"):
            return _far_losses(_Search(life, exposure, streams), first, axes)
    except (ArithmeticError, ValueError):
        # A user's code need not take values that never occur. Any other fault comes again in the sampling.
        return []
