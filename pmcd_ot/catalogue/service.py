"""The keys of a structure's time in service: what it has survived, and what wears."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity, Variables
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reading.schema import Flag, Spec, Text, Texts, choice, one_or_many

MOST_YEARS = 1000
MOST_CARRIED_LOADS = 100
# The situation in which a load was carried.
CARRIED = "carried load"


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
    """The loss in one year. For an anchor it is a share of its force, and for a bolt it is in mm of its diameter."""
    from_year: Year = 1
    """The first year of service in which there is a loss."""

    def accumulated(self, rate: Real, year: Real) -> Real:
        """Return the loss by the end of a year of service, in the unit of `rate` times years. It is never a gain."""
        return np.maximum(rate, 0.0) * np.maximum(year - self.from_year + 1, 0.0)


class CarriedLoad(Spec):
    """A load that the structure is known to have carried. A distribution expresses doubt about its size."""

    name: Text | None = None
    """The load's name in the report."""
    year: Year = 1
    """The year of service in which it acted. The default gives the least credit where the structure weakens."""
    situation: Text | None = None
    """In a formula case with several situations, the one in which it acted."""
    water_level: Quantity | None = None
    """In a dam, the reservoir's level in m; by default the retention level."""
    tailwater_level: Quantity | None = None
    """In a dam, the tailwater's level in m."""
    gates: Annotated[str, choice("open", "closed")] | None = None
    """In a dam, the state of its gates. Left out, they were closed; but above the retention level they were in their
    most favourable state, which gives the least credit."""
    variables: Variables = {}
    """What else was carried, such as `ice_load`. A dam had no ice or earthquake unless it stands here."""
    highest: Flag = False
    """True if no higher load of this kind has acted. The years in service then give no further credit for it."""

    @model_validator(mode="after")
    def _has_a_load(self) -> Self:
        if not (self.water_level or self.variables):
            raise ValueError("say what was carried: give water_level or variables")
        return self

    def variables_over(self, stated: Mapping[str, Quantity]) -> dict[str, Quantity]:
        """Return a situation's variables with those of this load. What only amends one of them is laid on later."""
        own = {name: new for name, new in self.variables.items() if name not in stated or Statement(new).is_whole}
        return {**stated, **own}


class Survival(Spec):
    """What the structure has survived. The case is assessed for the year after its years in service."""

    years: Years = 0
    """The years in service, up to 1000. A dam is taken to have met situations 1 and 4 in them, and a formula case all
    of its situations."""
    loads: Annotated[list[CarriedLoad], Field(max_length=MOST_CARRIED_LOADS), one_or_many] = []
    """Loads that are known to have been carried, up to 100."""
    limit_states: Texts | None = None
    """The limit states that are known never to have been reached. By default they are the ultimate ones, but not the
    single members of a parallel system."""

    @model_validator(mode="after")
    def _loads_in_the_past(self) -> Self:
        if late := [load.year for load in self.loads if load.year > max(self.years, 1)]:
            raise ValueError(f"a load is carried in year {late[0]}, but there are only {self.years} years in service")
        return self


class ServiceKeys(Spec):
    survival: Survival | None = None
    """What the structure has survived. The case is assessed for the year after its years in service."""


def present_year(keys: ServiceKeys) -> int:
    """Return the year of service that a case is assessed for, counted from 1."""
    return keys.survival.years + 1 if keys.survival else 1


def year_prior(keys: ServiceKeys) -> Prior:
    """Return the prior of the year of service: the constant year that the case is assessed for."""
    return Prior({"value": float(present_year(keys))}, "years", "case", binding=False)
