"""Importance sampling around all design points, improved by cross-entropy steps where it is poor.

OpenTURNS samples around one design point, and wrongly when the origin fails; this samples
the rarer of failure and survival.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.estimate import Progress, beta_of_log
from pmcd_ot.reliability.marginal import FARTHEST
from pmcd_ot.reliability.mixture import Mixture, around, effective_size, fit
from pmcd_ot.reliability.problem import Space, reached
from pmcd_ot.reliability.regions import NEGLIGIBLE
from pmcd_ot.reliability.tally import Tally, chunk_size

LEAST_SAMPLES = 12_000
# A point is out of reach if drawing it would have changed the estimate by this share.
OUT_OF_REACH = 0.02


class Sampler:
    """Draws weighted points of the failure set (side 1) or the safe set (side -1)."""

    def __init__(self, space: Space, side: int, centres: Sequence[Array], rng: np.random.Generator) -> None:
        self.space, self.side, self.rng = space, side, rng
        self.centres = list(centres) or [np.zeros(space.dimension)]
        self.distance = min(float(np.linalg.norm(centre)) for centre in self.centres)
        self.density: Mixture = around(self._relevant())
        self.updates = 0
        self.added: list[Mixture] = []

    def _relevant(self) -> list[Array]:
        return [c for c in self.centres if c @ c < self.distance**2 + NEGLIGIBLE]

    def learn(self, points: Array, log_weights: Array) -> None:
        """Fit the density to weighted points, keeping a share around the known centres."""
        centres = self._relevant()
        if self.space.dimension <= 12:  # room for a curved limit state to be followed piece by piece
            weights = np.exp(log_weights - log_weights.max())
            centres = [*centres, *points[self.rng.choice(len(points), 3, p=weights / weights.sum())]]
        self.density = fit(points, log_weights, centres).joined(around(self._relevant()), 0.25)
        for region in self.added:
            self.density = self.density.joined(region, 0.4 / len(self.added))
        self.updates += 1

    def add_region(self, points: Array) -> None:
        """Give half of the density, and a part of every later one, to a region that these points fill."""
        levels = np.zeros(len(points))
        centres = list(points[self.rng.choice(len(points), 6)])
        self.added.append(fit(points, levels, centres[:1]).joined(fit(points, levels, centres), 0.5))
        self.density = self.density.joined(self.added[-1], 0.5)
        self.updates += 1

    def misses(self, points: Array, tally: Tally) -> Array:
        """Whether each point lies where the density is too thin for `tally` to have taken it into account."""
        log_weights = self.density.log_weights(points, (points**2).sum(axis=1))
        return log_weights > tally.log_probability + math.log(OUT_OF_REACH * tally.samples)

    def adapt(self) -> bool:
        """Improve the density until it samples well. False if the side was never reached."""
        size, level, stalls, fits, seen = min(3000 + 60 * self.space.dimension, 20_000), math.inf, 0, 0, False
        for _ in range(80):
            points, squares = self.density.draw(self.rng, size)
            margins = self.space.g(points)
            hits = reached(margins, self.side)
            seen = seen or bool(hits.any())
            if hits.sum() < max(60, self.space.dimension):
                # Too rare as yet: follow the tenth of the points with the least margin.
                lowest = float(np.quantile(np.clip(self.side * np.nan_to_num(margins), -1e300, 1e300), 0.1))
                stalls, level = stalls + (lowest >= level), min(level, lowest)
                hits |= self.side * margins < lowest
                if stalls > 4 or not hits.any() or np.median(squares[hits]) > FARTHEST**2 + self.space.dimension:
                    break
                fitted = fit(points[hits], self.density.log_weights(points[hits], squares[hits]), self.centres)
                self.density, self.updates = fitted, self.updates + 1
                continue
            log_weights = self.density.log_weights(points[hits], squares[hits])
            weights = np.exp(log_weights - log_weights.max())
            beta = beta_of_log(log_weights.max() + math.log(weights.sum() / size))
            known = len(self._relevant())
            self.distance = max(self.distance, beta)
            # A plane limit state gives an effective share of 1 / (1 + 1.25 β).
            efficient = effective_size(weights) > 0.35 * size / (1 + 1.25 * max(beta, 1.0))
            if (efficient and known == len(self._relevant()) and (fits or not self.updates)) or fits >= 6:
                break
            self.learn(points[hits], log_weights)
            fits += 1
        return seen

    def run(self, samples: int, until_precise: bool, progress: Progress | None = None) -> Tally:
        """A fresh sample, so that the estimate owes nothing to the points that shaped the density."""
        tally = Tally(self.space, self.side, self.rng)
        while tally.samples < samples:
            size = min(chunk_size(self.space.dimension), 6000, samples - tally.samples)
            points, squares = self.density.draw(self.rng, size)
            margins = self.space.g(points)
            hits = np.flatnonzero(reached(margins, self.side))
            found = points[hits]
            tally.add(size, found, self.density.log_weights(found, squares[hits]), margins[hits])
            if progress:
                progress(tally.samples, samples)
            if until_precise and tally.samples >= LEAST_SAMPLES and tally.precise:
                break
        return tally
