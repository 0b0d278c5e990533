"""The derivatives of β with stated correlations."""

import math

import pytest
from pytest import approx
from support import assess, formula_case


def lognormal_beta(r_mean, r_sd, s_mean, s_sd, pearson):
    """The closed form for R - S, since ln R - ln S is normal."""
    r_cov = r_sd / r_mean
    s_cov = s_sd / s_mean
    r_variance = math.log1p(r_cov**2)
    s_variance = math.log1p(s_cov**2)
    covariance = math.log1p(pearson * r_cov * s_cov)
    mean = math.log(r_mean / s_mean) - (r_variance - s_variance) / 2
    return mean / math.sqrt(r_variance + s_variance - 2 * covariance)


@pytest.mark.parametrize(("pearson", "sign"), [(0.6, 1), (-0.4, 1), (0.6, -1)])
def test_derivatives_keep_the_pearson_correlation_as_the_closed_form_does(pearson, sign):
    moments = {"r_mean": 20, "r_sd": 12, "s_mean": 3, "s_sd": 2.4}
    variables = {
        "R": {"distribution": "lognormal", "mean": 20, "sd": 12},
        "S": {"distribution": "lognormal", "mean": 3, "sd": 2.4},
    }
    # In logarithms g is linear in standard space, so the tolerance of the search does not enter.
    case = formula_case(f"{sign} * (log(R) - log(S))", variables, correlations=[["R", "S", pearson]])
    found = assess(case, method="form").results[0].sensitivities
    derivatives = [found["R"].per_mean, found["R"].per_sd, found["S"].per_mean, found["S"].per_sd]
    for (name, value), derivative in zip(moments.items(), derivatives, strict=True):
        above = lognormal_beta(**moments | {name: value + 1e-4}, pearson=pearson)
        below = lognormal_beta(**moments | {name: value - 1e-4}, pearson=pearson)
        assert derivative == approx(sign * (above - below) / 2e-4, abs=1e-5)


def test_a_derivative_with_two_partners_is_that_of_two_new_analyses():
    def result(sd):
        variables = {
            "R": {"distribution": "normal", "mean": 30, "sd": 4},
            "S": {"distribution": "gamma", "mean": 4, "sd": sd},
            "T": {"distribution": "gumbel", "mean": 3, "sd": 1},
        }
        case = formula_case("R - S - T", variables, correlations=[["R", "S", 0.5], ["S", "T", 0.4]])
        return assess(case, method="form").results[0]

    expected = (result(3.03).beta - result(2.97).beta) / 0.06
    assert result(3).sensitivities["S"].per_sd == approx(expected, rel=0.005)
