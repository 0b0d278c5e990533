"""Uplift, with drains, a grout curtain or a stated diagram (PMCD II:5).

It depends on the crack, so the statics work it out from the seepage that is set here; see `mechanics/contact/`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.ageing import years_from_now
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import AssessedDam, Outline, Part, rod
from pmcd_ot.mechanics.contact.seepage import Relief, front_plate, without_relief
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE, Point
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import uplift as codes
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.schema import Flag, NonNegative, Pair, Positive, Spec, Text, at_most_one

DRAIN_RULES = ("residual", "efficiency", "gallery", "ageing")


def _diagram(points: list[Point]) -> list[Point]:
    for distance, share in points:
        if distance < 0 or not 0 <= share <= 1:
            raise ValueError(f"[{distance:g}, {share:g}] is not a distance from the heel and a share from 0 to 1")
    if any(later[0] < earlier[0] for earlier, later in pairwise(points)):
        raise ValueError("the distances must not fall; list the points from the heel to the toe")
    return points


class DrainAgeing(Spec):
    """The share of pressure left at the drains is initial × exp(rate × years) + level_slope × ΔH + scatter."""

    initial: Quantity
    """The share of the pressure that new drains leave."""
    rate: Quantity
    """The rate at which that share grows, in 1/year."""
    years: NonNegative
    """The drains' age in years, in the year that `run` holds for. It grows with each year after that."""
    level_slope: Quantity | None = None
    """The change of the share with the reservoir's level above the crest, in 1/m; by default 0."""
    scatter: Quantity | None = None
    """A term that is added to the share; by default 0."""


class DrainSpec(Spec):
    distance: Positive
    """The distance of the drains from the heel, in m."""
    residual: Quantity | None = None
    """The share of the head difference that is left at the drains."""
    efficiency: Quantity | None = None
    """The drains' efficiency by eq. PII.5-1, from 0 to 1."""
    gallery: Text | None = None
    """Where the gallery lies, which sets the residual: `on_rock` or `in_body`. Without any rule it is `in_body`."""
    ageing: DrainAgeing | None = None
    """A share that grows with the drains' age: `initial` × exp(`rate` × `years`) + `level_slope` × (level − crest) +
    `scatter`."""
    monitored: Flag = False
    """Whether the drains are monitored. They are credited only if they are."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        at_most_one(self, *DRAIN_RULES)
        return self

    @property
    def rule(self) -> str | None:
        """The key that says how much pressure the drains leave, if one is given."""
        return next((key for key in DRAIN_RULES if getattr(self, key) is not None), None)


class GroutSpec(Spec):
    distance: Positive
    """The distance of the curtain from the heel, in m."""
    efficiency: Quantity | None = None
    """The curtain's efficiency, from 0 to 1; by default 0.5."""
    monitored: Flag = False
    """Whether the curtain is monitored. It is credited only if it is."""


class UpliftKeys(Spec):
    drains: DrainSpec | None = None
    """A line of drains. Give at most one of the rules `residual`, `efficiency`, `gallery` and `ageing`."""
    grout_curtain: GroutSpec | None = None
    """A grout curtain."""
    uplift_diagram: (
        Annotated[list[Pair], Field(min_length=1, max_length=limits.SECTION_POINTS), AfterValidator(_diagram)] | None
    ) = None
    """Pairs of a distance from the heel in m and the share of the head difference that is left above the tailwater. It
    replaces the rules for drains, curtains and buttresses. A repeated distance is a step."""

    @property
    def is_monitored(self) -> bool:
        """Whether drains or a curtain may be credited (I:7.2.4)."""
        return any(line and line.monitored for line in (self.drains, self.grout_curtain))


def _stated(monolith: MonolithInSituation) -> list[Point]:
    """The case's own diagram, from the heel to the toe."""
    spec = monolith.keys(UpliftKeys)
    length = monolith.geometry.base.length
    if not (points := spec.uplift_diagram):
        return []
    if points[-1][0] > 1.01 * length + ON_BASE:
        cause = f"the distance {points[-1][0]:g} lies beyond the toe: the base is {length:g} m long, from the heel"
        raise monolith.case.error(monolith.at("uplift_diagram"), cause)
    # An end that misses the toe by a rounding is the toe.
    points = [(length if distance > length - ON_BASE else distance, share) for distance, share in points]
    if points[0][0] > 0:
        points.insert(0, (0.0, 1.0))
    if points[-1][0] < length:
        points.append((length, 0.0))
    out_of_action = (spec.drains or spec.grout_curtain) and not monolith.situation.drains
    return without_relief(points, length) if out_of_action else points


