"""Tension at the heel by Navier's formula, the substitute limit state of PMCD I:7.2.3."""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.dam.trial import Modes, Trial
from pmcd_ot.mechanics.equilibrium import MEAN_STRESS, SECOND_MARGIN_WEIGHT
from pmcd_ot.mechanics.statics import Statics


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the stress [kPa] at the heel. Under a push upstream the toe is the edge that lifts, and it counts too."""
    footprint = statics.footprint
    area, centroid, inertia = footprint.section
    normal, moment = statics.uncracked()
    # The table of loads has the uplift under any crack, so these two take its place.
    statics.noted("uplift on the uncracked base [kN]", statics.applied.normal(statics.base) - normal)
    statics.noted("its moment about the toe [kNm]", statics.applied.moment - moment)
    mean = statics.noted("N′ uncracked [kN]", normal) / statics.noted("A [m²]", area)
    statics.noted("M about the centroid [kNm]", normal * centroid - moment)
    statics.noted("W [m³]", inertia / (footprint.length - centroid))
    stress = footprint.stress(normal, moment, footprint.length)
    if statics.is_elastic:
        statics.noted("stress under a rigid body [kPa]", stress)
        stress = statics.noted("stress under the elastic section [kPa]", statics.heel_stress)
    if statics.monolith.pushed_upstream:
        at_toe = statics.edge_stress(at_toe=True, about_heel=True)
        stress = np.minimum(stress, statics.noted("stress at the toe [kPa]", at_toe))
    # A monolith that floats has failed, whatever the stress at its heel is.
    return np.minimum(stress, SECOND_MARGIN_WEIGHT * statics.noted(MEAN_STRESS, mean)), 0.0


PART = FailureMode(
    name="heel_stress",
    clause="PI.7-13",
    formula="N′/A − M/W on the uncracked base",
    balance=balance,
    target_entry="heel_stress_target",
    ultimate=False,
    feels_crack="fixed",
    order=13,
)


TRIALS = (Trial("heel stress", family=Modes.HEEL),)
