"""One outline in metres from a DXF drawing: which layers hold it, in which plane and in which unit."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pmcd_ot import limits
from pmcd_ot.arrays import Array
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import drawings as codes
from pmcd_ot.reading.drawings.dxf import DxfContent, Line
from pmcd_ot.reading.drawings.outline import Outline, find_loops, first_point, height, join_lines
from pmcd_ot.reading.text import fold

Point = tuple[float, float]

METRES_PER_UNIT = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 14: "dm", 21: "ft"}
# The heights [m] that an outline can have. No height fits both metres and millimetres.
LOWEST = 0.4
HIGHEST = 350.0
# An inner loop that takes this share of a rectangle's height may be the subject, and the rectangle its frame.
FRAMED_SHARE = 0.3
# Inner loops past this share of the area may be reinforcement or a zone of other concrete.
HOLLOW_SHARE = 0.15
MOST_LAYERS_TRIED = 50
_VOID_LAYER = re.compile("gall?er|void|tunnel|opening")


@dataclass(frozen=True)
class DrawnOutline:
    """An outline and its inner loops in metres, with what was read to get them."""

    outer: list[Point]
    inner: list[list[Point]]
    layers: list[str]
    unit: str
    unit_source: str
    doubts: list[Notice]


def _named(layers: Collection[str]) -> str:
    names = [f"'{layer}'" for layer in sorted(layers)]
    if len(names) > 20:
        names[20:] = ["..."]
    noun = "layers" if len(names) > 1 else "layer"
    return f"{noun} {', '.join(names)}"


def _on(content: DxfContent, layers: Collection[str]) -> list[Line]:
    """The lines of these layers. Hatches repeat what the lines enclose, so they count only where there are no lines."""
    lines = [line for line in content.lines if line.layer in layers]
    return [line for line in lines if not line.is_fill] or lines


def _axes(lines: Sequence[Line]) -> Array:
    """The two directions that span the drawing: x and y, or a level line and z where it stands upright in space."""
    points = np.vstack([line.points for line in lines])
    level = points[:, :2] - points[:, :2].mean(axis=0)
    across, along = np.linalg.eigh(level.T @ level)[1].T
    if np.ptp(level @ across) >= 1e-3 * np.ptp(points[:, 2]):
        return np.eye(3)[:, :2]
    along = along * np.sign(along[np.abs(along).argmax()])
    return np.array([[*along, 0.0], [0.0, 0.0, 1.0]]).T


def _joined(content: DxfContent, layers: Collection[str]) -> Outline:
    lines = _on(content, layers)
    axes = _axes(lines)
    return join_lines([line.points @ axes for line in lines])


def _alone(content: DxfContent, layers: Collection[str]) -> dict[str, Outline]:
    """The outlines that single layers hold."""
    found = {}
    for layer in sorted(layers)[:MOST_LAYERS_TRIED]:
        try:
            found[layer] = _joined(content, [layer])
        except ValueError:
            continue
    return found


def _is_framed(outline: Outline) -> bool:
    is_rectangle = outline.outer.area > 0.999 * outline.outer.envelope.area
    return is_rectangle and any(
        height(loop) > FRAMED_SHARE * height(outline.outer) or not _is_upright(loop) for loop in outline.inner
    )


def _is_upright(loop: shapely.Polygon) -> bool:
    """Whether it fills most of its bounding box, as a gallery or a pipe does and a dam does not."""
    return bool(loop.area > 0.7 * loop.envelope.area)


def _foreign_voids(content: DxfContent, layers: set[str], outline: Outline) -> Iterator[Notice]:
    """Warnings on inner loops that lie on another layer than the outline, as the box of a label does."""
    lines = _on(content, layers)
    axes = _axes(lines)
    reach = 1e-3 * height(outline.outer)

    def layers_along(loops: Sequence[shapely.Polygon]) -> set[str]:
        band = shapely.union_all([loop.exterior for loop in loops]).buffer(reach)
        shapely.prepare(band)
        return {line.layer for line in lines if band.covers(shapely.LineString(line.points @ axes))}

    if len(layers) > 1 and outline.inner:
        for layer in sorted(layers_along(outline.inner) - layers_along([outline.outer])):
            if not _VOID_LAYER.search(fold(layer)):
                yield codes.VOID_FROM_OTHER_LAYER(layer=layer)


def _unnamed(content: DxfContent, visible: set[str]) -> tuple[Outline, set[str], list[Notice]]:
    """The outline of all visible layers together, or else of the only layer that has one."""
    try:
        outline = _joined(content, visible)
        if len(visible) > 1 and _is_framed(outline):
            raise ValueError(f"the rectangle at {first_point(outline.outer)} may be a frame around the section")
        return outline, visible, list(_foreign_voids(content, visible, outline))
    except ValueError as error:
        if len(visible) == 1:
            raise
        alone = _alone(content, visible)
        everything = np.ptp(np.vstack([line.points for line in _on(content, visible)]), axis=0)[1:].max()
        if len(alone) == 1 and len(visible) <= MOST_LAYERS_TRIED:
            ((layer, outline),) = alone.items()
            if height(outline.outer) > everything / 2 and not _is_framed(outline):
                return outline, {layer}, [codes.LAYERS_LEFT_OUT(layer=layer, others=_named(visible - {layer}))]
        closed = f". There is a closed outline on {_named(alone)}" if alone else ""
        raise ValueError(f"{error}. If not all of these layers belong to the section, give `layer`{closed}") from None


def _chosen(content: DxfContent, wanted: Sequence[str]) -> set[str]:
    """The layers that were asked for, or all that are visible."""
    present = {line.layer for line in content.lines}
    chosen = set() if wanted else {name for name in present if fold(name) not in map(fold, content.hidden_layers)}
    for name in wanted:
        found = {layer for layer in present if layer.casefold() == name.casefold()}
        found = found or {layer for layer in present if fold(layer) == fold(name)}
        if not found:
            raise ValueError(f"there are no lines on layer '{name}'{_advice(content, name, present)}")
        chosen |= found
    if not chosen:
        raise ValueError(f"the model space has no visible lines{_advice(content, None, present)}")
    return chosen


def _advice(content: DxfContent, layer: str | None, present: set[str]) -> str:
    kinds = sorted({kind for name, kind in content.unreadable if layer is None or fold(name) == fold(layer)})
    if kinds:
        return f"; a {kinds[0]} cannot be read, so explode it into lines"
    if layer is None:
        return f"; give `layer` to read the hidden {_named(present)}" if present else ""
    return suggestion(layer, sorted(present))


def _loops_within(
    content: DxfContent, layers: set[str], outline: Outline
) -> Iterator[tuple[str, bool, shapely.Polygon]]:
    """For the lines and the hatches of each layer that were not read, the largest loop in the solid of the outline."""
    read = _on(content, layers)
    axes = _axes(read)
    within = defaultdict(list)
    known = {(line.layer, line.is_fill) for line in read}
    solid = outline.outer.difference(shapely.union_all(outline.inner))
    around = outline.outer.buffer(1e-3 * height(outline.outer))
    shapely.prepare(around)
    for line in content.lines:
        if (line.layer, line.is_fill) not in known and around.covers(shapely.LineString(line.points @ axes)):
            within[line.layer, line.is_fill].append(line.points @ axes)
    for layer, is_fill in sorted(within)[:MOST_LAYERS_TRIED]:
        try:
            loops = find_loops(within[layer, is_fill])
        except ValueError:
            continue
        voids = [loop for loop in loops if loop.area / 2 < solid.intersection(loop).area < solid.area / 2]
        if voids:
            yield layer, is_fill, voids[0]


def _left_out(content: DxfContent, layers: set[str], outline: Outline, other_parts: Sequence[str]) -> Iterator[Notice]:
    """Warnings on what may belong to the outline and was not counted."""
    if outline.strays:
        yield codes.STRAY_LINES(count=len(outline.strays), point=first_point(outline.strays[0]))
    hollow_share = sum(loop.area for loop in outline.inner) / outline.outer.area
    if _is_framed(outline):
        yield codes.OUTLINE_MAY_BE_FRAME()
    elif hollow_share > HOLLOW_SHARE:
        yield codes.LARGE_VOIDS(share=hollow_share)
    for layer, entity in sorted(content.unreadable):
        if layer in layers:
            yield codes.ENTITY_UNREADABLE(entity=entity, layer=layer)
    for layer, is_fill, loop in _loops_within(content, layers, outline):
        if layer in layers or fold(layer) not in map(fold, other_parts):
            code = codes.HATCH_NOT_READ if is_fill else codes.LOOP_NOT_READ
            yield code(point=first_point(loop), layer=layer)


def _unit(content: DxfContent, drawn_height: float, stated: str | None) -> tuple[str, str, list[Notice]]:
    """The drawing's unit, where it comes from, and the doubts about it."""
    heights = {unit: drawn_height * metres for unit, metres in METRES_PER_UNIT.items()}
    fitting = [unit for unit, metres in heights.items() if LOWEST <= metres <= HIGHEST]
    if stated:
        if stated not in fitting:
            raise ValueError(f"with `unit: {stated}` the outline is {heights[stated]:.5g} m high; check the unit")
        return stated, "the key unit", []
    header = _HEADER_UNITS.get(content.unit_code)
    if header and header in fitting:
        # Inches and feet are often only what a template left in the header.
        doubts = [codes.IMPERIAL_DRAWING(unit=header, height=heights[header])] if header in ("in", "ft") else []
        return header, "the header", doubts
    said = "gives no unit"
    if header:
        said = f"says that the unit is {header}, which makes the outline {heights[header]:.5g} m high"
    for unit in ("m", "mm"):
        if unit in fitting:
            return unit, "the size", [codes.DRAWING_UNIT_GUESSED(header=said, unit=unit, height=heights[unit])]
    raise ValueError(f"the header {said}, and a height of {drawn_height:.5g} fits neither m nor mm; give `unit`")


