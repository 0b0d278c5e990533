"""Deterministic checks against a set of criteria."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue.priors import ice_thickness
from pmcd_ot.dam.failure_modes import sliding
from pmcd_ot.dam.failure_modes.bond import BondKeys
from pmcd_ot.dam.keys import LOAD_CLASSES
from pmcd_ot.dam.loads.ice import IceKeys, IceSpec
from pmcd_ot.dam.monolith import BASE, MonolithInSituation
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.hazards.flood_trend import FLOOD_RISE
from pmcd_ot.mechanics.equilibrium import friction_force, sliding_forces, tipping_moments
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import criteria as codes
from pmcd_ot.reading.text import fold

# A dam sized to just meet a criterion must not miss it by rounding.
ROUNDING = 1e-9
# The loads and the uplift of the checks are those of this set.
HOME_CRITERIA = "ridas"
QUANTITIES = ("shear_ratio", "sliding", "overturning", "resultant")
_USUAL_SCOPE = {"partial": False, "cohesion": "counted"}


class Criterion(NamedTuple):
    """One figure with its limits. `met` is None where it has none."""

    quantity: str
    value: float
    least: float | None
    most: float | None
    met: bool | None
    values_used: str


def _criteria_of(monolith: MonolithInSituation, name: str) -> dict[str, Any]:
    """Return a row of the catalogue's `criteria`, with its row of `criteria_scope`."""
    scopes = {fold(key): row for key, row in monolith.catalogue["criteria_scope"].data.items()}
    return {**monolith.catalogue["criteria"].row(name), **scopes.get(fold(name), _USUAL_SCOPE)}


def criteria_caveats(monolith: MonolithInSituation, name: str) -> Iterator[Notice]:
    """Yield what the checks against the set `name` do not cover in this monolith and situation."""
    criteria = _criteria_of(monolith, name)
    name = monolith.catalogue["criteria"].key(name)
    if name != HOME_CRITERIA:
        yield codes.CRITERIA_LIMITS_ONLY(criteria=name)
    load_class = monolith.situation.load_class
    column = LOAD_CLASSES.index(load_class)
    if criteria["partial"] and not any(criteria[quantity][column] for quantity in QUANTITIES):
        yield codes.CRITERIA_LACK_CLASS(criteria=name, load_class=load_class)
    if criteria["cohesion"] == "expected" and not monolith.keys(BondKeys).bond:
        yield codes.CRITERIA_EXPECT_COHESION(criteria=name)


def _design_ice_load(built: MonolithModel, ice: IceSpec, criteria: Mapping[str, Any]) -> Real:
    """Return the ice load [kN/m]: the case's own, or that of the criteria for this thickness, or the mean."""
    if ice.design_load is not None:
        return ice.design_load
    loads = criteria["ice"]
    if not loads or not built.model.by_name["ice_load"].is_random:
        return built.model.means["ice_load"]
    thickness = ice_thickness(built.monolith.catalogue, ice.region, ice.thickness)
    row = int(np.searchsorted(criteria["ice_thickness"], thickness - ROUNDING))
    return loads[min(row, len(loads) - 1)]


def _design_rise(monolith: MonolithInSituation) -> float | None:
    """Return the rise [m] in the design flood. Of the bands and states of a flood, only the usual is checked."""
    flood = monolith.flood
    band = monolith.situation.band
    if flood is None or flood.law is None or (band and not band.is_usual):
        return None
    return flood.design_rise


def _values(built: MonolithModel, criteria: Mapping[str, Any]) -> tuple[dict[str, Real], str] | None:
    """Mean values, except where deterministic practice has a value of its own; and the words for it."""
    monolith = built.monolith
    values = dict(built.model.means)
    words = ["mean values"]
    if all(built.model.by_name[name].is_random for name in ("uplift_force_factor", "uplift_moment_factor")):
        values |= {"uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}
        words.append("C = C_m = 1")
    ice = monolith.keys(IceKeys).ice
    if ice and monolith.has_ice:
        values["ice_load"] = _design_ice_load(built, ice, criteria)
        words.append(f"ice {values['ice_load']:.0f} kN/m")
    if monolith.situation.water == "flood":
        rise = _design_rise(monolith)
        if rise is None:
            return None
        values[FLOOD_RISE] = rise
        words.append(f"design flood level {monolith.dam.water.retention_level + rise:.2f} m")
    if built.gates:
        words.append(f"gates {built.gates.words}")
    if criteria["friction_divisor"] != 1:
        words.append(f"sliding resistance divided by {criteria['friction_divisor']:g}")
    if criteria["cohesion"] == "ignored" and monolith.keys(BondKeys).bond:
        words.append("no cohesion")
    return values, ", ".join(words)


def _figures(statics: Statics, criteria: Mapping[str, Any]) -> dict[str, Real]:
    """Return H/N′, the two factors of safety, and the resultant's distance from the toe as a share of the base."""
    normal, shear = sliding_forces(statics)
    resistance, action = sliding.balance(statics)
    if criteria["cohesion"] == "ignored":
        resistance = friction_force(normal, statics.values["contact friction"])
    downstream = np.divide(*tipping_moments(statics, 0.0, upstream=False))
    upstream = np.divide(*tipping_moments(statics, 0.0, upstream=True))
    return {
        "shear_ratio": shear / normal if normal > 0 else np.inf,
        "sliding": np.divide(resistance, action) / criteria["friction_divisor"],
        "overturning": np.fmin(downstream, upstream),
        "resultant": statics.moment / statics.normal / statics.base.length if statics.normal > 0 else -np.inf,
    }


def _bounds(quantity: str, limit: float) -> tuple[float | None, float | None]:
    """Return the least and the greatest value that a criterion allows. A limit of 0 stands for no criterion."""
    if not limit:
        return None, None
    if quantity == "shear_ratio":
        return None, limit
    if quantity == "resultant":
        return limit, 1 - limit
    return limit, None


def _is_met(value: float, least: float | None, most: float | None) -> bool | None:
    if least is None and most is None:
        return None
    high_enough = least is None or value >= least - ROUNDING
    low_enough = most is None or value <= most + ROUNDING
    return high_enough and low_enough


def _favour(check: Criterion) -> float:
    """Return a number that is the lower, the less favourable the figure is."""
    if check.quantity == "shear_ratio":
        return -check.value
    if check.quantity == "resultant":
        return -abs(check.value - 0.5)
    return check.value


def deterministic_checks(built: MonolithModel, name: str) -> Iterator[Criterion]:
    """Yield four figures of the base, each with its criterion where the set `name` has one for this load class.

    Where gates may be open or closed, each figure is that of the state in which it is least favourable.
    """
    for alike in zip(*(_checks_in_state(state, name) for state in built.states), strict=True):
        yield min(alike, key=lambda check: (check.met is not False, _favour(check)))


def _checks_in_state(built: MonolithModel, name: str) -> Iterator[Criterion]:
    criteria = _criteria_of(built.monolith, name)
    chosen = _values(built, criteria)
    if chosen is None:
        return
    values, words = chosen
    with np.errstate(all="ignore"):
        figures = _figures(built.planes[BASE].statics(values), criteria)
    column = LOAD_CLASSES.index(built.monolith.situation.load_class)
    for quantity, figure in figures.items():
        value = float(figure)
        least, most = _bounds(quantity, criteria[quantity][column])
        yield Criterion(quantity, value, least, most, _is_met(value, least, most), words)
