"""What a function's compiled code shows of the names that it reads and changes."""

import dis
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType

_ASSIGNMENTS = ("STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR")
_NAMED_READS = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_ATTR")
_CHANGING_METHODS = ("append", "extend", "add", "update", "setdefault", "pop")


def _with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_code(constant)


def names_used(function: FunctionType) -> list[str]:
    """Return the global names and the attributes that a function mentions, also in the functions within it."""
    return [name for code in _with_inner_code(function.__code__) for name in code.co_names]


def imports_within(function: FunctionType) -> list[tuple[str, tuple[str, ...]]]:
    """Return each module that a function imports when it runs, with the names that it takes from it.

    The name of a relative import starts with its full stops.
    """
    imports = []
    for code in _with_inner_code(function.__code__):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for index, step in enumerate(steps):
            if step.opname == "IMPORT_NAME":
                # The two steps before it load its arguments.
                level = steps[index - 2].argval
                taken = steps[index - 1].argval
                imports.append(("." * level + step.argval, taken or ()))
    return imports


def names_changed(functions: Iterable[FunctionType]) -> set[object]:
    """Return the names that the functions assign to, or change in place as in `calls.append(x)` or `seen[x] = g`."""
    changed: set[object] = set()
    # The name that was last read by the expression which starts at each place in the source.
    read_at: dict[object, str] = {}
    codes = [code for function in functions for code in _with_inner_code(function.__code__)]
    for step in (step for code in codes for step in dis.get_instructions(code)):
        place = step.positions and (step.positions.lineno, step.positions.col_offset)
        calls_changing_method = step.opname in ("LOAD_METHOD", "LOAD_ATTR") and step.argval in _CHANGING_METHODS
        if step.opname in _ASSIGNMENTS:
            changed.add(step.argval)
        elif step.opname == "STORE_SUBSCR" or calls_changing_method:
            changed.add(read_at.get(place))
        elif step.opname in _NAMED_READS:
            read_at[place] = step.argval
    return changed
