"""One figure for each failure mode, and the elastic section."""

import numpy as np
from matplotlib.figure import Figure

from figures.contact import ICE, KPA
from figures.example import SLOPING, Example
from figures.sketch import DOWN, GREY, INK, LEFT, LOAD, REACTION, RIGHT, SOIL, UP, WATER, Sketch


def _base_forces(sketch: Sketch, dam: Example, resistance: str) -> None:
    """Draw N′ and T on the base, and the resistance under it."""
    base = dam.base
    sketch.push(dam.on_base(dam.resultant), (base.sin, -base.cos), "", 3.6)
    sketch.text(dam.on_base(dam.resultant - 0.2, 3), "$N′$", LEFT, LOAD)
    sketch.push(dam.on_base(dam.resultant - 0.6, 0.8), (base.cos, base.sin), "$T$", 3.2)
    sketch.push(dam.on_base(dam.resultant - 4, -1.5), (-base.cos, -base.sin), resistance, 5, REACTION)


def sliding() -> Figure:
    dam, sketch = Example({"section": SLOPING}), Sketch()
    base = dam.base
    sketch.monolith(dam)
    moved = dam.shape("body") + 1.6 * np.array([base.cos, base.sin])
    sketch.area(moved, "none", GREY, 1.8, lw=0.7, ls="--")
    _base_forces(sketch, dam, "")
    sketch.text(dam.on_base(dam.resultant + 1, -1.9), r"$N′\,\tan(\phi_b + i)$", RIGHT, REACTION)
    detail = Sketch(beside=sketch, shift=(16, 13))
    rise = 3 * dam.means["tan_dilation"]
    teeth = np.array([(0, 0), (3, rise), (4, 0), (7, rise), (8, 0), (11, rise)]) * 1.15
    detail.area([*teeth, (teeth[-1][0], 3), (0, 3)], "#e2e4e7")
    detail.area([*teeth, (teeth[-1][0], -1.2), (0, -1.2)], (SOIL, 0.14))
    detail.line(teeth, INK, 1.1)
    detail.line([teeth[2], teeth[4]], style="--")
    detail.angle(teeth[2], RIGHT, teeth[3] - teeth[2], "", 2.8)
    detail.note(teeth[2] + (2.8, 0.3), "$i$", teeth[2] + (2.3, -1.6), DOWN, INK)
    detail.text((teeth[-1][0] / 2, 3), "the contact, enlarged", UP, GREY)
    return sketch.figure


def facets() -> Figure:
    underside = [[0, 4], [6, 4], [14, 0]]
    dam = Example({"section": [*underside, [14, 2], [3, 19], [0, 19]]}, level=18)
    sketch = Sketch()
    sketch.monolith(dam)
    horizontal, vertical = (dam.terms[f"{part} sum of all loads [kN]"] for part in ("horizontal", "vertical"))
    tilt = np.arctan2(horizontal, vertical)
    friction = tilt - np.radians(dam.terms["slope of the plane of sliding [°]"])
    first, second = np.array(dam.forces.sliding_contacts)
    slopes = (0.0, np.arctan2(-4, 8))
    # The directions in which the monolith presses on the rock at the two contacts.
    presses = [np.array([np.sin(slope + friction), -np.cos(slope + friction)]) for slope in slopes]
    meeting = first + np.linalg.solve(np.transpose(presses), second - first)[0] * presses[0]
    for point, press, slope in zip((first, second), presses, slopes, strict=True):
        normal = np.array([np.sin(slope), -np.cos(slope)])
        sketch.line([point, meeting], GREY, style=":")
        sketch.push(point, -press, "", 4, REACTION)
        sketch.line([point, point + 3.6 * normal], style="--")
        sketch.angle(point, normal, press, r"$\phi_r$", 3.2, DOWN)
        sketch.dot(point, REACTION)
    on_base = dam.on_base(dam.resultant)
    sketch.push(on_base, (horizontal, -vertical), "$R$", 6)
    sketch.line([on_base, meeting], GREY, style=":")
    sketch.dot(meeting, GREY)
    start, end = np.array(dam.forces.sliding_plane)
    beyond = end + 0.4 * (end - start)
    sketch.line([start, beyond], LOAD, 0.9, "--")
    sketch.text(beyond, r"plane of sliding, $\omega_s$", RIGHT, LOAD)
    return sketch.figure


def bond() -> Figure:
    dam, sketch = Example({"bond": {"cohesion": 400}}, level=19, **ICE), Sketch()
    sketch.monolith(dam)
    sketch.crack(dam)
    tip = dam.on_base(dam.forces.crack_length)
    sketch.line([tip, dam.base.toe], REACTION, 3.5, layer=5)
    _base_forces(sketch, dam, "$T_B$")
    sketch.dimension(dam.base.heel, tip, "$l_c$", -3.2)
    sketch.dimension(tip, dam.base.toe, "$A_c/b$", -3.2)
    sketch.note(dam.on_base(15), r"bond: $c,\ \phi_i$", (17, 3), (1, 1), REACTION)
    return sketch.figure


