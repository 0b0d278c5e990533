"""The keys that dam cases and formula cases share."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.case.consequences import Consequences
from pmcd_ot.case.title_block import TitleBlock
from pmcd_ot.catalogue.conditions import all_conditions
from pmcd_ot.catalogue.quantity import BasisSpec
from pmcd_ot.catalogue.service import ServiceKeys, Year
from pmcd_ot.errors import suggestion
from pmcd_ot.notices.notice import all_codes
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
from pmcd_ot.reading.text import fold

SCALARS = ("beta", "pf", "beta_annual", "pf_annual", "occurrence", "factor_of_safety", "resultant_from_toe")
BY_NAME = ("alpha", "design_point", "swing")
BY_RISE = ("discharge", "return_period", "exceedance")
QUANTITIES = (*SCALARS, *BY_NAME, *BY_RISE)
CAUSES = ("different model", "error in the source", "not reproducible", "unexplained")


def _notice_code(word: str) -> str:
    code = word.lower().replace("_", "-")
    if code not in all_codes():
        raise ValueError(f"there is no notice with the code '{word[:60]}'{suggestion(code, all_codes())}")
    return code


def _condition_name(word: str) -> str:
    name = fold(word)
    if name not in all_conditions():
        confirmable = [condition.name for condition in all_conditions().values() if condition.confirm]
        raise ValueError(f"there is no condition '{word[:60]}' to confirm{suggestion(name, confirmable)}")
    return name


def _in_words(reason: str) -> str:
    if fold(reason) in ("true", "false", "yes", "no"):
        raise ValueError("say in words why the condition is met, or leave it out if it is not")
    return reason


ConditionName = Annotated[Text, AfterValidator(_condition_name)]
NoticeCode = Annotated[Text, AfterValidator(_notice_code)]
Reason = Annotated[Text, Field(max_length=limits.REASON_CHARACTERS)]
Confirmation = Annotated[Reason, AfterValidator(_in_words)]


class Reference(Spec):
    """What another program or a publication gives for one result."""

    source: Text = "reference"
    """The name of the other program or the publication."""
    method: Text = "form"
    """The method that it used. `form`, `sorm`, `taylor`, `ot.FORM` and `ot.SORM` meet the same method here; any
    sampling meets `auto`."""
    monolith: Text | None = None
    """The monolith of the result."""
    situation: Text | None = None
    """The situation of the result."""
    limit_state: Text | None = None
    """The limit state of the result."""
    inputs: dict[Text, Number] = {}
    """Inputs of the case to change for this comparison, named as in a sweep. A table cannot hold this key."""
    beta: Number | None = None
    """Its β, given the situation."""
    pf: Fraction | None = None
    """Its probability of failure, given the situation."""
    independent_years: Year | None = None
    """Its probability of failure is that of this many independent years, each of which has the situation."""
    beta_annual: Number | None = None
    """Its annual β."""
    pf_annual: Fraction | None = None
    """Its annual probability of failure."""
    occurrence: Fraction | None = None
    """Its annual probability of the situation."""
    factor_of_safety: Number | None = None
    """Its factor of safety at the mean values."""
    resultant_from_toe: Number | None = None
    """Its distance of the resultant from the toe, in m."""
    alpha: dict[Text, Number] = {}
    """Its sensitivity factors α, by variable."""
    design_point: dict[Text, Number] = {}
    """Its design values, by variable."""
    swing: dict[Text, Number] = {}
    """Its swings in the Taylor series method, by variable."""
    discharge: dict[Number, Positive] = {}
    """Its discharges in m³/s, by the rise in m above the retention level."""
    return_period: dict[Number, Positive] = {}
    """Its return periods in years, by that rise."""
    exceedance: dict[Number, Positive] = {}
    """Its annual probabilities of exceedance, by that rise."""
    tolerance: dict[Annotated[str, choice(*QUANTITIES)], NonNegative] = {}
    """By quantity, the difference that still counts as agreement."""
    known_difference: Text | None = None
    """Why this entry is expected to differ. It then stays visible, but does not fail the cross-check."""
    cause: Annotated[str, choice(*CAUSES)] = CAUSES[0]
    """The kind of the known difference."""

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        if all(getattr(self, quantity) in (None, {}) for quantity in QUANTITIES):
            raise ValueError(f"nothing to compare; give one of {', '.join(QUANTITIES)}")
        return self


class Provenance(Spec):
    """Which inputs are taken from a source, worked out from it, or assumed."""

    published: Texts = []
    """The inputs that are taken from a source, as text."""
    inferred: Texts = []
    """The inputs that are worked out from it."""
    assumed: Texts = []
    """The inputs that are assumed."""

    def __hash__(self) -> int:  # pydantic would copy a default without a hash for every case
        return hash(tuple(tuple(texts) for _, texts in self))


class CaseSpec(ServiceKeys, BasisSpec):
    format: Format
    """The version of the file format, which is 1."""
    name: Text = "Unnamed case"
    """The case's name in the results and the report."""
    title_block: TitleBlock = TitleBlock()
    """The project, the document number, the revision, the author and the date, for the report."""
    service_life: Positive | None = None
    """The service life in years; by default 100."""
    consequences: Consequences = {}
    """The losses by name, such as money and lives, for the studies of risk and of measures."""
    catalogue: Texts = []
    """Overlay files that amend the catalogue."""
    plugins: Texts = []
    """The names of the plug-ins that the case needs."""
    notes: Texts = []
    """Remarks for the report."""
    references: Texts = []
    """The sources of the input, for the report."""
    provenance: Provenance = Provenance()
    """Which inputs are published, inferred or assumed, for the report."""
    acknowledged: Annotated[dict[NoticeCode, Reason], Field(max_length=limits.ACKNOWLEDGED)] = {}
    """By the code of a notice, the reason for accepting it. The report prints the reason, and the terminal leaves the
    notice out."""
    confirmed: Annotated[dict[ConditionName, Confirmation], Field(max_length=limits.ACKNOWLEDGED)] = {}
    """By the name of a condition of the model code that only the engineer can judge, the reason why it is met. The
    report prints the reason."""
    crosscheck: list[Reference] = []
    """Another program's results, which `pmcd-ot crosscheck` compares with."""
