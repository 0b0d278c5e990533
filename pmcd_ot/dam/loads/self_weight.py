"""The weight of the concrete and of what it carries (PMCD III:2)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import GateSpec
from pmcd_ot.dam.monolith import BASE, MonolithInSituation, SlidingPlane, numbered
from pmcd_ot.dam.part import LoadModel
from pmcd_ot.dam.trial import Modes, Shape, Trial, Twin, helps
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.geometry import Geometry, Mass
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import CLOSE
from pmcd_ot.mechanics.spreads import in_the_concrete
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.reading.schema import Spec


class Tolerances(Spec):
    """Deviations of the built height and base length from the drawing."""

    height: Quantity = Quantity()
    """The deviation of the height in m; by default that of Table PIII 2-2."""
    length: Quantity = Quantity()
    """The deviation of the base's length in m; by default that of Table PIII 2-2."""


class WeightKeys(Spec):
    tolerances: Tolerances | None = None
    """Deviations from the drawing, which change the weight. Given as `{}`, they are those of Table PIII 2-2."""


class Weight(NamedTuple):
    """A weight [kN] and its centroid [m]."""

    force: Real
    x: Real
    z: Real


def as_drawn(mass: Mass, unit_weight: float | None, values: Values) -> Weight:
    """Return volume times unit weight [kN/m³], which is the concrete's unless it is given (eq. PIII.2-1)."""
    return Weight((unit_weight or values["concrete_unit_weight"]) * mass.volume, mass.x, mass.z)


def as_built(mass: Mass, geometry: Geometry, values: Values) -> Weight:
    """Return the weight with the section scaled about the toe by its deviations in length and height."""
    heel_x, _ = geometry.base.heel
    toe_x, toe_z = geometry.base.toe
    longer = 1 + values["length_deviation"] / (toe_x - heel_x)
    higher = 1 + values["height_deviation"] / (geometry.crest - toe_z)
    weight = values["concrete_unit_weight"] * mass.volume * longer * higher
    return Weight(weight, toe_x + (mass.x - toe_x) * longer, toe_z + (mass.z - toe_z) * higher)


def _sill(monolith: MonolithInSituation, gate: GateSpec) -> float:
    return monolith.geometry.lowest_sill(gate.x, gate.top_level, gate.sill_level)


def _rests_on(monolith: MonolithInSituation, plane: SlidingPlane, gate: GateSpec) -> bool:
    """Return whether a gate's weight, which stands on its sill, bears on the plane."""
    return plane.plane == BASE or plane.carries(_sill(monolith, gate) - CLOSE)


def gates_beside(monolith: MonolithInSituation, plane: SlidingPlane) -> list[Weight]:
    """Return the weights of the gates that reach above a lift joint, but stand on a sill that does not."""
    return [
        Weight(gate.weight, gate.x, gate.top_level)
        for gate in monolith.spec.gates
        if gate.weight and plane.carries(gate.top_level) and not _rests_on(monolith, plane, gate)
    ]


def weights(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[tuple[str, Callable[[Values], Weight]]]:
    """Declare the variables, and yield the name and weight of each body on the plane, the drawn ones first."""
    spec = monolith.spec
    tolerances = monolith.keys(WeightKeys).tolerances
    strength = monolith.concrete.characteristic_strength
    monolith.declare("concrete_unit_weight", priors.concrete_unit_weight(monolith.catalogue, strength))
    if tolerances:
        prior = from_entry(monolith.catalogue["dimension_deviation"])
        for key in ("height", "length"):
            monolith.declare(f"{key}_deviation", prior, getattr(tolerances, key), monolith.at("tolerances", key))
    for mass in plane.geometry.masses:
        weight = partial(as_built, mass, monolith.geometry) if tolerances else partial(as_drawn, mass, None)
        yield f"weight of {mass.name}" if spec.bodies else "self-weight", weight
    for number, body in enumerate(spec.bodies, 1):
        if body.volume and body.centroid and plane.carries(body.centroid[1]):
            mass = Mass(body.name or f"body {number}", body.volume, *body.centroid)
            yield f"weight of {mass.name}", partial(as_drawn, mass, body.unit_weight)
    for index, gate in enumerate(spec.gates):
        if gate.weight and _rests_on(monolith, plane, gate):
            mass = Mass(numbered("gate", index, None), 1.0, gate.x, gate.top_level)
            yield f"weight of {mass.name}", partial(as_drawn, mass, gate.weight)


def _force(plane: SlidingPlane, weight: Callable[[Values], Weight], values: Values) -> Force:
    vertical, x, z = weight(values)
    return plane.force(x, z, vertical=vertical)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    for index, (name, weight) in enumerate(weights(monolith, plane)):
        drawn = index < len(plane.geometry.masses)
        yield Load(name, partial(_force, plane, weight), spread=in_the_concrete if drawn else None)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    for joint in monolith.spec.lift_joints:
        if any(_sill(monolith, gate) - CLOSE <= joint.level < gate.top_level for gate in monolith.spec.gates):
            yield codes.LIFT_JOINT_BESIDE_GATE(level=joint.level)


PART = LoadModel(name="self-weight", clause="PIII.2-1", monolith_keys=WeightKeys, loads=loads, caveats=caveats, order=0)


def _bridge(dam: Shape) -> dict[str, Any]:
    return {"volume": 0.002 * dam.thrust, "centroid": dam.on_crest(0.5), "unit_weight": 22.0}


TRIALS = (
    Trial(
        "weights",
        lambda dam: {
            "tolerances": {"height": {"mean": 0.02, "sd": 0.02}, "length": {"mean": 0.02, "sd": 0.02}},
            "bodies": [_bridge(dam)],
        },
        {
            "tolerances.height": helps(Modes.ALL),
            "tolerances.length": helps(Modes.ALL),
            "bodies.volume": helps(Modes.ALL),
            "bodies.unit_weight": helps(Modes.ALL),
        },
        twins=(Twin("no deviation from the drawing", lambda dam: {"tolerances": {"height": 0, "length": 0}}),),
    ),
)
