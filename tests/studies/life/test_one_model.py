"""The past, a later year and a measure are judged by the model of the years ahead.

The expected g is that of a twin case, which states the same thing directly and has no past.
"""

from dataclasses import replace

import numpy as np
import pytest
from support import dam, formula_case, normal

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.catalogue.service import CARRIED
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Constant
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.check import check_life
from pmcd_ot.studies.life.measures.alternatives import Alternatives, Choice
from pmcd_ot.studies.life.structure import structure_of

SLENDER = [[0, 0], [6.5, 0], [6.5, 11], [0, 11]]
ICE = {"region": "norrland"}
LOSS = {"money": {"failure": 1000}}
ANCHOR = {"name": "old", "force": 200, "x": 1, "loss_over_time": {"rate": 0.008}}
FLOOD = {"level_quantiles": [[10, 10], [100, 10.6], [10000, 11.8]]}
YEARLY = normal(100, 5) | {"renewed": "yearly"}


def g_at(problem, **values):
    return problem.g(problem.model.means | values)


def mode_of(structure, situation, limit_state="sliding"):
    return structure.problems.mode(situation, "M1" if structure.is_dam else None, limit_state).problem


def structure(data):
    return structure_of(pmcd_ot.load_case(data))


@pytest.mark.parametrize(
    ("monolith", "situation"),
    [
        ({"crack": "at_mean"}, {}),
        ({}, {"crack": "at_mean"}),
        ({}, {"crack": 0.5}),
        ({}, {"variables": {"concrete_unit_weight": 26}}),
        ({"crack": 0}, {"uplift_diagram": [[0, 1], [2, 0.3], [6.5, 0]]}),
    ],
)
def test_a_carried_load_is_the_g_of_its_situation_at_that_load(monolith, situation):
    survival = {"loads": {"variables": {"ice_load": 190}}}
    situations = [{"name": 1, **situation}]
    own = structure(dam({"section": SLENDER, **monolith}, ice=ICE, situations=situations, survival=survival))
    carried = mode_of(own.under_carried_load(0), CARRIED)
    assert g_at(carried) == pytest.approx(g_at(mode_of(own, "1"), ice_load=190.0))


def test_a_carried_flood_takes_the_crack_of_the_flood_situation():
    situations = [1, {"name": "high", "water_level": 10.8, "occurrence": 0.01, "crack": 0}]
    own = structure(dam({"section": SLENDER}, situations=situations, survival={"loads": {"water_level": 10.8}}))
    assert g_at(mode_of(own.under_carried_load(0), CARRIED)) == pytest.approx(g_at(mode_of(own, "high")))


def test_a_carried_load_amends_what_its_situation_states():
    situations = {"storm": {"occurrence": 0.1, "variables": {"S": {"sd": 40}}}}
    survival = {"loads": {"variables": {"S": {"mean": 200}}}}
    own = structure(
        formula_case("R - S", {"R": normal(300, 70), "S": YEARLY}, situations=situations, survival=survival)
    )
    assert mode_of(own.under_carried_load(0), CARRIED, "g").model.moments("S") == pytest.approx((200, 40))


@pytest.mark.parametrize(
    "section", [{}, pytest.param({"finite_elements": {"foundation_stiffness": 1e6}}, marks=pytest.mark.soak)]
)
def test_each_year_has_the_crack_at_its_own_mean_values(section):
    monolith = {"section": SLENDER, "crack": "at_mean", "anchors": [ANCHOR], **section}
    years = [90, 1, 60, 90]
    twins = [pmcd_ot.load_case(dam(monolith, ice=ICE, survival={"years": year - 1})) for year in years]
    expected = [g_at(pmcd_ot.problem(twin, "sliding")) for twin in twins]
    found = g_at(mode_of(structure(dam(monolith, ice=ICE)), "1"), **{YEAR: np.array(years, dtype=float)})
    assert found == pytest.approx(expected)


