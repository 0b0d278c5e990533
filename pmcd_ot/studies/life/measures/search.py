"""Running the analyses of the alternatives, and searching for the best size of each measure."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.search import Scan
from pmcd_ot.reliability.lifetime.losses import TOLERATED_COV, Mean
from pmcd_ot.reliability.lifetime.proposal import Proposal
from pmcd_ot.reliability.sampling.points import REPLICATES
from pmcd_ot.reliability.status import Status
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.economics import total_cost
from pmcd_ot.studies.evaluation import Selection
from pmcd_ot.studies.life.measures.alternatives import Alternatives, Choice, Suspect
from pmcd_ot.studies.life.measures.records import CHEAPEST, LEAST_TOTAL
from pmcd_ot.tasks import Failure

# A search starts from this many sizes, and halves the steps around the best so many times.
GRID = 7
REFINEMENTS = 4
# The analyses on which the figures of an alternative rest.
SHOWN_KINDS = ("verdicts", "proposal", "losses", "chosen")
# Over at most so many steps, the total cost is interpolated to find the size that is best tried next.
MOST_INTERPOLATED = 8
# A risk below this share of that without a measure is judged as if it had that share: it decides nothing.
SLIGHT_RISK = 0.1


def _task(
    alternatives: Alternatives,
    settings: Settings,
    pooled: Proposal,
    by_capacity: bool,
    suspects: Mapping[int | None, Suspect],
    task: tuple[str, Choice],
) -> dict[str, Any]:
    kind, choice = task
    if kind == "losses":
        return alternatives.losses(settings, pooled, choice)
    if kind == "misses":
        return {"misses": alternatives.misses(settings, choice, suspects[choice.measure])}
    if kind in ("verdicts", "chosen"):
        return alternatives.verdicts(settings, choice, is_chosen=kind == "chosen")
    return alternatives.proposal(settings, choice, by_capacity)


class Search:
    """Run the analyses that are asked for, each once, and look for the best size of each measure.

    Attributes:
        obstacle: Why the lives are not by capacity, once that is known. They share their points, so all are or none.
    """

    def __init__(self, alternatives: Alternatives, settings: Settings, driver: Driver) -> None:
        self.alternatives = alternatives
        self.settings = settings
        self.progress = driver.progress
        self.driver = replace(driver, progress=self._tell_progress)
        self.pooled = Proposal()
        self.pool_digest = ""
        self.obstacle = ""
        self.found: dict[str, dict[Choice, Any]] = {kind: {} for kind in (*SHOWN_KINDS, "misses")}
        self.suspects: dict[int | None, Suspect] = {}
        self.grids = {
            index: sorted({*np.linspace(0, measure.size.steps, GRID).round().astype(int).tolist()})
            for index, measure in enumerate(alternatives.spec.measures)
            if measure.size
        }
        self.done = 0
        self.expected = 2 * (1 + len(alternatives.spec.measures)) + 30 * len(self.grids)

    def _tell_progress(self, done: int, total: int) -> None:
        """Count one round of tasks as a part of the whole search."""
        if self.progress:
            self.progress(self.done + done, max(self.expected, self.done + total))

    def run(self, kind: str, choices: Iterable[Choice]) -> None:
        new = [choice for choice in dict.fromkeys(choices) if choice not in self.found[kind]]
        spec = self.alternatives.spec

        def describe(task: tuple[str, Choice]) -> object:
            """A saved analysis of one measure stays valid when the others change."""
            choice = task[1]
            measure = None if choice.measure is None else spec.measures[choice.measure]
            pool = {"losses": self.pool_digest, "proposal": None if self.obstacle else "by capacity"}.get(kind)
            files = self.alternatives.digests[choice.measure]
            return kind, measure, files, choice.step, spec.model_dump(exclude={"measures"}), self.settings, pool

        outcomes = self.driver.run_on_case(
            self.alternatives.case,
            _task,
            [(kind, choice) for choice in new],
            shared=self.alternatives,
            options=(self.settings, self.pooled, not self.obstacle, self.suspects),
            describe=describe,
        )
        self.found[kind] |= zip(new, outcomes, strict=True)
        self.done += len(new)

    def _meets_obstacle(self, kind: str) -> bool:
        """Return whether an analysis has just shown that capacities cannot be used, and note why."""
        if self.obstacle:
            return False
        outcomes = [found for found in self.found[kind].values() if not isinstance(found, Failure)]
        self.obstacle = next((found["obstacle"] for found in outcomes if found.get("obstacle")), "")
        return bool(self.obstacle)

    def _propose(self, choices: list[Choice]) -> None:
        """Find the proposals that are lacking or of the wrong sort, and pool them."""
        if not self.obstacle:
            self.run("proposal", choices)
            self._meets_obstacle("proposal")
        if self.obstacle:
            for choice, found in list(self.found["proposal"].items()):
                if not isinstance(found, Failure) and found.get("by_capacity"):
                    del self.found["proposal"][choice]
            self.run("proposal", choices)
        for choice, found in self.found["proposal"].items():
            if not isinstance(found, Failure):
                self.found["verdicts"][choice] = found["verdicts"]
        self._pool(choices)

    def _find_losses(self, choices: list[Choice]) -> None:
        self.run("losses", choices)
        if self._meets_obstacle("losses"):
            tried = list(self.found["losses"])
            self.found["losses"].clear()
            self._propose(list(self.found["proposal"]))
            self.run("losses", tried)

    def meets(self, choice: Choice) -> bool:
        found = self.found["verdicts"][choice]
        if isinstance(found, Failure):
            return False
        return found["meets_target"] and (
            found.get("meets_at_end", True) or not self.alternatives.spec.target_until_end
        )

    def cost(self, choice: Choice) -> float:
        at_once, annual = self.alternatives.costs(choice)
        return at_once + annual * float(self.alternatives.discounts.sum())

    def status(self, choice: Choice) -> str:
        """Return the first trouble met with this alternative, or else the status of its losses."""
        for kind in SHOWN_KINDS:
            found = self.found[kind].get(choice, {})
            if isinstance(found, Failure):
                return failed_status(found)
            if found.get("status", Status.OK) not in (Status.OK, Status.CANNOT_FAIL):
                return found["status"]
        return self.found["losses"][choice]["status"]

    def losses(self, choice: Choice, consequence: str | None) -> Array:
        if consequence is None or self.status(choice) not in (Status.OK, Status.CANNOT_FAIL):
            return np.full(REPLICATES, np.nan)
        return np.array(self.found["losses"][choice]["totals"][consequence])

    def shown_status(self, choice: Choice) -> str:
        """Return the status, which also says if a loss is less precise than `risk` tolerates. Its figures are kept."""
        for consequence in (self.alternatives.money, self.alternatives.lives):
            own = Mean.of(self.losses(choice, consequence))
            unchanged = Mean.of(self.losses(Choice(), consequence))
            if own.error > TOLERATED_COV * np.fmax(abs(own.value), SLIGHT_RISK * abs(unchanged.value)):
                return Status.IMPRECISE
        return self.status(choice)

    def background(self, choice: Choice, consequence: str | None) -> Mean:
        """Return how much a measure adds to the losses that occur without failure."""
        own, unchanged = (self.found["losses"][c] for c in (choice, Choice()))
        if consequence is None or any(isinstance(f, Failure) or "backgrounds" not in f for f in (own, unchanged)):
            return Mean()
        after, error_after = own["backgrounds"][consequence]
        before, error_before = unchanged["backgrounds"][consequence]
        if after == before:  # both are one and the same estimate
            return Mean(0.0, 0.0)
        return Mean(after - before, float(np.hypot(error_after, error_before)))

    def harm(self, choice: Choice, consequence: str | None) -> Array:
        """Return replicates of the excess loss, with what the measure adds to the losses without failure.

        The excess alone would reward a measure for raising the losses that occur anyway.
        """
        losses = self.losses(choice, consequence)
        background = self.background(choice, consequence)
        # The background has a sample of its own, whose error is spread over the replicates.
        signs = np.resize([1.0, -1.0], len(losses))
        return losses + background.value + signs * background.error * np.sqrt(len(losses) - 1)

    def total(self, choice: Choice) -> Array:
        """Return replicates of the total cost."""
        own = self.alternatives
        loss = self.harm(choice, own.money)
        lives = self.harm(choice, own.lives)
        return total_cost(self.cost(choice), loss, lives, own.spec.value_of_life)

    def _sizes(self, kind: str, measure: int) -> list[Choice]:
        return sorted(choice for choice in self.found[kind] if choice.measure == measure)

    def cheapest(self, choices: Iterable[Choice]) -> Choice | None:
        return min(filter(self.meets, choices), key=self.cost, default=None)

    def least_total(self, choices: Iterable[Choice]) -> Choice | None:
        totals = {choice: float(self.total(choice).mean()) for choice in choices}
        return min((choice for choice in totals if np.isfinite(totals[choice])), key=totals.__getitem__, default=None)

    def best_sizes(self, measure: int) -> dict[str, Choice | None]:
        return {
            CHEAPEST: self.cheapest(self._sizes("verdicts", measure)),
            LEAST_TOTAL: self.least_total(self._sizes("losses", measure)),
        }

    def _pool(self, choices: list[Choice]) -> None:
        """Set the density that all alternatives are sampled from. The unchanged case is in every difference."""
        usable = {c: Proposal.from_data(p) for c in choices if not isinstance(p := self.found["proposal"][c], Failure)}
        # The greater an alternative's risk, the more its error matters beside the costs.
        greatest = max((proposal.probability for proposal in usable.values()), default=0.0) or 1.0
        weights = [
            (0.03 + (proposal.probability / greatest) ** 0.2) * (3 if choice.measure is None else 1)
            for choice, proposal in usable.items()
        ]
        self.pooled = Proposal.pooled(list(usable.values()), weights)
        self.pool_digest = hashlib.sha256(json.dumps(self.pooled.to_data()).encode()).hexdigest()

    def _between(self, pairs: Iterable[tuple[Choice, Choice]]) -> list[Choice]:
        steps = ((low.measure, low.step or 0, high.step or 0) for low, high in pairs)
        return [Choice(measure, (low + high) // 2) for measure, low, high in steps if high - low > 1]

    def _likeliest_least(self, measure: int) -> list[Choice]:
        """Return the size that should have the least total cost, or else the two next to it, which would confirm it."""
        best = self.best_sizes(measure)[LEAST_TOTAL]
        if best is None:
            return []
        sizes = self._sizes("losses", measure)
        place = sizes.index(best)
        around = sizes[max(place - 1, 0) : place + 2]
        known = np.array([choice.step for choice in around])
        costs = np.array([self.cost(choice) for choice in around])
        risks = np.array([self.total(choice).mean() for choice in around]) - costs
        if np.diff(known).max(initial=0) > MOST_INTERPOLATED or not (risks > 0).all():
            return []
        steps = np.arange(known[0], known[-1] + 1)
        # A risk falls by about the same factor with each step.
        totals = np.interp(steps, known, costs) + np.exp(np.interp(steps, known, np.log(risks)))
        step = int(steps[totals.argmin()])
        wanted = [step - 1, step + 1] if step == best.step else [step]
        return [Choice(measure, own) for own in wanted if own in steps]

    def _shortfalls(self, choice: Choice) -> list[dict[str, Any]]:
        """Return those of each year in which the target must be met."""
        found = self.found["verdicts"][choice]
        if isinstance(found, Failure):
            return [{"margin": None, "missed": []}]
        if self.alternatives.spec.target_until_end and "shortfalls_at_end" in found:
            return [found["shortfalls"], found["shortfalls_at_end"]]
        return [found["shortfalls"]]

    def _look_for_windows(self, measure: int) -> None:
        """Try more sizes where the target may be met between two that miss it."""

        def margins_at(steps: list[float]) -> list[float]:
            choices = [Choice(measure, int(step)) for step in steps]
            self.run("verdicts", choices)
            margins = ([year["margin"] for year in self._shortfalls(choice)] for choice in choices)
            return [float(np.array(years, dtype=float).min()) for years in margins]

        def missed_at(step: float) -> set[str]:
            return {label for year in self._shortfalls(Choice(measure, int(step))) for label in year["missed"]}

        grid = [float(step) for step in self.grids[measure]]
        scan = Scan(margins_at, missed_at, is_whole=True, margins=dict(zip(grid, margins_at(grid), strict=True)))
        if any(map(self.meets, self._sizes("verdicts", measure))):
            scan.refine()
        else:
            scan.cover(grid[0], grid[-1])

    def _suspect(self, measure: int) -> Suspect | None:
        """Return the result that governs the size which misses the target most narrowly."""
        narrowest = -np.inf
        suspect = None
        for choice in self._sizes("verdicts", measure):
            years = self._shortfalls(choice)
            if all(year["margin"] is not None and year.get("place") for year in years):
                worst = min(years, key=lambda year: year["margin"])
                if narrowest < worst["margin"] < 0:
                    narrowest = worst["margin"]
                    suspect = Suspect(Selection(*worst["place"]), at_end=worst is not years[0])
        return suspect

    def _halve_crossings(self) -> None:
        """Halve the steps between sizes that miss the target and sizes that meet it.

        A size that misses is not shown, so one result that misses is all that is needed of it.
        """
        ruled_out: set[Choice] = set()
        while True:
            meets = {choice: self.meets(choice) for choice in self.found["verdicts"] if choice.step is not None}
            meets |= dict.fromkeys(ruled_out, False)
            pairs = (pair for pair in pairwise(sorted(meets)) if pair[0].measure == pair[1].measure)
            middles = self._between((low, high) for low, high in pairs if meets[low] != meets[high])
            if not middles:
                return
            self.suspects = {measure: suspect for measure in self.grids if (suspect := self._suspect(measure))}
            self.run("misses", (choice for choice in middles if choice.measure in self.suspects))
            for choice, found in self.found["misses"].items():
                if not isinstance(found, Failure) and found["misses"]:
                    ruled_out.add(choice)
            self.run("verdicts", (choice for choice in middles if choice not in ruled_out))

    def complete(self) -> None:
        measures = range(len(self.alternatives.spec.measures))
        first = [Choice(), *(Choice(m, step) for m in measures for step in self.grids.get(m, [None]))]
        self._propose(first)
        self.run("verdicts", first)
        for measure in self.grids:
            self._look_for_windows(measure)
        self._halve_crossings()
        cheapest = (self.cheapest(self._sizes("verdicts", measure)) for measure in self.grids)
        self._find_losses([*first, *filter(None, cheapest)])
        self._find_losses([choice for measure in self.grids for choice in self._likeliest_least(measure)])
        for _ in range(REFINEMENTS):
            best = {self.best_sizes(measure)[LEAST_TOTAL] for measure in self.grids}
            pairs = (pair for m in self.grids for pair in pairwise(self._sizes("losses", m)) if best & set(pair))
            self._find_losses(self._between(pairs))
        self.run("verdicts", self.found["losses"])
        if self.alternatives.structure.is_dam:
            self.run("chosen", (best for measure in self.grids for best in self.best_sizes(measure).values() if best))
            self.found["verdicts"] |= self.found["chosen"]
