"""The notices of a case that are known before it is analysed. Every command takes them from here."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Protocol

from pmcd_ot.assessment.conformity.facts import case_facts
from pmcd_ot.assessment.conformity.findings import case_findings, model_findings
from pmcd_ot.assessment.conformity.outcomes import unnamed_departures, unused_confirmations
from pmcd_ot.assessment.conformity.overlays import changed_entries
from pmcd_ot.assessment.conformity.targets import modes_of_the_code
from pmcd_ot.assessment.description import distribution_words
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.case import Case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.inputs import overrides_of
from pmcd_ot.catalogue.measurements import unused_file_keys
from pmcd_ot.catalogue.priors import PRIORS
from pmcd_ot.catalogue.service import present_year
from pmcd_ot.errors import first_few
from pmcd_ot.hazards.earthquake import HazardCurve
from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.case_names import gathered
from pmcd_ot.notices.codes import inputs
from pmcd_ot.notices.codes.studies import VARIED_INPUT_OVERRIDDEN
from pmcd_ot.notices.codes.unused import IDLE_ACKNOWLEDGEMENT
from pmcd_ot.notices.codes.years import NOT_ULTIMATE
from pmcd_ot.reliability.derived import Tabulated
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.scores import apart_despite_tests

OLDEST_CONCRETE = 200
_UNIT_SPELLINGS = {"kN/m3": "kN/m³", "deg": "degrees", "°": "degrees"}


def _has_other_unit(variable: Variable, words: str) -> bool:
    """Return whether a variable is declared in another unit than a range's, such as "in MPa" or "a tangent"."""
    if not variable.unit:
        return False
    declared = {_UNIT_SPELLINGS.get(unit, unit) for unit in variable.unit.split("; ")}
    expected = {words.removeprefix("in ")} if words.startswith("in ") else {"-", "g"}
    return not declared & expected


def _unit_slips(case: Case, variables: Iterable[tuple[Variable, float, float]]) -> Iterator[Notice]:
    ranges = case.catalogue["plausible_ranges"].data
    is_dam = isinstance(case.spec, DamCaseSpec)
    for variable, mean, sd in variables:
        name = variable.name
        row = next((row for ending, row in ranges.items() if name.endswith(ending)), None)
        if not (row and mean and math.isfinite(mean)):
            continue
        # The catalogue's own names say what a variable is. In a dam an ending does too, unless the unit denies it.
        is_in_catalogue = name in PRIORS or name in case.catalogue.entries
        if not is_in_catalogue and (not is_dam or _has_other_unit(variable, row["unit"])):
            continue
        # Most years have next to no earthquake, so a hazard curve has a small mean and a large sd.
        if isinstance(variable.marginal, HazardCurve | Tabulated) and mean < row["to"]:
            continue
        if not row["from"] <= mean <= row["to"]:
            yield inputs.UNUSUAL_MEAN(name=name, mean=mean, lowest=row["from"], highest=row["to"], unit=row["unit"])
        elif math.isfinite(sd) and sd > 2 * abs(mean):
            yield inputs.UNUSUAL_SCATTER(name=name, sd=sd)


def _overrides(problems: ProblemSet) -> Iterator[Notice]:
    """Yield a departure for each override that acts. One that does not is reported as unused."""
    read_at = gathered(
        (variable, (monolith, situation))
        for monolith, situation, model in problems.models()
        for variable in model.variables
        if variable.departs and problems.is_read(monolith, situation, variable.name)
    )
    places: dict[Notice, list[tuple[str | None, str]]] = {}
    for variable, own in read_at.items():
        words = distribution_words(variable)
        notice = inputs.OVERRIDDEN_VARIABLE(name=variable.name, distribution=words, origin=variable.origin)
        places.setdefault(notice, []).extend(own)
    for notice, found in places.items():
        yield from _placed_override(problems, notice, found)


def _placed_override(
    problems: ProblemSet, notice: Notice, places: Sequence[tuple[str | None, str]]
) -> Iterator[Notice]:
    """Yield the notice at its monoliths unless that is all, and at its situations if others read the variable too."""
    name = str(notice.values["name"])
    situations_of = gathered(places)
    narrower = {
        monolith
        for monolith, situation, model in problems.models()
        if monolith in situations_of and situation not in situations_of[monolith]
        if name in model.by_name and problems.is_read(monolith, situation, name)
    }
    everywhere = {problem.monolith for problem in problems.names}
    alike = gathered((own if monolith in narrower else (), monolith) for monolith, own in situations_of.items())
    for situations, monoliths in alike.items():
        named = [] if set(monoliths) >= everywhere else [monolith for monolith in monoliths if monolith]
        yield notice.at(monoliths=named, situations=situations)


def _assumed_sharing(problems: ProblemSet) -> Iterator[Notice]:
    """Yield what is assumed of a user's own variable that several monoliths read."""
    monoliths: dict[tuple[str, bool], set[str | None]] = {}
    for monolith, situation, model in problems.models():
        for variable in model.random:
            is_open = "shared" in variable.assumed and variable.name not in problems.monolith_correlations
            if is_open and problems.is_read(monolith, situation, variable.name):
                monoliths.setdefault((variable.name, variable.shared), set()).add(monolith)
    for (name, shared), readers in monoliths.items():
        if len(readers) > 1:
            yield inputs.ASSUMED_SHARED(name=name) if shared else inputs.ASSUMED_INDEPENDENT(name=name)


