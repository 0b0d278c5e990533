"""Water on odd faces, uplift on odd paths, and cracks with a closed form: all by hand, on a base 10 m long."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from pmcd_ot.dam.loads.backfill import soil_force
from pmcd_ot.mechanics.contact.crack import crack_length
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.contact.seepage import Path, Relief, Seepage, seepage_under
from pmcd_ot.mechanics.contact.uplift import Cracks, Diagram
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, force_at, total
from pmcd_ot.mechanics.geometry import Body, founded
from pmcd_ot.mechanics.section import Base, polygon

LEVEL, FALLING, RISING = (Base((0.0, 20.0), toe) for toe in ((10.0, 20.0), (8.0, 14.0), (8.0, 26.0)))
WHOLE = Path(2.5, 0.0, 10.0, 0.0, 10.0)
CONTACT = Footprint(((2.5, 0.0, 10.0),), 10.0)
WALL = Body("wall", polygon([(0, 20), (10, 20), (10, 34), (0, 34)]), 2.5)
LIP = [(0, 0), (1, 9), (2, 6), (5, 6), (5, 12)]


def diagram(seepage, head, tail, force=1.0, moment=1.0):
    """`head` and `tail` are pressures [kPa] at the level of the heel."""
    values = {"water_unit_weight": 10.0, "head_level": 20 + head / 10, "tail_level": 20 + tail / 10}
    return Diagram(seepage, values | {"uplift_force_factor": force, "uplift_moment_factor": moment})


def under(*paths, base=LEVEL, reliefs=(), stated=()):
    return Seepage(base, paths or (WHOLE,), reliefs, stated)


def drains(distance, share, of_difference=True):
    return Relief(distance, lambda values: share, of_difference)


@pytest.mark.parametrize(
    ("corners", "level", "push", "press"),
    [
        (LIP, 8, 32, 32 / 9),
        (LIP, 9.5, 9.5**2 / 2, 5 + 2 + 10.5),
        ([(0, 0), (0, 9), (1, 9), (1, 6), (5, 6), (5, 12)], 8, 32, 0),
        ([(0, 0), (-3, 9), (-1.5, 6), (5, 6), (5, 12)], 8, 32, -32 / 3),
        ([(0, 0), (3, 9), (1.5, 6), (1.5, 12)], 8, 32, 32 / 3 - 1),
        ([(0, 0), (0, 9), (-2, 7), (-4, 6), (-4, 12)], 6.5, 6.5**2 / 2, -0.25),
        ([(0, 0), (0, 9), (-3, 7), (-1, 7), (-1, 6), (-4, 6), (-4, 12)], 6.5, 6.5**2 / 2, -1.5),
        ([(0, 0), (0, 5), (2, 5), (2, 12)], 0.5, 0.125, 0),
        ([*LIP[:4], (5, 0), (0, 0)], 8, 0, 2 / 9 - 30),
    ],
    ids=["dry pocket", "flooded pocket", "flat lip", "leaning lip", "hook", "bent", "notched", "shallow", "closed"],
)
def test_water_reaches_under_a_hook_but_not_behind_a_lip_wherever_the_face_stands(corners, level, push, press):
    for sense, right, up, scale in ((1, 40, -100, 1), (1, -40, 100, 1), (-1, 70, 200, 1), (-1, -9, -7, 0.1)):
        face = Face([([(right + sense * scale * x, up + scale * z) for x, z in corners], 3.0)], sense, LEVEL)
        assert total(face.fluid(up + scale * level))[:2] == approx(3 * scale**2 * np.array([sense * push, press]))


def test_soil_does_not_lift_an_overhang():
    face = Face([([(0, 20), (0, 23), (-2, 23), (-2, 29)], 3.0)], 1, LEVEL)
    assert soil_force(face, 26.0, 25.0, 18.0, 10.0, 5.0, 0.5)[:2] == approx((1.5 * (30 + 18 * 18 - 8 * 12.5), 0))


def test_a_force_without_a_horizontal_part_and_one_with_many():
    assert force_at(LEVEL, 4.0, 25.0, vertical=10.0) == (0, 10, 60, 0)
    many = force_at(LEVEL, 4.0, 25.0, np.array([0.0, 2.0]), 10.0)
    assert many.moment == approx([60, 50]) and total([many, many]).horizontal == approx([0, 4])
    assert total([Force(1.0, np.array([1.0, 2.0]), 3.0)] * 2).vertical == approx([2, 4])


def test_the_width_at_the_very_ends_of_the_contact():
    assert (CONTACT.width_at(0.0), CONTACT.width_at(10.0)) == (2.5, 2.5)


def test_the_kern_of_a_sliver_at_the_start_of_the_contact():
    notched = Footprint(((2.5, 1.0, 10.0),), 10.0)
    assert (notched.kern(1.3), notched.kern(0.5)) == approx((1.1, 1), abs=1e-3)


@pytest.mark.parametrize(
    ("crack", "excess"), [(0.0, 140 + 55 + 45), (1.0, 100 + 650 / 9 + 550 / 9 + 50), (3.0, 300 + 500 / 7 + 900 / 7)]
)
def test_each_line_of_relief_halves_what_the_one_before_it_leaves(crack, excess):
    """Of 100 kPa, 40 and 15 are left without a crack; 400/9 and 50/3 with one of 1 m; and 100 and 300/7 with 3 m."""
    seepage = seepage_under(founded([WALL]), None, [drains(4.0, 0.5, False), drains(2.0, 0.5, False)])
    assert diagram(seepage, 120, 20).resultant(Cracks(crack)).lift == approx(2.5 * (200 + excess))


@pytest.mark.parametrize(
    ("path", "lines", "cracks", "water", "per_metre"),
    [
        (Path(2.5, 0.0, 10.0, 3.0, 10.0), (2.0, 5.0), Cracks(), (100, 0), 300 + 1.5 * (130 + 75)),
        (WHOLE, (2.0,), Cracks(2.0), (100, 0), 200 + 1.5 * 120),
        (WHOLE, (8.0,), Cracks(3.0, 4.0), (20, 120), 480 + 1.5 * 420),
        (Path(2.5, 0.0, 10.0, 0.0, 10.0, drained=((7.0, 9.0),)), (), Cracks(toe=4.0), (20, 120), 440 + 1.5 * 420),
        (WHOLE, (), Cracks(3.0), (50, 50), 150 + 1.5 * 350),
        (WHOLE, (), Cracks(toe=3.0), (50, 50), 150 + 1.5 * 350),
    ],
    ids=["before the inlet", "tip at the drains", "toe crack past them", "gallery in it", "level heel", "level toe"],
)
def test_uplift_with_c_on_the_uncracked_part(path, lines, cracks, water, per_metre):
    seepage = under(path, reliefs=tuple(drains(distance, 0.3) for distance in lines))
    assert diagram(seepage, *water, force=1.5).resultant(cracks).lift == approx(2.5 * per_metre)


def test_one_diagram_follows_the_crack_from_call_to_call():
    uplift = diagram(under(), 120, 0)
    lifts = [uplift.resultant(Cracks(*pair)).lift for pair in ((1.0, 1.0), (4.0, 4.0), (4.0, 4.0))]
    assert lifts == approx([1650, 2100, 2100])


def test_an_earthquake_lengthens_a_crack_from_the_toe_dry():
    uplift = diagram(under(), 0, 120).shaken(Cracks(toe=1.0), "zero")
    assert uplift.resultant(Cracks(toe=4.0)).lift == approx(2.5 * (120 + 240))


@pytest.mark.parametrize(("line", "crack", "per_metre"), [(2, 4.0, 900), (2, 2.0, 520), (0.5, 0.8, 96 + 9.2 * 70)])
def test_a_stated_diagram_rises_to_the_line_once_the_crack_is_past_the_drains(line, crack, per_metre):
    seepage = under(reliefs=(drains(line, 0.3),), stated=((0, 1), (line, 0.3), (10, 0)))
    assert diagram(seepage, 120, 20).resultant(Cracks(crack)).lift == approx(2.5 * per_metre)


def test_a_stated_diagram_without_its_relief_is_nowhere_below_the_line():
    def outline(*stated):
        return diagram(replace(under(stated=stated), relief_fails=True), 100, 0).outline(WHOLE, Cracks())

    assert outline((0, 1), (2, 0.3), (10, 0)) == [(0, 100), (10, 0)]
    raised = outline((0, 1), (2, 0.4), (6, 0.8), (10, 0))
    assert np.array(raised) == approx(np.array([(0, 100), (2, 80), (4, 60), (6, 80), (10, 0)]))


@pytest.mark.parametrize("gallery", [(2.0, 5.0), (1.0, 5.0)])
def test_drains_in_a_gallery_keep_a_stated_diagram_until_the_crack_is_past_the_gallery(gallery):
    path = Path(2.5, 0.0, 10.0, 0.0, 10.0, drained=(gallery,))
    seepage = under(path, reliefs=(drains(2.0, 0.0),), stated=((0, 0), (10, 0)))
    assert diagram(seepage, 120, 0).resultant(Cracks(4.0)).lift == approx(2.5 * 120 * gallery[0])


def test_the_riser_of_a_step_behind_the_drains():
    """The pressure on the plane is 120, 60, 50 and 20 kPa at 0, 2, 4 and 10 m; the step goes 1.5 m down at 4 m."""
    path = Path(2.5, 0.0, 10.0, 0.0, 10.0, steps=((0, 0), (4, 0), (4, -1.5), (10, -1.5)))
    found = diagram(under(path, reliefs=(drains(2.0, 0.4),)), np.full(2, 120), 20, 1.5).resultant(Cracks())
    assert (found.lift[0], found.shear[0]) == approx((3.75 * (180 + 320 + 90), 3.75 * 1.5 * 57.5))


def test_the_pressure_ends_at_zero_on_an_underside_above_a_sloping_plane():
    """The last 5 m lie 2 m above the plane, on which the pressure therefore falls from 100 to 16 kPa."""
    path = Path(2.5, 0.0, 10.0, 0.0, 10.0, steps=((0, 0), (5, 0), (5, 2), (10, 2)))
    found = diagram(under(path, base=RISING), 100, -200).resultant(Cracks())
    assert found[:2] == approx((2.5 * (395 + 105), -2.5 * 2 * 50))


@pytest.mark.parametrize("from_toe", [False, True])
@pytest.mark.parametrize(
    ("plate", "crack", "tipping"),
    [
        (0, 2.0, 600 * 9 + 600 * 7),
        (5, 0.0, 1050 * (10 - 7 / 12)),
        (5, 1.0, 900 * 9.5 + 825 * (9 - 11 / 24)),
    ],
)
def test_the_greatest_moment_is_that_of_full_pressure_next_to_the_crack(plate, crack, tipping, from_toe):
    """C = 0.5 of the uncracked part's force is packed at 120 kPa. The plate adds its width over the first 2 m."""
    start = 8.0 * from_toe
    seepage = under(WHOLE, *[Path(plate, start, start + 2, start, start + 2)] * bool(plate))
    uplift = diagram(seepage, 120 * (not from_toe), 120 * from_toe, 0.5)
    cracks = Cracks(toe=crack) if from_toe else Cracks(crack)
    assert uplift.resultant(cracks, from_toe, at_most=True).tipping == approx(tipping)


