"""The tables of an assessment's report. The terminal has shorter ones, in `summary`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pmcd_ot import limits
from pmcd_ot.dam.part import FailureMode, built_in_parts
from pmcd_ot.notices.case_names import CaseNames, Subject
from pmcd_ot.notices.codes.inputs import OVERRIDDEN_VARIABLE
from pmcd_ot.notices.place import series
from pmcd_ot.report.assessments.notices import names_of
from pmcd_ot.report.assessments.selection import by_key, leading
from pmcd_ot.report.assessments.terms import term_notes
from pmcd_ot.report.blocks import Cell, Row, Table
from pmcd_ot.report.formats import (
    CHECK_NAMES,
    NONE,
    beta_text,
    capitalised,
    check_figure,
    criterion,
    fixed,
    general,
)
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Check, LimitStateRecord, Result, VariableRecord

MOST_SENSITIVITIES = 6
SHORT_ORIGIN = 22
# At the design point, a g below this share of its value at the mean is shown as zero.
NEARLY_ZERO = 0.002
# Above this share, g has jumped over zero there.
JUMP = 0.02

# The records of each variable, by its name. It has several if it differs between monoliths or situations.
Variables = Mapping[str, Sequence[VariableRecord]]
_BALANCES = {
    "sliding": "[kN]",
    "shear": "[kN]",
    "overturning": "about the shifted edge [kNm]",
    "eccentricity": "about the point at that distance [kNm]",
}


def formulas_table(assessment: Assessment) -> Table:
    """Return g of each limit state."""
    rows = [(state.name, Cell(state.formula, "formula")) for state in assessment.limit_states]
    return Table(("Limit state", "g (failure if zero or less)"), rows)


def definitions_table(assessment: Assessment) -> Table:
    """Return the named formulas that the limit states use."""
    rows = [(name, Cell(formula, "formula")) for name, formula in assessment.definitions.items()]
    return Table(("Definition", "Formula"), rows)


def check_cell(check: Check, aside: str = "") -> Cell:
    """Return a check's figure. If it has a limit, it gets its verdict, and `aside` as small print."""
    if check.met is None:
        return Cell(check_figure(check))
    if check.met:
        return Cell(f"{check_figure(check)} ✓", "verdict pass", aside=aside)
    return Cell(f"{check_figure(check)} ✗", "verdict fail", aside=aside)


def values_used(checks: Sequence[Check]) -> str:
    """Return the values of these checks, with the figures that each set holds for if they differ in their gates."""
    groups = by_key(checks, lambda check: check.values_used)
    if len(groups) == 1:
        return checks[0].values_used
    named = {used: series([CHECK_NAMES[check.quantity] for check in own]) for used, own in groups.items()}
    return ". ".join(f"For {names}: {used}" for used, names in named.items())


def checks_table(checks: Sequence[Check]) -> Table:
    """Return the deterministic checks of one monolith, with a row for each situation and set of criteria."""
    rows = []
    for (situation, criteria), own in by_key(checks, lambda check: (check.situation, check.criteria)).items():
        cells = {check.quantity: check_cell(check, criterion(check)) for check in own}
        row: dict[str, str | Cell] = {"Situation": situation, "Criteria": criteria}
        row |= {capitalised(name): cells.get(quantity, NONE) for quantity, name in CHECK_NAMES.items()}
        row["Values used"] = Cell(values_used(own), "soft")
        rows.append(row)
    return Table.of(rows)


def _where(variable: VariableRecord, names: CaseNames) -> str:
    parts = [names.text(map(Subject, variable.monoliths))]
    if variable.situations:
        parts.append(f"situation {', '.join(variable.situations)}")
    return "; ".join(part for part in parts if part)


def _origin_cell(origin: str, departs: bool) -> Cell:
    # A reference such as "Table PIII 8-1" would break at its hyphen.
    style = "whole" if len(origin) <= SHORT_ORIGIN and not departs else ""
    return Cell(origin, style, flag="departure" if departs else "")


