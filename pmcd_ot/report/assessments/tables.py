"""The tables of an assessment's report. The terminal has shorter ones, in `summary`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pmcd_ot.notices.codes.inputs import OVERRIDDEN_VARIABLE
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments.conformity import without_bolts_text
from pmcd_ot.report.assessments.constants import constant_text, is_constant
from pmcd_ot.report.assessments.selection import by_key, leading
from pmcd_ot.report.blocks import Cell, Row, Table, verdict_cell
from pmcd_ot.report.formats import (
    CHECK_NAMES,
    NONE,
    beta_text,
    capitalised,
    criterion,
    fixed,
    general,
    percent,
    probability,
    span,
)
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Check, Result, VariableRecord

MOST_SENSITIVITIES = 6
# At the design point, a g below this share of its value at the mean is shown as zero.
NEARLY_ZERO = 0.002
# Above this share, g has jumped over zero there.
JUMP = 0.02
# A result with up to this many steps took the usual way: a search, and then one sample.
USUAL_STEPS = 2

# The records of each variable, by its name. It has several if it differs between monoliths or situations.
Variables = Mapping[str, Sequence[VariableRecord]]


def situations_table(assessment: Assessment) -> Table:
    """Return the situations and their sums, with their probabilities."""
    rows = [
        [own.name, own.description, "none" if own.occurrence is None else probability(own.occurrence)]
        for own in assessment.situations
    ]
    for name, sums in by_key(assessment.combinations, lambda total: total.situation).items():
        rows.append([name, sums[0].steps[0], probability(sums[0].occurrence)])
    return Table(("Situation", "Description", ">Annual probability"), rows, prose=["Description"])


def _leading_cell(result: Result) -> str | Cell:
    if is_constant(result):
        return constant_text(result)
    if result.status != Status.OK:
        return result.status
    return Cell("".join(name for name, _ in leading(result, 1)), "name")


def results_table(results: Sequence[Result], with_crack_at_mean: bool) -> Table:
    """Return each result against its target."""
    rows = []
    for result in results:
        row: dict[str, str | Cell] = {"Situation": result.situation, "Limit state": result.limit_state}
        row["Gates"] = result.gates or ""
        row[">β"] = beta_text(result)
        if with_crack_at_mean:
            row[">Crack at mean"] = fixed(result.beta_crack_at_mean)
        row[">Pf"] = probability(result.pf)
        row[">Annual β"] = beta_text(result, annual=True)
        row[">95 % interval"] = span(result.beta_annual_interval)
        if any(other.without_bolts for other in results):
            row[">Annual β without bolts"] = without_bolts_text(result)
        row[">Target"] = general(result.target)
        row["Verdict"] = NONE if result.target is None else verdict_cell(result.verdict)
        row["Leading variable"] = _leading_cell(result)
        rows.append(row)
    return Table.of(rows, prose=["Leading variable"])


def _check_cell(check: Check) -> Cell:
    if check.met is None:
        return Cell(fixed(check.value))
    if check.met:
        return Cell(f"{fixed(check.value)} ✓", "verdict pass", aside=criterion(check))
    return Cell(f"{fixed(check.value)} ✗", "verdict fail", aside=criterion(check))


def _values_used(checks: Sequence[Check]) -> str:
    """Return the values of these checks, with the figures that each set holds for if they differ in their gates."""
    groups = by_key(checks, lambda check: check.values_used)
    if len(groups) == 1:
        return checks[0].values_used
    named = {used: ", ".join(CHECK_NAMES[check.quantity] for check in own) for used, own in groups.items()}
    return "; ".join(f"{names}: {used}" for used, names in named.items())


def checks_table(checks: Sequence[Check]) -> Table:
    """Return the deterministic checks of one monolith, with a row for each situation and set of criteria."""
    rows = []
    for (situation, criteria), own in by_key(checks, lambda check: (check.situation, check.criteria)).items():
        cells = {check.quantity: _check_cell(check) for check in own}
        row: dict[str, str | Cell] = {"Situation": situation, "Criteria": criteria}
        row |= {capitalised(name): cells.get(quantity, NONE) for quantity, name in CHECK_NAMES.items()}
        row["Values used"] = Cell(_values_used(own), "soft")
        rows.append(row)
    return Table.of(rows, prose=[])


def _where(variable: VariableRecord) -> str:
    parts = [", ".join(variable.monoliths)]
    if variable.situations:
        parts.append(f"situation {', '.join(variable.situations)}")
    return "; ".join(part for part in parts if part)


def variables_table(assessment: Assessment) -> Table:
    """Return the basic variables, with a flag on those that depart from the model code."""
    overridden = {
        (notice.values.get("name"), notice.values.get("origin"))
        for notice in assessment.notices
        if notice.has(OVERRIDDEN_VARIABLE)
    }
    rows: list[Row] = [
        {
            "Variable": Cell(variable.name, aside=_where(variable)),
            "Distribution": variable.distribution,
            ">Mean": general(variable.mean),
            ">sd": general(variable.sd or None),
            "Unit": variable.unit,
            "Origin": Cell(variable.origin, flag="departure" if (variable.name, variable.origin) in overridden else ""),
        }
        for variable in assessment.variables
    ]
    return Table.of(rows, prose=["Distribution"])


def _mean(variables: Variables, name: str, result: Result) -> float | None:
    """Return the mean that a variable has in the monolith and the situation of a result."""
    for variable in variables.get(name, []):
        in_monolith = not variable.monoliths or result.monolith in variable.monoliths
        in_situation = not variable.situations or result.situation in variable.situations
        if in_monolith and in_situation:
            return variable.mean
    return None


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
    return Table([*headers, f">β with half the sd (now {beta_text(result)})"], rows, prose=[])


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


def terms_table(result: Result) -> Table:
    """Return the terms of g at the mean values and at the design point."""
    share = _share_of_g(result)
    rows: list[Sequence[str | Cell]] = []
    for name, value in result.terms_at_mean.items():
        texts = [name, general(value, 5), general(result.terms_at_design_point.get(name), 5)]
        if name == "g" and share is not None and share < NEARLY_ZERO:
            texts[2] = "≈ 0"
        rows.append([Cell(text, "sum") for text in texts] if name == "g" else texts)
    return Table(("Term of g", ">Mean", ">Design point"), rows)


def _method_remark(result: Result) -> str:
    """Return all steps of a result that took an unusual way, and else the step that gave its β."""
    is_usual = len(result.steps) <= USUAL_STEPS and not result.other_design_points and result.beta_form is not None
    if not is_usual:
        return " ".join(result.steps)
    return result.steps[-1] if result.samples and result.steps else ""


def method_table(results: Sequence[Result]) -> Table:
    """Return how each result of a single situation was found, and how far FORM is from it."""
    rows: list[Row] = []
    for result in results:
        overestimate = Cell(percent(result.form_overestimate))
        if result.form_accurate is False:
            overestimate = replace(overestimate, style="verdict fail")
        rows.append(
            {
                "Situation": result.situation,
                "Limit state": result.limit_state,
                ">FORM β": fixed(result.beta_form),
                ">Reported β": beta_text(result),
                ">CoV": percent(result.cov),
                ">Samples": str(result.samples or NONE),
                ">FORM over\N{SOFT HYPHEN}estimate": overestimate,
                "Remarks": Cell(_method_remark(result), "soft"),
            }
        )
    return Table.of(rows, prose=[])
