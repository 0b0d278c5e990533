"""Finding the capacity of many structures at once, in each year of a period.

The root finders of OpenTURNS take one function of one number at a time.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.reliability.lifetime.capacity import CapacityError
from pmcd_ot.reliability.lifetime.life import Response
from pmcd_ot.reliability.lifetime.sample import Sample
from pmcd_ot.reliability.lifetime.weak_years import ages_steadily, in_turns

# The capacity of a structure that fails under any load, and that of one which no load fails.
LOWEST = -6.0
HIGHEST = 10.0
# A search that knows nothing tries the highest load, and then this one.
USUAL = 2.5
# A capacity is bracketed this closely.
TOLERANCE = 0.002
# A load this far from a capacity must have the outcome that the capacity predicts.
MARGIN = 4 * TOLERANCE
# So many secant steps find a capacity that lies near its guess, where g is smooth.
QUICK_STEPS = 3
# From this step on, every other step halves the bracket, which ends the search also where g jumps.
FIRST_HALVING = 15
# Before that, it is halved after a secant step that leaves more than this share of g.
SLOW_STEP = 0.7
# A call of g costs as much as about a thousand of its rows. So the last few brackets are cut by many loads at once.
FEW_OPEN = 200
LOADS_AT_ONCE = 1600
MOST_CUTS = 100
# A rough search brackets a capacity this closely, and stops halving the years if under this share of structures bend.
ROUGH_TOLERANCE = 0.1
FEW_BENDS = 0.25


def exceedance(capacity: Array) -> Array:
    """Return the probability that the year's load exceeds a capacity."""
    probability = np.where(capacity <= LOWEST, 1.0, 0.0)
    depends_on_load = (capacity > LOWEST) & (capacity < HIGHEST)
    probability[depends_on_load] = ndtr(-capacity[depends_on_load])
    return probability


class _Brackets:
    """For each structure, the greatest load that it is known to carry and the least that fails it.

    The g of an end that has not been tried is NaN. `tolerance` and `against` say when a search ends; see `solve`.
    """

    def __init__(self, size: int, tolerance: float, against: Array | None) -> None:
        self.tolerance = tolerance
        self.against = against
        self.low = np.full(size, LOWEST)
        self.high = np.full(size, HIGHEST)
        self.g_low = np.full(size, np.nan)
        self.g_high = np.full(size, np.nan)

    def narrow(self, rows: Indices, loads: Array, g: Array) -> None:
        carries = g > 0
        self.low[rows[carries]] = loads[carries]
        self.g_low[rows[carries]] = g[carries]
        self.high[rows[~carries]] = loads[~carries]
        self.g_high[rows[~carries]] = g[~carries]

    def within(self, rows: Indices, wanted: Array, least_step: float) -> Array:
        """Return the wanted loads where they lie in the bracket, and else an untried end or the middle."""
        low = self.low[rows]
        high = self.high[rows]
        instead = np.where(np.isnan(self.g_low[rows]), LOWEST, (low + high) / 2)
        instead = np.where(np.isnan(self.g_high[rows]), HIGHEST, instead)
        is_inside = (wanted >= low) & (wanted <= high)
        return np.where(is_inside, np.clip(wanted, low + least_step, high - least_step), instead)

    def is_open(self, rows: Indices) -> Mask:
        """Return whether each bracket must be narrowed further."""
        low = self.low[rows]
        high = self.high[rows]
        is_wide = high - low > self.tolerance
        if self.against is None:
            return is_wide
        loads = self.against[rows].clip(LOWEST, HIGHEST)
        return is_wide & (loads > low - MARGIN) & (loads < high + MARGIN)

    @property
    def roots(self) -> Array:
        along = self.g_low / (self.g_low - self.g_high)
        roots = self.low + np.where(np.isfinite(along), along, 0.5) * (self.high - self.low)
        roots[np.isnan(self.g_low)] = LOWEST
        roots[np.isnan(self.g_high)] = HIGHEST
        return roots


