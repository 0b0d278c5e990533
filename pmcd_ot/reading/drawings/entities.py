"""The curves of one DXF entity, and their chords where a block places them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reading.drawings import curves
from pmcd_ot.reading.drawings.curves import CHORD_ERROR, Arc, Curve, Straight, UndefinedCurveError
from pmcd_ot.reading.drawings.records import DrawingError, Record

LINES = frozenset({"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"})
FILLS = frozenset({"HATCH", "MPOLYGON"})
FARTHEST_COORDINATE = 1e12
# Flags
_SPLINE_FRAME_VERTEX = 16
_BOX_AROUND_TEXT = 8
# However small a curve is, its chords need be no nearer than this share of its entity's size.
_FINEST = 1e-7

WORLD = np.eye(3)


@dataclass(frozen=True)
class Shape:
    """The curves of an entity. Each path has curves that follow each other.

    Attributes:
        axes: Rows with the directions of the x, y and z that the curves are given in.
        is_fill: Whether the paths are the edges of a hatch, which need not all run the same way.
    """

    paths: list[list[Curve]]
    axes: Array
    is_fill: bool = False


def loaded(record: Record) -> list[Any]:
    """Return a record as an entity of ezdxf, which for a POLYLINE is followed by its vertices."""
    from ezdxf.entities import factory
    from ezdxf.lldxf.extendedtags import ExtendedTags
    from ezdxf.lldxf.tagger import tag_compiler
    from ezdxf.lldxf.tags import group_tags
    from ezdxf.lldxf.types import DXFTag

    tags = [DXFTag(code, value.decode("latin-1")) for code, value in record.tags() if code != 999]
    # The compiler looks one tag ahead for the z of a point.
    compiled = list(tag_compiler(iter([*tags, DXFTag(0, "EOF")])))[:-1]
    return [factory.load(ExtendedTags(group)) for group in group_tags(compiled)]


def axes_of(entity: Any) -> Array:
    """Return the axes of an entity's own plane, which is turned over if the entity was mirrored."""
    own = entity.ocs()
    return np.array([own.ux.xyz, own.uy.xyz, own.uz.xyz])


def _rows(points: Any, elevation: float | None = None) -> Array:
    """Return points as rows of x, y and z. With an elevation, that is their z."""
    rows = [(point[0], point[1], point[2] if elevation is None else elevation) for point in points]
    return np.array(rows, float).reshape(-1, 3)


def _polyline(vertices: Sequence[Sequence[float]], elevation: float, is_closed: bool) -> list[Curve]:
    """Return the curves through vertices of x, y and bulge."""
    vertices = [*vertices, *vertices[:1]] if is_closed else vertices
    return curves.bulged(_rows(vertices, elevation), [vertex[2] for vertex in vertices])


def _old_polyline(polyline: Any, vertices: list[Any]) -> Shape:
    # A smoothed polyline has the points of its curve, and also those of its frame.
    vertices = [vertex for vertex in vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX]
    points = [vertex.dxf.location.xyz for vertex in vertices]
    if polyline.is_3d_polyline or not points:
        return Shape([[Straight(_rows(points + points[:1] if polyline.is_closed else points))]], WORLD)
    elevation = polyline.dxf.elevation.z if polyline.dxf.hasattr("elevation") else points[0][2]
    return Shape([_polyline([v.format("xyb") for v in vertices], elevation, polyline.is_closed)], axes_of(polyline))


def _sweep(start: float, end: float) -> float:
    """Return the counterclockwise angle [rad] between two in degrees. From 0 to 360 is a whole turn."""
    from ezdxf.math import arc_angle_span_deg

    return math.radians(arc_angle_span_deg(start, end))


