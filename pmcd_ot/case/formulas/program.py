"""Formulas as flat lists of numpy calls, with all that is constant worked out once."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.case.formulas.functions import FUNCTIONS, OPERATORS
from pmcd_ot.case.formulas.syntax import CONSTANTS, Call, Node, names


@dataclass(frozen=True, eq=False)
class Program:
    """`slots` holds constants; inputs and the steps' results fill the rest."""

    slots: Sequence[Real]
    inputs: Mapping[str, int]
    steps: Sequence[tuple[Callable[..., Real], tuple[int, ...], int]]
    outputs: Sequence[int]

    def run(self, values: Values) -> list[Real]:
        slots = list(self.slots)
        for name, slot in self.inputs.items():
            slots[slot] = values[name]
        for function, arguments, result in self.steps:
            if len(arguments) == 2:
                slots[result] = function(slots[arguments[0]], slots[arguments[1]])
            else:
                slots[result] = function(*[slots[slot] for slot in arguments])
        return [slots[slot] for slot in self.outputs]

    def __call__(self, values: Values) -> Real:
        return self.run(values)[0]


class _Compiler:
    def __init__(self, constants: Values, variables: Mapping[str, object]) -> None:
        self.constants = constants
        self.variables = variables
        self.slots: list[Any] = []
        self.named: dict[str, int] = {}
        self.inputs: dict[str, int] = {}
        self.steps: list[tuple[Callable[..., Real], tuple[int, ...], int]] = []

    def slot(self, value: Real | None = None) -> int:
        self.slots.append(None if value is None else np.float64(value))
        return len(self.slots) - 1

    def apply(self, function: Callable[..., Real], *arguments: int) -> int:
        known = [self.slots[slot] for slot in arguments]
        if all(value is not None for value in known):
            return self.slot(function(*known))
        self.steps.append((function, arguments, self.slot()))
        return self.steps[-1][2]

    def emit(self, node: Node) -> int:
        if isinstance(node, str):
            if node not in self.named:
                if node in self.constants or node not in self.variables:
                    self.named[node] = self.slot(
                        self.constants[node] if node in self.constants else CONSTANTS.get(node)
                    )
                else:
                    self.named[node] = self.inputs[node] = self.slot()
            return self.named[node]
        if not isinstance(node, Call):
            return self.slot(node)
        arguments = [self.emit(argument) for argument in node.arguments]
        if node.inverted:
            return self.chain(node, arguments)
        function = FUNCTIONS.get(node.function) or OPERATORS[node.function]
        if node.function == "interpolate":
            self.check_rising(arguments[1::2])
        if function.family is None:
            return self.apply(function.apply, *arguments)
        parameters = [self.slots[slot] for slot in arguments[3:]]
        if any(value is None for value in parameters):
            raise ValueError(f"the parameters of {node.function} must be constants; only its bounds may vary")
        marginal = function.family(*map(float, parameters))
        low, high = (self.apply(marginal.to_standard, bound) for bound in arguments[1:3])
        if self.slots[low] is not None and self.slots[high] is not None and not self.slots[low] < self.slots[high]:
            raise ValueError(f"{marginal.describe()} has no probability between the bounds of {node.function}")
        return self.apply(partial(function.apply, marginal), arguments[0], low, high)

    def check_rising(self, abscissae: list[int]) -> None:
        known = [self.slots[slot] for slot in abscissae if self.slots[slot] is not None]
        for before, after in pairwise(known):
            if after < before:
                raise ValueError(f"the x of interpolate's points must rise, but {after:g} follows {before:g}")

    def chain(self, node: Call, arguments: list[int]) -> int:
        """A sum or product, with its constant operands taken together first."""
        joins, neutral = ((np.add, np.subtract), 0.0) if node.function == "sum" else ((np.multiply, np.divide), 1.0)
        operands = sorted(zip(arguments, node.inverted, strict=True), key=lambda pair: self.slots[pair[0]] is None)
        result = self.slot(neutral)
        for slot, inverted in operands:
            is_neutral = self.slots[result] is not None and self.slots[result] == neutral
            result = slot if is_neutral and not inverted else self.apply(joins[inverted], result, slot)
        return result


def compile_formulas(
    outputs: Sequence[Node], definitions: Mapping[str, Node], variables: Mapping[str, object], constants: Values
) -> Program:
    """A program that gives the outputs from the random variables; it holds only the definitions they need."""
    needs: dict[str, list[str]] = {}
    pending = [name for node in outputs for name in names(node) if name in definitions]
    while pending:
        if (name := pending.pop()) not in needs:
            needs[name] = [used for used in names(definitions[name]) if used in definitions]
            pending += needs[name]
    compiler = _Compiler(constants, variables)
    with np.errstate(all="ignore"):
        for name in TopologicalSorter(needs).static_order():
            compiler.named[name] = compiler.emit(definitions[name])
        results = [compiler.emit(node) for node in outputs]
    return Program(compiler.slots, compiler.inputs, compiler.steps, results)
