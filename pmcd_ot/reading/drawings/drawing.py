"""One outline in metres from a DXF drawing, with its unit and with all that was changed or left out on the way."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError, first_few
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import drawings as codes
from pmcd_ot.reading.drawings.choice import (
    Choice,
    choose,
    chosen_layers,
    named,
    unreadable_advice,
    unreadable_among,
)
from pmcd_ot.reading.drawings.corners import Corners, Point, corners_of
from pmcd_ot.reading.drawings.curves import CHORD_ERROR
from pmcd_ot.reading.drawings.dxf import DxfContent
from pmcd_ot.reading.drawings.outline import Outline, Pick
from pmcd_ot.reading.drawings.refusals import RefusalError, at_key, remedies_of
from pmcd_ot.reading.drawings.shapes import first_point, height, place
from pmcd_ot.reading.drawings.views import doubts_on_view
from pmcd_ot.reading.drawings.voids import foreign_voids, masked_voids, unsure_loops, voids_not_read, with_named_voids

METRES_PER_UNIT = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 14: "dm", 21: "ft"}
# The heights [m] that an outline can have. No height fits both metres and millimetres.
LOWEST = 0.4
HIGHEST = 350.0
# Inner loops past this share of the area may be reinforcement or a zone of other concrete.
HOLLOW_SHARE = 0.15


@dataclass(frozen=True)
class DrawnOutline:
    """An outline and its inner loops in metres, with what was read to get them. `notes` say what was mended."""

    outer: list[Point]
    inner: list[list[Point]]
    layers: list[str]
    unit: str
    unit_source: str
    doubts: list[Notice]
    notes: list[str]


def _about_outline(outline: Outline) -> Iterator[Notice]:
    """Warnings on whether the lines that were read make the section that was meant."""
    if outline.strays:
        yield codes.STRAY_LINES(count=len(outline.strays), point=first_point(outline.strays[0]))
    if outline.neighbours:
        yield codes.NEIGHBOUR_LEFT_OUT(key=at_key(outline.neighbours[0], outline.neighbours))
    if outline.around is not None:
        yield codes.OUTLINE_WITHIN_ANOTHER(key=at_key(outline.around, [outline.outer]))
    hollow_share = sum(loop.area for loop in outline.inner) / outline.outer.area
    if outline.is_framed:
        yield codes.OUTLINE_MAY_BE_FRAME()
    elif hollow_share > HOLLOW_SHARE:
        yield codes.LARGE_VOIDS(share=hollow_share)


def _left_out(
    content: DxfContent, choice: Choice, other_parts: Sequence[str], taken: Sequence[Point]
) -> Iterator[Notice]:
    """Warnings on what may belong to the outline and was not read."""
    yield from voids_not_read(content, choice, other_parts, taken)
    yield from masked_voids(content, choice)
    for layer, entity in unreadable_among(content, choice.layers):
        yield codes.ENTITY_UNREADABLE(entity=entity, layer=layer)
    for block, layers in sorted(content.clipped.items()):
        if layers & choice.layers:
            yield codes.BLOCK_CLIPPED(block=block)


def _about_view(choice: Choice) -> Iterator[Notice]:
    if any(line.points[:, 2].any() for line in choice.lines):
        of_outline = [line.points for line in choice.lines_along([choice.outline.outer])]
        of_voids = [line.points for line in choice.lines_along(choice.outline.inner)]
        yield from doubts_on_view(of_outline, of_voids, choice.axes)


def _wrong_unit(cause: str, heights: dict[str, float], fitting: Sequence[str]) -> RefusalError:
    """The error that offers the units which give the outline a credible height [m]."""
    if not fitting:
        return RefusalError(
            f"{cause}; no unit makes it between {LOWEST:g} and {HIGHEST:g} m high, so scale the drawing"
        )
    credible = " or ".join(f"{heights[unit]:.4g} m in {unit}" for unit in fitting)
    return RefusalError(f"{cause}; it would be {credible}", [{"unit": unit} for unit in fitting])


def _unit(content: DxfContent, drawn_height: float, stated: str | None) -> tuple[str, str, list[Notice]]:
    """The drawing's unit, where it comes from, and the doubts about it."""
    heights = {unit: drawn_height * metres for unit, metres in METRES_PER_UNIT.items()}
    fitting = [unit for unit, metres in heights.items() if LOWEST <= metres <= HIGHEST]
    if stated:
        if stated not in fitting:
            raise _wrong_unit(f"with `unit: {stated}` the outline is {heights[stated]:.5g} m high", heights, fitting)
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
    raise _wrong_unit(f"the header {said}, and a height of {drawn_height:.5g} fits neither m nor mm", heights, fitting)


