"""Statics against a textbook, closed forms, a slow independent solver, and invariants."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import BLOCK, SLOPED, dam, forces, g_of, load, refusal

import pmcd_ot

SLENDER = [[0, 0], [7, 0], [1, 12], [0, 12]]
RANDOM = {"concrete_unit_weight": None, "uplift_force_factor": None, "uplift_moment_factor": None}
STEPPED = [[0, 0], [12, 0], [12, 3], [8, 3], [8, 8], [5, 12], [-1, 12], [-1, 9], [1, 7], [1, 2]]


def test_textbook_stresses():
    """Sarkar, Strength of Materials, problem 14.3."""
    variables = {"concrete_unit_weight": 22.4, "uplift_force_factor": 0, "uplift_moment_factor": 0}
    found = forces({"section": [[0, 0], [4, 0], [1, 6], [0, 6]]}, {"retention_level": 5.5}, variables)
    assert (found.toe_stress, found.heel_stress) == approx((112.38, 55.62), abs=0.01)


@pytest.mark.parametrize("level", [10.6, 10.9, 11.2])
def test_crack_against_its_closed_form(level):
    """The compressed length is 3 (M0 - u L² / 2) / (N0 - u L)."""
    weight, holding = 24 * 48, 24 * (12 * 6.5 + 36 * 4)
    pressure, moment = 10 * level, holding - 10 * level**3 / 6
    compressed = 3 * (moment - pressure * 49 / 2) / (weight - pressure * 7)
    found = forces({"section": SLENDER}, {"retention_level": level})
    assert 0 < compressed < 7
    assert found.crack_length == approx(7 - compressed, abs=1e-9)
    assert found.resultant_from_toe == approx(compressed / 3)
    assert found.heel_stress < 0


def test_a_base_cracked_right_through_has_full_uplift_and_has_overturned():
    data = dam({"section": SLENDER}, {"retention_level": 12})
    found = pmcd_ot.forces(pmcd_ot.load_case(data))[0]
    assert (found.cracked_through, found.crack_length, found.uplift) == (True, 7, approx(120 * 7))
    assert g_of(data, "overturning") < 0


def test_many_samples_give_what_one_at_a_time_gives():
    monolith = {"section": SLENDER, "drains": {"distance": 1.5, "efficiency": 0.5, "monitored": True}}
    problem = pmcd_ot.problem(
        pmcd_ot.load_case(dam(monolith, variables=RANDOM, ice={"region": "norrland"})), "overturning"
    )
    scores = np.random.default_rng(0).standard_normal((3000, len(problem.model.names)))
    assert problem.at_scores(scores)[:150] == approx(
        [problem.at_scores(row[None])[0] for row in scores[:150]], rel=1e-8
    )


def test_drains_are_lost_once_the_crack_passes_them():
    drains = {"drains": {"distance": 2, "residual": 0.3, "monitored": True}}
    assert forces(drains | {"crack": 1}).uplift == approx(100 + 65 + 30 * 8 / 2)
    assert forces(drains | {"crack": 3}).uplift == approx(300 + 100 * 7 / 2)


def test_factors_act_on_the_uncracked_part_with_its_tailwater():
    found = forces({"crack": 4}, {"tailwater_level": 2}, {"uplift_force_factor": 1.5, "uplift_moment_factor": 0.5})
    assert load(found, "uplift") == approx((0, -(400 + 1.5 * 360), -(400 * 8 + 0.5 * (120 * 3 + 240 * 4))))


def test_at_mean_holds_the_crack_of_the_mean_values():
    water = {"retention_level": 10.8}
    crack = forces({"section": SLENDER}, water).crack_length
    held, fixed, iterated = (
        g_of(
            dam({"section": SLENDER, "crack": c}, water, variables=RANDOM | {"concrete_unit_weight": {"mean": 24}}),
            "sliding",
            concrete_unit_weight=23.0,
        )
        for c in ("at_mean", crack, "iterate")
    )
    assert held == approx(fixed) and iterated < held - 1


def test_limit_states_by_hand():
    """N′ = 2880 - 500, H = 500, M = 14400 - 5000/3 - 10000/3, and the rock crushes at 2 MPa."""
    data = dam({"rock_strength": 2}, variables={"tan_basic_friction": 0.7, "tan_dilation": 0.2})
    assert g_of(data, "sliding") == approx(2380 * 0.9 / 0.86 - 500)
    assert g_of(data, "overturning") == approx(9400 - 2380 * 2380 / 2000)
    assert g_of(data, "heel_stress") == approx(238 - (2380 * 5 - 9400) / (100 / 6))
    wide = dam({"rock_strength": 2, "width": 3}, variables=data["variables"])
    assert g_of(wide, "overturning") == approx(3 * g_of(data, "overturning"))


@given(st.integers(0, 9), st.booleans(), st.floats(-1e4, 1e4), st.floats(-500, 3000), st.floats(3, 14))
def test_reversing_rotating_or_moving_the_polygon_changes_nothing(start, reverse, right, up, level):
    corners = (STEPPED[start:] + STEPPED[:start])[:: -1 if reverse else 1]
    moved = forces(
        {"section": [[x + right, z + up] for x, z in corners]},
        {"retention_level": level + up, "tailwater_level": 2.5 + up},
    )
    plain = forces({"section": STEPPED}, {"retention_level": level, "tailwater_level": 2.5})
    for key in ("vertical", "horizontal", "moment", "crack_length", "heel_stress"):
        assert getattr(moved, key) == approx(getattr(plain, key), rel=1e-6, abs=1e-5)


@given(
    st.floats(5, 14), st.floats(1, 18), st.floats(0.01, 3), st.sampled_from(["sliding", "overturning", "heel_stress"])
)
def test_more_water_never_makes_a_plain_section_safer(length, level, more, limit_state):
    section = {"section": [[0, 0], [length, 0], [2, 12], [0, 12]]}
    low, high = (g_of(dam(section, {"retention_level": water}), limit_state) for water in (level, level + more))
    assert high <= low + 1e-9


@pytest.mark.parametrize("limit_state", ["sliding", "overturning", "heel_stress"])
def test_a_floating_monolith_fails_whatever_else_holds(limit_state):
    data = dam({"section": SLOPED}, variables=RANDOM)
    assert (
        g_of(
            data,
            limit_state,
            concrete_unit_weight=5.0,
            uplift_force_factor=2.0,
            uplift_moment_factor=-9.0,
            tan_basic_friction=-2.0,
        )
        < 0
    )


def test_friction_does_not_come_back_past_its_pole():
    margins = [g_of(dam(), "sliding", tan_basic_friction=0.7, tan_dilation=value) for value in (0.3, 1.4, 1.5, 30.0)]
    assert margins == sorted(margins) and margins[0] > 0


def test_inclined_base_by_hand():
    """A 3-4-5 base that rises toward the toe, under water 8 m deep at the heel."""
    found = forces({"section": [[0, 0], [8, 6], [8, 10], [0, 10]], "crack": 0}, {"retention_level": 8})
    weight, thrust = 24 * 56, 320
    assert found.uplift == approx(80 * 10 / 2)
    assert (found.vertical, found.horizontal) == approx(
        (0.8 * weight + 0.6 * thrust - 400, 0.8 * thrust - 0.6 * weight)
    )


def test_water_on_both_sides_of_a_submerged_body_is_its_buoyancy():
    found = forces({"section": STEPPED}, {"retention_level": 12, "tailwater_level": 12}, {"concrete_unit_weight": 30})
    assert found.horizontal == approx(0, abs=1e-9)
    assert found.vertical == approx(load(found, "self-weight")[1] * 20 / 30)
    assert found.moment == approx(load(found, "self-weight")[2] * 20 / 30)


def test_a_pocket_behind_a_lip_is_dry_until_the_lip_is_overtopped():
    lipped = {"section": [[0, 0], [10, 0], [10, 12], [4, 12], [4, 6], [1, 6], [1, 9], [0, 9]]}
    assert [item.name for item in forces(lipped, {"retention_level": 8}).loads] == [
        "self-weight",
        "head water, horizontal",
        "uplift",
    ]
    assert load(forces(lipped), "head water")[:2] == approx((500, 10 * (1 + 3 * 4)))


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ([[0, 0], [10, 12], [10, 0], [0, 12]], "crosses or touches itself at (5, 6)"),
        ([[0, 0], [5, 5], [10, 10]], "one line"),
        ([[0, 0], [10, 0]], "three"),
        ([[5, 0], [10, 12], [0, 12]], "state it as base"),
    ],
)
def test_impossible_sections(section, cause):
    assert cause in refusal(dam({"section": section}))


def test_extra_points_on_the_base_and_a_closing_point_are_harmless():
    assert forces({"section": [[4, 0], *BLOCK[1:], [0, 0], [4, 0]]}).moment == approx(forces().moment)
