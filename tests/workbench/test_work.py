"""What the workers and the session do for the page, without a browser."""

import asyncio
import json
import re
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import CASES, SLOPED, assess, dam, formula_case, normal, written

import pmcd_ot
from pmcd_ot.notices import WARNING_KINDS
from pmcd_ot.report.plots.density import density_svg
from pmcd_ot.report.studies.sweeps import coverage_sentence
from pmcd_ot.workbench.case_file import CaseFile
from pmcd_ot.workbench.page.editor import decorations
from pmcd_ot.workbench.page.widgets import templates
from pmcd_ot.workbench.session import Session
from pmcd_ot.workbench.work.draft import Draft, View
from pmcd_ot.workbench.work.preview import preview
from pmcd_ot.workbench.work.safety import safety
from pmcd_ot.workbench.work.survey import problem_behind, survey
from pmcd_ot.workbench.work.vocabulary import vocabulary
from pmcd_ot.workbench.work.what_if import Question, what_if
from pmcd_ot.workbench.work.why import explain
from pmcd_ot.workbench.writing.additions import additions


def draft_of(content):
    path = content if isinstance(content, Path) else written(content)
    return Draft(path, path.read_bytes(), path.parent)


def last_told(function, *arguments):
    told = []
    function(told.append, *arguments)
    return told[-1]


def asked(draft, name, lower, upper, limit_state=None):
    found = last_told(preview, draft, View())
    question = Question(found.inputs[name], lower, upper, found.view.monolith, found.view.situation, limit_state)
    return last_told(what_if, draft, question)


OVERRIDDEN = dam(
    {"section": SLOPED, "variables": {"concrete_unit_weight": {"mean": 22}, "tan_dilation": {"sd": 0.02}}},
    variables={"concrete_unit_weight": None, "tan_basic_friction": {"mean": 33, "cov": 0.05, "degrees": True}},
    situations=[{"name": "autumn", "occurrence": 0.1, "variables": {"tan_dilation": {"mean": 0.2}}}, 1],
)


@pytest.mark.parametrize(
    ("source", "view"),
    [
        *((CASES / name, View()) for name in ("buttress-dam.yaml", "old-dam.yaml", "margin.yaml")),
        (OVERRIDDEN, View(None, "autumn")),
    ],
)
@pytest.mark.soak
def test_each_offered_input_has_the_value_that_the_case_uses(source, view):
    """Setting an input to its stated value must change nothing, or the curve would be that of another dam."""
    draft = draft_of(source)
    case, found = pmcd_ot.load_case(draft.path), last_told(preview, draft, view)

    def margins(changed):
        problems = (pmcd_ot.problem(changed, s, found.view.situation, found.view.monolith) for s in found.limit_states)
        return [g for p in problems for g in p.at_scores(np.linspace(-2, 2, 3 * len(p.model.names)).reshape(-1, 3).T)]

    stated = [given for given in found.inputs.values() if given.value is not None]
    assert len(stated) > 6
    for given in stated:
        assert margins(case.with_inputs({given.name: given.value})) == approx(margins(case), rel=1e-6), given


def test_what_if_leaves_out_impossible_values_and_finds_the_target():
    """Closed form: β = 80 / hypot(sd, 15) is 3.2 at sd = 20."""
    case = formula_case("R - S", {"R": normal(180, 12), "S": normal(100, 15)}, target=3.2)
    answer = asked(draft_of(case), "variables.R.sd", -6, 30)
    assert (answer.solution.value, answer.solution.safe_side) == (approx(20, abs=0.05), "below")
    assert answer.tolerance.startswith("That is the target within the tolerance of 0.04.")
    (refused,) = answer.notices.alerts
    assert refused.text.startswith("There is no β at -6, -3, 0: failed")


