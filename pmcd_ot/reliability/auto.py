"""The default method: find the regions, sample them, and cross-check when anything is in doubt."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pmcd_ot.reliability.estimate import ALWAYS_FAILS, CANNOT_FAIL, DISAGREE, IMPRECISE, OK, Z_95, Estimate, Options
from pmcd_ot.reliability.importance import Sampler
from pmcd_ot.reliability.monte_carlo import binomial_estimate, count, pilot
from pmcd_ot.reliability.problem import Space
from pmcd_ot.reliability.regions import Regions, find_regions
from pmcd_ot.reliability.subset import subset_points
from pmcd_ot.reliability.tally import WANTED_COV, Tally

MOST_SAMPLES = 3_000_000
FIRST_TRY = 300_000
COMMON = 0.04
# FORM and sampling further apart than this call for a third opinion.
DOUBT = 0.5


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


def _rare_event(space: Space, regions: Regions, side: int, options: Options, steps: list[str]) -> Estimate:
    budget = options.samples or MOST_SAMPLES
    sampler, reaches = prepare_sampler(space, regions, side, options)
    tally = _sample(sampler, budget, steps) if reaches else None
    estimate = tally.estimate("importance") if tally and tally.hits else None
    if estimate and estimate.status != OK:
        return estimate
    points = regions.design_points
    if tally and tally.precise and estimate and points and abs((estimate.beta or 0) - points[0].beta) < DOUBT:
        return estimate
    check, found = subset_points(space, replace(options, progress=None), side, 10_000)
    outcome = check.status if check.beta is None else f"β = {check.beta:.2f}"
    steps.append(f"FORM and sampling did not confirm each other, so subset simulation was run: {outcome}.")
    if found is not None and (estimate is None or _much_likelier(check, estimate, side)):
        steps.append("It reached a region that had been missed, and the density was refitted to it.")
        sampler.centres.append(found[0])
        sampler.learn(found, np.zeros(len(found)))
        sampler.adapt()
        tally = _sample(sampler, budget, steps)
        estimate = tally.estimate("importance") if tally.hits else check
        if _much_likelier(check, estimate, side):
            return replace(check, status=DISAGREE)
    if estimate is not None:
        return estimate
    if reaches or regions.centres:
        return Estimate("importance", IMPRECISE)
    warning = "No search reached the limit state, out to 37 standard deviations."
    return Estimate("auto", CANNOT_FAIL if side > 0 else ALWAYS_FAILS, warnings=(warning,))


def auto(space: Space, options: Options) -> Estimate:
    failing = pilot(space, options.generator(3), 1000)
    side = -1 if failing > 0.5 else 1
    common = min(failing, 1 - failing) >= COMMON
    regions = find_regions(space, options.generator(), thorough=not common)
    steps = [describe_search(regions)]
    if common:
        tally = count(space, side, options, options.samples or MOST_SAMPLES, until_precise=True)
        estimate = binomial_estimate(tally, "monte-carlo")
        steps.append(f"Both outcomes are common, so crude Monte Carlo was used: {tally.samples} samples.")
    else:
        estimate = _rare_event(space, regions, side, options, steps)
    if estimate.status == OK and estimate.beta is not None and estimate.pf is not None:
        rare_cov = estimate.cov or 0.0
        if side < 0:
            rare_cov *= estimate.pf / max(math.erfc(-estimate.beta / math.sqrt(2)) / 2, 1e-300)
        if rare_cov > WANTED_COV:
            warning = f"The coefficient of variation is {rare_cov:.1%}, above the {WANTED_COV:.0%} aimed at."
            estimate = replace(estimate, status=IMPRECISE, warnings=(*estimate.warnings, warning))
    return replace(estimate, design_points=regions.design_points, steps=tuple(steps))
