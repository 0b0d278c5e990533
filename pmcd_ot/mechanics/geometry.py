"""A monolith's bodies, cut into strips across the flow, with the faces and the footprint that follow.

Bodies are centred on one another and overlap counts once. A strip is a width over which the
same bodies are present.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from pmcd_ot.arrays import Real
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, Base, Point, clockwise

GATE_THICKNESS = 1e-3


@dataclass(frozen=True)
class Body:
    name: str
    shape: shapely.Polygon
    width: float


@dataclass(frozen=True)
class Gate:
    """A weightless wall at `x` that holds the water over `width` and passes its load to the pillars."""

    width: float
    x: float
    top_level: float
    sill_level: float | None = None


@dataclass(frozen=True)
class Strip:
    """`outline` runs from the strip's own heel over the crest to its own toe."""

    width: float
    shape: shapely.Polygon
    outline: list[Point]
    start: float
    end: float

    @property
    def top(self) -> float:
        return max(z for _, z in self.outline)


@dataclass(frozen=True)
class Mass:
    name: str
    volume: float
    x: float
    z: float


def _polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(shape) if part.geom_type == "Polygon" and part.area > CLOSE]


def _strip(shape: shapely.Polygon, width: float, base: Base) -> Strip | None:
    """The strip that this piece makes, if it stands on the base."""
    corners = clockwise(shape)
    reach = (-ON_BASE, base.length + ON_BASE)
    touching = [
        index
        for index, point in enumerate(corners)
        if abs(base.height(point)) <= ON_BASE and reach[0] <= base.distance(point) <= reach[1]
    ]
    if len(touching) < 2:
        return None
    heel = min(touching, key=lambda index: base.distance(corners[index]))
    toe = max(touching, key=lambda index: base.distance(corners[index]))
    outline = (corners * 2)[heel : heel + (toe - heel) % len(corners) + 1]
    start, end = (min(max(base.distance(corners[index]), 0.0), base.length) for index in (heel, toe))
    return Strip(width, shape, outline, start, end) if end > start + ON_BASE else None


def _split(outline: list[Point]) -> tuple[list[Point], list[Point]]:
    """The upstream and the downstream face, each from the base up to the crest."""
    top = max(z for _, z in outline)
    crest = [index for index, (_, z) in enumerate(outline) if z > top - CLOSE]
    return outline[: crest[0] + 1], outline[crest[-1] :][::-1]


@dataclass(frozen=True, eq=False)
class Geometry:
    """`voids` (galleries) take weight away. `base` is the plane on which stability is checked."""

    bodies: tuple[Body, ...]
    base: Base
    voids: tuple[Body, ...] = ()
    gates: tuple[Gate, ...] = ()

    @cached_property
    def _layers(self) -> list[tuple[float, float]]:
        """Each strip's outer width and its own width."""
        widths = sorted({body.width for body in (*self.bodies, *self.voids)})
        return [(outer, outer - inner) for inner, outer in zip([0.0, *widths], widths, strict=False)]

    @cached_property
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
                        moments += width * rest.area * np.array([1.0, *rest.centroid.coords[0]])
            if moments[0] > CLOSE:
                masses.append(Mass(body.name, float(moments[0]), *(moments[1:] / moments[0]).tolist()))
        return masses

    @cached_property
    def strips(self) -> list[Strip]:
        """The concrete that stands on the base, from the centre line outward."""
        strips = []
        for outer, width in self._layers:
            shapes = [body.shape for body in self.bodies if body.width >= outer]
            whole = shapes[0] if len(shapes) == 1 else _welded(shapes)
            standing = [strip for piece in _polygons(whole) if (strip := _strip(piece, width, self.base))]
            if len(standing) > 1:
                raise ValueError("the bodies stand on the base in separate pieces; join them, or make two monoliths")
            strips += standing
        if not strips:
            raise ValueError("no body stands on the base")
        return strips

    @cached_property
    def wetted(self) -> list[tuple[list[Point], float]]:
        """Outlines that hold water, with their widths. Gates fill the lowest strips first."""
        strips = sorted(self.strips, key=lambda strip: strip.top)
        free, outlines = [strip.width for strip in strips], []
        for gate in self.gates:
            left = gate.width
            for index, strip in enumerate(strips):
                if strip.top < gate.top_level - CLOSE and (taken := min(left, free[index])) > CLOSE:
                    outlines.append((self._gated(strip, gate), taken))
                    free[index], left = free[index] - taken, left - taken
            if left > CLOSE:
                if gate.sill_level is None:
                    raise ValueError(f"{left:g} m of a gate has no sill of this monolith under it; give sill_level")
                foot = max(gate.sill_level, self.base.level_at(gate.x))
                if foot < gate.top_level:
                    outlines.append(([(gate.x, foot), (gate.x, gate.top_level), (gate.x, foot)], left))
        return outlines + [(strip.outline, width) for strip, width in zip(strips, free, strict=True) if width > CLOSE]

    def _gated(self, strip: Strip, gate: Gate) -> list[Point]:
        line = shapely.LineString([(gate.x, strip.shape.bounds[1] - 1), (gate.x, gate.top_level)])
        crossing = line.intersection(strip.shape)
        if crossing.is_empty or crossing.length < CLOSE:
            raise ValueError(f"the gate at x = {gate.x:g} does not stand on the sill")
        foot = (crossing.bounds[1] + crossing.bounds[3]) / 2
        wall = shapely.box(gate.x - GATE_THICKNESS / 2, foot, gate.x + GATE_THICKNESS / 2, gate.top_level)
        gated = _strip(strip.shape.union(wall), strip.width, self.base)
        assert gated is not None
        return gated.outline

    @cached_property
    def upstream(self) -> Face:
        return Face(((_split(outline)[0], width) for outline, width in self.wetted), 1, self.base)

    @cached_property
    def downstream(self) -> Face:
        return Face(((_split(outline)[1], width) for outline, width in self.wetted), -1, self.base)

    @property
    def width(self) -> float:
        """The length of dam whose water and ice this monolith carries."""
        return sum(width for _, width in self.wetted)

    @property
    def crest(self) -> float:
        return max(strip.top for strip in self.strips)

    @cached_property
    def footprint(self) -> Footprint:
        length = self.base.length
        return Footprint(tuple((strip.width, length - strip.end, length - strip.start) for strip in self.strips))

    def above(self, level: float) -> Geometry:
        """The part above a horizontal joint, standing on that joint."""
        left, _, right, top = shapely.total_bounds([body.shape for body in self.bodies])
        upper = shapely.box(left - 1, level, right + 1, top + 1)
        bodies, voids = (
            tuple(replace(b, shape=piece) for b in group for piece in _polygons(b.shape.intersection(upper)))
            for group in (self.bodies, self.voids)
        )
        joint = [x for body in bodies for x, z in clockwise(body.shape) if abs(z - level) < CLOSE]
        if not joint or level <= max(self.base.heel[1], self.base.toe[1]):
            raise ValueError(f"level {level:g} does not lie between the base and the crest")
        base = Base((min(joint), level), (max(joint), level))
        gates = tuple(
            replace(gate, sill_level=max(level, gate.sill_level or level))
            for gate in self.gates
            if gate.top_level > level
        )
        return Geometry(bodies, base, voids, gates)


