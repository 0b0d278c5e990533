"""Expensive models and Python functions in whole cases, through what a user calls."""

import sys
from pathlib import Path

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from support import CASES, command, dam, formula_case, normal, written

import pmcd_ot
from pmcd_ot.assessment import own_code
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices

MARGIN = formula_case({"g": "R - S", "cheap": "14 - R"}, {"R": normal(10, 1.5), "S": normal(4, 2)}, target=2)


def with_margin(calls, **keys):
    def margin(values):
        calls.append(values)
        return values["R"] - values["S"]

    return pmcd_ot.load_case(MARGIN | keys).with_model("g", margin, inputs=["R", "S"])


@pytest.mark.parametrize("method", ["auto", "form"])
def test_a_model_is_called_with_floats_and_only_as_often_as_the_result_says(method):
    calls = []
    case = with_margin(calls, systems={"s": {"series": ["g", "cheap"]}})
    assessment = pmcd_ot.assess(case, method=method, budget=60)
    pmcd_ot.write_report(assessment, "report.html")
    result, cheap = assessment.result("g"), assessment.result("cheap")
    assert (result.status, result.beta, result.alpha["R"]) == ("ok", approx(2.4, abs=0.02), approx(0.6, abs=0.02))
    assert result.evaluations == len(calls) <= 60 < cheap.evaluations
    assert (result.method, cheap.method) == (method.replace("auto", "active"), method)
    assert {type(value) for call in calls for value in call.values()} == {float}
    # A low R fails one member and a high R the other, so their probabilities add up.
    assert assessment.systems[0].beta == approx(-ndtri(ndtr(-2.4) + ndtr(-4 / 1.5)), abs=0.03)


@pytest.mark.parametrize("budget", [1, 2, 11, 20])
def test_situations_share_the_budget_of_a_model(budget):
    calls = []
    case = with_margin(calls, situations={"a": {}, "b": {}, "c": {}})
    results = [r for r in pmcd_ot.assess(case, method="form", budget=budget).results if r.limit_state == "g"]
    assert sum(result.evaluations for result in results) == len(calls) <= budget
    assert (results[0].status, results[0].verdict) == ("the budget of calls ran out", "undetermined")


@pytest.mark.parametrize(("method", "budget"), [("form", None), ("taylor", None), ("form", 9), ("auto", None)])
def test_the_evaluations_of_a_python_function_include_sensitivities_and_systems(method, budget):
    sizes = []

    def g(values):
        sizes.append(np.size(values["R"]))
        return values["R"] - values["S"]

    case = pmcd_ot.load_case(MARGIN | {"systems": {"s": {"series": ["g"]}}}).with_limit_state("g", g)
    assessment = pmcd_ot.assess(case, method=method, budget=budget)
    # Outside the analysis, the function is tried twice for mixed samples and twice for random results.
    analysed = sum(sizes) - 4 * own_code.SAMPLES
    assert assessment.result("g").evaluations + assessment.systems[0].evaluations == analysed <= (budget or np.inf)


def test_a_variable_that_g_reads_only_on_some_calls_is_not_lost():
    def g(values):
        high = values["x1"] > 2
        return np.where(high, 2 - values.get("x2", 0.0), 1.0) if np.any(high) else 1.0

    result = pmcd_ot.assess(pmcd_ot.load_case(formula_case("x1", 3)).with_limit_state("g", g)).result("g")
    assert result.beta == approx(-ndtri(ndtr(-2) ** 2), abs=0.03)
    assert list(result.alpha) == list(result.design_point) == ["x1", "x2"]


def test_nor_is_one_that_a_load_reads_only_on_some_calls():
    def push(values, plane):
        high = values["tan_basic_friction"] < 0.68
        return plane.force(0, 5, horizontal=high * values["push"]) if np.any(high) else None

    def always(values, plane):
        return plane.force(0, 5, horizontal=(values["tan_basic_friction"] < 0.68) * values["push"])

    case = pmcd_ot.load_case(dam(limit_states=["sliding"])).with_variable("push", ot.Normal(1300, 200))
    sometimes, reference = (pmcd_ot.assess(case.with_load("push", load)).results[0] for load in (push, always))
    assert sometimes.beta == approx(reference.beta, abs=0.02) and sometimes.alpha["push"] < -0.3


