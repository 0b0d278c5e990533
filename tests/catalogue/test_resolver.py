"""Every way to state a variable gives the same record. Expected values are closed forms for normal variables."""

import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri
from support import BLOCK, dam, formula_case, normal, notices, written

import pmcd_ot
from pmcd_ot.plugins import Load, LoadModel, Plugin, Prior

MARGIN = formula_case("150 - S", {"S": normal(100, 10)})


def beta(case):
    return pmcd_ot.assess(case, method="form").results[0].beta


def variable(case, name, limit_state="sliding", **place):
    return pmcd_ot.problem(case, limit_state, **place).model.by_name[name]


def row_of(count, **keys):
    """So heavy a dam that only the limit state `key` can fail."""
    monoliths = [
        {"name": f"B{n}", "section": [[0, 0], [40, 0], [40, 12], [0, 12]], "contact": "blasted"} for n in range(count)
    ]
    return dam(monoliths=monoliths, limit_states=["sliding"], **keys)


def whole_dam(case):
    return next(s.beta for s in pmcd_ot.assess(case, method="form").systems if s.name == "whole dam")


def with_key(case):
    return case.with_limit_state("key", lambda statics: statics.values["cap"] - 700)


@pytest.mark.parametrize("stated", [ot.Normal(100, 10), normal(100, 10), {"sd": 10}])
def test_the_later_change_from_python_wins(stated):
    case = pmcd_ot.load_case(MARGIN)
    assert beta(case.with_variable("S", stated).with_inputs({"S.mean": 120})) == pytest.approx(3.0)
    assert beta(case.with_inputs({"S.mean": 120}).with_variable("S", normal(110, 10))) == pytest.approx(4.0)


def test_a_sweep_acts_on_a_variable_from_python():
    case = pmcd_ot.load_case(MARGIN).with_variable("S", ot.Normal(100, 20))
    rows = pmcd_ot.sweep(case, {"S.mean": [90, 130]}, method="form").rows
    assert [row.beta for row in rows] == pytest.approx([3.0, 1.0])


def test_a_key_that_is_changed_after_its_variable_wins():
    case = pmcd_ot.load_case(dam({"friction_angle": {"mean": 45, "sd": 2}}))
    changed = case.with_variable("total_friction_angle", ot.Normal(50, 3)).with_inputs({"friction_angle.mean": 40})
    assert variable(changed, "total_friction_angle").marginal.moments == pytest.approx((40, 3))


STATEMENTS = st.sampled_from(
    [
        {"mean": 90},
        {"sd": 4},
        {"cov": 0.2},
        {"truncate_below": 60},
        {"distribution": "gumbel", "mean": 80, "sd": 9},
        {"distribution": "uniform", "lower": 70, "upper": 120},
        {"renewed": "yearly"},
        {"distribution": "lognormal", "mean": 95, "cov": 0.1, "unit": "kN"},
    ]
)


@given(STATEMENTS)
def test_python_says_whatever_the_file_can(statement):
    by_file = pmcd_ot.load_case(MARGIN | {"situations": {"a": {"variables": {"S": statement}}}})
    by_python = pmcd_ot.load_case(MARGIN).with_variable("S", statement)
    one, other = (variable(case, "S", "g") for case in (by_file, by_python))
    assert (one.marginal, one.renewed, one.unit) == (other.marginal, other.renewed, other.unit)


@pytest.mark.parametrize(
    "arguments",
    [{"distribution": {"distribution": "nromal"}}, {"distribution": "much"}, {"distribution": 1, "renewed": "daily"}],
)
def test_a_faulty_variable_from_python_is_refused_by_name(arguments):
    with pytest.raises(pmcd_ot.InputError, match="load"):
        pmcd_ot.load_case(MARGIN).with_variable("load", **arguments)


