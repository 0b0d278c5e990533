"""Lives by capacity, against quadrature over the lasting resistance R, and the lives that must not be worked out so."""

from dataclasses import replace

import numpy as np
import pytest
from hand_built_lives import (
    COLLAPSE,
    COLLAPSES,
    CRACK,
    CRACKS,
    DENSITY,
    WEAK,
    WEAK_FAILS,
    R,
    discounts,
    life_of,
    present_value,
    response,
    situation,
    standing,
)
from pytest import approx
from scipy.special import ndtr, ndtri

from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.capacity.search import HIGHEST, LOWEST, CapacitySearch
from pmcd_ot.reliability.lifetime.life import Period
from pmcd_ot.reliability.lifetime.proposal import propose
from pmcd_ot.reliability.lifetime.reliability import analyse_life
from pmcd_ot.reliability.lifetime.sample import Sample
from pmcd_ot.reliability.model import Model


def annual_beta(pf, survived=0):
    """`pf` has a row for each year of the past and the future, and a column for each R."""
    reaching = DENSITY * np.vstack([np.ones(len(R)), (1 - pf[:-1]).cumprod(axis=0)])
    return -ndtri((reaching * pf).sum(axis=1) / reaching.sum(axis=1))[survived:]


def years_up_to(last):
    return np.arange(1.0, last + 1)[:, None]


def is_by_capacity(found):
    return found.steps[0].startswith("By capacity")


@pytest.mark.parametrize(
    "capacity",
    [
        lambda r, year: 3 + r - 0.001 * year**2,
        lambda r, year: 3 + r - 0.1 * np.maximum(year - 17, 0),
        lambda r, year: 3 + 3 * r - 2.0 * (year > 31),
    ],
    ids=["a curve", "a kink", "a step"],
)
@pytest.mark.parametrize("shape", [np.sinh, np.sign], ids=["smooth", "jumping"])
def test_capacities_are_found_in_every_year(capacity, shape):
    mode = response("g", lambda r, s, year: shape(capacity(r, year) - s), "R", "S", YEAR)
    resistances = np.linspace(-4, 4, 41)
    years = np.arange(1.0, 51)
    found = CapacitySearch(Sample(41, {"R": resistances}), mode, "S").by_year(years)
    assert found == approx(capacity(resistances[:, None], years).clip(LOWEST, HIGHEST), abs=0.005)


@pytest.mark.parametrize(
    "capacity",
    [
        lambda r, year: 3 + r - 0.48 * (year > 1) - 0.02 * np.maximum(year - 25, 0),
        lambda r, year: 3 + r - 1.0 * (year == 3) * (r > 3.9),
    ],
    ids=["a step that leaves the middle year on the line", "one weak year of one structure"],
)
def test_a_year_that_is_weaker_than_interpolated_is_solved_for_all_structures(capacity):
    mode = replace(response("g", lambda r, s, year: capacity(r, year) - s, "R", "S", YEAR), monolith="M1")
    resistances = np.linspace(-4, 4, 41)
    years = np.arange(1.0, 50)
    found = CapacitySearch(Sample(41, {"R": resistances}), mode, "S").by_year(years)
    assert found == approx(capacity(resistances[:, None], years), abs=0.005)


def test_a_structure_that_ages_steadily_is_not_tried_in_every_year():
    rows = []

    def g(r, s, year):
        rows.append(len(r))
        return 3 + r - 0.01 * year - s

    sample = Sample(4000, {"R": np.linspace(-4, 4, 4000)})
    of_a_dam = replace(response("g", g, "R", "S", YEAR), monolith="M1")
    CapacitySearch(sample, of_a_dam, "S").by_year(np.arange(1.0, 51))
    assert sum(rows) < 4000 * 25


def test_a_search_that_ends_early_keeps_each_load_on_its_side():
    mode = response("g", lambda r, s: np.sinh(3 + r - s), "R", "S")
    rng = np.random.default_rng(0)
    resistances = rng.normal(size=500)
    loads = 3 + resistances + rng.choice([-1, 1], 500) * np.geomspace(0.005, 5, 500)
    search = CapacitySearch(Sample(500, {"R": resistances}), mode, "S")
    found = search.solve(np.arange(500), np.ones(500), against=loads)
    assert ((loads > found) == (loads > 3 + resistances)).all()


