"""Time in the model of a dam: the year of service, and losses that grow with it."""

from __future__ import annotations

from collections.abc import Callable

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.service import Deterioration, ServiceKeys, present_year, year_prior
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.lifetime import YEAR


def years_from_now(monolith: MonolithInSituation) -> Callable[[Values], Real]:
    """Return the years since the one that the case is assessed for: zero in `run`, negative in the past."""
    keys = monolith.keys(ServiceKeys)
    monolith.declare(YEAR, year_prior(keys), shared=True)
    return lambda values: values[YEAR] - present_year(keys)


def declare_loss(monolith: MonolithInSituation, name: str, unit: str, spec: Deterioration, at: KeyPath) -> str:
    """Declare the variable `name`_rate, and return `name`, under which g finds the loss up to the year."""
    monolith.declare(YEAR, year_prior(monolith.keys(ServiceKeys)), shared=True)
    rate = monolith.declare(f"{name}_rate", Prior(unit=unit), spec.rate, [*at, "rate"])
    if monolith.variables[rate].marginal.moments[0] < 0:
        raise monolith.case.error([*at, "rate"], "a loss cannot be negative")
    monolith.derived[name] = lambda values: spec.accumulated(values[rate], values[YEAR])
    return name
