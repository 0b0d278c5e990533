"""The methods by name. A new one is a function here with the `@method` decorator."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import bdtr, bdtrc, log_ndtr, logsumexp, ndtr

from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reliability.auto import MOST_SAMPLES, auto, describe_search, prepare_sampler
from pmcd_ot.reliability.derived import Foreign
from pmcd_ot.reliability.estimate import (
    ALWAYS_FAILS,
    CANNOT_FAIL,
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
from pmcd_ot.reliability.problem import Problem, Space
from pmcd_ot.reliability.regions import Regions, find_regions
from pmcd_ot.reliability.sorm import second_order
from pmcd_ot.reliability.subset import DEFAULT_SAMPLES, subset_points
from pmcd_ot.reliability.tally import undefined_warning
from pmcd_ot.reliability.taylor import taylor

Method = Callable[[Space, Options], Estimate]
METHODS: dict[str, Method] = {"auto": auto, "taylor": taylor}

SATURATED = "the result lies in a tail that OpenTURNS does not resolve"
CONTRADICTED = "sampling contradicts the design point"


def method(name: str) -> Callable[[Method], Method]:
    def register(function: Method) -> Method:
        METHODS[name] = function
        return function

    return register


def _searched(estimate: Estimate, regions: Regions) -> Estimate:
    return replace(estimate, design_points=regions.design_points, steps=(describe_search(regions), *estimate.steps))


def _approximate(space: Space, options: Options, name: str) -> tuple[Estimate, Regions]:
    """FORM's answer, refused where g is undefined there or a small crude sample rules it out."""
    regions = find_regions(space, options.generator(), thorough=False)
    points = regions.design_points
    edges = np.array([1.002 * centre for centre in regions.centres if regions.matters(centre)])
    undefined = edges[np.isnan(space.g(edges))] if len(edges) and space.met_nan else edges[:0]
    if len(undefined):
        return Estimate(name, NOT_A_NUMBER, warnings=(undefined_warning(space, undefined[0]),)), regions
    if not points:
        return Estimate(name, NO_DESIGN_POINT), regions
    return Estimate(name, beta=points[0].beta), regions


def _plausible(space: Space, options: Options, estimate: Estimate) -> Estimate:
    # A small sample can tell nothing against a large β.
    if estimate.beta is None or estimate.beta > 2.5:
        return estimate
    size = 200
    failures = round(size * pilot(space, options.generator(3), size))
    too_few = bdtr(failures, size, ndtr(-estimate.beta - 0.5))
    too_many = bdtrc(failures - 1, size, ndtr(-estimate.beta + 0.5)) if failures else 1.0
    if min(too_few, too_many) > 1e-6:
        return estimate
    warning = f"{failures} of {size} crude samples failed, which β = {estimate.beta:.2f} cannot explain."
    return replace(estimate, status=CONTRADICTED, warnings=(*estimate.warnings, warning))


@method("form")
def form(space: Space, options: Options) -> Estimate:
    estimate, regions = _approximate(space, options, "form")
    points = regions.design_points
    if estimate.beta is not None and len(points) > 1:
        together = regions.side * beta_of_log(logsumexp([log_ndtr(-abs(found.beta)) for found in points]))
        if abs(together - estimate.beta) > 0.01:
            warning = f"β is that of the nearest of {len(points)} design points; all together may give {together:.2f}."
            estimate = replace(estimate, warnings=(warning,))
    return _searched(_plausible(space, options, estimate), regions)


@method("sorm")
def sorm(space: Space, options: Options) -> Estimate:
    estimate, regions = _approximate(space, options, "sorm")
    if estimate.status == OK:
        estimate = _plausible(space, options, second_order(space, regions.design_points))
    return _searched(estimate, regions)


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
    if not tally.hits:
        return _searched(Estimate("importance", NO_FAILURES if side > 0 else ONLY_FAILURES), regions)
    return _searched(tally.estimate("importance"), regions)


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
    return _searched(estimate, regions)


@method("monte-carlo")
def crude(space: Space, options: Options) -> Estimate:
    return _searched(monte_carlo(space, options), find_regions(space, options.generator(), thorough=False))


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
