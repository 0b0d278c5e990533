"""The keys that say how a table is laid out. Every table that a case can name takes them."""

from __future__ import annotations

import datetime
import re
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pmcd_ot.reading.schema import Count, Shorthand, Spec, Text, Texts, Whole, choice, one_or_many

MARK_NAMES = {".": "point", ",": "comma"}
# No text file holds this sign, so it divides nothing.
NO_DELIMITER = "\x1f"
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": NO_DELIMITER}
DELIMITER_NAMES = {sign: name for name, sign in DELIMITERS.items()}


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, errors="replace")
    except (LookupError, ValueError):
        raise ValueError(f"'{name[:40]}' is not a known encoding, such as utf-8, cp1250 or cp1251") from None
    return name


def _date_format(form: str) -> str:
    try:
        written = datetime.datetime(2001, 12, 31).strftime(form)
        year = datetime.datetime.strptime(written, form).year
    except (ValueError, re.error):
        year = None
    if year != 2001:
        raise ValueError(f"'{form[:40]}' is not the form of a date with its year, such as %d%b%Y")
    return form


class DateColumns(Shorthand):
    """The columns that give the date of a row, each by its heading or its number."""

    date: Text | None = None
    """The column of whole dates."""
    year: Text | None = None
    """The column of years, in place of `date`."""
    month: Text | None = None
    """The column of months, by number or name. It needs `year`."""
    day: Text | None = None
    """The column of days: of the month, or of the year if there is no `month`. It needs `year`."""

    @model_validator(mode="after")
    def _date_or_parts(self) -> Self:
        has_parts = self.year or self.month or self.day
        if (self.date and has_parts) or not (self.date or self.year):
            raise ValueError("give either date, or year with any month and day")
        return self


class TableKeys(Spec):
    """The keys that settle what a table leaves in doubt."""

    sheet: Text | None = None
    """The sheet of a workbook. It is needed only if the columns do not tell the sheets apart."""
    header_line: Whole | None = None
    """The number of the line that has the headings, or 0 if there is none."""
    first_line: Count | None = None
    """The number of the first line of data."""
    last_line: Count | None = None
    """The number of the last line of data."""
    where: Annotated[dict[Text, Annotated[Texts, Field(min_length=1)]], Field(max_length=20)] = {}
    """By the heading or the number of up to 20 columns, the value or values that a row must have to be read."""
    date_columns: DateColumns | None = None
    """The column of dates, or the columns of the year, the month and the day."""
    date_order: Annotated[str, choice("day_first", "month_first")] | None = None
    """How to read a date such as 01/02/2003."""
    date_format: Annotated[Text, AfterValidator(_date_format)] | None = None
    """The form of dates that are not recognised, in the codes of Python's strptime, such as `"%d%b%Y"`."""
    delimiter: Annotated[str, choice(*DELIMITERS), BeforeValidator(lambda v: DELIMITER_NAMES.get(str(v), v))] | None = (
        None
    )
    """What divides the columns of a text file."""
    decimal: Annotated[str, choice("point", "comma"), BeforeValidator(lambda v: MARK_NAMES.get(str(v), v))] | None = (
        None
    )
    """The file's decimal mark."""
    encoding: Annotated[Text, AfterValidator(_encoding)] | None = None
    """The encoding of a text file that is neither Unicode nor Western, such as `cp1250` or `cp1251`."""
    missing: Texts | None = None
    """The codes that stand for a missing value, in place of the usual ones such as -999. `[]` means none."""
    value_flags: Annotated[Texts, Field(max_length=20)] = []
    """Up to 20 marks that stand before or after a number, such as `E` in `1945.9 E`. It is read without them."""
    skip_lines: Annotated[list[Count], one_or_many] = []
    """The numbers of lines of the file to leave out."""
    keep_lines: Annotated[list[Count], one_or_many] = []
    """The numbers of lines that are data, although they look like comments or summaries."""

    @model_validator(mode="after")
    def _lines_in_order(self) -> Self:
        if self.header_line and self.header_line >= (self.first_line or self.last_line or self.header_line + 1):
            raise ValueError("the key header_line must name a line above the lines of data")
        if self.first_line and self.last_line and self.last_line < self.first_line:
            raise ValueError("the key last_line must not name a line above first_line")
        return self
