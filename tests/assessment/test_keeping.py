"""Kept estimates. What is expected is always what a fresh run gives, with the keeping switched off."""

import ast
from copy import deepcopy
from dataclasses import replace
from functools import cache, wraps
from pathlib import Path

import numpy as np
import openturns as ot
import pytest
import yaml
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pairs.checks import Input, Pair, all_pairs
from pairs.trial_dams import TRIALS, case_data, fitted, generator
from scipy import stats
from support import ROOT

import pmcd_ot
from pmcd_ot.assessment import keeping
from pmcd_ot.assessment.analysis import Settings, verify
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.content import Opaque, digest_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.mechanics.forces import force_at
from pmcd_ot.reliability import kept
from pmcd_ot.reliability.counting import EvaluationCounter
from pmcd_ot.reliability.estimate import Estimate, Options
from pmcd_ot.reliability.methods import Method
from pmcd_ot.tasks import Workers

MARGIN = {
    "format": 1,
    "target": 3.0,
    "variables": {
        "R": {"distribution": "lognormal", "mean": 10, "sd": 1},
        "S": {"distribution": "normal", "mean": 5, "sd": 1},
    },
    "limit_states": {"g": "R - S"},
}


@pytest.fixture(autouse=True)
def solved(monkeypatch):
    """Switch the keeping on, with an empty shelf, and list the problems that this process really solves."""
    names = []
    analyse = kept.analyse

    def noted(problem, method, options):
        names.append(problem.name)
        return analyse(problem, method, options)

    monkeypatch.setattr(kept, "analyse", noted)
    monkeypatch.delenv(kept.SWITCH)
    with kept.kept_on(kept.Shelf()):
        yield names


def whole(assessment):
    """Every field but for the record of the run, which has the time of day."""
    return assessment.model_dump_json(exclude={"run"})


def fresh(case, **options):
    with kept.kept_on(None):
        return pmcd_ot.assess(case, **options)


def dam(*lengths, **keys):
    data = yaml.safe_load((ROOT / "cases" / "gravity-dam.yaml").read_text(encoding="utf-8"))
    monoliths = [{"section": [[0, 100], [length, 100], [5, 115], [5, 118], [0, 118]]} for length in lengths]
    for monolith in monoliths:
        monolith["contact"] = "blasted"
    return data | {"monoliths": monoliths, "situations": [1], "limit_states": ["sliding"]} | keys


def test_only_the_changed_monolith_is_solved_again(solved):
    pmcd_ot.assess(pmcd_ot.load_case(dam(15, 16, 17)))
    at_first = len(solved)
    solved.clear()
    changed = pmcd_ot.load_case(dam(15, 14, 17))
    again = pmcd_ot.assess(changed)
    assert len(solved) == at_first / 3
    assert whole(again) == whole(fresh(changed))


@pytest.mark.soak
def test_what_the_workers_have_solved_is_kept_here_and_none_is_started_for_the_rest(solved, monkeypatch):
    Workers(2).release()  # the workers of an earlier test have the keeping switched off
    pmcd_ot.assess(pmcd_ot.load_case(dam(15, 16, 17)), jobs=2)
    assert solved == []
    monkeypatch.delattr(Workers, "_executor")
    # The outcome must not depend on how busy the machine is.
    monkeypatch.setattr(keeping, "START_SECONDS", 1e6)
    changed = pmcd_ot.load_case(dam(15, 14, 17))
    again = pmcd_ot.assess(changed, jobs=2)
    left = len(solved)
    assert whole(again) == whole(fresh(changed))
    assert len(solved) - left == 3 * left


@pytest.mark.soak
def test_what_is_left_goes_to_the_workers_if_it_takes_long(solved, monkeypatch):
    pmcd_ot.assess(pmcd_ot.load_case(dam(15, 16, 17)), method="form")
    solved.clear()
    monkeypatch.setattr(keeping, "START_SECONDS", 0.0)
    changed = pmcd_ot.load_case(dam(15, 14, 17))
    again = pmcd_ot.assess(changed, method="form", jobs=2)
    assert solved == []
    assert whole(again) == whole(fresh(changed, method="form"))


@pytest.mark.soak
def test_a_sweep_over_one_monolith_solves_the_other_once(solved):
    pmcd_ot.sweep(pmcd_ot.load_case(dam(15, 16)), {"monoliths.M1.base_length": [14, 15, 16]}, method="form")
    at_once = len(solved)
    solved.clear()
    with kept.kept_on(None):
        pmcd_ot.sweep(pmcd_ot.load_case(dam(15, 16)), {"monoliths.M1.base_length": [14, 15, 16]}, method="form")
    assert at_once <= 4 / 6 * len(solved)


