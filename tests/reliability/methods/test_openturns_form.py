"""The reported design point is the one that `ot.FORM` computes on the real g."""

from dataclasses import replace
from unittest import mock

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support import CASES, assess, estimate, problem_of

from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.methods.design_point import finish
from pmcd_ot.reliability.methods.newton import approach
from pmcd_ot.reliability.standard_space import StandardSpace


@pytest.fixture
def runs(monkeypatch):
    """The function and the design point of each run of `ot.FORM` that converged."""
    seen = []
    run = ot.FORM.run

    def watched(form):
        run(form)
        seen.append((form.getEvent().getFunction(), np.array(form.getResult().getStandardSpaceDesignPoint())))

    monkeypatch.setattr(ot.FORM, "run", watched)
    return seen


@pytest.mark.parametrize(
    ("method", "expensive"), [("form", False), ("sorm", False), ("auto", False), ("monte-carlo", False), ("form", True)]
)
def test_ot_form_sees_the_real_g_and_its_point_is_reported(runs, method, expensive):
    """No expansion at the design point gives this g far away from it."""
    problem = replace(problem_of("2 - x1 + 0.3 * sin(x2) + 0.02 * x2^4"), expensive=expensive)
    found = analyse(problem, method)
    reported = found.design_points[0].point
    function = next(function for function, point in runs if np.array_equal(point, reported))
    far = np.array([[-3.0, 2.0], [5.0, -4.0], [1.0, 3.0]])
    ratios = np.array([function(point)[0] for point in far]) / StandardSpace(problem).g(far)
    assert ratios == approx(ratios[0], rel=1e-12)
    assert "ot.FORM computed it." in found.steps[0]


def test_ot_form_computes_every_design_point_of_the_model_codes_example(runs):
    results = assess(CASES / "published" / "pmcd-example.yaml", method="form").results
    distances = [np.linalg.norm(point) for _, point in runs]
    assert all(min(abs(abs(result.beta) - np.array(distances))) < 1e-12 for result in results)


def test_on_a_jump_our_point_stands_and_the_steps_say_so():
    """Closed form: g jumps at the edge of a quadrant, whose corner (3, 2) lies at 3.606."""
    found = estimate("if(min(x1 - 3, x2 - 2) > 0, -1, 6 - x2)", method="form")
    assert found.beta == approx(np.hypot(3, 2), abs=0.005)
    assert "a jump or a sharp bend that stops ot.FORM, so pmcd-ot's own search is used" in found.steps[0]


def test_an_expensive_model_pays_one_call_for_ot_form():
    """A plane takes two expansions of 1 + 2 calls, one call for `ot.FORM`, and two for the check of the sign."""
    found = analyse(replace(problem_of("3 - 0.6 * x1 - 0.8 * x2"), expensive=True), "form")
    assert found.beta == approx(3)
    assert found.evaluations <= 9


def test_the_check_of_a_design_point_shares_the_last_call_of_the_solver():
    """Closed form: the vertex of the parabola is at 3. The solver asks for its start and for one more point."""
    space = StandardSpace(problem_of("3 - x1 + 0.1 * x2^2"))
    walk = approach(space, np.array([[0.0, 0.5]]))[0]
    assert space.at_origin == 3
    with mock.patch.object(space, "g", wraps=space.g) as g:
        found = finish(space, walk, 1)
    assert found.by_openturns and found.beta == approx(3, abs=1e-3)
    assert g.call_count == 2
