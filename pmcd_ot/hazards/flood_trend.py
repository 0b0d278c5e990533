"""Floods whose discharge grows by the same share every year."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pmcd_ot.arrays import Array, Indices, Real, Values
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.reliability.families import Normal
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.problem import Problem

FLOOD_RISE = "flood_rise"
# The name under which a g finds how much higher [m] the mean rise is in its year than in the present one.
MEAN_RISE_GROWTH = "growth of the mean flood rise"
# The flood model is solved for discharges that differ by this share, and interpolated between them.
STEP = 0.02
SCORES = np.linspace(-6.0, 14.0, 2001)
_WEIGHTS = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()


def flood_of_year(flood: Flood, present: int) -> Flood:
    """Return the flood of the year of service that is set on its case, or else the flood as it is given."""
    year = flood.case.year.moments[0] if flood.case.year else present
    return flood.scaled((1 + flood.spec.trend) ** (year - present)) if flood.spec.trend and year != present else flood


class FloodTrend:
    """The annual probability and the size of a rise above the retention level, in any year."""

    def __init__(self, flood: Flood, present: int) -> None:
        self._flood = flood
        self._present = present
        self._solved = lru_cache(maxsize=None)(self._solve)

    def _solve(self, step: int) -> tuple[float, Array]:
        flood = self._flood.scaled(float(np.exp(step * STEP)))
        if not flood.can_rise:
            return -700.0, np.zeros(len(SCORES))
        return float(flood.log_exceedance[0]), np.asarray(flood.rise.from_standard(SCORES))

    def _steps(self, years: Real) -> tuple[Indices, Array, range]:
        """Return for each year the solved flood below it and the way to the next, and all that are needed."""
        place = (np.asarray(years) - self._present) * np.log1p(self._flood.spec.trend) / STEP
        below = np.floor(place).astype(int)
        return below - below.min(), place - below, range(below.min(), below.max() + 2)

    def occurrence(self, years: Array) -> Array:
        """Return the probability of a rise in each year."""
        row, share, steps = self._steps(years)
        logs = np.array([self._solved(step)[0] for step in steps])
        return np.exp((1 - share) * logs[row] + share * logs[row + 1])

    def rise(self, score: Real, year: Real) -> Real:
        """Return the rise [m] that has this normal score among the rises of that year."""
        row, share, steps = self._steps(year)
        table = np.array([self._solved(step)[1] for step in steps])
        place = (np.nan_to_num(score) - SCORES[0]) / (SCORES[1] - SCORES[0])
        column = np.clip(place, 0, len(SCORES) - 2).astype(int)
        along = np.maximum(place - column, 0.0)
        below, above = ((1 - along) * table[r, column] + along * table[r, column + 1] for r in (row, row + 1))
        return (1 - share) * below + share * above

    def _mean_rise(self, year: Real) -> Real:
        row, share, steps = self._steps(year)
        means = np.array([self._solved(step)[1] @ _WEIGHTS for step in steps])
        return (1 - share) * means[row] + share * means[row + 1]

    def mean_growth(self, year: Real) -> Real:
        """Return how much higher [m] the mean rise is in this year than in the present one."""
        return self._mean_rise(year) - self._mean_rise(float(self._present))

    def applied(self, problem: Problem, with_mean: bool = False) -> Problem:
        """Return the problem with the year as a variable, and the rise's normal score in place of the rise.

        With `with_mean`, its g also gets `MEAN_RISE_GROWTH`.
        """

        def g(values: Values) -> Real:
            of_year = {FLOOD_RISE: self.rise(values[FLOOD_RISE], values[YEAR])}
            if with_mean:
                of_year[MEAN_RISE_GROWTH] = self.mean_growth(values[YEAR])
            return problem.g({**values, **of_year})

        model = problem.model.with_marginal(FLOOD_RISE, Normal(0.0, 1.0))
        clock = () if YEAR in model.by_name else (Variable(YEAR, Normal(float(self._present), 1.0)),)
        return replace(problem, model=replace(model, variables=(*model.variables, *clock)), g=g)
