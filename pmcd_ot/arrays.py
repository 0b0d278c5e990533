"""Types shared by the vectorised layers."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Generic, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
# A float, or an array with one entry per sample; numpy broadcasts the two alike.
Real: TypeAlias = float | Array
# For a function that gives a float for a float, and an array for an array.
R = TypeVar("R", float, Array, Real)
Values: TypeAlias = Mapping[str, Real]
T = TypeVar("T")


def take(value: Real, samples: Mask | Indices) -> Real:
    """Return the entries of these samples, or the value itself if it is the same for all."""
    return value[samples] if isinstance(value, np.ndarray) and value.ndim else value


def some(value: Any) -> bool:
    """Return whether any entry is true, as `numpy.any` does in five times the time."""
    return bool(np.count_nonzero(value) if isinstance(value, np.ndarray) else value)


def plus(one: Real, other: Real) -> Real:
    """Return the sum. Many terms are the plain number zero, and adding that to an array would copy it."""
    if type(other) is float and not other:
        return one
    return other if type(one) is float and not one else one + other


class once(Generic[T]):
    """`functools.cached_property` without its lock, which in Python 3.11 is a tenth of the cost of g."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute = compute
        self.name = compute.__name__
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type) -> T:
        if instance is None:  # asked of the class, as tools that list its members do
            return cast(T, self)
        value = instance.__dict__[self.name] = self.compute(instance)
        return value


class Recording(Mapping[str, Real]):
    """Values that note which of them are read."""

    def __init__(self, values: Values, read: set[str] | None = None) -> None:
        self.source = values
        self.read = set() if read is None else read

    def __getitem__(self, name: str) -> Real:
        self.read.add(name)
        return self.source[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.source)

    def __len__(self) -> int:
        return len(self.source)
