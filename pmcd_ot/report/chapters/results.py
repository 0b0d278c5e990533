"""The results against their targets, in tables."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments.conformity import without_bolts_text
from pmcd_ot.report.assessments.constants import constant_text, is_constant
from pmcd_ot.report.assessments.selection import governing_constants, governing_results, in_reading_order, leading
from pmcd_ot.report.blocks import Cell, Row, Table, verdict_cell
from pmcd_ot.report.chapters.contents import MOST_RESULTS
from pmcd_ot.report.chapters.remarks import NumberedRemarks, numbers_text
from pmcd_ot.report.formats import NONE, beta_text, general, is_weighted, probability, span
from pmcd_ot.report.ranking import rank
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result


def main_results(assessment: Assessment) -> tuple[list[Result], str]:
    """Return the results that the main part has room for, and a sentence on how they are chosen unless that is all."""
    ordered = in_reading_order(assessment)
    if len(ordered) <= MOST_RESULTS:
        return ordered, ""
    chosen = governing_results(assessment) + governing_constants(assessment)
    owner = "monolith and limit state" if len(assessment.drawings) > 1 else "limit state"
    if len(chosen) <= MOST_RESULTS:
        return chosen, f"The table has the result that governs each {owner}."
    weakest = sorted(chosen, key=lambda result: (result.verdict == "pass", rank(result)))[:MOST_RESULTS]
    return weakest, f"One result governs each {owner}. The table has the {MOST_RESULTS} weakest of those {len(chosen)}."


def _leading_variable(result: Result) -> str:
    if is_constant(result):
        return constant_text(result)
    if result.status != Status.OK:
        return result.status
    return "".join(name for name, _ in leading(result, 1))


def results_table(
    results: Sequence[Result], remarks: NumberedRemarks, many_monoliths: bool, with_precision: bool
) -> Table:
    """Return each result against its target.

    Args:
        results: The rows.
        remarks: The report's remarks, to which the rows refer.
        many_monoliths: Whether the rows name their monolith.
        with_precision: Whether to give Pf and the sampling interval in place of the leading variable.
    """
    weighted = any(map(is_weighted, results))
    rows: list[Row] = []
    for result in results:
        gates = f"gates {result.gates}" if result.gates else ""
        row: dict[str, str | Cell] = {"Monolith": (result.monolith or "") if many_monoliths else ""}
        row["Situation"] = Cell(result.situation, aside="sum" if result.parts else "")
        row["Limit state"] = Cell(result.limit_state, aside=gates)
        row[">β"] = beta_text(result)
        row[">Pf"] = probability(result.pf) if with_precision else ""
        row[">Annual β"] = beta_text(result, annual=True) if weighted else ""
        row[">95 % interval"] = span(result.beta_annual_interval) if with_precision else ""
        row[">Annual β without bolts"] = without_bolts_text(result)
        row[">Target"] = general(result.target)
        row["Verdict"] = NONE if result.target is None else verdict_cell(result.verdict)
        if with_precision:
            row["Status"] = "" if result.status == Status.OK else _leading_variable(result)
        else:
            row["Leading variable"] = _leading_variable(result)
        row["Remarks"] = numbers_text(remarks.about(result))
        rows.append(row)
    return Table.of(rows).without_empty_columns()
