"""Dams over their life: deterioration and the earthquake's crack by hand, and lifetimes by quadrature.

The block is 10 m long, 12 m high and 3 m wide. It weighs 2880 kN/m, and holds 10 m of water.
"""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri
from support import FLOOD, assess, dam, forces, formula_case, load, normal, refusal

import pmcd_ot

WIDE = {"width": 3}
FIXED = {"tan_dilation": 0, "concrete_strength": 30}
SCORES = np.linspace(-9, 9, 18001)
WEIGHTS = stats.norm.pdf(SCORES) / stats.norm.pdf(SCORES).sum()
HAZARD = [[a, 1e-3 * (a / 0.1) ** -2.5] for a in (0.02, 0.1, 1.5)]


def block(friction, monolith=None, variables=None, **keys):
    """The block without a crack, in sliding: g = friction (2880 - 50 h) - 5 h² per metre, at the water level h."""
    variables = FIXED | {"tan_basic_friction": friction} | (variables or {})
    return dam(WIDE | {"crack": 0} | (monolith or {}), variables=variables, limit_states=["sliding"], **keys)


def lifetime(data, years, **options):
    return pmcd_ot.lifetime(pmcd_ot.load_case(data), years, **options)


def cumulative(failing, likelihood=1.0):
    """The cumulative β of the last year; `failing` has a row a year and a column for each of SCORES."""
    return -ndtri(np.average(1 - np.prod(1 - np.array(failing), axis=0), weights=WEIGHTS * likelihood))


def test_anchors_lose_prestress_from_the_year_that_the_loss_starts():
    anchor = {"force": 900, "x": 2, "loss": 0.1, "loss_over_time": {"rate": 0.004, "from_year": 11}}
    found = [load(forces(WIDE | {"anchors": [anchor]}, survival={"years": n}), "anchor")[1] for n in (5, 39)]
    assert found == approx([810, 810 - 30 * 0.004 * 900])


def test_corrosion_takes_from_the_diameter_of_bolts():
    bolt = {"count": 4, "diameter": 25, "hole_diameter": 60, "x": 1, "characteristic_strength": 400}
    bolt |= {"length_in_rock": 6, "length_in_concrete": 4, "rock_bond": 3, "steel_bond": 5, "rock_cohesion": 500}
    monolith = WIDE | {"bolts": [bolt | {"corrosion": {"rate": 0.1}}]}
    found = [forces(monolith, variables={"bolt_yield_strength": 500}, survival={"years": n}) for n in (49, 400)]
    assert load(found[0], "bolt")[1] == approx(4 * 500 * np.pi * 20**2 / 4 / 1000)
    assert not any(item.vertical for item in found[1].loads if item.name == "bolt")


def test_drains_go_on_ageing_from_their_stated_age():
    """Pereira et al.: with drains 2 m from the heel and k_w = 0.2 exp(0.05 age), the uplift is 100 + 400 k_w kN/m."""
    drains = {"distance": 2, "monitored": True, "ageing": {"initial": 0.2, "rate": 0.05, "years": 5}}
    data = block(normal(0.5, 0.07), {"drains": drains}, survival={"years": 30, "limit_states": []})
    (found,) = lifetime(data, 21, limit_state="sliding").lifetimes
    expected = [(0.5 - 500 / (2880 - 100 - 80 * np.exp(0.05 * age))) / 0.07 for age in (5, 25)]
    assert [found.years[0].beta_cumulative, found.years[-1].beta_cumulative] == approx(expected, abs=0.02)
    assert assess(data, method="form").results[0].beta == approx(expected[0], abs=1e-3)


@pytest.mark.parametrize("renewed", [{}, {"renewed": "never"}])
def test_ice_is_renewed_yearly_unless_the_case_says_otherwise(renewed):
    variables = {"ice_load": normal(150, 40) | renewed, "ice_load_limit": 5000}
    found = lifetime(
        block(normal(0.5, 0.05), variables=variables, ice={"region": "norrland"}), 30, limit_state="sliding"
    )
    failing = ndtr((650 - 2380 * (0.5 + 0.05 * SCORES)) / 40)
    assert found.lifetimes[0].years[-1].beta_cumulative == approx(
        cumulative([failing] * (1 if renewed else 30)), abs=0.02
    )
    assert found.renewal.yearly == ([] if renewed else ["ice_load"])


