"""Finding out which variables a g from outside the package reads."""

from __future__ import annotations

import numpy as np

from pmcd_ot.reliability.problem import OutsideFunction, Problem

# Points that lie this widely meet the branches that an analysis meets.
PROBES = 64
PROBE_SD = 2.5


def names_read(problem: Problem) -> set[str]:
    """Return the variables that g reads. An expensive model is not called: its problem has only its inputs."""
    if not isinstance(problem.g, OutsideFunction):
        return set(problem.model.by_name)
    if not problem.g.read:
        scores = np.random.default_rng(0).normal(0.0, PROBE_SD, (PROBES, len(problem.model.names)))
        try:
            problem.at_scores(scores)
        except Exception:  # the analysis reports it, with its cause
            return set(problem.model.by_name)
    return set(problem.g.read)
