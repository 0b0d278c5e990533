"""The one uplift diagram: values by hand, and properties that hold for dams of any shape."""

import numpy as np
import pytest
from pytest import approx
from support import assess, dam, forces, g_of, notices
from uplift_support import BOTH, CRACKS, SHAPES, WIDE, diagrams, gauged, level_under, sums

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.mechanics.contact.rock_water import drained_joint_share

FREE = {"uplift_force_factor": None, "uplift_moment_factor": None}
JOINT = {"depth": 3, "friction_angle": 45, "passive_wedge": False}


def some_dam(shape, seed):
    """A dam with a random choice of tailwater, curtain and drains."""
    rng = np.random.default_rng([seed, list(SHAPES).index(shape)])
    monolith = dict(SHAPES[shape])
    if seed % 2:
        monolith["grout_curtain"] = {"distance": rng.uniform(0.5, 4), "efficiency": rng.random(), "monitored": True}
    if seed % 4:
        rule = "efficiency" if rng.random() < 0.3 else "residual"
        monolith["drains"] = {"distance": rng.uniform(1, 12), rule: rng.random(), "monitored": True}
    water = {"tailwater_level": 3.5} if rng.random() < 0.5 else {}
    return dam(monolith, water, situations=BOTH if seed % 4 else [1]), rng


def some_gauges(rng):
    return [(rng.uniform(1, 5), rng.uniform(4, 9)), (rng.uniform(6, 14), rng.uniform(4, 9))]


def over_dams(test):
    seeds = [*range(3), *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(3, 24))]
    return pytest.mark.parametrize("shape", SHAPES)(pytest.mark.parametrize("seed", seeds)(test))


@pytest.mark.parametrize(("share", "raised"), [(0.3, 0.4), (0.6, 0.8), (0.9, 1.0)])
@pytest.mark.parametrize("source", ["gauge", "stated"])
def test_a_pressure_rises_behind_a_crack_as_the_straight_line_does(source, share, raised):
    """By hand: a crack of 4 m raises the line by 16/12, and the pressure in the middle with it, up to full pressure."""
    monolith = {"section": WIDE, "width": 1, "crack": 4}
    data = gauged(dam(monolith), (8, 10 * share))
    if source == "stated":
        data = dam(monolith | {"uplift_diagram": [[0, 1], [8, share], [16, 0]]})
    (found,) = pmcd_ot.forces(pmcd_ot.load_case(data))
    assert found.uplift == approx(100 * (4 + 4 * (1 + raised) / 2 + 8 * raised / 2))


@over_dams
def test_gauges_that_show_the_model_codes_diagram_change_no_force(shape, seed):
    data, rng = some_dam(shape, seed)
    plain = diagrams(data)
    distances = rng.uniform(0.5, 4.4, 2) if shape == "buttress" else rng.uniform(1, 12, 2)
    measured = diagrams(gauged(data, *((at, level_under(plain[0], at)) for at in distances)))
    for one, other in zip(plain, measured, strict=True):
        assert sums(other) == approx(sums(one))


@over_dams
def test_higher_readings_give_no_less_uplift_and_working_relief_no_more(shape, seed):
    data, rng = some_dam(shape, seed)
    low = some_gauges(rng)
    high = [(at, level + rng.choice([0.0, 0.01, 0.9])) for at, level in low]
    by_rules, lower, higher = (
        [sums(diagram) for diagram in diagrams(gauged(data, *gauges) if gauges else data)] for gauges in ([], low, high)
    )
    assert np.all(np.array(higher) >= np.array(lower) - 1e-6)
    for situations in (by_rules, lower, higher):
        assert np.all(situations[0] <= situations[-1] + 1e-6)


@over_dams
def test_a_stated_diagram_is_no_lower_behind_a_crack_or_with_failed_relief(shape, seed):
    data, rng = some_dam(shape, seed)
    distances = [0, *np.sort(rng.uniform(0.5, 15, 3))]
    data["monoliths"][0]["uplift_diagram"] = [[float(at), rng.random()] for at in distances]
    found = [sums(diagram) for diagram in diagrams(data)]
    assert np.all(found[0] <= found[-1] + 1e-6)
    assert np.all(found[0][0] >= found[0][0, 0] - 1e-6)


