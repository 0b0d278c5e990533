"""Rock joints with a dip or a cohesion, several joints, and the depth down to which they must be looked for."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from support import ROOT, assess, dam, g_of, notices, refusal, written

import pmcd_ot
from pmcd_ot.assessment import joint_depth
from pmcd_ot.report.html.assessment import report_html

ROCK = {"rock_unit_weight": 27, "joint_uplift_factor": 1}
JOINT = {"depth": 2, "friction_angle": 35}
STEPPED = [[0, 0], [4, 0], [4, -1], [10, -1], [10, 12], [0, 12]]


def on(joints, water=None, variables=None, monolith=None, **keys):
    monolith = {"rock_joint": joints, **(monolith or {})}
    return dam(monolith, water, ROCK | (variables or {}), limit_states=["rock_joint"], **keys)


def free_body(dip, cohesion=0.0, has_wedge=True):
    """g of the block of `dam` on 2 m of rock, from the pressures on the outline of the two, with 1 m of tailwater."""
    angle = math.radians(dip)
    fall = 10 * math.tan(angle)
    start = np.array([0.0, -2.0 + min(fall, 0.0)])
    end = np.array([10.0, start[1] - fall])
    force = np.array([0.0, -24 * 120 + 27 * 10 * (start[1] + end[1]) / 2])
    # Anticlockwise from the reservoir's surface to the tailwater's, so that the body lies to the left.
    corners = [np.array([0.0, 10.0]), start, end, np.array([10.0, 1.0])]
    pressures = [0.0, 10 * (10 - start[1]), 10 * (1 - end[1]), 0.0]
    for index in range(3):
        edge = corners[index + 1] - corners[index]
        force += np.array([-edge[1], edge[0]]) * (pressures[index] + pressures[index + 1]) / 2
    if has_wedge:  # Rankine's passive pressure of the submerged rock
        force[0] -= 17 * end[1] ** 2 / 2 * math.tan(math.radians(45 + 35 / 2)) ** 2
    along = (end - start) / np.linalg.norm(end - start)
    normal = force @ np.array([along[1], -along[0]])
    return normal * math.tan(math.radians(35)) + cohesion * np.linalg.norm(end - start) - force @ along


@pytest.mark.parametrize("dip", [-4, 0, 5, 25])
@pytest.mark.parametrize(("cohesion", "has_wedge"), [(0, True), (40, True), (40, False)])
def test_a_dipping_joint_against_its_free_body(dip, cohesion, has_wedge):
    joint = JOINT | {"dip": dip, "cohesion": cohesion, "passive_wedge": has_wedge}
    assert g_of(on(joint, {"tailwater_level": 1}), "rock_joint") == approx(free_body(dip, cohesion, has_wedge))


def test_a_block_on_a_dry_joint_slides_upstream_when_the_joint_is_as_steep_as_its_friction():
    joint = JOINT | {"dip": -35, "passive_wedge": False}
    assert g_of(on(joint, {"unit_weight": 1e-9}), "rock_joint") == approx(0, abs=1e-4)


@pytest.mark.parametrize("drained", [False, True])
@pytest.mark.parametrize("section", [STEPPED, [[0, 0], [10, 2], [10, 12], [0, 12]]])
def test_nothing_jumps_at_no_dip_and_no_cohesion(section, drained):
    monolith = {"section": section, "drains": {"distance": 2, "residual": 0.3, "monitored": True}}

    def margin(**keys):
        return g_of(on(JOINT | {"drained": drained} | keys, monolith=monolith), "rock_joint")

    assert margin(dip=0, cohesion=0) == margin()
    assert [margin(dip=1e-6), margin(dip=-1e-6), margin(cohesion=1e-6)] == approx([margin()] * 3, rel=1e-6)


def test_a_joint_that_is_lifted_open_has_no_cohesion():
    lifted = {"joint_uplift_factor": 10}
    with_cohesion = g_of(on(JOINT | {"cohesion": 5000}, variables=lifted), "rock_joint")
    assert with_cohesion == g_of(on(JOINT, variables=lifted), "rock_joint") < 0


def test_drains_give_no_suction_in_a_joint():
    """The joint follows a base that falls from level 0 to -8. Perfect drains leave no pressure behind them."""
    monolith = {
        "section": [[0, 0], [10, -8], [10, 12], [0, 12]],
        "drains": {"distance": 0.2 * math.hypot(10, 8), "residual": 0, "monitored": True},
    }
    joint = JOINT | {"depth": 0, "dip": math.degrees(math.atan(0.8)), "drained": True}
    terms = assess(on(joint, monolith=monolith), method="taylor", budget=100).results[0].terms_at_mean
    assert terms["uplift on the joint [kN]"] == approx(100 * 0.2 * math.hypot(10, 8) / 2)


def test_a_joint_touches_a_stepped_base_and_never_cuts_it():
    results = assess(on(JOINT | {"depth": 0, "dip": 45}, monolith={"section": STEPPED}), method="taylor", budget=100)
    (drawn,) = [shape.points for shape in results.drawings[0].shapes if shape.kind == "joint"]
    assert np.array(drawn) == approx(np.array([[0, 0], [10, -10]]))
    assert "60" in refusal(on(JOINT | {"dip": 75}))
    assert "must not be negative" in refusal(on(JOINT | {"cohesion": -5}))


def test_what_goes_beyond_the_model_code_is_flagged():
    def codes(joint, **keys):
        return {notice.code for notice in notices(on(joint, **keys))}

    extensions = {"rock-joint-dips", "rock-joint-cohesion"}
    assert not extensions & codes(JOINT | {"dip": 0, "cohesion": 0})
    assert extensions <= codes([JOINT, JOINT | {"dip": 5, "cohesion": 10}])
    falling = {"monolith": {"section": [[0, 0], [10, -2], [10, 12], [0, 12]]}}
    of_slope = {"joint-under-sloping-rock", "wedge-on-falling-rock"}
    assert of_slope & codes(JOINT, **falling) == {"joint-under-sloping-rock"}
    assert of_slope & codes([JOINT, JOINT | {"dip": 12}], **falling) == {"wedge-on-falling-rock"}
    assert not of_slope & codes(JOINT | {"dip": 12, "passive_wedge": False}, **falling)


def test_each_joint_of_a_list_is_the_limit_state_that_it_would_be_alone():
    first = {"depth": 1, "friction_angle": {"mean": 35}}
    second = {"depth": 3, "friction_angle": {"mean": 25}, "dip": 5, "cohesion": {"mean": 10, "sd": 3}}
    data = on([first, second], variables={"joint_2_uplift_factor": 1})
    data["monoliths"].append(data["monoliths"][0] | {"rock_joint": first})
    found = assess(data, method="form")
    places = [("M1", "rock_joint"), ("M1", "rock_joint_2"), ("M2", "rock_joint")]
    assert [(result.monolith, result.limit_state) for result in found.results] == places
    assert [(record.monolith, record.limit_state) for record in found.joint_depths] == places
    alone = [assess(on(joint), method="form").results[0].beta for joint in (first, second, first)]
    assert [result.beta for result in found.results] == approx(alone, abs=1e-3)
    assert set(found.results[1].alpha) == {"joint_2_friction_angle", "joint_2_cohesion"}


def test_studies_name_the_keys_of_joints_and_leave_other_names_their_meaning():
    two = pmcd_ot.load_case(on([JOINT, JOINT])).with_inputs({"rock_joint.2.depth": 5, "dip": 3})
    assert [(joint.depth, joint.dip) for joint in two.spec.monoliths[0].rock_joint] == [(2, 3), (5, 3)]
    bonded = pmcd_ot.load_case(on(JOINT, monolith={"lift_joints": [{"level": 5, "cohesion": 100}]}))
    monolith = bonded.with_inputs({"cohesion": 50}).spec.monoliths[0]
    assert (monolith.lift_joints[0].cohesion.value, monolith.rock_joint[0].cohesion) == (50, None)
    assert bonded.with_inputs({"rock_joint.cohesion": 50}).spec.monoliths[0].rock_joint[0].cohesion.value == 50


def by_hand(depth, level, beta):
    """g without a wedge at a friction angle `beta` standard deviations below its mean of 30°, its only variable."""
    normal = 24 * 120 + 27 * 10 * depth - 10 * 10 * (level + 2 * depth) / 2
    return normal * math.tan(math.radians(30 - 3 * beta)) - 10 * level**2 / 2 - 10 * level * depth


SCATTERED = {"depth": 1, "friction_angle": {"mean": 30, "sd": 3}, "passive_wedge": False}


def test_the_depth_is_that_of_the_situation_that_needs_most():
    """Rankine's wedge is added by hand. The friction is certain, and g is linear in a normal unit weight."""
    joint = {"depth": 1, "friction_angle": 15}
    high = {"name": "high", "water_level": 11, "occurrence": 1}
    weight = {"concrete_unit_weight": {"distribution": "normal", "mean": 24, "sd": 1}}
    results = assess(on(joint, variables=weight, situations=[1, high]), method="form")

    def margin(depth):
        normal = (24 - 4.8) * 120 + 27 * 10 * depth - 10 * 10 * (11 + 2 * depth) / 2
        wedge = 17 * depth**2 / 2 * math.tan(math.radians(45 + 15 / 2)) ** 2
        return normal * math.tan(math.radians(15)) + wedge - 10 * 11**2 / 2 - 10 * 11 * depth

    (record,) = results.joint_depths
    assert (record.status, record.situation) == ("ok", "high")
    assert record.depth == approx(brentq(margin, 3, 12), abs=0.01)
    assert record.lowest_level == approx(-record.depth)
    assert f"{record.depth:.2f}" in report_html(results).partition("joints must be looked for")[2]
    results.save("results.json")
    assert json.loads(Path("results.json").read_text(encoding="utf-8"))["joint_depths"][0]["depth"] == record.depth
    assert pmcd_ot.load_results("results.json").joint_depths == [record]


