"""The case that a measure makes."""

import openturns as ot
import pytest
from support import dam, formula_case, given, normal

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.studies.life.measures.alternatives import Alternatives, Choice

LOSS = {"money": {"failure": 1000}}
MARGIN = formula_case("R - S", {"R": normal(140, 10), "S": normal(100, 10) | {"renewed": "yearly"}}, consequences=LOSS)
ADDED = {"name": "own", "occurrence": 0.01, "water_level": 11}


def study(**measure):
    return {"format": 1, "years": 2, "discount_rate": 0.03, "measures": [{"name": "m", **measure}]}


def changed(case, **measure):
    case = case if isinstance(case, pmcd_ot.Case) else pmcd_ot.load_case(case)
    return Alternatives(study(**measure), case).changed(Choice(0))


def variable(case, name, limit_state="g"):
    return pmcd_ot.problem(case, limit_state).model.by_name[name]


@pytest.mark.parametrize(("listed", "kept"), [(None, {"1", "4.1", "5"}), (5, {"5"}), ([1, 5], {"1", "5"})])
@pytest.mark.parametrize("added", [[ADDED], ADDED])
def test_a_situation_that_a_measure_adds_joins_those_of_the_dam(listed, kept, added):
    if listed == 5:  # a risk needs a situation with a probability
        listed = {"name": 5, "occurrence": 0.001}
    case = changed(given(dam(situations=listed, consequences=LOSS)), changes={"situations": added})
    assert set(problems_of(case).situations) == kept | {"own"}


def test_a_situation_that_a_measure_adds_joins_the_only_one_of_a_formula_case():
    case = changed(MARGIN, changes={"situations": {"works": {"occurrence": 0.01}}})
    assert list(problems_of(case).situations) == ["1", "works"]


@pytest.mark.parametrize("measure", [{"inputs": {"R.mean": 200}}, {"changes": {"variables": {"R": {"mean": 200}}}}])
def test_a_measure_wins_over_an_earlier_change_from_python(measure):
    case = pmcd_ot.load_case(MARGIN).with_variable("R", ot.Normal(150, 5))
    assert variable(changed(case, **measure), "R").marginal.moments == pytest.approx((200, 5))


@pytest.mark.parametrize(
    "measure", [{"inputs": {"R.renewed": "yearly"}}, {"changes": {"variables": {"R": {"renewed": "yearly"}}}}]
)
def test_a_measure_can_state_that_a_variable_is_renewed(measure):
    assert variable(changed(MARGIN, **measure), "R").renewed


def test_a_new_distribution_stays_renewed():
    assert variable(changed(MARGIN, changes={"variables": {"S": normal(90, 5)}}), "S").renewed


def test_a_scatter_is_laid_over_a_constant_as_everywhere_else():
    data = dam({"contact": None, "friction_angle": 45}, consequences=LOSS)
    case = changed(data, changes={"monoliths": {"M1": {"friction_angle": {"sd": 2}}}})
    assert variable(case, "total_friction_angle", "sliding").marginal.moments == pytest.approx((45, 2))


def test_a_measure_that_changes_nothing_is_named():
    data = MARGIN | {"variables": MARGIN["variables"] | {"T": 1}}
    plan = study(inputs={"T": 2})
    plan["measures"].append({"name": "stronger", "inputs": {"R.mean": 141}})
    found = pmcd_ot.measures(plan, case=pmcd_ot.load_case(data), samples=1000)
    assert [notice.values for notice in found.notices if notice.code == "measure-without-effect"] == [{"name": "m"}]
