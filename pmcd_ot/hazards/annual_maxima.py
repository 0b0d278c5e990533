"""Annual maxima from a flow record: a dated series, or a list of peaks."""

from __future__ import annotations

import calendar
import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.notices.codes.tables import TABLE_KEY_UNUSED
from pmcd_ot.reading.record import LeftOut, Reading, in_runs, listed
from pmcd_ot.reading.schema import Count, Probability, Text, choice
from pmcd_ot.reading.tables.agency_files import AgencyFile, agency_file
from pmcd_ot.reading.tables.cells import heading, is_quantity, shape
from pmcd_ot.reading.tables.column import (
    Column,
    chosen_column,
    numbers_in,
    single_measurements,
    table_of_measurements,
    with_far_values_doubted,
)
from pmcd_ot.reading.tables.dates import MONTHS
from pmcd_ot.reading.tables.flow_table import Clock, clock_of, flow_columns, names_another_quantity, one_station
from pmcd_ot.reading.tables.table import Table, TableKeys, read_sheets
from pmcd_ot.reading.tables.unit_labels import Origin, UnitLabel
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts

Integers = NDArray[np.int64]

DISCHARGE = "m³/s"
LEVEL = "m"
USUAL_COVERAGE = 0.95
# A list longer than this, in which each value follows the last so closely, is a series and not annual maxima.
_LONGEST_RECORD = 300
_SERIAL_CORRELATION = 0.5
_RETURN_PERIOD = re.compile("return_period|aterkomst|gjentak|retorno|jahrlichkeit|^t$")
_MEANS_OR_MINIMA = re.compile(r"(^|_)(mean|average|medel\w*|middel\w*|mq|medio|min)(_|$)")
_MAXIMA = re.compile("max|maks|peak|hog|hoy")
_FEWEST_FOR_CORRELATION = 50


def _month(value: object) -> object:
    return MONTHS.get(fold(value)[:3], value) if isinstance(value, str) else value


class FlowKeys(TableKeys):
    """The keys that say how a flow record becomes annual maxima."""

    station: Text | None = None
    """The station, in a table of several."""
    year_starts: Annotated[Count, Field(le=12), BeforeValidator(_month, json_schema_input_type=int | str)] | None = None
    """The month in which the year starts, by number or name. January if left out."""
    coverage: Probability = USUAL_COVERAGE
    """The share of its days that a year of a series must have."""
    rows: Annotated[str, choice("peaks", "series")] | None = None
    """What the rows are, if the dates do not show it."""


@dataclass(frozen=True)
class YearLeftOut:
    """A year of a series with too few days, and the largest value that it has."""

    year: int
    days: int
    largest: float | None


@dataclass(frozen=True)
class FlowRecord:
    """Annual maxima in m³/s or m, with the year in which each one's year starts, where the file tells it."""

    maxima: tuple[float, ...]
    years: tuple[int | None, ...]
    reading: Reading
    year_starts: int | None = None
    years_left_out: tuple[YearLeftOut, ...] = ()
    of_daily_values: bool = False
    of_series: bool = False


def _year_of(days: NDArray[np.datetime64], first_month: int) -> Integers:
    return (days.astype("datetime64[M]").astype(np.int64) - (first_month - 1)) // 12 + 1970


def _year_name(year: int, first_month: int) -> str:
    return str(year) if first_month == 1 else f"{year}/{(year + 1) % 100:02}"


def _doubts_of_years(
    complete: dict[int, float], short: Sequence[YearLeftOut], gaps: dict[int, int], first_month: int
) -> Iterator[Notice]:
    """Yields the signs that a flood is lost. `gaps` are each year's days that have no value, or a value of zero."""
    maxima = list(complete.values())
    upper_quartile = float(np.quantile(maxima, 0.75))
    large = [
        f"{_year_name(item.year, first_month)} ({item.largest:g})"
        for item in short
        if item.largest and item.largest > upper_quartile
    ]
    if large:
        yield codes.LARGE_FLOOD_LOST(years=listed(large))
    median = float(np.median(maxima))
    low = [
        f"{_year_name(year, first_month)} ({maximum:g})"
        for year, maximum in complete.items()
        if maximum < 0.4 * median and gaps[year] > 2
    ]
    if low:
        yield codes.GAPS_MAY_HIDE_FLOOD(years=listed(low))


