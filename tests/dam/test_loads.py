"""Each load and structure against a hand calculation, on a block 10 m long unless stated."""

import math

import pytest
from pytest import approx
from support import SLOPED, assess, dam, forces, g_of, load, warnings

import pmcd_ot

BATTERED = [[0, 0], [10, 0], [7, 12], [3, 12]]
BOLT = {
    "count": 4, "diameter": 20, "hole_diameter": 40, "x": 1, "characteristic_strength": 400,
    "length_in_rock": 4, "length_in_concrete": 2, "rock_bond": 1.0, "steel_bond": 1.0,
}  # fmt: skip
BUTTRESS = {
    "type": "buttress",
    "width": 8,
    "section": [[0, 0], [2, 0], [2, 12], [0, 12]],
    "bodies": [{"name": "pillar", "width": 2, "section": [[0, 0], [14, 0], [2, 12], [0, 12]]}],
}
QUAKE = {"earthquake": {"horizontal": 0.1, "vertical": 0.05, "return_period": 1000}, "situations": ["earthquake"]}
FRICTION = {"tan_basic_friction": 0.75, "tan_dilation": 0}


def test_self_weight_with_a_gallery_and_a_body_by_volume():
    found = forces(
        {
            "width": 2,
            "voids": [{"section": [[2, 1], [4, 1], [4, 4], [2, 4]]}],
            "bodies": [{"name": "bridge", "volume": 5, "centroid": [4, 13]}],
        }
    )
    assert load(found, "weight of section") == approx((0, 48 * 114, 48 * (120 * 5 - 6 * 7)))
    assert load(found, "weight of bridge") == approx((0, 120, 720))


def test_tolerances_scale_weight_and_arm():
    found = forces({"width": 2, "tolerances": {"height": 1.2, "length": 0.5}})
    assert load(found, "self-weight") == approx((0, 48 * 10.5 * 13.2, 48 * 10.5 * 13.2 * 5.25))


def test_water_on_battered_faces():
    found = forces({"section": BATTERED}, {"retention_level": 8, "tailwater_level": 4})
    assert load(found, "head water") == approx((320, 80, -320 * 8 / 3 + 80 * (10 - 2 / 3)))
    assert load(found, "tailwater") == approx((-80, 20, 80 * 4 / 3 + 20 / 3))


def test_water_lifts_an_overhang():
    found = forces({"section": [[0, 0], [10, 0], [10, 12], [-2, 12], [-2, 7], [0, 7]]})
    assert load(found, "head water, vertical") == approx((0, -60, -660))


def test_overtopping_presses_up_to_the_crest_and_no_higher():
    assert load(forces(water={"retention_level": 14}), "head water") == approx((960, 0, -(240 * 6 + 720 * 4)))


@pytest.mark.parametrize(
    ("lines", "uplift"),
    [
        ({}, 600),
        ({"drains": {"distance": 2, "residual": 0.3}}, 600),
        ({"drains": {"distance": 2, "residual": 0.3, "monitored": True}}, 144 + 4 * 64),
        ({"drains": {"distance": 2, "gallery": "on_rock", "monitored": True}}, 144 + 4 * 64),
        ({"drains": {"distance": 2, "gallery": "in_body", "monitored": True}}, 160 + 4 * 80),
        ({"drains": {"distance": 2, "efficiency": 0.75, "monitored": True}}, 136 + 4 * 56),
        ({"grout_curtain": {"distance": 2, "monitored": True}}, 152 + 4 * 72),
        (
            {
                "drains": {
                    "distance": 2,
                    "monitored": True,
                    "ageing": {"initial": 0.2, "rate": math.log(2) / 5, "years": 5, "level_slope": 0.075},
                }
            },
            136 + 4 * 56,
        ),
    ],
)
def test_uplift_between_100_and_20_kpa(lines, uplift):
    assert forces(lines | {"width": 3}, {"tailwater_level": 2}).uplift == approx(3 * uplift)


def test_ice_acts_a_third_of_its_thickness_down():
    assert load(forces({"width": 2}, variables={"ice_load": 100}, ice={"thickness": 0.9}), "ice") == approx(
        (200, 0, -1940)
    )


