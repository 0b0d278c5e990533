"""A CalculiX input deck for a gravity dam on springs, and a reader for its result.

It shares no code with the built-in elastic section: the mesh is of eight-node quadrilaterals in plane
strain, and the springs are lumped at the nodes. Units are m and kN, for 1 m of dam.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

BASE, HEIGHT, CREST_WIDTH, NECK = 16.0, 20.0, 2.5, 17.0
POISSON, SHEAR_RATIO, WATER, ICE_DEPTH = 0.2, 1 / 2.4, 9.81, 0.25
COLUMNS, ROWS = 8, 20
INPUTS = ["elastic_modulus", "foundation_stiffness", "concrete_unit_weight", "ice_load", "head_level"]


def node(column: int, row: int) -> int:
    """Returns the number of a node. Corners have an even column and row."""
    return 1 + column + row * (2 * COLUMNS + 1)


def _mesh() -> Iterator[str]:
    yield "*NODE"
    for row, z in enumerate(np.linspace(0, HEIGHT, 2 * ROWS + 1)):
        length = np.interp(z, [0, NECK], [BASE, CREST_WIDTH])
        for column, x in enumerate(np.linspace(0, length, 2 * COLUMNS + 1)):
            if not (row % 2 and column % 2):
                yield f"{node(column, row)}, {x:.9f}, {z:.9f}"
    yield "*ELEMENT, TYPE=CPE8, ELSET=DAM"
    around = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    for row in range(0, 2 * ROWS, 2):
        for column in range(0, 2 * COLUMNS, 2):
            yield ", ".join(map(str, [node(column, row), *(node(column + i, row + j) for i, j in around)]))
    yield f"*NSET, NSET=CREST\n{node(0, 2 * ROWS)}"


def _shapes(at: np.ndarray, length: float, elements: int) -> np.ndarray:
    """The share that each node of a straight edge takes of a force at each of these distances along it."""
    element = np.minimum(at / length * elements, elements - 1).astype(int)
    t, shares = at / length * elements - element, np.zeros((len(at), 2 * elements + 1))
    for index, share in enumerate([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)]):
        shares[np.arange(len(at)), 2 * element + index] = share
    return shares


def _nodal(first: float, last: float, end: float, length: float, elements: int) -> np.ndarray:
    """The nodal forces of a pressure that runs from `first` at the start of an edge to `last` at `end`."""
    middles = (np.arange(4000) + 0.5) / 4000
    return (first + (last - first) * middles) @ _shapes(middles * end, length, elements) * end / len(middles)


def _springs(stiffness: float) -> Iterator[str]:
    for column, area in enumerate(_nodal(1.0, 1.0, BASE, BASE, COLUMNS)):
        for direction, ratio in ((1, SHEAR_RATIO), (2, 1.0)):
            number = 10_000 * direction + column
            yield f"*ELEMENT, TYPE=SPRING1, ELSET=S{number}\n{number}, {node(column, 0)}"
            yield f"*SPRING, ELSET=S{number}\n{direction}\n{ratio * stiffness * area:.9e}"


def _loads(values: Mapping[str, float]) -> Iterator[str]:
    level = values["head_level"]
    if not ICE_DEPTH < level <= HEIGHT:
        raise ValueError(f"the deck takes no water level of {level:g} m")
    on_face = _nodal(WATER * level, 0.0, level, HEIGHT, ROWS)
    on_face += values["ice_load"] * _shapes(np.array([level - ICE_DEPTH]), HEIGHT, ROWS)[0]
    yield "*DLOAD\nDAM, GRAV, 1.0, 0.0, -1.0, 0.0\n*CLOAD"
    for row, force in enumerate(on_face):
        yield f"{node(0, row)}, 1, {force:.9e}"
    for column, force in enumerate(_nodal(WATER * level, 0.0, BASE, BASE, COLUMNS)):
        yield f"{node(column, 0)}, 2, {force:.9e}"


def deck(values: Mapping[str, float]) -> str:
    """Returns the input deck for the `INPUTS`: the modulus in MPa, and all else in m and kN.

    Raises:
        ValueError: If the water stands above the crest, or too low for ice.
    """
    lines = [
        *_mesh(),
        f"*MATERIAL, NAME=CONCRETE\n*ELASTIC\n{1000 * values['elastic_modulus']:.9e}, {POISSON}",
        # Gravity is 1, so the density is the unit weight.
        f"*DENSITY\n{values['concrete_unit_weight']:.9e}",
        "*SOLID SECTION, ELSET=DAM, MATERIAL=CONCRETE\n1.0",
        *_springs(values["foundation_stiffness"]),
        "*STEP\n*STATIC",
        *_loads(values),
        "*NODE PRINT, NSET=CREST\nU\n*END STEP",
    ]
    return "\n".join(lines) + "\n"


def crest_displacement(printed: str) -> float:
    """Returns the crest's movement downstream [m] from the text of CalculiX's .dat file."""
    return float(printed.split()[-3])
