"""The sign conventions, and one figure for each load."""

import numpy as np
from matplotlib.figure import Figure
from shapely import Polygon

from figures.example import BATTERED, SLOPING, Example
from figures.sketch import CONCRETE, DOWN, GREY, INK, LEFT, LOAD, RIGHT, SOIL, UP, WATER, Sketch
from pmcd_ot.arrays import Array
from pmcd_ot.catalogue import load_catalogue

# Pressures on the faces are drawn at this many kPa to the metre.
KPA = 30


def conventions() -> Figure:
    dam, sketch = Example({"section": SLOPING}, tailwater=6), Sketch(0.16)
    base = dam.base
    sketch.monolith(dam, -9, 8)
    sketch.level(-7.5, dam.level, "$z_w$")
    sketch.level(23.5, dam.tailwater, "$z_d$")
    sketch.text((-4.5, 12), "headwater", colour=WATER)
    sketch.text((23.3, 4.4), "tailwater", colour=WATER)
    sketch.text((2, 20), "crest", UP)
    sketch.note(base.heel, "heel $(x_h, z_h)$", (-2, 2), (-1, 1), INK)
    sketch.note(base.toe, "toe $(x_t, z_t)$", (20, 1), (1, -1), INK)
    for end in (base.heel, base.toe):
        sketch.dot(end)
    sketch.pull((17, 15), RIGHT, "$x$, downstream", 3, INK, 0.8)
    sketch.pull((17, 15), UP, "$z$", 3, INK, 0.8)
    sketch.dot((2, 13), LOAD)
    sketch.text((2, 13.3), "$(x_j, z_j)$", UP, LOAD)
    sketch.pull((2, 13), RIGHT, "", 3, LOAD)
    sketch.text((4.6, 12.7), "$H_j$", DOWN, LOAD)
    sketch.pull((2, 13), DOWN, "$V_j$", 3, LOAD)
    at = dam.on_base(dam.resultant)
    sketch.push(at, (base.sin, -base.cos), "$N′$", 4.5)
    sketch.push(dam.on_base(dam.resultant - 0.5, 0.6), (base.cos, base.sin), "$T$", 3)
    sketch.turning(base.toe, "$M$", 10, 125, 1.9, (0.3, 1))
    sketch.dimension(at, base.toe, "$e$", -3.6)
    sketch.dimension(base.heel, base.toe, "$L$", -5.6)
    sketch.pull(dam.on_base(0, 0.6), (base.cos, base.sin), "$s$", 2.5, INK, 0.8)
    sketch.line([base.heel, (15.5, 0)], style="--")
    sketch.angle(base.heel, RIGHT, (base.cos, base.sin), r"$\omega$", 13.5, (1, -0.3))
    return sketch.figure


def self_weight() -> Figure:
    dam, sketch = Example({}), Sketch()
    sketch.monolith(dam, -4, water=False)
    corners = dam.shape("body")
    x = dam.x_of("self-weight")
    centroid = (x, _centroid(corners)[1])
    sketch.dot(centroid, LOAD)
    sketch.pull(centroid, DOWN, "$G$")
    sketch.text((x - 0.5, centroid[1] + 0.3), "centroid", UP, GREY)
    sketch.text((2.6, 13), r"$A_G,\ \gamma_c$")
    sketch.dimension(dam.base.heel, dam.base.toe, "$B$", -1.8)
    sketch.dimension((0, 0), (0, corners[:, 1].max()), "$h$", 2)
    return sketch.figure


def _centroid(corners: Array) -> tuple[float, float]:
    centroid = Polygon(corners).centroid
    return centroid.x, centroid.y


