"""What variables are made from: a case's text, its tables and the catalogue."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, NamedTuple, TypeVar

from pmcd_ot.catalogue.changed_rates import ChangedRate, RatePlace
from pmcd_ot.catalogue.entries import Catalogue
from pmcd_ot.catalogue.measurements import Measurements, TableSource, doubts_of_tests
from pmcd_ot.catalogue.statements import InputChange, VariableChange
from pmcd_ot.content import Opaque
from pmcd_ot.errors import InputError
from pmcd_ot.reading.document import Document, KeyPath
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.schema import Spec
from pmcd_ot.reading.tables.column import Column
from pmcd_ot.reading.tables.curve import Curve
from pmcd_ot.reliability.copula import Copula
from pmcd_ot.reliability.marginal import Marginal

T = TypeVar("T")


def _same(one: Any, other: Any) -> bool:
    """Sections of a case must be the same object: two that are equal may differ in which of their keys are given."""
    if one is other or isinstance(one, Spec):
        return one is other
    if isinstance(one, list | tuple):
        return type(one) is type(other) and len(one) == len(other) and all(map(_same, one, other))
    return bool(one == other)


class SituationAlias(NamedTuple):
    """The name and the row of Table PI-7-1 that a user's code gets for the day of a carried load."""

    name: str
    row: str | None


@dataclass(frozen=True, eq=False)
class CaseData(Opaque):
    """The part of a case that the layers below it need.

    `tables` are the measurements by their `table_key`, and `readings` the records of any other files that were read.
    `files` has the content of each file that a part names, by the part's key for it.
    `python_changes` are those by `with_variable`, and by `with_inputs` after it. `year` takes the place of the year of
    service that the case is assessed for. With `adds_situations`, those that a dam lists join its default ones.
    `copulas` are those by `with_copula`. `changed_rates` are the rates of ageing that a measure has changed.
    """

    document: Document
    catalogue: Catalogue
    tables: Mapping[str, Any]
    python_changes: tuple[VariableChange | InputChange, ...] = field(default=(), kw_only=True)
    copulas: tuple[Copula, ...] = field(default=(), kw_only=True)
    year: Marginal | None = field(default=None, kw_only=True)
    changed_rates: Mapping[RatePlace, ChangedRate] = field(default_factory=dict, kw_only=True)
    adds_situations: bool = field(default=False, kw_only=True)
    situation_alias: SituationAlias | None = field(default=None, kw_only=True)
    readings: tuple[Reading, ...] = field(default=(), kw_only=True)
    files: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    _converted: dict[tuple[str, str | None], Column] = field(default_factory=dict, init=False, repr=False)
    # One mapping for a case and for all that are made from it.
    _reused: dict[object, tuple[object, Any]] = field(default_factory=dict, kw_only=True, repr=False)

    def reused(self, name: object, inputs: object, make: Callable[[], T]) -> T:
        """Return `make()`, or what it last gave under this name for the same `inputs`, here or in a related case.

        `inputs` must hold all that the result depends on, other than the tables that were read with the case.
        """
        last = self._reused.get(name)
        if last is None or not _same(last[0], inputs):
            last = self._reused[name] = inputs, make()
        return last[1]

    @property
    def variable_changes(self) -> list[VariableChange]:
        """The statements that Python has made about variables."""
        return [change for change in self.python_changes if isinstance(change, VariableChange)]

    @property
    def python_variables(self) -> list[str]:
        """The names that Python has given a whole distribution. They are variables even if the case has no such."""
        return list(dict.fromkeys(change.name for change in self.variable_changes if change.statement.is_whole))

    def error(self, path: KeyPath, cause: str) -> InputError:
        """Return the error to raise for the key at `path`, with its file and line."""
        return InputError(self.document.fault(path, cause))

    def table(self, source: TableSource) -> Any:
        """Return what was read from a table of the case. Raises ValueError if its keys have changed since."""
        if source.table_key not in self.tables:
            raise ValueError("a table is read with the case file, so its keys cannot be varied or set from elsewhere")
        return self.tables[source.table_key]

    def numbers(self, source: Measurements, unit: str | None = None, variable: str = "") -> list[float]:
        """Return measurements in `unit`, or in their own if that is None. Raises ValueError if they do not convert.

        `variable` is the name of the variable that they update, with which their heading is compared.
        """
        if source.values is not None:
            return source.given_values(unit)
        if (key := (source.table_key, unit)) not in self._converted:
            self._converted[key] = self.table(source).converted(unit)
        column = self._converted[key]
        doubts = doubts_of_tests(variable, column.reading.column or "")
        if new := [doubt for doubt in doubts if doubt not in column.reading.doubted]:
            self._converted[key] = column.with_doubts(*new)
        return column.numbers

    @property
    def all_readings(self) -> list[Reading]:
        """What was read from every file. Test results have their variable's unit once that has been made."""
        used = {key for key, _ in self._converted}
        others = (table for key, table in self.tables.items() if key not in used)
        found = list(self.readings)
        for table in (*others, *self._converted.values()):
            found += table.readings if isinstance(table, Curve) else [table.reading]
        return list(dict.fromkeys(r.model_copy(update={"file": PurePath(r.file).name}) for r in found))
