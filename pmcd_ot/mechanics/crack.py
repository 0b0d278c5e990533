"""The length of the heel crack, for all samples at once (PMCD II:5.3)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from pmcd_ot.arrays import Array, Real, take
from pmcd_ot.mechanics.geometry import Footprint
from pmcd_ot.mechanics.uplift import Diagram

# A last step this small, as a share of the base, leaves an error near rounding.
TOLERANCE = 1e-8
FEW = 500


@lru_cache(maxsize=256)
def _nodes(length: float, corners: tuple[float, ...], pieces: int) -> Array:
    """Start, middle and end of each stretch on which the imbalance is smooth."""
    ends = np.unique([0.0, length, *(corner for corner in corners if 0 < corner < length)])
    cuts = [np.linspace(a, b, 1 + int(np.ceil(pieces * (b - a) / length - 1e-9)))[:-1] for a, b in pairwise(ends)]
    starts = np.concatenate(cuts)
    stops = np.append(starts[1:], length)
    # Just past a corner, so that drains at the start of a stretch are lost in all of it.
    return np.array([starts + 1e-13 * length * (starts > 0), (starts + stops) / 2, stops])


@dataclass(frozen=True)
class _Balance:
    """The monolith's equilibrium as a function of the crack; `normal` and `moment` are without uplift."""

    normal: Real
    moment: Real
    footprint: Footprint
    uplift: Diagram

    def at(self, crack: Real) -> tuple[Real, Real]:
        """The moment left over, positive while the crack's tip is compressed; and N′."""
        lift, tipping = self.uplift.resultant(crack)
        effective = self.normal - lift
        return self.moment - tipping - effective * self.footprint.kern(self.footprint.length - crack), effective

    def taken(self, samples: Array) -> _Balance:
        return _Balance(
            take(self.normal, samples), take(self.moment, samples), self.footprint, self.uplift.taken(samples)
        )

    @property
    def is_parabolic(self) -> bool:
        uplift = self.uplift
        plain = self.footprint.is_rectangle and not uplift.base.sin and all(p.outlet == p.end for p in uplift.paths)
        return plain and all(of_difference for _, _, of_difference in uplift.reliefs)


def _first_root(balance: _Balance, nodes: Array, count: int) -> Array:
    """The first root within these stretches, from a parabola through each; NaN where there is none."""
    residuals, normals = balance.at(nodes[..., None])
    if residuals.shape[-1] < count or normals.shape[-1] < count:
        residuals, normals = np.broadcast_arrays(residuals, normals, np.zeros(count))[:2]
    first, middle, last = residuals
    bend, slope = 2 * (first + last) - 4 * middle, 4 * middle - 3 * first - last
    steepness = np.sqrt(slope**2 - 4 * bend * first)
    share = np.where(first >= 0, 0.0, -2 * first / (slope + steepness))
    inside = (share >= 0) & (share <= 1)
    found = inside | (last >= 0)
    chosen = found.argmax(axis=0), np.arange(count)
    start, stop = nodes[0][chosen[0]], nodes[2][chosen[0]]
    crack = start + (stop - start) * np.where(inside[chosen], share[chosen], 1.0)
    if not balance.is_parabolic:
        rate = np.where(found[chosen] & (share[chosen] != 0), steepness[chosen] / (stop - start), np.nan)
        crack = _refined(balance, crack, rate, start, stop)
    at_start, at_stop = normals[0][chosen], normals[2][chosen]
    floats = at_start + (at_stop - at_start) * (crack - start) / (stop - start) <= 0
    return np.where(found[chosen], np.where(floats, balance.footprint.length, crack), np.nan)


def _refined(balance: _Balance, crack: Array, rate: Array, start: Array, stop: Array) -> Array:
    """Secant steps within the stretch, for the samples that have a slope `rate` to start from."""
    crack, moving = crack.copy(), np.flatnonzero(rate > 0)
    rate, previous, step = rate[moving], None, None
    for _ in range(25):
        if not len(moving):
            break
        residual = balance.taken(moving).at(crack[moving])[0]
        if previous is not None:
            rate = (residual - previous) / step
        step = (
            np.clip(crack[moving] - np.where(rate > 0, residual / rate, 0.0), start[moving], stop[moving])
            - crack[moving]
        )
        crack[moving] += step
        going = np.abs(step) > TOLERANCE * balance.footprint.length
        moving, previous, step = moving[going], residual[going], step[going]
    return crack


def crack_length(normal: Real, moment: Real, footprint: Footprint, uplift: Diagram, opened: Array) -> Array:
    """The shortest crack [m] at whose tip the stress is zero, or the whole base if there is none.

    `opened` marks the samples whose heel is in tension. `normal` and `moment` (about the toe) are
    without uplift. On a rectangle the imbalance is a parabola between the drains, so its root is
    found at once; otherwise that root is refined.
    """
    balance, length = _Balance(normal, moment, footprint, uplift), footprint.length
    cracks, left = opened * length, np.flatnonzero(opened)
    corners = [distance for distance, _, _ in uplift.reliefs]
    corners += [corner for path in uplift.paths for corner in (path.start, path.outlet, path.end)]
    nodes = _nodes(length, tuple(corners), 1 if balance.is_parabolic else 4)
    # Few samples take all stretches in one go; many take them in turn, as most stop early.
    for stretches in np.hsplit(nodes, nodes.shape[1]) if len(left) > FEW else [nodes]:
        roots = _first_root(balance if len(left) == len(opened) else balance.taken(left), stretches, len(left))
        cracks[left] = np.fmin(roots, length)
        left = left[np.isnan(roots)]
        if not len(left):
            break
    return cracks
