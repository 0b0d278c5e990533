"""An assessment in a terminal: the conclusion, then what governs, then the warnings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pmcd_ot.reliability.status import Status
from pmcd_ot.report import words
from pmcd_ot.report.places import Places, series
from pmcd_ot.report.terminal.console import COLOURS, fits, say, show_lines, show_readings, show_table
from pmcd_ot.report.words import beta_text, fixed, general
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result, SystemResult
from pmcd_ot.results.verdict import annual_beta

MOST_DEPARTURES = 6
AT_MEAN = ">FORM, crack\nat mean"
# The assumptions that most often turn a verdict. The report has them all.
DECISIVE = re.compile("The results hold for year|The crack is held|There is no ice load")


def _show_conclusion(assessment: Assessment) -> None:
    headline, *rest = words.conclusion(assessment)
    missing, unestablished = words.missing(assessment), words.unestablished_once(assessment)
    judged = any(result.target is not None for result in assessment.all_results)
    verdict = "borderline" if assessment.verdict == "pass" and (missing or unestablished) else assessment.verdict
    say(headline, f"bold {COLOURS[verdict] * judged}")
    for line in rest:
        say(line)
    if assessment.departures and assessment.verdict == "pass":
        say("The case departs from the model code, as listed below.")
    if missing:
        say("The assessment is incomplete by the model code:", "bold yellow")
    for line in missing:
        say(f"  - {line}", "yellow", indent="    ")
    show_lines("Not established", unestablished, "magenta", most=None)


def _names(assessment: Assessment, result: Result) -> dict[str, str]:
    return {
        "Monolith": (result.monolith or "") * (len(assessment.drawings) > 1),
        "Limit state": result.limit_state,
        "Situation": result.situation * (len(assessment.situations) > 1 or bool(assessment.drawings)),
    }


def _show_rows(rows: Sequence[dict[str, str]]) -> None:
    if rows:
        say()
        show_table(list(rows[0]), (list(row.values()) for row in rows))


def _show_results(assessment: Assessment, results: Sequence[Result], everything: bool) -> None:
    weighted = any(result.occurrence not in (None, 1) for result in results)

    def row(result: Result) -> dict[str, str]:
        leading = ", ".join(f"{name} {alpha:+.2f}" for name, alpha in words.leading(result, 2))
        remark = leading * everything if result.status == Status.OK else result.status
        return _names(assessment, result) | {
            ">β": beta_text(result),
            AT_MEAN: fixed(result.beta_crack_at_mean),
            ">Annual β": beta_text(result, annual=True) * weighted,
            ">Target": fixed(result.target, 1 if result.target == round(result.target or 0, 1) else 2),
            "Verdict": result.verdict if result.target is not None else "",
            "Leading variables (α)" if everything else "Status": remark,
        }

    rows = [row(result) for result in results]
    # The verdict should stand beside its β. A warning tells where the crack's convention matters.
    if rows and not everything and not fits(list(rows[0]), [list(own.values()) for own in rows]):
        rows = [own | {AT_MEAN: ""} for own in rows]
    _show_rows(rows)


def _constants(assessment: Assessment, everything: bool) -> list[Result]:
    """The results without a random input: all where they are the whole answer, else the weakest of each kind."""
    found = [result for result in assessment.results if words.is_constant(result)]
    if everything or words.is_deterministic(assessment):
        return found
    groups: dict[tuple[str | None, str], list[Result]] = {}
    for result in found:
        groups.setdefault((result.monolith, result.limit_state), []).append(result)
    weakest = {id(words.weakest_constant(group)) for group in groups.values()}
    return [result for result in found if id(result) in weakest or words.outcome(result) == "fails"]


def _show_constants(assessment: Assessment, results: Sequence[Result]) -> None:
    figures = (
        {
            ">Factor of safety": fixed(r.factor_of_safety),
            ">g": general(words.constant_g(r)),
            "Outcome": words.outcome(r),
        }
        for r in results
    )
    _show_rows([_names(assessment, result) | own for result, own in zip(results, figures, strict=True)])


def _show_systems(assessment: Assessment) -> None:
    weighted = any(system.occurrence not in (None, 1) for system in assessment.systems)
    systems = assessment.systems
    if len(assessment.drawings) == 1:  # the monolith is the whole dam
        systems = words.top_systems(assessment)
    order = {name: index for index, name in enumerate(dict.fromkeys(system.name for system in systems))}
    years = {year.name: year for year in assessment.annual if len(year.situations) > 1}
    rows = []
    for system in sorted(systems, key=lambda system: order[system.name]):
        cells = (beta_text(system), beta_text(system, annual=True) * weighted, system.status)
        rows.append((system.name, system.situation * (len(assessment.situations) > 1), *cells))
        if system.situation == assessment.situations[-1].name and (year := years.get(system.name)):
            rows.append((system.name, "together", "", fixed(year.beta), year.status))
    headers = ("System", "Situation", ">β", ">Annual β", "Status")
    _show_rows([dict(zip(headers, (*row[:-1], row[-1] * (row[-1] != Status.OK)), strict=True)) for row in rows])


def _system_line(assessment: Assessment, own: Sequence[SystemResult]) -> str:
    """The system over the year, and in the weakest of the situations that the year does not count."""
    year = next(
        (y for y in assessment.annual if y.name == own[0].name and y.beta is not None and y.situations[1:]), None
    )
    parts = [f"annual β = {fixed(year.beta)} over situations {series(year.situations)}"] if year else []
    rest = [s for s in own if annual_beta(s) is not None and not (year and s.situation in year.situations)]
    if weakest := min(rest, key=lambda system: annual_beta(system) or 0.0, default=None):
        figure = "certain failure" if weakest.status == Status.ALWAYS_FAILS else words.beta_phrase(weakest)
        parts.append(figure + f" in situation {weakest.situation}" * (len(own) > 1))
    lacking = [system.situation for system in own if annual_beta(system) is None]
    parts += [f"no β in situation{'s' * (len(lacking) > 1)} {series(lacking)}"] * bool(parts and lacking)
    return f"System '{own[0].name}': {'; '.join(parts)}." if parts else ""


def _notes(assessment: Assessment, everything: bool) -> Iterator[str]:
    if everything:
        for sum_ in {result.situation: result for result in assessment.combinations}.values():
            yield f"Situation {sum_.situation}: {sum_.steps[0][0].lower()}{sum_.steps[0][1:]}"
    else:
        for verdict, label in (("fail", "Also failing"), ("borderline", "Also borderline")):
            if others := words.others_with(assessment, verdict):
                yield f"{label}: {others}."
        systems = [] if words.is_deterministic(assessment) else words.top_systems(assessment)
        for name in dict.fromkeys(system.name for system in systems):
            yield _system_line(assessment, [system for system in systems if system.name == name])
    at_crest = next((entry for entry in assessment.forces if entry.situation in ("5", "5a", "5b")), None)
    if at_crest and not any(text.startswith("Situation 5 has the water at") for text in assessment.warnings):
        yield f"Situation 5: water at {fixed(at_crest.water_level)} m."
    yield from Places.of(assessment).once(text for text in assessment.assumptions if DECISIVE.search(text))
    if everything:
        yield from (f"Not assessed: {text}." for text in words.not_assessed(assessment, requested=False))


def _basis(assessment: Assessment) -> str:
    run, names = assessment.run, [situation.name for situation in assessment.situations]
    parts = [f"consequence class {assessment.consequence_class}"] * bool(assessment.consequence_class)
    if names and (names[1:] or assessment.drawings):
        unlisted = series(words.unlisted(assessment))
        parts.append(
            f"situation{'s' * (len(names) > 1)} {series(names)}" + f" (the case omits {unlisted})" * bool(unlisted)
        )
    if not words.is_deterministic(assessment):
        parts += [f"method {run.method}", f"seed {run.seed}"]
    text = "; ".join([*parts, *(f"plug-in {name}" for name in run.plugins)])
    return text and f"{text[0].upper()}{text[1:]}."


def show_assessment(assessment: Assessment, everything: bool = False) -> None:
    """Show the conclusion, what governs and the warnings; with `everything`, every row and every line."""
    _show_conclusion(assessment)
    ordered, constant = words.in_reading_order(assessment), set(map(id, words.constant_results(assessment)))
    results = [r for r in ordered if id(r) not in constant] if everything else words.governing_results(assessment)
    constants = _constants(assessment, everything)
    _show_results(assessment, results, everything)
    _show_constants(assessment, constants)
    if everything and not words.is_deterministic(assessment):
        _show_systems(assessment)
    if notes := [note for note in _notes(assessment, everything) if note]:
        say("\n" + "\n".join(notes))
    if warnings := words.warnings_once(assessment, every_figure=everything):
        say()
        show_lines("Warning", warnings, "yellow", most=None)
    if departures := words.departures_once(assessment):
        say()
        show_lines("Departure", departures, most=None if everything else MOST_DEPARTURES)
    if assessment.readings:
        say()
        show_readings(assessment.readings, "all" if everything else "brief")
    hidden = not (everything or words.is_deterministic(assessment)) and len(results) + len(constants) < len(ordered)
    ending = [_basis(assessment), f"The table shows what governs; --all shows all {len(ordered)} results." * hidden]
    if any(ending):
        say("\n" + "\n".join(filter(None, ending)))
