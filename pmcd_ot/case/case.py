"""A validated case, with what was added to it from Python."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from pmcd_ot import limits
from pmcd_ot.arrays import Real
from pmcd_ot.case.changes import copied, input_number, input_statement, variable_statement
from pmcd_ot.case.dam_spec import DamCaseSpec, dam_format
from pmcd_ot.case.formulas.spec import FormulaCaseSpec
from pmcd_ot.case.inputs import PARAMETERS, changed_data, find_paths, with_validated_parts
from pmcd_ot.case.monoliths.expansion import Expansion, expand_monoliths
from pmcd_ot.case.plugin_guards import OwnFunction, own_g, own_load_model, own_mode
from pmcd_ot.case.plugins import Plugin, PluginSource, load_plugins, parts_with, plugin_keys, plugins_of
from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.copulas import with_one_more
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.catalogue.measurements import TableSource
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import TRAITS
from pmcd_ot.catalogue.statements import InputChange, VariableChange, amended
from pmcd_ot.catalogue.variables import OVERRIDE
from pmcd_ot.dam.keys import MonolithSpec
from pmcd_ot.dam.part import Part, with_keys
from pmcd_ot.errors import Faults, InputError
from pmcd_ot.reading.document import Document, parse_document
from pmcd_ot.reading.numbers import is_number
from pmcd_ot.reading.schema import validate
from pmcd_ot.reading.text import decode, fold, read_bytes
from pmcd_ot.reliability.expensive import ExpensiveModel


@dataclass(frozen=True)
class OwnLimitState:
    function: OwnFunction[Real] | ExpensiveModel
    target: float | None
    ultimate: bool | None = None

    def __post_init__(self) -> None:
        if self.ultimate not in (None, True, False):
            raise InputError(f"the argument ultimate is True or False, not {self.ultimate!r}")

    @property
    def formula(self) -> str:
        return "an outside model" if isinstance(self.function, ExpensiveModel) else "a Python function"


def _listed(given: Any) -> list[Any]:
    """Return the entries of a key that takes one or a list of them."""
    return list(given) if isinstance(given, list | tuple) else [given]


def _validated(document: Document, plugins: tuple[Plugin, ...], is_dam: bool) -> DamCaseSpec | FormulaCaseSpec:
    parts = parts_with(plugins)
    if not is_dam:
        return validate(FormulaCaseSpec, document)
    advice = " (A plug-in's key needs that plug-in installed, or given with --plugin.)"
    return validate(dam_format(parts), document, advice)


@dataclass(frozen=True, eq=False)
class Case(CaseData):
    """A dam case or a formula case. It never changes: each `with_` method returns a new one."""

    spec: DamCaseSpec | FormulaCaseSpec
    digests: Mapping[Path, str]
    plugins: tuple[Plugin, ...] = ()
    own_loads: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    own_limit_states: Mapping[str, OwnLimitState] = field(default_factory=dict)
    changes: Mapping[str, float] = field(default_factory=dict)
    # The names under which `with_load` has put one function in place of another.
    replaced_loads: frozenset[str] = frozenset()

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"

    def __getstate__(self) -> dict[str, Any]:
        # The format of a dam is put together from its parts, so each process does that for itself.
        return vars(self) | {"spec": isinstance(self.spec, DamCaseSpec), "_reused": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, spec=_validated(state["document"], state["plugins"], is_dam=state["spec"]))

    @property
    def name(self) -> str:
        """The case's name."""
        return self.spec.name

    @property
    def has_python_parts(self) -> bool:
        """Whether the results depend on Python objects, of which neither its files nor its plug-ins say anything."""
        of_plugins = [model for plugin in self.plugins for model in plugin.models]
        own = [own for own in self.own_limit_states.values() if not any(own.function is m for m in of_plugins)]
        return bool(self.own_loads or own or self.python_changes or self.copulas)

    @property
    def has_own_functions(self) -> bool:
        """Whether its problems are built or checked with a user's functions, which may give other results later."""
        return bool(self.plugins or self.own_loads or self.own_limit_states.keys() - self.models.keys())

    @property
    def acknowledged(self) -> Mapping[str, str]:
        """The reason for each code of a notice that the case accepts."""
        if isinstance(self.spec, DamCaseSpec) and "acknowledged" in plugin_keys(self.plugins, "case_keys"):
            return {}
        return self.spec.acknowledged

    @property
    def confirmed(self) -> Mapping[str, str]:
        """The reason for each condition of the model code that the case confirms."""
        if isinstance(self.spec, DamCaseSpec) and "confirmed" in plugin_keys(self.plugins, "case_keys"):
            return {}
        return self.spec.confirmed

    @property
    def title_block(self) -> dict[str, str]:
        """The entries of the report's title block that the case gives."""
        if isinstance(self.spec, DamCaseSpec) and "title_block" in plugin_keys(self.plugins, "case_keys"):
            return {}
        return self.spec.title_block.model_dump(exclude_none=True)

    @property
    def parts(self) -> tuple[Part, ...]:
        """The load models and failure modes of a dam: built in, from plug-ins, and added by the methods below."""
        parts = list(parts_with(self.plugins))
        parts += [own_load_model(name, load) for name, load in self.own_loads.items()]
        for name, own in self.own_limit_states.items():
            parts.append(own_mode(name, own.function, own.formula))
        return tuple(parts)

    @property
    def models(self) -> dict[str, ExpensiveModel]:
        """The limit states that are expensive models, by name."""
        return {n: own.function for n, own in self.own_limit_states.items() if isinstance(own.function, ExpensiveModel)}

    @property
    def priors(self) -> dict[str, Prior]:
        """The priors that plug-ins put in place of the model code's."""
        return {
            name: replace(
                prior,
                origin=": ".join(filter(None, (f"{OVERRIDE} from the plug-in {plugin.name}", prior.origin))),
                replaces_code=True,
            )
            for plugin in self.plugins
            for name, prior in plugin.priors.items()
        }

    def with_variable(
        self, name: str, distribution: Any, *, renewed: str | None = None, shared: bool | None = None
    ) -> Case:
        """Return the case with a variable added, replaced or amended, in all monoliths and situations.

        Args:
            name: The variable's name.
            distribution: A number, a univariate distribution of OpenTURNS, a frozen one of `scipy.stats`, or a mapping
                with the keys of a variable as a case file writes them. It is in the variable's own unit.
            renewed: "yearly" if it is drawn anew each year, or "never". Left out, it stays as it is, and a new
                variable is drawn once for life.
            shared: Whether it is one variable for all monoliths. Left out, it stays as it is, and a new variable is
                shared if a load reads it.

        Raises:
            InputError: The arguments describe no variable, or a table of test results cannot be read.
        """
        statement = variable_statement(name, distribution, renewed, shared)
        tables, digests = _read_tables(statement.quantity, partial(beside, Path()))
        return replace(
            self,
            python_changes=(*self.python_changes, VariableChange(name, statement)),
            tables={**self.tables, **tables},
            digests={**self.digests, **digests},
        )

    def with_copula(self, names: Iterable[str], copula: Any) -> Case:
        """Return the case with a copula that ties some of its variables, in all monoliths and situations.

        Args:
            names: Two or more continuous random variables, in the order of the copula's dimensions. They keep their
                distributions, and can have no other correlation.
            copula: A copula of OpenTURNS. It replaces an earlier one whose variables are all among these.

        Raises:
            InputError: The names do not fit the copula, or one is in another copula. What needs the case's variables
                is checked when its problems are made.
        """
        return replace(self, copulas=with_one_more(self.copulas, names, copula))

    def with_load(self, name: str, load: Callable[..., Any]) -> Case:
        """Return the dam case with one more load.

        Args:
            name: The load's name in the tables of forces. It replaces an earlier load of this name, with a notice.
            load: Takes the values by name, as floats or as arrays of samples, and the sliding plane. It returns
                `plane.force(...)` in kN, or None.

        Raises:
            InputError: The case is a formula case.
        """
        if isinstance(self.spec, FormulaCaseSpec):
            raise InputError("a formula case has no monoliths to load")
        replaced = self.replaced_loads
        if self.own_loads.get(name, load) != load:
            replaced |= {name}
        return replace(self, own_loads={**self.own_loads, name: load}, replaced_loads=replaced)

    def with_limit_state(
        self, name: str, g: Callable[..., Real], target: float | None = None, *, ultimate: bool | None = None
    ) -> Case:
        """Return the case with one more limit state.

        Args:
            name: The limit state's name. It replaces one that the case has under this name, and no other.
            g: Takes the statics of a dam, or the values of a formula case by name, as floats or as arrays of samples.
                Failure is g <= 0. Under a name such as `lift_joint_1_sliding` it gets the statics of that joint.
            target: Its own target β. Without one it has that of the limit state it replaces, or else the case's.
            ultimate: Whether it is in the systems and ends a life. By default it is as the limit state whose target
                it takes. Otherwise it is ultimate, unless its own target is below the case's.
        """
        function = g if isinstance(g, ExpensiveModel) else own_g(name, g)
        own = OwnLimitState(function, target, ultimate)
        return replace(self, own_limit_states={**self.own_limit_states, name: own})

    def with_model(
        self,
        name: str,
        function: Callable[[Mapping[str, Any]], float],
        inputs: Iterable[str],
        *,
        target: float | None = None,
        version: str | None = None,
        ultimate: bool | None = None,
    ) -> Case:
        """Return the case with an expensive limit state, which is called one point at a time and as seldom as possible.

        Args:
            name: The limit state's name. It replaces one that the case has under this name.
            function: Takes a mapping of floats and returns g; failure is g <= 0. It may be an `ExternalProgram`.
            inputs: The variables that it gets. In a dam case it also gets `head_level` and `tail_level` [m].
                With `monolith` or `situation` among them, it gets that name as a text.
            target: Its own target β, as for `with_limit_state`.
            version: Identifies the model in a cache file, in place of a digest of its code and constants.
            ultimate: Whether it is in the systems and ends a life, as for `with_limit_state`.

        Raises:
            InputError: `function` cannot be called, or `inputs` is not a list of different names.
        """
        names = inputs if isinstance(inputs, str) else list(inputs)
        model = ExpensiveModel(name, function, names, target, version, ultimate)
        return replace(self, own_limit_states={**self.own_limit_states, name: OwnLimitState(model, target, ultimate)})

    def with_inputs(self, inputs: Mapping[str, float | str]) -> Case:
        """Return the case with some of its numbers changed. A change wins over all that was done from Python before.

        Args:
            inputs: The new values in the units of the case file, by their names as in a sweep. A variable's `renewed`
                and `shared` are inputs too.

        Raises:
            InputError: A name fits no input or several, or a value is out of range.
        """
        data = self.document.data
        numbers = {name: input_number(name, value) for name, value in inputs.items()}
        changes = list(self.python_changes)
        for name, value in numbers.items():
            if set_from_python := self.python_input(name):
                variable, parameter = set_from_python
                changes.append(VariableChange(variable, input_statement(name, parameter, value)))
                continue
            paths = self.reused(("paths", name), self.spec, partial(find_paths, self.spec, name, self.document.name))
            data = changed_data(data, self.spec, paths, value)
            if changes:
                changes += [InputChange(path, value) for path in paths]
        return self._with_data(data, changes={**self.changes, **numbers}, python_changes=tuple(changes))

    def python_input(self, name: str) -> tuple[str, str] | None:
        """Return the variable and the parameter that an input's name means, if Python has changed that variable."""
        changed = {change.name for change in self.variable_changes}
        stem = name.removeprefix("variables.")
        if stem in changed:
            return stem, "value"
        variable, _, parameter = stem.rpartition(".")
        if variable in changed and parameter in (*PARAMETERS, *TRAITS):
            return variable, parameter
        return None

    def with_overrides(self, variables: Mapping[str, Any]) -> Case:
        """Lay descriptions over the case's variables. A formula case ignores those that it lacks."""
        case = self
        data = {fold(key): value for key, value in self.document.data.items()}
        merged = dict(data.get("variables", {}))
        for name, new in copied(variables).items():
            if self.python_input(name):
                case = case.with_variable(name, new)
            elif isinstance(self.spec, DamCaseSpec) or name in merged:
                old = self.spec.variables.get(name)
                merged[name] = amended(merged[name], new) if old and not old.update else new
        return case._with_data(data | {"variables": merged})

    def with_crack(self, convention: str, keep_lengths: bool = False) -> Case:
        """Return the case with one convention for the crack in all monoliths and situations.

        With `keep_lengths`, a crack whose length is stated stays as it is.
        """

        def changed(entry: Any) -> Any:
            keys = {fold(str(key)): value for key, value in entry.items()}
            return entry if keep_lengths and is_number(keys.get("crack")) else keys | {"crack": convention}

        def has_own(situation: Any) -> bool:
            return isinstance(situation, Mapping) and "crack" in map(fold, map(str, situation))

        data = {fold(key): value for key, value in self.document.data.items()}
        if "monoliths" in data:
            data["monoliths"] = [changed(monolith) for monolith in _listed(data["monoliths"])]
            situations = _listed(data.get("situations"))
            if any(map(has_own, situations)):
                data["situations"] = [changed(own) if has_own(own) else own for own in situations]
        return self._with_data(data)

    def _with_data(self, data: Mapping[str, Any], **fields: Any) -> Case:
        document = replace(self.document, data=data)
        # A plug-in's validators may expect what the file says, and not a part that is validated already.
        checked = data if self.plugins else with_validated_parts(data, self.document.data, self.spec)
        return replace(
            self, spec=validate(type(self.spec), replace(document, data=checked)), document=document, **fields
        )


