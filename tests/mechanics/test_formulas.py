"""The pure functions of the mechanics, called directly, against hand calculations and quadrature."""

import math

import pytest
from pytest import approx
from scipy.integrate import quad

from pmcd_ot.dam.failure_modes.rock_joint import passive_wedge
from pmcd_ot.dam.loads.backfill import at_rest, soil_force
from pmcd_ot.dam.loads.earthquake import fill_thrust, westergaard
from pmcd_ot.dam.loads.rock_bolts import bond_capacity, rock_capacity, shared_rock, steel_capacity
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.equilibrium import crushed_length, friction_force, total_friction
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, force_at, total
from pmcd_ot.mechanics.section import Base

# A 3-4-5 base that rises toward the toe.
RISING = Base((2.0, 10.0), (10.0, 16.0))
# 2 m wide over the 12 m next to the toe, and 8 m wide over the 2 m next to the heel.
TEE = Footprint(((2.0, 0.0, 14.0), (6.0, 12.0, 14.0)), 14.0)


def test_a_force_on_a_sloping_base():
    force = force_at(RISING, 4.0, 21.0, horizontal=30.0, vertical=100.0)
    assert force == approx((30, 100, 600 - 150, 0))
    assert (force.normal(RISING), force.shear(RISING)) == approx((80 + 18, 24 - 60))
    assert total([force, force.times(2.0), Force(torque=5.0)]) == approx((90, 300, 1350, 5))


def test_coordinates_along_a_sloping_base():
    assert (RISING.distance((3.0, 17.0)), RISING.height((3.0, 17.0))) == approx((5, 5))
    assert RISING.projected((3.0, 17.0)) == approx((6, 13))
    assert RISING.level_at(6.0) == approx(13)


def test_water_on_a_battered_face_3_m_wide():
    """6 m of water on a face that leans 1 in 4: the prism over it has its centroid 0.5 m from the heel."""
    push, press = Face([([(2.0, 10.0), (4.0, 18.0)], 3.0)], 1, RISING).fluid(16.0)
    assert push[:3] == approx((54, 0, 54 * 4))
    assert press[:3] == approx((0, 13.5, 13.5 * 7.5))


def test_fill_on_the_downstream_face_3_m_wide():
    """The effective stress is 5, 41 and 61 kPa at 4, 2 and 0 m above the toe."""
    face = Face([([(10.0, 16.0), (10.0, 26.0)], 3.0)], -1, RISING)
    force = soil_force(face, 20.0, 18.0, 18.0, 10.0, 5.0, 0.5)
    assert force[:3] == approx((-1.5 * (46 + 102), 0, 1.5 * (10 * 3 + 36 * (2 + 2 / 3) + 82 + 20 * 2 / 3)))
    assert at_rest(0.75) == approx(0.4)


def test_section_properties_of_a_tee():
    centroid = (24 * 6 + 16 * 13) / 40
    inertia = 2 * 12**3 / 12 + 24 * (6 - centroid) ** 2 + 8 * 2**3 / 12 + 16 * (13 - centroid) ** 2
    assert TEE.section == approx((40, centroid, inertia))
    assert TEE.mirrored.section == approx((40, 14 - centroid, inertia))
    assert TEE.stress(400.0, 400.0 * 7, 14.0) == approx(10 - 400 * (centroid - 7) * (14 - centroid) / inertia)
    assert (TEE.width_at(5.0), TEE.width_at(13.0)) == (2, 8)
    assert TEE.twisting_arm == approx(2 * centroid**2 / 40)


@pytest.mark.parametrize("length", [3.0, 12.5, 14.0])
def test_the_kern_against_quadrature(length):
    def moment(power):
        return quad(lambda x: (length - x) * (8 if x > 12 else 2) * x**power, 0, length, points=[min(12, length)])[0]

    assert TEE.kern(length) == approx(moment(1) / moment(0))


def test_the_crushed_length_has_the_width_of_the_edge_that_is_crushed():
    assert crushed_length(6000.0, 2000.0, TEE) == approx(1.5)
    assert crushed_length(6000.0, 2000.0, TEE.mirrored) == approx(3 / 8)
    assert crushed_length(40000.0, 2000.0, TEE.mirrored) == approx(4)
    assert crushed_length(6000.0, 2000.0, Footprint(((2.5, 0.0, 9.0),), 9.0)) == approx(1.2)
    assert crushed_length(-10.0, 2000.0, TEE) == 0


def test_friction():
    assert total_friction(0.7, 0.2) == approx(0.9 / 0.86)
    assert [friction_force(*pair) for pair in ((200.0, 0.8), (-200.0, 0.8), (200.0, -1.0))] == approx([160, -200, 0])


def test_a_lone_bolt_lifts_a_cone_and_one_in_a_row_a_slice_of_a_trench():
    """With a half angle of 45° and 3 m in rock, the cone has 9π m³ under 9π m², and the slice 4.5 m³ under 3 m²."""
    assert rock_capacity(3.0, 45.0, 100.0, 17.0, 20.0) == approx(9 * math.pi * (17 + 20))
    assert rock_capacity(3.0, 45.0, 0.5, 17.0, 20.0) == approx(4.5 * 17 + 3 * 20)
    assert [shared_rock(offset, 6.0, 45.0) for offset in (0.0, -3.0, 7.0)] == approx([1, 0.25, 0])


def test_bond_and_steel():
    assert bond_capacity(25.0, 2.5, 1.2) == approx(math.pi * 0.025 * 2.5 * 1200)
    assert steel_capacity(25.0, 400.0) == approx(math.pi * 0.0125**2 * 400_000)


@pytest.mark.parametrize(("foot", "top"), [(100.0, 130.0), (108.0, 130.0), (103.0, 112.0)])
def test_westergaard_against_quadrature_of_the_parabola(foot, top):
    def moment(power):
        return quad(lambda z: 7 / 8 * math.sqrt(20 * (120 - z)) * z**power, foot, min(top, 120))[0]

    assert westergaard(120.0, 100.0, foot, top, 7 / 12, 0.4) == approx((moment(0), moment(1) / moment(0)))


def test_the_thrust_of_a_shaken_fill_whole_and_in_two_parts():
    assert fill_thrust(106.0, 100.0, 100.0, 120.0, 0.9, 0.63) == approx((0.9 * 36, 103.78))
    (lower, low), (upper, high) = (fill_thrust(106.0, 100.0, *ends, 0.9, 0.63) for ends in ((99, 102), (102, 120)))
    assert (lower + upper, lower * low + upper * high) == approx((0.9 * 36, 0.9 * 36 * 103.78))
    assert fill_thrust(106.0, 100.0, 107.0, 120.0, 0.9, 0.63)[0] == 0


def test_passive_wedge():
    """A wedge 3 m deep at 30° has 4.5 √3 m², and slides up at 60°."""
    slope = math.radians(30)
    assert passive_wedge(3.0, slope, slope, (17.0, 27.0), 0.2) == approx(4.5 * 3**0.5 * (17 * 3**0.5 - 5.4))
