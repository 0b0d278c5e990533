"""The piezometer update, against closed forms and against conditioning a Gaussian vector on a fine grid."""

import numpy as np
import pytest
from pytest import approx

from pmcd_ot.catalogue.measured_uplift import Gauge, drift, head_shares, independent_readings, measured_uplift

LINEAR = [(0, 1), (16, 0)]
DRAINED = [(0, 1), (4, 0.5), (16, 0)]


def steady(distance, share):
    return Gauge(distance, [share] * 5)


def test_a_share_is_of_the_head_above_the_tailwater_and_needs_a_filled_reservoir():
    shares = head_shares(np.array([108, 105, 102.3, np.nan]), np.array([117, 114, 103, 117]), np.full(4, 102))
    assert shares == approx([0.4, 0.25, np.nan, np.nan], nan_ok=True)


def test_without_gauges_the_model_code_is_unchanged():
    uplift = measured_uplift(DRAINED, 16, 0.41, 0.31, [])
    assert uplift.diagram == DRAINED and (uplift.force_sd, uplift.moment_sd) == approx((0.41, 0.31))


def test_one_steady_gauge_in_the_middle_halves_the_scatter_of_the_force():
    assert measured_uplift(LINEAR, 16, 0.05, 0.05, [steady(8, 0.5)]).force_sd == approx(0.025)


def test_a_gauge_at_the_heel_says_nothing_of_the_rest_of_the_base():
    assert measured_uplift(LINEAR, 16, 0.05, 0.05, [steady(0.016, 0.999)]).force_sd == approx(0.05, rel=2e-3)


def test_the_diagram_passes_through_the_gauges_and_keeps_the_corner_at_the_drains():
    uplift = measured_uplift(DRAINED, 16, 0.41, 0.31, [steady(10, 0.1), steady(10, 0.15), steady(2, 0.85)])
    assert np.array(uplift.diagram) == approx(np.array([(0, 1), (2, 0.85), (4, 0.55), (10, 0.15), (16, 0)]))


def test_the_scatter_between_gauges_is_that_of_a_conditioned_brownian_bridge():
    x = np.arange(1, 800) * 0.02
    prior = np.minimum.outer(x, x) - np.outer(x, x) / 16
    at = [149, 549]
    left = prior - prior[:, at] @ np.linalg.solve(prior[np.ix_(at, at)], prior[at])
    uplift = measured_uplift(DRAINED, 16, 0.41, 0.31, [steady(3, 0.4), steady(11, 0.1)])
    before, after = (np.interp(x, *zip(*diagram, strict=True)) for diagram in (DRAINED, uplift.diagram))
    for arm, sd, found in ((np.ones_like(x), 0.41, uplift.force_sd), (16 - x, 0.31, uplift.moment_sd)):
        expected = sd * np.sqrt(arm @ left @ arm / (arm @ prior @ arm)) * (arm @ before) / (arm @ after)
        assert found == approx(expected, rel=2e-3)


def test_scattered_readings_are_weighed_against_the_prior_by_i_8():
    """The prior variance in the middle is 3 (0.05 × 0.5)², and 0.2 m is left of the area's 0.4 m of scatter."""
    uplift = measured_uplift(LINEAR, 16, 0.05, 0.05, [Gauge(8, [0.49, 0.57] * 3)])
    prior, single = 3 * 0.025**2, 0.04**2 * 6 / 5
    mean = (0.53 * prior + 0.5 * single / 6) / (prior + single / 6)
    total = single + prior * single / 6 / (prior + single / 6)
    assert uplift.diagram[1] == approx((8, mean))
    assert uplift.force_sd == approx(np.sqrt(0.2**2 + 8**2 * total) / (4 + 8 * mean))


def test_readings_far_above_the_model_code_are_believed():
    uplift = measured_uplift(LINEAR, 16, 0.05, 0.05, [Gauge(8, [0.8, 0.85, 0.95, 1.0])])
    assert uplift.diagram[1][1] == approx(0.9, abs=0.015)


def test_the_uplift_of_a_buttress_still_ends_behind_its_plate():
    uplift = measured_uplift([(0, 1), (3, 0)], 16, 0.05, 0.05, [steady(1.5, 0.7)])
    assert np.array(uplift.diagram) == approx(np.array([(0, 1), (1.5, 0.7), (3, 0), (16, 0)]))


def test_frequent_readings_of_a_slow_change_count_as_few():
    days = np.arange(730)
    seasons = 0.4 + 0.05 * np.sin(2 * np.pi * days / 365)
    assert independent_readings(seasons) < 2 < 600 < independent_readings(np.random.default_rng(0).normal(size=730))
    assert drift(seasons) is None
    assert drift(0.3 + days / 3650) == approx((0.333, 0.467), abs=1e-3)


@pytest.mark.parametrize(("gauge", "words"), [(steady(16, 0.1), "not between"), (Gauge(3, [0.4] * 3), "at least 4")])
def test_an_unusable_gauge_is_refused(gauge, words):
    with pytest.raises(ValueError, match=words):
        measured_uplift(LINEAR, 16, 0.05, 0.05, [gauge])
