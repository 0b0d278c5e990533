"""The format of a study that compares measures, and the case that each measure makes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from pmcd_ot.case.consequences import Formula
from pmcd_ot.case.formulas.syntax import CONSTANTS, NAME, FormulaError, names, parse
from pmcd_ot.catalogue.service import Year
from pmcd_ot.reading.schema import Flag, Format, NonNegative, Number, Positive, Spec, Text, Texts
from pmcd_ot.reading.text import fold
from pmcd_ot.studies.economics import formula_value

MOST_MEASURES = 50
MOST_STEPS = 1_000_000
NO_MEASURE = "No measure"


class SizeSpec(Spec):
    """A number that is varied. The measure's changes and costs may use its name in formulas."""

    name: Annotated[Text, Field(pattern=f"^{NAME}$")] = "size"
    """The name by which the formulas in `inputs`, `changes` and the costs use the size."""
    lower: Number
    """The least size."""
    upper: Number
    """The greatest size."""
    step: Positive | None = None
    """Sizes are `lower` plus whole steps; by default a round step of about a 200th of the range."""
    unit: Text = ""
    """The unit of the size, as any text."""

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if not self.lower + (self.step or 0.0) <= self.upper or self.lower == self.upper:
            raise ValueError("lower must be below upper, by one step at least")
        if self.step and self.upper - self.lower > MOST_STEPS * self.step:
            raise ValueError("the range has over a million steps")
        return self

    @property
    def spacing(self) -> float:
        rough = (self.upper - self.lower) / 200
        power = 10.0 ** np.floor(np.log10(rough))
        return self.step or float(max(factor * power for factor in (1, 2, 5) if factor * power <= rough * (1 + 1e-9)))

    @property
    def steps(self) -> int:
        return int((self.upper - self.lower) / self.spacing + 1e-9)

    def at(self, step: int) -> float:
        return float(f"{self.lower + step * self.spacing:.12g}")


class MeasureSpec(Spec):
    name: Text
    """The measure's name in the results."""
    description: Text | None = None
    """What the measure is, for the report."""
    size: SizeSpec | None = None
    """A number that the study varies to find the best size of the measure."""
    inputs: dict[Text, Formula] = {}
    """Numbers of the case to change, named as in a sweep."""
    changes: dict[Text, Any] = {}
    """Keys to lay over the case. `monoliths` goes by name, or `all`. An entry in a list of parts, such as an anchor,
    a spillway or a situation, is added, or amends the one of its name. Correlations go by pair, and other lists are
    replaced. The value `removed` takes a key away. Files are relative to the study file."""
    replaces: Texts = []
    """The variables of parts that are new. They are independent of the old ones, and get no credit for survival.
    A name holds for all monoliths, unless it is written as in `M1.anchor_force`."""
    cost: Formula = "0.0"
    """The cost that is paid at once, as a number or a formula of the size."""
    annual_cost: Formula = "0.0"
    """The cost that is paid at the end of each year, as a number or a formula of the size."""

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.inputs or self.changes or self.replaces):
            raise ValueError("give inputs, changes or replaces")
        if "survival" in map(fold, self.changes):
            raise ValueError("a measure cannot change what has been survived")
        return self

    def value(self, formula: str, size: float | None) -> float:
        """Return a formula of the size as a number. Raises `ValueError` if it is none."""
        known = {self.size.name: size or 0.0} if self.size else {}
        value = float(formula_value(formula, known))
        if not np.isfinite(value):
            raise ValueError(f"is not a number{'' if size is None else f' at a size of {size:g}'}")
        return value

    def sized(self, part: Any, size: float | None) -> Any:
        """Return changes with the size put into every formula that names it."""
        if isinstance(part, Mapping):
            labels = ("name", "description", "unit", "dxf", "layer", "table", "sheet", "column")
            return {key: item if fold(str(key)) in labels else self.sized(item, size) for key, item in part.items()}
        if isinstance(part, list | tuple):
            return [self.sized(item, size) for item in part]
        if not (self.size and isinstance(part, str)):
            return part
        try:
            used = set(names(parse(part))) - CONSTANTS.keys()
        except FormulaError:
            return part
        if used == {self.size.name}:
            return self.value(part, size)
        return re.sub(rf"\b{self.size.name}\b(?!\s*\()", f"({size!r})", part) if self.size.name in used else part


class MeasuresSpec(Spec):
    """Alternatives for one case, with their costs."""

    format: Format
    """The version of the file format, which is 1."""
    name: Text = "Unnamed study"
    """The study's name in the results."""
    case: Text | None = None
    """The case file, relative to this one. It needs `consequences`."""
    years: Year | None = None
    """The remaining life in years; by default the rest of the case's service life."""
    discount_rate: Annotated[NonNegative, Field(lt=0.5)]
    """The annual discount rate as a share, such as 0.03 for 3 %."""
    money: Text | None = None
    """The consequence that has the unit of the costs; needed if the case has several."""
    lives: Text | None = None
    """The consequence that counts lives."""
    value_of_life: NonNegative | None = None
    """The value of one life in the unit of the costs. With it, lives count in the net benefit and the total cost."""
    credit: Flag = True
    """Whether the risk credits what the case lists under `survival`."""
    target_until_end: Flag = False
    """Whether a measure must meet the target in the last year too."""
    measures: Annotated[list[MeasureSpec], Field(min_length=1, max_length=MOST_MEASURES)]
    """Up to 50 alternatives. To try two things together, make them one measure."""
    notes: Texts = []
    """Remarks on the study."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        labels = [NO_MEASURE, *(measure.name for measure in self.measures)]
        if twice := next((label for label in labels if labels.count(label) > 1), None):
            raise ValueError(f"the name '{twice}' is used twice")
        if self.value_of_life is not None and self.lives is None:
            raise ValueError("the key value_of_life needs the key lives, which names the consequence that counts them")
        return self
