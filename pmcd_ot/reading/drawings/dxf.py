"""The lines of a DXF file, with blocks exploded and curves divided into chords."""

from __future__ import annotations

import hashlib
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from pmcd_ot import limits
from pmcd_ot.arrays import Array
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.drawings.curves import UndefinedCurveError
from pmcd_ot.reading.drawings.entities import FILLS, LINES, WORLD, axes_of, check_range, chords_of, loaded, shape_of
from pmcd_ot.reading.drawings.records import (
    Block,
    DrawingError,
    Record,
    Records,
    is_dashed,
    past_limit,
    read_records,
    too_many_entities,
    whole,
)
from pmcd_ot.reading.text import fold, read_bytes

# These bound no area, and neither do texts. Every other kind of entity is read or named, also an unknown one.
_ANNOTATION = frozenset(
    {
        *("RTEXT", "ARCALIGNEDTEXT", "ACAD_TABLE", "TOLERANCE"),
        *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER"),
        *("POINT", "XLINE", "RAY", "VIEWPORT", "LIGHT", "SUN", "GEOPOSITIONMARKER", "POSITIONMARKER"),
    }
)
_TEXTS = frozenset({"TEXT", "MTEXT", "ATTDEF"})
_MOST_MASKS = 1000
_MESH_FLAGS = 16 | 64
# The layer of the points of dimensions, which is never plotted.
_NEVER_PLOTTED = "defpoints"
# The style of a hatch that is drawn right across its islands.
_IGNORES_ISLANDS = 2
VOID_WORD = re.compile("gall?er|void|tunnel|opening")


@dataclass(frozen=True, eq=False)
class Line:
    """One entity as rows of x, y and z. `is_fill` marks the boundary of a hatch."""

    layer: str
    points: Array
    is_fill: bool = False
    record: Record | None = None

    @property
    def ignores_islands(self) -> bool:
        """Whether it belongs to a hatch that also fills the loops within it."""
        return bool(self.is_fill and self.record and whole(self.record.values().get(75, b"0")) == _IGNORES_ISLANDS)


class Text(NamedTuple):
    """A text, with the point that it is placed by and the height of its letters."""

    words: str
    point: Array
    height: float


class Dimension(NamedTuple):
    """A point that a dimension measures from, and the factor from the drawn length to the one that it states."""

    point: Array
    factor: float


@dataclass(eq=False)
class _Insert:
    """An INSERT, which places a block once or in rows and columns."""

    record: Record
    block: Block | None
    rows: int
    columns: int
    dictionary: bytes | None

    @cached_property
    def frame(self) -> tuple[Array, Array, Array]:
        """The matrix that turns and scales rows of coordinates, the first copy's shift, and the steps to the others."""
        assert self.block is not None
        insert = loaded(self.record)[0]
        dxf = insert.dxf
        axes = axes_of(insert)
        cos = math.cos(math.radians(dxf.rotation))
        sin = math.sin(math.radians(dxf.rotation))
        rotated = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ axes
        turn = np.diag([dxf.xscale, dxf.yscale, dxf.zscale]) @ rotated
        shift = np.array(dxf.get("insert", (0, 0, 0))) @ axes - np.array(self.block.base_point) @ turn
        # The grid is rotated with the block, but not scaled.
        steps = np.array([dxf.row_spacing * rotated[1], dxf.column_spacing * rotated[0]])
        check_range(np.vstack([turn, shift, steps]), "block")
        return turn, shift, steps


@dataclass(eq=False)
class _Copy:
    """One placed copy of a block, which may lie in a copy of another."""

    insert: _Insert
    row_and_column: tuple[int, int]
    outer: _Copy | None

    @cached_property
    def placement(self) -> tuple[Array, Array]:
        """The matrix and the shift that take the block's coordinates to those of the model space."""
        turn, shift, steps = self.insert.frame
        shift = shift + self.row_and_column @ steps
        if self.outer is None:
            return turn, shift
        outer_turn, outer_shift = self.outer.placement
        return turn @ outer_turn, shift @ outer_turn + outer_shift


