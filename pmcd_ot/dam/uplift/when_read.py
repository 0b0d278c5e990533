"""The drains and the curtain as they were when the gauges were read, and how a situation or a year differs.

The readings hold for the present year, for the retention level, and for the variables of the case and the monolith.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from pmcd_ot.arrays import Real, Recording, Values
from pmcd_ot.catalogue.service import ServiceKeys, present_year
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.uplift.keys import DrainAgeing, UpliftKeys
from pmcd_ot.dam.uplift.relief import Line, constant_share, declare_lines
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.piezometers import READINGS_WITH_AGEING
from pmcd_ot.reliability.lifetime import YEAR


def _conditions(monolith: MonolithInSituation) -> dict[str, Real]:
    """The water level [m] and the year that the readings hold for."""
    year = present_year(monolith.keys(ServiceKeys))
    return {"head_level": monolith.dam.water.retention_level, YEAR: float(year)}


def at_means(monolith: MonolithInSituation, line: Line) -> Line:
    """Return the line with its mean share under the conditions of the readings, which take the place of its scatter."""
    means: dict[str, Real] = {name: variable.marginal.moments[0] for name, variable in monolith.variables.items()}
    recording = Recording(means | _conditions(monolith))
    share = float(line.relief.share(recording))
    if line.monitored:
        monolith.read_beforehand |= recording.read
    return Line(replace(line.relief, share=constant_share(share)), line.monitored)


def lines_without_situation(monolith: MonolithInSituation) -> list[Line] | None:
    """Return the lines at the means that they have outside this situation, if its variables change a credited one."""
    situation = monolith.situation
    if not situation.spec.variables:
        return None
    plain = replace(monolith, situation=replace(situation, spec=situation.spec.model_copy(update={"variables": {}})))
    lines = [at_means(plain, line) for line in declare_lines(plain)]
    for name in (plain.read_beforehand & situation.spec.variables.keys()) - {YEAR}:
        if (
            name in plain.variables
            and plain.variables[name].marginal.moments != monolith.variables[name].marginal.moments
        ):
            return lines
    return None


def drains_have_changed(monolith: MonolithInSituation) -> bool:
    """Return whether the rule of ageing drains can give another share here than when the gauges were read."""
    drains = monolith.keys(UpliftKeys).drains
    if not (drains and drains.ageing and drains.monitored):
        return False
    follows_level = drains.ageing.level_slope is not None or monolith.is_stated("drain_level_slope")
    year = monolith.variables[YEAR]
    is_other_year = year.is_random or year.marginal.moments[0] != _conditions(monolith)[YEAR]
    return is_other_year or (follows_level and monolith.situation.water != "retention")


def changed_since(monolith: MonolithInSituation, line: Line) -> Line:
    """Return ageing drains with their mean share when the gauges were read, and with all that it has changed since."""
    when_read = at_means(monolith, line)
    if not line.relief.drains:
        return when_read
    rule = line.relief.share
    start = when_read.relief.share({})
    conditions = _conditions(monolith)
    names = [f"drain_{key}" for key in DrainAgeing.model_fields if f"drain_{key}" in monolith.variables]

    def share(values: Values) -> Real:
        then = {name: values[name] for name in names} | conditions
        return np.clip(start + rule(values) - rule(then), 0.0, 1.0)

    return Line(replace(line.relief, share=share), line.monitored)


def ageing_caveats(monoliths: Iterable[MonolithInSituation]) -> Iterator[Notice]:
    """Yield what a study over the years must say of these monoliths, if their drains age under gauges."""
    names = {monolith.name: None for monolith in monoliths if monolith.seepage.shares_when_read}
    if names:
        yield READINGS_WITH_AGEING().at(monoliths=list(names))
