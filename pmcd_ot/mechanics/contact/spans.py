"""Pressures that run straight between corners. A corner may lie at another place in each sample."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Real, some

# A distance [m] from the heel, and the pressure [kPa] there.
Knot = tuple[Real, Real]


class Span(NamedTuple):
    """A pressure [kPa], at the level of the plane, that runs straight between two distances from the heel."""

    start: Real
    end: Real
    first: Real
    second: Real
    cracked: bool = False

    def at(self, distance: Real) -> Real:
        """Return the pressure at a distance [m] from the heel."""
        slope = (self.second - self.first) / np.maximum(self.end - self.start, 1e-12)
        return self.first + slope * (distance - self.start)


def joined(knots: Iterable[Knot]) -> list[Span]:
    """Return the spans from each knot to the next."""
    return [Span(start, end, first, second) for (start, first), (end, second) in pairwise(knots)]


def within(spans: Iterable[Span], low: Real, high: Real, cracked: bool | None = None) -> Iterator[Span]:
    """Yield the parts of the spans between two distances."""
    for span in spans:
        start = np.minimum(np.maximum(span.start, low), span.end)
        end = np.maximum(np.minimum(span.end, high), start)
        if some(end > start):
            slope = (span.second - span.first) / np.maximum(span.end - span.start, 1e-12)
            first, second = (span.first + slope * (at - span.start) for at in (start, end))
            yield Span(start, end, first, second, span.cracked if cracked is None else cracked)


def over(spans: Sequence[Span], stretch: Span) -> Span:
    """Return the pressure of the spans over a stretch that passes none of their corners."""
    first = spans[0].at(stretch.start)
    second = spans[0].at(stretch.end)
    for span in spans[1:]:
        middle = (stretch.start + stretch.end) / 2
        reached = (middle >= span.start) & (span.end > span.start)
        if some(reached):
            first = np.where(reached, span.at(stretch.start), first)
            second = np.where(reached, span.at(stretch.end), second)
    return Span(stretch.start, stretch.end, first, second)


def parted_at_crossings(spans: Iterable[Span], other: Sequence[Span]) -> Iterator[Span]:
    """Yield the spans, each in two parts where it crosses the other pressure. They pass no corner of that."""
    for span in spans:
        beside = over(other, span)
        at_start = span.first - beside.first
        at_end = span.second - beside.second
        crosses = at_start * at_end < -1e-12
        if not some(crosses):
            yield span
            continue
        share = np.where(crosses, at_start / np.where(crosses, at_start - at_end, 1.0), 1.0)
        crossing = span.start + share * (span.end - span.start)
        pressure = span.at(crossing)
        yield Span(span.start, crossing, span.first, pressure)
        yield Span(crossing, span.end, pressure, span.second)


def no_lower(spans: Sequence[Span], least: Sequence[Span]) -> list[Span]:
    """Return the higher of two pressures at each point of their common stretch."""
    parts = [part for span in least for part in within(spans, span.start, span.end)]
    higher = []
    for part in parted_at_crossings(parts, least):
        floor = over(least, part)
        first = np.maximum(part.first, floor.first)
        second = np.maximum(part.second, floor.second)
        higher.append(Span(part.start, part.end, first, second))
    return higher
