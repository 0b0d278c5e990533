"""A mesh of triangles that follows the outline of every body and void."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree
from shapely.affinity import translate

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, SLIT, Base

MOST_TRIANGLES = 40_000
# Above some even rows, elements grow by a share of their height, to at most COARSEST times their size at the base.
EVEN_ROWS = 3
GROWTH = 0.3
COARSEST = 2.0


@dataclass(frozen=True)
class Layer:
    """Concrete of one outline over a `width` [m] across the flow. Widths add up where layers overlap."""

    shape: shapely.Geometry
    width: float


@dataclass(frozen=True, eq=False)
class Mesh:
    """`points` are (s, n) in m; `widths` has the width of each triangle across the flow.

    `loose` has the s, n and volume of concrete that does not hang together with what stands on the base.
    """

    points: Array
    triangles: Indices
    widths: Array
    loose: Array


def layers_of(geometry: Geometry) -> list[Layer]:
    """Returns the strips of a monolith, less their voids. A gallery that is open to the rock gets no floor."""
    rock = shapely.LineString(geometry.underside)
    voids = []
    for void in geometry.voids:
        lowered = void.shape.union(translate(void.shape, yoff=-SLIT))
        voids.append((lowered if lowered.intersection(rock).length > ON_BASE else void.shape, void.width))
    layers = []
    for strip in geometry.strips:
        cut = [shape for shape, width in voids if width >= strip.outer]
        layers.append(Layer(strip.shape.difference(shapely.union_all(cut)) if cut else strip.shape, strip.width))
    return [layer for layer in layers if layer.shape.area > CLOSE]


def to_base(base: Base, points: Array) -> Array:
    """Returns points (x, z) as (s, n)."""
    return (np.asarray(points) - base.heel) @ rotation(base)


def rotation(base: Base) -> Array:
    """Returns the matrix whose columns are the directions of s and n."""
    return np.array([[base.cos, -base.sin], [base.sin, base.cos]])


def _outlines(layers: Sequence[Layer], base: Base) -> list[shapely.Geometry]:
    """The layers in (s, n), with corners and edges that nearly meet made to meet."""
    shapes = [shapely.transform(layer.shape, lambda points: to_base(base, points)) for layer in layers]
    shapes = [shapely.simplify(shape, ON_BASE / 5) for shape in shapes]
    corners = shapely.get_coordinates(shapes)
    corners[np.abs(corners[:, 1]) <= ON_BASE, 1] = 0.0
    tree = KDTree(corners)
    for index, near in enumerate(tree.query_ball_point(corners, ON_BASE)):
        corners[index] = corners[min(near, key=lambda other: (corners[other, 1] != 0, other))]
    moved = shapely.set_coordinates(np.array(shapes, dtype=object), corners)
    targets = shapely.multipoints(np.unique(corners, axis=0))
    return [_repaired(shapely.snap(shape, targets, ON_BASE / 2)) for shape in moved]


def _repaired(shape: shapely.Geometry) -> shapely.Geometry:
    """The shape made valid ring by ring, so that a void that has come to touch the outline stays a void."""
    pieces = []
    for part in shapely.get_parts(shape):
        outer, *voids = (shapely.make_valid(shapely.Polygon(ring)).buffer(0) for ring in shapely.get_rings(part))
        pieces.append(outer.difference(shapely.union_all(voids)) if voids else outer)
    return shapely.union_all(pieces)


def _divided(start: Array, end: Array, size_at: Callable[[Array], Array], stations: Array) -> Array:
    """Points from `start` to `end`, at the stations along the base and at the wanted size elsewhere."""
    if start[1] == end[1] == 0:
        low, high = sorted((start[0], end[0]))
        inner = stations[(stations > low + 2 * ON_BASE) & (stations < high - 2 * ON_BASE)]
        if len(inner):
            inner = inner[np.diff(inner, prepend=low) > ON_BASE]
            return np.column_stack([[low, *inner, high], np.zeros(len(inner) + 2)])
    shares = np.linspace(0, 1, 33)
    density = np.linalg.norm(end - start) / size_at(start[1] + (shares[:-1] + 1 / 64) * (end[1] - start[1]))
    counted = np.append(0.0, np.cumsum(density) / 32)
    cuts = np.interp(np.linspace(0, counted[-1], max(round(counted[-1] + 0.2), 1) + 1), counted, shares)
    return np.vstack([start + cuts[:-1, None] * (end - start), end])


def _inner_points(
    whole: shapely.Geometry, lines: shapely.Geometry, size_at: Callable[[Array], Array], stations: Array
) -> Array:
    """Staggered rows of points in the concrete, clear of all outlines."""
    left, _, right, top = whole.bounds
    level = 0.0
    rows = list[Array]()
    while level < top:
        size = float(size_at(np.array(level)))
        level += 0.87 * size
        along = np.arange(left + size / 2 * (len(rows) % 2), right, size)
        # The lowest rows follow the stations. If each has the same elements around it, the crack grows smoothly.
        if len(rows) < EVEN_ROWS:
            along = stations if len(rows) % 2 else (stations[1:] + stations[:-1]) / 2
        rows.append(np.column_stack([along, np.full(len(along), level)]))
    points = np.vstack(rows)
    points = points[shapely.contains_xy(whole, *points.T)]
    return points[shapely.distance(shapely.points(points), lines) > 0.55 * size_at(points[:, 1])]


def _edge_keys(edges: Indices, count: int) -> Indices:
    return edges.min(axis=-1).astype(np.int64) * count + edges.max(axis=-1)


def _edges(triangles: Indices) -> Indices:
    return triangles[:, [[0, 1], [1, 2], [2, 0]]]


def _conforming(points: Array, segments: Indices) -> tuple[Array, Indices]:
    """Delaunay's triangulation, with segments split until each of them is an edge of it."""
    low = points.min(axis=0)
    high = points.max(axis=0)
    # A frame keeps the outline off the convex hull, where points in a line give flat triangles.
    frame = (low + high) / 2 + 2 * (high - low).max() * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    points = np.vstack([points, frame])
    for _ in range(30):
        if 2 * len(points) > MOST_TRIANGLES:
            break
        triangles = Delaunay(points).simplices
        missing = ~np.isin(_edge_keys(segments, len(points)), _edge_keys(_edges(triangles), len(points)))
        if not missing.any():
            return points, triangles
        # Cutting at powers of two from the older end lets the two sides of a sharp corner come to rest.
        older, newer = np.sort(segments[missing], axis=1).T
        spans = points[newer] - points[older]
        lengths = np.linalg.norm(spans, axis=1, keepdims=True)
        added = len(points) + np.arange(len(older))
        points = np.vstack([points, points[older] + spans / lengths * 2 ** np.round(np.log2(lengths / 2))])
        segments = np.vstack([segments[~missing], np.column_stack([older, added]), np.column_stack([added, newer])])
    raise ValueError(f"the section needs more than {MOST_TRIANGLES} elements; simplify its outline, or use larger ones")


