"""Tables from CSV, text or xlsx files, with a header found wherever it stands."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.numbers import decimal_mark, parse_number
from pmcd_ot.reading.record import LeftOut, Reading, in_runs, listed
from pmcd_ot.reading.schema import Count, Spec, Text, Texts, choice, one_or_many
from pmcd_ot.reading.tables.cells import DITTO, Row, Sheet, as_text, heading, is_quantity, sample
from pmcd_ot.reading.tables.delimited import text_sheet
from pmcd_ot.reading.tables.header import HEADER_DEPTH, is_units_row, joined_header, matching_columns
from pmcd_ot.reading.tables.workbook import workbook_sheets
from pmcd_ot.reading.text import decode, fold, read_bytes

FindHeader = Callable[[Sequence[Row]], int | None]

# `#4` is a label. `#2003` and `#12/05/2003` are rows that were commented out.
_NUMBERED_LABEL = re.compile(r"# ?(?!(1[89]|20)\d\d\b|\d+[-./]\d+[-./]\d)\d\S{0,9}")
MARK_NAMES = {".": "point", ",": "comma"}


class TableKeys(Spec):
    """The keys that settle what a table leaves in doubt."""

    sheet: Text | None = None
    """The sheet of a workbook. It is needed only if the columns do not tell the sheets apart."""
    decimal: Annotated[str, choice("point", "comma"), BeforeValidator(lambda v: MARK_NAMES.get(str(v), v))] | None = (
        None
    )
    """The file's decimal mark."""
    missing: Texts | None = None
    """The codes that stand for a missing value, in place of the usual ones such as -999. `[]` means none."""
    skip_lines: Annotated[list[Count], one_or_many] = []
    """The numbers of lines of the file to leave out."""
    keep_lines: Annotated[list[Count], one_or_many] = []
    """The numbers of lines that are data, although they look like comments or summaries."""
    date_order: Annotated[str, choice("day_first", "month_first")] | None = None
    """How to read a date such as 01/02/2003."""


@dataclass(frozen=True)
class Table:
    """The rows under a header, with those `above` it, and with what was left out or assumed on the way.

    `gaps` are further marks of a missing value, which the file's `layout` is known to use.
    """

    name: str
    header: Row
    rows: Sequence[Row]
    delimiter: str = ""
    sheet: str | None = None
    above: Sequence[Row] = ()
    units: Row | None = None
    keys: TableKeys = field(default_factory=TableKeys)
    layout: str | None = None
    gaps: frozenset[str] = frozenset()
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[Notice, ...] = ()

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark, where the keys state it or the numbers agree on one."""
        if self.keys.decimal:
            return "." if self.keys.decimal == "point" else ","
        cells = {cell for row in sample(self.rows, 5000) for cell in row.cells if isinstance(cell, str)}
        marks = {decimal_mark(cell) for cell in cells if "." in cell or "," in cell} - {None}
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def width(self) -> int:
        return max(self.header.width, max((len(row.cells) for row in self.rows), default=0))

    def column(self, *names: str) -> int | None:
        """Returns the position of the column that has one of these names, or None.

        Raises:
            InputError: If several columns fit equally well.
        """
        found = matching_columns(self.header, names)
        if len(found) > 1:
            alike = [self.title(index) for index in found]
            cause = f"two columns are named '{names[0]}'"
            if len(set(alike)) > 1:
                cause = f"'{names[0]}' fits several columns ({listed(alike)}); give the whole heading"
            raise InputError(Fault(cause, self.place, self.header.line))
        return found[0] if found else None

    @property
    def place(self) -> str:
        return f"{self.name}, sheet '{self.sheet}'" if self.sheet else self.name

    def title(self, column: int) -> str:
        """Returns a column's heading, or its number if it has none."""
        return as_text(self.header.at(column)) or f"column {column + 1}"

    def fault(self, row: Row, column: int | None, cause: str) -> Fault:
        return Fault(cause, self.place, row.line or None, as_text(self.header.at(column)) or None)

    def text(self, row: Row, column: int | None) -> str:
        return as_text(row.at(column))

    def number(self, row: Row, column: int | None) -> float | None:
        """Returns the plain number in a cell, or None if the cell is empty.

        Raises:
            InputError: If it holds anything else.
        """
        cell = row.at(column)
        try:
            return None if cell == "" else parse_number(cell, self.mark, certain=bool(self.keys.decimal))
        except ValueError as error:
            raise InputError(self.fault(row, column, str(error))) from None

    def without(self, rows: Iterable[Row], reason: str) -> Table:
        """Returns the table without these rows, which are recorded with the reason."""
        gone = {row.line: row for row in rows}
        if not gone:
            return self
        kept = [row for row in self.rows if row.line not in gone]
        return replace(self, rows=kept, left_out=(*self.left_out, *left_out(gone.values(), reason)))

    def with_note(self, note: str) -> Table:
        """Returns the table with one more note on how it was understood."""
        return replace(self, notes=(*self.notes, note))

    def with_doubts(self, *doubts: Notice) -> Table:
        """Returns the table with more choices that the user should confirm."""
        return replace(self, doubts=(*self.doubts, *doubts)) if doubts else self

    def without_dates(self) -> Table:
        """Returns the table for a reader that takes no dates from it, and so has no use for `date_order`."""
        if self.keys.date_order is None:
            return self
        return self.with_doubts(codes.TABLE_KEY_UNUSED(key="date_order", reason="no column is read as dates"))

    def reading(self) -> Reading:
        """Returns the record of the table as a whole."""
        return Reading(
            file=self.name,
            sheet=self.sheet,
            layout=self.layout,
            count=len(self.rows),
            first_line=self.rows[0].line if self.rows else None,
            last_line=self.rows[-1].line if self.rows else None,
            left_out=in_runs(self.left_out),
            notes=self.notes,
            doubted=self.doubts,
        )


