"""The report: one self-contained page, made from an assessment alone."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from markupsafe import Markup

from pmcd_ot.files import write_atomically
from pmcd_ot.report import words
from pmcd_ot.report.html.life import study_html
from pmcd_ot.report.html.pages import page_environment
from pmcd_ot.report.plots import results as result_plots
from pmcd_ot.report.plots.convergence import plot_convergence
from pmcd_ot.report.plots.elastic import plot_elastic_state
from pmcd_ot.report.plots.elevation import plot_elevation
from pmcd_ot.report.plots.figures import inline_svg
from pmcd_ot.report.plots.frequency import plot_flood_frequency
from pmcd_ot.report.plots.section import plot_monolith
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import LoadRecord, Result
from pmcd_ot.results.verdict import governing, worst_verdict
from pmcd_ot.studies.life.basis import LifeStudy

# With more monoliths than this, all but the governing one start folded.
FEW_MONOLITHS = 4
MOST_DRAWINGS = 6

T = TypeVar("T")


def _grouped(items: Iterable[T], key: Callable[[T], Any]) -> dict[Any, list[T]]:
    groups: dict[Any, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


@dataclass(frozen=True)
class _Part:
    """A monolith, or the whole of a formula case. `weakest` has each limit state's governing result."""

    name: str | None
    number: int
    results: list[Result]
    weakest: list[Result]
    others: list[Result]
    governing: Result | None
    verdict: str
    situations_drawn: list[str]
    open: bool


def _parts(assessment: Assessment) -> list[_Part]:
    singles = _grouped(assessment.results, lambda result: result.monolith)
    ordered = _grouped(words.in_reading_order(assessment), lambda result: result.monolith)
    overall, parts = assessment.governing, []
    for number, (name, results) in enumerate(singles.items(), 1):
        by_state = _grouped(results, lambda result: result.limit_state)
        weakest = [governing(group) or group[0] for group in by_state.values()]
        shown, everything = set(map(id, weakest)), ordered[name]
        drawn = [(governing(results) or results[0]).situation]
        if len(singles) * len(assessment.situations) <= MOST_DRAWINGS:
            drawn = [situation.name for situation in assessment.situations]
        is_open = len(singles) <= FEW_MONOLITHS or bool(overall and overall.monolith == name)
        others = [result for result in results if id(result) not in shown]
        parts.append(
            _Part(
                name,
                number,
                everything,
                weakest,
                others,
                governing(everything),
                worst_verdict(everything),
                drawn,
                is_open,
            )
        )
    return parts


def _paired(
    at_mean: list[LoadRecord], at_design_point: list[LoadRecord]
) -> list[tuple[LoadRecord, LoadRecord | None, LoadRecord | None]]:
    first, second = ({load.name: load for load in loads} for loads in (at_mean, at_design_point))
    return [(load, first.get(name), second.get(name)) for name, load in (first | second).items()]


def _svg(plot: Callable[..., Any]) -> Callable[..., Markup]:
    return lambda *arguments: Markup(inline_svg(plot(*arguments)))


def report_html(assessment: Assessment) -> str:
    environment = page_environment()
    environment.filters |= {
        f.__name__: f for f in (words.fixed, words.general, words.probability, words.percent, words.criterion)
    }
    systems, variables = (words.top_systems(assessment), _grouped(assessment.variables, lambda variable: variable.name))

    def mean_of(name: str, result: Result) -> float | None:
        fitting = (
            v.mean
            for v in variables.get(name, [])
            if (not v.monoliths or result.monolith in v.monoliths)
            and (not v.situations or result.situation in v.situations)
        )
        return next(fitting, None)

    studied = [r for r in assessment.results if any(s.beta_with_half_sd is not None for s in r.sensitivities.values())]
    studied = studied or [r for r in [governing(assessment.results)] if r and r.alpha]
    environment.globals |= {
        "a": assessment,
        "words": words,
        "parts": _parts(assessment),
        "systems": systems,
        "weakest_system": min(
            (s for s in systems if s.beta_annual is not None), key=lambda s: s.beta_annual or 0.0, default=None
        ),
        "studied": sorted(studied, key=lambda result: (result.beta_annual or 0) - (result.target or 0)),
        "forces": {(f.monolith, f.situation, f.plane): f for f in assessment.forces},
        "checks": _grouped(assessment.checks, lambda check: check.monolith),
        "states": {state.name: state for state in assessment.limit_states},
        "situations": {situation.name: situation for situation in assessment.situations},
        "own_systems": _grouped(assessment.systems, lambda system: system.monolith),
        "learnt": sorted(
            (result for result in assessment.results if result.convergence and result.beta is not None),
            key=lambda result: (result.beta_annual or 0) - (result.target or 0),
        ),
        "most_learnt": MOST_DRAWINGS,
        "paired": _paired,
        "mean_of": mean_of,
        "plot_convergence": _svg(plot_convergence),
        "plot_elevation": _svg(plot_elevation),
        "plot_elastic_state": _svg(plot_elastic_state),
        "plot_monolith": _svg(plot_monolith),
        "plot_flood_frequency": _svg(plot_flood_frequency),
        **{
            name: _svg(getattr(result_plots, name))
            for name in ("plot_betas", "plot_alpha", "plot_flood", "plot_shares")
        },
    }
    return environment.get_template("report.html").render()


def write_report(assessment: Assessment | LifeStudy, path: str | os.PathLike[str]) -> None:
    """Write the report as one HTML page that needs nothing else to be read or printed.

    Args:
        assessment: The results.
        path: The file to write.

    Raises:
        InputError: The file cannot be written.
    """
    page = study_html(assessment) if isinstance(assessment, LifeStudy) else report_html(assessment)
    write_atomically(Path(path), page)
