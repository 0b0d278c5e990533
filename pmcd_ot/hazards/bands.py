"""Flood bands: ranges of the rise, each with a truncated distribution and a probability (PMCD eq. PII.3-8)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import ndtr, ndtri

from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.errors import InputError
from pmcd_ot.hazards.flood import RAREST_STATE, Flood
from pmcd_ot.hazards.flood_keys import BandSpec
from pmcd_ot.hazards.flood_notices import model_notices
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.notices.codes.situations import BAND_MADE_RARE
from pmcd_ot.reliability.derived import Truncated
from pmcd_ot.reliability.families import Trapezoidal, Weibull
from pmcd_ot.reliability.marginal import Constant, Marginal

# A fitted band ends where the level is this many times rarer; the open one starts at this probability.
BAND_SPAN = 10.0
LAST_BAND = 1e-7
MOST_FITTED = 12
# A band's rise is too low if the flood exceeds one of these quantiles of it this many times as often as the band says.
JUDGED_QUANTILES = (0.5, 0.9, 0.99)
TOO_OFTEN = 2.0
# Floods with an annual probability below this need not be in the bands.
TOO_RARE = 1e-8


@dataclass(frozen=True)
class Band:
    """A range of the rise [m]. With a `flood` of its own, it holds for that one state of the gates and the station."""

    lower: float
    upper: float
    occurrence: float
    rise: Marginal
    flood: Flood | None = None

    @property
    def is_usual(self) -> bool:
        """Whether it starts at the retention level, with all gates and turbines working that can."""
        return not self.lower and (self.flood is None or self.flood.states[0] == self.flood.outlets.states[0])


@dataclass(frozen=True)
class FloodPart:
    """A part of situation 4.2 that is assessed by itself. `suffix` and `title` are added to the situation's."""

    suffix: str
    title: str
    band: Band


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
        raise ValueError("without a distribution of the flood, each band needs its rise and its occurrence")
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


def _within(flood: Flood, band: Band) -> float:
    """Return the annual probability of a rise within a band."""
    return flood.exceedance(band.lower) - _beyond(flood, band)


def _band_in_state(flood: Flood, state: Flood, band: Band, is_stated: bool) -> Band | None:
    """Return the share of a band in which the outlets have one state, or None if they never do."""
    whole = _within(flood, band)
    share = _within(state, band) / whole if whole > 0 else math.exp(state.states[0].log_probability)
    if share < RAREST_STATE:
        return None
    rise = band.rise
    if not is_stated:
        rise = Truncated(fit_band(state, band.lower, band.upper), band.lower, band.upper)
    return Band(band.lower, band.upper, share * band.occurrence, rise, state)


def flood_parts(flood: Flood, bands: Sequence[Band]) -> list[FloodPart]:
    """Return the parts of situation 4.2: its bands, and the states that have their own tailwater. It may have none."""
    parts = []
    for index, band in enumerate(bands):
        suffix = f"band {index + 1}"
        title = f"rise from {band.lower:g} m"
        if not flood.by_state:
            parts.append(FloodPart(suffix, title, band))
        is_stated = bool(flood.spec.bands and flood.spec.bands[index].rise)
        for number, state in enumerate(flood.by_state, 1):
            if own := _band_in_state(flood, state, band, is_stated):
                words = flood.outlets.describe(state.states[0])
                parts.append(FloodPart(f"{suffix} state {number}", f"{title}, {words}", own))
    if not bands:
        for number, state in enumerate(flood.by_state, 1):
            whole = Band(0.0, math.inf, state.exceedance(0.0), state.rise, state)
            parts.append(FloodPart(f"state {number}", flood.outlets.describe(state.states[0]), whole))
    return parts


def _beyond(flood: Flood, band: Band) -> float:
    """Return the annual probability of a rise above a band."""
    return flood.exceedance(band.upper) if math.isfinite(band.upper) else 0.0


def rare_bands(flood: Flood, bands: Sequence[Band], share: float) -> Iterator[Notice]:
    """Yield a gap for each band that has less than this `share` of the probability that the flood gives it.

    What a band lacks may have been given to the higher ones, which is on the safe side.
    """
    if flood.law is None:
        return
    for index, band in enumerate(bands):
        usual = _within(flood, band)
        is_rare = usual >= TOO_RARE and band.occurrence < share * usual
        from_here = bands[index:]
        if is_rare and sum(b.occurrence for b in from_here) < share * sum(_within(flood, b) for b in from_here):
            yield BAND_MADE_RARE(number=index + 1, stated=band.occurrence, usual=usual)


def _low_rise(flood: Flood, band: Band, number: int) -> Notice | None:
    """Return a warning if the floods in a band rise clearly higher than the band's own distribution does."""
    specs = flood.spec.bands
    if flood.law is None or not specs or specs[number - 1].rise is None:
        return None
    within = _within(flood, band)
    beyond = _beyond(flood, band)
    if within < TOO_RARE:
        return None
    exact_median = flood.rise_at(1 / (beyond + within / 2))
    for quantile in JUDGED_QUANTILES:
        rise = float(band.rise.from_standard(ndtri(quantile)))
        by_band = (1 - quantile) * max(band.occurrence, within) + beyond
        by_flood = flood.exceedance(rise)
        is_exceeded_too_often = by_flood >= TOO_RARE and by_flood > TOO_OFTEN * by_band
        # In a narrow band the probabilities differ little, so the heights are compared too.
        is_far_below_median = rise - band.lower < (exact_median - band.lower) / 2 and quantile > 0.5
        if is_exceeded_too_often or is_far_below_median:
            share = min((by_flood - beyond) / within, 1.0)
            return codes.BAND_RISE_TOO_LOW(number=number, rise=rise, percent=100 * share)
    return None


def low_rises(flood: Flood, bands: Sequence[Band]) -> list[Notice]:
    """Return a warning for each band whose stated rise is too low for the case's own flood."""
    found = (_low_rise(flood, band, number) for number, band in enumerate(bands, 1))
    return [notice for notice in found if notice]


def _constant_rises(bands: Sequence[Band]) -> Iterator[Notice]:
    """Yield a departure for each rise without scatter. One at the top of its band is on the safe side."""
    for number, band in enumerate(bands, 1):
        if isinstance(band.rise, Constant) and band.rise.value < band.upper:
            yield codes.BAND_RISE_CONSTANT(number=number, rise=band.rise.value)


def left_out(flood: Flood, bands: Sequence[Band]) -> tuple[float, float]:
    """Return the rise [m] at which the bands end, and the annual probability of a greater one."""
    highest = float(bands[-1].rise.from_standard(np.float64(8.0))) if bands else math.inf
    return highest, flood.exceedance(highest) if bands and flood.law else 0.0


def flood_notices(flood: Flood, bands: Sequence[Band]) -> list[Notice]:
    """Return what the reader must be told about a flood and its bands."""
    notices = [*model_notices(flood), *low_rises(flood, bands), *_constant_rises(bands)]
    highest, probability = left_out(flood, bands)
    if probability >= TOO_RARE:
        notices.append(codes.FLOODS_ABOVE_BANDS(rise=highest, probability=probability))
    return notices
