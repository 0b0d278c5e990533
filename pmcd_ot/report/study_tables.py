"""Studies as tables for a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.terminal import say, show_lines, show_table
from pmcd_ot.report.words import NONE, fixed, general, percent, probability
from pmcd_ot.results.records import Interval
from pmcd_ot.studies.calibration import Calibration
from pmcd_ot.studies.crosscheck import Comparison, Difference
from pmcd_ot.studies.evaluation import Row
from pmcd_ot.studies.solve import Solution
from pmcd_ot.studies.sweep import Sweep

MOST_ROWS = 300


def _show_rows(rows: Sequence[Row], inputs: Sequence[str]) -> None:
    headers = [
        *(f">{name}" for name in inputs),
        "Monolith",
        "Situation",
        "Limit state",
        ">β",
        ">Pf",
        ">Annual β",
        ">Target",
        "Verdict",
        "Status",
    ]
    show_table(
        headers,
        (
            [
                *(general(row.inputs[name], 6) for name in inputs),
                row.monolith or "",
                row.situation or "",
                row.limit_state or "",
                fixed(row.beta),
                probability(row.pf),
                fixed(row.beta_annual),
                fixed(row.target),
                "" if row.verdict == "undetermined" and row.status == Status.OK else row.verdict,
                "" if row.status == Status.OK else row.status,
            ]
            for row in rows[:MOST_ROWS]
        ),
    )
    if len(rows) > MOST_ROWS:
        say(f"{len(rows) - MOST_ROWS} more rows; --output has them all.")


def show_sweep(sweep: Sweep) -> None:
    say(f"{sweep.name} (method {sweep.method})\n", "bold")
    _show_rows(sweep.rows, sweep.inputs)
    show_lines(
        "Not established",
        [f"{row.inputs}: {row.status}" for row in sweep.rows[MOST_ROWS:] if row.status != Status.OK],
        "magenta",
    )
    show_lines("Warning", sweep.warnings, "yellow")


def show_solution(solution: Solution) -> None:
    say(f"{solution.name}: the governing result at each value tried\n", "bold")
    _show_rows(solution.rows, [solution.input])
    show_lines("Warning", solution.warnings, "yellow")
    if check := solution.confirmation:
        say(
            f"\n{solution.input} = {general(solution.value, 5)}; the target is met {solution.safe_side} this value.",
            "bold",
        )
        say(
            f"A fresh simulation gives β = {fixed(check.beta_annual)} against "
            f"{general(check.target)} for {check.label}."
        )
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
        say(f"With {swap.name}: {fixed(swap.target_beta)} ({swap.shift:+.2f}).")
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
