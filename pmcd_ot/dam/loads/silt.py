"""The pressure of silt on the upstream face, an extension after Che Muda et al."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Real, Values, some
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.drawing_caveats import is_below_base
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.loads.backfill import Bed, soil_force, soil_spread, upstream_bed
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
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.reading.schema import Number, Spec


class SiltSpec(Spec):
    level: Number
    """The level of the silt's surface, in m. Silt lies on top of an upstream fill."""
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


def _stress_on_bed(level: float, bed: Bed, values: Values) -> Real:
    """Return the effective stress [kPa] that silt up to `level` [m] puts on the fill under it."""
    water_level, saturated, submerged, _, _ = _state(values)
    under_water = np.clip(water_level, bed.level, level) - bed.level
    return saturated * (level - bed.level) - (saturated - submerged) * under_water


def _displaced(level: float, bed: Bed, values: Values) -> tuple[Real, Real, Real, Real, Real]:
    """The silt whose place the fill takes, with negative weights and the stress from above as its surcharge."""
    water_level, saturated, submerged, _, coefficient = _state(values)
    return water_level, -saturated, -submerged, -_stress_on_bed(level, bed, values), coefficient


def _force_on_bed(face: Face, level: float, bed: Bed, values: Values) -> Force:
    """Return the force of the layer of silt above a fill, and what its weight adds to the fill's pressure."""
    down_to_heel = soil_force(face, level, *_state(values))
    layer = down_to_heel.plus(soil_force(face, bed.level, *_displaced(level, bed, values)))
    push, press = face.uniform(bed.level)
    through_fill = push.times(bed.coefficient(values)).plus(press)
    return layer.plus(through_fill.times(_stress_on_bed(level, bed, values)))


def _spread_on_bed(face: Face, level: float, bed: Bed, values: Values) -> list[Spread]:
    stress = _stress_on_bed(level, bed, values)
    return [
        *soil_spread(face, level, *_state(values)),
        *soil_spread(face, bed.level, *_displaced(level, bed, values)),
        FacePressure(face, bed.level, bed.coefficient(values) * stress, stress, power=0, soil=True),
    ]


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    if not (spec := monolith.keys(SiltKeys).silt):
        return
    for key, unit in (("submerged_unit_weight", "kN/m³"), ("coefficient", "-")):
        monolith.declare(f"silt_{key}", Prior(unit=unit), getattr(spec, key), monolith.at("silt", key), shared=True)
    face = plane.geometry.upstream
    bed = upstream_bed(monolith)
    if bed is None:
        force = partial(_force, face, spec.level, face.fluid(spec.level, soil=True))
        yield Load("silt", force, spread=partial(_spread, face, spec.level))
        yield from shaken_fill(monolith, plane, "silt", "upstream", spec.level, _saturated, force)
    elif spec.level > bed.level:
        force = partial(_force_on_bed, face, spec.level, bed)
        yield Load("silt", force, spread=partial(_spread_on_bed, face, spec.level, bed))
        yield from shaken_fill(monolith, plane, "silt", "upstream", spec.level, _saturated, force, lies_on=bed.level)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    silt = monolith.keys(SiltKeys).silt
    bed = upstream_bed(monolith)
    if silt and bed and silt.level <= bed.level and not is_below_base(monolith.geometry, silt.level):
        yield codes.SILT_UNDER_FILL(name="silt.level", level=silt.level, surface=bed.level)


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
    return {"silt": {"level": dam.z(0.5), "submerged_unit_weight": weight, "coefficient": 0.4}}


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
