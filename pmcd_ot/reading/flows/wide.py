"""Records that are printed across the page: months or days in columns, or blocks of years side by side."""

from __future__ import annotations

import calendar
import re
from dataclasses import replace

from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reading.flows.clock import Clock, clock_of
from pmcd_ot.reading.flows.stations import names_a_station
from pmcd_ot.reading.tables.cells import Row, as_text, heading, is_dated, is_quantity
from pmcd_ot.reading.tables.dates import MONTHS
from pmcd_ot.reading.tables.table import Table


def _month_columns(table: Table) -> dict[int, int]:
    """Returns the column of each month, if all twelve have one and no more."""
    names = [heading(cell) for cell in table.header.cells]
    found = [(MONTHS[name[:3]], i) for i, name in enumerate(names) if name.isalpha() and name[:3] in MONTHS]
    return dict(found) if len(found) == len(dict(found)) == 12 else {}


def _day_columns(table: Table) -> dict[int, int]:
    """Returns the column of each day of the month, if one name is numbered from 1 to 31, as `FLOW1` is."""
    by_name: dict[str, dict[int, int]] = {}
    for column, cell in enumerate(table.header.cells):
        if found := re.fullmatch(r"(\D*)(\d\d?)", heading(cell)):
            by_name.setdefault(found[1], {})[int(found[2])] = column
    whole = [days for days in by_name.values() if sorted(days) == list(range(1, 32))]
    # Another such name has the flags of the days.
    filled = [days for days in whole if any(is_quantity(row.at(days[1])) for row in table.rows[:100])]
    return filled[0] if len(filled) == 1 else {}


def _dated_cells(table: Table, clock: Clock, part: str, columns: dict[int, int], kept: list[int]) -> list[Row]:
    """Returns a row for each filled cell. `columns` are those of each `part` of the date, a month or a day."""
    rows = []
    for row, year in zip(table.rows, clock.years(table), strict=True):
        for number, column in columns.items():
            parts = {name: table.text(row, i) for name, i in clock.parts.items()} | {part: str(number)}
            month = MONTHS.get(heading(parts["month"])[:3]) or parts["month"]
            day = parts.get("day", "1")
            is_month = str(month).isdecimal() and 1 <= int(month) <= 12
            if not (year and is_month and day.isdecimal()) or row.at(column) == "":
                continue
            if int(day) <= calendar.monthrange(year, int(month))[1]:
                date = f"{year}-{int(month):02}-{int(day):02}"
                rows.append(Row(row.line, (*map(row.at, kept), date, row.at(column))))
    return rows


def _of_columns_of_time(table: Table) -> Table | None:
    months = _month_columns(table)
    part = "month" if months else "day"
    if not (columns := months or _day_columns(table)):
        return None
    clock = clock_of(table, None)
    if "year" not in clock.parts or ("month" in clock.parts) == bool(months):
        return None
    kept = [i for i in range(table.width) if i not in columns.values() and names_a_station(table, i)]
    rows = _dated_cells(table, clock, part, columns, kept)
    if not rows:
        return None
    lines = {row.line for row in rows}
    table = table.without([row for row in table.rows if row.line not in lines], "no date, or no value")
    title = f"{table.title(min(columns.values()))} to {table.title(max(columns.values()))}"
    header = Row(table.header.line, (*map(table.title, kept), "date", title))
    if months and list(months) != sorted(months):
        cause = f"the columns run from {title}, so it is not clear which year a month is in; give each value a date"
        raise table.refusal(cause)
    units = table.units and Row(table.units.line, (*[""] * (len(kept) + 1), table.units.at(columns[1])))
    keys = table.keys.model_copy(update={"date_columns": None})
    layout = f"{part}s in columns"
    return replace(table, header=header, units=units, rows=rows, keys=keys, layout=layout, filtered=frozenset())


def _of_blocks(table: Table) -> Table | None:
    """Blocks under the same headings are one record if no two of them share a year or a date."""
    titles = [as_text(cell) for cell in table.header.cells[: table.header.width]]
    starts = [i for i, title in enumerate(titles) if title == titles[0]]
    if len(starts) < 2 or not titles[0]:
        return None
    size = len(titles) - starts[-1]
    if size < 2 or any(titles[start : start + size] != titles[:size] for start in starts):
        return None
    rows = [Row(row.line, [row.at(start + i) for i in range(size)]) for start in starts for row in table.rows]
    rows = [row for row in rows if row.width]
    times = {as_text(row.at(0)) for row in rows}
    if len(times) < len(rows) or not all(is_dated(time) or re.fullmatch(r"\d{4}([-/]\d+)?", time) for time in times):
        return None
    return replace(table, header=Row(table.header.line, titles[:size]), rows=rows, layout="blocks side by side")


def with_single_part_doubted(table: Table, column: int) -> Table:
    """Returns the table with a doubt if the column that the user names is one of those for the months or the days."""
    for part, columns in (("month", _month_columns(table)), ("day", _day_columns(table))):
        if column in columns.values():
            return table.with_doubts(codes.PART_OF_YEAR_READ(part=part, name=table.title(column)))
    return table


def in_one_column(table: Table) -> Table:
    """Returns a wide table with one row for each value, and any other table as it is.

    Raises:
        InputError: If its months do not start with January.
    """
    return _of_columns_of_time(table) or _of_blocks(table) or table
