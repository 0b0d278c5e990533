"""Calibration against the closed form for lognormal resistance and load."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from support import CASES, command, dam, formula_case, written

import pmcd_ot

LOADS = [0.1, 0.2, 0.3, 0.4]


def spread(cov):
    return math.sqrt(math.log1p(cov**2))


def exact(factor, resistance, load):
    return (math.log(factor) + (spread(load) ** 2 - spread(resistance) ** 2) / 2) / math.hypot(
        spread(resistance), spread(load)
    )


def study(loads=LOADS, **keys):
    variables = {
        "R": {"distribution": "lognormal", "mean": 2, "cov": 0.1},
        "S": {"distribution": "lognormal", "mean": 1, "cov": 0.2},
    }
    written(formula_case("R - S", variables), "member.yaml")
    size = {"input": "R.mean", "lower": 1, "upper": 12, "factor_of_safety": 2.5}
    return {"format": 1, "population": [{"case": "member.yaml", "vary": {"S.cov": loads}, "size": size}], **keys}


def test_target_statistics_and_swap():
    found = pmcd_ot.calibrate(study(alternatives={"wider": {"variables": {"R": {"cov": 0.2}}}}))
    betas = np.array([exact(2.5, 0.1, load) for load in LOADS])
    assert [row.beta for row in found.rows] == approx(betas, abs=3e-3)
    assert found.target_beta == approx(betas.mean(), abs=3e-3)
    assert found.statistics[0].beta_of_mean_pf == approx(-ndtri(ndtr(-betas).mean()), abs=3e-3)
    assert betas.min() < found.target_beta_interval[0] < found.target_beta < found.target_beta_interval[1] < betas.max()
    assert ndtr(-found.targets["A"]) == approx(ndtr(-found.target_beta) / 10)
    assert found.alternatives[0].target_beta == approx(np.mean([exact(2.5, 0.2, load) for load in LOADS]), abs=3e-3)


def test_partial_factors_of_one_member_are_its_design_values():
    found = pmcd_ot.calibrate(study([0.2], partial_factors={"limit_state": "g", "target": 4})).partial_factors
    r, s = spread(0.1), spread(0.2)
    expected = [math.exp(4 * r**2 / math.hypot(r, s) + r**2 / 2), math.exp(4 * s**2 / math.hypot(r, s) - s**2 / 2)]
    assert [factor.optimised for factor in found.factors] == approx(expected, rel=2e-3)
    assert found.beta_after == approx([4], abs=5e-3)


def test_optimised_factors_come_near_the_best_single_factor():
    """Only the product of the two factors matters here, so its best value follows from least squares."""
    found = pmcd_ot.calibrate(study(partial_factors={"limit_state": "g", "target": 4.8})).partial_factors
    best = min(np.mean([(exact(f, 0.1, load) - 4.8) ** 2 for load in LOADS]) for f in np.linspace(2, 5, 3001))
    assert np.mean((np.array(found.beta_after) - 4.8) ** 2) == approx(best, rel=0.02)


def test_a_family_is_sized_to_just_meet_the_criteria():
    """Each RIDAS criterion is the root of a polynomial in the base length (crest 3 m, ice 100 kN/m)."""
    row = pmcd_ot.calibrate({"format": 1, "population": [{"family": {"height": 30, "region": "gotaland"}}]}).rows[0]
    length, pressure = np.polynomial.Polynomial([0, 1]), 9.81 * 29
    block, wedge, lift = 23.5 * 90, 23.5 * 15 * (length - 3), pressure * length / 2
    holding = block * (length - 1.5) + wedge * (length - 3) * 2 / 3
    tipping = lift * length * 2 / 3 + pressure * 29**2 / 6 + 100 * 28.8
    normal, shear = block + wedge - lift, pressure * 29 / 2 + 100
    criteria = [holding - 1.5 * tipping, holding - tipping - normal * length / 3, 0.75 * normal - shear]
    assert row.size == approx(max(max(criterion.roots()) for criterion in criteria), abs=0.01)


def test_a_failed_member_stays_in_the_statistics():
    outcome = command("calibrate", written(study([0.1, -1, 0.2]), "study.yaml"), "--json")
    found = outcome.json
    assert (outcome.status, found["members"], found["failed"]) == (3, 3, 1)
    assert found["statistics"][0]["failed_weight"] == approx(1 / 3) and "33.3%" in found["warnings"][0]


def test_a_table_of_factors_and_betas():
    written("Name;Factor;Beta;Weight\nA;1,0;2,0;1\nB;2,0;5,0;3\nC;3,0;8,0;0\n", "pairs.csv")
    found = pmcd_ot.calibrate({"format": 1, "population": [{"table": "pairs.csv"}]})
    assert found.target_beta == approx(4.25)
    assert (found.fits[0].intercept, found.fits[0].slope) == approx((-1, 3))


@pytest.mark.parametrize(
    ("rows", "beta", "codes"),
    [
        ("A,g,2,4,3,slip\nA,,2,6,,tip\nB,g,2,9,,tip\nB,g,2,8,1,slip", (3 * 4 + 8) / 4, []),
        ("A,g,2,6,3,tip\nA,g,2,4,2,slip\nB,g,2,8,1,slip", (3 * 4 + 8) / 4, ["weights-differ"]),
        ("A,g,2,4,3,slip\nB,g,2,8,,slip", (3 * 4 + 8) / 4, ["weight-missing"]),
        ("A,g,2,4,3,slip\n,g,2,8,1,tip", (3 * 4 + 8) / 4, ["rows-without-name"]),
    ],
)
def test_a_member_of_a_table_has_one_weight(rows, beta, codes):
    written(f"name,group,factor,beta,weight,mode\n{rows}\n", "modes.csv")
    written("name,factor,beta\nX,2,6\n", "other.csv")
    found = pmcd_ot.calibrate({"format": 1, "population": [{"table": "modes.csv"}, {"table": "other.csv"}]})
    assert found.target_beta == approx((beta + 6) / 2)
    assert [notice.code for notice in found.notices] == codes


def test_the_same_family_in_an_alternative_keeps_the_truncation():
    data = study([0.3], alternatives={"same": {"variables": {"S": {"distribution": "lognormal"}}}})
    load = {"distribution": "lognormal", "mean": 1, "cov": 0.3, "truncate_above": 2}
    written(formula_case("R - S", {"R": load | {"truncate_above": 30}, "S": load}), "member.yaml")
    assert pmcd_ot.calibrate(data).alternatives[0].shift == approx(0, abs=1e-9)


@pytest.mark.parametrize("load", [0, -0.1])
def test_a_situation_without_a_load_does_not_size_a_member(load):
    variables = {"R": {"distribution": "lognormal", "mean": 2, "cov": 0.1}}
    variables["S"] = variables["R"] | {"mean": 1}
    data = study([0.1])
    situations = {"full": {}, "empty": {"variables": {"S": load}}}
    written(formula_case("R - S", variables, situations=situations), "member.yaml")
    assert pmcd_ot.calibrate(data).rows[0].size == approx(2.5, abs=1e-3)


def test_a_missing_mean_is_named():
    with pytest.raises(pmcd_ot.InputError, match="lacks the key mean"):
        pmcd_ot.calibrate(study(alternatives={"a": {"variables": {"R": {"distribution": "gumbel", "cov": 0.3}}}}))


def test_spellings_of_one_mode_are_one_mode():
    written("Factor;Beta;Mode\n1;2;sliding\n2;5;Sliding.\n3;8;ｓｌｉｄｉｎｇ\n", "pairs.csv")
    found = pmcd_ot.calibrate({"format": 1, "population": [{"table": "pairs.csv"}]})
    assert {row.limit_state for row in found.rows} == {"sliding"}
    assert found.targets["B"] == found.target_beta


def test_the_shipped_study_has_200_dams():
    assert "204 members" in command("check", CASES / "studies" / "calibration-class-b.yaml").out


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"criteria": "ridaz"}, "did you mean 'ridas'"),
        ({"population": [{"family": {"height": 10, "region": ["norrland", "nordland"]}}]}, "did you mean 'norrland'"),
        ({"alternatives": {"x": {"variables": {"Q": 1}}}}, "no member has the variable 'Q'"),
        ({"partial_factors": {}}, "no member has the limit state 'sliding'"),
    ],
)
def test_bad_studies(keys, cause):
    outcome = command("calibrate", written(study() | keys, "study.yaml"))
    assert outcome.status == 2 and cause in outcome.err and "study.yaml, line" in outcome.err


def test_a_row_of_totals_is_no_member():
    written("name,factor,beta\nA,1.5,3\nB,2.5,5\nTotal,4,8\n", "pairs.csv")
    with pytest.raises(pmcd_ot.InputError, match=r"line 4.*summary"):
        pmcd_ot.calibrate({"format": 1, "population": [{"table": "pairs.csv"}]})


def test_the_members_keep_their_size_under_an_alternative_that_states_it_anew():
    """Lognormal R and S have a closed form. A normal R against a constant load of 1 has β = (2.5 − 1) / 0.25."""
    alternatives = {
        "wider": {"variables": {"R": {"distribution": "lognormal", "mean": 2, "cov": 0.2}}},
        "normal": {"variables": {"R": {"distribution": "normal"}, "S": 1}},
        "weaker": {"variables": {"R": {"mean": 1.5, "cov": 0.2}}},
    }
    found = pmcd_ot.calibrate(study(alternatives=alternatives))
    wider = np.mean([exact(2.5, 0.2, load) for load in LOADS])
    assert [own.target_beta for own in found.alternatives] == approx([wider, 6, wider], abs=5e-3)
    assert {(notice.code, notice.values["name"]) for notice in found.notices} == {
        ("alternative-hides-input", "S.cov"),
        ("idle-study-key", "alternatives.weaker.variables.R.mean"),
    }


def test_an_alternative_that_loses_the_truncation_of_an_overlay_is_told():
    friction = {"distribution": "normal", "mean": 0.7, "sd": 0.05, "truncate_below": 0.6}
    written({"format": 1, "tan_basic_friction": {"variable": friction}}, "overlay.yaml")
    own = {"tan_basic_friction": {"mean": 0.72, "sd": 0.05}}
    written(dam(catalogue=["overlay.yaml"], variables=own, limit_states=["sliding"]), "member.yaml")
    alternatives = {"other": {"variables": {"tan_basic_friction": {"distribution": "lognormal"}}}}
    found = pmcd_ot.calibrate({"format": 1, "population": [{"case": "member.yaml"}], "alternatives": alternatives})
    assert "alternative-drops-bound" in [notice.code for notice in found.notices]
