"""The keys of a structure's time in service: what it has survived, and what wears."""

from __future__ import annotations

from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity, Variables
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reading.schema import Flag, Spec, Text, Texts, one_or_many

MOST_YEARS = 1000
MOST_CARRIED_LOADS = 100


def _whole_years(value: object) -> int:
    number = parse_number(value)
    if number != int(number):
        raise ValueError(f"{number:g} is not a whole number of years")
    if number > MOST_YEARS:
        raise ValueError(f"{number:g} is past the limit of {MOST_YEARS}; count years of service, not calendar years")
    return int(number)


Years = Annotated[int, Field(ge=0), BeforeValidator(_whole_years)]
Year = Annotated[int, Field(ge=1), BeforeValidator(_whole_years)]


class Deterioration(Spec):
    """A loss that grows by the same amount every year."""

    rate: Quantity
    """The loss in one year."""
    from_year: Year = 1
    """The first year of service in which there is a loss."""

    def accumulated(self, rate: Real, year: Real) -> Real:
        """Return the loss by the end of a year of service, in the unit of `rate` times years. It is never a gain."""
        return np.maximum(rate, 0.0) * np.maximum(year - self.from_year + 1, 0.0)


class CarriedLoad(Spec):
    """A load that the structure is known to have carried. A distribution expresses doubt about its size."""

    name: Text | None = None
    year: Year = 1
    """The year of service. The default gives the least credit where the structure weakens."""
    situation: Text | None = None
    """In a formula case, the situation in which it acted."""
    water_level: Quantity | None = None
    tailwater_level: Quantity | None = None
    variables: Variables = {}
    highest: Flag = False
    """No higher load of this kind has acted, so the years in service give no further credit for it."""

    @model_validator(mode="after")
    def _has_a_load(self) -> Self:
        if not (self.water_level or self.variables):
            raise ValueError("say what was carried: give water_level or variables")
        return self


class Survival(Spec):
    """What the structure has survived. The case is assessed for the year after its years in service."""

    years: Years = 0
    loads: Annotated[list[CarriedLoad], Field(max_length=MOST_CARRIED_LOADS), one_or_many] = []
    limit_states: Texts | None = None
    """Those known never to have been reached; by default the ultimate ones."""

    @model_validator(mode="after")
    def _loads_in_the_past(self) -> Self:
        if late := [load.year for load in self.loads if load.year > max(self.years, 1)]:
            raise ValueError(f"a load is carried in year {late[0]}, but there are only {self.years} years in service")
        return self


class ServiceKeys(Spec):
    survival: Survival | None = None


def present_year(keys: ServiceKeys) -> int:
    """Return the year of service that a case is assessed for, counted from 1."""
    return keys.survival.years + 1 if keys.survival else 1


def year_prior(keys: ServiceKeys) -> Prior:
    """Return the prior of the year of service: the constant year that the case is assessed for."""
    return Prior({"value": float(present_year(keys))}, "years", "case", binding=False)
