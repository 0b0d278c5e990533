"""Earth pressure at rest (PMCD II:6)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, scattered
from pmcd_ot.catalogue.quantity import Identifier, Quantity
from pmcd_ot.catalogue.service import ServiceKeys
from pmcd_ot.catalogue.variables import Declaration, resolve
from pmcd_ot.dam.failure_modes.sliding import degrees_for_tangent
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.loads.earthquake import shaken_fill
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane, numbered
from pmcd_ot.dam.part import LoadModel, Outline
from pmcd_ot.dam.trial import BATTERED_FACE, TAILWATER, Exemption, Modes, Shape, Trial, either_way, harms, helps
from pmcd_ot.errors import InputError
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, total
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.spreads import FacePressure, Spread
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.schema import Angle, Number, Positive, Spec, Text, choice

# Groundwater may be rounded up this far [m] above the surface of its fill.
ABOVE_SURFACE = 0.1
# The water in the pores of a soil adds at most this [kN/m³] to its unit weight.
MOST_PORE_WATER = 8.0
# A soil at the site may be this much lighter than the catalogue's, as a ratio.
LIGHTEST_OF_ITS_KIND = 0.8


class FillSpec(Spec):
    name: Identifier | None = None
    """The fill's name, with which the names of its variables start."""
    side: Annotated[str, choice("upstream", "downstream")]
    """The side of the dam that it lies against."""
    level: Number
    """The level of its surface at the dam, in m."""
    soil: Text | None = None
    """A row of the catalogue's `soils` or `cohesive_soils`. Without it, give `unit_weight`, `saturated_unit_weight`,
    and `tan_friction` or `k0`."""
    unit_weight: Quantity | None = None
    """The unit weight above the water, in kN/m³."""
    saturated_unit_weight: Positive | None = None
    """The mean saturated unit weight, in kN/m³. An override of the variable for `unit_weight` changes it in
    proportion."""
    tan_friction: Quantity | None = None
    """The tangent of the soil's friction angle."""
    k0: Quantity | None = None
    """The coefficient of earth pressure at rest, in place of `tan_friction`."""
    groundwater_level: Number | None = None
    """The level in m of the water in the fill, where it stands above the free water on that side."""
    surcharge: Quantity | None = None
    """A load on the surface, in kPa."""
    slope: Angle = 0.0
    """The slope of the ground in degrees, positive where it rises away from the dam."""


class FillKeys(Spec):
    backfill: list[FillSpec] = []
    """Soil against the dam, with at most one fill on each side."""


def groundwater_level(monolith: MonolithInSituation, side: str) -> float:
    """Return the level [m] of the groundwater in the fill on one side, or minus infinity if there is none."""
    levels = [fill.groundwater_level for fill in monolith.keys(FillKeys).backfill if fill.side == side]
    return max((level for level in levels if level is not None), default=-math.inf)


def slope_factor(friction: Real, slope: float) -> Real:
    """Coulomb's active coefficient under ground rising at `slope` over that of level ground (eq. PII.6-2).

    Angles are in radians. The wall is smooth and vertical; ground steeper than the friction
    angle gives the value at that angle.
    """
    wedge = np.sin(friction) * np.maximum(np.sin(friction - slope), 0.0) / math.cos(slope)
    return ((1 + np.sin(friction)) / (1 + np.sqrt(wedge))) ** 2


def at_rest(tan_friction: Real, slope: float = 0.0) -> Real:
    """K0 = 1 - sin φ (PMCD eq. PII.6-1), adjusted for ground that slopes by `slope` degrees."""
    friction = np.arctan(np.maximum(tan_friction, 0.0))
    level = 1 - np.sin(friction)
    return level * slope_factor(friction, math.radians(slope)) if slope else level


