"""The distribution of the annual flood, with what the user should know of the data behind it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePath
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field
from scipy.special import ndtri

from pmcd_ot.arrays import Array
from pmcd_ot.hazards.fit_uncertainty import CONFIDENCE, fit_uncertainty
from pmcd_ot.hazards.frequency import (
    FAMILIES,
    L_MOMENTS,
    LIKELIHOOD,
    METHOD_NAMES,
    Fit,
    fit_maxima,
    through_levels,
    through_quantiles,
)
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reading.flows.maxima import FlowKeys, FlowRecord
from pmcd_ot.reading.flows.quantity import DISCHARGE, LEVEL
from pmcd_ot.reading.schema import Flag, Positive, choice
from pmcd_ot.reading.text import fold
from pmcd_ot.reliability.marginal import Marginal

FEWEST_MAXIMA = 10
RETURN_PERIODS = (1.01, 1.1, 1.25, 1.5, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 100_000)
# Floods this rare decide the β of most dams.
RARE = 10_000


def _family(name: object) -> object:
    joined = fold(str(name)).replace("_", "")
    if re.fullmatch(r"(logpearson|lp)(type)?(3|iii)?", joined):
        return "log_pearson3"
    return joined if joined in FAMILIES else name


class FitKeys(FlowKeys):
    """The keys that say how annual maxima become a distribution."""

    of: Annotated[str, choice("discharge", "level")] = "discharge"
    """Whether the maxima are discharges in m³/s or levels in m."""
    distribution: Annotated[str, choice(*FAMILIES), BeforeValidator(_family)] = "gumbel"
    """The distribution that is fitted to them."""
    fit: Annotated[str, choice(LIKELIHOOD, L_MOMENTS)] | None = None
    """How it is fitted; by default by maximum likelihood, or by L-moments where that is unstable."""
    predictive: Flag = False
    """Whether the uncertainty of the fit is carried into β."""
    peak_factor: Annotated[Positive, Field(ge=1, le=10)] | None = None
    """A flood's peak discharge divided by its largest value in the record, such as a daily mean. It multiplies each
    maximum before the fit."""


def _floods(law: Marginal, periods: Array | float) -> Array:
    return np.asarray(law.from_standard(-ndtri(1 / periods)))


@dataclass(frozen=True)
class FloodSource:
    """`law` is the distribution of the year's largest discharge or level that the assessment uses."""

    law: Marginal
    description: str
    notices: tuple[Notice, ...] = ()
    unit: str = DISCHARGE
    fit: Fit | None = None
    predictive: bool = False
    maxima: tuple[float, ...] = ()
    flows: FlowRecord | None = None
    peak_factor: float = 1.0
    given: tuple[tuple[float, float], ...] = ()

    @property
    def may_be_heavy(self) -> bool:
        """Whether the tail may fall as slowly as a power of the flood."""
        return self.predictive or bool(self.fit and FAMILIES[self.fit.family].shapes)

    def _columns(self) -> dict[str, Array]:
        """Returns columns of the usual return periods and their floods. A fit that is too poor for a band gets none."""
        periods = np.array(sorted({*RETURN_PERIODS, *(period for period, _ in self.given if period > 1)}), dtype=float)
        columns = {"return_period": periods, "fitted": _floods(self.fit.marginal if self.fit else self.law, periods)}
        with suppress(ValueError):
            if self.fit:
                columns["lower"], columns["upper"] = fit_uncertainty(self.fit).band(periods)
        return columns | ({"predictive": _floods(self.law, periods)} if self.predictive else {})

    def records(self, design_flood: float | None) -> dict[str, Any]:
        """Returns the keys `record` and `frequency` of the results' flood."""
        return {"record": self._record(), "frequency": self._curve(design_flood)}

    def _curve(self, design_flood: float | None) -> dict[str, Any] | None:
        """Returns the results' `flood.frequency`, for a fit or a table of return periods."""
        if not (self.fit or self.given):
            return None
        columns = self._columns()
        return {
            "description": self.description,
            "unit": self.unit,
            "quantiles": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
            "confidence": CONFIDENCE if "lower" in columns else None,
            "peak_factor": self.peak_factor,
            "given": self.given,
            "design_flood": design_flood if self.unit == DISCHARGE else None,
        }

    def _record(self) -> dict[str, Any] | None:
        """Returns the results' `flood.record`: the annual maxima as they were read."""
        if not self.maxima:
            return None
        return {
            "years": len(self.maxima),
            "mean": np.mean(self.maxima),
            "largest": max(self.maxima),
            "maxima": self.maxima,
            "maxima_years": self.flows.years if self.flows else [None] * len(self.maxima),
            "year_starts": self.flows.year_starts if self.flows else None,
            "years_left_out": self.flows.years_left_out if self.flows else [],
        }


