"""Flood frequency against scipy's distributions, closed forms and numerical integration."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats
from scipy.special import ndtr, ndtri

from pmcd_ot.hazards.fit_uncertainty import fit_uncertainty
from pmcd_ot.hazards.flood_families import LogPearson3
from pmcd_ot.hazards.frequency import FAMILIES, fit_maxima, l_moments, through_quantiles
from pmcd_ot.reliability.families import GEV

PERIODS = np.array([2.0, 100.0, 1e4, 1e6])
SCORES = -ndtri(1 / PERIODS)
MAXIMA = stats.genextreme(-0.1, 400, 120).rvs(40, random_state=3)


def floods(marginal):
    return marginal.from_standard(SCORES)


@pytest.mark.parametrize("sign", [-1, 0, 1])
def test_the_families_agree_with_scipy_and_openturns(sign):
    gev, pearson = GEV(400, 120, 0.2 * sign), LogPearson3(6, 0.3, 0.6 * sign)
    assert floods(gev) == approx(stats.genextreme(-0.2 * sign, 400, 120).isf(1 / PERIODS))
    assert floods(pearson) == approx(np.exp(stats.pearson3(0.6 * sign, 6, 0.3).isf(1 / PERIODS)))
    for law in (gev, pearson):
        assert law.to_standard(law.from_standard(np.array([-5.0, 0.3, 8.0]))) == approx([-5, 0.3, 8], abs=1e-6)
        assert law.to_openturns().computeComplementaryCDF(floods(law)[2]) == approx(1e-4)
        assert law.to_standard(np.array([-1e9, 1e9]))[0] < -30
        assert (
            (law.to_standard(np.float64(1.01 * law.upper_bound)) == np.inf) if sign < 0 else law.upper_bound == np.inf
        )


def test_l_moments_by_their_definition():
    # Over all pairs of 1, 2, 4, 9 the mean difference is 26/6; over all triples, top - 2 middle + bottom is 12/4.
    assert l_moments(np.array([9.0, 1, 4, 2])) == approx((4, 26 / 12, 1 / (26 / 12)))


@pytest.mark.parametrize("method", ["likelihood", "l_moments"])
@pytest.mark.parametrize(
    ("family", "quantile"),
    [
        ("gumbel", stats.gumbel_r(400, 120).isf),
        ("normal", stats.norm(412.3, 0.2).isf),
        ("gamma", stats.gamma(6, 0, 70).isf),
        ("lognormal", stats.lognorm(0.4, 0, 400).isf),
        ("gev", stats.genextreme(-0.2, 4000, 1200).isf),
        ("gev", stats.genextreme(0.2, 400, 120).isf),
        ("log_pearson3", lambda p: np.exp(stats.pearson3(0.6, 6, 0.3).isf(p))),
        ("log_pearson3", lambda p: np.exp(stats.pearson3(-0.6, 6, 0.3).isf(p))),
    ],
)
def test_a_fit_finds_the_distribution_that_the_maxima_follow(family, quantile, method):
    fit = fit_maxima(quantile((np.arange(2000) + 0.5) / 2000), family, method)
    assert fit.method == method and floods(fit.marginal)[:3] == approx(quantile(1 / PERIODS[:3]), rel=0.01)


def test_likelihood_gives_way_to_l_moments_where_it_is_unstable():
    assert fit_maxima(MAXIMA, "gev").method == "likelihood"
    assert "fewer than 30" in fit_maxima(MAXIMA[:29], "gev").note
    capped = np.minimum(MAXIMA, np.median(MAXIMA))
    assert fit_maxima(capped, "gev").method == "l_moments"
    with pytest.raises(ValueError, match="give fit: l_moments"):
        fit_maxima(capped, "gev", "likelihood")


@pytest.mark.parametrize("size", [10, 40])
def test_the_predictive_lognormal_is_students_t_and_its_band_noncentral_t(size):
    logs, found = np.log(MAXIMA[:size]), fit_uncertainty(fit_maxima(MAXIMA[:size], "lognormal"))
    mean, sd = logs.mean(), logs.std(ddof=1)
    exact = np.exp(mean + sd * math.sqrt(1 + 1 / size) * stats.t.isf(1 / PERIODS, size - 1))
    assert found.predictive().to_standard(exact) == approx(SCORES, abs=0.01)
    for limit, share in zip(found.band(PERIODS), (0.05, 0.95), strict=True):
        factors = stats.nct.ppf(share, size - 1, SCORES * math.sqrt(size)) / math.sqrt(size)
        assert limit == approx(np.exp(mean + sd * factors), rel=0.02)


def test_the_predictive_gev_agrees_with_integration_on_a_grid():
    axes = np.linspace(290, 500, 36), np.geomspace(50, 250, 36), np.linspace(-0.5, 0.5, 41)
    centre, spread, shape = np.meshgrid(*axes, indexing="ij", sparse=True)
    law = stats.genextreme(-shape, centre, spread)
    density = np.exp(law.logpdf(MAXIMA[:, None, None, None]).sum(axis=0))
    predictive = fit_uncertainty(fit_maxima(MAXIMA, "gev")).predictive()
    for flood in (900.0, 3000.0, 20000.0):
        exact = integrate.simpson((density * law.sf(flood)).sum(axis=(0, 1))) / integrate.simpson(
            density.sum(axis=(0, 1))
        )
        assert ndtr(-predictive.to_standard(flood)) == approx(exact, rel=0.05)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_shorter_record_has_a_wider_band(family):
    fits = [fit_maxima(np.tile(MAXIMA[:12], times), family, "l_moments") for times in (1, 10)]
    (low, high), (inner_low, inner_high) = (fit_uncertainty(fit).band(PERIODS[1:2]) for fit in fits)
    assert high - low > 2 * (inner_high - inner_low) > 0
    assert floods(fit_uncertainty(fits[0]).predictive())[2] > floods(fits[0].marginal)[2]


def test_a_table_of_return_periods_is_straight_in_their_logarithm():
    law = through_quantiles([(1000, 700), (10, 300), (100, 450)])
    periods = np.array([2, 10, math.sqrt(1000), 1000, 1e5])
    assert law.from_standard(-ndtri(1 / periods)) == approx([300 - 150 * math.log10(5), 300, 375, 700, 1200])
    # This first stretch reaches no discharge at 10 years.
    assert ndtr(-through_quantiles([(100, 200), (1000, 400)]).to_standard(100.0)) == approx(10**-1.5)


@pytest.mark.parametrize(
    "rows", [[(100, 400)], [(100, 400), (1000, 390)], [(100, 400), (100, 500)], [(0.01, 4), (0.1, 5)]]
)
def test_a_table_of_return_periods_must_rise(rows):
    with pytest.raises(ValueError, match="return period"):
        through_quantiles(rows)
