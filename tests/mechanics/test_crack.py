"""Uplift and the crack, called directly, against a slow solver that cuts the base into thin slices."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

from pmcd_ot.mechanics.contact.crack import crack_length
from pmcd_ot.mechanics.contact.seepage import Relief, seepage_under
from pmcd_ot.mechanics.contact.uplift import Cracks, Diagram
from pmcd_ot.mechanics.geometry import Body, founded
from pmcd_ot.mechanics.section import polygon

LENGTH, SLICES = 10.0, 4000
X = (np.arange(SLICES) + 0.5) * LENGTH / SLICES
WALL = Body("wall", polygon([(0, 0), (10, 0), (2, 14), (0, 14)]), 2.5)
PLATE = Body("plate", polygon([(0, 0), (2, 0), (2, 14), (0, 14)]), 7.0)
GALLERY = Body("gallery", polygon([(1.5, 0), (3, 0), (3, 2), (1.5, 2)]), 2.5)
STATED = [(0, 1), (1, 0.9), (1, 0.2), (4, 0.5), (10, 0)]
KINDS = ["plain", "residual", "efficiency", "buttress", "gallery", "stated"]


def built(kind, head, tail, factors=(1.0, 1.0)):
    geometry = founded([WALL, PLATE] if kind == "buttress" else [WALL], [GALLERY] * (kind == "gallery"))
    drains = [Relief(2.0, lambda values: 0.4, kind != "efficiency")] * (kind in ("residual", "efficiency", "gallery"))
    seepage = seepage_under(geometry, 2.0 if kind == "buttress" else None, drains, STATED * (kind == "stated"))
    values = {"water_unit_weight": 10.0, "head_level": head / 10, "tail_level": tail / 10}
    values |= {"uplift_force_factor": factors[0], "uplift_moment_factor": factors[1]}
    return geometry.footprint, Diagram(seepage, values)


def stated_corners(crack):
    """The inner corners of the stated diagram that lie behind a crack, by the manual's rules."""
    for at, share in STATED[1:-1]:
        if at > crack:
            line = (LENGTH - at) / (LENGTH - crack)
            growth = LENGTH / (LENGTH - crack) * min(1, 10 * (at - crack) / at)
            yield at, min(line + growth * (share - 1 + at / LENGTH), 1)


def shares(kind, crack):
    """The share of the head difference on each slice, summed over the width; and the width."""

    def falling(outlet):
        return np.interp(X, [crack, outlet], [1, 0])

    if kind == "buttress":
        pillar = falling(min(max(crack, 2) + 1.25, LENGTH))
        return 2.5 * pillar + 4.5 * (X < 2) * (falling(2) if crack < 2 else 1), 2.5 + 4.5 * (X < 2)
    share = falling(LENGTH)
    if kind == "stated":
        share = np.interp(X, *np.transpose([(crack, 1), *stated_corners(crack), (LENGTH, 0)]))
    elif kind != "plain" and crack <= 2:
        share = np.interp(X, [crack, 2, LENGTH], [1, 0.4 * (8 / (LENGTH - crack) if kind == "efficiency" else 1), 0])
    if kind == "gallery":
        share = np.where((X > 1.5) & (X < 3), np.interp(X, [0, 2, LENGTH], [1, 0.4, 0]), share)
    return 2.5 * share, 2.5 + 0 * X


def slow_uplift(kind, crack, head, tail, factors):
    """The force, its moment about the toe, and the part of that moment which water can give."""
    share, width = shares(kind, crack)
    force = (tail * width + (head - tail) * share) * LENGTH / SLICES
    closed = np.clip((X - crack) * SLICES / LENGTH + 0.5, 0, 1)
    lift, moment = (closed * force).sum(), (closed * force) @ (LENGTH - X)
    full = np.cumsum(closed * head * width * LENGTH / SLICES)
    packed = np.diff(np.minimum(full, factors[0] * lift), prepend=0) @ (LENGTH - X)
    possible = min(factors[1] * moment, max(packed, factors[0] * moment))
    in_crack = ((1 - closed) * force) @ (LENGTH - X)
    return ((1 - closed) * force).sum() + factors[0] * lift, in_crack + factors[1] * moment, in_crack + possible


