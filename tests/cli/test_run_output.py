"""What `run` and `report` show: the conclusion first, what governs, each warning once, and constant inputs."""

import re
from pathlib import Path

import pytest
from support import CASES, SLOPED, STANDARD, assess, command, dam, formula_case, written

from pmcd_ot.notices.codes.sentences import OTHER_WARNING

RANDOM = {"concrete_unit_weight": None}
FIXED = {"tan_basic_friction": 0.75, "tan_dilation": 0, "concrete_strength": 30}
THIN = [[0, 0], [4, 0], [4, 12], [0, 12]]


def rows(out):
    """The cells of the first table."""
    return [line.split() for line in out.partition("─\n")[2].partition("\n\n")[0].splitlines()]


def warning_lines(assessment, *options):
    assessment.save("saved.json")
    lines = command("report", "saved.json", *options).out.splitlines()
    return [line.removeprefix("Warning: ") for line in lines if line.startswith("Warning: ")]


def test_the_demo_leads_with_its_conclusion_and_all_gives_every_row():
    short = command("run", CASES / "gravity-dam.yaml", "--method", "form", "-o", "r.json").out
    assert short.startswith("Lower dam: pass. All 12 results pass.\nGoverning: M1, situation 4.2, sliding: annual β")
    assert [row[:2] for row in rows(short)] == [["sliding", "4.2"], ["overturning", "4.2"], ["heel_stress", "1"]]
    assert "Not assessed" not in short and len(short.splitlines()) < 24
    assert "overtops the crest at 118.00 m" in short
    assert command("report", "r.json").out == short
    whole = command("report", "r.json", "--all").out
    assert len(rows(whole)) == 15 and whole.count("Not assessed") == 5


def test_a_situation_that_was_asked_for_is_not_passed_over():
    outcome = command("run", written(dam(variables=RANDOM, situations=[1, 4.2])), "--method", "form")
    conclusion = outcome.out.partition("\n\n")[0]
    assert outcome.status == 3 and conclusion.startswith("Unnamed case: undetermined; the assessment is incomplete.")
    assert "Not assessed: situation 4.2 needs flood" in conclusion and outcome.out.count("needs flood") == 1


def test_neither_a_failure_nor_a_missing_beta_hides_behind_the_governing_result():
    """g = m - x1 has β = m."""
    situations = {name: {"definitions": {"m": m}} for name, m in (("a", "1"), ("b", "2"), ("c", "9"), ("d", "3"))}
    path = written(formula_case("m - x1", 1, definitions={"m": "0"}, situations=situations, target=2.5))
    outcome = command("run", path, "--method", "monte-carlo", "--samples", 50_000)
    assert outcome.status == 3
    assert outcome.out.startswith(
        "Unnamed case: fail; some results are not established. Of 4 results, 2 fail, 1 is undetermined and 1 passes.\n"
    )
    assert [row[1] for row in rows(outcome.out)] == ["a", "c"]
    assert "Not established: g in situation c: no failures in the sample." in outcome.out
    assert "Also failing: g in situation b." in outcome.out and "None" not in outcome.out


def test_a_warning_about_several_monoliths_and_situations_is_one_line():
    sections = {"A": THIN, "B": THIN, "C": SLOPED}
    monoliths = [{"name": name, "section": section, "contact": "blasted"} for name, section in sections.items()]
    found = assess(dam(variables=RANDOM, situations=[1, 4.1]) | {"monoliths": monoliths}, method="taylor")
    assert sum("cracked right through" in warning for warning in found.warnings) == 2
    lines = warning_lines(found)
    assert [line for line in lines if "cracked" in line] == [
        "A and B: In situations 1 and 4.1 the base is cracked right through at the mean values. [cracked-through]"
    ]
    said = {text for item in (*found.all_results, *found.systems) for text in item.warnings}
    own = {text for result in found.results for text in result.warnings}
    assert own and said > own
    every_line = warning_lines(found, "--all")
    assert all(sum(text in line for line in every_line) == 1 for text in own)


def test_a_warning_of_a_system_alone_is_kept():
    data = formula_case({"a": "3 - x1", "b": "3 - x2"}, systems={"both": {"parallel": ["a", "b"]}})
    found = assess(data, method="form")
    system = found.systems[0].model_copy(update={"notices": [OTHER_WARNING(sentence="The tangent planes fit poorly.")]})
    lines = warning_lines(found.model_copy(update={"systems": [system]}))
    assert lines[0] == "the system 'both': The tangent planes fit poorly. [other-warning]"


