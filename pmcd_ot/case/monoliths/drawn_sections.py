"""Sections that are given as `{dxf: FILE}`, turned into corners before a case is validated."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import shapely

from pmcd_ot.case.nested import get, validate_at, with_value
from pmcd_ot.dam.document_keys import DrawnSection
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import drawings as codes
from pmcd_ot.reading.document import Document, KeyPath
from pmcd_ot.reading.drawings.corners import Point
from pmcd_ot.reading.drawings.drawing import DrawnOutline, outline_in
from pmcd_ot.reading.drawings.dxf import DxfContent, read_dxf
from pmcd_ot.reading.drawings.outline import Pick
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.text import fold

# A gravity section whose centroid lies further downstream than this share of its length probably faces the other way.
LEANING_BACK = 0.55
# A section that rises this far [m] above the water, and is wet over less than this share of its height, is off scale.
HIGHEST_FREEBOARD = 10.0
LEAST_WET_SHARE = 0.55

_Part = tuple[str | int, ...]


@dataclass(frozen=True)
class _Placement:
    """The way from a drawing's coordinates in metres to the case's: x is multiplied by `sign`, and both are shifted."""

    sign: float
    shift: Point

    @classmethod
    def of(cls, spec: DrawnSection, corners: Sequence[Point]) -> _Placement:
        left, bottom, right, _ = shapely.Polygon(corners).bounds
        x, z = spec.lower_left or (left, bottom)
        return cls(-1, (x + right, z - bottom)) if spec.mirrored else cls(1, (x - left, z - bottom))

    def __call__(self, corners: Sequence[Point]) -> list[list[float]]:
        return [[round(self.sign * x + self.shift[0], 6), round(z + self.shift[1], 6)] for x, z in corners]


def _reading(name: str, outline: DrawnOutline, mirrored: bool, corners: Any, doubts: Sequence[Notice]) -> Reading:
    shape = shapely.Polygon(corners)
    left, bottom, right, top = shape.bounds
    mirroring = ", after mirroring" if mirrored else ""
    notes = [
        f"The outline has {len(corners)} corners and {shape.area:.2f} m², from x = {left:.3f} to {right:.3f} m "
        f"and from level {bottom:.3f} to {top:.3f} m{mirroring}."
    ]
    if outline.inner:
        areas = [f"{shapely.Polygon(loop).area:.2f}" for loop in outline.inner]
        rest = f", and {len(areas) - 20} more" if len(areas) > 20 else ""
        notes.append(f"Voids: {len(areas)}, of {', '.join(areas[:20])} m²{rest}.")
    noun = "layers" if len(outline.layers) > 1 else "layer"
    return Reading(
        file=name,
        layout=f"DXF, {noun} {', '.join(outline.layers)}",
        unit=outline.unit,
        unit_source=outline.unit_source,
        converted_to=None if outline.unit == "m" else "m",
        notes=(*notes, *outline.notes),
        doubted=(*outline.doubts, *doubts),
    )


def _facing(corners: Any) -> list[Notice]:
    shape = shapely.Polygon(corners)
    left, _, right, _ = shape.bounds
    if shape.centroid.x - left <= LEANING_BACK * (right - left):
        return []
    return [codes.SECTION_FACES_RESERVOIR()]


def _number(value: Any) -> float | None:
    """A number of the case, or None if validation is going to refuse it."""
    try:
        return parse_number(value)
    except ValueError:
        return None


def _out_of_place(corners: Any, monolith: Any, document: Document, at: KeyPath) -> Iterator[Notice]:
    """Doubts on whether the drawing has the coordinates of the case. Raises InputError if it lies above the water."""
    left, bottom, right, top = shapely.Polygon(corners).bounds
    level = _number(get(document.data, ["water", "retention_level"]))
    if level is not None and level <= bottom:
        cause = f"the section is drawn from level {bottom:g} to {top:g}, above the water at {level:g}"
        fault = document.fault([*at, "section"], f"{cause}; `lower_left` moves it, as below with its top at the water")
        raise InputError(replace(fault, remedies=[{"lower_left": [left, round(level - (top - bottom), 6)]}]))
    if level is not None and top - level > max(HIGHEST_FREEBOARD, (1 - LEAST_WET_SHARE) * (top - bottom)):
        yield codes.SECTION_FAR_ABOVE_WATER(bottom=bottom, top=top, level=level)
    if level is not None and level > 2 * top - bottom and not get(monolith, ["gates"]):
        yield codes.SECTION_FAR_BELOW_WATER(bottom=bottom, top=top, level=level)
    loads = get(monolith, ["point_loads"])
    places = [_number(get(load, ["x"])) for load in loads] if isinstance(loads, list) else []
    if left and any(x is not None and not left <= x <= right for x in places):
        yield codes.LOAD_BESIDE_SECTION(left=left, right=right)


def _area_of(parts: Sequence[Any]) -> shapely.Geometry:
    """The area that the sections of some parts cover, without those that validation is going to refuse."""
    shapes = []
    for part in parts:
        with suppress(TypeError, ValueError):
            corners = [(parse_number(x), parse_number(z)) for x, z in get(part, ["section"])]
            shapes.append(shapely.make_valid(shapely.Polygon(corners)))
    return shapely.union_all(shapes)


def _filled(old_voids: Sequence[Any], monolith: Any) -> Iterator[Notice]:
    """A doubt if the voids of an old drawing are concrete in the monolith with its new section."""
    old = _area_of(old_voids)
    filled = old.intersection(_area_of([monolith])).difference(_area_of(get(monolith, ["voids"]) or []))
    # Two drawings of the same gallery may differ by the chords of its curves.
    if filled.area > 0.01 * old.area:
        yield codes.VOIDS_FILLED(area=filled.area)


def _without_stated(drawn: list[dict[str, Any]], stated: Sequence[Any]) -> list[dict[str, Any]]:
    """The drawn voids that the case does not state itself. One that it states counts once, with the stated width."""
    shapes = [_area_of([void]) for void in stated]

    def is_stated(loop: shapely.Geometry) -> bool:
        # Typed corners may differ a little from the drawn ones.
        return any(loop.symmetric_difference(shape).area < 0.05 * loop.area for shape in shapes if not shape.is_empty)

    return [void for void in drawn if not (shapes and is_stated(_area_of([void])))]


def _points(spec: DrawnSection) -> list[Point]:
    return [point for point in (spec.at, *spec.also_at) if point]


def _part_name(part: KeyPath) -> str:
    return f"{part[0]}[{int(part[1]) + 1}].section" if part else "the monolith's section"


@dataclass(frozen=True)
class _FirstPart:
    """The first part of a monolith that is taken from a file. It sets the unit and the place of the others."""

    name: str
    unit: str | None
    placement: _Placement


@dataclass(frozen=True)
class DrawnMonolith:
    """A monolith's data with corners in place of drawings.

    Attributes:
        first_parts: By file, the part that the others from that file are placed with.
        section_voids: The voids that came with the drawing of the monolith's own section.
        readings: What was read for each part.
    """

    data: Any
    first_parts: Mapping[Path, _FirstPart] = field(default_factory=dict)
    section_voids: Sequence[Any] = ()
    readings: Sequence[Reading] = ()


@dataclass
class Drawings:
    """Reads each drawing of a case once. `locate` gives the path of a file that the case names."""

    locate: Callable[[str], Path]
    contents: dict[Path, DxfContent] = field(default_factory=dict)
    _outlines: dict[tuple[Any, ...], DrawnOutline | InputError] = field(default_factory=dict)

    def _outline(self, drawn: Mapping[_Part, DrawnSection], part: _Part, unit: str | None) -> DrawnOutline:
        spec = drawn[part]
        path = self.locate(spec.dxf)
        points = _points(spec)
        pick = Pick(points[0], bool(part), tuple(points[1:])) if points else None
        beside = {other: own for other, own in drawn.items() if self.locate(own.dxf) == path}
        # A body or a void with the key `at` takes only that loop of its layers. The section's own outline is searched
        # for what the parts leave.
        picked = {other: own for other, own in beside.items() if other and _points(own) and not part}
        other_parts = [layer for other, own in beside.items() if other not in picked for layer in own.layer]
        taken = [point for own in picked.values() for point in _points(own)]
        key = (path, tuple(spec.layer), unit, tuple(other_parts), pick, tuple(taken))
        if key not in self._outlines:
            try:
                self.contents[path] = self.contents.get(path) or read_dxf(path)
                self._outlines[key] = outline_in(self.contents[path], spec.layer, unit, other_parts, pick, taken)
            except InputError as error:
                self._outlines[key] = error
        if isinstance(found := self._outlines[key], InputError):
            raise InputError(*found.faults)
        return found

    def expand(
        self, monolith: Any, document: Document, at: KeyPath, before: DrawnMonolith | None = None
    ) -> DrawnMonolith:
        """Replace each drawn section of a monolith, of its bodies and of its voids by its corners.

        Bodies and voids from the file of the monolith's own section keep their place beside it.

        Args:
            monolith: The monolith's data, not yet validated.
            document: The case, for placing faults.
            at: The monolith's path in the case.
            before: The monolith as it was drawn before a measure changed it. A new section brings its own voids.

        Returns:
            The new data, with the drawing's inner loops added to `voids`.

        Raises:
            InputError: The keys or the drawing cannot be used.
        """
        parts: list[_Part] = [()]
        for key in ("bodies", "voids"):
            items = get(monolith, [key])
            parts += [(key, index) for index in range(len(items))] if isinstance(items, list) else []
        drawn = {
            part: validate_at(DrawnSection, data, document, [*at, *part, "section"])
            for part in parts
            if isinstance(data := get(monolith, [*part, "section"]), Mapping)
        }
        first_parts = dict(before.first_parts) if before else {}
        voids: list[dict[str, Any]] = []
        section_voids: list[dict[str, Any]] = []
        readings = []
        for part, spec in drawn.items():
            path = self.locate(spec.dxf)
            first = first_parts.get(path)
            unit = spec.unit or (first.unit if first else None)
            outline = self._outline(drawn, part, unit)
            doubts = []
            if first is None or spec.lower_left:
                placement = _Placement.of(spec, outline.outer)
                if first is None or not part:
                    first_parts[path] = _FirstPart(_part_name(part), unit, placement)
            else:
                placement = first.placement
                if spec.mirrored not in (None, placement.sign < 0):
                    doubts.append(codes.MIRRORED_UNUSED(part=_part_name(part), first=first.name))
            corners = placement(outline.outer)
            monolith = with_value(monolith, [*part, "section"], corners)
            if "voids" not in part:
                width = get(monolith, [*part, "width"]) if part else None
                voids += [{"section": placement(loop)} | ({"width": width} if width else {}) for loop in outline.inner]
            if not part:
                section_voids = list(voids)
                is_buttress = fold(str(get(monolith, ["type"]))) == "buttress"
                if spec.mirrored is None and not is_buttress:
                    doubts += _facing(corners)
                doubts += _out_of_place(corners, monolith, document, at)
            readings.append(_reading(str(path), outline, placement.sign < 0, corners, doubts))
        stated = get(monolith, ["voids"]) or []
        if isinstance(stated, list):
            replaced = before.section_voids if before and () in drawn else ()
            kept = [void for void in stated if void not in replaced]
            voids = _without_stated(voids, kept)
            section_voids = [void for void in section_voids if void in voids]
            if voids or replaced:
                monolith = with_value(monolith, ["voids"], kept + voids)
            if replaced:
                readings[0] = readings[0].with_doubts(*_filled(replaced, monolith))
        return DrawnMonolith(monolith, first_parts, section_voids, readings)
