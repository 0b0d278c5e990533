"""Copulas, against their closed forms, quadrature of those, and OpenTURNS's own samples."""

import pickle

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from support import STANDARD, dam, formula_case, normal

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices
from pmcd_ot.errors import InputError

PAIR = ["x1", "x2"]
# Each family with its distribution function C(u, v), from Nelsen's table 4.1.
FAMILIES = {
    "Clayton": (ot.ClaytonCopula(2.0), lambda u, v: (u**-2 + v**-2 - 1) ** -0.5),
    "Gumbel": (ot.GumbelCopula(2.0), lambda u, v: np.exp(-np.hypot(np.log(u), np.log(v)))),
    "Frank": (ot.FrankCopula(5.0), lambda u, v: -np.log1p(np.expm1(-5 * u) * np.expm1(-5 * v) / np.expm1(-5)) / 5),
}


def tied(g, copula, names=PAIR, variables=2, **keys):
    return pmcd_ot.load_case(formula_case(g, variables, **keys)).with_copula(names, copula)


def gaussian(rho):
    return ot.NormalCopula(ot.CorrelationMatrix([[1, rho], [rho, 1]]))


def codes(record):
    return {notice.code for notice in record.notices}


def beta_of_sum(cdf, margin):
    """β of margin + x1 + x2: the probability of thin strips of x1, each up to its greatest failing x2."""
    edges = np.linspace(-12, 4, 8001)
    highest = ndtr(-margin - (edges[1:] + edges[:-1]) / 2)
    return -ndtri(np.sum(cdf(ndtr(edges[1:]), highest) - cdf(ndtr(edges[:-1]), highest)))


@pytest.mark.parametrize("margin", [6, pytest.param(10, marks=pytest.mark.soak)])
@pytest.mark.parametrize(
    "family", ["Clayton", *(pytest.param(name, marks=pytest.mark.soak) for name in ("Frank", "Gumbel"))]
)
def test_a_sum_has_the_beta_of_quadrature(family, margin):
    copula, cdf = FAMILIES[family]
    result = pmcd_ot.assess(tied(f"{margin} + x1 + x2", copula)).results[0]
    assert result.beta == approx(beta_of_sum(cdf, margin), abs=0.03)
    assert result.alpha == approx({"x1": 0.5**0.5, "x2": 0.5**0.5}, abs=0.01)
    assert sum(result.design_point.values()) == approx(-margin, abs=0.01)


def test_a_normal_copula_is_the_same_stated_correlation():
    variables = {"x1": normal(10, 2), "x2": normal(3, 1)}
    stated = pmcd_ot.load_case(formula_case("x1 * x1 - x2", variables, correlations=[[*PAIR, -0.6]]))
    expected = pmcd_ot.assess(stated, method="form").results[0]
    found = pmcd_ot.assess(tied("x1 * x1 - x2", gaussian(-0.6), PAIR[::-1], variables), method="form").results[0]
    assert found.beta == approx(expected.beta, abs=1e-3)
    assert found.alpha == approx(expected.alpha, abs=2e-3)
    assert found.sensitivities["x2"].per_sd == approx(expected.sensitivities["x2"].per_sd, rel=0.01)


def test_a_limit_state_gets_the_marginal_copula_of_what_it_reads():
    """Closed forms: x3 + x1 has the variance 2 + 2 × 0.8, and x2 alone is standard normal."""
    copula = ot.NormalCopula(ot.CorrelationMatrix([[1, 0.1, 0.8], [0.1, 1, 0.3], [0.8, 0.3, 1]]))
    case = tied({"two": "6 + x3 + x1", "one": "3 + x2"}, copula, ["x1", "x2", "x3"], 3)
    found = pmcd_ot.assess(pickle.loads(pickle.dumps(case)).with_inputs({"x2.mean": 1}), method="form")
    assert found.result("two").beta == approx(6 / 3.6**0.5, abs=1e-3)
    assert found.result("one").beta == approx(4, abs=1e-3)
    assert pmcd_ot.problem(case, "two").model.dependent_groups == (("x1", "x3"),)


