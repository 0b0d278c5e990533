"""Correlations and copulas between variables that the model code takes as independent (PMCD I:6)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.conformity import CORRELATED_VARIABLES

# The model code leaves open how C depends on C_m (II:5.2.1), and how the properties of one material do (Part III).
_FAMILIES = (
    re.compile(r"(.*)uplift_(?:force|moment)_factor"),
    re.compile(r"(.+?)_(?:unit_weight|tensile_strength|strength|tan_friction|k0)"),
)


def _is_left_open(first: str, second: str) -> bool:
    for family in _FAMILIES:
        one = family.fullmatch(first)
        other = family.fullmatch(second)
        if one and other and one[1] == other[1]:
            return True
    return False


def _is_modelled_by_the_code(problems: ProblemSet, built: MonolithModel, name: str) -> bool:
    monolith = built.monolith
    if name not in monolith.declarations or not monolith.variables[name].is_random or monolith.is_users_own(name):
        return False
    prior = monolith.declarations[name].prior
    return bool(prior.binding and prior.origin) and problems.is_read(monolith.name, monolith.situation.name, name)


def added_dependence(problems: ProblemSet, built: MonolithModel) -> Iterator[Notice]:
    """Yield a departure for each pair of the model code's independent variables that the case ties together."""
    pairs = [pair for pair, pearson in built.model.correlations.items() if pearson]
    for copula in built.model.copulas:
        pairs += combinations(copula.names, 2)
    for first, second in pairs:
        if _is_left_open(first, second):
            continue
        if all(_is_modelled_by_the_code(problems, built, name) for name in (first, second)):
            yield CORRELATED_VARIABLES(first=first, second=second)
