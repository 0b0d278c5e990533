"""Every surface shows the same notices. The expected words are written by hand."""

import csv
import html
import json
import re
from pathlib import Path

import openpyxl
import pytest
from support import FLOOD, SLOPED, assess, command, dam, formula_case, normal, written

import pmcd_ot
from pmcd_ot.notices.codes.inputs import CRACKED_THROUGH, UNUSUAL_AGE, UNUSUAL_MEAN
from pmcd_ot.notices.codes.lives import MISSES_TARGET_AT_END
from pmcd_ot.notices.codes.situations import NO_HIGH_WATER
from pmcd_ot.report.html.assessment import report_html
from pmcd_ot.report.notice_rows import RowScope, with_codes
from pmcd_ot.report.notices import doubt_phrase
from pmcd_ot.report.plots import plot_sweep
from pmcd_ot.report.studies.life import life_sections

DATA = Path(__file__).parents[1] / "data"
# The friction is typed in degrees, where its tangent is asked for.
IN_DEGREES = {"concrete_unit_weight": None, "tan_basic_friction": normal(38, 2)}
DOUBT = "he input tan_basic_friction is doubtful"
REASON = "Tested on site <b>twice</b>."
LOAD = normal(4, 1.5) | {"renewed": "yearly"}


def doubtful_dam(**keys):
    return written(dam(variables=IN_DEGREES, flood=FLOOD, situations=[1, 4.2], target=0.5, **keys))


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page)).split())


def banner(page):
    return text_of(re.search(r'<div class="banner.*?</div>', page, re.DOTALL)[0])


def sheet(path, name):
    headers, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(headers, row, strict=False)) for row in rows]


def csv_rows(path):
    with Path(path).open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def test_a_doubtful_input_heads_the_terminal_and_the_report_and_all_surfaces_have_every_notice():
    outputs = ["--report", "r.html", "-o", "r.json", "-o", "r.xlsx", "-o", "r.csv"]
    out = command("run", doubtful_dam(), "--method", "form", "--all", *outputs).out
    page = Path("r.html").read_text(encoding="utf-8")
    assert out.startswith(f"Unnamed case: pass, but t{DOUBT}")
    assert banner(page).startswith(f"Pass, but t{DOUBT}") and 'class="banner borderline"' in page

    notices = json.loads(Path("r.json").read_text(encoding="utf-8"))["notices"]
    assert {"doubtful", "departure", "assumption"} <= {notice["kind"] for notice in notices}
    for notice in notices:
        assert f"[{notice['code']}]" in out and f"[{notice['code']}]" in page
    listed = [(row["code"], row["kind"], row["text"]) for row in sheet("r.xlsx", "notices")]
    assert sorted(listed) == sorted((notice["code"], notice["kind"], notice["text"]) for notice in notices)
    assert all("unusual-mean" in row["notices"] for row in csv_rows("r.csv"))


@pytest.mark.parametrize("name", ["check", "forces", "flood"])
def test_the_commands_that_analyse_nothing_have_the_notices_of_the_case(name):
    case = doubtful_dam()
    shown = command(name, case)
    assert DOUBT in shown.out.splitlines()[0] and "[unusual-mean]" in shown.out + shown.err
    found = command(name, case, "--json").json
    of_run = assess(case, method="taylor").notices
    assert {notice["text"] for notice in found["notices"]} == {
        notice.text for notice in of_run if not notice.place.limit_states and not notice.place.systems
    }
    assert any("tan_basic_friction has a mean of 38" in warning for warning in found["warnings"])


def test_a_doubtful_input_heads_a_sweep_and_the_answer_of_a_search():
    options = ["--method", "form", "--situation", 1, "--limit-state", "overturning"]
    swept = command("sweep", doubtful_dam(), "--vary", "retention_level=9,10", *options, "-o", "s.xlsx", "-o", "s.csv")
    assert DOUBT in swept.out.splitlines()[0] and "[unusual-mean]" in swept.out
    assert sheet("s.xlsx", "notices")[0]["kind"] == "doubtful"
    assert ["unusual-mean" in row["notices"] for row in csv_rows("s.csv")] == [True, True]
    solved = command("solve", doubtful_dam(), "--vary", "retention_level=9:10", *options).out
    assert f"T{DOUBT}. No solution" in solved.split("\n\n")[0]


