"""How a part is switched on, and which way its inputs must move each mode. The tests over pairs read this.

A built-in part lists `TRIALS` beside its `PART`. Nothing here is public, and no assessment reads it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any

from pmcd_ot.arrays import Mask
from pmcd_ot.mechanics.slip import least_favourable
from pmcd_ot.mechanics.statics import Statics


class Modes(Flag):
    """Families of failure modes that an input moves alike."""

    NONE = 0
    SLIDING = auto()
    TIPPING = auto()
    HEEL = auto()
    ROCK = auto()
    JOINT_SLIDING = auto()
    JOINT_TIPPING = auto()
    # No mode, but the situation's probability, which weights them all. To raise it does harm.
    OCCURRENCE = auto()
    CONTACT = SLIDING | TIPPING | HEEL
    FOUNDATION = CONTACT | ROCK
    JOINTS = JOINT_SLIDING | JOINT_TIPPING
    ALL = FOUNDATION | JOINTS


@dataclass(frozen=True)
class Shape:
    """The dam that a trial is fitted to. Lengths are in m.

    Attributes:
        heel: The x and the level of the heel.
        length: The horizontal length of the base.
        depth: The depth of the reservoir at the heel.
        batter: How far the crest starts downstream of the heel.
        crest: The crest's width along the flow.
        rise: How much higher the toe lies than the heel, as a share of the height.
        tread: The share of the base, from the heel, that is level. The rest has all the rise.
    """

    heel: tuple[float, float]
    height: float
    length: float
    width: float
    depth: float
    batter: float
    crest: float
    rise: float = 0.0
    tread: float = 0.0

    def x(self, share: float) -> float:
        """Return the x at this share of the base from the heel."""
        return self.heel[0] + share * self.length

    def z(self, share: float) -> float:
        """Return the level at this share of the height above the heel."""
        return self.heel[1] + share * self.height

    def on_base(self, share: float) -> list[float]:
        """Return the point of the base at this share of it from the heel."""
        sloping = max(share - self.tread, 0.0) / (1 - self.tread)
        return [self.x(share), self.z(sloping * self.rise)]

    def underside(self, start: float, end: float) -> list[list[float]]:
        """Return the corners of the base between these shares of it."""
        shares = [start, self.tread, end] if start < self.tread < end else [start, end]
        return [self.on_base(share) for share in shares]

    def on_crest(self, share: float) -> list[float]:
        """Return the point of the crest at this share of it from its upstream edge."""
        return [self.heel[0] + self.batter + share * self.crest, self.z(1)]

    @property
    def retention_level(self) -> float:
        return self.heel[1] + self.depth

    @property
    def thrust(self) -> float:
        """The reservoir's push in kN, roughly, as a scale for forces."""
        return 5 * self.depth**2 * self.width


# Keys as a case file has them. Those of a monolith stand beside those of the case.
Keys = Callable[[Shape], dict[str, Any]]


@dataclass(frozen=True)
class Exemption:
    """A named exception of physics or of the model code's convention.

    Attributes:
        modes: The modes that may then move either way.
        beside: The trials with which it arises; by default any.
        where: Picks the samples in which it arises; by default all.
        idle: Whether the input may change nothing without a notice, if it arises in all samples.
        jumps: Whether g may jump as the input changes.
    """

    name: str
    reason: str
    modes: Modes = Modes.NONE
    beside: tuple[str, ...] = ()
    where: Callable[[Statics], bool | Mask] | None = None
    idle: bool = False
    jumps: bool = False


@dataclass(frozen=True)
class Effect:
    """What it does to raise an input, or to set it `to` a value. A mode that is not named must not move at all."""

    harms: Modes = Modes.NONE
    helps: Modes = Modes.NONE
    but: tuple[Exemption, ...] = ()
    to: Any = None


def harms(modes: Modes, *but: Exemption, to: Any = None) -> Effect:
    return Effect(harms=modes, but=but, to=to)


def helps(modes: Modes, *but: Exemption, to: Any = None) -> Effect:
    return Effect(helps=modes, but=but, to=to)


def either_way(*because: Exemption, to: Any = None) -> Effect:
    return Effect(but=because, to=to)


@dataclass(frozen=True)
class Twin:
    """Two ways to say one thing, whose g must agree within `tolerance` of its size."""

    name: str
    one: Keys
    other: Keys = lambda dam: {}
    but: tuple[Exemption, ...] = ()
    tolerance: float = 1e-5


@dataclass(frozen=True)
class Trial:
    """One way to switch a feature on.

    Attributes:
        keys: The keys that do so.
        inputs: By the path of a key, without the numbers of list items, its effect.
        twins: What must agree, whatever else is switched on. A feature that is next to nothing is a twin of none.
        family: The family of the failure mode that the module defines.
        reshaped: The fields of the `Shape` that it changes.
        files: The text of each file that its keys name.
        refused_with: The trials together with which a case is refused.
        but: The exemptions that it brings to the inputs of any trial.
    """

    name: str
    keys: Keys = lambda dam: {}
    inputs: Mapping[str, Effect] = field(default_factory=dict)
    twins: tuple[Twin, ...] = ()
    family: Modes = Modes.NONE
    reshaped: Mapping[str, Any] = field(default_factory=dict)
    files: Callable[[Shape], dict[str, str]] = lambda dam: {}
    refused_with: tuple[str, ...] = ()
    but: tuple[Exemption, ...] = ()


# The exemptions that several parts share.
BATTERED_FACE = Exemption(
    "soil on a battered face",
    "Soil rests on an upstream face that leans downstream, and its weight can hold more than its push drives.",
    Modes.ALL,
    where=lambda statics: statics.monolith.geometry.upstream.fluid(statics.monolith.geometry.crest)[1].vertical > 0,
)
TAILWATER = Exemption(
    "water at the toe",
    "Water at the toe pushes back and weighs on the face, but it also lifts the base.",
    Modes.FOUNDATION,
)
ANOTHER_MESH = Exemption(
    "another mesh",
    "The mesh has nodes at the corners of the uplift diagram, and its error changes with them.",
    Modes.CONTACT,
    beside=("elastic section",),
    jumps=True,
)
ON_TWO_FACETS = Exemption(
    "on two facets",
    "Where a load stands decides how much of it the steeper facet carries, and there its weight drives the monolith.",
    Modes.SLIDING,
    beside=("faceted base",),
    where=lambda statics: least_favourable(statics).on_facets,
)
MORE_TO_SHAKE = Exemption(
    "more mass to shake",
    "More concrete weighs more, but its inertia can open the heel.",
    Modes.HEEL,
    beside=("earthquake",),
)


def _cracked_with_much_uplift(statics: Statics) -> bool | Mask:
    force = statics.values["uplift_force_factor"]
    moment = statics.values["uplift_moment_factor"]
    return (statics.cracks.heel > 0) & ((force > 1) | (moment > force))


LESS_TO_SCATTER = Exemption(
    "less uplift to scatter",
    "The pressure in a crack is certain, so a crack that is held longer leaves less uplift for C and C_m to scatter.",
    Modes.CONTACT,
    where=_cracked_with_much_uplift,
)
