"""The annual and the cumulative reliability of a life, year by year."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.estimate import Z_95
from pmcd_ot.reliability.lifetime.failures import Draw, Failures
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.reliability.lifetime.proposal import Proposal, propose
from pmcd_ot.reliability.lifetime.sample import Streams
from pmcd_ot.reliability.lifetime.survival import FEWEST_SURVIVORS, Survival, simulate_survival
from pmcd_ot.reliability.status import Status

BATCH = 6000
MOST_SAMPLES = 150_000
# Standard errors of β: the one aimed at, and the one past which a year's status is no longer ok.
WANTED_ERROR, TOLERATED_ERROR = 0.006, 0.05
FEWEST_FAILURES = 10
TOLERATED_UNDEFINED = 0.01
# From this annual probability on, counting whole lives is more precise than importance sampling.
COMMON = 0.3
FEW_SURVIVORS = "too few samples survive until this year"


@dataclass(frozen=True, eq=False)
class Probabilities:
    """A probability for each year with its 95 % interval; NaN where it is not known."""

    value: Array
    low: Array
    high: Array

    @property
    def beta(self) -> Array:
        return -ndtri(self.value)

    @property
    def beta_interval(self) -> tuple[Array, Array]:
        return -ndtri(self.high), -ndtri(self.low)

    @property
    def beta_error(self) -> Array:
        with np.errstate(invalid="ignore"):
            return (ndtri(self.high) - ndtri(self.low)) / (2 * Z_95)


@dataclass(frozen=True, eq=False)
class LifeEstimate:
    """The reliability of each year ahead, given that the past was survived.

    Attributes:
        statuses: Of each year's annual probability.
        annual: The probability of failing in the year, given survival until then.
        cumulative: The probability of failing by the end of the year.
        past_survival: The probability that the model gives to surviving the past.
    """

    statuses: Sequence[str]
    annual: Probabilities
    cumulative: Probabilities
    past_survival: float | None = None
    samples: int = 0
    notices: tuple[Notice, ...] = ()


class FirstFailures:
    """Running sums over equal batches, for the probability of first failing in each year."""

    def __init__(self, years: int) -> None:
        self.batches = self.samples = 0
        self.undefined = 0.0
        self.total, self.variance, self.squares, self.unseen = np.zeros((4, years))

    def add(self, failures: Failures, draws: Sequence[Draw]) -> None:
        self.samples += sum(draw.count for draw in draws)
        self.undefined += float(failures.weights[failures.undefined].sum())
        for number, draw in enumerate(draws):
            own = failures.draws == number
            weights, alone = failures.weights[own], failures.alone[own]
            self.total += weights.sum(axis=0)
            self.squares += (weights**2).sum(axis=0)
            self.variance += np.maximum((weights**2).sum(axis=0) - weights.sum(axis=0) ** 2 / draw.count, 0.0)
            self.unseen += (alone**2).sum(axis=0) / np.maximum(alone.sum(axis=0), 1e-300)

    @property
    def probability(self) -> Array:
        return self.total / self.batches

    @property
    def bound(self) -> Array:
        """An upper bound for a year without a first failure: three of the points that fail in it."""
        return np.where(self.unseen > 0, 3 * self.unseen / self.batches**2, np.nan)

    @property
    def effective_failures(self) -> Array:
        return self.total**2 / np.maximum(self.squares, 1e-320)

    @property
    def is_undefined(self) -> bool:
        return self.undefined > TOLERATED_UNDEFINED * float(self.total.sum())


def _of_hazard(hazard: Array, cov: Array) -> Probabilities:
    """Return the probabilities 1 - exp(-hazard). The interval is symmetric in the logarithm of the hazard."""
    widening = np.exp(Z_95 * np.minimum(cov, 10.0))
    return Probabilities(*(-np.expm1(-part) for part in (hazard, hazard / widening, hazard * widening)))


def life_estimate(life: Life, sums: FirstFailures, survival: Survival) -> LifeEstimate:
    """Return the probabilities that follow from the first failures and the survivors."""
    before, after = survival.alive[:-1], survival.alive[1:]
    with np.errstate(all="ignore"):
        counted = 1 - after / before
        common = (counted > COMMON) & (before >= FEWEST_SURVIVORS)
        annual = np.where(common, counted, np.minimum(sums.probability / survival.probability[:-1], 1.0))
        sampled_cov = np.hypot(np.sqrt(sums.variance) / sums.total, survival.cov[:-1])
        hazard = -np.log1p(-annual)
        error = np.where(common, np.sqrt(counted / after), np.nan_to_num(sampled_cov) * annual / (1 - annual))
        # The same points serve all years, so their errors are added as if they were fully correlated.
        cumulative_error = error.cumsum()
        yearly = _of_hazard(hazard, error / hazard)
        cumulative = _of_hazard(hazard.cumsum(), cumulative_error / hazard.cumsum())
        bound = np.fmin(sums.bound / survival.probability[:-1], 3 / np.maximum(before, 3))
    statuses = np.full(len(annual), Status.OK, dtype=object)
    statuses[~(yearly.beta_error <= TOLERATED_ERROR) | (~common & (sums.effective_failures < FEWEST_FAILURES))] = (
        Status.IMPRECISE
    )
    statuses[annual == 0] = Status.NO_FAILURES
    statuses[annual == 1] = Status.ONLY_FAILURES
    statuses[before < FEWEST_SURVIVORS] = FEW_SURVIVORS
    if life.repeats_itself:
        statuses[1:], bound[1:] = Status.CANNOT_FAIL, 0.0
    nothing = np.full(len(annual), np.nan)
    unknown, certain = before < FEWEST_SURVIVORS, annual == 1
    yearly = Probabilities(
        np.where(unknown, nothing, yearly.value),
        np.where(unknown, nothing, np.where(certain, 1 - 3 / np.maximum(before, 3), yearly.low)),
        np.where(unknown, nothing, np.where(annual == 0, bound, np.where(certain, 1.0, yearly.high))),
    )
    # Once hardly any sample is left, only a bound is known.
    spent = np.logical_or.accumulate(unknown | certain)
    least = np.maximum(1 - (after + 3 + Z_95 * np.sqrt(after)) / max(before[0], 1), 0.0)
    cumulative = Probabilities(
        np.where(spent, nothing, cumulative.value),
        np.where(spent, least, cumulative.low),
        np.where(spent, 1.0, np.where(cumulative.value == 0, bound.cumsum(), cumulative.high)),
    )
    return LifeEstimate(statuses.tolist(), yearly, cumulative, float(survival.probability[0]), sums.samples)


def _unknown(years: int, status: str, notices: tuple[Notice, ...]) -> LifeEstimate:
    values = np.full(years, 0.0 if status == Status.CANNOT_FAIL else np.nan)
    unknown = Probabilities(values, values, values)
    return LifeEstimate([status] * years, unknown, unknown, notices=notices)


def _is_precise(found: LifeEstimate, sums: FirstFailures, survival: Survival) -> bool:
    """Whether more failures would change little. They do nothing for the error in the share of survivors."""
    with np.errstate(all="ignore"):
        cov = np.sqrt(sums.variance) / sums.total
    fine = (found.annual.beta_error <= WANTED_ERROR) | (cov <= survival.cov[:-1]) | (found.annual.value > COMMON)
    fine |= ~survival.is_worth_studying[:-1]
    settled = (
        Status.CANNOT_FAIL,
        FEW_SURVIVORS,
        Status.ONLY_FAILURES,
        *([Status.NO_FAILURES] if sums.batches >= 5 else []),
    )
    return bool((fine | [status in settled for status in found.statuses]).all())


def analyse_life(life: Life, seed: int = 0, samples: int | None = None) -> LifeEstimate:
    """Estimate the probability of failure in each year ahead, and up to each.

    Args:
        life: The situations of each year, and what has been survived.
        seed: Seed of all sampling.
        samples: The most failures to draw. Sampling stops before that when each β is precise.

    Returns:
        The estimate. Its statuses say for which years it is established.
    """
    years, proposal = len(life.future.years), propose(life, seed)
    if proposal.status != Status.OK:
        return _unknown(years, proposal.status, proposal.notices)
    survival, sums = simulate_survival(life, seed), FirstFailures(years)
    most = samples or MOST_SAMPLES
    while True:
        add_batch(sums, life, proposal, min(BATCH, most), seed)
        found = life_estimate(life, sums, survival)
        if sums.samples >= most or (sums.batches > 1 and _is_precise(found, sums, survival)):
            break
    if sums.is_undefined:
        return _unknown(years, Status.NOT_A_NUMBER, proposal.notices)
    return replace(found, notices=proposal.notices)


def add_batch(
    sums: FirstFailures, life: Life, proposal: Proposal, size: int, seed: int, thin: bool = True
) -> list[Failures]:
    """Draw the next batch, adds it to the sums, and returns its failures.

    With `thin`, points that add little to the probability found so far are thinned out.
    """
    light = 2 * sums.probability / size if thin and sums.batches else None
    batch = list(proposal.batches(life, size, Streams(seed, ("batch", sums.batches)), light))
    for failures, draws in batch:
        sums.add(failures, draws)
    sums.batches += 1
    return [failures for failures, _ in batch]
