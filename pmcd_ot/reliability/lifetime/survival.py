"""The probability of getting through the past and through each year ahead, by crude sampling."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.reliability.lifetime.history import Lives, past_reached, years_survived
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.reliability.lifetime.sample import Streams
from pmcd_ot.reliability.sampling.points import REPLICATES

BATCH = 12_000
# The coefficients of variation that are aimed at. That of the past is smaller, as it shifts every result alike.
WANTED_COV = 0.004
WANTED_PAST_COV = 0.002
FEWEST_SURVIVORS = 30
# No effort is spent on years that fewer than this share of structures reach.
WORTH_STUDYING = 0.01
MOST_LIVES = 2_000_000
# Sampling stops after this many simulated years; lives that end early are cheap.
MOST_YEARS = 3_000_000
MOST_PAST_YEARS = 6_000_000


def _cov_of_share(survivors: Indices | int, lives: int) -> Array:
    """Return the coefficient of variation of the share of lives that survive."""
    # One failure is added, because a sample without any does not show that there are none.
    failures = lives - survivors + 1
    return np.sqrt(failures / max(lives, 1) / np.maximum(survivors, 1))


def _batch_size(lives_so_far: int, wanted_cov: float) -> int:
    """Return the size of the next batch. The first is large enough for the bias to be small if none of it fails."""
    size = min(max(6 / wanted_cov, lives_so_far / 2), BATCH)
    return REPLICATES * math.ceil(size / REPLICATES)


@dataclass(frozen=True, eq=False)
class PastSurvival:
    """Of `lives` simulated, how many survive the past in each replicate. A life without a past has no lives."""

    lives: int
    survivors: Indices

    @property
    def is_known(self) -> bool:
        return not self.lives or self.survivors.sum() >= FEWEST_SURVIVORS

    @property
    def probability(self) -> float:
        return float(self.survivors.sum()) / self.lives if self.lives else 1.0

    @property
    def cov(self) -> float:
        return float(_cov_of_share(int(self.survivors.sum()), self.lives)) if self.lives else 0.0

    def given(self, replicates: Array) -> Array:
        """Divide the replicates of a mean by the probability, so that their scatter has its error too."""
        if not self.lives:
            return replicates
        deviations = self.survivors / self.survivors.mean() - 1
        return (replicates - replicates.mean() * deviations) / self.probability


def simulate_past(life: Life, seed: int, wanted_cov: float = WANTED_PAST_COV) -> PastSurvival:
    """Simulate the past until the share of survivors is known well, or the effort reaches its limit.

    Lives that have the same past get the same estimate, whatever lies ahead of them.
    """
    found = PastSurvival(0, np.zeros(REPLICATES, dtype=np.intp))
    if life.model.correlation is None:
        life = replace(life, model=life.model.restricted(set(life.past_axes)))
    effort = 0.0
    while life.past and found.lives < MOST_LIVES and effort < MOST_PAST_YEARS:
        size = _batch_size(found.lives, wanted_cov)
        reached = past_reached(life, Lives.drawn(life, size, Streams(seed, ("past survival", found.lives))))
        survivors = np.count_nonzero((reached == np.inf).reshape(-1, REPLICATES), axis=0)
        found = PastSurvival(found.lives + size, found.survivors + survivors)
        effort += np.minimum(reached, life.past_years).sum() + size
        if found.cov <= wanted_cov:
            break
    return found


@dataclass(frozen=True, eq=False)
class Survival:
    """Of the lives that survive the past, `alive[t]` reach the start of the future's year t, and `alive[-1]` its end.

    The past has a larger sample of its own.
    """

    past: PastSurvival
    alive: Indices
    can_end: bool

    @property
    def probability(self) -> Array:
        """The probability of surviving the past and getting so far."""
        return self.past.probability * self.alive / max(self.alive[0], 1)

    @property
    def is_known(self) -> Mask:
        return (self.alive >= FEWEST_SURVIVORS) & self.past.is_known

    @property
    def is_worth_studying(self) -> Mask:
        return self.alive >= WORTH_STUDYING * self.alive[0]

    @property
    def future_cov(self) -> Array:
        """The coefficient of variation of the probability of getting so far, given that the past was survived."""
        cov = np.zeros(len(self.alive))
        if self.can_end:
            cov[1:] = _cov_of_share(self.alive[1:], int(self.alive[0]))
        return cov

    @property
    def cov(self) -> Array:
        return np.hypot(self.past.cov, self.future_cov)


def simulate_survival(
    life: Life, seed: int, wanted_cov: float = WANTED_COV, past: PastSurvival | None = None
) -> Survival:
    """Simulate whole lives until the share of survivors is known well, or the effort reaches its limit.

    `past` is the result of `simulate_past`, if that is known already.
    """
    count = len(life.future.years)
    found = Survival(past or simulate_past(life, seed), np.zeros(count + 1, dtype=np.intp), life.can_end)
    simulated = 0
    effort = 0.0
    while simulated < MOST_LIVES and effort < MOST_YEARS:
        size = _batch_size(simulated, wanted_cov)
        lives = Lives.drawn(life, size, Streams(seed, ("survival", simulated)))
        reached = past_reached(life, lives)
        survived, _ = years_survived(life, life.future, lives.taken(np.flatnonzero(reached == np.inf)))
        ending = np.bincount(survived, minlength=count + 1)
        found = replace(found, alive=found.alive + ending[::-1].cumsum()[::-1])
        simulated += size
        effort += np.minimum(reached, life.past_years).sum() + survived.sum() + size
        is_precise = found.future_cov[found.is_worth_studying].max() <= wanted_cov
        if not found.past.is_known or (is_precise and found.alive[0] >= 1 / wanted_cov):
            break
    return found
