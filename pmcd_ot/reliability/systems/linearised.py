"""Systems of tangent planes, for methods that leave no failure points to sample the real limit states from."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from pmcd_ot.arrays import Array, Real, Values
from pmcd_ot.reliability.copula_tails import central_scores
from pmcd_ot.reliability.estimate import DesignPoint, Estimate
from pmcd_ot.reliability.methods.design_point import TOLERANCE
from pmcd_ot.reliability.methods.newton import STEP
from pmcd_ot.reliability.methods.regions import Regions, find_regions
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.sampling.weighted_sample import KEPT_POINTS
from pmcd_ot.reliability.sensitivity import importance_factors
from pmcd_ot.reliability.standard_space import StandardSpace, unit_steps
from pmcd_ot.reliability.status import Status
from pmcd_ot.reliability.systems.system import Component, Estimates, Group, System

# A member is active at a joint design point if its limit state passes within this distance of it.
ACTIVE = 0.02


def plane_slopes(component: Component, estimate: Estimate) -> Array:
    """Weights on the component's normal scores that make its linearised margin standard normal."""
    model = component.problem.model
    slopes = np.array(list(importance_factors(model, estimate).values()))
    if len(slopes) != len(model.names):
        return np.zeros(len(model.names))
    return slopes if model.correlation is None else slopes / math.sqrt(slopes @ model.correlation @ slopes)


def _plane(component: Component, beta: float, slopes: Array) -> Component:
    model = component.problem.model.in_scores()

    def g(values: Values) -> Real:
        return beta + sum(slope * values[name] for name, slope in zip(model.names, slopes, strict=True))

    return replace(component, problem=Problem(component.name, model, g))


def _standard_plane(system: System, component: Component, beta: float, normal: Array) -> Component:
    """A plane in the system's standard space. With a copula, a plane in the normal scores would have another β."""
    axes = np.flatnonzero(normal)
    names = [system.model.names[axis] for axis in axes]
    problem = replace(component.problem, model=system.model.in_standard_space().restricted(names))
    return _plane(Component(component.name, problem, {name: name for name in names}), beta, normal[axes])


def standard_normal(system: System, component: Component, estimate: Estimate) -> Array:
    """The direction in which a component's margin grows, in the standard space of a system with copulas."""
    model = system.model
    axes = system.axes(component)
    own_slopes = plane_slopes(component, estimate)
    if not own_slopes.any():
        return np.zeros(len(model.names))
    central = central_scores(component.problem.model, estimate)
    scores = np.zeros((1, len(model.names)))
    scores[0, axes] = -(estimate.beta or 0.0) * own_slopes if central is None else central
    # The variables that the component does not read take their medians, given those that it reads.
    scores = replace(model.rosenblatt, known=frozenset(model.names[axis] for axis in axes)).scores(scores)
    jacobian = model.jacobian(model.points(scores)[0])
    assert jacobian is not None
    normal = own_slopes @ jacobian[axes]
    return np.asarray(normal / np.linalg.norm(normal))


def _model_of_planes(system: System) -> Model:
    return system.model.in_standard_space() if system.model.copulas else system.model.in_scores()


def _own_plane(system: System, component: Component, estimate: Estimate) -> Component:
    beta = estimate.beta
    if beta is None:
        beta = -np.inf if estimate.status == Status.ALWAYS_FAILS else np.inf
    if system.model.copulas:
        return _standard_plane(system, component, beta, standard_normal(system, component, estimate))
    return _plane(component, beta, plane_slopes(component, estimate))


def own_planes(system: System, estimates: Estimates, rng: np.random.Generator) -> tuple[System, Estimates]:
    """The system with a plane of each component's β and α, and estimates with exact points of their rarer sides."""
    planes = {component: _own_plane(system, component, estimates[component]) for component in system.components}
    sampled = {plane: estimates[component] for component, plane in planes.items()}
    for component, plane in planes.items():
        if (beta := estimates[component].beta) is None:
            continue
        model = plane.problem.model
        slopes = plane_slopes(component, estimates[component])
        if system.model.copulas:
            slopes = standard_normal(system, component, estimates[component])
            slopes = slopes[slopes != 0]
        scores = model.scores(rng.standard_normal((10 * KEPT_POINTS, len(slopes))))
        beyond = math.copysign(1, beta) * ndtri_exp(log_ndtr(-abs(beta)) - rng.exponential(size=len(scores)))
        direction = slopes if model.correlation is None else model.correlation @ slopes
        scores += np.outer(beyond - scores @ slopes, direction)
        sampled[plane] = replace(estimates[component], rare_scores=scores.astype(np.float32))
    return System(system.name, _model_of_planes(system), system.group.replaced(planes)), sampled


