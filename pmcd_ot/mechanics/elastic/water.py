"""The uplift diagram as a load on the elastic section."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Indices, Real
from pmcd_ot.mechanics.contact.uplift import Cracks, Diagram


class Segment(NamedTuple):
    """A load from below [kN/m] that varies linearly between two distances [m] from the heel."""

    start: Real
    end: Real
    first: Real
    last: Real


class SpreadUplift(NamedTuple):
    """The uplift's force [kN], its overturning moment about the toe [kNm] and its distribution.

    The segments are the diagram times C. What C_m adds to the moment acts as a linear pressure on the
    closed contact, where it deforms nothing.
    """

    force: Real
    moment: Real
    segments: Sequence[Segment]


def crack_from(from_toe: bool, length: Real) -> Cracks:
    """Returns one crack of this length [m], from the toe or from the heel."""
    return Cracks(toe=length) if from_toe else Cracks(heel=length)


class Water(NamedTuple):
    """The water under the base."""

    diagram: Diagram

    def taken(self, samples: Indices) -> Water:
        """Returns the water of some of the samples."""
        return Water(self.diagram.taken(samples))

    def uplift(self, cracks: Cracks, about_heel: bool = False) -> SpreadUplift:
        """Returns the uplift with these cracks. With `about_heel`, C_m acts on its moment about the heel."""
        diagram = self.diagram
        segments = []
        for path in diagram.seepage.paths:
            for start, end, first, last, cracked in diagram.spans(path, cracks):
                factor = path.width if cracked else path.width * diagram.force_factor
                segments.append(Segment(start, end, factor * first, factor * last))
        lift, _, tipping = diagram.resultant(cracks, about_heel)
        return SpreadUplift(lift, lift * diagram.base.length - tipping if about_heel else tipping, segments)

    def possible_moments(self, cracks: Cracks, about_heel: bool, drawn: SpreadUplift) -> list[Real]:
        """Returns the moment with the greatest C_m that water can give with C; none if no C_m exceeds its C."""
        diagram = self.diagram
        may_exceed = np.greater(diagram.moment_factor, diagram.force_factor)
        if not np.any(may_exceed):
            return []
        lift, _, tipping = diagram.resultant(cracks, about_heel, at_most=True)
        about_toe = lift * diagram.base.length - tipping if about_heel else tipping
        return [np.where(may_exceed, about_toe, drawn.moment)]
