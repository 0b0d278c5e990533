"""The one place in which a monolith's uplift diagram is put together, with its factors C and C_m (PMCD II:5)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.measured_uplift import Gauge
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.dam.keys import SituationSpec, later_key
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.shares import DeclaredShare, declare_share, plain_share
from pmcd_ot.dam.uplift.gauges import records_of
from pmcd_ot.dam.uplift.keys import Corner, SituationUpliftKeys, UpliftKeys
from pmcd_ot.dam.uplift.measured import GaugedUplift
from pmcd_ot.dam.uplift.relief import Line, constant_share, declare_lines
from pmcd_ot.dam.uplift.when_read import at_means, changed_since, drains_have_changed, lines_without_situation
from pmcd_ot.mechanics.contact.seepage import NEAR_TIP, Seepage
from pmcd_ot.mechanics.section import ON_BASE

# A diagram with less than this part of the straight line's area counts on relief.
BELOW_LINE = 0.95

# The corners of a stated diagram: the distance from the heel in m, and the share there.
_Stated = Sequence[tuple[float, DeclaredShare]]


def diagram_of_situation(situation: SituationSpec) -> list[Corner] | None:
    """Return the diagram that a situation states for every monolith, if it does."""
    return later_key(situation, SituationUpliftKeys, "uplift_diagram")


def diagram_in_force(monolith: MonolithInSituation) -> list[Corner] | None:
    """Return the diagram that the situation states, or else the monolith, as it is written."""
    return diagram_of_situation(monolith.situation.spec) or monolith.keys(UpliftKeys).uplift_diagram


def _stated(monolith: MonolithInSituation) -> _Stated:
    """Declare the shares of the case's own diagram, and return it from the heel to the toe."""
    length = monolith.geometry.base.length
    if not (points := diagram_in_force(monolith)):
        return []
    is_of_situation = bool(diagram_of_situation(monolith.situation.spec))
    at = [*monolith.situation.path, "uplift_diagram"] if is_of_situation else monolith.at("uplift_diagram")
    if points[-1][0] > 1.01 * length + ON_BASE:
        cause = f"the distance {points[-1][0]:g} lies beyond the toe: the base is {length:g} m long, from the heel"
        raise monolith.case.error(at, f"under {monolith.name}, {cause}" if is_of_situation else cause)
    corners = []
    for index, (distance, given) in enumerate(points):
        share = declare_share(monolith, f"uplift_diagram.{index + 1}", given, [*at, index, 1], shared=True)
        # An end that misses the toe by a rounding is the toe.
        corners.append((length if distance > length - ON_BASE else distance, share))
    if corners[0][0] > 0:
        corners.insert(0, (0.0, plain_share(1.0)))
    if corners[-1][0] < length:
        corners.append((length, plain_share(0.0)))
    return corners


def usual_factors(monolith: MonolithInSituation) -> dict[str, Prior]:
    """The model code's priors of C and C_m."""
    drained = monolith.keys(UpliftKeys).drains is not None
    ratio = priors.GRAVITY_MOMENT_RATIO
    if monolith.spec.type == "buttress":
        ratio = monolith.seepage_under(monolith.geometry).full_moment_ratio
    return {
        "uplift_force_factor": priors.uplift_force_factor(monolith.catalogue, drained),
        "uplift_moment_factor": priors.uplift_moment_factor(monolith.catalogue, drained, ratio),
    }


def _declare_factors(monolith: MonolithInSituation, factors: dict[str, Prior]) -> None:
    for name, prior in factors.items():
        monolith.declare(name, prior, shared=True)


def _working(monolith: MonolithInSituation, lines: Sequence[Line], stated: _Stated = ()) -> Seepage:
    """The seepage under the base, with the lines of relief that may be credited (PMCD I:7.2.4)."""
    credited = [line.relief for line in lines if line.monitored]
    uncredited = tuple(line.relief.distance for line in lines if not line.monitored)
    mean_diagram = [(distance, share.mean) for distance, share in stated]
    seepage = replace(monolith.seepage_under(monolith.geometry, credited, mean_diagram), uncredited=uncredited)
    if any(share.is_variable for _, share in stated):
        return replace(seepage, stated_shares=tuple(share.of for _, share in stated))
    return seepage


