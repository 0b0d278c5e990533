"""Telling the header of a table from the title block above it and the data below it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from pmcd_ot.reading.tables.cells import (
    DITTO,
    FAILED_FORMULA,
    NO_VALUE,
    NUMBERED_NAME,
    Cell,
    Row,
    as_text,
    heading,
    is_dated,
    is_quantity,
    sample,
    shape,
)
from pmcd_ot.reading.tables.subheadings import is_processing_row
from pmcd_ot.reading.tables.words import with_word
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import is_unit

HEADER_DEPTH = 1000
MOST_DATED_TITLES = 20
DATE_WORDS = with_word("date")
STATION_WORDS = with_word("station")
# Joins the two levels of a heading, as in `Strength / 28 d`.
LEVELS = " / "

# A number with a word or a sign beside it, or a formula.
_SPOILT = re.compile(r"[-+]?inf(inity)?|=.+|[-+<>~≈(]* ?\d[\d.,． ]*\D{0,7}|\D{1,9} \d[\d.,]+", re.IGNORECASE)
_LIKE_A_UNIT = re.compile(r"[(\[].{1,24}[)\]]|[^\W\d]{1,3}[23]?|[^\W\d]{1,9}[23]?/[^\W\d]{1,9}[23]?")
_BESIDE_UNITS = re.compile(
    r"units?:?|enhet:?|unidades?:?|einheit:?|[ymdhsaåt]{2,4}([-./: ][ymdhsaåt]{2,4})+", re.IGNORECASE
)
# The row of widths and types under the header of a USGS file.
WIDTH = re.compile(r"\d+[sdn]", re.IGNORECASE)


def is_units_row(row: Row, header: Row) -> bool:
    """Returns whether a row under a header gives the units of its columns."""
    words = [as_text(cell) for i, cell in enumerate(row.cells) if cell != "" and i not in row.merged]
    if sum(bool(WIDTH.fullmatch(word)) for word in words) > max(len(words) / 2, 1):
        return True
    if any(map(is_quantity, words)) or any(NO_VALUE.fullmatch(word) for word in words if word not in "-–"):
        return False
    known = [is_unit(word.strip("#()[] ")) or bool(_BESIDE_UNITS.fullmatch(word.strip("#()[] "))) for word in words]
    if not all(sure or _LIKE_A_UNIT.fullmatch(word) for sure, word in zip(known, words, strict=True)):
        return False
    # `A;-` is a specimen without a result.
    sure = any(is_known and word not in "-–" for is_known, word in zip(known, words, strict=True))
    return header.width >= row.width and (
        sure or all(known) or row.at(0) == "" or any("/" in w or w[0] in "([" for w in words)
    )


def _row_above(rows: Sequence[Row], below: int) -> int:
    """Returns the nearest row above that is no mere comment, or -1. A divided one may be a header, as `#,angle` is."""
    wide = rows[below].width if below >= 0 else 0
    for index in reversed(range(below)):
        row = rows[index]
        if not row.is_marked or (1 < row.width >= wide and not any(map(is_quantity, row.cells))):
            return index
    return -1


def _is_upper_level(upper: Row, lower: Row) -> bool:
    """Returns whether two rows are one header, in which a heading of the upper one stands over several columns."""
    if upper.line + 1 != lower.line or upper.is_marked:
        return False
    if upper.spanning or lower.merged:
        return True
    filled = [i for i, cell in enumerate(upper.cells) if cell != ""]
    return len(filled) > 1 and lower.at(0) == "" != upper.at(0) and not any(is_quantity(c) for c in upper.cells)


def joined_header(rows: Sequence[Row], index: int) -> Row:
    """Returns the header at `index`, with the row above it joined in if the header has two levels."""
    lower = rows[index]
    if not index or not _is_upper_level(upper := rows[index - 1], lower):
        return lower
    cells = []
    over = ""
    for i in range(max(upper.width, lower.width)):
        # A CSV file keeps a merged heading in its first column only.
        over = as_text(upper.at(i)) or (over if lower.at(i) != "" and not upper.spanning else "")
        cells.append(LEVELS.join(dict.fromkeys(filter(None, (over, as_text(lower.at(i)))))))
    return Row(lower.line, cells)


def _tight(text: str) -> str:
    return fold(text).replace("_", "").replace("[", "(").replace("]", ")")


def _bare(text: str) -> str:
    return re.sub(r"[()/,]", "", _tight(text))


def without_bracketed_units(title: str) -> str:
    """Returns a heading without those of its brackets that hold a unit."""
    return re.sub(r"[(\[]([^)\]]*)[)\]]", lambda found: "" if is_unit(found[1]) else found[0], title)


def _without_unit(title: str) -> str:
    title = without_bracketed_units(title)
    name, _, unit = title.replace("_", " ").partition(" ")
    if NUMBERED_NAME.fullmatch(name) and is_unit(unit):
        return name
    gaps = re.finditer(r"(?<!\d)[ _]", title)
    return next((title[: gap.start()] for gap in gaps if is_unit(title[gap.end() :])), title)


def matching_columns(header: Row, names: Sequence[str]) -> list[int]:
    """Returns the columns that fit one of the names best. A unit, or one level of a heading, may be left out."""
    tests: tuple[Callable[[str, str], bool], ...] = (
        lambda title, name: _tight(title) == _tight(name),
        lambda title, name: _tight(title).startswith(_tight(name) + "("),
        lambda title, name: _bare(name) in (_bare(title), _bare(_without_unit(title))),
        # Two different brackets do not fit: 7 days are not 28.
        lambda title, name: heading(title) == heading(name) != "" and not all("(" in _tight(t) for t in (title, name)),
        lambda title, name: any(_bare(name) in (_bare(p), _bare(_without_unit(p))) for p in title.split(LEVELS)),
        lambda title, name: _bare(_without_unit(title)) == _bare(_without_unit(name)) != "",
    )
    titles = [(index, as_text(cell)) for index, cell in enumerate(header.cells) if cell != ""]
    for test in tests:
        if found := [index for index, title in titles if any(test(title, name) for name in names)]:
            return found
    return []


def _stands_for_a_number(cell: Cell) -> bool:
    return any(pattern.fullmatch(as_text(cell)) for pattern in (_SPOILT, NO_VALUE, FAILED_FORMULA, DITTO))


def _is_remark(row: Row) -> bool:
    return row.is_marked and bool(re.match(r"# (?!\d)", str(row.at(0))))


def _is_header(row: Row, numeric: Sequence[int]) -> bool:
    cells = [row.at(i) for i in numeric]
    return any(cell != "" for cell in cells) and not any(is_quantity(c) or _stands_for_a_number(c) for c in cells)


def _after_title_block(rows: Sequence[Row], numeric: Sequence[int], holding: Sequence[int]) -> int:
    """Returns the first row of data. Numbers above a header are a title block, unless they look like the data."""

    def form(row: Row) -> tuple[str, ...]:
        return tuple("9" if is_quantity(cell) else shape(cell) for cell in row.cells[: max(numeric) + 1])

    first = holding[0]
    for count, (last, index) in enumerate(pairwise(holding[:31]), 1):
        headers = [i for i in range(last + 1, index) if _is_header(rows[i], numeric) and not rows[i].is_marked]
        if not headers or form(rows[headers[-1]])[0] == form(rows[index])[0] != "w":
            continue
        unlike = form(rows[index]) not in {form(rows[i]) for i in holding[:count]}
        apart = rows[headers[0]].line - rows[last].line > 1
        has_own_header = any(_is_header(row, numeric) for row in rows[: holding[0]] if not row.is_marked)
        if (unlike and (apart or not has_own_header)) or (apart and not has_own_header and rows[index].width > 1):
            first = index
    return first


def _after_dated_titles(rows: Sequence[Row], first: int) -> int:
    """Returns the first row of a dated table. A few dated lines above it, such as a gauge's datum, are no data.

    They are told from it by words in between. A remark among the first rows of data is not such a break, since the
    rows above it stand right under the only header, and are formed like those below.
    """
    last_rows = rows[-min(len(rows) // 2 + 1, 20) :]
    column = next((i for i in range(4) if 2 * sum(is_dated(row.at(i)) for row in last_rows) > len(last_rows)), None)
    if column is None:
        return first
    start = first
    for index in range(first + 1, min(len(rows), HEADER_DEPTH)):
        if not is_dated(rows[index].at(column)) or is_dated(rows[index - 1].at(column)):
            continue
        dated = [i for i in range(start, index) if is_dated(rows[i].at(column))]
        if not dated:
            continue
        if len(dated) > MOST_DATED_TITLES or 2 * len(dated) > len(rows) - index:
            break
        known = [row.cells for row in rows[:start]]
        between = [row for row in rows[dated[-1] + 1 : index] if not row.is_marked and row.cells not in known]
        between = [row for row in between if not any(map(is_quantity, row.cells)) or row.text.count(":")]
        is_unlike = shape(rows[dated[-1]].at(column)) != shape(rows[index].at(column))
        if between and (is_unlike or any(_opens_a_table(row, column) for row in between)):
            start = index
    return start


def _opens_a_table(row: Row, dates: int) -> bool:
    """Returns whether a row is a header over the column of `dates`, or a title such as `Values:`."""
    first = as_text(row.at(dates))
    if row.width == 1:
        return bool(first.endswith(":") or re.fullmatch(r"\W*(data|values)\W*", first, re.IGNORECASE))
    is_named = bool(DATE_WORDS.search(heading(first))) or first.endswith(":")
    return is_named or (not re.search(r"\d", first) and not any(map(_stands_for_a_number, row.cells)))


def _start_of_block(rows: Sequence[Row], index: int) -> int:
    """Returns the first of the rows of numbers that go on without a break down to `index`."""
    numeric = [i for i, cell in enumerate(rows[index].cells) if is_quantity(cell)]
    while index:
        above = rows[index - 1]
        has_numbers = any(is_quantity(above.at(i)) or _stands_for_a_number(above.at(i)) for i in numeric)
        if not (has_numbers or any(map(is_dated, above.cells[:4]))) or _is_ages(above, rows[index], numeric):
            break
        index -= 1
    return index


def _opening_comments(rows: Sequence[Row]) -> int:
    """Returns the number of lines such as `#rows;2922` that open a file. They end at a header or at a dated row."""
    count = next((i for i, row in enumerate(rows) if not row.is_marked), 0)
    if count and (is_dated(rows[count].at(0)) or not any(map(is_quantity, rows[count - 1].cells))):
        return count
    return 0


def _first_data(rows: Sequence[Row]) -> int | None:
    """Returns where the measurements start. A spoilt first one must be reported, not taken for the header."""
    plain = [row for row in sample(rows) if not _is_remark(row)] or rows
    counts = Counter(i for row in plain for i, cell in enumerate(row.cells) if is_quantity(cell))
    counts = counts or Counter(i for row in plain for i, c in enumerate(row.cells) if _SPOILT.fullmatch(as_text(c)))
    numeric = [i for i, count in counts.items() if 2 * count >= max(counts.values())]
    top = rows[: HEADER_DEPTH + 30]
    holding = [n for n, row in enumerate(top) if any(is_quantity(row.at(i)) for i in numeric)]
    holding = [n for n in holding if not (top[n].spanning or (top[n].merged and n and top[n - 1].spanning))]
    comments = _opening_comments(top)
    holding = [n for n in holding if n >= comments and not _is_remark(top[n])] or holding
    # A long record may start with days that have no value.
    holding = holding or [n for n, row in enumerate(top) if any(_stands_for_a_number(row.at(i)) for i in numeric)]
    holding = holding or [n for n, row in enumerate(top) if numeric and shape(row.at(0)) == shape(rows[-1].at(0))]
    if not holding:
        return None
    first = _after_title_block(top, numeric, holding)
    if first + 1 < len(rows) and _is_ages(rows[first], rows[first + 1], numeric):
        return first + 1
    while first:
        above = rows[first - 1]
        row = rows[first]
        labels = [i for i, cell in enumerate(row.cells[: max(numeric)]) if i not in numeric and "9" in shape(cell)]
        alike = labels and all(shape(above.at(i)) == shape(row.at(i)) for i in labels)
        spoilt = any(_stands_for_a_number(above.at(i)) for i in numeric) and not _is_ages(above, row, numeric)
        if not (alike or spoilt) or (first > 1 and is_units_row(above, rows[first - 2])):
            break
        first -= 1
    return _after_dated_titles(rows, first)


def _is_ages(row: Row, below: Row, numeric: Sequence[int]) -> bool:
    """Returns whether a row has headings that start with a number, as `7 d` and `28 days` do, over plain numbers."""
    cells = [as_text(row.at(i)) for i in numeric if row.at(i) != ""]
    ages = [re.fullmatch(r"\d+ ?(d|days?|dygn|dagar|dager|dias|years?|år)", cell) for cell in cells]
    return any(ages) and not any(re.search("[^\\W\\d]", as_text(below.at(i))) for i in numeric)


def header_of_measurements(rows: Sequence[Row], stated_first: int | None) -> int | None:
    """Returns the position of the header over columns of numbers, -1 if they have none, or None if there are none.

    `stated_first` is the position of the first row of data, if the user states it.
    """
    first = _first_data(rows) if stated_first is None else _start_of_block(rows, stated_first)
    if first is None:
        return None
    above = _row_above(rows, first)
    higher = _row_above(rows, above)
    if higher > 0 and rows[higher].at(0) == "TS" and is_processing_row(rows[above]):  # a logger's file, TOA5
        return higher - 1
    # Short names, as in `year,Q`, look like units; a title above them is narrower than they are.
    return higher if higher >= 0 and is_units_row(rows[above], rows[higher]) else above


def header_with(column: str, rows: Sequence[Row], stated_first: int | None) -> int | None:
    """Returns the position of the header that has this column over numbers, or None."""
    end = _first_data(rows) if stated_first is None else stated_first
    if end is None:
        return None
    # The header itself may look like data, as a column named 2024 does. A small number counts the columns.
    if stated_first is None and not (re.fullmatch(r"\d", column) and int(column) <= rows[end].width):
        end += 1
    for index in reversed(range(min(end, HEADER_DEPTH))):
        is_units = index > 0 and is_units_row(rows[index], rows[index - 1])
        if not is_units and matching_columns(joined_header(rows, index), [column]):
            return index
    return None