def test_the_greatest_moment_on_a_slope_during_an_earthquake_and_toward_the_lower_water():
    def most(uplift, cracks, about_heel=False):
        return uplift.resultant(cracks, about_heel, at_most=True).tipping

    assert most(diagram(under(base=FALLING), 120, -60, 0.6), Cracks()) == approx(900 * 9)
    shaken = diagram(under(), 120, 0, 0.5).shaken(Cracks(1.0), "unchanged")
    assert most(shaken, Cracks(4.0)) == approx(300 * 9.5 + 675 * (9 - 1.125))
    assert most(diagram(under(), 0, 120, 0.5), Cracks(3.0)) == approx(750 * 8.75)
    assert most(diagram(under(), 120, 0, 0.5), Cracks(toe=3.0), True) == approx(750 * 8.75)
    for cracks, about_heel in ((Cracks(2.0), False), (Cracks(toe=2.0), True)):
        assert most(diagram(under(), 120, 120, 0.5), cracks, about_heel) == approx(600 * 9 + 1200 * 6)


@pytest.mark.parametrize(("width", "behind"), [(2.0, 1.0), (1.5, 0.0)])
def test_uplift_reaches_behind_the_plate_only_under_a_thick_pillar_of_a_buttress(width, behind):
    geometry = founded([Body("pillar", WALL.shape, width), Body("plate", polygon([(0, 20), (2, 20), (2, 34)]), 7.0)])
    assert sorted(path.outlet for path in seepage_under(geometry, 2.0).paths) == approx([2, 2 + behind])
    assert sorted(path.outlet for path in seepage_under(geometry).paths) == approx([2, 10])


