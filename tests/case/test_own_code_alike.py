"""The same mistakes in each of the ways to bring own code. Each gives the right number, an error or a notice."""

import math

import numpy as np
import pytest
from pytest import approx
from support import dam, formula_case, normal, notices

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.notices.codes import own_code
from pmcd_ot.notices.notice import WARNING_KINDS, Code
from pmcd_ot.plugins import FailureMode, Load, LoadModel, Plugin

LOADS = ["with_load", "load of a plug-in"]
# These get arrays of samples. A model gets one sample at a time.
IN_DAM = [*LOADS, "with_limit_state", "mode of a plug-in"]
WITH_ARRAYS = [*IN_DAM, "formula case"]
FRICTION = "tan_basic_friction"
SHAKEN = {
    "ice": {"region": "norrland"},
    "earthquake": {"horizontal": normal(0.1, 0.03), "return_period": 1000},
    "situations": [1, {"name": "quake", "earthquake": True, "ice": False}],
}
OWN_CODES = {code.name for code in vars(own_code).values() if isinstance(code, Code)} | {"true-or-false"}


def brought(way, number, inputs=(FRICTION,), **keys):
    """Return a case in which `number`, a function of the values, is a push in kN or the g of the limit state `own`."""
    data = dam(limit_states=["sliding"], **keys)

    def push(values, plane):
        return plane.force(0, 5, horizontal=number(values))

    def loads(monolith, plane):
        yield Load("own", lambda values: push(values, plane))

    if way == "with_load":
        return pmcd_ot.load_case(data).with_load("own", push)
    if way == "load of a plug-in":
        return pmcd_ot.load_case(data, plugins=[Plugin("own", [LoadModel(name="own", clause="", loads=loads)])])
    if way == "with_limit_state":
        return pmcd_ot.load_case(data).with_limit_state("own", lambda statics: number(statics.values))
    if way == "mode of a plug-in":
        mode = FailureMode(name="own", clause="", balance=lambda statics: (number(statics.values), 0.0))
        return pmcd_ot.load_case(data | {"limit_states": ["own"]}, plugins=[Plugin("own", [mode])])
    if way == "with_model":
        return pmcd_ot.load_case(data).with_model("own", number, inputs)
    formulas = formula_case({"own": FRICTION}, {FRICTION: normal(0.7, 0.03)})
    return pmcd_ot.load_case(formulas).with_limit_state("own", number)


def at_means(case, limit_state, **place):
    problem = pmcd_ot.problem(case, limit_state, **place)
    return float(problem.g(problem.model.means))


def number_of(way, case, situation=None):
    """Return what the function gives at the means."""
    if way not in LOADS:
        return at_means(case, "own", situation=situation)
    (forces,) = (forces for forces in pmcd_ot.forces(case) if situation in (None, forces.situation))
    return sum(load.horizontal for load in forces.loads if load.name == "own")


def doubts(case):
    return [notice for notice in notices(case) if notice.code in OWN_CODES and notice.kind in WARNING_KINDS]


def codes(case):
    return [notice.code for notice in doubts(case)]


@pytest.mark.parametrize("way", [*WITH_ARRAYS, "with_model"])
def test_a_right_function_gets_no_doubt(way):
    case = brought(way, lambda values: np.mean([values[FRICTION], values[FRICTION] + 2], axis=0) - values[FRICTION])
    assert number_of(way, case) == approx(1)
    assert codes(case) == []


@pytest.mark.parametrize("way", WITH_ARRAYS)
def test_a_function_that_mixes_samples_is_refused(way):
    with pytest.raises(pmcd_ot.InputError, match=r"alike.py, line \d+: .*'own' mixes up the samples"):
        problems_of(brought(way, lambda values: np.mean([values[FRICTION], values[FRICTION]])))


@pytest.mark.parametrize("way", WITH_ARRAYS)
def test_an_iteration_over_the_whole_array_is_no_mixing(way):
    def root(values):
        found = 1.0
        while np.max(np.abs(found**2 - values[FRICTION])) > 1e-4:
            found = found - 0.3 * (found**2 - values[FRICTION])
        return found

    assert codes(brought(way, root)) == []


@pytest.mark.parametrize("way", WITH_ARRAYS)
@pytest.mark.parametrize(
    ("number", "cause"),
    [
        (lambda values: math.fabs(values[FRICTION]), "gets arrays of samples"),
        (lambda values: max(values[FRICTION], 0), "gets arrays of samples"),
        (lambda values: values["tan_basic_frction"], f"did you mean '{FRICTION}'"),
        (lambda values: None, "NoneType"),
        (lambda values: (values[FRICTION], values[FRICTION]), "failed"),
    ],
)
def test_an_error_names_the_function_and_its_line(way, number, cause):
    with pytest.raises(pmcd_ot.InputError, match=rf"alike.py, line \d+: .*'own' .*{cause}"):
        pmcd_ot.assess(brought(way, number), method="form")


@pytest.mark.parametrize("way", ["with_limit_state", "mode of a plug-in", "formula case"])
def test_a_pair_of_numbers_is_no_g(way):
    with pytest.raises(pmcd_ot.InputError, match="one number for each sample"):
        problems_of(brought(way, lambda values: (7.0, 5.0)))


@pytest.mark.parametrize("way", WITH_ARRAYS)
def test_a_function_that_draws_random_numbers_gets_a_doubt(way):
    generator = np.random.default_rng(1)
    assert codes(brought(way, lambda values: values[FRICTION] * generator.normal(1, 0.2))) == ["not-repeatable"]


