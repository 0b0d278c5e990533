"""Each method against closed forms, and the ways in which OpenTURNS alone would be silently wrong."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from support import CASES, assess, estimate, formula_case, normal, problem_of

import pmcd_ot
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import METHODS, analyse
from pmcd_ot.reliability.problem import Problem

MARGIN = {"R": normal(10, 1.5), "S": normal(4, 2)}


@pytest.mark.parametrize(
    "method", sorted(set(METHODS) - {"taylor", "ot.SubsetSampling", "ot.DirectionalSampling", "ot.NAIS"})
)
@pytest.mark.parametrize("sign", [1, -1])
def test_every_method_on_a_normal_margin_is_signed_and_repeatable(method, sign):
    found, again = (estimate(f"{sign} * (R - S)", MARGIN, method, seed=3) for _ in range(2))
    assert found.beta == approx(sign * 2.4, abs=0.04)
    assert found.beta == again.beta
    assert found.design_points[0].alpha == approx(sign * np.array([0.6, -0.8]), abs=1e-3)


@pytest.mark.parametrize(
    ("g", "beta"),
    [
        ("min(5 - x1, 1000 * (3 - x2))", 3),
        ("1e-7 * (4 - x1)", 4),
        ("max(3 - x1, 4 - x2)", 5),
        ("if(x1 > 3.5, -1, 6 - x2)", 3.5),
        ("3 - x1 * x2", math.sqrt(6)),
        ("x1", 0),
    ],
)
def test_form_finds_the_nearest_point(g, beta):
    assert estimate(g, method="form").beta == approx(beta, abs=0.005)


def test_form_reports_several_design_points():
    found = estimate("12.5 - abs(x1 * x2)", method="form")
    assert [point.beta for point in found.design_points] == approx([5] * 4, abs=1e-3)
    assert "4 design points" in str(found.warnings[0])


def test_a_further_design_point_that_hardly_matters_is_counted_without_a_warning():
    """Two half-spaces at 3 and 3.7 have Φ(-3) + Φ(-3.7) together, which is β = 2.976."""
    found = estimate("min(3 - x1, 3.7 + x1)", method="form")
    assert found.details == {"beta_of_all_design_points": approx(2.976, abs=0.001)}
    assert not found.warnings


@pytest.mark.parametrize("method", ["form", "sorm", "subset", "importance", "monte-carlo"])
@pytest.mark.parametrize("g", ["exp(-x1)", "max(0.5, 3 - x1)", "3 - x1 + 0 * sqrt(2 - x1)"])
def test_no_method_invents_a_beta(method, g):
    found = estimate(g, method=method, samples=5000)
    assert found.status != "ok" and found.beta is None


def test_form_is_refused_where_a_crude_sample_rules_it_out():
    assert assess(CASES / "benchmarks" / "rp63.yaml", method="form").results[0].status != "ok"


@pytest.mark.parametrize("sign", [1, -1])
def test_sorm_on_a_parabola(sign):
    """Breitung's and Hohenbichler's closed forms for curvature 0.2 at β = 3, and quadrature for Tvedt."""
    found = estimate(f"{sign} * (3 - x1 + 0.1 * x2^2)", method="sorm")
    mills = math.exp(-4.5) / math.sqrt(2 * math.pi) / ndtr(-3)
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    expected = {
        "beta_breitung": ndtr(-3) / math.sqrt(1 + 3 * 0.2),
        "beta_hohenbichler": ndtr(-3) / math.sqrt(1 + mills * 0.2),
        "beta_tvedt": weights @ ndtr(-3 - 0.1 * nodes**2) / weights.sum(),
    }
    assert found.details == approx({name: -sign * ndtri(pf) for name, pf in expected.items()}, abs=2e-3)


def test_sorm_does_not_depend_on_the_units():
    plain = estimate("R * A - 14", {"R": normal(2, 0.2), "A": normal(12, 1)}, "sorm")
    scaled = estimate("R * A - 14e5", {"R": normal(0.02, 0.002), "A": normal(12e7, 1e7)}, "sorm")
    assert scaled.beta == approx(plain.beta, abs=1e-4)


def test_sorm_refuses_a_kink_and_too_much_curvature():
    assert "kink" in estimate("max(3 - x1, 3 - x2)", method="sorm").status
    assert estimate("9 - x1^2 - x2^2", method="sorm").status != "ok"


@pytest.mark.parametrize("g", ["min(1, 4.5 - x1)", "if(x1 > 6, -1, 9 - x2)", "20 - x1"])
def test_subset_simulation_admits_being_misled(g):
    assert estimate(g, method="subset").status != "ok"


def test_subset_simulation_leaves_openturns_generator_alone():
    ot.RandomGenerator.SetSeed(5)
    expected = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetSeed(5)
    estimate("2 - x1", method="subset", samples=5000)
    assert ot.RandomGenerator.Generate() == expected


def test_monte_carlo_without_failures_gives_the_rule_of_three():
    found = estimate("7 - x1", method="monte-carlo", samples=100_000)
    assert (found.status, found.beta) == ("no failures in the sample", None)
    assert ndtr(-found.interval[0]) == approx(3e-5, rel=0.01)


def test_monte_carlo_holds_one_chunk_at_a_time():
    problem = problem_of("2 - x1 - x2")
    tracemalloc.start()
    analyse(problem, "monte-carlo", Options(samples=3_000_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3_000_000 * 8 / 4


@pytest.mark.parametrize(
    ("method", "g", "samples"),
    [
        ("monte-carlo", "2.5 - x1 + 0.1 * x2^2", 30_000),
        ("importance", "4.5 - x1 + 0.1 * x2^2", 4000),
        ("subset", "4 - x1 + 0.1 * x2^2", 5000),
        ("auto", "min(4.5 - x1 + 0.1 * x2^2, 4.7 + x2)", None),
    ],
)
def test_reported_cov_is_the_real_scatter(method, g, samples):
    problem = replace(problem_of(g), check_samples=1000)
    runs = [analyse(problem, method, Options(seed, samples)) for seed in range(50)]
    scatter = np.std([run.pf for run in runs], ddof=1) / np.mean([run.pf for run in runs])
    assert 1 / 1.5 < np.mean([run.cov for run in runs]) / scatter < 1.5


def test_taylor_series_by_hand():
    """F = R / S is 2.5, with swings 3 / 4 and 10 / 3.5 - 10 / 4.5 (Che Muda et al., eq. 7 to 9)."""
    found = estimate("R - S", {"R": normal(10, 1.5), "S": normal(4, 0.5)}, "taylor")
    spread = 1 + (math.hypot(0.75, 10 / 3.5 - 10 / 4.5) / 2 / 2.5) ** 2
    assert found.beta == approx(math.log(2.5 / math.sqrt(spread)) / math.sqrt(math.log(spread)))


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_interrupt_inside_openturns_is_not_taken_for_non_convergence(error):
    calls = []

    def g(values):
        calls.append(1)
        if len(calls) == 3:
            raise error
        return 3 - values["x1"] + 0.1 * values["x2"] ** 2

    with pytest.raises(error):
        analyse(Problem("g", problem_of("x1 + x2").model, g), "form")


def test_a_saturated_openturns_tail_is_not_trusted():
    capped = ot.TruncatedDistribution(ot.Normal(), 0.0)
    case = pmcd_ot.load_case(formula_case("11.5 - x1 - 0.3 * x2")).with_variable("x1", capped)
    assert "tail" in pmcd_ot.assess(case, method="form").results[0].status


@pytest.mark.soak
def test_form_with_many_variables():
    count = 600
    found = estimate(f"3 - ({' + '.join(f'x{i + 1}' for i in range(count))}) / sqrt({count})", count, "form")
    assert found.beta == approx(3, abs=1e-4)
