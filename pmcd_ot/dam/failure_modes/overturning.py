"""Adjusted overturning: tipping about the end of the crushed zone (PMCD I:7.2.2)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pmcd_ot.arrays import Real, plus
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import ConcreteSpec
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import AssessedDam, FailureMode
from pmcd_ot.dam.trial import Modes, Trial, helps
from pmcd_ot.mechanics.equilibrium import KILOPASCAL, crushed_length, tipping_balance
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import failure_modes as codes
from pmcd_ot.notices.codes.loads import CONCRETE_REPLACED
from pmcd_ot.reading.schema import Spec


class StrengthKeys(Spec):
    rock_strength: Quantity | None = None
    """The compressive strength of the rock mass in MPa; by default 20."""


def declare(monolith: MonolithInSituation) -> None:
    concrete = monolith.concrete
    owner = monolith.at() if monolith.spec.concrete else []
    details = concrete.characteristic_strength, concrete.cov, concrete.age, concrete.cement
    prior = monolith.looked_up([*owner, "concrete", "cement"], priors.concrete_strength, *details)
    monolith.declare("concrete_strength", prior)
    rock = from_entry(monolith.catalogue["rock_strength"], binding=False)
    monolith.declare("rock_strength", rock, monolith.keys(StrengthKeys).rock_strength, monolith.at("rock_strength"))
    # A misspelt rock type is an error even where no weight of rock is needed.
    monolith.looked_up(monolith.at("rock_type"), priors.rock_unit_weight, monolith.spec.rock_type)


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the resisting and the driving moment [kNm] (eq. PI.7-12)."""
    values = statics.values
    footprint = statics.footprint
    normal = plus(statics.normal, statics.passive.normal(statics.base))
    strength = KILOPASCAL * np.minimum(values["concrete_strength"], values["rock_strength"])
    at_toe = crushed_length(normal, strength, footprint)
    at_heel = at_toe if footprint.is_rectangle else crushed_length(normal, strength, footprint.mirrored)
    if statics.monolith.tips_upstream:
        statics.noted("crushed length a at the heel [m]", at_heel)
    else:
        statics.noted("crushed length a [m]", at_toe)
    if not footprint.is_rectangle:
        statics.noted("crushed length at the other end [m]", at_toe if statics.monolith.tips_upstream else at_heel)
    return tipping_balance(statics, (at_toe, at_heel), normal, passive=True)


def _unused_materials(monolith: MonolithInSituation) -> Iterator[Notice]:
    if monolith.concrete.cement != ConcreteSpec().cement and monolith.concrete.age is None:
        yield codes.UNUSED_CEMENT(name="concrete.cement")
    if monolith.spec.rock_type and "rock_unit_weight" not in monolith.variables:
        yield codes.UNUSED_ROCK_TYPE(name="rock_type")


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    if not monolith.variables["rock_strength"].stated:
        yield codes.NO_ROCK_STRENGTH(strength=float(statics.values["rock_strength"]))
    for key in ("characteristic_strength", "cov"):
        of_case = getattr(monolith.dam.concrete, key)
        if of_case is not None and getattr(monolith.concrete, key) is None:
            yield CONCRETE_REPLACED(name=f"concrete.{key}", value=of_case)
    if monolith.concrete.characteristic_strength is None and monolith.dam.concrete.characteristic_strength is None:
        assumed = monolith.catalogue["concrete_strength"]["assumed_characteristic"]
        yield codes.NO_CONCRETE_CLASS(strength=float(assumed))
    yield from _unused_materials(monolith)


def unused_keys(dam: AssessedDam) -> Iterator[Notice]:
    if dam.spec.concrete.model_fields_set and all(monolith.concrete for monolith in dam.spec.monoliths):
        yield codes.UNUSED_DAM_CONCRETE(name="concrete")
    # The characteristic strength sets the unit weight too, but these keys set the compressive strength alone.
    concretes = [monolith.concrete or dam.spec.concrete for monolith in dam.spec.monoliths]
    for key in ("cov", "age"):
        if any(getattr(concrete, key) for concrete in concretes) and not dam.is_read("concrete_strength"):
            yield codes.UNUSED_STRENGTH_KEY(name=f"concrete.{key}")


PART = FailureMode(
    name="overturning",
    clause="PI.7-5, PI.7-12",
    formula="M − N′ a, with M about the edge that it tips over and a the crushed length",
    balance=balance,
    monolith_keys=StrengthKeys,
    declare=declare,
    caveats=caveats,
    unused_keys=unused_keys,
    on_lift_joints=True,
    order=11,
)


TRIALS = (
    Trial(
        "strengths",
        lambda dam: {"rock_strength": 25.0, "concrete": {"characteristic_strength": 20.0, "age": 30.0}},
        {
            "rock_strength": helps(Modes.TIPPING),
            "concrete.characteristic_strength": helps(Modes.ALL),
            "concrete.age": helps(Modes.TIPPING | Modes.JOINT_TIPPING),
        },
        family=Modes.TIPPING,
    ),
)
