"""A dam through its years of service: floods that grow, and loads that it has carried."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array, Real
from pmcd_ot.catalogue.service import CARRIED, CarriedLoad, ServiceKeys, present_year
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.design_situations import EARTHQUAKE
from pmcd_ot.dam.keys import SituationSpec, keys_of
from pmcd_ot.dam.monolith import ACCELERATION, Situation
from pmcd_ot.dam.part import with_keys
from pmcd_ot.dam.uplift.keys import SituationUpliftKeys
from pmcd_ot.dam.uplift.relief import relief_keys
from pmcd_ot.hazards.flood_trend import FLOOD_RISE, MEAN_RISE_GROWTH, FloodTrend
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Marginal
from pmcd_ot.reliability.problem import Problem

# The rows of Table PI-7-1 that a dam in service has surely met. It may never have had stop logs or failed drains.
USUAL_ROWS = ("1", "4.1", "4.2")
LEVELS = ("water_level", "tailwater_level")


def is_met_in_service(situation: Situation) -> bool:
    """Return whether every dam in service has been exposed to this situation."""
    return situation.row in USUAL_ROWS and situation.drains


class FloodYears:
    """The floods of a dam in other years than the one that it is assessed for."""

    def __init__(self, dam: Dam) -> None:
        self._dam = dam
        self._present = present_year(keys_of(dam.spec, ServiceKeys))
        self._trend = None
        own_cracks = [situation.spec.crack for situation in dam.situations.assessed.values()]
        self._holds_mean_cracks = "at_mean" in [*own_cracks, *(monolith.crack for monolith in dam.spec.monoliths)]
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
        return trend.applied(problem, with_mean=self._holds_mean_cracks)

    def mean_growth(self, rise: Marginal, year: float) -> Real:
        """Return how much higher [m] the mean of this rise is in a year of service than in the present one."""
        if self._trend is None:
            return 0.0
        return self._of_states.get(id(rise), self._trend).mean_growth(year)


def uncredited_relief(dam: Dam) -> list[str]:
    """Return the monoliths with drains or a grout curtain that the model does not credit."""
    names = []
    for name, index in dam.monoliths.items():
        if not all(line.monitored for line in relief_keys(dam.spec.monoliths[index])):
            names.append(name)
    return names


def _kinds_of_load(dam: Dam, load: CarriedLoad) -> set[str]:
    kinds = set()
    if "ice_load" in load.variables:
        kinds.add("ice")
    if ACCELERATION in load.variables and dam.situations.earthquake is not None:
        kinds.add("earthquake")
    if level := load.water_level:
        centre = level.mean if level.value is None else level.value
        if centre is None or centre > dam.spec.water.retention_level:
            kinds.add("high water")
    return kinds


def _kinds_in(situation: Situation) -> set[str]:
    acts = {
        "ice": situation.ice != "none",
        "earthquake": situation.earthquake,
        "high water": situation.water != "retention",
    }
    return {kind for kind, does_act in acts.items() if does_act}


def _is_usual(situation: Situation) -> bool:
    """Return whether a situation is the ordinary one for its kind of load."""
    return is_met_in_service(situation) or situation.row == EARTHQUAKE


def nearest_situation(dam: Dam, load: CarriedLoad) -> Situation:
    """Return the assessed situation that is most like the day on which a load was carried."""
    carried = _kinds_of_load(dam, load)

    def distance(situation: Situation) -> tuple[bool, int, bool, int]:
        kinds = _kinds_in(situation)
        differs_in_shaking = "earthquake" in kinds ^ carried
        return differs_in_shaking, len(carried - kinds), not _is_usual(situation), len(kinds - carried)

    return min(dam.situations.assessed.values(), key=distance)


def same_situation(dam: Dam, load: CarriedLoad) -> Situation | None:
    """Return the ordinary situation that has just the kinds of load that were carried, if one is assessed."""
    situation = nearest_situation(dam, load)
    return situation if _is_usual(situation) and _kinds_of_load(dam, load) == _kinds_in(situation) else None


def _keys_of_plugins(dam: Dam, load: CarriedLoad) -> dict[str, Any]:
    """Return what that situation states under the keys that plug-ins add."""
    situation = same_situation(dam, load)
    if situation is None:
        return {}
    names = {
        name for part in dam.parts if part.plugin and part.situation_keys for name in part.situation_keys.model_fields
    }
    return {name: getattr(situation.spec, name) for name in names & situation.spec.model_fields_set}


def _keys_from_situation(dam: Dam, load: CarriedLoad) -> dict[str, Any]:
    """Return the keys that a carried load takes over, so that one model judges both the past and the future."""
    situation = nearest_situation(dam, load)
    keys: dict[str, Any] = {"variables": load.variables}
    if situation.spec.crack is not None:
        keys["crack"] = situation.spec.crack
    # What is stated for another kind of load, or for a rare state of the dam, did not hold on that day.
    if _is_usual(situation) and _kinds_of_load(dam, load) <= _kinds_in(situation):
        stated = {name: own for name, own in situation.spec.variables.items() if name not in LEVELS}
        keys["variables"] = load.variables_over(stated)
        if diagram := keys_of(situation.spec, SituationUpliftKeys).uplift_diagram:
            keys["uplift_diagram"] = diagram
    return keys


def hold_mean_cracks(carried: Dam, dam: Dam, floods: FloodYears, load: CarriedLoad) -> None:
    """Give the dam under a carried load the cracks that `at_mean` holds in the nearest situation.

    A crack at the carried load itself would be one that the years ahead never get under that load. The past would then
    be judged more severely than the future, and give too much credit.
    """
    situation = nearest_situation(dam, load)
    for monolith in dam.monoliths:
        usual = dam.model(monolith, situation.name)
        if usual.crack != "at_mean":
            continue
        for state in carried.model(monolith, CARRIED).states:
            other = usual.in_state(state.gates.words if state.gates else None)
            time: dict[str, Real] = {YEAR: float(load.year)}
            if rise := other.model.by_name.get(FLOOD_RISE):
                time[MEAN_RISE_GROWTH] = floods.mean_growth(rise.marginal, float(load.year))
            state.hold_cracks_of(other, time)


def situations_under(dam: Dam, load: CarriedLoad, path: KeyPath) -> Sequence[SituationSpec]:
    """Return the situations of the day on which a load was carried: the one named `CARRIED`."""
    error = dam.case.error
    if load.situation:
        raise error([*path, "situation"], "in a dam case, give water_level or variables instead")
    if load.water_level and dam.spec.water.tailwater_rating and not load.tailwater_level:
        raise error(path, "the tailwater rises with floods, so give the tailwater_level of that day too")
    if FLOOD_RISE in load.variables:
        raise error([*path, "variables", FLOOD_RISE], "give the flood as water_level")
    kinds = _kinds_of_load(dam, load)
    keys = _keys_from_situation(dam, load)
    keys["ice"] = "ice" in kinds
    keys["earthquake"] = "earthquake" in kinds
    if load.water_level:
        keys["water_level"] = load.water_level
    if load.tailwater_level:
        keys["tailwater_level"] = load.tailwater_level
    if load.gates:
        keys["gates"] = load.gates
    kind = with_keys(SituationSpec, dam.parts, "situation_keys")
    # The situation's keys are checked already, and may have another form than a file gives them.
    checked = {"uplift_diagram": keys.pop("uplift_diagram")} if "uplift_diagram" in keys else {}
    checked |= _keys_of_plugins(dam, load)
    return [kind(name=CARRIED, occurrence=1.0, **keys).model_copy(update=checked)]
