"""The loads on a monolith. A new one is a function here with the `@load` decorator.

Each declares its variables in every situation, so that any of them can be overridden, and
yields loads only where they act.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.site import Place, Site, numbered
from pmcd_ot.case.monolith_spec import AnchorSpec, BoltSpec, FillSpec, PointLoad
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, listed, scattered
from pmcd_ot.mechanics import bolts as capacity
from pmcd_ot.mechanics.earth import at_rest, soil_force
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, Load, total
from pmcd_ot.mechanics.geometry import Mass
from pmcd_ot.mechanics.seismic import fill_thrust, westergaard
from pmcd_ot.reading.document import KeyPath

Builder = Callable[[Site, Place], Iterator[Load]]
LOADS: list[Builder] = []


def load(builder: Builder) -> Builder:
    LOADS.append(builder)
    return builder


Weight = Callable[[Values], tuple[Real, Real, Real]]


def _weights(site: Site, place: Place) -> Iterator[tuple[str, Weight]]:
    """Each part's weight [kN] and centroid. Tolerances scale the drawn concrete about the toe."""
    site.declare(
        "concrete_unit_weight", priors.concrete_unit_weight(site.catalogue, site.concrete.characteristic_strength)
    )
    base, tolerances = site.geometry.base, site.spec.tolerances
    for key in ("height", "length") if tolerances else ():
        prior = listed(site.catalogue["dimension_deviation"])
        site.declare(f"{key}_deviation", prior, getattr(tolerances, key), site.at("tolerances", key))

    def drawn(mass: Mass, values: Values) -> tuple[Real, Real, Real]:
        weight = values["concrete_unit_weight"] * mass.volume
        if not tolerances:
            return weight, mass.x, mass.z
        longer = 1 + values["length_deviation"] / (base.toe[0] - base.heel[0])
        higher = 1 + values["height_deviation"] / (site.geometry.crest - base.toe[1])
        x, z = base.toe[0] + (mass.x - base.toe[0]) * longer, base.toe[1] + (mass.z - base.toe[1]) * higher
        return weight * longer * higher, x, z

    def stated(mass: Mass, unit_weight: float | None, values: Values) -> tuple[Real, Real, Real]:
        return (unit_weight or values["concrete_unit_weight"]) * mass.volume, mass.x, mass.z

    for mass in place.geometry.masses:
        yield f"weight of {mass.name}" if site.spec.bodies else "self-weight", partial(drawn, mass)
    for number, body in enumerate(site.spec.bodies, 1):
        if body.volume and body.centroid and place.carries(body.centroid[1]):
            mass = Mass(body.name or f"body {number}", body.volume, *body.centroid)
            yield f"weight of {mass.name}", partial(stated, mass, body.unit_weight)
    for index, gate in enumerate(site.spec.gates):
        if gate.weight and place.carries(gate.top_level):
            mass = Mass(numbered("gate", index, None), 1.0, gate.x, gate.top_level)
            yield f"weight of {mass.name}", partial(stated, mass, gate.weight)


@load
def self_weight(site: Site, place: Place) -> Iterator[Load]:
    def force(weight: Weight, values: Values) -> Force:
        vertical, x, z = weight(values)
        return place.force(x, z, vertical=vertical)

    for name, weight in _weights(site, place):
        yield Load(name, partial(force, weight), "PIII.2-1")


@load
def water(site: Site, place: Place) -> Iterator[Load]:
    def force(face: Face, level: str, part: int, values: Values) -> Force:
        return face.fluid(values[level])[part].times(values["water_unit_weight"])

    sides = [
        ("head water", place.geometry.upstream, "head_level", "II:3"),
        ("tailwater", place.geometry.downstream, "tail_level", "II:4"),
    ]
    for name, face, level, source in sides:
        yield Load(f"{name}, horizontal", partial(force, face, level, 0), source)
        yield Load(f"{name}, vertical", partial(force, face, level, 1), source)

    def submerged(values: Values) -> Force:
        """A nappe gets no weight, but water that stands over the crest on both sides does."""
        if np.all(values["tail_level"] <= place.geometry.top.foot):
            return Force()
        parts = place.geometry.top.fluid(np.minimum(values["head_level"], values["tail_level"]))
        return total(parts).times(values["water_unit_weight"])

    yield Load("water on the crest", submerged, "II:4")


