"""The lines of a DXF file, with blocks exploded and curves divided into chords."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pmcd_ot import limits
from pmcd_ot.arrays import Array
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.text import cleaned, decode, read_bytes

# A chord leaves its curve by at most this share of the size of the entity.
CHORD_ERROR = 1e-4
FARTHEST_COORDINATE = 1e12
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_FILLS = {"HATCH", "MPOLYGON"}
# Geometry that ezdxf cannot turn into lines. Every other kind of entity is annotation.
_UNREADABLE = {"REGION", "3DSOLID", "BODY", "SURFACE", "MESH", "MLINE", "ACAD_PROXY_ENTITY"}
_SPLINE_FRAME_VERTEX = 16


@dataclass(frozen=True, eq=False)
class Line:
    """One entity as rows of x, y and z. `is_fill` marks the boundary of a hatch."""

    layer: str
    points: Array
    is_fill: bool = False


@dataclass
class DxfContent:
    """The model space of a file. `unreadable` has pairs of a layer and a kind of entity that gave no lines."""

    name: str
    sha256: str
    unit_code: int
    lines: list[Line] = field(default_factory=list)
    hidden_layers: set[str] = field(default_factory=set)
    unreadable: set[tuple[str, str]] = field(default_factory=set)


def _document(data: bytes, name: str) -> Any:
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(b"AC10"):
        raise InputError(Fault("this is a DWG file; save it as DXF", name))
    if data.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(data))
    try:
        text = decode(data, name)
    except InputError:
        # Only names and notes depend on the code page.
        text = data.decode("cp1252", "replace")
    if "SECTION" not in text[:100_000]:
        raise InputError(Fault("this is not a DXF file", name))
    # ezdxf.recover is not used: it mends a damaged number by dropping digits.
    return Drawing.read(io.StringIO("".join(line.strip() + "\n" for line in text.strip().split("\n"))))


def _layer_name(raw: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return cleaned(decode_dxf_unicode(raw)).strip()


class _Collector:
    def __init__(self, content: DxfContent) -> None:
        self.content = content
        self.name = content.name
        self.entities = self.points = 0

    def refuse(self, cause: str) -> InputError:
        return InputError(Fault(f"{cause}; save the section in a drawing of its own", self.name))

    def count(self, entities: int) -> None:
        self.entities += entities
        if self.entities > limits.DRAWING_ENTITIES:
            raise self.refuse(f"more than the limit of {limits.DRAWING_ENTITIES} entities, counting blocks in full")

    def collect(self, entities: Iterable[Any], matrix: Any = None, block_layer: str = "0", depth: int = 0) -> None:
        for entity in entities:
            self.count(1)
            kind = entity.dxftype()
            if kind not in _CURVES | _FILLS | _UNREADABLE | {"INSERT"} or entity.dxf.get("invisible", 0):
                continue
            # What a block has on layer 0 takes the layer on which the block is placed.
            layer = _layer_name(entity.dxf.layer)
            layer = block_layer if layer == "0" else layer
            if kind == "INSERT":
                self.block(entity, matrix, layer, depth)
            elif kind in _UNREADABLE:
                self.content.unreadable.add((layer, kind))
            elif kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
                self.content.unreadable.add((layer, "MESH"))
            else:
                self.content.lines += [Line(layer, points, kind in _FILLS) for points in self.chords(entity, matrix)]

    def block(self, insert: Any, matrix: Any, layer: str, depth: int) -> None:
        block = insert.block()
        if block is None or block.block.is_xref or block.block.is_xref_overlay:
            self.content.unreadable.add((layer, "external reference"))
            return
        if depth >= limits.BLOCK_DEPTH:
            raise self.refuse(f"blocks are nested deeper than the limit of {limits.BLOCK_DEPTH} levels")
        self.count(insert.mcount - 1)
        for placed in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self.collect(block, placed.matrix44() if matrix is None else placed.matrix44() @ matrix, layer, depth + 1)

    def chords(self, entity: Any, matrix: Any) -> Iterator[Array]:
        from ezdxf.path import make_path

        if entity.dxftype() == "POLYLINE":
            # make_path would also follow the control points of a smoothed polyline.
            entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX]
        whole = make_path(entity)
        for path in (whole if matrix is None else whole.transform(matrix)).sub_paths():
            points = np.array([vertex.xyz for vertex in path.control_vertices()]).reshape(-1, 3)
            if not (np.abs(points) < FARTHEST_COORDINATE).all():
                raise InputError(Fault(f"a {entity.dxftype()} has a coordinate that is out of all range", self.name))
            size = float(np.ptp(points, axis=0).max()) if len(points) else 0.0
            if size <= 1e-12 * np.abs(points).max(initial=0.0):
                continue
            if path.has_curves:
                points = np.array([vertex.xyz for vertex in path.flattening(CHORD_ERROR * size, segments=2)])
            self.points += len(points)
            if self.points > limits.DRAWING_POINTS:
                raise self.refuse(f"more than the limit of {limits.DRAWING_POINTS} points")
            yield points


def read_dxf(path: Path) -> DxfContent:
    """Read the lines in the model space of a text or binary DXF file. Text and dimensions are passed over.

    Args:
        path: The file.

    Returns:
        The lines in the drawing's own unit, and the header's code for that unit, which is 0 if it has none.

    Raises:
        InputError: The file is missing, damaged, no DXF file, or past a limit.
    """
    data = read_bytes(path, limits.DRAWING_BYTES)
    name = str(path)
    try:
        document = _document(data, name)
        # ezdxf gives a file without a header one that says metres.
        stated = any("$INSUNITS".encode(encoding) in data for encoding in ("ascii", "utf-16-le"))
        content = DxfContent(name, hashlib.sha256(data).hexdigest(), int(document.units) if stated else 0)
        content.hidden_layers = {
            _layer_name(layer.dxf.name) for layer in document.layers if layer.is_off() or layer.is_frozen()
        } | {"Defpoints"}
        _Collector(content).collect(document.modelspace())
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds for a damaged file
        detail = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(Fault(f"the DXF file is damaged or cut short ({detail})", name)) from None
    return content
