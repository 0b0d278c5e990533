"""A member's β over its whole range of sizes. It does not depend on the costs, so a resumed study may change those."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.notices import acknowledged
from pmcd_ot.assessment.search import LARGEST_MARGIN, LEAST_STEPS, Scan
from pmcd_ot.errors import InputError
from pmcd_ot.notices import WARNING_KINDS
from pmcd_ot.studies.calibration.basis import Basis
from pmcd_ot.studies.calibration.member import Analysis
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.variants import packed
from pmcd_ot.tasks import TaskError

# The economic target is looked for between these annual β.
LEAST_TARGET = 0.0
GREATEST_TARGET = 8.0
# A β further than this outside those is only known to be out of the question, and is cut off.
_BEYOND = 3.0

# A step is halved while β changes by more than this over it, or bends by more than that.
_GREATEST_CHANGE = 0.5
_GREATEST_BEND = 0.02
# Over a step with less change than this, a slight bend is taken for the error of sampling.
_SMALL_CHANGE = 0.1
# A step of this share of the size is a jump, and is not halved again.
_NARROWEST = 1e-4
_MOST_SIZES = 160
USUAL_SIZES = 30


def _matters(one: float, other: float) -> bool:
    """Return whether a possible target lies between two β."""
    return min(one, other) <= GREATEST_TARGET and max(one, other) >= LEAST_TARGET


def _needs_halving(one: float | None, other: float | None, bend: float) -> bool:
    """Return whether a step is too coarse, given β at its ends and how far β left the chord of the step before."""
    if one is None or other is None:
        known = other if one is None else one
        return known is not None and known <= GREATEST_TARGET
    change = abs(one - other)
    is_bent = bend > (_GREATEST_BEND if change > _SMALL_CHANGE else _SMALL_CHANGE)
    return _matters(one, other) and (change > _GREATEST_CHANGE or is_bent)


def _may_hide_peak(one: Mapping[str, float], other: Mapping[str, float]) -> bool:
    """Return whether one mode rises and another falls over a step, given the β of each at its ends."""
    if not one or one.keys() != other.keys():
        return False
    highest_possible = min(max(one[mode], other[mode]) for mode in one)
    highest_seen = max(min(one.values()), min(other.values()))
    return _matters(highest_seen, highest_possible) and highest_possible > highest_seen + _SMALL_CHANGE


def _cut_off(beta: float | None) -> float | None:
    return None if beta is None else float(np.clip(beta, LEAST_TARGET - _BEYOND, GREATEST_TARGET + _BEYOND))


def _first_betas(beta_at: Callable[[float], float | None], lower: float, upper: float) -> dict[float, float | None]:
    """Return β at even steps. Where it is too low to matter, the range is searched for a window as `solve` does."""
    betas = {size: beta_at(size) for size in np.linspace(lower, upper, 2 * LEAST_STEPS + 1)[::2].tolist()}

    def margin_at(size: float) -> float:
        if size not in betas:
            betas[size] = beta_at(size)
        beta = betas[size]
        return math.nan if beta is None else float(np.clip(beta - LEAST_TARGET, -LARGEST_MARGIN, LARGEST_MARGIN))

    if any(beta is not None and beta < LEAST_TARGET for beta in betas.values()):
        Scan(lambda sizes: map(margin_at, sizes)).cover(lower, upper)
    return {size: _cut_off(betas[size]) for size in sorted(betas)}


def traced(
    beta_at: Callable[[float], float | None],
    lower: float,
    upper: float,
    modes_at: Callable[[float], Mapping[str, float]] = lambda size: {},
) -> list[tuple[float, float]]:
    """Return sizes from `lower` to `upper` with their β, close enough to interpolate between.

    `modes_at` returns the β of each failure mode at a size that has been tried.

    Raises:
        TaskError: β is unknown or too irregular in a part of the range that matters.
    """
    betas = _first_betas(beta_at, lower, upper)
    steps = deque((low, high, np.inf) for low, high in pairwise(betas))
    while steps:
        low, high, bend = steps.popleft()
        one = betas[low]
        other = betas[high]
        narrowest = _NARROWEST * max(abs(low), abs(high), _NARROWEST * (upper - lower))
        is_coarse = _needs_halving(one, other, bend) or _may_hide_peak(modes_at(low), modes_at(high))
        if high - low <= narrowest or not is_coarse:
            continue
        if len(betas) >= _MOST_SIZES:
            raise TaskError(f"β is too irregular to follow with {_MOST_SIZES} sizes; narrow the range")
        middle = (low + high) / 2
        beta = betas[middle] = _cut_off(beta_at(middle))
        bend = 0.0 if beta is None or one is None or other is None else abs(beta - (one + other) / 2)
        steps += [(low, middle, bend), (middle, high, bend)]
    known = [(size, beta) for size, beta in sorted(betas.items()) if beta is not None]
    for (low, one), (high, other) in pairwise(known):
        has_gap = any(low < size < high for size in betas)
        if has_gap and _matters(one, other) and abs(one - other) > _GREATEST_CHANGE:
            raise TaskError(f"β is not known between the sizes {low:g} and {high:g}")
    return known


def beta_curve(settings: Settings, basis: Basis, member: Member) -> dict[str, Any]:
    """Return a member's `sizes`, its annual `betas` at those, and the `notices` of each."""
    assert member.size is not None
    notices: dict[float, list[dict[str, Any]]] = {}
    modes: dict[float, dict[str, float]] = {}
    reasons = []

    def beta_at(size: float) -> float | None:
        notices[size] = []
        modes[size] = {}
        try:
            analysis = Analysis(unchecked_problems(member.case_at(size)), settings)
            modes[size] = {name: mode.beta for name, mode in analysis.modes.items()}
            beta = analysis.weakest_beta
            if beta < GREATEST_TARGET + _BEYOND:
                found = analysis.reliability(basis)
                warnings = [notice for notice in found.notices if notice.kind in WARNING_KINDS]
                notices[size] = packed(acknowledged(analysis.problems.case, warnings))
                beta = found.beta
        except (TaskError, InputError) as error:
            reasons.append(str(error))
            return None
        return beta

    known = traced(beta_at, member.size.lower, member.size.upper, modes.__getitem__)
    if len(known) < 2:
        raise TaskError(reasons[0])
    sizes = [size for size, _ in known]
    return {"sizes": sizes, "betas": [beta for _, beta in known], "notices": [notices[size] for size in sizes]}
