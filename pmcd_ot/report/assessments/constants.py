"""Results whose g has no random input. They have a factor of safety in place of a β."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from pmcd_ot.notices import Notice, Place
from pmcd_ot.notices.codes.results import CONSTANT_G
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments.notices import names_of, subject_of
from pmcd_ot.report.formats import fixed, general
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result

# No search for the limit state takes fewer evaluations of g than this.
FEWEST_IN_SEARCH = 10


def stated_g(notices: Iterable[Notice]) -> float | None:
    """Return the value of g that a result's notices give if it has no random input."""
    for notice in notices:
        g = notice.values.get("g")
        if notice.has(CONSTANT_G) and isinstance(g, int | float):
            return float(g)
    return None


def _is_stored_constant(result: Result) -> bool:
    """Releases 0.1 and 0.2 stored no codes. There, only a constant g has a certain outcome without a search."""
    is_stored = any(notice.place == Place() for notice in result.notices)
    is_certain = result.status in (Status.CANNOT_FAIL, Status.ALWAYS_FAILS)
    return is_stored and is_certain and result.evaluations < FEWEST_IN_SEARCH


def is_constant(result: Result) -> bool:
    """Return whether g of a single situation has no random input. `constant_results` has the sums too."""
    if result.parts:
        return False
    return any(notice.has(CONSTANT_G) for notice in result.notices) or _is_stored_constant(result)


def constant_results(assessment: Assessment) -> list[Result]:
    """Return the results whose g has no random input, and the sums of such results alone."""
    found = [result for result in assessment.results if is_constant(result)]
    names = {(result.monolith, result.situation, result.limit_state) for result in found}
    for total in assessment.combinations:
        if all((total.monolith, situation, total.limit_state) in names for situation in total.parts):
            found.append(total)
    return found


def random_results(assessment: Assessment) -> list[Result]:
    """Return the results and the sums that `constant_results` does not have."""
    constant = {id(result) for result in constant_results(assessment)}
    return [result for result in assessment.all_results if id(result) not in constant]


def is_deterministic(assessment: Assessment) -> bool:
    """Return whether no result has a random input."""
    return bool(assessment.results) and all(map(is_constant, assessment.results))


def constant_g(result: Result) -> float | None:
    """Return the value of a g that has no random input."""
    # An expensive model is not called again for its terms.
    return result.terms_at_mean.get("g", stated_g(result.notices))


def fails(result: Result) -> bool:
    """Return whether a limit state that has no random input fails."""
    return result.status == Status.ALWAYS_FAILS


def outcome(result: Result) -> str:
    """Return what becomes of a limit state that has no random input."""
    return "fails" if fails(result) else "holds"


def constant_text(result: Result) -> str:
    """Return the factor of safety, g and the outcome of a result that has no random input."""
    text = f"g = {general(constant_g(result))}, {outcome(result)}"
    if result.factor_of_safety is None:
        return text
    return f"factor of safety {fixed(result.factor_of_safety)}, {text}"


def weakest_constant(results: Sequence[Result]) -> Result:
    """Return one that fails, then the one with the lowest factor of safety, then the one with the lowest g."""
    return min(results, key=lambda r: (not fails(r), r.factor_of_safety or math.inf, constant_g(r) or 0.0))


def constant_note(assessment: Assessment) -> str:
    """Return the explanation of the results that have no random input; empty if there are none."""
    found = [result for result in assessment.results if is_constant(result)]
    if not found:
        return ""
    inputs = "All inputs"
    if not is_deterministic(assessment):
        inputs += f" of {names_of(assessment).text(map(subject_of, found))}"
    sentences = [
        f"{inputs} are constant, so there is no β to compare with a target.",
        "A limit state holds if its margin g is above zero.",
    ]
    if any(result.factor_of_safety for result in found):
        sentences.append("The factor of safety is resistance over action.")
    sentences.append("To get a β, give at least one input a distribution.")
    return " ".join(sentences)
