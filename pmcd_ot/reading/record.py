"""The record of what was read from a table, which the terminal, the JSON and the report show back."""

from __future__ import annotations

from collections.abc import Iterable

from pydantic import BaseModel, ConfigDict

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.sentences import as_notice

# Runs of rows left out that are listed one by one.
MOST_RUNS = 2000


class LeftOut(BaseModel):
    """Lines that were left out for one reason. `text` is the start of the first one."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    line: int
    last_line: int
    text: str
    reason: str

    def __str__(self) -> str:
        lines = f"line {self.line}" if self.line == self.last_line else f"lines {self.line} to {self.last_line}"
        return f"{lines} ({self.text}): {self.reason}"


class Reading(BaseModel):
    """What was taken from one table, or from one of its columns.

    `unit` is the file's. The range and the mean are in `converted_to` if that is set, and else in `unit`.
    `notes` say how the file was understood. Each of `doubts` is a choice that the user should confirm.
    """

    model_config = ConfigDict(frozen=True, defer_build=True)

    file: str
    sheet: str | None = None
    layout: str | None = None
    column: str | None = None
    unit: str | None = None
    unit_source: str | None = None
    converted_to: str | None = None
    count: int = 0
    smallest: float | None = None
    largest: float | None = None
    mean: float | None = None
    first_line: int | None = None
    last_line: int | None = None
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        """File, sheet and column."""
        parts = (("sheet", self.sheet), ("column", self.column))
        return ", ".join([self.file, *(f"{kind} '{name}'" for kind, name in parts if name)])

    @property
    def summary(self) -> str:
        """One sentence with the place, the count, the range and the unit."""
        text = f"{self.place}{f' ({self.layout})' if self.layout else ''}"
        if self.column or self.count:
            text += f": {self.count} {'value' if self.column else 'row'}{'s' * (self.count != 1)}"
        if self.smallest is not None:
            shown = self.converted_to or self.unit
            text += f" from {self.smallest:.6g} to {self.largest:.6g}{f' {shown}' if shown else ''}"
            text += f", mean {self.mean:.6g}"
        if self.first_line:
            several = self.first_line != self.last_line
            text += f", in lines {self.first_line} to {self.last_line}" if several else f", in line {self.first_line}"
        return text + "."

    @property
    def remarks(self) -> list[str]:
        """Where the unit came from, and the notes."""
        if self.unit:
            converted = f", and is converted to {self.converted_to}" if self.converted_to else ""
            return [f"The unit {self.unit} is from {self.unit_source}{converted}.", *self.notes]
        if self.column:
            assumed = f"; the values are taken as {self.converted_to}" if self.converted_to else ""
            return [f"The file states no unit{assumed}.", *self.notes]
        return list(self.notes)

    @property
    def details(self) -> list[str]:
        """The remarks, and one line for each run of rows left out."""
        return [*self.remarks, *(f"Left out: {item}." for item in self.left_out)]

    @property
    def notices(self) -> list[Notice]:
        """The doubts, each with its place."""
        return [as_notice(doubt).at(source=self.place) for doubt in self.doubts]

    @property
    def warnings(self) -> list[str]:
        """The doubts, each with its place."""
        return [f"{self.place}: {doubt}" for doubt in self.doubts]


def in_runs(items: Iterable[LeftOut]) -> tuple[LeftOut, ...]:
    """Returns the items in the order of the file, with neighbours that have one reason joined."""
    runs: list[LeftOut] = []
    for item in sorted(items, key=lambda item: item.line):
        if runs and runs[-1].reason == item.reason and item.line <= runs[-1].last_line + 1:
            runs[-1] = runs[-1].model_copy(update={"last_line": item.last_line})
        else:
            runs.append(item)
    if len(rest := runs[MOST_RUNS:]) > 1:
        reason = f"{len(rest)} more runs of rows among these: {listed(dict.fromkeys(run.reason for run in rest))}"
        runs[MOST_RUNS:] = [rest[0].model_copy(update={"last_line": rest[-1].last_line, "reason": reason})]
    return tuple(runs)


def listed(items: Iterable[object], most: int = 8) -> str:
    """Returns the first items with commas between them, and the number of the others."""
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")