def _of_series(column: Column, days: NDArray[np.datetime64], keys: FlowKeys, daily: bool) -> FlowRecord:
    """Returns the largest value of each year that has enough of its days."""
    first_month = keys.year_starts or 1
    there = ~np.isnan(column.values)
    values = column.values[there]
    years = _year_of(days[there], first_month)
    start = int(years.min())
    span = range(start, int(years.max()) + 1)
    largest = np.full(len(span), -np.inf)
    np.maximum.at(largest, years - start, values)
    counts = np.bincount(_year_of(np.unique(days[there]), first_month) - start, minlength=len(span))
    complete = {}
    short = []
    for year, count, value in zip(span, counts.tolist(), largest.tolist(), strict=True):
        year_of_february = year + 1 if first_month > 2 else year
        length = 366 if calendar.isleap(year_of_february) else 365
        if count >= keys.coverage * length:
            complete[year] = value
        else:
            short.append(YearLeftOut(year=year, days=count, largest=value if count else None))
    share = f"{100 * keys.coverage:g} %"
    if not complete:
        cause = f"no year has {share} of its days; give coverage, or rows: peaks if each row is a flood's peak"
        raise InputError(Fault(cause, column.reading.place))
    series = "daily series" if daily else "series"
    reading = column.reading.with_notes(
        f"The {series} from {days.min()} to {days.max()} gives {len(complete)} annual maxima, "
        f"for years that start in {calendar.month_name[first_month]}."
    )
    if short:
        names = (f"{_year_name(item.year, first_month)} ({item.days} days)" for item in short)
        reading = reading.with_notes(f"Years with under {share} of their days are left out: {listed(names, 200)}.")
    zeros = np.bincount(years[values == 0] - start, minlength=len(span))
    gaps = dict(zip(span, (zeros + 365 - counts).tolist(), strict=True))
    reading = reading.with_doubts(*_doubts_of_years(complete, short, gaps, first_month))
    return FlowRecord(
        tuple(complete.values()), tuple(complete), reading, first_month, tuple(short), daily, of_series=True
    )


def _of_peaks(column: Column, years: Sequence[int | None], first: int | None, as_they_are: bool = False) -> FlowRecord:
    """Returns the peaks, of which only the largest counts where a year has several."""
    there = np.flatnonzero(~np.isnan(column.values)).tolist()
    largest: dict[object, int] = {}
    for index in there:
        key = index + 0.5 if as_they_are or years[index] is None else years[index]
        if key not in largest or column.values[index] > column.values[largest[key]]:
            largest[key] = index
    kept = sorted(largest.values())
    reading = column.reading
    if lesser := sorted(set(there) - set(kept)):
        lines = [(int(column.lines[i]), f"{column.values[i]:g}") for i in lesser]
        gone = [LeftOut(line=line, last_line=line, text=text, reason="not its year's largest") for line, text in lines]
        reading = reading.model_copy(update={"left_out": in_runs([*reading.left_out, *gone])})
        start = f", in years that start in {calendar.month_name[first]} (year_starts)" if first else ""
        reading = reading.with_doubts(codes.LESSER_PEAKS_LEFT_OUT(years=start))
    name = fold(reading.column or "")
    if _MEANS_OR_MINIMA.search(name) and not _MAXIMA.search(name):
        reading = reading.with_doubts(codes.HEADING_OF_MEANS())
    reading = reading.with_notes(f"The rows are taken as {len(kept)} annual maxima.")
    return FlowRecord(tuple(column.values[kept].tolist()), tuple(years[i] for i in kept), reading, first)


def _water_year(days: NDArray[np.datetime64]) -> int:
    """Returns the first month of the years in which a list has one peak each, or else January."""
    repeats = {
        month: len(days) - len(np.unique(_year_of(days, month))) for month in (1, 10, 9, 11, 8, 7, 4, 6, 5, 3, 2, 12)
    }
    best = min(repeats, key=repeats.__getitem__)
    return best if repeats[best] <= 0.2 * len(days) else 1


def _steps(days: NDArray[np.datetime64]) -> Integers:
    """Returns the days from each different date to the next."""
    return np.diff(np.unique(days)).astype(np.int64)


def _of_dated(column: Column, days: NDArray[np.datetime64], repeats: int, keys: FlowKeys) -> FlowRecord:
    """`repeats` counts the rows whose date and time an earlier row has too."""
    steps = _steps(days)
    place = column.reading.place
    step = float(np.median(steps)) if len(steps) else 0.0
    per_day = len(days) / (len(steps) + 1)
    if keys.rows == "series" or (keys.rows is None and step <= 1):
        if repeats > 0.02 * len(days) and keys.rows is None:
            cause = f"{repeats} rows repeat the time of another. If several stations are mixed, keep one"
            raise InputError(Fault(f"{cause}; if they are one station's, give rows: series", place))
        return _of_series(column, days, keys, daily=per_day < 1.5)
    if keys.rows is None and step < 100 and np.mean(abs(steps - step) <= 0.1 * step) > 0.7:
        cause = f"the values are {step:g} days apart, and miss the floods between; give a daily series"
        raise InputError(Fault(f"{cause}, or rows: peaks if each is the largest of its period", place))
    first = keys.year_starts or _water_year(days[~np.isnan(column.values)])
    return _of_peaks(column, _year_of(days, first).tolist(), first)


