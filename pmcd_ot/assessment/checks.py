"""Deterministic checks against a set of criteria."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pmcd_ot.assessment.records import Check
from pmcd_ot.assessment.structure import BASE, Structure
from pmcd_ot.assessment.water import FLOOD_RISE
from pmcd_ot.case.dam_spec import LOAD_CLASSES
from pmcd_ot.catalogue.priors import ice_thickness
from pmcd_ot.mechanics.limit_states import sliding, sliding_forces, tipping_moments

# A dam sized to just meet a criterion must not miss it by rounding.
ROUNDING = 1e-9


def _values(structure: Structure, criteria: Mapping[str, Any]) -> tuple[dict[str, float], str] | None:
    """Mean values, except where deterministic practice has a value of its own; and the words for it."""
    site, model = structure.site, structure.model
    values, words = dict(model.means), ["mean values"]
    if all(model.by_name[name].is_random for name in ("uplift_force_factor", "uplift_moment_factor")):
        values |= {"uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}
        words.append("C = C_m = 1")
    if site.situation.ice != "none" and site.dam.ice:
        if site.dam.ice.design_load is not None:
            values["ice_load"] = site.dam.ice.design_load
        elif criteria["ice"] and model.by_name["ice_load"].is_random:
            thickness = ice_thickness(site.catalogue, site.dam.ice.region, site.dam.ice.thickness)
            row = int(np.searchsorted(criteria["ice_thickness"], thickness - ROUNDING))
            values["ice_load"] = criteria["ice"][min(row, len(criteria["ice"]) - 1)]
        words.append(f"ice {values['ice_load']:.0f} kN/m")
    if site.situation.water == "flood":
        if site.flood is None or site.flood.law is None or (site.situation.band and site.situation.band.lower):
            return None
        values[FLOOD_RISE] = site.flood.design_rise
        words.append(f"design flood level {site.dam.water.retention_level + values[FLOOD_RISE]:.2f} m")
    if criteria["friction_divisor"] != 1:
        words.append(f"sliding resistance divided by {criteria['friction_divisor']:g}")
    return values, ", ".join(words)


def deterministic_checks(structure: Structure, name: str) -> Iterator[Check]:
    """Four figures of the base, each with its criterion where the set has one for this load class."""
    site = structure.site
    criteria = site.catalogue["criteria"].row(name)
    if (chosen := _values(structure, criteria)) is None:
        return
    statics, column = structure.planes[BASE].statics(chosen[0]), LOAD_CLASSES.index(site.situation.load_class)
    limit = {key: criteria[key][column] or None for key in ("shear_ratio", "sliding", "overturning", "resultant")}
    with np.errstate(all="ignore"):
        normal, shear = sliding_forces(statics)
        position = statics.moment / statics.normal / statics.base.length if statics.normal > 0 else -np.inf
        tipping = np.fmin(*(np.divide(*tipping_moments(statics, 0.0, upstream)) for upstream in (False, True)))
        rows = [
            ("shear_ratio", shear / normal if normal > 0 else np.inf, None, limit["shear_ratio"]),
            ("sliding", np.divide(*sliding(statics)) / criteria["friction_divisor"], limit["sliding"], None),
            ("overturning", tipping, limit["overturning"], None),
            ("resultant", position, limit["resultant"], limit["resultant"] and 1 - limit["resultant"]),
        ]
    for quantity, value, least, most in rows:
        met = bool((least is None or value >= least - ROUNDING) and (most is None or value <= most + ROUNDING))
        yield Check(
            monolith=site.name,
            situation=site.situation.name,
            criteria=site.catalogue["criteria"].key(name),
            quantity=quantity,
            value=float(value),
            least=least,
            most=most,
            met=met if least or most else None,
            values_used=chosen[1],
        )
