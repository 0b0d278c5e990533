"""Every case is held to the conditions of the model code. Expected outcomes are read from its clauses."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx
from support import CASES, ROOT, assess, command, formula_case, notices, refusal, written

import pmcd_ot
from pmcd_ot.assessment.conformity.facts import case_facts
from pmcd_ot.assessment.conformity.outcomes import conformity
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.catalogue import load_catalogue
from pmcd_ot.catalogue.conditions import all_conditions
from pmcd_ot.notices.notice import all_codes
from pmcd_ot.report.html.assessment import report_html

FOLLOWS = "The case follows the model code"
SECTION = [[0, 0], [12, 0], [3, 10], [3, 12], [0, 12]]
FLOOD = {"q100": 400, "design_flood": 800, "spillways": [{"level": 5, "width": 24}]}
UNSURE_GATES = FLOOD | {"spillways": [{"level": 5, "width": 12, "count": 2, "availability": 0.99}]}
UNSURE_GATES["crests"] = [{"level": 12, "length": 100}]
SLENDER = {"section": [[0, 0], [10.5, 0], [3, 10], [3, 12], [0, 12]]}
JOINT = {"depth": 2, "friction_angle": {"mean": 35}, "dilation_angle": {"mean": 8}}
FILL = {"side": "downstream", "level": 4, "soil": "moraine"}
DRAINS = {"distance": 3, "monitored": True}
WITH_6 = [1, 5, {"name": 6, "occurrence": 0.01}]
BOLT = {"count": 1, "diameter": 25, "hole_diameter": 45, "x": 1, "characteristic_strength": 500}
BOLT |= {"length_in_rock": 4, "length_in_concrete": 2, "rock_bond": {"mean": 1.5}, "steel_bond": {"mean": 2}}
BUTTRESS = {"type": "buttress", "width": 6, "section": [[0, 0], [2, 0], [2, 12], [0, 12]]}
BUTTRESS["bodies"] = [{"width": 1.5, "section": [[2, 0], [20, 0], [2, 12]]}]


def dam(monolith=None, **keys):
    return {
        "format": 1,
        "consequence_class": "B",
        "water": {"retention_level": 10},
        "ice": {"region": "norrland"},
        "monoliths": [{"section": SECTION, "contact": "blasted", **(monolith or {})}],
        **keys,
    }


def outcomes(case):
    """The outcome of each condition before the analysis."""
    case = case if isinstance(case, pmcd_ot.Case) else pmcd_ot.load_case(case)
    table = conformity(case_facts(problems_of(case)), notices(case), case.confirmed)
    return {entry.name: entry.outcome for entry in table}


def codes(case, kind=None):
    return {notice.code for notice in notices(case, kind)}


def test_each_condition_names_real_facts_codes_and_entries():
    source = (ROOT / "pmcd_ot/assessment/conformity/facts.py").read_text(encoding="utf-8")
    facts = set(re.findall(r'\b(\w+)=|facts\["(\w+)"\]', source))
    facts = {name for pair in facts for name in pair}
    for condition in all_conditions().values():
        assert {*condition.applies, condition.met_by or "dam"} <= facts, condition.name
        assert set(condition.notices) <= all_codes().keys(), condition.name
        assert set(condition.entries) <= load_catalogue().entries.keys(), condition.name


def test_every_gap_belongs_to_a_condition():
    tied = {code for condition in all_conditions().values() for code in condition.notices}
    assert {name for name, code in all_codes().items() if code.kind == "gap"} - tied == {"other-gap"}


@pytest.mark.parametrize("name", ["gravity-dam.yaml", "starter.yaml"])
def test_the_plain_cases_are_complete_and_quiet(name):
    assert {notice.kind for notice in notices(CASES / name)} == {"assumption"}
    assert "not met" not in outcomes(CASES / name).values()


LOW_CREST = {"retention_level": 10, "crest_level": 10.5}
SITUATION_4 = {"situations": [1, 4], "flood": FLOOD}
RANDOM_LEVEL = {"distribution": "normal", "mean": 10.5, "sd": 0.1}


@pytest.mark.parametrize(
    ("data", "condition", "is_gap"),
    [
        (dam(**SITUATION_4), "crest_situation", True),
        (dam(situations=[1], confirmed={"gate_reliability": "Done."}), "crest_situation", True),
        (dam(situations=[1, {"name": 5, "water_level": 10.5}]), "crest_situation", True),
        (dam(situations=[1, {"name": 5, "water_level": RANDOM_LEVEL}]), "crest_situation", True),
        (dam(situations=[1, {"name": 5, "water_level": 12}], variables={"water_level": 11}), "crest_situation", True),
        (dam(water=LOW_CREST), "crest_situation", True),
        (dam(situations=[1, 5], flood=FLOOD), "flood_situation", True),
        (dam(situations=[4.2, 5], flood=FLOOD, ice=None), "flood_situation", True),
        (dam(limit_states=["sliding"]), "limit_states", True),
        (dam({"bolts": [BOLT]}), "bolts_by_class", True),
        (dam({"bolts": [BOLT]}, consequence_class=None, target=5), "bolts_by_class", True),
        (dam(situations=[{"name": 1, "water_level": 8}, 5], ice=None), "low_reservoir", False),
        (
            dam(situations=[1, {"name": 5, "tailwater_level": 4}], water={"retention_level": 10, "tailwater_level": 1}),
            "normal_tailwater",
            False,
        ),
        (dam(target=4), "targets", False),
        (dam({"rock_joint": JOINT | {"friction_angle": 35}}), "joint_friction", False),
        (dam({"rock_joint": JOINT}, variables={"joint_dilation_angle": 8}), "joint_friction", False),
        (dam({"rock_joint": JOINT | {"friction_angle": {"mean": 35, "sd": 0.1}}}), "joint_friction", False),
        (
            dam({"rock_joint": {"depth": 2, "friction_angle": {"mean": 35}}}, variables={"joint_dilation_angle": 8}),
            "joint_friction",
            False,
        ),
        (dam({"bolts": [BOLT]}, consequence_class="C", variables={"bolt_rock_cohesion": 50}), "bolt_capacity", False),
        (dam({"backfill": [FILL | {"k0": 0.45}]}), "soil_properties", False),
        (dam({"bolts": [BOLT | {"rock_bond": 1.5}]}, consequence_class="C"), "bolt_capacity", False),
        (dam(variables={"tan_dilation": 0.268}), "contact_friction", False),
        (dam({"backfill": [FILL | {"k0": {"mean": 0.9}}]}), "pressure_at_rest", False),
        (dam({"backfill": [FILL | {"side": "upstream", "k0": {"mean": 0.25}}]}), "pressure_at_rest", False),
        (
            dam({"backfill": [FILL | {"k0": {"mean": 0.45}}], "variables": {"fill_k0": {"mean": 3}}}),
            "pressure_at_rest",
            False,
        ),
        (
            dam({"backfill": [FILL | {"k0": {"mean": 3}}]}, confirmed={"pressure_at_rest": "Tests."}),
            "pressure_at_rest",
            False,
        ),
        (dam(SLENDER | {"crack": 0}), "cracked_heel", False),
        (dam(SLENDER, situations=[{"name": 1, "crack": 0.1}, 5]), "cracked_heel", False),
        (dam({"drains": DRAINS | {"residual": 0.1}}, situations=WITH_6), "drain_relief", False),
        (dam({"drains": DRAINS | {"efficiency": 0.9}}, situations=WITH_6), "drain_relief", False),
        (dam({"drains": DRAINS}, variables={"drain_residual": 0.1}, situations=WITH_6), "drain_relief", False),
        (
            dam({"drains": DRAINS, "uplift_diagram": [[0, 1], [3, 0.1], [12, 0]]}, situations=WITH_6),
            "drain_relief",
            False,
        ),
        (dam({"uplift_diagram": [[0, 1], [3, 0.1], [12, 0]]}), "drain_monitoring", False),
        (dam({"rock_joint": JOINT, "section": [[0, 0], [12, -1], [3, 12], [0, 12]]}), "level_rock", False),
        (dam(BUTTRESS | {"rock_joint": JOINT}), "joint_under_buttress", False),
        (dam({"anchors": [{"force": 100, "x": 1, "loss": 0}]}), "anchor_force", False),
    ],
)
def test_what_is_not_met_is_a_departure_and_a_gap_where_it_is_demanded(data, condition, is_gap):
    case = pmcd_ot.load_case({key: value for key, value in data.items() if value is not None})
    assert outcomes(case)[condition] == "not met"
    assert codes(case, "departure")
    assert bool(codes(case, "gap")) == is_gap


@pytest.mark.parametrize(
    "data",
    [
        dam(situations=[1, 4], flood=UNSURE_GATES),
        dam(**SITUATION_4, confirmed={"gate_reliability": "See the study of the gates."}),
        dam(situations=[1, {"name": 5, "water_level": 12}]),
        dam(water=LOW_CREST, confirmed={"lower_crest": "The embankment is lower."}),
        dam(water=LOW_CREST, flood=FLOOD | {"crests": [{"level": 10.5, "length": 50}]}),
        dam({"rock_joint": JOINT}),
        dam({"rock_joint": JOINT | {"dilation_angle": 0}}),
        dam({"rock_joint": JOINT | {"friction_angle": {"mean": 35, "sd": 1}}}, confirmed={"site_scatter": "Tests."}),
        dam({"rock_joint": JOINT, "section": [[0, 0], [12, 1], [3, 12], [0, 12]]}),
        dam({"backfill": [FILL]}),
        dam({"backfill": [FILL | {"k0": {"mean": 0.45}}]}),
        dam({"backfill": [FILL | {"k0": {"mean": 0.7}}]}, confirmed={"pressure_at_rest": "Compacted, and tested."}),
        dam({"crack": 0, "section": [[0, 0], [30, 0], [3, 12], [0, 12]]}),
        dam({"crack": 12}),
        dam({"crack": "at_mean"}),
        dam({"drains": DRAINS | {"gallery": "on_rock", "distance": 0.5}}, situations=WITH_6),
        dam({"drains": DRAINS | {"efficiency": 0.67}}, situations=WITH_6),
        dam(BUTTRESS | {"rock_joint": JOINT | {"depth": 4}}),
        dam({"anchors": [{"force": 100, "x": 1}]}),
    ],
)
def test_a_case_that_keeps_the_conditions_has_no_departure_and_no_unused_confirmation(data):
    case = pmcd_ot.load_case(data)
    assert "not met" not in outcomes(case).values()
    assert not codes(case, "departure") | codes(case, "gap") | codes(case, "unused")


def test_a_quantity_is_judged_from_python_from_a_table_and_from_an_overlay():
    case = pmcd_ot.load_case(dam({"drains": DRAINS, "rock_joint": JOINT}, situations=WITH_6))
    assert outcomes(case.with_variable("drain_residual", 0.0))["drain_relief"] == "not met"
    assert outcomes(case.with_variable("joint_friction_angle", 35))["joint_friction"] == "not met"
    written("name,drains.residual\nM1,0.4\nM2,0.05\n", "rows.csv")
    tabled = written(dam({"drains": DRAINS | {"residual": 0.4}, "table": "rows.csv"}, situations=WITH_6))
    (departure,) = notices(tabled, "departure")
    assert (departure.code, departure.place.monoliths) == ("drain-relief-too-great", ("M2",))
    written({"format": 1, "situations": {"rows": {"5": {"water": "retention"}}}}, "overlay.yaml")
    assert "water-below-crest" in codes(written(dam(catalogue=["overlay.yaml"])))


@pytest.mark.parametrize("drains", [{}, {"drains": DRAINS}])
@pytest.mark.parametrize("base", [9.5, 10.5, 11.5, 14])
def test_a_fixed_crack_departs_where_a_longer_one_opens_within_the_target(base, drains):
    """The reference is the longest iterated crack among many random points at the distance of the target."""
    monolith = {"section": [[0, 0], [base, 0], [3, 10], [3, 12], [0, 12]], **drains}
    built = problems_of(pmcd_ot.load_case(dam(monolith, situations=[1]))).dam.model("M1", "1")
    scores = np.random.default_rng(0).standard_normal((20_000, len(built.model.names)))
    scores *= 3 / np.linalg.norm(scores, axis=1, keepdims=True)
    longest = np.max(built.planes["base"].statics(built.model.values(scores)).cracks.heel)
    assert ("crack-too-short" in codes(dam(monolith | {"crack": 0.1}, situations=[1], target=3))) == (longest > 0.2)


def test_the_least_depth_of_a_joint_under_a_buttress():
    """By hand: 12 m of head leave 0.9 of it behind the plate and half of that on average, under 1.65 t/m³."""
    found = [n for n in notices(dam(BUTTRESS | {"rock_joint": JOINT})) if n.code == "joint-lifts-rock"]
    assert max(notice.values["least"] for notice in found) == approx(12 * 0.9 / 2 / 1.65, rel=1e-3)


@pytest.mark.parametrize(
    ("condition", "data"),
    [
        ("drain_monitoring", dam({"drains": DRAINS})),
        ("drain_maintenance", dam({"drains": DRAINS})),
        ("drain_action_plan", dam({"grout_curtain": DRAINS})),
        ("blasted_surface", dam()),
        ("blasted_surface", dam({"contact": "smooth"}, variables={"tan_dilation": {"mean": 0.25}})),
        ("new_dam", dam()),
        ("large_system", dam() | {"monoliths": 10 * [{"section": SECTION}], "situations": [5]}),
        ("other_rock", dam({"rock_joint": JOINT, "rock_type": "chalk"})),
        ("thick_ice", dam(ice={"thickness": 1.3})),
        ("old_concrete", dam(concrete={"age": 90})),
        ("anchor_losses", dam({"anchors": [{"force": 100, "x": 1}]})),
        ("level_rock", dam({"section": [[0, 0], [12, -1], [3, 12], [0, 12]]})),
    ],
)
def test_advice_is_to_be_confirmed_where_it_applies(condition, data):
    other = dam({"contact": "smooth", "rock_type": "malvernian_gneiss", "bolts": [BOLT]}, concrete={"age": 20})
    assert outcomes(other)[condition] == "not applicable"
    assert outcomes(data)[condition] == "to confirm"
    assert outcomes(data | {"confirmed": {condition: "It is so."}})[condition] == "met"


def test_a_confirmation_must_exist_and_is_reported_if_it_confirms_nothing():
    assert "blasted_surface" in refusal(dam(confirmed={"blasted_surfase": "Seen."}))
    assert "say in words" in refusal(dam(confirmed={"blasted_surface": False}))
    reasons = {"drain_maintenance": "Flushed.", "cracked_heel": "No crack.", "cost_benefit": "Made."}
    data = dam({"section": [[0, 0], [30, 0], [3, 12], [0, 12]]}, confirmed=reasons, situations=[5], ice=None)
    data.pop("ice")
    assert [notice.values["name"] for notice in notices(data, "unused")] == ["drain_maintenance", "cracked_heel"]
    analysed = [n.values["name"] for n in assess(data, method="taylor").notices if n.code == "unused-confirmation"]
    assert analysed == list(reasons)


def test_a_failing_situation_5_asks_for_an_analysis_of_the_gates():
    data = dam({"section": [[0, 0], [8, 0], [2, 12], [0, 12]]}, situations=[5], limit_states=["sliding"])
    found = assess(data, method="form")
    assert found.verdict == "fail" and "reliability of the gates" in " ".join(found.warnings)
    assert {"gate_reliability", "cost_benefit"} <= {e.name for e in found.conformity if e.outcome == "to confirm"}
    confirmed = assess(data | {"confirmed": {"gate_reliability": "Made."}}, method="form")
    assert not {"crest-situation-missed", "unused-confirmation"} & {notice.code for notice in confirmed.notices}


def test_excluded_bolts_have_the_beta_of_the_same_dam_without_them_beside_them():
    keys = {"situations": [4], "flood": FLOOD, "limit_states": ["sliding", "heel_stress"]}
    bolted = assess(dam({"bolts": [BOLT]}, **keys), method="form")
    plain = assess(dam(**keys), method="form")
    for with_bolts, without in zip(bolted.all_results, plain.all_results, strict=True):
        if with_bolts.limit_state == "heel_stress":  # bolts close no crack
            assert with_bolts.without_bolts is None
        else:
            assert with_bolts.beta > without.beta + 0.05
            assert with_bolts.without_bolts.beta_annual == approx(without.beta_annual, abs=2e-3)
    bolted.save("r.json")
    weakest = f"{plain.result('sliding', 4).beta_annual:.2f}"
    shown = command("report", "r.json", "-o", "r.csv").out
    assert "Without the bolts" in shown and weakest in shown
    assert "beta_annual_without_bolts" in Path("r.csv").read_text(encoding="utf-8")
    allowed = assess(dam({"bolts": [BOLT]}, consequence_class="C", situations=[5]), method="taylor")
    assert not any(result.without_bolts for result in allowed.results)


def test_the_report_and_the_sheet_have_every_condition_and_the_reason_as_text():
    reason = "=<b>Drawing 7</b>"
    path = written(dam(situations=[1, 5], confirmed={"blasted_surface": reason}))
    outcome = command("run", path, "--method", "taylor", "-o", "r.json", "-o", "r.xlsx", "--require-complete")
    assert outcome.status == 0 and "confirm" not in outcome.out.replace("not confirmed by sampling", "")
    found = pmcd_ot.load_results("r.json")
    page = report_html(found)
    assert FOLLOWS in page and "Confirmed: =&lt;b&gt;Drawing 7" in page and "No rock joint is assessed." in page
    assert page.count("\N{BALLOT BOX}") == len(found.conformity) == len(all_conditions())
    rows = list(load_workbook("r.xlsx")["conformity"].values)
    assert rows[0][:4] == ("name", "clause", "condition", "outcome") and reason in [row[-1] for row in rows]


def test_only_a_case_that_is_checked_and_conforms_is_said_to_follow_the_model_code():
    found = assess(dam(situations=[1], limit_states=["sliding"]), method="taylor")
    assert FOLLOWS not in report_html(found)
    stored = json.loads(found.to_json()) | {"notices": []}
    del stored["conformity"]
    assert FOLLOWS not in report_html(pmcd_ot.load_results(written(json.dumps(stored), "old.json")))


def test_a_formula_case_gets_the_conditions_on_its_method_and_its_class():
    def applicable(method, **keys):
        found = assess(formula_case("0.5 - x1", 1, **keys), method=method)
        return {entry.name: entry.outcome for entry in found.conformity if entry.outcome != "not applicable"}

    assert applicable("form") == {
        "sources_of_uncertainty": "to confirm",
        "sensitivities": "met",
        "accuracy": "to confirm",
        "beta_near_zero": "to confirm",
    }
    assert applicable("auto")["accuracy"] == "met"
    assert applicable("form", consequence_class="A", target=math.pi)["targets"] == "not met"


def test_check_and_a_sweep_name_what_is_not_met():
    path = written(dam({"drains": DRAINS | {"residual": 0.4}}, situations=[1, 4], flood=FLOOD))
    assert "[no-crest-situation]" in command("check", path).out
    case = pmcd_ot.load_case(path)
    swept = pmcd_ot.sweep(case, {"drain_residual": [0.4, 0.0]}, situation=1, limit_state="sliding", method="taylor")
    assert "drain-relief-too-great" in {notice.code for notice in swept.notices}


@pytest.mark.parametrize("name", ["rock_joint", "rock_joint_2"])
def test_any_rock_joint_that_python_replaces_is_a_limit_state_of_the_model_code(name):
    case = pmcd_ot.load_case(dam({"rock_joint": [JOINT, JOINT | {"depth": 4}]}))
    found = outcomes(case.with_limit_state(name, lambda statics: statics.heel_stress + 60, target=1.0))
    assert {found[condition] for condition in ("limit_states", "targets", "series_system")} == {"not met"}


@pytest.mark.parametrize(("sill", "is_warned"), [(10, False), (9.9, True)])
def test_a_free_weir_is_meant_to_exceed_the_retention_level(sill, is_warned):
    data = dam(flood=FLOOD | {"spillways": [{"level": sill, "width": 200}]})
    assert ("retention-often-exceeded" in codes(pmcd_ot.load_case(data))) == is_warned


@pytest.mark.parametrize(("top", "is_warned"), [(10, False), (11, True)])
def test_an_overflow_monolith_leaves_no_choice_of_the_crest(top, is_warned):
    data = dam()
    data["monoliths"].append({"section": [[0, 0], [12, 0], [3, top], [0, top]], "contact": "blasted"})
    assert ("water-at-crest-chosen" in codes(pmcd_ot.load_case(data))) == is_warned
