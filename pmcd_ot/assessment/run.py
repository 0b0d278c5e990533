"""Assessing a whole case."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from pmcd_ot.assessment import description
from pmcd_ot.assessment.analysis import (
    Settings,
    analyse_key,
    analyse_systems,
    beside_fixed_crack,
    combination_results,
    explained,
    result_of,
    with_halved_uncertainties,
)
from pmcd_ot.assessment.annual import annual
from pmcd_ot.assessment.assessment import Assessment, governing
from pmcd_ot.assessment.bands import flood_record
from pmcd_ot.assessment.checks import deterministic_checks
from pmcd_ot.assessment.dam_plan import DamPlan
from pmcd_ot.assessment.formula_plan import FormulaPlan
from pmcd_ot.assessment.lookup import mean_forces, planned
from pmcd_ot.assessment.plan import Key, Plan
from pmcd_ot.assessment.records import Result, SystemResult
from pmcd_ot.assessment.shapes import drawing
from pmcd_ot.case.case import Case
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.status import Status
from pmcd_ot.tasks import Failure, Parcel, Progress, Workers
from pmcd_ot.version import FORMAT

STUDIED_LIMIT_STATES = 6
PROGRESS_STEPS = 1000


def _problem_task(
    parcel: Parcel, settings: Settings, key: Key, progress: Progress | None = None
) -> tuple[Result, Estimate]:
    plan = parcel.open()
    result, estimate = analyse_key(plan, key, settings, progress)
    return beside_fixed_crack(plan, key, explained(plan, key, result, estimate), settings), estimate


def _systems_task(parcel: Parcel, settings: Settings, task: tuple[str, dict[str, Estimate]]) -> list[SystemResult]:
    return analyse_systems(parcel.open(), *task, settings)


def _problems(
    plan: Plan, parcel: Parcel, settings: Settings, workers: Workers, progress: Progress
) -> Iterator[tuple[Key, Result, Estimate]]:
    total = PROGRESS_STEPS * (len(plan.keys) + len(plan.situations))

    def within(index: int, done: int, size: int) -> None:
        progress(PROGRESS_STEPS * index + PROGRESS_STEPS * done // size, total)

    # In this process an error in a user's function is raised as it is, with its traceback.
    outcomes: Iterator[tuple[Key, Any]] = (
        ((key, _problem_task(parcel, settings, key, partial(within, index))) for index, key in enumerate(plan.keys))
        if workers.in_process
        else workers.run(
            partial(_problem_task, parcel, settings),
            ((key, key) for key in plan.keys),
            min(12, 1 + len(plan.keys) // 50),
        )
    )
    for index, (key, outcome) in enumerate(outcomes):
        if isinstance(outcome, Failure):
            estimate = Estimate(settings.method, f"{Status.FAILED}: {outcome.reason}")
            outcome = result_of(plan, key, estimate, settings.method), estimate
        within(index, 1, 1)
        yield key, outcome[0], outcome[1]


def _systems(
    plan: Plan, parcel: Parcel, settings: Settings, workers: Workers, estimates: dict[Key, Estimate]
) -> Iterator[tuple[str, list[SystemResult]]]:
    tasks: dict[str, dict[str, Estimate]] = {situation: {} for situation in plan.situations}
    for key, estimate in estimates.items():
        tasks[key.situation][key.component] = estimate
    run = partial(_systems_task, parcel, settings)
    for situation, outcome in workers.run(run, ((task[0], task) for task in tasks.items())):
        if isinstance(outcome, Failure):
            status = f"{Status.FAILED}: {outcome.reason}"
            common: dict[str, Any] = {
                "situation": situation,
                "method": settings.method,
                "status": status,
                "occurrence": plan.situations[situation].occurrence,
            }
            outcome = [
                SystemResult(name=system.name, monolith=monolith, **common)
                for monolith, system in plan.systems(situation)
            ]
        yield situation, outcome


def _studied(results: dict[Key, Result]) -> list[Key]:
    """The weakest result of each limit state, for the weakest few limit states."""
    groups: dict[str, list[Result]] = {}
    for key, result in results.items():
        groups.setdefault(key.limit_state, []).append(result)
    weakest = filter(None, (governing(group) for group in groups.values()))
    ranked = sorted(weakest, key=lambda result: (result.beta_annual or 0) - (result.target or 0))
    return [Key(r.monolith, r.situation, r.limit_state) for r in ranked[:STUDIED_LIMIT_STATES]]


def _dam_parts(plan: Plan) -> dict[str, Any]:
    if not isinstance(plan, DamPlan):
        assert isinstance(plan, FormulaPlan)
        return {"forces": [], "checks": [], "flood": None, "drawings": [], "definitions": plan.spec.definitions}
    return {
        "forces": mean_forces(plan),
        "checks": [c for s in plan.structures() for name in plan.spec.criteria for c in deterministic_checks(s, name)],
        "flood": flood_record(plan.flood, plan.bands) if plan.flood else None,
        "drawings": [
            drawing(name, plan.spec.monoliths[index], plan.geometry(name), plan.spec.water.retention_level)
            for name, index in plan.monoliths.items()
        ],
        "definitions": {},
    }


def assess(
    case: Case,
    *,
    method: str = "auto",
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    progress: Progress | None = None,
) -> Assessment:
    """Analyse every limit state of every monolith in every situation, and the systems.

    The outcome depends on `seed`, but not on `jobs` or on a Dask `client`. `progress` is called
    with the work done and its total.
    """
    plan, settings, workers = planned(case), Settings(method, seed, samples), Workers(jobs, client)
    parcel, tell = Parcel(plan), progress or (lambda done, total: None)
    found, estimates = {}, {}
    for key, result, estimate in _problems(plan, parcel, settings, workers, tell):
        found[key] = result
        if plan.is_ultimate(key.limit_state):
            estimates[key] = estimate
    results = {key: found[key] for key in plan.keys}
    by_situation = {}
    for situation, outcome in _systems(plan, parcel, settings, workers, estimates):
        by_situation[situation] = outcome
        tell(
            PROGRESS_STEPS * (len(results) + len(by_situation)), PROGRESS_STEPS * (len(results) + len(plan.situations))
        )
    systems = [system for situation in plan.situations for system in by_situation[situation]]
    by_name: dict[str, list[SystemResult]] = {}
    for system in systems:
        by_name.setdefault(system.name, []).append(system)
    for key in _studied(results):
        results[key] = with_halved_uncertainties(plan, results[key])
    variables = description.variable_records(plan)
    targets = case.catalogue["targets"]
    return Assessment(
        format=FORMAT,
        name=case.name,
        consequence_class=plan.consequence_class,
        target=plan.ultimate_target,
        robustness_assessment=targets[plan.consequence_class]["robustness_assessment"]
        if plan.consequence_class
        else None,
        results=list(results.values()),
        combinations=combination_results(plan, results),
        systems=systems,
        annual=[annual(plan, group) for group in by_name.values() if any(s.occurrence is not None for s in group)],
        gaps=plan.gaps(),
        not_assessed=plan.not_assessed,
        situations=list(plan.situations.values()),
        limit_states=plan.limit_states(),
        variables=variables,
        correlations=case.spec.correlations,
        notes=case.spec.notes,
        references=case.spec.references,
        run=description.run_record(case, method, seed, samples),
        **vars(description.remarks(plan, variables)),
        **_dam_parts(plan),
    )
