"""A heel crack that is open already, such as one that an earthquake has left."""

from __future__ import annotations

from functools import partial

import numpy as np

from pmcd_ot.arrays import Array, Mask, Real, take
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.contact.uplift import Cracks, Diagram

# The base is searched in this many stretches, and the one in which the crack stops is then halved.
STRETCHES = 16
# So many halvings leave an error near rounding, which the gradients of FORM need.
HALVINGS = 40


def _tip_holds(normal: Real, moment: Real, footprint: Footprint, uplift: Diagram, crack: Real) -> Mask:
    """Return whether the tip of a crack is compressed. As in `crack_length`, only a possible pressure opens it."""
    lift, _, tipping = uplift.resultant(Cracks(crack))
    may_exceed = uplift.moment_factor > uplift.force_factor
    if np.any(may_exceed):
        possible = uplift.resultant(Cracks(crack), at_most=True).tipping
        tipping = np.where(may_exceed, np.minimum(tipping, possible), tipping)
    least_moment = (normal - lift) * footprint.kern(footprint.length - crack)
    return np.logical_and(moment - tipping >= least_moment, normal > lift)


def grown_crack(normal: Real, moment: Real, footprint: Footprint, uplift: Diagram, start: Real) -> Real:
    """Return the length [m] at which a crack that is `start` [m] long comes to rest, or that of the whole base.

    `normal` [kN] and `moment` [kNm, about the toe] are without uplift. The crack never closes.
    """
    length = footprint.length
    holds = _tip_holds(normal, moment, footprint, uplift, start) | (start >= length)
    cracks: Array = np.broadcast_to(start, np.shape(holds)).astype(float).ravel()
    growing = np.flatnonzero(~holds)
    if not len(growing):
        return cracks.reshape(np.shape(holds))
    rests_at = partial(_tip_holds, take(normal, growing), take(moment, growing), footprint, uplift.taken(growing))

    # The crack may stop just short of a line of drains, though it would run on if it passed them.
    before_corners = [corner - 1e-9 for corner in uplift.seepage.corners]
    marks = np.union1d(np.linspace(0, length, STRETCHES + 1), before_corners)
    low = cracks[growing]
    high = np.full(len(growing), length)
    for mark in marks[(marks > low.min()) & (marks < length - 1e-6)]:
        still_growing = (low < mark) & (high == length)
        rests = rests_at(np.full(len(growing), mark))
        low = np.where(still_growing & ~rests, mark, low)
        high = np.where(still_growing & rests, mark, high)

    for _ in range(HALVINGS):
        middle = (low + high) / 2
        rests = rests_at(middle)
        low = np.where(rests, low, middle)
        high = np.where(rests, middle, high)
    cracks[growing] = high
    return cracks.reshape(np.shape(holds))