def _standing(points: Array, triangles: Indices) -> Mask:
    """Marks the triangles that are joined by their edges to the concrete on the base."""
    edges = _edges(triangles)
    numbers = np.unique(_edge_keys(edges, len(points)).ravel(), return_inverse=True)[1]
    touches = coo_array((np.ones(len(numbers)), (np.repeat(np.arange(len(triangles)), 3), numbers)))
    pieces = connected_components(touches @ touches.T, directed=False)[1]
    on_base = np.unique(pieces[(points[edges, 1] == 0).all(axis=2).any(axis=1)])
    if len(on_base) != 1:
        raise ValueError("the elastic section needs concrete that stands on the base in one piece")
    return pieces == on_base[0]


def make_mesh(layers: Sequence[Layer], base: Base, size: float, stations: Array) -> Mesh:
    """Meshes the concrete.

    Args:
        layers: The concrete, in (x, z).
        base: The sliding plane.
        size: The length [m] of an element's side at the base.
        stations: Rising distances [m] from the heel at which the base gets a corner of an element.

    Returns:
        The mesh, in (s, n).

    Raises:
        ValueError: If the concrete stands on the base in several pieces, or needs too many elements.
    """

    def size_at(height: Array) -> Array:
        return np.clip(size + GROWTH * (height - (EVEN_ROWS - 1) * size), size, COARSEST * size)

    shapes = _outlines(layers, base)
    whole = shapely.union_all(shapes)
    if whole.area > MOST_TRIANGLES * (COARSEST * size) ** 2:
        raise ValueError(f"elements of {size:g} m are too small: the section would need more than {MOST_TRIANGLES}")
    lines = shapely.union_all(shapely.boundary(shapes), grid_size=CLOSE)
    chains = [
        _divided(start, end, size_at, stations)
        for line in shapely.get_parts(lines)
        for start, end in pairwise(shapely.get_coordinates(line))
    ]
    # The ends come first, so that `_conforming` knows the outline's corners as the oldest points.
    numbers: dict[tuple[float, float], int] = {}
    for point in [*(end for chain in chains for end in chain[[0, -1]]), *np.vstack(chains)]:
        numbers.setdefault(tuple(point), len(numbers))
    segments = np.array([(numbers[tuple(a)], numbers[tuple(b)]) for chain in chains for a, b in pairwise(chain)])
    points, triangles = _conforming(
        np.vstack([list(numbers), _inner_points(whole, lines, size_at, stations)]), segments
    )

    centres = points[triangles].mean(axis=1)
    areas = shapely.area(shapely.polygons(points[triangles]))
    inside = np.array([shapely.contains_xy(shape, *centres.T) for shape in shapes])
    widths = np.array([layer.width for layer in layers]) @ inside
    solid = np.flatnonzero((widths > CLOSE) & (areas > CLOSE**2))
    standing = _standing(points, triangles[solid])
    kept = solid[standing]
    loose = solid[~standing]
    used, renumbered = np.unique(triangles[kept].ravel(), return_inverse=True)
    return Mesh(
        points[used], renumbered.reshape(-1, 3), widths[kept], np.column_stack([centres, areas * widths])[loose]
    )
