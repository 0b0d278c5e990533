"""Where a table states the unit of a column: in its heading, in a row of units, or in a title or a footnote."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from pmcd_ot.reading.tables.cells import NUMBERED_NAME, Row, as_text, heading, is_quantity, sample
from pmcd_ot.reading.tables.header import LEVELS, WIDTH, is_units_row
from pmcd_ot.reading.tables.subheadings import is_plain_unit, possible_unit
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.words import any_of, with_word, words
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import converts, is_unit

_BRACKETS = re.compile(r"([(\[])([^()\[\]]*)[)\]]")
_UNITS_HEADING = re.compile(rf"(\w+_)?{any_of('unit').pattern}(_of_measure(ment)?|_name|_code)?")
_UNIT_KEY = re.compile(
    rf"(?<![^\W_]){any_of('unit').pattern}(?:_?symbol|_?name)?\b(?! weight)[^:;=\d]{{0,20}}[:;=][; ]*([^;]+)",
    re.IGNORECASE,
)
_IN = any_of("before_unit").pattern
_DESCRIPTION = re.compile(any_of("description").pattern + "+")
UNSURE_UNITS = set(words("unsure_unit"))
# Units that mean nothing else, wherever they stand in a text.
_PLAINLY_A_UNIT = re.compile(
    r"(?<![^\W_])(?<![/^])([^\W\d_]{1,6}\^?[23²³]? ?/ ?[^\W\d_]{1,8}\^?[23²³]?|k?cfs|cumecs?|[kMG]Pa|psi)(?![^\W_]|/)",
    re.IGNORECASE,
)
# How programs write a unit in the name of a column: `Q..l.s.`, `Q_ls` and `FlowCfs`.
_RESPELLINGS = (
    (re.compile(r"(bar|psi|Pa) ?\(g\)"), r"\1"),
    (re.compile(r"\.\.(\w+)\.(\w+)\.$"), r" (\1/\2)"),
    (re.compile(r"\.\.(\w+)\.$"), r" (\1)"),
    (re.compile(r"[_.]Ml(?=[_.]?d(ay)?$)"), "_ML"),
    (re.compile(r"[_. ](l|ML|mm|m3|ft3)[_.]?(s|h|d|day)(-1)?$"), r" \1/\2"),
    (re.compile(r"(?<=[a-zQ])(Cfs|CFS|Lps|LPS|Cms|CMS|M3s)$"), r" \1"),
)
_PER_LENGTH = re.compile(r"(?:(?<=[)\]])/| per (?:running |linear )?)(m|metre|meter|ft|foot|m2|m²)\b")
_PER_THING = re.compile(rf"(?:\bper |(?<=[)\]])/)(?!(?:{any_of('row_name').pattern}|cent)\b)([^\W\d]+)")
_POWER_OF_TEN = r"10\^?[-−]\d|10\^\d|10[²³⁶]|1[ ,]000|10+|0[.,]0*1"
_FACTOR = re.compile(
    rf"(?<![^\W\d])[x×*] ?({_POWER_OF_TEN})(?![\w.,]*\w| ?[x×*]| [cm]?m\b(?!/))|(?:\bin |[(\[])[Tt]housands\b"
)
# What stands before the x of a size such as `100 mm x 100`, or of a count such as `Cores x 10`.
_SIZE_OR_COUNT = re.compile(rf"(?<![\w/^])(\d+ ?([cm]?m|in)?|{any_of('row_name').pattern}) ?$", re.IGNORECASE)
_BETWEEN_PHRASES = re.compile(r"([;:=()\[\]]|,(?!\d)|\. (?=[A-Z])| and | - )")
_QUANTITIES = [
    with_word("discharge"),
    re.compile(f"{with_word('level').pattern}|elevation"),
    *(re.compile(rf"(?<![^\W_])(?:{names})(?![^\W_])") for names in words("quantities")),
]
_ALL_VALUES = with_word("all_values")
_OTHER_SUBJECT = re.compile(f"{with_word('other_subject').pattern}|{with_word('converted').pattern}")
_AUTHOR = with_word("author")
_CONVERTED_TO = re.compile(
    rf"\b{any_of('converted').pattern}\b(?:.*?\b{any_of('converted_to').pattern} |\W*$)([^;,()]*)", re.IGNORECASE
)


class Origin(Enum):
    """Where the unit of a column is stated."""

    KEY = "the key unit"
    CELLS = "the cells"
    HEADING = "the heading"
    ROW_OF_UNITS = "the row of units"
    LAYOUT = "the layout of {}"
    LEGEND = "the legend in line {}"
    # Such a line stands above or below the table, and states the unit of its values.
    LINE = "line {}"
    # Such a line only mentions a unit, as `Tolerances in mm` does.
    MENTION = "the text in line {}"
    # Such a line gives the unit of a number of its own, as `Mean flow: 512 l/s` does.
    FIGURE = "the figure in line {}"
    SHEET = "the name of the sheet"
    # These are no units, but stand beside one: a number such as that of `x 10`, and words such as `per gate`.
    FACTOR = "the factor in {}"
    DIVISOR = "the wording of the heading"


BESIDE_UNIT = (Origin.FACTOR, Origin.DIVISOR)


@dataclass(frozen=True)
class UnitLabel:
    """Text that may be a column's unit. One that is not `firm` may also mean something else.

    `which` is the number of the line or the name of the layout that it comes from.
    """

    text: str
    origin: Origin
    firm: bool = True
    which: int | str | None = None

    @property
    def is_own(self) -> bool:
        """Whether it is surely about this column."""
        return self.origin not in (Origin.LINE, Origin.MENTION, Origin.FIGURE, Origin.SHEET, *BESIDE_UNIT)

    @property
    def source(self) -> str:
        """Where it is stated, in words."""
        return self.origin.value.format(self.which)


@dataclass(frozen=True)
class _Subject:
    """A column as a title may speak of it: by its folded name or its `own` quantities. `others` are other columns'."""

    name: str
    own: set[re.Pattern[str]]
    others: set[re.Pattern[str]]

    @classmethod
    def of(cls, table: Table, column: int, holds: str) -> _Subject:
        name = heading(table.header.at(column))
        beside = [heading(cell) for i, cell in enumerate(table.header.cells[:100]) if i != column]
        return cls(name, quantities_in(f"{name} {holds}"), quantities_in(" ".join(beside)))


