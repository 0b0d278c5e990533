"""Water levels and uplift of a monolith in a situation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.site import Site
from pmcd_ot.case.monolith_spec import DrainAgeing, DrainSpec, GroutSpec
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, listed
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE, Point
from pmcd_ot.mechanics.seepage import Relief, Seepage, seepage_under, without_relief
from pmcd_ot.reliability.model import Variable

# Stands for no water: far below any base, yet small enough to multiply by zero.
DRY = -1e9
FLOOD_RISE = "flood_rise"


def _head(site: Site) -> Callable[[Values], Real]:
    situation, water = site.situation, site.dam.water
    if situation.water == "given":
        at = [*situation.path, "water_level"]
        return itemgetter(site.declare("water_level", Prior(unit="m"), situation.spec.water_level, at, shared=True))
    if situation.water == "flood":
        assert site.flood is not None
        if any(
            FLOOD_RISE in scope
            for scope in (site.dam.variables, site.spec.variables, situation.spec.variables, site.case.own_marginals)
        ):
            site.declare(FLOOD_RISE, Prior(unit="m", origin="II:3.2"), shared=True)
        else:
            rise = situation.band.rise if situation.band else site.flood.rise
            site.add(Variable(FLOOD_RISE, rise, "m", "II:3.2"), shared=True)
        return lambda values: water.retention_level + values[FLOOD_RISE]
    level = water.retention_level if situation.crest_level is None else situation.crest_level
    return lambda values: level


def _tail(site: Site) -> Callable[[Values], Real]:
    situation, water, flood = site.situation, site.dam.water, site.flood
    if situation.spec.tailwater_level:
        at = [*situation.path, "tailwater_level"]
        return itemgetter(
            site.declare("tailwater_level", Prior(unit="m"), situation.spec.tailwater_level, at, shared=True)
        )
    normal = DRY if water.tailwater_level is None else water.tailwater_level
    if situation.tailwater == "flow" and water.tailwater_rating and flood:
        return lambda values: np.maximum(
            flood.tailwater(values[FLOOD_RISE] if situation.water == "flood" else 0.0), normal
        )
    return lambda values: normal


def _no_lower_than(ground_water: float, level: Callable[[Values], Real], values: Values) -> Real:
    return np.maximum(level(values), ground_water)


def declare_levels(site: Site) -> None:
    """`head_level` and `tail_level`. Groundwater in a fill raises the level on its side."""
    prior = listed(site.catalogue["water_unit_weight"], binding=False)
    site.declare("water_unit_weight", prior, site.dam.water.unit_weight, ["water", "unit_weight"], shared=True)
    for name, side, level in (("head_level", "upstream", _head(site)), ("tail_level", "downstream", _tail(site))):
        ground = [f.groundwater_level for f in site.spec.backfill if f.side == side and f.groundwater_level is not None]
        site.derived[name] = partial(_no_lower_than, max(ground), level) if ground else level


def seepage(site: Site, geometry: Geometry, reliefs: Sequence[Relief] = (), stated: Sequence[Point] = ()) -> Seepage:
    thin_pillar = site.catalogue["uplift"]["thin_pillar"] if site.spec.type == "buttress" else None
    return seepage_under(geometry, thin_pillar, reliefs, stated)


def _stated(site: Site) -> list[Point]:
    """The case's own diagram, from the heel to the toe."""
    spec, length = site.spec, site.geometry.base.length
    if not (points := spec.uplift_diagram):
        return []
    if points[-1][0] > 1.01 * length + ON_BASE:
        cause = f"the distance {points[-1][0]:g} lies beyond the toe: the base is {length:g} m long, from the heel"
        raise site.case.error(site.at("uplift_diagram"), cause)
    # An end that misses the toe by a rounding is the toe.
    points = [(length if distance > length - ON_BASE else distance, share) for distance, share in points]
    points = [(0.0, 1.0)] * (points[0][0] > 0) + points + [(length, 0.0)] * (points[-1][0] < length)
    out_of_action = (spec.drains or spec.grout_curtain) and not site.situation.drains
    return without_relief(points, length) if out_of_action else points


def _share(value: Real) -> Real:
    return np.minimum(np.maximum(value, 0.0), 1.0)


def _aged(site: Site, ageing: DrainAgeing) -> Callable[[Values], Real]:
    """The uplift factor k_w of Pereira et al., eq. 3."""
    units = {"initial": "-", "rate": "1/year", "level_slope": "1/m", "scatter": "-"}
    for key, unit in units.items():
        site.declare(
            f"drain_{key}",
            Prior({"value": 0.0}, unit, "not given", binding=False),
            getattr(ageing, key),
            site.at("drains", "ageing", key),
            shared=True,
        )
    crest = site.geometry.crest

    def share(values: Values) -> Real:
        aged = values["drain_initial"] * np.exp(values["drain_rate"] * ageing.years)
        return _share(aged + values["drain_level_slope"] * (values["head_level"] - crest) + values["drain_scatter"])

    return share


def _fraction(site: Site, name: str, prior: Prior, *keys: str) -> str:
    inline = getattr(getattr(site.spec, keys[0]), keys[1])
    site.declare(name, prior, inline, site.at(*keys), shared=True)
    if not 0 <= site.variables[name].marginal.moments[0] <= 1:
        raise site.case.error(site.at(*keys), "must lie between 0 and 1")
    return name


def _drains(site: Site, drains: DrainSpec) -> Relief:
    if drains.ageing:
        return Relief(drains.distance, _aged(site, drains.ageing))
    if drains.efficiency:
        name = _fraction(site, "drain_efficiency", Prior(), "drains", "efficiency")
        return Relief(drains.distance, lambda values: _share(1 - values[name]))
    entry = site.catalogue["drain_galleries"]
    row = site.looked_up(site.at("drains", "gallery"), lambda _: entry.row(drains.gallery or "in_body"))
    name = _fraction(
        site,
        "drain_residual",
        Prior({"value": row["residual"]}, "-", entry.origin, binding=False),
        "drains",
        "residual",
    )
    return Relief(drains.distance, lambda values: _share(values[name]), of_difference=True)


def declare_uplift(site: Site) -> Seepage:
    """The factors C and C_m, and the lines of relief that may be credited (PMCD I:7.2.4)."""
    spec, length = site.spec, site.geometry.base.length
    drained = spec.drains is not None
    ratio = seepage(site, site.geometry).full_moment_ratio if spec.type == "buttress" else priors.GRAVITY_MOMENT_RATIO
    site.declare("uplift_force_factor", priors.uplift_force_factor(site.catalogue, drained), shared=True)
    site.declare("uplift_moment_factor", priors.uplift_moment_factor(site.catalogue, drained, ratio), shared=True)
    lines: list[tuple[DrainSpec | GroutSpec, Relief]] = []
    for key, line in (("drains", spec.drains), ("grout_curtain", spec.grout_curtain)):
        if line and line.distance >= length:
            raise site.case.error(site.at(key, "distance"), f"lies beyond the toe: the base is {length:g} m long")
    if spec.grout_curtain:
        entry = site.catalogue["uplift"]
        prior = Prior({"value": entry["grout_efficiency"]}, "-", entry.origin)
        name = _fraction(site, "grout_efficiency", prior, "grout_curtain", "efficiency")
        curtain = Relief(spec.grout_curtain.distance, lambda values: _share(1 - values[name]), drains=False)
        lines.append((spec.grout_curtain, curtain))
    if spec.drains:
        lines.append((spec.drains, _drains(site, spec.drains)))
    credited = [relief for line, relief in lines if line.monitored and site.situation.drains]
    return seepage(site, site.geometry, credited, _stated(site))
