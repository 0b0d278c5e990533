"""Ranking results, and the verdict on several of them."""

import math

from pmcd_ot.results.margin import annual_beta, margin_to_target
from pmcd_ot.results.records import Result, Verdict

WORST_FIRST: tuple[Verdict, ...] = ("fail", "undetermined", "borderline", "pass")


def worst_verdict(results: list[Result]) -> Verdict:
    verdicts = {result.verdict for result in results if result.target is not None}
    return next((verdict for verdict in WORST_FIRST if verdict in verdicts), "undetermined")


def governing(results: list[Result]) -> Result | None:
    """Return the result that lies furthest below its target, or least above it."""
    ranked = [result for result in results if annual_beta(result) is not None]
    judged = [result for result in ranked if result.target is not None]

    def rounded_margin(result: Result) -> float:
        margin = margin_to_target(result)
        return math.inf if margin is None else round(margin, 3)

    return min(judged or ranked, key=rounded_margin, default=None)
