"""Which variables of several monoliths and situations are one. Systems and lives both ask this module.

Variables that are one have one normal score. Each monolith and situation turns it into a value with its own
distribution, so a load that is 1 % larger at one monolith is still the same load.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations, permutations

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.lives import TESTS_APART
from pmcd_ot.reliability.model import Model, Variable, normal_correlation, pearson_correlation
from pmcd_ot.reliability.updating import Posterior

# Two variables that stay apart cannot be correlated fully.
HIGHEST_CORRELATION = 0.999
# A correlation from a random field that is below this is left out.
NO_CORRELATION = 1e-7

_pearson = lru_cache(maxsize=16384)(pearson_correlation)


class ScoreNames:
    """Gives each variable the name of its normal score.

    Args:
        several_monoliths: Whether variables of more than one monolith meet. If not, `shared` plays no part.
        between: By a variable's name, its correlation between any two monoliths; 1 makes it one variable.
        over_years: Whether several years meet. If not, `renewed` plays no part.
    """

    def __init__(self, several_monoliths: bool, between: Mapping[str, float], over_years: bool = False) -> None:
        self._over_years = over_years
        self._several_monoliths = several_monoliths
        self._between = between if several_monoliths else {}
        self._names: dict[tuple[object, ...], str] = {}
        self._taken: set[str] = set()
        self._lasting: dict[tuple[object, ...], str] = {}
        # The scores that `between` correlates, each with the first monolith that has it.
        self._copies: dict[tuple[str, str], dict[str, str | None]] = {}
        # The scores that lie in a random field, by the variable's name and owner, and then by the monolith.
        self._in_field: dict[tuple[str, str], dict[str | None, tuple[str, Variable]]] = {}

    def is_shared(self, variable: Variable) -> bool:
        if variable.name in self._between:
            return self._between[variable.name] == 1
        return variable.shared or not self._several_monoliths

    def name_of(self, monolith: str | None, variable: Variable) -> str:
        """Return the name of a random variable's score."""
        if variable.renewed:
            return self._named(monolith, variable)
        # What lasts is one thing in its monolith, even if a situation or a measure gives it another prior.
        key = monolith, variable.name, variable.owner, self.is_shared(variable)
        if key not in self._lasting:
            self._lasting[key] = self._named(monolith, variable)
        return self._lasting[key]

    def _named(self, monolith: str | None, variable: Variable) -> str:
        shared = self.is_shared(variable)
        renewed = self._over_years and variable.renewed
        key = None if shared else monolith, variable.name, variable.kind, variable.owner, renewed
        if key not in self._names:
            self._names[key] = self._free_name(monolith, variable.name, shared)
        name = self._names[key]
        if self._between.get(variable.name):
            self._copies.setdefault((variable.name, variable.owner), {}).setdefault(name, monolith)
        elif variable.patch and not shared and variable.name not in self._between:
            self._in_field.setdefault((variable.name, variable.owner), {}).setdefault(monolith, (name, variable))
        return name

    def _free_name(self, monolith: str | None, name: str, shared: bool) -> str:
        if monolith and self._several_monoliths and (name in self._taken or not shared):
            name = f"{monolith}.{name}"
        free = name
        number = 1
        while free in self._taken:
            number += 1
            free = f"{name} ({number})"
        self._taken.add(free)
        return free

    def correlations(self, within: Iterable[tuple[str, str, float]] = ()) -> dict[tuple[str, str], float]:
        """Return the Pearson correlations between the monoliths, by the names of the scores given so far.

        Args:
            within: The correlations of two variables in one monolith. If both are random fields, each is then
                correlated with the other in the neighbours too.
        """
        pairs: dict[tuple[str, str], float] = {}
        for field in self._in_field.values():
            for (one, variable), (other, neighbour) in combinations(field.values(), 2):
                pairs |= _pair(one, variable, other, neighbour, _in_space(variable, neighbour))
        for first, second, pearson in within:
            pairs |= self._across_fields(first, second, pearson)
        for (name, _), copies in self._copies.items():
            for first, second in combinations(copies, 2):
                if copies[first] != copies[second]:
                    pairs[first, second] = min(self._between[name], HIGHEST_CORRELATION)
        return pairs

    def _across_fields(self, first: str, second: str, pearson: float) -> dict[tuple[str, str], float]:
        """Return the correlations of one field in each monolith with another field in each other monolith."""
        firsts = self._in_field.get((first, ""), {})
        seconds = self._in_field.get((second, ""), {})
        pairs: dict[tuple[str, str], float] = {}
        for here, there in permutations([monolith for monolith in firsts if monolith in seconds], 2):
            name, variable = firsts[here]
            other_name, other = seconds[there]
            _, partner = seconds[here]
            _, neighbour = firsts[there]
            rho = normal_correlation(variable.marginal, partner.marginal, pearson)
            rho *= math.sqrt(_in_space(variable, neighbour) * _in_space(partner, other))
            pairs |= _pair(name, variable, other_name, other, rho)
        return pairs


def apart_despite_tests(
    models: Iterable[tuple[str | None, str, Model]], between: Mapping[str, float]
) -> Iterator[Notice]:
    """Yield a notice for each variable that several monoliths have from the same tests, but each for itself.

    Args:
        models: The variables of each monolith and situation.
        between: By a variable's name, its stated correlation between any two monoliths.
    """
    monoliths: dict[tuple[str, Posterior], set[str | None]] = {}
    for monolith, _, model in models:
        for variable in model.random:
            is_in_field = variable.patch is not None and variable.patch.centre is not None
            if variable.tests and not (variable.shared or is_in_field or variable.name in between):
                monoliths.setdefault((variable.name, variable.tests), set()).add(monolith)
    for (name, tests), own in monoliths.items():
        if len(own) > 1:
            yield TESTS_APART(name=name, correlation=tests.unknown_share)


def _in_space(variable: Variable, neighbour: Variable) -> float:
    """Return the correlation of the normal scores that one field has in two monoliths."""
    assert variable.patch and neighbour.patch
    return HIGHEST_CORRELATION * variable.patch.correlation(neighbour.patch)


def _pair(name: str, variable: Variable, other_name: str, other: Variable, rho: float) -> dict[tuple[str, str], float]:
    """Return the Pearson correlation that gives two scores the correlation `rho`, unless that is next to none."""
    if abs(rho) < NO_CORRELATION:
        return {}
    return {(name, other_name): _pearson(variable.marginal, other.marginal, rho)}
