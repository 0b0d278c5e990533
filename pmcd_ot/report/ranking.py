"""Putting results in the order of their margin to the target."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TypeVar

from pmcd_ot.reliability.status import Status
from pmcd_ot.results.margin import Judged, margin_to_target

J = TypeVar("J", bound=Judged)


def rank(result: Judged) -> float:
    """Return the margin to the target, for sorting. A result of which nothing is known comes last."""
    margin = margin_to_target(result)
    return math.inf if margin is None else margin


def drawn_margin(result: Judged) -> float | None:
    """Return the margin to the target as a plot may show it. An upper bound above the target says nothing."""
    margin = margin_to_target(result)
    if margin is not None and result.status in (Status.ONLY_FAILURES, Status.ONLY_A_BOUND) and margin >= 0:
        return None
    return margin


def weakest_first(results: Iterable[J]) -> list[J]:
    """Return the results with the one furthest below its target first."""
    return sorted(results, key=rank)
