"""Comparing measures by their β, their verdict, their risk and their cost."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.case.case import Case
from pmcd_ot.reliability.estimate import Z_95
from pmcd_ot.reliability.lifetime.losses import Mean
from pmcd_ot.reliability.lifetime.reliability import method_step
from pmcd_ot.reliability.status import Status
from pmcd_ot.studies.driver import Driver
from pmcd_ot.studies.economics import cost_per_life_saved
from pmcd_ot.studies.life import basis
from pmcd_ot.studies.life.measures.alternatives import Alternatives, Choice
from pmcd_ot.studies.life.measures.notices import study_notices
from pmcd_ot.studies.life.measures.records import Alternative, Measures
from pmcd_ot.studies.life.measures.search import Search
from pmcd_ot.studies.life.measures.spec import NO_MEASURE
from pmcd_ot.tasks import Failure, Progress

# The parts of a verdict that are no fields of an alternative.
_NOT_SHOWN = {"notices", "betas", "meets_target", "meets_at_end", "shortfalls", "shortfalls_at_end"}


def _per_life(spent: Array, saved: Array) -> dict[str, Any]:
    """Return the cost per life saved, from replicates of the net cost and of the lives saved."""
    lives = Mean.of(saved)
    if not lives.value > 0:
        return {}
    ratio = cost_per_life_saved(float(spent.mean()), lives.value)
    margin = Z_95 * Mean.of(spent - ratio * saved).error / lives.value
    # Where it is not certain that any life is saved, the cost has no upper bound.
    high = max(ratio + margin, 0.0) if lives.value > Z_95 * lives.error else None
    return {"cost_per_life_saved": max(ratio, 0.0), "cost_per_life_saved_interval": (max(ratio - margin, 0.0), high)}


def _alternative(search: Search, choice: Choice) -> Alternative:
    own = search.alternatives
    verdicts = search.found["verdicts"][choice]
    losses = search.found["losses"][choice]
    measure = None if choice.measure is None else own.spec.measures[choice.measure]
    fields = {} if isinstance(verdicts, Failure) else {key: verdicts[key] for key in verdicts.keys() - _NOT_SHOWN}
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
        status=search.shown_status(choice),
        meets_target=search.meets(choice),
        cost=search.cost(choice),
        risk=risk,
        lives=lives,
        total_cost=float(total.mean()),
        **fields,
    )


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
        seed: The seed of all sampling.
        samples: The number of failures, or of structures, to draw for the risk of each alternative.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished analyses are saved, and from which they are taken.
        progress: Is called with the work done and an estimate of its total.

    Returns:
        The alternatives, the cheapest that meets the target, and the one of least total cost.

    Raises:
        InputError: The study, its case, or the case with one of the measures is faulty.
    """
    own = Alternatives(study, case)
    search = Search(own, Settings("auto", seed, samples), Driver(jobs, client, resume, progress))
    search.complete()
    choices = sorted(search.found["losses"], key=lambda c: (-1 if c.measure is None else c.measure, c.step or 0))
    records = {choice: _alternative(search, choice) for choice in choices}
    cheapest = search.cheapest(choices)
    least = search.least_total(choices)
    lives = [own.life(choice) for choice in choices if not choice.step]
    fields = basis.basis_of(own.structure, lives, study_notices(search, records, lives), seed, samples)
    fields["readings"] = list(dict.fromkeys([*fields["readings"], *own.readings]))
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
        steps=[method_step(search.pooled.by_capacity, search.obstacle)] if search.pooled.densities else [],
        **fields,
    )
