"""The report as a document: its title block, its remarks, what it prints, and the steps that it proposes."""

import datetime
import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import NormalDist

import pytest
from pytest import approx
from support import CASES, ROOT, SLOPED, assess, command, dam, formula_case, normal, notices, refusal, written

import pmcd_ot
import pmcd_ot.plugins
from pmcd_ot.notices.codes.results import FORM_FAR_FROM_SAMPLING
from pmcd_ot.report.assessments.conclusion import tally
from pmcd_ot.report.assessments.tables import record_of
from pmcd_ot.report.chapters.governing import governing_by_limit_state, why
from pmcd_ot.report.chapters.loads import monolith_loads
from pmcd_ot.report.chapters.method import method_steps
from pmcd_ot.report.chapters.next_steps import next_steps
from pmcd_ot.report.chapters.remarks import NumberedRemarks, scope_sentence
from pmcd_ot.report.formats import check_figure, criterion, general
from pmcd_ot.report.html.assessment import report_html
from pmcd_ot.report.html.pages import breakable, css_string, margin_text
from pmcd_ot.report.plots import plot_lifetime
from pmcd_ot.results.records import Check, VariableRecord

NORMAL = NormalDist()
MARGIN = {"R": normal(10, 1.5), "S": normal(4, 2)}
RANDOM = {"concrete_unit_weight": None}


def text_of(page):
    page = re.sub(r"(?s)<(style|svg|pre).*?</\1>|</(p|td|th|li|h\d|div)>", " ", page)
    return html.unescape(re.sub(r"<[^>]*>", "", page))


def steps_of(found):
    steps = next_steps(found, governing_by_limit_state(found), NumberedRemarks(found))
    return " ".join(line for step in steps for line in (step.text, *(step.details or ())))


def test_the_title_block_stays_as_it_is_typed_also_in_the_running_header():
    block = """title_block:
  project: 'A "b" \\ </style><i>'
  document_number: 010
  revision: 1.10
  date: 2027-03-01
  author: no
"""
    case = written(formula_case("R - S", MARGIN))
    case.write_text(case.read_text(encoding="utf-8") + block, encoding="utf-8")
    assert command("run", case, "--method", "form", "--report", "r.html").status == 0
    page = Path("r.html").read_text(encoding="utf-8")
    shown = [html.unescape(entry) for entry in re.findall("<dd>(.*?)</dd>", page)]
    assert shown == ['A "b" \\ </style><i>', "010", "1.10", "no", "2027-03-01"]
    assert '@top-right { content: "010, revision 1.10"; }' in page
    assert page.count("</style>") == 2 and "<i>" not in page


def test_nothing_ends_a_string_in_the_style_sheet():
    # The escapes are the code points of ", \ and <, by CSS Syntax 4.3.7.
    assert css_string('Å"a\\<\n b') == '"Å\\22 a\\5c \\3c  b"'


def test_a_title_block_takes_a_date_from_python_and_has_a_limit():
    data = formula_case("R - S", MARGIN, title_block={"date": datetime.date(2027, 3, 1)})
    assert pmcd_ot.load_case(data).title_block == {"date": "2027-03-01"}
    assert "200" in str(refusal(data | {"title_block": {"project": "x" * 201}}))


def test_a_plug_in_keeps_a_key_named_title_block():
    class Own(pmcd_ot.plugins.Keys):
        title_block: float = 0.0

    plugin = pmcd_ot.plugins.Plugin(
        "own", [pmcd_ot.plugins.LoadModel(name="own", clause="none", case_keys=Own, loads=lambda *_: [])]
    )
    case = pmcd_ot.load_case(dam(title_block=3), plugins=[plugin])
    assert case.spec.title_block == 3 and case.title_block == {}


