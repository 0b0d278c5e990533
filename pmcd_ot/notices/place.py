"""What a notice is about."""

from __future__ import annotations

from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict

# A longer list of names is cut short in a sentence. The record keeps all of them.
MOST_NAMED = 8


def series(names: Sequence[str]) -> str:
    """Return the names as "a, b and c"."""
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def short_series(names: Sequence[str]) -> str:
    """Return the names as "a, b and c", or as "a, b and 20 more" if they are many."""
    if len(names) <= MOST_NAMED:
        return series(names)
    return series([*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} more"])


class Place(BaseModel):
    """A notice holds for every combination of these names. An empty list stands for all.

    Attributes:
        variant: In a study, the measure, the member or the values of the inputs at which the notice arose.
        source: The table or the drawing, with its sheet and column.
        key: The path of the input in the case, such as `situations[2].variables.ice_load`.
        line: The line of that key in the case file.
    """

    model_config = ConfigDict(frozen=True, defer_build=True)

    monoliths: tuple[str, ...] = ()
    situations: tuple[str, ...] = ()
    limit_states: tuple[str, ...] = ()
    systems: tuple[str, ...] = ()
    variant: str | None = None
    source: str | None = None
    key: str | None = None
    line: int | None = None

    @property
    def situation_words(self) -> str:
        """The situations as "situation 1" or "situations 1 and 5"."""
        if not self.situations:
            return "every situation"
        noun = "situation" if len(self.situations) == 1 else "situations"
        return f"{noun} {short_series(self.situations)}"

    def label(self, with_situations: bool = True) -> str:
        """Return the words that stand before a notice, as in "M1, situation 4.2, sliding"."""
        words = [self.variant, self.source]
        if self.systems:
            words.append(f"system {short_series(self.systems)}")
        words.append(short_series(self.monoliths))
        if self.situations and with_situations:
            words.append(self.situation_words)
        words.append(short_series(self.limit_states))
        return ", ".join(word for word in words if word)
