"""Uplift from piezometer readings: an extension, since PMCD II:5.1.5 advises against counting on them.

The readings change the diagram and the factors that `uplift.py` has set; see `catalogue/measured_uplift.py`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pmcd_ot.arrays import Array, Values
from pmcd_ot.catalogue.measured_uplift import (
    FEWEST_READINGS,
    LEAST_HEAD_DIFFERENCE,
    Gauge,
    at_high_water,
    drift,
    head_shares,
    jump,
    measured_uplift,
    resultants,
)
from pmcd_ot.catalogue.piezometers import GaugeSpec, PiezometersSpec
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.dam.loads.uplift import UpliftKeys
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import Caveat, Part, assumption, departure, warning
from pmcd_ot.errors import suggestion
from pmcd_ot.mechanics.contact.seepage import Relief, without_relief
from pmcd_ot.mechanics.section import Point
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.schema import Spec

FACTORS = ("uplift_force_factor", "uplift_moment_factor")
# A share outside this range is no measurement of uplift: a slip, a logger that was out, or not a level at all.
LOWEST_SHARE, HIGHEST_SHARE = -0.25, 1.05
# A reservoir level is a slip if it stands this many times the retained depth above the base.
HIGHEST_RESERVOIR = 2.0
# Readings this share of the head difference above their mean are more than scatter.
FAR_ABOVE = 0.15
# A water level [m] this close to those of the readings lies within them.
SAME_LEVEL = 0.05


class PiezometerKeys(Spec):
    piezometers: PiezometersSpec | None = None
    """Readings of uplift, which update the model code's diagram. This is an extension of the model code."""


@dataclass(frozen=True)
class _Record:
    """A gauge's usable readings. `unused` counts those that lack a water level or a head difference."""

    name: str
    gauge: Gauge
    lowest_reservoir: float
    highest_reservoir: float
    unused: int
    doubts: list[str]


def _doubts(shares: Array, readings: Array, reservoir: Array, lines: NDArray[np.int64]) -> Iterator[str]:
    """Yield the signs that a gauge's readings are not one steady share of the head difference."""
    if moved := drift(shares.tolist()):
        yield (
            f"drifts from {moved[0]:.2f} to {moved[1]:.2f} of the head difference between the first and the last "
            "third of its readings. Uplift is taken as steady; check the drains and the gauge."
        )
    elif jumped := jump(shares.tolist()):
        yield (
            f"has risen from {jumped[0]:.2f} to {jumped[1]:.2f} of the head difference in its last reading, in line "
            f"{lines[-1]}. The mean is used, and understates the uplift if the rise lasts."
        )
    elif (high := shares > shares.mean() + FAR_ABOVE).any():
        yield (
            f"reads up to {shares.max():.2f} of the head difference in line {listed(lines[high])}, against a mean of "
            f"{shares.mean():.2f}. This counts as scatter; if it comes with ice or floods, use those rows alone."
        )
    if not shares.any():
        yield "never reads above the tailwater or the base; check that it works."
    elif np.ptp(reservoir) > 0.5 and np.ptp(readings) < 0.01 * np.ptp(reservoir):
        yield f"stands still while the reservoir moves {np.ptp(reservoir):.1f} m; check that it works."


def _record(gauge: GaugeSpec, readings: Array, reservoir: Array, floor: Array, lines: NDArray[np.int64]) -> _Record:
    """One gauge's readings as shares. `floor` is the tailwater or the base. Raises ValueError if few are usable."""
    readings = readings + (gauge.level or 0.0)
    shares = head_shares(readings, reservoir, floor)
    known = np.isfinite(shares)
    wild = known & ((shares < LOWEST_SHARE) | (shares > HIGHEST_SHARE))
    if 2 * wild.sum() > known.sum():
        where = "above the reservoir" if np.median(shares[wild]) > 1 else "far below the base or the tailwater"
        cure = "they must be levels, or else the gauge needs its level"
        raise ValueError(
            f"the readings lie {where}; {cure if gauge.level is None else 'if they are levels, remove level'}"
        )
    used, doubts = np.flatnonzero(known & ~wild), []
    if len(used) < FEWEST_READINGS:
        cause = f"{len(used)} readings have a reservoir level well above the base and the tailwater"
        raise ValueError(f"{cause}; at least {FEWEST_READINGS} are needed")
    if wild.any():
        doubts.append(f"reads far below the tailwater or above the reservoir in line {listed(lines[wild])}, left out.")
    shares = np.clip(shares, 0.0, 1.0)
    if (high := at_high_water(shares[used], reservoir[used])) is not None:
        used = used[high]
        doubts.append(
            f"shows a greater share of the head difference the higher the water stands. Only its {len(used)} readings "
            f"from {reservoir[used].min():.2f} m up are used, and the uplift at higher levels may be greater still."
        )
    doubts += _doubts(shares[used], readings[used], reservoir[used], lines[used])
    kept, unused = Gauge(gauge.distance, shares[used].tolist()), int((np.isfinite(readings) & ~known).sum())
    return _Record(gauge.column, kept, float(reservoir[used].min()), float(reservoir[used].max()), unused, doubts)


