"""The default method: find the regions, sample them, and cross-check when anything is in doubt."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from pmcd_ot.reliability.crude_check import crude_check, crude_density, fill_region
from pmcd_ot.reliability.estimate import (
    ALWAYS_FAILS,
    CANNOT_FAIL,
    DISAGREE,
    IMPRECISE,
    NOT_A_NUMBER,
    OK,
    Z_95,
    Estimate,
    Options,
)
from pmcd_ot.reliability.importance import Sampler
from pmcd_ot.reliability.monte_carlo import binomial_estimate, count, pilot
from pmcd_ot.reliability.problem import Space
from pmcd_ot.reliability.regions import Regions, find_regions, search_again
from pmcd_ot.reliability.subset import subset_points
from pmcd_ot.reliability.tally import WANTED_COV, Tally

MOST_SAMPLES = 3_000_000
FIRST_TRY = 300_000
COMMON = 0.04
# FORM and sampling further apart than this call for a third opinion.
DOUBT = 0.5
# The share of the probability that may lie out of the density's reach, and how often the density is refitted for it.
MISSED_SHARE, REFITS = 0.02, 3
LARGE_SUBSET, SUBSET_NUMBERS = 250_000, 15_000_000


def describe_search(regions: Regions) -> str:
    points = regions.design_points
    if not points:
        return "FORM found no design point."
    betas = ", ".join(f"{found.beta:.3f}" for found in points[:6])
    return f"FORM from several starts found {len(points)} design point{'s' * (len(points) > 1)}: β = {betas}."


def prepare_sampler(space: Space, regions: Regions, side: int, options: Options) -> tuple[Sampler, bool]:
    """A sampler adapted to the rarer side, and whether it reaches it."""
    # Where the origin itself lies on the rare side, the design points face the wrong way.
    sampler = Sampler(space, side, regions.centres if side == regions.side else [], options.generator(5))
    return sampler, sampler.adapt()


def _sample(sampler: Sampler, budget: int, steps: list[str]) -> Tally:
    tally = sampler.run(min(budget, FIRST_TRY), until_precise=True)
    for samples in (FIRST_TRY, budget):
        if tally.precise or budget <= FIRST_TRY or not tally.hits:
            break
        steps.append(f"{tally.samples} samples left a CoV of {tally.cov:.1%}; the density was refitted.")
        sampler.learn(tally.points, np.zeros(len(tally.points)))
        tally = sampler.run(samples, until_precise=True)
    where = f"a density improved in {sampler.updates} cross-entropy steps" if sampler.updates else "the design points"
    steps.append(f"Importance sampling from {where}: {tally.samples} samples, CoV {tally.cov:.1%}.")
    return tally


def _much_likelier(check: Estimate, estimate: Estimate, side: int) -> bool:
    """Whether the check finds the rare side likelier than sampling error explains."""
    if check.beta is None or estimate.beta is None:
        return False
    errors = [abs((e.interval[1] or 0.0) - (e.beta or 0.0)) / Z_95 for e in (check, estimate)]
    return side * (estimate.beta - check.beta) > 4 * math.hypot(*errors) + 0.02


class _RareEvent:
    """Importance sampling of the rarer side, and the two checks that can send it to regions it missed."""

    def __init__(self, space: Space, regions: Regions, side: int, options: Options) -> None:
        self.space, self.regions, self.side, self.options = space, regions, side, replace(options, progress=None)
        self.budget = options.samples or MOST_SAMPLES
        self.steps: list[str] = []
        self.sampler, self.reaches = prepare_sampler(space, regions, side, options)
        self.tally = Tally(space, side, self.sampler.rng)

    def sample(self) -> Estimate | None:
        budget = min(self.budget, FIRST_TRY // 5) if self.regions.capped else self.budget
        self.tally = _sample(self.sampler, budget, self.steps)
        return self.tally.estimate("importance") if self.tally.hits else None

    def estimate(self) -> Estimate:
        estimate, points = self.sample() if self.reaches else None, self.regions.design_points
        if estimate and estimate.status != OK:
            return estimate
        agree = estimate and points and self.tally.precise and abs((estimate.beta or 0) - points[0].beta) < DOUBT
        if not agree or self.regions.capped:
            estimate = self.checked_by_subset(estimate)
        if estimate is None or estimate.status in (OK, DISAGREE):
            estimate = self.checked_by_crude_sample(estimate)
        if estimate is not None:
            return estimate
        if self.reaches or self.regions.centres:
            return Estimate("importance", IMPRECISE)
        warning = "No search reached the limit state, out to 37 standard deviations."
        return Estimate("auto", CANNOT_FAIL if self.side > 0 else ALWAYS_FAILS, warnings=(warning,))

    def checked_by_subset(self, estimate: Estimate | None) -> Estimate | None:
        check, found = subset_points(self.space, self.options, self.side, 10_000)
        outcome = check.status if check.beta is None else f"β = {check.beta:.2f}"
        reason = "The search was cut short" if self.regions.capped else "FORM and sampling did not confirm each other"
        self.steps.append(f"{reason}, so subset simulation was run: {outcome}.")
        if found is None:
            return estimate
        uncovered = self.regions.capped and self.sampler.misses(found, self.tally).mean() > MISSED_SHARE
        if uncovered or (self.regions.capped and not self.tally.precise):
            self.steps.append("The density cannot cover all regions, so a larger subset simulation gives the result.")
            samples = self.options.samples or min(LARGE_SUBSET, SUBSET_NUMBERS // self.space.dimension)
            return subset_points(self.space, self.options, self.side, samples)[0]
        if estimate is None or _much_likelier(check, estimate, self.side):
            self.steps.append("It reached a region that had been missed, and the density was refitted to it.")
            self.sampler.centres.append(found[0])
            self.sampler.learn(found, np.zeros(len(found)))
            self.sampler.adapt()
            estimate = self.sample() or check
        if _much_likelier(check, estimate, self.side):
            return replace(check, status=DISAGREE, interval=(None, None))
        return estimate

    def checked_by_crude_sample(self, estimate: Estimate | None) -> Estimate | None:
        for attempt in range(REFITS + 1):
            check = crude_check(self.space, self.side, estimate, self.options, 10 + attempt)
            if estimate is None or (estimate.method == "subset" and estimate.status == OK):
                missed = np.full(len(check.points), estimate is None or check.contradicts(estimate, self.side))
            else:
                missed = self.sampler.misses(check.points, self.tally)
            masses = check.log_masses[missed]
            if not len(masses) or logsumexp(masses) < self.tally.log_probability + math.log(MISSED_SHARE):
                self.steps.append(check.describe())
                return estimate
            self.steps.append(f"An independent sample of {check.samples} points hit a region that had been missed.")
            if attempt == REFITS:
                break
            weights, rng = np.exp(masses - masses.max()), self.sampler.rng
            seeds = rng.choice(check.points[missed], 1000, p=weights / weights.sum())
            self.sampler.add_region(fill_region(self.space, seeds, self.side, rng))
            self.reaches, estimate = True, self.sample()
            if estimate and estimate.status == NOT_A_NUMBER:
                return estimate
            if self.tally.cov > 2 * WANTED_COV:
                break
        self.steps.append("No density covered all regions, so the result comes from nearly crude sampling.")
        self.sampler.density = crude_density(self.space.dimension)
        self.tally = self.sampler.run(self.budget, until_precise=True)
        return self.tally.estimate("importance") if self.tally.hits else None


def with_search(space: Space, regions: Regions, estimate: Estimate, options: Options) -> Estimate:
    """The estimate with the design points, which are searched for again if its sampled points contradict them."""
    steps = [describe_search(regions), *estimate.steps]
    if estimate.rare_scores is not None and regions.side * (estimate.beta or 0.0) > 0:
        sampled = space.problem.model.points(estimate.rare_scores.astype(float))
        if search_again(space, regions, sampled[space.reaches(sampled, regions.side)], options.generator(8)):
            steps.append(f"The sampled points called for a new search. {describe_search(regions)}")
    warnings = (*estimate.warnings, *regions.warnings)
    return replace(estimate, design_points=regions.design_points, steps=tuple(steps), warnings=warnings)


def auto(space: Space, options: Options) -> Estimate:
    failing = pilot(space, options.generator(3), 1000)
    side = -1 if failing > 0.5 else 1
    common = min(failing, 1 - failing) >= COMMON
    regions = find_regions(space, options.generator(), thorough=not common)
    if common:
        tally = count(space, side, options, options.samples or MOST_SAMPLES, until_precise=True)
        step = f"Both outcomes are common, so crude Monte Carlo was used: {tally.samples} samples."
        estimate = replace(binomial_estimate(tally, "monte-carlo"), steps=(step,))
    else:
        rare = _RareEvent(space, regions, side, options)
        estimate = replace(rare.estimate(), steps=tuple(rare.steps))
    if estimate.status == OK and estimate.beta is not None and estimate.pf is not None:
        rare_cov = estimate.cov or 0.0
        if side < 0:
            rare_cov *= estimate.pf / max(math.erfc(-estimate.beta / math.sqrt(2)) / 2, 1e-300)
        if rare_cov > WANTED_COV:
            warning = f"The coefficient of variation is {rare_cov:.1%}, above the {WANTED_COV:.0%} aimed at."
            estimate = replace(estimate, status=IMPRECISE, warnings=(*estimate.warnings, warning))
    return with_search(space, regions, estimate, options)
