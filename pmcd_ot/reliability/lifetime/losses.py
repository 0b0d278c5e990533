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
from pmcd_ot.reliability.lifetime.failures import Failures
from pmcd_ot.reliability.lifetime.life import Life, Period
from pmcd_ot.reliability.lifetime.proposal import REPLICATES, Cause, Proposal, propose
from pmcd_ot.reliability.lifetime.reliability import (
    FEW_SURVIVORS,
    FirstFailures,
    LifeEstimate,
    add_batch,
    life_estimate,
)
from pmcd_ot.reliability.lifetime.survival import FEWEST_SURVIVORS, Survival, simulate_survival
from pmcd_ot.reliability.status import Status

BATCH = 24_000
MOST_SAMPLES = 2_000_000
# Each sample lives through the whole past, and this many years are simulated at most.
MOST_YEARS = 15_000_000
WANTED_COV, TOLERATED_COV = 0.003, 0.03
CURVE_POINTS = 200
# The exceedance curve ends where fewer points than this, counted by their weights, lie beyond.
FEWEST_IN_TAIL = 10
LOSS_UNDEFINED = "a loss is not a number"


@dataclass(frozen=True)
class Mean:
    """A sampled mean with its standard error."""

    value: float = math.nan
    error: float = math.nan

    @classmethod
    def of(cls, replicates: Array) -> Mean:
        """Return the mean of independent, equally good estimates."""
        return cls(float(replicates.mean()), float(replicates.std(ddof=1)) / math.sqrt(len(replicates)))

    @property
    def cov(self) -> float:
        return self.error / abs(self.value) if self.value else 0.0

    def given(self, survival: Survival) -> Mean:
        """Return the mean given that the past was survived."""
        probability = float(survival.probability[0])
        return Mean(self.value / probability, math.hypot(self.error, self.value * survival.cov[0]) / probability)


@dataclass(frozen=True, eq=False)
class RiskEstimate:
    """One consequence in one year. Losses are in the consequence's unit.

    Attributes:
        pf: The probability that a mode fails which counts for this consequence.
        loss: The expected loss of failures.
        excess: That, less what the same loads would have cost without failure.
        background: The expected loss if nothing failed.
        pf_by_cause: Modes that fail together have equal parts.
        excess_by_cause: The mode with the worst loss has all of it.
        curve: Rows of a loss and the probability of a failure with at least that loss.
        excess_curve: The same for the excess loss.
        beyond_curve: The probability of a loss beyond the end of `curve`, where too few points lie to follow it.
        lowers_loss: Whether failure ever costs less than no failure.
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


def exceedance_curve(losses: Array, weights: Array) -> Array:
    """Return rows of a loss and the summed weight of the points with at least that loss."""
    if not len(losses):
        return np.empty((0, 2))
    levels, level_of = np.unique(losses, return_inverse=True)
    beyond, squares = (np.bincount(level_of, part)[::-1].cumsum()[::-1] for part in (weights, weights**2))
    known = np.flatnonzero(beyond**2 >= FEWEST_IN_TAIL * squares).max(initial=0) + 1
    levels, beyond = levels[:known], beyond[:known]
    # Even steps in the loss, in the probability and in its logarithm keep both the area and the tail.
    marks = [space(beyond[0], beyond[-1], CURVE_POINTS // 2) for space in (np.linspace, np.geomspace)]
    by_probability = np.searchsorted(-beyond, -np.concatenate(marks))
    by_loss = np.searchsorted(levels, np.linspace(levels[0], levels[-1], CURVE_POINTS))
    kept = np.unique(np.minimum(np.concatenate([by_probability, by_probability - 1, by_loss]).clip(0), known - 1))
    curve = np.column_stack([levels[kept], beyond[kept]])
    return np.vstack([[0.0, beyond[0]], curve]) if levels[0] > 0 else curve


def _replicated(failures: Failures, parts: Array) -> Array:
    """Return the sum of the points' parts, as each replicate estimates it."""
    return REPLICATES * np.bincount(failures.rows % REPLICATES, parts, REPLICATES).astype(float)