def test_a_recorded_level_with_doubt_and_losses_that_follow_the_water():
    high = {"name": "high", "occurrence": 0.01, "water_level": normal(10.5, 0.3)}
    survival = {"loads": {"water_level": normal(10.8, 0.2)}}
    consequences = {"c": {"failure": "water_level", "no_failure": "water_level - 10"}}
    data = block(normal(0.4, 0.05), situations=[high], survival=survival, consequences=consequences)
    levels = np.linspace(5, 12, 701)
    held = np.interp(0.4 + 0.05 * SCORES, 5 * levels**2 / (2880 - 50 * levels), levels)
    failing, carried = 0.01 * ndtr((10.5 - held) / 0.3), ndtr((held - 10.8) / 0.2)
    last = lifetime(data, 10, limit_state="sliding").lifetimes[0].years[-1]
    assert last.beta_cumulative == approx(cumulative([failing] * 10, carried), abs=0.02)
    assert last.beta_cumulative_without_credit == approx(cumulative([failing] * 10), abs=0.02)
    (risk,) = pmcd_ot.risk(pmcd_ot.load_case(data), credit=False).risks
    assert (risk.excess, risk.background) == approx((10 * WEIGHTS @ failing, 0.005), rel=0.015)


def test_monoliths_share_their_loads_but_not_their_friction():
    variables = {"ice_load": normal(150, 60), "ice_load_limit": 5000}
    consequences = {"c": {"failure": {"sliding": 1, "M2 sliding": 3}}}
    data = block(normal(0.42, 0.02), variables=variables, ice={"region": "norrland"}, consequences=consequences)
    data["monoliths"] *= 2
    one = ndtr((650 + 60 * SCORES - 2380 * 0.42) / (2380 * 0.02))
    (risk,) = pmcd_ot.risk(pmcd_ot.load_case(data)).risks
    assert (risk.pf, risk.excess) == approx((WEIGHTS @ (2 * one - one**2), WEIGHTS @ (4 * one - one**2)), rel=0.015)
    shares = {share.name: share.excess for share in risk.shares if share.of == "monolith"}
    assert shares["M2"] == approx(3 * WEIGHTS @ one / risk.excess, abs=0.01)


def test_a_trend_in_floods_makes_a_later_year_like_a_dam_with_larger_floods():
    def flooded(**flood):
        return block(normal(0.45, 0.02), flood=FLOOD | flood, situations=["4.2"])

    years = lifetime(flooded(trend=0.01), 41, limit_state="sliding").lifetimes[0].years
    expected = [assess(flooded(q100=400 * 1.01**n)).results[0].beta_annual for n in (0, 40)]
    assert expected[0] > expected[1] + 0.5
    assert [years[0].beta_annual, years[-1].beta_annual] == approx(expected, abs=0.02)
    (curve,) = pmcd_ot.fragility(pmcd_ot.load_case(flooded(trend=0.01)), "flood_rise", samples=10_000).fragilities
    assert curve.beta_annual == approx(expected[0], abs=0.02)


def test_a_hazard_curve_counts_all_earthquakes():
    """g = friction (2380 - 2880 v a) - 500 - a (2880 + 7/12 × 1000) per metre, with v = 0.5."""
    data = block(normal(0.7, 0.05), earthquake={"hazard": HAZARD, "vertical_ratio": 0.5}, situations=["earthquake"])
    friction = np.maximum(0.7 + 0.05 * SCORES, 0.25)
    capacity = (2380 * friction - 500) / (2880 + 7000 / 12 + 1440 * friction)
    pf, found = WEIGHTS @ (1e-3 * (capacity / 0.1) ** -2.5), assess(data)
    assert found.results[0].beta_annual == approx(-ndtri(pf), abs=0.02) and not any("unit" in w for w in found.warnings)
    (curve,) = pmcd_ot.fragility(pmcd_ot.load_case(data), samples=20_000).fragilities
    assert curve.pf_annual == approx(pf, rel=0.05)
    for level in curve.levels:
        assert level.fragility == approx(WEIGHTS @ (capacity < level.load), abs=0.02)
        assert level.exceedance == approx(1e-3 * (level.load / 0.1) ** -2.5)
    assert WEIGHTS @ (1e-3 * (np.maximum(capacity, curve.median_load) / 0.1) ** -2.5) == approx(pf / 2, rel=0.06)


