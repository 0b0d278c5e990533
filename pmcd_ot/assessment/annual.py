"""A system's probability of failure over all situations, in a year and in its service life."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import logsumexp

from pmcd_ot.assessment.plan import Plan
from pmcd_ot.assessment.records import Annual, SystemResult
from pmcd_ot.assessment.verdict import PART_MISSING, log_pf
from pmcd_ot.catalogue.priors import beta_for_period
from pmcd_ot.reliability.estimate import CANNOT_FAIL, OK, beta_of_log
from pmcd_ot.reliability.series import ONLY_A_BOUND


def _exclusive_groups(plan: Plan, situations: list[str]) -> list[list[str]]:
    groups, left = [], list(situations)
    for combination in sorted(plan.combinations, key=lambda combination: -len(combination.weights)):
        own = all(name in left and plan.situations[name].occurrence == p for name, p in combination.weights.items())
        if own:
            groups.append(list(combination.weights))
            left = [name for name in left if name not in combination.weights]
    return [[name] for name in left] + groups


def _log_annual(system: SystemResult) -> float | None:
    # Where no sample survived, β is only bounded, but Pf is 1 to within the sample's resolution.
    log = 0.0 if system.status == ONLY_A_BOUND else log_pf(system)
    return None if log is None else log + math.log(system.occurrence or 1.0)


def annual(plan: Plan, systems: Sequence[SystemResult]) -> Annual:
    """`systems` is one system in each situation."""
    logs = {system.situation: _log_annual(system) for system in systems if system.occurrence is not None}
    groups = _exclusive_groups(plan, list(logs))
    years = plan.case.spec.service_life or plan.case.catalogue["working_life"]["category_5"]["to"]
    words = [f"Situations {', '.join(group)} exclude each other and are added." for group in groups if len(group) > 1]
    if len(groups) > 1:
        words.append(
            "Otherwise situations can fall in the same year; taking them as independent errs on the safe side."
        )
    words += [f"Situation {s.situation} has no probability and is left out." for s in systems if s.occurrence is None]
    words.append("The service-life β (PI.6-1) treats years as independent, though resistances stay the same.")
    record = Annual(
        name=systems[0].name, situations=list(logs), status=PART_MISSING, service_life=years, assumption=" ".join(words)
    )
    if None in logs.values():
        return record
    totals = np.minimum([logsumexp([logs[name] for name in group]) for group in groups], 0.0)
    if totals.max() == -math.inf:
        return record.model_copy(update={"status": CANNOT_FAIL})
    with np.errstate(divide="ignore"):
        log_safe = float(np.log(-np.expm1(totals)).sum())
    rare = totals.max() < -20
    if rare:
        beta = beta_of_log(float(logsumexp(totals)))
    else:
        beta = (
            -beta_of_log(log_safe)
            if log_safe > -math.inf
            else min((s.beta_annual for s in systems if s.beta_annual is not None and s.occurrence), default=-math.inf)
        )
    if beta == -math.inf:
        return record.model_copy(update={"status": ONLY_A_BOUND, "pf": 1.0})
    life = beta_for_period(beta, years)
    update = {
        "status": OK,
        "beta": beta,
        "pf": float(np.exp(totals).sum()) if rare else -math.expm1(log_safe),
        "pf_bounds": (math.exp(totals.max()), min(float(np.exp(totals).sum()), 1.0)),
        "beta_service_life": life if math.isfinite(life) else None,
    }
    return record.model_copy(update=update)
