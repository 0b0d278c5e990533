"""Addressing the numbers of a case by name, such as `retention_level` or `M1.bolts.intact_fraction`."""

from __future__ import annotations

import types
import typing
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import BaseModel

from pmcd_ot.case.common import CaseSpec
from pmcd_ot.catalogue.quantity import LABELS, TRAITS, Quantity
from pmcd_ot.catalogue.statements import Statement, amended
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import Shorthand, Spec
from pmcd_ot.reading.text import fold

Step = str | int
# The keys of a variable that are numbers.
PARAMETERS = [
    name
    for name in Quantity.model_fields
    if name not in ("value", "distribution", "exceedance", "probabilities", "degrees", *LABELS)
] + ["correlation_length"]
# Where a case leaves these keys out, their bare name means any other input that has it.
_YIELDING = {("rock_joint", "cohesion"), ("rock_joint", "dip"), ("drains", "outlet_level")}


@dataclass(frozen=True)
class _Input:
    """`words` is the path as a user reads it: list items by their name, or their number from 1."""

    path: tuple[Step, ...]
    words: tuple[str, ...]

    @property
    def kind(self) -> tuple[Step, ...]:
        """The same input of another monolith or another bolt group is of the same kind."""
        return tuple(step for step in self.path if isinstance(step, str))


@cache
def _numeric_fields(model: type[BaseModel]) -> set[str]:
    def is_numeric(annotation: Any) -> bool:
        if typing.get_origin(annotation) in (typing.Union, types.UnionType, typing.Annotated):
            return any(map(is_numeric, typing.get_args(annotation)))
        return any(annotation is kind for kind in (float, int, Quantity))

    return {name for name, field in model.model_fields.items() if is_numeric(field.annotation)} - {"format"}


def _inputs(part: Any, path: tuple[Step, ...], words: tuple[str, ...]) -> Iterator[_Input]:
    if isinstance(part, Quantity):
        yield _Input(path, words)
        yield from (_Input((*path, name), (*words, name)) for name in PARAMETERS)
        yield from _inputs(part.update, (*path, "update"), (*words, "update"))
    elif isinstance(part, BaseModel):
        for name, value in part:
            if name in _numeric_fields(type(part)) and not isinstance(value, Quantity):
                yield _Input((*path, name), (*words, name))
            elif name not in ("crosscheck", "section"):
                yield from _inputs(value, (*path, name), (*words, name))
    elif isinstance(part, dict):
        for name, value in part.items():
            if is_number(value):
                yield _Input((*path, name), (*words, name))
            yield from _inputs(value, (*path, name), (*words, name))
    elif isinstance(part, tuple) and isinstance(part[-1] if part else None, Quantity):  # a corner of a diagram
        yield from _inputs(part[-1], (*path, len(part) - 1), words)
    elif isinstance(part, list):
        for index, item in enumerate(part):
            default = f"M{index + 1}" if path == ("monoliths",) else str(index + 1)
            yield from _inputs(item, (*path, index), (*words, getattr(item, "name", None) or default))


def _matches(name: str, words: tuple[str, ...]) -> bool:
    """Whether the name is these words with some left out, but not the last."""
    if not (name == words[-1] or name.endswith("." + words[-1])):
        return False
    rest = name[: -len(words[-1])]
    for word in words[:-1]:
        rest = rest.removeprefix(word + ".")
    return not rest


def _is_own(name: str, item: _Input) -> bool:
    """Whether the name leaves out nothing but the word `monoliths`, or else which monolith is meant."""
    return item.path[0] == "monoliths" and name in (".".join(item.words[1:]), ".".join(("monoliths", *item.words[2:])))


def _variable_path(spec: CaseSpec, name: str) -> tuple[str, ...] | None:
    """The path that a name has as a variable of a whole dam. Planning checks that there is such a variable."""
    variable, _, parameter = name.removeprefix("variables.").partition(".")
    if hasattr(spec, "monoliths") and parameter in ("", *PARAMETERS) and variable.isidentifier():
        return ("variables", variable, parameter) if parameter else ("variables", variable)
    return None


def _is_unstated_option(spec: CaseSpec, item: _Input) -> bool:
    """Whether it is a key that is left out, and whose bare name must go on meaning a variable or another key."""
    return item.kind[-2:] in _YIELDING and _value_at(spec, item.path) is None


def _is_unnamed_length(spec: CaseSpec, name: str, item: _Input) -> bool:
    """Whether it is a correlation length that is left out, and the name does not say of which variable."""
    if item.path[-1] != "correlation_length" or name.endswith(".".join(item.words[-2:])):
        return False
    owner = _value_at(spec, item.path[:-1])
    return isinstance(owner, Quantity) and owner.correlation_length is None


