"""A COMREL variable table as the variables of a formula case."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pmcd_ot.case.formulas.syntax import NAME
from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import comrel as codes
from pmcd_ot.notices.codes import tables as table_codes
from pmcd_ot.reading.numbers import TWO_WAYS
from pmcd_ot.reading.record import Reading, listed
from pmcd_ot.reading.tables.cells import Row
from pmcd_ot.reading.tables.finding import read_sheets, read_table
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.tables.passed_over import unread_words
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.unit_labels import unit_labels
from pmcd_ot.reading.tables.values import Meanings, meanings_of
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import is_unit, parse_unit

_REQUIRED = {
    "identifier": ("name", "variable", "id", "symbol"),
    "distribution": ("type", "distribution_type"),
    "mean": ("mean_value", "value"),
}
_OPTIONAL = {
    "comment": ("description",),
    "unit": ("units",),
    "sd": ("standard_deviation", "std", "std_dev", "std.dev", "st.dev", "s.d", "stdev", "sigma", "σ"),
    "cov": ("coefficient_of_variation", "c.o.v", "cv", "v"),
    "lower": ("min", "minimum", "lower_bound", "lower_limit"),
    "upper": ("max", "maximum", "upper_bound", "upper_limit"),
}
_NUMBERS = ("mean", "sd", "cov", "lower", "upper")
# A larger coefficient of variation without a % sign is more likely a percentage than a fraction.
_LARGEST_COV = 2.0
# The notices of any table advise keys of a case, and an import has no case yet.
_FINDINGS_OF_ROWS = {
    table_codes.ROW_TAKEN_FOR_COMMENT.name: "starts with # and is taken for a comment",
    table_codes.ROW_STRUCK_THROUGH.name: "is struck through, but is read",
    table_codes.ROW_HIDDEN.name: "is hidden, but is read",
    table_codes.ROW_LACKS_CELL.name: "lacks a cell, and is read as if that were the last one",
    table_codes.SECOND_TABLE.name: "starts a second table, which is read with the first",
}
_FAMILIES = {
    "constant": "constant",
    "deterministic": "constant",
    "normal": "normal",
    "normalgauss": "normal",
    "gauss": "normal",
    "lognormal": "lognormal",
    "gumbel": "gumbel",
    "gumbelmax": "gumbel",
    "weibull": "weibull",
    "weibullmin": "weibull",
    "gamma": "gamma",
    "exponential": "exponential",
    "uniform": "uniform",
    "rectangular": "uniform",
    "beta": "beta",
}


@dataclass(frozen=True)
class VariableTable:
    """The variables by name. A row at fault keeps its name, so that the script can still be checked."""

    variables: dict[str, dict[str, Any]]
    faults: list[Fault]
    notices: list[Notice]
    reading: Reading | None = None


@dataclass(frozen=True)
class _Typed:
    """A number, with the error that its rounding may have."""

    value: float
    rounding: float
    percent: bool = False


def _typed(table: Table, row: Row, column: int | None, sizes: Meanings, doubts: list[Notice]) -> _Typed | None:
    text = table.text(row, column)
    if column is None or text in ("", "-", "–") or re.fullmatch(r"[-+−]?(inf(inity)?|∞)", text, re.IGNORECASE):
        return None
    number = text.removesuffix("%").strip()
    if number != text:
        row = row._replace(cells=[number if index == column else cell for index, cell in enumerate(row.cells)])
    decimals = re.search(r"[.,](\d+)$", number)
    if TWO_WAYS.fullmatch(text) and row.at(column) == text and text in sizes.numbers:
        value: float | None = sizes.numbers[text]
        if sizes.doubts:
            doubts.append(codes.NUMBER_READ_ONE_WAY(text=text, value=value))
        if abs(sizes.numbers[text]) >= 1000:
            decimals = None
    else:
        value = table.number(row, column)
    rounding = 0.5 * 10.0 ** -len(decimals[1] if decimals else "")
    percent = number != text or "%" in table.title(column) or _unit(table, column) == "%"
    if not percent:
        return _Typed(value or 0.0, rounding)
    fraction = float(f"{(value or 0.0) * 0.01:.15g}")
    return _Typed(fraction, rounding * 0.01, percent=True)


def _unit(table: Table, column: int) -> str | None:
    labels = [label for label in unit_labels(table, column) if label.firm and is_unit(label.text)]
    return next(("%" if parse_unit(x.text) == parse_unit("%") else x.text for x in labels), None)


def _standard_deviation(typed: dict[str, _Typed], doubts: list[Notice]) -> float | None:
    """Returns the standard deviation that SD and CoV agree on."""
    mean, sd, cov = (typed.get(key) for key in ("mean", "sd", "cov"))
    if sd and sd.percent and mean and not mean.percent:
        raise ValueError("an SD in per cent is a coefficient of variation; put it in a column CoV")
    if cov is None or mean is None:
        return sd.value if sd else None
    implied = float(f"{cov.value * abs(mean.value):.15g}")
    if sd is None:
        if not cov.percent and cov.value > _LARGEST_COV:
            raise ValueError(
                f"a CoV of {cov.value:g} may be in per cent; write {cov.value:g} % or {100 * cov.value:g} %"
            )
        if not cov.percent and cov.value > 1:
            doubts.append(codes.LARGE_COV(cov=cov.value, per_cent=100 * cov.value))
        if cov.value and not implied:
            raise ValueError("a CoV gives no scatter about a mean of 0; give the SD")
        return implied
    # Rounding explains a difference, but not more than a tenth.
    slack = min(sd.rounding + cov.rounding * abs(mean.value), 0.1 * implied) + 0.005 * implied
    if mean.value and abs(implied - sd.value) > slack:
        raise ValueError(f"the SD is {sd.value:g}, but the CoV gives {implied:g}; correct one, or leave it empty")
    return sd.value


def _uniform(numbers: dict[str, float]) -> dict[str, float]:
    """Returns the bounds of a uniform variable, which must agree with its mean and SD if both are given."""
    if numbers.keys() == {"mean", "sd"}:
        half = math.sqrt(3) * numbers["sd"]
        return {"lower": numbers["mean"] - half, "upper": numbers["mean"] + half}
    if not {"lower", "upper"} <= numbers.keys():
        return numbers
    lower = numbers["lower"]
    upper = numbers["upper"]
    for key, implied in (("mean", (lower + upper) / 2), ("sd", (upper - lower) / math.sqrt(12))):
        if abs(numbers.get(key, implied) - implied) > 0.01 * abs(upper - lower):
            raise ValueError(f"the {key} is {numbers[key]:g}, but the bounds give {implied:g}")
    return {"lower": lower, "upper": upper}


def _parameters(family: str, typed: dict[str, _Typed], doubts: list[Notice]) -> dict[str, Any]:
    sd = _standard_deviation(typed, doubts)
    stated = {key: item.value for key, item in typed.items()} | {"sd": sd}
    numbers = {key: value for key in ("mean", "sd", "lower", "upper") if (value := stated.get(key)) is not None}
    mean = numbers.get("mean")
    lower = numbers.get("lower", -math.inf)
    upper = numbers.get("upper", math.inf)
    if family == "constant" and sd:
        raise ValueError("a constant cannot have a standard deviation")
    if family == "constant" or sd == 0:
        if mean is not None and not lower <= mean <= upper:
            raise ValueError(f"the constant {mean:g} lies outside its bounds")
        return {} if mean is None else {"value": mean}
    if family == "exponential" and sd not in (None, mean):
        raise ValueError("the SD of an exponential variable equals its mean; correct it, or leave it empty")
    if family == "exponential":
        numbers.pop("sd", None)
    if family == "uniform":
        numbers = _uniform(numbers)
    elif family != "beta" and {"lower", "upper"} & numbers.keys():
        names = {"lower": "truncate_below", "upper": "truncate_above"}
        numbers = {names.get(key, key): value for key, value in numbers.items()}
        doubts.append(codes.BOUNDS_TRUNCATE(lower=lower, upper=upper))
    return {"distribution": family, **numbers}


def _family(stated: str) -> str | None:
    return _FAMILIES.get(re.sub(r"[\W_]", "", fold(stated)))


def _without_per_cent(typed: dict[str, _Typed]) -> Iterator[Notice]:
    """Yields a doubt about each bare number that is far too large beside a mean in per cent."""
    mean = typed.get("mean")
    if mean is None or not mean.percent:
        return
    for key, name, largest in (("sd", "SD", 1), ("lower", "lower bound", 10), ("upper", "upper bound", 10)):
        if key in typed and not typed[key].percent and abs(typed[key].value) > largest * abs(mean.value):
            yield codes.SCATTER_WITHOUT_PER_CENT(mean=mean.value, name=name, value=typed[key].value)


def _variable(
    table: Table, row: Row, columns: dict[str, int | None], sizes: Meanings, doubts: list[Notice]
) -> dict[str, Any]:
    stated = str(row.at(columns["distribution"]))
    family = _family(stated)
    if family is None:
        cause = f"unknown distribution '{stated}'{suggestion(stated, dict.fromkeys(_FAMILIES.values()))}"
        if re.search("gumbel.*min|weibull.*max", fold(stated)):
            cause = f"'{stated}' is not supported: Gumbel is of largest values here, and Weibull of smallest"
        raise InputError(table.fault(row, columns["distribution"], cause))
    cells = {key: _typed(table, row, columns[key], Meanings() if key == "cov" else sizes, doubts) for key in _NUMBERS}
    typed = {key: item for key, item in cells.items() if item}
    doubts.extend(_without_per_cent(typed))
    try:
        parameters = _parameters(family, typed, doubts)
        if not parameters:
            raise ValueError(f"the value is missing in the column '{table.title(columns['mean'] or 0)}'")
        make_marginal(parameters)
    except ValueError as error:
        raise InputError(table.fault(row, None, str(error))) from None
    labels = {"unit": table.text(row, columns["unit"]), "description": table.text(row, columns["comment"])}
    return parameters | {key: text for key, text in labels.items() if text}


def _columns(table: Table) -> dict[str, int | None]:
    """Returns the position of each known column. Those of one variable's numbers must share their unit."""
    columns = {}
    for key, others in (_REQUIRED | _OPTIONAL).items():
        own = table.column(key, f"{key} %")
        columns[key] = table.column(*others) if own is None else own
    sized = [column for key in _NUMBERS if key != "cov" and (column := columns[key]) is not None]
    if len({parse_unit(unit) for column in sized if (unit := _unit(table, column))}) > 1:
        cause = f"the columns {listed(map(table.title, sized))} have different units; give them one"
        raise InputError(table.fault(table.header, None, cause))
    return columns


