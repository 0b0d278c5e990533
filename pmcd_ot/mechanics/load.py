"""A load: a force as a function of the variables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pmcd_ot.arrays import Values
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.spreads import Spread


@dataclass(frozen=True)
class Load:
    """A named force on a sliding plane, as a function of the variables.

    Attributes:
        name: The name in the tables of forces.
        force: Takes the values by name, as floats or arrays, and returns the force.
        source: The clause. It is that of the load model if left empty.
        extension: Whether the model code lacks the load. That is always so for a plug-in's.
        passive: Whether it needs movement to act. It then resists sliding and overturning, but closes no crack.
        seismic: Whether it lasts too briefly to change the uplift.
        spread: For the built-in loads: how the force is distributed over an elastic section. Without it the
            force acts at its point, if it comes from `SlidingPlane.force`, and else on its line of action.
    """

    name: str
    force: Callable[[Values], Force]
    source: str = ""
    extension: bool = False
    passive: bool = False
    seismic: bool = False
    spread: Callable[[Values], Sequence[Spread]] | None = None
