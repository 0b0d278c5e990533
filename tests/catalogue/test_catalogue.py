"""The catalogue against the model code's printed numbers and formulas worked by hand."""

import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from support import assess, dam, problem_of, written

from pmcd_ot import InputError
from pmcd_ot.catalogue import beta_for_period, distribution, load_catalogue

AGEING = math.exp(0.25 * (1 - math.sqrt(28 / (50 * 365.25))))
STRENGTH = 30 * math.exp(1.64 * 0.15) * 0.85 * AGEING


@pytest.mark.parametrize(
    ("name", "conditions", "mean", "sd"),
    [
        ("concrete_unit_weight", {}, 23.5, 0.034 * 23.5),
        ("concrete_unit_weight", {"characteristic_strength": 40}, 24.5, 0.034 * 24.5),
        ("tan_basic_friction", {}, 0.7, 0.031),
        ("tan_dilation", {"contact": "blasted"}, 0.268, 0.0524),
        ("tan_dilation", {"contact": "smooth"}, 0.087, 0.0175),
        ("ice_load_limit", {"region": "Svealand"}, 180, 18),
        ("ice_load_limit", {"thickness": 0.64}, 253 * 0.512, 25.3 * 0.512),
        ("uplift_force_factor", {}, 1, 0.05),
        (
            "uplift_force_factor",
            {"drains": True},
            *(f(1.96, 1.95, 0.08, 1.82) for f in (stats.beta.mean, stats.beta.std)),
        ),
        (
            "uplift_moment_factor",
            {"drains": True},
            *(f(2.22, 1.33, 0.11, 1.38) for f in (stats.beta.mean, stats.beta.std)),
        ),
        ("anchor_force", {"force": 540}, 540, 40.5),
        ("anchor_loss", {"force": 540}, 54, 16.2),
        (
            "concrete_strength",
            {"characteristic_strength": 30, "cov": 0.15, "age": 50},
            STRENGTH,
            STRENGTH * math.hypot(0.15, 0.06, 0.3 - 0.3 / AGEING),
        ),
        ("concrete_tensile_strength", {"characteristic_strength": 27}, 2.7, 0.81),
        ("rock_unit_weight", {}, 2.65 * 9.81, 0.054 * 9.81),
        ("rock_unit_weight", {"rock_type": "amphibolite"}, 2.988 * 9.81, 0.06 * 9.81),
        ("soil_tan_friction", {"soil": "moraine"}, 0.68, 0.102),
        ("soil_unit_weight", {"soil": "boulder clay"}, 22, 2.2),
        ("joint_dilation_angle", {"mean": 6.6}, 6.6, 2.64),
    ],
)
def test_factories(name, conditions, mean, sd):
    found = distribution(name, **conditions)
    assert isinstance(found, ot.Distribution)
    assert (found.getMean()[0], found.getStandardDeviation()[0]) == approx((mean, sd))


def test_strength_with_an_sd_of_5_mpa_satisfies_its_equation():
    mean = distribution("concrete_strength", characteristic_strength=25).getMean()[0] / 0.85
    assert mean == approx(25 * math.exp(1.64 * 5 / mean))


def test_ice_is_truncated_and_renormalised_at_its_random_limit():
    ot.RandomGenerator.SetSeed(0)
    limit, ice = np.array(distribution("ice_load", thickness=0.6).getSample(3000)).T
    law = stats.lognorm(math.sqrt(math.log(2)), scale=48 / math.sqrt(2))
    assert (ice < limit).all() and stats.kstest(law.cdf(ice) / law.cdf(limit), "uniform").pvalue > 0.01
    variables = {
        "limit": {"distribution": "normal", "mean": 120, "sd": 12},
        "ice": {"distribution": "lognormal", "mean": 48, "sd": 48, "truncate_above": "limit"},
    }
    values = problem_of("ice", variables).model.values_at(np.array([1.0, 0.5]))
    assert law.cdf(values["ice"]) / law.cdf(132) == approx(stats.norm.cdf(0.5))


def test_targets_and_the_reference_period():
    assert {name: row["beta"] for name, row in load_catalogue()["targets"].data.items()} == {
        "A": 5.2,
        "B": 4.8,
        "C": 4.2,
        "U": 3.8,
    }
    assert beta_for_period(4.7, 50) == approx(3.8, abs=0.03)  # EN 1990, Table B2


@given(st.floats(0, 20), st.floats(1, 200))
def test_the_reference_period_converts_back(beta, years):
    assert beta_for_period(beta_for_period(beta, years), 1 / years) == approx(beta, abs=1e-6)


def test_an_overlay_changes_and_adds_rows_and_is_flagged():
    rows = {"Finnmark": {"thickness": 1.2, "mean": 100, "sd": 50, "limit_mean": 330, "limit_sd": 33}}
    written(
        {
            "format": 1,
            "ice_regions": {"clause": "Local study", "rows": rows},
            "targets": {"rows": {"B": {"beta": 4.5}}},
        },
        "own.yaml",
    )
    found = assess(written(dam(catalogue="own.yaml", ice={"region": "finnmark"})), method="form")
    limit = next(variable for variable in found.variables if variable.name == "ice_load_limit")
    assert (found.target, limit.mean, limit.origin) == (4.5, 330, "overlay own.yaml: Local study")
    assert sum("own.yaml" in line for line in found.departures) == 2
    assert load_catalogue()["targets"]["B"]["beta"] == 4.8


@pytest.mark.parametrize(
    ("overlay", "cause"),
    [
        ({"ice_region": {"rows": {}}}, "did you mean 'ice_regions'"),
        ({"ice_regions": {"rows": {"troms": {"mean": 90}}}}, "a new row needs"),
        ({"ice": {"values": {"cov": "high"}}}, "not a number"),
        ({"ice": {"values": {"cov": -1}}}, "must be positive"),
        ({"tan_basic_friction": {"variable": {"distribution": "normal", "mean": 1}}}, "takes mean, sd"),
        ({"situations": {"rows": {"1": {"ice": "some"}}}}, "is not known"),
    ],
)
def test_bad_overlays(overlay, cause):
    with pytest.raises(InputError, match=cause):
        load_catalogue(written({"format": 1, **overlay}, "own.yaml"))
