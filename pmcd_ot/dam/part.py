"""The parts that a dam's model is made of: load models and failure modes, built in or from a plug-in."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any, Literal, NamedTuple, Protocol, TypeVar, cast

from pydantic import create_model

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue.entries import Catalogue
from pmcd_ot.dam.keys import DamSpec, MonolithSpec
from pmcd_ot.dam.monolith import MonolithInSituation, Situation, SlidingPlane
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import Point
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.sentences import as_notice
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.schema import (
    Spec,
)

Level = Literal["case_keys", "monolith_keys", "situation_keys"]
Balance = Callable[[Statics], tuple[Real, Real]]
K = TypeVar("K", bound=Spec)


Caveat = Notice
# A plug-in has no codes of its own, and makes its notices from sentences.
warning = partial(as_notice, kind="warning")
departure = partial(as_notice, kind="departure")
assumption = partial(as_notice, kind="assumption")


class Outline(NamedTuple):
    """Something to draw in the section."""

    name: str
    kind: str
    points: list[Point]
    width: float | None = None


class FileContent(Protocol):
    """What was read from a file. It is sent to other processes, so it must be picklable."""

    @property
    def readings(self) -> Sequence[Reading]:
        """The record of each column that was read, for the report."""


class NamedFile(NamedTuple):
    """A file that one of a part's keys names. It is read with the case, and its content is `case.files[key]`."""

    key: str
    name: str
    read: Callable[[Path], FileContent]


class AssessedDam(NamedTuple):
    """A dam with all the situations that it is assessed in. `is_read` says whether any result reads a variable."""

    spec: DamSpec
    catalogue: Catalogue
    situations: Sequence[Situation]
    is_read: Callable[[str], bool]


def rod(
    geometry: Geometry, x: float, z: float, inclination: float, below: float | None = None, above: float = 0.0
) -> list[Point]:
    """Return the ends of a line through (x, z), from `above` that point to `below` the base [m]."""
    below = 0.12 * (geometry.crest - geometry.base.heel[1]) if below is None else below
    slope = math.tan(math.radians(inclination))
    bottom = geometry.base.level_at(x) - below
    return [(x + above * slope, z + above), (x - (z - bottom) * slope, bottom)]


@dataclass(frozen=True, kw_only=True, eq=False)
class Part:
    """What load models and failure modes have in common.

    Attributes:
        name: The part's name. That of a failure mode is its name in `limit_states` and in the results.
        clause: The clause or the source, for the report.
        case_keys: A subclass of `Keys` whose fields become keys of the case. Each needs a default.
        monolith_keys: Likewise for each monolith.
        situation_keys: Likewise for each design situation.
        declare: Declares the part's variables. It is called for each monolith in each situation.
        caveats: Yields notices for the results, given the statics at the mean values.
    """

    name: str
    clause: str
    case_keys: type[Spec] | None = None
    monolith_keys: type[Spec] | None = None
    situation_keys: type[Spec] | None = None
    declare: Callable[[MonolithInSituation], object] = lambda monolith: None
    caveats: Callable[[MonolithInSituation, Statics], Iterable[Caveat]] = lambda monolith, statics: ()
    outlines: Callable[[MonolithSpec, Geometry], Iterable[Outline]] = lambda spec, geometry: ()
    # Yields a notice for each of the part's keys that acts in none of the situations.
    unused_keys: Callable[[AssessedDam], Iterable[Notice]] = lambda dam: ()
    # Yields the files that the part's keys name.
    files: Callable[[DamSpec], Iterable[NamedFile]] = lambda dam: ()
    extension: bool = False
    plugin: str | None = None
    # Variables are declared in this order, which decides the random numbers that each gets.
    order: int = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class LoadModel(Part):
    """A kind of load. It has the attributes of every `Part`, and one more.

    Attributes:
        loads: Yields the loads that act on one sliding plane. It is called for the base and for each lift joint.
    """

    loads: Callable[[MonolithInSituation, SlidingPlane], Iterable[Load]]
    # How the passive loads come about, for a check by hand.
    passive_terms: Callable[[MonolithInSituation, Statics], Mapping[str, Real]] = lambda monolith, statics: {}


@dataclass(frozen=True, kw_only=True, eq=False)
class FailureMode(Part):
    """A limit state of a monolith. It has the attributes of every `Part`, and these.

    Attributes:
        balance: Returns the resistance and the action. g is their difference, and the factor of safety their ratio.
        formula: g in words or symbols, for the report.
        needs: A key of the monolith without which the mode does not apply.
        default: Whether it is assessed in a case that lists no `limit_states`.
        target: Its own target β, in place of the case's.
        ultimate: Whether it is in the systems and ends a life. By default it is, unless its own target is below the
            case's.
    """

    balance: Balance
    formula: str = ""
    needs: str | None = None
    default: bool = True
    target: float | None = None
    ultimate: bool | None = None
    # The entry of the catalogue that has its own target.
    target_entry: str | None = None
    on_lift_joints: bool = False
    # Whether it is assessed even where the case lists other limit states.
    always: bool = False
    # An expensive model has no balance: it gets its inputs, and not the statics.
    reads_statics: bool = True
    # How much of the crack enters g: nothing, one that passes a rock joint's drains, only a fixed one, or any.
    feels_crack: Literal["no", "drained", "fixed", "yes"] = "yes"

    # Where the key `needs` is a list whose items each have a limit state: the balance of the item with an index.
    balance_of_item: Callable[[int], Balance] | None = None
    # The index of the item that this is the mode of.
    item: int = 0

    def further_items(self, monoliths: Sequence[MonolithSpec]) -> dict[str, FailureMode]:
        """Return the mode of each item after the first, by the name of its limit state."""
        if self.balance_of_item is None or self.needs is None:
            return {}
        most = max(len(getattr(spec, self.needs) or ()) for spec in monoliths)
        return {
            f"{self.name}_{index + 1}": replace(self, balance=self.balance_of_item(index), item=index)
            for index in range(1, most)
        }

    def applies_to(self, spec: MonolithSpec) -> bool:
        given: Any = True if self.needs is None else getattr(spec, self.needs)
        if self.item:
            return len(given or ()) > self.item
        return given is not None and given is not False and given != []


@cache
def built_in_parts() -> tuple[Part, ...]:
    """Return the `PART` of each module in `loads` and `failure_modes`."""
    packages = [import_module(f"{__package__}.{name}") for name in ("loads", "failure_modes")]
    modules = (import_module(f"{p.__name__}.{module.name}") for p in packages for module in iter_modules(p.__path__))
    return tuple(sorted((module.PART for module in modules), key=lambda part: part.order))


@cache
def _extended(base: type[Spec], additions: tuple[type[Spec], ...]) -> type[Spec]:
    return create_model(base.__name__, __base__=(*reversed(additions), base), __doc__=base.__doc__)


def with_keys(base: type[K], parts: Iterable[Part], level: Level) -> type[K]:
    """Return the format `base` with the keys that the parts add at this level."""
    additions = dict.fromkeys(keys for part in parts if (keys := getattr(part, level)))
    return cast(type[K], _extended(base, tuple(additions)))
