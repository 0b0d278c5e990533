"""What the loads and failure modes declare, and their ends of range, against hand calculations."""

import math

import numpy as np
import pytest
from pytest import approx
from support import FLOOD, dam, forces, g_of, load, normal, refusal

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.dam.loads.anchors import prestress
from pmcd_ot.dam.loads.earthquake import fill_thrust, westergaard
from pmcd_ot.dam.loads.ice import ice_force
from pmcd_ot.dam.loads.self_weight import as_built
from pmcd_ot.mechanics.geometry import Body, Mass, founded
from pmcd_ot.mechanics.section import polygon

BOLT = {
    "count": 4, "diameter": 20, "hole_diameter": 40, "x": 1, "characteristic_strength": 400,
    "length_in_rock": 3, "length_in_concrete": 2, "rock_bond": 1.0, "steel_bond": 1.0,
}  # fmt: skip
SILT = {"level": 4, "submerged_unit_weight": 8, "coefficient": 0.5}
FILL = {"side": "upstream", "level": 5, "soil": "moraine", "k0": 0.4}
QUAKE = {"earthquake": {"horizontal": 0.1, "vertical": 0.05, "return_period": 1000}, "situations": ["earthquake"]}
FALLING = [[0, 0], [8, -2], [8, 12], [0, 12]]
WALL = founded([Body("wall", polygon([(2, 10), (12, 10), (12, 22), (2, 22)]), 3.0)])


def models(monolith=None, *arguments, **keys):
    data = dam({"width": 3} | (monolith or {}), *arguments, **keys)
    return list(problems_of(pmcd_ot.load_case(data)).dam.models())


def forces_at(built, **values):
    statics = built.planes["base"].statics(built.model.means | values)
    return {item.name: item.force(statics.values) for item in statics.monolith.loads}


def test_no_load_turns_round_far_out_in_a_tail():
    (built,) = models({"silt": SILT | {"level": 6}, "backfill": [FILL], "bolts": [BOLT]}, **QUAKE)
    found = forces_at(built, silt_submerged_unit_weight=-1.0, fill_unit_weight=-1.0, bolt_length_in_concrete=-1.0)
    assert [found[name][:2] for name in ("silt", "fill (upstream)", "earthquake, fill", "bolt")] == [(0, 0)] * 4
    assert found["earthquake, silt"].horizontal == approx(3 * 0.1 * 10 * (6**2 - 5**2))
    assert forces_at(built, fill_unit_weight=-1.0, fill_surcharge=9.0)["earthquake, fill"].horizontal == 0
    assert forces_at(built, bolt_rock_bond=-1.0)["bolt"].vertical == 0
    assert prestress(100.0, [60.0, 70.0]) == 0 and ice_force(WALL, -5.0, 20.0).horizontal == 0


def test_an_earthquake_upstream_takes_no_more_from_an_upstream_fill_than_it_pressed():
    found = forces_at(models({"backfill": [FILL]}, **QUAKE)[0], horizontal_acceleration=-0.9)
    assert found["earthquake, fill"].horizontal == approx(-3 * 0.4 * 13 * 12.5)


def test_which_loads_pass_with_the_earthquake_and_which_need_movement():
    loads = models({"silt": SILT, "bolts": [BOLT]}, **QUAKE)[0].planes["base"].monolith.loads
    shaking = [f"earthquake, {name}" for name in ("inertia", "silt", "tailwater", "water")]
    assert sorted(item.name for item in loads if item.seismic) == shaking
    assert [item.name for item in loads if item.passive] == ["bolt"]
    assert all(item.extension for item in loads if item.seismic)


