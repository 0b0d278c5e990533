"""One set of partial factors that brings a population near a target."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.results.records import Maybe, Record
from pmcd_ot.studies.calibration.member import Procedure, redesign
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.calibration.statistics import Statistic, statistic
from pmcd_ot.studies.driver import Driver
from pmcd_ot.tasks import Failure

# Many sets fit equally well; this pull picks the one nearest to the design points' own factors.
PULL = 0.05
ROUNDS = 5
WORTH_A_ROUND = 0.03
# The rounds redesign this many members, drawn at random; the set that wins is then tried on all.
TRIAL_MEMBERS = 48

Found = Sequence[tuple[Member, dict[str, Any]]]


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


def _design_table(found: Found, names: Sequence[str]) -> Array:
    """Logarithms of the members' own factors, slopes of β, and α; NaN for a variable that a member lacks."""
    rows = [[outcome["design"].get(name, [np.nan] * 3) for name in names] for _, outcome in found]
    return np.array(rows).transpose(2, 0, 1)


def _weighted_mean(values: Array, weights: Array) -> Array:
    return (weights @ np.nan_to_num(values)) / np.maximum(weights @ ~np.isnan(values), 1e-300)


def _best_fit(table: Array, weights: Array, slopes: Array, excess: Array, at: Array) -> Array:
    """The set that least scatters β, which is `excess` above the target at the logarithms `at`.

    Each factor stays between 1 and the members' own, where the linear model can be trusted.
    """
    from scipy.optimize import lsq_linear

    pull, own = np.sqrt(PULL * (weights @ slopes**2) + 1e-9), np.nan_to_num(table[0])
    rows = np.vstack([slopes * np.sqrt(weights)[:, None], np.diag(pull)])
    wanted = np.concatenate(
        [(excess + (slopes * at).sum(axis=1)) * np.sqrt(weights), pull * _weighted_mean(table[0], weights)]
    )
    return lsq_linear(rows, wanted, (np.minimum(own.min(axis=0), 0) - 1e-9, np.maximum(own.max(axis=0), 0) + 1e-9)).x


def _redesigned(
    procedure: Procedure, found: Found, names: list[str], logs: Array, driver: Driver
) -> tuple[list[float | None], Found]:
    """Each member's β when sized by these factors, and its new size and design point."""
    factors = dict(zip(names, np.exp(logs).tolist(), strict=True))
    tasks = [(member, old["size"]) for member, old in found]

    def identify(task: tuple[Member, float]) -> object:
        member, size = task
        return member.identity("redesign", procedure, factors, size)

    outcomes = driver.run(partial(redesign, procedure, factors), tasks, len(tasks), identify)
    betas = [None if isinstance(new, Failure) else new["beta"] for new in outcomes]
    pairs = zip(found, outcomes, strict=True)
    return betas, [(m, old if isinstance(new, Failure) or not new["design"] else new) for (m, old), new in pairs]


def _optimised(procedure: Procedure, found: Found, names: list[str], weights: Array, driver: Driver) -> Array:
    """The logarithms of the best set of a few rounds of fitting and redesigning."""
    table = _design_table(found, names)
    # At first each member is taken to reach the target with its own factors.
    chosen = _best_fit(table, weights, np.nan_to_num(table[1]), np.zeros(len(found)), np.nan_to_num(table[0]))
    rounds: list[tuple[float, Array, Array]] = []
    for _ in range(ROUNDS):
        betas, found = _redesigned(procedure, found, names, chosen, driver)
        excess = np.array(betas, dtype=float) - procedure.target
        if not rounds:
            table = _design_table(found, names)
            slopes = np.nan_to_num(table[1])
        else:
            # Broyden's update: a crack that opens on the way makes the design point's slopes wrong.
            _, before, then = min(rounds, key=itemgetter(0))
            step = chosen - before
            along = slopes**2 * step
            surprise = np.nan_to_num(then - excess - slopes @ step)
            slopes = slopes + along * (surprise / np.maximum(along @ step, WORTH_A_ROUND**2))[:, None]
        rounds.append((float(weights @ np.nan_to_num(excess, nan=procedure.target) ** 2), chosen, excess))
        _, best, excess = min(rounds, key=itemgetter(0))
        chosen = _best_fit(table, weights * ~np.isnan(excess), slopes, np.nan_to_num(excess), best)
        if weights @ (slopes @ (chosen - best)) ** 2 < WORTH_A_ROUND**2:
            break
    return best


def partial_factors(procedure: Procedure, found: Found, driver: Driver) -> PartialFactors | None:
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
    before = [outcome["modes"][mode][0] for _, outcome in found]
    best: Array | None = None
    after: list[float | None] = []
    if sizable:
        trial = np.sort(np.random.default_rng(0).permutation(len(found))[:TRIAL_MEMBERS])
        best = _optimised(procedure, [found[i] for i in trial], names, weights[trial] / weights[trial].sum(), driver)
        after, found = _redesigned(procedure, found, names, best, driver)
    table = _design_table(found, names)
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
    return PartialFactors(
        limit_state=mode,
        target=procedure.target,
        factors=factors,
        before=statistic("all", mode, before, weights.tolist(), seed),
        after=statistic("all", mode, after, weights.tolist(), seed) if after else None,
        beta_before=before,
        beta_after=after,
    )
