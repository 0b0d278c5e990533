"""Adjusted overturning: tipping about the end of the crushed zone (PMCD I:7.2.2)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pmcd_ot.arrays import Real, plus
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import Caveat, FailureMode, assumption
from pmcd_ot.mechanics.equilibrium import (
    KILOPASCAL,
    crushed_length,
    tipping_balance,
)
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import (
    Spec,
)


class StrengthKeys(Spec):
    rock_strength: Quantity | None = None
    """The compressive strength of the rock mass in MPa; by default 20."""


def declare(monolith: MonolithInSituation) -> None:
    concrete, where = monolith.concrete, [*(monolith.at() if monolith.spec.concrete else []), "concrete", "cement"]
    details = concrete.characteristic_strength, concrete.cov, concrete.age, concrete.cement
    monolith.declare("concrete_strength", monolith.looked_up(where, priors.concrete_strength, *details))
    rock = from_entry(monolith.catalogue["rock_strength"], binding=False)
    monolith.declare("rock_strength", rock, monolith.keys(StrengthKeys).rock_strength, monolith.at("rock_strength"))
    # A misspelt rock type is an error even where no weight of rock is needed.
    monolith.looked_up(monolith.at("rock_type"), priors.rock_unit_weight, monolith.spec.rock_type)


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the resisting and the driving moment [kNm] (eq. PI.7-12)."""
    values, footprint = statics.values, statics.footprint
    normal = plus(statics.normal, statics.passive.normal(statics.base))
    strength = KILOPASCAL * np.minimum(values["concrete_strength"], values["rock_strength"])
    at_toe = crushed_length(normal, strength, footprint)
    at_heel = at_toe if footprint.is_rectangle else crushed_length(normal, strength, footprint.mirrored)
    upstream = statics.monolith.tips_upstream
    statics.noted(f"crushed length a{' at the heel' * upstream} [m]", at_heel if upstream else at_toe)
    return tipping_balance(statics, (at_toe, at_heel), normal, passive=True)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    if monolith.variables["rock_strength"].origin == monolith.catalogue["rock_strength"].origin:
        yield assumption(f"No rock strength is given, so it is taken as {statics.values['rock_strength']:g} MPa.")
    if monolith.concrete.characteristic_strength is None:
        strength = monolith.catalogue["concrete_strength"]["assumed_characteristic"]
        yield assumption(f"No concrete class is given, so its characteristic strength is taken as {strength:g} MPa.")


PART = FailureMode(
    name="overturning",
    clause="PI.7-5, PI.7-12",
    formula="M − N′ a, with M about the edge that it tips over and a the crushed length",
    balance=balance,
    monolith_keys=StrengthKeys,
    declare=declare,
    caveats=caveats,
    on_lift_joints=True,
    order=11,
)
