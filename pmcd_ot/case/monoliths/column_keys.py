"""Which key of a monolith a column's heading names, and in which unit."""

from __future__ import annotations

import re
import types
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from pmcd_ot.case.nested import get, with_value
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.errors import suggestion
from pmcd_ot.reading.schema import one_or_many
from pmcd_ot.reading.tables.header import LEVELS
from pmcd_ot.reading.text import fold

OTHER_NAMES = {
    "name": ("monolith", "monolith_no", "monolith_name", "monolith_id", "monolit", "monolitt", "block", "bloco", "id"),
    "width": ("bredd", "bredde", "largura"),
    "rock_level": ("foundation_level", "rock_elevation", "foundation_elevation", "bergniva", "grundlaggningsniva"),
    "chainage": ("station",),
}
_UNITS = {
    "m": r"\w*level|width|chainage|\w*length(_in_\w+)?|distance|depth|spacing|height|crack|[xz]|stop_log_x",
    "mm": r"\w*diameter",
    "m3": "volume",
    "kN/m3": r"\w*unit_weight",
    "kN": r"\w*force|weight|horizontal|vertical",
    "kPa": r"\w*cohesion|surcharge",
    "MPa": r"\w*strength|rock_bond|steel_bond",
    "deg": r"dip|\w*angle|inclination|slope",
    "year": "age|years",
    "-": r"cov|shape\w*|count|\w*efficiency|\w*residual|\w*loss|share|\w*fraction|tan_\w+|k0|coefficient|\w*factor",
}
# The parameters that have the unit of their variable.
_LIKE_THE_VARIABLE = re.compile(r"value|mean|sd|(lower|upper)(_mode)?|mode|scale|location|truncate_\w+")
_DRAWING_KEYS = ("dxf", "layer", "at")
# The variables whose names have a full stop in them, and a parameter after that.
_SHARE = re.compile(r"(bond\.share|\w+\.intact_fraction|uplift_diagram\.\d+)(?:\.(.+))?")


@dataclass(frozen=True)
class ColumnKey:
    """`holds` is `number`, `text`, or `part` for a whole part, which a cell can only remove."""

    path: tuple[str | int, ...]
    holds: str

    def __str__(self) -> str:
        return ".".join(str(step + 1) if isinstance(step, int) else step for step in self.path)

    def unit(self, typical: Any) -> str | None:
        """Returns the unit that the case format gives this key, or None if it is not known here."""
        path = self.path[:-1] if len(self.path) > 1 and _LIKE_THE_VARIABLE.fullmatch(str(self.path[-1])) else self.path
        if get(typical, [*path, "degrees"]):
            return "deg"
        if path[-3:-1] == ("section", "at"):  # it is in the drawing's own unit
            return None
        return next((unit for unit, keys in _UNITS.items() if re.fullmatch(keys, str(path[-1]))), None)


def _kinds(annotation: Any) -> list[Any]:
    """The types that a field may have, without their constraints."""
    origin = typing.get_origin(annotation)
    arguments = typing.get_args(annotation)
    if origin is typing.Annotated:
        return _kinds(arguments[0])
    return (
        [kind for item in arguments for kind in _kinds(item)]
        if origin in (typing.Union, types.UnionType)
        else [annotation]
    )


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def part_in(annotation: Any) -> type[BaseModel] | None:
    """Return the format of the part, or of the list of parts, that a field holds. A variable is no part."""
    kinds = _kinds(annotation)
    lists = [kind for kind in kinds if typing.get_origin(kind) is list]
    kinds += [item for kind in lists for item in _kinds(typing.get_args(kind)[0])]
    return next((kind for kind in kinds if _is_model(kind) and kind is not Quantity), None)


def _after(text: str, word: str) -> str | None:
    """What follows the word that a heading starts with, or None if it starts otherwise."""
    found = re.fullmatch(rf"{re.escape(word)}(?:[._]+(.*))?", text)
    return (found[1] or "") if found else None


