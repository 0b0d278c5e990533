"""Finding a table in a CSV, text or xlsx file: its sheet, its header and its rows of data."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise, takewhile
from pathlib import Path
from statistics import median_high

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError, Remedy, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.numbers import is_number
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import DITTO, Row, Sheet, as_text, heading, is_dated, is_quantity, sample
from pmcd_ot.reading.tables.delimited import text_sheet
from pmcd_ot.reading.tables.header import (
    HEADER_DEPTH,
    STATION_WORDS,
    header_of_measurements,
    is_units_row,
    joined_header,
    matching_columns,
)
from pmcd_ot.reading.tables.keys import DELIMITERS, TableKeys
from pmcd_ot.reading.tables.passed_over import with_other_sheets_told
from pmcd_ot.reading.tables.rewriting import with_plain_dates, without_flags
from pmcd_ot.reading.tables.subheadings import gives_units, is_processing_row, subheadings_in
from pmcd_ot.reading.tables.table import MOST_CHOICES, Table, left_out
from pmcd_ot.reading.tables.workbook import workbook_sheets
from pmcd_ot.reading.text import decode, fold, read_bytes

# From a sheet's rows and the position of the first row of data, if it is stated, to the position of the header.
FindHeader = Callable[[Sequence[Row], int | None], int | None]
# From a file's text to its delimiter and the line in which its table starts, as far as its layout tells them.
KnownStart = Callable[[str], tuple[str | None, int]]

# `#4` is a label. `#2003` and `#12/05/2003` are rows that were commented out.
_NUMBERED_LABEL = re.compile(r"# ?(?!(1[89]|20)\d\d\b|\d+[-./]\d+[-./]\d)\d\S{0,9}")


def _decoded(data: bytes, name: str, encoding: str | None) -> str:
    try:
        return decode(data, name, encoding)
    except InputError as error:
        if encoding or re.search(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]", data):  # no code page makes these signs text
            raise
        remedies = [{"encoding": page} for page in ("cp1250", "cp1251", "cp1252")]
        raise InputError(replace(error.faults[0], remedies=remedies)) from None


def _text_sheet(data: bytes, name: str, keys: TableKeys, known_start: KnownStart | None) -> Sheet:
    text = _decoded(data, name, keys.encoding)
    delimiter, start = known_start(text) if known_start else (None, 1)
    if keys.delimiter:
        delimiter = DELIMITERS[keys.delimiter]
    start = keys.header_line or keys.first_line or start
    if keys.last_line:  # what stands below the table has no say in how it is divided
        lines = text.split("\n", keys.last_line)
        delimiter = delimiter or text_sheet("\n".join(lines[: keys.last_line]), name, None, start).delimiter or None
    return text_sheet(text, name, delimiter, start)


def read_sheets(path: Path, keys: TableKeys | None = None, known_start: KnownStart | None = None) -> list[Sheet]:
    """Returns the sheets of a workbook, or a text file as one sheet.

    Args:
        path: The file.
        keys: What the user states of the table.
        known_start: What the caller knows of the layouts of text files.

    Raises:
        InputError: The file cannot be read as either.
    """
    data = read_bytes(path, limits.TABLE_BYTES)
    name = str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Fault("this is an old or protected Excel file; save it as xlsx or CSV", name))
    # The rows hold no cycles, and looking for them among a million cells would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        if data.startswith(b"PK\x03\x04"):
            return workbook_sheets(data, name)
        return [_text_sheet(data, name, keys or TableKeys(), known_start)]
    finally:
        if collecting:
            gc.enable()


def _without_comments(table: Table) -> Table:
    marked = [row for row in table.rows if row.is_marked and row.line not in table.keys.keep_lines]
    if not marked:
        return table
    like_data = [row for row in marked if row.width > 1 and any(map(is_quantity, row.cells[1:]))]
    if len(marked) == len(table.rows):
        labelled = [r for r in marked if r.width > 1 and (_is_numbered(r) or not str(r.at(0)).startswith("# "))]
    else:
        labelled = [row for row in marked if row.width > 1 and _is_numbered(row)]
        if labelled:
            labels = listed(row.at(0) for row in labelled)
            note = f"{labels}: read as a label, not a comment. The key skip_lines leaves it out."
            table = table.with_note(note)
    lines = {row.line for row in labelled}
    if unsure := [row.line for row in like_data if row.line not in lines]:
        table = table.with_doubts(codes.ROW_TAKEN_FOR_COMMENT(lines=listed(unsure)))
    return table.without([row for row in marked if row.line not in lines], "a comment")


def _is_numbered(row: Row) -> bool:
    return bool(_NUMBERED_LABEL.fullmatch(str(row.at(0))))


def _with_dittos_filled(table: Table) -> Table:
    marks = {cell for row in table.rows for cell in row.cells if isinstance(cell, str) and len(cell) < 6}
    if not (marks := set(filter(DITTO.fullmatch, marks))):
        return table
    rows = list(table.rows)
    lines = []
    for index, row in enumerate(rows):
        if index and marks.intersection(row.cells):
            above = rows[index - 1]
            rows[index] = row._replace(cells=[above.at(i) if c in marks else c for i, c in enumerate(row.cells)])
            lines.append(row.line)
    if not lines:
        return table
    return replace(table, rows=rows).with_note(f"A ditto mark in line {listed(lines)} repeats the cell above it.")


def _with_second_table_doubted(table: Table, header: Row) -> Table:
    """A header that comes again is a page break, unless it has a new title above it."""
    known = {row.text for row in table.above}
    for title, row in pairwise(table.rows):
        if row.cells == header.cells and title.width == 1 < header.width and title.text not in known:
            if re.search(r"(?i)\b(page|sida|side|seite|pagina)\b", title.text) or row is table.rows[-1]:
                continue
            return table.with_doubts(codes.SECOND_TABLE(title=title.text, line=title.line))
    return table


def _is_divided_wrongly(row: Row, table: Table) -> bool:
    """Returns whether a cell just beyond the headings shows it. A flag or a note without a heading does no harm."""
    width = table.header.width
    beyond = as_text(row.at(width))
    if beyond == "":
        return False
    pairs = pairwise(map(as_text, row.cells[: width + 1]))
    splits = [bool(re.fullmatch(r"-?\d+", whole)) and decimals.isdecimal() for whole, decimals in pairs]
    # The header may end in empty cells, which then stand over the flags.
    has_room = len(row.cells) <= len(table.header.cells)
    if table.delimiter == "," and any(splits[-1:] if has_room or table.keys.header_line else splits):
        return True
    return is_quantity(beyond) and not has_room and not table.keys.header_line


def _refuse_long_rows(table: Table) -> None:
    width = table.header.width
    if not (table.delimiter and width):
        return
    long = [row for row in table.rows if len(row.cells) > width and _is_divided_wrongly(row, table)]
    if not long:
        return
    advice = {",": "; with decimal commas, separate the columns with semicolons", " ": "; use semicolons or tabs"}
    cause = f"more cells than the header has{advice.get(table.delimiter, '')}"
    remedies: list[Remedy] = []
    stated = replace(table, keys=table.keys.model_copy(update={"header_line": table.header.line}))
    if table.header.line and not any(_is_divided_wrongly(row, stated) for row in long):
        remedies.append({"header_line": table.header.line})
    if 2 * len(long) > len(table.rows):
        remedies.append({"header_line": 0, "first_line": table.rows[0].line})
    raise table.refusal_of_rows([(row, cause) for row in long], None, *remedies)


def _with_short_rows_doubted(table: Table) -> Table:
    """Where spaces divide cells that are not aligned, nothing shows which number a short row lacks."""
    if table.delimiter != " " or not table.header.line or not table.rows:
        return table
    usual = median_high(len(row.cells) for row in table.rows)
    full = next(row for row in table.rows if len(row.cells) == usual)
    short = [row for row in table.rows if 1 < len(row.cells) < usual and is_number(row.cells[-1])]
    if lines := [row.line for row in short if row.line not in table.keys.keep_lines and is_number(full.cells[-1])]:
        return table.with_doubts(codes.ROW_LACKS_CELL(lines=listed(lines)))
    return table


def _unused_kept_lines(keys: TableKeys, body: Sequence[Row]) -> Iterator[Notice]:
    kept = set(keys.keep_lines)
    if skipped := kept & set(keys.skip_lines):
        yield codes.KEPT_LINE_UNUSED(lines=listed(sorted(skipped)), reason="skip_lines leaves it out")
    if kept and (absent := kept - {row.line for row in body}):
        yield codes.KEPT_LINE_UNUSED(lines=listed(sorted(absent)), reason="the table has no such row under its header")


def _unused_text_keys(sheet: Sheet, keys: TableKeys) -> Iterator[Notice]:
    for key in ("delimiter", "encoding"):
        if sheet.name is not None and getattr(keys, key):
            yield codes.TABLE_KEY_UNUSED(key=key, reason="the file is a workbook")


def _position_of_line(rows: Sequence[Row], line: int) -> int:
    """Returns the position of the first row in this line or below it."""
    return next((i for i, row in enumerate(rows) if row.line >= line), len(rows))


def _stated_header(sheet: Sheet, name: str, line: int) -> int:
    if line == 0:
        return -1
    index = _position_of_line(sheet.rows, line)
    if index == len(sheet.rows) or sheet.rows[index].line != line:
        found = header_of_measurements(sheet.rows, None)
        remedies = [] if found is None else [{"header_line": sheet.rows[found].line if found >= 0 else 0}]
        raise InputError(Fault(f"header_line: line {line} is empty, or beyond the end", name, remedies=remedies))
    return index


def _is_title(row: Row, body: Sequence[Row], delimiter: str) -> bool:
    """Returns whether the line above the data is one cell over several columns, as `Values:` is, and so no header."""
    if row.width != 1 or not delimiter or not body or any(below.width < 2 for below in body[:3]):
        return False
    return is_dated(body[0].at(0)) or delimiter != ","


def _with_header(sheet: Sheet, index: int, name: str, keys: TableKeys) -> Table:
    """Divides the rows of a sheet into those above the header, the header with its row of units, and the body."""
    rows = sheet.rows
    is_stated = keys.header_line is not None
    if keys.header_line is not None:
        index = _stated_header(sheet, name, keys.header_line)
    body = rows[index + 1 :]
    if index < 0 or (not is_stated and _is_title(rows[index], body, sheet.delimiter)):
        header = Row(0, [""] * max((len(row.cells) for row in body[:HEADER_DEPTH]), default=0))
        return Table(name, header, body, sheet.delimiter, sheet.name, above=rows[: index + 1], keys=keys)
    header = rows[index] if is_stated else joined_header(rows, index)
    units = None
    if body and body[0].line not in (keys.first_line, *keys.skip_lines) and is_units_row(body[0], rows[index]):
        units, *body = body
    return Table(name, header, body, sheet.delimiter, sheet.name, above=rows[:index], units=units, keys=keys)


def _with_subheadings(table: Table, body: Sequence[Row]) -> Table:
    """Returns the table with the subheadings of its `body`, whose units count even if the keys leave them out."""
    if not table.header.line:
        return table
    rows = [row for row in subheadings_in(body) if row.line not in (table.keys.first_line, *table.keys.keep_lines)]
    table = replace(table, subheadings=rows)
    still_there = [row for row in rows if row in table.rows[: 2 * len(rows)]]
    table = table.without([row for row in still_there if gives_units(row, body)], "a row of units")
    return table.without(filter(is_processing_row, still_there), "a part of the header")


def _within_lines(table: Table) -> Table:
    """Returns the table from `first_line` to `last_line`. Words above the first line may still state a unit."""
    keys = table.keys
    if keys.first_line:
        early = table.rows[: _position_of_line(table.rows, keys.first_line)]
        titles = [row for row in early[:HEADER_DEPTH] if not any(map(is_dated, row.cells[:4]))]
        titles = [row for row in titles if not table.header.line or not any(map(is_quantity, row.cells))]
        table = replace(table.without(early, "above first_line"), above=[*table.above, *titles])
    if keys.last_line:
        table = table.without([row for row in table.rows if row.line > keys.last_line], "below last_line")
    return table


def _filtered(table: Table) -> Table:
    """Returns the rows that have the values under `where`."""
    for name, values in table.keys.where.items():
        others = {key: value for key, value in table.keys.where.items() if key != name}
        column = table.position(name)
        if column is None:
            choices = [{"where": others | {title: values}} for title in table.nearest_names(name)]
            raise table.refusal(f"where: {table.lacks(name)}", *choices)
        named = [table.text(row, column) for row in table.rows if row.at(column) != ""]
        # A group may be named in its first row only. A remark in a few rows says nothing of those below them.
        is_group = column == 0 or STATION_WORDS.search(heading(table.title(column)))
        carried = bool(is_group and table.rows and table.rows[0].at(column) != "") and len(set(named)) == len(named)
        if absent := [value for value in values if not table.rows_named(column, [value], carried)]:
            there = list(dict.fromkeys(named))
            cause = f"where: no row has '{absent[0]}' in the column '{table.title(column)}'; it has {listed(there)}"
            raise table.refusal(cause, *({"where": others | {name: value}} for value in there[:MOST_CHOICES]))
        rows = table.rows_named(column, values, carried)
        if any(row.at(column) == "" for row in rows):
            table = table.with_note(f"An empty cell in the column '{table.title(column)}' has the name above it.")
        table = table.only(rows, f"another value of '{table.title(column)}'")
        table = replace(table, filtered=table.filtered | {column})
        table = table.with_note(f"Only the rows with {listed(values)} in the column '{table.title(column)}' are read.")
    return table


def _rows_of_words(body: Sequence[Row]) -> list[Row]:
    """Returns the first rows that have neither a number nor a date."""
    # Nearly all rows of a long record start with a digit, which is quick to see.
    worded = (row for row in body if isinstance(first := row.cells[0], str) and not first[:1].isdigit())
    return list(islice((row for row in worded if not any(is_quantity(c) or is_dated(c) for c in row.cells)), 1000))


def table_under(sheet: Sheet, index: int, name: str, keys: TableKeys) -> Table:
    """Makes the table whose header is one row of a sheet.

    Args:
        sheet: The rows.
        index: The header's position among them; -1 if there is none. The key `header_line` wins over it.
        name: The file's name.
        keys: What the user states of the table.

    Raises:
        InputError: The table has no rows, or rows that do not fit its header.
    """
    table = _with_header(sheet, index, name, keys)
    body = table.rows
    plain = next((row for row in sheet.rows[:HEADER_DEPTH] if row.line == table.header.line > 0), table.header)
    titles = [row for row in table.above if not row.is_marked and any(map(is_quantity, row.cells))]
    table = replace(table, left_out=tuple(left_out(titles, "above the header")), hidden_columns=sheet.hidden_columns)
    table = table.with_doubts(*sheet.doubts, *_unused_text_keys(sheet, keys), *_unused_kept_lines(keys, body))
    table = replace(table, between=_rows_of_words(body))
    if skipped := set(keys.skip_lines):
        if absent := skipped - {row.line for row in (*table.above, *body)}:
            cause = f"skip_lines: the table has no row in line {listed(sorted(absent))}"
            raise table.refusal(cause, {"skip_lines": sorted(skipped - absent)})
        table = table.without([row for row in body if row.line in skipped], "listed in skip_lines")
    table = _with_subheadings(_within_lines(table), body)
    table = table.with_second_header_doubted(row for row in table.between if row.line in skipped)
    footnotes = takewhile(lambda row: not any(map(is_quantity, row.cells)), reversed(table.rows[-10:]))
    table = replace(table, below=[row for row in footnotes if row.cells != plain.cells])
    repeated = (plain.cells, table.units.cells if table.units else None)
    table = _with_second_table_doubted(table, plain)
    if struck := [row.line for row in table.rows if row.struck and row.line not in keys.keep_lines]:
        table = table.with_doubts(codes.ROW_STRUCK_THROUGH(lines=listed(struck)))
    again = {row.line for row in table.between if table.repeats_header(row)}
    table = table.without([r for r in table.rows if r.cells in repeated or r.line in again], "the header again")
    table = _filtered(_with_dittos_filled(_without_comments(table)))
    if hidden := sheet.hidden_lines and [row.line for row in table.rows if row.line in sheet.hidden_lines]:
        table = table.with_doubts(codes.ROW_HIDDEN(lines=listed(hidden)))
    _refuse_long_rows(table)
    table = _with_short_rows_doubted(without_flags(with_plain_dates(table)))
    if not table.rows:
        between = " between the stated lines" if keys.first_line or keys.last_line else ""
        raise InputError(Fault(f"the table has no rows{between}", table.place, table.header.line or None))
    return table


def _header_in(sheet: Sheet, finder: FindHeader, keys: TableKeys) -> int | None:
    first = _position_of_line(sheet.rows, keys.first_line) if keys.first_line else None
    return finder(sheet.rows, first) if sheet.rows and first != len(sheet.rows) else None


def _one_sheet(found: list[tuple[Sheet, int]], name: str, wanted: str) -> tuple[Sheet, int]:
    """Returns the only sheet that fits. Notes such as `100 mm` on another sheet do not make that a table."""
    if len(found) == 1:
        return found[0]
    numeric = [item for item in found if any(is_number(cell) for row in sample(item[0].rows) for cell in row.cells)]
    if len(numeric) == 1:
        sheet, index = numeric[0]
        others = listed(other.name for other, _ in found if other is not sheet)
        return replace(sheet, doubts=(codes.SHEET_ASSUMED(sheet=sheet.name, others=others),)), index
    cause = (
        f"several sheets have a {wanted} ({listed(sheet.name for sheet, _ in found)}). Choose one with the key `sheet`"
        ", or put all rows on one sheet if they are parts of one table"
    )
    raise InputError(Fault(cause, name, remedies=[{"sheet": sheet.name} for sheet, _ in found[:MOST_CHOICES]]))


def _ways_to_divide(sheets: Sequence[Sheet]) -> list[Remedy]:
    """Returns the keys that may show a table where none was found: a hidden sheet, or another delimiter."""
    remedies: list[Remedy] = [{"sheet": sheet.name} for sheet in sheets if sheet.hidden and sheet.rows]
    if len(sheets) == 1 and sheets[0].name is None and sheets[0].rows:
        last = as_text(sheets[0].rows[-1].at(0))
        likely = [word for word in ("tab", "semicolon", "bar", "comma", "space") if DELIMITERS[word] in last]
        remedies += [{"delimiter": word} for word in likely[:1]]
    return remedies


def _tables_of_numbers(sheets: Sequence[Sheet], name: str) -> list[Table]:
    """Returns the start of the table on each sheet that has numbers."""
    tables = []
    for sheet in sheets:
        start = replace(sheet, rows=sheet.rows[:HEADER_DEPTH])
        if (index := header_of_measurements(start.rows, None)) is not None:
            with suppress(InputError):
                tables.append(table_under(start, index, name, TableKeys()))
    return tables


def find_table(
    sheets: Sequence[Sheet],
    name: str,
    finders: Sequence[FindHeader],
    wanted: str,
    keys: TableKeys,
    column: str | None = None,
) -> Table:
    """Finds the one sheet that has the wanted table.

    Args:
        sheets: The file's sheets.
        name: The file's name.
        finders: Functions that give the header's position in a sheet, -1 for data without a header, or None.
            The first that finds anything decides.
        wanted: What is looked for, for messages.
        keys: What the user states of the table.
        column: The name of the column that is wanted, if it is only one.

    Raises:
        InputError: If no sheet or several sheets fit.
    """
    chosen = [sheet for sheet in sheets if not sheet.hidden]
    if keys.sheet and not (chosen := [sheet for sheet in sheets if fold(sheet.name or "") == fold(keys.sheet)]):
        advice = suggestion(keys.sheet, [sheet.name for sheet in sheets if sheet.name]) or "; leave out sheet"
        remedies = [{"sheet": sheet.name} for sheet in sheets[:MOST_CHOICES] if sheet.name and sheet.rows]
        raise InputError(Fault(f"there is no sheet '{keys.sheet}'{advice}", name, remedies=remedies))
    chosen = [sheet for sheet in chosen if sheet.rows]
    if keys.header_line is not None and len(chosen) == 1:
        return table_under(chosen[0], -1, name, keys)
    for finder in finders:
        if found := [(sheet, index) for sheet in chosen if (index := _header_in(sheet, finder, keys)) is not None]:
            table = table_under(*_one_sheet(found, name, wanted), name, keys)
            fitting = {sheet.name for sheet, _ in found}
            others = _tables_of_numbers([sheet for sheet in chosen if sheet.name not in fitting], name)
            named = matching_columns(table.header, [column]) if column and others else []
            return with_other_sheets_told(table, others, named[0] if named else None)
    below = f" in or below line {keys.first_line}" if keys.first_line else ""
    raise InputError(Fault(f"found no {wanted}{below}", name, remedies=_ways_to_divide(sheets)))


def read_table(path: Path, required: Mapping[str, Sequence[str]], keys: TableKeys | None = None) -> Table:
    """Reads a table whose columns are known by name.

    Args:
        path: A CSV, text or xlsx file.
        required: The columns that the header must have, each with its other names, as `heading` spells them.
        keys: What the user states of the table; None if it is one that takes no keys.

    Raises:
        InputError: The file cannot be read, or not exactly one sheet has such a header.
    """

    def find_header(rows: Sequence[Row], stated_first: int | None) -> int | None:
        for index, row in enumerate(rows[:stated_first][:HEADER_DEPTH]):
            present = set(map(heading, row.cells))
            if all(present & {name, *others} for name, others in required.items()):
                below = rows[index + 1] if index + 1 < len(rows) else row
                return index + bool(below.merged and row.spanning)
        return None

    def find_with_units(rows: Sequence[Row], stated_first: int | None) -> int | None:
        for index, row in enumerate(rows[:stated_first][:HEADER_DEPTH]):
            if row.width > 1 and all(matching_columns(row, [name, *others]) for name, others in required.items()):
                return index
        return None

    wanted = f"header with the columns {', '.join(required)}"
    finders: list[FindHeader] = [find_header, find_with_units]
    if all(re.fullmatch(r"(column_)?\d+", name) for name in required):  # any header has the columns' numbers
        finders.append(header_of_measurements)
    try:
        return find_table(read_sheets(path, keys), str(path), finders, wanted, keys or TableKeys())
    except InputError as error:
        if keys is not None:
            raise
        raise InputError(*(replace(fault, remedies=()) for fault in error.faults)) from None
