"""Finding the times, the station and the column of flows in a table."""

from __future__ import annotations

import datetime
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import Cell, Row, are_years, as_text, heading, is_quantity, sample
from pmcd_ot.reading.tables.column import measured_columns
from pmcd_ot.reading.tables.dates import MONTHS, date_columns, dates_in
from pmcd_ot.reading.tables.table import Table, left_out
from pmcd_ot.reading.tables.unit_labels import Origin, unit_labels
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts, parse_unit

_PARTS = {
    "year": re.compile(r"(water_?|hydro\w*_)?(year|yr|yyyy|ar|aar|ano|jahr)(_hidrologico)?|wy"),
    "month": re.compile(r"month|mo|mon|mnth|mm|manad|maned|mes|monat"),
    "day": re.compile(r"day|dy|dd|dag|dia|tag"),
    "day of year": re.compile(r"doy|day_of_year|julian(_day)?|dagnr|dagnummer"),
    "hour": re.compile(r"hour|hr|hh|h|timme|time|tid|kl|klockslag|hora|stunde|hh:mm|minute|minut|\w+_tm"),
}
_STATION = re.compile(
    r"(^|_)(stations?\w*|stasjon\w*|site\w*|gauge|gage|river|vattendrag|estacao|pegel|catchment|basin)(_|$)"
)
_PLAIN_NAMES = {"station", "station_id", "station_no", "stationsid", "site", "site_no", "site_id", "gauge_id"}
_NAMES = {
    "m³/s": re.compile(
        r"(^|_)(q\w{0,4}|\w*flow|discharge|vatten?foring|vannforing|flode|tillrinning|caudal|abfluss)(_|$)"
    ),
    "m": re.compile(r"(^|_)(level|stage|\w*niva|vattenstand|vannstand|nivel|cota|wasserstand)(_|$)"),
}
_OTHER_QUANTITY = re.compile(
    r"(^|_)(temp\w*|precip\w*|rain\w*|nederbord|nedbor|quality|kvalitet|flag|code|cd|rank)(_|$)"
)
_IDENTIFIER = re.compile(r"(\w+_)?(id|name|namn|navn|nome)")
_WRITTEN_YEAR = re.compile(r"\d{4}|\d\d$")
_YEAR = re.compile(r"(?:WY ?)?(1[5-9]\d\d|2[01]\d\d)(?:[-/–]\d\d(?:\d\d)?|[*a-z ]{1,2})?")


@dataclass(frozen=True)
class Clock:
    """The columns that tell the time of a row: a date, or parts of one such as `year`."""

    date: int | None
    parts: dict[str, int]
    times: tuple[int, ...]

    @property
    def columns(self) -> list[int]:
        return [*([] if self.date is None else [self.date]), *self.parts.values(), *self.times]

    @property
    def has_days(self) -> bool:
        return self.date is not None or ("year" in self.parts and len(self.parts) > 1)

    def moments(self, table: Table) -> list[Hashable]:
        """Returns what two rows share if they are of the same time."""
        columns: list[list[Hashable]] = [[row.at(column) for row in table.rows] for column in self.columns]
        return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))

    def years(self, table: Table) -> list[int | None]:
        found = (_YEAR.fullmatch(table.text(row, self.parts.get("year"))) for row in table.rows)
        return [int(year[1]) if year else None for year in found]

    def days(self, table: Table, year_suffices: bool) -> list[datetime.date | None]:
        """Returns the day of each row, or None for a row that has none."""
        if self.date is not None:
            return dates_in(table, self.date, year_suffices)
        days: list[datetime.date | None] = []
        for row, year in zip(table.rows, self.years(table), strict=True):
            month, day, count = (table.text(row, self.parts.get(key)) or "1" for key in ("month", "day", "day of year"))
            if "month" not in self.parts and "day" in self.parts:
                count = day
                day = "1"
            try:
                first = year and datetime.date(year, MONTHS.get(fold(month)[:3]) or int(month), int(day))
                days.append(first + datetime.timedelta(int(count) - 1) if first else None)
            except (ValueError, OverflowError):
                if not year_suffices:
                    raise InputError(table.fault(row, None, f"there is no such day: {row.text}")) from None
                days.append(None)
        return days