@pytest.mark.parametrize(
    ("design_flood", "water", "depth"), [(700, {}, 0.5), (590, {}, None), (700, {"crest_level": 12.6}, None)]
)
def test_a_design_flood_over_the_crest_is_told(design_flood, water, depth):
    # The rating passes 200 m³/s more for each metre, so 700 m³/s stands at 12.5 m, and the block ends at 12 m.
    flood = {"q100": 330, "design_flood": design_flood, "rating": [[9, 0], [10, 200], [14, 1000]]}
    case = pmcd_ot.load_case(dam(water={"retention_level": 10} | water, flood=flood, variables=RANDOM))
    found = [notice.values["depth"] for notice in notices(case) if notice.code == "design-flood-overtops"]
    assert found == ([] if depth is None else [approx(depth, abs=1e-3)])


@pytest.fixture(scope="module")
def long_dam():
    """Five monoliths, of which the two most slender miss the target."""
    data = dam(variables=RANDOM, limit_states="sliding", situations=[1, 5])
    data["monoliths"] = [
        {"section": [[0, 0], [base, 0], [2, 12], [0, 12]], "contact": "blasted"} for base in (16, 5, 17, 5.2, 18)
    ]
    return assess(data, method="form")


def test_the_loads_of_what_misses_its_target_are_printed_and_all_loads_prints_the_rest(long_dam):
    governing = governing_by_limit_state(long_dam)
    assert governing[0].single.monolith == "M2"
    parts = monolith_loads(long_dam, governing, all_loads=False)
    assert [result.label for part in parts for result in part.printed] == ["M4, situation 5, sliding"]
    assert not any(part.folded for part in monolith_loads(long_dam, governing, all_loads=True))


@pytest.mark.soak
def test_the_option_for_all_loads(long_dam):
    long_dam.save("r.json")
    assert "give --report" in command("report", "r.json", "--all-loads").err
    assert command("report", "r.json", "--report", "all.html", "--all-loads").status == 0
    whole = Path("all.html").read_text(encoding="utf-8")
    assert whole.count('class="block worked"') == 10 and 'class="extra"' not in whole.partition('id="annexes"')[2]
    assert "2 of the 10 results of single situations are worked through" in report_html(long_dam)


def test_a_remark_is_made_once_with_all_its_figures_and_the_rows_refer_to_it():
    found = assess(formula_case({"a": "3 - x1", "b": "4 - x1", "c": "5 - x2"}), method="form")
    added = [FORM_FAR_FROM_SAMPLING(beta_form=beta).at(limit_states=name) for name, beta in (("a", 7.25), ("c", 8.5))]
    found = found.model_copy(update={"notices": added})
    remarks = NumberedRemarks(found)
    assert [[own.number for own in remarks.about(result)] for result in found.results] == [[1], [], [1]]
    page = report_html(found)
    text = text_of(page)
    assert text.count("far from the sampled value") == 1 and "β = 7.25" in text and "c: 8.50" in text
    assert text.count("FORM from") == 1
    # A link is read on paper too, so it names a numbered place.
    links = re.findall(r'<a href="#[^"]*">(.*?)</a>', page.partition('id="conclusion"')[2])
    assert links and all(re.match(r"(?i)(section|annex|remarks?) [\dA-Z]", link) for link in links)
    assert not re.search(r"[a-z]{2}\.[A-Z][a-z]", text)


def test_steps_that_differ_only_in_their_figures_are_worded_once(long_dam):
    steps = (["II:3.2 gave 9 samples, β = -1.5."], ["II:3.2 gave 12 samples, β = 2.25.", "Other."])
    results = [long_dam.results[0].model_copy(update={"steps": own}) for own in steps]
    worded = list(method_steps(results).values())
    assert worded == [("S1", "II:3.2 gave 9 to 12 samples, β = -1.5 to 2.25."), ("S2", "Other.")]