def test_the_loads_are_common_to_all_monoliths_and_the_strengths_are_not():
    monolith = {
        "silt": SILT,
        "backfill": [FILL],
        "drains": {"distance": 2, "ageing": {"initial": 0.2, "rate": 0.01, "years": 5}},
        "grout_curtain": {"distance": 1},
        "point_loads": [{"x": 3, "z": 12, "vertical": 50}],
        "rock_joint": {"depth": 3, "friction_angle": 30},
    }
    situations = [{"name": 9, "water_level": 11, "tailwater_level": 2}, "4.2"]
    keys = QUAKE | {"situations": situations, "ice": {"thickness": 1}, "flood": FLOOD}
    built = {model.monolith.situation.name: model.monolith for model in models(monolith, **keys)}
    common = {"water_level", "tailwater_level", "water_unit_weight", "ice_load", "horizontal_acceleration"}
    common |= {"silt_coefficient", "fill_unit_weight", "load_vertical", "drain_rate", "grout_efficiency"}
    common |= {"uplift_force_factor", "uplift_moment_factor", "joint_uplift_factor"}
    assert common <= built["9"].shared and "flood_rise" in built["4.2"].shared
    assert not {"tan_basic_friction", "joint_friction_angle"} & built["9"].shared


def test_the_levels_in_each_situation():
    """The rating gives a tailwater of 1 m for each 1000 m³/s, but only while the flood is passed."""
    water = {"tailwater_rating": [[0, 0], [1000, 1]], "tailwater_level": 0.1}
    built = {m.monolith.situation.name: m for m in models(None, water, flood=FLOOD, situations=[1, "4.1", "4.2", 5])}

    def levels(name):
        values = built[name].planes["base"].statics(built[name].model.means | {"flood_rise": 1.5}).values
        return values["head_level"], values["tail_level"]

    flood = built["1"].monolith.flood
    calm, high = (np.interp(rise, flood.rises, flood.outlets.inflow) / 1000 for rise in (0, 1.5))
    found = [levels(name) for name in ("1", "4.1", "4.2", "5")]
    assert 0.1 < calm < high and np.array(found) == approx(np.array([(10, 0.1), (10, calm), (11.5, high), (12, 0.1)]))


def test_a_flood_band_and_a_stated_rise_replace_the_floods_own_law():
    banded = models(flood=FLOOD | {"bands": "fit"}, situations=["4.2"])[-1]
    assert banded.model.means["flood_rise"] > banded.monolith.situation.band.lower > 0
    (stated,) = models(None, None, {"flood_rise": normal(0.7, 0.1)}, flood=FLOOD, situations=["4.2"])
    assert stated.model.means["flood_rise"] == approx(0.7) and "flood_rise" in stated.monolith.shared


def test_ice_on_the_whole_width_on_a_share_of_it_and_below_the_heel():
    assert ice_force(WALL, 100.0, 20.0) == approx((300, 0, -3000, 0))
    assert ice_force(WALL, 100.0, 20.0, 0.25) == approx((75, 0, -750, 75 * 1.125))
    assert ice_force(WALL, 100.0, 10.0).horizontal == 0
    both = models(None, None, {"ice_load": 100}, ice={"thickness": 1, "asymmetrical_share": 0.25}, situations=[1, 7])
    assert (forces_at(both[0])["ice"][0], forces_at(both[1])["ice on one side"][0]) == approx((300, 75))


def test_tolerances_scale_the_section_about_a_toe_that_is_off_the_origin():
    values = {"concrete_unit_weight": 24.0, "length_deviation": 0.5, "height_deviation": 1.2}
    assert as_built(Mass("wall", 360.0, 7.0, 16.0), WALL, values) == approx((24 * 360 * 1.155, 6.75, 16.6))


def test_a_lift_joint_carries_only_the_bodies_and_gates_above_it():
    gate = {"width": 2, "x": 5, "top_level": 11, "sill_level": 8}
    monolith = {
        "lift_joints": [{"level": 6, "tan_friction": 1.0}],
        "bodies": [{"volume": 5, "centroid": [4, 13]}, {"name": "apron", "volume": 7, "centroid": [9, 1]}],
        "gates": [gate | {"weight": 100}, gate],
    }
    (built,) = models(monolith)
    statics = built.planes["lift_joint_1"].statics(built.model.means)
    found = {i.name: i.force(statics.values).vertical for i in statics.monolith.loads if i.name.startswith("weight")}
    assert found == approx({"weight of section": 24 * 180, "weight of body 1": 120, "weight of gate": 100})


def test_an_anchor_without_a_level_acts_at_the_base():
    anchor = {"force": 800, "x": 4, "inclination": 30, "loss": 0.25}
    down = 600 * math.sqrt(0.75)
    assert load(forces({"section": FALLING, "anchors": [anchor]}), "anchor") == approx((-300, down, 4 * down + 300))


