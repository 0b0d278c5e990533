"""The catalogue's entries, and the distributions that are made from them."""

import inspect
from typing import Any

from extensions.reference.markdown import code, table
from pmcd_ot.catalogue import load_catalogue
from pmcd_ot.catalogue.entries import Entry
from pmcd_ot.catalogue.priors import PRIORS


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.5g}" if isinstance(value, int | float) else value


def _section(entry: Entry) -> str:
    if entry.kind == "rows":
        columns = list(next(iter(entry.data.values())))
        rows = [[f"`{name}`", *(_shown(row[column]) for column in columns)] for name, row in entry.data.items()]
        numbers = table(["Row", *code(columns)], rows)
    else:
        numbers = table(["Key", "Value"], ([f"`{key}`", _shown(value)] for key, value in entry.data.items()))
    unit = "" if entry.unit == "-" else f" Unit: {entry.unit}."
    about = f"{entry.description.rstrip('.')}. Source: {entry.clause.rstrip('.')}.{unit}"
    return f"### `{entry.name}`\n\n{about}\n\n{numbers}"


def entries() -> str:
    return "\n\n".join(map(_section, load_catalogue().entries.values()))


def distributions() -> str:
    rows = []
    for name, function in PRIORS.items():
        conditions = list(inspect.signature(function).parameters)[1:]
        rows.append([f"`{name}`", ", ".join(code(conditions)), (inspect.getdoc(function) or "").partition("\n\n")[0]])
    for name, entry in load_catalogue().entries.items():
        if entry.kind == "variable" and name not in PRIORS:
            needs_mean = not entry.data.keys() & {"mean", "value", "lower"}
            rows.append([f"`{name}`", "`mean`" * needs_mean, f"{entry.description} ({entry.clause})."])
    return table(["Name", "Conditions", "Variable"], sorted(rows))
