"""The conditions that the model code sets, as `catalogue/conditions.yaml` words them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from pmcd_ot.catalogue.entries import CONDITIONS_FILE, load_catalogue
from pmcd_ot.files import shipped
from pmcd_ot.notices.notice import all_codes
from pmcd_ot.reading.document import read_document
from pmcd_ot.reading.numbers import parse_flag, parse_number


@dataclass(frozen=True)
class Condition:
    """One condition of the model code. The head of the file explains its keys.

    Attributes:
        name: The name under which a case confirms it. It never changes.
        text: The sentence, with its figures.
        figures: Its own figures, and the thresholds that this project has assumed for it.
    """

    name: str
    clause: str
    text: str
    figures: Mapping[str, float]
    applies: tuple[str, ...]
    notices: tuple[str, ...]
    variables: tuple[str, ...]
    entries: tuple[str, ...]
    departures_but: tuple[str, ...]
    despite_tests: bool
    confirm: bool
    met_by: str | None


def _condition(name: str, keys: Mapping[str, Any]) -> Condition:
    written = {**keys.get("figures", {}), **keys.get("assumed", {})}
    figures = {figure: parse_number(value) for figure, value in written.items()}
    notices = list(keys.get("notices", []))
    excepted = tuple(keys.get("departures_but", []))
    if excepted:
        notices += [name for name, code in all_codes().items() if code.kind == "departure" and name not in excepted]
    return Condition(
        name=name,
        clause=keys["clause"],
        text=keys["condition"].format_map({**load_catalogue().entries, **figures}),
        figures=figures,
        applies=tuple(keys.get("applies", ["dam"])),
        notices=tuple(notices),
        variables=tuple(keys.get("variables", [])),
        entries=tuple(keys.get("entries", [])),
        departures_but=excepted,
        despite_tests=parse_flag(keys.get("despite_tests", "false")),
        confirm=parse_flag(keys.get("confirm", "false")),
        met_by=keys.get("met_by"),
    )


@cache
def all_conditions() -> dict[str, Condition]:
    """Return every condition by its name, in the order of the model code."""
    data = read_document(shipped("catalogue") / CONDITIONS_FILE).data
    return {name: _condition(name, keys) for name, keys in data.items() if name != "format"}


def figure_of(condition: str, figure: str) -> float:
    """Return one of a condition's own figures."""
    return all_conditions()[condition].figures[figure]


def conditions_of_variable(variable: str) -> list[Condition]:
    """Return the conditions that may set a variable's distribution. Its very name goes before a pattern."""
    conditions = all_conditions().values()
    named = [condition for condition in conditions if variable in condition.variables]
    matched = [own for own in conditions if any(fnmatchcase(variable, pattern) for pattern in own.variables)]
    return named + matched


def may_be_tested(variable: str) -> bool:
    """Return whether the model code lets test results take the place of its distribution of a variable."""
    return not any(condition.despite_tests for condition in conditions_of_variable(variable)[:1])