def test_one_sided_ice_adds_torsion():
    """400 kN at 2 m from the centre line; friction's lever is a quarter of the base."""
    data = dam(
        {"width": 8},
        variables=FRICTION | {"ice_load": 100},
        ice={"thickness": 1, "asymmetrical_share": 0.5},
        situations=[7],
    )
    assert g_of(data, "sliding") == approx(0.75 * 8 * 2380 - math.hypot(4400, 800 / 2.5))


def test_inclined_anchor_with_its_test_force_and_losses():
    anchor = {
        "force": 800,
        "test_force": 1000,
        "x": 2,
        "z": 12,
        "inclination": 30,
        "immediate_loss": 0.05,
        "long_term_loss": 0.15,
    }
    down = 800 * math.cos(math.radians(30))
    assert load(forces({"anchors": [anchor]}), "anchor") == approx((-400, down, 8 * down + 12 * 400))


def test_point_load():
    assert load(forces({"point_loads": [{"x": 3, "z": 12, "horizontal": 10, "vertical": 50}]}), "load") == approx(
        (10, 50, 230)
    )


def test_fill_with_groundwater_and_surcharge():
    """K0 = 0.5; σ′ is 10, 50 and 94 kPa at levels 6, 4 and 0."""
    fill = {
        "side": "downstream",
        "level": 6,
        "unit_weight": 20,
        "saturated_unit_weight": 21,
        "tan_friction": math.tan(math.radians(30)),
        "groundwater_level": 4,
        "surcharge": 10,
    }
    found = forces({"backfill": [fill]})
    moment = 20 * 5 + 40 * (4 + 2 / 3) + 200 * 2 + 88 * 4 / 3
    assert load(found, "fill") == approx((-0.5 * (60 + 288), 0, 0.5 * moment))
    assert load(found, "tailwater")[0] == approx(-80)


def test_fill_rests_on_a_sloping_face():
    found = forces({"section": SLOPED, "backfill": [{"side": "downstream", "level": 6, "soil": "Moraine", "k0": 0.4}]})
    assert load(found, "fill") == approx((-0.4 * 21 * 18, 21 * 12, 0.4 * 21 * 18 * 2 + 21 * 12 * 4 / 3))


def test_sloping_ground_multiplies_k0_by_the_ratio_of_active_coefficients():
    """Coulomb's coefficient for φ = 30° and a smooth wall is 0.441 under a 20° slope, and 1/3 under level ground."""
    fill = {"side": "upstream", "level": 6, "soil": "moraine", "tan_friction": math.tan(math.radians(30)), "slope": 20}
    assert load(forces({"backfill": [fill]}), "fill")[0] == approx(0.5 * 3 * 0.441 * 13 * 18, rel=1e-3)


def test_silt():
    found = forces(
        {"section": BATTERED, "width": 3, "silt": {"level": 4, "submerged_unit_weight": 8, "coefficient": 0.5}}
    )
    assert load(found, "silt") == approx((96, 48, -96 * 4 / 3 + 48 * (10 - 1 / 3)))


def test_earthquake_on_a_block_3_m_wide_with_tailwater():
    found = forces({"width": 3}, {"tailwater_level": 4}, **QUAKE)
    assert load(found, "earthquake, inertia") == approx((3 * 288, -3 * 144, -3 * (288 * 6 + 144 * 5)))
    assert load(found, "earthquake, water") == approx((175, 0, -4 * 175))
    assert load(found, "earthquake, tailwater") == approx((28, 0, -1.6 * 28))


def test_an_earthquake_that_could_govern_upstream_gets_a_warning():
    assert "the other way" in warnings(dam(water={"retention_level": 3}, **QUAKE)) and warnings(dam(**QUAKE)) == ""


def test_an_earthquake_is_weighted_by_its_return_period():
    assert assess(dam(**QUAKE), method="form").results[0].occurrence == approx(1e-3)


