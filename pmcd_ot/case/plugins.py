"""Plug-ins: how they are described, found, loaded and sent to other processes."""

from __future__ import annotations

import hashlib
import linecache
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from importlib import metadata
from itertools import product
from pathlib import Path
from types import ModuleType
from typing import Any

from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.nested import as_list
from pmcd_ot.case.plugin_files import NotingFiles, files_of
from pmcd_ot.case.plugin_guards import guarded_method, guarded_part
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.dam.keys import MonolithSpec, SituationSpec
from pmcd_ot.dam.part import (
    FailureMode,
    Part,
    built_in_parts,
)
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.schema import Spec
from pmcd_ot.reading.text import fold, read_text
from pmcd_ot.reliability.expensive import ExpensiveModel
from pmcd_ot.reliability.methods import METHODS, Method, find_method

GROUP = "pmcd_ot.plugins"
_LEVELS: dict[str, Any] = {"case_keys": DamCaseSpec, "monolith_keys": MonolithSpec, "situation_keys": SituationSpec}
# A plug-in may have had one of these keys before the format did, and then keeps it.
_LATER_KEYS = {"acknowledged", "confirmed", "title_block"}
_LATER_KEYS_AT = {"monolith_keys": {"tailwater_level"}, "situation_keys": {"gates"}}


@dataclass(frozen=True, eq=False, repr=False)
class Plugin:
    """Loads, failure modes, priors, methods and expensive models from outside the package.

    Attributes:
        name: The name by which a case asks for it, and by which the results name it.
        parts: Its load models and failure modes.
        priors: By a variable's name, a prior that replaces the model code's in a dam case.
        methods: Its reliability methods.
        version: Its version, for the results. An installed plug-in has that of its package by default.
        models: Its expensive models. Each becomes a limit state of every case that uses the plug-in.
    """

    name: str
    parts: Sequence[Part] = ()
    priors: Mapping[str, Prior] = field(default_factory=dict)
    methods: Sequence[Method] = ()
    version: str = ""
    models: Sequence[ExpensiveModel] = ()
    # How another process gets the plug-in, if not by pickling its functions.
    _recipe: tuple[Callable[..., Plugin], tuple[str, ...]] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        kinds = {"parts": Part, "priors": Prior, "methods": Method, "models": ExpensiveModel}
        for key, kind in kinds.items():
            items = getattr(self, key)
            items = list(items.values()) if isinstance(items, Mapping) else items
            if not isinstance(items, Sequence) or not all(isinstance(item, kind) for item in items):
                wanted = "LoadModel and FailureMode" if kind is Part else kind.__name__
                raise TypeError(f"{key} must be a {'mapping' if kind is Prior else 'list'} of {wanted} objects")
        for part, level in product(self.parts, _LEVELS):
            keys = getattr(part, level)
            if keys is not None and not (isinstance(keys, type) and issubclass(keys, Spec)):
                raise TypeError(f"{level} of '{part.name}' must be a subclass of Keys")
        for mode in (part for part in self.parts if isinstance(part, FailureMode) and part.needs):
            if mode.needs not in {
                *MonolithSpec.model_fields,
                *_keys((*built_in_parts(), *self.parts), "monolith_keys"),
            }:
                raise TypeError(f"'{mode.name}' needs '{mode.needs}', which is no key of a monolith")

    def __repr__(self) -> str:
        return f"<Plugin {self.name} {self.version}>"

    @property
    def _source(self) -> tuple[str, ...] | None:
        """The name and the text of its file, if it was given as one."""
        return self._recipe[1] if self._recipe and self._recipe[0] is _from_text else None

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe or (Plugin, (self.name, self.parts, self.priors, self.methods, self.version, self.models))


PluginSource = Plugin | str | os.PathLike[str]


@cache
def _from_text(file: str, text: str) -> Plugin:
    digest = hashlib.sha256(text.encode()).hexdigest()[:12]
    module = sys.modules[f"pmcd_ot_plugin_{digest}"] = ModuleType(f"pmcd_ot_plugin_{digest}")
    module.__file__ = file
    # The keys' docstrings are read from the source later, when the file may be gone or the folder may be another.
    linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
    try:
        with NotingFiles({}) as files:
            exec(compile(text, file, "exec", dont_inherit=True), vars(module))
    except Exception as error:  # the plug-in's own fault, which is input to us
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise InputError(Fault(f"the plug-in cannot be loaded: {type(error).__name__}: {error}", file, line)) from None
    if not isinstance(plugin := vars(module).get("plugin"), Plugin):
        raise InputError(Fault("a plug-in file must set plugin = Plugin(...)", file))
    files_of(plugin.name).update(files)
    return replace(plugin, version=f"{plugin.version} sha256:{digest}".strip(), _recipe=(_from_text, (file, text)))


@cache
def installed() -> dict[str, Plugin | str]:
    """Return the installed plug-ins by the names of their entry points. A broken one gives its error."""
    found: dict[str, Plugin | str] = {}
    for entry in metadata.entry_points(group=GROUP):
        try:
            with NotingFiles(files_of(entry.name)):
                plugin = entry.load()
            version = plugin.version or (entry.dist.version if entry.dist else "")
            found[entry.name] = replace(
                plugin, name=entry.name, version=version, _recipe=(by_name, (entry.name, version))
            )
        except Exception as error:  # it must not stop the cases that do not need it
            found[entry.name] = f"{type(error).__name__}: {error}"
    return found


