"""The search for regions of the limit state that a converged surrogate lacks."""

import math

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices.codes import active_learning as codes
from pmcd_ot.reliability.active.calls import Calls, Stopped
from pmcd_ot.reliability.active.fitting import exact
from pmcd_ot.reliability.active.population import Band
from pmcd_ot.reliability.active.probing import dips, holes, probes
from pmcd_ot.reliability.active.surrogate import View
from pmcd_ot.reliability.active.tracing import Trace
from pmcd_ot.reliability.standard_space import point_in_words
from pmcd_ot.reliability.status import Status

MOST_SOUNDINGS = 5


class Search:
    """Remembers what has been looked for in a run. `count` is the number of calls that this took."""

    def __init__(self, calls: Calls, rng: np.random.Generator) -> None:
        self.calls = calls
        self.rng = rng
        self.count = self._soundings = 0
        self._index = 0.0
        self._probed_to = -math.inf
        self._hints = calls.points[:0]
        self._traced: list[Array] = []
        self._followed: set[int] = set()

    def finds_news(self, view: View, band: Band) -> bool:
        """Go on with the search, and return whether the surrogate must be refitted to what it found.

        Raises:
            Stopped: Calls fail in a region that is too likely to be left out.
        """
        self._index = max(band.index, 0.0)
        before = self.calls.count
        try:
            return self._probe(view, band) or self._follow_strays(view) or self._sound(view)
        finally:
            self.count += self.calls.count - before

    def _probe(self, view: View, band: Band) -> bool:
        """Look for regions that the surrogate lacks. Returns whether it has something to learn from that."""
        calls = self.calls
        first = len(self.calls.points)
        if self._index < self._probed_to + 0.3:
            return False
        self._probed_to = self._index
        points = probes(view, band, calls.points[~calls.rare(view.side)], calls.points[:0], self.rng)
        gaps = holes(view, self._index, np.vstack([calls.points, points]), self._hints, self.rng)
        hints = self._call_probes(view, np.vstack([points, gaps]))
        if len(hints) and self.calls.space.dimension > 2:
            self._call_probes(view, probes(view, band, calls.points[~calls.rare(view.side)], hints, self.rng))
        return bool(calls.fitted[first:].any())

    def _call_probes(self, view: View, points: Array) -> Array:
        """Call the model at probes, and return those at which g fell well short of its prediction but kept its sign."""
        calls = self.calls
        first = len(self.calls.points)
        observed = view.observed(calls.make(points, fitted=False))
        mean, deviation = view.predict(points)
        rare = calls.rare(view.side)[first:]
        unforeseen = observed < mean - 3 * deviation
        # Far points would spoil the fit where it matters. One that is rare against all odds is traced instead.
        near = np.linalg.norm(points, axis=1) < self._index + 3
        calls.fitted[first:] = near | ((rare != unforeseen) & exact(calls.margins)[first:])
        if (near & unforeseen).any():  # g has local features, so the remaining gaps are worth filling too
            self._probed_to = -math.inf
        deep = mean - observed > 0.4 * abs(view.mean(np.zeros((1, calls.space.dimension)))[0])
        self._hints = np.vstack([self._hints, points[near & unforeseen & deep & ~rare]])
        return points[unforeseen & ~rare & (observed < 0.75 * mean)]

    def _follow_strays(self, view: View) -> bool:
        """Trace the calls that contradict the surrogate towards the origin. Returns whether one came near."""
        calls = self.calls
        mean, deviation = view.predict(calls.points)
        undefined = np.isnan(calls.margins)
        # The fit has already taken a failed call near the limit state for a failure.
        strays = np.where(
            undefined, view.side * mean > 3 * deviation * calls.fitted, calls.rare(view.side) & (mean > 0)
        )
        for row in sorted(np.flatnonzero(strays), key=lambda row: np.linalg.norm(calls.points[row])):
            start = calls.points[row]
            if calls.fitted[row] and not undefined[row]:
                continue
            if any(start @ end > 0.99 * end @ end for end in self._traced) or row in self._followed:
                continue
            self._followed.add(int(row))
            if self._trace(view, int(row)):
                return True
        return False

    def _trace(self, view: View, row: int) -> bool:
        calls = self.calls
        first = len(self.calls.points)
        trace = Trace(calls, row, view.side, self._index)
        trace.run()
        self._traced.append(trace.end)
        self._followed.update(range(first, len(calls.points)))
        if not trace.near:
            return False
        mean = view.mean(trace.end[None])[0]
        if np.isnan(calls.margins[trace.row]) and view.side * mean > 0:
            point = point_in_words(calls.space, trace.end)
            raise Stopped(Status.NOT_A_NUMBER, codes.FAILED_CALL_TOO_LIKELY(point=point))
        calls.fitted[trace.row] = True
        if mean > 0:  # a new region, beside which there may be more
            calls.fitted[first:] = True
            self._probed_to = -math.inf
        return True

    def _sound(self, view: View) -> bool:
        """Call the model where a region is unlikely, but would outweigh the known one. Returns whether it did."""
        calls = self.calls
        if self._soundings >= MOST_SOUNDINGS:
            return False
        points = dips(view, self._index, self.rng)
        self._soundings += bool(len(points))
        return bool(len(calls.make(points)))