def variables_table(assessment: Assessment) -> Table:
    """Return the basic variables, with a flag on those that depart from the model code."""
    names = names_of(assessment)
    overridden = {
        (notice.values.get("name"), notice.values.get("origin"))
        for notice in assessment.notices
        if notice.has(OVERRIDDEN_VARIABLE)
    }
    rows: list[Row] = [
        {
            "Variable": Cell(variable.name, aside=_where(variable, names)),
            "Distribution": variable.distribution,
            ">Mean": general(variable.mean),
            ">sd": general(variable.sd or None),
            "Unit": variable.unit,
            "Origin": _origin_cell(variable.origin, (variable.name, variable.origin) in overridden),
        }
        for variable in assessment.variables
    ]
    return Table.of(rows)


def _reach(variable: VariableRecord) -> int:
    """Return a measure of how widely a record holds. Where two overlap, the narrower is the exception that counts."""
    return (len(variable.monoliths) or limits.MONOLITHS) * (len(variable.situations) or limits.SITUATIONS)


def record_of(variables: Variables, name: str, result: Result) -> VariableRecord | None:
    """Return a variable as it is in the monolith and the situation of a result."""
    fitting = [
        variable
        for variable in variables.get(name, [])
        if not variable.monoliths or result.monolith in variable.monoliths
        if not variable.situations or result.situation in variable.situations
    ]
    return min(fitting, key=_reach, default=None)


def _mean(variables: Variables, name: str, result: Result) -> float | None:
    record = record_of(variables, name, result)
    return record.mean if record else None


def sensitivity_table(result: Result, variables: Variables) -> Table:
    """Return how β answers to the mean and the sd of each leading variable."""
    rows = []
    for name, alpha in leading(result, MOST_SENSITIVITIES):
        row = [name, fixed(alpha), general(_mean(variables, name, result)), general(result.design_point.get(name))]
        if found := result.sensitivities.get(name):
            row += [general(found.per_mean, 3), general(found.per_sd, 3), fixed(found.beta_with_half_sd)]
        else:
            row += [NONE, NONE, NONE]
        rows.append(row)
    headers = ["Variable", ">α", ">Mean", ">Design point", ">dβ/d mean", ">dβ/d sd"]
    return Table([*headers, f">β with half the sd (now {beta_text(result)})"], rows).without_empty_columns()


def design_point_table(result: Result, variables: Variables) -> Table:
    """Return each variable at its mean and at the design point."""
    rows = [
        [name, general(_mean(variables, name, result), 5), general(result.design_point.get(name), 5), fixed(alpha)]
        for name, alpha in result.alpha.items()
    ]
    return Table(("Variable", ">Mean", ">Design point", ">α"), rows)


def _share_of_g(result: Result) -> float | None:
    """Return the size of g at the design point, as a share of its size at the mean values."""
    at_mean = result.terms_at_mean.get("g")
    at_design_point = result.terms_at_design_point.get("g")
    if not at_mean or at_design_point is None:
        return None
    return abs(at_design_point / at_mean)


def g_jumps(result: Result) -> bool:
    """Return whether g is far from zero at the design point."""
    share = _share_of_g(result)
    return share is not None and share > JUMP


def _balance_words(result: Result, state: LimitStateRecord) -> dict[str, str]:
    """Return the names of the two sides of a built-in failure mode with their units, and about what a moment is."""
    for mode in built_in_parts():
        if isinstance(mode, FailureMode) and result.monolith and mode.formula == state.formula:
            return {
                side: f"{side} {_BALANCES[mode.name]}" for side in ("resistance", "action") if mode.name in _BALANCES
            }
    return {}


def terms_table(result: Result, state: LimitStateRecord) -> Table:
    """Return the terms of g at the mean values and at the design point."""
    words = _balance_words(result, state)
    share = _share_of_g(result)
    rows: list[Sequence[str | Cell]] = []
    for name, value in result.terms_at_mean.items():
        texts = [words.get(name, name), general(value, 5), general(result.terms_at_design_point.get(name), 5)]
        if name == "g" and share is not None and share < NEARLY_ZERO:
            texts[2] = "≈ 0"
        rows.append([Cell(text, "sum") for text in texts] if name == "g" else texts)
    return Table(("Term of g", ">Mean", ">Design point"), rows, note=" ".join(term_notes(result)))
