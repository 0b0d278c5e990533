"""The annual and the cumulative reliability of a life, year by year."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from pmcd_ot.arrays import Array, Mask
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.estimate import Z_95
from pmcd_ot.reliability.lifetime.capacity import CapacityError
from pmcd_ot.reliability.lifetime.capacity.batches import batch_size, draw_structures
from pmcd_ot.reliability.lifetime.capacity.search import TOLERANCE
from pmcd_ot.reliability.lifetime.capacity.structures import Structures
from pmcd_ot.reliability.lifetime.failures import Draw, Failures, draw_failures
from pmcd_ot.reliability.lifetime.life import Cause, Life
from pmcd_ot.reliability.lifetime.proposal import Proposal, propose
from pmcd_ot.reliability.lifetime.sample import Streams
from pmcd_ot.reliability.lifetime.survival import Survival, simulate_survival
from pmcd_ot.reliability.sampling.tally import Tally
from pmcd_ot.reliability.status import Status

BATCH = 6000
BATCH_BY_CAPACITY = 2048
MOST_SAMPLES = 150_000
# Standard errors of β: the one aimed at, and the one past which a year's status is no longer ok.
WANTED_ERROR = 0.006
TOLERATED_ERROR = 0.05
FEWEST_FAILURES = 10
# A year without a failure is given up after this many batches.
MOST_EMPTY_BATCHES = 5
# The share of the failures at which g may be undefined.
TOLERATED_UNDEFINED = 0.01
# From this annual probability on, counting whole lives is more precise than importance sampling.
COMMON = 0.3
# If none of n trials shows an event, its probability is below this over n, with a confidence of 95 %.
RULE_OF_THREE = 3
# A life by capacity needs this many effective structures in each year, and this probability: the loads that it
# leaves out are then negligible.
FEWEST_STRUCTURES = 30
LEAST_PF_BY_CAPACITY = 1e-19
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

    A failure is an ultimate one. In a life without ultimate failure modes it is any failure, and may recur.

    Attributes:
        statuses: Of each year's annual probability.
        annual: The probability of failing in the year, given no ultimate failure until then.
        cumulative: The probability of failing at least once by the end of the year.
        past_survival: The probability that the model gives to surviving the past.
        steps: How the years were joined, in words.
    """

    statuses: Sequence[str]
    annual: Probabilities
    cumulative: Probabilities
    past_survival: float | None = None
    samples: int = 0
    notices: tuple[Notice, ...] = ()
    steps: tuple[str, ...] = ()


class FirstFailures:
    """Running sums over equal batches, for the probability of reaching each year and failing in it.

    Attributes:
        tally: The weights that count in a year's Pf.
        by_capacity: Whether they are those of structures, and not of failures.
        typical_weight: The sum over the batches of the weight that one more failure would have had.
        by_cause: The sum of the weights of each cause, whether or not it counts in Pf.
    """

    def __init__(self, years: int) -> None:
        self.samples = 0
        self.tally = Tally((years,))
        self.by_capacity = False
        self.typical_weight = np.zeros(years)
        self.by_cause: dict[Cause, Array] = defaultdict(lambda: np.zeros(years))
        # The weights of the ultimate failures and of the others: all, and those at which g is not a number.
        self._weight = {True: 0.0, False: 0.0}
        self._undefined_weight = {True: 0.0, False: 0.0}

    def add(self, life: Life, failures: Failures) -> None:
        self.samples += sum(draw.count for draw in failures.draws)
        for mode, _, points in failures.by_mode():
            weights = failures.weights[points]
            total = weights.sum(axis=0)
            self.by_cause[failures.exposure.name, mode.name] += total
            self._weight[mode.ultimate] += float(total.sum())
            self._undefined_weight[mode.ultimate] += float(weights[failures.undefined[points]].sum())
            if life.counts_in_pf(mode):
                alone = failures.alone[points]
                self.tally.add(failures.rows[points], weights)
                self.typical_weight += (alone**2).sum(axis=0) / np.maximum(alone.sum(axis=0), 1e-300)

    def add_structures(self, structures: Structures) -> None:
        """Add a whole batch of a life by capacity."""
        self.by_capacity = True
        self.samples += structures.size
        self.tally.add(np.arange(structures.size), structures.standing * structures.pf)
        self.tally.count(1)

    @property
    def batches(self) -> int:
        return self.tally.size

    @property
    def probability(self) -> Array:
        return self.tally.mean

    @property
    def cov(self) -> Array:
        if not self.by_capacity:
            return self.tally.cov
        # The capacities are found only so closely, and all structures may be off the same way.
        beta = -ndtri(np.minimum(self.probability, 0.5))
        return np.hypot(self.tally.cov, TOLERANCE / 2 * (beta + 0.5))

    @property
    def bound(self) -> Array:
        """An upper bound for a year in which no survivor was seen to fail."""
        return np.where(self.typical_weight > 0, RULE_OF_THREE * self.typical_weight / self.batches**2, np.nan)

    @property
    def is_undefined(self) -> bool:
        return any(self._undefined_weight[sort] > TOLERATED_UNDEFINED * self._weight[sort] for sort in self._weight)


