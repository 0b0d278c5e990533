"""A condition judges a quantity, whichever key gave it. Expected outcomes are read from the model code's clauses."""

import math

import pytest
import yaml
from pytest import approx
from support import CASES, notices, written

import pmcd_ot
from pmcd_ot.assessment.conformity.facts import case_facts
from pmcd_ot.assessment.conformity.outcomes import conformity
from pmcd_ot.assessment.loading import problems_of

SECTION = [[0, 0], [12, 0], [3, 10], [3, 12], [0, 12]]
FLOOD = {"q100": 400, "design_flood": 800, "spillways": [{"level": 5, "width": 24}]}
JOINT = {"depth": 2, "friction_angle": {"mean": 30}}
GATED = {"section": [[0, 0], [24, 0], [16, 8], [0, 8]], "gates": [{"width": 1, "x": 1, "top_level": 12}]}
STOP_LOGS = GATED | {"gates": [{"width": 1, "x": 1, "top_level": 12, "stop_log_x": 0.3}]}
WITH_CREST = {"retention_level": 10, "crest_level": 12}
WITH_6 = [1, 5, {"name": 6, "occurrence": 0.01}]
CURTAIN = {"distance": 2, "monitored": True}
DRAINS = {"distance": 3, "monitored": True}
TESTS = {"update": {"values": [44, 47, 45, 48, 46, 45]}}


def dam(monolith=None, **keys):
    return {
        "format": 1,
        "consequence_class": "B",
        "water": {"retention_level": 10},
        "ice": {"region": "norrland"},
        "monoliths": [{"section": SECTION, "contact": "blasted", **(monolith or {})}],
        **keys,
    }


def banded(*bands):
    return dam(flood=FLOOD | {"bands": list(bands)})


def gated(*situations, monolith=GATED):
    return dam(monolith, water=WITH_CREST, situations=list(situations))


def filled(side, groundwater, **keys):
    return dam({"backfill": [{"side": side, "level": 3, "soil": "moraine", "groundwater_level": groundwater}]}, **keys)


def weighted(volume, **keys):
    return dam({"bodies": [{"volume": volume, "centroid": [2, 12], "unit_weight": 23.5}]}, **keys)


def with_angle(angle):
    return dam(monoliths=[{"section": SECTION, "friction_angle": angle}])


def outcomes(case):
    case = case if isinstance(case, pmcd_ot.Case) else pmcd_ot.load_case(case)
    return {e.name: e.outcome for e in conformity(case_facts(problems_of(case)), notices(case), case.confirmed)}


def told(case):
    """The codes of all notices but the assumptions."""
    return {notice.code for notice in notices(case) if notice.kind != "assumption"} - {"condition-not-met"}


LOW_RISE = {"band-rise-too-low", "floods-assessed-low"}
CUT_OFF = {"floods-above-bands"}
OPEN_GATES = {"gates-not-closed", "closed-gates-not-assessed"}
OPEN_5 = {"name": 5, "gates": "open"}


@pytest.mark.parametrize(
    ("data", "condition", "codes"),
    [
        (banded({"lower": 0, "occurrence": 1e-5}), "situation_probabilities", {"band-made-rare"}),
        (
            banded({"lower": 0, "upper": 0.5}, {"lower": 0.5, "occurrence": 1e-8}),
            "situation_probabilities",
            {"band-made-rare"},
        ),
        (
            banded({"lower": 0, "rise": {"distribution": "exponential", "mean": 0.05}}),
            "flood_level",
            LOW_RISE | CUT_OFF,
        ),
        (banded({"lower": 0, "rise": 0.02}), "flood_level", LOW_RISE | CUT_OFF | {"band-rise-constant"}),
        (
            banded(
                {"lower": 0, "upper": 2, "rise": {"distribution": "uniform", "lower": 0, "upper": 0.1}}, {"lower": 2}
            ),
            "flood_level",
            LOW_RISE,
        ),
        (gated(1, OPEN_5), "spillway_gates", OPEN_GATES),
        (gated({"name": 1, "gates": "open"}, 5), "spillway_gates", OPEN_GATES),
        (gated(1, 2, {"name": 3, "gates": "open"}, 5, monolith=STOP_LOGS), "spillway_gates", OPEN_GATES),
        (gated(1, OPEN_5, "5b"), "spillway_gates", {"gates-not-closed"}),
        (filled("downstream", 6), "normal_tailwater", {"groundwater-as-tailwater"}),
        (dam({"rock_joint": JOINT | {"wedge_angle": 8}}), "passive_wedge", {"wedge-not-weakest"}),
        (dam({"rock_joint": JOINT | {"wedge_angle": 50}}), "passive_wedge", {"wedge-not-weakest"}),
        (dam({"uplift_diagram": [[0, 1], [4, 0.64], [12, 0]]}), "uplift_diagram", {"own-uplift-diagram"}),
        (weighted(60), "concrete_weight", {"weight-without-scatter"}),
        (dam(concrete={"cov": 0.02}), "concrete_strength", {"scatter-reduced"}),
        (
            dam({"grout_curtain": CURTAIN | {"efficiency": 0.6}}, situations=WITH_6),
            "drain_relief",
            {"overridden-variable"},
        ),
        (dam(variables={"concrete_unit_weight": {"truncate_below": 22}}), "concrete_weight", {"overridden-variable"}),
        (with_angle({"mean": 46, "sd": 2}), "contact_friction", {"total-friction-angle"}),
    ],
)
def test_a_favourable_input_breaks_its_condition(data, condition, codes):
    assert told(data) == codes
    assert outcomes(data)[condition] == "not met"


