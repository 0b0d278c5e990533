"""Gates that may be open or closed in a flood, against statics by hand.

The sill is 8 m long and 7 m high, with a pier of 2 m beside 10 m of gate. Only the friction angle is random and the
crack is held shut, so β = (mean − atan(H / N′)) / sd in closed form.
"""

import math
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx
from scipy.optimize import brentq

import pmcd_ot
from pmcd_ot.assessment.analysis import Settings, verify
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.errors import InputError
from pmcd_ot.notices.codes import gates as codes
from pmcd_ot.plugins import Keys, LoadModel, Plugin
from pmcd_ot.report.plots.section import plot_monolith

WATER = 9.81
WEIGHT = 24 * 8 * (12 * 7 + 2 * 5)
FRICTION_SD = 3


def by_hand(closed, level=110):
    """Return H and N′ [kN] under these closed gates, each given by its width and its x."""
    depth = level - 100
    over_sill = level - 107
    horizontal = WATER * (12 * depth**2 - (10 - sum(width for width, _ in closed)) * over_sill**2) / 2
    on_sill = WATER * over_sill * sum(width * x for width, x in closed)
    return horizontal, WEIGHT + on_sill - WATER * 12 * 8 * depth / 2


def beta(closed, level=110):
    return (35 - math.degrees(math.atan2(*by_hand(closed, level)))) / FRICTION_SD


def gate(width, x, **keys):
    return {"width": width, "x": x, "top_level": 111.5} | keys


def case_of(gates, situations=("4.1",), monolith=None, plugins=(), **keys):
    sill = {
        "width": 12,
        "section": [[0, 100], [8, 100], [8, 107], [0, 107]],
        "bodies": [{"name": "pier", "width": 2, "section": [[0, 100], [8, 100], [8, 112], [0, 112]]}],
        "gates": gates,
        "friction_angle": {"mean": 35, "sd": FRICTION_SD},
        "crack": 0,
    }
    data = {
        "format": 1,
        "consequence_class": "B",
        "water": {"retention_level": 110},
        "variables": {"concrete_unit_weight": 24, "uplift_force_factor": 1, "uplift_moment_factor": 1},
        "situations": list(situations),
        "limit_states": ["sliding"],
        "monoliths": [sill | (monolith or {})],
    }
    return pmcd_ot.load_case(data | keys, plugins=plugins)


def has(assessment, code):
    return any(notice.has(code) for notice in assessment.notices)


@pytest.mark.parametrize(
    ("gates", "closed", "words"),
    [
        ([gate(10, 7)], [], "open"),
        ([gate(10, 1)], [(10, 1)], "closed"),
        ([gate(5, 7), gate(5, 1)], [(5, 1)], "1 open, 2 closed"),
        ([gate(5, 7, in_flood="closed"), gate(5, 1, in_flood="open")], [(5, 7)], "1 closed, 2 open"),
        ([gate(10, 7, in_flood="closed")], [(10, 7)], "closed"),
    ],
)
def test_the_most_unfavourable_combination_counts(gates, closed, words):
    case = case_of(gates)
    assessment = pmcd_ot.assess(case, method="form")
    (result,) = assessment.results
    assert result.beta == approx(beta(closed), abs=2e-3)
    assert result.gates == words
    assert assessment.systems[0].beta == approx(beta(closed), abs=2e-3)
    statics = [result.forces_at_mean, result.forces_at_design_point, *assessment.forces, *pmcd_ot.forces(case)]
    for forces in statics:
        assert (forces.horizontal, forces.vertical) == approx(by_hand(closed), rel=1e-4)
        assert forces.gates == words
    horizontal, normal = by_hand(closed)
    assert result.terms_at_mean["action"] == approx(horizontal)
    assert result.factor_of_safety == approx(normal * math.tan(math.radians(35)) / horizontal, rel=1e-4)
    ratio = next(check for check in assessment.checks if check.quantity == "shear_ratio")
    assert ratio.value == approx(horizontal / normal, rel=1e-4)
    assert ratio.values_used.endswith(f"gates {words}")
    assert has(assessment, codes.GATES_AS_STATED) == ("in_flood" in gates[0])


