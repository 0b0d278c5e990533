"""Checks of an elastic section at a design point: on a finer mesh, and without tension in its springs."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.dam.failure_modes.finite_elements import section_of, tension_left
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.errors import InputError
from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.problem import Problem

# Changes in β past which the result is said to depend on the mesh, or on the springs' tension.
MESH_MATTERS, TENSION_MATTERS = 0.03, 0.1
# How far from the design point, in standard deviations, the other model's limit state is looked for.
MESH_REACH, TENSION_REACH = 1.0, 6.0
POINTS = 401


class Findings(NamedTuple):
    """What a result gains from the checks."""

    warnings: list[str]
    steps: list[str]
    details: dict[str, float]
    evaluations: int = 0


def _shift(problem: Problem, other: Callable[[Values], Real], point: DesignPoint, reach: float) -> float | None:
    """Return how much further out `other` fails than the problem's g, on the line through the design point.

    The zeros are compared, and not the values of g, because g jumps where a crack passes the drains.
    """
    offsets = np.linspace(-reach, reach, POINTS)
    values = problem.model.values(problem.model.scores(point.point - offsets[:, None] * point.alpha))
    zeros = []
    for margins in [np.broadcast_to(g(values), offsets.shape) for g in (problem.g, other)]:
        before = np.flatnonzero((margins[:-1] > 0) & (margins[1:] <= 0))
        if not len(before):
            return None
        found = offsets[before] + (offsets[1] - offsets[0]) * margins[before] / (margins[before] - margins[before + 1])
        zeros.append(found[np.abs(found).argmin()])
    return float(zeros[1] - zeros[0])


def _change(shift: float | None, reach: float) -> str:
    return f"by more than {reach:g}" if shift is None else f"by {shift:+.3f}"


def check_section(
    built: MonolithModel, mode: FailureMode, problem: Problem, point: DesignPoint | None, budget: int | None
) -> Findings:
    """Return the findings for one failure mode, within a `budget` of evaluations; none if g ignores the section."""
    found, plane = Findings([], [], {}), built.planes[BASE]
    if plane.section is None or problem.expensive or "elastic_modulus" not in problem.model.by_name:
        return found
    if point is None:
        found.steps.append("The mesh was not checked, as there is no design point.")
        return found
    needed = 2 * POINTS * (1 + plane.section.linear)
    if budget is not None and budget < needed:
        found.warnings.append(f"The mesh was not checked: the budget does not leave the {needed} evaluations for it.")
        return found
    evaluations = 0

    def shift_with(reach: float, **changes: bool) -> float | None:
        nonlocal evaluations
        other = built.problem(problem.name, built.with_section(section_of(built.monolith, **changes)), mode)
        evaluations += 2 * POINTS
        return _shift(problem, other.g, point, reach)

    with np.errstate(all="ignore"):
        try:
            shift = shift_with(MESH_REACH, finer=True)
        except InputError:
            found.warnings.append("The mesh was not checked: one with elements of half the size is too large.")
        else:
            text = f"With elements of half the size, β changes {_change(shift, MESH_REACH)} at the design point."
            found.steps.append(text)
            found.details.update({} if shift is None else {"beta_change_on_finer_mesh": shift})
            if shift is None or abs(shift) > MESH_MATTERS:
                found.warnings.append(f"The result depends on the mesh. {text} Try a smaller element_size.")
        if plane.section.linear:
            shift = shift_with(TENSION_REACH, no_tension=True)
            text = f"On springs that take no tension, β changes {_change(shift, TENSION_REACH)} at the design point."
            (found.warnings if shift is None or abs(shift) > TENSION_MATTERS else found.steps).append(text)
            found.details.update({} if shift is None else {"beta_change_without_tension": shift})
        elif mode.feels_crack == "yes":
            statics = plane.statics(built.model.means | problem.model.values_at(point.point))
            if lifting := tension_left(statics):
                found.warnings.append(f"At the design point, {lifting}")
    return found._replace(evaluations=evaluations)