@pytest.mark.soak
def test_the_crack_at_the_mean_flood_follows_the_trend():
    spillway = {"width": 10, "level": 7, "coefficient": 0.6}
    flood = {"q100": 130, "spillways": [spillway], "trend": 0.01}
    own = structure(dam({"section": SLENDER, "crack": "at_mean"}, flood=flood, situations=["4.2"]))
    later = problems_of(replace(own.case, year=Constant(60.0))).problem(ProblemName("M1", "4.2", "sliding"))
    median = later.model.by_name["flood_rise"].marginal.from_standard(0.0)
    found = g_at(mode_of(own, "4.2"), flood_rise=0.0, **{YEAR: 60.0})
    assert found == pytest.approx(g_at(later, flood_rise=median), abs=0.5)


@pytest.mark.parametrize(
    ("level", "is_credited"), [({"distribution": "gumbel", "mean": 9.5, "sd": 0.3}, False), (9.9, False), (9.7, True)]
)
def test_the_years_add_no_water_level_above_the_highest(level, is_credited):
    survival = {"years": 80, "loads": {"water_level": 9.8, "highest": True}}
    own = structure(dam(situations=[{"name": 1, "water_level": level}], survival=survival))
    assert make_life(own, Subject("M1", "sliding"), 1, own).past_years == (81 if is_credited else 1)


def test_the_years_add_no_fixed_load_above_the_highest():
    survival = {"years": 50, "loads": {"variables": {"S": 150}, "highest": True}}
    situations = {"storm": {"occurrence": 0.1, "variables": {"S": 200}}}
    own = structure(
        formula_case("R - S", {"R": normal(300, 70), "S": YEARLY}, situations=situations, survival=survival)
    )
    assert make_life(own, Subject(None, "g"), 1, own).past_years == 1


@pytest.mark.parametrize(("other", "codes"), [(170, ["carried-above-highest"]), (110, [])])
def test_a_carried_load_above_the_highest_is_doubted(other, codes):
    loads = [{"variables": {"S": 120}, "highest": True}, {"variables": {"S": other}}]
    data = formula_case("R - S", {"R": normal(300, 70), "S": YEARLY}, survival={"loads": loads})
    assert [notice.code for notice in check_life(pmcd_ot.load_case(data))] == codes


@pytest.mark.parametrize(("last", "codes"), [(14, ["loss-table-below-base"]), (64, [])])
def test_depths_in_a_table_of_losses_are_doubted(last, codes):
    losses = {"money": {"failure": f"interpolate(water_level, {last - 3}, 10, {last}, 500)"}}
    data = dam({"section": [[x, z + 50] for x, z in SLENDER]}, {"retention_level": 60}, consequences=losses)
    assert [notice.code for notice in check_life(pmcd_ot.load_case(data))] == codes


def measured(data, **measure):
    """Return the structure with a measure taken after 50 years, and the codes of what is said of its rates."""
    case = pmcd_ot.load_case(data | {"survival": {"years": 50}, "consequences": LOSS})
    study = Alternatives({"format": 1, "years": 30, "discount_rate": 0, "measures": [{"name": "m", **measure}]}, case)
    codes = [notice.code for notice in study.doubts(Choice(0)) if notice.code != "changed-part-keeps-credit"]
    return structure_of(study.changed(Choice(0))), codes


def of_anchor(**keys):
    return {"changes": {"monoliths": {"M1": {"anchors": [{"name": "old", **keys}]}}}}


