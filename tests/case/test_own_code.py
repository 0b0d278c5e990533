"""What a user's own code gets and gives, by every way in: Python, a plug-in and a coupled model."""

import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import dam, formula_case, normal

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices
from pmcd_ot.notices.notice import WARNING_KINDS
from pmcd_ot.plugins import FailureMode, Load, LoadModel, Plugin, Prior

VARIABLES = {"R": normal(10, 1), "S": normal(5, 1)}
JOINT = {"lift_joints": [{"level": 4}]}


def margin(**keys):
    return formula_case({"g": "R - S"}, VARIABLES, **keys)


def codes(case):
    return [notice.code for notice in case_notices(problems_of(case)) if notice.kind in WARNING_KINDS]


def at_means(case, limit_state, **place):
    problem = pmcd_ot.problem(case, limit_state, **place)
    return float(problem.g(problem.model.means))


def as_plugin(load):
    def loads(monolith, plane):
        yield Load("own", lambda values: load(values, plane))

    return Plugin("own", [LoadModel(name="own", clause="", loads=loads)])


def with_load(data, load, way):
    if way == "plug-in":
        return pmcd_ot.load_case(data, plugins=[as_plugin(load)])
    return pmcd_ot.load_case(data).with_load("own", load)


def test_a_case_does_not_change_with_its_dict():
    data = formula_case({"g": "R - S"}, {"R": normal(10, 1), "S": normal(5, 1)})
    case = pmcd_ot.load_case(data)
    data["variables"]["R"]["mean"] = 14
    assert at_means(case.with_inputs({"S.mean": 4}), "g") == approx(10 - 4)


@pytest.mark.parametrize("way", ["Python", "plug-in"])
@pytest.mark.parametrize("z", [1.0, 9.0])
def test_a_load_acts_on_a_lift_joint_as_the_same_point_load_does(way, z):
    own = with_load(dam(JOINT), lambda values, plane: plane.force(2, z, 50.0, 20.0), way)
    stated = pmcd_ot.load_case(dam(JOINT | {"point_loads": [{"x": 2, "z": z, "horizontal": 50, "vertical": 20}]}))
    for name in ("sliding", "lift_joint_1_sliding", "lift_joint_1_overturning"):
        assert at_means(own, name) == approx(at_means(stated, name))


def test_a_load_acts_on_a_lift_joint_in_those_samples_in_which_it_is_not_below_it():
    case = pmcd_ot.load_case(dam(JOINT)).with_variable("z", normal(4, 1))
    case = case.with_load("own", lambda values, plane: plane.force(0, values["z"], horizontal=50.0))
    problem = pmcd_ot.problem(case, "lift_joint_1_sliding")
    below, within, above = problem.g(problem.model.means | {"z": np.array([3.0, 4.0, 5.0])})
    assert (below - within, below - above) == approx((50, 50))


def test_a_misspelt_name_is_an_input_error():
    cases = [
        pmcd_ot.load_case(margin()).with_variable("tan_dilation", 1).with_limit_state("g", lambda v: v["tan_dilaton"]),
        pmcd_ot.load_case(dam()).with_load("own", lambda values, plane: plane.force(0, 5, values["tan_dilaton"])),
    ]
    for case in cases:
        with pytest.raises(pmcd_ot.InputError, match="no variable 'tan_dilaton'; did you mean 'tan_dilation'"):
            pmcd_ot.assess(case, method="form")


@pytest.mark.parametrize("formula", ["R - S", "R - S - year"])
def test_a_function_and_a_model_get_the_year_of_a_formula_case(formula):
    case = pmcd_ot.load_case(formula_case({"g": formula}, VARIABLES, survival={"years": 50}))
    assert at_means(case.with_limit_state("own", lambda v: v["R"] + v["year"]), "own") == approx(61)
    assert at_means(case.with_model("own", lambda v: v["R"] + v["year"], ["R", "year"]), "own") == approx(61)


@pytest.mark.parametrize("data", [margin(), dam()])
def test_a_g_of_true_and_false_gets_a_warning(data):
    case = pmcd_ot.load_case(data)
    assert "true-or-false" in codes(case.with_limit_state("own", lambda given: np.float64(1) < 2))
    assert "true-or-false" not in codes(case.with_limit_state("own", lambda given: 1.0))


def test_so_does_such_a_model():
    case = pmcd_ot.load_case(margin()).with_model("g", lambda v: v["R"] < 2 * v["S"], ["R", "S"])
    result = pmcd_ot.assess(case, method="monte-carlo", samples=50).result("g")
    assert "true-or-false" in [notice.code for notice in result.notices]


def test_a_function_keeps_the_standing_of_the_limit_state_that_it_replaces():
    problems = problems_of(pmcd_ot.load_case(dam()).with_limit_state("heel_stress", lambda statics: statics.normal))
    assert (problems.target_of("heel_stress"), problems.is_ultimate("heel_stress")) == (approx(1.3), False)


def test_the_prior_of_a_plug_in_is_unused_in_a_formula_case():
    plugin = Plugin("own", priors={"R": Prior(normal(7, 1))})
    assert "plugin-without-dam" in codes(pmcd_ot.load_case(margin(), plugins=[plugin]))


def test_a_prior_takes_a_correlation_length_as_a_variable_does():
    def variable(prior, stated):
        mode = FailureMode(
            name="own",
            clause="",
            declare=lambda monolith: monolith.declare("r", Prior(prior)),
            balance=lambda statics: (statics.values["r"], 7.0),
        )
        case = pmcd_ot.load_case(dam(variables=stated), plugins=[Plugin("own", [mode])])
        return pmcd_ot.problem(case, "own").model.by_name["r"]

    keys = normal(10, 1) | {"correlation_length": 3, "unit": "kPa"}
    in_prior = variable(keys, {})
    assert in_prior.marginal.moments == approx(variable(normal(10, 1), {"r": keys}).marginal.moments)
    assert in_prior.marginal.moments[1] < 1 and in_prior.unit == "kPa"


def test_an_edited_template_and_an_input_that_reaches_no_program_are_reported():
    def of_program(read):
        program = pmcd_ot.ExternalProgram([sys.executable], templates={"job.py": template}, read=read)
        return pmcd_ot.load_case(margin()).with_model("g", program, ["R", "S"])

    template = Path("job.txt")
    template.write_text("print(${R} - {S})")
    assert codes(of_program(lambda folder, inputs: 1.0)) == ["unwritten-input"]
    case = of_program(lambda folder, inputs: inputs["S"])
    assert codes(case) == []
    template.write_text("print(${R})")
    assert codes(case) == ["template-edited"]
