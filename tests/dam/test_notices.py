"""The notices of loads and failure modes.

That a key has no effect is shown without the code that says so: g and the deterministic checks are the same for two
values of the key. Each case has a neighbour in which the key acts, and which gets no such notice.
"""

import copy

import numpy as np
import pytest
from support import BLOCK, FLOOD, dam

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices
from pmcd_ot.dam.criteria import deterministic_checks
from pmcd_ot.notices.codes.unused import REPLACED_INPUT, UNREAD_VARIABLE

ICE = {"thickness": 1}
QUAKE = {"horizontal": 0.5, "return_period": 1000}
DRAINS = {"distance": 2, "monitored": True}
DIAGRAM = [[0, 1], [2, 0.4], [10, 0]]
JOINT = {"depth": 2, "friction_angle": 35}
FILL = {"side": "downstream", "level": 4, "soil": "uniform_sand_medium"}
GATE = {"width": 1, "x": 2, "top_level": 14}
SPILLWAY = {"gates": [GATE | {"stop_log_x": 1}]}
HIGH_WATER = {"retention_level": 13.5}
BOLT = {
    "count": 1,
    "diameter": 25,
    "hole_diameter": 40,
    "x": 1,
    "characteristic_strength": 400,
    "length_in_rock": 3,
    "length_in_concrete": 1,
    "rock_bond": 1,
    "steel_bond": 1,
}


def notices(data):
    return case_notices(problems_of(pmcd_ot.load_case(data)))


def with_key(data, path, value):
    changed = copy.deepcopy(data)
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    owner = changed
    for key in parents:
        owner = owner[key]
    owner[last] = value
    return changed


def outcome(data):
    """g of every problem at the means and at some other points, the occurrences and the deterministic figures."""
    case = pmcd_ot.load_case(data)
    problems = problems_of(case)
    figures = [situation.occurrence for situation in problems.situations.values()]
    for name in problems.names:
        problem = problems.problem(name)
        scores = np.outer([0.0, -2.0, 2.0], np.ones(len(problem.model.names)))
        figures += np.ravel(problem.g(problem.model.values(scores))).tolist()
    for built in problems.dam.models():
        figures += [check.value for name in case.spec.criteria for check in deterministic_checks(built, name)]
    return figures


def unused(code, path, values, idle, acting):
    return pytest.param(code, path, values, idle, acting, id=f"{code} {path}")


def with_fill(water=None, **keys):
    return dam({"backfill": [FILL | keys]}, water)