@pytest.mark.parametrize(
    "data",
    [
        dam(flood=FLOOD | {"bands": "fit"}),
        banded({"lower": 0, "upper": 0.5, "rise": 0.5}, {"lower": 0.5}),
        banded({"lower": 0, "upper": 0.5, "occurrence": 1e-6}, {"lower": 0.5, "occurrence": 0.05}),
        gated({"name": 1, "gates": "closed"}, {"name": 5, "gates": "either"}),
        gated(1, {"name": 2, "gates": "open"}, 3, 5, monolith=STOP_LOGS),
        filled("downstream", 3),
        filled("downstream", 4, water={"retention_level": 10, "tailwater_level": 4}),
        dam({"rock_joint": JOINT | {"wedge_angle": 25}}),
        dam({"rock_joint": JOINT | {"wedge_angle": 8}}, confirmed={"passive_wedge": "Mapped."}),
        weighted(5),
        weighted(60, confirmed={"site_scatter": "Weighed."}),
        dam(concrete={"cov": 0.15}),
        dam(water={"retention_level": 10, "unit_weight": 10}),
        dam(water={"retention_level": 10, "unit_weight": 9.8}),
        dam({"grout_curtain": CURTAIN | {"efficiency": 0.5}}, situations=WITH_6),
        dam({"grout_curtain": CURTAIN}, situations=WITH_6, variables={"grout_efficiency": 0.3}),
        dam(variables={"concrete_unit_weight": {"mean": 23.5}}),
        dam({"uplift_diagram": [[0, 1], [12, 0]]}),
        dam({"uplift_diagram": [[0, 1], [4, 0.667], [12, 0]]}),
        dam({"drains": DRAINS, "uplift_diagram": [[0, 1], [3, 0.5], [12, 0]]}, situations=WITH_6),
        dam(variables={"uplift_force_factor": {"distribution": "normal", "mean": 1, "cov": 0.05}}),
        with_angle(TESTS),
    ],
)
def test_the_model_codes_own_value_and_a_cautious_one_are_quiet(data):
    assert told(data) == set()
    assert "not met" not in outcomes(data).values()


def test_the_published_bands_agree_with_the_published_flood():
    """The three bands of Part IV, as rises above the retention level."""
    data = yaml.safe_load((CASES / "published/pmcd-example-dam.yaml").read_text(encoding="utf-8"))
    bands = []
    for lower, situation in enumerate(data["situations"][2:]):
        level = situation["water_level"]
        rise = {"distribution": "triangular"} | {key: level[key] - 90 for key in ("lower", "mode", "upper")}
        bands.append({"lower": lower, "upper": lower + 1, "rise": rise, "occurrence": float(situation["occurrence"])})
    case = dam(flood=data["flood"] | {"bands": bands}, water=data["water"])
    case["monoliths"][0]["section"] = [[0, 73], [20, 73], [3, 91], [0, 91]]
    # The last triangle does end at a rise of 3 m.
    assert told(case) == {"floods-above-bands"}


def test_a_situation_of_ones_own_with_open_gates_stands_in_for_none_of_the_table():
    own = {"name": "open", "gates": "open", "occurrence": 1}
    assert "no-ice-situation" in told(gated(own | {"ice": True}, 5))
    assert outcomes(gated(1, own | {"water_level": 12}))["crest_situation"] == "not met"


def test_the_wedge_is_held_against_rankines_passive_coefficient():
    """At 30°, that is 3. On a plane at 10° the wedge has tan 40° / tan 10°."""
    (found,) = (n for n in notices(dam({"rock_joint": JOINT | {"wedge_angle": 10}})) if n.code == "wedge-not-weakest")
    assert found.values["ratio"] == approx(math.tan(math.radians(40)) / math.tan(math.radians(10)) / 3)


def test_light_water_and_groundwater_above_the_reservoir_are_doubtful():
    assert told(dam(water={"retention_level": 10, "unit_weight": 9})) == {"unusual-mean"}
    assert told(dam(variables={"water_unit_weight": 9})) == {"unusual-mean"}
    assert "groundwater-as-headwater" in told(filled("upstream", 11))


def test_restating_a_distribution_from_python_is_no_departure():
    case = pmcd_ot.load_case(dam())
    assert told(case.with_variable("concrete_unit_weight", {"mean": 23.5})) == set()
    assert told(case.with_variable("concrete_unit_weight", {"mean": 23.6})) == {"overridden-variable"}


