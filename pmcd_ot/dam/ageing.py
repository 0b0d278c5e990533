"""Time in the model of a dam: the year of service, and losses that grow with it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue.changed_rates import ChangedRate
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


def changed_rate(monolith: MonolithInSituation, name: str) -> ChangedRate | None:
    """Return a declared rate before and after a measure that has changed it, and put its variable in the model."""
    change = monolith.case.changed_rates.get((monolith.name, monolith.situation.name, name))
    if change:
        monolith.variables[name] = change.variable
    return change


def declare_loss(monolith: MonolithInSituation, name: str, unit: str, spec: Deterioration, at: KeyPath) -> str:
    """Declare the variable `name`_rate, and return `name`, under which g finds the loss up to the year."""
    monolith.declare(YEAR, year_prior(monolith.keys(ServiceKeys)), shared=True)
    rate = monolith.declare(f"{name}_rate", Prior(unit=unit), spec.rate, [*at, "rate"])
    if monolith.variables[rate].marginal.moments[0] < 0:
        raise monolith.case.error([*at, "rate"], "a loss cannot be negative")
    change = changed_rate(monolith, rate)
    old_spec = spec
    if change and change.old_from_year:
        old_spec = spec.model_copy(update={"from_year": change.old_from_year})

    def loss(values: Values) -> Real:
        if change is None:
            return spec.accumulated(values[rate], values[YEAR])
        until_measure = np.minimum(values[YEAR], change.last_year)
        new_rate = change.after(values[rate])
        since_measure = spec.accumulated(new_rate, values[YEAR]) - spec.accumulated(new_rate, until_measure)
        return old_spec.accumulated(change.before(values[rate]), until_measure) + since_measure

    monolith.derived[name] = loss
    return name