def test_an_ageing_structure_with_a_past_and_a_carried_load():
    life = life_of(
        situation({response("g", lambda r, s, year: 4 + r - 0.02 * year - s, "R", "S", YEAR): 0}), years=20, survived=10
    )
    proof = Period(np.ones(1), (situation({response("g", lambda r: r + 1, "R"): 0}, occurrence=np.ones(1)),))
    found = analyse_life(replace(life, past=(proof, *life.past)))
    # The quadrature has a point at R = -1, of which half survives.
    carried = 1 - np.heaviside(np.round(R + 1, 9), 0.5)
    expected = annual_beta(np.vstack([carried, ndtr(0.02 * years_up_to(30) - 4 - R)]), 11)
    assert is_by_capacity(found)
    assert found.annual.beta == approx(expected, abs=0.012)


@pytest.mark.parametrize("exclusive", [False, True])
def test_situations_that_share_a_load_or_have_their_own(exclusive):
    """The ice acts in half of the years and the flood in 0.3 of them, independently or never together."""
    sliding = response("sliding", lambda r, t: 2.2 + 0.5 * r - t, "R", "T")
    ice = situation({WEAK: 100.0, sliding: 300.0}, "ice", 0.5, group="water")
    flood = situation({WEAK: 900.0}, "flood", 0.3, group="water" if exclusive else "flood", offset=0.5)
    slides = ndtr(-2.2 - 0.5 * R)
    both = 0.0 if exclusive else 0.5 * 0.3
    pf = 0.5 * (WEAK_FAILS + (1 - WEAK_FAILS) * slides) + (0.3 - both) * WEAK_FAILS
    loss_under_ice = 300 * slides + 100 * WEAK_FAILS * (1 - slides)
    loss_under_both = 900 * WEAK_FAILS + 300 * slides * (1 - WEAK_FAILS)
    yearly_loss = (0.5 - both) * loss_under_ice + both * loss_under_both + (0.3 - both) * 900 * WEAK_FAILS
    estimate, loss = by_capacity(life_of(ice, flood, years=10))
    assert estimate.annual.beta == approx(annual_beta(np.tile(pf, (10, 1))), abs=0.01)
    assert loss.value == approx(discounts(10) @ standing(pf, 10) @ yearly_loss, rel=0.02)


def by_capacity(life, seed=0):
    proposal = propose(life, seed, by_capacity=True)
    assert proposal.by_capacity
    return present_value(life, seed, 8192, proposal)


def test_a_rare_collapse_beside_cracks_that_recur():
    _, loss = by_capacity(life_of(situation({COLLAPSE: 1e7, CRACK: 1e3}), years=30, survived=10))
    expected = discounts(30) @ standing(COLLAPSES, 30, 10) @ (1e7 * COLLAPSES + 1e3 * (CRACKS - COLLAPSES))
    assert loss.value == approx(expected, rel=0.015)


def test_a_loss_that_grows_with_the_load_and_the_year():
    """The integral of exp(k s) φ(s) from c upwards is exp(k² / 2) Φ(k - c)."""
    damage = response("loss", lambda s, year: year * np.exp(2 * s), "S", YEAR)
    _, loss = by_capacity(life_of(situation({WEAK: damage}), years=10))
    yearly = standing(WEAK_FAILS, 10) @ (np.exp(2) * ndtr(2 - 2.6 - 0.5 * R))
    assert loss.value == approx(discounts(10) * np.arange(1, 11) @ yearly, rel=0.03)


def window(low, high):
    return lambda r, s, year: np.minimum(4.5 + 0.5 * r - s, np.abs(s - (low + high) / 2) - (high - low) / 2)


