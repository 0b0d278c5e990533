"""The piezometer readings of one monolith, as shares of the head difference."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pmcd_ot.arrays import Array
from pmcd_ot.catalogue.measured_uplift import (
    FEWEST_READINGS,
    Gauge,
    at_high_water,
    drift,
    head_shares,
    jump,
)
from pmcd_ot.catalogue.piezometers import GaugeSpec, PiezometerLevels, PiezometersSpec
from pmcd_ot.dam.keys import normal_tailwater, own_tailwater
from pmcd_ot.dam.loads.backfill import groundwater_level
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.errors import suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import piezometers as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.schema import Spec

TABLE = "piezometers.table"
# A share outside this range is no measurement of uplift: a slip, a logger that was out, or not a level at all.
LOWEST_SHARE = -0.25
HIGHEST_SHARE = 1.05
# A reservoir level is a slip if it stands this many times the retained depth above the base.
HIGHEST_RESERVOIR = 2.0
# Readings this share of the head difference above their mean are more than scatter.
FAR_ABOVE = 0.15
# A reading of exactly zero is an outage already if it lies this share of the head difference below the median.
ZERO_BELOW = 0.05
# A low reading within this many median deviations is scatter. For normal scatter, that is four standard deviations.
LOW_DEVIATIONS = 6
# A tailwater in the table that differs from the normal one by this share of the head is another water.
OTHER_TAILWATER = 0.15


class PiezometerKeys(Spec):
    piezometers: PiezometersSpec | None = None
    """Readings of uplift, which update the model code's diagram. This is an extension of the model code."""


@dataclass(frozen=True)
class Record:
    """A gauge's usable readings. `unused` counts those that lack a water level or a head difference."""

    name: str
    gauge: Gauge
    lowest_reservoir: float
    highest_reservoir: float
    unused: int
    doubts: list[Notice]


def _far_below(shares: Array, least: float) -> NDArray[np.bool_]:
    """Mark the shares that lie below their median by more than `least`, and by more than their scatter explains."""
    below = np.median(shares) - shares
    return np.asarray(below > max(least, LOW_DEVIATIONS * float(np.median(abs(below)))))


def _doubts(name: str, shares: Array, readings: Array, reservoir: Array, lines: NDArray[np.int64]) -> Iterator[Notice]:
    """Yield the signs that a gauge's readings are not one steady share of the head difference."""
    high = shares > shares.mean() + FAR_ABOVE
    if moved := drift(shares.tolist()):
        yield codes.GAUGE_DRIFTS(gauge=name, first=moved[0], last=moved[1])
    elif jumped := jump(shares.tolist()):
        yield codes.GAUGE_JUMPS(gauge=name, before=jumped[0], last=jumped[1], line=lines[-1])
    elif high.any():
        yield codes.GAUGE_PEAKS(gauge=name, highest=shares.max(), lines=listed(lines[high]), mean=shares.mean())
    elif (low := _far_below(shares, FAR_ABOVE)).any():
        yield codes.GAUGE_DIPS(gauge=name, lowest=shares.min(), lines=listed(lines[low]), median=np.median(shares))
    movement = np.ptp(reservoir)
    if not shares.any():
        yield codes.GAUGE_READS_NOTHING(gauge=name)
    elif movement > 0.5 and np.ptp(readings) < 0.01 * movement:
        yield codes.GAUGE_STANDS_STILL(gauge=name, movement=movement)


def _record(gauge: GaugeSpec, readings: Array, reservoir: Array, floor: Array, lines: NDArray[np.int64]) -> Record:
    """One gauge's readings as shares. `floor` is the tailwater or the base. Raises ValueError if few are usable."""
    is_zero = readings == 0
    readings = readings + (gauge.level or 0.0)
    shares = head_shares(readings, reservoir, floor)
    known = np.isfinite(shares)
    wild = known & ((shares < LOWEST_SHARE) | (shares > HIGHEST_SHARE))
    if 2 * wild.sum() > known.sum():
        where = "above the reservoir" if np.median(shares[wild]) > 1 else "far below the base or the tailwater"
        if gauge.level is None:
            cure = "they must be levels, or else the gauge needs the key level"
        else:
            cure = "if they are levels, remove the key level"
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
    is_outage = is_zero[used] & _far_below(shares[used], ZERO_BELOW)
    if is_outage.any() and np.sum(~is_outage) >= FEWEST_READINGS:
        doubts.append(codes.GAUGE_ZEROS_LEFT_OUT(gauge=name, lines=listed(lines[used[is_outage]])))
        used = used[~is_outage]
    high = at_high_water(shares[used], reservoir[used])
    if high is not None:
        used = used[high]
        doubts.append(codes.GAUGE_RISES_WITH_WATER(gauge=name, readings=len(used), level=reservoir[used].min()))
    doubts += _doubts(name, shares[used], readings[used], reservoir[used], lines[used])
    return Record(
        name=name,
        gauge=Gauge(gauge.distance, shares[used].tolist()),
        lowest_reservoir=float(reservoir[used].min()),
        highest_reservoir=float(reservoir[used].max()),
        unused=int((np.isfinite(readings) & ~known).sum()),
        doubts=doubts,
    )