def add_batch(
    sums: FirstFailures, life: Life, proposal: Proposal, size: int, seed: int, thin: bool = True
) -> list[Failures]:
    """Draw the next batch of about `size` points, add it to the sums, and return the failures of each situation.

    With `thin`, points that add little to what their own cause has given so far are thinned out.
    """
    future = life.future.keeping(lambda exposure, mode: (exposure.name, mode.name) in proposal.densities)
    sampled = replace(life, future=future)
    batch = []
    for exposure in future.exposures:
        draws = []
        for cause, density in proposal.densities.items():
            situation, mode = cause
            if situation == exposure.name:
                count = proposal.count(cause, size)
                light = 2 * sums.by_cause[cause] / (sums.batches * count) if thin and sums.batches else None
                draws.append(Draw(mode, density, count, light))
        failures, _ = draw_failures(sampled, exposure, draws, Streams(seed, ("batch", sums.batches, exposure.name)))
        sums.add(life, failures)
        batch.append(failures)
    sums.tally.count(1)
    return batch


def _of_hazard(hazard: Array, error: Array) -> Probabilities:
    """Return the probabilities 1 - exp(-hazard). The interval is symmetric in the logarithm of the hazard."""
    widening = np.exp(Z_95 * np.minimum(error / hazard, 10.0))
    return Probabilities(-np.expm1(-hazard), -np.expm1(-hazard / widening), -np.expm1(-hazard * widening))


def _is_counted(survival: Survival) -> Mask:
    """Return the years in which so many lives end that they are simply counted."""
    before = survival.alive[:-1]
    return (before - survival.alive[1:] > COMMON * before) & survival.is_known[:-1]


def _hazard(sums: FirstFailures, survival: Survival) -> tuple[Array, Array]:
    """Return each year's hazard, -ln(1 - Pf), and its standard error."""
    after = survival.alive[1:]
    counted_pf = 1 - after / survival.alive[:-1]
    counted_error = np.sqrt(counted_pf / after)

    sampled_pf = sums.probability / survival.probability[:-1]
    # The weights of a certain failure add up to 1 only within rounding.
    sampled_pf[sampled_pf > 1 - 1e-9] = 1.0
    sampled_cov = np.nan_to_num(np.hypot(sums.cov, survival.cov[:-1]))
    sampled_error = sampled_cov * sampled_pf / (1 - sampled_pf)

    is_counted = _is_counted(survival)
    pf = np.where(is_counted, counted_pf, sampled_pf)
    return -np.log1p(-pf), np.where(is_counted, counted_error, sampled_error)


def _statuses(life: Life, annual: Probabilities, sums: FirstFailures, survival: Survival) -> list[str]:
    too_few_failures = ~_is_counted(survival) & (sums.tally.effective_size < FEWEST_FAILURES)
    statuses = np.full(len(annual.value), Status.OK, dtype=object)
    statuses[too_few_failures | ~(annual.beta_error <= TOLERATED_ERROR)] = Status.IMPRECISE
    statuses[annual.value == 0] = Status.NO_FAILURES
    statuses[annual.value == 1] = Status.ONLY_FAILURES
    statuses[~survival.is_known[:-1]] = FEW_SURVIVORS
    if life.repeats_itself:
        statuses[1:] = Status.CANNOT_FAIL
    return statuses.tolist()


def life_estimate(life: Life, sums: FirstFailures, survival: Survival) -> LifeEstimate:
    """Return the probabilities that follow from the sampled failures and the survivors.

    If the life cannot end, the cumulative ones of several years need `with_first_occurrence`.
    """
    before = survival.alive[:-1]
    after = survival.alive[1:]
    with np.errstate(all="ignore"):
        hazard, error = _hazard(sums, survival)
        annual = _of_hazard(hazard, error)
        # The same points serve all years, so their errors are added as if they were fully correlated.
        cumulative = _of_hazard(hazard.cumsum(), error.cumsum())
        bound = sums.bound / survival.probability[:-1]
    statuses = _statuses(life, annual, sums, survival)

    unseen_among_lives = RULE_OF_THREE / np.maximum(before, RULE_OF_THREE)
    if life.can_end:
        bound = np.fmin(bound, unseen_among_lives)
    if life.repeats_itself:
        bound[1:] = 0.0
    never = annual.value == 0
    certain = annual.value == 1
    unknown = ~survival.is_known[:-1]
    annual.high[never] = bound[never]
    annual.low[certain] = 1 - unseen_among_lives[certain]
    annual.high[certain] = 1.0
    for column in (annual.value, annual.low, annual.high):
        column[unknown] = np.nan

    not_yet = cumulative.value == 0
    cumulative.high[not_yet] = bound.cumsum()[not_yet]
    # Once hardly any life is left, only a bound is known.
    spent = np.logical_or.accumulate(unknown | certain)
    most_left = (after + RULE_OF_THREE + Z_95 * np.sqrt(after)) / max(before[0], 1)
    cumulative.value[spent] = np.nan
    cumulative.low[spent] = np.maximum(1 - most_left[spent], 0.0)
    cumulative.high[spent] = 1.0
    return LifeEstimate(statuses, annual, cumulative, survival.past.probability, sums.samples)