def quantities_in(text: str) -> set[re.Pattern[str]]:
    """Returns the quantities that a text speaks of, each as the pattern of its words."""
    return {quantity for quantity in _QUANTITIES if quantity.search(fold(text))}


def _describes(text: str) -> bool:
    return len(text) < 60 and bool(_DESCRIPTION.fullmatch(fold(text)))


def looks_like_a_unit(text: str, bracket: str) -> bool:
    """Returns whether unknown text in brackets is surely meant as a unit, and so must not be passed over."""
    return (
        (bracket == "[" and " " not in text) or text.lower() in UNSURE_UNITS or bool(re.search(r"[/^²³]|\bper\b", text))
    )


def _trailing_unit(text: str) -> str | None:
    """Returns the unit that ends a text such as `Flow m3/s` or `peak_cfs`."""
    # No unit is so long that it starts earlier, and a damaged cell may hold a whole file.
    for gap in re.compile(rf"[ _,/]+(?:{_IN} )?").finditer(text, max(len(text) - 100, 0)):
        name = text[: gap.start()]
        unit = text[gap.end() :].strip(" .:")
        # `f_cm` is a strength, `Series d` is no time, and `100 mm` is a size.
        is_symbol = (
            (len(name) < 2 and len(unit) < 3)
            or (len(unit) < 2 and unit not in "m%°")
            or (name[-1:].isdigit() and len(unit) < 3 and not NUMBERED_NAME.fullmatch(name))
        )
        if is_unit(unit) and not is_symbol and not _describes(unit) and fold(unit) not in ("in", "days", "years"):
            return unit
    return None


def _units_within(text: str) -> list[str]:
    """Returns the units such as `l/s` that stand anywhere in a text."""
    return [unit for unit in dict.fromkeys(_PLAINLY_A_UNIT.findall(text)) if is_unit(unit)]


def _unit_among_words(text: str) -> str | None:
    """Returns the one unit in a text such as `mean l/s`. Beside a number or a multiple, it is not the whole unit."""
    units = _units_within(text)
    if len(units) != 1 or _OTHER_SUBJECT.search(fold(text)):
        return None
    if re.search(r"(?i)\d|mil|thou|tusen|\bper\b", text.replace(units[0], "")):
        return None
    return units[0]


