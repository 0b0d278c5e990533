"""Results as tables for a terminal. Users' text is never read as markup."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pmcd_ot.reading.record import Reading
from pmcd_ot.reliability.status import Status
from pmcd_ot.report import words
from pmcd_ot.report.words import beta_text, fixed, general, probability
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.flood_records import FrequencyCurve, MaximaRecord
from pmcd_ot.results.records import Check, FloodRecord, Forces, Result
from pmcd_ot.results.verdict import governing
from pmcd_ot.tasks import Progress

MOST_ROWS, MOST_LINES = 150, 15
WIDE = 140
_COLOURS = {
    **dict.fromkeys(("pass", "agrees", "met"), "green"),
    **dict.fromkeys(("fail", "differs", "not met"), "bold red"),
    **dict.fromkeys(("borderline", "known difference"), "yellow"),
    **dict.fromkeys(("undetermined", "not established"), "magenta"),
}


def console() -> Console:
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else WIDE)


def say(text: str = "", style: str = "") -> None:
    console().print(Text(text, style), soft_wrap=True)


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A header that starts with `>` marks a column of numbers. Columns that are empty throughout are left out."""
    rows = list(rows)
    kept = [index for index in range(len(headers)) if any(row[index] not in ("", words.NONE) for row in rows)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, padding=(0, 1, 0, 0))
    for index in kept:
        numeric, width = headers[index].startswith(">"), max(len(row[index]) for row in rows)
        # Short cells keep their width; only long text is wrapped.
        table.add_column(
            Text(headers[index].removeprefix(">")),
            justify="right" if numeric else "left",
            overflow="fold",
            min_width=min(width, 12),
        )
    for row in rows:
        table.add_row(*(Text(row[index], _COLOURS.get(row[index], "")) for index in kept))
    console().print(table)


def show_lines(heading: str, lines: Sequence[str], style: str = "") -> None:
    for line in lines[:MOST_LINES]:
        say(f"{heading}: {line}", style)
    if len(lines) > MOST_LINES:
        say(f"{heading}: {len(lines) - MOST_LINES} more; see --json or the report.", style)


def show_readings(readings: Iterable[Reading]) -> None:
    """Show what was read from each file. The doubts are among the warnings."""
    for reading in readings:
        say(f"Read {reading.summary}")
        for line in reading.details[:MOST_LINES]:
            say(f"  {line}")
        if (more := len(reading.details) - MOST_LINES) > 0:
            say(f"  {more} more runs of rows are left out; --json lists them.")


@contextmanager
def progress_bar(label: str) -> Iterator[Progress | None]:
    """A bar on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _shown(assessment: Assessment) -> list[Result]:
    results = words.in_reading_order(assessment)
    if len(results) <= MOST_ROWS:
        return results
    groups: dict[tuple[str | None, str], list[Result]] = {}
    for result in results:
        groups.setdefault((result.monolith, result.limit_state), []).append(result)
    return [governing(group) or group[0] for group in groups.values()]


def _result_row(result: Result, many: bool, weighted: bool, variables: int) -> list[str]:
    leading = ", ".join(f"{name} {alpha:+.2f}" for name, alpha in words.leading(result, variables))
    return [
        (result.monolith or "") * many,
        result.situation,
        result.limit_state,
        beta_text(result),
        fixed(result.beta_crack_at_mean),
        beta_text(result, annual=True) * weighted,
        fixed(result.target, 1 if result.target == round(result.target or 0, 1) else 2),
        result.verdict if result.target is not None else "",
        leading if result.status == Status.OK else result.status,
    ]


def show_assessment(assessment: Assessment) -> None:
    run, shown = assessment.run, _shown(assessment)
    grade = f", consequence class {assessment.consequence_class}" if assessment.consequence_class else ""
    plugins = "".join(f", plug-in {name}" for name in run.plugins)
    say(f"{assessment.name}{grade} (method {run.method}, seed {run.seed}{plugins})\n", "bold")
    weighted = any(result.occurrence not in (None, 1) for result in shown)
    variables = 1 if console().width < 100 else 2
    headers = (
        "Monolith",
        "Situation",
        "Limit state",
        ">β",
        ">Crack\nat mean",
        ">Annual β",
        ">Target",
        "Verdict",
        "Governing variables (α)",
    )
    show_table(headers, (_result_row(result, len(assessment.drawings) > 1, weighted, variables) for result in shown))
    say()
    if len(shown) < len(assessment.all_results):
        say("Only the governing situation of each limit state is shown; --output has them all.")
    for combination in {result.situation: result for result in assessment.combinations}.values():
        say(f"Situation {combination.situation}: {combination.steps[0][0].lower()}{combination.steps[0][1:]}")
    for text in assessment.assumptions:
        if text.startswith("The results hold for year"):
            say(text)
    for entry in [entry for entry in assessment.forces if entry.situation in ("5", "5a", "5b")][:1]:
        say(f"Situation 5: water at {fixed(entry.water_level)} m.")
    systems = words.top_systems(assessment)
    for name in list(dict.fromkeys(system.name for system in systems))[:MOST_LINES]:
        own = [system for system in systems if system.name == name]
        year = next((item for item in assessment.annual if item.name == name and item.beta is not None), None)
        text = (
            ", ".join(f"{beta_text(s, annual=True)} ({s.situation})" for s in own)
            if len(own) > 1
            else beta_text(own[0], annual=True)
        )
        if year and len(own) > 1:
            text += f"; together {fixed(year.beta)}"
        say(f"System '{name}', {'annual β by situation' if len(own) > 1 else 'β'}: {text}.")
    show_readings(assessment.readings)
    show_lines("Not assessed", words.not_assessed(assessment))
    show_lines("Not established", words.unestablished(assessment), "magenta")
    warnings = (
        assessment.warnings
        + words.method_caution(assessment)
        + words.result_warnings([*assessment.all_results, *systems])
    )
    show_lines("Warning", warnings, "yellow")
    overall = assessment.verdict
    differs = (
        assessment.governing and assessment.governing.target is not None and assessment.governing.verdict != overall
    )
    say(
        "\n" + words.governing_line(assessment) + f" Overall: {overall}." * bool(differs),
        _COLOURS[overall] if assessment.target else "bold",
    )
    if note := words.convention_note(assessment):
        say(note, "yellow")
    if assessment.gaps:
        say("The assessment is incomplete by the model code:", "bold yellow")
        for gap in assessment.gaps:
            say(f"  - {gap}", "yellow")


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