def _assumed_serviceability(problems: ProblemSet) -> Iterator[Notice]:
    """Yield each limit state that its target alone takes out of the systems and of a life."""
    for name in dict.fromkeys(state for _, state in problems.placed_limit_states):
        target, ultimate = problems.standing(name)
        if ultimate is None and not problems.is_ultimate(name):
            yield NOT_ULTIMATE(name=name, target=float(target or 0.0))


def _own_limit_states(problems: ProblemSet) -> Iterator[Notice]:
    """Yield a departure for each limit state that is added to the model code's, or takes the place of one."""
    clauses = {state: mode.clause for state, mode in modes_of_the_code(problems).items()}
    for state in problems.limit_states():
        if state.extension and state.name in clauses:
            yield inputs.REPLACED_LIMIT_STATE(name=state.name, clause=clauses[state.name])
        elif state.extension:
            yield inputs.EXTRA_LIMIT_STATE(name=state.name)


def _distinct_variables(problems: ProblemSet) -> list[tuple[Variable, float, float]]:
    """Return each variable once, with its mean and its standard deviation."""
    found = ((v, *model.moments(v.name)) for _, _, model in problems.models() for v in model.variables)
    return list(dict.fromkeys(found))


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
    variables = case.reused("distinct variables", models, partial(_distinct_variables, problems))
    notices = list(problems.caveats())
    for reading in case.all_readings:
        notices += reading.notices
    notices += unused_file_keys(case.spec)
    notices += _unit_slips(case, variables)
    if isinstance(case.spec, DamCaseSpec):
        notices += _of_dam_keys(case.spec)
    notices += _overrides(problems)
    notices += [inputs.COPULA(names=", ".join(own.names), copula=own.describe()) for own in case.copulas]
    notices += model_findings(problems)
    notices += _assumed_serviceability(problems)
    notices += changed_entries(problems)
    notices += _own_limit_states(problems)
    if case.spec.survival or any(variable.name == YEAR for variable, _, _ in variables):
        notices.append(inputs.YEAR_OF_SERVICE(year=present_year(case.spec)))
    for source, statements in case.spec.provenance:
        notices += [inputs.PROVENANCE(source=source.title(), inputs=statement) for statement in statements]
    return acknowledged(case, notices)


def _outermost(unused: list[Notice]) -> list[Notice]:
    """Return the notices but for those about a key within one that is unused as a whole."""
    keys = {notice.place.key for notice in unused}
    return [notice for notice in unused if (notice.place.key or "").rpartition(".")[0] not in keys]


def case_notices(problems: ProblemSet) -> list[Notice]:
    """Return all notices of a checked case, with its unused inputs and the conditions that it does not meet."""
    notices = [
        *model_notices(problems),
        *_outermost(list(problems.unused())),
        *_assumed_sharing(problems),
        *apart_despite_tests(problems.models(), problems.monolith_correlations),
        *case_findings(problems),
    ]
    facts = case_facts(problems)
    notices += list(unnamed_departures(facts, notices))
    notices += list(unused_confirmations(facts, notices, problems.case.confirmed, is_analysed=False))
    return acknowledged(problems.case, notices)


def unreached_overrides(
    case: Case, inputs: Iterable[str], is_studied: Callable[[tuple[str, ...]], bool] = lambda place: True
) -> Iterator[Notice]:
    """Yield a notice for each changed input of which a monolith or a situation keeps a value of its own.

    Args:
        case: The case.
        inputs: The names of the inputs, as in a sweep.
        is_studied: Takes a place such as ("monoliths", "M1"), and says whether it has a result.
    """
    for name in inputs:
        if case.python_input(name):  # such a change reaches every monolith and situation
            continue
        overrides = overrides_of(case.spec, name, case.document.name)
        if paths := [".".join(words) for words in overrides if is_studied(words[:2])]:
            yield VARIED_INPUT_OVERRIDDEN(name=name, overrides=first_few(paths))


class Acknowledging(Protocol):
    """A case or a study, with its reason for each code that it accepts."""

    @property
    def acknowledged(self) -> Mapping[str, str]: ...


def idle_acknowledgements(case: Acknowledging, notices: Iterable[Notice]) -> list[Notice]:
    """Return a notice for each acknowledged code that is not among these."""
    arisen = {notice.code for notice in notices}
    return [IDLE_ACKNOWLEDGEMENT(name=code) for code in case.acknowledged if code not in arisen]


def acknowledged(case: Acknowledging, notices: Iterable[Notice]) -> list[Notice]:
    """Return each notice once, with the reason that the case gives for accepting its code."""
    reasons = case.acknowledged
    return [
        notice.model_copy(update={"acknowledged": reasons[notice.code]}) if notice.code in reasons else notice
        for notice in distinct(notices)
    ]
