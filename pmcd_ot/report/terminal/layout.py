"""Fitting sentences and tables into a width, without cutting anything off or breaking a word or a number."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len

GAP = "  "
INDENT = "  "
# A cell of up to this many characters stays in its column, on one line.
SHORT = 16
# Spaces at which a line does not end: in "β = 5.46", "> 4.20" and "seed 0", and before a unit or an α.
_BOUND = re.compile(
    r"(?<=[=≥≤<>]) (?=[\d(+-])| (?=[=<>] )"
    r"|(?:(?<=seed)|(?<=target)|(?<=ituation)) (?=\d)"
    r"|(?<=\d) (?=(?:m|mm|kPa|MPa|kN)\b|%)"
    r"| (?=[+-][01]\.\d\d\b)"
)
_HELD = "\0"


class Piece(NamedTuple):
    """A part of a line, and the whole cell that it comes from, by which it is coloured."""

    text: str
    cell: str = ""


Line = list[Piece]


def wrapped(text: str, width: int | None, indent: str = "") -> list[str]:
    """Return the lines of a text. A word that is longer than `width` gets a line to itself."""
    lines = []
    for line in text.split("\n"):
        if width is None or len(line) <= width:
            lines.append(line)
            continue
        held = _BOUND.sub(_HELD, line)
        parts = textwrap.wrap(held, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        lines += [part.replace(_HELD, " ") for part in parts]
    return lines


def _longest_word(text: str) -> int:
    return max((cell_len(word.replace(_HELD, " ")) for word in _BOUND.sub(_HELD, text).split()), default=0)


class _Column:
    """A header that starts with `>` marks a column of numbers, whose cells are never wrapped."""

    def __init__(self, header: str, cells: Sequence[str]) -> None:
        self.numeric = header.startswith(">")
        self.header = header.removeprefix(">")
        self.cells = cells
        distinct = set(cells)
        self.of_cells = max(map(cell_len, distinct))
        self.widest = max(self.of_cells, *map(cell_len, self.header.split("\n")))
        # A header that is already broken is not broken further.
        least = max(map(cell_len, self.header.split("\n"))) if "\n" in self.header else _longest_word(self.header)
        self.unwrapped = max(least, self.of_cells)
        word = self.of_cells if self.numeric else max(map(_longest_word, distinct)) + len(INDENT)
        self.narrowest = min(self.unwrapped, max(least, word, SHORT))

    def named(self, row: int) -> str:
        return f"{' '.join(self.header.split())}: {self.cells[row]}" if self.cells[row] else ""

    def padded(self, text: str, width: int) -> str:
        room = " " * (width - cell_len(text))
        return room + text if self.numeric else text + room


def _widths(columns: Sequence[_Column], width: int) -> list[int] | None:
    """Narrow the headers first and then the widest text, until the columns fit. None if they cannot."""
    widths = [column.widest for column in columns]
    room = width - len(GAP) * (len(columns) - 1)
    for floors in ([c.unwrapped for c in columns], [c.narrowest for c in columns]):
        while sum(widths) > room and (free := [index for index, floor in enumerate(floors) if widths[index] > floor]):
            widths[max(free, key=widths.__getitem__)] -= 1
    return widths if sum(widths) <= room else None


def _row(columns: Sequence[_Column], widths: Sequence[int], cells: Sequence[str], header: bool = False) -> list[Line]:
    parts = [wrapped(cell, width, "" if header else INDENT) for cell, width in zip(cells, widths, strict=True)]
    if header:  # a header of several lines rests on the rule
        parts = [[""] * (max(map(len, parts)) - len(part)) + part for part in parts]
    return [
        [Piece(c.padded(text, w) + GAP, cell) for c, w, text, cell in zip(columns, widths, texts, cells, strict=True)]
        for texts in zip_longest(*parts, fillvalue="")
    ]


class _Layout(NamedTuple):
    """The lines of a table, and how many of them are headings."""

    lines: list[Line]
    headings: int = 0


def _arranged(columns: Sequence[_Column], width: int, above: int = 0, below: bool = False) -> _Layout | None:
    """The table with its first `above` columns as headings; with `below`, its last column under each row."""
    kept = columns[above : len(columns) - below]
    count = len(columns[0].cells)
    headings = [", ".join(filter(None, (column.named(row) for column in columns[:above]))) for row in range(count)]
    # One heading for all rows is the table's title.
    title = wrapped(headings[0], width, INDENT) if above and len(set(headings)) == 1 else []
    margin = INDENT if above and not title else ""
    under = margin + 2 * INDENT
    if (widths := _widths(kept, width - len(margin))) is None:
        return None
    lines = [[Piece(text)] for text in title]
    lines += [[Piece(margin), *line] for line in _row(kept, widths, [column.header for column in kept], header=True)]
    lines += [[Piece(under + " ".join(columns[-1].header.split()))]] * below
    lines.append([Piece("─" * (len(margin) + sum(widths) + len(GAP) * (len(kept) - 1)))])
    changes = {row for row in range(count) if margin and (row == 0 or headings[row] != headings[row - 1])}
    for row in range(count):
        if row in changes:
            lines += [[Piece(text)] for text in wrapped(headings[row], width, under)]
        lines += [[Piece(margin), *line] for line in _row(kept, widths, [column.cells[row] for column in kept])]
        if below and (cell := columns[-1].cells[row]):
            lines += [[Piece(under + text, cell)] for text in wrapped(cell, width - len(under))]
    return _Layout(lines, len(changes))


def _split(columns: Sequence[_Column], width: int, names: int) -> _Layout | None:
    """Two tables, each of which starts with the `names` columns that tell the rows apart."""
    middle = (names + len(columns) + 1) // 2
    halves = (columns[:middle], [*columns[:names], *columns[middle:]])
    first, second = (_arranged(half, width) for half in halves)
    return _Layout([*first.lines, [], *second.lines]) if first and second and middle < len(columns) else None


def _layouts(columns: Sequence[_Column], width: int, names: int, above: Iterable[int]) -> Iterator[_Layout]:
    movable = not columns[-1].numeric and columns[-1].of_cells > SHORT
    found = [
        _arranged(columns, width, n, below)
        for n in above
        for below in (False, True)[: 1 + (movable and n < len(columns) - 1)]
    ]
    yield from filter(None, [_split(columns, width, names), *found])


def table_lines(headers: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> list[Line]:
    """Return the lines of a table, with every cell whole.

    A table that is too wide has its text wrapped, its first columns turned into headings or its last column put under
    each row, or it is split in two: whichever takes the fewest lines, where a heading counts double.
    """
    columns = [_Column(header, [row[index] for row in rows]) for index, header in enumerate(headers)]
    natural = sum(column.widest for column in columns) + len(GAP) * (len(columns) - 1)
    # The rows are named by the columns before the first figures, which a column of inputs may come before.
    text = next((index for index, column in enumerate(columns) if not column.numeric), 0)
    names = next((index for index, column in enumerate(columns) if column.numeric and index > text), 1)
    # Only as a last resort are figures taken out of their columns.
    for above in () if natural <= width else (range(min(names + 1, len(columns))), range(names + 1, len(columns))):
        if layouts := list(_layouts(columns, width, names, above)):
            return min(layouts, key=lambda layout: len(layout.lines) + layout.headings).lines
    return (_arranged(columns, natural) or _Layout([])).lines
