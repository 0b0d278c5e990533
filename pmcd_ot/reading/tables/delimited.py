"""Text as rows of cells, whatever divides them."""

from __future__ import annotations

import csv
import io
import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from statistics import mode

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.tables.cells import Row, Sheet, are_years, is_quantity, sample, shape
from pmcd_ot.reading.tables.keys import NO_DELIMITER

# With at most one comma, and perhaps a sign before it or a unit after it.
_ONE_NUMBER = re.compile(r"[^\w,]*\d*([ .'’]\d{3})*(,\d+(e[-+]?\d+|[^,\d]*[23]?(/s)?)|\d)", re.IGNORECASE)
_SPACED_NUMBERS = re.compile(r"\S+( +\S+)*? +[-+]?[\d.,]*\d( +\S{1,3})?")
# A unit in brackets belongs to the heading before it, and a time to its date.
_GAP = re.compile(r"[ \t]+(?![ \t(\[]|\d\d:\d\d)")
_LINES_SAMPLED = 400
_LONGEST_TITLE = 100_000


def _with_plain_dittos(text: str, delimiter: str) -> str:
    """Replaces a quotation mark that stands alone in its cell, which would open a quoted text."""
    edge = re.escape(delimiter)
    start = rf"(?<![^{edge}\n]) *"
    alone = rf'"(?= *(?:[{edge}\n]|$))'
    if '"' not in text or not re.search(start + alone, text):
        return text
    return re.sub(rf'{start}(?:({alone})|"[^"]*(?:""[^"]*)*")', lambda found: "〃" if found[1] else found[0], text)


def _words(line: str) -> list[str]:
    """Divides a line at its spaces, other than those in a quoted text."""
    if '"' not in line:
        return _GAP.split(line.strip())
    cells = []
    for number, part in enumerate(re.split(r'(?<!\S)"([^"]*)"(?!\S)', line)):
        if number % 2:
            cells.append(part)
        elif part.strip():
            cells += _GAP.split(part.strip())
    return cells


def _spans(row: Row, line: str) -> list[tuple[int, int]]:
    """Returns where each cell of a row starts and ends in its line."""
    line = line.expandtabs()
    spans = []
    end = 0
    for cell in map(str, row.cells):
        start = line.find(cell, end)
        end = start + len(cell)
        spans.append((start, end))
    return spans


def _has_numbers(row: Row) -> bool:
    return not row.is_marked and any(map(is_quantity, row.cells))


def _aligned(rows: list[Row], lines: Mapping[int, str]) -> list[Row]:
    """Gives short rows their empty cells, if the cells of all rows of data stand in columns under each other."""
    numeric = [row for row in sample(rows) if _has_numbers(row)]
    if not numeric:
        return rows
    label = mode(shape(row.at(0)) for row in numeric)
    width = mode(len(row.cells) for row in numeric)

    def is_data(row: Row) -> bool:
        return shape(row.at(0)) == label and _has_numbers(row)

    if not any(is_data(row) for row in rows if len(row.cells) != width):
        return rows
    spans = {row.line: _spans(row, lines[row.line]) for row in rows if is_data(row)}
    starts: list[int] = []
    reach = -1
    for start, end in sorted({span for cells in spans.values() for span in cells}):
        if start > reach:
            starts.append(start)
        reach = max(reach, end)
    columns = {line: [bisect(starts, start) - 1 for start, _ in cells] for line, cells in spans.items()}
    if len(starts) != max(map(len, columns.values()), default=0) or any(len(set(c)) < len(c) for c in columns.values()):
        return rows
    placed = []
    for row in rows:
        cells = dict(zip(columns.get(row.line, ()), row.cells, strict=False))
        placed.append(Row(row.line, [cells.get(i, "") for i in range(len(starts))]) if cells else row)
    return placed


def _split(text: str, delimiter: str, name: str, first_line: int = 1) -> list[Row]:
    if delimiter == " ":
        lines = dict(enumerate(text.split("\n"), first_line))
        return _aligned([Row(line, cells) for line in lines if any(cells := _words(lines[line]))], lines)
    reader = csv.reader(io.StringIO(_with_plain_dittos(text, delimiter)), delimiter=delimiter, skipinitialspace=True)
    rows = []
    line = first_line
    # Most long files need no tidying of their cells, which would take as long as reading them.
    untidy = text.endswith(" ") or any(s in text for s in {'"', "\t", "  ", " \n", f" {delimiter}"} - {delimiter})
    try:
        for cells in reader:
            if reader.line_num + first_line > line + 1:
                _refuse_swallowed_rows(cells, delimiter, name, line)
            if any(cells := [" ".join(cell.split()) for cell in cells] if untidy else cells):
                rows.append(Row(line, tuple(cells)))
            line = reader.line_num + first_line
    except csv.Error as error:
        raise InputError(Fault(f"not a readable table: {error}", name, line)) from None
    return rows


