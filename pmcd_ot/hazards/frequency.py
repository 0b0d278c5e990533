"""Flood frequency: a distribution fitted to annual maxima, or drawn through a table of return periods."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pmcd_ot.arrays import Array
from pmcd_ot.hazards.flood_families import LogPearson3
from pmcd_ot.reliability.derived import Tabulated
from pmcd_ot.reliability.families import GEV, Gamma, Gumbel, Lognormal, Normal
from pmcd_ot.reliability.marginal import Marginal

LIKELIHOOD = "likelihood"
L_MOMENTS = "l_moments"
METHOD_NAMES = {LIKELIHOOD: "maximum likelihood", L_MOMENTS: "L-moments"}
# With fewer maxima than this, likelihood gives a family with a shape an unstable tail.
FEWEST_FOR_LIKELIHOOD = 30


def l_moments(values: Array) -> tuple[float, float, float]:
    """Returns the sample's mean, L-scale and L-skewness, from unbiased probability-weighted moments."""
    ordered = np.sort(values)
    size = len(values)
    first = np.arange(size) / (size - 1)
    second = first * (np.arange(size) - 1) / (size - 2)
    # The mean is taken out first, since levels such as 412.31 and 412.38 m differ only in their last digits.
    ordered = ordered - (mean := float(ordered.mean()))
    scale = float(np.mean(2 * first * ordered))
    return mean, scale, float(np.mean(6 * (second - first) * ordered)) / scale


def _solved(function: Callable[[float], float], wanted: float, low: float, high: float) -> float:
    """Returns where a rising function has the wanted value, or the nearer end of the range."""
    from scipy.optimize import brentq

    return float(brentq(lambda x: function(x) - np.clip(wanted, function(low), function(high)), low, high))


def _gev_of(mean: float, scale: float, skewness: float) -> tuple[float, ...]:
    shape = _solved(lambda s: 2 * special.boxcox(3, s) / special.boxcox(2, s) - 3, skewness, -5, 0.95)
    spread = scale / (special.boxcox(2, shape) * math.gamma(1 - shape))
    offset = (math.gamma(1 - shape) - 1) / shape if abs(shape) > 1e-7 else np.euler_gamma
    return mean - spread * offset, spread, shape


def _gamma_l_scale(shape: float) -> float:
    """Returns the L-scale of a gamma variable of unit variance."""
    return float(special.poch(shape, 0.5) / math.sqrt(math.pi * shape))


def _pearson_of(mean: float, scale: float, skewness: float) -> tuple[float, ...]:
    skew = _solved(lambda g: 6 * special.betainc(4 / g**2, 8 / g**2, 1 / 3) - 3, abs(skewness), 1e-3, 9)
    return mean, scale / _gamma_l_scale(4 / skew**2), math.copysign(skew, skewness)


def _gamma_of(mean: float, scale: float, _: float) -> tuple[float, ...]:
    cov = _solved(lambda v: v * _gamma_l_scale(v**-2), scale / mean, 1e-7, 10)
    return mean, cov * mean


def _lognormal(centre: float, spread: float) -> Marginal:
    mean = math.exp(centre + spread**2 / 2)
    return Lognormal(mean, mean * math.sqrt(math.expm1(spread**2)))


@dataclass(frozen=True)
class FloodFamily:
    """A family with the parameters centre, spread and perhaps shape, of the values or of their logarithms.

    `scipy_name` and `arguments` give it in scipy's terms. Likelihood is regular for a shape within ±`shapes`.
    """

    scipy_name: str
    marginal: Callable[..., Marginal]
    of_l_moments: Callable[[float, float, float], tuple[float, ...]]
    arguments: Callable[..., tuple[Any, ...]] = lambda centre, spread: (centre, spread)
    logarithmic: bool = False
    shapes: float | None = None

    @property
    def law(self) -> Any:
        from scipy import stats

        return getattr(stats, self.scipy_name)

    def transformed(self, values: Array) -> Array:
        return np.log(values) if self.logarithmic else values