def test_a_hazard_curve_as_a_tabulated_variable_draws_no_warning_about_units():
    table = {"distribution": "tabulated", "exceedance": [[0, 1], *HAZARD[1:]]}
    table["exceedance"].insert(1, [0.001, 0.05])
    data = block(0.7, earthquake={"horizontal": table, "return_period": 1}, situations=["earthquake"])
    assert not any("unit" in warning for warning in assess(data, method="form").warnings)


def test_fragility_warns_of_a_curve_that_ends_too_early():
    variables = {"a": {"distribution": "tabulated", "exceedance": [[0, 1], [0.1, 0.01]]}, "c": normal(0.3, 0.02)}
    found = pmcd_ot.fragility(pmcd_ot.load_case(formula_case("c - a", variables)), "a", samples=5000)
    assert "100% of Pf comes from beyond the curve's last point" in found.warnings[0]


@pytest.mark.parametrize("acceleration", [0.02, 0.2, 0.25])
def test_the_earthquake_leaves_its_crack_full_of_water(acceleration):
    """During the shaking the uplift is unchanged, so the compressed length is 3 M / N′."""
    data = dam(WIDE, earthquake={"horizontal": acceleration, "return_period": 1000}, situations=["after earthquake"])
    (after,) = pmcd_ot.forces(pmcd_ot.load_case(data))
    moment = 2880 * 5 - 500 * 10 / 3 - 500 * 20 / 3 - acceleration * (2880 * 6 + 7000 / 12 * 4)
    crack = max(10 - 3 * moment / 2380, 0)
    assert after.crack_length == approx(crack)
    assert (after.horizontal, after.uplift) == approx((3 * 500, 3 * (500 + 50 * crack)))


def test_a_crack_past_the_drains_grows_on_after_the_earthquake():
    """Without drains a crack of this section ends at 10 - 3 (M0 - u L²/2) / (N0 - u L) = 4.6 m."""
    monolith = WIDE | {"drains": {"distance": 0.5, "efficiency": 0.9, "monitored": True}}
    data = dam(
        monolith, {"retention_level": 12}, {"concrete_unit_weight": 17.5}, situations=["4.1", "after earthquake"]
    )
    before, after = pmcd_ot.forces(
        pmcd_ot.load_case(data | {"earthquake": {"horizontal": 0.13, "return_period": 1000}})
    )
    assert (before.crack_length, after.crack_length) == approx((0, 10 - 3 * (2100 * 5 - 2880 - 6000) / (2100 - 1200)))


def test_failure_during_and_after_one_earthquake_counts_once():
    keys = {"earthquake": {"horizontal": 0.001, "return_period": 100}, "situations": ["earthquake", "after earthquake"]}
    during, after, both = lifetime(block(normal(0.36, 0.05), **keys), 1, limit_state="sliding").lifetimes
    assert after.years[0].pf_annual == approx(0.01 * ndtr((500 / 2380 - 0.36) / 0.05), rel=0.06)
    assert both.years[0].pf_annual == approx(during.years[0].pf_annual, rel=0.06)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"earthquake": {"hazard": HAZARD, "return_period": 100}}, "either hazard, or horizontal and return_period"),
        ({"earthquake": {"hazard": [[0.1, 475], [0.2, 2475]]}}, "earthquake.hazard: each annual probability"),
        ({"flood": FLOOD | {"trend": 0.01, "bands": "fit"}}, "trend"),
        ({"flood": FLOOD | {"trend": 1}}, "flood.trend"),
    ],
)
def test_bad_input_is_refused(keys, words):
    assert words in refusal(dam(**keys))
