"""Series systems of any size, sampled from the failure points that the components already found.

`ot.SystemFORM` expands 2^n terms. Here the sum of the components' probabilities is corrected
for overlap (Karp and Luby): a point at which k components fail counts 1/k for each.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, logsumexp

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.reliability.estimate import Z_95, Estimate, beta_error, beta_of_log, sampled
from pmcd_ot.reliability.sampling.tally import Tally
from pmcd_ot.reliability.sampling.weighted_sample import KEPT_POINTS, WANTED_BETA_ERROR
from pmcd_ot.reliability.status import Status
from pmcd_ot.reliability.systems.system import Estimates, System

CHUNK = 1000
Shares = dict[str, float]


class SeriesSampler:
    """Samples a series system from the rare points of those components that have a β."""

    def __init__(self, system: System, estimates: Estimates, rng: np.random.Generator) -> None:
        self.system = system
        self.estimates = estimates
        self.rng = rng
        logs = {component: float(log_ndtr(-(e.beta or 0.0))) for component, e in estimates.items()}
        least = max(logs.values()) - math.log(1000 * len(logs))
        self.components = [component for component in logs if logs[component] > least]
        self.log_total = float(logsumexp(list(logs.values())))
        self.weights = np.exp([logs[component] - self.log_total for component in self.components])
        self.weights /= self.weights.sum()
        self.axes = [system.axes(component) for component in self.components]

    def _fresh(self, size: int) -> Array:
        model = self.system.model
        return np.asfortranarray(model.scores(self.rng.standard_normal((len(model.names), size)).T))

    def _condition(self, scores: Array, rows: Indices, index: int) -> None:
        """Give these rows the scores of one component's rare points, and the rest their conditional law."""
        pool = self.estimates[self.components[index]].rare_scores
        assert pool is not None
        axes = self.axes[index]
        given = pool[self.rng.integers(len(pool), size=len(rows))]
        model = self.system.model
        correlation = model.correlation
        if correlation is None:
            scores[np.ix_(rows, axes)] = given
        else:
            gain = np.linalg.solve(correlation[np.ix_(axes, axes)], correlation[axes])
            scores[rows] += (given - scores[np.ix_(rows, axes)]) @ gain
        if model.copulas:
            known = frozenset(model.names[axis] for axis in axes)
            tied = [model.axis[name] for copula in model.copulas for name in copula.names]
            others = np.setdiff1d(tied, axes)
            scores[np.ix_(rows, others)] = self.rng.standard_normal((len(rows), len(others)))
            scores[rows] = replace(model.rosenblatt, known=known).scores(scores[rows])

    def _failing(self, scores: Array) -> Mask:
        pairs = zip(self.components, self.axes, strict=True)
        return np.array([~(component.problem.at_scores(scores[:, axes]) > 0) for component, axes in pairs])

    def _shares(self, weights: Array) -> Shares:
        return {c.name: float(w) for c, w in zip(self.components, weights / weights.sum(), strict=True)}

    def estimate(self) -> tuple[Estimate, Shares]:
        """Return the system's estimate, and each component's share of its failures."""
        if len(self.components) == 1:
            only = self.estimates[self.components[0]]
            estimate = Estimate(beta=only.beta, cov=only.cov, interval=only.interval)
            return replace(estimate, steps=("One component governs.",)), self._shares(self.weights)
        if self.log_total > math.log(0.4):
            return self._by_survival()
        return self._by_overlap()

    def _by_overlap(self) -> tuple[Estimate, Shares]:
        count = len(self.components)
        overlap = Tally(independent=True)
        drawn = np.zeros(count)
        counted = np.zeros(count)
        while overlap.size < 40 * CHUNK:
            scores = self._fresh(CHUNK)
            source = self.rng.choice(count, CHUNK, p=self.weights)
            for index in np.unique(source):
                self._condition(scores, np.flatnonzero(source == index), index)
            failing = self._failing(scores)
            rows = np.arange(CHUNK)
            failing[source, rows] = True
            parts = 1 / failing.sum(axis=0)
            overlap.add(rows, parts)
            overlap.count(CHUNK)
            drawn += np.bincount(source, minlength=count)
            counted += np.bincount(source, parts, count)
            if overlap.size >= 2 * CHUNK and overlap.cov < 0.01:
                break
        own = (counted + overlap.mean) / (drawn + 1)
        shares = self.weights * own / (self.weights @ own)
        covs = np.array([self.estimates[component].cov or 0.0 for component in self.components])
        # Each component's points are a finite pool, which adds its own scatter.
        relative = float(overlap.cov) ** 2 * (1 + overlap.size * (self.weights @ self.weights) / KEPT_POINTS)
        cov = math.sqrt(relative + (shares * covs) @ (shares * covs))
        log_probability = self.log_total + math.log(max(float(overlap.mean), self.weights.max()))
        step = f"{count} components, corrected for overlap with {overlap.size} of their failure points."
        estimate = sampled("series", log_probability, cov, 1, overlap.size)
        return replace(estimate, steps=(step,)), self._shares(shares)

    def _by_survival(self) -> tuple[Estimate, Shares]:
        """Where failure is common, sample survival, given that the weakest component survives if that is rare."""
        weakest = int(self.weights.argmax())
        own = self.estimates[self.components[weakest]]
        given = (own.beta or 0.0) < -0.5
        log_given = float(log_ndtr(own.beta)) if given else 0.0
        survival = Tally(independent=True)
        blame = np.zeros(len(self.components))
        most = int(np.clip(2e6 / len(self.components), 4 * CHUNK, 200 * CHUNK))
        while survival.size < most:
            scores = self._fresh(2 * CHUNK)
            if survival.size == 0:
                failing = self._failing(scores)
                blame = (failing / np.maximum(failing.sum(axis=0), 1)).sum(axis=1)
            if given:
                self._condition(scores, np.arange(len(scores)), weakest)
            failing = self._failing(scores)
            failing[weakest] &= not given
            rows = np.flatnonzero(~failing.any(axis=0))
            survival.add(rows, np.ones(len(rows)))
            survival.count(len(scores))
            if survival.total > 1000:
                error = beta_error(log_given + math.log(survival.mean), float(survival.cov))
                if error < WANTED_BETA_ERROR:
                    break
        shares = self._shares(blame)
        survivors = float(survival.total)
        drawn = survival.size
        if survivors < 25:
            bound = -beta_of_log(log_given + math.log((survivors + 3 + Z_95 * math.sqrt(survivors)) / drawn))
            return Estimate(status=Status.ONLY_A_BOUND, interval=(None, bound), samples=drawn), shares
        log_probability = log_given + math.log(survival.mean)
        cov = float(survival.cov)
        if given:
            cov = math.sqrt(cov**2 + own.rare_cov**2 + (1 - survival.mean) / KEPT_POINTS)
        step = f"Failure is common, so survival of all {len(self.components)} components was sampled."
        return replace(sampled("series", log_probability, cov, -1, drawn), steps=(step,)), shares
