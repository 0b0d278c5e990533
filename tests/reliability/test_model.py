"""Correlation, sensitivities, and the OpenTURNS objects. Expected values are closed forms."""

import math

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support import CASES, assess, formula_case, normal, problem_of, refusal

import pmcd_ot
from pmcd_ot.reliability.families import Lognormal
from pmcd_ot.reliability.model import normal_correlation
from pmcd_ot.reliability.updating import posterior

WIDE = {"distribution": "lognormal", "mean": 1, "cov": 1}


@pytest.mark.parametrize("pearson", [-0.4, 0.3, 0.9])
def test_nataf_matches_the_lognormal_closed_form(pearson):
    assert normal_correlation(Lognormal(1, 1), Lognormal(5, 5), pearson) == approx(math.log1p(pearson) / math.log(2))


def test_infeasible_correlations_are_refused():
    assert "from -0.500" in refusal(formula_case("a - b", {"a": WIDE, "b": WIDE}, correlations=[["a", "b", -0.7]]))
    circle = [["x1", "x2", 0.9], ["x2", "x3", 0.9], ["x1", "x3", -0.9]]
    assert "contradict" in refusal(formula_case("x1", 3, correlations=circle))
    assert "between -1 and 1" in refusal(formula_case("x1", correlations=[["x1", "x2", 1]]))


@pytest.mark.parametrize("order", ["RS", "SR"])
def test_correlated_margin_and_alpha_in_any_order(order):
    variables = {name: {"R": normal(10, 1), "S": normal(4, 2)}[name] for name in order}
    result = assess(formula_case("R - S", variables, correlations=[["R", "S", 0.8]]), method="form").results[0]
    sd = math.sqrt(1 + 4 - 2 * 0.8 * 2)
    assert result.beta == approx(6 / sd, abs=1e-3)
    assert result.alpha == approx({"R": 1 / math.sqrt(5), "S": -2 / math.sqrt(5)}, abs=1e-3)
    assert result.sensitivities["S"].per_mean == approx(-1 / sd, rel=1e-3)
    assert result.sensitivities["S"].per_sd == approx(-6 * (2 - 0.8) / sd**3, rel=1e-3)


def test_derivatives_match_a_rerun_with_a_changed_variable():
    case = pmcd_ot.load_case(CASES / "published" / "pmcd-example.yaml")
    found = pmcd_ot.assess(case, method="form").result("sliding", 1).sensitivities
    for name, key, value in [
        ("tan_dilation", "sd", 0.0524),
        ("1.ice_load", "mean", 80),
        ("ice_load_limit", "mean", 250),
    ]:
        sweep = pmcd_ot.sweep(
            case, {f"{name}.{key}": [0.98 * value, 1.02 * value]}, situation=1, limit_state="sliding", method="form"
        )
        slope = (sweep.rows[1].beta - sweep.rows[0].beta) / (0.04 * value)
        assert getattr(found[name.removeprefix("1.")], f"per_{key}") == approx(slope, rel=0.02)


def plain_form(event, start):
    solver = ot.NLopt("LD_SLSQP")
    solver.setStartingPoint(start)
    algorithm = ot.FORM(solver, event)
    algorithm.run()
    return algorithm.getResult().getGeneralisedReliabilityIndex()


@pytest.mark.parametrize(
    ("file", "limit_state", "situation"),
    [
        ("margin.yaml", "margin", None),
        ("published/pmcd-example.yaml", "sliding", 1),
        ("gravity-dam.yaml", "heel_stress", 4.2),
    ],
)
def test_openturns_own_form_on_the_event_gives_our_beta(file, limit_state, situation):
    case = pmcd_ot.load_case(CASES / file)
    problem = pmcd_ot.problem(case, limit_state, situation)
    assert isinstance(problem.event, ot.ThresholdEvent)
    start = [problem.model.means[name] for name in problem.distribution.getDescription()]
    ours = pmcd_ot.assess(case, method="form").result(limit_state, situation).beta
    assert plain_form(problem.event, start) == approx(ours, abs=2e-3)


def test_the_function_refuses_nan_rather_than_call_it_safe():
    with pytest.raises(ValueError, match="not a number"):
        problem_of("sqrt(x1)", 1).function([-1.0])


def test_updating_reproduces_the_example_of_i8():
    found = posterior([40.1, 40.5, 42.1], prior_mean=35, prior_sd=2.8, sd=3.5)
    assert (found.mean, found.variance) == approx((38.879, 2.685), abs=1e-3)
    assert found.sd / found.mean == approx(0.10, abs=0.005)


def test_updating_with_errors_and_variance_reduction_by_hand():
    found = posterior([9, 11, 10, 10], sd=2, measurement_cov=0.1, transformation_cov=0.05, variance_reduction=0.25)
    assert found.sd**2 == approx((4 - 1) * 0.25 + 4 / 4 + 1 / 4 + 0.25)


def test_unknown_variance_gives_the_textbook_prediction_interval():
    results = [9, 11, 10, 12, 8]
    marginal = posterior(results).marginal
    assert marginal.from_standard(1.959964) == approx(
        10 + 2.776445 * np.std(results, ddof=1) * math.sqrt(1.2), rel=1e-5
    )