@load
def ice(site: Site, place: Place) -> Iterator[Load]:
    if not (spec := site.dam.ice):
        return
    for variable in (priors.ice_load_limit, priors.ice_load):
        site.declare(variable.__name__, site.looked_up(["ice"], variable, spec.region, spec.thickness), shared=True)
    depth = site.catalogue["ice"]["depth_share"] * priors.ice_thickness(site.catalogue, spec.region, spec.thickness)
    share = spec.asymmetrical_share or 1.0 if site.situation.ice == "asymmetrical" else 1.0
    top = max(z for outline, _ in place.geometry.wetted for _, z in outline)

    def force(values: Values) -> Force:
        level = np.minimum(values["head_level"] - depth, top)
        width = place.geometry.width_at(level)
        push = np.maximum(values["ice_load"], 0.0) * share * width * (level > place.geometry.heel[1])
        found = place.force(place.heel[0], level, horizontal=push)
        return found if share == 1 else found._replace(torque=push * (1 - share) * width / 2)

    if site.situation.ice != "none":
        yield Load("ice" if share == 1 else "ice on one side", force, "II:2")


def _pull(place: Place, x: float, z: float, inclination: float, force: Real) -> Force:
    angle = math.radians(inclination)
    return place.force(x, z, -force * math.sin(angle), force * math.cos(angle))


def _anchor(site: Site, place: Place, name: str, spec: AnchorSpec) -> Iterator[Load]:
    tested = max(spec.force, spec.test_force or 0.0)
    site.declare(f"{name}_force", priors.anchor_force(site.catalogue, tested))
    shares = (
        {"loss": spec.loss}
        if spec.immediate_loss is None
        else {"immediate_loss": spec.immediate_loss, "long_term_loss": spec.long_term_loss}
    )
    losses = [
        site.declare(f"{name}_{key}", priors.anchor_loss(site.catalogue, tested, share))
        for key, share in shares.items()
    ]
    z = site.geometry.base.level_at(spec.x) if spec.z is None else spec.z

    def force(values: Values) -> Force:
        left = values[f"{name}_force"] - sum(values[loss] for loss in losses)
        return _pull(place, spec.x, z, spec.inclination, np.maximum(left, 0.0))

    if place.carries(z):
        yield Load(name, force, "PIII.8-1, PIII.8-2")


@load
def anchors(site: Site, place: Place) -> Iterator[Load]:
    for index, spec in enumerate(site.spec.anchors):
        yield from _anchor(site, place, numbered("anchor", index, spec.name), spec)


def row_length(site: Site, spec: BoltSpec) -> float:
    """The width [m] of the concrete in which a row of bolts stands."""
    base = site.geometry.base
    from_toe = min(max((base.toe[0] - spec.x) / base.cos, 0.0), base.length)
    return site.geometry.footprint.width_at(from_toe) or site.geometry.foundation_width


def _bolt_spacing(site: Site, spec: BoltSpec) -> float:
    """The length [m] of trench that one bolt has to itself, among those of its own row and of rows nearby."""
    angle = site.catalogue["bolt_cone"]["half_angle"]
    per_metre = 1 / spec.spacing if spec.spacing else spec.count / row_length(site, spec)
    for other in site.spec.bolts:
        if other is not spec:
            share = capacity.shared_rock(other.x - spec.x, other.length_in_rock + spec.length_in_rock, angle)
            per_metre += share * other.count / row_length(site, other)
    return 1 / per_metre


def bolt_capacities(site: Site, name: str, spec: BoltSpec, values: Values) -> dict[str, Real]:
    """What one bolt holds [kN] in each of its five failure modes."""
    cone = site.catalogue["bolt_cone"]
    in_rock, in_concrete = (np.maximum(values[f"{name}_length_in_{part}"], 0.0) for part in ("rock", "concrete"))
    submerged = values["rock_unit_weight"] - values["water_unit_weight"]
    cohesion = values[f"{name}_rock_cohesion"]
    rock = capacity.rock_capacity(in_rock, cone["half_angle"], _bolt_spacing(site, spec), submerged, cohesion)
    concrete_bond = cone["concrete_bond_ratio"] * values["concrete_tensile_strength"]
    return {
        "rock": values[f"{name}_volume_factor"] * rock,
        "rock and grout": capacity.bond_capacity(spec.hole_diameter, in_rock, values[f"{name}_rock_bond"]),
        "grout and steel": capacity.bond_capacity(spec.diameter, in_rock, values[f"{name}_steel_bond"]),
        "steel": capacity.steel_capacity(spec.diameter, values[f"{name}_yield_strength"]),
        "steel and concrete": capacity.bond_capacity(spec.diameter, in_concrete, concrete_bond),
    }


def declare_rock(site: Site) -> None:
    site.declare("rock_unit_weight", site.looked_up(site.at("rock_type"), priors.rock_unit_weight, site.spec.rock_type))


