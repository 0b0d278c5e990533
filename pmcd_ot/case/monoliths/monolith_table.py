"""A table with one row for each monolith, whose columns override a typical monolith."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pmcd_ot import limits
from pmcd_ot.case.monoliths.column_keys import OTHER_NAMES, ColumnKey, column_key, with_lists
from pmcd_ot.case.monoliths.removal import NONE, Removal, is_none, named_variables, removal_by, renumbering
from pmcd_ot.case.nested import get, with_value
from pmcd_ot.dam.document_keys import MonolithTable
from pmcd_ot.dam.uplift.keys import DRAIN_RULES
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.numbers import parse_flag, parse_number
from pmcd_ot.reading.record import Reading, listed
from pmcd_ot.reading.tables.cells import as_text, heading
from pmcd_ot.reading.tables.column import chosen_column, numbers_in
from pmcd_ot.reading.tables.finding import read_table
from pmcd_ot.reading.tables.passed_over import unread_words
from pmcd_ot.reading.tables.subheadings import is_plain_unit
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.unit_choice import IN_HEADING
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import is_unit

IGNORE = "ignore"
_REMARKS = re.compile(r"(note|comment|remark)s?|description|kommentar(er)?|anm(arkning(ar)?)?|merknad(er)?")
_SUMMARY = re.compile(r"totalt?|sum(ma)?|mean|average|medel(varde)?|median|max|min")
# Kilometres and metres, as in 1+250.5 or 1/250.5.
_CHAINAGE = re.compile(r"(\d{1,3}) ?[+/] ?(\d{3}(?:[.,]\d+)?)")
# A name has no unit, so such a cell in the column of names is a monolith's.
_SHORT_NAME = re.compile(r"[^\W\d_]{1,3}\d*")
# Left without a value, these keys silently give a monolith of another size.
_SIZES = (("width",), ("rock_level",))
# Owners leave these empty for a monolith that lacks the part.
_MAKE_A_PART = (("anchors", "force"), ("drains", "distance"))
# No level or length [m] of a dam reaches a thousand times this, so the dot of a larger number is a decimal mark.
_NEVER_THOUSANDS = 9
_OTHER_LOSSES = {"loss": ("immediate_loss", "long_term_loss"), "immediate_loss": ("loss",), "long_term_loss": ("loss",)}


@dataclass(frozen=True)
class TableRow:
    """One monolith's data, with the row that made it. `headings` has the keys that the row answers for."""

    data: Any
    table: str
    line: int
    headings: Mapping[tuple[str | int, ...], str]


def _without_unit(title: str) -> str:
    title = re.sub(r"[(\[].*", "", title).strip()
    name, _, last = re.sub("[,_]", " ", title).rpartition(" ")
    return title[: len(name)].strip(" ,") if name and is_unit(last) else title


def _keys(
    table: Table, spec: MonolithTable, model: type[BaseModel], typical: Any
) -> tuple[dict[int, ColumnKey], list[Notice]]:
    """The key of each column that is to be read, and a notice for each column that names a key but is empty."""
    stated = {chosen_column(table, name): key for name, key in spec.columns.items()}
    keys: dict[int, ColumnKey] = {}
    unused = []
    faults = []
    ignored = dict(spec.columns)
    for column in range(table.width):
        title = table.title(column)
        name = stated.get(column) or _without_unit(as_text(table.header.at(column)))
        if fold(name) == IGNORE or _REMARKS.fullmatch(fold(name)):
            continue
        is_empty = all(row.at(column) == "" for row in table.rows)
        if is_empty and not name:
            continue
        try:
            key = column_key(name or title, model, typical)
        except ValueError as error:
            if not is_empty and column not in table.filtered:
                advice = f"In the case, `columns: {{{title}: KEY}}` gives its key, or `{IGNORE}`"
                ignored[table.name_of(column)] = IGNORE
                faults.append(table.fault(table.header, column, f"{error} {advice}"))
            continue
        if is_empty:
            unused.append(codes.COLUMN_EMPTY(name=title, key=str(key)))
            continue
        if twin := [table.title(other) for other in keys if keys[other] == key]:
            faults.append(table.fault(table.header, column, f"the column '{twin[0]}' holds {key} too"))
        keys[column] = key
    if ignored != spec.columns:
        faults[-1] = replace(faults[-1], remedies=[{"columns": ignored}])
    if faults:
        raise InputError(*faults)
    return keys, unused