def beside(folder: Path, name: str) -> Path:
    """A file named in another file, with either kind of slash."""
    return folder / name.replace("\\", "/")


def _measurements(part: Any) -> list[TableSource]:
    if isinstance(part, TableSource):
        return [part]
    if hasattr(part, "model_fields_set"):
        part = [getattr(part, name) for name in part.model_fields_set if name != "section"]
    if isinstance(part, dict):
        part = list(part.values())
    if not isinstance(part, list):
        return []
    return [found for item in part for found in _measurements(item)]


def _digest(path: Path) -> str:
    return hashlib.sha256(read_bytes(path, limits.TABLE_BYTES)).hexdigest()


@dataclass(frozen=True)
class _TableSource:
    """A table's file, its content and all that decides what is read from it."""

    path: Path
    digest: str
    key: str
    measured: TableSource = field(compare=False)


@lru_cache(maxsize=8)  # the workbench reads the case at every edit, and a flow record is slow to read
def _table(source: _TableSource) -> Any:
    return source.measured.read(source.path)


def _read_tables(part: Any, locate: Callable[[str], Path]) -> tuple[dict[str, Any], dict[Path, str]]:
    """Return each table that a part of a case names, by its key, and the digest of each file."""
    tables = {}
    digests = {}
    faults = Faults()
    sources = {m.table_key: m for m in sorted(_measurements(part), key=lambda m: m.table_key) if m.table}
    for key, measured in sources.items():
        with faults:
            path = locate(measured.table or "")
            digests[path] = _digest(path)
            tables[key] = _table(_TableSource(path, digests[path], key, measured))
    faults.check()
    return tables, digests


