"""Drains and grout curtains, with the variables of their rules (PMCD II:5.1.1)."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.dam.ageing import years_from_now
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


def _curtain(monolith: MonolithInSituation, curtain: GroutSpec) -> Relief:
    entry = monolith.catalogue["uplift"]
    prior = Prior({"value": entry["grout_efficiency"]}, "-", entry.origin)
    name = _fraction(monolith, "grout_efficiency", prior, "grout_curtain", "efficiency")
    return Relief(curtain.distance, lambda values: _share(1 - values[name]), drains=False)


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
        lines.append(Line(_drains(monolith, spec.drains), spec.drains.monitored))
    return lines


def constant_share(share: float) -> Callable[[Values], Real]:
    """Return the share of a line that no variable moves."""
    return lambda values: share