class _Losses:
    """Running sums of one consequence in one year."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.replicates: list[Array] = []
        self.points: list[Array] = []
        self.pf: dict[Cause, float] = defaultdict(float)
        self.excess: dict[Cause, float] = defaultdict(float)

    def add(self, batch: Sequence[Failures]) -> None:
        self.replicates.append(np.zeros((3, REPLICATES)))
        for failures in batch:
            loss, excess, blamed = failures.losses(self.name)
            failing = sum((failures.failing[mode][:, 0] for mode in blamed), np.zeros(len(loss)))
            weights, worst = failures.weights[:, 0] * (failing > 0), np.maximum(sum(blamed.values()), 1)
            parts = weights, weights * loss[:, 0], weights * excess[:, 0]
            self.replicates[-1] += [_replicated(failures, part) for part in parts]
            self.points.append(np.column_stack([weights, loss, excess])[weights > 0])
            for mode in blamed:
                cause = failures.exposure.name, mode
                self.pf[cause] += float((weights / np.maximum(failing, 1)) @ failures.failing[mode][:, 0])
                self.excess[cause] += float(parts[2] @ (blamed[mode] / worst)[:, 0])

    @property
    def means(self) -> list[Mean]:
        """The probability of failure, the loss and the excess loss."""
        return [Mean.of(row) for row in np.hstack(self.replicates)]

    def estimate(self, survival: Survival, background: Mean, samples: int, notices: tuple[Notice, ...]) -> RiskEstimate:
        pf, loss, excess = (mean.given(survival) for mean in self.means)
        if not all(math.isfinite(mean.value) for mean in (loss, excess, background)):
            return RiskEstimate(LOSS_UNDEFINED, pf, samples=samples, notices=notices)
        if not pf.value:
            return RiskEstimate(Status.NO_FAILURES, background=background, samples=samples, notices=notices)
        scale = len(self.replicates) * float(survival.probability[0])
        weights, losses, excesses = np.vstack(self.points).T
        curve = exceedance_curve(losses, weights / scale)
        return RiskEstimate(
            Status.OK if max(mean.cov for mean in (pf, excess, background)) <= TOLERATED_COV else Status.IMPRECISE,
            Mean(min(pf.value, 1.0), pf.error),
            loss,
            excess,
            background,
            {cause: float(part) / scale for cause, part in self.pf.items()},
            {cause: float(part) / scale for cause, part in self.excess.items()},
            curve,
            exceedance_curve(excesses, weights / scale),
            float(weights[losses > curve[-1, 0]].sum()) / scale,
            bool(weights[excesses < 0].sum() > 1e-3 * weights.sum()),
            samples,
            notices,
        )


def _past_survival(life: Life, seed: int) -> Survival:
    if not life.past:
        return Survival(FEWEST_SURVIVORS, np.full(1, FEWEST_SURVIVORS))
    return simulate_survival(Life(life.model, life.renewed, Period(np.empty(0), ()), life.past), seed)


def analyse_risk(life: Life, seed: int = 0, samples: int | None = None) -> tuple[dict[str, RiskEstimate], float | None]:
    """Estimate the risk of a life whose future is one year.

    Args:
        life: Its situations have the losses.
        seed: Seed of all sampling.
        samples: The most failures to draw. Sampling stops before that when all means are precise.

    Returns:
        The estimate of each consequence, with a status that says whether it is established; and the
        probability of surviving the past.
    """
    names, proposal = list(life.future.exposures[0].losses), propose(life, seed)
    backgrounds = {name: Mean(*background_loss(life, name, seed)) for name in names}
    if proposal.status == Status.CANNOT_FAIL:
        zero = Mean(0.0, 0.0)
        return {name: RiskEstimate(Status.CANNOT_FAIL, zero, zero, zero, backgrounds[name]) for name in names}, None
    survival, sums, losses = _past_survival(life, seed), FirstFailures(1), [_Losses(name) for name in names]
    status = FEW_SURVIVORS if survival.alive[0] < FEWEST_SURVIVORS else proposal.status
    most = samples or min(MOST_SAMPLES, max(MOST_YEARS // sum((len(p.years) for p in life.past), 1), 2 * BATCH))
    while status == Status.OK and sums.samples < most:
        batch = add_batch(sums, life, proposal, min(BATCH, most), seed, thin=False)
        with np.errstate(all="ignore"):
            for loss in losses:
                loss.add(batch)
            if sums.batches > 1 and not any(mean.cov > WANTED_COV for loss in losses for mean in loss.means):
                break
    if status != Status.OK or sums.is_undefined:
        status = Status.NOT_A_NUMBER if status == Status.OK else status
        found = {name: RiskEstimate(status, background=backgrounds[name], notices=proposal.notices) for name in names}
    else:
        with np.errstate(all="ignore"):
            found = {
                loss.name: loss.estimate(survival, backgrounds[loss.name], sums.samples, proposal.notices)
                for loss in losses
            }
    return found, float(survival.probability[0])


def discounted_losses(
    life: Life, proposal: Proposal, discounts: Array, seed: int, samples: int
) -> tuple[LifeEstimate, dict[str, Array]]:
    """Estimate the present value of the excess losses of all years ahead. A structure fails once at most.

    Lives that are given the same proposal, seed and number of samples get the same random points. The
    difference of their replicates then has the error of the difference, which is small for similar lives.

    Args:
        life: Its situations have the losses.
        proposal: From `propose`, or pooled from those of several lives.
        discounts: The present value of a unit loss in each year.
        seed: Seed of all sampling.
        samples: The number of failures to draw.

    Returns:
        The reliability, and for each consequence independent estimates whose mean is the present value.
    """
    sums, survival = FirstFailures(len(discounts)), simulate_survival(life, seed, 0.01)
    totals = {name: np.zeros(REPLICATES) for name in life.future.exposures[0].losses}
    batches = math.ceil(samples * max(len(discounts), 50) / 500_000)
    with np.errstate(all="ignore"):
        for _ in range(batches):
            for failures in add_batch(sums, life, proposal, samples // batches, seed):
                for name, total in totals.items():
                    parts = np.where(failures.weights > 0, failures.weights * failures.losses(name)[1], 0.0)
                    total += _replicated(failures, parts @ discounts)
        known = survival.alive[0] >= FEWEST_SURVIVORS and not sums.is_undefined
        scale = batches * survival.probability[0] if known else np.nan
        return life_estimate(life, sums, survival), {name: total / scale for name, total in totals.items()}