def _in_heading(title: str) -> Iterator[UnitLabel]:
    for pattern, replacement in _RESPELLINGS:
        title = pattern.sub(replacement, title)
    for bracket, inside in reversed(_BRACKETS.findall(title)):
        parts = [part.strip() for part in [inside, *re.split(f"[,;]|(?:^| ){_IN} ", inside)] if not _describes(part)]
        known = next((part for part in parts if is_unit(part) and part != "1"), None)
        if known := known or _unit_among_words(inside):
            per = _PER_LENGTH.search(title)
            is_divided = per and "/" not in known and is_unit(f"{known}/{per[1]}")
            yield UnitLabel(f"{known}/{per[1]}" if per and is_divided else known, Origin.HEADING)
        elif (step := re.fullmatch(r"(?:0[.,]0*1|10) (.+)", inside)) and _units_within(step[1]):
            # `0.1 MPa` may be the unit, or the stress under which the test was made.
            yield UnitLabel(inside, Origin.HEADING, firm=False)
        elif parts and parts[0] and not re.fullmatch(r"\d[\d .,/-]*\w*|.", parts[0]):
            yield UnitLabel(parts[0], Origin.HEADING, looks_like_a_unit(parts[0], bracket))
    for level in _BRACKETS.sub("", title).strip().split(LEVELS):
        if is_unit(level) and len(level) > 1 and not _describes(level):
            yield UnitLabel(level, Origin.HEADING, firm=False)
        elif unit := _trailing_unit(level):
            yield UnitLabel(unit, Origin.HEADING, firm=False)
        elif compound := re.search(r" (\w+[²³]?/\w+)$", level):
            yield UnitLabel(compound[1], Origin.HEADING, firm=False)
        else:
            yield from (UnitLabel(unit, Origin.HEADING, firm=False) for unit in _units_within(level))


def _leading_unit(text: str) -> str | None:
    """Returns the unit that starts a text such as `cubic feet per second at the weir`."""
    first_words = text.split()[:6]
    starts = (" ".join(first_words[:count]).strip(".") for count in range(len(first_words), 0, -1))
    return next((start for start in starts if is_unit(start) and not start.endswith(" in")), None)


def _unit_in_phrase(phrase: str) -> str | None:
    """Returns the unit that is the whole of a phrase, follows its `in`, ends it, or else stands anywhere in it."""
    after_in = [_leading_unit(phrase[word.end() :]) for word in re.finditer(rf"(?i)\b{_IN} ", phrase)]
    whole = phrase if is_unit(phrase) else None
    units = [*after_in, whole, _trailing_unit(phrase), *_units_within(phrase)]
    return next((unit for unit in units if unit and not _describes(unit) and re.search(r"[^\d\W]|[%°]", unit)), None)


def _speaks_of(text: str, subject: _Subject, otherwise: bool = False) -> bool:
    """Returns whether a text names the column, its quantity, or all values; `otherwise` if it names no quantity."""
    text = fold(text)
    if subject.name and re.search(rf"(?<![^\W_]){re.escape(subject.name)}s?(?![^\W_])", text):
        return True
    named = quantities_in(text)
    if named and subject.own:
        return bool(named & subject.own)
    if named:  # a column that does not say what it holds is meant, unless another one has that quantity
        return not named <= subject.others
    return bool(_ALL_VALUES.search(text)) or otherwise


def _role(unit: str, before: str, after: str, subject: _Subject) -> Origin | None:
    """Returns whether the words around a unit state it for a column or only mention it; None if it is no unit."""
    if re.search(r"(?<![\d.])\d{1,3}([.,]\d+)? ?$", before):
        return Origin.FIGURE if _units_within(unit) else None
    if not re.search(r"[^\W\d]", re.sub(rf"(?i)\b{_IN}\b", "", before + after)):
        return Origin.LINE
    follows_in = bool(re.search(rf"(?i)\b{_IN} $", before))
    last_word = "".join(re.findall(r"\w+", before)[-1:])
    is_attached = follows_in or _speaks_of(last_word, subject)
    # `Potomac (cfs)` and `Potomac, CFS` are the usual ways to give the unit of a whole table.
    stands_alone = before.rstrip().endswith(("(", "[", ",", ";", " -")) and bool(_units_within(unit)) and not after
    is_subject = _speaks_of(before, subject, otherwise=stands_alone)
    # `Duluth, MN` and `Tested by PSI` are names.
    if unit.isalpha() and unit.isupper() and not is_attached:
        is_name = _AUTHOR.search(fold(before)) or (len(unit) < 3 and not is_subject)
        if is_name or not stands_alone:
            return None if is_name else Origin.MENTION
    others = set(_OTHER_SUBJECT.findall(fold(f"{before} {after}"))) - set(_OTHER_SUBJECT.findall(subject.name))
    return Origin.LINE if is_subject and not others and (is_attached or not after) else Origin.MENTION


