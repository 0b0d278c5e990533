"""Setting one input of a member so that it just meets a requirement."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from pmcd_ot.assessment.analysis import factor_of_safety
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.assessment.search import Crossing, Scan, crossings
from pmcd_ot.dam.criteria import Criterion, deterministic_checks
from pmcd_ot.errors import InputError
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.calibration.spec import SizeSpec
from pmcd_ot.tasks import TaskError

# These four are shares of the range of sizes.
_START = 0.15
_FIRST_STEP = 0.1
_FIRST_STEP_NEAR_KNOWN_SIZE = 0.03
_TOLERANCE = 2e-5
# A reserve has no sampling error, so that even a bend this slight is followed.
_NOISE = 1e-3
# A criterion with less reserve than this is just met.
_JUST_MET = 1e-3


class Sized(NamedTuple):
    """A member at its size. `is_exact` is false if it exceeds the requirement in the whole range."""

    problems: ProblemSet
    size: float
    is_exact: bool


def _checks(problems: DamProblems, criteria: str) -> list[Criterion]:
    return [check for model in problems.dam.models() for check in deterministic_checks(model, criteria)]


def meets_criteria(problems: ProblemSet, criteria: str) -> bool:
    """Return whether no deterministic check is missed. A formula case has none."""
    if not isinstance(problems, DamProblems):
        return True
    return all(check.met is not False for check in _checks(problems, criteria))


def _has_no_load(problem: Problem) -> bool:
    """Return whether nothing acts against the resistance at the mean values."""
    if problem.factor_of_safety is None:
        return False
    with np.errstate(all="ignore"):
        return bool(np.isinf(problem.factor_of_safety(problem.model.means)) and problem.g(problem.model.means) > 0)


def _least_factors(problems: ProblemSet) -> dict[str, float]:
    """Return each ultimate limit state's least factor of safety where it is loaded, or 0 if it has none."""
    factors: dict[str, list[float]] = {}
    for key in problems.names:
        if not problems.is_ultimate(key.limit_state):
            continue
        own = factors.setdefault(key.limit_state, [])
        factor = factor_of_safety(problems.verification(key))
        if factor or not _has_no_load(problems.problem(key)):
            own.append(factor or 0.0)
    return {limit_state: min(own, default=0.0) for limit_state, own in factors.items()}


def _reserve_over_factor(factor: float, problems: ProblemSet) -> float:
    """Return the share by which the least factor of safety of the ultimate limit states exceeds `factor`."""
    return min(_least_factors(problems).values()) / factor - 1


def _check_has_factor(member: Member) -> None:
    """Raise a TaskError if an ultimate limit state has a factor of safety at neither end of the range of sizes."""
    assert member.size is not None
    sizes = (member.size.upper, member.size.lower)
    ends = [_least_factors(unchecked_problems(member.case_at(size))) for size in sizes]
    for limit_state in ends[0]:
        if not any(end.get(limit_state) for end in ends):
            raise TaskError(
                f"the limit state '{limit_state}' has no factor of safety to size by; write it as a sum of terms "
                "that resist and terms that load, as in R - S"
            )


def _reserve(check: Criterion) -> float:
    """Return the share by which a figure is better than its limit."""
    if not math.isfinite(check.value):
        return 1.0 if check.met else -1.0
    if check.least:
        return check.value / check.least - 1
    return (check.most or 0.0) / max(check.value, 1e-9) - 1


def _tightest(criteria: str, problems: ProblemSet) -> tuple[float, str]:
    """Return the least reserve of a dam over the criteria, and the name of the criterion that has it."""
    assert isinstance(problems, DamProblems)
    reserves = []
    for model in problems.dam.models():
        place = f" in situation {model.monolith.situation.name}" if len(problems.situations) > 1 else ""
        for check in deterministic_checks(model, criteria):
            if check.met is not None:
                reserves.append((_reserve(check), check.quantity + place))
    if not reserves:
        raise TaskError(f"the criteria '{criteria}' set no limit in these situations")
    return min(reserves)


def reserve_over_criteria(criteria: str, problems: ProblemSet) -> float:
    """Return the share by which a dam exceeds the tightest of the deterministic criteria."""
    reserve, _ = _tightest(criteria, problems)
    return max(reserve, -1.0)


