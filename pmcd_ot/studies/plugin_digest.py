"""A hash that changes when a plug-in does, so that a study never takes a task that an earlier version has saved.

It covers the plug-in's source with all that this is seen to use, and the values that its functions hold. The values
come from `fingerprint`, which leaves out files and libraries: a cache can make up for that by repeating a call, and a
study cannot. The files that a plug-in really opens are followed by `case/plugin_files.py`. Those that it names count
here as well, because compiled code and other programs open files unseen.
"""

from __future__ import annotations

import ast
import hashlib
import inspect
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import lru_cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pmcd_ot.case.plugins import GROUP, Plugin, installed, plugin_keys
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.text import fold
from pmcd_ot.reliability.expensive.fingerprint import fingerprint, is_in_library, not_followed
from pmcd_ot.studies.store import is_store

_WRITING_METHODS = ("write_text", "write_bytes", "touch")
_WRITING_MODES = {"w", "a", "x", "wb", "ab", "xb", "wt", "at", "w+", "a+"}


def _texts(node: ast.AST) -> set[str]:
    return {part.value for part in ast.walk(node) if isinstance(part, ast.Constant) and isinstance(part.value, str)}


def _written_names(tree: ast.AST) -> set[str]:
    """Return the names of files that the code only writes to, such as a log, which changes at every run."""
    in_writing: set[ast.AST] = set()
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        function = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
        if function in _WRITING_METHODS:
            in_writing.update(ast.walk(call.func))
        elif function == "open" and _texts(call) & _WRITING_MODES:
            in_writing.update(ast.walk(call))
    uses = [node for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)]
    variables = {use.id for use in uses if use in in_writing} - {use.id for use in uses if use not in in_writing}
    # Only a name of the module is surely the same thing wherever it is used.
    for statement in getattr(tree, "body", ()):
        if isinstance(statement, ast.Assign) and getattr(statement.targets[0], "id", None) in variables:
            in_writing.update(ast.walk(statement.value))
    elsewhere = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in in_writing}
    return _texts(tree) - elsewhere


def _files_named(texts: Iterable[str], folder: Path) -> Iterator[Path]:
    """Yield the files that texts name, from this folder, the current one, or a folder that another text names."""
    texts = list(texts)
    # Unlike the methods of Path, the functions of os.path take any text.
    inner = [start / text for start in (folder, Path()) for text in texts if os.path.isdir(start / text)]  # noqa: PTH112
    for start in dict.fromkeys([folder, Path(), *inner]):
        yield from (start / text for text in texts if os.path.isfile(start / text))  # noqa: PTH113


