"""The diagram and the factors C and C_m that gauges give; see `catalogue/measured_uplift.py`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.catalogue.measured_uplift import (
    Gauge,
    MeasuredUplift,
    measured_uplift,
    resultants,
    scatter_basis,
)
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.uplift.gauges import normal_levels
from pmcd_ot.dam.uplift.keys import UpliftKeys
from pmcd_ot.mechanics.contact.pressure import PathPressure
from pmcd_ot.mechanics.contact.seepage import Measured, Seepage
from pmcd_ot.mechanics.section import Point


class GaugedUplift:
    """The gauges of a monolith, held against the model code's diagram.

    Args:
        monolith: The monolith, with the variables of its lines of relief declared.
        gauges: Its gauges.
        factors: The model code's priors of C and C_m, by name.
    """

    def __init__(self, monolith: MonolithInSituation, gauges: Sequence[Gauge], factors: dict[str, Prior]) -> None:
        self.monolith = monolith
        self.gauges = gauges
        self.length = monolith.geometry.base.length
        self.usual = {name: monolith.preview(name, prior, shared=True).marginal for name, prior in factors.items()}

    def _expected(self, seepage: Seepage) -> list[Point]:
        """The model code's diagram at the retention level, up to where its uplift ends."""
        head, tail = (level - seepage.base.heel[1] for level in normal_levels(self.monolith))
        if head <= max(tail, 0.0):  # No share is defined at these levels, so any head difference serves.
            head = max(tail, 0.0) + self.length
        path = max(seepage.paths, key=lambda path: path.outlet)
        shares = [relief.share({}) for relief in seepage.reliefs]
        pressure = PathPressure(seepage, path, unit_weight=1.0, head=head, tail=tail, shares=shares, reversed=False)
        distances = {relief.distance for relief in seepage.reliefs} | {gauge.distance for gauge in self.gauges}
        inner = [(at, float(pressure.share_by_rules(at))) for at in sorted(distances) if at < path.outlet]
        return [(0.0, 1.0), *inner, (path.outlet, 0.0)]

    def _updated(self, seepage: Seepage) -> MeasuredUplift:
        force_sd, moment_sd = (marginal.moments[1] for marginal in self.usual.values())
        return measured_uplift(self._expected(seepage), self.length, force_sd, moment_sd, self.gauges)

    def corners(self, by_rules: Seepage) -> tuple[Measured, ...]:
        """Return the corners of the measured diagram, for the seepage that the model code's rules give."""
        unrelieved = replace(by_rules, reliefs=())
        expected = self._expected(by_rules)
        line = self._expected(unrelieved)
        moved_line = self._updated(unrelieved).diagram
        corners = []
        for distance, share in self._updated(by_rules).diagram:
            above_line = _share_at(moved_line, distance) - _share_at(line, distance)
            corners.append(Measured(distance, share, _share_at(expected, distance), above_line))
        return tuple(corners)

    def corners_with_other_relief(self, when_read: Seepage, now: Seepage) -> tuple[Measured, ...]:
        """Return the corners for other relief than the readings were taken with. They can only raise its diagram."""
        by_rules = self._expected(now)
        corners = []
        for corner in self.corners(when_read):
            expected = _share_at(by_rules, corner.distance)
            excess = max(corner.share - max(corner.expected, expected), 0.0)
            corners.append(corner._replace(share=expected + excess, expected=expected))
        return tuple(corners)

    def _tailwater_resultants(self) -> Array:
        """The area and the moment of the tailwater's pressure, in shares of the normal head difference."""
        head, tail = normal_levels(self.monolith)
        if not -math.inf < tail < head:
            return np.zeros(2)
        base = self.monolith.geometry.base
        shares = [(at, max(tail - base.z(at), 0.0) / (head - tail)) for at in (0.0, self.length)]
        return resultants(shares, self.length)

    def factors(self, by_rules: Seepage, weight: float) -> dict[str, Prior]:
        """Return the priors of C and C_m. The readings have this `weight`, and the model code's scatter the rest."""
        measured = self._updated(by_rules)
        area = resultants(measured.diagram, self.length)
        expected = scatter_basis(self._expected(by_rules), measured.diagram, self.length)
        # The factors also multiply the tailwater's pressure. Its scatter must not grow because the readings are low.
        tailwater = self._tailwater_resultants()
        correction = (1 + tailwater / expected) / (1 + tailwater / area)
        usual = correction * expected / area
        full = correction * resultants([(0.0, 1.0), (self.length, 1.0)], self.length) / area
        sds = correction * np.array([measured.force_sd, measured.moment_sd])
        usual_sds = np.array([marginal.moments[1] for marginal in self.usual.values()])
        sds = weight * sds + (1 - weight) * usual_sds
        return {
            name: self._factor(name, max(float(sds[index]), 1e-6), float(usual[index]), float(full[index]))
            for index, name in enumerate(self.usual)
        }

    def _factor(self, name: str, sd: float, usual: float, full: float) -> Prior:
        """C or C_m. `usual` and `full` are the model code's and full uplift over the measured."""
        origin = "piezometers, by I:8"
        highest = float(self.usual[name].from_standard(np.array(8.0)))
        if self.monolith.keys(UpliftKeys).drains is None:
            return Prior({"distribution": "normal", "mean": 1.0, "sd": round(sd, 6)}, "-", origin)
        # With drains the model code bounds the uplift, and so readings below its diagram must not lift that bound.
        upper = max(min(full, highest * max(usual, 1.0)), 1.01)
        sd = min(sd, 0.7 * math.sqrt(upper - 1))
        parameters = {"distribution": "beta", "mean": 1.0, "sd": round(sd, 6), "lower": 0.0, "upper": round(upper, 6)}
        return Prior(parameters, "-", origin)


def _share_at(diagram: Sequence[Point], distance: float) -> float:
    distances, shares = np.array(diagram).T
    return float(np.interp(distance, distances, shares))
