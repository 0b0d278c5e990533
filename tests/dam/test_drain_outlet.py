"""Drains with an outlet, drains in a lift joint, and a situation's own diagram. Expected values are by hand."""

import numpy as np
import pytest
from pytest import approx
from support import dam, forces, g_of, notices, refusal
from uplift_support import BOTH, SHAPES, WIDE, diagrams, gauged, level_under, sums

import pmcd_ot
from pmcd_ot.mechanics.contact.uplift import Cracks

RULES = {
    "residual": {"residual": 0.25},
    "gallery": {"gallery": "on_rock"},
    "efficiency": {"efficiency": 0.6},
    "ageing": {"ageing": {"initial": 0.4, "rate": 0, "years": 0}},
}
GALLERY = [{"name": "gallery", "section": [[2, 6], [4, 6], [4, 8], [2, 8]]}]


def drained(rule="efficiency", outlet=6, **keys):
    drains = {"distance": 4, "monitored": True, **RULES[rule]}
    if outlet is not None:
        drains["outlet_level"] = outlet
    return {"section": WIDE, "drains": drains, **keys}


def codes(data, kind=None):
    return [notice.code for notice in notices(data, kind)]


@pytest.mark.parametrize(
    ("rule", "outlet", "tailwater", "head"),
    [
        ("residual", 6, 2, 6 + 0.25 * 4),
        ("gallery", 5, 0, 5 + 0.3 * 5),
        ("efficiency", 6, 2, 6 + 0.4 * 4 * 12 / 16),
        ("ageing", 6, 0, 6 + 0.4 * 4 * 12 / 16),
        ("efficiency", 1, 2, 2 + 0.4 * 8 * 12 / 16),  # a drowned outlet
        ("efficiency", 9, 2, 2 + 8 * 12 / 16),  # the water does not reach it
        ("residual", 11, 2, 2 + 8 * 12 / 16),
    ],
)
def test_the_outlet_takes_the_place_of_the_tailwater(rule, outlet, tailwater, head):
    found = forces(drained(rule, outlet), {"tailwater_level": tailwater})
    assert found.uplift == approx(10 * (4 * (10 + head) / 2 + 12 * (head + tailwater) / 2))


def test_the_outlet_behind_a_crack_or_a_curtain():
    behind_crack = 3 + 0.4 * (10 - 3) * 12 / 14
    assert forces(drained(outlet=3, crack=2)).uplift == approx(10 * (20 + (10 + behind_crack) + 6 * behind_crack))
    curtain = {"distance": 2, "efficiency": 0.2, "monitored": True}
    (diagram,) = diagrams(dam(drained(outlet=3, grout_curtain=curtain)))
    assert level_under(diagram, 4) == approx(3 + 0.4 * 0.8 * (10 - 3) * 12 / 16)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("rule", ["residual", "efficiency"])
def test_a_higher_outlet_raises_the_uplift_up_to_that_of_failed_drains(shape, rule):
    def lifts(outlet):
        data = dam(drained(rule, outlet) | SHAPES[shape], {"tailwater_level": 1}, situations=BOTH)
        return [sums(diagram)[0] for diagram in diagrams(data)]

    without, failed = lifts(None)
    rising = np.array([without, *(lifts(outlet)[0] for outlet in (-5, 3, 6, 12))])
    assert (np.diff(rising, axis=0) > -1e-9).all()
    assert rising[1] == approx(without)
    assert rising[-1] == approx(failed)


@pytest.mark.parametrize("outlet", [2, 7, 7.5])
def test_the_parabolas_of_a_steady_uplift_equal_its_integration(outlet):
    (diagram,) = diagrams(dam(drained("residual", outlet)))
    cracks = np.linspace(0, 15, 31)
    one_by_one = [diagram.resultant(Cracks(float(crack))).lift for crack in cracks]
    assert sums(diagram, cracks)[0] == approx(one_by_one)


def test_gauges_that_read_the_diagram_with_its_outlet_leave_it_alone():
    (diagram,) = diagrams(gauged(dam(drained("residual", 4)), (10, 5.5 / 2)))
    assert level_under(diagram, 4) == approx(4 + 0.25 * 6, abs=1e-6)


def test_a_drained_rock_joint_has_the_outlet():
    joint = {"depth": 3, "friction_angle": 45, "passive_wedge": False, "drained": True}
    margins = [
        g_of(dam(drained(outlet=outlet, rock_joint=joint), variables={"joint_uplift_factor": 1}), "rock_joint")
        for outlet in (None, 6)
    ]
    higher_head = (6 + 0.4 * 4 * 12 / 16) - 0.4 * 10 * 12 / 16
    assert margins[0] - margins[1] == approx(10 * higher_head * 16 / 2)


@pytest.mark.parametrize(
    ("keys", "is_doubtful"),
    [
        (drained(outlet=None), True),
        (drained(outlet=1), True),
        (drained(outlet=6), False),
        (drained(uplift_diagram=[[0, 1], [4, 0.3], [16, 0]]), True),
        (drained(uplift_diagram=[[0, 1], [4, 0.65], [16, 0]]), False),
        (drained(outlet=None, voids=[*GALLERY, {"section": [[3, 1], [5, 1], [5, 3], [3, 3]]}]), False),
        (drained(outlet=None, voids=[{"section": [[9, 4], [10, 4], [10, 5], [9, 5]]}]), False),
        (drained(outlet=9, voids=[{"section": [[1, 9], [3, 9], [3, 10], [1, 10]]}]), False),
    ],
)
def test_a_head_below_the_floor_of_the_gallery_is_doubtful(keys, is_doubtful):
    assert ("drains-below-gallery" in codes(dam({"voids": GALLERY} | keys), "doubtful")) == is_doubtful


