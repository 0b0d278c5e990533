"""The annual greatest water level, from floods and the outlets that pass them (PMCD II:3.2)."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr

from pmcd_ot import limits
from pmcd_ot.arrays import Array, Real
from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.measurements import CurveTable
from pmcd_ot.content import Opaque
from pmcd_ot.hazards.flood_keys import FloodSpec, SpillwaySpec
from pmcd_ot.hazards.flood_source import FloodSource, source_of_levels, source_of_maxima, source_of_quantiles
from pmcd_ot.hazards.outlets import LOG_TINY, Outlets, OutletState
from pmcd_ot.hazards.rating import Rating, Tailwater
from pmcd_ot.mechanics.section import Point
from pmcd_ot.reading.flows.quantity import DISCHARGE, LEVEL
from pmcd_ot.reliability.derived import Tabulated
from pmcd_ot.reliability.families import Weibull
from pmcd_ot.reliability.marginal import Rescaled

# A state of the gates that is rarer than this gets no situation of its own. It is a β of 7.9.
RAREST_STATE = 1e-15


class Flood(Opaque):
    """The rise d_e above the retention level."""

    def __init__(self, case: CaseData, spec: FloodSpec, retention: float, tailwater: Tailwater) -> None:
        self.case = case
        self.spec = spec
        self.retention = retention
        self.tailwater_rating = tailwater.rating
        self.of_levels = bool(spec.level_quantiles or (spec.annual_maxima and spec.annual_maxima.of == "level"))
        unsure = any(spillway.availability < 1 for spillway in self.spec.spillways)
        self.simulated = bool(unsure or self.spec.power_station or self.spec.previous_pool)
        self.source = self._source()
        self.law = self.source.law if self.source else None
        corners = [level for _, level in self.source.given] if self.source and self.of_levels else []
        self.outlets = Outlets(spec, retention, case.catalogue["discharge"], tailwater, self._rating(), corners)
        self.rises = self.outlets.rises
        self._check()
        self._check_states()
        self.states = self.outlets.states

    def _rows(self, given: Sequence[Point] | CurveTable) -> Sequence[Point]:
        return self.case.table(given).rows if isinstance(given, CurveTable) else given

    def _rating(self) -> Rating | None:
        try:
            return Rating(self._rows(self.spec.rating), self.retention) if self.spec.rating else None
        except ValueError as error:
            raise self.case.error(["flood", "rating"], str(error)) from None

    def _source(self) -> FloodSource | None:
        maxima = self.spec.annual_maxima
        try:
            if maxima:
                given = maxima.given_values(LEVEL if self.of_levels else DISCHARGE) if not maxima.table else None
                return source_of_maxima(self.case.table(maxima) if given is None else given, maxima)
            if self.spec.quantiles:
                return source_of_quantiles(self.spec.quantiles)
            if self.spec.level_quantiles:
                return source_of_levels(self._rows(self.spec.level_quantiles))
        except ValueError as error:
            key = next(key for key in ("annual_maxima", "quantiles", "level_quantiles") if getattr(self.spec, key))
            raise self.case.error(["flood", key], str(error)) from None
        if self.spec.q100:  # eq. PII.3-4 is an exponential distribution
            return FloodSource(Weibull(self.spec.q100 / math.log(100), 1.0), "Q100 by eq. PII.3-4")
        return None

    def _check(self) -> None:
        spec = self.spec
        error = self.case.error
        if self.law is None and not spec.bands:
            cause = "give q100, quantiles, annual_maxima, level_quantiles, or bands with their rise and occurrence"
            raise error(["flood"], cause)
        if self.of_discharges and not spec.has_outlets:
            raise error(["flood"], "give the spillways and crests that pass the flood, or their rating")
        if self.simulated and not self.of_discharges:
            cause = "the keys availability, power_station and previous_pool need a flood discharge"
            raise error(["flood"], f"{cause}, which level_quantiles is not" if spec.level_quantiles else cause)
        for index, spillway in enumerate(spec.spillways):
            if spec.rating and spillway.availability < 1:
                cause = "the key flood.rating does not say what each gate passes; give spillways and crests instead"
                raise error(["flood", "spillways", index, "availability"], cause)
        pool = spec.previous_pool.levels if spec.previous_pool else [(self.retention, 1.0)]
        if any(p < 0 or level > self.retention for level, p in pool) or abs(sum(p for _, p in pool) - 1) > 1e-3:
            cause = "the levels must not exceed the retention level, and their probabilities must add up to 1"
            raise error(["flood", "previous_pool", "levels"], cause)

    def _check_states(self) -> None:
        gates = math.prod(s.count + 1 for s in self.spec.spillways if s.availability < 1)
        states = gates * len(self.outlets.turbine_states) * len(self.outlets.pool_states)
        limit = limits.ROUTED_STATES if self.spec.previous_pool else limits.GATE_STATES
        if states > limit:
            what = "the gates, the station and the previous pool" if self.spec.previous_pool else "the gates"
            cause = f"{states} states of {what}; the limit is {limit}. Give equal gates as one entry with the key count"
            raise self.case.error(["flood", "spillways"], cause)

    @property
    def of_discharges(self) -> bool:
        """Whether the level follows from a distribution of the discharge."""
        return self.law is not None and not self.of_levels

    @property
    def uses_outlets(self) -> bool:
        """Whether the outlets decide the level, or the discharge that the tailwater follows."""
        return self.of_discharges or bool(self.tailwater_rating)

    @property
    def gated_spillways(self) -> list[SpillwaySpec]:
        """The spillways that have gates: those with a gate's keys, and those that could not hold the level without."""
        return [
            spillway
            for spillway in self.outlets.spillway_specs
            if spillway.level < self.retention
            or spillway.opening is not None
            or spillway.closed_level is not None
            or spillway.availability < 1
        ]

    @property
    def opens_gates(self) -> bool | None:
        """Whether gates are open in a flood. It is None if the case has no outlets that could tell."""
        if self.outlets.rating:
            return bool(self.outlets.rating.outflow(self.retention) > 0)
        return bool(self.gated_spillways) if self.spec.has_outlets else None

    def _copy(self) -> Flood:
        """Return a flood to be changed. It shares the outlets, so that nothing is routed twice."""
        other = copy.copy(self)
        for name, member in vars(Flood).items():
            if isinstance(member, cached_property):
                vars(other).pop(name, None)
        return other

    def scaled(self, factor: float) -> Flood:
        """Return the flood whose discharges are this many times those that the case gives."""
        other = self._copy()
        other.law = Rescaled(self.source.law, 0.0, factor) if self.source else None
        return other

    def _in_state(self, state: OutletState) -> Flood:
        other = self._copy()
        other.states = [state]
        return other

    @cached_property
    def by_state(self) -> list[Flood]:
        """One flood for each state of the gates and the station, if the tailwater differs between them.

        The probabilities of each are those of the rise and the state together, so they add up to this flood's.
        """
        if not self.tailwater_rating or len(self.states) < 2:
            return []
        states = [state for state in self.states if state.log_probability > math.log(RAREST_STATE)]
        if len(states) > limits.TAILWATER_STATES:
            cause = (
                f"the gates and the station have {len(states)} states, each with its own tailwater; the limit is "
                f"{limits.TAILWATER_STATES}. Give equal gates as one entry with the key count"
            )
            raise self.case.error(["flood", "spillways"], cause)
        return [flood for flood in map(self._in_state, states) if flood.can_rise]

    @property
    def procedure(self) -> str:
        if self.source is None:
            return "bands given in the case (PII.3-8)"
        source = self.source.description
        if self.spec.level_quantiles:
            return f"distribution through {source}"
        if self.of_levels:
            return f"distribution {source}"
        name = "simulation procedure (II:3.2.2)" if self.simulated else "simplified procedure (II:3.2.1)"
        if self.spec.previous_pool:
            name += ", routed through a level pool"
        if rating := self.outlets.rating:
            name += (
                f", on a rating table (beyond its last row, {rating.levels[-1]:g} m, each metre adds "
                f"{rating.slopes[-1]:.4g} m³/s)"
            )
        return f"{name}, with floods from {source}"

    def _floods(self, state: OutletState) -> list[tuple[Array, float]]:
        try:
            return self.outlets.floods(state)
        except ValueError as error:
            raise self.case.error(["flood", "previous_pool"], str(error)) from None

    def _log_exceeded(self, value: Real) -> Array:
        assert self.law is not None
        with np.errstate(all="ignore"):
            return log_ndtr(-self.law.to_standard(value))

    @cached_property
    def log_exceedance(self) -> Array:
        """Logarithm of the annual probability of exceeding each of `rises`."""
        if self.of_levels:
            return self._log_exceeded(self.retention + self.rises)
        total = np.full(len(self.rises), -np.inf)
        for state in self.states:
            for inflow, probability in self._floods(state):
                log_probability = state.log_probability + math.log(probability)
                total = np.logaddexp(total, log_probability + self._log_exceeded(inflow))
        total = np.minimum.accumulate(np.minimum(total, 0.0))
        # A heavy tail falls slowly, however large the outlets are.
        if total[-1] > total[0] - (5 if self.source and self.source.may_be_heavy else 20):
            remedy = "check the last rows and the unit of the rating" if self.spec.rating else "add the crests"
            if any(own.availability < 1 and own.closed_level is None for own in self.outlets.spillway_specs):
                remedy = f"gates with an availability below 1 may all stay closed, so give their closed_level, {remedy}"
            cause = f"the outlets cannot pass a large flood at any level; {remedy}, or check the unit of the floods"
            raise self.case.error(["flood"], cause)
        return total

    def exceedance(self, rise: float) -> float:
        return float(np.exp(np.interp(rise, self.rises, np.maximum(self.log_exceedance, 2 * LOG_TINY))))

    @property
    def can_rise(self) -> bool:
        return self.law is None or bool(self.log_exceedance[0] > LOG_TINY / 2)

    @cached_property
    def rise(self) -> Tabulated:
        """The distribution of the rise, given that there is one."""
        given = self.log_exceedance - self.log_exceedance[0]
        last = np.flatnonzero((np.diff(np.maximum(given, 2 * LOG_TINY)) < 0) & (given[1:] > LOG_TINY))
        if not len(last):
            raise self.case.error(["flood"], "the level hardly varies; check the units")
        return Tabulated(self.rises[: last[-1] + 2], given[: last[-1] + 2], "exact distribution of the flood's rise")

    def rise_at(self, return_period: float) -> float:
        return float(np.interp(math.log(return_period), np.minimum(-self.log_exceedance, -2 * LOG_TINY), self.rises))

    @property
    def design_rise(self) -> float:
        """The rise at the design flood with all gates open, or else at its usual return period."""
        if self.spec.design_flood and not self.of_levels:
            return float(np.interp(self.spec.design_flood, self.outlets.inflow, self.rises))
        return self.rise_at(self.case.catalogue["flood"]["design_return_period"])

    @property
    def design_flood_words(self) -> str:
        """The flood that gives `design_rise`, as "1750 m³/s" or by its return period."""
        if self.spec.design_flood and not self.of_levels:
            return f"{self.spec.design_flood:g} m³/s"
        return f"{self.case.catalogue['flood']['design_return_period']:g} years"

    @cached_property
    def _passed(self) -> Array:
        return self.outlets.passed(self.states[0])

    def passed(self, rise: Real) -> Real:
        """All that passes the dam [m³/s] at a rise [m], the turbines' water too, in the state that passes the most."""
        return np.interp(rise, self.rises, self._passed)

    @property
    def tailwater(self) -> Callable[[Real], Real]:
        """The tailwater's level [m] at the discharge that goes with a rise [m] (PMCD II:4).

        The function holds only the curves that it reads, so that the estimate of a g that uses it can be kept.
        """
        rated = self.outlets.tailwater.rated
        rises = self.rises
        passed = self._passed
        retention = self.retention
        return lambda rise: np.minimum(rated(np.interp(rise, rises, passed)), retention + rise)

    @property
    def design_flood_return_period(self) -> float | None:
        if not self.spec.design_flood or self.law is None or self.of_levels:
            return None
        return math.exp(min(-float(self._log_exceeded(np.float64(self.spec.design_flood))), -LOG_TINY))

    @property
    def is_rejected(self) -> bool:
        """Whether the design flood's return period lies outside the range that confirms the model."""
        entry = self.case.catalogue["flood"]
        period = self.design_flood_return_period
        periods = [] if period is None else [period]
        if periods and self.source and self.source.predictive and self.source.fit:
            # The predictive distribution is meant to be more cautious, so it is enough that the fit passes.
            score = self.source.fit.marginal.to_standard(np.float64(self.spec.design_flood))
            periods.append(math.exp(min(-float(log_ndtr(-score)), -LOG_TINY)))
        return bool(periods) and not any(
            entry["least_return_period"] <= p <= entry["greatest_return_period"] for p in periods
        )
