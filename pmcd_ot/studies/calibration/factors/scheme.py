"""Which factors there are, what each acts on, and the values that the design points give them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.studies.calibration.factors.design import Term, Trial
from pmcd_ot.studies.calibration.factors.outcomes import CONSTANT, Outcome, Slot, Use, placed_name
from pmcd_ot.studies.calibration.factors.spec import PartialFactorSpec
from pmcd_ot.studies.calibration.factors.values import Operation

# A variable that the study does not name gets a factor if some member has an α beyond this.
LEAST_ALPHA = 0.05
# The slopes against a factor are taken over this many standard deviations of its variable.
NUDGE = 0.003
# Stands for the scatter of a factor that acts only on constants.
SCALE_OF_CONSTANT = 0.1


class Weighted(NamedTuple):
    """A variable in one member, with that member's weight."""

    use: Use
    weight: float


def uses_by_slot(outcomes: Sequence[Outcome | None], weights: Sequence[float]) -> dict[Slot, list[Weighted]]:
    """Return each variable once for each member: from the weakest problem in which it matters."""
    found: dict[Slot, list[Weighted]] = {}
    for outcome, weight in zip(outcomes, weights, strict=True):
        chosen: dict[Slot, Use] = {}
        for use in outcome.uses if outcome else ():
            if use.slot.family == CONSTANT and not use.acts:
                continue
            if use.slot not in chosen or abs(chosen[use.slot].alpha) <= LEAST_ALPHA < abs(use.alpha):
                chosen[use.slot] = use
        for slot, use in chosen.items():
            found.setdefault(slot, []).append(Weighted(use, weight))
    return found


def weighted_mean(pairs: Sequence[tuple[float, float]]) -> float:
    """Return the mean of some values, each given with its weight."""
    values, weights = zip(*pairs, strict=True)
    return float(np.average(values, weights=weights))


def _needs_margin(uses: Sequence[Weighted]) -> bool:
    """Return whether no factor can reach the design values, because the variable is near zero or changes its sign."""
    values = [use.characteristic for use, _ in uses]
    values += [use.design_value for use, _ in uses if use.design_value is not None]
    return any(use.is_near_zero for use, _ in uses) or min(values) < 0 < max(values)


def _operation(uses: Sequence[Weighted], is_additive: bool) -> Operation:
    votes = [((abs(use.alpha) or 1e-6) * (1 if use.helps else -1), weight) for use, weight in uses]
    helps = weighted_mean(votes) > 0
    if is_additive:
        return Operation.SUBTRACT if helps else Operation.ADD
    # A factor acts on the magnitude, so a negative variable that helps by rising is a load.
    is_negative = any(use.characteristic < 0 for use, _ in uses)
    return Operation.MULTIPLY if helps == is_negative else Operation.DIVIDE


def _gets_factor(spec: PartialFactorSpec, slot: Slot, uses: dict[Slot, list[Weighted]]) -> bool:
    if slot.family == CONSTANT:
        is_random_elsewhere = any(other != slot and other._replace(family=CONSTANT) == slot for other in uses)
        return slot.variable in spec.factored and not is_random_elsewhere
    return slot.variable in spec.named or any(abs(use.alpha) > LEAST_ALPHA for use, _ in uses[slot])


@dataclass(frozen=True)
class Unknown:
    """One factor or margin of the set.

    Attributes:
        operations: What it does to each of its variables.
        scale: One standard deviation of its variables, as a change of the margin or of the factor's logarithm.
        fixed: Its value, if it is not optimised.
        fixed_by: The key under `fixed` that gives that value.
    """

    group: str | None
    operations: dict[Slot, Operation]
    scale: float
    fixed: float | None
    fixed_by: str | None

    @property
    def first_slot(self) -> Slot:
        """One of its variables. All have the same situation and limit state."""
        return next(iter(self.operations))

    @property
    def is_additive(self) -> bool:
        return next(iter(self.operations.values())).is_additive

    def unfixed_value(self, coordinate: float) -> float:
        """Return the factor that lies this many standard deviations beyond the characteristic value."""
        return coordinate * self.scale if self.is_additive else math.exp(coordinate * self.scale)

    def value(self, coordinate: float) -> float:
        """Return the factor at a coordinate, unless it is fixed."""
        return self.unfixed_value(coordinate) if self.fixed is None else self.fixed

    def coordinate(self, value: float) -> float:
        """The inverse of `unfixed_value`."""
        return (value if self.is_additive else math.log(value)) / self.scale

    def from_design_points(self, uses: dict[Slot, list[Weighted]], only: Slot | None = None) -> float:
        """Return the mean coordinate of the members' own factors. In a group, a variable counts by its α."""
        pairs = []
        for slot in [only] if only else self.operations:
            for use, weight in uses.get(slot, ()):
                if use.design_value is None:
                    continue
                factor = self.operations[slot].factor(use.characteristic, use.design_value)
                importance = 1.0 if only or len(self.operations) == 1 else abs(use.alpha) + 1e-6
                if factor is not None:
                    pairs.append((self.coordinate(factor), weight * importance))
        return weighted_mean(pairs) if pairs else 0.0


