"""The doubts about keys that are plain numbers: a size in another unit, or a place that misses the monolith.

The sizes are in the catalogue's `plausible_keys`, and the places in `PLACES`. The means of variables have
`plausible_ranges`. A part checks a place itself only where its other notices depend on the outcome.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from pmcd_ot.catalogue.entries import Catalogue
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.drawing_caveats import is_below_base, level_outside, reaches_another_monolith, x_outside
from pmcd_ot.dam.keys import DamSpec, MonolithSpec
from pmcd_ot.mechanics.geometry import Gate, Geometry, top_at
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import sections as codes
from pmcd_ot.notices.codes.gates import SILL_DIFFERS_FROM_FLOOD, STOP_LOGS_DOWNSTREAM
from pmcd_ot.notices.codes.inputs import UNUSUAL_NUMBER
from pmcd_ot.reading.schema import Spec

# A road may lie this high [m] on the crest, and the soil beside it too.
ABOVE_CREST = 0.5
# A gate or its stop logs may stand this share of the section's length beside it.
BESIDE_PIER = 0.1
# The flood's sill may differ this much [m] from the drawn one, whose rounding is often simplified.
NEAR_SILL = 0.5


class _Site(NamedTuple):
    dam: DamSpec
    spec: MonolithSpec
    geometry: Geometry


def _x_of(thing: str, site: _Site, key: str, x: float) -> Iterator[Notice]:
    return x_outside(site.geometry, thing, key, x, beyond=BESIDE_PIER)


def _x_of_stop_logs(site: _Site, key: str, x: float) -> Iterator[Notice]:
    if outside := list(_x_of("the stop logs", site, key, x)):
        yield from outside
        return
    for gate in site.spec.gates:
        if gate.stop_log_x == x and x > gate.x:
            yield STOP_LOGS_DOWNSTREAM(name=key, x=x, gate=gate.x)


def _sill_levels(geometry: Geometry, gate: Gate) -> list[float]:
    """Return the levels [m] that may be called a gate's sill: the stated one, that under it, and the sill's crest."""
    levels = [gate.sill_level]
    for seat in geometry.seats:
        if seat.gate == gate and seat.strip:
            levels += [top_at(seat.strip, gate.x), seat.strip.top]
    return [level for level in levels if level is not None]


def _sills_of_flood(site: _Site) -> Iterator[Notice]:
    """Yield a notice of each gate that has the width of one of the flood's spillways, but the sill of none."""
    flood = site.dam.flood
    if flood is None or flood.rating:
        return
    for gate in site.geometry.gates:
        sills = _sill_levels(site.geometry, gate)
        if not sills or any(min(sills) - NEAR_SILL <= own.level <= max(sills) + NEAR_SILL for own in flood.spillways):
            continue
        for number, spillway in enumerate(flood.spillways, 1):
            if math.isclose(spillway.width, gate.width):
                name = f"flood.spillways[{number}].level"
                yield SILL_DIFFERS_FROM_FLOOD(name=name, width=gate.width, sill=sills[0], level=spillway.level)


def _level_of_part(site: _Site, key: str, level: float) -> Iterator[Notice]:
    return level_outside(site.geometry, key, level)


def _level_in_ground(site: _Site, key: str, level: float) -> Iterator[Notice]:
    """Yield a notice of a `level` [m] below the base, as one for a whole dam may be at its abutments."""
    if not is_below_base(site.geometry, level):
        return
    if reaches_another_monolith(site.dam, site.spec, level):
        yield codes.FILL_BELOW_MONOLITH(name=key)
    else:
        yield codes.LEVEL_BELOW_BASE(name=key)


def _surface_of_soil(site: _Site, key: str, level: float) -> Iterator[Notice]:
    yield from _level_in_ground(site, key, level)
    top = site.geometry.top_level
    if level > top + ABOVE_CREST:
        yield codes.SOIL_ABOVE_MONOLITH(name=key, level=level, top=top)


# The rule for each key of a monolith that gives a place.
PLACES: dict[str, Callable[[_Site, str, float], Iterator[Notice]]] = {
    "gates.x": partial(_x_of, "a gate"),
    "gates.stop_log_x": _x_of_stop_logs,
    "gates.top_level": _level_of_part,
    "gates.sill_level": _level_of_part,
    "anchors.z": _level_of_part,
    "backfill.level": _surface_of_soil,
    "backfill.groundwater_level": _level_in_ground,
    "silt.level": _surface_of_soil,
}


def _numbers(spec: Spec, prefix: str = "") -> Iterator[tuple[str, float]]:
    """Yield each plain number that is given under these keys, with its key. Monoliths are left out."""
    for key, given in spec:
        if key not in spec.model_fields_set or key == "monoliths":
            continue
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, Spec) and not isinstance(value, Quantity):
                yield from _numbers(value, f"{prefix}{key}.")
            elif isinstance(value, int | float):
                yield prefix + key, value


def unusual_numbers(catalogue: Catalogue, spec: DamSpec | MonolithSpec) -> Iterator[Notice]:
    """Yield a doubt about each number of the case, or of one monolith, that lies outside its plausible range."""
    ranges = catalogue["plausible_keys"].data
    for key, value in _numbers(spec):
        row = next((row for ending, row in ranges.items() if f".{key}".endswith(f".{ending}")), None)
        if row and value and not row["from"] <= value <= row["to"]:
            yield UNUSUAL_NUMBER(name=key, value=value, lowest=row["from"], highest=row["to"], unit=row["unit"])


def unusual_places(dam: DamSpec, spec: MonolithSpec, geometry: Geometry) -> Iterator[Notice]:
    """Yield a doubt about each level and each x of a monolith's keys that misses the monolith, or its other parts."""
    site = _Site(dam, spec, geometry)
    for key, value in _numbers(spec):
        if key in PLACES:
            yield from PLACES[key](site, key, value)
    yield from _sills_of_flood(site)
