"""The keys that point to a drawing or to a table of monoliths. Both are expanded before the case is validated."""

from __future__ import annotations

from typing import Annotated

from pmcd_ot.reading.drawing import METRES_PER_UNIT
from pmcd_ot.reading.schema import Flag, Pair, Shorthand, Spec, Text, Texts, choice
from pmcd_ot.reading.table import TableKeys


class DrawnSection(Spec):
    """An outline in a DXF drawing. The loops within it become voids."""

    dxf: Text
    layer: Texts = []
    """The layers that hold the outline and its voids; all visible ones if left out."""
    unit: Annotated[str, choice(*METRES_PER_UNIT)] | None = None
    """The drawing's unit, in place of the one in its header."""
    mirrored: Flag | None = None
    """Whether the drawing has the reservoir on its right."""
    lower_left: Pair | None = None
    """Moves the outline so that this is its least x and its lowest level, in m."""


class _File(Shorthand):
    file: Text


class MonolithTable(TableKeys, _File):
    """A CSV or xlsx file with one row for each monolith. It may be written as its `file` alone."""

    columns: dict[Text, Text] = {}
    """By heading, the key that a column holds, or `ignore`. Needed only where the heading is not the key."""