def water() -> Figure:
    dam, sketch = Example({"section": BATTERED}, tailwater=7), Sketch()
    sketch.monolith(dam, -15, 12)
    head, tail, weight, toe = dam.level, dam.tailwater, dam.means["water_unit_weight"], dam.base.toe[0]
    sketch.level(-9, head, "$z_w$")
    sketch.level(25, tail, "$z_d$")
    sketch.area([(0, 0), (3, 12), (3, head), (0, head)], "none", WATER, 1.6, hatch="...", lw=0.5)
    sketch.area([(toe, 0), (toe - 0.75 * tail, tail), (toe, tail)], "none", WATER, 1.6, hatch="...", lw=0.5)
    for x, depth, sense, index in ((-0.6, head, -1, "w"), (toe + 0.6, tail, 1, "d")):
        foot = x + sense * weight * depth / KPA
        sketch.pressure([(x, 0), (x, depth)], [(foot, 0), (x, depth)], WATER)
        sketch.text(((x + foot) / 2, -0.7), rf"$\gamma_w h_{index}$", DOWN, WATER)
    sketch.push((-0.6, dam.level_of("head water, horizontal")), RIGHT, "$H_w$", 6.5)
    sketch.push((toe + 0.6, dam.level_of("tailwater, horizontal")), LEFT, "$-H_d$")
    sketch.push((dam.x_of("head water, vertical"), head - 2), DOWN, "$V_w$")
    sketch.push((dam.x_of("tailwater, vertical"), tail - 1.5), DOWN, "$V_d$")
    sketch.note((0.7, 14.5), "$A_w$", (-3, 15.5), LEFT, WATER)
    sketch.note((15.3, 6.3), "$A_d$", (14.8, 9), UP, WATER)
    sketch.dimension((-12, 0), (-12, head), "$h_w$")
    sketch.dimension((28.5, 0), (28.5, tail), "$h_d$", side=RIGHT)
    sketch.dimension((4.5, 0), (4.5, dam.level_of("head water, horizontal")), "$h_w/3$", side=RIGHT)
    sketch.line([(0, head / 3), (4.5, head / 3)], GREY, 0.4)
    return sketch.figure


def ice() -> Figure:
    thickness = 2.4
    dam, sketch = Example({}, ice={"thickness": thickness}), Sketch()
    sketch.monolith(dam, -13)
    level = dam.level_of("ice")
    sheet = [(-13, dam.level), (0, dam.level), (0, dam.level - thickness), (-13, dam.level - thickness)]
    sketch.area(sheet, "white", WATER, 1.6, lw=0.8)
    sketch.level(-7, dam.level, "$z_w$")
    sketch.push((0, level), RIGHT, "", 5)
    sketch.text((-6.2, level - 0.4), "$H_I$", colour=LOAD)
    sketch.dimension((-13, dam.level - thickness), (-13, dam.level), "$h_I$", 1)
    sketch.dimension((0, level), (0, dam.level), "", -5.5)
    sketch.text((5.8, dam.level + 0.6), "$h_I/3$", RIGHT)
    sketch.dimension((18, 0), (18, level), "$z_I - z_t$", side=RIGHT)
    sketch.line([(5.5, level), (18, level)], GREY, 0.4)
    return sketch.figure


def backfill() -> Figure:
    top, surcharge = 15.0, 40.0
    soil = {"unit_weight": 19, "saturated_unit_weight": 21, "tan_friction": 0.65, "surcharge": surcharge}
    dam, sketch = Example({"backfill": [{"side": "upstream", "level": top, **soil}]}, level=8), Sketch()
    sketch.monolith(dam, -20)
    sketch.beside(dam, -20, top, (SOIL, 0.14), SOIL)
    sketch.level(-14.5, dam.level, "$z_w$")
    sketch.pressure([(-20, top), (0, top)], [(-20, top + 1.4), (0, top + 1.4)], SOIL)
    sketch.text((-10, top + 1.4), "$q$", UP, SOIL)
    submerged = soil["saturated_unit_weight"] - dam.means["water_unit_weight"]
    levels = [top, dam.level, 0]
    stresses = np.cumsum([surcharge, soil["unit_weight"] * (top - dam.level), submerged * dam.level])
    # The diagram is scaled so that its area is the force that pmcd-ot found.
    pressures = stresses * (dam.load("fill (upstream)").horizontal or 0.0) / -np.trapezoid(stresses, levels)
    sketch.pressure([(0, z) for z in levels], np.column_stack([-pressures / 16, levels]), SOIL)
    sketch.text((-pressures[-1] / 32, -0.7), r"$K_0\,\sigma_v\!′$", DOWN, SOIL)
    sketch.push((0, dam.level_of("fill (upstream)")), RIGHT, "$H_f$", 7.5)
    sketch.text((-9, 12), r"$\gamma_f,\ \phi_f$")
    sketch.text((-11, 2.5), r"$\gamma_f\!′$")
    sketch.dimension((-20, 0), (-20, top), "$h_f$", 1)
    sketch.dimension((-16.5, 0), (-16.5, dam.level), r"$h_f\!′$")
    return sketch.figure