def overturning() -> Figure:
    # Weak rock makes the crushed zone long enough to be seen.
    dam, sketch = Example({"rock_strength": 0.9}, limit_states=["overturning"]), Sketch()
    sketch.monolith(dam, -9, 7)
    toe, crushed = np.array(dam.base.toe), dam.terms["crushed length a [m]"]
    pivot = toe - (crushed, 0)
    turn = np.radians(-5)
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    sketch.area(pivot + (dam.shape("body") - pivot) @ rotation, "none", GREY, 2.5, lw=0.7, ls="--")
    sketch.pressure([pivot, toe], [pivot - (0, 3), toe - (0, 3)], REACTION, 0.8)
    sketch.text(toe - (0, 2), "$f$", RIGHT, REACTION)
    sketch.dimension(pivot - (0, 3), toe - (0, 3), "$a$", -1)
    sketch.dot(pivot)
    sketch.note(pivot, "axis of rotation", np.add(pivot, (3, 4)), (1, 1), INK)
    sketch.pull((dam.x_of("self-weight"), 8), DOWN, "$G$")
    sketch.push((0, dam.level_of("head water, horizontal")), RIGHT, "$H_w$", 5)
    sketch.push((dam.x_of("uplift"), 0), UP, "$U$", 3)
    return sketch.figure


def heel_stress() -> Figure:
    dam, sketch = Example({}, level=19, limit_states=["heel_stress"], **ICE), Sketch()
    sketch.monolith(dam, rock=False)
    length, scale = dam.base.length, 1.7 * KPA
    heel, toe = dam.terms["g"], dam.forces.toe_stress or 0.0
    zero = length * heel / (heel - toe)
    corner = sketch.under_base(dam, [(zero, 0), (length, toe)], scale, REACTION)[-1]
    sketch.area([(0, 0), (zero, 0), (0, -heel / scale)], (LOAD, 0.4), LOAD, 5, lw=0.8)
    sketch.note((0, -heel / scale), r"$\sigma_h < 0$", (-1.3, 3), (-1, 1), LOAD)
    sketch.text(corner, r"$\sigma_t$", RIGHT, REACTION)
    mean = dam.terms["N′ uncracked [kN]"] / dam.terms["A [m²]"] / scale
    sketch.line([(0, -mean), (length, -mean)], GREY, 0.6, "--")
    sketch.text((0, -mean), "$N′/A$", LEFT, GREY)
    sketch.push((length / 2, 0), DOWN, "$N′$", 6)
    sketch.turning((length / 2, 0), "$M_A$", 160, 20, 2.6, (-1, 1))
    return sketch.figure


def rock_joint() -> Figure:
    joint = {"depth": 5, "friction_angle": 35, "dilation_angle": 5}
    dam, sketch = Example({"rock_joint": joint}, tailwater=3, limit_states=["rock_joint"]), Sketch()
    (_, level), (toe, _) = dam.shape("joint")
    slope = np.radians(45 - dam.means["joint_friction_angle"] / 2)
    end = toe - level / np.tan(slope)
    sketch.monolith(dam, -12, end - toe + 4)
    sketch.area([(0, 0), (toe, 0), (toe, level), (0, level)], (SOIL, 0.2), INK, lw=0.7)
    sketch.area([(toe, 0), (end, 0), (toe, level)], (SOIL, 0.08), INK, lw=0.7, ls="--")
    sketch.line([(0, level), (toe, level)], INK, 2)
    head, tail = ((water - level) * dam.means["water_unit_weight"] for water in (dam.level, dam.tailwater))
    corners = sketch.under_base(dam, [(0, head), (toe, tail)], 1.5 * KPA, WATER, -level)
    sketch.text(corners.mean(axis=0), "$U_J$", (1, -1), WATER)
    sketch.pull((toe / 2, -1.3), DOWN, "", 2.8)
    sketch.text((toe / 2 + 0.2, -2.5), "$G_r$", RIGHT, LOAD)
    sketch.push((0, level / 2), RIGHT, "$H_r$", 3)
    sketch.push((toe, level / 2.6), LEFT, "", 2.2, REACTION)
    sketch.text((toe + 2.1, level / 2.9), "$R_p$", RIGHT, REACTION)
    sketch.line([(toe, level), (toe + 5.5, level)], style="--")
    sketch.angle((toe, level), RIGHT, (end - toe, -level), r"$\psi$", 3.4, RIGHT)
    sketch.pull((5.5, 8), DOWN, "$V$", 3.5)
    sketch.push((0, 6), RIGHT, "$H$", 3.5)
    sketch.dimension((-9, level), (-9, dam.level), "$h_1$")
    sketch.line([(-9, level), (0, level)], GREY, 0.4)
    sketch.dimension((2, level), (2, 0), "$d_J$", side=RIGHT)
    sketch.line([(toe + 5.5, level), (end + 8, level)], GREY, 0.4)
    sketch.line([(end + 4, dam.tailwater), (end + 8, dam.tailwater)], GREY, 0.4)
    sketch.dimension((end + 8, level), (end + 8, dam.tailwater), "$h_2$", side=RIGHT)
    return sketch.figure


