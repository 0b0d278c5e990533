"""Distributions of OpenTURNS and scipy, and the file's gev, student and discrete, against closed forms."""

import math
import pickle

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri

import pmcd_ot
from pmcd_ot.catalogue.families import laid_over, make_marginal
from pmcd_ot.notices.codes import methods as codes
from pmcd_ot.reliability.foreign import foreign_marginal
from pmcd_ot.reliability.status import Status

NORMAL = {"distribution": "normal", "mean": 0, "sd": 1}
GEV = {"distribution": "gev", "location": 100, "scale": 20, "shape": 0.1}
STUDENT = {"distribution": "student", "location": 3, "scale": 2, "degrees_of_freedom": 2.5}
TABLE = {"distribution": "discrete", "probabilities": [[5, 0.0001], [0, 0.9899], [2, 0.01]]}
MIXED = ot.Mixture([ot.Dirac(0.0), ot.Exponential(1.0)], [0.7, 0.3])
COUNTS = np.arange(80)


def case_of(g, law, **keys):
    variables = {"S": NORMAL, "R": NORMAL} if "R" in g else {"S": NORMAL}
    case = pmcd_ot.load_case({"format": 1, "limit_states": {"g": g}, "variables": variables, **keys})
    return case.with_variable("S", law)


def result_of(g, law, method):
    return pmcd_ot.assess(case_of(g, law), method=method).results[0]


@pytest.mark.parametrize("beta", [4.75, 10.0])
@pytest.mark.parametrize(
    ("law", "exceeded_with"),
    [
        (ot.GeneralizedExtremeValue(100, 20, 0.1), lambda p: 100 + 200 * ((-math.log1p(-p)) ** -0.1 - 1)),
        (GEV, lambda p: 100 + 200 * ((-math.log1p(-p)) ** -0.1 - 1)),
        (stats.genextreme(-0.1, 100, 20), lambda p: 100 + 200 * ((-math.log1p(-p)) ** -0.1 - 1)),
        (ot.Frechet(2.0, 8.0, 1.0), lambda p: 1 + 2 * (-math.log1p(-p)) ** (-1 / 8)),
        (ot.Pareto(2.0, 6.0, 1.0), lambda p: 1 + 2 * p ** (-1 / 6)),
        (ot.Laplace(3.0, 2.0), lambda p: 3 - math.log(2 * p) / 2),
        (ot.Student(200.0, 3.0, 2.0), stats.t(200, 3, 2).isf),
        (STUDENT, stats.t(2.5, 3, 2).isf),
        pytest.param(
            stats.cauchy(),
            lambda p: 1 / math.tan(math.pi * p),
            marks=pytest.mark.skipif(stats.cauchy.isf(1e-23) < 1e22, reason="this scipy loses Cauchy's far tail"),
        ),
    ],
)
def test_form_gives_the_beta_of_a_quantile(law, exceeded_with, beta):
    limit = float(exceeded_with(ndtr(-beta)))
    assert result_of(f"{limit!r} - S", law, "form").beta == approx(beta, abs=1e-3)


@pytest.mark.parametrize(
    ("law", "limit", "pf"),
    [
        (ot.Poisson(3.0), 14, stats.poisson(3).pmf(COUNTS) @ ndtr(COUNTS - 14)),
        (stats.poisson(3, loc=0.1), 14.1, stats.poisson(3).pmf(COUNTS) @ ndtr(COUNTS - 14)),
        (ot.Binomial(10, 0.1), 8, stats.binom(10, 0.1).pmf(COUNTS) @ ndtr(COUNTS - 8)),
        (stats.rv_discrete(values=([0, 2.5], [0.99, 0.01])), 5, 0.99 * ndtr(-5) + 0.01 * ndtr(-2.5)),
        (TABLE, 5, 0.9899 * ndtr(-5) + 0.01 * ndtr(-3) + 0.0001 / 2),
        pytest.param(MIXED, 10, 0.3 * math.exp(-9.5), marks=pytest.mark.soak),
    ],
)
def test_sampling_gives_the_total_probability_over_the_steps(law, limit, pf):
    result = result_of(f"{limit} + R - S", law, "auto")
    assert result.beta == approx(-ndtri(pf), abs=0.02)
    assert result.beta_form is None
    assert result.alpha["S"] < 0 < result.alpha["R"]
    assert not result.warnings


@pytest.mark.parametrize("method", ["form", "sorm", "active"])
@pytest.mark.parametrize("law", [TABLE, MIXED])
def test_methods_that_need_a_smooth_g_give_a_status(law, method):
    result = result_of("5 + R - S", law, method)
    assert result.status == Status.DISCRETE
    assert result.beta is None
    assert any(notice.has(codes.DISCRETE_VARIABLE) for notice in result.notices)


