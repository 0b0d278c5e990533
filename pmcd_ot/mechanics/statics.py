"""A monolith as a list of loads on a base, and its equilibrium for given values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.mechanics.crack import crack_length
from pmcd_ot.mechanics.forces import Force, Load
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.uplift import Diagram, Relief, Seepage


class Recording(Mapping[str, Real]):
    """Values that note which of them are read."""

    def __init__(self, values: Values) -> None:
        self.source = values
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Real:
        self.read.add(name)
        return self.source[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.source)

    def __len__(self) -> int:
        return len(self.source)


@dataclass(frozen=True, eq=False)
class Monolith:
    """`crack` is a fixed length [m], or None to find it for every sample."""

    geometry: Geometry
    loads: tuple[Load, ...]
    paths: tuple[Seepage, ...]
    reliefs: tuple[Relief, ...] = ()
    crack: float | None = None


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


T = TypeVar("T")


class _once(Generic[T]):
    """`functools.cached_property` without its lock, which in Python 3.11 is a tenth of the cost of g."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, instance: Any, owner: type) -> T:
        value = instance.__dict__[self.name] = self.compute(instance)
        return value


class Statics:
    """The sums that limit states read. Each is worked out when it is first asked for.

    `normal` (N′), `shear` and `moment` (about the toe) include uplift, and leave passive loads out.
    """

    def __init__(self, monolith: Monolith, values: Values) -> None:
        self.monolith, self.values = monolith, values
        self.base, self.footprint = monolith.geometry.base, monolith.geometry.footprint
        self.terms: dict[str, Real] = {}

    def noted(self, label: str, value: Real) -> Real:
        """Keep an intermediate value of a limit state, for the report to print."""
        self.terms[label] = value
        return value

    @_once
    def forces(self) -> list[Force]:
        return [load.force(self.values) for load in self.monolith.loads if not load.passive]

    @_once
    def applied(self) -> Force:
        """All loads but uplift and the passive ones."""
        return total(self.forces)

    @_once
    def passive(self) -> Force:
        return total(load.force(self.values) for load in self.monolith.loads if load.passive)

    @_once
    def diagram(self) -> Diagram:
        return Diagram(self.base, self.monolith.paths, self.monolith.reliefs, self.values)

    @_once
    def crack_length(self) -> Real:
        if self.monolith.crack is not None:
            return self.monolith.crack
        normal, moment = self.uncracked
        opened = ~np.logical_and(moment >= normal * self.footprint.intact_kern, normal > 0)
        if not opened.any():
            return 0.0
        applied = self.applied.normal(self.base), self.applied.moment
        return crack_length(*applied, self.footprint, self.diagram, opened.ravel()).reshape(opened.shape)

    @_once
    def uplift(self) -> tuple[Real, Real]:
        """Force and overturning moment of the uplift."""
        crack = self.crack_length
        return self._first_uplift if isinstance(crack, float) else self.diagram.resultant(crack)

    @_once
    def _first_uplift(self) -> tuple[Real, Real]:
        return self.diagram.resultant(self.monolith.crack or 0.0)

    @_once
    def normal(self) -> Real:
        return self.applied.normal(self.base) - self.uplift[0]

    @property
    def shear(self) -> Real:
        return self.applied.shear(self.base)

    @property
    def moment(self) -> Real:
        return self.applied.moment - self.uplift[1]

    @property
    def compressed_area(self) -> Real:
        return self.footprint.moment(0, self.footprint.length - self.crack_length)

    @_once
    def uncracked(self) -> tuple[Real, Real]:
        """N′ and the moment that Navier's formula takes: before any crack opens, unless one is given."""
        lift, tipping = self._first_uplift
        return self.applied.normal(self.base) - lift, self.applied.moment - tipping

    @property
    def heel_stress(self) -> Real:
        return self.footprint.stress(*self.uncracked, self.footprint.length)

    @property
    def toe_stress(self) -> Real:
        return self.footprint.stress(*self.uncracked, 0.0)
