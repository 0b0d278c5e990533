"""The active-learning loop: fit, call where the sign of g is in doubt, then try to prove the result wrong.

OpenTURNS's own loop is not used: it errs by up to 0.06 on smooth problems, and trusts the surrogate's variance.
"""

import math
from dataclasses import replace

import numpy as np

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import active_learning as codes
from pmcd_ot.reliability.active.calls import Calls, OutOfCalls, Stopped
from pmcd_ot.reliability.active.checking import MOST_CHECKS, Checks
from pmcd_ot.reliability.active.fitting import Fitter, exact
from pmcd_ot.reliability.active.population import Band, find_band
from pmcd_ot.reliability.active.search import Search
from pmcd_ot.reliability.active.selection import informative_points, spread_points
from pmcd_ot.reliability.active.surrogate import View
from pmcd_ot.reliability.estimate import Options, Stage
from pmcd_ot.reliability.standard_space import StandardSpace, undefined_warning
from pmcd_ot.reliability.status import Status

MISFIT = "the surrogate does not fit g"

TOLERANCE = 0.05
BATCH = 4
START_REACH = 4.0
# Past this many calls a fit takes seconds, and a g that needs them is not one for a Gaussian process.
MOST_CALLS = 400
# With no limit state in sight and none possible within this distance, the search ends.
SEARCH_RADIUS = 12.0


class Learning:
    """One run. After `run`, `view` and `band` hold the last surrogate, unless none could be fitted."""

    def __init__(self, space: StandardSpace, options: Options) -> None:
        self.space = space
        self.options = options
        self.rng = options.generator(11)
        most = min(150 + 10 * space.dimension if options.budget is None else options.budget, MOST_CALLS)
        self.calls = Calls(space, most, self.rng, options.progress)
        self.fitter = Fitter(space)
        self.search = Search(self.calls, self.rng)
        self.checks = Checks()
        self.view: View | None = None
        self.band: Band | None = None
        self.history: list[Stage] = []
        self.warnings: list[Notice] = []
        self.checked_error = 0.0
        self._distance = START_REACH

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
            self.warnings.append(stop.notice)
            return stop.status
        except OutOfCalls:
            return self._out_of_calls()
        return Status.OK

    def _out_of_calls(self) -> str:
        calls = self.calls
        if not self.history or self.history[-1].calls < calls.count:
            self._fit()
        if self.band is None:
            shortfall = codes.TOO_FEW_CALLS
        elif self.band.width > 2 * self.tolerance:
            shortfall = codes.SURROGATE_UNSURE
        else:
            shortfall = codes.SURROGATE_NOT_VERIFIED
        self.warnings.append(shortfall(calls=float(calls.count)))
        if calls.most == self.options.budget:
            return Status.BUDGET_SPENT
        self.warnings.append(codes.G_HARD_TO_LEARN())
        return MISFIT

    def _start(self) -> None:
        calls = self.calls
        dimension = self.space.dimension
        if calls.most < dimension + 3:
            raise Stopped(
                Status.BUDGET_SPENT, codes.BUDGET_BELOW_FIRST_SURROGATE(variables=dimension, needed=dimension + 3)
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
        raise Stopped(MISFIT, codes.FLAT_G())

    def _fit(self) -> bool:
        calls = self.calls
        model = self.space.problem.model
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
        self.view = view
        self.band = band
        self._distance = max(band.index, 0.0) if math.isfinite(band.index) else min(2 * self._distance + 1, 16)
        low, beta, high = (view.side * x if math.isfinite(x) else None for x in (band.least, band.index, band.greatest))
        self.history.append(Stage(calls.count, beta, *(low, high)[:: view.side]))
        return True

    def _learn(self) -> None:
        blind = 0
        while self._fit() and (view := self.view) and (band := self.band):
            blind = blind + 1 if math.isinf(band.index) and band.least > SEARCH_RADIUS else 0
            if blind > 3:
                status = Status.NO_FAILURES if view.side > 0 else Status.ONLY_FAILURES
                raise Stopped(status, codes.SURROGATE_WITHOUT_LIMIT_STATE(calls=float(self.calls.count)))
            if band.width > 2 * self.tolerance:
                count = self.options.batch or max(BATCH, self.calls.count // 15)
                self.calls.make(informative_points(view, band, count, self.rng))
            elif not self.search.finds_news(view, band) and self._check(view, band):
                return
        raise Stopped(MISFIT, codes.FLAT_G())

    def _check(self, view: View, band: Band) -> bool:
        checks = self.checks
        checks.make(self.calls, view, band, self.tolerance, self.rng)
        if (bound := checks.error_bound(self.tolerance)) is not None:
            fitted = self.calls.fitted
            surrogate = self.fitter.update(self.calls.points[fitted], self.calls.margins[fitted])
            self.view = replace(view, surrogate=surrogate)
            self.checked_error = bound
            return True
        if checks.count >= MOST_CHECKS:
            worst = np.abs(checks.errors[-12:]).max(initial=0)
            raise Stopped(MISFIT, codes.SURROGATE_MISSES(error=worst))
        return False