def test_the_next_steps_follow_from_the_results():
    # β = 6 / 2.5 = 2.4, and with half the sd of S it is 6 / √(1.5² + 1²) = 3.33.
    def steps(target, **keys):
        return steps_of(assess(formula_case({"bar": "R - S"}, MARGIN, target=target, **keys), method="form"))

    assert "0.60 too low" in steps(3) and "deviation of S were halved" in steps(3)
    assert "about 3.33. That meets" in steps(3)
    assert "3.33. That still misses" in steps(3.5)
    assert "No result calls for a measure" in steps(2) and "Raise" not in steps(2)
    allowed = re.search(r"at most ([\d.e-]+), in place of 0.5", steps(3, situations={"a": {"occurrence": 0.5}}))
    assert float(allowed[1]) == approx(NORMAL.cdf(-3) / NORMAL.cdf(-2.4), rel=0.01)


def test_what_fails_at_its_medians_is_not_explained_as_a_rare_failure():
    found = assess(formula_case("S - R", MARGIN, target=3), method="form")
    variables = {variable.name: [variable] for variable in found.variables}
    assert "It fails at the median values" in why(found, governing_by_limit_state(found)[0], variables)
    assert "were halved" not in steps_of(found)


def test_the_scope_names_a_lift_joint_that_is_assessed():
    found = assess(dam({"section": SLOPED, "lift_joints": [{"level": 6}]}, variables=RANDOM), method="taylor")
    assert "lift_joint_1_sliding" in scope_sentence(found) and "No other way to fail" in scope_sentence(found)


def test_the_narrower_record_of_a_variable_counts(long_dam):
    def record(mean, **where):
        return VariableRecord(name="C", distribution="", mean=mean, sd=0, unit="", origin="", **where)

    records = {"C": [record(0.9, monoliths=["M1", "M2"]), record(1.1, monoliths=["M2"], situations=["1"])]}
    assert [record_of(records, "C", long_dam.result("sliding", own, "M2")).mean for own in (1, 5)] == [1.1, 0.9]


def test_only_a_word_that_no_table_has_room_for_may_break():
    assert breakable("lift_joint_1_overturning <b>") == "lift_joint_1_overturning &lt;b&gt;"
    assert breakable(f"a {'x' * 40}< b") == f'a <span class="long">{"x" * 40}&lt;</span> b'


def life_case(**keys):
    variables = {"R": normal(8, 1), "S": normal(4, 1) | {"renewed": "yearly"}}
    return formula_case("R - S", variables, name="Bar", target=2, consequences={"cost": {"failure": 100}}, **keys)


@pytest.mark.soak
def test_lifetimes_that_coincide_get_a_panel_each():
    data = life_case() | {"limit_states": {"one": "R - S", "two": "R - S"}}
    figure = plot_lifetime(pmcd_ot.lifetime(pmcd_ot.load_case(data), 2, samples=2000))
    titles = [axes.get_title("left") for axes in figure.axes]
    assert len(set(titles)) == len(titles) >= 2


MEASURES = {
    "format": 1,
    "name": "Bar",
    "case": "case.yaml",
    "years": 2,
    "discount_rate": 0.02,
    "measures": [{"name": "stronger", "inputs": {"R.mean": 10}, "cost": 1}],
}
FEW = ["--samples", 2000, "--jobs", 1]


# β = (mean of R − 4) / √2, which is 2 at 6.8284, and 2.83 at 8.
@pytest.mark.parametrize(
    ("arguments", "answer"),
    [
        (
            ["sweep", "--vary", "R.mean=9,6,8", "--method", "form", "--jobs", 1],
            "is met at 2 of the 3 points: R.mean = 8 to 9.",
        ),
        (["solve", "--vary", "R.mean=5:9", "--method", "form"], "R.mean = 6.8"),
        (["crosscheck"], "Agrees: 1."),
        (["lifetime", "--years", 2, *FEW], "Lowest annual β: 2.8"),
        pytest.param(["risk", *FEW], "cost: annual Pf 2.", marks=pytest.mark.soak),
        pytest.param(["fragility", "--variable", "S", *FEW], "annual Pf 2.", marks=pytest.mark.soak),
        pytest.param(["measures", *FEW], "Cheapest that meets the target", marks=pytest.mark.soak),
        pytest.param(["sensitivity", *FEW], "Failure depends most on", marks=pytest.mark.soak),
    ],
)
def test_every_study_leads_with_its_answer(arguments, answer):
    name, *options = arguments
    file = written(life_case(crosscheck=[{"beta": 2.83}]))
    if name == "measures":
        file = written(MEASURES, "measures.yaml")
    opening = " ".join(command(name, file, *options).out.partition("\n\n")[0].split())
    assert opening.startswith("Bar: ") and answer in opening


