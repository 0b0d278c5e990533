"""The notices of a case that are known before it is analysed. Every command takes them from here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from pmcd_ot.assessment.description import variable_records
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.case import Case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.catalogue.measurements import unused_file_keys
from pmcd_ot.catalogue.priors import PRIORS
from pmcd_ot.catalogue.service import present_year
from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.codes import inputs
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.results.records import VariableRecord

OLDEST_CONCRETE = 200


def _unit_slips(case: Case, variables: list[VariableRecord]) -> Iterator[Notice]:
    ranges, is_dam = case.catalogue["plausible_ranges"].data, isinstance(case.spec, DamCaseSpec)
    for variable in variables:
        # In a formula case only the catalogue's own names say what a variable is.
        known = is_dam or variable.name in PRIORS or variable.name in case.catalogue.entries
        row = next((row for ending, row in ranges.items() if variable.name.endswith(ending)), None)
        # Most years have next to no earthquake, so a hazard curve has a small mean and a large sd.
        if (
            row
            and variable.distribution.startswith(("exceedance curve", "hazard curve"))
            and (variable.mean or 0) < row["to"]
        ):
            continue
        if known and row and variable.mean and not row["from"] <= variable.mean <= row["to"]:
            yield inputs.UNUSUAL_MEAN(
                name=variable.name, mean=variable.mean, lowest=row["from"], highest=row["to"], unit=row["unit"]
            )
        elif known and row and variable.mean and variable.sd and variable.sd > 2 * abs(variable.mean):
            yield inputs.UNUSUAL_SCATTER(name=variable.name, sd=variable.sd)


def _of_dam_keys(spec: DamCaseSpec) -> Iterator[Notice]:
    for concrete in (spec.concrete, *(monolith.concrete for monolith in spec.monoliths)):
        if concrete and concrete.age and concrete.age > OLDEST_CONCRETE:
            yield inputs.UNUSUAL_AGE(name="concrete.age", age=concrete.age)
    if spec.flood and spec.flood.annual_maxima and spec.flood.annual_maxima.predictive:
        yield inputs.PREDICTIVE_FLOOD()
    if spec.target is not None:
        yield inputs.OWN_TARGET(target=spec.target)


def model_notices(problems: ProblemSet) -> list[Notice]:
    """Return the notices of the input and of the models that are built so far."""
    case = problems.case
    models = [(monolith, situation, model.variables) for monolith, situation, model in problems.models()]
    variables = case.reused("variable records", models, partial(variable_records, problems))
    notices = list(problems.caveats())
    for reading in case.all_readings:
        notices += reading.notices
    notices += unused_file_keys(case.spec)
    notices += _unit_slips(case, variables)
    if isinstance(case.spec, DamCaseSpec):
        notices += _of_dam_keys(case.spec)
    for variable in variables:
        if variable.origin.startswith("override"):
            notices.append(
                inputs.OVERRIDDEN_VARIABLE(
                    name=variable.name, distribution=variable.distribution, origin=variable.origin
                )
            )
    for entry in case.catalogue.entries.values():
        if entry.overlay:
            notices.append(inputs.CHANGED_CATALOGUE(name=entry.name, origin=entry.origin))
    notices += [inputs.EXTRA_LIMIT_STATE(name=state.name) for state in problems.limit_states() if state.extension]
    if case.spec.survival or any(variable.name == YEAR for variable in variables):
        notices.append(inputs.YEAR_OF_SERVICE(year=present_year(case.spec)))
    for source, statements in case.spec.provenance:
        notices += [inputs.PROVENANCE(source=source.title(), inputs=statement) for statement in statements]
    return acknowledged(case, notices)


def case_notices(problems: ProblemSet) -> list[Notice]:
    """Return all notices of a checked case, with its unused inputs and its gaps."""
    return acknowledged(problems.case, [*model_notices(problems), *problems.gaps()])


def acknowledged(case: Case, notices: Iterable[Notice]) -> list[Notice]:
    """Return each notice once, with the reason that the case gives for accepting its code."""
    reasons = case.acknowledged
    return [
        notice.model_copy(update={"acknowledged": reasons[notice.code]}) if notice.code in reasons else notice
        for notice in distinct(notices)
    ]


def warnings_of(problems: ProblemSet) -> list[str]:
    return [n.text for n in case_notices(problems) if n.kind in ("doubtful", "unused", "warning")]
