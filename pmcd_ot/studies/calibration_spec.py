"""The format of a calibration study."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from pmcd_ot.catalogue.quantity import Variables
from pmcd_ot.reading.schema import Flag, Format, NonNegative, Number, Positive, Spec, Text, Texts, choice, one_or_many

Some = Field(min_length=1)
Convention = Annotated[str, choice("iterate", "at_mean")]


class FamilySpec(Spec):
    """Every combination of these values is one dam."""

    type: Annotated[str, choice("gravity", "buttress")] = "gravity"
    height: Annotated[list[Annotated[Positive, Field(ge=3, le=300)]], Some, one_or_many]
    slope: Annotated[list[Annotated[NonNegative, Field(le=2)]], Some, one_or_many] = [0.0]
    """Of the upstream face, horizontal over vertical."""
    region: Annotated[Texts, Some] = ["norrland"]
    contact: Annotated[Texts, Some] = ["blasted"]
    drains: Annotated[list[Flag], Some, one_or_many] = [False]
    freeboard: Annotated[NonNegative, Field(lt=3)] = 1.0

    @model_validator(mode="after")
    def _drains(self) -> Self:
        if self.type == "buttress" and any(self.drains):
            raise ValueError("a buttress family has no drains")
        return self


class SizeSpec(Spec):
    """The input that is set so that a case just meets the criteria, or this factor of safety."""

    input: Text
    lower: Number
    upper: Number
    factor_of_safety: Positive | None = None

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.lower >= self.upper:
            raise ValueError("lower must be below upper")
        return self


class GroupSpec(Spec):
    """The weight is shared equally among the group's members."""

    name: Text | None = None
    weight: Positive = 1.0
    family: FamilySpec | None = None
    case: Text | None = None
    table: Text | None = None
    vary: dict[Text, Annotated[list[Number], Some, one_or_many]] = {}
    size: SizeSpec | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(source is not None for source in (self.family, self.case, self.table)) != 1:
            raise ValueError("give one of family, case and table")
        if (self.vary or self.size) and not self.case:
            raise ValueError("vary and size go with case")
        return self


class AlternativeSpec(Spec):
    catalogue: Texts = []
    variables: Variables = {}
    crack: Convention | None = None


class PartialFactorSpec(Spec):
    limit_state: Text = "sliding"
    target: Positive | None = None
    """That of the consequence class if left out."""


class CalibrationSpec(Spec):
    """A population of structures whose reliability sets a target."""

    format: Format
    name: Text = "Calibration"
    consequence_class: Text = "B"
    criteria: Text = "ridas"
    situations: Annotated[Texts, Some] = ["1"]
    """Those in which the dams of a family are sized and analysed."""
    crack: Convention = "iterate"
    """The crack convention of a family's dams."""
    population: Annotated[list[GroupSpec], Some]
    alternatives: dict[Text, AlternativeSpec] = {}
    partial_factors: PartialFactorSpec | None = None
    notes: Texts = []
