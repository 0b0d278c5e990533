"""The pressures on the base: contact, uplift and the crack."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from figures.example import Example
from figures.sketch import DOWN, GREY, INK, LEFT, LOAD, REACTION, RIGHT, UP, WATER, Sketch
from pmcd_ot.arrays import Array

# Pressures on the base are drawn at this many kPa to the metre.
KPA = 35
ICE: dict[str, Any] = {"ice": {"thickness": 1}, "variables": {"ice_load": 290}}


def contact_diagram(dam: Example) -> list[tuple[float, float]]:
    """Return the contact pressure on a rectangular base, as pairs of a distance from the heel and a pressure."""
    forces = dam.forces
    if not forces.crack_length:
        return [(0.0, forces.heel_stress or 0.0), (forces.base_length, forces.toe_stress or 0.0)]
    closed = forces.base_length - forces.crack_length
    return [(forces.crack_length, 0.0), (forces.base_length, 2 * dam.normal / (closed * dam.drawing.width))]


def contact_pressure() -> Figure:
    dam, sketch = Example({}, level=18.6), Sketch()
    sketch.monolith(dam, rock=False)
    length = dam.base.length
    heel, toe = sketch.under_base(dam, contact_diagram(dam), 1.6 * KPA, REACTION)
    sketch.text(heel, r"$\sigma_h$", (-1, -1), REACTION)
    sketch.text(toe, r"$\sigma_t$", (1, -1), REACTION)
    sketch.push(dam.on_base(dam.resultant), DOWN, "$N′$", 4)
    sketch.line([(length / 2, -7), (length / 2, 3)], GREY, 0.6, "-.")
    sketch.dimension((0, -7), (length / 2, -7), "$s_A$", side=DOWN)
    sketch.dimension(dam.on_base(dam.resultant), dam.base.toe, "$e$", -7)
    sketch.line([heel, (0, -7)], GREY, 0.4)
    return sketch.figure


def _uplift(sketch: Sketch, dam: Example, title: str, path: int = 0) -> Array:
    sketch.monolith(dam, -3.5, 2.5, rock=False)
    sketch.text((8, -9), title, DOWN)
    return sketch.under_base(dam, dam.forces.uplift_diagram[path], KPA, WATER)


def uplift() -> Figure:
    plain, first = Example({}, tailwater=4), Sketch(0.092)
    corners = _uplift(first, plain, "(a) without drains")
    first.text(corners[0], "$p_w$", (-1, -1), WATER)
    first.text(corners[-1], "$p_d$", (1, -1), WATER)
    first.push((plain.x_of("uplift"), 0), UP, "$U$", 5.5)

    drains = {"distance": 4, "residual": 0.3, "monitored": True}
    dam, second = Example({"drains": drains}, tailwater=4), Sketch(beside=first, shift=(25, 0))
    second.line(corners, WATER, 0.7, "--")
    knee = _uplift(second, dam, "(b) with drains")[1]
    second.line([(knee[0], 5), knee], INK, 1.2, ":")
    second.dimension((0, 4), (knee[0], 4), "$s_D$")
    second.note(knee, "$u_D$", np.add(knee, (3, -3.2)), (1, -1), WATER)
    second.text((knee[0] + 0.3, 2.3), "drains", RIGHT, GREY)

    plate = [[0, 0], [3, 0], [3, 20], [0, 20]]
    pillar = {"name": "pillar", "width": 3, "section": [[3, 0], [16, 0], [4, 20], [3, 20]]}
    dam = Example({"type": "buttress", "crack": 0, "width": 6, "section": plate, "bodies": [pillar]}, tailwater=4)
    third = Sketch(beside=first, shift=(50, 0))
    under_pillar = max(range(2), key=lambda path: dam.forces.uplift_diagram[path][-1][0])
    outlet = _uplift(third, dam, "(c) under a buttress's pillar", under_pillar)[1]
    third.dimension((3, 0), (outlet[0], 0), "", -4.5)
    third.text((outlet[0] + 0.3, -4.5), "$b_p/2$", RIGHT)
    third.text((1.5, 10), "front plate", colour=GREY, rotation=90)
    third.text((7.5, 5), "pillar", colour=GREY)
    return first.figure


def drain_outlet() -> Figure:
    drains = {"distance": 3, "efficiency": 0.66, "monitored": True}
    gallery = {"name": "gallery", "section": [[2, 8], [4, 8], [4, 10.5], [2, 10.5]]}
    keys = {"voids": [gallery], "crack": 0}
    dam, sketch = Example(keys | {"drains": drains | {"outlet_level": 8}}, tailwater=2), Sketch()
    knee = _uplift(sketch, dam, "")[1]
    sketch.area(dam.shape("void"), "white", INK, 3, lw=0.7)
    sketch.line([(3, 8), knee], INK, 1.2, ":")
    sketch.dimension((5.5, 0), (5.5, 8), "$h_o$", side=RIGHT)
    sketch.line([(4, 8), (5.5, 8)], GREY, 0.4)
    sketch.note(knee, "$u_D$", np.add(knee, (3, -2)), (1, -1), WATER)
    return sketch.figure


def crack() -> Figure:
    dam, sketch = Example({}, tailwater=3, level=19, **ICE), Sketch()
    sketch.monolith(dam, -8, 5, rock=False)
    sketch.crack(dam)
    tip, length, gap = dam.forces.crack_length, dam.base.length, 7.5
    corners = sketch.under_base(dam, dam.forces.uplift_diagram[0], KPA, WATER)
    sketch.line([(tip, 0), (tip, -gap)], GREY, 0.6, "--")
    sketch.text(corners[0] / 2, "$p_w$", LEFT, WATER)
    sketch.text(corners[-1], "$p_d$", (1, -1), WATER)
    sketch.text((tip / 2, corners[0][1]), "$U_c$", DOWN, WATER)
    sketch.text(((tip + length) / 2, -3.8), "$U_d$", (1, -1), WATER)
    toe = sketch.under_base(dam, contact_diagram(dam), 3 * KPA, REACTION, gap)[-1]
    sketch.text((length, (toe[1] - gap) / 2), "contact\npressure", RIGHT, REACTION)
    sketch.push(dam.on_base(dam.resultant), DOWN, "", 3)
    sketch.text((dam.resultant - 0.2, 2), "$N′$", LEFT, LOAD)
    sketch.dimension((0, 0), (tip, 0), "$l_c$", 1.6)
    sketch.dimension((dam.resultant, -gap), (length, -gap), "$e_k$", toe[1] + gap - 1)
    return sketch.figure


def piezometers() -> Figure:
    rng = np.random.default_rng(0)
    reservoir, tailwater, gauges = rng.uniform(17, 18, 12), 3.0, {"P1": (4.0, 0.45), "P2": (10.0, 0.2)}
    shares = np.array([rng.normal(share, 0.025, 12) for _, share in gauges.values()])
    rows = np.column_stack([reservoir, *(tailwater + shares * (reservoir - tailwater))])
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "readings.csv"
        np.savetxt(table, rows, "%.2f", ",", header="Reservoir,P1,P2", comments="")
        columns = [{"column": name, "distance": distance} for name, (distance, _) in gauges.items()]
        dam = Example({}, tailwater=tailwater, piezometers={"table": str(table), "gauges": columns})
    sketch, scale = Sketch(), 0.6 * KPA
    sketch.monolith(dam, rock=False)
    diagram = np.array(dam.forces.uplift_diagram[0])
    corners = sketch.under_base(dam, diagram, scale, WATER)
    sketch.line(corners[[0, -1]], WATER, 0.8, "--")
    sketch.note(0.7 * corners[0] + 0.3 * corners[-1], "the model code's diagram", (7, -8), RIGHT, WATER)
    sketch.note((corners[0] + corners[1]) / 2, "the updated\ndiagram", (-1.5, -5), LEFT, WATER)
    head, tail = diagram[[0, -1], 1]
    for (name, (distance, _)), readings in zip(gauges.items(), shares, strict=True):
        sketch.line([(distance, 0), (distance, 3)], INK, 1.6)
        sketch.text((distance, 3), name, UP)
        for share in readings:
            sketch.dot((distance, -(tail + share * (head - tail)) / scale), marker="_")
    sketch.note((10.4, -3), "readings", (13, -5), RIGHT, INK)
    return sketch.figure


FIGURES = drain_outlet, contact_pressure, uplift, crack, piezometers