def _refuse_swallowed_rows(cells: Sequence[str], delimiter: str, name: str, line: int) -> None:
    for cell in cells:
        inner = [text.split(delimiter) for text in cell.split("\n")[1:]]
        data = [n for n, parts in enumerate(inner, 1) if is_quantity(parts[-1]) and (len(parts) > 1 or len(cells) == 1)]
        if data:
            is_title = not any(map(is_quantity, [*cells[:-1], *cell.partition("\n")[0].split(delimiter)]))
            remedies = [{"first_line": line + data[0]}] if is_title else []
            cause = "a quotation mark opens here and takes in the rows below; remove it"
            raise InputError(Fault(cause, name, line, remedies=remedies))


def _has_decimal_commas(lines: Sequence[str]) -> bool:
    """Returns whether the lines are one column of numbers: no header is divided, and no years lead the rows."""
    numbers = [i for i, line in enumerate(lines) if _ONE_NUMBER.fullmatch(line.replace(", ", ","))]
    if not numbers or 2 * len(numbers) < len(lines) - numbers[0]:
        return False
    leading = [lines[i].partition(",")[0] for i in numbers]
    if all(map(str.isdecimal, leading)) and are_years([float(whole) for whole in leading]):
        return False
    if len(leading) > 5 and leading == [str(count) for count in range(1, len(leading) + 1)]:
        return False
    above = [line for line in lines[: numbers[0]] if not line.startswith("# ")]
    return not above or "," not in re.sub(r'"[^"]*"', "", above[-1])


def _delimiter(text: str) -> str:
    lines = [line.strip(" ") for line in text[:200_000].split("\n") if line.strip()]
    lines = [line for line in lines if not re.match(r"#( (?!\d)|#|-|$)", line)][:_LINES_SAMPLED] or lines
    # A title block may be longer than a short table, so the rows with numbers have a vote of their own.
    voters = (lines, [line for line in lines if re.search(r"\d[\W]*$|^\W*\d", line)])
    for group in voters:
        for delimiter in "\t;|,":
            divided = sum(delimiter in re.sub(r'"[^";\t]*"|-?\|\|-?', "", line) for line in group)
            if divided and 2 * divided >= len(group):
                if delimiter != "," or not (_has_decimal_commas(lines) or _is_spaced(lines)):
                    return delimiter
                return " " if _is_spaced(lines) else NO_DELIMITER
    return " " if _is_spaced(lines) else NO_DELIMITER


def _is_spaced(lines: Sequence[str]) -> bool:
    """Returns whether most lines are numbers with spaces between them, after a date, a year or a label."""
    spaced = [i for i, line in enumerate(lines) if len(line) < 300 and _SPACED_NUMBERS.fullmatch(line)]
    spaced = [i for i in spaced if not is_quantity(lines[i]) and _has_only_decimal_commas(lines[i])]
    if len(spaced) < 2 or 2 * len(spaced) <= len(lines) or any(map(is_quantity, lines[-2:])):
        return False
    # Under the header `Core,Strength`, the comma of `Pier 3,38` divides cells.
    first = spaced[0]
    return not (first > 0 and "," in lines[first] and "," in lines[first - 1])


def _has_only_decimal_commas(line: str) -> bool:
    return all(re.fullmatch(r"[-+]?\d+,\d+", word) for word in line.split() if "," in word)


def _cells_of_title(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _words(line)
    return [" ".join(cell.split()) for cell in next(csv.reader([line[:_LONGEST_TITLE]], delimiter=delimiter), [])]


def text_sheet(text: str, name: str, delimiter: str | None = None, start: int = 1) -> Sheet:
    """Divides text into rows and cells.

    Args:
        text: The decoded file.
        name: The file's name, for messages.
        delimiter: What divides the cells, if that is known.
        start: The line in which the table starts, if that is known. The lines above it have no say in how it is read.

    Raises:
        InputError: The text is past the limits, or its quotation marks do not pair up.
    """
    if stated := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        text = "\n" + text[stated.end() :]
        delimiter = delimiter or stated[1]
    *titles, body = text.split("\n", start - 1)
    delimiter = delimiter or _delimiter(body)
    lines = text.count("\n")
    if lines > limits.TABLE_ROWS:
        raise InputError(Fault(f"more than the limit of {limits.TABLE_ROWS} rows", name))
    if lines + text.count(delimiter) // (4 if delimiter == " " else 1) > limits.TABLE_CELLS:
        raise InputError(Fault(f"more than the limit of {limits.TABLE_CELLS} cells", name))
    # A stray quotation mark in a title must not take in the table.
    above = [Row(line, _cells_of_title(title, delimiter)) for line, title in enumerate(titles, 1)]
    rows = [row for row in above if row.width] + _split(body, delimiter, name, len(titles) + 1)
    wide = next((row for row in rows if len(row.cells) > limits.TABLE_COLUMNS), None)
    if wide is not None:
        cause = f"more than the limit of {limits.TABLE_COLUMNS} columns; have the ends of the lines been lost?"
        raise InputError(Fault(cause, name, wide.line))
    return Sheet(rows, delimiter=delimiter.strip(NO_DELIMITER))