def test_only_the_flood_opens_the_gates_unless_a_situation_says_so():
    high = {"occurrence": 0.01, "water_level": 111}
    situations = [
        1,
        {"name": "4.1", "gates": "closed"},
        {"name": "silent", **high},
        {"name": "either", "gates": "either", **high},
        {"name": "2", "gates": "open"},
        {"name": "3", "gates": "open"},
    ]
    assessment = pmcd_ot.assess(case_of([gate(10, 7, stop_log_x=2)], situations), method="form")
    expected = [beta([(10, 7)]), beta([(10, 7)]), beta([(10, 7)], 111), beta([], 111), beta([(10, 2)]), beta([(5, 2)])]
    assert [result.beta for result in assessment.results] == approx(expected, abs=2e-3)
    (taken,) = [notice for notice in assessment.notices if notice.has(codes.GATES_TAKEN_CLOSED)]
    assert taken.place.situations == ("silent",)


def test_an_open_gate_keeps_its_sill_from_a_gate_beside_the_monolith():
    gates = [gate(10, 7, in_flood="open"), gate(4, 7, sill_level=108, in_flood="closed")]
    (forces,) = pmcd_ot.forces(case_of(gates))
    horizontal, normal = by_hand([])
    assert (forces.horizontal, forces.vertical) == approx((horizontal + WATER * 4 * 2**2 / 2, normal))


def misleading(statics):
    """With the gate closed, g is least at the mean but has β = 9. With it open, β is 3."""
    is_open = statics.monolith.geometry.gates[0].is_open
    return 100 * (3 - statics.values["b"]) if is_open else 0.1 * (9 - statics.values["a"])


@pytest.mark.parametrize(
    "settings", [{"method": "form"}, {"method": "sorm"}, {"method": "taylor"}, {"method": "form", "budget": 400}, {}]
)
def test_the_state_that_is_least_at_the_mean_does_not_mislead(settings):
    case = case_of([gate(10, 7)]).with_limit_state("own", misleading)
    for name in "ab":
        case = case.with_variable(name, {"distribution": "normal", "mean": 0, "sd": 1})
    result = pmcd_ot.assess(case, **settings).results[-1]
    assert (result.limit_state, result.gates) == ("own", "open")
    assert result.beta == approx(3, abs=0.03)


def test_an_expensive_model_is_analysed_in_each_state_within_its_budget():
    calls = []

    def model(inputs):
        calls.append(inputs["open_gate_width"])
        return inputs["total_friction_angle"] - 20 - 0.6 * inputs["open_gate_width"]

    case = case_of([gate(10, 7)])
    told = case.with_model("costly", model, ["total_friction_angle", "open_gate_width"])
    result = pmcd_ot.assess(told, method="form", budget=40).results[-1]
    assert (result.beta, result.gates) == (approx(3, abs=0.01), "open")
    assert set(calls) == {0, 10}
    assert result.evaluations == len(calls) <= 40
    blind = case.with_model("costly", lambda inputs: inputs["total_friction_angle"] - 20, ["total_friction_angle"])
    assessment = pmcd_ot.assess(blind, method="form")
    assert assessment.results[-1].gates is None
    assert has(assessment, codes.MODEL_IGNORES_GATES)


def test_a_lift_joint_has_its_own_worst_state():
    joint = {"level": 104, "tan_friction": {"mean": 0.7, "sd": 0.1}}
    case = case_of([gate(10, 7)], monolith={"lift_joints": [joint]})
    result = pmcd_ot.assess(case, method="form").results[-1]
    normal = 24 * 8 * (12 * 3 + 2 * 5) - WATER * 12 * 8 * 6 / 2
    horizontal = WATER * (12 * 6**2 - 10 * 3**2) / 2
    assert result.gates == "open"
    assert result.beta == approx((0.7 - horizontal / normal) / 0.1, abs=2e-3)


def test_the_drawing_shows_the_state_that_governs():
    assessment = pmcd_ot.assess(case_of([gate(5, 7), gate(5, 1)]), method="form")
    axes = plot_monolith(assessment).axes[0]
    places = {line.get_label(): line.get_xdata()[0] for line in axes.lines if "gate" in line.get_label()}
    assert places == {"open gate": 7, "gate": 1}
    assert "gates 1 open, 2 closed" in axes.get_title("left")


