"""Studies as tables for a terminal."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.terminal.console import say, show_lines, show_table
from pmcd_ot.report.words import NONE, fixed, general, percent, probability, stated_g
from pmcd_ot.results.records import Interval
from pmcd_ot.results.verdict import CONSTANT, INHERITED
from pmcd_ot.studies.calibration.run import Calibration
from pmcd_ot.studies.crosscheck import Comparison, Difference
from pmcd_ot.studies.evaluation import Row
from pmcd_ot.studies.solve import Solution
from pmcd_ot.studies.sweep import Sweep

MOST_ROWS = 300


def _cells(row: Row, weighted: bool) -> dict[str, str]:
    if (g := stated_g(row.warnings)) is not None:
        return {">g": general(g), "Verdict": "holds" if g > 0 else "fails"}
    return {
        ">β": fixed(row.beta),
        ">Pf": probability(row.pf),
        ">Annual β": fixed(row.beta_annual) * weighted,
        ">Target": fixed(row.target),
        "Verdict": "" if row.verdict == "undetermined" and row.status == Status.OK else row.verdict,
        "Status": "" if row.status == Status.OK else row.status,
    }


def _show_rows(rows: Sequence[Row], inputs: Sequence[str]) -> None:
    """Show the rows, under the names that they all share."""
    shown, weighted = rows[:MOST_ROWS], any(row.beta != row.beta_annual for row in rows)
    names = {
        "Monolith": [row.monolith or "" for row in shown],
        "Situation": [row.situation or "" for row in shown],
        "Limit state": [row.limit_state or "" for row in shown],
    }
    shared = {header: cells[0] for header, cells in names.items() if len(set(cells)) == 1}
    if title := ", ".join(f"{header.lower()} {name}" for header, name in shared.items() if name):
        say(f"{title[0].upper()}{title[1:]}")
    say()
    columns = [(f">{name}", [general(row.inputs[name], 6) for row in shown]) for name in inputs]
    columns += [(header, cells) for header, cells in names.items() if header not in shared]
    figures = [_cells(row, weighted) for row in shown]
    headers = (">β", ">Pf", ">Annual β", ">g", ">Target", "Verdict", "Status")
    columns += [(header, [own.get(header, "") for own in figures]) for header in headers]
    show_table([header for header, _ in columns], zip(*(cells for _, cells in columns), strict=True))
    if len(rows) > MOST_ROWS:
        say(f"{len(rows) - MOST_ROWS} more rows; --output has them all.")
    if any(">g" in own for own in figures):
        say("Where g is given, all inputs are constant, so there is no β. A limit state holds if g is above zero.")


def _show_warnings(warnings: Sequence[str]) -> None:
    """Leave out the g of constant inputs, which the table has, and what a sum only repeats of its parts."""
    sources = {text: re.sub(rf"^{INHERITED} [^:]+: ", "", text) for text in warnings}
    own = [text for text, source in sources.items() if source == text or source not in sources]
    show_lines("Warning", [text for text in own if not sources[text].startswith(CONSTANT)], "yellow")


def _inputs(row: Row) -> str:
    return ", ".join(f"{name} = {general(value, 6)}" for name, value in row.inputs.items())


def show_sweep(sweep: Sweep) -> None:
    say(f"{sweep.name} (method {sweep.method})", "bold")
    _show_rows(sweep.rows, sweep.inputs)
    lacking = [f"{_inputs(row)}: {row.status}" for row in sweep.rows[MOST_ROWS:] if row.status != Status.OK]
    show_lines("Not established", lacking, "magenta")
    _show_warnings(sweep.warnings)


def show_solution(solution: Solution) -> None:
    say(f"{solution.name}: the governing result at each value tried", "bold")
    _show_rows(solution.rows, [solution.input])
    _show_warnings(solution.warnings)
    if check := solution.confirmation:
        constant = stated_g(check.warnings) is not None
        met = f"{'the limit state holds' if constant else 'the target is met'} {solution.safe_side} this value"
        say(f"\n{solution.input} = {general(solution.value, 5)}; {met}.", "bold")
        if not constant:
            found = f"no β ({check.status})" if check.beta_annual is None else f"β = {fixed(check.beta_annual)}"
            say(f"A fresh simulation gives {found} against {general(check.target)} for {check.label}.")
    if solution.status != Status.OK:
        say(f"\n{solution.status[0].upper()}{solution.status[1:]}.", "magenta")


def _with_interval(value: float | None, interval: Interval) -> str:
    return fixed(value) + (f" ({fixed(interval[0])} to {fixed(interval[1])})" if interval[0] is not None else "")


def show_calibration(found: Calibration) -> None:
    say(f"{found.name}: {found.members} members (method {found.method})\n", "bold")
    show_table(
        (
            "Group",
            "Mode",
            ">Members",
            ">Failed",
            ">Weighted β (95 %)",
            ">β of mean Pf (95 %)",
            ">sd",
            ">Least",
            ">Greatest",
        ),
        (
            [
                s.group,
                s.limit_state,
                str(s.members),
                str(s.failed or ""),
                _with_interval(s.weighted_beta, s.weighted_beta_interval),
                _with_interval(s.beta_of_mean_pf, s.beta_of_mean_pf_interval),
                fixed(s.sd),
                fixed(s.least),
                fixed(s.greatest),
            ]
            for s in found.statistics
        ),
    )
    say()
    for fit in found.fits:
        say(
            f"Fit for {fit.limit_state}: β = {fit.intercept:.2f} "
            f"{fit.slope:+.2f} × factor, R² = {fixed(fit.r_squared)}."
        )
    for swap in found.alternatives:
        shift = "" if swap.shift is None else f" ({swap.shift:+.2f})"
        say(f"With {swap.name}: {fixed(swap.target_beta)}{shift}.")
    if factors := found.partial_factors:
        say(f"\nPartial factors on the means, for {factors.limit_state} and β = {factors.target:g}", "bold")
        rows = (
            [f.variable, f.role, f"{f.alpha:+.2f}", fixed(f.from_design_points), fixed(f.optimised)]
            for f in factors.factors
        )
        show_table(("Variable", "Role", ">α", ">From design points", ">Optimised"), rows)
        for label, s in (("the criteria", factors.before), ("these factors", factors.after)):
            if s:
                say(
                    f"Sized by {label}: β = {fixed(s.weighted_beta)}, sd {fixed(s.sd)}, "
                    f"from {fixed(s.least)} to {fixed(s.greatest)}."
                )
    show_lines("Failed", [f"{row.member}: {row.status}" for row in found.rows if row.status != Status.OK], "magenta")
    show_lines("Warning", found.warnings, "yellow")
    target = _with_interval(found.target_beta, found.target_beta_interval)
    say(
        f"\nProposed target for class {found.consequence_class}: β = {target}; "
        f"the model code has {found.code_target:g}.",
        "bold",
    )
    say("For all classes: " + ", ".join(f"{name} {fixed(beta)}" for name, beta in found.targets.items()) + ".")


def difference_cells(row: Difference) -> list[str]:
    """Theirs, ours, the difference and the tolerance."""
    if row.relative:
        number = probability if abs(row.theirs) < 0.01 else general
        return [
            number(row.theirs),
            number(row.ours),
            percent(row.difference),
            percent(row.tolerance, 2).replace(".00", ""),
        ]
    difference = NONE if row.difference is None else f"{round(row.difference, 3) + 0.0:+.3f}"
    return [f"{row.theirs:g}", fixed(row.ours, 3), difference, f"{row.tolerance:g}"]


def show_comparison(comparison: Comparison) -> None:
    say(comparison.name + "\n", "bold")
    show_table(
        ("Source", "Result", "Quantity", "Method", ">Theirs", ">Ours", ">Difference", ">Tolerance", "Outcome"),
        (
            [row.source, row.subject, row.quantity, row.method, *difference_cells(row), row.outcome]
            for row in comparison.rows
        ),
    )
    say()
    for cause, reason in dict.fromkeys((row.cause, row.reason) for row in comparison.rows if row.reason):
        say(f"Known difference ({cause}): {reason}", "yellow")
    for finding in comparison.findings:
        say(f"Finding: {finding}")
    outcomes = [row.outcome for row in comparison.rows]
    say(
        ", ".join(f"{outcome}: {outcomes.count(outcome)}" for outcome in dict.fromkeys(outcomes)).capitalize() + ".",
        "bold",
    )
