"""Drains and grout curtains, with the variables of their rules (PMCD II:5.1.1)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.ageing import changed_rate, years_from_now
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.uplift.keys import DrainAgeing, DrainSpec, GroutSpec, UpliftKeys
from pmcd_ot.mechanics.contact.seepage import Relief
from pmcd_ot.reading.document import KeyPath


class Line(NamedTuple):
    """A line of relief. Only one that is monitored may be credited (PMCD I:7.2.4)."""

    relief: Relief
    monitored: bool


def _share(value: Real) -> Real:
    return np.minimum(np.maximum(value, 0.0), 1.0)


def _aged(monolith: MonolithInSituation, ageing: DrainAgeing, at: KeyPath, stem: str) -> Callable[[Values], Real]:
    """The uplift factor k_w of Pereira et al., eq. 3."""
    units = {"initial": "-", "rate": "1/year", "level_slope": "1/m", "scatter": "-"}
    for key, unit in units.items():
        monolith.declare(f"{stem}_{key}", priors.not_given(unit), getattr(ageing, key), [*at, key], shared=True)
    initial, rate, level_slope, scatter = (f"{stem}_{key}" for key in units)
    crest = monolith.geometry.crest
    later = years_from_now(monolith)
    change = changed_rate(monolith, rate)

    def clogging(values: Values) -> Real:
        if change is None:
            return values[rate] * np.maximum(ageing.years + later(values), 0.0)
        years_at_old_rate = np.clip(ageing.years + later(values), 0.0, ageing.years)
        years_at_new_rate = np.maximum(later(values), 0.0)
        return change.before(values[rate]) * years_at_old_rate + change.after(values[rate]) * years_at_new_rate

    def share(values: Values) -> Real:
        aged = values[initial] * np.exp(clogging(values))
        return _share(aged + values[level_slope] * (values["head_level"] - crest) + values[scatter])

    return share


def _fraction(
    monolith: MonolithInSituation, name: str, prior: Prior, given: Quantity | None, at: KeyPath, mean_from: KeyPath = ()
) -> str:
    """Declare a share from 0 to 1, which the key at the path `at` may give."""
    monolith.declare(name, prior, given, at, shared=True, mean_from=mean_from)
    if not 0 <= monolith.variables[name].marginal.moments[0] <= 1:
        raise monolith.case.error(at, "must lie between 0 and 1")
    return name


def declare_drains(monolith: MonolithInSituation, drains: DrainSpec, at: KeyPath, stem: str = "drain") -> Relief:
    """Declare the variables of the drains at the path `at`, whose names start with `stem`, and return their line."""
    line = partial(Relief, drains.distance, outlet_level=drains.outlet_level)
    if drains.ageing:
        return line(_aged(monolith, drains.ageing, [*at, "ageing"], stem))
    if drains.efficiency:
        name = _fraction(monolith, f"{stem}_efficiency", Prior(), drains.efficiency, [*at, "efficiency"])
        return line(lambda values: _share(1 - values[name]))
    entry = monolith.catalogue["drain_galleries"]
    gallery_key = [*at, "gallery"]
    row = monolith.looked_up(gallery_key, lambda _: entry.row(drains.gallery or "in_body"))
    prior = Prior({"value": row["residual"]}, "-", entry.origin, binding=False)
    mean_from = gallery_key if drains.gallery else ()
    name = _fraction(monolith, f"{stem}_residual", prior, drains.residual, [*at, "residual"], mean_from)
    return line(lambda values: _share(values[name]), of_difference=True)


def _curtain(monolith: MonolithInSituation, curtain: GroutSpec) -> Relief:
    entry = monolith.catalogue["uplift"]
    prior = Prior({"value": entry["grout_efficiency"]}, "-", entry.origin, is_greatest_credit=True)
    at = monolith.at("grout_curtain", "efficiency")
    name = _fraction(monolith, "grout_efficiency", prior, curtain.efficiency, at)
    return Relief(curtain.distance, lambda values: _share(1 - values[name]), drains=False)


def relief_keys(spec: MonolithSpec) -> list[DrainSpec | GroutSpec]:
    """Return all drains and curtains of a monolith, those of its lift joints too."""
    keys = keys_of(spec, UpliftKeys)
    lines = [keys.drains, keys.grout_curtain, *(joint.drains for joint in spec.lift_joints)]
    return [line for line in lines if line]


def has_monitored_relief(spec: MonolithSpec) -> bool:
    """Return whether any drains or curtain of a monolith may be credited (I:7.2.4), and so may fail."""
    return any(line.monitored for line in relief_keys(spec))


def declare_lines(monolith: MonolithInSituation) -> list[Line]:
    """Declare the variables of the monolith's curtain and drains, and return those lines."""
    spec = monolith.keys(UpliftKeys)
    length = monolith.geometry.base.length
    for key, line in (("drains", spec.drains), ("grout_curtain", spec.grout_curtain)):
        if line and line.distance >= length:
            raise monolith.case.error(
                monolith.at(key, "distance"), f"lies beyond the toe: the base is {length:g} m long"
            )
    lines = []
    if spec.grout_curtain:
        lines.append(Line(_curtain(monolith, spec.grout_curtain), spec.grout_curtain.monitored))
    if spec.drains:
        lines.append(Line(declare_drains(monolith, spec.drains, monolith.at("drains")), spec.drains.monitored))
    return lines


def constant_share(share: float) -> Callable[[Values], Real]:
    """Return the share of a line that no variable moves."""
    return lambda values: share