def test_a_resistance_from_python_is_each_monoliths_own():
    case = with_key(pmcd_ot.load_case(row_of(4)).with_variable("cap", ot.Normal(1000, 100)))
    assert whole_dam(case) == pytest.approx(-ndtri(1 - ndtr(3) ** 4), abs=0.01)
    assert [notice.values for notice in notices(case) if notice.code == "assumed-independent"] == [{"name": "cap"}]


def test_a_resistance_that_is_stated_to_be_shared_is_one():
    case = with_key(pmcd_ot.load_case(row_of(4)).with_variable("cap", ot.Normal(1000, 100), shared=True))
    assert whole_dam(case) == pytest.approx(3.0, abs=0.01)
    assert not [notice for notice in notices(case) if notice.code.startswith("assumed-")]


def test_a_load_from_python_is_shared_and_that_is_said():
    case = pmcd_ot.load_case(row_of(2)).with_variable("debris", ot.Normal(50, 10))
    case = case.with_load("debris", lambda values, plane: plane.force(0, 10, horizontal=values["debris"]))
    assert variable(case, "debris", monolith="B0").shared
    assert "assumed-shared" in [notice.code for notice in notices(case)]


def test_nothing_is_assumed_aloud_of_one_monolith():
    case = with_key(pmcd_ot.load_case(row_of(1)).with_variable("cap", ot.Normal(1000, 100)))
    assert not [notice for notice in notices(case) if notice.code.startswith("assumed-")]


def by_file():
    return pmcd_ot.load_case(dam(variables={"tan_dilation": {"shared": True, "renewed": "yearly"}}))


def by_table():
    written("name,variables.tan_dilation.shared,variables.tan_dilation.renewed\nA,true,yearly\n", "rows.csv")
    return pmcd_ot.load_case(written(dam({"table": "rows.csv"})))


def by_overlay():
    written({"format": 1, "variables": {"tan_dilation": {"shared": True, "renewed": "yearly"}}}, "overlay.yaml")
    return pmcd_ot.load_case(written(dam(catalogue=["overlay.yaml"])))


def by_plugin():
    prior = Prior(normal(0.2, 0.02), shared=True, renewed=True)
    return pmcd_ot.load_case(dam(), plugins=[Plugin("own", priors={"tan_dilation": prior})])


def by_python():
    return pmcd_ot.load_case(dam()).with_variable("tan_dilation", {}, shared=True, renewed="yearly")


def by_inputs():
    return pmcd_ot.load_case(dam()).with_inputs({"tan_dilation.shared": True, "tan_dilation.renewed": "yearly"})


@pytest.mark.parametrize("way", [by_file, by_table, by_overlay, by_plugin, by_python, by_inputs])
def test_shared_and_renewed_can_be_stated_in_every_way(way):
    usual = variable(pmcd_ot.load_case(dam()), "tan_dilation")
    stated = variable(way(), "tan_dilation")
    assert (usual.shared, usual.renewed) == (False, False)
    assert (stated.shared, stated.renewed) == (True, True)


def test_stating_a_trait_is_no_override_of_the_distribution():
    assert not [n for n in notices(by_file()) if n.code == "overridden-variable" and n.values["name"] == "tan_dilation"]


def pushed_row(means, **traits):
    """Two monoliths that slide at a force of 1440 kN: (24 * 120 - 10 * 10 * 10 / 2) * tan φ less the water's 500."""
    constants = {"tan_basic_friction": (1440 + 500) / 2380, "tan_dilation": 0}
    monoliths = [
        {
            "section": BLOCK,
            "contact": "blasted",
            "point_loads": [{"name": "push", "x": 0, "z": 0, "horizontal": normal(mean, 100) | traits}],
        }
        for mean in means
    ]
    return pmcd_ot.load_case(dam(monoliths=monoliths, variables=constants, limit_states=["sliding"]))


