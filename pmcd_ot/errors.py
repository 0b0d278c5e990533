"""The one error that bad input raises."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

MOST_FAULTS_SHOWN = 50
MOST_CHARACTERS_SHOWN = 3000


# Keys with their values, which settle a fault when they are added to the case.
Remedy = Mapping[str, object]


def _as_yaml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_as_yaml(key)}: {_as_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_yaml, value)) + "]"
    text = str(value)
    is_plain = re.fullmatch(r"-?\w([\w ./-]*\w)?", text) and text.lower() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def pasted(remedy: Remedy) -> list[str]:
    """Return the lines of YAML that state a remedy."""
    return [f"{key}: {_as_yaml(value)}" for key, value in remedy.items()]


def _shortened(text: str) -> str:
    """A message may quote a whole damaged file as one cell. Its start and its end say what is wrong."""
    if len(text) <= MOST_CHARACTERS_SHOWN:
        return text
    return f"{text[:300]} ... {text[-300:]}"


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input, and where it stands. Any one of its `remedies` settles it."""

    cause: str
    file: str | None = None
    line: int | None = None
    key: str | None = None
    remedies: Sequence[Remedy] = field(default=(), kw_only=True, compare=False)

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else None, self.key]
        where = ", ".join(part for part in place if part)
        cause = _shortened(self.cause)
        lines = [f"{_shortened(where)}: {cause}" if where else cause]
        for number, remedy in enumerate(self.remedies):
            lines.append("  or" if number else "  To settle it, put this beside the file's name in the case:")
            lines += [f"    {line}" for line in pasted(remedy)]
        return "\n".join(lines)


class InputError(ValueError):
    """Input that cannot be used. `faults` holds everything that was found wrong."""

    def __init__(self, *faults: Fault | str) -> None:
        self.faults = tuple(dict.fromkeys(Fault(f) if isinstance(f, str) else f for f in faults))
        super().__init__(*self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if len(self.faults) > MOST_FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - MOST_FAULTS_SHOWN} more")
        return "\n".join(lines)


class Faults:
    """Collects the input errors of independent steps, so that they are reported together."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    def __enter__(self) -> "Faults":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, InputError):
            self.found += error.faults
        return isinstance(error, InputError)

    def check(self) -> None:
        if self.found:
            raise InputError(*self.found)


def first_few(names: Sequence[str], most: int = 5) -> str:
    """Return the names for a message, cut short after `most` of them."""
    shown = ", ".join(names[:most])
    return f"{shown} and others" if len(names) > most else shown


def nearest(word: str, known: Sequence[str]) -> str | None:
    """Return the known word that an unknown one is probably meant to be, if there is one."""
    by_case = {name.lower(): name for name in known}
    # Among a few choices, a far guess helps less than the list: Lappland is not in Svealand.
    near = difflib.get_close_matches(word.lower()[:100], by_case, n=1, cutoff=0.6 if len(known) > 4 else 0.7)
    return by_case[near[0]] if near else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else the choice."""
    names = list(known)
    if (near := nearest(word, names)) is not None:
        return f"; did you mean '{near}'?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 30 else ""