def find_paths(spec: CaseSpec, name: str, file: str) -> list[tuple[Step, ...]]:
    known = list(_inputs(spec, (), ()))
    found = [item for item in known if _matches(name, item.words)]
    found = [item for item in found if not _is_unnamed_length(spec, name, item)]
    if "." not in name:
        found = [item for item in found if not _is_unstated_option(spec, item)] or found
    exact = [item for item in found if ".".join(item.words) == name]
    shortest = min((len(item.kind) for item in found), default=0)
    # `retention_level` or `R.mean` mean the case's own, not a situation's override of it.
    general = [item for item in found if item.path[0] not in ("situations", "survival") or len(item.kind) == shortest]
    found = exact or general
    whole = _variable_path(spec, name)
    # A catalogue variable is there for the whole dam even if only a monolith or a situation mentions it.
    if whole and not exact and all(item.path[2:] == whole for item in found):
        return [whole] if name.startswith("variables.") else [whole, *(item.path for item in found)]
    if len({item.kind for item in found}) > 1:  # `M4.width` is the monolith's own, and not that of a part of it
        found = [item for item in found if _is_own(name, item)] or found
    if len({item.kind for item in found}) > 1:
        examples = {item.kind: ".".join(item.words) for item in reversed(found)}
        choices = ", ".join(sorted(examples.values())[:8])
        raise InputError(Fault(f"'{name}' fits several inputs: {choices}", file))
    if found:
        return [item.path for item in found]
    stem, _, trait = name.rpartition(".")
    if stem and trait in TRAITS:  # only now, so that a user's own variable of this name is found first
        return [(*path[:-1], trait) for path in find_paths(spec, f"{stem}.mean", file)]
    names = dict.fromkeys(".".join(item.words[-count:]) for item in known for count in (1, 2))
    raise InputError(Fault(f"the case has no input '{name}'{suggestion(name, names)}", file))


def _hides(override: Quantity, parameter: str) -> bool:
    if parameter in LABELS:
        return getattr(override, parameter) is not None
    return Statement(override).hides(parameter)


def overrides_of(spec: CaseSpec, name: str, file: str) -> list[tuple[str, ...]]:
    """Return the words of each monolith's or situation's own variable that a change of this input does not reach."""
    paths = find_paths(spec, name, file)
    if paths[0][0] != "variables":
        return []
    _, variable, parameter = (*paths[0], None)[:3]
    changed = {path[:4] for path in paths}
    return [
        item.words
        for item in _inputs(spec, (), ())
        if item.path[2:] == ("variables", variable)
        and item.path not in changed
        and isinstance(override := _value_at(spec, item.path), Quantity)
        and _hides(override, str(parameter or "mean"))
    ]


def _changed(data: Any, part: Any, path: tuple[Step, ...], value: float) -> Any:
    is_variable = isinstance(part, Quantity)
    if not path:
        return amended(data, value) if is_variable and isinstance(data, Mapping) else value
    step = path[0]
    rest = path[1:]
    if isinstance(step, int):
        items = list(data) if isinstance(data, list | tuple) else [data]
        items[step] = _changed(items[step], part[step], rest, value)
        return items
    # A variable of a dam that the file does not mention yet has no part.
    if not rest and (is_variable or part is None):
        return amended(data, Quantity.keys_of_input(step, value))
    if isinstance(part, Shorthand):
        data = type(part).expanded(data)
    mapping = {(fold(key) if isinstance(part, BaseModel) else str(key)): item for key, item in (data or {}).items()}
    inner = part.get(step) if isinstance(part, dict) else getattr(part, step, None)
    return mapping | {step: _changed(mapping.get(step), inner, rest, value)}


def changed_data(data: Any, spec: CaseSpec, paths: Iterable[tuple[Step, ...]], value: float) -> Any:
    """Return the data with this value at these paths. What is not on a path is the same object as before."""
    for path in paths:
        data = _changed(data, spec, path, value)
    return data


def with_validated_parts(data: Any, before: Any, part: Any) -> Any:
    """Return `data` with each section that is still the one in `before` replaced by its validated form in `part`."""
    if isinstance(part, Spec) and data is before is not None:
        return part
    if isinstance(part, Spec) and isinstance(data, dict) and isinstance(before, dict):
        given = vars(part)
        return {key: with_validated_parts(item, before.get(key), given.get(key)) for key, item in data.items()}
    if all(isinstance(items, list) and len(items) == len(part) for items in (part, data, before)):
        return list(map(with_validated_parts, data, before, part))
    return data


def _value_at(part: Any, path: tuple[Step, ...]) -> Any:
    for step in path:
        part = getattr(part, str(step)) if isinstance(part, BaseModel) else part[step]
    return part


def takes_whole_numbers(spec: CaseSpec, name: str, file: str) -> bool:
    """Return whether an input that the case states is a count, such as the years in service."""
    paths = find_paths(spec, name, file)
    return any(isinstance(_value_at(spec, item.path), int) for item in _inputs(spec, (), ()) if item.path in paths)


def named_inputs(spec: CaseSpec, monolith: str | None) -> Iterator[tuple[str, float | None]]:
    """Yield the full name and the value of each input, without those of other monoliths. None is a key left out."""
    return ((".".join(words), value) for _, words, value in placed_inputs(spec, monolith))


def placed_inputs(
    spec: CaseSpec, monolith: str | None
) -> Iterator[tuple[tuple[Step, ...], tuple[str, ...], float | None]]:
    """Yield the same inputs, each with its path in the case and the word of its name for each step."""
    for item in _inputs(spec, (), ()):
        if item.path[0] == "monoliths" and item.words[1] != monolith:
            continue
        value = _value_at(spec, item.path)
        owner = _value_at(spec, item.path[:-1])
        of_variable = isinstance(value, Quantity) or isinstance(owner, Quantity)
        value = value.value if isinstance(value, Quantity) else value
        if isinstance(value, int | float) or is_number(value):
            yield item.path, item.words, value if isinstance(value, int | float) else parse_number(value)
        elif value is None and not of_variable:
            yield item.path, item.words, None
