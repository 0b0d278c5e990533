"""The deterministic checks, with each set of criteria and of values given once."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.notices.place import series
from pmcd_ot.report.assessments.selection import by_key
from pmcd_ot.report.assessments.tables import check_cell, values_used
from pmcd_ot.report.blocks import Cell, Table
from pmcd_ot.report.formats import CHECK_NAMES, NONE, capitalised, counted, criterion
from pmcd_ot.results.records import Check

BASE_ONLY = "The checks are made on the base alone, and say nothing of the lift joints."
NO_LIMIT = (
    "A figure without ✓ or ✗ is not judged, because the criteria set no limit for it in that situation's load class."
)


def _limits(checks: Sequence[Check]) -> str:
    limited = [check for check in checks if check.least is not None or check.most is not None]
    return "; ".join(f"{CHECK_NAMES[check.quantity]} {criterion(check)}" for check in limited) or "none"


def checks_line(checks: Sequence[Check]) -> str:
    """Return a sentence that counts the deterministic checks that are met."""
    judged = [check for check in checks if check.met is not None]
    if not judged:
        return "No deterministic check has a limit in these situations."
    criteria = series(list(dict.fromkeys(check.criteria for check in judged)))
    met = [check for check in judged if check.met]
    return f"The deterministic criteria ({criteria}) are met in {len(met)} of {counted(len(judged), 'check')}."


def checks_tables(checks: Sequence[Check], many_monoliths: bool) -> list[Table]:
    """Return the bases of the checks, and then a row for each monolith, situation and set of criteria."""
    labels: dict[tuple[str, str, str], str] = {}
    rows = []
    groups = by_key(checks, lambda check: (check.monolith, check.situation, check.criteria))
    for (monolith, situation, criteria), own in groups.items():
        basis = (criteria, _limits(own), values_used(own))
        label = labels.setdefault(basis, f"D{len(labels) + 1}")
        figures = {check.quantity: check_cell(check) for check in own}
        row: dict[str, str | Cell] = {"Monolith": monolith if many_monoliths else "", "Situation": situation}
        row["Basis"] = label
        row |= {capitalised(name): figures.get(quantity, NONE) for quantity, name in CHECK_NAMES.items()}
        rows.append(row)
    bases = Table(("Basis", "Criteria", "Limits", "Values used"), [[label, *basis] for basis, label in labels.items()])
    return [bases, Table.of(rows).without_empty_columns()]
