"""Fragility beside hazard: which sizes of a load, such as an earthquake, drive the probability of failure."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.case.case import Case
from pmcd_ot.catalogue.copulas import refuse_copulas
from pmcd_ot.dam.monolith import ACCELERATION
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.hazards.earthquake import HazardCurve
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import lives as codes
from pmcd_ot.notices.noticed import Noticed
from pmcd_ot.reliability.derived import Tabulated
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.reliability.lifetime.proposal import propose
from pmcd_ot.reliability.lifetime.reliability import FirstFailures, add_batch, life_estimate
from pmcd_ot.reliability.lifetime.survival import simulate_survival
from pmcd_ot.reliability.marginal import Constant, Marginal
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.problem import OutsideFunction, Problem
from pmcd_ot.reliability.reads import probing_scores
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Interval, Maybe, Record
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.evaluation import Selection
from pmcd_ot.studies.life import basis
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.notices import (
    assessment_notices,
)
from pmcd_ot.studies.life.structure import Structure, structure_of
from pmcd_ot.studies.variants import packed
from pmcd_ot.tasks import Failure, Progress, task_seed

LEVELS = 25
SAMPLES = 100_000
# A share of Pf that is worth a warning when it lies outside the hazard curve.
NOTABLE = 0.05
# A load that changes nothing up to this normal score does not act.
WIDEST_SCORE = 8.0


class Level(Record):
    """One size of the load.

    Attributes:
        exceedance: The annual probability of a larger load.
        fragility: The probability of failure under this load.
        share: The share of the annual Pf that comes from loads between this level and the next.
    """

    load: float
    exceedance: float
    fragility: Maybe
    share: float


class Fragility(Record, Noticed):
    """One limit state in one situation. Nine tenths of `pf_annual` come from loads within `driving_loads`."""

    monolith: str | None
    situation: str
    limit_state: str
    status: str
    pf_annual: Maybe = None
    beta_annual: Maybe = None
    beta_annual_interval: Interval = (None, None)
    target: Maybe = None
    median_load: Maybe = None
    driving_loads: Interval = (None, None)
    extrapolated_above: Maybe = None
    levels: list[Level] = []

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.monolith, self.limit_state, f"situation {self.situation}")))


class Fragilities(basis.LifeStudy):
    """The result of `fragility`."""

    variable: str
    unit: str
    fragilities: list[Fragility]

    @property
    def established(self) -> bool:
        return all(fragility.status in (Status.OK, Status.CANNOT_FAIL) for fragility in self.fragilities)

    def table(self) -> list[dict[str, Any]]:
        names = {"monolith", "situation", "limit_state"}
        return [own.model_dump(include=names) | dict(level) for own in self.fragilities for level in own.levels]

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        apart = {"levels", "warnings", "notices", "beta_annual_interval", "driving_loads"}
        return super().sheets() | {"summary": [own.model_dump(exclude=apart) for own in self.fragilities]}


def _under(life: Life, variable: str, load: float, seed: int) -> float | None:
    """Return the probability of failure under one size of the load."""
    problem = life.future.exposures[0].modes[0].in_year(life.future.years[0])
    fixed = replace(problem, model=problem.model.with_marginal(variable, Constant(load)))
    # The problem as a whole has been searched for hidden regions of failure.
    estimate = analyse(replace(fixed, check_samples=10_000), "auto", Options(seed))
    certain: dict[str, float] = {Status.CANNOT_FAIL: 0.0, Status.ALWAYS_FAILS: 1.0}
    return estimate.pf if estimate.status == Status.OK else certain.get(estimate.status)


def _table_ends(marginal: Marginal) -> tuple[float, float] | None:
    if isinstance(marginal, HazardCurve):
        return marginal.accelerations[0], marginal.accelerations[-1]
    return (marginal.values[0], marginal.values[-1]) if isinstance(marginal, Tabulated) else None


def _doubts(variable: Variable, levels: list[Level], loads: Array, shares: Array, pf: float) -> Iterator[Notice]:
    marginal = variable.marginal
    if (ends := _table_ends(marginal)) is None:
        return
    first, last = ends
    beyond = float(shares[loads > last].sum())
    if beyond > NOTABLE:
        yield codes.CURVE_EXTRAPOLATED(
            share=beyond, last=float(last), unit=f" {variable.unit}" if variable.unit else ""
        )
    if isinstance(marginal, HazardCurve) and (levels[0].fragility or 0.0) * levels[0].exceedance > NOTABLE * pf:
        yield codes.CURVE_STARTS_HIGH(first=float(first))


def _analysed(structure: Structure, variable: str, settings: Settings, subject: Subject) -> dict[str, Any]:
    life = make_life(structure, subject, 1)
    seed = task_seed(settings.seed, subject)
    exposure = life.future.exposures[0]
    proposal = propose(life, seed)
    sums = FirstFailures(1)
    if proposal.status != Status.OK:
        return {"status": proposal.status, "notices": packed(proposal.notices)}
    mode = exposure.modes[0]
    failures = add_batch(sums, life, proposal, settings.samples or SAMPLES, seed)[0]
    estimate = life_estimate(life, sums, simulate_survival(life, seed))
    if not failures.weights.any():
        return {"status": estimate.statuses[0]}
    marginal = mode.problem.model.by_name[variable].marginal
    scores = failures.sample.score(mode.axes[variable])
    order = np.argsort(scores)
    scores = scores[order]
    shares = failures.weights[order, 0] / failures.weights.sum()
    quantiles = np.interp([0.05, 0.5, 0.95, 0.998], shares.cumsum(), scores)
    low, median, high, top, least = np.asarray(marginal.from_standard(np.append(quantiles, min(scores[0], 0.0))))
    bottom = (_table_ends(marginal) or [least])[0]
    # Half of the levels span the whole range, and the others the loads that drive Pf.
    spaced = np.geomspace if 0 < 3 * bottom < top else np.linspace
    driving = np.linspace(max(low - (median - low), bottom), high, LEVELS // 2 + 1)[1:]
    loads = np.unique(np.concatenate([spaced(bottom, top, LEVELS - len(driving)), driving]))
    with np.errstate(all="ignore"):
        if marginal.has_steps:  # each level moves down to a load that can occur
            loads = np.unique(marginal.from_standard(np.minimum(marginal.to_standard(loads), scores[-1]) - 1e-9))
        edges = marginal.to_standard(loads)
        sampled = np.asarray(marginal.from_standard(scores))
    # A load that has a probability of its own belongs to the level that starts at it.
    passed = np.searchsorted(loads, sampled, "right") if marginal.has_steps else np.searchsorted(edges, scores)
    parts = np.bincount(np.maximum(passed - 1, 0), shares, len(loads))
    levels = [
        Level(load=load, exceedance=exceeded, fragility=_under(life, variable, load, seed), share=part)
        for load, exceeded, part in zip(loads.tolist(), exposure.occurrence[0] * ndtr(-edges), parts, strict=True)
    ]
    annual = estimate.annual
    doubts = _doubts(mode.problem.model.by_name[variable], levels, sampled, shares, annual.value[0])
    return Fragility(
        monolith=subject.monolith,
        situation=exposure.name,
        limit_state=subject.limit_state or "",
        status=estimate.statuses[0],
        pf_annual=annual.value[0],
        beta_annual=annual.beta[0],
        beta_annual_interval=(annual.beta_interval[0][0], annual.beta_interval[1][0]),
        median_load=median,
        driving_loads=(low, high),
        extrapolated_above=ends[1] if (ends := _table_ends(marginal)) and ends[1] < loads[-1] else None,
        levels=levels,
        notices=[*proposal.notices, *(mode.placed(notice, exposure.name) for notice in doubts)],
    ).model_dump()


def _moves_g(problem: Problem, variable: str) -> bool:
    """Return whether g changes with one of its model's variables. With a user's code, the model holds idle ones too."""
    if not isinstance(problem.g, OutsideFunction) or variable not in problem.model.axis:
        return True
    scores = probing_scores(len(problem.model.names))
    moved = scores.copy()
    moved[:, problem.model.axis[variable]] = np.linspace(-WIDEST_SCORE, WIDEST_SCORE, len(scores))
    try:
        with np.errstate(all="ignore"):
            return not np.array_equal(np.copy(problem.at_scores(scores)), problem.at_scores(moved), equal_nan=True)
    except InputError:  # the analysis reports it, with its cause
        return True


def _subjects(structure: Structure, variable: str, wanted: tuple[str | None, ...]) -> tuple[list[Subject], str]:
    """Return each limit state and situation in which the variable acts, and the variable's unit."""
    subjects: list[Subject] = []
    known: dict[str, None] = {}
    unit = ""
    found = False
    for situation in structure.year.situations:
        for monolith, name in structure.problems.placed_limit_states:
            chosen = all(w in (None, own) for w, own in zip(wanted, (monolith, situation, name), strict=True))
            if not chosen or not (wanted[2] or not structure.is_dam or structure.problems.is_ultimate(name)):
                continue
            model = structure.problems.mode(situation, monolith, name).problem.model
            found = True
            known |= dict.fromkeys(own for own in model.names if own != YEAR)
            acts = variable in model.axis and variable in known
            if acts and _moves_g(structure.problems.problem(ProblemName(monolith, situation, name)), variable):
                refuse_copulas(structure.case, model)
                if model.by_name[variable].limit or any(variable in pair for pair in model.correlations):
                    raise structure.case.error(
                        [], f"{variable} depends on another variable, so it has no fragility curve"
                    )
                subjects = [*subjects, Subject(monolith, name, None, situation)]
                unit = model.by_name[variable].unit
    if not found:
        raise structure.case.error([], "no monolith, situation and limit state have the names that were chosen")
    if not known:
        raise structure.case.error(
            [], f"all inputs are constant; a fragility curve needs a distribution for '{variable}'"
        )
    if not subjects and variable in known:
        cause = f"'{variable}' acts on none of the limit states and situations that were chosen"
        raise InputError(Fault(cause, structure.case.document.name))
    if not subjects:
        advice = "; give earthquake.hazard, or name another load" if variable == ACCELERATION else ""
        cause = f"'{variable}' is not a random variable here{advice}{suggestion(variable, known)}"
        raise InputError(Fault(cause, structure.case.document.name))  # no line of the file is at fault
    return subjects, unit


