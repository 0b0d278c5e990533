"""Numbers and conclusions in words, the same in the terminal and in the report."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.places import Place, Places, series
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Check, Interval, Reliability, Result, SystemResult
from pmcd_ot.results.verdict import CONSTANT, CONVENTION, INHERITED, annual_beta, governing, worst_verdict

NONE = "–"
UNCONFIRMED = {"form": "FORM", "sorm": "SORM", "taylor": "The Taylor-series method"}
MOST_NAMED = 12
UNLISTED = "to be listed in situations"
_COUNTED = {
    "fail": ("fails", "fail"),
    "borderline": ("is borderline", "are borderline"),
    "undetermined": ("is undetermined", "are undetermined"),
    "pass": ("passes", "pass"),
}
CHECK_NAMES = {
    "shear_ratio": "H/N′",
    "sliding": "sliding factor",
    "overturning": "overturning factor",
    "resultant": "resultant from toe / base",
}


def fixed(value: float | None, digits: int = 2) -> str:
    return NONE if value is None else f"{round(value, digits) + 0.0:.{digits}f}"


def general(value: float | None, digits: int = 4) -> str:
    """Significant digits, without an exponent for the sizes that forces have."""
    if value is None:
        return NONE
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value + 0.0:.{digits}g}"


def probability(value: float | None) -> str:
    if value is None:
        return NONE
    return f"{value:.3g}" if value >= 0.01 or value == 0 else f"{value:.2e}".replace("e-0", "e-")


def percent(value: float | None, digits: int = 1) -> str:
    return NONE if value is None else f"{fixed(100 * value, digits)} %"


def beta_or_bound(beta: float | None, interval: Interval, status: str) -> str:
    """β, in brackets unless it is established, or the bound that is known in its place."""
    if beta is not None:
        return fixed(beta) if status == Status.OK else f"({fixed(beta)})"
    low, high = interval
    return f"> {fixed(low)}" if low is not None else f"< {fixed(high)}" if high is not None else NONE


def beta_text(result: Reliability, annual: bool = False) -> str:
    """A result's β, or the bound that is known in its place."""
    if annual:
        return beta_or_bound(result.beta_annual, result.beta_annual_interval, result.status)
    return beta_or_bound(result.beta, result.beta_interval, result.status)


def beta_phrase(result: Reliability) -> str:
    """The β that meets the target, as in "annual β = 5.46" or "β < 1.20"."""
    text = beta_text(result, annual=True)
    return f"{'annual ' * (result.occurrence not in (None, 1))}β {'= ' * (text[0] not in '<>')}{text}"


def leading(result: Result, count: int = 3) -> list[tuple[str, float]]:
    """The variables with the largest α."""
    alphas = [(name, alpha) for name, alpha in result.alpha.items() if alpha and abs(alpha) >= 0.1]
    return sorted(alphas, key=lambda item: -abs(item[1]))[:count]


def criterion(check: Check) -> str:
    if check.least is not None and check.most is not None:
        return f"{check.least:.2f} to {check.most:.2f}"
    return f"≥ {check.least:g}" if check.least is not None else f"≤ {check.most:g}" if check.most is not None else NONE


def governing_line(assessment: Assessment) -> str:
    result = assessment.governing
    if is_deterministic(assessment):
        weakest = weakest_constant(assessment.results)
        return f"Governing: {weakest.label}: {constant_text(weakest)}."
    if result is None:
        return "No β could be established."
    beta = beta_phrase(result)
    if result.status == Status.ALWAYS_FAILS:
        beta = "certain failure" + f" given the situation, annual β = {fixed(annual_beta(result))}" * (
            (result.occurrence or 1) < 1
        )
    against = "no target is set" if result.target is None else f"target {result.target:g}, {result.verdict}"
    return f"Governing: {result.label}: {beta}, {against}."


def convention_note(assessment: Assessment) -> str:
    """A sentence for the conclusion if a verdict would turn with the crack fixed at the mean values."""
    count = sum(any(warning.startswith(CONVENTION) for warning in r.warnings) for r in assessment.all_results)
    verdicts = "One verdict depends" if count == 1 else f"{count} verdicts depend"
    return f"{verdicts} on the crack convention; see the warnings." if count else ""


