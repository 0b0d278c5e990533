"""One column of measurements, with its unit and the record of how it was read."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.record import Reading, in_runs, listed
from pmcd_ot.reading.tables.cells import Row, Sheet, are_years, as_text, heading, is_quantity, sample, split_unit
from pmcd_ot.reading.tables.header import header_of_measurements, header_with
from pmcd_ot.reading.tables.oddities import odd_rows
from pmcd_ot.reading.tables.summaries import without_summaries
from pmcd_ot.reading.tables.table import FindHeader, Table, TableKeys, find_table, left_out, read_sheets
from pmcd_ot.reading.tables.unit_labels import Origin, UnitLabel, column_of_units, unit_labels
from pmcd_ot.reading.tables.values import meanings_of
from pmcd_ot.reading.units import converts, factor, is_angle, is_rare_unit, is_unit, parse_unit

_COUNTERS = {"year", "ar", "aar", "ano", "no", "nr", "n", "id", "#", "test", "sample", "specimen", "prov", "core"}
_COUNTERS |= {"date", "datum", "dato", "data", "jahr", "water_year"}
# A measurement this many times larger or smaller than the median is doubted.
FAR = 20
_DOUBTS_OF_VALUES = (codes.READ_AS_THOUSANDS, codes.VALUE_MAY_BE_MISSING)
# How the user settles a unit: with the key `unit`, or in the file if the table has no such key.
BY_KEY = "state the unit of the values with unit"
IN_HEADING = "correct the unit in the heading"


@dataclass(frozen=True, eq=False)
class Column:
    """A column's numbers, one for each row of its table and NaN where there is none.

    `labels` are what the file and the user say of the unit; `converted` decides among them. `unit_remedy` is the
    advice where they do not settle it.
    """

    values: NDArray[np.float64]
    lines: NDArray[np.int64]
    reading: Reading
    labels: tuple[UnitLabel, ...] = ()
    unit_remedy: str = BY_KEY

    @property
    def numbers(self) -> list[float]:
        """The values that are there."""
        return self.values[~np.isnan(self.values)].tolist()

    def converted(self, wanted: str | None) -> Column:
        """Returns the column in the wanted unit, or in the file's own if `wanted` is None or no known unit.

        Raises:
            InputError: If the file's unit is unknown, measures something else, or is stated in two ways.
        """
        wanted = wanted if wanted and is_unit(wanted) else None
        try:
            label, doubts = _chosen_label(self.labels, wanted, self.unit_remedy)
            scale = factor(label.text, wanted) if label and wanted else 1.0
        except ValueError as error:
            place = self.reading.model_copy(update={"column": None}).place
            cause = f"{error}; {self.unit_remedy}"
            if wanted == "-" and any(is_angle(label.text) for label in self.labels):
                cause = f"{error}; if the variable is the tangent of these angles, add degrees: true"
            raise InputError(Fault(cause, place, None, self.reading.column)) from None
        same = label and wanted and parse_unit(label.text) == parse_unit(wanted)
        changes = {
            "unit": label and label.text,
            "unit_source": label and label.source,
            "converted_to": None if same or (wanted == "-" and not label) else wanted,
        }
        values = self.values * scale
        reading = self.reading.model_copy(update=changes | spread(values))
        return Column(values, self.lines, reading.with_doubts(*doubts))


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


def _contradictions(used: UnitLabel, others: Sequence[UnitLabel]) -> list[Notice]:
    """Returns a doubt about the first firm label that gives another unit than the one that is used."""
    for other in others:
        agrees = converts(other.text, used.text) and factor(other.text, used.text) == 1
        if other.firm and not agrees:
            return [
                codes.UNITS_DIFFER(used=used.text, used_source=used.source, other=other.text, other_source=other.source)
            ]
    return []


def _chosen_label(
    labels: Sequence[UnitLabel], wanted: str | None, remedy: str
) -> tuple[UnitLabel | None, list[Notice]]:
    """Returns the label that gives the unit, and the doubts about it."""
    if wanted not in (None, "-"):  # a dash in a row of units may only say that none is given
        labels = [label for label in labels if label.origin is Origin.KEY or parse_unit(label.text) != parse_unit("-")]
    known = [label for label in labels if is_unit(label.text)]
    if labels and labels[0].origin in (Origin.KEY, Origin.CELLS):
        return labels[0], _contradictions(labels[0], known[1:])
    fitting = [label for label in known if wanted is None or converts(label.text, wanted)]
    own = [label for label in labels if label.origin is not Origin.LINE]
    if firm := [label for label in own if label.firm and label in known]:
        fitting = [label for label in firm if label in fitting] or firm[:1]
    elif unknown := [label for label in own if label not in known and (label.firm or is_rare_unit(label.text))]:
        return unknown[0], []
    elif near := [label for label in own if label in fitting]:
        fitting = near
    if wanted is None:
        usable = [label for label in [*fitting, *labels] if label.firm or (label in own and label in known)]
        return next(iter(usable), None), []
    if len({factor(label.text, wanted) for label in fitting}) > 1:
        choices = dict.fromkeys(f"{label.text} ({label.source})" for label in fitting)
        raise ValueError(f"the unit may be {listed(choices)}")
    if usable := fitting or [label for label in labels if label.firm]:
        return usable[0], []
    if own and (wanted != "-" or own[0] in known):
        return None, [codes.UNIT_NOT_RECOGNISED(label=own[0].text, source=own[0].source, unit=wanted, remedy=remedy)]
    return None, []


def _cell_units(units: Sequence[str], labels: list[UnitLabel], remedy: str) -> tuple[list[UnitLabel], dict[str, float]]:
    """Returns the labels with the cells' unit among them, and the factor from each cell's unit to the column's."""
    counts = Counter(units)
    common = next(unit for unit, _ in counts.most_common() if unit)
    own = next((x for x in labels if (x.firm or x.origin is Origin.HEADING) and converts(x.text, common)), None)
    if "" in counts and own:
        labels = [own]
        common = own.text
    elif "" in counts and (len({parse_unit(unit) for unit in counts}) > 2 or common == "%"):
        raise ValueError(f"some cells have a unit ({listed(filter(None, counts))}) and some have none; {remedy}")
    else:
        labels = [UnitLabel(common, Origin.CELLS), *labels]
    return labels, {unit: factor(unit, common) if unit else 1.0 for unit in counts}


