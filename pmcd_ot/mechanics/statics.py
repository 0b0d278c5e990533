"""A monolith as a list of loads on a base, and its equilibrium for given values."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Real, Values, once, plus, some
from pmcd_ot.errors import InputError
from pmcd_ot.mechanics.contact.crack import crack_length
from pmcd_ot.mechanics.contact.old_crack import grown_crack
from pmcd_ot.mechanics.contact.seepage import Seepage
from pmcd_ot.mechanics.contact.uplift import CrackPressure, Cracks, Diagram, Uplift
from pmcd_ot.mechanics.forces import Force, total
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.stress_field import Field


@dataclass(frozen=True, eq=False)
class Monolith:
    """Loads on a geometry, and the conventions by which it cracks.

    `cracks` are fixed lengths, or None to find them for every sample. During an earthquake,
    `crack_pressure` is what a new crack holds, and `cracks_before` are fixed lengths of the old ones.
    `pushed_upstream` and `tips_upstream` say which way the loads act at their mean values.
    """

    geometry: Geometry
    loads: tuple[Load, ...]
    seepage: Seepage
    cracks: Cracks | None = None
    crack_pressure: CrackPressure | None = None
    cracks_before: Cracks | None = None
    pushed_upstream: bool = False
    tips_upstream: bool = False
    # After an earthquake, the same monolith during it.
    shaken: Monolith | None = None
    # The length [m] from the heel that is open under any loads. A crack that is not fixed grows from there.
    least_crack: float = 0.0

    @property
    def is_calm(self) -> bool:
        """Whether no earthquake acts on it or has left a crack."""
        return not (self.crack_pressure or self.shaken or any(load.seismic for load in self.loads))


class Statics:
    """The sums that limit states read. Each is worked out when it is first asked for.

    `normal` (N′), `shear` and `moment` (about the toe) include uplift, and leave passive loads out.
    """

    is_elastic = False

    def __init__(self, monolith: Monolith, values: Values) -> None:
        self.monolith = monolith
        self.values = values
        self.base = monolith.geometry.base
        self.footprint = monolith.geometry.footprint
        self.terms: dict[str, Real] = {}

    def continued(self, values: Values) -> Statics:
        """Return statics with all that is worked out so far, for the same samples with more or fewer variables."""
        statics = Statics(self.monolith, values)
        for name, found in vars(self).items():
            vars(statics).setdefault(name, found)
        return statics

    def noted(self, label: str, value: Real) -> Real:
        """Keep an intermediate value of a limit state, for the report to print."""
        self.terms[label] = value
        return value

    @once
    def forces(self) -> list[Force]:
        return [load.force(self.values) for load in self.monolith.loads if not load.passive]

    @once
    def applied(self) -> Force:
        """All loads but uplift and the passive ones."""
        return total(self.forces)

    @once
    def passive(self) -> Force:
        return total(load.force(self.values) for load in self.monolith.loads if load.passive)

    def _crack(self, force: Force, diagram: Diagram, from_toe: bool) -> Real:
        return crack_length(force.normal(self.base), force.moment, self.footprint, diagram, from_toe)

    def _calm_heel_crack(self, force: Force) -> Real:
        if least := self.monolith.least_crack:
            return grown_crack(force.normal(self.base), force.moment, self.footprint, self._calm, least)
        return self._crack(force, self._calm, from_toe=False)

    def _toe_crack(self, force: Force, diagram: Diagram, heel: Real) -> Real:
        """The toe opens only where the loads do not open the heel."""
        least = self.monolith.least_crack
        if not some(heel <= least):
            return 0.0
        toe = np.minimum(self._crack(force, diagram, from_toe=True), self.base.length - least)
        return np.where(heel <= least, toe, 0.0)

    @once
    def _calm(self) -> Diagram:
        return Diagram(self.monolith.seepage, self.values)

    @once
    def cracks_before(self) -> Cracks:
        """The cracks that the loads other than an earthquake's open."""
        if self.monolith.cracks_before is not None:
            return self.monolith.cracks_before
        if self.monolith.is_calm and self.monolith.cracks is None:
            return self.cracks
        loads = (load for load in self.monolith.loads if not load.passive)
        lasting = total(force for load, force in zip(loads, self.forces, strict=True) if not load.seismic)
        heel = self._calm_heel_crack(lasting)
        return Cracks(heel, self._toe_crack(lasting, self._calm, heel))

    @once
    def diagram(self) -> Diagram:
        pressure = self.monolith.crack_pressure
        return self._calm if pressure is None else self._calm.shaken(self.cracks_before, pressure)

    @once
    def _heel_crack(self) -> Real:
        if shaken := self.monolith.shaken:
            left = Statics(shaken, self.values).cracks.heel
            force = self.applied
            return grown_crack(force.normal(self.base), force.moment, self.footprint, self.diagram, left)
        if self.monolith.crack_pressure is None:
            return self._calm_heel_crack(self.applied)
        return self._shaken_heel_crack()

    def _shaken_heel_crack(self) -> Real:
        """The heel crack [m] that the shaking opens. It may be shorter than an old one that does not grow."""
        force = self.applied
        opened = self._crack(force, self.diagram, from_toe=False)
        if self.monolith.crack_pressure != "full":
            return opened
        # The old crack's tip can be in tension though a shorter one would hold, for instance if it has passed drains.
        old = self.cracks_before.heel
        is_shorter = opened < old
        if not some(is_shorter):
            return opened
        start = np.where(is_shorter, old, self.base.length)
        grown = grown_crack(force.normal(self.base), force.moment, self.footprint, self.diagram, start)
        return np.where(grown > start, grown, opened)[()]

    @once
    def cracks(self) -> Cracks:
        if self.monolith.cracks is not None:
            return self.monolith.cracks
        heel = self._heel_crack
        toe = self._toe_crack(self.applied, self.diagram, heel)
        if self.monolith.crack_pressure is None:
            return Cracks(heel, toe)
        heel = np.maximum(heel, self.cracks_before.heel)
        return Cracks(heel, np.minimum(np.maximum(toe, self.cracks_before.toe), self.base.length - heel))

    @property
    def crack_length(self) -> Real:
        """The length [m] of the base that is open, at the heel or at the toe."""
        return self.cracks.heel + self.cracks.toe

    @once
    def _wet_cracks(self) -> Cracks:
        """The cracks as far as the uplift depends on them, which spares the search for the others."""
        monolith = self.monolith
        if monolith.crack_pressure == "unchanged":
            return Cracks()
        if monolith.cracks is None and monolith.crack_pressure is None and not self.diagram.reversed:
            return Cracks(self._heel_crack)
        return self.cracks

    @once
    def uplift(self) -> Uplift:
        return self.diagram.resultant(self._wet_cracks)

    @once
    def uplift_about_heel(self) -> Uplift:
        """The uplift with C_m on its moment about the heel, for tipping upstream."""
        return self.diagram.resultant(self._wet_cracks, about_heel=True)

    @once
    def normal(self) -> Real:
        return self.applied.normal(self.base) - self.uplift.lift

    @property
    def shear(self) -> Real:
        return plus(self.applied.shear(self.base), self.uplift.shear)

    @property
    def moment(self) -> Real:
        return self.applied.moment - self.uplift.tipping

    @property
    def compressed_area(self) -> Real:
        heel, toe = self.cracks
        return self.footprint.moment(0, self.base.length - heel) - self.footprint.moment(0, toe)

    def uncracked(self, about_heel: bool = False) -> tuple[Real, Real]:
        """N′ and the moment that Navier's formula takes: before any crack opens, unless one is fixed."""
        fixed = self.monolith.cracks
        normal = self.applied.normal(self.base)
        diagram = self._calm if fixed is None else self.diagram
        lift, _, tipping = diagram.resultant(fixed or Cracks(), about_heel)
        moment = normal * self.base.length - self.applied.moment if about_heel else self.applied.moment
        return normal - lift, moment - tipping

    def edge_stress(self, at_toe: bool, about_heel: bool = False) -> Real:
        """The stress [kPa] at one end of the uncracked base, with C_m on the moment about the toe or the heel."""
        normal, moment = self.uncracked(about_heel)
        if about_heel:
            return self.footprint.mirrored.stress(normal, moment, self.base.length if at_toe else 0.0)
        return self.footprint.stress(normal, moment, 0.0 if at_toe else self.base.length)

    @property
    def heel_stress(self) -> Real:
        return self.edge_stress(at_toe=False)

    @property
    def toe_stress(self) -> Real:
        return self.edge_stress(at_toe=True)

    @property
    def crest_displacement(self) -> Real:
        raise InputError("crest_displacement needs a monolith with finite_elements")

    @property
    def edge_pressure(self) -> Real:
        raise InputError("edge_pressure needs a monolith with finite_elements")

    def field(self) -> Field | None:
        """The stresses and displacements of one sample, which only an elastic section has."""
        return None
