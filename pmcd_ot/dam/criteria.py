"""Deterministic checks against a set of criteria."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue.priors import ice_thickness
from pmcd_ot.dam.failure_modes import sliding
from pmcd_ot.dam.keys import LOAD_CLASSES
from pmcd_ot.dam.loads.ice import IceKeys
from pmcd_ot.dam.loads.water import FLOOD_RISE
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import (
    warning,
)
from pmcd_ot.mechanics.equilibrium import sliding_forces, tipping_moments

# A dam sized to just meet a criterion must not miss it by rounding.
ROUNDING = 1e-9
BUTTRESS_CRITERIA = warning(
    "The deterministic criteria are those of gravity dams; on a buttress the middle third does not rule out "
    "tension. β is not affected."
)


class Criterion(NamedTuple):
    """One figure with its limits. `met` is None where it has none."""

    quantity: str
    value: float
    least: float | None
    most: float | None
    met: bool | None
    values_used: str


def _values(built: MonolithModel, criteria: Mapping[str, Any]) -> tuple[dict[str, Real], str] | None:
    """Mean values, except where deterministic practice has a value of its own; and the words for it."""
    monolith, model = built.monolith, built.model
    values, words = dict(model.means), ["mean values"]
    if all(model.by_name[name].is_random for name in ("uplift_force_factor", "uplift_moment_factor")):
        values |= {"uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}
        words.append("C = C_m = 1")
    if monolith.situation.ice != "none" and (ice := monolith.keys(IceKeys).ice):
        if ice.design_load is not None:
            values["ice_load"] = ice.design_load
        elif criteria["ice"] and model.by_name["ice_load"].is_random:
            thickness = ice_thickness(monolith.catalogue, ice.region, ice.thickness)
            row = int(np.searchsorted(criteria["ice_thickness"], thickness - ROUNDING))
            values["ice_load"] = criteria["ice"][min(row, len(criteria["ice"]) - 1)]
        words.append(f"ice {values['ice_load']:.0f} kN/m")
    if monolith.situation.water == "flood":
        if (
            monolith.flood is None
            or monolith.flood.law is None
            or (monolith.situation.band and monolith.situation.band.lower)
        ):
            return None
        values[FLOOD_RISE] = monolith.flood.design_rise
        words.append(f"design flood level {monolith.dam.water.retention_level + values[FLOOD_RISE]:.2f} m")
    if criteria["friction_divisor"] != 1:
        words.append(f"sliding resistance divided by {criteria['friction_divisor']:g}")
    return values, ", ".join(words)


def deterministic_checks(built: MonolithModel, name: str) -> Iterator[Criterion]:
    """Four figures of the base, each with its criterion where the set has one for this load class."""
    monolith = built.monolith
    criteria = monolith.catalogue["criteria"].row(name)
    if (chosen := _values(built, criteria)) is None:
        return
    statics, column = built.planes[BASE].statics(chosen[0]), LOAD_CLASSES.index(monolith.situation.load_class)
    limit = {key: criteria[key][column] or None for key in ("shear_ratio", "sliding", "overturning", "resultant")}
    with np.errstate(all="ignore"):
        normal, shear = sliding_forces(statics)
        position = statics.moment / statics.normal / statics.base.length if statics.normal > 0 else -np.inf
        tipping = np.fmin(*(np.divide(*tipping_moments(statics, 0.0, upstream)) for upstream in (False, True)))
        rows = [
            ("shear_ratio", shear / normal if normal > 0 else np.inf, None, limit["shear_ratio"]),
            ("sliding", np.divide(*sliding.balance(statics)) / criteria["friction_divisor"], limit["sliding"], None),
            ("overturning", tipping, limit["overturning"], None),
            ("resultant", position, limit["resultant"], limit["resultant"] and 1 - limit["resultant"]),
        ]
    for quantity, value, least, most in rows:
        met = bool((least is None or value >= least - ROUNDING) and (most is None or value <= most + ROUNDING))
        yield Criterion(quantity, float(value), least, most, met if least or most else None, chosen[1])
