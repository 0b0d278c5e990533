"""The uncertainty that its components' surrogates add to a system's β."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pmcd_ot.notices.codes import system_methods as codes
from pmcd_ot.reliability.estimate import Estimate, Options
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.status import Status
from pmcd_ot.reliability.systems.system import Estimates, System

# The widest interval of β with which a system on surrogates counts as established.
WIDEST_INTERVAL = 0.3
# The surrogates of a parallel system are shifted by this many of their standard deviations, to each side.
DEVIATIONS = 2.0


def _reach(estimate: Estimate, end: float | None) -> float:
    """Return the distance from β to one end of its interval, or 0 if that end is not known."""
    if end is None or estimate.beta is None:
        return 0.0
    return abs(end - estimate.beta)


def _shift_of_beta(system: System, learnt: Estimates, beta: float, deviations: float, options: Options) -> float:
    """Return how far the system's β moves if all surrogates are wrong by so many of their standard deviations."""
    shifted = {}
    for component, own in learnt.items():
        if own.surrogate:
            shifted[component] = replace(component.problem, g=own.surrogate.shifted(deviations))
    moved, _ = system.with_problems(shifted)
    other = analyse(moved.as_problem(), "auto", options).beta
    return math.inf if other is None else abs(other - beta)


def with_surrogate_error(
    estimate: Estimate, system: System, estimates: Estimates, shares: Mapping[str, float], options: Options
) -> Estimate:
    """Widen the interval of a system's β by the uncertainty of its components' surrogates."""
    beta = estimate.beta
    low, high = estimate.interval
    learnt = {component: own for component, own in estimates.items() if own.surrogate and own.beta is not None}
    if not (learnt and estimate.ok) or beta is None or low is None or high is None:
        return estimate
    # Each end of a component's interval moves the system's in proportion to its share.
    down = 0.0
    up = 0.0
    for component, own in learnt.items():
        share = shares.get(component.name, 0.0)
        down += share * _reach(own, own.interval[0])
        up += share * _reach(own, own.interval[1])
    if not system.group.is_series:
        # Parallel members fail together far from where each surrogate was verified.
        down = max(down, _shift_of_beta(system, learnt, beta, -DEVIATIONS, options))
        up = max(up, _shift_of_beta(system, learnt, beta, DEVIATIONS, options))
    low = low - down if math.isfinite(low - down) else None
    high = high + up if math.isfinite(high + up) else None
    estimate = replace(estimate, interval=(low, high), steps=(*estimate.steps, "Surrogates stood in for the models."))
    if low is None or high is None or high - low > WIDEST_INTERVAL:
        return estimate.warned(codes.SURROGATES_UNSURE(), status=Status.SURROGATES_UNSURE)
    if not system.group.is_series:
        return estimate.warned(codes.SURROGATES_NOT_VERIFIED_TOGETHER())
    return estimate