def test_keys_that_cannot_act_are_reported():
    assert has(pmcd_ot.assess(case_of([gate(10, 7, in_flood="open")], [1]), method="form"), codes.UNUSED_IN_FLOOD)
    without_gates = case_of([], [{"name": "4.1", "gates": "open"}])
    assert has(pmcd_ot.assess(without_gates, method="form"), codes.UNUSED_SITUATION_GATES)
    with pytest.raises(InputError, match="closed"):
        case_of([gate(10, 7, in_flood="close")])


def test_equal_gates_are_counted_and_too_many_others_are_warned_of():
    equal = pmcd_ot.assess(case_of([gate(1, 7)] * 10), method="form")
    assert equal.results[0].beta == approx(beta([]), abs=2e-3)
    assert not has(equal, codes.TOO_MANY_GATE_STATES)
    different = case_of([gate(1, 4 + index / 2) for index in range(7)])
    assert has(pmcd_ot.assess(different, method="form"), codes.TOO_MANY_GATE_STATES)


def test_the_studies_count_the_worse_state():
    case = case_of([gate(10, 7)], consequence_class="U")
    swept = pmcd_ot.sweep(case, {"water.retention_level": [109, 111]}, method="form")
    assert [row.beta for row in swept.rows] == approx([beta([], 109), beta([], 111)], abs=2e-3)
    solved = pmcd_ot.solve(case, "water.retention_level", 108, 111, target=beta([], 109), method="form")
    assert solved.value == approx(109, abs=0.01)


def test_a_carried_flood_proves_only_the_most_favourable_state():
    def least_friction_proven(**keys):
        survival = {"years": 1, "loads": [{"water_level": 111, **keys}]}
        case = case_of([gate(10, 7)], survival=survival)
        problems = problems_of(case)
        keys = problems.keys_under(case.spec.survival.loads[0], ["survival"])
        under = replace(case, spec=case.spec.model_copy(update=keys))
        problem = pmcd_ot.problem(under, "sliding")
        return brentq(lambda angle: problem.g(problem.model.means | {"total_friction_angle": angle}), 1, 60)

    assert least_friction_proven() == approx(35 - FRICTION_SD * beta([(10, 7)], 111), abs=0.01)
    assert least_friction_proven(gates="open") == approx(35 - FRICTION_SD * beta([], 111), abs=0.01)


def test_an_elastic_section_is_loaded_in_each_state():
    elastic = {"finite_elements": {"foundation_stiffness": 1e7, "element_size": 1}}
    assessment = pmcd_ot.assess(case_of([gate(10, 7)], monolith=elastic), method="form")
    (result,) = assessment.results
    assert (result.beta, result.gates) == (approx(beta([]), abs=2e-3), "open")
    (opened,) = pmcd_ot.forces(case_of([gate(10, 7, in_flood="open")], monolith=elastic))
    assert assessment.elastic_sections[0].states[0].crest_displacement == approx(opened.crest_displacement)


@pytest.mark.parametrize("seed", [0, 1])
def test_all_states_together_are_no_safer_than_one(seed):
    """With the gate open, this pier tips in a narrow region that a search from the origin misses."""
    problems = problems_of(pmcd_ot.load_case(Path(__file__).parents[2] / "cases" / "gated-spillway.yaml"))
    verification = problems.verification(ProblemName("P2", "4.1", "overturning"))
    together, _ = verify(verification, Settings(seed=seed))
    closed, _ = verify(verification.in_state("closed"), Settings(seed=seed))
    assert together.status == "ok"
    assert together.beta_form < closed.beta_form


def test_a_plug_in_keeps_its_keys_of_the_same_names():
    class OfMonolith(Keys):
        tailwater_level: str | None = None

    class OfSituation(Keys):
        gates: int | None = None

    part = LoadModel(
        name="own", clause="", monolith_keys=OfMonolith, situation_keys=OfSituation, loads=lambda monolith, plane: ()
    )
    situations = [{"name": 1, "gates": 3}]
    case = case_of([gate(10, 7)], situations, {"tailwater_level": "high"}, plugins=[Plugin("own", [part])])
    (forces,) = pmcd_ot.forces(case)
    assert (forces.horizontal, forces.vertical) == approx(by_hand([(10, 7)]), rel=1e-4)
