"""A monolith as a free body: its concrete, its wetted faces and its contact with the rock.

Bodies are centred on one another across the flow, and overlap counts once. The faces, the crest and
the underside of each strip make up its whole outline, so no wetted surface is left without pressure.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from pmcd_ot.arrays import Real, once
from pmcd_ot.mechanics.contact.footprint import Footprint
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.facets import Facets, facets_of
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, SLIT, Base, Point, clockwise, pieces, welded
from pmcd_ot.mechanics.strips import Side, Strip, faces, hanging, sheltered, standing
from pmcd_ot.mechanics.underside import (
    HIGHEST_STEP,
    bridged,
    credited_slope,
    divided,
    find_ends,
    flush,
    intended_plane,
    mean_plane,
    mean_slope,
    own_ends,
    without_steep_ends,
)

GATE_THICKNESS = 1e-3


@dataclass(frozen=True)
class Body:
    """A drawn part, and how it was mended.

    `miss` [m] is how far above the base its underside was drawn, `cut` [m²] what lay below the base, and
    `drawn_width` [m] a width that was all but another body's.
    """

    name: str
    shape: shapely.Polygon
    width: float
    miss: float = 0.0
    cut: float = 0.0
    drawn_width: float | None = None


@dataclass(frozen=True)
class Gate:
    """A weightless wall at `x` that holds the water over `width` and passes its load to the pillars.

    An open one holds nothing, but keeps its place on the sill.
    """

    width: float
    x: float
    top_level: float
    sill_level: float | None = None
    is_open: bool = False


class Seat(NamedTuple):
    """A `width` [m] of a gate on a strip. A bare strip has no gate, and a sill that is not drawn has no strip."""

    gate: Gate | None
    strip: Strip | None
    width: float


@dataclass(frozen=True)
class Mass:
    name: str
    volume: float
    x: float
    z: float


@dataclass(frozen=True, eq=False)
class Geometry:
    """`base` is the plane on which stability is checked. `heel` and `toe` are the real ends of the underside."""

    bodies: tuple[Body, ...]
    base: Base
    heel: Point
    toe: Point
    voids: tuple[Body, ...] = ()
    gates: tuple[Gate, ...] = ()
    # Bodies that stand apart from the monolith, and are no part of it.
    detached: tuple[Body, ...] = ()
    base_is_stated: bool = False

    @once
    def _layers(self) -> list[tuple[float, float]]:
        """Each strip's outer width and its own width."""
        widths = sorted({body.width for body in (*self.bodies, *self.voids)})
        return [(outer, outer - inner) for inner, outer in zip([0.0, *widths], widths, strict=False)]

    @once
    def masses(self) -> list[Mass]:
        """Each body's concrete, less voids and less what an earlier body already holds."""
        masses = []
        for index, body in enumerate(self.bodies):
            moments = np.zeros(3)
            for outer, width in self._layers:
                if body.width >= outer:
                    taken = [b.shape for b in (*self.bodies[:index], *self.voids) if b.width >= outer]
                    rest = body.shape.difference(shapely.union_all(taken)) if taken else body.shape
                    if not rest.is_empty:
                        moments += width * rest.area * np.array([1.0, *shapely.get_coordinates(rest.centroid)[0]])
            if moments[0] > CLOSE:
                masses.append(Mass(body.name, float(moments[0]), *(moments[1:] / moments[0]).tolist()))
        return masses

    def _ends(self, piece: shapely.Polygon, core: Strip | None) -> tuple[Point, Point] | None:
        if core is not None:
            return own_ends(piece, core.underside, HIGHEST_STEP * (core.top - core.shape.bounds[1]))
        reached = (shapely.distance(piece, shapely.points([self.heel, self.toe])) <= 1.5 * ON_BASE).tolist()
        if any(reached) and not all(reached):
            raise ValueError("the bodies stand on the base in separate pieces; join them, or make two monoliths")
        return (self.heel, self.toe) if all(reached) else None

    @once
    def strips(self) -> list[Strip]:
        """All the concrete, from the centre line outward. The first strip stands on the whole base."""
        strips: list[Strip] = []
        for outer, width in self._layers:
            shapes = [body.shape for body in self.bodies if body.width >= outer]
            voids = [void.shape for void in self.voids if void.width >= outer]
            core = strips[0] if strips else None
            layer = []
            for piece in pieces(welded(shapes)) if shapes else []:
                if ends := self._ends(piece, core):
                    layer.append(standing(piece, width, outer, ends, self.base, voids))
                else:
                    layer.append(hanging(piece, width, outer))
            layer.sort(key=lambda strip: (not strip.underside, -strip.top))
            if not strips and not (layer and layer[0].underside):
                raise ValueError("no body stands on the base")
            walls = [(gate.x, gate.top_level) for gate in self.gates if not gate.is_open]
            for index, strip in enumerate(layer):
                strips.append(sheltered(strip, walls) if index or not strip.underside else strip)
                if strips[-1].side is None:
                    walls.append(max(strip.outline, key=lambda point: point[1]))
        return strips

    @property
    def underside(self) -> list[Point]:
        return self.strips[0].underside

    @once
    def is_plane(self) -> bool:
        """Whether the underside lies on the base, and is neither stepped nor broken."""
        return max(abs(self.base.height(point)) for point in self.underside) <= ON_BASE

    @once
    def facets(self) -> Facets:
        return facets_of(self.strips, self.base)

    @once
    def mean_slopes(self) -> tuple[float, float]:
        """The mean slopes [rad] of the treads for sliding downstream and upstream, or that of a stated base."""
        if self.base_is_stated:
            return self.base.slope, self.base.slope
        return mean_slope(self.underside, 1), mean_slope(self.underside, -1)

    @once
    def credited_slopes(self) -> tuple[float, float]:
        """The most favourable slopes [rad] on which the monolith is taken to slide downstream and upstream."""
        if self.base_is_stated:
            return self.mean_slopes
        return credited_slope(self.underside, 1), credited_slope(self.underside, -1)

    @once
    def _walls(self) -> list[Strip]:
        """The strips that stand on the rock and hold the water back."""
        return [strip for strip in self.strips if strip.underside and not strip.side]

    @once
    def seats(self) -> list[Seat]:
        """What each metre of the walls and the gates stands on. Gates fill the lowest strips first."""
        strips = sorted(self._walls, key=lambda strip: strip.top)
        free = [strip.width for strip in strips]
        seats = []
        for gate in self.gates:
            left = gate.width
            for index, strip in enumerate(strips):
                taken = min(left, free[index])
                if strip.top < gate.top_level - CLOSE and taken > CLOSE:
                    seats.append(Seat(gate, strip, taken))
                    free[index] -= taken
                    left -= taken
            if left > CLOSE:
                seats.append(Seat(gate, None, left))
        return seats + [Seat(None, strip, width) for strip, width in zip(strips, free, strict=True) if width > CLOSE]

    @once
    def _closed(self) -> list[tuple[list[Point], float]]:
        """The outlines and widths of the walls and the gates."""
        outlines = []
        for gate, strip, width in self.seats:
            if gate is None or gate.is_open:
                outlines += [(strip.outline, width)] if strip else []
            elif strip:
                outlines.append((_gated(strip, gate), width))
            elif gate.sill_level is None:
                raise ValueError(
                    f"{width:g} m of a gate has no sill of this monolith under it; give the key sill_level"
                )
            else:
                foot = max(gate.sill_level, self.base.level_at(gate.x))
                if foot < gate.top_level:
                    outlines.append(([(gate.x, foot), (gate.x, gate.top_level), (gate.x, foot)], width))
        return outlines

    def lowest_sill(self, x: float, top_level: float, stated: float | None) -> float:
        """Return the lowest level [m] that a gate at `x` may stand on: its `stated` sill, or a wall below its top."""
        levels = [top_at(strip, x) for strip in self._walls if strip.top < top_level - CLOSE]
        return min((level for level in (stated, *levels) if level is not None), default=self.base.level_at(x))

    @once
    def suspended(self) -> list[Strip]:
        """The strips that hold water back without reaching the rock."""
        return [strip for strip in self.strips if not strip.underside and not strip.side]

    @once
    def wetted(self) -> list[tuple[list[Point], float]]:
        """The outlines that have headwater on one face and tailwater on the other, with their widths."""
        return self._closed + [(strip.outline, strip.width) for strip in self.suspended]

    def _face(self, side: Side) -> Face:
        sense = 1 if side == "upstream" else -1
        paths = []
        for outline, width in self.wetted:
            upstream, _, downstream = faces(outline)
            paths.append((upstream if side == "upstream" else downstream, width))
        paths += [(strip.outline[::sense], strip.width) for strip in self.strips if strip.side == side]
        return Face(paths, sense, self.base)

    @once
    def upstream(self) -> Face:
        return self._face("upstream")

    @once
    def downstream(self) -> Face:
        return self._face("downstream")

    @once
    def top(self) -> Face:
        """The crests, which lie between the two faces."""
        return Face(((faces(outline)[1], width) for outline, width in self.wetted), 1, self.base)

    @once
    def top_level(self) -> float:
        """The highest level [m] at which concrete or a gate holds water."""
        return max(z for outline, _ in self.wetted for _, z in outline)

    @once
    def _closed_width(self) -> float:
        return sum(width for _, width in self._closed)

    def width_at(self, level: Real) -> Real:
        """The length of dam [m] whose water and ice this monolith carries when they stand at `level`."""
        width: Real = self._closed_width
        for strip in self.suspended:
            _, bottom, _, _ = strip.shape.bounds
            width = np.maximum(width, np.where(level > bottom, strip.outer, 0.0))
        return width

    @property
    def foundation_width(self) -> float:
        return max(strip.outer for strip in self._walls)

    @property
    def crest(self) -> float:
        return max(strip.top for strip in self._walls)

    @once
    def footprint(self) -> Footprint:
        length = self.base.length
        contacts = [(s.width, length - end, length - start) for s in self.strips for start, end in s.contacts]
        if not contacts:
            raise ValueError("the voids leave no contact with the rock")
        return Footprint(tuple(contacts), length)

    def above(self, level: float) -> Geometry:
        """The part above a horizontal joint, standing on that joint."""
        left, _, right, _ = self.strips[0].shape.bounds
        plane = Base((left, level), (right, level))
        core = self.strips[0].shape.intersection(_upper_side(plane, self.bodies))
        joint = [x for piece in pieces(core) for x, z in clockwise(piece) if abs(z - level) < CLOSE]
        if not joint or level <= max(z for _, z in self.underside):
            raise ValueError(f"level {level:g} does not lie between the base and the crest")
        base = Base((min(joint), level), (max(joint), level))
        gates = tuple(
            replace(gate, sill_level=level if gate.sill_level is None else max(level, gate.sill_level))
            for gate in self.gates
            if gate.top_level > level
        )
        return Geometry(_cut(self.bodies, base), base, base.heel, base.toe, _cut(self.voids, base), gates)