def _with_constants_moved(table: Table, columns: dict[str, int | None]) -> Table:
    """Returns the table with each constant that stands under `Value` moved to its empty cell under `Mean`."""
    mean = columns["mean"]
    value = table.column("value")
    if mean is None or value is None or value == mean or _unit(table, value) != _unit(table, mean):
        return table
    rows = []
    for row in table.rows:
        cells = [row.at(column) for column in range(table.width)]
        if _family(table.text(row, columns["distribution"])) == "constant" and cells[mean] in ("", "-", "–"):
            cells[mean] = cells[value]
            cells[value] = ""
        rows.append(row._replace(cells=cells))
    return replace(table, rows=rows)


def _with_own_doubts(table: Table, columns: dict[str, int | None]) -> Table:
    """Returns the table with the doubts about its columns, and without advice on keys."""
    doubts = []
    for doubt in table.doubts:
        if finding := _FINDINGS_OF_ROWS.get(doubt.code):
            lines = doubt.values.get("lines") or doubt.values.get("line")
            doubts.append(codes.ROW_OF_VARIABLES_DOUBTED(lines=lines, finding=finding))
        elif not doubt.has(table_codes.SHEET_PASSED_OVER):  # every other sheet is reported as unused
            doubts.append(doubt)
    table = replace(table, doubts=tuple(doubts))
    for key in _NUMBERS:
        if (column := columns[key]) is not None:
            table = table.with_hidden_doubted(column).with_doubts(*unread_words(table, column, None))
    return table