def _in_item(text: str, model: type[BaseModel], items: Any) -> Iterator[ColumnKey]:
    """Items go by their name or their number, which may be left out unless there are several."""
    count = len(items) if isinstance(items, list) else 0
    labels = [(fold(str(get(items, [index, "name"]) or index + 1)), index) for index in range(count)]
    for label, index in [*labels, *((str(index + 1), index) for index in range(count + 1))]:
        if (rest := _after(text, label)) is not None:
            inner = _in_model(rest, model, get(items, [index])) if rest else [ColumnKey((), "part")]
            yield from (ColumnKey((index, *key.path), key.holds) for key in inner)
    for key in _in_model(text, model, get(items, [0])):
        if count > 1:
            raise ValueError(f"the typical monolith has {count} of these; put its name or number before '{key}'.")
        yield ColumnKey((0, *key.path), key.holds)


def _in_variables(text: str, variables: Any) -> Iterator[ColumnKey]:
    name, _, parameter = text.partition(".")
    if share := _SHARE.fullmatch(text):
        name, parameter = share.groups("")
    name = next((known for known in variables or () if fold(str(known)) == name), name)
    inner = _in_model(parameter, Quantity, None) if parameter else [ColumnKey((), "number")]
    yield from (ColumnKey((name, *key.path), key.holds) for key in inner)


def _in_field(text: str, kinds: list[Any], data: Any) -> Iterator[ColumnKey]:
    for kind in kinds:
        origin = typing.get_origin(kind)
        arguments = typing.get_args(kind)
        item = next(filter(_is_model, _kinds(arguments[0])), None) if origin is list else None
        if not text and kind in (float, int, Quantity, str, bool):
            yield ColumnKey((), "text" if kind in (str, bool) else "number")
        elif not text and (item or _is_model(kind)):
            yield ColumnKey((), "part")
        elif text and _is_model(kind):
            yield from _in_model(text, kind, data)
        elif text and item:
            yield from _in_item(text, item, data)
        elif text and origin is dict and arguments[1] is Quantity:
            yield from _in_variables(text, data)


def _in_model(text: str, model: type[BaseModel], data: Any) -> Iterator[ColumnKey]:
    for name in sorted(model.model_fields.keys() - {"table", "update"}, key=len, reverse=True):
        rest = _after(text, name)
        if name == "section" and rest in _DRAWING_KEYS:
            yield ColumnKey((name, str(rest)), "text")
        elif name == "section" and rest and (axis := _after(rest, "at")) in ("x", "y"):
            yield ColumnKey((name, "at", str(axis)), "number")
        elif rest is not None:
            inner = _in_field(rest, _kinds(model.model_fields[name].annotation), get(data, [name]))
            yield from (ColumnKey((name, *key.path), key.holds) for key in inner)


def _known(model: type[BaseModel]) -> list[str]:
    """The headings of the keys at the first two levels."""
    names = []
    for name, field in model.model_fields.items():
        names.append(name)
        if part := part_in(field.annotation):
            names += [f"{name}.{key}" for key in part.model_fields]
    return [name for name in names if next(_in_model(name, model, None), None)]


def with_lists(typical: Any, model: type[BaseModel]) -> Any:
    """Return the data of a monolith with each list written out that the case gives as its only item."""
    for name, field in model.model_fields.items():
        given = get(typical, [name])
        if isinstance(given, Mapping) and one_or_many in _marks(field.annotation):
            typical = with_value(typical, [name], [given])
    return typical


def _marks(annotation: Any) -> list[Any]:
    """The validators and constraints of the types that a field may have."""
    return [mark for kind in typing.get_args(annotation) for mark in getattr(kind, "__metadata__", ())]


def column_key(heading: str, model: type[BaseModel], typical: Any) -> ColumnKey:
    """Find the key that a heading names, such as `Rock level`, `drains.distance` or `anchors 2 force`.

    Args:
        heading: The heading without its unit.
        model: The format of a monolith.
        typical: The data of the typical monolith.

    Raises:
        ValueError: The heading names no key that a cell can hold. The message has its closing mark.
    """
    text = fold(heading.replace(LEVELS, " ")).strip("_.:")
    text = next((key for key, others in OTHER_NAMES.items() if text in others), text)
    if key := next(_in_model(text, model, typical), None):
        return key
    ending = suggestion(text, _known(model)) or "."
    raise ValueError(f"'{heading}' is not a key of a monolith that a cell can hold{ending}")
