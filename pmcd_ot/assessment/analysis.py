"""Analysing one problem or the systems of one situation, and making records of the outcome."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pmcd_ot import limits
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet, Verification
from pmcd_ot.assessment.verdict import combined, judged, reliability_fields, with_crack_at_mean, with_no_bolts
from pmcd_ot.assessment.worst_state import governing_state
from pmcd_ot.case.plugins import Plugin, method_named
from pmcd_ot.errors import InputError
from pmcd_ot.reliability.counting import EvaluationCounter
from pmcd_ot.reliability.estimate import Estimate, Options, Progress
from pmcd_ot.reliability.expensive import ModelCalls
from pmcd_ot.reliability.kept import analyse_once, openturns_defaults
from pmcd_ot.reliability.methods import Method, method_for
from pmcd_ot.reliability.methods.form import PLAIN_FORM
from pmcd_ot.reliability.methods.method import FROM_ORIGIN
from pmcd_ot.reliability.problem import OutsideFunction, Problem
from pmcd_ot.reliability.sensitivity import beta_with_half_sd, importance_factors, moment_derivatives, stand_in
from pmcd_ot.reliability.standard_space import is_frugal
from pmcd_ot.reliability.status import Status
from pmcd_ot.reliability.systems import analyse_system
from pmcd_ot.results.records import FailedCall, OtherDesignPoint, Result, Sensitivity, SystemResult
from pmcd_ot.tasks import task_seed

LEADING_VARIABLES = 4
MOST_FAILED_CALLS = 100
# A β is far above its target if it exceeds it by this margin. It must also exceed every target of the model code by
# that much, so that the result is the same in all consequence classes.
AMPLE_MARGIN = 1.3
LEAST_AMPLE_BETA = 6.5


@dataclass(frozen=True)
class Settings:
    method: str = "auto"
    seed: int = 0
    samples: int | None = None
    plugins: tuple[Plugin, ...] = ()
    budget: int | None = None

    def __post_init__(self) -> None:
        self.find_method()
        if self.samples is not None and not 1 <= self.samples <= limits.SAMPLES:
            raise InputError(
                f"the number of samples must be from 1 to the limit of {limits.SAMPLES}, not {self.samples}"
            )

    def find_method(self) -> Method:
        return method_named(self.method, self.plugins)[0]

    @cached_property
    def _openturns_defaults(self) -> str | None:
        return openturns_defaults()

    def analyse(self, problem: Problem, method: Method | str, options: Options) -> Estimate:
        """Estimate the reliability of one problem, unless this process has done so before."""
        return analyse_once(problem, method, options, self._openturns_defaults)

    def options(self, *names: object, progress: Progress | None = None) -> Options:
        return Options(task_seed(int(self.seed), *names), self.samples and int(self.samples), progress, self.budget)


def _options(verification: Verification, settings: Settings, progress: Progress | None = None) -> Options:
    """Return the options of one problem, with what it shares and the precision that its verdict needs."""
    options = settings.options(*verification.name, progress=progress)
    problem = verification.problem
    # A user's own g may change the arrays that it is given, so only the built-in ones share them.
    if verification.name.monolith and not problem.expensive and not isinstance(problem.g, OutsideFunction):
        options = replace(options, shared_seed=settings.options().seed)
    if verification.target is not None:
        options = replace(options, ample_beta=max(verification.target + AMPLE_MARGIN, LEAST_AMPLE_BETA))
    return options


def result_of(verification: Verification, estimate: Estimate, method: str) -> Result:
    """The result with its α, design point and verdict."""
    problem = verification.problem
    points = estimate.design_points
    model = problem.model
    used = problem.used_names

    def physical(index: int) -> dict[str, float | None]:
        values = model.values_at(points[index].point)
        return {name: values[name] for name in used}

    fields = reliability_fields(estimate, verification.occurrence)
    alpha = importance_factors(model, estimate)
    if alpha and not points and estimate.alpha is None:
        fields["steps"].append("Without a design point, α is the direction of the mean sampled point.")
    result = Result(
        **verification.name._asdict(),
        **fields,
        notices=verification.name.placed(estimate.notices),
        method=method,
        target=verification.target,
        beta_form=estimate.beta_form,
        alpha={name: alpha[name] for name in used if alpha},
        design_point=physical(0) if points else {},
        other_design_points=[
            OtherDesignPoint(beta=p.beta, design_point=physical(i)) for i, p in enumerate(points[:10]) if i
        ],
        samples=estimate.samples,
        evaluations=estimate.evaluations,
        convergence=list(estimate.history),
        details=dict(estimate.details),
    )
    return judged(result, verification.allowed_overestimate)


def factor_of_safety(verification: Verification) -> float | None:
    problem = verification.problem
    with np.errstate(all="ignore"):
        factor = float(problem.factor_of_safety(problem.model.means)) if problem.factor_of_safety else np.nan
    return factor if np.isfinite(factor) and factor else None


def explained(verification: Verification, result: Result, estimate: Estimate, settings: Settings) -> Result:
    """The result with what a reviewer needs to follow it: terms, statics and sensitivities."""
    problem = verification.problem
    fields = dict(result)
    points = estimate.design_points
    model = problem.model
    verification = verification.in_state(result.gates)
    calls = 0 if problem.expensive else 1 + bool(points) + bool(problem.factor_of_safety)
    there = {name: np.float64(value) for name, value in model.values_at(points[0].point).items()} if points else {}
    with np.errstate(all="ignore"):
        if settings.budget is None or result.evaluations + calls <= settings.budget:
            fields |= {"factor_of_safety": factor_of_safety(verification), "terms_at_mean": verification.explain({})[0]}
            fields["evaluations"] += calls
            if result.gates and not problem.expensive:
                fields["forces_at_mean"] = verification.explain(model.means)[1]
            if points:
                fields["terms_at_design_point"], fields["forces_at_design_point"] = verification.explain(there)
        if estimate.surrogate and not fields["terms_at_mean"]:
            for key, values in (("terms_at_mean", model.means), ("terms_at_design_point", there)):
                fields[key] = {"g of the surrogate": float(np.ravel(estimate.surrogate(values))[0])} if values else {}
    derivatives = moment_derivatives(model, points[0]) if points else {}
    fields["sensitivities"] = {
        n: Sensitivity(per_mean=m, per_sd=s) for n, (m, s) in derivatives.items() if n in result.alpha
    }
    return Result(**fields)


def beside_fixed_crack(verification: Verification, result: Result, settings: Settings) -> Result:
    """The result with FORM's β for the crack held at the mean values, where the crack is iterated."""
    if (problem := verification.crack_at_mean()) is None:
        return result
    if problem is verification.problem and result.beta_form is not None:
        return with_crack_at_mean(result, result.beta_form)
    left = None if settings.budget is None else settings.budget - result.evaluations
    estimate = settings.analyse(problem, PLAIN_FORM, replace(settings.options(*verification.name), budget=left))
    result = result.model_copy(update={"evaluations": result.evaluations + estimate.evaluations})
    return with_crack_at_mean(result, estimate.beta if estimate.ok else None)


