"""What the user must be told about how a monolith's drawing was read."""

from __future__ import annotations

import math
from collections.abc import Iterator

import shapely

from pmcd_ot.dam.keys import DamSpec, GateSpec, MonolithSpec
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.mechanics.geometry import Body, Geometry, top_at
from pmcd_ot.mechanics.section import CLOSE, ON_BASE, welded
from pmcd_ot.mechanics.underside import FLATTEST_RISER, HIGHEST_STEP, STEEPEST_RAMP, treads
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import sections as codes

# A monolith past these sizes [m] was most likely drawn in another unit.
HIGHEST_DAM = 350.0
WIDEST_MONOLITH = 200.0
# On the default width, a force of this share of the monolith's weight was most likely meant for a wider one.
HEAVY_SHARE = 0.5
# Likewise for a gate with this weight [kN/m²], which is that of a concrete wall 1 m thick.
HEAVY_GATE = 24.0
# A unit weight [kN/m³] that is near enough to judge the size of a force by.
USUAL_CONCRETE = 24.0
# On any width, a force of this many times the monolith's weight is most likely in another unit.
HEAVIEST_SHARE = 5.0
# Likewise for a gate with this weight [kN/m²].
HEAVIEST_GATE = 75.0
# A hoist or a crane may stand this high [m] on the lowest monolith.
HIGHEST_HOIST = 20.0
# No anchor or bolt leans further than this [degrees] from the vertical.
FLATTEST_ROD = 60.0
# A stated sill may differ this much [m] from the drawn one.
ROUNDED_SILL = 0.1


def _named(body: Body) -> str:
    return "The section" if body.name == "section" else f"The body '{body.name}'"


def _bodies(geometry: Geometry) -> Iterator[Notice]:
    for body in geometry.detached:
        yield codes.BODY_APART(body=_named(body), name=body.name)
    for body in geometry.bodies:
        subject = _named(body)
        if body.drawn_width:
            yield codes.BODY_WIDTH_ADJUSTED(body=subject, drawn=body.drawn_width, width=body.width)
        if all(mass.name != body.name for mass in geometry.masses):
            yield codes.BODY_WITHIN_OTHERS(body=subject)
        if abs(body.miss) > ON_BASE:
            yield codes.BODY_OFF_BASE(body=subject, gap=abs(body.miss), side="above" if body.miss > 0 else "below")
        if body.cut > 0.01:
            yield codes.BODY_BELOW_BASE(body=subject, area=body.cut)
    shapes = [body.shape for body in geometry.bodies]
    if len(shapes) > 1:
        slits = welded(shapes).difference(shapely.union_all(shapes)).buffer(-ON_BASE / 2)
        if slits.area > ON_BASE / 10:
            x, z = slits.representative_point().coords[0]
            yield codes.GAP_BETWEEN_BODIES(x=x, z=z)


def _outer_strips(geometry: Geometry, water_level: float) -> Iterator[Notice]:
    """Yield the doubts about concrete beside the core that does not stand on the base."""
    core, *others = geometry.strips
    for strip in others:
        left, bottom, _, _ = strip.shape.bounds
        if strip.underside:
            rock = shapely.LineString(geometry.underside)
            gap = min(rock.distance(shapely.Point(point)) for point in strip.underside)
            if gap > ON_BASE:
                yield codes.CONCRETE_ON_OWN_ROCK(width=strip.outer, x=left, gap=gap)
        elif strip.outer == core.outer:
            yield codes.CONCRETE_DETACHED(width=strip.outer, x=left)
        elif not strip.side and bottom < water_level:
            yield codes.CONCRETE_HANGS(width=strip.outer, x=left, level=bottom)


def _steps(geometry: Geometry) -> Iterator[Notice]:
    if geometry.is_plane:
        return
    if geometry.base_is_stated:
        yield codes.UNDERSIDE_OFF_STATED_BASE(heel=geometry.heel[0], toe=geometry.toe[0])
    else:
        slope = math.degrees(geometry.base.slope)
        yield codes.UNDERSIDE_STEPPED(heel=geometry.heel[0], toe=geometry.toe[0], slope=slope)


def _galleries(geometry: Geometry) -> Iterator[Notice]:
    base = geometry.base
    for start, end in dict.fromkeys(gap for strip in geometry.strips for gap in strip.gaps):
        middle = (start + end) / 2
        floor = shapely.Point(base.x(middle), base.z(middle))
        if any(void.shape.distance(floor) < ON_BASE for void in geometry.voids):
            yield codes.GALLERY_ON_ROCK(start=start, end=end)
        else:
            yield codes.NOTCH_AS_GALLERY(start=start, end=end)


