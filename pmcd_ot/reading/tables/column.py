"""One column of measurements, with its unit and the record of how it was read."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.record import FIRST_ROWS, Reading, RowRead, in_runs, listed
from pmcd_ot.reading.tables.cells import Row, Sheet, are_years, as_text, heading, is_quantity, sample, split_unit
from pmcd_ot.reading.tables.dates import MONTHS
from pmcd_ot.reading.tables.finding import FindHeader, find_table, read_sheets
from pmcd_ot.reading.tables.header import header_of_measurements, header_with
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.tables.oddities import odd_rows
from pmcd_ot.reading.tables.passed_over import other_blocks, unread_words
from pmcd_ot.reading.tables.rewriting import likely_flags
from pmcd_ot.reading.tables.summaries import without_summaries
from pmcd_ot.reading.tables.table import MOST_CHOICES, Table, left_out
from pmcd_ot.reading.tables.unit_choice import BY_KEY, HINTS, UnclearUnitError, UnitKey, cell_units, chosen_unit
from pmcd_ot.reading.tables.unit_labels import Origin, UnitLabel, column_of_units, later_units, unit_labels
from pmcd_ot.reading.tables.values import Meanings, meanings_of
from pmcd_ot.reading.tables.words import with_word, words
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts, factor, is_angle, is_unit, parse_unit

_COUNTERS = set(words("counter"))
_CIRCUMSTANCE = with_word("circumstance")
# A measurement this many times larger or smaller than the median is doubted.
FAR = 20
# So is one this many times larger than the next largest.
ALONE = 5
_DOUBTS_OF_VALUES = (codes.READ_AS_THOUSANDS, codes.VALUE_MAY_BE_MISSING)


@dataclass(frozen=True, eq=False)
class Column:
    """A column's numbers, one for each row of its table and NaN where there is none.

    `labels` are what the file and the user say of the unit; `converted` decides among them. `unit_remedy` is how
    the user settles it where they do not.
    """

    values: NDArray[np.float64]
    lines: NDArray[np.int64]
    reading: Reading
    labels: tuple[UnitLabel, ...] = ()
    unit_remedy: UnitKey = BY_KEY

    @property
    def numbers(self) -> list[float]:
        """The values that are there."""
        return self.values[~np.isnan(self.values)].tolist()

    def with_doubts(self, *doubts: Notice) -> Column:
        """Returns the column with these doubts added to its reading."""
        return replace(self, reading=self.reading.with_doubts(*doubts))

    def converted(self, wanted: str | None) -> Column:
        """Returns the column in the wanted unit, or in the file's own if `wanted` is None or no known unit.

        Raises:
            InputError: The file's unit is unknown, measures something else, or is stated in two ways.
        """
        wanted = wanted if wanted and is_unit(wanted) else None
        try:
            chosen = chosen_unit(self.labels, wanted, self.unit_remedy, self.reading.largest or 0.0)
        except UnclearUnitError as error:
            place = self.reading.model_copy(update={"column": None}).place
            cause = f"{error}; {self.unit_remedy.advice}"
            remedies = self.unit_remedy.remedies(error.units)
            if wanted == "-" and any(is_angle(label.text) for label in self.labels):
                cause = f"{error}; if the variable is the tangent of these angles, add degrees: true"
                cause += " beside its key update"
                remedies = []
            raise InputError(Fault(cause, place, None, self.reading.column, remedies=remedies)) from None
        label = chosen.label
        first_rows = (row.model_copy(update={"value": row.value * chosen.scale}) for row in self.reading.first_rows)
        same = label and wanted and parse_unit(label.text) == parse_unit(wanted)
        changes = {
            "unit": label and label.text,
            "unit_source": label and label.source,
            "converted_to": None if same or (wanted == "-" and not label) else wanted,
            "first_rows": tuple(first_rows),
        }
        values = self.values * chosen.scale
        reading = self.reading.model_copy(update=changes | spread(values))
        if chosen.doubts and label is None:  # the doubt about the unit names the same words
            others = tuple(doubt for doubt in reading.doubted if not doubt.has(codes.HEADING_NOT_UNDERSTOOD))
            reading = reading.model_copy(update={"doubted": others})
        return Column(values, self.lines, reading.with_doubts(*chosen.doubts))


def spread(values: NDArray[np.float64]) -> dict[str, Any]:
    """Returns the count, the range and the mean of the values that are there, as fields of a `Reading`."""
    there = values[~np.isnan(values)]
    if not len(there):
        return {"count": 0, "smallest": None, "largest": None, "mean": None}
    return {
        "count": len(there),
        "smallest": float(there.min()),
        "largest": float(there.max()),
        "mean": float(there.mean()),
    }


def _refusal_of_cells(table: Table, column: int, found: Meanings) -> InputError:
    causes = [(row, found.refused[row.at(column)]) for row in table.rows if row.at(column) in found.refused]
    if found.ambiguous == found.refused.keys():  # one key settles them all
        row, cause = causes[0]
        return InputError(table.fault(row, column, cause, {"decimal": "point"}, {"decimal": "comma"}))
    remedies = likely_flags(table, found.refused)
    if len(found.refused) <= MOST_CHOICES and found.numbers:
        # The key replaces the codes that were found without it.
        remedies.append({"missing": [*found.codes, *map(as_text, found.refused)]})
    return table.refusal_of_rows(causes, column, *remedies)


def _first_rows(table: Table, column: int, values: NDArray[np.float64]) -> tuple[RowRead, ...]:
    first = next((i for i in range(column) if i not in table.filtered), None)
    is_name = first is not None and table.rows and not is_quantity(table.rows[0].at(first))
    names = first if is_name or heading(table.header.at(first)) in _COUNTERS else None
    rows = []
    for index in np.flatnonzero(~np.isnan(values))[:FIRST_ROWS]:
        row = table.rows[index]
        label = table.text(row, names)[:30]
        rows.append(RowRead(line=row.line, label=label, cell=table.text(row, column)[:30], value=values[index]))
    return tuple(rows)


def _scales_of_parts(
    later: Iterable[UnitLabel], labels: list[UnitLabel], lines: NDArray[np.int64], found: Meanings
) -> NDArray[np.float64]:
    """Returns the factor that brings each row to the unit of the first ones, where a later line states another."""
    scales = np.ones(len(lines))
    stated = [label for label in labels if label.origin not in HINTS and is_unit(label.text)]
    stated.sort(key=lambda label: label.origin is Origin.KEY)
    for label in later:
        below = lines > int(label.which or 0)
        if not below.any() or below.all():
            continue
        first = next((other for other in stated if converts(label.text, other.text)), None)
        source = f"line {label.which}"
        if first is None:
            labels.append(replace(label, origin=Origin.MENTION, firm=False))
            if stated and label.origin is not Origin.LINE:
                found.doubts.append(codes.SECOND_TABLE(title=label.text, line=label.which))
            continue
        scale = factor(label.text, first.text)
        scales[below] = scale
        if scale != 1:
            found.notes.append(f"The values below {source} are in {label.text}, and are brought to {first.text}.")
        if scale != 1 and label.origin is Origin.LINE:  # a remark may be about only some of the rows below it
            used = {"used": label.text, "used_source": f"{source} onwards"}
            found.doubts.append(codes.UNITS_DIFFER(**used, other=first.text, other_source=first.source))
    return scales


def numbers_in(
    table: Table,
    column: int,
    unit: str | None = None,
    optional: bool = False,
    unit_remedy: UnitKey = BY_KEY,
    holds: str = "",
) -> Column:
    """Reads a whole column. `Column.converted` then settles its unit.

    Args:
        table: The table.
        column: The column's position.
        unit: The unit of the values, if the user states it.
        optional: Whether an empty cell is ordinary, and so not worth listing.
        unit_remedy: How the user settles an unclear unit.
        holds: The words for the column's quantity, such as `level`, by which a title may speak of it.

    Raises:
        InputError: With every cell that is neither a number nor a mark of a missing one.
    """
    table = table.with_hidden_doubted(column)
    cells = [row.at(column) for row in table.rows]
    found = meanings_of(table, cells)
    if found.refused:
        raise _refusal_of_cells(table, column, found)
    labels = unit_labels(table, column, holds)
    if unit:
        labels.insert(0, UnitLabel(unit, Origin.KEY))
    values = np.array([found.numbers.get(cell, np.nan) for cell in cells], dtype=float)
    there = np.flatnonzero(~np.isnan(values)).tolist()
    beside = column_of_units(table, column, unit is not None)
    lines = np.array([row.line for row in table.rows], dtype=np.int64)
    units = []
    if found.units or beside is not None:
        units = [found.units.get(cells[index]) or table.text(table.rows[index], beside) for index in there]
    if any(units):
        try:
            labels, scales = cell_units(units, labels)
        except UnclearUnitError as error:
            remedies = unit_remedy.remedies(error.units)
            raise InputError(table.fault(table.header, column, f"{error}; {unit_remedy.advice}", *remedies)) from None
        except ValueError as error:
            usual = Counter(filter(None, units)).most_common(1)[0][0]
            odd = [table.rows[i] for i, own in zip(there, units, strict=True) if own and not converts(own, usual)]
            raise table.refusal_of_rows([(row, str(error)) for row in odd or table.rows[:1]], column) from None
        values[there] *= [scales[own] for own in units]
        if len(set(scales.values())) > 1:
            found.notes.append(f"Cells in {listed(filter(None, scales))} are brought to {labels[0].text}.")
    elif table.between:
        values *= _scales_of_parts(later_units(table, column, holds), labels, lines, found)
    absent: dict[str, list[Row]] = defaultdict(list)
    for row, cell in zip(table.rows, cells, strict=True) if found.absent else ():
        if cell in found.absent and not (optional and cell == ""):
            absent[found.absent[cell]].append(row)
    changes = {
        "column": table.title(column),
        "first_rows": _first_rows(table, column, values),
        "left_out": in_runs([*table.left_out, *(x for why, rows in absent.items() for x in left_out(rows, why))]),
        "notes": (*table.notes, *found.notes),
        "doubted": (*table.doubts, *found.doubts),
    }
    reading = table.reading().model_copy(update=changes | spread(values))
    return Column(values, lines, reading, tuple(labels), unit_remedy)


def _is_counter(table: Table, column: int) -> bool:
    """Returns whether a column holds years or serial numbers, by its name or by its steps of one."""
    values = []
    for row in table.rows[:2000]:
        with suppress(ValueError):
            values.append(parse_number(row.at(column), table.mark))
    if values and heading(table.header.at(column)) in _COUNTERS:
        return all(value.is_integer() for value in values)
    return are_years(values) or (len(values) > 2 and values[0] in (0, 1) and set(np.diff(values)) == {1})


def _is_spoilt_number(text: str) -> bool:
    """Returns whether a cell is a formula, a bound, or a number with an unknown unit. `12 May` is none of them."""
    if re.match(r"=|[<>~≈] ?\d", text):
        return True
    unit = split_unit(text)[1]
    return bool(unit and fold(unit)[:3] not in MONTHS and re.match(r"\d+([.,]\d| \S+$)", text))


def numeric_columns(table: Table) -> list[int]:
    """Returns the columns that hold numbers, even if these have an unknown unit or are formulas."""
    rows = sample(table.rows)
    found = []
    for column in range(table.width):
        cells = [row.at(column) for row in rows]
        plain = sum(map(is_quantity, cells))
        spoilt = sum(_is_spoilt_number(as_text(cell)) for cell in cells)
        beside = table.header.width and column >= table.header.width
        if (any(map(is_number, cells)) and not beside) or 2 * (plain + spoilt) > len(cells):
            found.append(column)
    return found


def measured_columns(table: Table, excluded: Collection[int] = ()) -> list[int]:
    """Returns the columns of numbers that are neither years nor serial numbers, nor `excluded`.

    Raises:
        InputError: If there are none.
    """
    numeric = numeric_columns(table)
    free = [i for i in numeric if i not in excluded and i not in table.filtered]
    if measured := [i for i in free if not _is_counter(table, i)]:
        return measured
    names = listed(map(table.title, numeric))
    cause = f"the only numbers look like years or serial numbers ({names}); if they are measurements, name their column"
    remedies = [{"column": table.name_of(i)} for i in (free or numeric)[-MOST_CHOICES:]]
    raise table.refusal(cause if numeric else "found no column of numbers", *remedies)


def chosen_column(table: Table, name: str, key: str | None = None) -> int:
    """Returns the position of the column that the user names, with the `key` if a refusal can offer that.

    Raises:
        InputError: If there is no such column, or there are several.
    """
    if (position := table.position(name, key)) is not None:
        return position
    cause = table.lacks(name)
    if any(heading(row.at(0)) == heading(name) for row in table.rows[:1000]):
        cause = f"'{name}' is a row, not a column; turn the table so that each result has a row"
        key = None
    remedies = [{key: title} for title in table.nearest_names(name, numeric_columns(table))] if key else []
    raise InputError(Fault(cause, table.place, table.header.line or None, remedies=remedies))


def named_measurements(table: Table, name: str) -> tuple[Table, int]:
    """Returns the position of the column under the key `column`, and the table with any doubt about it.

    A heading that differs only by the words in its brackets is taken. One with other numbers there is not, since the
    strength at 7 days is not that at 28.
    """
    alike = [i for i, cell in enumerate(table.header.cells) if heading(cell) == heading(name) != ""]
    if len(alike) == 1 and table.position(name, "column") is None:
        title = table.title(alike[0])
        numbers = [re.findall(r"\d+", text) for text in (title, name)]
        if not all(numbers) or numbers[0] == numbers[1]:
            return table.with_doubts(codes.COLUMN_ASSUMED(name=title, reason=f"the case names '{name}'")), alike[0]
    position = chosen_column(table, name, "column")
    return table.with_doubts(*other_blocks(table, position)), position


def only_measurements(table: Table, candidates: Sequence[int]) -> tuple[Table, int]:
    """Returns the position of the one column among the candidates, and the table with any doubt about it.

    Beside one column of plain numbers, cells such as `28 d` or `100 mm` probably say how those were measured.

    Raises:
        InputError: A choice is left.
    """
    if len(candidates) == 1:
        return table, candidates[0]
    cells = {i: {row.at(i) for row in sample(table.rows)} for i in candidates}
    plain = [i for i in candidates if any(map(is_number, cells[i]))]
    if len(plain) == 1 and not _CIRCUMSTANCE.search(heading(table.header.at(plain[0]))):
        others = [i for i in candidates if i != plain[0]]
        if all(len(cells[i]) < len(cells[plain[0]]) or _CIRCUMSTANCE.search(heading(table.title(i))) for i in others):
            reason = f"the table has numbers with units too ({listed(map(table.title, others))})"
            return table.with_doubts(codes.COLUMN_ASSUMED(name=table.title(plain[0]), reason=reason)), plain[0]
    cause = f"several columns hold numbers ({listed(map(table.title, candidates), 20)}); name the one to use"
    raise table.refusal(cause, *({"column": table.name_of(i)} for i in candidates[:MOST_CHOICES]))


def table_of_measurements(sheets: Sequence[Sheet], name: str, column: str | None, keys: TableKeys) -> Table:
    """Finds the table in the sheet that has the named column, or else in the only sheet with numbers."""
    finders: list[FindHeader] = [partial(header_with, column)] if column else []
    return find_table(sheets, name, [*finders, header_of_measurements], "column of numbers", keys, column)


def single_measurements(table: Table, column: int) -> Table:
    """Returns the table without the rows that add no measurement: summaries, and the rest of a merged cell."""
    table = table.without([row for row in table.rows if column in row.merged], "merged with the cell above")
    # `#4` is read as a label, but beside words it starts a comment after all.
    remarks = [row for row in table.rows if row.is_marked and row.line not in table.keys.keep_lines]
    remarks = [row for row in remarks if row.at(column) in meanings_of(table, [row.at(column)]).refused]
    if remarks := [row for row in remarks if not is_quantity(row.at(column))]:
        doubt = codes.ROW_TAKEN_FOR_COMMENT(lines=listed(row.line for row in remarks))
        table = table.without(remarks, "a comment").with_doubts(doubt)
    return without_summaries(table, column)


def _stands_alone(values: NDArray[np.float64], median: float) -> NDArray[np.bool_]:
    """Marks a largest value that is far above all others, as a slipped decimal mark makes it."""
    second = np.sort(values)[-2]
    is_telling = len(values) >= 10 or (len(values) > 3 and second < 2 * median)
    return (values > ALONE * second) & is_telling


def far_values(column: Column, used: Sequence[float], also_low: bool = True) -> list[Notice]:
    """Returns a doubt about values so far from the others that they may be slips.

    Args:
        column: The column, for the lines of the values.
        used: Those of its values that count, such as the annual maxima of a series.
        also_low: Whether low values are doubted too.
    """
    values = np.array(used)
    if len(values) < 3 or (median := float(np.median(values))) <= 0 or np.mean(values <= 0) > 0.25:
        return []
    is_far = (values > FAR * median) | _stands_alone(values, median) | (also_low & (values < median / FAR))
    is_explained = any(doubt.has(code) for doubt in column.reading.doubted for code in _DOUBTS_OF_VALUES)
    if not is_far.any() or is_explained:
        return []
    far = np.flatnonzero(np.isin(column.values, values[is_far]))
    lines = listed(f"{column.lines[i]} ({column.values[i]:g})" for i in far[:1000])
    return [codes.VALUE_FAR_FROM_MEDIAN(lines=lines, median=median)]


def read_column(
    path: Path, column: str | None = None, keys: TableKeys | None = None, unit: str | None = None
) -> Column:
    """Reads one column of measurements from a table that may have any header or none.

    Args:
        path: A CSV, text or xlsx file.
        column: The column's heading or number. It is needed only if several columns hold measurements.
        keys: What the user states of the table.
        unit: The unit of the values, if the user states it.

    Raises:
        InputError: The column cannot be found, or a cell cannot be read.
    """
    table = table_of_measurements(read_sheets(path, keys), str(path), column, keys or TableKeys())
    if column:
        table, position = named_measurements(table, column)
    else:
        table, position = only_measurements(table, measured_columns(table))
    table = single_measurements(table, position).without_dates()
    table = table.with_doubts(*unread_words(table, position, column, unit))
    found = numbers_in(table, position, unit)
    doubts = [*far_values(found, found.numbers), *odd_rows(table, position, found.values.tolist())]
    return found.with_doubts(*doubts)
