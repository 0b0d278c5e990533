"""Uplift from piezometer readings: an extension, since PMCD II:5.1.5 advises against counting on them.

This part names the table and reports on the readings. `dam/uplift/diagram.py` builds the diagram with them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Mask
from pmcd_ot.catalogue.measured_uplift import (
    LEAST_HEAD_DIFFERENCE,
)
from pmcd_ot.catalogue.piezometers import read_piezometers
from pmcd_ot.dam.keys import DamSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import NamedFile, Part
from pmcd_ot.dam.trial import ANOTHER_MESH, Exemption, Modes, Shape, Trial, Twin, either_way, harms
from pmcd_ot.dam.uplift.diagram import BELOW_LINE, diagram_of_situation
from pmcd_ot.dam.uplift.gauges import (
    TABLE,
    PiezometerKeys,
    Record,
    impossible_levels,
    normal_levels,
    records_of,
    table_of,
)
from pmcd_ot.dam.uplift.keys import UpliftKeys
from pmcd_ot.dam.uplift.when_read import lines_without_situation
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import piezometers as codes
from pmcd_ot.notices.codes.uplift import LEVEL_NEAR_READINGS, MEASURED_BELOW_LINE
from pmcd_ot.reading.record import listed

# A water level [m] this close to those of the readings lies within them.
SAME_LEVEL = 0.05
# A level is near the readings if it is beyond them by no more than this part of their head difference.
NEAR_READINGS = 0.1
# A reservoir does not stand this far [m] above its retention level for half of the time.
LASTING_RISE = 1.0


def _summary(record: Record) -> Notice:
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


def _of_situation(monolith: MonolithInSituation, statics: Statics, records: Sequence[Record]) -> Iterator[Notice]:
    """Yield the ways in which this situation is not the one that the readings were taken in."""
    if monolith.seepage.relief_fails:
        yield codes.READINGS_WITHOUT_RELIEF()
        return
    if lines_without_situation(monolith):
        yield codes.READINGS_WITH_OTHER_RELIEF()
        return
    level = float(statics.values["head_level"])
    lowest = max(record.lowest_reservoir for record in records)
    highest = min(record.highest_reservoir for record in records)
    beyond = max(lowest - level, level - highest)
    if beyond > SAME_LEVEL:
        _, tailwater = normal_levels(monolith)
        head_difference = highest - max(tailwater, monolith.geometry.base.heel[1])
        code = codes.LEVEL_BEYOND_READINGS if beyond > NEAR_READINGS * head_difference else LEVEL_NEAR_READINGS
        yield code(level=level, lowest=lowest, highest=highest)
    passed = [record.name for record in records if record.gauge.distance < statics.cracks.heel]
    if passed:
        yield codes.CRACK_PASSES_GAUGE(gauges=", ".join(passed))


def _shows_unnamed_relief(monolith: MonolithInSituation) -> bool:
    """Return whether the readings lower the uplift of a monolith that has neither drains nor a curtain."""
    if monolith.seepage.has_relief:
        return False
    distances, shares, expected, _ = np.array(monolith.seepage.measured).T
    return bool(np.trapezoid(shares, distances) < BELOW_LINE * np.trapezoid(expected, distances))


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    records = list(records_of(monolith))
    if not records or diagram_of_situation(monolith.situation.spec):
        return
    yield codes.MEASURED_UPLIFT()
    for record in records:
        yield _summary(record)
        yield from record.doubts
    if levels := table_of(monolith):
        slips = impossible_levels(monolith, levels.reservoir)
        if slips.any():
            yield codes.RESERVOIR_READINGS_LEFT_OUT(lines=listed(levels.lines[slips]))
        usual = float(np.nanmedian(levels.reservoir))
        retention = monolith.dam.water.retention_level
        if usual > retention + LASTING_RISE:
            yield codes.RESERVOIR_READINGS_HIGH(level=usual, retention=retention)
    keys = monolith.keys(UpliftKeys)
    if (keys.drains or keys.grout_curtain) and not keys.is_monitored:
        yield codes.MEASURED_RELIEF_NOT_MONITORED()
    if _shows_unnamed_relief(monolith):
        yield MEASURED_BELOW_LINE()
    for notice in _of_situation(monolith, statics, records):
        yield notice.at(situations=monolith.situation.name)


def files(dam: DamSpec) -> Iterator[NamedFile]:
    if spec := keys_of(dam, PiezometerKeys).piezometers:
        yield NamedFile(TABLE, spec.table, partial(read_piezometers, spec=spec))


PART = Part(
    name="piezometers",
    clause="I:8, II:5",
    case_keys=PiezometerKeys,
    files=files,
    caveats=caveats,
    extension=True,
    order=99,
)


def _readings(dam: Shape) -> dict[str, str]:
    """Heads above the base, a third of the way to the toe. `Line` is on the straight line, and `Low` is below it."""
    rows = ["Reservoir,Tailwater,Line,Low"]
    for low in (0.4, 0.41, 0.39, 0.4, 0.39, 0.41):
        rows.append(f"{dam.retention_level:.8f},{dam.z(-1):.8f},{2 / 3 * dam.depth:.8f},{low * dam.depth:.8f}")
    return {"gauges.csv": "\n".join(rows)}


def _gauge(dam: Shape, column: str) -> dict[str, Any]:
    x, level = dam.on_base(1 / 3)
    gauge = {"column": column, "distance": math.dist(dam.heel, (x, level)), "level": level}
    return {"piezometers": {"table": "gauges.csv", "gauges": [gauge]}}


def _has_little_uplift(statics: Statics) -> bool | Mask:
    force = statics.values["uplift_force_factor"]
    moment = statics.values["uplift_moment_factor"]
    return (force < 1) | (moment < 1) | (moment < force)


# Readings narrow the scatter of C and C_m, so the two diagrams are compared without it.
_NO_SCATTER = {"variables": {"uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}}
# The trials that have drains or a curtain.
_WITH_RELIEF = (
    "drains",
    "efficient drains",
    "ageing drains",
    "drains with an outlet",
    "drained rock joint",
    "grout curtain",
)
_NO_STRAIGHT_LINE = Exemption(
    "no straight line",
    "Relief, pillars and facets bend the model code's diagram, and a gauge on the straight line then raises it.",
    Modes.ALL,
    beside=(*_WITH_RELIEF, "buttress", "faceted base"),
)
_GROUNDWATER = Exemption(
    "a line above groundwater",
    "Groundwater in a fill raises the straight line, and the same readings then lie below it.",
    Modes.ALL,
    beside=("downstream fill",),
)
_ANOTHER_PLACE = Exemption(
    "a gauge in another place", "Where a gauge lies decides how much of the scatter it takes away.", Modes.FOUNDATION
)
_CRACK_PAST_GAUGE = Exemption(
    "a crack past the gauge",
    "The crack then sets the pressure at the gauge, and of a higher reading only a narrower C is left.",
    Modes.CONTACT,
    where=lambda statics: statics.cracks.heel > statics.base.length / 3,
)
_WIDER_SCATTER = Exemption(
    "scatter about the readings",
    "The readings hold the mean, so poorer relief mostly widens C and C_m, on their safe side too.",
    Modes.FOUNDATION,
    beside=_WITH_RELIEF,
    where=_has_little_uplift,
)

TRIALS = (
    Trial(
        "piezometer",
        lambda dam: _gauge(dam, "Low"),
        {
            # The readings are heads above the gauge, so a higher gauge reads more uplift.
            "piezometers.gauges.level": harms(Modes.FOUNDATION, _CRACK_PAST_GAUGE),
            "piezometers.gauges.distance": either_way(_ANOTHER_PLACE, ANOTHER_MESH),
        },
        twins=(
            Twin(
                "a gauge on the straight line",
                lambda dam: _gauge(dam, "Line") | _NO_SCATTER,
                lambda dam: _NO_SCATTER,
                (_NO_STRAIGHT_LINE, _GROUNDWATER, ANOTHER_MESH),
            ),
        ),
        files=_readings,
        refused_with=("stated uplift", "random stated uplift"),
        but=(_WIDER_SCATTER,),
    ),
)
