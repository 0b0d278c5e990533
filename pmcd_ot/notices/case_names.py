"""Naming many monoliths, situations and limit states in few words."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, product
from typing import NamedTuple, TypeVar

from pmcd_ot.notices.place import Place, series, short_series

# Up to this many are named even if they are all that the case has.
FEW = 3
# In a dam of more monoliths than this, a row of neighbours is named by its ends.
MANY_MONOLITHS = 12

K = TypeVar("K", bound=Hashable)
V = TypeVar("V", bound=Hashable)


class Subject(NamedTuple):
    """One thing that a sentence is about. A name that does not apply is empty."""

    monolith: str = ""
    situation: str = ""
    limit_state: str = ""
    system: str = ""


def subjects_of(place: Place) -> list[Subject]:
    """Return every combination of the names in a place."""
    lists = (place.monoliths, place.situations, place.limit_states, place.systems)
    return [Subject(*names) for names in product(*(names or ("",) for names in lists))]


def gathered(pairs: Iterable[tuple[K, V]]) -> dict[K, tuple[V, ...]]:
    """Return the distinct values of each key, in their order."""
    groups: dict[K, dict[V, None]] = {}
    for key, value in pairs:
        groups.setdefault(key, {})[value] = None
    return {key: tuple(values) for key, values in groups.items()}


@dataclass(frozen=True)
class CaseNames:
    """The monoliths and the situations of a case, and its sums over situations, each in the case's order."""

    monoliths: Sequence[str] = ()
    situations: Sequence[str] = ()
    sums: Sequence[str] = ()

    @classmethod
    def among(cls, problems: Iterable[tuple[str | None, str, str]], situations: Iterable[str]) -> CaseNames:
        """Return the names of a case that is not analysed, from each problem's monolith, situation and limit state."""
        monoliths = dict.fromkeys(monolith for monolith, _, _ in problems if monolith)
        return cls(list(monoliths), list(situations))

    @cached_property
    def _monolith_order(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.monoliths)}

    @cached_property
    def _situation_order(self) -> dict[str, int]:
        return {name: index for index, name in enumerate([*self.situations, *self.sums])}

    def in_order(self, subjects: Iterable[Subject]) -> list[Subject]:
        """Return the subjects by monolith, and then by situation."""

        def position(subject: Subject) -> tuple[int, int]:
            monolith = self._monolith_order.get(subject.monolith, len(self.monoliths))
            return monolith, self._situation_order.get(subject.situation, 0)

        return sorted(subjects, key=position)

    def is_every_situation(self, names: Sequence[str]) -> bool:
        """Return whether "every situation" is true of the names, and shorter than they are."""
        return len(self.situations) > FEW and set(names) >= set(self.situations)

    def _is_every_monolith(self, names: Sequence[str]) -> bool:
        return FEW < len(self.monoliths) <= len(names) and set(names) >= set(self.monoliths)

    def _situation_words(self, names: Sequence[str]) -> str:
        if self.is_every_situation(names):
            return "every situation"
        noun = "situation" if len(names) == 1 else "situations"
        return f"{noun} {series(names)}"

    def _monolith_words(self, names: Sequence[str]) -> str:
        if self._is_every_monolith(names):
            return "every monolith"
        chosen = set(names)
        if not chosen <= self._monolith_order.keys():
            return short_series(names)
        if len(self.monoliths) <= MANY_MONOLITHS or len(names) <= FEW:
            return series(names)
        parts: list[str] = []
        for is_chosen, neighbours in groupby(self.monoliths, lambda name: name in chosen):
            if is_chosen:
                row = list(neighbours)
                parts += [f"{row[0]} to {row[-1]}"] if len(row) > FEW else row
        return series(parts)

    def _system_words(self, systems: Sequence[str]) -> str:
        names = [f"'{name}'" for name in systems]
        if self._is_every_monolith(systems):
            others = [f"'{name}'" for name in systems if name not in self._monolith_order]
            names = ["of every monolith", *others]
        noun = "system" if len(systems) == 1 else "systems"
        return f"the {noun} {series(names)}"

    def _owner_words(self, owners: Sequence[Subject], limit_states: Sequence[str]) -> str:
        """Return words such as "sliding of M1 and M2" or "the system 'whole dam'"."""
        if owners[0].system:
            return self._system_words(list(dict.fromkeys(owner.system for owner in owners)))
        states = series([name for name in limit_states if name])
        monoliths = self._monolith_words([owner.monolith for owner in owners]) if owners[0].monolith else ""
        return " of ".join(words for words in (states, monoliths) if words)

    def text(self, subjects: Iterable[Subject]) -> str:
        """Return the subjects in few words, as in "sliding of M1 and M2 in situations 1 and 5"."""
        situations_of = gathered((s._replace(situation=""), s.situation) for s in self.in_order(subjects))
        limit_states_of = gathered(
            ((subject._replace(limit_state=""), situations), subject.limit_state)
            for subject, situations in situations_of.items()
        )
        # An owner is a monolith, a system, or neither. Owners of different sorts are named apart.
        owners_of = gathered(
            ((situations, limit_states, bool(owner.monolith), bool(owner.system)), owner)
            for (owner, situations), limit_states in limit_states_of.items()
        )
        parts = []
        for (situations, limit_states, _, _), owners in owners_of.items():
            who = self._owner_words(owners, limit_states)
            if not all(situations) or (who and len(self.situations) == 1):
                parts.append(who)
            elif who:
                parts.append(f"{who} in {self._situation_words(situations)}")
            else:
                parts.append(self._situation_words(situations))
        return "; ".join(part for part in parts if part)