def _sizes(table: Table, columns: dict[str, int | None]) -> Meanings:
    """Reads the means, deviations and bounds as one column, so that all of them show what `1.100` means."""
    cells = [row.at(columns[key]) for row in table.rows for key in _NUMBERS if key != "cov"]
    return meanings_of(replace(table, keys=TableKeys(missing=[])), cells)


def _not_read(path: Path, table: Table, columns: dict[str, int | None]) -> Iterator[Notice]:
    """Yields a notice for each other column and sheet that holds anything."""
    for column in range(table.width):
        # COMREL's own marks of a variable or a parameter add nothing to the distribution.
        if column not in columns.values() and any(row.at(column) not in ("", "R", "P") for row in table.rows):
            yield codes.COLUMN_NOT_KNOWN(name=table.title(column))
    for sheet in read_sheets(path) if table.sheet else ():
        if sheet.rows and sheet.name != table.sheet:
            yield codes.SHEET_NOT_READ(name=sheet.name)


def read_variables(path: Path) -> VariableTable:
    """Reads a table of variables.

    Args:
        path: A CSV or xlsx file with the columns that docs/how-to/crosscheck.md lists.

    Raises:
        InputError: The file or its header cannot be read. Faults in rows are returned instead.
    """
    table = read_table(path, _REQUIRED)
    columns = _columns(table)
    table = _with_own_doubts(_with_constants_moved(table, columns), columns)
    reading = table.reading()
    found = VariableTable({}, [], reading.notices, reading)
    found.notices.extend(notice.at(source=table.place) for notice in _not_read(path, table, columns))
    sizes = _sizes(table, columns)
    for row in table.rows:
        # COMREL's own screen marks each name as a random variable (R) or a parameter (P).
        name = re.sub(r"^[RP] +", "", str(row.at(columns["identifier"])))
        if not re.fullmatch(NAME, name) or name in found.variables:
            cause = f"'{name}' is defined twice" if name in found.variables else f"'{name}' is not a name"
            found.faults.append(table.fault(row, columns["identifier"], cause))
            continue
        found.variables[name] = {}
        doubts: list[Notice] = []
        try:
            found.variables[name] = _variable(table, row, columns, sizes, doubts)
        except InputError as error:
            found.faults.extend(error.faults)
        found.notices.extend(doubt.at(source=f"{table.place}, line {row.line}, {name}") for doubt in doubts)
    return found
