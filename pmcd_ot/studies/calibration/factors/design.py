"""The tasks on one member: analysing it as it is, and sizing it by partial factors."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.analysis import Settings, combination_results
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.notices import acknowledged
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.errors import InputError
from pmcd_ot.notices import WARNING_KINDS, Notice
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.reads import probing_scores
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Result
from pmcd_ot.studies.calibration.basis import COMPONENT, Basis, Reliability
from pmcd_ot.studies.calibration.factors.design_point import design_point
from pmcd_ot.studies.calibration.factors.outcomes import CONSTANT, DesignCheck, Outcome, Slot, Standing, Use
from pmcd_ot.studies.calibration.factors.spec import PartialFactorSpec
from pmcd_ot.studies.calibration.factors.values import Operation, characteristic_value, is_near_zero
from pmcd_ot.studies.calibration.member import Analysis, finite_beta
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.calibration.sizing import sized
from pmcd_ot.studies.evaluation import notices_of
from pmcd_ot.tasks import TaskError

# Slopes are taken over this share of the size. A sampled β needs the longer step.
STEP_OF_SIZE = 0.005
SAMPLED_STEP_OF_SIZE = 0.04
# A size that exceeds what g seems to need by this share of its range is at a jump, as where a crack reaches the drains.
LEAST_SLACK = 2e-4


@dataclass(frozen=True)
class Procedure:
    """What is the same for all members.

    Attributes:
        target: The annual β of the limit states that keep none of their own.
        apart: The limit states that have factors of their own, because they are not ultimate.
        part: Only this one of `apart` is analysed, or with "" only the others. None stands for all.
    """

    spec: PartialFactorSpec
    target: float
    settings: Settings
    basis: Basis
    apart: tuple[str, ...] = ()
    part: str | None = None

    def part_of(self, limit_state: str) -> str:
        """Return the name of the limit state if it has factors of its own, and else ""."""
        return limit_state if limit_state in self.apart else ""

    def keys(self, problems: ProblemSet) -> list[ProblemName]:
        """Return the problems that the factors are for."""
        keys = [key for key in problems.names if key.limit_state in self.spec.limit_state]
        keys = [key for key in keys if self.part in (None, self.part_of(key.limit_state))]
        return [key for key in keys if key.situation in self.spec.situations] if self.spec.situations else keys

    def target_of(self, problems: ProblemSet, limit_state: str) -> float:
        """Return the annual β that a limit state is to reach."""
        own = problems.standing(limit_state).target
        is_the_only_aim = len(set(self.spec.limit_state)) == 1 and problems.is_ultimate(limit_state)
        return self.target if own is None or is_the_only_aim else own

    def slot(self, variable: Variable, key: ProblemName) -> Slot:
        """Return the place of a variable among the factors."""
        family = variable.marginal.describe().split()[0] if variable.is_random else CONSTANT
        return Slot(
            variable.name, family, key.situation if self.spec.by_situation else "", self.part_of(key.limit_state)
        )


class Term(NamedTuple):
    """The place of a variable's factor in a set, and what that factor does to it."""

    place: int
    operation: Operation


@dataclass(frozen=True)
class Trial:
    """A set of factors to size the members by. If `nudged` has another value for each, slopes are found too."""

    terms: Mapping[Slot, Term]
    factors: tuple[float, ...]
    nudged: tuple[float, ...] | None = None


class _Analysis(NamedTuple):
    """The results of a member's problems, and of their sums over situations that exclude each other.

    `whole` is the β of its system or its life, if the ultimate limit states are judged by that.
    """

    results: dict[ProblemName, Result]
    estimates: dict[ProblemName, Estimate]
    sums: list[Result]
    whole: Reliability | None

    @classmethod
    def of(cls, procedure: Procedure, problems: ProblemSet) -> _Analysis:
        analysis = Analysis(problems, procedure.settings)
        results = {}
        estimates = {}
        for key in procedure.keys(problems):
            results[key], estimates[key] = analysis.verified(key)
        whole = None
        if procedure.basis.name != COMPONENT and any(problems.is_ultimate(key.limit_state) for key in results):
            whole = analysis.reliability(procedure.basis)
        return cls(results, estimates, combination_results(problems, results), whole)

    @property
    def notices(self) -> list[Notice]:
        return [*notices_of(self.with_sums), *(self.whole.notices if self.whole else [])]

    @property
    def with_sums(self) -> list[Result]:
        return [*self.results.values(), *self.sums]

    def betas(self) -> dict[ProblemName, float]:
        """Return the annual β of all that can fail."""
        betas = {}
        for result in self.with_sums:
            if result.status == Status.OK and result.beta_annual is not None:
                betas[ProblemName(result.monolith, result.situation, result.limit_state)] = result.beta_annual
            elif result.status != Status.CANNOT_FAIL:
                raise TaskError(f"{result.label}: {result.status}")
        if not betas:
            raise TaskError(Status.CANNOT_FAIL)
        return betas


