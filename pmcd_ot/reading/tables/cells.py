"""Rows of a table, and what a single cell may hold."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from pmcd_ot.notices import Notice
from pmcd_ot.reading.numbers import is_number
from pmcd_ot.reading.tables.words import any_of
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import is_unit

Cell = str | float

# A damaged cell may hold a whole file, and searching that for words would take minutes.
LONGEST_HEADING = 300

# How Excel shows an error, in any language.
FAILED_FORMULA = re.compile(r"#[^\s\d]\S*[!?]|#[ni]/[adt]", re.IGNORECASE)
NO_VALUE = any_of("no_value")
DITTO = re.compile(r"""[-–—]? ?(["”“„»〃″]|''|’’|,,|\|\||//) ?[-–—]?|do\.|d:o|dit+o|idem""", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([-+−–]?(?:\d[\d.,'’ ]*\d|\d|[.,]\d+)(?:[eE][-+]?\d+)?) ?([^\W\d_].{0,24}|[°%].{0,3})")

# The name of a gauge or a core, such as `P1`. Unlike the 100 in `100 mm`, its number takes no unit.
NUMBERED_NAME = re.compile(r"[^\W\d_]{1,4}-?\d+[^\W\d_]?")

_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](\d\d?|[^\W\d]{3})[-/. ]\d\d(\d\d)?)([ T].*)?"
    r"|(1[89]|20)\d\d[01]\d[0-3]\d(\d{4}|\d{6})?"
)


class Row(NamedTuple):
    """One row with its line in the file.

    The rest comes from workbooks: the columns that are `merged` with the cell above, those that lie in a cell
    `spanning` several columns, and those that are `totals` by a formula over their own column; and whether a
    cell is `struck` through.
    """

    line: int
    cells: Sequence[Cell]
    merged: frozenset[int] = frozenset()
    spanning: frozenset[int] = frozenset()
    totals: frozenset[int] = frozenset()
    struck: bool = False

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells, without empty ones at the end."""
        width = len(self.cells)
        while width and self.cells[width - 1] == "":
            width -= 1
        return width

    @property
    def is_marked(self) -> bool:
        """Whether it starts with `#`, as a comment or a label such as `#4` does."""
        first = self.cells[0]
        return isinstance(first, str) and first.startswith("#") and not FAILED_FORMULA.fullmatch(first)

    @property
    def has_figure(self) -> bool:
        """Whether it gives a number of its own after a name, as the title `Altitude (m): 8` does."""
        return any(map(is_quantity, [*self.cells[1:], as_text(self.cells[0]).rpartition(":")[2].strip()]))

    @property
    def text(self) -> str:
        """The start of the row, for a message."""
        text = "; ".join(as_text(cell) for cell in self.cells[:12] if cell != "")
        return text if len(text) <= 50 else text[:49] + "…"


@dataclass(frozen=True)
class Sheet:
    """The rows of a text file or of one sheet of a workbook, without the empty ones."""

    rows: Sequence[Row]
    name: str | None = None
    delimiter: str = ""
    hidden: bool = False
    hidden_lines: frozenset[int] = frozenset()
    doubts: tuple[Notice, ...] = ()
    hidden_columns: frozenset[int] = frozenset()


def as_text(cell: Cell) -> str:
    """Returns the cell as it was typed: the number 3.0 of a workbook is `3`."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def heading(cell: Cell) -> str:
    """Returns a column's name without case, accents or a unit in brackets."""
    return fold(re.sub(r"[(\[].*", "", as_text(cell)[:LONGEST_HEADING])).strip("_.:,")


@lru_cache(maxsize=4096)
def plain_label(cell: Cell) -> str:
    """Returns a name or a code as it is compared: `0712`, `712` and `712.0` are one station."""
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", as_text(cell).strip())
    sign = "-" if text.startswith("-") else ""
    return sign + re.sub(r"^0+(?=.)", "", fold(text))


def shape(cell: Cell) -> str:
    """Returns what labels of one series share: `K1` and `K12` give `a9`, and `north` gives `w`."""
    text = re.sub(r"[^\W\d_]{3,}", "\0", as_text(cell).lstrip("# "))
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", text)).replace("\0", "w")


def split_unit(text: str) -> tuple[str, str]:
    """Returns the number and the unit of a cell such as `38,1 MPa`; for any other, the text and nothing."""
    found = _WITH_UNIT.fullmatch(text)
    return (found[1], found[2]) if found and not is_number(text) and is_number(found[1]) else (text, "")


@lru_cache(maxsize=4096)
def is_quantity(cell: Cell) -> bool:
    """Returns whether the cell holds a number, with or without a known unit."""
    if is_number(cell):
        return True
    number, unit = split_unit(str(cell))
    # `1d` and `2h` are more often labels than times.
    return is_unit(unit) and not (number.isdecimal() and cell == number + unit and unit.lower() in "dghlnst")


def is_dated(cell: Cell) -> bool:
    """Returns whether the cell is formed like a whole date, with or without a time."""
    return bool(_DATE.fullmatch(as_text(cell)))


def are_years(values: Sequence[float]) -> bool:
    """Returns whether most follow each other by one, as the years of a record do in spite of its gaps."""
    steps = [abs(b - a) for a, b in pairwise(values)]
    return len(steps) > 1 and 2 * steps.count(1) > len(steps) and all(1500 < value < 2200 for value in values)


def sample(rows: Sequence[Row], size: int = 400) -> Sequence[Row]:
    """Returns rows from all parts of a long table, or all rows of a short one."""
    return rows[:: len(rows) // size + 1]
