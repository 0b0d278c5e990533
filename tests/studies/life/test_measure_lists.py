"""What a list among the changes of a measure does, and which monoliths the key `replaces` reaches."""

import pytest
from support import dam, formula_case, normal

import pmcd_ot
from pmcd_ot.studies.life.measures.alternatives import Alternatives, Choice
from pmcd_ot.studies.life.measures.changes import laid_over
from pmcd_ot.studies.life.measures.lists import list_notices

LOSS = {"money": {"failure": 1000}}
VARIABLES = {name: normal(100, 15) for name in "ABCD"} | {"S": normal(100, 10) | {"renewed": "yearly"}}
PAIRS = [["A", "B", 0.8], ["C", "D", 0.3]]
PROPS = formula_case("A + B + C + D - S", VARIABLES, correlations=PAIRS, consequences=LOSS)
MONOLITH = {"section": [[0, 0], [10, 0], [3, 10], [0, 10]], "contact": "blasted"}
ANCHORED = MONOLITH | {"anchors": [{"name": "a", "force": 300, "x": 1.5}]}
SURVIVED = {"situations": [1], "limit_states": ["sliding"], "survival": {"years": 20}, "consequences": LOSS}


def study(data, **measure):
    plan = {"format": 1, "years": 2, "discount_rate": 0.03, "measures": [{"name": "m", **measure}]}
    return Alternatives(plan, pmcd_ot.load_case(data))


def codes(own):
    return [notice.code for notice in own.doubts(Choice(0))]


@pytest.mark.parametrize(
    ("given", "kept", "told"),
    [
        ([["A", "C", 0.1]], PAIRS, ["correlations-kept"]),
        ([["B", "A", 0.0]], PAIRS[1:], ["correlations-kept"]),
        ([["A", "B", 0.8]], [], ["list-replaced"]),
        ([*PAIRS, ["A", "C", 0.1]], [], []),
        ([], [], []),
    ],
)
def test_correlations_go_by_pair(given, kept, told):
    own = study(PROPS, changes={"correlations": given})
    assert [list(pair) for pair in own.changed(Choice(0)).spec.correlations] == [*kept, *given]
    assert codes(own) == told


def test_a_correlation_goes_with_its_variable():
    changes = {"variables": {"D": "removed"}, "limit_states": {"g": "A + B + C - S"}, "correlations": [["A", "C", 0.1]]}
    assert study(PROPS, changes=changes).changed(Choice(0)).spec.correlations == [("A", "B", 0.8), ("A", "C", 0.1)]


ONE, TWO = {"level": 1}, {"level": 2}
BAND = {"lower": 0, "upper": 1}
PARTS = ("spillways", "crests", "gates", "lift_joints", "bodies", "voids", "gauges", "anchors", "rock_joint")


@pytest.mark.parametrize(
    ("key", "old", "new", "result", "told"),
    [
        *((key, [ONE], [TWO], [ONE, TWO], ["list-added-to"]) for key in PARTS),
        ("crests", [ONE | {"name": "a"}], [TWO | {"name": "a"}], [TWO | {"name": "a"}], []),
        ("crests", [], [TWO], [TWO], []),
        ("rock_joint", ONE, [TWO], [ONE, TWO], ["list-added-to"]),
        ("rock_joint", [ONE | {"dip": 3}], TWO, [TWO | {"dip": 3}], []),
        ("bands", [BAND], [{"lower": 0}], [{"lower": 0}], []),
        ("bands", [BAND], [{"lower": 1}], [BAND, {"lower": 1}], []),
        ("limit_states", ["sliding", "overturning"], "sliding", "sliding", ["list-replaced"]),
        ("limit_states", "sliding", ["sliding", "shear"], ["sliding", "shear"], []),
        ("series", ["a", "b"], ["c"], ["c"], ["list-replaced"]),
        ("series", ["a"], [{"parallel": ["b"]}], ["a", {"parallel": ["b"]}], ["list-added-to"]),
        ("combinations", {"all": [1, 2]}, {"all": [3]}, {"all": [3]}, ["list-replaced"]),
        ("rating", [[0, 0]], [[1, 1], [2, 2]], [[1, 1], [2, 2]], []),
    ],
)
def test_each_list_has_its_rule_and_its_notice(key, old, new, result, told):
    after = laid_over({key: old}, {key: new}, 1)
    assert after == {key: result}
    assert [notice.code for notice in list_notices({key: old}, after, {key: new})] == told


def test_a_mapping_does_not_choose_among_rock_joints():
    with pytest.raises(ValueError, match="has 2 rock joints"):
        laid_over({"rock_joint": [ONE, TWO]}, {"rock_joint": ONE}, 1)


def test_default_limit_states_that_a_measure_leaves_out_are_named():
    (notice,) = study(dam(consequences=LOSS), changes={"limit_states": ["sliding"]}).doubts(Choice(0))
    assert "overturning" in notice.text


@pytest.mark.parametrize(
    ("replaces", "with_credit", "told"),
    [(["M1.a_force", "M1.a_loss"], ["M2"], []), (["a_force", "a_loss"], [], ["replaced-in-all-monoliths"])],
)
def test_a_part_may_be_new_in_one_monolith(replaces, with_credit, told):
    data = dam() | SURVIVED | {"monoliths": [ANCHORED, ANCHORED], "variables": {"a_force": {"cov": 0.3}}}
    own = study(data, changes={"monoliths": {"M1": {"anchors": [{"name": "a", "force": 500}]}}}, replaces=replaces)
    life = own.life(Choice(0))
    ahead = life.future.exposures[0].modes
    assert [mode.monolith for mode in ahead if mode.axes["a_force"] in life.past_axes] == with_credit
    assert codes(own) == told
