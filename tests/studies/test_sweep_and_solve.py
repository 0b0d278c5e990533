"""Sweeps and searches against closed forms."""

import copy
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from support import CASES, FLOOD, SLOPED, assess, dam, formula_case, normal

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.case.inputs import named_inputs

MARGIN = formula_case("R - S", {"R": normal(10, 1.5), "S": normal(4, 2)}, target=3)
SLIDING = {"tan_basic_friction": normal(0.4, 0.05), "tan_dilation": 0}
ANCHORED = dam({"crack": 0, "anchors": [{"force": 1, "x": 2}]}, variables=SLIDING, limit_states="sliding")


def test_sweep_over_two_inputs():
    frame = pmcd_ot.sweep(pmcd_ot.load_case(MARGIN), {"R.mean": [8, 12], "S.sd": [1, 2, 3]}, method="form").to_frame()
    assert frame["beta"].tolist() == approx(
        [(r - 4) / math.hypot(1.5, s) for r in (8, 12) for s in (1, 2, 3)], abs=1e-3
    )


def test_fragility_curve():
    rows = pmcd_ot.sweep(
        pmcd_ot.load_case(dam({"crack": 0}, variables=SLIDING, limit_states="sliding")), {"retention_level": [9, 11]}
    ).rows
    assert [row.beta for row in rows] == approx([(0.4 - 5 * h**2 / (2880 - 50 * h)) / 0.05 for h in (9, 11)], abs=0.02)


@pytest.mark.parametrize(
    ("name", "values", "limit_state"),
    [
        ("intact_fraction", [0, 1], "sliding"),
        ("B1.rock_joint.depth", [2, 6], "rock_joint"),
        ("tan_dilation.sd", [0.06, 0.02], "sliding"),
    ],
)
def test_inputs_are_found_by_name(name, values, limit_state):
    case = pmcd_ot.load_case(CASES / "buttress-dam.yaml")
    worse, better = pmcd_ot.sweep(case, {name: values}, situation=1, limit_state=limit_state, method="form").rows
    assert better.beta > worse.beta + 0.1


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("level", "fits several inputs"),
        ("tan_dilatation.sd", "did you mean 'tan_dilation'"),
        ("water.depth", "no input"),
    ],
)
def test_bad_names(name, cause):
    with pytest.raises(pmcd_ot.InputError, match=cause):
        pmcd_ot.sweep(pmcd_ot.load_case(CASES / "buttress-dam.yaml"), {name: [1]})


def test_an_impossible_point_is_reported_and_the_others_are_kept():
    found = pmcd_ot.sweep(pmcd_ot.load_case(MARGIN), {"S.sd": [2, -1, 2]}, method="form")
    assert [row.beta for row in found.rows] == [approx(2.4), None, approx(2.4)]
    assert "greater than 0" in found.rows[1].status and not found.established


def test_an_input_without_effect_is_pointed_out():
    case = pmcd_ot.load_case(dam(variables=SLIDING, limit_states="sliding"))
    assert "No β changes" in pmcd_ot.sweep(case, {"rock_strength": [10, 20]}, method="form").warnings[0]


def test_solve_a_mean():
    found = pmcd_ot.solve(pmcd_ot.load_case(MARGIN), "R.mean", 5, 20)
    assert (found.status, found.safe_side, found.value) == ("ok", "above", approx(4 + 3 * 2.5, abs=0.05))
    assert found.confirmation.beta == approx(3, abs=0.03)


def test_solve_the_highest_water_level():
    """The friction at β = 4.8 is 0.16, and 0.16 (2880 - 50 h) = 5 h²."""
    case = pmcd_ot.load_case(dam({"crack": 0}, variables=SLIDING, limit_states="sliding"))
    found = pmcd_ot.solve(case, "retention_level", 5, 12)
    assert (found.safe_side, found.value) == ("below", approx((-8 + math.sqrt(64 + 20 * 0.16 * 2880)) / 10, abs=0.02))


def test_solve_the_anchor_force_and_the_base_length():
    force = pmcd_ot.solve(pmcd_ot.load_case(ANCHORED), "anchors.force", 1, 3000)
    assert force.value == approx((500 / 0.16 - 2380) / 0.9, rel=0.04)
    plain = dam({"section": SLOPED, "crack": 0}, variables=SLIDING, limit_states="sliding")
    assert pmcd_ot.solve(pmcd_ot.load_case(plain), "base_length", 10, 50).value == approx(
        (500 / 0.16 - 288) / 94, rel=0.01
    )