def _is_word(cell: Any, key: ColumnKey) -> bool:
    """Whether a cell in a column of numbers is one of the words that may stand there."""
    return fold(as_text(cell)) in ((NONE, "iterate", "at_mean") if key.path == ("crack",) else (NONE,))


def _chainage(cell: Any, key: ColumnKey) -> float | None:
    """Return the metres of a chainage such as 1+250, which has its own units whatever the heading says."""
    found = _CHAINAGE.fullmatch(as_text(cell)) if key.path == ("chainage",) else None
    return None if found is None else 1000 * int(found[1]) + float(found[2].replace(",", "."))


def _cannot_be_thousands(key: ColumnKey, reading: Reading) -> bool:
    """Whether a column in metres would be impossible if a number such as 12.000 meant 12 000."""
    if reading.unit != "m" or key.path == ("chainage",):
        return False
    return key.path == ("width",) or (reading.largest or 0.0) >= _NEVER_THOUSANDS


def _numbers(table: Table, column: int, key: ColumnKey, typical: Any, named: str | None) -> tuple[list[Any], Reading]:
    """The cells in the key's unit, with None for an empty one. `named` is what the case calls the column."""
    chainages = {row.line: metres for row in table.rows if (metres := _chainage(row.at(column), key)) is not None}
    rows = [row for row in table.rows if not _is_word(row.at(column), key) and row.line not in chainages]
    notes = (f"{len(chainages)} chainages are read as km + m.",) if chainages else ()
    numeric = replace(table, rows=rows, left_out=(), notes=notes, doubts=tuple(unread_words(table, column, named)))
    unit = key.unit(typical)
    # A monolith table has no key `unit`, since each column has its own.
    found = numbers_in(numeric, column, optional=True, unit_remedy=IN_HEADING).converted(unit)
    if unit is None and found.reading.unit not in (None, "-"):
        cause = f"{found.reading.unit} cannot be converted for {key}; give it in the case's unit, and name no unit"
        raise InputError(table.fault(table.header, column, cause))
    values = dict(zip(found.lines.tolist(), found.values.tolist(), strict=True)) | chainages
    cells = [values.get(row.line, table.text(row, column)) for row in table.rows]
    cells = [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells]
    doubts = []
    empty = [row.line for row, cell in zip(table.rows, cells, strict=True) if cell is None]
    if empty and key.path in _SIZES and get(typical, key.path) is None:
        taken = "1 m" if key.path == ("width",) else "the bottom of the section"
        doubts.append(codes.MONOLITH_SIZE_MISSING(lines=listed(empty), taken=taken))
    elif empty and found.reading.left_out:
        doubts.append(codes.CELL_WITHOUT_NUMBER(lines=listed(run.line for run in found.reading.left_out)))
    if isinstance(get(typical, key.path), Mapping):
        doubts.append(codes.COLUMN_REMOVES_SCATTER(key=str(key)))
    reading = found.reading.model_copy(update={"left_out": ()})
    if _cannot_be_thousands(key, reading):
        others = tuple(doubt for doubt in reading.doubted if not doubt.has(codes.READ_AS_DECIMAL))
        reading = reading.model_copy(update={"doubted": others})
    if empty and get(typical, key.path) is not None:
        reading = reading.with_notes(f"The typical monolith's value holds in line {listed(empty)}.")
    return cells, reading.with_doubts(*doubts)


