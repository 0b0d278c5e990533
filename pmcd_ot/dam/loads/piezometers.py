"""Uplift from piezometer readings: an extension, since PMCD II:5.1.5 advises against counting on them.

This part names the table and reports on the readings. `dam/uplift/diagram.py` builds the diagram with them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from pmcd_ot.catalogue.measured_uplift import (
    LEAST_HEAD_DIFFERENCE,
)
from pmcd_ot.catalogue.piezometers import read_piezometers
from pmcd_ot.dam.keys import DamSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import NamedFile, Part
from pmcd_ot.dam.uplift.gauges import TABLE, PiezometerKeys, Record, impossible_levels, records_of, table_of
from pmcd_ot.dam.uplift.keys import UpliftKeys
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import piezometers as codes
from pmcd_ot.reading.record import listed

# A water level [m] this close to those of the readings lies within them.
SAME_LEVEL = 0.05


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
    level = float(statics.values["head_level"])
    lowest = max(record.lowest_reservoir for record in records)
    highest = min(record.highest_reservoir for record in records)
    if not lowest - SAME_LEVEL <= level <= highest + SAME_LEVEL:
        yield codes.LEVEL_BEYOND_READINGS(level=level, lowest=lowest, highest=highest)
    passed = [record.name for record in records if record.gauge.distance < statics.cracks.heel]
    if passed:
        yield codes.CRACK_PASSES_GAUGE(gauges=", ".join(passed))


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    records = list(records_of(monolith))
    if not records:
        return
    yield codes.MEASURED_UPLIFT()
    for record in records:
        yield _summary(record)
        yield from record.doubts
    if levels := table_of(monolith):
        slips = impossible_levels(monolith, levels.reservoir)
        if slips.any():
            yield codes.RESERVOIR_READINGS_LEFT_OUT(lines=listed(levels.lines[slips]))
    keys = monolith.keys(UpliftKeys)
    if (keys.drains or keys.grout_curtain) and not keys.is_monitored:
        yield codes.MEASURED_RELIEF_NOT_MONITORED()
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
