"""Where two features meet, against hand calculations. The block is 10 m long and 12 m high, and holds 10 m of water."""

import math

import pytest
from pytest import approx
from support import SLOPED, dam, forces, g_of, load, notices

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of

# The bond to the concrete governs this bolt: with f_t = 1 MPa it holds 20π kN for each metre.
BOLT = {
    "count": 1, "diameter": 20, "hole_diameter": 60, "x": 1, "characteristic_strength": 2000, "length_in_rock": 9,
    "length_in_concrete": 3, "rock_bond": 5, "steel_bond": 5, "rock_cohesion": 500,
}  # fmt: skip
GALLERY = [[0.5, 1], [2, 1], [2, 2.5], [0.5, 2.5]]
SILL = [[0, 0], [10, 0], [10, 1], [0, 1]]
GATE = {"width": 1, "x": 1, "top_level": 16}


def coded(data, code):
    return [notice for notice in notices(data) if notice.code == code]


@pytest.mark.parametrize(
    ("monolith", "bond", "friction"),
    [
        ({"friction_angle": 28}, {}, math.tan(math.radians(28))),
        ({"friction_angle": 28}, {"tan_internal_friction": 0.9}, 0.9),
        ({}, {}, 0.7),
    ],
)
def test_a_bond_has_its_own_friction_or_the_measured_or_the_basic(monolith, bond, friction):
    """N′ = 2880 - 500 kN and H = 500 kN, and all 10 m² are compressed."""
    data = dam(monolith | {"bond": bond | {"cohesion": 200}})
    assert g_of(data, "sliding") == approx(2000 + 2380 * friction - 500)


EMBEDDED = {
    "whole": ({}, {}, 3),
    "on the face": ({}, {"x": 0}, 3),
    "under the sloping face": ({"section": SLOPED}, {"x": 9}, 1.5),
    "leaning out of the upstream face": ({}, {"inclination": -30}, 2),
    "leaning into the block": ({}, {"inclination": 30}, 3),
    "through a gallery": ({"voids": [{"section": GALLERY}]}, {}, 1.5),
    "through a gallery in a quarter of the row": ({"voids": [{"section": GALLERY, "width": 1}]}, {}, 2.625),
    "in a sill and a pillar": ({"section": SILL, "bodies": [{"section": SLOPED, "width": 1}]}, {}, 1.5),
    "on into a second body": ({"section": SILL, "bodies": [{"section": SLOPED}]}, {}, 3),
    "on a sloping base": ({"section": [[0, 0], [10, 1], [2, 12], [0, 12]]}, {"x": 9}, 2.375 - 0.9),
    "on a step": ({"section": [[0, 0], [5, 0], [5, 1], [10, 1], [10, 3], [2, 3], [2, 12], [0, 12]]}, {"x": 6}, 2),
}


@pytest.mark.parametrize("name", EMBEDDED)
def test_a_bolt_has_bond_only_in_concrete_that_is_there(name):
    monolith, changes, length = EMBEDDED[name]
    monolith = monolith | {"width": 4, "bolts": [BOLT | changes]}
    horizontal, vertical, _ = load(forces(monolith, variables={"concrete_tensile_strength": 1}), "bolt")
    assert math.hypot(horizontal, vertical) == approx(20 * math.pi * length, rel=1e-5)
    assert len(coded(dam(monolith), "bolt-leaves-concrete")) == (length < 3)


