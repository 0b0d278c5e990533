"""The records from which an elastic section is drawn. Compression is positive."""

from __future__ import annotations

from pmcd_ot.results.records import Maybe, Point, Record


class ElasticState(Record):
    """The section at the mean values, or at the design point of `limit_state`, with the rigid body beside it.

    The lists are empty for a body that has cracked through. `displacements` [m] are along x and z, one pair
    for each point. `stresses` [kPa] are the greatest and the least principal stress of each triangle. The
    pressures [kPa] are paired with their distances from the heel.
    """

    situation: str
    limit_state: str | None = None
    crack_length: float
    rigid_crack_length: float
    crest_displacement: Maybe = None
    displacements: list[Point] = []
    stresses: list[Point] = []
    pressures: list[Point] = []
    rigid_pressures: list[Point] = []


class ElasticDrawing(Record):
    """One mesh of a monolith, and its states. `triangles` number the `points` from zero."""

    monolith: str
    base_length: float
    points: list[Point]
    triangles: list[tuple[int, int, int]]
    states: list[ElasticState]
