"""The report: one self-contained page, made from an assessment alone."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from markupsafe import Markup
from matplotlib.figure import Figure

from pmcd_ot.errors import InputError
from pmcd_ot.files import write_atomically
from pmcd_ot.notices.codes.situations import DESIGN_FLOOD_OVERTOPS
from pmcd_ot.report import words
from pmcd_ot.report.assessments import systems, tables
from pmcd_ot.report.assessments.conclusion import verdict_phrase
from pmcd_ot.report.assessments.selection import by_key
from pmcd_ot.report.chapters import checks, conditions, dam, loads, method, results
from pmcd_ot.report.chapters.contents import chapters_of
from pmcd_ot.report.chapters.governing import MOST_EXPLAINED, forces_at_mean, governing_by_limit_state, title_of, why
from pmcd_ot.report.chapters.next_steps import next_steps
from pmcd_ot.report.chapters.remarks import NumberedRemarks, cited
from pmcd_ot.report.formats import capitalised, counted
from pmcd_ot.report.html.calibration import calibration_html
from pmcd_ot.report.html.life import study_html
from pmcd_ot.report.html.pages import page_environment
from pmcd_ot.report.plots.convergence import plot_convergence
from pmcd_ot.report.plots.elastic import plot_elastic_state
from pmcd_ot.report.plots.elevation import plot_elevation
from pmcd_ot.report.plots.figures import inline_svg
from pmcd_ot.report.plots.frequency import plot_flood_frequency
from pmcd_ot.report.plots.results import plot_alpha, plot_betas, plot_flood, plot_shares
from pmcd_ot.report.plots.section import plot_monolith
from pmcd_ot.report.ranking import weakest_first
from pmcd_ot.report.readings import telling_details
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.studies.calibration.records import Calibration
from pmcd_ot.studies.life.basis import LifeStudy
from pmcd_ot.studies.sobol.records import SobolIndices

DOUBT_TITLES = {
    "warning": "Warnings",
    "gap": "Required by the model code, but missing",
    "unestablished": "Not established",
    "departure": "Departures from the model code",
    "acknowledged": "Acknowledged in the case",
}
PLOTS: dict[str, Callable[..., Figure]] = {
    "plot_alpha": plot_alpha,
    "plot_betas": plot_betas,
    "plot_convergence": plot_convergence,
    "plot_elastic_state": plot_elastic_state,
    "plot_elevation": plot_elevation,
    "plot_flood": plot_flood,
    "plot_flood_frequency": plot_flood_frequency,
    "plot_monolith": plot_monolith,
    "plot_shares": plot_shares,
}
# The modules and the functions that the templates call.
HELPERS = {
    "checks": checks,
    "conditions": conditions,
    "dam": dam,
    "loads": loads,
    "method": method,
    "results": results,
    "tables": tables,
    "words": words,
    "cited": cited,
    "counted": counted,
    "forces_at_mean": forces_at_mean,
    "systems_table": systems.full_table,
    "telling_details": telling_details,
    "title_of": title_of,
    "why": why,
}


def _svg(plot: Callable[..., Figure]) -> Callable[..., Markup]:
    return lambda *arguments: Markup(inline_svg(plot(*arguments)))


def report_html(assessment: Assessment, all_loads: bool = False) -> str:
    """Return the report as HTML. With `all_loads`, it prints the loads of every result."""
    remarks = NumberedRemarks(assessment)
    governing = governing_by_limit_state(assessment)
    parts = loads.monolith_loads(assessment, governing, all_loads)
    has_figures = any(remark.has_many_figures for remark in remarks.all)
    top_systems = systems.top_systems(assessment)
    learnt = [result for result in assessment.results if result.convergence and result.beta is not None]
    known: dict[str, Any] = {
        "a": assessment,
        "is_dam": bool(assessment.drawings),
        "many_monoliths": len(assessment.drawings) > 1,
        "has_lift_joints": any(forces.plane != "base" for forces in assessment.forces),
        "chapters": chapters_of(assessment, bool(parts), has_figures),
        "verdict": f"{capitalised(verdict_phrase(assessment))}.",
        "remarks": remarks,
        "doubt_titles": DOUBT_TITLES,
        "overtopping": remarks.with_codes([DESIGN_FLOOD_OVERTOPS.name]),
        "governing": governing,
        "most_explained": MOST_EXPLAINED,
        "steps": next_steps(assessment, governing, remarks),
        "parts": parts,
        "systems": top_systems,
        "weakest_system": systems.weakest_system(system for system in top_systems if system.beta_annual is not None),
        "learnt": weakest_first(learnt),
        "variables": by_key(assessment.variables, lambda variable: variable.name),
        "states": {state.name: state for state in assessment.limit_states},
        "situations": {situation.name: situation for situation in assessment.situations},
    }
    environment = page_environment()
    # The macros that the page imports see only the globals.
    environment.globals |= known | HELPERS | {name: _svg(plot) for name, plot in PLOTS.items()}
    return environment.get_template("report.html").render()


def write_report(
    assessment: Assessment | LifeStudy | SobolIndices | Calibration,
    path: str | os.PathLike[str],
    *,
    all_loads: bool = False,
) -> None:
    """Write the report as one HTML page that needs nothing else to be read or printed.

    Args:
        assessment: The results.
        path: The file to write.
        all_loads: Whether the report of an assessment prints the loads of every result, and not only of those that
            govern. The report of a study has no loads.

    Raises:
        InputError: The file cannot be written, or `all_loads` is given with a study.
    """
    if all_loads and not isinstance(assessment, Assessment):
        raise InputError("all_loads is for the report of an assessment; that of a study has no loads")
    if isinstance(assessment, Calibration):
        page = calibration_html(assessment)
    elif isinstance(assessment, LifeStudy | SobolIndices):
        page = study_html(assessment)
    else:
        page = report_html(assessment, all_loads)
    write_atomically(Path(path), page)
