"""Rows of words between the header and the first values. They may give units, of which only some are known."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

from pmcd_ot.reading.tables.cells import NO_VALUE, Row, as_text, is_dated, is_quantity, sample
from pmcd_ot.reading.tables.words import any_of
from pmcd_ot.reading.units import is_unit

MOST_SUBHEADINGS = 5
_PROCESSING = any_of("processing")
_UNITS_LABEL = re.compile(rf"(\W*({any_of('unit').pattern}|ts)\W*)?", re.IGNORECASE)


def is_plain_unit(text: str) -> bool:
    """Returns whether a cell is a unit, and not rather a mark such as `N` or a name such as `M2`."""
    text = text.strip("()[] ")
    is_mark = (len(text) == 1 and text not in "m%°") or (len(text) == 2 and text.isupper() and text[1].isdigit())
    return is_unit(text) and not is_mark and not is_quantity(text)


def is_processing_row(row: Row) -> bool:
    """Returns whether a row says how a logger made each column's values, as `Smp` and `Avg` do."""
    words = [as_text(cell) for cell in row.cells if cell != ""]
    return row.at(0) == "" and all(_PROCESSING.fullmatch(word) for word in words)


def subheadings_in(body: Sequence[Row]) -> list[Row]:
    """Returns the rows at the top of a table's body that have several cells, and neither a number nor a date."""
    worded = takewhile(lambda row: not any(is_quantity(c) or is_dated(c) for c in row.cells), body[:MOST_SUBHEADINGS])
    return [row for row in worded if row.width > 1 and not row.is_marked]


def gives_units(row: Row, body: Sequence[Row]) -> bool:
    """Returns whether a row of words has a known unit over a column of numbers."""
    columns = [i for i, cell in enumerate(row.cells) if is_plain_unit(as_text(cell))]
    return any(is_quantity(below.at(i)) for i in columns for below in sample(body))


def possible_unit(row: Row, column: int) -> str | None:
    """Returns the cell of a subheading that may be a column's unit. That of a specimen, as in `K1;broken`, is none."""
    text = as_text(row.at(column)).strip("()[] ")
    if not text or NO_VALUE.fullmatch(text) or is_processing_row(row):
        return None
    is_about_units = _UNITS_LABEL.fullmatch(as_text(row.at(0))) or any(is_plain_unit(as_text(c)) for c in row.cells)
    return text if is_about_units or re.search(r"\w/\w|^[(\[]", as_text(row.at(column))) else None
