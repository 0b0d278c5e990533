"""Weighting a result by its situation's probability, and judging it against the target."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr

from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.codes.results import CRACK_CONVENTION, FORM_FAR_FROM_SAMPLING, FORM_OVERESTIMATES
from pmcd_ot.reliability.estimate import Z_95, Estimate, beta_error, beta_of_log, weighted_beta
from pmcd_ot.reliability.methods.form import TOGETHER
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.margin import annual_beta
from pmcd_ot.results.records import Reliability, Result, Verdict, WithoutBolts

FAR_APART = 0.5


def _annual(beta: float | None, occurrence: float | None) -> float | None:
    return None if beta is None else weighted_beta(beta, occurrence or 1.0)


def reliability_fields(estimate: Estimate, occurrence: float | None) -> dict[str, Any]:
    """A situation without a probability is compared unweighted (Table PI-7-1, note 4)."""
    return {
        "status": estimate.status,
        "beta": estimate.beta,
        "pf": 1.0 if estimate.status == Status.ALWAYS_FAILS else estimate.pf,
        "cov": estimate.cov,
        "beta_interval": estimate.interval,
        "occurrence": occurrence,
        "beta_annual": _annual(estimate.beta, occurrence),
        "beta_annual_interval": tuple(_annual(end, occurrence) for end in estimate.interval),
        "steps": list(estimate.steps),
    }


def with_own_notices(result: Result, notices: Iterable[Notice]) -> Result:
    """Return the result with more notices, which get its place."""
    return result.with_notices(ProblemName(result.monolith, result.situation, result.limit_state).placed(notices))


def _verdict(result: Result, form: float | None) -> Verdict:
    target = result.target
    beta = result.beta_annual
    low, high = result.beta_annual_interval
    if target is None:
        return "undetermined"
    if result.status in (Status.ALWAYS_FAILS, Status.ONLY_FAILURES):
        certain = annual_beta(result)
        return "fail" if certain is not None and certain < target else "undetermined"
    if result.status != Status.OK or beta is None:
        return "undetermined"
    together = _annual(result.details.get(TOGETHER), result.occurrence)
    sides = {value >= target for value in (beta, low, high, form, together) if value is not None}
    if result.cov is not None and low is None:
        sides.add(False)
    if len(sides) > 1:
        return "borderline"
    return "pass" if beta >= target else "fail"


def judged(result: Result, allowed_overestimate: float) -> Result:
    """Return the result with its verdict, and with FORM measured against sampling by the rule of I:5.2.1."""
    is_sampled = result.cov is not None
    form = _annual(result.beta_form, result.occurrence) if is_sampled else None
    result = result.model_copy(update={"verdict": _verdict(result, form)})
    if form is None or result.beta_annual is None or result.status != Status.OK:
        return result
    if result.target and result.target > 0:
        excess = (form - result.beta_annual) / result.target
        is_accurate = excess <= allowed_overestimate
        result = result.model_copy(update={"form_overestimate": excess, "form_accurate": is_accurate})
        if not is_accurate:
            return with_own_notices(result, [FORM_OVERESTIMATES(excess=excess)])
    if abs((result.beta_form or 0.0) - (result.beta or 0.0)) > FAR_APART:
        return with_own_notices(result, [FORM_FAR_FROM_SAMPLING(beta_form=result.beta_form)])
    return result


def with_crack_at_mean(result: Result, beta: float | None) -> Result:
    """Return the result with the β of a fixed crack, and with a warning if that would turn its verdict."""
    result = result.model_copy(update={"beta_crack_at_mean": beta})
    fixed = _annual(beta, result.occurrence)
    if fixed is None or result.beta_annual is None or result.target is None:
        return result
    verdict_turns = (fixed >= result.target) != (result.beta_annual >= result.target)
    # Both values by FORM must differ, or it is the sampling that turns the verdict.
    form = _annual(result.beta_form, result.occurrence)
    if verdict_turns and abs(fixed - (form or 0.0)) > 0.01:
        return with_own_notices(result, [CRACK_CONVENTION(fixed=fixed, iterated=result.beta_annual)])
    return result


def with_no_bolts(result: Result, unbolted: Result) -> Result:
    """Return the result with the figures of its counterpart without rock bolts."""
    figures = {key: getattr(unbolted, key) for key in WithoutBolts.model_fields}
    return result.model_copy(update={"without_bolts": WithoutBolts(**figures)})


def log_pf(result: Reliability) -> float | None:
    """Logarithm of the probability of failure given the situation; None where it is not known."""
    if result.status == Status.OK and result.beta is not None:
        return float(log_ndtr(-result.beta))
    certain: dict[str, float] = {Status.CANNOT_FAIL: -math.inf, Status.ALWAYS_FAILS: 0.0}
    return certain.get(result.status)


def _mixed_beta(betas: Sequence[float], shares: Sequence[float]) -> float:
    failing, surviving = (float(logsumexp(log_ndtr(sign * np.array(betas)), b=shares)) for sign in (-1, 1))
    return beta_of_log(failing) if failing < surviving else -beta_of_log(surviving)


def _total(parts: Sequence[Result], shares: Sequence[float]) -> tuple[Estimate, dict[str, Any]]:
    """The estimate given that one of the situations occurs, and FORM's counterpart of it."""
    method = parts[0].method
    logs = np.array([log_pf(part) for part in parts], dtype=float)
    if np.isnan(logs).any():
        return Estimate(method, Status.PART_MISSING), {}
    if logs.min() == 0 and all(part.status != Status.OK for part in parts):
        return Estimate(method, Status.ALWAYS_FAILS), {}
    if logs.max() == -math.inf:
        return Estimate(method, Status.CANNOT_FAIL), {}
    betas = [
        math.copysign(math.inf, -1 - log) if p.beta is None else p.beta for p, log in zip(parts, logs, strict=True)
    ]
    beta = _mixed_beta(betas, shares)
    blame = np.exp(logs - log_ndtr(-beta)) * shares
    cov = float(np.hypot.reduce(blame * [part.cov or 0.0 for part in parts], initial=0.0))
    margin = Z_95 * beta_error(log_ndtr(-abs(beta)), cov * ndtr(-beta) / max(ndtr(-abs(beta)), 1e-300))
    estimate = Estimate(method, Status.OK, beta, cov or None, (beta - margin, beta + margin) if cov else (None, None))
    leading = parts[int(blame.argmax())]
    forms = [own if part.beta_form is None else part.beta_form for part, own in zip(parts, betas, strict=True)]
    return estimate, {
        "alpha": leading.alpha,
        "beta_form": None if leading.beta_form is None else _mixed_beta(forms, shares),
    }