def test_drains_whose_outlet_the_water_does_not_reach_are_said_to_be_idle():
    assert "outlet-not-reached" in codes(dam(drained(outlet=9)), "assumption")
    assert "outlet-not-reached" not in codes(dam(drained(outlet=6)))


def test_an_outlet_that_cannot_act_is_reported():
    assert codes(dam(drained()), "unused") == []
    assert "drain-outlet" in codes(dam(drained()), "departure")
    assert codes(dam(drained(outlet=-3)), "unused") == ["unused-outlet"]
    assert codes(dam(drained(outlet=1), {"tailwater_level": 2}), "unused") == ["unused-outlet"]
    stated = notices(dam(drained(uplift_diagram=[[0, 1], [16, 0]])), "unused")
    assert "drains.outlet_level" in [notice.values["name"] for notice in stated]


def with_lift_joint(**drains):
    joint = {"level": 2, "tan_friction": 1, "drains": {"distance": 2, "residual": 0.25, **drains}}
    return dam({"lift_joints": [joint]}, situations=BOTH)


def test_the_drains_of_a_lift_joint_work_where_they_are_monitored():
    def margin(data, situation):
        return g_of(data, "lift_joint_1_sliding", situation, lift_joint_1_uplift_force_factor=1.0)

    weight_less_thrust = 24 * 10 * 10 - 10 * 8**2 / 2
    monitored = with_lift_joint(monitored=True)
    assert margin(monitored, 1) == approx(weight_less_thrust - 10 * (2 * (8 + 2) / 2 + 8 * 2 / 2))
    assert margin(monitored, 6) == approx(weight_less_thrust - 10 * 8 * 10 / 2)
    head = 2 + 0.25 * 6
    with_outlet = with_lift_joint(monitored=True, outlet_level=4)
    assert margin(with_outlet, 1) == approx(weight_less_thrust - 10 * ((8 + head) + 4 * head))
    assert margin(with_lift_joint(), 1) == approx(margin(monitored, 6))
    assert "relief-not-monitored" in codes(with_lift_joint())
    assert "no-drain-failure" in codes(monitored | {"situations": [1]})
    assert "lies beyond the joint" in refusal(with_lift_joint(distance=10))


def test_a_drained_lift_joint_has_the_wide_scatter_and_the_base_does_not():
    case = pmcd_ot.load_case(with_lift_joint(monitored=True) | {"variables": {}})
    joint = pmcd_ot.problem(case, "lift_joint_1_sliding", 1).model.by_name["lift_joint_1_uplift_force_factor"]
    base = pmcd_ot.problem(case, "sliding", 1).model.by_name["uplift_force_factor"]
    # The standard deviation of Beta(1.96, 1.95) from 0.08 to 1.9.
    assert joint.marginal.moments[1] == approx(1.82 * (1.96 * 1.95 / (3.91**2 * 4.91)) ** 0.5)
    assert base.marginal.moments[1] == approx(0.05)


CLOGGED = {"name": "clogged", "occurrence": 0.01, "uplift_diagram": [[0, 1], [8, 1], [16, 0]]}


@pytest.mark.parametrize("source", ["rule", "diagram", "gauges"])
def test_the_diagram_of_a_situation_holds_there_alone(source):
    monolith = drained(uplift_diagram=[[0, 1], [4, 0.5], [16, 0]]) if source == "diagram" else drained()
    data = gauged(dam(monolith), (8, 4)) if source == "gauges" else dam(monolith)
    usual, clogged = pmcd_ot.forces(pmcd_ot.load_case(data | {"situations": [1, CLOGGED]}))
    assert clogged.uplift == approx(100 * (8 + 4))
    assert usual.uplift == approx(pmcd_ot.forces(pmcd_ot.load_case(data))[0].uplift)
    assert "unused-under-situation-diagrams" not in codes(data | {"situations": [1, CLOGGED]})
    assert "unused-under-situation-diagrams" in codes(data | {"situations": [CLOGGED]})


def test_the_diagram_of_a_situation_is_checked_like_that_of_a_monolith():
    assert "under M1, the distance 16 lies beyond the toe" in refusal(dam(situations=[CLOGGED]))
    low = {"name": 6, "occurrence": 0.01, "uplift_diagram": [[0, 1], [4, 0.5], [16, 0]]}
    assert "situation-diagram-raised" in codes(dam(drained(), situations=[1, low]), "warning")


def test_a_measured_share_does_not_fall_as_the_reservoir_rises_over_an_outlet():
    """The gauge reads 0.55 of 10 m. At 12 m the rule alone would leave 4 + 0.25 * 8 m, which is only 0.5."""
    (diagram,) = diagrams(gauged(dam(drained("residual", 4), situations=[5]), (10, 5.5 / 2)))
    assert level_under(diagram, 4) == approx(0.55 * 12, abs=0.05)


def test_an_outlet_above_the_reservoir_is_doubtful():
    assert codes(dam(drained(outlet=11)), "doubtful") == ["outlet-above-water"]


@pytest.mark.parametrize(
    ("floor", "gallery", "is_doubtful"),
    [(0, "on_rock", False), (0.8, "on_rock", False), (3, "On rock", True), (3, "in_body", False)],
)
def test_a_gallery_on_the_rock_must_be_drawn_there(floor, gallery, is_doubtful):
    """II:5.1.1 gives 30 % to a tunnel at the rock's surface alone."""
    void = {"section": [[2, floor], [4, floor], [4, floor + 2], [2, floor + 2]]}
    data = dam({"section": WIDE, "voids": [void], "drains": {"distance": 4, "monitored": True, "gallery": gallery}})
    assert ("gallery-above-rock" in codes(data, "doubtful")) == is_doubtful
