"""What the word `none` in a table of monoliths removes, and what a reader must be told of that."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from pmcd_ot.case.monoliths.column_keys import ColumnKey, part_in
from pmcd_ot.case.nested import get
from pmcd_ot.dam.monolith import ITEM_STEMS
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.text import fold

NONE = "none"
Path = tuple[str | int, ...]

# A part may simply lack one of these, so `none` says that and leaves the part.
_EXTRAS = ("cohesion", "rock_cohesion", "dilation_angle", "dip", "surcharge", "groundwater_level", "test_force")
# To remove one of these by mistake is on the safe side.
_SUPPORTS = ("drains", "grout_curtain", "anchors", "bolts", "bond")


@dataclass(frozen=True)
class Removal:
    """What `none` in one column removes, and whether the user may have meant less than that."""

    path: Path
    is_doubtful: bool = False

    def __str__(self) -> str:
        return str(ColumnKey(self.path, "part"))


def is_none(key: ColumnKey, cell: Any) -> bool:
    """Return whether a cell of this column removes something."""
    return cell is not None and key.path != ("name",) and fold(str(cell)) == NONE


def removal_by(key: ColumnKey, model: type[BaseModel]) -> Removal:
    """Return the innermost part that a column belongs to, or else its own key if the part can do without that."""
    path = key.path
    if path[0] == "variables":
        return Removal(path[:2])
    part = model
    for length, step in enumerate(path):
        if isinstance(step, int):
            continue
        field = part.model_fields.get(step)
        if field and (inner := part_in(field.annotation)):
            part = inner
            continue
        if length == 0:
            return Removal(path[:1])
        if field is None or field.is_required():
            return Removal(path[:length])
        if step in _EXTRAS:
            return Removal(path[: length + 1])
        is_support = any(word in _SUPPORTS for word in path[:length])
        return Removal(path[:length], is_doubtful=not is_support)
    return Removal(path)


def named_variables(data: Any) -> set[str]:
    """Return the names under every key `variables` of a case's data, and those in its correlations."""
    if isinstance(data, list | tuple):
        return set().union(*map(named_variables, data))
    if not isinstance(data, Mapping):
        return set()
    names = named_variables(list(data.values()))
    for key in ("variables", "monolith_correlations"):
        if isinstance(stated := get(data, [key]), Mapping):
            names.update(map(str, stated))
    if isinstance(correlations := get(data, ["correlations"]), list | tuple):
        names.update(str(get(entry, [side])) for entry in correlations for side in (0, 1))
    return names


def _is_variable_of(name: str, stem: str, number: int) -> bool:
    found = re.fullmatch(rf"{stem}(?:_(\d+))?[_.]\D.*", name)
    return found is not None and int(found[1] or 1) == number


def renumbering(data: Any, named: set[str], line: int) -> Iterator[Notice]:
    """Yield a doubt for each item that takes the number of a removed one, if the case names its variables.

    Args:
        data: One monolith, whose lists have None in place of the removed items.
        named: The variables that the case names.
        line: The monolith's line in the table.
    """
    for key, stem in ITEM_STEMS.items():
        items = get(data, [key])
        if not isinstance(items, list):
            continue
        kept = [(old, item) for old, item in enumerate(items, 1) if item is not None]
        for new, (old, item) in enumerate(kept, 1):
            if new == old or get(item, ["name"]):
                continue
            names = [name for name in named if any(_is_variable_of(name, stem, number) for number in (old, new))]
            if names:
                yield codes.ITEM_RENUMBERED(line=line, key=key, old=old, new=new, name=min(names))
