"""One monolith in one design situation, as a load or a failure mode sees it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, TypeVar

from pmcd_ot.arrays import Real, Values, once
from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.priors import Prior, rock_unit_weight
from pmcd_ot.catalogue.quantity import TRAITS, Quantity
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.catalogue.variables import Declaration, resolve, statements_of
from pmcd_ot.content import Opaque
from pmcd_ot.dam.keys import DamSpec, SituationSpec, normal_tailwater
from pmcd_ot.errors import InputError
from pmcd_ot.hazards.bands import Band
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.mechanics.contact.seepage import Relief, Seepage, seepage_under
from pmcd_ot.mechanics.forces import Force, force_at
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import Point
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.schema import (
    Spec,
)
from pmcd_ot.reliability.model import Variable

Derived = Mapping[str, Callable[[Values], Real] | None]
BASE = "base"
ACCELERATION = "horizontal_acceleration"
# What a user's function gets as `has_earthquake`. A name with a space is the package's own, so no variable has it.
SHAKING = "situation has_earthquake"
K = TypeVar("K", bound=Spec)
T = TypeVar("T")


@dataclass(frozen=True)
class Situation:
    """A design situation, in the words of the catalogue entry `situations`."""

    name: str
    title: str
    spec: SituationSpec
    path: KeyPath
    water: str
    ice: str
    drains: bool
    tailwater: str
    closed: float
    earthquake: bool
    load_class: str
    occurrence: float | None
    band: Band | None = None
    # Situations of one family exclude each other and are added up (Table PI-7-1, note 1).
    family: str | None = None
    # The row of the table, and the probability that it would have had if the case had not given one.
    row: str | None = None
    usual_occurrence: float | None = None
    crest_level: float | None = None


@dataclass(frozen=True)
class SlidingPlane:
    """The base or a lift joint, with the part of the monolith that stands on it.

    Attributes:
        monolith: The monolith's name.
        situation: The design situation's name.
        plane: `base`, or `lift_joint_1` and so on.
        width: The length of dam [m] whose water the monolith carries.
    """

    monolith: str
    situation: str
    plane: str
    geometry: Geometry
    width: float

    @property
    def heel(self) -> Point:
        """The upstream end of the plane, as x and z [m]."""
        return self.geometry.base.heel

    @property
    def toe(self) -> Point:
        """The downstream end of the plane, as x and z [m]."""
        return self.geometry.base.toe

    def force(self, x: Real, z: Real, horizontal: Real = 0.0, vertical: Real = 0.0) -> Force:
        """Return a force with its moment about the toe.

        Args:
            x: Where it acts, along the flow [m].
            z: The level at which it acts [m].
            horizontal: Its downstream part [kN].
            vertical: Its downward part [kN].
        """
        return force_at(self.geometry.base, x, z, horizontal, vertical)

    def carries(self, z: float) -> bool:
        """Return whether something at the level `z` [m] bears on the plane."""
        return self.plane == BASE or z > self.heel[1]


@cache  # variables are shared by the identity of what the case gives
def _constant(value: float) -> Quantity:
    return Quantity(value=value)


class _Claim(NamedTuple):
    """A part's declaration of a name: the plug-in if it is one, the prior, and the key that describes the variable."""

    plugin: str | None
    prior: Prior
    given: Quantity | float | None
    path: KeyPath