UNREAD = UNREAD_VARIABLE.name
UNUSED = [
    unused(
        "unused-strength-key",
        "concrete.age",
        (5, 50),
        dam(concrete={"characteristic_strength": 10}, limit_states=["sliding"]),
        dam(concrete={"characteristic_strength": 10}),
    ),
    unused(
        REPLACED_INPUT.name,
        "monoliths.0.drains.gallery",
        ("on_rock", "in_body"),
        dam({"drains": DRAINS}, variables={"drain_residual": 0.2}),
        dam({"drains": DRAINS}),
    ),
    unused(
        "unused-ice-reduction",
        "ice.reduction",
        (True, False),
        dam(SPILLWAY, HIGH_WATER, ice=ICE, situations=[1, {"name": 2, "ice": True}]),
        dam(SPILLWAY, HIGH_WATER, ice=ICE, situations=[1, 2]),
    ),
    unused("unused-ice-share", "ice.asymmetrical_share", (0.5, 0.8), dam(ice=ICE), dam(ice=ICE, situations=[7])),
    unused("unused-ice-design-load", "ice.design_load", (50, 90), dam(ice=ICE, criteria=[]), dam(ice=ICE)),
    unused(
        "unused-stop-logs",
        "monoliths.0.gates.0.stop_log_x",
        (1, 0.5),
        dam(SPILLWAY, HIGH_WATER),
        dam(SPILLWAY, HIGH_WATER, situations=[2]),
    ),
    unused(
        "unused-tailwater-rating",
        "water.tailwater_rating",
        ([[0, 1], [900, 5]], [[0, 2], [900, 6]]),
        dam(flood=FLOOD, situations=[1, {"name": 4.1, "tailwater_level": 3}]),
        dam(flood=FLOOD, situations=[4.1]),
    ),
    unused(
        "unused-tailwater-level",
        "water.tailwater_level",
        (1, 2),
        dam(situations=[{"name": 1, "tailwater_level": 3}]),
        dam(situations=[{"name": 1, "tailwater_level": 3}, 5]),
    ),
    unused(
        "unused-crack-pressure",
        "earthquake.crack_pressure",
        ("full", "zero"),
        dam(earthquake=QUAKE, situations=[1, {"name": "earthquake", "crack": 1}]),
        dam({"crack": 1}, earthquake=QUAKE, situations=[{"name": "earthquake", "crack": "iterate"}]),
    ),
    unused(
        "unused-return-period",
        "earthquake.return_period",
        (500, 2000),
        dam(earthquake=QUAKE, situations=[{"name": "earthquake", "occurrence": 0.001}]),
        dam(earthquake=QUAKE, situations=["earthquake"]),
    ),
    unused(
        UNREAD,
        "monoliths.0.drains.gallery",
        ("on_rock", "in_body"),
        dam({"drains": {"distance": 2}}),
        dam({"drains": DRAINS}),
    ),
    unused(
        UNREAD,
        "monoliths.0.drains.gallery",
        ("on_rock", "in_body"),
        dam({"drains": DRAINS}, situations=[6]),
        dam({"drains": DRAINS}, situations=[1, 6]),
    ),
    unused(
        "unused-drains-of-situation",
        "situations.0.drains",
        (False, True),
        dam({"uplift_diagram": DIAGRAM}, situations=[{"name": 1}]),
        dam({"uplift_diagram": DIAGRAM, "drains": DRAINS}, situations=[{"name": 1}]),
    ),
    unused(
        "unused-relief-rule",
        "monoliths.0.drains.residual",
        (0.2, 0.6),
        dam({"uplift_diagram": DIAGRAM, "drains": DRAINS, "rock_joint": JOINT}),
        dam({"uplift_diagram": DIAGRAM, "drains": DRAINS, "rock_joint": JOINT | {"drained": True}}),
    ),
    unused(
        "unused-relief-rule",
        "monoliths.0.grout_curtain.efficiency",
        (0.2, 0.6),
        dam({"uplift_diagram": DIAGRAM, "grout_curtain": DRAINS}),
        dam({"grout_curtain": DRAINS}),
    ),
    unused(
        "unused-test-force",
        "monoliths.0.anchors.0.test_force",
        (300, 400),
        dam({"anchors": [{"force": 500, "x": 1}]}),
        dam({"anchors": [{"force": 200, "x": 1}]}),
    ),
    unused("unused-fill-friction", "monoliths.0.backfill.0.tan_friction", (0.6, 0.7), with_fill(k0=0.5), with_fill()),
    unused(
        "unused-soil",
        "monoliths.0.backfill.0.soil",
        ("uniform_sand_medium", "coarse_gravel_dense"),
        with_fill(unit_weight={"mean": 18}, saturated_unit_weight=20, tan_friction={"mean": 0.6}),
        with_fill(unit_weight={"mean": 18}, saturated_unit_weight=20),
    ),
    unused(
        "unused-saturated-weight",
        "monoliths.0.backfill.0.saturated_unit_weight",
        (20, 22),
        with_fill(),
        with_fill({"tailwater_level": 2}),
    ),
    unused(
        "unused-groundwater",
        "monoliths.0.backfill.0.groundwater_level",
        (1, 2),
        with_fill({"tailwater_level": 3}),
        with_fill({"tailwater_level": 0.5}),
    ),
    unused(
        "unused-cement", "concrete.cement", ("slow", "rapid_high_strength"), dam(concrete={}), dam(concrete={"age": 50})
    ),
    unused(
        "unused-dam-concrete",
        "concrete",
        ({"characteristic_strength": 10}, {"characteristic_strength": 15}),
        dam({"concrete": {"age": 50}}),
        dam(),
    ),
    unused(
        "unused-rock-type",
        "monoliths.0.rock_type",
        ("granodiorite", "keuper_sandstone"),
        dam(),
        dam({"rock_joint": JOINT}),
    ),
    unused(
        "unused-bond-system",
        "monoliths.0.bond.system",
        ("series", "parallel"),
        dam({"bond": {"cohesion": 300}}, limit_states=["shear"], criteria=[]),
        dam({"bond": {"cohesion": 300}}, limit_states=["shear"]),
    ),
    unused(
        "unused-wedge-angle",
        "monoliths.0.rock_joint.wedge_angle",
        (20, 30),
        dam({"rock_joint": JOINT | {"passive_wedge": False}}),
        dam({"rock_joint": JOINT}),
    ),
    unused(
        "unused-wedge-without-depth",
        "monoliths.0.rock_joint.wedge_angle",
        (20, 30),
        dam({"rock_joint": JOINT | {"depth": 0}}),
        dam({"rock_joint": JOINT | {"depth": 0}, "section": [[0, -1], *BLOCK[1:]]}),
    ),
]


