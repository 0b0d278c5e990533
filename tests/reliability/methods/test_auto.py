"""The default method on public benchmarks, and on problems with closed-form answers."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri
from support import CASES, assess, estimate

import pmcd_ot
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import analyse, regions


@pytest.mark.parametrize("path", sorted((CASES / "benchmarks").glob("*.yaml")), ids=lambda path: path.stem)
def test_public_benchmarks_for_several_seeds(path):
    """The references are otbenchmark's. Many variables take long, and `make bench` gives those ten seeds too."""
    case = pmcd_ot.load_case(path)
    problem = pmcd_ot.problem(case, "g")
    for seed in range(10 if len(problem.model.names) < 20 else 3):
        problem = replace(problem, check_samples=20_000) if seed else problem  # for the time it takes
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
    assert "not a number" in str(found.warnings[0])


def test_a_budget_too_small_is_admitted():
    found = estimate("5 - x1", samples=500)
    assert found.status == "sampling did not reach its precision"
    assert found.cov > 0.03


def test_the_fallback_is_recorded():
    steps = " ".join(assess(CASES / "benchmarks" / "rp54.yaml").results[0].steps)
    assert "FORM" in steps and "subset simulation" in steps


def band(centre, half_width):
    return ndtr(centre + half_width) - ndtr(centre - half_width)


@pytest.mark.parametrize(
    ("g", "count", "pf"),
    [
        ("5 - x1 - 10 * (abs((x2 + x3 + x4) / sqrt(3) - 1) < 0.0001)", 4, band(1, 1e-4) + ndtr(-5)),
        ("6 - x1 - 20 * (abs(x2 - 3.5) < 0.001)", 2, band(3.5, 1e-3) + ndtr(-6)),
        ("3 - x1 - 10 * (abs(x2 - 1) < 0.001)", 2, 1 - (1 - band(1, 1e-3)) * ndtr(3)),
        ("x1 - 5 + 10 * (abs(x2 - 1) < 0.001)", 2, 1 - band(1, 1e-3) - ndtr(-5)),
        ("if(abs(x1 + 0.5) < 0.0002, -1, 1)", 1, band(-0.5, 2e-4)),
        ("5 - x1 - 10 * (max(x2, x3, x4, x5, x6, x7, x8) < -0.6)", 8, ndtr(-0.6) ** 7 + ndtr(-5)),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_region_that_g_gives_no_sign_of_is_found(g, count, pf):
    """The probabilities are closed forms."""
    for seed in range(2):
        found = estimate(g, count, seed=seed)
        assert (found.status, found.beta) == ("ok", approx(-ndtri(pf), abs=0.03))


def test_regions_that_no_density_covers_get_an_honest_interval():
    """Thin bands around every whole number hold 1e-4 together (closed form)."""
    found = estimate("5 - x1 - 10 * (abs(x2 - floor(x2 + 0.5)) < 0.00005)")
    assert found.interval[0] < -ndtri(1e-4 + ndtr(-5)) < found.interval[1] < found.interval[0] + 0.1


def test_importance_sampling_admits_a_missed_region():
    found = estimate("5 - x1 - 10 * (abs(x2 - 1) < 0.00005)", method="importance")
    assert found.status == "the methods disagree"


def test_a_cap_on_regions_is_reported_and_does_not_bias_beta(monkeypatch):
    monkeypatch.setattr(regions, "MOST_REGIONS", 6)
    g = f"4 - max({', '.join(f'x{i + 1}' for i in range(16))})"
    found = estimate(g, 16, samples=40_000)
    assert found.beta == approx(ndtri(ndtr(4) ** 16), abs=0.04)
    for warnings in (found.warnings, estimate(g, 16, "form").warnings):
        assert "stopped at its limit" in " ".join(map(str, warnings))


@pytest.mark.parametrize("method", ["auto", "importance"])
@pytest.mark.parametrize("samples", [1, 2, 10])
def test_a_few_samples_claim_no_precision(method, samples):
    for seed in range(2):
        found = estimate("3 - x1", 1, method, seed, samples)
        assert found.status != "ok" and found.interval == (None, None)


@pytest.mark.parametrize("method", ["auto", "form", "monte-carlo"])
def test_a_design_point_that_sampling_contradicts_is_searched_for_again(method):
    """The nearest point of a ball lies on the line to its centre."""
    ball = " + ".join(f"(x{i} - 0.8)^2" for i in range(1, 7))
    for seed in range(3):
        found = estimate(f"min(5 - x7, 100 * ({ball} - 1.5))", 7, method, seed, 100_000)
        assert found.beta_form == approx(0.8 * math.sqrt(6) - math.sqrt(1.5), abs=0.005)


@pytest.mark.parametrize("beta", [-37.8, -39.5])
def test_a_failure_so_certain_that_survival_underflows_still_has_its_beta(beta):
    """Closed form: a plane at this distance, turned so that no single variable leaves its range."""
    found = estimate(f"0.6 * x1 + 0.8 * x2 - {-beta}")
    assert (found.status, found.beta) == ("ok", approx(beta, abs=0.02))
