"""Telling the stations of a table apart, so that the floods of several rivers are never pooled."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import combinations, groupby

from pmcd_ot.errors import InputError, Remedy, nearest, suggestion
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reading.flows.clock import Clock
from pmcd_ot.reading.flows.quantity import NAMES, OTHER_QUANTITY
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import as_text, heading, is_quantity
from pmcd_ot.reading.tables.header import STATION_WORDS
from pmcd_ot.reading.tables.table import MOST_CHOICES, Table
from pmcd_ot.reading.tables.words import any_of, with_word, words

_PLAIN_NAMES = set(words("plain_station"))
_IDENTIFIER = any_of("identifier")
_KINDS = (*NAMES.values(), any_of("means"), with_word("minima"), any_of("maxima"))
_WRITTEN_YEAR = re.compile(r"\d{4}|\d\d$")
# A record with this many different days in a year, and none twice, is a series, and no list of peaks.
_DAYS_OF_A_SERIES = 100
# With fewer different times than this share of the rows, the times are not those of one station.
_MOST_DIFFERENT = 0.65
# Pairs of columns are tried among this many, for a station whose number has two parts.
_MOST_PAIRED = 8


def names_a_station(table: Table, column: int) -> bool:
    """Returns whether a column's heading says that it holds the names or numbers of stations."""
    name = heading(table.header.at(column))
    if not STATION_WORDS.search(name) or re.search(r"_(ht|height|area)", name):
        return False
    if any(pattern.search(name) for pattern in NAMES.values()):
        return False
    cells = [row.at(column) for row in table.rows[:400]]
    # In a table with one column for each station, `Station A` heads flows.
    has_words = 4 * sum(cell != "" and not is_quantity(cell) for cell in cells) > sum(cell != "" for cell in cells)
    return 2 * len(set(cells)) <= len(cells) or has_words or name in _PLAIN_NAMES


def _calendar_years(table: Table, clock: Clock) -> list[Hashable]:
    """Returns each row's year as it is written, or nothing if no column tells the time."""
    column = clock.parts.get("year", clock.date)
    texts = (table.text(row, column) for row in table.rows) if column is not None else ()
    return [found[0] if (found := _WRITTEN_YEAR.search(text)) else text for text in texts]


def _shared_times(table: Table, clock: Clock, of_peaks: bool) -> list[list[Hashable]]:
    """Returns the kinds of time, moments and years, that many rows share with another. One station's rows would not."""
    moments = clock.moments(table)
    times = [moments]
    if clock.has_days and not of_peaks and not table.layout:
        # Two rivers seldom peak on one day, but they do in one year. A water year may repeat a few calendar years.
        years = _calendar_years(table, clock)
        is_series = len(set(moments)) > 0.98 * len(moments) > _DAYS_OF_A_SERIES * len(set(years))
        if len(set(years)) < _MOST_DIFFERENT * len(years) and not is_series:
            times.append(years)
    return [kind for kind in times if len(kind) - len(set(kind)) > max(0.02 * len(kind), 1)]


def _tells_apart(cells: Sequence[Hashable], times: Sequence[Hashable]) -> bool:
    """Returns whether most of the rows that share their time with another differ in these cells."""
    repeats = len(times) - len(set(times))
    if len(set(cells)) > 0.6 * len(cells):
        return False
    return len(times) - len(set(zip(times, cells, strict=True))) < 0.5 * repeats


def _is_orderly(cells: Sequence[Hashable], times: Sequence[Hashable]) -> bool:
    """Returns whether the cells come in blocks or leave hardly any time twice, unlike labels that differ by chance."""
    blocks = sum(1 for _ in groupby(cells))
    return blocks == len(set(cells)) or len(set(zip(times, cells, strict=True))) >= 0.95 * len(times)


def _shares_times(cells: Sequence[Hashable], times: Sequence[Hashable]) -> bool:
    """Returns whether many rows that agree in these cells have the same time too."""
    return len(set(zip(times, cells, strict=True))) < _MOST_DIFFERENT * len(times)


def _station_columns(table: Table, clock: Clock, value: int, of_peaks: bool) -> tuple[list[int], bool]:
    """Returns the columns that tell stations apart, by their names or because rows of one time differ in them.

    The second item is whether it takes two of them together.
    """
    others = [i for i in range(table.width) if i != value and i not in clock.columns and i not in table.filtered]
    cells = {i: [row.at(i) for row in table.rows] for i in others}
    others = [i for i in others if len(set(cells[i])) > 1]
    found = [i for i in others if names_a_station(table, i)]
    found += [
        i for i in others if _IDENTIFIER.fullmatch(heading(table.title(i))) and 3 * len(set(cells[i])) <= len(cells[i])
    ]
    times = _shared_times(table, clock, of_peaks) if others else []
    # A column of remarks or of weather differs between two rows by chance.
    labels = [i for i in others if 2 * cells[i].count("") < len(cells[i])]
    if times and times[0] != clock.moments(table):
        labels = [i for i in labels if not OTHER_QUANTITY.search(heading(table.title(i)))]
    single = [i for i in labels if any(_tells_apart(cells[i], kind) for kind in times)]
    for kind in times:
        for first, second in combinations(labels[:_MOST_PAIRED], 2):
            pairs = list(zip(cells[first], cells[second], strict=True))
            needs_both = all(_shares_times(cells[i], kind) for i in (*single, first, second))
            if needs_both and _tells_apart(pairs, kind) and _is_orderly(pairs, kind):
                return [first, second], True
    return list(dict.fromkeys([*found, *single])), False


