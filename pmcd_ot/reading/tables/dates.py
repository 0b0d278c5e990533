"""Dates in the forms that agencies and spreadsheets write."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable

from pmcd_ot.errors import InputError
from pmcd_ot.reading.tables.cells import Cell, as_text, heading, sample
from pmcd_ot.reading.tables.header import DATE_WORDS
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.words import words
from pmcd_ot.reading.text import fold

MONTHS = {name: number for number, names in enumerate(words("months"), 1) for name in names.split("|")}

_TIME = re.compile(r"(?:,? |T|/)(\d{1,2}(?::\d\d){1,2}|\d\d\.\d\d(?:\.\d\d)?|(?<=\d{8}.)\d{4}).{0,16}$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)(?:[-/. ](\d\d?))?|(1[6-9]\d\d|2[01]\d\d)(\d\d)(\d\d)(?:\d{4}|\d{6})?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4})")
_NAMED = re.compile(r"(?:(\d\d?)[-/. ]*)?([^\W\d]{3,9})[-/. ]+(?:(\d\d?),? )?(\d{4})")
_SHORT_YEAR = re.compile(r"(\d\d?/\d\d?/|\d\d?\.\d\d?\.|\d\d?[- ][^\W\d]{3}[- ])(\d\d)")
_ORDERS = ({"date_order": "day_first"}, {"date_order": "month_first"})
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


def split_time(cell: Cell) -> tuple[str, str]:
    """Returns the date and the time of day in a cell, as text."""
    text = as_text(cell)
    if len(text) > 10 and text[4] == "-" == text[7] and text[10] in " T":
        return text[:10], text[11:]
    time = _TIME.search(text, 6) if len(text) > 10 else None
    return (text[: time.start()], text[time.start() + 1 :]) if time else (text, "")


def _date(text: str, month_first: bool, serial: bool) -> datetime.date | None:
    """Returns None for text that is not formed like a date, and raises ValueError for a day that does not exist."""
    if len(text) == 10 and text[4] == "-" == text[7] and text.replace("-", "", 2).isdecimal():  # the quick way
        return datetime.date.fromisoformat(text)
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part or 1) for part in (found.groups()[:3] if found[1] else found.groups()[3:]))
        return datetime.date(year, month, day)
    if found := _YEAR_LAST.fullmatch(text):
        day, month = (int(found[2]), int(found[1])) if month_first else (int(found[1]), int(found[2]))
        return datetime.date(int(found[3]), month, day)
    if (found := _NAMED.fullmatch(text)) and (name := fold(found[2])[:3]) in MONTHS:
        return datetime.date(int(found[4]), MONTHS[name], int(found[1] or found[3] or 1))
    if serial and (found := re.fullmatch(r"(\d{1,5})([.,]\d+)?", text)):
        return _EXCEL_EPOCH + datetime.timedelta(int(found[1]))
    return None


def _with_centuries(texts: list[str]) -> list[str]:
    """Writes out years of two digits, each near the one before it, and the latest in the last hundred years."""
    if not any(map(_SHORT_YEAR.fullmatch, texts[:: len(texts) // 20 + 1])):
        return texts
    found = [_SHORT_YEAR.fullmatch(text) for text in texts]
    years = []
    last = None
    for year in (int(date[2]) for date in found if date):
        years.append(last := year if last is None else last + (year - last + 50) % 100 - 50)
    centuries = (datetime.date.today().year - max(years)) // 100 * 100
    full = iter(years)
    return [f"{date[1]}{next(full) + centuries}" if date else text for date, text in zip(found, texts, strict=True)]


def _holds_serials(table: Table, column: int) -> bool:
    """Returns whether a column of dates has lost its format, and shows Excel's count of days."""
    cells = [as_text(row.at(column)) for row in sample(table.rows)]
    counts = sum(bool(re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", cell)) for cell in cells)
    is_named = table.keys.date_columns is not None or DATE_WORDS.search(heading(table.header.at(column)))
    return bool(is_named) and 2 * counts > len(cells)


def _is_date(text: str, serial: bool) -> bool:
    for month_first in (False, True):
        try:
            return _date(text, month_first, serial) is not None
        except ValueError:
            continue
    return False


def date_columns(table: Table) -> list[int]:
    """Returns the columns in which most cells are dates."""
    rows = sample(table.rows, 60)
    found = []
    for column in range(table.width):
        serial = _holds_serials(table, column)
        texts = _with_centuries([split_time(row.at(column))[0] for row in rows])
        # 2001.5 is a number, and 2001/02 among 2013/14 is a water year.
        dates = [text for text in texts if _is_date(text, serial) and not re.fullmatch(r"\d{4}[./ ]\d+", text)]
        winters = [t for t in texts if (y := re.fullmatch(r"\d\d(\d\d)-(\d\d)", t)) and int(y[2]) == int(y[1]) + 1]
        if 2 * len(dates) > len(texts) > 2 * len(winters):
            found.append(column)
    return found


def month_comes_first(table: Table, texts: Iterable[str]) -> bool | None:
    """Returns whether 01/02/2003 is in January, by the keys or by the other dates; None if nothing tells."""
    if table.keys.date_order:
        return table.keys.date_order == "month_first"
    found = [date for text in texts if (date := _YEAR_LAST.fullmatch(text)) and date[1] != date[2]]
    if not found or any(int(date[1]) > 12 for date in found):
        return False
    if any(int(date[2]) > 12 for date in found):
        return True
    return False if "." in found[0][0] else None


def dates_in(table: Table, column: int, year_suffices: bool = False) -> list[datetime.date | None]:
    """Reads a column of dates. A time of day is dropped.

    Args:
        table: The table.
        column: The column's position.
        year_suffices: Whether a confused or impossible day does no harm, as in a list of annual peaks.

    Returns:
        One date for each row, or None where the cell is not formed like a date.

    Raises:
        InputError: A day does not exist, or day and month cannot be told apart.
    """
    texts = _with_centuries([split_time(row.at(column))[0] for row in table.rows])
    different = dict.fromkeys(texts)
    serial = _holds_serials(table, column)
    month_first = month_comes_first(table, different)
    if month_first is None and not year_suffices:
        cause = f"'{texts[0]}' may have the day or the month first; give date_order: day_first or month_first"
        raise InputError(table.fault(table.rows[0], column, cause, *_ORDERS))
    dates: dict[str, datetime.date | None] = {}
    impossible = set()
    for text in different:
        try:
            dates[text] = _date(text, bool(month_first), serial)
        except ValueError:
            dates[text] = None
            impossible.add(text)
    if impossible and not year_suffices:
        causes = [(row, f"there is no day '{t}'") for row, t in zip(table.rows, texts, strict=True) if t in impossible]
        fits_other_order = table.keys.date_order and all(_is_date(text, serial) for text in impossible)
        other_order = [order for order in _ORDERS if fits_other_order and order["date_order"] != table.keys.date_order]
        raise table.refusal_of_rows(causes, column, *other_order)
    return [dates[text] for text in texts]
