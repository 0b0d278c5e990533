"""The conclusion of an assessment: its verdict, what governs, and how far they can be taken."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from pmcd_ot.notices.case_names import Subject, gathered
from pmcd_ot.notices.codes.results import CRACK_CONVENTION
from pmcd_ot.notices.place import series
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments import constants
from pmcd_ot.report.assessments.borderline import borderline_lines
from pmcd_ot.report.assessments.conformity import without_bolts_line
from pmcd_ot.report.assessments.notices import is_incomplete, missing, names_of, subject_of
from pmcd_ot.report.assessments.selection import is_part_of, leading, leading_text, worse_sums
from pmcd_ot.report.formats import beta_phrase, counted, fixed, is_weighted, noun_for
from pmcd_ot.report.notice_rows import RowScope
from pmcd_ot.report.notices import doubt_phrase, unacknowledged
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.margin import annual_beta
from pmcd_ot.results.records import Result, SystemResult

# The conclusion says of this many results why they are borderline.
MOST_BORDERLINE = 3
# What one result does, and what several do. The worst verdict comes first.
_VERBS = {
    "fail": ("fails", "fail"),
    "borderline": ("is borderline", "are borderline"),
    "undetermined": ("is undetermined", "are undetermined"),
    "pass": ("passes", "pass"),
}


def unestablished_once(assessment: Assessment) -> list[str]:
    """Return one line for each reason why there is no β, with the results and systems that have it.

    Results without a random input are left to `constant_note`, as are systems of such results alone.
    """
    results = constants.random_results(assessment)
    random = {(monolith, result.situation) for result in results for monolith in (None, result.monolith)}
    systems = [system for system in assessment.systems if (system.monolith, system.situation) in random]
    items: list[Result | SystemResult] = [*results, *systems]
    subjects_by_status = gathered((item.status, subject_of(item)) for item in items if item.status != Status.OK)
    names = names_of(assessment)
    return [f"{names.text(subjects)}: {status.rstrip('.')}." for status, subjects in subjects_by_status.items()]


def _counts(results: Iterable[Result]) -> dict[str, int]:
    counts = Counter[str](result.verdict for result in results if result.target is not None)
    return {verdict: counts[verdict] for verdict in _VERBS if counts[verdict]}


def verdict_counts(assessment: Assessment) -> dict[str, int]:
    """Return how many of the results of single situations have each verdict, the worst first."""
    return _counts(assessment.results)


def _counted(count: int, verdict: str) -> str:
    singular, plural = _VERBS[verdict]
    return f"{count} {singular if count == 1 else plural}"


def _sums_tally(assessment: Assessment) -> str:
    """Return a clause on the sums that are worse than their parts. Any other would count one failure twice."""
    clauses = []
    for verdict, count in _counts(worse_sums(assessment.all_results)).items():
        singular, plural = _VERBS[verdict]
        clauses.append(f"{counted(count, 'sum')} over situations {singular if count == 1 else plural}")
    return series(clauses) if clauses else ""


def tally(assessment: Assessment) -> str:
    """Return a sentence that counts the verdicts; empty if fewer than two results have a target."""
    if constants.is_deterministic(assessment):
        total = len(assessment.results)
        failing = sum(map(constants.fails, assessment.results))
        return f"Of {total} results, {_counted(failing, 'fail')}." if failing and total > 1 else ""
    counts = verdict_counts(assessment)
    total = sum(counts.values())
    if total < 2:
        return ""
    results = "results with a target" if total < len(assessment.results) else "results"
    sums = _sums_tally(assessment)
    if len(counts) > 1:
        sentence = f"Of {total} {results}, {series([_counted(count, verdict) for verdict, count in counts.items()])}."
        return f"{sentence} In addition, {sums}." if sums else sentence
    (verdict,) = counts
    _, verb = _VERBS[verdict]
    clause = f"Both {results} {verb}" if total == 2 else f"All {total} {results} {verb}"
    return f"{clause} one by one, but {sums}." if sums else f"{clause}."


def reservations(assessment: Assessment) -> list[str]:
    """Return whatever keeps the verdict from being taken at face value, the gravest first."""
    found = []
    if doubt := doubt_phrase(assessment.notices):
        found.append(doubt)
    if missing(assessment):
        found.append("the assessment is incomplete")
    elif is_incomplete(assessment):
        found.append("the assessment is incomplete for a reason that the case gives")
    if unestablished_once(assessment):
        found.append("some results are not established")
    return found


def _plain_verdict(assessment: Assessment) -> tuple[str, bool]:
    """Return the verdict in words, and whether it is good news."""
    if constants.is_deterministic(assessment):
        if any(map(constants.fails, assessment.results)):
            return "fail at its constant inputs", False
        return "every limit state holds at its constant inputs", True
    if not assessment.all_results:
        return "nothing was assessed", False
    if not verdict_counts(assessment):
        return "no target is set", False
    return assessment.verdict, assessment.verdict == "pass"


def verdict_phrase(assessment: Assessment) -> str:
    """Return the verdict on the whole case, with its reservations."""
    verdict, is_good = _plain_verdict(assessment)
    doubts = " and ".join(reservations(assessment))
    if not doubts:
        return verdict
    return f"{verdict}, but {doubts}" if is_good else f"{verdict}; {doubts}"


def verdict_tone(assessment: Assessment) -> str:
    """Return the verdict whose colour the conclusion gets. A pass with a reservation is not green."""
    if assessment.verdict == "pass" and reservations(assessment):
        return "borderline"
    return assessment.verdict


def headline(assessment: Assessment) -> str:
    """Return the first line of the conclusion: the name of the case, its verdict and the count of verdicts."""
    return f"{assessment.name}: {verdict_phrase(assessment)}. {tally(assessment)}".rstrip()


def governing_line(assessment: Assessment) -> str:
    """Return a sentence with the governing result and its target."""
    if constants.is_deterministic(assessment):
        weakest = constants.weakest_constant(assessment.results)
        return f"Governing: {weakest.label}: {constants.constant_text(weakest)}."
    result = assessment.governing
    if result is None:
        return "No β could be established."
    if result.status != Status.ALWAYS_FAILS:
        beta = beta_phrase(result)
    elif is_weighted(result):
        beta = f"certain failure given the situation, annual β = {fixed(annual_beta(result))}"
    else:
        beta = "certain failure"
    against = "no target is set" if result.target is None else f"target {result.target:g}, {result.verdict}"
    return f"Governing: {result.label}: {beta}, {against}."


def leading_line(assessment: Assessment) -> str:
    """Return a sentence with the two variables that matter most to the governing result; empty if it has no α."""
    result = assessment.governing
    if result is None or not leading(result):
        return ""
    return f"Leading {noun_for(len(leading(result)), 'variable')} (α): {leading_text(result)}."


def failing_line(assessment: Assessment) -> str:
    """Return a sentence that names the monoliths that fail, if the governing one is not the only one."""
    failing = {Subject(result.monolith or "") for result in assessment.all_results if result.verdict == "fail"}
    return f"The target is missed by {names_of(assessment).text(failing)}." if len(failing) > 1 else ""


def convention_note(assessment: Assessment) -> str:
    """Return a sentence if a verdict would turn with the crack fixed at the mean values."""
    places = [notice.place for notice in unacknowledged(assessment.notices) if notice.has(CRACK_CONVENTION)]
    turning = [
        result
        for result in assessment.all_results
        if any(map(RowScope(result.monolith, [result.situation], result.limit_state).lies_in, places))
    ]
    # A sum that turns with one of its parts is no further verdict.
    count = sum(not any(is_part_of(other, result) for other in turning) for result in turning)
    if not count:
        return ""
    verdicts = "One verdict depends" if count == 1 else f"{count} verdicts depend"
    return f"{verdicts} on the crack convention; see the warnings."


def conclusion(assessment: Assessment) -> list[str]:
    """Return the conclusion as paragraphs, with the headline first."""
    lines = [
        headline(assessment),
        governing_line(assessment),
        without_bolts_line(assessment),
        leading_line(assessment),
        failing_line(assessment),
        *borderline_lines(assessment)[:MOST_BORDERLINE],
        convention_note(assessment),
        constants.constant_note(assessment),
    ]
    return [line for line in lines if line]