def _impossible_levels(monolith: MonolithInSituation, reservoir: Array) -> NDArray[np.bool_]:
    bottom = monolith.geometry.base.heel[1]
    return reservoir > bottom + HIGHEST_RESERVOIR * (monolith.dam.water.retention_level - bottom)


def _records(monolith: MonolithInSituation) -> Iterator[_Record]:
    """Yield the readings of this monolith's gauges, as shares of the head difference."""
    spec, levels, case = monolith.keys(PiezometerKeys).piezometers, monolith.case.piezometers, monolith.case
    if spec is None or levels is None:
        return
    base, normal = monolith.geometry.base, monolith.dam.water.tailwater_level
    names = [other.name or f"M{index + 1}" for index, other in enumerate(monolith.dam.monoliths)]
    reservoir = np.where(_impossible_levels(monolith, levels.reservoir), np.nan, levels.reservoir)
    tailwater = levels.tailwater
    if tailwater is None:
        tailwater = np.full_like(levels.reservoir, -math.inf if normal is None else normal)
    for index, (gauge, readings) in enumerate(zip(spec.gauges, levels.gauges, strict=True)):
        at: list[str | int] = ["piezometers", "gauges", index]
        if gauge.monolith is None and len(names) > 1:
            raise case.error(at, "the dam has several monoliths; give the gauge's monolith")
        if gauge.monolith not in (None, *names):
            cause = f"there is no monolith '{gauge.monolith}'{suggestion(str(gauge.monolith), names)}"
            raise case.error([*at, "monolith"], cause)
        if gauge.monolith not in (None, monolith.name):
            continue
        if gauge.distance >= base.length:
            raise case.error([*at, "distance"], f"lies beyond the toe: the base is {base.length:g} m long")
        floor = np.maximum(tailwater, base.z(gauge.distance))
        try:
            record = _record(gauge, readings, reservoir, floor, levels.lines)
        except ValueError as error:
            raise case.error([*at, "column"], str(error)) from None
        yield record


def _expected(monolith: MonolithInSituation) -> list[Point]:
    """The model code's diagram at the mean values and the retention level, up to where its uplift ends."""
    means = {name: variable.marginal.moments[0] for name, variable in monolith.variables.items()}
    means["head_level"] = monolith.dam.water.retention_level
    outlet, diagram = max(path.outlet for path in monolith.seepage.paths), [(0.0, 1.0)]
    for relief in monolith.seepage.reliefs:
        if relief.distance < outlet:
            line = 1.0 if relief.of_difference else _unrelieved(diagram[-1], relief.distance, outlet)
            diagram.append((relief.distance, line * float(relief.share(means))))
    return [*diagram, (outlet, 0.0)]


def _unrelieved(before: Point, distance: float, outlet: float) -> float:
    """The share at a distance, on the straight line from the corner before it to the outlet."""
    return before[1] * (outlet - distance) / (outlet - before[0])


def _constant(share: float, values: Values) -> float:
    return share


def _as_reliefs(monolith: MonolithInSituation, diagram: Sequence[Point], outlet: float) -> Iterator[Relief]:
    """The corners as lines of relief, so that a crack raises the pressure beyond its tip as it does in II:5.1.8."""
    seepage = monolith.seepage
    is_level = not seepage.base.sin and not any(path.steps for path in seepage.paths)
    lines = {relief.distance: relief for relief in seepage.reliefs}
    for before, (distance, share) in pairwise(diagram):
        if distance < outlet:
            line, known = _unrelieved(before, distance, outlet), lines.get(distance)
            held = not is_level or share > line + 1e-9 or line == 0 or bool(known and known.of_difference)
            drains = bool(known and known.drains)
            yield Relief(distance, partial(_constant, share if held else share / line), held, drains)


def _factor(monolith: MonolithInSituation, name: str, sd: float, usual: float, full: float) -> Prior:
    """C or C_m for the measured diagram. `usual` and `full` are the model code's and full uplift over the measured."""
    origin, highest = "piezometers, by I:8", float(monolith.variables[name].marginal.from_standard(np.array(8.0)))
    if monolith.keys(UpliftKeys).drains is None:
        return Prior({"distribution": "normal", "mean": 1.0, "sd": round(sd, 6)}, "-", origin)
    # With drains the model code bounds the uplift, and so readings below its diagram must not lift that bound.
    upper = max(min(full, highest * max(usual, 1.0)), 1.01)
    sd = min(sd, 0.7 * math.sqrt(upper - 1))
    parameters = {"distribution": "beta", "mean": 1.0, "sd": round(sd, 6), "lower": 0.0, "upper": round(upper, 6)}
    return Prior(parameters, "-", origin)