def test_the_preview_has_the_notices_of_run_and_keeps_an_acknowledged_one_apart():
    block = {"section": [[0, 0], [6.5, 0], [6.5, 12], [0, 12]]}
    variables = {"tan_basic_friction": normal(38, 2), "concrete_unit_weight": normal(24, 1.3)}
    case = dam(block, variables=variables, limit_states="overturning", target=7.5)
    of_run = {notice.code for notice in assess(case, method="form").notices if notice.kind in (*WARNING_KINDS, "gap")}
    found = last_told(preview, draft_of(case), View())
    of_result = found.notices_of(found.results["overturning"])
    assert {group.code for group in found.notices.alerts + of_result.alerts} == of_run
    assert [group.code for group in of_result.alerts] == ["crack-convention"]
    assert found.notices.doubt == "the input tan_basic_friction is doubtful"

    reasons = dict.fromkeys(("unusual-mean", "basic-friction-high"), "Only overturning is assessed.")
    reasons["crack-convention"] = "The owner iterates."
    found = last_told(preview, draft_of(case | {"acknowledged": reasons}), View())
    of_result = found.notices_of(found.results["overturning"])
    assert {group.code: group.acknowledged for group in found.notices.acknowledged + of_result.acknowledged} == reasons
    assert (found.notices.doubt, of_result.alerts) == ("", [])


def test_what_if_takes_a_certain_failure_for_a_missed_target():
    """Closed form: g is below zero for every x up to k = 0, and β = ln(k) from there on, which is 1 at k = e."""
    case = formula_case("k - exp(x)", {"k": 1.5, "x": normal(0, 1)}, target=1)
    answer = asked(draft_of(case), "variables.k", -2, 10)
    assert not answer.crosses_again and answer.solution.value == approx(np.e, abs=0.02)


def test_what_if_takes_the_value_from_simulation_where_form_is_wrong():
    """Closed form: two failure regions give Pf = 2 Φ(-a), so β = 3 needs a = 3.205 where FORM has 3."""
    case = formula_case("a - abs(x)", {"a": 3.5, "x": normal(0, 1)}, target=3)
    assert asked(draft_of(case), "variables.a", 2, 4).solution.value == approx(3.205, abs=0.02)


def test_a_count_is_varied_in_whole_numbers():
    draft, name = draft_of(CASES / "gravity-dam.yaml"), "flood.spillways.1.count"
    given = last_told(preview, draft, View()).inputs[name]
    count = last_told(what_if, draft, Question(given, 1, 4, "M1", None, "sliding")).solution.value
    rows = pmcd_ot.sweep(
        pmcd_ot.load_case(draft.path), {name: [count - 1, count]}, limit_state="sliding", method="form"
    ).rows
    fewer, enough = (min(row.beta_annual for row in rows if row.inputs[name] == n) for n in (count - 1, count))
    assert fewer < 4.8 <= enough


def test_the_section_at_the_design_point_of_a_lift_joint_stands_on_that_joint():
    draft = draft_of(dam({"section": SLOPED, "width": 6, "lift_joints": [{"level": 3}]}))
    why = last_told(explain, draft, last_told(preview, draft, View()).results["lift_joint_1_sliding"])
    assert why.section.forces.base_length == approx(8.0) and "plane of sliding" in why.section.svg


def test_silt_stays_upstream_when_the_plane_is_a_lift_joint():
    silt = {"level": 2, "submerged_unit_weight": 8, "coefficient": 0.4}
    battered = {"section": [[-2, 0], [10, 0], [2, 12], [0, 12]], "lift_joints": [{"level": 5}], "silt": silt}
    draft = draft_of(dam(battered))
    why = last_told(explain, draft, last_told(preview, draft, View()).results["lift_joint_1_sliding"])
    paths = re.findall(r'<path d="([^"]+)"[^>]*fill: (#b99b62|#cfd2d6)', why.section.svg)
    left = {colour: min(map(float, re.findall(r"[ML] ([\d.]+)", path))) for path, colour in reversed(paths)}
    assert left["#b99b62"] < left["#cfd2d6"]