def _ellipse(ellipse: Any) -> Arc:
    major = np.array(ellipse.dxf.major_axis.xyz)
    minor = ellipse.dxf.ratio * np.cross(ellipse.dxf.extrusion.normalize().xyz, major)
    start = ellipse.dxf.start_param
    sweep = _sweep(math.degrees(start), math.degrees(ellipse.dxf.end_param))
    # 2π is often written with few digits, and may then be a little more than a whole turn.
    if abs(abs(ellipse.dxf.end_param - start) - math.tau) < 1e-4:
        sweep = math.tau
    return Arc(np.array(ellipse.dxf.center.xyz), major, minor, start, sweep)


def _direction(vector: Any) -> Array | None:
    if vector is None or not any(vector):
        return None
    return np.array([*vector, 0.0][:3])


def _spline(spline: Any) -> list[Curve]:
    if len(spline.control_points):
        return curves.controlled_spline(_rows(spline.control_points), spline.dxf.degree, spline.knots, spline.weights)
    if not len(spline.fit_points):
        raise UndefinedCurveError
    tangents = [_direction(spline.dxf.get(name)) for name in ("start_tangent", "end_tangent")]
    return [curves.fitted_spline(_rows(spline.fit_points), spline.dxf.degree, tangents, spline.closed)]


def _edge(edge: Any, elevation: float) -> list[Curve]:
    """Return an edge of a hatch. ezdxf has turned the angles of a clockwise one into counterclockwise ones."""
    kind = edge.type.name
    if kind == "LINE":
        return [Straight(_rows([edge.start, edge.end], elevation))]
    if kind == "SPLINE" and edge.control_points:
        points = _rows(edge.control_points, elevation)
        return curves.controlled_spline(points, edge.degree, edge.knot_values, edge.weights)
    if kind == "SPLINE":
        if not edge.fit_points:
            raise UndefinedCurveError
        tangents = [_direction(edge.start_tangent), _direction(edge.end_tangent)]
        return [curves.fitted_spline(_rows(edge.fit_points, elevation), edge.degree, tangents, bool(edge.periodic))]
    centre = (*edge.center, elevation)
    sweep = _sweep(edge.start_angle, edge.end_angle)
    if kind == "ARC":
        return [curves.circular_arc(centre, abs(edge.radius), math.radians(edge.start_angle), sweep)]
    # Unlike an ELLIPSE, the edge of a hatch has true angles and not parameters.
    if sweep < math.tau:
        sweep = (edge.end_param - edge.start_param) % math.tau
    x, y = edge.major_axis
    return [Arc(np.array(centre), np.array([x, y, 0.0]), edge.ratio * np.array([-y, x, 0.0]), edge.start_param, sweep)]


def _fill(hatch: Any) -> Shape:
    elevation = hatch.dxf.elevation.z
    paths = []
    for path in hatch.paths:
        if path.path_type_flags & _BOX_AROUND_TEXT:
            continue
        if path.type.name == "POLYLINE":
            paths.append(_polyline(path.vertices, elevation, is_closed=True))
        else:
            paths.append([curve for edge in path.edges for curve in _edge(edge, elevation)])
    return Shape(paths, axes_of(hatch), is_fill=True)


def shape_of(record: Record) -> tuple[Shape, Array]:
    """Return the curves of an entity whose kind is in `LINES` or `FILLS`, and the offset at which they lie.

    Raises:
        UndefinedCurveError: It is a spline whose degree, knots and weights do not go together.
    """
    offset = np.zeros(3)
    entity, *vertices = loaded(record)
    dxf = entity.dxf
    if record.kind == "LWPOLYLINE":
        shape = Shape([_polyline(entity.get_points("xyb"), dxf.elevation, entity.closed)], axes_of(entity))
    elif record.kind == "POLYLINE":
        shape = _old_polyline(entity, vertices)
    elif record.kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if record.kind == "ARC" else (0, 360)
        arc = curves.circular_arc(dxf.center.xyz, abs(dxf.radius), math.radians(start), _sweep(start, end))
        shape = Shape([[arc]], axes_of(entity))
    elif record.kind == "ELLIPSE":
        shape = Shape([[_ellipse(entity)]], WORLD)
    elif record.kind == "SPLINE":
        shape = Shape([_spline(entity)], WORLD)
    else:
        shape = _fill(entity)
        if record.kind == "MPOLYGON":
            offset = np.array(dxf.offset_vector.xyz) @ shape.axes
    return shape, offset


