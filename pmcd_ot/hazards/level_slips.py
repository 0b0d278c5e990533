"""Levels of a flood and of the tailwater's rating that do not fit the dam, such as a depth given for a level."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from pmcd_ot.hazards.flood import Flood
from pmcd_ot.hazards.flood_notices import IMPLAUSIBLE_RISE
from pmcd_ot.hazards.flood_source import RARE
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes

# A level this far [m] below the lowest base has another datum, whatever its value.
FAR_BELOW = 50.0
# A crest, the top of a closed gate or a rare flood may lie this far [m] below the retention level.
NEAR_RETENTION = 1.0
# A tailwater may come out this far [m] above the reservoir where a dam is just drowned.
JUST_DROWNED = 0.05
# A discharge is low up to this share of the rating's greatest.
LOW_FLOW = 0.02
# At a low discharge the tailwater lies within this share of the dam's height of its normal level.
LOW_FLOW_RISE = 0.1
# A rating that runs to this many times a rare flood is in l/s.
WIDEST_RATING = 200.0
# The floods are held against what the spillways pass this far [m] above the retention level, or above a higher sill.
USUAL_HEAD = 2.0
# Nobody builds spillways for this many times the flood of 10 000 years.
MOST_OVERSIZED = 25.0
# A crest is as long as the valley is wide, whatever the floods are.
MOST_OVERSIZED_CREST = 500.0
# No dam stands where the 100-year flood is this many times what they pass, and rises this far [m] over all outlets.
MOST_UNDERSIZED = 10.0
HIGHEST_COMMON_RISE = 3.0
COMMON = 100
# An ogee crest under more than its design head comes to about 0.8.
GREATEST_WEIR_COEFFICIENT = 0.85


@dataclass(frozen=True)
class _Site:
    """The level [m] of the dam's lowest base, and its retention level [m]."""

    base: float
    retention: float

    @property
    def height(self) -> float:
        return self.retention - self.base

    def is_no_level(self, value: float) -> bool:
        """Return whether a value [m] is too low for a level here.

        It is not enough that it lies below the base, since a case may have only the monoliths on an abutment.
        """
        below = self.base - value
        reads_as_depth = abs(value) <= max(self.height, below)
        return below > 0 and (reads_as_depth or below > FAR_BELOW)

    def is_near(self, value: float) -> bool:
        """Return whether a value [m] lies within the dam's height of it."""
        return self.base - self.height <= value <= self.retention + self.height


def _too_low(site: _Site, key: str, level: float, slip: str) -> Iterator[Notice]:
    if site.is_no_level(level):
        yield codes.FLOOD_LEVEL_BELOW_DAM(key=key, level=level, depth=site.base - level, slip=slip).at(key=key)


def _too_high(site: _Site, key: str, level: float, meant: str = "in m and in the dam's datum") -> Iterator[Notice]:
    rise = level - site.retention
    if rise > IMPLAUSIBLE_RISE:
        yield codes.FLOOD_LEVEL_ABOVE_DAM(key=key, level=level, rise=rise, meant=meant).at(key=key)


def _of_overflow(site: _Site, key: str, level: float) -> Iterator[Notice]:
    """Yield a doubt about the level of a crest or of a closed gate's top, which must hold the reservoir."""
    depth = site.retention - level
    if depth > NEAR_RETENTION:
        yield codes.OVERFLOW_BELOW_RETENTION(key=key, level=level, depth=depth).at(key=key)
    yield from _too_high(site, key, level)


def _of_coefficient(key: str, coefficient: float | None) -> Iterator[Notice]:
    if coefficient is not None and coefficient > GREATEST_WEIR_COEFFICIENT:
        yield codes.WEIR_COEFFICIENT_HIGH(key=key, value=coefficient).at(key=key)


def _of_outlets(flood: Flood, site: _Site) -> Iterator[Notice]:
    for number, spillway in enumerate(flood.outlets.spillway_specs, 1):
        key = f"flood.spillways[{number}]"
        yield from _too_low(site, f"{key}.level", spillway.level, "a depth or a height")
        yield from _too_high(site, f"{key}.level", spillway.level)
        yield from _of_coefficient(f"{key}.coefficient", spillway.coefficient)
        if spillway.opening is not None:
            lip = min(spillway.level, site.retention) + spillway.opening
            yield from _too_high(site, f"{key}.opening", lip, "a height over the sill, not a level")
        if spillway.closed_level is not None and spillway.availability < 1:
            yield from _of_overflow(site, f"{key}.closed_level", spillway.closed_level)
    for number, crest in enumerate(flood.outlets.crest_specs, 1):
        yield from _of_overflow(site, f"flood.crests[{number}].level", crest.level)
        yield from _of_coefficient(f"flood.crests[{number}].coefficient", crest.coefficient)
    if rating := flood.outlets.rating:
        # Rows before the one at which the outflow starts have no effect.
        start = max(int(np.argmax(rating.outflows > 0)) - 1, 0)
        yield from _too_low(site, "flood.rating", float(rating.levels[start]), "a head over the sill")