def _overhangs(geometry: Geometry) -> Iterator[Notice]:
    """Yield the long and low edges beside the base, or parts of them, which may have been meant to rest on rock."""
    shortest = 0.1 * geometry.base.length
    core = geometry.strips[0]
    # An edge that is long enough to be told of sticks out at least this far.
    reach = shortest * math.cos(STEEPEST_RAMP) - ON_BASE
    places = [x for x, _ in (*core.outline, *core.underside)]
    if min(places) >= geometry.heel[0] - reach and max(places) <= geometry.toe[0] + reach:
        return
    for edge in treads(core.shape, STEEPEST_RAMP):
        if edge.heel[0] < geometry.heel[0]:
            rock_level = geometry.heel[1]
            start = edge.heel[0]
            end = min(edge.toe[0], geometry.heel[0])
        else:
            rock_level = geometry.toe[1]
            start = max(edge.heel[0], geometry.toe[0])
            end = edge.toe[0]
        if abs(edge.slope) < FLATTEST_RISER - CLOSE:
            highest = (core.top + geometry.toe[1]) / 2
        else:  # higher up, so steep an edge is an ordinary nose or corbel
            highest = rock_level + HIGHEST_STEP * (core.top - core.shape.bounds[1])
        if min(edge.heel[1], edge.toe[1]) < highest and (end - start) / edge.cos > shortest:
            yield codes.OVERHANG(start=start, end=end)


def is_below_base(geometry: Geometry, level: float) -> bool:
    """Return whether a `level` [m] lies below both ends of the base."""
    return level < min(geometry.base.heel[1], geometry.base.toe[1]) - ON_BASE


def reaches_another_monolith(dam: DamSpec, own: MonolithSpec, level: float) -> bool:
    """Return whether a `level` [m] lies above the bottom of another monolith, and so is no height or depth."""
    for other in dam.monoliths:
        bottom = other.rock_level
        if bottom is None:
            bottom = min(z for _, z in other.base or other.section)
        if other is not own and level > bottom:
            return True
    return False


def x_outside(geometry: Geometry, thing: str, key: str, x: float, beyond: float = 0.0) -> Iterator[Notice]:
    """Yield a doubt about an `x` [m] that lies further beside the section than `beyond` times its length.

    `thing` is what lies there, such as "an anchor", and `key` is the input that gives x.
    """
    left, _, right, _ = shapely.total_bounds([body.shape for body in geometry.bodies])
    margin = beyond * (right - left) + ON_BASE
    if not left - margin <= x <= right + margin:
        yield codes.X_OUTSIDE_SECTION(thing=thing, name=key)


def level_outside(geometry: Geometry, key: str, level: float) -> Iterator[Notice]:
    """Yield a doubt about a `level` [m] below the base or far above the top. `key` is the input that gives it."""
    _, bottom, _, top = shapely.total_bounds([body.shape for body in geometry.bodies])
    if is_below_base(geometry, level):
        yield codes.LEVEL_BELOW_BASE(name=key)
    elif level > top + max(top - bottom, HIGHEST_HOIST):
        yield codes.LEVEL_ABOVE_MONOLITH(name=key, level=level, top=top)


def nearly_horizontal(key: str, inclination: float) -> Iterator[Notice]:
    """Yield a doubt about an `inclination` [degrees from the vertical] that may be counted from the horizontal."""
    if abs(inclination) > FLATTEST_ROD:
        yield codes.NEARLY_HORIZONTAL(name=key, inclination=inclination)


def has_default_width(spec: MonolithSpec, geometry: Geometry) -> bool:
    """Return whether the monolith stands on one metre of rock only because the case gives no width."""
    return "width" not in spec.model_fields_set and geometry.foundation_width <= spec.width


def width_left_out(dam: DamSpec, spec: MonolithSpec, geometry: Geometry, key: str) -> Iterator[Notice]:
    """Yield a doubt about an input `key` that is for a whole monolith, if only other monoliths state their width."""
    if has_default_width(spec, geometry) and any(other.width != spec.width for other in dam.monoliths):
        yield codes.WIDTH_LEFT_OUT(name=key)


def rough_weight(monolith: MonolithInSituation) -> float:
    """Return the monolith's weight [kN], near enough to judge the size of a force by."""
    drawn = USUAL_CONCRETE * sum(mass.volume for mass in monolith.geometry.masses)
    return drawn + sum(
        (body.unit_weight or USUAL_CONCRETE) * body.volume for body in monolith.spec.bodies if body.volume
    )