def _share(value: Real) -> Real:
    return np.minimum(np.maximum(value, 0.0), 1.0)


def _aged(monolith: MonolithInSituation, ageing: DrainAgeing) -> Callable[[Values], Real]:
    """The uplift factor k_w of Pereira et al., eq. 3."""
    units = {"initial": "-", "rate": "1/year", "level_slope": "1/m", "scatter": "-"}
    for key, unit in units.items():
        monolith.declare(
            f"drain_{key}",
            priors.not_given(unit),
            getattr(ageing, key),
            monolith.at("drains", "ageing", key),
            shared=True,
        )
    crest = monolith.geometry.crest
    later = years_from_now(monolith)

    def share(values: Values) -> Real:
        aged = values["drain_initial"] * np.exp(values["drain_rate"] * np.maximum(ageing.years + later(values), 0.0))
        return _share(aged + values["drain_level_slope"] * (values["head_level"] - crest) + values["drain_scatter"])

    return share


def _fraction(
    monolith: MonolithInSituation, name: str, prior: Prior, line: str, key: str, mean_from: KeyPath = ()
) -> str:
    """Declare a share from 0 to 1, which the monolith may give under `key` of its `line` of relief."""
    given = getattr(getattr(monolith.spec, line), key)
    monolith.declare(name, prior, given, monolith.at(line, key), shared=True, mean_from=mean_from)
    if not 0 <= monolith.variables[name].marginal.moments[0] <= 1:
        raise monolith.case.error(monolith.at(line, key), "must lie between 0 and 1")
    return name


def _drains(monolith: MonolithInSituation, drains: DrainSpec) -> Relief:
    if drains.ageing:
        return Relief(drains.distance, _aged(monolith, drains.ageing))
    if drains.efficiency:
        name = _fraction(monolith, "drain_efficiency", Prior(), "drains", "efficiency")
        return Relief(drains.distance, lambda values: _share(1 - values[name]))
    entry = monolith.catalogue["drain_galleries"]
    gallery_key = monolith.at("drains", "gallery")
    row = monolith.looked_up(gallery_key, lambda _: entry.row(drains.gallery or "in_body"))
    prior = Prior({"value": row["residual"]}, "-", entry.origin, binding=False)
    name = _fraction(monolith, "drain_residual", prior, "drains", "residual", gallery_key if drains.gallery else ())
    return Relief(drains.distance, lambda values: _share(values[name]), of_difference=True)


def declare(monolith: MonolithInSituation) -> None:
    """Declare C and C_m, and set the seepage with the lines of relief that may be credited (PMCD I:7.2.4)."""
    spec = monolith.keys(UpliftKeys)
    length = monolith.geometry.base.length
    drained = spec.drains is not None
    ratio = monolith.seepage.full_moment_ratio if monolith.spec.type == "buttress" else priors.GRAVITY_MOMENT_RATIO
    monolith.declare("uplift_force_factor", priors.uplift_force_factor(monolith.catalogue, drained), shared=True)
    monolith.declare(
        "uplift_moment_factor", priors.uplift_moment_factor(monolith.catalogue, drained, ratio), shared=True
    )
    lines: list[tuple[DrainSpec | GroutSpec, Relief]] = []
    for key, line in (("drains", spec.drains), ("grout_curtain", spec.grout_curtain)):
        if line and line.distance >= length:
            raise monolith.case.error(
                monolith.at(key, "distance"), f"lies beyond the toe: the base is {length:g} m long"
            )
    if spec.grout_curtain:
        entry = monolith.catalogue["uplift"]
        prior = Prior({"value": entry["grout_efficiency"]}, "-", entry.origin)
        name = _fraction(monolith, "grout_efficiency", prior, "grout_curtain", "efficiency")
        curtain = Relief(spec.grout_curtain.distance, lambda values: _share(1 - values[name]), drains=False)
        lines.append((spec.grout_curtain, curtain))
    if spec.drains:
        lines.append((spec.drains, _drains(monolith, spec.drains)))
    credited = [relief for line, relief in lines if line.monitored and monolith.situation.drains]
    monolith.seepage = monolith.seepage_under(monolith.geometry, credited, _stated(monolith))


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
    # A drained rock joint follows the drains' rule, whatever the contact's diagram is.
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
    crack = monolith.situation.spec.crack
    if crack is None:
        crack = monolith.spec.crack
    if isinstance(crack, str):
        yield codes.DIAGRAM_IGNORES_CRACK()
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
    declare=declare,
    caveats=caveats,
    unused_keys=unused_keys,
    outlines=outlines,
    order=2,
)