def _follow_each_other(values: Sequence[float]) -> bool:
    """Returns whether each value is close to the last, as in a series. A list sorted by size does not count."""
    steps = np.diff(values)
    if len(values) < _FEWEST_FOR_CORRELATION or np.all(steps >= 0) or np.all(steps <= 0):
        return False
    ranks = np.argsort(np.argsort(values, kind="stable"))
    return bool(np.corrcoef(ranks[1:], ranks[:-1])[0, 1] > _SERIAL_CORRELATION)


def _of_undated(column: Column, years: Sequence[int | None], keys: FlowKeys) -> FlowRecord:
    counts = Counter(year for year in years if year is not None)
    values = column.numbers
    follow = not counts and _follow_each_other(values)
    crowded = counts.total() > 5 * len(counts) or (follow and len(values) > _LONGEST_RECORD)
    if keys.rows == "series" or (crowded and keys.rows is None):
        cause = f"the {len(values)} values look like a series, but no column has dates such as 2001-12-31"
        advice = "add one, or give rows: peaks if they are the peaks of floods"
        raise InputError(Fault(f"{cause}; {advice}", column.reading.place))
    # With water years, a calendar year may have two peaks; another year then has none.
    shifted = len(counts) < counts.total() <= max(counts) - min(counts) + 2 and max(counts.values()) < 3
    record = _of_peaks(column, years, None, as_they_are=shifted)
    doubts = [codes.YEARS_STAND_TWICE()] if shifted else []
    if keys.rows is None and (follow or (len(values) > _LONGEST_RECORD and not counts)):
        doubts.append(codes.UNDATED_VALUES(count=len(values)))
    return replace(record, reading=record.reading.with_doubts(*doubts))


def _with_days(table: Table, clock: Clock, value: int) -> tuple[Table, NDArray[np.datetime64] | None]:
    """Returns the rows that have a date, and their dates; or, for a list of peaks that lacks some, all rows."""
    texts = (table.text(row, clock.columns[0]) for row in table.rows[:1000])
    years = {found[0] for text in texts if (found := re.search(r"\d{4}|\d\d$", text))}
    days = clock.days(table, year_suffices=len(years) >= 0.7 * len(table.rows))
    ordinals = np.array([day.toordinal() for day in days if day], dtype=np.int64)
    dates = (ordinals - datetime.date(1970, 1, 1).toordinal()).astype("datetime64[D]")
    undated = [row for row, day in zip(table.rows, days, strict=True) if day is None]
    valued = [row for row in undated if is_quantity(row.at(value))]
    column = clock.columns[0]
    if valued and (len(dates) < 2 or np.median(_steps(dates)) > 100):
        return table, None
    if spoilt := [row for row in valued if shape(row.at(column)).startswith("9")]:
        raise InputError(*(table.fault(row, column, f"'{row.at(column)}' is not a date") for row in spoilt[:1000]))
    if lines := [row.line for row in valued if row.at(column) == ""]:
        table = table.with_doubts(codes.VALUE_WITHOUT_DATE(lines=listed(lines)))
    return table.without(undated, "no date"), dates


def _has_round_periods(table: Table) -> bool:
    """Returns whether a column of return periods has round ones, unlike the plotting positions of observed floods."""
    column = next(i for i, cell in enumerate(table.header.cells) if _RETURN_PERIOD.search(heading(cell)))
    periods = [table.text(row, column).replace(" ", "") for row in table.rows]
    return "100" in periods and sum(bool(re.fullmatch(r"(1|2|25|3|5)0*", p)) for p in periods) > 0.7 * len(periods)


def _values(found: AgencyFile, table: Table, position: int, unit: str | None, wanted: str) -> Column:
    if unit is None and names_another_quantity(heading(table.header.at(position)), wanted):
        kind = "discharges" if wanted == DISCHARGE else "levels"
        table = table.with_doubts(codes.HEADING_OF_OTHER_QUANTITY(quantity=kind))
    periods = any(_RETURN_PERIOD.search(heading(cell)) for cell in table.header.cells)
    if periods and table.keys.model_dump().get("rows") is None and _has_round_periods(table):
        cause = "this is a table of return periods, not of years; give its pairs as flood.quantiles"
        raise InputError(Fault(cause, table.place))
    if periods and len(table.rows) < 15:
        table = table.with_doubts(codes.MAXIMA_MAY_BE_QUANTILES())
    column = numbers_in(table, position, unit)
    if found.unit and position in found.columns:
        stated = [label for label in column.labels if label.origin is not Origin.LINE]
        column = replace(column, labels=(*stated, UnitLabel(found.unit, Origin.LAYOUT, which=table.layout)))
    if not column.numbers:
        raise InputError(Fault("the column has no values", column.reading.place))
    try:
        return column.converted(wanted)
    except InputError as error:
        other = LEVEL if wanted == DISCHARGE else DISCHARGE
        if not any(label.firm and converts(label.text, other) for label in column.labels):
            raise
        cause = f"these are {'levels; give of: level' if other == LEVEL else 'discharges; leave out of: level'}"
        raise InputError(replace(error.faults[0], cause=f"{cause}, or name another column")) from None


