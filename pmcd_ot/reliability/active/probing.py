"""Calls that look for a region of which the surrogate knows nothing. Its own variance cannot show one."""

import numpy as np
from scipy.spatial.distance import cdist

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.active.population import Band
from pmcd_ot.reliability.active.surrogate import View

PLANES = 2000
# A probe is worth a call if it rules out this share of the planes. In two variables so few planes are a sliver.
LEAST_GAIN = 0.004
# By the number of variables, how far from the nearest call a place inside the limit state may be.
LARGEST_GAPS = {1: 0.5, 2: 1.0, 3: 1.3, 4: 1.7}


def _directions(dimension: int, count: int, rng: np.random.Generator) -> Array:
    """Unit vectors that involve one, two, three or all variables, so that few-variable modes get their share."""
    involved = rng.choice([1, 2, 3, dimension, dimension], count)
    ranks = rng.random((count, dimension)).argsort(axis=1)
    directions = rng.standard_normal((count, dimension)) * (ranks < involved[:, None])
    return directions / np.linalg.norm(directions, axis=1)[:, None]


def _cover(covers: Array, most: int, least_gain: float) -> list[int]:
    """Rows that together cover most columns, chosen one at a time."""
    chosen: list[int] = []
    while len(chosen) < most and covers.size and covers.sum(axis=1).max() >= least_gain:
        chosen.append(int(covers.sum(axis=1).argmax()))
        covers = covers[:, ~covers[chosen[-1]]]
    return chosen


def _planes(known: Array, rng: np.random.Generator) -> Array:
    """Normals of the planes behind which a second region may lie; `known` points to the first.

    Half are arbitrary. The others give the variables the same signs as `known` and other weights, as
    when the loads that make a monolith slide also crack its base.
    """
    shape = (PLANES // 2, len(known))
    weights = rng.exponential(size=shape) * np.where(rng.random(shape) < 0.6, 1.0, 0.01)
    akin = weights * np.sign(known + 0.1 * rng.standard_normal(shape))
    return np.vstack([_directions(len(known), PLANES // 2, rng), akin / np.linalg.norm(akin, axis=1)[:, None]])


def _backed_off(view: View, points: Array, known: Array, reach: float) -> Array:
    """The points, each moved away from the known region until the surrogate puts it on the common side."""
    found = []
    for step in np.linspace(0, 2 * reach, 9):
        moved = np.clip(points - step * known, -reach, reach)
        mean, deviation = view.predict(moved)
        found.append(moved[mean > deviation])
        points = points[mean <= deviation]
    return np.vstack(found)


def probes(view: View, band: Band, common: Array, hints: Array, rng: np.random.Generator) -> Array:
    """Far points that would fall into a second region, if there were one of which the calls so far show no sign.

    Such a region is taken to lie beyond a plane, about as near as the known one. A call that came out on the
    common side, as those at `common` did, rules out every plane that it lies beyond. The probes are those
    that rule out most of the rest. `hints` are points where g fell short of its prediction. If there are any,
    a few probes go after even the last planes on their side.
    """
    dimension = common.shape[1]
    distance = np.sqrt(max(band.index, 0.0) ** 2 + 3)
    known = band.likely.mean(axis=0)
    known /= np.linalg.norm(known)
    normals = np.vstack([_planes(known, rng) for _ in range(4 if len(hints) else 1)])
    most = 2 * dimension + 2
    least_gain = PLANES * (LEAST_GAIN if dimension > 2 else 5 * LEAST_GAIN)
    if len(hints):
        normals = normals[(hints @ normals.T > distance / 2).any(axis=0)]
        most = dimension // 2 + 1
    normals = normals[(view.mean(distance * normals) > 0) & ~(common @ normals.T >= distance).any(axis=0)]
    aimed = rng.permutation(normals)[:300]
    corners = np.clip(np.vstack([3 * rng.standard_normal((600, dimension)), 4 * aimed]), -1, 1)
    candidates = _backed_off(view, (distance + 1) * np.vstack([corners, aimed]), known, distance + 1)
    candidates *= rng.uniform(0.98, 1, candidates.shape)  # equal values of g would pass for a plateau
    return candidates[_cover(candidates @ normals.T >= distance, most, least_gain)]


def holes(view: View, index: float, called: Array, hints: Array, rng: np.random.Generator) -> Array:
    """Points on the common side that matter and lie far from all calls. Only few variables allow filling such gaps."""
    dimension = called.shape[1]
    if dimension not in LARGEST_GAPS:
        return called[:0]
    candidates = rng.standard_normal((1000, dimension))
    radii = min(np.sqrt(index**2 + 5), 5.0) * rng.random(len(candidates)) ** (1 / min(dimension, 2))
    candidates *= (radii / np.linalg.norm(candidates, axis=1))[:, None]
    mean, deviation = view.predict(candidates)
    candidates = candidates[mean > 0]
    certainty = (mean / deviation)[mean > 0]
    # The surrogate underrates a narrow valley of g, so gaps are smaller where it is less than very sure,
    # and around the `hints`, at which g fell well short of it.
    gaps = LARGEST_GAPS[dimension] * np.where(certainty < 8, 0.65, 1.0)
    gaps[(cdist(candidates, hints) < 1.5).any(axis=1)] = 0.55 * LARGEST_GAPS[dimension]
    empty = cdist(candidates, called).min(axis=1) > gaps
    return candidates[_cover(cdist(candidates, candidates[empty]) < gaps[empty], 16, 10)]


def dips(view: View, index: float, rng: np.random.Generator) -> Array:
    """Points well inside the limit state at which the surrogate is not sure enough of the sign.

    A region there would be far likelier than the known one, so two standard deviations do not rule it out.
    """
    radii = max(index - 0.5, 0.0) * np.sqrt(rng.random(3000))
    candidates = radii[:, None] * _directions(len(view.model.names), len(radii), rng)
    mean, deviation = view.predict(candidates)
    lack = np.sqrt(np.minimum(4 + index**2 - radii**2, 25)) - mean / deviation
    lack[mean <= 0] = 0
    doubtful = candidates[np.argsort(-lack)[: min(int((lack > 0).sum()), 200)]]
    # Those next to the known limit state are left to the learning.
    doubtful = doubtful[view.mean(doubtful) > 0.4 * np.linalg.norm(view.gradient(doubtful), axis=1)]
    return doubtful[_cover(cdist(doubtful, doubtful) < 1.5, 4, 1)]
