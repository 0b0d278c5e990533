"""Uplift, with drains, a grout curtain or a stated diagram (PMCD II:5).

It depends on the crack, so the statics work it out from the seepage that `dam/uplift/diagram.py` puts together.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import AssessedDam, Outline, Part, rod
from pmcd_ot.dam.uplift.diagram import declare_uplift
from pmcd_ot.dam.uplift.keys import DrainSpec, UpliftKeys
from pmcd_ot.mechanics.contact.seepage import front_plate
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE, Point
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import uplift as codes


def _line_caveats(monolith: MonolithInSituation, spec: UpliftKeys) -> Iterator[Notice]:
    for subject, line in (("Drains are", spec.drains), ("The grout curtain is", spec.grout_curtain)):
        if line is None:
            continue
        if spec.uplift_diagram:
            if not line.monitored:
                yield codes.DIAGRAM_RELIEF_NOT_MONITORED(subject=subject)
            continue
        if not line.monitored:
            yield codes.RELIEF_NOT_MONITORED(subject=subject)
        if all(line.distance >= path.outlet for path in monolith.seepage.paths):
            yield codes.RELIEF_BEHIND_UPLIFT(subject=subject)


def _drain_caveats(monolith: MonolithInSituation, spec: UpliftKeys, drains: DrainSpec) -> Iterator[Notice]:
    if not spec.uplift_diagram and drains.rule is None:
        yield codes.NO_DRAIN_RULE()
    factors = {"uplift_force_factor", "uplift_moment_factor"}
    tied = any({first, second} == factors for first, second, _ in monolith.dam.correlations)
    if not tied and all(monolith.variables[name].is_random for name in factors):
        yield codes.UPLIFT_FACTORS_INDEPENDENT()
    if drains.ageing:
        yield codes.DRAINS_AGE()


def _replaced_rules(monolith: MonolithInSituation, spec: UpliftKeys) -> Iterator[str]:
    """Yield the inputs that a stated diagram replaces. g still reads their variables, but makes no use of them."""
    joint = getattr(monolith.spec, "rock_joint", None)
    # A drained rock joint has no less uplift than the drains' rule gives, whatever the contact's diagram is.
    if spec.drains and spec.drains.monitored and not (joint and joint.drained):
        if spec.drains.rule:
            yield f"drains.{spec.drains.rule}"
        elif monolith.variables["drain_residual"].stated:
            yield "drain_residual"
    if spec.grout_curtain and spec.grout_curtain.monitored:
        if spec.grout_curtain.efficiency:
            yield "grout_curtain.efficiency"
        elif monolith.variables["grout_efficiency"].stated:
            yield "grout_efficiency"


def _stated_caveats(monolith: MonolithInSituation, spec: UpliftKeys, diagram: list[Point]) -> Iterator[Notice]:
    yield codes.OWN_UPLIFT_DIAGRAM()
    if not (spec.drains or spec.grout_curtain) and monolith.spec.type == "gravity":
        distances, shares = np.array(monolith.seepage.stated).T
        under_straight_line = distances[-1] / 2
        if np.trapezoid(shares, distances) < 0.95 * under_straight_line:
            yield codes.DIAGRAM_BELOW_LINE()
    if diagram[0][0] > 0 or diagram[-1][0] < monolith.geometry.base.length - ON_BASE:
        yield codes.DIAGRAM_TOO_SHORT()
    for name in _replaced_rules(monolith, spec):
        yield codes.UNUSED_RELIEF_RULE(name=name)


def _buttress_caveats(geometry: Geometry) -> Iterator[Notice]:
    if front_plate(geometry) is None:
        yield codes.BUTTRESS_WITHOUT_OUTLET()
    elif geometry.footprint.width_at(0.0) > 0.8 * geometry.foundation_width:
        yield codes.PILLAR_NEARLY_AS_WIDE()


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    spec = monolith.keys(UpliftKeys)
    yield from _line_caveats(monolith, spec)
    if spec.drains:
        yield from _drain_caveats(monolith, spec, spec.drains)
    greatest = monolith.catalogue["uplift"]["greatest_drain_efficiency"]
    if spec.drains and spec.drains.efficiency and statics.values.get("drain_efficiency", 0.0) > greatest:
        yield codes.DRAIN_EFFICIENCY_HIGH()
    if spec.uplift_diagram:
        yield from _stated_caveats(monolith, spec, spec.uplift_diagram)
    elif monolith.spec.type == "buttress":
        yield from _buttress_caveats(monolith.geometry)


def unused_keys(dam: AssessedDam) -> Iterator[Notice]:
    monoliths = [keys_of(monolith, UpliftKeys) for monolith in dam.spec.monoliths]
    stating = [situation.name for situation in dam.situations if situation.spec.drains is not None]
    if stating and not any(keys.drains or keys.grout_curtain for keys in monoliths):
        yield codes.UNUSED_DRAINS_OF_SITUATION(name="drains").at(situations=stating)


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    keys = keys_of(spec, UpliftKeys)
    base = geometry.base
    for name, line in (("drains", keys.drains), ("grout curtain", keys.grout_curtain)):
        if line:
            yield Outline(name, "drain", rod(geometry, base.x(line.distance), base.z(line.distance), 0))


PART = Part(
    name="uplift",
    clause="II:5",
    monolith_keys=UpliftKeys,
    declare=declare_uplift,
    caveats=caveats,
    unused_keys=unused_keys,
    outlines=outlines,
    order=2,
)