@pytest.mark.parametrize("count", [13, 35])
def test_form_is_exact_for_one_discrete_variable(count):
    exact = -ndtri(stats.poisson(3).sf(count))
    assert result_of(f"{count + 0.5} - S", ot.Poisson(3.0), "form").beta == approx(exact, abs=2e-3)


def test_a_mixture_takes_its_discrete_value_exactly():
    values = foreign_marginal(MIXED).from_standard(ndtri(np.array([0.1, 0.5, 0.69, 0.85])))
    assert values[:3].tolist() == [0, 0, 0]
    assert values[3] == approx(math.log(2))


def test_a_tail_that_gives_out_gives_a_status():
    law = ot.Mixture([ot.Normal(), ot.Normal(1.0, 1.0)])
    assert result_of("11 + R / 2 - S", law, "form").status == Status.SATURATED


@pytest.mark.parametrize(
    ("keys", "same"),
    [
        (GEV, stats.genextreme(-0.1, 100, 20)),
        (GEV | {"shape": 0.45}, stats.genextreme(-0.45, 100, 20)),
        (GEV | {"shape": 0}, stats.gumbel_r(100, 20)),
        (GEV | {"shape": -0.3}, stats.genextreme(0.3, 100, 20)),
        (STUDENT, stats.t(2.5, 3, 2)),
    ],
)
def test_moments_are_scipys_and_amend_the_family(keys, same):
    assert make_marginal(keys).moments == approx((same.mean(), same.std()))
    moved = make_marginal(laid_over(keys, {"mean": same.mean() + 7}))
    assert moved.from_standard(4.0) == approx(same.isf(ndtr(-4)) + 7)


def test_truncation_keeps_the_values_on_its_bounds():
    assert make_marginal(TABLE | {"truncate_below": 2}).moments[0] == approx((0.02 + 0.0005) / 0.0101)
    assert make_marginal(TABLE | {"truncate_above": 2}).moments[0] == approx(0.02 / 0.9999)


def test_a_variable_without_moments_says_what_stands_for_them():
    assessment = pmcd_ot.assess(case_of("1000 - S", ot.Student(1.0, 3.0, 2.0)), method="taylor")
    assert assessment.results[0].status == Status.NO_VARIANCE
    assert assessment.variables[0].mean == approx(3)
    assert assessment.variables[0].sd == approx(2 * math.tan(math.pi * (ndtr(1) - 0.5)))
    assert "median" in assessment.variables[0].distribution


@pytest.mark.parametrize(("law", "cause"), [(stats.t(2), "no finite sd"), (TABLE, "not continuous")])
def test_a_pearson_correlation_is_refused_where_it_cannot_be_kept(law, cause):
    with pytest.raises(pmcd_ot.InputError, match=cause):
        pmcd_ot.assess(case_of("9 + R - S", law, correlations=[["R", "S", 0.3]]))


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        (ot.Normal(2), "dimension 1"),
        (stats.norm, "frozen"),
        (stats.norm(0, -1), "its family allows"),
        (stats.norm([0, 1]), "single numbers"),
        (stats.randint(0, 10**9), "likely values"),
        (TABLE | {"probabilities": [[0, 0.5], [1, 0.4]]}, "add up to 1"),
        (TABLE | {"probabilities": [[0.5, 10], [0.5, 20]]}, "then its probability"),
        (TABLE | {"truncate_below": 6}, "no probability"),
        ({"distribution": "gev", "mean": 1, "sd": 1, "shape": 0.5}, "no finite sd"),
        ({"distribution": "student", "mean": 1, "sd": 1, "degrees_of_freedom": 2}, "no finite sd"),
        ({"distribution": "weibull", "scale": 1, "shape": -1}, "must be positive"),
    ],
)
def test_what_describes_no_variable_is_refused(law, cause):
    with pytest.raises(pmcd_ot.InputError, match=cause):
        case_of("9 - S", law)


@pytest.mark.parametrize("law", [ot.Laplace(), ot.Poisson(3.0), MIXED, stats.t(4), stats.binom(10, 0.1)])
def test_a_distribution_reaches_a_worker_and_openturns_unchanged(law):
    scores = np.array([-2.0, 0.3, 3.0])
    marginal = foreign_marginal(law)
    values = marginal.from_standard(scores)
    assert pickle.loads(pickle.dumps(marginal)).from_standard(scores) == approx(values)
    assert marginal.to_openturns().computeCDF(values[2]) == approx(ndtr(marginal.to_standard(values[2])))