def top_at(strip: Strip, x: float) -> float | None:
    """Return the level [m] of a strip's upper side at `x` [m], or None if it has no concrete there."""
    crossing = shapely.LineString([(x, strip.shape.bounds[1] - 1), (x, strip.top + 1)]).intersection(strip.shape)
    return None if crossing.is_empty else float(crossing.bounds[3])


def _gated(strip: Strip, gate: Gate) -> list[Point]:
    line = shapely.LineString([(gate.x, strip.shape.bounds[1] - 1), (gate.x, gate.top_level)])
    crossing = line.intersection(strip.shape)
    if crossing.is_empty or crossing.length < CLOSE:
        raise ValueError(f"the gate at x = {gate.x:g} does not stand on the sill")
    foot = max(crossing.bounds[3] - ON_BASE, (crossing.bounds[1] + crossing.bounds[3]) / 2)
    wall = shapely.box(gate.x - GATE_THICKNESS / 2, foot, gate.x + GATE_THICKNESS / 2, gate.top_level)
    return divided(strip.shape.union(wall), strip.underside[0], strip.underside[-1])[0]


def _upper_side(base: Base, bodies: Sequence[Body]) -> shapely.Polygon:
    left, _, right, top = shapely.total_bounds([body.shape for body in bodies])
    low = [(x, base.level_at(x)) for x in (left - 1, right + 1)]
    top = max(top, low[0][1], low[1][1]) + 1
    return shapely.Polygon([*low, (right + 1, top), (left - 1, top)])


