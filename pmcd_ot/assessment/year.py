"""One model of a year: which situations it can bring, how likely each is, and which of them exclude each other.

`run` adds up its systems by this, and the studies of a life draw their years by it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.years import COMBINATION_LEFT_OUT, COMBINATION_REPLACED

# Takes a situation, its probability in the present year and some years, and returns its probability in each of them.
Trend = Callable[[str, float, Array], Array]


def steady(situation: str, probability: float, years: Array) -> Array:
    """Return the same probability for every year."""
    return np.full(len(years), probability)


def within_certainty(weights: Mapping[str, float]) -> dict[str, float]:
    """Return the probabilities of situations that exclude each other. Rounded ones may add up to just over 1."""
    total = max(sum(weights.values()), 1.0)
    return {name: weight / total for name, weight in weights.items()}


@dataclass(frozen=True, eq=False)
class Chance:
    """When a situation occurs, for each of some years.

    Every year, each `group` draws one number between 0 and 1. The situation occurs if that number lies from `offset`
    to `offset + occurrence`.
    """

    occurrence: Array
    group: str
    offset: Array


@dataclass(frozen=True)
class YearModel:
    """The situations that a year can bring.

    Attributes:
        occurrences: Each situation's own annual probability, or None if it has none.
        combinations: By name, situations that exclude each other, with their probabilities.
        one_event: Situations that occur together, because they take their probability from one earthquake.
        never_met: Situations that a structure in service may never have met, so that its years give no credit for them.
        trend: How the probabilities change from year to year.
    """

    occurrences: Mapping[str, float | None]
    combinations: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    one_event: Collection[str] = ()
    never_met: Collection[str] = ()
    trend: Trend = steady

    @cached_property
    def situations(self) -> dict[str, float]:
        """The situations that have an annual probability, each with its own."""
        return {name: occurrence for name, occurrence in self.occurrences.items() if occurrence is not None}

    @property
    def unweighted(self) -> list[str]:
        """The situations that have no annual probability, and so are in no sum over the year."""
        return [name for name in self.occurrences if name not in self.situations]

    @property
    def met_in_service(self) -> list[str]:
        """The situations with which the years in service are credited."""
        return [name for name in self.situations if name not in self.never_met]

    def _replaced_probabilities(self, weights: Mapping[str, float]) -> set[float]:
        """Return the situations' own probabilities for which a combination has others."""
        return {self.situations[name] for name, weight in weights.items() if self.situations[name] != weight}

    @cached_property
    def exclusive(self) -> dict[str, Mapping[str, float]]:
        """The combinations that hold when all situations are taken together. No two of them share a situation."""

        def rank(name: str) -> tuple[int, bool]:
            weights = self.combinations[name]
            return -len(weights), bool(self._replaced_probabilities(weights))

        found: dict[str, Mapping[str, float]] = {}
        taken: set[str] = set()
        for name in sorted(self.combinations, key=rank):
            weights = self.combinations[name]
            # A situation that states no probability of its own has 1, and takes that of the combination.
            contradicts = self._replaced_probabilities(weights) - {1.0}
            if not contradicts and taken.isdisjoint(weights):
                found[name] = weights
                taken.update(weights)
        return found

    def probability(self, situation: str) -> float:
        """Return the annual probability of a situation: that of its combination, or else its own."""
        weights = next((weights for weights in self.exclusive.values() if situation in weights), self.situations)
        return weights[situation]

    def groups(self, chosen: str | None = None) -> dict[str, Mapping[str, float]]:
        """Return groups of situations with their probabilities. Those of one group exclude each other.

        Args:
            chosen: One situation or one combination. None stands for the whole year.
        """
        if chosen is not None and chosen in self.combinations:
            return {chosen: within_certainty(self.combinations[chosen])}
        if chosen is not None:
            return {chosen: {chosen: self.probability(chosen)}}
        combined = {name for weights in self.exclusive.values() for name in weights}
        groups: dict[str, Mapping[str, float]] = {}
        for name, occurrence in self.situations.items():
            if name not in combined:
                groups[name] = {name: occurrence}
        for name, weights in self.exclusive.items():
            groups[name] = within_certainty(weights)
        return groups

    def chances(self, chosen: str | None, years: Array) -> dict[str, Chance]:
        """Return when each situation of `groups(chosen)` occurs in these years of service."""
        chances = {}
        earthquake = None
        for group, weights in self.groups(chosen).items():
            if group in self.one_event:
                earthquake = earthquake or group
                group = earthquake
            yearly = {name: self.trend(name, weight, years) for name, weight in weights.items()}
            total = np.maximum(sum(yearly.values()), 1.0)
            offset = np.zeros(len(years))
            for name, occurrence in yearly.items():
                chances[name] = Chance(occurrence / total, group, offset)
                offset = offset + occurrence / total
        return chances

    def notices(self) -> Iterator[Notice]:
        """Yield a warning for each combination that a sum over the whole year cannot follow."""
        for name, weights in self.combinations.items():
            if any(weights.items() <= used.items() for used in self.exclusive.values()):
                continue
            others = [other for other, used in self.exclusive.items() if used.keys() & weights.keys()]
            if others:
                yield COMBINATION_REPLACED(name=name, others=", ".join(others))
            else:
                yield COMBINATION_LEFT_OUT(name=name)