def _with_files_of_parts(case: Case, locate: Callable[[str], Path]) -> Case:
    """Return the case with the content of the files that its parts name."""
    if not isinstance(case.spec, DamCaseSpec):
        return case
    files = {}
    digests = dict(case.digests)
    readings = list(case.readings)
    for part in case.parts:
        for file in part.files(case.spec):
            path = locate(file.name)
            files[file.key] = file.read(path)
            digests[path] = _digest(path)
            readings += files[file.key].readings
    return replace(case, files=files, readings=tuple(readings), digests=digests)


def with_new_files(case: Case, before: Case, locate: Callable[[str], Path], kept: dict[object, Any]) -> Case:
    """Return a changed case with those tables and overlays read that it did not name, or read otherwise, before.

    Args:
        case: The changed case.
        before: The case that it was made from.
        locate: Gives the path of a file that it names.
        kept: What earlier calls have read. It is added to.
    """
    tables = dict(case.tables)
    digests = dict(case.digests)
    for source in _measurements(case.spec):
        if source.table and source.table_key not in tables:
            if source.table_key not in kept:
                kept[source.table_key] = _read_tables(source, locate)
            table, digest = kept[source.table_key]
            tables |= table
            digests |= digest
    catalogue = case.catalogue
    if case.spec.catalogue != before.spec.catalogue:
        catalogue = load_catalogue(*map(locate, case.spec.catalogue))
        digests |= {path: _digest(path) for path in catalogue.overlays}
        # What was derived from the other catalogue does not hold.
        case = replace(case, _reused={})
    case = replace(case, tables=tables, digests=digests, catalogue=catalogue)
    return case if _named_files(case) == _named_files(before) else _with_files_of_parts(case, locate)


