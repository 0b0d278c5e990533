"""The largest value of each year, from a series or a list of peaks, and the years that are incomplete."""

from __future__ import annotations

import calendar
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from pmcd_ot.errors import Fault, InputError, Remedy
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reading.flows.gaps import days_beside_gaps
from pmcd_ot.reading.flows.layouts import AgencyFile
from pmcd_ot.reading.record import LeftOut, Reading, in_runs, listed
from pmcd_ot.reading.schema import Count, Probability, Text, choice
from pmcd_ot.reading.tables.column import (
    Column,
)
from pmcd_ot.reading.tables.dates import MONTHS
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.tables.words import any_of
from pmcd_ot.reading.text import fold

Integers = NDArray[np.int64]

USUAL_COVERAGE = 0.95
# A list longer than this, in which each value follows the last so closely, is a series and not annual maxima.
LONGEST_RECORD = 300
_SERIAL_CORRELATION = 0.5
_MAXIMA = any_of("maxima")
_PEAKS: Remedy = {"rows": "peaks"}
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
    """Whether the rows are a series or the peaks of floods, if the dates do not show it."""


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


def year_of(days: NDArray[np.datetime64], first_month: int) -> Integers:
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


def _days_covered(days: NDArray[np.datetime64], period: float) -> tuple[NDArray[np.datetime64], NDArray[np.float64]]:
    """Returns each different period that has a value, and its length in days. `period` is their usual length."""
    if 28 <= period <= 31:
        months = np.unique(days.astype("datetime64[M]"))
        lengths = (months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")
        return months, lengths.astype(float)
    different = np.unique(days)
    return different, np.full(len(different), 1.0 if period <= 1 else 365.25 / round(365.25 / period))


def _of_series(
    column: Column, days: NDArray[np.datetime64], keys: FlowKeys, daily: bool, period: float = 1.0
) -> FlowRecord:
    """Returns the largest value of each year that has enough of its days. Each value stands for `period` days."""
    first_month = keys.year_starts or 1
    there = ~np.isnan(column.values)
    values = column.values[there]
    years = year_of(days[there], first_month)
    start = int(years.min())
    span = range(start, int(years.max()) + 1)
    largest = np.full(len(span), -np.inf)
    np.maximum.at(largest, years - start, values)
    periods, lengths = _days_covered(days[there], period)
    counts = np.bincount(year_of(periods, first_month) - start, lengths, len(span)).round().astype(np.int64)
    complete = {}
    short = []
    with_gaps = []
    for year, count, value in zip(span, counts.tolist(), largest.tolist(), strict=True):
        year_of_february = year + 1 if first_month > 2 else year
        length = 366 if calendar.isleap(year_of_february) else 365
        if count >= keys.coverage * length:
            complete[year] = value
            if count < length and period <= 1:
                with_gaps.append(f"{_year_name(year, first_month)} ({length - count})")
        else:
            short.append(YearLeftOut(year=year, days=count, largest=value if count else None))
    share = f"{100 * keys.coverage:g} %"
    if not complete:
        cause = (
            f"no year has {share} of its days; give the key coverage, or `rows: peaks` if each row is a flood's peak"
        )
        usual = int(np.median(counts[counts > 0])) * 90 // 366 / 100
        remedies = [{"coverage": usual}, _PEAKS] if usual else [_PEAKS]
        raise InputError(Fault(cause, column.reading.place, remedies=remedies))
    series = "daily series" if daily else "series"
    reading = column.reading.with_notes(
        f"The {series} from {days.min()} to {days.max()} gives {len(complete)} annual maxima, "
        f"for years that start in {calendar.month_name[first_month]}."
    )
    if short:
        names = (f"{_year_name(item.year, first_month)} ({item.days} days)" for item in short)
        reading = reading.with_notes(f"Years with under {share} of their days are left out: {listed(names, 200)}.")
    if with_gaps:
        reading = reading.with_notes(f"These years count, although they lack some days: {listed(with_gaps, 20)}.")
    beside_gaps = days_beside_gaps(days[there], values, largest[years - start], first_month)
    if cut := [day for day in beside_gaps if year_of(day, first_month) in complete]:
        reading = reading.with_doubts(codes.GAP_IN_FLOOD(days=listed(cut)))
    zeros = np.bincount(years[values == 0] - start, minlength=len(span))
    gaps = dict(zip(span, (zeros + 365 - counts).tolist(), strict=True))
    reading = reading.with_doubts(*_doubts_of_years(complete, short, gaps, first_month))
    return FlowRecord(
        tuple(complete.values()), tuple(complete), reading, first_month, tuple(short), daily, of_series=True
    )


def of_peaks(column: Column, years: Sequence[int | None], first: int | None, as_they_are: bool = False) -> FlowRecord:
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
    reading = reading.with_notes(f"The rows are taken as {len(kept)} annual maxima.")
    return FlowRecord(tuple(column.values[kept].tolist()), tuple(years[i] for i in kept), reading, first)


def _water_year(days: NDArray[np.datetime64]) -> int:
    """Returns the first month of the years in which a list has one peak each, or else January."""
    repeats = {
        month: len(days) - len(np.unique(year_of(days, month))) for month in (1, 10, 9, 11, 8, 7, 4, 6, 5, 3, 2, 12)
    }
    best = min(repeats, key=repeats.__getitem__)
    return best if repeats[best] <= 0.2 * len(days) else 1


def steps_between(days: NDArray[np.datetime64]) -> Integers:
    """Returns the days from each different date to the next."""
    return np.diff(np.unique(days)).astype(np.int64)


def _period(days: NDArray[np.datetime64]) -> float | None:
    """Returns the days between values that come at even steps of up to a season, or None if they do not."""
    steps = steps_between(days)
    step = float(np.median(steps)) if len(steps) else 0.0
    if step <= 1 or (step < 100 and np.mean(abs(steps - step) <= 0.1 * step) > 0.7):
        return step
    # Monthly maxima may be dated on the days of their peaks.
    months = np.diff(np.unique(days.astype("datetime64[M]"))).astype(np.int64)
    is_monthly = len(months) >= max(0.95 * len(steps), 11) and np.mean(months == 1) > 0.8
    return 30.0 if is_monthly else None


def _of_dated_peaks(column: Column, days: NDArray[np.datetime64], keys: FlowKeys) -> FlowRecord:
    first = keys.year_starts or _water_year(days[~np.isnan(column.values)])
    return of_peaks(column, year_of(days, first).tolist(), first)


def _of_periods(column: Column, days: NDArray[np.datetime64], keys: FlowKeys, period: float, daily: bool) -> FlowRecord:
    """Returns the annual maxima of the maxima of days, weeks or months. Years that lack some are left out.

    If most years lack some, the values may be those of the floods alone, or of their season. Then all years count.
    """
    if keys.coverage != USUAL_COVERAGE:
        return _of_series(column, days, keys, daily, period)
    years = len(np.unique(year_of(days[~np.isnan(column.values)], keys.year_starts or 1)))
    complete = 0
    with suppress(InputError):  # no year is complete
        record = _of_series(column, days, keys, daily, period)
        complete = len(record.maxima)
    if 2 * complete >= years:
        return record
    record = _of_dated_peaks(column, days, keys)
    doubts = [codes.SHORT_YEARS_COUNTED(short=years - complete, count=years)] if period > 1 or complete else []
    return replace(record, reading=record.reading.with_doubts(*doubts))


def _has_daily_values(days: NDArray[np.datetime64]) -> bool:
    """Returns whether over a tenth of the days have a single value, so that some years have no finer ones."""
    counts = np.unique(days, return_counts=True)[1]
    return bool(np.mean(counts == 1) > 0.1)


def of_dated(
    column: Column, days: NDArray[np.datetime64], moments: Sequence[Hashable], keys: FlowKeys, found: AgencyFile
) -> FlowRecord:
    """`moments` are what two rows share if they have the same date and time."""
    period = _period(days)
    place = column.reading.place
    different = np.arange(len(days))
    times = len(set(moments))
    if times < len(days):  # a row that merely stands twice does no harm
        rows = zip(moments, np.nan_to_num(column.values).tolist(), strict=True)
        different = np.array(list({row: index for index, row in enumerate(rows)}.values()))
    repeats = len(different) - times
    daily = _has_daily_values(days[different])
    if keys.rows == "series" or (keys.rows is None and period is not None and period <= 1):
        if repeats > 0.02 * len(days) and keys.rows is None:
            cause = f"{repeats} rows repeat the time of another."
            cause += " If several stations are mixed, choose one with the key where"
            cause += "; if they are one station's, give rows: series"
            raise InputError(Fault(cause, place, remedies=[{"rows": "series"}]))
        return _of_series(column, days, keys, daily)
    if period is None:
        return _of_dated_peaks(column, days, keys)
    # An agency's daily values are means, whatever the case calls them.
    daily = daily and period <= 1 and bool(found.table.layout) and not found.of_maxima
    is_even = np.mean(abs(steps_between(days) - period) <= 0.1 * period) > 0.7 if period > 1 else True
    if keys.rows is None and is_even and not found.of_maxima:
        apart = f"the values are {period:g} days apart"
        if not _MAXIMA.search(fold(column.reading.column or "")):
            cause = f"{apart}, and miss the floods between; give a daily series"
            cause += ", or rows: peaks if each is the largest of its period"
            raise InputError(Fault(cause, place, remedies=[_PEAKS]))
        column = column.with_doubts(codes.ROWS_TAKEN_AS_PEAKS(reason=apart))
    return _of_periods(column, days, keys, period, daily)


def _follow_each_other(values: Sequence[float]) -> bool:
    """Returns whether each value is close to the last, as in a series. A list sorted by size does not count."""
    steps = np.diff(values)
    if len(values) < _FEWEST_FOR_CORRELATION or np.all(steps >= 0) or np.all(steps <= 0):
        return False
    ranks = np.argsort(np.argsort(values, kind="stable"))
    return bool(np.corrcoef(ranks[1:], ranks[:-1])[0, 1] > _SERIAL_CORRELATION)


def _of_years_of_values(column: Column, years: Sequence[int | None], keys: FlowKeys) -> FlowRecord | None:
    """Returns the annual maxima of days or months that have only their year; None if the rows are not such."""
    there = np.flatnonzero(~np.isnan(column.values)).tolist()
    counts = Counter(years[index] for index in there)
    runs = [year for year, _ in groupby(years[index] for index in there)]
    usual = max(counts.values())
    # Years that start again are those of another station.
    if None in counts or len(runs) > len(counts) or usual not in (12, 52, 53, 365, 366):
        return None
    whole = {year for year, count in counts.items() if count >= keys.coverage * usual}
    if 2 * len(whole) < len(counts):
        return None
    largest: dict[int | None, float] = {}
    for index in there:
        largest[years[index]] = max(largest.get(years[index], -np.inf), float(column.values[index]))
    short = [
        YearLeftOut(year, counts[year] * 365 // usual, largest[year]) for year in runs if year and year not in whole
    ]
    kept = [year for year in runs if year in whole]
    reading = column.reading.with_notes(f"Years of up to {usual} values give {len(kept)} annual maxima.")
    if short:
        reading = reading.with_notes(f"Years that lack values are left out: {listed(item.year for item in short)}.")
    if keys.rows is None:
        reading = reading.with_doubts(codes.ROWS_TAKEN_AS_PEAKS(reason="the values have no dates"))
    maxima = tuple(largest[year] for year in kept)
    return FlowRecord(maxima, tuple(kept), reading, None, tuple(short), of_daily_values=usual > 300, of_series=True)


def of_undated(column: Column, years: Sequence[int | None], keys: FlowKeys, dates: Sequence[Remedy]) -> FlowRecord:
    """`dates` are the keys that would date the rows."""
    if keys.rows != "series" and (record := _of_years_of_values(column, years, keys)):
        return record
    counts = Counter(year for year in years if year is not None)
    values = column.numbers
    follow = not counts and _follow_each_other(values)
    crowded = counts.total() > 5 * len(counts) or (follow and len(values) > LONGEST_RECORD)
    if keys.rows == "series" or (crowded and keys.rows is None):
        cause = f"the {len(values)} values look like a series, but no column has dates such as 2001-12-31"
        advice = (
            "add one or name it with date_columns or date_format, or give rows: peaks if they are the peaks of floods"
        )
        raise InputError(Fault(f"{cause}; {advice}", column.reading.place, remedies=dates or [_PEAKS]))
    # With water years, a calendar year may have two peaks; another year then has none.
    shifted = len(counts) < counts.total() <= max(counts) - min(counts) + 2 and max(counts.values()) < 3
    record = of_peaks(column, years, None, as_they_are=shifted)
    doubts = [codes.YEARS_STAND_TWICE()] if shifted else []
    if keys.rows is None and (follow or (len(values) > LONGEST_RECORD and not counts)):
        doubts.append(codes.UNDATED_VALUES(count=len(values)))
    return replace(record, reading=record.reading.with_doubts(*doubts))
