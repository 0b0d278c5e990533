"""The notices of a calibration: those of its members, and those of the population as a whole."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import (
    acknowledged,
    case_notices,
    idle_acknowledgements,
    model_notices,
    unreached_overrides,
)
from pmcd_ot.case.case import Case
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.codes import calibration
from pmcd_ot.notices.codes import studies as codes
from pmcd_ot.notices.codes.calibration import YEARS_OF_LIFE
from pmcd_ot.notices.codes.criteria import CRITERIA_LIMITS_ONLY
from pmcd_ot.notices.codes.inputs import CHANGED_CATALOGUE, YEAR_OF_SERVICE
from pmcd_ot.reliability.derived import Truncated
from pmcd_ot.studies.calibration.alternative import Alternative, variable_of_input
from pmcd_ot.studies.calibration.basis import COMPONENT, LIFE, Basis
from pmcd_ot.studies.calibration.member import cracks_of
from pmcd_ot.studies.calibration.outcomes import Outcomes
from pmcd_ot.studies.calibration.population import Done, Member
from pmcd_ot.studies.calibration.spec import GroupSpec
from pmcd_ot.studies.calibration.study_file import Setup
from pmcd_ot.studies.evaluation import Selection
from pmcd_ot.studies.influence import are_same_problem, is_same_problem, level_curves
from pmcd_ot.studies.variants import abridged, in_variant, unpacked


def _unused_inputs(first: Member, done: Done) -> Iterator[Notice]:
    """Yield a notice for each input of a group's `vary` and `size` that no result reads."""
    outcomes = [(member.inputs, (outcome["size"], repr(outcome["modes"]))) for member, outcome in done]
    for name in first.inputs:
        if level_curves(name, outcomes):
            yield codes.NO_BETA_CHANGES(name=name)
    size = first.size
    if size and not any(outcome["exact"] for _, outcome in done):
        ends = [{size.input: size.lower}, {size.input: size.upper}]
        if is_same_problem(first.case(), ends, Selection()):
            yield codes.NO_BETA_CHANGES(name=size.input)


def _on_basis(notices: Iterable[Notice], basis: Basis) -> Iterator[Notice]:
    """Yield the notices of a case. A life starts in the year that the case is assessed for."""
    for notice in notices:
        if basis.name == LIFE and notice.has(YEAR_OF_SERVICE):
            first = int(str(notice.values["year"]))
            yield YEARS_OF_LIFE(first=first, last=first + basis.years - 1)
        else:
            yield notice


def _of_case(first: Member, done: Done, basis: Basis) -> list[Notice]:
    """Return the notices of a group's case that the tasks of its members do not give."""
    problems = problems_of(first.case())
    given_by_tasks = set(model_notices(problems)) if done else set()
    notices = [notice for notice in case_notices(problems) if notice not in given_by_tasks]
    return acknowledged(problems.case, [*_unused_inputs(first, done), *_on_basis(notices, basis)])


def _of_group(first: Member, done: Done, label: str, basis: Basis) -> list[Notice]:
    """Return the notices of a group. What all its members share stands under `label`, and the rest under each name."""
    of_members = [list(_on_basis(unpacked(outcome["notices"]), basis)) for _, outcome in done]
    notices = [] if first.is_of_family else in_variant(_of_case(first, done, basis), label)
    shared = set.intersection(*map(set, of_members)) if of_members else set()
    for (member, _), own in zip(done, of_members, strict=True):
        for notice in own:
            notices += in_variant([notice], label if notice in shared else member.name)
    return distinct(notices)


def _idle_keys(setup: Setup) -> Iterator[Notice]:
    """Yield a notice for each key of the study that acts on no member."""
    spec = setup.spec
    stated = spec.model_fields_set
    if not any(group.family for group in spec.population):
        for key in sorted(stated & {"crack", "situations"}):
            yield calibration.IDLE_STUDY_KEY(name=key, reason="it is for the dams of a family, and a case has its own")
    if "years" in stated and spec.basis != LIFE:
        yield calibration.IDLE_STUDY_KEY(name="years", reason=f"the basis is {spec.basis}, and not life")
    if "criteria" in stated:
        for name in spec.criteria[len(setup.criteria) :]:
            yield calibration.IDLE_STUDY_KEY(name=f"criteria '{name}'", reason="no member is sized by criteria")


