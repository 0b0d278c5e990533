"""What the agencies' layouts need beyond their description in `layouts.yaml`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from pmcd_ot.errors import Fault, InputError, Remedy
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.notices.codes.tables import COLUMN_ASSUMED
from pmcd_ot.reading.flows.layouts import AgencyFile, Layout, Wanted, layouts, lines_of, read_layout, search, with_point
from pmcd_ot.reading.flows.quantity import UNITS
from pmcd_ot.reading.flows.stations import names_a_station
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import Cell, Row, Sheet, as_text, heading, plain_label
from pmcd_ot.reading.tables.column import numeric_columns
from pmcd_ot.reading.tables.dates import dates_in
from pmcd_ot.reading.tables.table import MOST_CHOICES, Table
from pmcd_ot.reading.units import converts

OCTOBER = 10
_ZRXP_STATION = re.compile(r"(?:^#|[|;]\*[|;]) ?(?:SANR|SNAME|REXCHANGE|TSPATH)([^|;\n]+)", re.MULTILINE)


@dataclass(frozen=True)
class _Series:
    """One of several series in a file, with its own header. `names` are those of its station."""

    rows: Sequence[Row]
    names: Sequence[str]


def _one_series(sheet: Sheet, series: Sequence[_Series], wanted: Wanted) -> Sheet:
    """Returns the series that the keys choose."""
    first = wanted.keys.first_line or 0
    last = wanted.keys.last_line or sheet.rows[-1].line
    chosen = [item for item in series if item.rows[-1].line >= first and item.rows[0].line <= last] or series
    if wanted.station:
        own = plain_label(wanted.station)
        chosen = [item for item in chosen if own in map(plain_label, item.names)]
    if len(chosen) == 1:
        return replace(sheet, rows=chosen[0].rows)
    offered = chosen or series
    names = list(dict.fromkeys(item.names[0] for item in offered if item.names))
    remedies: list[Remedy] = [{"station": name} for name in names[:MOST_CHOICES]]
    cause = f"the file has the stations {listed(names)}. Choose one with the key `station`"
    if len(chosen) > max(len(names), 1):
        cause = f"the file has {len(chosen)} series; give the lines of one"
        remedies = [{"first_line": s.rows[0].line, "last_line": s.rows[-1].line} for s in chosen[:MOST_CHOICES]]
    elif not names:
        cause = "the file names no station; leave out the key station"
    raise InputError(Fault(cause, wanted.file, remedies=remedies))


def _usgs_site(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    """A file of several sites repeats its header for each, with other columns."""
    starts = [i for i, row in enumerate(sheet.rows) if row.cells[0] == "agency_cd"]
    if len(starts) > 1:
        sites = []
        for start, end in zip(starts, [*starts[1:], len(sheet.rows)], strict=True):
            rows = [row for row in sheet.rows[start:end] if not row.is_marked]
            if len(rows) > 2:
                sites.append(_Series(rows, [as_text(rows[2].at(1))]))
        sheet = _one_series(sheet, sites, wanted)
    return read_layout(layout, sheet, wanted)


def _with_cells(row: Row, changes: dict[int | None, Cell]) -> Row:
    return row._replace(cells=[changes.get(index, cell) for index, cell in enumerate(row.cells)])


def _with_highest_levels(table: Table) -> Table:
    """Where the level was higher at another time than at the peak discharge, USGS gives that as `ag_gage_ht`."""
    level = table.column("gage_ht")
    highest = table.column("ag_gage_ht")
    qualifiers = table.column("gage_ht_cd")
    own_qualifiers = table.column("ag_gage_ht_cd")
    rows = []
    lines = []
    for row in table.rows:
        levels = [parse_number(row.at(i), table.mark, certain=True) for i in (highest, level) if is_number(row.at(i))]
        is_lower = len(levels) == 2 and levels[0] < levels[1]
        if row.at(highest) == "" or is_lower:
            rows.append(row)
        else:
            rows.append(_with_cells(row, {level: row.at(highest), qualifiers: row.at(own_qualifiers)}))
            lines.append(row.line)
    if not lines:
        return table
    return replace(table, rows=rows).with_note(f"In line {listed(lines)}, the year's highest level is ag_gage_ht.")


def _coded(table: Table, column: str, wanted: Sequence[str]) -> list[Row]:
    """Returns the rows that have one of these codes in a column."""
    position = table.column(column)
    return [row for row in table.rows if set(re.split("[, ]+", table.text(row, position))).intersection(wanted)]


def _qualified_peaks(table: Table, meanings: dict[str, dict[str, str]]) -> Iterator[Notice]:
    for column, by_code in meanings.items():
        for code, meaning in by_code.items():
            if lines := [row.line for row in _coded(table, column, [code]) if row.line not in table.keys.keep_lines]:
                yield codes.USGS_PEAK_QUALIFIED(lines=listed(lines), meaning=meaning, usgs_code=code)


def _with_changes_doubted(table: Table, layout: Layout, value: int) -> Table:
    """A fit needs floods of one river, so a record must not mix the years before and after a dam was built."""
    peaks = [row for row in table.rows if row.at(value) != ""]
    for change, marks in layout.changes.items():
        changed = [row for row in _coded(table, "peak_cd", marks) if row.at(value) != ""]
        if changed and len(changed) == len(peaks):
            table = table.with_note(f"USGS marks every peak as affected by {change}.")
        elif changed:
            year = re.search(r"\d{4}|$", table.text(changed[0], table.column("peak_dt")))
            doubt = codes.USGS_RIVER_CHANGED(
                change=change, year=year and year[0], line=changed[0].line, count=len(changed), total=len(peaks)
            )
            table = table.with_doubts(doubt)
    return table


def _usgs_peaks(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    found = _usgs_site(layout, sheet, wanted)
    table = found.table
    day = table.column("peak_dt")
    # An unknown month or day is written as 00.
    rows = [_with_cells(row, {day: table.text(row, day).replace("-00", "-01")}) for row in table.rows]
    table = replace(table, rows=rows)
    if wanted.of == "level":
        table = _with_highest_levels(table)
    table = table.with_doubts(*_qualified_peaks(table, layout.codes[wanted.of]))
    if found.columns:
        table = _with_changes_doubted(table, layout, found.columns[0])
    return replace(found, table=table, columns=found.columns[:1])


def _usgs_series(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    found = _usgs_site(layout, sheet, wanted)
    table = found.table
    if not found.columns and not wanted.column:
        what = "00065 of USGS for stage" if wanted.of == "level" else "00060 of USGS for discharge"
        other = "discharge" if wanted.of == "level" else "level"
        has_other = any(re.fullmatch(layout.columns[other], heading(cell)) for cell in table.header.cells)
        names = [table.name_of(i) for i in numeric_columns(table) if not names_a_station(table, i)]
        remedies = [{"of": other}] if has_other else [{"column": name} for name in names[:MOST_CHOICES]]
        raise InputError(table.fault(table.header, None, f"no column has the code {what}", *remedies))
    # The daily minimum is never the flood.
    columns = [i for i in found.columns if not heading(table.header.at(i)).endswith("_00002")]
    named = table.position(wanted.column, "column") if wanted.column else None
    if (found.columns and not columns) or (named in found.columns and named not in columns):
        return replace(found, table=table.with_doubts(codes.DAILY_MINIMA()))
    statistics = {heading(table.header.at(i))[-6:]: i for i in columns}
    if len(columns) == 2 and statistics.keys() == {"_00001", "_00003"} and not wanted.column:
        # The daily maxima are nearer the peaks, but have often been kept for fewer years than the means.
        counts = {i: sum(is_number(row.at(i)) for row in table.rows) for i in columns}
        maxima = statistics["_00001"]
        means = statistics["_00003"]
        chosen, rival = (maxima, means) if counts[maxima] >= 0.95 * counts[means] else (means, maxima)
        reason = f"'{table.title(rival)}' has the daily {'means' if rival == means else 'maxima of fewer days'}"
        doubt = COLUMN_ASSUMED(name=table.title(chosen), reason=reason)
        return replace(found, table=table.with_doubts(doubt), columns=[chosen])
    return replace(found, columns=columns)


def _nrfa_sections(sheet: Sheet) -> dict[str, list[Row]]:
    """Returns the rows of each section, with its title first."""
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for row in sheet.rows:
        if title := re.fullmatch(r"\[(.*)\]", as_text(row.at(0))):
            rows = sections.setdefault(title[1].strip().lower(), [])
        rows.append(row)
    return sections


def _nrfa_maxima(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    sections = _nrfa_sections(sheet)
    found = read_layout(layout, replace(sheet, rows=sections.get("am values", [])), wanted)
    table = found.table
    first = 1 if any("calendar" in row.text.lower() for row in sections.get("am details", [])) else OCTOBER
    rejected = []
    for row in sections.get("am rejected", [])[1:]:
        years = re.findall(r"\d+", row.text)
        if len(years) not in (1, 2) or any(len(year) != 4 for year in years):
            raise InputError(Fault("expected the first and the last rejected year", wanted.file, row.line))
        rejected.append(range(int(years[0]), int(years[-1]) + 1))
    gone = []
    for row, day in zip(table.rows, dates_in(table, 0), strict=True):
        # The water year, named for its start, begins at 09:00.
        early = first == OCTOBER and re.search(r"-10-01[ T]0[0-8]:", table.text(row, 0))
        if day is None or row.line in wanted.keys.keep_lines:
            continue
        water_year = day.year - 1 if day.month < first or early else day.year
        if any(water_year in years for years in rejected):
            gone.append(row)
    return replace(found, table=table.without(gone, "NRFA rejects this year"), water_year=first)


def _grdc(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    """Older files have the columns `Original` and `Calculated`, of which one is empty."""
    found = read_layout(layout, sheet, wanted)
    table = found.table
    filled = [i for i in found.columns if any(not table.text(row, i).startswith("-999") for row in table.rows)]
    return replace(found, columns=filled or found.columns)


def _smhi(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    """A small table above the data names the parameter, which heads its column, and gives its unit."""
    table = read_layout(layout, sheet, wanted).table
    index = next(i for i, line in enumerate(lines_of(sheet, sheet.rows)) if line.lower().startswith("parameternamn;"))
    names = sheet.rows[index]
    values = sheet.rows[index + 1]
    unit = next((as_text(values.at(i)) for i, cell in enumerate(names.cells) if heading(cell) == "enhet"), None)
    column = table.column(as_text(values.at(0)))
    quality = table.column("kvalitet")
    if unchecked := sum(row.at(quality) == "O" for row in table.rows):
        table = table.with_note(f"SMHI marks {unchecked} values as unchecked (O); they are counted.")
    if column is None:
        return AgencyFile(table)
    return AgencyFile(table, [column], {column: unit} if unit else {})


def _zrxp_blocks(sheet: Sheet) -> dict[str, list[Row]]:
    """Returns the rows under each different header, with that header first. `##` starts a comment."""
    blocks: dict[str, list[Row]] = {}
    header: list[Row] = []
    rows: list[Row] = []
    for row in sheet.rows:
        if not row.is_marked:
            if header:
                rows = blocks.setdefault("\n".join(" ".join(line.split()) for line in lines_of(sheet, header)), header)
                header = []
            rows.append(row)
        elif not as_text(row.at(0)).startswith("##"):
            header.append(row)
    return blocks


def _zrxp(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    """A file may have the series of many stations and quantities, each under a header of its own."""
    blocks = _zrxp_blocks(sheet)
    if not blocks:
        return read_layout(layout, sheet, wanted)
    fitting = [header for header in blocks if converts(search(layout.unit, header) or "", UNITS[wanted.of])]
    unstated = [header for header in blocks if not search(layout.unit, header)]
    series = [
        _Series(blocks[header], [name.strip() for name in _ZRXP_STATION.findall(header)])
        for header in [*fitting, *unstated] or blocks
    ]
    found = read_layout(layout, _one_series(sheet, series, wanted), wanted)
    table = found.table
    if len(blocks) > 1:
        table = table.with_note(f"Of the file's {len(blocks)} series, that from line {table.rows[0].line} is read.")
    return replace(found, table=table, answered=frozenset({"station"}))


def _without_superseded(table: Table) -> Table:
    """HidroWeb may have a month both as raw (1) and as checked (2) values."""
    level = table.column("NivelConsistencia")
    month = table.column("Data")
    checked = {(row.at(0), row.at(month)) for row in table.rows if table.text(row, level) == "2"}
    raw = [row for row in table.rows if table.text(row, level) == "1" and (row.at(0), row.at(month)) in checked]
    return table.without(raw, "the month has checked values too")


def _hidroweb(layout: Layout, sheet: Sheet, wanted: Wanted) -> AgencyFile:
    """Each row has the days of one month. Its `Maxima` is empty if a single day is missing, so the days are read."""
    table = _without_superseded(read_layout(layout, sheet, wanted).table)
    days = {
        int(name[-2:]): i
        for i, c in enumerate(table.header.cells)
        if re.fullmatch(r"(vazao|cota)\d\d", name := heading(c))
    }
    unit = "cm" if table.column("Cota01") is not None else "m³/s"
    month = table.column("Data")
    hour = table.column("Hora")
    if month is None or (wanted.column and table.position(wanted.column, "column") != table.column("Maxima")):
        return AgencyFile(table, units=dict.fromkeys(range(table.width), unit))
    table = replace(table, keys=wanted.keys.model_copy(update={"date_order": wanted.keys.date_order or "day_first"}))
    rows = []
    for row, first in zip(table.rows, dates_in(table, month), strict=True):
        start = first.isoformat()[:8] if first else table.text(row, month)
        cells = {day: row.at(column) for day, column in days.items() if row.at(column) != ""}
        rows += [Row(row.line, (row.at(0), f"{start}{day:02}", row.at(hour), cell)) for day, cell in cells.items()]
    if not rows:
        raise table.refusal("no day has a value")
    title = f"{table.title(min(days.values()))} to {table.title(max(days.values()))}"
    table = replace(
        table, header=Row(table.header.line, ("station", "date", "hour", title)), rows=rows, filtered=frozenset()
    )
    table = with_point(table).with_note("The days of each month are read, since Maxima is empty where one is missing.")
    return AgencyFile(table, [3], {3: unit}, answered=frozenset({"column"}))


_STEPS: dict[str, Callable[[Layout, Sheet, Wanted], AgencyFile]] = {
    "usgs_peaks": _usgs_peaks,
    "usgs_series": _usgs_series,
    "nrfa_maxima": _nrfa_maxima,
    "grdc": _grdc,
    "smhi": _smhi,
    "zrxp": _zrxp,
    "hidroweb": _hidroweb,
}


def agency_file(sheet: Sheet, wanted: Wanted) -> AgencyFile | None:
    """Returns the table of a sheet in an agency's layout, or None if it has none of the known ones.

    Raises:
        InputError: If it has one, but is damaged or holds several stations.
    """
    lines = lines_of(sheet, sheet.rows)
    layout = next((layout for layout in layouts() if layout.fits(lines)), None)
    if layout is None:
        return None
    read = _STEPS[layout.steps] if layout.steps else read_layout
    return read(layout, sheet, wanted)
