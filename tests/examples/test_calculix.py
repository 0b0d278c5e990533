"""The CalculiX example, which is also an independent check of the built-in elastic section."""

import runpy
import shutil
import subprocess
from pathlib import Path

import pytest
from pytest import approx
from support import ROOT

import pmcd_ot

FOLDER = ROOT / "examples" / "calculix"
pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (ccx) is not installed")


def test_calculix_and_the_built_in_section_move_the_crest_alike():
    deck = runpy.run_path(str(FOLDER / "deck.py"))
    values = {"elastic_modulus": 22000, "foundation_stiffness": 8e6, "concrete_unit_weight": 23, "ice_load": 180}
    Path("section.inp").write_text(deck["deck"](values | {"head_level": 19}), encoding="ascii")
    subprocess.run(["ccx", "-i", "section"], check=True, capture_output=True, timeout=60)
    theirs = deck["crest_displacement"](Path("section.dat").read_text(encoding="ascii"))
    case = pmcd_ot.load_case(FOLDER / "dam.yaml").with_limit_state("crest", lambda statics: statics.crest_displacement)
    problem = pmcd_ot.problem(case, "crest")
    assert problem.g(problem.model.means | values) == approx(theirs, rel=0.005)


@pytest.mark.soak
def test_the_example_finds_the_same_beta_both_ways(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    theirs, ours = (found.result("crest") for found in runpy.run_path(str(FOLDER / "run.py"))["assess"]())
    assert (theirs.status, ours.status) == ("ok", "ok")
    assert theirs.evaluations <= 60
    assert theirs.beta == approx(ours.beta, abs=0.05)
