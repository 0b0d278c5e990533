"""The validation page: every shipped published case, compared with its source."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pmcd_ot.assessment.loading import load_case
from pmcd_ot.case.case import Case
from pmcd_ot.case.common import CAUSES
from pmcd_ot.files import shipped
from pmcd_ot.report.blocks import NUMERIC, Table
from pmcd_ot.report.formats import fixed
from pmcd_ot.report.studies.comparison import difference_cells
from pmcd_ot.report.terminal.console import say, show_table
from pmcd_ot.studies.calibration.factors.published import published_factors
from pmcd_ot.studies.crosscheck import Comparison, Difference, crosscheck

LISTING = "pmcd-example.yaml"
DAM_MODEL = "pmcd-example-dam.yaml"
OUTCOMES = ("agrees", *CAUSES)
_INTRODUCTION = (
    "# Validation",
    "This page compares the results of pmcd-ot with published figures. `pmcd-ot validate --output docs/validation.md` "
    "reruns the cases in `cases/published/` and `cases/calibrations/`, and writes it. "
    "Each figure has one of five outcomes:",
    "- **agrees**: it is within the tolerance, which is the default of `crosscheck` or tighter.\n"
    "- **different model**: both may be right, and the note says how the models differ.\n"
    "- **error in the source**: the publication contradicts its own inputs.\n"
    "- **not reproducible**: the publication leaves out inputs that the figure depends on. Ours rests on assumptions "
    "in their place, so the comparison neither confirms nor refutes it.\n"
    "- **unexplained**: the cause is not known.",
    "Each case lists which of its inputs are published, which are inferred from the publication and which are assumed. "
    "Where an input is inferred from a published result, the case says so, and agreement with that result is no check. "
    "The method `auto` is our sampled value, which stands against a published Monte Carlo result.",
)
_FACTORS = (
    "`cases/calibrations/`. Source: examples 1 and 2 of Caprani and Khan, Structural Safety, 2023. The inputs and the "
    "figures are taken from the tests of the program Pystra (`tests/test_calibration.py`), which name these examples. "
    "The paper itself was not consulted.",
    "One member is calibrated for each load case, in which one variable load leads. z is its size. φ multiplies the "
    "resistance, so it is the inverse of our factor. ψ is the design value of an accompanying load over that which it "
    "has when it leads, which is the source's coefficient method. With one member the best factors are those of its "
    "design point. The fit to a population is therefore not checked here, but in the tests, by brute force.",
    "- **Published:** the limit states; all distributions; the fractiles; the targets of 4.3 and 4.8.\n"
    "- **Assumed:** the size that the search starts from.",
)


# A paragraph in Markdown, or a table.
Block = str | Table


def outcome_of(row: Difference) -> str:
    """Return one of `OUTCOMES`. A difference that its case does not record, or a missing result, is unexplained."""
    if row.outcome == "agrees":
        return "agrees"
    return row.cause or "unexplained"


def _counts(comparisons: Sequence[Comparison]) -> Iterator[Block]:
    counts = [(comparison.name, Counter(map(outcome_of, comparison.rows))) for comparison in comparisons]
    total = sum((count for _, count in counts), Counter[str]())
    yield f"Of {total.total()} figures, {total['agrees']} agree and {total['unexplained']} are unexplained."
    rows = [[name, *(str(count[key]) for key in OUTCOMES)] for name, count in [*counts, ("All cases", total)]]
    yield Table(("Case", *(f">{key.capitalize()}" for key in OUTCOMES)), rows)


def _example(listing: Comparison, dam: Comparison) -> Iterator[Block]:
    """The β of the model code's Table E-4 beside those of its listing and of the dam model."""
    both = [
        {row.subject: row for row in c.rows if (row.source, row.quantity) == ("Table E-4", "beta")}
        for c in (listing, dam)
    ]
    gaps = [max(math.inf if r.difference is None else abs(r.difference) for r in rows.values()) for rows in both]
    agreeing = [sum(row.outcome == "agrees" for row in rows.values()) for rows in both]
    yield "## The model code's example at a glance"
    yield (
        f"Table E-4 of the model code has {len(both[0])} values of β, found by FORM in COMREL. "
        f"The publication's listing, transcribed as a formula case, gives all of them within {gaps[0]:.2f}, "
        f"and {agreeing[0]} within the tolerance. That checks the reliability method, and not this project's model "
        f"of a dam. The dam model, which a dam case uses, differs by up to {gaps[1]:.2f}, "
        f"and gives {agreeing[1]} within the tolerance. The next two sections go through the differences."
    )
    rows = [
        [subject, fixed(row.theirs), *(cell for own in both for cell in _ours(own[subject]))]
        for subject, row in both[0].items()
    ]
    yield Table(("Result", ">Published", ">Listing", ">Difference", ">Dam model", ">Difference"), rows)


