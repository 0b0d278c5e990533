"""A digest of what a function computes, so that a cache does not answer for a model that has been changed.

A pickle will not do: it changes with the file's path, with line numbers, and with any counter that the model keeps.
The digest cannot be complete, so a stored call is also repeated (`recheck`). Cache files hold these digests: a change
in how they are made would leave the stored calls unused.
"""

import dis
import hashlib
import inspect
import pickle
from argparse import Namespace
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace

import numpy as np

_STORES = ("STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR")
_MUTATORS = {"append", "extend", "add", "update", "setdefault", "pop"}
_DEEPEST = 12


@dataclass(frozen=True)
class _Gap:
    """Something that the function may depend on, and that the digest leaves out."""

    words: str


def not_followed(function: object) -> list[str]:
    """Return, in words, what a function is seen to use that its digest leaves out."""
    return sorted({part.words for part in _parts(function, ()) if isinstance(part, _Gap)})


def fingerprint(function: object) -> str:
    """Return a digest of a function's code, the constants that it reads, and the user's functions that it calls.

    State that the function itself changes is left out. So are the code of installed libraries, and files that it opens.
    """
    digest = hashlib.sha256()
    for part in _parts(function, ()):
        if isinstance(part, str):
            digest.update(part.encode(errors="backslashreplace") + b"\0")
    return digest.hexdigest()[:16]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _unchanged(state: Mapping[str, object], functions: list[FunctionType]) -> list[object]:
    """Return the part of `state` that the functions do not change, and a gap for each count or list that they may."""
    steps = [step for f in functions for code in _nested(f.__code__) for step in dis.get_instructions(code)]
    changed = {step.argval for step in steps if step.opname in _STORES}
    loaded: dict[object, str] = {}  # by the place in the source at which an expression starts
    for step in steps:
        place = step.positions and (step.positions.lineno, step.positions.col_offset)
        if step.opname == "STORE_SUBSCR" or (step.opname in ("LOAD_METHOD", "LOAD_ATTR") and step.argval in _MUTATORS):
            changed.add(loaded.get(place))
        elif step.opname in ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_ATTR"):
            loaded[place] = step.argval
    kept = {name: value for name, value in state.items() if name not in changed}
    gaps = [_Gap(f"`{name}`") for name in state if name in changed]
    properties = [name for name, value in kept.items() if isinstance(value, property | cached_property)]
    gaps += [_Gap(f"the property `{name}`") for name in properties]
    if any(step.argval in ("environ", "getenv") for step in steps if step.opname.startswith("LOAD_")):
        gaps.append(_Gap("environment variables"))
    return [kept, *gaps]


def _is_installed(item: object) -> bool:
    module = item if isinstance(item, ModuleType) else inspect.getmodule(item)
    if module is None or module.__name__ == "__main__":
        return False
    path = Path(getattr(module, "__file__", None) or inspect.__file__)
    libraries = {"site-packages", "dist-packages"} & set(path.parts) or path.is_relative_to(
        Path(inspect.__file__).parent
    )
    return bool(libraries) or module.__name__.partition(".")[0] == "pmcd_ot"


def _function_state(function: FunctionType) -> list[object]:
    names = [name for code in _nested(function.__code__) for name in code.co_names]
    state = {name: function.__globals__[name] for name in names if name in function.__globals__}
    state |= inspect.getclosurevars(function).nonlocals
    for label, module in list(state.items()):
        if isinstance(module, ModuleType) and not _is_installed(module):
            state |= {f"{label}.{name}": vars(module)[name] for name in names if name in vars(module)}
    return _unchanged(state, [function])


def _attributes(item: object) -> dict[str, object]:
    """Return an object's own attributes, whether they are in its dictionary or in slots."""
    slots = (name for name, member in inspect.getmembers_static(type(item), inspect.ismemberdescriptor))
    return {name: getattr(item, name, None) for name in slots} | dict(getattr(item, "__dict__", {}))


def _library_content(item: object) -> list[object]:
    """Return what a library's object holds for the user: a function that it wraps, settings, or data."""
    if isinstance(item, type | Iterator):  # an iterator moves on as it is used, like a count
        return []
    if isinstance(item, SimpleNamespace | Namespace):
        return [vars(item)]
    if isinstance(item, np.vectorize):
        return [item.pyfunc]
    if "__wrapped__" in (attributes := _attributes(item)):
        return [attributes["__wrapped__"]]
    try:
        return [hashlib.sha256(pickle.dumps(item, protocol=4)).hexdigest()]
    except Exception:  # locks, open files and connections hold no parameters, and each fails in its own way
        return [] if isinstance(item, property) else [_Gap(f"an object of the class {type(item).__name__}")]


def _parts(item: object, within: tuple[int, ...]) -> Iterator[str | _Gap]:
    if isinstance(item, _Gap):
        yield item
        return
    if item is None or isinstance(item, int | float | complex | str | bytes | PurePath | np.generic):
        yield repr(item)
        return
    yield type(item).__name__
    inner: list[object] = []
    if id(item) in within:
        return
    if len(within) > _DEEPEST:
        yield _Gap("what is nested too deeply")
        return
    if isinstance(item, np.ndarray):
        inner = [item.shape, item.tolist() if item.dtype.hasobject else hashlib.sha256(item.tobytes()).hexdigest()]
    elif isinstance(item, Mapping):
        inner = [(key, item[key]) for key in sorted(item, key=str)]
    elif isinstance(item, list | tuple | set | frozenset):
        inner = list(item) if isinstance(item, list | tuple) else sorted(item, key=repr)
    elif isinstance(item, CodeType):
        inner = [item.co_code, item.co_names, item.co_consts]
    elif isinstance(item, partial):
        inner = [item.func, item.args, item.keywords]
    elif isinstance(item, MethodType):
        inner = [item.__func__, item.__self__]
    elif isinstance(item, FunctionType):
        # The model itself counts wherever it is installed; the libraries that it calls do not.
        own: list[object] = [item.__code__, item.__defaults__, item.__kwdefaults__, *_function_state(item)]
        inner = [item.__qualname__] if within and _is_installed(item) else own
        inner.append(getattr(item, "__wrapped__", None))
    elif isinstance(item, ModuleType):
        return
    elif not isinstance(item, type) and hasattr(item, "cache_identity"):
        inner = [item.cache_identity()]
    elif _is_installed(item if isinstance(item, type) else type(item)) and (within or hasattr(item, "__wrapped__")):
        inner = _library_content(item)
    else:
        kind = item if isinstance(item, type) else type(item)
        methods = [
            method for base in kind.__mro__ for method in vars(base).values() if isinstance(method, FunctionType)
        ]
        running = [method for method in methods if method.__name__ not in ("__init__", "__post_init__")]
        state = {name: value for name, value in (vars(kind) | _attributes(item)).items() if name[:2] != "__"}
        inner = [methods, *_unchanged(state, running)]
    for part in inner:
        yield from _parts(part, (*within, id(item)))