def soil_force(
    face: Face, level: float, water_level: Real, dry: Real, submerged: Real, surcharge: Real, coefficient: Real
) -> Force:
    """Force of the effective stress of a fill up to `level`; unit weights in kN/m³, surcharge in kPa."""
    parts = [
        (face.fluid(level, soil=True), dry),
        (face.fluid(np.minimum(water_level, level), soil=True), submerged - dry),
        (face.uniform(level), surcharge),
    ]
    return total(push.times(coefficient * stress).plus(press.times(stress)) for (push, press), stress in parts)


def soil_spread(
    face: Face, level: float, water_level: Real, dry: Real, submerged: Real, surcharge: Real, coefficient: Real
) -> list[Spread]:
    """The pressures that add up to `soil_force`."""
    parts = [(level, dry, 1), (np.minimum(water_level, level), submerged - dry, 1), (level, surcharge, 0)]
    return [FacePressure(face, top, coefficient * stress, stress, power, soil=True) for top, stress, power in parts]


def _stated_coefficient(name: str, values: Values) -> Real:
    return np.maximum(values[name], 0.0)


def _coefficient_at_rest(name: str, slope: float, values: Values) -> Real:
    return at_rest(values[name], slope)


def _coefficient(name: str, spec: FillSpec) -> Callable[[Values], Real]:
    """Return the function that gives K0 of the fill with this name."""
    if spec.k0:
        return partial(_stated_coefficient, f"{name}_k0")
    return partial(_coefficient_at_rest, f"{name}_tan_friction", spec.slope)


class Bed(NamedTuple):
    """A fill that other soil lies on, with the `level` [m] of its surface and its K0."""

    level: float
    coefficient: Callable[[Values], Real]


def upstream_bed(monolith: MonolithInSituation) -> Bed | None:
    """Return the fill on the upstream side, if there is one."""
    for index, spec in enumerate(monolith.keys(FillKeys).backfill):
        if spec.side == "upstream":
            return Bed(spec.level, _coefficient(numbered("fill", index, spec.name), spec))
    return None


def _own_unit_weight(monolith: MonolithInSituation, variable: str) -> float:
    """Return the mean unit weight [kN/m³] that a fill's own keys give it, before any override."""
    declaration = monolith.declarations[variable]
    statements = declaration.statements
    own = sum(1 for said in statements if "variables" not in said.path and not said.from_python)
    # Keys that give only the scatter leave the mean to the first override that has one.
    for count in range(own, len(statements)):
        with suppress(InputError):
            earlier = Declaration(declaration.prior, statements[:count])
            return float(resolve(monolith.case, variable, earlier, monolith.at()).marginal.moments[0])
    return float(monolith.variables[variable].marginal.moments[0])


def _fill(
    monolith: MonolithInSituation, plane: SlidingPlane, name: str, spec: FillSpec, path: KeyPath
) -> Iterator[Load]:
    def declare(key: str, prior: Prior) -> str:
        return monolith.declare(f"{name}_{key}", prior, getattr(spec, key), [*path, key], shared=True)

    if not spec.soil and not (spec.unit_weight and spec.saturated_unit_weight and (spec.tan_friction or spec.k0)):
        raise monolith.case.error(path, "give soil, or else unit_weight, saturated_unit_weight and tan_friction or k0")
    if spec.k0 and spec.slope:
        raise monolith.case.error([*path, "slope"], "the key k0 is used as given; include the slope in it")
    weight = declare("unit_weight", monolith.looked_up([*path, "soil"], priors.soil_unit_weight, spec.soil))
    scatter = monolith.catalogue["soil_scatter"]
    if spec.k0:
        declare("k0", scattered("normal", None, scatter["k0"], "-", scatter))
    else:
        declare("tan_friction", priors.soil_tan_friction(monolith.catalogue, spec.soil))
    coefficient = _coefficient(name, spec)
    surcharge = declare("surcharge", priors.not_given("kPa"))
    # The saturated unit weight keeps the ratio of these two means to the dry one.
    if spec.saturated_unit_weight:
        dry = _own_unit_weight(monolith, weight)
        saturated = spec.saturated_unit_weight
    else:
        dry, saturated, _, _ = priors.soil_means(monolith.catalogue, str(spec.soil))
    if spec.side == "upstream":
        face = plane.geometry.upstream
        level = "head_level"
    else:
        face = plane.geometry.downstream
        level = "tail_level"

    def dry_weight(values: Values) -> Real:
        return np.maximum(values[weight], 0.0)

    def state(values: Values) -> tuple[Real, Real, Real, Real, Real]:
        unit_weight = dry_weight(values)
        with_water = unit_weight * saturated / dry if dry > 0 else unit_weight + saturated
        submerged = np.maximum(with_water - values["water_unit_weight"], 0.0)
        return values[level], unit_weight, submerged, values[surcharge], coefficient(values)

    def force(values: Values) -> Force:
        return soil_force(face, spec.level, *state(values))

    def spread(values: Values) -> list[Spread]:
        return soil_spread(face, spec.level, *state(values))

    yield Load(f"{name} ({spec.side})", force, spread=spread)
    yield from shaken_fill(monolith, plane, name, spec.side, spec.level, dry_weight, force)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    fills = monolith.keys(FillKeys).backfill
    for index, spec in enumerate(fills):
        path = monolith.at("backfill", index)
        if any(other.side == spec.side for other in fills[:index]):
            raise monolith.case.error(path, f"there is already a fill on the {spec.side} side")
        yield from _fill(monolith, plane, numbered("fill", index, spec.name), spec, path)


