"""A system's probability of failure over all situations, in a year and in its service life."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import log_ndtr, logsumexp

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.assessment.verdict import inherited, log_pf
from pmcd_ot.catalogue.priors import beta_for_period
from pmcd_ot.reliability.estimate import beta_of_log
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Annual, SystemResult


def _exclusive_groups(problems: ProblemSet, situations: list[str]) -> list[list[str]]:
    groups, left = [], list(situations)
    for combination in sorted(problems.combinations, key=lambda combination: -len(combination.weights)):
        own = all(name in left and problems.situations[name].occurrence == p for name, p in combination.weights.items())
        if own:
            groups.append(list(combination.weights))
            left = [name for name in left if name not in combination.weights]
    return [[name] for name in left] + groups


def _log_annual(system: SystemResult) -> float | None:
    # Where no sample survived, β is only bounded, but Pf is 1 to within the sample's resolution.
    log = 0.0 if system.status == Status.ONLY_A_BOUND else log_pf(system)
    return None if log is None else log + math.log(system.occurrence or 1.0)


def _log_safe(group: Sequence[SystemResult]) -> float:
    """Logarithm of the probability of surviving situations that exclude each other, however small it is."""
    shares = [system.occurrence or 0.0 for system in group]
    failing = sum(math.exp(_log_annual(system) or 0.0) for system in group)
    if failing < 0.5:
        return math.log1p(-failing)
    betas = [(math.inf if s.status == Status.CANNOT_FAIL else -math.inf) if s.beta is None else s.beta for s in group]
    rest = 1 - sum(shares)
    with np.errstate(divide="ignore"):
        return float(logsumexp([*log_ndtr(betas), 0.0], b=[*shares, rest * (rest > 1e-12)]))


def annual(problems: ProblemSet, systems: Sequence[SystemResult]) -> Annual:
    """`systems` is one system in each situation."""
    logs = {system.situation: _log_annual(system) for system in systems if system.occurrence is not None}
    groups = _exclusive_groups(problems, list(logs))
    years = problems.case.spec.service_life or problems.case.catalogue["working_life"]["category_5"]["to"]
    words = [f"Situations {', '.join(group)} exclude each other and are added." for group in groups if len(group) > 1]
    if len(groups) > 1:
        words.append(
            "Otherwise situations can fall in the same year; taking them as independent errs on the safe side."
        )
    words += [f"Situation {s.situation} has no probability and is left out." for s in systems if s.occurrence is None]
    words.append("The service-life β (PI.6-1) treats years as independent, though resistances stay the same.")
    record = Annual(
        name=systems[0].name,
        situations=list(logs),
        status=Status.PART_MISSING,
        service_life=years,
        assumption=" ".join(words),
        notices=inherited([s for s in systems if s.occurrence is not None]),
    )
    if None in logs.values():
        return record
    totals = np.minimum([logsumexp([logs[name] for name in group]) for group in groups], 0.0)
    if totals.max() == -math.inf:
        return record.model_copy(update={"status": Status.CANNOT_FAIL})
    if any(system.status == Status.ALWAYS_FAILS and system.occurrence == 1 for system in systems):
        return record.model_copy(update={"status": Status.ALWAYS_FAILS, "pf": 1.0, "pf_bounds": (1.0, 1.0)})
    log_safe = sum(_log_safe([s for s in systems if s.situation in group]) for group in groups)
    rare = totals.max() < -20
    if log_safe == -math.inf:
        return record.model_copy(update={"status": Status.ONLY_A_BOUND, "pf": 1.0})
    beta = beta_of_log(float(logsumexp(totals))) if rare else -beta_of_log(log_safe)
    life = beta_for_period(beta, years)
    update = {
        "status": Status.OK,
        "beta": beta,
        "pf": float(np.exp(totals).sum()) if rare else -math.expm1(log_safe),
        "pf_bounds": (math.exp(totals.max()), min(float(np.exp(totals).sum()), 1.0)),
        "beta_service_life": life if math.isfinite(life) else None,
    }
    return record.model_copy(update=update)