def _named_files(case: Case) -> list[str]:
    """Return the files that the parts name, each with the keys by which it is read."""
    if not isinstance(case.spec, DamCaseSpec):
        return []
    return [repr(file) for part in case.parts for file in part.files(case.spec)]


def read_case(source: str | os.PathLike[str] | Mapping[str, Any], plugins: Iterable[PluginSource] = ()) -> Case:
    """Read a case and the files that it names. What needs the models is checked when its problems are made."""
    if isinstance(source, Mapping):
        return _case_of(Document(copied(source), "case"), partial(beside, Path()), {}, plugins)
    path = Path(source)
    return case_in(read_bytes(path), path, partial(beside, path.parent), plugins)


def case_in(data: bytes, path: Path, locate: Callable[[str], Path], plugins: Iterable[PluginSource]) -> Case:
    """Read a case from the content that its file has, or would have if it were saved."""
    document = parse_document(decode(data, str(path)), str(path))
    return _case_of(document, locate, {path: hashlib.sha256(data).hexdigest()}, plugins)


def _case_of(
    document: Document, locate: Callable[[str], Path], digests: dict[Path, str], plugins: Iterable[PluginSource]
) -> Case:
    """`locate` gives the path of each file that the case names, and `digests` has that of the case's own file."""
    keys = {fold(str(key)): value for key, value in document.data.items()}
    is_dam = (
        bool({"monoliths", "water"} & keys.keys()) or not {"limit_states", "definitions", "variables"} & keys.keys()
    )
    used = plugins_of(document, load_plugins(plugins))
    expansion = Expansion(document)
    if is_dam:
        monolith_format = with_keys(MonolithSpec, parts_with(used), "monolith_keys")
        expansion = expand_monoliths(document, locate, monolith_format)
    document = expansion.document
    spec = _validated(document, used, is_dam)
    tables, read = _read_tables(spec, locate)
    catalogue = load_catalogue(*map(locate, spec.catalogue))
    digests = digests | {path: _digest(path) for path in catalogue.overlays} | read
    models = {
        model.name: OwnLimitState(model, model.target, model.ultimate) for plugin in used for model in plugin.models
    }
    digests |= expansion.digests
    case = Case(document, catalogue, tables, spec, digests, used, own_limit_states=models, readings=expansion.readings)
    return _with_files_of_parts(case, locate)
