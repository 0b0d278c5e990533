"""Sliding on a horizontal joint in the rock (PMCD eq. PI.7-14), with the friction of III:4."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.loads.uplift import UpliftKeys
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import Caveat, FailureMode, Outline, assumption
from pmcd_ot.mechanics.equilibrium import (
    friction_force,
    tangent,
)
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import (
    Angle,
    Flag,
    NonNegative,
    Spec,
)


class RockJointSpec(Spec):
    depth: NonNegative
    """The depth of the joint below the lowest point of the base, in m."""
    friction_angle: Quantity
    """Its basic friction angle, in degrees."""
    dilation_angle: Quantity | None = None
    """Its dilation angle in degrees; by default 0."""
    passive_wedge: Flag = True
    """Whether the wedge of rock in front of the block resists."""
    wedge_angle: Annotated[Angle, Field(gt=0)] | None = None
    """The slope in degrees of the plane that the wedge is pushed up; by default 45° − φ/2."""
    drained: Flag = False
    """Whether the monolith's drains reach the joint."""


class RockJointKeys(Spec):
    rock_joint: RockJointSpec | None = None
    """A horizontal joint in the rock, which adds the limit state `rock_joint`."""


def declare(monolith: MonolithInSituation) -> None:
    if not (spec := monolith.keys(RockJointKeys).rock_joint):
        return
    catalogue = monolith.catalogue
    monolith.declare_rock()
    for key in ("friction_angle", "dilation_angle"):
        prior = from_entry(catalogue[f"joint_{key}"]) if getattr(spec, key) else priors.not_given("degrees")
        monolith.declare(f"joint_{key}", prior, getattr(spec, key), monolith.at("rock_joint", key))
    monolith.declare("joint_uplift_factor", priors.uplift_force_factor(catalogue, spec.drained), shared=True)
    monolith.fix("joint_depth", spec.depth)
    if spec.passive_wedge:
        # The slope at which the wedge resists least.
        friction = min(max(monolith.variables["joint_friction_angle"].marginal.moments[0], 0.0), 80.0)
        monolith.fix("wedge_angle", spec.wedge_angle or 45 - friction / 2)
    if spec.drained and not monolith.keys(UpliftKeys).drains:
        raise monolith.case.error(monolith.at("rock_joint", "drained"), "the monolith has no drains")
    relief = next((relief for relief in monolith.seepage.reliefs if spec.drained and relief.drains), None)
    if relief is not None:
        slope = 1.0 if relief.of_difference else 1 - relief.distance / monolith.geometry.base.length
        monolith.fix("joint_drain_distance", relief.distance * monolith.geometry.base.cos)
        monolith.derived["joint_drain_share"] = lambda values: slope * relief.share(values)


def passive_wedge(depth: float, slope: Real, friction: Real, weights: tuple[Real, Real], inertia: Real) -> Real:
    """Resistance [kN/m] of a rock wedge of this `depth` [m] that is pushed up a plane; angles are in radians.

    `weights` are its effective and its total unit weight [kN/m³], and `inertia` is its acceleration in g.
    """
    area = depth**2 / (2 * np.tan(slope))
    return area * np.maximum(weights[0] * tangent(friction + slope) - inertia * weights[1], 0.0)


def balance(statics: Statics) -> tuple[Real, Real]:
    """Return the resistance and the shear force [kN] on the joint. Bolts end above the joint."""
    values, geometry = statics.values, statics.monolith.geometry
    width, (along, levels) = geometry.foundation_width, np.array(geometry.underside).T
    length, level = along[-1] - along[0], levels.min() - values["joint_depth"]
    water, rock = values["water_unit_weight"], values["rock_unit_weight"]
    heel_depth, toe_depth = levels[0] - level, levels[-1] - level
    # The rock is saturated up to its surface on both sides.
    head = np.maximum(values["head_level"], levels[0]) - level
    tail = np.maximum(values["tail_level"], levels[-1]) - level
    mean_head = (head + tail) / 2
    if "joint_drain_share" in values:
        drained = tail + values["joint_drain_share"] * (head - tail)
        near = values["joint_drain_distance"] / length
        mean_head = (near * (head + drained) + (1 - near) * (drained + tail)) / 2
    block = statics.noted("rock above the joint [kN]", width * rock * np.trapezoid(levels - level, along))
    lift = statics.noted("uplift on the joint [kN]", values["joint_uplift_factor"] * width * length * water * mean_head)
    thrust = width * water * (heel_depth * (head - heel_depth / 2) - toe_depth * (tail - toe_depth / 2))
    shear = statics.applied.horizontal + statics.noted("water on the rock's ends [kN]", thrust)
    sideways: Real = 0.0
    upward: Real = 0.0
    if statics.monolith.crack_pressure is not None:
        sideways, upward = values["horizontal_acceleration"], values["vertical_acceleration"]
        shear = shear + statics.noted("inertia of the rock [kN]", sideways * block)
    normal = statics.noted("N′ on the joint [kN]", statics.applied.vertical + (1 - upward) * block - lift)
    angle = np.radians(values["joint_friction_angle"] + values["joint_dilation_angle"])
    resistance = friction_force(normal, statics.noted("tan(φ + i)", tangent(angle)))
    forward: Real = 0.0
    backward: Real = 0.0
    if "wedge_angle" in values:
        angles = np.radians(values["wedge_angle"]), np.radians(values["joint_friction_angle"])
        weights = np.maximum((1 - upward) * rock - water, 0.0), rock
        forward, backward = (
            width * passive_wedge(depth, *angles, weights, sense * sideways)
            for depth, sense in ((toe_depth, 1), (heel_depth, -1))
        )
    # It slides the way in which it has the lesser margin.
    downstream = forward - shear <= backward + shear
    wedge = statics.noted("passive wedge [kN]", np.where(downstream, forward, backward))
    return resistance + wedge, np.where(downstream, shear, -shear)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    yield assumption("Anchors are fixed below the rock joint; bolts are not counted on it.")


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    if joint := keys_of(spec, RockJointKeys).rock_joint:
        level = min(z for _, z in geometry.underside) - joint.depth
        yield Outline("rock joint", "joint", [(geometry.base.heel[0], level), (geometry.base.toe[0], level)])


PART = FailureMode(
    name="rock_joint",
    clause="PI.7-14",
    formula="N′ tan(φ + i) + passive wedge − H on the joint",
    balance=balance,
    needs="rock_joint",
    monolith_keys=RockJointKeys,
    declare=declare,
    caveats=caveats,
    outlines=outlines,
    feels_crack="no",
    order=14,
)