class _Placed(NamedTuple):
    record: Record
    copy: _Copy | None

    @property
    def placement(self) -> tuple[Array, Array]:
        return self.copy.placement if self.copy else (WORLD, np.zeros(3))


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn all that a bad file can raise into an InputError."""
    try:
        with np.errstate(all="ignore"):
            yield
    except DrawingError as error:
        raise InputError(Fault(str(error), name)) from None
    except Exception as error:  # ezdxf raises many kinds for a damaged file
        detail = " ".join(str(error).split(" near line")[0].split())[:120] or type(error).__name__
        raise InputError(Fault(f"the DXF file is damaged or cut short ({detail})", name)) from None


@dataclass
class DxfContent:
    """The model space of a file. The entities of a layer are interpreted when its lines are first asked for.

    Attributes:
        unit_code: The header's code for the drawing's unit, or 0 if it has none.
        hidden_layers: The layers that are off or frozen, or that only blocks on frozen layers draw on.
        dashed_layers: The layers whose own line type is broken, in lower case.
        unreadable: Pairs of a layer and a kind of entity that gives no lines.
        clipped: The names of blocks of which CAD shows only a part, each with the layers that it draws on.
        wipeouts: The masks that hide what lies behind them, each with its layer.
        dimensions: Those of lengths, outside blocks.
    """

    name: str
    sha256: str
    unit_code: int
    hidden_layers: set[str] = field(default_factory=set)
    dashed_layers: set[str] = field(default_factory=set)
    unreadable: set[tuple[str, str]] = field(default_factory=set)
    clipped: dict[str, set[str]] = field(default_factory=dict)
    entities: dict[str, list[_Placed]] = field(default_factory=dict)
    text_entities: dict[str, list[_Placed]] = field(default_factory=dict)
    wipeouts: list[tuple[str, _Placed]] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    _first_points: dict[str, Array] = field(default_factory=dict)
    _lines: dict[tuple[str, bool, bool], list[Line]] = field(default_factory=dict)
    _chords: dict[tuple[Record, bytes, bool], list[Array]] = field(default_factory=dict)
    _points: int = 0

    @property
    def layers(self) -> set[str]:
        """The layers that have lines or hatches."""
        return set(self.entities)

    def is_dashed(self, line: Line) -> bool:
        """Return whether a line is drawn broken, by its own line type or by that of its layer."""
        if line.record is None or line.is_fill:
            return False
        own = _first_values(line.record).get(6, b"bylayer")
        return line.layer.casefold() in self.dashed_layers if own.lower() == b"bylayer" else is_dashed(own)

    def fewest_points(self, layers: Collection[str]) -> int:
        """Return a lower bound of the points that the lines of these layers have, without interpreting them."""
        return sum(_fewest_points(placed.record) for layer in layers for placed in self.entities[layer])

    def lines(self, layers: Iterable[str], *, fills: bool = False, by_curve: bool = False) -> list[Line]:
        """Return the lines of these layers, or else the boundaries of their hatches.

        Args:
            layers: Some of `layers`.
            fills: Whether the hatches are wanted.
            by_curve: Whether the tolerance of the chords follows the size of each curve, or that of its whole entity.

        Raises:
            InputError: An entity is damaged, or the drawing has too many points.
        """
        found = []
        for layer in sorted(layers):
            key = (layer, fills, by_curve)
            if key not in self._lines:
                # The finer chords repeat lines that have been counted.
                most_points = math.inf if by_curve else limits.DRAWING_POINTS - self._points
                with _reading(self.name):
                    self._lines[key] = list(self._interpreted(self.entities[layer], *key, most_points))
                if not by_curve:
                    self._points += sum(len(line.points) for line in self._lines[key])
            found += self._lines[key]
        return found

    def lines_near(self, area: shapely.Geometry, axes: Array, layer: str, fills: bool, most_points: int) -> list[Array]:
        """Return, as seen along the axes, those lines or hatches of a layer that may lie within an area.

        Raises:
            InputError: An entity is damaged, or they have more than `most_points`.
        """
        with _reading(self.name):
            if layer not in self._first_points:
                self._first_points[layer] = np.array([_first_point(placed) for placed in self.entities[layer]])
            points = self._first_points[layer] @ axes
            may_be_within = np.isnan(points[:, 0]) | shapely.contains_xy(area, points)
            near = list(compress(self.entities[layer], may_be_within))
            return [line.points @ axes for line in self._interpreted(near, layer, fills, False, most_points)]

    @cached_property
    def texts(self) -> list[Text]:
        """The texts of the visible layers. They give no line, so a damaged one is passed over."""
        texts = []
        for layer in sorted(self.text_entities.keys() - self.hidden_layers):
            for placed in self.text_entities[layer]:
                with suppress(InputError), _reading(self.name):
                    texts.append(_text(placed))
        return texts

    def masks(self) -> Iterator[Line]:
        """Yield the boundaries of the wipeouts on visible layers. A damaged one is passed over."""
        for layer, placed in self.wipeouts[:_MOST_MASKS]:
            if layer not in self.hidden_layers:
                with suppress(InputError), _reading(self.name):
                    turn, shift = placed.placement
                    points = np.array([point.xyz for point in loaded(placed.record)[0].boundary_path_wcs()])
                    check_range(points, "WIPEOUT")
                    yield Line(layer, points @ turn + shift)

    def _interpreted(
        self, entities: list[_Placed], layer: str, fills: bool, by_curve: bool, most_points: float
    ) -> Iterator[Line]:
        count = 0
        for placed in entities:
            record = placed.record
            if (record.kind in FILLS) != fills:
                continue
            turn, shift = placed.placement
            key = (record, turn.tobytes(), by_curve)
            if key not in self._chords:
                try:
                    self._chords[key] = _paths(record, turn, by_curve)
                except UndefinedCurveError:
                    self._chords[key] = []
                    self.unreadable.add((layer, f"faulty {record.kind}"))
            for points in self._chords[key]:
                count += len(points)
                yield Line(layer, points + shift, fills, record)
            if count > most_points:
                raise _too_many_points()


def _first_values(record: Record) -> dict[int, bytes]:
    return dict(reversed(list(record.tags())))


def _point(values: dict[int, bytes], code: int = 10) -> Array:
    """The point whose x has this group code."""
    return np.array([float(values.get(code + step, 0)) for step in (0, 10, 20)])


def _first_point(placed: _Placed) -> Array:
    """A point of an entity's line, or NaN where it cannot be found without interpreting the entity."""
    kind = placed.record.kind
    values = _first_values(placed.record) if kind in ("LINE", "LWPOLYLINE", "ARC", "CIRCLE") else {}
    has_own_plane = float(values.get(230, 1)) != 1
    if not values or has_own_plane:
        return np.full(3, np.nan)
    point = _point(values)
    if kind in ("ARC", "CIRCLE"):
        angle = math.radians(float(values.get(50, 0)))
        point += abs(float(values.get(40, 1))) * np.array([math.cos(angle), math.sin(angle), 0])
    elif kind == "LWPOLYLINE":
        point[2] = float(values.get(38, 0))
    turn, shift = placed.placement
    return np.asarray(point @ turn + shift)


