"""Cohesion in the contact (PMCD eq. PI.7-3), which the modes `sliding` and `shear` count where it is given."""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter
from typing import Annotated

from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import Caveat, Part, departure
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import (
    Fraction,
    Spec,
    choice,
)


class BondSpec(Spec):
    cohesion: Quantity
    """The cohesion of the bonded contact, in kPa."""
    tan_internal_friction: Quantity | None = None
    """The tangent of the bond's internal friction angle; by default the basic friction."""
    share: Fraction = 1.0
    """The bonded share of the contact."""
    system: Annotated[str, choice("parallel", "series")] = "parallel"
    """With `parallel`, sliding needs both the bonded and the unbonded contact to fail. With `series`, either is enough,
    as eq. PI.7-10 is printed."""


class BondKeys(Spec):
    bond: BondSpec | None = None
    """A bond between concrete and rock. Without it, no cohesion is counted."""


def declare(monolith: MonolithInSituation) -> None:
    if not (bond := monolith.keys(BondKeys).bond):
        return
    monolith.declare(
        "cohesion", Prior({"distribution": "lognormal"}, "kPa"), bond.cohesion, monolith.at("bond", "cohesion")
    )
    monolith.fix("bonded_share", bond.share)
    monolith.fix("bond_in_series", bond.system == "series")
    if bond.tan_internal_friction:
        at = monolith.at("bond", "tan_internal_friction")
        monolith.declare("tan_internal_friction", Prior({"distribution": "normal"}), bond.tan_internal_friction, at)
    else:
        monolith.derived["tan_internal_friction"] = itemgetter("tan_basic_friction")


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    bond = monolith.keys(BondKeys).bond
    if bond or any(joint.cohesion for joint in monolith.spec.lift_joints):
        yield departure("Cohesion is counted; the targets were calibrated without it (III:3).")
    if bond and bond.system == "series":
        yield departure("Sliding fails with either the bonded or the unbonded contact, as eq. PI.7-10 is printed.")


PART = Part(name="bond", clause="PI.7-3", monolith_keys=BondKeys, declare=declare, caveats=caveats, order=12)
