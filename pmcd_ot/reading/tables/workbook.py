"""The sheets of an xlsx workbook as rows of cells."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.tables.cells import Cell, Row, Sheet
from pmcd_ot.reading.text import cleaned
from pmcd_ot.reading.units import is_unit

LONG_SHEET_BYTES = 500_000
_FORMULA = re.compile(rb"[<:]f[ >/]")
_TOTAL = re.compile(
    r"\b(?:SUM|AVERAGE|MEDIAN|MIN|MAX|COUNT|STDEV|VAR|PERCENTILE|QUARTILE|GEOMEAN|SUBTOTAL)[\w.]*"
    r"\((?:\d+,)?\$?([A-Z]+)\$?(\d+):\$?\1\$?(\d+)",
    re.IGNORECASE,
)


def _count(cells: int, name: str) -> None:
    if cells > limits.TABLE_CELLS:
        raise InputError(Fault(f"more than the limit of {limits.TABLE_CELLS} cells", name))


def _cell(value: Any, number_format: str | None = None) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel stores 10 % as 0.1. The sign is kept, so that a heading with % does not divide it again.
        percent = number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
        if percent:
            return f"{100 * value:#.15g} %"
        # A format such as 0.00 "MPa" shows a unit that the cell does not hold.
        unit = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', (number_format or "").split(";")[0])).strip()
        if unit[:1] in ("", "-") or not is_unit(unit):
            return float(value)
        # Each comma after the last digit shows the value in thousands, and the unit is that of what is shown.
        commas = re.search(r"[0#?](,*)[^0#?]*$", re.sub(r'"[^"]*"|\\.', "", (number_format or "").split(";")[0]))
        return f"{value / 1000 ** len(commas[1] if commas else ''):#.15g} {unit}"
    if isinstance(value, datetime.time) and "y" in (number_format or "").lower():  # Excel's day 0
        value = datetime.datetime.combine(datetime.date(1899, 12, 31), value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return "" if value is None else " ".join(cleaned(str(value)).split())


def _is_total(formula: str, cell: Any) -> bool:
    """Returns whether a formula sums up other rows of its own column."""
    return any(column.upper() == cell.column_letter and a != b for column, a, b in _TOTAL.findall(formula))


def _rows(sheet: Any, stored: Any, textual: set[bytes]) -> Iterator[Row]:
    """`stored` is the sheet with the results of its formulas, if it has any. `textual` ones may rightly be empty."""
    sheet.reset_dimensions()
    if stored is not None:
        stored.reset_dimensions()
    results = stored.values if stored is not None else None
    for line, cells in enumerate(sheet.rows, 1):
        values = list(next(results)) if results else [cell.value for cell in cells]
        totals = set()
        for index, cell in enumerate(cells if results else ()):
            if cell.data_type == "f":
                formula = str(getattr(cell.value, "text", cell.value))
                totals |= {index} if _is_total(formula, cell) else set()
                # A formula that was never calculated must not pass for an empty cell.
                if values[index] is None and cell.coordinate.encode() not in textual:
                    values[index] = formula
        row = [_cell(v, c.number_format if c.data_type in "nfd" else None) for v, c in zip(values, cells, strict=True)]
        struck = any(cell.value is not None and cell.font.strike for cell in cells)
        yield Row(line, row, totals=frozenset(totals), struck=struck)


def _quick_rows(data: bytes, title: str, markup: bytes, styles: bytes) -> list[Row] | None:
    """Reads a long sheet of plain values with calamine, which is much quicker. Returns None for any other sheet.

    Calamine drops what the other sheets need: formulas, errors, per cent formats and dates before 1900.
    """
    from openpyxl.utils import column_index_from_string
    from python_calamine import CalamineWorkbook

    if (
        _FORMULA.search(markup)
        or b't="e"' in markup
        or re.search(rb'numFmtId="(9|10)"|formatCode="[^"]*(%|&quot;[A-Za-z]|\\[A-Za-z])|<strike', styles)
    ):
        return None
    width = max((column_index_from_string(c.decode()) for c in set(re.findall(rb' r="([A-Z]+)', markup))), default=0)
    height = max(map(int, set(re.findall(rb' r="[A-Z]*(\d+)"', markup))), default=0)
    if not 0 < width * height <= limits.TABLE_CELLS:  # calamine holds the empty cells too
        return None
    values = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(title).to_python(skip_empty_area=False)
    for kinds in (set(map(type, column)) for column in zip(*values, strict=True)):
        if datetime.time in kinds and kinds & {datetime.date, datetime.datetime}:
            return None
    return [Row(line, [_cell(value) for value in row]) for line, row in enumerate(values, 1)]


def _merge(rows: list[Row], markup: bytes, name: str) -> None:
    """Gives every cell of a merged range the range's value. A number does not spread sideways."""
    from openpyxl.utils import range_boundaries

    work = 0
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', markup):
        left, top, right, bottom = range_boundaries(reference.decode())
        if top > len(rows) or (value := rows[top - 1].at(left - 1)) == "":
            continue
        is_title = left == 1 and rows[top - 1].width == 1 and right > left
        columns = range(left - 1, left if is_title or isinstance(value, float) else right)
        for index in range(top - 1, top if is_title else min(bottom, len(rows))):
            row = rows[index]
            _count(work := work + columns.stop, name)
            cells = [value if i in columns else row.at(i) for i in range(max(len(row.cells), columns.stop))]
            merged = row.merged.union(columns if index >= top else ())
            spanning = row.spanning.union(columns if len(columns) > 1 else ())
            rows[index] = row._replace(cells=cells, merged=merged, spanning=spanning)