def _in_situation(monolith: MonolithInSituation, working: Seepage) -> Seepage:
    """The same seepage, or what is left of it in a situation whose drains and curtains are out of action."""
    # Readings below the straight line show relief too, although the case names no drains that give it.
    if monolith.situation.drains or not (working.has_relief or working.measured):
        return working
    undrained = monolith.seepage_under(monolith.geometry)
    if working.follows_rules:
        return undrained
    return replace(working, paths=undrained.paths, relief_fails=True)


def _with_stated_residual(monolith: MonolithInSituation, line: Line, stated: _Stated) -> Line:
    """Drains that have no rule of their own leave what the stated diagram has at them."""
    drains = monolith.keys(UpliftKeys).drains
    if not (drains and line.relief.drains) or drains.rule or monolith.variables["drain_residual"].stated:
        return line
    at_drains = drains.distance

    def residual(values: Values) -> Real:
        if at_corners := [share.of(values) for distance, share in stated if distance == at_drains]:
            return reduce(np.minimum, at_corners)
        start, before = [corner for corner in stated if corner[0] < at_drains][-1]
        end, after = next(corner for corner in stated if corner[0] > at_drains)
        slope = (after.of(values) - before.of(values)) / (end - start)
        return slope * (at_drains - start) + before.of(values)

    is_random = any(share.is_variable for _, share in stated)
    share = residual if is_random else constant_share(float(residual({})))
    return Line(replace(line.relief, share=share), line.monitored)


def _unmeasured(monolith: MonolithInSituation) -> Seepage:
    _declare_factors(monolith, usual_factors(monolith))
    lines = declare_lines(monolith)
    stated = _stated(monolith)
    if stated:
        lines = [_with_stated_residual(monolith, line, stated) for line in lines]
    return _in_situation(monolith, _working(monolith, lines, stated))


def _weight_of_readings(monolith: MonolithInSituation, seepage: Seepage, gauges: Sequence[Gauge]) -> float:
    """How far the readings tell the scatter, from 0 to 1.

    They tell nothing once the relief that they were read with is lost, or a fixed crack has reached the last gauge.
    """
    crack = monolith.situation.spec.crack
    if crack is None:
        crack = monolith.spec.crack
    fixed = 0.0 if isinstance(crack, str) else crack
    if fixed > seepage.relief_lost_beyond(seepage.paths[0]):
        return 0.0
    way_left = 1 - fixed / max(gauge.distance for gauge in gauges)
    return min(max(way_left / NEAR_TIP, 0.0), 1.0)


def _measured(monolith: MonolithInSituation, gauges: Sequence[Gauge]) -> Seepage:
    if monolith.keys(UpliftKeys).uplift_diagram:
        cause = "this monolith has piezometers, which give its diagram"
        raise monolith.case.error(monolith.at("uplift_diagram"), cause)
    usual = usual_factors(monolith)
    gauged = GaugedUplift(monolith, gauges, usual)
    lines = declare_lines(monolith)
    by_rules = _working(monolith, [at_means(monolith, line) for line in lines])
    if when_read := lines_without_situation(monolith):
        corners = gauged.corners_with_other_relief(_working(monolith, when_read), by_rules)
        _declare_factors(monolith, usual)
        return _in_situation(monolith, replace(_working(monolith, lines), measured=corners))
    working = by_rules
    if drains_have_changed(monolith):
        working = _working(monolith, [changed_since(monolith, line) for line in lines])
        working = replace(working, shares_when_read=tuple(float(relief.share({})) for relief in by_rules.reliefs))
    seepage = _in_situation(monolith, replace(working, measured=gauged.corners(by_rules)))
    weight = _weight_of_readings(monolith, seepage, gauges)
    _declare_factors(monolith, gauged.factors(by_rules, weight) if weight else usual)
    return seepage


def declare_uplift(monolith: MonolithInSituation) -> None:
    """Declare the variables of the uplift, and give the monolith its finished seepage."""
    gauges = [record.gauge for record in records_of(monolith)]
    if gauges and not diagram_of_situation(monolith.situation.spec):
        monolith.seepage = _measured(monolith, gauges)
    else:
        monolith.seepage = _unmeasured(monolith)


def has_scatter_of_drains(monolith: MonolithInSituation) -> bool:
    """Return whether the monolith's C or C_m is the model code's for a base with drains."""
    if monolith.keys(UpliftKeys).drains is None:
        return False
    factors = [monolith.variables[name] for name in ("uplift_force_factor", "uplift_moment_factor")]
    return any(factor.is_random and not factor.departs for factor in factors)
