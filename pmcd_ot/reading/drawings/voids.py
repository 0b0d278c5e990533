"""Doubts about voids: inner loops that may be none, and loops on other layers that may be some."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from pmcd_ot import limits
from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import drawings as codes
from pmcd_ot.reading.drawings.choice import MOST_LAYERS_TRIED, Choice, named
from pmcd_ot.reading.drawings.corners import Point
from pmcd_ot.reading.drawings.dxf import VOID_WORD, DxfContent
from pmcd_ot.reading.drawings.loops import JOINED_WITHIN, find_loops, tolerance_of
from pmcd_ot.reading.drawings.refusals import OutsideError, at_key
from pmcd_ot.reading.drawings.shapes import (
    OVERSHOOT,
    Edges,
    ends_on,
    first_point,
    height,
    is_broken,
    is_like_gallery,
    runs_along,
)
from pmcd_ot.reading.text import fold

# A loop is too tight to be a room around its text, if the letters take this share of its height.
# Letters of twice its height belong to something else.
_LABEL_SHARE = 0.3
# A gallery that cuts into the rock or through a face is looked for this far outside, as a share of the height.
_REACH_OUTSIDE = 0.2
# A loop that takes more of the concrete than this repeats the outline, as the reinforcement does.
_LARGEST_HOLLOW = 0.9
# A loop that takes less of the concrete than this is a bar or a pipe, and would not change the weight as a void.
_SMALLEST_HOLLOW = 1e-4


def _is_named_void(choice: Choice, loop: shapely.Polygon) -> bool:
    """Whether the name of a loop's layer says that it is a void."""
    layers = {line.layer for line in choice.lines_along([loop])}
    own = {line.layer for line in choice.lines_along([choice.outline.outer])}
    return any(VOID_WORD.search(fold(layer)) for layer in layers - own)


def with_named_voids(choice: Choice) -> Choice:
    """Return the choice with those loops in a corner as voids, whose layer is named for voids."""
    outline = choice.outline
    in_corners = [zone for zone in outline.zones if not any(map(zone.covers, outline.inner))]
    voids = [zone for zone in in_corners if _is_named_void(choice, zone)]
    zones = [zone for zone in outline.zones if zone not in voids]
    return replace(choice, outline=replace(outline, inner=[*outline.inner, *voids], zones=zones))


def foreign_voids(choice: Choice) -> Iterator[Notice]:
    """Yield a warning for each layer that has inner loops but not the outline, as that of a label's box does."""
    outline = choice.outline
    if len(choice.layers) > 1 and outline.inner:
        of_voids = {line.layer for line in choice.lines_along(outline.inner)}
        of_outline = {line.layer for line in choice.lines_along([outline.outer])}
        for layer in sorted(of_voids - of_outline):
            if not VOID_WORD.search(fold(layer)):
                yield codes.VOID_FROM_OTHER_LAYER(layer=layer)


def _unseen_voids(content: DxfContent, choice: Choice, metres_per_unit: float) -> Iterator[Notice]:
    """Yield a doubt for each void that the drawing does not show as a hole in this section."""
    outline = choice.outline
    odd = [line for line in choice.lines if line.ignores_islands or content.is_dashed(line)]
    if not odd or any(map(content.is_dashed, choice.lines_along([outline.outer]))):
        return
    for loop in outline.inner:
        lines = replace(choice, lines=odd).lines_along([loop])
        if lines and not _is_named_void(choice, loop):
            reason = "its hatch is set to ignore islands" if lines[0].is_fill else "it is dashed, as a hidden edge is"
            yield codes.VOID_NOT_SHOWN(point=first_point(loop), area=loop.area * metres_per_unit**2, reason=reason)


def unsure_loops(content: DxfContent, choice: Choice, metres_per_unit: float) -> Iterator[Notice]:
    """Yield the doubts about inner loops that were taken as concrete, or that hardly look like voids."""
    outline = choice.outline
    outer = outline.outer
    if outline.zones:
        zone = outline.zones[0]
        yield codes.LOOP_TAKEN_AS_CONCRETE(
            count=len(outline.zones), area=zone.area * metres_per_unit**2, key=at_key(zone, outline.inner)
        )
    if not outline.inner:
        return
    tolerance = JOINED_WITHIN * height(outer)
    edges = Edges(outer)
    for loop in outline.inner:
        is_on_edge = runs_along(loop, edges.faces if is_like_gallery(loop, outer) else outer.exterior, tolerance)
        if is_on_edge and not _is_named_void(choice, loop):
            yield codes.VOID_AT_EDGE(point=first_point(loop), area=loop.area * metres_per_unit**2)
    yield from _unseen_voids(content, choice, metres_per_unit)
    texts = [text for text in content.texts if not VOID_WORD.search(fold(text.words))]
    if texts:
        spots = shapely.points([text.point @ choice.axes for text in texts])
        for loop in outline.inner:
            heights = [text.height for text, is_in in zip(texts, loop.covers(spots), strict=True) if is_in]
            is_tight = any(_LABEL_SHARE < own / height(loop) < 2 for own in heights)
            if is_tight and not _is_named_void(choice, loop):
                yield codes.VOID_AROUND_TEXT(point=first_point(loop), area=loop.area * metres_per_unit**2)


