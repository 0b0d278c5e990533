"""Fitting sentences and tables into a width, without cutting anything off or breaking a word or a number."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len

GAP, INDENT = "  ", "  "
# Spaces at which a line does not end: in "β = 5.46", "> 4.20" and "seed 0", and before a unit or an α.
_BOUND = re.compile(
    r"(?<=[βα=≥≤<>]) (?=[=\d(+-])"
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
        self.numeric, self.header, self.cells = header.startswith(">"), header.removeprefix(">"), cells
        distinct = set(cells)
        self.of_cells = max(map(cell_len, distinct))
        self.widest = max(self.of_cells, *map(cell_len, self.header.split("\n")))
        self.narrowest = max(_longest_word(self.header), *map(cell_len if self.numeric else _longest_word, distinct))

    def named(self, row: int) -> str:
        return f"{' '.join(self.header.split())}: {self.cells[row]}" if self.cells[row] else ""

    def padded(self, text: str, width: int) -> str:
        room = " " * (width - cell_len(text))
        return room + text if self.numeric else text + room


def _widths(columns: Sequence[_Column], width: int) -> list[int] | None:
    """Narrow the headers first and then the widest text, until the columns fit. None if they cannot."""
    widths, room = [column.widest for column in columns], width - len(GAP) * (len(columns) - 1)
    for floors in ([max(c.narrowest, c.of_cells) for c in columns], [c.narrowest for c in columns]):
        while sum(widths) > room and (free := [index for index, floor in enumerate(floors) if widths[index] > floor]):
            widths[max(free, key=widths.__getitem__)] -= 1
    return widths if sum(widths) <= room else None


def _row(columns: Sequence[_Column], widths: Sequence[int], cells: Sequence[str], header: bool = False) -> list[Line]:
    parts = [wrapped(cell, width) for cell, width in zip(cells, widths, strict=True)]
    if header:  # a header of several lines rests on the rule
        parts = [[""] * (max(map(len, parts)) - len(part)) + part for part in parts]
    return [
        [Piece(c.padded(text, w) + GAP, cell) for c, w, text, cell in zip(columns, widths, texts, cells, strict=True)]
        for texts in zip_longest(*parts, fillvalue="")
    ]


def _arranged(columns: Sequence[_Column], width: int, above: int, below: int) -> list[Line] | None:
    """The table with its first `above` columns as headings, and its last `below` columns under each row."""
    end, margin = len(columns) - below, INDENT * bool(above)
    kept = columns[above:end]
    if (widths := _widths(kept, width - len(margin))) is None:
        return None
    lines = [[Piece(margin), *line] for line in _row(kept, widths, [column.header for column in kept], header=True)]
    lines.append([Piece("─" * (len(margin) + sum(widths) + len(GAP) * (len(kept) - 1)))])
    last, under = "", margin + 2 * INDENT
    for row in range(len(kept[0].cells)):
        heading = ", ".join(filter(None, (column.named(row) for column in columns[:above])))
        if heading != last:
            lines += [[Piece(text)] for text in wrapped(heading, width, under)]
        last = heading
        lines += [[Piece(margin), *line] for line in _row(kept, widths, [column.cells[row] for column in kept])]
        for cell in filter(None, (column.cells[row] for column in columns[end:])):
            lines += [[Piece(under + text, cell)] for text in wrapped(cell, width - len(under))]
    if below:
        rule = next(index for index, line in enumerate(lines) if len(line) == 1)
        lines[rule:rule] = [[Piece(under + " ".join(column.header.split()))] for column in columns[end:]]
    return lines


def _arrangements(columns: Sequence[_Column], width: int) -> Iterator[list[Line]]:
    for above in range(len(columns)):
        for below in range(1 + (above < len(columns) - 1 and not columns[-1].numeric)):
            if lines := _arranged(columns, width, above, below):
                yield lines
        # More headings are a last resort: they take figures out of their columns.
        if lines and columns[above].numeric:
            return


def table_lines(headers: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> list[Line]:
    """Return the lines of a table, with every cell whole.

    A table that is too wide has its text wrapped, its first columns turned into headings or its last column put under
    each row, whichever takes the fewest lines.
    """
    columns = [_Column(header, [row[index] for row in rows]) for index, header in enumerate(headers)]
    natural = sum(column.widest for column in columns) + len(GAP) * (len(columns) - 1)
    fitted = None if natural <= width else min(_arrangements(columns, width), key=len, default=None)
    return fitted or _arranged(columns, natural, 0, 0) or []
