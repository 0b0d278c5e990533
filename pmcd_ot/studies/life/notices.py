"""What the studies of a life tell the reader: all that `run` does, and what holds over the years."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from pmcd_ot.assessment.analysis import Settings, beside_fixed_crack, combination_results, verify
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices, unreached_overrides
from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.syntax import Call, Node, parse
from pmcd_ot.catalogue.unused import unread_key
from pmcd_ot.dam.service import uncredited_relief
from pmcd_ot.dam.uplift.when_read import ageing_caveats
from pmcd_ot.errors import first_few
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import lives as codes
from pmcd_ot.notices.codes import years
from pmcd_ot.notices.codes.inputs import YEAR_OF_SERVICE
from pmcd_ot.reliability.lifetime.life import Life, Response
from pmcd_ot.studies.driver import Driver
from pmcd_ot.studies.evaluation import Selection, notices_of
from pmcd_ot.studies.life.assembly import costly_modes
from pmcd_ot.studies.life.evidence import evidence_notices
from pmcd_ot.studies.life.structure import Structure
from pmcd_ot.studies.variants import packed, unpacked
from pmcd_ot.tasks import Failure

# Below this probability of having survived, the model is more likely wrong than the structure lucky.
SURPRISING = 0.1


def over_the_years(notices: Sequence[Notice]) -> list[Notice]:
    """Return the notices of `run` but for the one that its results hold for one year, without credit."""
    return [notice for notice in notices if not notice.has(YEAR_OF_SERVICE)]


def _notices_of_results(case: Case, seed: int, selection: Selection) -> list[dict[str, Any]]:
    """The problems are built once in a process, and `case_notices` has the notices of their models."""
    problems = problems_of(case)
    settings = Settings("auto", seed)
    results = {}
    for name in selection.keys(problems):
        verification = problems.verification(name)
        results[name] = beside_fixed_crack(verification, verify(verification, settings)[0], settings)
    return packed(notices_of([*results.values(), *combination_results(problems, results)]))


def assessment_notices(case: Case, seed: int, driver: Driver, selections: Sequence[Selection] = ()) -> list[Notice]:
    """Return what `run` says of the case and of its results, such as that the crack convention turns a verdict.

    Args:
        case: The case as it is.
        seed: The seed of the analyses.
        driver: Runs one analysis of each limit state in the present year.
        selections: The results that the study is about; by default all.
    """
    problems = problems_of(case)
    selections = selections or [Selection(monolith, None, state) for monolith, state in problems.placed_limit_states]
    notices = [*case_notices(problems), *unreached_overrides(case, case.changes)]
    stated = set(notices)
    quiet = Driver(driver.jobs, driver.client, driver.resume)
    for outcome in quiet.run_on_case(case, _notices_of_results, selections, options=(seed,)):
        # A limit state that cannot be analysed has that status in the study itself.
        if not isinstance(outcome, Failure):
            # A task builds one monolith, and so names it in what the case says of them all.
            notices += [notice for notice in unpacked(outcome) if notice.at(monoliths=None) not in stated]
    return over_the_years(notices)


def responses_of(lives: Sequence[Life]) -> Iterator[tuple[Life, Response]]:
    """Yield each failure mode and each loss of the years ahead, with its life."""
    for life in lives:
        for exposure in life.future.exposures:
            for mode in exposure.modes:
                yield life, mode
            for loss in exposure.losses.values():
                for response in (loss.no_failure, *loss.failure.values()):
                    yield life, response


def year_notices(structure: Structure) -> Iterator[Notice]:
    """Yield how the situations of a year are taken together."""
    year = structure.year
    for group in year.exclusive.values():
        yield years.EXCLUSIVE_SITUATIONS(names=", ".join(group))
    if len(year.situations) > 1:
        yield years.OVERLAPPING_SITUATIONS()
    for name in year.unweighted:
        yield years.SITUATION_NOT_IN_YEAR(name=name)
    yield from year.notices()


def _outside_load_variables(structure: Structure) -> set[str]:
    """Return the variables that a load from Python or from a plug-in reads."""
    if not isinstance(structure.problems, DamProblems):
        return set()
    return {name for built in structure.problems.dam.built() for name in built.read_by_outside_loads}


def _shared_names(structure: Structure) -> set[str]:
    return {own.name for _, _, model in structure.problems.models() for own in model.random if own.shared}


def renewal_notices(structure: Structure, lives: Sequence[Life]) -> Iterator[Notice]:
    """Yield what is assumed of the variables that nothing says to be renewed or not."""
    renewals: dict[tuple[str, str], set[bool]] = {}
    left_open: dict[str, None] = {}
    for life, response in responses_of(lives):
        for name, axis in response.axes.items():
            variable = response.problem.model.by_name[name]
            renewals.setdefault((name, variable.owner), set()).add(axis in life.renewed)
            if "renewed" in variable.assumed:
                left_open[name] = None
    in_part = [name for (name, _), kinds in renewals.items() if len(kinds) > 1]
    if in_part and structure.is_dam:
        shared = _shared_names(structure)
        in_part = [name for name in in_part if name in shared]
    for name in in_part:
        yield codes.RENEWED_IN_PART(name=name)
    if renewals and not any(True in kinds for kinds in renewals.values()):
        yield codes.NO_YEARLY_LOAD() if structure.is_dam else codes.NOTHING_RENEWED()
    if isinstance(structure.problems, DamProblems) and any(len(life.future.years) > 1 for life in lives):
        yield from ageing_caveats(built.monolith for built in structure.problems.dam.built())
    of_loads = _outside_load_variables(structure) if left_open else set()
    for name in left_open:
        if name in of_loads:
            yield codes.LOAD_DRAWN_ONCE(name=name)
    if others := [name for name in left_open if name not in of_loads]:
        yield codes.ASSUMED_LASTING(names=", ".join(others))


def credit_notices(structure: Structure, lives: Sequence[Life], past_survivals: Sequence[float | None]) -> list[Notice]:
    """Return what must be said of a study that is to credit survival."""
    notices = list(evidence_notices(structure))
    if structure.survival.years and not structure.year.met_in_service:
        notices.append(codes.NO_CREDIT_FOR_YEARS())
    if not any(life.past for life in lives):
        return notices
    notices.append(codes.CREDIT_FOR_SURVIVAL())
    least = min((probability for probability in past_survivals if probability is not None), default=1.0)
    if least < SURPRISING:
        notices.append(codes.SURPRISING_SURVIVAL(probability=float(least)))
    if isinstance(structure.problems, DamProblems) and (monoliths := uncredited_relief(structure.problems.dam)):
        notices.append(codes.RELIEF_HELPED().at(monoliths=monoliths))
    return notices


def _idle_losses(structure: Structure, consequence: str, used: Collection[str | None]) -> Iterator[Notice]:
    failure = structure.case.spec.consequences[consequence].failure
    for key in () if isinstance(failure, str) else failure:
        if key not in used:
            path = ["consequences", consequence, "failure", key]
            yield unread_key(structure.case, path, "a more specific key gives the loss of all its limit states")


def _last_levels(node: Node) -> Iterator[float]:
    """Yield the last level [m] of each table of `water_level` in a formula."""
    if isinstance(node, Call):
        is_table = node.function == "interpolate" and node.arguments[0] == "water_level"
        if is_table and isinstance(last := node.arguments[-2], float):
            yield last
        for argument in node.arguments:
            yield from _last_levels(argument)


def _depths_for_levels(structure: Structure, name: str) -> Iterator[Notice]:
    if not isinstance(structure.problems, DamProblems):
        return
    dam = structure.problems.dam
    base = min(dam.geometry(monolith).base.heel[1] for monolith in dam.monoliths)
    consequence = structure.case.spec.consequences[name]
    failures = [consequence.failure] if isinstance(consequence.failure, str) else consequence.failure.values()
    levels = [level for formula in (*failures, consequence.no_failure) for level in _last_levels(parse(formula))]
    if levels and min(levels) <= base:
        yield codes.LOSS_TABLE_BELOW_BASE(consequence=name, last=min(levels), base=float(base))


def uncounted_losses(structure: Structure) -> list[Notice]:
    """Return a warning for each consequence that leaves out a way to fail, or has depths for levels.

    Raises:
        InputError: The case has no consequences, or no situation with an annual probability.
    """
    case = structure.case
    problems = structure.problems
    if not case.spec.consequences:
        raise case.error(["consequences"], "the case has none; give the loss with and without failure")
    if not structure.year.situations:
        raise case.error(["situations"], "risk needs a situation with an annual probability (occurrence)")
    notices: list[Notice] = []
    for name, consequence in case.spec.consequences.items():
        modes = costly_modes(structure, structure.any_situation, name)
        counted = {(mode.monolith, state) for mode in modes for state in mode.limit_states}
        if not counted:
            raise case.error(["consequences", name], "the case has no ultimate limit state for it to follow from")
        notices += _idle_losses(structure, name, modes.values())
        notices += _depths_for_levels(structure, name)
        left_out = []
        for monolith, state in problems.placed_limit_states:
            # One loss for all that fails might be meant for a formula case's other limit states too.
            might_be_meant = not structure.is_dam and isinstance(consequence.failure, str)
            is_settled = problems.standing(state).ultimate is False or not might_be_meant
            if (monolith, state) not in counted and (problems.is_ultimate(state) or not is_settled):
                left_out.append(f"{monolith} {state}" if monolith else state)
        if left_out:
            notices.append(codes.NO_LOSS_COUNTED(consequence=name, names=first_few(left_out, 8)))
    return notices
