"""The keys that give measurements, in place or in a table."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, model_validator

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.tables import KEY_NEEDS_TABLE, TESTS_OF_OTHER_KIND
from pmcd_ot.reading.schema import (
    Fraction,
    Number,
    Positive,
    Text,
)
from pmcd_ot.reading.tables.column import read_column
from pmcd_ot.reading.tables.curve import Curve
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reading.tables.words import with_word
from pmcd_ot.reading.text import fold
from pmcd_ot.reading.units import factor

# For a variable, the word list of each thing that its tests are of, with that of the thing it may be mixed up with.
_MISTAKEN_FOR = {
    "concrete_unit_weight": {"concrete": "rock"},
    "concrete_strength": {"concrete": "rock", "compression": "tension"},
    "concrete_tensile_strength": {"concrete": "rock", "tension": "compression"},
    "rock_unit_weight": {"rock": "concrete"},
    "rock_strength": {"rock": "concrete", "compression": "tension"},
}


class Measurements(TableKeys):
    """Numbers given in place, or in a column of a CSV or xlsx file."""

    values: list[Number] | None = None
    """The numbers, written in place."""
    table: Text | None = None
    """A CSV, text or xlsx file that holds the numbers, in place of `values`."""
    column: Text | None = None
    """A heading, or a column's number. It is needed only if several columns hold measurements. The heading's unit may
    be left out, and so may one level of a heading in two rows."""
    unit: Text | None = None
    """The unit of the numbers. It replaces the file's own, with a warning if they differ."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.values is None) == (self.table is None):
            raise ValueError("give either values or table")
        return self

    @property
    def table_key(self) -> str:
        """All that decides what is read from the table."""
        return repr([(key, value) for key, value in self if key in Measurements.model_fields])

    @property
    def file_keys(self) -> list[str]:
        """The keys that act only on a file."""
        return ["column", *TableKeys.model_fields]

    def read(self, path: Path) -> Any:
        """Read the table at `path`. The result has the record of what was read as its `reading`."""
        return read_column(path, self.column, self, self.unit)

    def given_values(self, wanted: str | None) -> list[float]:
        """Return the numbers given in place, in the wanted unit. Raises ValueError if `unit` does not convert."""
        scale = factor(self.unit, wanted) if self.unit and wanted else 1.0
        return [scale * value for value in self.values or []]


class CurveTable(TableKeys):
    """Two columns of a CSV or xlsx file. It may be written as the file's name alone."""

    table: Text
    """The CSV, text or xlsx file."""

    @classmethod
    def expanded(cls, data: Any) -> Any:
        return {"table": data} if isinstance(data, str) else data

    @property
    def table_key(self) -> str:
        """All that decides what is read from the table."""
        return repr(list(self))

    @abstractmethod
    def read(self, path: Path) -> Curve:
        """Read the table at `path`."""


# The parts of a case that may name a table, which is then read with the case.
TableSource = Measurements | CurveTable


class Update(Measurements):
    """Test results, and the prior knowledge that they update (PMCD I:8)."""

    prior_mean: Number | None = None
    """The prior expectation of the mean, in the variable's unit. Without a prior, the results alone count."""
    prior_sd: Positive | None = None
    """The standard deviation of that expectation, in the variable's unit."""
    sd: Positive | None = None
    """The standard deviation of single results. Left out, it is estimated from four or more."""
    sd_weight: Positive | None = None
    """The degrees of freedom that `sd` is worth, if it is not taken as known."""
    measurement_cov: Fraction = 0.0
    """The coefficient of variation of the measurement error (eq. PI.8-1)."""
    transformation_cov: Fraction = 0.0
    """The coefficient of variation of the transformation error (eq. PI.8-1)."""
    variance_reduction: Fraction = 1.0
    """The factor Γ² by which spatial averaging reduces the variance (eq. PI.8-2)."""

    @property
    def settings(self) -> dict[str, Any]:
        return {key: value for key, value in self if key not in Measurements.model_fields}


def doubts_of_tests(variable: str, title: str) -> Iterator[Notice]:
    """Yield a doubt if the heading `title` names another material or test than that of the variable it updates."""
    words = fold(title)
    for own, other in _MISTAKEN_FOR.get(variable, {}).items():
        if with_word(other).search(words) and not with_word(own).search(words):
            yield TESTS_OF_OTHER_KIND(name=variable, other=other)


def _named_measurements(part: Any, path: tuple[str, ...]) -> Iterator[tuple[str, Measurements]]:
    """Yield the measurements within a part of a case, each with the end of its path, such as `friction.update`."""
    if isinstance(part, Measurements):
        yield ".".join(path[-2:]), part
    elif isinstance(part, BaseModel):
        for key in sorted(part.model_fields_set - {"section"}):
            yield from _named_measurements(getattr(part, key), (*path, key))
    elif isinstance(part, dict):
        for key, item in part.items():
            yield from _named_measurements(item, (*path, str(key)))
    elif isinstance(part, list):
        for item in part:
            yield from _named_measurements(item, path)


def unused_file_keys(spec: BaseModel) -> Iterator[Notice]:
    """Yield a notice for each key of a case that says how to read a file, but stands beside `values`."""
    for owner, measurements in _named_measurements(spec, ()):
        if measurements.values is None:
            continue
        fields = type(measurements).model_fields
        for key in measurements.file_keys:
            if getattr(measurements, key) != fields[key].default:
                yield KEY_NEEDS_TABLE(key=key, owner=owner)
