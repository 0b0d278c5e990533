"""A pseudo-static earthquake, an extension after Pereira et al.

The concrete is pushed downstream and lifted, both waters add Westergaard's force, and a fill adds its thrust.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.entries import Entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import MonolithSpec, keys_of
from pmcd_ot.dam.loads.self_weight import Weight, gates_beside, weights
from pmcd_ot.dam.monolith import ACCELERATION, MonolithInSituation, Situation, SlidingPlane
from pmcd_ot.dam.part import AssessedDam, LoadModel
from pmcd_ot.dam.trial import LESS_TO_SCATTER, Exemption, Modes, Trial, Twin, harms, helps
from pmcd_ot.hazards.earthquake import HazardCurve
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, total
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.spreads import FacePressure, PointForce, Spread
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.reading.schema import Flag, Number, Pair, Positive, Spec, at_most_one, choice


def _hazard(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    HazardCurve.of(points)
    return points


class EarthquakeSpec(Spec):
    horizontal: Quantity | None = None
    """The pseudo-static horizontal acceleration, as a share of g. Give it with `return_period`."""
    vertical: Quantity | None = None
    """The vertical acceleration, as a share of g; by default 0."""
    return_period: Annotated[Positive, Field(ge=1)] | None = None
    """The return period of the horizontal acceleration, in years."""
    hazard: Annotated[list[Pair], Field(max_length=1000), AfterValidator(_hazard)] | None = None
    """Pairs of a horizontal acceleration, as a share of g, and the annual probability of exceeding it. This curve
    replaces `horizontal` and `return_period`."""
    vertical_ratio: Annotated[Number, Field(ge=-2, le=2)] | None = None
    """The vertical acceleration divided by the horizontal one, in place of `vertical`. It keeps its direction where an
    override turns the horizontal one round."""
    crack_pressure: Annotated[str, choice("unchanged", "full", "zero")] = "unchanged"
    """The water pressure in a crack that the shaking opens."""

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        at_most_one(self, "vertical", "vertical_ratio")
        scenario = self.horizontal, self.return_period
        has_both = self.hazard and any(scenario)
        has_neither = not self.hazard and not all(scenario)
        if has_both or has_neither:
            raise ValueError("give either hazard, or horizontal and return_period")
        return self

    @property
    def occurrence(self) -> float:
        """The annual probability of an earthquake."""
        return HazardCurve.of(self.hazard).occurrence if self.hazard else 1 / (self.return_period or 1.0)


class EarthquakeKeys(Spec):
    earthquake: EarthquakeSpec | None = None
    """A pseudo-static earthquake. This is an extension of the model code."""


class AftermathKeys(Spec):
    after_earthquake: Flag = False
    """True if the shaking has ended, and has left its crack. The situation's other keys hold during the shaking too.
    The name `after earthquake` implies this key."""


def westergaard(level: Real, bed: float, foot: float, top: float, factor: float, height: float) -> tuple[Real, Real]:
    """Westergaard's parabola on the part of a face between `foot` and `top`, with water from `bed` to `level`.

    All are levels in m. Over the whole depth h the force is `factor` h², at `height` h above the bed.
    Returns the force [m²] per metre, unit weight and acceleration in g, and the level [m] at which it acts.
    """
    lower = np.maximum(level - foot, 0.0)
    upper = np.maximum(level - top, 0.0)
    area = lower**1.5 - upper**1.5
    depth = (1 - height) * (lower**2.5 - upper**2.5) / np.maximum(area, 1e-12)
    return factor * np.sqrt(np.maximum(level - bed, 0.0)) * area, level - depth


def fill_thrust(level: float, bed: float, foot: float, top: float, factor: float, height: float) -> tuple[float, float]:
    """The added thrust of a fill from `bed` to `level` on the part of a face between `foot` and `top`.

    Over the whole depth h the force is `factor` h², at `height` h above the bed, from a straight diagram.
    Returns the force [m²] per metre, unit weight and acceleration in g, and the level [m] at which it acts.
    """
    depth = level - bed
    if depth <= 0 or min(top, level) <= max(foot, bed):
        return 0.0, foot
    low = (max(foot, bed) - bed) / depth
    high = (min(top, level) - bed) / depth
    # The straight diagram with an area of 1 and its centroid at `height`.
    at_bed = 4 - 6 * height
    slope = 12 * height - 6
    force = at_bed * (high - low) + slope * (high**2 - low**2) / 2
    moment = at_bed * (high**2 - low**2) / 2 + slope * (high**3 - low**3) / 3
    return factor * depth**2 * force, bed + depth * moment / force


def _inertia_forces(bodies: Iterable[Callable[[Values], Weight]], values: Values) -> Iterator[PointForce]:
    sideways = values[ACCELERATION]
    upward = values["vertical_acceleration"]
    for body in bodies:
        weight, x, z = body(values)
        yield PointForce(x, z, sideways * weight, -upward * weight)


def inertia(plane: SlidingPlane, bodies: Iterable[Callable[[Values], Weight]], values: Values) -> Force:
    """Return the force [kN] of the accelerations on the bodies, each at its centroid."""
    return total(plane.force(*force) for force in _inertia_forces(bodies, values))


def _sideways_inertia(plane: SlidingPlane, gates: Iterable[Weight], values: Values) -> Force:
    """Return the force [kN] of the horizontal acceleration on gates whose weight rests below the plane."""
    return total(plane.force(gate.x, gate.z, horizontal=values[ACCELERATION] * gate.force) for gate in gates)


def _on_faces(
    whole: Geometry,
    plane: SlidingPlane,
    side: str,
    law: Callable[..., tuple[Real, Real]],
    level: Real,
    entry: Entry,
) -> Force:
    """Return the force of a pressure law on all faces of one side, for unit weight and unit acceleration."""
    end = 0 if side == "upstream" else -1
    bed = whole.underside[end][1]
    force = Force()
    for outline, width in plane.geometry.wetted:
        push, z = law(level, bed, outline[end][1], max(z for _, z in outline), entry["factor"], entry["height"])
        force = force.plus(plane.force(0.0, z, horizontal=push * width))
    return force


def _hydrodynamic(whole: Geometry, entry: Entry, plane: SlidingPlane, side: str, level: str, values: Values) -> Force:
    force = _on_faces(whole, plane, side, westergaard, values[level], entry)
    return force.times(values[ACCELERATION] * values["water_unit_weight"])


def _inertia_spread(carried: Iterable[Callable[[Values], Weight]], values: Values) -> list[Spread]:
    """The inertia of what the concrete carries acts at its centroids, and the rest on all the concrete."""
    return list(_inertia_forces(carried, values))


def _face_and_bed(geometry: Geometry, side: str) -> tuple[Face, float]:
    """Return the face on one side, and the level [m] of the rock in front of it."""
    if side == "upstream":
        return geometry.upstream, geometry.underside[0][1]
    return geometry.downstream, geometry.underside[-1][1]


def _hydrodynamic_spread(whole: Geometry, entry: Entry, side: str, level: str, values: Values) -> list[Spread]:
    face, bed = _face_and_bed(whole, side)
    sense = 1 if side == "upstream" else -1
    depth = np.maximum(values[level] - bed, 0.0)
    pressure = 1.5 * entry["factor"] * np.sqrt(depth) * values["water_unit_weight"]
    return [FacePressure(face, values[level], sense * values[ACCELERATION] * pressure, 0.0, power=0.5)]


def shaken_fill(
    monolith: MonolithInSituation,
    plane: SlidingPlane,
    name: str,
    side: str,
    level: float,
    unit_weight: Callable[[Values], Real],
    at_rest: Callable[[Values], Force],
    lies_on: float = -math.inf,
) -> Iterator[Load]:
    """Yield what an earthquake adds to the pressure of a fill. The fill can lose its pressure, but it cannot pull.

    `level` [m] is its surface. `lies_on` [m] is the surface of another fill under it, which has a thrust of its own.
    """
    if not monolith.situation.earthquake:
        return
    entry = monolith.catalogue["seismic_fill"]
    sense = 1 if side == "upstream" else -1
    down_to_rock = _on_faces(monolith.geometry, plane, side, fill_thrust, level, entry)
    displaced = _on_faces(monolith.geometry, plane, side, fill_thrust, lies_on, entry)
    unit = down_to_rock.plus(displaced.times(-1.0))

    def force(values: Values) -> Force:
        least = -np.abs(at_rest(values).horizontal) / unit.horizontal
        return unit.times(sense * np.maximum(sense * values[ACCELERATION] * unit_weight(values), least))

    def spread(values: Values) -> list[Spread]:
        height = entry["height"]
        face, bed = _face_and_bed(plane.geometry, side)
        scale = sense * entry["factor"] * force(values).horizontal / unit.horizontal

        def diagram(surface: float, size: Real) -> list[Spread]:
            at_top = size * (surface - bed) * (6 * height - 2)
            return [
                FacePressure(face, surface, at_top, 0.0, power=0),
                FacePressure(face, surface, size * (6 - 12 * height), 0.0),
            ]

        if lies_on > bed:
            return diagram(level, scale) + diagram(lies_on, -scale)
        return diagram(level, scale)

    if unit.horizontal:
        yield Load(f"earthquake, {name}", force, entry.origin, extension=True, seismic=True, spread=spread)


def _is_turned_round(monolith: MonolithInSituation, spec: EarthquakeSpec) -> bool:
    """Return whether an override gives the horizontal acceleration the other sign than the earthquake's keys do."""
    if not monolith.is_stated(ACCELERATION):
        return False
    given = spec.horizontal
    points_upstream = given is not None and (given.value or given.mean or 0.0) < 0
    return bool(monolith.variables[ACCELERATION].marginal.moments[0] < 0) != points_upstream


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    if not (spec := monolith.keys(EarthquakeKeys).earthquake):
        return
    if monolith.keys(AftermathKeys).after_earthquake and getattr(monolith.spec, "finite_elements", None):
        cause = f"the crack after an earthquake is found for rigid monoliths only, and {monolith.name} is elastic"
        raise monolith.case.error(monolith.situation.path, cause)
    prior = replace(priors.not_given("g"), renewed=True)
    curve = spec.hazard and priors.Prior({}, "g", "hazard curve", renewed=True, marginal=HazardCurve.of(spec.hazard))
    monolith.declare(ACCELERATION, curve or prior, spec.horizontal, ["earthquake", "horizontal"], True)
    if (ratio := spec.vertical_ratio) is None:
        monolith.declare("vertical_acceleration", prior, spec.vertical, ["earthquake", "vertical"], shared=True)
    else:
        signed = -ratio if _is_turned_round(monolith, spec) else ratio
        monolith.derived["vertical_acceleration"] = lambda values: signed * values[ACCELERATION]
    if monolith.situation.earthquake:
        bodies = [weight for _, weight in weights(monolith, plane)]
        spread = partial(_inertia_spread, bodies[len(plane.geometry.masses) :])
        yield Load("earthquake, inertia", partial(inertia, plane, bodies), seismic=True, spread=spread)
        if gates := gates_beside(monolith, plane):
            yield Load("earthquake, gates", partial(_sideways_inertia, plane, gates), seismic=True)
        entry = monolith.catalogue["westergaard"]
        for name, side, level in (("water", "upstream", "head_level"), ("tailwater", "downstream", "tail_level")):
            force = partial(_hydrodynamic, monolith.geometry, entry, plane, side, level)
            spread = partial(_hydrodynamic_spread, monolith.geometry, entry, side, level)
            yield Load(f"earthquake, {name}", force, entry.origin, seismic=True, spread=spread)


