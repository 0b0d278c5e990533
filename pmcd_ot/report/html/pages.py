"""The template settings that all pages share."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from pmcd_ot.report import formats
from pmcd_ot.report.blocks import NUMERIC, Cell, Table
from pmcd_ot.report.notices import LABELS


def _cell_html(cell: str | Cell, column_style: str) -> str:
    if isinstance(cell, str):
        cell = Cell(cell)
    content = str(escape(cell.text))
    if cell.style == "name":
        content = content.replace("_", "_<wbr>")
    if cell.flag:
        content = f'<span class="flag">{escape(cell.flag)}</span> {content}'
    if cell.aside:
        content += f'<div class="aside">{escape(cell.aside)}</div>'
    style = f"{column_style} {cell.style}".strip()
    return f'<td class="{escape(style)}">{content}</td>' if style else f"<td>{content}</td>"


def _column_style(table: Table, header: str) -> str:
    if header.startswith(NUMERIC):
        return "n"
    return "text" if table.prose is None or header in table.prose else ""


def table_html(table: Table) -> Markup:
    """Return a table with its note, but without its title. All its text is escaped."""
    if not table.rows:
        return Markup()
    styles = [_column_style(table, header) for header in table.headers]
    heads = []
    for header in table.headers:
        opening = '<th class="n">' if header.startswith(NUMERIC) else "<th>"
        heads.append(f"{opening}{escape(header.removeprefix(NUMERIC))}</th>")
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
    environment.filters["table"] = table_html
    environment.globals["notice_labels"] = LABELS
    return environment
