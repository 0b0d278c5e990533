"""The economic target, the basis, several criteria and the report of a calibration."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr, ndtri
from scipy.stats import norm
from support import CASES, command, dam, formula_case, normal, written

import pmcd_ot
from pmcd_ot.studies.calibration.economic.curve import traced
from pmcd_ot.studies.calibration.records import Calibration
from pmcd_ot.tasks import TaskError

COSTS = {"cost": "100 + 5 * size", "failure_cost": 2000, "discount_rate": 0.04}


def codes(found):
    return {notice.code for notice in found.notices}


def beta_of(size, load_cov=0.3):
    """The closed form for a lognormal resistance with a CoV of 0.1, and a lognormal load with the mean 1."""
    r, s = math.log1p(0.1**2), math.log1p(load_cov**2)
    return (math.log(size) + (s - r) / 2) / math.sqrt(r + s)


def total(size, load_cov=0.3, loss=2000):
    cost = 100 + 5 * size
    return cost + (cost + loss) * ndtr(-beta_of(size, load_cov)) / 0.04


def least(function, low, high):
    return minimize_scalar(function, bounds=(low, high), method="bounded", options={"xatol": 1e-7})


def economic_study(lower=1, upper=12, loads=(0.3,), **economic):
    variables = {
        "R": {"distribution": "lognormal", "mean": 2, "cov": 0.1},
        "S": {"distribution": "lognormal", "mean": 1, "cov": 0.3},
    }
    written(formula_case("R - S", variables), "member.yaml")
    size = {"input": "R.mean", "lower": lower, "upper": upper}
    group = {"case": "member.yaml", "vary": {"S.cov": list(loads)}, "size": size}
    return {"format": 1, "population": [group], "economic": COSTS | economic}


def test_economic_target_and_lives_agree_with_an_independent_optimisation():
    found = pmcd_ot.calibrate(economic_study(lives=20, value_of_life=3000))
    economic = found.economic
    best = least(total, 1, 12)
    assert economic.target_beta == approx(beta_of(best.x), abs=0.01)
    assert economic.least_total == approx(best.fun, rel=1e-4)
    assert economic.members[0].size == approx(best.x, rel=3e-3)
    ends = [brentq(lambda size: total(size) - 1.01 * best.fun, *side) for side in ((1, best.x), (best.x, 12))]
    assert economic.within_1_percent == approx([beta_of(size) for size in ends], abs=0.01)
    tenfold = next(shift for shift in economic.sensitivities if shift.name.startswith("Ten times"))
    assert tenfold.target_beta == approx(beta_of(least(lambda size: total(size, loss=20000), 1, 12).x), abs=0.01)

    def excess(size):
        """The criterion of ISO 2394 as it is written: −dPf/dsize less γ (dC/dsize) / (SWTP N)."""
        slope = 1 / (size * math.sqrt(math.log1p(0.1**2) + math.log1p(0.3**2)))
        return norm.pdf(beta_of(size)) * slope - 0.04 * 5 / (3000 * 20)

    assert economic.least_beta_for_lives == approx(beta_of(brentq(excess, 2, 12)), abs=0.01)
    assert economic.governing_beta == economic.least_beta_for_lives > economic.target_beta
    prices = np.log([point.cost_per_life_saved for point in economic.curve])
    at_least = np.interp(economic.least_beta_for_lives, [point.beta for point in economic.curve], prices)
    assert math.exp(at_least) == approx(3000, rel=0.05)
    assert found.established
    assert not found.warnings


def test_a_population_gets_one_target_and_each_member_its_own_costs():
    """The sizes for a common β have a closed form, and scipy finds the least of the sum."""
    found = pmcd_ot.calibrate(economic_study(upper=40, loads=(0.1, 0.5), failure_cost="40000 * S_cov")).economic

    def both(beta):
        return sum(total(brentq(lambda x, c=cov: beta_of(x, c) - beta, 1, 99), cov, 40000 * cov) for cov in (0.1, 0.5))

    assert found.target_beta == approx(least(both, 2, 6).x, abs=0.01)
    own = beta_of(least(lambda size: total(size, 0.1, 4000), 1, 3).x, 0.1)
    assert found.members[0].best_beta == approx(own, abs=0.015)


def test_a_size_that_weakens_is_optimised_too():
    """The size is the load that is allowed: β = 6 − size."""
    written(formula_case("R - load", {"R": normal(6, 1), "load": 1}), "member.yaml")
    group = {"case": "member.yaml", "size": {"input": "load", "lower": 0, "upper": 5}}
    found = pmcd_ot.calibrate({"format": 1, "population": [group], "economic": COSTS | {"cost": "100 - 5 * size"}})
    best = least(lambda size: 100 - 5 * size + (2100 - 5 * size) * ndtr(size - 6) / 0.04, 0, 5)
    assert found.economic.target_beta == approx(6 - best.x, abs=0.005)


def test_an_optimum_at_the_edge_is_said_first():
    ran = command("calibrate", written(economic_study(upper=2), "study.yaml"), "--jobs", 1)
    assert ran.out.startswith(f"Economic target: annual β = {beta_of(2):.2f}, which is an end of the range")
    assert "[optimum-at-edge]" in ran.out


def test_a_curve_with_a_hole_is_refused():
    with pytest.raises(TaskError, match="not known between"):
        traced(lambda size: None if 3 < size < 5 else size, 0, 8)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cost": 5}, "must change with the size"),
        ({"cost": "5 * sise"}, "there is no size 'sise'"),
        ({"cost": "size - 3"}, "negative or not a number"),
        ({"lives": 3}, "both lives and value_of_life"),
        ({"discount_rate": 0}, "discount_rate"),
    ],
)
def test_bad_costs_are_refused(keys, words):
    with pytest.raises(pmcd_ot.InputError, match=words):
        pmcd_ot.calibrate(economic_study(**keys))


def one_case(case, **keys):
    written(case, "member.yaml")
    return {"format": 1, "population": [{"case": "member.yaml"}], **keys}


@pytest.mark.parametrize(
    ("systems", "pf"),
    [({}, 1 - ndtr(3) * ndtr(3.2)), ({"both": {"parallel": ["a", "b"]}}, ndtr(-3) * ndtr(-3.2))],
)
def test_the_system_of_independent_modes_has_its_closed_form(systems, pf):
    case = formula_case({"a": "3 - x1", "b": "3.2 - x2"}, systems=systems)
    found = pmcd_ot.calibrate(one_case(case, basis="system"))
    assert found.target_beta == approx(-ndtri(pf), abs=0.01)
    assert [(own.limit_state, round(own.weighted_beta, 2)) for own in found.statistics][1] == ("governing", 3.0)


def test_a_life_has_its_cumulative_and_its_annual_beta():
    """A lasting resistance under a yearly load, by quadrature. The weakest component has β = 5 / √2 in each year."""
    variables = {"R": normal(5, 1) | {"renewed": "never"}, "S": normal(0, 1) | {"renewed": "yearly"}}
    found = pmcd_ot.calibrate(one_case(formula_case("R - S", variables), basis="life", years=50), sensitivities=True)
    surviving = quad(lambda r: norm.pdf(r - 5) * ndtr(r) ** 50, -3, 13)[0]
    assert found.target_beta_life == approx(ndtri(surviving), abs=0.02)
    assert found.target_beta == approx(ndtri(surviving ** (1 / 50)), abs=0.02)
    assert [shift.target_beta for shift in found.sensitivities] == approx([5 / math.sqrt(2)] * 2, abs=1e-3)
    assert (found.conventions.basis, found.conventions.years) == ("life", 50)


def family_study(**keys):
    return {"format": 1, "crack": "at_mean", "population": [{"family": {"height": 12}}], **keys}


def test_each_set_of_criteria_sizes_the_same_dam():
    """Each size is checked by `run`'s own checks, and the user's set by the factor that it asks for."""
    row = {"shear_ratio": [0, 0, 0], "sliding": [2.5, 0, 0], "overturning": [0, 0, 0], "resultant": [0, 0, 0]}
    row |= {"friction_divisor": 1, "ice": [], "ice_thickness": []}
    written({"format": 1, "criteria": {"rows": {"ours": row}}}, "ours.yaml")
    found = pmcd_ot.calibrate(family_study(criteria=["ridas", "USACE", "ours"], catalogue="ours.yaml"))
    assert [own.criteria for own in found.criteria] == ["ridas", "usace", "ours"]
    assert [own.members[0].sized_by for own in found.criteria] == ["resultant", "sliding", "sliding"]
    assert [own.rows[0].factor_of_safety for own in found.criteria[1:]] == approx([2.0, 2.5], abs=1e-3)
    assert found.criteria[1].target_beta == pmcd_ot.calibrate(family_study(criteria="usace")).target_beta
    assert found.target_beta == found.criteria[0].target_beta
    assert {"criteria-limits-only", "changed-catalogue"} <= codes(found)
    assert {row["criteria"] for row in found.table()} == {"ridas", "usace", "ours"}


def test_the_crack_of_a_case_is_reported_and_not_that_of_the_study():
    Path("dam.yaml").write_bytes((CASES / "starter.yaml").read_bytes())
    study = {"format": 1, "crack": "at_mean", "population": [{"case": "dam.yaml"}]}
    found = pmcd_ot.calibrate(study | {"acknowledged": {"idle-study-key": "Known.", "optimum-at-edge": "No."}})
    assert found.conventions.crack == "iterate"
    assert [notice.acknowledged for notice in found.notices if notice.code == "idle-study-key"] == ["Known."]
    assert "idle-acknowledgement" in codes(found)


def test_another_crack_convention_reaches_a_situation_that_has_its_own():
    """The reference is the same dam with the other convention written into its file."""
    keys = {"monolith": {"section": [[0, 0], [8, 0], [2, 12], [0, 12]]}, "ice": {"region": "norrland"}}
    iterated = pmcd_ot.calibrate(one_case(dam(**keys)))
    held = dam(**keys, situations=[{"name": "1", "crack": "at_mean"}])
    found = pmcd_ot.calibrate(one_case(held, alternatives={"iterated": {"crack": "iterate"}}))
    assert found.conventions.crack == "at_mean"
    assert found.alternatives[0].target_beta == approx(iterated.target_beta)
    assert found.alternatives[0].shift < -0.05


def test_other_weights_are_worked_out():
    written("group,factor,beta\na,1.5,3\na,1.6,4\nb,1.8,6.5\n", "betas.csv")
    found = pmcd_ot.calibrate({"format": 1, "population": [{"table": "betas.csv"}]})
    targets = {shift.name: shift.target_beta for shift in found.sensitivities}
    assert targets["The same weight for every group"] == approx((3.5 + 6.5) / 2)
    assert targets["Without the group 'b'"] == approx(3.5)
    assert found.conventions.crack is None


@pytest.mark.soak
def test_the_report_has_the_shifts_that_separate_studies_give():
    study = family_study(name="<b>Ours</b>", criteria=["ridas", "usace"], economic=COSTS, partial_factors={})
    study["alternatives"] = {"iterated": {"crack": "iterate"}}
    ran = command("calibrate", written(study, "study.yaml"), "--report", "study.html", "--json", "--jobs", 1)
    found = Calibration.model_validate(json.loads(ran.out))
    shifts = {shift.name: shift.target_beta for shift in found.sensitivities}
    assert shifts["The crack iterated in every sample"] == approx(found.alternatives[0].target_beta)
    assert shifts["β of the system in one year"] == approx(pmcd_ot.calibrate(family_study(basis="system")).target_beta)
    page = Path("study.html").read_text()
    assert "<b>Ours" not in page
    assert page.count("<svg") == 5
    for words in ("fixed at the mean values", "Criteria compared", "Economic target", "What moves the target"):
        assert words in page


def tie_study(g="z * R - L * S", case=None, **keys):
    """A factor of safety of 2 gives z = 2."""
    variables = {"z": 1, "L": 1, "R": normal(1, 0.1), "S": normal(1, 0.3)}
    written(formula_case(g, variables) | (case or {}), "member.yaml")
    size = {"input": "z", "lower": 1.01, "upper": 8, "factor_of_safety": 2}
    return {"format": 1, "population": [{"case": "member.yaml", "size": size}]} | keys


def test_an_alternative_that_changes_a_constant_moves_the_target():
    found = pmcd_ot.calibrate(tie_study(alternatives={"heavier": {"variables": {"L": 1.3}}}))
    assert found.alternatives[0].target_beta == approx(0.7 / math.hypot(0.2, 0.39), abs=2e-3)
    assert not found.notices


def test_what_an_alternative_does_not_reach_is_reported():
    case = {"situations": {"usual": {}, "flood": {"occurrence": 0.01, "variables": {"S": normal(1, 0.35)}}}}
    alternatives = {
        "cracked": {"crack": "iterate"},
        "same": {"variables": {"R": {"sd": 0.1}}},
        "wider": {"variables": {"S": {"sd": 0.4}}},
    }
    found = pmcd_ot.calibrate(tie_study(case=case, alternatives=alternatives))
    assert {notice.values["name"] for notice in found.notices if notice.kind == "unused"} == {
        "alternatives.cracked.crack",
        "alternatives.same",
        "alternatives.wider.variables.S",
    }


@pytest.mark.parametrize("g", ["(z * R - L * S) / 100", "log(z * R) - log(L * S)"])
def test_a_formula_without_a_factor_of_safety_is_told_so(g):
    assert "'g' has no factor of safety" in pmcd_ot.calibrate(tie_study(g)).rows[0].status


@pytest.mark.soak
def test_a_whole_calibration_is_the_same_locally_on_dask_and_resumed():
    distributed = pytest.importorskip("distributed")
    study = {
        "format": 1,
        "criteria": ["ridas", "usace"],
        "crack": "at_mean",
        "population": [{"family": {"height": 14}}, *tie_study()["population"]],
        "partial_factors": {"limit_state": "sliding", "round_to": 0.05},
        "economic": {"cost": "50 + 10 * size", "failure_cost": 5000, "discount_rate": 0.03},
    }
    local = pmcd_ot.calibrate(study)
    assert local.established and len(local.criteria) == 2 and local.partial_factors.rounded

    settings = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        assert pmcd_ot.calibrate(study, client=client) == local

    reports = []

    def interrupt(done, total):
        reports.append(done)
        if len(reports) == 8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pmcd_ot.calibrate(study, resume="saved.db", progress=interrupt)
    assert pmcd_ot.calibrate(study, resume="saved.db") == local  # partly from the file
    assert pmcd_ot.calibrate(study, resume="saved.db") == local  # wholly from it


def test_a_constant_size_can_get_a_scatter_from_an_alternative():
    """With z normal (2, 0.2) and R = 1, g is normal."""
    variables = {"z": {"distribution": "normal", "mean": 1, "cov": 0.1}, "R": 1}
    found = pmcd_ot.calibrate(tie_study(alternatives={"built": {"variables": variables}}))
    assert found.alternatives[0].target_beta == approx(1 / math.hypot(0.2, 0.3), abs=2e-3)


def test_a_life_names_its_years():
    variables = {"R": {"distribution": "normal", "mean": 4, "sd": 1, "renewed": "yearly"}}
    case = formula_case("R", variables, survival={"years": 60})
    found = pmcd_ot.calibrate(one_case(case, basis="life", years=2), samples=1000)
    values = {notice.code: notice.values for notice in found.notices}
    assert values["years-of-life"] == {"first": 61, "last": 62}
    assert "year-of-service" not in values
