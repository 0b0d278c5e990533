"""Statics and the shared parts of the failure modes, called directly with given forces, against hand calculations."""

import math

import numpy as np
import pytest
from pytest import approx

from pmcd_ot.dam.failure_modes import eccentricity, heel_stress, overturning, rock_joint, shear, sliding
from pmcd_ot.mechanics.contact.seepage import seepage_under
from pmcd_ot.mechanics.contact.uplift import Cracks
from pmcd_ot.mechanics.equilibrium import (
    SECOND_MARGIN_WEIGHT,
    friction_force,
    sliding_forces,
    tangent,
    tipping_balance,
    tipping_moments,
)
from pmcd_ot.mechanics.forces import Force, force_at
from pmcd_ot.mechanics.geometry import Body, founded
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import polygon
from pmcd_ot.mechanics.statics import Monolith, Statics

# A 3-4-5 base, 10 m long and 2.5 m wide, that rises toward the toe; and a level one of the same size.
RISING = founded([Body("wall", polygon([(2, 10), (10, 16), (10, 26), (2, 26)]), 2.5)])
LEVEL = founded([Body("wall", polygon([(2, 10), (12, 10), (12, 26), (2, 26)]), 2.5)])
VALUES = {"water_unit_weight": 10.0, "uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}
DRY = {"head_level": 0.0, "tail_level": 0.0}
# On the rising base: 120 kPa at the heel and 20 kPa at the toe.
WET = {"head_level": 22.0, "tail_level": 18.0}
LIFT, ABOUT_TOE, ABOUT_HEEL = 1750, 2500 + 25000 / 3, 2500 + 12500 / 3


def acting(geometry, x, z, horizontal=0.0, vertical=0.0, **kind):
    return Load("load", lambda values: force_at(geometry.base, x, z, horizontal, vertical), **kind)


def statics_of(geometry, loads, values, **conventions):
    return Statics(Monolith(geometry, tuple(loads), seepage_under(geometry), **conventions), VALUES | values)


def on_the_slope(values=WET, push=5000.0, cracks=(0.0, 0.0), **conventions):
    """N′ = 4800 + 0.6 push - 1750 and H = 0.8 push - 3600. The bolt adds 100 kN to N′ and -200 kN to H."""
    loads = [
        acting(RISING, 5.0, 18.0, vertical=6000.0),
        acting(RISING, 2.0, 19.0, horizontal=push),
        acting(RISING, 4.0, 11.5, -100.0, 200.0, passive=True),
    ]
    return statics_of(RISING, loads, values, cracks=Cracks(*cracks), **conventions)


def test_the_sums_on_a_sloping_base():
    statics = on_the_slope()
    assert (statics.normal, statics.shear, statics.moment) == approx((7800 - LIFT, 400, 15000 - ABOUT_TOE))
    assert statics.uncracked(about_heel=True) == approx((7800 - LIFT, 78000 - 15000 - ABOUT_HEEL))
    bending = (5 * 6050 - statics.moment) / (2.5 * 100 / 6)
    assert (statics.heel_stress, statics.toe_stress) == approx((242 - bending, 242 + bending))


def test_the_compressed_area_lies_between_both_cracks():
    statics = on_the_slope(cracks=(3.0, 1.0))
    assert (statics.crack_length, statics.compressed_area) == approx((4, 15))


@pytest.mark.parametrize(("push", "left"), [(5000, 200), (4750.625, 0.5), (4500.5, 0), (4500, 0), (4000, 600)])
def test_a_bolt_that_pulls_upstream_lessens_only_a_shear_that_acts_downstream(push, left):
    assert sliding_forces(on_the_slope(push=push)) == approx((3150 + 0.6 * push, left))


@pytest.mark.parametrize("torque", [500.0, np.full(2, 500.0)])
def test_a_torque_adds_to_the_shear_with_a_quarter_of_the_base_as_its_lever(torque):
    load = Load("ice", lambda values: Force(300.0, 0.0, 0.0, torque).plus(Force(0.0, 90.0, 0.0, 500.0)))
    normal, force = sliding_forces(statics_of(LEVEL, [load], DRY, cracks=Cracks()))
    assert normal == 90 and force == approx(500)


@pytest.mark.parametrize("shape", [float, np.atleast_1d])
def test_moments_about_points_1_m_from_the_toe_and_2_m_from_the_heel(shape):
    """The points are (9.2, 15.4) and (3.6, 11.2)."""
    statics = on_the_slope()
    toe, heel = (np.ravel(tipping_moments(statics, shape(at), at == 2)) for at in (1, 2))
    assert toe == approx([6000 * 4.2 + 100 * 6.5, 5000 * 3.6 + ABOUT_TOE - LIFT])
    assert heel == approx([6000 * 1.4 + 5000 * 7.8 + 100 * 0.5, ABOUT_HEEL - 2 * LIFT])
    assert tipping_moments(statics, 1.0, False, passive=False)[0] == approx(6000 * 4.2)


@pytest.mark.parametrize("upstream", [False, True])
@pytest.mark.parametrize("passive", [False, True])
def test_the_balance_is_about_the_end_that_it_leans_to_and_fails_over_the_other_too(upstream, passive):
    statics = on_the_slope(tips_upstream=upstream)
    downstream = 25200 + 650 * passive - 18000 - (ABOUT_TOE - LIFT)
    resisting, driving = tipping_balance(statics, (1.0, 2.0), 6050.0, passive)
    assert downstream < 0 and resisting - driving == approx(downstream * (SECOND_MARGIN_WEIGHT if upstream else 1))
    assert f"margin against tipping {'downstream' if upstream else 'upstream'} [kNm]" in statics.terms


def test_a_floating_monolith_tips_whatever_its_moments():
    resisting, driving = tipping_balance(on_the_slope(push=3000.0), (0.0, 0.0), -3.0, True)
    assert resisting - driving == approx(SECOND_MARGIN_WEIGHT * 10 * -3)


@pytest.mark.parametrize("upstream", [False, True])
def test_each_end_of_a_tee_is_crushed_over_its_own_width(upstream):
    """6000 kN at 2 MPa crush 1.2 m of the 2.5 m wide toe, or 0.4 m of the 7.5 m wide heel."""
    tee = founded([*LEVEL.bodies, Body("plate", polygon([(2, 10), (4, 10), (4, 26), (2, 26)]), 7.5)])
    loads = [acting(tee, 6.0, 18.0, vertical=5000.0), acting(tee, 3.0, 10.0, vertical=1000.0, passive=True)]
    statics = statics_of(tee, loads, DRY | {"concrete_strength": 2.0, "rock_strength": 9.0}, tips_upstream=upstream)
    assert overturning.balance(statics) == approx((5000 * 3.6 + 600 if upstream else 5000 * 4.8 + 7800, 0))
    assert next(iter(statics.terms.values())) == approx(0.4 if upstream else 1.2)


def test_eccentricity_counts_no_bolt():
    resisting, driving = eccentricity.balance(on_the_slope(WET | {"least_eccentricity": 0.1}))
    assert (resisting, driving) == approx((25200, 18000 + ABOUT_TOE - LIFT))


def test_the_heel_stress_with_its_terms():
    statics, bending = on_the_slope(), 5 * 6050 - (15000 - ABOUT_TOE)
    assert heel_stress.balance(statics) == approx((242 - bending * 6 / 250, 0))
    assert list(statics.terms.values()) == approx([LIFT, ABOUT_TOE, 6050, 25, bending, 250 / 6, 242])


def test_a_floating_monolith_has_no_compression_at_the_heel():
    statics = statics_of(LEVEL, [acting(LEVEL, 7.0, 20.0, -900.0, -50.0)], DRY)
    assert heel_stress.balance(statics)[0] == approx(SECOND_MARGIN_WEIGHT * -2)


@pytest.mark.parametrize("cohesion", [80.0, -80.0])
def test_cohesion_acts_on_the_bonded_share_of_the_compressed_area(cohesion):
    """N′ is 7800 kN without the bolt, and 15 m² are compressed. The bolt's pull does not help the bond."""
    bond = {"bond cohesion": cohesion, "bonded_share": 0.8, "tan_internal_friction": 1.2, "bond_in_series": 0.0}
    statics = on_the_slope(DRY | bond | {"contact friction": 0.7, "plain friction": 0.6}, cracks=(4.0, 0.0))
    held = 0.8 * 15 * max(cohesion, 0)
    assert sliding.balance(statics) == approx((held + 0.8 * 1.2 * 7800 - 200, 200))
    assert shear.balance(statics) == approx((held + 0.6 * 7900, 200))


def test_friction_at_the_ends_of_its_range():
    assert (tangent(-0.3), friction_force(0.5, 0.8)) == approx((0, 0.4))


@pytest.mark.parametrize("push", [6000.0, -6000.0])
def test_a_shaken_rock_joint_with_its_wedges_under_a_sloping_base(push):
    """The joint is at level 8, 2 m below the heel and 8 m below the toe, with heads of 14 and 10 m."""
    joint = {
        "joint depth": 2.0,
        "rock_unit_weight": 27.0,
        "joint_uplift_factor": 1.1,
        "joint wedge angle": 30.0,
    }
    joint |= {"joint_friction_angle": 30.0, "joint_dilation_angle": 15.0}
    quake = {"horizontal_acceleration": 0.2, "vertical_acceleration": 0.1}
    loads = [acting(RISING, 5.0, 18.0, push, 6000.0)]
    statics = statics_of(RISING, loads, WET | joint | quake, crack_pressure="unchanged")
    rock, sense = 2.5 * 27 * 40, math.copysign(1, push)
    area = (8 if push > 0 else 2) ** 2 * math.sqrt(3) / 2
    wedge = 2.5 * area * (14.3 * math.sqrt(3) - sense * 5.4)
    normal, force = 6000 + 0.9 * rock - 1.1 * 20 * 120, push + 25 * (2 * 13 - 8 * 6) + 0.2 * rock
    assert rock_joint.balance(statics) == approx((normal + wedge, sense * force))


@pytest.mark.parametrize(("push", "downstream"), [(1500, False), (2100, True)])
def test_a_rock_joint_slides_the_way_in_which_it_has_the_lesser_margin(push, downstream):
    """The wedges hold 4080 kN at the toe and 255 kN at the heel, so the margins are equal at H = 1912.5 kN."""
    joint = {
        "joint depth": 2.0,
        "rock_unit_weight": 27.0,
        "joint_uplift_factor": 1.0,
        "joint wedge angle": 30.0,
    }
    joint |= {"joint_friction_angle": 30.0, "joint_dilation_angle": 15.0}
    statics = statics_of(RISING, [acting(RISING, 5.0, 18.0, push + 750.0, 6000.0)], DRY | joint)
    assert rock_joint.balance(statics) == approx((7700 + 4080, push) if downstream else (7700 + 255, -push))


def test_a_wedge_that_the_earthquake_lifts_off_holds_nothing():
    joint = {
        "joint depth": 2.0,
        "rock_unit_weight": 27.0,
        "joint_uplift_factor": 1.0,
        "joint wedge angle": 30.0,
    }
    joint |= {"joint_friction_angle": 45.0, "joint_dilation_angle": 0.0}
    quake = {"horizontal_acceleration": 0.0, "vertical_acceleration": 0.7}
    statics = statics_of(LEVEL, [acting(LEVEL, 5.0, 18.0, 900.0, 6000.0)], DRY | joint | quake, crack_pressure="zero")
    assert rock_joint.balance(statics) == approx((6000 + 50 * (0.3 * 27 - 10), 900))


def test_a_wedge_that_the_earthquake_pushes_away_does_not_pull():
    assert rock_joint.passive_wedge(3.0, 0.5, 0.5, (17.0, 27.0), 2.0) == 0


def pushed(lasting, shaking, **conventions):
    """6000 kN in the middle of a dry base. Each 1000 kN of push moves the resultant by 1 m."""
    loads = [acting(LEVEL, 7.0, 16.0, lasting, 6000.0), acting(LEVEL, 7.0, 16.0, shaking, seismic=True)]
    return statics_of(LEVEL, [*loads, acting(LEVEL, 3.0, 10.0, vertical=900.0, passive=True)], DRY, **conventions)


@pytest.mark.parametrize(
    ("lasting", "shaking", "before", "during"),
    [
        (2000.0, 1000.0, (1, 0), (4, 0)),
        (3000.0, -1000.0, (4, 0), (4, 0)),
        (-3000.0, 1000.0, (0, 4), (0, 4)),
        (2000.0, -5000.0, (1, 0), (1, 4)),
        (3000.0, -7000.0, (4, 0), (4, 6)),
    ],
)
def test_an_earthquake_closes_no_crack(lasting, shaking, before, during):
    """The compressed length is three times the resultant's distance from the nearer end."""
    statics = pushed(lasting, shaking, crack_pressure="unchanged")
    assert statics.cracks_before == approx(before) and statics.cracks == approx(during)


def test_the_higher_tailwater_fills_a_crack_from_the_toe():
    """With 100 kPa at the toe, the compressed length is 3 (M₀ - u L² / 2) / (N₀ - u L) about the heel."""
    statics = statics_of(LEVEL, [acting(LEVEL, 7.0, 16.0, -2500.0, 6000.0)], {"head_level": 0.0, "tail_level": 20.0})
    compressed = 3 * (15000 - 250 * 50) / (6000 - 2500)
    assert statics.cracks == approx((0, 10 - compressed))
    assert statics.normal == approx(3500 + 125 * compressed)


@pytest.mark.parametrize(("fixed", "lift"), [(None, 1500), (Cracks(4.0), 1650)])
def test_naviers_formula_takes_a_crack_from_before_an_earthquake_only_if_it_is_fixed(fixed, lift):
    conventions = {"cracks": fixed, "cracks_before": Cracks(1.0), "crack_pressure": "unchanged"}
    statics = statics_of(LEVEL, [acting(LEVEL, 7.0, 16.0, vertical=6000.0)], DRY | {"head_level": 22.0}, **conventions)
    assert statics.uncracked()[0] == approx(6000 - lift)


def test_a_rock_joint_without_a_wedge_under_a_stepped_base():
    """The joint is at level 7, with 3 m of rock over its first 4 m and 2 m over its last 6 m."""
    stepped = founded([Body("wall", polygon([(2, 10), (6, 10), (6, 9), (12, 9), (12, 26), (2, 26)]), 2.5)])
    joint = {"joint depth": 2.0, "rock_unit_weight": 27.0, "joint_uplift_factor": 1.0}
    joint |= {"joint_friction_angle": 45.0, "joint_dilation_angle": 0.0}
    statics = statics_of(stepped, [acting(stepped, 5.0, 18.0, -900.0, 6000.0)], DRY | joint)
    assert rock_joint.balance(statics) == approx((6000 + 2.5 * (27 * 24 - 250), 900 - 25 * 2.5))


def test_the_water_on_the_riser_of_a_step_adds_to_the_shear():
    """The pressure on the plane falls from 100 kPa to -10 kPa, and is 56 kPa at the step, which goes 1 m down."""
    stepped = founded([Body("wall", polygon([(2, 10), (6, 10), (6, 9), (12, 9), (12, 26), (2, 26)]), 2.5)])
    loads = [acting(stepped, 5.0, 18.0, 900.0, 6000.0)]
    assert statics_of(stepped, loads, DRY | {"head_level": 20.0}, cracks=Cracks()).shear == approx(900 + 2.5 * 61)


def test_an_old_crack_keeps_its_water_while_the_earthquake_pushes_it_shut():
    """The lasting push leaves 3 (21,000 - 15,000) / (6000 - 3000) = 6 m compressed."""
    loads = [acting(LEVEL, 7.0, 16.0, 1500.0, 6000.0), acting(LEVEL, 7.0, 16.0, -500.0, seismic=True)]
    statics = statics_of(LEVEL, loads, DRY | {"head_level": 22.0}, crack_pressure="full")
    assert statics.uplift.lift == approx(2.5 * 120 * (4 + 3))