@pytest.fixture(scope="module")
def life():
    data = formula_case("R - S", {"R": normal(9, 1), "S": LOAD}, target=2, consequences={"cost": {"failure": 100}})
    return pmcd_ot.load_case(data)


@pytest.mark.parametrize("study", ["lifetime", "risk", "fragility", "measures"])
def test_a_study_of_a_life_shows_its_notices_in_the_terminal_the_report_and_the_exports(life, study):
    measure = {"name": "stronger", "inputs": {"R.mean": 10}, "cost": 1}
    measures = {"format": 1, "years": 2, "discount_rate": 0.02, "measures": [measure]}
    runs = {
        "lifetime": lambda: pmcd_ot.lifetime(life, 2, samples=2000),
        "risk": lambda: pmcd_ot.risk(life, samples=2000),
        "fragility": lambda: pmcd_ot.fragility(life, "S", samples=2000),
        "measures": lambda: pmcd_ot.measures(measures, case=life, samples=2000),
    }
    accepted = CRACKED_THROUGH().model_copy(update={"acknowledged": REASON})
    found = runs[study]().with_notices([UNUSUAL_AGE(name="concrete.age", age=1960.0), NO_HIGH_WATER(), accepted])
    doubt = "The input concrete.age is doubtful. "

    conclusion, *rest = life_sections(found)
    assert conclusion[0].text.startswith(f"{found.name}: {doubt}")
    assert "[unusual-age]" in str(rest) and "[no-high-water]" in str(rest) and "cracked" not in str(rest)
    assert "extension of the model code" in str(rest) and "study-is-extension" not in str(rest)

    pmcd_ot.write_report(found, "r.html")
    page = Path("r.html").read_text(encoding="utf-8")
    assert banner(page).startswith(doubt) and "There are no warnings" not in page
    assert "[no-high-water]" in page and f"[cracked-through]Acknowledged: {REASON}" in text_of(page)

    pmcd_ot.export(found, "r.xlsx")
    pmcd_ot.export(found, "r.csv")
    assert {row["code"]: row["acknowledged"] for row in sheet("r.xlsx", "notices")}["cracked-through"] == REASON
    assert all({"unusual-age", "no-high-water"} <= set(row["notices"].split("; ")) for row in csv_rows("r.csv"))


def test_the_report_gives_the_reason_for_an_acknowledged_notice_and_the_terminal_is_quiet():
    case = doubtful_dam(
        acknowledged={"unusual-mean": REASON, "basic-friction-high": REASON, "own-target": "By the owner."}
    )
    run = ["run", case, "--method", "form"]
    for arguments in ([*run, "--report", "r.html"], [*run, "--all"], ["check", case], ["forces", case]):
        shown = command(*arguments)
        assert not re.search("doubtful|unusual-mean|mean of 38|own-target|Tested", shown.out + shown.err)
    assert "unusual-mean" not in command(*run, "--json").err
    page = Path("r.html").read_text(encoding="utf-8")
    conclusion = text_of(page[: page.index('id="results"')])
    assert "doubtful" not in banner(page) and "<b>twice" not in page
    assert f"[unusual-mean]Acknowledged: {REASON}" in conclusion and "Acknowledged: By the owner." in conclusion


def test_an_acknowledged_gap_is_still_a_gap():
    data = dam(variables={"concrete_unit_weight": None}, acknowledged={"no-high-water": "The lake cannot rise."})
    outcome = command("run", written(data), "--method", "form", "--require-complete")
    assert outcome.status == 1 and "No high water" not in outcome.out
    assert "the assessment is incomplete for a reason that the case gives" in outcome.out.splitlines()[0]


def test_a_system_says_what_it_leaves_out():
    data = dam({"section": SLOPED}, variables={"concrete_unit_weight": None})
    found = assess(data, method="form")
    found.save("r.json")
    said = "The system leaves out heel_stress, which is not ultimate."
    assert said in command("report", "r.json", "-o", "r.xlsx").out and said in command("report", "r.json", "--all").out
    page = report_html(found)
    assert said in page[: page.index('id="results"')] and said in page[page.index('id="systems"') :]
    assert sheet("r.xlsx", "systems")[0]["left_out"] == "heel_stress"


