"""A monolith drawn to scale, with its water, uplift, crack, loads and resultant."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pmcd_ot.errors import InputError
from pmcd_ot.mechanics.section import Base, Point
from pmcd_ot.report.plots.figures import GREY, INK, LOAD, WATER, new_figure, plain, styled
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Drawing, Forces, LoadRecord
from pmcd_ot.results.verdict import governing

_LINES = {
    "gate": (INK, "-", 3.0),
    "anchor": ("#7a3fa0", "-.", 1.0),
    "bolt": ("#7a3fa0", "-", 1.4),
    "drain": (WATER, ":", 1.5),
    "joint": (INK, "--", 0.8),
}
_SHADES = ("#cfd2d6", "#e6e7e9", "#dadcdf")
_TIGHT: dict[str, Any] = {"fontsize": 7.5, "labelspacing": 0.25, "columnspacing": 1.2}
SLIDING = "#1b7f4b"
ICE_LOADS = ("ice", "ice on one side")
LEGEND_LOADS = 14


def _rock(drawing: Drawing) -> Sequence[Point]:
    return drawing.underside or drawing.base


def _beside(
    drawing: Drawing, level: float, upstream: bool, edge: float, gates: Sequence[float] = ()
) -> list[tuple[float, float]]:
    """The outline of water or fill up to a level, from the picture's edge to the face, or to the gates."""
    bodies = [shape for shape in drawing.shapes if shape.kind == "body"]
    parts = [shapely.Polygon(body.points) for body in bodies]
    if gates:
        sill = parts[max(range(len(bodies)), key=lambda index: bodies[index].width or 0)]
        parts = [sill, shapely.box(max(gates) - 0.02, drawing.base[0][1], max(gates) + 0.02, level + 1)]
    solid = shapely.union_all(parts)
    foot = _rock(drawing)[0 if upstream else -1]
    left, _, right, top = solid.bounds
    outline = [(edge, foot[1])]
    corners = sorted(
        {z + side for _, z in shapely.get_coordinates(solid) for side in (-1e-4, 1e-4)}
        | {foot[1] + 1e-4, min(level, top - 1e-4)}
    )
    for z in (z for z in corners if foot[1] < z <= min(level, top - 1e-4)):
        cut = solid.intersection(shapely.LineString([(left - 1, z), (right + 1, z)]))
        if not cut.is_empty:
            outline.append((cut.bounds[0 if upstream else 2], z))
    return [*outline, (outline[-1][0], level), (edge, level)]


def _surroundings(axes: Axes, drawing: Drawing, forces: Forces, edges: tuple[float, float]) -> None:
    rock = _rock(drawing)
    axes.plot(*zip((edges[0], rock[0][1]), *rock, (edges[1], rock[-1][1]), strict=True), color="#6d5b45", lw=1.2)
    if max(abs(Base(*drawing.base).height(point)) for point in rock) > 0.01:
        # On a lift joint, and in the results of earlier releases, the monolith slides on that same plane.
        label = "plane of the moments" if forces.sliding_plane else "plane of sliding"
        axes.plot(*zip(*drawing.base, strict=True), color=INK, ls=":", lw=0.8, label=label, zorder=3)
    for level, upstream in ((forces.water_level, True), (forces.tailwater_level, False)):
        if level is not None and level > rock[0 if upstream else -1][1]:
            edge = edges[not upstream]
            outline = _beside(drawing, level, upstream, edge, forces.gates_at)
            axes.fill(*zip(*outline, strict=True), color=WATER, alpha=0.18, lw=0, zorder=1.5)
            axes.text(
                edge,
                level,
                f" ▽ {level:.2f} ",
                color=WATER,
                va="bottom",
                ha="left" if upstream else "right",
                fontsize=7.5,
            )
    if (level := forces.water_level) is not None and any(load.name in ICE_LOADS for load in forces.loads):
        face = _beside(drawing, level, True, edges[0], forces.gates_at)[-2][0]
        sheet: dict[str, Any] = {
            "fc": "white",
            "ec": WATER,
            "hatch": "\\\\\\\\",
            "lw": 0.6,
            "label": "ice (not to scale)",
            "zorder": 1.6,
        }
        axes.fill_between([edges[0], face], level - 0.02 * (edges[1] - edges[0]), level, **sheet)
    for shape in drawing.shapes:
        if shape.kind == "fill":
            upstream = shape.points[0][0] < (rock[0][0] + rock[-1][0]) / 2
            outline = _beside(drawing, shape.points[0][1], upstream, edges[not upstream])
            axes.fill(*zip(*outline, strict=True), color="#b99b62", alpha=0.45, lw=0, label=shape.name)