def _in_words(text: str, subject: _Subject) -> list[tuple[str, Origin]]:
    """Returns each unit of a title or a footnote, with its role. A unit belongs to the words since the last one."""
    found = []
    of_quantity = []
    before = ""
    role = None
    for part in _BETWEEN_PHRASES.split(text):
        unit = _unit_in_phrase(part.strip(" ."))
        if unit is None or unit not in part:
            before = "" if part == ". " else before + part
            continue
        start, _, after = part.rpartition(unit)
        before += start
        # In `Tolerances in mm or (cm)`, a unit without words of its own is like the last.
        if role is None or re.search(r"\w", before):
            role = _role(unit, before, after.strip(" ."), subject)
        if role:
            found.append((unit, role))
        if role is Origin.LINE and quantities_in(before) & subject.own:
            of_quantity.append(unit)
        before = ""
    # In `Dimensions in mm, levels in m`, the levels are an exception.
    overruled = {unit for unit, _ in found if unit not in of_quantity and any(converts(unit, u) for u in of_quantity)}
    return [(unit, Origin.MENTION if unit in overruled and role is Origin.LINE else role) for unit, role in found]


def _labelled_unit(text: str, subject: _Subject) -> str | None:
    """Returns what follows a label such as `Unit:`. `Unit 2:` and `Original unit:` are no such labels."""
    label = _UNIT_KEY.search(text)
    if label is None or _OTHER_SUBJECT.search(fold(text[: label.start(1)])):
        return None
    stated = label[1].strip(" .[]()")
    before = text[: label.start()].strip(" ;")
    if stated.isalpha() and stated.isupper() and before.isalpha() and not _speaks_of(before, subject):
        return None
    # A remark may follow it, as in `cfs (converted from m3/s)`.
    first = re.split(r" \(|, ", stated)[0]
    return next((unit for unit in (stated, first) if is_unit(unit)), None) or _trailing_unit(stated) or stated


def _in_line(row: Row, column: int, subject: _Subject, alone: bool) -> list[UnitLabel]:
    text = "; ".join(as_text(cell) for cell in row.cells if cell != "").replace('"', "").lstrip("# ")[:300]
    found = _in_words(text, subject)
    over = as_text(row.at(column)).strip("()[] ")
    if conversion := _CONVERTED_TO.search(text):
        result = _leading_unit(conversion[1])
        found = [(result, Origin.LINE)] if result else [(unit, Origin.MENTION) for unit, _ in found]
    elif unit := _labelled_unit(text, subject):
        firm = alone and looks_like_a_unit(unit, "[") and not re.search(r"\d$|^\d", unit)
        return [UnitLabel(unit, Origin.LINE, firm, which=row.line)]
    elif row.width > 1 and is_unit(over) and (_units_within(over) == [over] != [over.upper()] or len(found) > 1):
        found = [(over, Origin.LINE)]
    elif row.has_figure and not (subject.name and fold(text).startswith(subject.name)):
        found = [(unit, Origin.FIGURE) for unit in _units_within(text)]
    return [UnitLabel(unit, origin, firm=False, which=row.line) for unit, origin in found]


def _factor_in(text: str) -> str | None:
    """Returns the power of ten in a text such as `Flow x 10`, as a plain number."""
    found = _FACTOR.search(text)
    if found is None or not found.start() or _SIZE_OR_COUNT.search(text[: found.start()]):
        return None
    number = unicodedata.normalize("NFKC", re.sub(r"(?=[²³⁶])", "^", found[1] or "1000")).replace("−", "-")
    number = re.sub(r"^1[ ,]", "1", number).replace(",", ".")
    number = re.sub(r"^10(\^|(?=-))", "1e", number)
    return f"{float(number):g}"


def _beside_unit(table: Table, title: str, subject: _Subject, labels: list[UnitLabel]) -> Iterator[UnitLabel]:
    """Yields the factors and the divisors that are no part of any of the `labels`."""
    units = [label.text for label in labels if is_unit(label.text)]
    texts = {"the heading": title}
    for row in (*table.above, *table.below):
        text = " ".join(map(as_text, row.cells))[:300]
        if _FACTOR.search(text) and _speaks_of(text, subject) and not _OTHER_SUBJECT.search(fold(text)):
            texts[f"line {row.line}"] = text
    for place, text in texts.items():
        for unit in units:
            text = text.replace(unit, "unit") if re.search(r"(?i)10|thousand|\bper\b", unit) else text
        if factor := _factor_in(text):
            yield UnitLabel(factor, Origin.FACTOR, firm=False, which=place)
        per = _PER_THING.search(text) if place == "the heading" else None
        if per and not is_unit(per[1]) and not _PER_LENGTH.search(text):
            yield UnitLabel(f"per {per[1]}", Origin.DIVISOR, firm=False)


