"""Saying a thing once, with all the monoliths, situations and limit states that it is about."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeVar

from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result, SystemResult

# A number that stands by itself, and is no part of a name or a clause.
_FIGURE = re.compile(r"(?<![\w.:-])[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w:]|\.\d)")
# Up to this many are named even if they are all that the case has.
FEW = 3
# In a dam of more monoliths than this, a row of neighbours is named by its ends.
MANY = 12
# Stands for the opening "In situation 4.2 " of a warning while that is compared with others.
_IN_SITUATION = "In situation … "

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


def series(names: Sequence[str]) -> str:
    """Return "a, b and c"."""
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def _gathered(pairs: Iterable[tuple[K, V]]) -> dict[K, tuple[V, ...]]:
    groups: dict[K, dict[V, None]] = {}
    for key, value in pairs:
        groups.setdefault(key, {})[value] = None
    return {key: tuple(values) for key, values in groups.items()}


class Place(NamedTuple):
    """What a message is about. A name that does not apply is empty."""

    monolith: str = ""
    situation: str = ""
    limit_state: str = ""
    system: str = ""

    @classmethod
    def of(cls, item: Result | SystemResult) -> Place:
        if isinstance(item, Result):
            return cls(item.monolith or "", item.situation, item.limit_state)
        return cls(situation=item.situation, system=item.name)


@dataclass(frozen=True)
class Places:
    """The monoliths and the situations of a case, in its own order, and the sums over situations."""

    monoliths: Sequence[str]
    situations: Sequence[str]
    sums: Sequence[str] = ()

    @classmethod
    def among(cls, problems: Iterable[tuple[str | None, str, str]], situations: Iterable[str]) -> Places:
        """From the monolith, situation and limit state of each problem of a case that is not analysed."""
        return cls(list(dict.fromkeys(monolith for monolith, _, _ in problems if monolith)), list(situations))

    @classmethod
    def of(cls, assessment: Assessment) -> Places:
        return cls(
            list(dict.fromkeys(result.monolith for result in assessment.results if result.monolith)),
            [situation.name for situation in assessment.situations],
            list(dict.fromkeys(result.situation for result in assessment.combinations)),
        )

    def _situations(self, names: Sequence[str]) -> str:
        if len(self.situations) > FEW and set(names) >= set(self.situations):
            return "every situation"
        return f"situation{'s' * (len(names) > 1)} {series(names)}"

    def _neighbours(self, names: Sequence[str]) -> str:
        if len(self.monoliths) <= MANY or not set(names) <= set(self.monoliths):
            return series(names)
        rows = (list(row) for chosen, row in groupby(self.monoliths, set(names).__contains__) if chosen)
        return series([part for row in rows for part in ([f"{row[0]} to {row[-1]}"] if len(row) > FEW else row)])

    def _subject(self, monoliths: Sequence[str], states: Sequence[str], systems: Sequence[str]) -> str:
        if any(systems):
            names = [f"'{name}'" for name in systems]
            if len(self.monoliths) > FEW and set(systems) >= set(self.monoliths):
                names = ["of every monolith", *(f"'{name}'" for name in systems if name not in self.monoliths)]
            return f"the system{'s' * (len(systems) > 1)} {series(names)}"
        every = len(self.monoliths) > FEW and set(monoliths) >= set(self.monoliths)
        return " of ".join(filter(None, (series(states), "every monolith" if every else self._neighbours(monoliths))))

    def text(self, places: Iterable[Place]) -> str:
        """Name the places in few words, as in "sliding of M1 and M2 in situations 1 and 5"."""
        monoliths = {name: index for index, name in enumerate(self.monoliths)}
        situations = {name: index for index, name in enumerate([*self.situations, *self.sums])}
        ordered = sorted(
            places, key=lambda p: (monoliths.get(p.monolith, len(monoliths)), situations.get(p.situation, 0))
        )
        when = _gathered((place._replace(situation=""), place.situation) for place in ordered)
        states = _gathered(((p.monolith, p.system, names), p.limit_state) for p, names in when.items())
        owners = _gathered(((names, own), (monolith, system)) for (monolith, system, names), own in states.items())
        parts = []
        for (names, own), pairs in owners.items():
            subject = self._subject([pair[0] for pair in pairs], own, [pair[1] for pair in pairs])
            told = any(names) and (len(self.situations) > 1 or not subject)
            parts.append(" in ".join(filter(None, (subject, self._situations(names) if told else ""))))
        return "; ".join(parts)

    def merged(self, messages: Iterable[tuple[Place, str]], alike: bool = True) -> list[str]:
        """Return one line for each message, with its places in front.

        With `alike`, messages that differ only in their figures share the line of the first. Two messages about one
        place are never the same, and stay apart.
        """
        lines: dict[str, list[dict[Place, str]]] = {}
        for text, places in _gathered((text, place) for place, text in messages).items():
            similar = lines.setdefault(_FIGURE.sub("#", text) if alike and any(map(any, places)) else text, [])
            if (line := next((line for line in similar if line.keys().isdisjoint(places)), None)) is None:
                similar.append(line := {})
            line |= dict.fromkeys(places, text)
        return [self._line(line) for similar in lines.values() for line in similar]

    def _line(self, texts: dict[Place, str]) -> str:
        first = next(iter(texts.values()))
        places = [place for place, text in texts.items() if text == first]
        others = self.text(place for place, text in texts.items() if text != first)
        return self._placed(places, first) + f" Likewise, with other figures: {others}." * bool(others)

    def _placed(self, places: Sequence[Place], text: str) -> str:
        if text.startswith(_IN_SITUATION):
            text, when = text.removeprefix(_IN_SITUATION), _gathered((p.monolith, p.situation) for p in places)
            if len(set(when.values())) == 1:
                text = f"In {self._situations(when[places[0].monolith])} {text}"
                places = [Place(monolith) for monolith in when]
        where = self.text(places)
        return f"{where}: {text}" if where else text

    def _parsed(self, texts: Iterable[str]) -> Iterable[tuple[Place, str]]:
        """Take the monoliths and the situation off the front of each warning about a case."""

        def any_of(names: Sequence[str]) -> str:
            return "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"

        monolith = any_of(self.monoliths)
        front = re.compile(
            rf"(?:(?P<who>(?:{monolith})(?:, (?:{monolith}))*)(?P<more> and \d+ more)?: )?"
            rf"(?:In situation (?P<when>{any_of(self.situations)}) )?(?P<text>.*)",
            re.DOTALL,
        )
        for text in texts:
            found = front.fullmatch(text)
            assert found
            who = [found["who"] + found["more"]] if found["more"] else re.findall(monolith, found["who"] or "")
            rest = _IN_SITUATION * bool(found["when"]) + found["text"]
            yield from ((Place(name, found["when"] or ""), rest) for name in who or [""])

    def once(self, texts: Iterable[str], alike: bool = True) -> list[str]:
        """Return the warnings about a case, with those joined that differ only in their monoliths or situations."""
        about_one = re.compile(r"Situation (\S+)( (?:has no occurrence|needs|is made rare)\b.*)", re.DOTALL)
        pairs = ((found[2], found[1]) if (found := about_one.fullmatch(text)) else (text, "") for text in texts)
        joined = [
            f"{'Each of situations' if names[1:] else 'Situation'} {series(names)}{text}" if any(names) else text
            for text, names in _gathered(pairs).items()
        ]
        return self.merged(self._parsed(joined), alike)
