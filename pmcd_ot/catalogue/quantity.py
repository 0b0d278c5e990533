"""The keys that describe a basic variable."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, TypeAdapter

from pmcd_ot import limits
from pmcd_ot.catalogue.families import FAMILIES
from pmcd_ot.catalogue.measurements import Update
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import (
    Flag,
    Fraction,
    Number,
    Pair,
    Positive,
    Shorthand,
    Spec,
    Text,
    choice,
)
from pmcd_ot.reading.text import fold

NAME = r"[^\W\d]\w*"
TRAITS = ("renewed", "shared")
# The keys of a variable that are no parameters of its distribution.
LABELS = (*TRAITS, "correlation_length", "update", "unit", "description")


def _identifier(name: str) -> str:
    if not re.fullmatch(NAME, name):
        raise ValueError("a name has letters, digits and underscores only, and does not start with a digit")
    return name


def _family(value: object) -> object:
    joined = fold(str(value)).replace("_", "")
    return joined if joined in FAMILIES else value


def _bound(value: object) -> object:
    return value if isinstance(value, str) and re.fullmatch(NAME, value) else parse_number(value)


class Quantity(Shorthand):
    """A constant, written as a plain number, or a distribution."""

    value: Number | None = None
    """The value of a constant."""
    distribution: Annotated[str, choice(*FAMILIES), BeforeValidator(_family)] | None = None
    """The family of the distribution. Left out, it is that of the variable which is amended."""
    mean: Number | None = None
    """The mean of the variable itself, before any truncation, and never that of its logarithm."""
    sd: Positive | None = None
    """The standard deviation of the variable itself, before any truncation."""
    cov: Positive | None = None
    """The coefficient of variation, in place of `sd`."""
    lower: Number | None = None
    """The lower bound of a beta, uniform, triangular or trapezoidal distribution."""
    upper: Number | None = None
    """The upper bound of such a distribution."""
    mode: Number | None = None
    """The peak of a triangular distribution."""
    lower_mode: Number | None = None
    """Where the flat top of a trapezoidal distribution starts."""
    upper_mode: Number | None = None
    """Where that flat top ends."""
    shape: Number | None = None
    """The shape of a Weibull distribution, which is positive, or ξ of a GEV, which is positive for a heavy tail."""
    scale: Positive | None = None
    """The scale parameter of a Weibull, GEV or Student distribution, in the variable's unit."""
    location: Number | None = None
    """The location of a GEV or Student distribution, or the lower bound of a Weibull one, which is 0 by default."""
    degrees_of_freedom: Positive | None = None
    """The degrees of freedom of a Student distribution. With `mean` and `sd`, they must be more than 2."""
    shape_a: Positive | None = None
    """The first shape parameter of a beta distribution."""
    shape_b: Positive | None = None
    """The second shape parameter of a beta distribution."""
    exceedance: list[Pair] | None = None
    """For `tabulated`, pairs of a value and the probability of exceeding it, which is interpolated in its logarithm."""
    probabilities: list[Pair] | None = None
    """For `discrete`, pairs of a value, in the variable's unit, and its probability. The probabilities add up to 1."""
    truncate_below: Number | None = None
    """The distribution is cut below this value, and renormalised."""
    truncate_above: Annotated[float | str, BeforeValidator(_bound)] | None = None
    """The distribution is cut above this value, and renormalised. It is a number or the name of a variable."""
    degrees: Flag | None = None
    """If true, the parameters describe an angle in degrees, and the variable is its tangent."""
    renewed: Annotated[str, choice("yearly", "never")] | None = None
    """Whether the variable is drawn anew each year, or once for life."""
    shared: Flag | None = None
    """Whether it is one variable for all monoliths, as a load is, or each monolith has its own."""
    correlation_length: Annotated[Number, Field(ge=0.001, le=1e6)] | None = None
    """θ in m, for a resistance of a dam that varies with the correlation exp(−distance / θ). It averages the variable
    over the contact, and correlates the monoliths by their `chainage`."""
    update: Update | None = None
    """Test results, whose posterior replaces the variable."""
    unit: Text | None = None
    """The unit, for the report. In a formula case, test results are converted to it."""
    description: Text | None = None
    """What the variable is, for the report."""

    @property
    def parameters(self) -> dict[str, Any]:
        """The stated keys that describe the distribution."""
        return {key: value for key, value in self if value is not None and key not in LABELS}

    @staticmethod
    def keys_of_input(parameter: str, value: float) -> dict[str, Any]:
        """Return the key that an input of a sweep sets. For `renewed` and `shared`, 1 is yearly or true, and 0 not."""
        if parameter not in TRAITS or value not in (0, 1):
            return {parameter: value}
        if parameter == "shared":
            return {parameter: bool(value)}
        return {parameter: "yearly" if value else "never"}


_FRACTION: TypeAdapter[float] = TypeAdapter(Fraction, config=ConfigDict(defer_build=True))


def _share(value: Any) -> float | Quantity:
    if isinstance(value, Mapping | Quantity):
        return Quantity.model_validate(value)
    return _FRACTION.validate_python(value)


# A plain number stays one, so that it makes no variable.
Share = Annotated[Fraction | Quantity, BeforeValidator(_share)]


def _correlation(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("a correlation is [name, name, coefficient]; write decimals with a point")
    if is_number(value[2]) and not -1 < parse_number(value[2]) < 1:
        raise ValueError(f"a correlation must lie strictly between -1 and 1, not {value[2]}")
    return tuple(value)


Correlation = Annotated[tuple[Text, Text, Number], BeforeValidator(_correlation)]
Variables = Annotated[dict[Text, Quantity], Field(max_length=limits.VARIABLES)]
Identifier = Annotated[Text, AfterValidator(_identifier)]


class BasisSpec(Spec):
    """The keys of every case that set its target and its variables."""

    consequence_class: Text | None = None
    """`A`, `B`, `C` or `U`, which sets the target. A dam needs this or `target`."""
    target: Number | None = None
    """The annual target β of the ultimate limit states, in place of that of the class."""
    variables: Variables = {}
    """Variables by name, which override those of the catalogue."""
    correlations: list[Correlation] = []
    """A list of `[name, name, coefficient]`, with the Pearson correlation of two variables."""