def later_units(table: Table, column: int, holds: str = "") -> Iterator[UnitLabel]:
    """Yields the units that a second header or a line among the rows states for the rows below it."""
    subject = _Subject.of(table, column, holds)
    for row in table.between:
        cell = as_text(row.at(column))
        if row.width == 1 or row.is_marked:
            labels = [label for label in _in_line(row, column, subject, True) if label.origin is Origin.LINE]
        elif is_units_row(row, table.header) or is_plain_unit(cell):
            labels = [UnitLabel(cell.strip("()[] "), Origin.ROW_OF_UNITS)]
        elif table.repeats_header(row) or table.heads_another_table(row):
            labels = list(_in_heading(cell))
        else:
            continue
        known = [label for label in labels if is_unit(label.text) and label.text != "-"]
        yield from (replace(label, which=row.line) for label in known[:1])


def _is_name(cell: str, has_heading: bool) -> bool:
    """Returns whether a cell that spells a unit is rather a name, as the monolith `M2` and the initials `CM` are."""
    return len(cell) == 2 and cell.isupper() and (has_heading or cell[1].isdigit())


def column_of_units(table: Table, column: int, stated: bool) -> int | None:
    """Returns the column that gives each row's unit for `column`: the next one, or the only one named so.

    If the user has `stated` the unit, a column of unknown ones is passed over.
    """
    named = [i for i, cell in enumerate(table.header.cells) if _UNITS_HEADING.fullmatch(heading(cell)) and i != column]
    candidates = [column + 1, *named] if len(named) == 1 else [column + 1]
    for index in candidates:
        cells = [table.text(row, index) for row in sample(table.rows) if is_quantity(row.at(column))]
        known = [cell for cell in cells if is_unit(cell)]
        if index not in named:
            has_heading = table.header.at(index) != ""
            known = [cell for cell in known if len(cell) > 1 and not (is_quantity(cell) or _is_name(cell, has_heading))]
        # `Unit` may also be a rock unit or a turbine, and may belong to the numbers just before it.
        is_anothers = index != column + 1 and index > 0 and any(is_quantity(r.at(index - 1)) for r in table.rows[:20])
        unknown = index in named and not stated and any(looks_like_a_unit(cell, "(") for cell in cells)
        if (2 * len(known) > len(cells) or unknown) and not (is_anothers and index > column):
            return index
    return None


def _in_subheadings(table: Table, column: int, title: str) -> Iterator[UnitLabel]:
    """Yields what the subheadings say of a column's unit. Unknown words count only if its heading has none."""
    has_unit = any(is_unit(label.text) for label in _in_heading(title))
    for row in table.subheadings:
        within = [label.text for label in _in_heading(as_text(row.at(column))) if label.firm and is_unit(label.text)]
        text = within[0] if within else possible_unit(row, column)
        if text and text != title and not _describes(text) and (is_unit(text) or not has_unit):
            yield UnitLabel(text, Origin.ROW_OF_UNITS, firm=is_plain_unit(text) and not has_unit)


def unit_labels(table: Table, column: int, holds: str = "") -> list[UnitLabel]:
    """Returns all that the table says of a column's unit, starting with what stands nearest to the column.

    `holds` has the words for its quantity, such as `level`, if the caller knows them.
    """
    subject = _Subject.of(table, column, holds)
    title = as_text(table.header.at(column))
    labels = list(_in_heading(title))
    stated = as_text(table.units.at(column)).strip("#()[] ") if table.units else ""
    if stated and not WIDTH.fullmatch(stated) and stated != title:
        labels.insert(0, UnitLabel(stated, Origin.ROW_OF_UNITS))
    labels += _in_subheadings(table, column, title)
    # Above a table of many columns, a unit may belong to any of them.
    alone = sum(map(is_quantity, table.rows[0].cells[1:])) < 2 if table.rows else True
    # A heading over no values, as the last of `Date;Flow;l/s` is, speaks of the others.
    rows = sample(table.rows, 20)
    spare = [i for i in range(table.header.width) if i != column and not any(is_quantity(r.at(i)) for r in rows)]
    beside = [Row(table.header.line, [table.header.at(i)]) for i in spare if _units_within(table.title(i))]
    lines = (*table.above, *(beside if alone else ()), *table.below)
    labels += [label for row in lines for label in _in_line(row, column, subject, alone)]
    labels += list(_beside_unit(table, title, subject, labels))
    in_sheet_name = [label.text for label in _in_heading(table.sheet or "") if is_unit(label.text)]
    return labels + [UnitLabel(unit, Origin.SHEET, firm=False) for unit in in_sheet_name]