def _ours(row: Difference) -> tuple[str, str]:
    return fixed(row.ours), fixed(None) if row.difference is None else f"{round(row.difference, 2) + 0.0:+.2f}"


def _section(path: Path, case: Case, comparison: Comparison) -> Iterator[Block]:
    yield from (f"## {case.name}", f"`{path.name}`. Source: {' '.join(case.spec.references)}", *case.spec.notes)
    yield "\n".join(f"- **{kind.title()}:** {'; '.join(inputs)}." for kind, inputs in case.spec.provenance if inputs)
    yield from _figures(comparison)


def _figures(comparison: Comparison) -> Iterator[Block]:
    reasons = list(dict.fromkeys(row.reason for row in comparison.rows if row.reason))
    rows = [
        [
            row.source,
            row.subject,
            f"{row.quantity} ({row.method})" if row.method else row.quantity,
            *difference_cells(row),
            outcome_of(row) + (f" ({reasons.index(row.reason) + 1})" if row.reason else ""),
        ]
        for row in comparison.rows
    ]
    yield Table(("Source", "Result", "Quantity", ">Published", ">Ours", ">Difference", ">Tolerance", "Outcome"), rows)
    yield "\n".join(f"{number}. {reason}" for number, reason in enumerate(reasons, 1))


def validation_blocks() -> tuple[list[Block], bool]:
    """Rerun the cases. Return the page, and whether every figure agrees or differs as its case records."""
    cases = {path: load_case(path) for path in sorted((shipped("cases") / "published").glob("*.yaml"))}
    found = {path.name: crosscheck(case) for path, case in cases.items()}
    factors = published_factors()
    comparisons = [*found.values(), factors]
    blocks = [*_INTRODUCTION, *_counts(comparisons), *_example(found[LISTING], found[DAM_MODEL])]
    for path, case in cases.items():
        blocks += _section(path, case, found[path.name])
    blocks += [f"## {factors.name}", *_FACTORS, *_figures(factors)]
    return [block for block in blocks if block], all(c.agrees and c.established for c in comparisons)


def markdown(blocks: Sequence[Block]) -> str:
    def text(block: Block) -> str:
        if isinstance(block, str):
            return block
        head = [header.removeprefix(NUMERIC) for header in block.headers]
        rule = ["--:" if header.startswith(NUMERIC) else "---" for header in block.headers]
        rows = (" | ".join(str(cell).replace("|", "\\|") for cell in row) for row in (head, rule, *block.rows))
        return "\n".join(f"| {row} |" for row in rows)

    return "\n\n".join(map(text, blocks)) + "\n"


def show_page(blocks: Sequence[Block]) -> None:
    """Show the page in a terminal, without the marks of Markdown."""
    for block in blocks:
        if isinstance(block, Table):
            show_table(block.headers, block.rows)
        else:
            indent = "  " if re.match(r"- |\d+\. ", block) else ""
            say(re.sub(r"^#+ |\*\*|`", "", block), "bold" if block.startswith("#") else "", indent)
        say()
