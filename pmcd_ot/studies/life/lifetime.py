"""β year by year over a structure's life, with credit for what it has survived."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.case.case import Case
from pmcd_ot.errors import suggestion
from pmcd_ot.notices.codes.years import SYSTEM_LEAVES_OUT
from pmcd_ot.notices.noticed import Noticed
from pmcd_ot.reliability.lifetime.reliability import LifeEstimate, analyse_life
from pmcd_ot.reliability.lifetime.survival import WORTH_STUDYING
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Interval, Maybe, Record, Verdict
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.evaluation import Selection
from pmcd_ot.studies.life import basis
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.notices import (
    assessment_notices,
    credit_notices,
    renewal_notices,
    year_notices,
)
from pmcd_ot.studies.life.structure import Structure, structure_of
from pmcd_ot.studies.variants import packed
from pmcd_ot.tasks import Failure, Progress

ALL = "all"


class Year(Record):
    """One year. `annual` is given survival until then; `cumulative` counts from the first year studied.

    The values `without_credit` take no account of what was survived before the first year studied.
    """

    year: int
    status: str
    beta_annual: Maybe = None
    beta_annual_interval: Interval = (None, None)
    pf_annual: Maybe = None
    beta_cumulative: Maybe = None
    beta_cumulative_interval: Interval = (None, None)
    pf_cumulative: Maybe = None
    beta_annual_without_credit: Maybe = None
    beta_cumulative_without_credit: Maybe = None

    def against(self, target: float) -> Verdict:
        """Return how the annual β compares with a target."""
        low, high = self.beta_annual_interval
        if self.status == Status.CANNOT_FAIL or (low is not None and low >= target):
            return "pass"
        if high is not None and high < target:
            return "fail"
        return "borderline" if self.status == Status.OK else "undetermined"


class Lifetime(Record, Noticed):
    """A limit state or a system, in one situation or in all together.

    Attributes:
        left_out: The limit states that a system lacks because they are not ultimate.
        status: ok, or the status of the first year of which too little is known.
        first_missed: The first year whose annual β is below the target.
        past_survival: The probability that the model gives to surviving what has been survived.
        steps: How the years were joined, in words.
    """

    monolith: str | None
    situation: str
    limit_state: str | None
    system: str | None
    left_out: list[str] = []
    status: str
    target: Maybe = None
    first_missed: int | None = None
    first_missed_without_credit: int | None = None
    past_survival: Maybe = None
    samples: int = 0
    steps: list[str] = []
    years: list[Year] = []

    @property
    def label(self) -> str:
        what = f"system {self.system}" if self.system else ", ".join(filter(None, (self.monolith, self.limit_state)))
        return f"{what}, {'all situations' if self.situation == ALL else f'situation {self.situation}'}"

    @property
    def lowest(self) -> Year | None:
        """The year with the lowest annual β."""
        known = (year for year in self.years if year.beta_annual is not None)
        return min(known, key=lambda year: year.beta_annual or 0.0, default=None)


class Lifetimes(basis.LifeStudy):
    """The result of `lifetime`."""

    lifetimes: list[Lifetime]

    @property
    def established(self) -> bool:
        return all(lifetime.status in (Status.OK, Status.CANNOT_FAIL) for lifetime in self.lifetimes)

    def table(self) -> list[dict[str, Any]]:
        rows = []
        for lifetime, year in ((own, year) for own in self.lifetimes for year in own.years):
            row = lifetime.model_dump(include={"monolith", "situation", "limit_state", "system", "target"})
            for key, value in year:
                stem = key.removesuffix("_interval")
                row |= {key: value} if stem == key else {f"{stem}_low": value[0], f"{stem}_high": value[1]}
            rows.append(row)
        return rows

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        summary = [
            lifetime.model_dump(exclude={"years", "warnings", "notices", "left_out", "steps"})
            for lifetime in self.lifetimes
        ]
        return super().sheets() | {"summary": summary}


def year_records(found: LifeEstimate, first: int) -> list[Year]:
    columns = {}
    for name, part in (("annual", found.annual), ("cumulative", found.cumulative)):
        columns[f"beta_{name}"] = part.beta.tolist()
        columns[f"pf_{name}"] = part.value.tolist()
        columns[f"beta_{name}_interval"] = np.transpose(part.beta_interval).tolist()
    return [
        Year(year=first + index, status=status, **{name: column[index] for name, column in columns.items()})
        for index, status in enumerate(found.statuses)
    ]


def first_missed(years: list[Year], target: float | None) -> int | None:
    def misses(year: Year, target: float) -> bool:
        return year.against(target) == "fail" if year.beta_annual is None else year.beta_annual < target

    return None if target is None else next((year.year for year in years if misses(year, target)), None)


def status_of(years: list[Year], target: float | None, ends_life: bool = True) -> str:
    """Return the first status that leaves a year open.

    A bound on the safe side of the target is enough, and years after an all but certain collapse do not count.
    """
    if all(year.status == Status.CANNOT_FAIL for year in years):
        return Status.CANNOT_FAIL
    enough = years[0].beta_annual if target is None else target
    for year in years:
        if year.status not in (Status.OK, Status.CANNOT_FAIL) and (enough is None or year.against(enough) != "pass"):
            return year.status
        if ends_life and (year.pf_cumulative or 0.0) > 1 - WORTH_STUDYING:
            break
    return Status.OK


def _analysed(structure: Structure, years: int, settings: Settings, task: tuple[Subject, bool]) -> dict[str, Any]:
    subject, credit = task
    life = make_life(structure, subject, years, structure if credit else None)
    found = analyse_life(life, settings.seed, settings.samples)
    return {
        "years": [year.model_dump() for year in year_records(found, structure.present)],
        "past_survival": found.past_survival if credit else None,
        "samples": found.samples,
        "steps": list(found.steps),
        "notices": packed(found.notices),
    }


def _situations(structure: Structure, wanted: str | None) -> list[str | None]:
    """Return each situation or combination that the model code judges, and None for all together."""
    known = [*structure.year.situations, *structure.year.combinations]
    if wanted in structure.year.unweighted or not structure.year.situations:
        raise structure.case.error(
            ["situations"], "a lifetime needs a situation with an annual probability (occurrence)"
        )
    if wanted is not None and wanted not in (*known, ALL):
        raise structure.case.error([], f"there is no situation '{wanted}' to analyse{suggestion(wanted, known)}")
    if wanted in known:
        return [wanted]
    members = {name for group in structure.year.exclusive.values() for name in group}
    parts: list[str | None] = [
        *(name for name in structure.year.situations if name not in members),
        *structure.year.exclusive,
    ]
    if len(parts) == 1:
        return parts
    return [None] if wanted == ALL else [*parts, None]


def _subjects(
    structure: Structure, monolith: str | None, situation: str | None, limit_state: str | None, system: str | None
) -> Iterator[Subject]:
    situations = _situations(structure, situation)
    states = structure.problems.placed_limit_states
    systems = structure.problems.system_names
    monoliths = dict.fromkeys(name for name, _ in states if name)
    for kind, name, known in (
        ("monolith", monolith, monoliths),
        ("limit state", limit_state, dict.fromkeys(n for m, n in states if monolith in (None, m))),
        ("system", system, systems),
    ):
        if name is not None and name not in known:
            raise structure.case.error([], f"there is no {kind} '{name}' to analyse{suggestion(name, known)}")
    if system and (monolith or limit_state):
        raise structure.case.error([], "choose a system, or a monolith and limit state, not both")
    for own, name in [] if system else states:
        # Tension at the heel does not end a dam's life, so it is studied only when asked for.
        wanted = not structure.is_dam or structure.problems.is_ultimate(name)
        if limit_state:
            wanted = name == limit_state
        if wanted and monolith in (None, own):
            yield from (Subject(own, name, None, part) for part in situations)
    for name, own in ({} if limit_state else systems).items():
        # The whole of a dam with one monolith is that monolith, and is listed once.
        listed = own == monolith or (monolith is None and len(monoliths) > 1)
        if name == system if system else listed:
            yield Subject(own, None, name, situations[-1])


def _selections(structure: Structure, subjects: list[Subject]) -> list[Selection]:
    """Return the limit states of the subjects, in the situations that they are studied in."""
    situations = {subject.situation for subject in subjects}
    situation = situations.pop() if len(situations) == 1 else None
    modes = [mode for subject in subjects for mode in subject.modes(structure, structure.any_situation)]
    states = dict.fromkeys((mode.monolith, state) for mode in modes for state in mode.limit_states)
    return [Selection(monolith, situation, state) for monolith, state in states]


def _lifetime(structure: Structure, subject: Subject, outcome: Any, before: Any) -> Lifetime:
    target = (
        structure.problems.target_of(subject.limit_state) if subject.limit_state else structure.problems.ultimate_target
    )
    names: dict[str, Any] = vars(subject) | {"situation": subject.situation or ALL, "target": target}
    if subject.system:
        names["left_out"] = structure.problems.left_out_of(subject.system)
    if failure := next((part for part in (outcome, before) if isinstance(part, Failure)), None):
        return Lifetime(**names, status=failed_status(failure))
    years = [Year(**year) for year in outcome["years"]]
    extra = {}
    if before is not None:
        uncredited = [Year(**year) for year in before["years"]]
        extra = {"first_missed_without_credit": first_missed(uncredited, target)}
        years = [
            year.model_copy(
                update={f"beta_{n}_without_credit": getattr(other, f"beta_{n}") for n in ("annual", "cumulative")}
            )
            for year, other in zip(years, uncredited, strict=True)
        ]
    ends_life = any(mode.ultimate for mode in subject.modes(structure, structure.any_situation))
    fields = outcome | extra | {"years": years}
    return Lifetime(
        **names, **fields, status=status_of(years, target, ends_life), first_missed=first_missed(years, target)
    )


def lifetime(
    case: Case,
    years: int | None = None,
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
) -> Lifetimes:
    """Find the annual and the cumulative β of each year ahead, by limit state and for the systems.

    Args:
        case: The case, from `load_case`. What it lists under `survival` is credited.
        years: The number of years ahead; by default the rest of the service life.
        monolith: Only this monolith.
        situation: Only this situation or combination, or "all" for only the situations together.
        limit_state: Only this limit state.
        system: Only this system.
        seed: The seed of all sampling.
        samples: The most failures to draw for one lifetime.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished lifetimes are saved, and from which they are taken.
        progress: Is called with the work done and its total.

    Returns:
        The lifetimes. Each has a status, and so has each of its years.

    Raises:
        InputError: A name is unknown, or the case cannot be followed through the years.
    """
    structure = structure_of(case)
    settings = Settings("auto", seed, samples)
    count = basis.remaining_years(structure) if years is None else basis.checked_years(years)
    subjects = list(_subjects(structure, monolith, None if situation is None else str(situation), limit_state, system))
    lives = [make_life(structure, subject, count, structure) for subject in subjects]
    tasks = [
        (subject, credit) for subject, life in zip(subjects, lives, strict=True) for credit in {False, bool(life.past)}
    ]
    driver = Driver(jobs, client, resume, progress)
    found = driver.run_on_case(case, _analysed, tasks, shared=structure, options=(count, settings))
    outcomes = dict(zip(tasks, found, strict=True))
    lifetimes = [
        _lifetime(
            structure, subject, outcomes[subject, bool(life.past)], outcomes[subject, False] if life.past else None
        )
        for subject, life in zip(subjects, lives, strict=True)
    ]
    notices = assessment_notices(case, seed, driver, _selections(structure, subjects))
    if left_out := dict.fromkeys(name for own in lifetimes for name in own.left_out):
        notices.append(SYSTEM_LEAVES_OUT(names=", ".join(left_out)))
    notices += year_notices(structure)
    notices += renewal_notices(structure, lives)
    notices += credit_notices(structure, lives, [own.past_survival for own in lifetimes])
    notices += [notice for own in lifetimes for notice in own.notices]
    return Lifetimes(name=case.name, lifetimes=lifetimes, **basis.basis_of(structure, lives, notices, seed, samples))