def test_what_if_does_not_call_one_side_safe_when_the_target_is_crossed_twice():
    """Closed form: β = 4 - k² is above 3 for k from -1 to 1."""
    case = formula_case("4 - k^2 - x", {"k": 1.5, "x": normal(0, 1)}, target=3)
    assert asked(draft_of(case), "variables.k", -1.7, 1.7).crosses_again
    assert not asked(draft_of(case), "variables.k", 0.1, 1.7).crosses_again


@pytest.mark.parametrize("name", ["../hål.csv", "hål.csv"])
def test_a_file_that_cannot_be_read_is_marked_at_its_line(name):
    text = f"# {name}\nformat: 1\nwater: {{retention_level: 9}}\nmonoliths:\n  - table: {name}\n"
    with pytest.raises(pmcd_ot.InputError) as caught:
        draft_of(written(text.encode("cp1252"), "dam.yaml")).case(print)
    assert [fault.line for fault in caught.value.faults] == [5]


def test_an_override_without_effect_gives_no_beta():
    told = []
    with pytest.raises(pmcd_ot.InputError, match="no variable 'tan_fiction'"):
        preview(told.append, draft_of(dam(variables={"tan_fiction": 0.5})), View())
    assert not any(hasattr(message, "results") for message in told)


@pytest.mark.parametrize("name", ["../tests.csv", "..\\tests.csv", "link.csv", "ABSOLUTE"])
@pytest.mark.parametrize("key", ["update", "catalogue", "dxf", "table"])
def test_no_file_outside_the_folder_is_read(name, key):
    Path("case").mkdir()
    outside = written("secret\n23.1\n23.9\n", "tests.csv").resolve()
    Path("case/link.csv").symlink_to(outside)
    name = name.replace("ABSOLUTE", str(outside))
    cases = {
        "update": dam(variables={"concrete_unit_weight": {"update": {"table": name}}}),
        "catalogue": dam(catalogue=[name]),
        "dxf": dam({"section": {"dxf": name}}),
        "table": dam({"table": name}),
    }
    with pytest.raises(pmcd_ot.InputError, match="outside the case's folder"):
        draft_of(written(cases[key], "case/dam.yaml")).case(lambda message: None)


def test_the_small_density_is_the_distribution_s_own():
    """The heights are compared with scipy's lognormal density."""
    scores = np.linspace(-8, 8, 321)
    points = re.search('points="([^"]*)"', density_svg(scores, np.exp(0.4 * scores), None))[1].split()[1:-1]
    heights = 25 - np.array([float(point.split(",")[1]) for point in points])
    edges = np.linspace(np.exp(-1.2), np.exp(1.2), len(heights) + 1)
    density = stats.lognorm(0.4).pdf((edges[1:] + edges[:-1]) / 2)
    assert heights / heights.max() == approx(density / density.max(), abs=0.02)


class InPlace:
    async def run(self, function, arguments, receive):
        function(lambda message: message is None or receive(message), *arguments)


def opened(file):
    session = Session(SimpleNamespace(drawing=InPlace(), quick=InPlace(), checked=InPlace()), (), lambda size: 1)
    session.open(file)
    return session


async def finished(session):
    while any(job.running for job in (session.preview, session.survey, session.checked)):
        await asyncio.sleep(0)
    assert session.faults == ()


def banner_of(session):
    return " ".join(templates().get_template("whole.html").render(session=session).split())


