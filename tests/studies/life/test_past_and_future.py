"""What a measure removes or replaces has survived as it was, and lends its survival to nothing else."""

import pytest
from support import formula_case, normal

import pmcd_ot
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.measures.changes import with_changes
from pmcd_ot.studies.life.structure import structure_of

JOINT = {"depth": 1, "passive_wedge": False, "friction_angle": {"mean": 30, "sd": 3}}
MONOLITH = {"section": [[0, 0], [10, 0], [3, 10], [0, 10]], "contact": "blasted", "rock_joint": JOINT}
DAM = {
    "format": 1,
    "consequence_class": "B",
    "water": {"retention_level": 9},
    "ice": {"region": "norrland"},
    "monoliths": [MONOLITH, MONOLITH],
    "situations": [1],
    "limit_states": ["rock_joint"],
    "survival": {"years": 20},
}


def life_after(data, changes, replaced=()):
    case = pmcd_ot.load_case(data)
    return make_life(structure_of(with_changes(case, changes, 21)), Subject(), 1, structure_of(case), replaced)


def axes(period, name):
    """The axis of a variable in each monolith."""
    return {response.monolith: response.axes[name] for response in period.exposures[0].modes}


def correlation(life, first, second):
    model = life.model
    return 0.0 if model.correlation is None else model.correlation[model.axis[first], model.axis[second]]


def test_the_last_monolith_in_play_has_only_its_own_survival():
    life = life_after(DAM, {"monoliths": {"M1": {"rock_joint": "removed"}}})
    past = axes(life.past[0], "joint_friction_angle")
    assert past["M1"] != past["M2"]
    assert axes(life.future, "joint_friction_angle") == {"M2": past["M2"]}


def test_an_old_part_keeps_its_correlation_between_the_monoliths():
    name = "joint_friction_angle"
    life = life_after(DAM | {"monolith_correlations": {name: 1}}, {"monolith_correlations": {name: 0.5}}, [name])
    assert len(set(axes(life.past[0], name).values())) == 1
    assert correlation(life, *axes(life.future, name).values()) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(("changes", "ahead"), [({}, 0.4), ({"correlations": "removed"}, 0.0)])
def test_two_new_variables_are_independent_of_the_two_that_they_replace(changes, ahead):
    variables = {"A": normal(3, 1), "B": normal(3, 1), "S": normal(0, 1) | {"renewed": "yearly"}}
    data = formula_case("A + B - S", variables, correlations=[["A", "B", 0.4]], survival={"years": 20})
    life = life_after(data, changes, ["A", "B"])
    old, new = ([axes(period, name)[None] for name in "AB"] for period in (life.past[0], life.future))
    assert correlation(life, *old) == pytest.approx(0.4)
    assert correlation(life, *new) == pytest.approx(ahead)
    assert [correlation(life, first, second) for first in old for second in new] == [0, 0, 0, 0]