@pytest.mark.parametrize(
    ("monolith", "name", "thrust"),
    [
        ({"backfill": [{"side": "upstream", "level": 5, "soil": "moraine"}]}, "fill", 0.1 * 21 * 25),
        ({"backfill": [{"side": "downstream", "level": 5, "soil": "moraine", "k0": 0.4}]}, "fill", 0.1 * 21 * 25),
        ({"backfill": [{"side": "downstream", "level": 5, "soil": "moraine", "k0": 0.1}]}, "fill", 0.1 * 21 * 12.5),
        ({"silt": {"level": 5, "submerged_unit_weight": 8, "coefficient": 0.5}}, "silt", 0.1 * 18 * 25),
    ],
    ids=["upstream", "downstream", "no more than it pressed", "silt"],
)
def test_a_shaken_fill_adds_its_thrust(monolith, name, thrust):
    found = forces(monolith | {"width": 3}, **QUAKE)
    assert load(found, f"earthquake, {name}") == approx((3 * thrust, 0, -3 * thrust * 0.63 * 5))


@pytest.mark.parametrize(("length", "cracked"), [(10, False), (7.6, True)])
def test_uplift_stays_what_it_was_before_the_shaking(length, cracked):
    monolith = {"section": [[0, 0], [length, 0], [1, 12], [0, 12]], "width": 3}
    water, size = {"retention_level": 11.2}, 0.02 if cracked else 0.12
    before = forces(monolith, water)
    held, full, dry = (
        forces(
            monolith, water, earthquake={"horizontal": size, "return_period": 500, **rule}, situations=["earthquake"]
        )
        for rule in ({}, {"crack_pressure": "full"}, {"crack_pressure": "zero"})
    )
    assert (before.crack_length > 0) == cracked and held.uplift == approx(before.uplift)
    assert before.crack_length < dry.crack_length < held.crack_length < full.crack_length
    assert held.crack_length == approx(length - 3 * held.resultant_from_toe)
    assert full.uplift == approx(3 * 112 * (length + full.crack_length) / 2) and dry.uplift < held.uplift


@pytest.mark.parametrize(
    ("bolts", "per_bolt"),
    [
        ([BOLT | {"count": 12}], 1 / 3),
        ([BOLT | {"count": 6}] * 2, 1 / 3),
        ([BOLT | {"count": 6}, BOLT | {"count": 6, "x": 7}], 2 / 3),
    ],
    ids=["one row", "one row in two entries", "two rows"],
)
def test_bolts_share_their_rock_without_a_spacing(bolts, per_bolt):
    """A trench 4 m deep has a section of 16 / √3 m², and is 8 / √3 m wide at the top."""
    found = forces({"width": 4, "bolts": [b | {"rock_cohesion": 6} for b in bolts]}, variables={"rock_unit_weight": 27})
    assert load(found, "bolt")[1] == approx(12 * per_bolt * (17 * 16 + 6 * 8) / math.sqrt(3))


@pytest.mark.parametrize(
    ("changes", "variables", "capacity"),
    [
        ({"length_in_rock": 2}, {}, 17 * math.pi * 8 / 9),
        ({"length_in_rock": 3, "spacing": 1}, {}, 17 * 9 / math.sqrt(3)),
        ({"rock_bond": 0.1}, {}, math.pi * 40 * 4 * 0.1),
        ({"steel_bond": 0.3}, {}, math.pi * 20 * 4 * 0.3),
        ({}, {}, math.pi * 0.1 * (400 * math.exp(1.64 * 0.07) - 20)),
        ({}, {"concrete_tensile_strength": 0.5}, math.pi * 20 * 2 * 0.5),
    ],
    ids=["cone", "wedge", "rock-grout", "grout-steel", "steel", "steel-concrete"],
)
def test_each_failure_mode_of_a_bolt_can_govern(changes, variables, capacity):
    found = forces(
        {"width": 40, "bolts": [BOLT | changes | {"intact_fraction": 0.5}]},
        variables={"rock_unit_weight": 27} | variables,
    )
    assert load(found, "bolt") == approx((0, 2 * capacity, 18 * capacity))


def test_bolts_resist_sliding_and_overturning_but_not_tension_at_the_heel():
    variables, force = FRICTION | {"bolt_yield_strength": 300}, 4 * 30 * math.pi
    bolted, plain = (
        dam({"width": 9, "bolts": [BOLT | {"inclination": 30}]}, variables=variables),
        dam({"width": 9}, variables=FRICTION),
    )
    assert g_of(bolted, "sliding") - g_of(plain, "sliding") == approx(force * (0.75 * math.sqrt(0.75) + 0.5))
    down, normal = force * math.sqrt(0.75), 9 * 2380
    crushing = ((normal + down) ** 2 - normal**2) / (9 * 20_000)
    assert g_of(bolted, "overturning") - g_of(plain, "overturning") == approx(9 * down - crushing)
    assert g_of(bolted, "heel_stress") == g_of(plain, "heel_stress")


