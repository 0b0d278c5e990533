"""What a user's loads and limit states take for the day on which a dam carried a load."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.case.case import Case
from pmcd_ot.catalogue.case_data import SituationAlias
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.catalogue.service import CARRIED
from pmcd_ot.catalogue.statements import Statement, VariableChange
from pmcd_ot.dam.monolith import Situation
from pmcd_ot.errors import InputError
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.reads import probing_scores

# The normal score of the ends of a yearly variable's range.
RANGE_SCORE = 3.0


@np.errstate(all="ignore")
def _probed_margins(day: DamProblems) -> Array:
    problems = [day.problem(name) for name in day.names]
    return np.hstack([problem.at_scores(probing_scores(len(problem.model.names))) for problem in problems])


def named_after(case: Case, day: DamProblems, situation: Situation) -> Case:
    """Return the case of the day, in which a user's code gets the name of this situation.

    Code that has a rule for the name `CARRIED` keeps that name. It shows by another g than under an unknown name.
    """
    margins = _probed_margins(day)
    try:
        unknown = _probed_margins(DamProblems(replace(day.case, situation_alias=SituationAlias("unknown", None))))
    except InputError:
        return case
    if not np.array_equal(margins, unknown, equal_nan=True):
        return case
    return replace(case, situation_alias=SituationAlias(situation.name, situation.row))


@np.errstate(all="ignore")
def _margins_at(day: DamProblems, changed: dict[str, float]) -> Array:
    problems = [day.problem(name) for name in day.names]
    numbers = {name: np.float64(value) for name, value in changed.items()}
    margins = np.hstack([problem.g(problem.model.means | numbers) for problem in problems])
    # A mode that cannot fail has an infinite g, which has no difference.
    return np.clip(margins, -1e300, 1e300)


def _mildest(day: DamProblems, name: str, variables: list[Variable]) -> float:
    """Return 0 for a load. For a variable that holds the dam, return the end of its range that holds it best."""
    ends = np.hstack([own.marginal.from_standard(np.array([-RANGE_SCORE, RANGE_SCORE])) for own in variables])
    usual = _margins_at(day, {})

    def gains(value: float) -> Array:
        try:
            return _margins_at(day, {name: value}) - usual
        except InputError:  # the user's function does not take this value
            return np.full_like(usual, np.nan)

    without = gains(0.0)
    is_load = np.any(without > 0) or np.all(without == 0)
    if is_load and np.isfinite(without).all():
        return 0.0
    return max(float(ends.min()), float(ends.max()), key=lambda value: int(np.sum(gains(value) > 0)))


def unobserved_values(day: DamProblems, stated: Collection[str]) -> dict[str, float]:
    """Return a cautious value for each of the user's yearly variables that is read on the day, but not `stated`.

    Its distribution is that of a year's extreme, and nothing shows that the dam met this on the same day.
    """
    unobserved: dict[str, list[Variable]] = {}
    for built in day.dam.models():
        monolith = built.monolith
        for name, variable in monolith.variables.items():
            is_own_yearly = variable.renewed and monolith.is_users_own(name)
            if is_own_yearly and name not in stated and day.is_read(monolith.name, CARRIED, name):
                unobserved.setdefault(name, []).append(variable)
    return {name: _mildest(day, name, variables) for name, variables in unobserved.items()}


def with_values(case: Case, values: dict[str, float]) -> Case:
    """Return the case with these variables as constants in all monoliths."""
    changes = [VariableChange(name, Statement(Quantity(value=value))) for name, value in values.items()]
    return replace(case, python_changes=(*case.python_changes, *changes))
