"""Calibration of a target β on a population that just meets deterministic criteria (PMCD I:6.3)."""

from __future__ import annotations

import hashlib
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from scipy.special import log_ndtr

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.case.case import beside
from pmcd_ot.case.plugins import PluginSource, load_plugins, versions
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.errors import Faults, InputError, suggestion
from pmcd_ot.notices.codes.sentences import as_notice
from pmcd_ot.reading.document import Document, read_document
from pmcd_ot.reading.schema import validate
from pmcd_ot.reading.text import read_bytes
from pmcd_ot.reliability.estimate import beta_of_log
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Interval, Maybe, Record
from pmcd_ot.studies.calibration.member import Alternative, Procedure, analyse_member
from pmcd_ot.studies.calibration.partial_factors import PartialFactors, partial_factors
from pmcd_ot.studies.calibration.population import Population
from pmcd_ot.studies.calibration.spec import CalibrationSpec
from pmcd_ot.studies.calibration.statistics import Fit, Statistic, fit, statistic
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.study import Study
from pmcd_ot.tasks import Failure, Progress

ALL, GOVERNING = "all", "governing"


class MemberRow(Record):
    member: str
    group: str
    weight: float
    size: Maybe = None
    limit_state: str | None = None
    factor_of_safety: Maybe = None
    beta: Maybe = None
    status: str = Status.OK


class Swap(Record):
    """The target with another model. `shift` is against the same members under the catalogue's."""

    name: str
    target_beta: Maybe
    shift: Maybe


class Calibration(Study):
    """`target_beta` is the weighted mean of each member's lowest ultimate β."""

    consequence_class: str
    method: str
    members: int
    failed: int
    target_beta: Maybe
    target_beta_interval: Interval
    code_target: float
    targets: dict[str, Maybe]
    statistics: list[Statistic]
    fits: list[Fit]
    alternatives: list[Swap]
    partial_factors: PartialFactors | None
    rows: list[MemberRow]

    @property
    def established(self) -> bool:
        after = self.partial_factors and self.partial_factors.after
        return not self.failed and self.target_beta is not None and not (after and after.failed)

    def table(self) -> list[dict[str, Any]]:
        return [row.model_dump() for row in self.rows]


class Setup:
    """A study that has been read and checked."""

    def __init__(
        self, source: str | os.PathLike[str] | Mapping[str, Any], plugins: Iterable[PluginSource] = ()
    ) -> None:
        self.plugins = load_plugins(plugins)
        self.document = Document(source, "study") if isinstance(source, Mapping) else read_document(Path(source))
        self.spec, self.catalogue = validate(CalibrationSpec, self.document), load_catalogue()
        folder, faults = Path(self.document.name).parent, Faults()
        for key, entry in (("consequence_class", "targets"), ("criteria", "criteria")):
            try:
                self.catalogue[entry].key(getattr(self.spec, key))
            except ValueError as error:
                faults.found.append(self.document.fault([key], str(error)))
        faults.check()
        self.consequence_class = self.catalogue["targets"].key(self.spec.consequence_class)
        self.population = Population(self.spec, self.document, folder, self.plugins)
        self.files = [Path(self.document.name), *self.population.files]
        self.alternatives = {}
        for name, spec in self.spec.alternatives.items():
            paths = [beside(folder, overlay).resolve() for overlay in spec.catalogue]
            digests = tuple(hashlib.sha256(read_bytes(path)).hexdigest() for path in paths)
            variables = {key: quantity.parameters for key, quantity in spec.variables.items()}
            self.alternatives[name], self.files = (
                Alternative(tuple(map(str, paths)), digests, variables, spec.crack),
                self.files + paths,
            )
        self._check_names()

    def _check_names(self) -> None:
        cases = [member.case() for member in self.population.firsts()]
        problem_sets, faults = [problems_of(case) for case in cases], Faults()
        variables = sorted(
            {name for problems in problem_sets for _, _, model in problems.models() for name in model.by_name}
        )
        for name, alternative in self.alternatives.items():
            unknown = [key for key in alternative.variables if key not in variables]
            causes = [f"no member has the variable '{key}'{suggestion(key, variables)}" for key in unknown]
            try:
                _ = [problems_of(alternative.applied(case)) for case in cases if not unknown]
            except InputError as error:
                causes += [str(fault) if fault.file in alternative.overlays else fault.cause for fault in error.faults]
            faults.found += [self.document.fault(["alternatives", name], cause) for cause in causes]
        modes = {
            key.limit_state
            for problems in problem_sets
            for key in problems.names
            if problems.is_ultimate(key.limit_state)
        }
        if (factors := self.spec.partial_factors) and factors.limit_state not in modes:
            cause = (
                f"no member has the limit state '{factors.limit_state}'{suggestion(factors.limit_state, sorted(modes))}"
            )
            faults.found.append(self.document.fault(["partial_factors", "limit_state"], cause))
        faults.check()


def _members(population: Population, outcomes: Sequence[Any]) -> Iterator[list[MemberRow]]:
    for member, outcome in zip(population, outcomes, strict=True):
        common: dict[str, Any] = {"member": member.name, "group": member.group, "weight": member.weight}
        if isinstance(outcome, Failure):
            yield [MemberRow(**common, status=failed_status(outcome))]
        else:
            modes = outcome["modes"].items()
            yield [
                MemberRow(**common, size=outcome["size"], limit_state=n, beta=b, factor_of_safety=f)
                for n, (b, f) in modes
            ]
    observed: dict[tuple[str, str], list[MemberRow]] = {}
    for item in population.observations:
        observed.setdefault((item.group, item.member), []).append(MemberRow(**vars(item)))
    yield from observed.values()


