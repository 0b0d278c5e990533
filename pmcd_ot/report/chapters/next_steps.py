"""What to do next. Each step follows from a result, a remark or a condition of this assessment."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from scipy.special import ndtr

from pmcd_ot.notices.case_names import Subject
from pmcd_ot.notices.codes.loads import ANCHOR_NOT_ON_LIFT_JOINTS
from pmcd_ot.notices.codes.results import FORM_FAR_FROM_SAMPLING, FORM_OVERESTIMATES
from pmcd_ot.notices.codes.situations import DESIGN_FLOOD_OVERTOPS
from pmcd_ot.notices.codes.uplift import LIFT_JOINT_WIDE_SCATTER
from pmcd_ot.notices.notice import all_codes
from pmcd_ot.notices.place import series, short_series
from pmcd_ot.reliability.estimate import weighted_beta
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments import constants
from pmcd_ot.report.assessments.borderline import borderline_lines
from pmcd_ot.report.assessments.notices import method_caution, names_of, subject_of
from pmcd_ot.report.assessments.selection import by_key, in_reading_order, leading, worse_sums
from pmcd_ot.report.blocks import Text
from pmcd_ot.report.chapters.governing import MOST_EXPLAINED, Governing, single_behind, title_of, weakest_of
from pmcd_ot.report.chapters.remarks import NumberedRemarks, Remark, cited, is_on_lift_joint
from pmcd_ot.report.formats import beta_phrase, capitalised, counted, fixed, is_weighted, probability, situations_text
from pmcd_ot.report.notice_rows import RowScope
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.margin import margin_to_target
from pmcd_ot.results.records import Result

# More results than this are counted, and not named.
MOST_NAMED = 8
# The monoliths that fail in different situations get up to this many lists of them.
MOST_LISTS = 3
# The variables that have the scatter of the uplift, and the share of the uncertainty from which it matters.
UPLIFT_FACTORS = ("uplift_force_factor", "uplift_moment_factor")
LEAST_UPLIFT_SHARE = 0.1


def _advice(remarks: Sequence[Remark]) -> list[str]:
    """Return the advice on each code once, after the numbers of its remarks."""
    coded = by_key(remarks, lambda remark: remark.group.code if remark.group else "")
    return [
        f"{capitalised(cited(own))}: {all_codes()[code].advice}" for code, own in coded.items() if code in all_codes()
    ]


def _inputs(remarks: NumberedRemarks) -> Iterator[Text]:
    """Yield what may make the results wrong, which comes before anything is built on them."""
    slips = [own for own in remarks.on("warning") if own.group and own.group.kind in ("doubtful", "unused")]
    if slips:
        yield Text(f"Check the input before you rely on these results ({cited(slips)}).", details=_advice(slips))
    if gaps := remarks.on("gap"):
        yield Text(f"Complete the assessment ({cited(gaps)}).", details=_advice(gaps))
    if unestablished := remarks.on("unestablished"):
        yield Text(f"Find out why some results have no β ({cited(unestablished)}).")


def _monoliths(assessment: Assessment, results: Sequence[Result]) -> str:
    return names_of(assessment).text(Subject(result.monolith or "") for result in results)


def _named(assessment: Assessment, results: Sequence[Result]) -> str:
    if len(results) > MOST_NAMED:
        return counted(len(results), "result")
    return names_of(assessment).text(map(subject_of, results))


def _leading_variables(assessment: Assessment, failing: Sequence[Result]) -> Iterator[str]:
    """Yield the variable that matters most to the weakest result of each monolith."""
    monoliths = by_key(failing, lambda result: result.monolith).values()
    weakest = [single_behind(assessment, weakest_of(results)) for results in monoliths]
    by_variable = by_key(filter(leading, weakest), lambda result: leading(result)[0][0])
    if len(weakest) == 1 and by_variable:
        yield f"The variable that matters most is {next(iter(by_variable))}."
    elif by_variable:
        places = [f"{name} in {_monoliths(assessment, results)}" for name, results in by_variable.items()]
        yield f"The variable that matters most is {'; '.join(places)}."


def _investigation(assessment: Assessment, result: Result) -> Iterator[str]:
    """Yield what the best of the halved uncertainties would do for a result."""
    # No investigation takes away the scatter from one year to the next.
    yearly = {variable.name for variable in assessment.variables if variable.renewed == "yearly"}
    halved = {
        name: own.beta_with_half_sd
        for name, own in result.sensitivities.items()
        if own.beta_with_half_sd is not None and name not in yearly
    }
    if not halved or result.target is None:
        return
    name = max(halved, key=halved.__getitem__)
    if result.beta is None or halved[name] <= result.beta:  # below a β of zero, less scatter makes it worse
        return
    annual = weighted_beta(halved[name], result.occurrence or 1.0)
    if annual >= result.target:
        outcome = "That meets the target, so an investigation may be enough if it confirms the mean."
    else:
        outcome = "That still misses the target. An investigation is therefore enough only if it finds a better mean."
    gain = f"If the standard deviation of {name} were halved, the annual β of {result.label} would be about"
    passed_over = [first for first, _ in leading(result, 1) if first in yearly]
    reason = f"{passed_over[0]} varies from year to year, which no investigation changes. " if passed_over else ""
    yield f"{reason}{gain} {fixed(annual)}. {outcome}"


def _rarer_situation(result: Result) -> Iterator[str]:
    """Yield the probability of its situation at which a result would meet the target."""
    if result.pf and result.target is not None and is_weighted(result) and not result.parts:
        allowed = float(ndtr(-result.target)) / result.pf
        yield (
            f"{title_of(result)} would meet the target if that situation had an annual probability of at most "
            f"{probability(allowed)}, in place of {probability(result.occurrence)}."
        )


def _failing_situations(assessment: Assessment, failing: Sequence[Result]) -> str:
    """Return the words on where a limit state fails, which are true of each monolith that they name."""
    order = dict.fromkeys(each.situation for each in in_reading_order(assessment))
    # As in the conclusion's count, a sum that fails because one of its parts does is no further failure.
    counted_sums = {id(total) for total in worse_sums(assessment.all_results)}
    failing = [result for result in failing if not result.parts or id(result) in counted_sums] or failing

    def situations(results: Sequence[Result]) -> str:
        missed = {each.situation for each in results}
        return situations_text([name for name in order if name in missed])

    alike = by_key(by_key(failing, lambda result: result.monolith).values(), situations)
    if len(alike) == 1:
        return f", which fails in {situations(failing)}"
    if len(alike) > MOST_LISTS:
        return f", each of which fails in one or more of {situations(failing)}"
    places = [
        f"{_monoliths(assessment, [own[0] for own in monoliths])} in {words}" for words, monoliths in alike.items()
    ]
    return f". It fails for {', and for '.join(places)}"


def _uplift_matters(result: Result) -> bool:
    """Return whether less scatter of the uplift could raise β much, or as far as the target."""
    if not result.alpha or result.beta is None:
        return True
    share = sum((result.alpha.get(name) or 0.0) ** 2 for name in UPLIFT_FACTORS)
    if share >= LEAST_UPLIFT_SHARE:
        return True
    # On the tangent plane, β grows by this factor when those variables have no scatter at all.
    without_scatter = result.beta / math.sqrt(1 - share)
    return result.target is not None and weighted_beta(without_scatter, result.occurrence or 1.0) >= result.target


def _on_the_safe_side(assessment: Assessment, failing: Sequence[Result], remarks: NumberedRemarks) -> Iterator[str]:
    """Yield the assumptions that may alone make a lift joint fail, each with the monoliths that it concerns."""
    joints = [result for result in failing if is_on_lift_joint(result)]
    for remark in remarks.with_codes([LIFT_JOINT_WIDE_SCATTER.name, ANCHOR_NOT_ON_LIFT_JOINTS.name]):
        places = [notice.place for notice in remark.group.notices] if remark.group else []
        concerned = [result for result in joints if any(map(RowScope(result.monolith).lies_in, places))]
        if remark.has(LIFT_JOINT_WIDE_SCATTER):
            concerned = [result for result in concerned if _uplift_matters(single_behind(assessment, result))]
        if concerned:
            monoliths = _monoliths(assessment, concerned)
            yield f"First see {cited([remark])}. What is assumed there may lower this β of {monoliths}."


def _failure(assessment: Assessment, own: Governing, failing: Sequence[Result], remarks: NumberedRemarks) -> Text:
    result = own.result
    where = f" of {_monoliths(assessment, failing)}" if result.monolith else ""
    text = f"Raise the safety against {result.limit_state}{where}"
    if len(assessment.situations) > 1:
        text += _failing_situations(assessment, failing)
    margin = margin_to_target(result)
    if result.status == Status.OK and margin is not None and margin < 0:
        text += f". The annual β is {'up to ' if len(failing) > 1 else ''}{fixed(-margin)} too low"
    details = [
        *_on_the_safe_side(assessment, failing, remarks),
        *_leading_variables(assessment, failing),
        *_investigation(assessment, result),
        *_rarer_situation(result),
    ]
    return Text(f"{text}.", details=details)


def _failures(assessment: Assessment, governing: Sequence[Governing], remarks: NumberedRemarks) -> Iterator[Text]:
    failing = by_key(
        (result for result in assessment.all_results if result.verdict == "fail" or constants.fails(result)),
        lambda result: result.limit_state,
    )
    missed = [own for own in governing if own.result.limit_state in failing]
    for own in missed[:MOST_EXPLAINED]:
        yield _failure(assessment, own, failing[own.result.limit_state], remarks)
    if others := [own.result.limit_state for own in missed[MOST_EXPLAINED:]]:
        yield Text(f"Raise the safety against {short_series(others)} too.")


def _open_verdicts(assessment: Assessment) -> Iterator[Text]:
    if borderline := [result for result in assessment.all_results if result.verdict == "borderline"]:
        named = _named(assessment, borderline)
        reasons = borderline_lines(assessment)[:MOST_NAMED]
        yield Text(f"Decide on the borderline results, which have no margin to their target: {named}.", details=reasons)
    if method_caution(assessment):
        yield Text(f"Confirm the results of {assessment.run.method} by a run with the default method, auto.")
    if missed := [check for check in assessment.checks if check.met is False]:
        subjects = names_of(assessment).text(Subject(check.monolith) for check in missed)
        criteria = series(list(dict.fromkeys(check.criteria for check in missed)))
        yield Text(f"Review the deterministic checks ({criteria}). At least one is not met for {subjects}.")


def _warnings(remarks: NumberedRemarks) -> Iterator[Text]:
    if overtopping := [remark for remark in remarks.on("assumption") if remark.has(DESIGN_FLOOD_OVERTOPS)]:
        yield Text(f"Assess the overflow in the design flood, which no β here covers ({cited(overtopping)}).")
    # Where FORM differs from sampling, the sampled β is used, and nothing is left to do.
    settled = (FORM_OVERESTIMATES, FORM_FAR_FROM_SAMPLING)
    warnings = [own for own in remarks.on("warning") if own.group and own.group.kind == "warning"]
    if warnings := [remark for remark in warnings if not remark.has(*settled)]:
        yield Text(f"Resolve or acknowledge the warnings ({cited(warnings)}).", details=_advice(warnings))


def _conditions(assessment: Assessment, remarks: NumberedRemarks) -> Iterator[Text]:
    if departures := remarks.on("departure"):
        yield Text(
            f"Judge whether the targets hold in spite of the departures from the model code ({cited(departures)})."
        )
    if count := sum(entry.outcome == "to confirm" for entry in assessment.conformity):
        conditions = "one condition" if count == 1 else f"{count} conditions"
        yield Text(f"Confirm the {conditions} of the model code that only the engineer can judge.")


def _margin(assessment: Assessment, governing: Sequence[Governing]) -> Iterator[Text]:
    """Yield what to keep an eye on where everything passes."""
    if assessment.verdict != "pass" or not governing or governing[0].result.status != Status.OK:
        return
    own = governing[0]
    text = (
        f"No result calls for a measure. The least margin is that of {own.result.label}, "
        f"with {beta_phrase(own.result)} against {own.result.target:g}."
    )
    if names := [name for name, _ in leading(own.single, 2)]:
        text += f" Assess the dam again if you learn more about {' or '.join(names)}, on which it depends most."
    yield Text(text)


def next_steps(assessment: Assessment, governing: Sequence[Governing], remarks: NumberedRemarks) -> list[Text]:
    """Return the steps, with what bears on the validity of the results first."""
    return [
        *_inputs(remarks),
        *_failures(assessment, governing, remarks),
        *_margin(assessment, governing),
        *_open_verdicts(assessment),
        *_warnings(remarks),
        *_conditions(assessment, remarks),
    ]
