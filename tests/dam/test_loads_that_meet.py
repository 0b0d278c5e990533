"""Loads that share a face or a lift joint. The expected forces are areas of pressure diagrams, worked out by hand."""

import pytest
from pytest import approx
from support import dam, forces, g_of, load, notices

FILL = {"side": "upstream", "level": 4, "unit_weight": 18, "saturated_unit_weight": 21, "k0": 0.5}
SILT = {"level": 6, "submerged_unit_weight": 8, "coefficient": 0.3}
# The upstream face leans downstream by 1 in 2.
BATTERED = [[0, 0], [10, 0], [10, 12], [6, 12]]
GATE = {"width": 4, "x": 3, "sill_level": 4, "top_level": 10.5}
QUAKE = {"earthquake": {"horizontal": 0.1, "return_period": 1000}, "situations": ["earthquake"]}


def codes(data):
    return [notice.code for notice in notices(data)]


@pytest.mark.parametrize(("dry", "submerged"), [(18, 11), (24, 18), (0, 0)])
def test_an_override_of_a_fills_unit_weight_changes_the_saturated_one_in_proportion(dry, submerged):
    entry = forces({"backfill": [FILL]}, variables={"fill_unit_weight": dry})
    assert load(entry, "")[0] == approx(load(forces(), "")[0] + 0.5 * submerged * 4**2 / 2)


def test_a_fill_without_a_mean_of_its_own_has_the_saturated_weight_that_it_states():
    fill = FILL | {"unit_weight": {"cov": 0.05}}
    entry = forces({"backfill": [fill]}, variables={"fill_unit_weight": {"mean": 19}})
    assert load(entry, "fill")[0] == approx(0.5 * 11 * 4**2 / 2)


def test_silt_lies_on_an_upstream_fill():
    entry = forces({"section": BATTERED, "backfill": [FILL], "silt": SILT})
    # The layer has 8 × 2 = 16 kPa at its foot, and that stress goes on through the fill.
    assert load(entry, "silt")[:2] == approx((0.3 * 16 * 2 / 2 + 0.5 * 16 * 4, 16 * 1 / 2 + 16 * 2))


@pytest.mark.parametrize("level", [2, 5, 10])
def test_two_layers_of_one_soil_are_one_layer(level):
    silt = SILT | {"coefficient": 0.5}
    same = FILL | {"saturated_unit_weight": 18}
    keys = QUAKE | {"water": {"retention_level": level}}
    one = forces({"section": BATTERED, "silt": silt}, **keys)
    two = forces({"section": BATTERED, "silt": silt, "backfill": [same]}, **keys)
    assert load(two, "") == approx(load(one, ""))


def test_silt_under_the_surface_of_a_fill_is_unused():
    covered = dam({"backfill": [FILL], "silt": SILT | {"level": 3}})
    assert g_of(covered, "sliding") == g_of(dam({"backfill": [FILL]}), "sliding")
    assert "silt-under-fill" in codes(covered)
    assert "silt-under-fill" not in codes(dam({"backfill": [FILL], "silt": SILT}))


def on_joint(level, monolith=None, **keys):
    """Return g for sliding on a lift joint whose friction is 1, which is N′ − H."""
    joints = {"lift_joints": [{"level": level, "tan_friction": 1}], "crack": "at_mean"}
    return g_of(dam(joints | (monolith or {}), **keys), "lift_joint_1_sliding")


@pytest.mark.parametrize(("level", "carried", "shaken"), [(3, 100, 10), (4, 0, 10), (7, 0, 10), (11, 0, 0)])
def test_a_gates_weight_bears_only_on_a_joint_below_its_sill(level, carried, shaken):
    light = {"width": 3, "gates": [GATE | {"width": 1}]}
    heavy = {"width": 3, "gates": [GATE | {"width": 1, "weight": 100}]}
    assert on_joint(level, heavy) - on_joint(level, light) == approx(carried)
    assert on_joint(level, heavy, **QUAKE) - on_joint(level, light, **QUAKE) == approx(carried - shaken)
    assert ("lift-joint-beside-gate" in codes(dam(heavy | {"lift_joints": [{"level": level}]}))) == (4 <= level < 11)


@pytest.mark.parametrize(("depth", "share"), [(-0.1, 0), (0.3, 0.51), (0.5, 0.75), (1, 1), (2, 1)])
def test_a_joint_within_the_ice_carries_the_part_of_a_triangle_above_it(depth, share):
    with_ice = on_joint(10 - depth, ice={"thickness": 1}, variables={"ice_load": 20})
    assert on_joint(10 - depth) - with_ice == approx(20 * share)


@pytest.mark.parametrize(("depth", "push", "moment"), [(0.3, 10.2, 20 * (0.3**2 - 0.3**3 / 3)), (0.5, 20, 20 / 6)])
def test_the_base_carries_ice_in_shallow_water(depth, push, moment):
    entry = forces(water={"retention_level": depth}, ice={"thickness": 1}, variables={"ice_load": 20})
    assert load(entry, "ice") == approx((push, 0, -moment))


def test_the_model_codes_own_limit_on_thin_ice_gets_no_warning():
    thin = {"thickness": 0.2}
    assert "ice-load-cut-off" not in codes(dam(ice=thin))
    assert "ice-load-cut-off" in codes(dam(ice=thin, variables={"ice_load": {"mean": 40}}))


def test_a_situations_tailwater_under_the_groundwater_is_unused():
    def drained(normal):
        fill = FILL | {"side": "downstream", "groundwater_level": 3}
        situation = {"name": "dry", "occurrence": 0.1, "tailwater_level": 1}
        return dam({"backfill": [fill]}, {"tailwater_level": normal}, situations=[situation])

    assert "tailwater-under-groundwater" in codes(drained(2))
    # Here the key does lower the water, from 4 m to the groundwater.
    assert "tailwater-under-groundwater" not in codes(drained(4))
    assert "groundwater-governs" in codes(drained(4))