def _is_out_of_action(monolith: MonolithInSituation) -> bool:
    keys = monolith.keys(UpliftKeys)
    return bool(keys.drains or keys.grout_curtain) and not monolith.situation.drains


def declare(monolith: MonolithInSituation) -> None:
    """Replace the diagram, C and C_m of a monolith that has gauges."""
    gauges = [record.gauge for record in _records(monolith)]
    if not gauges or not set(FACTORS) <= monolith.variables.keys():
        return
    if monolith.keys(UpliftKeys).uplift_diagram:
        raise monolith.case.error(
            monolith.at("uplift_diagram"), "this monolith has piezometers, which give its diagram"
        )
    expected, length = _expected(monolith), monolith.geometry.base.length
    force_sd, moment_sd = (monolith.variables[name].marginal.moments[1] for name in FACTORS)
    measured, outlet = measured_uplift(expected, length, force_sd, moment_sd, gauges), expected[-1][0]
    if _is_out_of_action(monolith):
        if any(gauge.distance >= outlet or np.mean(gauge.shares) > 1 - gauge.distance / outlet for gauge in gauges):
            stated = without_relief(measured.diagram, length) if outlet == length else measured.diagram
            monolith.seepage = monolith.seepage_under(monolith.geometry, (), stated)
        return
    if all(gauge.distance < outlet for gauge in gauges):
        reliefs = list(_as_reliefs(monolith, measured.diagram, outlet))
        monolith.seepage = monolith.seepage_under(monolith.geometry, reliefs)
    else:
        monolith.seepage = monolith.seepage_under(monolith.geometry, (), measured.diagram)
    usual, full = (
        resultants(diagram, length) / resultants(measured.diagram, length)
        for diagram in (expected, [(0.0, 1.0), (length, 1.0)])
    )
    for index, (name, sd) in enumerate(zip(FACTORS, (measured.force_sd, measured.moment_sd), strict=True)):
        prior = _factor(monolith, name, max(sd, 1e-6), float(usual[index]), float(full[index]))
        del monolith.variables[name]
        monolith.declare(name, prior, shared=True)


def _of_gauge(record: _Record) -> Iterator[Caveat]:
    shares = record.gauge.shares
    unused = f"; {record.unused} lacked a water level or {LEAST_HEAD_DIFFERENCE:.0%} of the greatest head difference"
    yield assumption(
        f"Gauge {record.name}, {record.gauge.distance:g} m from the heel, shows {np.mean(shares):.3f} of the head "
        f"difference, with an sd of {np.std(shares, ddof=1):.3f}, in {len(shares)} readings"
        f"{unused * bool(record.unused)}."
    )
    yield from (warning(f"Gauge {record.name} {doubt}") for doubt in record.doubts)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    if not (records := list(_records(monolith))):
        return
    keys, situation = monolith.keys(UpliftKeys), monolith.situation.name
    yield departure(
        "Extension: piezometers give the uplift diagram, and update C and C_m by I:8. II:5.1.5 advises against this "
        "unless the drains and the grout curtain are shown to last."
    )
    for record in records:
        yield from _of_gauge(record)
    if (levels := monolith.case.piezometers) and (slips := _impossible_levels(monolith, levels.reservoir)).any():
        yield warning(
            f"The piezometers' line {listed(levels.lines[slips])} has the reservoir far too high, and is left out."
        )
    if (keys.drains or keys.grout_curtain) and not keys.is_monitored:
        yield warning("The piezometers count on relief from drains or a curtain that is not monitored (I:7.2.4).")
    if _is_out_of_action(monolith):
        yield assumption(
            f"In situation {situation} the piezometers count only where they show more than linear uplift."
        )
        return
    level = float(statics.values["head_level"])
    lowest, highest = max(r.lowest_reservoir for r in records), min(r.highest_reservoir for r in records)
    if not lowest - SAME_LEVEL <= level <= highest + SAME_LEVEL:
        yield warning(
            f"In situation {situation} the mean water level, {level:.2f} m, lies beyond the piezometer readings, which "
            f"span {lowest:.2f} to {highest:.2f} m. Uplift is extrapolated in proportion to the head difference."
        )
    if passed := [record.name for record in records if record.gauge.distance < statics.cracks.heel]:
        yield warning(
            f"In situation {situation} the crack passes the piezometer {', '.join(passed)} at the mean values. "
            "The crack has full pressure, and the readings may not hold beyond it."
        )


PART = Part(
    name="piezometers",
    clause="I:8, II:5",
    case_keys=PiezometerKeys,
    declare=declare,
    caveats=caveats,
    extension=True,
    order=99,
)
