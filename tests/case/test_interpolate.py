"""The formula function `interpolate` against numpy's and against hand-worked values."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import formula_case, g_of, refusal

from pmcd_ot.case.formulas.functions import interpolate

NUMBERS = st.integers(-1000, 1000).map(lambda number: number / 7)


@given(st.dictionaries(NUMBERS, NUMBERS, min_size=2, max_size=8), st.lists(NUMBERS, min_size=1))
def test_it_agrees_with_numpy(points, places):
    table = np.array(sorted(points.items()))
    assert interpolate(np.array(places), *table.ravel()) == approx(np.interp(places, *table.T))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("interpolate(3, 1, x1, x1 + 3, 10)", 6),
        ("interpolate(x1, 0, 1, 2, 1, 2, 7, 4, 9)", 7),
        ("interpolate(x1 - 0.01, 0, 1, 2, 1, 2, 7, 4, 9)", 1),
        ("interpolate(0, x1, 1, 1, 5)", np.nan),
        ("interpolate(sqrt(-x1), 0, 1, 1, 5)", np.nan),
    ],
)
def test_random_points_steps_and_what_is_undefined(formula, value):
    with np.errstate(invalid="ignore"):
        assert g_of(formula_case(formula, 1), "g", x1=np.float64(2)) == approx(value, nan_ok=True)


def test_faulty_points_are_refused():
    assert "two or more pairs" in refusal(formula_case("interpolate(x1, 0, 1, 2)"))
    assert "must rise, but 1 follows 2" in refusal(formula_case("interpolate(x1, 2, 0, 1, 5)"))
