"""What the reader must be told about a flood model: its extensions, its doubtful inputs and its idle keys."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pmcd_ot.hazards.flood import Flood
from pmcd_ot.hazards.flood_keys import RatingTable
from pmcd_ot.mechanics.hydraulics import drowned_weir
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import floods as codes
from pmcd_ot.notices.codes.tables import TURBINES_COUNTED_TWICE

# A share of a probability that should not rest on the extension of a table unnoticed.
NOTABLE_SHARE = 0.1
# No reservoir rises this far [m], so a table that does has its columns swapped, or another datum.
IMPLAUSIBLE_RISE = 30.0
# The tailwater is held against the sills in floods up to this return period [years].
DROWNING_PERIOD = 1e6
MOST_STATES_NAMED = 8
# A sill this close [m] to the retention level lies at that level.
SAME_SILL = 0.05


@dataclass(frozen=True)
class TableEnd:
    """The key of a table, and the level [m] of its last row."""

    key: str
    level: float


def table_ends(flood: Flood) -> list[TableEnd]:
    """Return the end of each table of levels that acts on a result."""
    ends = []
    if flood.spec.level_quantiles and flood.source:
        ends.append(TableEnd("flood.level_quantiles", flood.source.given[-1][1]))
    if flood.outlets.rating and flood.uses_outlets:
        ends.append(TableEnd("flood.rating", float(flood.outlets.rating.levels[-1])))
    return ends


def _of_table_ends(flood: Flood) -> Iterator[Notice]:
    for end in table_ends(flood):
        rise = end.level - flood.retention
        if rise > IMPLAUSIBLE_RISE:
            yield codes.FLOOD_TABLE_IMPLAUSIBLE(key=end.key, level=end.level, rise=rise)
        elif rise <= 0:
            yield codes.RISES_BEYOND_TABLE(key=end.key, level=end.level, percent=100.0)
        elif flood.law is not None and flood.can_rise:
            share = flood.exceedance(rise) / flood.exceedance(0.0)
            if share > 1.001 * NOTABLE_SHARE:  # rows that lie a tenfold period apart are ordinary
                yield codes.RISES_BEYOND_TABLE(key=end.key, level=end.level, percent=100 * share)


def _of_rating(flood: Flood) -> Iterator[Notice]:
    rating = flood.outlets.rating
    if rating is None or not flood.uses_outlets:
        return
    turbines = " The power station's discharge is added to it." if flood.spec.power_station else ""
    yield codes.RATING_TABLE(level=rating.levels[-1], slope=rating.slopes[-1], turbines=turbines)
    if flood.spec.power_station and isinstance(flood.spec.rating, RatingTable):
        curve = flood.case.table(flood.spec.rating)
        if curve.turbines:
            yield TURBINES_COUNTED_TWICE(heading=curve.turbines).at(source=curve.readings[1].place)
    lowest = min(level for level, _ in flood.outlets.pool_states)
    if lowest < rating.levels[0] and rating.outflows[0] > 0:
        yield codes.RATING_EXTENDED_DOWN(first=rating.levels[0], level=lowest, outflow=float(rating.outflow(lowest)))
    if len(falling := np.flatnonzero(rating.slopes < 0)):
        yield codes.RATING_FALLS(level=rating.levels[falling[0]])


def _drowned_sills(flood: Flood) -> Iterator[Notice]:
    """Yield a notice for each sill that the tailwater stands over while water passes it."""
    outlets = flood.outlets
    if not flood.uses_outlets or not (outlets.tailwater.rating or outlets.tailwater.normal is not None):
        return
    rise = flood.rise_at(DROWNING_PERIOD) if flood.law is not None and flood.can_rise else 0.0
    level = flood.retention + rise
    tailwater = min(float(outlets.tailwater.level(flood.passed(rise))), level)
    for name, outlet in zip(outlets.names, [*outlets.spillways, *outlets.crests], strict=False):
        if tailwater > outlet.level:
            percent = 100 * float(drowned_weir(level - outlet.level, tailwater - outlet.level))
            yield codes.SILL_DROWNED(name=name, depth=tailwater - outlet.level, level=level, percent=percent)


def _of_procedure(flood: Flood) -> Iterator[Notice]:
    spec = flood.spec
    if pool := spec.previous_pool:
        shape = pool.hydrograph if isinstance(pool.hydrograph, str) else "tabulated"
        yield codes.FLOOD_ROUTED(shape=shape, duration=pool.duration)
    if not spec.submergence:
        yield from _drowned_sills(flood)
    elif _why_no_submergence(flood) is None:
        yield codes.SUBMERGENCE()
    if flood.by_state:
        words = [f"{number}: {flood.outlets.describe(own.states[0])}" for number, own in enumerate(flood.by_state, 1)]
        if len(words) > MOST_STATES_NAMED:
            words[MOST_STATES_NAMED:] = ["the report names the others"]
        yield codes.TAILWATER_BY_STATE(count=len(flood.by_state), states="; ".join(words))


def _of_failed_gates(flood: Flood) -> Iterator[Notice]:
    if not flood.of_discharges:
        return
    for number, spillway in enumerate(flood.outlets.spillway_specs, 1):
        if spillway.availability < 1 and spillway.closed_level is None:
            key = f"flood.spillways[{number}]"
            yield codes.NO_FLOW_OVER_CLOSED_GATE(key=key).at(key=key)


def _why_no_submergence(flood: Flood) -> str | None:
    outlets = flood.outlets
    if outlets.rating:
        return "the table flood.rating gives the outflow as it is"
    if not flood.uses_outlets:
        return "no discharge is computed"
    if outlets.tailwater.rating:
        return None
    if outlets.tailwater.normal is None:
        return "the case has no tailwater"
    if all(outlet.level >= outlets.tailwater.normal for outlet in [*outlets.spillways, *outlets.crests]):
        return "the tailwater stays below every sill"
    return None


def _unused_keys(flood: Flood) -> Iterator[tuple[str, str]]:
    """Yield each idle key, with the reason."""
    spec = flood.spec
    reason = "the bands alone give the levels"
    if flood.of_levels:
        reason = (
            "the key flood.level_quantiles gives the levels" if spec.level_quantiles else "the annual maxima are levels"
        )
    if spec.design_flood and not flood.of_discharges:
        yield "flood.design_flood", reason
    if spec.submergence and (why := _why_no_submergence(flood)):
        yield "flood.submergence", why
    if spec.rating and not flood.uses_outlets:
        yield "flood.rating", reason
    if spec.rating or not flood.uses_outlets:
        if flood.uses_outlets:
            reason = "the key flood.rating gives the whole outflow"
        if spec.spillways:
            yield "flood.spillways", reason
        bands_meet_at_crests = spec.bands == []
        if spec.crests and not bands_meet_at_crests:
            yield "flood.crests", reason
    elif flood.of_discharges:
        for number, spillway in enumerate(spec.spillways, 1):
            if spillway.closed_level is not None and spillway.availability == 1:
                reason = "its gates always open. The key availability gives them a chance to stay closed"
                yield f"flood.spillways[{number}].closed_level", reason


def _rejection(flood: Flood, period: float) -> Notice:
    entry = flood.case.catalogue["flood"]
    least = float(entry["least_return_period"])
    greatest = float(entry["greatest_return_period"])
    code = codes.FLOODS_UNDERESTIMATED if period > greatest else codes.FLOODS_OVERESTIMATED
    period_name = "predictive return period" if flood.source and flood.source.predictive else "return period"
    return code(period_name=period_name, period=period, least=least, greatest=greatest)


def _has_free_weir(flood: Flood) -> bool:
    """Return whether a spillway has its sill at the retention level, so that any flow over it exceeds that level."""
    return any(abs(spillway.level - flood.retention) <= SAME_SILL for spillway in flood.spec.spillways)


def model_notices(flood: Flood) -> Iterator[Notice]:
    """Yield what the reader must be told about the flood model and the data behind it."""
    period = flood.design_flood_return_period
    if period is not None and flood.is_rejected:
        yield _rejection(flood, period)
    if flood.source:
        yield from flood.source.notices
    spillways_decide = flood.of_discharges and flood.outlets.spillways and not flood.simulated
    if spillways_decide and not _has_free_weir(flood) and flood.exceedance(0.0) > 0.5:
        yield codes.RETENTION_OFTEN_EXCEEDED()
    yield from _of_rating(flood)
    yield from _of_table_ends(flood)
    yield from _of_procedure(flood)
    yield from _of_failed_gates(flood)
    for key, reason in _unused_keys(flood):
        yield codes.FLOOD_KEY_UNUSED(key=key, reason=reason).at(key=key)
