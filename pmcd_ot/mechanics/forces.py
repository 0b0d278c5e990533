"""Forces, and the loads that give them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pmcd_ot.arrays import Real, Values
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
        return Force(self[0] + other[0], self[1] + other[1], self[2] + other[2], self[3] + other[3])

    def times(self, factor: Real) -> Force:
        return Force(self[0] * factor, self[1] * factor, self[2] * factor)

    def normal(self, base: Base) -> Real:
        return self.vertical * base.cos + self.horizontal * base.sin if base.sin else self.vertical

    def shear(self, base: Base) -> Real:
        return self.horizontal * base.cos - self.vertical * base.sin if base.sin else self.horizontal


def total(forces: Iterable[Force]) -> Force:
    horizontal = vertical = moment = torque = 0.0
    for force in forces:
        # Most parts are the plain number zero, and adding that to an array would copy it.
        if type(force[0]) is not float or force[0]:
            horizontal = horizontal + force[0]
        if type(force[1]) is not float or force[1]:
            vertical = vertical + force[1]
        moment, torque = moment + force[2], torque + force[3]
    return Force(horizontal, vertical, moment, torque)


def force_at(base: Base, x: Real, z: Real, horizontal: Real = 0.0, vertical: Real = 0.0) -> Force:
    """A force [kN] that acts at the point (x, z)."""
    if type(horizontal) is float and not horizontal:
        return Force(0.0, vertical, vertical * (base.toe[0] - x))
    return Force(horizontal, vertical, vertical * (base.toe[0] - x) - horizontal * (z - base.toe[1]))


@dataclass(frozen=True)
class Load:
    """A named force as a function of the variables.

    A passive load needs movement to act: it resists sliding and overturning, but keeps no crack
    closed. A seismic load lasts too briefly to change the uplift. An extension is a load that the
    model code does not have.
    """

    name: str
    force: Callable[[Values], Force]
    source: str = ""
    extension: bool = False
    passive: bool = False
    seismic: bool = False
