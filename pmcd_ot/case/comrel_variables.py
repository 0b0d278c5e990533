"""A COMREL variable table as the variables of a formula case."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

from pmcd_ot.case.formula import NAME
from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.reading.table import Row, Table, read_table
from pmcd_ot.reading.text import fold

_REQUIRED = {
    "identifier": ("name", "variable", "id", "symbol"),
    "distribution": ("type", "distribution_type"),
    "mean": ("mean_value", "value"),
}
_OPTIONAL = {
    "comment": ("description",),
    "sd": ("standard_deviation", "std", "std_dev", "stdev", "sigma"),
    "cov": ("coefficient_of_variation",),
    "lower": (),
    "upper": (),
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


def _parameters(family: str, numbers: dict[str, float]) -> dict[str, Any]:
    mean, sd = numbers.get("mean"), numbers.get("sd")
    if "cov" in numbers and mean is not None:
        implied = numbers.pop("cov") * abs(mean)
        sd = numbers.setdefault("sd", implied)
    if family == "constant" and sd:
        raise ValueError("a constant cannot have a standard deviation")
    if family == "constant" or sd == 0:
        return {} if mean is None else {"value": mean}
    if family == "uniform" and mean is not None and sd and numbers.keys() == {"mean", "sd"}:
        numbers = {"lower": mean - math.sqrt(3) * sd, "upper": mean + math.sqrt(3) * sd}
    if family == "exponential" and sd == mean:
        numbers.pop("sd", None)
    return {"distribution": family, **numbers}


def _variable(table: Table, row: Row, columns: dict[str, int | None]) -> dict[str, Any]:
    stated = str(row.at(columns["distribution"]))
    family = _FAMILIES.get(re.sub(r"[\W_]", "", fold(stated)))
    if family is None:
        cause = f"unknown distribution '{stated}'{suggestion(stated, dict.fromkeys(_FAMILIES.values()))}"
        raise InputError(table.fault(row, columns["distribution"], cause))
    read = {key: table.number(row, columns[key]) for key in ("mean", "sd", "cov", "lower", "upper")}
    try:
        parameters = _parameters(family, {key: value for key, value in read.items() if value is not None})
        if not parameters:
            raise ValueError("the value is missing")
        make_marginal(parameters)
    except ValueError as error:
        raise InputError(table.fault(row, None, str(error))) from None
    comment = str(row.at(columns["comment"]))
    return parameters | ({"description": comment} if comment else {})


def read_variables(path: Path) -> tuple[dict[str, dict[str, Any]], list[Fault]]:
    """The variables by name, and the faults. A row at fault keeps its name, so that the script is still checked."""
    table = read_table(path, _REQUIRED)
    columns = {}
    for key, others in (_REQUIRED | _OPTIONAL).items():
        own = table.column(key)
        columns[key] = table.column(*others) if own is None and others else own
    variables: dict[str, dict[str, Any]] = {}
    faults = []
    for row in table.rows:
        # COMREL's own screen marks each name as a random variable (R) or a parameter (P).
        name = re.sub(r"^[RP] +", "", str(row.at(columns["identifier"])))
        if not re.fullmatch(NAME, name) or name in variables:
            cause = f"'{name}' is defined twice" if name in variables else f"'{name}' is not a name"
            faults.append(table.fault(row, columns["identifier"], cause))
            continue
        variables[name] = {}
        try:
            variables[name] = _variable(table, row, columns)
        except InputError as error:
            faults += error.faults
    return variables, faults