def test_a_shared_load_stays_one_where_a_monolith_has_one_per_cent_more():
    assert whole_dam(pushed_row([1140, 1140])) == pytest.approx(3.0, abs=0.01)
    assert whole_dam(pushed_row([1140, 1151.4])) == pytest.approx((1440 - 1151.4) / 100, abs=0.01)


def test_a_load_that_is_stated_not_to_be_shared_is_two():
    assert whole_dam(pushed_row([1140, 1140], shared=False)) == pytest.approx(-ndtri(1 - ndtr(3) ** 2), abs=0.01)


def test_uplift_factors_with_and_without_drains_stay_apart():
    drained = {"section": BLOCK, "contact": "blasted", "drains": {"distance": 2, "efficiency": 0.5, "monitored": True}}
    data = dam(monoliths=[{"section": BLOCK, "contact": "blasted"}, drained], variables={"uplift_force_factor": None})
    names = pmcd_ot.system(pmcd_ot.load_case(data)).model.names
    assert len([name for name in names if name.endswith("uplift_force_factor")]) == 2


def test_a_yearly_load_stays_one_where_a_situation_has_one_per_cent_less():
    situations = {"a": {}, "b": {"variables": {"S": {"mean": 99}}}}
    data = formula_case("130 - S", {"S": normal(100, 10) | {"renewed": "yearly"}}, situations=situations)
    found = pmcd_ot.lifetime(pmcd_ot.load_case(data), 1, situation="all", samples=4000)
    assert found.lifetimes[0].years[0].beta_annual == pytest.approx(3.0, abs=0.03)


def gust(monolith, plane):
    monolith.declare("gust", Prior(normal(50, 10), "kN"))
    yield Load("gust", lambda values: plane.force(0, 10, horizontal=values["gust"]))


def test_a_life_warns_of_an_outside_load_that_is_drawn_once_by_default():
    plugin = Plugin("wind", parts=[LoadModel(name="wind", clause="own", loads=gust)])
    case = pmcd_ot.load_case(dam(limit_states=["sliding"]), plugins=[plugin])
    for stated, is_warned in ((case, True), (case.with_variable("gust", {}, renewed="yearly"), False)):
        found = pmcd_ot.lifetime(stated, 2, limit_state="sliding", samples=500)
        assert ("load-drawn-once" in [notice.code for notice in found.notices]) == is_warned
        assert ("gust" in found.renewal.once) == is_warned


def test_a_new_distribution_from_python_leaves_a_carried_load_as_it_was():
    """Having carried 100 cuts R off below 100, so Pf under a load of 110 is (Φ(-1) - Φ(-2)) / Φ(2)."""
    data = formula_case("R - S", {"R": normal(120, 10), "S": 50}, survival={"loads": {"variables": {"S": 100}}})
    found = pmcd_ot.lifetime(pmcd_ot.load_case(data).with_variable("S", 110), 1, samples=20000)
    assert math.isclose(found.lifetimes[0].years[0].pf_annual, (ndtr(-1) - ndtr(-2)) / ndtr(2), rel_tol=0.04)


def test_renewing_a_shared_load_in_one_monolith_splits_it_only_in_a_life_and_with_a_warning():
    case = pushed_row([1140, 1140]).with_inputs({"M1.push.horizontal.renewed": "yearly"})
    assert whole_dam(case) == pytest.approx(3.0, abs=0.01)
    found = pmcd_ot.lifetime(case, 1, system="whole dam", samples=500)
    assert "renewed-in-part" in [notice.code for notice in found.notices]


def test_a_load_that_reads_a_variable_on_a_branch_shares_it():
    def debris(values, plane):
        is_rough = np.any(values["tan_dilation"] > 0.35)
        return plane.force(0, 10, horizontal=values["debris"] * (values["tan_dilation"] > 0.35) if is_rough else 0.0)

    case = pmcd_ot.load_case(row_of(2)).with_variable("debris", ot.Normal(50, 10)).with_load("debris", debris)
    assert variable(case, "debris", monolith="B0").shared
