"""Systems against closed forms, one-dimensional quadrature and OpenTURNS's SystemFORM."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import norm
from support import assess, formula_case

import pmcd_ot
from pmcd_ot.reliability.systems.bounds import both_fail

THREE = {"a": "2.5 - x1", "b": "1000 * (2.7 - x2)", "c": "1e-3 * (2 - x3)"}
A, B, C = ndtr(-2.5), ndtr(-2.7), ndtr(-2)


def equicorrelated(count, beta, rho):
    states = {f"g{i}": f"{beta} - sqrt({rho}) * x1 - sqrt({1 - rho}) * x{i + 2}" for i in range(count)}
    shared = np.linspace(-12, 12, 20001)
    safe = count * norm.logcdf((beta - np.sqrt(rho) * shared) / np.sqrt(1 - rho))
    pf = -np.expm1(safe) @ norm.pdf(shared) * (shared[1] - shared[0])
    return formula_case(states, count + 1, systems={"all": {"series": list(states)}}), pf


@pytest.mark.parametrize("method", ["auto", "form", "importance"])
@pytest.mark.parametrize(
    ("system", "pf"),
    [
        ({"series": ["a", "b", "c"]}, 1 - (1 - A) * (1 - B) * (1 - C)),
        ({"parallel": ["a", "b", "c"]}, A * B * C),
        ({"parallel": ["c", {"series": ["a", "b"]}]}, C * (A + B - A * B)),
        ({"series": ["a", {"parallel": ["b", "c"]}]}, A + (1 - A) * B * C),
    ],
)
def test_nested_systems_of_independent_modes(method, system, pf):
    found = assess(formula_case(THREE, 3, systems={"s": system}), method=method).systems[0]
    assert found.beta == approx(-ndtri(pf), abs=0.025)
    assert found.simple_bounds[0] <= 1.1 * pf and pf <= 1.1 * found.simple_bounds[1]


@pytest.mark.parametrize(
    ("count", "beta", "rho"), [(60, 4.5, 0.8), (6, 9, 0.9), (3, -0.7, 0.8), (12, 1, 0.5), (4, -3, 0.3)]
)
def test_series_of_correlated_modes(count, beta, rho):
    data, pf = equicorrelated(count, beta, rho)
    found = assess(data).systems[0]
    assert found.beta == approx(-ndtri(pf), abs=0.03)
    assert sum(found.shares.values()) == approx(1)


def test_bounds_and_shares():
    found = assess(formula_case(THREE, 3, systems={"s": {"series": ["a", "b", "c"]}}), method="form").systems[0]
    assert found.simple_bounds == approx((C, A + B + C), rel=1e-3)
    assert found.ditlevsen_bounds == approx((A + B + C - A * B - A * C - B * C, A + B + C - A * C - B * C), rel=1e-3)
    assert found.shares["c"] == approx(C / (A + B + C), abs=0.02)


def test_ditlevsens_bounds_of_correlated_modes():
    """Each mode is β - a x1 - √(1 - a²) x, so that one quadrature over x1 gives each joint probability."""
    modes = {"a": (2.4, 0.95), "b": (2.0, 0.5), "c": (2.6, 0.9), "d": (2.2, 0.8)}

    def given_x1(name, x):
        beta, share = modes[name]
        return ndtr((share * x - beta) / np.sqrt(1 - share**2))

    def p(names):
        return quad(lambda x: norm.pdf(x) * np.prod([given_x1(name, x) for name in names]), -9, 9)[0]

    states = {
        name: f"{beta} - {share} * x1 - sqrt(1 - {share}^2) * x{index}"
        for index, (name, (beta, share)) in enumerate(modes.items(), 2)
    }
    found = assess(formula_case(states, 5, systems={"s": {"series": list(states)}}), method="form").systems[0]
    # The likeliest mode comes first: b, d, a, c.
    first_two = p("b") + p("d") - p("bd")
    lower = first_two + max(p("a") - p("ab") - p("ad"), 0) + max(p("c") - p("cb") - p("cd") - p("ca"), 0)
    upper = first_two + p("a") - max(p("ab"), p("ad")) + p("c") - max(p("cb"), p("cd"), p("ca"))
    assert found.ditlevsen_bounds == approx((lower, upper), rel=1e-4)
    exact = quad(lambda x: norm.pdf(x) * (1 - np.prod([1 - given_x1(name, x) for name in modes])), -9, 9)[0]
    assert found.ditlevsen_bounds[0] < exact < found.ditlevsen_bounds[1]


def test_union_event_under_system_form():
    data = equicorrelated(3, 3.5, 0.8)[0]
    case = pmcd_ot.load_case(data)
    event = pmcd_ot.system(case, "all").event
    assert isinstance(event, ot.UnionEvent)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.0] * 4)
    algorithm = ot.SystemFORM(solver, event)
    algorithm.run()
    assert pmcd_ot.assess(case, method="form").systems[0].pf == approx(
        algorithm.getResult().getEventProbability(), rel=0.04
    )


def test_reported_cov_of_a_system_is_the_real_scatter():
    case = pmcd_ot.load_case(equicorrelated(3, 4, 0.9)[0])
    runs = [pmcd_ot.assess(case, seed=seed, samples=50_000).systems[0] for seed in range(50)]
    scatter = np.std([run.pf for run in runs], ddof=1) / np.mean([run.pf for run in runs])
    assert 1 / 1.5 < np.mean([run.cov for run in runs]) / scatter < 1.5


def test_a_component_without_a_result_leaves_the_system_without_one():
    states = {"a": "3 - x1", "undefined": "3 - sqrt(x2)", "safe": "1 + x2^2"}
    systems = assess(
        formula_case(states, systems={"s": {"series": ["a", "undefined"]}, "t": {"series": ["a", "safe"]}})
    ).systems
    assert (systems[0].status, systems[0].beta) == ("a component has no result", None)
    assert systems[1].beta == approx(3, abs=0.02)


@given(st.floats(-2, 8), st.floats(-2, 8), st.floats(0, 0.98))
def test_bivariate_probability_against_quadrature(first, second, rho):
    expected = quad(
        lambda x: norm.pdf(x) * ndtr((rho * x - second) / np.sqrt(1 - rho**2)),
        first,
        15,
        epsabs=0,
        points=[max(first, second) + 0.01],
    )
    assert both_fail(first, second, rho) == approx(expected[0], rel=1e-4, abs=0)


def beyond_three(conditional):
    return quad(lambda x: norm.pdf(x) * ndtr(conditional(x)), 3, 12, epsabs=0)[0]


@pytest.mark.parametrize("method", ["form", "sorm"])
@pytest.mark.parametrize(
    ("a", "b", "pf"),
    [
        ("3 - x1", "2.5 - x2 - 0.15 * x1^2", beyond_three(lambda x: 0.15 * x**2 - 2.5)),
        ("3 - x1", "2.5 - x2 + 0.1 * x1^2", beyond_three(lambda x: -0.1 * x**2 - 2.5)),
        ("3.2 + x1", "9 - (x1 + 0.1)^2", ndtr(-3.2)),
        ("2 - abs(x1)", "2 - abs(x2)", 4 * ndtr(-2) ** 2),
        ("-1 - x1", "-1.5 - x2", ndtr(1) * ndtr(1.5)),
    ],
)
def test_parallel_systems_are_linearised_at_their_joint_design_points(method, a, b, pf):
    """Against quadrature and closed forms."""
    found = assess(formula_case({"a": a, "b": b}, systems={"s": {"parallel": ["a", "b"]}}), method=method).systems[0]
    assert (found.status, found.beta) == ("ok", approx(-ndtri(pf), abs=0.03))
    assert "joint design point" in found.steps[0]


@pytest.mark.parametrize("method", ["form", "taylor"])
@pytest.mark.parametrize("kind", ["series", "parallel"])
def test_planes_give_no_interval_and_keep_the_doubts_of_their_components(method, kind):
    states = {"a": "3 - abs(x1 + 0.01)", "b": "3 - x2"}
    assessment = assess(formula_case(states, systems={"s": {kind: ["a", "b"]}}), method=method)
    found, doubt = assessment.systems[0], assessment.result("a").warnings[0]
    assert (found.cov, found.beta_interval) == (None, (None, None))
    assert any(warning.startswith("a") and warning.endswith(doubt) for warning in found.warnings)


def test_a_system_says_that_it_took_a_component_as_unable_to_fail():
    found = assess(formula_case({"a": "exp(x1)", "b": "5 - x2"}, systems={"s": {"series": ["a", "b"]}})).systems[0]
    assert found.warnings[0].startswith("a: No search reached")


def test_form_does_not_claim_that_a_parallel_system_cannot_fail():
    data = formula_case({"a": "3 - x1", "b": "3 + x1"}, systems={"s": {"parallel": ["a", "b"]}})
    assert assess(data, method="form").systems[0].status == "no design point found"
