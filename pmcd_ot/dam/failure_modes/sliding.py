"""Sliding in the contact (PMCD I:7.2.3), with the friction of III:3."""

from __future__ import annotations

import math
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import DamSpec
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.dam.trial import Modes, Trial, harms, helps
from pmcd_ot.mechanics.equilibrium import bond_forces, friction_force, sliding_forces, tangent, total_friction
from pmcd_ot.mechanics.slip import Mechanism, mechanism
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import failure_modes as codes
from pmcd_ot.reading.schema import Spec, Text
from pmcd_ot.reading.text import fold

# No friction has a tangent above this, which is that of 76°.
STEEPEST_TANGENT = 4.0


class ContactKeys(Spec):
    contact: Text | None = None
    """The rock's surface, which sets the dilation: `blasted` or `smooth`. Left out, it is smooth, with a warning."""
    friction_angle: Quantity | None = None
    """The measured total friction angle of the contact in degrees, such as `{mean: 46, sd: 3}`. It replaces the basic
    friction and the dilation."""


def declare(monolith: MonolithInSituation) -> None:
    spec = monolith.keys(ContactKeys)
    derived = monolith.derived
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
    if "bond cohesion" not in values:
        return resistance, shear
    bond_normal, added_shear = bond_forces(statics)
    cohesion = np.maximum(values["bond cohesion"], 0.0) * statics.noted("compressed area [m²]", statics.compressed_area)
    internal_friction = friction_force(bond_normal, values["tan_internal_friction"])
    bond = statics.noted("bonded resistance [kN]", values["bonded_share"] * (cohesion + internal_friction))
    bonded = bond + added_shear
    return np.where(values["bond_in_series"], np.minimum(bonded, resistance), np.maximum(bonded, resistance)), shear


def degrees_for_tangent(means: Values, name: str) -> Iterator[Notice]:
    """Yield a doubt if the mean of the variable `name` is too great for the tangent of a friction angle."""
    mean = float(means[name])
    if mean > STEEPEST_TANGENT:
        yield codes.DEGREES_FOR_TANGENT(name=name, tangent=mean, angle=math.degrees(math.atan(mean)))


def _assesses_sliding(dam: DamSpec) -> bool:
    """Return whether a limit state of the case is taken on the plane of sliding."""
    return not dam.limit_states or any(fold(name) in ("sliding", "shear") for name in dam.limit_states)


def _way_of_sliding(found: Mechanism) -> Notice:
    if not found.contacts:
        return codes.SLIDES_ON_CREDITED_SLOPE(slope=found.slope)
    first, second = found.contacts
    if first.slope == second.slope:
        return codes.SLIDES_ON_ONE_FACET(start=first.point[0], end=second.point[0], slope=found.slope)
    return codes.SLIDES_ON_TWO_FACETS(
        first_x=first.point[0],
        first_slope=math.degrees(first.slope),
        second_x=second.point[0],
        second_slope=math.degrees(second.slope),
        slope=found.slope,
    )


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    if _assesses_sliding(monolith.dam) and (found := mechanism(statics)):
        yield _way_of_sliding(found).at(situations=monolith.situation.name)
    means = statics.values
    for number in range(1, len(monolith.spec.lift_joints) + 1):
        yield from degrees_for_tangent(means, f"lift_joint_{number}_tan_friction")
    spec = monolith.keys(ContactKeys)
    if spec.friction_angle:
        name = "total_friction_angle"
        is_from_tests = monolith.declarations[name].is_tested and not monolith.variables[name].departs
        yield codes.TESTED_FRICTION_ANGLE() if is_from_tests else codes.TOTAL_FRICTION_ANGLE()
        return
    basic = math.degrees(math.atan(means["tan_basic_friction"]))
    dilation = math.degrees(math.atan(means["tan_dilation"]))
    if basic > monolith.catalogue["basic_friction_limit"]["angle"] and dilation > 0:
        yield codes.BASIC_FRICTION_HIGH(name="tan_basic_friction", basic=basic, dilation=dilation)
    else:
        yield from degrees_for_tangent(means, "tan_basic_friction")
    yield from degrees_for_tangent(means, "tan_dilation")
    if spec.contact is None and not monolith.variables["tan_dilation"].stated:
        yield codes.NO_CONTACT()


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


TRIALS = (
    Trial(
        "blasted contact",
        lambda dam: {"contact": "blasted"},
        {"contact": harms(Modes.SLIDING, to="smooth")},
        family=Modes.SLIDING,
    ),
    Trial(
        "measured friction",
        lambda dam: {"friction_angle": {"mean": 42.0, "sd": 3.0}},
        {"friction_angle": helps(Modes.SLIDING)},
    ),
)
