"""Uplift, with drains, a grout curtain or a stated diagram (PMCD II:5).

It depends on the crack, so the statics work it out from the seepage that `dam/uplift/diagram.py` puts together.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pmcd_ot.arrays import Values
from pmcd_ot.catalogue.service import ServiceKeys
from pmcd_ot.dam.keys import MonolithSpec, keys_of, normal_tailwater
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import AssessedDam, Outline, Part, rod
from pmcd_ot.dam.trial import ANOTHER_MESH, LESS_TO_SCATTER, Exemption, Modes, Shape, Trial, Twin, harms, helps
from pmcd_ot.dam.uplift.diagram import (
    BELOW_LINE,
    declare_uplift,
    diagram_in_force,
    diagram_of_situation,
    has_scatter_of_drains,
)
from pmcd_ot.dam.uplift.gauges import PiezometerKeys
from pmcd_ot.dam.uplift.keys import Corner, DrainSpec, GroutSpec, SituationUpliftKeys, UpliftKeys
from pmcd_ot.dam.uplift.outlet import outlet_caveats
from pmcd_ot.dam.uplift.relief import relief_keys
from pmcd_ot.mechanics.contact.seepage import front_plate
from pmcd_ot.mechanics.contact.spans import over, within
from pmcd_ot.mechanics.contact.uplift import Diagram
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import uplift as codes

# A stated share of the head difference may be rounded down by this much.
ROUNDED_SHARE = 0.005


def _line_caveats(monolith: MonolithInSituation, spec: UpliftKeys) -> Iterator[Notice]:
    for subject, line in (("Drains are", spec.drains), ("The grout curtain is", spec.grout_curtain)):
        if line is None:
            continue
        if monolith.seepage.stated:
            if not line.monitored:
                yield codes.DIAGRAM_RELIEF_NOT_MONITORED(subject=subject)
            continue
        if not line.monitored:
            yield codes.RELIEF_NOT_MONITORED(subject=subject)
        if all(line.distance >= path.outlet for path in monolith.seepage.paths):
            yield codes.RELIEF_BEHIND_UPLIFT(subject=subject)


def _drain_caveats(monolith: MonolithInSituation, spec: UpliftKeys, drains: DrainSpec) -> Iterator[Notice]:
    if drains.monitored and not monolith.seepage.stated and drains.rule is None:
        yield codes.NO_DRAIN_RULE()
    factors = {"uplift_force_factor", "uplift_moment_factor"}
    tied = any({first, second} == factors for first, second, _ in monolith.dam.correlations)
    tied = tied or any(factors <= set(copula.names) for copula in monolith.case.copulas)
    if not tied and all(monolith.variables[name].is_random for name in factors):
        yield codes.UPLIFT_FACTORS_INDEPENDENT()
    if not drains.monitored and has_scatter_of_drains(monolith):
        yield codes.UNCREDITED_DRAINS_SCATTER()
    if drains.ageing:
        yield codes.DRAINS_AGE()


def _drains_reach_rock_joint(spec: MonolithSpec) -> bool:
    """A drained rock joint has no less uplift than the drains' rule gives, whatever the contact's diagram is."""
    return any(joint.drained for joint in getattr(spec, "rock_joint", None) or ())


def _replaced_keys(spec: MonolithSpec) -> Iterator[str]:
    """Yield the keys of the rules that a stated diagram replaces."""
    keys = keys_of(spec, UpliftKeys)
    if keys.drains and keys.drains.monitored and not _drains_reach_rock_joint(spec):
        if keys.drains.rule:
            yield f"drains.{keys.drains.rule}"
        if keys.drains.outlet_level is not None:
            yield "drains.outlet_level"
    if keys.grout_curtain and keys.grout_curtain.monitored and keys.grout_curtain.efficiency:
        yield "grout_curtain.efficiency"


def _replaced_rules(monolith: MonolithInSituation, spec: UpliftKeys) -> Iterator[str]:
    """Yield the inputs that a stated diagram replaces. g still reads their variables, but makes no use of them."""
    yield from _replaced_keys(monolith.spec)
    drains = spec.drains
    has_default_rule = drains and drains.monitored and not drains.rule
    if has_default_rule and monolith.variables["drain_residual"].stated and not _drains_reach_rock_joint(monolith.spec):
        yield "drain_residual"
    curtain = spec.grout_curtain
    if curtain and curtain.monitored and not curtain.efficiency and monolith.variables["grout_efficiency"].stated:
        yield "grout_efficiency"


def _restates_the_rules(monolith: MonolithInSituation, means: Values) -> bool:
    """Return whether a stated diagram is the one that II:5.1 gives for the monolith and its lines of relief."""
    stated = Diagram(monolith.seepage, means)
    by_rules = Diagram(monolith.seepage_under(monolith.geometry, monolith.seepage.reliefs), means)
    if stated.seepage.paths != by_rules.seepage.paths:
        return False
    tolerance = ROUNDED_SHARE * np.abs(stated.head - np.maximum(stated.tail, 0.0))
    for path in stated.seepage.paths:
        own = stated.along(path).uncracked
        for span in by_rules.along(path).uncracked:
            for part in within(own, span.start, span.end):
                ruled = over([span], part)
                difference = np.maximum(np.abs(part.first - ruled.first), np.abs(part.second - ruled.second))
                if difference > tolerance and part.end - part.start > ON_BASE:
                    return False
    return True


def _stated_caveats(
    monolith: MonolithInSituation, spec: UpliftKeys, diagram: list[Corner], means: Values
) -> Iterator[Notice]:
    if not _restates_the_rules(monolith, means):
        yield codes.OWN_UPLIFT_DIAGRAM()
    if not (spec.drains or spec.grout_curtain) and monolith.spec.type == "gravity":
        distances, shares = np.array(monolith.seepage.stated).T
        under_straight_line = distances[-1] / 2
        if np.trapezoid(shares, distances) < BELOW_LINE * under_straight_line:
            yield codes.DIAGRAM_BELOW_LINE()
    if diagram[0][0] > 0 or diagram[-1][0] < monolith.geometry.base.length - ON_BASE:
        yield codes.DIAGRAM_TOO_SHORT()
    if spec.uplift_diagram:
        for name in _replaced_rules(monolith, spec):
            yield codes.UNUSED_RELIEF_RULE(name=name)
    if monolith.seepage.relief_fails and diagram_of_situation(monolith.situation.spec):
        length = monolith.geometry.base.length
        if any(share < 1 - distance / length - ROUNDED_SHARE for distance, share in monolith.seepage.stated):
            yield codes.SITUATION_DIAGRAM_RAISED().at(situations=monolith.situation.name)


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
        yield from outlet_caveats(
            monolith.geometry, monolith.seepage, statics.values, spec.drains, monolith.situation.name
        )
    if diagram := diagram_in_force(monolith):
        yield from _stated_caveats(monolith, spec, diagram, statics.values)
    elif monolith.spec.type == "buttress":
        yield from _buttress_caveats(monolith.geometry)


def _shortest_crack(dam: AssessedDam, monolith: MonolithSpec) -> float:
    """Return the length [m] of the base that a fixed crack holds open in every situation."""
    cracks = [monolith.crack if situation.spec.crack is None else situation.spec.crack for situation in dam.situations]
    if keys_of(dam.spec, ServiceKeys).survival:
        cracks.append(monolith.crack)
    return min((0.0 if isinstance(crack, str) else crack for crack in cracks), default=0.0)


def _lines_in_a_crack(dam: AssessedDam) -> Iterator[Notice]:
    """Yield a notice for each line of relief that a fixed crack has passed, and that nothing else reads."""
    is_stated = any(diagram_of_situation(situation.spec) for situation in dam.situations)
    if is_stated or keys_of(dam.spec, PiezometerKeys).piezometers:
        return
    for index, monolith in enumerate(dam.spec.monoliths):
        keys = keys_of(monolith, UpliftKeys)
        if keys.uplift_diagram or _drains_reach_rock_joint(monolith):
            continue
        lines: dict[str, DrainSpec | GroutSpec | None] = {"grout_curtain": keys.grout_curtain}
        # A gallery that drains end in stays drained behind a crack.
        if not monolith.voids:
            lines["drains"] = keys.drains
        for name, line in lines.items():
            if line and line.monitored and line.distance < _shortest_crack(dam, monolith):
                yield codes.UNUSED_RELIEF_IN_CRACK(name=name).at(monoliths=[monolith.name or f"M{index + 1}"])


def _replaced_in_every_situation(dam: AssessedDam) -> Iterator[str]:
    if not (dam.situations and all(diagram_of_situation(situation.spec) for situation in dam.situations)):
        return
    if keys_of(dam.spec, PiezometerKeys).piezometers:
        yield "piezometers"
    for monolith in dam.spec.monoliths:
        if keys_of(monolith, UpliftKeys).uplift_diagram:
            yield "The monolith's uplift_diagram"
        else:
            yield from _replaced_keys(monolith)


def _above_outlet(dam: AssessedDam, spec: MonolithSpec, outlet: float, plane: float) -> str | None:
    """Return what lies above an outlet [m] in every situation: the lowest level of its `plane`, or the tailwater."""
    if outlet < plane - ON_BASE:
        return "the plane that the drains relieve"
    water = dam.spec.water
    if water.tailwater_rating or any(situation.spec.tailwater_level for situation in dam.situations):
        return None
    tailwater = normal_tailwater(dam.spec, spec)
    return "the tailwater" if tailwater is not None and outlet < tailwater else None


def _idle_outlets(dam: AssessedDam) -> Iterator[Notice]:
    """Monoliths share an outlet's level, so it is unused only if it acts in none of them."""
    reasons: dict[tuple[str, float], list[str | None]] = {}
    for spec in dam.spec.monoliths:
        lowest = min(z for _, z in spec.section) if spec.rock_level is None else spec.rock_level
        planes = [("drains", keys_of(spec, UpliftKeys).drains, lowest)]
        planes += [("lift_joints.drains", joint.drains, joint.level) for joint in spec.lift_joints]
        for key, drains, level in planes:
            if drains and drains.outlet_level is not None:
                reason = _above_outlet(dam, spec, drains.outlet_level, level)
                reasons.setdefault((key, drains.outlet_level), []).append(reason)
    for (key, level), found in reasons.items():
        if level > dam.spec.water.retention_level:
            yield codes.OUTLET_ABOVE_WATER(name=f"{key}.outlet_level", level=level)
        elif all(found):
            yield codes.UNUSED_OUTLET(name=f"{key}.outlet_level", level=level, what=found[0])


