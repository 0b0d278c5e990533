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
from pmcd_ot.dam.part import Part
from pmcd_ot.errors import suggestion
from pmcd_ot.mechanics.contact.seepage import Relief, without_relief
from pmcd_ot.mechanics.section import Point
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import piezometers as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.schema import Spec

FACTORS = ("uplift_force_factor", "uplift_moment_factor")
# A share outside this range is no measurement of uplift: a slip, a logger that was out, or not a level at all.
LOWEST_SHARE = -0.25
HIGHEST_SHARE = 1.05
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
    doubts: list[Notice]


def _doubts(name: str, shares: Array, readings: Array, reservoir: Array, lines: NDArray[np.int64]) -> Iterator[Notice]:
    """Yield the signs that a gauge's readings are not one steady share of the head difference."""
    high = shares > shares.mean() + FAR_ABOVE
    if moved := drift(shares.tolist()):
        yield codes.GAUGE_DRIFTS(gauge=name, first=moved[0], last=moved[1])
    elif jumped := jump(shares.tolist()):
        yield codes.GAUGE_JUMPS(gauge=name, before=jumped[0], last=jumped[1], line=lines[-1])
    elif high.any():
        yield codes.GAUGE_PEAKS(gauge=name, highest=shares.max(), lines=listed(lines[high]), mean=shares.mean())
    movement = np.ptp(reservoir)
    if not shares.any():
        yield codes.GAUGE_READS_NOTHING(gauge=name)
    elif movement > 0.5 and np.ptp(readings) < 0.01 * movement:
        yield codes.GAUGE_STANDS_STILL(gauge=name, movement=movement)


def _record(gauge: GaugeSpec, readings: Array, reservoir: Array, floor: Array, lines: NDArray[np.int64]) -> _Record:
    """One gauge's readings as shares. `floor` is the tailwater or the base. Raises ValueError if few are usable."""
    readings = readings + (gauge.level or 0.0)
    shares = head_shares(readings, reservoir, floor)
    known = np.isfinite(shares)
    wild = known & ((shares < LOWEST_SHARE) | (shares > HIGHEST_SHARE))
    if 2 * wild.sum() > known.sum():
        where = "above the reservoir" if np.median(shares[wild]) > 1 else "far below the base or the tailwater"
        if gauge.level is None:
            cure = "they must be levels, or else the gauge needs its level"
        else:
            cure = "if they are levels, remove level"
        raise ValueError(f"the readings lie {where}; {cure}")
    used = np.flatnonzero(known & ~wild)
    if len(used) < FEWEST_READINGS:
        cause = f"{len(used)} readings have a reservoir level well above the base and the tailwater"
        raise ValueError(f"{cause}; at least {FEWEST_READINGS} are needed")
    name = gauge.column
    doubts = []
    if wild.any():
        doubts.append(codes.GAUGE_READINGS_LEFT_OUT(gauge=name, lines=listed(lines[wild])))
    shares = np.clip(shares, 0.0, 1.0)
    high = at_high_water(shares[used], reservoir[used])
    if high is not None:
        used = used[high]
        doubts.append(codes.GAUGE_RISES_WITH_WATER(gauge=name, readings=len(used), level=reservoir[used].min()))
    doubts += _doubts(name, shares[used], readings[used], reservoir[used], lines[used])
    return _Record(
        name=name,
        gauge=Gauge(gauge.distance, shares[used].tolist()),
        lowest_reservoir=float(reservoir[used].min()),
        highest_reservoir=float(reservoir[used].max()),
        unused=int((np.isfinite(readings) & ~known).sum()),
        doubts=doubts,
    )


def _impossible_levels(monolith: MonolithInSituation, reservoir: Array) -> NDArray[np.bool_]:
    bottom = monolith.geometry.base.heel[1]
    return reservoir > bottom + HIGHEST_RESERVOIR * (monolith.dam.water.retention_level - bottom)


def _records(monolith: MonolithInSituation) -> Iterator[_Record]:
    """Yield the readings of this monolith's gauges, as shares of the head difference."""
    spec = monolith.keys(PiezometerKeys).piezometers
    levels = monolith.case.piezometers
    case = monolith.case
    if spec is None or levels is None:
        return
    base = monolith.geometry.base
    normal = monolith.dam.water.tailwater_level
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
    outlet = max(path.outlet for path in monolith.seepage.paths)
    diagram = [(0.0, 1.0)]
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
            line = _unrelieved(before, distance, outlet)
            known = lines.get(distance)
            held = not is_level or share > line + 1e-9 or line == 0 or bool(known and known.of_difference)
            drains = bool(known and known.drains)
            yield Relief(distance, partial(_constant, share if held else share / line), held, drains)


def _factor(monolith: MonolithInSituation, name: str, sd: float, usual: float, full: float) -> Prior:
    """C or C_m for the measured diagram. `usual` and `full` are the model code's and full uplift over the measured."""
    origin = "piezometers, by I:8"
    highest = float(monolith.variables[name].marginal.from_standard(np.array(8.0)))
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
    expected = _expected(monolith)
    length = monolith.geometry.base.length
    force_sd, moment_sd = (monolith.variables[name].marginal.moments[1] for name in FACTORS)
    measured = measured_uplift(expected, length, force_sd, moment_sd, gauges)
    outlet = expected[-1][0]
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


def _summary(record: _Record) -> Notice:
    shares = record.gauge.shares
    figures = {
        "gauge": record.name,
        "distance": record.gauge.distance,
        "mean": np.mean(shares),
        "sd": np.std(shares, ddof=1),
        "readings": len(shares),
    }
    if record.unused:
        return codes.GAUGE_SUMMARY_WITH_GAPS(**figures, left_out=record.unused, least=LEAST_HEAD_DIFFERENCE)
    return codes.GAUGE_SUMMARY(**figures)


def _of_situation(monolith: MonolithInSituation, statics: Statics, records: Sequence[_Record]) -> Iterator[Notice]:
    """Yield the ways in which this situation is not the one that the readings were taken in."""
    if _is_out_of_action(monolith):
        yield codes.READINGS_WITHOUT_RELIEF()
        return
    level = float(statics.values["head_level"])
    lowest = max(record.lowest_reservoir for record in records)
    highest = min(record.highest_reservoir for record in records)
    if not lowest - SAME_LEVEL <= level <= highest + SAME_LEVEL:
        yield codes.LEVEL_BEYOND_READINGS(level=level, lowest=lowest, highest=highest)
    passed = [record.name for record in records if record.gauge.distance < statics.cracks.heel]
    if passed:
        yield codes.CRACK_PASSES_GAUGE(gauges=", ".join(passed))


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    records = list(_records(monolith))
    if not records:
        return
    yield codes.MEASURED_UPLIFT()
    for record in records:
        yield _summary(record)
        yield from record.doubts
    if levels := monolith.case.piezometers:
        slips = _impossible_levels(monolith, levels.reservoir)
        if slips.any():
            yield codes.RESERVOIR_READINGS_LEFT_OUT(lines=listed(levels.lines[slips]))
    keys = monolith.keys(UpliftKeys)
    if (keys.drains or keys.grout_curtain) and not keys.is_monitored:
        yield codes.MEASURED_RELIEF_NOT_MONITORED()
    for notice in _of_situation(monolith, statics, records):
        yield notice.at(situations=monolith.situation.name)


PART = Part(
    name="piezometers",
    clause="I:8, II:5",
    case_keys=PiezometerKeys,
    declare=declare,
    caveats=caveats,
    extension=True,
    order=99,
)
