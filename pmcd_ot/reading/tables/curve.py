"""A curve in two columns of a table, such as outflow against level."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.record import Reading, listed
from pmcd_ot.reading.tables.cells import heading
from pmcd_ot.reading.tables.column import Column, chosen_column, numbers_in, numeric_columns, table_of_measurements
from pmcd_ot.reading.tables.finding import read_sheets
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.tables.passed_over import other_blocks, unread_words
from pmcd_ot.reading.tables.rewriting import likely_flags
from pmcd_ot.reading.tables.table import MOST_CHOICES, Table
from pmcd_ot.reading.tables.unit_choice import UnitKey
from pmcd_ot.reading.tables.unit_labels import unit_labels
from pmcd_ot.reading.tables.words import any_of, with_word
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts, is_unit

_TAILWATER = re.compile(rf"{with_word('tailwater').pattern}|(?<![^\W_])(uw|ds|d/s|nedan\w*|nedenfor)(?![^\W_])")
_RESERVOIR = re.compile(rf"{with_word('reservoir').pattern}|magasin")
_INFLOW = with_word("inflow")
_OUTFLOW = re.compile(r"outflow|avbordning|avlop|tappning|abfluss")
_GIVE_PERIODS = "add a column of return periods in years, in which an annual probability of 1 % is 100"
_TURBINES = with_word("turbines")
_WITHOUT_TURBINES = with_word("spillway")
# `AEP (1 in X)` is a return period.
_PROBABILITY = re.compile(r"(?!.*1_?(in|:|/)).*(aep|probab|sannolikhet|sannsynlighet)")
_TOTAL = re.compile(r"total|sum|gesamt|in[ck]l")


@dataclass(frozen=True)
class CurveQuantity:
    """What one column holds. Its keys in the case are `<key>_column` and `<key>_unit`.

    Attributes:
        meaning: What it is called in a message.
        headings: Words that speak of this kind of quantity.
        certain: Whole headings that leave no doubt, whatever stands beside them.
        others: The starts of headings that name something else, such as the tailwater's level.
    """

    key: str
    meaning: str
    unit: str
    headings: re.Pattern[str]
    certain: re.Pattern[str]
    others: re.Pattern[str]


LEVELS = CurveQuantity(
    "level",
    "reservoir's level",
    "m",
    headings=re.compile(
        r"(^|_)(z|w|levels?|stage|elev\w*|\w*niva|\w*vattenstand|\w*vannstand|kote|nivel|cota|wasserstand)(_|$)"
        r"|^(headwater|reservoir|pool|ovy)$"
    ),
    certain=re.compile(r"(headwater|reservoir)_(water_)?(level|elevation)|magasinsniva|magasinvannstand"),
    others=re.compile(
        r"tail|downstream|nedstroms|under(vann|vatten)|unterwasser|(nvy|twl?)(_|$)|freeboard|fribord|wave"
        r"|gate|luck|luke|sill|crest|ground|(out|totalt?|sum|spill)$"
    ),
)
DISCHARGES = CurveQuantity(
    "discharge",
    "whole outflow",
    "m³/s",
    headings=re.compile(
        r"(^|_)(q|\w*flow|discharge|\w*foring|\w*flode|avbordning\w*|avlop\w*|tappning|caudal|abfluss)(_|$)"
    ),
    certain=re.compile(r"total_(outflow|avbordning|avlop)"),
    others=re.compile(r"(total_|q_?)?(inflow|in(_|$)|inflode|tillrinning|tillflode|tilsig|tillop|zufluss|turbin)"),
)
PERIODS = CurveQuantity(
    "period",
    "return period",
    "years",
    headings=re.compile(r"(^|_)(t|ari|\w*period\w*|years|aterkomsttid|gjentaksinterval+|jahrlichkeit)(_|$)"),
    certain=re.compile(r"return_period|aterkomsttid|gjentaksinterval+|jahrlichkeit"),
    others=re.compile(r"aep|probab|sannolikhet|sannsynlighet|duration|wave|year$"),
)
_QUANTITIES = (LEVELS, DISCHARGES, PERIODS)
_NEVER_WANTED = re.compile(r"^(no|nr|id|#|row)$|(^|_)(storage|\w*volume?|\w*volym|area)(_|$)")


@dataclass(frozen=True)
class WantedColumn:
    """A quantity, with the column and the unit that the user states for it."""

    quantity: CurveQuantity
    name: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Curve:
    """The rows in the wanted units, and the record of each of the two columns.

    `turbines` is the heading that shows that the outflows may include a power station's discharge, if one does.
    """

    rows: tuple[tuple[float, float], ...]
    readings: tuple[Reading, ...]
    turbines: str | None = None


def _is_of_tailwater(text: str) -> bool:
    return bool(_TAILWATER.search(fold(text))) and not _RESERVOIR.search(fold(text))


def _is_headed_otherwise(table: Table, position: int, quantity: CurveQuantity) -> bool:
    """Returns whether a column's heading says that it holds something else."""
    words = heading(table.header.at(position))
    if quantity.others.match(words) or _NEVER_WANTED.search(words):
        return True
    title = table.title(position)
    if quantity is LEVELS and _is_of_tailwater(title):
        return True
    if quantity is DISCHARGES and _INFLOW.search(fold(title)) and not _OUTFLOW.search(fold(title)):
        return True
    return not quantity.headings.search(words) and any(other.headings.search(words) for other in _QUANTITIES)


