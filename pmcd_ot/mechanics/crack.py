"""The length of a crack from the heel or from the toe, for all samples at once (PMCD II:5.3)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from pmcd_ot.arrays import Array, Indices, Mask, Real, take
from pmcd_ot.mechanics.footprint import Footprint
from pmcd_ot.mechanics.uplift import Cracks, Diagram

# A last step this small, as a share of the base, leaves an error near rounding.
TOLERANCE = 1e-8
FEW = 500


@lru_cache(maxsize=256)
def _nodes(length: float, corners: tuple[float, ...], pieces: int) -> Array:
    """Start, middle and end of each stretch on which the imbalance is smooth."""
    ends = np.unique([0.0, length, *(corner for corner in corners if 1e-9 < corner < length - 1e-9)])
    ends = ends[np.append(np.diff(ends) > 1e-9, True)]
    cuts = [np.linspace(a, b, 1 + int(np.ceil(pieces * (b - a) / length - 1e-9)))[:-1] for a, b in pairwise(ends)]
    starts = np.concatenate(cuts)
    stops = np.append(starts[1:], length)
    # Just past a corner, so that drains at the start of a stretch are lost in all of it.
    return np.array([starts + 1e-13 * length * (starts > 0), (starts + stops) / 2, stops])


@dataclass(frozen=True)
class _Balance:
    """The monolith's equilibrium as a function of the crack.

    `normal` and `moment` are without uplift. `moment` and `footprint` are seen from the end that stays closed.
    """

    normal: Real
    moment: Real
    footprint: Footprint
    uplift: Diagram
    from_toe: bool
    at_most: bool = False

    def at(self, crack: Real) -> tuple[Array, Array]:
        """The moment left over, positive while the crack's tip is compressed; and N′."""
        cracks = Cracks(toe=crack) if self.from_toe else Cracks(heel=crack)
        lift, _, tipping = self.uplift.resultant(cracks, self.from_toe, self.at_most)
        effective = self.normal - lift
        left = self.moment - tipping - effective * self.footprint.kern(self.footprint.length - crack)
        return np.asarray(left), np.asarray(effective)

    def opens(self) -> Mask:
        left, normal = self.at(0.0)
        return ~np.logical_and(left >= 0, normal > 0)

    def taken(self, samples: Indices) -> _Balance:
        normal, moment = take(self.normal, samples), take(self.moment, samples)
        return replace(self, normal=normal, moment=moment, uplift=self.uplift.taken(samples))

    @property
    def is_parabolic(self) -> bool:
        uplift = self.uplift
        plain = uplift.seepage.is_plain and not uplift.reversed and uplift.crack_pressure != "zero"
        return plain and self.footprint.is_rectangle


def parabola_root(first: Array, middle: Array, last: Array) -> tuple[Array, Array]:
    """Return where the parabola through a stretch's three residuals rises to zero, and its slope there.

    The place is a share of the stretch: 0 if the first residual is not negative, and NaN if there is no root.
    """
    bend, slope = 2 * (first + last) - 4 * middle, 4 * middle - 3 * first - last
    steepness = np.sqrt(slope**2 - 4 * bend * first)
    return np.where(first >= 0, 0.0, -2 * first / (slope + steepness)), steepness


def _first_root(balance: _Balance, nodes: Array, count: int) -> Array:
    """The first root within these stretches, from a parabola through each; NaN where there is none."""
    residuals, normals = balance.at(nodes[..., None])
    if np.shape(normals) != (*nodes.shape, count):
        residuals, normals = np.broadcast_arrays(residuals, normals, np.zeros((*nodes.shape, count)))[:2]
    first, middle, last = residuals
    share, steepness = parabola_root(first, middle, last)
    inside = (share >= 0) & (share <= 1)
    # Where the imbalance only resembles a parabola, one that just touches zero may be no root at all.
    found = (inside if balance.is_parabolic else (first >= 0) | (middle >= 0)) | (last >= 0)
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
        if previous is not None and step is not None:
            rate = (residual - previous) / step
        step = (
            np.clip(crack[moving] - np.where(rate > 0, residual / rate, 0.0), start[moving], stop[moving])
            - crack[moving]
        )
        crack[moving] += step
        going = np.abs(step) > TOLERANCE * balance.footprint.length
        moving, previous, step = moving[going], residual[going], step[going]
    return crack


@np.errstate(invalid="ignore", divide="ignore")
def _shortest(balance: _Balance, opened: Mask) -> Array:
    """The first root for each sample that is `opened`, or the whole base if it has none.

    On a rectangle the imbalance is a parabola between the drains, so its root is found at once;
    otherwise that root is refined.
    """
    length, corners = balance.footprint.length, balance.uplift.seepage.corners
    cracks, left = np.where(opened, length, 0.0), np.flatnonzero(opened)
    corners = tuple(length - corner for corner in corners) if balance.from_toe else corners
    corners += tuple(length - end for _, near, far in balance.footprint.rectangles for end in (near, far))
    nodes = _nodes(length, corners, 1 if balance.is_parabolic else 4)
    # Few samples take all stretches in one go; many take them in turn, as most stop early.
    for stretches in np.hsplit(nodes, nodes.shape[1]) if len(left) > FEW else [nodes]:
        if not len(left):
            break
        roots = _first_root(balance if len(left) == len(opened) else balance.taken(left), stretches, len(left))
        cracks[left] = np.fmin(roots, length)
        left = left[np.isnan(roots)]
    return cracks


def crack_length(normal: Real, moment: Real, footprint: Footprint, uplift: Diagram, from_toe: bool = False) -> Real:
    """Returns the length [m] of the shortest crack at whose tip the stress is zero, or that of the whole base.

    `normal` [kN] and `moment` [kNm, about the toe] are without uplift. C and C_m are drawn apart, and
    may give the uplift more moment than any water pressure of that force has. Only the part of the
    moment that can exist opens a crack.
    """
    if from_toe:
        moment, footprint = normal * footprint.length - moment, footprint.mirrored
    drawn = _Balance(normal, moment, footprint, uplift, from_toe)
    opened = drawn.opens()
    if not opened.any():
        return 0.0
    # With the lesser of two moments, the crack ends where either of them lets it.
    possible, doubtful = replace(drawn, at_most=True), opened & (uplift.moment_factor > uplift.force_factor)
    if not doubtful.any():
        return _shortest(drawn, opened.ravel()).reshape(opened.shape)
    opened = opened & (possible.opens() | ~doubtful)
    cracks, limited = _shortest(drawn, opened.ravel()), _shortest(possible, (opened & doubtful).ravel())
    return np.where(doubtful.ravel(), np.minimum(cracks, limited), cracks).reshape(opened.shape)
