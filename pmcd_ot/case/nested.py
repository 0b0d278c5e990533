"""Looking into and changing a case's data before it is validated, when its keys may be in any letter case."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import BaseModel

from pmcd_ot.errors import Fault
from pmcd_ot.reading.document import Document, KeyPath
from pmcd_ot.reading.schema import validate
from pmcd_ot.reading.text import fold

Model = TypeVar("Model", bound=BaseModel)


def _spelling(data: Mapping[Any, Any], key: str) -> Any:
    return key if key in data else next((known for known in data if fold(str(known)) == fold(key)), key)


def get(data: Any, path: KeyPath) -> Any:
    """Returns what stands at a path, or None if nothing does."""
    for step in path:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list | tuple) and step < len(data) else None
        else:
            data = data.get(_spelling(data, step)) if isinstance(data, Mapping) else None
    return data


def with_value(data: Any, path: KeyPath, value: Any) -> Any:
    """Returns a copy of the data with a value at a path. None removes a key, and stands in a list."""
    if not path:
        return value
    step = path[0]
    inner = with_value(get(data, path[:1]), path[1:], value)
    if isinstance(step, int):
        items = list(data) if isinstance(data, list | tuple) else []
        items += [None] * (step + 1 - len(items))
        items[step] = inner
        return items
    mapping = dict(data) if isinstance(data, Mapping) else {}
    mapping[_spelling(mapping, step)] = inner
    if inner is None:
        del mapping[_spelling(mapping, step)]
    return mapping


@dataclass(frozen=True, kw_only=True)
class _Excerpt(Document):
    whole: Document
    at: KeyPath

    def fault(self, path: KeyPath, cause: str) -> Fault:
        return self.whole.fault([*self.at, *path], cause)


def validate_at(model: type[Model], data: Any, document: Document, at: KeyPath) -> Model:
    """Validates the part of a document at a path. Raises InputError with each fault's place in the document."""
    return validate(model, _Excerpt(data, document.name, whole=document, at=at))


def as_list(value: Any) -> list[Any]:
    """Return the items of a list that may be left out, or be written as its only item."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]