@pytest.mark.parametrize(("push", "is_held"), [(0, False), (1500, True)])
def test_whether_bolts_hold_a_faceted_base_is_judged_on_the_plane_of_sliding(push, is_held):
    """The reference is the criterion H/N′ of the same monolith without bolts."""
    monolith = {"section": [[0, 2], [4, 2], [10, -3], [3, 10], [3, 12], [0, 12]], "tailwater_level": -1}
    situations = [{"name": 1, "point_loads": [{"x": 0, "z": 2, "horizontal": push}]}]
    bare = pmcd_ot.assess(pmcd_ot.load_case(dam(monolith, situations=situations, criteria=["ridas"])), method="taylor")
    ratio = next(check.value for check in bare.checks if check.quantity == "shear_ratio")
    assert bare.forces[0].horizontal > bare.forces[0].vertical  # on the plane of the moments
    assert (ratio is None or ratio >= 1) == is_held
    assert bool(coded(dam(monolith | {"bolts": [BOLT]}, situations=situations), "bolts-hold-sliding")) == is_held


@pytest.mark.parametrize(("length", "variables"), [(3, {}), (1, {"bolt_length_in_concrete": {"mean": 3}})])
def test_a_bolt_that_sticks_out_has_the_beta_of_one_that_ends_at_the_face(length, variables):
    def beta(length, variables):
        bolt = BOLT | {"x": 9.6, "length_in_concrete": length}
        data = dam({"section": SLOPED, "bolts": [bolt]}, variables=variables, limit_states=["sliding"])
        return pmcd_ot.assess(pmcd_ot.load_case(data), method="form").results[0].beta

    assert beta(length, variables) == approx(beta(0.6, {}), abs=1e-3)


@pytest.mark.parametrize(
    ("anchor", "plane"),
    [
        ({"x": 1, "z": 12, "inclination": 20}, "the base"),  # it meets the rock at 1 - 12 tan 20° = -3.4 m
        ({"x": 1, "z": 12, "inclination": -40}, "the base"),  # at 11.1 m
        ({"x": 1, "z": 12, "inclination": 4}, None),  # at 0.16 m
        ({"x": 1, "inclination": 20}, None),
        ({"x": 8, "z": 12}, "the lift joint at 6 m"),  # the joint ends at 6 m
        ({"x": 8, "z": 3}, None),
    ],
)
def test_a_tendon_that_misses_a_plane_is_doubtful(anchor, plane):
    data = dam({"section": SLOPED, "anchors": [anchor | {"force": 100}], "lift_joints": [{"level": 6}]})
    assert [notice.values["plane"] for notice in notices(data, "doubtful")] == ([plane] if plane else [])


# The block weighs 2880 kN a metre. Each input is first that of one metre, and then that of a whole monolith.
SLIPS = {
    "anchors.force": (lambda force: {"anchors": [{"x": 1, "force": force}, {"x": 2, "force": force}]}, 500, 1000),
    "point_loads": (lambda force: {"point_loads": [{"x": 1, "z": 12, "vertical": force}]}, 200, 2400),
    "bolts.count": (lambda count: {"bolts": [BOLT | {"count": count}]}, 2, 12),
    "gates.weight": (lambda weight: {"gates": [GATE | {"weight": weight}]}, 20, 240),
}


@pytest.mark.parametrize("key", SLIPS)
def test_the_load_of_a_whole_monolith_on_the_default_width_is_doubtful(key):
    keys, per_metre, per_monolith = SLIPS[key]
    assert [notice.values["name"] for notice in notices(dam(keys(per_monolith)), "doubtful")] == [key]
    assert notices(dam(keys(per_metre)), "doubtful") == []
    assert notices(dam(keys(per_monolith) | {"width": 1}), "doubtful") == []


@pytest.mark.parametrize(("push", "is_doubtful"), [(1200, False), (1400, True)])
def test_a_search_doubts_the_force_of_its_answer_and_not_of_its_range(push, is_doubtful):
    """With μ = 0.7 ± 0.031 and β = 4.8, the anchors need (500 + push) / 0.551 - 2380 kN: 704 or 1067 kN, after a
    loss of 450 kN. Half of the block's weight is 1440 kN."""
    monolith = {"anchors": [{"x": 1, "force": 100}], "point_loads": [{"x": 0, "z": 0, "horizontal": push}]}
    variables = {"tan_dilation": 0, "anchor_force": {"cov": 1e-6}, "anchor_loss": 450}
    case = pmcd_ot.load_case(dam(monolith, variables=variables, limit_states=["sliding"]))
    found = pmcd_ot.solve(case, "anchors.force", 500, 3000, method="form")
    assert found.value == approx((500 + push) / 0.5512 - 2380 + 450, abs=5)
    assert any(notice.code == "force-per-monolith" for notice in found.notices) == is_doubtful


