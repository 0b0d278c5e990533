"""Expected losses from failure: in one year with their causes and their exceedance curve, or over a life."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.lifetime.background import background_loss
from pmcd_ot.reliability.lifetime.capacity import CapacityError
from pmcd_ot.reliability.lifetime.capacity.batches import PastCapacities, batch_size, draw_structures
from pmcd_ot.reliability.lifetime.capacity.structures import check_form
from pmcd_ot.reliability.lifetime.exceedance import exceedance_curve
from pmcd_ot.reliability.lifetime.failures import Failures
from pmcd_ot.reliability.lifetime.life import Cause, Life
from pmcd_ot.reliability.lifetime.proposal import Proposal, propose
from pmcd_ot.reliability.lifetime.reliability import (
    FEW_SURVIVORS,
    FEWEST_STRUCTURES,
    FirstFailures,
    LifeEstimate,
    add_batch,
    check_established,
    life_estimate,
    with_first_occurrence,
)
from pmcd_ot.reliability.lifetime.survival import PastSurvival, simulate_past, simulate_survival
from pmcd_ot.reliability.sampling.points import REPLICATES
from pmcd_ot.reliability.sampling.tally import Tally, error_of_replicates
from pmcd_ot.reliability.status import Status

BATCH = 24_000
MOST_SAMPLES = 2_000_000
# Each sample lives through the whole past, and this many years are simulated at most.
MOST_YEARS = 15_000_000
# Coefficients of variation: those aimed at for a mean and for the past's survival, and the most that is ok.
WANTED_COV = 0.003
WANTED_PAST_COV = 0.001
TOLERATED_COV = 0.03
# Over a life, the share of survivors in later years enters the annual β alone, and no loss.
WANTED_FUTURE_COV = 0.01
# Over a life, a batch has at most this many points, and this many points times years.
MOST_POINTS = 10_000
MOST_POINT_YEARS = 500_000
# It is reported if more than this share of the failures cost less than no failure.
NOTABLE_SHARE = 1e-3
LOSS_UNDEFINED = "a loss is not a number"


@dataclass(frozen=True)
class Mean:
    """A sampled mean with its standard error."""

    value: float = math.nan
    error: float = math.nan

    @classmethod
    def of(cls, replicates: Array) -> Mean:
        """Return the mean of `REPLICATES` independent, equally good estimates."""
        return cls(float(replicates.mean()), float(error_of_replicates(replicates)))

    @property
    def cov(self) -> float:
        return self.error / abs(self.value) if self.value else 0.0

    def given(self, past: PastSurvival) -> Mean:
        """Return the mean given that the past was survived."""
        return Mean(self.value / past.probability, math.hypot(self.error, self.value * past.cov) / past.probability)


@dataclass(frozen=True, eq=False)
class RiskEstimate:
    """One consequence in one year. Losses are in the consequence's unit.

    Attributes:
        pf: The probability that a mode fails which counts for this consequence, whether ultimate or not.
        loss: The expected loss of failures. Of those in one year, the worst counts.
        excess: That, less what the same loads would have cost without failure.
        background: The expected loss if nothing failed.
        pf_by_cause: Causes that fail together have equal parts.
        excess_by_cause: The cause with the worst loss has all of it.
        curve: Rows of a loss and the probability of a failure with at least that loss.
        excess_curve: The same for the excess loss.
        beyond_curve: The probability of a loss beyond the end of `curve`, where too few points lie to follow it.
        lowers_loss: Whether failure ever costs less than no failure.
        ultimate_pf: The probability of an ultimate failure; `pf` if the life has no ultimate failure mode.
    """

    status: str
    pf: Mean = Mean()
    loss: Mean = Mean()
    excess: Mean = Mean()
    background: Mean = Mean()
    pf_by_cause: Mapping[Cause, float] = field(default_factory=dict)
    excess_by_cause: Mapping[Cause, float] = field(default_factory=dict)
    curve: Array = field(default_factory=lambda: np.empty((0, 2)))
    excess_curve: Array = field(default_factory=lambda: np.empty((0, 2)))
    beyond_curve: float = 0.0
    lowers_loss: bool = False
    samples: int = 0
    notices: tuple[Notice, ...] = ()
    ultimate_pf: Mean = Mean()


def _weighted(weights: Array, losses: Array) -> Array:
    """Return the weights times the losses. A loss without weight need not be a number."""
    return np.where(weights > 0, weights * losses, 0.0)


def _scaled_to_pf(loss: Array, weight: Array, pf: Array) -> Array:
    """Return replicates of Pf times the mean loss of a failure, from those of the loss, its weight and Pf.

    The weight of the losses is a second estimate of Pf. Scaling it to the first keeps the results consistent.
    """
    mean_loss = loss.sum() / weight.sum()
    return mean_loss * pf + (loss - mean_loss * weight) * pf.sum() / weight.sum()


class _Losses:
    """Running sums of one consequence in one year."""

    def __init__(self, life: Life, name: str) -> None:
        self.life = life
        self.name = name
        # The two probabilities, the losses' weight and the two losses.
        self.tally = Tally((5,))
        # Rows of a weight, a loss and an excess loss.
        self.points: list[Array] = []
        self.pf: dict[Cause, float] = defaultdict(float)
        self.excess: dict[Cause, float] = defaultdict(float)
        # The weights of the ultimate failures and of the others: all, and those that cost less than no failure.
        self.weight = {True: 0.0, False: 0.0}
        self.lowering_weight = {True: 0.0, False: 0.0}

    def add(self, batch: Sequence[Failures]) -> None:
        self.tally.count(1)
        for failures in batch:
            self._add(failures)

    def _add(self, failures: Failures) -> None:
        weights, worst = failures.losses(self.name)
        losses = _weighted(weights, worst.loss)
        excesses = _weighted(weights, worst.excess)
        # Failures have equal parts in a probability, so that consequences of the same modes get the same one.
        pf = np.zeros_like(weights)
        ultimate_pf = np.zeros_like(weights)
        for mode, _, points in failures.by_mode():
            if self.life.counts_in_pf(mode):
                ultimate_pf[points] = failures.weights[points]
            if mode.name in failures.exposure.losses[self.name].failure:
                pf[points] = failures.standing[points] / np.maximum(worst.failures[points], 1)
                self.pf[failures.exposure.name, mode.name] += float(pf[points].sum())
                self.excess[failures.exposure.name, mode.name] += float(excesses[points].sum())
            self.weight[mode.ultimate] += float(weights[points].sum())
            self.lowering_weight[mode.ultimate] += float(weights[points].sum(where=excesses[points] < 0))
        self.tally.add(failures.rows, np.hstack([pf, ultimate_pf, weights, losses, excesses]))
        self.points.append(np.column_stack([weights, worst.loss, worst.excess])[weights[:, 0] > 0])

    @property
    def means(self) -> list[Mean]:
        """The probability of a failure, that of an ultimate failure, the loss and the excess loss."""
        pf, ultimate_pf, weight, loss, excess = self.tally.replicates.T
        if weight.any():
            loss = _scaled_to_pf(loss, weight, pf)
            excess = _scaled_to_pf(excess, weight, pf)
        return [Mean.of(replicates) for replicates in (pf, ultimate_pf, loss, excess)]

    def estimate(self, past: PastSurvival, background: Mean, samples: int, notices: tuple[Notice, ...]) -> RiskEstimate:
        pf, ultimate_pf, loss, excess = (mean.given(past) for mean in self.means)
        if not all(math.isfinite(mean.value) for mean in (loss, excess, background)):
            return RiskEstimate(LOSS_UNDEFINED, pf, samples=samples, notices=notices, ultimate_pf=ultimate_pf)
        weights, losses, excesses = np.vstack(self.points).T
        if not len(weights):
            return RiskEstimate(Status.NO_FAILURES, background=background, samples=samples, notices=notices)
        to_pf = pf.value / weights.sum()
        weights = weights * to_pf
        curve = exceedance_curve(losses, weights)
        is_precise = max(mean.cov for mean in (pf, ultimate_pf, excess, background)) <= TOLERATED_COV
        return RiskEstimate(
            status=Status.OK if is_precise else Status.IMPRECISE,
            pf=Mean(min(pf.value, 1.0), pf.error),
            loss=loss,
            excess=excess,
            background=background,
            pf_by_cause={cause: pf.value * part / sum(self.pf.values()) for cause, part in self.pf.items()},
            excess_by_cause={cause: float(to_pf * part) for cause, part in self.excess.items()},
            curve=curve,
            excess_curve=exceedance_curve(excesses, weights),
            beyond_curve=float(weights[losses > curve[-1, 0]].sum()),
            lowers_loss=any(self.lowering_weight[sort] > NOTABLE_SHARE * self.weight[sort] for sort in self.weight),
            samples=samples,
            notices=notices,
            ultimate_pf=Mean(min(ultimate_pf.value, 1.0), ultimate_pf.error),
        )


def _sampled_losses(life: Life, proposal: Proposal, seed: int, most: int) -> tuple[FirstFailures, list[_Losses]]:
    """Draw failures of one year until all means are precise, or `most` are drawn."""
    sums = FirstFailures(1)
    losses = [_Losses(life, name) for name in life.consequences]
    while sums.samples < most:
        batch = add_batch(sums, life, proposal, min(BATCH, most), seed, thin=False)
        for loss in losses:
            loss.add(batch)
        if sums.batches > 1 and not any(mean.cov > WANTED_COV for loss in losses for mean in loss.means):
            break
    return sums, losses


def analyse_risk(life: Life, seed: int = 0, samples: int | None = None) -> tuple[dict[str, RiskEstimate], float | None]:
    """Estimate the risk of a life whose future is one year.

    Args:
        life: Its situations have the losses.
        seed: The seed of all sampling.
        samples: The most failures to draw. Sampling stops before that when all means are precise.

    Returns:
        The estimate of each consequence, with a status that says whether it is established; and the
        probability of surviving the past.
    """
    proposal = propose(life, seed)
    backgrounds = {name: Mean(*background_loss(life, name, seed)) for name in life.consequences}
    if proposal.status == Status.CANNOT_FAIL:
        zero = Mean(0.0, 0.0)
        return {
            name: RiskEstimate(Status.CANNOT_FAIL, zero, zero, zero, background, ultimate_pf=zero)
            for name, background in backgrounds.items()
        }, None
    past = simulate_past(life, seed, WANTED_PAST_COV)

    def unknown(status: str) -> dict[str, RiskEstimate]:
        return {
            name: RiskEstimate(status, background=background, notices=proposal.notices)
            for name, background in backgrounds.items()
        }

    if not past.is_known:
        return unknown(FEW_SURVIVORS), past.probability
    if proposal.status != Status.OK:
        return unknown(proposal.status), past.probability
    affordable = max(MOST_YEARS // (life.past_years + 1), 2 * BATCH)
    with np.errstate(all="ignore"):
        sums, losses = _sampled_losses(life, proposal, seed, samples or min(MOST_SAMPLES, affordable))
        if sums.is_undefined:
            return unknown(Status.NOT_A_NUMBER), past.probability
        found = {own.name: own.estimate(past, backgrounds[own.name], sums.samples, proposal.notices) for own in losses}
    return found, past.probability


def _add_failures(
    sums: FirstFailures, life: Life, proposal: Proposal, discounts: Array, seed: int, samples: int
) -> dict[str, Tally]:
    """Draw failures into `sums`, and return their discounted excess losses."""
    totals = {name: Tally() for name in life.consequences}
    batches = math.ceil(max(samples / MOST_POINTS, samples * len(discounts) / MOST_POINT_YEARS))
    # Thinning goes by probability, and would drop the unlikely points that have a large loss.
    thin = not any(any(own.loss_axes(mode.name)) for own in life.future.exposures for mode in own.modes)
    for _ in range(batches):
        batch = add_batch(sums, life, proposal, samples // batches, seed, thin)
        for name, total in totals.items():
            for failures in batch:
                weights, worst = failures.losses(name)
                total.add(failures.rows, _weighted(weights, worst.excess) @ discounts)
            total.count(1)
    return totals


def _add_structures(
    sums: FirstFailures,
    life: Life,
    proposal: Proposal,
    discounts: Array,
    seed: int,
    samples: int,
    known: PastCapacities | None,
) -> dict[str, Tally]:
    """Draw structures into `sums`, and return their discounted excess losses."""
    check_form(life)
    totals = {name: Tally() for name in life.consequences}
    size = batch_size(proposal, len(discounts), samples)
    for batch in range(math.ceil(samples / size)):
        structures = draw_structures(life, proposal, size, seed, batch, known)
        sums.add_structures(structures)
        for name, parts in structures.discounted_losses(discounts).items():
            totals[name].add(np.arange(size), parts)
            totals[name].count(1)
    if any(0 < total.effective_size < FEWEST_STRUCTURES for total in totals.values()):
        raise CapacityError("too few of the sampled structures have a loss")
    return totals


def discounted_losses(
    life: Life,
    proposal: Proposal,
    discounts: Array,
    seed: int,
    samples: int,
    past: PastSurvival | None = None,
    known: PastCapacities | None = None,
) -> tuple[LifeEstimate, dict[str, Array]]:
    """Estimate the present value of the excess losses of all years ahead.

    The first ultimate failure ends the life. Until then, the other failures bring their losses in every year in
    which they occur.

    Lives that are given the same proposal, seed and number of samples get the same random points. The
    difference of their replicates then has the error of the difference, which is small for similar lives.

    Args:
        life: Its situations have the losses.
        proposal: From `propose`, or pooled from those of several lives.
        discounts: The present value of a unit loss in each year.
        seed: The seed of all sampling.
        samples: The number of failures to draw, or of structures if the proposal is by capacity.
        past: The result of `simulate_past`, if that is known already.
        known: Keeps the capacities of the past for other lives that have the same past.

    Returns:
        The reliability, and for each consequence independent estimates whose mean is the present value.
        Their scatter includes the error in the probability of surviving the past.

    Raises:
        CapacityError: If the proposal is by capacity, and that does not hold for this life.
    """
    sums = FirstFailures(len(discounts))
    survival = simulate_survival(life, seed, WANTED_FUTURE_COV, past)
    with np.errstate(all="ignore"):
        if proposal.by_capacity:
            totals = _add_structures(sums, life, proposal, discounts, seed, samples, known)
        else:
            totals = _add_failures(sums, life, proposal, discounts, seed, samples)
    estimate = life_estimate(life, sums, survival)
    if proposal.by_capacity:
        check_established(estimate, sums, survival)
    estimate = with_first_occurrence(estimate, life, seed, samples)
    if sums.is_undefined or not survival.past.is_known:
        return estimate, {name: np.full(REPLICATES, np.nan) for name in totals}
    return estimate, {name: survival.past.given(total.replicates) for name, total in totals.items()}
