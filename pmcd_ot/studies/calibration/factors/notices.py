"""The notices of a set of partial factors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from pmcd_ot.notices import Notice, distinct
from pmcd_ot.notices.codes import partial_factors as codes
from pmcd_ot.notices.place import series
from pmcd_ot.studies.calibration.factors.outcomes import CONSTANT, Use
from pmcd_ot.studies.calibration.factors.records import PartialFactors
from pmcd_ot.studies.calibration.factors.summary import Findings
from pmcd_ot.studies.calibration.factors.values import Operation
from pmcd_ot.studies.variants import abridged, in_variant

# A member this far below its target is warned of, even if the mean is on it.
FAR_BELOW = 0.5
# A variable is said to act both ways if it has an α beyond this on either side.
CLEAR_ALPHA = 0.1
# An optimised factor is warned of below this share of both 1 and the factor from the design points.
LOWEST_SHARE = 0.75


def _of_result(findings: Findings, record: PartialFactors) -> Iterator[Notice]:
    closeness = record.closeness
    if closeness and (closeness.is_too_low or closeness.is_too_high):
        side = "below" if closeness.is_too_low else "above"
        yield codes.FACTORS_MISS_TARGET(side=side, distance=abs(closeness.mean_excess))
    elif closeness and closeness.least_excess < -FAR_BELOW:
        count = sum(outcome.weakest.excess < -FAR_BELOW for outcome in findings.in_use if outcome)
        yield codes.MEMBERS_FAR_BELOW_TARGET(count=count, limit=FAR_BELOW, distance=-closeness.least_excess)
    for mode in record.weaker_modes:
        yield codes.OTHER_MODE_BELOW_TARGET(
            name=mode.limit_state, situation=mode.situation, count=mode.members, beta=mode.least
        )
    if record.after is None:
        yield codes.FACTORS_NOT_OPTIMISED()
    elif failed := max(sized.failed for sized in (record.after, record.rounded) if sized):
        yield codes.MEMBERS_NOT_REDESIGNED(count=failed)
    if count := sum(not outcome.is_exact for outcome in findings.in_use if outcome):
        yield codes.MEMBERS_BEYOND_FACTORS(count=count)
    if not findings.is_at_rest:
        yield codes.FACTORS_NOT_SETTLED()
    if record.open_combinations:
        yield codes.FACTORS_NOT_UNIQUE(names=series(record.interchangeable), count=record.open_combinations)
    for factor in record.factors:
        in_use = factor.optimised if factor.rounded is None else factor.rounded
        if in_use is None or factor.is_fixed or factor.is_additive:
            continue
        if in_use < LOWEST_SHARE * min(1.0, factor.from_design_points):
            yield codes.FACTOR_FAR_BELOW_ONE(name=factor.variable, factor=in_use, own=factor.from_design_points)


def _unused(findings: Findings, uses: list[Use]) -> Iterator[Notice]:
    spec = findings.procedure.spec
    random = {use.slot.variable for use in uses if use.slot.family != CONSTANT}
    acting = {use.slot.variable for use in uses if use.acts}
    factored = {slot.variable for slot in findings.scheme.terms}
    for name in spec.named:
        if name in spec.factored and any(use.is_overridden for use in uses if use.slot.variable == name):
            cause = "a factor cannot reach the constant that a monolith or a situation gives it"
            yield codes.FACTOR_UNUSED(name=name, cause=cause)
        elif name not in acting:
            yield codes.FACTOR_UNUSED(name=name, cause=f"it plays no part in {series(spec.limit_state)}")
        elif name not in random and (name in spec.characteristic or name not in factored):
            yield codes.FACTOR_UNUSED(name=name, cause="it is constant, so that only a fixed or a shared factor acts")
    fixing_keys = {unknown.fixed_by for unknown in findings.scheme.unknowns}
    for key in spec.fixed:
        if key != spec.unplaced(key) and key not in fixing_keys:
            yield codes.FACTOR_UNUSED(name=key, cause="the table of factors has none of that name")
    targets = {standing.target for outcome in findings.before if outcome for standing in outcome.standings}
    if spec.target is not None and spec.target not in targets:
        yield codes.FACTOR_UNUSED(
            name="target", cause="each of its limit states keeps the target that the case gives it"
        )
    if findings.best is None or not findings.scheme.free:
        cause = "all factors are fixed" if findings.best else "no member has a size"
        if spec.round_to:
            yield codes.FACTOR_UNUSED(name="round_to", cause=cause)
        if spec.penalty != "squared":
            yield codes.FACTOR_UNUSED(name="penalty", cause=cause)


def _of_variables(findings: Findings, uses: list[Use]) -> Iterator[Notice]:
    spec = findings.procedure.spec
    for slot, (place, operation) in findings.scheme.terms.items():
        name = slot.variable
        unknown = findings.scheme.unknowns[place]
        if operation.is_additive and name not in spec.additive:
            if unknown.fixed:
                yield codes.FIXED_AS_MARGIN(name=name, value=unknown.fixed)
            else:
                yield codes.ADDITIVE_MARGIN(name=name)
        if operation is Operation.DIVIDE and unknown.fixed is not None and unknown.fixed < 1:
            yield codes.FAVOURABLE_FACTOR(name=name, factor=f"{unknown.fixed:g}", inverse=f"{1 / unknown.fixed:.3g}")
        if unknown.group != spec.group_of(name):
            yield codes.MARGIN_OUT_OF_GROUP(name=name, group=spec.group_of(name))
        own = [use for use in uses if use.slot == slot]
        alphas = [use.alpha for use in own]
        if min(alphas) < -CLEAR_ALPHA and max(alphas) > CLEAR_ALPHA:
            yield codes.ACTS_BOTH_WAYS(name=name, role=operation.role)
        elif (fractile := spec.characteristic.get(name)) and max(map(abs, alphas)) > CLEAR_ALPHA:
            helps = max(alphas, key=abs) > 0
            if fractile > 0.75 if helps else fractile < 0.25:
                yield codes.FAVOURABLE_FRACTILE(name=name, fractile=f"{fractile:g}", side="low" if helps else "high")


def _of_analyses(findings: Findings) -> Iterator[Notice]:
    """Yield the warnings of the members' new β. Those that a member had at its old size are given with the study's."""
    for member, old, new in zip(findings.members, findings.before, findings.in_use, strict=False):
        known = {notice.code for notice in old.notices} if old else set()
        added = [notice for notice in new.notices if notice.code not in known] if new else []
        yield from in_variant(added, f"{member.name}, sized by the partial factors")


def factor_notices(findings: Findings, record: PartialFactors, left_out: int) -> list[Notice]:
    """Return the notices, a missed target first. `left_out` members have the limit states but no size."""
    before = [outcome for outcome in findings.before if outcome]
    uses = [use for outcome in before for use in outcome.uses]
    notices = [*_of_result(findings, record), *_unused(findings, uses), *_of_variables(findings, uses)]
    if left_out:
        notices.append(codes.MEMBERS_WITHOUT_SIZE(count=left_out))
    for outcome in before:
        if outcome.replaced_target is not None:
            notices.append(codes.OWN_TARGET_REPLACED(own=outcome.replaced_target, target=record.target))
    return [*distinct(notices), *abridged(_of_analyses(findings))]


def failure_notices(reasons: Mapping[str, str]) -> list[Notice]:
    """Return why some members have no β for the partial factors, given the reasons by their names."""
    return abridged(codes.NO_BETA_FOR_FACTORS(reason=reason).at(variant=name) for name, reason in reasons.items())