def _named(table: Table, column: WantedColumn) -> int | None:
    return chosen_column(table, column.name, f"{column.quantity.key}_column") if column.name else None


def _units(table: Table, position: int) -> list[str]:
    return [label.text for label in unit_labels(table, position) if label.firm and is_unit(label.text)]


def _is_recognised(table: Table, position: int, quantity: CurveQuantity) -> bool:
    """Returns whether a column's heading or its unit speaks of the quantity."""
    words = heading(table.header.at(position))
    if quantity.headings.search(words) or quantity.certain.fullmatch(words):
        return True
    return any(converts(unit, quantity.unit) for unit in _units(table, position))


def _may_hold(table: Table, position: int, quantity: CurveQuantity) -> bool:
    """Returns whether neither the heading nor the unit rules a column out. One that says nothing may hold anything."""
    units = _units(table, position)
    if units and not any(converts(unit, quantity.unit) for unit in units):
        return False
    return not _is_headed_otherwise(table, position, quantity)


def _among_many(table: Table, quantity: CurveQuantity, free: Sequence[int]) -> int | None:
    """Returns the column of the quantity, or None if another of the free ones could be meant."""
    left = [i for i in free if _may_hold(table, i, quantity)]
    left = [i for i in left if quantity.certain.fullmatch(heading(table.header.at(i)))] or left
    return left[0] if len(left) == 1 and _is_recognised(table, left[0], quantity) else None


def _of_two(table: Table, wanted: Sequence[WantedColumn], numeric: list[int]) -> list[int | None]:
    """Returns the order of just two columns. One that is not recognised is the other, unless it is headed otherwise."""

    def support(order: list[int]) -> int:
        """A column that the user names outweighs both headings."""
        pairs = list(zip(wanted, order, strict=True))
        named = sum(_named(table, column) == i for column, i in pairs if column.name)
        return 3 * named + sum(_is_recognised(table, i, column.quantity) for column, i in pairs)

    reverse = numeric[::-1]
    is_open = support(numeric) == support(reverse) > 0
    positions: list[int | None] = []
    for column, position in zip(wanted, max(numeric, reverse, key=support), strict=True):
        if column.name:
            positions.append(_named(table, column))
        elif is_open or _is_headed_otherwise(table, position, column.quantity):
            positions.append(None)
        else:
            positions.append(position)
    return positions


def _of_many(table: Table, wanted: Sequence[WantedColumn], numeric: list[int]) -> list[int | None]:
    """Returns the position of each wanted column that is beyond doubt."""
    positions = [_named(table, column) for column in wanted]
    for index in (0, 1, 0):  # once the second is settled, it may leave only one column for the first
        if positions[index] is None:
            free = [i for i in numeric if i not in positions]
            positions[index] = _among_many(table, wanted[index].quantity, free)
    return positions