def test_a_narrow_pier_may_carry_a_whole_gate():
    gate = GATE | {"width": 12, "sill_level": 12, "weight": 240}
    assert notices(dam({"gates": [gate]}), "doubtful") == []


def test_the_norwegian_modes_hold_on_a_lift_joint():
    """Above the joint stand 1440 kN of concrete and 4 m of water, with 200 kN of uplift and a thrust of 80 kN."""
    joint = {"level": 6, "tan_friction": 0.8, "cohesion": 50}
    data = dam({"lift_joints": [joint], "bond": {"cohesion": 900}}, limit_states=["shear", "eccentricity"])
    assert g_of(data, "lift_joint_1_shear") == approx(0.8 * 1240 + 50 * 10 - 80)
    moment = 1440 * 5 - 200 * 20 / 3 - 80 * 4 / 3
    assert g_of(data, "lift_joint_1_eccentricity") == approx(moment - 1240 * 10 / 24)


def shear_on_joint(crack, length, push=0):
    joint = {"level": 6, "tan_friction": 0.8, "cohesion": 50}
    monolith = {"section": [[0, 0], [12, 0], [length, 5], [length, 12], [0, 12]], "lift_joints": [joint]}
    monolith |= {"crack": crack, "point_loads": [{"x": 0, "z": 12, "horizontal": push}]}
    return g_of(dam(monolith, limit_states=["shear"]), "lift_joint_1_shear")


@pytest.mark.parametrize(("crack", "opened"), [(0, 0), (3, 3), (11, 10)])
def test_a_fixed_crack_opens_a_lift_joint_too(crack, opened):
    uplift = 40 * (opened + (10 - opened) / 2)
    assert shear_on_joint(crack, 10) == approx(0.8 * (1440 - uplift) + 50 * (10 - opened) - 80)


@pytest.mark.parametrize("crack", ["iterate", "at_mean", 0, 0.5])
def test_a_fixed_crack_does_not_hold_a_lift_joint_shut(crack):
    """The compressed length is 3 (M - u L²/2) / (N - u L), with N and M taken without the uplift."""
    moment = 576 * 2 - 80 * 4 / 3 - 60 * 6
    compressed = 3 * (moment - 40 * 8) / (576 - 160)
    uplift = 40 * (4 - compressed / 2)
    assert 4 - compressed > 0.5
    assert shear_on_joint(crack, 4, push=60) == approx(0.8 * (576 - uplift) + 50 * compressed - 140)


def test_a_lift_joint_with_a_fixed_crack_still_opens_at_its_toe():
    assert shear_on_joint(1e-3, 4, push=-150) == approx(shear_on_joint("iterate", 4, push=-150), abs=0.1)


@pytest.mark.parametrize("key", SLIPS)
def test_a_small_load_on_the_default_width_is_doubtful_beside_a_stated_width(key):
    keys, per_metre, _ = SLIPS[key]

    def doubts(*widths):
        data = dam(keys(per_metre))
        data["monoliths"] = [data["monoliths"][0] | width for width in widths]
        return [notice.place.monoliths for notice in coded(data, "width-left-out")]

    assert doubts({"width": 10}, {}) == [("M2",)]
    assert doubts({"width": 10}, {"width": 1}) == doubts({"width": 1}, {}) == doubts({}, {}) == []


