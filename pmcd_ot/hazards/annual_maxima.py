"""Reading a flow record: from its file to its annual maxima."""

from __future__ import annotations

import calendar
import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.notices.codes.tables import TABLE_KEY_UNUSED
from pmcd_ot.reading.flows.agencies import agency_file
from pmcd_ot.reading.flows.clock import Clock, clock_of, likely_date_columns, stray_rows
from pmcd_ot.reading.flows.layouts import AgencyFile, Wanted, known_start
from pmcd_ot.reading.flows.maxima import (
    LONGEST_RECORD,
    USUAL_COVERAGE,
    FlowKeys,
    FlowRecord,
    of_dated,
    of_peaks,
    of_undated,
    steps_between,
    year_of,
)
from pmcd_ot.reading.flows.quantity import (
    DISCHARGE,
    LEVEL,
    UNITS,
    doubt_of_levels,
    doubt_of_means,
    doubt_of_part,
    flow_columns,
    names_another_quantity,
    names_daily_values,
    rows_of_quantity,
)
from pmcd_ot.reading.flows.stations import names_a_station, one_station
from pmcd_ot.reading.flows.wide import in_one_column, with_single_part_doubted
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import heading, is_quantity, shape
from pmcd_ot.reading.tables.column import (
    Column,
    far_values,
    named_measurements,
    numbers_in,
    only_measurements,
    single_measurements,
    table_of_measurements,
)
from pmcd_ot.reading.tables.finding import read_sheets
from pmcd_ot.reading.tables.oddities import rejected_rows, values_at_a_limit
from pmcd_ot.reading.tables.passed_over import unread_words
from pmcd_ot.reading.tables.rewriting import likely_date_formats
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.unit_labels import BESIDE_UNIT, Origin, UnitLabel
from pmcd_ot.reading.tables.words import any_of
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts

_RETURN_PERIOD = any_of("return_period")


def _with_days(table: Table, clock: Clock, value: int) -> tuple[Table, NDArray[np.datetime64] | None]:
    """Returns the rows that have a date, and their dates; or, for a list of peaks that lacks some, all rows."""
    texts = (table.text(row, clock.columns[0]) for row in table.rows[:1000])
    years = {found[0] for text in texts if (found := re.search(r"\d{4}|\d\d$", text))}
    days = clock.days(table, year_suffices=len(years) >= 0.5 * len(table.rows))
    ordinals = np.array([day.toordinal() for day in days if day], dtype=np.int64)
    dates = (ordinals - datetime.date(1970, 1, 1).toordinal()).astype("datetime64[D]")
    undated = [row for row, day in zip(table.rows, days, strict=True) if day is None]
    valued = [row for row in undated if is_quantity(row.at(value))]
    column = clock.columns[0]
    if valued and (len(dates) < 2 or np.median(steps_between(dates)) > 100):
        return table, None
    if spoilt := [row for row in valued if shape(row.at(column)).startswith("9")]:
        raise table.refusal_of_rows([(row, f"'{row.at(column)}' is not a date") for row in spoilt], column)
    if lines := [row.line for row in valued if row.at(column) == ""]:
        table = table.with_doubts(codes.VALUE_WITHOUT_DATE(lines=listed(lines)))
    table = table.without(undated, "no date")
    if not table.layout:
        table = table.with_second_header_doubted(undated)
    strays = [] if table.layout else stray_rows(table, clock, dates)
    if rows := [table.rows[index] for index in strays]:
        doubt = codes.DATED_LINE_LEFT_OUT(lines=listed(row.line for row in rows))
        table = table.without(rows, "apart from the series, and out of its order").with_doubts(doubt)
    return table, np.delete(dates, strays)


def _with_first_rows_doubted(table: Table) -> Table:
    """Without headings, a line or two above the only break in a list may be a title, or may be historic floods."""
    if table.header.line or table.layout or table.keys.first_line or len(table.rows) < 5:
        return table
    breaks = [i for i, (row, below) in enumerate(pairwise(table.rows)) if below.line - row.line > 1]
    if breaks not in ([0], [1]) or table.keys.skip_lines or table.keys.keep_lines:
        return table
    return table.with_doubts(codes.FIRST_ROW_APART(line=table.rows[0].line))


def _has_periods(table: Table) -> bool:
    return any(_RETURN_PERIOD.search(heading(cell)) for cell in table.header.cells)


def _may_be_quantiles(table: Table, record: FlowRecord) -> bool:
    """Returns whether a short table has return periods. Observed floods may too, but each has a year of its own."""
    has_own_years = len(set(record.years) - {None}) == len(record.maxima) > 1
    return _has_periods(table) and len(table.rows) < 15 and not has_own_years


