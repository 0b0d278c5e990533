"""Comparing measures by their β, their verdict, their risk and their cost."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.case.case import Case
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import lives as codes
from pmcd_ot.reliability.estimate import Z_95
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.reliability.lifetime.losses import Mean
from pmcd_ot.reliability.lifetime.proposal import REPLICATES, Proposal
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Interval, Maybe, Record, Verdict
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.life import basis
from pmcd_ot.studies.life.alternatives import Alternatives, Choice
from pmcd_ot.studies.life.measures_spec import NO_MEASURE
from pmcd_ot.studies.life.notices import (
    credit_notices,
    renewal_notices,
    year_notices,
)
from pmcd_ot.studies.variants import in_variant, unpacked
from pmcd_ot.tasks import Failure, Progress

GRID = 7
REFINEMENTS = 4
CHEAPEST, LEAST_TOTAL = "cheapest that meets the target", "least total cost"


class Alternative(Record):
    """A measure at one size, or no measure. Money and lives are present values over the remaining life.

    Attributes:
        chosen_as: Why this size of the measure stands out, if it does.
        beta: The annual β of the result that governs the model code's verdict, without credit for survival.
        beta_at_end: The same in the last year, if the case changes with time.
        meets_target: Whether every β is at or above its target, though the verdict may be borderline.
        beta_system: The first year's β for any failure in any situation, with the credit that the risk takes.
        beta_life: The same over the remaining life.
        cost: That of the measure, with its annual costs.
        risk: The expected excess loss in money.
        lives: The expected excess loss of life, discounted like money.
        background_change: What the measure adds to the losses in money that occur without failure.
        background_lives_change: The same for lives.
        total_cost: The cost, the risk and that change, with the lives if they have a value.
        net_benefit: The total cost without a measure, less that with it.
        cost_per_life_saved: The cost less the reduction in risk, but at least zero, over the lives saved.
    """

    measure: str
    size: Maybe = None
    size_name: str = ""
    size_unit: str = ""
    chosen_as: list[str] = []
    status: str
    beta: Maybe = None
    target: Maybe = None
    verdict: Verdict = "undetermined"
    governing: str | None = None
    beta_at_end: Maybe = None
    verdict_at_end: Verdict | None = None
    meets_target: bool = False
    beta_system: Maybe = None
    beta_life: Maybe = None
    cost: float
    risk: Maybe = None
    lives: Maybe = None
    background_change: Maybe = None
    background_lives_change: Maybe = None
    total_cost: Maybe = None
    net_benefit: Maybe = None
    net_benefit_interval: Interval = (None, None)
    cost_per_life_saved: Maybe = None
    cost_per_life_saved_interval: Interval = (None, None)

    @property
    def label(self) -> str:
        size = "" if self.size is None else f", {self.size_name} {self.size:g} {self.size_unit}"
        return (self.measure + size).strip()


class Measures(basis.LifeStudy):
    """The result of `measures`.

    Attributes:
        alternatives: No measure first, then each measure at every size whose risk was found.
        cheapest: The alternative of least cost that meets the target, if any does.
        least_total: The alternative of least total cost. Its β is the economically best one.
    """

    years: int
    discount_rate: float
    money_unit: str
    lives_unit: str | None
    value_of_life: Maybe
    target_until_end: bool = False
    alternatives: list[Alternative]
    cheapest: Alternative | None
    least_total: Alternative | None
    input: str

    @property
    def established(self) -> bool:
        return all(
            a.status in (Status.OK, Status.CANNOT_FAIL) and (a.verdict != "undetermined" or a.target is None)
            for a in self.alternatives
        )

    def table(self) -> list[dict[str, Any]]:
        return [
            a.model_dump(exclude={"net_benefit_interval", "cost_per_life_saved_interval"})
            | {"chosen_as": "; ".join(a.chosen_as)}
            | dict(zip(("net_benefit_low", "net_benefit_high"), a.net_benefit_interval, strict=True))
            for a in self.alternatives
        ]


def _task(alternatives: Alternatives, settings: Settings, pooled: Proposal, task: tuple[str, Choice]) -> dict[str, Any]:
    kind, choice = task
    if kind == "losses":
        return alternatives.losses(settings, pooled, choice)
    return (
        alternatives.verdicts(replace(settings, samples=None), choice)
        if kind == "verdicts"
        else alternatives.proposal(settings, choice)
    )


class _Search:
    """Run the analyses that are asked for, each once, and looks for the best size of each measure."""

    def __init__(self, alternatives: Alternatives, settings: Settings, driver: Driver) -> None:
        self.alternatives = alternatives
        self.settings = settings
        self.progress = driver.progress
        self.driver = replace(driver, progress=self._tell_progress)
        self.pooled = Proposal()
        self.pool_digest = ""
        self.found: dict[str, dict[Choice, Any]] = {"verdicts": {}, "proposal": {}, "losses": {}}
        self.grids = {
            index: sorted({*np.linspace(0, measure.size.steps, GRID).round().astype(int).tolist()})
            for index, measure in enumerate(alternatives.spec.measures)
            if measure.size
        }
        self.done, self.expected = 0, 3 * (1 + len(alternatives.spec.measures)) + 36 * len(self.grids)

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
            pool = self.pool_digest if kind == "losses" else None
            return kind, measure, choice.step, spec.model_dump(exclude={"measures"}), self.settings, pool

        outcomes = self.driver.run_on_case(
            self.alternatives.case,
            _task,
            [(kind, choice) for choice in new],
            shared=self.alternatives,
            options=(self.settings, self.pooled),
            describe=describe,
        )
        self.found[kind] |= zip(new, outcomes, strict=True)
        self.done += len(new)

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
        for kind in self.found:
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

    def background(self, choice: Choice, consequence: str | None) -> Mean:
        """Return how much a measure adds to the losses that occur without failure."""
        own, unchanged = (self.found["losses"][c] for c in (choice, Choice()))
        if consequence is None or any(isinstance(f, Failure) or "backgrounds" not in f for f in (own, unchanged)):
            return Mean()
        (after, error), (before, other) = own["backgrounds"][consequence], unchanged["backgrounds"][consequence]
        return Mean(after - before, float(np.hypot(error, other)) * (after != before))

    def harm(self, choice: Choice, consequence: str | None) -> Array:
        """Return replicates of the excess loss, with what the measure adds to the losses without failure.

        The excess alone would reward a measure for raising the losses that occur anyway.
        """
        losses, background = self.losses(choice, consequence), self.background(choice, consequence)
        # The background has a sample of its own, whose error is spread over the replicates.
        signs = np.resize([1.0, -1.0], len(losses))
        return losses + background.value + signs * background.error * np.sqrt(len(losses) - 1)

    def total(self, choice: Choice) -> Array:
        """Return replicates of the total cost."""
        value, own = self.alternatives.spec.value_of_life, self.alternatives
        return self.cost(choice) + self.harm(choice, own.money) + (value * self.harm(choice, own.lives) if value else 0)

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

    def complete(self) -> None:
        measures = range(len(self.alternatives.spec.measures))
        first = [Choice(), *(Choice(m, step) for m in measures for step in self.grids.get(m, [None]))]
        self.run("verdicts", first)
        self.run("proposal", first)
        self._pool(first)
        while middles := self._between(
            (low, high)
            for measure in self.grids
            for low, high in pairwise(self._sizes("verdicts", measure))
            if self.meets(low) != self.meets(high)
        ):
            self.run("verdicts", middles)
        cheapest = (self.cheapest(self._sizes("verdicts", measure)) for measure in self.grids)
        self.run("losses", [*first, *filter(None, cheapest)])
        for _ in range(REFINEMENTS):
            best = {self.best_sizes(measure)[LEAST_TOTAL] for measure in self.grids}
            pairs = (pair for m in self.grids for pair in pairwise(self._sizes("losses", m)) if best & set(pair))
            self.run("losses", self._between(pairs))
        self.run("verdicts", self.found["losses"])


def _per_life(spent: Array, saved: Array) -> dict[str, Any]:
    """Return the cost per life saved, from replicates of the net cost and of the lives saved."""
    lives = Mean.of(saved)
    if not lives.value > 0:
        return {}
    ratio = float(spent.mean()) / lives.value
    margin = Z_95 * Mean.of(spent - ratio * saved).error / lives.value
    # Where it is not certain that any life is saved, the cost has no upper bound.
    high = max(ratio + margin, 0.0) if lives.value > Z_95 * lives.error else None
    return {"cost_per_life_saved": max(ratio, 0.0), "cost_per_life_saved_interval": (max(ratio - margin, 0.0), high)}


def _alternative(search: _Search, choice: Choice) -> Alternative:
    own, verdicts, losses = search.alternatives, search.found["verdicts"][choice], search.found["losses"][choice]
    measure = None if choice.measure is None else own.spec.measures[choice.measure]
    fields = (
        {}
        if isinstance(verdicts, Failure)
        else {key: verdicts[key] for key in verdicts.keys() - {"notices", "betas", "meets_target", "meets_at_end"}}
    )
    if measure and measure.size and choice.measure is not None:
        roles = [role for role, best in search.best_sizes(choice.measure).items() if best == choice]
        fields |= {"size_name": measure.size.name, "size_unit": measure.size.unit, "chosen_as": roles}
    if search.status(choice) == Status.OK:
        fields |= {"beta_system": losses["years"][0]["beta_annual"], "beta_life": losses["years"][1]["beta_cumulative"]}
    risk, lives = (float(search.losses(choice, name).mean()) for name in (own.money, own.lives))
    total = search.total(choice)
    if measure:
        benefit = Mean.of(search.total(Choice()) - total)
        spared, saved = (search.harm(Choice(), name) - search.harm(choice, name) for name in (own.money, own.lives))
        fields |= {
            "background_change": search.background(choice, own.money).value,
            "background_lives_change": search.background(choice, own.lives).value,
            "net_benefit": benefit.value,
            "net_benefit_interval": (benefit.value - Z_95 * benefit.error, benefit.value + Z_95 * benefit.error),
            **_per_life(search.cost(choice) - spared, saved),
        }
    return Alternative(
        measure=measure.name if measure else NO_MEASURE,
        size=own.size(choice),
        status=search.status(choice),
        meets_target=search.meets(choice),
        cost=search.cost(choice),
        risk=risk,
        lives=lives,
        total_cost=float(total.mean()),
        **fields,
    )


def _found_notices(search: _Search, choice: Choice) -> list[Notice]:
    verdicts = search.found["verdicts"][choice]
    return [] if isinstance(verdicts, Failure) else unpacked(verdicts["notices"])


def _changes_nothing(search: _Search, choice: Choice) -> bool:
    """All alternatives share their random numbers, so a measure that does nothing repeats every figure."""
    own, unchanged = (search.found["verdicts"][which] for which in (choice, Choice()))
    if isinstance(own, Failure) or isinstance(unchanged, Failure) or own["betas"] != unchanged["betas"]:
        return False
    return search.status(choice) == Status.OK and search.found["losses"][choice] == search.found["losses"][Choice()]


def _notices_of_measure(search: _Search, choice: Choice, record: Alternative, known: set[Notice]) -> Iterator[Notice]:
    """Yield what holds for one alternative, and is not `known` of the case as it is."""
    if record.size is not None and not record.chosen_as:
        return
    new = [notice for notice in _found_notices(search, choice) if notice not in known]
    yield from in_variant(new, record.label)
    yield from in_variant(search.alternatives.doubts(choice), record.measure)
    if record.status == Status.OK and record.beta_life is None and record.risk == 0:
        yield codes.NO_FAILURE_SAMPLED().at(variant=record.label)
    verdicts = search.found["verdicts"][choice]
    if not isinstance(verdicts, Failure) and verdicts["meets_target"] and not verdicts.get("meets_at_end", True):
        yield codes.MISSES_TARGET_AT_END(label=record.label)
    if LEAST_TOTAL in record.chosen_as and choice.step in (0, search.grids[choice.measure or 0][-1]):
        yield codes.LEAST_AT_END_OF_RANGE().at(variant=record.label)


def _notices_of_choice(search: _Search, records: Mapping[Choice, Alternative]) -> Iterator[Notice]:
    """Yield what bears on the choice between the alternatives."""
    spec = search.alternatives.spec
    for index, measure in enumerate(spec.measures):
        if all(_changes_nothing(search, choice) for choice in records if choice.measure == index):
            yield codes.MEASURE_WITHOUT_EFFECT(name=measure.name)
    best = search.least_total(records)
    for choice, record in records.items():
        if best and choice.measure != best.measure and (record.size is None or record.chosen_as):
            gap = Mean.of(search.total(choice) - search.total(best))
            if gap.value < Z_95 * gap.error:
                yield codes.TOTALS_TOO_CLOSE(label=record.label)
    if search.alternatives.lives and spec.value_of_life is None:
        yield codes.LIVES_NOT_VALUED()


def _notices(search: _Search, records: Mapping[Choice, Alternative], lives: list[Life]) -> list[Notice]:
    own = search.alternatives
    notices = [*own.notices, *_found_notices(search, Choice())]
    known = set(notices)
    for choice, record in records.items():
        notices += _notices_of_measure(search, choice, record, known)
    notices += _notices_of_choice(search, records)
    notices += year_notices(own.structure)
    notices += renewal_notices(own.structure, lives)
    unchanged = search.found["losses"][Choice()]
    if own.spec.credit:
        survival = None if isinstance(unchanged, Failure) else unchanged["past_survival"]
        notices += credit_notices(own.structure, lives, [survival])
    notices.append(codes.MEASURES_TIMING())
    if any(life.past for life in lives):
        notices.append(codes.SURVIVED_WITHOUT_MEASURE())
    return notices + [codes.STUDY_NOTE(note=note) for note in own.spec.notes]


def measures(
    study: str | os.PathLike[str] | Mapping[str, Any],
    *,
    case: Case | None = None,
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Measures:
    """Compare measures for one case, and find the best size of each that has one.

    All alternatives are evaluated at the same random points, so their differences are precise.

    Args:
        study: A study file (YAML), or a mapping of the same form.
        case: A case to use in place of the file that the study names.
        seed: Seed of all sampling.
        samples: The number of failures to draw for the risk of each alternative.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished analyses are saved, and from which they are taken.
        progress: Called with the work done and an estimate of its total.

    Returns:
        The alternatives, the cheapest that meets the target, and the one of least total cost.

    Raises:
        InputError: If the study, its case, or the case with one of the measures is faulty.
    """
    own = Alternatives(study, case)
    search = _Search(own, Settings("auto", seed, samples), Driver(jobs, client, resume, progress))
    search.complete()
    choices = sorted(search.found["losses"], key=lambda c: (-1 if c.measure is None else c.measure, c.step or 0))
    records = {choice: _alternative(search, choice) for choice in choices}
    cheapest, least = search.cheapest(choices), search.least_total(choices)
    lives = [own.life(choice) for choice in choices if not choice.step]
    fields = basis.basis_of(own.structure, lives, _notices(search, records, lives), seed, samples)
    units = {name: consequence.unit for name, consequence in own.case.spec.consequences.items()}
    return Measures(
        name=own.spec.name,
        years=own.years,
        discount_rate=own.spec.discount_rate,
        money_unit=units[own.money],
        lives_unit=units[own.lives] if own.lives else None,
        value_of_life=own.spec.value_of_life,
        target_until_end=own.spec.target_until_end,
        alternatives=list(records.values()),
        cheapest=None if cheapest is None else records[cheapest],
        least_total=None if least is None else records[least],
        input=own.document.text or json.dumps(own.document.data, indent=1, default=str),
        **fields,
    )