@dataclass(frozen=True, eq=False)
class CapacitySearch:
    """One failure mode of some structures.

    Attributes:
        load: The axis of the mode's yearly load; None if it has none.
        is_rough: Whether the capacities only serve to shape a density.
    """

    sample: Sample
    mode: Response
    load: str | None
    is_rough: bool = False

    @property
    def tolerance(self) -> float:
        """How closely a capacity is bracketed. It is interpolated between years to twice that."""
        return ROUGH_TOLERANCE if self.is_rough else TOLERANCE

    def g(self, rows: Indices, loads: Array, years: Array) -> Array:
        """Return g of these structures, each under its own load and in its own year."""
        sample = self.sample.taken(rows, {self.load: loads} if self.load else {})
        try:
            return sample.evaluate(self.mode, years)
        except Exception as error:
            # A user's code need not take loads that never occur. Any other fault comes again in the sampling.
            raise CapacityError(f"{self.mode.name} cannot be evaluated under all loads") from error

    def solve(self, rows: Indices, years: Array, guess: Array | None = None, against: Array | None = None) -> Array:
        """Return the capacity of each structure in its own year, by secant steps within a bracket.

        A g that is not a number counts as failure. With a load to hold each capacity `against`, the search ends as
        soon as it is known on which side of that load it would end.
        """
        if self.load is None:
            return np.where(self.g(rows, np.empty(0), years) > 0, HIGHEST, LOWEST)
        brackets = _Brackets(len(rows), self.tolerance, against)
        with np.errstate(all="ignore"):
            searching = self._secant_steps(brackets, rows, years, guess)
            while len(searching):
                self._cut(brackets, searching, rows[searching], years[searching])
                searching = searching[brackets.is_open(searching)]
            return brackets.roots

    def _secant_steps(self, brackets: _Brackets, rows: Indices, years: Array, guess: Array | None) -> Indices:
        """Narrow the brackets by one load at a time, until few are open. Return those."""
        least_step = 0.9 * self.tolerance
        searching = np.arange(len(rows))
        loads = np.full(len(rows), HIGHEST)
        if guess is not None:
            loads = np.where(guess <= LOWEST, LOWEST, np.minimum(guess + least_step / 2, HIGHEST))
        last_loads = last_g = loads
        step = 0
        while len(searching) > (FEW_OPEN if step >= QUICK_STEPS else 0):
            g = self.g(rows[searching], loads, years[searching])
            g[np.isnan(g)] = -np.inf
            brackets.narrow(searching, loads, g)
            if step == 0:
                beside = loads + np.where(g > 0, least_step, -least_step)
                wanted = np.where((loads == HIGHEST) | (loads == LOWEST), USUAL, beside)
            elif step >= FIRST_HALVING and step % 2:
                wanted = np.full(len(loads), np.nan)
            else:
                wanted = loads - g * (loads - last_loads) / (g - last_g)
                if step >= QUICK_STEPS:
                    wanted[np.abs(g) > SLOW_STEP * np.abs(last_g)] = np.nan
            is_open = brackets.is_open(searching)
            searching = searching[is_open]
            last_loads = loads[is_open]
            last_g = g[is_open]
            loads = brackets.within(searching, wanted[is_open], least_step)
            step += 1
        return searching

    def _cut(self, brackets: _Brackets, searching: Indices, rows: Indices, years: Array) -> None:
        """Try evenly spaced loads in each of a few brackets at once, and keep the piece before the first failure."""
        count = min(LOADS_AT_ONCE // len(rows), MOST_CUTS)
        loads = np.linspace(brackets.low[searching], brackets.high[searching], count, axis=1)
        g = self.g(np.repeat(rows, count), loads.ravel(), np.repeat(years, count)).reshape(loads.shape)
        g[np.isnan(g)] = -np.inf
        carried = np.logical_and.accumulate(g > 0, axis=1).sum(axis=1)
        each = np.arange(len(rows))
        for columns in (np.maximum(carried - 1, 0), np.minimum(carried, count - 1)):
            brackets.narrow(searching, loads[each, columns], g[each, columns])

    def by_year(self, years: Array) -> Array:
        """Return the capacities with a row a structure and a column a year; one column if none changes.

        For each structure, the years are halved until the capacity in the middle lies on the line between the ends.
        The other years are interpolated, and tested.
        """
        rows = np.arange(self.sample.size)
        at_first = self.solve(rows, np.full(len(rows), years[0]))
        if not self.mode.ages or len(years) == 1:
            return at_first[:, None]
        table = np.full((len(rows), len(years)), np.nan)
        table[:, 0] = at_first
        table[:, -1] = self.solve(rows, np.full(len(rows), years[-1]), at_first)
        starts = np.zeros_like(rows)
        ends = np.full_like(rows, len(years) - 1)
        while (has_middle := ends - starts > 1).any():
            rows = rows[has_middle]
            starts = starts[has_middle]
            ends = ends[has_middle]
            middles = (starts + ends) // 2
            along = (middles - starts) / (ends - starts)
            on_line = table[rows, starts] + along * (table[rows, ends] - table[rows, starts])
            found = self.solve(rows, years[middles], on_line)
            table[rows, middles] = found
            bends = np.abs(found - on_line) > 2 * self.tolerance
            if self.is_rough and np.count_nonzero(bends) < FEW_BENDS * self.sample.size:
                break
            rows = np.tile(rows[bends], 2)
            starts = np.concatenate([starts[bends], middles[bends]])
            ends = np.concatenate([middles[bends], ends[bends]])
        table = self._completed(table, years)
        return at_first[:, None] if (table == at_first[:, None]).all() else table

    def _weaker(self, table: Array, years: Array, tried: Mask) -> tuple[Indices, Indices]:
        """Return the rows and columns of those `tried` in which a structure fails just below its capacity."""
        rows, columns = np.nonzero(tried)
        if not len(rows):
            return rows, columns
        capacities = table[rows, columns]
        g = self.g(rows, np.maximum(capacities - 4 * self.tolerance, LOWEST), years[columns])
        # Without a load, a structure carries the year or does not, so nothing lies between.
        is_wrong = (g > 0) == (capacities <= LOWEST)
        if self.load is None:
            is_wrong |= (capacities > LOWEST) & (capacities < HIGHEST)
        return rows[is_wrong], columns[is_wrong]

    def _holds_in_turns(self, table: Array, years: Array, is_interpolated: Mask) -> bool:
        """Return whether no structure is weaker than interpolated, when each is tried in some of the years."""
        rows, _ = self._weaker(table, years, is_interpolated & in_turns(*table.shape))
        return not len(rows)

    def _completed(self, table: Array, years: Array) -> Array:
        """Fill the years that are NaN by interpolation, and solve those in which a structure proves to be weaker."""
        is_solved = ~np.isnan(table)
        # Each row has both of its ends, so all rows are interpolated as one.
        table = np.interp(np.arange(table.size), np.flatnonzero(is_solved), table[is_solved]).reshape(table.shape)
        # Every structure is tried in every year only if some year may be out of line.
        if ages_steadily(self.mode, years) and (self.is_rough or self._holds_in_turns(table, years, ~is_solved)):
            return table
        rows, columns = self._weaker(table, years, ~is_solved)
        if len(rows):
            table[rows, columns] = self.solve(rows, years[columns], table[rows, columns])
        return table
