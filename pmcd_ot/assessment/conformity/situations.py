"""Whether the situations have the water, the ice and the gates of Table PI-7-1. `dam/gaps.py` finds missing ones."""

from __future__ import annotations

from collections.abc import Iterator

from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.gaps import ROUNDED
from pmcd_ot.dam.gate_states import leaves_gate_open
from pmcd_ot.dam.levels import SAME_LEVEL, table_row
from pmcd_ot.dam.monolith import Situation
from pmcd_ot.notices import Notice
from pmcd_ot.notices.case_names import gathered
from pmcd_ot.notices.codes import conformity as codes
from pmcd_ot.notices.codes.situations import NO_HIGH_WATER


def _of_the_table(dam: Dam) -> Iterator[tuple[Situation, dict[str, str]]]:
    """Yield each situation whose levels the model code sets, with its row as it is without overlays."""
    for situation in dam.situations.assessed.values():
        if row := table_row(situation):
            yield situation, row


def _lowest_known_crest(dam: Dam) -> float:
    """Return the level [m] of the lowest crest above the retention level, of a monolith or among the flood's."""
    crests = dam.spec.flood.crests if dam.spec.flood else []
    above_water = [crest.level for crest in crests if crest.level > dam.spec.water.retention_level + SAME_LEVEL]
    return min([dam.lowest_top[0], *above_water])


def states_lower_crest(dam: Dam) -> bool:
    """Return whether situation 5 has a stated crest, below all that the case shows."""
    stated = dam.spec.water.crest_level
    is_used = any(situation.water == "crest" for situation in dam.situations.assessed.values())
    return is_used and stated is not None and stated < _lowest_known_crest(dam) - SAME_LEVEL


def _crest(dam: Dam, confirmed: set[str]) -> float:
    """Return the level [m] that the water of situation 5 must reach."""
    stated = dam.spec.water.crest_level
    if stated is not None and ("lower_crest" in confirmed or stated >= _lowest_known_crest(dam)):
        return stated
    return _lowest_known_crest(dam)


def leaves_out_crest(dam: Dam) -> bool:
    """Return whether situation 5 is not assessed."""
    return all(situation.row != "5" for situation in dam.situations.assessed.values())


def models_high_water(dam: Dam) -> bool:
    """Return whether the levels above the retention level are assessed by II:3.2, or cannot occur."""
    is_assessed = any(situation.water == "flood" for situation in dam.situations.assessed.values())
    return is_assessed or bool(dam.flood and not dam.flood.can_rise)


def simulates_gates(dam: Dam) -> bool:
    """Return whether the assessed floods include gates that fail to open (II:3.2.2)."""
    flood = dam.flood
    if flood is None or flood.law is None or flood.of_levels or not models_high_water(dam):
        return False
    return any(spillway.availability < 1 for spillway in flood.spec.spillways)


def analyses_gates(dam: Dam) -> bool:
    """Return whether every gate may fail in the assessed floods. A sill below the retention level has a gate."""
    if dam.flood is None or not simulates_gates(dam):
        return False
    retention = dam.spec.water.retention_level
    gated = [spillway for spillway in dam.flood.spec.spillways if spillway.level < retention - SAME_LEVEL]
    return all(spillway.availability < 1 for spillway in gated)


def _may_stand_in_for_crest(dam: Dam, situation: Situation) -> bool:
    """Return whether a situation is like situation 5 in all but the level of the reservoir."""
    is_unweighted = (situation.occurrence or 1.0) > ROUNDED
    if not is_unweighted or situation.water != "given" or situation.earthquake or situation.closed:
        return False
    return dam.levels.has_normal_tailwater(situation) and not leaves_gate_open(dam.spec.monoliths, situation)


