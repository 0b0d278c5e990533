"""The template settings that all pages share."""

import re
from collections.abc import Iterable
from itertools import zip_longest

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from pmcd_ot.report import formats
from pmcd_ot.report.blocks import NUMERIC, Cell, Table
from pmcd_ot.report.notices import LABELS

# So many characters fit on one side of a running header.
MOST_IN_HEADER = 70
# A word is never broken, unless it is so long that its table would not fit the page.
_LONG_WORD = re.compile(r"(\S{29,})")


def breakable(text: str) -> Markup:
    """Return the text escaped, with leave to break its very long words."""
    pieces = _LONG_WORD.split(text)
    marked = (Markup('<span class="long">{}</span>').format(word) for word in pieces[1::2])
    return Markup().join(escape(before) + word for before, word in zip_longest(pieces[::2], marked, fillvalue=""))


def prose(text: str) -> Markup:
    """Return a sentence escaped, with `code` set as such, and with no break in a figure such as 1.4e-5."""
    escaped = re.sub(r"`([^`]+)`", r'<code class="whole">\1</code>', str(escape(text)))
    return Markup(re.sub(r"\b\d[\d.]*e-\d+", r'<span class="whole">\g<0></span>', escaped))


def css_string(text: str) -> Markup:
    """Return one line of text as a string in a style sheet, in which nothing can end the string or the sheet."""
    line = " ".join(text.split())
    if len(line) > MOST_IN_HEADER:
        line = line[: MOST_IN_HEADER - 1] + "…"
    # The space after an escape is part of it.
    escaped = "".join(char if char.isalnum() or char in " .,-·…" else f"\\{ord(char):x} " for char in line)
    return Markup(f'"{escaped}"')


def margin_text(entries: Iterable[str | None], separator: str) -> Markup:
    """Return the content of a page's head or foot. Entries that do not fit on one line get a line each."""
    given = [entry for entry in entries if entry]
    line = separator.join(given)
    if len(line) <= MOST_IN_HEADER:
        return css_string(line)
    return Markup(' "\\a " ').join(map(css_string, given))


def _cell_html(cell: str | Cell, column_style: str) -> str:
    if isinstance(cell, str):
        cell = Cell(cell)
    content = str(breakable(cell.text))
    if cell.flag:
        content = f'<span class="flag">{escape(cell.flag)}</span> {content}'
    if cell.aside:
        content += f' <div class="aside">{breakable(cell.aside)}</div>'
    style = f"{column_style} {cell.style}".strip()
    return f'<td class="{escape(style)}">{content}</td>' if style else f"<td>{content}</td>"


def table_html(table: Table) -> Markup:
    """Return a table with its note, but without its title. All its text is escaped."""
    if not table.rows:
        return Markup()
    styles = ["n" if header.startswith(NUMERIC) else "" for header in table.headers]
    heads = []
    for header in table.headers:
        opening = '<th class="n">' if header.startswith(NUMERIC) else "<th>"
        heads.append(f"{opening}{breakable(header.removeprefix(NUMERIC))}</th>")
    lines = ["<table>", f"<thead><tr>{''.join(heads)}</tr></thead>"]
    lines += [f"<tr>{''.join(map(_cell_html, row, styles))}</tr>" for row in table.rows]
    lines.append("</table>")
    if table.note:
        lines.append(f'<p class="soft">{escape(table.note)}</p>')
    return Markup("\n".join(lines))


def page_environment() -> Environment:
    """Return a new environment, in which users' text stays text and an unknown name is an error."""
    environment = Environment(
        loader=PackageLoader("pmcd_ot.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    numbers = (formats.fixed, formats.general, formats.probability, formats.percent)
    environment.filters |= {function.__name__: function for function in numbers}
    texts = (breakable, prose, margin_text, formats.capitalised)
    environment.filters |= {function.__name__: function for function in texts}
    environment.filters["table"] = table_html
    environment.globals["notice_labels"] = LABELS
    return environment
