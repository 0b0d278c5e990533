"""The cells of one column as numbers: decimal marks, missing-value codes and units in cells."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.numbers import (
    MINUS_SIGNS,
    TWO_WAYS,
    AmbiguousNumberError,
    NotANumberError,
    decimal_mark,
    is_number,
    parse_number,
)
from pmcd_ot.reading.tables.cells import NO_VALUE, Cell, as_text, split_unit
from pmcd_ot.reading.tables.keys import MARK_NAMES
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.words import any_of
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import is_unit

_SIMPLE = re.compile(r"[0-9]{1,15}(?:[.,][0-9]{1,20})?")
_USUAL_CODE = re.compile(r"-9{2,}(\.9+)?|-9\.99+|-8{3,}|-7{3,}|-[67]999|-3276[78]|9{3,}(\.9+)?|-?[\d.]+e\+[23]\d")
_MISSING = any_of("missing").pattern
_NUMBER = r"-?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?"
# `Missing days: 12` is a count. So a number must look like a code, unless the words say that it is one.
_LIKE_A_CODE = (
    r"(?<![\d.])(-\d+(?:[.,]\d+)?|(?:" + "|".join(f"{n}{{3,}}" for n in range(1, 10)) + r")(?:[.,]\d+)?)(?!\d)"
)
_STATED_CODES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_MISSING}\D{{0,40}}?{_LIKE_A_CODE}(?:(?:,? or|,? and|[,;]) {_LIKE_A_CODE})?",
        rf"{_MISSING}\D{{0,20}}?{any_of('before_code').pattern}[ :=\"']+({_NUMBER})(?![-/\d])",
        rf"{_LIKE_A_CODE} ?(?:=|:|means|is|for) ?{_MISSING}",
        rf"(?<![\w.-])({_NUMBER}) ?(?:=|means) ?{_MISSING}",
    )
]


@dataclass
class Meanings:
    """What each different cell of a column means. A long record has few different cells, so each is read once.

    `absent` and `refused` have the reason for each cell. The `ambiguous` cells are those of the refused that a stated
    decimal mark would settle. `codes` are the codes of a missing value that were stated or found.
    """

    numbers: dict[Cell, float] = field(default_factory=dict)
    units: dict[Cell, str] = field(default_factory=dict)
    absent: dict[Cell, str] = field(default_factory=dict)
    refused: dict[Cell, str] = field(default_factory=dict)
    ambiguous: set[Cell] = field(default_factory=set)
    codes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Notice] = field(default_factory=list)


def _decimal_mark(table: Table, texts: Collection[str], found: Meanings) -> tuple[str | None, bool]:
    """Returns the column's decimal mark, and whether the other mark stands between thousands."""
    if table.keys.decimal:
        return table.mark, True
    unclear = set(filter(TWO_WAYS.fullmatch, texts))
    own = {decimal_mark(text) for text in islice((text for text in texts if text not in unclear), 5000)} - {None}
    if not unclear:
        return next(iter(own), "."), False
    mark = next(iter(own)) if len(own) == 1 else table.mark
    signs = {text[-4] for text in unclear}
    if len(signs) > 1 or mark in signs:
        return mark, False
    sign = signs.pop()
    other_sign = "," if sign == "." else "."
    example = min(unclear)
    whole = example.replace(sign, "")
    largest = max((abs(parse_number(t)) for t in texts if t not in unclear and is_number(t)), default=0.0)
    as_decimals = np.median([abs(float(text.replace(",", "."))) for text in unclear])
    if largest >= 100 and as_decimals < 0.1 * largest and len(own) < 2:
        if mark:
            found.notes.append(
                f"'{example}' is read as {whole}, since it stands beside {largest:g} "
                f"and the file's decimal mark is not a {MARK_NAMES[sign]}."
            )
        else:
            found.doubts.append(
                codes.READ_AS_THOUSANDS(
                    example=example,
                    whole=whole,
                    largest=largest,
                    mark=MARK_NAMES[sign],
                    other_mark=MARK_NAMES[other_sign],
                )
            )
        return other_sign, True
    if sign == "." and not mark and table.delimiter != ",":
        found.doubts.append(codes.READ_AS_DECIMAL(example=example, whole=whole))
    return mark, False


