"""Finding out which variables a g from outside the package reads."""

from __future__ import annotations

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.problem import OutsideFunction, Problem

# Points that lie this widely meet the branches that an analysis meets.
PROBES = 64
PROBE_SD = 2.5


def probing_scores(dimension: int) -> Array:
    """Return normal scores at which to see what a function reads, one point a row."""
    return np.random.default_rng(0).normal(0.0, PROBE_SD, (PROBES, dimension))


def names_read(problem: Problem) -> set[str]:
    """Return the variables that g reads. An expensive model is not called: its problem has only its inputs."""
    if not isinstance(problem.g, OutsideFunction):
        return set(problem.model.by_name)
    if not problem.g.read:
        try:
            problem.at_scores(probing_scores(len(problem.model.names)))
        except Exception:  # the analysis reports it, with its cause
            return set(problem.model.by_name)
    return set(problem.g.read)