def failing_line(assessment: Assessment) -> str:
    """A sentence that names the monoliths that fail, if the governing one is not the only one."""
    failing = {Place(result.monolith or "") for result in assessment.all_results if result.verdict == "fail"}
    return f"The target is missed by {Places.of(assessment).text(failing)}." if len(failing) > 1 else ""


def departures_once(assessment: Assessment) -> list[str]:
    """The departures from the model code, each once: a changed target first, and the added loads last, as one."""
    loads = {text: re.search(r"Extension: the load ('.*') \(", text) for text in assessment.departures}
    own = sorted((text for text in loads if not loads[text]), key=lambda text: not text.startswith("The target"))
    added = series(list(dict.fromkeys(found[1] for found in loads.values() if found)))
    return Places.of(assessment).once(own) + [f"The model code has no load such as {added}."] * bool(added)


def method_caution(assessment: Assessment) -> list[str]:
    name = UNCONFIRMED.get(assessment.run.method)
    return [f"{name} alone is an approximation: these results are not confirmed by sampling."] if name else []


def unestablished(assessment: Assessment) -> list[str]:
    lines = [f"{result.label}: {result.status}" for result in assessment.all_results if result.status != Status.OK]
    return lines + [
        f"system {s.name}, situation {s.situation}: {s.status}" for s in assessment.systems if s.status != Status.OK
    ]


def result_warnings(results: Sequence[Result | SystemResult]) -> list[str]:
    labels = (r.label if isinstance(r, Result) else f"system {r.name}, situation {r.situation}" for r in results)
    # A combination repeats the warnings of its parts, which are listed themselves.
    own = ([w for w in r.warnings if not w.startswith(INHERITED)] for r in results)
    return [f"{label}: {warning}" for label, warnings in zip(labels, own, strict=True) for warning in warnings]


def not_assessed(assessment: Assessment, requested: bool | None = None) -> list[str]:
    """One line for all situations that lack the same thing. `requested` picks those that are listed, or not."""
    groups: dict[str, list[str]] = {}
    for item in assessment.not_assessed:
        if requested in (None, item.requested):
            groups.setdefault(item.needs, []).append(item.situation)
    return [
        f"situation{'s' * (len(names) > 1)} {', '.join(names)} need{'s' * (len(names) == 1)} {needs}"
        for needs, names in groups.items()
    ]


def in_reading_order(assessment: Assessment) -> list[Result]:
    """All results by monolith, with each combination after the last of its situations."""
    monoliths = {name: index for index, name in enumerate(dict.fromkeys(r.monolith for r in assessment.results))}
    places = {situation.name: float(index) for index, situation in enumerate(assessment.situations)}
    for result in assessment.combinations:
        places.setdefault(result.situation, max(map(places.__getitem__, result.parts)) + 0.5)
    return sorted(assessment.all_results, key=lambda r: (monoliths[r.monolith], places[r.situation]))


def top_systems(assessment: Assessment) -> list[SystemResult]:
    """The whole dam, or all systems of a formula case."""
    return [system for system in assessment.systems if system.monolith is None]


def stated_g(warnings: Sequence[str]) -> float | None:
    """The value of g that a result's warnings give if it has no random input."""
    return next((float(text.split()[-1].rstrip(".")) for text in warnings if text.startswith(CONSTANT)), None)


def is_constant(result: Result) -> bool:
    """Whether g has no random input. That holds for a sum over situations only if `constant_results` has it."""
    return stated_g(result.warnings) is not None


def constant_results(assessment: Assessment) -> list[Result]:
    """The results whose g has no random input, and the sums of such results alone."""
    found = [result for result in assessment.results if is_constant(result)]
    names = {(result.monolith, result.situation, result.limit_state) for result in found}
    return found + [r for r in assessment.combinations if all((r.monolith, s, r.limit_state) in names for s in r.parts)]


def is_deterministic(assessment: Assessment) -> bool:
    """Whether no result has a random input."""
    return bool(assessment.results) and all(map(is_constant, assessment.results))


