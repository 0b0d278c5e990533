"""Which failure modes a structure is known to have survived, and which variables a carried load has of its own."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.problem_set import Mode
from pmcd_ot.catalogue.service import CARRIED
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.catalogue.unused import unread_key
from pmcd_ot.dam.service import LEVELS
from pmcd_ot.errors import suggestion
from pmcd_ot.hazards.flood_trend import FLOOD_RISE
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.lives import CARRIED_ABOVE_HIGHEST, CARRIED_VARIABLE_APART
from pmcd_ot.notices.codes.own_code import NOT_OBSERVED
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.model import Variable
from pmcd_ot.studies.life.structure import Structure


def survived_modes(structure: Structure, situation: str, studied: Sequence[Mode], monolith: str | None) -> list[Mode]:
    """Return the modes that are known not to have occurred in a situation of the past.

    Args:
        structure: The structure in that situation.
        studied: The modes that the life is about. Unless the case lists its evidence, only these are credited.
        monolith: The monolith that the life is about; None for all.
    """
    problems = structure.problems
    listed = structure.survival.limit_states
    if listed is None:
        # That a parallel system stands says nothing certain about one of its members.
        collapses = {mode.name for mode in problems.failure_modes(situation)}
        return [mode for mode in studied if mode.name in collapses]
    known = dict.fromkeys(name for _, name in problems.placed_limit_states)
    for name in listed:
        if name not in known:
            cause = f"there is no limit state '{name}'{suggestion(name, known)}"
            raise structure.case.error(["survival", "limit_states"], cause)
    return [
        problems.mode(situation, own, name)
        for own, name in problems.placed_limit_states
        if name in listed and monolith in (None, own)
    ]


def _carried_variables(structure: Structure, index: int) -> dict[str, Variable]:
    models = structure.under_carried_load(index).problems.models()
    return {variable.name: variable for _, _, model in models for variable in model.variables}


def own_variables(structure: Structure, index: int) -> list[str]:
    """Return the variables of a carried load that are independent of their namesakes in other years.

    A lasting variable stays the same thing where the load only amends it, and a dam's resistance always does.
    """
    return _own_among(_carried_variables(structure, index), structure, index)


def _own_among(variables: Mapping[str, Variable], structure: Structure, index: int) -> list[str]:
    own = list(LEVELS) if structure.is_dam else []
    for name, quantity in structure.survival.loads[index].variables.items():
        is_resistance = structure.is_dam and not variables[name].shared
        if variables[name].renewed or (Statement(quantity).is_whole and not is_resistance):
            own.append(name)
    return own


def _mean_loads(structure: Structure, index: int) -> dict[str, float]:
    """Return the mean of each yearly load that a carried load states, with a dam's `water_level` among them."""
    load = structure.survival.loads[index]
    variables = _carried_variables(structure, index)
    names = [name for name in load.variables if variables[name].renewed]
    if load.water_level:
        names.append("water_level")
    return {name: float(variables[name].marginal.moments[0]) for name in names}


def _has_higher_fixed_load(structure: Structure, situation: str, mode: Mode, highest: Mapping[str, float]) -> bool:
    """Return whether a situation puts a load of a fixed size on a mode, which is above the highest on record."""
    problems = structure.problems
    if isinstance(problems, DamProblems) and "water_level" in highest:
        level = problems.dam.levels.head(problems.dam.situations.assessed[situation])
        if level > highest["water_level"] + ON_BASE:
            return True
    for monolith, own_situation, model in problems.models():
        if (monolith, own_situation) == (mode.monolith, situation):
            higher = [name for name, size in highest.items() if model.constants.get(name, size) > size]
            return any(problems.is_read(monolith, situation, name) for name in higher if name != "water_level")
    return False


def is_on_record(structure: Structure, situation: str, mode: Mode) -> bool:
    """Return whether a mode has a load of a kind whose highest is on record, so that the years add nothing to it."""
    yearly = {variable.name for variable in mode.problem.model.random if variable.renewed}
    for index, load in enumerate(structure.survival.loads):
        if not load.highest:
            continue
        names = set(load.variables)
        if load.water_level:
            names |= {FLOOD_RISE, "water_level"}
        if names & yearly or _has_higher_fixed_load(structure, situation, mode, _mean_loads(structure, index)):
            return True
    return False


def _contradictions(structure: Structure) -> Iterator[Notice]:
    loads = structure.survival.loads
    if not any(load.highest for load in loads):
        return
    means = [_mean_loads(structure, index) for index in range(len(loads))]
    for highest, other in permutations(range(len(loads)), 2):
        if loads[highest].highest and loads[highest].situation == loads[other].situation:
            # A load of several parts is higher only if none of its parts is lower.
            rises = {name: means[other].get(name, -math.inf) - size for name, size in means[highest].items()}
            if rises and min(rises.values()) >= 0 and max(rises.values()) > 0:
                name = max(rises, key=rises.__getitem__)
                yield CARRIED_ABOVE_HIGHEST(name=name, number=other + 1, highest=highest + 1)


def evidence_notices(structure: Structure) -> Iterator[Notice]:
    """Yield the doubts about carried loads: a variable that is unread or taken apart, or a load above the highest."""
    yield from _contradictions(structure)
    for index, load in enumerate(structure.survival.loads):
        problems = structure.under_carried_load(index).problems
        for name, value in structure.under_carried_load(index).unobserved.items():
            yield NOT_OBSERVED(name=name, number=index + 1, value=value)
        monoliths = dict.fromkeys(monolith for monolith, _ in problems.placed_limit_states)
        variables = _carried_variables(structure, index)
        own = _own_among(variables, structure, index)
        for name in load.variables:
            if not any(problems.is_read(monolith, CARRIED, name) for monolith in monoliths):
                path: KeyPath = ["survival", "loads", index, "variables", name]
                yield unread_key(structure.case, path, f"no limit state reads {name} under that load")
            elif name in own and variables[name].is_random and not variables[name].renewed:
                yield CARRIED_VARIABLE_APART(name=name, number=index + 1)
