"""A validated case, with what was added to it from Python."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import openturns as ot

from pmcd_ot.arrays import Real
from pmcd_ot.case.common import Measurements
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.formula_spec import FormulaCaseSpec
from pmcd_ot.case.inputs import changed_data
from pmcd_ot.catalogue.entries import Catalogue, load_catalogue
from pmcd_ot.catalogue.families import laid_over
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.column import read_column
from pmcd_ot.reading.document import Document, KeyPath, read_document
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reading.schema import validate
from pmcd_ot.reading.text import fold, read_bytes
from pmcd_ot.reliability.derived import Foreign
from pmcd_ot.reliability.marginal import Constant, Marginal


@dataclass(frozen=True)
class OwnLimitState:
    function: Callable[..., Real]
    target: float | None


@dataclass(frozen=True, eq=False)
class Case:
    """A dam case or a formula case. It never changes: each `with_` method returns a new one."""

    spec: DamCaseSpec | FormulaCaseSpec
    document: Document
    catalogue: Catalogue
    tables: Mapping[tuple[str, str | None], list[float]]
    digests: Mapping[Path, str]
    own_marginals: Mapping[str, Marginal] = field(default_factory=dict)
    own_loads: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    own_limit_states: Mapping[str, OwnLimitState] = field(default_factory=dict)
    changes: Mapping[str, float] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"

    @property
    def name(self) -> str:
        return self.spec.name

    def with_variable(self, name: str, distribution: Any) -> Case:
        """Add or replace a variable: a number, or any continuous `ot.Distribution`."""
        try:
            if isinstance(distribution, ot.Distribution | ot.DistributionImplementation | ot.PythonDistribution):
                marginal: Marginal = Foreign(ot.Distribution(distribution))
            else:
                marginal = Constant(parse_number(distribution))
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
        return replace(self, own_marginals={**self.own_marginals, name: marginal})

    def with_load(self, name: str, load: Callable[..., Any]) -> Case:
        """Add a load to a dam: `load(values, place)` returns `place.force(...)`, or None for no load there."""
        if isinstance(self.spec, FormulaCaseSpec):
            raise InputError("a formula case has no monoliths to load")
        return replace(self, own_loads={**self.own_loads, name: load})

    def with_limit_state(self, name: str, g: Callable[..., Real], target: float | None = None) -> Case:
        """Add a limit state: `g(statics)` for a dam, `g(values)` for a formula case."""
        return replace(self, own_limit_states={**self.own_limit_states, name: OwnLimitState(g, target)})

    def with_inputs(self, inputs: Mapping[str, float]) -> Case:
        """Change numbers of the case, addressed by name as in a sweep."""
        changed = self._with_data(changed_data(self.spec, self.document, inputs))
        return replace(changed, changes={**self.changes, **inputs})

    def with_overrides(self, variables: Mapping[str, Any]) -> Case:
        """Lay descriptions over the case's variables. A formula case ignores those that it lacks."""
        data = {fold(key): value for key, value in self.document.data.items()}
        merged = dict(data.get("variables", {}))
        for name, new in variables.items():
            if isinstance(self.spec, DamCaseSpec) or name in merged:
                old = self.spec.variables.get(name)
                merged[name] = laid_over(old.parameters, new) if old and not old.update else new
        return self._with_data(data | {"variables": merged})

    def _with_data(self, data: Mapping[str, Any]) -> Case:
        document = replace(self.document, data=data)
        return replace(self, spec=validate(type(self.spec), document), document=document)

    def error(self, path: KeyPath, cause: str) -> InputError:
        return InputError(self.document.fault(path, cause))

    def numbers(self, source: Measurements) -> list[float]:
        return source.values if source.values is not None else self.tables[source.table or "", source.column]


def beside(folder: Path, name: str) -> Path:
    """A file named in another file, with either kind of slash."""
    return folder / name.replace("\\", "/")


def _measurements(part: Any) -> list[Measurements]:
    if isinstance(part, Measurements):
        return [part]
    if hasattr(part, "model_fields_set"):
        part = [getattr(part, name) for name in part.model_fields_set if name != "section"]
    parts = part.values() if isinstance(part, dict) else part if isinstance(part, list) else ()
    return [found for item in parts for found in _measurements(item)]


def read_case(source: str | os.PathLike[str] | Mapping[str, Any]) -> Case:
    """Read a case and the files that it names. What needs the models is checked when it is planned."""
    if isinstance(source, Mapping):
        document, folder = Document(source, "case"), Path()
    else:
        document, folder = read_document(Path(source)), Path(source).parent
    keys = {fold(str(key)): value for key, value in document.data.items()}
    is_dam = (
        bool({"monoliths", "water"} & keys.keys()) or not {"limit_states", "definitions", "variables"} & keys.keys()
    )
    spec = validate(DamCaseSpec, document) if is_dam else validate(FormulaCaseSpec, document)
    tables = {}
    faults: list[Fault] = []
    for table, column in sorted({(m.table, m.column) for m in _measurements(spec) if m.table}, key=str):
        try:
            tables[table, column] = read_column(beside(folder, table), column)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    catalogue = load_catalogue(*(beside(folder, name) for name in spec.catalogue))
    files = [*([Path(document.name)] if document.text else []), *catalogue.overlays]
    files += [beside(folder, table) for table, _ in tables]
    digests = {path: hashlib.sha256(read_bytes(path)).hexdigest() for path in files}
    return Case(spec, document, catalogue, tables, digests)