def test_solve_for_a_system():
    data = formula_case(
        {"a": "R - x", "b": "R - y"},
        {"R": 3, "x": normal(0, 1), "y": normal(0, 1)},
        target=3,
        systems={"s": {"series": ["a", "b"]}},
    )
    assert pmcd_ot.solve(pmcd_ot.load_case(data), "R", 2, 5, system="s").value == approx(
        ndtri(math.sqrt(ndtr(3))), abs=0.02
    )


@pytest.mark.parametrize(("lower", "upper", "word"), [(20, 30, "met in the whole"), (5, 8, "missed in the whole")])
def test_no_solution_is_said(lower, upper, word):
    found = pmcd_ot.solve(pmcd_ot.load_case(MARGIN), "R.mean", lower, upper)
    assert word in found.status and found.value is None


def test_a_form_solution_that_simulation_contradicts_is_not_confirmed():
    case = pmcd_ot.load_case(
        formula_case("R - x - 0.12 * y^2", {"R": 3, "x": normal(0, 1), "y": normal(0, 1)}, target=3)
    )
    assert "does not confirm" in pmcd_ot.solve(case, "R", 2, 4, method="form").status


def _written(data, path, value):
    """The case as its file would be with this value."""
    data = inner = copy.deepcopy(data)
    for step in path[:-1]:
        inner = inner[step]
    inner[path[-1]] = value
    return data


@pytest.mark.parametrize(
    ("name", "path", "values"),
    [
        ("base_length", ("monoliths", 0, "base_length"), [11, -1, 1, 5, 11]),
        ("monoliths.width", ("monoliths", 0, "width"), [1, 300, 2]),
        ("retention_level", ("water", "retention_level"), [10, 12.5, -1, 8]),
        ("q100", ("flood", "q100"), [400, 0, 1500, 300]),
        ("concrete_unit_weight", ("variables", "concrete_unit_weight"), [24, 240, 22]),
    ],
)
def test_each_point_is_the_case_that_has_its_value_written_in_it(name, path, values):
    """What a point takes over from the one before it changes no β, warning or fault."""
    data = dam({"section": SLOPED}, variables=SLIDING, flood=FLOOD, limit_states="sliding", situations=["4.2"])
    swept = pmcd_ot.sweep(pmcd_ot.load_case(data), {name: values}, method="form").rows
    for row, value in zip(swept, values, strict=True):
        try:
            alone = assess(_written(data, path, float(value)), method="form")
        except pmcd_ot.InputError as error:
            assert row.status == f"failed: {error}"
        else:
            (result,) = alone.results
            assert (row.status, row.beta, row.beta_annual) == (result.status, result.beta, result.beta_annual)
            assert set(row.warnings) <= {*alone.warnings, *result.warnings} and set(alone.warnings) <= set(row.warnings)


@pytest.mark.parametrize("file", ["gated-spillway.yaml", "old-dam.yaml", "owner-dam/dam.yaml", "margin.yaml"])
def test_a_case_with_sections_that_were_validated_before_equals_one_validated_anew(file):
    changed = pmcd_ot.load_case(CASES / file).with_inputs({"target": 4.0})
    assert changed.spec == type(changed.spec).model_validate(changed.document.data) and changed.spec.target == 4


def test_the_situations_follow_each_input_that_they_are_made_from():
    earthquake = {"horizontal": 0.1, "return_period": 500}
    own = {"name": "high", "water_level": 11, "occurrence": 0.1, "ice": False}
    case = pmcd_ot.load_case(dam(flood=FLOOD, earthquake=earthquake, situations=["4.2", "earthquake", own]))
    for inputs in ({"return_period": 100}, {"q100": 900}, {"high.occurrence": 0.2}, {"retention_level": 9}):
        before, changed = problems_of(case.with_inputs({})).situations, case.with_inputs(inputs)
        assert problems_of(changed).situations == problems_of(pmcd_ot.load_case(changed.document.data)).situations
        assert problems_of(changed).situations != before


def two_blocks(where):
    """The second monolith or the second situation is lighter than the catalogue's concrete."""
    own = {"variables": {"concrete_unit_weight": {"mean": 21, "sd": 1e-6}}}
    data = dam({"crack": 0}, variables=SLIDING | {"concrete_unit_weight": None}, limit_states="sliding")
    if where == "monoliths":
        return pmcd_ot.load_case(data | {"monoliths": [data["monoliths"][0], data["monoliths"][0] | own]})
    return pmcd_ot.load_case(data | {"situations": [1, {"name": "light", "occurrence": 1} | own]})