def _standing(procedure: Procedure, problems: ProblemSet, key: ProblemName, beta: float) -> Standing:
    target = procedure.target_of(problems, key.limit_state)
    return Standing(limit_state=key.limit_state, situation=key.situation, beta=beta, target=target)


def _standings(procedure: Procedure, problems: ProblemSet, analysis: _Analysis) -> dict[ProblemName, Standing]:
    """Return all that has a target to reach. A system or a life stands for its ultimate limit states."""
    standings = {key: _standing(procedure, problems, key, beta) for key, beta in analysis.betas().items()}
    if analysis.whole is None:
        return standings
    name = procedure.basis.words
    whole = Standing(limit_state=name, situation="", beta=finite_beta(analysis.whole), target=procedure.target)
    with_own_target = {
        key: standing
        for key, standing in standings.items()
        if standing.target != procedure.target or not problems.is_ultimate(key.limit_state)
    }
    return {ProblemName(None, "", name): whole} | with_own_target


def _g(problem: Problem, values: Mapping[str, float]) -> float:
    with np.errstate(all="ignore"):
        return float(problem.g({name: np.float64(value) for name, value in values.items()}))


def _rise(problem: Problem, name: str, point: Mapping[str, float]) -> float:
    """Return how much g rises with a variable whose α does not say."""
    values = {name: float(mean) for name, mean in problem.model.means.items()} | dict(point)
    step = problem.model.moments(name)[1] or 0.01 * (abs(values[name]) or 1.0)
    return _g(problem, values | {name: values[name] + step}) - _g(problem, values | {name: values[name] - step})


def _constants(problems: ProblemSet, key: ProblemName, names: Collection[str]) -> list[Variable]:
    """Return those of these variables that are constant in the monolith and situation of a problem."""
    if not names:
        return []
    models = (model for *place, model in problems.models() if place == [key.monolith, key.situation])
    return [own for model in models for own in model.variables if own.name in names and not own.is_random]


def _with_constants(problems: ProblemSet, values: Mapping[str, float]) -> ProblemSet:
    """A constant may be built into g, so that it takes another value only in a case that is made anew."""
    return unchecked_problems(problems.case.with_overrides(values)) if values else problems


def _g_near(problem: Problem, point: Values) -> Real:
    """Return g with these values of its random variables, and the means of all others."""
    values = problem.model.means | {name: point[name] for name in problem.model.names if name in point}
    with np.errstate(all="ignore"):
        return problem.g(values)


def _rise_with_constant(problem: Problem, raised: Problem, point: Mapping[str, float]) -> float:
    """Return how much g rises with a constant: at the design point, or else wherever the constant acts."""
    at_design = {name: np.float64(value) for name, value in point.items() if math.isfinite(value)}
    rise = float(_g_near(raised, at_design) - _g_near(problem, at_design))
    if (rise and math.isfinite(rise)) or problem.expensive:
        return rise
    with np.errstate(all="ignore"):
        probes = problem.model.values(probing_scores(len(problem.model.names)))
        rises = np.atleast_1d(_g_near(raised, probes) - _g_near(problem, probes))
    return float(rises[np.isfinite(rises)].sum())


