"""The keys that point to a drawing or to a table of monoliths. Both are expanded before the case is validated."""

from __future__ import annotations

from typing import Annotated

from pmcd_ot.reading.drawings.drawing import METRES_PER_UNIT
from pmcd_ot.reading.schema import Flag, Pair, Shorthand, Spec, Text, Texts, choice
from pmcd_ot.reading.tables.table import TableKeys


class DrawnSection(Spec):
    """An outline in a DXF drawing. The loops within it become voids."""

    dxf: Text
    """A text or binary DXF file. Save a DWG as DXF first."""
    layer: Texts = []
    """The layers that hold the outline and its voids; by default all that are neither off nor frozen."""
    unit: Annotated[str, choice(*METRES_PER_UNIT)] | None = None
    """The drawing's unit, in place of the one in its header."""
    mirrored: Flag | None = None
    """True if the drawing has the reservoir on its right. The outline is then turned about its own middle."""
    lower_left: Pair | None = None
    """A point `[x, z]` in m. The outline is moved so that these are its least x and its lowest level."""


class _File(Shorthand):
    file: Text
    """The CSV or xlsx file."""


class MonolithTable(TableKeys, _File):
    """A CSV or xlsx file with one row for each monolith. It may be written as its `file` alone."""

    columns: dict[Text, Text] = {}
    """By heading, the key that a column holds, or `ignore`. Needed only where the heading is not the key."""
