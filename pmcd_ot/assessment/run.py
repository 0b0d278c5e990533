"""Assessing a whole case."""

from __future__ import annotations

import os
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import Any

from pmcd_ot.assessment import description
from pmcd_ot.assessment.analysis import (
    Settings,
    analyse_systems,
    beside_fixed_crack,
    beside_no_bolts,
    combination_results,
    explained,
    result_of,
    verify,
    with_halved_uncertainties,
)
from pmcd_ot.assessment.annual import annual
from pmcd_ot.assessment.conformity.facts import case_facts, result_facts
from pmcd_ot.assessment.conformity.outcomes import conformity, next_steps, unused_confirmations
from pmcd_ot.assessment.joint_depth import joint_depths
from pmcd_ot.assessment.keeping import KeepingWorkers
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import acknowledged, case_notices, idle_acknowledgements, unreached_overrides
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.case.case import Case
from pmcd_ot.errors import InputError
from pmcd_ot.notices.noticed import Noticed
from pmcd_ot.reliability.counting import checked_budget
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive import CallCache
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.margin import margin_to_target
from pmcd_ot.results.records import Result, SystemResult
from pmcd_ot.results.verdict import governing
from pmcd_ot.tasks import Failure, Parcel, Progress, Workers
from pmcd_ot.version import FORMAT

STUDIED_LIMIT_STATES = 6
PROGRESS_STEPS = 1000
# Without a budget, the progress bar takes about this many calls of a model to be still to come.
USUAL_CALLS = 30
# From this many problems on, memory matters: no worker may come to hold the models of all monoliths.
LONG_DAM = 500
BATCHES_HELD = 50
# The estimates of more problems than this do not fit on the shelf, so a second run would find none of them there.
MOST_KEPT_PROBLEMS = 4000

Outcome = tuple[ProblemName, Result, Estimate]


def _problem_task(
    parcel: Parcel, settings: Settings, key: ProblemName, progress: Progress | None = None, **running: Any
) -> tuple[Result, Estimate]:
    verification = parcel.open().verification(key)
    result, estimate = verify(verification, settings, progress, **running)
    result = explained(verification, result, estimate, settings)
    result = beside_fixed_crack(verification, result, settings)
    return beside_no_bolts(verification, result, settings), estimate


def _systems_task(parcel: Parcel, settings: Settings, task: tuple[str, dict[str, Estimate]]) -> list[SystemResult]:
    return analyse_systems(parcel.open(), *task, settings)


def _after_workers_end(outcomes: Iterable[Outcome], workers: Workers) -> Iterator[Outcome]:
    """Hold the outcomes as bytes until the workers have ended. A result takes nine times the memory once unpacked."""
    import cloudpickle

    packed = deque(cloudpickle.dumps(outcome) for outcome in outcomes)
    workers.release()
    while packed:
        yield cloudpickle.loads(packed.popleft())