def _texts(table: Table, column: int, key: ColumnKey, typical: Any) -> list[Any]:
    """The cells, with None for an empty one. In the column of a whole part, yes keeps it and no removes it."""
    cells = [table.text(row, column) or None for row in table.rows]
    if key.holds != "part":
        return cells
    faults = []
    for index, (row, cell) in enumerate(zip(table.rows, cells, strict=True)):
        try:
            kept = cell is None or (fold(cell) != NONE and parse_flag(cell))
        except ValueError:
            cause = f"only yes, no or {NONE} can stand here; to set a number, head the column as in {key}.KEY"
            faults.append(table.fault(row, column, cause))
            continue
        if cell and kept and get(typical, key.path) is None:
            faults.append(table.fault(row, column, f"the typical monolith has no {key} to keep"))
        cells[index] = None if kept else NONE
    if faults:
        raise InputError(*faults)
    return cells


def _rivals(key: ColumnKey) -> list[KeyPath]:
    """Return the keys that say the same as this one in another way, and that it therefore replaces."""
    path = key.path
    rivals: list[KeyPath] = []
    if path[-1] in ("sd", "cov") and path[0] != "concrete":
        rivals.append((*path[:-1], "cov" if path[-1] == "sd" else "sd"))
    for length in range(1, len(path)):
        names: Sequence[str] = ()
        if path[length - 1] == "drains" and path[length] in DRAIN_RULES:
            names = [rule for rule in DRAIN_RULES if rule != path[length]]
        elif path[0] == "anchors":
            names = _OTHER_LOSSES.get(str(path[length]), ())
        rivals += [(*path[:length], name) for name in names]
    return rivals


def _overridden(typical: Any, cells: Mapping[ColumnKey, Any], removals: Mapping[ColumnKey, Removal]) -> Any:
    """Return the typical monolith with the cells of one row, and with None in place of each removed item of a list.

    Of two cells for one thing, `none` or the later wins.
    """
    data = typical
    for key, cell in cells.items():
        if cell is None or is_none(key, cell):
            continue
        for rival in _rivals(key):
            data = with_value(data, rival, None)
        data = with_value(data, key.path, cell)
    for key, cell in cells.items():
        path = removals[key].path
        if is_none(key, cell) and get(data, path) is not None:
            data = with_value(data, path, None)
    return data


def _closed_up(data: Any, keys: Iterable[ColumnKey]) -> Any:
    """Return a monolith without the gaps that removed items have left in its lists."""
    lists = {key.path[0] for key in keys if len(key.path) > 1 and isinstance(key.path[1], int)}
    for name in lists:
        items = [item for item in get(data, [name]) or [] if item is not None]
        data = with_value(data, [name], items or None)
    return data


def _is_within(path: KeyPath, part: KeyPath) -> bool:
    return path[: len(part)] == part


def _overruled_cells(
    table: Table, keys: Mapping[int, ColumnKey], columns: Mapping[int, list[Any]], removals: Mapping[ColumnKey, Removal]
) -> Iterator[Notice]:
    """Yields a notice for the values that `_overridden` loses to another cell of their row."""
    for (column, key), (other_column, other) in permutations(keys.items(), 2):
        may_remove = _is_within(key.path, removals[other].path)
        overlaps = _is_within(key.path, other.path) or _is_within(other.path, key.path)
        replaces = other_column > column and (overlaps or any(_is_within(key.path, own) for own in _rivals(other)))
        if not (may_remove or replaces):
            continue
        lines = []
        for row, cell, other_cell in zip(table.rows, columns[column], columns[other_column], strict=True):
            if cell is None or other_cell is None or is_none(key, cell):
                continue
            if may_remove if is_none(other, other_cell) else replaces:
                lines.append(row.line)
        if lines:
            yield codes.CELL_OVERRULED(name=table.title(column), lines=listed(lines), other=table.title(other_column))


def _has_number(cells: Sequence[Any], written: Any) -> bool:
    """Whether one of the cells has a number that is `written` in the case."""
    try:
        return parse_number(written) in cells
    except ValueError:  # it is a distribution, or has a unit
        return False