def _normal_of(mean: float, scale: float, _: float) -> tuple[float, ...]:
    return mean, scale * math.sqrt(math.pi)


FAMILIES = {
    "gumbel": FloodFamily(
        "gumbel_r",
        lambda centre, spread: Gumbel(centre + np.euler_gamma * spread, spread * math.pi / math.sqrt(6)),
        lambda mean, scale, _: (mean - np.euler_gamma * scale / math.log(2), scale / math.log(2)),
    ),
    "lognormal": FloodFamily("norm", _lognormal, _normal_of, logarithmic=True),
    "gamma": FloodFamily("gamma", Gamma, _gamma_of, lambda mean, sd: ((mean / sd) ** 2, 0.0, sd**2 / mean)),
    "normal": FloodFamily("norm", Normal, _normal_of),
    "gev": FloodFamily("genextreme", GEV, _gev_of, lambda centre, spread, shape: (-shape, centre, spread), shapes=0.5),
    "log_pearson3": FloodFamily(
        "pearson3",
        LogPearson3,
        _pearson_of,
        lambda centre, spread, skew: (skew, centre, spread),
        logarithmic=True,
        shapes=math.sqrt(2),
    ),
}


@dataclass(frozen=True)
class Fit:
    """A family's parameters for some annual maxima. `note` says why the method is not likelihood, if unasked."""

    family: str
    maxima: tuple[float, ...]
    parameters: tuple[float, ...]
    method: str
    note: str = ""

    @property
    def marginal(self) -> Marginal:
        return FAMILIES[self.family].marginal(*map(float, self.parameters))


def _most_likely(name: str, data: Array, start: tuple[float, ...]) -> tuple[float, ...] | None:
    """Returns the parameters of greatest likelihood, or None if the search ends outside the regular shapes."""
    from scipy.optimize import minimize

    family = FAMILIES[name]
    if name == "gamma":
        shape, _, scale = family.law.fit(data, floc=0)
        return shape * scale, math.sqrt(shape) * scale
    if family.shapes is None:
        return tuple(family.law.fit(data))
    # scipy's own fit starts far off for data of this size, and may end anywhere. This one starts from L-moments.
    reduced = (data - start[0]) / start[1]

    def misfit(point: Array) -> float:
        return min(-family.law.logpdf(reduced, *family.arguments(point[0], math.exp(point[1]), point[2])).sum(), 1e300)

    first = np.array([0.0, 0.0, np.clip(start[2], -0.9 * family.shapes, 0.9 * family.shapes)])
    if not misfit(first) < 1e300:  # with this shape some maxima are impossible
        first[2] = 0.0
    options = {"initial_simplex": [first, *(first + 0.1 * np.eye(3))], "xatol": 1e-6, "fatol": 1e-9, "maxfev": 1500}
    found = minimize(misfit, first, method="Nelder-Mead", options=options)
    if not found.success or abs(found.x[2]) >= family.shapes:
        return None
    return start[0] + start[1] * found.x[0], start[1] * math.exp(found.x[1]), found.x[2]


def fit_maxima(maxima: Sequence[float], family: str, method: str | None = None) -> Fit:
    """Fits a family to annual maxima.

    Args:
        maxima: One value for each year, in m³/s or m.
        family: A key of `FAMILIES`.
        method: `likelihood` or `l_moments`. By default likelihood, unless a shape makes it unstable.

    Raises:
        ValueError: If the values do not allow the fit.
    """
    chosen = FAMILIES[family]
    if len(set(maxima)) < 3:
        raise ValueError("a fit needs at least three different annual maxima")
    if (chosen.logarithmic or family == "gamma") and min(maxima) <= 0:
        raise ValueError(f"a {family} distribution needs positive values")
    data = chosen.transformed(np.array(maxima, dtype=float))
    note = ""
    with np.errstate(all="ignore"):
        start = chosen.of_l_moments(*l_moments(data))
        if method is None and chosen.shapes and len(maxima) < FEWEST_FOR_LIKELIHOOD:
            note = f"likelihood is unstable with fewer than {FEWEST_FOR_LIKELIHOOD} maxima"
        elif method != L_MOMENTS:
            if parameters := _most_likely(family, data, start):
                return Fit(family, tuple(maxima), parameters, LIKELIHOOD)
            note = f"likelihood has no maximum with a shape within ±{chosen.shapes:.2g}"
            if method == LIKELIHOOD:
                raise ValueError(f"{note}; give fit: l_moments, or another distribution")
    return Fit(family, tuple(maxima), start, L_MOMENTS, note)


