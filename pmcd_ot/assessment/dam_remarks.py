"""What a reader of a dam's results must be told: doubts, departures from the model code, and assumptions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.special import ndtr

from pmcd_ot.assessment.loads import row_length
from pmcd_ot.assessment.plan import Remarks
from pmcd_ot.assessment.structure import BASE, Structure
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE, welded
from pmcd_ot.mechanics.seepage import front_plate
from pmcd_ot.mechanics.underside import treads

WARNING, DEPARTURE, ASSUMPTION = "warnings", "departures", "assumptions"
Remark = tuple[str, str]
HIGHEST_DAM = 350.0
_NO_TAILWATER = "The tailwater level is below the base, so there is no tailwater."


def _bodies(geometry: Geometry, water_level: float) -> Iterator[Remark]:
    for body in geometry.bodies:
        name = "The section" if body.name == "section" else f"The body '{body.name}'"
        if abs(body.miss) > ON_BASE:
            gap = f"{abs(body.miss):.2f} m {'above' if body.miss > 0 else 'below'} the base"
            yield WARNING, f"{name} has its underside drawn {gap}. The gap is closed: it is taken as flush."
        if body.cut > 0.01:
            yield WARNING, f"{name} has {body.cut:.3g} m² below the stated base. They are left out; no key is credited."
    shapes = [body.shape for body in geometry.bodies]
    if len(shapes) > 1:
        slits = welded(shapes).difference(shapely.union_all(shapes)).buffer(-ON_BASE / 2)
        if slits.area > ON_BASE / 10:
            x, z = slits.representative_point().coords[0]
            yield WARNING, f"The bodies are drawn with a gap between them at ({x:.2f}, {z:.2f}). It is taken as closed."
    rock = shapely.LineString(geometry.underside)
    for strip in geometry.strips[1:]:
        left, bottom = strip.shape.bounds[:2]
        part = f"The concrete {strip.outer:g} m wide at x = {left:g}"
        if not strip.underside and not strip.side and bottom < water_level:
            yield (
                WARNING,
                (
                    f"{part} ends at level {bottom:g}, with a gap to the base. It has water on its faces and under it, "
                    "but no contact, and the opening below it carries no load."
                ),
            )
        elif strip.underside and (gap := min(rock.distance(shapely.Point(p)) for p in strip.underside)) > ON_BASE:
            yield (
                WARNING,
                f"{part} has a gap of {gap:.2f} m to the base. It is taken to stand on rock at its own level.",
            )


def _underside(geometry: Geometry, stated: bool) -> Iterator[Remark]:
    base, core = geometry.base, geometry.strips[0]
    if max(abs(base.height(point)) for point in core.underside) > ON_BASE:
        slope = math.degrees(math.asin(base.sin))
        plane = "the stated base" if stated else f"a plane with the mean slope of its treads, {slope:+.1f}°"
        yield (
            WARNING,
            (
                f"The underside is stepped or broken. It has its water pressure as drawn, "
                f"and sliding is checked on {plane}; "
                f"no key is credited.{'' if stated else ' State base for another plane.'}"
            ),
        )
    for start, end in dict.fromkeys(gap for strip in geometry.strips for gap in strip.gaps):
        drawn = any(
            void.shape.distance(shapely.Point(base.x((start + end) / 2), base.z((start + end) / 2))) < ON_BASE
            for void in geometry.voids
        )
        yield (
            ASSUMPTION if drawn else WARNING,
            (
                f"The opening from {start:.2f} to {end:.2f} m from the heel "
                "is taken as a gallery on the rock, without contact."
            ),
        )
    for edge in [] if stated or len(core.outline) < 5 else treads(core.shape):
        beside = edge.toe[0] < geometry.heel[0] + ON_BASE or edge.heel[0] > geometry.toe[0] - ON_BASE
        low = min(edge.heel[1], edge.toe[1]) < (core.top + geometry.toe[1]) / 2
        if beside and low and edge.length > 0.1 * base.length:
            yield (
                WARNING,
                (
                    f"The underside from x = {edge.heel[0]:g} to {edge.toe[0]:g} is taken as an overhang. "
                    "If it rests on rock, state base."
                ),
            )


def _geometry(structure: Structure) -> Iterator[Remark]:
    site = structure.site
    spec, geometry, water, base = site.spec, site.geometry, site.dam.water, site.geometry.base
    if geometry.crest - base.heel[1] > HIGHEST_DAM or geometry.width_at(water.retention_level) > 200:
        yield WARNING, "The monolith is implausibly large; lengths are in metres."
    tops = [max(z for _, z in outline) for outline, _ in geometry.wetted if outline[0][1] < water.retention_level]
    if min(tops, default=np.inf) < water.retention_level - ON_BASE:
        yield WARNING, "The retention level is above the crest, and no gate holds the water there."
    yield from _bodies(geometry, water.retention_level)
    yield from _underside(geometry, spec.base is not None)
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
        if line and spec.uplift_diagram:
            if not line.monitored:
                yield WARNING, f"{name} not monitored, so uplift_diagram must not count on any relief (I:7.2.4)."
            continue
        if line and not line.monitored:
            yield WARNING, f"{name} not monitored, and so not credited (I:7.2.4)."
        if line and all(line.distance >= path.outlet for path in structure.planes[BASE].monolith.seepage.paths):
            yield WARNING, f"{name} behind the part of the base that has uplift, and without effect."
    if spec.uplift_diagram:
        yield DEPARTURE, "The uplift diagram is the case's own, in place of those of II:5.1."
        yield ASSUMPTION, "Beyond the tip of a crack, the stated uplift diagram holds unchanged."
        if spec.uplift_diagram[0][0] > 0 or spec.uplift_diagram[-1][0] < structure.site.geometry.base.length - ON_BASE:
            yield WARNING, "uplift_diagram does not span the base. It is continued to 1 at the heel and 0 at the toe."
    elif spec.type == "buttress" and front_plate(structure.site.geometry) is None:
        yield (
            WARNING,
            (
                "The contact of this buttress is continuous over its whole width, so no water can escape between "
                "pillars. It has the uplift of a gravity dam (II:5.1.6)."
            ),
        )
    if spec.type == "buttress" and structure.site.dam.criteria:
        yield (
            WARNING,
            (
                f"The deterministic criteria ({', '.join(structure.site.dam.criteria)}) are those "
                "of gravity dams; on a "
                "buttress the middle third does not rule out tension. β is not affected."
            ),
        )
    if (
        spec.drains
        and not spec.uplift_diagram
        and not (spec.drains.residual or spec.drains.efficiency or spec.drains.gallery or spec.drains.ageing)
    ):
        yield ASSUMPTION, "No rule is given for the drains, so that of a gallery in the dam body is used."
    factors = {"uplift_force_factor", "uplift_moment_factor"}
    if spec.drains and factors <= set(structure.model.names) and factors not in map(set, structure.model.correlations):
        yield ASSUMPTION, "C and C_m are independent. Only a pair that water pressure can give opens a crack."
    if means.get("drain_efficiency", 0.0) > structure.site.catalogue["uplift"]["greatest_drain_efficiency"]:
        yield WARNING, "The drain efficiency is above what II:5.1.1 accepts."
    if spec.drains and spec.drains.ageing:
        yield DEPARTURE, "Extension: the drains age by Pereira et al., eq. 3 to 5."
    crack = {"iterate": "found anew for every sample", "at_mean": "held at its length at the mean values"}
    situation = structure.site.situation
    where = "" if situation.spec.crack is None else f" in situation {situation.name}"
    yield ASSUMPTION, f"The crack is {crack.get(str(structure.crack), f'held at {structure.crack} m')}{where}."


def _resistance(structure: Structure) -> Iterator[Remark]:
    site, by_name = structure.site, structure.model.by_name
    spec = site.spec
    basic, dilation = (
        math.degrees(math.atan(structure.model.means[n])) for n in ("tan_basic_friction", "tan_dilation")
    )
    if spec.friction_angle:
        yield DEPARTURE, "The contact has the case's total friction angle, in place of the basic friction and dilation."
    elif basic > site.catalogue["basic_friction_limit"]["angle"] and dilation > 0:
        yield (
            WARNING,
            (
                f"A basic friction angle of {basic:.0f}° is implausibly high, "
                f"and {dilation:.0f}° of dilation is added to it. "
                "If tests gave the total angle, give it as the monolith's friction_angle."
            ),
        )
    if (
        spec.contact is None
        and not spec.friction_angle
        and by_name["tan_dilation"].origin == site.catalogue["contacts"].origin
    ):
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
    for bolt in site.spec.bolts:
        if bolt.spacing and (bolt.count - 1) * bolt.spacing > (length := row_length(site, bolt)):
            yield (
                WARNING,
                (
                    f"{bolt.count:g} bolts at a spacing of {bolt.spacing:g} m do not fit in a row {length:g} m long, "
                    "so their rock may be counted twice. Leave spacing out, or give each row its own x."
                ),
            )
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
    situation, statics = site.situation, structure.planes[BASE].statics(model.means)
    for load in structure.planes[BASE].monolith.loads:
        if load.extension and (load.name != "earthquake, tailwater" or load.force(statics.values).horizontal):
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
    if situation.earthquake and site.dam.earthquake:
        rule = {"unchanged": "the uplift stays what it was before", "full": "a new crack has full pressure"}
        yield (
            ASSUMPTION,
            f"In an earthquake {rule.get(site.dam.earthquake.crack_pressure, 'a new crack has no pressure')}.",
        )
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
            once = name not in seen or structure.site.situation.spec.model_fields_set & {
                "point_loads",
                "variables",
                "crack",
            }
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