def numbers_in(
    table: Table, column: int, unit: str | None = None, optional: bool = False, unit_remedy: str = BY_KEY
) -> Column:
    """Reads a whole column. `Column.converted` then settles its unit.

    Args:
        table: The table.
        column: The column's position.
        unit: The unit of the values, if the user states it.
        optional: Whether an empty cell is ordinary, and so not worth listing.
        unit_remedy: The advice where the unit is unclear: `BY_KEY` or `IN_HEADING`.

    Raises:
        InputError: With every cell that is neither a number nor a mark of a missing one.
    """
    cells = [row.at(column) for row in table.rows]
    found = meanings_of(table, cells)
    if found.refused:
        refused = [(row, cell) for row, cell in zip(table.rows, cells, strict=True) if cell in found.refused]
        if found.ambiguous == found.refused.keys():  # one key settles them all
            refused = refused[:1]
        raise InputError(*(table.fault(row, column, found.refused[cell]) for row, cell in refused[:1000]))
    labels = unit_labels(table, column)
    if unit:
        labels.insert(0, UnitLabel(unit, Origin.KEY))
    values = np.array([found.numbers.get(cell, np.nan) for cell in cells], dtype=float)
    there = np.flatnonzero(~np.isnan(values)).tolist()
    beside = column_of_units(table, column, unit is not None)
    units = []
    if found.units or beside is not None:
        units = [found.units.get(cells[index]) or table.text(table.rows[index], beside) for index in there]
    if any(units):
        try:
            labels, scales = _cell_units(units, labels, unit_remedy)
        except ValueError as error:
            raise InputError(table.fault(table.header, column, str(error))) from None
        values[there] *= [scales[own] for own in units]
        if len(set(scales.values())) > 1:
            found.notes.append(f"Cells in {listed(filter(None, scales))} are brought to {labels[0].text}.")
    absent: dict[str, list[Row]] = defaultdict(list)
    for row, cell in zip(table.rows, cells, strict=True) if found.absent else ():
        if cell in found.absent and not (optional and cell == ""):
            absent[found.absent[cell]].append(row)
    changes = {
        "column": table.title(column),
        "left_out": in_runs([*table.left_out, *(x for why, rows in absent.items() for x in left_out(rows, why))]),
        "notes": (*table.notes, *found.notes),
        "doubted": (*table.doubts, *found.doubts),
    }
    reading = table.reading().model_copy(update=changes | spread(values))
    lines = np.array([row.line for row in table.rows], dtype=np.int64)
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


