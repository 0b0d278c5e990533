"""Which of the selected results gets the indices: the one that governs, by the same analyses as in `assess`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pmcd_ot.assessment.analysis import Settings, analyse_systems, combination_results, result_of, verify
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import sobol as codes
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive import CallCache
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.margin import margin_to_target
from pmcd_ot.results.records import Result
from pmcd_ot.results.verdict import governing
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.evaluation import Selection, as_results
from pmcd_ot.studies.sobol.surrogates import Learnt, learn
from pmcd_ot.tasks import Failure, Workers


@dataclass(frozen=True)
class Choice:
    """The result that is studied.

    Attributes:
        result: It may be a sum over situations, and for a system `limit_state` is the system's name.
        candidates: The number of results that it was chosen from.
        components: The results of the limit states that it is made of.
        learnt: The surrogates of those of them whose calls are scarce.
    """

    result: Result
    candidates: int
    components: dict[ProblemName, Result]
    learnt: dict[ProblemName, Learnt]
    notices: list[Notice] = field(default_factory=list)

    @property
    def probabilities(self) -> dict[str, float]:
        """The probability of each situation, given that one of them occurs."""
        weights = self.result.parts or {self.result.situation: 1.0}
        return {name: weight / sum(weights.values()) for name, weight in weights.items() if weight > 0}


def _analysed(
    problems: ProblemSet,
    system: str | None,
    settings: Settings,
    task: tuple[Sequence[ProblemName], dict[ProblemName, Learnt]],
) -> list[dict[str, Any]]:
    """Return the results of some limit states of one situation, and last that of their system if there is one."""
    keys, learnt = task
    results = []
    estimates = {}
    for key in keys:
        if key in learnt:
            result = learnt[key].result
            estimates[key.component] = learnt[key].estimate
        else:
            result, estimates[key.component] = verify(problems.verification(key), settings)
        results.append(result)
    if system:
        found = analyse_systems(problems, keys[0].situation, estimates, settings, only=system)[:1]
        results += as_results(found, problems.ultimate_target).values()
    return [result.model_dump() for result in results]


def _failed(problems: ProblemSet, keys: Sequence[ProblemName], system: str | None, failure: Failure) -> list[Result]:
    estimate = Estimate("auto", failed_status(failure))
    results = [result_of(problems.verification(key), estimate, "auto") for key in keys]
    if system:
        results.append(results[0].model_copy(update={"monolith": problems.system_names[system], "limit_state": system}))
    return results


def _surrogates(
    problems: ProblemSet, keys: Sequence[ProblemName], settings: Settings, workers: Workers, cache: CallCache | None
) -> dict[ProblemName, Learnt]:
    """Learn each limit state whose calls are scarce. As in `assess`, a model's problems share its budget evenly."""
    models = problems.case.models
    if not models:
        if settings.budget is None:
            return {}
        return {key: learn(problems.verification(key), settings) for key in keys}
    learnt = {}
    left = Counter(key.limit_state for key in keys)
    spent = Counter[str]()
    for key in keys:
        name = key.limit_state
        if name in models:
            share = None if settings.budget is None else (settings.budget - spent[name]) // left[name]
            own = replace(settings, budget=share)
            learnt[key] = learn(problems.verification(key), own, workers=workers, cache=cache)
            spent[name] += learnt[key].calls
            left[name] -= 1
    return learnt


def _label(result: Result) -> str:
    return ", ".join(filter(None, (result.monolith, f"situation {result.situation}", result.limit_state)))


def choose(
    problems: ProblemSet, selection: Selection, settings: Settings, driver: Driver, cache: CallCache | None
) -> Choice:
    """Analyse all that is selected, and return the result that lies furthest below its target, or least above it."""
    keys = selection.keys(problems)
    system = selection.system
    learnt = _surrogates(problems, keys, settings, Workers(driver.jobs, driver.client), cache)
    batches = [[key] for key in keys]
    if system:
        situations = dict.fromkeys(key.situation for key in keys)
        batches = [[key for key in keys if key.situation == situation] for situation in situations]
    outcomes = driver.run_on_case(
        problems.case,
        _analysed,
        [(batch, {key: learnt[key] for key in batch if key in learnt}) for batch in batches],
        shared=problems,
        options=(system, replace(settings, budget=None)),
        describe=lambda task: (system, settings, task[0]),
    )
    components: dict[ProblemName, Result] = {}
    results: dict[ProblemName, Result] = {}
    for batch, outcome in zip(batches, outcomes, strict=True):
        if isinstance(outcome, Failure):
            found = _failed(problems, batch, system, outcome)
        else:
            found = [Result.model_validate(data) for data in outcome]
        components |= dict(zip(batch, found, strict=False))
        results[ProblemName(found[-1].monolith, found[-1].situation, found[-1].limit_state)] = found[-1]

    candidates = [*results.values(), *combination_results(problems, results)]
    if selection.situation is not None:
        candidates = [result for result in candidates if result.situation == selection.situation]
    unknown = [result for result in candidates if margin_to_target(result) is None]
    result = governing(candidates) or (unknown or candidates)[0]
    notices = []
    if passed_over := [own for own in unknown if own is not result and own.status != Status.CANNOT_FAIL]:
        notices.append(codes.MAY_GOVERN(result=_label(passed_over[0]), status=passed_over[0].status))

    def belongs(key: ProblemName) -> bool:
        in_situation = key.situation in (result.parts or [result.situation])
        is_member = bool(system) or (key.monolith, key.limit_state) == (result.monolith, result.limit_state)
        return in_situation and is_member

    components = {key: own for key, own in components.items() if belongs(key)}
    learnt = {key: own for key, own in learnt.items() if belongs(key)}
    return Choice(result, len(candidates), components, learnt, notices)