@pytest.mark.parametrize("rule", [{"residual": 0.3}, {"efficiency": 0.625}])
def test_drains_and_their_diagram_crack_alike(rule):
    drained = {"drains": {"distance": 2, "monitored": True} | rule}
    stated = drained | {"uplift_diagram": [[0, 1], [2, 0.3], [10, 0]]}
    ((one,), (other,)) = (diagrams(dam(monolith)) for monolith in (drained, stated))
    assert sums(other, CRACKS / 2) == approx(sums(one, CRACKS / 2))


@pytest.mark.parametrize("shape", ["level", "rising", "buttress"])
def test_nothing_jumps_as_a_crack_opens_or_passes_a_corner(shape):
    stated = dam(SHAPES[shape] | {"uplift_diagram": [[0, 0.7], [2, 0.2], [8, 0.7]]})
    cracks = np.array([0.0, 2.0, 3.0, 8.0])
    for data in (stated, gauged(dam(SHAPES[shape]), (2, 3), (8, 7))):
        (diagram,) = diagrams(data)
        assert sums(diagram, cracks + 1e-7) == approx(sums(diagram, np.maximum(cracks - 1e-7, 0)), rel=1e-5)


@pytest.mark.parametrize("situation", BOTH)
def test_nothing_jumps_as_a_reading_passes_the_straight_line(situation):
    data = dam({"section": WIDE, "grout_curtain": {"distance": 2, "monitored": True}}, situations=[situation])
    below, above = (sums(diagrams(gauged(data, (8, level)))[0]) for level in (4.9999, 5.0001))
    assert above == approx(below, rel=1e-4)


@pytest.mark.parametrize("water", [{}, {"tailwater_level": 1.9}])
@pytest.mark.parametrize("monolith", [{}, {"crack": 5}, {"crack": 7}, {"drains": {"distance": 3, "monitored": True}}])
def test_higher_readings_give_a_lower_beta(monolith, water):
    section = {"section": [[0, 0], [10, 0], [2, 10], [2, 12], [0, 12]]}
    data = dam(section | monolith, water, variables=FREE, limit_states=["sliding"])
    betas = [assess(gauged(data, (6, level)), method="form").results[0].beta for level in (2, 3.9, 4.1, 5)]
    assert np.all(np.diff(betas) <= 1e-6)


@pytest.mark.parametrize(("crack", "uplift"), [(0, 500), (2, 600), (5, 500 + 3 * 67.5 + 35)])
def test_drains_leave_their_residual_or_the_straight_line_if_that_is_lower(crack, uplift):
    """By hand: at 8 m the line has 0.2, 0.25 and 0.4 of the head, against a residual of 0.35."""
    drains = {"distance": 8, "residual": 0.35, "monitored": True}
    assert forces({"width": 1, "drains": drains, "crack": crack}).uplift == approx(uplift)


def test_the_crack_under_drains_that_give_no_relief_is_that_of_no_drains():
    drains = {"distance": 6, "residual": 0.95, "monitored": True}
    slender = {"section": [[0, 0], [6.2, 0], [6.2, 10.5], [0, 10.5]]}
    crack = forces(slender).crack_length
    assert 0 < crack < 6 and forces(slender | {"drains": drains}).crack_length == approx(crack)


def joint_margin(monolith=None, joint=None, gauges=(), situation=1):
    drains = {"distance": 2, "residual": 0.3, "monitored": True}
    monolith = {"width": 1, "drains": drains, "rock_joint": JOINT | {"drained": True} | (joint or {})} | (
        monolith or {}
    )
    data = dam(monolith, variables={"rock_unit_weight": 27, "joint_uplift_factor": 1}, situations=[situation])
    return g_of(gauged(data, *gauges) if gauges else data, "rock_joint")


