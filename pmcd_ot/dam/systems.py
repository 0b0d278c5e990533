"""Series systems of a dam: loads are shared between monoliths, resistances are not."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.reliability.model import Model, Variable
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import Component, Group, System


def series_system(
    name: str, parts: Sequence[tuple[MonolithModel, Mapping[str, Problem]]], between: Mapping[str, float]
) -> System:
    """Return the series system of these monoliths' problems.

    `between` gives the correlation of a variable between any two monoliths; 1 makes it one variable.
    """
    variables: dict[str, Variable] = {}
    correlations: dict[tuple[str, str], float] = {}
    copies: dict[str, list[str]] = {}
    # A shared load is one variable for each distribution that it has, such as C with and without drains.
    pooled: dict[str, list[Variable]] = {}
    components = []
    for built, problems in parts:
        monolith = built.monolith
        model = built.model.restricted({n for problem in problems.values() for n in problem.model.names})
        names: dict[str, str] = {}
        for variable in sorted(model.variables, key=lambda variable: variable.limit is not None):
            common = replace(variable, limit=names.get(variable.limit or ""))
            shared = len(parts) == 1 or between.get(variable.name, float(variable.name in monolith.shared)) == 1
            kinds = pooled.setdefault(variable.name, []) if shared else []
            twin = next((v for v in kinds if (v.marginal, v.limit) == (common.marginal, common.limit)), None)
            if twin is None:
                twin = common if shared and not kinds else replace(common, name=f"{monolith.name}.{variable.name}")
                kinds.append(twin)
            common = twin
            variables.setdefault(common.name, common)
            names[variable.name] = common.name
            if between.get(variable.name) and common.name not in copies.setdefault(variable.name, []):
                copies[variable.name].append(common.name)
        correlations |= {(names[first], names[second]): r for (first, second), r in model.correlations.items()}
        components += [Component(label, problem, names) for label, problem in problems.items()]
    for variable_name, group in copies.items():
        correlations |= dict.fromkeys(combinations(group, 2), min(between[variable_name], 0.999))
    return System(name, Model(tuple(variables.values()), correlations), Group("series", tuple(components)))
