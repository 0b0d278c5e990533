"""The summary of an assessment: the conclusion, then what governs, then the notices."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pmcd_ot.notices.codes.situations import WATER_AT_CREST_CHOSEN
from pmcd_ot.notices.grouping import grouped
from pmcd_ot.notices.place import series
from pmcd_ot.report import notices
from pmcd_ot.report.assessments import conclusion, constants, selection, systems
from pmcd_ot.report.assessments.borderline import borderline_lines
from pmcd_ot.report.assessments.conformity import without_bolts_text
from pmcd_ot.report.assessments.notices import (
    method_caution,
    missing,
    names_of,
    not_assessed,
    shown_notices,
    subject_of,
)
from pmcd_ot.report.blocks import Block, Remarks, Section, Table, Text
from pmcd_ot.report.formats import beta_text, capitalised, fixed, general, is_weighted, situations_text, unless_ok
from pmcd_ot.report.readings import readings_section
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result

MOST_DEPARTURES = 6
# More results than this are counted, and not named.
MOST_NAMED = 12
CRACK_AT_MEAN = ">FORM β,\ncrack fixed"


def _conclusion(assessment: Assessment) -> Section:
    headline, *rest = conclusion.conclusion(assessment)
    tone = conclusion.verdict_tone(assessment) if conclusion.verdict_counts(assessment) else ""
    blocks: list[Block] = [Text(headline, tone, is_strong=True), *map(Text, rest)]
    departs = notices.brief_departures(notices.unacknowledged(assessment.notices))
    if departs and assessment.verdict == "pass":
        blocks.append(Text("The case departs from the model code, as listed below."))
    if gaps := missing(assessment):
        blocks.append(Text("The assessment is incomplete by the model code:", "warning", is_strong=True))
        blocks += [Text(gap, "warning", is_item=True) for gap in gaps]
    blocks.append(Remarks("Not established", conclusion.unestablished_once(assessment), "undetermined"))
    return blocks


def _name_cells(assessment: Assessment, result: Result) -> dict[str, str]:
    """Return the names of a result. One that leaves no choice is empty, and so its column is left out."""
    tells_situations = len(assessment.situations) > 1 or bool(assessment.drawings)
    return {
        "Monolith": (result.monolith or "") if len(assessment.drawings) > 1 else "",
        "Limit state": result.limit_state,
        "Situation": result.situation if tells_situations else "",
    }


def _target_text(target: float | None) -> str:
    has_one_decimal = target is not None and target == round(target, 1)
    return fixed(target, 1 if has_one_decimal else 2)


def _results_table(
    assessment: Assessment, results: Sequence[Result], everything: bool, fits: Callable[[Table], bool]
) -> Table:
    weighted = any(map(is_weighted, results))
    rows = []
    for result in results:
        row = _name_cells(assessment, result)
        row["Gates"] = result.gates or ""
        row[">β"] = beta_text(result)
        row[CRACK_AT_MEAN] = fixed(result.beta_crack_at_mean)
        row[">Annual β"] = beta_text(result, annual=True) if weighted else ""
        row[">β without\nbolts"] = without_bolts_text(result)
        row[">Target"] = _target_text(result.target)
        row["Verdict"] = "" if result.target is None else result.verdict
        status = unless_ok(result.status)
        if everything:
            row["Leading variables (α)"] = status or selection.leading_text(result)
        else:
            row["Status"] = status
        rows.append(row)
    if everything or fits(Table.of(rows)):
        return Table.of(rows)
    # The verdict should stand beside its β. A warning tells where the crack's convention matters.
    for row in rows:
        row[CRACK_AT_MEAN] = ""
    return Table.of(rows)


def _constants_table(assessment: Assessment, results: Sequence[Result]) -> Table:
    rows = []
    for result in results:
        row = _name_cells(assessment, result)
        row[">Factor of safety"] = fixed(result.factor_of_safety)
        row[">g"] = general(constants.constant_g(result))
        row["Outcome"] = constants.outcome(result)
        rows.append(row)
    return Table.of(rows)


def _hidden_verdicts(assessment: Assessment, shown: Sequence[Result]) -> list[str]:
    """Return the results that fail or are borderline, and that the table does not show."""
    shown_ids = {id(result) for result in shown}
    candidates = [result for result in constants.random_results(assessment) if not result.parts]
    candidates += selection.worse_sums(assessment.all_results)
    hidden = [result for result in candidates if id(result) not in shown_ids]
    lines = []
    for verdict, label in (("fail", "Also failing"), ("borderline", "Also borderline")):
        others = [result for result in hidden if result.verdict == verdict]
        if len(others) > MOST_NAMED:
            lines.append(f"{label}: {len(others)} results in other situations.")
        elif others:
            lines.append(f"{label}: {names_of(assessment).text(map(subject_of, others))}.")
    return lines


def _sums(assessment: Assessment) -> list[str]:
    """Return what each sum over situations is made of."""
    steps = {total.situation: total.steps[0] for total in assessment.combinations}
    return [f"Situation {name}: {step[0].lower()}{step[1:]}" for name, step in steps.items()]


def _named_sums(assessment: Assessment, shown: Sequence[Result]) -> list[str]:
    """Return the parts of the sums that the short summary names, in its table, a verdict or a warning."""
    named = {result.situation for result in [*shown, *selection.worse_sums(assessment.all_results)]}
    named |= {name for notice in assessment.notices if notice.kind == "warning" for name in notice.place.situations}
    parts = {total.situation: list(total.parts) for total in assessment.combinations if total.situation in named}
    return [f"Situation {name} is the sum over {situations_text(own)}." for name, own in parts.items()]


def _water_at_crest(assessment: Assessment) -> list[str]:
    """Return the water level of situation 5, unless a warning gives it."""
    at_crest = next((entry for entry in assessment.forces if entry.situation in ("5", "5a", "5b")), None)
    if at_crest is None or any(notice.has(WATER_AT_CREST_CHOSEN) for notice in assessment.notices):
        return []
    return [f"Situation 5: water at {fixed(at_crest.water_level)} m."]


def _notes(assessment: Assessment, shown: Sequence[Result], everything: bool) -> Section:
    if everything:
        lines = borderline_lines(assessment)[conclusion.MOST_BORDERLINE :]
        lines += _sums(assessment) + _water_at_crest(assessment)
        lines += [f"Not assessed: {text}." for text in not_assessed(assessment, requested=False)]
    else:
        lines = _hidden_verdicts(assessment, shown) + _named_sums(assessment, shown)
        if not constants.is_deterministic(assessment):
            lines += systems.system_lines(assessment)
        lines += _water_at_crest(assessment)
    return [Text(line) for line in lines]


def _notice_sections(assessment: Assessment, everything: bool) -> list[Section]:
    """Return the notices but for the gaps, which the conclusion has."""
    names = names_of(assessment)
    found = notices.unacknowledged(shown_notices(assessment))
    warnings = notices.remarks_of(notices.warning_groups(found, names, every_figure=everything))
    warnings.append(Remarks(notices.LABELS["warning"], method_caution(assessment), "warning"))
    if everything:
        basis = grouped(notices.of_kind(found, "departure", "assumption"), names, every_figure=True)
        return [warnings, notices.remarks_of(basis)]
    departures = notices.remarks_of(notices.brief_departures(found, names), MOST_DEPARTURES)
    assumptions = notices.remarks_of(notices.decisive_groups(found, names), notices.MOST_LINES)
    return [warnings, departures + assumptions]


def _basis(assessment: Assessment) -> str:
    parts = []
    if assessment.consequence_class:
        parts.append(f"consequence class {assessment.consequence_class}")
    names = [situation.name for situation in assessment.situations]
    if len(names) > 1 or (names and assessment.drawings):
        situations = situations_text(names)
        if unlisted := [item.situation for item in assessment.not_assessed if item.unlisted]:
            situations += f" (the case omits {series(unlisted)})"
        parts.append(situations)
    if not constants.is_deterministic(assessment):
        parts += [f"method {assessment.run.method}", f"seed {assessment.run.seed}"]
    parts += [f"plug-in {name}" for name in assessment.run.plugins]
    return f"{capitalised('; '.join(parts))}." if parts else ""


def summary(assessment: Assessment, everything: bool, fits: Callable[[Table], bool]) -> list[Section]:
    """Return the sections of the summary.

    Args:
        assessment: The results.
        everything: Whether to give every row and every line, and not only what governs.
        fits: Says whether a table has room for each row on one line.
    """
    ordered = selection.in_reading_order(assessment)
    is_deterministic = constants.is_deterministic(assessment)
    if everything or is_deterministic:
        random_ids = {id(result) for result in constants.random_results(assessment)}
        results = [result for result in ordered if id(result) in random_ids]
        constant = [result for result in assessment.results if constants.is_constant(result)]
    else:
        results = selection.governing_results(assessment)
        constant = selection.governing_constants(assessment)

    sections: list[Section] = [
        _conclusion(assessment),
        [_results_table(assessment, results, everything, fits)],
        [_constants_table(assessment, constant)],
    ]
    if everything and not is_deterministic:
        sections.append([systems.brief_table(assessment)])
    sections.append(_notes(assessment, results, everything))
    sections += _notice_sections(assessment, everything)
    sections.append(readings_section(assessment.readings, "all" if everything else "brief"))

    ending = [Text(_basis(assessment))]
    if not (everything or is_deterministic) and len(results) + len(constant) < len(ordered):
        ending.append(Text(f"The table shows what governs; --all shows all {selection.results_and_sums(assessment)}."))
    return [*sections, ending]
