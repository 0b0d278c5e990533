"""The work on one member of a calibration: sizing it, and finding its β."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import log_ndtr

from pmcd_ot.assessment.analysis import Settings, beside_fixed_crack, combination_results, factor_of_safety, verify
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.notices import acknowledged, model_notices
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.case.case import Case
from pmcd_ot.catalogue.entries import Catalogue, load_catalogue
from pmcd_ot.dam.criteria import deterministic_checks
from pmcd_ot.notices import WARNING_KINDS, Notice
from pmcd_ot.reliability.estimate import Estimate, beta_of_log
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.sensitivity import score_slopes
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Result
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.calibration.sizing import meets_criteria, reserve_over_criteria, reserve_over_factor, sized
from pmcd_ot.studies.evaluation import notices_of
from pmcd_ot.studies.variants import packed
from pmcd_ot.tasks import TaskError


@dataclass(frozen=True)
class Alternative:
    """Other assumptions for all members. With `digests`, a changed overlay changes the identity of the tasks."""

    overlays: tuple[str, ...]
    digests: tuple[str, ...]
    variables: Mapping[str, Any]
    crack: str | None = None

    def applied(self, case: Case) -> Case:
        changed = case.with_overrides(self.variables)
        if self.crack:
            changed = changed.with_crack(self.crack)
        overlays = (*map(str, case.catalogue.overlays), *self.overlays)
        return replace(changed, catalogue=_catalogue(overlays, self.digests))


@cache
def _catalogue(overlays: tuple[str, ...], digests: tuple[str, ...]) -> Catalogue:
    return load_catalogue(*overlays)


@dataclass(frozen=True)
class Procedure:
    """What is done to every member. `factored` is the limit state whose partial factors are to reach `target`."""

    settings: Settings
    criteria: str
    alternatives: Mapping[str, Alternative]
    factored: str | None
    target: float


class _Mode(NamedTuple):
    """One failure mode of a member.

    Attributes:
        beta: Its lowest annual β, of a situation or of a sum over situations.
        key: The single problem with the lowest annual β.
        estimate: The estimate of that problem.
        notices: Those of all its results.
    """

    beta: float
    key: ProblemName
    estimate: Estimate
    notices: list[Notice]


def _annual_beta(result: Result) -> float:
    if result.status != Status.OK or result.beta_annual is None:
        raise TaskError(f"{result.label}: {result.status}")
    return result.beta_annual


def _analysed(problems: ProblemSet, limit_state: str, settings: Settings, with_crack_check: bool = False) -> _Mode:
    """Analyse one mode in all monoliths and situations. Where the method gives no β, `auto` steps in."""
    results = {}
    estimates = {}
    for key in problems.select(limit_state=limit_state):
        verification = problems.verification(key)
        result, estimates[key] = verify(verification, settings)
        if result.status != Status.OK and settings.method != "auto":
            result, estimates[key] = verify(verification, replace(settings, method="auto", samples=None))
        if with_crack_check:
            result = beside_fixed_crack(verification, result, settings)
        results[key] = result
    weakest = min(results, key=lambda key: _annual_beta(results[key]))
    with_sums = [*results.values(), *combination_results(problems, results)]
    return _Mode(min(map(_annual_beta, with_sums)), weakest, estimates[weakest], notices_of(with_sums))


def factor_name(variable: Variable) -> str:
    """Variables of one name but of different families, such as C with and without drains, get a factor each."""
    return f"{variable.name} ({variable.marginal.describe().split()[0]})"


def _design_values(problems: ProblemSet, mode: _Mode, target: float) -> dict[str, list[float]]:
    """Return for each variable ln(design value / mean) at the target, the slope of β against that, and α."""
    if not mode.estimate.design_points:
        return {}
    model = problems.problem(mode.key).model
    alpha = mode.estimate.design_points[0].alpha
    occurrence = problems.situations[mode.key.situation].occurrence or 1.0
    # The target is annual, and the design point is that of the situation.
    beta = beta_of_log(min(log_ndtr(-target) - math.log(occurrence), math.log(0.5)))
    scores = model.scores(-beta * alpha[None])[0]
    # The slope is a chord back to the median: at the bound of a variable the tangent is useless.
    chords = np.where(np.abs(scores) < 0.01, 0.01, scores)
    with np.errstate(all="ignore"):
        values = model.values(np.vstack([scores, scores - np.diag(chords)]))
    upper_limits = {variable.limit for variable in model.random}
    found = {}
    for index, sensitivity in enumerate(score_slopes(model, alpha)):
        variable = model.random[index]
        over_mean = np.asarray(values[variable.name]) / (model.means[variable.name] or np.nan)
        design_value = over_mean[0]
        median = over_mean[index + 1]
        if variable.name not in upper_limits and min(design_value, median) > 0 and median != design_value:
            slope = sensitivity * chords[index] / math.log(design_value / median)
            found[factor_name(variable)] = [math.log(design_value), float(slope), float(sensitivity)]
    return found


def _factor(problems: ProblemSet, key: ProblemName, criteria: str) -> float | None:
    """Return the factor of safety, as the criteria define it where they do."""
    if not isinstance(problems, DamProblems) or key.limit_state not in ("sliding", "overturning"):
        return factor_of_safety(problems.verification(key))
    for check in deterministic_checks(problems.dam.model(key.monolith or "", key.situation), criteria):
        if check.quantity == key.limit_state and math.isfinite(check.value):
            return check.value
    return None


def _differs(problems: ProblemSet, other: ProblemSet, limit_state: str) -> bool:
    """Return whether an alternative reaches this mode, through an overlay or through one of its variables."""
    if problems.case.catalogue.overlays != other.case.catalogue.overlays:
        return True
    keys = problems.select(limit_state=limit_state)
    return any(problems.problem(key).model.variables != other.problem(key).model.variables for key in keys)


def _beta_with(alternative: Alternative, problems: ProblemSet, modes: Mapping[str, _Mode], settings: Settings) -> float:
    """Return the member's lowest β under other assumptions."""
    other = unchecked_problems(alternative.applied(problems.case))
    betas = []
    for name, mode in modes.items():
        if alternative.crack or _differs(problems, other, name):
            betas.append(_analysed(other, name, settings).beta)
        else:
            betas.append(mode.beta)
    return min(betas)