def silt() -> Figure:
    top, weight, coefficient = 8.0, 8.5, 0.4
    keys = {"level": top, "submerged_unit_weight": weight, "coefficient": coefficient}
    dam, sketch = Example({"section": BATTERED, "silt": keys}), Sketch()
    sketch.monolith(dam, -14)
    sketch.beside(dam, -14, top, (SOIL, 0.14), SOIL)
    sketch.level(-11, dam.level, "$z_w$")
    load = dam.load("silt")
    foot = -0.6 - 2 * (load.horizontal or 0.0) / top / 6
    sketch.pressure([(-0.6, 0), (-0.6, top)], [(foot, 0), (-0.6, top)], SOIL)
    sketch.text((foot / 2, -0.7), r"$K_s \gamma_s\!′ h_s$", DOWN, SOIL)
    wedge = np.array([(0, 0), (top / 4, top), (0, top)])
    sketch.area(wedge, "none", SOIL, 1.6, hatch="...", lw=0.5)
    x = _centroid(wedge)[0]
    sketch.push((-0.6, dam.level_of("silt", x)), RIGHT, "$H_s$", 5.5)
    sketch.push((x, top - 1), DOWN, "$V_s$")
    sketch.note((0.9, 5.8), "$A_s$", (4, 6.5), RIGHT, SOIL)
    sketch.dimension((-11, 0), (-11, top), "$h_s$")
    return sketch.figure


def anchors() -> Figure:
    dam, sketch = Example({"anchors": [{"force": 900, "x": 7, "z": 12, "inclination": 20}]}), Sketch()
    sketch.monolith(dam)
    head, end = dam.shape("anchor")
    load = dam.load("anchor")
    sketch.line([head, end], INK, 1.0, "-.")
    sketch.line([end, end + 0.1 * (head - end)], INK, 3.5)
    sketch.dot(head, marker="s")
    sketch.text(head, "head", (1, 1), GREY)
    sketch.pull(head, (load.horizontal or 0.0, -(load.vertical or 0.0)), "", 5)
    sketch.text(head - (1.4, 2.6), "$P$", LEFT, LOAD)
    sketch.line([head, head - (0, 9.5)], style="--")
    sketch.angle(head, DOWN, end - head, r"$\theta$", 7.5)
    sketch.text(np.add(end, (0.4, 0.5)), "fixed in the rock", RIGHT, GREY)
    return sketch.figure


def rock_bolts() -> Figure:
    row = {"count": 1, "diameter": 25, "hole_diameter": 45, "x": 3, "characteristic_strength": 370}
    lengths = {"length_in_rock": 7, "length_in_concrete": 4, "rock_bond": 1.0, "steel_bond": 1.2}
    dam, sketch = Example({"bolts": [row | lengths]}), Sketch()
    sketch.monolith(dam, -9)
    top, tip = dam.shape("bolt")
    x, radius = tip[0], -tip[1] * np.tan(np.radians(load_catalogue()["bolt_cone"]["half_angle"]))
    sketch.area([tip, (x - radius, 0), (x + radius, 0)], (SOIL, 0.14), SOIL, lw=0.8, ls="--")
    sketch.line([tip, (x, 0)], "#b4b9c0", 6)
    sketch.line([tip, top], INK, 1.8)
    sketch.push((dam.x_of("bolt"), top[1] + 0.4), DOWN, "$F_b$")
    sketch.dimension(tip, (x, 0), "$l_r$", 6)
    sketch.dimension((x, 0), top, "$l_k$", 6)
    sketch.angle(tip, UP, (-radius, -tip[1]), r"$\delta$", 3.8, UP)
    sketch.dimension(tip, np.add(tip, (radius, 0)), "$r_b$", -1)
    sketch.line([np.add(tip, (radius, 0)), (x + radius, 0)], GREY, 0.4)
    for at, z, label in (
        ((x, 3), 6.4, "$R_5$, steel and concrete"),
        ((x, 0.15), 2.4, "$R_4$, steel"),
        ((x + 0.8 * radius, 0.2 * tip[1]), -2.2, "$R_1$, rock"),
        ((x + 0.35, -4.4), -4.4, "$R_2$, rock and grout"),
        ((x, -5.6), -6.6, "$R_3$, grout and steel"),
    ):
        sketch.note(at, label, (15.5, z), RIGHT, INK)
    return sketch.figure


def point_loads() -> Figure:
    x, z = 4, 20
    dam, sketch = Example({"point_loads": [{"x": x, "z": z, "horizontal": 80, "vertical": 80}]}), Sketch()
    sketch.monolith(dam, -5)
    at = (x, dam.level_of("load", x))
    sketch.dot(at, LOAD)
    sketch.pull(at, RIGHT, "$H_p$")
    sketch.push(at, DOWN, "$V_p$", 3.5)
    sketch.text((x - 0.3, z + 0.3), "$(x_p, z_p)$", (-1, 1))
    sketch.dimension((18, 0), (18, z), "$z_p - z_t$", side=RIGHT)
    sketch.line([(10.5, z), (18, z)], GREY, 0.4)
    sketch.line([(x, 16), (x, 0)], GREY, 0.4)
    sketch.dimension((x, 0), dam.base.toe, "$x_t - x_p$", -1.8)
    return sketch.figure


