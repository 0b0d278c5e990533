"""The keys that give measurements, in place or in a table."""

from __future__ import annotations

from typing import Any, Self

from pydantic import model_validator

from pmcd_ot.reading.schema import (
    Fraction,
    Number,
    Positive,
    Spec,
    Text,
)


class Measurements(Spec):
    """Numbers given in place, or in a column of a CSV or xlsx file."""

    values: list[Number] | None = None
    table: Text | None = None
    column: Text | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.values is None) == (self.table is None):
            raise ValueError("give either values or table")
        return self


class Update(Measurements):
    """Test results, and the prior knowledge that they update (PMCD I:8)."""

    prior_mean: Number | None = None
    prior_sd: Positive | None = None
    """Uncertainty of the prior mean."""
    sd: Positive | None = None
    """Scatter of single results; estimated from them if left out."""
    sd_weight: Positive | None = None
    """Degrees of freedom that sd is worth, if it is not taken as known."""
    measurement_cov: Fraction = 0.0
    transformation_cov: Fraction = 0.0
    variance_reduction: Fraction = 1.0
    """Γ² of eq. PI.8-2."""

    @property
    def settings(self) -> dict[str, Any]:
        return {key: value for key, value in self if key not in Measurements.model_fields}