def _scale(uses: Sequence[Weighted], is_additive: bool) -> float:
    if is_additive:
        return weighted_mean([(use.sd, weight) for use, weight in uses])
    return weighted_mean([(use.sd / (max(abs(use.characteristic), use.sd) or 1.0), weight) for use, weight in uses])


def _is_same_place(one: Slot, other: Slot) -> bool:
    return one.situation == other.situation and one.limit_state == other.limit_state


def _fixing_key(spec: PartialFactorSpec, slot: Slot, group: str | None, slots: Sequence[Slot]) -> str | None:
    """Return the key under `fixed` that holds here. A factor of the ultimate limit states holds only for those."""
    name = group or slot.variable
    names = [group] if group else [slot.with_family, name]
    places = [(slot.situation, slot.limit_state), ("", slot.limit_state)]
    variables = spec.groups[group] if group else [name]
    if not any(other.variable in variables and not other.limit_state for other in slots):
        places += [(slot.situation, ""), ("", "")]
    keys = [placed_name(own, situation, limit_state) for situation, limit_state in places for own in names]
    return next((key for key in keys if key in spec.fixed), None)


@dataclass(frozen=True)
class Scheme:
    """The factors of a set. The search moves those that are not fixed, by their coordinates."""

    unknowns: list[Unknown]

    @classmethod
    def of(cls, spec: PartialFactorSpec, uses: dict[Slot, list[Weighted]]) -> Scheme:
        """Return the factors that the study asks for, and those that the members need."""
        slots = [slot for slot in uses if _gets_factor(spec, slot, uses)]
        additive = {slot.variable for slot in slots if _needs_margin(uses[slot])} | set(spec.additive)
        shared: dict[tuple[object, ...], list[Slot]] = {}
        for slot in slots:
            group = spec.group_of(slot.variable)
            # A margin cannot be shared with factors.
            if group and slot.variable in additive and not additive.issuperset(spec.groups[group]):
                group = None
            shared.setdefault((group, (slot.situation, slot.limit_state) if group else slot), []).append(slot)
        unknowns = []
        for (owner, _), own in shared.items():
            group = None if owner is None else str(owner)
            is_additive = own[0].variable in additive
            fixed_by = _fixing_key(spec, own[0], group, slots)
            unknown = Unknown(
                group=group,
                operations={slot: _operation(uses[slot], is_additive) for slot in own},
                scale=max(_scale(uses[slot], is_additive) for slot in own) or SCALE_OF_CONSTANT,
                fixed=None if fixed_by is None else spec.fixed[fixed_by],
                fixed_by=fixed_by,
            )
            unknowns.append(unknown)
        return cls(sorted(unknowns, key=lambda unknown: unknown.first_slot.limit_state))

    def parts(self) -> dict[str, Scheme]:
        """Return the factors of each limit state that has its own, and under "" the others, in the set's order."""
        parts: dict[str, list[Unknown]] = {}
        for unknown in self.unknowns:
            parts.setdefault(unknown.first_slot.limit_state, []).append(unknown)
        return {name: Scheme(unknowns) for name, unknowns in parts.items()}

    @cached_property
    def terms(self) -> dict[Slot, Term]:
        """For each variable, its factor's place in the set."""
        return {
            slot: Term(place, operation)
            for place, unknown in enumerate(self.unknowns)
            for slot, operation in unknown.operations.items()
        }

    @cached_property
    def free(self) -> list[int]:
        """The places of the factors that are optimised."""
        return [place for place, unknown in enumerate(self.unknowns) if unknown.fixed is None]

    def variable_name(self, slot: Slot) -> str:
        """Return the name of a variable, with its family only where two factors have that name."""
        families = Counter(other.variable for other in self.terms if _is_same_place(other, slot))
        return slot.with_family if families[slot.variable] > 1 else slot.variable

    def factor_name(self, place: int) -> str:
        """Return the name of a factor in a sentence."""
        unknown = self.unknowns[place]
        slot = unknown.first_slot
        return slot.placed(f"the group '{unknown.group}'" if unknown.group else self.variable_name(slot))

    def from_design_points(self, uses: dict[Slot, list[Weighted]]) -> Array:
        """Return the coordinates of the members' own factors."""
        return np.array([unknown.from_design_points(uses) for unknown in self.unknowns])

    def values(self, coordinates: Array) -> tuple[float, ...]:
        """Return the factors and margins at these coordinates."""
        return tuple(unknown.value(float(at)) for unknown, at in zip(self.unknowns, coordinates, strict=True))

    def trial(self, coordinates: Array) -> Trial:
        """Return the set at these coordinates, with all that it takes to find the slopes."""
        return Trial(self.terms, self.values(coordinates), self.values(coordinates + NUDGE) if self.free else None)
