"""What the spillways, the crests and the power station pass at each water level (PMCD II:3.2)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.special import gammaln, xlogy

from pmcd_ot.arrays import Array, Real
from pmcd_ot.catalogue.entries import Entry
from pmcd_ot.hazards.flood_keys import FloodSpec, SpillwaySpec
from pmcd_ot.hazards.rating import Rating, Tailwater
from pmcd_ot.hazards.routing import HYDROGRAPHS, LevelPool
from pmcd_ot.mechanics.hydraulics import Outlet

# Logarithm of the smallest probability that a float holds with room to spare.
LOG_TINY = -690.0
HIGHEST_RISE = 500.0  # m
BISECTIONS = 45
HALF_RAMP = 0.01  # m


@dataclass(frozen=True)
class OutletState:
    """How many gates of each spillway open, and what the turbines pass [m³/s]."""

    open_gates: tuple[int, ...]
    turbines: float
    log_probability: float = 0.0


def _gate_states(spec: SpillwaySpec) -> list[tuple[int, float]]:
    """Return each number of gates that may open, with its log probability. They are independent, so it is binomial."""
    total = spec.count
    working = np.arange(total, -1, -1) if spec.availability < 1 else np.array([total])
    stuck = total - working
    logs = gammaln(total + 1) - gammaln(working + 1) - gammaln(stuck + 1)
    logs += xlogy(working, spec.availability) + xlogy(stuck, 1 - spec.availability)
    return list(zip(working.tolist(), logs.tolist(), strict=True))


class Outlets:
    """The discharge [m³/s] against the rise [m] above the retention level.

    `corners` are further levels [m] at which the distribution of the level has a corner.
    """

    def __init__(
        self,
        spec: FloodSpec,
        retention: float,
        defaults: Entry,
        tailwater: Tailwater,
        rating: Rating | None,
        corners: list[float],
    ) -> None:
        self.spec = spec
        self.retention = retention
        self.tailwater = tailwater
        self.rating = rating
        self._corners = corners
        # A rating takes the place of the spillways and the crests.
        self.spillway_specs = [] if rating else spec.spillways
        self.crest_specs = [] if rating else spec.crests
        self.spillways = [
            Outlet(
                s.level,
                s.width,
                s.coefficient or defaults["spillway"],
                s.opening,
                s.pressurised_coefficient,
                defaults["pressurised_above"],
                s.closed_level,
            )
            for s in self.spillway_specs
        ]
        self.crests = [Outlet(c.level, c.length, c.coefficient or defaults["crest"]) for c in self.crest_specs]
        self._routed: dict[OutletState, list[tuple[Array, float]]] = {}

    @property
    def names(self) -> list[str]:
        """The name of each of `flows`."""
        if self.rating:
            return ["rating"]
        spillways = [spec.name or f"spillway {number}" for number, spec in enumerate(self.spillway_specs, 1)]
        return spillways + [spec.name or f"crest {number}" for number, spec in enumerate(self.crest_specs, 1)]

    @cached_property
    def rises(self) -> Array:
        """A grid fine enough to count as exact, with a point on each side of every change of regime."""
        breaks = [outlet.switch_level - self.retention + side for outlet in self.spillways for side in (-1e-7, 1e-7)]
        corners = np.array([*self._corners, *(self.rating.levels if self.rating else ())]) - self.retention
        grid = np.concatenate([np.linspace(0, 5, 2501), np.geomspace(5, HIGHEST_RISE, 1500), breaks, corners])
        return np.unique(grid[(grid >= 0) & (grid <= HIGHEST_RISE)].round(9))

    @cached_property
    def turbine_states(self) -> list[tuple[float, float]]:
        """Each discharge [m³/s] that the turbines may have, the greatest first, with its probability."""
        station = self.spec.power_station
        if station is None:
            return [(0.0, 1.0)]
        states = [(station.discharge, 1 - station.trip_probability), (0.0, station.trip_probability)]
        return [(discharge, probability) for discharge, probability in states if probability > 0]

    @cached_property
    def pool_states(self) -> list[tuple[float, float]]:
        """Each level [m] that the flood may find, with its probability."""
        pool = self.spec.previous_pool
        return [state for state in pool.levels if state[1] > 0] if pool else [(self.retention, 1.0)]

    @cached_property
    def states(self) -> list[OutletState]:
        """Every state of the gates and the power station that can occur. The first passes the most."""
        states = []
        for gates in product(*map(_gate_states, self.spillway_specs)):
            open_gates = tuple(count for count, _ in gates)
            log_probability = sum(log for _, log in gates)
            if log_probability > 2 * LOG_TINY:
                for turbines, probability in self.turbine_states:
                    states.append(OutletState(open_gates, turbines, log_probability + math.log(probability)))
        return states

    def describe(self, state: OutletState) -> str:
        """Return a state in words."""
        words = []
        for name, spec, count in zip(self.names, self.spillway_specs, state.open_gates, strict=False):
            if spec.availability < 1:
                words.append(f"{count} of {spec.count} open in {name}")
        if len(self.turbine_states) > 1:
            words.append("turbines running" if state.turbines else "turbines stopped")
        return ", ".join(words)

    def _flows_against(self, state: OutletState, level: Real, tailwater: Real | None) -> list[Real]:
        """Return each outlet's discharge [m³/s] between these levels [m]. Without a tailwater the flow is free."""
        if self.rating:
            return [self.rating.outflow(level)]
        flows = []
        for spec, outlet, working in zip(self.spillway_specs, self.spillways, state.open_gates, strict=True):
            flow = working * outlet.flow(level, tailwater)
            if working < spec.count:
                flow = flow + (spec.count - working) * outlet.flow_closed(level, tailwater)
            flows.append(flow)
        return flows + [crest.flow(level, tailwater) for crest in self.crests]

    def _flows(self, state: OutletState, level: Real) -> list[Real]:
        """Return each outlet's discharge [m³/s] at a level [m]."""
        if not self.spec.submergence or self.rating:
            return self._flows_against(state, level, None)
        if not self.tailwater.rating:
            return self._flows_against(state, level, self.tailwater.normal)
        # More outflow raises the tailwater, which lets less pass, so exactly one outflow agrees with its tailwater.
        low: Real = 0.0 * level
        high: Real = sum(self._flows_against(state, level, None))
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            passed = sum(self._flows_against(state, level, self.tailwater.level(middle + state.turbines)))
            low = np.where(passed > middle, middle, low)
            high = np.where(passed > middle, high, middle)
        return self._flows_against(state, level, self.tailwater.level(low + state.turbines))

    def _outflow(self, state: OutletState, levels: Array) -> Array:
        return np.asarray(sum(self._flows(state, levels), np.zeros_like(levels)))

    @cached_property
    def _all_open(self) -> OutletState:
        return OutletState(tuple(spec.count for spec in self.spillway_specs), self.turbine_states[0][0])

    def flows(self, rise: Real) -> list[Real]:
        """Discharge [m³/s] of each spillway with all gates open and of each crest, or that of the rating."""
        return self._flows(self._all_open, self.retention + rise)

    @cached_property
    def inflow(self) -> Array:
        """The flood that reaches each rise with all gates open, and with no help from turbines or storage."""
        return np.maximum.accumulate(self._outflow(self._all_open, self.retention + self.rises))

    def passed(self, state: OutletState) -> Array:
        """Return all that passes the dam [m³/s] at each rise. Where the rating curve drops, the level jumps."""
        return np.maximum.accumulate(self._outflow(state, self.retention + self.rises)) + state.turbines

    def floods(self, state: OutletState) -> list[tuple[Array, float]]:
        """Return for each previous pool level the flood [m³/s] that reaches each rise, and the level's probability.

        Raises:
            ValueError: If the flood cannot be routed.
        """
        pool = self.spec.previous_pool
        if pool is None:
            return [(self.passed(state), 1.0)]
        if state not in self._routed:
            wanted = self.retention + self.rises
            lowest = min(start for start, _ in self.pool_states)
            levels = np.union1d(np.linspace(lowest, self.retention, 2000), wanted)
            # An integrator cannot follow a jump of the outflow, so it becomes a short ramp.
            for outlet in self.spillways:
                levels = levels[np.abs(levels - outlet.switch_level) > HALF_RAMP]
            outflows = self._outflow(state, levels) + state.turbines
            hydrograph = HYDROGRAPHS[pool.hydrograph] if isinstance(pool.hydrograph, str) else pool.hydrograph
            reservoir = LevelPool(pool.area, pool.duration, hydrograph, levels, outflows)
            self._routed[state] = [(reservoir.peaks_to_reach(start, wanted), p) for start, p in self.pool_states]
        return self._routed[state]
