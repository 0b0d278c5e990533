"""The reliability of a system, from the estimates of its components."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from pmcd_ot.arrays import Array, Real, Values
from pmcd_ot.reliability.bounds import ditlevsen
from pmcd_ot.reliability.estimate import ALWAYS_FAILS, CANNOT_FAIL, OK, Estimate, Options
from pmcd_ot.reliability.families import Normal
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.model import Model, Variable
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.sensitivity import importance_factors
from pmcd_ot.reliability.series import ONLY_A_BOUND, Series
from pmcd_ot.reliability.system import Component, Group, System
from pmcd_ot.reliability.tally import KEPT_POINTS

COMPONENT_MISSING = "a component has no result"
APPROXIMATE = ("form", "sorm", "taylor")
# The most variables with which a series system that nearly always fails is analysed as one limit state.
WHOLE_DIMENSIONS = 60
Bounds = tuple[float, float]


@dataclass(frozen=True)
class SystemEstimate:
    estimate: Estimate
    simple_bounds: Bounds | None = None
    ditlevsen_bounds: Bounds | None = None
    shares: Mapping[str, float] = field(default_factory=dict)


def _slopes(component: Component, estimate: Estimate) -> Array:
    """Weights on the component's normal scores that make its linearised margin standard normal."""
    model = component.problem.model
    slopes = np.array(list(importance_factors(model, estimate).values()))
    if len(slopes) != len(model.names):
        return np.zeros(len(model.names))
    return slopes if model.correlation is None else slopes / math.sqrt(slopes @ model.correlation @ slopes)


def _in_scores(model: Model) -> Model:
    variables = tuple(Variable(name, Normal(0.0, 1.0)) for name in model.names)
    if model.correlation is None:
        return Model(variables)
    rows, columns = np.nonzero(np.triu(model.correlation, 1))
    pairs = zip(rows, columns, strict=True)
    return Model(variables, {(model.names[i], model.names[j]): model.correlation[i, j] for i, j in pairs})


def _plane(component: Component, estimate: Estimate, rng: np.random.Generator) -> tuple[Component, Estimate]:
    """A plane limit state with the component's β and α, and exact points of its rarer side."""
    model, slopes = _in_scores(component.problem.model), _slopes(component, estimate)
    beta = estimate.beta if estimate.beta is not None else (-np.inf if estimate.status == ALWAYS_FAILS else np.inf)

    def g(values: Values) -> Real:
        return beta + sum(slope * values[name] for name, slope in zip(model.names, slopes, strict=True))

    plane = replace(component, problem=Problem(component.name, model, g))
    if estimate.beta is None:
        return plane, estimate
    scores = model.scores(rng.standard_normal((10 * KEPT_POINTS, len(slopes))))
    beyond = math.copysign(1, beta) * ndtri_exp(log_ndtr(-abs(beta)) - rng.exponential(size=len(scores)))
    direction = slopes if model.correlation is None else model.correlation @ slopes
    scores += np.outer(beyond - scores @ slopes, direction)
    return plane, replace(estimate, rare_scores=scores.astype(np.float32))


def _linearised(
    system: System, estimates: Mapping[Component, Estimate], rng: np.random.Generator
) -> tuple[System, dict[Component, Estimate]]:
    planes = {component: _plane(component, estimates[component], rng) for component in system.components}

    def rebuilt(group: Group) -> Group:
        return Group(group.kind, tuple(rebuilt(m) if isinstance(m, Group) else planes[m][0] for m in group.members))

    return System(system.name, _in_scores(system.model), rebuilt(system.group)), dict(planes.values())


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
        slopes[row, system.axes(component)] = _slopes(component, estimates[component])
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
    counts = np.array(list(failing.values()))[:, failed]
    shares = (counts / counts.sum(axis=0)).sum(axis=1) / max(int(failed.sum()), 1)
    return estimate, {c.name: float(share) for c, share in zip(failing, shares, strict=True)}


def _is_rough(estimate: Estimate) -> bool:
    beta, high = estimate.beta or 0.0, estimate.interval[1] or 0.0
    return estimate.status == ONLY_A_BOUND or (beta < 0 and estimate.cov is not None and high - beta > 0.03)


def analyse_system(system: System, found: Mapping[str, Estimate], method: str, options: Options) -> SystemEstimate:
    """Sampling methods use the real limit states; the others each component's tangent plane."""
    estimates = {component: found[component.name] for component in system.components}
    missing = [c.name for c, e in estimates.items() if e.status not in (OK, CANNOT_FAIL, ALWAYS_FAILS)]
    if missing and method == "monte-carlo":
        estimate, shares = _as_one_problem(system, method, options)
        return SystemEstimate(estimate, shares=shares)
    if missing:
        warning = f"No result for {', '.join(missing[:5])}{' and others' * (len(missing) > 5)}."
        return SystemEstimate(Estimate(method, COMPONENT_MISSING, warnings=(warning,)))
    rng, simple, label = options.generator(6), _simple_bounds(system, estimates), method
    known = {component: estimate for component, estimate in estimates.items() if estimate.beta is not None}
    narrow = _ditlevsen_bounds(system, known) if system.group.is_series and known else None
    if method in APPROXIMATE:
        system, estimates = _linearised(system, estimates, rng)
        known = {component: estimate for component, estimate in estimates.items() if estimate.beta is not None}
        method = "auto"
    if not system.group.is_series:
        estimate, shares = _as_one_problem(system, method, options)
        return SystemEstimate(replace(estimate, method=label), simple, None, shares)
    if any(estimate.status == ALWAYS_FAILS for estimate in estimates.values()):
        return SystemEstimate(Estimate(label, ALWAYS_FAILS), simple)
    if not known:
        return SystemEstimate(Estimate(label, CANNOT_FAIL), simple)
    estimate, shares = Series(system, known, rng).estimate(label)
    if _is_rough(estimate) and len(system.model.names) <= WHOLE_DIMENSIONS:
        whole = analyse(system.as_problem(), "auto", options)
        estimate = replace(whole, method=label) if whole.status == OK else estimate
    if estimate.status == OK and _is_rough(estimate):
        estimate = replace(estimate, warnings=("Few samples survived, so β is rough; see its interval.",))
    return SystemEstimate(estimate, simple, narrow, shares)