def _statistics(members: list[list[MemberRow]], seed: int) -> Iterator[Statistic]:
    groups = list(dict.fromkeys(rows[0].group for rows in members))
    modes = list(dict.fromkeys(row.limit_state for rows in members for row in rows if row.limit_state))
    for group in [None, *groups] if len(groups) > 1 else [None]:
        for mode in [None, *modes]:
            # A member that failed counts against every mode.
            chosen = [
                [r for r in rows if mode in (None, r.limit_state) or r.beta is None]
                for rows in members
                if group in (None, rows[0].group)
            ]
            lowest = [min(rows, key=lambda row: row.beta or 0.0) for rows in chosen if rows]
            if any(row.weight for row in lowest):
                yield statistic(
                    group or ALL, mode or GOVERNING, [r.beta for r in lowest], [r.weight for r in lowest], seed
                )


def _swaps(setup: Setup, done: list[tuple[float, dict[str, Any]]]) -> Iterator[Swap]:
    total = sum(weight for weight, _ in done)
    for name in setup.alternatives if done else ():
        swapped = sum(weight * outcome["alternatives"][name] for weight, outcome in done) / total
        own = sum(weight * min(beta for beta, _ in outcome["modes"].values()) for weight, outcome in done) / total
        yield Swap(name=name, target_beta=swapped, shift=swapped - own)


def run_calibration(setup: Setup, settings: Settings, driver: Driver) -> Calibration:
    spec, population, classes = setup.spec, setup.population, setup.catalogue["targets"].data
    own, wanted = classes[setup.consequence_class], spec.partial_factors
    procedure = Procedure(
        settings,
        spec.criteria,
        setup.alternatives,
        wanted.limit_state if wanted else None,
        (wanted.target if wanted else None) or own["beta"],
    )
    analyse = partial(analyse_member, procedure)
    outcomes = driver.run(analyse, population, population.count, lambda member: member.identity("member", procedure))
    members = list(_members(population, outcomes))
    rows, statistics = [row for rows in members for row in rows], list(_statistics(members, settings.seed))
    overall, target = statistics[0], statistics[0].weighted_beta
    done = [(m, outcome) for m, outcome in zip(population, outcomes, strict=True) if not isinstance(outcome, Failure)]
    warnings = []
    if overall.failed:
        warnings.append(
            f"{overall.failed} members, {overall.failed_weight:.1%} of the "
            "weight, have no β; the means are over the rest."
        )
    if inexact := sum(not outcome["exact"] for _, outcome in done):
        warnings.append(f"{inexact} members miss the criteria, or exceed them even at the end of their range of sizes.")
    if any(group.family and group.family.type == "buttress" for group in spec.population):
        warnings.append(
            f"The buttress dams are sized by the criteria '{spec.criteria}', which are those of gravity dams."
        )
    factors = partial_factors(procedure, done, driver) if wanted else None
    if factors and factors.after and factors.after.failed:
        warnings.append(f"{factors.after.failed} members could not be sized by the partial factors.")
    if wanted and not (factors and factors.after):
        warnings.append("Partial factors are optimised only over members that can be sized and have a design point.")
    points: dict[str, list[tuple[float, float]]] = {}
    for row in rows:
        if row.limit_state and row.factor_of_safety is not None and row.beta is not None:
            points.setdefault(row.limit_state, []).append((row.factor_of_safety, row.beta))
    return Calibration(
        name=spec.name,
        plugins=versions(
            [*setup.plugins, *(p for case in population.cases.values() for p in case.plugins)], settings.method
        ),
        notices=[as_notice(text) for text in warnings],
        consequence_class=setup.consequence_class,
        method=settings.method,
        members=overall.members,
        failed=overall.failed,
        target_beta=target,
        target_beta_interval=overall.weighted_beta_interval,
        code_target=own["beta"],
        targets={name: _class_target(target, row["pf_ratio"] / own["pf_ratio"]) for name, row in classes.items()},
        statistics=statistics,
        fits=list(filter(None, (fit(mode, *zip(*pairs, strict=True)) for mode, pairs in points.items()))),
        alternatives=list(_swaps(setup, [(member.weight, outcome) for member, outcome in done])),
        partial_factors=factors,
        rows=rows,
    )


def _class_target(target: float | None, pf_ratio: float) -> float | None:
    """The classes lie a factor of ten apart in probability (Table PI-6-2, note 2)."""
    if target is None or pf_ratio == 1:
        return target
    if (log_pf := log_ndtr(-target) + math.log(pf_ratio)) >= 0:
        return None
    return beta_of_log(log_pf)


def calibrate(
    study: str | os.PathLike[str] | Mapping[str, Any],
    *,
    method: str = "form",
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    plugins: Iterable[PluginSource] = (),
) -> Calibration:
    """Derive a target β and partial factors from a population of structures.

    FORM is the default because the model code's targets are FORM indices; where it fails, `auto` steps in.

    Args:
        study: A YAML file, or a mapping of the same form.
        method: The reliability method, as for `assess`.
        seed: The seed of all sampling.
        samples: The sample size; for `auto`, the most that it may draw.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished tasks are saved, and from which they are taken.
        progress: Is called with the work done and its total.
        plugins: Plug-ins for all members, as for `load_case`.

    Returns:
        The proposed target, its statistics and each member's result.

    Raises:
        InputError: The study or one of its cases has faults.
    """
    driver = Driver(jobs, client, resume, progress)
    setup = Setup(study, plugins)
    return run_calibration(setup, Settings(method, seed, samples, setup.plugins), driver)