@pytest.mark.parametrize(
    ("keys", "options"),
    [
        ({}, {"seed": 1}),
        ({}, {"method": "importance"}),
        ({}, {"samples": 3000}),
        ({}, {"method": "form", "budget": 3}),
        ({"target": 3.6}, {}),
        ({"limit_states": {"g": "R - 1.0000001 * S"}}, {}),
        ({"limit_states": {"other": "R - S"}}, {}),
        ({"correlations": [["R", "S", 0.3]]}, {}),
    ],
)
def test_a_change_of_the_settings_or_of_a_formula_case_gives_the_fresh_result(keys, options):
    before = pmcd_ot.assess(pmcd_ot.load_case(MARGIN))
    case = pmcd_ot.load_case(MARGIN | keys)
    assert whole(before) != whole(pmcd_ot.assess(case, **options)) == whole(fresh(case, **options))


@pytest.mark.soak
def test_a_file_that_changes_under_the_same_case_gives_the_fresh_result():
    update = {"table": "cores.csv", "prior_mean": 23.5, "prior_sd": 0.8, "sd": 0.3}
    data = dam(16, catalogue=["overlay.yaml"], variables={"concrete_unit_weight": {"update": update}})
    betas = set()
    for weight, water in ((23.1, 9.9), (24.1, 9.9), (24.1, 10.0)):
        Path("cores.csv").write_text(f"weight [kN/m3]\n23.4\n{weight}\n23.6\n", encoding="utf-8")
        overlay = {"format": 1, "water_unit_weight": {"variable": {"value": water}}}
        Path("overlay.yaml").write_text(yaml.safe_dump(overlay), encoding="utf-8")
        case = pmcd_ot.load_case(data)
        assessment = pmcd_ot.assess(case, method="form")
        assert whole(assessment) == whole(fresh(case, method="form"))
        betas.add(assessment.results[0].beta)
    assert len(betas) == 3


def test_a_problem_is_solved_again_after_a_default_of_openturns_has_changed(solved):
    case = pmcd_ot.load_case(MARGIN)
    pmcd_ot.assess(case)
    pmcd_ot.assess(case)
    assert len(solved) == 1
    key = "AbdoRackwitz-DefaultTau"
    usual = ot.ResourceMap.GetAsScalar(key)
    ot.ResourceMap.SetAsScalar(key, usual / 2)
    try:
        pmcd_ot.assess(case)
    finally:
        ot.ResourceMap.SetAsScalar(key, usual)
    assert len(solved) == 2


@cache
def _pairs():
    """The pairs of features that can be assessed together."""
    pairs = [(TRIALS[one], TRIALS[other]) for one, other in all_pairs()]
    return [(a.name, b.name) for a, b in pairs if a.name not in b.refused_with and b.name not in a.refused_with]


def _beside(data, neighbour):
    """The problems of a dam of one monolith, with a second beside it. The gauges stay under the first."""
    data = deepcopy(data)
    data["monoliths"].append(neighbour)
    for gauge in data.get("piezometers", {}).get("gauges", []):
        gauge["monolith"] = "M1"
    return problems_of(pmcd_ot.load_case(data))


@pytest.mark.soak
@settings(max_examples=20, phases=[Phase.generate])
@given(st.data())
def test_random_edits_give_the_fresh_result(data):
    pair = Pair(*data.draw(st.sampled_from([names for names in _pairs() if TRIALS[names[0]].inputs])))
    trial = pair.trials[0]
    edit = Input(pair, trial, data.draw(st.sampled_from(sorted(trial.inputs))))
    neighbour = pair.data["monoliths"][0] | {"name": "M2"}
    before = _beside(pair.data, neighbour)
    after = _beside(edit.data_at(edit.raised), neighbour)
    chosen = data.draw(st.sampled_from([name for name in after.names if name in before.names]))
    form = Settings("form")
    for name in (name for name in after.names if name[1:] == chosen[1:]):
        verify(before.verification(name), form)
        result, _ = verify(after.verification(name), form)
        with kept.kept_on(None):
            assert result.model_dump_json() == verify(after.verification(name), form)[0].model_dump_json()


def _digests(evaluated):
    return {name[1:]: digest_of(evaluated.problems.problem(name)) for name in evaluated.problems.names}


@pytest.mark.soak
@pytest.mark.parametrize("name", [name for name, trial in TRIALS.items() if trial.inputs])
def test_every_input_that_moves_g_changes_the_digest(name):
    pair = Pair(*next(names for names in _pairs() if name in names))
    before = _digests(pair.before)
    for key in TRIALS[name].inputs:
        after = Input(pair, TRIALS[name], key).after
        for place, digest in _digests(after).items():
            if digest == before.get(place):
                assert np.array_equal(after.margins[place].g, pair.before.margins[place].g, equal_nan=True), key