def test_a_joint_that_is_safe_only_near_the_surface_gets_no_depth():
    assert by_hand(0, 10, 4.8) > 0 > by_hand(12, 10, 4.8)
    (record,) = assess(on(SCATTERED), method="form").joint_depths
    assert (record.status, record.depth) == (joint_depth.STILL_MISSED, None)


def test_a_joint_that_is_safe_everywhere_gets_the_depth_zero():
    assert by_hand(0, 4, 4.8) > 0 < by_hand(12, 4, 4.8)
    (record,) = assess(on(SCATTERED, {"retention_level": 4}), method="form").joint_depths
    assert (record.status, record.depth) == ("ok", 0)


def test_a_dam_without_a_joint_is_not_searched(monkeypatch):
    monkeypatch.setattr(joint_depth, "_DepthSearch", None)
    assert assess(dam(limit_states=["sliding"]), method="form").joint_depths == []


@pytest.mark.soak
def test_the_depth_is_what_solve_finds_by_sampling():
    case = pmcd_ot.load_case(ROOT / "cases" / "buttress-dam.yaml")
    (record,) = pmcd_ot.assess(case).joint_depths
    solution = pmcd_ot.solve(case, "rock_joint.depth", 1, 10, limit_state="rock_joint")
    assert record.depth == approx(solution.value, abs=0.05)


