"""The probability of getting through the past and through each year ahead, by crude sampling."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.reliability.lifetime.history import Lives, first_failures, past_reached
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.reliability.lifetime.sample import Sample, Streams, free_scores

BATCH = 12_000
WANTED_COV = 0.004
FEWEST_SURVIVORS = 30
# No effort is spent on years that fewer than this share of structures reach.
WORTH_STUDYING = 0.01
MOST_LIVES = 2_000_000
# Sampling stops after this many simulated years; lives that end early are cheap.
MOST_YEARS = 3_000_000


@dataclass(frozen=True, eq=False)
class Survival:
    """Of `lives` simulated, `alive[t]` reach the start of the future's year t, and `alive[-1]` its end."""

    lives: int
    alive: Indices

    @property
    def probability(self) -> Array:
        return self.alive / self.lives

    @property
    def is_worth_studying(self) -> Mask:
        return self.alive >= WORTH_STUDYING * self.alive[0]

    @property
    def cov(self) -> Array:
        return np.sqrt((1 - self.probability) / np.maximum(self.alive, 1))


def simulate_survival(life: Life, seed: int, wanted_cov: float = WANTED_COV) -> Survival:
    """Simulate whole lives until the share of survivors is known well, or the effort reaches its limit."""
    count, past = len(life.future.years), sum(len(period.years) for period in life.past)
    found, effort = Survival(0, np.zeros(count + 1, dtype=int)), 0.0
    while found.lives < MOST_LIVES and effort < MOST_YEARS:
        # The first batch is large enough for the bias to be small if none of it fails.
        streams, size = (
            Streams(seed, ("survival", found.lives)),
            min(round(max(6 / wanted_cov, found.lives / 2)), BATCH),
        )
        lives = Lives(Sample.of(life.model, free_scores(life.model, size, streams)), np.arange(size), size, streams)
        reached = past_reached(life, lives)
        survived = first_failures(life, life.future, lives.taken(np.flatnonzero(reached == np.inf)))[0]
        alive = np.bincount(survived, minlength=count + 1)[::-1].cumsum()[::-1]
        found = Survival(found.lives + size, found.alive + alive)
        effort += np.minimum(reached, past).sum() + survived.sum() + size
        if found.cov[found.is_worth_studying].max() <= wanted_cov:
            break
    return found
