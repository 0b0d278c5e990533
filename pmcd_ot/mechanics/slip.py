"""The plane on which a monolith slides, and the forces across and along it.

On a plane underside that is the base. On a stepped or broken one it is the less favourable of two: the plane with
the slope that the underside is credited with, and the plane that needs as much friction as its facets do.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Mask, Real
from pmcd_ot.mechanics.facets import Contact
from pmcd_ot.mechanics.forces import NO_FORCE, Force
from pmcd_ot.mechanics.section import Point
from pmcd_ot.mechanics.statics import Statics


class Slip(NamedTuple):
    """How a monolith slides on a stepped or broken underside.

    Attributes:
        slope: The slope [rad] of the plane, positive where it rises downstream.
        sense: 1 where the monolith slides downstream, and -1 where it slides upstream.
        loads: All loads with the uplift, and with the passive ones if they count.
        carried: What the rock carries. It has no more of the passive loads than stops the monolith.
        on_facets: Whether the facets govern, and not the credited slope.
    """

    slope: Real
    sense: Real
    loads: Force
    carried: Force
    on_facets: Mask

    @property
    def normal(self) -> Real:
        return self.loads.vertical * np.cos(self.slope) + self.loads.horizontal * np.sin(self.slope)

    @property
    def shear(self) -> Real:
        """The force [kN] in the direction of sliding."""
        return self.sense * _along(self.loads, self.slope)


def _along(force: Force, slope: Real) -> Real:
    return force.horizontal * np.cos(slope) - force.vertical * np.sin(slope)


def _resultant(statics: Statics) -> Force:
    """Return the sum of the uplift and all loads that are not passive."""
    base = statics.base
    normal = statics.normal
    shear = statics.shear
    return Force(normal * base.sin + shear * base.cos, normal * base.cos - shear * base.sin, statics.moment)


def least_favourable(statics: Statics, bonded: bool = False, with_passive: bool = True) -> Slip:
    """Find how a monolith with a stepped or broken underside slides.

    Args:
        statics: The monolith under its loads.
        bonded: Whether to find the plane of an intact bond. That breaks before anything moves, so it has no help
            from passive loads, and the load has not yet gathered on a wide tread.
        with_passive: Whether the passive loads count.
    """
    geometry = statics.monolith.geometry
    downstream, upstream = geometry.mean_slopes if bonded else geometry.credited_slopes
    active = _resultant(statics)
    passive = statics.passive if with_passive and not bonded else NO_FORCE

    tilt = np.arctan2(active.horizontal, active.vertical)
    goes_downstream = tilt - downstream >= upstream - tilt
    sense = np.where(goes_downstream, 1.0, -1.0)
    credited = np.where(goes_downstream, downstream, upstream)

    # Passive loads can stop the monolith, but cannot push it back.
    push = np.maximum(sense * _along(active, credited), 0.0)
    hold = -sense * _along(passive, credited)
    needed = np.where(hold > push, push / np.maximum(hold, 1e-12), 1.0)
    carried = active.plus(passive.times(needed))

    tilt = np.arctan2(carried.horizontal, carried.vertical)
    on_credited = np.maximum(sense * (tilt - credited), 0.0)
    samples = np.broadcast_arrays(carried.horizontal, carried.vertical, carried.moment, on_credited)
    friction = geometry.facets.least_friction(*(np.ravel(part) for part in samples)).reshape(samples[0].shape)
    return Slip(tilt - sense * friction, sense, active.plus(passive), carried, friction > on_credited + 1e-9)


class Mechanism(NamedTuple):
    """How one sample slides, for the reader.

    Attributes:
        slope: The slope of the plane in degrees, positive where it rises downstream.
        line: The ends of the plane, which is drawn through the point where the resultant meets the base.
        contacts: The two contacts that carry the monolith, or none if the credited slope governs.
    """

    slope: float
    line: tuple[Point, Point]
    contacts: list[Contact]


def mechanism(statics: Statics) -> Mechanism | None:
    """Return how a single sample slides, or None if its underside is plane."""
    geometry = statics.monolith.geometry
    if geometry.is_plane:
        return None
    slip = least_favourable(statics)
    slope = float(slip.slope)
    horizontal, vertical, moment = (float(part) for part in slip.carried[:3])
    contacts = []
    if slip.on_facets:
        friction = abs(math.atan2(horizontal, vertical) - slope)
        contacts = geometry.facets.bearing(horizontal, vertical, moment, friction)

    base = geometry.base
    normal = float(slip.carried.normal(base))
    from_toe = min(max(moment / normal, 0.0), base.length) if normal > 0 else base.length / 2
    x = base.x(base.length - from_toe)
    z = base.z(base.length - from_toe)
    start, end = (
        (x + reach * math.cos(slope), z + reach * math.sin(slope)) for reach in (from_toe - base.length, from_toe)
    )
    # Rounding keeps a level plane from being written as -0.0°.
    return Mechanism(round(math.degrees(slope), 9) + 0.0, (start, end), contacts)
