"""The annual floods as they stand in the JSON. docs/reference/results.md describes each key."""

from __future__ import annotations

from pydantic import BaseModel, ConfigDict


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, from_attributes=True)


class YearLeftOut(_Frozen):
    """A year of a series with too few days, and the largest value that it has."""

    year: int
    days: int
    largest: float | None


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