USUAL = ndtr(-4.5 - 0.5 * R)
NOT_MONOTONE = {
    "both tails": (lambda r, s, year: 4.5 + 0.5 * r - np.abs(s), lambda year: 2 * USUAL),
    "a narrow window": (window(1.0, 1.0002), lambda year: USUAL + ndtr(1.0002) - ndtr(1.0)),
    "safe again in the tail": (
        lambda r, s, year: np.abs(s - 4.7 - 0.5 * r) - 0.2,
        lambda year: USUAL - ndtr(-4.9 - 0.5 * R),
    ),
    "one strong year": (
        lambda r, s, year: 4.5 + 0.5 * r + 0.1 * (year == 8) - s,
        lambda year: ndtr(-0.1 * (year == 8) - 4.5 - 0.5 * R),
    ),
    "a window in the past": (
        lambda r, s, year: np.where((year < 4) & (np.abs(s) < 0.5) & (r < -1.0025), -1.0, 4.5 + 0.5 * r - s),
        lambda year: USUAL + (year < 4) * (R < -1.0025) * (2 * ndtr(0.5) - 1),
    ),
}


@pytest.mark.parametrize("name", NOT_MONOTONE)
def test_what_capacities_cannot_describe_is_sampled(name):
    g, pf = NOT_MONOTONE[name]
    found = analyse_life(life_of(situation({response("g", g, "R", "S", YEAR): 0}), years=8, survived=5))
    expected = annual_beta(np.array([pf(year) for year in range(1, 14)]), 5)
    assert found.annual.beta == approx(expected, abs=0.025)
    assert "does not simply fail above one load" in found.steps[0]


def test_a_year_that_the_halving_passes_over_is_solved():
    """The weakest year is the last. The halving solves 1, 5 and 9."""
    mode = response("g", lambda r, s, year: 4.5 + 0.5 * r - 0.02 * year - 0.04 * (year == 3) - s, "R", "S", YEAR)
    found = analyse_life(life_of(situation({mode: 0}), years=9), samples=2000)
    years = years_up_to(9)
    assert is_by_capacity(found)
    assert found.annual.beta == approx(annual_beta(ndtr(0.02 * years + 0.04 * (years == 3) - 4.5 - 0.5 * R)), abs=0.01)


def test_a_strong_year_that_the_halving_passes_over_is_noticed():
    mode = response("g", lambda r, s, year: 4.5 + 0.5 * r - 0.02 * year + 0.04 * (year == 3) - s, "R", "S", YEAR)
    assert not is_by_capacity(analyse_life(life_of(situation({mode: 0}), years=9), samples=2000))


def test_other_forms_of_life_say_why_they_are_sampled():
    two_loads = life_of(situation({response("g", lambda s, t: 4 - s - t, "S", "T"): 0}), years=2)
    assert "several yearly variables" in analyse_life(two_loads, samples=2000).steps[0]
    life = life_of(situation({WEAK: 0}), years=2)
    correlated = replace(life, model=Model(life.model.variables, {("R", "S"): 0.5}))
    assert "correlated" in analyse_life(correlated, samples=2000).steps[0]


def test_a_g_that_is_no_number_under_great_loads_is_reported():
    mode = response("g", lambda r, s: np.sqrt(4 + 0.5 * r - s), "R", "S")
    assert np.isnan(analyse_life(life_of(situation({mode: 0}), years=2), samples=2000).annual.value).all()


@pytest.mark.soak
def test_the_intervals_by_capacity_cover_the_exact_values():
    """If 95 % of the intervals cover, fewer than 33 of 40 do so once in a thousand times."""
    mode = response("g", lambda r, s, year: 3.5 + r - 0.02 * year - s, "R", "S", YEAR)
    life = life_of(situation({mode: response("loss", np.exp, "S")}), years=10, survived=20)
    capacities = 3.5 + R - 0.02 * years_up_to(30)
    beta = annual_beta(ndtr(-capacities), 20)
    reaching = DENSITY * ndtr(capacities).cumprod(axis=0)[19:-1]
    total = discounts(10) @ (reaching * np.exp(0.5) * ndtr(1 - capacities[20:])).sum(axis=1) / reaching[0].sum()
    covered = []
    for seed in range(40):
        estimate, loss = by_capacity(life, seed)
        low, high = estimate.annual.beta_interval
        covered.append(
            (low[0] < beta[0] < high[0], low[-1] < beta[-1] < high[-1], abs(loss.value - total) < 1.96 * loss.error)
        )
    assert np.sum(covered, axis=0).min() >= 33