def test_a_table_and_a_message_address_a_single_joint_without_a_number():
    Path("monoliths.csv").write_text(
        "Name;Rock joint depth;Rock joint dip [deg]\nA;4;5\nB;none;\nC;;\n", encoding="utf-8"
    )
    first, second, third = pmcd_ot.load_case(on(JOINT, monolith={"table": "monoliths.csv"})).spec.monoliths
    assert [(joint.depth, joint.dip) for joint in (*first.rock_joint, *third.rock_joint)] == [(4, 5), (2, None)]
    assert second.rock_joint is None
    assert "monoliths[1].rock_joint.drained:" in refusal(written(on(JOINT | {"drained": True})))
    assert "monoliths[1].rock_joint[2].drained:" in refusal(written(on([JOINT, JOINT | {"drained": True}])))


@pytest.mark.parametrize("cohesion", [0, 300])
def test_a_joint_that_grows_weaker_with_depth_is_not_called_safe_at_every_depth(cohesion):
    """Without a wedge, the water's push grows with the depth, while the cohesion stays the same."""
    joint = {"depth": 2, "friction_angle": {"mean": 38}, "passive_wedge": False, "cohesion": cohesion}
    (record,) = assess(on(joint), method="form").joint_depths
    assert (record.status, record.depth) == (joint_depth.STILL_MISSED, None)
    assert assess(on(joint | {"depth": record.searched_to}), method="form").results[0].verdict == "fail"


def test_a_steep_joint_has_no_negative_factor_of_safety():
    joint = {"depth": 2, "friction_angle": {"mean": 35}, "dip": 50}
    (result,) = assess(on(joint, {"retention_level": 6}), method="form").results
    assert result.terms_at_mean["action"] < 0 < result.terms_at_mean["g"]
    assert result.factor_of_safety is None