def _imports(tree: ast.AST) -> Iterator[str]:
    """Yield the top-level packages that the code imports, also within its functions."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


@lru_cache(maxsize=1024)
def _named_in(code: str | bytes) -> tuple[list[str], list[str]]:
    """Return the packages that code imports, and its texts, any of which may name a file or an environment variable."""
    tree = ast.parse(code)
    return list(_imports(tree)), sorted(_texts(tree) - _written_names(tree))


class _Sources:
    """Collects source code, and the modules, files and environment variables that it names."""

    def __init__(self) -> None:
        self.found: list[object] = []
        self.seen: set[object] = set()

    def is_new(self, item: object) -> bool:
        is_new = item not in self.seen
        self.seen.add(item)
        return is_new

    def add_code(self, code: str | bytes, folder: Path) -> None:
        self.found.append(code)
        packages, texts = _named_in(code)
        for name in packages:
            self.add_package(name, folder)
        for text in texts:
            if text.isidentifier() and text in os.environ:
                self.found.append((text, os.environ[text]))
        for path in _files_named(texts, folder):
            self.add_file(path)

    def add_file(self, path: Path) -> None:
        if not self.is_new(path.resolve()):
            return
        if path.suffix == ".py":
            self.add_code(path.read_bytes(), path.parent)
        elif not is_store(path):  # which grows while a study runs
            with path.open("rb") as stream:
                self.found.append(hashlib.file_digest(stream, "sha256").hexdigest())

    def add_package(self, name: str, folder: Path, is_own: bool = False) -> None:
        """A library counts by when it was installed, and the plug-in's package and the user's modules by content."""
        if name in sys.stdlib_module_names or name == "pmcd_ot" or not self.is_new(name):
            return
        module = sys.modules.get(name)
        spec = getattr(module, "__spec__", None) if module else find_spec(name)
        if spec is None:
            # A script has no spec, and a plug-in may put its own folder on the path only when it is called.
            places = [Path(getattr(module, "__file__", None) or folder / f"{name}.py"), folder / name]
        else:
            places = [Path(place) for place in spec.submodule_search_locations or [spec.origin or ""]]
        if any(map(is_in_library, places)) and not is_own:
            # Installing writes these anew. Finding the library's version would take seconds.
            tops = [path for place in places for path in (place.glob("*.py") if place.is_dir() else [place])]
            self.found.append(sorted((path.name, path.stat().st_mtime_ns) for path in tops))
            return
        for place in places:
            for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
                if path.is_file() and "__pycache__" not in path.parts:
                    self.add_file(path)


def _contents(plugin: Plugin) -> list[object]:
    """Return the functions and values that a plug-in consists of."""
    contents: list[object] = [sorted(plugin.priors)]
    priors = [plugin.priors[name] for name in sorted(plugin.priors)]
    items: list[Any] = [*plugin.parts, *priors, *plugin.methods, *plugin.models]
    for item in items:
        for field in fields(item):
            value = getattr(item, field.name)
            if isinstance(value, type) and issubclass(value, BaseModel):
                contents.append(
                    {name: key.default for name, key in value.model_fields.items() if not key.is_required()}
                )
            else:
                contents.append(value)
    return contents


def _digest(plugin: Plugin) -> str | None:
    contents = _contents(plugin)
    sources = _Sources()
    entries = metadata.entry_points(group=GROUP, name=plugin.name) if installed().get(plugin.name) is plugin else ()
    if plugin._source:
        file, text = plugin._source
        sources.add_code(text, Path(file).parent)
    elif not entries and not_followed(contents):
        # An object from Python may have no source, so all of it must be seen in its values.
        return None
    for entry in entries:
        sources.add_package(entry.module.partition(".")[0], Path(), is_own=True)
    for function in filter(inspect.isfunction, contents):
        sources.add_package(function.__module__.partition(".")[0], Path(), is_own=True)
    return hashlib.sha256(
        repr((plugin.name, plugin.version, sources.found, fingerprint(contents))).encode()
    ).hexdigest()


def _values_under(keys: set[str], data: object, is_under: bool = False) -> Iterator[str]:
    """Yield the texts that stand at any depth under one of these keys."""
    if isinstance(data, Mapping):
        for key, value in data.items():
            yield from _values_under(keys, value, is_under or fold(str(key)) in keys)
    elif isinstance(data, list | tuple):
        for item in data:
            yield from _values_under(keys, item, is_under)
    elif is_under and isinstance(data, str | os.PathLike):
        yield os.fspath(data)


def files_under_keys(plugins: Sequence[Plugin], document: Document) -> list[object] | None:
    """Return hashes of the files that a case names under the keys of its plug-ins; None if one cannot be read."""
    keys = {key for level in ("case_keys", "monolith_keys", "situation_keys") for key in plugin_keys(plugins, level)}
    if not keys:
        return []
    sources = _Sources()
    texts = dict.fromkeys(_values_under(set(map(fold, keys)), document.data))
    try:
        for path in _files_named(texts, Path(document.name).parent):
            sources.add_file(path)
    except Exception:  # as for a plug-in's own files
        return None
    return sources.found


def plugins_at_work(plugins: Iterable[Plugin]) -> list[Plugin]:
    """Return these plug-ins, and each installed one that offers a method."""
    with_methods = [plugin for plugin in installed().values() if isinstance(plugin, Plugin) and plugin.methods]
    return list(dict.fromkeys([*plugins, *with_methods]))


def plugin_digests(plugins: Iterable[Plugin]) -> list[str] | None:
    """Return a hash of each plug-in, and of each installed one that offers a method; None if one cannot be made."""
    digests = []
    for plugin in plugins_at_work(plugins):
        try:
            digest = _digest(plugin)
        except Exception:  # outside code can fail in any way when it is looked into, and the study must still run
            return None
        if digest is None:
            return None
        digests.append(digest)
    return digests
