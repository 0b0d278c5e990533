"""The active-learning loop: fit, call where the sign of g is in doubt, then try to prove the result wrong.

OpenTURNS's own loop is not used: it erred by up to 0.06 on the reference problems, and it verifies nothing.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.active.calls import Calls, OutOfCalls
from pmcd_ot.reliability.active.checking import MOST_CHECKS, Checks
from pmcd_ot.reliability.active.fitting import Fitter, exact
from pmcd_ot.reliability.active.population import Band, find_band
from pmcd_ot.reliability.active.probing import dips, holes, probes
from pmcd_ot.reliability.active.selection import informative_points, spread_points
from pmcd_ot.reliability.active.surrogate import View
from pmcd_ot.reliability.active.tracing import Trace
from pmcd_ot.reliability.estimate import Options, Stage
from pmcd_ot.reliability.standard_space import StandardSpace, undefined_warning
from pmcd_ot.reliability.status import Status

MISFIT = "the surrogate does not fit g"

TOLERANCE = 0.05
BATCH = 4
START_REACH = 4.0
MOST_SOUNDINGS = 5
# Past this many calls a fit takes seconds, and a g that needs them is not one for a Gaussian process.
MOST_CALLS = 400
# With no limit state in sight and none possible within this distance, the search ends.
OUT_OF_SIGHT = 12.0


class Stopped(Exception):
    """The run ends without a verified result."""

    def __init__(self, status: str, reason: str) -> None:
        self.status, self.reason = status, reason


class Learning:
    """One run. After `run`, `view` and `band` hold the last surrogate, unless none could be fitted."""

    def __init__(self, space: StandardSpace, options: Options) -> None:
        self.space, self.options, self.rng = space, options, options.generator(11)
        most = min(150 + 10 * space.dimension if options.budget is None else options.budget, MOST_CALLS)
        self.calls = Calls(space, most, self.rng, options.progress)
        self.fitter, self.checks = Fitter(space), Checks()
        self.view: View | None = None
        self.band: Band | None = None
        self.history: list[Stage] = []
        self.warnings: list[str] = []
        self.probes, self.checked_error = 0, 0.0
        self._distance, self._probed_to = START_REACH, -math.inf
        self._soundings = 0
        self._traced: list[Array] = []
        self._followed: set[int] = set()

    @property
    def tolerance(self) -> float:
        """The error of β that is aimed at. It grows past β = 8, where no decision hangs on it."""
        return TOLERANCE * max(1.0, self._distance / 8)

    def run(self) -> str:
        """Learn until the result is verified or cannot be, and return the status."""
        try:
            self._start()
            self._learn()
        except Stopped as stop:
            self.warnings.append(stop.reason)
            return stop.status
        except OutOfCalls:
            return self._out_of_calls()
        return Status.OK

    def _out_of_calls(self) -> str:
        calls = self.calls
        if not self.history or self.history[-1].calls < calls.count:
            self._fit()
        if self.band is None:
            lacking = "are too few to fit a surrogate"
        elif self.band.width > 2 * self.tolerance:
            lacking = "leave the surrogate unsure of the limit state, so β and its interval are only a guess"
        else:
            lacking = "did not suffice to verify the surrogate, so β may lie outside its interval"
        self.warnings.append(f"{calls.count} calls {lacking}.")
        if calls.most == self.options.budget:
            return Status.BUDGET_SPENT
        self.warnings.append("g may have a jump, a sharp kink, noise or many failure regions.")
        return MISFIT

    def _start(self) -> None:
        calls, dimension = self.calls, self.space.dimension
        if calls.most < dimension + 3:
            raise Stopped(
                Status.BUDGET_SPENT, f"A first surrogate of {dimension} variables needs {dimension + 3} calls."
            )
        origin = np.zeros((1, dimension))
        if np.isnan(self.space.at_origin):
            calls.make(origin)
        else:
            calls.record(origin, np.array([self.space.at_origin]))
        reach = START_REACH
        for _ in range(4):
            calls.make(spread_points(max(11, dimension + 5), dimension, reach, self.rng))
            known = exact(calls.margins)
            if known.sum() >= dimension + 3:
                return
            # Move towards where g has values of its own.
            reach *= 0.6 if known[0] else 1.4
        if np.isnan(calls.margins).mean() > 0.5:
            raise Stopped(Status.NOT_A_NUMBER, undefined_warning(self.space, calls.points[np.isnan(calls.margins)][0]))
        raise Stopped(MISFIT, "g has the same value at most points. A surrogate needs a g that varies with the margin.")

    def _fit(self) -> bool:
        calls, model = self.calls, self.space.problem.model
        unsettled = self.band is not None and self.band.width > 3 * self.tolerance
        surrogate = self.fitter.fit(calls.points[calls.fitted], calls.margins[calls.fitted], hasty=unsettled)
        if surrogate is None:
            return False
        view = View(surrogate, model)
        if np.mean(view.mean(self.rng.standard_normal((400, self.space.dimension))) <= 0) > 0.5:
            view = replace(view, side=-1)
        band = find_band(view, self._distance, 600, self.rng)
        if band.width <= 2 * self.tolerance:  # a small sample may have lost a region
            band = find_band(view, band.index, 2000, self.rng)
        self.view, self.band = view, band
        self._distance = max(band.index, 0.0) if math.isfinite(band.index) else min(2 * self._distance + 1, 16)
        low, beta, high = (view.side * x if math.isfinite(x) else None for x in (band.least, band.index, band.greatest))
        self.history.append(Stage(calls.count, beta, *(low, high)[:: view.side]))
        return True

    def _learn(self) -> None:
        blind = 0
        while self._fit() and (view := self.view) and (band := self.band):
            blind = blind + 1 if math.isinf(band.index) and band.least > OUT_OF_SIGHT else 0
            if blind > 3:
                status = Status.NO_FAILURES if view.side > 0 else Status.ONLY_FAILURES
                raise Stopped(status, f"The surrogate found no limit state in {self.calls.count} calls.")
            if band.width > 2 * self.tolerance:
                count = self.options.batch or max(BATCH, self.calls.count // 15)
                self.calls.make(informative_points(view, band, count, self.rng))
            elif not (self._probe(view, band) or self._follow_strays(view) or self._sound(view)) and self._check(
                view, band
            ):
                return
        raise Stopped(MISFIT, "g has the same value at most points.")

    def _probe(self, view: View, band: Band) -> bool:
        """Look for regions that the surrogate lacks. Returns whether it has something to learn from that."""
        calls, first = self.calls, len(self.calls.points)
        if self._distance < self._probed_to + 0.3:
            return False
        self._probed_to = self._distance
        points = probes(view, band, calls.points[~calls.rare(view.side)], calls.points[:0], self.rng)
        gaps = holes(view, self._distance, np.vstack([calls.points, points]), self.rng)
        hints = self._call_probes(view, np.vstack([points, gaps]))
        if len(hints) and self.space.dimension > 2:
            self._call_probes(view, probes(view, band, calls.points[~calls.rare(view.side)], hints, self.rng))
        return bool(calls.fitted[first:].any())

    def _call_probes(self, view: View, points: Array) -> Array:
        """Call the model at probes, and return those at which g fell well short of its prediction but kept its sign."""
        calls, first = self.calls, len(self.calls.points)
        observed = view.observed(calls.make(points, fitted=False))
        self.probes += len(points)
        mean, deviation = view.predict(points)
        rare, unforeseen = calls.rare(view.side)[first:], observed < mean - 3 * deviation
        # Far points would spoil the fit where it matters. One that is rare against all odds is traced instead.
        near = np.linalg.norm(points, axis=1) < self._distance + 3
        calls.fitted[first:] = near | ((rare != unforeseen) & exact(calls.margins)[first:])
        if (near & unforeseen).any():  # g has local features, so the remaining gaps are worth filling too
            self._probed_to = -math.inf
        return points[unforeseen & ~rare & (observed < 0.75 * mean)]

    def _follow_strays(self, view: View) -> bool:
        """Trace the calls that contradict the surrogate towards the origin. Returns whether one came near."""
        calls = self.calls
        mean, deviation = view.predict(calls.points)
        undefined = np.isnan(calls.margins)
        strays = np.where(undefined, view.side * mean > 3 * deviation, calls.rare(view.side) & (mean > 0))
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
        calls, first = self.calls, len(self.calls.points)
        trace = Trace(calls, row, view.side, self._distance)
        trace.run()
        self._traced.append(trace.end)
        self._followed.update(range(first, len(calls.points)))
        self.probes += len(calls.points) - first
        if not trace.near:
            return False
        mean = view.mean(trace.end[None])[0]
        if np.isnan(calls.margins[trace.row]) and view.side * mean > 0:
            reason = "That is too likely a point to leave out, and β counts only the failures that g shows."
            raise Stopped(Status.NOT_A_NUMBER, f"{undefined_warning(self.space, trace.end)} {reason}")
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
        points = dips(view, self._distance, self.rng)
        self.probes, self._soundings = self.probes + len(points), self._soundings + bool(len(points))
        return bool(len(calls.make(points)))

    def _check(self, view: View, band: Band) -> bool:
        checks = self.checks
        checks.make(self.calls, view, band, self.tolerance, self.rng)
        if (bound := checks.error_bound(self.tolerance)) is not None:
            fitted = self.calls.fitted
            surrogate = self.fitter.update(self.calls.points[fitted], self.calls.margins[fitted])
            self.view, self.checked_error = replace(view, surrogate=surrogate), bound
            return True
        if checks.count >= MOST_CHECKS:
            worst = np.abs(checks.errors[-12:]).max(initial=0)
            raise Stopped(MISFIT, f"New calls still miss the surrogate's limit state by up to {worst:.2f} in β.")
        return False