@load
def rock_bolts(site: Site, place: Place) -> Iterator[Load]:
    def force(name: str, spec: BoltSpec, values: Values) -> Force:
        least = np.maximum(
            np.minimum.reduce(np.broadcast_arrays(*bolt_capacities(site, name, spec, values).values())), 0.0
        )
        z = site.geometry.base.level_at(spec.x)
        return _pull(place, spec.x, z, spec.inclination, spec.count * spec.intact_fraction * least)

    entry = site.catalogue["bolts"]
    for index, spec in enumerate(site.spec.bolts):
        name = numbered("bolt", index, spec.name)
        declare_rock(site)
        site.declare(
            "concrete_tensile_strength",
            priors.concrete_tensile_strength(site.catalogue, site.concrete.characteristic_strength),
        )
        site.declare(
            f"{name}_yield_strength",
            priors.bolt_yield_strength(site.catalogue, spec.characteristic_strength),
            at=site.at("bolts", index),
        )
        site.declare(f"{name}_volume_factor", scattered("normal", 1.0, entry["volume_cov"], "-", entry))
        for key in ("length_in_rock", "length_in_concrete"):
            site.declare(f"{name}_{key}", scattered("normal", getattr(spec, key), entry["length_cov"], "m", entry))
        for key, unit in (("rock_bond", "MPa"), ("steel_bond", "MPa"), ("rock_cohesion", "kPa")):
            given = getattr(spec, key)
            prior = (
                scattered("lognormal", None, entry["bond_cov"], unit, entry)
                if given
                else Prior({"value": 0.0}, unit, "not given", binding=False)
            )
            site.declare(f"{name}_{key}", prior, given, site.at("bolts", index, key))
        if place.plane == "base":
            yield Load(name, partial(force, name, spec), "III:7", passive=True)


def _point_loads(site: Site, place: Place, specs: Sequence[PointLoad], stem: str, path: KeyPath) -> Iterator[Load]:
    def force(spec: PointLoad, names: dict[str, str], values: Values) -> Force:
        return place.force(spec.x, spec.z, **{key: values[name] for key, name in names.items()})

    for index, spec in enumerate(specs):
        name = numbered(stem, index, spec.name)
        names = {
            key: site.declare(f"{name}_{key}", Prior(unit="kN"), given, [*path, "point_loads", index, key], shared=True)
            for key in ("horizontal", "vertical")
            if (given := getattr(spec, key))
        }
        if place.carries(spec.z):
            yield Load(name, partial(force, spec, names), "case")


@load
def point_loads(site: Site, place: Place) -> Iterator[Load]:
    yield from _point_loads(site, place, site.spec.point_loads, "load", site.path)
    yield from _point_loads(site, place, site.situation.spec.point_loads, "event_load", site.situation.path)


def _shaken_fill(
    site: Site,
    place: Place,
    name: str,
    side: str,
    level: float,
    weight: Callable[[Values], Real],
    at_rest: Callable[[Values], Force],
) -> Iterator[Load]:
    """What an earthquake adds to a fill's pressure. The fill can lose its pressure, but it cannot pull."""
    if not site.situation.earthquake:
        return
    entry, end, sense = site.catalogue["seismic_fill"], *((0, 1) if side == "upstream" else (-1, -1))
    bed, unit = site.geometry.underside[end][1], Force()
    for outline, width in place.geometry.wetted:
        push, z = fill_thrust(level, bed, outline[end][1], max(z for _, z in outline), entry["factor"], entry["height"])
        unit = unit.plus(place.force(0.0, z, horizontal=push * width))

    def force(values: Values) -> Force:
        static, factor = at_rest(values), values["horizontal_acceleration"] * weight(values)
        return unit.times(sense * np.maximum(sense * factor, -np.abs(static.horizontal) / unit.horizontal))

    if unit.horizontal:
        yield Load(f"earthquake, {name}", force, entry.origin, extension=True, seismic=True)


