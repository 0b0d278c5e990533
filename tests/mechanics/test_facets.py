"""Sliding on a stepped or broken underside, against closed forms and against linear programming."""

import math
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from pmcd_ot.dam.failure_modes import shear, sliding
from pmcd_ot.mechanics.contact.seepage import seepage_under
from pmcd_ot.mechanics.contact.uplift import Cracks
from pmcd_ot.mechanics.equilibrium import sliding_forces
from pmcd_ot.mechanics.forces import force_at
from pmcd_ot.mechanics.geometry import Body, founded
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import Base, polygon
from pmcd_ot.mechanics.slip import mechanism
from pmcd_ot.mechanics.statics import Monolith, Statics

# Without C there is no uplift, however deep a step goes.
DRY = {
    "head_level": -99.0,
    "tail_level": -100.0,
    "water_unit_weight": 10.0,
    "uplift_force_factor": 0.0,
    "uplift_moment_factor": 0.0,
    "contact friction": 1.0,
    "plain friction": 0.7,
}
# A level tread, and a facet that falls at 3 in 4.
BROKEN = [(0, 6), (8, 6), (16, 0)]


def standing_on(underside, stated=None, voids=()):
    (left, _), (right, _) = underside[0], underside[-1]
    return founded([Body("wall", polygon([*underside, (right, 40), (left, 40)]), 1.0)], voids, stated=stated)


def loaded(geometry, point, horizontal, vertical, passive=None, **values):
    """Return the dry statics under one force through a point, and any passive force as (point, H, V)."""
    loads = [Load("load", lambda _: force_at(geometry.base, *point, horizontal, vertical))]
    if passive:
        loads.append(Load("bolts", lambda _: force_at(geometry.base, *passive[0], *passive[1:]), passive=True))
    return Statics(Monolith(geometry, tuple(loads), seepage_under(geometry), cracks=Cracks()), DRY | values)


def needed(statics):
    normal, force = sliding_forces(statics)
    return force / normal


def is_held(underside, point, horizontal, vertical, friction):
    """Return whether forces within the cones of friction at the ends of the edges balance the load."""
    columns = []
    for start, end in pairwise(underside):
        along = np.subtract(end, start) / math.dist(start, end)
        for x, z in (start, end):
            for side in (-friction, friction):
                push_x, push_z = np.array([-along[1], along[0]]) + side * along
                columns.append([push_x, push_z, (x - point[0]) * push_z - (z - point[1]) * push_x])
    return linprog(np.zeros(len(columns)), A_eq=np.transpose(columns), b_eq=[-horizontal, vertical, 0]).status == 0


def random_case(rng, flattest, steepest):
    """Return an underside of two to five facets with slopes in this range of degrees, and a load on it."""
    runs = rng.dirichlet(np.full(rng.integers(2, 6), 2.0)) * 14 + 0.3
    # Steps of 5° keep every corner more than a centimetre off the straight line, or on it.
    rises = runs * np.tan(np.radians(rng.choice(np.arange(flattest, steepest + 1, 5), runs.size)))
    underside = list(zip(np.cumsum([0, *runs]).tolist(), np.cumsum([0, *rises]).tolist(), strict=True))
    geometry = standing_on(underside)
    x, z = np.transpose(geometry.underside)
    at = x[0] + rng.uniform(0.1, 0.9) * (x[-1] - x[0])
    return geometry, (at, float(np.interp(at, x, z))), rng.uniform(-0.9, 0.9), 1.0


@pytest.mark.parametrize("count", [80, pytest.param(1500, marks=pytest.mark.soak)])
def test_the_friction_is_never_less_than_linear_programming_needs(count):
    """Where the facets govern it is that friction exactly."""
    rng = np.random.default_rng(count)
    on_facets = 0
    for _ in range(count):
        geometry, *load = random_case(rng, -40, 15)
        statics = loaded(geometry, *load)
        friction = float(needed(statics))
        if not 0 < friction < 5:
            continue
        assert is_held(geometry.underside, *load, friction * 1.0001)
        found = mechanism(statics)
        if found and found.contacts and friction < 1.2:
            on_facets += 1
            assert not is_held(geometry.underside, *load, friction * 0.999)
    assert on_facets > count / 20