@pytest.mark.parametrize("where", ["monoliths", "situations"])
@pytest.mark.parametrize(("prefix", "second"), [("", 28), ("variables.", 21)])
def test_a_catalogue_variable_is_varied_although_only_one_part_overrides_it(where, prefix, second):
    """Closed form: the block slides where tan φ is below 500 / (120 γ - 500)."""
    inputs = {f"{prefix}concrete_unit_weight.mean": [28], "variables.concrete_unit_weight.sd": [1e-6]}
    found = pmcd_ot.sweep(two_blocks(where), inputs, method="form")
    expected = [(0.4 - 500 / (120 * weight - 500)) / 0.05 for weight in (28, second)]
    assert [row.beta for row in found.rows] == approx(expected, abs=2e-3)
    assert any(f"mean does not change where the case overrides it: {where}." in w for w in found.warnings) == bool(
        prefix
    )


def test_solving_warns_of_an_override_only_where_it_is_looked_at():
    case, name = two_blocks("monoliths"), "variables.concrete_unit_weight.mean"
    for monolith, warned in (("M1", False), ("M2", True)):
        found = pmcd_ot.solve(case, name, 18, 40, monolith=monolith, target=3, method="form")
        assert (found.established, any("overrides it" in w for w in found.warnings)) == (not warned, warned)


@pytest.mark.parametrize("name", ["M1.width", "monoliths.width"])
def test_the_width_of_a_monolith_is_not_that_of_its_gallery(name):
    case = pmcd_ot.load_case(dam({"width": 7, "voids": [{"section": [[2, 2], [4, 2], [4, 4], [2, 4]], "width": 3}]}))
    monolith = case.with_inputs({name: 9}).spec.monoliths[0]
    assert (monolith.width, monolith.voids[0].width) == (9, 3)
    with pytest.raises(pmcd_ot.InputError, match=r"monoliths\.M1\.voids\.1\.width, monoliths\.M1\.width"):
        case.with_inputs({"width": 9})


def test_what_a_changed_case_reuses_is_what_it_would_make_anew():
    """The reference is the same changed case, without the work kept from the one before."""

    def outcome(case):
        problems = problems_of(case)
        problem = problems.problem(problems.select(situation="4.2", limit_state="sliding")[0])
        return problems.situations, problem.at_scores(np.full((1, len(problem.model.names)), 1.5)).tolist()

    case = pmcd_ot.load_case(CASES / "gravity-dam.yaml")
    stated = {name: value for name, value in named_inputs(case.spec, "M1") if value} | {"base_length": 17.0}
    assert len(stated) > 8
    for name, value in stated.items():
        outcome(case)
        changed = case.with_inputs({name: value + 1 if isinstance(value, int) else 0.999 * value})
        assert outcome(changed) == outcome(replace(changed, _reused={})), name


def test_a_system_is_solved_for_over_the_whole_year_unless_a_situation_is_named():
    """Closed form: the year is survived with Φ(R) (1 − 0.5 Φ(−R)), and the first situation with Φ(R)."""
    situations = {"usual": {}, "flood": {"occurrence": 0.5}}
    keys = {"target": 3, "situations": situations, "systems": {"s": {"series": ["a", "b"]}}}
    case = pmcd_ot.load_case(formula_case({"a": "R - x", "b": "R + 9 - x"}, {"R": 3, "x": normal(0, 1)}, **keys))
    solution = pmcd_ot.solve(case, "R", 2, 5, system="s", method="form")
    assert solution.value == approx(-ndtri(ndtr(-3) / 1.5), abs=0.005)
    assert (solution.status, solution.confirmation.situation) == ("ok", "usual + flood")
    rows = pmcd_ot.sweep(case, {"R": [3]}, system="s", method="form").rows
    assert [row.verdict for row in rows[1:]] == ["pass", "fail"]
    assert rows[-1].beta_annual == approx(ndtri(ndtr(3) * (1 - 0.5 * ndtr(-3))), abs=1e-3)
    (alone,) = pmcd_ot.sweep(case, {"R": [3]}, system="s", situation="usual", method="form").rows
    assert alone.beta_annual == approx(3, abs=1e-3)