def force_per_monolith(monolith: MonolithInSituation, key: str, force: float) -> Iterator[Notice]:
    """Yield a doubt about a `force` [kN] that may be in another unit, or for a wider monolith. `key` is its input."""
    spec = monolith.spec
    geometry = monolith.geometry
    if not force:
        return
    weight = rough_weight(monolith)
    if not has_default_width(spec, geometry):
        if force > HEAVIEST_SHARE * weight:
            yield codes.FORCE_OUT_OF_SCALE(name=key, force=force, weight=weight)
    elif force > HEAVY_SHARE * weight:
        yield codes.FORCE_PER_MONOLITH(name=key, force=force, weight=weight)
    else:
        yield from width_left_out(monolith.dam, spec, geometry, key)


def _gate_height(gate: GateSpec, geometry: Geometry) -> float:
    """Return the height [m] of a gate above its sill, or above the lowest concrete that it may stand on."""
    if gate.sill_level is not None:
        return gate.top_level - gate.sill_level
    return gate.top_level - geometry.lowest_sill(gate.x, gate.top_level, None)


def _sills(geometry: Geometry) -> Iterator[Notice]:
    """Yield the doubts about a stated sill that is not below the top of its gate, or not the one that is drawn."""
    for gate, strip, width in geometry.seats:
        if gate is None or gate.sill_level is None:
            continue
        if gate.top_level <= gate.sill_level:
            yield codes.GATE_WITHOUT_HEIGHT(name="gates.top_level", top=gate.top_level, sill=gate.sill_level)
            continue
        drawn = top_at(strip, gate.x) if strip else None
        # A gate may stand a little below the crest of its sill.
        if strip and drawn is not None and not drawn - ROUNDED_SILL <= gate.sill_level <= strip.top + ROUNDED_SILL:
            yield codes.SILL_OFF_DRAWING(name="gates.sill_level", level=gate.sill_level, width=width, drawn=drawn)


def _volumes(spec: MonolithSpec, geometry: Geometry) -> Iterator[Notice]:
    drawn = sum(mass.volume for mass in geometry.masses)
    for body in spec.bodies:
        if body.volume and body.volume > HEAVIEST_SHARE * drawn:
            yield codes.VOLUME_OUT_OF_SCALE(name="bodies.volume", volume=body.volume, drawn=drawn)


def _gates_per_monolith(dam: DamSpec, spec: MonolithSpec, geometry: Geometry) -> Iterator[Notice]:
    for gate in spec.gates:
        # A low gate has a hoist too, so none is judged as lower than 1 m.
        area = gate.width * max(_gate_height(gate, geometry), 1.0)
        if not has_default_width(spec, geometry):
            if gate.weight > HEAVIEST_GATE * area:
                yield codes.GATE_TOO_HEAVY(name="gates.weight", weight=gate.weight, area=area)
        elif gate.weight > HEAVY_GATE * area:
            yield codes.GATE_PER_MONOLITH(name="gates.weight", weight=gate.weight, width=gate.width)
        else:
            yield from width_left_out(dam, spec, geometry, "gates")


def drawing_caveats(dam: DamSpec, spec: MonolithSpec, geometry: Geometry) -> Iterator[Notice]:
    """Yield the doubts about a monolith's drawing."""
    level = dam.water.retention_level
    if geometry.crest - geometry.base.heel[1] > HIGHEST_DAM:
        yield codes.MONOLITH_TOO_LARGE(name="section")
    elif geometry.width_at(level) > WIDEST_MONOLITH:
        yield codes.MONOLITH_TOO_LARGE(name="width")
    if level <= geometry.base.heel[1]:
        yield codes.BASE_ABOVE_WATER(level=geometry.base.heel[1])
    tops = [(max(z for _, z in outline), width) for outline, width in geometry.wetted if outline[0][1] < level]
    if low := [(top, width) for top, width in tops if top < level - ON_BASE]:
        yield codes.WATER_ABOVE_CREST(width=float(sum(width for _, width in low)), top=float(max(low)[0]))
    yield from _bodies(geometry)
    yield from _gates_per_monolith(dam, spec, geometry)
    yield from _sills(geometry)
    yield from _volumes(spec, geometry)
    if any(body.volume for body in spec.bodies):
        yield from width_left_out(dam, spec, geometry, "bodies.volume")
    yield from _outer_strips(geometry, level)
    yield from _steps(geometry)
    yield from _galleries(geometry)
    if spec.base is None:
        yield from _overhangs(geometry)
    for body in spec.bodies:
        if body.centroid:
            x, z = body.centroid
            yield from x_outside(geometry, "a body", "bodies.centroid", x, beyond=0.25)
            yield from level_outside(geometry, "bodies.centroid", z)
