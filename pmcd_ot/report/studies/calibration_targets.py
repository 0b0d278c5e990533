"""The targets that criteria imply, the economic target, and what moves them, in words and tables."""

from __future__ import annotations

import math

from pmcd_ot.report.blocks import Table
from pmcd_ot.report.formats import NONE, fixed, general, percent
from pmcd_ot.report.studies.content import in_brackets, with_unit
from pmcd_ot.results.records import Interval
from pmcd_ot.studies.calibration.economic.records import Economic
from pmcd_ot.studies.calibration.records import Calibration, ImpliedTarget, Shift, Swap

_LIMIT_NAMES = {
    "shear_ratio": ">H/N′ ≤",
    "sliding": ">Sliding ≥",
    "overturning": ">Overturning\N{NO-BREAK SPACE}≥",
    "resultant": ">Resultant ≥",
}
# The table of costs has a row at every multiple of this β, up to this far from the target.
_COST_STEP = 0.5
_COST_REACH = 1.75


def with_interval(value: float | None, interval: Interval) -> str:
    """Return words such as "4.91 (4.69 to 5.13)"."""
    low, high = interval
    return fixed(value) if low is None else f"{fixed(value)} ({fixed(low)} to {fixed(high)})"


def rule_words(rule: str | None) -> str:
    """Return what sized a member, as it is shown."""
    return (rule or "as given").replace("shear_ratio", "H/N′")


def _shares(implied: ImpliedTarget) -> str:
    return ", ".join(f"{rule_words(rule)} {percent(share, 0)}" for rule, share in implied.sized_by.items())


def comparison_table(calibration: Calibration) -> Table:
    """Return the β that each set of criteria implies."""
    rows = [
        {
            "Criteria": implied.criteria,
            ">Annual β (95 %)": with_interval(implied.target_beta, implied.statistic.weighted_beta_interval),
            ">β of the life": fixed(implied.target_beta_life),
            ">Least": fixed(implied.statistic.least),
            ">Failed": str(implied.statistic.failed or ""),
            "Sized by": _shares(implied),
        }
        for implied in calibration.criteria
    ]
    return Table.of(rows, "The β that each set of criteria implies")


def group_comparison_table(calibration: Calibration) -> Table:
    """Return that β for each group."""
    headers = ["Group", *(f">{implied.criteria}" for implied in calibration.criteria)]
    rows = [
        [group.name, *(fixed(implied.by_group[group.name]) for implied in calibration.criteria)]
        for group in calibration.groups
    ]
    return Table(headers, rows if len(rows) > 1 else [], "The same by group")


def _limits(row: float | list[float]) -> str:
    if not isinstance(row, list) or not any(row):
        return ""
    return " / ".join(f"{round(limit, 3):g}" if limit else NONE for limit in row)


def limits_table(calibration: Calibration) -> Table:
    """Return the limits of each set, and the values at which the members were checked."""
    rows = []
    for implied in calibration.criteria:
        row = {"Criteria": implied.criteria}
        row |= {header: _limits(implied.limits[name]) for name, header in _LIMIT_NAMES.items()}
        parts = dict.fromkeys(part for words in implied.values_used for part in words.split(", "))
        rows.append(row | {"Checked with": ", ".join(parts)})
    note = (
        "The limits are for normal / exceptional / accidental loads. That of the resultant is its least distance from "
        "either end of the base, as a share of the base. A set without an ice load is checked with the mean. "
        "A dash says that the catalogue has no limit. The command 'pmcd-ot catalogue criteria' gives the sources."
    )
    return Table.of(rows, "The criteria", note)


def _span(interval: Interval, limits: Interval) -> str:
    """Return a range of β. An end at which the search stopped may lie further out."""
    low, high = interval
    start = f"{fixed(low)} or less" if low == limits[0] else fixed(low)
    end = f"{fixed(high)} or more" if high == limits[1] else fixed(high)
    return f"{start} to {end}"


def _lives_sentence(economic: Economic) -> str:
    least = fixed(economic.least_beta_for_lives)
    price = with_unit(general(economic.value_of_life), economic.unit)
    if economic.lives_at_edge and economic.least_beta_for_lives == economic.beta_range[0]:
        return f"At {price} for a life, ISO 2394 allows every β from {least}, where the range begins."
    if economic.lives_at_edge:
        return f"At {price} for a life, ISO 2394 requires more than β = {least}, where the range ends."
    if economic.governing_beta != economic.target_beta:
        return f"Below β = {least}, a life is saved for less than its value of {price} (ISO 2394)."
    return f"At {price} for a life, ISO 2394 requires at least β = {least}, which the economic target meets."


