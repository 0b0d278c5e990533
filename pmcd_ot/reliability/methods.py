"""The methods by name. A new one is a function here with the `@method` decorator."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import bdtr, bdtrc, log_ndtr, logsumexp, ndtr

from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reliability.auto import MOST_SAMPLES, auto, prepare_sampler, with_search
from pmcd_ot.reliability.crude_check import crude_check
from pmcd_ot.reliability.derived import Foreign
from pmcd_ot.reliability.estimate import (
    ALWAYS_FAILS,
    CANNOT_FAIL,
    DISAGREE,
    NO_DESIGN_POINT,
    NO_FAILURES,
    NOT_A_NUMBER,
    OK,
    ONLY_FAILURES,
    Estimate,
    Options,
    beta_of_log,
)
from pmcd_ot.reliability.monte_carlo import monte_carlo, pilot
from pmcd_ot.reliability.problem import Problem, Space, reached
from pmcd_ot.reliability.regions import Regions, find_regions, search_again
from pmcd_ot.reliability.sorm import second_order
from pmcd_ot.reliability.subset import DEFAULT_SAMPLES, subset_points
from pmcd_ot.reliability.tally import undefined_warning
from pmcd_ot.reliability.taylor import taylor

Method = Callable[[Space, Options], Estimate]
METHODS: dict[str, Method] = {"auto": auto, "taylor": taylor}

CRUDE_SAMPLES = 1000
SATURATED = "the result lies in a tail that OpenTURNS does not resolve"
CONTRADICTED = "sampling contradicts the design point"


def method(name: str) -> Callable[[Method], Method]:
    def register(function: Method) -> Method:
        METHODS[name] = function
        return function

    return register


def _approximate(space: Space, options: Options, name: str) -> tuple[Estimate, Regions, int]:
    """FORM's answer, refused where g is undefined there, and how many points of a small crude sample failed."""
    regions = find_regions(space, options.generator(), thorough=False)
    crude = options.generator(3).standard_normal((space.dimension, CRUDE_SAMPLES)).T
    margins = space.g(crude)
    search_again(space, regions, crude[reached(margins, regions.side)], options.generator(8))
    points, failures = regions.design_points, int(np.sum(margins <= 0))
    edges = np.array([1.002 * centre for centre in regions.centres if regions.matters(centre)])
    undefined = edges[np.isnan(space.g(edges))] if len(edges) and space.met_nan else edges[:0]
    if len(undefined):
        return Estimate(name, NOT_A_NUMBER, warnings=(undefined_warning(space, undefined[0]),)), regions, failures
    return Estimate(name, beta=points[0].beta) if points else Estimate(name, NO_DESIGN_POINT), regions, failures


def _plausible(estimate: Estimate, failures: int) -> Estimate:
    """Refuse a β that the small crude sample rules out, even allowing for an error of 0.5."""
    if estimate.beta is None:
        return estimate
    too_few = bdtr(failures, CRUDE_SAMPLES, ndtr(-estimate.beta - 0.5))
    too_many = bdtrc(failures - 1, CRUDE_SAMPLES, ndtr(-estimate.beta + 0.5)) if failures else 1.0
    if min(too_few, too_many) > 1e-6:
        return estimate
    warning = f"{failures} of {CRUDE_SAMPLES} crude samples failed, which β = {estimate.beta:.2f} cannot explain."
    return replace(estimate, status=CONTRADICTED, warnings=(*estimate.warnings, warning))


def _checked(space: Space, side: int, estimate: Estimate, options: Options) -> Estimate:
    """Refuse a sampled β that an independent sample rules out."""
    if estimate.status != OK:
        return estimate
    check = crude_check(space, side, estimate, replace(options, samples=None), 10)
    if not check.contradicts(estimate, side):
        return estimate
    warning = f"An independent sample of {check.samples} points hit a region that this method missed; use auto."
    return replace(estimate, status=DISAGREE, interval=(None, None), warnings=(*estimate.warnings, warning))


@method("form")
def form(space: Space, options: Options) -> Estimate:
    estimate, regions, failures = _approximate(space, options, "form")
    points = regions.design_points
    if estimate.beta is not None and len(points) > 1:
        together = regions.side * beta_of_log(logsumexp([log_ndtr(-abs(found.beta)) for found in points]))
        if abs(together - estimate.beta) > 0.01:
            warning = f"β is that of the nearest of {len(points)} design points; all together may give {together:.2f}."
            estimate = replace(estimate, warnings=(warning,))
    return with_search(space, regions, _plausible(estimate, failures), options)