def _text(placed: _Placed) -> Text:
    values = _first_values(placed.record)
    turn, shift = placed.placement
    letters = float(values.get(40, 0)) * float(np.linalg.norm(turn[1]))
    return Text(values.get(1, b"").decode("latin-1"), _point(values) @ turn + shift, letters)


def _too_many_points() -> DrawingError:
    return past_limit(f"more than the limit of {limits.DRAWING_POINTS} points")


def _fewest_points(record: Record) -> int:
    if record.kind in ("LINE", "LWPOLYLINE"):
        return record.points
    if record.kind in FILLS:
        return 0
    # A POLYLINE may list its frame too, and a SPLINE both fit points and control points, three for each span.
    return max(2, record.points // 4)


def _paths(record: Record, turn: Array, by_curve: bool) -> list[Array]:
    if record.kind == "LINE":
        # Most entities of a large drawing are these, and ezdxf would take five times as long.
        values = record.values()
        ends = np.array([_point(values, 10), _point(values, 11)])
        points = ends @ turn
        check_range(points, record.kind)
        return [points] if (ends[0] != ends[1]).any() else []
    shape, offset = shape_of(record)
    return [points + offset @ turn for points in chords_of(shape, turn, record.kind, by_curve)]


class _Within(NamedTuple):
    """What the blocks around an entity pass on to it."""

    copy: _Copy | None = None
    layer: str = "0"
    depth: int = 0
    frozen_layers: frozenset[str] = frozenset()
    clipped_block: str | None = None


class _Exploder:
    """Sorts the entities of the model space and of its blocks by layer."""

    def __init__(self, records: Records, content: DxfContent) -> None:
        self.records = records
        self.content = content
        self.count = 0
        self.points = 0
        self.spellings: dict[str, str] = {}
        self.inserts: dict[Record, _Insert] = {}
        self.in_frozen_blocks: dict[str, list[_Placed]] = defaultdict(list)

    def explode(self) -> None:
        self.add(self.records.model_space, _Within())
        content = self.content
        content.dashed_layers = self.records.dashed_layers
        hidden = self.records.frozen_layers | self.records.off_layers | {_NEVER_PLOTTED}
        content.hidden_layers = {layer for key, layer in self.spellings.items() if key in hidden}
        # Like any hidden layer, one that has nothing else can still be asked for by name.
        for layer in self.in_frozen_blocks.keys() - content.entities.keys():
            content.entities[layer] = self.in_frozen_blocks[layer]
            content.hidden_layers.add(layer)

    def add(self, entities: list[Record], within: _Within) -> None:
        self.count += len(entities)
        if self.count > limits.DRAWING_ENTITIES:
            raise too_many_entities()
        for record in entities:
            if record.kind == "DIMENSION" and within.copy is None:
                self.add_dimension(record)
            if record.kind in _ANNOTATION or record.is_invisible:
                continue
            # What a block has on layer 0 takes the layer on which the block is placed.
            layer = self.records.name(record.layer)
            layer = within.layer if layer in ("0", "") else layer
            layer = self.spellings.setdefault(layer.casefold(), layer)
            if record.kind in _TEXTS:
                if not within.frozen_layers:
                    self.content.text_entities.setdefault(layer, []).append(_Placed(record, within.copy))
            elif record.kind == "WIPEOUT" and not VOID_WORD.search(fold(layer)):
                if not within.frozen_layers:
                    self.content.wipeouts.append((layer, _Placed(record, within.copy)))
            elif record.kind == "INSERT":
                self.add_block(record, layer, within)
            elif record.kind == "POLYLINE" and _is_mesh(record):
                self.add_unreadable("MESH", layer, within)
            elif record.kind in LINES or record.kind in FILLS:
                self.add_lines(record, layer, within)
            else:
                self.add_unreadable(record.kind[:60], layer, within)

    def add_dimension(self, record: Record) -> None:
        """Note the factor DIMLFAC of a dimension, which is its own or that of its style."""
        values = _first_values(record)
        style = self.records.name(values.get(3, b"standard")).casefold()
        factor = self.records.dimension_factors.get(style, b"1")
        for tag, (_, value) in pairwise(record.tags()):
            if tag == (1070, b"144"):
                factor = value
        with suppress(ValueError):
            if 13 in values and float(factor) > 0:  # a negative one acts only in paper space
                self.content.dimensions.append(Dimension(_point(values, 13), float(factor)))

    def add_unreadable(self, kind: str, layer: str, within: _Within) -> None:
        if within.frozen_layers <= {layer}:
            self.content.unreadable.add((layer, kind))

    def add_lines(self, record: Record, layer: str, within: _Within) -> None:
        self.points += _fewest_points(record)
        if self.points > limits.DRAWING_POINTS:
            raise _too_many_points()
        placed = _Placed(record, within.copy)
        if not within.frozen_layers <= {layer}:
            self.in_frozen_blocks[layer].append(placed)
            return
        self.content.entities.setdefault(layer, []).append(placed)
        if within.clipped_block:
            self.content.clipped.setdefault(within.clipped_block, set()).add(layer)

    def insert(self, record: Record) -> _Insert:
        if record not in self.inserts:
            values = record.values()
            block = self.records.blocks.get(self.records.name(values.get(2, b"")).casefold())
            # Copies without a spacing lie on each other.
            rows = whole(values.get(71, b"1")) if float(values.get(45, 0)) else 1
            columns = whole(values.get(70, b"1")) if float(values.get(44, 0)) else 1
            self.inserts[record] = _Insert(record, block, max(rows, 1), max(columns, 1), values.get(360))
        return self.inserts[record]

    def add_block(self, record: Record, layer: str, within: _Within) -> None:
        insert = self.insert(record)
        if insert.block is None or insert.block.is_external:
            self.add_unreadable("external reference", layer, within)
            return
        if within.depth >= limits.BLOCK_DEPTH:
            raise past_limit(f"blocks are nested deeper than the limit of {limits.BLOCK_DEPTH} levels")
        self.count += insert.rows * insert.columns - 1
        if self.count > limits.DRAWING_ENTITIES:
            raise too_many_entities()
        # A frozen layer hides all of a block. One that is only off hides what takes that layer, and no more.
        frozen_layers = within.frozen_layers
        if layer.casefold() in self.records.frozen_layers:
            frozen_layers |= {layer}
        clipped_block = within.clipped_block
        if insert.dictionary in self.records.clipped:
            clipped_block = self.records.name(record.values()[2])
        for place in product(range(insert.rows), range(insert.columns)):
            copy = _Copy(insert, place, within.copy)
            self.add(insert.block.entities, _Within(copy, layer, within.depth + 1, frozen_layers, clipped_block))


def _is_mesh(polyline: Record) -> bool:
    for code, value in polyline.tags():
        if code == 70:
            return bool(whole(value) & _MESH_FLAGS)
        if code == 0 and value == b"VERTEX":
            break
    return False


def read_dxf(path: Path) -> DxfContent:
    """Read the model space of a text or binary DXF file. Text and dimensions are passed over.

    Args:
        path: The file.

    Returns:
        Its entities by layer, in the drawing's own unit.

    Raises:
        InputError: The file is missing, damaged, no DXF file, or past a limit.
    """
    data = read_bytes(path, limits.DRAWING_BYTES)
    with _reading(str(path)):
        records = read_records(data)
        content = DxfContent(str(path), hashlib.sha256(data).hexdigest(), records.unit_code)
        _Exploder(records, content).explode()
    return content
