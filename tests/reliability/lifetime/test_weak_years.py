"""Weaknesses that last only some years, against quadrature over the lasting resistance R."""

from dataclasses import replace

import numpy as np
import pytest
from hand_built_lives import DENSITY, WEAK, R, life_of, response, situation
from pytest import approx
from scipy.special import ndtr, ndtri

from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.proposal import propose
from pmcd_ot.reliability.lifetime.reliability import analyse_life
from pmcd_ot.reliability.lifetime.weak_years import ages_steadily, weak_years

SLIDES = ndtr(-5 - 0.6 * R)
# A second way to fail, and its probability in year 3. T is drawn once.
WEAKNESSES = {
    "a weak part": (lambda s, t, year: t + np.where(np.abs(year - 4) < 1.5, 4.2, 9), ndtr(-4.2)),
    "in other units": (lambda s, t, year: 1e4 * (t + np.where(year == 3, 4.2, 9)), ndtr(-4.2)),
    "a window of loads": (lambda s, t, year: np.where(year == 3, np.abs(s - 2) - 0.002, 9), ndtr(2.002) - ndtr(1.998)),
}


@pytest.mark.parametrize("name", WEAKNESSES)
def test_a_series_system_has_the_weak_years_of_its_member(name):
    weakness, pf = WEAKNESSES[name]
    mode = response("g", lambda r, s, t, year: np.minimum(5 + 0.6 * r - s, weakness(s, t, year)), "R", "S", "T", YEAR)
    found = analyse_life(replace(life_of(situation({mode: 0}), years=20), renewed=frozenset("S")), samples=20_000)
    reaching = DENSITY * (1 - SLIDES) ** 2
    expected = -ndtri(reaching @ (SLIDES + pf * (1 - SLIDES)) / reaching.sum())
    assert found.annual.beta[2] == approx(expected, abs=0.02)


def test_a_window_of_the_middle_years_that_the_probes_miss_is_found():
    def g(r, s, year):
        return np.where((np.abs(year - 11) < 3) & (np.abs(s - 1) < 0.0004), -1.0, 5 + 0.6 * r - s)

    mode = response("g", g, "R", "S", YEAR)
    assert ages_steadily(replace(mode, monolith="M1"), np.arange(1.0, 21))
    found = analyse_life(life_of(situation({mode: 0}), years=20), samples=20_000)
    assert found.annual.beta[10] == approx(-ndtri(DENSITY @ SLIDES + ndtr(1.0004) - ndtr(0.9996)), abs=0.02)


def test_each_weakness_adds_a_year_and_steady_ageing_none():
    def two_parts(r, t, year):
        return np.minimum(r + np.where(year == 3, 4, 9), t + np.where(year == 14, 5, 9))

    years = np.arange(1.0, 21)
    assert sorted(weak_years(response("g", two_parts, "R", "T", YEAR), years, {0, 19})) == [2, 13]
    assert weak_years(response("g", lambda r, year: 4 + r - 0.1 * year, "R", YEAR), years, {0, 19}) == []


@pytest.mark.parametrize(
    ("g", "recovers"),
    [
        (lambda r, year: 4 + r - 0.1 * year, False),
        (lambda r, year: 4 + r * year, False),
        (lambda r, year: 4 + r + (year == 7), False),
        (lambda r, year: 4 + r - 0.1 * year - 0.11 * (year == 7), True),
        (lambda r, year: np.where((year == 7) & (r > 5), -1.0, 1.0), True),
    ],
    ids=["weakening", "some weaken and some strengthen", "a strong year", "a slight dip", "a rare dip"],
)
def test_ageing_is_steady_unless_a_year_is_weaker_than_one_before_and_one_after(g, recovers):
    of_a_dam = replace(response("g", g, "R", YEAR), monolith="M1")
    assert ages_steadily(of_a_dam, np.arange(1.0, 21)) != recovers


@pytest.mark.parametrize("year", [4, 5])
def test_a_rare_loss_of_a_single_year_is_searched_for(year):
    damage = response("loss", lambda s, now: 1 + 1e9 * (s > 6) * (now == year), "S", YEAR)
    assert "a large loss" in propose(life_of(situation({WEAK: damage}), years=10), 0, by_capacity=True).obstacle
