"""The statics of a monolith that is an elastic section on springs, for the same failure modes as a rigid one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array, Mask, Real, Values
from pmcd_ot.mechanics.contact.uplift import Cracks, Diagram
from pmcd_ot.mechanics.elastic.field import CRACKED_THROUGH_BELOW, solve_field
from pmcd_ot.mechanics.elastic.response import ElasticResponse
from pmcd_ot.mechanics.elastic.section import ElasticSection
from pmcd_ot.mechanics.elastic.water import Water
from pmcd_ot.mechanics.equilibrium import KILOPASCAL
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.spreads import Spread, spreads_of
from pmcd_ot.mechanics.statics import Monolith, Statics
from pmcd_ot.mechanics.stress_field import Field

# A normal distribution reaches below zero. These floors, in kPa and kN/m³, keep g finite there.
LEAST_MODULUS = 1.0
LEAST_STIFFNESS = 1e-3


def _arrays(value: Any) -> Iterator[Array]:
    """All the arrays within nested tuples and lists."""
    if isinstance(value, tuple | list):
        for part in value:
            yield from _arrays(part)
    elif isinstance(value, np.ndarray):
        yield value


class ElasticStatics(Statics):
    """Forces and moments are those of the rigid body with the same cracks. The cracks and the pressures differ.

    `values` must have `elastic_modulus` [MPa] and `foundation_stiffness` [kN/m³].
    """

    is_elastic = True

    def __init__(self, monolith: Monolith, values: Values, section: ElasticSection) -> None:
        super().__init__(monolith, values)
        self.section = section
        self._responses: dict[tuple[bool, Diagram], tuple[ElasticResponse, tuple[int, ...]]] = {}

    def _response(self, force: Force, diagram: Diagram) -> tuple[ElasticResponse, tuple[int, ...]]:
        """The response to all loads or to the lasting ones, whichever `force` sums; and the shape of its results."""
        with_seismic = force is self.applied
        key = with_seismic, diagram
        if key not in self._responses:
            spreads: list[Spread] = []
            for load, own in zip((load for load in self.monolith.loads if not load.passive), self.forces, strict=True):
                if with_seismic or not load.seismic:
                    spreads += load.spread(self.values) if load.spread else spreads_of(own)
            modulus = np.maximum(KILOPASCAL * self.values["elastic_modulus"], LEAST_MODULUS)
            stiffness = np.maximum(self.values["foundation_stiffness"], LEAST_STIFFNESS)
            water = diagram.head, diagram.tail, diagram.shares, diagram.force_factor, diagram.moment_factor
            arrays = _arrays([force, spreads, modulus, stiffness, water, diagram.before])
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
            response = ElasticResponse(
                self.section, force, spreads, Water(diagram), modulus, stiffness, int(np.prod(shape))
            )
            self._responses[key] = response, shape
        return self._responses[key]

    def _crack(self, force: Force, diagram: Diagram, from_toe: bool) -> Real:
        response, shape = self._response(force, diagram)
        cracks = response.crack_length(from_toe)
        return cracks.reshape(shape) if cracks.any() else 0.0

    def edge_stress(self, at_toe: bool, about_heel: bool = False) -> Real:
        fixed = self.monolith.cracks
        response, shape = self._response(self.applied, self._calm if fixed is None else self.diagram)
        return response.closed_pressure(at_toe, fixed or Cracks(), about_heel).reshape(shape)

    def _open(self) -> tuple[ElasticResponse, tuple[int, ...], Real, Mask]:
        """The response, its shape, and the crack that is open under all the loads, with its side."""
        cracks = self.monolith.cracks
        if cracks is None and self.monolith.crack_pressure is not None:
            # The shaking may close an older crack, whose springs then act again.
            heel = self._heel_crack
            cracks = Cracks(heel, self._toe_crack(self.applied, self.diagram, heel))
        heel, toe = self.cracks if cracks is None else cracks
        response, shape = self._response(self.applied, self.diagram)
        return response, shape, np.maximum(heel, toe), np.greater(toe, heel)

    @property
    def crest_displacement(self) -> Array:
        """How far [m] the crest's upstream corner moves downstream. It is large but finite once cracked through."""
        response, shape, crack, from_toe = self._open()
        return response.crest_displacement(crack, from_toe).reshape(shape)

    @property
    def edge_pressure(self) -> Array:
        """The contact pressure [kPa] at the toe with the crack open, or at the heel if the crack starts at the toe."""
        response, shape, crack, from_toe = self._open()
        return response.edge_pressure(crack, from_toe).reshape(shape)

    def field(self) -> Field | None:
        """Returns the stresses and displacements of a single sample, or None if it has no equilibrium."""
        response, _, crack, from_toe = self._open()
        if not self.section.linear and crack > self.base.length * (1 - CRACKED_THROUGH_BELOW):
            return None
        return solve_field(response, float(crack), bool(from_toe))