def _coverage(economic: Economic) -> str:
    if economic.widest_step is None:
        return ""
    return (
        f"Each member was analysed at {economic.fewest_sizes} sizes or more, at most "
        f"{percent(economic.widest_step, 0)} of its range apart."
    )


def economic_sentences(economic: Economic, code_target: float) -> list[str]:
    """Return the economic target, what the lives ask for, and how flat the curve of cost is."""
    if economic.target_beta is None:
        return [f"There is no economic target. {_coverage(economic)}".strip()]
    first = f"Economic target: annual β = {fixed(economic.target_beta)}"
    if economic.at_edge:
        first += ", which is an end of the range and no true optimum"
    if economic.governing_beta != economic.target_beta:
        first += f", but the criterion for lives requires {fixed(economic.governing_beta)} or more"
    sentences = [f"{first}; the model code has {code_target:g}."]
    if economic.least_beta_for_lives is not None:
        sentences.append(_lives_sentence(economic))
    flatness = (
        f"The cost is within 1 % of its least for β from {_span(economic.within_1_percent, economic.beta_range)}, "
        f"and within 5 % from {_span(economic.within_5_percent, economic.beta_range)}."
    )
    if economic.excess_at_code_target is not None:
        flatness += f" At {code_target:g} it is {percent(economic.excess_at_code_target)} higher."
    return [*sentences, flatness]


def cost_table(economic: Economic) -> Table:
    """Return the mean cost of a member at round targets near the economic one."""
    unit = in_brackets(economic.unit)
    low = (economic.target_beta or 0.0) - _COST_REACH
    high = (economic.governing_beta or 0.0) + _COST_REACH
    ends = economic.beta_range
    rows = [
        {
            ">Target β": fixed(point.beta),
            f">Building{unit}": general(point.cost),
            f">Failures{unit}": general(point.risk, 3),
            f">Total{unit}": general(point.total),
            ">Over the least": percent(point.total / economic.least_total - 1) if economic.least_total else NONE,
            f">Per life saved{unit}": general(point.cost_per_life_saved, 3),
        }
        for point in economic.curve
        if low <= point.beta <= high and (point.beta % _COST_STEP == 0 or point.beta in ends)
    ]
    return Table.of(rows, "Mean expected cost of a member", _coverage(economic))


def _signed(shift: float | None) -> str:
    return NONE if shift is None else f"{round(shift, 2) + 0.0:+.2f}"


def economic_shifts_table(economic: Economic) -> Table:
    """Return the economic target with other costs."""
    rows = [
        {
            "With": shift.name,
            ">Economic β": fixed(shift.target_beta),
            ">Shift": _signed(shift.shift),
            "Remark": "at an end of the range" if shift.at_edge else "",
        }
        for shift in economic.sensitivities
    ]
    return Table.of(rows, "What moves the economic target")


def _shift_row(swap: Swap) -> dict[str, str]:
    row = {
        "With": swap.name,
        ">Annual β": fixed(swap.target_beta),
        ">Shift": _signed(swap.shift),
        ">Sample": "",
        ">Failed": "",
    }
    if isinstance(swap, Shift):
        row[">Failed"] = str(swap.failed or "")
        if swap.standard_error is not None:
            row[">Sample"] = f"{swap.members}, ± {swap.standard_error:.2f}"
    return row


def _is_among(beta: float | None, others: set[float | None]) -> bool:
    return beta is not None and any(other is not None and math.isclose(beta, other) for other in others)


def shifts_table(calibration: Calibration) -> Table:
    """Return the target under each other assumption, with the greatest shift first."""
    # The study may have the other crack convention among its alternatives too.
    of_cracks = {shift.target_beta for shift in calibration.sensitivities if shift.topic == "crack"}
    alternatives = [swap for swap in calibration.alternatives if not _is_among(swap.target_beta, of_cracks)]
    swaps: list[Swap] = [*calibration.sensitivities, *alternatives]
    swaps.sort(key=lambda swap: -abs(swap.shift or 0.0))
    rows = [_shift_row(swap) for swap in swaps]
    notes = ["One assumption is changed at a time, and the members keep their size."]
    if any(shift.topic == "basis" for shift in calibration.sensitivities):
        notes.append("Over a life, the annual β is that whose independent years give the same probability.")
    if any(row[">Sample"] for row in rows):
        notes.append("Where only a sample of the members was tried, its size and the standard error are given.")
    if any(row[">Failed"] for row in rows):
        notes.append("Members that failed gave no β with that assumption, and are left out of its shift.")
    return Table.of(rows, "What moves the target", " ".join(notes))