@pytest.mark.parametrize(("code", "path", "values", "idle", "acting"), UNUSED)
def test_a_key_is_reported_as_unused_where_it_has_no_effect_and_only_there(code, path, values, idle, acting):
    one, other = (with_key(idle, path, value) for value in values)
    assert outcome(one) == outcome(other)
    (notice,) = [notice for notice in notices(one) if notice.code == code]
    assert notice.kind == "unused"
    assert path.rpartition(".")[2] in notice.text

    one, other = (with_key(acting, path, value) for value in values)
    assert outcome(one) != outcome(other)
    assert code not in [notice.code for notice in notices(one)]


def test_a_return_period_that_agrees_with_the_occurrence_gets_no_notice():
    data = dam(earthquake=QUAKE, situations=[{"name": "earthquake", "occurrence": 0.001}])
    assert "unused-return-period" not in [notice.code for notice in notices(data)]


@pytest.mark.parametrize(
    ("code", "key", "data"),
    [
        ("no-tailwater-anywhere", "tailwater_level", dam(water={"tailwater_level": -2})),
        ("water-below-dam", "water level", dam(situations=[{"name": "low", "water_level": -3, "occurrence": 1}])),
        ("level-below-base", "anchors.z", dam({"anchors": [{"force": 100, "x": 1, "z": -2}]})),
        ("level-below-base", "backfill.level", with_fill(level=-2)),
        ("x-outside-section", "x of a bolt", dam({"bolts": [BOLT | {"x": 14}]})),
        ("bolt-diameter", "bolts.diameter", dam({"bolts": [BOLT | {"diameter": 0.025}]})),
        ("bolt-diameter", "bolts.hole_diameter", dam({"bolts": [BOLT | {"hole_diameter": 4}]})),
        ("monolith-too-large", "width", dam({"width": 8000})),
        ("basic-friction-high", "basic friction", dam(variables={"tan_basic_friction": 38})),
        ("degrees-for-tangent", "tan_dilation", dam(variables={"tan_dilation": 15})),
        ("degrees-for-tangent", "fill_tan_friction", with_fill(tan_friction=32)),
        ("degrees-for-tangent", "lift_joint_1", dam({"lift_joints": [{"level": 5, "tan_friction": 45}]})),
        ("degrees-for-tangent", "internal", dam({"bond": {"cohesion": 300, "tan_internal_friction": 50}})),
    ],
)
def test_a_probable_slip_is_doubtful(code, key, data):
    (notice,) = [notice for notice in notices(data) if notice.code == code]
    assert notice.kind == "doubtful"
    assert key in notice.text


def test_levels_that_pass_under_an_abutment_are_no_slip():
    silt = {"level": 3, "submerged_unit_weight": 9, "coefficient": 0.5}
    data = dam(water={"tailwater_level": 2})
    data["monoliths"] = [{"section": BLOCK, "silt": silt, "rock_level": level} for level in (0, 6)]
    found = {notice.code: notice for notice in notices(data)}
    assert found["no-tailwater"].place.monoliths == found["fill-below-monolith"].place.monoliths == ("M2",)
    assert "doubtful" not in [notice.kind for notice in found.values()]


def test_an_ordinary_dam_has_coded_notices_and_no_warning():
    monolith = {"drains": DRAINS, "rock_joint": JOINT, "backfill": [FILL], "anchors": [{"force": 300, "x": 1}]}
    found = notices(dam(monolith, {"tailwater_level": 2}))
    assert [notice.text for notice in found if notice.kind in ("doubtful", "unused", "warning")] == []
    assert [notice.text for notice in found if notice.code.startswith("other-")] == []
    assert {"no-ice", "no-drain-rule", "reinforcement-on-rock-joint"} <= {notice.code for notice in found}
