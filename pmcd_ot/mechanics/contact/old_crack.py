"""A heel crack that is open already, such as one that an earthquake has left."""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Array, Mask, Real, take
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.contact.uplift import Cracks, Diagram

STRETCHES = 16
# These leave an error near rounding, which the gradients of FORM need.
HALVINGS = 40


def _tip_holds(normal: Real, moment: Real, footprint: Footprint, uplift: Diagram, crack: Real) -> Mask:
    """Return whether the tip of a crack is compressed. As in `crack_length`, only a possible pressure opens it."""
    lift, _, tipping = uplift.resultant(Cracks(crack))
    if np.any(doubtful := uplift.moment_factor > uplift.force_factor):
        possible = uplift.resultant(Cracks(crack), at_most=True).tipping
        tipping = np.where(doubtful, np.minimum(tipping, possible), tipping)
    return np.logical_and(moment - tipping >= (normal - lift) * footprint.kern(footprint.length - crack), normal > lift)


def grown_crack(normal: Real, moment: Real, footprint: Footprint, uplift: Diagram, start: Real) -> Real:
    """Return the length [m] at which a crack that is `start` [m] long comes to rest, or that of the whole base.

    `normal` [kN] and `moment` [kNm, about the toe] are without uplift. The crack never closes.
    """
    length = footprint.length
    holds = _tip_holds(normal, moment, footprint, uplift, start) | (start >= length)
    cracks: Array = np.broadcast_to(start, np.shape(holds)).astype(float).ravel()
    if len(growing := np.flatnonzero(~holds)):
        loads = take(normal, growing), take(moment, growing), footprint, uplift.taken(growing)
        # The crack may stop just short of a line of drains, though it would run on if it passed them.
        marks = np.union1d(np.linspace(0, length, STRETCHES + 1), [c - 1e-9 for c in uplift.seepage.corners])
        low, high = cracks[growing], np.full(len(growing), length)
        for mark in marks[(marks > low.min()) & (marks < length - 1e-6)]:
            ahead, rests = (low < mark) & (high == length), _tip_holds(*loads, np.full(len(growing), mark))
            low, high = np.where(ahead & ~rests, mark, low), np.where(ahead & rests, mark, high)
        for _ in range(HALVINGS):
            rests = _tip_holds(*loads, middle := (low + high) / 2)
            low, high = np.where(rests, low, middle), np.where(rests, middle, high)
        cracks[growing] = high
    return cracks.reshape(np.shape(holds))
