"""Laying the changes of a measure over a case."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pmcd_ot.case.case import Case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.nested import as_list
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.catalogue.statements import amended
from pmcd_ot.errors import suggestion
from pmcd_ot.reading.numbers import is_number
from pmcd_ot.reading.text import fold
from pmcd_ot.studies.life.measures.files import OWN_NAMES, REMOVED, MeasureFiles
from pmcd_ot.studies.life.measures.lists import is_added, kept_pairs
from pmcd_ot.studies.life.structure import structure_of

EVERY = "all"
_WEAR = ("corrosion", "loss_over_time")


def _is_removal(value: Any) -> bool:
    return isinstance(value, str) and fold(value) == REMOVED


def _name_of(item: Any) -> str | None:
    if not isinstance(item, Mapping):
        return str(item)
    return next((str(value) for key, value in item.items() if fold(str(key)) == "name"), None)


def _monoliths(old: list[Any], new: Any, year: int) -> list[Any]:
    if not isinstance(new, Mapping):
        raise ValueError(f"give the changes of monoliths by their names, or for '{EVERY}'")
    monoliths = list(old)
    labels = [_name_of(monolith) or f"M{index + 1}" for index, monolith in enumerate(old)]
    for label, change in new.items():
        if label not in labels and label != EVERY:
            raise ValueError(f"there is no monolith '{label}'{suggestion(label, [*labels, EVERY])}")
        for index, own in enumerate(labels):
            if own == label or label not in labels:
                monoliths[index] = laid_over(monoliths[index], change, year)
    return monoliths


def _items(old: list[Any], new: list[Any], year: int) -> list[Any]:
    """An item amends the one of its name, or else is added."""
    items = list(old)
    for item in new:
        labels = [_name_of(other) for other in items]
        label = _name_of(item)
        if label is None or label not in labels:
            items.append(laid_over(None, item, year))
        elif isinstance(item, Mapping):
            items[labels.index(label)] = laid_over(items[labels.index(label)], item, year)
    return items


def _rock_joints(old: Any, new: Any, year: int) -> Any:
    """A list is added and a mapping amends, whether or not the case writes its joint in brackets."""
    joints = as_list(old)
    if isinstance(new, list):
        return _items(joints, new, year)
    if len(joints) > 1:
        raise ValueError(
            f"the monolith has {len(joints)} rock joints; change one under the key inputs, or add one in a list"
        )
    joint = laid_over(joints[0], new, year)
    return [joint] if isinstance(old, list) else joint


def _describes_variable(part: Any) -> bool:
    if isinstance(part, Mapping):
        return bool(part) and all(fold(str(key)) in Quantity.model_fields for key in part)
    return is_number(part)


def _variable(old: Any, new: Any, year: int) -> Any:
    """Return a variable with new keys, by the rule that holds wherever a variable is amended."""
    if not isinstance(new, Mapping):
        return amended(old, new)
    removals = {key: value for key, value in new.items() if _is_removal(value)}
    kept = _merged(old if isinstance(old, Mapping) else {"value": old}, removals, year, "")
    return amended(kept, {key: value for key, value in new.items() if key not in removals})


def _merged(old: Mapping[Any, Any], new: Mapping[str, Any], year: int, key: str) -> dict[Any, Any]:
    merged = dict(old)
    is_own_name = key in OWN_NAMES
    spelling = str if is_own_name else fold
    for name, item in new.items():
        own = next((other for other in merged if spelling(str(other)) == spelling(str(name))), name)
        if not _is_removal(item):
            merged[own] = laid_over(merged.get(own), item, year, "" if is_own_name else fold(str(name)))
        elif year > 1 and not is_own_name and fold(str(name)) in _WEAR and isinstance(merged.get(own), Mapping):
            # The wear stops, and what it has taken so far is still to be counted.
            merged[own] = laid_over(merged[own], {"rate": 0.0}, year)
        elif merged.pop(own, None) is None:
            raise ValueError(f"there is no '{name}' to remove")
    return merged


def laid_over(old: Any, new: Any, year: int, key: str = "") -> Any:
    """Return a part of a case with changes laid over it.

    Mappings are merged key by key, but a new `distribution` or `value` replaces a variable. The word
    `removed` takes a key away, and stops wear. `monoliths` is addressed by name. Other lists follow
    `lists.RULES`. Anything else is replaced. Wear that is new starts in `year`, unless it says otherwise.

    Raises:
        ValueError: If a monolith, or a key to be removed, does not exist.
    """
    if key == "monoliths" and isinstance(old, list) and any(isinstance(item, Mapping) for item in old):
        return _monoliths(old, new, year)
    if key == "rock_joint" and old and new:
        return _rock_joints(old, new, year)
    if isinstance(new, list):
        return _items(old if isinstance(old, list) else [], new, year) if is_added(key, new) else new
    has_keys = isinstance(old, Mapping) or isinstance(new, Mapping)
    if key not in OWN_NAMES and has_keys and _describes_variable(old) and _describes_variable(new):
        return _variable(old, new, year)
    if not isinstance(new, Mapping):
        return new
    if not isinstance(old, Mapping):
        old = {"from_year": year} if key in _WEAR else {}
    return _merged(old, new, year, key)


def _as_list(situations: Any) -> Any:
    """A dam may give one situation without brackets."""
    if situations is None or isinstance(situations, list) or _is_removal(situations):
        return situations
    return as_list(situations)


def with_changes(case: Case, changes: Mapping[str, Any], year: int, files: MeasureFiles | None = None) -> Case:
    """Return the case with the changes of a measure that is taken in this year of service.

    A situation that it adds joins those of the case, also the default ones. It wins over earlier changes from Python.
    `files` reads the drawings and tables that it names; by default they are relative to the current folder.

    Raises:
        ValueError: If the changes do not fit the case.
    """
    files = files or MeasureFiles(case, Path())
    data = {fold(str(key)): value for key, value in case.document.data.items()}
    new = {fold(str(key)): value for key, value in files.located(changes).items()}
    adds_situations = False
    if "situations" in new and isinstance(case.spec, DamCaseSpec):
        adds_situations = case.spec.situations is None
        data["situations"] = _as_list(data.get("situations"))
        new["situations"] = _as_list(new["situations"])
    elif "situations" in new and not data.get("situations"):
        data["situations"] = {"1": {}}
    later = {}
    if isinstance(variables := new.get("variables"), Mapping):
        later = {name: given for name, given in variables.items() if case.python_input(name) and not _is_removal(given)}
        new["variables"] = {name: given for name, given in variables.items() if name not in later}
    merged = laid_over(data, new, year)

    def case_of(own: Mapping[str, Any]) -> Case:
        changed = files.changed(case, own, adds_situations=adds_situations)
        for name, given in later.items():
            changed = changed.with_variable(name, given)
        return changed

    if kept := kept_pairs(data.get("correlations"), new.get("correlations")):
        # A pair goes with a variable that the measure takes away.
        names = structure_of(case_of(merged)).variable_names
        kept = [pair for pair in kept if str(pair[0]) in names and str(pair[1]) in names]
        merged["correlations"] = [*kept, *merged["correlations"]]
    return case_of(merged)
