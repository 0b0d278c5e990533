"""The values by name, as a user's own function gets them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.errors import suggestion

# Gives one value from the variables and what follows from them.
Source = Callable[[Values], Real]
# The year of service has this name in formulas and in a user's code.
USERS_YEAR = "year"


class UnknownNameError(KeyError):
    """A user's function has asked for a value that does not exist."""

    def __init__(self, name: object, known: Values) -> None:
        super().__init__(name)
        self._name = str(name)
        self._known = known

    def cause(self) -> str:
        """Return the fault in words. That lists the values, so it is left until the user's code has not caught it."""
        if self._name == USERS_YEAR:
            return f"there is no variable '{USERS_YEAR}': in a dam, your own functions do not get the year of service"
        names = [name for name in self._known if " " not in name]  # the others are the package's own
        return f"there is no variable '{self._name}'{suggestion(self._name, names)}"


class GivenValues(Mapping[str, Real]):
    """Values that outside code may change in place without changing them for others.

    `sources` go before `values`. A name that only they have is not listed, so `function(**values)` does not get it.

    Attributes:
        read: The names that have been asked for.
    """

    def __init__(self, values: Values, sources: Mapping[str, Source]) -> None:
        self._values = values
        self._sources = sources
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Real:
        self.read.add(name)
        try:
            value = self._sources[name](self._values) if name in self._sources else self._values[name]
        except KeyError:
            raise UnknownNameError(name, self._values) from None
        return value.copy() if isinstance(value, np.ndarray) else value

    def __contains__(self, name: Any) -> bool:
        return name in self._sources or name in self._values

    def get(self, name: str, default: Any = None) -> Any:
        if name not in self:
            return default
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
