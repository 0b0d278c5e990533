"""Loading a case, and handing out its problems, systems and statics."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.formula_problems import FormulaProblems
from pmcd_ot.assessment.mean_forces import mean_forces
from pmcd_ot.assessment.own_code import check_arrays
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.case import Case, read_case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.plugins import PluginSource
from pmcd_ot.dam.dam import WHOLE_DAM
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import System
from pmcd_ot.results.records import Forces


def unchecked_problems(case: Case) -> ProblemSet:
    """Return the case's problems, none of which is built or checked yet."""
    return DamProblems(case) if isinstance(case.spec, DamCaseSpec) else FormulaProblems(case)


def _checked(case: Case) -> ProblemSet:
    problems = unchecked_problems(case)
    problems.check()
    for code in problems.own_code():
        check_arrays(code)
    return problems


# Loading, assessing and handing out a problem would each build them again.
_checked_once = lru_cache(maxsize=1)(_checked)


def problems_of(case: Case) -> ProblemSet:
    """Return the case's problems, or raise every fault in its input."""
    if not isinstance(case, Case):
        raise TypeError(f"expected a Case from load_case, not {type(case).__name__}")
    # The problems hold results of the user's functions, such as the crack at the means, and those can change.
    return _checked(case) if case.has_own_functions else _checked_once(case)


def load_case(source: str | os.PathLike[str] | Mapping[str, Any], *, plugins: Iterable[PluginSource] = ()) -> Case:
    """Read and check a case.

    Args:
        source: A YAML file, or a mapping of the same form.
        plugins: Plug-ins to use, as `Plugin` objects, Python files or installed names.

    Returns:
        The case, which carries its plug-ins with it.

    Raises:
        InputError: The input has faults. Each is given with its file, line and cause.
    """
    return problems_of(read_case(source, plugins)).case


def dam_problems(case: Case) -> DamProblems:
    problems = problems_of(case)
    if not isinstance(problems, DamProblems):
        raise case.error([], "this is a formula case: it has no monoliths, statics or flood")
    return problems


def forces(case: Case) -> list[Forces]:
    """Return the loads and the statics of a dam, with every variable at its mean value.

    Args:
        case: A dam case.

    Returns:
        One record for each monolith, situation and sliding plane, in kN, kNm, kPa and m. Where gates may be open or
        closed, the record has the state with the lowest β by FORM.

    Raises:
        InputError: The case is a formula case.
    """
    problems = dam_problems(case)
    return mean_forces(problems, problems.dam, problems.dam.models())


def problem(case: Case, limit_state: str, situation: str | float | None = None, monolith: str | None = None) -> Problem:
    """Return the reliability problem of one limit state. Leave out `monolith` if the dam has only one.

    Args:
        case: The case.
        limit_state: The name of the limit state, unless the case has only one.
        situation: The name or number of the design situation, unless the case has only one.
        monolith: The name of the monolith.

    Returns:
        The problem, with its `g`, its `sample` and its OpenTURNS `event`, `function` and `distribution`. In standard
        space these are `standard_event`, `standard_function` and `standard_distribution`.

    Raises:
        InputError: No problem has these names, or several have.
    """
    problems = problems_of(case)
    keys = problems.select(monolith, situation, limit_state)
    if len(keys) > 1:
        choices = "; ".join(", ".join(filter(None, key[:2])) for key in keys[:12])
        raise InputError(f"name the situation and the monolith too; there are: {choices}")
    return problems.problem(keys[0]).for_tables()


def system(case: Case, name: str = WHOLE_DAM, situation: str | float | None = None) -> System:
    """Return the reliability problem of one system.

    Args:
        case: The case.
        name: A system of a formula case, a monolith, or `whole dam`.
        situation: The name or number of the design situation, unless the case has only one.

    Returns:
        The system, with its OpenTURNS `event`.

    Raises:
        InputError: There is no such system or situation.
    """
    problems = problems_of(case)
    situations = list(dict.fromkeys(key.situation for key in problems.select(situation=situation)))
    if len(situations) != 1:
        raise InputError(f"name the situation too; choose from {', '.join(situations)}")
    systems = {found.name: found for _, found in problems.systems(situations[0])}
    if name not in systems:
        raise InputError(f"there is no system '{name}'{suggestion(name, systems)}")
    return systems[name]