def _has_round_periods(table: Table) -> bool:
    """Returns whether a column of return periods has round ones, unlike the plotting positions of observed floods."""
    column = next(i for i, cell in enumerate(table.header.cells) if _RETURN_PERIOD.search(heading(cell)))
    periods = [table.text(row, column).replace(" ", "") for row in table.rows]
    return "100" in periods and sum(bool(re.fullmatch(r"(1|2|25|3|5)0*", p)) for p in periods) > 0.7 * len(periods)


def _values(
    found: AgencyFile, table: Table, position: int, unit: str | None, wanted: str, legend: UnitLabel | None
) -> Column:
    """Returns the column with all that is said of its unit, and not yet converted."""
    if unit is None and names_another_quantity(heading(found.quantity or table.header.at(position)), wanted):
        kind = "discharges" if wanted == DISCHARGE else "levels"
        table = table.with_doubts(codes.HEADING_OF_OTHER_QUANTITY(quantity=kind))
    if _has_periods(table) and table.keys.model_dump().get("rows") is None and _has_round_periods(table):
        cause = "this is a table of return periods, not of years; give its pairs as flood.quantiles"
        raise table.refusal(cause)
    column = numbers_in(table, position, unit)
    if position in found.units:
        legend = UnitLabel(found.units[position], Origin.LAYOUT, which=table.layout)
    if legend:
        column = replace(
            column, labels=(*(label for label in column.labels if label.is_own or label.origin in BESIDE_UNIT), legend)
        )
    if not column.numbers:
        raise InputError(Fault("the column has no values", column.reading.place))
    return column


def _converted(column: Column, wanted: str) -> Column:
    try:
        return column.converted(wanted)
    except InputError as error:
        other = LEVEL if wanted == DISCHARGE else DISCHARGE
        if not any(label.firm and converts(label.text, other) for label in column.labels):
            raise
        cause = f"these are {'levels; give `of: level`' if other == LEVEL else 'discharges; leave out `of: level`'}"
        remedies = [{"of": "level" if other == LEVEL else "discharge"}]
        raise InputError(
            replace(error.faults[0], cause=f"{cause}, or name another column", remedies=remedies)
        ) from None


def _without_negative(table: Table, position: int, column: Column) -> Table | None:
    """Returns the table with negative discharges as missing-value codes, or None if they are none.

    A series of inflows may have many negative values, but a list of peaks has none.
    """
    indices = np.flatnonzero(column.values < 0).tolist()
    negative = list(dict.fromkeys(table.text(table.rows[index], position) for index in indices))
    if not negative or table.keys.missing is not None:
        return None
    mended = replace(table, gaps=table.gaps.union(negative))
    if len(np.unique(column.values[column.values < 0])) == 1:
        return mended.with_note(f"A discharge of {negative[0]} is taken as missing.")
    if len(table.rows) > LONGEST_RECORD or 2 * len(indices) >= len(column.numbers):
        return None
    return mended.with_doubts(codes.NEGATIVE_PEAKS_LEFT_OUT(values=listed(negative)))


def _check_maxima(record: FlowRecord, wanted: str, keys: FlowKeys) -> None:
    if len(record.maxima) > limits.ANNUAL_MAXIMA:
        raise InputError(Fault(f"more than the limit of {limits.ANNUAL_MAXIMA} annual maxima", record.reading.place))
    if wanted == DISCHARGE and min(record.maxima) < 0:
        cause = f"an annual maximum is {min(record.maxima):g}; list the codes for no value under the key missing"
        negative = sorted({f"{value:g}" for value in record.maxima if value < 0})
        is_converted = record.reading.converted_to and record.reading.unit
        remedies = [] if is_converted else [{"missing": [*(keys.missing or []), *negative]}]
        raise InputError(Fault(cause, record.reading.place, remedies=remedies))


def _unused_keys(record: FlowRecord, keys: FlowKeys) -> Iterator[Notice]:
    """Yields a notice for each key that the record turned out to have no use for."""
    if keys.year_starts and record.year_starts is None:
        yield TABLE_KEY_UNUSED(key="year_starts", reason="the rows are not all dated")
    if record.of_series:
        return
    if keys.coverage != USUAL_COVERAGE:
        yield TABLE_KEY_UNUSED(key="coverage", reason="the rows are peaks, and not a series")
    if keys.rows == "series":
        yield TABLE_KEY_UNUSED(key="rows", reason="the file's layout is one of annual peaks")
    if record.year_starts and keys.year_starts not in (None, record.year_starts):
        month = calendar.month_name[record.year_starts]
        yield TABLE_KEY_UNUSED(key="year_starts", reason=f"the file has one peak for each year that starts in {month}")