def test_silt_does_not_lift_an_overhang():
    section = [[0, 0], [10, 0], [10, 12], [-2, 12], [-2, 7], [0, 7]]
    assert load(forces({"section": section, "width": 3, "silt": SILT | {"level": 9}}), "silt")[:2] == approx((486, 0))


def test_each_water_is_shaken_down_to_its_own_bed():
    found = forces({"section": FALLING, "width": 3}, {"tailwater_level": 2}, **QUAKE)
    assert load(found, "earthquake, water") == approx((175, 0, -6 * 175))
    assert load(found, "earthquake, tailwater") == approx((28, 0, -1.6 * 28))


def test_shallow_water_and_a_shallow_fill_in_an_earthquake():
    assert westergaard(100.5, 100.0, 100.0, 120.0, 0.6, 0.4) == approx((0.15, 100.2))
    assert fill_thrust(100.5, 100.0, 100.0, 120.0, 0.9, 0.6) == approx((0.225, 100.3))
    assert fill_thrust(106.0, 100.0, 106.0, 120.0, 0.9, 0.6)[0] == 0


@pytest.mark.parametrize(
    ("changes", "spacing"), [({"x": 1.7}, 1), ({"x": 2.3}, 0.25), ({"x": 7.9}, 0.25), ({"spacing": 0.4}, 0.4)]
)
def test_a_row_of_bolts_is_as_long_as_the_concrete_is_wide_there(changes, spacing):
    """The plate is 8 m wide and the pillar 2 m, on a 3-4-5 base. A trench 3 m deep has a section of 9 / √3 m²."""
    pillar = {"width": 2, "section": [[0, 0], [8, -6], [2, 12], [0, 12]]}
    monolith = {"width": 8, "section": [[0, 0], [2, -1.5], [2, 12], [0, 12]], "bodies": [pillar]}
    (built,) = models(monolith | {"bolts": [BOLT | changes | {"count": 8}]}, None, {"rock_unit_weight": 27})
    assert forces_at(built)["bolt"].vertical == approx(8 * 17 * 9 / math.sqrt(3) * spacing)


@pytest.mark.parametrize(
    ("points", "stated"),
    [
        ([[0.5, 0], [6, 0.4], [8, 0.3]], [(0, 1), (0.5, 0), (6, 0.4), (8, 0.3), (10, 0)]),
        ([[0, 0.8], [2, 0.3], [9.995, 0.1]], [(0, 0.8), (2, 0.3), (10, 0.1)]),
        ([[0, 0.8], [2, 0.3], [10.1, 0.1]], [(0, 0.8), (2, 0.3), (10, 0.1)]),
    ],
)
def test_a_stated_diagram_is_made_to_span_the_base(points, stated):
    assert list(models({"uplift_diagram": points})[0].monolith.seepage.stated) == stated


@pytest.mark.parametrize("line", ["drains", "grout_curtain"])
def test_a_stated_diagram_loses_its_relief_only_when_the_line_is_out_of_action(line):
    monolith = {"uplift_diagram": [[0, 1], [2, 0.3], [10, 0]], line: {"distance": 2, "monitored": True}}
    built = models(monolith, situations=[1, {"name": 6, "occurrence": 0.01}])
    assert [m.planes["base"].statics(m.model.means).uplift.lift for m in built] == approx([3 * 250, 3 * 500])


@pytest.mark.parametrize(("scatter", "left"), [(0.1, 30), (2, 100), (-2, 0)])
def test_aged_drains_leave_between_none_and_all_of_the_pressure(scatter, left):
    ageing = {"initial": 0.2, "rate": 0.1, "years": 0, "scatter": scatter}
    found = forces({"width": 3, "drains": {"distance": 2, "ageing": ageing, "monitored": True}})
    assert found.uplift == approx(3 * (100 + 5 * 0.8 * left))


@pytest.mark.parametrize(("residual", "uplift"), [(0, 100), (1, 500)])
def test_a_residual_may_be_0_or_1(residual, uplift):
    """Drains that leave all of the head give the straight line."""
    assert forces({"width": 3, "drains": {"distance": 2, "residual": residual, "monitored": True}}).uplift == approx(
        3 * uplift
    )


