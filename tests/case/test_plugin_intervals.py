"""The interval of β that follows from the CoV of a plug-in's method."""

import pytest
from pytest import approx
from scipy.stats import norm
from support import formula_case

import pmcd_ot
from pmcd_ot.plugins import Estimate, Method, Plugin


def result_of(**fields):
    plugin = Plugin("own", methods=[Method("own", lambda space, options: Estimate(**fields))])
    case = pmcd_ot.load_case(formula_case("9 - x1", 1, target=4.8), plugins=[plugin])
    return pmcd_ot.assess(case, method="own").results[0]


@pytest.mark.parametrize(
    ("beta", "cov", "verdict"), [(9.0, 0.01, "pass"), (4.79, 0.3, "borderline"), (-1.0, 0.01, "fail")]
)
def test_the_interval_follows_from_the_cov(beta, cov, verdict):
    """To first order, the error of β is that of Pf over the normal density."""
    margin = 1.96 * cov * norm.sf(beta) / norm.pdf(beta)
    result = result_of(beta=beta, cov=cov)
    assert result.beta_interval == approx((beta - margin, beta + margin), abs=1e-4)
    assert result.verdict == verdict


def test_an_own_interval_stands_and_an_unknown_cov_gives_none():
    assert result_of(beta=5.0, cov=0.01, interval=(4.0, 6.0)).beta_interval == (4.0, 6.0)
    assert result_of(beta=5.0, cov=-1.0).beta_interval == (None, None)
