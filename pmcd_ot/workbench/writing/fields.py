"""The fields of a form, made from the keys of an entry; and the value that their texts give."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pmcd_ot.case.nested import as_list, get, with_value
from pmcd_ot.errors import InputError
from pmcd_ot.reading.key_tree import Key, default_text
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reading.tables.table import TableKeys
from pmcd_ot.reading.text import fold
from pmcd_ot.report.formats import capitalised
from pmcd_ot.workbench.writing.stated import in_full, is_list_of_entries, keeps
from pmcd_ot.workbench.writing.yaml_text import number_text, on_one_line

Path = tuple[str | int, ...]
# How many entries may lie within each other in one form.
DEEPEST = 2
MOST_ITEMS = 12
# Of the many keys of a variable, a form has these.
VARIABLE_KEYS = {"value": "Constant", "mean": "or mean", "sd": "Std. dev.", "distribution": "Distribution"}
_ABBREVIATIONS = {"cov": "coefficient of variation", "sd": "standard deviation", "tan": "tangent of"}
_FILE_NAME = re.compile(r".+\.[A-Za-z]{3,4}")
_FLAG_WORDS = {"true": "yes", "false": "no"}
# The keys that few cases have, and those that nearly all have although they are not required.
_RARE = ("trend",)
_USUAL = ("contact", "rock_level", "spillways", "crests")
# The keys whose names do not read as words.
_WORDS = {
    "q100": "100-year flood",
    "dxf": "DXF file",
    "k0": "earth pressure at rest",
    "bolts": "rock bolts",
    "poisson": "Poisson's ratio",
    "x": "position x",
    "z": "level z",
}


def in_words(name: str) -> str:
    """Return the name of a key or of a variable as words."""
    return _WORDS.get(name) or " ".join(_ABBREVIATIONS.get(word, word) for word in name.split("_"))


@dataclass(frozen=True)
class Field:
    """One thing to type or to choose. `text` is what the case has there now."""

    path: Path
    key: Key
    label: str
    text: str

    @property
    def full_label(self) -> str:
        """The label with those of the entries that it lies in."""
        return capitalised(", ".join(in_words(step) for step in self.path if isinstance(step, str)) or self.label)

    @property
    def has_lines(self) -> bool:
        """Whether it takes a list, with an item on each line."""
        return _takes_lines(self.key)

    @property
    def choices(self) -> list[str]:
        return self.key.choices

    @property
    def has_fixed_choices(self) -> bool:
        """Whether it takes nothing but its choices. A situation may have a name of the user's own."""
        return bool(self.choices) and not (self.key.takes_number or self.has_lines or self.key.name == "name")

    @property
    def options(self) -> dict[str, str]:
        """The words for each choice, for the empty one, and for whatever else the case has there."""
        words = _FLAG_WORDS if self.key.takes_flag else {}
        options = {"": f"{words.get(self.default, self.default)} (default)" if self.default else "–"}
        return options | {word: words.get(word, word) for word in [*self.choices, self.text] if word}

    @property
    def default(self) -> str:
        return "" if self.key.default is None else default_text(self.key.default)


@dataclass(frozen=True)
class Row:
    """A key with its field, or with the few fields of a variable. `is_rare` marks one that few cases have."""

    key: Key
    fields: list[Field]
    is_rare: bool = False

    @property
    def title(self) -> str:
        return capitalised(in_words(self.key.name))

    @property
    def is_usual(self) -> bool:
        return self.key.is_required or self.key.name in _USUAL


@dataclass(frozen=True)
class Group:
    """The rows of an entry, and the entries within it.

    Attributes:
        is_given: Whether the case has it now.
        is_alternative: Whether its key has a row too, as a curve has that is typed in or else read from a file.
        is_usual: Whether it is unfolded even though the case lacks it.
    """

    title: str
    meaning: str
    is_given: bool
    rows: list[Row] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    is_alternative: bool = False
    is_usual: bool = False

    @property
    def fields(self) -> Iterator[Field]:
        for row in self.rows:
            yield from row.fields
        for group in self.groups:
            yield from group.fields