def _stated_codes(table: Table) -> Iterable[str]:
    if table.keys.missing is not None:
        return table.keys.missing
    lines = [" ".join(map(as_text, row.cells)).translate(MINUS_SIGNS)[:300] for row in (*table.above, *table.below)]
    found = (pattern.search(line) for line in lines for pattern in _STATED_CODES)
    return dict.fromkeys(code for match in found if match for code in match.groups() if code)


def _find_usual_codes(found: Meanings, counts: Counter[Cell]) -> None:
    """A number such as -999 is a code if it lies far from the other values. If it lies among them, it is doubted."""
    suspects = {
        cell: value
        for cell, value in found.numbers.items()
        if (value < 0 or value >= 999) and _USUAL_CODE.fullmatch(f"{value:.12g}")
    }
    others = [value for cell, value in found.numbers.items() if cell not in suspects]
    low = min(others, default=0.0)
    high = max(others, default=0.0)
    for cell, value in suspects.items():
        if value < 0 and (low >= 0 or value < 3 * low):
            found.absent[cell] = f"the missing-value code {value:g}"
        elif others and value > (5 if counts[cell] < 3 else 1) * abs(high):
            found.absent[cell] = f"the missing-value code {value:g}"
            found.doubts.append(codes.VALUE_TAKEN_AS_MISSING(value=f"{value:g}"))
        elif not low <= value <= high:
            found.doubts.append(codes.VALUE_MAY_BE_MISSING(value=f"{value:g}"))
        if cell in found.absent:
            found.codes.append(as_text(cell))
            del found.numbers[cell]


def _refusal(text: str, error: ValueError) -> str:
    """Returns why a cell cannot be read, with what to do about it."""
    if text.startswith("="):
        return str(error)
    if isinstance(error, AmbiguousNumberError):
        return f"{error}, or state the file's decimal mark with the key decimal"
    cause = error.cause if isinstance(error, NotANumberError) else str(error)
    if unit := split_unit(text)[1]:
        return f"{cause}; the unit '{unit}' is not known"
    return f"{cause}; correct it, list its row under the key skip_lines, or list a gap's mark under the key missing"


def meanings_of(table: Table, cells: Iterable[Cell]) -> Meanings:
    """Reads each different cell of a column as a number, a missing value or a fault.

    Args:
        table: The table, for its keys, its decimal mark and what it says above its header.
        cells: The column's cells.
    """
    found = Meanings()
    found.codes += _stated_codes(table)
    stated = [*found.codes, *table.gaps]
    words = {fold(code) for code in stated}
    numbers = {parse_number(code, "," if "," in code else ".") for code in stated if is_number(code)}
    texts: dict[Cell, str] = {}
    for cell in (counts := Counter(cells)):
        if words and fold(as_text(cell)) in words:
            found.absent[cell] = f"the missing-value code {as_text(cell)}"
        elif isinstance(cell, float):
            found.numbers[cell] = cell
        elif _SIMPLE.fullmatch(cell):
            texts[cell] = cell
        elif cell == "" or NO_VALUE.fullmatch(cell):
            found.absent[cell] = f"no value, only '{cell}'" if cell else "no value"
        else:
            number, unit = split_unit(cell)
            texts[cell] = (number if is_unit(unit) else cell).translate(MINUS_SIGNS)
            if is_unit(unit):
                found.units[cell] = unit
    mark, certain = _decimal_mark(table, dict.fromkeys(texts.values()), found)
    for cell, text in texts.items():
        try:
            simple = mark and _SIMPLE.fullmatch(text) and ("," if mark == "." else ".") not in text
            found.numbers[cell] = float(text.replace(",", ".")) if simple else parse_number(text, mark, certain)
        except ValueError as error:
            found.refused[cell] = _refusal(text, error)
            if isinstance(error, AmbiguousNumberError):
                found.ambiguous.add(cell)
    for cell in [cell for cell, value in found.numbers.items() if value in numbers or not math.isfinite(value)]:
        found.absent[cell] = f"the missing-value code {found.numbers.pop(cell):g}"
    if table.keys.missing is None:
        _find_usual_codes(found, counts)
    return found
