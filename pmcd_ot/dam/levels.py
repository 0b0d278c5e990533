"""The water levels of the design situations as they are built, whichever key, table or call gave them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.dam.monolith import BASE, Situation
from pmcd_ot.dam.monolith_model import DerivedValues, MonolithModel

# Levels [m] that differ by less are the same.
SAME_LEVEL = 0.011
# The rows of Table PI-7-1 that leave the levels and the loads to the event.
EVENTS = ("8", "9", "10", "11")


def table_row(situation: Situation) -> dict[str, str] | None:
    """Return a situation's row of Table PI-7-1 as it is without overlays; None if the table does not set its levels."""
    if situation.row is None or situation.row in EVENTS:
        return None
    row: dict[str, str] | None = load_catalogue()["situations"].data.get(situation.row)
    return row


@dataclass(frozen=True)
class Levels:
    """The mean levels of a dam. `model` takes the name of a monolith and that of a situation."""

    monoliths: Sequence[str]
    situations: Sequence[Situation]
    model: Callable[[str, str], MonolithModel]

    def _mean(self, monolith: str, situation: Situation, name: str) -> float:
        built = self.model(monolith, situation.name)
        return float(DerivedValues(built.model.means, built.planes[BASE].derived)[name])

    def head(self, situation: Situation) -> float:
        """Return the lowest mean level [m] that the reservoir has at any monolith."""
        return min(self._mean(monolith, situation, "head_level") for monolith in self.monoliths)

    def _normal_tailwater(self, monolith: str, situation: Situation) -> tuple[float, float]:
        """Return the least and the greatest level [m] that count as a monolith's normal tailwater."""
        inputs = self.model(monolith, situation.name).monolith
        if inputs.normal_tailwater is not None:
            return inputs.normal_tailwater, inputs.normal_tailwater
        # A case that gives no normal level may give it in each situation with closed gates, but then the same in all.
        closed = [other for other in self.situations if (row := table_row(other)) and row["tailwater"] == "normal"]
        dry = min(level for _, level in inputs.geometry.underside)
        levels = [
            self._mean(monolith, other, "tailwater_level") if other.spec.tailwater_level else dry
            for other in [*closed, situation]
        ]
        return -float("inf"), max(min(levels), dry)

    def unusual_tailwaters(self, situation: Situation) -> Iterator[tuple[str, float]]:
        """Yield each monolith at which a situation states another tailwater than the normal one, with its level [m]."""
        if not situation.spec.tailwater_level:
            return
        for monolith in self.monoliths:
            level = self._mean(monolith, situation, "tailwater_level")
            least, greatest = self._normal_tailwater(monolith, situation)
            if not least - SAME_LEVEL <= level <= greatest + SAME_LEVEL:
                yield monolith, level

    def has_normal_tailwater(self, situation: Situation) -> bool:
        """Return whether a situation states no other tailwater than the normal one."""
        return not any(self.unusual_tailwaters(situation))
