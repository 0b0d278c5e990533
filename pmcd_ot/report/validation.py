"""The validation page: every shipped published case, compared with its source."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pmcd_ot.assessment.loading import load_case
from pmcd_ot.case.case import Case
from pmcd_ot.case.common import CAUSES
from pmcd_ot.files import shipped
from pmcd_ot.report.study_tables import difference_cells
from pmcd_ot.studies.crosscheck import Comparison, crosscheck

_INTRODUCTION = """# Validation

`pmcd-ot validate --output docs/validation.md` reruns the cases in `cases/published/` and writes this page.
No input is tuned to reach a published figure. Each figure has one of four outcomes:

- **agrees**: within the tolerance.
- **different model**: both may be right; the reason says how the models differ.
- **error in the source**: the publication contradicts its own inputs.
- **not reproducible**: the publication leaves out inputs, or its result does not follow from them.

The method `auto` is our sampled value, which stands against a published Monte Carlo result.
"""


def _row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def _section(path: Path, case: Case, comparison: Comparison) -> Iterator[str]:
    yield from (f"## {case.name}", "", f"`{path.name}`. Source: {' '.join(case.spec.references)}", "")
    for note in case.spec.notes:
        yield from (note, "")
    yield from (f"- **{kind.title()}:** {'; '.join(inputs)}." for kind, inputs in case.spec.provenance if inputs)
    yield from (
        "",
        _row("Source", "Result", "Quantity", "Published", "Ours", "Difference", "Tolerance", "Outcome"),
        _row(*["---"] * 3, *["--:"] * 4, "---"),
    )
    reasons = list(dict.fromkeys(row.reason for row in comparison.rows if row.reason))
    for row in comparison.rows:
        outcome = f"{row.cause} ({reasons.index(row.reason) + 1})" if row.reason else row.outcome
        yield _row(
            row.source,
            row.subject,
            row.quantity + f" ({row.method})" * bool(row.method),
            *difference_cells(row),
            outcome,
        )
    yield ""
    yield from (f"{number}. {reason}" for number, reason in enumerate(reasons, 1))
    yield from [""] * bool(reasons)


def validation_page() -> tuple[str, bool]:
    """The page as Markdown, and whether every difference on it is explained."""
    cases = {path: load_case(path) for path in sorted((shipped("cases") / "published").glob("*.yaml"))}
    found = {path: crosscheck(case) for path, case in cases.items()}
    lines = [
        _INTRODUCTION,
        _row("Case", "Agrees", *(cause.capitalize() for cause in CAUSES), "Unexplained"),
        _row("---", *["--:"] * 5),
    ]
    for comparison in found.values():
        counts = Counter(row.cause or row.outcome for row in comparison.rows)
        lines.append(
            _row(
                comparison.name,
                *(counts[key] for key in ("agrees", *CAUSES)),
                counts["differs"] + counts["not established"],
            )
        )
    lines.append("")
    for path, comparison in found.items():
        lines += _section(path, cases[path], comparison)
    return "\n".join(lines), all(comparison.agrees and comparison.established for comparison in found.values())
