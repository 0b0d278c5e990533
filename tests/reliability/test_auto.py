"""The default method on public benchmarks, and on problems with closed-form answers."""

import math

import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri
from support import CASES, assess, estimate

import pmcd_ot
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import analyse


@pytest.mark.parametrize("path", sorted((CASES / "benchmarks").glob("*.yaml")), ids=lambda path: path.stem)
def test_public_benchmarks_for_ten_seeds(path):
    case = pmcd_ot.load_case(path)
    problem = pmcd_ot.problem(case, "g")
    for seed in range(10):
        found = analyse(problem, "auto", Options(seed))
        assert (found.status, found.beta) == ("ok", approx(case.spec.crosscheck[0].beta, abs=0.05))
        assert found.cov <= 0.03


@pytest.mark.parametrize("beta", [-5, -1, 0, 0.5, 3, 8, 12, 20])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
def test_any_beta_at_any_scale(beta, scale):
    found = estimate(f"{scale} * ({beta} - (x1 + x2) / sqrt(2))")
    assert found.beta == approx(beta, abs=0.025)
    assert found.beta_form == approx(beta, abs=1e-3)


@pytest.mark.parametrize(
    ("g", "count", "pf"),
    [
        ("max(3 - x1, 3 - x2)", 2, ndtr(-3) ** 2),
        ("max(14 - x1, 14 - x2)", 2, ndtr(-14) ** 2),
        ("if(x1 + x2 + x3 + x4 > 10, -1, 9 - x5)", 5, ndtr(-5)),
        ("if(x1 > 12, -1, 1)", 1, ndtr(-12)),
        ("min(1, 4.5 - x1)", 1, ndtr(-4.5)),
        ("max(0, 4 - x1)", 1, ndtr(-4)),
        ("min(5 - x1, 1000 * (3 - x2))", 2, ndtr(-3) + ndtr(-5)),
        ("exp(30) - exp(6 * x1)", 1, ndtr(-5)),
        ("64 - x1^2 - x2^2", 2, math.exp(-32)),
        ("(x1 - 4)^2 + (x2 - 4)^2 - 0.25", 2, stats.ncx2.cdf(0.25, 2, 32)),
        (f"min({', '.join(f'5 - x{i}' for i in range(1, 21))})", 20, 20 * ndtr(-5)),
        ("4 - x1 + 0 * x2", 3, ndtr(-4)),
    ],
    ids=lambda value: str(value)[:25],
)
def test_kinks_jumps_plateaus_and_hidden_regions(g, count, pf):
    found = estimate(g, count)
    assert (found.status, found.beta) == ("ok", approx(-ndtri(pf), abs=0.03))


@pytest.mark.parametrize(
    ("g", "status"),
    [
        ("exp(-x1)", "g cannot fail"),
        ("max(0.5, 3 - x1)", "g cannot fail"),
        ("2", "g cannot fail"),
        ("-1 - x1^2", "g always fails"),
        ("3 - x1 + 0 * sqrt(2 - x1)", "g is not a number"),
        ("log(-1 - x1^2)", "g is not a number"),
    ],
)
def test_what_has_no_beta_is_reported_as_that(g, status):
    found = estimate(g)
    assert (found.status, found.beta) == (status, None)


def test_an_undefined_region_that_is_negligible_gives_a_warning_only():
    found = estimate("3 - x1 + 0 * sqrt(5.5 - x2)")
    assert found.beta == approx(3, abs=0.02)
    assert "not a number" in found.warnings[0]


def test_a_budget_too_small_is_admitted():
    found = estimate("5 - x1", samples=500)
    assert found.status == "sampling did not reach its precision"
    assert found.cov > 0.03


def test_the_fallback_is_recorded():
    steps = " ".join(assess(CASES / "benchmarks" / "rp54.yaml").results[0].steps)
    assert "FORM" in steps and "subset simulation" in steps
