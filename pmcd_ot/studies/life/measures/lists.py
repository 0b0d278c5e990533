"""What a list among the changes of a measure does to the case's list, and what the reader is told of that."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import Any

from pmcd_ot.case.nested import as_list
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import lives as codes
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.text import fold
from pmcd_ot.studies.life.measures.files import OWN_NAMES


class Rule(Enum):
    # An entry amends the one of its name, or else is added, with a notice.
    PARTS = auto()
    # The same without a notice, because an added entry cannot be meant to take another's place.
    FURTHER = auto()
    # Bands that start from a rise of 0 replace the old ones. Others continue them.
    BANDS = auto()
    # See `kept_pairs`.
    PAIRS = auto()
    # Names replace the old ones, with a notice of those that are left out. Groups alone are added, as parts are.
    NAMES = auto()
    # The list is one value, such as an outline, a curve or a series of tests, and replaces the old one.
    VALUE = auto()


RULES = {
    "anchors": Rule.PARTS,
    "bodies": Rule.PARTS,
    "bolts": Rule.PARTS,
    "crests": Rule.PARTS,
    "gates": Rule.PARTS,
    "gauges": Rule.PARTS,
    "lift_joints": Rule.PARTS,
    "point_loads": Rule.PARTS,
    "rock_joint": Rule.PARTS,
    "spillways": Rule.PARTS,
    "voids": Rule.PARTS,
    "backfill": Rule.FURTHER,
    "crosscheck": Rule.FURTHER,
    "situations": Rule.FURTHER,
    "bands": Rule.BANDS,
    "correlations": Rule.PAIRS,
    "catalogue": Rule.NAMES,
    "combinations": Rule.NAMES,
    "criteria": Rule.NAMES,
    "limit_states": Rule.NAMES,
    "monoliths": Rule.NAMES,  # those that a situation's load acts on
    "parallel": Rule.NAMES,
    "plugins": Rule.NAMES,
    "series": Rule.NAMES,
}


def under(data: Any, key: str) -> Any:
    """Return what a mapping has under a key of the format, however that is spelt."""
    if not isinstance(data, Mapping):
        return None
    return next((value for own, value in data.items() if fold(str(own)) == key), None)


def _are_mappings(entries: Sequence[Any]) -> bool:
    return bool(entries) and all(isinstance(entry, Mapping) for entry in entries)


def _rule_of(key: str, entries: Sequence[Any]) -> Rule:
    """A list of mappings that the table lacks is one of a plug-in's parts."""
    return RULES.get(key, Rule.PARTS if _are_mappings(entries) else Rule.VALUE)


def _number(value: Any) -> Any:
    return parse_number(value) if is_number(value) else value


def is_added(key: str, entries: Sequence[Any]) -> bool:
    """Return whether a measure's list joins that of the case. If not, it takes its place."""
    if key == "situations":
        return True
    if not _are_mappings(entries):
        return False
    return _rule_of(key, entries) is not Rule.BANDS or _number(under(entries[0], "lower")) != 0


def _by_pair(correlations: Any) -> dict[frozenset[str], Any]:
    """What is no correlation is left for the case to refuse."""
    entries = [entry for entry in as_list(correlations) if isinstance(entry, list | tuple) and len(entry) == 3]
    return {frozenset(map(str, entry[:2])): entry for entry in entries}


def kept_pairs(old: Any, new: Any) -> list[Any]:
    """Return the case's correlations that hold beside those of a measure.

    Those are the pairs that it does not name. But a list that is empty, or that repeats a pair unchanged, is complete.
    """
    before = _by_pair(old)
    given = _by_pair(new)
    if not given or any(_number(before[pair][2]) == _number(given[pair][2]) for pair in before.keys() & given.keys()):
        return []
    return [entry for pair, entry in before.items() if pair not in given]


def _worded(pairs: Mapping[frozenset[str], Any], without: Collection[frozenset[str]]) -> str:
    return ", ".join(f"{entry[0]} with {entry[1]}" for pair, entry in pairs.items() if pair not in without)


def _of_correlations(before: Any, after: Any, given: Any) -> Iterator[Notice]:
    if not _by_pair(given):
        return
    if kept := _worded(_by_pair(after), without=_by_pair(given)):
        yield codes.CORRELATIONS_KEPT(pairs=kept)
    if dropped := _worded(_by_pair(before), without=_by_pair(after)):
        yield codes.LIST_REPLACED(key="correlations", left_out=dropped)


def _label(entry: Any, index: int) -> str:
    name = under(entry, "name")
    return f"[{index + 1}]" if name is None else f".{name}"


def _of_list(old: list[Any], new: list[Any], key: str, place: str) -> Iterator[Notice]:
    rule = _rule_of(key, new)
    if rule is Rule.NAMES:
        left_out = [str(entry) for entry in old if not isinstance(entry, Mapping) and str(entry) not in map(str, new)]
        if sum(isinstance(entry, Mapping) for entry in new) < sum(isinstance(entry, Mapping) for entry in old):
            left_out.append("a group")
        if left_out:
            yield codes.LIST_REPLACED(key=place, left_out=", ".join(left_out))
            return
    if rule in (Rule.PARTS, Rule.NAMES) and 0 < len(old) < len(new) and _are_mappings(new[len(old) :]):
        yield codes.LIST_ADDED_TO(key=place, count=len(new), before=len(old))
    for index, (was, now) in enumerate(zip(old, new, strict=False)):
        yield from _differences(was, now, "", place + _label(was, index))


def _differences(old: Any, new: Any, key: str, place: str) -> Iterator[Notice]:
    """Yield a notice for each list that has grown, or has lost a name."""
    if old is None or new is None or old == new:
        return
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for name, was in old.items():
            inner = "" if key in OWN_NAMES else fold(str(name))
            now = new[name] if name in new else under(new, inner)
            yield from _differences(was, now, key if key == "combinations" else inner, f"{place}.{name}".lstrip("."))
    elif isinstance(new, list | tuple) or (RULES.get(key) is Rule.NAMES and isinstance(old, list | tuple | str)):
        yield from _of_list(as_list(old), as_list(new), key, place)


def list_notices(before: Mapping[str, Any], after: Mapping[str, Any], changes: Mapping[str, Any]) -> Iterator[Notice]:
    """Yield what a measure has done to each list of which its author could have meant something else.

    Args:
        before: The data of the case as it is.
        after: Those with the measure.
        changes: The measure's changes.
    """
    yield from _of_correlations(*(under(data, "correlations") for data in (before, after, changes)))
    yield from _differences(before, after, "", "")
