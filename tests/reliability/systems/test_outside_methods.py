"""A method from a plug-in works on problems and on systems, whatever its estimates hold."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import norm
from support import formula_case, problem_of

import pmcd_ot
from pmcd_ot.reliability.estimate import Estimate, Options
from pmcd_ot.reliability.methods import Method, analyse
from pmcd_ot.reliability.systems import analyse_system


def slopes(space):
    return space.g(np.eye(space.dimension)) - space.at_origin


def only_beta(space, options):
    return Estimate(beta=space.at_origin / np.linalg.norm(slopes(space)))


def with_alpha(space, options):
    return Estimate(beta=only_beta(space, options).beta, alpha=slopes(space) / np.linalg.norm(slopes(space)))


def with_points(space, options):
    points = options.generator().standard_normal((400_000, space.dimension))
    failed = points[space.g(points) <= 0]
    scores = space.problem.model.scores(failed)
    return Estimate(beta=-ndtri(len(failed) / len(points)), cov=len(failed) ** -0.5, rare_scores=scores)


@pytest.mark.parametrize("run", [only_beta, with_alpha, with_points])
@pytest.mark.parametrize("kind", ["series", "parallel"])
def test_systems_of_an_outside_method(run, kind):
    """Two planes at β = 2 with correlation 0.8, against quadrature."""
    both = quad(lambda x: norm.pdf(x) * ndtr((0.8 * x - 2) / 0.6), 2, 10)[0]
    data = formula_case({"a": "2 - x1", "b": "2 - 0.8 * x1 - 0.6 * x2"}, systems={"s": {kind: ["a", "b"]}})
    system, method = pmcd_ot.system(pmcd_ot.load_case(data), "s"), Method("mine", run)
    found = {component.name: analyse(component.problem, method) for component in system.components}
    estimate = analyse_system(system, found, method, Options()).estimate
    assert (estimate.method, estimate.status) == ("mine", "ok")
    assert estimate.beta == approx(-ndtri(both if kind == "parallel" else 2 * ndtr(-2) - both), abs=0.02)


@pytest.mark.parametrize("beta", [None, math.nan, math.inf])
def test_an_outside_method_cannot_pass_without_a_beta(beta):
    found = analyse(problem_of("3 - x1"), Method("mine", lambda space, options: Estimate(beta=beta)))
    assert (found.status, found.beta) == ("the analysis failed", None)