def beside_no_bolts(verification: Verification, result: Result, settings: Settings) -> Result:
    """The result with the β that the same method gives without the bolts, where III:7 excludes them."""
    if (problem := verification.without_bolts()) is None:
        return result
    left = None if settings.budget is None else settings.budget - result.evaluations
    method = method_for(problem, settings.find_method(), left)
    estimate = settings.analyse(problem, method, replace(settings.options(*verification.name), budget=left))
    result = result.model_copy(update={"evaluations": result.evaluations + estimate.evaluations})
    return with_no_bolts(result, result_of(replace(verification, problem=problem), estimate, method.name))


def _safety(outcome: tuple[Result, Estimate]) -> float:
    """Return β for a ranking in which what is not established comes first, so that it cannot hide behind a pass."""
    estimate = outcome[1]
    if estimate.status == Status.CANNOT_FAIL:
        return math.inf
    return estimate.beta if estimate.ok and estimate.beta is not None else -math.inf


def _state_by_state(
    verification: Verification, settings: Settings, progress: Progress | None, running: Mapping[str, Any]
) -> tuple[Result, Estimate]:
    """Analyse each state of the gates by itself, with its share of the budget, and return the worst."""
    states = verification.states
    if settings.budget is not None:
        settings = replace(settings, budget=settings.budget // len(states))
    # All states get the variables of the whole, which the systems take the estimate to be of.
    alone = [replace(state, problem=replace(state.problem, model=verification.problem.model)) for state in states]
    outcomes = [verify(state, settings, progress, **running) for state in alone]
    result, estimate = min(outcomes, key=_safety)
    steps = [f"Each of the {len(states)} states of the gates was analysed by itself.", *result.steps]
    evaluations = sum(own.evaluations for own, _ in outcomes)
    return result.model_copy(update={"steps": steps, "evaluations": evaluations}), estimate


def verify(
    verification: Verification, settings: Settings, progress: Progress | None = None, **running: Any
) -> tuple[Result, Estimate]:
    """Analyse one problem. `running` has the fields of `ModelCalls` that say where an expensive model is called."""
    problem = verification.problem
    calls = replace(problem.g, **running) if isinstance(problem.g, ModelCalls) else None
    method = method_for(problem, settings.find_method(), settings.budget)
    # A surrogate, a single search and a Taylor series all take g to be smooth, which the least of several is not.
    takes_smooth = is_frugal(problem, settings.budget) or method.name in ("active", "taylor", *FROM_ORIGIN)
    if verification.states and takes_smooth:
        return _state_by_state(verification, settings, progress, running)
    options = _options(verification, settings, progress)
    if calls:
        options = replace(options, budget=calls.left_of(options.budget))
    estimate = settings.analyse(replace(problem, g=calls or problem.g), method, options)
    estimate = calls.noted(estimate) if calls else estimate
    failed = [FailedCall(inputs=dict(c.numbers), reason=c.reason, log=c.log) for c in calls.failed] if calls else []
    result = result_of(verification, estimate, method.name)
    state = governing_state(verification, estimate)
    if state.gates:
        result = result.model_copy(update={"gates": state.gates})
    result = state.reviewed(result, estimate, settings.budget)
    return result.model_copy(update={"failed_calls": failed[:MOST_FAILED_CALLS]}) if failed else result, estimate


def with_halved_uncertainties(problem: Problem, result: Result, estimate: Estimate, settings: Settings) -> Result:
    """Add the β that halving each leading sd would give: the result, shifted by the change in FORM's β."""
    scarce = problem.expensive or settings.budget is not None
    if result.beta is None or result.beta_form is None or (scarce and estimate.surrogate is None):
        return result
    sensitivities = dict(result.sensitivities)
    counter = EvaluationCounter(count=result.evaluations)
    problem = stand_in(counter.counted(problem), estimate)
    leading = sorted(sensitivities, key=lambda name: -abs(result.alpha.get(name) or 0))[:LEADING_VARIABLES]
    for name in leading:
        if abs(result.alpha.get(name) or 0) > 0.05 and (beta := beta_with_half_sd(problem, name)) is not None:
            shifted = result.beta + beta - result.beta_form
            sensitivities[name] = sensitivities[name].model_copy(update={"beta_with_half_sd": shifted})
    return result.model_copy(update={"sensitivities": sensitivities, "evaluations": counter.count})


def analyse_systems(
    problems: ProblemSet, situation: str, estimates: Mapping[str, Estimate], settings: Settings, only: str | None = None
) -> list[SystemResult]:
    """`estimates` holds the situation's components by name."""
    results: list[SystemResult] = []
    done = {}
    named = {name.component: name for name in problems.names if name.situation == situation}
    for monolith, system in problems.systems(situation):
        if only not in (None, system.name):
            continue
        # A dam of one monolith is the same system twice, and must not get two answers.
        same = (system.group.is_series, *(component.name for component in system.components))
        if is_new := same not in done or not system.group.is_series:
            done[same] = analyse_system(
                system, estimates, settings.find_method(), settings.options(situation, system.name)
            )
        found = done[same]
        fields = reliability_fields(found.estimate, problems.situations[situation].occurrence)
        notices = [notice.at(systems=system.name, situations=situation) for notice in found.estimate.notices]
        for component in system.components:
            notices += named[component.name].placed(estimates[component.name].notices)
        results.append(
            SystemResult(
                notices=notices,
                name=system.name,
                left_out=problems.left_out_of(system.name),
                monolith=monolith,
                situation=situation,
                method=settings.method,
                simple_bounds=found.simple_bounds,
                ditlevsen_bounds=found.ditlevsen_bounds,
                shares=dict(found.shares),
                evaluations=found.evaluations * is_new,
                **fields,
            )
        )
    return results


def combination_results(problems: ProblemSet, results: Mapping[ProblemName, Result]) -> list[Result]:
    allowed = problems.allowed_overestimate
    found = []
    for combination in problems.combinations:
        for first in (key for key in results if key.situation == next(iter(combination.weights))):
            keys = [first._replace(situation=situation) for situation in combination.weights]
            if all(key in results for key in keys):
                found.append(combined(combination.name, [results[key] for key in keys], combination.weights, allowed))
    return found