@pytest.mark.soak
@pytest.mark.parametrize("name", ["run", "lifetime"])
def test_two_runs_give_the_same_file_whatever_the_number_of_jobs(name):
    file = written(life_case() | {"limit_states": {"one": "R - S", "two": "R - 1.1 * S"}})
    options = {"lifetime": ["--years", "3"]}.get(name, [])
    if name == "run":
        file = written(dam({"section": SLOPED}, variables=RANDOM, limit_states="sliding", situations=[1, 5]))
    pages = []
    for jobs in ("1", "2"):
        arguments = [name, str(file), *options, "--samples", "2000", "--jobs", jobs, "--report", f"{jobs}.html"]
        environment = os.environ | {"PYTHONHASHSEED": jobs, "PYTHONPATH": str(ROOT)}
        subprocess.run([sys.executable, "-m", "pmcd_ot", *arguments], env=environment, capture_output=True, timeout=300)
        pages.append(Path(f"{jobs}.html").read_bytes())
    assert pages[0] == pages[1]


def printed_pages(page):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("Chromium is not installed, so the report was not printed")
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
    flags += [f"--user-data-dir={Path('profile').resolve()}", "--no-pdf-header-footer", "--print-to-pdf=report.pdf"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    address = written(page, "printed.html").resolve().as_uri()
    subprocess.run([browser, *flags, address], capture_output=True, timeout=300, check=True)
    return Path("report.pdf").read_bytes().count(b"/MediaBox")


@pytest.mark.soak
def test_the_report_of_twelve_monoliths_is_short_enough_to_be_read():
    page = report_html(assess(CASES / "owner-dam" / "dam.yaml"))
    assert 20 < printed_pages(page) <= 36
    assert 5 < printed_pages(page.partition('<div id="annexes">')[0]) <= 15


@pytest.fixture(scope="module")
def weak_joint():
    joint = {"level": 6, "tan_friction": normal(0.1, 0.02)}
    monolith = {"section": SLOPED, "lift_joints": [joint], "drains": {"distance": 2, "monitored": True}}
    return assess(dam(monolith, variables=RANDOM | {"uplift_force_factor": None}), method="form")


def test_a_lift_joint_that_governs_is_drawn_with_its_own_loads(weak_joint):
    page = report_html(weak_joint)
    figure = next(svg for svg in re.findall(r"(?s)<svg.*?</svg>", page) if "on lift joint 1 at the level 6.00 m" in svg)
    assert "head water, horizontal: 80 kN" in figure  # 10 × 4² / 2
    text = text_of(page)
    assert "say nothing of the lift joints" in text and "resistance [kN]" in text


def test_the_report_has_the_terminal_s_departures_and_a_joint_refers_to_its_own(weak_joint):
    remarks = NumberedRemarks(weak_joint)
    assert "condition-not-met" in [notice.code for notice in weak_joint.notices]
    assert remarks.with_codes(["condition-not-met"]) == []
    for result in weak_joint.results:
        codes = [remark.group.code for remark in remarks.about(result)]
        assert ("lift-joints" in codes) == ("lift_joint" in result.limit_state)


def test_a_step_gives_each_monolith_the_situations_in_which_it_fails():
    """H / N′ is 0.21 with the water at 10 m and 0.32 at 12 m, so a friction of 0.28 ± 0.005 holds only the first."""
    data = dam(variables={"tan_dilation": 0}, situations=[1, 5], limit_states=["sliding"])
    block = data["monoliths"][0]
    data["monoliths"] = [block | {"variables": {"tan_basic_friction": normal(mean, 0.005)}} for mean in (0.28, 0.2)]
    assert "for M1 in situation 5, and for M2 in situations 1 and 5" in steps_of(assess(data, method="form"))


def test_the_scatter_of_the_uplift_is_blamed_only_where_it_matters(weak_joint):
    def with_alpha(alpha):
        shares = {"uplift_force_factor": -alpha, "lift_joint_1_tan_friction": (1 - alpha**2) ** 0.5}
        results = [own.model_copy(update={"alpha": shares, "beta": 2.5}) for own in weak_joint.results]
        return weak_joint.model_copy(update={"results": results})

    assert "First see remark" in steps_of(with_alpha(0.8))
    assert "First see remark" not in steps_of(with_alpha(0.1))  # 2.5 / √0.99 is 2.51


def test_a_joint_that_monoliths_share_is_printed_once_under_its_own_drawing():
    joint = {"level": 6, "tan_friction": normal(0.1, 0.02)}
    data = dam({"section": SLOPED, "lift_joints": [joint]}, variables=RANDOM, limit_states=["sliding"])
    data["monoliths"] *= 4
    found = assess(data, method="form")
    parts = monolith_loads(found, governing_by_limit_state(found), all_loads=False)
    assert not [own for part in parts for own in part.printed if own.limit_state == "lift_joint_1_sliding"]
    assert [part.stand_in.monolith for part in parts] == ["M1"] * 4
    assert [plane.name for plane in parts[-1].planes] == ["lift_joint_1"]


def test_an_added_load_is_cited_only_where_it_acts():
    shaking = {"horizontal": 0.1, "return_period": 1000}
    found = assess(dam(earthquake=shaking, situations=[1, "earthquake"], limit_states=["sliding"]), method="form")
    remarks = NumberedRemarks(found)
    cited = {own.situation: [remark.group.code for remark in remarks.about(own)] for own in found.results}
    assert "extra-load" in cited["earthquake"] and "extra-load" not in cited["1"]


@pytest.mark.parametrize(
    ("verdicts", "sentence"),
    [
        (("pass", "fail", "fail"), "Of 2 results, 1 fails and 1 passes."),
        (("pass", "pass", "fail"), "Both results pass one by one, but 1 sum over situations fails."),
    ],
)
def test_a_sum_is_counted_only_if_it_is_worse_than_its_parts(weak_joint, verdicts, sentence):
    first, second, total = (
        weak_joint.results[0].model_copy(update={"situation": name, "verdict": verdict})
        for name, verdict in zip(("4.1", "4.2", "4"), verdicts, strict=True)
    )
    total = total.model_copy(update={"parts": {"4.1": 0.9, "4.2": 0.1}})
    assert tally(weak_joint.model_copy(update={"results": [first, second], "combinations": [total]})) == sentence


def test_rounding_carries_no_figure_across_its_limit():
    third = Check.model_construct(value=0.3329, least=1 / 3, most=2 / 3)
    assert (check_figure(third), criterion(third)) == ("0.3329", "0.3333 to 0.6667")
    assert check_figure(Check.model_construct(value=1.498, least=1.5, most=None)) == "1.498"
    assert check_figure(Check.model_construct(value=1.502, least=1.5, most=None)) == "1.50"
    assert (general(4.071e-6), general(999.7, 3)) == ("4.071e-6", "1000")


def test_a_long_project_leaves_the_dam_s_name_whole_in_the_running_header():
    assert margin_text(["p" * 65, "Main dam"], " · ") == f'"{"p" * 65}" "\\a " "Main dam"'


def test_a_sampled_beta_near_zero_meets_its_condition():
    found = assess(formula_case("0.5 - x1", consequence_class="B"))
    assert [own.outcome for own in found.conformity if own.name == "beta_near_zero"] == ["met"]
