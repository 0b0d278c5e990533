"""Expanding a dam case's monolith tables and drawings into plain monoliths, before it is validated."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pmcd_ot import limits
from pmcd_ot.case.monoliths.drawn_sections import Drawings, DrawnMonolith
from pmcd_ot.case.monoliths.monolith_table import TableRow, read_monoliths
from pmcd_ot.case.nested import get, validate_at, with_value
from pmcd_ot.dam.document_keys import MonolithTable
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.document import Document, KeyPath
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.text import read_bytes


@dataclass(frozen=True)
class _TypicalFault(Fault):
    """A fault in a typical monolith. It is equal for all rows, and so is reported once, for the first."""

    met_at: str = field(default="", compare=False)

    def __str__(self) -> str:
        cause, line_break, remedies = super().__str__().partition("\n")
        return f"{cause} ({self.met_at}){line_break}{remedies}"


@dataclass(frozen=True)
class _ExpandedDocument(Document):
    """`origins` has, for each monolith, its entry in the case file and its row in a table, if it has one."""

    origins: Sequence[tuple[int, TableRow | None]] = ()
    drawn: Sequence[DrawnMonolith] = ()

    def fault(self, path: KeyPath, cause: str) -> Fault:
        if len(path) < 2 or path[0] != "monoliths" or not isinstance(path[1], int):
            return super().fault(path, cause)
        entry, row = self.origins[path[1]]
        inner = tuple(path[2:])
        typical = super().fault(["monoliths", entry, *inner], cause)
        if row is None:
            return typical
        headings = [title for key, title in row.headings.items() if key[: len(inner)] == inner[: len(key)]]
        if headings:
            return Fault(cause, row.table, row.line, " or ".join(headings) if inner else None)
        met_at = f"first met at {get(row.data, ['name'])}, line {row.line} of {row.table}"
        return _TypicalFault(typical.cause, typical.file, typical.line, typical.key, met_at)


@dataclass(frozen=True)
class Expansion:
    """A case whose monoliths are all written out, with the record and the SHA-256 of each file that was read."""

    document: Document
    readings: tuple[Reading, ...] = ()
    digests: dict[Path, str] = field(default_factory=dict)


def expand_monoliths(document: Document, locate: Callable[[str], Path], model: type[BaseModel]) -> Expansion:
    """Replace each entry of `monoliths` that has a `table` by its rows, and each drawn section by its corners.

    Args:
        document: The case, not yet validated.
        locate: Gives the path of a file that the case names.
        model: The format of a monolith.

    Returns:
        The expanded case. Its document places a later fault in the table's row and column, where it came from one.

    Raises:
        InputError: With all that is wrong in the tables, or else in the drawings.
    """
    entries = get(document.data, ["monoliths"])
    if not isinstance(entries, list | tuple):
        return Expansion(document)
    origins: list[tuple[int, TableRow | None]] = []
    readings: list[Reading] = []
    digests: dict[Path, str] = {}
    faults: list[Fault] = []
    for index, entry in enumerate(entries):
        if (table := get(entry, ["table"])) is None:
            origins.append((index, None))
        elif len(origins) <= limits.MONOLITHS:
            try:
                spec = validate_at(MonolithTable, table, document, ["monoliths", index, "table"])
                path = locate(spec.file)
                rows, read = read_monoliths(path, spec, with_value(entry, ["table"], None), model, document.data)
                digests[path] = hashlib.sha256(read_bytes(path, limits.TABLE_BYTES)).hexdigest()
                origins += [(index, row) for row in rows]
                readings += read
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(*faults)
    expanded = _ExpandedDocument(document.data, document.name, document.text, document.lines, document.line, origins)
    drawings = Drawings(locate)
    monoliths = list[DrawnMonolith]()
    for number, (index, row) in enumerate(origins):
        try:
            monoliths.append(drawings.expand(row.data if row else entries[index], expanded, ["monoliths", number]))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    digests |= {path: content.sha256 for path, content in drawings.contents.items()}
    data = with_value(document.data, ["monoliths"], [monolith.data for monolith in monoliths])
    return Expansion(replace(expanded, data=data, drawn=monoliths), (*_readings(monoliths), *readings), digests)


def _readings(monoliths: Sequence[DrawnMonolith]) -> tuple[Reading, ...]:
    return tuple(dict.fromkeys(reading for monolith in monoliths for reading in monolith.readings))


def redrawn(document: Document, data: Mapping[str, Any], drawings: Drawings) -> Expansion:
    """Replace the drawn sections that changes have brought into an expanded case by their corners.

    Args:
        document: The expanded case.
        data: Its data with the changes, and with the same monoliths.
        drawings: The reader of the drawings.

    Raises:
        InputError: A drawing cannot be used, or a monolith is given a table.
    """
    changed = replace(document, data=data)
    entries = get(data, ["monoliths"])
    if not isinstance(document, _ExpandedDocument) or not isinstance(entries, list):
        return Expansion(changed)
    monoliths = []
    for number, (entry, before) in enumerate(zip(entries, document.drawn, strict=True)):
        if get(entry, ["table"]) is not None:
            raise InputError(
                "a table of monoliths cannot be laid over a case; give the changes by the monoliths' names"
            )
        monoliths.append(drawings.expand(entry, changed, ["monoliths", number], before))
    readings = _readings(monoliths)
    files = {reading.file for reading in readings}
    digests = {path: content.sha256 for path, content in drawings.contents.items() if str(path) in files}
    changed = replace(changed, data=with_value(data, ["monoliths"], [monolith.data for monolith in monoliths]))
    return Expansion(changed, readings, digests)