def _most(cells: Sequence[Cell], pattern: str | re.Pattern[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(pattern, as_text(cell))) for cell in cells) > len(cells)


def clock_of(table: Table, named: int | None) -> Clock:
    """Finds the columns that tell the time, other than the column of values that the user has `named`."""
    dates = [column for column in date_columns(table) if column != named]
    parts: dict[str, int] = {}
    times = []
    for column in (i for i in range(table.width) if i != named and i not in dates):
        cells = [row.at(column) for row in sample(table.rows)]
        name = heading(table.header.at(column))
        part = next((key for key, pattern in _PARTS.items() if pattern.fullmatch(name)), None)
        if not name and len(table.rows) > 300 and len(set(cells)) > 5:  # without a header, the order tells
            before = next((key for key, position in parts.items() if position == column - 1), "")
            part = {"year": "month", "month": "day"}.get(before)
        if _most(cells, r"(\d\d?|--):(\d\d|--)(:\d\d)?( ?[aApP][mM])?") or (part == "hour" and _most(cells, r"\d\d?")):
            times.append(column)
        elif _most(cells, _YEAR) and (part == "year" or _are_years(table, column)):
            parts.setdefault("year", column)
        elif part in ("month", "day", "day of year") and _most(cells, r"\d{1,3}|[^\W\d]{3,9}"):
            parts.setdefault(part, column)
    return Clock(dates[0] if dates else None, parts, (*times, *dates[1:]))


def _are_years(table: Table, column: int) -> bool:
    years = (_YEAR.fullmatch(table.text(row, column)) for row in table.rows[:50_000])
    return are_years(list(dict.fromkeys(float(year[1]) for year in years if year)))


def flow_columns(table: Table, clock: Clock, unit: str) -> list[int]:
    """Returns the columns that may hold the discharge or the level: those not known to hold something else."""
    stations = [i for i in range(table.width) if _names_a_station(table, i)]
    columns = measured_columns(table, [*clock.columns, *stations])
    if len(columns) == 1:
        return columns

    def is_something_else(column: int) -> bool:
        if len(table.rows) > 300 and len({row.at(column) for row in table.rows}) == 1:  # a code of the whole series
            return True
        labels = [x.text for x in unit_labels(table, column) if parse_unit(x.text) and x.origin is not Origin.LINE]
        if labels:
            return not any(converts(label, unit) for label in labels)
        name = heading(table.header.at(column))
        return bool(_OTHER_QUANTITY.search(name)) or names_another_quantity(name, unit)

    return [column for column in columns if not is_something_else(column)] or columns


def names_another_quantity(name: str, unit: str) -> bool:
    """Returns whether a heading speaks of levels where `unit` is that of discharges, or the other way round."""
    return [key for key, pattern in _NAMES.items() if pattern.search(name)] not in ([], [unit], [*_NAMES])


def _names_a_station(table: Table, column: int) -> bool:
    name = heading(table.header.at(column))
    if (
        not _STATION.search(name)
        or re.search(r"_(ht|height|area)", name)
        or any(p.search(name) for p in _NAMES.values())
    ):
        return False
    cells = [row.at(column) for row in table.rows[:400]]
    # In a table with one column for each station, `Station A` heads flows.
    return 2 * len(set(cells)) <= len(cells) or not all(map(is_quantity, filter(None, cells))) or name in _PLAIN_NAMES


def _calendar_years(table: Table, clock: Clock) -> list[Hashable]:
    """Returns each row's year as it is written, or nothing if no column tells the time."""
    column = clock.parts.get("year", clock.date)
    texts = (table.text(row, column) for row in table.rows) if column is not None else ()
    return [found[0] if (found := _WRITTEN_YEAR.search(text)) else text for text in texts]


def _tells_apart(cells: Sequence[Cell], times: Sequence[Hashable]) -> bool:
    """Returns whether many rows share their time with another, and most of those differ in these cells."""
    repeats = len(times) - len(set(times))
    if repeats <= 0.02 * len(times) or len(set(cells)) > 0.6 * len(cells):
        return False
    return len(times) - len(set(zip(times, cells, strict=True))) < 0.5 * repeats


