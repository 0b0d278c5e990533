"""Taking what Python gives a case: its data, and the arguments of `with_variable` and `with_inputs`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.numbers import parse_flag, parse_number
from pmcd_ot.reading.schema import validate
from pmcd_ot.reading.text import fold
from pmcd_ot.reliability.foreign import foreign_marginal
from pmcd_ot.reliability.marginal import Constant

_RENEWAL = {"yearly": 1.0, "never": 0.0}


def copied(data: Any) -> Any:
    """Return data with new mappings, lists and arrays, so that later changes by the caller do not reach the case."""
    copies: dict[int, tuple[object, object]] = {}  # each holds its original, whose id then stays its own

    def copy(item: Any) -> Any:
        if id(item) in copies:
            return copies[id(item)][1]
        new: Any = item
        if isinstance(item, Mapping):
            new = {key: copy(value) for key, value in item.items()}
        elif isinstance(item, list):
            new = [copy(value) for value in item]
        elif isinstance(item, tuple):
            new = tuple(copy(value) for value in item)
        elif isinstance(item, np.ndarray):
            new = item.copy()
        copies[id(item)] = item, new
        return new

    try:
        return copy(data)
    except RecursionError:
        raise InputError(Fault("it contains itself, or is nested too deeply", "case")) from None


def variable_statement(name: str, distribution: Any, renewed: str | None, shared: bool | None) -> Statement:
    """Return what `with_variable` says. Raises `InputError` if that describes no variable."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a variable's name is text, not {name!r}")
    keys: dict[str, Any]
    try:
        marginal = foreign_marginal(distribution)
        if isinstance(marginal, Constant):
            keys = {"value": marginal.value}
            marginal = None
        elif marginal:
            keys = {}
        elif isinstance(distribution, Quantity):
            keys = {key: getattr(distribution, key) for key in distribution.model_fields_set}
        elif isinstance(distribution, Mapping):
            keys = {fold(str(key)): value for key, value in distribution.items()}
        else:
            keys = {"value": parse_number(distribution)}
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if renewed is not None:
        keys["renewed"] = renewed
    if shared is not None:
        keys["shared"] = shared
    outside = f"with_variable('{name}')"
    try:
        quantity = validate(Quantity, Document(keys, outside))
        if (quantity.distribution or quantity.value is not None) and not quantity.update:
            make_marginal(quantity.parameters)
    except InputError as error:
        raise InputError(*(replace(fault, file=outside) for fault in error.faults)) from None
    except ValueError as error:
        raise InputError(Fault(str(error), outside)) from None
    return Statement(quantity, marginal=marginal, outside=outside, from_python=True)


def input_statement(name: str, parameter: str, value: float) -> Statement:
    """Return what `with_inputs` says of one parameter of a variable that Python has set."""
    keys = Quantity.keys_of_input(parameter, value)
    quantity = validate(Quantity, Document(keys, f"with_inputs('{name}')"))
    return Statement(quantity, outside=f"with_inputs('{name}')", from_python=True)


def input_number(name: str, value: Any) -> float:
    """Return the value of an input as a number. For `renewed` and `shared`, 1 stands for yearly and for true."""
    trait = name.rpartition(".")[2] if "." in name else ""
    try:
        if trait == "renewed" and fold(str(value)) in _RENEWAL:
            return _RENEWAL[fold(str(value))]
        if trait == "shared" and isinstance(value, str | bool):
            return float(parse_flag(value))
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"{name}: '{str(value)[:40]}' is not a value that this input can have") from None
