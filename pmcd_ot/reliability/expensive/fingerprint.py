"""A digest of what a function computes, so that a cache does not answer for a model that has been changed.

The digest walks from the function through all that it is made of: `_contents` says what each kind of object holds.
A pickle will not do, as it changes with the file's path, with line numbers, and with any counter that the model keeps.

No such walk is complete, so a stored call is also repeated (`recheck`). That one point cannot see a change which acts
elsewhere, so neither guard replaces the other. Cache files hold these digests, and a change in what is walked, or in
its order, would leave their calls unused. So a part is added to the walk only for a model that has such a part.
"""

import hashlib
import inspect
import pickle
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from importlib.util import find_spec, resolve_name
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace

import numpy as np

from pmcd_ot.reliability.expensive.bytecode import imports_within, names_changed, names_used

_PLAIN_VALUES = (type(None), int, float, complex, str, bytes, PurePath, np.generic)
_DEEPEST = 12
_FILES = "files that it opens"
# What lies outside Python, with the names by which code usually reaches it.
_OUTSIDE = {
    "environment variables": {"environ", "getenv"},
    _FILES: {"open", "read_text", "read_bytes", "load", "loadtxt", "genfromtxt", "read_csv", "read_excel"},
    "programs that it runs": {"subprocess", "Popen", "check_call", "check_output"},
    "code that it loads by its name": {"import_module", "__import__", "run_path", "run_module", "exec_module"},
}


@dataclass(frozen=True)
class _Gap:
    """Something that the function may depend on, and that the digest leaves out."""

    words: str


def fingerprint(function: object) -> str:
    """Return a digest of a function's code, the constants that it reads, and the user's functions that it calls.

    State that the function itself changes is left out. So are the code of installed libraries, and files that it opens.
    """
    digest = hashlib.sha256()
    for part in _walk(function):
        if isinstance(part, str):
            digest.update(part.encode(errors="backslashreplace") + b"\0")
    return digest.hexdigest()[:16]


def not_followed(function: object) -> list[str]:
    """Return, in words, what a function is seen to use that its digest leaves out."""
    gaps = {part.words for part in _walk(function) if isinstance(part, _Gap)}
    if hasattr(function, "cache_identity"):  # the reader of an outside program opens what the call has just written
        gaps.discard(_FILES)
    return sorted(gaps)


def mentions(function: object, text: str) -> bool:
    """Return whether a text stands in a function's code, or in anything that its digest follows."""
    return repr(text) in _walk(function)


def _walk(item: object, parents: tuple[int, ...] = ()) -> Iterator[str | _Gap]:
    """Yield the texts that stand for an object and all that it holds. `parents` are the ids of those that hold it."""
    if isinstance(item, _Gap):
        yield item
        return
    if isinstance(item, _PLAIN_VALUES):
        yield repr(item)
        return
    yield type(item).__name__
    if id(item) in parents:
        return
    if len(parents) > _DEEPEST:
        yield _Gap("what is nested too deeply")
        return
    for part in _contents(item, is_model=not parents):
        yield from _walk(part, (*parents, id(item)))


def _contents(item: object, is_model: bool) -> list[object]:
    """Return what an object holds. The model itself is followed even if it is installed; a library is not."""
    if isinstance(item, np.ndarray):
        return [item.shape, item.tolist() if item.dtype.hasobject else hashlib.sha256(item.tobytes()).hexdigest()]
    if isinstance(item, Mapping):
        return [(key, item[key]) for key in sorted(item, key=str)]
    if isinstance(item, list | tuple):
        return list(item)
    if isinstance(item, set | frozenset):
        return sorted(item, key=repr)
    if isinstance(item, CodeType):
        return [item.co_code, item.co_names, item.co_consts]
    if isinstance(item, partial):
        return [item.func, item.args, item.keywords]
    if isinstance(item, MethodType):
        return [item.__func__, item.__self__]
    if isinstance(item, FunctionType):
        own = _of_function(item) if is_model or not _is_installed(item) else [item.__qualname__]
        return [*own, getattr(item, "__wrapped__", None)]
    if isinstance(item, ModuleType):
        return []
    if not isinstance(item, type) and hasattr(item, "cache_identity"):
        return [item.cache_identity()]
    kind = item if isinstance(item, type) else type(item)
    if _is_installed(kind) and (not is_model or hasattr(item, "__wrapped__")):
        return _of_library_object(item)
    return _of_users_object(item, kind)


def _of_function(function: FunctionType) -> list[object]:
    """Return a function's code and defaults, and what it reads from around it and from the user's modules."""
    names = names_used(function)
    state = {name: function.__globals__[name] for name in names if name in function.__globals__}
    state |= inspect.getclosurevars(function).nonlocals
    imported, gaps = _imported_by(function)
    state = _with_members(state | imported, names)
    parts = [function.__code__, function.__defaults__, function.__kwdefaults__, *_unchanged(state, [function]), *gaps]
    if attributes := _without_dunders(vars(function)):
        kept, *left_out = _unchanged(attributes, [function])
        parts += [kept, *left_out] if kept else left_out
    return parts


def _without_dunders(attributes: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in attributes.items() if not name.startswith("__")}