def test_stored_results_without_notices_show_their_sentences():
    stored = json.loads((DATA / "format-1-results.json").read_text(encoding="utf-8"))
    stored["warnings"] = ["The level is odd."]
    stored["results"][0]["warnings"] = ["The sample is poor."]
    stored["systems"][0]["warnings"] = ["The planes fit poorly."]
    Path("old.json").write_text(json.dumps(stored), encoding="utf-8")
    out = command("report", "old.json", "--report", "r.html", "-o", "r.xlsx").out
    page = text_of(Path("r.html").read_text(encoding="utf-8"))
    cells = " ".join(row["text"] for row in sheet("r.xlsx", "notices"))
    sentences = [*stored["warnings"], "The sample is poor.", "The planes fit poorly."]
    for sentence in (*sentences, *stored["departures"], *stored["assumptions"]):
        assert sentence in out and sentence in page and sentence in cells
    assert sheet("r.xlsx", "systems")[0]["warnings"] == "The planes fit poorly."


def test_many_doubtful_inputs_are_counted():
    doubts = [UNUSUAL_MEAN(name=name, mean=38.0, lowest=0, highest=2, unit="-") for name in "abcde"]
    assert doubt_phrase(doubts[:2]) == "the inputs a and b are doubtful"
    assert doubt_phrase(doubts) == "the inputs a, b, c and 2 more are doubtful"
    assert doubt_phrase([NO_HIGH_WATER()]) == ""


def test_a_row_has_the_codes_that_bear_on_it_and_no_code_is_lost():
    scopes = [RowScope("M1", ["1"], "sliding"), RowScope("M1", ["4", "4.1"], "sliding"), RowScope("M2", ["4.1"])]
    notices = [CRACKED_THROUGH().at(monoliths="M1", situations="4.1"), NO_HIGH_WATER().at(monoliths="M9")]
    codes = [row["notices"] for row in with_codes([{}] * 3, scopes, notices)]
    assert codes == ["no-high-water", "cracked-through; no-high-water", "no-high-water"]
    measures = [RowScope(variants=["Anchors"]), RowScope(variants=["Drains"])]
    rows = with_codes([{}] * 2, measures, [MISSES_TARGET_AT_END(label="Drains")])
    assert [row["notices"] for row in rows] == ["", "misses-target-at-end"]


def test_the_map_of_a_sweep_has_the_margin_of_each_point_and_draws_a_certain_failure():
    """Closed form: β of m - x1 is m. The constant limit state fails for c < 0, and cannot fail for c > 0."""
    data = formula_case({"a": "m - x", "b": "c"}, {"x": normal(0, 1), "m": 3, "c": 1}, target=3)
    sweep = pmcd_ot.sweep(pmcd_ot.load_case(data), {"m": [2.5, 5], "c": [-1, 1]}, method="form")
    margins = plot_sweep(sweep).axes[0].collections[0].get_array()
    assert margins.ravel().tolist() == pytest.approx([-2, -2, -0.5, 2], abs=1e-3)


def test_stored_constant_results_keep_their_factor_of_safety():
    """By hand: 10 / 4. The second limit state is random, and yet cannot fail."""
    found = assess(formula_case({"a": "R - S", "b": "1 + x^2"}, {"R": 10, "S": 4, "x": normal(0, 1)}))
    stored = json.loads(found.to_json())
    for record in (stored, *stored["results"], *stored["systems"]):
        del record["notices"]
    Path("old.json").write_text(json.dumps(stored), encoding="utf-8")
    out = command("report", "old.json").out
    assert re.search(r"^a +2\.50 +6 +holds$", out, re.MULTILINE) and "All inputs of a are constant" in out
    assert "Not established: b: g cannot fail." in out


def test_check_of_a_calibration_has_the_notices_of_its_cases():
    study = {"format": 1, "consequence_class": "B", "population": [{"name": "own", "case": str(doubtful_dam())}]}
    assert DOUBT in command("check", written(study, "study.yaml")).out.splitlines()[0]