def _states_its_size(quantity: Quantity | None) -> bool:
    return quantity is not None and (quantity.value is not None or quantity.mean is not None)


def _lowest_free_water(monolith: MonolithInSituation, side: str) -> float | None:
    """Return the level [m] below which the water on one side never falls, where the case has such a level."""
    dam = monolith.dam
    situations = dam.situations or []
    if side == "upstream":
        return None if any(situation.water_level for situation in situations) else dam.water.retention_level
    return None if any(situation.tailwater_level for situation in situations) else monolith.normal_tailwater


def _has_tailwater(monolith: MonolithInSituation) -> bool:
    dam = monolith.dam
    if monolith.normal_tailwater is not None or dam.water.tailwater_rating:
        return True
    survival = keys_of(dam, ServiceKeys).survival
    carried = survival.loads if survival else []
    in_a_situation = any(situation.tailwater_level for situation in dam.situations or [])
    return in_a_situation or any(load.tailwater_level for load in carried)


def _unused_keys(monolith: MonolithInSituation, fill: FillSpec) -> Iterator[Notice]:
    if fill.k0 and fill.tan_friction:
        yield codes.UNUSED_FILL_FRICTION(name="backfill.tan_friction", side=fill.side)
    # Without a soil the saturated unit weight is required, so it cannot be a slip.
    if fill.soil and fill.saturated_unit_weight:
        if _states_its_size(fill.unit_weight) and (fill.k0 or _states_its_size(fill.tan_friction)):
            yield codes.UNUSED_SOIL(name="backfill.soil", side=fill.side)
        elif fill.side == "downstream" and fill.groundwater_level is None and not _has_tailwater(monolith):
            yield codes.UNUSED_SATURATED_WEIGHT(name="backfill.saturated_unit_weight")
    free_water = _lowest_free_water(monolith, fill.side)
    if fill.groundwater_level is not None and free_water is not None and fill.groundwater_level < free_water:
        yield codes.UNUSED_GROUNDWATER(name="backfill.groundwater_level", side=fill.side, level=free_water)


def _water_above_surface(fill: FillSpec, means: Values, monolith: MonolithInSituation) -> Iterator[Notice]:
    """Yield a doubt if groundwater stands above both its fill and the free water, where nothing can hold it."""
    level = fill.groundwater_level
    if level is None:
        return
    if fill.side == "upstream":
        code = codes.GROUNDWATER_AS_HEADWATER
        free_water: float | None = monolith.dam.water.retention_level
        acts = means["head_level"] <= level
    else:
        code = codes.GROUNDWATER_AS_TAILWATER
        free_water = monolith.normal_tailwater
        acts = means["tail_level"] <= level
    surface = fill.level if free_water is None else max(fill.level, free_water)
    if acts and level > surface + ABOVE_SURFACE:
        yield code(level=level, surface=fill.level)


