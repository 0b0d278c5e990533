"""The numbers of a case that a user may choose to vary."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.inputs import Step, placed_inputs
from pmcd_ot.case.nested import get
from pmcd_ot.reading.key_tree import Key
from pmcd_ot.reading.numbers import parse_flag
from pmcd_ot.reading.tables.table import TableKeys
from pmcd_ot.report.formats import capitalised
from pmcd_ot.workbench.work.draft import View
from pmcd_ot.workbench.work.vocabulary import units_in_view
from pmcd_ot.workbench.writing.completion import described
from pmcd_ot.workbench.writing.fields import in_words

MOST_INPUTS = 2000
# The first range: this share of a value to each side, or this many metres for a level.
SPREAD = 0.3
LEVEL_SPREAD = 2.0
# The parameters of a variable that have its unit.
_IN_ITS_UNIT = (
    "mean",
    "sd",
    "lower",
    "upper",
    "mode",
    "lower_mode",
    "upper_mode",
    "scale",
    "location",
    "truncate_below",
    "truncate_above",
    "prior_mean",
    "prior_sd",
)


@dataclass(frozen=True)
class Input:
    """A number of the case.

    Attributes:
        path: Where it stands in the case.
        steps: The word of its name for each step of the path, such as a monolith's name for its index.
        value: None where the case leaves it out.
        unit: Empty for a pure number. That of a key is found by `described_by`.
    """

    path: tuple[Step, ...]
    steps: tuple[str, ...]
    value: float | None
    is_of_dam: bool
    unit: str = ""
    meaning: str = ""

    @property
    def name(self) -> str:
        """Its name in a sweep."""
        return ".".join(self.steps)

    @property
    def words(self) -> str:
        """Its name for a reader, such as "Monolith M1, drains, distance". A formula's names stay as they are."""
        phrases: list[str] = []
        for number, (step, word) in enumerate(zip(self.path, self.steps, strict=True)):
            owner = self.path[number - 1] if number else None
            is_own_name = owner in ("variables", "definitions") and not self.is_of_dam
            if isinstance(step, int):
                phrases[-1] = f"{re.sub('ies$', 'y', phrases[-1]).removesuffix('s')} {word}"
            elif is_own_name:
                phrases.append(word)
            elif not self._is_left_out(number):
                # A dam's variable is easily taken for the key that gives its mean, such as an anchor's force.
                phrase = f"variable {in_words(word)}" if owner == "variables" else in_words(word)
                phrases.append(phrase if phrases else capitalised(phrase))
        return ", ".join(phrases)

    def _is_left_out(self, number: int) -> bool:
        """Return whether the words for the next step of the path are clear without those for this one."""
        if number + 1 == len(self.path):
            return False
        if self.path[number] == "water":
            return self.steps[number + 1].endswith("level")
        return self.path[number] in ("variables", "definitions")

    @property
    def heading(self) -> str:
        return f"{self.words} [{self.unit}]" if self.unit else self.words

    def with_unit(self, number: str) -> str:
        return f"{number} {self.unit}".strip()

    def described_by(self, root: Key | None) -> Input:
        """Return it with the unit and the meaning that the format gives its key."""
        keys = [root.at(self.path[:end]) if root else None for end in range(1, len(self.path) + 1)]
        variable = next((key for key in keys if key and key.is_variable), None)
        key = keys[-1]
        if key is None:
            return self
        if variable is None:
            return replace(self, unit=key.unit, meaning=described(key))
        unit = self.unit or (variable.unit if key is variable or key.name in _IN_ITS_UNIT else "")
        owners = [key] if key is variable else [variable, key]
        is_named = "variables" in self.path
        return replace(self, unit=unit, meaning=" ".join(map(described, owners[1:] if is_named else owners)))

    @property
    def is_whole(self) -> bool:
        return isinstance(self.value, int)

    @property
    def label(self) -> str:
        if self.value is None:
            return f"{self.heading} (not set)"
        return f"{self.words} = {self.with_unit(f'{self.value:.6g}')}"

    @property
    def first_range(self) -> tuple[float, float] | tuple[None, None]:
        if self.value is None:
            return None, None
        if self.name.endswith("level"):
            return round(self.value - LEVEL_SPREAD, 2), round(self.value + LEVEL_SPREAD, 2)
        if isinstance(self.value, int):
            return max(self.value // 2, 1), max(2 * self.value, 4)
        low, high = sorted(float(f"{self.value * (1 + side * SPREAD):.3g}") for side in (-1, 1))
        return (low, high) if self.value else (0.0, 1.0)


def _implied(problems: DamProblems, view: View) -> Iterator[Input]:
    """Yield the inputs of a dam that have a value although the case does not state one."""
    monolith = view.monolith or ""
    built = problems.dam.model(monolith, view.situation or "")
    length = float(built.monolith.geometry.base.length)
    yield Input(("monoliths", 0, "base_length"), ("monoliths", monolith, "base_length"), length, is_of_dam=True)
    used = {
        variable
        for name in problems.select(view.monolith, view.situation)
        for variable in problems.problem(name).used_names
    }
    situation = built.monolith.situation.spec
    # A monolith's or a situation's own variable is offered under that name, since the case's may not reach it.
    scopes = {
        ("situations", situation.name): situation.variables,
        ("monoliths", monolith): built.monolith.spec.variables,
        (): problems.case.spec.variables,
    }
    for variable in (variable for variable in built.model.variables if variable.name in used):
        given = {scope: own[variable.name] for scope, own in scopes.items() if variable.name in own}
        if any(quantity.degrees or quantity.update for quantity in given.values()):
            continue  # its moments are not the numbers that the case would state
        scope: tuple[str, ...] = next(iter(given), ())
        place: tuple[Step, ...] = (scope[0], 0) if scope else ()
        mean, sd = variable.marginal.stated_moments
        moments = {("mean",): mean, ("sd",): sd} if variable.is_random else {(): mean}
        for parameter, value in moments.items():
            own = ("variables", variable.name, *parameter)
            yield Input((*place, *own), (*scope, *own), float(value), is_of_dam=True)


def _unit_of_variable(problems: ProblemSet, given: Input, units: Mapping[str, str]) -> str:
    """Return the unit of an input that is a variable under `variables`, or one of its parameters."""
    if "variables" not in given.path[:-1]:
        return ""
    end = given.path.index("variables") + 2
    if len(given.path) > end and given.path[-1] not in _IN_ITS_UNIT:
        return ""
    if parse_flag(get(problems.case.document.data, [*given.path[:end], "degrees"]) or False):
        return "degrees"
    return units.get(str(given.path[end - 1]), "")


def _is_layout(given: Input) -> bool:
    return given.path[-1] in TableKeys.model_fields and len(given.path) > 2 and given.path[-2] != "variables"


def inputs_of(problems: ProblemSet, view: View) -> dict[str, Input]:
    """Return the inputs that bear on the monolith in view, by their names: first those that have a value."""
    is_dam = isinstance(problems, DamProblems)
    stated = (Input(*placed, is_of_dam=is_dam) for placed in placed_inputs(problems.case.spec, view.monolith))
    # How a table is laid out is no number to vary.
    found = {given.name: given for given in stated if not _is_layout(given)}
    if isinstance(problems, DamProblems):
        for implied in _implied(problems, view):
            if implied.name not in found or found[implied.name].value is None:
                found[implied.name] = implied
    units = units_in_view(problems, view)
    ordered = sorted(found.values(), key=lambda given: (given.value is None, is_dam and "variables" in given.path))[
        :MOST_INPUTS
    ]
    return {given.name: replace(given, unit=_unit_of_variable(problems, given, units)) for given in ordered}
