"""Expected values are OpenTURNS's and scipy's distributions, or closed forms."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import ndtr

from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.reliability.derived import Tangent, Truncated
from pmcd_ot.reliability.families import Gumbel, Normal, Student
from pmcd_ot.reliability.foreign import Foreign

SPECS = [
    {"distribution": "normal", "mean": 3, "sd": 2},
    {"distribution": "lognormal", "mean": 80, "cov": 1},
    {"distribution": "gumbel", "mean": 100, "sd": 20},
    {"distribution": "weibull", "mean": 10, "sd": 3},
    {"distribution": "weibull", "scale": 2, "shape": 1.5, "location": 1},
    {"distribution": "gamma", "mean": 6, "sd": 2},
    {"distribution": "beta", "shape_a": 2.22, "shape_b": 1.33, "lower": 0.11, "upper": 1.49},
    {"distribution": "beta", "mean": 0.3, "sd": 0.3, "lower": 0, "upper": 1},
    {"distribution": "uniform", "lower": 1, "upper": 3},
    {"distribution": "exponential", "mean": 2},
    {"distribution": "triangular", "lower": 0, "mode": 0, "upper": 2},
    {"distribution": "triangular", "lower": -4, "mode": 2.5, "upper": 3},
    {"distribution": "trapezoidal", "lower": 0, "lower_mode": 1, "upper_mode": 2, "upper": 6},
    {"distribution": "normal", "mean": 0, "sd": 1, "truncate_below": 0.5},
    {"distribution": "gumbel", "mean": 100, "sd": 20, "truncate_below": 80, "truncate_above": 150},
    {"distribution": "lognormal", "mean": 80, "sd": 80, "truncate_above": 250},
]
SCORES = np.linspace(-4.5, 4.5, 37)


@pytest.mark.parametrize("spec", SPECS, ids=str)
def test_transform_and_moments_match_openturns(spec):
    marginal = make_marginal(spec)
    reference = marginal.to_openturns()
    assert reference.getImplementation().getClassName() != "PythonDistribution"
    expected = [reference.computeQuantile(p)[0] for p in ndtr(SCORES)]
    assert marginal.from_standard(SCORES) == approx(expected, rel=1e-6, abs=1e-7)
    assert marginal.moments == approx((reference.getMean()[0], reference.getStandardDeviation()[0]), rel=1e-4)
    if "mean" in spec and "sd" in spec:
        assert marginal.stated_moments == approx((spec["mean"], spec["sd"]))


@given(st.sampled_from(SPECS), st.floats(-3, 3), st.floats(-40, 40), st.floats(0, 10))
def test_transform_is_finite_rising_and_invertible(spec, near, far, step):
    marginal = make_marginal(spec)
    low, high = marginal.from_standard(np.array([far, far + step]))
    assert np.isfinite([low, high]).all() and high >= low - 1e-12
    assert marginal.to_standard(marginal.from_standard(np.array([near]))) == approx([near], abs=1e-5)


def test_truncating_from_below_keeps_the_upper_tail():
    value = Truncated(Normal(0, 1), lower=0.0).from_standard(np.array([20.0]))
    assert value == approx(stats.norm.isf(ndtr(-20) / 2))


def test_far_tails_match_scipy():
    location, scale = Gumbel(100, 20).location_and_scale
    assert Gumbel(100, 20).from_standard(20.0) == approx(stats.gumbel_r.isf(ndtr(-20), location, scale))
    assert Student(1, 2, 5).from_standard(SCORES) == approx(stats.t.ppf(ndtr(SCORES), 5, 1, 2))


def test_exceedance_curve_is_log_linear_and_goes_on_past_its_end():
    curve = make_marginal({"distribution": "tabulated", "exceedance": [(0, 1), (1, 0.1), (3, 0.01)]})
    assert curve.from_standard(stats.norm.isf([10**-0.5, 10**-1.5, 1e-4])) == approx([0.5, 2, 7])
    assert curve.to_openturns().computeComplementaryCDF([2.0]) == approx(10**-1.5)


def test_an_angle_in_degrees_gives_its_tangent():
    friction = make_marginal({"distribution": "normal", "mean": 35, "sd": 1.75, "degrees": True})
    assert friction.from_standard(1.0) == approx(np.tan(np.radians(36.75)))
    assert friction.moments[1] == approx(np.radians(1.75) / np.cos(np.radians(35)) ** 2, rel=0.005)


def test_any_openturns_distribution():
    assert Foreign(ot.Distribution(ot.Rayleigh(2.0))).from_standard(SCORES) == approx(
        stats.rayleigh.ppf(ndtr(SCORES), 0, 2)
    )


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ({"distribution": "normal", "mean": float("nan"), "sd": 1}, "finite"),
        ({"distribution": "normal", "mean": 1, "sd": 0}, "sd must be positive"),
        ({"distribution": "lognormal", "mean": -1, "sd": 1}, "must be positive"),
        ({"distribution": "normal", "mean": 1, "sd": 1, "lower": 0}, "truncate_below"),
        ({"distribution": "uniform", "lower": 0, "upper": 1, "truncate_below": 2}, "no probability"),
        ({"distribution": "beta", "mean": 0.5, "sd": 0.6, "lower": 0, "upper": 1}, "no beta variable"),
        ({"distribution": "tabulated", "exceedance": [(0, 0.1), (1, 0.5)]}, "must fall"),
    ],
)
def test_impossible_parameters_are_refused(spec, cause):
    with pytest.raises(ValueError, match=cause):
        make_marginal(spec)


def test_the_pole_of_the_tangent_does_not_rule_the_mean_of_a_few_tested_angles():
    """The expected values are scipy's integrals over the angles within 25 degrees of the median."""
    angle = stats.t(3, 35, 2)
    mean, square = (
        angle.expect(lambda a, n=n: np.tan(np.radians(a)) ** n, lb=10, ub=60, conditional=True) for n in (1, 2)
    )
    found_mean, found_sd = Tangent(Student(35, 2, 3)).moments
    assert found_mean == approx(mean, abs=0.002)
    assert found_sd == approx(np.sqrt(square - mean**2), abs=0.015)
