"""Whether an input that a study varies acts on any result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np

from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.problem_set import Verification
from pmcd_ot.case.case import Case
from pmcd_ot.studies.evaluation import Selection

# Each g is compared at this many points, whose normal scores lie within ± this much.
_SAMPLES = 16
_LARGEST_SCORE = 3.0

Inputs = Mapping[str, float]


def level_curves(name: str, outcomes: Iterable[tuple[Inputs, Hashable]]) -> list[list[Inputs]]:
    """Return the series of points that differ only in this input, if no outcome changes along any of them.

    The list is empty if an outcome changes, or if the input has only one value.
    """
    curves: dict[Hashable, dict[float, tuple[Inputs, Hashable]]] = {}
    for inputs, outcome in outcomes:
        other_values = tuple(value for other, value in inputs.items() if other != name)
        curves.setdefault(other_values, {})[inputs[name]] = (inputs, outcome)
    level = []
    for curve in curves.values():
        if len({outcome for _, outcome in curve.values()}) > 1:
            return []
        if len(curve) > 1:
            level.append([inputs for inputs, _ in curve.values()])
    return level


def _trace(verification: Verification) -> Hashable:
    """Return numbers that change with whatever a result reads."""
    problem = verification.problem
    model = problem.model
    scores = np.random.default_rng(0).uniform(-_LARGEST_SCORE, _LARGEST_SCORE, (_SAMPLES, len(model.names)))
    scores = model.scores(scores)
    # An expensive model is not called for this, so what it would be given stands for its g.
    numbers = np.hstack([0.0, *model.values(scores).values()]) if problem.expensive else problem.at_scores(scores)
    return verification.name, verification.target, verification.occurrence, numbers.tobytes()


def are_same_problem(cases: Iterable[Case], selection: Selection) -> bool:
    """Return whether the selected limit states are known to be the same in these cases."""
    traces = set()
    try:
        for case in cases:
            problems = unchecked_problems(case)
            traces.add(tuple(_trace(problems.verification(key)) for key in selection.keys(problems)))
    except Exception:  # a user's g may raise far from its design point, which must not lose the finished study
        return False
    return len(traces) == 1


def is_same_problem(case: Case, points: Sequence[Inputs], selection: Selection) -> bool:
    """Return whether the selected limit states are known to be the same at these values of the inputs.

    This tells an input that nothing reads from one whose results have no β to compare, as when g cannot fail.
    """
    return are_same_problem((case.with_inputs(inputs) for inputs in points), selection)
