"""Writing sentences, tables and progress to a terminal. Users' text is never read as markup."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, TextIO

from rich.console import Console
from rich.text import Text as Styled

from pmcd_ot.report.blocks import Block, Cell, Remarks, Section, Table, Text
from pmcd_ot.report.readings import Extent, readings_section
from pmcd_ot.report.terminal.layout import INDENT, Line, table_lines, wrapped

if TYPE_CHECKING:
    from pmcd_ot.reading.record import Reading
    from pmcd_ot.tasks import Progress

# The width of a table in a file or a pipe.
WIDE = 140
# The width of a terminal that does not tell its own.
USUAL = 80
NARROWEST = 20
ENDLESS = 10**6
COLOURS = {
    **dict.fromkeys(("pass", "agrees", "met", "holds"), "green"),
    **dict.fromkeys(("fail", "fails", "differs", "not met"), "bold red"),
    **dict.fromkeys(("borderline", "known difference", "warning"), "yellow"),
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


def _write(text: Styled, stream: TextIO) -> None:
    Console(file=stream, markup=False, highlight=False, emoji=False).print(text, soft_wrap=True)


def say(text: str = "", style: str = "", indent: str = INDENT, stream: TextIO | None = None) -> None:
    """Write a message, by default to standard output. Where it goes on in the next line, that starts with `indent`."""
    stream = stream or sys.stdout
    _write(Styled("\n".join(wrapped(text, width_of(stream), indent)), style), stream)


def _lines_of(table: Table, width: int) -> list[Line]:
    """Return the lines of a table, without the columns that are empty throughout."""
    table = table.without_empty_columns()
    if not table.headers:
        return []
    rows = [[" ".join(str(cell).split()) for cell in row] for row in table.rows]
    return table_lines(table.headers, rows, width)


def fits(table: Table) -> bool:
    """Return whether each row gets one line in a terminal of the usual width."""
    return len(_lines_of(table, USUAL)) == len(_lines_of(table, ENDLESS))


def _show_table(table: Table) -> None:
    if table.title:
        say(table.title, "bold")
    shown = replace(table, rows=table.rows[: table.most_rows])
    lines = []
    for pieces in _lines_of(shown, width_of(sys.stdout) or WIDE):
        line = Styled.assemble(*((piece.text, COLOURS.get(piece.cell, "")) for piece in pieces))
        line.rstrip()
        lines.append(line)
    if lines:
        _write(Styled("\n").join(lines), sys.stdout)
    if more := len(table.rows) - len(shown.rows):
        say(f"{more} more rows; --output has them all.")
    if table.note:
        say(table.note)


def _show_text(block: Text) -> None:
    style = COLOURS.get(block.tone, "")
    if block.is_strong:
        style = f"bold {style}"
    if block.is_item:
        say(f"{INDENT}- {block.text}", style, indent=2 * INDENT)
    elif block.details is None:
        say(block.text, style)
    else:
        say(block.text, style, indent=2 * INDENT)
        for line in block.details:
            say(INDENT + line, indent=2 * INDENT)


def show_lines(heading: str, lines: Sequence[str], style: str = "", most: int | None = None) -> None:
    """Write each distinct line after the heading; at most `most` of them, unless that is None."""
    lines = list(dict.fromkeys(lines))
    for line in lines[:most]:
        say(f"{heading}: {line}", style)
    if most is not None and len(lines) > most:
        say(f"{heading}: {len(lines) - most} more; --json has them all.", style)


def _is_shown(block: Block) -> bool:
    if isinstance(block, Table):
        return bool(block.rows) and not block.is_detail
    if isinstance(block, Remarks):
        return bool(block.lines)
    return bool(block.text)


def show(sections: Iterable[Section]) -> None:
    """Write the sections to standard output, with an empty line between them. Empty blocks are left out."""
    filled = [list(filter(_is_shown, section)) for section in sections]
    for number, blocks in enumerate(filter(None, filled)):
        if number:
            say()
        for block in blocks:
            if isinstance(block, Table):
                _show_table(block)
            elif isinstance(block, Remarks):
                show_lines(block.label, block.lines, COLOURS.get(block.tone, ""), block.most)
            else:
                _show_text(block)


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str | Cell]]) -> None:
    """Write a table. A header that starts with `>` marks a column of numbers."""
    _show_table(Table(headers, list(rows)))


def show_readings(readings: Iterable[Reading], extent: Extent = "usual") -> None:
    """Show what was read from each file."""
    show([readings_section(readings, extent)])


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