def _while_shaking(monolith: MonolithInSituation, statics: Statics, crack_pressure: str) -> Iterator[Notice]:
    rules = {
        "unchanged": codes.EARTHQUAKE_UPLIFT_UNCHANGED,
        "full": codes.EARTHQUAKE_CRACK_WET,
        "zero": codes.EARTHQUAKE_CRACK_DRY,
    }
    yield rules[crack_pressure]()
    shaking = sum(load.force(statics.values).horizontal for load in statics.monolith.loads if load.seismic)
    lasting = statics.applied.horizontal - shaking
    if shaking > max(lasting, 0.0):
        yield codes.EARTHQUAKE_ONE_WAY().at(situations=monolith.situation.name)
    # A case whose situations have accelerations of their own has chosen the directions.
    chosen = {name for situation in monolith.dam.situations or [] for name in situation.variables}
    if -lasting < shaking < 0 and ACCELERATION not in chosen:
        yield codes.EARTHQUAKE_HOLDS(acts="pushes upstream", name=ACCELERATION, positive="pushes downstream")
    if statics.values["vertical_acceleration"] < 0 and "vertical_acceleration" not in chosen:
        yield codes.EARTHQUAKE_HOLDS(acts="presses down", name="vertical_acceleration", positive="lifts it")


def _after_shaking(monolith: MonolithInSituation) -> Iterator[Notice]:
    yield codes.CRACK_AFTER_EARTHQUAKE()
    crack = monolith.situation.spec.crack
    if crack is None:
        crack = monolith.spec.crack
    if isinstance(crack, float):
        yield codes.CRACK_FIXED_AFTER_EARTHQUAKE().at(situations=monolith.situation.name)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    spec = monolith.keys(EarthquakeKeys).earthquake
    if spec is None:
        return
    if statics.monolith.crack_pressure:
        yield from _while_shaking(monolith, statics, statics.monolith.crack_pressure)
    if statics.monolith.shaken:
        yield from _after_shaking(monolith)
    if spec.hazard and monolith.situation.earthquake:
        least, often = min(spec.hazard)
        greatest, seldom = max(spec.hazard)
        yield codes.HAZARD_CURVE_RANGE(least=least, often=often, greatest=greatest, seldom=seldom)


