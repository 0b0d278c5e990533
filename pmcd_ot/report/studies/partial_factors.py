"""Partial factors, in words and tables."""

from __future__ import annotations

from pmcd_ot.notices.place import series
from pmcd_ot.report.blocks import Block, Section, Table, Text
from pmcd_ot.report.formats import NONE, counted, fixed, general
from pmcd_ot.studies.calibration.factors.outcomes import placed_name
from pmcd_ot.studies.calibration.factors.records import Factor, PartialFactors

_SIGNS = {"multiply": "×", "divide": "÷", "add": "+", "subtract": "−"}
_PENALTIES = {"squared": "the squared distance from the target", "lind": "Lind's penalty"}


def factor_text(factor: Factor, value: float | None, digits: int = 2) -> str:
    """Return a factor with what it does, as in "÷ 1.20" or "+ 0.52"."""
    if value is None:
        return NONE
    # A result of an earlier release has only the role.
    sign = _SIGNS[factor.operation or ("multiply" if factor.role == "load" else "divide")]
    if not factor.is_additive:
        return f"{sign} {fixed(value, digits)}"
    if value < 0:
        sign = "−" if sign == "+" else "+"
    return f"{sign} {general(abs(value), 3)}"


def factor_label(factor: Factor) -> str:
    """Return the variable, with its limit state and its situation if they have factors of their own."""
    return placed_name(factor.variable, factor.situation, factor.limit_state)


def _acts_on(factor: Factor) -> str:
    """Return words such as "5 %: 0.773" or "mean: 80 to 120 kN/m"."""
    kind = "mean" if factor.fractile is None else f"{100 * factor.fractile:g} %"
    if factor.characteristic is None:
        return kind
    least, greatest = (general(value, 3) for value in factor.characteristic_range)
    value = least if least == greatest else f"{least} to {greatest}"
    unit = "" if factor.unit in ("-", NONE) else factor.unit
    return f"{kind}: {value} {unit}".rstrip()


def _digits(values: list[float | None]) -> int:
    """Return enough decimals to show factors that are stated or rounded as they are."""
    return 3 if any(value is not None and round(value, 2) != value for value in values) else 2


def _factor_table(factors: PartialFactors) -> Table:
    digits = _digits([factor.rounded for factor in factors.factors if not factor.is_additive])
    chosen = ">Fixed" if factors.is_fixed else ">Optimised"
    rows = [
        {
            "Variable": factor_label(factor),
            ">α": f"{factor.alpha:+.2f}",
            "Acts on": _acts_on(factor),
            ">From design points": factor_text(factor, factor.from_design_points),
            chosen: factor_text(factor, factor.optimised, _digits([factor.optimised]) if factor.is_fixed else 2),
            ">Rounded": factor_text(factor, factor.rounded, digits),
            "Note": ", ".join(
                filter(None, [factor.group, "fixed" if factor.is_fixed and not factors.is_fixed else None])
            ),
        }
        for factor in factors.factors
    ]
    note = "The factor multiplies a load (×) and divides a resistance (÷)."
    if any(factor.is_additive for factor in factors.factors):
        note += " A margin (+ or −) has the variable's unit."
    if any(factor.variable.endswith(")") for factor in factors.factors):
        note += (
            " A variable has a factor for each of its distributions, which is named in brackets. The catalogue's "
            "uplift has a beta distribution with drains, and a normal one without."
        )
    return Table.of(rows, f"Partial factors for {factors.limit_state}", note).without_empty_columns()


def _has_one_target(factors: PartialFactors) -> bool:
    return all(check.target == factors.target for check in factors.checks)


