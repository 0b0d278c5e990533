"""Ranking results, and the verdict on several of them."""

import math

from pmcd_ot.reliability.estimate import weighted_beta
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Reliability, Result, Verdict

# The openings of the warnings that a report treats apart.
CONVENTION = "The verdict depends on the crack convention."
INHERITED = "From situation"
CONSTANT = "g depends on no random variable"
_WORST_FIRST: tuple[Verdict, ...] = ("fail", "undetermined", "borderline", "pass")


def annual_beta(result: Reliability) -> float | None:
    """The annual β by which a result is ranked. A certain failure has that of its situation alone."""
    if result.beta_annual is not None:
        return result.beta_annual
    if result.status == Status.ALWAYS_FAILS:
        return -math.inf if (result.occurrence or 1.0) == 1 else weighted_beta(-math.inf, result.occurrence or 1.0)
    return result.beta_annual_interval[1] if result.status == Status.ONLY_FAILURES else None


def worst_verdict(results: list[Result]) -> Verdict:
    verdicts = {result.verdict for result in results if result.target is not None}
    return next((verdict for verdict in _WORST_FIRST if verdict in verdicts), "undetermined")


def governing(results: list[Result]) -> Result | None:
    ranked = [result for result in results if annual_beta(result) is not None]
    judged = [result for result in ranked if result.target is not None]
    return min(judged or ranked, key=lambda r: round((annual_beta(r) or 0) - (r.target or 0), 3), default=None)
