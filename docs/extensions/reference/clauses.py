"""The model code's conditions, and where each of its clauses is implemented."""

from typing import Any

from extensions.reference.markdown import code, table
from pmcd_ot.catalogue.conditions import Condition, all_conditions
from pmcd_ot.catalogue.entries import CLAUSES_FILE
from pmcd_ot.files import shipped
from pmcd_ot.reading.document import read_document


def _rows(key: str) -> list[dict[str, Any]]:
    return read_document(shipped("catalogue") / CLAUSES_FILE).data[key]


def _judged_by(condition: Condition) -> str:
    if not condition.confirm:
        return "the program"
    return "the program, or else you" if condition.met_by else "you"


def _not_met_with(condition: Condition) -> str:
    if condition.departures_but:
        return f"any departure except {', '.join(code(condition.departures_but))}"
    causes = code(condition.notices)
    if condition.variables:
        by_tests = ", by tests too" if condition.despite_tests else ""
        causes.append(f"a change of {', '.join(code(condition.variables))}{by_tests}")
    if condition.entries:
        causes.append(f"an overlay of {', '.join(code(condition.entries))}")
    return "; ".join(causes)


def conditions() -> str:
    rows = [
        (condition.clause, f"`{name}`", condition.text, _judged_by(condition), _not_met_with(condition))
        for name, condition in all_conditions().items()
    ]
    return table(("Clause", "Name", "Condition", "Judged by", "Not met with"), rows)


def implemented() -> str:
    rows = [
        (row["clause"], row["subject"], ", ".join(code(row["entries"])), row["key"], f"`{row['code']}`")
        for row in _rows("implemented")
    ]
    return table(("Clause", "Subject", "Entry", "Key or output", "Code"), rows)


def left_out() -> str:
    rows = [(row["clause"], row["why"], row.get("instead", "")) for row in _rows("left_out")]
    return table(("Clause", "Why it is left out", "What to use instead"), rows)
