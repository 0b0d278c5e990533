"""What the tasks find out about one member. It travels as plain data, so that it can be saved."""

from __future__ import annotations

from typing import NamedTuple

from pmcd_ot.notices import Notice
from pmcd_ot.results.records import Record

CONSTANT = "constant"


def placed_name(name: str, situation: str | None, limit_state: str | None) -> str:
    """Return words such as "Q in flood", by which a factor is shown and can be fixed."""
    return " in ".join(filter(None, [name, limit_state, situation]))


class Slot(NamedTuple):
    """What one factor can be given to.

    Attributes:
        family: That of the distribution. C with drains and C without them have a factor each.
        situation: Empty unless each situation has factors of its own.
        limit_state: Empty unless this limit state has factors of its own.
    """

    variable: str
    family: str
    situation: str
    limit_state: str = ""

    @property
    def with_family(self) -> str:
        """The name by which the factor is told from that of another family, such as "C (beta)"."""
        return f"{self.variable} ({self.family})"

    def placed(self, name: str) -> str:
        """Return the name of a variable or a group in this place."""
        return placed_name(name, self.situation, self.limit_state)


class Use(Record):
    """A variable in one problem. All values have the variable's unit.

    Attributes:
        design_value: Its value at the design point, moved to the target. None if there is no design point.
        alpha: Its sensitivity factor, positive if a higher value helps. A constant has 0.
        helps: Whether a higher value helps.
        acts: Whether g changes with it at all.
        is_overridden: Whether it is a constant of a monolith's or a situation's own, which no factor can reach.
    """

    slot: Slot
    unit: str
    characteristic: float
    sd: float
    is_near_zero: bool
    design_value: float | None
    alpha: float
    helps: bool
    acts: bool
    is_overridden: bool = False


class Standing(Record):
    """The annual β of a limit state in a situation or in a sum of situations. `slope` is its change with the size."""

    limit_state: str
    situation: str
    beta: float
    target: float
    slope: float = 0.0

    @property
    def excess(self) -> float:
        return self.beta - self.target


class DesignCheck(Record):
    """The g of one problem at the design values, its change with the size, and that for a nudge of each factor."""

    g: float
    slope: float
    changes: list[float]


class Outcome(Record):
    """A member at one size.

    Attributes:
        is_exact: False if it exceeds the design checks even at the end of its range of sizes.
        is_held: Whether lower factors would leave its size as it is: at the end of its range, or where g jumps.
        sized_by: The limit state and the situation whose design check sets the size.
        uses: The variables of all problems, those of the weakest problem first.
        replaced_target: The own target of a limit state, if the factors aim at another.
    """

    size: float | None
    is_exact: bool = True
    is_held: bool = False
    sized_by: tuple[str, str] | None = None
    standings: list[Standing] = []
    uses: list[Use] = []
    checks: list[DesignCheck] = []
    replaced_target: float | None = None
    notices: list[Notice] = []

    @property
    def weakest(self) -> Standing:
        """The result that lies lowest against its target."""
        return min(self.standings, key=lambda standing: standing.excess)
