"""A notice, and the code that gives it its kind and its words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, field_serializer

from pmcd_ot.notices.place import Place

# The gravest first.
Kind = Literal["doubtful", "unused", "warning", "gap", "departure", "assumption"]
KINDS: tuple[Kind, ...] = get_args(Kind)
WARNING_KINDS: tuple[Kind, ...] = ("doubtful", "unused", "warning")

Value = bool | int | float | str | None
_EVERYWHERE = Place()


@dataclass(frozen=True)
class Code:
    """One kind of thing that the reader may have to be told. Call it with its values to get the notice.

    Attributes:
        name: The code in the JSON and in a case's key `acknowledged`. It never changes.
        kind: How grave it is.
        sentence: A format string of the values. `{situations}` and `{Situations}` stand for the situations of the
            place, as in "situations 1 and 5".
        advice: What to do about it, for the reference.
        decisive: Whether it is an assumption that often turns a verdict, which the terminal then shows too.
    """

    name: str
    kind: Kind
    sentence: str
    advice: str
    decisive: bool = False

    def __call__(self, **values: Any) -> Notice:
        """Return the notice. Give figures as floats: notices that differ only in those are shown as one."""
        plain = {name: _plain(value) for name, value in values.items()}
        text = self.worded(plain, _EVERYWHERE)
        return Notice(code=self.name, kind=self.kind, text=text, values=plain)

    @property
    def names_situations(self) -> bool:
        """Whether the sentence itself says which situations it is about."""
        return "{situations}" in self.sentence or "{Situations}" in self.sentence

    def worded(self, values: dict[str, Value], place: Place) -> str:
        """Return the sentence, without the place in front of it."""
        situations = place.situation_words
        capitalised = situations[0].upper() + situations[1:]
        return self.sentence.format_map({"situations": situations, "Situations": capitalised} | values)


def _plain(value: Any) -> Value:
    """Return the value as JSON can hold it."""
    if hasattr(value, "item"):  # a number of numpy's
        value = value.item()
    if value is None or isinstance(value, bool | int | float):
        return value
    return str(value)


@cache
def codes_by_topic() -> dict[str, list[Code]]:
    """Return the codes of each module in `codes`."""
    package = import_module("pmcd_ot.notices.codes")
    topics = {}
    for module in iter_modules(package.__path__):
        members = vars(import_module(f"{package.__name__}.{module.name}")).values()
        topics[module.name] = [member for member in members if isinstance(member, Code)]
    return topics


@cache
def all_codes() -> dict[str, Code]:
    """Return every code by its name."""
    return {code.name: code for codes in codes_by_topic().values() for code in codes}


class Notice(BaseModel):
    """One thing that the reader must be told.

    Attributes:
        code: The name of its `Code`.
        text: The sentence, with the place in front of it.
        values: The names and figures in the sentence.
        acknowledged: The reason that the case gives for accepting it, if it gives one.
    """

    model_config = ConfigDict(frozen=True, defer_build=True)

    code: str
    kind: Kind
    text: str
    place: Place = _EVERYWHERE
    values: dict[str, Value] = {}
    acknowledged: str | None = None

    def __hash__(self) -> int:
        return hash((self.code, self.text))

    def __str__(self) -> str:
        return self.text

    @field_serializer("values", when_used="json")
    def _finite(self, values: dict[str, Value]) -> dict[str, Value]:
        return {name: None if isinstance(v, float) and not math.isfinite(v) else v for name, v in values.items()}

    def has(self, code: Code) -> bool:
        """Return whether this is a notice of that code."""
        return self.code == code.name

    def _sentence_at(self, place: Place) -> str | None:
        """Return None for a stored notice whose code or values this release cannot word."""
        try:
            return all_codes()[self.code].worded(self.values, place)
        except (KeyError, TypeError, ValueError):
            return None

    @property
    def sentence(self) -> str:
        """The sentence without the place in front of it."""
        return self._sentence_at(self.place) or self.text

    def at(self, **names: str | int | Sequence[str] | None) -> Notice:
        """Return the notice with fields of its place set. One name stands for a list of it, and None for all."""
        changes: dict[str, Any] = dict(names)
        for field in names.keys() & {"monoliths", "situations", "limit_states", "systems"}:
            given = changes[field] or ()
            changes[field] = (given,) if isinstance(given, str) else tuple(given)
        place = self.place.model_copy(update=changes)
        sentence = self._sentence_at(place)
        if sentence is None:
            return self.model_copy(update={"place": place})
        label = place.label(with_situations=not all_codes()[self.code].names_situations)
        text = f"{label}: {sentence}" if label else sentence
        return self.model_copy(update={"place": place, "text": text})


def distinct(notices: Iterable[Notice]) -> list[Notice]:
    """Return each notice once, in their order."""
    return list(dict.fromkeys(notices))
