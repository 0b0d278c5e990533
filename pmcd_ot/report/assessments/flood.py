"""The floods of a dam: the discharge and the return period of each water level."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.notices import Notice
from pmcd_ot.notices.grouping import CaseNames
from pmcd_ot.reading.record import Reading
from pmcd_ot.report.blocks import Block, Section, Table, Text
from pmcd_ot.report.formats import fixed, general, probability
from pmcd_ot.report.notices import MOST_LINES, doubt_sentence, notice_remarks
from pmcd_ot.report.readings import readings_section
from pmcd_ot.results.flood_records import FrequencyCurve, MaximaRecord
from pmcd_ot.results.records import FloodRecord

RETURN_PERIODS = (2, 10, 100, 1000, 10_000, 100_000)


def _frequency(curve: FrequencyCurve, record: MaximaRecord | None) -> Section:
    blocks: list[Block] = []
    if record:
        maxima = f"{record.years} annual maxima, with mean {record.mean:.5g} and largest {record.largest:.5g}"
        blocks.append(Text(f"{maxima} {curve.unit}."))
    digits = 2 if curve.unit == "m" else 1
    quantity = "Level" if curve.unit == "m" else "Flood"
    rows = [
        {
            ">Return period": f"{quantile.return_period:g}",
            f">{quantity} [{curve.unit}]": fixed(quantile.fitted, digits),
            f">{100 * (curve.confidence or 0):g} % band from": fixed(quantile.lower, digits),
            ">to": fixed(quantile.upper, digits),
            ">Predictive": fixed(quantile.predictive, digits),
        }
        for quantile in curve.quantiles
        if quantile.return_period in RETURN_PERIODS
    ]
    return [*blocks, Table.of(rows)]


def _levels_table(flood: FloodRecord) -> Table:
    headers = [">Rise [m]", ">Level [m]"]
    headers += [f">{name}" for name in flood.outlets]
    headers += [">Q [m³/s]", ">Tailwater [m]", ">Return period", ">P(rise | rise > 0)"]
    rows = [
        [
            fixed(level.rise, 3),
            fixed(level.level, 3),
            *(fixed(discharge, 0) for discharge in level.discharges),
            fixed(level.discharge, 0),
            fixed(level.tailwater_level),
            general(level.return_period, 3),
            probability(level.exceedance),
        ]
        for level in flood.levels
    ]
    return Table(headers, rows)


def _probabilities(flood: FloodRecord) -> Section:
    lines = [f"Annual probability of a level above {flood.retention_level:g} m: {probability(flood.probability)}."]
    if flood.design_flood_return_period:
        lines.append(f"Return period of the design flood: {general(flood.design_flood_return_period, 3)} years.")
    bands = [
        {
            ">From [m]": fixed(band.lower),
            ">To [m]": fixed(band.upper),
            ">Probability": probability(band.occurrence),
            "Distribution of the rise": band.distribution,
        }
        for band in flood.bands
    ]
    return [*map(Text, lines), Table.of(bands)]


def flood_sections(
    flood: FloodRecord, readings: Sequence[Reading], notices: Sequence[Notice], names: CaseNames
) -> list[Section]:
    """Return the frequency curve if one was fitted, the table of levels, the probabilities and the notices."""
    sections: list[Section] = [
        [Text(doubt_sentence(notices), "warning", is_strong=True)],
        readings_section(readings, "brief"),
        [Text(f"Flood level by {flood.procedure}", is_strong=True)],
    ]
    if flood.frequency:
        sections.append(_frequency(flood.frequency, flood.record))
    return [*sections, [_levels_table(flood)], _probabilities(flood), notice_remarks(notices, names, MOST_LINES)]
