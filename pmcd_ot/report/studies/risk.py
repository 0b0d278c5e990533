"""The expected losses and their causes, in words and tables."""

from __future__ import annotations

from pmcd_ot.report.blocks import Table
from pmcd_ot.report.formats import general, percent, probability, span
from pmcd_ot.report.studies.content import Content, unestablished, with_unit
from pmcd_ot.studies.life.risk import Line, Risk, Risks

MOST_SHARES = 8
NOTE = (
    "Losses are expected values a year. The background is the loss if nothing failed. "
    "The excess is the loss of failures, less what the same loads would have cost anyway."
)


def _line_sentence(risk: Risk, line: Line) -> str:
    if line.exceeded is None:
        return f"{risk.name}: the F-N curve is not known far enough to be compared with the line '{line.name}'."
    if not line.exceeded:
        end = with_unit(general(line.points[-1][0], 3), risk.unit)
        return f"{risk.name}: the F-N curve stays below the line '{line.name}', which ends at {end}."
    loss = with_unit(general(line.at_loss, 3), risk.unit)
    return (
        f"{risk.name}: the F-N curve exceeds the line '{line.name}', by a factor of {general(line.ratio, 2)} at {loss}."
    )


def _conclusions(risk: Risk) -> list[str]:
    lines = []
    if risk.excess is not None:
        loss = with_unit(general(risk.excess, 3), risk.unit)
        lines.append(f"{risk.name}: annual Pf {probability(risk.pf)}, expected excess loss {loss} a year.")
    return lines + [_line_sentence(risk, line) for line in risk.lines]


def _summary(study: Risks) -> Table:
    rows = [
        {
            "Consequence": risk.name,
            "Unit": risk.unit,
            ">Annual Pf": probability(risk.pf),
            ">Excess loss": general(risk.excess),
            ">95 % interval": span(risk.excess_interval, general),
            ">Loss of failures": general(risk.failure_loss),
            ">Background": general(risk.background),
        }
        for risk in study.risks
    ]
    return Table.of(rows, f"Risk in year {study.first_year}", NOTE)


def _shares(risk: Risk) -> Table:
    rows = []
    for kind in ("monolith", "limit_state", "situation"):
        shares = [share for share in risk.shares if share.of == kind]
        if len(shares) > 1:
            by = kind.replace("_", " ")
            rows += [[by, share.name, percent(share.pf), percent(share.excess)] for share in shares[:MOST_SHARES]]
    return Table(("By", "Name", ">Of Pf", ">Of the excess loss"), rows, f"Shares of {risk.name}")


def risk_content(study: Risks) -> Content:
    """Return the conclusions and the tables of `risk`."""
    conclusions = [line for risk in study.risks for line in _conclusions(risk)]
    tables = [_summary(study), *map(_shares, study.risks)]
    return Content("Risk", conclusions, tables, unestablished({risk.name: risk.status for risk in study.risks}))