def unused_keys(dam: AssessedDam) -> Iterator[Notice]:
    for name in dict.fromkeys(_replaced_in_every_situation(dam)):
        yield codes.UNUSED_UNDER_SITUATION_DIAGRAMS(name=name)
    yield from _idle_outlets(dam)
    yield from _lines_in_a_crack(dam)
    # Drains that are out of action also take away the relief that piezometers show.
    idle = (True,) if keys_of(dam.spec, PiezometerKeys).piezometers else (True, False)
    stating = [situation.name for situation in dam.situations if situation.spec.drains in idle]
    if stating and not any(map(relief_keys, dam.spec.monoliths)):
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
    situation_keys=SituationUpliftKeys,
    declare=declare_uplift,
    caveats=caveats,
    unused_keys=unused_keys,
    outlines=outlines,
    order=2,
)


def _line(dam: Shape, share: float, **keys: Any) -> dict[str, Any]:
    return {"distance": share * dam.length, "monitored": True, **keys}


def _drained_diagram(dam: Shape) -> dict[str, Any]:
    """The diagram that drains give, with drains beside it, so that C and C_m are those of a drained base."""
    return {"drains": _line(dam, 0.2), "uplift_diagram": [[0, 1], [0.2 * dam.length, 0.4]]}


_CLOGGED = {"name": "clogged", "occurrence": 0.01}
_AGEING = {"initial": 0.3, "rate": 0.01, "years": 30.0, "level_slope": 0.005, "scatter": 0.02}
_FACTORS_APART = Exemption(
    "C and C_m apart",
    "With drains the two are independent. Where C_m is far below C, uplift acts near the toe and closes the heel.",
    Modes.HEEL,
    where=lambda statics: statics.values["uplift_moment_factor"] < 0.75 * statics.values["uplift_force_factor"],
)
_BEYOND_THE_CRACK = Exemption(
    "relief beyond the crack",
    "A line of relief that lies further downstream still works when a crack has passed a nearer one.",
    Modes.CONTACT,
    where=lambda statics: statics.cracks.heel > 0,
)
_OVER_THE_CREST = Exemption(
    "water over the crest",
    "The slope multiplies the level above the crest, which changes its sign there.",
    Modes.CONTACT,
    where=lambda statics: statics.values["head_level"] > statics.monolith.geometry.crest,
)
_NOT_THE_DRAINS_ALONE = Exemption(
    "a diagram of more than drains",
    "A buttress, a curtain and gauges shape the diagram too, and a stated one replaces them all.",
    Modes.ALL,
    beside=("buttress", "grout curtain", "piezometer"),
)
_STATED_INSTEAD = Exemption(
    "a stated diagram",
    "Under a stated diagram, a line of relief matters only where a crack passes it or a drained joint has less uplift.",
    beside=("stated uplift", "random stated uplift"),
    idle=True,
)
# A crack that grows by 1 m adds 1 m of full pressure, and takes (1 + r) / 2 m from what C multiplies. Here r < 0.54.
_BEYOND_FULL_PRESSURE = Exemption(
    "C beyond full pressure",
    "A great C gives more than full pressure near the heel, and a crack puts full pressure in its place.",
    Modes.CONTACT,
    where=lambda statics: (statics.cracks.heel > 0) & (statics.values["uplift_force_factor"] > 1.3),
)
_ANOTHER_CORNER = Exemption(
    "another corner",
    "Behind a crack a measured diagram rises corner by corner, and a line of relief is a corner.",
    Modes.CONTACT,
    beside=("piezometer",),
    where=lambda statics: statics.cracks.heel > 0,
)
_OUT_OF_REACH = Exemption(
    "an outlet out of reach",
    "Drains are idle where the water would not rise to their outlet without them, and a notice says so.",
    beside=("buttress", "grout curtain"),
    idle=True,
)

