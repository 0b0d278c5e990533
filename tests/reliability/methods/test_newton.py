"""Newton's steps, and the narrow failure regions that the search must find, against closed forms."""

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import CASES, problem_of

import pmcd_ot
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.methods.newton import Probe, approach
from pmcd_ot.reliability.standard_space import StandardSpace


def test_one_call_gives_the_derivatives_of_a_quadratic():
    """Closed form: the derivatives of the polynomial at (1, -2, 0.5)."""
    space = StandardSpace(problem_of("7 + 2 * x1 - x2 + 0.3 * x1 * x3 - 0.4 * x2^2", 3))
    local = Probe(space, np.array([[9.0, 9.0, 9.0], [1.0, -2.0, 0.5]]), curved=True)[1]
    assert (local.margin, local.slopes) == (approx(9.55), approx([2.15, 0.6, 0.3]))
    assert local.curvature == approx(np.array([[0, 0, 0.3], [0, -0.8, 0], [0.3, 0, 0]]), abs=1e-5)


@settings(max_examples=25)
@given(st.floats(0.5, 9), st.floats(-0.04, 0.6), st.floats(0, 6.28))
def test_the_steps_reach_the_vertex_of_a_turned_parabola(beta, bend, angle):
    """Closed form: the vertex is the nearest point while the parabola bends less than the circle through it."""
    c, s = f"({np.cos(angle):.9f})", f"({np.sin(angle):.9f})"
    space = StandardSpace(problem_of(f"{beta} - ({c} * x1 + {s} * x2) + ({bend:.9f}) * ({c} * x2 - {s} * x1)^2"))
    vertex = beta * np.array([np.cos(angle), np.sin(angle)])
    walk = approach(space, np.array([0.8 * vertex + [0.3, -0.2]]))[0]
    assert walk.converged and walk.end == approx(vertex, abs=0.06)


def test_the_steps_stop_at_a_jump_that_the_slope_does_not_lead_to():
    space = StandardSpace(problem_of("if(x1 > 3, -9, 9) - 0.9 * x1 + 0 * x2"))
    walk = approach(space, np.array([[2.99, 0.0]]))[0]
    assert walk.at_jump and not walk.converged


def test_form_seldom_misses_a_narrow_region_beside_the_first():
    """Closed form: the corner (7, 3) is nearer than the plane at 8. As g gives no sign of it, only a scan finds it."""
    problem = problem_of("if(min(x1 - 7, x2 - 3) > 0, -1, 8 - x1) + 0 * (x3 + x4)", 4)
    betas = [analyse(problem, "form", Options(seed)).beta for seed in range(60)]
    assert sum(beta == approx(np.hypot(7, 3), abs=0.01) for beta in betas) >= 54


def test_form_seldom_misses_a_nearer_wedge_that_lies_mostly_behind_the_first_plane():
    """Closed form: the wedge's tip (14, 5) is nearer than the plane at 16. Only its tip lies before that plane."""
    wedge = "x1 - 14 - 0.5 * (abs(x2 - 5) + abs(x3) + abs(x4))"
    problem = problem_of(f"if({wedge} > 0, -1, 16 - x1) + 0 * (x5 + x6 + x7)", 7)
    betas = [analyse(problem, "form", Options(seed)).beta for seed in range(12)]
    assert sum(beta == approx(np.hypot(14, 5), abs=0.02) for beta in betas) >= 8


@pytest.mark.soak
def test_the_narrow_region_of_the_spillway_is_found_for_every_seed():
    """A point that fails at a distance of 14.4 bounds β. The scans once stopped at a corner at 16.3."""
    data = yaml.safe_load((CASES / "gated-spillway.yaml").read_text()) | {"situations": [{"name": 4, "gates": "open"}]}
    problem = pmcd_ot.problem(pmcd_ot.load_case(data), "overturning", monolith="P2", situation="4.1")
    for seed in range(20):
        found = analyse(problem, "form", Options(seed)).design_points[0]
        assert found.beta < 14.4
        assert StandardSpace(problem).g(1.001 * found.point[None]) <= 0


def test_walks_that_share_their_calls_keep_their_own_gaps():
    """Closed form: the plane is at 4, and both starts are half their distance from it."""
    space = StandardSpace(problem_of("4 - x1 + 0 * x2"))
    free, held = approach(space, np.array([[8.0, 0.0], [8.0, 0.0]]), gaps=[np.inf, 0.04])
    assert free.end == approx([4, 0]) and held.end == approx([8, 0])
