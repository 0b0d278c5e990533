"""What the user must be told about how a monolith's drawing was read."""

from __future__ import annotations

import math
from collections.abc import Iterator

import shapely

from pmcd_ot.dam.keys import MonolithSpec
from pmcd_ot.dam.part import (
    Caveat,
    assumption,
    warning,
)
from pmcd_ot.mechanics.geometry import Body, Geometry
from pmcd_ot.mechanics.section import ON_BASE, welded
from pmcd_ot.mechanics.underside import treads

HIGHEST_DAM, WIDEST_MONOLITH = 350.0, 200.0


def _named(body: Body) -> str:
    return "The section" if body.name == "section" else f"The body '{body.name}'"


def _bodies(geometry: Geometry, water_level: float) -> Iterator[Caveat]:
    for body in geometry.detached:
        yield warning(f"{_named(body)} stands apart from the monolith, and is left out. Check its coordinates.")
    for body in geometry.bodies:
        name = _named(body)
        if body.drawn_width:
            yield warning(
                f"{name} is {body.drawn_width:g} m wide, beside another of {body.width:g} m. The gap is closed."
            )
        if all(mass.name != body.name for mass in geometry.masses):
            yield warning(f"{name} lies wholly within other bodies, and adds nothing. Give two equal pillars as one.")
        if abs(body.miss) > ON_BASE:
            gap = f"{abs(body.miss):.2f} m {'above' if body.miss > 0 else 'below'} the base"
            yield warning(f"{name} has its underside drawn {gap}. The gap is closed: it is taken as flush.")
        if body.cut > 0.01:
            yield warning(f"{name} has {body.cut:.3g} m² below the stated base. They are left out; no key is credited.")
    shapes = [body.shape for body in geometry.bodies]
    if len(shapes) > 1:
        slits = welded(shapes).difference(shapely.union_all(shapes)).buffer(-ON_BASE / 2)
        if slits.area > ON_BASE / 10:
            x, z = slits.representative_point().coords[0]
            yield warning(f"The bodies are drawn with a gap between them at ({x:.2f}, {z:.2f}). It is taken as closed.")
    for strip in geometry.strips[1:]:
        rock, (left, bottom) = shapely.LineString(geometry.underside), strip.shape.bounds[:2]
        part = f"The concrete {strip.outer:g} m wide at x = {left:g}"
        if not strip.underside and strip.outer == geometry.strips[0].outer:
            yield warning(f"{part} does not touch the rest, but is taken to be carried by it.")
        elif not strip.underside and not strip.side and bottom < water_level:
            yield warning(
                f"{part} ends at level {bottom:g}, with a gap to the base. It has water on its faces and under it, "
                "but no contact, and the opening below it carries no load."
            )
        elif strip.underside and (gap := min(rock.distance(shapely.Point(p)) for p in strip.underside)) > ON_BASE:
            yield warning(
                f"{part} has a gap of {gap:.2f} m to the base. It is taken to stand on rock at its own level."
            )


def _underside(geometry: Geometry, stated: bool) -> Iterator[Caveat]:
    base, core = geometry.base, geometry.strips[0]
    if max(abs(base.height(point)) for point in core.underside) > ON_BASE:
        slope = math.degrees(math.asin(base.sin))
        plane = "the stated base" if stated else f"a plane with the mean slope of its treads, {slope:+.1f}°"
        yield warning(
            f"The underside is stepped or broken, and is taken to rest on rock from x = {geometry.heel[0]:g} "
            f"to {geometry.toe[0]:g}. It has its water pressure as drawn, "
            f"and sliding is checked on {plane}; "
            f"no key is credited.{'' if stated else ' State base for another plane.'}"
        )
    for start, end in dict.fromkeys(gap for strip in geometry.strips for gap in strip.gaps):
        drawn = any(
            void.shape.distance(shapely.Point(base.x((start + end) / 2), base.z((start + end) / 2))) < ON_BASE
            for void in geometry.voids
        )
        yield (assumption if drawn else warning)(
            f"The opening from {start:.2f} to {end:.2f} m from the heel "
            "is taken as a gallery on the rock, without contact."
        )
    # A tread is flatter than 45°, so one that is long enough to be told of sticks out at least this far.
    places, reach = [x for x, _ in (*core.outline, *core.underside)], 0.07 * base.length - ON_BASE
    sticks_out = min(places) < geometry.heel[0] - reach or max(places) > geometry.toe[0] + reach
    for edge in treads(core.shape) if sticks_out and not stated and len(core.outline) >= 5 else []:
        beside = edge.toe[0] < geometry.heel[0] + ON_BASE or edge.heel[0] > geometry.toe[0] - ON_BASE
        low = min(edge.heel[1], edge.toe[1]) < (core.top + geometry.toe[1]) / 2
        if beside and low and edge.length > 0.1 * base.length:
            yield warning(
                f"The underside from x = {edge.heel[0]:g} to {edge.toe[0]:g} is taken as an overhang. "
                "If it rests on rock, state base."
            )


def misplaced(
    geometry: Geometry, what: str, x: float | None = None, z: float | None = None, beyond: float = 0.0
) -> Iterator[Caveat]:
    """Warn of a point below the base, or further beside the section than `beyond` times its length."""
    left, _, right, _ = shapely.total_bounds([body.shape for body in geometry.bodies])
    margin = beyond * (right - left) + ON_BASE
    if x is not None and not left - margin <= x <= right + margin:
        article = "an" if what[0] in "aeiou" else "a"
        yield warning(f"The x of {article} {what} lies outside the section; x is a coordinate, not a lever arm.")
    if z is not None and z < min(geometry.base.heel[1], geometry.base.toe[1]) - ON_BASE:
        yield warning("A load, body or fill lies below the base; z is a level, not a height.")


def drawing_caveats(spec: MonolithSpec, geometry: Geometry, level: float) -> Iterator[Caveat]:
    """Yield the doubts about a monolith's drawing, given the retention `level` [m]."""
    if geometry.crest - geometry.base.heel[1] > HIGHEST_DAM or geometry.width_at(level) > WIDEST_MONOLITH:
        yield warning("The monolith is implausibly large; lengths are in metres.")
    tops = [max(z for _, z in outline) for outline, _ in geometry.wetted if outline[0][1] < level]
    if min(tops, default=level) < level - ON_BASE:
        yield warning("The retention level is above the crest, and no gate holds the water there.")
    yield from _bodies(geometry, level)
    yield from _underside(geometry, spec.base is not None)
    for body in spec.bodies:
        yield from misplaced(geometry, "body", *body.centroid, beyond=0.25) if body.centroid else ()
