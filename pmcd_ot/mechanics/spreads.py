"""How a load is distributed over the section, which a rigid body does not need to know.

What the spreads of a load leave of its resultant acts on all the concrete, as weight and inertia do.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from pmcd_ot.arrays import Real, Values
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, LocatedForce


class PointForce(NamedTuple):
    """A horizontal (downstream) and a vertical (downward) force [kN] at the point (x, z)."""

    x: Real
    z: Real
    horizontal: Real = 0.0
    vertical: Real = 0.0


class FacePressure(NamedTuple):
    """A pressure on a face that grows as the depth below `level` to the given `power`.

    `horizontal` and `vertical` are the pressures [kPa] at a depth of 1 m on the face's upright and
    level projections. `soil` does not press upward on an overhang.
    """

    face: Face
    level: Real
    horizontal: Real
    vertical: Real
    power: float = 1
    soil: bool = False


class LineOfAction(NamedTuple):
    """A force of unknown point. It acts where its line of action comes nearest to the concrete's centroid."""

    force: Force


Spread: TypeAlias = PointForce | FacePressure | LineOfAction


def in_the_concrete(values: Values) -> list[Spread]:
    """The spread of a load that acts on all the concrete."""
    return []


def spreads_of(force: Force) -> list[Spread]:
    """Returns the spread of a load that tells only its force: at its point, if it has one."""
    if isinstance(force, LocatedForce) and force.point:
        return [PointForce(*force.point, force.horizontal, force.vertical)]
    return [LineOfAction(force)]
