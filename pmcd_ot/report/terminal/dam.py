"""The statics and the floods of a dam in a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.report import words
from pmcd_ot.report.terminal.console import say, show_lines, show_table
from pmcd_ot.report.words import fixed, general, probability
from pmcd_ot.results.flood_records import FrequencyCurve, MaximaRecord
from pmcd_ot.results.records import Check, FloodRecord, Forces


def show_forces(entry: Forces, checks: Sequence[Check]) -> None:
    plane = "" if entry.plane == "base" else f", {entry.plane}"
    tail = "no tailwater" if entry.tailwater_level is None else f"tailwater {fixed(entry.tailwater_level)} m"
    say(f"{entry.monolith}{plane}, situation {entry.situation}: water {fixed(entry.water_level)} m, {tail}", "bold")
    rows = [
        [
            load.name + " (extension)" * load.extension + " (passive)" * load.passive,
            fixed(load.horizontal, 1),
            fixed(load.vertical, 1),
            fixed(load.arm, 3),
            fixed(load.moment, 1),
            load.source,
        ]
        for load in entry.loads
    ]
    rows.append(
        [
            "H, N′ and M on the plane",
            fixed(entry.horizontal, 1),
            fixed(entry.vertical, 1),
            "",
            fixed(entry.moment, 1),
            "",
        ]
    )
    show_table(("Load", ">H [kN]", ">V [kN]", ">Arm [m]", ">M [kNm]", "Source"), rows)
    crack = "cracked right through" if entry.cracked_through else f"crack {fixed(entry.crack_length)} m"
    crack += f" ({fixed(entry.toe_crack_length)} m from the toe)" * (entry.toe_crack_length > 0)
    say(f"Base {fixed(entry.base_length)} m, {crack}, resultant {fixed(entry.resultant_from_toe)} m from the toe.")
    say(f"Stress on the uncracked base: heel {fixed(entry.heel_stress, 1)} kPa, toe {fixed(entry.toe_stress, 1)} kPa.")
    if entry.crest_displacement is not None:
        crest, peak = fixed(1000 * entry.crest_displacement, 3), fixed(entry.peak_pressure, 1)
        say(f"Elastic section: the crest moves {crest} mm downstream; the greatest contact pressure is {peak} kPa.")
    for name in dict.fromkeys(check.criteria for check in checks):
        own = [check for check in checks if check.criteria == name]
        judged = ["" if c.met is None else f" ({words.criterion(c)}: {'met' if c.met else 'NOT met'})" for c in own]
        figures = ", ".join(
            f"{words.CHECK_NAMES[c.quantity]} {fixed(c.value)}{text}" for c, text in zip(own, judged, strict=True)
        )
        say(f"Criteria {name}, with {own[0].values_used}: {figures}.")
    say()


def _show_frequency(curve: FrequencyCurve, record: MaximaRecord | None) -> None:
    if record:
        say(f"{record.years} annual maxima, with mean {record.mean:.5g} and largest {record.largest:.5g} {curve.unit}.")
    band, digits = f"{100 * (curve.confidence or 0):g} % band", 2 if curve.unit == "m" else 1
    show_table(
        (">Return period", f">Flood [{curve.unit}]", f">{band} from", ">to", ">Predictive"),
        (
            [f"{q.return_period:g}", *(fixed(value, digits) for value in (q.fitted, q.lower, q.upper, q.predictive))]
            for q in curve.quantiles
            if q.return_period in (2, 10, 100, 1000, 10_000, 100_000)
        ),
    )
    say()


def show_flood(flood: FloodRecord) -> None:
    say(f"Flood level by {flood.procedure}\n", "bold")
    if flood.frequency:
        _show_frequency(flood.frequency, flood.record)
    headers = [
        ">Rise [m]",
        ">Level [m]",
        *(f">{name}" for name in flood.outlets),
        ">Q [m³/s]",
        ">Tailwater [m]",
        ">Return period",
        ">P(rise | rise > 0)",
    ]
    rows = (
        [
            fixed(row.rise, 3),
            fixed(row.level, 3),
            *(fixed(q, 0) for q in row.discharges),
            fixed(row.discharge, 0),
            fixed(row.tailwater_level),
            general(row.return_period, 3),
            probability(row.exceedance),
        ]
        for row in flood.levels
    )
    show_table(headers, rows)
    say(f"\nAnnual probability of a level above {flood.retention_level:g} m: {probability(flood.probability)}.")
    if flood.design_flood_return_period:
        say(f"Return period of the design flood: {general(flood.design_flood_return_period, 3)} years.")
    if flood.bands:
        bands = ([fixed(b.lower), fixed(b.upper), probability(b.occurrence), b.distribution] for b in flood.bands)
        show_table((">From [m]", ">To [m]", ">Probability", "Distribution of the rise"), bands)
    show_lines("Warning", flood.warnings, "yellow")
