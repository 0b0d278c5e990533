"""One set of partial factors that brings a population near a target."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from pmcd_ot.assessment.records import Maybe, Record
from pmcd_ot.studies.member import Procedure, redesign
from pmcd_ot.studies.population import Member
from pmcd_ot.studies.statistics import Statistic, statistic
from pmcd_ot.studies.study import Runner, Task
from pmcd_ot.tasks import Failure

# Many sets fit equally well; this pull picks the one nearest to the design points' own factors.
PULL = 0.05
ROUNDS = 3
WORTH_A_ROUND = 0.1


class Factor(Record):
    """A load's mean is multiplied by its factor; a resistance's is divided by it."""

    variable: str
    role: str
    alpha: float
    from_design_points: float
    optimised: Maybe


class PartialFactors(Record):
    """`before` is β as sized by the criteria; `after` as sized by the optimised factors."""

    limit_state: str
    target: float
    factors: list[Factor]
    before: Statistic
    after: Statistic | None
    beta_before: list[Maybe]
    beta_after: list[Maybe]


def partial_factors(
    procedure: Procedure, found: Sequence[tuple[Member, dict[str, Any]]], runner: Runner
) -> PartialFactors | None:
    """Weighted least squares on β, linearised in the factors' logarithms and corrected by real redesigns."""
    mode, seed = procedure.factored or "", procedure.settings.seed
    found = [(member, outcome) for member, outcome in found if outcome["design"]]
    if not found:
        return None
    sizable = [pair for pair in found if pair[0].size]
    found = sizable or found
    names = list(dict.fromkeys(name for _, outcome in found for name in outcome["design"]))
    logs, slopes, alphas = np.array(
        [[o["design"].get(n, [0.0] * 3) for n in names] for _, o in found]
    ).transpose(2, 0, 1)
    weights = np.array([member.weight for member, _ in found])
    weights /= weights.sum()
    present = (
        np.array([[name in outcome["design"] for name in names] for _, outcome in found]) * weights[:, None]
    )
    typical, alpha = ((present * part).sum(axis=0) / present.sum(axis=0) for part in (logs, alphas))
    factored = np.abs(alphas).max(axis=0) > 0.05
    typical, pull = typical * factored, PULL * (weights @ slopes**2) + 1e-9
    # β less the target is `offset - slopes @ chosen`.
    offset, chosen = (slopes * logs).sum(axis=1), typical.copy()
    after: list[float | None] = []
    for _ in range(ROUNDS if sizable else 0):
        used, trial = slopes[:, factored], np.zeros(len(names))
        trial[factored] = np.linalg.solve(
            (used.T * weights) @ used + np.diag(pull[factored]),
            (used.T * weights) @ offset + (pull * typical)[factored],
        )
        if after and weights @ (slopes @ (trial - chosen)) ** 2 < WORTH_A_ROUND**2:
            break
        chosen, multipliers = trial, dict(zip(names, np.exp(trial).tolist(), strict=True))
        tasks = (
            Task((m, o["size"]), m.fingerprint and ("redesign", procedure, multipliers, m.identity))
            for m, o in found
        )
        outcomes = runner.run(partial(redesign, procedure, multipliers), tasks, len(found))
        after = [None if isinstance(outcome, Failure) else outcome for outcome in outcomes]
        measured = np.array(after, dtype=float) - procedure.target + slopes @ chosen
        offset = np.where(np.isnan(measured), offset, measured)
    stems = [name.partition(" (")[0] for name in names]
    factors = [
        Factor(
            variable=name if stems.count(stem) > 1 else stem,
            role="resistance" if a > 0 else "load",
            alpha=a,
            from_design_points=np.exp(-np.sign(a) * own),
            optimised=np.exp(-np.sign(a) * best) if after else None,
        )
        for name, stem, a, own, best, kept in zip(names, stems, alpha, typical, chosen, factored, strict=True)
        if kept
    ]
    before = [outcome["modes"][mode][0] for _, outcome in found]
    return PartialFactors(
        limit_state=mode,
        target=procedure.target,
        factors=factors,
        before=statistic("all", mode, before, weights.tolist(), seed),
        after=statistic("all", mode, after, weights.tolist(), seed) if after else None,
        beta_before=before,
        beta_after=after,
    )
