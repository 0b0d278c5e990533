"""One verification from those of a monolith's states of the gates, of which the worst counts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.problem_set import Verification
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Function, Least, OutsideFunction, Problem


def _greatest(functions: Sequence[Function], values: Values) -> Real:
    return reduce(np.maximum, (function(values) for function in functions))


def _joined(problems: Sequence[Problem], whole: Model, is_past: bool) -> Problem:
    """Return the problem that fails if any of these does; or, for a day in the past, only if all of them do."""

    def join(functions: Sequence[Function]) -> Function:
        return partial(_greatest, functions) if is_past else Least(functions)

    first = problems[0]
    g = join([problem.g for problem in problems])
    if isinstance(first.g, OutsideFunction):
        g = OutsideFunction(g)
    factors = [problem.factor_of_safety for problem in problems if problem.factor_of_safety]
    model = whole.restricted({name for problem in problems for name in problem.model.by_name})
    return replace(first, model=model, g=g, factor_of_safety=join(factors) if factors else None)


def over_states(states: Sequence[Verification], whole: Model, is_past: bool) -> Verification:
    """Return the verification of all states together.

    Args:
        states: The verification of each state.
        whole: All variables of the monolith in the situation.
        is_past: Whether the situation is a load that was carried. The most favourable state then counts.
    """
    if len(states) == 1:
        return states[0]
    problem = _joined([state.problem for state in states], whole, is_past)

    def varied(variant_of: Callable[[Verification], Problem | None]) -> Problem | None:
        variants = [variant_of(state) for state in states]
        if all(variant is None for variant in variants):
            return None
        if all(variant is state.problem for variant, state in zip(variants, states, strict=True)):
            return problem
        problems = [variant or state.problem for variant, state in zip(variants, states, strict=True)]
        return _joined(problems, whole, is_past)

    return replace(
        states[0],
        problem=problem,
        crack_at_mean=partial(varied, lambda state: state.crack_at_mean()),
        without_bolts=partial(varied, lambda state: state.without_bolts()),
        states=() if is_past else tuple(states),
        gates=None,
    )


def _where_it_fails(model: Model, estimate: Estimate) -> Values:
    """Return the design point, or else the middle of the sampled failures, or else the mean values."""
    if estimate.design_points:
        point = estimate.design_points[0].point
    elif estimate.rare_scores is not None and (estimate.beta or 0.0) > 0:
        point = model.points(estimate.rare_scores.astype(float)).mean(axis=0)
    elif estimate.alpha is not None and estimate.beta is not None:
        point = -estimate.beta * estimate.alpha
    else:
        return model.means
    return model.means | {name: np.float64(value) for name, value in model.values_at(point).items()}


def governing_state(verification: Verification, estimate: Estimate) -> Verification:
    """Return the verification of the state with the least g where the monolith is most likely to fail."""
    if not verification.states:
        return verification
    values = _where_it_fails(verification.problem.model, estimate)
    with np.errstate(all="ignore"):
        margins = [float(np.ravel(state.problem.g(values))[0]) for state in verification.states]
    return verification.states[int(np.argmin(margins))]