def _follow_each_other(table: Table, clock: Clock, column: int) -> bool:
    """Returns whether the stations have years of their own, as when a gauge was moved."""
    years = _calendar_years(table, clock)
    if not years:
        return False
    names = [row.at(column) for row in table.rows]
    moments = clock.moments(table)
    shared = len(set(zip(years, names, strict=True))) - len(set(years))
    most_shared = 0 if 2 * len(set(names)) > len(names) else min(len(set(names)), len(set(years))) - 1
    # The old and the new gauge may both have the year of the move.
    return shared <= most_shared and len(moments) - len(set(moments)) <= (1 if len(moments) > 4 else 0)


def _stations(table: Table, value: int, columns: Sequence[int]) -> list[tuple[str, ...]]:
    names = (tuple(table.text(row, i) for i in columns) for row in table.rows if row.at(value) != "")
    return [name for name in dict.fromkeys(names) if all(name)]


def _refusal(table: Table, columns: Sequence[int], stations: Sequence[tuple[str, ...]], may_name: bool) -> InputError:
    titles = " and ".join(f"'{table.title(column)}'" for column in columns)
    names = listed(".".join(station) for station in stations)
    cause = f"the column {titles} has" if len(columns) == 1 else f"the columns {titles} have"
    remedies: list[Remedy] = []
    # Cells such as `mean` and `max`, or `Flow` and `Level`, name no stations.
    are_kinds = all(any(kind.fullmatch(heading(station[0])) for kind in _KINDS) for station in stations)
    key = "station" if may_name and len(columns) == 1 and not are_kinds else "where"
    for station in stations[:MOST_CHOICES]:
        filters = table.keys.where | dict(zip(map(table.name_of, columns), station, strict=True))
        remedies.append({key: station[0] if key == "station" else filters})
    what = "kinds of value" if are_kinds else "stations"
    return table.refusal(f"{cause} {len(stations)} {what} ({names}). Choose one with the key `{key}`", *remedies)


def _named_station(table: Table, clock: Clock, value: int, station: str, likely: Sequence[int]) -> Table:
    others = [i for i in range(table.width) if i != value and i not in clock.columns]
    choices = [[column] for column in dict.fromkeys([*likely, *others])]
    if len(parts := re.split(r"[./ -]", station)) == 2:
        choices += map(list, combinations(dict.fromkeys([*likely, *others[:_MOST_PAIRED]]), 2))
    for columns in choices:
        own = [station] if len(columns) == 1 else parts
        # A station may be named in its first row only.
        rows, *second = (table.rows_named(i, [name], carried_down=True) for i, name in zip(columns, own, strict=True))
        if second:
            lines = {row.line for row in second[0]}
            rows = [row for row in rows if row.line in lines]
        if rows:
            titles = " and ".join(f"'{table.title(column)}'" for column in columns)
            table = replace(table.only(rows, "another station"), filtered=table.filtered.union(columns))
            return table.with_note(f"Only the station {station} of the column {titles} is read.")
    pattern = rf"(?<!\w)0*{re.escape(station)}(?!\w)"
    if not likely and any(re.search(pattern, " ".join(map(as_text, r.cells)), re.IGNORECASE) for r in table.above):
        return table
    named = likely or [i for i in others if names_a_station(table, i)]
    known = [name for column in named for (name,) in _stations(table, value, [column])[:1000]]
    near = nearest(station, known)
    advice = suggestion(station, known) or "; if it has a column of its own, use the key column"
    cause = f"there is no station '{station}'{advice}"
    raise table.refusal(cause, *({"station": name} for name in ([near] if near else known[:MOST_CHOICES])))


def one_station(table: Table, clock: Clock, value: int, station: str | None, of_peaks: bool) -> Table:
    """Returns the rows of one station.

    Args:
        table: The table.
        clock: Its columns of time.
        value: The position of its column of flows.
        station: The name or number that the user gives.
        of_peaks: Whether the user states that the rows are peaks, of which a year may then have several.

    Raises:
        InputError: If there are several stations and the keys do not choose one, or the named one is not there.
    """
    columns, together = _station_columns(table, clock, value, of_peaks)
    if station is not None:
        table = _named_station(table, clock, value, station, columns)
        columns, together = _station_columns(table, clock, value, of_peaks)
        # The user has chosen, so it takes clear signs to ask again.
        times = _shared_times(table, clock, of_peaks)
        if not together:
            columns = [
                i for i in columns if any(_is_orderly([row.at(i) for row in table.rows], kind) for kind in times)
            ]
    for group in [columns] if together else [[column] for column in columns]:
        stations = _stations(table, value, group)
        if len(stations) < 2:
            continue
        if together or not _follow_each_other(table, clock, group[0]):
            raise _refusal(table, group, stations, may_name=station is None)
        names = listed(name for (name,) in stations)
        return table.with_doubts(
            codes.STATIONS_JOINED(column=table.title(group[0]), count=len(stations), stations=names)
        )
    return table
