"""Living through a period year by year, with the yearly variables drawn from their own distributions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pmcd_ot.arrays import Array, Indices
from pmcd_ot.reliability.lifetime.life import Exposure, Life, Period
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores

# The points times the years that are simulated together: at first, and at most.
FIRST_STRETCH = 3000
LONGEST_STRETCH = 60_000


@dataclass(frozen=True, eq=False)
class Lives:
    """Points whose lasting variables are set. They are `rows` of `size` points that were drawn.

    Random numbers are drawn for all `size` points, so that a point gets the same ones whichever
    others are left.
    """

    sample: Sample
    rows: Indices
    size: int
    streams: Streams

    @classmethod
    def drawn(cls, life: Life, size: int, streams: Streams) -> Lives:
        """Return points from the variables' own distributions."""
        sample = Sample.of(life.model, free_scores(life.model, size, streams))
        return cls(sample, np.arange(size), size, streams)

    def taken(self, rows: Indices) -> Lives:
        return Lives(self.sample.taken(rows), self.rows[rows], self.size, self.streams)


def _stretches(years: int, size: int) -> Iterator[slice]:
    """Yield the years that are simulated together: few at first, as many lives end early."""
    start = 0
    length = max(FIRST_STRETCH // size, 1)
    while start < years:
        yield slice(start, min(start + length, years))
        start += length
        length = min(3 * length, max(LONGEST_STRETCH // size, 1))


class _Stretch:
    """The random numbers of some years."""

    def __init__(self, life: Life, lives: Lives, years: slice) -> None:
        self.life = life
        self.lives = lives
        self.years = years
        self._drawn: dict[tuple[str, str], Array] = {}

    def _numbers(self, kind: str, name: str) -> Array:
        if (kind, name) not in self._drawn:
            rng = self.lives.streams.generator(kind, name, self.years.start)
            draw = rng.random if kind == "occurrence" else rng.standard_normal
            self._drawn[kind, name] = draw((self.lives.size, self.years.stop - self.years.start))
        return self._drawn[kind, name]

    def occurrences(self, exposure: Exposure, alive: Indices) -> tuple[Indices, Indices]:
        """Return the point and the year, counted within the stretch, of each occurrence."""
        draws = self._numbers("occurrence", exposure.group)[self.lives.rows[alive]]
        rows, columns = np.nonzero(exposure.occurs(draws, self.years))
        return alive[rows], columns

    def renewed(self, exposure: Exposure, rows: Indices, columns: Indices) -> Sample:
        """Return these points with the yearly variables of these years."""
        sample = self.lives.sample
        renewal = self.life.renewal
        cells = (self.lives.rows[rows], columns)
        if renewal is None:
            used = self.life.renewed.intersection(axis for mode in exposure.modes for axis in mode.axes.values())
            return sample.taken(rows, {axis: self._numbers("score", axis)[cells] for axis in used})
        scores = renewal.scatter @ np.array([self._numbers("score", axis)[cells] for axis in renewal.yearly])
        for column in np.flatnonzero(renewal.slopes.any(axis=0)):
            scores += np.outer(renewal.slopes[:, column], sample.score(renewal.lasting[column])[rows])
        return sample.taken(rows, dict(zip(renewal.yearly, scores, strict=True)))


def years_survived(life: Life, period: Period, lives: Lives) -> tuple[Indices, Array]:
    """Simulate one history of the period for each point, up to its first ultimate failure.

    A g that is not a number counts as failure.

    Returns:
        For each point, the number of years that it survives, and g at its failure.
    """
    period = period.ultimate
    survived = np.full(lives.sample.size, len(period.years))
    margins = np.zeros(lives.sample.size)
    steady = {
        mode: lives.sample.evaluate(mode, period.years[0])
        for mode in period.modes
        if not (mode.ages or life.is_renewed(mode))
    }
    for years in _stretches(len(period.years), lives.size):
        stretch = _Stretch(life, lives, years)
        for exposure in period.exposures:
            rows, columns = stretch.occurrences(exposure, np.flatnonzero(survived > years.start))
            if not len(rows):
                continue
            sample = stretch.renewed(exposure, rows, columns)
            for mode in exposure.modes:
                g = steady[mode][rows] if mode in steady else sample.evaluate(mode, period.years[years][columns])
                failed = np.flatnonzero(~(g > 0) & (years.start + columns < survived[rows]))
                # A point's occurrences are in order of time, so its first entry is its first failure.
                points, first = np.unique(rows[failed], return_index=True)
                survived[points] = years.start + columns[failed[first]]
                margins[points] = g[failed[first]]
    return survived, margins


def past_reached(life: Life, lives: Lives) -> Array:
    """Return how far each point gets through the past: infinity if it survives all of it.

    For the others this is the years survived, plus a fraction that grows with g at their failure.
    """
    reached = np.full(lives.sample.size, np.inf)
    alive = np.arange(lives.sample.size)
    years_before = 0
    for number, period in enumerate(life.past):
        entering = replace(lives.taken(alive), streams=lives.streams.of("past", number))
        survived, margins = years_survived(life, period, entering)
        failed = survived < len(period.years)
        nearness = 0.5 / (1 - np.nan_to_num(margins[failed], nan=-np.inf))
        reached[alive[failed]] = years_before + survived[failed] + nearness
        alive = alive[~failed]
        years_before += len(period.years)
    return reached
