"""The work on one member of a calibration: sizing it, and finding its β."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from pmcd_ot.assessment.analysis import Settings, combination_results, factor_of_safety, verify
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.case.case import Case
from pmcd_ot.catalogue.entries import Catalogue, load_catalogue
from pmcd_ot.dam.criteria import Criterion, deterministic_checks
from pmcd_ot.reliability.estimate import Estimate, beta_of_log
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.sensitivity import score_slopes
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Result
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.calibration.spec import SizeSpec
from pmcd_ot.tasks import TaskError


@dataclass(frozen=True)
class Alternative:
    """`digests` stand here so that a changed overlay changes the identity of the tasks."""

    overlays: tuple[str, ...]
    digests: tuple[str, ...]
    variables: Mapping[str, Any]
    crack: str | None = None

    def applied(self, case: Case) -> Case:
        changed = case.with_overrides(self.variables)
        changed = changed.with_crack(self.crack) if self.crack else changed
        return replace(
            changed, catalogue=_catalogue((*map(str, case.catalogue.overlays), *self.overlays), self.digests)
        )


@cache
def _catalogue(overlays: tuple[str, ...], digests: tuple[str, ...]) -> Catalogue:
    return load_catalogue(*overlays)


@dataclass(frozen=True)
class Procedure:
    """What is done to every member."""

    settings: Settings
    criteria: str
    alternatives: Mapping[str, Alternative]
    factored: str | None
    target: float


def _checks(problems: DamProblems, criteria: str) -> list[Criterion]:
    return [check for built in problems.dam.models() for check in deterministic_checks(built, criteria)]


def _reserve(problems: ProblemSet, criteria: str, factor: float | None) -> float:
    """By how much the criteria are met; zero when they just are."""
    if factor is not None:
        keys = [key for key in problems.names if problems.is_ultimate(key.limit_state)]
        return min((factor_of_safety(problems.verification(key)) or 0.0) / factor - 1 for key in keys)
    assert isinstance(problems, DamProblems)
    reserves = []
    for check in _checks(problems, criteria):
        if check.met is not None and not math.isfinite(check.value):
            reserves.append(1.0 if check.met else -1.0)
        elif math.isfinite(check.value):
            reserves += [check.value / check.least - 1] if check.least else []
            reserves += [check.most / max(check.value, 1e-9) - 1] if check.most and not check.least else []
    if not reserves:
        raise TaskError(f"the criteria '{criteria}' set no limit in these situations")
    return max(min(reserves), -1.0)


def _just_met(reserve: Callable[[float], float], one: float, other: float, tolerance: float) -> float:
    """The size between these two at which the reserve turns, taken on the side that meets it."""
    from scipy.optimize import brentq

    # Each size is a dam to build, so the search aims a little to the safe side and stops at its first hit.
    slope = (reserve(other) - reserve(one)) / (other - one)
    enough = abs(slope) * tolerance / 2 if math.isfinite(slope) else 0.0

    def missed(size: float) -> float:
        return 0.0 if 0 <= reserve(size) <= enough else reserve(size) - enough / 2

    size = brentq(missed, *sorted((one, other)), xtol=tolerance)
    return size + math.copysign(2 * tolerance, slope) if reserve(size) < -1e-9 else size


def _sized(
    case: Case, size: SizeSpec, reserve: Callable[[ProblemSet], float], near: float | None = None
) -> tuple[ProblemSet, float, bool]:
    """The problems at which the reserve is zero, that size, and whether the range held it."""

    @cache
    def at(value: float) -> tuple[float, ProblemSet]:
        problems = unchecked_problems(case.with_inputs({size.input: value}))
        return reserve(problems), problems

    span = size.upper - size.lower
    start = size.lower + 0.15 * span if near is None else near
    step = (0.1 if near is None else 0.03) * span
    # Upward where that helps, as it does for a dimension; else the other way.
    upward = at(start)[0] < 0
    for direction in (1, -1) if upward else (-1, 1):
        inner, reach = start, step
        while inner != (size.upper if direction > 0 else size.lower):
            outer = min(max(inner + direction * reach, size.lower), size.upper)
            if (at(outer)[0] >= 0) != (at(inner)[0] >= 0):
                value = _just_met(lambda v: at(v)[0], inner, outer, 2e-5 * span)
                return at(value)[1], value, True
            inner, reach = outer, 3 * reach
    if upward:
        raise TaskError(f"no {size.input} from {size.lower:g} to {size.upper:g} meets the criteria")
    value = min((size.lower, size.upper), key=lambda end: at(end)[0])
    return at(value)[1], value, False


def _governing(problems: ProblemSet, limit_state: str, settings: Settings) -> tuple[Result, ProblemName, Estimate]:
    """The lowest annual β of one mode, and the single problem that gives most of it."""
    found = {}
    for key in problems.select(limit_state=limit_state):
        found[key] = verify(problems.verification(key), settings)
        if found[key][0].status != Status.OK and settings.method != "auto":
            found[key] = verify(problems.verification(key), replace(settings, method="auto", samples=None))
    results = {key: result for key, (result, _) in found.items()}
    if unknown := [result for result in results.values() if result.status != Status.OK]:
        raise TaskError(f"{unknown[0].label}: {unknown[0].status}")
    key = min(results, key=lambda key: results[key].beta_annual or 0.0)
    lowest = min(
        [*results.values(), *combination_results(problems, results)], key=lambda result: result.beta_annual or 0.0
    )
    return lowest, key, found[key][1]


def factor_name(variable: Variable) -> str:
    """Variables of one name but of different families, such as C with and without drains, get a factor each."""
    return f"{variable.name} ({variable.marginal.describe().split()[0]})"


def _design_values(problems: ProblemSet, key: ProblemName, estimate: Estimate, target: float) -> dict[str, list[float]]:
    """For each variable: ln(design value / mean) at the target, the slope of β against that, and α."""
    model = problems.problem(key).model
    if not estimate.design_points:
        return {}
    occurrence, alpha = problems.situations[key.situation].occurrence or 1.0, estimate.design_points[0].alpha
    beta = beta_of_log(min(log_ndtr(-target) - math.log(occurrence), math.log(0.5)))
    scores, limits, found = model.scores(-beta * alpha[None])[0], {v.limit for v in model.random}, {}
    # The slope is a chord back to the median: at the bound of a variable the tangent is useless.
    chords = np.where(np.abs(scores) < 0.01, 0.01, scores)
    with np.errstate(all="ignore"):
        values = model.values(np.vstack([scores, scores - np.diag(chords)]))
    for index, slope in enumerate(score_slopes(model, alpha)):
        variable = model.random[index]
        value, median = np.asarray(values[variable.name])[[0, index + 1]] / (model.means[variable.name] or np.nan)
        if variable.name not in limits and min(value, median) > 0 and median != value:
            steepness = slope * chords[index] / math.log(value / median)
            found[factor_name(variable)] = [math.log(value), float(steepness), float(slope)]
    return found


def _factor(problems: ProblemSet, key: ProblemName, criteria: str) -> float | None:
    if isinstance(problems, DamProblems) and key.limit_state in ("sliding", "overturning"):
        checks = deterministic_checks(problems.dam.model(key.monolith or "", key.situation), criteria)
        return next(
            (check.value for check in checks if check.quantity == key.limit_state and math.isfinite(check.value)), None
        )
    return factor_of_safety(problems.verification(key))


def _differs(problems: ProblemSet, other: ProblemSet, limit_state: str) -> bool:
    """Whether a swap reaches this mode: through an overlay, or through one of its variables."""
    if problems.case.catalogue.overlays != other.case.catalogue.overlays:
        return True
    keys = problems.select(limit_state=limit_state)
    return any(problems.problem(key).model.variables != other.problem(key).model.variables for key in keys)


def analyse_member(procedure: Procedure, member: Member) -> dict[str, Any]:
    case, size, exact = member.case(), None, True
    if member.size:
        factor = member.size.factor_of_safety
        problems, size, exact = _sized(
            case, member.size, lambda problems: _reserve(problems, procedure.criteria, factor)
        )
    else:
        problems = unchecked_problems(case)
        exact = not isinstance(problems, DamProblems) or all(
            check.met is not False for check in _checks(problems, procedure.criteria)
        )
    modes: dict[str, Any] = {}
    design = {}
    for name in dict.fromkeys(key.limit_state for key in problems.names if problems.is_ultimate(key.limit_state)):
        result, key, estimate = _governing(problems, name, procedure.settings)
        modes[name] = [result.beta_annual, _factor(problems, key, procedure.criteria)]
        if name == procedure.factored:
            design = _design_values(problems, key, estimate, procedure.target)
    swapped = {}
    for name, alternative in procedure.alternatives.items():
        other = unchecked_problems(alternative.applied(problems.case))
        swapped[name] = min(
            _governing(other, mode, procedure.settings)[0].beta_annual or 0.0
            if alternative.crack or _differs(problems, other, mode)
            else beta
            for mode, (beta, _) in modes.items()
        )
    return {"size": size, "exact": exact, "modes": modes, "alternatives": swapped, "design": design}


def redesign(procedure: Procedure, factors: Mapping[str, float], task: tuple[Member, float]) -> dict[str, Any]:
    """The member sized so that g is zero at its means times these factors."""
    member, near = task
    assert member.size is not None and procedure.factored is not None

    def reserve(problems: ProblemSet) -> float:
        reserves = []
        for key in problems.select(limit_state=procedure.factored):
            problem = problems.problem(key)
            values = problem.model.means | {
                v.name: problem.model.means[v.name] * factors.get(factor_name(v), 1.0) for v in problem.model.random
            }
            with np.errstate(all="ignore"):
                reserves.append(float(problem.g(values)))
        return min(reserves)

    problems, size, _ = _sized(member.case(), member.size, reserve, near)
    result, key, estimate = _governing(problems, procedure.factored, procedure.settings)
    design = _design_values(problems, key, estimate, procedure.target)
    return {"size": size, "beta": result.beta_annual, "design": design}