def _overridden_parts(name: str, alternative: Alternative, case: Case) -> Iterator[Notice]:
    """Yield a notice for each part of an alternative of which a monolith or a situation keeps a value of its own."""
    changed = alternative.applied(case)
    if alternative.crack and set(cracks_of(problems_of(changed))) - {alternative.crack}:
        yield codes.VARIED_INPUT_OVERRIDDEN(name=f"alternatives.{name}.crack", overrides=f"a table of {case.name}")
    for variable, parameters in alternative.variables.items():
        for parameter in parameters:
            # This member may lack the variable, and a parameter such as `distribution` is no number.
            with suppress(InputError):
                for notice in unreached_overrides(
                    changed, [variable if parameter == "value" else f"{variable}.{parameter}"]
                ):
                    yield codes.VARIED_INPUT_OVERRIDDEN(
                        name=f"alternatives.{name}.variables.{variable}", overrides=notice.values["overrides"]
                    )


def _idle_size(name: str, alternative: Alternative, first: Member) -> Iterator[Notice]:
    """Yield a notice if an alternative gives the sized input a value that is not the case's own."""
    case = first.case()
    sized = variable_of_input(case, first.size.input) if first.size else None
    if sized is None or sized[0] not in alternative.variables:
        return
    variable, parameter = sized
    stated = alternative.variables[variable]
    own = case.spec.variables[variable].parameters if variable in case.spec.variables else {}
    keys = ("mean", "value") if parameter == "mean" else (parameter,)
    for key in keys:
        if key in stated and stated[key] not in map(own.get, keys):
            path = f"alternatives.{name}.variables.{variable}"
            yield calibration.IDLE_STUDY_KEY(
                name=path if key == "value" else f"{path}.{key}", reason="it is the size, which the members keep"
            )


def _hidden_inputs(name: str, alternative: Alternative, first: Member, group: GroupSpec) -> Iterator[Notice]:
    """Yield a notice for each input of `size` and `vary` that acts on a member, but not under the alternative."""
    pairs: dict[str, list[tuple[Member, float | None]]] = {}
    if first.size:
        pairs[first.size.input] = [(first, first.size.lower), (first, first.size.upper)]
    for varied, values in group.vary.items():
        members = [replace(first, inputs=first.inputs | {varied: value}) for value in (min(values), max(values))]
        pairs[varied] = [(member, None) for member in members]
    for own, ends in pairs.items():
        is_hidden = are_same_problem((alternative.member_at(*end) for end in ends), Selection())
        if is_hidden and not are_same_problem((member.case_at(size) for member, size in ends), Selection()):
            yield calibration.ALTERNATIVE_HIDES_INPUT(alternative=name, name=own)


def _truncated_names(case: Case) -> set[str]:
    variables = (variable for _, _, model in problems_of(case).models() for variable in model.random)
    return {variable.name for variable in variables if variable.limit or isinstance(variable.marginal, Truncated)}


def _dropped_bounds(name: str, alternative: Alternative, first: Member) -> Iterator[Notice]:
    """Yield a notice for each variable that gets only another family, but loses a truncation from the catalogue."""
    renamed = {own for own, stated in alternative.variables.items() if stated.keys() == {"distribution"}}
    if truncated := renamed and renamed & _truncated_names(first.case()):
        for own in sorted(truncated - _truncated_names(alternative.applied(first.case()))):
            yield calibration.ALTERNATIVE_DROPS_BOUND(alternative=name, name=own)


def _of_alternatives(setup: Setup) -> Iterator[Notice]:
    """Yield a notice for each part of an alternative that does not reach all that it names."""
    firsts = setup.population.firsts()
    groups = dict(zip(setup.population.groups, setup.spec.population, strict=True))
    for name, alternative in setup.alternatives.items():
        if alternative.crack and not any(first.is_dam for first in firsts):
            yield calibration.IDLE_STUDY_KEY(name=f"alternatives.{name}.crack", reason="no member is a dam case")
        for first in firsts:
            yield from _dropped_bounds(name, alternative, first)
            if not first.is_of_family:
                yield from _overridden_parts(name, alternative, first.case())
                yield from _idle_size(name, alternative, first)
                yield from _hidden_inputs(name, alternative, first, groups[first.group])


def _idle_alternatives(setup: Setup, done: Done) -> Iterator[Notice]:
    """Yield a notice for each alternative that leaves every β as it is."""
    has_dam = any(member.is_dam for member, _ in done)
    for name, alternative in setup.alternatives.items():
        is_told = alternative.crack and not has_dam and not alternative.variables
        if done and not is_told and all(outcome["alternatives"][name] == outcome["beta"] for _, outcome in done):
            yield calibration.IDLE_STUDY_KEY(name=f"alternatives.{name}", reason="it changes the β of no member")


