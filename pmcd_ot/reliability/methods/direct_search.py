"""Searches that use only the sign of g, for kinks, jumps and plateaus, where gradients mislead `ot.FORM`."""

from collections.abc import Callable

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.methods.design_point import examine, first_crossing, handed_to_openturns
from pmcd_ot.reliability.standard_space import StandardSpace, length, lengths


def _middle(points: Array) -> Array:
    """Return the mean of some rows. `np.mean` takes several times as long."""
    return np.add.reduce(points) / len(points)


def creep(
    space: StandardSpace, points: Array, side: int, rng: np.random.Generator, known: Callable[[Array], bool]
) -> Array:
    """Move several points roughly toward the origin within their regions, and stop each where `known` is true."""
    brood = 128
    elite = 6
    best = points.copy()
    centres = points.copy()
    steps = np.maximum(0.25 * lengths(points), 0.3)
    steps /= max(1.0, np.sqrt(space.dimension / 6))
    active = list(range(len(points)))
    for _ in range(8):
        noise = rng.standard_normal((len(active), brood, space.dimension))
        trials = centres[active, None] + steps[active, None, None] * noise
        beyond = space.reaches(trials.reshape(-1, space.dimension), side).reshape(-1, brood)
        distances = np.where(beyond, lengths(trials), np.inf)
        for row, index in enumerate(active):
            order = distances[row].argsort()[: min(elite, np.count_nonzero(beyond[row]))]
            nearest = trials[row].take(order, axis=0)
            improved = len(order) > 0 and distances[row, order[0]] < length(best[index])
            if improved:
                best[index] = nearest[0]
            steps[index] *= 0.72 if improved else 0.5
            centres[index] = _middle(nearest) if len(order) else best[index]
        active = [index for index in active if steps[index] > 0.05 and not known(best[index])]
        if not active:
            break
    return best[np.argsort(lengths(best))]


def refine(space: StandardSpace, start: Array, side: int, rng: np.random.Generator) -> tuple[Array, DesignPoint | None]:
    """Search around `start` for the nearest point beyond the limit state, by an evolution strategy.

    Returns that point, and the same as a design point if it passes the checks on FORM's results.
    """
    size = 100 + 40 * space.dimension
    dimension = space.dimension
    best = start
    centre = start
    shape = 0.3**2 * np.eye(dimension)
    least_shape = 1e-14 * np.eye(dimension)
    for _ in range(60):
        trials = centre + rng.standard_normal((size, dimension)) @ np.linalg.cholesky(shape).T
        trials = trials.compress(space.reaches(trials, side), axis=0)
        if len(trials) < 4:
            centre = best
            shape = shape / 4
            continue
        distances = lengths(trials)
        order = distances.argsort()
        nearest = trials.take(order[: max(min(len(trials) // 3, size // 8), 2)], axis=0)
        best = nearest[0] if distances[order[0]] < length(best) else best
        # Spread about the old centre, so that the cloud stretches along the way it is moving.
        moves = nearest - centre
        centre = _middle(nearest)
        shape = 0.2 * shape + 0.95 * moves.T @ moves / len(moves)
        shape += least_shape
        median = (distances[order[len(order) // 2]] + distances[order[(len(order) - 1) // 2]]) / 2
        if median - length(best) < 1e-3:
            break
    best = best * first_crossing(space, best[None], side, 100, 3)[0]
    crosses, nearer = examine(space, best, side)
    if not crosses or nearer is not None:
        return best, None
    distance = length(best)
    return best, handed_to_openturns(space, DesignPoint(best, side * distance, -side * best / distance), side)
