"""The format of a calibration study."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from pmcd_ot import limits
from pmcd_ot.case.common import NoticeCode, Reason
from pmcd_ot.catalogue.quantity import Variables
from pmcd_ot.catalogue.service import Year
from pmcd_ot.reading.schema import Flag, Format, NonNegative, Number, Positive, Spec, Text, Texts, choice, one_or_many
from pmcd_ot.studies.calibration.economic.spec import EconomicSpec
from pmcd_ot.studies.calibration.factors.spec import PartialFactorSpec

MOST_CRITERIA = 20
Some = Field(min_length=1)
Convention = Annotated[str, choice("iterate", "at_mean")]


class FamilySpec(Spec):
    """Every combination of these values is one dam."""

    type: Annotated[str, choice("gravity", "buttress")] = "gravity"
    """The kind of dam."""
    height: Annotated[list[Annotated[Positive, Field(ge=3, le=300)]], Some, one_or_many]
    """The heights, in m."""
    slope: Annotated[list[Annotated[NonNegative, Field(le=2)]], Some, one_or_many] = [0.0]
    """The slopes of the upstream face, horizontal over vertical."""
    region: Annotated[Texts, Some] = ["norrland"]
    """The ice regions."""
    contact: Annotated[Texts, Some] = ["blasted"]
    """The surfaces of the rock: `blasted`, `smooth` or both."""
    drains: Annotated[list[Flag], Some, one_or_many] = [False]
    """Whether the dams have drains: true, false or both. A buttress has none."""
    freeboard: Annotated[NonNegative, Field(lt=3)] = 1.0
    """The height of the crest above the retention level, in m."""

    @model_validator(mode="after")
    def _drains(self) -> Self:
        if self.type == "buttress" and any(self.drains):
            raise ValueError("a buttress family has no drains")
        return self


class SizeSpec(Spec):
    """The input that is set so that a case just meets the criteria, or this factor of safety."""

    input: Text
    """The input, named as in a sweep."""
    lower: Number
    """The least value that is tried."""
    upper: Number
    """The greatest value that is tried."""
    factor_of_safety: Positive | None = None
    """The factor of safety to just meet, in place of the criteria."""

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.lower >= self.upper:
            raise ValueError("lower must be below upper")
        return self


class GroupSpec(Spec):
    """The weight is shared equally among the group's members."""

    name: Text | None = None
    """The group's name in the results."""
    weight: Positive = 1.0
    """The group's weight, which its members share equally."""
    family: FamilySpec | None = None
    """Standard dams: one for each combination of the values, with its base sized to just meet `criteria`."""
    case: Text | None = None
    """A case file whose structure is a member, in place of `family`."""
    table: Text | None = None
    """A table of results from elsewhere, in place of `family`. It has the columns `factor` and `beta`, and may have
    `name`, `group`, `limit_state` and `weight`."""
    vary: dict[Text, Annotated[list[Number], Some, one_or_many]] = {}
    """With `case`, lists of values by input. Every combination is one member."""
    size: SizeSpec | None = None
    """With `case`, the input that is set so that each member just meets the criteria. `economic` varies it too."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(source is not None for source in (self.family, self.case, self.table)) != 1:
            raise ValueError("give one of family, case and table")
        if (self.vary or self.size) and not self.case:
            raise ValueError("the keys vary and size need the key case")
        return self


class AlternativeSpec(Spec):
    catalogue: Texts = []
    """Overlay files that amend the catalogue."""
    variables: Variables = {}
    """Variables by name, which override those of every member. A value that a monolith or a situation states for
    itself stays, and a notice says so."""
    crack: Convention | None = None
    """Another convention for the crack."""


class CalibrationSpec(Spec):
    """A population of structures whose reliability sets a target."""

    format: Format
    """The version of the file format, which is 1."""
    name: Text = "Calibration"
    """The study's name in the results."""
    consequence_class: Text = "B"
    """The consequence class that the criteria are taken to stand for."""
    criteria: Annotated[Texts, Field(max_length=MOST_CRITERIA)] = ["ridas"]
    """The deterministic code, a row of the catalogue's `criteria`. With a list of up to 20, the population is sized to
    each, and all other results are those of the first. An empty list leaves the sizing to `economic`."""
    catalogue: Texts = []
    """Overlay files that amend the catalogue for all members, as with your own rows of `criteria`."""
    basis: Annotated[str, choice("component", "system", "life")] = "component"
    """What a member's β is that of: its weakest `component`, its `system` in one year, or its system over a `life`."""
    years: Year = 100
    """With `basis: life`, the length of the life in years."""
    situations: Annotated[Texts, Some] = ["1"]
    """The situations in which the dams of a family are sized and analysed."""
    crack: Convention = "iterate"
    """Whether the crack of a family's dams is iterated in every sample, or fixed at the mean values."""
    population: Annotated[list[GroupSpec], Some]
    """The groups of structures."""
    alternatives: dict[Text, AlternativeSpec] = {}
    """Other assumptions by name, each of which shows how the target would move. The members keep their size."""
    partial_factors: PartialFactorSpec | None = None
    """Asks for partial factors."""
    economic: EconomicSpec | None = None
    """Asks for the target of least expected cost."""
    acknowledged: Annotated[dict[NoticeCode, Reason], Field(max_length=limits.ACKNOWLEDGED)] = {}
    """By the code of a notice, the reason for accepting it, in the study and in all its members. The report prints the
    reason, and the terminal leaves the notice out."""
    notes: Texts = []
    """Remarks on the study."""
