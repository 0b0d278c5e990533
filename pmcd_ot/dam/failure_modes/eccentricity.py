"""The Norwegian alternative to overturning: the resultant comes too near an end of the base."""

from __future__ import annotations

from pmcd_ot.arrays import Real
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.dam.trial import Modes, Trial
from pmcd_ot.mechanics.equilibrium import tipping_balance
from pmcd_ot.mechanics.statics import Statics


def declare(monolith: MonolithInSituation) -> None:
    monolith.fix("least_eccentricity", monolith.catalogue["eccentricity"]["share"])


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the moments [kNm] about a point at a set share of the base from its end. Bolts do not count."""
    least = statics.values["least_eccentricity"] * statics.base.length
    statics.noted("least distance from the edge [m]", least)
    return tipping_balance(statics, (least, least), statics.normal, passive=False)


PART = FailureMode(
    name="eccentricity",
    clause="Hovde et al., section 4.1",
    formula="M − N′ B/24",
    balance=balance,
    declare=declare,
    default=False,
    extension=True,
    on_lift_joints=True,
    order=15,
)


TRIALS = (Trial("eccentricity", family=Modes.TIPPING),)
