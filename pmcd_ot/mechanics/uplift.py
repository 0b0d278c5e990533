"""The uplift under a base that may be cracked from either end (PMCD II:5)."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from pmcd_ot.arrays import Indices, Real, Values, take
from pmcd_ot.mechanics.section import Point
from pmcd_ot.mechanics.seepage import Path, Seepage
from pmcd_ot.mechanics.strips import between

CrackPressure = Literal["unchanged", "full", "zero"]


class Cracks(NamedTuple):
    """The lengths [m] of the cracks from the heel and from the toe."""

    heel: Real = 0.0
    toe: Real = 0.0


class Uplift(NamedTuple):
    """Forces [kN] off and along the plane, and the moment [kNm] that tips the monolith over one end of it."""

    lift: Real = 0.0
    shear: Real = 0.0
    tipping: Real = 0.0


class Span(NamedTuple):
    """A pressure [kPa], at the level of the plane, that runs straight between two distances from the heel."""

    start: Real
    end: Real
    first: Real
    second: Real
    cracked: bool = False


def _within(spans: Iterable[Span], low: Real, high: Real, cracked: bool | None = None) -> Iterator[Span]:
    """The parts of the spans between two distances."""
    for span in spans:
        start = np.minimum(np.maximum(span.start, low), span.end)
        end = np.maximum(np.minimum(span.end, high), start)
        if np.any(end > start):
            slope = (span.second - span.first) / np.maximum(span.end - span.start, 1e-12)
            first, second = (span.first + slope * (at - span.start) for at in (start, end))
            yield Span(start, end, first, second, span.cracked if cracked is None else cracked)


def _same(one: Real, other: Real) -> bool:
    return one is other or (isinstance(one, float) and isinstance(other, float) and one == other)


class Diagram:
    """The uplift for one set of values, as a function of the cracks.

    A crack takes the pressure of the water at its mouth, but never lowers the uplift. During an
    earthquake, `before` has the cracks that were there already.
    """

    def __init__(self, seepage: Seepage, values: Values) -> None:
        self.seepage, self.base = seepage, seepage.base
        self.unit_weight = values["water_unit_weight"]
        # Pressures at the level of the heel; negative where the water is below it.
        self.head, self.tail = (
            self.unit_weight * (values[name] - self.base.heel[1]) for name in ("head_level", "tail_level")
        )
        self.shares = [relief.share(values) for relief in seepage.reliefs]
        self.force_factor, self.moment_factor = values["uplift_force_factor"], values["uplift_moment_factor"]
        self.reversed = bool(np.any(self.tail >= self.head))
        self.before = Cracks()
        self.crack_pressure: CrackPressure = "full"
        self._last: tuple[Cracks, tuple[Uplift, Uplift]] | None = None

    def shaken(self, before: Cracks, crack_pressure: CrackPressure) -> Diagram:
        """The diagram during an earthquake, with this pressure in a crack that the shaking opens."""
        shaken = copy.copy(self)
        shaken.before, shaken.crack_pressure, shaken._last = before, crack_pressure, None
        return shaken

    def taken(self, samples: Indices) -> Diagram:
        """The diagram of some of the samples."""
        part = self.shaken(Cracks(*(take(crack, samples) for crack in self.before)), self.crack_pressure)
        for name in ("unit_weight", "head", "tail", "force_factor", "moment_factor"):
            setattr(part, name, take(getattr(self, name), samples))
        part.shares = [take(share, samples) for share in self.shares]
        return part

    def _pressure(self, at_heel: Real, distance: Real, path: Path) -> Real:
        if self.base.sin:
            at_heel = at_heel - self.unit_weight * self.base.sin * distance
        return np.maximum(at_heel, self.unit_weight * self.base.cos * path.height(distance) if path.steps else 0.0)

    def _stated(self, path: Path, tip: Real, back: Real) -> list[Span]:
        """The case's own diagram between `tip` and `back`. Past the last drains, a crack raises it to the line."""
        knots = []
        for distance, share in self.seepage.stated:
            head, tail = self._pressure(self.head, distance, path), self._pressure(self.tail, distance, path)
            knots.append((distance, tail + share * (head - tail)))
        spans = list(_within((Span(a, b, p, q) for (a, p), (b, q) in pairwise(knots)), tip, back))
        lines = [relief.distance for relief in self.seepage.reliefs]
        galleries = [end for start, end in path.drained if any(start <= line <= end for line in lines)]
        if not lines or not np.any(lost := tip > max(*lines, *galleries, 0.0)):
            return spans
        full, last = self._pressure(self.head, tip, path), self._pressure(self.tail, back, path)

        def raised(pressure: Real, at: Real) -> Real:
            line = last + (full - last) * (back - at) / np.maximum(back - tip, 1e-12)
            return np.where(lost, np.maximum(pressure, line), pressure)

        return [Span(s.start, s.end, raised(s.first, s.start), raised(s.second, s.end)) for s in spans]

    def _seeping(self, path: Path, tip: Real, back: Real) -> list[Span]:
        """The pressure on the uncracked part, which lies between `tip` and `back`."""
        if self.seepage.stated:
            return self._stated(path, tip, back)
        outlet = back if path.seal == path.end else np.minimum(np.maximum(tip, path.seal) + path.spread, back)
        full, last = self._pressure(self.head, tip, path), self._pressure(self.tail, outlet, path)
        knots: list[tuple[Real, Real]] = [(tip, full)]
        for relief, share in zip(self.seepage.reliefs, self.shares, strict=True):
            if not path.inlet <= (distance := relief.distance) < path.outlet:
                continue
            if relief.of_difference:
                line = self._pressure(self.head, distance, path)
            else:
                before, pressure = knots[-1]
                line = last + (pressure - last) * (outlet - distance) / np.maximum(outlet - before, 1e-12)
            tail = self._pressure(self.tail, distance, path)
            # A line that a crack has passed is lost (II:5.1.8).
            at, left = np.maximum(tip, distance), np.where(tip > distance, full, tail + share * (line - tail))
            knots.append((np.minimum(at, outlet), np.where(outlet < at, last, left)) if self.reversed else (at, left))
        knots.append((outlet, last))
        if outlet is not back:
            knots.append((back, self._pressure(self.tail, back, path)))
        return [Span(a, b, p, q) for (a, p), (b, q) in pairwise(knots)]

    def _flooded(self, path: Path, cracks: Cracks) -> list[Span]:
        """The pressure along a path, with water in its cracks."""
        heel = cracks.heel * (self.head >= self.tail) if self.reversed else cracks.heel
        tip, spans = np.minimum(np.maximum(heel, path.inlet), path.end), []
        back: Real = path.end
        if np.any(tip > path.start):
            first, second = (self._pressure(self.head, at, path) for at in (path.start, tip))
            spans.append(Span(path.start, tip, first, second, cracked=True))
        if self.reversed:
            back = np.minimum(np.maximum(self.base.length - cracks.toe * (self.tail >= self.head), tip), path.end)
            first, second = (self._pressure(self.tail, at, path) for at in (back, path.end))
            spans.append(Span(back, path.end, first, second, cracked=True))
        spans += self._seeping(path, tip, back)
        if not path.drained:
            return spans
        spans = [part for contact in between(path.start, path.end, path.drained) for part in _within(spans, *contact)]
        intact = self._seeping(path, path.inlet, path.end)
        galleries = [part for gap in path.drained for part in _within(intact, *gap)]
        for low, high, cracked in ((path.start, tip, True), (tip, back, False), (back, path.end, True)):
            spans += _within(galleries, low, high, cracked)
        return spans

    def spans(self, path: Path, cracks: Cracks) -> list[Span]:
        if self.crack_pressure == "full":
            return self._flooded(path, cracks)
        spans, length = self._flooded(path, self.before), self.base.length
        if self.crack_pressure == "unchanged":
            return spans
        heel, toe = (np.maximum(new, old) for new, old in zip(cracks, self.before, strict=True))
        wet = ((0.0, self.before.heel), (heel, length - toe), (length - self.before.toe, length))
        return [part for low, high in wet for part in _within(spans, low, high)]

    def _on_plane(self, span: Span, width: float) -> Uplift:
        run = span.end - span.start
        half, both = run * (width / 2), span.first + span.second
        lift = half * both
        return Uplift(lift, 0.0, lift * (self.base.length - span.start) - half * run / 3 * (both + span.second))

    def _on_steps(self, span: Span, path: Path) -> Uplift:
        """The span's force on each edge of the real underside, along a last axis that is summed."""
        along, height = path.corners
        start, end, first, second, unit_weight = (np.asarray(v)[..., None] for v in (*span[:4], self.unit_weight))
        # The side of a step gets a little run, so that it falls in one span.
        place = np.clip(along, path.start, path.end - 2e-8)
        run = np.where(np.abs(np.diff(place)) < 1e-8, 1e-8, np.diff(place))
        entry, leaving = (np.clip((at - place[:-1]) / run, 0.0, 1.0) for at in (start, end))
        low, high = np.minimum(entry, leaving), np.maximum(entry, leaving)
        slope, d_along, d_height = (second - first) / np.maximum(end - start, 1e-12), np.diff(along), np.diff(height)
        pressures, arms = [], []
        for share in (low, high):
            above = height[:-1] + share * d_height
            on_plane = first + slope * (place[:-1] + share * run - start)
            pressures.append(np.maximum(on_plane - unit_weight * self.base.cos * above, 0.0))
            arms.append(d_along * (self.base.length - along[:-1] - share * d_along) - d_height * above)
        part = (high - low) * path.width
        mean = part * (pressures[0] + pressures[1]) / 2
        tipping = part * (pressures[0] * (2 * arms[0] + arms[1]) + pressures[1] * (arms[0] + 2 * arms[1])) / 6
        return Uplift(mean @ d_along, -(mean @ d_height), tipping.sum(axis=-1))

    def _parts(self, cracks: Cracks) -> tuple[Uplift, Uplift]:
        """The uplift in the cracks and that on the uncracked part, about the toe and before C and C_m."""
        if self._last and all(map(_same, cracks, self._last[0])):
            return self._last[1]
        sums: dict[bool, Uplift] = {}
        for path in self.seepage.paths:
            for span in self.spans(path, cracks):
                part = self._on_steps(span, path) if path.steps else self._on_plane(span, path.width)
                if (rest := sums.get(span.cracked)) is not None:
                    part = Uplift(rest.lift + part.lift, rest.shear + part.shear, rest.tipping + part.tipping)
                sums[span.cracked] = part
        self._last = cracks, (sums.get(True, Uplift()), sums.get(False, Uplift()))
        return self._last[1]

    def _greatest_tipping(self, lift: Real, cracks: Cracks, about_heel: bool) -> Real:
        """The most moment that this force can have: that of full pressure, packed against the far end."""
        area = self.seepage.area.mirrored if about_heel else self.seepage.area
        deepest = self.unit_weight * (self.base.heel[1] - self.seepage.lowest_level)
        pressure = np.maximum(np.maximum(self.head, self.tail) + deepest, 1e-9)
        wet = cracks if self.crack_pressure == "full" else self.before
        sealed = wet.toe * (self.tail >= self.head) if about_heel else wet.heel * (self.head >= self.tail)
        length = area.length - sealed
        if area.is_rectangle:
            return lift * (length - area.length_of(lift / pressure) / 2)
        dry = area.length_of(area.moment(0, length) - lift / pressure)
        return pressure * (area.moment(1, length) - area.moment(1, dry))

    def resultant(self, cracks: Cracks, about_heel: bool = False, at_most: bool = False) -> Uplift:
        """The uplift, with C and C_m on the uncracked part (PMCD eq. PII.5-3).

        With `at_most`, C_m is replaced by the greatest value that water can give together with C.
        """
        cracked, intact = self._parts(cracks)
        lift = self.force_factor * intact.lift
        in_crack, rest = (p.lift * self.base.length - p.tipping if about_heel else p.tipping for p in (cracked, intact))
        if at_most:
            tipping = np.maximum(self._greatest_tipping(lift, cracks, about_heel), self.force_factor * rest)
        else:
            tipping = self.moment_factor * rest
        stepped = not isinstance(intact.shear, float) or intact.shear
        shear = cracked.shear + self.force_factor * intact.shear if stepped else cracked.shear
        return Uplift(cracked.lift + lift, shear, in_crack + tipping)

    def outline(self, path: Path, cracks: Cracks) -> list[Point]:
        """The corners of one sample's diagram, as distance from the heel and pressure on the underside."""
        spans = [span for span in self.spans(path, cracks) if span.end > span.start]
        cuts = sorted({path.start, path.end, *(along for along, _ in path.steps)})
        parts = sorted(part for low, high in pairwise(cuts) for part in _within(spans, low, high))
        points = [(path.start, 0.0)] if not parts or parts[0].start > path.start + 1e-9 else []
        for part in parts:
            if points and part.start > points[-1][0] + 1e-9:  # a dry crack
                points += [(points[-1][0], 0.0), (float(part.start), 0.0)]
            for at, pressure, inward in ((part.start, part.first, 1e-7), (part.end, part.second, -1e-7)):
                below = self.unit_weight * self.base.cos * path.height(at + inward)
                points.append((float(at), round(max(float(pressure - below), 0.0), 9)))
        return list(dict.fromkeys(points))