def test_an_undrained_lift_joint_is_said_to_take_the_scatter_of_the_drains():
    def told(**monolith):
        data = dam({"lift_joints": [{"level": 6}]} | monolith, variables={"uplift_force_factor": None})
        return [notice.kind for notice in coded(data, "lift-joint-wide-scatter")]

    drains = {"distance": 2, "monitored": True}
    assert told(drains=drains) == ["assumption"]
    assert told() == told(drains=drains, lift_joints=[{"level": 6, "drains": drains}]) == []


def test_an_override_names_its_monolith_or_its_situation():
    own = {"variables": {"tan_basic_friction": {"mean": 0.8, "sd": 0.03}}}

    def places(data):
        found = [notice for notice in coded(data, "overridden-variable") if "friction" in notice.values["name"]]
        return [(notice.place.monoliths, notice.place.situations) for notice in found]

    data = dam()
    data["monoliths"].append(data["monoliths"][0] | own)
    assert places(data) == [(("M2",), ())]
    assert places(dam(situations=[1, {"name": 5} | own])) == [((), ("5",))]
    assert places(dam(situations=[1, 5], **own)) == [((), ())]


def test_an_idle_input_says_how_to_bring_it_into_play():
    (drains,) = coded(dam({"drains": {"distance": 2, "efficiency": 0.5}}), "unread-variable")
    assert "monitored: true" in drains.text
    earthquake = {"horizontal": 0.1, "return_period": 1000}
    assert "add the situation named earthquake" in coded(dam(earthquake=earthquake), "unread-key")[0].text
    assert coded(dam(earthquake=earthquake, situations=[1, "earthquake"]), "unread-key") == []


def fill_named(name):
    return {"backfill": [{"name": name, "side": "downstream", "level": 4, "soil": "moraine"}]}


@pytest.mark.parametrize("name", ["concrete", "water"])
def test_a_fill_cannot_take_the_variable_of_a_material_by_its_name(name):
    with pytest.raises(pmcd_ot.InputError, match=rf"backfill\[1\]: its variable would be {name}_unit_weight"):
        pmcd_ot.load_case(dam(fill_named(name)))


def test_a_fill_may_be_named_rock_where_no_rock_is_weighed():
    assert g_of(dam(fill_named("rock")), "sliding") == g_of(dam(fill_named("stones")), "sliding")


@pytest.mark.parametrize(
    ("section", "riser"),
    [
        ([[0, -2], [1, -2], [1, 0], [10, 0], [10, 12], [0, 12]], 0.0),
        ([[0, 0], [9, 0], [9, -2], [10, -2], [10, 12], [0, 12]], 1.0),
    ],
    ids=["heel", "toe"],
)
def test_a_high_uplift_factor_acts_on_a_riser_only_if_that_drives(section, riser):
    """Water behind a key at the heel cannot exceed the reservoir's pressure, so a higher C must not hold the block."""

    def shear(factor):
        data = dam({"section": section}, variables={"uplift_force_factor": factor, "uplift_moment_factor": 1})
        built = problems_of(pmcd_ot.load_case(data)).dam.built()[0]
        return built.planes["base"].statics(built.model.means).uplift.shear

    assert shear(1.0) != 0
    assert shear(1.8) == approx(shear(1.0) * (1 + 0.8 * riser))


def test_a_base_beside_a_rock_level_is_unused():
    (notice,) = coded(dam({"base": [[0, 2], [10, 0]], "rock_level": 0}), "unread-key")
    assert "base" in notice.text


def test_a_cut_monolith_may_stand_above_the_tailwater():
    assert not coded(dam({"rock_level": 3}, {"tailwater_level": 2}), "no-tailwater-anywhere")
    assert coded(dam({"rock_level": 3}, {"tailwater_level": -2}), "no-tailwater-anywhere")


def test_situation_6_without_monitored_drains_says_that_those_are_missing():
    (notice,) = coded(dam(situations=[1, {"name": 6, "occurrence": 0.01}]), "situation-lacks-data")
    assert "needs monitored drains" in notice.text
