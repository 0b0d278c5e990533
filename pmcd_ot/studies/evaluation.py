"""The results of a case that a study looks at, at one set of input values."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass

from pmcd_ot.assessment.analysis import Settings, analyse_systems, beside_fixed_crack, combination_results, verify
from pmcd_ot.assessment.annual import annual
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.notices import acknowledged, model_notices
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.assessment.verdict import judged, reliability_fields
from pmcd_ot.case.case import Case
from pmcd_ot.errors import suggestion
from pmcd_ot.notices import WARNING_KINDS, Notice
from pmcd_ot.notices.noticed import Noticed
from pmcd_ot.reliability.estimate import Estimate, with_interval
from pmcd_ot.reliability.kept import kept_on
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Interval, Maybe, Reliability, Result, SystemResult, Verdict


class Row(Noticed):
    """One result at one set of input values. For a system, `limit_state` is its name.

    Its notices are the warnings of the case at these values, and those of the result itself.
    """

    inputs: dict[str, float]
    monolith: str | None = None
    situation: str | None = None
    limit_state: str | None = None
    status: str
    beta: Maybe = None
    pf: Maybe = None
    cov: Maybe = None
    beta_annual: Maybe = None
    target: Maybe = None
    verdict: Verdict = "undetermined"
    occurrence: Maybe = None
    beta_annual_interval: Interval = (None, None)

    @property
    def label(self) -> str:
        names = (self.monolith, self.situation and f"situation {self.situation}", self.limit_state)
        return ", ".join(name for name in names if name)


_OF_RESULT = [name for name in Row.model_fields if name not in ("inputs", "notices")]


@dataclass(frozen=True)
class Selection:
    """Names that narrow a study; None stands for all.

    Attributes:
        system: The system that is looked at, in place of the limit states. Unless one situation is named, it is also
            added up over the year.
        target: An annual β in place of every result's own target.
    """

    monolith: str | None = None
    situation: str | None = None
    limit_state: str | None = None
    system: str | None = None
    target: float | None = None

    def keys(self, problems: ProblemSet) -> list[ProblemName]:
        """Return the problems that must be analysed, or raise what is wrong with the names."""
        if self.system and (self.monolith or self.limit_state):
            raise problems.case.error([], "choose a system, or a monolith and limit state, not both")
        situations: list[str | None] = [self.situation]
        for combination in problems.combinations:
            if combination.name == self.situation:
                situations = list(combination.weights)
        keys = []
        for situation in situations:
            keys += problems.select(self.monolith, situation, self.limit_state)
        if not keys:
            raise problems.case.error(["situations"], "no situation can be assessed")
        if self.system is None:
            return keys
        systems = {system.name: system for _, system in problems.systems(keys[0].situation)}
        if self.system not in systems:
            raise problems.case.error([], f"there is no system '{self.system}'{suggestion(self.system, systems)}")
        components = {component.name for component in systems[self.system].components}
        return [key for key in keys if key.component in components]


@dataclass(frozen=True)
class Evaluation:
    """What was found at one set of input values.

    Attributes:
        rows: The results that were asked for.
        notices: Those of the models and of the results, each with its place.
        limit_states: The results of the limit states and their sums, also where the rows are those of a system.
        estimates: What the method found for each limit state.
        problems: The case's problems, of which those that were analysed are built.
    """

    rows: list[Row]
    notices: list[Notice]
    limit_states: list[Result]
    estimates: dict[ProblemName, Estimate]
    problems: ProblemSet


def notices_of(results: Iterable[Result | SystemResult]) -> list[Notice]:
    """Return the notices of all these results."""
    return [notice for result in results for notice in result.notices]


def _with_sums(problems: ProblemSet, results: dict[ProblemName, Result]) -> list[Result]:
    return [*results.values(), *combination_results(problems, results)]


def _systems(
    problems: ProblemSet, name: str, estimates: dict[ProblemName, Estimate], settings: Settings
) -> list[SystemResult]:
    """Return the result of one system in each situation."""
    by_situation: dict[str, dict[str, Estimate]] = {}
    for key, estimate in estimates.items():
        by_situation.setdefault(key.situation, {})[key.component] = estimate
    systems = []
    for situation, components in by_situation.items():
        systems += analyse_systems(problems, situation, components, settings, only=name)[:1]
    return systems


def as_results(systems: Iterable[SystemResult], target: float | None) -> dict[ProblemName, Result]:
    """Return the systems as results that are judged against the target."""
    results = {}
    for system in systems:
        fields = {name: getattr(system, name) for name in Reliability.model_fields}
        result = Result(**fields, limit_state=system.name, target=target)
        results[ProblemName(system.monolith, system.situation, system.name)] = judged(result, 0.0)
    return results


def _cov_of_year(problems: ProblemSet, systems: Sequence[SystemResult]) -> float | None:
    """Return the coefficient of variation of a sum over the situations, which are sampled independently."""
    terms = [problems.year.probability(system.situation) * (system.pf or 0.0) for system in systems]
    error = math.hypot(*(term * (system.cov or 0.0) for term, system in zip(terms, systems, strict=True)))
    return error / sum(terms) if error else None


def _whole_year(problems: ProblemSet, systems: Sequence[SystemResult], target: float | None) -> list[Result]:
    """Return the system over all situations of a year, as `run` gives it, unless another row says the same."""
    year = problems.year
    if len(year.groups()) < 2:
        return []
    of_year = [system for system in systems if system.situation in year.situations]
    found = annual(problems, of_year)
    if found.status not in (Status.OK, Status.CANNOT_FAIL, Status.ALWAYS_FAILS):
        return []  # a situation has no β, and its own row says why
    first = of_year[0]
    estimate = with_interval(Estimate(first.method, found.status, found.beta, _cov_of_year(problems, of_year)))
    result = Result(
        monolith=first.monolith,
        situation=" + ".join(found.situations),
        limit_state=found.name,
        method=first.method,
        target=target,
        notices=found.notices,
        **reliability_fields(estimate, 1.0),
    )
    return [judged(result, 0.0)]


def evaluation_at(
    case: Case, inputs: dict[str, float], selection: Selection, settings: Settings, with_crack_check: bool = False
) -> Evaluation:
    """Analyse what is selected, with some inputs changed. The arguments are those of `evaluate`."""
    # Names were checked before the study began; only what the selection needs is built here.
    problems = unchecked_problems(case.with_inputs(inputs))
    results = {}
    estimates = {}
    keys = selection.keys(problems)
    # A single problem whose inputs are varied is a new one each time, and to look for it costs a tenth of FORM.
    is_new = bool(inputs) and len(keys) == 1 and settings.method == "form"
    with kept_on(None) if is_new else nullcontext():
        for key in keys:
            verification = problems.verification(key)
            result, estimates[key] = verify(verification, settings)
            if selection.target is not None:
                result = result.model_copy(update={"target": selection.target})
            if with_crack_check:
                result = beside_fixed_crack(verification, result, settings)
            results[key] = result
    limit_states = _with_sums(problems, results)
    of_models = model_notices(problems)
    notices = [*of_models, *notices_of(limit_states)]

    shown = limit_states
    if selection.system:
        systems = _systems(problems, selection.system, estimates, settings)
        target = problems.ultimate_target if selection.target is None else selection.target
        shown = _with_sums(problems, as_results(systems, target))
        notices += notices_of(systems)
        if selection.situation is None:
            whole_year = _whole_year(problems, systems, target)
            shown += whole_year
            notices += notices_of(whole_year)

    warnings = [notice for notice in of_models if notice.kind in WARNING_KINDS]
    rows = []
    for result in shown:
        fields = {name: getattr(result, name) for name in _OF_RESULT}
        if selection.target is not None:
            fields["verdict"] = "undetermined"  # it was reached with the result's own target
        rows.append(Row(inputs=inputs, notices=acknowledged(case, [*warnings, *result.notices]), **fields))
    return Evaluation(rows, acknowledged(case, notices), limit_states, estimates, problems)


def evaluate(
    case: Case, inputs: dict[str, float], selection: Selection, settings: Settings, with_crack_check: bool = False
) -> list[Row]:
    """Return a row for each selected result, and for each sum over situations.

    Args:
        case: A case whose names have been checked.
        inputs: The values to change, by their names as in a sweep.
        selection: What to analyse.
        settings: The method and its sampling.
        with_crack_check: Whether to warn of a verdict that a fixed crack would turn. It costs one more FORM analysis
            for each result with an iterated crack.
    """
    return evaluation_at(case, inputs, selection, settings, with_crack_check).rows