def _saturated_against_dry(monolith: MonolithInSituation, name: str, fill: FillSpec) -> Iterator[Notice]:
    """Yield a doubt if no soil has both of the fill's unit weights."""
    saturated = fill.saturated_unit_weight
    if saturated is None:
        return
    dry = _own_unit_weight(monolith, f"{name}_unit_weight")
    least = dry if _states_its_size(fill.unit_weight) else LIGHTEST_OF_ITS_KIND * dry
    if not least <= saturated <= dry + MOST_PORE_WATER:
        yield codes.SATURATED_WEIGHT_MISFITS(
            name="backfill.saturated_unit_weight", side=fill.side, saturated=saturated, dry=dry
        )


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    for index, fill in enumerate(monolith.keys(FillKeys).backfill):
        name = numbered("fill", index, fill.name)
        yield from _saturated_against_dry(monolith, name, fill)
        if not fill.k0:
            yield from degrees_for_tangent(statics.values, f"{name}_tan_friction")
        yield from _water_above_surface(fill, statics.values, monolith)
        yield from _unused_keys(monolith, fill)


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    for fill in keys_of(spec, FillKeys).backfill:
        x, _ = geometry.base.heel if fill.side == "upstream" else geometry.base.toe
        yield Outline("fill", "fill", [(x, fill.level)])


PART = LoadModel(
    name="backfill", clause="II:6", monolith_keys=FillKeys, loads=loads, caveats=caveats, outlines=outlines, order=24
)


def _fill_keys(dam: Shape, side: str, **keys: Any) -> dict[str, Any]:
    fill = {
        "name": side,
        "side": side,
        "level": dam.z(0.4),
        "unit_weight": {"mean": 18.0},
        "saturated_unit_weight": 21.0,
    }
    return {"backfill": [fill | keys]}


_NEAR_THE_TOE = Exemption(
    "fill near the toe",
    "Fill weighs on the face downstream of the kern, which opens the heel. A thin fill lies beyond the pivot too.",
    Modes.HEEL | Modes.JOINT_TIPPING,
)
_LONGER_CRACK = Exemption(
    "fill that lengthens the crack",
    "Where fill near the toe opens the heel, more water enters the crack.",
    Modes.CONTACT,
    where=lambda statics: statics.cracks.heel > 0,
)
_IN_PLACE_OF_SILT = Exemption(
    "fill in place of silt",
    "A higher fill takes the place of silt, which may push harder.",
    Modes.ALL,
    beside=("silt",),
)

TRIALS = (
    Trial(
        "upstream fill",
        lambda dam: _fill_keys(dam, "upstream", tan_friction={"mean": 0.65}, slope=10.0),
        {
            "backfill.level": harms(Modes.ALL, BATTERED_FACE, _IN_PLACE_OF_SILT),
            "backfill.saturated_unit_weight": harms(Modes.ALL, BATTERED_FACE),
            "backfill.tan_friction": helps(Modes.ALL),
            "backfill.slope": harms(Modes.ALL),
        },
    ),
    Trial(
        "downstream fill",
        lambda dam: _fill_keys(dam, "downstream", k0={"mean": 0.45}, surcharge=5.0, groundwater_level=dam.z(0.15)),
        {
            "backfill.level": helps(Modes.ALL, _NEAR_THE_TOE, _LONGER_CRACK),
            "backfill.unit_weight": helps(Modes.ALL, _NEAR_THE_TOE, _LONGER_CRACK),
            "backfill.k0": helps(Modes.ALL),
            "backfill.surcharge": helps(Modes.ALL, _NEAR_THE_TOE, _LONGER_CRACK),
            "backfill.groundwater_level": either_way(TAILWATER),
        },
    ),
)