def _cut(bodies: Sequence[Body], base: Base) -> tuple[Body, ...]:
    """The parts of the bodies above the plane."""
    kept: list[Body] = []
    for body in bodies:
        if min(map(base.height, clockwise(body.shape))) > -CLOSE:
            kept.append(body)
        else:
            upper = body.shape.intersection(_upper_side(base, bodies))
            kept += [replace(body, shape=piece, cut=body.shape.area - upper.area) for piece in pieces(upper)]
    return tuple(kept)


def _flush(body: Body, bodies: Sequence[Body], base: Base, tolerance: float) -> Body:
    shape, miss = flush(body.shape, base, tolerance)
    if miss > 0:  # a body that stands on a thin slab misses nothing
        slabs = [other.shape for other in bodies if other.width >= body.width]
        if shape.difference(shapely.union_all(slabs)).area <= CLOSE:
            return body
    return replace(body, shape=shape, miss=miss) if miss else body


def _evened(bodies: Sequence[Body]) -> list[Body]:
    """Return the bodies, each with the width of an earlier one where the two differ by a slit at most."""
    evened: list[Body] = []
    for body in bodies:
        width = next((b.width for b in evened if abs(b.width - body.width) <= min(SLIT, 0.02 * b.width)), body.width)
        evened.append(body if width == body.width else replace(body, width=width, drawn_width=body.width))
    return evened