def _tangent(system: System, component: Component, point: Array) -> tuple[float, Array]:
    """A component's g at a point of the system's standard space, and its gradient in that space."""
    axes = system.axes(component)
    jacobian = system.model.jacobian(point)
    offsets = STEP * unit_steps(len(axes))
    margins = component.problem.at_scores(system.model.scores(point[None])[:, axes] + offsets)
    gradient = np.zeros(len(point))
    gradient[axes] = (margins[1 : len(axes) + 1] - margins[len(axes) + 1 :]) / (2 * STEP)
    return float(margins[0]), gradient if jacobian is None else gradient @ jacobian


def _clearance(margin: float, gradient: Array) -> float:
    """The signed distance to the tangent plane, positive on the safe side; infinite where g is flat."""
    steepness = float(np.hypot.reduce(gradient, initial=0.0))
    if 0 < steepness < math.inf:
        return margin / steepness
    return math.inf if margin > 0 else -math.inf


def _nearest_cut_set(system: System, tangents: Mapping[Component, tuple[float, Array]], side: int) -> list[Component]:
    """The members that must all pass their limits for the system to pass its own, by the shortest way."""
    Cut = tuple[float, list[Component]]

    def alone(component: Component) -> Cut:
        return side * _clearance(*tangents[component]), [component]

    def either(first: Cut, second: Cut) -> Cut:
        return first if first[0] <= second[0] else second

    def both(first: Cut, second: Cut) -> Cut:
        return max(first[0], second[0]), first[1] + second[1]

    # Seen from a point that fails, the way leads to survival, and series and parallel change places.
    if side > 0:
        _, members = system.group.fold(alone, series=either, parallel=both)
    else:
        _, members = system.group.fold(alone, series=both, parallel=either)
    return members


def _joint_point(system: System, start: Array, side: int) -> DesignPoint | None:
    """The nearest point at which all members of the cut set that is closest to `start` are beyond their limits."""
    from scipy.optimize import minimize  # OpenTURNS's FORM takes one constraint, and stalls on the corner of several

    tangents = {component: _tangent(system, component, start) for component in system.components}
    cut = _nearest_cut_set(system, tangents, side)
    scales = {c: -side * (float(np.hypot.reduce(tangents[c][1], initial=0.0)) or 1.0) for c in cut}

    def margins(point: Array) -> Array:
        return np.array([_tangent(system, member, point)[0] / scale for member, scale in scales.items()])

    def gradients(point: Array) -> Array:
        return np.array([_tangent(system, member, point)[1] / scale for member, scale in scales.items()])

    constraint = {"type": "ineq", "fun": margins, "jac": gradients}
    found = minimize(lambda point: (point @ point / 2, point), start, jac=True, method="SLSQP", constraints=constraint)
    distance = float(np.linalg.norm(found.x))
    gaps = [side * _clearance(*_tangent(system, component, found.x)) for component in scales]
    if not (found.success and distance > 0 and abs(max(gaps)) < TOLERANCE):
        return None
    return DesignPoint(found.x, side * distance, -side * found.x / distance)


def joint_design_points(system: System, rng: np.random.Generator) -> Regions:
    """The design points of the system as a whole, where several of its members may meet."""
    rough = find_regions(StandardSpace(system.as_problem()), rng, thorough=True)
    regions = Regions(rough.side, nearest_seen=rough.nearest_seen, capped=rough.capped)
    with np.errstate(all="ignore"):
        for start in [np.zeros(len(system.model.names)), *rough.centres]:
            regions.add(_joint_point(system, start, rough.side))
    return regions


def joint_planes(system: System, estimates: Estimates, regions: Regions) -> System:
    """The union over the joint design points of the system linearised at each, or at its members' own without any."""
    own = {component: _own_plane(system, component, estimates[component]) for component in system.components}
    cholesky = system.model.cholesky
    groups = []
    for found in regions.design_points:
        planes = dict(own)
        active = []
        for component in system.components:
            margin, gradient = _tangent(system, component, found.point)
            clearance = _clearance(margin, gradient)
            if abs(clearance) < ACTIVE:
                active.append(component)
            if regions.side * clearance < ACTIVE:
                normal = gradient / np.hypot.reduce(gradient) if math.isfinite(clearance) else np.zeros(len(gradient))
                beta = clearance - float(normal @ found.point)
                if system.model.copulas:
                    planes[component] = _standard_plane(system, component, beta, normal)
                else:
                    slopes = normal if cholesky is None else np.linalg.solve(cholesky.T, normal)
                    planes[component] = _plane(component, beta, slopes[system.axes(component)])
        # Where one member alone decides, at its own design point, its own β may hold a correction for curvature.
        own_points = estimates[active[0]].design_points if len(active) == 1 else ()
        if len(own_points) == 1 and abs(own_points[0].beta - found.beta) < ACTIVE:
            planes[active[0]] = own[active[0]]
        groups.append(system.group.replaced(planes))
    union = Group("series" if regions.side > 0 else "parallel", tuple(groups or [system.group.replaced(own)]))
    return System(system.name, _model_of_planes(system), union)