@pytest.mark.parametrize(("distance", "drained"), [(1.0, False), (2.0, True), (4.0, True), (5.0, False)])
def test_a_gallery_is_drained_by_drains_up_to_its_walls(distance, drained):
    gallery = Body("gallery", polygon([(2, 20), (4, 20), (4, 22), (2, 22)]), 2.5)
    (path,) = seepage_under(founded([WALL], [gallery]), None, [drains(distance, 0.3)]).paths
    assert bool(path.drained) == drained


@pytest.mark.parametrize("size", [1.0, 1e-4])
@pytest.mark.parametrize(("force", "crack"), [(1.0, 3.0), (1.2, 3.0), (1.2, 1e-4), (1.2, 0.0), (1.6, 9.5)])
def test_the_crack_with_c_against_its_closed_form(force, crack, size):
    """With b compressed, M₀ = u L² / 2 + (N₀ - u L) b / 3 - u (C - 1) b² / 6, whatever the size of the forces."""
    uplift, closed = diagram(under(), 120 * size, 0, force), 10 - crack
    moment = 15000 + 1000 * closed - 50 * (force - 1) * closed**2
    assert crack_length(6000 * size, moment * size, CONTACT, uplift) == approx(crack, abs=1e-8)


@pytest.mark.parametrize("size", [1.0, 1e-4])
@pytest.mark.parametrize(("crack", "line"), [(1.0, 2.0), (4.2, 6.0)])
def test_the_crack_before_drains_with_an_efficiency_is_found_to_rounding(crack, line, size):
    """The moment is the one that holds this crack. The drains halve the pressure of the straight line."""
    near, far = line - crack, 10 - line
    left = 60 * far / (near + far)
    parts = np.array([120 * crack, 60 * near, left * near / 2, left * far / 2]) * 2.5
    arms = [10 - crack / 2, far + 2 * near / 3, far + near / 3, 2 * far / 3]
    moment = parts @ arms + (6000 - parts.sum()) * (10 - crack) / 3
    uplift = diagram(under(reliefs=(drains(line, 0.5, False),)), 120 * size, 0)
    assert crack_length(6000 * size, moment * size, CONTACT, uplift) == approx(crack, abs=1e-8)


