"""The springs under the base, and a rigid body that rests on them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Array, Mask, Real

_GAUSS = np.polynomial.legendre.leggauss(3)


class Patch(NamedTuple):
    """Contact of a `width` between two distances from the heel, all in m. Widths add up where patches overlap."""

    start: float
    end: float
    width: float


def gauss_points(cuts: Array) -> tuple[Array, Array]:
    """Returns integration points between rising `cuts`, and the length that each stands for."""
    halves = np.diff(cuts)[:, None] / 2
    return (cuts[:-1, None] + halves * (1 + _GAUSS[0])).ravel(), (halves * _GAUSS[1]).ravel()


def parabola_weights(share: Real) -> Array:
    """Returns the weights of the values at 0, 1/2 and 1 in the parabola through them, at `share`."""
    return np.array([(1 - share) * (1 - 2 * share), 4 * share * (1 - share), share * (2 * share - 1)])


class ClosedPart(NamedTuple):
    """Area [m²], distance of the centroid from the heel [m] and second moment [m⁴] of the springs that act."""

    area: Real
    centroid: Real
    inertia: Real

    def tilt(self, normal: Real, moment: Real, length: float) -> Real:
        """Returns the rise [kPa/m] of Navier's pressure toward the toe; `moment` is about the toe at `length`."""
        return (normal * (length - self.centroid) - moment) / self.inertia

    def pressure(self, normal: Real, moment: Real, length: float, at: Real) -> Real:
        """Returns Navier's pressure [kPa] at a distance from the heel."""
        return normal / self.area + self.tilt(normal, moment, length) * (at - self.centroid)


def closed_part(patches: Sequence[Patch], start: Real, end: Real) -> ClosedPart:
    """Returns the section properties of the contact between two distances from the heel."""
    # The ends of each patch within the closed part, measured from its start.
    closed = [
        (np.clip(near, start, end) - start, np.clip(far, start, end) - start, width) for near, far, width in patches
    ]
    area = sum(width * (far - near) for near, far, width in closed)
    first = sum(width * (far**2 - near**2) for near, far, width in closed) / 2
    second = sum(width * (far**3 - near**3) for near, far, width in closed) / 3
    return ClosedPart(area, start + first / area, second - first**2 / area)


def contact_width(patches: Sequence[Patch], at: Array) -> Array:
    """Returns the contact's width [m] at distances from the heel."""
    return np.sum([np.where((at >= start) & (at <= end), width, 0.0) for start, end, width in patches], axis=0)


class Springs:
    """Springs with a stiffness of 1 kN/m³ across the base and `shear_ratio` along it, on the base's nodes."""

    def __init__(self, patches: Sequence[Patch], nodes: Array, middles: Mask, shear_ratio: float) -> None:
        self.patches = patches
        self.nodes = nodes
        self.shear_ratio = shear_ratio
        self._corners = np.flatnonzero(~middles)
        self.cuts = np.unique([*nodes[self._corners], *(end for patch in patches for end in patch[:2])])

    def shapes(self, at: Array) -> Array:
        """Returns the weights of the nodes, one row for each distance from the heel; linear across a gap."""
        side = np.clip(np.searchsorted(self.nodes[self._corners], at) - 1, 0, len(self._corners) - 2)
        first = self._corners[side]
        last = self._corners[side + 1]
        share = (at - self.nodes[first]) / (self.nodes[last] - self.nodes[first])
        weights = np.where(last - first == 2, parabola_weights(share), [1 - share, 0 * share, share])
        rows = np.zeros((len(at), len(self.nodes)))
        for node, weight in zip((first, first + 1, last), weights, strict=True):
            rows[np.arange(len(at)), node] += weight
        return rows

    def stiffness(self, start: float, end: float) -> Array:
        """Returns the matrix of the springs between two distances from the heel, which may lie inside elements."""
        at, lengths = gauss_points(np.unique(np.clip(self.cuts, start, end)))
        shapes = self.shapes(at)
        across = shapes.T * (lengths * contact_width(self.patches, at)) @ shapes
        return np.block([[across, 0 * across], [0 * across, self.shear_ratio * across]])

    def rigid_modes(self, pivot: float) -> Array:
        """Returns as columns a unit movement along s, one along n, and a unit turn about a point of the base."""
        zero = np.zeros(len(self.nodes))
        one = np.ones(len(self.nodes))
        return np.block([[zero, one], [one, zero], [self.nodes - pivot, zero]]).T
