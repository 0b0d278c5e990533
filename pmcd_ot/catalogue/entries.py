"""Reading the catalogue's files, and a user's overlay on top of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from pmcd_ot import limits
from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.catalogue.quantity import TRAITS, Quantity
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.files import shipped
from pmcd_ot.reading.document import Document, KeyPath, read_document
from pmcd_ot.reading.numbers import is_number, parse_flag, parse_number
from pmcd_ot.reading.text import fold
from pmcd_ot.version import FORMAT

KINDS = ("values", "rows", "variable")
# These two files of the catalogue hold sentences, and no entries.
CONDITIONS_FILE = "conditions.yaml"
CLAUSES_FILE = "clauses.yaml"


@dataclass(frozen=True)
class Entry:
    """`data` holds fixed `values`, `rows` that an overlay may add to, or one `variable`."""

    name: str
    kind: str
    data: Mapping[str, Any]
    unit: str
    clause: str
    description: str
    overlay: str | None = None

    @property
    def origin(self) -> str:
        return f"overlay {self.overlay}: {self.clause}" if self.overlay else self.clause

    def __getitem__(self, key: str) -> Any:
        return self.data[key]

    def key(self, word: str) -> str:
        """The row that a user means by this word."""
        for key in self.data:
            if fold(key) == fold(word):
                return key
        raise ValueError(f"'{word}' is not known{suggestion(word, self.data)}")

    def row(self, word: str) -> Mapping[str, Any]:
        return self.data[self.key(word)]


@dataclass(frozen=True)
class Catalogue:
    """`traits` has what overlays say of `shared` and `renewed`, by the name of a variable."""

    entries: Mapping[str, Entry]
    overlays: tuple[Path, ...] = field(default=())
    traits: Mapping[str, Statement] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Entry:
        return self.entries[name]


def _typed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    if value in ("true", "false"):
        return value == "true"
    return parse_number(value) if is_number(value) else value


@cache
def _shipped() -> Catalogue:
    entries = {}
    for path in sorted(shipped("catalogue").glob("*.yaml")):
        if path.name in (CONDITIONS_FILE, CLAUSES_FILE):
            continue
        for name, raw in read_document(path).data.items():
            if name != "format":
                kind = next(kind for kind in KINDS if kind in raw)
                entries[name] = Entry(name, kind, _typed(raw[kind]), raw["unit"], raw["clause"], raw["description"])
    return Catalogue(entries)


class _Overlay:
    """Checks each new value against the kind of value that it replaces."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.faults: list[Fault] = []

    def fault(self, path: KeyPath, cause: str) -> None:
        self.faults.append(self.document.fault(path, cause))

    def merged(self, old: Any, new: Any, path: list[str], others: Iterable[Any] = ()) -> Any:
        try:
            if isinstance(old, Mapping):
                if not isinstance(new, dict):
                    raise ValueError("expected keys with values here")
                result = dict(old)
                for key, value in new.items():
                    if fold(key) in old:
                        words = [row[fold(key)] for row in others]
                        result[fold(key)] = self.merged(old[fold(key)], value, [*path, key], words)
                    else:
                        self.fault([*path, key], f"unknown key{suggestion(key, old)}")
                return result
            return self.scalar(old, new, path[-1], list(others))
        except ValueError as error:
            self.fault(path, str(error))
            return old

    @staticmethod
    def scalar(old: Any, new: Any, key: str, others: list[Any]) -> Any:
        if isinstance(old, bool):
            return parse_flag(new)
        if isinstance(old, float):
            number = parse_number(new)
            if number < 0 or (number == 0 and old > 0 and 0.0 not in others):
                raise ValueError(f"must be positive, not {number:g}")
            return number
        if isinstance(old, list):
            lengths = {len(other) for other in others or [old]}
            if not isinstance(new, list) or (len(lengths) == 1 and len(new) not in lengths):
                raise ValueError(f"expected a list like {old}")
            return [parse_number(item) for item in new]
        if not isinstance(new, str):
            raise ValueError("text is needed here")
        if key in ("title", "unit"):
            return new
        if fold(new) not in others:
            raise ValueError(f"'{new}' is not known{suggestion(new, dict.fromkeys(others))}")
        return fold(new)

    def rows(self, entry: Entry, new: Any, path: list[str]) -> dict[str, Any]:
        rows = dict(entry.data)
        siblings = list(entry.data.values())
        for name, row in new.items():
            key = next((key for key in rows if fold(key) == fold(name)), name)
            missing = siblings[0].keys() - map(fold, row) if key not in rows and isinstance(row, dict) else ()
            if missing:
                self.fault([*path, name], f"a new row needs {', '.join(sorted(missing))} too")
            rows[key] = self.merged(rows.get(key, siblings[0]), row, [*path, name], siblings)
        return rows

    def traits(self, new: Mapping[str, Any], path: list[str]) -> dict[str, Any]:
        """Return what these keys of a variable say of `shared` and `renewed`."""
        stated = {fold(key): value for key, value in new.items() if fold(key) in TRAITS}
        try:
            quantity = Quantity(**stated)
        except ValueError:
            self.fault(path, "the key renewed is yearly or never, and the key shared is true or false")
            return {}
        return {trait: getattr(quantity, trait) for trait in stated}

    def variable(self, entry: Entry, new: Any, path: list[str]) -> Mapping[str, Any]:
        traits = {key: value for key, value in entry.data.items() if key in TRAITS} | self.traits(new, path)
        stated = {fold(key): value for key, value in new.items() if fold(key) not in TRAITS}
        if traits and not stated:
            return {**entry.data, **traits}
        try:
            parameters = {
                key: fold(str(value)) if key == "distribution" else parse_number(value) for key, value in stated.items()
            }
            # Some entries leave the mean to the case.
            make_marginal(parameters if "mean" in entry.data or "cov" not in entry.data else {"mean": 1.0} | parameters)
        except ValueError as error:
            self.fault(path, str(error))
            return entry.data
        return parameters | traits

    def variables(self, raw: Any, before: Mapping[str, Statement]) -> dict[str, Statement]:
        """Return the statements under the overlay's key `variables`, laid over those of earlier overlays."""
        if not isinstance(raw, dict) or len(raw) > limits.VARIABLES:
            self.fault(["variables"], f"expected up to {limits.VARIABLES} variables, each with shared or renewed")
            return {}
        statements = {}
        for name, keys in raw.items():
            if not isinstance(keys, dict) or not keys or not set(map(fold, keys)) <= set(TRAITS):
                self.fault(
                    ["variables", name], "an overlay gives only shared and renewed here; amend the entry instead"
                )
                continue
            earlier = before[name].quantity if name in before else Quantity()
            quantity = earlier.model_copy(update=self.traits(keys, ["variables", name]))
            statements[name] = Statement(quantity, outside=f"variables.{name} of {Path(self.document.name).name}")
        return statements

    def entry(self, entry: Entry, raw: Any, name: str) -> Entry:
        allowed = (entry.kind, "clause", "description")
        raw = {fold(key): value for key, value in raw.items()} if isinstance(raw, dict) else {}
        for key in raw.keys() - allowed:
            self.fault([name, key], f"unknown key{suggestion(key, allowed)}")
        new = raw.get(entry.kind)
        path = [name, entry.kind]
        if not isinstance(new, dict):
            self.fault([name], f"this entry needs '{entry.kind}', with keys and values under it")
            return entry
        if entry.kind == "values":
            data = self.merged(entry.data, new, path)
        else:
            data = self.rows(entry, new, path) if entry.kind == "rows" else self.variable(entry, new, path)
        clause = str(raw.get("clause") or "no source given")
        description = str(raw.get("description") or entry.description)
        return replace(entry, data=data, clause=clause, description=description, overlay=Path(self.document.name).name)


def load_catalogue(*overlays: Path | str) -> Catalogue:
    """Read the model code's numbers.

    Args:
        *overlays: Files whose entries are laid over the shipped ones in turn.

    Returns:
        The catalogue, which gives an entry by its name.

    Raises:
        InputError: An overlay has faults.
    """
    entries = dict(_shipped().entries)
    traits: dict[str, Statement] = {}
    for path in map(Path, overlays):
        overlay = _Overlay(read_document(path))
        data = {fold(name): raw for name, raw in overlay.document.data.items()}
        stated = data.pop("format", None)
        if not is_number(stated) or parse_number(stated) != FORMAT:
            overlay.fault(["format"], f"an overlay starts with 'format: {FORMAT}'")
        traits |= overlay.variables(data.pop("variables", {}), traits)
        for name, raw in data.items():
            if name in entries:
                entries[name] = overlay.entry(entries[name], raw, name)
            else:
                overlay.fault([name], f"the catalogue has no such entry{suggestion(name, entries)}")
        if overlay.faults:
            raise InputError(*overlay.faults)
    return Catalogue(entries, tuple(map(Path, overlays)), traits)