def test_buttress_weight_uplift_and_navier_on_a_t_shaped_footprint():
    found = forces(BUTTRESS)
    assert load(found, "weight")[1] == approx(24 * (8 * 24 + 2 * 72))
    assert found.uplift == approx(6 * 100 + 2 * 150)
    area, centroid = 16 + 24, (16 * 13 + 24 * 6) / 40
    inertia = 8 * 8 / 12 + 16 * (13 - centroid) ** 2 + 2 * 12**3 / 12 + 24 * (6 - centroid) ** 2
    bending = found.vertical * centroid - found.moment
    assert found.heel_stress == approx(found.vertical / area - bending * (14 - centroid) / inertia)
    thin = BUTTRESS | {"bodies": [BUTTRESS["bodies"][0] | {"width": 1.5}]}
    assert forces(thin).uplift == approx(8 * 100)


def test_upper_limit_of_c_m_follows_the_buttress():
    """Full pressure has moment 6·2·13 + 2·3·12.5; the triangles have 6·(14 - 2/3) + 3·13."""
    case = pmcd_ot.load_case(
        dam(BUTTRESS | {"drains": {"distance": 1, "residual": 0.3}}, variables={"uplift_moment_factor": None})
    )
    upper = pmcd_ot.problem(case, "overturning").model.by_name["uplift_moment_factor"].marginal.upper
    assert upper == approx(231 / 119 * 1.49 / 1.5)


def test_gates_and_stop_logs_pass_water_and_ice_to_the_monolith():
    monolith = {
        "width": 12,
        "section": [[0, 0], [10, 0], [10, 4], [0, 4]],
        "bodies": [{"width": 2, "section": [[0, 0], [10, 0], [10, 12], [0, 12]]}],
        "gates": [{"width": 10, "x": 5, "top_level": 11, "weight": 100, "stop_log_x": 1}],
    }
    entries = pmcd_ot.forces(
        pmcd_ot.load_case(dam(monolith, variables={"ice_load": 10}, ice={"thickness": 1}, situations=[1, 2, 3]))
    )
    assert [load(entry, "head water")[1] for entry in entries] == approx([3000, 600, 1800], rel=1e-3)
    assert [entry.horizontal for entry in entries] == approx([12 * 510] * 3)
    assert load(entries[0], "weight of gate") == approx((0, 100, 500))


def test_a_gate_on_a_sill_of_its_own_loads_a_lone_pillar():
    found = forces({"width": 2, "crack": 0, "gates": [{"width": 10, "x": 5, "top_level": 11, "sill_level": 4}]})
    assert load(found, "head water") == approx((1000 + 1800, 0, -1000 * 10 / 3 - 1800 * 6))
    assert found.uplift == approx(1000)


@pytest.mark.parametrize(
    ("bond", "resistance"),
    [
        ({"cohesion": 100}, 700 + 0.75 * 2230),
        ({"cohesion": 100, "tan_internal_friction": 1, "share": 0.8}, 0.8 * (700 + 2230)),
        ({"cohesion": 100, "share": 0.1}, 0.75 * 2230),
        ({"cohesion": 100, "system": "series"}, 0.75 * 2230),
    ],
)
def test_bonded_contact_with_7_m_in_compression(bond, resistance):
    assert g_of(dam({"bond": bond, "crack": 3, "width": 3}, variables=FRICTION), "sliding") == approx(
        3 * (resistance - 500)
    )


def test_norwegian_limit_states():
    data = dam(
        {"bond": {"cohesion": 100}, "width": 3},
        variables={"tan_basic_friction": 0.7},
        limit_states=["shear", "eccentricity"],
    )
    assert g_of(data, "shear") == approx(3 * (0.7 * 2380 + 1000 - 500))
    assert g_of(data, "eccentricity") == approx(3 * (9400 - 2380 * 10 / 24))


def test_lift_joint_is_the_block_above_it():
    data = dam({"lift_joints": [{"level": 6, "tan_friction": 1.0}], "bond": {"cohesion": 500}, "width": 3})
    assert g_of(data, "lift_joint_1_sliding") == approx(3 * (1440 - 200 - 80))