@pytest.mark.parametrize(
    ("monolith", "cause"),
    [
        ({"drains": {"distance": 2, "residual": 1.5}}, "between 0 and 1"),
        ({"drains": {"distance": 10}}, "beyond the toe"),
        ({"uplift_diagram": [[0, 1.5], [10, 0]]}, "from 0 to 1"),
        ({"uplift_diagram": [[0, 1], [2, 0.3], [10.5, 0]]}, "the distance 10.5 lies beyond the toe"),
        ({"backfill": [FILL, FILL]}, "already a fill"),
        ({"backfill": [{"side": "upstream", "level": 5, "unit_weight": 20, "k0": 0.4}]}, "give soil"),
        ({"backfill": [{"side": "upstream", "level": 5, "unit_weight": 20, "saturated_unit_weight": 21}]}, "give soil"),
    ],
)
def test_loads_that_cannot_be(monolith, cause):
    assert cause in refusal(dam(monolith))


@pytest.mark.parametrize(("drained", "mean_head"), [(True, (2 * (13 + 5) + 8 * (5 + 3)) / 20), (False, 8)])
def test_only_drains_that_reach_a_rock_joint_relieve_it(drained, mean_head):
    """The heads are 13 and 3 m. Drains of 75% leave a quarter of the line's 8 m; the curtain does not count."""
    monolith = {
        "width": 3,
        "grout_curtain": {"distance": 1, "monitored": True},
        "drains": {"distance": 2, "efficiency": 0.75, "monitored": True},
        "rock_joint": {"depth": 3, "friction_angle": 45, "passive_wedge": False, "drained": drained},
    }
    data = dam(monolith, variables={"rock_unit_weight": 27, "joint_uplift_factor": 1})
    assert g_of(data, "rock_joint") == approx(3 * (2880 + 810 - 100 * mean_head - 800))


def test_a_measured_friction_angle_in_sliding_and_shear():
    data = dam({"width": 3, "friction_angle": 45}, limit_states=["sliding", "shear"])
    assert (g_of(data, "sliding"), g_of(data, "shear")) == approx((3 * 1880, 3 * 1880))


def test_a_blasted_contact_dilates_more_than_a_smooth_one():
    assert models()[0].model.means["tan_dilation"] > models({"contact": "smooth"})[0].model.means["tan_dilation"]


def test_the_friction_angle_of_a_rock_joint_gets_its_scatter_of_7_percent():
    (built,) = models({"rock_joint": {"depth": 3, "friction_angle": {"mean": 30}}})
    assert built.monolith.variables["joint_friction_angle"].marginal.moments == approx((30, 2.1))


def test_the_scatter_of_c_and_the_limit_of_c_m_follow_the_drains_and_the_type():
    random = {"uplift_force_factor": None, "uplift_moment_factor": None}
    tee = {"drains": {"distance": 1}, "bodies": [{"width": 8, "section": [[0, 0], [2, 0], [2, 12], [0, 12]]}]}
    plain, drained = (models(monolith, None, random)[0].monolith.variables for monolith in ({}, tee))
    assert plain["uplift_force_factor"].marginal.moments[1] < drained["uplift_force_factor"].marginal.moments[1]
    assert drained["uplift_moment_factor"].marginal.upper == approx(1.49)


def test_a_weightless_fill_gives_nothing_above_the_water_either():
    (built,) = models({"backfill": [FILL | {"side": "downstream"}]})
    assert forces_at(built, fill_unit_weight=-1.0)["fill (downstream)"].horizontal == 0


def test_a_bolts_bond_given_by_its_mean_is_random():
    (built,) = models({"bolts": [BOLT | {"rock_bond": {"mean": 1.2}}]})
    assert built.monolith.variables["bolt_rock_bond"].is_random


def test_a_bolt_at_the_toe_stands_in_the_pillar_though_the_concrete_is_wider_next_to_it():
    wider = {"width": 8, "section": [[0, 0], [9.5, 0], [9.5, 12], [0, 12]]}
    (built,) = models({"width": 2, "bodies": [wider], "bolts": [BOLT | {"x": 9.9}]}, None, {"rock_unit_weight": 27})
    assert forces_at(built)["bolt"].vertical == approx(2 * 17 * 9 / math.sqrt(3))
