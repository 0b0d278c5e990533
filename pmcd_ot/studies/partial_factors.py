"""One set of partial factors that brings a population near a target."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.records import Maybe, Record
from pmcd_ot.studies.member import Procedure, redesign
from pmcd_ot.studies.population import Member
from pmcd_ot.studies.statistics import Statistic, statistic
from pmcd_ot.studies.study import Runner, Task
from pmcd_ot.tasks import Failure

# Many sets fit equally well; this pull picks the one nearest to the design points' own factors.
PULL = 0.05
ROUNDS = 2
WORTH_A_ROUND = 0.02

Design = Mapping[str, Sequence[float]]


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


def _design_table(designs: Sequence[Design], names: Sequence[str]) -> Array:
    """Logarithms of the members' own factors, slopes of β, and α; NaN for a variable that a member lacks."""
    return np.array([[design.get(name, [np.nan] * 3) for name in names] for design in designs]).transpose(2, 0, 1)


def _weighted_mean(values: Array, weights: Array) -> Array:
    return (weights @ np.nan_to_num(values)) / np.maximum(weights @ ~np.isnan(values), 1e-300)


def _best_fit(table: Array, weights: Array, excess: Array, at: Array) -> Array:
    """The set that least scatters β, which is `excess` above the target at the logarithms `at`.

    Each factor stays between 1 and the members' own, where the linear model can be trusted.
    """
    from scipy.optimize import lsq_linear

    logs, slopes = table[0], np.nan_to_num(table[1])
    pull = np.sqrt(PULL * (weights @ slopes**2) + 1e-9)
    rows = np.vstack([slopes * np.sqrt(weights)[:, None], np.diag(pull)])
    wanted = np.concatenate(
        [(excess + (slopes * at).sum(axis=1)) * np.sqrt(weights), pull * _weighted_mean(logs, weights)]
    )
    own = np.nan_to_num(logs)
    return lsq_linear(rows, wanted, (np.minimum(own.min(axis=0), 0) - 1e-9, np.maximum(own.max(axis=0), 0) + 1e-9)).x


def _optimised(
    procedure: Procedure,
    found: Sequence[tuple[Member, dict[str, Any]]],
    names: list[str],
    weights: Array,
    runner: Runner,
) -> tuple[Array, list[float | None], Array]:
    """The best of a few rounds of fitting and redesigning: its logarithms, its β and its design table."""
    designs, sizes = [o["design"] for _, o in found], [o["size"] for _, o in found]
    table = _design_table(designs, names)
    # At first each member is taken to reach the target with its own factors.
    chosen, rounds = _best_fit(table, weights, np.zeros(len(found)), np.nan_to_num(table[0])), []
    for _ in range(ROUNDS):
        multipliers = dict(zip(names, np.exp(chosen).tolist(), strict=True))
        tasks = (
            Task((member, size), member.fingerprint and ("redesign", procedure, multipliers, member.identity, size))
            for (member, _), size in zip(found, sizes, strict=True)
        )
        outcomes = runner.run(partial(redesign, procedure, multipliers), tasks, len(found))
        outcomes = [{} if isinstance(outcome, Failure) else outcome for outcome in outcomes]
        betas = [outcome.get("beta") for outcome in outcomes]
        sizes = [outcome.get("size", size) for outcome, size in zip(outcomes, sizes, strict=True)]
        designs = [outcome.get("design") or old for outcome, old in zip(outcomes, designs, strict=True)]
        table, excess = _design_table(designs, names), np.array(betas, dtype=float) - procedure.target
        misfit = float(weights @ np.nan_to_num(excess, nan=procedure.target) ** 2)
        rounds.append((misfit, chosen, betas, table))
        previous, chosen = (chosen, _best_fit(table, weights * ~np.isnan(excess), np.nan_to_num(excess), chosen))
        if weights @ (np.nan_to_num(table[1]) @ (chosen - previous)) ** 2 < WORTH_A_ROUND**2:
            break
    return min(rounds, key=lambda tried: tried[0])[1:]


def partial_factors(
    procedure: Procedure, found: Sequence[tuple[Member, dict[str, Any]]], runner: Runner
) -> PartialFactors | None:
    """Factors from the members' design points, and one set optimised over those that can be sized."""
    mode, seed = procedure.factored or "", procedure.settings.seed
    found = [(member, outcome) for member, outcome in found if outcome["design"]]
    if not found:
        return None
    sizable = [pair for pair in found if pair[0].size]
    found = sizable or found
    designs = [outcome["design"] for _, outcome in found]
    names = list(
        dict.fromkeys(name for design in designs for name, (_, _, alpha) in design.items() if abs(alpha) > 0.05)
    )
    weights = np.array([member.weight for member, _ in found])
    weights /= weights.sum()
    best, after, table = (
        _optimised(procedure, found, names, weights, runner) if sizable else (None, [], _design_table(designs, names))
    )
    typical, alphas = _weighted_mean(table[0], weights), _weighted_mean(table[2], weights)
    stems, factors = [name.partition(" (")[0] for name in names], []
    for index, (name, stem) in enumerate(zip(names, stems, strict=True)):
        power = -1 if alphas[index] > 0 else 1
        factors.append(
            Factor(
                variable=name if stems.count(stem) > 1 else stem,
                role="resistance" if power < 0 else "load",
                alpha=alphas[index],
                from_design_points=np.exp(power * typical[index]),
                optimised=None if best is None else np.exp(power * best[index]),
            )
        )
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