def test_rock_joint_with_its_passive_wedge():
    """Heads of 13 and 3 m on the joint; the wedge at 30° weighs 17·9·√3/2 under water and slides at 60°."""
    data = dam(
        {"rock_joint": {"depth": 3, "friction_angle": 30, "dilation_angle": 15}}, variables={"rock_unit_weight": 27}
    )
    assert g_of(data, "rock_joint") == approx((2880 + 810 - 800) + 17 * 4.5 * 3 - (845 - 45))


def test_a_drained_rock_joint_under_a_sloping_base_3_m_wide():
    """The joint lies at -4 m, with heads of 14, 2 + 0.3 × 12 and 2 m; the drains are 2 m from the heel in plan."""
    monolith = {
        "section": [[0, 0], [8, -2], [8, 12], [0, 12]],
        "width": 3,
        "drains": {"distance": math.hypot(2, 0.5), "residual": 0.3, "monitored": True},
        "rock_joint": {"depth": 2, "friction_angle": 45, "passive_wedge": False, "drained": True},
    }
    data = dam(monolith, variables={"rock_unit_weight": 27, "joint_uplift_factor": 1.1})
    normal = 24 * 104 + 27 * 24 - 1.1 * (2 * 98 + 6 * 38)
    assert g_of(data, "rock_joint") == approx(3 * (normal - (980 - 20)))


def test_an_earthquake_shakes_the_rock_above_a_joint():
    joint = {"width": 3, "rock_joint": {"depth": 3, "friction_angle": 45, "passive_wedge": False}}
    calm, shaken = (g_of(dam(joint, variables={"rock_unit_weight": 27}, **keys), "rock_joint") for keys in ({}, QUAKE))
    assert calm - shaken == approx(3 * (0.15 * (2880 + 810) + 700 / 12))


def test_a_rock_joint_slides_upstream_against_the_wedge_at_the_heel():
    monolith = {"section": [[0, 0], [8, -2], [8, 12], [0, 12]], "width": 3}
    monolith["rock_joint"] = {"depth": 1, "friction_angle": 30, "dilation_angle": 15}
    push = {"name": 8, "water_level": 0, "point_loads": [{"x": 8, "z": 5, "horizontal": -6000}]}
    data = dam(monolith, variables={"rock_unit_weight": 27}, situations=[push])
    assert g_of(data, "rock_joint") == approx(3 * (24 * 104 + 27 * 16 - 160 + 17 * 4.5 * 3 + 45 - 5) - 6000)


def test_the_toe_of_a_buttress_is_crushed_over_the_pillars_width():
    data = dam(BUTTRESS | {"rock_strength": 4, "crack": 0})
    found = pmcd_ot.forces(pmcd_ot.load_case(data))[0]
    assert g_of(data, "overturning") == approx(found.moment - found.vertical**2 / (4000 * 2))


def test_limit_states_on_a_sloping_base_3_m_wide():
    """A 3-4-5 base under 8 m of water. The weights are 768 and 576 kN/m, at 4 and 16/3 m from the toe."""
    monolith = {"section": [[0, 0], [8, 6], [8, 10], [0, 10]], "width": 3, "crack": 0, "rock_strength": 2}
    push = [{"x": 0, "z": 9, "horizontal": 2400}]
    data = dam(monolith | {"point_loads": push}, {"retention_level": 8}, FRICTION)
    normal, shear = 0.8 * 1344 + 0.6 * 1120 - 400, 0.8 * 1120 - 0.6 * 1344
    moment = 768 * 4 + 576 * 16 / 3 + 320 * 10 / 3 - 800 * 3 - 400 * 20 / 3
    assert g_of(data, "sliding") == approx(3 * (0.75 * normal - shear))
    assert g_of(data, "overturning") == approx(3 * (moment - normal**2 / 2000))
    assert g_of(data, "heel_stress") == approx(normal / 10 - (5 * normal - moment) * 6 / 100)


def test_base_length_stretches_only_the_downstream_part():
    stretched, drawn = (
        forces({"section": BATTERED, "base_length": 13}),
        forces({"section": [[0, 0], [13, 0], [7, 12], [3, 12]]}),
    )
    assert (stretched.vertical, stretched.moment) == approx((drawn.vertical, drawn.moment))