def _use_of_constant(
    procedure: Procedure, problems: ProblemSet, key: ProblemName, variable: Variable, point: Mapping[str, float]
) -> Use:
    value = variable.marginal.moments[0]
    raised = _with_constants(problems, {variable.name: value + 0.001 * (abs(value) or 1.0)})
    rise = _rise_with_constant(problems.problem(key), raised.problem(key), point)
    return Use(
        slot=procedure.slot(variable, key),
        unit=variable.unit,
        characteristic=value,
        sd=0.0,
        is_near_zero=False,
        design_value=None,
        alpha=0.0,
        helps=rise > 0,
        acts=rise != 0,
        is_overridden=value != 0 and _constants(raised, key, [variable.name]) == [variable],
    )


def _uses(procedure: Procedure, problems: ProblemSet, analysis: _Analysis, key: ProblemName) -> Iterator[Use]:
    problem = problems.problem(key)
    model = problem.model
    result = analysis.results[key]
    named = procedure.spec.named
    point = design_point(problem, result, analysis.estimates[key], procedure.target_of(problems, key.limit_state))
    # A random upper limit acts only through the variable that it limits.
    upper_limits = {variable.limit for variable in model.random}
    for variable in model.random:
        name = variable.name
        if name in upper_limits and name not in named:
            continue
        fractile = procedure.spec.characteristic.get(name)
        alpha = 0.0 if name in upper_limits else result.alpha.get(name) or 0.0
        rise = alpha or _rise(problem, name, point)
        yield Use(
            slot=procedure.slot(variable, key),
            unit=variable.unit,
            characteristic=characteristic_value(model, name, fractile),
            sd=model.moments(name)[1],
            is_near_zero=is_near_zero(model, name, fractile),
            design_value=point[name] if math.isfinite(point.get(name, math.nan)) else None,
            alpha=alpha,
            helps=rise > 0,
            acts=rise != 0,
        )
    for variable in _constants(problems, key, named):
        yield _use_of_constant(procedure, problems, key, variable, point)


def _outcome(procedure: Procedure, problems: ProblemSet, analysis: _Analysis, size: float | None) -> Outcome:
    excess = {key: _standing(procedure, problems, key, beta).excess for key, beta in analysis.betas().items()}
    weakest_first = sorted(analysis.results, key=lambda key: excess.get(key, math.inf))
    first = weakest_first[0].limit_state
    own_target = problems.standing(first).target
    notices = acknowledged(problems.case, analysis.notices)
    return Outcome(
        size=size,
        standings=list(_standings(procedure, problems, analysis).values()),
        uses=[use for key in weakest_first for use in _uses(procedure, problems, analysis, key)],
        replaced_target=None if own_target == procedure.target_of(problems, first) else own_target,
        notices=[notice for notice in notices if notice.kind in WARNING_KINDS],
    )


def as_sized(procedure: Procedure, task: tuple[Member, float | None]) -> dict[str, Any]:
    """Return the `Outcome` of a member at the size that it has. It is empty if the member lacks the limit states."""
    member, size = task
    problems = unchecked_problems(member.case_at(size))
    if not procedure.keys(problems):
        return Outcome(size=size).model_dump(mode="json")
    return _outcome(procedure, problems, _Analysis.of(procedure, problems), size).model_dump(mode="json")


def _term_of(slot: Slot, terms: Mapping[Slot, Term]) -> Term | None:
    """A variable that is constant in this member takes the factor that it has where it is random."""
    if slot in terms or slot.family != CONSTANT:
        return terms.get(slot)
    return next((term for other, term in terms.items() if other._replace(family=CONSTANT) == slot), None)


def _design_g(procedure: Procedure, trial: Trial, problems: ProblemSet, key: ProblemName) -> float:
    """Return g of one problem with all variables at their design values."""

    def factored(variable: Variable, value: float) -> float:
        term = _term_of(procedure.slot(variable, key), trial.terms)
        return term.operation.design_value(value, trial.factors[term.place]) if term else value

    constants = _constants(problems, key, procedure.spec.factored)
    stated = {own.name: own.marginal.moments[0] for own in constants}
    at_design = {own.name: factored(own, stated[own.name]) for own in constants}
    changed = {name: value for name, value in at_design.items() if value != stated[name]}
    problem = _with_constants(problems, changed).problem(key)
    values = {name: float(value) for name, value in problem.model.constants.items()}
    for variable in problem.model.random:
        fractile = procedure.spec.characteristic.get(variable.name)
        values[variable.name] = factored(variable, characteristic_value(problem.model, variable.name, fractile))
    g = _g(problem, values)
    if math.isnan(g):
        raise TaskError(f"{key.component}: g has no value at the design values")
    return g