@pytest.mark.soak
@pytest.mark.parametrize("name", TRIALS)
def test_every_built_in_feature_has_a_digest_that_use_does_not_change(name):
    """A load that holds its `MonolithInSituation` has none. Give it the numbers that it needs instead."""
    trial = TRIALS[name]
    shape = fitted(generator(name), trial)
    problems = problems_of(pmcd_ot.load_case(case_data(shape, trial.keys(shape))))
    for problem in map(problems.problem, problems.names):
        digest = digest_of(problem)
        problem.at_scores(np.ones((3, len(problem.model.names))))
        assert digest == digest_of(problem) is not None


def test_a_users_function_is_never_kept():
    state = {"load": 5.0}

    @wraps(force_at)  # it now claims to be of this package
    def g(values):
        return values["R"] - state["load"]

    assert digest_of(g) is None
    case = pmcd_ot.load_case(MARGIN).with_limit_state("own", g)
    first = pmcd_ot.assess(case, method="form").results[-1].beta
    state["load"] = 6.0
    assert pmcd_ot.assess(case, method="form").results[-1].beta < first - 1


def test_a_users_load_distribution_copula_and_method_are_never_kept():
    margin = pmcd_ot.load_case(MARGIN)
    for case in (
        pmcd_ot.load_case(dam(16)).with_load("none", lambda values, plane: None),
        margin.with_variable("S", stats.gumbel_r(5, 1)),
        margin.with_variable("S", ot.Logistic(5, 0.5)),
        margin.with_copula(["R", "S"], ot.ClaytonCopula(1.0)),
        margin.with_model("g", lambda values: values["R"] - values["S"], ["R", "S"]),
    ):
        problems = problems_of(case)
        assert digest_of(problems.problem(problems.names[0])) is None
    problem = problems_of(margin).problem(problems_of(margin).names[0])
    assert digest_of(EvaluationCounter().counted(problem)) is None
    betas = iter([3.0, 4.0])
    method = Method("auto", lambda space, options: Estimate(beta=next(betas)))
    assert [kept.analyse_once(problem, method, Options(), None).beta for _ in range(2)] == [3.0, 4.0]


def test_what_a_caller_does_to_an_estimate_does_not_reach_the_next(solved):
    problems = problems_of(pmcd_ot.load_case(MARGIN))
    verification = problems.verification(problems.names[0])
    expected = None
    for _ in range(3):
        _, estimate = verify(verification, Settings())
        found = digest_of(replace(estimate, warnings=tuple(map(repr, estimate.warnings))))
        expected = expected or found
        assert found == expected is not None
        estimate.rare_scores[:] = 0
        estimate.design_points[0].point[:] = 0
    assert len(solved) == 1


def test_the_shelf_drops_what_was_used_longest_ago():
    packed = kept.pickle.dumps(Estimate(beta=1.0))
    shelf = kept.Shelf(most_bytes=2 * len(packed))
    shelf.add({"a": packed, "b": packed})
    shelf.get("a")
    shelf.add({"c": packed})
    assert set(shelf.entries) == {"a", "c"}


def test_the_switch_in_the_environment(solved, monkeypatch):
    monkeypatch.setenv(kept.SWITCH, "0")
    for _ in range(2):
        pmcd_ot.assess(pmcd_ot.load_case(MARGIN))
    assert solved == ["g", "g"]


def test_values_that_compare_equal_but_compute_otherwise_have_other_digests():
    values = [0, 0.0, -0.0, False, "0", (0,), [0], np.float32(0), np.zeros(1), np.zeros((1, 1)), {0: 1}, {1: 0}]
    assert len({digest_of(value) for value in values} - {None}) == len(values)


@pytest.mark.soak
def test_no_code_sets_an_attribute_that_the_digest_takes_to_follow_from_the_others():
    nodes = [
        node
        for path in (ROOT / "pmcd_ot").rglob("*.py")
        if not {"report", "workbench"} & set(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    ]
    derived = set()
    assigned = set()
    for kind in (node for node in nodes if isinstance(node, ast.ClassDef)):
        functions = [node for node in kind.body if isinstance(node, ast.FunctionDef)]
        own = {f.name for f in functions if {"once", "cached_property"} & set(map(ast.unparse, f.decorator_list))}
        derived |= own
        assigned |= {f"self.{name}" for name in own} & {ast.unparse(node) for node in _stores(ast.walk(kind))}
    assigned |= {ast.unparse(n) for n in _stores(nodes) if n.attr in derived and ast.unparse(n.value) != "self"}
    # These two are of classes that have no digest.
    assert assigned <= {"monolith.seepage", "other.states"}
    assert issubclass(MonolithInSituation, Opaque)
    assert issubclass(Flood, Opaque)


def _stores(nodes):
    return [node for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)]
