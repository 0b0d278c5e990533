"""Flood bands: ranges of the rise, each with a truncated distribution and a probability (PMCD eq. PII.3-8)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.errors import InputError
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.hazards.flood_keys import BandSpec
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.reliability.derived import Truncated
from pmcd_ot.reliability.families import Trapezoidal, Weibull
from pmcd_ot.reliability.marginal import Constant, Marginal

# A fitted band ends where the level is this many times rarer; the open one starts at this probability.
BAND_SPAN = 10.0
LAST_BAND = 1e-7
MOST_FITTED = 12


@dataclass(frozen=True)
class Band:
    lower: float
    upper: float
    occurrence: float
    rise: Marginal


def fit_band(flood: Flood, lower: float, upper: float) -> Marginal:
    """The falling straight density whose distribution function is nearest to the exact one in the band.

    A band without an upper end gets an exponential, as II:3.2.1 allows: a trapezoid would cut the tail off.
    """
    from scipy.optimize import minimize_scalar

    exact = Truncated(flood.rise, lower, upper)
    if math.isinf(upper):
        return Weibull(exact.moments[0] - lower, 1.0, lower)
    scores = np.linspace(-2.5, 3.5, 60)
    rises = np.asarray(exact.from_standard(scores))
    span = float(rises[-1] - lower)

    def shape(log_reach: float) -> Marginal:
        return Trapezoidal(lower, lower, lower, lower + span * math.exp(log_reach))

    def misfit(log_reach: float) -> float:
        return float(np.sum((ndtr(Truncated(shape(log_reach), lower, upper).to_standard(rises)) - ndtr(scores)) ** 2))

    return shape(minimize_scalar(misfit, bounds=(-3, 5), method="bounded").x)


def _band(flood: Flood, spec: BandSpec) -> Band:
    upper = spec.upper or math.inf
    if upper <= spec.lower:
        raise ValueError("upper must be above lower")
    if flood.law is None and (spec.rise is None or spec.occurrence is None):
        raise ValueError("without q100, quantiles or annual_maxima, each band needs its rise and its occurrence")
    occurrence = spec.occurrence or flood.exceedance(spec.lower) - (flood.exceedance(upper) if spec.upper else 0.0)
    if occurrence <= 0:
        raise ValueError("no flood ends in this band")
    rise = make_marginal(spec.rise.parameters) if spec.rise else fit_band(flood, spec.lower, upper)
    return Band(
        spec.lower, upper, occurrence, rise if isinstance(rise, Constant) else Truncated(rise, spec.lower, upper)
    )


def _edges(flood: Flood) -> list[float]:
    """Bands meet at the crests, where the discharge changes its behaviour, and span a limited range of probability."""
    crests = sorted({round(crest.level - flood.retention, 6) for crest in flood.spec.crests})
    edges = [0.0]
    while len(edges) < MOST_FITTED and (exceeded := flood.exceedance(edges[-1])) > LAST_BAND:
        furthest = max(round(flood.rise_at(BAND_SPAN / exceeded), 2), edges[-1] + 0.01)
        edges.append(min([furthest, *(rise for rise in crests if rise > edges[-1])]))
    return edges


def make_bands(flood: Flood) -> list[Band]:
    specs = flood.spec.bands
    if specs is None or not flood.can_rise:
        return []
    if not specs:
        edges = _edges(flood)
        specs = [BandSpec(lower=a, upper=b) for a, b in pairwise(edges)] + [BandSpec(lower=edges[-1])]
    bands: list[Band] = []
    for index, spec in enumerate(specs):
        try:
            if spec.lower != (bands[-1].upper if bands else 0.0):
                raise ValueError("the first band starts at 0, and each later one where the one before it ends")
            bands.append(_band(flood, spec))
        except InputError:
            raise
        except ValueError as error:
            raise flood.case.error(["flood", "bands", index], str(error)) from None
    if sum(band.occurrence for band in bands) > 1 + 1e-9:
        raise flood.case.error(["flood", "bands"], "the bands' probabilities add up to more than 1")
    return bands


def left_out(flood: Flood, bands: Sequence[Band]) -> tuple[float, float]:
    """Return the rise [m] at which the bands end, and the annual probability of a greater one."""
    highest = float(bands[-1].rise.from_standard(np.float64(8.0))) if bands else math.inf
    return highest, flood.exceedance(highest) if bands and flood.law else 0.0


def flood_notices(flood: Flood, bands: Sequence[Band]) -> list[Notice]:
    """Return what the reader must be told about a flood and its bands."""
    notices = list(flood.notices())
    highest, probability = left_out(flood, bands)
    if probability >= 1e-8:
        notices.append(codes.FLOODS_ABOVE_BANDS(rise=highest, probability=probability))
    return notices
