"""The uplift under a base that may be cracked from either end (PMCD II:5)."""

from __future__ import annotations

from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from pmcd_ot.arrays import Indices, Mask, Real, Values, plus, some, take
from pmcd_ot.mechanics.contact.pressure import PathPressure
from pmcd_ot.mechanics.contact.seepage import Path, Seepage
from pmcd_ot.mechanics.contact.spans import Span, within
from pmcd_ot.mechanics.contact.steady_uplift import Parts, SteadyUplift, Uplift, Water, summed_parts
from pmcd_ot.mechanics.section import Point
from pmcd_ot.mechanics.strips import between

CrackPressure = Literal["unchanged", "full", "zero"]


class Cracks(NamedTuple):
    """The lengths [m] of the cracks from the heel and from the toe."""

    heel: Real = 0.0
    toe: Real = 0.0


NO_CRACKS = Cracks()
# A seepage keeps the uplift of this many steady waters.
MOST_WATERS = 4


def _same(one: Real, other: Real) -> bool:
    return one is other or (isinstance(one, float) and isinstance(other, float) and one == other)


class Diagram:
    """The uplift for one set of values, as a function of the cracks.

    A crack takes the pressure of the water at its mouth, but never lowers the uplift. During an
    earthquake, `before` has the cracks that were there already.
    """

    def __init__(self, seepage: Seepage, values: Values) -> None:
        self.seepage = seepage
        self.base = seepage.base
        self.unit_weight = values["water_unit_weight"]
        # Pressures at the level of the heel; negative where the water is below it.
        self.head = self.unit_weight * (values["head_level"] - self.base.heel[1])
        self.tail = self.unit_weight * (values["tail_level"] - self.base.heel[1])
        self.shares = [relief.share(values) for relief in seepage.reliefs]
        self.stated_shares = [share(values) for share in seepage.stated_shares]
        self.force_factor = values["uplift_force_factor"]
        self.moment_factor = values["uplift_moment_factor"]
        self.reversed = some(self.tail >= self.head)
        self.before = NO_CRACKS
        self.crack_pressure: CrackPressure = "full"
        self._last: tuple[Cracks, Parts] | None = None
        self._along: dict[int, PathPressure] = {}
        self.steady = None if self.reversed else self._kept_uplift(self.unit_weight, self.head, self.tail)
        self._is_scaled = not (self.reversed or self.steady) and self._follows_levels()

    def _kept_uplift(self, unit_weight: Real, head: Real, tail: Real) -> SteadyUplift | None:
        """The uplift that earlier calls have worked out for these pressures, if they are the same in every sample."""
        water = (unit_weight, head, tail, *self.shares, *self.stated_shares)
        kept = self.seepage.steady
        for value in water:
            if not isinstance(value, float):
                return None
        if (steady := kept.get(water)) is None:
            alone = self.shaken(NO_CRACKS, "full")
            alone.unit_weight = unit_weight
            alone.head = head
            alone.tail = tail
            alone.force_factor = alone.moment_factor = 1.0
            is_quadratic = alone._has_parabolas()
            steady = SteadyUplift(self.seepage, lambda crack: alone._integrated(Cracks(crack)), is_quadratic)
            if len(kept) >= MOST_WATERS:
                kept.clear()
            kept[water] = steady
        return steady

    def _follows_levels(self) -> bool:
        """Whether the uplift is linear in the pressures at the heel and the toe, with the same parabolas for all."""
        seepage = self.seepage
        if not seepage.is_plain or any(relief.outlet_level is not None for relief in seepage.reliefs):
            return False
        return all(isinstance(share, float) for share in self.shares) and seepage.is_quadratic_with(self.shares)

    @property
    def waters(self) -> list[Water]:
        """The steady uplifts of which this one is the sum; none if it is no such sum."""
        if self.steady:
            return [Water(self.steady, 1.0)]
        if not self._is_scaled:
            return []
        head = np.maximum(self.head, 0.0)
        headwater_alone = self._kept_uplift(1.0, 1.0, 0.0)
        assert headwater_alone is not None
        if not some(self.tail > 0.0):
            return [Water(headwater_alone, head)]
        tail = np.maximum(self.tail, 0.0)
        level_water = self._kept_uplift(1.0, 1.0, 1.0)
        assert level_water is not None
        return [Water(headwater_alone, head - tail), Water(level_water, tail)]

    def shaken(self, before: Cracks, crack_pressure: CrackPressure) -> Diagram:
        """The diagram during an earthquake, with this pressure in a crack that the shaking opens."""
        shaken = object.__new__(Diagram)
        vars(shaken).update(vars(self), before=before, crack_pressure=crack_pressure, _last=None, _along={})
        return shaken

    def taken(self, samples: Indices) -> Diagram:
        """The diagram of some of the samples."""
        part = self.shaken(Cracks(take(self.before.heel, samples), take(self.before.toe, samples)), self.crack_pressure)
        part.force_factor = take(self.force_factor, samples)
        part.moment_factor = take(self.moment_factor, samples)
        if not self.steady:
            part.unit_weight, part.head, part.tail, *part.shares = (
                take(value, samples) for value in (self.unit_weight, self.head, self.tail, *self.shares)
            )
            part.stated_shares = [take(share, samples) for share in self.stated_shares]
        return part

    def along(self, path: Path) -> PathPressure:
        """Return the pressure along one of the paths."""
        if (pressure := self._along.get(id(path))) is None:
            pressure = PathPressure(
                self.seepage,
                path,
                self.unit_weight,
                self.head,
                self.tail,
                self.shares,
                self.reversed,
                self.stated_shares,
            )
            self._along[id(path)] = pressure
        return pressure

    @property
    def is_quadratic(self) -> bool:
        """Whether the uplift and its moment are parabolas in the length of a heel crack, between the corners."""
        if self.steady:
            return self.steady.is_quadratic
        return self._is_scaled or self._has_parabolas()

    def _has_parabolas(self) -> bool:
        shares = self.shares
        if self.seepage.is_quadratic and shares:
            shares = [self.along(self.seepage.paths[0]).residual(self.seepage.reliefs[0], shares[0])]
        return self.seepage.is_quadratic_with(shares)

    def _wet_heel(self, crack: Real) -> Real:
        """The length of a heel crack that changes the uplift, which it does only where the headwater is the higher."""
        return np.where(self.head >= self.tail, crack, 0.0) if self.reversed else crack

    def _wet_toe(self, crack: Real) -> Real:
        """Likewise for a toe crack, where the tailwater is the higher."""
        return np.where(self.tail >= self.head, crack, 0.0) if self.reversed else 0.0

    def _flooded(self, path: Path, cracks: Cracks) -> list[Span]:
        """The pressure along a path, with water in its cracks."""
        pressure = self.along(path)
        heel = self._wet_heel(cracks.heel)
        tip = np.minimum(np.maximum(heel, path.inlet), path.end)
        spans = []
        back: Real = path.end
        if some(tip > path.start):
            first, second = (pressure.still(self.head, at) for at in (path.start, tip))
            spans.append(Span(path.start, tip, first, second, cracked=True))
        if self.reversed:
            back = np.minimum(np.maximum(self.base.length - self._wet_toe(cracks.toe), tip), path.end)
            first, second = (pressure.still(self.tail, at) for at in (back, path.end))
            spans.append(Span(back, path.end, first, second, cracked=True))
        spans += pressure.between(tip, back)
        if not path.drained:
            return spans
        spans = [part for contact in between(path.start, path.end, path.drained) for part in within(spans, *contact)]
        intact = pressure.between(path.inlet, path.end)
        galleries = [part for gap in path.drained for part in within(intact, *gap)]
        for low, high, cracked in ((path.start, tip, True), (tip, back, False), (back, path.end, True)):
            spans += within(galleries, low, high, cracked)
        return spans

    def spans(self, path: Path, cracks: Cracks) -> list[Span]:
        if self.crack_pressure == "full":
            return self._flooded(path, cracks)
        spans = self._flooded(path, self.before)
        length = self.base.length
        if self.crack_pressure == "unchanged":
            return spans
        heel, toe = (np.maximum(new, old) for new, old in zip(cracks, self.before, strict=True))
        wet = ((0.0, self.before.heel), (heel, length - toe), (length - self.before.toe, length))
        return [part for low, high in wet for part in within(spans, low, high)]

    def _on_plane(self, span: Span, width: float) -> Uplift:
        run = span.end - span.start
        half = run * (width / 2)
        both = span.first + span.second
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
        low = np.minimum(entry, leaving)
        high = np.maximum(entry, leaving)
        slope = (second - first) / np.maximum(end - start, 1e-12)
        d_along = np.diff(along)
        d_height = np.diff(height)
        pressures = []
        arms = []
        for share in (low, high):
            above = height[:-1] + share * d_height
            on_plane = first + slope * (place[:-1] + share * run - start)
            pressures.append(np.maximum(on_plane - unit_weight * self.base.cos * above, 0.0))
            arms.append(d_along * (self.base.length - along[:-1] - share * d_along) - d_height * above)
        part = (high - low) * path.width
        mean = part * (pressures[0] + pressures[1]) / 2
        tipping = part * (pressures[0] * (2 * arms[0] + arms[1]) + pressures[1] * (arms[0] + 2 * arms[1])) / 6
        return Uplift(mean @ d_along, -(mean @ d_height), tipping.sum(axis=-1))

    def _integrated(self, cracks: Cracks) -> Parts:
        sums: dict[bool, Uplift] = {}
        for path in self.seepage.paths:
            for span in self.spans(path, cracks):
                part = self._on_steps(span, path) if path.steps else self._on_plane(span, path.width)
                if (rest := sums.get(span.cracked)) is not None:
                    part = Uplift(rest.lift + part.lift, rest.shear + part.shear, rest.tipping + part.tipping)
                sums[span.cracked] = part
        return sums.get(True, Uplift()), sums.get(False, Uplift())

    def _parts(self, cracks: Cracks) -> Parts:
        if not (self._last and _same(cracks.heel, self._last[0].heel) and _same(cracks.toe, self._last[0].toe)):
            wet = cracks if self.crack_pressure == "full" else self.before
            if self.steady and self.crack_pressure != "zero":
                self._last = cracks, self.steady.at(wet.heel)
            elif self._is_scaled and self.crack_pressure != "zero":
                self._last = cracks, summed_parts(self.waters, wet.heel)
            else:
                self._last = cracks, self._integrated(cracks)
        return self._last[1]

    @property
    def full_pressure(self) -> Real:
        """The greatest pressure [kPa] that the water can have under the base."""
        deepest = self.unit_weight * (self.base.heel[1] - self.seepage.lowest_level)
        highest = np.maximum(self.head, self.tail) if self.reversed else self.head
        return np.maximum(highest + deepest, 1e-9)

    def greatest_tipping(self, lift: Real, cracks: Cracks, about_heel: bool) -> Real:
        """The most moment that this force can have: that of full pressure, packed against the far end."""
        area = self.seepage.area.mirrored if about_heel else self.seepage.area
        wet = cracks if self.crack_pressure == "full" else self.before
        sealed = self._wet_toe(wet.toe) if about_heel else self._wet_heel(wet.heel)
        pressure = self.full_pressure
        length = area.length - sealed
        if area.is_rectangle:
            return lift * (length - lift * area.length_of(0.5 / pressure))
        dry = area.length_of(area.moment(0, length) - lift / pressure)
        return pressure * (area.moment(1, length) - area.moment(1, dry))

    def resultant(self, cracks: Cracks, about_heel: bool = False, at_most: bool | Mask = False) -> Uplift:
        """The uplift, with C and C_m on the uncracked part (PMCD eq. PII.5-3).

        For the samples with `at_most`, C_m is replaced by the greatest value that water can give together with C.
        """
        cracked, intact = self._parts(cracks)
        lift = self.force_factor * intact.lift
        in_crack = cracked.tipping
        rest = intact.tipping
        if about_heel:
            in_crack = cracked.lift * self.base.length - in_crack
            rest = intact.lift * self.base.length - rest
        tipping = self.moment_factor * rest
        if at_most is not False:
            greatest = np.maximum(self.greatest_tipping(lift, cracks, about_heel), self.force_factor * rest)
            tipping = greatest if at_most is True else np.where(at_most, greatest, tipping)
        shear = cracked.shear + self._on_risers(intact.shear) if some(intact.shear) else cracked.shear
        return Uplift(plus(cracked.lift, lift), shear, plus(in_crack, tipping))

    def _on_risers(self, shear: Real) -> Real:
        """The force [kN] of the water on the risers, with C. Where that force holds the monolith, C is at most 1.

        A great C would put more than the reservoir's pressure behind a key at the heel, and so push it upstream.
        """
        holds = shear * (self.head - self.tail) < 0
        factor = np.where(holds, np.minimum(self.force_factor, 1.0), self.force_factor)
        return (factor * shear)[()]

    def outline(self, path: Path, cracks: Cracks) -> list[Point]:
        """The corners of one sample's diagram, as distance from the heel and pressure on the underside."""
        spans = [span for span in self.spans(path, cracks) if span.end > span.start]
        cuts = sorted({path.start, path.end, *(along for along, _ in path.steps)})
        parts = sorted(part for low, high in pairwise(cuts) for part in within(spans, low, high))
        points = [(path.start, 0.0)] if not parts or parts[0].start > path.start + 1e-9 else []
        for part in parts:
            if points and part.start > points[-1][0] + 1e-9:  # a dry crack
                points += [(points[-1][0], 0.0), (float(part.start), 0.0)]
            for at, pressure, inward in ((part.start, part.first, 1e-7), (part.end, part.second, -1e-7)):
                below = self.unit_weight * self.base.cos * path.height(at + inward)
                points.append((float(at), round(max(float(pressure - below), 0.0), 9)))
        return list(dict.fromkeys(points))