def check_established(found: LifeEstimate, sums: FirstFailures, survival: Survival) -> None:
    """Raise `CapacityError` if the structures leave a year open that is worth studying."""
    is_open = (sums.tally.effective_size < FEWEST_STRUCTURES) | (sums.probability < LEAST_PF_BY_CAPACITY)
    is_open |= ~(found.annual.beta_error <= TOLERATED_ERROR)
    is_needed = survival.is_worth_studying[:-1] & survival.is_known[:-1] & ~_is_counted(survival)
    if (is_open & is_needed).any():
        raise CapacityError("too few of the sampled structures can fail in some year")


def method_step(by_capacity: bool, obstacle: str = "") -> str:
    """Return the sentence that says how the years were joined."""
    if by_capacity:
        return (
            "By capacity: the yearly load that fails each sampled structure was found and tested, "
            "and the years follow from it in closed form."
        )
    reason = f" Capacities could not be used, because {obstacle}." if obstacle else ""
    return f"The loads were sampled year by year.{reason}"


def with_first_occurrence(estimate: LifeEstimate, life: Life, seed: int, samples: int | None) -> LifeEstimate:
    """Return the estimate with the cumulative probabilities of a life that cannot end.

    Its failures tend to recur in the same structures, so the annual probabilities do not give that of at least one.
    """
    if life.can_end or len(life.future.years) == 1:
        return estimate
    return replace(estimate, cumulative=analyse_life(life.until_first_failure(), seed, samples).cumulative)


def _unknown(years: int, status: str, notices: tuple[Notice, ...]) -> LifeEstimate:
    values = np.full(years, 0.0 if status == Status.CANNOT_FAIL else np.nan)
    unknown = Probabilities(values, values, values)
    return LifeEstimate([status] * years, unknown, unknown, notices=notices)


def _is_precise(found: LifeEstimate, sums: FirstFailures, survival: Survival) -> bool:
    """Return whether more failures would change little. They do nothing for the error in the share of survivors."""
    settled: list[str] = [Status.CANNOT_FAIL, Status.ONLY_FAILURES, FEW_SURVIVORS]
    if sums.batches >= MOST_EMPTY_BATCHES:
        settled.append(Status.NO_FAILURES)
    is_done = np.array([status in settled for status in found.statuses])
    is_done |= found.annual.beta_error <= WANTED_ERROR
    is_done |= sums.cov <= survival.cov[:-1]
    is_done |= _is_counted(survival)
    is_done |= ~survival.is_worth_studying[:-1]
    return bool(is_done.all())


def _sampled(life: Life, proposal: Proposal, survival: Survival, seed: int, most: int) -> LifeEstimate:
    """Draw batches until each β is precise, or `most` points are drawn.

    Raises:
        CapacityError: If the proposal is by capacity, and that turns out not to hold.
    """
    years = len(life.future.years)
    sums = FirstFailures(years)
    while True:
        if proposal.by_capacity:
            size = batch_size(proposal, years, min(BATCH_BY_CAPACITY, most))
            sums.add_structures(draw_structures(life, proposal, size, seed, sums.batches))
        else:
            add_batch(sums, life, proposal, min(BATCH, most), seed)
        found = life_estimate(life, sums, survival)
        if sums.samples >= most or (sums.batches > 1 and _is_precise(found, sums, survival)):
            break
    if proposal.by_capacity:
        check_established(found, sums, survival)
    if sums.is_undefined:
        return _unknown(years, Status.NOT_A_NUMBER, proposal.notices)
    return replace(found, notices=proposal.notices, steps=(method_step(proposal.by_capacity, proposal.obstacle),))


def analyse_life(life: Life, seed: int = 0, samples: int | None = None) -> LifeEstimate:
    """Estimate the probability of failure in each year ahead, and up to each.

    Args:
        life: The situations of each year, and what has been survived. If any of its failure modes is ultimate,
            the others play no part.
        seed: The seed of all sampling.
        samples: The most failures or structures to draw. Sampling stops before that when each β is precise.

    Returns:
        The estimate. Its statuses say for which years it is established.
    """
    if life.can_end:
        life = replace(life, future=life.future.ultimate)
    years = len(life.future.years)
    proposal = propose(life, seed, by_capacity=True)
    if proposal.status != Status.OK:
        return _unknown(years, proposal.status, proposal.notices)
    survival = simulate_survival(life, seed)
    try:
        found = _sampled(life, proposal, survival, seed, samples or MOST_SAMPLES)
    except CapacityError as error:
        proposal = replace(propose(life, seed), obstacle=str(error))
        found = _sampled(life, proposal, survival, seed, samples or MOST_SAMPLES)
    if Status.NOT_A_NUMBER in found.statuses:
        return found
    return with_first_occurrence(found, life, seed, samples)