def test_a_model_in_a_dam_gets_the_levels_and_no_ice_in_a_flood():
    calls = []

    def g(values):
        calls.append(values)
        return 60 * values["concrete_unit_weight"] - 4 * (values["head_level"] - 100) ** 2 - values["ice_load"]

    case = pmcd_ot.load_case(CASES / "gravity-dam.yaml").with_model("mine", g, ["concrete_unit_weight", "ice_load"])
    assessment = pmcd_ot.assess(case, method="form")
    winter, flood = (assessment.result("mine", situation=name) for name in ("1", "4.2"))
    assert set(calls[0]) == {"concrete_unit_weight", "ice_load", "head_level", "tail_level"}
    assert np.isfinite([list(call.values()) for call in calls]).all()
    assert winter.alpha["ice_load"] < 0 and "ice_load" not in flood.alpha and "was given 0" in flood.steps[-1]
    assert len({call["head_level"] for call in calls}) > 3
    assert sum(r.evaluations for r in assessment.results if r.limit_state == "mine") == len(calls)


def test_a_model_that_asks_is_told_its_monolith_and_situation_and_cached_by_them():
    data = dam(limit_states=["sliding"])
    data["monoliths"] = [data["monoliths"][0] | {"name": name} for name in ("left", "right")]
    situations = set()

    def g(values):
        situations.add(values["situation"])
        return values["concrete_unit_weight"] - {"left": 21, "right": 22}[values["monolith"]]

    case = pmcd_ot.load_case(data).with_variable("concrete_unit_weight", ot.Normal(24, 1))
    case = case.with_model("g", g, ["concrete_unit_weight", "monolith", "situation"])
    for _ in range(2):
        results = [r for r in pmcd_ot.assess(case, method="form", cache="calls.jsonl").results if r.limit_state == "g"]
        assert {r.monolith: r.beta for r in results} == approx({"left": 3, "right": 2})  # (24 - limit) / 1
    assert situations == {r.situation for r in results}
    assert all(f"answered {r.evaluations - 1} of" in r.steps[-1] for r in results)


def test_a_template_is_told_its_situation_and_a_failed_call_keeps_its_numbers():
    program = pmcd_ot.ExternalProgram(
        [sys.executable, "-S", "job.py"],
        templates={"job.py": "print(${R} - {'1': 7}['${situation}'])"},
        read=lambda folder, inputs: float((folder / "program.log").read_text()),
        keep="none",
    )
    case = pmcd_ot.load_case(MARGIN | {"situations": {"1": {}, "b": {}}}).with_model("g", program, ["R", "situation"])
    assessment = pmcd_ot.assess(case, method="form")
    assert assessment.result("g", situation="1").beta == approx((10 - 7) / 1.5)
    assert assessment.result("g", situation="b").failed_calls[0].inputs == {"R": 10}


def test_a_variable_named_situation_keeps_its_meaning():
    case = pmcd_ot.load_case(formula_case({"g": "situation"}, {"situation": normal(3, 1)}))
    case = case.with_model("g", lambda values: values["situation"], ["situation"])
    assert pmcd_ot.assess(case, method="form").result("g").beta == approx(3)


def test_a_model_of_no_variable_is_refused():
    with pytest.raises(pmcd_ot.InputError, match="must include a variable"):
        pmcd_ot.assess(pmcd_ot.load_case(MARGIN).with_model("g", min, ["situation"]))


def test_a_dry_side_has_the_level_of_the_base():
    case = pmcd_ot.load_case(dam()).with_model("g", lambda values: values["tail_level"], ["tan_basic_friction"])
    problem = pmcd_ot.problem(case, "g")
    assert problem.g(problem.model.means) == 0


@pytest.mark.parametrize("source", [MARGIN, dam()])
def test_an_unknown_input_is_refused(source):
    with pytest.raises(pmcd_ot.InputError, match="model 'g': there is no variable 'Q'"):
        pmcd_ot.assess(pmcd_ot.load_case(source).with_model("g", min, ["Q"]))


@pytest.mark.parametrize("budget", [0, -3, 2.5, "9", True, np.nan])
def test_a_budget_must_be_a_whole_number(budget):
    with pytest.raises(pmcd_ot.InputError, match="whole number"):
        pmcd_ot.assess(with_margin([]), budget=budget)


def test_failed_calls_stand_in_the_saved_results():
    case = pmcd_ot.load_case(MARGIN).with_model("g", lambda values: values["typo"], ["R"])
    pmcd_ot.assess(case).save("results.json")
    result = pmcd_ot.load_results("results.json").result("g")
    assert (result.status, result.verdict, result.evaluations) == ("g is not a number", "undetermined", 2)
    assert result.failed_calls[0].inputs == {"R": 10} and "KeyError: 'typo'" in result.failed_calls[0].log


PLUGIN = """
from pmcd_ot.plugins import ExpensiveModel, Plugin

def margin(values):
    with open({log!r}, "a") as log:
        log.write(".")
    return values["R"] - values["S"]

plugin = Plugin("mine", models=[ExpensiveModel("g", margin, ["R", "S"])])
"""


