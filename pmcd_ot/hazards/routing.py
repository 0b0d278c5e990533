"""Routing a flood through a level pool. OpenTURNS has no integrator for stiff equations, so scipy's is used."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.mechanics.section import Point

SECONDS_AN_HOUR = 3600.0
# Pairs of a share of the duration and a share of the peak inflow.
HYDROGRAPHS = {"steady": [(0.0, 1.0), (1.0, 1.0)], "triangular": [(0.0, 0.0), (0.5, 1.0), (1.0, 0.0)]}
LEVEL_TOLERANCE = 1e-4  # m
# One flood is routed for every so many levels, and the highest level is looked for at so many moments.
LEVELS_A_FLOOD = 20
MOMENTS = 400


@dataclass(frozen=True, eq=False)
class LevelPool:
    """A reservoir with a horizontal surface.

    Attributes:
        area: Its area [m²], which is the same at all levels.
        duration: The duration of the flood [hours].
        hydrograph: Pairs of a share of the duration and a share of the peak inflow.
        levels: Rising levels [m].
        outflows: All that leaves the reservoir [m³/s] at each of them.
    """

    area: float
    duration: float
    hydrograph: Sequence[Point]
    levels: Array
    outflows: Array

    def highest_levels(self, start: float, peaks: Array) -> Array:
        """Return the highest level [m] in floods with these peak inflows [m³/s], which find the pool at `start` [m].

        Raises:
            ValueError: If the integration fails.
        """
        from scipy.integrate import odeint

        times, shares = np.transpose(self.hydrograph)
        metres_per_discharge = self.duration * SECONDS_AN_HOUR / self.area
        # Nobody draws the pool down ahead of the flood, so the inflow is at least that which holds the level.
        holding = np.interp(start, self.levels, self.outflows)
        slopes = np.append(np.diff(self.outflows) / np.diff(self.levels), 0.0)

        def jacobian(filled: Array, time: float) -> Array:
            row = np.maximum(np.searchsorted(self.levels, start + filled, side="right") - 1, 0)
            return -slopes[None, row] * metres_per_discharge

        def rate(filled: Array, time: float) -> Array:
            inflow = np.maximum(peaks * np.interp(time, times, shares), holding)
            return (inflow - np.interp(start + filled, self.levels, self.outflows)) * metres_per_discharge

        moments = np.union1d(np.linspace(0, 1, MOMENTS + 1).round(9), times.round(9))
        # The floods do not act on each other, so the Jacobian is diagonal. No step may pass over a corner.
        options = {"Dfun": jacobian, "ml": 0, "mu": 0, "tcrit": times.round(9)[1:], "mxstep": 200_000}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a failure is raised below
            filled, report = odeint(
                rate, np.zeros(len(peaks)), moments, atol=LEVEL_TOLERANCE, rtol=1e-6, full_output=True, **options
            )
        if report["message"] != "Integration successful." or not np.isfinite(filled).all():
            raise ValueError("the flood cannot be routed; check that area is in m² and duration in hours")
        return np.asarray(start + filled.max(axis=0))

    def peaks_to_reach(self, start: float, wanted: Array) -> Array:
        """Return the peak inflow [m³/s] that lifts the pool from `start` to each of some rising levels [m]."""
        passing = np.where(self.levels >= start, self.outflows, 0.0)
        holding = float(np.interp(start, self.levels, self.outflows))
        passing = np.maximum(np.maximum.accumulate(passing), holding)
        passed = np.interp(wanted, self.levels, passing)
        times, shares = np.transpose(self.hydrograph)
        seconds_at_peak = np.sum(np.diff(times) * (shares[1:] + shares[:-1]) / 2) * self.duration * SECONDS_AN_HOUR
        rough = passed + self.area * (wanted - start) / seconds_at_peak
        peaks = np.union1d(np.linspace(holding, rough[0], 60), rough[::LEVELS_A_FLOOD])
        reached = np.maximum.accumulate(self.highest_levels(start, peaks))
        # Only what the storage takes is interpolated, so that the corners of the outflow stay sharp.
        stored = np.maximum(peaks - np.interp(reached, self.levels, passing), 0.0)
        return np.maximum.accumulate(passed + np.interp(wanted, reached, stored))