def _verdict_on_own_limit_states(factors: PartialFactors) -> Text:
    sized = factors.in_use
    closeness = factors.closeness
    subject = "The rounded partial factors" if factors.rounded and not factors.is_fixed else "The partial factors"
    target = f"target of β = {factors.target:g}" if _has_one_target(factors) else "targets"
    if sized is None:
        return Text(f"{subject} are from the design points alone, for a {target}. No member was sized by them.")
    if sized.weighted_beta is None:
        return Text(f"{subject} are not established: no member could be sized by them.", "undetermined", True)
    judged = f"for {factors.basis}" if factors.basis else f"in {series(factors.limit_state.split(', '))}"
    outcome = f"{judged} they give β = {fixed(sized.weighted_beta)} on average, and {fixed(sized.least)} at the least"
    if closeness is None:
        return Text(f"{subject} have a {target}: {outcome}.")
    if not _has_one_target(factors):
        mean = f"{closeness.mean_excess:+.2f}"
        least = f"{closeness.least_excess:+.2f}"
        outcome = f"the weakest β of a member less its target is {mean} on average, and {least} at the least"
    if sized.failed:
        outcome += f", leaving out {counted(sized.failed, 'member')} that could not be sized by them"
    if closeness.is_too_low or closeness.is_too_high:
        return Text(f"{subject} miss their {target}: {outcome}.", "fail", is_strong=True)
    if sized.failed:
        return Text(f"{subject} are not established for their {target}: {outcome}.", "undetermined", is_strong=True)
    if factors.is_fixed:
        return Text(f"{subject} are all fixed, and are checked against their {target}: {outcome}.", is_strong=True)
    return Text(f"{subject} are calibrated to their {target}: {outcome}.", is_strong=True)


def factor_verdict(factors: PartialFactors) -> Text:
    """Return the sentences that say whether the set in use reaches its target, and where else it leaves a lower β."""
    verdict = _verdict_on_own_limit_states(factors)
    if not factors.weaker_modes:
        return verdict
    mode = min(factors.weaker_modes, key=lambda mode: mode.least)
    remark = (
        f"They do not check {mode.limit_state} in situation {mode.situation}, where β falls to {fixed(mode.least)}."
    )
    return Text(f"{verdict.text} {remark}", verdict.tone, verdict.is_strong)


def missed_target(factors: PartialFactors | None) -> list[Text]:
    """Return the sentence that is to stand before all else if the set misses its target, and otherwise nothing."""
    closeness = factors.closeness if factors else None
    if factors and closeness and (closeness.is_too_low or closeness.is_too_high):
        return [factor_verdict(factors)]
    return []


def _beta_table(factors: PartialFactors) -> Table:
    chosen = "the fixed set" if factors.is_fixed else "the optimised set"
    sets = {"the criteria": factors.before, chosen: factors.after, "the rounded set": factors.rounded}
    rows = [
        {
            "Members sized by": rule,
            ">Weighted β": fixed(sized.weighted_beta),
            ">sd": fixed(sized.sd),
            ">Least": fixed(sized.least),
            ">Greatest": fixed(sized.greatest),
            ">Failed": str(sized.failed or ""),
        }
        for rule, sized in sets.items()
        if sized
    ]
    is_optimised = factors.after and not factors.is_fixed
    note = f"The optimised set minimises {_PENALTIES[factors.penalty]}." if is_optimised else ""
    return Table.of(rows, note=note).without_empty_columns()


def _check_table(factors: PartialFactors) -> Table:
    rows = [
        {
            "Limit state": check.limit_state,
            "Situation": check.situation,
            ">Target": fixed(check.target),
            ">Weighted β": fixed(check.weighted_beta),
            ">Least": fixed(check.least),
            ">Lowest in": str(check.governs),
            ">Sizes": "" if factors.basis else str(check.sizes),
        }
        for check in factors.checks
    ]
    note = "The counts say in how many members this β governs, and in how many this check sets the size."
    return Table.of(rows, "Annual β with these factors", note).without_empty_columns()


def _member_table(factors: PartialFactors) -> Table:
    after = factors.beta_rounded or factors.beta_after
    rows = [
        [member.name, general(member.size_before), general(member.size_after), fixed(old), fixed(new)]
        for member, old, new in zip(factors.members, factors.beta_before, after, strict=False)
    ]
    headers = ("Member", ">Size before", ">Size after", ">β before", ">β after")
    return Table(headers, rows, "Each member, sized by the criteria and by the factors", is_detail=True)


def _uniqueness(factors: PartialFactors) -> Text:
    names = series(factors.interchangeable)
    return Text(
        f"The set is not unique: other factors on {names} fit as well, and those nearest to the design points are "
        f"given. To choose yourself, fix {factors.open_combinations} of them."
    )


def factor_blocks(factors: PartialFactors | None) -> Section:
    """Return the sentences and tables of the partial factors, for the terminal and the report alike."""
    if factors is None:
        return []
    blocks: list[Block] = [factor_verdict(factors), _factor_table(factors)]
    if factors.open_combinations:
        blocks.append(_uniqueness(factors))
    blocks.append(_beta_table(factors))
    if len(factors.checks) > 1:
        blocks.append(_check_table(factors))
    if factors.members and factors.after:
        blocks.append(_member_table(factors))
    return blocks
