"""The Norwegian alternative to sliding."""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.dam.trial import Modes, Trial
from pmcd_ot.mechanics.equilibrium import friction_force, sliding_forces
from pmcd_ot.mechanics.statics import Statics


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the sum of friction without dilation, cohesion and bolts; and the shear force [kN]."""
    values = statics.values
    normal, action = sliding_forces(statics)
    resistance = friction_force(normal, values["plain friction"])
    if "bond cohesion" in values:
        resistance = (
            resistance + np.maximum(values["bond cohesion"], 0.0) * values["bonded_share"] * statics.compressed_area
        )
    return resistance, action


PART = FailureMode(
    name="shear",
    clause="Hovde et al., eq. 5",
    formula="μ (N′ + bolts) + c A − H",
    balance=balance,
    default=False,
    extension=True,
    on_lift_joints=True,
    order=16,
)


TRIALS = (Trial("shear", family=Modes.SLIDING),)