def _can_crack(monolith: MonolithSpec, situation: Situation) -> bool:
    """Return whether a crack is free to open. That of a lift joint always is."""
    crack = monolith.crack if situation.spec.crack is None else situation.spec.crack
    return isinstance(crack, str) or bool(monolith.lift_joints)


def unused_keys(dam: AssessedDam) -> Iterator[Notice]:
    spec = keys_of(dam.spec, EarthquakeKeys).earthquake
    shaken = [situation for situation in dam.situations if situation.earthquake]
    if spec is None or not shaken:
        return
    can_crack = any(_can_crack(monolith, situation) for monolith in dam.spec.monoliths for situation in shaken)
    if spec.crack_pressure != "unchanged" and not can_crack:
        yield codes.UNUSED_CRACK_PRESSURE(name="earthquake.crack_pressure")
    # The return period is required, so it is worth a notice only where it disagrees with what is used.
    agrees = any(math.isclose(situation.occurrence or 0.0, spec.occurrence, rel_tol=0.01) for situation in shaken)
    if spec.return_period and not agrees and all(situation.spec.occurrence is not None for situation in shaken):
        yield codes.UNUSED_RETURN_PERIOD(name="earthquake.return_period")


PART = LoadModel(
    name="earthquake",
    clause="Pereira et al., eq. 8",
    case_keys=EarthquakeKeys,
    situation_keys=AftermathKeys,
    loads=loads,
    caveats=caveats,
    unused_keys=unused_keys,
    extension=True,
    order=26,
)