def masked_voids(content: DxfContent, choice: Choice) -> Iterator[Notice]:
    """Yield a warning for wipeouts in the concrete. One behind a text is no gallery, unless the text says so."""
    outer = choice.outline.outer
    concrete = outer.difference(shapely.union_all(choice.outline.inner))
    labels = [text for text in content.texts if not VOID_WORD.search(fold(text.words))] if content.wipeouts else []
    spots = shapely.points(np.reshape([text.point @ choice.axes for text in labels], (-1, 2)))
    heights = np.array([text.height for text in labels])
    layers = set()
    for line in content.masks():
        mask = shapely.multipoints(line.points @ choice.axes).convex_hull
        if mask.intersection(concrete).area > 0.5 * mask.area and not np.any(shapely.distance(mask, spots) < heights):
            layers.add(line.layer)
    for layer in sorted(layers):
        yield codes.WIPEOUT_IN_SECTION(layer=layer)


def _overlooked(
    lines: Sequence[Array], choice: Choice, layer: str, is_fill: bool, taken: Sequence[Point]
) -> Iterator[Notice]:
    """A warning if lines that were not read enclose a part of the concrete, alone or with the rock as a floor."""
    outline = choice.outline
    solid = outline.outer.difference(shapely.union_all(outline.inner))

    def may_be_void(loop: shapely.Geometry) -> bool:
        if loop.area < _SMALLEST_HOLLOW * solid.area or any(loop.covers(shapely.Point(point)) for point in taken):
            return False
        is_hollow = outline.outer.buffer(-JOINED_WITHIN * height(outline.outer)).covers(loop)
        largest = (_LARGEST_HOLLOW if is_hollow else 0.5) * solid.area
        return bool(loop.area / 2 < solid.intersection(loop).area < largest)

    try:
        loops, chains, _ = find_loops(lines, tolerance_of(lines))
    except OutsideError:
        return
    if closed := next(filter(may_be_void, loops), None):
        code = codes.HATCH_NOT_READ if is_fill else codes.LOOP_NOT_READ
        yield code(point=first_point(closed), layer=layer)
        return
    underside = Edges(outline.outer).underside
    reach = OVERSHOOT * height(outline.outer)
    for chain in chains:
        is_room = is_broken(chain) or ends_on(chain, underside, reach)
        if is_room and height(chain) > reach and may_be_void(chain.convex_hull):
            yield codes.OPEN_LOOP_NOT_READ(point=first_point(chain), layer=layer)
            return


def voids_not_read(
    content: DxfContent, choice: Choice, other_parts: Sequence[str], taken: Sequence[Point]
) -> Iterator[Notice]:
    """Yield warnings on loops in the outline, on the layers and in the hatches that were not read.

    A hidden layer is searched only if it is named for voids.

    Args:
        content: The drawing.
        choice: The outline.
        other_parts: Layers that are read on their own.
        taken: A point in each single loop that is read on its own.
    """
    outer = choice.outline.outer
    around = outer.buffer(OVERSHOOT * height(outer))
    nearby = outer.buffer(_REACH_OUTSIDE * height(outer))
    shapely.prepare([around, nearby])
    read = {(line.layer, line.is_fill) for line in choice.lines}
    of_others = set(map(fold, other_parts))
    hidden = {layer for layer in content.hidden_layers if not VOID_WORD.search(fold(layer))}
    layers = {layer for layer in content.layers - hidden if fold(layer) not in of_others}
    unread = {(layer, is_fill) for layer in layers | choice.layers for is_fill in (False, True)} - read
    unsearched = set()
    searched_layers = 0
    searched_points = 0
    for layer, is_fill in sorted(unread):
        most_points = limits.DRAWING_POINTS - searched_points if searched_layers < MOST_LAYERS_TRIED else 0
        try:
            near = content.lines_near(nearby, choice.axes, layer, is_fill, most_points)
            searched_points += sum(map(len, near))
            within = [line for line in near if around.covers(shapely.linestrings(line))]
            close = [line for line in near if nearby.covers(shapely.linestrings(line))]
            found = list(_overlooked(within, choice, layer, is_fill, taken)) if within else []
            crosses = sum(around.intersects(shapely.linestrings(line)) for line in close) > len(within)
            if crosses and not found:
                # Open lines that cross the outline are mostly those of the rock and the water.
                crossing = _overlooked(close, choice, layer, is_fill, taken)
                found = [notice for notice in crossing if not notice.has(codes.OPEN_LOOP_NOT_READ)]
            if within or crosses:
                searched_layers += 1
            yield from found
        except ValueError:  # they are past a limit or damaged, which must not cost a section on other layers
            unsearched.add(layer)
    if unsearched:
        yield codes.LAYERS_NOT_SEARCHED(layers=named(unsearched))
