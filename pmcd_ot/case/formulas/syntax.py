"""Parsing formulas. Only numbers, names, arithmetic and listed functions exist; nothing is ever run."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter

from pmcd_ot import limits
from pmcd_ot.case.formulas.functions import FUNCTIONS
from pmcd_ot.catalogue.quantity import NAME
from pmcd_ot.errors import suggestion
from pmcd_ot.reading.numbers import MINUS_SIGNS, is_number, parse_number

NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"\s*(?:(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<sign>\*\*|<=|>=|[-+*/^(),<>])|(?P<other>\S))")
_SIGNS = MINUS_SIGNS | str.maketrans({"×": "*", "·": "*", "²": "^2", "³": "^3"})
CONSTANTS = {"pi": math.pi}


class FormulaError(ValueError):
    """A fault in a formula, at a character `position` counted from 0."""

    def __init__(self, cause: str, position: int) -> None:
        super().__init__(f"{cause} (character {position + 1})")
        self.cause = cause
        self.position = position


@dataclass(frozen=True)
class Call:
    """An operator or function. For `sum` and `product`, `inverted` marks what is subtracted or divided by."""

    function: str
    arguments: tuple[Node, ...]
    inverted: tuple[bool, ...] = ()


Node = float | str | Call


class _Parser:
    def __init__(self, text: str) -> None:
        matches = _TOKEN.finditer(text.rstrip())
        self.tokens = [(m.lastgroup or "", m[m.lastgroup or 0], m.start(m.lastgroup or 0)) for m in matches]
        self.tokens.append(("end", "", len(text)))
        self.index = self.depth = 0

    def take(self, *signs: str) -> str | None:
        kind, word, _ = self.tokens[self.index]
        if kind == "sign" and word in signs:
            self.index += 1
            return word
        return None

    def unexpected(self, wanted: str) -> FormulaError:
        kind, word, position = self.tokens[self.index]
        if kind == "end":
            return FormulaError(f"the formula ends where {wanted} should follow", position)
        advice = "; write decimals with a point" if word == "," else ""
        return FormulaError(f"found {word[:30]!r} where {wanted} should stand{advice}", position)

    def formula(self) -> Node:
        node = self.comparison()
        if self.tokens[self.index][0] != "end":
            raise self.unexpected("an operator")
        return node

    def comparison(self) -> Node:
        left = self.chain("sum")
        sign = self.take("<", "<=", ">", ">=")
        return Call(sign, (left, self.chain("sum"))) if sign else left

    def chain(self, kind: str) -> Node:
        signs = ("+", "-") if kind == "sum" else ("*", "/")
        operands = []
        inverted = []
        sign = signs[0]
        while sign:
            operands.append(self.chain("product") if kind == "sum" else self.power())
            inverted.append(sign == signs[1])
            sign = self.take(*signs) or ""
        return operands[0] if len(operands) == 1 else Call(kind, tuple(operands), tuple(inverted))

    def power(self) -> Node:
        self.depth += 1
        if self.depth > limits.FORMULA_DEPTH:
            position = self.tokens[self.index][2]
            raise FormulaError(f"nested deeper than the limit of {limits.FORMULA_DEPTH} levels", position)
        if sign := self.take("-", "+"):
            node = self.power()
            node = Call("sum", (node,), (True,)) if sign == "-" else node
        else:
            node = self.operand()
            node = Call("^", (node, self.power())) if self.take("^", "**") else node
        self.depth -= 1
        return node

    def operand(self) -> Node:
        kind, word, position = self.tokens[self.index]
        if self.take("("):
            node = self.comparison()
            self.close()
            return node
        if kind not in ("number", "name"):
            raise self.unexpected("a number, a name or '('")
        self.index += 1
        if kind == "number":
            if math.isinf(float(word)):
                raise FormulaError(f"{word[:30]} is too large", position)
            return float(word)
        if not self.take("("):
            return word
        name = word.lower()
        if name not in FUNCTIONS:
            raise FormulaError(f"unknown function '{word[:30]}'{suggestion(word, FUNCTIONS)}", position)
        arguments = [self.comparison()]
        while self.take(","):
            arguments.append(self.comparison())
        self.close()
        if FUNCTIONS[name].arity not in (None, len(arguments)):
            raise FormulaError(f"{name} takes {FUNCTIONS[name].arity} argument(s), not {len(arguments)}", position)
        if name == "interpolate" and (len(arguments) < 5 or len(arguments) % 2 == 0):
            cause = f"interpolate takes x and two or more pairs x1, y1, x2, y2, ..., not {len(arguments)} argument(s)"
            raise FormulaError(cause, position)
        return Call(name, tuple(arguments))

    def close(self) -> None:
        if not self.take(")"):
            raise self.unexpected("an operator or ')'")


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    if len(text) > limits.FORMULA_CHARACTERS:
        raise FormulaError(f"longer than the limit of {limits.FORMULA_CHARACTERS} characters", 0)
    return _Parser(text.translate(_SIGNS)).formula()


def checked_formula(text: str) -> str:
    """Returns the text if it is a formula, and a plain number in Python's spelling. Raises `FormulaError` if not."""
    if is_number(text):
        return repr(parse_number(text))
    parse(text)
    return text


def names(node: Node) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, Call):
        for argument in node.arguments:
            yield from names(argument)


def cycles(needs: dict[str, list[str]]) -> list[list[str]]:
    """Circles among definitions, each as a list of names that ends where it starts."""
    found: list[list[str]] = []
    left = dict(needs)
    while len(found) < 20:
        try:
            TopologicalSorter(left).prepare()
            break
        except CycleError as error:
            found.append(error.args[1][::-1])
            del left[found[-1][0]]
    return found