def _about_scale(content: DxfContent, choice: Choice, metres_per_unit: float) -> Iterator[Notice]:
    """A doubt if the dimensions at the outline have a factor that no change of unit explains."""
    outer = choice.outline.outer
    of_units = [metres_per_unit / metres for metres in METRES_PER_UNIT.values()]
    factors = {
        factor
        for point, factor in content.dimensions
        if not any(math.isclose(factor, usual, rel_tol=1e-3) for usual in of_units)
        and outer.distance(shapely.Point(point @ choice.axes)) < 0.1 * height(outer)
    }
    if factors:
        named_factors = first_few([f"{factor:g}" for factor in sorted(factors)])
        yield codes.DIMENSIONS_SCALED(factors=named_factors, height=height(outer) * metres_per_unit)


def _thinning(loops: Sequence[Corners]) -> tuple[list[str], list[Notice]]:
    """A note on each loop that was thinned, and a warning where that moved it by more than the tolerance."""
    notes = []
    doubts = []
    for loop in loops:
        if loop.drawn_count:
            moved = 1000 * loop.moved
            notes.append(
                f"A loop was thinned from {loop.drawn_count} to {len(loop.points)} corners, "
                f"which moved it by at most {moved:.2g} mm."
            )
            left, bottom, right, top = shapely.Polygon(loop.points).bounds
            if loop.moved > CHORD_ERROR * max(right - left, top - bottom):
                doubts.append(codes.OUTLINE_THINNED(count=loop.drawn_count, limit=limits.SECTION_POINTS, moved=moved))
    return notes, doubts


def outline_in(
    content: DxfContent,
    layers: Sequence[str] = (),
    unit: str | None = None,
    other_parts: Sequence[str] = (),
    pick: Pick | None = None,
    taken: Sequence[Point] = (),
) -> DrawnOutline:
    """Find the one closed outline of a DXF drawing, and the loops within it.

    Args:
        content: The lines of the file.
        layers: The layers that hold the outline and its inner loops; all visible ones if empty.
        unit: A key of `METRES_PER_UNIT`. If None, it is the header's, or with a warning the one that fits the size.
        other_parts: Layers that are read on their own, so that a loop on them is not overlooked.
        pick: A point in the drawing's coordinates, within the outline that is meant.
        taken: A point in each single loop that is read on its own, on a layer that may have others.

    Returns:
        The corners in metres, at the drawing's own coordinates, with a warning for each doubt.

    Raises:
        InputError: The layers do not hold exactly one closed outline of a credible size.
    """
    chosen: set[str] = set()
    try:
        chosen = chosen_layers(content, layers)
        choice, doubts = choose(content, chosen, bool(layers), pick)
    except InputError:
        raise
    except (ValueError, shapely.errors.GEOSException) as error:
        advice = unreadable_advice(unreadable_among(content, chosen)) if chosen or not layers else ""
        cause = str(error).removesuffix(".") + advice
        key = named(chosen) if chosen else None
        raise InputError(Fault(cause, content.name, key=key, remedies=remedies_of(error))) from None
    choice = with_named_voids(choice)
    outline = choice.outline
    try:
        unit, unit_source, unit_doubts = _unit(content, height(outline.outer), unit)
        loops = [corners_of(loop, METRES_PER_UNIT[unit]) for loop in (outline.outer, *outline.inner)]
        notes, thinning_doubts = _thinning(loops)
        if not layers:
            doubts += foreign_voids(choice)
        doubts += [*unit_doubts, *thinning_doubts, *_about_outline(outline), *_about_view(choice)]
        doubts += _about_scale(content, choice, METRES_PER_UNIT[unit])
        doubts += unsure_loops(content, choice, METRES_PER_UNIT[unit])
        doubts += _left_out(content, choice, other_parts, taken)
    except InputError:
        raise
    except (ValueError, shapely.errors.GEOSException) as error:
        raise InputError(Fault(str(error), content.name, remedies=remedies_of(error))) from None
    if outline.slits:
        notes.append(f"Hairline slits were closed, in the drawing at {first_few(list(map(place, outline.slits)))}.")
    outer, *inner = (loop.points for loop in loops)
    return DrawnOutline(outer, inner, sorted(choice.layers), unit, unit_source, doubts, notes)
