"""The keys that dam cases and formula cases share."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import model_validator

from pmcd_ot.case.consequences import Consequences
from pmcd_ot.catalogue.quantity import BasisSpec
from pmcd_ot.catalogue.service import ServiceKeys, Year
from pmcd_ot.reading.schema import (
    Format,
    Fraction,
    NonNegative,
    Number,
    Positive,
    Spec,
    Text,
    Texts,
    choice,
)

SCALARS = ("beta", "pf", "beta_annual", "pf_annual", "occurrence", "factor_of_safety", "resultant_from_toe")
BY_NAME = ("alpha", "design_point", "swing")
BY_RISE = ("discharge", "return_period", "exceedance")
QUANTITIES = (*SCALARS, *BY_NAME, *BY_RISE)
CAUSES = ("different model", "error in the source", "not reproducible")


class Reference(Spec):
    """What another program or a publication gives for one result."""

    source: Text = "reference"
    method: Text = "form"
    """The method that the other program used."""
    monolith: Text | None = None
    situation: Text | None = None
    limit_state: Text | None = None
    inputs: dict[Text, Number] = {}
    """Inputs of the case to change for this comparison."""
    beta: Number | None = None
    pf: Fraction | None = None
    independent_years: Year | None = None
    """Their `pf` is that of this many independent years, each of which has the situation."""
    beta_annual: Number | None = None
    pf_annual: Fraction | None = None
    occurrence: Fraction | None = None
    factor_of_safety: Number | None = None
    resultant_from_toe: Number | None = None
    alpha: dict[Text, Number] = {}
    design_point: dict[Text, Number] = {}
    swing: dict[Text, Number] = {}
    discharge: dict[Number, Positive] = {}
    """By rise above the retention level, as are return_period and exceedance."""
    return_period: dict[Number, Positive] = {}
    exceedance: dict[Number, Positive] = {}
    tolerance: dict[Annotated[str, choice(*QUANTITIES)], NonNegative] = {}
    known_difference: Text | None = None
    """Why this entry is expected to differ."""
    cause: Annotated[str, choice(*CAUSES)] = CAUSES[0]

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        if all(getattr(self, quantity) in (None, {}) for quantity in QUANTITIES):
            raise ValueError(f"nothing to compare; give one of {', '.join(QUANTITIES)}")
        return self


class Provenance(Spec):
    """Which inputs are taken from a source, worked out from it, or assumed."""

    published: Texts = []
    inferred: Texts = []
    assumed: Texts = []


class CaseSpec(ServiceKeys, BasisSpec):
    format: Format
    name: Text = "Unnamed case"
    service_life: Positive | None = None
    """Years."""
    consequences: Consequences = {}
    catalogue: Texts = []
    """Overlay files."""
    plugins: Texts = []
    """The names of the plug-ins that the case needs."""
    notes: Texts = []
    references: Texts = []
    provenance: Provenance = Provenance()
    crosscheck: list[Reference] = []