@pytest.mark.parametrize("family", ["Clayton", pytest.param("Gumbel", marks=pytest.mark.soak)])
def test_systems_have_the_probabilities_of_the_copula_itself(family):
    copula, cdf = FAMILIES[family]
    systems = {"either": {"series": ["a", "b"]}, "both": {"parallel": ["a", "b"]}}
    case = tied({"a": "3 + x1", "b": "3.1 + x2"}, copula, systems=systems)
    both = cdf(ndtr(-3), ndtr(-3.1))
    expected = {"either": -ndtri(ndtr(-3) + ndtr(-3.1) - both), "both": -ndtri(both)}
    assert {own.name: own.beta for own in pmcd_ot.assess(case).systems} == approx(expected, abs=0.03)
    assert {own.name: own.beta for own in pmcd_ot.assess(case, method="form").systems} == approx(expected, abs=0.1)


@pytest.mark.soak
def test_monoliths_are_independent_given_the_shared_variable():
    """Against a crude sample of Clayton's closed conditional quantile. No limit state reads the shared variable."""
    data = dam(limit_states=["overturning"])
    data["monoliths"] *= 3
    case = pmcd_ot.load_case(data).with_variable("own", STANDARD).with_variable("common", STANDARD, shared=True)
    case = case.with_limit_state("weak", lambda statics: 2.5 + statics.values["own"])
    case = case.with_copula(["own", "common"], ot.ClaytonCopula(2.0))
    common, *others = np.random.default_rng(0).random((4, 1_000_000))
    own = ((np.array(others) ** (-2 / 3) - 1) / common**2 + 1) ** -0.5
    whole = next(system for system in pmcd_ot.assess(case).systems if system.name == "whole dam")
    assert whole.beta == approx(-ndtri(np.mean(own.min(axis=0) < ndtr(-2.5))), abs=0.03)


@pytest.mark.soak
def test_what_a_problem_hands_out_has_the_copula():
    """Kendall's τ of Clayton's copula is θ / (θ + 2)."""
    copula, cdf = FAMILIES["Clayton"]
    problem = pmcd_ot.problem(tied("2 + x1 + x2", copula), "g")
    sample = problem.sample(4000)
    assert sample["x1"].corr(sample["x2"], method="kendall") == approx(0.5, abs=0.03)
    assert problem.distribution.computeCDF([-1, -2]) == approx(cdf(ndtr(-1), ndtr(-2)))
    ot.RandomGenerator.SetSeed(0)
    for event in (problem.event, problem.standard_event):
        assert np.mean(event.getSample(10_000)) == approx(ndtr(-beta_of_sum(cdf, 2)), abs=0.012)


@pytest.mark.soak
def test_the_results_state_the_copula_and_its_limits(tmp_path):
    case = tied({"far": "16 + x1 + x2", "near": "6 + x1 + x2"}, ot.ClaytonCopula(2.0))
    found = pmcd_ot.assess(case, method="form")
    assert "copula-tail" in codes(found.result("far")) - codes(found.result("near"))
    assert "copula" in codes(found)
    assert found.copulas == [(PAIR, "ClaytonCopula(theta = 2)")]
    pmcd_ot.write_report(found, tmp_path / "report.html")
    assert "variables are independent" not in (tmp_path / "report.html").read_text()
    assert "unread-copula" in codes(pmcd_ot.assess(tied("3 + x1", ot.ClaytonCopula(2.0)), method="form"))


def test_what_cannot_use_a_copula_refuses():
    case = tied("6 + x1 + x2", ot.ClaytonCopula(2.0))
    result = pmcd_ot.assess(case, method="taylor").results[0]
    assert result.beta is None and "taylor-and-copula" in codes(result)
    with pytest.raises(InputError, match="cannot use a copula"):
        pmcd_ot.lifetime(case, years=5)
    with pytest.raises(InputError, match="cannot use a copula"):
        pmcd_ot.fragility(case, "x1")