def _at_its_size(member: Member, criteria: str) -> tuple[ProblemSet, float | None, bool]:
    """Return the member's problems, its size if it has one, and whether it meets the criteria as it should."""
    if member.size is None:
        problems = unchecked_problems(member.case())
        return problems, None, meets_criteria(problems, criteria)
    if member.size.factor_of_safety is None:
        return sized(member.case(), member.size, partial(reserve_over_criteria, criteria))
    return sized(member.case(), member.size, partial(reserve_over_factor, member.size.factor_of_safety))


def analyse_member(procedure: Procedure, member: Member) -> dict[str, Any]:
    """Size a member and analyse it. The outcome is plain data, so that it can be saved.

    Returns:
        `size`; `exact`, whether it just meets the criteria; `modes`, the β and the factor of safety of each ultimate
        mode; `alternatives`, the lowest β under each; `design`, the design values of the factored mode; and `notices`.
    """
    problems, size, is_exact = _at_its_size(member, procedure.criteria)
    names = dict.fromkeys(key.limit_state for key in problems.names if problems.is_ultimate(key.limit_state))
    # The study itself chooses the crack convention of a family, and its alternatives show what another would do.
    modes = {name: _analysed(problems, name, procedure.settings, not member.is_of_family) for name in names}
    design = {}
    if procedure.factored in modes:
        design = _design_values(problems, modes[procedure.factored], procedure.target)
    notices = [*model_notices(problems), *(notice for mode in modes.values() for notice in mode.notices)]
    if member.is_of_family:  # its assumptions are those that the manual gives for all families
        notices = [notice for notice in notices if notice.kind in WARNING_KINDS]
    return {
        "size": size,
        "exact": is_exact,
        "modes": {name: [mode.beta, _factor(problems, mode.key, procedure.criteria)] for name, mode in modes.items()},
        "alternatives": {
            name: _beta_with(alternative, problems, modes, procedure.settings)
            for name, alternative in procedure.alternatives.items()
        },
        "design": design,
        "notices": packed(acknowledged(problems.case, notices)),
    }


def _least_factored_g(limit_state: str, factors: Mapping[str, float], problems: ProblemSet) -> float:
    """Return the least g of a mode with each variable at its mean times its factor."""
    margins = []
    for key in problems.select(limit_state=limit_state):
        problem = problems.problem(key)
        values = dict(problem.model.means)
        for variable in problem.model.random:
            values[variable.name] = values[variable.name] * factors.get(factor_name(variable), 1.0)
        with np.errstate(all="ignore"):
            margins.append(float(problem.g(values)))
    return min(margins)


def redesign(procedure: Procedure, factors: Mapping[str, float], task: tuple[Member, float]) -> dict[str, Any]:
    """Size a member by partial factors, starting from a known size. Return its `size`, `beta` and `design`."""
    member, near = task
    assert member.size is not None and procedure.factored is not None
    found = sized(member.case(), member.size, partial(_least_factored_g, procedure.factored, factors), near)
    mode = _analysed(found.problems, procedure.factored, procedure.settings)
    return {"size": found.size, "beta": mode.beta, "design": _design_values(found.problems, mode, procedure.target)}
