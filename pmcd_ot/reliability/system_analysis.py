"""The reliability of a system, from the estimates of its components."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtr

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.bounds import ditlevsen
from pmcd_ot.reliability.estimate import ALWAYS_FAILS, CANNOT_FAIL, NO_DESIGN_POINT, OK, Estimate, Options
from pmcd_ot.reliability.linearised import Estimates, joint_design_points, joint_planes, own_planes, plane_slopes
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.regions import Regions
from pmcd_ot.reliability.series import ONLY_A_BOUND, Series
from pmcd_ot.reliability.system import Component, System

COMPONENT_MISSING = "a component has no result"
MOST_WARNINGS = 10
# The most variables with which a series system that nearly always fails is analysed as one limit state.
WHOLE_DIMENSIONS = 60
Bounds = tuple[float, float]


@dataclass(frozen=True)
class SystemEstimate:
    estimate: Estimate
    simple_bounds: Bounds | None = None
    ditlevsen_bounds: Bounds | None = None
    shares: Mapping[str, float] = field(default_factory=dict)


def _simple_bounds(system: System, estimates: Mapping[Component, Estimate]) -> Bounds:
    """Bounds that hold whatever the dependence between the components."""

    def own(component: Component) -> Bounds:
        estimate = estimates[component]
        probability = estimate.pf if estimate.pf is not None else float(estimate.status == ALWAYS_FAILS)
        return probability, probability

    return system.group.fold(
        own,
        lambda a, b: (max(a[0], b[0]), min(a[1] + b[1], 1.0)),
        lambda a, b: (max(a[0] + b[0] - 1, 0.0), min(a[1], b[1])),
    )


def _ditlevsen_bounds(system: System, estimates: Mapping[Component, Estimate]) -> Bounds:
    betas = np.array([estimate.beta for estimate in estimates.values()], dtype=float)
    matters = ndtr(-betas) >= 1e-6 * ndtr(-betas.min())
    chosen = [component for component, kept in zip(estimates, matters, strict=True) if kept]
    slopes = np.zeros((len(chosen), len(system.model.names)))
    for row, component in enumerate(chosen):
        slopes[row, system.axes(component)] = plane_slopes(component, estimates[component])
    correlation = system.model.correlation
    lower, upper = ditlevsen(betas[matters], (slopes if correlation is None else slopes @ correlation) @ slopes.T)
    return lower, min(upper + float(ndtr(-betas[~matters]).sum()), 1.0)


def _as_one_problem(system: System, method: str, options: Options) -> tuple[Estimate, dict[str, float]]:
    estimate = analyse(system.as_problem(), method, options)
    if estimate.beta is None or estimate.rare_scores is None:
        return estimate, {}
    scores = estimate.rare_scores.astype(float)
    if estimate.beta < 0:  # the rare points are survivals, and failures are easy to draw
        scores = system.model.scores(options.generator(7).standard_normal(scores.shape))
    failing = {c: c.problem.at_scores(scores[:, system.axes(c)]) <= 0 for c in system.components}
    failed = system.group.fold(failing.__getitem__, np.logical_or, np.logical_and)
    by_name: dict[str, Array] = {}  # a component has a plane at each joint design point
    for component, fails in failing.items():
        by_name[component.name] = by_name.get(component.name, False) | fails[failed]
    counts = np.array(list(by_name.values()))
    shares = (counts / counts.sum(axis=0)).sum(axis=1) / max(int(failed.sum()), 1)
    return estimate, dict(zip(by_name, shares.tolist(), strict=True))


def _is_rough(estimate: Estimate) -> bool:
    beta, high = estimate.beta or 0.0, estimate.interval[1] or 0.0
    return estimate.status == ONLY_A_BOUND or (beta < 0 and estimate.cov is not None and high - beta > 0.03)


def _series(system: System, estimates: Estimates, method: str, options: Options) -> tuple[Estimate, dict[str, float]]:
    rng, known = options.generator(6), _with_beta(estimates)
    if any(estimate.status == ALWAYS_FAILS for estimate in estimates.values()):
        return Estimate(method, ALWAYS_FAILS), {}
    if not known:
        return Estimate(method, CANNOT_FAIL), {}
    if not _are_sampled(estimates):
        system, estimates = own_planes(system, estimates, rng)
    estimate, shares = Series(system, _with_beta(estimates), rng).estimate(method)
    if _is_rough(estimate) and len(system.model.names) <= WHOLE_DIMENSIONS:
        whole = analyse(system.as_problem(), "auto", options)
        estimate = whole if whole.status == OK else estimate
    if estimate.status == OK and _is_rough(estimate):
        estimate = replace(estimate, warnings=("Few samples survived, so β is rough.",))
    return estimate, shares


def _by_joint_planes(system: System, estimates: Estimates, options: Options) -> tuple[Estimate, dict[str, float]]:
    """First-order estimate of a system with parallel parts, checked against the real limit states."""
    searched = system.model.names and all(estimate.design_points for estimate in _with_beta(estimates).values())
    regions = joint_design_points(system, options.generator(6)) if searched else Regions(1)
    estimate, shares = _as_one_problem(joint_planes(system, estimates, regions), "auto", replace(options, samples=None))
    points, warnings = regions.design_points, list(regions.warnings)
    if points:
        step = f"The members were linearised at {len(points)} joint design point{'s' * (len(points) > 1)}."
    elif estimate.beta is None and searched:
        return Estimate(estimate.method, NO_DESIGN_POINT), {}
    else:
        step = "The members were linearised one by one."
        warnings.append("Without a joint design point, β of a parallel system can be far out; use auto.")
    if points and estimate.rare_scores is not None and estimate.beta is not None:
        failing = system.as_problem().at_scores(estimate.rare_scores.astype(float)) <= 0
        if np.mean(failing == (estimate.beta > 0)) < 0.6:
            warnings.append("The tangent planes fit the limit states poorly; use auto.")
    return replace(estimate, design_points=points, steps=(step,), warnings=tuple(warnings)), shares


def _with_beta(estimates: Estimates) -> Estimates:
    return {component: estimate for component, estimate in estimates.items() if estimate.beta is not None}


def _are_sampled(estimates: Estimates) -> bool:
    return all(estimate.rare_scores is not None for estimate in _with_beta(estimates).values())


def _inherited_warnings(estimates: Estimates) -> tuple[str, ...]:
    """Each warning of the components once, with the names of those that gave it."""
    names: dict[str, list[str]] = {}
    for component, estimate in estimates.items():
        for warning in estimate.warnings:
            names.setdefault(warning, []).append(component.name)
    warnings = [f"{_listed(given)}: {warning}" for warning, given in names.items()]
    if len(warnings) > MOST_WARNINGS:
        warnings[MOST_WARNINGS:] = [f"The components have {len(warnings) - MOST_WARNINGS} more warnings."]
    return tuple(warnings)


def _listed(names: list[str]) -> str:
    return f"{', '.join(names[:5])}{' and others' * (len(names) > 5)}"


def analyse_system(system: System, found: Mapping[str, Estimate], method: str, options: Options) -> SystemEstimate:
    """Estimates with sampled points lead to the real limit states being sampled; others to tangent planes."""
    estimates = {component: found[component.name] for component in system.components}
    missing = [c.name for c, e in estimates.items() if e.status not in (OK, CANNOT_FAIL, ALWAYS_FAILS)]
    if missing and method == "monte-carlo":
        estimate, shares = _as_one_problem(system, method, options)
        return SystemEstimate(estimate, shares=shares)
    if missing:
        return SystemEstimate(Estimate(method, COMPONENT_MISSING, warnings=(f"No result for {_listed(missing)}.",)))
    known, narrow = _with_beta(estimates), None
    if system.group.is_series:
        narrow = _ditlevsen_bounds(system, known) if known else None
        estimate, shares = _series(system, estimates, method, options)
    elif _are_sampled(estimates):
        estimate, shares = _as_one_problem(system, method, options)
    else:
        estimate, shares = _by_joint_planes(system, estimates, options)
    if not _are_sampled(estimates) and estimate.beta is not None:
        # The scatter of sampling the planes is no measure of the error of taking planes.
        estimate = replace(estimate, cov=None, interval=(None, None))
    estimate = replace(estimate, method=method, warnings=(*estimate.warnings, *_inherited_warnings(estimates)))
    return SystemEstimate(
        estimate, _simple_bounds(system, estimates), narrow if estimate.status != ALWAYS_FAILS else None, shares
    )
