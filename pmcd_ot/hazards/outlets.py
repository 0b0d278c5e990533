"""What the spillways, the crests and the power station pass at each water level (PMCD II:3.2)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.special import gammaln, xlogy

from pmcd_ot.arrays import Array, Real
from pmcd_ot.catalogue.entries import Entry
from pmcd_ot.hazards.flood_keys import FloodSpec, SpillwaySpec
from pmcd_ot.mechanics.hydraulics import Outlet

SECONDS_AN_HOUR = 3600.0
# Logarithm of the smallest probability that a float holds with room to spare.
LOG_TINY = -690.0


@dataclass(frozen=True, eq=False)
class _GateState:
    """How many of a spillway's gates open. `opened` and `closed` are one gate's flows [m³/s] at each level."""

    working: int
    stuck: int
    opened: Real
    closed: Real
    log_probability: float

    @property
    def flow(self) -> Real:
        return self.working * self.opened + self.stuck * self.closed


def _gate_states(spec: SpillwaySpec, outlet: Outlet, levels: Array) -> list[_GateState]:
    """Each gate opens independently, so the number that do is binomial."""
    total = spec.count
    working = np.arange(total + 1) if spec.availability < 1 else np.array([total])
    stuck = total - working
    logs = gammaln(total + 1) - gammaln(working + 1) - gammaln(stuck + 1)
    logs += xlogy(working, spec.availability) + xlogy(stuck, 1 - spec.availability)
    opened = outlet.flow(levels)
    closed = outlet.flow_closed(levels)
    counts = zip(working.tolist(), logs, strict=True)
    return [_GateState(count, total - count, opened, closed, log) for count, log in counts]


class Outlets:
    """The discharge [m³/s] against the rise [m] above the retention level."""

    def __init__(self, spec: FloodSpec, retention: float, defaults: Entry) -> None:
        self.spec = spec
        self.retention = retention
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
            for s in self.spec.spillways
        ]
        self.crests = [Outlet(c.level, c.length, c.coefficient or defaults["crest"]) for c in self.spec.crests]

    @cached_property
    def rises(self) -> Array:
        """A grid fine enough to count as exact, with a point on each side of every change of regime."""
        breaks = [outlet.switch_level - self.retention + side for outlet in self.spillways for side in (-1e-7, 1e-7)]
        grid = np.concatenate([np.linspace(0, 5, 2501), np.geomspace(5, 500, 1500), breaks])
        return np.unique(grid[(grid >= 0) & (grid <= 500)].round(9))

    def flows(self, rise: Real) -> list[Real]:
        """Discharge [m³/s] of each spillway with all gates open, and of each crest."""
        counts = [spillway.count for spillway in self.spec.spillways] + [1] * len(self.crests)
        outlets = zip(counts, [*self.spillways, *self.crests], strict=True)
        return [count * outlet.flow(self.retention + rise) for count, outlet in outlets]

    @cached_property
    def inflow(self) -> Array:
        """The flood that reaches each rise. Where the rating curve drops, the level jumps."""
        return np.maximum.accumulate(sum(self.flows(self.rises)) + 0 * self.rises)

    @cached_property
    def relief(self) -> list[tuple[float, float]]:
        """Discharge [m³/s] that the power station and the empty part of the reservoir take, with its probability."""
        station = self.spec.power_station
        pool = self.spec.previous_pool
        turbines = [(0.0, 1.0)]
        if station:
            turbines = [(0.0, station.trip_probability), (station.discharge, 1 - station.trip_probability)]
        stored = [(0.0, 1.0)]
        if pool:
            per_metre = pool.area / (pool.duration * SECONDS_AN_HOUR)
            stored = [(per_metre * (self.retention - level), probability) for level, probability in pool.levels]
        states = []
        for (turbine_flow, turbine_probability), (stored_flow, pool_probability) in product(turbines, stored):
            probability = turbine_probability * pool_probability
            if probability > 0:
                states.append((turbine_flow + stored_flow, probability))
        return states

    def states(self) -> Iterator[tuple[Array, float]]:
        """Every state of gates, station and pool: the flood that reaches each rise, and its log probability."""
        levels = self.retention + self.rises
        spillways = zip(self.spec.spillways, self.spillways, strict=True)
        choices = [_gate_states(spec, outlet, levels) for spec, outlet in spillways]
        over_crests = sum((crest.flow(levels) for crest in self.crests), np.zeros_like(levels))
        for state in product(*choices):
            log_probability = sum(gates.log_probability for gates in state)
            if log_probability > 2 * LOG_TINY:
                passed = np.maximum.accumulate(over_crests + sum(gates.flow for gates in state))
                for extra_flow, probability in self.relief:
                    yield passed + extra_flow, log_probability + math.log(probability)
