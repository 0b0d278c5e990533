"""A dam through its years of service: floods that grow, and loads that it has carried."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.catalogue.service import CARRIED, CarriedLoad, ServiceKeys, present_year
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.keys import SituationSpec, keys_of
from pmcd_ot.dam.monolith import ACCELERATION, Situation
from pmcd_ot.dam.part import with_keys
from pmcd_ot.dam.uplift.relief import relief_keys
from pmcd_ot.hazards.flood_trend import FLOOD_RISE, FloodTrend
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.problem import Problem

# The rows of Table PI-7-1 that a dam in service has surely met. It may never have had stop logs or failed drains.
USUAL_ROWS = ("1", "4.1", "4.2")


def is_met_in_service(situation: Situation) -> bool:
    """Return whether every dam in service has been exposed to this situation."""
    return situation.row in USUAL_ROWS and situation.drains


class FloodYears:
    """The floods of a dam in other years than the one that it is assessed for."""

    def __init__(self, dam: Dam) -> None:
        self._dam = dam
        self._present = present_year(keys_of(dam.spec, ServiceKeys))
        self._trend = None
        # A state of the gates has its own trend, which is found by the distribution of its rise.
        self._of_states: dict[int, FloodTrend] = {}
        if dam.flood and dam.flood.spec.trend and dam.flood.can_rise:
            self._trend = FloodTrend(dam.flood, self._present)
            self._of_states = {id(state.rise): FloodTrend(state, self._present) for state in dam.flood.by_state}

    @property
    def have_trend(self) -> bool:
        return self._trend is not None

    def occurrence(self, name: str, probability: float, years: Array) -> Array:
        """Return the probability of a situation in each year, given that of the present year."""
        situation = self._dam.situations.assessed[name]
        if self._trend is None or situation.family is None or situation.earthquake:
            return np.full(len(years), probability)
        trend = self._of_states[id(situation.band.rise)] if situation.band else self._trend
        rises_now = trend.occurrence(np.array([self._present]))[0]
        rises_then = trend.occurrence(years)
        if situation.water == "flood":
            return np.minimum(probability * (rises_then / rises_now), 1.0)
        stays_then = 1 - rises_then
        stays_now = max(1 - rises_now, 1e-12)
        return np.minimum(probability * (stays_then / stays_now), 1.0)

    def applied(self, problem: Problem) -> Problem:
        """Return the problem with a flood whose size depends on the year."""
        if self._trend is None or FLOOD_RISE not in problem.model.axis:
            return problem
        if problem.model.by_name[FLOOD_RISE].stated:
            cause = f"a trend cannot act on a {FLOOD_RISE} that the case overrides"
            raise self._dam.case.error(["flood", "trend"], cause)
        rise = problem.model.by_name[FLOOD_RISE].marginal
        trend = self._of_states[id(rise)] if self._of_states else self._trend
        return trend.applied(problem)


def uncredited_relief(dam: Dam) -> list[str]:
    """Return the monoliths with drains or a grout curtain that the model does not credit."""
    names = []
    for name, index in dam.monoliths.items():
        if not all(line.monitored for line in relief_keys(dam.spec.monoliths[index])):
            names.append(name)
    return names


def situations_under(dam: Dam, load: CarriedLoad, path: KeyPath) -> Sequence[SituationSpec]:
    """Return the situations of the day on which a load was carried: the one named `CARRIED`."""
    error = dam.case.error
    if load.situation:
        raise error([*path, "situation"], "in a dam case, give water_level or variables instead")
    if load.water_level and dam.spec.water.tailwater_rating and not load.tailwater_level:
        raise error(path, "the tailwater rises with floods, so give the tailwater_level of that day too")
    if FLOOD_RISE in load.variables:
        raise error([*path, "variables", FLOOD_RISE], "give the flood as water_level")
    keys: dict[str, Any] = {
        "ice": "ice_load" in load.variables,
        "earthquake": ACCELERATION in load.variables and dam.situations.earthquake is not None,
        "variables": load.variables,
    }
    if load.water_level:
        keys["water_level"] = load.water_level
    if load.tailwater_level:
        keys["tailwater_level"] = load.tailwater_level
    if load.gates:
        keys["gates"] = load.gates
    kind = with_keys(SituationSpec, dam.parts, "situation_keys")
    return [kind(name=CARRIED, occurrence=1.0, **keys)]
