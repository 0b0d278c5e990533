"""Sobol' indices, in words and tables."""

from __future__ import annotations

from dataclasses import replace

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.blocks import Remarks, Section, Table, Text
from pmcd_ot.report.formats import fixed, span
from pmcd_ot.report.notices import MOST_LINES, notice_remarks, with_doubt
from pmcd_ot.report.studies.content import Content
from pmcd_ot.studies.sobol.records import KINDS, SobolIndex, SobolIndices

HEADERS = dict(zip(KINDS, (">g, first", ">g, total", ">Failure, first", ">Failure, total"), strict=True))
NOTE = (
    "The first-order index is the share of the variance that an input causes by itself. The total index adds what it "
    "causes together with others, so the totals can add up to more than 1."
)
MOST_ROWS = 40
MOST_NAMED = 3
# An input is not named in the conclusion if its total index is below this.
NOTABLE = 0.05


def subject_words(study: SobolIndices) -> str:
    """Return what the indices are of, as in "M1, situation 4.2, sliding"."""
    situation = f"situation {study.situation}" if study.situation else ""
    if study.is_system:
        return ", ".join(filter(None, (f"System '{study.limit_state}'", situation)))
    return ", ".join(filter(None, (study.monolith, situation, study.limit_state)))


def _leaders(indices: list[SobolIndex], kind: str) -> str:
    ranked = sorted(indices, key=lambda index: -getattr(index, kind))
    named = [index for index in ranked[:MOST_NAMED] if getattr(index, kind) >= NOTABLE] or ranked[:1]
    return ", ".join(f"{index.variable} ({fixed(getattr(index, kind))})" for index in named)


def _conclusions(study: SobolIndices) -> list[str]:
    lines = []
    if study.failure_status == Status.OK:
        lines.append(f"Failure depends most on {_leaders(study.indices, 'failure_total')}, by the total index.")
    if study.status == Status.OK:
        lines.append(f"The scatter of g comes most from {_leaders(study.indices, 'total')}, by the total index.")
    if study.failure_status != Status.OK:
        lines.append(f"Failure has no indices: {study.failure_status}.")
    if study.status != Status.OK:
        lines.append(f"There are no indices of g: {study.status}.")
    about = f"This is for {subject_words(study)}"
    if study.beta is not None:
        about += f", with β = {fixed(study.beta)}"
        if study.beta_annual is not None and fixed(study.beta_annual) != fixed(study.beta):
            about += f" given the situation, and an annual β of {fixed(study.beta_annual)}"
    if study.candidates > 1:
        about += f". It governs among the {study.candidates} results that were selected"
    return [with_doubt(lines[0], study.notices), *lines[1:], f"{about}."]


def _largest_error(study: SobolIndices, kinds: tuple[str, ...]) -> float:
    errors = [0.0]
    for index in study.indices:
        for kind in kinds:
            low, high = getattr(index, f"{kind}_interval")
            errors += [getattr(index, kind) - low, high - getattr(index, kind)]
    return max(errors)


def _precision(study: SobolIndices) -> str:
    parts = []
    if study.status == Status.OK:
        parts.append(f"±{_largest_error(study, KINDS[:2]):.3f} for g")
    if study.failure_status == Status.OK:
        parts.append(f"±{_largest_error(study, KINDS[2:]):.3f} for failure")
    return f"The 95 % intervals are within {' and '.join(parts)}."


def _tables(study: SobolIndices) -> list[Table]:
    kinds = [kind for kind in KINDS if any(getattr(index, kind) is not None for index in study.indices)]
    if not kinds:
        return []
    headers = ["Input", *(HEADERS[kind] for kind in kinds)]
    values = [[index.variable, *(fixed(getattr(index, kind)) for kind in kinds)] for index in study.indices]
    intervals = [
        [index.variable, *(span(getattr(index, f"{kind}_interval"), "{:.3f}".format) for kind in kinds)]
        for index in study.indices
    ]
    note = f"{NOTE} {_precision(study)}"
    if any(" + " in index.variable for index in study.indices):
        note += " Variables that depend on each other are one input."
    return [Table(headers, values, "Sobol' indices", note), Table(headers, intervals, "95 % intervals", is_detail=True)]


def sobol_content(study: SobolIndices) -> Content:
    """Return the conclusions and the tables of `sensitivity`."""
    statuses = {"g": study.status, "Failure": study.failure_status}
    settled = (Status.OK, Status.CANNOT_FAIL, Status.ALWAYS_FAILS)
    open_ones = [f"{what}: {status}" for what, status in statuses.items() if status not in settled]
    return Content("Sensitivity", _conclusions(study), _tables(study), open_ones)


def sobol_sections(study: SobolIndices) -> list[Section]:
    """Return the summary for a terminal, with the answer first."""
    content = sobol_content(study)
    first, *rest = content.conclusions
    return [
        [Text(f"{study.name}: {first}", is_strong=True), *map(Text, rest)],
        *([replace(table, most_rows=MOST_ROWS)] for table in content.tables if not table.is_detail),
        [Remarks("Method", study.steps), *notice_remarks(study.notices, most=MOST_LINES)],
    ]
