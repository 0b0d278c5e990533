"""What depends on the consequence class: whether it is high, and so whether bolts may be counted (PMCD III:7)."""

from __future__ import annotations

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.dam.loads import rock_bolts
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import DerivedValues, MonolithModel
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.mechanics.load import Load
from pmcd_ot.reliability.problem import Problem


def is_high_class(problems: ProblemSet) -> bool:
    """Return whether the consequences are high. Without a class of the model code's, the target tells."""
    classes = load_catalogue()["targets"].data
    if row := classes.get(problems.consequence_class or ""):
        return bool(row["robustness_assessment"])
    least = min(row["beta"] for row in classes.values() if row["robustness_assessment"])
    return problems.ultimate_target is not None and problems.ultimate_target >= least


def _is_bolt(load: Load) -> bool:
    return load.passive and load.source == rock_bolts.PART.clause


def has_bolts(built: MonolithModel) -> bool:
    """Return whether the monolith has rock bolts that hold anything at the mean values."""
    plane = built.planes[BASE]
    means = DerivedValues(built.model.means, plane.derived)
    return any(any(load.force(means)) for load in plane.monolith.loads if _is_bolt(load))


def without_bolts(built: MonolithModel, plane: str, mode: FailureMode, problem: Problem) -> Problem | None:
    """Return the problem with the bolts taken away; None if they do not act on it."""
    whole = built.planes[plane]
    if problem.expensive or not any(map(_is_bolt, whole.monolith.loads)):
        return None
    statics = whole.statics(built.model.means)
    mode.balance(statics)
    if "passive" not in vars(statics):  # the mode has not asked for the passive loads
        return None
    others = tuple(load for load in whole.monolith.loads if not _is_bolt(load))
    return built.problem(problem.name, whole.changed(loads=others), mode)
