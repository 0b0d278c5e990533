"""How far a result lies above its target. Every ranking and every search asks this module."""

from __future__ import annotations

import math
from typing import Protocol

from pmcd_ot.reliability.estimate import weighted_beta
from pmcd_ot.reliability.status import Status


class Weighted(Protocol):
    """A result that counts the probability of its situation."""

    @property
    def status(self) -> str: ...
    @property
    def occurrence(self) -> float | None: ...
    @property
    def beta_annual(self) -> float | None: ...
    @property
    def beta_annual_interval(self) -> tuple[float | None, float | None]: ...


class Judged(Weighted, Protocol):
    """Such a result with its target."""

    @property
    def target(self) -> float | None: ...


def annual_beta(result: Weighted) -> float | None:
    """Return the annual β by which a result is ranked. A certain failure has that of its situation alone."""
    if result.beta_annual is not None:
        return result.beta_annual
    if result.status == Status.ALWAYS_FAILS:
        occurrence = result.occurrence or 1.0
        return -math.inf if occurrence == 1 else weighted_beta(-math.inf, occurrence)
    if result.status in (Status.ONLY_FAILURES, Status.ONLY_A_BOUND):
        return result.beta_annual_interval[1]
    return None


def margin_to_target(result: Judged) -> float | None:
    """Return the annual β less the target, or the annual β itself where there is no target.

    A limit state that cannot fail has an infinite margin, and one that fails every year has minus infinity. The margin
    is None where nothing is known of β. A β whose status is not ok has a margin by which it is ranked, but only
    `meets_target` says whether it is enough.
    """
    if result.status == Status.CANNOT_FAIL:
        return math.inf
    beta = annual_beta(result)
    if beta is None:
        return None
    return beta - (result.target or 0.0)


def meets_target(result: Judged) -> bool:
    """Return whether the result is known to reach its target. What is not established never does."""
    margin = margin_to_target(result)
    if result.target is None or margin is None:
        return False
    return result.status in (Status.OK, Status.CANNOT_FAIL) and margin >= 0
