"""One column of measurements, from a table that may have any header or none."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.table import FAILED_FORMULA, Cell, Row, Table, are_years, find_table, heading, row_above

_COUNTERS = {"year", "ar", "aar", "ano", "no", "nr", "n", "id", "#", "test", "sample", "specimen", "prov"}
_COUNTERS |= {"date", "datum", "dato", "data"}
# What stands in place of a number: a mark of a missing one, or one with a word or a sign beside it.
_SPOILT = re.compile(
    FAILED_FORMULA + r"|n/a|n\.a\.?|nan|[-+]?inf(inity)?|\?+|=.+|[-+<>~≈(]* ?\d[\d.,． ]*\D{0,7}|\D{1,9} \d[\d.,]+",
    re.IGNORECASE,
)


def _pattern(cell: Cell) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", str(cell)))


def _first_data(rows: Sequence[Row]) -> int | None:
    """Where the measurements start. A spoilt first one must be reported, not taken for the header."""
    counts = Counter(i for row in rows[-20:] for i, cell in enumerate(row.cells) if is_number(cell))
    numeric = [i for i, count in counts.items() if 2 * count >= max(counts.values())]
    first = next((n for n, row in enumerate(rows) if any(is_number(row.at(i)) for i in numeric)), None)
    while first:
        above, row = rows[first - 1], rows[first]
        labels = [i for i, cell in enumerate(row.cells) if i not in numeric and "9" in _pattern(cell)]
        alike = labels and all(_pattern(above.at(i)) == _pattern(row.at(i)) for i in labels)
        if not (alike or any(_SPOILT.fullmatch(str(above.at(i))) for i in numeric)):
            break
        first -= 1
    return first


def _is_counter(table: Table, column: int) -> bool:
    """Whether a column holds years or serial numbers, by its name or by its steps of one."""
    values = []
    for row in table.rows:
        with suppress(ValueError):
            values.append(parse_number(row.at(column), table.mark))
    if heading(table.header.at(column)) in _COUNTERS:
        return all(value.is_integer() for value in values)
    return are_years(values) or (len(values) > 2 and values == list(range(1, len(values) + 1)))


def _only_measurements(table: Table) -> int:
    width = max(len(row.cells) for row in table.rows)
    numeric = [i for i in range(width) if any(is_number(row.at(i)) for row in table.rows)]
    measured = [i for i in numeric if not _is_counter(table, i)]
    if len(measured) == 1:
        return measured[0]
    names = ", ".join(str(table.header.at(i)) or f"column {i + 1}" for i in measured or numeric)
    if measured:
        raise InputError(Fault(f"several columns hold numbers ({names}); name the one to use", table.name))
    cause = f"the only numbers look like years or serial numbers ({names}); if they are measurements, name their column"
    raise InputError(Fault(cause if numeric else "found no column of numbers", table.name))


def read_column(path: Path, column: str | None) -> list[float]:
    """The numbers of one column: the named one, or else the only one that is not a year or a count."""

    def find_header(rows: Sequence[Row]) -> int | None:
        first = _first_data(rows)
        if first is None:
            return None
        if column is not None:
            # The header itself may look like data, as a column named 2024 does.
            for index in reversed(range(min(first + 1, 100))):
                if any(heading(cell) == heading(column) for cell in rows[index].cells):
                    return index
        above = row_above(rows, first)
        higher = row_above(rows, above)
        # Short names, as in `year,Q`, look like units; a title above them is narrower than they are.
        is_units = higher >= 0 and rows[above].is_units and rows[higher].width >= rows[above].width
        return higher if is_units else above

    table = find_table(path, find_header, "column of numbers")
    position = table.column(column) if column is not None else _only_measurements(table)
    if position is None:
        names = [str(cell) for cell in table.header.cells if cell != ""]
        cause = f"there is no column '{column}'{suggestion(column or '', names)}"
        raise InputError(Fault(cause, table.name, table.header.line or None))
    values: list[float | None] = []
    faults: list[Fault] = []
    for row in table.rows:
        try:
            table.refuse_summary(row)
            values.append(table.number(row, position))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return [value for value in values if value is not None]
