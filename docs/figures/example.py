"""The example dams of the figures, and what pmcd-ot computes for them at the mean values."""

from typing import Any

import numpy as np

import pmcd_ot
from pmcd_ot.arrays import Array
from pmcd_ot.mechanics.section import Base
from pmcd_ot.results.records import LoadRecord

UPRIGHT = [[0, 0], [16, 0], [4, 16], [4, 20], [0, 20]]
BATTERED = [[0, 0], [19, 0], [7, 16], [7, 20], [3, 20], [3, 12]]
SLOPING = [[0, 0], [18, 3], [4, 16], [4, 20], [0, 20]]


def dam_case(monolith: dict[str, Any], level: float = 18, tailwater: float | None = None, **keys: Any) -> pmcd_ot.Case:
    """Return a case of one monolith in one situation."""
    water = {"retention_level": level} | ({} if tailwater is None else {"tailwater_level": tailwater})
    monoliths = [{"section": UPRIGHT, "contact": "blasted"} | monolith]
    usual = {"format": 1, "consequence_class": "C", "situations": [1], "limit_states": ["sliding"]}
    return pmcd_ot.load_case(usual | {"water": water, "monoliths": monoliths} | keys)


class Example:
    """One monolith with its drawing, its statics and the terms of its first failure mode."""

    def __init__(
        self, monolith: dict[str, Any], level: float = 18, tailwater: float | None = None, **keys: Any
    ) -> None:
        # The Taylor series is the cheapest method that gives the drawing and the terms of g.
        self.assessment = pmcd_ot.assess(dam_case(monolith, level, tailwater, **keys), method="taylor")
        self.drawing, self.forces = self.assessment.drawings[0], self.assessment.forces[0]
        self.base, self.level, self.tailwater = Base(*self.drawing.base), level, tailwater or 0.0
        self.terms = {name: value or 0.0 for name, value in self.assessment.results[0].terms_at_mean.items()}
        self.means = {variable.name: variable.mean or 0.0 for variable in self.assessment.variables}
        self.normal, self.shear = self.forces.vertical or 0.0, self.forces.horizontal or 0.0
        self.resultant = self.base.length - (self.forces.resultant_from_toe or 0.0)

    def on_base(self, distance: float, above: float = 0.0) -> Array:
        """Return the point at a distance from the heel, and at a height above the plane of the base."""
        base = self.base
        return np.array([base.x(distance) - above * base.sin, base.z(distance) + above * base.cos])

    def shape(self, kind: str) -> Array:
        return np.array(next(shape.points for shape in self.drawing.shapes if shape.kind == kind))

    def load(self, name: str) -> LoadRecord:
        return next(load for load in self.forces.loads if load.name == name)

    def level_of(self, name: str, x: float = 0.0) -> float:
        """Return the level at which a load's line of action crosses the vertical through `x`."""
        load, (toe_x, toe_z) = self.load(name), self.base.toe
        return toe_z + ((load.vertical or 0.0) * (toe_x - x) - (load.moment or 0.0)) / (load.horizontal or np.nan)

    def x_of(self, name: str) -> float:
        """Return the x of a vertical load's line of action."""
        load = self.load(name)
        return self.base.toe[0] - (load.moment or 0.0) / (load.vertical or np.nan)
