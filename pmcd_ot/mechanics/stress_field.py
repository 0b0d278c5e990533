"""The stresses and displacements of a section, which the statics hand out where the section is elastic."""

from __future__ import annotations

from dataclasses import dataclass

from pmcd_ot.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Field:
    """The state of the whole section. Compression is positive.

    Attributes:
        points: The mesh's points (x, z) [m].
        triangles: The numbers of each triangle's three points.
        displacements: Each point's movement along x and z [m].
        stresses: The greatest and the least principal stress [kPa] at each triangle's centre.
        distances: Places [m] along the base, from the heel.
        pressures: The contact pressure [kPa] there; zero in a crack and in a gap.
        tension: The sum [kN] of the pull in those springs that act, beyond that under a rigid body on them.
            A pair of C and C_m that no water can give makes those pull too.
        crest_displacement: How far [m] the crest's upstream corner moves downstream.
    """

    points: Array
    triangles: Indices
    displacements: Array
    stresses: Array
    distances: Array
    pressures: Array
    tension: float
    crest_displacement: float