def by_name(name: str, version: str | None = None) -> Plugin:
    """Return an installed plug-in. A worker asks for the `version` that the caller has."""
    where = "" if version is None else " on this worker"
    if (plugin := installed().get(name)) is None:
        raise InputError(f"the plug-in '{name}' is not installed{where}; install it, or give its file with --plugin")
    if isinstance(plugin, str):
        raise InputError(f"the plug-in '{name}' cannot be loaded{where}: {plugin}")
    if version not in (None, plugin.version):
        raise InputError(f"the plug-in '{name}' has version {plugin.version}{where}, not {version}")
    return plugin


def load_plugins(sources: Iterable[PluginSource] | PluginSource) -> tuple[Plugin, ...]:
    """Return the plug-ins that the user gives as objects, as Python files, or by their installed names."""

    def load(source: PluginSource) -> Plugin:
        if isinstance(source, Plugin):
            return source
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"a plug-in is a Plugin, a .py file or an installed name, not a {type(source).__name__}")
        path = Path(source)
        return _from_text(str(path), read_text(path)) if path.suffix == ".py" else by_name(str(source))

    return tuple(map(load, [sources] if isinstance(sources, Plugin | str | os.PathLike) else sources))


def _keys(parts: Iterable[Part], level: str) -> list[str]:
    return [key for kind in {getattr(part, level) for part in parts} if kind for key in kind.model_fields]


def plugin_keys(plugins: Iterable[Plugin], level: str) -> list[str]:
    """Return the keys that the plug-ins add to a case, a monolith or a situation."""
    return _keys((part for plugin in plugins for part in plugin.parts), level)


def _is_used(plugin: Plugin, data: Mapping[str, Any]) -> bool:
    """Return whether the case has one of the plug-in's keys, or names one of its failure modes."""
    groups = {"case_keys": data, "monolith_keys": data.get("monoliths"), "situation_keys": data.get("situations")}
    for level, group in groups.items():
        given = {fold(str(key)) for item in as_list(group) if isinstance(item, Mapping) for key in item}
        if given.intersection(_keys(plugin.parts, level)):
            return True
    modes = {fold(part.name) for part in plugin.parts if isinstance(part, FailureMode)}
    return any(isinstance(word, str) and fold(word) in modes for word in as_list(data.get("limit_states")))


def plugins_of(document: Document, given: Sequence[Plugin]) -> tuple[Plugin, ...]:
    """Return the plug-ins of a case: those `given`, and the installed ones that it names or uses."""
    data = {fold(str(key)): value for key, value in document.data.items()}
    found = {p.name: p for p in given}
    if len(found) < len(set(given)):
        raise InputError("two plug-ins have the same name")
    for name in (name for name in as_list(data.get("plugins")) if isinstance(name, str) and name not in found):
        try:
            found[name] = by_name(name)
        except InputError as error:
            raise InputError(document.fault(["plugins"], str(error))) from None
    for name, plugin in installed().items():
        if isinstance(plugin, Plugin) and name not in found and _is_used(plugin, data):
            found[name] = plugin
    return tuple(found.values())


@lru_cache(maxsize=32)
def parts_with(plugins: tuple[Plugin, ...]) -> tuple[Part, ...]:
    """Return the built-in parts and those of the plug-ins, once it is known that none takes another's name or key."""
    parts = built_in_parts()
    models = [model.name for plugin in plugins for model in plugin.models]
    for plugin in plugins:
        taken = [f"the name '{new.name}'" for new in plugin.parts if any(new.name == old.name for old in parts)]
        others = [other for other in plugins if other is not plugin]
        methods = {*METHODS, *(method.name for other in others for method in other.methods)}
        taken += [f"the method '{method.name}'" for method in plugin.methods if method.name in methods]
        taken += [f"the prior of '{name}'" for name in plugin.priors if any(name in other.priors for other in others)]
        taken += [f"the model '{model.name}'" for model in plugin.models if models.count(model.name) > 1]
        for level, core in _LEVELS.items():
            later = _LATER_KEYS | _LATER_KEYS_AT.get(level, set())
            known = (core.model_fields.keys() - later) | set(_keys(parts, level))
            taken += [f"the key '{key}'" for key in _keys(plugin.parts, level) if key in known]
        if taken:
            raise InputError(f"the plug-in '{plugin.name}' cannot be used: {taken[0]} is taken")
        parts += tuple(guarded_part(plugin.name, part) for part in plugin.parts)
    return parts


def method_named(name: str, plugins: Sequence[Plugin]) -> tuple[Method, Plugin | None]:
    """Return a method that is built in, or that one of these plug-ins or an installed one offers; and that plug-in."""
    if name in METHODS:
        return METHODS[name], None
    offered = {m: p for p in (*installed().values(), *plugins) if isinstance(p, Plugin) for m in p.methods}
    method = find_method(name, *offered)
    return guarded_method(offered[method].name, method), offered[method]


def versions(plugins: Sequence[Plugin], method: str = "auto") -> dict[str, str]:
    """Return the version of each plug-in that a case or its method uses, by name."""
    return {plugin.name: plugin.version for plugin in (*plugins, method_named(method, plugins)[1]) if plugin}