def _takes_lines(key: Key) -> bool:
    return key.item is not None and key.item.entry is None and is_typed(key.item)


def is_typed(key: Key) -> bool:
    """Return whether one field can hold the key's value."""
    return _takes_lines(key) or key.takes_number or key.takes_text or key.takes_flag or key.takes_pair


def _shown(key: Key, value: Any) -> str:
    if value is None or (key.entry and any(isinstance(item, dict) for item in as_list(value))):
        return ""
    if key.item and _takes_lines(key):
        return "\n".join(_shown(key.item, item) for item in as_list(value))
    if isinstance(value, list):
        return "  ".join(map(on_one_line, value))
    return value if isinstance(value, str) else on_one_line(value)


def key_in_words(key: str) -> str:
    """Return the place of a fault, such as `monoliths[2].drains.distance`, as the form that wrote it would name it."""
    steps = re.sub(r"\[\d+\]", "", key).split(".")
    return capitalised(", ".join(map(in_words, steps[-2:])))


def row_of(key: Key, path: Path, value: Any) -> Row:
    if not key.is_variable:
        return Row(key, [Field(path, key, capitalised(in_words(key.name)), _shown(key, value))])
    stated = in_full(key, value)
    fields = []
    for name, label in VARIABLE_KEYS.items():
        inner = key.keys[name]
        fields.append(Field((*path, name), inner, label, _shown(inner, get(stated, [name]))))
    return Row(key, fields)


def _items(key: Key, value: Any) -> list[Any]:
    """Return the items of a list of entries. A word in place of the list, such as `fit` for the bands, is none."""
    return [] if isinstance(value, str) and is_typed(key) else as_list(value)


def _groups_of(key: Key, path: Path, value: Any, depth: int) -> Iterator[Group]:
    """Yield the group of an entry. A list has one for each item, and an empty one for a further item."""
    title = capitalised(in_words(key.name))
    if not is_list_of_entries(key):
        group = group_of(key, path, None if isinstance(value, list) else value, depth)
        is_alternative = is_typed(key)
        yield replace(
            group, title=f"{title}, in another way" if is_alternative else title, is_alternative=is_alternative
        )
        return
    assert key.item is not None
    items = _items(key, value)
    for index, item in enumerate(items if len(items) <= MOST_ITEMS else []):
        yield replace(group_of(key.item, (*path, index), item, depth), title=f"{title}, no. {index + 1}")
    further = group_of(key.item, (*path, len(items)), None, depth)
    yield replace(further, title=f"{title}: add one", is_usual=key.name in _USUAL and not items)


def group_of(entry: Key, path: Path, value: Any, depth: int = 0) -> Group:
    """Return the fields of an entry, filled in with its present `value`."""
    stated = in_full(entry, value)
    group = Group("", entry.meaning, is_given=value is not None)
    keys = entry.keys
    rare = [*_RARE, *(TableKeys.model_fields if "sheet" in keys and "decimal" in keys else ())]
    for name in sorted(keys, key=lambda name: (name != "table", name in rare)):
        key = keys[name]
        inner = get(stated, [name])
        if is_typed(key):
            group.rows.append(replace(row_of(key, (*path, name), inner), is_rare=name in rare))
        if key.entry and not key.is_variable and depth < DEEPEST:
            group.groups.extend(_groups_of(key, (*path, name), inner, depth + 1))
    return group


def _number(text: str) -> str:
    return number_text(parse_number(text))


def _pair(text: str) -> list[str]:
    """Two numbers with a space or a semicolon between them, as from a spreadsheet. Each may have a decimal comma."""
    parts = re.split(r"\s*;\s*|,?\s+", text.strip("[] \t"))
    if len(parts) != 2:
        raise ValueError(f"'{text[:40]}' is not two numbers with a space between them")
    return [_number(part) for part in parts]


def _value(key: Key, text: str) -> Any:
    if key.takes_pairs and fold(text) in key.choices:
        return text
    if key.takes_pairs and key.keys and _FILE_NAME.fullmatch(text):
        return {next(iter(key.keys)): text}  # the one key that it requires names the file
    if key.item and _takes_lines(key):
        return [_value(key.item, line.strip()) for line in text.splitlines() if line.strip()]
    if key.takes_pair:
        return _pair(text)
    if key.takes_number and fold(text) not in key.choices:
        return _number(text)
    return text