def numeric_columns(table: Table) -> list[int]:
    """Returns the columns that hold numbers, even if these have an unknown unit or are formulas."""
    rows = sample(table.rows)
    found = []
    for column in range(table.width):
        cells = [row.at(column) for row in rows]
        plain = sum(map(is_quantity, cells))
        spoilt = sum(
            bool(re.match(r"=|[<>~≈] ?\d", text) or (split_unit(text)[1] and re.match(r"\d+([.,]\d| \S+$)", text)))
            for text in map(as_text, cells)
        )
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
    if measured := [i for i in numeric if i not in excluded and not _is_counter(table, i)]:
        return measured
    names = listed(map(table.title, numeric))
    cause = f"the only numbers look like years or serial numbers ({names}); if they are measurements, name their column"
    raise InputError(Fault(cause if numeric else "found no column of numbers", table.place))


def chosen_column(table: Table, name: str | None, candidates: Sequence[int] | None = None) -> int:
    """Returns the position of the named column, or else of the only one among the candidates.

    Raises:
        InputError: If there is no such column, or a choice is left.
    """
    if name is None:
        candidates = candidates or measured_columns(table)
        if len(candidates) == 1:
            return candidates[0]
        names = listed(map(table.title, candidates), 20)
        raise InputError(Fault(f"several columns hold numbers ({names}); name the one to use with column", table.place))
    if (position := table.column(name)) is not None:
        return position
    if (number := re.fullmatch(r"(?:column )?([1-9]\d{0,3})", name)) and int(number[1]) <= table.width:
        return int(number[1]) - 1
    names_there = [as_text(cell) for cell in table.header.cells if cell != ""]
    cause = f"there is no column '{name}'{suggestion(name, names_there)}"
    if any(heading(row.at(0)) == heading(name) for row in table.rows[:1000]):
        cause = f"'{name}' is a row, not a column; turn the table so that each result has a row"
    raise InputError(Fault(cause, table.place, table.header.line or None))


def table_of_measurements(sheets: Sequence[Sheet], name: str, column: str | None, keys: TableKeys) -> Table:
    """Finds the table in the sheet that has the named column, or else in the only sheet with numbers."""
    finders: list[FindHeader] = [partial(header_with, column)] if column else []
    return find_table(sheets, name, [*finders, header_of_measurements], "column of numbers", keys)


def single_measurements(table: Table, column: int) -> Table:
    """Returns the table without the rows that add no measurement: summaries, and the rest of a merged cell."""
    table = table.without([row for row in table.rows if column in row.merged], "merged with the cell above")
    return without_summaries(table, column)


def with_far_values_doubted(column: Column) -> Column:
    """Returns the column with a doubt about values so far from the others that they may be slips."""
    median = float(np.median(column.numbers or [0.0]))
    if len(column.numbers) < 3 or median <= 0 or np.mean(np.array(column.numbers) <= 0) > 0.25:
        return column
    far = np.flatnonzero((column.values > FAR * median) | (column.values < median / FAR))
    is_explained = any(doubt.has(code) for doubt in column.reading.doubted for code in _DOUBTS_OF_VALUES)
    if not len(far) or is_explained:
        return column
    lines = listed(f"{column.lines[i]} ({column.values[i]:g})" for i in far[:1000])
    doubt = codes.VALUE_FAR_FROM_MEDIAN(lines=lines, median=median)
    return replace(column, reading=column.reading.with_doubts(doubt))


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
        InputError: If the column cannot be found, or a cell cannot be read.
    """
    table = table_of_measurements(read_sheets(path), str(path), column, keys or TableKeys())
    position = chosen_column(table, column)
    table = single_measurements(table, position).without_dates()
    found = with_far_values_doubted(numbers_in(table, position, unit))
    doubts = odd_rows(table, found.values.tolist())
    return replace(found, reading=found.reading.with_doubts(*doubts))
