"""One monolith in one situation, while its variables and loads are being declared."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.flood import Flood
from pmcd_ot.assessment.situations import Situation
from pmcd_ot.case.case import Case
from pmcd_ot.case.common import Quantity
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.variables import Given, make_variable
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.errors import InputError
from pmcd_ot.mechanics.forces import Force, force_at
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.model import Variable

Derived = Mapping[str, Callable[[Values], Real] | None]


class Completed(Mapping[str, Real]):
    """Variables together with what follows from them, such as `head_level`. None hides a name."""

    def __init__(self, values: Values, derived: Derived) -> None:
        self._values, self._derived = values, derived
        self._known: dict[str, Real] = {}

    def __getitem__(self, name: str) -> Real:
        if name not in self._derived:
            return self._values[name]
        if name not in self._known:
            derive = self._derived[name]
            if derive is None:
                raise KeyError(name)
            self._known[name] = derive(self)
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return (name for name in {**self._values, **self._derived} if self._derived.get(name, True))

    def __len__(self) -> int:
        return sum(1 for _ in self)


@dataclass(frozen=True)
class Place:
    """Where a load is asked for: the part of a monolith above its base, or above a lift joint."""

    monolith: str
    situation: str
    plane: str
    geometry: Geometry
    width: float

    @property
    def heel(self) -> tuple[float, float]:
        return self.geometry.base.heel

    @property
    def toe(self) -> tuple[float, float]:
        return self.geometry.base.toe

    def force(self, x: Real, z: Real, horizontal: Real = 0.0, vertical: Real = 0.0) -> Force:
        """A force [kN] at (x, z): `horizontal` is positive downstream, `vertical` downward."""
        return force_at(self.geometry.base, x, z, horizontal, vertical)

    def carries(self, z: float) -> bool:
        """Whether something at this level bears on the plane."""
        return self.plane == "base" or z > self.heel[1]


class Site:
    def __init__(
        self,
        case: Case,
        index: int,
        geometry: Geometry,
        situation: Situation,
        flood: Flood | None,
        made: dict[Any, Variable],
    ) -> None:
        assert isinstance(case.spec, DamCaseSpec)
        self.case, self.dam, self.catalogue = case, case.spec, case.catalogue
        self.spec, self.geometry, self.situation, self.flood = (case.spec.monoliths[index], geometry, situation, flood)
        self.name = self.spec.name or f"M{index + 1}"
        self.path: KeyPath = ["monoliths", index]
        self.concrete = self.spec.concrete or self.dam.concrete
        self.variables: dict[str, Variable] = {}
        self.derived: dict[str, Callable[[Values], Real] | None] = {}
        # Loads: the same variable for every monolith that gives it the same distribution.
        self.shared: set[str] = set()
        self._made = made

    def declare(
        self, name: str, prior: Prior, inline: Quantity | None = None, at: KeyPath = (), shared: bool = False
    ) -> str:
        """Add a variable: the prior, then `inline`, then the overrides of case, monolith and situation."""
        if name in self.variables:
            return name
        scopes = [
            (self.dam.variables, []),
            (self.spec.variables, self.path),
            (self.situation.spec.variables, self.situation.path),
        ]
        givens = [Given(inline, at)] if inline else []
        givens += [Given(scope[name], [*path, "variables", name]) for scope, path in scopes if name in scope]
        key = (name, repr(prior), *(id(given.quantity) for given in givens))
        if key not in self._made:
            self._made[key] = make_variable(self.case, name, prior, givens, at or self.path)
        self.add(self._made[key], shared)
        return name

    def add(self, variable: Variable, shared: bool) -> None:
        self.variables[variable.name] = variable
        if shared:
            self.shared.add(variable.name)

    def fix(self, name: str, value: float) -> None:
        """A number that the mechanics read, but that is no variable of the case."""
        self.derived[name] = lambda values: value

    def at(self, *keys: str | int) -> KeyPath:
        return [*self.path, *keys]

    def looked_up(self, path: KeyPath, find: Callable[..., Any], *arguments: Any) -> Any:
        """What a catalogue function gives, with its complaint placed in the case file."""
        try:
            return find(self.catalogue, *arguments)
        except InputError:
            raise
        except ValueError as error:
            raise self.case.error(path, str(error)) from None


def numbered(stem: str, index: int, name: str | None) -> str:
    """`anchor`, `anchor_2` and so on, for an item without a name."""
    return name or (f"{stem}_{index + 1}" if index else stem)
