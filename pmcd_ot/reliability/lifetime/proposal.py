"""Finding where a life's failures lie, and how many samples each cause deserves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.codes.life_sampling import FAILURES_NOT_FOUND
from pmcd_ot.reliability.estimate import Estimate, Options
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.failures import Draw, Failures, draw_failures
from pmcd_ot.reliability.lifetime.life import Exposure, Life, Response
from pmcd_ot.reliability.lifetime.sample import Streams
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.methods.mixture import effective_size
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.status import Status

PILOT = 2000
MOST_ROUNDS = 12
FEWEST_SURVIVORS = 60
# A cause is left out if it is below this share of the probability and of each loss, in every year.
# A single year is cheap, and the tail of its loss-exceedance curve needs the rarer causes.
NEGLIGIBLE, NEGLIGIBLE_IN_ONE_YEAR = 1e-4, 1e-8
# Sample sizes are multiples of this, so that every sample splits into this many equal replicates.
REPLICATES = 32

Cause = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Proposal:
    """For each cause, by situation and mode, a density and its share of the samples.

    A status other than ok says why a cause that may matter cannot be sampled. `probability` is a
    rough value for a failure in any of the years.
    """

    densities: Mapping[Cause, Density] = field(default_factory=dict)
    shares: Mapping[Cause, float] = field(default_factory=dict)
    status: str = Status.OK
    notices: tuple[Notice, ...] = ()
    probability: float = 0.0

    @classmethod
    def pooled(cls, proposals: Sequence[Proposal], weights: Sequence[float]) -> Proposal:
        """Return one proposal that suits several designs, so that they can be given the same points."""
        densities, shares = {}, {}
        for cause in dict.fromkeys(cause for proposal in proposals for cause in proposal.densities):
            having = [(p, weight) for p, weight in zip(proposals, weights, strict=True) if cause in p.densities]
            own = [weight * proposal.shares[cause] for proposal, weight in having]
            densities[cause] = Density.pooled([proposal.densities[cause] for proposal, _ in having], own)
            shares[cause] = sum(own) / sum(weights)
        return cls(densities, shares)

    def draws(self, situation: str, size: int) -> list[Draw]:
        """Return the situation's part of a sample of about `size` points."""
        return [
            Draw(mode, density, REPLICATES * max(round(size * self.shares[name, mode] / REPLICATES), 2))
            for (name, mode), density in self.densities.items()
            if name == situation
        ]

    def batches(
        self, life: Life, size: int, streams: Streams, light: Array | None
    ) -> Iterator[tuple[Failures, list[Draw]]]:
        """Yield the failures of each situation in one sample of about `size` points."""
        life = replace(life, future=life.future.keeping(lambda e, mode: (e.name, mode.name) in self.densities))
        for exposure in life.future.exposures:
            draws = self.draws(exposure.name, size)
            yield draw_failures(life, exposure, draws, streams.of(exposure.name), light)[0], draws

    def to_data(self) -> dict[str, Any]:
        """Return the proposal as plain data, which can be saved as JSON."""
        causes = [[*cause, self.shares[cause], density.to_data()] for cause, density in self.densities.items()]
        return {
            "causes": causes,
            "status": str(self.status),
            "notices": [notice.model_dump(mode="json") for notice in self.notices],
            "probability": self.probability,
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Proposal:
        densities = {(situation, mode): Density.from_data(own) for situation, mode, _, own in data["causes"]}
        shares = {(situation, mode): share for situation, mode, share, _ in data["causes"]}
        notices = tuple(Notice.model_validate(notice) for notice in data["notices"])
        return cls(densities, shares, data["status"], notices, data["probability"])


@lru_cache(maxsize=256)
def _estimate(problem: Problem, year: float | None, seed: int) -> Estimate:
    """Analyse one year. The lifetimes of one structure have many of their problems in common."""
    return analyse(Response("", problem, {}, year is not None).in_year(year or 0), "auto", Options(seed))


def _year_estimates(mode: Response, years: Array, streams: Streams) -> dict[float, Estimate]:
    """Analyse the mode in the years that span its behaviour: first, middle, last, weakest and strongest."""

    def estimate(year: float) -> Estimate:
        return _estimate(mode.problem, float(year) if mode.ages else None, streams.number)

    found = {years[0]: estimate(years[0])}
    if mode.ages and len(years) > 1:
        model, points = mode.in_year(years[0]).model, found[years[0]].design_points
        values = model.values_at(points[0].point if points else np.zeros(len(model.names)))
        with np.errstate(all="ignore"):
            g = mode.problem.g({name: np.full(len(years), value) for name, value in values.items()} | {YEAR: years})
        g = np.nan_to_num(g)
        for year in sorted({*years[[len(years) // 2, -1, int(np.argmin(g)), int(np.argmax(g))]]} - found.keys()):
            found[year] = estimate(year)
    return found


def _first_density(mode: Response, estimate: Estimate) -> Density:
    """Return a density of the failures that an analysis of one year found."""
    own = mode.in_year(1).model
    names = [mode.axes[name] for name in own.names]
    if estimate.beta is None or estimate.beta < 0.5 or estimate.rare_scores is None:
        return Density.plain(names)
    points = estimate.rare_scores.astype(float)
    if own.cholesky is not None:
        points = np.linalg.solve(own.cholesky, points.T).T
    centres = [found.point for found in estimate.design_points] or [points.mean(axis=0)]
    return Density.fitted(names, points, np.ones(len(points)), centres)


@dataclass(frozen=True, eq=False)
class _Pilot:
    """What a trial sample shows of one cause. Arrays have an entry for each quantity that is estimated."""

    density: Density
    mean: Array
    sd: Array
    alone: Array


def _quantities(failures: Failures, weights: Array) -> Array:
    """Return each point's part of the probability of each year, and of each consequence's total loss."""
    with np.errstate(all="ignore"):
        losses = [(weights * np.abs(failures.losses(name)[0])).sum(axis=1) for name in failures.exposure.losses]
    return np.nan_to_num(np.column_stack([weights, *losses]), posinf=0.0)


def _refitted(density: Density, points: Array, weights: Array, rng: np.random.Generator) -> Density:
    centres = points[rng.choice(len(points), 3, p=weights / weights.sum())]
    return Density.fitted(density.names, points, weights, list(centres))


def _pilot(life: Life, exposure: Exposure, first: Density, streams: Streams) -> _Pilot:
    """Move the density, by cross-entropy steps, from all failures to those of structures that got so far."""
    density, level, fits, name = first, -np.inf, 0, exposure.modes[0].name
    for number in range(MOST_ROUNDS):
        failures, points = draw_failures(life, exposure, [Draw(name, density, PILOT)], streams.of(number))
        parts = _quantities(failures, failures.weights)
        mean, points, rng = parts.sum(axis=0), points[failures.rows], streams.generator(number)
        if number == 0:
            alone = _quantities(failures, failures.alone).sum(axis=0)
        spread = np.hypot.reduce(parts, axis=0, initial=0.0) * np.sqrt(PILOT)
        found = _Pilot(density, mean, spread, alone)
        worth = np.linalg.norm(parts[:, mean > 0] / mean[mean > 0], axis=1)
        if np.count_nonzero(worth) >= FEWEST_SURVIVORS:
            if fits == 3 or effective_size(worth) > 0.15 * PILOT:
                break
            chosen, weights, fits = worth > 0, worth, fits + 1
        else:
            # Too few survive the past: follow those that come nearest to doing so.
            lowest = np.sort(failures.reached)[-min(len(points), 150) :].min(initial=np.inf)
            if len(points) < FEWEST_SURVIVORS or not level < lowest < np.inf:
                break
            chosen, weights, level = failures.reached >= lowest, failures.alone.max(axis=1), lowest
            if not weights[chosen].any():
                break
        # The first density keeps a share, so that no region of failure is lost.
        density = Density.pooled([_refitted(density, points[chosen], weights[chosen], rng), first], [0.8, 0.2])
    return found


def _steered_axes(life: Life, exposure: Exposure) -> list[str]:
    """Return the variables of the mode and its losses, and the lasting ones of its past."""
    mode = exposure.modes[0]
    past = (axis for period in life.past for e in period.exposures for axis in e.modes[0].axes.values())
    lasting = [axis for axis in past if axis not in life.renewed]
    return list(dict.fromkeys([*mode.axes.values(), *exposure.loss_axes(mode.name), *lasting]))


def _shares(pilots: Mapping[Cause, _Pilot], negligible: float) -> dict[Cause, float]:
    """Return Neyman's allocation for the quantity in which each cause matters most."""
    total, alone = (np.sum([getattr(pilot, part) for pilot in pilots.values()], axis=0) for part in ("mean", "alone"))
    # Where the pilots saw no first failure, a cause is weighed by its failures without regard to survival.
    scale = np.maximum(np.where(total > 0, total, 100 * alone), 1e-300)
    needs = {
        cause: float((np.where(total > 0, pilot.sd, pilot.alone) / scale).max()) + 1e-9
        for cause, pilot in pilots.items()
        if (pilot.alone >= negligible * np.where(total > 0, total, alone))[alone > 0].any() or not alone.any()
    }
    return {cause: need / sum(needs.values()) for cause, need in needs.items()}


def _is_usable(estimate: Estimate) -> bool:
    """Return whether the analysis found where the failures lie. Its own precision does not matter here."""
    return estimate.status in (Status.OK, Status.ALWAYS_FAILS) or (
        estimate.status == Status.IMPRECISE and estimate.beta is not None
    )


def _pilots(causes: Sequence[tuple[float, Life, Exposure, list[Estimate]]], seed: int) -> dict[Cause, _Pilot]:
    """Try out the causes, likeliest first, until the rest are too rare to matter.

    Each comes with its greatest annual probability, its mode's own life, its situation and its analyses.
    """
    pilots: dict[Cause, _Pilot] = {}
    total = np.zeros(1)
    for most, life, exposure, estimates in sorted(causes, key=lambda cause: -cause[0]):
        # A rarer mode may have a far greater loss.
        if most < (NEGLIGIBLE_IN_ONE_YEAR if exposure.losses else NEGLIGIBLE) * total.min():
            break
        mode, cause = exposure.modes[0], (exposure.name, exposure.modes[0].name)
        first = Density.pooled([_first_density(mode, estimate) for estimate in estimates], [1.0] * len(estimates))
        pilots[cause] = _pilot(
            life, exposure, first.over(_steered_axes(life, exposure)), Streams(seed, ("pilot", *cause))
        )
        total = total + pilots[cause].mean[: len(life.future.years)]
    return pilots


def propose(life: Life, seed: int) -> Proposal:
    """Find the densities from which a life's failures are best drawn.

    Each mode is first analysed for single years with the method `auto`, whose doubts are passed on.
    """
    causes: list[tuple[float, Life, Exposure, list[Estimate]]] = []
    notices: list[Notice] = []
    for name in dict.fromkeys(mode.name for exposure in life.future.exposures for mode in exposure.modes):
        own = life.of_mode(name)
        for exposure in own.future.exposures:
            mode = exposure.modes[0]
            by_year = _year_estimates(mode, own.future.years, Streams(seed, (exposure.name, name)))
            estimates = [estimate for estimate in by_year.values() if estimate.status != Status.CANNOT_FAIL]
            for estimate in estimates:
                if estimate.status != Status.ALWAYS_FAILS:
                    notices += [mode.placed(notice, exposure.name) for notice in estimate.notices]
            if unusable := [estimate.status for estimate in estimates if not _is_usable(estimate)]:
                reason = mode.placed(FAILURES_NOT_FOUND(status=unusable[0]), exposure.name)
                return Proposal(status=unusable[0], notices=(reason, *distinct(notices)))
            if estimates:
                most = exposure.occurrence.max() * max(1.0 if e.pf is None else e.pf for e in estimates)
                causes.append((most, own, exposure, estimates))
    if not causes:
        return Proposal(status=Status.CANNOT_FAIL)
    pilots = _pilots(causes, seed)
    shares = _shares(pilots, NEGLIGIBLE if len(life.future.years) > 1 else NEGLIGIBLE_IN_ONE_YEAR)
    probability = sum(float(pilot.mean[: len(life.future.years)].sum()) for pilot in pilots.values())
    densities = {cause: pilots[cause].density for cause in shares}
    return Proposal(densities, shares, Status.OK, tuple(distinct(notices)), probability)
