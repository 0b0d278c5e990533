"""At 80 columns nothing is cropped, and no word or number is broken."""

import os
import re
import subprocess
import sys
from collections import Counter

import pytest
import typer
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, FLOOD, SLOPED, command, dam, formula_case, normal, written

from pmcd_ot.cli import app
from pmcd_ot.report.terminal.layout import table_lines, wrapped

MONOLITH = "Left abutment block between the fish ladder and the intake"
LOAD = "horizontal_load_from_the_bridge_bearing_at_pier_3"
STATE = "sliding_along_the_weathered_seam_under_the_toe"
LOSS = {"damage_to_the_town_downstream": {"unit": "kEUR", "failure": 1000}}


def cases():
    monoliths = [{"name": name, "section": SLOPED} for name in (MONOLITH, "M2")]
    data = dam(variables={"concrete_unit_weight": None}, situations=[1, 4], flood=FLOOD) | {"monoliths": monoliths}
    written(data, "dam.yaml")
    variables = {"R": normal(10, 1), LOAD: normal(4, 1.5) | {"renewed": "yearly"}}
    reference = {"source": "A program with a long name", "limit_state": STATE, "beta": 3}
    written(formula_case({STATE: f"R - {LOAD}"}, variables, target=3, consequences=LOSS, crosscheck=[reference]))


@pytest.mark.parametrize(
    "line",
    [
        "run dam.yaml --method form",
        "run dam.yaml --method form --all",
        "run case.yaml --all",
        "run missing-but-with-a-rather-long-name.yaml --method nothing --samples many-more-than-anyone-can-count",
        "flood dam.yaml --step half-a-metre-or-thereabouts-or-even-a-little-more",
        "forces dam.yaml --situation 1",
        "flood dam.yaml",
        "check dam.yaml",
        "catalogue",
        "catalogue situations",
        "sweep dam.yaml --vary water.retention_level=9,10 --situation 1 --method form",
        f"solve case.yaml --vary {LOAD}.mean=2:8 --method form",
        "crosscheck case.yaml",
        "lifetime case.yaml --years 3",
        "risk case.yaml",
        f"fragility case.yaml --variable {LOAD}",
        "sensitivity case.yaml --samples 1000",
        f"update {' '.join(str(38.125 + n) for n in range(12))}",
    ],
    ids=lambda line: line[:36],
)
def test_a_command_says_the_same_words_in_80_columns_as_in_400(line, monkeypatch):
    cases()
    shown = []
    for columns in ("80", "400"):
        monkeypatch.setenv("COLUMNS", columns)
        outcome = command(*line.split())
        shown.append(outcome.out + outcome.err)
    narrow, wide = ({word.rstrip(":,") for word in text.replace("─", "").split()} for text in shown)
    assert max(map(len, shown[0].splitlines())) <= 80 and narrow == wide and "None" not in narrow


@pytest.mark.parametrize("name", ["", *typer.main.get_command(app).commands])
def test_help_is_whole(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    usage, *lines = command(*name.split(), "--help").out.splitlines()
    # An argument such as [VALUES]... is not cut short.
    is_cut = [line for line in lines if line.endswith(("...", "-")) and not line.endswith("]...")]
    assert usage.startswith("Usage") and not is_cut and max(map(len, lines)) <= 80


def test_in_a_pipe_a_message_is_one_line():
    out = command("check", written(dam({"drains": {"distance": 2, "residual": 0.3, "monitored": True}}))).out
    assert re.search(r"^Incomplete: Monitored drains .{80,} occurrence\. \[no-drain-failure\]$", out, re.MULTILINE)


def test_a_figure_stays_with_its_symbol():
    assert wrapped("the annual β = 5.46 at 118.00 m", 17) == ["the annual", "β = 5.46 at", "118.00 m"]


WORD = st.text("abcxyz_", min_size=1, max_size=30)
TEXTS = st.lists(st.lists(WORD, min_size=1, max_size=5).map(" ".join), min_size=3, max_size=3)
NUMBERS = st.lists(st.floats(-1e9, 1e9).map("{:.3f}".format), min_size=3, max_size=3)


@given(st.lists(TEXTS.map(lambda cells: ("Name", cells)) | NUMBERS.map(lambda cells: (">Annual β", cells)), min_size=1))
def test_any_table_fits_with_every_word_whole(columns):
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    lines = ["".join(piece.text for piece in line).rstrip() for line in table_lines([h for h, _ in columns], rows, 80)]
    found = Counter(word.rstrip(",") for line in lines for word in line.split())
    assert max(map(len, lines)) <= 80 and all(found[word] for row in rows for cell in row for word in cell.split())


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_real_terminal_sets_the_width_of_the_results_and_the_progress():
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 60))
    arguments = [sys.executable, "-m", "pmcd_ot", "run", CASES / "margin.yaml", "--method", "form"]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with subprocess.Popen(arguments, env=os.environ | {"TERM": "xterm"}, **streams):
        shown = b""
        while b"seed" not in shown:
            shown += os.read(screen, 4096)
    lines = re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", shown.decode()).splitlines()
    assert any("Analysing" in line for line in lines) and max(map(len, lines)) <= 60 and "…" not in "".join(lines)
