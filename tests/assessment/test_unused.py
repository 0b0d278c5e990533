"""An input that no result reads is reported, and one that acts is not."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BLOCK, CASES, FLOOD, command, dam, formula_case, normal, notices, written

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of

ICE = {"region": "norrland"}
QUAKE = {"horizontal": 0.1, "return_period": 1000}
ANGLE = {"mean": 45, "sd": 2}
ANCHOR = {"force": 1000, "x": 1}
R_S = {"R": normal(200, 10), "S": normal(100, 10)}


def unused(case):
    return notices(case, "unused")


def own(**keys):
    return {"name": "own", "occurrence": 0.01, **keys}


UNUSED = {
    "situations[2].variables.ice_load": dam(ice=ICE, situations=[1, own(variables={"ice_load": 250})]),
    "situations[2].variables.horizontal_acceleration": dam(
        earthquake=QUAKE, situations=["earthquake", own(variables={"horizontal_acceleration": 0.3})]
    ),
    "variables.tan_dilation": dam({"contact": None, "friction_angle": ANGLE}, variables={"tan_dilation": 0}),
    "variables.ice_load": dam(variables={"ice_load": 100}),
    "variables.rock_strength": dam(variables={"rock_strength": 30}, limit_states=["sliding"]),
    "monoliths[1].contact": dam({"friction_angle": ANGLE}),
    "monoliths[1].bond.cohesion": dam({"bond": {"cohesion": 300}}, limit_states=["overturning"]),
    "monoliths[1].anchors[1].force": dam({"anchors": [ANCHOR]}, variables={"anchor_force": {"mean": 3000}}),
    "monoliths[1].friction_angle": dam(
        {"contact": None, "friction_angle": ANGLE}, variables={"total_friction_angle": 50}
    ),
    "variables.tan_basic_friction": dam(
        {"variables": {"tan_basic_friction": 0.6}}, variables={"tan_basic_friction": 0.7}
    ),
    "monoliths[1].lift_joints": dam({"lift_joints": [{"level": 5}]}, limit_states=["heel_stress"]),
    "situations[1].load_class": dam(situations=[{"name": 1, "load_class": "accidental"}], criteria=[]),
    "monoliths[1].crack": dam({"crack": 3}, situations=[{"name": 1, "crack": "iterate"}, own(crack=0)]),
    "concrete.age": dam(concrete={"age": 50}, variables={"concrete_strength": 30}),
    "monoliths[1].concrete.cov": dam(
        {"concrete": {"cov": 0.2}}, variables={"concrete_strength": {"mean": 30, "sd": 4}}
    ),
    "monoliths[1].variables.tan_dilation.shared": dam(
        monoliths=[{"section": BLOCK, "variables": {"tan_dilation": {"shared": True}}}, {"section": BLOCK}]
    ),
    "variables.tan_dilation.shared": dam(
        monoliths=[{"section": BLOCK}] * 2,
        variables={"tan_dilation": {"shared": True}},
        monolith_correlations={"tan_dilation": 0.5},
    ),
    "flood": dam(flood=FLOOD),
    "ice": dam(ice=ICE, situations=[5]),
    "earthquake": dam(earthquake=QUAKE),
    "water.crest_level": dam(water={"crest_level": 11}),
    "monolith_correlations.tan_dilation": dam(monolith_correlations={"tan_dilation": 0.5}),
    "correlations[1]": dam(correlations=[["tan_dilation", "concrete_unit_weight", 0.3]]),
    "variables.T": formula_case("R - S", R_S | {"T": 1}),
    "definitions.D": formula_case("R - S", R_S, definitions={"D": "2 * S"}),
    "variables.S.shared": formula_case("R - S", R_S | {"S": normal(100, 10) | {"shared": True}}),
    "situations.b.variables.S": formula_case(
        "R - L",
        R_S,
        definitions={"L": "S"},
        situations={"a": {}, "b": {"definitions": {"L": 1}, "variables": {"S": 5}}},
    ),
}


@pytest.mark.parametrize("key", UNUSED)
def test_an_input_that_no_result_reads_is_named(key):
    (notice,) = unused(UNUSED[key])
    assert notice.place.key == key
    assert key in notice.text


IN_USE = {
    "ice in a situation of its own": dam(ice=ICE, situations=[own(ice=True, variables={"ice_load": 250})]),
    "an upper limit": dam(ice=ICE, variables={"ice_load_limit": 200}),
    "an override of the scatter alone": dam({"anchors": [ANCHOR]}, variables={"anchor_force": {"cov": 0.05}}),
    "the same value twice": dam({"anchors": [ANCHOR]}, variables={"anchor_force": {"mean": 1000}}),
    "a default that one of two monoliths keeps": dam(
        monoliths=[{"section": BLOCK, "variables": {"tan_dilation": 0.1}}, {"section": BLOCK}],
        variables={"tan_dilation": 0.2},
    ),
    "an acceleration that each monolith replaces": dam(
        {"variables": {"horizontal_acceleration": 0.2}}, earthquake=QUAKE, situations=["earthquake"]
    ),
    "a load class": dam(situations=[{"name": 1, "load_class": "accidental"}]),
    "a crack that one situation keeps": dam({"crack": 3}, situations=[1, own(crack=0)]),
    "a crack under a carried load": dam(
        {"crack": 3}, situations=[{"name": 1, "crack": 0}], survival={"loads": [{"water_level": 11}]}
    ),
    "an age under a new scatter": dam(concrete={"age": 50}, variables={"concrete_strength": {"cov": 0.1}}),
    "an age that one of two monoliths keeps": dam(
        concrete={"age": 50}, monoliths=[{"section": BLOCK, "variables": {"concrete_strength": 30}}, {"section": BLOCK}]
    ),
    "a lift joint in a Norwegian mode": dam({"lift_joints": [{"level": 5}]}, limit_states=["eccentricity"]),
    "a flood": dam(flood=FLOOD, situations=[4]),
    "a variable of a loss": formula_case("R - S", R_S | {"D": 5}, consequences={"money": {"failure": "D"}}),
    "a bound": formula_case("R - S", R_S | {"top": 150, "S": normal(100, 10) | {"truncate_above": "top"}}),
    "a variable that each situation replaces": formula_case("R - S", R_S, situations={"a": {"variables": {"S": 90}}}),
}


@pytest.mark.parametrize("name", IN_USE)
def test_an_input_that_acts_raises_no_alarm(name):
    assert unused(IN_USE[name]) == []


@pytest.mark.parametrize("name", ["gravity-dam", "buttress-dam", "gated-spillway", "old-dam", "starter"])
def test_the_shipped_dams_have_no_unused_input(name):
    assert unused(CASES / f"{name}.yaml") == []


def test_an_override_that_does_not_act_is_no_departure():
    departures = notices(UNUSED["situations[2].variables.ice_load"], "departure")
    assert "ice_load" not in [notice.values.get("name") for notice in departures]


def test_a_cell_that_a_case_variable_replaces_is_named_with_its_monolith():
    written("name,anchors.1.force\nA,3000\nB,1000\n", "rows.csv")
    data = dam({"table": "rows.csv", "anchors": [{"x": 1}]}, variables={"anchor_force": {"mean": 3000}})
    (notice,) = unused(written(data))
    assert (notice.place.source, notice.place.monoliths) == ("rows.csv", ("B",))
    assert "anchor_force" in notice.text


def test_a_change_from_python_is_meant_to_replace_the_file():
    case = pmcd_ot.load_case(dam({"anchors": [ANCHOR]}))
    assert unused(case.with_variable("anchor_force", ot.Normal(500, 10))) == []
    assert unused(case.with_inputs({"anchor_force.mean": 500})) == []


def test_a_change_from_python_that_levels_the_situations_is_reported():
    case = pmcd_ot.load_case(formula_case("R - S", R_S, situations={"a": {}, "b": {"variables": {"S": {"mean": 150}}}}))
    assert [notice.place.key for notice in unused(case.with_variable("S", 90))] == ["situations.b.variables.S"]


@pytest.mark.parametrize("name", ["tan_dilatation", "water_level", "cohesion", "wedge_angle", "drain_efficiency"])
def test_a_name_from_python_that_nothing_reads_changes_nothing_and_is_named(name):
    case = pmcd_ot.load_case(dam(limit_states=["sliding"]))
    before, after = (
        pmcd_ot.assess(own, method="form") for own in (case, case.with_variable(name, ot.Normal(0.9, 0.1)))
    )
    assert after.results[0].beta == before.results[0].beta
    assert after.departures == before.departures
    (text,) = after.texts("unused")
    assert name in text


def test_a_misspelt_name_gets_the_near_one():
    (notice,) = unused(pmcd_ot.load_case(dam()).with_variable("tan_dilatation", {"mean": 0.1}))
    assert "'tan_dilation'" in notice.text


def test_what_own_code_reads_on_a_rare_branch_is_in_use():
    def g(values):
        return values["R"] - values["S"] - (values["T"] if np.any(values["S"] > 120) else 0)

    case = pmcd_ot.load_case(formula_case("R - S", R_S | {"T": 1})).with_limit_state("own", g)
    assert unused(case) == []


def test_a_load_that_never_gives_a_force_is_named():
    case = pmcd_ot.load_case(dam()).with_load("boat", lambda values, plane: None)
    assert [notice.code for notice in unused(case)] == ["idle-load"]


def test_selecting_results_raises_none():
    path = written(dam(ice=ICE, variables={"ice_load": normal(100, 10), "rock_strength": 30}, situations=[1, 5]))
    outcome = command(
        "sweep", path, "--vary", "tan_dilation.mean=0.1:0.2:2", "--situation", "5", "--limit-state", "sliding", "--json"
    )
    assert [notice for notice in outcome.json["notices"] if notice["kind"] == "unused"] == []


def every_g(data):
    problems = problems_of(pmcd_ot.load_case(data))
    scores = np.random.default_rng(0).normal(0, 2, (50, 1))
    found = []
    for name in problems.names:
        problem = problems.problem(name)
        found.append(problem.at_scores(np.repeat(scores, len(problem.model.names), axis=1)))
    return np.array(found)


@given(
    name=st.sampled_from(["ice_load", "tan_dilation", "tan_basic_friction", "horizontal_acceleration"]),
    has_ice=st.booleans(),
    is_shaken=st.booleans(),
    has_angle=st.booleans(),
    limit_state=st.sampled_from(["sliding", "overturning", "heel_stress"]),
)
def test_an_override_is_reported_exactly_when_no_g_depends_on_it(name, has_ice, is_shaken, has_angle, limit_state):
    def case(value):
        situation = own(ice=has_ice, earthquake=is_shaken, variables={name: value})
        monolith = {"friction_angle": ANGLE} if has_angle else {}
        return dam(
            monolith, ice=ICE, earthquake=QUAKE, situations=[situation, "earthquake"], limit_states=[limit_state]
        )

    is_reported = f"situations[1].variables.{name}" in [notice.place.key for notice in unused(case(0.2))]
    assert is_reported == np.array_equal(every_g(case(0.2)), every_g(case(0.3)))