@pytest.mark.parametrize(
    ("measure", "lost", "codes"),
    [
        (of_anchor(loss_over_time="removed"), 0.4, ["loss-so-far-kept"]),
        ({"inputs": {"old.loss_over_time.rate": 0.002}}, 0.46, ["loss-so-far-kept"]),
        (of_anchor(loss_over_time={"from_year": 51}), 0.24, ["rate-acts-on-past"]),
        (of_anchor(loss_over_time={"from_year": 51}) | {"replaces": ["old_force"]}, 0.24, []),
        (of_anchor(loss_over_time={"from_year": 71}), 0.48, ["loss-so-far-kept"]),
        (of_anchor(loss_over_time={"from_year": 71, "rate": 0.002}), 0.42, ["loss-so-far-kept"]),
        (of_anchor(loss_over_time={"from_year": 51, "rate": 0.002}), 0.06, ["rate-acts-on-past"]),
        (of_anchor(loss_over_time="removed") | {"replaces": ["old_force"]}, 0.0, []),
    ],
)
def test_an_anchor_keeps_its_loss_unless_it_is_renewed(measure, lost, codes):
    own, found = measured(dam({"anchors": [ANCHOR]}), **measure)
    twin = structure(dam({"anchors": [ANCHOR | {"loss_over_time": {"rate": lost}}]}))
    assert g_at(mode_of(own, "1"), **{YEAR: 80.0}) == pytest.approx(g_at(mode_of(twin, "1")))
    assert found == codes


@pytest.mark.parametrize(("new", "share"), [(0, 0.0), (normal(0.004, 0.001), 0.5)])
def test_a_random_rate_keeps_its_score_through_a_measure(new, share):
    anchor = ANCHOR | {"loss_over_time": {"rate": normal(0.008, 0.002)}}
    own, _ = measured(dam({"anchors": [anchor]}), **of_anchor(loss_over_time={"rate": new}))
    problem = mode_of(own, "1")
    rate = problem.model.by_name["old_loss_over_time_rate"].marginal.from_standard(1.0)
    twin = structure(dam({"anchors": [ANCHOR | {"loss_over_time": {"rate": 0.01 * (50 + 30 * share)}}]}))
    assert g_at(problem, old_loss_over_time_rate=rate, **{YEAR: 80.0}) == pytest.approx(g_at(mode_of(twin, "1")))


def test_drains_stay_as_clogged_as_they_are():
    def with_drains(**ageing):
        return dam({"drains": {"distance": 2, "monitored": True, "ageing": {"initial": 0.2, **ageing}}})

    own, codes = measured(with_drains(rate=0.02, years=40), inputs={"drains.ageing.rate": 0.01})
    twin = structure(with_drains(rate=0.02 * 40 + 0.01 * 29, years=1))
    assert g_at(mode_of(own, "1"), **{YEAR: 80.0}) == pytest.approx(g_at(mode_of(twin, "1")))
    assert codes == ["loss-so-far-kept"]


@pytest.mark.parametrize("rate", [0.004, normal(0.004, 0.001)])
@pytest.mark.parametrize(
    ("formula", "left", "code"),
    [
        ("1 - k * year", 1 - 0.2 - 0.03, "loss-so-far-kept"),
        ("1 - k * (year + 10)", 1 - 0.24 - 0.03, "loss-so-far-kept"),
        ("1 - k * (year - 0.5)", 1 - 0.198 - 0.03, "loss-so-far-kept"),
        ("1 - k * (year + 60)", 1 - 0.14, "rate-acts-on-past"),
        ("exp(-k * year)", np.exp(-0.23), "loss-so-far-kept"),
        ("1 - k * sqrt(age)", 1 - 0.004 * 7 - 0.001 * (79**0.5 - 7), "loss-so-far-kept"),
        ("(1 - k) ^ year", 0.999**80, "rate-acts-on-past"),
    ],
)
def test_a_rate_in_a_formula_changes_from_now_on(rate, formula, left, code):
    variables = {"R": normal(300, 30), "S": YEARLY, "k": rate}
    data = formula_case(f"R * ({formula}) - S", variables, definitions={"age": "year - 1"}, target=3)
    own, codes = measured(data, changes={"variables": {"k": 0.001, "R": {"mean": 400}}})
    assert g_at(mode_of(own, "1", "g"), **{YEAR: 80.0}) == pytest.approx(400 * left - 100)
    assert codes == [code]


