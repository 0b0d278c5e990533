"""The keys under `partial_factors`."""

from __future__ import annotations

import re
from typing import Annotated

from pydantic import Field

from pmcd_ot.reading.schema import Flag, NonNegative, Number, Positive, Spec, Text, Texts, choice


def without_family(name: str) -> str:
    """Return the variable of a name that the table shows, as C of "C (beta)"."""
    return re.sub(r" \([^()]*\)$", "", name)


class PartialFactorSpec(Spec):
    """One set of factors by which every member is sized anew."""

    limit_state: Annotated[Texts, Field(min_length=1)] = ["sliding"]
    """The limit state that the factors are for, or a list of them. A member is sized to meet them all. One that
    is not ultimate has factors of its own."""
    situations: Texts = []
    """The situations that the factors are for; by default all that a member has."""
    target: Positive | None = None
    """The annual β that they aim at; by default that of the consequence class. A limit state that is not ultimate, or
    is one of several, keeps a target of its own."""
    characteristic: dict[Text, Annotated[Number, Field(gt=0, lt=1)]] = {}
    """By variable, the fractile that its factor acts on, between 0 and 1: 0.05 for a low value and 0.98 for a high
    one. The factors of other variables act on their means."""
    fixed: dict[Text, NonNegative] = {}
    """By variable or group, a factor that is not optimised. It multiplies a load and divides a resistance. An additive
    margin is given in the variable's unit. A name such as `Q in flood` or `C (beta)` fixes only the factor that the
    table shows under that name."""
    groups: dict[Text, Annotated[Texts, Field(min_length=1)]] = {}
    """By a name of your choice, variables that share one factor."""
    additive: Texts = []
    """Variables that get a margin in their own unit, in place of a factor. One near zero gets it anyway."""
    by_situation: Flag = False
    """Whether each situation has factors of its own."""
    penalty: Annotated[str, choice("squared", "lind")] = "squared"
    """What is minimised: the squared distance of β from the target, or Lind's penalty, which punishes too low a β more
    than too high a one."""
    round_to: Annotated[Positive, Field(ge=0.001, le=0.5)] | None = None
    """The step to which the factors are rounded, from 0.001 to 0.5. β is then worked out again for the rounded set."""

    def group_of(self, variable: str) -> str | None:
        """Return the name of the group that a variable is in, if there is one."""
        return next((name for name, variables in self.groups.items() if variable in variables), None)

    def unplaced(self, key: str) -> str:
        """Return the variable or the group of a key under `fixed`, as Q of "Q in flood" or of "Q (gumbel)"."""
        if key in self.groups:
            return key
        name = key.partition(" in ")[0]
        return name if name in self.groups else without_family(name)

    @property
    def factored(self) -> list[str]:
        """The variables that are asked to have a factor, even if they are constant."""
        grouped = [variable for variables in self.groups.values() for variable in variables]
        alone = [name for name in map(self.unplaced, self.fixed) if name not in self.groups]
        return list(dict.fromkeys([*alone, *grouped]))

    @property
    def named(self) -> list[str]:
        """All variables that these keys name."""
        return list(dict.fromkeys([*self.characteristic, *self.factored, *self.additive]))
