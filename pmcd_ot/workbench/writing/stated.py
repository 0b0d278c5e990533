"""What a text states already, and how more is added to it without taking any of it away."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from pmcd_ot.case.nested import as_list, get, with_value
from pmcd_ot.errors import InputError
from pmcd_ot.reading.key_tree import Key
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.workbench.writing.yaml_text import on_one_line


def in_full(key: Key, value: Any) -> Any:
    """Return an entry that may be written as a single value with that value under its key."""
    return {key.short_form: value} if key.short_form and isinstance(value, str) else value


def is_list_of_entries(key: Key) -> bool:
    """Return whether the key takes a list whose items have keys. Its only item may stand for the list."""
    return key.item is not None and bool(key.item.keys)


def _is_same(old: Any, new: Any) -> bool:
    if isinstance(old, str) and isinstance(new, str):
        with suppress(ValueError):
            return parse_number(old) == parse_number(new)
    return bool(old == new)


def keeps(old: Any, new: Any) -> bool:
    """Return whether `new` states all that `old` does, in the same place or in the long form of it."""
    if old is None or old in ([], {}):
        return True
    if isinstance(old, list) or isinstance(new, list):
        return all(keeps(item, get(as_list(new), [index])) for index, item in enumerate(as_list(old)))
    if isinstance(old, dict):
        return all(keeps(value, get(new, [name])) for name, value in old.items())
    if isinstance(new, dict):
        return _is_same(old, next(iter(new.values()), None))
    return _is_same(old, new)


def joined(key: Key, old: Any, new: Any, owner: str) -> Any:
    """Return all that `old` and `new` state. A list gets the new items after its own.

    Raises:
        InputError: The two give one key different values. `owner` names the entry in that message.
    """
    if old is None:
        return new
    if is_list_of_entries(key):
        return [*as_list(old), *as_list(new)]
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in new.items():
            inner = key.under(name)
            assert inner is not None
            old = with_value(old, [name], joined(inner, get(old, [name]), value, owner))
        return old
    if _is_same(old, new):
        return old
    raise InputError(f"{owner} has “{key.name}: {on_one_line(old)}” already. Change it in the editor.")