def _with_members(state: Mapping[str, object], names: list[str]) -> dict[str, object]:
    """Return `state` with what has one of these names in the user's modules among it, and in their own modules."""
    found = dict(state)
    pending: list[tuple[str, object, tuple[object, ...]]] = [(label, item, ()) for label, item in state.items()]
    while pending:
        label, module, outer = pending.pop()
        if not isinstance(module, ModuleType) or _is_installed(module) or module in outer:
            continue
        members = {f"{label}.{name}": vars(module)[name] for name in names if name in vars(module)}
        found |= members
        pending += [(inner, member, (*outer, module)) for inner, member in members.items()]
    return found


def _imported_by(function: FunctionType) -> tuple[dict[str, object], list[_Gap]]:
    """Return the user's modules that a function imports when it runs, and a gap for each that cannot be imported."""
    modules: dict[str, object] = {}
    gaps = []
    for written, taken in imports_within(function):
        try:
            name = resolve_name(written, function.__globals__.get("__package__"))
            if not _is_library(name.partition(".")[0]):
                __import__(name, fromlist=taken)
                modules[f"import {name}"] = sys.modules[name]
        except (Exception, SystemExit):  # the call of the model reports it, with its cause
            gaps.append(_Gap(f"the module {written}"))
    return modules, gaps


def _is_library(package: str) -> bool:
    """Return whether a package is installed. It is not imported for that, which may take long or need a licence."""
    if package in sys.stdlib_module_names or package == "pmcd_ot":
        return True
    if package in sys.modules:
        return _is_installed(sys.modules[package])
    spec = find_spec(package)
    if spec is None:
        raise ModuleNotFoundError(package)
    places = spec.submodule_search_locations or [spec.origin or ""]
    return any(is_in_library(Path(place)) for place in places)


def _of_users_object(item: object, kind: type) -> list[object]:
    """Return the methods and the attributes of a user's class, or of an object of it."""
    members = [member for base in kind.__mro__ for member in vars(base).values()]
    methods = [member for member in members if isinstance(member, FunctionType)]
    # What a constructor assigns is a parameter. What another method assigns is state.
    running = [method for method in methods if method.__name__ not in ("__init__", "__post_init__")]
    state = _without_dunders(_inherited(kind) | dict(vars(kind)) | _attributes(item))
    names = [name for method in methods for name in names_used(method)]
    return [methods, *_unchanged(_with_members(state, names), running)]


def _inherited(kind: type) -> dict[str, object]:
    """Return what a class has from the user's base classes, other than plain methods."""
    members: dict[str, object] = {}
    for base in reversed(kind.__mro__[1:]):
        if not _is_installed(base):
            members |= vars(base)
    return {name: member for name, member in members.items() if not isinstance(member, FunctionType)}


def _of_library_object(item: object) -> list[object]:
    """Return what a library's object holds for the user: a function that it wraps, settings, or data."""
    if isinstance(item, type | Iterator):  # an iterator moves on as it is used, like a count
        return []
    if isinstance(item, SimpleNamespace | Namespace):
        return [vars(item)]
    if isinstance(item, np.vectorize):
        return [item.pyfunc]
    attributes = _attributes(item)
    if "__wrapped__" in attributes:
        return [attributes["__wrapped__"]]
    try:
        return [hashlib.sha256(pickle.dumps(item, protocol=4)).hexdigest()]
    except Exception:  # locks, open files and connections hold no parameters, and each fails in its own way
        return [] if isinstance(item, property) else [_Gap(f"an object of the class {type(item).__name__}")]


def _unchanged(state: Mapping[str, object], functions: list[FunctionType]) -> list[object]:
    """Return the part of `state` that the functions do not change, and a gap for all else that they may depend on."""
    changed = names_changed(functions)
    kept = {name: value for name, value in state.items() if name not in changed}
    gaps = [f"`{name}`" for name in state if name in changed]
    gaps += [f"the property `{name}`" for name, value in kept.items() if isinstance(value, property | cached_property)]
    used = {name for function in functions for name in names_used(function)}
    gaps += [words for words, names in _OUTSIDE.items() if names & used]
    return [kept, *map(_Gap, gaps)]


def _attributes(item: object) -> dict[str, object]:
    """Return an object's own attributes, whether they are in its dictionary or in slots."""
    slots = (name for name, _ in inspect.getmembers_static(type(item), inspect.ismemberdescriptor))
    return {name: getattr(item, name, None) for name in slots} | dict(getattr(item, "__dict__", {}))


def _is_installed(item: object) -> bool:
    """Return whether something belongs to Python, to an installed library or to this package."""
    module = item if isinstance(item, ModuleType) else inspect.getmodule(item)
    if module is None or module.__name__ == "__main__":
        return False
    if module.__name__.partition(".")[0] == "pmcd_ot":
        return True
    file = getattr(module, "__file__", None)
    if not file:  # it is built into Python, or it is a folder of modules without an __init__.py
        return all(is_in_library(Path(folder)) for folder in vars(module).get("__path__", ()))
    path = Path(file)
    is_standard = path.is_relative_to(Path(inspect.__file__).parent)
    return is_standard or is_in_library(path)


def is_in_library(path: Path) -> bool:
    """Return whether a file or a folder lies among the installed libraries."""
    return "site-packages" in path.parts or "dist-packages" in path.parts