def through_quantiles(quantiles: Sequence[tuple[float, float]]) -> Tabulated:
    """Returns the annual maximum whose discharge is straight in the logarithm of the return period between rows.

    The last stretch continues beyond the last row. The first continues down to one year, or to no discharge.

    Args:
        quantiles: Pairs of a return period in years and a discharge in m³/s, in any order.

    Raises:
        ValueError: If there are fewer than two rows, or the discharge does not rise with the period.
    """
    periods, discharges = np.array(sorted(quantiles), dtype=float).reshape(-1, 2).T
    if len(periods) < 2 or periods[0] < 1 or discharges[0] < 0:
        raise ValueError("give two or more pairs of a return period of at least 1 year and a discharge")
    if len(wrong := np.flatnonzero((np.diff(periods) <= 0) | (np.diff(discharges) <= 0))):
        rows = " and ".join(f"[{periods[i]:g}, {discharges[i]:g}]" for i in (wrong[0], wrong[0] + 1))
        raise ValueError(f"both the return period and the discharge must rise from row to row, but see {rows}")
    rarity = np.log(periods)
    slope = (discharges[1] - discharges[0]) / (rarity[1] - rarity[0])
    if (reach := min(rarity[0], discharges[0] / slope)) > 1e-9:
        rarity = np.r_[rarity[0] - reach, rarity]
        discharges = np.r_[discharges[0] - reach * slope, discharges]
    return Tabulated(discharges, -rarity, f"a table of {len(periods)} return periods")


def through_levels(quantiles: Sequence[tuple[float, float]]) -> Tabulated:
    """Returns the annual maximum whose level is straight in the logarithm of the return period between rows.

    The last stretch continues beyond the last row, and the first down to one year. Rows may have the same level, as
    they do while the gates can hold the retention level.

    Args:
        quantiles: Pairs of a return period in years and a level in m, in any order.

    Raises:
        ValueError: If there are fewer than two rows, the level falls, or the last stretch is flat.
    """
    periods, levels = np.array(sorted(quantiles), dtype=float).reshape(-1, 2).T
    if len(periods) < 2 or periods[0] < 1:
        raise ValueError("give two or more pairs of a return period of at least 1 year and a level")
    if len(wrong := np.flatnonzero((np.diff(periods) <= 0) | (np.diff(levels) < 0))):
        rows = " and ".join(f"[{periods[i]:g}, {levels[i]:g}]" for i in (wrong[0], wrong[0] + 1))
        raise ValueError(f"the return period must rise from row to row, and the level must not fall, but see {rows}")
    if levels[-1] == levels[-2]:
        raise ValueError("the level must rise between the last two rows, since rarer floods follow that stretch")
    rarity = np.log(periods)
    if rarity[0] > 0:
        slope = (levels[1] - levels[0]) / (rarity[1] - rarity[0])
        levels = np.r_[levels[0] - slope * rarity[0], levels]
        rarity = np.r_[0.0, rarity]
    # Of rows with one level, the rarest says how often that level is exceeded.
    for row in reversed(range(len(levels) - 1)):
        levels[row] = min(levels[row], levels[row + 1] - 1e-7)
    return Tabulated(levels, -rarity, f"a table of {len(periods)} levels by return period")