def two_modes(law, renewed=None):
    variables = {"S": NORMAL, "R": NORMAL, "Q": NORMAL}
    systems = {"either": {"series": ["a", "b"]}, "both": {"parallel": ["a", "b"]}}
    keys = {"format": 1, "variables": variables, "limit_states": {"a": "5 + R - S", "b": "5 + Q - S"}}
    return pmcd_ot.load_case(keys | {"systems": systems}).with_variable("S", law, renewed=renewed)


def test_systems_share_a_discrete_load():
    """Given the load, the two modes are independent."""
    shares = np.array([0.9899, 0.01, 0.0001])
    fails = ndtr(np.array([0, 2, 5]) - 5)
    exact = {"either": shares @ (1 - (1 - fails) ** 2), "both": shares @ fails**2}
    sampled = pmcd_ot.assess(two_modes(TABLE)).systems
    assert {system.name: system.beta for system in sampled} == approx(
        {k: -ndtri(p) for k, p in exact.items()}, abs=0.02
    )
    assert [system.beta for system in pmcd_ot.assess(two_modes(TABLE), method="form").systems] == [None, None]


@pytest.mark.soak
def test_a_discrete_load_is_drawn_anew_each_year_of_a_life():
    """Given the resistance, the years are independent; the resistance is integrated out."""
    resistances = np.linspace(-8, 8, 16001)
    survives = stats.poisson(3).cdf(15 + resistances) ** 50
    pf = np.average(1 - survives, weights=stats.norm.pdf(resistances))
    case = case_of("15 + R - S", 0).with_variable("S", ot.Poisson(3.0), renewed="yearly")
    assert pmcd_ot.lifetime(case, 50).to_frame()["beta_cumulative"].iloc[-1] == approx(-ndtri(pf), abs=0.02)


@pytest.mark.parametrize("load", [ot.Normal(5, 1), ot.Normal(720, 40), ot.Gumbel(20, 100)])
def test_a_load_that_is_mostly_absent(load):
    limit = load.computeQuantile(1e-4 / 0.2, True)[0]
    mixed = ot.Mixture([ot.Dirac(0.0), load], [0.8, 0.2])
    assert result_of(f"{limit} - S", mixed, "form").beta == approx(-ndtri(1e-4), abs=1e-3)


@pytest.mark.soak
def test_directional_sampling_of_a_system_with_a_discrete_load():
    """Given the load, the two members are independent."""
    load = {"distribution": "discrete", "probabilities": [[0, 0.99], [3, 0.01]]}
    data = {"format": 1, "limit_states": {"a": "4.5 + A - D", "b": "4.5 + B - D"}}
    data |= {"variables": {"A": NORMAL, "B": NORMAL, "D": load}, "systems": {"s": {"series": ["a", "b"]}}}
    system = pmcd_ot.assess(pmcd_ot.load_case(data), method="ot.DirectionalSampling", samples=500).systems[0]
    low, high = system.beta_interval
    assert high - 0.25 < low < -ndtri(1 - 0.99 * ndtr(4.5) ** 2 - 0.01 * ndtr(1.5) ** 2) < high


@pytest.mark.parametrize(
    ("law", "pf"),
    [
        (
            {"distribution": "discrete", "probabilities": [[0, 0.9], [4, 0.09], [8, 0.01]]},
            0.01 * ndtr(-2) + 0.09 * ndtr(-6),
        ),
        pytest.param(stats.poisson(2), stats.poisson(2).pmf(COUNTS) @ ndtr(COUNTS - 10), marks=pytest.mark.soak),
    ],
)
def test_importance_sampling_of_an_expensive_model_finds_the_rare_steps(law, pf):
    case = case_of("10 + R - S", law).with_model("g", lambda values: 10 + values["R"] - values["S"], inputs=["R", "S"])
    result = pmcd_ot.assess(case, method="importance").results[0]
    low, high = result.beta_interval
    assert result.status == "ok" and high - 0.2 < low < -ndtri(pf) < high
    assert result.evaluations < 1200


@pytest.mark.soak
def test_the_fragility_of_a_discrete_load_stands_at_its_values():
    case = case_of("10 + R - S", NORMAL).with_variable("S", stats.poisson(2), renewed="yearly")
    shares = {level.load: level.share for level in pmcd_ot.fragility(case, "S").fragilities[0].levels}
    parts = stats.poisson(2).pmf(COUNTS) * ndtr(COUNTS - 10)
    assert set(shares) <= set(COUNTS)
    assert [shares[load] for load in (8, 9, 10)] == approx(parts[8:11] / parts.sum(), abs=0.02)