def _station_columns(table: Table, clock: Clock, value: int, of_peaks: bool) -> list[int]:
    """Returns the columns that tell stations apart: by their names, or because rows of one time differ in them."""
    others = [i for i in range(table.width) if i != value and i not in clock.columns]
    found = [i for i in others if _names_a_station(table, i)]
    times = [clock.moments(table)] if others else []
    if others and clock.has_days and not of_peaks and not table.layout:
        # Two rivers seldom peak on one day, but they do in one year. A water year may repeat a few calendar years.
        years = _calendar_years(table, clock)
        if len(set(years)) < 0.65 * len(years):
            times.append(years)
    for column in (i for i in others if i not in found):
        cells = [row.at(column) for row in table.rows]
        is_id = _IDENTIFIER.fullmatch(heading(table.header.at(column))) and 3 * len(set(cells)) <= len(cells)
        if is_id or any(_tells_apart(cells, moments) for moments in times):
            found.append(column)
    return found


def _follow_each_other(table: Table, clock: Clock, column: int) -> bool:
    """Returns whether the stations have years of their own, as when a gauge was moved."""
    years = _calendar_years(table, clock)
    names = [row.at(column) for row in table.rows]
    if not years or 2 * len(set(names)) > len(names):
        return False
    moments = clock.moments(table)
    shared = len(set(zip(years, names, strict=True))) - len(set(years))
    return shared < min(len(set(names)), len(set(years))) and len(set(moments)) == len(moments)


def one_station(table: Table, clock: Clock, value: int, station: str | None, of_peaks: bool) -> Table:
    """Returns the rows of one station.

    Args:
        table: The table.
        clock: Its columns of time.
        value: The position of its column of flows.
        station: The name or number that the user gives.
        of_peaks: Whether the user states that the rows are peaks, of which a year may then have several.

    Raises:
        InputError: If there are several stations and none is named, or the named one is not there.
    """
    columns = _station_columns(table, clock, value, of_peaks)
    valued = [row for row in table.rows if row.at(value) != ""] if columns else []
    names = {i: list(dict.fromkeys(filter(None, (table.text(row, i) for row in valued)))) for i in columns}
    if station is None:
        if several := [i for i in columns if len(names[i]) > 1]:
            first = several[0]
            title = table.title(first)
            stations = names[first]
            if _follow_each_other(table, clock, first):
                return table.with_doubts(
                    codes.STATIONS_JOINED(column=title, count=len(stations), stations=listed(stations))
                )
            cause = f"the column '{title}' has {len(stations)} stations ({listed(stations)})"
            advice = "Choose one with the key `station`"
            raise InputError(Fault(f"{cause}. {advice}", table.place))
        return table

    def plain(name: str) -> str:
        return fold(name).lstrip("0")

    for column in [*columns, *(i for i in range(table.width) if i != value and i not in clock.columns)]:
        own = plain(station)
        rows: list[Row] = []
        others: list[Row] = []
        current = ""
        for row in table.rows:
            # A station may be named in its first row only.
            current = table.text(row, column) or current
            if plain(current) == own:
                rows.append(row)
            else:
                others.append(row)
        if rows:
            gone = left_out(others, "another station")
            if len(gone) > 20:
                gone = [gone[0].model_copy(update={"last_line": gone[-1].last_line, "reason": "other stations' rows"})]
            table = replace(table, rows=rows, left_out=(*table.left_out, *gone))
            return table.with_note(f"Only the station {station} of the column '{table.title(column)}' is read.")
    if any(
        re.search(rf"(?<!\w)0*{re.escape(station)}(?!\w)", " ".join(map(as_text, r.cells)), re.I) for r in table.above
    ):
        return table
    advice = suggestion(station, [name for found in names.values() for name in found[:1000]])
    raise InputError(
        Fault(f"there is no station '{station}'{advice or '; for a column of its own, use column'}", table.place)
    )
