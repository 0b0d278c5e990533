"""Formulas against hand-worked values."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import assess, formula_case, g_of, normal, refusal, written

import pmcd_ot

PIECES = [
    "x1",
    "x2",
    "y",
    "1",
    "0",
    "2.5e3",
    "1e999",
    *"+-*/^(),<=.'[ ",
    "**",
    "min(",
    "if(",
    "sqrt(",
    "truncated_lognormal(",
    "__",
    "é",
]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-x^2", -9),
        ("2^-1 * x", 1.5),
        ("2 ** x ^ 2", 512),
        ("12 / x / 2 * 5", 10),
        ("10 - x - 2", 5),
        ("1 / x + 2 * -x", 1 / 3 - 6),
        ("min(x, 5, 2) + max(x) + abs(-x)", 8),
        ("sin(pi / 6) * log(exp(x)) + sqrt(x + 1)", 3.5),
        ("if(x >= 3, 1, 2) + (x < 3)", 1),
        ("2 × x − x²", -3),
        ("tan_sum(0.5, 1 / x)", 1),
        ("truncated_trapezoidal(x - 3, 1, 9, 0, 0, 3, 3)", 2),
    ],
)
def test_values(formula, value):
    for x in (3, normal(3, 1)):
        assert g_of(formula_case(formula, {"x": x}), "g") == approx(value)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("__import__('os')", "unknown function"),
        ("x1.real", "where an operator should stand"),
        ("[x1 for x1 in x2]", "found '['"),
        ("x1 +", "ends where"),
        ("0,5 * x1", "write decimals with a point"),
        ("sqr(x1)", "did you mean 'sqrt'"),
        ("sqrt(x1, x2)", "takes 1"),
        ("X1 - 3", "did you mean 'x1'"),
        ("truncated_lognormal(x1, 0, 1, x2, 1)", "must be constants"),
    ],
)
def test_faults(formula, cause):
    assert cause in refusal(formula_case(formula))


def test_circles_and_unquoted_commas():
    assert "a → b → a" in refusal(formula_case("a", definitions={"a": "b + x1", "b": "2 * a"}))
    assert "in quotes" in refusal(written("format: 1\nvariables: {x: 1}\nlimit_states: {g: min(x, 2)}"))


def test_long_sums_and_chains_of_definitions():
    definitions = {"d0": " + ".join(["x1"] * 5000)} | {f"d{i}": f"d{i - 1} + 1" for i in range(1, 3000)}
    assert g_of(formula_case("d2999", definitions=definitions), "g", x1=1.0) == 7999


def test_situations_override_variables_and_definitions():
    situations = {
        "usual": {},
        "rare": {"occurrence": 0.01, "variables": {"S": {"mean": 7}}, "definitions": {"load": "S + 1"}},
    }
    found = assess(
        formula_case("10 - load", {"S": normal(4, 2)}, definitions={"load": "S"}, situations=situations), method="form"
    )
    assert [(r.beta, r.beta_annual) for r in found.results] == [approx((3, 3)), approx((1, 2.9504), abs=1e-3)]


@settings(max_examples=500)
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES), max_size=12).map("".join)))
def test_any_text_gives_a_problem_or_a_clear_error(text):
    try:
        problem = pmcd_ot.problem(pmcd_ot.load_case(formula_case(text)), "g")
    except pmcd_ot.InputError as error:
        assert "limit_states.g" in str(error)
    else:
        assert set(problem.model.names) <= {"x1", "x2"}