def _of_flood_size(flood: Flood) -> Iterator[Notice]:
    """Yield a doubt about floods that are absurd for the outlets, as they are in the wrong unit."""
    assert flood.source is not None
    outlets = flood.outlets
    lowest_sill = min((outlet.level for outlet in outlets.spillways or outlets.crests), default=flood.retention)
    level = max(lowest_sill, flood.retention) + USUAL_HEAD
    # The spillways come first. A long crest says nothing of the floods that the dam was built for.
    capacity = float(sum(outlets.flows(level - flood.retention)[: len(outlets.spillways) or None]))
    common = float(flood.source.law.from_standard(-ndtri(1 / COMMON)))
    rare = float(flood.source.law.from_standard(-ndtri(1 / RARE)))
    key = "flood." + next(name for name in ("annual_maxima", "quantiles", "q100") if getattr(flood.spec, name))
    values = {"key": key, "capacity": capacity, "level": level}
    oversized = MOST_OVERSIZED if outlets.spillways or outlets.rating else MOST_OVERSIZED_CREST
    if oversized * rare < capacity:
        yield codes.FLOOD_TOO_SMALL(period=RARE, flood=rare, **values).at(key=key)
    elif common > MOST_UNDERSIZED * capacity and flood.rise_at(COMMON) > HIGHEST_COMMON_RISE:
        yield codes.FLOOD_TOO_LARGE(period=COMMON, flood=common, **values).at(key=key)


def _of_flood_levels(flood: Flood, site: _Site) -> Iterator[Notice]:
    """Yield a doubt about levels by return period, or about a record of levels."""
    assert flood.source is not None
    source = flood.source
    key = "flood.level_quantiles" if source.given else "flood.annual_maxima"
    levels = [level for _, level in source.given] or source.maxima
    rare = float(source.law.from_standard(-ndtri(1 / RARE)))
    depth = site.retention - rare
    if depth > NEAR_RETENTION:
        yield codes.FLOODS_BELOW_RETENTION(key=key, period=RARE, level=rare, depth=depth).at(key=key)
    else:
        yield from _too_low(site, key, min(levels), "a rise")
    if source.maxima:  # the end of a table has its own notice
        yield from _too_high(site, key, max(levels))


def _of_tailwater_rating(flood: Flood, site: _Site) -> Notice | None:
    """Return the likeliest slip in the tailwater's rating, if it does not fit the dam."""
    tailwater = flood.outlets.tailwater
    discharges, levels = np.transpose(sorted(tailwater.rating))
    highest = levels[-1]
    if all(map(site.is_near, discharges)) and not all(map(site.is_near, levels)):
        return codes.TAILWATER_RATING_SWAPPED(lowest=levels[0], highest=highest)
    if site.is_no_level(highest):
        return codes.TAILWATER_RATING_TOO_LOW(level=highest, depth=site.base - highest, what="the lowest base")
    has_floods = flood.law is not None and flood.can_rise
    rises = np.linspace(0.0, flood.rise_at(RARE) if has_floods else 0.0, 21)
    passed = np.asarray(flood.passed(rises))
    rated = np.asarray(tailwater.rated(passed))
    reservoir = site.retention + rises
    if len(above := np.flatnonzero(rated > reservoir + JUST_DROWNED)):
        first = above[0]
        return codes.TAILWATER_RATING_TOO_HIGH(discharge=passed[first], level=rated[first], reservoir=reservoir[first])
    if tailwater.normal is not None and max(highest, rated[-1]) < tailwater.normal:
        depth = tailwater.normal - highest
        return codes.TAILWATER_RATING_TOO_LOW(level=highest, depth=depth, what="the normal tailwater")
    if tailwater.normal is not None and discharges[0] <= LOW_FLOW * discharges[-1]:
        rise = levels[0] - tailwater.normal
        if rise > max(NEAR_RETENTION, LOW_FLOW_RISE * site.height):
            return codes.TAILWATER_RATING_STARTS_HIGH(level=levels[0], discharge=discharges[0], rise=rise)
    if has_floods and discharges[-1] > WIDEST_RATING * passed[-1] > 0:
        return codes.TAILWATER_RATING_TOO_WIDE(discharge=discharges[-1], period=RARE, passed=passed[-1])
    if has_floods and rated[-1] < site.base:
        return codes.TAILWATER_RATING_BELOW_BASE(period=RARE)
    return None


def level_slips(flood: Flood, lowest_base: float) -> Iterator[Notice]:
    """Yield a notice for each level that acts on the flood and does not fit the dam.

    Args:
        flood: The flood, with its outlets and the tailwater.
        lowest_base: The lowest level [m] of any heel or toe.
    """
    site = _Site(lowest_base, flood.retention)
    if flood.uses_outlets:
        yield from _of_outlets(flood, site)
    if flood.of_discharges:
        yield from _of_flood_size(flood)
    if flood.of_levels:
        yield from _of_flood_levels(flood, site)
    if flood.spec.previous_pool:
        lowest = min(level for level, _ in flood.outlets.pool_states)
        yield from _too_low(site, "flood.previous_pool.levels", lowest, "a drawdown")
    if flood.tailwater_rating and (notice := _of_tailwater_rating(flood, site)):
        yield notice.at(key="water.tailwater_rating")
