"""Crude Monte Carlo in chunks."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import betaincinv, ndtri

from pmcd_ot.reliability.estimate import NO_FAILURES, OK, ONLY_FAILURES, Estimate, Options
from pmcd_ot.reliability.problem import Space, reached
from pmcd_ot.reliability.tally import Tally, chunk_size

DEFAULT_SAMPLES = 1_000_000


def pilot(space: Space, rng: np.random.Generator, size: int) -> float:
    """The share of a small sample that fails."""
    return float(np.mean(space.g(rng.standard_normal((size, space.dimension))) <= 0))


def count(space: Space, side: int, options: Options, samples: int, until_precise: bool = False) -> Tally:
    rng = options.generator(1)
    tally = Tally(space, side, options.generator(2))
    while tally.samples < samples and not (until_precise and tally.precise):
        size = min(chunk_size(space.dimension), samples - tally.samples)
        points = rng.standard_normal((space.dimension, size)).T
        margins = space.g(points)
        hits = np.flatnonzero(reached(margins, side))
        tally.add(size, points[hits], np.zeros(len(hits)), margins[hits])
        if options.progress and not until_precise:
            options.progress(tally.samples, samples)
    return tally


def binomial_estimate(tally: Tally, method: str) -> Estimate:
    """The counted probability with its exact 95 % interval, or a one-sided bound if nothing was hit."""
    hits, samples, side = tally.hits, tally.samples, tally.side
    if hits in (0, samples) and tally.undefined_at is None:
        bound = -math.expm1(math.log(0.05) / samples)
        beta = float(-ndtri(bound))
        if (hits == 0) == (side > 0):
            warning = f"None of {samples} samples failed: Pf is below {bound:.2g} with 95 % confidence."
            return Estimate(method, NO_FAILURES, interval=(beta, None), samples=samples, warnings=(warning,))
        warning = f"All {samples} samples failed: Pf is above 1 - {bound:.2g} with 95 % confidence."
        return Estimate(method, ONLY_FAILURES, interval=(None, -beta), samples=samples, warnings=(warning,))
    estimate = tally.estimate(method, weighted=False)
    if estimate.status != OK:
        return estimate
    ends = betaincinv([hits, hits + 1], [samples - hits + 1, samples - hits], [0.025, 0.975])
    low, high = sorted(-side * ndtri(ends))
    return replace(estimate, interval=(float(low), float(high)))


def monte_carlo(space: Space, options: Options) -> Estimate:
    samples = options.samples or DEFAULT_SAMPLES
    side = -1 if pilot(space, options.generator(3), 200) > 0.5 else 1
    return binomial_estimate(count(space, side, options, samples), "monte-carlo")