def _open_gate(axes: Axes, ends: Sequence[Point]) -> None:
    """Draw the empty place of a gate, and the flow through it."""
    (x, foot), (_, top) = ends
    axes.plot([x, x], [foot, top], color=INK, ls=":", lw=1.0, label="open gate")
    middle = (foot + top) / 2
    reach = 0.4 * (top - foot)
    arrow = {"arrowstyle": "->", "color": WATER, "lw": 1.2}
    axes.annotate("", (x + reach, middle - 0.3 * reach), (x - reach, middle), arrowprops=arrow)


def _structure(axes: Axes, drawing: Drawing, forces: Forces) -> None:
    gates = {shape.points[0][0]: shape.points for shape in drawing.shapes if shape.kind == "gate"}
    for x in set(forces.gates_at) - gates.keys():
        levels = [z for _, z in next(iter(gates.values()))]
        axes.plot([x, x], levels, color="#6d5b45", lw=3, ls=(0, (1.5, 0.3)), label="stop logs")
    bodies = sorted((shape for shape in drawing.shapes if shape.kind == "body"), key=lambda shape: shape.width or 0)
    for index, body in enumerate(bodies):
        label = f"{plain(body.name, 18)}, {body.width:g} m wide" if len(bodies) > 1 else None
        axes.fill(
            *zip(*body.points, strict=True), fc=_SHADES[(len(bodies) - 1 - index) % 3], ec=INK, lw=0.8, label=label
        )
    gate_shapes = [shape for shape in drawing.shapes if shape.kind == "gate"]
    opened = [shape for number, shape in enumerate(gate_shapes, 1) if number in forces.open_gates]
    for shape in drawing.shapes:
        points = list(zip(*shape.points, strict=True))
        if any(shape is gate for gate in opened):
            _open_gate(axes, shape.points)
        elif shape.kind == "void":
            axes.fill(*points, fc="white", ec=INK, lw=0.6)
        elif shape.kind in _LINES:
            colour, dashes, width = _LINES[shape.kind]
            axes.plot(
                *points,
                color=colour,
                ls="--" if shape.name == "grout curtain" else dashes,
                lw=width,
                label=shape.name,
                solid_capstyle="butt",
            )


def _uplift(axes: Axes, base: Base, forces: Forces, depth: float) -> None:
    greatest = max(pressure for diagram in forces.uplift_diagram for _, pressure in diagram)
    for number, diagram in enumerate(forces.uplift_diagram if greatest > 0 else []):
        along, pressures = np.array(diagram).T
        x = base.x(along)
        z = base.z(along)
        axes.fill_between(
            x,
            z,
            z - depth * pressures / greatest,
            fc=WATER,
            ec=WATER,
            alpha=0.25,
            lw=0.8,
            label="nominal uplift [kPa]",
        )
        labelled = -math.inf
        for at, level, pressure in zip(x, z - depth * pressures / greatest, pressures, strict=True):
            if number == 0 and pressure > 0 and at > labelled + 0.15 * base.length:
                axes.text(at, level - 0.03 * depth, f"{pressure:.0f}", color=WATER, va="top", ha="center", fontsize=7)
                labelled = at


def _contact(axes: Axes, base: Base, forces: Forces) -> None:
    """The closed contact as a solid line, and each crack as a broken one."""
    tips = [forces.crack_length - forces.toe_crack_length, base.length - forces.toe_crack_length]
    cracked: dict[str, Any] = {"color": "#c0262d", "lw": 4.0, "ls": (0, (0.7, 0.35))}
    for ends in np.array([[0.0, tips[0]], [tips[1], base.length]]):
        if ends[1] > ends[0]:
            axes.plot(base.x(ends), base.z(ends), label=f"crack, {ends[1] - ends[0]:.2f} m", **cracked)
    for start, end, _ in forces.contact:
        ends = np.clip([start, end], tips[0], tips[1])
        if ends[1] > ends[0]:
            axes.plot(base.x(ends), base.z(ends), solid_capstyle="butt", label="closed contact", color=INK, lw=2.2)


def _sliding(axes: Axes, forces: Forces) -> None:
    """The plane on which a stepped or broken underside slides, and the points that carry the monolith then."""
    if forces.sliding_plane:
        slope = round(math.degrees(Base(*forces.sliding_plane).slope), 1) + 0.0
        label = f"plane of sliding, {slope:+.1f}°"
        axes.plot(*zip(*forces.sliding_plane, strict=True), color=SLIDING, ls="--", lw=1.4, label=label, zorder=4)
    if forces.sliding_contacts:
        points = zip(*forces.sliding_contacts, strict=True)
        axes.plot(*points, color=SLIDING, ls="", marker="o", ms=4.5, label="slides on these points", zorder=4)


