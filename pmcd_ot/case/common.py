"""The parts of the case format that dam cases and formula cases share."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, GetJsonSchemaHandler, model_validator

from pmcd_ot import limits
from pmcd_ot.case.formula import NAME
from pmcd_ot.catalogue.families import FAMILIES
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import (
    Flag,
    Format,
    Fraction,
    NonNegative,
    Number,
    Pair,
    Positive,
    Spec,
    Text,
    Texts,
    choice,
)
from pmcd_ot.reading.text import fold


class Shorthand(Spec):
    """A part that may be written as the value of its first key alone."""

    @classmethod
    def expanded(cls, data: Any) -> Any:
        return data if data is None or isinstance(data, Mapping | list | Spec) else {next(iter(cls.model_fields)): data}

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        full = handler(schema)
        handler.resolve_ref_schema(full)["type"] = ["object", "number", "string"]
        return full


class Measurements(Spec):
    """Numbers given in place, or in a column of a CSV or xlsx file."""

    values: list[Number] | None = None
    table: Text | None = None
    column: Text | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.values is None) == (self.table is None):
            raise ValueError("give either values or table")
        return self


class Update(Measurements):
    """Test results, and the prior knowledge that they update (PMCD I:8)."""

    prior_mean: Number | None = None
    prior_sd: Positive | None = None
    """Uncertainty of the prior mean."""
    sd: Positive | None = None
    """Scatter of single results; estimated from them if left out."""
    sd_weight: Positive | None = None
    """Degrees of freedom that sd is worth, if it is not taken as known."""
    measurement_cov: Fraction = 0.0
    transformation_cov: Fraction = 0.0
    variance_reduction: Fraction = 1.0
    """Γ² of eq. PI.8-2."""

    @property
    def settings(self) -> dict[str, Any]:
        return {key: value for key, value in self if key not in Measurements.model_fields}


def _family(value: object) -> object:
    joined = fold(str(value)).replace("_", "")
    return joined if joined in FAMILIES else value


def _bound(value: object) -> object:
    return value if isinstance(value, str) and re.fullmatch(NAME, value) else parse_number(value)


class Quantity(Shorthand):
    """A constant, written as a plain number, or a distribution."""

    value: Number | None = None
    distribution: Annotated[str, choice(*FAMILIES), BeforeValidator(_family)] | None = None
    mean: Number | None = None
    sd: Positive | None = None
    cov: Positive | None = None
    lower: Number | None = None
    upper: Number | None = None
    mode: Number | None = None
    lower_mode: Number | None = None
    upper_mode: Number | None = None
    shape: Positive | None = None
    scale: Positive | None = None
    location: Number | None = None
    shape_a: Positive | None = None
    shape_b: Positive | None = None
    exceedance: list[Pair] | None = None
    """Pairs of a value and the probability of exceeding it."""
    truncate_below: Number | None = None
    truncate_above: Annotated[float | str, BeforeValidator(_bound)] | None = None
    """A number, or the name of a variable."""
    degrees: Flag | None = None
    """The parameters describe an angle in degrees, and the variable is its tangent."""
    update: Update | None = None
    unit: Text | None = None
    description: Text | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        labels = ("update", "unit", "description")
        return {key: value for key, value in self if value is not None and key not in labels}


def _correlation(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("a correlation is [name, name, coefficient]; write decimals with a point")
    if is_number(value[2]) and not -1 < parse_number(value[2]) < 1:
        raise ValueError(f"a correlation must lie strictly between -1 and 1, not {value[2]}")
    return tuple(value)


Correlation = Annotated[tuple[Text, Text, Number], BeforeValidator(_correlation)]
Variables = Annotated[dict[Text, Quantity], Field(max_length=limits.VARIABLES)]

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


class CaseSpec(Spec):
    format: Format
    name: Text = "Unnamed case"
    consequence_class: Text | None = None
    target: Number | None = None
    """Annual target β of the ultimate limit states, in place of that of the class."""
    service_life: Positive | None = None
    """Years."""
    catalogue: Texts = []
    """Overlay files."""
    variables: Variables = {}
    correlations: list[Correlation] = []
    notes: Texts = []
    references: Texts = []
    provenance: Provenance = Provenance()
    crosscheck: list[Reference] = []
