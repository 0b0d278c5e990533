"""β for the crest's displacement, from CalculiX and from the built-in elastic section. It needs `ccx` on the path."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from deck import INPUTS, crest_displacement, deck

import pmcd_ot
from pmcd_ot.plugins import Statics

LIMIT = 0.0015  # m
TARGET = 1.3


def margin(folder: Path, inputs: Mapping[str, float]) -> float:
    """Return g from what CalculiX has left in its folder."""
    return 1 - crest_displacement((folder / "section.dat").read_text(encoding="ascii")) / LIMIT


def built_in_margin(statics: Statics) -> object:
    return 1 - statics.crest_displacement / LIMIT


def assess() -> list[pmcd_ot.Assessment]:
    """Return two assessments of the limit state `crest`: by CalculiX, and by the built-in section."""
    program = pmcd_ot.ExternalProgram(
        ["ccx", "-i", "section"], templates={"section.inp": deck}, read=margin, timeout=60
    )
    case = pmcd_ot.load_case(Path(__file__).with_name("dam.yaml"))
    return [
        pmcd_ot.assess(case.with_model("crest", program, inputs=INPUTS, target=TARGET)),
        pmcd_ot.assess(case.with_limit_state("crest", built_in_margin, target=TARGET), method="importance"),
    ]


if __name__ == "__main__":
    for name, assessment in zip(("CalculiX", "Built in"), assess(), strict=True):
        result = assessment.result("crest")
        print(f"{name}: β = {result.beta:.2f} from {result.evaluations} evaluations ({result.status})")
