"""The exceedance curve of a weighted sample of losses."""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Array, Indices

CURVE_POINTS = 200
# The curve ends where fewer points than this, counted by their weights, lie beyond.
FEWEST_IN_TAIL = 10


def _from_the_top(level_numbers: Indices, values: Array) -> Array:
    """Return the sum of the values at each level and above it."""
    return np.bincount(level_numbers, values)[::-1].cumsum()[::-1]


def exceedance_curve(losses: Array, weights: Array) -> Array:
    """Return rows of a loss and the summed weight of the points with at least that loss."""
    if not len(losses):
        return np.empty((0, 2))
    levels, level_numbers = np.unique(losses, return_inverse=True)
    exceedance = _from_the_top(level_numbers, weights)
    squares = _from_the_top(level_numbers, weights**2)
    last = np.flatnonzero(exceedance**2 >= FEWEST_IN_TAIL * squares).max(initial=0)
    levels = levels[: last + 1]
    exceedance = exceedance[: last + 1]

    # Even steps in the loss, in the probability and in its logarithm keep both the area and the tail.
    even = np.linspace(exceedance[0], exceedance[-1], CURVE_POINTS // 2)
    logarithmic = np.geomspace(exceedance[0], exceedance[-1], CURVE_POINTS // 2)
    by_probability = np.searchsorted(-exceedance, -np.concatenate([even, logarithmic]))
    by_loss = np.searchsorted(levels, np.linspace(levels[0], levels[-1], CURVE_POINTS))
    kept = np.unique(np.concatenate([by_probability, by_probability - 1, by_loss]).clip(0, last))
    curve = np.column_stack([levels[kept], exceedance[kept]])
    if levels[0] > 0:
        return np.vstack([[0.0, exceedance[0]], curve])
    return curve