def _changed(key: Key, old: Any, path: Path, value: Any) -> Any:
    """Return `old` with one field changed, and without the entries that this leaves empty."""
    if not path:
        return value
    step = path[0]
    inner_key = key.under(step)
    assert inner_key is not None
    stated = in_full(key, old)
    if isinstance(step, int):
        stated = _items(key, old)
    inner = _changed(inner_key, get(stated, [step]), path[1:], value)
    new = with_value(stated, [step], inner)
    if key.is_variable and list(new) == [key.short_form]:
        return new[key.short_form]
    if step == 0 and isinstance(old, dict):  # the only item stood for its list, and still does
        return inner
    return new or None


def _without_gaps(value: Any) -> Any:
    """Return the value without the items of lists whose fields were all emptied."""
    if isinstance(value, dict):
        kept = {key: _without_gaps(item) for key, item in value.items()}
        return {key: item for key, item in kept.items() if item != [] or value[key] == []}
    if isinstance(value, list):
        return [_without_gaps(item) for item in value if item is not None]
    return value


def _constants_with_scatter(group: Group, texts: Mapping[Path, str]) -> Iterator[str]:
    """Yield a fault for each variable that the form gives both a constant and a mean or a standard deviation."""
    for row in group.rows:
        now = {own.key.name: texts.get(own.path, own.text).strip() for own in row.fields}
        if row.key.is_variable and now["value"] and (now["mean"] or now["sd"]):
            yield (
                f"{row.title}: a constant has no scatter. Fill in either “Constant” alone, "
                "or the mean with its standard deviation and its distribution."
            )
    for inner in group.groups:
        yield from _constants_with_scatter(inner, texts)


def after_the_items(group: Group, key: Key, old: Any) -> dict[Path, Path]:
    """Return where each field of a form that started empty belongs in `old`: a new item follows those of its list."""
    places = {}
    for own in group.fields:
        place: Path = ()
        for step in own.path:
            if isinstance(step, int) and (listed := key.at(place)):
                place = (*place, len(_items(listed, get(old, place))))
            else:
                place = (*place, step)
        places[own.path] = place
    return places


def moved(group: Group, places: Mapping[Path, Path]) -> Group:
    """Return the group with its fields at other paths."""
    rows = [replace(row, fields=[replace(own, path=places[own.path]) for own in row.fields]) for row in group.rows]
    return replace(group, rows=rows, groups=[moved(inner, places) for inner in group.groups])


def replacing_fields(key: Key, old: Any, group: Group, texts: Mapping[Path, str]) -> list[Field]:
    """Return the fields that stood empty, and whose text nevertheless takes the place of something in `old`."""
    typed = [(own, text) for own in group.fields if not own.text and (text := texts.get(own.path, "").strip())]
    return [own for own, text in typed if not keeps(old, _changed(key, old, own.path, _value(own.key, text)))]


def filled_in(key: Key, old: Any, group: Group, texts: Mapping[Path, str]) -> Any:
    """Return the value of a key after the form's changes. What the user has not changed stays as it is written.

    Raises:
        InputError: A field holds what its key cannot take, or a key is given in two ways.
    """
    changed = [own for own in group.fields if texts.get(own.path, own.text).strip() != own.text.strip()]
    # What is emptied goes first, so that it cannot remove what replaces it.
    changed.sort(key=lambda own: bool(texts[own.path].strip()))
    given = [own.path for own in changed if texts[own.path].strip()]
    faults = list(_constants_with_scatter(group, texts))
    new = old
    for own in changed:
        text = texts[own.path].strip()
        if text and any(path[: len(own.path)] == own.path != path for path in given):
            faults.append(f"{own.full_label}: this is given in two ways; leave one of them empty")
            continue
        try:
            new = _changed(key, new, own.path, _value(own.key, text) if text else None)
        except ValueError as error:
            faults.append(f"{own.full_label}: {error}")
    if faults:
        raise InputError(*faults)
    return _without_gaps(new)
