"""What "Add" offers, and the text that a filled-in form gives."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from pmcd_ot.case.nested import as_list, get
from pmcd_ot.dam.design_situations import AFTER_EARTHQUAKE
from pmcd_ot.errors import Fault, InputError, first_few
from pmcd_ot.reading.key_tree import Key
from pmcd_ot.reading.text import fold
from pmcd_ot.report.formats import capitalised
from pmcd_ot.workbench.writing.fields import (
    Group,
    Path,
    after_the_items,
    filled_in,
    group_of,
    in_words,
    is_typed,
    moved,
    replacing_fields,
    row_of,
)
from pmcd_ot.workbench.writing.rewriting import data_of, rewritten
from pmcd_ot.workbench.writing.stated import joined

MONOLITHS = "monoliths"
SITUATIONS = "situations"
# The path of the field for the name of an item that the user names. No key has it.
NAME: Path = ("",)
# A further monolith starts with these keys of the last one, unless its shape has one of the others too.
# The rock level is not among them, since it would cut any other section short.
COPIED = ("type", "section", "width", "contact")
FURTHER_SHAPE = ("table", "bodies", "voids", "base", "base_length")


@dataclass(frozen=True)
class Addition:
    """One form.

    Attributes:
        key: The key that it writes, or for "values" the entry whose single values it writes.
        kind: Whether it writes an entry, a further item of a list, an item with a name, or those single values.
    """

    key: Key
    kind: Literal["entry", "item", "named", "values"]
    of_monolith: bool

    @property
    def title(self) -> str:
        return "Other values" if self.kind == "values" else capitalised(in_words(self.key.name))

    @property
    def meaning(self) -> str:
        if self.kind == "values":
            return f"The names and single values of {'a monolith' if self.of_monolith else 'the whole case'}."
        if self.is_monolith:
            return "A further monolith. Its drains, anchors, bodies and other parts have forms of their own."
        return self.key.meaning

    @property
    def is_monolith(self) -> bool:
        return self.kind == "item" and self.key.name == MONOLITHS

    def unit_of(self, name: str) -> str:
        """Return the unit of the variable with this name, if it is known."""
        return str(self.key.schema.get("units", {}).get(name, ""))

    def described(self, name: str) -> str:
        """Return the name of a variable in words, with its unit and what the catalogue says of it."""
        if name not in self.key.schema.get("units", {}):
            return ""
        unit = f"in {self.unit_of(name)}" if self.unit_of(name) else "a pure number"
        return f"{capitalised(in_words(name))}, {unit}. {self.key.schema['meanings'][name]}".strip()

    def path(self, monolith: int) -> Path:
        owner: Path = (MONOLITHS, monolith) if self.of_monolith else ()
        return owner if self.kind == "values" else (*owner, self.key.name)


def _additions_of(owner: Key, of_monolith: bool) -> Iterator[Addition]:
    for _, key in sorted(owner.keys.items(), key=lambda pair: in_words(pair[0])):
        if key.named_item:
            yield Addition(key, "named", of_monolith)
        elif key.item and key.item.keys:
            yield Addition(key, "item", of_monolith)
        elif key.keys and not key.is_variable:
            yield Addition(key, "entry", of_monolith)
    yield Addition(owner, "values", of_monolith)


def additions(root: Key) -> list[Addition]:
    """Return a form for each entry of a monolith and of the whole case, whichever part or plug-in it is from."""
    monolith = root.at([MONOLITHS, 0])
    of_monolith = _additions_of(monolith, of_monolith=True) if monolith else ()
    return [*of_monolith, *_additions_of(root, of_monolith=False)]


def monolith_labels(data: Any) -> list[str]:
    """Return the words for each entry under `monoliths`. One with a table stands for all its rows."""
    labels = []
    is_numbered = True
    for number, entry in enumerate(as_list(get(data, [MONOLITHS])), 1):
        if table := get(entry, ["table"]):
            labels.append(f"The monoliths of {get(table, ['file']) or table}")
            is_numbered = False
        else:
            labels.append(str(get(entry, ["name"]) or (f"M{number}" if is_numbered else f"Entry {number}")))
    return labels


def _last_shape(data: Any) -> dict[str, Any] | None:
    """Return the keys of the last monolith that a further one starts with."""
    monoliths = as_list(get(data, [MONOLITHS]))
    if not monoliths or any(get(monoliths[-1], [name]) for name in FURTHER_SHAPE):
        return None
    values = {name: get(monoliths[-1], [name]) for name in COPIED}
    return {name: value for name, value in values.items() if value is not None}


def _monolith_group(group: Group) -> Group:
    """Return the form without the parts that have their own, and with a width that must be given."""
    rows = [
        replace(row, key=replace(row.key, is_required=True)) if row.key.name == "width" else row for row in group.rows
    ]
    return replace(group, is_given=False, rows=rows, groups=[inner for inner in group.groups if inner.is_alternative])


def _situation_name(item: Any) -> str:
    """Return the name of a listed situation in one spelling, so that 4,2 is 4.2."""
    return fold(str(get(item, ["name"]) or item).replace(",", "."))


@dataclass(frozen=True)
class _Change:
    """A path and its new value. `replacing` has the labels of the empty fields whose text displaces a stated value."""

    path: Path
    value: Any
    replacing: Sequence[str] = ()


@dataclass(frozen=True)
class Added:
    """The new text, the first line that differs, and a remark on what changes although the form did not show it."""

    text: str
    line: int
    remark: str


@dataclass(frozen=True)
class Form:
    """An addition to some entries under `monoliths`, by their indices, or to the whole case.

    Attributes:
        situations: Those that are assessed now. A case that lists none must keep them when it gets its first.
    """

    addition: Addition
    monoliths: Sequence[int] = (0,)
    situations: Sequence[str] = ()

    @property
    def _filled_key(self) -> Key:
        key = self.addition.key
        inner = {"item": key.item, "named": key.named_item}.get(self.addition.kind)
        return inner or key

    def present(self, data: Any) -> Any:
        """Return what the form starts from. A form for several monoliths starts empty."""
        if self.addition.is_monolith:
            return _last_shape(data)
        if self.addition.kind in ("item", "named") or len(self.monoliths) > 1:
            return None
        return get(data, self.addition.path(self.monoliths[0]))

    def group(self, data: Any) -> Group:
        """Return the fields, filled in with what the case has now."""
        key = self._filled_key
        present = self.present(data)
        if self.addition.kind == "values":
            group = group_of(key, (), present)
            # A key with a form of its own may hold more than one field can show, such as a section from a drawing.
            rows = [row for row in group.rows if row.key.is_variable or not row.key.entry]
            return replace(group, rows=[row for row in rows if row.key.name != "format"], groups=[])
        if key.is_variable or not key.keys:
            group = Group("", "", is_given=False, rows=[row_of(replace(key, name="value", is_required=True), (), None)])
        else:
            group = group_of(key, (), present)
            if self.addition.kind == "entry" and is_typed(key):  # such as a section, which has corners or a drawing
                group = Group(
                    "", "", group.is_given, [row_of(key, (), present)], [replace(group, title="In another way")]
                )
            if self.addition.is_monolith:
                group = _monolith_group(group)
        if self.addition.kind == "named":
            names = self.addition.key.schema.get("propertyNames", {}).get("examples", [])
            name = Key("which", {"type": "string", "examples": names}, {}, is_required=True)
            group.rows.insert(0, row_of(name, NAME, None))
        return group

    def _with_item(self, items: list[Any], item: Any) -> list[Any]:
        if self.addition.key.name != SITUATIONS:
            return [*items, item]
        items = items or list(self.situations)
        if not items:
            raise InputError("Correct the errors in the case first, so that the situations it has now can be kept.")
        names = list(map(_situation_name, items))
        if _situation_name(item) not in names:
            return [*items, item]
        index = names.index(_situation_name(item))
        stated = items[index] if isinstance(items[index], dict) else {"name": items[index]}
        if names[index] == AFTER_EARTHQUAKE and len(stated) == 1:  # stated, so that further keys cannot change it
            stated = stated | {AFTER_EARTHQUAKE: "true"}
        further = {name: value for name, value in item.items() if name != "name"}
        both = joined(self._filled_key, stated, further, f"Situation {item['name']}")
        return [*items[:index], both, *items[index + 1 :]]

    def _changed_entry(self, data: Any, monolith: int, group: Group, texts: Mapping[Path, str]) -> _Change:
        key = self._filled_key
        path = self.addition.path(monolith)
        old = get(data, path)
        if len(self.monoliths) > 1:
            places = after_the_items(group, key, old)
            group = moved(group, places)
            texts = {places[own]: text for own, text in texts.items()}
        new = filled_in(key, old, group, texts)
        replacing = [own.full_label for own in replacing_fields(key, old, group, texts)]
        # An entry may need no keys at all, as `tolerances` does. Emptying one that is there removes it.
        return _Change(path, {} if new is None and old is None else new, replacing)

    def _change(self, data: Any, monolith: int, group: Group, texts: Mapping[Path, str]) -> _Change:
        if self.addition.kind in ("entry", "values"):
            return self._changed_entry(data, monolith, group, texts)
        path = self.addition.path(monolith)
        old = get(data, path)
        name = texts.get(NAME, "").strip()
        item = filled_in(self._filled_key, self.present(data), group, {**texts, NAME: ""})
        if item is None or (self.addition.kind == "named" and not name):
            raise InputError("Fill in the form first.")
        # The default of 1 m would give this monolith all of a force that is meant for a whole one.
        if self.addition.is_monolith and get(item, ["width"]) is None and get(item, ["table"]) is None:
            raise InputError("Width: give the monolith's width along the dam, or 1 for one metre of dam.")
        if self.addition.kind == "item":
            return _Change(path, self._with_item(as_list(old), item))
        if old and not isinstance(old, dict):
            raise InputError(f"{self.addition.title}: the case has this without names. Add to it in the editor.")
        if get(old, [name]) is not None:
            raise InputError(f"The case has '{name}' here already. Change it in the editor.")
        return _Change((*path, name), item)

    def added(self, text: str, group: Group, texts: Mapping[Path, str]) -> Added:
        """Return the text with the form's changes. `texts` has what stands in the fields of `group`, by their paths.

        Raises:
            InputError: A field has a fault, nothing is changed, or the text is not valid YAML.
        """
        data = data_of(text)
        new_text = text
        changes = {monolith: self._change(data, monolith, group, texts) for monolith in self.monoliths}
        for change in changes.values():
            if change.path:
                new_text = rewritten(new_text, change.path, change.value)
            else:
                for key in dict.fromkeys([*change.value, *data]):
                    new_text = rewritten(new_text, [key], change.value.get(key))
        if new_text == text:
            raise InputError("Nothing is changed yet. Fill in the form first.")
        pairs = zip(new_text.split("\n"), [*text.split("\n"), None], strict=False)
        line = next((number for number, (new, old) in enumerate(pairs, 1) if new != old), 1)
        remarks = [self._on_replaced(data, changes), self._on_copies(data, data_of(new_text))]
        return Added(new_text, line, " ".join(filter(None, remarks)))

    def placed(self, fault: Fault, data: Any) -> Fault:
        """Return the fault with the name of its monolith, if the form is for several."""
        found = re.match(rf"{MONOLITHS}\[(\d+)\]", fault.key or "")
        if not found or len(self.monoliths) < 2:
            return fault
        label = monolith_labels(data)[int(found[1]) - 1]
        return replace(fault, cause=f"{fault.cause} ({label}, together with what it has already)")

    def _on_replaced(self, data: Any, changes: Mapping[int, _Change]) -> str:
        fields = list(dict.fromkeys(f"“{label}”" for change in changes.values() for label in change.replacing))
        if not fields:
            return ""
        owner = "the case"
        if self.addition.of_monolith:
            labels = monolith_labels(data)
            owner = first_few([labels[monolith] for monolith, change in changes.items() if change.replacing])
        return f"What you gave for {first_few(fields)} replaces what {owner} had. Choose Undo to get that back."

    def _on_copies(self, before: Any, after: Any) -> str:
        copies = [
            label
            for index, label in enumerate(monolith_labels(before))
            if index not in self.monoliths and get(before, [MONOLITHS, index]) != get(after, [MONOLITHS, index])
        ]
        return f"This changes {first_few(copies)} too, which the text makes a copy of it." if copies else ""
