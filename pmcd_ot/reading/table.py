"""Tables from CSV, text or xlsx files, with a header found wherever it stands."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.numbers import decimal_mark, parse_number
from pmcd_ot.reading.text import cleaned, decode, fold, read_bytes

Cell = str | float

# How Excel shows an error, in any language.
FAILED_FORMULA = r"#\S+[!?]|#[ni]/[adt]"
_SUMMARY = re.compile("totalt?|sum(ma)?|soma|mean|average|medel(varde)?|gjennomsnitt|medi(a|an)|max|min|sd")
# With at most one comma, and perhaps a sign before it or a unit after it.
_ONE_NUMBER = re.compile(r"[^\w,]*\d*([ .'’]\d{3})*(,\d+(e[-+]?\d+|[^,\d]*[23]?)|\d)", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]\D.{0,12}[)\]]|[-–%°]?|[^\W\d]{1,3}[23]?(/[^\W\d]{1,2}[23]?)?|deg(rees)?|grader|graus|year")


@dataclass(frozen=True)
class Row:
    line: int
    cells: Sequence[Cell]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells, without empty ones at the end."""
        return max((i + 1 for i, cell in enumerate(self.cells) if cell != ""), default=0)

    @property
    def is_comment(self) -> bool:
        return str(self.at(0)).startswith("#") and not re.fullmatch(FAILED_FORMULA, str(self.at(0)), re.IGNORECASE)

    @property
    def is_units(self) -> bool:
        """Whether it may be a row of units under a header."""
        words = [str(cell) for cell in self.cells]
        return all(map(_UNIT.fullmatch, words)) and not {"n/a", "na", "nan", "inf"} & set(map(str.lower, words))


def heading(cell: Cell) -> str:
    """A column's name without case, accents or a unit in brackets."""
    return fold(re.sub(r"[(\[].*", "", str(cell))).strip("_.:")


def are_years(values: Sequence[float]) -> bool:
    """Whether most follow each other by one, as the years of a record do in spite of its gaps."""
    steps = [abs(b - a) for a, b in pairwise(values)]
    return len(steps) > 1 and 2 * steps.count(1) > len(steps) and all(1800 < value < 2100 for value in values)