def _is_carried(piece: shapely.Polygon, main: shapely.Polygon) -> bool:
    """Return whether a separate piece is one that the monolith carries, as a pier carries a deck on bearings."""
    _, bottom, _, top = main.bounds
    return piece.distance(main) < 1.0 and piece.bounds[1] > bottom + HIGHEST_STEP * (top - bottom)


def founded(
    bodies: Sequence[Body],
    voids: Sequence[Body] = (),
    gates: Sequence[Gate] = (),
    stated: Base | None = None,
    elastic: bool = False,
) -> Geometry:
    """Returns the geometry of bodies as they are drawn, set on the rock.

    An underside that misses the base a little is moved onto it. With a `stated` base, the concrete
    below it is left out. Otherwise the base is found from the underside, and all concrete counts. An `elastic`
    section needs a plane base, so a steep edge at either end of it is wholly an overhang.
    """
    bodies = _evened(bodies)
    separate = pieces(welded([body.shape for body in bodies]))
    # The monolith is the piece that has the first body, or the piece that carries it.
    first = min(separate, key=bodies[0].shape.representative_point().distance)
    main = next((piece for piece in separate if piece is not first and _is_carried(first, piece)), first)
    apart = [piece for piece in separate if piece is not main and not _is_carried(piece, main)]
    detached = tuple(b for b in bodies if any(piece.contains(b.shape.representative_point()) for piece in apart))
    bodies = [body for body in bodies if body not in detached]
    geometry = partial(Geometry, voids=tuple(voids), gates=tuple(gates), detached=detached, base_is_stated=bool(stated))

    # How far [m] an underside may miss the base and still be taken as flush with it.
    _, bottom, _, top = main.bounds
    tolerance = min(max(0.025 * (top - bottom), 0.05), 0.25)
    base = stated
    if base is None:
        _, drawn_underside = divided(main, *find_ends(main, steep_ends=not elastic))
        underside, _ = bridged(drawn_underside)
        base = intended_plane(underside, tolerance)
        if base is not None and len(underside) > 2:  # a small chamfer is no slip of the pen, and stays as drawn
            underside = without_steep_ends(underside, clockwise(main))
            base = intended_plane(underside, tolerance)
        if base is None:
            return geometry(tuple(bodies), mean_plane(underside), underside[0], underside[-1])
    on_base = tuple(_flush(body, bodies, base, tolerance) for body in bodies)
    if stated:
        on_base = _cut(on_base, base)
    return geometry(on_base, base, base.heel, base.toe)
