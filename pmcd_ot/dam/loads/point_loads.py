"""Forces that the case gives itself, on a monolith or in a situation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from pmcd_ot.arrays import Values
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import TRAITS, Identifier, Quantity
from pmcd_ot.dam.drawing_caveats import force_per_monolith, level_outside, x_outside
from pmcd_ot.dam.keys import DamSpec, keys_of
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane, numbered
from pmcd_ot.dam.part import LoadModel
from pmcd_ot.dam.trial import ON_TWO_FACETS, Modes, Shape, Trial, Twin, harms, helps
from pmcd_ot.errors import suggestion
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.schema import Number, Spec, Texts


class PointLoad(Spec):
    name: Identifier | None = None
    """The load's name, with which the names of its variables start."""
    x: Number
    """Where it acts, in m."""
    z: Number
    """The level at which it acts, in m."""
    horizontal: Quantity | None = None
    """The horizontal force in kN, positive downstream."""
    vertical: Quantity | None = None
    """The vertical force in kN, positive downward."""

    @model_validator(mode="after")
    def _has_force(self) -> Self:
        if self.horizontal is None and self.vertical is None:
            raise ValueError("give horizontal, vertical or both")
        return self


class PointLoadKeys(Spec):
    point_loads: list[PointLoad] = []
    """Further forces, each on the whole monolith."""


class EventLoad(PointLoad):
    monoliths: Annotated[Texts, Field(min_length=1)] | None = None
    """The names of the monoliths that it acts on, each with the whole force; by default all."""


class EventLoadKeys(Spec):
    point_loads: list[EventLoad] = []
    """Further forces, each on the whole of every monolith, or of those that it names."""


def unknown_monoliths(dam: DamSpec) -> Iterator[tuple[KeyPath, str]]:
    """Yield the path and the fault of each name in a situation's point load that is no monolith's."""
    names = [monolith.name or f"M{number}" for number, monolith in enumerate(dam.monoliths, 1)]
    for place, situation in enumerate(dam.situations or []):
        for index, load in enumerate(keys_of(situation, EventLoadKeys).point_loads):
            path: KeyPath = ["situations", place, "point_loads", index, "monoliths"]
            for name in load.monoliths or []:
                if name not in names:
                    yield path, f"there is no monolith '{name}'{suggestion(name, names)}"


def _force(plane: SlidingPlane, spec: PointLoad, names: Mapping[str, str], values: Values) -> Force:
    return plane.force(spec.x, spec.z, **{key: values[name] for key, name in names.items()})


def point_loads_on(monolith: MonolithInSituation) -> Iterator[tuple[str, PointLoad, KeyPath]]:
    """Yield the name, the keys and the path of each point load of the monolith, and then of its situation."""
    for index, spec in enumerate(keys_of(monolith.spec, PointLoadKeys).point_loads):
        yield numbered("load", index, spec.name), spec, monolith.at("point_loads", index)
    situation = monolith.situation
    for index, event in enumerate(keys_of(situation.spec, EventLoadKeys).point_loads):
        if event.monoliths is None or monolith.name in event.monoliths:
            yield numbered("event_load", index, event.name), event, [*situation.path, "point_loads", index]


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    for name, spec, path in point_loads_on(monolith):
        # Each occurrence of a situation brings its own load. Of a monolith's load, only the user knows more.
        prior = Prior(unit="kN", renewed=True) if path[0] == "situations" else Prior(unit="kN", assumed=TRAITS)
        names = {
            key: monolith.declare(f"{name}_{key}", prior, given, [*path, key], shared=True)
            for key in ("horizontal", "vertical")
            if (given := getattr(spec, key))
        }
        if plane.carries(spec.z):
            yield Load(name, partial(_force, plane, spec, names))


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    size = 0.0
    for name, spec, _ in point_loads_on(monolith):
        horizontal = statics.values[f"{name}_horizontal"] if spec.horizontal else 0.0
        vertical = statics.values[f"{name}_vertical"] if spec.vertical else 0.0
        size += math.hypot(horizontal, vertical)
        yield from x_outside(monolith.geometry, "a point load", "point_loads.x", spec.x, beyond=1.0)
        yield from level_outside(monolith.geometry, "point_loads.z", spec.z)
    yield from force_per_monolith(monolith, "point_loads", size)


PART = LoadModel(
    name="point loads",
    clause="case",
    monolith_keys=PointLoadKeys,
    situation_keys=EventLoadKeys,
    loads=loads,
    caveats=caveats,
    order=23,
)


def _load(dam: Shape, share: float) -> dict[str, Any]:
    x, z = dam.on_crest(0.5)
    return {"x": x, "z": z, "horizontal": share * dam.thrust, "vertical": share * dam.thrust}


def _event(dam: Shape, **keys: Any) -> dict[str, Any]:
    return {"situations": [{"name": "11", "occurrence": 1e-4, "point_loads": [_load(dam, 0.04) | keys]}]}


TRIALS = (
    Trial(
        "point load",
        lambda dam: {"point_loads": [_load(dam, 0.04)]},
        {
            "point_loads.x": harms(Modes.CONTACT | Modes.JOINTS),
            "point_loads.z": harms(Modes.CONTACT | Modes.JOINTS),
            "point_loads.horizontal": harms(Modes.ALL),
            "point_loads.vertical": helps(Modes.ALL, ON_TWO_FACETS),
        },
        twins=(
            Twin("a load of next to no size", lambda dam: {"point_loads": [_load(dam, 1e-8)]}),
            Twin("a situation's load that names the only monolith", partial(_event, monoliths=["M1"]), _event),
        ),
    ),
)