@pytest.mark.parametrize(
    ("factor", "normal", "closed", "crack"),
    [(1.2, 2700.0, 7, 3), (1.6, 2461.0, 9, 1), (1.6, 2459.0, 9, 10)],
    ids=["the first of two roots", "1 kN left at the root", "afloat at the root"],
)
def test_the_crack_of_a_monolith_that_nearly_floats(factor, normal, closed, crack):
    """With C = C_m, M₀ = u L² / 2 + (N₀ - u L) b / 3 + u (C - 1) b² / 6 once the crack is past the drains."""
    moment = 15000 + (normal - 3000) * closed / 3 + 50 * (factor - 1) * closed**2
    uplift = diagram(under(reliefs=(drains(0.5, 1.0),)), 120, 0, factor, factor)
    assert crack_length(normal, moment, CONTACT, uplift) == approx(crack)


@pytest.mark.parametrize("size", [1.0, 1e-6])
@pytest.mark.parametrize("crack", [0.4, 1.0, 1.7])
def test_the_crack_under_a_dry_tee_is_found_to_rounding(crack, size):
    """The stress is a triangle over the pillar's 2.5 m, and a smaller one over the plate's further 5 m."""
    tee, closed, on_plate = Footprint(((2.5, 0.0, 10.0), (5.0, 8.0, 10.0)), 10.0), 10 - crack, 2 - crack
    parts = size * np.array([2.5 * closed**2, 5 * on_plate**2]) * 25
    moment = parts @ [closed / 3, 8 + on_plate / 3]
    assert crack_length(parts.sum(), moment, tee, diagram(under(), 0, -10)) == approx(crack, abs=1e-9)