def _tail(tip: Point, direction: Point, length: float) -> Point:
    size = math.hypot(*direction)
    return tip[0] - length * direction[0] / size, tip[1] - length * direction[1] / size


def _arrow(axes: Axes, tip: Point, tail: Point, colour: str, label: str) -> None:
    arrow = {"arrowstyle": "-|>", "color": colour, "lw": 1.2 if label != "R" else 2.0, "shrinkA": 0, "shrinkB": 0}
    box = {"boxstyle": "circle,pad=0.12", "fc": "white", "ec": colour, "lw": 0.6}
    axes.annotate(
        label,
        tip,
        tail,
        arrowprops=arrow,
        bbox=box,
        color=colour,
        fontsize=6.5,
        ha="center",
        va="center",
        annotation_clip=False,
    )


def _tips(drawing: Drawing, base: Base, load: LoadRecord, height: float) -> list[Point]:
    """Points on the load's line of action at which its arrow may end, the most natural first."""
    h = load.horizontal or 0.0
    v = load.vertical or 0.0
    moment = load.moment or 0.0
    if abs(h) > abs(v):
        level = max(base.toe[1] - moment / h, base.heel[1] + 0.01)
        x = base.x(0.4 * base.length) if "inertia" in load.name else _beside(drawing, level, h > 0, 0.0)[-2][0]
        return [(x, base.toe[1] + (v * (base.toe[0] - x) - moment) / h)]
    rises = [0.0] if v < 0 else [share * height for share in (0.3, 0.55, 0.05, 0.42, 0.7, 0.17)]
    return [(base.toe[0] - (moment + h * rise) / v, base.toe[1] + rise) for rise in rises]


def _size(load: LoadRecord) -> float:
    return math.hypot(load.horizontal or 0, load.vertical or 0)


def arrow_numbers(forces: Forces) -> dict[str, int]:
    """Return the number on each load's arrow, by the load's name. A load without a force has no arrow."""
    return {load.name: number for number, load in enumerate((x for x in forces.loads if _size(x) > 1e-6), 1)}


def _loads(axes: Axes, drawing: Drawing, base: Base, forces: Forces, height: float, reach: float) -> None:
    """An arrow on each load's line of action, longer for a larger force."""
    numbers = arrow_numbers(forces)
    largest = max(map(_size, forces.loads))
    taken: list[Point] = []

    def draw(tips: list[Point], direction: Point, length: float, colour: str, label: str) -> None:
        arrows = [np.linspace(tip, _tail(tip, direction, length), 6) for tip in tips]
        clearances = [min((math.dist(a, b) for a in arrow for b in taken), default=reach) for arrow in arrows]
        arrow = arrows[int(np.argmax(np.minimum(clearances, 0.2 * reach)))]
        taken.extend(arrow)
        _arrow(axes, tuple(arrow[0]), tuple(arrow[-1]), colour, label)

    if forces.resultant_from_toe is not None and abs(forces.resultant_from_toe - base.length / 2) < base.length:
        at = base.length - forces.resultant_from_toe
        normal = forces.vertical or 0.0
        shear = forces.horizontal or 0.0
        direction = (shear * base.cos + normal * base.sin, shear * base.sin - normal * base.cos)
        draw([(base.x(at), base.z(at))], direction, reach, INK, "R")
    for load in (load for load in forces.loads if load.name in numbers):
        direction = (load.horizontal or 0.0, -(load.vertical or 0.0))
        length = reach * (0.4 + 0.6 * math.sqrt(_size(load) / largest))
        draw(_tips(drawing, base, load, height), direction, length, LOAD, str(numbers[load.name]))


def _key(forces: Forces) -> list[str]:
    numbers = arrow_numbers(forces)
    key = [f"{numbers[x.name]}  {plain(x.name, 26)}: {_size(x):.0f} kN" for x in forces.loads if x.name in numbers]
    where = (
        "none: the monolith floats"
        if forces.resultant_from_toe is None
        else f"{forces.resultant_from_toe:.2f} m from the toe"
    )
    return [*key[:LEGEND_LOADS], f"R  resultant, {where}"]


