"""Telling of what a reader passes over: like numbers on other sheets or in other blocks, and words of a heading."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import median

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import LONGEST_HEADING, as_text, heading, is_quantity, sample, shape, split_unit
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.unit_labels import looks_like_a_unit, quantities_in, unit_labels
from pmcd_ot.reading.tables.words import any_of
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts, factor, is_unit

# Two columns may be parts of one if their usual values differ by no more than this factor.
ALIKE = 3
MOST_COLUMNS = 60
# Concrete that is younger than this, in days, does not have the strength that a case means.
MATURE_AGE = 28
_AGE = re.compile(r"(?<![\d.,])(\d+)[ -]?(d|days?|dygn|dagar|dager|døgn|tage|dias)\b", re.IGNORECASE)
_HARMLESS = re.compile(f"{any_of('description').pattern}|{any_of('harmless').pattern}")
_WORD = re.compile(r"[^\W\d_]+")


@dataclass(frozen=True)
class _Numbers:
    """A column of numbers. `size` is the median of their magnitudes, in its `unit`."""

    name: str
    unit: str | None
    size: float

    def is_like(self, other: _Numbers) -> bool:
        """Returns whether the headings, the units and the sizes all allow that the two are parts of one column."""
        scale = 1.0
        if self.unit and other.unit:
            if not converts(other.unit, self.unit):
                return False
            scale = factor(other.unit, self.unit)
        if not self.size / ALIKE <= other.size * scale <= self.size * ALIKE:
            return False
        own = quantities_in(self.name)
        others = quantities_in(other.name)
        if own and others:
            return bool(own & others)
        shares_word = bool(set(_WORD.findall(self.name)) & set(_WORD.findall(other.name)))
        return shares_word or bool(self.unit and other.unit) or not (self.name and other.name)


def _own_unit(table: Table, column: int) -> str | None:
    return next((label.text for label in unit_labels(table, column) if label.is_own and is_unit(label.text)), None)


def _columns_of_numbers(table: Table) -> dict[int, _Numbers]:
    found = {}
    rows = sample(table.rows, 50)
    for column in range(min(table.width, MOST_COLUMNS)):
        cells = [row.at(column) for row in rows if row.at(column) != ""]
        sizes = []
        for cell in filter(is_quantity, cells):
            with suppress(ValueError):
                sizes.append(abs(parse_number(split_unit(as_text(cell))[0], table.mark, certain=True)))
        if 2 * len(sizes) > len(cells):
            found[column] = _Numbers(heading(table.header.at(column)), _own_unit(table, column), median(sizes))
    return found


def _label_shapes(table: Table) -> set[str]:
    """Returns the forms of the cells that start the rows, such as `a9` for K1."""
    return {"9" if is_quantity(row.at(0)) else shape(row.at(0)) for row in sample(table.rows, 50)}


def _continues(table: Table, other: Table, column: int | None) -> bool:
    """Returns whether another sheet may have more rows of the `column`, or else of the whole table."""
    own = _columns_of_numbers(table)
    others = _columns_of_numbers(other)
    has_like_labels = bool(_label_shapes(table) & _label_shapes(other))
    if not other.header.line and has_like_labels and others and others.keys() <= own.keys():
        return True
    matched = [i for i, numbers in own.items() if any(map(numbers.is_like, others.values()))]
    if column is not None:
        return column in matched
    shared = ({*map(heading, table.header.cells)} & {*map(heading, other.header.cells)}) - {""}
    if 2 * len(shared) >= table.header.width > 0:
        return True
    return 2 * len(matched) >= len(own) > 0 and (0 in own) == (0 in others)


def with_other_sheets_told(table: Table, others: Sequence[Table], column: int | None) -> Table:
    """Returns the table with a doubt about the sheets that may continue it, and a note on the rest.

    Args:
        table: The table that is read, from a sheet that the user has not named.
        others: The numbers on the other sheets.
        column: The one column that is wanted, or None for the whole table.
    """
    alike = [other.sheet for other in others if _continues(table, other, column)]
    if alike:
        table = table.with_doubts(codes.SHEET_PASSED_OVER(others=listed(f"'{name}'" for name in alike)))
    if rest := [other.sheet for other in others if other.sheet not in alike]:
        table = table.with_note(f"Other sheets with numbers, which are not read: {listed(rest)}.")
    return table


def other_blocks(table: Table, column: int, read: Sequence[int] = ()) -> Iterator[Notice]:
    """Yields a doubt if the column seems to go on beside itself, as in a table that is printed in two blocks.

    The other columns that are `read` are not passed over.
    """
    if not table.header.line or table.layout:
        return
    numbers = _columns_of_numbers(table)
    title = fold(table.title(column))
    before = heading(table.header.at(column - 1)) if column else ""
    twins = []
    for other in sorted(numbers.keys() - {column, *read}) if column in numbers else ():
        starts_block = other > 0 and heading(table.header.at(other - 1)) == before != ""
        is_unheaded = table.header.at(other) == "" and sum(is_quantity(r.at(other)) for r in table.rows[:50]) > 2
        # A program that reads a heading twice gives the second a number, as in `Density.1`.
        is_repeated = fold(re.sub(r"\.\d$", "", table.title(other))) == title
        if is_repeated or ((starts_block or is_unheaded) and numbers[column].is_like(numbers[other])):
            twins.append(other + 1)
    if twins:
        yield codes.BLOCK_PASSED_OVER(read=column + 1, others=listed(twins))


def _is_understood(phrase: str, known: re.Pattern[str] | None) -> bool:
    """Returns whether a part of a heading has only units, symbols and words that change nothing."""
    if (age := _AGE.search(phrase)) and 1 < int(age[1]) < MATURE_AGE:
        return False
    if is_unit(phrase):
        return True
    rest = " ".join(part for part in phrase.split() if not is_unit(part.strip(",;")))
    for word in _WORD.findall(rest):
        is_symbol = len(word) < 3 and word != "ln"
        if not (is_symbol or is_unit(word) or _HARMLESS.fullmatch(fold(word)) or (known and known.search(fold(word)))):
            return False
    return True


def unread_words(
    table: Table, column: int, named: str | None, unit: str | None = None, known: re.Pattern[str] | None = None
) -> Iterator[Notice]:
    """Yields a doubt about the words of a heading that may change what its numbers mean, as `breaking load` does.

    Args:
        table: The table.
        column: The column's position.
        named: What the user calls the column. The words in it are confirmed.
        unit: The unit, if the user states it. It settles words that may be a unit that is not known.
        known: The words for the column's quantity. With them, the words before the brackets are searched too.
    """
    has_unit = _own_unit(table, column) is not None
    if table.layout or (unit and not has_unit):
        return
    title = as_text(table.header.at(column))[:LONGEST_HEADING]
    name, *qualifiers = re.split(r"[()\[\]]", title)
    # What is meant as a unit or as a divisor is judged with the units.
    phrases = [text for text in qualifiers if not re.search(r"\bper\b|^/", text)]
    if not has_unit:
        phrases = [text for text in phrases if not looks_like_a_unit(text, "[" if f"[{text}]" in title else "(")]
    if known and not named and any(map(known.search, _WORD.findall(fold(name)))) and " per " not in name:
        phrases.insert(0, name)
    unread = [text.strip(" ,") for text in phrases if not _is_understood(text.strip(), known)]
    if unread := [text for text in unread if fold(text) not in fold(named or "")]:
        yield codes.HEADING_NOT_UNDERSTOOD(words=", ".join(unread))
