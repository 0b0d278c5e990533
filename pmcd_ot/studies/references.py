"""Another program's results, read from a table."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from pmcd_ot.case.common import BY_NAME, QUANTITIES, SCALARS, Reference
from pmcd_ot.errors import Faults, suggestion
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.numbers import is_number
from pmcd_ot.reading.schema import validate
from pmcd_ot.reading.tables.table import Table, heading, read_table

_WORDS = ("source", "method", "monolith", "situation", "limit_state", "known_difference", "cause")
_HEADINGS = (*_WORDS, *SCALARS, "tolerance", "alpha_NAME", "design_point_NAME")
_BY_VARIABLE = re.compile(rf"({'|'.join(BY_NAME).replace('_', '[ _]')})[ _.:]+(.+)", re.IGNORECASE)


def _place(name: str) -> tuple[str, str | None] | None:
    """The key of a reference that a column fills, and the name under that key."""
    plain = heading(name.replace("β", "beta"))
    if plain in (*_WORDS, *SCALARS):
        return plain, None
    if plain == "tolerance" or (plain.startswith("tolerance_") and plain[10:] in QUANTITIES):
        return "tolerance", plain[10:] or "beta"
    found = _BY_VARIABLE.fullmatch(name)
    return (heading(found[1]), found[2]) if found else None


def reference_table(path: Path) -> Table:
    return read_table(path, {"limit_state": ()})


def read_references(path: Path) -> list[tuple[Reference, Document]]:
    """One reference a row, each with a document that places faults on its line."""
    table, faults = reference_table(path), Faults()
    places = {index: _place(str(name)) for index, name in enumerate(table.header.cells) if name != ""}
    for index, place in places.items():
        advice = suggestion(str(table.header.at(index)), _HEADINGS)
        # A column of remarks does no harm, but numbers must not go uncompared.
        matters = "did you mean" in advice or any(is_number(row.at(index)) for row in table.rows)
        if list(places.values()).count(place) > 1 if place else matters:
            faults.found.append(table.fault(table.header, index, "given twice" if place else f"unknown column{advice}"))
    faults.check()
    references = []
    for row in table.rows:
        data: dict[str, Any] = {}
        with faults:
            for index, place in places.items():
                if place and (cell := row.at(index)) != "":
                    key, name = place
                    value = (
                        (f"{cell:g}" if isinstance(cell, float) else cell)
                        if key in _WORDS
                        else table.number(row, index)
                    )
                    data[key] = value if name is None else data.get(key, {}) | {name: value}
            document = Document(data, table.name, line=row.line)
            references.append((validate(Reference, document), document))
    faults.check()
    return references