@pytest.mark.parametrize("method", ["auto", "form", "monte-carlo", "taylor"])
def test_a_constant_formula_gets_its_factor_of_safety(method):
    data = formula_case(
        {"a": "R - S", "b": "S - R", "c": "R * S"}, {"R": 10, "S": 4}, systems={"s": {"series": ["a", "b"]}}
    )
    outcome = command("run", written(data), "--method", method)
    assert outcome.status == 3 and outcome.out.startswith("Unnamed case: fail at its constant inputs.")
    assert rows(outcome.out) == [["a", "2.50", "6", "holds"], ["b", "0.40", "-6", "fails"], ["c", "–", "40", "holds"]]
    assert "All inputs are constant, so there is no β" in outcome.out
    assert not re.search("cannot fail|always fails|Not established|None", outcome.out)


def test_a_constant_dam_gets_its_factors_of_safety_in_the_terminal_and_the_report():
    """By hand: the block has N′ = 2880 - 500 and H = 500, so the factor against sliding is 0.75 × 2380 / 500."""
    outcome = command("run", written(dam(variables=FIXED)), "--report", "r.html")
    assert outcome.out.startswith("Unnamed case: every limit state holds at its constant inputs, but")
    assert rows(outcome.out)[0] == ["sliding", "1", "3.57", "1285", "holds"] and "cannot fail" not in outcome.out
    page = Path("r.html").read_text(encoding="utf-8")
    assert "factor of safety 3.57, g = 1285, holds" in page and "so there is no β" in page
    assert not re.search(r"\bNone\b", page)


def test_one_constant_limit_state_stands_beside_the_random_ones():
    data = formula_case({"a": "4 - x", "b": "R - 4"}, {"x": STANDARD, "R": 10}, target=3)
    out = command("run", written(data), "--method", "form").out
    assert "Governing: situation 1, a: β = 4.00, target 3, pass." in out and "All inputs of b are constant" in out
    assert re.search(r"^b +2\.50 +6 +holds$", out, re.MULTILINE) and "cannot fail" not in out


def test_the_studies_of_a_constant_case_say_that_it_is_constant():
    path = written(formula_case("R - S", {"R": 10, "S": 4}, target=3))
    swept = command("sweep", path, "--vary", "R=3,5").out
    assert re.search(r"3 +-1 +fails\n5 +1 +holds\n", swept) and "all inputs are constant" in swept
    assert "the limit state holds above this value" in command("solve", path, "--vary", "R=1:9").out
    assert "All inputs are constant" in command("lifetime", path, "--years", 2).out
    assert "all inputs are constant" in command("fragility", path, "--variable", "S").err


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (dam(target=1), "Departure: The target β is set to 1 by the case"),
        (dam({"crack": "at_mean"}), "The crack is held at its length at the mean values."),
        (dam(), "There is no ice load."),
        (dam({"lift_joints": [{"level": 4}]}), "Departure: Extension: lift joints are assessed"),
        (dam({"silt": {"level": 2, "submerged_unit_weight": 8, "coefficient": 0.4}}), "no load such as 'silt'"),
    ],
)
def test_what_a_verdict_rests_on_is_shown_without_all(data, said):
    assert said in command("run", written(data), "--method", "form").out


def test_every_failing_monolith_is_named_and_each_verdict_stands_beside_its_beta(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    sections = {"Thin_one": 6, "Thick": 14, "Thin_two": 6.5}
    monoliths = [
        {"name": name, "section": [[0, 0], [toe, 0], [2, 12], [0, 12]], "lift_joints": [{"level": 9}]}
        for name, toe in sections.items()
    ]
    situations = [{"name": 1, "occurrence": 0.5}]
    data = dam(monoliths=monoliths, situations=situations, variables={"concrete_unit_weight": None}, target=3)
    lines = command("run", written(data), "--method", "form").out.splitlines()
    assert "The target is missed by Thin_one and Thin_two." in lines
    assert [line.split()[-3:] for line in lines if line.startswith("Monolith")] == [["β", "Target", "Verdict"]]


def test_form_does_not_pass_what_all_its_design_points_together_would_fail():
    """Closed form: two regions at 3.1 give β = 2.89 together."""
    case = written(formula_case("3.1 - abs(x1)", 1, target=3))
    (result,) = command("run", case, "--method", "form", "--json").json["results"]
    assert result["verdict"] == "borderline"
    assert result["details"] == {"beta_of_all_design_points": pytest.approx(2.889, abs=2e-3)}
    printed = " ".join(command("run", case, "--method", "form").out.split())
    assert "is borderline, because its β is 3.10, but 2.89 for all design points together." in printed


def test_a_fragility_curve_is_not_said_to_have_constant_inputs():
    load = {"distribution": "normal", "mean": 4, "sd": 2, "renewed": "yearly"}
    case = written(formula_case("R - S", {"R": STANDARD | {"mean": 10}, "S": load}))
    outcome = command("fragility", case, "--variable", "S", "--samples", "2000")
    assert "annual Pf" in outcome.out and "constant" not in outcome.out
