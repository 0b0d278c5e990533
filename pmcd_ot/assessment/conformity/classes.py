"""What depends on the consequence class: the target (PMCD I:6.3), and whether bolts may be counted (III:7)."""

from __future__ import annotations

from collections.abc import Iterator

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.dam.loads import rock_bolts
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.mechanics.load import Load
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import conformity as codes
from pmcd_ot.reliability.problem import Problem


def is_high_class(problems: ProblemSet) -> bool:
    """Return whether the consequences are high. Without a class of the model code's, the target tells."""
    classes = load_catalogue()["targets"].data
    if row := classes.get(problems.consequence_class or ""):
        return bool(row["robustness_assessment"])
    least = min(row["beta"] for row in classes.values() if row["robustness_assessment"])
    return problems.ultimate_target is not None and problems.ultimate_target >= least


def low_targets(problems: ProblemSet) -> Iterator[Notice]:
    """Yield a departure if an ultimate limit state has a lower target than its class, or than the lowest class."""
    classes = load_catalogue()["targets"].data
    name = problems.consequence_class
    if name is None or name not in classes:
        name = min(classes, key=lambda name: classes[name]["beta"])
    least = classes[name]["beta"]
    ultimate = {state for _, state in problems.placed_limit_states if problems.is_ultimate(state)}
    lowest = min((target for target in map(problems.target_of, ultimate) if target is not None), default=least)
    if lowest < least:
        yield codes.TARGET_BELOW_CLASS(name=name, target=float(lowest), least=least)


def _is_bolt(load: Load) -> bool:
    return load.passive and load.source == rock_bolts.PART.clause


def has_bolts(built: MonolithModel) -> bool:
    """Return whether the monolith has rock bolts."""
    return any(map(_is_bolt, built.planes[BASE].monolith.loads))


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
