"""A table: its header and its rows, with what was left out or assumed on the way."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from pmcd_ot.errors import Fault, InputError, Remedy, nearest, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.numbers import decimal_mark, parse_number
from pmcd_ot.reading.record import LeftOut, Reading, in_runs, listed
from pmcd_ot.reading.tables.cells import Cell, Row, as_text, heading, plain_label, sample, shape
from pmcd_ot.reading.tables.header import matching_columns, without_bracketed_units
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.text import fold

# A refusal offers at most this many choices, and this many lines to skip.
MOST_CHOICES = 6
MOST_SKIPPED = 100
# It names this many rows, and counts the others.
MOST_ROWS_NAMED = 10


@dataclass(frozen=True)
class Table:
    """The rows under a header, with the words `above` and `below` it, and with what was left out or assumed on the way.

    The rows `between` have only words, and stand among those of data. The `subheadings` are those of them above the
    first values. `gaps` are further marks of a missing value, which the file's `layout` is known to use. The
    `filtered` columns are those by which the user has chosen the rows.
    """

    name: str
    header: Row
    rows: Sequence[Row]
    delimiter: str = ""
    sheet: str | None = None
    above: Sequence[Row] = ()
    below: Sequence[Row] = ()
    between: Sequence[Row] = ()
    units: Row | None = None
    subheadings: Sequence[Row] = ()
    keys: TableKeys = field(default_factory=TableKeys)
    layout: str | None = None
    gaps: frozenset[str] = frozenset()
    filtered: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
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

    def column(self, *names: str, key: str | None = None) -> int | None:
        """Returns the position of the column that has one of these names, or None. `key` is the key that names it.

        Raises:
            InputError: If several columns fit equally well.
        """
        found = matching_columns(self.header, names)
        if len(found) > 1:
            alike = [self.title(index) for index in found]
            cause = f"two columns are named '{names[0]}'; if they are blocks of one table, put one below the other"
            if len(set(alike)) > 1:
                cause = f"'{names[0]}' fits several columns ({listed(alike)}); give the whole heading"
            remedies = [{key: self.name_of(index)} for index in found[:MOST_CHOICES]] if key else []
            raise InputError(Fault(cause, self.place, self.header.line, remedies=remedies))
        return found[0] if found else None

    def position(self, name: str, key: str | None = None) -> int | None:
        """Returns the position of the column that the user means by a heading or a number, or None."""
        if (position := self.column(name, key=key)) is not None:
            return position
        number = re.fullmatch(r"(?:column )?([1-9]\d{0,3})", name)
        return int(number[1]) - 1 if number and int(number[1]) <= self.width else None

    def name_of(self, column: int) -> str:
        """Returns what a key must say to name this column and no other."""
        title = as_text(self.header.at(column))
        return title if title and matching_columns(self.header, [title]) == [column] else f"column {column + 1}"

    def lacks(self, name: str) -> str:
        """Returns the message that the table has no column of this name."""
        return f"there is no column '{name}'{suggestion(name, [as_text(c) for c in self.header.cells if c != ''])}"

    def nearest_names(self, name: str, columns: Sequence[int] | None = None) -> list[str]:
        """Returns the name that an unknown one is probably meant to be, or else the first few of these columns."""
        names = [self.name_of(column) for column in (columns or range(self.width))[:200]]
        near = nearest(name, names)
        return [near] if near else names[:MOST_CHOICES]

    @property
    def place(self) -> str:
        return f"{self.name}, sheet '{self.sheet}'" if self.sheet else self.name

    def title(self, column: int) -> str:
        """Returns a column's heading, or its number if it has none."""
        return as_text(self.header.at(column)) or f"column {column + 1}"

    def fault(self, row: Row, column: int | None, cause: str, *remedies: Remedy) -> Fault:
        return Fault(cause, self.place, row.line or None, as_text(self.header.at(column)) or None, remedies=remedies)

    def refusal(self, cause: str, *remedies: Remedy) -> InputError:
        """Returns the error for a fault of the whole table. Any one of the `remedies` settles it."""
        return InputError(Fault(cause, self.place, remedies=remedies))

    def refusal_of_rows(self, causes: Sequence[tuple[Row, str]], column: int | None, *remedies: Remedy) -> InputError:
        """Returns the error for rows that cannot be read. Its remedies also have the keys that leave those rows out."""
        lines = {row.line for row, _ in causes}
        good = [row.line for row in self.rows if row.line not in lines]
        choices = list(remedies)
        if good and good[0] < min(lines) and self.heads_another_table(causes[0][0]):
            # Without that row alone, the rows under it would be read with the first table.
            choices = [{"last_line": max(line for line in good if line < min(lines))}]
            causes = [(causes[0][0], "this seems to be the header of a second table; end the first one above it")]
        elif good and len(lines) <= MOST_SKIPPED:
            choices.append({"skip_lines": sorted(lines.union(self.keys.skip_lines))})
        elif good and min(lines) > good[-1]:
            choices.append({"last_line": good[-1]})
        elif good and max(lines) < good[0]:
            choices.append({"header_line": self.header.line, "first_line": good[0]})
        faults = [self.fault(row, column, cause) for row, cause in causes[:MOST_ROWS_NAMED]]
        if more := len(causes) - len(faults):
            faults.append(Fault(f"{more} more rows cannot be read", self.place))
        faults[-1] = replace(faults[-1], remedies=choices)
        return InputError(*faults)

    def heads_another_table(self, row: Row) -> bool:
        """Returns whether a row of words is formed like a header, and has rows of this table below it."""
        if row.width < 2 or row.is_marked or row not in self.between or self.repeats_header(row):
            return False
        start = bisect_left(self.rows, row.line, key=lambda other: other.line)
        end = bisect_right(self.rows, row.line, key=lambda other: other.line)
        if start == 0 or end == len(self.rows) or shape(row.at(0)) in ("", shape(self.rows[end].at(0))):
            return False
        follows_gap = row.line - self.rows[start - 1].line > 1
        has_heading = {*map(heading, row.cells)} & {*map(heading, self.header.cells)} - {""}
        return bool(has_heading) or follows_gap or any("[" in as_text(cell) for cell in row.cells)

    def repeats_header(self, row: Row) -> bool:
        """Returns whether a row has the headings of the table, with any units."""
        names = [heading(cell) for cell in self.header.cells[: self.header.width]]
        if not any(names) or names != [heading(cell) for cell in row.cells[: row.width]]:
            return False
        pairs = zip(row.cells, self.header.cells, strict=False)
        return all(_without_units(cell) == _without_units(title) for cell, title in pairs)

    def with_second_header_doubted(self, dropped: Iterable[Row]) -> Table:
        """Returns the table with a doubt if one of the rows that were left out heads some that are still read."""
        row = next(filter(self.heads_another_table, dropped), None)
        return self.with_doubts(codes.SECOND_TABLE(title=row.text, line=row.line)) if row else self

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

    def only(self, rows: Sequence[Row], reason: str) -> Table:
        """Returns the table with only these rows. If the others lie among them, they are recorded as one run."""
        kept = {row.line for row in rows}
        others = [row for row in self.rows if row.line not in kept]
        if sum(below.line - row.line > 1 for row, below in pairwise(others)) < 20:
            gone = left_out(others, reason)
        else:
            reason = f"the rows among these with {reason}"
            gone = [LeftOut(line=others[0].line, last_line=others[-1].line, text=others[0].text, reason=reason)]
        return replace(self, rows=rows, left_out=(*self.left_out, *gone))

    def rows_named(self, column: int, names: Sequence[str], carried_down: bool) -> list[Row]:
        """Returns the rows that have one of these names or codes in a column.

        Accents count only where they tell two cells apart, as in `Åby` and `Aby`. If names are `carried_down`, an
        empty cell has the name above it.
        """
        cells = [as_text(row.at(column)) for row in self.rows]
        if carried_down:
            for index in range(1, len(cells)):
                cells[index] = cells[index] or cells[index - 1]
        different = set(cells)
        wanted = set()
        for name in names:
            alike = {cell for cell in different if plain_label(cell) == plain_label(name)}
            wanted |= {cell for cell in alike if _accented(cell) == _accented(name)} or alike
        return [row for row, cell in zip(self.rows, cells, strict=True) if cell in wanted]

    def with_note(self, note: str) -> Table:
        """Returns the table with one more note on how it was understood."""
        return replace(self, notes=(*self.notes, note))

    def with_doubts(self, *doubts: Notice) -> Table:
        """Returns the table with more choices that the user should confirm."""
        return replace(self, doubts=(*self.doubts, *doubts)) if doubts else self

    def with_hidden_doubted(self, column: int) -> Table:
        """Returns the table with a doubt if this column, which is read, is hidden."""
        return self.with_doubts(codes.COLUMN_HIDDEN(name=self.title(column))) if column in self.hidden_columns else self

    def without_dates(self) -> Table:
        """Returns the table for a reader that takes no dates from it, and so has no use for `date_order`."""
        stated = [key for key in ("date_order", "date_format", "date_columns") if getattr(self.keys, key)]
        reason = "no column is read as dates"
        return self.with_doubts(*(codes.TABLE_KEY_UNUSED(key=key, reason=reason) for key in stated))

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


def _without_units(title: Cell) -> str:
    return fold(without_bracketed_units(as_text(title)))


def _accented(text: str) -> list[str]:
    return [letter for letter in text.casefold() if not letter.isascii()]


def left_out(rows: Iterable[Row], reason: str) -> list[LeftOut]:
    """Returns one record for each run of neighbouring rows."""
    runs: list[list[Row]] = []
    for row in rows:
        if runs and runs[-1][1].line + 1 == row.line:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    return [LeftOut(line=first.line, last_line=last.line, text=first.text, reason=reason) for first, last in runs]
