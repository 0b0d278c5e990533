"""Cohesion in the contact (PMCD eq. PI.7-3), which the modes `sliding` and `shear` count where it is given."""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter
from typing import Annotated

from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity, Share
from pmcd_ot.dam.failure_modes.sliding import degrees_for_tangent
from pmcd_ot.dam.keys import DamSpec
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import Part
from pmcd_ot.dam.shares import declare_share
from pmcd_ot.dam.trial import Modes, Trial, Twin, harms, helps
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import failure_modes as codes
from pmcd_ot.notices.codes.loads import BOND_AFTER_EARTHQUAKE
from pmcd_ot.reading.schema import Spec, choice
from pmcd_ot.reading.text import fold


class BondSpec(Spec):
    cohesion: Quantity
    """The cohesion of the bonded contact, in kPa."""
    tan_internal_friction: Quantity | None = None
    """The tangent of the bond's internal friction angle; by default that of the monolith's measured `friction_angle`,
    or else the basic friction."""
    share: Share = 1.0
    """The bonded share of the contact, from 0 to 1. It may be a distribution, which is normal by default."""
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
    # The space keeps this name apart from any variable of the user's.
    monolith.derived["bond cohesion"] = itemgetter("cohesion")
    given = bond.share if "share" in bond.model_fields_set else None
    monolith.derived["bonded_share"] = declare_share(monolith, "bond.share", given, monolith.at("bond", "share")).of
    monolith.fix("bond_in_series", bond.system == "series")
    if bond.tan_internal_friction:
        at = monolith.at("bond", "tan_internal_friction")
        monolith.declare("tan_internal_friction", Prior({"distribution": "normal"}), bond.tan_internal_friction, at)
    else:
        monolith.derived["tan_internal_friction"] = itemgetter("plain friction")


def _checks_sliding(dam: DamSpec) -> bool:
    """Return whether the mode `sliding` is assessed, or gives a factor of safety to the deterministic checks."""
    return not dam.limit_states or "sliding" in map(fold, dam.limit_states) or bool(dam.criteria)


def _counts_a_bond(monolith: MonolithInSituation, statics: Statics) -> bool:
    """Return whether a bond in the contact or in a lift joint adds any strength."""
    bond = monolith.keys(BondKeys).bond
    joints = enumerate(monolith.spec.lift_joints, 1)
    cohesions = [f"lift_joint_{number}_cohesion" for number, joint in joints if joint.cohesion]
    if bond and statics.values["bonded_share"] > 0:
        if bond.tan_internal_friction:  # only an intact bond has this friction
            return True
        cohesions.append("cohesion")
    return any(monolith.variables[name].is_random or statics.values[name] > 0 for name in cohesions)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    bond = monolith.keys(BondKeys).bond
    if _counts_a_bond(monolith, statics):
        yield codes.COHESION_COUNTED()
        if statics.monolith.shaken:
            yield BOND_AFTER_EARTHQUAKE().at(situations=monolith.situation.name)
    if bond is None:
        return
    if bond.tan_internal_friction:
        yield from degrees_for_tangent(statics.values, "tan_internal_friction")
    if bond.system == "series":
        yield codes.BOND_IN_SERIES() if _checks_sliding(monolith.dam) else codes.UNUSED_BOND_SYSTEM(name="bond.system")


PART = Part(name="bond", clause="PI.7-3", monolith_keys=BondKeys, declare=declare, caveats=caveats, order=12)


TRIALS = (
    Trial(
        "bond",
        lambda dam: {"bond": {"cohesion": {"mean": 300.0, "cov": 0.4}, "tan_internal_friction": 0.8, "share": 0.7}},
        {
            "bond.cohesion": helps(Modes.SLIDING),
            "bond.tan_internal_friction": helps(Modes.SLIDING),
            "bond.share": helps(Modes.SLIDING),
            "bond.system": harms(Modes.SLIDING, to="series"),
        },
        twins=(Twin("a bond of next to no cohesion", lambda dam: {"bond": {"cohesion": 1e-6}}),),
    ),
    Trial(
        "random bond",
        lambda dam: {"bond": {"cohesion": 300.0, "share": {"mean": 0.6, "sd": 0.2}}},
        {"bond.share.mean": helps(Modes.SLIDING)},
    ),
)