def _positions(table: Table, wanted: Sequence[WantedColumn]) -> list[int]:
    """Returns the position of each wanted column."""
    numeric = [i for i in numeric_columns(table) if i not in table.filtered]
    if len(numeric) < 2:
        cause = f"two columns of numbers are needed, and the table has {listed(map(table.title, numeric)) or 'none'}"
        raise table.refusal(cause, *likely_flags(table, (cell for row in table.rows[:1000] for cell in row.cells)))
    first, second = _of_two(table, wanted, numeric) if len(numeric) == 2 else _of_many(table, wanted, numeric)
    if first is not None and second is not None and first != second:
        return [first, second]
    names = listed(map(table.title, numeric), 20)
    faults = []
    for column, position in zip(wanted, (first, second), strict=True):
        if position is None or first == second:
            key = column.quantity.key
            cause = (
                f"it is not clear which column has the {column.quantity.meaning} ({names}); name it with {key}_column"
            )
            if len(set(map(table.title, numeric))) < len(numeric):
                cause += ", or put the blocks one below the other if they are parts of one table"
            free = [i for i in numeric if first == second or i not in (first, second)]
            likely = [i for i in free if _may_hold(table, i, column.quantity)] or free
            remedies = [{f"{key}_column": table.name_of(i)} for i in likely[:MOST_CHOICES]]
            are_probabilities = all(_PROBABILITY.match(fold(table.title(i))) for i in likely)
            if column.quantity is PERIODS and likely and are_probabilities:
                cause = f"the column '{table.title(likely[0])}' has probabilities; {_GIVE_PERIODS}"
                remedies = []
            faults.append(Fault(cause, table.place, remedies=remedies))
    raise InputError(*faults)


def _doubts_of_meaning(table: Table, position: int, wanted: WantedColumn) -> Iterator[Notice]:
    """Yields a doubt about words in the heading, a title or the sheet's name that may speak of something else."""
    known = re.compile(f"{wanted.quantity.headings.pattern}|^{any_of('in_curve').pattern}$")
    yield from unread_words(table, position, wanted.name, wanted.unit, known)
    if wanted.quantity is not LEVELS or wanted.name or _RESERVOIR.search(fold(table.title(position))):
        return
    titles = [table.sheet or "", *(row.text for row in (*table.above, *table.subheadings) if not row.has_figure)]
    if title := next(filter(_is_of_tailwater, titles), None):
        yield codes.CURVE_OF_TAILWATER(title=title)


def _turbines_within(table: Table, position: int, wanted: WantedColumn) -> str | None:
    """Returns the heading which shows that a column of outflows may include the discharge of turbines."""
    if wanted.quantity is not DISCHARGES:
        return None
    own = fold(table.title(position))
    is_total = _TOTAL.search(own)
    if _WITHOUT_TURBINES.search(own) and not (_TURBINES.search(own) and re.search(r"in[ck]l|\+|_and_", own)):
        return None
    if _TURBINES.search(own):
        return table.title(position)
    beside = [table.title(i) for i in numeric_columns(table) if _may_be_turbines(table, i)]
    return beside[0] if beside and (is_total or not wanted.name) else None


def _may_be_turbines(table: Table, position: int) -> bool:
    is_discharge = all(converts(unit, DISCHARGES.unit) for unit in _units(table, position))
    return is_discharge and bool(_TURBINES.search(fold(table.title(position))))


def _column(table: Table, position: int, wanted: WantedColumn) -> Column:
    key = f"{wanted.quantity.key}_unit"
    remedy = UnitKey(f"state the unit with {key}", key, takes_likely=True)
    if wanted.quantity is PERIODS:
        remedy = UnitKey("give the return periods in years")
    table = table.with_doubts(*_doubts_of_meaning(table, position, wanted))
    return numbers_in(table, position, wanted.unit, unit_remedy=remedy).converted(wanted.quantity.unit)


def read_curve(path: Path, first: WantedColumn, second: WantedColumn, keys: TableKeys) -> Curve:
    """Reads the pairs of two columns.

    Args:
        path: A CSV, text or xlsx file.
        first: The first number of each pair.
        second: The second number.
        keys: What the user states of the table.

    Raises:
        InputError: The columns cannot be told, a cell cannot be read, or a row has only one of its numbers.
    """
    table = table_of_measurements(read_sheets(path, keys), str(path), first.name or second.name, keys).without_dates()
    positions = _positions(table, (first, second))
    blocks = [doubt for position in positions for doubt in other_blocks(table, position, positions)]
    table = table.with_doubts(*blocks[-1:])
    left = _column(table, positions[0], first)
    # What was doubted of the whole table is said once.
    right = _column(replace(table, doubts=()), positions[1], second)
    halves = np.flatnonzero(np.isnan(left.values) != np.isnan(right.values))
    if len(halves):
        cause = "the row has only one of its two numbers; add the other, or list the line under the key skip_lines"
        raise table.refusal_of_rows([(table.rows[index], cause) for index in halves.tolist()], None)
    rows = tuple(zip(left.numbers, right.numbers, strict=True))
    return Curve(rows, (left.reading, right.reading), _turbines_within(table, positions[1], second))
