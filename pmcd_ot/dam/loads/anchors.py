"""Prestressed anchors (PMCD III:8)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.quantity import Identifier
from pmcd_ot.catalogue.service import Deterioration
from pmcd_ot.dam.ageing import declare_loss
from pmcd_ot.dam.drawing_caveats import force_per_monolith, nearly_horizontal, rough_weight, x_outside
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane, numbered
from pmcd_ot.dam.part import LoadModel, Outline, rod
from pmcd_ot.dam.trial import Exemption, Modes, Shape, Trial, Twin, harms, helps
from pmcd_ot.mechanics.forces import Force, force_along
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.rods import crossing
from pmcd_ot.mechanics.section import ON_BASE, Base
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.notices.codes.sections import FORCE_OUT_OF_SCALE
from pmcd_ot.reading.schema import Angle, Fraction, Number, Positive, Spec, at_most_one

# A force below this size [kN], and below this share of the monolith's weight, was most likely given in MN.
SMALLEST_FORCE = 50.0
SMALLEST_SHARE = 0.001
# A test force above this many times the jacking force most likely belongs to another anchor.
HIGHEST_TEST_RATIO = 1.6


class AnchorSpec(Spec):
    name: Identifier | None = None
    """The anchor's name, with which the names of its variables start."""
    force: Positive
    """The jacking force in kN, of all anchors that this entry stands for."""
    test_force: Positive | None = None
    """The test force in kN. The greater of the two forces is the mean."""
    x: Number
    """Where the tendon lies at the level `z`, in m."""
    z: Number | None = None
    """With `x`, a point on the tendon in m; by default on the base. Give the head if there are lift joints."""
    inclination: Angle = 0.0
    """The angle from the vertical in degrees, positive where the anchor pulls the monolith upstream."""
    loss: Fraction | None = None
    """The mean loss of prestress, as a share of the force; by default 0.1."""
    immediate_loss: Fraction | None = None
    """The mean immediate loss, as a share. Give it with `long_term_loss`, in place of `loss`."""
    long_term_loss: Fraction | None = None
    """The mean long-term loss, as a share."""
    loss_over_time: Deterioration | None = None
    """A further loss each year, as a share of the jacking force."""

    @model_validator(mode="after")
    def _losses(self) -> Self:
        at_most_one(self, "loss", "immediate_loss")
        if (self.immediate_loss is None) != (self.long_term_loss is None):
            raise ValueError("give both immediate_loss and long_term_loss, or loss for the two together")
        return self


class AnchorKeys(Spec):
    anchors: list[AnchorSpec] = []
    """Prestressed anchors."""


def prestress(force: Real, losses: Iterable[Real]) -> Real:
    """Return what is left [kN] of the jacking force after its losses (eq. PIII.8-1 and PIII.8-2)."""
    return np.maximum(force - sum(losses), 0.0)


def _head(spec: AnchorSpec, geometry: Geometry) -> float:
    return geometry.base.level_at(spec.x) if spec.z is None else spec.z


def _anchor(monolith: MonolithInSituation, plane: SlidingPlane, index: int, spec: AnchorSpec) -> Iterator[Load]:
    name = numbered("anchor", index, spec.name)
    mean_force = max(spec.force, spec.test_force or 0.0)
    force_key = monolith.at("anchors", index, "force" if mean_force == spec.force else "test_force")
    prior = priors.anchor_force(monolith.catalogue, mean_force)
    jacked = monolith.declare(f"{name}_force", prior, mean_from=force_key)
    if monolith.is_stated(jacked):  # a loss is a share of the force that acts
        mean_force = max(float(monolith.variables[jacked].marginal.moments[0]), 0.0)
    loss_keys = ["loss"] if spec.immediate_loss is None else ["immediate_loss", "long_term_loss"]
    losses = []
    for key in loss_keys:
        prior = priors.anchor_loss(monolith.catalogue, mean_force, getattr(spec, key))
        loss_key = () if getattr(spec, key) is None else monolith.at("anchors", index, key)
        losses.append(monolith.declare(f"{name}_{key}", prior, mean_from=loss_key))
    if spec.loss_over_time:
        at = monolith.at("anchors", index, "loss_over_time")
        share = declare_loss(monolith, f"{name}_loss_over_time", "1/year", spec.loss_over_time, at)
        lost_over_time = f"{name} force lost over time"
        monolith.derived[lost_over_time] = lambda values: values[share] * values[jacked]
        losses.append(lost_over_time)
    head = _head(spec, monolith.geometry)

    def force(values: Values) -> Force:
        pull = prestress(values[jacked], [values[loss] for loss in losses])
        return force_along(plane.geometry.base, spec.x, head, spec.inclination, pull)

    if plane.carries(head):
        yield Load(name, force)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    for index, spec in enumerate(monolith.keys(AnchorKeys).anchors):
        yield from _anchor(monolith, plane, index, spec)


def _misses(plane: Base, anchor: AnchorSpec, head: float) -> bool:
    point = crossing(plane, (anchor.x, head), anchor.inclination)
    return point is None or not -ON_BASE <= plane.distance(point) <= plane.length + ON_BASE


