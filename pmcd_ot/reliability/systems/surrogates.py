"""The uncertainty that its components' surrogates add to a system's β."""

from collections.abc import Mapping
from dataclasses import replace

from pmcd_ot.notices.codes import system_methods as codes
from pmcd_ot.reliability.estimate import Estimate, Options
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.status import Status
from pmcd_ot.reliability.systems.system import Estimates, System

# The widest interval of β with which a system on surrogates counts as established.
WIDEST_INTERVAL = 0.3


def with_surrogate_error(
    estimate: Estimate, system: System, estimates: Estimates, shares: Mapping[str, float], options: Options
) -> Estimate:
    """Widen the interval of a system's β by the uncertainty of its components' surrogates."""
    beta = estimate.beta
    (low, high) = estimate.interval
    learnt = {component: own for component, own in estimates.items() if own.surrogate and own.beta is not None}
    if not (learnt and estimate.ok) or beta is None or low is None or high is None:
        return estimate
    # Each end of a component's interval moves the system's in proportion to its share.
    moves = [
        sum(
            shares.get(c.name, 0.0) * abs((own.interval[end] or own.beta or 0.0) - (own.beta or 0.0))
            for c, own in learnt.items()
        )
        for end in (0, 1)
    ]
    if not system.group.is_series:
        # Parallel members fail together far from where each surrogate was verified.
        for end, deviations in enumerate((-2.0, 2.0)):
            moved = {
                c: replace(c.problem, g=own.surrogate.shifted(deviations)) for c, own in learnt.items() if own.surrogate
            }
            other = analyse(system.with_problems(moved)[0].as_problem(), "auto", options).beta
            moves[end] = max(moves[end], abs(other - beta) if other is not None else float("inf"))
    low, high = (end if abs(end) < float("inf") else None for end in (low - moves[0], high + moves[1]))
    estimate = replace(estimate, interval=(low, high), steps=(*estimate.steps, "Surrogates stood in for the models."))
    if low is None or high is None or high - low > WIDEST_INTERVAL:
        return estimate.warned(codes.SURROGATES_UNSURE(), status=Status.SURROGATES_UNSURE)
    if not system.group.is_series:
        return estimate.warned(codes.SURROGATES_NOT_VERIFIED_TOGETHER())
    return estimate
