"""The crack, the contact pressures and the crest's displacement, for many samples at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array, Indices, Mask, Real, take
from pmcd_ot.mechanics.contact.crack import parabola_root
from pmcd_ot.mechanics.contact.uplift import Cracks
from pmcd_ot.mechanics.elastic.loading import Term, work
from pmcd_ot.mechanics.elastic.mesh import to_base
from pmcd_ot.mechanics.elastic.section import ElasticSection, Influence, Probe
from pmcd_ot.mechanics.elastic.springs import closed_part, parabola_weights
from pmcd_ot.mechanics.elastic.water import Segment, SpreadUplift, Water, crack_from
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.spreads import Spread

# Samples that are worked on together: enough to hide Python's overhead, few enough to stay in the cache.
CHUNK = 4096
# The crack is looked for in this many stretches at a time, as most cracks are short.
STRETCHES = 4
# The displacement of a monolith that has cracked through is that on this share of its base: large, but finite.
LEAST_CONTACT = 0.005
_UNCRACKED = np.zeros(1, dtype=np.intp)


def _taken(fields: Any, samples: Indices) -> Any:
    """The same named tuple, and those within it, with the entries of some samples."""
    return type(fields)(*(_taken(v, samples) if isinstance(v, tuple) else take(v, samples) for v in fields))


def _weighted(tables: Array, weights: Array) -> Array:
    """The sum over the first axis of `tables`, whose last axis has one entry for each sample or one for all."""
    if len(weights) == 1:
        return tables[0]
    if tables.shape[-1] == 1:
        return np.tensordot(tables[..., 0], weights, (0, 0))
    return np.einsum("r...m,rm->...m", tables, weights)


def _first_root(residuals: Array, cracks: Array) -> Array:
    """The shortest crack with a residual of zero, or NaN; the axes are start, middle and end, stretch, sample."""
    first, middle, last = residuals
    with np.errstate(all="ignore"):
        share, _ = parabola_root(first, middle, last)
    inside = (share >= 0) & (share <= 1)
    found = inside | (last >= 0)
    chosen = found.argmax(axis=0), np.arange(found.shape[1])
    start = cracks[0][chosen[0]]
    stop = cracks[2][chosen[0]]
    return np.where(found[chosen], start + (stop - start) * np.where(inside[chosen], share[chosen], 1.0), np.nan)


@dataclass(frozen=True, eq=False)
class ElasticResponse:
    """A section under `count` samples of its loads. Each value is one number, or an array with one for each sample.

    Attributes:
        applied: The resultant of all loads but the uplift.
        spreads: How they are distributed. The rest acts on all the concrete.
        modulus: The concrete's elastic modulus [kPa].
        stiffness: The stiffness of the springs across the base [kN/m³].
    """

    section: ElasticSection
    applied: Force
    spreads: Sequence[Spread]
    water: Water
    modulus: Real
    stiffness: Real
    count: int = 1

    def taken(self, samples: Indices) -> ElasticResponse:
        """Returns the response of some of the samples, given by rising numbers."""
        if len(samples) == self.count:
            return self
        spreads = [_taken(spread, samples) for spread in self.spreads]
        water = self.water.taken(samples)
        stiffnesses = take(self.modulus, samples), take(self.stiffness, samples)
        return ElasticResponse(self.section, _taken(self.applied, samples), spreads, water, *stiffnesses, len(samples))

    @cached_property
    def terms(self) -> list[Term]:
        return self.section.loading.terms(self.applied, self.spreads)

    @cached_property
    def ratio(self) -> Real:
        return self.stiffness / self.modulus

    @cached_property
    def _influence(self) -> Callable[[bool, Probe], tuple[Influence, Array]]:
        return cache(partial(self.section.influence, self.ratio))

    def _in_chunks(self, chosen: Mask | bool, compute: Callable[[ElasticResponse, Indices], Array | Mask]) -> Array:
        """The result of `compute` for the chosen samples, and zero for the others."""
        results = np.zeros(self.count)
        samples = np.flatnonzero(np.broadcast_to(chosen, self.count))
        for first in range(0, len(samples), CHUNK):
            chunk = samples[first : first + CHUNK]
            results[chunk] = compute(self.taken(chunk), chunk)
        return results

    def _of_loads(self, probe: Probe, from_toe: bool, stations: slice) -> Array:
        """The probe's correction from the applied loads, by station and sample."""
        (lines, _), weights = self._influence(from_toe, probe)
        lines = lines[:, stations]
        found = work(self.terms, lines.reshape(-1, lines.shape[-1]).T).T.reshape(*lines.shape[:2], -1)
        return np.broadcast_to(_weighted(found, weights), (lines.shape[1], self.count))

    def _of_uplift(self, probe: Probe, from_toe: bool, stations: Indices, uplift: SpreadUplift) -> Real:
        """The probe's correction from the uplift; the last axis of `stations` is that of the samples."""
        (_, integrals), weights = self._influence(from_toe, probe)
        places = self.section.places
        integrals = np.moveaxis(integrals, -1, 0)

        def integrals_to(distance: Real) -> tuple[Array, Array]:
            """Hermite's cubic for the second integral, and its slope for the first."""
            before = np.clip(np.searchsorted(places, distance) - 1, 0, len(places) - 2)
            span = places[before + 1] - places[before]
            t = (distance - places[before]) / span
            (slope, value), (next_slope, next_value) = (integrals[:, :, stations, before + step] for step in (0, 1))
            mean = (next_value - value) / span
            square = 3 * mean - 2 * slope - next_slope
            cube = slope + next_slope - 2 * mean
            return slope + t * (2 * square + 3 * t * cube), value + span * t * (slope + t * (square + t * cube))

        if not uplift.segments:
            return 0.0
        ends = [end for segment in uplift.segments for end in segment[:2]]
        distances = np.array(np.broadcast_arrays(stations, *ends)[1:])
        first, second = integrals_to(distances)
        spans = distances[1::2] - distances[::2]
        wide = spans > 1e-6
        mean = (second[:, 1::2] - second[:, ::2]) / np.where(wide, spans, 1.0)
        at_start = _weighted(np.where(wide, mean - first[:, ::2], 0.0), weights)
        at_end = _weighted(np.where(wide, first[:, 1::2] - mean, 0.0), weights)
        return sum(s.first * at_start[index] + s.last * at_end[index] for index, s in enumerate(uplift.segments))

    def uplift(self, crack: Real, from_toe: bool) -> SpreadUplift:
        """Returns the uplift with a crack of this length [m] from the heel, or from the toe."""
        return self.water.uplift(crack_from(from_toe, crack), about_heel=from_toe)

    def net(self, uplift: SpreadUplift) -> tuple[Real, Real]:
        """Returns the normal force [kN] and the moment about the toe [kNm] that the springs carry."""
        return self.applied.normal(self.section.base) - uplift.force, self.applied.moment - uplift.moment

    def closed_pressure(self, at_toe: bool, cracks: Cracks, about_heel: bool = False) -> Array:
        """Returns the pressure [kPa] at the heel or the toe while all springs act, in tension too.

        Args:
            at_toe: Whether the toe is meant.
            cracks: Fixed cracks, which shape the uplift.
            about_heel: Whether C_m acts on the uplift's moment about the heel.
        """
        section = self.section
        length = self.section.base.length
        probe = Probe.FAR_END if at_toe else Probe.TIP

        def compute(part: ElasticResponse, _: Indices) -> Array:
            uplift = part.water.uplift(cracks, about_heel)
            added = part._of_loads(probe, False, slice(1))[0] + part._of_uplift(probe, False, _UNCRACKED, uplift)
            rigid = section.whole.pressure(*part.net(uplift), length, length if at_toe else 0.0)
            return rigid + section.bounded(part.ratio) * added

        return self._in_chunks(True, compute)

    def _imbalances(self, from_toe: bool, stations: Indices, crack: Real, of_loads: Array) -> tuple[list[Array], Real]:
        """The pressure at the tip of each crack, scaled to be nearly a parabola in the crack's length; and N′.

        Where C_m may give the uplift more moment than water can have, there is a second pressure, with that limit.
        """
        section = self.section
        length = self.section.base.length
        cracks = crack_from(from_toe, crack)
        uplift = self.water.uplift(cracks, about_heel=from_toe)
        tip = length - crack if from_toe else crack
        added = section.bounded(self.ratio) * (of_loads + self._of_uplift(Probe.TIP, from_toe, stations, uplift))
        closed = closed_part(section.springs.patches, *section.acting(crack, from_toe))
        scale = 1.0 if section.linear else closed.inertia / np.abs(closed.centroid - tip)
        normal = self.net(uplift)[0]
        moments = [uplift.moment, *self.water.possible_moments(cracks, from_toe, uplift)]
        pressures = (closed.pressure(normal, self.applied.moment - moment, length, tip) for moment in moments)
        return [(pressure + added) * scale for pressure in pressures], normal

    def _search(self, from_toe: bool) -> Array:
        tabled = self.section.cracks(from_toe)
        length = self.section.base.length
        stations = np.arange(0, len(tabled) - 1, 2) + np.arange(3)[:, None]
        # Just inside each stretch, so that drains at its start are lost in all of it, and those at its end in none.
        cracks = tabled[stations] + 1e-9 * length * np.array([[1], [0], [-1]])
        found = np.full(self.count, length)
        left = np.arange(self.count)
        part = self
        of_loads = self._of_loads(Probe.TIP, from_toe, slice(None))
        step = STRETCHES if self.count > CHUNK // 16 else len(tabled)
        for first in range(0, stations.shape[1], step):
            numbers = stations[:, first : first + step]
            lengths = cracks[:, first : first + step]
            known = of_loads[numbers[..., None], left]
            imbalances, _ = part._imbalances(from_toe, numbers[..., None], lengths[..., None], known)
            # The crack ends where either moment lets it.
            roots = np.fmin.reduce([_first_root(imbalance, lengths) for imbalance in imbalances])
            found[left] = np.fmin(roots, length)
            left = left[np.isnan(roots)]
            if not len(left):
                break
            part = self.taken(left)
        if self.section.linear:
            return found
        return np.where(self.net(self.uplift(found, from_toe))[0] > 0, found, length)

    def crack_length(self, from_toe: bool = False) -> Array:
        """Returns the shortest crack [m] at whose tip the pressure is zero, or the whole base if there is none.

        As for a rigid body, only a moment that the water can have opens a crack.
        """

        def opens(part: ElasticResponse, _: Indices) -> Mask:
            of_loads = part._of_loads(Probe.TIP, from_toe, slice(1))[0]
            imbalances, normal = part._imbalances(from_toe, _UNCRACKED, 0.0, of_loads)
            return (np.max(imbalances, axis=0) < 0) | (np.less_equal(normal, 0) & (not self.section.linear))

        cracked = self._in_chunks(True, opens) > 0
        return self._in_chunks(cracked, lambda part, _: part._search(from_toe))

    def _at_crack(self, probe: Probe, crack: Array, from_toe: bool, uplift: SpreadUplift) -> Array:
        """The probe's correction, from the parabola through the stations around each crack."""
        tabled = self.section.cracks(from_toe)
        first = 2 * np.clip(np.searchsorted(tabled[::2], crack) - 1, 0, len(tabled) // 2 - 1)
        stations = first + np.arange(3)[:, None]
        of_loads = np.take_along_axis(self._of_loads(probe, from_toe, slice(stations.max() + 1)), stations, axis=0)
        weights = parabola_weights((crack - tabled[first]) / (tabled[first + 2] - tabled[first]))
        return (weights * (of_loads + self._of_uplift(probe, from_toe, stations, uplift))).sum(axis=0)

    def _read(self, probe: Probe, crack: Real, from_toe: bool) -> Array:
        section = self.section
        base = self.section.base
        crack = np.minimum(np.atleast_1d(crack), base.length * (1 - LEAST_CONTACT))
        uplift = self.uplift(crack, from_toe)
        acting = section.acting(crack, from_toe)
        net = self.net(uplift)
        closed = closed_part(section.springs.patches, *acting)
        # Navier's pressure deforms nothing at this crack. With it the loads balance at the stations nearby too.
        segments = list(uplift.segments)
        for start, end, width in section.springs.patches:
            ends = np.clip(start, *acting), np.clip(end, *acting)
            segments.append(Segment(*ends, *(width * closed.pressure(*net, base.length, at) for at in ends)))
        added = self._at_crack(probe, crack, from_toe, uplift._replace(segments=segments))
        if probe != Probe.CREST:
            far_end = 0.0 if from_toe else base.length
            return closed.pressure(*net, base.length, far_end) + section.bounded(self.ratio) * added
        along, height = to_base(base, section.crest)
        slip = self.applied.shear(base) / (section.springs.shear_ratio * closed.area)
        forward = slip + closed.tilt(*net, base.length) * height
        down = closed.pressure(*net, base.length, along)
        return (forward * base.cos + down * base.sin) / self.stiffness + added / self.modulus

    def _on_both_sides(self, probe: Probe, crack: Real, from_toe: Mask | bool) -> Array:
        def side(toe: bool) -> Array:
            return self._in_chunks(np.equal(from_toe, toe), lambda part, at: part._read(probe, take(crack, at), toe))

        return side(False) + side(True)

    def crest_displacement(self, crack: Real, from_toe: Mask | bool = False) -> Array:
        """Returns how far [m] the crest's upstream corner moves downstream, with a crack of this length [m]."""
        return self._on_both_sides(Probe.CREST, crack, from_toe)

    def edge_pressure(self, crack: Real, from_toe: Mask | bool = False) -> Array:
        """Returns the pressure [kPa] at the end of the base opposite to a crack of this length [m]."""
        return self._on_both_sides(Probe.FAR_END, crack, from_toe)
