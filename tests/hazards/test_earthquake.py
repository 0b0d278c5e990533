"""The hazard curve against the closed form of a power law on a lognormal capacity."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import ndtr

from pmcd_ot.hazards.earthquake import HazardCurve

CURVE = HazardCurve.of([(a, 1e-3 * (a / 0.1) ** -2.5) for a in (0.2, 0.02, 0.05)])


def test_a_power_law_on_a_lognormal_capacity():
    """Pf = H(median) exp(k² σ² / 2), though the curve's points end far below the capacity."""
    scores = np.linspace(-8, 8, 8001)
    fragility = ndtr(np.log(CURVE.from_standard(scores) / 0.5) / 0.4)
    pf = CURVE.occurrence * np.average(fragility, weights=stats.norm.pdf(scores))
    assert pf == approx(1e-3 * 5**-2.5 * np.exp(0.5), rel=1e-4) == approx(2.949e-5, rel=1e-3)


@given(st.floats(0.021, 9))
def test_the_transform_follows_the_curve_both_ways(acceleration):
    score = CURVE.to_standard(acceleration)
    assert CURVE.occurrence * ndtr(-score) == approx(1e-3 * (acceleration / 0.1) ** -2.5)
    assert CURVE.from_standard(score) == approx(acceleration)


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(0.1, 475), (0.2, 2475)], "give 1/T"),
        ([(0.1, 1e-4), (0.2, 1e-3)], "must fall"),
        ([(0, 1), (0.2, 1e-3)], "above 0"),
        ([(50, 1e-2), (200, 1e-3)], "share of g"),
    ],
)
def test_what_is_no_hazard_curve_is_refused(points, words):
    with pytest.raises(ValueError, match=words):
        HazardCurve.of(points)