def test_a_resultant_on_a_wide_tread_slides_along_it():
    statics = loaded(standing_on(BROKEN), (6, 6), 500.0, 1000.0)
    assert sliding_forces(statics) == approx((1000, 500))


def test_a_resultant_past_the_tread_turns_the_monolith_on_two_facets():
    """By hand: with tan φ = 1, forces at 45° from (8, 6) and at 1 in 7 from (16, 0) meet in (49/3, -7/3)."""
    statics = loaded(standing_on(BROKEN), (16 + 1 / 3, -7 / 3), 500.0, 1000.0)
    assert needed(statics) == approx(1.0)
    assert [contact.point for contact in mechanism(statics).contacts] == [(8, 6), (16, 0)]
    assert mechanism(statics).slope == approx(math.degrees(math.atan(0.5)) - 45)


def test_the_mirror_image_slides_upstream_alike():
    mirrored = standing_on([(-x, z) for x, z in reversed(BROKEN)])
    assert needed(loaded(mirrored, (-16 - 1 / 3, -7 / 3), -500.0, 1000.0)) == approx(1.0)


def test_a_resultant_past_the_toe_slides_on_the_last_facet():
    statics = loaded(standing_on(BROKEN), (19, 0), 100.0, 1000.0)
    assert sliding_forces(statics) == approx((800 - 60, 80 + 600), rel=1e-5)


def test_samples_in_an_array_get_what_each_gets_alone():
    geometry = standing_on(BROKEN)
    pushes = np.linspace(-900, 900, 9001)
    together = needed(loaded(geometry, (9, 12), pushes, 1000.0))
    alone = [needed(loaded(geometry, (9, 12), float(push), 1000.0)) for push in pushes[::1000]]
    assert together[::1000] == approx(alone)
    assert np.abs(np.diff(np.arctan(together))).max() < 0.002


@pytest.mark.parametrize(
    ("underside", "slope"),
    [
        ([(0, 0), (5, 0), (5, -2), (7, -2), (7, 0), (16, 0)], 0.0),
        ([(0, 0), (8, 0), (8, 2), (16, 2)], 0.0),
        ([(0, 0), (8, 0), (10, 1.3), (16, 1.3)], 0.0),
        ([(0, 0), (6, -1), (6, -3), (8, -3), (8, -1), (20, -3)], -3 / 20),
        ([(0, 0), (8, -2), (8, -1), (16, -1)], -2 / 16),
    ],
)
def test_a_key_or_a_step_that_locks_leaves_the_mean_slope_of_the_treads(underside, slope):
    statics = loaded(standing_on(underside), (9, 0), 500.0, 1000.0)
    assert needed(statics) == approx(math.tan(math.atan(0.5) - math.atan(slope)))


def test_a_narrow_bench_in_a_falling_base_is_not_credited():
    statics = loaded(standing_on([(0, 4), (7, 2), (9, 2), (16, 0)]), (8, 2), 500.0, 1000.0)
    assert needed(statics) == approx(math.tan(math.atan(0.5) + math.atan(4 / 16)))


def test_a_stated_base_is_credited_only_as_far_as_the_facets_allow():
    geometry = standing_on([(0, 0), (6, 3), (12, 3), (16, 0)], stated=Base((0, 0), (16, 0)))
    assert needed(loaded(geometry, (5, 3), 500.0, 1000.0)) == approx(0.5)
    assert needed(loaded(geometry, (16, 0), 100.0, 1000.0)) == approx(680 / 740, rel=1e-5)


def test_a_gallery_on_the_tread_carries_nothing():
    """The tread ends where the gallery starts."""
    gallery = Body("gallery", polygon([(6, 6), (8, 6), (8, 8), (6, 8)]), 1.0)
    contacts = standing_on(BROKEN, voids=[gallery]).facets.contacts
    assert [contact.point for contact in contacts[:2]] == [approx((0, 6)), approx((6, 6))]