def _without_negative(table: Table, position: int, column: Column) -> Table | None:
    """Returns the table with a lone negative discharge as a missing-value code, or None if there is none."""
    negative = np.unique(column.values[column.values < 0])
    if len(negative) != 1 or table.keys.missing is not None:
        return None
    code = table.text(table.rows[int(np.argmax(column.values < 0))], position)
    return replace(table, gaps=table.gaps | {fold(code)}).with_note(f"A discharge of {code} is taken as missing.")


def _check_maxima(record: FlowRecord, wanted: str) -> None:
    if len(record.maxima) > limits.ANNUAL_MAXIMA:
        raise InputError(Fault(f"more than the limit of {limits.ANNUAL_MAXIMA} annual maxima", record.reading.place))
    if wanted == DISCHARGE and min(record.maxima) < 0:
        cause = f"an annual maximum is {min(record.maxima):g}; list the codes for no value under missing"
        raise InputError(Fault(cause, record.reading.place))


def _unused_keys(record: FlowRecord, keys: FlowKeys) -> Iterator[Notice]:
    """Yields a notice for each key that the record turned out to have no use for."""
    if record.of_series:
        return
    if keys.coverage != USUAL_COVERAGE:
        yield TABLE_KEY_UNUSED(key="coverage", reason="the rows are peaks, and not a series")
    if keys.rows == "series":
        yield TABLE_KEY_UNUSED(key="rows", reason="the file's layout is one of annual peaks")
    if keys.year_starts and record.year_starts is None:
        yield TABLE_KEY_UNUSED(key="year_starts", reason="the rows are not all dated")
    elif record.year_starts and keys.year_starts not in (None, record.year_starts):
        month = calendar.month_name[record.year_starts]
        yield TABLE_KEY_UNUSED(key="year_starts", reason=f"the file has one peak for each year that starts in {month}")


def _table(path: Path, column: str | None, keys: FlowKeys, of_levels: bool) -> AgencyFile:
    sheets = read_sheets(path)
    shown = [s for s in sheets if (fold(s.name or "") == fold(keys.sheet) if keys.sheet else not s.hidden) and s.rows]
    found = agency_file(shown[0], str(path), keys, of_levels, keys.station) if len(shown) == 1 else None
    return found or AgencyFile(table_of_measurements(sheets, str(path), column, keys))


def read_flow_record(
    path: Path, column: str | None = None, keys: FlowKeys | None = None, unit: str | None = None, of: str = "discharge"
) -> FlowRecord:
    """Reads the annual maxima of a flow record.

    Args:
        path: A CSV, text or xlsx file: a series of daily or finer values, or a list of peaks.
        column: The column of values, if the file leaves a choice.
        keys: What the user states of the table and its years.
        unit: The unit of the values, if the user states it.
        of: `discharge` for maxima in m³/s, or `level` for maxima in m.

    Raises:
        InputError: If the file cannot be read, or leaves a choice that no key settles.
    """
    keys = keys or FlowKeys()
    wanted = LEVEL if of == "level" else DISCHARGE
    found = _table(path, column, keys, wanted == LEVEL)
    table = found.table
    position = None
    if column:
        position = chosen_column(table, column)
    elif len(found.columns) == 1:
        position = found.columns[0]
    clock = clock_of(table, position)
    if position is None:
        position = chosen_column(table, None, found.columns or flow_columns(table, clock, wanted))
    table = one_station(table, clock, position, keys.station, keys.rows == "peaks")
    if not table.layout and not (clock.has_days and len(table.rows) > _LONGEST_RECORD):
        table = single_measurements(table, position)
    table, days = _with_days(table, clock, position) if clock.has_days else (table, None)
    if clock.date is None:
        table = table.without_dates()
    values = _values(found, table, position, unit, wanted)
    if wanted == DISCHARGE and (mended := _without_negative(table, position, values)):
        values = _values(found, mended, position, unit, wanted)
    if days is None:
        years = clock.years(table) if clock.date is None else [None] * len(table.rows)
        record = _of_undated(with_far_values_doubted(values), years, keys)
    elif found.water_year:
        years = _year_of(days, found.water_year).tolist()
        record = _of_peaks(values, years, found.water_year, as_they_are=True)
    else:
        moments = clock.moments(table)
        record = _of_dated(values, days, len(moments) - len(set(moments)), keys)
    _check_maxima(record, wanted)
    return replace(record, reading=record.reading.with_doubts(*_unused_keys(record, keys)))
