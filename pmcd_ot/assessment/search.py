"""The search for the value of an input at which the target is just met. `solve` and the depth of joints share it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np

from pmcd_ot.reliability.status import Status
from pmcd_ot.results.margin import Judged, margin_to_target

J = TypeVar("J", bound=Judged)

MET = "no solution: the target is met in the whole range"
MISSED = "no solution: the target is missed in the whole range"
NOT_ESTABLISHED = "a β on the way could not be established"
NOT_CONFIRMED = "simulation does not confirm the solution"
# The range is first tried at this many values.
GRID = 6
# The search stops this near the target, and a fresh simulation must come this near.
SEARCH_TOLERANCE = 0.004
CONFIRMATION_TOLERANCE = 0.04
# Stands for the infinite margin of a certain outcome, as the root finder needs finite numbers.
LARGEST_MARGIN = 40.0


@dataclass(frozen=True)
class Crossing:
    """Neighbouring values of which one meets the target. `safe_side` is "above" if that is the higher, or "below"."""

    low: float
    high: float
    safe_side: str


def search_margin(row: Judged) -> float:
    """Return the margin to the target as a root finder can use it: finite, or NaN where it is not established."""
    margin = margin_to_target(row)
    if margin is None:
        return math.nan
    if row.status == Status.OK:
        return margin
    if row.status == Status.CANNOT_FAIL:
        return LARGEST_MARGIN
    # A margin without a β is that of a failure that is certain, or nearly so. It never meets a target.
    return -LARGEST_MARGIN if row.beta_annual is None else math.nan


def governing_row(rows: Iterable[J]) -> J | None:
    """Return a row whose margin is not known, or else the one with the least. None means that none has a target."""
    judged = [row for row in rows if row.target is not None or row.status != Status.OK]
    unknown = [row for row in judged if math.isnan(search_margin(row))]
    return unknown[0] if unknown else min(judged, key=search_margin, default=None)


def crossings(margins: Mapping[float, float]) -> list[Crossing]:
    """Return where the margin changes its sign, given it at rising values. None lies next to an unknown margin."""
    found = []
    for (low, before), (high, after) in pairwise(margins.items()):
        if before < 0 <= after:
            found.append(Crossing(low, high, "above"))
        elif after < 0 <= before:
            found.append(Crossing(low, high, "below"))
    return found


def status_without_crossing(margins: Sequence[float]) -> str:
    """Return the status of a range in which no crossing was found."""
    if np.isnan(margins).any():
        return NOT_ESTABLISHED
    return MET if margins[0] >= 0 else MISSED


def root(margin_at: Callable[[float], float], crossing: Crossing) -> float | None:
    """Return where the margin is zero, or else just on the safe side of where it jumps. None means it is not known."""
    from scipy.optimize import brentq

    margins: dict[float, float] = {}

    def zero_to_stop(value: float) -> float:
        margin = margins[value] = margin_at(value)
        return 0.0 if math.isnan(margin) or abs(margin) < SEARCH_TOLERANCE else margin

    value = brentq(zero_to_stop, crossing.low, crossing.high, xtol=1e-4 * (crossing.high - crossing.low))
    if math.isnan(margins[value]):
        return None
    safe = [tried for tried, margin in margins.items() if margin > -SEARCH_TOLERANCE]
    return min(safe, key=lambda tried: abs(tried - value))
