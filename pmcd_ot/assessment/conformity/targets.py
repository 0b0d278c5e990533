"""Whether the limit states have the targets of PMCD I:6.3, and their place in the systems (I:5.1)."""

from __future__ import annotations

from collections.abc import Iterator

from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.part import FailureMode, built_in_parts
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import conformity as codes


def modes_of_the_code(problems: ProblemSet) -> dict[str, FailureMode]:
    """Return the model code's failure mode for each limit state that is one, or has taken the place of one."""
    if not isinstance(problems, DamProblems):
        return {}
    modes = {part.name: part for part in built_in_parts() if isinstance(part, FailureMode) and not part.extension}
    offered = problems.dam.possible_limit_states
    # A limit state from Python stands for the one whose name it has taken, such as that of a second rock joint.
    states = {state: offered.get(state, placed) for state, placed in problems.dam.limit_states.items()}
    return {state: modes[mode.name] for state, (plane, mode) in states.items() if plane == BASE and mode.name in modes}


def demoted_limit_states(problems: ProblemSet) -> Iterator[Notice]:
    """Yield a departure if a limit state of the model code has left the systems, or has a lower target of its own."""
    for state, mode in modes_of_the_code(problems).items():
        if mode.target_entry is None:
            if not problems.is_ultimate(state):
                yield codes.OUTSIDE_THE_SYSTEM(name=state)
            continue
        target = problems.target_of(state)
        least = problems.case.catalogue[mode.target_entry]["beta"]
        if target is not None and target < least:
            yield codes.HEEL_TARGET_LOW(target=float(target), least=least)


def low_targets(problems: ProblemSet) -> Iterator[Notice]:
    """Yield a departure if an ultimate limit state has a lower target than its class, or than the lowest class."""
    classes = load_catalogue()["targets"].data
    name = problems.consequence_class
    if name is None or name not in classes:
        name = min(classes, key=lambda name: classes[name]["beta"])
    least = classes[name]["beta"]
    ultimate = {state for _, state in problems.placed_limit_states if problems.is_ultimate(state)}
    # A low target of its own does not make sliding a matter of serviceability.
    ultimate |= {state for state, mode in modes_of_the_code(problems).items() if mode.target_entry is None}
    lowest = min((target for target in map(problems.target_of, ultimate) if target is not None), default=least)
    if lowest < least:
        yield codes.TARGET_BELOW_CLASS(name=name, target=float(lowest), least=least)
