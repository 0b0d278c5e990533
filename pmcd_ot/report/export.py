"""Results and studies as JSON, CSV or xlsx."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import to_jsonable_python

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.files import write_atomically
from pmcd_ot.notices.noticed import Noticed
from pmcd_ot.report.assessments.notices import all_notices
from pmcd_ot.report.notice_rows import RowScope, notice_rows, with_codes
from pmcd_ot.results.assessment import COLUMNS, Assessment
from pmcd_ot.results.records import Record
from pmcd_ot.studies.life.lifetime import ALL
from pmcd_ot.studies.life.measures import Measures
from pmcd_ot.studies.solve import Solution
from pmcd_ot.studies.study import Study
from pmcd_ot.studies.sweep import Sweep
from pmcd_ot.studies.variants import variant_name

Rows = Sequence[Mapping[str, Any]]
SUFFIXES = (".json", ".csv", ".xlsx")
PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def check_suffix(path: Path, suffixes: Sequence[str]) -> str:
    """Return the ending of the name, or raise `InputError` if it is not one of these."""
    if path.suffix.lower() not in suffixes:
        raise InputError(Fault(f"the name must end in {', '.join(suffixes)}", str(path)))
    return path.suffix.lower()


def _is_plain(value: Any) -> bool:
    return value is None or isinstance(value, str | int | float)


def _is_interval(value: Any) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and all(map(_is_plain, value))


def _flat(records: Iterable[Record]) -> Rows:
    """Return records as rows: an interval takes two columns, a list of words one, and other lists and mappings none."""
    rows = []
    for record in records:
        fields = dict(record)
        if isinstance(record, Noticed):
            del fields["notices"]
            fields["warnings"] = record.warnings
        row = {}
        for key, value in fields.items():
            if _is_interval(value):
                row[f"{key}_low"], row[f"{key}_high"] = value
            elif isinstance(value, list) and all(isinstance(item, str) for item in value):
                row[key] = "; ".join(value)
            elif not isinstance(value, list | dict):
                row[key] = value
        rows.append(row)
    return rows


def _row_scope(row: Mapping[str, Any]) -> RowScope:
    situation = row.get("situation")
    situations = [] if situation in (None, ALL) else [str(situation)]
    members = [row["member"]] if "member" in row else []
    return RowScope(row.get("monolith"), situations, row.get("limit_state"), members)


def _study_results(study: Study) -> Rows:
    rows = study.table()
    if isinstance(study, Measures):  # each is about the whole structure, whichever result governs
        scopes = [RowScope(variants=(own.label, own.measure)) for own in study.alternatives]
    elif isinstance(study, Sweep | Solution):
        scopes = [
            replace(_row_scope(dict(row)), variants=[variant_name(row.inputs)], own=row.notices) for row in study.rows
        ]
    else:
        scopes = [_row_scope(row) for row in rows]
    return with_codes(rows, scopes, study.notices)


def _results(assessment: Assessment) -> Rows:
    rows = []
    scopes = []
    has_excluded_bolts = any(result.without_bolts for result in assessment.results)
    has_gates = any(result.gates for result in assessment.results)
    for result in assessment.all_results:
        row = {column: getattr(result, column) for column in COLUMNS}
        if has_gates:
            row["gates"] = result.gates
        if has_excluded_bolts:
            row["beta_without_bolts"] = result.without_bolts and result.without_bolts.beta
            row["beta_annual_without_bolts"] = result.without_bolts and result.without_bolts.beta_annual
        if assessment.combinations:
            row["sum_of"] = "; ".join(result.parts)
        rows.append(row | {"warnings": " ".join(result.warnings)})
        situations = [result.situation, *result.parts]
        scopes.append(RowScope(result.monolith, situations, result.limit_state))
    return with_codes(rows, scopes, all_notices(assessment))


def _sheets(assessment: Assessment) -> dict[str, Rows]:
    remarks = {
        "incomplete": assessment.gaps,
        "warning": assessment.warnings,
        "departure": assessment.departures,
        "assumption": assessment.assumptions,
    }
    remarks["not assessed"] = [f"situation {item.situation} needs {item.needs}" for item in assessment.not_assessed]
    return {
        "results": _results(assessment),
        "design points": [
            {
                "monolith": r.monolith,
                "situation": r.situation,
                "limit_state": r.limit_state,
                "variable": name,
                "alpha": alpha,
                "design_point": r.design_point.get(name),
            }
            | (r.sensitivities[name].model_dump() if name in r.sensitivities else {})
            for r in assessment.results
            for name, alpha in r.alpha.items()
        ],
        "systems": _flat(assessment.systems),
        "annual": _flat(assessment.annual),
        "forces": _flat(assessment.forces),
        "loads": [
            {"monolith": f.monolith, "situation": f.situation, "plane": f.plane, **dict(load)}
            for f in assessment.forces
            for load in f.loads
        ],
        "checks": _flat(assessment.checks),
        "variables": _flat(assessment.variables),
        "annual maxima": [
            {"year": year, "maximum": value}
            for record in filter(None, [assessment.flood.record if assessment.flood else None])
            for year, value in zip(record.maxima_years, record.maxima, strict=True)
        ],
        "read from files": [
            {"file": reading.file, "text": text}
            for reading in assessment.readings
            for text in (reading.summary, *reading.details, *reading.doubts)
        ],
        "joint depths": _flat(assessment.joint_depths),
        "conformity": _flat(assessment.conformity),
        "remarks": [{"kind": kind, "text": text} for kind, texts in remarks.items() for text in texts],
        "notices": notice_rows(all_notices(assessment)),
    }


def _cell(value: Any) -> Any:
    """Return what one cell can hold. A nested value, such as the two ends of a line, is written as in the JSON."""
    if isinstance(value, np.generic):
        return value.item()
    if _is_plain(value):
        return value
    return json.dumps(to_jsonable_python(value), ensure_ascii=False)


def _grid(rows: Rows) -> list[list[Any]]:
    columns = list(dict.fromkeys(key for row in rows for key in row))
    return [columns, *([_cell(row.get(column)) for column in columns] for row in rows)]


def _csv(rows: Rows, decimal_comma: bool) -> bytes:
    def written(cell: Any) -> Any:
        if decimal_comma and isinstance(cell, str) and re.fullmatch(r"\d+\.\d+", cell):
            return cell.replace(".", ",")  # such an Excel would take the situation 4.1 for 4 January
        if isinstance(cell, str):  # a spreadsheet would run text that starts like a formula
            return "'" + cell if cell.startswith(tuple("=+-@\t")) else cell
        return str(cell).replace(".", ",") if decimal_comma and isinstance(cell, float) else cell

    stream = io.StringIO()
    csv.writer(stream, delimiter=";" if decimal_comma else ",").writerows(map(written, row) for row in _grid(rows))
    text = stream.getvalue()
    # Excel needs the byte-order mark to read anything but ASCII.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _xlsx(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    stream = io.BytesIO()
    for name, rows in sheets.items():
        if not rows and name != "results":
            continue
        sheet = book.create_sheet(name)
        grid = _grid(rows)
        sheet.freeze_panes = "A2"
        for index, column in enumerate(zip(*grid[:200], strict=True), 1):
            longest = max(len(cell) if isinstance(cell, str) else 10 for cell in column)
            sheet.column_dimensions[get_column_letter(index)].width = min(longest + 2, 70)
        for number, row in enumerate(grid):
            cells = [WriteOnlyCell(sheet, value) for value in row]
            for cell, value in zip(cells, row, strict=True):
                if isinstance(value, str):
                    cell.data_type = "s"  # never a formula
                if number == 0:
                    cell.font = Font(bold=True)
            sheet.append(cells)
    book.save(stream)
    return stream.getvalue()


def exported(found: Assessment | Study, suffix: str, decimal_comma: bool = False) -> bytes:
    """Return the content of the file with this ending."""
    if suffix == ".json":
        return (found.to_json() + "\n").encode()
    if isinstance(found, Assessment):
        return _csv(_results(found), decimal_comma) if suffix == ".csv" else _xlsx(_sheets(found))
    if suffix == ".csv":
        return _csv(_study_results(found), decimal_comma)
    return _xlsx(found.sheets() | {"results": _study_results(found), "notices": notice_rows(found.notices)})


def export(found: Assessment | Study, path: str | os.PathLike[str], *, decimal_comma: bool = False) -> None:
    """Write an assessment or a study to a file.

    Args:
        found: The assessment or the study.
        path: The file. Its name ends in .json, .csv or .xlsx, which gives the format.
        decimal_comma: Whether a CSV file gets decimal commas and semicolons, as a Nordic Excel expects.

    Raises:
        InputError: The name has another ending, or the file cannot be written.
    """
    write_atomically(Path(path), exported(found, check_suffix(Path(path), SUFFIXES), decimal_comma))