@dataclass(frozen=True)
class Table:
    name: str
    header: Row
    rows: Sequence[Row]
    delimiter: str = ""

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark, where the numbers agree on one."""
        marks = {decimal_mark(cell) for row in self.rows for cell in row.cells if isinstance(cell, str)} - {None}
        return marks.pop() if len(marks) == 1 else None

    def column(self, *names: str) -> int | None:
        """The position of the column that has one of these names."""
        exact = [i for i, cell in enumerate(self.header.cells) if fold(str(cell)) in map(fold, names)]
        found = exact or [i for i, cell in enumerate(self.header.cells) if heading(cell) in map(heading, names)]
        if len(found) > 1:
            raise InputError(Fault(f"two columns are named '{names[0]}'", self.name, self.header.line))
        return found[0] if found else None

    def fault(self, row: Row, column: int | None, cause: str) -> Fault:
        return Fault(cause, self.name, row.line, str(self.header.at(column)) or None)

    def refuse_summary(self, row: Row) -> None:
        if _SUMMARY.fullmatch(heading(next(cell for cell in row.cells if cell != ""))):
            raise InputError(self.fault(row, None, "this row is a summary of the others; remove it"))

    def number(self, row: Row, column: int | None) -> float | None:
        """The number in a cell; None if it is empty."""
        cell = row.at(column)
        try:
            return None if cell == "" else parse_number(cell, self.mark)
        except ValueError as error:
            raise InputError(self.fault(row, column, str(error))) from None


def _workbook_rows(data: bytes, name: str) -> list[list[Row]]:
    import openpyxl

    sheets, cells = [], 0
    try:
        if (
            sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > limits.UNPACKED_WORKBOOK_BYTES
        ):
            raise InputError(Fault(f"unpacks to over {limits.UNPACKED_WORKBOOK_BYTES // 10**6} MB, the limit", name))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            for sheet, formulas in zip(books[0].worksheets, books[1].worksheets, strict=True):
                sheet.reset_dimensions()
                formulas.reset_dimensions()
                rows = []
                for line, (values, typed) in enumerate(zip(sheet.values, formulas.values, strict=True), 1):
                    cells += len(values) + 1
                    if cells > limits.TABLE_CELLS:
                        raise InputError(Fault(f"more than the limit of {limits.TABLE_CELLS} cells", name))
                    # A formula that was never calculated must not pass for an empty cell.
                    rows.append(Row(line, [_cell(t if v is None else v) for v, t in zip(values, typed, strict=True)]))
                if sheet.sheet_state == "visible":
                    sheets.append(rows)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(Fault(f"not a readable xlsx workbook ({type(error).__name__})", name)) from None
    return sheets


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else " ".join(cleaned(str(value)).split())


def _split(text: str, delimiter: str, name: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        return [Row(reader.line_num, [_cell(cell) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(Fault(f"not a readable table: {error}", name, reader.line_num)) from None


def row_above(rows: Sequence[Row], below: int) -> int:
    """The nearest row above that is no mere comment, or -1. A divided one may be a header, as `#,angle` is."""
    return next((i for i in reversed(range(below)) if rows[i].width > 1 or not rows[i].is_comment), -1)


def _has_decimal_commas(rows: Sequence[Row]) -> bool:
    """Whether rows split at commas are one column of numbers: no header is divided, and no years lead the rows."""
    numbers = [i for i, row in enumerate(rows) if _ONE_NUMBER.fullmatch(",".join(map(str, row.cells)))]
    if not numbers or 2 * len(numbers) < len(rows) - numbers[0]:
        return False
    leading = [str(rows[i].at(0)) for i in numbers]
    if all(map(str.isdecimal, leading)) and are_years([float(whole) for whole in leading]):
        return False
    header = row_above(rows, numbers[0])
    return header < 0 or len(rows[header].cells) == 1


def _text_rows(text: str, name: str) -> tuple[list[Row], str]:
    stated = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    if stated:
        return _split("\n" + text[stated.end() :], stated[1], name), stated[1]
    if sum(map(text.count, ",;\t|\n")) > limits.TABLE_CELLS:
        raise InputError(Fault(f"more than the limit of {limits.TABLE_CELLS} cells", name))
    for delimiter in "\t;|,":
        if delimiter not in text:
            continue
        rows = _split(text, delimiter, name)
        filled = [row for row in rows if row.width]
        if 2 * sum(len(row.cells) > 1 for row in filled) < len(filled):
            continue
        if delimiter == "," and _has_decimal_commas(filled):
            break
        return rows, delimiter
    return _split(text, "\x1f", name), ""


def _sheets(path: Path) -> tuple[list[list[Row]], str]:
    data, name = read_bytes(path), str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Fault("this is an old or protected Excel file; save it as xlsx or CSV", name))
    if data.startswith(b"PK\x03\x04"):
        sheets, delimiter = _workbook_rows(data, name), ""
    else:
        rows, delimiter = _text_rows(decode(data, name), name)
        sheets = [rows]
    return [[row for row in rows if row.width] for rows in sheets], delimiter


def find_table(path: Path, find_header: Callable[[Sequence[Row]], int | None], wanted: str) -> Table:
    """The one sheet in which `find_header` finds a header; -1 stands for data without one."""
    sheets, delimiter = _sheets(path)
    found = [(rows, index) for rows in sheets if rows and (index := find_header(rows)) is not None]
    if len(found) != 1:
        cause = f"several sheets have {wanted}; keep one" if found else f"found no {wanted}"
        raise InputError(Fault(cause, str(path)))
    rows, index = found[0]
    header = rows[index] if index >= 0 else Row(0, [""] * len(rows[0].cells))
    body = [row for row in rows[index + 1 :] if row.cells != header.cells and not row.is_comment]
    if body and index >= 0 and body[0].is_units:
        body = body[1:]
    table = Table(str(path), header, body, delimiter)
    width = header.width or len(header.cells)
    advice = "; with decimal commas, separate the columns with semicolons" if delimiter == "," else ""
    long = [row for row in body if delimiter and row.width > width]
    if long:
        raise InputError(*(table.fault(row, None, f"more cells than the header has{advice}") for row in long))
    if not body:
        raise InputError(Fault("the table has no rows", str(path), header.line))
    return table


def read_table(path: Path, required: Mapping[str, Sequence[str]]) -> Table:
    """A table whose header has each required column, under its name or one of its other names."""

    def find_header(rows: Sequence[Row]) -> int | None:
        for index, row in enumerate(rows[:100]):
            present = set(map(heading, row.cells))
            if all(present & {name, *others} for name, others in required.items()):
                return index
        return None

    return find_table(path, find_header, f"header with the columns {', '.join(required)}")
