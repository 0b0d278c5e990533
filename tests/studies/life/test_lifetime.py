"""Lifetime reliability against quadrature over the lasting resistance, closed forms and crude simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri
from support import CASES, formula_case, normal

import pmcd_ot

R = {"distribution": "lognormal", "mean": 300, "sd": 60}
S = {"distribution": "gumbel", "mean": 100, "sd": 10, "renewed": "yearly"}
SCORES = np.linspace(-9, 9, 36001)
WEIGHTS = stats.norm.pdf(SCORES) / stats.norm.pdf(SCORES).sum()
RESISTANCES = 300 / np.sqrt(1.04) * np.exp(np.sqrt(np.log(1.04)) * SCORES)


def exceeds(load):
    """The probability that S exceeds a load."""
    scale = 10 * np.sqrt(6) / np.pi
    return stats.gumbel_r.sf(load, 100 - np.euler_gamma * scale, scale)


def quadrature(failing, years, survived=0, likelihood=1.0):
    """Annual and cumulative β; `failing(year)` is the probability of failure at each of SCORES."""
    weights, annual = WEIGHTS * likelihood, []
    for year in range(1, survived + years + 1):
        annual.append(weights @ failing(year) / weights.sum())
        weights = weights * (1 - failing(year))
    annual = np.array(annual[survived:])
    return -ndtri(annual), -ndtri(-np.expm1(np.log1p(-annual).cumsum()))


def study(g="R - S", variables=None, years=10, options=None, **keys):
    case = pmcd_ot.load_case(formula_case(g, {"R": R, "S": S} | (variables or {}), **keys))
    return pmcd_ot.lifetime(case, years, **options or {})


def betas(lifetime, suffix=""):
    return [np.array([getattr(y, f"beta_{kind}{suffix}") for y in lifetime.years]) for kind in ("annual", "cumulative")]


def agrees(found, expected, within=0.025):
    return np.array(found) == approx(np.array(expected), abs=within)


@pytest.mark.parametrize(
    ("rate", "cumulative", "annual"),
    [
        (0, [4.588, 4.098, 3.742, 3.589], [4.593, 4.657, 4.683]),
        (0.003, [4.577, 4.025, 3.304, 2.471], [4.570, 4.037, 3.398]),
    ],
)
def test_a_lasting_resistance_under_yearly_loads(rate, cumulative, annual):
    """The listed values were computed independently of this project."""
    found = study(f"R * (1 - {rate} * year) - S" if rate else "R - S", years=100, target=4.2)
    (lifetime,) = found.lifetimes
    expected = quadrature(lambda year: exceeds(RESISTANCES * (1 - rate * year)), 100)
    assert agrees(betas(lifetime), expected)
    assert agrees(betas(lifetime)[1][[0, 9, 49, 99]], cumulative) and agrees(betas(lifetime)[0][[1, 50, 99]], annual)
    assert lifetime.first_missed == (approx(1 + np.argmax(expected[0] < 4.2), abs=1) if rate else None)
    inside = [
        low < beta < high
        for beta, (low, high) in zip(expected[0], (y.beta_annual_interval for y in lifetime.years), strict=True)
    ]
    assert np.mean(inside) > 0.5
    assert (found.renewal.yearly, found.renewal.once) == (["S"], ["R"])


def test_the_model_codes_example_with_yearly_ice():
    """Computed independently; 100 independent years would give 3.76."""
    case = pmcd_ot.load_case(CASES / "published" / "pmcd-example.yaml")
    annual, cumulative = betas(pmcd_ot.lifetime(case, 100, situation=1, limit_state="sliding").lifetimes[0])
    assert agrees(cumulative[[0, 9, 49, 99]], [4.79, 4.38, 4.15, 4.09], 0.03)
    assert agrees(annual[[1, 50, 99]], [4.81, 5.12, 5.25], 0.03)


@pytest.mark.parametrize(
    ("survival", "likelihood", "survived"),
    [
        ({"loads": {"variables": {"S": 160}}}, RESISTANCES > 160, 0),
        ({"loads": {"variables": {"S": 330}}}, RESISTANCES > 330, 0),
        ({"loads": {"variables": {"S": normal(200, 25)}}}, ndtr((RESISTANCES - 200) / 25), 0),
        ({"years": 40, "loads": {"variables": {"S": 125}}}, RESISTANCES > 125, 40),
        ({"years": 40, "loads": {"variables": {"S": 105}, "highest": True}}, RESISTANCES > 105, 0),
    ],
)
def test_credit_for_what_was_survived(survival, likelihood, survived):
    found = study(years=3, survival=survival)
    (lifetime,) = found.lifetimes
    assert agrees(betas(lifetime), quadrature(lambda _: exceeds(RESISTANCES), 3, survived, likelihood))
    assert agrees(betas(lifetime, "_without_credit"), quadrature(lambda _: exceeds(RESISTANCES), 3))
    assert lifetime.years[0].year == survival.get("years", 0) + 1
    assert any("nothing has weakened" in text for text in found.assumptions)


def test_a_load_carried_when_the_structure_was_stronger_proves_less():
    survival = {"years": 30, "loads": {"year": 10, "variables": {"S": 170}}}
    (lifetime,) = study("R * (1 - 0.01 * year) - S", years=2, survival=survival).lifetimes
    expected = quadrature(lambda year: exceeds(RESISTANCES * (1 - 0.01 * year)), 2, 30, 0.9 * RESISTANCES > 170)
    assert agrees(betas(lifetime), expected)


def test_surviving_what_the_model_calls_unlikely_is_flagged():
    found = study(years=1, survival={"loads": {"variables": {"S": 400}}}, options={"samples": 6000})
    assert found.lifetimes[0].past_survival == approx(WEIGHTS @ (RESISTANCES > 400), rel=0.03)
    assert any("Check the model" in warning for warning in found.warnings)


def test_situations_are_weighted_each_year_and_share_the_resistance():
    situations = {
        "calm": {"occurrence": 0.7},
        "flood": {"occurrence": 0.3, "definitions": {"extra": 15}},
        "impact": {"occurrence": 0.02, "variables": {"S": normal(140, 8)}},
    }
    found = study(
        "R - S - extra",
        years=20,
        definitions={"extra": 0},
        situations=situations,
        combinations={"water": ["calm", "flood"]},
    )
    water, impact = 0.7 * exceeds(RESISTANCES) + 0.3 * exceeds(RESISTANCES - 15), 0.02 * ndtr((140 - RESISTANCES) / 8)
    expected = {"impact": impact, "water": water, "all": water + impact - water * impact}
    assert [lifetime.situation for lifetime in found.lifetimes] == list(expected)
    for lifetime in found.lifetimes:
        assert agrees(betas(lifetime), quadrature(lambda _, own=lifetime: expected[own.situation], 20))


def test_a_failure_in_two_situations_of_one_year_counts_once():
    found = study(years=2, situations={"a": {}, "b": {}}, options={"situation": "all"})
    assert agrees(betas(found.lifetimes[0]), quadrature(lambda _: exceeds(RESISTANCES), 2))


def test_a_yearly_load_that_is_correlated_with_the_resistance():
    variables = {"R": normal(10, 2), "S": normal(2, 1) | {"renewed": "yearly"}}
    (lifetime,) = study(variables=variables, years=20, correlations=[["R", "S", -0.6]]).lifetimes
    assert agrees(betas(lifetime), quadrature(lambda _: ndtr((2 - 0.6 * SCORES - 10 - 2 * SCORES) / 0.8), 20))


def test_systems_against_crude_simulation_of_whole_lives():
    variables = {
        "R": normal(4.2, 1),
        "Q": normal(3.6, 0.8),
        "P": normal(3, 1),
        "S": normal(0, 1) | {"renewed": "yearly"},
    }
    states = {"a": "R - S - 0.02 * year", "b": "Q - S", "c": "P - S"}
    systems = {"dam": {"series": ["a", {"parallel": ["b", "c"]}]}}
    (lifetime,) = study(states, variables, 12, {"system": "dam"}, systems=systems).lifetimes
    rng, lives = np.random.default_rng(1), 400_000
    r, q, p = rng.normal([4.2, 3.6, 3], [1, 0.8, 1], (lives, 3)).T[:, :, None]
    load = rng.standard_normal((lives, 12))
    failed = np.logical_or.accumulate((load >= r - 0.02 * np.arange(1, 13)) | (load >= np.maximum(q, p)), axis=1).mean(
        axis=0
    )
    assert agrees(betas(lifetime)[1], -ndtri(failed))


def test_a_standing_parallel_system_proves_nothing_about_one_member():
    keys = {"systems": {"both": {"parallel": ["a", "b"]}}, "survival": {"loads": {"variables": {"S": 200}}}}
    found = study({"a": "R - S", "b": "Q - S"}, {"Q": R}, 1, {"samples": 6000}, **keys)
    assert [lifetime.past_survival is not None for lifetime in found.lifetimes] == [False, False, True]


def test_likely_failure_and_the_survivors_after_it():
    (lifetime,) = study("R - 2.6 * S", years=4).lifetimes
    assert agrees(betas(lifetime), quadrature(lambda _: exceeds(RESISTANCES / 2.6), 4))


def test_one_bad_year_is_not_missed():
    (lifetime,) = study("R - S - 70 * (abs(year - 7) < 0.5)", years=9, options={"samples": 24_000}).lifetimes
    assert agrees(betas(lifetime), quadrature(lambda year: exceeds(RESISTANCES - 70 * (year == 7)), 9), 0.04)


def test_without_a_yearly_load_only_the_first_year_can_fail():
    found = study("R - S", {"R": normal(5, 1), "S": normal(0, 1)}, 3)
    years = found.lifetimes[0].years
    assert [year.beta_cumulative for year in years] == approx([5 / np.sqrt(2)] * 3, abs=0.02)
    assert [(year.beta_annual, year.status) for year in years[1:]] == [(None, "g cannot fail")] * 2
    assert any("No variable is renewed" in warning for warning in found.warnings)


def test_a_g_that_is_not_a_number_gives_no_beta():
    found = study("sqrt(R - 200) + 500 - S", target=4)
    assert not found.established and found.lifetimes[0].status == "g is not a number"
    assert {year.beta_annual for year in found.lifetimes[0].years} == {None}


def test_a_variable_named_year_stays_the_users_own():
    (lifetime,) = study("R - S - year", {"year": 20}, 2).lifetimes
    assert agrees(betas(lifetime), quadrature(lambda _: exceeds(RESISTANCES - 20), 2))


@pytest.mark.parametrize(("survival", "year"), [({}, 1), ({"survival": {"years": 49}}, 50)])
def test_run_holds_for_the_year_after_those_in_service(survival, year):
    case = pmcd_ot.load_case(formula_case("R - 0.02 * year", {"R": normal(5, 1)}, **survival))
    found = pmcd_ot.assess(case, method="form")
    assert found.results[0].beta == approx(5 - 0.02 * year, abs=1e-3)
    assert any(f"year {year} " in text for text in found.assumptions)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"survival": {"years": 1968}}, "not calendar years"),
        ({"survival": {"years": 5, "loads": {"year": 9, "variables": {"S": 1}}}}, "only 5 years in service"),
        ({"survival": {"loads": {"variables": {"T": 1}}}}, r"survival.loads\[1\]: there is no variable 'T'"),
        ({"survival": {"loads": {"water_level": 3}}}, "no key water_level"),
        ({"survival": {"years": 3, "limit_states": "h"}}, "no limit state 'h'"),
        ({"survival": {"loads": {"variables": {"S": 1}}}, "situations": {"a": {}, "b": {}}}, "give the situation"),
        ({"years": 5000}, "limit of 1000"),
        ({"options": {"limit_state": "h"}}, "no limit state 'h'"),
    ],
)
def test_bad_input_is_refused(keys, words):
    with pytest.raises(pmcd_ot.InputError, match=words):
        study(**keys)


def test_an_expensive_model_is_refused_before_any_call():
    case = pmcd_ot.load_case(formula_case("x1")).with_model("slow", lambda _: pytest.fail("called"), inputs=["x1"])
    with pytest.raises(pmcd_ot.InputError, match="slow is an expensive model"):
        pmcd_ot.lifetime(case, 2)


@pytest.mark.parametrize(("listed", "credited"), [({}, 0), ({"limit_states": ["crack"]}, 30)])
def test_a_crack_gets_credit_only_if_it_is_known_never_to_have_formed(listed, credited):
    states = {"collapse": "R - S", "crack": {"formula": "R - 2 * S", "target": 1}}
    found = study(states, years=3, options={"limit_state": "crack"}, target=4, survival={"years": 30} | listed)
    first_year = quadrature(lambda _: exceeds(RESISTANCES / 2), 1, credited)[0][0]
    assert agrees(betas(found.lifetimes[0])[0], [first_year] * 3)
