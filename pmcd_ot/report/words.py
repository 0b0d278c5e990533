"""Numbers and conclusions in words, the same in the terminal and in the report."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.reliability.status import Status
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Check, Interval, Reliability, Result, SystemResult
from pmcd_ot.results.verdict import CONVENTION, INHERITED, annual_beta

NONE = "–"
UNCONFIRMED = {"form": "FORM", "sorm": "SORM", "taylor": "The Taylor-series method"}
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
    if result is None:
        return "No β could be established."
    beta = f"{'annual ' * (result.occurrence not in (None, 1))}β = {beta_text(result, annual=True)}"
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


def not_assessed(assessment: Assessment) -> list[str]:
    """One line for all situations that lack the same thing."""
    groups: dict[str, list[str]] = {}
    for item in assessment.not_assessed:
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
