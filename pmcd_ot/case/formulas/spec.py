"""The format of a formula case."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.case.common import CaseSpec
from pmcd_ot.case.formulas.syntax import parse
from pmcd_ot.catalogue.quantity import Identifier, Quantity, Variables
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import Flag, Number, Probability, Shorthand, Spec, Text


def _formula(text: str) -> str:
    if is_number(text):
        return repr(parse_number(text))
    parse(text)
    return text


Formula = Annotated[Text, AfterValidator(_formula)]


class LimitStateSpec(Shorthand):
    """Failure is formula <= 0."""

    formula: Formula
    """The formula of g. Failure is g ≤ 0."""
    target: Number | None = None
    """Its own annual target β, in place of the case's."""
    ultimate: Flag | None = None
    """Whether it is in the series systems and ends a life. By default it is, unless its own target is below the
    case's."""
    description: Text | None = None
    """What the limit state is, for the report."""


class FormulaSituation(Spec):
    occurrence: Probability = 1.0
    """The annual probability of the situation."""
    variables: Variables = {}
    """Variables by name, which override those of the case in this situation."""
    definitions: dict[Identifier, Formula] = {}
    """Definitions by name, which override those of the case in this situation."""
    description: Text | None = None
    """The situation's title in the report."""


class Member(Shorthand):
    """A limit state or another system by name, or a group of its own."""

    name: Text | None = None
    """The name of a limit state or of another system."""
    series: Annotated[list[Member], Field(min_length=1)] | None = None
    """The members of a group that fails if any of them fails."""
    parallel: Annotated[list[Member], Field(min_length=1)] | None = None
    """The members of a group that fails if all of them fail."""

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
    """The basic variables by name."""
    definitions: Annotated[dict[Identifier, Formula], Field(max_length=limits.LIMIT_STATES)] = {}
    """Formulas by name, which other formulas may use."""
    limit_states: Annotated[dict[Text, LimitStateSpec], Field(min_length=1, max_length=limits.LIMIT_STATES)]
    """The limit states by name."""
    situations: Annotated[dict[Text, FormulaSituation], Field(max_length=limits.SITUATIONS)] = {}
    """The design situations by name. Each limit state is assessed in each of them."""
    combinations: dict[Text, Combination] = {}
    """By name, lists of situations that exclude each other, to be added by total probability. A mapping in place of a
    list gives them other probabilities."""
    systems: Annotated[dict[Text, Member], Field(max_length=limits.LIMIT_STATES)] = {}
    """Series and parallel systems by name. Their members are limit states, other systems or nested groups."""