def fragility(
    case: Case,
    variable: str = ACCELERATION,
    *,
    monolith: str | None = None,
    situation: str | float | None = None,
    limit_state: str | None = None,
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Fragilities:
    """Find the probability of failure against the size of a load, and each size's share of the annual Pf.

    Args:
        case: The case, from `load_case`. No credit is taken for survival.
        variable: The load; by default the acceleration of a dam's earthquake hazard curve.
        monolith: Only this monolith.
        situation: Only this situation.
        limit_state: Only this limit state.
        seed: The seed of all sampling.
        samples: The number of failures to draw for the shares.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished curves are saved, and from which they are taken.
        progress: Is called with the work done and its total.

    Returns:
        A curve for each limit state and situation in which the load acts.

    Raises:
        InputError: The load is not a random variable of the case, or depends on another one.
    """
    given = structure_of(case)
    structure = given.at_present()
    settings = Settings("auto", seed, samples)
    subjects, unit = _subjects(
        structure, variable, (monolith, None if situation is None else str(situation), limit_state)
    )
    driver = Driver(jobs, client, resume, progress)
    outcomes = driver.run_on_case(case, _analysed, subjects, shared=structure, options=(variable, settings))
    found = [
        Fragility(
            **({"status": failed_status(outcome)} if isinstance(outcome, Failure) else outcome)
            | {"monolith": s.monolith, "situation": s.situation, "limit_state": s.limit_state}
            | {"target": structure.problems.target_of(s.limit_state or "")}
        )
        for s, outcome in zip(subjects, outcomes, strict=True)
    ]
    selections = [Selection(subject.monolith, subject.situation, subject.limit_state) for subject in subjects]
    notices = assessment_notices(case, seed, driver, selections)
    notices += [notice for own in found for notice in own.notices]
    fields = basis.basis_of(given, [], notices, seed, samples)
    return Fragilities(name=case.name, variable=variable, unit=unit, fragilities=found, **fields)