def _parts_kept_by_empty_cells(
    table: Table, keys: Mapping[int, ColumnKey], columns: Mapping[int, list[Any]], typical: Any
) -> Iterator[Notice]:
    """Yields a notice for empty cells that may mean "no such part", since other rows write out what is typical."""
    for column, key in keys.items():
        usual = get(typical, key.path)
        if usual is None:
            continue
        if key.holds == "part":
            part = key.path
            filled = [cell for row, cell in zip(table.rows, columns[column], strict=True) if row.at(column) != ""]
            repeats_typical = None in filled
        else:
            part = key.path[:-1]
            repeats_typical = (key.path[0], key.path[-1]) in _MAKE_A_PART and _has_number(columns[column], usual)
        related = [i for i, other in keys.items() if _is_within(other.path, part) or _is_within(part, other.path)]
        lines = [row.line for row in table.rows if all(row.at(i) == "" for i in related)]
        if repeats_typical and lines:
            name = ".".join(step for step in part if isinstance(step, str))
            yield codes.EMPTY_CELL_KEEPS_PART(name=table.title(column), lines=listed(lines), part=name)


def _with_replaced_values(
    table: Table, keys: Mapping[int, ColumnKey], columns: Mapping[int, list[Any]], typical: Any
) -> Table:
    """Return the table with the record of each value of the typical monolith that no row keeps."""
    for column, key in keys.items():
        if get(typical, key.path) is None or None in columns[column]:
            continue
        title = table.title(column)
        if len(key.path) == 1:
            table = table.with_doubts(codes.TYPICAL_VALUE_REPLACED(name=str(key), column=title))
        else:  # it is usual to describe a part in full, such as an anchor with its force
            table = table.with_note(f"The column '{title}' replaces the typical monolith's {key} in every row.")
    return table


def _with_removals(table: Table, column: int, lines: list[int], removal: Removal) -> Table:
    """Return the table with the record of what `none` removes in these lines of one column."""
    title = table.title(column)
    if removal.is_doubtful:
        return table.with_doubts(codes.WHOLE_PART_REMOVED(name=title, lines=listed(lines), part=str(removal)))
    return table.with_note(f"The column '{title}' removes {removal} in line {listed(lines)}.")


def _check_dry_monoliths(table: Table, column: int, lines: list[int], case: Any) -> None:
    """Refuse `none` for a tailwater, since a monolith without a level of its own would get the case's."""
    if get(case, ["water", "tailwater_level"]) is None:
        return
    cause = f"'{NONE}' would leave the case's tailwater; for a dry monolith, give a level below its base"
    raise InputError(*(table.fault(row, column, cause) for row in table.rows if row.line in lines))


def _with_row_taken_for_units(table: Table, names: int) -> Table:
    """Return the table with a first monolith that was taken for a row of units, as M2 or L with empty cells is."""
    row = table.units
    if row is None or not _SHORT_NAME.fullmatch(as_text(row.at(names))):
        return table
    others = [as_text(cell) for column, cell in enumerate(row.cells) if column != names]
    if any(is_plain_unit(cell) for cell in others if cell not in ("", "-")):  # as in `nr;m;kN`
        return table
    return replace(table, rows=[row, *table.rows], units=None)


def _monolith_rows(table: Table, names: int) -> Table:
    labelled = [row for row in table.rows if _SUMMARY.fullmatch(heading(row.at(names)))]
    summaries = [row for row in labelled if row.line not in table.keys.keep_lines]
    table = table.without(summaries, "a summary, by its label")
    # A summary usually ends the table, so one among the monoliths may be a monolith's name.
    if among := [row.line for row in summaries if table.rows and row.line < table.rows[-1].line]:
        table = table.with_doubts(codes.ROW_TAKEN_FOR_SUMMARY(lines=listed(among)))
    if nameless := [row for row in table.rows if row.at(names) == ""]:
        cause = "the monolith has no name; if the row is not a monolith, list it under the key skip_lines"
        raise table.refusal_of_rows([(row, cause) for row in nameless], names)
    if not 0 < len(table.rows) <= limits.MONOLITHS:
        raise InputError(Fault(f"has {len(table.rows)} monoliths; give 1 to {limits.MONOLITHS}", table.place))
    unlike = _bare_rows_of_another_kind(table, names)
    if unlike:
        table = table.with_doubts(codes.ROW_HAS_ONLY_NAME(lines=listed(unlike)))
    return table