def _of_tendon(monolith: MonolithInSituation, anchor: AnchorSpec) -> Iterator[Notice]:
    """Yield a doubt if the tendon passes beside a plane that it is counted on."""
    geometry = monolith.geometry
    if outside := list(x_outside(geometry, "an anchor", "anchors.x", anchor.x)):
        yield from outside
        return
    head = _head(anchor, geometry)
    planes = {"the base": geometry.base}
    for joint in monolith.spec.lift_joints:
        if head > joint.level:
            planes[f"the lift joint at {joint.level:g} m"] = geometry.above(joint.level).base
    for words, plane in planes.items():
        if _misses(plane, anchor, head):
            yield codes.TENDON_MISSES(
                name="anchors.x", x=anchor.x, z=head, plane=words, heel=plane.heel[0], toe=plane.toe[0]
            )
            return


def _of_forces(monolith: MonolithInSituation, index: int, anchor: AnchorSpec) -> Iterator[Notice]:
    """Yield the doubts about the size of the jacking force, and about a test force that takes its place."""
    weight = rough_weight(monolith)
    if anchor.force < min(SMALLEST_FORCE, SMALLEST_SHARE * weight):
        yield FORCE_OUT_OF_SCALE(name="anchors.force", force=anchor.force, weight=weight)
    test_force = anchor.test_force
    if test_force is None or test_force == anchor.force:
        return
    if test_force < anchor.force:
        yield codes.UNUSED_TEST_FORCE(name="anchors.test_force", test_force=test_force, force=anchor.force)
        return
    document = monolith.case.document
    force_file, test_file = (
        document.fault(monolith.at("anchors", index, key), "").file for key in ("force", "test_force")
    )
    is_cell_under_typical_test = force_file != document.name and force_file != test_file
    if is_cell_under_typical_test or test_force > HIGHEST_TEST_RATIO * anchor.force:
        yield codes.UNUSED_JACKING_FORCE(name="anchors.force", force=anchor.force, test_force=test_force)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    anchors = monolith.keys(AnchorKeys).anchors
    names = [numbered("anchor", index, anchor.name) for index, anchor in enumerate(anchors)]
    jacked = sum(float(statics.values[f"{name}_force"]) for name in names)
    yield from force_per_monolith(monolith, "anchors.force", jacked)
    for index, anchor in enumerate(anchors):
        yield from _of_tendon(monolith, anchor)
        yield from _of_forces(monolith, index, anchor)
        yield from nearly_horizontal("anchors.inclination", anchor.inclination)
        if anchor.z is None and monolith.spec.lift_joints:
            yield codes.ANCHOR_NOT_ON_LIFT_JOINTS()
        if anchor.loss_over_time:
            yield codes.ANCHORS_AGE()


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    for anchor in keys_of(spec, AnchorKeys).anchors:
        above = 0.0
        if anchor.z is None:  # its head is unknown, so it is drawn a little way into the concrete
            above = 0.12 * (geometry.crest - geometry.base.heel[1])
        ends = rod(geometry, anchor.x, _head(anchor, geometry), anchor.inclination, above=above)
        yield Outline("anchor", "anchor", ends)


PART = LoadModel(
    name="anchors",
    clause="PIII.8-1, PIII.8-2",
    monolith_keys=AnchorKeys,
    loads=loads,
    caveats=caveats,
    outlines=outlines,
    order=21,
)


def _anchor_keys(dam: Shape, share: float, **keys: Any) -> dict[str, Any]:
    x, z = dam.on_crest(0.5)
    return {"anchors": [{"force": share * dam.thrust, "x": x, "z": z, "inclination": 2.0, **keys}]}


_NEGATIVE_LOSS = Exemption(
    "a negative loss",
    "The loss is normal with a fixed CoV, so far out in its tail it is a gain, which grows with the mean.",
    Modes.ALL,
    where=lambda statics: (
        reduce(np.minimum, [statics.values[name] for name in statics.values if name.endswith("_loss")]) < 0
    ),
)

TRIALS = (
    Trial(
        "anchor",
        lambda dam: _anchor_keys(dam, 0.2, loss=0.1, loss_over_time={"rate": 0.002}),
        {
            "anchors.force": helps(Modes.ALL),
            "anchors.x": harms(Modes.CONTACT | Modes.JOINTS),
            "anchors.z": helps(Modes.CONTACT | Modes.JOINTS),
            "anchors.inclination": helps(Modes.ALL),
            "anchors.loss": harms(Modes.ALL, _NEGATIVE_LOSS),
            "anchors.loss_over_time.rate": harms(Modes.ALL),
            "anchors.loss_over_time.from_year": helps(Modes.ALL, to=5),
        },
        twins=(Twin("an anchor of next to no force", lambda dam: _anchor_keys(dam, 1e-8)),),
    ),
    Trial(
        "tested anchor",
        lambda dam: _anchor_keys(dam, 0.1, test_force=0.12 * dam.thrust, immediate_loss=0.04, long_term_loss=0.06),
        {
            "anchors.test_force": helps(Modes.ALL),
            "anchors.immediate_loss": harms(Modes.ALL, _NEGATIVE_LOSS),
            "anchors.long_term_loss": harms(Modes.ALL, _NEGATIVE_LOSS),
        },
    ),
)