def test_a_failure_out_of_view_is_in_the_verdict_and_the_page_turns_to_it_once():
    """Closed form: β = (mean - 100) / 25 is 4 in summer, and 2 in winter."""
    situations = {"summer": {}, "winter": {"variables": {"R": normal(150, 20)}}}
    case = formula_case("R - S", {"R": normal(200, 20), "S": normal(100, 15)}, target=3, situations=situations)

    async def journey():
        session = opened(CaseFile(written(case)))
        assert "not yet known" in banner_of(session)
        await finished(session)
        assert (session.view.situation, session.results()["g"].beta) == ("winter", approx(2, abs=1e-3))
        assert 'banner fail"' in banner_of(session) and "1 of 2 results is below" in banner_of(session)
        session.edit(session.text.replace("150", "250"))
        assert "not yet known" in banner_of(session)
        await asyncio.sleep(0.1)
        await finished(session)
        assert session.view.situation == "winter"
        assert 'banner unknown"' in banner_of(session) and "Governing: situation summer" in banner_of(session)
        session.run()
        await finished(session)
        assert 'banner pass"' in banner_of(session) and session.view.situation == "summer"

    asyncio.run(journey())


def test_the_verdict_reaches_past_the_cards_and_is_no_pass_where_results_are_left_out():
    """Closed form: β = k - x is k, and only the last of 26 limit states has it below 3."""
    case = formula_case("4 - x", {"x": normal(0, 1)}, target=3)
    case["limit_states"] = {f"g{number}": "4 - x" for number in range(25)} | {"last": "2 - x"}
    whole = last_told(survey, draft_of(case), View())
    assert (whole.missing, [result.limit_state for result in whole.failing]) == (0, ["last"])
    with mock.patch("pmcd_ot.workbench.work.survey.MOST_SURVEYED", 2):
        part = last_told(survey, draft_of(case), View())
    session = SimpleNamespace(assessment=None, faults=(), survey=SimpleNamespace(answer=part))
    session.preview = SimpleNamespace(last_answer=None)
    assert "not yet known. 24 results are left for the checked assessment" in banner_of(session)


@pytest.mark.soak
def test_the_preliminary_verdict_has_the_sums_over_situations_that_run_has():
    draft = draft_of(CASES / "gravity-dam.yaml")
    expected = pmcd_ot.assess(pmcd_ot.load_case(draft.path), method="form")
    found = last_told(survey, draft, View()).results
    assert {r.label: r.beta_annual for r in found} == approx({r.label: r.beta_annual for r in expected.all_results})
    assert problem_behind(expected.combinations[0], found).situation in expected.combinations[0].parts


def test_saving_keeps_the_assessment_and_names_the_new_file():
    async def journey():
        Path("example").mkdir()
        written("strength\n190\n200\n210\n", "example/tests.csv")
        strength = {"update": {"table": "tests.csv", "sd": 12}}
        example = written(formula_case("R - S", {"R": strength, "S": normal(100, 15)}), "example/case.yaml")
        session = opened(CaseFile(Path("mine/case.yaml"), example))
        session.run()
        await finished(session)
        assessment = session.assessment
        session.save()
        await finished(session)
        session.save_as(Path("mine/other.yaml"), replace_file=False)
        await finished(session)
        assert session.assessment is assessment is not None
        assert json.loads(await session.download(".json"))["run"]["files"][0]["name"] == "other.yaml"
        with pytest.raises(pmcd_ot.InputError, match="must stay in the folder"):
            session.save_as(Path("away.yaml"), replace_file=False)

    asyncio.run(journey())


@pytest.mark.parametrize("length", [10.0, 6.0])
def test_the_pressure_on_the_base_and_the_factors_of_safety(length):
    """Hand calculation of a block 12 m high. The shorter one is cracked, and has the full head in its crack."""
    found = last_told(safety, draft_of(dam({"section": [[0, 0], [length, 0], [length, 12], [0, 12]]})), View())
    weight = 24 * 12 * length
    crack = found.forces.crack_length
    normal_force = weight - 100 * (crack + (length - crack) / 2)
    if length == 10.0:
        moment = 500 * 10 / 3 + 500 * (length / 2 - length / 3)
        assert (crack, found.greatest_pressure) == (0, approx(normal_force / length + 6 * moment / length**2))
        assert f"{weight * 5 / (500 * 10 / 3 + 500 * 20 / 3):.2f} ✓" in map(str, found.checks.rows[0])
    else:
        assert crack > 0 and found.greatest_pressure == approx(2 * normal_force / (length - crack), rel=1e-4)