def _quake(situation: str, horizontal: float, **keys: Any) -> dict[str, Any]:
    earthquake = {"horizontal": horizontal, "return_period": 1000.0, **keys}
    return {"earthquake": earthquake, "situations": [{"name": situation}]}


_NO_NEW_CRACK = Exemption(
    "no new crack",
    "The pressure in a crack, and what an earthquake leaves behind, act only where the shaking opens one.",
    where=lambda statics: statics.cracks.heel <= statics.cracks_before.heel + 1e-6,
    idle=True,
)
# The added uplift acts at a third of the uncracked length from the toe, and the pivot lies at 1/24 of the base.
_BEYOND_THE_PIVOT = Exemption(
    "uplift beyond the pivot",
    "The last of a crack adds uplift between the pivot and the toe, which holds.",
    Modes.TIPPING,
    where=lambda statics: statics.cracks.heel > 7 / 8 * statics.base.length,
)

TRIALS = (
    Trial(
        "earthquake",
        lambda dam: _quake("earthquake", 0.1, vertical=0.04),
        {
            "earthquake.horizontal": harms(Modes.ALL),
            "earthquake.vertical": harms(Modes.ALL),
            "earthquake.return_period": helps(Modes.OCCURRENCE),
            "earthquake.crack_pressure": harms(Modes.ALL, _NO_NEW_CRACK, LESS_TO_SCATTER, to="full"),
        },
        twins=(
            Twin(
                "a vertical acceleration and its ratio",
                lambda dam: _quake("earthquake", 0.1, vertical=0.04),
                lambda dam: _quake("earthquake", 0.1, vertical_ratio=0.4),
            ),
            Twin(
                "next to no earthquake",
                lambda dam: _quake("earthquake", 1e-8, crack_pressure="full"),
                lambda dam: _quake("earthquake", 0.1) | {"situations": [{"name": "earthquake", "earthquake": False}]},
            ),
        ),
    ),
    Trial(
        "after an earthquake",
        lambda dam: _quake("after_earthquake", 0.15, vertical_ratio=0.4),
        {
            "earthquake.horizontal": harms(Modes.ALL, _NO_NEW_CRACK),
            "earthquake.vertical_ratio": harms(Modes.ALL, _NO_NEW_CRACK),
        },
        refused_with=("elastic section",),
        but=(LESS_TO_SCATTER, _BEYOND_THE_PIVOT),
    ),
)
