"""The comparison of measures, in words and tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.blocks import Row, Table, verdict_cell
from pmcd_ot.report.formats import NONE, fixed, general, span
from pmcd_ot.report.studies.content import SETTLED, Content, in_brackets, with_unit
from pmcd_ot.studies.life.measures.records import LEAST_TOTAL, Alternative, Measures
from pmcd_ot.studies.life.measures.spec import NO_MEASURE

RELIABILITY_NOTE = (
    "β and the verdict are the model code's, for the governing result, with no credit for survival. "
    "The system's β is for any failure in any situation, and takes the same credit as the risk."
)


def shortlist(study: Measures) -> list[Alternative]:
    """Return no measure, each measure without a size, and the sizes that stand out."""
    return [alternative for alternative in study.alternatives if alternative.size is None or alternative.chosen_as]


def _reliability_table(study: Measures, alternatives: Sequence[Alternative], title: str) -> Table:
    system = ">System β, with credit" if study.evidence else ">System β"
    rows: list[Row] = [
        {
            "Measure": own.label,
            ">β": fixed(own.beta),
            ">Target": fixed(own.target),
            "Verdict": "" if own.target is None else verdict_cell(own.verdict),
            f">β in year {study.first_year + study.years - 1}": fixed(own.beta_at_end),
            system: fixed(own.beta_system),
            f">System β, {study.years} years": fixed(own.beta_life),
            "Size chosen as": " and ".join(own.chosen_as),
        }
        for own in alternatives
    ]
    return Table.of(rows, f"{title}: reliability", RELIABILITY_NOTE)


def _costs_table(study: Measures, alternatives: Sequence[Alternative], title: str) -> Table:
    headers = ["Measure", ">Cost", ">Risk", ">Lives", ">Change without failure", ">Change in lives without failure"]
    headers += [">Total cost", ">Net benefit", ">95 % interval", ">Cost per life saved", ">95 % interval"]
    rows = [
        [
            own.label,
            general(own.cost),
            general(own.risk),
            general(own.lives, 3),
            general(own.background_change or None),
            general(own.background_lives_change or None, 3),
            general(own.total_cost),
            general(own.net_benefit),
            span(own.net_benefit_interval, general),
            general(own.cost_per_life_saved, 3),
            span(own.cost_per_life_saved_interval, general) if any(own.cost_per_life_saved_interval) else NONE,
        ]
        for own in alternatives
    ]
    note = f"Money and lives are present values over {study.years} years, at {100 * study.discount_rate:g} % a year."
    if study.value_of_life:
        note += f" The total cost counts each life as {with_unit(general(study.value_of_life), study.money_unit)}."
    return Table(headers, rows, f"{title}: costs{in_brackets(study.money_unit)}", note)


def _tables(study: Measures, alternatives: Sequence[Alternative], title: str) -> list[Table]:
    return [_reliability_table(study, alternatives, title), _costs_table(study, alternatives, title)]


def _conclusions(study: Measures) -> list[str]:
    lines = []
    meets = "meets the target to the end" if study.target_until_end else "meets the target"
    if cheapest := study.cheapest:
        cost = with_unit(general(cheapest.cost), study.money_unit)
        lines.append(f"Cheapest that {meets}: {cheapest.label}, at {cost}, with β = {fixed(cheapest.beta)}.")
    elif any(alternative.target is not None for alternative in study.alternatives):
        lines.append(f"No alternative {meets}.")
    if least := study.least_total:
        total = with_unit(general(least.total_cost), study.money_unit)
        whose = "the economically best" if LEAST_TOTAL in least.chosen_as else "its"
        against = "" if least.target is None else f", against the target of {least.target:g}"
        lines.append(f"Least total cost: {least.label}, at {total}; {whose} β is {fixed(least.beta)}{against}.")
    return lines


def _subject(alternative: Alternative) -> str:
    if alternative.measure == NO_MEASURE:
        return "the structure without a measure"
    return f"the measure '{alternative.label}'"


def _status(alternative: Alternative) -> str:
    if alternative.status == Status.OK and alternative.target is not None and alternative.verdict == "undetermined":
        return "the verdict is undetermined"
    return alternative.status


def measures_content(study: Measures) -> Content:
    """Return the conclusions and the tables of `measures`."""
    tables = _tables(study, shortlist(study), "Measures")
    sized = [alternative for alternative in study.alternatives if alternative.size is not None]
    tables += [replace(table, is_detail=True) for table in _tables(study, sized, "All sizes tried")]
    statuses = {_subject(alternative): _status(alternative) for alternative in study.alternatives}
    lacking = [f"for {subject}, {status}" for subject, status in statuses.items() if status not in SETTLED]
    return Content("Comparison of measures", _conclusions(study), tables, lacking)