def deciding_criterion(criteria: str, size: SizeSpec, found: Sized) -> str:
    """Return the name of the criterion that a member just meets."""
    reserve, name = _tightest(criteria, found.problems)
    if reserve < _JUST_MET:
        return name
    # A figure has jumped past its limit, as when the crack leaves the drains. It is missed right beside this size.
    step = 4 * _TOLERANCE * (size.upper - size.lower)
    beside = (max(found.size - step, size.lower), min(found.size + step, size.upper))
    case = found.problems.case
    _, name = min(_tightest(criteria, unchecked_problems(case.with_inputs({size.input: value}))) for value in beside)
    return name


def _just_met(reserve: Callable[[float], float], one: float, other: float, tolerance: float) -> float:
    """Return the size between these two at which the reserve turns, taken on the side that meets it."""
    from scipy.optimize import brentq

    # Each size is a dam to build, so the search aims a little to the safe side and stops at its first hit.
    slope = (reserve(other) - reserve(one)) / (other - one)
    enough = abs(slope) * tolerance / 2 if math.isfinite(slope) else 0.0

    def distance_from_aim(size: float) -> float:
        return 0.0 if 0 <= reserve(size) <= enough else reserve(size) - enough / 2

    size = brentq(distance_from_aim, min(one, other), max(one, other), xtol=tolerance)
    if reserve(size) < -1e-9:
        return size + math.copysign(2 * tolerance, slope)
    return size


def _bracket(reserve: Callable[[float], float], start: float, end: float, step: float) -> tuple[float, float] | None:
    """Go from `start` to `end` in growing steps, and return the first two sizes between which the reserve turns."""
    inner = start
    while inner != end:
        outer = min(inner + step, end) if end > start else max(inner - step, end)
        if (reserve(outer) >= 0) != (reserve(inner) >= 0):
            return inner, outer
        inner = outer
        step *= 3
    return None


def _lowest_crossing(reserve: Callable[[float], float], lower: float, upper: float) -> Crossing | None:
    """Search a range as `solve` does. Sizes at which the member cannot be built or checked are passed over."""

    def if_known(size: float) -> float:
        try:
            return reserve(size)
        except (InputError, TaskError):
            return math.nan

    scan = Scan(lambda sizes: map(if_known, sizes), noise=_NOISE)
    scan.cover(lower, upper)
    return next(iter(crossings(scan.margins)), None)


def sized(member: Member, reserve_of: Callable[[ProblemSet], float], near: float | None = None) -> Sized:
    """Return the member at the least size where its reserve is zero.

    Args:
        member: A member that has a size to set.
        reserve_of: By how much the requirement is met; negative if it is missed.
        near: The answer for a requirement that is nearly the same.

    Raises:
        TaskError: No size in the range meets the requirement.
    """
    size = member.size
    assert size is not None
    case = member.case()

    @cache
    def problems_at(value: float) -> ProblemSet:
        return unchecked_problems(case.with_inputs({size.input: value}))

    @cache
    def reserve(value: float) -> float:
        return reserve_of(problems_at(value))

    span = size.upper - size.lower
    start = size.lower + _START * span if near is None else near
    step = (_FIRST_STEP if near is None else _FIRST_STEP_NEAR_KNOWN_SIZE) * span
    is_missed = reserve(start) < 0
    # A larger dimension usually helps, so that way is tried first if the requirement is missed.
    first, second = (size.upper, size.lower) if is_missed else (size.lower, size.upper)
    bracket = _bracket(reserve, start, first, step) or _bracket(reserve, start, second, step)
    # The growing steps may have passed over a window. A family's dam has none, as it only gains by a longer base.
    is_settled = bracket is not None and (member.is_of_family or near in bracket)
    if not is_settled:
        lowest = _lowest_crossing(reserve, size.lower, max(bracket) if bracket else size.upper)
        bracket = (lowest.low, lowest.high) if lowest else bracket
    if bracket:
        value = _just_met(reserve, *bracket, _TOLERANCE * span)
        return Sized(problems_at(value), value, is_exact=True)
    if is_missed:
        raise TaskError(f"no {size.input} from {size.lower:g} to {size.upper:g} meets the criteria")
    value = min((size.lower, size.upper), key=reserve)
    return Sized(problems_at(value), value, is_exact=False)


def sized_to_factor(member: Member, factor: float) -> Sized:
    """Return the member at the size where the least factor of safety of its ultimate limit states is `factor`."""
    try:
        return sized(member, partial(_reserve_over_factor, factor))
    except TaskError:
        _check_has_factor(member)
        raise
