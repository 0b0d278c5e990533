"""A drawing board in metres, with the marks of an engineering sketch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Polygon

from figures.example import Example
from pmcd_ot.arrays import Array

XY = Sequence[float] | Array
Points = Sequence[XY] | Array

INK, GREY, WATER, LOAD, REACTION, SOIL = "#1c2430", "#66707d", "#1f6fb2", "#c4391d", "#1d7a46", "#8a6a2f"
CONCRETE, POOL, ROCK = "#e2e4e7", "#e1eef9", "#a99c88"
RIGHT, LEFT, UP, DOWN = (1, 0), (-1, 0), (0, 1), (0, -1)


def unit(vector: XY) -> Array:
    return np.asarray(vector) / np.hypot(*vector)


class Sketch:
    """One drawing, at `scale` inches a metre. The saved figure is cropped to what is drawn."""

    def __init__(self, scale: float = 0.135, beside: Sketch | None = None, shift: XY = (0, 0)) -> None:
        self.figure: Figure = beside.figure if beside else Figure(figsize=(scale, scale))
        # The axes are one metre square, and nothing is clipped to them.
        self.axes = self.figure.add_axes((shift[0], shift[1], 1, 1), xticks=[], yticks=[])
        self.axes.set_axis_off()

    def line(self, points: Points, colour: str = INK, width: float = 0.6, style: Any = "-", layer: float = 4) -> None:
        x, z = np.asarray(points).T
        line = Line2D(x, z, color=colour, lw=width, ls=style, zorder=layer, clip_on=False, solid_capstyle="butt")
        self.axes.add_artist(line)

    def area(self, points: Points, fill: Any, edge: str = "none", layer: float = 1, **style: Any) -> None:
        self.axes.add_artist(Polygon(np.asarray(points), fc=fill, ec=edge, zorder=layer, clip_on=False, **style))

    def text(self, at: XY, text: str, side: XY = (0, 0), colour: str = INK, **style: Any) -> None:
        """Write on one `side` of a point."""
        across, up = (int(np.sign(part)) if abs(part) > 0.35 else 0 for part in side)
        align: dict[str, Any] = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
        self.axes.text(at[0] + 0.3 * across, at[1] + 0.25 * up, text, color=colour, zorder=9, **(align | style))

    def note(self, at: XY, text: str, to: XY, side: XY, colour: str = GREY) -> None:
        """Write beside `to`, with a leader from the point that is meant."""
        self.line([at, to], colour, 0.5, layer=8)
        self.text(to, text, side, colour)

    def dot(self, at: XY, colour: str = INK, marker: str = "o") -> None:
        self.axes.add_artist(Line2D([at[0]], [at[1]], marker=marker, ms=4, color=colour, zorder=9, clip_on=False))

    def _arrow(self, tail: XY, tip: XY, colour: str, width: float, head: float, style: str = "-|>") -> None:
        ends = (tail[0], tail[1]), (tip[0], tip[1])
        look: dict[str, Any] = {"color": colour, "lw": width, "mutation_scale": head, "shrinkA": 0, "shrinkB": 0}
        self.axes.add_artist(FancyArrowPatch(*ends, arrowstyle=style, zorder=5 + width, clip_on=False, **look))

    def push(self, tip: XY, towards: XY, label: str, length: float = 4, colour: str = LOAD) -> None:
        """Draw a force that ends at a point, with its label at the tail."""
        tail = np.asarray(tip) - length * unit(towards)
        self._arrow(tail, tip, colour, 1.7, 13)
        self.text(tail, label, -unit(towards), colour)

    def pull(
        self, tail: XY, towards: XY, label: str, length: float = 4, colour: str = LOAD, width: float = 1.7
    ) -> None:
        """Draw a force that starts at a point, with its label at the tip."""
        tip = np.asarray(tail) + length * unit(towards)
        self._arrow(tail, tip, colour, width, 7 + 3.5 * width)
        self.text(tip, label, unit(towards), colour)

    def dimension(self, start: XY, end: XY, label: str, offset: float = 0.0, side: XY | None = None) -> None:
        """Measure between two points. The line lies `offset` to the left of the way from `start` to `end`."""
        along = unit(np.subtract(end, start))
        left = np.array([-along[1], along[0]])
        ends = [point + offset * left for point in (start, end)]
        for point, moved in zip((start, end), ends, strict=True):
            beyond = 0.35 * left * (np.sign(offset) or 1)
            self.line([point if offset else moved - beyond, moved + beyond], GREY, 0.4, layer=3.5)
        if np.hypot(*np.subtract(end, start)) > 1.3:
            self._arrow(ends[0], ends[1], INK, 0.5, 7, "<|-|>")
        else:
            self.line(ends, INK, 0.5)
            for moved, sense in zip(ends, (-1, 1), strict=True):
                self._arrow(moved + sense * along, moved, INK, 0.5, 7)
        self.text((ends[0] + ends[1]) / 2, label, left * (np.sign(offset) or 1) if side is None else side)

    def angle(self, at: XY, first: XY, second: XY, label: str, radius: float, side: XY | None = None) -> None:
        """Mark the angle between two directions."""
        arc = np.array([unit(way) for way in np.linspace(unit(first), unit(second), 21)])
        self.line(at + radius * arc, layer=8)
        self.text(at + radius * arc[10], label, arc[10] if side is None else side)

    def turning(self, at: XY, label: str, start: float, end: float, radius: float = 2.2, side: XY = RIGHT) -> None:
        """Draw a moment as an arc between two bearings in degrees."""
        angles = np.radians(np.linspace(start, end, 25))
        arc = at + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        self.line(arc[:-2], LOAD, 1.5, layer=8)
        self._arrow(arc[-4], arc[-1], LOAD, 1.2, 12)
        self.text(arc[8], label, side, LOAD)

    def pressure(self, feet: Points, heads: Points, colour: str, spacing: float = 1.3) -> None:
        """Draw a diagram between the points on a face and their ordinates, with arrows towards the face."""
        face, outer = np.asarray(feet, dtype=float), np.asarray(heads, dtype=float)
        self.area([*face, *outer[::-1]], (colour, 0.16), colour, 3, lw=0.8)
        run = np.append(0, np.cumsum(np.hypot(*np.diff(face, axis=0).T)))
        count = max(round(run[-1] / spacing), 2)
        for at in (np.arange(count) + 0.5) * run[-1] / count:
            foot, head = ([np.interp(at, run, column) for column in line.T] for line in (face, outer))
            if np.hypot(*np.subtract(head, foot)) > 0.7:
                self._arrow(head, foot, colour, 0.45, 6)

    def under_base(self, dam: Example, diagram: Points, per_metre: float, colour: str, gap: float = 0.0) -> Array:
        """Draw pairs of a distance and a pressure under the base, and return the corners of the diagram."""
        corners = np.array([dam.on_base(at, -gap - pressure / per_metre) for at, pressure in diagram])
        self.pressure([dam.on_base(at, -gap) for at, _ in diagram], corners, colour)
        return corners

    def level(self, x: float, z: float, label: str, colour: str = WATER) -> None:
        self.area([(x, z), (x - 0.45, z + 0.75), (x + 0.45, z + 0.75)], "white", colour, 4, lw=0.8)
        self.text((x + 0.4, z + 0.75), label, RIGHT, colour)

    def beside(self, dam: Example, edge: float, level: float, fill: Any, line: str, **style: Any) -> None:
        """Fill the space between the monolith and the `edge` of the picture up to a level."""
        heel, toe = dam.drawing.base
        foot = heel if edge < heel[0] else toe
        space = shapely.box(edge, foot[1], (heel[0] + toe[0]) / 2, level)
        parts = shapely.get_parts(space.difference(shapely.Polygon(dam.shape("body"))))
        outline = shapely.get_coordinates(min(parts, key=lambda part: part.distance(shapely.Point(edge, level))))
        self.area(outline, fill, lw=0, **style)
        self.line(outline[np.isclose(outline[:, 1], level)], line, 0.9, layer=1.5)

    def monolith(self, dam: Example, left: float = -7, right: float = 4, rock: bool = True, water: bool = True) -> None:
        """Draw the concrete, with water and rock from `left` of the heel to `right` of the toe."""
        heel, *corners, toe = dam.drawing.underside
        ground = np.array([(heel[0] + left, heel[1]), heel, *corners, toe, (toe[0] + right, toe[1])])
        for level, (edge, bed) in ((dam.level, ground[0]), (dam.tailwater, ground[-1])):
            if water and level > bed:
                self.beside(dam, edge, level, POOL, WATER)
        self.line(ground, INK, 0.9)
        for part in [ground] if rock else [ground[:2], ground[-2:]]:
            self.area([*part, *(part - (0, 0.7))[::-1]], "none", ROCK, hatch="/////", lw=0)
        for index, body in enumerate(shape for shape in dam.drawing.shapes if shape.kind == "body"):
            self.area(body.points, "#f3f4f5" if index else CONCRETE, INK, 2, lw=1.1)

    def crack(self, dam: Example) -> None:
        """Draw the crack as a thin wedge that opens from the heel."""
        self.area([dam.on_base(0), dam.on_base(dam.forces.crack_length), dam.on_base(0, 0.5)], INK, layer=6)