def _problems(
    problems: ProblemSet,
    parcel: Parcel,
    settings: Settings,
    workers: Workers,
    progress: Progress,
    cache: CallCache | None,
    budget: int | None,
) -> Iterator[Outcome]:
    total = PROGRESS_STEPS * (len(problems.names) + len(problems.situations))
    models = problems.case.models
    cheap = [key for key in problems.names if key.limit_state not in models]
    costly = [key for key in problems.names if key.limit_state in models]

    def within(index: int, done: int, size: int) -> None:
        progress(PROGRESS_STEPS * index + PROGRESS_STEPS * done // size, total)

    def tick(index: int, share: int | None, calls: Iterator[int]) -> None:
        done = next(calls)
        within(index, done, min(done + USUAL_CALLS, share or done + USUAL_CALLS))

    def by_models() -> Iterator[tuple[ProblemName, Any]]:
        """Analyse the models here, with their calls side by side. A model's problems share its budget evenly."""
        left = Counter(key.limit_state for key in costly)
        spent = Counter[str]()
        for index, key in enumerate(costly, len(cheap)):
            name = key.limit_state
            share = None if budget is None else (budget - spent[name]) // left[name]
            running = {"workers": workers, "cache": cache, "on_call": partial(tick, index, share, count(1))}
            outcome = _problem_task(parcel, replace(settings, budget=share), key, None, **running)
            spent[name] += outcome[0].evaluations
            left[name] -= 1
            yield key, outcome

    # In this process an error in a user's function is raised as it is, with its traceback.
    outcomes: Iterator[tuple[ProblemName, Any]] = (
        ((key, _problem_task(parcel, settings, key, partial(within, index))) for index, key in enumerate(cheap))
        if workers.in_process
        else workers.run(
            partial(_problem_task, parcel, settings), ((k, k) for k in cheap), min(12, 1 + len(cheap) // 50)
        )
    )
    for index, (key, outcome) in enumerate(chain(outcomes, by_models())):
        if isinstance(outcome, Failure):
            estimate = Estimate(settings.method, f"{Status.FAILED}: {outcome.reason}")
            outcome = result_of(problems.verification(key), estimate, settings.method), estimate
        within(index, 1, 1)
        yield key, outcome[0], outcome[1]


def _systems(
    problems: ProblemSet, parcel: Parcel, settings: Settings, workers: Workers, estimates: dict[ProblemName, Estimate]
) -> Iterator[tuple[str, list[SystemResult]]]:
    tasks: dict[str, dict[str, Estimate]] = {situation: {} for situation in problems.situations}
    for key, estimate in estimates.items():
        # A system of a formula case may name a limit state that is not ultimate.
        if key.monolith is None or problems.is_ultimate(key.limit_state):
            tasks[key.situation][key.component] = estimate
    run = partial(_systems_task, parcel, settings)
    for situation, outcome in workers.run(run, ((task[0], task) for task in tasks.items())):
        if isinstance(outcome, Failure):
            status = f"{Status.FAILED}: {outcome.reason}"
            common: dict[str, Any] = {
                "situation": situation,
                "method": settings.method,
                "status": status,
                "occurrence": problems.situations[situation].occurrence,
            }
            outcome = [
                SystemResult(name=system.name, monolith=monolith, **common)
                for monolith, system in problems.systems(situation)
            ]
        yield situation, outcome


def _studied(results: dict[ProblemName, Result]) -> list[ProblemName]:
    """The weakest result of each limit state, for the weakest few limit states."""
    groups: dict[str, list[Result]] = {}
    for key, result in results.items():
        groups.setdefault(key.limit_state, []).append(result)
    weakest = filter(None, (governing(group) for group in groups.values()))
    ranked = sorted(weakest, key=lambda result: margin_to_target(result) or 0.0)
    return [ProblemName(r.monolith, r.situation, r.limit_state) for r in ranked[:STUDIED_LIMIT_STATES]]


def assess(
    case: Case,
    *,
    method: str = "auto",
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    progress: Progress | None = None,
    budget: int | None = None,
    cache: str | os.PathLike[str] | None = None,
) -> Assessment:
    """Analyse every limit state of every monolith in every situation, and the systems.

    Args:
        case: The case, from `load_case`.
        method: The name of a built-in method or of a plug-in's.
        seed: The seed of all sampling. The outcome depends on it, but not on `jobs` or `client`.
        samples: The sample size; for `auto`, the most that it may draw.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        progress: Is called with the work done and its total.
        budget: The most calls of each expensive model, over all monoliths and situations. In a case without
            one, the most evaluations for each result.
        cache: A file that keeps every finished call of an expensive model, so that later runs need not repeat it.

    Returns:
        The assessment. A result that could not be established says so in its status.

    Raises:
        InputError: The case or an argument has a fault.
    """
    problems = problems_of(case)
    # A user's own code is never kept, and may be slow, so it goes straight to the workers.
    has_own_code = case.plugins or case.own_loads or case.own_limit_states
    workers = Workers(jobs, client)
    if not has_own_code:
        workers = KeepingWorkers(jobs, client, keeps=problems.size <= MOST_KEPT_PROBLEMS)
    # Beside an expensive model, the budget is not meant for the cheap limit states.
    budget = checked_budget(budget)
    settings = Settings(method, seed, samples, case.plugins, None if case.models else budget)
    if cache is not None and not case.models:
        raise InputError("a cache keeps the calls of expensive models, and this case has none")
    is_long = problems.size >= LONG_DAM
    parcel = Parcel(problems, BATCHES_HELD) if is_long else Parcel(problems)
    tell = progress or (lambda done, total: None)
    calls = None if cache is None else CallCache(cache)
    outcomes = _problems(problems, parcel, settings, workers, tell, calls, budget)
    for_systems = workers
    if is_long and client is None and not workers.in_process:
        outcomes = _after_workers_end(outcomes, workers)
        # The whole dam's system needs every model and every estimate, so it is analysed where they are.
        for_systems = Workers()
    found = {}
    estimates = {}
    for key, result, estimate in outcomes:
        found[key] = result
        estimates[key] = estimate
    results = {key: found[key] for key in problems.names}
    by_situation = {}
    for situation, outcome in _systems(problems, parcel, settings, for_systems, estimates):
        by_situation[situation] = outcome
        tell(
            PROGRESS_STEPS * (len(results) + len(by_situation)),
            PROGRESS_STEPS * (len(results) + len(problems.situations)),
        )
    systems = [system for situation in problems.situations for system in by_situation[situation]]
    by_name: dict[str, list[SystemResult]] = {}
    for system in systems:
        by_name.setdefault(system.name, []).append(system)
    for key in _studied(results):
        results[key] = with_halved_uncertainties(problems.problem(key), results[key], estimates[key], settings)
    variables = description.variable_records(problems)
    combinations = combination_results(problems, results)
    years = [annual(problems, group) for group in by_name.values() if problems.year.situations]
    notices = [*case_notices(problems), *unreached_overrides(case, case.changes)]
    records: list[Noticed] = [*results.values(), *combinations, *systems, *years]
    for record in records:
        notices += record.notices
    facts = case_facts(problems) | result_facts(problems, list(results.values()), combinations)
    notices += next_steps(facts, case.confirmed)
    notices += list(unused_confirmations(facts, notices, case.confirmed, is_analysed=True))
    notices += idle_acknowledgements(case, notices)
    targets = case.catalogue["targets"]
    return Assessment(
        format=FORMAT,
        name=case.name,
        consequence_class=problems.consequence_class,
        target=problems.ultimate_target,
        robustness_assessment=targets[problems.consequence_class]["robustness_assessment"]
        if problems.consequence_class
        else None,
        results=list(results.values()),
        combinations=combinations,
        systems=systems,
        annual=years,
        not_assessed=problems.not_assessed,
        situations=list(problems.situations.values()),
        limit_states=problems.limit_states(),
        variables=variables,
        correlations=case.spec.correlations,
        copulas=[(list(copula.names), copula.describe()) for copula in case.copulas],
        notes=case.spec.notes,
        references=case.spec.references,
        run=description.run_record(case, method, seed, samples).model_copy(update={"budget": budget}),
        notices=acknowledged(case, notices),
        conformity=conformity(facts, notices, case.confirmed),
        joint_depths=joint_depths(problems, parcel, settings, workers),
        readings=case.all_readings,
        elastic_sections=problems.elastic_sections(list(results.values())),
        **problems.particulars(list(results.values())),
    )
