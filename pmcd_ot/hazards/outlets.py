"""What the spillways, the crests and the power station pass at each water level (PMCD II:3.2)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np
from scipy.special import gammaln, xlogy

from pmcd_ot.arrays import Array, Real
from pmcd_ot.catalogue.entries import Entry
from pmcd_ot.hazards.flood_keys import FloodSpec
from pmcd_ot.mechanics.hydraulics import Outlet

SECONDS_AN_HOUR = 3600.0
# Logarithm of the smallest probability that a float holds with room to spare.
LOG_TINY = -690.0


class Outlets:
    """The discharge [m³/s] against the rise [m] above the retention level."""

    def __init__(self, spec: FloodSpec, retention: float, defaults: Entry) -> None:
        self.spec, self.retention = spec, retention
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
        station, pool = self.spec.power_station, self.spec.previous_pool
        turbines = (
            [(0.0, station.trip_probability), (station.discharge, 1 - station.trip_probability)]
            if station
            else [(0.0, 1.0)]
        )
        stored = [(0.0, 1.0)]
        if pool:
            per_metre = pool.area / (pool.duration * SECONDS_AN_HOUR)
            stored = [(per_metre * (self.retention - level), probability) for level, probability in pool.levels]
        return [(a + b, p * q) for (a, p), (b, q) in product(turbines, stored) if p * q > 0]

    def states(self) -> Iterator[tuple[Array, float]]:
        """Every state of gates, station and pool: the flood that reaches each rise, and its log probability."""
        levels = self.retention + self.rises
        choices = []
        for spec, outlet in zip(self.spec.spillways, self.spillways, strict=True):
            opened, closed, total, p = (outlet.flow(levels), outlet.flow_closed(levels), spec.count, spec.availability)
            counts = np.arange(total + 1) if p < 1 else np.array([total])
            logs = gammaln(total + 1) - gammaln(counts + 1) - gammaln(total - counts + 1)
            logs += xlogy(counts, p) + xlogy(total - counts, 1 - p)
            choices.append([(opened, closed, k, total - k, log) for k, log in zip(counts, logs, strict=True)])
        over_crests = sum(crest.flow(levels) for crest in self.crests) + 0 * levels
        for state in product(*choices):
            if (log := sum(gates[4] for gates in state)) > 2 * LOG_TINY:
                flows = (working * opened + stuck * closed for opened, closed, working, stuck, _ in state)
                passed = np.maximum.accumulate(over_crests + sum(flows))
                yield from ((passed + extra, log + math.log(p)) for extra, p in self.relief)