def test_bolts_move_the_resultant_and_help_the_friction_but_not_the_bond():
    """The bolts bring the resultant back onto the tread. The bond has the mean slope, which is that of the chord."""
    bolts = ((1, 6), 0.0, 1000.0)
    bond = {"bond cohesion": 100.0, "tan_internal_friction": 0.7, "bonded_share": 1.0, "bond_in_series": True}
    geometry = standing_on([(0, 4), (8, 4), (16, 0)])
    assert sliding.balance(loaded(geometry, (9, 4), 500.0, 1000.0, bolts)) == approx((2000, 500))
    assert shear.balance(loaded(geometry, (9, 4), 500.0, 1000.0, bolts)) == approx((1400, 500))
    resistance, action = sliding.balance(
        loaded(geometry, (7, 4), 500.0, 1000.0, bolts, **bond | {"bond cohesion": 10.0})
    )
    normal = (4 * 1000 - 500) / math.sqrt(17)
    along = (4 * 500 + 1000) / math.sqrt(17)
    assert resistance - action == approx(10 * geometry.base.length + 0.7 * normal - along)


def test_passive_loads_do_not_push_the_monolith_back():
    statics = loaded(standing_on([(0, 0), (8, 0), (8, 2), (16, 2)]), (8, 2), 100.0, 1000.0, ((4, 0), -900.0, 50.0))
    assert sliding_forces(statics) == approx((1050, 0), abs=1e-6)


def slope_of(angle):
    return math.tan(math.radians(angle))


@pytest.mark.parametrize(
    "underside",
    [
        lambda angle: [(0, 0), (6, 0), (10, -4 * slope_of(angle)), (16, -4 * slope_of(angle) - 4)],
        lambda angle: [(0, 0), (10, 0), (16, -6 * slope_of(angle))],
        lambda angle: [(0, 0), (7, 0), (9, 2 * slope_of(angle)), (16, 2 * slope_of(angle))],
        lambda angle: [(0, 3 * slope_of(angle)), (3, 0), (16, -4)],
        lambda angle: [(0, 8 * slope_of(angle)), (8, 0), (16, 0)],
        lambda angle: [(0, 10 * slope_of(angle)), (10, 0), (16, 0)],
        lambda angle: [(0, 0), (7, 0), (16, 9 * slope_of(angle))],
        lambda angle: [(0, 0), (2, 0), (9, -7 * slope_of(angle)), (16, -7 * slope_of(angle))],
    ],
)
@pytest.mark.parametrize("angle", [20, 30, 45, 60])
def test_nothing_jumps_as_an_edge_passes_an_angle(underside, angle):
    """The water is there so that the ends of the rock, which shape the uplift, count too."""
    water = {"head_level": 10.0, "uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}
    below, above = (
        sliding.balance(loaded(standing_on(underside(angle + step)), (8, 0), 900.0, 6000.0, **water))
        for step in (-0.01, 0.01)
    )
    assert below == approx(above, rel=0.005)


def test_the_rock_ends_gradually_as_a_steep_heel_gets_wider():
    """At 40° a narrow end rests on rock over a third of its run, and a wide one over all of it."""
    runs = np.arange(4, 14, 0.1)
    heels = [standing_on([(0, run * slope_of(40)), (run, 0), (16, 0)]).heel[0] for run in runs]
    assert (heels[0], heels[-1]) == approx((4 * 2 / 3, 0))
    assert np.abs(np.diff(heels)).max() < 0.6


def test_corners_on_straight_edges_change_nothing():
    divided = [(0, 6), (1, 6), (8, 6), (8.4, 5.7), (12, 3), (16, 0)]
    assert needed(loaded(standing_on(divided), (16 + 1 / 3, -7 / 3), 500.0, 1000.0)) == approx(1.0)


@pytest.mark.parametrize("end", [(16.3, 0.21), (16.1, -0.2)])
def test_a_small_chamfer_or_tip_leaves_a_plane_base(end):
    geometry = founded([Body("wall", polygon([(0, 0), (16, 0), end, (end[0], 1), (3, 20), (0, 20)]), 1.0)])
    assert geometry.is_plane and geometry.toe == (16, 0)


@pytest.mark.parametrize("run", [4.0, 2.0, 1.0])
def test_moments_are_taken_about_a_toe_that_ends_in_a_falling_facet(run):
    assert standing_on([(0, 0), (20 - run, 0), (20, -2)]).base.toe == approx((20, -2))