def check_range(points: Array, kind: str) -> None:
    """Refuse coordinates that are no numbers, or too large to compute with."""
    if not np.abs(points).max(initial=0.0) < FARTHEST_COORDINATE:
        raise DrawingError(f"a {kind} has a coordinate that is far too large")


def _size(points: Array) -> float:
    return float(np.ptp(points, axis=0).max()) if len(points) else 0.0


def _joined(parts: list[Array]) -> Array:
    """Return the parts of a path as one. Every other part holds corners as drawn, and curves lie between them."""
    return np.vstack([part if index % 2 == 0 else part[1:-1] for index, part in enumerate(parts)])


def _loops(edges: list[Array], near: float) -> Iterator[Array]:
    """Yield the closed loops of a hatch's edges, each of which is turned so that it follows the one before."""
    loop: list[Array] = []
    for edge in edges:
        if loop and math.dist(loop[0][0], loop[-1][-1]) <= near:
            yield np.vstack([*loop, loop[0][:1]])
            loop = []
        if loop:
            from_start = min(math.dist(loop[0][0], end) for end in edge[[0, -1]])
            from_end = min(math.dist(loop[-1][-1], end) for end in edge[[0, -1]])
            if from_start + near < from_end and (len(loop) == 1 or from_start <= near):
                loop = [earlier[::-1] for earlier in reversed(loop)]
            if math.dist(loop[-1][-1], edge[-1]) < math.dist(loop[-1][-1], edge[0]):
                edge = edge[::-1]
        loop.append(edge)
    if loop:
        yield np.vstack([*loop, loop[0][:1]])


def _without_repeats(loop: Array, near: float) -> Array:
    """Return a closed loop without the second of two points that are one but for rounding."""
    is_apart = np.linalg.norm(np.diff(loop, axis=0), axis=1) > near
    kept = loop[np.concatenate([[True], is_apart])]
    kept[-1] = kept[0]
    return kept


def chords_of(shape: Shape, turn: Array, kind: str, by_curve: bool) -> list[Array]:
    """Return each path of an entity as rows of x, y and z.

    Args:
        shape: The entity's curves.
        turn: The 3 by 3 matrix by which blocks turn, mirror and scale its rows of coordinates.
        kind: The kind of entity, for a message.
        by_curve: Whether the tolerance follows the size of each curve, or else that of its whole path.
    """
    turn = shape.axes @ turn
    found = []
    for path in filter(None, shape.paths):
        unturned = [curve.sketch() for curve in path]
        sketches = [sketch @ turn for sketch in unturned]
        whole = np.vstack(sketches)
        check_range(whole, kind)
        size = _size(whole)
        if size <= 1e-12 * np.abs(whole).max(initial=0.0):
            continue
        # A block is often scaled in x and y only, and its scale in z then says nothing of a level curve.
        own = np.vstack(unturned)
        is_level = np.ptp(own[:, 2]) <= 1e-9 * _size(own)
        stretch = float(np.linalg.norm(turn[:2] if is_level else turn, 2))
        parts = []
        for curve, sketch in zip(path, sketches, strict=True):
            own_size = _size(sketch) if by_curve else size
            if by_curve and isinstance(curve, Arc):
                own_size = min(own_size, curve.radius * stretch)
            tolerance = max(CHORD_ERROR * own_size, _FINEST * size) / stretch
            parts.append(curve.chords(tolerance) @ turn if own_size and _size(sketch) else sketch[:1])
        if shape.is_fill:
            near = _FINEST * size
            edges = [part for part in parts if _size(part) > near]
            found += [_without_repeats(loop, near) for loop in _loops(edges, near)]
        else:
            found.append(_joined(parts))
    return found