def constant_g(result: Result) -> float | None:
    """The value of a g that has no random input."""
    # An expensive model is not called again for its terms.
    return result.terms_at_mean.get("g", stated_g(result.warnings))


def outcome(result: Result) -> str:
    """What becomes of a limit state that has no random input."""
    return "fails" if result.status == Status.ALWAYS_FAILS else "holds"


def constant_text(result: Result) -> str:
    """The factor of safety, g and the outcome of a result that has no random input."""
    factor = f"factor of safety {fixed(result.factor_of_safety)}, " * (result.factor_of_safety is not None)
    return f"{factor}g = {general(constant_g(result))}, {outcome(result)}"


def weakest_constant(results: Sequence[Result]) -> Result:
    """Of results without a random input: one that fails, then the lowest factor of safety, then the lowest g."""
    return min(results, key=lambda r: (outcome(r) == "holds", r.factor_of_safety or math.inf, constant_g(r) or 0.0))


def constant_note(assessment: Assessment) -> str:
    """The explanation of results that have no random input; empty if there are none."""
    if not (found := [result for result in assessment.results if is_constant(result)]):
        return ""
    where = Places.of(assessment).text(map(Place.of, found))
    subject = "All inputs are constant" if is_deterministic(assessment) else f"All inputs of {where} are constant"
    factor = " The factor of safety is resistance over action." * any(r.factor_of_safety for r in found)
    return (
        f"{subject}, so there is no β to compare with a target. A limit state holds if its margin g is above zero."
        f"{factor} To get a β, give at least one input a distribution."
    )


def _counted(count: int, verdict: str) -> str:
    return f"{count} {_COUNTED[verdict][count > 1]}"


def tally(assessment: Assessment) -> str:
    """A sentence that counts the verdicts; empty if no result has a target."""
    if is_deterministic(assessment):
        total, failing = len(assessment.results), sum(outcome(r) == "fails" for r in assessment.results)
        return f"Of {total} results, {_counted(failing, 'fail')}." if failing and total > 1 else ""
    counts = Counter[str](result.verdict for result in assessment.all_results if result.target is not None)
    total, which = counts.total(), " with a target" * (counts.total() < len(assessment.all_results))
    if total < 2:
        return ""
    if len(counts) == 1:
        return f"{'Both' if total == 2 else f'All {total}'} results{which} {_COUNTED[next(iter(counts))][1]}."
    return f"Of {total} results{which}, {series([_counted(n, v) for v in _COUNTED if (n := counts[v])])}."


def verdict_phrase(assessment: Assessment) -> str:
    """The verdict on the whole case, with whatever keeps it from being taken at face value."""
    phrase: str = assessment.verdict
    if is_deterministic(assessment):
        failing = any(outcome(result) == "fails" for result in assessment.results)
        phrase = f"{'fail' if failing else 'every limit state holds'} at its constant inputs"
    elif not assessment.all_results:
        phrase = "nothing was assessed"
    elif all(result.target is None for result in assessment.all_results):
        phrase = "no target is set"
    doubts = ["the assessment is incomplete"] * bool(missing(assessment))
    doubts += ["some results are not established"] * bool(unestablished_once(assessment))
    joint = ", but" if phrase.startswith(("pass", "every")) else ";"
    return f"{phrase}{joint} {' and '.join(doubts)}" if doubts else phrase


def headline(assessment: Assessment) -> str:
    """The first line of the conclusion: the name of the case, its verdict and the count of verdicts."""
    return f"{assessment.name}: {verdict_phrase(assessment)}. {tally(assessment)}".rstrip()


def leading_line(assessment: Assessment) -> str:
    """A sentence with the two variables that matter most to the governing result; empty if it has no α."""
    named = [f"{name} {alpha:+.2f}" for name, alpha in leading(assessment.governing, 2)] if assessment.governing else []
    return f"Leading variable{'s' * (len(named) > 1)} (α): {', '.join(named)}." if named else ""


