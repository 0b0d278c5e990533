"""Displacements, stresses and contact pressures of one sample, from a direct solution."""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.mechanics.elastic.loading import nodal_forces
from pmcd_ot.mechanics.elastic.mesh import rotation
from pmcd_ot.mechanics.elastic.response import ElasticResponse
from pmcd_ot.mechanics.elastic.springs import Patch, closed_part, contact_width, gauss_points
from pmcd_ot.mechanics.section import CLOSE
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.mechanics.stress_field import Field

# With less than this share of the base in contact, the monolith counts as cracked through.
CRACKED_THROUGH_BELOW = 1e-4


def solve_field(response: ElasticResponse, crack: float, from_toe: bool = False) -> Field:
    """Solves one sample with the springs cut at the crack's tip, inside an element if need be.

    Args:
        response: The section and one sample of its loads.
        crack: The crack's length [m], which must leave some contact.
        from_toe: Whether the crack starts at the toe.

    Returns:
        The state of the section.
    """
    section = response.section
    base = response.section.base
    uplift = response.uplift(crack, from_toe)
    concrete = section.concrete
    springs = section.springs
    count = len(section.springs.nodes)
    modulus = float(response.modulus)
    stiffness = float(response.stiffness)
    nodal = nodal_forces(response.terms)
    condensed = nodal @ concrete.extension
    for low, high, first, last in np.array(uplift.segments, dtype=float).reshape(-1, 4):
        if high > low + CLOSE:
            at, lengths = gauss_points(np.unique(np.clip([low, *springs.cuts, high], low, high)))
            condensed[:count] += lengths * np.interp(at, [low, high], [first, last]) @ springs.shapes(at)
    start, end = map(float, section.acting(crack, from_toe))
    ratio = float(section.bounded(response.ratio))
    deformed = section.deformation(ratio, start, end, condensed)

    closed = closed_part(springs.patches, start, end)
    net = response.net(uplift)
    rigid = np.append(
        -closed.pressure(*net, base.length, springs.nodes),
        np.full(count, response.applied.shear(base) / (springs.shear_ratio * closed.area)),
    )
    strained = concrete.extension @ deformed + concrete.on_fixed_base(nodal)
    moved = concrete.at_corners(strained / modulus + concrete.extension @ rigid / stiffness) @ rotation(base).T

    def pressures_at(at: Array) -> Array:
        acting = (at >= start) & (at <= end) & (contact_width(springs.patches, at) > 0)
        return np.where(acting, -springs.shapes(at) @ (rigid + ratio * deformed)[:count], 0.0)

    edges = np.array([start, end, *(edge for patch in springs.patches for edge in patch[:2])])
    distances = np.unique(np.clip([*springs.nodes, *(edges - CLOSE), *(edges + CLOSE)], 0, base.length))
    at, lengths = gauss_points(np.unique(np.clip(springs.cuts, start, end)))
    pull = np.maximum(-pressures_at(at), 0.0) - np.maximum(-closed.pressure(*net, base.length, at), 0.0)
    points = section.points
    return Field(
        points=points,
        triangles=concrete.mesh.triangles,
        displacements=moved,
        stresses=-np.linalg.eigvalsh(concrete.stresses(strained)).astype(float),
        distances=distances,
        pressures=pressures_at(distances),
        tension=float(pull @ (lengths * contact_width(springs.patches, at))),
        crest_displacement=float(moved[np.linalg.norm(points - section.crest, axis=1).argmin(), 0]),
    )


def rigid_pressures(statics: Statics) -> Array:
    """Returns distances [m] from the heel with a rigid body's pressure [kPa]; none once it is cracked through."""
    length = statics.base.length
    heel, toe = statics.cracks
    if heel + toe > length * (1 - CRACKED_THROUGH_BELOW):
        return np.zeros((0, 2))
    patches = [Patch(length - far, length - near, width) for width, near, far in statics.footprint.rectangles]
    edges = np.array([heel, length - toe, *(edge for patch in patches for edge in patch[:2])])
    at = np.unique(np.clip([*(edges - CLOSE), *(edges + CLOSE)], 0, length))
    acting = (at >= heel) & (at <= length - toe) & (contact_width(patches, at) > 0)
    pressures = closed_part(patches, heel, length - toe).pressure(statics.normal, statics.moment, length, at)
    return np.column_stack([at, np.where(acting, pressures, 0.0)])