@pytest.mark.parametrize(
    ("new", "codes"),
    [
        ("R - S", ["rate-acts-on-past"]),
        ("R - 0.8 * year - S + 100", ["rate-acts-on-past"]),
        ("R - min(year, 50) - S", []),
        ("R - year - S + 100", []),
    ],
)
def test_a_new_formula_that_gives_back_the_loss_is_doubted(new, codes):
    data = formula_case("R - year - S", {"R": normal(300, 30), "S": YEARLY}, target=3)
    assert measured(data, changes={"limit_states": {"g": new}})[1] == codes


@pytest.mark.parametrize("inputs", [{"R.mean": 400}, {"R.mean": 250}, {"R.sd": 10}, {"S.mean": 60}])
@pytest.mark.parametrize(
    "formula",
    [
        "R * (1 - 0.006 * year) - S",
        "1 - S / (R * (1 - 0.006 * year))",
        "R - S * (1 + 0.01 * year)",
        "min(R * (1 - 0.006 * year) - S, 200)",
    ],
)
def test_a_plain_change_of_a_formula_case_gives_back_no_loss(formula, inputs):
    data = formula_case(formula, {"R": normal(300, 30), "S": YEARLY}, target=3)
    assert measured(data, inputs=inputs)[1] == []


def test_a_new_scatter_of_a_rate_is_doubted():
    data = formula_case("R * (1 - k * year) - S", {"R": normal(300, 30), "S": YEARLY, "k": normal(0.004, 0.001)})
    assert measured(data, inputs={"k.sd": 0.0002})[1] == ["rate-acts-on-past"]


def test_a_new_formula_may_renew_a_part_that_is_replaced():
    data = formula_case("R * (1 - 0.006 * year) - T", {"R": normal(300, 30), "T": normal(100, 5)}, target=3)
    changes = {"limit_states": {"g": "R * (1 - 0.006 * max(year - 50, 0)) - T"}}
    assert measured(data, changes=changes, replaces=["R"])[1] == []
    assert measured(data, changes=changes, replaces=["T"])[1] == ["rate-acts-on-past"]


@pytest.mark.parametrize(
    ("measure", "codes"),
    [
        ({"inputs": {"drains.ageing.initial": 0.1}}, ["rate-acts-on-past"]),
        ({"inputs": {"drains.ageing.years": 0}}, []),
        ({"inputs": {"water.retention_level": 9}}, []),
        ({"inputs": {"water.retention_level": 9, "drains.ageing.rate": 0}}, ["loss-so-far-kept"]),
        (of_anchor(force=400), []),
    ],
)
def test_a_dam_is_doubted_only_if_it_gets_back_a_loss(measure, codes):
    drains = {"distance": 2, "monitored": True, "ageing": {"initial": 0.2, "rate": 0.02, "years": 50}}
    assert measured(dam({"drains": drains, "anchors": [ANCHOR]}), **measure)[1] == codes


def test_new_drains_give_back_nothing_of_a_worn_anchor():
    changes = {"monoliths": {"M1": {"drains": {"distance": 1.5, "monitored": True}}}}
    assert measured(dam({"section": SLENDER, "anchors": [ANCHOR]}, ice=ICE), changes=changes)[1] == []


def test_solve_gives_a_whole_number_of_years_and_names_only_its_year():
    # β = (200 − year) / 40 reaches 3.01 until year 79, which follows 78 years in service.
    data = formula_case("R - year", {"R": normal(200, 40)}, target=3.01, survival={"years": 20})
    solution = pmcd_ot.solve(pmcd_ot.load_case(data), "survival.years", 20, 153, method="form")
    assert (solution.value, solution.status) == (78, "ok")
    assert [notice.values["year"] for notice in solution.notices if notice.code == "year-of-service"] == [79]
