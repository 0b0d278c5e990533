"""What a reader of a dam's results must be told: doubts, departures from the model code, and assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtr

from pmcd_ot.assessment.plan import Remarks
from pmcd_ot.assessment.structure import BASE, Structure
from pmcd_ot.mechanics.section import ON_BASE, undersides

WARNING, DEPARTURE, ASSUMPTION = "warnings", "departures", "assumptions"
Remark = tuple[str, str]
HIGHEST_DAM = 350.0
_NO_TAILWATER = "The tailwater level is below the base, so there is no tailwater."


def _geometry(structure: Structure) -> Iterator[Remark]:
    site = structure.site
    spec, geometry, water, base = site.spec, site.geometry, site.dam.water, site.geometry.base
    if geometry.crest - base.heel[1] > HIGHEST_DAM or geometry.width > 200:
        yield WARNING, "The monolith is implausibly large; lengths are in metres."
    tops = [max(z for _, z in outline) for outline, _ in geometry.wetted]
    if min(tops) < water.retention_level - ON_BASE:
        yield WARNING, "The retention level is above the crest, and no gate holds the water there."
    if spec.base and any(
        abs(base.height(end)) > ON_BASE and base.height(end) < 0.1 * base.length
        for edge in undersides(geometry.bodies[0].shape)
        for end in (edge.heel, edge.toe)
    ):
        yield (ASSUMPTION, "The broken underside is replaced by one plane from heel to toe; no key is credited.")
    left, right = (
        min(body.shape.bounds[0] for body in geometry.bodies),
        max(body.shape.bounds[2] for body in geometry.bodies),
    )
    for kind, items in (("anchor", spec.anchors), ("bolt", spec.bolts), ("point load", spec.point_loads)):
        margin = (right - left) * (kind == "point load")
        if any(not left - margin - ON_BASE <= item.x <= right + margin + ON_BASE for item in items):
            yield WARNING, f"The x of a {kind} lies outside the section; x is a coordinate, not a lever arm."
    levels = [load.z for load in (*spec.point_loads, *site.situation.spec.point_loads)] + [
        a.z for a in spec.anchors if a.z is not None
    ]
    levels += [fill.level for fill in spec.backfill] + [body.centroid[1] for body in spec.bodies if body.centroid]
    if (
        min([*levels, *([spec.silt.level] if spec.silt else [])], default=np.inf)
        < min(base.heel[1], base.toe[1]) - ON_BASE
    ):
        yield WARNING, "A load, body or fill lies below the base; z is a level, not a height."
    if water.tailwater_level is not None and water.tailwater_level < base.toe[1] - ON_BASE:
        yield ASSUMPTION, _NO_TAILWATER


def _uplift(structure: Structure) -> Iterator[Remark]:
    spec, means = structure.site.spec, structure.model.means
    for name, line in (("Drains are", spec.drains), ("The grout curtain is", spec.grout_curtain)):
        if line and not line.monitored:
            yield WARNING, f"{name} not monitored, and so not credited (I:7.2.4)."
        if line and all(line.distance >= path.outlet for path in structure.planes[BASE].monolith.paths):
            yield WARNING, f"{name} behind the part of the base that has uplift, and without effect."
    if spec.drains and not (
        spec.drains.residual or spec.drains.efficiency or spec.drains.gallery or spec.drains.ageing
    ):
        yield ASSUMPTION, "No rule is given for the drains, so that of a gallery in the dam body is used."
    factors = {"uplift_force_factor", "uplift_moment_factor"}
    if spec.drains and factors <= set(structure.model.names) and factors not in map(set, structure.model.correlations):
        yield ASSUMPTION, "C and C_m are independent. With drains both scatter widely, which can open a crack."
    if means.get("drain_efficiency", 0.0) > structure.site.catalogue["uplift"]["greatest_drain_efficiency"]:
        yield WARNING, "The drain efficiency is above what II:5.1.1 accepts."
    if spec.drains and spec.drains.ageing:
        yield DEPARTURE, "Extension: the drains age by Pereira et al., eq. 3 to 5."
    crack = {"iterate": "found anew for every sample", "at_mean": "held at its length at the mean values"}
    yield ASSUMPTION, f"The heel crack is {crack.get(str(spec.crack), f'held at {spec.crack} m')}."


def _resistance(structure: Structure) -> Iterator[Remark]:
    site, by_name = structure.site, structure.model.by_name
    spec = site.spec
    if spec.contact is None and by_name["tan_dilation"].origin == site.catalogue["contacts"].origin:
        yield WARNING, "No contact is given, so it is taken as smooth (III:3)."
    if by_name["rock_strength"].origin == site.catalogue["rock_strength"].origin:
        yield (
            ASSUMPTION,
            f"No rock strength is given, so it is taken as {structure.model.means['rock_strength']:g} MPa.",
        )
    if site.concrete.characteristic_strength is None:
        strength = site.catalogue["concrete_strength"]["assumed_characteristic"]
        yield (ASSUMPTION, f"No concrete class is given, so its characteristic strength is taken as {strength:g} MPa.")
    if spec.bond or any(joint.cohesion for joint in spec.lift_joints):
        yield DEPARTURE, "Cohesion is counted; the targets were calibrated without it (III:3)."
    if spec.bond and spec.bond.system == "series":
        yield (DEPARTURE, "Sliding fails with either the bonded or the unbonded contact, as eq. PI.7-10 is printed.")
    if spec.rock_joint:
        yield ASSUMPTION, "Anchors are fixed below the rock joint; bolts are not counted on it."
    if spec.lift_joints and any(anchor.z is None for anchor in spec.anchors):
        yield ASSUMPTION, "An anchor without z, the level of its head, is not counted on lift joints."


def _bolts(structure: Structure) -> Iterator[Remark]:
    site = structure.site
    if not site.spec.bolts:
        return
    yield DEPARTURE, "Extension: the five bolt capacities are this project's formulas; III:7 only names them."
    if any(bolt.diameter < 5 or bolt.hole_diameter < bolt.diameter for bolt in site.spec.bolts):
        yield WARNING, "A bolt is very thin or wider than its hole; diameters are in mm."
    targets = site.catalogue["targets"]
    if site.dam.consequence_class and targets.row(site.dam.consequence_class)["robustness_assessment"]:
        yield WARNING, "Rock bolts are counted, which III:7 does not allow for a high-consequence dam."
    statics = structure.planes[BASE].statics(structure.model.means)
    if not abs(statics.shear) < site.catalogue["bolts"]["greatest_shear_ratio"] * statics.normal:
        yield (WARNING, "Rock bolts are counted though H/N′ reaches 1 without them, which III:7 does not allow.")
    if not 0 < statics.moment < statics.normal * statics.base.length:
        yield (
            WARNING,
            "Rock bolts are counted though the resultant leaves the base without them, which III:7 does not allow.",
        )


def _loads(structure: Structure) -> Iterator[Remark]:
    site, model = structure.site, structure.model
    situation = site.situation
    for load in structure.planes[BASE].monolith.loads:
        if load.extension:
            yield DEPARTURE, f"Extension: the load '{load.name}' ({load.source}) is not in the model code."
    if site.dam.ice is None:
        yield ASSUMPTION, "There is no ice load."
    elif (ice := model.by_name["ice_load"]).limit:
        cut = float(ndtr(-ice.marginal.to_standard(model.means[ice.limit])))
        if cut > 0.15:
            yield (
                WARNING,
                f"{ice.limit} cuts off {cut:.0%} of the ice load's distribution; raise it if that is not meant.",
            )
    if situation.ice != "none" and situation.water != "retention":
        yield (DEPARTURE, f"Situation {situation.name} combines ice with another level than the retention level.")
    if situation.ice == "asymmetrical":
        yield (ASSUMPTION, "The torsion of one-sided ice adds to the shear on the base, by an elliptic interaction.")
    if situation.tailwater == "flow" and not site.dam.water.tailwater_rating and not situation.spec.tailwater_level:
        yield ASSUMPTION, "The tailwater does not rise with the flood: no tailwater_rating is given."
    if situation.water == "flood" and site.flood and site.flood.spec.q100 and not site.flood.spec.design_flood:
        yield ASSUMPTION, "Eq. PII.3-4 is not verified against a design flood: none is given."
    statics = structure.planes[BASE].statics(model.means)
    if statics.crack_length >= statics.footprint.length and not (situation.band and situation.band.lower):
        yield WARNING, f"In situation {situation.name} the base is cracked right through at the mean values."
    if situation.water == "given" and statics.values["head_level"] < statics.base.heel[1] - ON_BASE:
        yield (WARNING, f"In situation {situation.name} the water level is below the base: the reservoir is empty.")


def remark_on(structures: Sequence[Structure]) -> Remarks:
    """Each remark once, with the monoliths that it holds for unless that is all of them."""
    found: dict[Remark, dict[str, None]] = {}
    seen: set[str] = set()
    with np.errstate(all="ignore"):
        for structure in structures:
            name = structure.site.name
            once = (
                name not in seen or structure.site.situation.spec.point_loads or structure.site.situation.spec.variables
            )
            seen.add(name)
            for source in (*((_geometry, _uplift, _resistance) if once else ()), _bolts, _loads):
                for remark in source(structure):
                    found.setdefault(remark, {})[name] = None
    remarks = Remarks()
    for (kind, text), names in found.items():
        listed = ", ".join(list(names)[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
        # Ordinary for an abutment; for the whole dam it suggests a depth given for a level.
        kind = WARNING if text == _NO_TAILWATER and len(names) == len(seen) else kind
        getattr(remarks, kind).append(text if len(names) == len(seen) else f"{listed}: {text}")
    return remarks