@method("sorm")
def sorm(space: Space, options: Options) -> Estimate:
    estimate, regions, failures = _approximate(space, options, "sorm")
    if estimate.status == OK:
        estimate = _plausible(second_order(space, regions.design_points), failures)
    return with_search(space, regions, estimate, options)


def _rare_side(space: Space, options: Options) -> int:
    return -1 if pilot(space, options.generator(3), 400) > 0.5 else 1


@method("importance")
def importance(space: Space, options: Options) -> Estimate:
    regions, side = find_regions(space, options.generator(), thorough=True), _rare_side(space, options)
    sampler, _ = prepare_sampler(space, regions, side, options)
    if options.samples:
        tally = sampler.run(options.samples, until_precise=False, progress=options.progress)
    else:
        tally = sampler.run(MOST_SAMPLES, until_precise=True)
    nothing = Estimate("importance", NO_FAILURES if side > 0 else ONLY_FAILURES)
    estimate = tally.estimate("importance") if tally.hits else nothing
    return with_search(space, regions, _checked(space, side, estimate, options), options)


@method("subset")
def subset(space: Space, options: Options) -> Estimate:
    side = _rare_side(space, options)
    estimate, points = subset_points(space, options, side, options.samples or DEFAULT_SAMPLES)
    regions = find_regions(space, options.generator(), thorough=False)
    if points is not None and estimate.beta is not None and side == regions.side:
        # The levels follow the slope of g, which may lead away from a likelier region.
        for found in regions.design_points:
            distance = abs(found.beta)
            visited = np.mean((points - found.point) @ found.point > -0.3 * distance)
            expected = np.exp(min(log_ndtr(-distance) - log_ndtr(-abs(estimate.beta)), 0.0))
            if distance > 1 and expected > 0.3 and visited < 0.25 * expected:
                warning = f"The simulation hardly visited the design point at β = {found.beta:.2f}; use auto."
                estimate = replace(estimate, status=CONTRADICTED, warnings=(warning,))
    return with_search(space, regions, _checked(space, side, estimate, options), options)


@method("monte-carlo")
def crude(space: Space, options: Options) -> Estimate:
    regions = find_regions(space, options.generator(), thorough=False)
    return with_search(space, regions, monte_carlo(space, options), options)


def check_method(name: str) -> str:
    if name not in METHODS:
        raise InputError(f"unknown method '{name}'{suggestion(name, METHODS)}")
    return name


def analyse(problem: Problem, name: str = "auto", options: Options | None = None) -> Estimate:
    """Estimate the reliability of one problem. The status says whether that succeeded."""
    space = Space(problem)
    origin = np.zeros(space.dimension)
    margin = space.at_origin
    run = METHODS[check_method(name)]
    if np.isnan(margin) and np.isnan(space.g(origin[None] + 1e-3 * np.sin(1 + np.arange(space.dimension)))[0]):
        return Estimate(name, NOT_A_NUMBER, warnings=(undefined_warning(space, origin),))
    if not space.dimension:
        warning = f"g depends on no random variable; it is {margin:.6g}."
        return Estimate(name, CANNOT_FAIL if margin > 0 else ALWAYS_FAILS, warnings=(warning,))
    estimate = replace(run(space, options or Options()), evaluations=space.evaluations)
    if estimate.status == OK and estimate.cov is not None and estimate.cov > 0.2:
        warning = f"The coefficient of variation is {estimate.cov:.0%}: draw more samples."
        estimate = replace(estimate, warnings=(*estimate.warnings, warning))
    return _guard_foreign_tails(problem, estimate)


def _guard_foreign_tails(problem: Problem, estimate: Estimate) -> Estimate:
    """Refuse a result far enough out for an OpenTURNS distribution to have stopped following its tail."""
    reach = abs(estimate.beta) if estimate.beta is not None else np.inf
    if estimate.status not in (OK, CANNOT_FAIL) or reach < Foreign.TRUSTED_SCORE or estimate.method == "taylor":
        return estimate
    scores = np.linspace(Foreign.TRUSTED_SCORE - 1, min(reach + 1, 20), 8)
    for variable in problem.model.random:
        if isinstance(marginal := variable.marginal, Foreign):
            support = marginal.distribution.getRange()
            for side, ends in ((1, support.getFiniteUpperBound()), (-1, support.getFiniteLowerBound())):
                values = side * marginal.from_standard(side * scores)
                if not ends[0] and not (
                    np.isfinite(values).all() and (np.diff(values) > 1e-3 * (values[1] - values[0])).all()
                ):
                    warning = f"Give {variable.name} as one of the built-in distributions, which hold to β = 37."
                    return replace(estimate, status=SATURATED, warnings=(*estimate.warnings, warning))
    return estimate