def _corners(loop: shapely.Polygon, scale: float) -> list[Point]:
    """The corners in metres, to the micrometre, without those that lie on a straight line."""
    ring = shapely.normalize(shapely.transform(loop, lambda points: points * scale)).exterior
    corners = np.round(shapely.get_coordinates(shapely.LineString(ring.coords).simplify(1e-6))[:-1], 6) + 0.0
    if len(corners) > limits.SECTION_POINTS:
        raise ValueError(f"a loop has {len(corners)} corners; the limit is {limits.SECTION_POINTS}")
    return [(x, z) for x, z in corners.tolist()]


def outline_in(
    content: DxfContent, layers: Sequence[str] = (), unit: str | None = None, other_parts: Sequence[str] = ()
) -> DrawnOutline:
    """Find the one closed outline of a DXF drawing, and the loops within it.

    Args:
        content: The lines of the file.
        layers: The layers that hold the outline and its inner loops; all visible ones if empty.
        unit: A key of `METRES_PER_UNIT`. If None, it is the header's, or with a warning the one that fits the size.
        other_parts: Layers that are read on their own, so that a loop on them is not overlooked.

    Returns:
        The corners in metres, at the drawing's own coordinates, with a warning for each doubt.

    Raises:
        InputError: The layers do not hold exactly one closed outline of a credible size.
    """
    where = None
    doubts: list[Notice] = []
    try:
        chosen = _chosen(content, layers)
        where = _named(chosen)
        if layers:
            outline = _joined(content, chosen)
        else:
            outline, chosen, doubts = _unnamed(content, chosen)
        where = None
        unit, unit_source, unit_doubts = _unit(content, height(outline.outer), unit)
        outer, *inner = (_corners(loop, METRES_PER_UNIT[unit]) for loop in (outline.outer, *outline.inner))
        doubts += unit_doubts
        doubts += _left_out(content, chosen, outline, other_parts)
    except (ValueError, shapely.errors.GEOSException) as error:
        raise InputError(Fault(str(error), content.name, key=where)) from None
    return DrawnOutline(outer, inner, sorted(chosen), unit, unit_source, doubts)
