"""Where to call g: the starting points, and the points from which the surrogate learns most."""

import numpy as np
from scipy.spatial.distance import pdist
from scipy.special import ndtr

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.active.population import Band
from pmcd_ot.reliability.active.surrogate import View

CANDIDATES = 150


def spread_points(count: int, dimension: int, reach: float, rng: np.random.Generator) -> Array:
    """A Latin hypercube over ±`reach`, far apart and away from the origin.

    Points drawn from the variables' own distribution would lie too near the origin to show a branch of g.
    """
    levels = np.tile(np.linspace(-reach, reach, count)[:, None], dimension)
    designs = [rng.permuted(levels, axis=0) for _ in range(50)]
    return max(designs, key=lambda design: pdist(np.vstack([design, np.zeros(dimension)])).min())


def _doubtful(view: View, points: Array, rng: np.random.Generator) -> Array:
    """Some of the points, drawn by the chance that the surrogate has their sign wrong."""
    points = np.unique(points, axis=0)
    mean, deviation = view.predict(points)
    chances = ndtr(-np.abs(mean) / deviation) + 1e-9 / (1 + np.abs(mean) / deviation)
    return points[rng.choice(len(points), min(CANDIDATES, len(points)), replace=False, p=chances / chances.sum())]


def informative_points(view: View, band: Band, count: int, rng: np.random.Generator) -> Array:
    """The points that together remove most doubt about the sign of g where the probability lies.

    A call's effect on the variance does not depend on its value, so each point allows for those before it.
    """
    groups = [_doubtful(view, points, rng) for points in (band.possible, band.likely)]
    candidates = np.vstack(groups)
    mean, deviation = view.predict(candidates)
    covariance = view.covariance(candidates)
    floor = 1e-6 * deviation**2
    chosen: list[int] = []
    for _ in range(min(count, len(candidates))):
        variances = np.maximum(np.diag(covariance), floor)
        doubts = ndtr(-np.abs(mean) / np.sqrt(variances)) + 1e-6
        gains = (covariance**2 / variances) @ doubts / variances
        gains[chosen] = -1
        chosen.append(best := int(gains.argmax()))
        covariance = covariance - np.outer(covariance[best], covariance[best]) / variances[best]
    return candidates[chosen]
