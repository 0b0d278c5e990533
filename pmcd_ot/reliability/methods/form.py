"""FORM: β is the distance to the nearest of all design points."""

from dataclasses import replace

import numpy as np
from scipy.special import bdtr, bdtrc, log_ndtr, ndtr

from pmcd_ot.notices.codes import methods as codes
from pmcd_ot.reliability.estimate import Estimate, Options, beta_of_log
from pmcd_ot.reliability.methods.method import Method
from pmcd_ot.reliability.methods.regions import Regions, find_regions, search_again, with_search
from pmcd_ot.reliability.methods.tangent_check import plane_warnings
from pmcd_ot.reliability.standard_space import StandardSpace, reached, undefined_warning
from pmcd_ot.reliability.status import Status

CRUDE_SAMPLES = 1000
TOGETHER = "beta_of_all_design_points"
# Further design points enter the verdict if they change β by the first amount, and get a warning from the second.
JUDGED_DIFFERENCE = 0.01
WARNED_DIFFERENCE = 0.05


def first_order(space: StandardSpace, options: Options) -> tuple[Estimate, Regions, int | None]:
    """Return FORM's estimate, the failure regions, and the number of failures in a crude sample, if one was drawn."""
    rng = options.generator()
    regions = find_regions(space, rng, thorough=False)
    if space.frugal:
        found = regions.design_points
        return Estimate(beta=found[0].beta) if found else Estimate(status=Status.NO_DESIGN_POINT), regions, None
    crude = rng.standard_normal((space.dimension, CRUDE_SAMPLES)).T
    margins = space.g(crude)
    search_again(space, regions, crude[reached(margins, regions.side)], rng)
    points = regions.design_points
    failures = int(np.sum(margins <= 0))
    edges = np.array([1.002 * centre for centre in regions.centres if regions.matters(centre)])
    undefined = edges[np.isnan(space.g(edges))] if len(edges) and space.met_nan else edges[:0]
    estimate = Estimate(beta=points[0].beta) if points else Estimate(status=Status.NO_DESIGN_POINT)
    if len(undefined):
        estimate = Estimate(status=Status.NOT_A_NUMBER).warned(undefined_warning(space, undefined[0]))
    return estimate, regions, failures


def refuse_implausible(estimate: Estimate, failures: int | None) -> Estimate:
    """Refuse a β that the small crude sample rules out, even allowing for an error of 0.5."""
    if estimate.beta is None or failures is None:
        return estimate
    too_few = bdtr(failures, CRUDE_SAMPLES, ndtr(-estimate.beta - 0.5))
    too_many = bdtrc(failures - 1, CRUDE_SAMPLES, ndtr(-estimate.beta + 0.5)) if failures else 1.0
    if min(too_few, too_many) > 1e-6:
        return estimate
    warning = codes.CRUDE_SAMPLE_CONTRADICTS(failures=float(failures), samples=CRUDE_SAMPLES, beta=estimate.beta)
    return estimate.warned(warning, status=Status.CONTRADICTED)


def _plain_form(space: StandardSpace, options: Options) -> Estimate:
    estimate, _, failures = first_order(space, options)
    return refuse_implausible(estimate, failures)


# The β and the status of `form`, for a figure that is shown without its design point and its warnings.
PLAIN_FORM = Method("form", _plain_form)


def form(space: StandardSpace, options: Options) -> Estimate:
    """Return the β of the nearest design point, with a warning if others matter too or its plane fits g poorly."""
    estimate, regions, failures = first_order(space, options)
    points = regions.design_points
    if estimate.beta is not None and len(points) > 1:
        together = regions.side * beta_of_log(np.logaddexp.reduce([log_ndtr(-abs(found.beta)) for found in points]))
        difference = abs(together - estimate.beta)
        if difference > JUDGED_DIFFERENCE:
            estimate = replace(estimate, details={TOGETHER: together})
        if difference > WARNED_DIFFERENCE:
            estimate = estimate.warned(codes.SEVERAL_DESIGN_POINTS(points=len(points), together=together))
    estimate = refuse_implausible(estimate, failures)
    if estimate.ok:
        together = estimate.details.get(TOGETHER, points[0].beta)
        estimate = estimate.warned(*plane_warnings(space, points[0], together, options.generator(9)))
    return with_search(space, regions, estimate, options)
