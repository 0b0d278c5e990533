"""Bounds on the failure probability of a series system."""

import numpy as np
from scipy.special import ndtr

from pmcd_ot.arrays import Array, Real

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


def both_fail(first: Real, second: Real, correlation: Real) -> Array:
    """Probability that two linear limit states with these β both fail.

    Plackett's integral keeps its relative precision in the tails, where scipy's bivariate
    normal is accurate only in absolute terms.
    """
    first, second, correlation = np.broadcast_arrays(first, second, np.clip(correlation, -1, 1))
    half_angle = np.arcsin(correlation)[..., None] / 2
    sine = np.sin(half_angle * (_NODES + 1))
    a = first[..., None]
    b = second[..., None]
    density = np.exp(-((a - b * sine) ** 2) / (2 * (1 - sine**2)) - b**2 / 2)
    joint = ndtr(-first) * ndtr(-second) + (density * half_angle) @ _WEIGHTS / (2 * np.pi)
    return np.clip(joint, 0, ndtr(-np.maximum(first, second)))


def ditlevsen(betas: Array, correlation: Array) -> tuple[float, float]:
    """Ditlevsen's bounds from the components' β and the correlation of their linearised margins."""
    order = np.argsort(betas)
    betas = betas[order]
    correlation = correlation[np.ix_(order, order)]
    single = ndtr(-betas)
    lower = upper = single[0]
    for index in range(1, len(betas)):
        pairs = both_fail(betas[index], betas[:index], correlation[index, :index])
        lower += max(single[index] - pairs.sum(), 0.0)
        upper += single[index] - pairs.max()
    return float(lower), float(min(max(upper, lower), 1.0))
