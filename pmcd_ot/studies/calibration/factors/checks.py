"""Checking the names under `partial_factors` against the members."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.errors import suggestion
from pmcd_ot.reliability.model import Model
from pmcd_ot.studies.calibration.factors.spec import PartialFactorSpec, without_family
from pmcd_ot.studies.calibration.factors.values import is_near_zero

# The keys that lead to a fault, and its cause.
Found = Iterator[tuple[list[str], str]]


def _unknown_variables(spec: PartialFactorSpec, variables: list[str]) -> Found:
    places = [(["characteristic", name], name) for name in spec.characteristic]
    places += [(["fixed", key], spec.unplaced(key)) for key in spec.fixed if spec.unplaced(key) not in spec.groups]
    places += [(["groups", group], name) for group, names in spec.groups.items() for name in names]
    places += [(["additive"], name) for name in spec.additive]
    for path, name in places:
        if name in variables:
            continue
        if name in spec.groups:
            yield path, f"'{name}' is a group; name its variables here"
        elif without_family(name) in variables:
            yield path, f"write '{without_family(name)}'; only the key fixed tells the distributions apart"
        else:
            known = [*variables, *spec.groups] if path[0] == "fixed" else variables
            yield path, f"no member has the variable '{name}'{suggestion(name, known)}"


def _group_faults(spec: PartialFactorSpec, variables: list[str]) -> Found:
    for group, names in spec.groups.items():
        if group in variables and group not in names:
            yield ["groups", group], f"'{group}' is the name of a variable that is not in this group; choose another"
        if 0 < len(set(names) & set(spec.additive)) < len(set(names)):
            yield ["groups", group], "a factor and an additive margin cannot be one; list all or none under additive"
        for name in names:
            if spec.group_of(name) != group:
                yield ["groups", group], f"'{name}' is already in the group '{spec.group_of(name)}'"
            elif name in spec.fixed and name != group:
                yield ["fixed", name], f"'{name}' shares the factor of the group '{group}'; fix that instead"


def _zero_factors(spec: PartialFactorSpec, models: Sequence[Model]) -> Found:
    def is_additive(name: str) -> bool:
        fractile = spec.characteristic.get(name)
        return name in spec.additive or any(is_near_zero(m, name, fractile) for m in models if name in m.by_name)

    for key, value in spec.fixed.items():
        name = spec.unplaced(key)
        if value == 0 and not all(map(is_additive, spec.groups.get(name, [name]))):
            yield ["fixed", key], "a factor must be above 0; a factor of 1 leaves the value as it is"


def factor_faults(spec: PartialFactorSpec, members: Sequence[ProblemSet]) -> Found:
    """Yield the path and the cause of each fault, given the first member of each group."""
    modes = sorted({key.limit_state for own in members for key in own.names})
    for name in spec.limit_state:
        if name not in modes:
            yield ["limit_state"], f"no member has the limit state '{name}'{suggestion(name, modes)}"
    situations = list(dict.fromkeys(key.situation for own in members for key in own.names))
    for name in spec.situations:
        if name not in situations:
            yield ["situations"], f"no member has the situation '{name}'{suggestion(name, situations)}"
    models = [model for problems in members for _, _, model in problems.models()]
    variables = sorted({name for model in models for name in model.by_name})
    yield from _unknown_variables(spec, variables)
    yield from _group_faults(spec, variables)
    yield from _zero_factors(spec, models)