def inherited(parts: Sequence[Reliability]) -> list[Notice]:
    """Return the notices that a sum takes over from its parts."""
    notices = distinct(notice for part in parts for notice in part.notices)
    # These compare a part with the target, and the sum makes its own comparison.
    return [notice for notice in notices if not (notice.has(CRACK_CONVENTION) or notice.has(FORM_OVERESTIMATES))]


def combined(name: str, parts: Sequence[Result], weights: Mapping[str, float], allowed_overestimate: float) -> Result:
    """The total probability over situations that exclude each other (PMCD eq. PII.3-8)."""
    first = parts[0]
    total = sum(weights.values())
    shares = [weights[part.situation] / total for part in parts]
    estimate, extra = _total(parts, shares)
    fields = reliability_fields(estimate, 1.0 if total > 1 - 1e-12 else total) | extra
    fields["steps"] = [f"Total probability over {', '.join(f'{part} ({p:.3g})' for part, p in weights.items())}."]
    fields |= {key: getattr(first, key) for key in ("monolith", "limit_state", "method", "target")}
    fields["notices"] = inherited(parts)
    fields["gates"] = max(parts, key=lambda part: weights[part.situation] * (part.pf or 0.0)).gates
    result = judged(Result(situation=name, parts=dict(weights), **fields), allowed_overestimate)
    if any(part.without_bolts for part in parts):
        unbolted = [part.model_copy(update=dict(part.without_bolts or {}, without_bolts=None)) for part in parts]
        result = with_no_bolts(result, combined(name, unbolted, weights, allowed_overestimate))
    fixed = [part.beta_crack_at_mean for part in parts if part.beta_crack_at_mean is not None]
    return with_crack_at_mean(result, _mixed_beta(fixed, shares)) if len(fixed) == len(parts) else result
