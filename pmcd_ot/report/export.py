"""Results and studies as JSON, CSV or xlsx."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.files import write_atomically
from pmcd_ot.results.assessment import COLUMNS, Assessment
from pmcd_ot.results.records import Record
from pmcd_ot.studies.study import Study

Rows = Sequence[Mapping[str, Any]]
SUFFIXES = (".json", ".csv", ".xlsx")
PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def check_suffix(path: Path, suffixes: Sequence[str]) -> str:
    if path.suffix.lower() not in suffixes:
        raise InputError(Fault(f"the name must end in {', '.join(suffixes)}", str(path)))
    return path.suffix.lower()


def _flat(records: Iterable[Record]) -> Rows:
    """Records as rows: an interval takes two columns, a list of words one, and anything deeper none."""
    rows: list[dict[str, Any]] = []
    for record in records:
        rows.append({})
        for key, value in record:
            if isinstance(value, tuple):
                rows[-1] |= {f"{key}_low": value[0], f"{key}_high": value[1]}
            elif isinstance(value, list) and all(isinstance(item, str) for item in value):
                rows[-1][key] = "; ".join(value)
            elif not isinstance(value, list | dict):
                rows[-1][key] = value
    return rows


def _results(assessment: Assessment) -> Rows:
    return [{c: getattr(r, c) for c in COLUMNS} | {"warnings": " ".join(r.warnings)} for r in assessment.all_results]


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
        "remarks": [{"kind": kind, "text": text} for kind, texts in remarks.items() for text in texts],
    }


def _grid(rows: Rows) -> list[list[Any]]:
    columns = list(dict.fromkeys(key for row in rows for key in row))
    return [columns, *([row.get(column) for column in columns] for row in rows)]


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

    book, stream = Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        if not rows and name != "results":
            continue
        sheet, grid = book.create_sheet(name), _grid(rows)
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
    if isinstance(found, Study):
        return _csv(found.table(), decimal_comma) if suffix == ".csv" else _xlsx(found.sheets())
    return _csv(_results(found), decimal_comma) if suffix == ".csv" else _xlsx(_sheets(found))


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
