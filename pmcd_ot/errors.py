"""The one error that bad input raises."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MOST_FAULTS_SHOWN = 50


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input, and where it stands."""

    cause: str
    file: str | None = None
    line: int | None = None
    key: str | None = None

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else None, self.key]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.cause}" if where else self.cause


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
    return ", ".join(names[:most]) + " and others" * (len(names) > most)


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