def _fill(site: Site, place: Place, name: str, spec: FillSpec, path: KeyPath) -> Iterator[Load]:
    def declare(key: str, prior: Prior) -> str:
        return site.declare(f"{name}_{key}", prior, getattr(spec, key), [*path, key], shared=True)

    if not spec.soil and not (spec.unit_weight and spec.saturated_unit_weight and (spec.tan_friction or spec.k0)):
        raise site.case.error(path, "give soil, or else unit_weight, saturated_unit_weight and tan_friction or k0")
    if spec.k0 and spec.slope:
        raise site.case.error([*path, "slope"], "k0 is used as given; include the slope in it")
    weight = declare("unit_weight", site.looked_up([*path, "soil"], priors.soil_unit_weight, spec.soil))
    scatter = site.catalogue["soil_scatter"]
    k0 = declare("k0", scattered("normal", None, scatter["k0"], "-", scatter)) if spec.k0 else None
    friction = "" if k0 else declare("tan_friction", priors.soil_tan_friction(site.catalogue, spec.soil))
    surcharge = declare("surcharge", Prior({"value": 0.0}, "kPa", "not given", binding=False))
    dry, saturated = priors.soil_means(site.catalogue, spec.soil)[:2] if spec.soil else (1.0, 1.0)
    if spec.saturated_unit_weight:
        dry, saturated = site.variables[weight].marginal.moments[0], spec.saturated_unit_weight
    face, level = (
        (place.geometry.upstream, "head_level")
        if spec.side == "upstream"
        else (place.geometry.downstream, "tail_level")
    )

    def force(values: Values) -> Force:
        coefficient = np.maximum(values[k0], 0.0) if k0 else at_rest(values[friction], spec.slope)
        unit_weight = np.maximum(values[weight], 0.0)
        submerged = np.maximum(unit_weight * saturated / dry - values["water_unit_weight"], 0.0)
        return soil_force(face, spec.level, values[level], unit_weight, submerged, values[surcharge], coefficient)

    yield Load(f"{name} ({spec.side})", force, "II:6")
    yield from _shaken_fill(site, place, name, spec.side, spec.level, lambda v: np.maximum(v[weight], 0.0), force)


@load
def backfill(site: Site, place: Place) -> Iterator[Load]:
    for index, spec in enumerate(site.spec.backfill):
        if any(other.side == spec.side for other in site.spec.backfill[:index]):
            raise site.case.error(site.at("backfill", index), f"there is already a fill on the {spec.side} side")
        yield from _fill(site, place, numbered("fill", index, spec.name), spec, site.at("backfill", index))


@load
def silt(site: Site, place: Place) -> Iterator[Load]:
    if not (spec := site.spec.silt):
        return
    for key, unit in (("submerged_unit_weight", "kN/m³"), ("coefficient", "-")):
        site.declare(f"silt_{key}", Prior(unit=unit), getattr(spec, key), site.at("silt", key), shared=True)
    push, press = place.geometry.upstream.fluid(spec.level, soil=True)

    def force(values: Values) -> Force:
        pressure = push.times(np.maximum(values["silt_coefficient"], 0.0)).plus(press)
        return pressure.times(np.maximum(values["silt_submerged_unit_weight"], 0.0))

    yield Load("silt", force, "Che Muda et al., eq. 5", extension=True)

    def saturated(values: Values) -> Real:
        return np.maximum(values["silt_submerged_unit_weight"], 0.0) + values["water_unit_weight"]

    yield from _shaken_fill(site, place, "silt", "upstream", spec.level, saturated, force)


@load
def earthquake(site: Site, place: Place) -> Iterator[Load]:
    """Pseudo-static: the concrete is pushed downstream and lifted, and both waters add Westergaard's force."""
    if not (spec := site.dam.earthquake):
        return
    for key in ("horizontal", "vertical"):
        prior = Prior({"value": 0.0}, "g", "not given", binding=False)
        site.declare(f"{key}_acceleration", prior, getattr(spec, key), ["earthquake", key], shared=True)
    weights, entry = [weight for _, weight in _weights(site, place)], site.catalogue["westergaard"]

    def inertia(values: Values) -> Force:
        sideways, upward = values["horizontal_acceleration"], values["vertical_acceleration"]
        parts = (weight(values) for weight in weights)
        return total(place.force(x, z, sideways * weight, -upward * weight) for weight, x, z in parts)

    def hydrodynamic(level: str, end: int, values: Values) -> Force:
        bed, force = site.geometry.underside[end][1], Force()
        for outline, width in place.geometry.wetted:
            face = outline[end][1], max(z for _, z in outline)
            push, z = westergaard(values[level], bed, *face, entry["factor"], entry["height"])
            force = force.plus(place.force(0.0, z, horizontal=push * width))
        return force.times(values["horizontal_acceleration"] * values["water_unit_weight"])

    if site.situation.earthquake:
        yield Load("earthquake, inertia", inertia, "Pereira et al., eq. 8", extension=True, seismic=True)
        for name, level, end in (("water", "head_level", 0), ("tailwater", "tail_level", -1)):
            force = partial(hydrodynamic, level, end)
            yield Load(f"earthquake, {name}", force, entry.origin, extension=True, seismic=True)


@load
def from_python(site: Site, place: Place) -> Iterator[Load]:
    def force(function: Callable[..., Force | None], values: Values) -> Force:
        return function(values, place) or Force()

    for name, function in site.case.own_loads.items():
        yield Load(name, partial(force, function), "Python", extension=True)
