"""The distribution of the annual flood, with what the user should know of the data behind it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field
from scipy.special import ndtri

from pmcd_ot.arrays import Array
from pmcd_ot.hazards.annual_maxima import DISCHARGE, LEVEL, FlowKeys, FlowRecord, YearLeftOut
from pmcd_ot.hazards.fit_uncertainty import CONFIDENCE, fit_uncertainty
from pmcd_ot.hazards.frequency import FAMILIES, L_MOMENTS, LIKELIHOOD, METHOD_NAMES, Fit, fit_maxima, through_quantiles
from pmcd_ot.reading.schema import Flag, Positive, choice
from pmcd_ot.reliability.marginal import Marginal

FEWEST_MAXIMA = 10
RETURN_PERIODS = (1.01, 1.1, 1.25, 1.5, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 100_000)
# Floods this rare decide the β of most dams.
RARE = 10_000


class FitKeys(FlowKeys):
    """The keys that say how annual maxima become a distribution."""

    of: Annotated[str, choice("discharge", "level")] = "discharge"
    distribution: Annotated[str, choice(*FAMILIES)] = "gumbel"
    fit: Annotated[str, choice(LIKELIHOOD, L_MOMENTS)] | None = None
    """By default likelihood, or L-moments where that is unstable."""
    predictive: Flag = False
    """Whether the uncertainty of the fit is carried into β."""
    peak_factor: Annotated[Positive, Field(ge=1, le=10)] | None = None
    """A flood's peak discharge divided by its largest value in the record, such as a daily mean."""


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class MaximaRecord(_Frozen):
    """The annual maxima as they were read. `years` is their number."""

    years: int
    mean: float
    largest: float
    maxima: list[float]
    maxima_years: list[int | None]
    year_starts: int | None = None
    years_left_out: list[YearLeftOut] = []


class FloodQuantile(_Frozen):
    """The flood of one return period: as fitted, with its confidence band, and as predicted if that is used."""

    return_period: float
    fitted: float
    lower: float | None = None
    upper: float | None = None
    predictive: float | None = None


class FrequencyCurve(_Frozen):
    """The distribution of the annual flood. `given` are the rows of a table of return periods."""

    description: str
    unit: str
    quantiles: list[FloodQuantile]
    confidence: float | None = None
    peak_factor: float = 1.0
    given: list[tuple[float, float]] = []
    design_flood: float | None = None


def _floods(law: Marginal, periods: Array | float) -> Array:
    return np.asarray(law.from_standard(-ndtri(1 / periods)))


@dataclass(frozen=True)
class FloodSource:
    """`law` is the distribution of the year's largest discharge or level that the assessment uses."""

    law: Marginal
    description: str
    warnings: tuple[str, ...] = ()
    unit: str = DISCHARGE
    fit: Fit | None = None
    predictive: bool = False
    record: MaximaRecord | None = None
    peak_factor: float = 1.0
    given: tuple[tuple[float, float], ...] = ()

    def curve(self, design_flood: float | None) -> FrequencyCurve:
        """Returns the floods of the usual return periods. A fit that is too poor for a band gets none."""
        periods = np.array(sorted({*RETURN_PERIODS, *(period for period, _ in self.given if period > 1)}), dtype=float)
        columns = {"return_period": periods, "fitted": _floods(self.fit.marginal if self.fit else self.law, periods)}
        try:
            if self.fit:
                columns["lower"], columns["upper"] = fit_uncertainty(self.fit).band(periods)
        except ValueError:
            pass
        if self.predictive:
            columns["predictive"] = _floods(self.law, periods)
        return FrequencyCurve(
            description=self.description,
            unit=self.unit,
            quantiles=[FloodQuantile(**{key: row[i] for key, row in columns.items()}) for i in range(len(periods))],
            confidence=CONFIDENCE if "lower" in columns else None,
            peak_factor=self.peak_factor,
            given=list(self.given),
            design_flood=design_flood if self.unit == DISCHARGE else None,
        )


def _fit_warnings(fit: Fit, keys: FitKeys, unit: str) -> list[str]:
    found, bound = [], getattr(fit.marginal, "upper_bound", np.inf)
    if len(fit.maxima) < FEWEST_MAXIMA:
        found.append(f"The flood distribution rests on only {len(fit.maxima)} annual maxima.")
    if keys.predictive:
        return found
    if bound < max(fit.maxima):
        raise ValueError(
            f"the fitted distribution ends at {bound:.5g} {unit}, below the largest maximum; choose another"
        )
    rare, usual = _floods(fit.marginal, np.array([RARE, 2.0]))
    if bound - usual < 5 * (rare - usual):
        found.append(
            f"The fitted flood distribution allows nothing above {bound:.5g} {unit}. Such a bound is seldom real, "
            "and makes β too high; give predictive: true, or another distribution."
        )
    return found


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
    unit, scale = LEVEL if keys.of == "level" else DISCHARGE, keys.peak_factor or 1.0
    if keys.peak_factor and unit == LEVEL:
        raise ValueError("peak_factor is for discharges, not levels")
    fit = fit_maxima([scale * value for value in values], keys.distribution, keys.fit)
    warnings = _fit_warnings(fit, keys, unit)
    if flows and flows.of_daily_values and keys.peak_factor is None:
        remedy = "; peak_factor raises them" if unit == DISCHARGE else ""
        warnings.append(f"The annual maxima are of daily values, and daily means understate a flood's peak{remedy}.")
    law = fit_uncertainty(fit).predictive() if keys.predictive else fit.marginal
    description = f"{law.describe()} fitted to annual maxima{f' × {scale:g}' * (scale != 1)}"
    description += f" by {METHOD_NAMES[fit.method]}{f', since {fit.note}' * bool(fit.note)}"
    record = MaximaRecord(
        years=len(values),
        mean=float(np.mean(values)),
        largest=max(values),
        maxima=values,
        maxima_years=list(flows.years) if flows else [None] * len(values),
        year_starts=flows.year_starts if flows else None,
        years_left_out=list(flows.years_left_out) if flows else [],
    )
    return FloodSource(law, description, tuple(warnings), unit, fit, keys.predictive, record, scale)


def source_of_quantiles(quantiles: Sequence[tuple[float, float]]) -> FloodSource:
    """Draws the distribution of the annual flood through a table of return periods.

    Args:
        quantiles: Pairs of a return period in years and a discharge in m³/s.

    Raises:
        ValueError: If the rows do not rise.
    """
    law, rows = through_quantiles(quantiles), tuple(sorted(quantiles))
    periods, discharges = np.transpose(rows)
    slopes = np.diff(discharges) / np.diff(np.log10(periods))
    extension = f"beyond its last row, {periods[-1]:g} years, each tenfold period adds {slopes[-1]:.4g} m³/s"
    warnings = []
    if periods[-1] < RARE:
        warnings.append(
            f"The table of return periods is extended: {extension}, which gives {_floods(law, RARE):.5g} m³/s at "
            f"{RARE} years. A river with a heavier tail has larger floods; add a row for a rare one."
        )
    if len(slopes) > 1 and slopes[-1] < 0.5 * slopes[-2]:
        warnings.append(
            "The last stretch of the table of return periods is much flatter than the one before it, "
            "and all rarer floods follow it; check the last two rows."
        )
    return FloodSource(law, f"{law.describe()}; {extension}", tuple(warnings), given=rows)