def slow_crack(kind, normal, moment, *water):
    contact = shares(kind, 0.0)[1] * ~((kind == "gallery") & (X > 1.5) & (X < 3))

    def left(crack):
        lift, _, tipping = slow_uplift(kind, crack, *water)
        stress = np.maximum(X - crack, 0) * contact
        return moment - tipping - (normal - lift) * (stress @ (LENGTH - X)) / stress.sum()

    grid = np.linspace(0, LENGTH - 0.05, 200)
    first = next((index for index, crack in enumerate(grid) if left(crack) >= 0), None)
    crack = LENGTH if first is None else first and brentq(left, grid[first - 1], grid[first])
    return crack if slow_uplift(kind, min(crack, 9.99), *water)[0] < normal else LENGTH


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("crack", [0.0, 1.2, 2.5, 6.0])
def test_uplift_for_a_given_crack(kind, crack):
    lift, _, tipping = built(kind, 120.0, 20.0, (1.3, 0.8))[1].resultant(Cracks(crack))
    assert (lift, tipping) == approx(slow_uplift(kind, crack, 120, 20, (1.3, 0.8))[:2], rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_the_crack_of_many_samples_at_once(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    head, tail, arm = rng.uniform(90, 130, 24), rng.uniform(0, 30, 24), rng.uniform(2.6, 4.2, 24) + (kind == "buttress")
    factors = rng.uniform(0.2, 1.6, 24), rng.uniform(0.6, 1.49, 24)
    found = crack_length(6000.0, 6000 * arm, *built(kind, head, tail, factors))
    expected = [
        slow_crack(kind, 6000, 6000 * a, h, t, pair) for a, h, t, *pair in zip(arm, head, tail, *factors, strict=True)
    ]
    assert found == approx(expected, abs=0.01)
    assert sum(0 < crack < LENGTH for crack in expected) >= 4


def test_a_moment_that_no_water_can_give_opens_no_crack():
    """C = 0.2 leaves 180 kN of uplift, and C_m = 1.45 would put it over 50 m from the toe of a 10 m base."""
    footprint, diagram = built("residual", 120.0, 0.0, (0.2, 1.45))
    lift, _, tipping = diagram.resultant(Cracks())
    assert 24_000 - tipping < (6000 - lift) * LENGTH / 3
    assert crack_length(6000.0, 24_000.0, footprint, diagram) == 0


def test_the_crack_is_continuous_where_the_pair_becomes_impossible():
    factors = np.full(400, 0.9), np.linspace(0.9, 1.49, 400)
    cracks = crack_length(6000.0, 22_000.0, *built("plain", 120.0, 0.0, factors))
    assert 0 < np.diff(cracks).max() < 0.05 and cracks[-1] == approx(cracks[-100]) and 0 < cracks[-1] < LENGTH


@given(st.floats(90, 130), st.floats(0, 30), st.floats(2.6, 4.2), st.floats(0.5, 1.5), st.floats(0.7, 1.4))
def test_a_crack_from_the_toe_mirrors_one_from_the_heel(high, low, arm, force, moment):
    heel = crack_length(6000.0, 6000 * arm, *built("plain", high, low, (force, moment)))
    toe = crack_length(6000.0, 6000 * (LENGTH - arm), *built("plain", low, high, (force, moment)), from_toe=True)
    assert toe == approx(heel, abs=1e-5)


def test_a_crack_toward_the_lower_water_does_not_relieve_the_uplift():
    diagram = built("plain", 120.0, 20.0)[1]
    assert diagram.resultant(Cracks(toe=4.0)) == approx(diagram.resultant(Cracks()))


@pytest.mark.parametrize(
    ("pressure", "per_metre"), [("unchanged", 120 + 540), ("full", 480 + 360), ("zero", 120 + 240)]
)
def test_the_pressure_in_a_crack_that_an_earthquake_lengthens_from_1_to_4_m(pressure, per_metre):
    diagram = built("plain", 120.0, 0.0)[1].shaken(Cracks(1.0), pressure)
    assert diagram.resultant(Cracks(4.0)).lift == approx(2.5 * per_metre)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [7, 900])
def test_steady_water_gives_what_the_same_water_gives_sample_by_sample(kind, count):
    """A level that is an array is integrated anew for every crack; a number is worked out once and interpolated."""
    rng = np.random.default_rng(0)
    factors, moment = rng.normal(1.0, 0.15, (2, count)), rng.uniform(15_000, 35_000, count)
    footprint, steady = built(kind, 120.0, 20.0, factors)
    varying = built(kind, np.full(count, 120.0), 20.0, factors)[1]
    lengths = np.resize([0.0, 2.0, 2.0 + 1e-9, 3.0, LENGTH, *rng.uniform(0, LENGTH, 50)], count)
    for cracks in (Cracks(lengths), Cracks(3.0), Cracks(3.0), Cracks(1.0)):
        assert np.array(steady.resultant(cracks)[::2]) == approx(np.array(varying.resultant(cracks)[::2]), abs=1e-8)
    found = crack_length(6000.0, moment, footprint, steady)
    assert found == approx(crack_length(6000.0, moment, footprint, varying), abs=1e-8) and len(set(found)) > 2


def test_other_water_under_the_same_base_gets_its_own_uplift():
    """The triangle of pressure under the wall, by hand."""
    seepage = built("plain", 120.0, 0.0)[1].seepage
    values = {"water_unit_weight": 10.0, "tail_level": 0.0, "uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}
    lifts = [Diagram(seepage, values | {"head_level": level}).resultant(Cracks()).lift for level in (12.0, 6.0, 12.0)]
    assert lifts == approx([1500, 750, 1500])
