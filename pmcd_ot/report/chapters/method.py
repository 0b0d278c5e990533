"""How each result was found. The steps that many results share are given once, and the table refers to them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pmcd_ot.report.assessments.selection import by_key
from pmcd_ot.report.blocks import Cell, Row, Table
from pmcd_ot.report.formats import NONE, beta_text, fixed, percent
from pmcd_ot.results.records import Result

# The labels of this many steps stay on one line.
FEW_STEPS = 4
_FIGURE = re.compile(r"((?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def _wording(step: str) -> tuple[str, ...]:
    """Return the words between the figures of a step."""
    return tuple(_FIGURE.split(step)[::2])


def _with_ranges(steps: Sequence[str]) -> str:
    """Return steps of one wording as one sentence, with the range of each figure that differs."""
    pieces = _FIGURE.split(steps[0])
    for index, figures in enumerate(zip(*map(_FIGURE.findall, steps), strict=True)):
        least = min(figures, key=float)
        most = max(figures, key=float)
        pieces[2 * index + 1] = least if least == most else f"{least} to {most}"
    return "".join(pieces)


def method_steps(results: Sequence[Result]) -> dict[tuple[str, ...], tuple[str, str]]:
    """Return the label and the sentence of each step that was taken, by its wording."""
    alike = by_key((step for result in results for step in result.steps), _wording)
    return {wording: (f"S{number}", _with_ranges(own)) for number, (wording, own) in enumerate(alike.items(), 1)}


def steps_table(results: Sequence[Result]) -> Table:
    """Return each step once."""
    return Table(
        ("Step", "What was done. A range runs over all results that have this step."),
        list(method_steps(results).values()),
    )


def method_table(results: Sequence[Result], many_monoliths: bool) -> Table:
    """Return how each result of a single situation was found, and how far FORM is from it."""
    steps = method_steps(results)
    rows: list[Row] = [
        {
            "Monolith": (result.monolith or "") if many_monoliths else "",
            "Situation": result.situation,
            "Limit state": result.limit_state,
            ">β": beta_text(result),
            ">CoV": percent(result.cov),
            ">Samples": str(result.samples or NONE),
            ">FORM β": fixed(result.beta_form),
            ">FORM's excess": Cell(percent(result.form_overestimate), _excess_style(result)),
            ">FORM β, crack fixed": fixed(result.beta_crack_at_mean),
            "Steps": _labels([steps[_wording(step)][0] for step in result.steps]),
        }
        for result in results
    ]
    return Table.of(rows).without_empty_columns()


def _labels(labels: Sequence[str]) -> Cell:
    return Cell(" ".join(labels), "whole" if len(labels) <= FEW_STEPS else "")


def _excess_style(result: Result) -> str:
    return "verdict fail" if result.form_accurate is False else ""
