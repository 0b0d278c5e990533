"""Types shared by the vectorised layers."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias, TypeVar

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


def take(value: Real, samples: Mask | Indices) -> Real:
    """Return the entries of these samples, or the value itself if it is the same for all."""
    return value[samples] if isinstance(value, np.ndarray) and value.ndim else value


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