def test_the_crack_of_600_samples_that_all_lose_their_drains():
    cracks = np.linspace(2, 6, 600)
    uplift = diagram(under(reliefs=(drains(0.5, 0.8),)), 120, 0)
    assert crack_length(6000.0, 25000 - 1000 * cracks, CONTACT, uplift) == approx(cracks)


def test_the_crack_on_a_sloping_base_is_found_to_rounding():
    """The pressure rises from 120 to 138 kPa along a crack of 3 m, and then falls to zero. C is 1.2."""
    moment = 2.5 * (360 * 8.5 + 27 * 8 + 483 * 14 / 3) + (6000 - 2.5 * (387 + 1.2 * 483)) * 7 / 3
    assert crack_length(6000.0, moment, CONTACT, diagram(under(base=FALLING), 120, -60, 1.2)) == approx(3, abs=1e-8)


def test_a_crack_from_the_toe_that_stops_just_short_of_the_drains():
    """Drains cannot draw the pressure away from the tailwater's, so it falls straight from its 120 kPa at the tip."""
    parts = 2.5 * np.array([120 * 1.4, 60 * 8.6])
    about_heel = parts @ [9.3, 8.6 * 2 / 3] + (6000 - parts.sum()) * 8.6 / 3
    uplift = diagram(under(reliefs=(drains(8.5, 0.8),)), 0, 120)
    assert crack_length(6000.0, 60_000 - about_heel, CONTACT, uplift, from_toe=True) == approx(1.4, abs=1e-8)


def test_a_monolith_that_floats_is_cracked_right_through_whatever_its_moment():
    assert crack_length(1499.5, 30_000.0, CONTACT, diagram(under(), 120, 0)) == 10


def test_of_many_samples_only_those_with_an_impossible_moment_get_a_shorter_crack():
    """The first and last pair can exist. The second has a moment of 14,500 kNm where water gives at most 2850."""
    uplift = diagram(under(), 120, 0, np.array([1.2, 0.2, 1.0]), np.array([1.0, 1.45, 1.0]))
    assert crack_length(6000.0, np.array([21510.0, 24000.0, 26000.0]), CONTACT, uplift) == approx([3, 0, 0])


def test_the_height_of_an_underside_above_the_plane():
    path = Path(2.5, 0.0, 10.0, 0.0, 10.0, steps=((0, 0), (4, 0), (6, 2), (10, 2)))
    assert [path.height(5.0), WHOLE.height(5.0)] == [1, 0]


