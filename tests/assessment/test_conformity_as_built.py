"""A condition is judged on what is built, by whichever way it was given. The outcomes are read from the clauses."""

import openturns as ot
import pytest
from support import notices, written

import pmcd_ot
from pmcd_ot.assessment.conformity.facts import case_facts
from pmcd_ot.assessment.conformity.outcomes import conformity
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.catalogue.conditions import all_conditions
from pmcd_ot.notices.notice import all_codes

SECTION = [[0, 0], [12, 0], [3, 10], [3, 12], [0, 12]]
LINE = {"distance": 3, "monitored": True}
JOINT = {"depth": 2, "friction_angle": {"mean": 35}}
WITH_6 = [1, 5, {"name": 6, "occurrence": 0.01}]
WET = {"retention_level": 10, "tailwater_level": 1}
GATES = {"level": 5, "width": 12, "count": 2}
FLOOD = {"q100": 400, "design_flood": 800, "spillways": [GATES], "crests": [{"level": 12, "length": 100}]}
UNSURE = FLOOD | {"spillways": [GATES | {"availability": 0.99}]}
SMALL_OUTLET = {"level": 9, "width": 0.5, "availability": 0.99}
CLOGGED = {"name": "clogged", "drains": False, "occurrence": 0.1, "water_level": 10}
FULL = {"name": "full", "water_level": 12, "occurrence": 1}
LOW = {"distribution": "uniform", "lower": 5, "upper": 8}
FRICTION_AND_WEIGHT = ["tan_basic_friction", "concrete_unit_weight"]


def dam(*monoliths, **keys):
    monoliths = [{"section": SECTION, "contact": "blasted", **own} for own in monoliths or [{}]]
    usual = {"format": 1, "consequence_class": "B", "water": WET, "ice": {"region": "svealand"}, "situations": [1, 5]}
    return {key: value for key, value in (usual | keys | {"monoliths": monoliths}).items() if value is not None}


def outcomes(case):
    case = case if isinstance(case, pmcd_ot.Case) else pmcd_ot.load_case(case)
    return {entry.name: entry.outcome for entry in conformity(case_facts(problems_of(case)), notices(case), {})}


def readings(*values):
    return {"update": {"values": list(values)}}


def clogged(*monoliths, **keys):
    return dam(*({"drains": LINE} | own for own in monoliths or [{}]), ice=None, situations=[1, 5, CLOGGED | keys])


NOT_MET = {
    "a monolith's low level": (clogged({}, {"variables": {"water_level": 6}}), "drain_failure_situation"),
    "a level without the key mean": (clogged(water_level=LOW), "drain_failure_situation"),
    "a stand-in with high tailwater": (clogged(tailwater_level=6), "drain_failure_situation"),
    "ice at a low level": (dam(situations=[{"name": 1, "water_level": LOW, "ice": True}, 5]), "ice_situation"),
    "readings of ice": (dam(variables={"ice_load": readings(20, 32, 25, 18)}), "ice_load"),
    "readings of C": (dam(variables={"uplift_force_factor": readings(0.5, 0.52, 0.48, 0.55)}), "uplift_factors"),
    "readings of the rise": (
        dam(flood=FLOOD, situations=[1, 4, 5], variables={"flood_rise": readings(0.1, 0.2, 0.15, 0.12)}),
        "flood_level",
    ),
    "a monolith's high tailwater": (
        dam({}, {"variables": {"tailwater_level": 6}}, situations=[1, {"name": 5, "tailwater_level": 1}]),
        "normal_tailwater",
    ),
    "tailwater in situation 5 alone": (
        dam(water={"retention_level": 10}, situations=[1, {"name": 5, "tailwater_level": 6}]),
        "normal_tailwater",
    ),
    "the crest with high tailwater": (
        dam(flood=FLOOD, situations=[1, 4, FULL | {"tailwater_level": 6}]),
        "crest_situation",
    ),
    "gates that always open": (
        dam(flood=FLOOD | {"spillways": [GATES, SMALL_OUTLET]}, situations=[1, 4]),
        "crest_situation",
    ),
    "a correlation": (dam(correlations=[[*FRICTION_AND_WEIGHT, -0.9]]), "code_models"),
    "cohesion": (dam({"bond": {"cohesion": 500}}), "code_models"),
    "the friction of a bond": (dam({"bond": {"cohesion": 0, "tan_internal_friction": 1.6}}), "no_cohesion"),
    "averaged dilation": (dam(variables={"tan_dilation": {"correlation_length": 0.2}}), "contact_friction"),
    "weight as a point load": (dam({"point_loads": [{"x": 2, "z": 12, "vertical": 900}]}), "concrete_weight"),
    "a curtain in a diagram": (
        dam({"grout_curtain": LINE, "uplift_diagram": [[0, 1], [3, 0.02], [12, 0]]}, situations=WITH_6),
        "drain_relief",
    ),
    "a dry crack": (
        dam(
            earthquake={"horizontal": 0.15, "return_period": 1000, "crack_pressure": "zero"}, situations=["earthquake"]
        ),
        "cracked_heel",
    ),
    "situation 7 without ice": (
        dam(ice={"region": "svealand", "asymmetrical_share": 0.5}, situations=[1, 5, {"name": 7, "ice": False}]),
        "asymmetrical_ice_situation",
    ),
    "a fill with the name rock": (
        dam(
            {"backfill": [{"side": "downstream", "level": 4, "soil": "moraine", "name": "rock"}]},
            variables={"rock_unit_weight": 25},
        ),
        "soil_properties",
    ),
}
FLOOD_TAILWATER = [1, 4.1, {"name": 4.2, "tailwater_level": 8}, 5]
TO_CONFIRM = {
    "flood_tailwater": dam(
        flood=FLOOD, water=WET | {"tailwater_rating": [[0, 1], [900, 2]]}, situations=FLOOD_TAILWATER
    ),
    "gates_and_tailwater": dam(flood=UNSURE, water={"retention_level": 10}, situations=FLOOD_TAILWATER),
    "low_reservoir": dam(
        flood=FLOOD | {"previous_pool": {"levels": [[8, 1]], "area": 1e6, "duration": 24}}, situations=[1, 4, 5]
    ),
    "regrouting": dam({"grout_curtain": LINE}, situations=WITH_6),
    "measured_uplift": dam({"drains": LINE | {"residual": readings(0.4, 0.42, 0.45, 0.41)}}, situations=WITH_6),
}
ORDINARY = {
    "a stand-in for situation 6": clogged(tailwater_level=1),
    "a stand-in for situation 5": dam(flood=FLOOD, situations=[1, 4, FULL]),
    "a free overflow beside the gates": dam(
        flood=UNSURE | {"spillways": [*UNSURE["spillways"], {"level": 10, "width": 20}]}, situations=[1, 4]
    ),
    "the same tailwater in each situation": dam(
        water={"retention_level": 10}, situations=[{"name": name, "tailwater_level": 2} for name in (1, 5)]
    ),
    "the retention level restated": dam(situations=[{"name": 1, "water_level": 10}, 5]),
    "the ice load restated": dam(variables={"ice_load": {"mean": 64}}),
    "no cohesion": dam({"bond": {"cohesion": 0}}),
    "C with C_m": dam(correlations=[["uplift_force_factor", "uplift_moment_factor", 0.9]]),
    "one material": dam(correlations=[["concrete_unit_weight", "concrete_strength", 0.5]]),
    "tests of a resistance": dam(variables={"concrete_unit_weight": readings(23.1, 24, 23.6, 23.8)}),
    "a point load with scatter": dam({"point_loads": [{"x": 2, "z": 12, "vertical": LOW | {"upper": 1800}}]}),
}


