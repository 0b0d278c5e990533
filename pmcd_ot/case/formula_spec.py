"""The format of a formula case."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.case.common import CaseSpec
from pmcd_ot.case.formula import parse
from pmcd_ot.catalogue.quantity import Identifier, Quantity, Variables
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import Number, Probability, Shorthand, Spec, Text


def _formula(text: str) -> str:
    if is_number(text):
        return repr(parse_number(text))
    parse(text)
    return text


Formula = Annotated[Text, AfterValidator(_formula)]


class LimitStateSpec(Shorthand):
    """Failure is formula <= 0."""

    formula: Formula
    target: Number | None = None
    description: Text | None = None


class FormulaSituation(Spec):
    occurrence: Probability = 1.0
    """Annual probability of the situation."""
    variables: Variables = {}
    definitions: dict[Identifier, Formula] = {}
    description: Text | None = None


class Member(Shorthand):
    """A limit state or another system by name, or a group of its own."""

    name: Text | None = None
    series: Annotated[list[Member], Field(min_length=1)] | None = None
    parallel: Annotated[list[Member], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(part is not None for part in (self.name, self.series, self.parallel)) != 1:
            raise ValueError("give either series or parallel, with a list of limit states or systems")
        return self


def _with_own_probabilities(value: Any) -> Any:
    return dict.fromkeys(map(str, value)) if isinstance(value, list) else value


Combination = Annotated[
    dict[Text, Probability | None],
    Field(min_length=1),
    BeforeValidator(_with_own_probabilities, json_schema_input_type=list[str | float] | dict[str, float]),
]


class FormulaCaseSpec(CaseSpec):
    """A case whose limit states are formulas."""

    variables: Annotated[dict[Identifier, Quantity], Field(min_length=1, max_length=limits.VARIABLES)]
    definitions: Annotated[dict[Identifier, Formula], Field(max_length=limits.LIMIT_STATES)] = {}
    limit_states: Annotated[dict[Text, LimitStateSpec], Field(min_length=1, max_length=limits.LIMIT_STATES)]
    situations: Annotated[dict[Text, FormulaSituation], Field(max_length=limits.SITUATIONS)] = {}
    combinations: dict[Text, Combination] = {}
    """Situations that exclude each other, to be added by total probability."""
    systems: Annotated[dict[Text, Member], Field(max_length=limits.LIMIT_STATES)] = {}