def _least_design_g(procedure: Procedure, trial: Trial, problems: ProblemSet) -> float:
    return min(_design_g(procedure, trial, problems, key) for key in procedure.keys(problems))


def _checks(
    procedure: Procedure, trial: Trial, problems: ProblemSet, resized: ProblemSet, step: float
) -> Iterator[DesignCheck]:
    """Yield how each design check changes with the factors, and towards the member that is `step` larger."""
    nudged_trials = [
        Trial(trial.terms, (*trial.factors[:place], nudged, *trial.factors[place + 1 :]))
        for place, nudged in enumerate(trial.nudged or ())
    ]
    for key in procedure.keys(problems):
        g = _design_g(procedure, trial, problems, key)
        slope = (_design_g(procedure, trial, resized, key) - g) / step
        changes = [_design_g(procedure, nudged, problems, key) - g for nudged in nudged_trials]
        if slope and np.isfinite([slope, *changes]).all():
            yield DesignCheck(g=g, slope=slope, changes=changes)


def _step(member: Member, size: float, analysis: _Analysis) -> float:
    """Return a small change of the size that stays within its range."""
    assert member.size is not None
    span = member.size.upper - member.size.lower
    is_sampled = analysis.whole is not None or any(result.cov for result in analysis.results.values())
    share = SAMPLED_STEP_OF_SIZE if is_sampled else STEP_OF_SIZE
    step = share * min(max(abs(size), 0.01 * span), span)
    return step if size + step <= member.size.upper else -step


def redesign(procedure: Procedure, trial: Trial, task: tuple[Member, float | None]) -> dict[str, Any]:
    """Size a member by partial factors, starting from a known size, and return its `Outcome`."""
    member, near = task
    assert member.size is not None
    found = sized(member, partial(_least_design_g, procedure, trial), near)
    analysis = _Analysis.of(procedure, found.problems)
    outcome = _outcome(procedure, found.problems, analysis, found.size)
    changes: dict[str, Any] = {"is_exact": found.is_exact}
    if found.is_exact:
        tightest = min(procedure.keys(found.problems), key=partial(_design_g, procedure, trial, found.problems))
        changes["sized_by"] = (tightest.limit_state, tightest.situation)
    if trial.nudged is not None:
        step = _step(member, found.size, analysis)
        # Without slopes the member keeps its β, and only does not steer the next round.
        with suppress(TaskError, InputError):
            resized = unchecked_problems(member.case_at(found.size + step))
            there = _standings(procedure, resized, _Analysis.of(procedure, resized))
            checks = list(_checks(procedure, trial, found.problems, resized, step))
            slack = min((check.g / abs(check.slope) for check in checks), default=0.0)
            changes["checks"] = checks
            changes["is_held"] = slack > LEAST_SLACK * (member.size.upper - member.size.lower)
            changes["standings"] = [
                standing.model_copy(update={"slope": (there.get(key, standing).beta - standing.beta) / step})
                for key, standing in _standings(procedure, found.problems, analysis).items()
            ]
    return outcome.model_copy(update=changes).model_dump(mode="json")


def other_modes(procedure: Procedure, task: tuple[Member, float | None]) -> dict[str, Any]:
    """Return the `Outcome` of a member in the ultimate limit states that the factors do not, or not always, check."""
    member, size = task
    problems = unchecked_problems(member.case_at(size))
    checked = set(procedure.keys(problems))
    others = [key.limit_state for key in problems.names if key not in checked and problems.is_ultimate(key.limit_state)]
    analysis = Analysis(problems, procedure.settings)
    standings = []
    for name in dict.fromkeys(others):
        mode = analysis.mode(name)
        if mode.beta < math.inf:
            target = problems.standing(name).target or procedure.target
            beta = finite_beta(Reliability(mode.beta, []))
            standings.append(Standing(limit_state=name, situation=mode.key.situation, beta=beta, target=target))
    return Outcome(size=size, standings=standings).model_dump(mode="json")