def _welded(shapes: Sequence[shapely.Polygon]) -> shapely.Geometry:
    """The union, with the slivers closed that bodies drawn to meet along a slope leave between them."""
    whole = shapely.union_all(shapes)
    closed = whole.buffer(ON_BASE / 2, join_style="mitre").buffer(-ON_BASE / 2, join_style="mitre")
    return closed if closed.length < whole.length - ON_BASE else whole


@dataclass(frozen=True)
class Footprint:
    """The contact area as rectangles: width, and the distances of their two ends from the toe."""

    rectangles: tuple[tuple[float, float, float], ...]

    @cached_property
    def length(self) -> float:
        return max(far for _, _, far in self.rectangles)

    @cached_property
    def is_rectangle(self) -> bool:
        return all(near < ON_BASE and far > self.length - ON_BASE for _, near, far in self.rectangles)

    @cached_property
    def toe_width(self) -> float:
        nearest = min(near for _, near, _ in self.rectangles)
        return sum(width for width, near, _ in self.rectangles if near < nearest + ON_BASE)

    def moment(self, power: int, length: Real) -> Real:
        """Area (power 0), or its first or second moment about the toe, within `length` of the toe."""
        return sum(
            width * (np.minimum(np.maximum(length, near), far) ** (power + 1) - near ** (power + 1))
            for width, near, far in self.rectangles
        ) / (power + 1)

    @cached_property
    def section(self) -> tuple[float, float, float]:
        """Area, distance of the centroid from the toe, and second moment about the centroid."""
        area, first, second = (float(self.moment(power, self.length)) for power in range(3))
        return area, first / area, second - first**2 / area

    def stress(self, normal: Real, moment: Real, from_toe: float) -> Real:
        """Navier's stress [kPa] on the whole area (PMCD eq. PI.7-6); `moment` is about the toe."""
        area, centroid, inertia = self.section
        return normal / area + (moment - normal * centroid) * (from_toe - centroid) / inertia

    def kern(self, length: Real) -> Real:
        """Distance from the toe of the resultant of a stress that fades to zero at `length` from it."""
        if self.is_rectangle:
            return length / 3
        length = np.maximum(length, 1e-9)
        area, first, second = (self.moment(power, length) for power in range(3))
        return (length * first - second) / (length * area - first)

    @cached_property
    def intact_kern(self) -> float:
        return float(self.kern(self.length))

    @cached_property
    def twisting_arm(self) -> float:
        """Mean distance of the contact from its centroid along the flow: the lever of friction in torsion."""
        area, centroid, _ = self.section
        return 2 * float(centroid * self.moment(0, centroid) - self.moment(1, centroid)) / area