def _fit_notices(fit: Fit, keys: FitKeys, unit: str) -> list[Notice]:
    """Raises ValueError if the fitted distribution does not allow the maxima that it was fitted to."""
    notices = []
    if len(fit.maxima) < FEWEST_MAXIMA:
        notices.append(codes.FEW_ANNUAL_MAXIMA(count=len(fit.maxima)))
    if keys.predictive:
        return notices
    bound = getattr(fit.marginal, "upper_bound", np.inf)
    if bound < max(fit.maxima):
        raise ValueError(
            f"the fitted distribution ends at {bound:.5g} {unit}, below the largest maximum; choose another"
        )
    rare, usual = _floods(fit.marginal, np.array([RARE, 2.0]))
    if bound - usual < 5 * (rare - usual):
        notices.append(codes.FLOOD_BOUNDED(bound=bound, unit=unit))
    return notices


def _description(law: Marginal, fit: Fit, peak_factor: float) -> str:
    text = f"{law.describe()} fitted to annual maxima"
    if peak_factor != 1:
        text += f" × {peak_factor:g}"
    text += f" by {METHOD_NAMES[fit.method]}"
    if fit.note:
        text += f", since {fit.note}"
    return text


def source_of_maxima(maxima: FlowRecord | Sequence[float], keys: FitKeys) -> FloodSource:
    """Fits the distribution of the annual flood.

    Args:
        maxima: A record that was read from a file, or annual maxima in m³/s or m.
        keys: The family, the method, and what else the case says.

    Raises:
        ValueError: If the maxima do not allow the fit.
    """
    flows = maxima if isinstance(maxima, FlowRecord) else None
    values = list(maxima.maxima if isinstance(maxima, FlowRecord) else maxima)
    unit = LEVEL if keys.of == "level" else DISCHARGE
    scale = keys.peak_factor or 1.0
    if keys.peak_factor and unit == LEVEL:
        raise ValueError("the key peak_factor is for discharges, not levels")
    fit = fit_maxima([scale * value for value in values], keys.distribution, keys.fit)
    notices = _fit_notices(fit, keys, unit)
    if flows and flows.of_daily_values and keys.peak_factor is None:
        remedy = "; peak_factor raises them" if unit == DISCHARGE else ""
        notices.append(codes.MAXIMA_OF_DAILY_VALUES(remedy=remedy))
    if flows:
        notices += flows.reading.model_copy(update={"file": PurePath(flows.reading.file).name}).notices
    law = fit_uncertainty(fit).predictive() if keys.predictive else fit.marginal
    description = _description(law, fit, scale)
    return FloodSource(law, description, tuple(notices), unit, fit, keys.predictive, tuple(values), flows, scale)


def source_of_quantiles(quantiles: Sequence[tuple[float, float]]) -> FloodSource:
    """Draws the distribution of the annual flood through a table of return periods.

    Args:
        quantiles: Pairs of a return period in years and a discharge in m³/s.

    Raises:
        ValueError: If the rows do not rise.
    """
    law = through_quantiles(quantiles)
    if _floods(law, 100.0) <= 0:
        raise ValueError("this table gives no 100-year flood; each pair is the return period, then the discharge")
    rows = tuple(sorted(quantiles))
    periods, discharges = np.transpose(rows)
    slopes = np.diff(discharges) / np.diff(np.log10(periods))
    notices = []
    if periods[-1] < RARE:
        rare = _floods(law, RARE)
        notices.append(codes.QUANTILES_EXTENDED_UP(last_period=periods[-1], slope=slopes[-1], flood=rare, period=RARE))
    usual = float(_floods(law, 2.0))
    if usual > 0.7 * discharges[0] and periods[0] >= 50:
        notices.append(codes.QUANTILES_EXTENDED_DOWN(flood=usual))
    if len(slopes) > 1 and slopes[-1] < 0.5 * slopes[-2]:
        notices.append(codes.QUANTILES_FLATTEN())
    extension = f"beyond its last row, {periods[-1]:g} years, each tenfold period adds {slopes[-1]:.4g} m³/s"
    return FloodSource(law, f"{law.describe()}; {extension}", tuple(notices), given=rows)


def source_of_levels(quantiles: Sequence[tuple[float, float]]) -> FloodSource:
    """Draws the distribution of the year's highest level through a table of return periods.

    Args:
        quantiles: Pairs of a return period in years and a level in m.

    Raises:
        ValueError: If the rows do not rise.
    """
    law = through_levels(quantiles)
    rows = tuple(sorted(quantiles))
    periods, levels = np.transpose(rows)
    slope = (levels[-1] - levels[-2]) / np.log10(periods[-1] / periods[-2])
    notice = codes.LEVEL_TABLE(last_period=periods[-1], slope=slope)
    extension = f"beyond its last row, {periods[-1]:g} years, each tenfold period adds {slope:.3g} m"
    return FloodSource(law, f"{law.describe()}; {extension}", (notice,), LEVEL, given=rows)