def _at_the_crest(dam: Dam, confirmed: set[str], has_no_high_water: bool) -> Iterator[Notice]:
    crest = _crest(dam, confirmed)
    is_reached = False
    for situation in dam.situations.assessed.values():
        if situation.row != "5" and not _may_stand_in_for_crest(dam, situation):
            continue
        level = dam.levels.head(situation)
        if level > crest - SAME_LEVEL:
            is_reached = True
        elif situation.row == "5":
            yield codes.WATER_BELOW_CREST(name=situation.name, level=level, crest=crest)
    gates_are_analysed = analyses_gates(dam) or "gate_reliability" in confirmed
    if is_reached or has_no_high_water or (gates_are_analysed and models_high_water(dam)):
        return
    yield codes.NO_CREST_SITUATION() if leaves_out_crest(dam) else codes.CREST_NOT_ASSESSED(crest=crest)


def below_retention(dam: Dam) -> Iterator[Notice]:
    """Yield a departure for each situation that has less water than the retention level of its row."""
    for situation, row in _of_the_table(dam):
        if row["water"] == "retention" and situation.water == "given":
            level = dam.levels.head(situation)
            if level < dam.spec.water.retention_level - SAME_LEVEL:
                yield codes.WATER_BELOW_RETENTION(name=situation.name, level=level)


def _other_tailwater(dam: Dam) -> Iterator[Notice]:
    for situation, row in _of_the_table(dam):
        if row["tailwater"] != "normal":
            continue
        for level, monoliths in gathered(
            (level, name) for name, level in dam.levels.unusual_tailwaters(situation)
        ).items():
            notice = codes.TAILWATER_NOT_NORMAL(name=situation.name, level=level)
            yield notice if len(monoliths) == len(dam.monoliths) else notice.at(monoliths=monoliths)


def _without_ice(dam: Dam) -> Iterator[Notice]:
    ice = dam.situations.ice
    if ice is None:
        return
    for situation, row in _of_the_table(dam):
        may_lack_ice = row["ice"] == "none" or (row["ice"] == "unless_reduced" and ice.reduction)
        if situation.ice == "none" and not may_lack_ice:
            yield codes.ICE_LEFT_OUT(name=situation.name)


def _stands_in(dam: Dam, other: Situation, situation: Situation) -> bool:
    """Return whether `other` has the loads of a situation of the table, with closed gates, and is no rarer."""
    if other.earthquake or other.water == "flood" or leaves_gate_open(dam.spec.monoliths, other):
        return False
    if other.row != situation.row and not dam.levels.has_normal_tailwater(other):
        return False
    has_its_loads = other.closed == situation.closed and situation.ice in (other.ice, "none")
    has_its_uplift = other.row == situation.row or situation.drains or not other.drains
    is_as_common = (other.occurrence or 1.0) >= ROUNDED * (situation.occurrence or 1.0)
    is_as_high = dam.levels.head(other) > dam.levels.head(situation) - SAME_LEVEL
    return has_its_loads and has_its_uplift and is_as_common and is_as_high


def _open_gates(dam: Dam) -> Iterator[Notice]:
    """Yield a departure for each open gate that the table closes, and a gap if no other situation closes it."""
    for situation, _ in _of_the_table(dam):
        is_flood = situation.family is not None
        if is_flood or not leaves_gate_open(dam.spec.monoliths, situation):
            continue
        yield codes.GATES_NOT_CLOSED(name=situation.name)
        if not any(_stands_in(dam, other, situation) for other in dam.situations.assessed.values()):
            yield codes.CLOSED_GATES_NOT_ASSESSED(name=situation.row)


def situation_notices(dam: Dam, confirmed: set[str], gaps: list[Notice]) -> Iterator[Notice]:
    """Yield the departures from Table PI-7-1, and the gaps that they leave beside those that are known."""
    yield from _at_the_crest(dam, confirmed, any(gap.has(NO_HIGH_WATER) for gap in gaps))
    if "low_reservoir" not in confirmed:
        yield from below_retention(dam)
    yield from _other_tailwater(dam)
    yield from _without_ice(dam)
    yield from _open_gates(dam)
