"""Finding where a life's failures lie, and how many samples each cause deserves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.codes.life_sampling import FAILURES_NOT_FOUND
from pmcd_ot.reliability.estimate import Estimate, Options
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.density import Density
from pmcd_ot.reliability.lifetime.life import Cause, Exposure, Life, Response
from pmcd_ot.reliability.lifetime.pilot import Pilot, run_pilot, sample_shares
from pmcd_ot.reliability.lifetime.sample import REPLICATES, Streams
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.status import Status

# A cause is left out if it is below this share of the probability and of each loss, in every year.
NEGLIGIBLE = 1e-4
# A single year is cheap, and the tail of its loss-exceedance curve needs the rarer causes.
NEGLIGIBLE_IN_ONE_YEAR = 1e-8
# Below this β, failure is so common that crude sampling finds it.
COMMON_BETA = 0.5


@dataclass(frozen=True, eq=False)
class Proposal:
    """For each cause, by situation and mode, a density and its share of the samples.

    Attributes:
        status: If it is not ok, why a cause that may matter cannot be sampled.
        probability: A rough value for a failure in any of the years; for an ultimate one if the life can end.
    """

    densities: Mapping[Cause, Density] = field(default_factory=dict)
    shares: Mapping[Cause, float] = field(default_factory=dict)
    status: str = Status.OK
    notices: tuple[Notice, ...] = ()
    probability: float = 0.0

    @classmethod
    def pooled(cls, proposals: Sequence[Proposal], weights: Sequence[float]) -> Proposal:
        """Return one proposal that suits several designs, so that they can be given the same points."""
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
        return cls(densities, shares)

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
    if year is not None:
        problem = Response(problem.name, problem, {}, ages=True).in_year(year)
    return analyse(problem, "auto", Options(seed))


def _year_estimates(mode: Response, years: Array, seed: int) -> list[Estimate]:
    """Analyse the mode in the years that span its behaviour: first, middle, last, weakest and strongest."""
    if not mode.ages:
        return [_estimate(mode.problem, None, seed)]
    first = _estimate(mode.problem, float(years[0]), seed)
    if len(years) == 1:
        return [first]
    model = mode.in_year(years[0]).model
    point = first.design_points[0].point if first.design_points else np.zeros(len(model.names))
    values = {name: np.full(len(years), value) for name, value in model.values_at(point).items()}
    with np.errstate(all="ignore"):
        g = np.nan_to_num(mode.problem.g(values | {YEAR: years}))
    later = {len(years) // 2, len(years) - 1, int(np.argmin(g)), int(np.argmax(g))} - {0}
    return [first, *(_estimate(mode.problem, float(years[index]), seed) for index in sorted(later))]


def _is_usable(estimate: Estimate) -> bool:
    """Return whether the analysis found where the failures lie. Its own precision does not matter here."""
    if estimate.status == Status.IMPRECISE:
        return estimate.beta is not None
    return estimate.status in (Status.OK, Status.ALWAYS_FAILS)


def _failure_density(mode: Response, estimate: Estimate) -> Density:
    """Return a density of the failures that an analysis of one year found."""
    model = mode.in_year(1).model
    names = [mode.axes[name] for name in model.names]
    if estimate.beta is None or estimate.beta < COMMON_BETA or estimate.rare_scores is None:
        return Density.plain(names)
    points = model.points(estimate.rare_scores.astype(float))
    centres = [found.point for found in estimate.design_points] or [points.mean(axis=0)]
    return Density.fitted(names, points, np.ones(len(points)), centres)


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A cause that can fail: the life of its mode alone, its situation there, and its analyses of single years."""

    life: Life
    exposure: Exposure
    estimates: list[Estimate]

    @property
    def mode(self) -> Response:
        return self.exposure.modes[0]

    @property
    def cause(self) -> Cause:
        return self.exposure.name, self.mode.name

    @property
    def greatest_pf(self) -> float:
        """The annual probability in the worst year."""
        pf = max(1.0 if estimate.pf is None else estimate.pf for estimate in self.estimates)
        return float(self.exposure.occurrence.max()) * pf

    def first_density(self) -> Density:
        """Return a density of its failures, over the variables of the mode and its losses, and those that last."""
        densities = [_failure_density(self.mode, estimate) for estimate in self.estimates]
        past = [axis for period in self.life.past for mode in period.modes for axis in mode.axes.values()]
        lasting = [axis for axis in past if axis not in self.life.renewed]
        axes = dict.fromkeys([*self.mode.axes.values(), *self.exposure.loss_axes(self.mode.name), *lasting])
        return Density.pooled(densities, [1.0] * len(densities)).over(list(axes))


def _pilots(candidates: Sequence[_Candidate], seed: int) -> dict[Cause, Pilot]:
    """Try out the causes, likeliest first, until the rest are too rare to matter."""
    pilots = {}
    total = np.zeros(1)
    for candidate in sorted(candidates, key=lambda candidate: -candidate.greatest_pf):
        # A rarer mode may have a far greater loss.
        negligible = NEGLIGIBLE_IN_ONE_YEAR if candidate.exposure.losses else NEGLIGIBLE
        if candidate.greatest_pf < negligible * total.min():
            break
        streams = Streams(seed, ("pilot", *candidate.cause))
        pilot = run_pilot(candidate.life, candidate.exposure, candidate.first_density(), streams)
        pilots[candidate.cause] = pilot
        total = total + pilot.probability
    return pilots


def propose(life: Life, seed: int) -> Proposal:
    """Find the densities from which a life's failures are best drawn.

    Each mode is first analysed for single years with the method `auto`, whose doubts are passed on.
    """
    candidates: list[_Candidate] = []
    notices: list[Notice] = []
    for name in dict.fromkeys(mode.name for mode in life.future.modes):
        own_life = life.of_mode(name)
        for exposure in own_life.future.exposures:
            mode = exposure.modes[0]
            estimates = _year_estimates(mode, life.future.years, Streams(seed, (exposure.name, name)).number)
            estimates = [estimate for estimate in estimates if estimate.status != Status.CANNOT_FAIL]
            for estimate in estimates:
                if estimate.status != Status.ALWAYS_FAILS:
                    notices += [mode.placed(notice, exposure.name) for notice in estimate.notices]
            if unusable := [estimate.status for estimate in estimates if not _is_usable(estimate)]:
                reason = mode.placed(FAILURES_NOT_FOUND(status=unusable[0]), exposure.name)
                return Proposal(status=unusable[0], notices=(reason, *distinct(notices)))
            if estimates:
                candidates.append(_Candidate(own_life, exposure, estimates))
    if not candidates:
        return Proposal(status=Status.CANNOT_FAIL)

    # A collapse is not made negligible by a far likelier crack, so the two sorts are tried out apart.
    ultimate = _pilots([candidate for candidate in candidates if candidate.mode.ultimate], seed)
    recurring = _pilots([candidate for candidate in candidates if not candidate.mode.ultimate], seed)
    pilots = ultimate | recurring
    shares = sample_shares(life, pilots, NEGLIGIBLE if len(life.future.years) > 1 else NEGLIGIBLE_IN_ONE_YEAR)
    densities = {cause: pilots[cause].density for cause in shares}
    probability = sum(float(pilot.probability.sum()) for pilot in (ultimate or recurring).values())
    return Proposal(densities, shares, Status.OK, tuple(distinct(notices)), probability)
