"""Sliding in the contact (PMCD I:7.2.3), with the friction of III:3."""

from __future__ import annotations

import math
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import Caveat, FailureMode, departure, warning
from pmcd_ot.mechanics.equilibrium import (
    friction_force,
    passive_shear,
    sliding_forces,
    tangent,
    total_friction,
)
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import (
    Spec,
    Text,
)


class ContactKeys(Spec):
    contact: Text | None = None
    """The rock's surface, which sets the dilation: `blasted` or `smooth`. Left out, it is smooth, with a warning."""
    friction_angle: Quantity | None = None
    """The measured total friction angle of the contact in degrees, such as `{mean: 46, sd: 3}`. It replaces the basic
    friction and the dilation."""


def declare(monolith: MonolithInSituation) -> None:
    spec, derived = monolith.keys(ContactKeys), monolith.derived
    monolith.declare("tan_basic_friction", from_entry(monolith.catalogue["tan_basic_friction"]))
    dilation = monolith.looked_up(monolith.at("contact"), priors.tan_dilation, spec.contact or "smooth")
    monolith.declare("tan_dilation", dilation)
    # The space keeps these names apart from any variable of the user's.
    derived["contact friction"] = lambda values: total_friction(values["tan_basic_friction"], values["tan_dilation"])
    derived["plain friction"] = itemgetter("tan_basic_friction")
    if spec.friction_angle:
        prior = Prior({"distribution": "normal"}, "degrees")
        name = monolith.declare("total_friction_angle", prior, spec.friction_angle, monolith.at("friction_angle"))
        derived["contact friction"] = derived["plain friction"] = lambda values: tangent(np.radians(values[name]))


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the friction (eq. PI.7-9), or with a bond the greater of that and eq. PI.7-8; and the shear force [kN]."""
    values = statics.values
    normal, shear = sliding_forces(statics)
    friction = statics.noted("tan(φ + i)", values["contact friction"])
    resistance = friction_force(normal, friction)
    if "cohesion" not in values:
        return resistance, shear
    # The bond breaks before anything moves, so passive loads do not help it.
    bonded = np.maximum(values["cohesion"], 0.0) * statics.noted("compressed area [m²]", statics.compressed_area)
    bonded = values["bonded_share"] * (bonded + friction_force(statics.normal, values["tan_internal_friction"]))
    bonded = statics.noted("bonded resistance [kN]", bonded) + passive_shear(statics)
    return np.where(values["bond_in_series"], np.minimum(bonded, resistance), np.maximum(bonded, resistance)), shear


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    spec, catalogue = monolith.keys(ContactKeys), monolith.catalogue
    if spec.friction_angle:
        yield departure("The contact has the case's total friction angle, in place of the basic friction and dilation.")
        return
    basic, dilation = (math.degrees(math.atan(statics.values[name])) for name in ("tan_basic_friction", "tan_dilation"))
    if basic > catalogue["basic_friction_limit"]["angle"] and dilation > 0:
        yield warning(
            f"A basic friction angle of {basic:.0f}° is implausibly high, and {dilation:.0f}° of dilation is added "
            "to it. If tests gave the total angle, give it as the monolith's friction_angle."
        )
    if spec.contact is None and monolith.variables["tan_dilation"].origin == catalogue["contacts"].origin:
        yield warning("No contact is given, so it is taken as smooth (III:3).")


PART = FailureMode(
    name="sliding",
    clause="PI.7-8 to PI.7-11",
    formula="N′ tan(φ + i) − H",
    balance=balance,
    monolith_keys=ContactKeys,
    declare=declare,
    caveats=caveats,
    on_lift_joints=True,
    order=10,
)