def left_out(rows: Iterable[Row], reason: str) -> list[LeftOut]:
    """Returns one record for each run of neighbouring rows."""
    runs: list[list[Row]] = []
    for row in rows:
        if runs and runs[-1][1].line + 1 == row.line:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    return [LeftOut(line=first.line, last_line=last.line, text=first.text, reason=reason) for first, last in runs]


def read_sheets(path: Path) -> list[Sheet]:
    """Returns the sheets of a workbook, or a text file as one sheet.

    Raises:
        InputError: If the file cannot be read as either.
    """
    data = read_bytes(path, limits.TABLE_BYTES)
    name = str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Fault("this is an old or protected Excel file; save it as xlsx or CSV", name))
    # The rows hold no cycles, and looking for them among a million cells would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return workbook_sheets(data, name) if data.startswith(b"PK\x03\x04") else [text_sheet(decode(data, name), name)]
    finally:
        if collecting:
            gc.enable()


def _without_comments(table: Table) -> Table:
    marked = [row for row in table.rows if row.is_marked and row.line not in table.keys.keep_lines]
    if not marked:
        return table
    like_data = [row for row in marked if row.width > 1 and any(map(is_quantity, row.cells[1:]))]
    if len(marked) == len(table.rows):
        labelled = [r for r in marked if r.width > 1 and (_is_numbered(r) or not str(r.at(0)).startswith("# "))]
    else:
        labelled = [row for row in marked if row.width > 1 and _is_numbered(row)]
        if labelled:
            note = f"{listed(row.at(0) for row in labelled)}: read as a label, not a comment; skip_lines leaves it out."
            table = table.with_note(note)
    lines = {row.line for row in labelled}
    if unsure := [row.line for row in like_data if row.line not in lines]:
        table = table.with_doubts(codes.ROW_TAKEN_FOR_COMMENT(lines=listed(unsure)))
    return table.without([row for row in marked if row.line not in lines], "a comment")


def _is_numbered(row: Row) -> bool:
    return bool(_NUMBERED_LABEL.fullmatch(str(row.at(0))))


def _with_dittos_filled(table: Table) -> Table:
    marks = {cell for row in table.rows for cell in row.cells if isinstance(cell, str) and len(cell) < 6}
    if not (marks := set(filter(DITTO.fullmatch, marks))):
        return table
    rows = list(table.rows)
    lines = []
    for index, row in enumerate(rows):
        if index and marks.intersection(row.cells):
            above = rows[index - 1]
            rows[index] = row._replace(cells=[above.at(i) if c in marks else c for i, c in enumerate(row.cells)])
            lines.append(row.line)
    if not lines:
        return table
    return replace(table, rows=rows).with_note(f"A ditto mark in line {listed(lines)} repeats the cell above it.")


def _with_second_table_doubted(table: Table, header: Row) -> Table:
    """A header that comes again is a page break, unless it has a new title above it."""
    known = {row.text for row in table.above}
    for title, row in pairwise(table.rows):
        if row.cells == header.cells and title.width == 1 < header.width and title.text not in known:
            if re.search(r"(?i)\b(page|sida|side|seite|pagina)\b", title.text) or row is table.rows[-1]:
                continue
            return table.with_doubts(codes.SECOND_TABLE(title=title.text, line=title.line))
    return table


def _refuse_long_rows(table: Table) -> None:
    """A cell just beyond the header shows that a row was divided wrongly. Notes further right do no harm."""
    width = table.header.width or len(table.header.cells)
    advice = {",": "; with decimal commas, separate the columns with semicolons", " ": "; use semicolons or tabs"}
    cause = f"more cells than the header has{advice.get(table.delimiter, '')}"
    long = [row for row in table.rows if len(row.cells) > width and row.cells[width] != ""] if table.delimiter else []
    if long:
        raise InputError(*(table.fault(row, None, cause) for row in long[:1000]))


