"""Tables are shown back by the commands, and no work is lost on its way to a file."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from pytest import approx
from support import CASES, assess, command, dam, formula_case, refusal, written

from pmcd_ot.studies import points

CORES = "Core;Density [kg/m3]\nA;2380\nB;2415\nC;2390\nD;2443\nKeskiarvo;2407\n"
WEIGHT = 2407 * 9.80665 / 1000
MARGIN = CASES / "margin.yaml"
posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX pipes and signals")


def test_test_results_get_the_unit_of_their_variable():
    tests = {"update": {"table": str(written(CORES, "cores.csv"))}}
    for data in (
        dam(variables={"concrete_unit_weight": tests}),
        formula_case("w - 20", {"w": tests | {"unit": "kN/m3"}}),
    ):
        found = assess(data, method="form")
        assert next(v.mean for v in found.variables if "tests" in v.origin) == approx(WEIGHT, rel=1e-4)
        assert [reading.mean for reading in found.readings] == [approx(WEIGHT)] and "Keskiarvo" in str(found.warnings)
    assert assess(formula_case("w - 2000", {"w": tests}), method="form").readings[0].mean == 2407
    assert "kg/m3 cannot be converted to a pure number" in refusal(dam(variables={"tan_dilation": tests}))


def test_update_shows_what_it_read_and_takes_decimal_commas():
    table = ["update", "--table", written(CORES, "cores.csv"), "--to", "kN/m3", "--sd", "0,5"]
    outcome = command(*table)
    assert "4 values from 23.3398 to 23.9576 kN/m3" in outcome.out and "line 6 (Keskiarvo; 2407)" in outcome.err
    found = command(*table, "--skip-lines", "6", "--json").json
    assert (found["mean"], found["variance"], found["warnings"]) == (approx(WEIGHT), approx(0.25 / 4), [])
    assert found["readings"][0]["left_out"][0]["line"] == 6
    assert "may mean" in command(*table, "--prior-mean", "1,250").err


def test_csv_for_a_nordic_excel():
    path = written(formula_case({"å;1.5": "2.25 - x1"}))
    assert command("run", path, "--method", "form", "-o", "r.csv", "--decimal-comma").status == 0
    assert Path("r.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    (row,) = csv.DictReader(Path("r.csv").read_text(encoding="utf-8-sig").splitlines(), delimiter=";")
    assert row["limit_state"] == "å;1.5" and "." not in row["beta"]
    assert float(row["beta"].replace(",", ".")) == approx(2.25, abs=1e-3)


@posix
def test_a_closed_pipe_costs_neither_the_file_nor_the_status():
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [sys.executable, "-m", "pmcd_ot", "run", MARGIN, "--method", "form", "-o", "results.json"]
    run = subprocess.run(arguments, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"") and json.loads(Path("results.json").read_text())["results"]


@posix
def test_an_unwritable_path_is_found_before_the_work(monkeypatch):
    monkeypatch.setattr("pmcd_ot.assessment.run.assess", lambda *_, **__: pytest.fail("the analysis started"))
    Path("link.json").symlink_to("gone/results.json")
    outcome = command("run", MARGIN, "-o", "link.json")
    assert outcome.status == 2 and "link.json: cannot be written" in outcome.err


def test_a_second_study_leaves_the_progress_of_the_first(monkeypatch):
    first = ["sweep", MARGIN, "--method", "form", "--vary", "R.mean=250:350:6"]
    evaluate = points.evaluation_at
    calls = []

    def stopped_at_the_fifth(*arguments):
        calls.append(1)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return evaluate(*arguments)

    monkeypatch.setattr(points, "evaluation_at", stopped_at_the_fifth)
    assert command(*first).status == 130
    assert command(*first[:-1], "R.mean=250,251").status == 0
    del calls[:]
    assert command(*first, "--jobs", "1").status == 0
    assert len(calls) == 2 and not Path("margin.progress").exists()


@posix
def test_workers_end_with_a_killed_parent():
    script = (
        "import time\nfrom pmcd_ot.tasks import Workers\n"
        "for _ in Workers(2).run(time.sleep, enumerate([0, 0, 60, 60, 60])):\n    print(flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        parent.stdout.readline()
        workers = [
            child for child in psutil.Process(parent.pid).children() if "popen_loky" in " ".join(child.cmdline())
        ]
        parent.kill()
    alive = [child for child in psutil.wait_procs(workers, timeout=8)[1] if child.status() != psutil.STATUS_ZOMBIE]
    for child in alive:
        child.kill()
    assert len(workers) == 2 and not alive


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: text.replace('"seed": 0', '"seed": ' + "9" * 5000),
        lambda text: json.dumps(json.loads(text) | {"situations": [], "limit_states": []}),
        lambda text: json.dumps(json.loads(text) | {"results": [{"beta": "high"}]}),
    ],
)
def test_damaged_results(damage):
    text = damage(assess(dam(limit_states=["sliding"]), method="form").to_json())
    outcome = command("report", written(text, "results.json"), "--report", "r.html")
    assert outcome.status == 2 and "results.json" in outcome.err and not Path("r.html").exists()