@pytest.mark.parametrize(
    ("options", "mean_share"),
    [
        ({}, 0.25),
        ({"gauges": [(2, 7)]}, 0.45),
        ({"gauges": [(2, 1)]}, 0.15),
        ({"gauges": [(2, 3), (6, 4)]}, 0.13 + 0.14 + 0.08),
        ({"gauges": [(2, 7)], "joint": {"drained": False}}, 0.5),
        ({"gauges": [(2, 7)], "situation": BOTH[1]}, 0.5),
        ({"gauges": [(2, 9)], "situation": BOTH[1]}, 0.55),
        ({"monolith": {"uplift_diagram": [[0, 1], [2, 0.7], [10, 0]]}}, 0.45),
        ({"monolith": {"drains": {"distance": 8, "residual": 0.5, "monitored": True}}}, 0.5),
        ({"monolith": {"crack": 1.9}}, 0.25),
        ({"monolith": {"crack": 2.1}}, 0.5),
        ({"monolith": {"crack": 2.1}, "gauges": [(2, 1)]}, 0.5),
        ({"monolith": {"crack": 2.1, "uplift_diagram": [[0, 1], [2, 0.3], [10, 0]]}}, 0.5),
        ({"monolith": {"grout_curtain": {"distance": 1, "monitored": True}}, "gauges": [(1, 3.5), (2, 3)]}, 0.25),
        ({"monolith": {"grout_curtain": {"distance": 1}}, "gauges": [(1, 3.5), (2, 3)]}, 0.25),
    ],
)
def test_a_drained_joint_follows_the_diagram(options, mean_share):
    """By hand: the heads on the joint are 13 and 3 m, the weights 2880 and 810 kN, and the push 800 kN."""
    assert joint_margin(**options) == approx(2880 + 810 - 100 * (3 + 10 * mean_share) - 800)


def test_a_crack_that_opens_past_the_drains_takes_their_relief_from_the_joint():
    slender = {"section": [[0, 0], [5, 0], [5, 10.5], [0, 10.5]]}
    assert forces(slender | {"drains": {"distance": 2, "residual": 0.3, "monitored": True}}).crack_length > 2
    assert joint_margin(slender) == approx(joint_margin(slender, {"drained": False}))


@over_dams
def test_a_joint_has_no_more_uplift_with_working_drains_than_with_failed_ones(shape, seed):
    data, rng = some_dam(shape, 4 * seed + 3)
    for case in (data, gauged(data, *some_gauges(rng))):
        models = problems_of(pmcd_ot.load_case(case)).dam.models()
        working, failed = (drained_joint_share(model.monolith.seepage, model.model.means) for model in models)
        assert working <= failed + 1e-9


def test_the_rule_of_gauged_drains_is_not_called_unused():
    data = gauged(dam({"drains": {"distance": 2, "gallery": "on_rock", "monitored": True}}), (6, 2))
    assert not [notice for notice in notices(data, "unused") if "drain" in notice.text]


@pytest.mark.parametrize("fall", [0, 2])
@pytest.mark.parametrize("plate_at", [0, 5])
def test_a_buttress_and_its_rock_in_still_water_weigh_what_archimedes_says(fall, plate_at):
    """With 10 m of water on both sides, nothing pushes, and the joint bears the buoyant weights."""
    foot = [[x, -fall * x / 16] for x in (plate_at, plate_at + 2)]
    plate = {"section": [*foot, [plate_at + 2, 12], [plate_at, 12]], "width": 7}
    pillar = [[0, 0], [16, -fall], [16, 12], [0, 12]]
    monolith = {"type": "buttress", "section": pillar, "width": 3, "bodies": [plate], "rock_joint": JOINT}
    data = dam(monolith, {"tailwater_level": 10}, {"rock_unit_weight": 27, "joint_uplift_factor": 1})
    under_water = 3 * 16 * (10 + fall / 2) + 4 * 2 * (10 + fall * (plate_at + 1) / 16)
    above_water = 2 * (3 * 16 + 4 * 2)
    rock = 7 * 16 * (3 + fall / 2)
    assert g_of(data, "rock_joint") == approx(14 * under_water + 24 * above_water + 17 * rock)


def test_the_rock_between_pillars_carries_the_tailwater_and_not_the_headwater():
    """By hand: 4 m of tailwater stand on 4 m by 13 m of rock."""
    data = dam(SHAPES["buttress"] | {"rock_joint": JOINT}, {"tailwater_level": 4}, limit_states=["rock_joint"])
    (model,) = problems_of(pmcd_ot.load_case(data)).dam.models()
    mode = next(part for part in model.parts if part.name == "rock_joint")
    assert model.terms("base", mode, {})["water on the open rock, vertical [kN]"] == approx(4 * 13 * 40)


@pytest.mark.parametrize(("depth", "is_doubtful"), [(20, False), (97, True)])
def test_a_joint_several_heights_deep_is_doubtful(depth, is_doubtful):
    found = notices(dam({"rock_joint": JOINT | {"depth": depth}}), "doubtful")
    assert ("rock-joint-very-deep" in [notice.code for notice in found]) == is_doubtful