def test_a_plug_in_model_on_two_processes_and_again_from_the_cache():
    log = Path("log").absolute()
    line = ["run", written(MARGIN), "--plugin", written(PLUGIN.format(log=str(log)), "mine.py"), "--json"]
    line += ["--method", "form", "--budget", 30, "--cache", "calls.jsonl"]
    first, second = (command(*line, "--jobs", jobs).json["results"][0] for jobs in (2, 1))
    assert first["beta"] == second["beta"] == approx(2.4)
    assert len(log.read_text()) == first["evaluations"] + 1 == second["evaluations"]  # with the check of the cache


def test_the_check_of_a_cache_counts_against_the_budget():
    case = with_margin([])
    needed = pmcd_ot.assess(case, method="form", cache="calls.jsonl").result("g").evaluations
    enough = pmcd_ot.assess(case, method="form", cache="calls.jsonl", budget=needed + 1).result("g")
    assert (enough.status, enough.evaluations) == ("ok", needed + 1)
    assert any("repeated to check the cache" in step for step in enough.steps)
    for budget in (1, 2, needed):
        assert pmcd_ot.assess(case, method="form", cache="calls.jsonl", budget=budget).result("g").evaluations <= budget


@pytest.mark.parametrize("given, formula_target, heel_target", [(None, 4.4, 1.3), (2.2, 2.2, 2.2)])
def test_a_model_keeps_the_target_of_the_limit_state_that_it_replaces(given, formula_target, heel_target):
    def target(data, name, variable, limit):
        case = pmcd_ot.load_case(data).with_model(name, lambda v: v[variable] - limit, [variable], target=given)
        return next(r.target for r in pmcd_ot.assess(case, method="form").results if r.limit_state == name)

    assert target(MARGIN | {"limit_states": {"g": {"formula": "R - S", "target": 4.4}}}, "g", "R", 6) == formula_target
    assert target(dam(), "heel_stress", "concrete_unit_weight", 22) == approx(heel_target)


def handed(case, name, monolith, situation="1", **values):
    """Return what a model gets for one input, with the variables at their means or at these values."""
    case = case.with_model("g", lambda inputs: inputs[name], inputs=[name])
    problem = pmcd_ot.problem(case, "g", monolith=monolith, situation=situation)
    return float(problem.g(problem.model.means | values))


def two_monoliths(first, second, **keys):
    data = dam(**keys)
    data["monoliths"] = [data["monoliths"][0] | first, data["monoliths"][0] | second]
    return pmcd_ot.load_case(data)


def test_a_model_gets_each_share_as_it_acts():
    def keys(share):
        return {"bond": {"cohesion": 100, "share": share}, "uplift_diagram": [[0, 1], [2, share]]}

    case = two_monoliths(keys(normal(0.4, 0.1)), keys(0.6))
    for name in ("bond.share", "uplift_diagram.2"):
        assert handed(case, name, "M2") == 0.6
        assert handed(case, name, "M1", **{name: 1.2}) == 1
    assert handed(case, "uplift_diagram.1", "M1") == 1


def test_a_model_gets_the_friction_that_follows_from_other_variables():
    stated = {"friction_angle": normal(40, 2), "bond": {"cohesion": 100, "tan_internal_friction": normal(1, 0.1)}}
    case = two_monoliths(stated, {"bond": {"cohesion": 100}})
    angles = {"tan_basic_friction": np.tan(np.radians(30)), "tan_dilation": np.tan(np.radians(12))}
    assert handed(case, "total_friction_angle", "M2", **angles) == approx(42)
    assert handed(case, "tan_internal_friction", "M2", **angles) == approx(3**-0.5)


def test_a_model_is_shaken_only_in_an_earthquake():
    earthquake = {"horizontal": 0.2, "vertical_ratio": 0.5, "return_period": 1000}
    case = two_monoliths({}, {}, earthquake=earthquake, situations=[1, {"name": "quake", "earthquake": True}])
    assert handed(case, "horizontal_acceleration", "M1") == 0
    assert handed(case, "horizontal_acceleration", "M1", "quake") == 0.2
    assert handed(case, "vertical_acceleration", "M1", "quake") == 0.1


@pytest.mark.parametrize(
    ("keys", "name", "expected"),
    [
        ({"uplift_diagram": [[0, 1], [2, 0.5]]}, "uplift_diagram.2", [("model-given-zero", ("M2",))]),
        ({"friction_angle": normal(40, 2)}, "tan_basic_friction", [("model-given-basic-friction", ("M1",))]),
        ({"bond": {"cohesion": 100}}, "cohesion", []),
    ],
)
def test_a_value_that_is_not_the_monoliths_gets_a_warning(keys, name, expected):
    case = two_monoliths(keys, {}).with_model("g", lambda inputs: inputs[name], inputs=[name])
    notices = [notice for notice in case_notices(problems_of(case)) if notice.code.startswith("model-given")]
    assert [(notice.code, notice.place.monoliths) for notice in notices] == expected
