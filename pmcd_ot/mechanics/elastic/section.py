"""The elastic section: meshed and condensed once, with influence lines for every crack.

With the springs' stiffness k and the modulus E, the contact pressure depends on k/E alone. For a
crack that ends at a given station it is linear in the loads, so one influence line gives it for all
samples. The lines are tabled over the stations and over a grid of k/E, and interpolated in both.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from pmcd_ot.arrays import Array, Real
from pmcd_ot.content import Digested, digest_of
from pmcd_ot.mechanics.elastic.concrete import Concrete
from pmcd_ot.mechanics.elastic.loading import Loading
from pmcd_ot.mechanics.elastic.mesh import layers_of, make_mesh, rotation, to_base
from pmcd_ot.mechanics.elastic.springs import Patch, Springs, closed_part
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import CLOSE, ON_BASE

ELEMENTS_ALONG_BASE = 32
MOST_ELEMENTS_ALONG_BASE = 128
# With fewer, half the size can give the same mesh, and the check of the mesh could not fail.
FEWEST_ELEMENTS_ALONG_BASE = 4
# The grid of k L / E: its step in the logarithm, and its ends, past which the section is rigid or the rock is.
RATIO_STEP = 0.5
SOFTEST = 1e-5
STIFFEST = 1e5


class Probe(IntEnum):
    """What an influence line gives: the pressure at the crack's tip or at the far end, or the crest's movement."""

    TIP = 0
    FAR_END = 1
    CREST = 2


class Influence(NamedTuple):
    """What deformation adds to each probe, by probe and station: times k/E for pressures, over E for the crest.

    `lines` multiply condensed forces. `integrals` has, at each of the section's `places`, the first
    and the second integral along the base of the line for a pressure from below.
    """

    lines: Array
    integrals: Array


def _stations(corners: Sequence[float], length: float, size: float) -> Array:
    """Ends and middles of stretches that are at most two elements long and pass no corner."""
    ends = np.unique([0.0, *(corner for corner in corners if CLOSE < corner < length - CLOSE), length])
    ends = ends[np.diff(ends, prepend=-1.0) > CLOSE]
    cuts = [np.linspace(a, b, 1 + 2 * int(np.ceil((b - a) / size / 2 - 1e-6) or 1))[:-1] for a, b in pairwise(ends)]
    return np.concatenate([*cuts, [length]])


def _check_underside(geometry: Geometry) -> None:
    corners = [corner for strip in geometry.strips for corner in strip.underside]
    x, z = max(corners, key=lambda corner: abs(geometry.base.height(corner)))
    miss = abs(geometry.base.height((x, z)))
    if miss > ON_BASE:
        raise ValueError(
            f"the elastic section takes no stepped, keyed or broken underside, and ({x:g}, {z:g}) lies {miss:.2f} m "
            "off the sliding plane; cut the section at a plane by stating its base"
        )


class ElasticSection(Digested):
    """Concrete in plane strain on springs.

    Args:
        geometry: The monolith.
        corners: Distances [m] from the heel at which the uplift changes abruptly as a crack passes.
        poisson: Poisson's ratio.
        shear_ratio: The stiffness of the springs along the base, divided by their stiffness across it.
        linear: Whether the springs take tension. The crack is then the length in tension.
        size: The side [m] of an element at the base; by default 1/32 of the base.
        finer: Whether that size is halved, to check the mesh.

    Raises:
        ValueError: If the underside is not straight, if the concrete stands on it in several pieces,
            or if it needs too many elements.
    """

    def __init__(
        self,
        geometry: Geometry,
        corners: Sequence[float] = (),
        poisson: float = 0.2,
        shear_ratio: float = 1 / 2.4,
        linear: bool = False,
        size: float | None = None,
        finer: bool = False,
    ) -> None:
        self.arguments_digest = digest_of({name: value for name, value in locals().items() if name != "self"})
        base = geometry.base
        _check_underside(geometry)
        patches = [Patch(start, end, strip.width) for strip in geometry.strips for start, end in strip.contacts]
        self.base = base
        self.linear = linear
        self.size = size or base.length / ELEMENTS_ALONG_BASE
        if self.size < base.length / MOST_ELEMENTS_ALONG_BASE * (1 - CLOSE):
            raise ValueError(
                f"elements of {self.size:g} m are too small: the base takes at most {MOST_ELEMENTS_ALONG_BASE}"
            )
        if self.size > base.length / FEWEST_ELEMENTS_ALONG_BASE * (1 + CLOSE):
            raise ValueError(
                f"elements of {self.size:g} m are too large: the base needs at least {FEWEST_ELEMENTS_ALONG_BASE}"
            )
        if finer:
            self.size /= 2
        self.stations = _stations([*corners, *(end for patch in patches for end in patch[:2])], base.length, self.size)
        self.concrete = Concrete(make_mesh(layers_of(geometry), base, self.size, self.stations), poisson)
        self.springs = Springs(patches, self.concrete.nodes, self.concrete.middles, shear_ratio)
        self.whole = closed_part(self.springs.patches, 0.0, base.length)

        self.points = points = self.concrete.mesh.points @ rotation(base).T + base.heel
        top = points[points[:, 1] > points[:, 1].max() - ON_BASE]
        self.crest = top[top[:, 0].argmin()]
        along, across, _ = self.concrete.unit_forces(to_base(base, self.crest[None]))
        self._at_crest = (base.cos * along - base.sin * across).toarray()[0]
        self.loading = Loading(self.concrete, base, self._at_crest)

        places = np.unique([*self.stations, *self.springs.nodes.clip(0, base.length)])
        self.places = places[np.diff(places, prepend=-1.0) > CLOSE]
        self._influences: dict[tuple[int, bool], Influence] = {}
        self._recent: dict[tuple[tuple[int, ...], bool, Probe], Influence] = {}

    def cracks(self, from_toe: bool) -> Array:
        """Returns the crack lengths [m] at which the influence lines are tabled, in rising order."""
        return self.base.length - self.stations[::-1] if from_toe else self.stations

    def acting(self, crack: Real, from_toe: bool) -> tuple[Real, Real]:
        """Returns the distances from the heel between which the springs act."""
        crack = 0.0 if self.linear else crack
        return (0.0, self.base.length - crack) if from_toe else (crack, self.base.length)

    def deformation(self, ratio: float, start: float, end: float, forces: Array) -> Array:
        """Returns E times what the base's nodes move beyond the movement of a rigid body.

        Args:
            ratio: k/E [1/m].
            start: Distance [m] from the heel at which the springs begin to act.
            end: Distance at which they end.
            forces: Condensed forces, one column a load.
        """
        springs = self.springs.stiffness(start, end)
        modes = self.springs.rigid_modes((start + end) / 2)
        reactions = springs @ modes
        balanced = forces - reactions @ np.linalg.solve(modes.T @ reactions, modes.T @ forces)
        # The answer does no work on these reactions. Saying so keeps the matrix regular on the softest springs.
        held = np.linalg.qr(reactions)[0]
        stiffness = self.concrete.stiffness
        matrix = stiffness + ratio * springs + np.median(stiffness.diagonal()) * held @ held.T
        return cho_solve(cho_factor(matrix, check_finite=False), balanced, check_finite=False)

    def _tabled(self, ratio: float, from_toe: bool) -> Influence:
        length = self.base.length
        count = len(self.springs.nodes)
        cracks = self.cracks(from_toe)
        lines = np.zeros((len(Probe), len(cracks), 2 * count + 1))
        lines[Probe.CREST, :, -1] = 1.0
        probes = np.zeros((2 * count, len(Probe)))
        probes[:, Probe.CREST] = self._at_crest @ self.concrete.extension
        for index, crack in enumerate(cracks):
            start, end = map(float, self.acting(crack, from_toe))
            # A very short contact is soft beside the concrete on it, which then moves as a rigid body.
            if end - start > 2 * ON_BASE:
                at = np.array([length - crack, 0.0] if from_toe else [crack, length])
                probes[:count, : Probe.CREST] = -self.springs.shapes(at).T
                lines[:, index, :-1] = self.deformation(ratio, start, end, probes).T
            else:
                lines[Probe.CREST, index] = lines[Probe.CREST, index - 1]
        # Simpson's rule is exact here: the line is a parabola between two places.
        spans = np.diff(self.places)
        left, middle, right = (
            lines[..., :count] @ self.springs.shapes(self.places[:-1] + share * spans).T for share in (0, 0.5, 1)
        )
        integrals = np.zeros((*lines.shape[:2], len(self.places), 2))
        first = integrals[:, :, 1:, 0] = np.cumsum(spans * (left + 4 * middle + right) / 6, axis=-1)
        integrals[:, :, 1:, 1] = np.cumsum(spans * first - spans**2 * (2 * middle + right) / 6, axis=-1)
        return Influence(lines, integrals)

    def bounded(self, ratio: Real) -> Real:
        """Returns k/E [1/m] within the range that is tabled."""
        return np.clip(np.nan_to_num(ratio * self.base.length), SOFTEST, STIFFEST) / self.base.length

    def influence(self, ratio: Real, from_toe: bool, probe: Probe) -> tuple[Influence, Array]:
        """Returns the probe's tables for some values of k/E, stacked, and each sample's weights for them."""
        position = np.log(np.atleast_1d(self.bounded(ratio)) * self.base.length) / RATIO_STEP
        below = np.floor(position).astype(int)
        t = position - below
        first = int(below.min()) - 1
        cubic = [-t * (t - 1) * (t - 2), 3 * (t * t - 1) * (t - 2), -3 * t * (t + 1) * (t - 2), t * (t * t - 1)]
        weights = np.zeros((below.max() + 3 - first, len(t)))
        np.put_along_axis(weights, below - first + np.arange(-1, 3)[:, None], np.array(cubic) / 6, axis=0)
        used = np.flatnonzero(weights.any(axis=1))
        stacked = self._stacked(tuple((first + used).tolist()), from_toe, probe)
        if len(t) == 1:
            return Influence(*(np.tensordot(weights[used].T, part, 1) for part in stacked)), np.ones((1, 1))
        return stacked, weights[used]

    def _stacked(self, nodes: tuple[int, ...], from_toe: bool, probe: Probe) -> Influence:
        if (found := self._recent.get((nodes, from_toe, probe))) is None:
            for node in nodes:
                if (node, from_toe) not in self._influences:
                    ratio = np.exp(node * RATIO_STEP) / self.base.length
                    self._influences[node, from_toe] = self._tabled(ratio, from_toe)
            tables = [self._influences[node, from_toe] for node in nodes]
            found = Influence(*(np.array([part[probe] for part in parts]) for parts in zip(*tables, strict=True)))
            latest = list(self._recent.items())[-7:]
            self._recent = dict(latest) | {(nodes, from_toe, probe): found}
        return found
