"""A system's probability of failure over all situations, in a year and in its service life."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import log_ndtr, logsumexp

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.assessment.verdict import inherited, log_pf
from pmcd_ot.assessment.year import YearModel
from pmcd_ot.catalogue.priors import beta_for_period
from pmcd_ot.reliability.estimate import beta_of_log
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Annual, SystemResult

# Below this logarithm of Pf, the probabilities of the groups are simply added, as their products are lost in rounding.
LOG_OF_RARE = -20
ROUNDING = 1e-12

# The systems of situations that exclude each other, each with the probability of its situation.
Group = Sequence[tuple[SystemResult, float]]


def _log_pf(system: SystemResult) -> float | None:
    # Where no sample survived, β is only bounded, but Pf is 1 to within the sample's resolution.
    return 0.0 if system.status == Status.ONLY_A_BOUND else log_pf(system)


def _log_failing(group: Group) -> float:
    logs = [(_log_pf(system) or 0.0) + math.log(probability) for system, probability in group]
    return min(float(logsumexp(logs)), 0.0)


def _beta(system: SystemResult) -> float:
    if system.beta is not None:
        return system.beta
    return math.inf if system.status == Status.CANNOT_FAIL else -math.inf


def _log_surviving(group: Group) -> float:
    """Return the logarithm of the probability of surviving the group, however small it is."""
    failing = math.exp(_log_failing(group))
    if failing < 0.5:
        return math.log1p(-failing)
    probabilities = [probability for _, probability in group]
    none_occurs = 1 - sum(probabilities)
    if none_occurs <= ROUNDING:
        none_occurs = 0.0
    logs = log_ndtr([_beta(system) for system, _ in group])
    with np.errstate(divide="ignore"):
        return float(logsumexp([*logs, 0.0], b=[*probabilities, none_occurs]))


def _assumption(year: YearModel) -> str:
    groups = year.groups().values()
    words = [f"Situations {', '.join(group)} exclude each other and are added." for group in groups if len(group) > 1]
    if len(groups) > 1:
        words.append(
            "Otherwise situations can fall in the same year; taking them as independent errs on the safe side."
        )
    words += [f"Situation {name} has no probability and is left out." for name in year.unweighted]
    words.append("The service-life β (PI.6-1) treats years as independent, though resistances stay the same.")
    return " ".join(words)


def _total(groups: Sequence[Group], service_life: float) -> Mapping[str, Any]:
    """Return the fields of `Annual` for groups that are taken as independent."""
    members = [member for group in groups for member in group]
    if any(_log_pf(system) is None for system, _ in members):
        return {"status": Status.PART_MISSING}
    logs = np.array([_log_failing(group) for group in groups])
    if logs.max() == -math.inf:
        return {"status": Status.CANNOT_FAIL}
    if any(system.status == Status.ALWAYS_FAILS and probability == 1 for system, probability in members):
        return {"status": Status.ALWAYS_FAILS, "pf": 1.0, "pf_bounds": (1.0, 1.0)}
    log_surviving = sum(_log_surviving(group) for group in groups)
    if log_surviving == -math.inf:
        return {"status": Status.ONLY_A_BOUND, "pf": 1.0}
    added = float(np.exp(logs).sum())
    if logs.max() < LOG_OF_RARE:
        beta = beta_of_log(float(logsumexp(logs)))
        pf = added
    else:
        beta = -beta_of_log(log_surviving)
        pf = -math.expm1(log_surviving)
    over_life = beta_for_period(beta, service_life)
    return {
        "status": Status.OK,
        "beta": beta,
        "pf": pf,
        "pf_bounds": (math.exp(logs.max()), min(added, 1.0)),
        "beta_service_life": over_life if math.isfinite(over_life) else None,
    }


def annual(problems: ProblemSet, systems: Sequence[SystemResult]) -> Annual:
    """Return the sum over the year of one system, given its result in each situation."""
    year = problems.year
    by_situation = {system.situation: system for system in systems}
    groups = [
        [(by_situation[situation], probability) for situation, probability in weights.items()]
        for weights in year.groups().values()
    ]
    return Annual(
        name=systems[0].name,
        situations=list(year.situations),
        service_life=problems.service_life,
        assumption=_assumption(year),
        notices=[*inherited([by_situation[situation] for situation in year.situations]), *year.notices()],
        **_total(groups, problems.service_life),
    )
