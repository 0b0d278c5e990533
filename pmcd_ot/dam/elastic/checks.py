"""Checks of an elastic section at a design point: on a finer mesh, and without tension in its springs."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.dam.failure_modes.finite_elements import section_of, tension_left
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import elastic_sections as codes
from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.problem import Problem

# Changes in β past which the result is said to depend on the mesh, or on the springs' tension.
MESH_MATTERS = 0.03
TENSION_MATTERS = 0.1
# How far from the design point, in standard deviations, the other model's limit state is looked for.
MESH_REACH = 1.0
TENSION_REACH = 6.0
POINTS = 401


@dataclass
class Findings:
    """What a result gains from the checks."""

    notices: list[Notice] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    details: dict[str, float] = field(default_factory=dict)
    evaluations: int = 0


def _nearest_zero(offsets: Array, margins: Array) -> float | None:
    """Return the offset nearest to 0 at which the margins turn from safe to failed."""
    before = np.flatnonzero((margins[:-1] > 0) & (margins[1:] <= 0))
    if not len(before):
        return None
    step = offsets[1] - offsets[0]
    zeros = offsets[before] + step * margins[before] / (margins[before] - margins[before + 1])
    return float(zeros[np.abs(zeros).argmin()])


def _shift(problem: Problem, other: Problem, point: DesignPoint, reach: float) -> float | None:
    """Return how much further out `other` fails than `problem`, on the line through the design point.

    The zeros are compared, and not the values of g, because g jumps where a crack passes the drains.
    """
    offsets = np.linspace(-reach, reach, POINTS)
    values = problem.model.values(problem.model.scores(point.point - offsets[:, None] * point.alpha))
    own_zero = _nearest_zero(offsets, np.broadcast_to(problem.g(values), offsets.shape))
    other_zero = _nearest_zero(offsets, np.broadcast_to(other.g(values), offsets.shape))
    if own_zero is None or other_zero is None:
        return None
    return other_zero - own_zero


def _check_mesh(found: Findings, problem: Problem, finer: Problem, point: DesignPoint) -> None:
    shift = _shift(problem, finer, point, MESH_REACH)
    found.evaluations += 2 * POINTS
    if shift is None:
        change = f"more than {MESH_REACH:g}"
        found.notices.append(codes.MESH_MATTERS_MUCH(reach=MESH_REACH))
    else:
        change = f"{shift:+.3f}"
        found.details["beta_change_on_finer_mesh"] = shift
        if abs(shift) > MESH_MATTERS:
            found.notices.append(codes.MESH_MATTERS(change=shift))
    found.steps.append(f"With elements of half the size, β changes by {change} at the design point.")


def _check_tension(found: Findings, problem: Problem, without_tension: Problem, point: DesignPoint) -> None:
    shift = _shift(problem, without_tension, point, TENSION_REACH)
    found.evaluations += 2 * POINTS
    if shift is None:
        found.notices.append(codes.TENSION_MATTERS_MUCH(reach=TENSION_REACH))
        return
    found.details["beta_change_without_tension"] = shift
    if abs(shift) > TENSION_MATTERS:
        found.notices.append(codes.TENSION_MATTERS(change=shift))
    else:
        found.steps.append(f"On springs that take no tension, β changes by {shift:+.3f} at the design point.")


def check_section(
    built: MonolithModel, mode: FailureMode, problem: Problem, point: DesignPoint | None, budget: int | None
) -> Findings:
    """Return the findings for one failure mode, within a `budget` of evaluations; none if g ignores the section."""
    found = Findings()
    plane = built.planes[BASE]
    if plane.section is None or problem.expensive or "elastic_modulus" not in problem.model.by_name:
        return found
    if point is None:
        found.steps.append("The mesh was not checked, as there is no design point.")
        return found
    checks = 2 if plane.section.linear else 1
    needed = checks * 2 * POINTS
    if budget is not None and budget < needed:
        found.notices.append(codes.MESH_CHECK_OVER_BUDGET(needed=needed))
        return found

    def problem_with(**changes: bool) -> Problem:
        return built.problem(problem.name, built.with_section(section_of(built.monolith, **changes)), mode)

    with np.errstate(all="ignore"):
        try:
            _check_mesh(found, problem, problem_with(finer=True), point)
        except InputError:
            found.notices.append(codes.FINER_MESH_TOO_LARGE())
        if plane.section.linear:
            _check_tension(found, problem, problem_with(no_tension=True), point)
        elif mode.feels_crack == "yes":
            tension = tension_left(plane.statics(built.model.means | problem.model.values_at(point.point)))
            if tension is not None:
                found.notices.append(codes.BASE_LIFTS_AT_DESIGN_POINT(tension=tension))
    return found
