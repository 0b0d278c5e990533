"""Whether the relief that a case claims for its drains agrees with where their water can leave."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from pmcd_ot.arrays import Values
from pmcd_ot.dam.uplift.keys import DrainSpec
from pmcd_ot.mechanics.contact.seepage import Relief, Seepage
from pmcd_ot.mechanics.contact.uplift import Diagram
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import CLOSE
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import uplift as codes
from pmcd_ot.reading.text import fold

# Drain holes start this far [m] beside a gallery at the most, and lean this much from the vertical.
BESIDE_GALLERY = 1.0
GREATEST_LEAN = math.radians(30.0)
# A gallery on the rock may have a floor of this thickness [m].
THICKEST_FLOOR = 1.0
# A difference in head [m] below this is a rounding.
ROUNDED_HEAD = 0.05


def gallery_floor(geometry: Geometry, x: float, z: float) -> float | None:
    """Return the lowest floor [m] of the voids from which a drain can be drilled to the point (x, z), if any is."""
    floors = []
    for void in geometry.voids:
        upstream, floor, downstream, _ = void.shape.bounds
        reach = BESIDE_GALLERY + abs(floor - z) * math.tan(GREATEST_LEAN)
        if upstream - reach <= x <= downstream + reach:
            floors.append(floor)
    return min(floors, default=None)


def _relieves_without_outlet(seepage: Seepage, drains: Relief, values: Values) -> bool:
    """Return whether the drains would lower the pressure if they discharged at the tailwater."""
    free = replace(drains, outlet_level=None)
    reliefs = tuple(free if relief is drains else relief for relief in seepage.reliefs)
    path = max(seepage.paths, key=lambda path: path.outlet)
    relieved, unrelieved = Diagram(replace(seepage, reliefs=reliefs), values).along(path).with_and_without(free)
    return bool(relieved < unrelieved - CLOSE)


def outlet_caveats(
    geometry: Geometry, seepage: Seepage, values: Values, drains: DrainSpec, situation: str, key: str = "drains"
) -> Iterator[Notice]:
    """Yield what must be said of the outlet of working drains.

    Args:
        geometry: The whole monolith, with its galleries.
        seepage: The seepage in the plane that the drains relieve.
        values: The mean values.
        drains: The drains' keys.
        situation: The name of the design situation.
        key: The drains' key in the case, for the messages.
    """
    relief = next((relief for relief in seepage.reliefs if relief.drains), None)
    if relief is None or seepage.relief_fails:
        return
    level = seepage.base.z(drains.distance)
    floor = gallery_floor(geometry, seepage.base.x(drains.distance), level)
    if floor is None and drains.outlet_level is None:
        return
    claims_rock = fold(drains.gallery or "") == "on_rock" and not seepage.stated
    if claims_rock and floor is not None and floor - level > THICKEST_FLOOR + CLOSE:
        yield codes.GALLERY_ABOVE_ROCK(name=key, height=floor - level)
    path = max(seepage.paths, key=lambda path: path.outlet)
    pressures = Diagram(seepage, values).along(path).with_and_without(relief)
    head, head_without = (float(level + pressure / values["water_unit_weight"]) for pressure in pressures)
    if drains.outlet_level is not None and not seepage.stated:
        yield codes.DRAIN_OUTLET()
        if head >= head_without - CLOSE:
            is_outlet = _relieves_without_outlet(seepage, relief, values)
            idle = codes.OUTLET_NOT_REACHED if is_outlet else codes.DRAINS_ADD_NO_RELIEF
            yield idle(name=key).at(situations=situation)
    # Where the water does not reach the floor even without drains, they are idle, and so claim nothing.
    if floor is not None and head < min(floor, head_without) - ROUNDED_HEAD:
        yield codes.DRAINS_BELOW_GALLERY(name=key, head=head, floor=floor).at(situations=situation)