def table_of(monolith: MonolithInSituation) -> PiezometerLevels | None:
    """Return the levels that were read with the case, if it has piezometers."""
    return monolith.case.files.get(TABLE)


def impossible_levels(monolith: MonolithInSituation, reservoir: Array) -> NDArray[np.bool_]:
    """Return which of the reservoir's levels [m] are slips."""
    bottom = monolith.geometry.base.heel[1]
    return reservoir > bottom + HIGHEST_RESERVOIR * (monolith.dam.water.retention_level - bottom)


def normal_levels(monolith: MonolithInSituation) -> tuple[float, float]:
    """Return the normal levels [m] of the water upstream and downstream, with the groundwater of a fill.

    The second is minus infinity where there is no water.
    """
    head = max(monolith.dam.water.retention_level, groundwater_level(monolith, "upstream"))
    tail = groundwater_level(monolith, "downstream")
    if monolith.normal_tailwater is not None:
        tail = max(tail, monolith.normal_tailwater)
    return head, tail


def _usual_tailwater(levels: PiezometerLevels) -> float | None:
    """Return the median [m] of the table's tailwater, if it has any."""
    if levels.tailwater is None or not np.isfinite(levels.tailwater).any():
        return None
    return float(np.nanmedian(levels.tailwater))


def _has_other_tailwater(
    monolith: MonolithInSituation, spec: PiezometersSpec, names: list[str], in_table: float | None
) -> bool:
    """Return whether the table's tailwater, which usually stands at `in_table` [m], is not that of this monolith.

    It is the case's if it lies nearer to that than to the monolith's own, or if the gauges have several tailwaters.
    """
    own = own_tailwater(monolith.spec)
    of_case = monolith.dam.water.tailwater_level
    if own is None or own == of_case:
        return False
    if in_table is not None and of_case is not None and abs(in_table - of_case) < abs(in_table - own):
        return True
    gauged = {gauge.monolith for gauge in spec.gauges}
    others = (other for name, other in zip(names, monolith.dam.monoliths, strict=True) if name in gauged)
    return any(normal_tailwater(monolith.dam, other) != monolith.normal_tailwater for other in others)


def _tailwater_doubts(monolith: MonolithInSituation, in_table: float | None, base_level: float) -> Iterator[Notice]:
    """Yield a doubt if the readings were taken with another tailwater than the one that the uplift is found with."""
    if in_table is None:
        return
    head, tail = normal_levels(monolith)
    when_read = max(in_table, groundwater_level(monolith, "downstream"), base_level)
    depth = head - base_level
    is_no_level = in_table < base_level - depth and tail > base_level
    if is_no_level or abs(when_read - max(tail, base_level)) > OTHER_TAILWATER * depth:
        normal = monolith.normal_tailwater
        yield codes.READINGS_WITH_OTHER_TAILWATER(level=in_table, normal="none" if normal is None else f"{normal:g} m")


def records_of(monolith: MonolithInSituation) -> Iterator[Record]:
    """Yield the readings of this monolith's gauges, as shares of the head difference."""
    spec = monolith.keys(PiezometerKeys).piezometers
    levels = table_of(monolith)
    case = monolith.case
    if spec is None or levels is None:
        return
    base = monolith.geometry.base
    normal = monolith.normal_tailwater
    names = [other.name or f"M{index + 1}" for index, other in enumerate(monolith.dam.monoliths)]
    reservoir = np.where(impossible_levels(monolith, levels.reservoir), np.nan, levels.reservoir)
    reservoir = np.maximum(reservoir, groundwater_level(monolith, "upstream"))
    tailwater = levels.tailwater
    in_table = _usual_tailwater(levels)
    if tailwater is None or _has_other_tailwater(monolith, spec, names, in_table):
        tailwater = np.full_like(levels.reservoir, -math.inf if normal is None else normal)
        in_table = None
    tailwater = np.maximum(tailwater, groundwater_level(monolith, "downstream"))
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
        record.doubts.extend(_tailwater_doubts(monolith, in_table, base.z(gauge.distance)))
        yield record
