"""Loading a case, and handing out its problems, systems and statics."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from pmcd_ot.assessment.dam_plan import DamPlan
from pmcd_ot.assessment.dam_systems import WHOLE_DAM
from pmcd_ot.assessment.forces import forces_at
from pmcd_ot.assessment.formula_plan import FormulaPlan
from pmcd_ot.assessment.plan import Plan
from pmcd_ot.assessment.records import Forces
from pmcd_ot.case.case import Case, read_case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import System


class _Latest:
    """The plan of the case last asked for: loading, assessing and looking up would each build it again."""

    plan: Plan | None = None


def make_plan(case: Case) -> Plan:
    """A plan whose parts are not yet built or checked."""
    return DamPlan(case) if isinstance(case.spec, DamCaseSpec) else FormulaPlan(case)


def planned(case: Case) -> Plan:
    """The case's plan, with every fault in the input found."""
    if not isinstance(case, Case):
        raise TypeError(f"expected a Case from load_case, not {type(case).__name__}")
    plan = _Latest.plan
    if plan is None or plan.case is not case:
        plan = make_plan(case)
        plan.check()
        _Latest.plan = plan
    return plan


def load_case(source: str | os.PathLike[str] | Mapping[str, Any]) -> Case:
    """Read and check a case, from a YAML file or from a mapping of the same form."""
    return planned(read_case(source)).case


def dam_plan(case: Case) -> DamPlan:
    plan = planned(case)
    if not isinstance(plan, DamPlan):
        raise case.error([], "this is a formula case: it has no monoliths, statics or flood")
    return plan


def mean_forces(plan: DamPlan) -> list[Forces]:
    return [forces_at(structure, {}, plane) for structure in plan.structures() for plane in structure.planes]


def forces(case: Case) -> list[Forces]:
    """The statics of each monolith in each situation, at the mean values."""
    return mean_forces(dam_plan(case))


def problem(case: Case, limit_state: str, situation: str | float | None = None, monolith: str | None = None) -> Problem:
    """One problem, with its OpenTURNS `event`, `function` and `distribution`.

    A name that leaves no choice may be left out.
    """
    plan = planned(case)
    keys = plan.select(monolith, situation, limit_state)
    if len(keys) > 1:
        choices = "; ".join(", ".join(filter(None, key[:2])) for key in keys[:12])
        raise InputError(f"name the situation and the monolith too; there are: {choices}")
    return plan.problem(keys[0])


def system(case: Case, name: str = WHOLE_DAM, situation: str | float | None = None) -> System:
    """A system with its OpenTURNS `event`: a formula case's by name, a monolith's, or the whole dam's."""
    plan = planned(case)
    situations = list(dict.fromkeys(key.situation for key in plan.select(situation=situation)))
    if len(situations) != 1:
        raise InputError(f"name the situation too; choose from {', '.join(situations)}")
    systems = {found.name: found for _, found in plan.systems(situations[0])}
    if name not in systems:
        raise InputError(f"there is no system '{name}'{suggestion(name, systems)}")
    return systems[name]