def conclusion(assessment: Assessment) -> list[str]:
    """The conclusion as paragraphs: the headline, the governing result, and how far they can be taken."""
    lines = (headline, governing_line, leading_line, failing_line, convention_note, constant_note)
    return [text for line in lines if (text := line(assessment))]


def missing(assessment: Assessment) -> list[str]:
    """One sentence for each thing that the model code demands or the case asks for, and that is not assessed."""
    asked = {f"Situation {item.situation} needs {item.needs}." for item in assessment.not_assessed if item.requested}
    gaps = Places.of(assessment).once(gap for gap in assessment.gaps if gap not in asked)
    return gaps + [f"Not assessed: {text}." for text in not_assessed(assessment, requested=True)]


def unlisted(assessment: Assessment) -> list[str]:
    """The situations that the case has the data for, and does not list."""
    return [item.situation for item in assessment.not_assessed if item.needs == UNLISTED]


def governing_results(assessment: Assessment) -> list[Result]:
    """The governing result of each monolith and limit state.

    A result that has a worse verdict than that one, or no β, comes after it, so that it cannot hide behind a pass.
    Results without a random input are left out.
    """
    groups: dict[tuple[str | None, str], list[Result]] = {}
    constant = set(map(id, constant_results(assessment)))
    for result in assessment.all_results:
        if id(result) not in constant:
            groups.setdefault((result.monolith, result.limit_state), []).append(result)
    found = []
    for group in groups.values():
        shown, worst = [governing(group) or group[0]], worst_verdict(group)
        if shown[0].verdict != worst:
            shown += [result for result in group if result.verdict == worst][:1]
        if all(result.status == Status.OK for result in shown):
            shown += [result for result in group if result.status != Status.OK][:1]
        found += shown
    return found


def others_with(assessment: Assessment, verdict: str) -> str:
    """The results with this verdict that `governing_results` does not show: by name, or counted if they are many."""
    shown = set(map(id, [*governing_results(assessment), *constant_results(assessment)]))
    others = [result for result in assessment.all_results if result.verdict == verdict and id(result) not in shown]
    if len(others) > MOST_NAMED:
        return f"{len(others)} results in other situations"
    return Places.of(assessment).text(map(Place.of, others))


def unestablished_once(assessment: Assessment) -> list[str]:
    """One line for each reason why there is no β, with the results and systems that have it.

    Results without a random input are left to `constant_note`, as are systems of such results alone.
    """
    constant = set(map(id, constant_results(assessment)))
    results = [result for result in assessment.all_results if id(result) not in constant]
    random = {(monolith, result.situation) for result in results for monolith in (None, result.monolith)}
    systems = [system for system in assessment.systems if (system.monolith, system.situation) in random]
    items: list[Result | SystemResult] = [*results, *systems]
    found = [(Place.of(item), f"{item.status.rstrip('.')}.") for item in items if item.status != Status.OK]
    return Places.of(assessment).merged(found, alike=False)


def _own_warnings(assessment: Assessment) -> Iterator[tuple[Place, str]]:
    """The warnings of results and systems, weakest result first, without those that only repeat a part's."""
    of_parts: dict[str, set[str]] = {}
    for result in sorted(assessment.all_results, key=lambda r: (annual_beta(r) or 0.0) - (r.target or 0.0)):
        of_parts.setdefault(result.situation, set()).update(result.warnings)
        yield from ((Place.of(result), text) for text in result.warnings if not text.startswith((INHERITED, CONSTANT)))
    for system in assessment.systems:
        repeated = tuple(f": {text}" for text in of_parts.get(system.situation, ()))
        for text in system.warnings:
            if not (text.endswith(repeated) or re.fullmatch(r"The components have \d+ more warnings\.", text)):
                yield Place.of(system), text


def warnings_once(assessment: Assessment, every_figure: bool = False) -> list[str]:
    """Every warning of an assessment, each once, with the monoliths, situations and limit states that it is about.

    Warnings that differ only in their figures are given with the figures of the first, unless `every_figure` is set.
    """
    places, alike = Places.of(assessment), not every_figure
    of_results = places.merged(_own_warnings(assessment), alike)
    return places.once(assessment.warnings, alike) + method_caution(assessment) + of_results