def test_what_if_names_its_inputs_in_words_with_their_units():
    draft = draft_of(CASES / "buttress-dam.yaml")
    found = last_told(preview, draft, View())
    keys = last_told(vocabulary, (), found.words)
    labels = {given.described_by(keys).label for given in found.inputs.values()}
    assert labels >= {
        "Retention level = 221.4 m",
        "Flood, 100-year flood = 420 m³/s",
        "Monolith B1, rock bolt 1, diameter = 25 mm",
        "Monolith B1, rock bolt 1, rock bond, mean = 1 MPa",
        "Monolith B1, body pillar, width = 2 m",
        "Variable concrete unit weight, mean = 23.5 kN/m³",
        "Monolith B1, tailwater level [m] (not set)",
    }


def test_a_missing_key_is_named_and_no_correct_line_is_marked_as_wrong():
    text = "format: 1\nmonoliths:\n  - name: A\n    width: -1\n"
    with pytest.raises(pmcd_ot.InputError) as caught:
        pmcd_ot.load_case(written(text))
    marks = decorations(text, list(caught.value.faults))
    assert [(mark["line"], mark["class"], mark["attributes"]["data-fault"]) for mark in marks] == [
        (3, "lacking-line", "✕ section: this key is required"),
        (4, "faulty-line", "✕ must be greater than 0, not -1.0"),
        (5, "lacking-line", "✕ water: this key is required"),
    ]


def test_a_change_of_a_table_outdates_the_assessment():
    async def settled(session):
        await finished(session)
        return session.results()["g"].beta

    async def journey():
        table = written("strength\n190\n200\n210\n", "tests.csv")
        strength = {"update": {"table": "tests.csv", "prior_mean": 180, "prior_sd": 20, "sd": 12}}
        session = opened(CaseFile(written(formula_case("R - S", {"R": strength, "S": normal(100, 15)}))))
        session.run()
        before = await settled(session)
        assert session.assessment is not None
        table.write_text("strength\n140\n150\n160\n150\n")
        session.look_at_disk()
        assert (session.assessment, session.results(), await session.download(".json")) == (None, {}, None)
        assert await settled(session) < before - 1

    asyncio.run(journey())


def test_the_variables_of_every_limit_state_have_their_units():
    found = last_told(preview, draft_of(dam()), View())
    assert found.inputs["variables.concrete_strength.mean"].unit == "MPa"
    offered = additions(last_told(vocabulary, (), found.words))
    form = next(addition for addition in offered if addition.title == "Variables")
    assert form.described("concrete_unit_weight").startswith("Concrete unit weight, in kN/m³.")


def test_what_an_anchor_and_the_factors_of_safety_do_not_reach_is_said():
    """At the joint H / N′ = 80 / (864 - 120), which a friction of 0.12 ± 0.01 resists with β = 1.2."""
    joint = {"level": 6, "tan_friction": normal(0.12, 0.01)}
    monolith = {
        "section": [[0, 0], [6, 0], [6, 12], [0, 12]],
        "lift_joints": [joint],
        "anchors": [{"x": 1, "force": 99}],
    }
    draft = draft_of(dam(monolith, limit_states=["sliding"]))
    assert "lift joints" in last_told(safety, draft, View()).remarks[0]
    answer = asked(draft, "monoliths.M1.anchors.1.force", 50, 150, "lift_joint_1_sliding")
    assert "lift_joint_1_sliding misses its target, and this input does not move its β" in answer.advice
    assert "anchor-not-on-lift-joints" in [group.code for group in answer.notices.decisive]
    assert not any("monoliths.M1" in group.text for group in answer.notices.alerts)
    assert "50 to 150 kN" in coverage_sentence(answer.solution, "kN")