TRIALS = (
    Trial(
        "drains",
        lambda dam: {"drains": _line(dam, 0.2, residual=0.4), "situations": [{"name": "6", "occurrence": 0.01}]},
        {
            "drains.distance": harms(Modes.CONTACT, _BEYOND_THE_CRACK, _STATED_INSTEAD),
            "drains.residual": harms(Modes.CONTACT),
            "drains.monitored": harms(Modes.CONTACT, to=False),
        },
        but=(_FACTORS_APART, _BEYOND_FULL_PRESSURE),
        twins=(
            Twin(
                "a drain and its diagram",
                lambda dam: {"drains": _line(dam, 0.2, residual=0.4)},
                _drained_diagram,
                (_NOT_THE_DRAINS_ALONE, ANOTHER_MESH),
            ),
            Twin(
                "drains of next to no efficiency",
                lambda dam: {"drains": _line(dam, 0.2, efficiency=1e-8)},
                lambda dam: {"drains": _line(dam, 0.2, monitored=False)},
                (ANOTHER_MESH, _ANOTHER_CORNER),
            ),
        ),
    ),
    Trial(
        "efficient drains",
        lambda dam: {"drains": _line(dam, 0.2, efficiency=0.45)},
        {"drains.efficiency": helps(Modes.CONTACT)},
        but=(_FACTORS_APART, _BEYOND_FULL_PRESSURE),
    ),
    Trial(
        "ageing drains",
        lambda dam: {"drains": _line(dam, 0.2, ageing=_AGEING)},
        {
            "drains.ageing.initial": harms(Modes.CONTACT),
            "drains.ageing.rate": harms(Modes.CONTACT),
            "drains.ageing.years": harms(Modes.CONTACT),
            "drains.ageing.level_slope": helps(Modes.CONTACT, _OVER_THE_CREST),
            "drains.ageing.scatter": harms(Modes.CONTACT),
        },
        but=(_FACTORS_APART, _BEYOND_FULL_PRESSURE),
    ),
    Trial(
        "grout curtain",
        lambda dam: {"grout_curtain": _line(dam, 0.1, efficiency=0.4)},
        {
            "grout_curtain.distance": harms(Modes.CONTACT, _BEYOND_THE_CRACK, _STATED_INSTEAD),
            "grout_curtain.efficiency": helps(Modes.CONTACT),
        },
        twins=(
            Twin(
                "a curtain of next to no efficiency",
                lambda dam: {"grout_curtain": _line(dam, 0.1, efficiency=1e-8)},
                but=(ANOTHER_MESH, _ANOTHER_CORNER),
            ),
        ),
    ),
    Trial(
        "drained rock joint",
        lambda dam: {
            "drains": _line(dam, 0.2, residual=0.4),
            "rock_joint": {"depth": 0.2 * dam.height, "friction_angle": {"mean": 33.0}, "drained": True},
        },
        {"drains.residual": harms(Modes.FOUNDATION, _STATED_INSTEAD)},
        but=(_FACTORS_APART, _BEYOND_FULL_PRESSURE),
    ),
    Trial(
        "drains with an outlet",
        lambda dam: {"drains": _line(dam, 0.2, efficiency=0.6, outlet_level=dam.z(0.35))},
        {
            "drains.outlet_level": harms(Modes.CONTACT, _OUT_OF_REACH),
            "drains.efficiency": helps(Modes.CONTACT, _OUT_OF_REACH),
        },
        but=(_FACTORS_APART, _BEYOND_FULL_PRESSURE),
        twins=(
            Twin(
                "an outlet below the base",
                lambda dam: {"drains": _line(dam, 0.2, efficiency=0.6, outlet_level=dam.z(-0.5))},
                lambda dam: {"drains": _line(dam, 0.2, efficiency=0.6)},
            ),
        ),
    ),
    Trial(
        "drained lift joint",
        lambda dam: {
            "lift_joints": [{"level": dam.z(0.4), "drains": _line(dam, 0.2, residual=0.3, outlet_level=dam.z(0.45))}]
        },
        {
            "lift_joints.drains.residual": harms(Modes.JOINTS),
            "lift_joints.drains.outlet_level": harms(Modes.JOINTS),
        },
        but=(replace(_BEYOND_FULL_PRESSURE, modes=Modes.JOINTS),),
    ),
    Trial(
        "uplift of a situation",
        lambda dam: {"situations": [_CLOGGED | {"uplift_diagram": [[0, 1], [0.3 * dam.length, 0.9]]}]},
    ),
    Trial("stated uplift", lambda dam: {"uplift_diagram": [[0, 1], [0.3 * dam.length, 0.5]]}),
    Trial(
        "random stated uplift",
        lambda dam: {"uplift_diagram": [[0, 1], [0.3 * dam.length, {"mean": 0.5, "sd": 0.1}]]},
        # Where the share is near 1, a longer crack adds next to no pressure.
        but=(LESS_TO_SCATTER,),
    ),
)
