"""Why a result is borderline: which of its figures lies on the other side of the target."""

from __future__ import annotations

from collections.abc import Iterator

from pmcd_ot.reliability.estimate import weighted_beta
from pmcd_ot.reliability.methods.form import TOGETHER
from pmcd_ot.report.assessments.selection import worse_sums
from pmcd_ot.report.formats import against_limits, is_weighted
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result


def _reasons(result: Result, beta: float, target: float) -> Iterator[str]:
    symbol = "annual β" if is_weighted(result) else "β"

    def figure(value: float) -> str:
        return against_limits(value, target)

    def across_the_target(given_situation: float | None) -> float | None:
        """Return the annual value of another β, if the target lies between that and the result's own."""
        if given_situation is None:
            return None
        annual = weighted_beta(given_situation, result.occurrence or 1.0)
        return annual if (annual >= target) != (beta >= target) else None

    is_sampled = result.cov is not None
    low, high = result.beta_annual_interval
    if is_sampled and low is None and beta >= target:
        yield f"the 95 % sampling interval of its {symbol} has no lower end"
    elif low is not None and high is not None and low < target <= high:
        yield f"the target lies within the 95 % sampling interval of its {symbol}, {figure(low)} to {figure(high)}"
    elif low is not None and low < target <= beta:
        yield f"the 95 % sampling interval of its {symbol} goes down to {figure(low)}"
    elif high is not None and beta < target <= high:
        yield f"the 95 % sampling interval of its {symbol} goes up to {figure(high)}"
    if is_sampled and (form := across_the_target(result.beta_form)) is not None:
        yield f"its {symbol} is {figure(form)} by FORM but {figure(beta)} by sampling"
    if (together := across_the_target(result.details.get(TOGETHER))) is not None:
        yield f"its {symbol} is {figure(beta)}, but {figure(together)} for all design points together"


def borderline_sentence(result: Result, subject: str = "It") -> str:
    """Return a sentence on why the result is borderline; empty if it has another verdict."""
    if result.verdict != "borderline" or result.beta_annual is None or result.target is None:
        return ""
    reasons = ", and ".join(_reasons(result, result.beta_annual, result.target))
    return f"{subject} is borderline, because {reasons}." if reasons else ""


def borderline_lines(assessment: Assessment) -> list[str]:
    """Return why each result is borderline, with the governing one first. A sum adds nothing to a borderline part."""
    governing = [assessment.governing] if assessment.governing else []
    results = [*governing, *assessment.results, *worse_sums(assessment.all_results)]
    lines = (borderline_sentence(result, f"The result of {result.label}") for result in results)
    return list(dict.fromkeys(filter(None, lines)))