def _name_form(name: str) -> str:
    """Return what the names of one series have in common, such as M1 and M12, or A and B."""
    return "letter" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)


def _bare_rows_of_another_kind(table: Table, names: int) -> list[int]:
    """Return the lines that have only a name, unless that name fits those of the filled rows."""
    bare = [row for row in table.rows if sum(cell != "" for cell in row.cells) == 1]
    bare_lines = {row.line for row in bare}
    forms = {_name_form(table.text(row, names)) for row in table.rows if row.line not in bare_lines}
    return [row.line for row in bare if forms and _name_form(table.text(row, names)) not in forms]


def read_monoliths(
    path: Path, spec: MonolithTable, typical: Any, model: type[BaseModel], case: Any
) -> tuple[list[TableRow], list[Reading]]:
    """Make one monolith of each row of a table.

    Args:
        path: The CSV or xlsx file.
        spec: What the case states of it.
        typical: The data that each monolith starts from. An empty cell keeps its value.
        model: The format of a monolith.
        case: The data of the whole case.

    Returns:
        The monoliths, not yet validated, and the record of the table and of each column of numbers.

    Raises:
        InputError: With the line and the column of every cell that cannot be read, and for each unknown column.
    """
    typical = with_lists(typical, model)
    own_names = [heading(name) for name, key in spec.columns.items() if fold(key) == "name"]
    table = read_table(path, {"name": own_names or OTHER_NAMES["name"]}, spec)
    keys, empty_columns = _keys(table, spec, model, typical)
    names = next((column for column, key in keys.items() if key.path == ("name",)), None)
    if names is None:
        raise InputError(Fault("no column has the monoliths' names", table.place, table.header.line))
    if (whole := _with_row_taken_for_units(table, names)) is not table:
        table = whole
        # A column may have its only value in that row.
        keys, empty_columns = _keys(table, spec, model, typical)
    table = _monolith_rows(table, names).without_dates()
    stated = {chosen_column(table, name): name for name in spec.columns}
    columns: dict[int, list[Any]] = {}
    readings: list[Reading] = []
    faults: list[Fault] = []
    for column, key in keys.items():
        try:
            if key.holds == "number":
                columns[column], reading = _numbers(table, column, key, typical, stated.get(column))
                readings.append(reading)
            else:
                columns[column] = _texts(table, column, key, typical)
                table = table.with_hidden_doubted(column)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    removals = {key: removal_by(key, model) for key in keys.values()}
    named = named_variables(case)
    rows = []
    renumbered: list[Notice] = []
    for index, row in enumerate(table.rows):
        cells = {key: columns[column][index] for column, key in keys.items()}
        own = {k.path: table.title(c) for c, k in keys.items() if cells[k] is not None or get(typical, k.path) is None}
        data = _overridden(typical, cells, removals)
        renumbered += renumbering(data, named | named_variables(data), row.line)
        rows.append(TableRow(_closed_up(data, cells), table.place, row.line, own))
    table = table.with_doubts(*empty_columns, *_overruled_cells(table, keys, columns, removals), *renumbered)
    table = table.with_doubts(*_parts_kept_by_empty_cells(table, keys, columns, typical))
    table = _with_replaced_values(table, keys, columns, typical)
    table = table.with_note(f"Keys: {', '.join(map(str, keys.values()))}.")
    for column, key in keys.items():
        lines = [row.line for row, cell in zip(table.rows, columns[column], strict=True) if is_none(key, cell)]
        if lines and key.path == ("tailwater_level",):
            _check_dry_monoliths(table, column, lines, case)
        if lines:
            table = _with_removals(table, column, lines, removals[key])
    if unread := [as_text(cell) for column, cell in enumerate(table.header.cells) if column not in keys and cell != ""]:
        table = table.with_note(f"Columns not read: {listed(unread, 20)}.")
    return rows, [table.reading(), *readings]
