"""The command's contract: output, exit status, and files."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml
from pytest import approx
from support import CASES, ROOT, command, dam, formula_case, heed_ctrl_c, written

import pmcd_ot
from pmcd_ot.cli.inputs import EXAMPLES

DATA = ROOT / "tests" / "data"


def test_new_then_run():
    assert command("new").status == 0
    outcome = command("run", "dam.yaml", "--strict")
    assert outcome.status == 0 and outcome.out.splitlines()[1].startswith("Governing: M1, situation 4.2, sliding")
    Path("dam.yaml").write_text("mine")
    assert command("new").status == 2 and Path("dam.yaml").read_text() == "mine"


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_is_valid(example):
    command("new", "x.yaml", "--example", example)
    out = command("check", "x.yaml").out
    assert out.split("\n\n")[-1].startswith("x.yaml is valid. It has ")


def test_json_has_the_fixed_keys():
    found = command("run", CASES / "margin.yaml", "--json", "--seed", 3).json
    keys = (
        "monolith situation limit_state method status beta pf cov beta_form alpha "
        "design_point occurrence beta_annual target verdict"
    )
    assert found["format"] == 1 and set(keys.split()) <= found["results"][0].keys()
    assert {"name", "beta", "pf", "cov", "status"} <= found["systems"][0].keys()
    entry = command("forces", written(dam()), "--json").json["forces"][0]
    keys = ("vertical", "horizontal", "uplift", "resultant_from_toe", "crack_length", "heel_stress", "toe_stress")
    assert [entry[key] for key in keys] == approx([2380, 500, 500, 9400 / 2380, 0, 88, 388])
    assert (entry["monolith"], entry["situation"], len(entry["loads"])) == ("M1", "1", 3)


@pytest.mark.parametrize(
    ("g", "options", "status"),
    [
        ("4 - x1", ["--strict"], 0),
        ("2 - x1", [], 0),
        ("2 - x1", ["--strict"], 1),
        ("2 - y", [], 2),
        ("2 - x1", ["--method", "from"], 2),
        ("2 - x1", ["--jobs", "0"], 2),
        ("9 - x1", ["--method", "monte-carlo", "--samples", "1000"], 3),
        ("1 / 0 * x1^2", [], 3),
    ],
)
def test_exit_status(g, options, status):
    outcome = command("run", written(formula_case({"g": g, "other": "5 - x2"}, target=3)), "--json", *options)
    assert outcome.status == status
    assert outcome.out == "" if status == 2 else len(outcome.json["results"]) == 2


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "case.yaml", "--report", "case.yaml"],
        ["run", "case.yaml", "--output", "./tests.csv"],
        ["run", "case.yaml", "--output", "a.json", "--output", "a.json"],
        ["run", "case.yaml", "--report", "missing/report.html"],
        ["sweep", "case.yaml", "--vary", "S=1,2", "--output", "tests.csv"],
        ["import-comrel", "case.yaml", "--variables", "tests.csv", "--output", "case.yaml"],
        ["run", "missing.yaml"],
        ["run", "."],
        ["forces", "case.yaml"],
        ["report", "case.yaml"],
    ],
)
def test_no_input_is_overwritten_and_nothing_is_left_behind(arguments):
    written("5\n6\n", "tests.csv")
    written(formula_case("R - S", {"R": {"update": {"table": "tests.csv", "sd": 1}}, "S": 1}))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = command(*arguments)
    assert outcome.status == 2 and outcome.err.startswith("error: ")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_update_gives_the_example_of_i8():
    found = command("update", "40,1", "40.5", "42.1", "--prior-mean", 35, "--prior-sd", 2.8, "--sd", 3.5, "--json").json
    assert (found["mean"], found["variance"]) == approx((38.879, 2.685), abs=1e-3)
    assert "four or more" in command("update", 1, 2).err


def test_catalogue_lists_and_shows():
    assert "Table PII-2-1" in command("catalogue").out
    assert (
        yaml.safe_load(command("catalogue", "ice_regions").out)["ice_regions"]["rows"]["norrland"]["limit_mean"] == 250
    )


def test_the_schema_takes_the_shipped_files_and_refuses_a_misspelt_key():
    case, study, measures = (
        jsonschema.Draft202012Validator(command("schema", kind).json) for kind in ("case", "study", "measures")
    )
    for path in CASES.rglob("*.yaml"):
        data = json.loads(json.dumps(yaml.safe_load(path.read_text(encoding="utf-8"))))
        (study if "population" in data else measures if "measures" in data else case).validate(data)
    assert not case.is_valid(dam({"contakt": "smooth"}))


def test_help_loads_nothing_heavy():
    code = "import sys, pmcd_ot.cli; print(sorted({'numpy', 'openturns', 'pydantic', 'rich'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_a_pipe_that_is_not_unicode_gets_the_table():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    run = subprocess.run(
        [sys.executable, "-m", "pmcd_ot", "run", CASES / "margin.yaml"], capture_output=True, env=environment
    )
    assert run.returncode == 0 and "β" in run.stdout.decode()


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("method", ["monte-carlo", "subset"])
@pytest.mark.soak
def test_a_long_run_shows_progress_and_stops_cleanly_on_ctrl_c(method):
    screen, terminal = os.openpty()
    arguments = ["run", CASES / "margin.yaml", "--method", method, "--samples", "1e9", "-o", "out.json"]
    process = subprocess.Popen(
        [sys.executable, "-m", "pmcd_ot", *arguments],
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=heed_ctrl_c,
    )
    shown = b""
    while shown.count(b"Analysing") < 5:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    try:
        assert process.wait(30) == 130
    finally:
        process.kill()
    assert b"Traceback" not in os.read(screen, 65536) and not Path("out.json").exists()


def holds(new, old):
    """Whether all that an old file says is still there."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def test_the_frozen_format_1_files_open_whole():
    stored = pmcd_ot.load_results(DATA / "format-1-results.json")
    assert holds(json.loads(stored.to_json()), json.loads((DATA / "format-1-results.json").read_text()))
    assert command("report", DATA / "format-1-results.json", "--report", "old.html").status == 0
    again = pmcd_ot.assess(pmcd_ot.load_case(DATA / "format-1-case.yaml"))
    assert [r.beta for r in again.all_results] == approx([r.beta for r in stored.all_results], abs=0.04)
