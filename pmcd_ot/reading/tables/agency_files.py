"""The layouts in which SMHI, GRDC, USGS and NRFA deliver flow records."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import Row, Sheet, as_text, heading
from pmcd_ot.reading.tables.dates import dates_in
from pmcd_ot.reading.tables.header import HEADER_DEPTH
from pmcd_ot.reading.tables.table import Table, TableKeys, table_under

OCTOBER = 10
# What USGS writes in place of a daily value, and its codes for peaks that do not belong in a plain fit.
_USGS_GAPS = {"ice", "eqp", "ssn", "dis", "bkw", "fld", "rat", "mnt", "dry", "zfl", "pr", "tst", "***"}
_USGS_PEAK_CODES = {
    "1": "a daily mean",
    "3": "raised by a dam failure",
    "4": "less than the value given",
    "7": "a historic peak from outside the gauged years",
    "8": "greater than the value given",
    "O": "not from systematic gauging",
}


@dataclass(frozen=True)
class AgencyFile:
    """A table, with what its layout tells of it.

    `columns` may hold the wanted quantity, in `unit`. `water_year` is the first month of the year if the rows are
    annual peaks.
    """

    table: Table
    columns: Sequence[int] = ()
    unit: str | None = None
    water_year: int | None = None


def _header_index(rows: Sequence[Row], pattern: str) -> int | None:
    return next((i for i, row in enumerate(rows[:HEADER_DEPTH]) if re.match(pattern, heading(row.at(0)))), None)


def _under(sheet: Sheet, header: Sequence[str], rows: Sequence[Row], name: str, keys: TableKeys) -> Table:
    """Returns the table of rows that have no header of their own."""
    return table_under(replace(sheet, rows=[Row(0, list(header)), *rows]), 0, name, keys)


def _is_usgs_header(row: Row) -> bool:
    names = [heading(cell) for cell in row.cells if isinstance(cell, str) and cell[:1] != "#"]
    return (
        "peak_va" in names
        or any(re.fullmatch(r"x?\d*_0006[05](_\d{5})?", name) for name in names)
        or names[:2] == ["agency_cd", "site_no"]
    )


def _usgs_site(sheet: Sheet, name: str, station: str | None) -> Sheet:
    """A file of several sites repeats its header for each, with other columns. Returns the block of one."""
    starts = [i for i, row in enumerate(sheet.rows) if row.cells[0] == "agency_cd"]
    if len(starts) < 2:
        return sheet
    blocks = {}
    for start, end in zip(starts, [*starts[1:], len(sheet.rows)], strict=True):
        rows = [row for row in sheet.rows[start:end] if not row.is_marked]
        if len(rows) > 2:
            blocks[as_text(rows[2].at(1))] = rows
    chosen = [rows for site, rows in blocks.items() if station is None or site.lstrip("0") == station.lstrip("0")]
    if len(chosen) != 1:
        raise InputError(Fault(f"the file has the stations {listed(blocks)}; name one with station", name))
    return replace(sheet, rows=chosen[0])


def _usgs_peaks(table: Table, of_levels: bool) -> AgencyFile:
    day = table.column("peak_dt")
    qualifiers = table.column("peak_cd")
    # An unknown month or day is written as 00.
    rows = [
        row._replace(cells=[re.sub("-00", "-01", as_text(c)) if i == day else c for i, c in enumerate(row.cells)])
        for row in table.rows
    ]
    table = replace(table, rows=rows, layout="USGS peaks")
    if not of_levels:  # the codes are about the discharge
        unconfirmed = [row for row in rows if row.line not in table.keys.keep_lines]
        for code, meaning in _USGS_PEAK_CODES.items():
            if lines := [row.line for row in unconfirmed if code in table.text(row, qualifiers).split(",")]:
                table = table.with_doubts(
                    codes.USGS_PEAK_QUALIFIED(lines=listed(lines), meaning=meaning, usgs_code=code)
                )
    column = table.column("gage_ht" if of_levels else "peak_va")
    return AgencyFile(table, [] if column is None else [column], "ft" if of_levels else "ft³/s", OCTOBER)


def _usgs(sheet: Sheet, name: str, keys: TableKeys, of_levels: bool, station: str | None) -> AgencyFile | None:
    if not any(map(_is_usgs_header, sheet.rows[:HEADER_DEPTH])):
        return None
    sheet = _usgs_site(sheet, name, station)
    index = next(i for i, row in enumerate(sheet.rows) if _is_usgs_header(row))
    table = table_under(sheet, index, name, _with_point(keys, sheet))
    if "peak_va" in map(heading, table.header.cells):
        return _usgs_peaks(table, of_levels)
    code = "_00065" if of_levels else "_00060"
    titles = [heading(cell) for cell in table.header.cells]
    columns = [i for i, title in enumerate(titles) if code in title and not title.endswith("_cd")]
    if len(columns) > 1:  # the daily minimum is never the flood
        columns = [i for i in columns if not titles[i].endswith("_00002")] or columns
    elif columns and titles[columns[0]].endswith("_00002"):
        table = table.with_doubts(codes.DAILY_MINIMA())
    if not columns:
        cause = f"no column has the code {code[1:]} of USGS for {'stage' if of_levels else 'discharge'}"
        raise InputError(table.fault(table.header, None, cause))
    table = replace(table, layout="USGS series", gaps=frozenset(_USGS_GAPS))
    return AgencyFile(table, columns, "ft" if of_levels else "ft³/s")


def _with_point(keys: TableKeys, sheet: Sheet) -> TableKeys:
    """The agencies write decimal points. A file that a spreadsheet has saved again may have commas."""
    has_commas = any(re.fullmatch(r"\d+,\d+", as_text(cell)) for row in sheet.rows[-50:] for cell in row.cells[1:5])
    return keys if keys.decimal or has_commas else keys.model_copy(update={"decimal": "point"})


def _nrfa_sections(sheet: Sheet) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for row in sheet.rows:
        if title := re.fullmatch(r"\[(.*)\]", as_text(row.at(0))):
            rows = sections.setdefault(title[1].strip().lower(), [])
        else:
            rows.append(row)
    return sections


def _nrfa_maxima(sheet: Sheet, name: str, keys: TableKeys, of_levels: bool) -> AgencyFile | None:
    if not any(as_text(row.at(0)).lower() == "[am values]" for row in sheet.rows[:HEADER_DEPTH]):
        return None
    if sheet.name is None and not sheet.delimiter:  # too few rows of values to outvote the headings
        sheet = replace(sheet, rows=[Row(r.line, re.split(" *, *", as_text(r.at(0)))) for r in sheet.rows])
    sections = _nrfa_sections(sheet)
    table = _under(sheet, ("date", "flow", "stage"), sections["am values"], name, _with_point(keys, sheet))
    first = 1 if any("calendar" in row.text.lower() for row in sections.get("am details", [])) else OCTOBER
    rejected = []
    for row in sections.get("am rejected", []):
        years = re.findall(r"\d+", row.text)
        if len(years) not in (1, 2) or any(len(year) != 4 for year in years):
            raise InputError(Fault("expected the first and the last rejected year", name, row.line))
        rejected.append(range(int(years[0]), int(years[-1]) + 1))
    gone = []
    for row, day in zip(table.rows, dates_in(table, 0), strict=True):
        # The water year, named for its start, begins at 09:00.
        early = first == OCTOBER and re.search(r"-10-01[ T]0[0-8]:", table.text(row, 0))
        if day is None or row.line in keys.keep_lines:
            continue
        water_year = day.year - 1 if day.month < first or early else day.year
        if any(water_year in years for years in rejected):
            gone.append(row)
    table = replace(table.without(gone, "NRFA rejects this year"), layout="NRFA annual maxima")
    return AgencyFile(table, [2 if of_levels else 1], "m" if of_levels else "m³/s", first)


def _nrfa_series(sheet: Sheet, name: str, keys: TableKeys) -> AgencyFile | None:
    """The daily files start with rows such as `dataType,units,m3/s`, and have no header."""
    top = [row for row in sheet.rows[:100] if row.at(0) in ("file", "database", "station", "dataType", "data")]
    units = [as_text(row.at(2)) for row in top if (row.at(0), row.at(1)) == ("dataType", "units")]
    if not units:
        return None
    table = _under(sheet, ("date", "flow", "flag"), sheet.rows[len(top) :], name, _with_point(keys, sheet))
    return AgencyFile(replace(table, layout="NRFA daily flows"), [1], units[0])


def _grdc(sheet: Sheet, name: str, keys: TableKeys) -> AgencyFile | None:
    index = _header_index(sheet.rows, "yyyy_mm_dd$")
    if index is None or heading(sheet.rows[index].at(1)) != "hh:mm":
        return None
    table = replace(table_under(sheet, index, name, _with_point(keys, sheet)), layout="GRDC")
    columns = [i for i, cell in enumerate(table.header.cells[2:], 2) if heading(cell) not in ("flag", "")]
    filled = [i for i in columns if any(not table.text(row, i).startswith("-999") for row in table.rows)]
    return AgencyFile(table, filled or columns)


def _smhi(sheet: Sheet, name: str, keys: TableKeys) -> AgencyFile | None:
    parameter = _header_index(sheet.rows, "parameternamn$")
    index = _header_index(sheet.rows, "datum|fran_datum")
    if parameter is None or index is None or index < parameter + 2:
        return None
    table = replace(table_under(sheet, index, name, _with_point(keys, sheet)), layout="SMHI")
    names = sheet.rows[parameter]
    values = sheet.rows[parameter + 1]
    unit = next((as_text(values.at(i)) for i, cell in enumerate(names.cells) if heading(cell) == "enhet"), None)
    column = table.column(as_text(values.at(0)))
    quality = table.column("kvalitet")
    if unchecked := sum(row.at(quality) == "O" for row in table.rows):
        table = table.with_note(f"SMHI marks {unchecked} values as unchecked (O); they are counted.")
    return AgencyFile(table, [] if column is None else [column], unit or None)


def agency_file(sheet: Sheet, name: str, keys: TableKeys, of_levels: bool, station: str | None) -> AgencyFile | None:
    """Recognises the layout of an agency.

    Args:
        sheet: The file's rows.
        name: The file's name, for messages.
        keys: What the user states of the table.
        of_levels: Whether water levels are wanted, and not discharges.
        station: The station that the user names, if any.

    Returns:
        None if the file has none of the known layouts.

    Raises:
        InputError: If it has one, but is damaged or holds several stations.
    """
    return (
        _usgs(sheet, name, keys, of_levels, station)
        or _nrfa_maxima(sheet, name, keys, of_levels)
        or _nrfa_series(sheet, name, keys)
        or _grdc(sheet, name, keys)
        or _smhi(sheet, name, keys)
    )