def dipping_joint() -> Figure:
    joint = {"depth": 3, "dip": 14, "friction_angle": 35}
    dam, sketch = Example({"rock_joint": joint}, tailwater=3, limit_states=["rock_joint"]), Sketch()
    start, end = dam.shape("joint")
    along = (end - start) / np.linalg.norm(end - start)
    across = np.array([-along[1], along[0]])
    middle = (start + end) / 2
    sketch.monolith(dam, -8, 8)
    sketch.area([(0, 0), (end[0], 0), end, start], (SOIL, 0.2), INK, lw=0.7)
    sketch.line([start, end], INK, 2)
    sketch.line([start, start + np.array([7, 0])], style="--")
    sketch.angle(start, along, RIGHT, r"$\delta_J$", 6, RIGHT)
    sketch.dimension((-1.5, start[1]), (-1.5, 0), "$d_J$")
    sketch.push(middle + 2 * along, -across, "$N_J$", 3)
    sketch.push(middle + 6.5 * along + 0.7 * across, along, "$T_J$", 2.5)
    sketch.push(middle, across, "$U_J$", 3, WATER)
    sketch.push((end[0], end[1] / 1.5), LEFT, "$R_p$", 2.5, REACTION)
    return sketch.figure


def eccentricity() -> Figure:
    dam, sketch = Example({}, level=19, limit_states=["eccentricity"]), Sketch()
    sketch.monolith(dam)
    length, least = dam.base.length, dam.terms["least distance from the edge [m]"]
    at = dam.on_base(dam.resultant)
    sketch.push(at, DOWN, "$N′$", 3.6)
    sketch.push(np.add(at, (-0.6, 0.8)), RIGHT, "$T$", 3.2)
    for start in (0, length - least):
        sketch.line([dam.on_base(start), dam.on_base(start + least)], LOAD, 4, layer=6)
    sketch.dimension(at, dam.base.toe, "$e$", -4)
    sketch.dimension(dam.on_base(length - least), dam.base.toe, "", -1.8)
    sketch.text((length + 1, -1.8), "$L/24$", RIGHT)
    sketch.dimension(dam.base.heel, dam.base.toe, "$L$", -6.3)
    return sketch.figure


def shear() -> Figure:
    row = {"count": 1, "diameter": 25, "hole_diameter": 45, "x": 1.5, "characteristic_strength": 370}
    lengths = {"length_in_rock": 3, "length_in_concrete": 2.5, "rock_bond": 1.0, "steel_bond": 1.2}
    keys = {"bond": {"cohesion": 400}, "bolts": [row | lengths]}
    dam, sketch = Example(keys, level=19, limit_states=["shear"], **ICE), Sketch()
    sketch.monolith(dam)
    sketch.crack(dam)
    tip, bolt = dam.on_base(dam.forces.crack_length), dam.shape("bolt")
    sketch.line([tip, dam.base.toe], REACTION, 3.5, layer=5)
    sketch.line(bolt, INK, 1.8)
    sketch.push(bolt[0] + (0, 0.3), DOWN, "$N_b$", 3)
    _base_forces(sketch, dam, "")
    sketch.text((dam.base.length, -1.9), r"$(N′ + N_b)\,\tan\phi_b + \lambda\, c A_c$", RIGHT, REACTION)
    sketch.dimension(tip, dam.base.toe, "$A_c/b$", -3.4)
    return sketch.figure


def finite_elements() -> Figure:
    keys = {"finite_elements": {"foundation_stiffness": 5e6, "element_size": 1}}
    dam, sketch = Example(keys, level=17.5), Sketch()
    mesh = dam.assessment.elastic_sections[0]
    state, length, gap, scale = mesh.states[0], dam.base.length, 3.5, 1.3 * KPA
    sketch.monolith(dam, water=True, rock=False, left=-5, right=0)
    sketch.axes.triplot(*np.array(mesh.points).T, mesh.triangles, color=GREY, lw=0.3, zorder=3, clip_on=False)
    sketch.axes.set(xlim=(0, 1), ylim=(0, 1))
    coil = np.column_stack([[0, 0, *[0.3, -0.3] * 3, 0, 0], np.linspace(0, -2, 10)])
    for x in np.arange(0.5, length):
        if x > state.crack_length:
            sketch.line(np.add(coil, (x, 0)), INK, 0.7)
    sketch.line([(0, -2), (length, -2)], INK, 1.1)
    sketch.text((length, -1), "springs, $k$", RIGHT)
    sketch.note((8, 7), r"concrete, $E$ and $\nu$", (12, 10), (1, 1), INK)
    corner = sketch.under_base(dam, state.pressures, scale, REACTION, gap)[-1]
    rigid = np.array([dam.on_base(at, -gap - pressure / scale) for at, pressure in state.rigid_pressures])
    sketch.line(rigid, LOAD, 1, "--")
    sketch.text(corner, r"$\sigma$, elastic", RIGHT, REACTION)
    sketch.text(rigid[-1], r"$\sigma$, rigid", RIGHT, LOAD)
    return sketch.figure


FIGURES = (
    sliding,
    facets,
    bond,
    overturning,
    heel_stress,
    rock_joint,
    dipping_joint,
    eccentricity,
    shear,
    finite_elements,
)