@pytest.mark.parametrize(
    ("names", "copula", "keys", "cause"),
    [
        ("x1", gaussian(0.5), {}, "two or more different names"),
        (["x1", "x1"], gaussian(0.5), {}, "two or more different names"),
        (PAIR, 0.5, {}, "a copula of OpenTURNS is needed"),
        (PAIR, ot.Normal(2), {}, "is not a copula"),
        (PAIR, ot.NormalCopula(3), {}, "3 dimensions"),
        (PAIR, ot.MinCopula(2), {}, "no density"),
        (["x1", "x9"], gaussian(0.5), {}, "no variable 'x9'"),
        (PAIR, gaussian(0.5), {"correlations": [[*PAIR, 0.2]]}, "has a correlation too"),
        (PAIR, gaussian(0.5), {"variables": {"x1": STANDARD, "x2": 1}}, "x2 is a constant"),
        (
            PAIR,
            gaussian(0.5),
            {"variables": {"x1": STANDARD, "x2": {"distribution": "discrete", "probabilities": [[0, 0.5], [1, 0.5]]}}},
            "x2 is not continuous",
        ),
    ],
)
def test_a_copula_that_does_not_fit_is_refused(names, copula, keys, cause):
    with pytest.raises(InputError, match=cause):
        pmcd_ot.problem(tied("3 + x1 + x2", copula, names, **keys), "g")


def three_monoliths(**keys):
    data = dam(limit_states=["overturning"], **keys)
    data["monoliths"] *= 3
    return pmcd_ot.load_case(data)


def joint_scores(case, names):
    model = pmcd_ot.system(case, "whole dam").model
    scores = model.scores(np.random.default_rng(0).standard_normal((20_000, len(model.names))))
    return scores[:, [model.axis[name] for name in names]]


def test_a_normal_copula_with_a_shared_variable_is_a_correlation_with_its_square_between_monoliths():
    pair = ["concrete_unit_weight", "water_unit_weight"]
    variables = {"water_unit_weight": normal(9.81, 0.1), "concrete_unit_weight": normal(24, 1)}
    by_copula = three_monoliths(variables=variables).with_copula(pair, gaussian(0.6))
    by_keys = three_monoliths(variables=variables, correlations=[[*pair, 0.6]], monolith_correlations={pair[0]: 0.36})
    for case in (by_copula, by_keys):
        found = np.corrcoef(joint_scores(case, [f"M1.{pair[0]}", f"M3.{pair[0]}", pair[1]]).T)
        assert found[0, 1:] == approx([0.36, 0.6], abs=0.02)
    assert "copula-ties-monoliths" in {notice.code for notice in case_notices(problems_of(by_copula))}


@pytest.mark.soak
def test_a_copula_takes_a_correlation_between_monoliths():
    """Against a crude sample of Clayton's closed conditional quantile, given the correlated variable."""
    case = three_monoliths(monolith_correlations={"concrete_unit_weight": 0.8})
    case = case.with_variable("concrete_unit_weight", normal(24, 1)).with_variable("own", STANDARD)
    case = case.with_limit_state("weak", lambda s: s.values["concrete_unit_weight"] + s.values["own"] - 19)
    case = case.with_copula(["own", "concrete_unit_weight"], ot.ClaytonCopula(2.0))
    random = np.random.default_rng(0)
    weight = 0.8**0.5 * random.standard_normal(500_000) + 0.2**0.5 * random.standard_normal((3, 500_000))
    own = ndtri(((random.random(weight.shape) ** (-2 / 3) - 1) / ndtr(weight) ** 2 + 1) ** -0.5)
    expected = -ndtri(np.mean((5 + weight + own).min(axis=0) < 0))
    whole = next(system for system in pmcd_ot.assess(case).systems if system.name == "whole dam")
    assert whole.beta == approx(expected, abs=0.03)


def test_crosscheck_finds_the_order_of_a_copula():
    """Clayton's copula is symmetric, so the names can simply be swapped."""
    theirs = pmcd_ot.assess(tied("3 + x1 - x2", ot.ClaytonCopula(2.0), PAIR[::-1]), method="form").results[0].beta
    case = tied("3 + x1 - x2", ot.ClaytonCopula(2.0), crosscheck=[{"beta": theirs, "method": "form"}])
    [finding] = pmcd_ot.crosscheck(case).findings
    assert f"in the order x2, x1, we get β = {theirs:.3f}" in finding