def _of_study(setup: Setup) -> Iterator[Notice]:
    """Yield the notices that follow from the study file and its tables alone."""
    population = setup.population
    groups = setup.spec.population
    yield from _idle_keys(setup)
    yield from _of_alternatives(setup)
    if any(group.family and group.family.type == "buttress" for group in groups) and setup.criteria:
        yield codes.BUTTRESS_BY_GRAVITY_CRITERIA(criteria="', '".join(setup.criteria))
    if population.observations and setup.spec.basis != COMPONENT:
        yield calibration.TABLE_KEEPS_BASIS(basis=setup.spec.basis)
    if len(setup.criteria) > 1:
        sized = {member.group for member in population.firsts() if member.follows_criteria}
        others = sum(group.weight for name, group in zip(population.groups, groups, strict=True) if name not in sized)
        if others:
            yield calibration.NOT_SIZED_BY_CRITERIA(share=others / sum(group.weight for group in groups))
    if any(group.family for group in groups):  # a case says this itself
        for entry in setup.catalogue.entries.values():
            if entry.overlay:
                yield CHANGED_CATALOGUE(name=entry.name, origin=entry.origin)
    yield from population.table_notices


def _of_sizing(outcomes: Outcomes, label: str) -> list[Notice]:
    """Return the notices of the population as one set of criteria sizes it."""
    notices = []
    if outcomes.overall.failed:
        notices.append(codes.MEMBERS_WITHOUT_BETA(count=outcomes.overall.failed, share=outcomes.overall.failed_weight))
    if inexact := [member for member, outcome in outcomes.done if not outcome["exact"]]:
        notices.append(codes.MEMBERS_OFF_CRITERIA(count=len(inexact)))
    caveats = [caveat for _, outcome in outcomes.done for caveat in unpacked(outcome["caveats"])]
    return [*in_variant(notices, label), *distinct(caveats)]


def _with_one_limits_only(notices: list[Notice]) -> list[Notice]:
    """Return the notices with all sets of criteria in the one that says that only their limits are applied."""
    alike = [notice for notice in notices if notice.has(CRITERIA_LIMITS_ONLY) and notice.acknowledged is None]
    names = dict.fromkeys(str(notice.values["criteria"]) for notice in alike)
    if len(names) < 2:
        return notices
    others = [notice for notice in notices if not notice.has(CRITERIA_LIMITS_ONLY)]
    return [*others, CRITERIA_LIMITS_ONLY(criteria="', '".join(names))]


def _of_other_set(outcomes: Outcomes, first: Outcomes) -> Iterator[Notice]:
    """Yield the notices that members have under another set of criteria, and not under the first."""
    known = {(member.group, member.name): set(unpacked(outcome["notices"])) for member, outcome in first.done}
    for member, outcome in outcomes.done:
        before = known.get((member.group, member.name), set())
        new = [notice for notice in unpacked(outcome["notices"]) if notice not in before]
        yield from in_variant(new, f"{member.name}, sized to {outcomes.criteria}")


def stated_notices(setup: Setup) -> list[Notice]:
    """Return the notices of the study, its tables and its cases, which are known before any member is analysed."""
    population = setup.population
    notices = list(_of_study(setup))
    for first in population.firsts():
        label = first.group if len(population.groups) > 1 else ""
        if not first.is_of_family:
            notices += in_variant(_on_basis(case_notices(problems_of(first.case())), setup.basis), label)
    return acknowledged(setup.spec, notices)


def calibration_notices(setup: Setup, sets: Sequence[Outcomes], others: Iterable[Notice]) -> list[Notice]:
    """Return all notices of a calibration, with the reasons that the study gives for accepting them.

    Args:
        setup: The study.
        sets: The members under each set of criteria.
        others: The notices of the partial factors and of the economic target.
    """
    population = setup.population
    notices = list(others)
    for outcomes in sets:
        notices += _of_sizing(outcomes, f"sized to {outcomes.criteria}" if len(sets) > 1 else "")
    notices += _of_study(setup)
    notices += _idle_alternatives(setup, sets[0].done)
    for first in population.firsts():
        of_group = [(member, outcome) for member, outcome in sets[0].done if member.group == first.group]
        label = first.group if len(population.groups) > 1 else ""
        notices += _of_group(first, of_group, label, setup.basis)
    for outcomes in sets[1:]:
        notices += _of_other_set(outcomes, sets[0])
    notices = abridged(acknowledged(setup.spec, _with_one_limits_only(notices)))
    return acknowledged(setup.spec, [*notices, *idle_acknowledgements(setup.spec, notices)])