def test_each_sample_has_the_higher_water_in_its_own_crack():
    uplift = diagram(under(), np.array([120.0, 20.0]), np.array([20.0, 120.0]))
    assert uplift.resultant(Cracks(3.0, 4.0)).lift == approx([2.5 * (360 + 490), 2.5 * (480 + 420)])


def test_a_footing_in_front_of_the_plate_has_full_pressure_beside_the_pillar():
    footing = Body("footing", polygon([(0, 20), (2, 20), (2, 21), (0, 21)]), 4.0)
    plate = Body("plate", polygon([(4, 20), (6, 20), (6, 34), (4, 34)]), 4.0)
    seepage = seepage_under(founded([WALL, plate, footing]))
    assert diagram(seepage, 120, 0).resultant(Cracks()).lift == approx(2.5 * 600 + 1.5 * (240 + 120))


def test_the_corners_of_the_uplift_and_its_lowest_level():
    """Of the underside's edges only the steep one, at 4 m, is a corner."""
    path = Path(2.5, 1.0, 10.0, 1.0, 2.0, 1.5, steps=((1, -0.6), (4, -0.5), (4.1, -1.5), (6, -1.5), (10, 2)))
    assert sorted(under(path).corners) == [1, 2, 4, 8.5, 10]
    assert under(path, base=FALLING).lowest_level == 12.5


def test_only_a_level_base_sealed_to_the_toe_has_plain_uplift():
    assert under(reliefs=(drains(2.0, 0.3),)).is_plain
    paths = [replace(WHOLE, **key) for key in ({"seal": 2.0}, {"steps": ((0, 1), (10, 0))}, {"drained": ((2, 4),)})]
    others = [under(base=RISING), under(stated=((0, 1), (10, 0))), under(reliefs=(drains(2.0, 0.3, False),))]
    assert not any(seepage.is_plain for seepage in (*map(under, paths), *others))


def test_the_limit_of_c_m_for_a_path_that_starts_behind_the_heel():
    """From 1 to 4 m, the rectangle has its centroid 7.5 m from the toe and the triangle 8 m."""
    assert under(Path(2.5, 1.0, 10.0, 1.0, 2.0, 2.0)).full_moment_ratio == approx(3 * 7.5 / (1.5 * 8))


def test_past_the_heel_the_contact_goes_on_with_its_mean_width():
    tee = Footprint(((2.5, 0.0, 10.0), (5.0, 8.0, 10.0)), 10.0)
    assert CONTACT.is_rectangle and not tee.is_rectangle and tee.length_of(42.0) == approx(12)


def test_stretches_shorter_than_a_metre_and_a_head_of_5_cm():
    stated = under(reliefs=(drains(2.0, 0.3),), stated=((0, 1), (2, 0.3), (10, 0)))
    stepped = under(replace(WHOLE, steps=((0, 0), (4, 0), (4, -1.5), (10, -1.5))))
    lifts = [diagram(seepage, 120, 20).resultant(Cracks(9.5)).lift for seepage in (stated, stepped)]
    assert lifts == approx([2.5 * (1140 + 35), 2.5 * (1140 + 35 + 6 * 15)])
    short = under(Path(2.5, 0.0, 0.8, 0.0, 0.8), reliefs=(drains(0.4, 0.5, False),))
    assert diagram(short, 100, 0).resultant(Cracks()).lift == approx(2.5 * 0.4 * (62.5 + 12.5))
    assert diagram(under(), 0.5, 0, 0.5).resultant(Cracks(), at_most=True).tipping == approx(3.125 * 8.75)


def test_drains_at_the_very_end_of_a_plate_change_nothing():
    plate = under(Path(2.5, 0.0, 2.0, 0.0, 2.0), reliefs=(drains(2.0, 0.3),))
    assert diagram(plate, 100, 0).resultant(Cracks()).lift == approx(250)
