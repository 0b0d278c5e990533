"""Which gates of a monolith are open. In a flood, Table PI-7-1 asks for the most unfavourable combination."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from pmcd_ot.catalogue.service import CARRIED, CarriedLoad
from pmcd_ot.dam.keys import MonolithSpec, SituationSpec, later_key
from pmcd_ot.dam.monolith import MonolithInSituation, Situation
from pmcd_ot.dam.part import AssessedDam
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import gates as codes

OPEN = "open"
CLOSED = "closed"
EITHER = "either"
# Six gates that all differ have so many combinations.
MOST_STATES = 64
# The row of Table PI-7-1 whose gates are closed although the water stands above the retention level.
WATER_AT_CREST = "5"


@dataclass(frozen=True)
class GateState:
    """Whether each gate of a monolith is open, in the order of its key `gates`."""

    is_open: tuple[bool, ...]

    @property
    def open_numbers(self) -> list[int]:
        """The open gates, counted from 1."""
        return [number for number, is_open in enumerate(self.is_open, 1) if is_open]

    @property
    def words(self) -> str:
        """The state as in "open", "closed" or "1 open, 2 closed"."""
        words = [OPEN if is_open else CLOSED for is_open in self.is_open]
        if len(set(words)) == 1:
            return words[0]
        return ", ".join(f"{number} {word}" for number, word in enumerate(words, 1))

    def applied(self, geometry: Geometry) -> Geometry:
        """Return the geometry with these gates open."""
        if not any(self.is_open):
            return geometry
        gates = zip(geometry.gates, self.is_open, strict=True)
        return replace(geometry, gates=tuple(replace(gate, is_open=is_open) for gate, is_open in gates))


def _stated(situation: Situation) -> str | None:
    word: str | None = later_key(situation.spec, SituationSpec, "gates")
    return word


def _is_the_flood(situation: Situation) -> bool:
    """Return whether this is situation 4.1 or 4.2, the only ones for which the table does not close the gates."""
    return situation.family is not None


def was_carried(situation: Situation) -> bool:
    """Return whether the situation is a day in the past. Having survived it proves only the most favourable state."""
    return situation.name == CARRIED


def _may_be_flood(situation: Situation, retention_level: float) -> bool:
    level = situation.spec.water_level
    if level is None:
        return False
    usual = level.mean if level.value is None else level.value
    return usual is None or usual > retention_level


def _rule(situation: Situation, retention_level: float) -> str | None:
    """Return `open`, `closed` or `either`; or None where the gates are closed as a matter of course."""
    if stated := _stated(situation):
        return stated
    if _is_the_flood(situation) or (was_carried(situation) and _may_be_flood(situation, retention_level)):
        return EITHER
    return None


def _positions(spec: MonolithSpec, rule: str) -> list[str]:
    return [gate.in_flood if rule == EITHER else rule for gate in spec.gates]


def leaves_gate_open(monoliths: Sequence[MonolithSpec], situation: Situation) -> bool:
    """Return whether a situation holds a gate open in all its states, and no stop logs close the whole opening."""
    rule = _stated(situation)
    if rule is None:
        return False
    for spec in monoliths:
        for gate, position in zip(spec.gates, _positions(spec, rule), strict=True):
            is_behind_stop_logs = situation.closed == 1 and gate.stop_log_x is not None
            if position == OPEN and not is_behind_stop_logs:
                return True
    return False


def _state(count: int, opened: Sequence[int]) -> GateState:
    return GateState(tuple(index in opened for index in range(count)))


def _alike(geometry: Geometry, indices: Sequence[int]) -> list[list[int]]:
    """Return the gates in groups within which it makes no difference which of them is open."""
    if len(indices) < 2:
        return [[index] for index in indices]
    groups: dict[str, list[int]] = {}
    for index in indices:
        wetted = _state(len(geometry.gates), [index]).applied(geometry).wetted
        effect = repr((geometry.gates[index], sorted(wetted)))
        groups.setdefault(effect, []).append(index)
    return list(groups.values())


def _has_too_many(groups: Sequence[Sequence[int]]) -> bool:
    return math.prod(len(group) + 1 for group in groups) > MOST_STATES


def _combinations(groups: Sequence[list[int]]) -> Iterator[list[int]]:
    """Yield the open gates of each combination, with none open first."""
    if not _has_too_many(groups):
        for counts in product(*(range(len(group) + 1) for group in groups)):
            yield [index for group, count in zip(groups, counts, strict=True) for index in group[:count]]
        return
    every = [index for group in groups for index in group]
    yield []
    yield every
    for group in groups:
        yield group
        yield [index for index in every if index not in group]


def _undecided(positions: Sequence[str]) -> list[int]:
    return [index for index, position in enumerate(positions) if position == EITHER]


def gate_states(
    spec: MonolithSpec, geometry: Geometry, situation: Situation, retention_level: float
) -> list[GateState]:
    """Return the states in which a monolith is assessed; none if it has no gates, or they are closed by the table.

    Args:
        spec: The monolith's keys.
        geometry: Its geometry, with all gates closed.
        situation: The design situation.
        retention_level: The reservoir's retention level [m].
    """
    rule = _rule(situation, retention_level) if spec.gates else None
    if rule is None:
        return []
    positions = _positions(spec, rule)
    always_open = [index for index, position in enumerate(positions) if position == OPEN]
    groups = _alike(geometry, _undecided(positions))
    states = (_state(len(positions), always_open + opened) for opened in _combinations(groups))
    return list(dict.fromkeys(states))


def gate_caveats(monolith: MonolithInSituation, head_level: float) -> Iterator[Notice]:
    """Yield what was taken for the gates in a situation whose reservoir has this mean level [m]."""
    if not monolith.spec.gates:
        return
    situation = monolith.situation
    retention_level = monolith.dam.water.retention_level
    rule = _rule(situation, retention_level)
    if rule is None:
        if situation.row != WATER_AT_CREST and head_level > retention_level + ON_BASE:
            yield codes.GATES_TAKEN_CLOSED().at(situations=situation.name)
        return
    positions = _positions(monolith.spec, rule)
    undecided = _undecided(positions)
    if undecided and was_carried(situation):
        yield codes.GATES_OF_CARRIED_LOAD()
    elif undecided:
        yield codes.GATES_EITHER_WAY().at(situations=situation.name)
    if _is_the_flood(situation) and len(undecided) < len(positions):
        yield codes.GATES_AS_STATED().at(situations=situation.name)
    if set(positions) != {CLOSED}:
        yield codes.OPEN_SILL_UNLOADED()


def too_many_states(spec: MonolithSpec, geometry: Geometry, situation: Situation, retention_level: float) -> bool:
    """Return whether `gate_states`, with the same arguments, leaves combinations out."""
    undecided = _undecided(_positions(spec, _rule(situation, retention_level) or CLOSED))
    return 2 ** len(undecided) > MOST_STATES and _has_too_many(_alike(geometry, undecided))


def unused_gate_keys(dam: AssessedDam, carried: Sequence[CarriedLoad]) -> Iterator[Notice]:
    """Yield a notice for each key about the state of the gates that acts nowhere."""
    gates = [gate for monolith in dam.spec.monoliths for gate in monolith.gates]
    if not gates and any(map(_stated, dam.situations)):
        yield codes.UNUSED_SITUATION_GATES(name="situations.gates")
    if not gates and any(load.gates for load in carried):
        yield codes.UNUSED_SITUATION_GATES(name="survival.loads.gates")
    in_carried_flood = any(load.water_level and not load.gates for load in carried)
    rules = {_rule(situation, dam.spec.water.retention_level) for situation in dam.situations}
    if any(gate.in_flood != EITHER for gate in gates) and EITHER not in rules and not in_carried_flood:
        yield codes.UNUSED_IN_FLOOD(name="gates.in_flood")