@pytest.mark.parametrize("way", WITH_ARRAYS)
def test_a_function_cannot_change_the_values_of_others(way):
    def doubled(values):
        friction = values[FRICTION]
        friction *= 2
        return friction

    problem = pmcd_ot.problem(brought(way, doubled), "sliding" if way in LOADS else "own")
    frictions = np.array([0.6, 0.8])
    problem.g(problem.model.means | {FRICTION: frictions})
    assert frictions.tolist() == [0.6, 0.8]


@pytest.mark.parametrize("way", [*IN_DAM, "with_model"])
@pytest.mark.parametrize(
    ("name", "condition", "idle_in"),
    [("ice_load", "has_ice", "quake"), ("horizontal_acceleration", "has_earthquake", "1")],
)
def test_a_load_that_does_not_act_is_zero_or_gets_a_doubt(way, name, condition, idle_in):
    case = brought(way, lambda values: values[name], [name], **SHAKEN)
    if way == "with_model":
        assert number_of(way, case, idle_in) == 0
    else:
        (doubt,) = doubts(case)
        assert (doubt.code, list(doubt.place.situations)) == ("reads-idle-load", [idle_in])
    case = brought(way, lambda values: values[name] * values[condition], [name, condition], **SHAKEN)
    (acts_in,) = {"1", "quake"} - {idle_in}
    assert number_of(way, case, idle_in) == 0
    assert number_of(way, case, acts_in) > 0
    assert codes(case) == []


@pytest.mark.parametrize("way", [*IN_DAM, "with_model"])
def test_a_dry_toe_is_at_the_base_or_gets_a_doubt(way):
    case = brought(way, lambda values: 1e-9 * values["tail_level"])
    if way == "with_model":
        assert number_of(way, case) == 0
    else:
        assert codes(case) == ["reads-dry-tailwater"]
    assert codes(brought(way, lambda values: 1 + np.maximum(values["tail_level"], 0))) == []


@pytest.mark.parametrize("way", LOADS)
def test_the_crack_at_the_means_follows_a_function_that_has_changed(way):
    push = {"kN": 0.0}
    monolith = dam()["monoliths"][0] | {"crack": "at_mean"}
    case = brought(way, lambda values: push["kN"], monoliths=[monolith])
    at_means(case, "sliding")
    push["kN"] = 400.0
    # Before another case is loaded, which would take the place of the problems that are kept.
    after = at_means(case, "sliding")
    stated = pmcd_ot.load_case(dam(monolith | {"point_loads": [{"x": 0, "z": 5, "horizontal": 400}]}))
    assert pmcd_ot.forces(stated)[0].crack_length > 0
    assert after == approx(at_means(stated, "sliding"))


@pytest.mark.parametrize("way", LOADS)
def test_a_height_in_place_of_a_level_gets_a_doubt(way):
    monolith = {"section": [[0, 100], [8, 100], [2, 110], [0, 110]], "contact": "blasted"}
    case = brought(way, lambda values: 10.0, monoliths=[monolith], water={"retention_level": 109})
    assert codes(case) == ["force-outside"]


@pytest.mark.parametrize("way", LOADS)
def test_a_load_is_unused_if_no_limit_state_reads_the_forces(way):
    case = brought(way, lambda values: 10.0)
    assert codes(case.with_model("sliding", lambda values: values[FRICTION], [FRICTION])) == ["load-without-statics"]
    assert codes(case.with_limit_state("sliding", lambda s: s.values[FRICTION])) == ["load-without-statics"]
    assert codes(case.with_limit_state("sliding", lambda s: s.normal - s.shear)) == []


def test_a_load_that_another_replaces_is_unused():
    case = brought("with_load", lambda values: 10.0)
    assert codes(case.with_load("own", lambda values, plane: plane.force(0, 5, 1.0))) == ["replaced-load"]


@pytest.mark.parametrize("way", ["with_limit_state", "with_model"])
@pytest.mark.parametrize(
    ("name", "other"),
    [("sliding", "lift_joint_1_sliding"), ("overturning", "lift_joint_1_overturning"), ("rock_joint", "rock_joint_2")],
)
def test_replacing_a_limit_state_leaves_the_others_of_its_mode(way, name, other):
    joints = [{"depth": depth, "friction_angle": normal(35, 2)} for depth in (1, 2)]
    plain = pmcd_ot.load_case(dam({"lift_joints": [{"level": 4}], "rock_joint": joints}))
    if way == "with_model":
        case = plain.with_model(name, lambda values: 1.0, [FRICTION])
    else:
        case = plain.with_limit_state(name, lambda statics: 1.0)
    assert at_means(case, name) == 1
    assert at_means(case, other) == approx(at_means(plain, other))
    assert [notice.values["others"] for notice in notices(case) if notice.code == "replaced-alone"] == [other]


def test_a_function_gets_the_statics_of_the_joint_whose_mode_it_replaces():
    plain = pmcd_ot.load_case(dam({"lift_joints": [{"level": 4}]}, water={"retention_level": 9}, situations=[1]))
    case = plain.with_limit_state("lift_joint_1_sliding", lambda statics: statics.shear)
    # The water's thrust on the 5 m above the joint is γ h² / 2.
    unit_weight = pmcd_ot.problem(case, "lift_joint_1_sliding").model.means["water_unit_weight"]
    assert at_means(case, "lift_joint_1_sliding") == approx(unit_weight * 5**2 / 2)
    assert codes(case) == []
    assert codes(plain.with_limit_state("lift_joint_1_bond", lambda statics: statics.shear)) == ["statics-of-base"]
