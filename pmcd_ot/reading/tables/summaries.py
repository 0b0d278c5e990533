"""Rows that sum up the others, such as a mean or a characteristic value, and must not count as measurements."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.cells import Cell, Row, as_text, heading, is_quantity, sample, shape, split_unit
from pmcd_ot.reading.tables.table import Table
from pmcd_ot.reading.tables.values import meanings_of
from pmcd_ot.reading.tables.words import any_of
from pmcd_ot.reading.text import fold

_WORDS = any_of("summary")
_MOST_COMPARED = 2000


@dataclass(frozen=True)
class _Entry:
    """A row with its label, and its value to within `rounding`."""

    row: Row
    label: str
    value: float | None
    rounding: float
    after_gap: bool
    unnamed: bool


@dataclass(frozen=True)
class _Reason:
    """Why a row is taken for a summary. If that is not `sure`, the user is asked to confirm it."""

    evidence: str
    sure: bool

    def __str__(self) -> str:
        return f"a summary{self.evidence}" if self.sure else f"probably a summary{self.evidence}"


_BY_FORMULA = _Reason(": its formula is over other rows", sure=True)
_BY_LABEL = _Reason(", by its label", sure=True)
_PROBABLY_BY_LABEL = _Reason(", by its label", sure=False)


def is_summary_label(label: str) -> bool:
    """Returns whether a label is one of the usual words for a summary, such as `Mean` or `Summa`."""
    return bool(_WORDS.fullmatch(heading(label)))


def _entry(row: Row, column: int, numbers: Mapping[Cell, float], labels: int | None, after_gap: bool) -> _Entry:
    value = numbers.get(row.at(column))
    decimals = re.search(r"[.,](\d+)$", split_unit(as_text(row.at(column)))[0])
    if decimals and value is not None and abs(value) >= 1000 and len(decimals[1]) == 3 and value.is_integer():
        decimals = None  # as in 1.250 for 1250
    words = (as_text(cell) for cell in row.cells[:column] if cell != "" and not is_quantity(cell))
    label = as_text(row.at(labels)) or next(words, "")
    places = len(decimals[1]) if decimals else 0
    rounding = 0.5001 * 10.0 ** -min(places, 9)
    unnamed = labels is not None and row.at(labels) == ""
    return _Entry(row, label, value, rounding, after_gap, unnamed)


def _statistic(entry: _Entry, groups: Sequence[Sequence[float]], ranks: bool) -> str | None:
    """Returns the statistic of a group that the entry equals. The `ranks` also equal ordinary values by chance."""
    for values in (np.array(group) for group in groups if len(group) > 1 and entry.value is not None):
        mean = values.mean()
        deviations = (values.std(ddof=1), values.std())
        found = [("mean", mean), ("sum", values.sum()), *(("standard deviation", sd) for sd in deviations)]
        found += [("coefficient of variation", k * sd / mean) for sd in deviations for k in (1, 100) if mean]
        found += [("variance", deviations[0] ** 2), ("count", len(values))]
        if ranks:
            found += [("median", np.median(values)), ("smallest", values.min()), ("largest", values.max())]
        for name, value in found:
            if abs(value - (entry.value or 0.0)) <= entry.rounding:
                return name
    return None


def _label_column(table: Table, column: int) -> int | None:
    """Returns the column that names the rows: a well-filled one with the most different cells. Measurements do not."""
    counts: dict[int, int] = {}
    for index in (i for i in range(min(table.width, column + 2)) if i != column):
        cells = [cell for row in sample(table.rows) if (cell := row.at(index)) != ""]
        is_measured = index > 0 and 2 * sum(map(is_quantity, cells)) > len(cells)
        if len(cells) >= 0.6 * len(sample(table.rows)) and not is_measured and (index < column or not counts):
            counts[index] = len(set(cells))
    return max(counts, key=counts.__getitem__, default=None)


class _Search:
    """The evidence of one column: how its labels are formed, and what its values add up to."""

    def __init__(self, table: Table, column: int) -> None:
        rows = table.rows
        labels = _label_column(table, column)
        numbers = meanings_of(table, (row.at(column) for row in rows)).numbers
        gaps = [False, *(b.line - a.line > 1 for a, b in pairwise(rows))]
        if 2 * sum(gaps) > len(gaps):
            gaps = [False] * len(gaps)
        self.column = column
        self.kept = set(table.keys.keep_lines)
        self.entries = [_entry(row, column, numbers, labels, gap) for row, gap in zip(rows, gaps, strict=True)]
        self.repeats = Counter(entry.label for entry in self.entries)
        shapes = Counter(shape(entry.label) for entry in self.entries if not self.has_word(entry))
        self.usual, count = shapes.most_common(1)[0] if shapes else ("", 0)
        names = [entry.label for entry in self.entries]
        # Words that recur are remarks or groups, and tell nothing by their form.
        if "9" not in self.usual and len(set(names)) <= 0.8 * len(names):
            count = 0
        self.has_pattern = count > 1 and 2 * count >= shapes.total() and bool(re.match("[a9]|w$|w.*9", self.usual))
        regular = [entry.value for entry in self.entries if entry.value is not None and not self.is_suspect(entry)]
        self.regular = regular[:_MOST_COMPARED]

    def has_word(self, entry: _Entry) -> bool:
        words = re.findall(r"[a-z0-9]+", fold(entry.label))
        return any(map(_WORDS.fullmatch, words)) and 2 * self.repeats[entry.label] <= max(len(self.entries), 2)

    def is_odd(self, entry: _Entry) -> bool:
        """Returns whether the label is formed unlike the others: a word among codes, or none at all."""
        own = shape(entry.label)
        if not self.has_pattern or own == self.usual or (own == "" and self.repeats[""] > 3):
            return False
        return (
            "9" not in own
            or "9" not in self.usual
            or (bool(re.search("[aw]", own)) and own[0] != "9" and not re.search("[aw]", self.usual))
            or "%" in own
            or ("w" in own and "w" not in self.usual and not own.startswith(self.usual))
        )

    def is_suspect(self, entry: _Entry) -> bool:
        named = self.has_word(entry) and not ("9" in self.usual and shape(entry.label) == self.usual)
        return entry.row.line not in self.kept and (
            named or (entry.unnamed and self.has_pattern) or self.column in entry.row.totals or self.is_odd(entry)
        )

    def reason(self, entry: _Entry, block: Sequence[float]) -> _Reason | None:
        """Returns why a suspect row is a summary, of all rows or of the `block` just above it."""
        if self.column in entry.row.totals:
            return _BY_FORMULA
        named = is_summary_label(entry.label)
        oddly_worded = self.is_odd(entry) and self.has_word(entry)
        sure = named or oddly_worded
        if statistic := _statistic(entry, [block, self.regular], ranks=sure):
            return _Reason(f": it equals the {statistic} of other rows", sure)
        if named:
            return _BY_LABEL
        return _PROBABLY_BY_LABEL if oddly_worded else None


def _closing_summaries(search: _Search, reasons: dict[int, _Reason]) -> list[Notice]:
    """Judges the rows that end the table, where summaries usually stand. Returns the doubts."""
    entries = [
        e for e in search.entries if (e.value is not None or e.row.line in reasons) and e.row.line not in search.kept
    ]
    last = max((i for i, entry in enumerate(entries) if entry.row.line in reasons), default=0)
    above = [e.value for e in entries[:last] if e.value is not None and not search.is_suspect(e)]
    # A label such as `s` or `n` looks like those of the cores A, B and C.
    if len(after := entries[last + 1 :]) < 7 and not (search.has_pattern and "9" in search.usual):
        names = [_statistic(entry, [above], ranks=True) for entry in after]
        for entry, name in zip(after, names, strict=True) if all(names) else ():
            reasons[entry.row.line] = _Reason(f": it equals the {name} of other rows", sure=False)
    end = len(entries)
    while end and (entries[end - 1].row.line in reasons or search.is_suspect(entries[end - 1])):
        end -= 1
    tail = entries[end:]
    dated = search.has_pattern and not re.search("[aw]", search.usual)
    if tail and ((dated and all(e.label for e in tail)) or any(e.row.line in reasons for e in tail)):
        for entry in tail:
            reasons.setdefault(entry.row.line, _PROBABLY_BY_LABEL)
    elif tail:
        lines = listed(f"{entry.row.line} ({entry.row.text})" for entry in tail)
        return [codes.ROW_ODDLY_LABELLED(lines=lines)]
    elif last and len(after) < min(len(above), 4) and "9" not in search.usual:
        lines = listed(f"{entry.row.line} ({entry.row.text})" for entry in after)
        return [codes.ROW_FOLLOWS_SUMMARY(lines=lines)]
    elif not (search.has_pattern and "9" in search.usual):
        return _unlabelled_summaries(entries, reasons)
    return []


def _odd_first_rows(search: _Search, reasons: dict[int, _Reason]) -> list[Notice]:
    """Returns a doubt for rows such as `Specified` that stand above numbered ones."""
    entries = (entry for entry in search.entries if entry.value is not None and entry.row.line not in reasons)
    first = takewhile(search.is_suspect, entries) if "9" in search.usual else ()
    odd = [f"{entry.row.line} ({entry.row.text})" for entry in first if entry.label and "9" not in shape(entry.label)]
    return [codes.ROW_ODDLY_LABELLED(lines=listed(odd))] if odd else []


def _unlabelled_summaries(entries: Sequence[_Entry], reasons: dict[int, _Reason]) -> list[Notice]:
    """Without telling labels, the last rows are summaries if each equals a statistic of all the rows above them."""
    for size in range(min(6, len(entries) - 3), 0, -1):
        values = [entry.value for entry in entries[:-size] if entry.value is not None]
        tail = entries[-size:]
        names = [_statistic(entry, [values], ranks=size > 1) for entry in tail]
        if not all(names) or len(set(names)) < size or not {"mean", "sum"} & set(names) or np.ptp(values) == 0:
            continue
        outside = any(not min(values) <= (entry.value or 0.0) <= max(values) for entry in tail)
        if tail[0].after_gap or (outside and (size > 1 or min(values) > 0.2 * max(values))):
            for entry, name in zip(tail, names, strict=True):
                reasons[entry.row.line] = _Reason(f": it equals the {name} of the rows above", sure=False)
        elif np.std(values) > 10 * tail[0].rounding:
            return [codes.ROW_EQUALS_STATISTIC(line=tail[0].row.line, statistic=names[0])]
        break
    return []


def without_summaries(table: Table, column: int) -> Table:
    """Leaves out the rows that sum up the others.

    The evidence is a formula over the column, a value that equals a statistic of other rows, a label formed unlike
    the others, and the usual words. Where it is weak, the table gets a doubt.

    Args:
        table: The table.
        column: The position of a column of measurements.
    """
    search = _Search(table, column)
    reasons: dict[int, _Reason] = {}
    block: list[float] = []
    block_is_closed = False
    for entry in search.entries:
        if search.is_suspect(entry):
            if reason := search.reason(entry, block[-_MOST_COMPARED:]):
                reasons[entry.row.line] = reason
                block_is_closed = True
        elif entry.value is not None:
            if block_is_closed:
                block = []
                block_is_closed = False
            block.append(entry.value)
    doubts = _closing_summaries(search, reasons)
    doubts += _odd_first_rows(search, reasons)
    unsure = [f"{row.line} ({row.text})" for row in table.rows if row.line in reasons and not reasons[row.line].sure]
    if unsure:
        doubts.append(codes.ROW_TAKEN_FOR_SUMMARY(lines=listed(unsure)))
    for reason in dict.fromkeys(reasons.values()):
        table = table.without([row for row in table.rows if reasons.get(row.line) == reason], str(reason))
    return table.with_doubts(*doubts)
