"""The uplift diagram and its scatter, updated with piezometer readings. An extension of PMCD II:5 by I:8.

A share is the part of the head difference that is left above the tailwater. Its departure from the model code's
diagram is taken as a random walk along the base, held at zero at the heel and at the toe, and scaled to give the model
code's scatter of C and C_m. Gauges pin the walk where they stand. Between them it keeps its scatter, so that without
gauges the model code's diagram and scatter come back unchanged.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.updating import posterior

Diagram = Sequence[tuple[float, float]]

FEWEST_READINGS = 4
# Below this part of the greatest head difference, a gauge's error swamps the share.
LEAST_HEAD_DIFFERENCE = 0.2


@dataclass(frozen=True)
class Gauge:
    """The shares that one gauge has shown, in the order of time, at `distance` [m] from the heel."""

    distance: float
    shares: Sequence[float]


@dataclass(frozen=True)
class MeasuredUplift:
    """The updated diagram, and the standard deviations of its factors C and C_m, whose means are 1."""

    diagram: list[tuple[float, float]]
    force_sd: float
    moment_sd: float


def head_shares(gauge_levels: Array, reservoir_levels: Array, tailwater_levels: Array) -> Array:
    """Turn readings into shares of the head difference.

    Args:
        gauge_levels: The piezometric level of each reading, in m.
        reservoir_levels: The reservoir's level at each reading, in m.
        tailwater_levels: The tailwater's level at each reading, or the base's at the gauge if that is higher, in m.

    Returns:
        One share for each reading; NaN where a level is NaN or the head difference is too small to divide by.
    """
    difference = reservoir_levels - tailwater_levels
    greatest = np.max(difference, initial=0.0, where=np.isfinite(difference))
    usable = difference > LEAST_HEAD_DIFFERENCE * greatest
    return np.where(usable, (gauge_levels - tailwater_levels) / np.where(usable, difference, 1.0), np.nan)


def independent_readings(shares: Sequence[float]) -> float:
    """Returns how many independent readings a series is worth, from the correlation of each with the next."""
    centred = np.asarray(shares) - np.mean(shares)
    squares = float(centred @ centred)
    correlation = max(float(centred[1:] @ centred[:-1]) / squares, 0.0) if squares > 1e-20 else 0.0
    return max(len(shares) * (1 - correlation) / (1 + correlation), 1.0)


def drift(shares: Sequence[float]) -> tuple[float, float] | None:
    """Returns the means of the first and last third of a series, if they differ by more than its scatter explains."""
    third = len(shares) // 3
    if third < 3:
        return None
    first = np.asarray(shares[:third])
    last = np.asarray(shares[-third:])
    scatter = math.sqrt((first.var(ddof=1) + last.var(ddof=1)) / 2)
    moved = abs(last.mean() - first.mean()) > max(2 * scatter, 0.03)
    return (float(first.mean()), float(last.mean())) if moved else None


def jump(shares: Sequence[float]) -> tuple[float, float] | None:
    """Returns the median of a series and its last value, if that lies far above all the first half of the series."""
    earlier = np.asarray(shares[: len(shares) // 2])
    jumped = shares[-1] > earlier.max() + max(3 * earlier.std(), 0.05)
    return (float(np.median(shares)), shares[-1]) if jumped else None


def at_high_water(shares: Array, reservoir_levels: Array) -> NDArray[np.intp] | None:
    """Returns the positions of the third with the highest water, if the share rises with the level; else None."""
    high = np.sort(np.argsort(reservoir_levels)[-max(len(shares) // 3, FEWEST_READINGS) :])
    others = np.delete(shares, high)
    if len(others) < 2:
        return None
    error = math.sqrt(shares[high].var(ddof=1) / len(high) + others.var(ddof=1) / len(others))
    return high if shares[high].mean() - others.mean() > max(3 * error, 0.03) else None


def resultants(diagram: Diagram, length: float) -> Array:
    """Returns the area [m] of a diagram of shares, and its moment [m²] about the point `length` [m] from the heel."""
    total = np.zeros(2)
    for (start, first), (end, second) in pairwise(diagram):
        area = (end - start) * (first + second) / 2
        total += area, area * (length - start) - (end - start) ** 2 * (first + 2 * second) / 6
    return total


def scatter_basis(expected: Diagram, measured: Diagram, length: float) -> Array:
    """Return the area [m] and the moment [m²] of the diagram that the model code's scatter of C and C_m is a part of.

    Readings above the `expected` diagram refute its relief, and so the smaller scatter that goes with that relief.
    The basis then follows the `measured` diagram, up to the straight line. `length` is that of the base, in m.
    """
    straight = resultants([(0.0, 1.0), (expected[-1][0], 0.0)], length)
    return np.maximum(resultants(expected, length), np.minimum(resultants(measured, length), straight))


def _walk_variances(pins: Sequence[float], length: float) -> Array:
    """The variance of the area and of the moment of a Brownian motion of unit rate that is zero at the pins."""
    spans = np.diff(pins)
    arms = length - np.add(pins[:-1], pins[1:]) / 2
    return np.array([np.sum(spans**3) / 12, np.sum(arms**2 * spans**3 / 12 + spans**5 / 720)])


def _updated_share(gauge: Gauge, expected: float, prior_sd: float) -> tuple[float, float]:
    """The mean and the standard deviation of the share at a gauge (PMCD eq. PI.8-1, PI.8-3, PI.8-4)."""
    mean = float(np.mean(gauge.shares))
    sd = float(np.std(gauge.shares, ddof=1))
    if sd < 1e-9:
        return mean, 0.0
    # A prior that the readings contradict must not draw them back towards it.
    prior_sd = max(prior_sd, abs(mean - expected), 1e-9)
    update = posterior([mean], expected, prior_sd, sd / math.sqrt(independent_readings(gauge.shares)))
    return update.mean, math.sqrt(sd**2 + update.variance)


def _end_of_walk(outlet: float, length: float, last_gauge: float) -> float:
    """Return where the departure from the model code's diagram is zero again. All are distances [m] from the heel.

    That is the `outlet`, where the model code's uplift ends, unless a gauge shows what lies beyond. A gauge just short
    of the outlet shows the same, so the end moves to the toe over the last tenth of the way.
    """
    return float(np.interp(last_gauge, [0.9 * outlet, outlet], [outlet, length]))


def measured_uplift(
    expected: Diagram, length: float, force_sd: float, moment_sd: float, gauges: Sequence[Gauge]
) -> MeasuredUplift:
    """Update an uplift diagram with piezometer readings.

    Args:
        expected: The model code's diagram as pairs of distance from the heel [m] and share, from the heel to where
            the pressure is the tailwater's. A repeated distance is a step.
        length: The length of the base, in m.
        force_sd: The model code's standard deviation of C.
        moment_sd: The model code's standard deviation of C_m.
        gauges: The readings. Of gauges at one distance, the one with the highest mean is used.

    Returns:
        A diagram from the heel to the toe that passes through the updated share at each gauge, with its scatter.

    Raises:
        ValueError: A gauge is not between the heel and the toe, or has too few readings.
    """
    for gauge in gauges:
        if not 0 < gauge.distance < length:
            raise ValueError(f"a gauge at {gauge.distance:g} m is not between the heel and the toe, at {length:g} m")
        if len(gauge.shares) < FEWEST_READINGS:
            raise ValueError(f"a gauge needs at least {FEWEST_READINGS} usable readings, not {len(gauge.shares)}")
    highest = {gauge.distance: gauge for gauge in sorted(gauges, key=lambda gauge: float(np.mean(gauge.shares)))}
    outlet = expected[-1][0]
    end = _end_of_walk(outlet, length, max(highest, default=0.0))
    rates = (np.array([force_sd, moment_sd]) * resultants(expected, length)) ** 2 / _walk_variances([0, outlet], length)
    pins = [0.0, *sorted(highest), end]
    corners = [*expected, (length, expected[-1][1])]
    at_pins = np.interp(pins, [distance for distance, _ in corners], [share for _, share in corners])
    departures = np.zeros(len(pins))
    of_gauges = np.zeros(2)
    for index, distance in enumerate(pins[1:-1], 1):
        prior_sd = math.sqrt(rates[0] * distance * (end - distance) / end)
        mean, sd = _updated_share(highest[distance], at_pins[index], prior_sd)
        departures[index] = mean - at_pins[index]
        # The gauges are taken to rise and fall together, which gives the greatest scatter.
        of_gauges += sd * resultants([(pins[index - 1], 0.0), (distance, 1.0), (pins[index + 1], 0.0)], length)
    known = {distance for distance, _ in corners}
    corners += [(pin, float(share)) for pin, share in zip(pins, at_pins, strict=True) if pin not in known]
    diagram = [
        (distance, float(np.clip(share + np.interp(distance, pins, departures), 0.0, 1.0)))
        for distance, share in sorted(dict.fromkeys(corners), key=lambda corner: corner[0])
    ]
    between = _walk_variances([pin for pin in pins if pin < outlet] + [outlet], length)
    growth = scatter_basis(expected, diagram, length) / resultants(expected, length)
    sds = np.sqrt(growth**2 * rates * between + of_gauges**2) / resultants(diagram, length)
    return MeasuredUplift(diagram, float(sds[0]), float(sds[1]))