def _table(path: Path, wanted: Wanted) -> AgencyFile:
    keys = wanted.keys
    sheets = read_sheets(path, keys, known_start)
    shown = [s for s in sheets if (fold(s.name or "") == fold(keys.sheet) if keys.sheet else not s.hidden) and s.rows]
    found = agency_file(shown[0], wanted) if len(shown) == 1 else None
    if found:
        return found
    table = table_of_measurements(sheets, wanted.file, wanted.column, keys)
    return AgencyFile(table if wanted.column else in_one_column(table))


def _columns(found: AgencyFile, column: str | None, unit: str) -> tuple[Table, int, Clock]:
    """Returns the position of the column of values, and the columns of time."""
    table = found.table
    if column and "column" not in found.answered:
        table, position = named_measurements(table, column)
        return with_single_part_doubted(table, position), position, clock_of(table, position)
    if len(found.columns) == 1:
        return table, found.columns[0], clock_of(table, found.columns[0])
    clock = clock_of(table, None)
    stations = [i for i in range(table.width) if names_a_station(table, i)]
    table, position = only_measurements(table, found.columns or flow_columns(table, [*clock.columns, *stations], unit))
    return table, position, clock


def _with_times_shown(column: Column, times: NDArray[np.datetime64] | Sequence[int | None]) -> Column:
    """Returns the column whose first rows are labelled with their dates or years, as those were understood."""
    indices = np.flatnonzero(~np.isnan(column.values)).tolist()
    rows = zip(column.reading.first_rows, indices, strict=False)
    shown = tuple(row if times[i] is None else row.model_copy(update={"label": str(times[i])}) for row, i in rows)
    return replace(column, reading=column.reading.model_copy(update={"first_rows": shown}))


def _record(
    found: AgencyFile, clock: Clock, column: Column, days: NDArray[np.datetime64] | None, keys: FlowKeys
) -> FlowRecord:
    table = found.table
    if days is None:
        years = clock.years(table) if clock.date is None else [None] * len(table.rows)
        dates = likely_date_columns(table, clock) if keys.date_columns else likely_date_formats(table)
        return of_undated(_with_times_shown(column, years), years, keys, dates)
    column = _with_times_shown(column, days)
    if found.water_year:
        return of_peaks(column, year_of(days, found.water_year).tolist(), found.water_year, as_they_are=True)
    return of_dated(column, days, clock.moments(table), keys, found)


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
        InputError: The file cannot be read, or leaves a choice that no key settles.
    """
    keys = keys or FlowKeys()
    wanted = UNITS[of]
    found = _table(path, Wanted(str(path), keys, of, column, keys.station))
    table, position, clock = _columns(found, column, wanted)
    table, legend = rows_of_quantity(table, wanted)
    station = None if "station" in found.answered else keys.station
    table = one_station(table, clock, position, station, keys.rows == "peaks")
    if not table.layout and not (clock.has_days and len(table.rows) > LONGEST_RECORD):
        table = single_measurements(table, position)
    table, days = _with_days(table, clock, position) if clock.has_days else (table, None)
    table = _with_first_rows_doubted(table).with_doubts(*unread_words(table, position, column, unit))
    if clock.date is None and keys.date_order:
        table = table.with_doubts(TABLE_KEY_UNUSED(key="date_order", reason="no column is read as dates"))
    values = _values(found, table, position, unit, wanted, legend)
    if wanted == DISCHARGE and (mended := _without_negative(table, position, values)):
        values = _values(found, mended, position, unit, wanted, legend)
    converted = _converted(values, wanted)
    record = _record(replace(found, table=table), clock, converted, days, keys)
    _check_maxima(record, wanted, keys)
    if not record.of_series and names_daily_values(table, position):
        record = replace(record, of_daily_values=True)
    # A dry year of a series, or of an agency's list, is no slip of the pen.
    is_typed = not (record.of_series or table.layout)
    odd_maxima = [*far_values(converted, record.maxima, is_typed), *values_at_a_limit(record.maxima, may_tie=False)]
    record = replace(record, reading=record.reading.with_doubts(*odd_maxima))
    doubts = [] if table.layout and record.of_series else [doubt_of_means(table, position, record.of_series)]
    if wanted == DISCHARGE:
        doubts.append(doubt_of_levels(table, position, values.labels, record.maxima))
        doubts.append(doubt_of_part(table, position))
    if _may_be_quantiles(table, record):
        doubts.append(codes.MAXIMA_MAY_BE_QUANTILES())
    if not table.layout:  # an agency's own marks are known to its layout
        doubts += rejected_rows(table, (~np.isnan(values.values)).tolist())
    return replace(record, reading=record.reading.with_doubts(*filter(None, doubts), *_unused_keys(record, keys)))
