"""A monolith's geometry from its keys."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import shapely

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.dam.keys import BodySpec, LiftJointSpec, MonolithSpec, VoidSpec
from pmcd_ot.dam.part import (
    Outline,
)
from pmcd_ot.errors import InputError
from pmcd_ot.mechanics.geometry import Body, Gate, Geometry, founded
from pmcd_ot.mechanics.rock_level import pieces_above, section_on_rock
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, SLIT, Base, Point, clockwise, polygon, stretched
from pmcd_ot.reading.document import KeyPath


def _stated_base(spec: MonolithSpec, bodies: Sequence[Body]) -> Base | None:
    if spec.base is None:
        return None
    base = Base(*sorted(spec.base))
    for end in (base.heel, base.toe):
        if all(body.shape.exterior.distance(shapely.Point(end)) > 1.5 * ON_BASE for body in bodies):
            raise ValueError(f"[{end[0]:g}, {end[1]:g}] is not a corner of the section, nor on its outline")
    if base.length < ON_BASE or base.cos < 0.5:
        raise ValueError("the base is too short or too steep")
    if sum(body.shape.area * base.height(body.shape.centroid.coords[0]) for body in bodies) <= 0:
        raise ValueError("the section lies below this base")
    return base


@lru_cache(maxsize=64)
def _corners_at(shape: shapely.Polygon, pivot: float) -> list[Point]:
    """The corners, with one added where an edge passes the pivot, so that what lies upstream stays as drawn."""
    line = shapely.LineString([(pivot, shape.bounds[1] - 1), (pivot, shape.bounds[3] + 1)])
    return clockwise(shapely.snap(shape, shape.exterior.intersection(line), CLOSE))


def _stretched(spec: MonolithSpec, geometry: Geometry, length: float) -> Geometry:
    top = max(z for _, z in spec.section)
    pivot = max(x for x, z in spec.section if z > top - CLOSE)
    base = geometry.base

    def stretch(body: Body) -> Body:
        return replace(body, shape=polygon(stretched(_corners_at(body.shape, pivot), base, length, pivot)))

    if abs(base.sin) > CLOSE:
        raise ValueError("base_length needs a level base")
    end, toe = stretched([base.toe, geometry.toe], base, length, pivot)
    return replace(geometry, bodies=tuple(map(stretch, geometry.bodies)), base=Base(base.heel, end), toe=toe)


def _on_rock(spec: MonolithSpec, level: float) -> MonolithSpec:
    """The monolith without what is drawn below the rock level."""

    def cut(parts: Sequence[BodySpec | VoidSpec]) -> Iterator[BodySpec | VoidSpec]:
        for part in parts:
            pieces = pieces_above(part.section, level) if part.section else [None]
            yield from (part.model_copy(update={"section": piece}) for piece in pieces)

    section = section_on_rock(spec.section, level)
    return spec.model_copy(
        update={"section": section, "base": None, "bodies": list(cut(spec.bodies)), "voids": list(cut(spec.voids))}
    )


def _check_parts_remain(case: CaseData, drawn: MonolithSpec, cut: MonolithSpec, level: float, path: KeyPath) -> None:
    """Refuse the parts that stood in concrete which the cut has removed. Dropping them would renumber the others."""

    def reaches(spec: MonolithSpec, x: float) -> bool:
        places = [x for section in (spec.section, *(body.section or () for body in spec.bodies)) for x, _ in section]
        return min(places) - ON_BASE <= x <= max(places) + ON_BASE

    def is_gone(part: Any) -> bool:
        if isinstance(part, LiftJointSpec):
            return part.level <= level
        x, z = getattr(part, "centroid", None) or (getattr(part, "x", None), getattr(part, "z", None))
        # An inclined anchor may be given by a point of its tendon in the rock.
        buried = z is not None and z < level - ON_BASE and not hasattr(part, "inclination")
        return buried or (x is not None and reaches(drawn, x) and not reaches(cut, x))

    cause = f"lies in what rock_level {level:g} cuts away; remove it, in a table by `none` in a column"
    faults = [
        case.document.fault([*path, key, index], f"{cause} {key}.{index + 1}")
        for key in ("anchors", "bolts", "point_loads", "bodies", "lift_joints")
        for index, part in enumerate(getattr(drawn, key))
        if is_gone(part)
    ]
    if faults:
        raise InputError(*faults)


def _is_elastic(spec: MonolithSpec) -> bool:
    return bool(getattr(spec, "finite_elements", None))


def _as_drawn(spec: MonolithSpec) -> tuple[list[Body], Geometry]:
    """The bodies as they are drawn, and the geometry that they make on the rock."""
    bodies = [Body("section", polygon(spec.section), spec.width)]
    for number, body in enumerate(spec.bodies, 1):
        if body.section:
            bodies.append(Body(body.name or f"body {number}", polygon(body.section), body.width or spec.width))
    voids = [
        Body(v.name or f"void {n}", polygon(v.section), v.width or spec.width) for n, v in enumerate(spec.voids, 1)
    ]
    gates = tuple(Gate(gate.width, gate.x, gate.top_level, gate.sill_level) for gate in spec.gates)
    return bodies, founded(bodies, voids, gates, _stated_base(spec, bodies), _is_elastic(spec))


def make_geometry(case: CaseData, spec: MonolithSpec, path: KeyPath) -> Geometry:
    if spec.rock_level is not None:
        try:
            cut = _on_rock(spec, spec.rock_level)
        except ValueError as error:
            raise case.error([*path, "rock_level"], str(error)) from None
        _check_parts_remain(case, spec, cut, spec.rock_level, path)
        spec = cut
    key = "base" if spec.base else "section"
    try:
        drawing = spec.section, spec.width, spec.bodies, spec.voids, spec.gates, spec.base, _is_elastic(spec)
        bodies, geometry = case.reused(("drawing", *path), drawing, partial(_as_drawn, spec))
        if spec.base_length:
            key = "base_length"
            geometry = _stretched(spec, geometry, spec.base_length)
        key = "bodies" if spec.bodies else key
        underside = geometry.underside
        for index, void in enumerate(geometry.voids):
            rock = shapely.LineString(underside)
            drawn = [body.shape for body in (*geometry.bodies, *(() if spec.base_length else bodies))]
            if not shapely.union_all([*drawn, rock.buffer(SLIT)]).buffer(ON_BASE).contains(void.shape):
                raise case.error([*path, "voids", index], "the void reaches outside the concrete")
        key = "voids"
        _ = geometry.footprint
        key = "gates"
        _ = geometry.wetted
    except InputError:
        raise
    except ValueError as error:
        raise case.error([*path, key], str(error)) from None
    return geometry


def with_stop_logs(spec: MonolithSpec, geometry: Geometry, share: float) -> Geometry:
    """The geometry with a share of each gate's width held by its stop logs instead."""
    gates = []
    for gate, given in zip(geometry.gates, spec.gates, strict=True):
        if given.stop_log_x is None:
            gates.append(gate)
        else:
            gates += [
                replace(gate, width=share * gate.width, x=given.stop_log_x, is_open=False),
                replace(gate, width=(1 - share) * gate.width),
            ]
    return replace(geometry, gates=tuple(gate for gate in gates if gate.width > 0))


def outlines(spec: MonolithSpec, geometry: Geometry) -> Iterator[Outline]:
    """Yield the concrete, the gates and the lift joints, for the drawing."""
    for kind, group in (("body", geometry.bodies), ("void", geometry.voids)):
        yield from (Outline(body.name, kind, clockwise(body.shape), body.width) for body in group)
    yield from (Outline(mass.name or "body", "mass", [mass.centroid]) for mass in spec.bodies if mass.centroid)
    for gate in geometry.gates:
        feet = [z for outline, _ in geometry.wetted for x, z in outline if abs(x - gate.x) < 0.001]
        yield Outline("gate", "gate", [(gate.x, min(feet, default=geometry.base.heel[1])), (gate.x, gate.top_level)])
    for joint in spec.lift_joints:
        plane = geometry.above(joint.level).base
        yield Outline("lift joint", "joint", [plane.heel, plane.toe])
