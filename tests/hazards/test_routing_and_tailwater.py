"""Routing, drowned sills and the tailwater, against closed forms and calculations that share no code with them."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq
from support import FLOOD, SLOPED, assess, dam, notices, refusal

import pmcd_ot
from pmcd_ot.assessment.loading import dam_problems
from pmcd_ot.notices.codes.situations import MADE_RARE

TAILWATER = [[0, 0], [1000, 4]]
GATES = {"level": 5, "width": 12, "count": 2, "availability": 0.9}
STATION = {"discharge": 150, "trip_probability": 0.3}


def case_of(flood, variables=None, situations=(4,), **water):
    keys = {"flood": FLOOD | flood, "situations": list(situations), "limit_states": ["sliding"]}
    return dam({"section": SLOPED, "crack": 0}, water, variables, **keys)


def problems_of(*arguments, **keys):
    return dam_problems(pmcd_ot.load_case(case_of(*arguments, **keys)))


def flood_reaching(flood, rise):
    """The discharge that has the probability of this rise, by eq. PII.3-4."""
    return -400 * math.log(flood.exceedance(rise), 100)


def weir(head, width, coefficient=0.6):
    return 2 / 3 * coefficient * math.sqrt(2 * 9.81) * width * np.maximum(head, 0) ** 1.5


@pytest.mark.parametrize("area", [1e3, 1e7, 1e8])
@pytest.mark.parametrize("start", [6, 10])
def test_a_steady_flood_fills_a_linear_reservoir_as_the_closed_form_says(area, start):
    """With the outflow k h, h(t) = Q/k + (h0 − Q/k) exp(−k t / A)."""
    pool = {"levels": [[start, 1]], "area": area, "duration": 48}
    flood = problems_of({"rating": [[5, 0], [15, 1000]], "previous_pool": pool}).dam.flood
    left = math.exp(-100 * 48 * 3600 / area)
    for rise in (0, 0.7, 2):
        assert flood_reaching(flood, rise) == approx(100 * (5 + rise - (start - 5) * left) / (1 - left), rel=5e-4)


@pytest.mark.parametrize("hydrograph", ["triangular", [[0, 0.1], [0.2, 0.8], [0.4, 0.2], [0.6, 1], [1, 0]]])
def test_a_shaped_flood_against_small_steps_of_euler(hydrograph):
    gate = {"level": 5, "width": 24, "opening": 4.5, "pressurised_coefficient": 0.5}
    pool = {"levels": [[8, 1]], "area": 5e6, "duration": 48, "hydrograph": hydrograph}
    flood = problems_of({"spillways": [gate], "previous_pool": pool}).dam.flood
    rises = np.array([0, 1.2, 2.5])
    peaks = np.array([flood_reaching(flood, rise) for rise in rises])
    shape = np.transpose([[0, 0], [0.5, 1], [1, 0]] if hydrograph == "triangular" else hydrograph)
    level = highest = np.full(3, 8.0)
    for share in np.interp((np.arange(5000) + 0.5) / 5000, *shape):
        under_gate = np.where(level > 10.625, 0.5 * 24 * 4.5 * np.sqrt(2 * 9.81 * (level - 5)), weir(level - 5, 24))
        outflow = under_gate + weir(level - 12, 100, 0.5)
        inflow = np.maximum(share * peaks, weir(3, 24))  # never less than holds the previous level
        level = level + (inflow - outflow) * 48 * 3600 / 5000 / 5e6
        highest = np.maximum(highest, level)
    assert highest == approx(10 + rises, abs=0.005)


@pytest.mark.parametrize(
    ("hydrograph", "cause"),
    [("round", "not known"), ([[0, 0], [24, 1], [48, 0]], "share of the duration"), ([[0, 0], [1, 900]], "the peak")],
)
def test_a_bad_hydrograph_is_refused(hydrograph, cause):
    pool = {"levels": [[8, 1]], "area": 5e6, "duration": 48, "hydrograph": hydrograph}
    assert cause in refusal(case_of({"previous_pool": pool}))


def test_a_drowned_sill_passes_villemontes_share():
    def surplus(outflow):
        tail_head = 0.008 * (outflow + 150) + 3 - 5
        return weir(6, 24) * (1 - (tail_head / 6) ** 1.5) ** 0.385 - outflow

    keys = {"submergence": True, "power_station": STATION | {"trip_probability": 0}}
    flood = problems_of(keys, tailwater_rating=[[0, 3], [1000, 11]]).dam.flood
    assert flood_reaching(flood, 1) == approx(brentq(surplus, 200, 800) + 150)


def test_only_the_difference_of_the_levels_drives_a_drowned_gate():
    gate = {"level": 5, "width": 24, "opening": 2, "pressurised_coefficient": 0.6}
    flood = problems_of({"submergence": True, "spillways": [gate]}, tailwater_level=8).dam.flood
    assert flood_reaching(flood, 1) == approx(0.6 * 24 * 2 * math.sqrt(2 * 9.81 * 3))


@pytest.mark.parametrize(
    ("keys", "water", "expected"),
    [
        ({}, {"tailwater_level": 6}, ["sill-drowned"]),
        ({}, {"tailwater_rating": [[0, 1], [1000, 7]]}, ["sill-drowned"]),
        ({}, {"tailwater_rating": [[0, 1], [1000, 3]]}, []),
        ({"submergence": True}, {"tailwater_level": 6}, ["submergence"]),
        ({"submergence": True}, {"tailwater_level": 4}, ["flood-key-unused"]),
    ],
)
def test_the_reader_is_told_of_a_drowned_sill(keys, water, expected):
    found = [notice.code for notice in notices(case_of(keys, **water))]
    assert [code for code in found if code in ("sill-drowned", "submergence", "flood-key-unused")] == expected


def test_each_state_has_the_tailwater_of_all_that_it_passes():
    data = case_of({"spillways": [GATES], "power_station": STATION}, {"flood_rise": 1}, tailwater_rating=TAILWATER)
    passed = [gates * weir(6, 12) + turbines for gates in (2, 1, 0) for turbines in (150, 0)]
    levels = [entry.tailwater_level or 0 for entry in pmcd_ot.forces(pmcd_ot.load_case(data))]
    assert levels == approx(0.004 * np.array([weir(5, 24) + 150, *passed]))


def failure_probability(q100):
    """The annual Pf in floods, by a sum over states and discharges. Only the friction is random."""
    total = 0
    levels = np.linspace(10, 20, 4001)
    middles = (levels[1:] + levels[:-1]) / 2
    for gates, gates_probability in ((2, 0.81), (1, 0.18), (0, 0.01)):
        outflows = gates * weir(levels - 5, 12) + weir(levels - 12, 100, 0.5)
        exceeded = 100 ** (-outflows / q100)
        tail = 0.004 * np.interp(middles, levels, outflows)
        thrust = 10 * (middles**2 - np.maximum(middles - 12, 0) ** 2 - tail**2) / 2
        normal = 24 * 72 + 10 * tail**2 * (8 / 12) / 2 - 10 * 10 * (middles + tail) / 2
        slides = stats.norm.cdf(thrust / normal, 1.0, 0.1)
        total += gates_probability * np.sum(-np.diff(exceeded) * slides)
    return total


def joint_case(**flood):
    friction = {"tan_basic_friction": {"distribution": "normal", "mean": 1.0, "sd": 0.1}, "tan_dilation": 0}
    return case_of({"spillways": [GATES], **flood}, friction, [4.2], tailwater_rating=TAILWATER)


def test_gates_that_may_fail_and_a_tailwater_rating_give_the_joint_probability():
    result = assess(joint_case()).result("sliding", 4.2)
    assert list(result.parts) == ["4.2 state 1", "4.2 state 2", "4.2 state 3"]
    assert result.beta_annual == approx(stats.norm.isf(failure_probability(400)), abs=0.02)


@pytest.mark.soak
def test_each_state_follows_a_trend():
    life = pmcd_ot.lifetime(pmcd_ot.load_case(joint_case(trend=0.02)), 30)
    first, *_, last = life.lifetimes[0].years
    growth = 1.02 ** (last.year - first.year)
    assert first.beta_annual == approx(stats.norm.isf(failure_probability(400)), abs=0.05)
    # A dam that has survived so far is a little safer than one that is drawn anew.
    assert last.beta_annual == approx(stats.norm.isf(failure_probability(400 * growth)), abs=0.1)


def test_bands_and_a_stated_occurrence_are_shared_among_the_states():
    def occurrences(flood, situation):
        situations = problems_of(
            {"spillways": [GATES]} | flood, None, [situation], tailwater_rating=TAILWATER
        ).situations
        return {name: record.occurrence for name, record in situations.items()}

    rises = np.array([0.81, 0.18, 0.01]) * 100 ** (-np.array([2, 1, 0]) * weir(5, 12) / 400)
    stated = occurrences({}, {"name": 4.2, "occurrence": 0.5})
    assert list(stated.values()) == approx(0.5 * rises / rises.sum())
    banded = occurrences({"bands": [{"lower": 0, "upper": 1}, {"lower": 1}]}, 4.2)
    assert sum(banded.values()) == approx(rises.sum())
    assert banded["4.2 band 2 state 2"] == approx(0.18 * 100 ** (-weir(6, 12) / 400))


def test_the_states_are_named_and_only_the_first_has_the_deterministic_checks():
    data = case_of({"spillways": [GATES]}, tailwater_rating=TAILWATER) | {"criteria": ["ridas"]}
    assessment = assess(data, method="taylor")
    assert {check.situation for check in assessment.checks} == {"4.1", "4.2 state 1"}
    assert any("3: 0 of 2 open in spillway 1" in notice.text for notice in assessment.notices)


def test_a_situation_that_is_made_rare_is_a_gap_with_states_too():
    data = case_of({"spillways": [GATES]}, None, [{"name": 4.2, "occurrence": 1e-6}], tailwater_rating=TAILWATER)
    assert any(notice.has(MADE_RARE) for notice in notices(data))
