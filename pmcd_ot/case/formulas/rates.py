"""Formulas in which a measure changes a rate from now on.

A term a(k) f(year), whose f starts from zero or near it, is a loss that has built up. With the old rate until the
year n it becomes a(old) f(m) + a(new) f(year) − a(new) f(m), where m is the lesser of the year and n.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pmcd_ot.case.formulas.program import compile_formulas
from pmcd_ot.case.formulas.syntax import Call, Node, names
from pmcd_ot.catalogue.changed_rates import ChangedRate
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Model, Variable

# A formula may count its loss from either of these years.
_FIRST_YEARS = (0.0, 1.0)
# A term that had more than this share of its size from the start may be a load that grows, and no loss.
_MOST_AT_START = 0.25
_COMPARED_SCORES = np.array([-3.0, 0.0, 3.0])


class NoSplit(Exception):
    """A formula does not say how much of its loss has come about so far."""


def _as_node(wanted: Variable, in_model: Variable) -> Node:
    """Return a rate as a formula of the variable that stands in the model."""
    if not wanted.is_random:
        return float(wanted.marginal.moments[0])
    own, other = (variable.marginal.from_standard(_COMPARED_SCORES) for variable in (wanted, in_model))
    ratio = float(np.dot(own, other) / np.dot(other, other))
    if not np.allclose(own, ratio * other, rtol=1e-6, atol=0.0):
        raise NoSplit
    return Call("product", (ratio, in_model.name), (False, False))


class RateSplitter:
    """Rewrites the formulas of one situation, so that each of `rates` has its old value in the past."""

    def __init__(self, rates: Mapping[str, ChangedRate], definitions: Mapping[str, Node], model: Model) -> None:
        self._rates = rates
        self._definitions = definitions
        self._model = model
        self._last_year = float(max(rate.last_year for rate in rates.values()))
        self._read: dict[str, set[str]] = {}

    def _reads(self, node: Node) -> set[str]:
        """Return the names that a formula reads, through its definitions too."""
        found = set(names(node))
        for name in found & self._definitions.keys():
            if name not in self._read:
                self._read[name] = self._reads(self._definitions[name])
            found = found | self._read[name]
        return found

    def _with(self, node: Node, new: Mapping[str, Node]) -> Node:
        """Return a formula with some of its variables replaced."""
        if self._reads(node).isdisjoint(new):
            return node
        if isinstance(node, Call):
            return replace(node, arguments=tuple(self._with(argument, new) for argument in node.arguments))
        name = str(node)
        return new[name] if name in new else self._with(self._definitions[name], new)

    def _is_built_up(self, product: Call) -> bool:
        """Return whether a product has the rates and the year in different factors, and starts near zero."""
        of_time = [factor for factor in product.arguments if YEAR in self._reads(factor)]
        if not of_time or any(self._reads(factor) & self._rates.keys() for factor in of_time):
            return False
        program = compile_formulas(of_time, self._definitions, self._model.by_name, {})
        pairs = zip(product.arguments, product.inverted, strict=True)
        powers = [-1.0 if divides else 1.0 for factor, divides in pairs if factor in of_time]

        def size_in(year: float) -> np.float64:
            factors = program.run(self._model.means | {YEAR: np.float64(year)})
            return np.float64(np.prod(np.array(factors) ** powers))

        with np.errstate(all="ignore"):
            so_far = size_in(self._last_year)
            return any(start == 0 or start / so_far <= _MOST_AT_START for start in map(size_in, _FIRST_YEARS))

    def split(self, node: Node) -> Node:
        """Return the formula with each loss split at the measure. Raises `NoSplit` if a rate acts in another way."""
        rates = {name: rate for name, rate in self._rates.items() if name in self._reads(node)}
        if not rates:
            return node
        if not isinstance(node, Call):
            if node in rates:
                raise NoSplit
            return self.split(self._definitions[str(node)])
        if not (node.function == "product" and self._is_built_up(node)):
            return replace(node, arguments=tuple(map(self.split, node.arguments)))
        old = {name: _as_node(rate.old, rate.variable) for name, rate in rates.items()}
        new = {name: _as_node(rate.new, rate.variable) for name, rate in rates.items()}
        so_far = {YEAR: Call("min", (YEAR, self._last_year))}
        terms = self._with(node, old | so_far), self._with(node, new), self._with(node, new | so_far)
        return Call("sum", terms, (False, False, True))
