"""Putting a value into a case's text with the smallest edits, so that the user's comments and layout stay."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import yaml

from pmcd_ot.case.nested import get, with_value
from pmcd_ot.errors import InputError
from pmcd_ot.reading.document import KeyPath, parse_document
from pmcd_ot.workbench.writing.positions import Node, positions
from pmcd_ot.workbench.writing.yaml_text import INDENT, item_lines, key_lines, on_one_line

NO_PLACE = "The layout of the text leaves no safe place for this, so nothing was changed. Write it in the editor."
MOST_EDITS = 100
# A new key of the whole dam goes before the monoliths, which are long, unless it is one of these.
_AFTER_THE_MONOLITHS = ("situations", "variables", "confirmed", "acknowledged", "notes", "references", "crosscheck")


class _Edit(NamedTuple):
    start: int
    end: int
    inserted: str


def _line_start(text: str, place: int) -> int:
    return text.rfind("\n", 0, place) + 1


def _line_end(text: str, place: int) -> int:
    end = text.find("\n", place)
    return len(text) if end < 0 else end


def _lines_after(text: str, last: Node, block: Node, lines: list[str]) -> _Edit:
    """Return the edit that adds lines under `last` and its comment, as far in as the block's own."""
    indent = re.sub(r"\S", " ", text[_line_start(text, block.start) : block.start])
    end = _line_end(text, last.end)
    return _Edit(end, end, "".join(f"\n{indent}{line}" for line in lines))


def _within_brackets(node: Node, item: str) -> _Edit:
    if not node.children:
        return _Edit(node.end - 1, node.end - 1, item)
    end = node.children[-1].end
    return _Edit(end, end, f", {item}")


def _new_key(text: str, mapping: Node, key: str, value: Any) -> _Edit:
    if mapping.is_flow:
        return _within_brackets(mapping, f"{on_one_line(key)}: {on_one_line(value)}")
    names = [name.text for name, _ in mapping.pairs]
    last = len(names) - 1
    if "water" in names and "monoliths" in names[1:] and key not in _AFTER_THE_MONOLITHS:
        last = names.index("monoliths") - 1
    return _lines_after(text, mapping.pairs[last][1], mapping, key_lines(key, value))


def _without_key(text: str, mapping: Node, index: int) -> _Edit:
    pairs = mapping.pairs
    key, value = pairs[index]
    line_start = _line_start(text, key.start)
    if mapping.is_block and not text[line_start : key.start].strip():
        comment = text[value.end : _line_end(text, value.end)].strip()
        if comment:
            return _Edit(key.start, _line_end(text, value.end), comment)
        return _Edit(line_start, _line_end(text, value.end) + 1, "")
    if index + 1 < len(pairs):
        return _Edit(key.start, pairs[index + 1][0].start, "")
    return _Edit(pairs[index - 1][1].end if index else key.start, value.end, "")


def _as_first_item(text: str, node: Node) -> _Edit:
    """Return the edit that makes a list of a value that stood for its only item."""
    written = text[node.start : node.end]
    if node.is_block:
        return _Edit(node.start, node.end, "- " + written.replace("\n", "\n" + INDENT))
    return _Edit(node.start, node.end, f"[{written}]")


def _replaced(text: str, node: Node, value: Any) -> _Edit:
    written = on_one_line(value)
    if node.start == node.end:  # a key without a value, which ends at its colon
        written = f" {written}"
    elif node.kind == "list" and node.is_block:
        written = INDENT + written  # a list may stand as far out as its key, which nothing else may
    return _Edit(node.start, node.end, written)


def _in_mapping(text: str, node: Node, old: dict[str, Any], new: dict[str, Any]) -> _Edit:
    key = next(key for key in [*new, *old] if old.get(key) != new.get(key) or (key in old) != (key in new))
    names = [name.text for name, _ in node.pairs]
    if key not in names:  # if it is there all the same, it comes from a merge, and a key of its own overrides that
        return _new_key(text, node, key, new[key]) if key in new else _replaced(text, node, new)
    if key not in new:
        return _without_key(text, node, names.index(key))
    return _next_edit(text, node.pairs[names.index(key)][1], old[key], new[key])


def _in_list(text: str, node: Node, old: list[Any], new: list[Any]) -> _Edit:
    for child, old_item, new_item in zip(node.children, old, new, strict=False):
        if old_item != new_item:
            return _next_edit(text, child, old_item, new_item)
    added = new[len(old)]
    if node.is_flow:
        return _within_brackets(node, on_one_line(added))
    return _lines_after(text, node, node, item_lines(added))


def _next_edit(text: str, node: Node, old: Any, new: Any) -> _Edit:
    """Return one edit that brings the node, which reads as `old`, nearer to `new`."""
    if node.kind == "mapping" and isinstance(new, dict) and new:
        return _in_mapping(text, node, old, new)
    if node.kind == "list" and isinstance(new, list) and len(new) >= len(old):
        return _in_list(text, node, old, new)
    if node.kind != "list" and isinstance(new, list) and old is not None and new[:1] == [old]:
        return _as_first_item(text, node)
    if node.kind == "mapping" and isinstance(new, list) and new and isinstance(new[0], dict):
        return _as_first_item(text, node)
    return _replaced(text, node, new)


def data_of(text: str) -> dict[str, Any]:
    """Return what a text says. Raises InputError if it is not valid YAML."""
    data: dict[str, Any] = parse_document(text, "the case").data
    return data


def rewritten(text: str, path: KeyPath, value: Any) -> str:
    """Return the text with a value at a path. None removes the key.

    Raises:
        InputError: The text is not valid YAML, or no edit of it reads back as it should.
    """
    data = original = data_of(text)
    try:
        for _ in range(MOST_EDITS):
            if get(data, path) == value:
                break
            edit = _next_edit(text, positions(text), data, with_value(data, path, value))
            text = text[: edit.start] + edit.inserted + text[edit.end :]
            data = data_of(text)
    except (InputError, yaml.YAMLError):
        raise InputError(NO_PLACE) from None
    # Other items of the same list may be copies, by an alias, that follow the change.
    if get(data, path) != value or with_value(data, path[:1], None) != with_value(original, path[:1], None):
        raise InputError(NO_PLACE)
    return text
