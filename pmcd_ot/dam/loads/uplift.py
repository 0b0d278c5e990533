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
from pmcd_ot.dam.part import Caveat, Outline, Part, assumption, departure, rod, warning
from pmcd_ot.mechanics.contact.seepage import Relief, front_plate, without_relief
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE, Point
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import (
    Flag,
    NonNegative,
    Pair,
    Positive,
    Spec,
    Text,
    at_most_one,
)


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
        at_most_one(self, "residual", "efficiency", "gallery", "ageing")
        return self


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
    spec, length = monolith.keys(UpliftKeys), monolith.geometry.base.length
    if not (points := spec.uplift_diagram):
        return []
    if points[-1][0] > 1.01 * length + ON_BASE:
        cause = f"the distance {points[-1][0]:g} lies beyond the toe: the base is {length:g} m long, from the heel"
        raise monolith.case.error(monolith.at("uplift_diagram"), cause)
    # An end that misses the toe by a rounding is the toe.
    points = [(length if distance > length - ON_BASE else distance, share) for distance, share in points]
    points = [(0.0, 1.0)] * (points[0][0] > 0) + points + [(length, 0.0)] * (points[-1][0] < length)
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
    crest, later = monolith.geometry.crest, years_from_now(monolith)

    def share(values: Values) -> Real:
        aged = values["drain_initial"] * np.exp(values["drain_rate"] * np.maximum(ageing.years + later(values), 0.0))
        return _share(aged + values["drain_level_slope"] * (values["head_level"] - crest) + values["drain_scatter"])

    return share


def _fraction(monolith: MonolithInSituation, name: str, prior: Prior, *keys: str) -> str:
    inline = getattr(getattr(monolith.spec, keys[0]), keys[1])
    monolith.declare(name, prior, inline, monolith.at(*keys), shared=True)
    if not 0 <= monolith.variables[name].marginal.moments[0] <= 1:
        raise monolith.case.error(monolith.at(*keys), "must lie between 0 and 1")
    return name


def _drains(monolith: MonolithInSituation, drains: DrainSpec) -> Relief:
    if drains.ageing:
        return Relief(drains.distance, _aged(monolith, drains.ageing))
    if drains.efficiency:
        name = _fraction(monolith, "drain_efficiency", Prior(), "drains", "efficiency")
        return Relief(drains.distance, lambda values: _share(1 - values[name]))
    entry = monolith.catalogue["drain_galleries"]
    row = monolith.looked_up(monolith.at("drains", "gallery"), lambda _: entry.row(drains.gallery or "in_body"))
    name = _fraction(
        monolith,
        "drain_residual",
        Prior({"value": row["residual"]}, "-", entry.origin, binding=False),
        "drains",
        "residual",
    )
    return Relief(drains.distance, lambda values: _share(values[name]), of_difference=True)


def declare(monolith: MonolithInSituation) -> None:
    """Declare C and C_m, and set the seepage with the lines of relief that may be credited (PMCD I:7.2.4)."""
    spec, length = monolith.keys(UpliftKeys), monolith.geometry.base.length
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


def _line_caveats(monolith: MonolithInSituation, spec: UpliftKeys) -> Iterator[Caveat]:
    for name, line in (("Drains are", spec.drains), ("The grout curtain is", spec.grout_curtain)):
        if line and not line.monitored:
            effect = "so uplift_diagram must not count on any relief" if spec.uplift_diagram else "and so not credited"
            yield warning(f"{name} not monitored, {effect} (I:7.2.4).")
        if line and not spec.uplift_diagram and all(line.distance >= path.outlet for path in monolith.seepage.paths):
            yield warning(f"{name} behind the part of the base that has uplift, and without effect.")
    if not (drains := spec.drains):
        return
    if not (spec.uplift_diagram or drains.residual or drains.efficiency or drains.gallery or drains.ageing):
        yield assumption("No rule is given for the drains, so that of a gallery in the dam body is used.")
    factors = {"uplift_force_factor", "uplift_moment_factor"}
    tied = any({first, second} == factors for first, second, _ in monolith.dam.correlations)
    if not tied and all(monolith.variables[name].is_random for name in factors):
        yield assumption("C and C_m are independent. Only a pair that water pressure can give opens a crack.")
    if drains.ageing:
        yield departure("Extension: the drains age by Pereira et al., eq. 3 to 5.")


def _stated_caveats(monolith: MonolithInSituation, spec: UpliftKeys) -> Iterator[Caveat]:
    own = monolith.situation.spec.crack
    if isinstance(monolith.spec.crack if own is None else own, str):
        yield warning(
            "A crack does not raise uplift_diagram beyond its tip until it has passed any monitored drains. "
            "Where the crack governs, the rules of II:5.3 give a lower β."
        )
    if not (spec.drains or spec.grout_curtain) and monolith.spec.type == "gravity":
        distances, shares = np.array(monolith.seepage.stated).T
        if np.trapezoid(shares, distances) < 0.95 * distances[-1] / 2:
            yield warning(
                "uplift_diagram has less uplift than the straight line, but the monolith has no drains. If drains give "
                "that relief, add them under drains: they bring a wider scatter of C and C_m, and situation 6."
            )


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    spec = monolith.keys(UpliftKeys)
    yield from _line_caveats(monolith, spec)
    if statics.values.get("drain_efficiency", 0.0) > monolith.catalogue["uplift"]["greatest_drain_efficiency"]:
        yield warning("The drain efficiency is above what II:5.1.1 accepts.")
    if spec.uplift_diagram:
        yield departure("The uplift diagram is the case's own, in place of those of II:5.1.")
        yield from _stated_caveats(monolith, spec)
        if spec.uplift_diagram[0][0] > 0 or spec.uplift_diagram[-1][0] < statics.base.length - ON_BASE:
            yield warning("uplift_diagram does not span the base. It is continued to 1 at the heel and 0 at the toe.")
    elif monolith.spec.type == "buttress" and front_plate(monolith.geometry) is None:
        yield warning(
            "The contact of this buttress has the same width from heel to toe, so no water can escape between "
            "pillars. It has the uplift of a gravity dam (II:5.1.6)."
        )
    elif (
        monolith.spec.type == "buttress" and statics.footprint.width_at(0.0) > 0.8 * monolith.geometry.foundation_width
    ):
        yield warning(
            "The pillar is nearly as wide as the front plate. Check that water can escape beside it (II:5.1.6)."
        )


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    keys, base = keys_of(spec, UpliftKeys), geometry.base
    for name, line in (("drains", keys.drains), ("grout curtain", keys.grout_curtain)):
        if line:
            yield Outline(name, "drain", rod(geometry, base.x(line.distance), base.z(line.distance), 0))


PART = Part(
    name="uplift", clause="II:5", monolith_keys=UpliftKeys, declare=declare, caveats=caveats, outlines=outlines, order=2
)