def earthquake() -> Figure:
    shaking = {"horizontal": 0.15, "vertical": 0.1, "return_period": 1000}
    dam, sketch = Example({}, earthquake=shaking, situations=["earthquake"]), Sketch()
    sketch.monolith(dam, -14)
    sketch.level(-7, dam.level, "$z_w$")
    levels = dam.level * (1 - np.linspace(0, 1, 30) ** 2)
    at_bed = 1.5 * (dam.load("earthquake, water").horizontal or 0.0) / dam.level
    ordinates = -at_bed / 5 * np.sqrt(1 - levels / dam.level)
    sketch.pressure(np.column_stack([0 * levels, levels]), np.column_stack([ordinates, levels]), WATER)
    sketch.text((ordinates[-1] / 2, -0.7), "$p_E$", DOWN, WATER)
    level = dam.level_of("earthquake, water")
    sketch.push((0, level), RIGHT, "$H_{Ew}$", 5.5)
    sketch.dimension((1.2, 0), (1.2, level), "$0.4\\,h_w$", side=RIGHT)
    sketch.dimension((-11, 0), (-11, dam.level), "$h_w$")
    x = dam.x_of("self-weight")
    centroid = (x, dam.level_of("earthquake, inertia", x))
    sketch.dot(centroid, LOAD)
    sketch.pull(centroid, RIGHT, "$k_h G$", 7)
    sketch.pull(centroid, UP, "", 4)
    sketch.text((x - 0.3, centroid[1] + 3), "$k_v G$", LEFT, LOAD)
    return sketch.figure


def own_tailwater() -> Figure:
    sketch = Sketch(0.16)
    for name, left, level in (("M1", 0, 3), ("M2", 12, 6)):
        right = left + 12
        sketch.area([(left, 0), (right, 0), (right, 13), (left, 13)], CONCRETE, INK, lw=1.1)
        sketch.area([(left, 0), (right, 0), (right, level), (left, level)], (WATER, 0.2), layer=2)
        sketch.line([(left, level), (right, level)], WATER, 0.9)
        sketch.text((left + 6, 11.5), name)
    sketch.text((6, 1.5), "the case's $z_d$", colour=WATER)
    sketch.text((18, 3), "its own $z_d$", colour=WATER)
    sketch.line([(0, 4.5), (12, 4.5), (12, 6)], WATER, 0.9, "--")
    sketch.line([(0, 8), (24, 8)], WATER, 0.9, "--")
    sketch.text((0, 4.5), "a small flood", LEFT, WATER)
    sketch.text((0, 8), "a large flood", LEFT, WATER)
    return sketch.figure


def gates() -> Figure:
    sill = [[0, 0], [14, 0], [9, 8], [0, 8]]
    pier = {"section": [[0, 0], [14, 0], [14, 9], [10, 17], [0, 17]], "width": 2}
    monolith = {"section": sill, "width": 12, "bodies": [pier], "gates": [{"width": 10, "x": 7, "top_level": 15}]}
    dam = Example(monolith, level=14)
    closed = Sketch()
    opened = Sketch(beside=closed, shift=(26, 0))
    for sketch, title in ((closed, "closed"), (opened, "open")):
        sketch.monolith(dam, -7, 2)
        sketch.area(sill, CONCRETE, INK, 3, lw=1.1)
        sketch.level(-5, dam.level, "$z_w$")
        sketch.push((0, 3.5), RIGHT, "")
        sketch.text((7, -1.2), title, DOWN)
    closed.area([(0, 8), (7, 8), (7, 14), (0, 14)], (WATER, 0.2), layer=2.5)
    closed.line([(7, 8), (7, 15)], INK, 3)
    closed.push((7, 10), RIGHT, "", 2.5)
    closed.push((3, 8), DOWN, "$V_w$", 3.5)
    opened.line([(7, 14), (7, 21)], INK, 3)
    opened.line([(0, 14), (4, 13.2), (8, 11.8), (11, 9), (14, 4), (16, 1.5)], WATER, 0.9, "--")
    opened.text((4.5, 10), "no weight", colour=WATER)
    return closed.figure


FIGURES = (
    conventions,
    self_weight,
    water,
    own_tailwater,
    gates,
    ice,
    backfill,
    silt,
    anchors,
    rock_bolts,
    point_loads,
    earthquake,
)