def _unused_kept_lines(keys: TableKeys, body: Sequence[Row]) -> Iterator[Notice]:
    kept = set(keys.keep_lines)
    if skipped := kept & set(keys.skip_lines):
        yield codes.KEPT_LINE_UNUSED(lines=listed(sorted(skipped)), reason="skip_lines leaves it out")
    if kept and (absent := kept - {row.line for row in body}):
        yield codes.KEPT_LINE_UNUSED(lines=listed(sorted(absent)), reason="the table has no such row under its header")


def table_under(sheet: Sheet, index: int, name: str, keys: TableKeys) -> Table:
    """Makes the table whose header is one row of a sheet.

    Args:
        sheet: The rows.
        index: The header's position among them; -1 if there is none.
        name: The file's name.
        keys: What the user states of the table.

    Raises:
        InputError: If the table has no rows, or rows that do not fit its header.
    """
    rows = sheet.rows
    body = rows[index + 1 :]
    if index >= 0:
        plain = rows[index]
        header = joined_header(rows, index)
    else:
        header = plain = Row(0, [""] * max(len(row.cells) for row in rows[:HEADER_DEPTH]))
    units = None
    if body and index >= 0 and is_units_row(body[0], plain):
        units, *body = body
    above = rows[: max(index, 0)]
    table = Table(name, header, body, sheet.delimiter, sheet.name, above, units, keys)
    titles = [row for row in above if not row.is_marked and any(map(is_quantity, row.cells))]
    table = replace(table, left_out=tuple(left_out(titles, "above the header")))
    if skipped := set(keys.skip_lines):
        if absent := skipped - {row.line for row in body}:
            raise InputError(Fault(f"skip_lines: the table has no row in line {listed(sorted(absent))}", table.place))
        table = table.without([row for row in body if row.line in skipped], "listed in skip_lines")
    table = table.with_doubts(*_unused_kept_lines(keys, body))
    repeated = (plain.cells, units.cells if units else None)
    table = _with_second_table_doubted(table, plain)
    if struck := [row.line for row in table.rows if row.struck and row.line not in keys.keep_lines]:
        table = table.with_doubts(codes.ROW_STRUCK_THROUGH(lines=listed(struck)))
    table = table.without([row for row in table.rows if row.cells in repeated], "the header again")
    table = _with_dittos_filled(_without_comments(table))
    if hidden := sheet.hidden_lines and [row.line for row in table.rows if row.line in sheet.hidden_lines]:
        table = table.with_doubts(codes.ROW_HIDDEN(lines=listed(hidden)))
    _refuse_long_rows(table)
    if not table.rows:
        raise InputError(Fault("the table has no rows", table.place, header.line or None))
    return table


def find_table(
    sheets: Sequence[Sheet], name: str, finders: Sequence[FindHeader], wanted: str, keys: TableKeys
) -> Table:
    """Finds the one sheet that has the wanted table.

    Args:
        sheets: The file's sheets.
        name: The file's name.
        finders: Functions that give the header's position in a sheet, -1 for data without a header, or None.
            The first that finds anything decides.
        wanted: What is looked for, for messages.
        keys: What the user states of the table.

    Raises:
        InputError: If no sheet or several sheets fit.
    """
    chosen = [sheet for sheet in sheets if not sheet.hidden]
    if keys.sheet and not (chosen := [sheet for sheet in sheets if fold(sheet.name or "") == fold(keys.sheet)]):
        advice = suggestion(keys.sheet, [sheet.name for sheet in sheets if sheet.name]) or "; leave out sheet"
        raise InputError(Fault(f"there is no sheet '{keys.sheet}'{advice}", name))
    for finder in finders:
        found = [(sheet, index) for sheet in chosen if sheet.rows and (index := finder(sheet.rows)) is not None]
        if len(found) > 1:
            names = listed(sheet.name for sheet, _ in found)
            raise InputError(Fault(f"several sheets have a {wanted} ({names}); name one with sheet", name))
        if found:
            return table_under(*found[0], name, keys)
    raise InputError(Fault(f"found no {wanted}", name))


def read_table(path: Path, required: Mapping[str, Sequence[str]], keys: TableKeys | None = None) -> Table:
    """Reads a table whose columns are known by name.

    Args:
        path: A CSV, text or xlsx file.
        required: The columns that the header must have, each with its other names, as `heading` spells them.
        keys: What the user states of the table.

    Raises:
        InputError: If the file cannot be read, or not exactly one sheet has such a header.
    """

    def find_header(rows: Sequence[Row]) -> int | None:
        for index, row in enumerate(rows[:HEADER_DEPTH]):
            present = set(map(heading, row.cells))
            if all(present & {name, *others} for name, others in required.items()):
                below = rows[index + 1] if index + 1 < len(rows) else row
                return index + bool(below.merged and row.spanning)
        return None

    wanted = f"header with the columns {', '.join(required)}"
    return find_table(read_sheets(path), str(path), [find_header], wanted, keys or TableKeys())
