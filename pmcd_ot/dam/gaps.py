"""What the model code demands of a dam's assessment, and a case leaves out (PMCD I:7.2)."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from pmcd_ot.dam.design_situations import LeftOut
from pmcd_ot.dam.failure_modes.rock_joint import RockJointKeys
from pmcd_ot.dam.gate_states import leaves_gate_open
from pmcd_ot.dam.keys import DamSpec, keys_of
from pmcd_ot.dam.levels import SAME_LEVEL, Levels
from pmcd_ot.dam.loads.ice import IceKeys
from pmcd_ot.dam.monolith import Situation
from pmcd_ot.dam.uplift.relief import has_monitored_relief
from pmcd_ot.hazards.bands import Band, left_out, low_rises, rare_bands
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import situations as codes
from pmcd_ot.notices.codes.conformity import NO_FLOOD_SITUATION

# A probability may be rounded down this far without being made rare.
ROUNDED = 0.9
# An annual probability of floods that is below every target's.
NEGLIGIBLE = 1e-7


def _height(spec: DamSpec, levels: Levels, situation: Situation) -> float:
    """Return the situation's mean water level [m] above the retention level. A flood counts as at that level."""
    if situation.water == "given":
        return levels.head(situation) - spec.water.retention_level
    if situation.crest_level is None:
        return 0.0
    return situation.crest_level - spec.water.retention_level


def _modes(spec: DamSpec, modes: Collection[str]) -> Iterator[Notice]:
    joint = any(keys_of(monolith, RockJointKeys).rock_joint for monolith in spec.monoliths)
    for mode in ("sliding", "overturning", "heel_stress", *["rock_joint"] * joint):
        if mode not in modes:
            yield codes.LIMIT_STATE_MISSING(name=mode)


def _stands_for_normal_operation(spec: DamSpec, levels: Levels, situation: Situation) -> bool:
    """Return whether a situation loads the dam at least as situation 1 does, whatever its drains do."""
    if situation.earthquake or situation.closed or _height(spec, levels, situation) <= -SAME_LEVEL:
        return False
    if keys_of(spec, IceKeys).ice and situation.ice != "full":
        return False
    # A flood above the retention level is rare, and the high tailwater of any flood may hold the dam.
    if situation.water == "flood" or (situation.tailwater == "flow" and spec.water.tailwater_rating):
        return False
    # Other gates or another tailwater in these two have their own notice.
    if situation.row in ("1", "6"):
        return True
    return levels.has_normal_tailwater(situation) and not leaves_gate_open(spec.monoliths, situation)


def _situations(spec: DamSpec, levels: Levels) -> Iterator[Notice]:
    situations = levels.situations
    ice = keys_of(spec, IceKeys).ice
    rows = {situation.row for situation in situations if not situation.earthquake}
    calm = [situation for situation in situations if _stands_for_normal_operation(spec, levels, situation)]
    # Situations 4.1 and 4.2 make up every year together.
    is_yearly = any(s.row in ("1", "4.1") or (s.occurrence or 1.0) > ROUNDED for s in calm)
    if not is_yearly:
        yield codes.NO_ICE_SITUATION() if ice else codes.NO_NORMAL_SITUATION()
    if any(gate.stop_log_x is not None for monolith in spec.monoliths for gate in monolith.gates):
        for row in sorted({"2", "3"} - rows):
            yield codes.NO_STOP_LOG_SITUATION(name=row)
    has_ice_on_one_side = any(s.ice == "asymmetrical" and not s.earthquake for s in situations)
    if ice and ice.asymmetrical_share and not has_ice_on_one_side:
        yield codes.NO_ASYMMETRICAL_ICE()
    credited = any(map(has_monitored_relief, spec.monoliths))
    if credited and any(s.drains for s in situations) and all(s.drains for s in calm):
        yield codes.NO_DRAIN_FAILURE()


def _made_rare(situations: Sequence[Situation]) -> Iterator[Notice]:
    for situation in situations:
        stated = situation.occurrence
        usual = situation.usual_occurrence or float(situation.row == "5")
        if situation.band:  # its own probability is only a share of the situation's
            stated = situation.spec.occurrence
        kept = any(
            other.row == situation.row and (other.occurrence or 1.0) >= ROUNDED * usual and other.drains
            for other in situations
        )
        # With its drains out of action or an earthquake added, a situation is a rare variant of one that is kept.
        if stated is not None and stated < ROUNDED * usual and not kept:
            if situation.row == "5":
                yield codes.CREST_MADE_RARE(name=situation.name, stated=stated)
            else:
                yield codes.MADE_RARE(name=situation.name, stated=stated, usual=usual)


def _floods(spec: DamSpec, situations: Sequence[Situation], flood: Flood) -> Iterator[Notice]:
    rows = {situation.row for situation in situations if not situation.earthquake}
    if flood.can_rise and not any(s.water == "flood" and not s.earthquake for s in situations):
        yield NO_FLOOD_SITUATION(name="4.2")
    # Situation 1 covers 4.1, unless the flood raises the tailwater.
    elif "4.1" not in rows and (spec.water.tailwater_rating or "1" not in rows):
        yield NO_FLOOD_SITUATION(name="4.1")


def find_gaps(
    spec: DamSpec,
    levels: Levels,
    not_assessed: Sequence[LeftOut],
    modes: Collection[str],
    flood: Flood | None,
    bands: Sequence[Band],
) -> Iterator[Notice]:
    """Yield one notice for each gap."""
    situations = levels.situations
    yield from _modes(spec, modes)
    flooded = any(situation.water == "flood" for situation in situations)
    at_crest = any(situation.row == "5" and _height(spec, levels, situation) > 0 for situation in situations)
    if not (flooded or at_crest or (flood and not flood.can_rise)):
        yield codes.NO_HIGH_WATER()
    if flood:
        yield from _floods(spec, situations, flood)
    if flood and flood.is_rejected and (flooded or not at_crest):
        yield codes.FLOOD_MODEL_REJECTED()
    if flood and flooded and not at_crest and left_out(flood, bands)[1] > NEGLIGIBLE:
        yield codes.BANDS_END_LOW()
    if flood and flooded:
        yield from rare_bands(flood, bands, ROUNDED)
        if low_rises(flood, bands):
            yield codes.FLOODS_ASSESSED_LOW()
    yield from _situations(spec, levels)
    yield from _made_rare(situations)
    for item in not_assessed:
        if item.requested:
            yield codes.SITUATION_LACKS_DATA(name=item.situation, needs=item.needs)
