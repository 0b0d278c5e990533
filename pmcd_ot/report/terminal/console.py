"""Writing sentences, tables and progress to a terminal. Users' text is never read as markup."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Literal, TextIO

from rich.console import Console
from rich.text import Text

from pmcd_ot.report.layout import INDENT, table_lines, wrapped

if TYPE_CHECKING:
    from pmcd_ot.reading.record import Reading
    from pmcd_ot.tasks import Progress

MOST_ROWS, MOST_LINES = 150, 15
# The width of a table in a file or a pipe, and of a terminal that does not tell its own.
WIDE, USUAL = 140, 80
NARROWEST = 20
FEW_COLUMNS = 2
COLOURS = {
    **dict.fromkeys(("pass", "agrees", "met", "holds"), "green"),
    **dict.fromkeys(("fail", "fails", "differs", "not met"), "bold red"),
    **dict.fromkeys(("borderline", "known difference"), "yellow"),
    **dict.fromkeys(("undetermined", "not established"), "magenta"),
}


def width_of(stream: TextIO) -> int | None:
    """Return `COLUMNS`, or else the width of the terminal. A pipe has none: there a message is one line, for grep."""
    with suppress(ValueError):
        if (columns := int(os.environ.get("COLUMNS", ""))) > 0:
            return max(columns, NARROWEST)
    if not stream.isatty():
        return None
    with suppress(OSError, ValueError):
        return max(os.get_terminal_size(stream.fileno()).columns or USUAL, NARROWEST)
    return USUAL


def _write(text: Text, stream: TextIO) -> None:
    Console(file=stream, markup=False, highlight=False, emoji=False).print(text, soft_wrap=True)


def say(text: str = "", style: str = "", indent: str = INDENT, stream: TextIO | None = None) -> None:
    """Write a message, by default to standard output. Where it goes on in the next line, that starts with `indent`."""
    stream = stream or sys.stdout
    _write(Text("\n".join(wrapped(text, width_of(stream), indent)), style), stream)


def _filled(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> tuple[list[str], list[list[str]]]:
    """The table without the columns that are empty throughout, and with each cell on one line."""
    kept = [index for index in range(len(headers)) if any(row[index] not in ("", "–") for row in rows)]
    return [headers[index] for index in kept], [[" ".join(row[index].split()) for index in kept] for row in rows]


def fits(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Return whether `show_table` can give each row one line in a terminal of the usual width."""
    table = _filled(headers, rows)
    return len(list(table_lines(*table, USUAL))) == len(list(table_lines(*table, 10**6)))


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A header that starts with `>` marks a column of numbers. Columns that are empty throughout are left out."""
    headers, cells = _filled(headers, list(rows))
    if not headers:
        return
    lines = []
    for pieces in table_lines(headers, cells, width_of(sys.stdout) or WIDE):
        lines.append(Text.assemble(*((piece.text, COLOURS.get(piece.cell, "")) for piece in pieces)))
        lines[-1].rstrip()
    _write(Text("\n").join(lines), sys.stdout)


def show_lines(heading: str, lines: Sequence[str], style: str = "", most: int | None = MOST_LINES) -> None:
    """Write each distinct line after the heading; at most `most` of them, unless that is None."""
    lines = list(dict.fromkeys(lines))
    for line in lines[:most]:
        say(f"{heading}: {line}", style)
    if most is not None and len(lines) > most:
        say(f"{heading}: {len(lines) - most} more; --json has them all.", style)


def _brief_readings(readings: Sequence[Reading]) -> Iterator[tuple[str, list[str]]]:
    """Each reading without a unit that is simply its heading's, and the plain columns of a wide table as one."""
    columns = Counter((reading.file, reading.sheet) for reading in readings if reading.column)
    plain: dict[tuple[str, str | None], list[Reading]] = {}
    found = []
    for reading in readings:
        details = [line for line in reading.details if line != f"The unit {reading.unit} is from the heading."]
        if reading.column and not details and columns[reading.file, reading.sheet] > FEW_COLUMNS:
            plain.setdefault((reading.file, reading.sheet), []).append(reading)
        else:
            found.append((reading.summary, details))
    yield from found
    for group in plain.values():
        place = group[0].model_copy(update={"column": None}).place
        names = ", ".join(f"'{reading.column}'" for reading in group)
        yield f"{place}, column{'s' * (len(group) > 1)} {names}.", []


def show_readings(readings: Iterable[Reading], extent: Literal["brief", "usual", "all"] = "usual") -> None:
    """Show what was read from each file. The doubts are among the warnings."""
    readings = list(readings)
    for summary, details in (
        _brief_readings(readings) if extent == "brief" else ((r.summary, r.details) for r in readings)
    ):
        say(f"Read {summary}", indent=2 * INDENT)
        shown = details if extent == "all" else details[:MOST_LINES]
        for line in shown:
            say(INDENT + line, indent=2 * INDENT)
        if more := len(details) - len(shown):
            say(f"{INDENT}{more} more runs of rows are left out; --json lists them.")


@contextmanager
def progress_bar(label: str) -> Iterator[Progress | None]:
    """A bar on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
