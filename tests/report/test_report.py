"""The report, the exports and the plots."""

import csv
import hashlib
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure
from pytest import approx
from support import CASES, FLOOD, SLOPED, assess, command, dam, formula_case, normal, written

import pmcd_ot
from pmcd_ot.report import plots
from pmcd_ot.report.html.assessment import report_html
from pmcd_ot.report.plots.figures import render

NAMES = ["<b>x</b><script>", "$x^{$", "[red]y[/blue]", "=1+1", "_a & b"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.links, self.ids = set(), "", [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key.endswith(("href", "src"))]
        self.ids += [value for key, value in attributes if key == "id"]

    def handle_data(self, data):
        self.text += data + " "


@pytest.fixture(scope="module")
def gravity():
    return assess(CASES / "gravity-dam.yaml")


def test_the_page_is_self_contained_and_in_a_reviewers_order(gravity):
    html = report_html(gravity)
    page = Page(html)
    sections = ["conclusion", "doubts", "assumptions", "conformity", "dam", "results", "governing", "next"]
    sections += ["method", "checks", "loads", "conditions", "basis"]
    assert [name for name in page.ids if name in sections] == sections
    assert all(link == "data:," or link[1:] in page.ids for link in page.links)
    assert "http" not in html and "None<" not in html and not re.search(r"\b(nan|inf)\b", page.text)
    assert hashlib.sha256((CASES / "gravity-dam.yaml").read_bytes()).hexdigest() in page.text
    assert "calls for a robustness assessment" in page.text and "does not certify conformity" in page.text


def test_g_can_be_recomputed_from_the_printed_loads_at_the_design_point(gravity):
    result = gravity.result("sliding", 1)
    normal_force, shear = (
        sum(getattr(load, part) for load in result.forces_at_design_point.loads) for part in ("vertical", "horizontal")
    )
    a, b = result.design_point["tan_basic_friction"], result.design_point["tan_dilation"]
    assert normal_force * (a + b) / (1 - a * b) == approx(shear, rel=1e-3)


def test_beta_with_half_the_sd():
    found = assess(formula_case("R - S", {"R": normal(10, 1.5), "S": normal(4, 2)}), method="form").results[0]
    assert found.sensitivities["S"].beta_with_half_sd == approx(6 / (1.5**2 + 1) ** 0.5, abs=1e-3)


def test_saved_results_give_the_same_report(gravity):
    gravity.save("results.json")
    assert pmcd_ot.load_results("results.json") == gravity
    assert command("report", "results.json", "--report", "again.html").status == 0
    assert Path("again.html").read_text(encoding="utf-8") == report_html(gravity)


@pytest.mark.parametrize("method", ["auto", "form", "taylor", "monte-carlo"])
def test_results_without_a_beta_are_on_the_first_screen(method):
    data = formula_case(
        {"safe": "1 + x1^2", "undefined": "log(x1 - 9)", "fine": "2 - x2"},
        systems={"s": {"series": ["undefined", "fine"]}},
        target=1,
    )
    html = report_html(assess(data, method=method, samples=20_000))
    conclusion = Page(html[: html.index('id="results"')]).text
    assert "Undetermined" in conclusion and "undefined: g is not a number" in conclusion
    assert "Sections and loads" not in html


def test_a_dam_that_floats_or_has_nothing_random_still_gets_a_report():
    variables = {"concrete_unit_weight": 5, "tan_basic_friction": 0.7, "tan_dilation": 0, "concrete_strength": 20}
    assert "the monolith floats" in report_html(assess(dam({"section": SLOPED}, variables=variables)))


def test_users_text_stays_text():
    monoliths = [{"name": name, "section": SLOPED, "contact": "blasted"} for name in NAMES]
    data = dam(name=NAMES[0], notes=NAMES, references=NAMES, flood=FLOOD, limit_states="sliding") | {
        "monoliths": monoliths
    }
    outcome = command("run", written(data), "--method", "form", "--report", "r.html", "-o", "r.csv", "-o", "r.xlsx")
    page = Page(Path("r.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert all(name in outcome.out and f"{name}, situation 1, at the mean values" in page.text for name in NAMES)
    cells = list(openpyxl.load_workbook("r.xlsx")["results"]["A"])[1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    with Path("r.csv").open(encoding="utf-8-sig") as stream:
        assert [row["monolith"] for row in csv.DictReader(stream)] == [*NAMES[:3], "'=1+1", NAMES[4]]
    assert "<script>" not in assess(data, method="taylor")._repr_html_()


@pytest.mark.soak
def test_every_plot_is_a_figure_that_draws(gravity):
    case = pmcd_ot.load_case(CASES / "margin.yaml")
    variables = {"R": normal(4, 1), "S": normal(0, 1) | {"renewed": "yearly"}}
    life = pmcd_ot.load_case(formula_case("R - S", variables, consequences={"cost": {"failure": "100 + S"}}))
    measure = {"name": "stronger", "inputs": {"R.mean": 6}, "cost": 1}
    study = {"format": 1, "years": 2, "discount_rate": 0.02, "measures": [measure]}
    figures = {
        "plot_fragility": [pmcd_ot.fragility(life, "S", samples=2000)],
        "plot_lifetime": [pmcd_ot.lifetime(life, 2, samples=2000)],
        "plot_measures": [pmcd_ot.measures(study, case=life, samples=2000)],
        "plot_risk": [pmcd_ot.risk(life, samples=2000)],
        "plot_alpha": [gravity.governing],
        "plot_betas": [gravity, assess(formula_case({f"g{i}": f"{i / 10} - x1" for i in range(50)}), method="form")],
        "plot_calibration": [pmcd_ot.calibrate(CASES / "studies" / "thesis-dams.yaml")],
        "plot_flood": [gravity],
        "plot_monolith": [gravity],
        "plot_sensitivity": [pmcd_ot.sensitivity(case, samples=1000)],
        "plot_shares": [gravity.systems[0]],
        "plot_solution": [pmcd_ot.solve(case, "R.mean", 300, 900, method="form")],
        "plot_sweep": [
            pmcd_ot.sweep(case, inputs, method="form")
            for inputs in ({"R.mean": [300, 600]}, {"R.mean": [300, 700], "S.sd": [10, 20]})
        ],
    }
    # These are drawn by the tests of their own features.
    assert set(plots.__all__) == {
        *figures,
        "plot_convergence",
        "plot_elastic",
        "plot_elevation",
        "plot_flood_frequency",
    }
    for name, arguments in figures.items():
        for argument in arguments:
            figure = getattr(plots, name)(argument)
            assert isinstance(figure, Figure) and render(figure, "png").startswith(b"\x89PNG")


@pytest.mark.soak
def test_sixty_monoliths_stay_navigable_and_small():
    data = dam(flood=FLOOD, ice={"region": "norrland"}, situations=[1, 4, 5], variables={"concrete_unit_weight": None})
    data["monoliths"] = [
        {"section": [[0, 0], [10 + i / 20, 0], [2, 12], [0, 12]], "contact": "blasted", "crack": 0} for i in range(60)
    ]
    html = report_html(assess(data, method="form"))
    assert len(html.encode()) < 10_000_000
    assert html.count("<details open") <= 8 and html.count('id="loads-') == 60


@pytest.mark.soak
def test_in_headless_chromium(gravity, tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("Chromium is not installed, so the report was not opened in a browser")
    probe = """<script>addEventListener("load", () => document.title = JSON.stringify([
        Math.round(document.querySelector("#conclusion").getBoundingClientRect().bottom) < innerHeight,
        document.documentElement.scrollWidth <= innerWidth,
        [...document.querySelectorAll("figure svg")].filter(svg => svg.getBoundingClientRect().height > 60).length,
        performance.getEntriesByType("resource").length]))</script>"""
    html = report_html(gravity)
    page = written(html.replace("</body>", probe + "</body>"), "report.html").resolve().as_uri()
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += [
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={tmp_path / 'profile'}",
        "--window-size=1280,800",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    shown = subprocess.run(
        [browser, *flags, "--dump-dom", page], capture_output=True, encoding="utf-8", timeout=120
    ).stdout
    assert f"<title>[true,true,{html.count('<svg')},0]</title>" in shown
    subprocess.run([browser, *flags, "--print-to-pdf=report.pdf", page], capture_output=True, timeout=120)
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", Path("report.pdf").read_bytes())
    assert len(sizes) > 3 and all((float(w), float(h)) == approx((595, 842), abs=1) for w, h in sizes)