@pytest.mark.parametrize("name", NOT_MET)
def test_a_broken_condition_is_not_met(name):
    data, condition = NOT_MET[name]
    assert outcomes(data)[condition] == "not met"


@pytest.mark.parametrize("condition", TO_CONFIRM)
def test_what_the_case_cannot_show_is_to_be_confirmed(condition):
    assert outcomes(TO_CONFIRM[condition])[condition] == "to confirm"


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_case_has_no_departure_and_no_gap(name):
    assert not [notice.code for notice in notices(ORDINARY[name]) if notice.kind in ("departure", "gap")]


@pytest.mark.parametrize(
    ("name", "stated", "is_met"),
    [
        ("joint_friction_angle", {"mean": 33}, True),
        ("joint_friction_angle", {"mean": 33, "sd": 0.1}, False),
        ("rock_strength", 30, True),
        ("tan_dilation", {"mean": 0.4}, False),
        ("ice_load", readings(20, 32, 25, 18), False),
    ],
)
def test_python_and_the_file_give_the_same_outcomes(name, stated, is_met):
    in_file = outcomes(dam({"rock_joint": JOINT}, variables={name: stated}))
    assert outcomes(pmcd_ot.load_case(dam({"rock_joint": JOINT})).with_variable(name, stated)) == in_file
    assert (in_file["code_models"] == "met") == is_met


def test_a_copula_and_low_targets_from_python_are_judged():
    case = pmcd_ot.load_case(dam())
    assert outcomes(case.with_copula(FRICTION_AND_WEIGHT, ot.FrankCopula(-20)))["code_models"] == "not met"
    sliding = outcomes(case.with_limit_state("sliding", lambda statics: statics.normal - statics.shear, target=2))
    assert (sliding["targets"], sliding["series_system"]) == ("not met", "not met")
    heel = outcomes(case.with_limit_state("heel_stress", lambda statics: statics.heel_stress, target=0.1))
    assert (heel["heel_stress_target"], heel["targets"], heel["series_system"]) == ("not met", "met", "met")


def test_an_overlay_counts_only_where_the_case_uses_its_numbers():
    alps = {"thickness": 0.5, "mean": 40, "sd": 40, "limit_mean": 100, "limit_sd": 10}
    written(
        {"format": 1, "ice_regions": {"rows": {"alps": alps}}, "anchors": {"values": {"force_cov": 0.01}}}, "o.yaml"
    )
    assert "not met" not in outcomes(written(dam(catalogue=["o.yaml"]))).values()
    assert outcomes(written(dam(catalogue=["o.yaml"], ice={"region": "Alps"})))["ice_load"] == "not met"


def test_the_exceptions_of_code_models_are_real_departures():
    assert {all_codes()[name].kind for name in all_conditions()["code_models"].departures_but} == {"departure"}


@pytest.mark.parametrize(("coefficient", "acceleration", "doubts"), [(0.4, 0.3, 0), (30, 0.98, 2)])
def test_degrees_for_a_silt_coefficient_and_an_acceleration_in_metres_are_doubted(coefficient, acceleration, doubts):
    silt = {"level": 4, "submerged_unit_weight": 8, "coefficient": coefficient}
    data = dam(
        {"silt": silt}, earthquake={"horizontal": acceleration, "return_period": 1000}, situations=["earthquake"]
    )
    assert [notice.code for notice in notices(data)].count("unusual-mean") == doubts
