"""Which inputs decide g, and which decide whether it fails: Sobol' indices of a limit state or a system."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pmcd_ot import limits
from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.description import run_record
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import acknowledged, case_notices, unreached_overrides
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.case.case import Case
from pmcd_ot.case.plugins import versions
from pmcd_ot.errors import InputError, first_few
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import sobol as codes
from pmcd_ot.reliability.counting import checked_budget
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive import CallCache
from pmcd_ot.reliability.problem import OutsideFunction
from pmcd_ot.reliability.sobol.of_g import CONSTANT
from pmcd_ot.reliability.sobol.pooling import Indices, widened
from pmcd_ot.reliability.status import Status
from pmcd_ot.studies.driver import Driver
from pmcd_ot.studies.evaluation import Selection
from pmcd_ot.studies.sobol.choice import Choice, choose
from pmcd_ot.studies.sobol.records import SobolIndex, SobolIndices
from pmcd_ot.studies.sobol.sampling import WANTED_FAILURE_ERROR, WANTED_G_ERROR, Sampling, Studied
from pmcd_ot.tasks import Progress

SURROGATE_MISFITS = "the surrogate is not known to fit g away from the limit state"
# The largest error of a surrogate, as a share of the sd of g, with which g gets indices.
LARGEST_MISFIT = 0.1
# What the intervals of failure allow for the error of a surrogate that has passed its checks.
SURROGATE_FAILURE_ERROR = 0.02


def _indices(sampling: Sampling, choice: Choice) -> tuple[Indices, Indices]:
    """Return the indices of g and those of failure."""
    for learnt in choice.learnt.values():
        if learnt.estimate.surrogate is None:
            return Indices(learnt.result.status), Indices(learnt.result.status)
    if not sampling.studied.subject.names:
        return Indices(CONSTANT), Indices(choice.result.status)
    if not choice.learnt:
        return sampling.of_g(), sampling.of_failure(choice)
    misfit = max(learnt.misfit for learnt in choice.learnt.values())
    of_g = Indices(SURROGATE_MISFITS)
    if misfit <= LARGEST_MISFIT:
        overall = {key: Estimate(surrogate=learnt.overall) for key, learnt in choice.learnt.items()}
        of_overall = replace(sampling, studied=replace(sampling.studied, surrogates=overall))
        # The misfit changes an index by about its own size at most. A dozen checks may show only half of it.
        of_g = widened(of_overall.of_g(), 2 * misfit)
        sampling.points["g"] = of_overall.points["g"]
    return of_g, widened(sampling.of_failure(choice), SURROGATE_FAILURE_ERROR)


def _label(members: Sequence[str], studied: Studied) -> str:
    if studied.subject.together:
        kinds = [kind for kind, copies in studied.kinds.items() if not copies.keys().isdisjoint(members)]
        return " + ".join(kinds or members)
    return " + ".join(members)


def _rows(studied: Studied, of_g: Indices, of_failure: Indices) -> list[SobolIndex]:
    found = {"first": of_g.first, "total": of_g.total}
    found |= {"failure_first": of_failure.first, "failure_total": of_failure.total}
    rows = []
    for position, members in enumerate(studied.subject.inputs):
        fields: dict[str, Any] = {}
        for kind, shares in found.items():
            if shares:
                value, low, high = shares[position]
                fields |= {kind: value, f"{kind}_interval": (low, high)}
        rows.append(SobolIndex(variable=_label(members, studied), members=list(members), **fields))
    # A user's own g is handed every variable. Those that it takes no notice of are no inputs of it.
    components = [own for branch in studied.subject.branches for own in branch.system.components]
    if any(isinstance(own.problem.g, OutsideFunction) for own in components):
        rows = [row for row in rows if row.total != 0 or row.failure_total]
    return sorted(rows, key=lambda row: (-(row.failure_total or 0.0), -(row.total or 0.0)))


def _own_notices(choice: Choice, of_g: Indices, of_failure: Indices) -> Iterator[Notice]:
    if choice.learnt:
        yield codes.INDICES_OF_SURROGATE(names=first_few(list(dict.fromkeys(key.limit_state for key in choice.learnt))))
        return
    for what, indices, wanted in (("g", of_g, WANTED_G_ERROR), ("failure", of_failure, WANTED_FAILURE_ERROR)):
        if indices.error > 2 * wanted:
            yield codes.INDICES_ROUGH(what=what, error=indices.error)


def _steps(sampling: Sampling, choice: Choice) -> Iterator[str]:
    subject = sampling.studied.subject
    if calls := sum(learnt.calls for learnt in choice.learnt.values()):
        yield f"Learning the surrogates and checking them at random points took {calls} calls."
    if any(learnt.result.gates for learnt in choice.learnt.values()):
        yield "Where gates may be open or closed, the surrogate is that of the worst state."
    if len(subject.branches) > 1:
        situations = ", ".join(choice.probabilities)
        yield f"The input '{subject.names[-1]}' is which of the situations {situations} occurs."
    if subject.together:
        yield "There are many monoliths, so the variables of one name in all of them are one input."
    if any(len(branch.system.components) > 1 for branch in subject.branches):
        yield "The g of the system is made of those of its components, each divided by its own spread."
    if points := sampling.points["g"]:
        yield f"The indices of g are by the estimators of Martinez and Jansen in OpenTURNS, from {points} points."
    if points := sampling.points["failure"]:
        side = "fail" if (choice.result.beta or 0.0) > 0 else "survive"
        yield f"The indices of failure are from {points} points that {side}, with inputs drawn anew."


def sensitivity(
    case: Case,
    *,
    monolith: str | None = None,
    situation: str | float | None = None,
    limit_state: str | None = None,
    system: str | None = None,
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    budget: int | None = None,
    cache: str | os.PathLike[str] | None = None,
) -> SobolIndices:
    """Find Sobol' indices of g and of failure. If several results fit the names, the one that governs is studied.

    Args:
        case: The case.
        monolith: Only this monolith.
        situation: Only this design situation, or this sum over situations.
        limit_state: Only this limit state.
        system: This system, in place of the limit states.
        seed: The seed of all sampling.
        samples: The number of points that are varied for each input. By default, as many as the precision needs.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished tasks are saved, and from which they are taken.
        progress: Is called with the work done and its total, for one stage after the other.
        budget: The most calls of each expensive model, over all that is selected. In a case without one, the most
            evaluations for each result. The indices are then those of a surrogate.
        cache: A file that keeps every finished call of an expensive model.

    Returns:
        The indices of each variable, or of each group of variables that depend on each other. If g or failure has
        none, `status` or `failure_status` says why.

    Raises:
        InputError: A name is unknown, an argument is out of its range, or there are too many inputs.
    """
    problems = problems_of(case)
    settings = Settings("auto", seed, samples, case.plugins, checked_budget(budget))
    least, most = limits.SOBOL_SAMPLES
    if samples is not None and not (least <= samples <= most and samples % 1 == 0):
        raise InputError(f"Sobol' indices take a whole number of samples from {least} to {most}, not {samples}")
    if cache is not None and not case.models:
        raise InputError("a cache keeps the calls of expensive models, and this case has none")
    selection = Selection(monolith, None if situation is None else str(situation), limit_state, system)
    driver = Driver(jobs, client, resume, progress)
    calls = None if cache is None else CallCache(cache)
    choice = choose(problems, selection, replace(settings, samples=None), driver, calls)

    result = choice.result
    name = ProblemName(result.monolith, result.situation, result.limit_state)
    surrogates = {key: learnt.estimate for key, learnt in choice.learnt.items()}
    studied = Studied(problems, name, bool(system), choice.probabilities, surrogates)
    if (count := len(studied.subject.inputs)) > limits.SOBOL_INPUTS:
        raise case.error([], f"{name.limit_state} has {count} independent inputs; the limit is {limits.SOBOL_INPUTS}")
    sampling = Sampling(studied, settings, driver)
    of_g, of_failure = _indices(sampling, choice)

    notices = [*case_notices(problems), *unreached_overrides(case, case.changes), *result.notices, *choice.notices]
    notices += _own_notices(choice, of_g, of_failure)
    return SobolIndices(
        name=case.name,
        readings=case.all_readings,
        plugins=versions(case.plugins, "auto"),
        monolith=name.monolith,
        situation=name.situation,
        limit_state=name.limit_state,
        is_system=bool(system),
        candidates=choice.candidates,
        status=of_g.status,
        failure_status=of_failure.status,
        beta=result.beta if result.status == Status.OK else None,
        pf=result.pf if result.status == Status.OK else None,
        beta_annual=result.beta_annual if result.status == Status.OK else None,
        indices=_rows(studied, of_g, of_failure),
        steps=list(_steps(sampling, choice)),
        run=run_record(case, "auto", seed, samples).model_copy(update={"budget": settings.budget}),
        notices=acknowledged(case, notices),
    )
