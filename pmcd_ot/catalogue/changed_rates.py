"""A rate of ageing as it was before a measure changed it. What was lost at that rate stays lost."""

from __future__ import annotations

from dataclasses import dataclass

from pmcd_ot.arrays import Real
from pmcd_ot.reliability.model import Variable

# A monolith or None, a situation, and the name of the rate's variable.
RatePlace = tuple[str | None, str, str]


@dataclass(frozen=True, eq=False)
class ChangedRate:
    """A rate before and after a measure. The two have one normal score, so that the model needs one variable.

    Attributes:
        last_year: The last year of service with the old rate.
        old_from_year: The first year of service with the old rate, if the measure postpones the wear to a later one.
    """

    old: Variable
    new: Variable
    last_year: int
    old_from_year: int | None = None

    @property
    def variable(self) -> Variable:
        """The one of the two that stands in the model: the new one, unless only the old one is random."""
        return self.old if self.old.is_random and not self.new.is_random else self.new

    def _value_of(self, wanted: Variable, value: Real) -> Real:
        if wanted is self.variable:
            return value
        if not wanted.is_random:
            return wanted.marginal.moments[0]
        return wanted.marginal.from_standard(self.variable.marginal.to_standard(value))

    def before(self, value: Real) -> Real:
        """Return the old rate, given the value of `variable`."""
        return self._value_of(self.old, value)

    def after(self, value: Real) -> Real:
        """Return the new rate, given the value of `variable`."""
        return self._value_of(self.new, value)