@dataclass(eq=False)
class MonolithInSituation(Opaque):
    """What a part reads its keys from, and declares its variables to."""

    case: CaseData
    dam: DamSpec
    index: int
    geometry: Geometry
    situation: Situation
    flood: Flood | None
    # Priors from plug-ins, and the variables already made for other monoliths and situations.
    priors: Mapping[str, Prior]
    made: dict[Any, tuple[Declaration, Variable]]

    def __post_init__(self) -> None:
        self.catalogue = self.case.catalogue
        self.spec = self.dam.monoliths[self.index]
        self.name = self.spec.name or f"M{self.index + 1}"
        self.concrete = self.spec.concrete or self.dam.concrete
        self.variables: dict[str, Variable] = {}
        self.derived: dict[str, Callable[[Values], Real] | None] = {}
        self.declarations: dict[str, Declaration] = {}
        # Each share as it acts, from 0 to 1, whether it is a variable or a plain number.
        self.shares: dict[str, Callable[[Values], Real]] = {}
        # The variables that act through a number worked out beforehand, so that g itself does not read them.
        self.read_beforehand: set[str] = set()
        # The plug-in whose part is declaring its variables just now, and who first declared each.
        self.plugin: str | None = None
        self._claims: dict[str, _Claim] = {}

    @once
    def seepage(self) -> Seepage:
        """The seepage under the base, which `dam/uplift/diagram.py` sets once. Read it after all parts have declared.

        This one stands in if the uplift's keys are at fault, so that the other faults of the case are found too.
        """
        return self.seepage_under(self.geometry)

    @property
    def shared(self) -> set[str]:
        """The names of the variables that are one for all monoliths."""
        return {name for name, variable in self.variables.items() if variable.shared}

    @property
    def normal_tailwater(self) -> float | None:
        """The normal level [m] of the tailwater: the monolith's own, or else the case's. None is no tailwater."""
        return normal_tailwater(self.dam, self.spec)

    @property
    def has_ice(self) -> bool:
        """Whether ice presses on the dam in this situation."""
        return self.situation.ice != "none"

    @property
    def is_shaking(self) -> bool:
        """Whether an earthquake acts in this situation. After one, only its crack is left."""
        return self.situation.earthquake and not getattr(self.situation.spec, "after_earthquake", False)

    def keys(self, kind: type[K]) -> K:
        """Return the values of one class of keys.

        Where it is used at several levels, a situation's keys go before the monolith's, and those before the case's.
        """
        specs = [spec for spec in (self.dam, self.spec, self.situation.spec) if isinstance(spec, kind)]
        if not specs:
            raise TypeError(f"{kind.__name__} is not the case_keys, monolith_keys or situation_keys of any part")
        if len(specs) == 1:
            return specs[0]
        given = {key: getattr(spec, key) for spec in specs for key in spec.model_fields_set if key in kind.model_fields}
        return kind.model_construct(**given)

    def declare(
        self,
        name: str,
        prior: Prior,
        given: Quantity | float | None = None,
        at: KeyPath = (),
        shared: bool | None = None,
        *,
        mean_from: KeyPath = (),
    ) -> str:
        """Add a basic variable. The `variables` of the case, the monolith and the situation override it in turn.

        Args:
            name: The variable's name. Two parts may declare it only with the same prior.
            prior: Its distribution unless the case says otherwise.
            given: What the part's own key says of it.
            at: The path of that key in the case, for messages.
            shared: Whether it is one variable for all monoliths, as a load is and a resistance is not. Left out, each
                monolith has its own.
            mean_from: The path of a key from which the prior has taken its mean, for messages.

        Returns:
            The name.

        Raises:
            InputError: The prior and the case together describe no distribution.
        """
        self._claim(name, _Claim(self.plugin, prior, given, at or mean_from))
        if name in self.variables:
            return name
        self.declarations[name], self.variables[name] = self._resolved(name, prior, given, at, shared, mean_from)
        return name

    def preview(self, name: str, prior: Prior, shared: bool | None = None) -> Variable:
        """Return the variable that `declare` would make of this prior, without adding it."""
        _, variable = self._resolved(name, prior, None, (), shared, ())
        return variable

    def _resolved(
        self,
        name: str,
        prior: Prior,
        given: Quantity | float | None,
        at: KeyPath,
        shared: bool | None,
        mean_from: KeyPath,
    ) -> tuple[Declaration, Variable]:
        prior = self._prior_in_force(name, prior, shared)
        in_file = []
        if given is not None:
            in_file.append(Statement(given if isinstance(given, Quantity) else _constant(given), at or self.at()))
        in_file += self._overrides(name)
        declaration = Declaration(prior, statements_of(self.case, name, in_file), mean_from)
        # A level or a load that a situation gives is another one than its namesake in the next situation.
        owner = str(at[1]) if at and at[0] == "situations" and len(at) > 1 else ""
        key = (name, owner, repr(prior), prior.marginal, *(id(stated.quantity) for stated in declaration.statements))
        if key not in self.made:
            self.made[key] = declaration, resolve(self.case, name, declaration, at or self.at(), owner)
        return declaration, self.made[key][1]

    def _overriding_keys(self) -> list[tuple[Mapping[str, Quantity], KeyPath]]:
        """Return the `variables` of the case, the monolith and the situation, each with its path."""
        return [
            (self.dam.variables, ["variables"]),
            (self.spec.variables, self.at("variables")),
            (self.situation.spec.variables, [*self.situation.path, "variables"]),
        ]

    def _overrides(self, name: str) -> list[Statement]:
        return [Statement(given[name], [*path, name]) for given, path in self._overriding_keys() if name in given]

    def is_users_own(self, name: str) -> bool:
        """Return whether Python or a plug-in has added a declared variable."""
        claim = self._claims[name]
        return bool(claim.plugin or claim.prior.assumed)

    def is_stated(self, name: str) -> bool:
        """Return whether the key `variables` or Python says something of a variable here."""
        return bool(self._overrides(name)) or any(change.name == name for change in self.case.variable_changes)

    def all_statements(self) -> dict[str, Declaration]:
        """Return the declarations, and what is stated of names that no part has declared here."""
        names = [name for given, _ in self._overriding_keys() for name in given]
        names += [change.name for change in self.case.variable_changes]
        names += self.catalogue.traits
        declarations = dict(self.declarations)
        for name in names:
            if name not in declarations:
                declarations[name] = Declaration(Prior(), statements_of(self.case, name, self._overrides(name)))
        return declarations

    def _prior_in_force(self, name: str, prior: Prior, shared: bool | None) -> Prior:
        """Return the part's prior, or the plug-in's that replaces it, with all that is known of its traits."""
        if prior.shared is None and shared is not None:
            prior = replace(prior, shared=shared)
        if self.plugin:
            prior = replace(prior, assumed=tuple(trait for trait in TRAITS if getattr(prior, trait) is None))
        if name not in self.priors:
            return prior
        # As an override in the case does, it keeps the upper limit and the traits that it says nothing of.
        new = self.priors[name]
        kept = {key: getattr(prior, key) for key in ("limit", *TRAITS) if getattr(new, key) is None}
        return replace(new, assumed=tuple(trait for trait in prior.assumed if trait in kept), **kept)

    def _claim(self, name: str, claim: _Claim) -> None:
        """Refuse a name that stands for something else already, as one of the two distributions would be lost."""
        first = self._claims.setdefault(name, claim)
        clash = first.plugin != claim.plugin and first.prior != claim.prior
        if clash or (claim.plugin and name in self.derived):
            plugin = claim.plugin or first.plugin
            raise InputError(f"the plug-in '{plugin}' declares '{name}', a name that is taken; choose another")
        if first.plugin or claim.plugin or (first.prior, first.given) == (claim.prior, claim.given):
            return
        # The variables of an item start with its name, so a fill named rock would have the rock's unit weight.
        for path in (claim.path, first.path):
            item = path[:-1]
            is_item_of_monolith = len(item) > 2 and isinstance(item[-1], int)
            if is_item_of_monolith:
                cause = f"its variable would be {name}, which stands for something else; give it another name"
                raise self.case.error(item, cause)

    def declare_rock(self) -> None:
        self.declare("rock_unit_weight", self.looked_up(self.at("rock_type"), rock_unit_weight, self.spec.rock_type))

    def fix(self, name: str, value: float) -> None:
        """Give g a number that is no variable of the case."""
        self.derived[name] = lambda values: value

    def at(self, *keys: str | int) -> KeyPath:
        """Return the path in the case of a key of this monolith."""
        return ["monoliths", self.index, *keys]

    def looked_up(self, path: KeyPath, find: Callable[..., T], *arguments: Any) -> T:
        """Call a function of the catalogue, and report its error at this path of the case."""
        try:
            return find(self.catalogue, *arguments)
        except InputError:
            raise
        except ValueError as error:
            raise self.case.error(path, str(error)) from None

    def seepage_under(
        self, geometry: Geometry, reliefs: Sequence[Relief] = (), stated: Sequence[Point] = ()
    ) -> Seepage:
        thin_pillar = self.catalogue["uplift"]["thin_pillar"] if self.spec.type == "buttress" else None
        return seepage_under(geometry, thin_pillar, reliefs, stated)


# What the variables of an item without a name start with. Its number follows, but may be left out if it is 1.
ITEM_STEMS = {
    "anchors": "anchor",
    "bolts": "bolt",
    "backfill": "fill",
    "point_loads": "load",
    "lift_joints": "lift_joint",
    "rock_joint": "joint",
}


def numbered(stem: str, index: int, name: str | None) -> str:
    """`anchor`, `anchor_2` and so on, for an item without a name."""
    return name or (f"{stem}_{index + 1}" if index else stem)
