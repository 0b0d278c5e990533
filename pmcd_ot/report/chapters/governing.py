"""What governs each limit state, and why."""

from __future__ import annotations

import re
from dataclasses import dataclass

from pmcd_ot.dam.failure_modes import heel_stress
from pmcd_ot.notices.place import series
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments import constants
from pmcd_ot.report.assessments.borderline import borderline_sentence
from pmcd_ot.report.assessments.selection import by_key, leading
from pmcd_ot.report.assessments.tables import Variables, record_of
from pmcd_ot.report.formats import (
    beta_phrase,
    beta_text,
    capitalised,
    counted,
    fixed,
    general,
    is_weighted,
    percent,
    probability,
)
from pmcd_ot.report.ranking import rank
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Forces, Result
from pmcd_ot.results.verdict import governing

# The main part explains this many of the limit states, the weakest first.
MOST_EXPLAINED = 6
# In m. A shorter crack would be printed as none.
LEAST_CRACK = 0.005


@dataclass(frozen=True)
class Governing:
    """The result that governs one limit state in the whole case.

    Attributes:
        result: It may be a sum over situations.
        single: The result itself, or the weakest of the situations that it is the sum of. Only this has loads.
    """

    result: Result
    single: Result


def title_of(result: Result) -> str:
    """Return the names of a result to start a heading or a sentence with. A monolith's name stays as it is."""
    return result.label if result.monolith else capitalised(result.label)


def weakest_of(results: list[Result]) -> Result:
    """Return the result that governs, also where none has a β."""
    if all(map(constants.is_constant, results)):
        return constants.weakest_constant(results)
    return governing(results) or results[0]


def single_behind(assessment: Assessment, result: Result) -> Result:
    """Return the result, or for a sum the weakest of its parts."""
    if not result.parts:
        return result
    parts = [
        own
        for own in assessment.all_results
        if (own.monolith, own.limit_state) == (result.monolith, result.limit_state) and own.situation in result.parts
    ]
    return single_behind(assessment, weakest_of(parts))


def governing_by_limit_state(assessment: Assessment) -> list[Governing]:
    """Return what governs each limit state, with what governs the whole case first."""
    found = []
    for results in by_key(assessment.all_results, lambda result: result.limit_state).values():
        singles = [result for result in results if not result.parts]
        result = weakest_of(singles if all(map(constants.is_constant, singles)) else results)
        found.append(Governing(result, single_behind(assessment, result)))
    first = assessment.governing
    if constants.is_deterministic(assessment):
        first = constants.weakest_constant(assessment.results)
    return sorted(found, key=lambda own: (own.result is not first, own.result.target is None, rank(own.result)))


def plane_name(result: Result) -> str:
    """Return the plane whose loads a result of a monolith has: a lift joint such as `lift_joint_1`, or `base`."""
    joint = re.match(r"lift_joint_\d+", result.limit_state)
    return joint[0] if joint else "base"


def forces_at_mean(assessment: Assessment, result: Result) -> Forces | None:
    """Return the statics of a single result at the mean values, on the plane of its limit state."""
    if result.forces_at_mean:
        return result.forces_at_mean
    place = (result.monolith, result.situation)
    planes = {own.plane: own for own in assessment.forces if (own.monolith, own.situation) == place}
    return planes.get(plane_name(result)) or planes.get("base")


def _standing(assessment: Assessment, own: Governing) -> list[str]:
    result = own.result
    single = own.single
    if constants.is_constant(result):
        return [f"All its inputs are constant: {constants.constant_text(result)}."]
    if result.status != Status.OK:
        return [f"It has no β: {result.status.rstrip('.')}."]
    against = "" if result.target is None else f", against the target of {result.target:g}: {result.verdict}"
    sentences = [f"It has {beta_phrase(result)}{against}."]
    if result.parts:
        sentences.append(f"That is a sum, to which situation {single.situation} adds the most.")
    if is_weighted(single):
        described = {situation.name: situation.description for situation in assessment.situations}
        description = f" ({described[single.situation]})" if described.get(single.situation) else ""
        sentences.append(
            f"Situation {single.situation}{description} has an annual probability of "
            f"{probability(single.occurrence)}, and given that situation β is {beta_text(single)}."
        )
    if reason := borderline_sentence(result, "The result"):
        sentences.append(reason)
    return sentences


def _causes(result: Result, variables: Variables) -> list[str]:
    causes = []
    for name, alpha in leading(result, 2):
        record = record_of(variables, name, result)
        if record is None or result.design_point.get(name) is None:
            continue
        unit = "" if record.unit in ("", "-", "–") else f" {record.unit}"
        value = f"{general(result.design_point[name], 3)}{unit}"
        causes.append(f"{name} at {value} (its mean is {general(record.mean, 3)}, and α² is {percent(alpha**2, 0)})")
    if not causes:
        return []
    sentences = [f"Failure is likeliest with {series(causes)}."]
    if result.beta_form is not None and result.beta_form < 0:
        sentences = [f"It fails at the median values, and would only just hold with {series(causes)}."]
    if others := result.other_design_points:
        nearest = fixed(min(other.beta for other in others))
        sentences.append(f"FORM also found {counted(len(others), 'other design point')}, from β = {nearest}.")
    return sentences


def _crack_words(forces: Forces) -> str:
    if forces.cracked_through:
        return "cracked right through"
    if forces.crack_length < LEAST_CRACK:
        return "uncracked"
    words = f"cracked over {fixed(forces.crack_length)} m of {fixed(forces.base_length)} m"
    if forces.toe_crack_length < LEAST_CRACK:
        return words
    if forces.crack_length - forces.toe_crack_length < LEAST_CRACK:
        return f"{words} from the toe"
    return f"{words} ({fixed(forces.toe_crack_length)} m of them from the toe)"


def _crack(assessment: Assessment, result: Result) -> list[str]:
    at_mean = forces_at_mean(assessment, result)
    at_failure = result.forces_at_design_point
    if at_mean is None or at_failure is None:
        return []
    if result.limit_state == heel_stress.PART.name:
        return ["No crack that the loads open enters this limit state."]
    before = _crack_words(at_mean)
    after = _crack_words(at_failure)
    if before == after:
        return [f"The plane is {before}, both at the mean values and at the design point."]
    return [f"The plane is {before} at the mean values, and {after} at the design point."]


def why(assessment: Assessment, own: Governing, variables: Variables) -> str:
    """Return a paragraph on how a result stands to its target, and what makes it fail."""
    single = own.single
    sentences = _standing(assessment, own)
    if single.factor_of_safety is not None and not constants.is_constant(single):
        sentences.append(f"At the mean values the factor of safety is {fixed(single.factor_of_safety)}.")
    return " ".join([*sentences, *_causes(single, variables), *_crack(assessment, single)])
