"""Pf against the size of a load, in words and tables."""

from __future__ import annotations

from dataclasses import replace

from pmcd_ot.report.blocks import Table
from pmcd_ot.report.formats import fixed, general, percent, probability, span
from pmcd_ot.report.studies.content import MOST_DETAILED, Content, in_brackets, life_beta, unestablished, with_unit
from pmcd_ot.studies.life.fragility import Fragilities, Fragility

NOTE = (
    "The median load is that of the failures. The exports give Pf for each size of the load. So does the HTML report, "
    "in folded tables that are printed only if they are opened."
)


def weakest_fragilities(study: Fragilities) -> list[Fragility]:
    """Return the fragilities that have a curve, the highest annual Pf first."""
    return sorted((own for own in study.fragilities if own.levels), key=lambda own: -(own.pf_annual or 0.0))


def _load(value: float | None) -> str:
    return general(value, 3)


def _summary(study: Fragilities) -> Table:
    rows = [
        {
            "Monolith": own.monolith or "",
            "Limit state": own.limit_state,
            "Situation": own.situation,
            ">Annual Pf": probability(own.pf_annual),
            ">Annual β": life_beta(own.beta_annual, own.beta_annual_interval, own.status),
            ">Target": fixed(own.target),
            f">Median load{in_brackets(study.unit)}": _load(own.median_load),
            ">90 % of Pf from": span(own.driving_loads, _load),
        }
        for own in study.fragilities
    ]
    return Table.of(rows, "Summary", NOTE)


def _curve(study: Fragilities, fragility: Fragility) -> Table:
    headers = [f">{study.variable}{in_brackets(study.unit)}", ">Annual exceedance"]
    headers += [">Pf under this load", ">Share of Pf up to the next"]
    rows = [
        [general(level.load), probability(level.exceedance), probability(level.fragility), percent(level.share)]
        for level in fragility.levels
    ]
    return Table(headers, rows, fragility.label)


def _conclusion(study: Fragilities, weakest: Fragility) -> str:
    loads = with_unit(span(weakest.driving_loads, _load), study.unit)
    pf = probability(weakest.pf_annual)
    return f"{weakest.label}: annual Pf {pf}; nine tenths of it come from {study.variable} of {loads}."


def fragility_content(study: Fragilities) -> Content:
    """Return the conclusion and the tables of `fragility`."""
    ranked = weakest_fragilities(study)
    conclusions = [_conclusion(study, ranked[0])] if ranked else []
    curves = [replace(_curve(study, own), is_detail=True) for own in ranked[:MOST_DETAILED]]
    statuses = {own.label: own.status for own in study.fragilities}
    return Content("Fragility", conclusions, [_summary(study), *curves], unestablished(statuses))
