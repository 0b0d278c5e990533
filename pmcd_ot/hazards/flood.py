"""The annual greatest water level, from floods and the outlets that pass them (PMCD II:3.2)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr

from pmcd_ot import limits
from pmcd_ot.arrays import Array, Real
from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.hazards.annual_maxima import DISCHARGE, LEVEL
from pmcd_ot.hazards.flood_keys import FloodSpec
from pmcd_ot.hazards.flood_source import FloodSource, source_of_maxima, source_of_quantiles
from pmcd_ot.hazards.outlets import LOG_TINY, Outlets
from pmcd_ot.mechanics.section import Point
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reliability.derived import Tabulated
from pmcd_ot.reliability.families import Weibull


def _unused(key: str, reason: str) -> Notice:
    return codes.FLOOD_KEY_UNUSED(key=key, reason=reason).at(key=key)


class Flood:
    """The rise d_e above the retention level."""

    def __init__(
        self, case: CaseData, spec: FloodSpec, retention: float, tailwater_rating: Sequence[Point] = ()
    ) -> None:
        self.case = case
        self.spec = spec
        self.retention = retention
        self.tailwater_rating = tailwater_rating
        self.outlets = Outlets(spec, retention, case.catalogue["discharge"])
        self.rises = self.outlets.rises
        self.of_levels = bool(self.spec.annual_maxima and self.spec.annual_maxima.of == "level")
        unsure = any(spillway.availability < 1 for spillway in self.spec.spillways)
        self.simulated = bool(unsure or self.spec.power_station or self.spec.previous_pool)
        self.source = self._source()
        self.law = self.source.law if self.source else None
        self._check(unsure)

    def _source(self) -> FloodSource | None:
        maxima = self.spec.annual_maxima
        try:
            if maxima:
                given = maxima.given_values(LEVEL if self.of_levels else DISCHARGE) if not maxima.table else None
                return source_of_maxima(self.case.table(maxima) if given is None else given, maxima)
            if self.spec.quantiles:
                return source_of_quantiles(self.spec.quantiles)
        except ValueError as error:
            raise self.case.error(["flood", "annual_maxima" if maxima else "quantiles"], str(error)) from None
        if self.spec.q100:  # eq. PII.3-4 is an exponential distribution
            return FloodSource(Weibull(self.spec.q100 / math.log(100), 1.0), "Q100 by eq. PII.3-4")
        return None

    def _check(self, unsure: bool) -> None:
        spec = self.spec
        error = self.case.error
        if self.law is None and not spec.bands:
            raise error(["flood"], "give q100, quantiles, annual_maxima, or bands with their rise and occurrence")
        if self.law and not self.of_levels and not (spec.spillways or spec.crests):
            raise error(["flood"], "give the spillways and crests that pass the flood")
        if self.simulated and (self.of_levels or self.law is None):
            raise error(["flood"], "gate availability, power station and previous pool need a flood discharge")
        if self.tailwater_rating and (unsure or spec.previous_pool):
            cause = "II:3.2.2 does not apply where tailwater follows the discharge; give tailwater_level alone"
            raise error(["water", "tailwater_rating"], cause)
        pool = spec.previous_pool.levels if spec.previous_pool else [(self.retention, 1.0)]
        if any(p < 0 or level > self.retention for level, p in pool) or abs(sum(p for _, p in pool) - 1) > 1e-3:
            cause = "the levels must not exceed the retention level, and their probabilities must add up to 1"
            raise error(["flood", "previous_pool", "levels"], cause)
        states = math.prod(s.count + 1 for s in spec.spillways if s.availability < 1)
        if states * len(self.outlets.relief) > limits.GATE_STATES:
            cause = (
                f"{states * len(self.outlets.relief)} states of the gates; the limit is "
                f"{limits.GATE_STATES}. Use count for equal gates"
            )
            raise error(["flood", "spillways"], cause)

    @property
    def procedure(self) -> str:
        if self.source is None:
            return "bands given in the case (PII.3-8)"
        source = self.source.description
        if self.of_levels:
            return f"distribution {source}"
        name = "simulation procedure (II:3.2.2)" if self.simulated else "simplified procedure (II:3.2.1)"
        return f"{name}, with floods from {source}"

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
        for inflow, log_probability in self.outlets.states():
            total = np.logaddexp(total, log_probability + self._log_exceeded(inflow))
        total = np.minimum.accumulate(np.minimum(total, 0.0))
        # A heavy tail falls slowly, however large the outlets are.
        if total[-1] > total[0] - (5 if self.source and self.source.may_be_heavy else 20):
            raise self.case.error(["flood"], "the outlets cannot pass a large flood at any level; add the crests")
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

    def tailwater(self, rise: Real) -> Real:
        """Tailwater level at the discharge that goes with a rise (PMCD II:4); the last stretch continues."""
        discharges, levels = np.array(sorted(self.tailwater_rating)).T
        discharge = np.interp(rise, self.rises, self.outlets.inflow)
        beyond = (
            np.maximum(discharge - discharges[-1], 0) * (levels[-1] - levels[-2]) / (discharges[-1] - discharges[-2])
        )
        return np.minimum(np.interp(discharge, discharges, levels) + beyond, self.retention + rise)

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

    def _rejection(self, period: float) -> Notice:
        entry = self.case.catalogue["flood"]
        least = float(entry["least_return_period"])
        greatest = float(entry["greatest_return_period"])
        code = codes.FLOODS_UNDERESTIMATED if period > greatest else codes.FLOODS_OVERESTIMATED
        period_name = "predictive return period" if self.source and self.source.predictive else "return period"
        return code(period_name=period_name, period=period, least=least, greatest=greatest)

    def _unused_keys(self) -> Iterator[Notice]:
        spec = self.spec
        if self.law is not None and not self.of_levels:
            for number, spillway in enumerate(spec.spillways, 1):
                if spillway.closed_level is not None and spillway.availability == 1:
                    reason = "its gates always open. The key availability gives them a chance to stay closed"
                    yield _unused(f"flood.spillways[{number}].closed_level", reason)
            return
        reason = "the annual maxima are levels" if self.of_levels else "the bands alone give the levels"
        if spec.design_flood:
            yield _unused("flood.design_flood", reason)
        if self.tailwater_rating:  # the outlets give the discharge that the tailwater follows
            return
        if spec.spillways:
            yield _unused("flood.spillways", reason)
        bands_meet_at_crests = spec.bands == []
        if spec.crests and not bands_meet_at_crests:
            yield _unused("flood.crests", reason)

    def notices(self) -> Iterator[Notice]:
        """Yield what the reader must be told about the flood model and the data behind it."""
        period = self.design_flood_return_period
        if period is not None and self.is_rejected:
            yield self._rejection(period)
        if self.source:
            yield from self.source.notices
        spillways_decide = self.law is not None and self.spec.spillways and not (self.simulated or self.of_levels)
        if spillways_decide and self.exceedance(0.0) > 0.5:
            yield codes.RETENTION_OFTEN_EXCEEDED()
        yield from self._unused_keys()
