"""Whether a column holds discharges or levels."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import Cell, Row, as_text, heading, sample
from pmcd_ot.reading.tables.column import measured_columns
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.unit_labels import Origin, UnitLabel, unit_labels
from pmcd_ot.reading.tables.words import any_of, with_word
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts, is_slip_for, is_unit

DISCHARGE = "m³/s"
LEVEL = "m"
UNITS = {"discharge": DISCHARGE, "level": LEVEL}
NAMES = {DISCHARGE: with_word("discharge"), LEVEL: with_word("level")}
OTHER_QUANTITY = with_word("other_quantity")
_LEVEL_HEADING = any_of("level_heading")
_MEANS = with_word("means")
_MINIMA = with_word("minima")
_MAXIMA = any_of("maxima")
_FLOODS = with_word("floods")
_DAILY = with_word("daily")
_INSTANTANEOUS = with_word("instantaneous")
_PARTS = (with_word("turbine_flow"), with_word("spilled_flow"))
_WHOLE = (with_word("whole_flow"), with_word("inflow"))
# Swedish, Norwegian and German join these to the words before them.
_COMPOUND = re.compile("vattenforing|vannforing|abfluss")
# A number that is no year, as in `Mean flow 31 m3/s`.
_FIGURE = re.compile(r"(?i)(flow|discharge|level)\W+(?!(1[89]|20)\d\d\b)\d")
# A column with more different cells than this does not say what kind of value a row has.
_MOST_KINDS = 5
# The floods of a river differ by more than this share from year to year. Levels above the sea do not.
_LEAST_SPREAD = 0.05


def names_another_quantity(name: str, unit: str) -> bool:
    """Returns whether a heading speaks of levels where `unit` is that of discharges, or the other way round."""
    named = [key for key, pattern in NAMES.items() if pattern.search(name)]
    if _LEVEL_HEADING.fullmatch(name):
        named = [LEVEL]
    return len(named) == 1 and named != [unit]


def flow_columns(table: Table, excluded: Collection[int], unit: str) -> list[int]:
    """Returns the columns that may hold the discharge or the level: those not known to hold something else."""
    columns = measured_columns(table, excluded)
    if len(columns) == 1:
        return columns

    def is_something_else(column: int) -> bool:
        if len(table.rows) > 300 and len({row.at(column) for row in table.rows}) == 1:  # a code of the whole series
            return True
        if labels := [label.text for label in unit_labels(table, column) if label.is_own and is_unit(label.text)]:
            return not any(converts(label, unit) or is_slip_for(label, unit) for label in labels)
        name = heading(table.header.at(column))
        return bool(OTHER_QUANTITY.search(name) or _legend(table, column)) or names_another_quantity(name, unit)

    return [column for column in columns if not is_something_else(column)] or columns


def _text(row: Row) -> str:
    return " ".join(map(as_text, row.cells))[:300]


def _legend(table: Table, column: int) -> dict[str, UnitLabel]:
    """Returns the unit that a title gives each code of a column, as in `Flow (m3/s) (PARAM = 1)`."""
    title = as_text(table.header.at(column))
    pattern = rf"[(\[]([^()\[\]]+)[)\]][ ,:(]*{re.escape(title)} ?= ?(\w+)"
    return {
        code: UnitLabel(unit, Origin.LEGEND, which=row.line)
        for row in (table.above if title else ())
        for unit, code in re.findall(pattern, _text(row), re.IGNORECASE)
        if is_unit(unit)
    }


def rows_of_quantity(table: Table, unit: str) -> tuple[Table, UnitLabel | None]:
    """Returns the rows whose code means the wanted quantity, and their unit, if a title explains the codes."""
    for column in range(table.width):
        if not (legend := _legend(table, column)):
            continue
        present = [code for code in dict.fromkeys(table.text(row, column) for row in table.rows) if code in legend]
        fitting = [code for code in present if converts(legend[code].text, unit)] or present
        if len(fitting) != 1:
            continue
        if len(present) > 1:
            rows = [row for row in table.rows if table.text(row, column) == fitting[0]]
            table = table.only(rows, "another quantity")
            table = table.with_note(f"Only the rows with {fitting[0]} in the column '{table.title(column)}' are read.")
        return replace(table, filtered=table.filtered | {column}), legend[fitting[0]]
    return table, None


def _kinds_of_level(table: Table, value: int) -> list[Cell]:
    """Returns the cells, such as `Water level` in a column `Parameter`, which say that their rows are levels."""
    found: list[Cell] = []
    for column in range(table.width):
        cells = {row.at(column) for row in sample(table.rows)}
        is_kind = column != value and len(cells) <= _MOST_KINDS and "" not in cells
        if is_kind and not OTHER_QUANTITY.search(heading(table.header.at(column))):
            found += sorted(
                (c for c in cells if names_another_quantity(heading(c), DISCHARGE) and len(str(c)) > 1), key=str
            )
    return found


def _title_of_levels(table: Table, labels: Sequence[UnitLabel]) -> Row | None:
    """Returns a line above the table that says that it has levels. One with a figure, such as a datum, does not."""
    units = [label for label in labels if label.origin in (Origin.LINE, Origin.MENTION)]
    of_discharge = [label for label in units if converts(label.text, DISCHARGE)]
    of_length = [label for label in units if converts(label.text, LEVEL)]
    if of_discharge and (not of_length or any(label.firm for label in of_discharge)):
        return None
    for row in table.above:
        if not row.has_figure and NAMES[LEVEL].search(fold(_text(row))):
            return row
    return None


def _titles(table: Table) -> str:
    """Returns, folded, the lines above the table that say what kind of flows or levels it has."""
    titles = [fold(_text(row)) for row in table.above if not row.has_figure and not _FIGURE.search(_text(row))]
    subjects = (*NAMES.values(), _FLOODS, _COMPOUND)
    return " ".join(title for title in titles if any(pattern.search(title) for pattern in subjects))


def names_daily_values(table: Table, value: int) -> bool:
    """Returns whether the heading, or else a title, says that a list of maxima was taken from daily values."""
    name = fold(as_text(table.header.at(value)))
    # An agency's head explains all of its codes, also those that no row has.
    for text in (name, "" if table.layout else _titles(table)):
        if _INSTANTANEOUS.search(text):
            return False
        if _DAILY.search(text):
            return True
    return False


def doubt_of_part(table: Table, value: int) -> Notice | None:
    """Returns a doubt if the heading names the flow of the turbines alone, or that of the spillways alone."""
    name = fold(as_text(table.header.at(value)))
    parts = sum(bool(pattern.search(name)) for pattern in _PARTS)
    is_whole = any(pattern.search(name) for pattern in _WHOLE)
    return codes.PART_OF_FLOW() if parts == 1 and not is_whole else None


def doubt_of_means(table: Table, value: int, of_series: bool) -> Notice | None:
    """Returns a doubt if the heading, or else a title, says that the values are no maxima. A series may be of means."""
    name = fold(as_text(table.header.at(value)))
    if of_series:
        return codes.DAILY_MINIMA() if _MINIMA.search(name) and not _MAXIMA.search(name) else None
    for text in (name, _titles(table)):
        if _MAXIMA.search(text) or _FLOODS.search(text):
            return None
        if _MEANS.search(text) or _MINIMA.search(text):
            return codes.HEADING_OF_MEANS()
    return None


def doubt_of_levels(table: Table, value: int, labels: Sequence[UnitLabel], maxima: Sequence[float]) -> Notice | None:
    """Returns a doubt if values that are taken as discharges may be levels.

    Args:
        table: The table.
        value: The position of the column.
        labels: What is said of its unit.
        maxima: The annual maxima that it gives.
    """
    if any(label.is_own and converts(label.text, DISCHARGE) for label in labels):
        return None
    if any(pattern.search(heading(table.header.at(value))) for pattern in NAMES.values()):
        return None
    if kinds := _kinds_of_level(table, value):
        return codes.MAY_BE_LEVELS(reason=f"rows are marked '{listed(kinds)}'")
    if title := _title_of_levels(table, labels):
        return codes.MAY_BE_LEVELS(reason=f"line {title.line} speaks of levels")
    has_unit = any(converts(label.text, DISCHARGE) for label in labels)
    # A length that is only mentioned further up may be that of the gauge's datum.
    nearest = table.above[-1].line if table.above else None
    stated = [label for label in labels if label.is_own or label.origin is Origin.LINE or label.which == nearest]
    lengths = [label for label in stated if converts(label.text, LEVEL)]
    if lengths and not has_unit:
        return codes.MAY_BE_LEVELS(reason=f"{lengths[0].source} has the unit {lengths[0].text}")
    if not has_unit and len(maxima) >= 5 and min(maxima) > (1 - _LEAST_SPREAD) * max(maxima):
        return codes.MAY_BE_LEVELS(reason=f"the maxima only vary from {min(maxima):g} to {max(maxima):g}")
    return None
