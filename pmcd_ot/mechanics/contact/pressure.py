"""The water pressure on the uncracked part of one path: by the rules of PMCD II:5.1, or as stated or measured."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmcd_ot.arrays import Mask, Real, once, some
from pmcd_ot.mechanics.contact.seepage import NEAR_TIP, Path, Relief, Seepage
from pmcd_ot.mechanics.contact.spans import Knot, Span, joined, no_lower, over, parted_at_crossings, within

# A difference in pressure [kPa] below this is none.
NO_PRESSURE = 1e-9
# A pressure below this share of the head difference is too small to tell in what proportion it rises.
TRACE = 0.01


def _share_of(part: Real, whole: Real) -> Real:
    """Return one difference in pressure over another, from 0 to 1. It is 1 where the whole is nothing."""
    exists = np.abs(whole) > NO_PRESSURE
    share = np.where(exists, part / np.where(exists, whole, 1.0), 1.0)
    return np.minimum(np.maximum(share, 0.0), 1.0)


@dataclass
class PathPressure:
    """The pressure along a path for one set of values.

    Attributes:
        unit_weight: That of water [kN/m³].
        head: The headwater's pressure [kPa] at the level of the heel; negative where the water is below it.
        tail: Likewise for the tailwater.
        shares: The share of each line of relief.
        reversed: Whether the tailwater is as high as the headwater in any sample.
        stated_shares: The shares of a stated diagram, if any is a variable.
    """

    seepage: Seepage
    path: Path
    unit_weight: Real
    head: Real
    tail: Real
    shares: Sequence[Real]
    reversed: bool
    stated_shares: Sequence[Real] = ()

    def still(self, at_heel: Real, distance: Real) -> Real:
        """Return the pressure on the plane of still water, `head` or `tail`. The underside has no suction."""
        base = self.seepage.base
        if base.sin:
            at_heel = at_heel - self.unit_weight * base.sin * distance
        dry = self.unit_weight * base.cos * self.path.height(distance) if self.path.steps else 0.0
        return np.maximum(at_heel, dry)

    def between(self, tip: Real, back: Real) -> list[Span]:
        """Return the pressure on the part that no crack has opened, from `tip` to `back` [m from the heel]."""
        if self.seepage.follows_rules:
            return self._by_rules(tip, back, self.shares)
        return self._behind_crack(tip, back)

    @property
    def uncracked(self) -> list[Span]:
        """The pressure along the whole path without a crack, and with all its lines of relief working."""
        return self._ruled if self.seepage.follows_rules else self._given

    def _by_rules(self, tip: Real, back: Real, shares: Sequence[Real]) -> list[Span]:
        """The model code's diagram. The lines of relief that `shares` does not reach are left out."""
        path = self.path
        outlet = back if path.seal == path.end else np.minimum(np.maximum(tip, path.seal) + path.spread, back)
        full = self.still(self.head, tip)
        last = self.still(self.tail, outlet)
        knots: list[Knot] = [(tip, full)]
        for relief, share in zip(self.seepage.reliefs, shares, strict=False):
            distance = relief.distance
            if not path.inlet <= distance < path.outlet:
                continue
            before, pressure = knots[-1]
            unrelieved = last + (pressure - last) * (outlet - distance) / np.maximum(outlet - before, 1e-12)
            source = self.still(self.head, distance) if relief.of_difference else unrelieved
            discharge = self.still(self.tail, distance)
            relieved = discharge + share * (source - discharge)
            if relief.outlet_level is not None and not self.seepage.stated:
                # The outlet takes the tailwater's place in the rule, also at the far end of the straight line.
                way_left = 1.0 if relief.of_difference else self._share_without(relief, tip, outlet, shares)
                relieved = relieved + self.backwater(relief) * (1 - share * way_left)
            relieved = self._no_worse(relieved, unrelieved)
            # A line that a crack has passed is lost (II:5.1.8).
            at = np.maximum(tip, distance)
            left = np.where(tip > distance, full, relieved)
            knots.append((np.minimum(at, outlet), np.where(outlet < at, last, left)) if self.reversed else (at, left))
        if len(knots) == 3:
            knots[1] = self._no_worse_than_line(*knots)
        knots.append((outlet, last))
        if outlet is not back:
            knots.append((back, self.still(self.tail, back)))
        return joined(knots)

    def _no_worse_than_line(self, start: Knot, first: Knot, second: Knot) -> Knot:
        """The `first` of two lines of relief leaves no more than the straight line from the `start` to the `second`."""
        distance, pressure = first
        share = (distance - start[0]) / np.maximum(second[0] - start[0], 1e-12)
        return distance, self._no_worse(pressure, start[1] + share * (second[1] - start[1]))

    def _share_without(self, drains: Relief, tip: Real, outlet: Real, shares: Sequence[Real]) -> Real:
        """The share of the head difference that the straight line and a curtain before the drains leave at them."""
        left = (outlet - drains.distance) / np.maximum(outlet - tip, 1e-12)
        for line, share in zip(self.seepage.reliefs, shares, strict=False):
            if line is drains:
                break
            left = left * np.where(tip > line.distance, 1.0, share)
        return left

    def backwater(self, relief: Relief) -> Real:
        """Return the pressure [kPa] by which the outlet of drains exceeds the tailwater's at their line."""
        if relief.outlet_level is None:
            return 0.0
        at_outlet = self.unit_weight * (relief.outlet_level - self.seepage.base.heel[1])
        # No water rises in the drains above the reservoir.
        in_drains = self.still(np.minimum(at_outlet, self.head), relief.distance)
        return np.maximum(in_drains - self.still(self.tail, relief.distance), 0.0)

    def with_and_without(self, relief: Relief) -> tuple[Real, Real]:
        """Return the uncracked pressure [kPa] at a line of relief, and what it would be without that line.

        Gauges are left out, so this is what the case's rule or its stated diagram claims for the line.
        """
        shares = zip(self.seepage.reliefs, self._rule_shares, strict=True)
        idle = [1.0 if line is relief else share for line, share in shares]
        unrelieved = self._by_rules(self.path.inlet, self.path.end, idle)
        at_line = Span(relief.distance, relief.distance, 0.0, 0.0)
        return over(self._ruled, at_line).first, over(unrelieved, at_line).first

    def residual(self, relief: Relief, share: Real) -> Real:
        """Return a `share` of the head above the outlet of drains as one of the head above the tailwater."""
        if relief.outlet_level is None:
            return share
        difference = self.still(self.head, relief.distance) - self.still(self.tail, relief.distance)
        return share + (1 - share) * _share_of(self.backwater(relief), difference)

    def _no_worse(self, relieved: Real, unrelieved: Real) -> Real:
        """Relief draws the pressure towards the tailwater's, and never away from it."""
        lower = np.minimum(relieved, unrelieved)
        if not self.reversed:
            return lower
        return np.where(self.head >= self.tail, lower, np.maximum(relieved, unrelieved))

    def _on_plane(self, distance: Real) -> tuple[Real, Real]:
        """The pressures of the headwater and the tailwater, between which a gauge's share is counted."""
        rise = self.unit_weight * self.seepage.base.sin * distance
        return np.maximum(self.head - rise, 0.0), np.maximum(self.tail - rise, 0.0)

    def share_by_rules(self, distance: float) -> Real:
        """Return the share that a gauge would show under the model code's uncracked diagram."""
        head, tail = self._on_plane(distance)
        pressure = over(self._ruled, Span(distance, distance, 0.0, 0.0)).first
        return _share_of(pressure - tail, head - tail)

    def _departures(self) -> list[Real]:
        """The measured shares less those of the rules.

        The rule of drains with an outlet leaves a smaller share as the reservoir rises. A measured share does not fall.
        """
        corners = self.seepage.measured
        departures = self.seepage.departures(self.shares)
        if all(relief.outlet_level is None for relief in self.seepage.reliefs):
            return departures
        longest = replace(self, path=max(self.seepage.paths, key=lambda path: path.outlet))
        for index, corner in enumerate(corners):
            if longest.path.inlet < corner.distance < longest.path.outlet:
                departures[index] = np.maximum(
                    departures[index], corner.share - longest.share_by_rules(corner.distance)
                )
        return departures

    @once
    def _stated(self) -> list[Span]:
        knots: list[Knot] = []
        for distance, share in self.seepage.stated_with(self.stated_shares):
            head = self.still(self.head, distance)
            tail = self.still(self.tail, distance)
            knots.append((distance, tail + share * (head - tail)))
        return joined(knots)

    @once
    def _rule_shares(self) -> Sequence[Real]:
        """The share of each line of relief. A stated diagram gives it, by the pressure that it has at the line."""
        if not self.seepage.stated:
            return self.shares
        shares: list[Real] = []
        for relief in self.seepage.reliefs:
            distance = relief.distance
            sides = [span.at(distance) for span in self._stated if span.start <= distance <= span.end]
            stated = np.minimum.reduce(np.broadcast_arrays(*sides))
            source = self.still(self.head, distance)
            if not relief.of_difference:
                unrelieved = self._by_rules(self.path.inlet, self.path.end, shares)
                source = over(unrelieved, Span(distance, distance, 0.0, 0.0)).first
            discharge = self.still(self.tail, distance)
            shares.append(_share_of(stated - discharge, source - discharge))
        return shares

    @once
    def _ruled(self) -> list[Span]:
        """The model code's diagram without a crack."""
        return self._by_rules(self.path.inlet, self.path.end, self._rule_shares)

    @once
    def _straight(self) -> list[Span]:
        """The same without relief."""
        return self._by_rules(self.path.inlet, self.path.end, ())

    def _moved(self, by_rules: Sequence[Span], shares: Sequence[Real]) -> Iterator[Span]:
        """A diagram of this path, moved by these shares of the head difference at the measured corners."""
        departures: list[Knot] = []
        for corner, share in zip(self.seepage.measured, shares, strict=True):
            head, tail = self._on_plane(corner.distance)
            departures.append((corner.distance, share * (head - tail)))

        def moved(ruled: Span, departure: Real, distance: Real) -> Real:
            expected = ruled.at(distance)
            head, tail = self._on_plane(distance)
            lowest = np.minimum(np.minimum(head, tail), expected)
            highest = np.maximum(np.maximum(head, tail), expected)
            return np.minimum(np.maximum(expected + departure, lowest), highest)

        for ruled in by_rules:
            for start, end, first, second, _ in within(joined(departures), ruled.start, ruled.end):
                yield Span(start, end, moved(ruled, first, start), moved(ruled, second, end))

    @once
    def _given(self) -> list[Span]:
        """The stated or measured diagram without a crack, parted wherever the way in which it rises changes."""
        if self.seepage.measured:
            return list(self._moved(self._ruled, self._departures()))
        spans = [part for ruled in self._ruled for part in within(self._stated, ruled.start, ruled.end)]
        for corner, _ in self.path.drained:
            spans = [*within(spans, self.path.inlet, corner), *within(spans, corner, self.path.end)]
        return spans

    @once
    def _gauged_line(self) -> list[Span]:
        """The diagram that the gauges would give if the monolith had no relief."""
        return list(self._moved(self._straight, [corner.above_line for corner in self.seepage.measured]))

    def _ends_in_gallery(self, tip: Real, distance: Real) -> bool | Mask:
        """Whether a gallery that a stated diagram drains lies between the crack's water and this distance."""
        found: bool | Mask = False
        if self.seepage.stated:
            for start, end in self.path.drained:
                found = np.logical_or(found, (tip <= end) & (distance >= start))
        return found

    def _risen(self, distance: Real, given: Real, before: Real, after: Real, steepening: Real) -> Real:
        """Raise a `given` pressure as a crack raises the model code's, which it takes from `before` to `after`.

        Both rise in the same proportion above the tailwater, but by no more than the `steepening` of the straight line.
        """
        full = self.still(self.head, distance)
        least = self.still(self.tail, distance)
        if self.reversed:
            full, least = np.maximum(full, least), np.minimum(full, least)
        trace = TRACE * (full - least) + NO_PRESSURE
        growth = np.maximum(after - least, trace) / np.maximum(before - least, trace)
        growth = np.minimum(np.maximum(growth, 1.0), steepening)
        # Close to the tip the two diagrams become one, so that nothing jumps when the crack passes a corner.
        head_still_lost = _share_of(full - after, full - before)
        growth = np.minimum(growth, head_still_lost / NEAR_TIP)
        return np.minimum(after + growth * (given - before), np.maximum(full, after))

    @once
    def _entry_loss(self) -> Real:
        entry = self._given[0]
        return np.maximum(over(self._straight, entry).first - entry.first, 0.0)

    def _raised(self, given: Span, before: Span, after: Span, tip: Real, back: Real) -> Span:
        """Raise both ends of a span behind a crack."""
        steepening = (self.path.end - self.path.inlet) / np.maximum(back - tip, 1e-12)
        first = self._risen(given.start, given.first, before.first, after.first, steepening)
        second = self._risen(given.end, given.second, before.second, after.second, steepening)

        # A diagram may start below full pressure. That loss fades as the crack runs to the next corner.
        entry = self._given[0]
        entry_loss = self._entry_loss
        if some(entry_loss > NO_PRESSURE):
            to_go = np.maximum(entry.end - tip, 0.0) / np.maximum(entry.end - entry.start, 1e-12)
            first = np.where((given.start <= tip) & (to_go * entry_loss > 0), after.first - to_go * entry_loss, first)
        return Span(given.start, given.end, first, second)

    def _behind_crack(self, tip: Real, back: Real) -> list[Span]:
        """The stated or measured diagram, which rises behind a crack as the model code's does (II:5.1.8)."""
        is_lost = tip > self.seepage.relief_lost_beyond(self.path)
        is_cracked = some(tip > self.path.inlet) or some(back < self.path.end)
        if not (is_cracked or some(is_lost)):
            return self._given
        if not some(is_lost) and not some(np.logical_not(self._ends_in_gallery(tip, tip))):
            return list(within(self._given, tip, back))
        straight = self._by_rules(tip, back, ())
        if self._is_below_line and not some(np.logical_not(is_lost)):
            return straight
        spans: list[Span] = []
        for ruled in self._by_rules(tip, back, self._rule_shares):
            for whole, before in self._given_and_ruled:
                for given in within([whole], ruled.start, ruled.end):
                    raised = self._raised(given, over([before], given), over([ruled], given), tip, back)
                    working = _chosen(self._ends_in_gallery(tip, given.start), given, raised)
                    if self.seepage.has_relief:
                        failed = self._failed(given, over(straight, given), tip, back)
                        spans += self._working_or_failed(working, failed, is_lost)
                    else:
                        spans.append(working)
        return spans

    @once
    def _given_and_ruled(self) -> list[tuple[Span, Span]]:
        return [(given, over(self._ruled, given)) for given in self._given]

    @once
    def _is_below_line(self) -> bool:
        """Whether the diagram nowhere exceeds the straight line, which is then all that is left without relief."""
        spans = self._given
        if self.seepage.measured and self.seepage.relief_fails:
            spans = spans + self._gauged_line
        for span in spans:
            line = over(self._straight, span)
            if some(np.maximum(span.first - line.first, span.second - line.second) > NO_PRESSURE):
                return False
        return True

    def _failed(self, given: Span, line: Span, tip: Real, back: Real) -> list[Span]:
        """A span whose relief is lost. No drains hold it behind a crack, and it is nowhere below the straight line."""
        if self._is_below_line:
            return [line]
        before = over(self._straight, given)
        spans = no_lower([self._raised(given, before, line, tip, back)], [line])
        if self.seepage.measured and self.seepage.relief_fails:
            spans = no_lower(spans, [self._raised(over(self._gauged_line, given), before, line, tip, back)])
        return spans

    def _working_or_failed(self, working: Span, failed: Sequence[Span], is_lost: bool | Mask) -> Iterator[Span]:
        """Relief that still works never gives more than if it had failed."""
        for part in parted_at_crossings(failed, [working]):
            kept = over([working], part)
            lesser = Span(
                part.start, part.end, np.minimum(kept.first, part.first), np.minimum(kept.second, part.second)
            )
            yield _chosen(is_lost, part, _chosen(self.head >= self.tail, lesser, kept))


def _chosen(condition: bool | Mask, one: Span, other: Span) -> Span:
    """Return the one span in the samples where the condition holds, and else the other, over the same stretch."""
    if not some(condition):
        return other
    first = np.where(condition, one.first, other.first)
    second = np.where(condition, one.second, other.second)
    return Span(one.start, one.end, first, second)
