"""Finding where a life's failures lie, and how many samples each cause deserves."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.codes.life_sampling import FAILURES_NOT_FOUND
from pmcd_ot.reliability.estimate import Estimate, Options
from pmcd_ot.reliability.kept import analyse_once, openturns_defaults
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.capacity import CapacityError
from pmcd_ot.reliability.lifetime.capacity.checks import check_found_failures
from pmcd_ot.reliability.lifetime.capacity.structures import check_form
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.far_losses import far_losses
from pmcd_ot.reliability.lifetime.life import Cause, Exposure, Life, Response
from pmcd_ot.reliability.lifetime.pilot import Pilot, run_pilot, sample_shares
from pmcd_ot.reliability.lifetime.sample import Streams
from pmcd_ot.reliability.lifetime.weak_years import ages_steadily, weak_years
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.sampling.points import REPLICATES
from pmcd_ot.reliability.status import Status

# A cause is left out if it is below this share of the probability and of each loss, in every year.
NEGLIGIBLE = 1e-4
# A single year is cheap, and the tail of its loss-exceedance curve needs the rarer causes.
NEGLIGIBLE_IN_ONE_YEAR = 1e-8
# Below this β, failure is so common that crude sampling finds it.
COMMON_BETA = 0.5
# If β changes by less than this from the first year to the last, their failures lie close to those of the middle one.
SLIGHT_AGEING = 1.0

# Analyses by `auto` that have been made already, by cause and year.
Analysed = Mapping[Cause, Mapping[float, Estimate]]


@dataclass(frozen=True, eq=False)
class Proposal:
    """For each cause, by situation and mode, a density and its share of the samples.

    Attributes:
        status: If it is not ok, why a cause that may matter cannot be sampled.
        probability: A rough value for a failure in any of the years; for an ultimate one if the life can end.
        by_capacity: Whether the densities are those of the lasting variables alone, for a life by capacity.
        obstacle: Why they are not, if that was asked for.
    """

    densities: Mapping[Cause, Density] = field(default_factory=dict)
    shares: Mapping[Cause, float] = field(default_factory=dict)
    status: str = Status.OK
    notices: tuple[Notice, ...] = ()
    probability: float = 0.0
    by_capacity: bool = False
    obstacle: str = ""

    @classmethod
    def pooled(cls, proposals: Sequence[Proposal], weights: Sequence[float]) -> Proposal:
        """Return one proposal that suits several designs, so that they can be given the same points.

        All of them must be by capacity, or none.
        """
        densities = {}
        shares = {}
        for cause in dict.fromkeys(cause for proposal in proposals for cause in proposal.densities):
            own_densities = []
            own_shares = []
            for proposal, weight in zip(proposals, weights, strict=True):
                if cause in proposal.densities:
                    own_densities.append(proposal.densities[cause])
                    own_shares.append(weight * proposal.shares[cause])
            densities[cause] = Density.pooled(own_densities, own_shares)
            shares[cause] = sum(own_shares) / sum(weights)
        return cls(densities, shares, by_capacity=any(proposal.by_capacity for proposal in proposals))

    def count(self, cause: Cause, size: int) -> int:
        """Return a cause's part of a sample of about `size` points. It splits into equal replicates."""
        return REPLICATES * max(round(size * self.shares[cause] / REPLICATES), 2)

    def to_data(self) -> dict[str, Any]:
        """Return the proposal as plain data, which can be saved as JSON."""
        causes = [[*cause, self.shares[cause], density.to_data()] for cause, density in self.densities.items()]
        return {
            "causes": causes,
            "status": str(self.status),
            "notices": [notice.model_dump(mode="json") for notice in self.notices],
            "probability": self.probability,
            "by_capacity": self.by_capacity,
            "obstacle": self.obstacle,
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Proposal:
        densities = {(situation, mode): Density.from_data(own) for situation, mode, _, own in data["causes"]}
        shares = {(situation, mode): share for situation, mode, share, _ in data["causes"]}
        notices = tuple(Notice.model_validate(notice) for notice in data["notices"])
        by_capacity = data.get("by_capacity", False)
        return cls(
            densities, shares, data["status"], notices, data["probability"], by_capacity, data.get("obstacle", "")
        )


@lru_cache(maxsize=256)
def _estimate(problem: Problem, year: float | None, seed: int) -> Estimate:
    """Analyse one year. The lifetimes of one structure have many of their problems in common."""
    if year is not None:
        problem = Response(problem.name, problem, {}, ages=True).in_year(year)
    return analyse_once(problem, "auto", Options(seed), openturns_defaults())


def _ends_suffice(mode: Response, years: Array, first: Estimate, last: Estimate) -> bool:
    """Return whether the analyses of the first and the last year also show where the failures between them lie."""
    if not ages_steadily(mode, years):
        return False
    if first.status == last.status == Status.CANNOT_FAIL:
        return True
    return first.beta is not None and last.beta is not None and abs(first.beta - last.beta) < SLIGHT_AGEING


def _year_estimates(mode: Response, years: Array, seed: int, known: Mapping[float, Estimate]) -> dict[float, Estimate]:
    """Analyse the mode in the years that span its behaviour: first, last, strongest and all weak ones.

    The middle one is added, unless the mode ages steadily and slightly.
    """

    def in_year(year: float) -> Estimate:
        return known.get(year) or _estimate(mode.problem, year if mode.ages else None, seed)

    first = in_year(float(years[0]))
    if len(years) == 1 or not mode.ages:
        return {float(years[0]): first}
    model = mode.in_year(years[0]).model
    point = first.design_points[0].point if first.design_points else np.zeros(len(model.names))
    values = {name: np.full(len(years), value) for name, value in model.values_at(point).items()}
    with np.errstate(all="ignore"):
        g = np.nan_to_num(mode.problem.g(values | {YEAR: years}))
    numbers = {0, len(years) - 1, int(np.argmin(g)), int(np.argmax(g))}
    if not _ends_suffice(mode, years, first, in_year(float(years[-1]))):
        numbers.add(len(years) // 2)
        numbers.update(weak_years(mode, years, numbers))
    return {year: in_year(year) for year in years[sorted(numbers)].tolist()}


def _is_usable(estimate: Estimate) -> bool:
    """Return whether the analysis found where the failures lie. Its own precision does not matter here."""
    if estimate.status == Status.IMPRECISE:
        return estimate.beta is not None
    return estimate.status in (Status.OK, Status.ALWAYS_FAILS)


def _failure_density(mode: Response, estimate: Estimate, left_out: Collection[str]) -> Density:
    """Return a density of the failures that an analysis of one year found, without the axes `left_out`."""
    model = mode.in_year(1).model
    names = [mode.axes[name] for name in model.names if mode.axes[name] not in left_out]
    if not names or estimate.beta is None or estimate.beta < COMMON_BETA or estimate.rare_scores is None:
        return Density.plain(names)
    kept = [mode.axes[name] in names for name in model.names]
    points = model.points(estimate.rare_scores.astype(float))[:, kept]
    centres = [found.point[kept] for found in estimate.design_points] or [points.mean(axis=0)]
    density = Density.fitted(names, points, np.ones(len(points)), centres)
    return density.covering(points, estimate.pf) if all(kept) and estimate.pf else density


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A cause that can fail: the life of its mode alone, its situation there, and its analyses of single years."""

    life: Life
    exposure: Exposure
    estimates: dict[float, Estimate]

    @property
    def mode(self) -> Response:
        return self.exposure.modes[0]

    @property
    def cause(self) -> Cause:
        return self.exposure.name, self.mode.name

    @property
    def greatest_pf(self) -> float:
        """The annual probability in the worst year."""
        pf = max(1.0 if estimate.pf is None else estimate.pf for estimate in self.estimates.values())
        return float(self.exposure.occurrence.max()) * pf

    def first_density(self, by_capacity: bool) -> Density:
        """Return a density of its failures, over the variables of the mode and its losses, and those that last."""
        left_out = self.life.renewed if by_capacity else frozenset()
        densities = [_failure_density(self.mode, estimate, left_out) for estimate in self.estimates.values()]
        lasting = [axis for axis in self.life.past_axes if axis not in self.life.renewed]
        axes = dict.fromkeys([*self.mode.axes.values(), *self.exposure.loss_axes(self.mode.name), *lasting])
        return Density.pooled(densities, [1.0] * len(densities)).over([axis for axis in axes if axis not in left_out])

    def far_densities(self, by_capacity: bool, streams: Streams) -> list[Density]:
        """Return densities of the large losses that few of its failures have.

        Raises:
            CapacityError: If there are such losses, and the life is to go by capacity.
        """
        if not any(self.exposure.loss_axes(self.mode.name)):
            return []
        far = far_losses(self.life, self.exposure, self.first_density(by_capacity=False), streams)
        if far and by_capacity:
            raise CapacityError(f"a large loss comes with few of the failures of {self.mode.name}")
        return far


def _beside(density: Density, far: Sequence[Density]) -> Density:
    """Return a density that gives half of its points to the far losses, if there are any."""
    return Density.pooled([density, *far], [len(far)] + [1.0] * len(far)) if far else density


def _pilots(candidates: Sequence[_Candidate], seed: int, by_capacity: bool, least_share: float) -> dict[Cause, Pilot]:
    """Try out the causes, likeliest first, until the rest are too rare to matter."""
    pilots = {}
    total = np.zeros(1)
    quantities = np.zeros(1)
    for candidate in sorted(candidates, key=lambda candidate: -candidate.greatest_pf):
        # A rarer mode may have a far greater loss.
        negligible = NEGLIGIBLE_IN_ONE_YEAR if candidate.exposure.losses else NEGLIGIBLE
        if candidate.greatest_pf < negligible * total.min():
            break
        streams = Streams(seed, ("pilot", *candidate.cause))
        far = candidate.far_densities(by_capacity, streams.of("far losses"))
        first = _beside(candidate.first_density(by_capacity), far)
        pilot = run_pilot(candidate.life, candidate.exposure, first, streams, by_capacity, least_share * quantities)
        if pilot.density is not first:
            # A fit to all the failures may have lost the few that have a far loss.
            pilot = replace(pilot, density=_beside(pilot.density, far))
        quantities = quantities + pilot.mean
        pilots[candidate.cause] = pilot
        total = total + pilot.probability
    return pilots


def _check_capacities(life: Life, candidates: Sequence[_Candidate]) -> None:
    """Raise `CapacityError` unless the life's form, and the failures found in single years, allow capacities."""
    check_form(life)
    for candidate in candidates:
        for year, estimate in candidate.estimates.items():
            check_found_failures(candidate.life, candidate.exposure, year, estimate)


def _tried_out(life: Life, candidates: Sequence[_Candidate], seed: int, by_capacity: bool) -> Proposal:
    least_share = NEGLIGIBLE if len(life.future.years) > 1 else NEGLIGIBLE_IN_ONE_YEAR
    # A collapse is not made negligible by a far likelier crack, so the two sorts are tried out apart.
    ultimate = _pilots([own for own in candidates if own.mode.ultimate], seed, by_capacity, least_share)
    recurring = _pilots([own for own in candidates if not own.mode.ultimate], seed, by_capacity, least_share)
    pilots = ultimate | recurring
    shares = sample_shares(life, pilots, least_share)
    densities = {cause: pilots[cause].density for cause in shares}
    probability = sum(float(pilot.probability.sum()) for pilot in (ultimate or recurring).values())
    return Proposal(densities, shares, probability=probability, by_capacity=by_capacity)


def propose(life: Life, seed: int, by_capacity: bool = False, known: Analysed | None = None) -> Proposal:
    """Find the densities from which a life's failures are best drawn.

    Each mode is first analysed for single years with the method `auto`, whose doubts are passed on.

    Args:
        life: The life.
        seed: The seed of all sampling.
        by_capacity: Whether to propose structures, if nothing speaks against that.
        known: Analyses of single years that need not be made again. Their variables are those of the modes, in order.
    """
    candidates: list[_Candidate] = []
    notices: list[Notice] = []
    for name in dict.fromkeys(mode.name for mode in life.future.modes):
        own_life = life.of_mode(name)
        for exposure in own_life.future.exposures:
            mode = exposure.modes[0]
            cause = (exposure.name, name)
            own_known = known.get(cause, {}) if known else {}
            analysed = _year_estimates(mode, life.future.years, Streams(seed, cause).number, own_known)
            estimates = {year: own for year, own in analysed.items() if own.status != Status.CANNOT_FAIL}
            for estimate in estimates.values():
                if estimate.status != Status.ALWAYS_FAILS:
                    notices += [mode.placed(notice, exposure.name) for notice in estimate.notices]
            if unusable := [estimate.status for estimate in estimates.values() if not _is_usable(estimate)]:
                reason = mode.placed(FAILURES_NOT_FOUND(status=unusable[0]), exposure.name)
                return Proposal(status=unusable[0], notices=(reason, *distinct(notices)))
            if estimates:
                candidates.append(_Candidate(own_life, exposure, estimates))
    if not candidates:
        return Proposal(status=Status.CANNOT_FAIL)

    obstacle = ""
    if by_capacity:
        try:
            _check_capacities(life, candidates)
            return replace(_tried_out(life, candidates, seed, by_capacity=True), notices=tuple(distinct(notices)))
        except CapacityError as error:
            obstacle = str(error)
    proposal = _tried_out(life, candidates, seed, by_capacity=False)
    return replace(proposal, notices=tuple(distinct(notices)), obstacle=obstacle)