def test_a_limit_state_that_replaces_the_model_codes_is_told_from_an_added_one():
    case = pmcd_ot.load_case(dam())

    def g(statics):
        return statics.values["tan_basic_friction"] - 0.3

    replaced = [
        case.with_limit_state("sliding", g),
        case.with_model("overturning", lambda values: values["ice_load"], ["ice_load"]),
    ]
    for other in replaced:
        assert told(other) & {"replaced-limit-state", "extra-limit-state"} == {"replaced-limit-state"}
        assert outcomes(other)["limit_states"] == "not met"
    added = case.with_limit_state("mine", g)
    assert told(added) == {"extra-limit-state"}
    assert outcomes(added)["limit_states"] == "met"


def drained(**keys):
    return dam({"drains": DRAINS | keys}, situations=WITH_6)


def _rules(residual):
    """Three ways to leave this share of the head difference where the straight line has 0.75."""
    kept = residual / 0.75
    return [{"efficiency": 1 - kept}, {"residual": residual}, {"ageing": {"initial": kept, "rate": 0, "years": 0}}]


@pytest.mark.parametrize(("residual", "outcome"), [(0.375, "not applicable"), (0.28, "to confirm")])
def test_the_same_relief_needs_the_same_tests_by_any_key(residual, outcome):
    assert [outcomes(drained(**rule))["drain_tests"] for rule in _rules(residual)] == [outcome] * 3


def test_too_much_relief_is_one_rule_for_every_key_and_for_a_lift_joint():
    too_much = {"drain-relief-too-great", "drain-efficiency-high"}
    for rule in _rules(0.15):
        assert too_much <= told(drained(**rule))
        assert too_much <= told(dam({"lift_joints": [{"level": 1, "drains": DRAINS | rule}]}, situations=WITH_6))


@pytest.mark.parametrize(("at_drains", "is_too_great"), [(0.125, False), (0.05, True)])
def test_drains_in_a_stated_diagram_are_judged_without_their_curtain(at_drains, is_too_great):
    """The curtain halves 10/12, which falls to 0.25 at the drains. An efficiency of 50 % leaves 0.125 of it."""
    diagram = [[0, 1], [2, 0.417], [6, at_drains], [12, 0]]
    monolith = {"grout_curtain": CURTAIN, "drains": DRAINS | {"distance": 6}, "uplift_diagram": diagram}
    assert ("drain-relief-too-great" in told(dam(monolith, situations=WITH_6))) == is_too_great


RATED = {"retention_level": 10, "tailwater_level": 0, "tailwater_rating": [[0, 0], [600, 5], [1600, 6]]}


@pytest.mark.parametrize(
    ("keys", "is_gap"),
    [
        ({"situations": [4], "water": RATED}, True),
        ({"situations": [1, 4], "water": RATED}, False),
        ({"situations": [4, 5], "water": RATED}, False),
        ({"situations": [4]}, False),
        ({"situations": ["4.2"]}, True),
        (
            {
                "situations": [{"name": "4.1", "tailwater_level": 5}],
                "water": {"retention_level": 10, "tailwater_level": 1},
            },
            True,
        ),
    ],
)
def test_normal_operation_is_assessed_without_ice_too(keys, is_gap):
    """Table PI-7-1. The tailwater of a flood holds the dam, so situation 4.1 does not stand in for 1."""
    data = dam(flood=FLOOD, **keys)
    del data["ice"]
    assert ("no-normal-situation" in told(data)) == is_gap


def test_drains_that_fail_only_in_a_rare_flood_do_not_stand_in_for_situation_6():
    data = dam({"drains": DRAINS}, flood=FLOOD, situations=[1, "4.1", "4.2b", 5])
    del data["ice"]
    assert "no-drain-failure" in told(data)


@pytest.mark.parametrize(("situation", "is_told"), [({"name": 1}, True), ({"name": 11, "occurrence": 0.001}, False)])
def test_constant_ballast_of_a_lasting_situation_is_weight_without_scatter(situation, is_told):
    ballast = {"point_loads": [{"x": 2, "z": 12, "vertical": 1500}]}
    assert ("weight-without-scatter" in told(dam(situations=[situation | ballast]))) == is_told


@pytest.mark.parametrize(("changed", "is_told"), [("A", False), ("B", True)])
def test_an_overlay_of_a_target_is_a_departure_only_for_that_class(changed, is_told):
    overlay = written(f"format: 1\ntargets: {{rows: {{{changed}: {{beta: 5.5}}}}}}", "overlay.yaml")
    assert ("changed-catalogue" in told(dam(catalogue=[str(overlay)]))) == is_told


@pytest.mark.parametrize(("intact", "is_told"), [(0, False), (0.5, True)])
def test_bolts_that_are_all_broken_are_not_counted(intact, is_told):
    bolts = {"count": 1, "diameter": 25, "hole_diameter": 50, "x": 1, "characteristic_strength": 500}
    bolts |= {"length_in_rock": 3, "length_in_concrete": 1, "rock_bond": 2, "steel_bond": 1.5}
    assert ("bolts-in-high-class" in told(dam({"bolts": [bolts | {"intact_fraction": intact}]}))) == is_told