def draw_section(axes: Axes, drawing: Drawing, forces: Forces) -> dict[str, Artist]:
    """Draw a monolith under these forces, and return the entries of its legend."""
    base = Base(*drawing.base)
    x, z = np.array(
        [point for shape in drawing.shapes if shape.kind in ("body", "gate", "mass") for point in shape.points]
    ).T
    height = max(z.max(), forces.water_level or 0) - z.min() if (forces.water_level or 0) > z.min() else np.ptp(z)
    reach = 0.26 * max(height, 0.6 * np.ptp(x))
    edges = (x.min() - 1.35 * reach, x.max() + 1.1 * reach)
    _surroundings(axes, drawing, forces, edges)
    _structure(axes, drawing, forces)
    _uplift(axes, base, forces, 0.9 * reach)
    _contact(axes, base, forces)
    _sliding(axes, forces)
    _loads(axes, drawing, base, forces, height, reach)
    lowest = min(
        [z.min() - 1.25 * reach, *(p[1] - 0.05 * height for s in drawing.shapes if s.kind == "joint" for p in s.points)]
    )
    axes.set(xlim=edges, ylim=(lowest, z.min() + 1.1 * height), xlabel="x [m]", ylabel="level [m]", aspect="equal")
    axes.tick_params(color=GREY)
    return dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))


def on_plane(drawing: Drawing, plane: str) -> Drawing:
    """Return the drawing with a plane such as "lift_joint_1" as its base. It is unchanged if it has no such joint."""
    joints = [shape for shape in drawing.shapes if shape.name == "lift joint" and shape.kind == "joint"]
    for number, joint in enumerate(joints, 1):
        if plane == f"lift_joint_{number}":
            underside = drawing.underside or list(drawing.base)
            return drawing.model_copy(update={"base": tuple(joint.points), "underside": underside})
    return drawing


def plane_words(drawing: Drawing, plane: str) -> str:
    """Return words such as "the base" or "lift joint 1 at the level 47.00 m"."""
    if plane == "base":
        return "the base"
    name = plane.replace("_", " ")
    above = on_plane(drawing, plane)
    return name if above is drawing else f"{name} at the level {above.base[0][1]:.2f} m"


@styled
def plot_section(drawing: Drawing, forces: Forces) -> Figure:
    """Draw a monolith without a key to its arrows, for a page that has the table of forces beside it."""
    figure = new_figure(4.5, 4.9, layout=None)
    axes = figure.add_axes((0.115, 0.225, 0.87, 0.765))
    handles = draw_section(axes, drawing, forces)
    axes.grid(True, lw=0.5)
    figure.legend(handles.values(), handles, loc="upper center", bbox_to_anchor=(0.53, 0.135), ncols=3, **_TIGHT)
    return figure


@styled
def plot_monolith(
    assessment: Assessment, monolith: str | None = None, situation: str | float | None = None, plane: str = "base"
) -> Figure:
    """Draw a monolith to scale [m], with its loads at the mean values.

    Args:
        assessment: The results of a dam.
        monolith: Its name; the governing one by default.
        situation: The design situation; the governing one by default.
        plane: The plane whose loads are drawn: `base`, or a lift joint such as `lift_joint_1`.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: The assessment has no such monolith, situation or plane.
    """
    results = [
        r
        for r in assessment.results
        if monolith in (None, r.monolith) and (situation is None or r.situation == str(situation))
    ]
    if not results or not assessment.drawings:
        raise InputError("the assessment has no such monolith and situation")
    chosen = governing(results) or results[0]
    drawing = next(item for item in assessment.drawings if item.monolith == chosen.monolith)
    place = (chosen.monolith, chosen.situation, plane)
    forces = next((f for f in assessment.forces if (f.monolith, f.situation, f.plane) == place), None)
    if forces is None:
        raise InputError(f"{drawing.monolith} has no plane '{plane}'")
    figure = new_figure(3.7, layout=None)
    axes = figure.add_axes((0.075, 0.11, 0.59, 0.81))
    handles = draw_section(axes, on_plane(drawing, plane), forces)
    title = plain(f"{drawing.monolith}, situation {chosen.situation}, at the mean values")
    if any(shape.name == "lift joint" for shape in drawing.shapes):
        title += f", on {plane_words(drawing, plane)}"
    axes.set_title(f"{title}; gates {plain(forces.gates)}" if forces.gates else title)
    figure.text(0.685, 0.92, "\n".join(_key(forces)), va="top", fontsize=7.2, linespacing=1.35)
    figure.legend(
        handles.values(), handles, loc="lower left", bbox_to_anchor=(0.675, 0.02), fontsize=7.2, labelspacing=0.25
    )
    return figure
