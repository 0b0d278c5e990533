"""The keys that describe a basic variable."""

from __future__ import annotations

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from pmcd_ot import limits
from pmcd_ot.catalogue.families import FAMILIES
from pmcd_ot.catalogue.measurements import Update
from pmcd_ot.reading.numbers import is_number, parse_number
from pmcd_ot.reading.schema import (
    Flag,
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


def _identifier(name: str) -> str:
    if not re.fullmatch(NAME, name):
        raise ValueError("a name has letters, digits and underscores only, and starts with no digit")
    return name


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
    renewed: Annotated[str, choice("yearly", "never")] | None = None
    """Whether it is drawn anew each year, or once for life."""
    update: Update | None = None
    unit: Text | None = None
    description: Text | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        labels = ("renewed", "update", "unit", "description")
        return {key: value for key, value in self if value is not None and key not in labels}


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
    target: Number | None = None
    """Annual target β of the ultimate limit states, in place of that of the class."""
    variables: Variables = {}
    correlations: list[Correlation] = []
