"""The pressure of silt on the upstream face, an extension after Che Muda et al."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Real, Values, some
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.drawing_caveats import fill_below_base
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.loads.backfill import soil_force, soil_spread
from pmcd_ot.dam.loads.earthquake import shaken_fill
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import LoadModel, Outline
from pmcd_ot.dam.trial import BATTERED_FACE, Exemption, Modes, Shape, Trial, Twin, harms
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.spreads import FacePressure, Spread
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.reading.schema import Number, Spec


class SiltSpec(Spec):
    level: Number
    """The level of the silt's surface, in m."""
    submerged_unit_weight: Quantity
    """Its unit weight under water, in kN/m³. Above the water, the unit weight of water is added."""
    coefficient: Quantity
    """Its horizontal pressure divided by its vertical pressure."""


class SiltKeys(Spec):
    silt: SiltSpec | None = None
    """Silt against the upstream face. This is an extension of the model code."""


def silt_force(push: Force, press: Force, values: Values) -> Force:
    """Return the silt's force, from the horizontal and the vertical force of a fluid of unit weight."""
    pressure = push.times(np.maximum(values["silt_coefficient"], 0.0)).plus(press)
    return pressure.times(np.maximum(values["silt_submerged_unit_weight"], 0.0))


def _state(values: Values) -> tuple[Real, Real, Real, Real, Real]:
    """The silt as a fill without a surcharge. Above the water it is still saturated, and has lost its buoyancy."""
    submerged = np.maximum(values["silt_submerged_unit_weight"], 0.0)
    return values["head_level"], _saturated(values), submerged, 0.0, np.maximum(values["silt_coefficient"], 0.0)


def _force(face: Face, level: float, under_water: tuple[Force, Force], values: Values) -> Force:
    if some(values["head_level"] < level):
        return soil_force(face, level, *_state(values))
    return silt_force(*under_water, values)


def _spread(face: Face, level: float, values: Values) -> list[Spread]:
    if some(values["head_level"] < level):
        return soil_spread(face, level, *_state(values))
    weight = np.maximum(values["silt_submerged_unit_weight"], 0.0)
    return [FacePressure(face, level, np.maximum(values["silt_coefficient"], 0.0) * weight, weight, soil=True)]


def _saturated(values: Values) -> Real:
    return np.maximum(values["silt_submerged_unit_weight"], 0.0) + values["water_unit_weight"]


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    if not (spec := monolith.keys(SiltKeys).silt):
        return
    for key, unit in (("submerged_unit_weight", "kN/m³"), ("coefficient", "-")):
        monolith.declare(f"silt_{key}", Prior(unit=unit), getattr(spec, key), monolith.at("silt", key), shared=True)
    face = plane.geometry.upstream
    force = partial(_force, face, spec.level, face.fluid(spec.level, soil=True))
    yield Load("silt", force, spread=partial(_spread, face, spec.level))
    yield from shaken_fill(monolith, plane, "silt", "upstream", spec.level, _saturated, force)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    if silt := monolith.keys(SiltKeys).silt:
        yield from fill_below_base(monolith, "silt.level", silt.level)


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    if silt := keys_of(spec, SiltKeys).silt:
        yield Outline("silt", "fill", [(geometry.base.heel[0], silt.level)])


PART = LoadModel(
    name="silt",
    clause="Che Muda et al., eq. 5",
    monolith_keys=SiltKeys,
    loads=loads,
    caveats=caveats,
    outlines=outlines,
    extension=True,
    order=25,
)


def _silt(dam: Shape, weight: float) -> dict[str, Any]:
    return {"silt": {"level": dam.z(0.4), "submerged_unit_weight": weight, "coefficient": 0.4}}


_PORE_WATER = Exemption(
    "shaken pore water",
    "An earthquake shakes the silt with the water in it, so even weightless silt adds a thrust.",
    Modes.ALL,
    beside=("earthquake", "after an earthquake"),
)

TRIALS = (
    Trial(
        "silt",
        lambda dam: _silt(dam, 8.0),
        {
            "silt.level": harms(Modes.ALL, BATTERED_FACE),
            "silt.submerged_unit_weight": harms(Modes.ALL, BATTERED_FACE),
            "silt.coefficient": harms(Modes.ALL),
        },
        twins=(Twin("silt of next to no weight", lambda dam: _silt(dam, 1e-6), but=(_PORE_WATER,)),),
    ),
)