def _hidden_columns(markup: bytes) -> frozenset[int]:
    columns: set[int] = set()
    for tag in re.findall(rb'<col [^>]*hidden="(?:1|true)"[^>]*', markup):
        ends = dict(re.findall(rb' (min|max)="(\d{1,5})"', tag))
        columns.update(range(int(ends.get(b"min", 1)) - 1, int(ends.get(b"max", 0))))
    return frozenset(columns)


def _sheets(data: bytes, name: str) -> Iterator[Sheet]:
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(item.file_size for item in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
        raise InputError(Fault(f"unpacks to over {limits.UNPACKED_WORKBOOK_BYTES // 10**6} MB, the limit", name))
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    stored = None
    cells = 0
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    for sheet in book.worksheets:
        # The streaming reader of openpyxl tells nothing of merged cells or hidden rows.
        markup = archive.read(sheet._worksheet_path)
        rows = _quick_rows(data, sheet.title, markup, styles) if len(markup) > LONG_SHEET_BYTES else None
        if rows is None:
            has_formulas = _FORMULA.search(markup)
            rows = []
            if has_formulas and stored is None:
                stored = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            textual = set(re.findall(rb'<c r="(\w+)"[^>]* t="str"', markup)) if has_formulas else set()
            for row in _rows(sheet, stored[sheet.title] if stored and has_formulas else None, textual):
                _count(cells := cells + len(row.cells) + 1, name)
                rows.append(row)
        else:
            _count(cells := cells + sum(len(row.cells) for row in rows), name)
        _merge(rows, markup, name)
        hidden = frozenset(map(int, re.findall(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"', markup)))
        filled = [row for row in rows if row.width]
        is_hidden = sheet.sheet_state != "visible"
        yield Sheet(filled, sheet.title, "", is_hidden, hidden, hidden_columns=_hidden_columns(markup))


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    """Reads every sheet of a workbook. Dates become ISO text, and a formula without a stored result stays text.

    Args:
        data: The file's bytes.
        name: The file's name, for messages.

    Raises:
        InputError: The workbook is damaged or past the limits.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return list(_sheets(data, name))
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(Fault(f"not a readable xlsx workbook ({type(error).__name__})", name)) from None
