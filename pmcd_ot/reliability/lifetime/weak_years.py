"""Looking at every year of a period for a weakness that the years around it do not have."""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from pmcd_ot.arrays import Array, Mask
from pmcd_ot.reliability.lifetime.life import Response
from pmcd_ot.reliability.lifetime.sample import Sample, Streams
from pmcd_ot.reliability.problem import OutsideFunction

# So many points are followed through all years. They are spread widely, so that many lie among rare failures.
PROBES = 512
SPREAD = 3.0
FARTHEST = 8.0
# As shares of the range that holds half of the values of g: a fall that makes a year worth an analysis of its own,
# and one that is more than rounding.
NOTABLE_FALL = 0.02
LEAST_FALL = 1e-6
# Points that take turns are each tried in one year out of so many.
TURNS = 8


def in_turns(size: int, years: int) -> Mask:
    """Return the years in which each point is tried, with a row a point. Every year gets its share of the points."""
    turns = min(TURNS, years)
    return np.arange(size)[:, None] % turns == np.arange(years) % turns


def _probed(mode: Response, years: Array) -> Array | None:
    """Return g with a row a probe and a column a year, or None if it cannot be evaluated."""
    streams = Streams(0, ("weak years",))
    scores = {axis: streams.generator(axis).normal(0.0, SPREAD, PROBES) for axis in mode.axes.values()}
    probes = Sample(PROBES, {axis: own.clip(-FARTHEST, FARTHEST) for axis, own in scores.items()})
    try:
        g = probes.by_year(mode, years)
    except Exception:
        # A user's code need not take values that never occur. Nothing is then known of any year.
        return None
    return np.nan_to_num(g, nan=-1e300, posinf=1e300, neginf=-1e300)


def _spread(g: Array) -> float:
    lower, upper = np.quantile(g, [0.25, 0.75], method="nearest")
    return float(upper - lower)


def _is_weaker(g: Array, than: Array, fall: float) -> Mask:
    # A point that fails in the other years too has been seen to, however far its g falls.
    return (than > 0) & ((g <= 0) | (g < than - fall))


@lru_cache(maxsize=256)
def _may_recover(mode: Response, years: tuple[float, ...]) -> bool:
    g = _probed(mode, np.array(years))
    if g is None:
        return True
    best_before = np.maximum.accumulate(g, axis=1)
    best_after = np.maximum.accumulate(g[:, ::-1], axis=1)[:, ::-1]
    fall = LEAST_FALL * _spread(np.minimum(g[:, 0], g[:, -1]))
    return bool(_is_weaker(g, np.minimum(best_before, best_after), fall).any())


def ages_steadily(mode: Response, years: Array) -> bool:
    """Return whether what fails in any year can be taken to fail in the first or in the last too.

    That holds for a dam's built-in mode, if no probe is weaker in a year than both in an earlier and in a later one.
    A user's own g may jump into a region of failure that is too narrow for the probes.
    """
    is_built_in = mode.monolith is not None and not isinstance(mode.problem.g, OutsideFunction)
    return is_built_in and not _may_recover(mode, tuple(years.tolist()))


def weak_years(mode: Response, years: Array, analysed: Collection[int]) -> list[int]:
    """Return the further years that must be analysed, so that no year is weaker at any point than all analysed ones.

    A mode that only weakens, or only strengthens, needs none beside its first and last. Years are counted from 0.
    """
    g = _probed(mode, years)
    if g is None:
        return [number for number in range(len(years)) if number not in analysed]
    least = g[:, list(analysed)].min(axis=1, keepdims=True)
    fall = NOTABLE_FALL * _spread(least)
    added = []
    while (is_weaker := _is_weaker(g, least, fall)).any():
        weakest = int(is_weaker.sum(axis=0).argmax())
        added.append(weakest)
        least = np.minimum(least, g[:, [weakest]])
    return added
