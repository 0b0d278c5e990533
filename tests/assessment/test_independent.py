"""A whole dam against an independent crude simulation, with its own statics and distributions."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import assess

HEIGHT, BASE, CREST, HEAD, TAIL, DRAINS, WATER, SAMPLES = 10, 7.2, 3, 9.3, 2, 1.2, 9.81, 100_000


def stretch(start, end, first, second):
    """Force and moment about the toe of a linear pressure."""
    force = (end - start) * (first + second) / 2
    return force, force * (BASE - start) - (end - start) ** 2 * (first + 2 * second) / 6


def simulated(drained):
    rng = np.random.default_rng(1)
    spread = np.sqrt(np.log1p((0.0524 / 0.268) ** 2))
    dilation = rng.lognormal(np.log(0.268) - spread**2 / 2, spread, SAMPLES)
    friction = np.tan(np.arctan(rng.normal(0.7, 0.031, SAMPLES)) + np.arctan(dilation))
    law = stats.lognorm(np.sqrt(np.log(2)), scale=80 / np.sqrt(2))
    ice = law.ppf(rng.random(SAMPLES) * law.cdf(rng.normal(250, 25, SAMPLES)))
    factors = rng.normal(1, 0.05, (2, SAMPLES))
    if drained:
        factors = 0.08 + 1.82 * rng.beta(1.96, 1.95, SAMPLES), 0.11 + 1.38 * rng.beta(2.22, 1.33, SAMPLES)
    concrete, run = rng.normal(23.5, 23.5 * 0.034, SAMPLES), BASE - CREST
    block, wedge, ledge = concrete * CREST * HEIGHT, concrete * run * HEIGHT / 2, WATER * TAIL**2 * run / HEIGHT / 2
    moment = block * (BASE - CREST / 2) + wedge * run * 2 / 3 + ledge * TAIL * run / HEIGHT / 3
    moment -= WATER * (HEAD**3 - TAIL**3) / 6 + ice * (HEAD - 1 / 3)

    def sums(crack, possible=False):
        rest = np.array(stretch(crack, BASE, HEAD, TAIL))
        if drained:
            left = TAIL + 0.3 * (HEAD - TAIL)
            front, back = stretch(crack, DRAINS, HEAD, left), stretch(DRAINS, BASE, left, TAIL)
            rest = np.where(crack <= DRAINS, [front[0] + back[0], front[1] + back[1]], rest)
        force, tipping = (WATER * (stretch(0, crack, HEAD, HEAD)[i] + factors[i] * rest[i]) for i in (0, 1))
        if possible:  # at most the moment of full pressure next to the crack, or of the diagram scaled by C
            packed = factors[0] * rest[0] * (BASE - crack - factors[0] * rest[0] / (2 * HEAD))
            tipping -= WATER * np.maximum(factors[1] * rest[1] - np.maximum(packed, factors[0] * rest[1]), 0)
        return block + wedge + ledge - force, moment - tipping

    crack = np.full(SAMPLES, BASE)
    for trial in np.linspace(BASE, 0, 181)[1:].round(9):
        normal, holding = sums(trial, possible=True)
        crack[(normal > 0) & (holding >= normal * (BASE - trial) / 3)] = trial
    (normal, holding), (first_normal, first_holding) = sums(crack), sums(0.0)
    return {
        "sliding": normal * friction <= WATER * (HEAD**2 - TAIL**2) / 2 + ice,
        "overturning": holding <= normal**2 / 8000,
        "heel_stress": first_holding <= first_normal * BASE / 3,
    }


@pytest.mark.parametrize("drained", [False, True])
def test_a_cracking_dam(drained):
    section = [[0, 0], [BASE, 0], [CREST, HEIGHT], [0, HEIGHT]]
    monolith = {"section": section, "contact": "blasted", "rock_strength": 8}
    if drained:
        monolith["drains"] = {"distance": DRAINS, "residual": 0.3, "monitored": True}
    keys = {"water": {"retention_level": HEAD, "tailwater_level": TAIL}, "ice": {"region": "norrland"}}
    found = assess({"format": 1, "consequence_class": "B", "monoliths": [monolith], "situations": [1], **keys})
    failed = simulated(drained)
    for name, outcome in failed.items():
        assert found.result(name).beta == approx(stats.norm.isf(outcome.mean()), abs=0.025)
    either = failed["sliding"] | failed["overturning"]
    assert found.systems[-1].beta == approx(stats.norm.isf(either.mean()), abs=0.025)
