"""Putting together the life of a limit state, a system or a whole structure from a case."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.problem_set import Mode
from pmcd_ot.catalogue.service import CARRIED
from pmcd_ot.errors import suggestion
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.lifetime.life import Exposure, Life, Loss, Period, Response
from pmcd_ot.studies.life.axes import Axes
from pmcd_ot.studies.life.evidence import is_on_record, own_variables, survived_modes
from pmcd_ot.studies.life.structure import Structure


@dataclass(frozen=True)
class Subject:
    """What a life is about: a limit state, a system, or with neither the whole structure with its consequences.

    `situation` is one situation or a combination; None stands for all of them together.
    """

    monolith: str | None = None
    limit_state: str | None = None
    system: str | None = None
    situation: str | None = None

    def modes(self, structure: Structure, situation: str) -> list[Mode]:
        problems = structure.problems
        if self.limit_state:
            return [problems.mode(situation, self.monolith, self.limit_state)]
        if self.system:
            modes = problems.system_modes(situation, self.system)
            # Whatever a system names is a failure of it, as in `run`. If that can recur, so can the system's failure.
            ends_life = all(mode.ultimate for mode in modes)
            return [replace(mode, ultimate=ends_life) for mode in modes]
        modes = [mode for name in structure.case.spec.consequences for mode in costly_modes(structure, situation, name)]
        # A collapse ends the life also where it has no price.
        return list({mode.name: mode for mode in (*modes, *problems.failure_modes(situation))}.values())


def costly_modes(structure: Structure, situation: str, consequence: str) -> dict[Mode, str | None]:
    """Return the modes that count for a consequence, each with its key in the mapping `failure`, if any.

    Raises:
        InputError: The mapping names something that the case lacks.
    """
    failure = structure.case.spec.consequences[consequence].failure
    if isinstance(failure, str):
        return dict.fromkeys(structure.problems.failure_modes(situation))
    keys_by_mode = structure.problems.priced_modes(situation)
    known = dict.fromkeys(key for keys in keys_by_mode.values() for key in keys)
    for key in failure:
        if key not in known:
            systems = () if structure.is_dam else structure.problems.system_names
            cause = f"there is no limit state '{key}'{suggestion(key, [*known, *systems])}"
            raise structure.case.error(["consequences", consequence, "failure", key], cause)
    found: dict[Mode, str | None] = {}
    for mode, keys in keys_by_mode.items():
        if given := [key for key in keys if key in failure]:
            found[mode] = given[0]
    return found


def _loss(structure: Structure, situation: str, name: str, axes: Axes) -> Loss:
    consequence = structure.case.spec.consequences[name]
    first_monolith = structure.problems.placed_limit_states[0][0]

    def response(formula: str, *keys: str) -> Response:
        path: KeyPath = ["consequences", name, *keys]
        return axes.response(name, first_monolith, structure.problems.loss(situation, formula, path), {})

    by_key: dict[str | None, Response]
    if isinstance(consequence.failure, str):
        by_key = {None: response(consequence.failure, "failure")}
    else:
        by_key = {key: response(formula, "failure", key) for key, formula in consequence.failure.items()}
    by_mode = {mode.name: by_key[key] for mode, key in costly_modes(structure, situation, name).items()}
    return Loss(response(consequence.no_failure, "no_failure"), by_mode)


def _exposures(
    structure: Structure, chosen: str | None, years: Array, axes: Axes, modes_in: Callable[[str], list[Mode]]
) -> Iterator[Exposure]:
    for name, chance in structure.year.chances(chosen, years).items():
        if modes := modes_in(name):
            responses = tuple(axes.of_mode(mode, {}) for mode in modes)
            yield Exposure(name, responses, chance.occurrence, chance.group, chance.offset)


def _survived(structure: Structure, subject: Subject, situation: str) -> list[Mode]:
    modes = survived_modes(structure, situation, subject.modes(structure, situation), subject.monolith)
    # What is known never to have been reached is evidence, whether or not it would have ended the life.
    return [replace(mode, ultimate=True) for mode in modes]


def _carried_loads(structure: Structure, subject: Subject, axes: Axes) -> Iterator[Period]:
    for index, load in enumerate(structure.survival.loads):
        own = {name: f"{name} of carried load {index + 1}" for name in own_variables(structure, index)}
        modes = _survived(structure.under_carried_load(index), subject, CARRIED)
        if responses := tuple(axes.of_mode(mode, own) for mode in modes):
            yield Period(np.array([float(load.year)]), (Exposure(CARRIED, responses, np.ones(1), CARRIED),))


def _past(structure: Structure, subject: Subject, axes: Axes) -> Iterator[Period]:
    """Yield each carried load, and then the years in service."""
    _survived(structure, subject, structure.any_situation)  # which checks the names under `survival`
    yield from _carried_loads(structure, subject, axes)

    def modes_in(situation: str) -> list[Mode]:
        if situation not in structure.year.met_in_service:
            return []
        # Where the highest load is on record, the other years have shown nothing more.
        modes = _survived(structure, subject, situation)
        return [mode for mode in modes if not is_on_record(structure, situation, mode)]

    years = np.arange(1.0, structure.survival.years + 1)
    if len(years) and (exposures := tuple(_exposures(structure, subject.situation, years, axes, modes_in))):
        yield Period(years, exposures)


def make_life(
    structure: Structure, subject: Subject, years: int, past: Structure | None = None, replaced: Collection[str] = ()
) -> Life:
    """Return the life of a subject, for `years` years from the year that the case is assessed for.

    Args:
        structure: The structure as it will be.
        subject: If it is neither a limit state nor a system, the life has the case's consequences.
        years: The number of years ahead.
        past: The structure as it has been, whose survival is credited. None gives no credit.
        replaced: Lasting variables of parts that are new, and owe nothing to the past.
    """
    axes = Axes(structure, past or structure, replaced, is_one_monolith=subject.monolith is not None)
    survived = tuple(_past(past, subject, axes)) if past else ()
    if past and past.survival.limit_states is not None:
        # What the case lists is known never to have been reached, even if it would not have ended the life.
        survived = tuple(period.made_ultimate() for period in survived)
    axes.end_past(has_survived=bool(survived))
    ahead = np.arange(float(years)) + structure.present
    exposures = list(_exposures(structure, subject.situation, ahead, axes, partial(subject.modes, structure)))
    if not exposures:
        raise structure.case.error([], "there is no ultimate limit state in a situation with an annual probability")
    if not (subject.limit_state or subject.system):
        for index, exposure in enumerate(exposures):
            losses = {name: _loss(structure, exposure.name, name, axes) for name in structure.case.spec.consequences}
            exposures[index] = replace(exposure, losses=losses)
    return Life(axes.model(), frozenset(axes.renewed), Period(ahead, tuple(exposures)), survived)
