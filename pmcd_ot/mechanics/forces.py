"""Forces, with their moments about the toe."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from pmcd_ot.arrays import Real, plus
from pmcd_ot.mechanics.section import Base


class Force(NamedTuple):
    """Horizontal (downstream) and vertical (downward) force [kN], with its moment about the toe [kNm].

    A positive moment holds the monolith back. `torque` turns it about the vertical.
    """

    horizontal: Real = 0.0
    vertical: Real = 0.0
    moment: Real = 0.0
    torque: Real = 0.0

    def plus(self, other: Force) -> Force:
        return Force(
            self.horizontal + other.horizontal,
            self.vertical + other.vertical,
            self.moment + other.moment,
            self.torque + other.torque,
        )

    def times(self, factor: Real) -> Force:
        # A part that is the plain number zero stays one, so that sums can skip it.
        horizontal, vertical, moment = (
            part if type(part) is float and not part else part * factor for part in self[:3]
        )
        return Force(horizontal, vertical, moment)

    def normal(self, base: Base) -> Real:
        return self.vertical * base.cos + self.horizontal * base.sin if base.sin else self.vertical

    def shear(self, base: Base) -> Real:
        return self.horizontal * base.cos - self.vertical * base.sin if base.sin else self.horizontal


NO_FORCE = Force()


class LocatedForce(Force):
    """A force that knows the point (x, z) at which it acts. A sum or a multiple of it does not."""

    point: tuple[Real, Real] | None = None


def total(forces: Iterable[Force]) -> Force:
    horizontal, vertical, moment, torque = NO_FORCE
    for force in forces:
        horizontal = plus(horizontal, force.horizontal)
        vertical = plus(vertical, force.vertical)
        moment = plus(moment, force.moment)
        torque = torque + force.torque
    return Force(horizontal, vertical, moment, torque)


def force_at(base: Base, x: Real, z: Real, horizontal: Real = 0.0, vertical: Real = 0.0) -> Force:
    """A force [kN] that acts at the point (x, z)."""
    if type(horizontal) is float and not horizontal:
        force = LocatedForce(0.0, vertical, vertical * (base.toe[0] - x))
    else:
        force = LocatedForce(horizontal, vertical, plus(vertical * (base.toe[0] - x), horizontal * (base.toe[1] - z)))
    force.point = x, z
    return force


def force_along(base: Base, x: float, z: float, inclination: float, pull: Real) -> Force:
    """The `pull` [kN] of a tendon through (x, z) that leans `inclination` degrees, positive where it pulls upstream."""
    angle = math.radians(inclination)
    return force_at(base, x, z, -pull * math.sin(angle), pull * math.cos(angle))
